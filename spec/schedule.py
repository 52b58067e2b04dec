"""Times in years from today: calendar dates, day counts and the observation dates."""

from __future__ import annotations

import calendar
import re
from collections.abc import Callable
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError
from ..runtime.instance import Array
from ..statement import ContractForm, ModelForm
from ..text.messages import counted, listed, shown, suggestion
from . import trees
from .quantities import ANY, NOT_NEGATIVE, POSITIVE, array, entries, is_list, number, numeral

_OBSERVED = "contract.dates"
_DAY = timedelta(days=1)
_YEAR_FIRST = re.compile(r"(\d{4})[-/.](\d\d?)[-/.](\d\d?)([T ].*)?")  # the one order with a single reading


def _actual_actual(start: datetime, end: datetime) -> float:
    def part_of_year(moment: datetime) -> float:
        new_year = datetime(moment.year, 1, 1, tzinfo=moment.tzinfo)
        return (moment - new_year) / _DAY / (365 + calendar.isleap(moment.year))

    return end.year - start.year + (part_of_year(end) - part_of_year(start))


def _thirty(start: datetime, end: datetime, european: bool) -> float:
    first = min(start.day, 30)
    last = min(end.day, 30) if european or first == 30 else end.day
    hours = (end - datetime.combine(end.date(), start.timetz())) / _DAY
    return (360 * (end.year - start.year) + 30 * (end.month - start.month) + last - first + hours) / 360


DAY_COUNTS: dict[str, Callable[[datetime, datetime], float]] = {
    "act/365": lambda start, end: (end - start) / _DAY / 365,
    "act/360": lambda start, end: (end - start) / _DAY / 360,
    "act/act": _actual_actual,
    "30/360": lambda start, end: _thirty(start, end, european=False),
    "30e/360": lambda start, end: _thirty(start, end, european=True),
}
_SPELLINGS = {"act/365f": "act/365", "act/365fixed": "act/365", "act/actisda": "act/act"}


class Calendar:
    """Turns a time, given in years or as a calendar date, into years from today."""

    def __init__(self, today: object = None, day_count: object = None) -> None:
        self.today = None if today is None else _moment(today, "contract.today")
        if today is not None and self.today is None:
            raise InputError(f"contract.today must be a date such as 2026-01-31, not {shown(today)}.")
        self.written: dict[float, str] = {}  # each calendar date that has been read, by its time in years
        self.day_count = None
        if day_count is not None:
            name = re.sub(r"[\s()]", "", str(day_count).lower()).replace("actual", "act")
            self.day_count = DAY_COUNTS.get(_SPELLINGS.get(name, name))
            if self.day_count is None:
                raise InputError(f"contract.day_count {shown(day_count)} is unknown. Choose from {listed(DAY_COUNTS)}.")

    def years(self, value: object, key: str) -> float:
        moment = _moment(value, key)
        if moment is None:
            return number(value, key)
        if self.today is None:
            raise InputError(
                f"{key} is a calendar date, so contract.today is needed. Add it, as in today = 2026-01-31."
            )
        if self.day_count is None:
            raise InputError(
                f"{key} is a calendar date, so contract.day_count is needed. Choose from {listed(DAY_COUNTS)}."
            )
        if (moment.tzinfo is None) != (self.today.tzinfo is None):
            raise InputError(f"only one of {key} and contract.today has a time zone. Give both one, or neither.")
        try:
            years = self.day_count(self.today, moment.astimezone(self.today.tzinfo) if moment.tzinfo else moment)
        except OverflowError:
            raise InputError(f"{key} lies outside the calendar. Correct its year.") from None
        self.written.setdefault(years, moment.isoformat().removesuffix("T00:00:00"))
        return years

    def increasing(self, values: Any, key: str, ties: bool = False) -> Array:
        """A list of times, each later than the one before. With `ties`, two calendar dates may be one time."""
        if not is_list(values):
            raise InputError(f"{key} must be a list of times, not {shown(values)}.")
        limits.enforce(len(values), limits.DATES, key, "dates", "Give fewer.")
        written = entries(values)
        times = np.array([self.years(value, f"{key}[{i}]") for i, value in enumerate(written)], dtype=float)
        for i in np.flatnonzero(times[1:] <= times[:-1]):
            first, second = (_moment(value, key) for value in written[i : i + 2])
            if first and second and first < second and times[i + 1] == times[i]:
                if ties:
                    continue
                raise InputError(
                    f"{key}[{i}] and {key}[{i + 1}] are one time under contract.day_count, which has no 31st. "
                    "Drop one of them, or choose act/365 or act/360."
                )
            raise InputError(
                f"{key}[{i + 1}] ({times[i + 1]:g} years) does not come after {key}[{i}] ({times[i]:g} years). "
                "List each time once, in increasing order."
            )
        return times


def is_date(value: object) -> bool:
    return isinstance(value, date | np.datetime64) or (
        isinstance(value, str) and re.match(r"\s*\d{1,4}[-/. ]+\w{1,9}[-/. ]+\d{1,4}", value) is not None
    )


def _moment(value: Any, key: str) -> datetime | None:
    if not is_date(value):
        return None
    if isinstance(value, np.datetime64):
        value = value.astype("datetime64[us]").item()
    elif isinstance(value, str) and (found := _YEAR_FIRST.fullmatch(value.strip())):
        with suppress(ValueError):
            value = datetime.fromisoformat(f"{found[1]}-{found[2]:0>2}-{found[3]:0>2}{found[4] or ''}")
    if not isinstance(value, date) or value != value:  # pandas' missing date differs from itself
        raise InputError(f"{key} is {shown(value)}, which is not a date with one reading. Write it as YYYY-MM-DD.")
    return value if isinstance(value, datetime) else datetime.combine(value, time())


def read_dates(value: Any, maturity: float, when: Calendar, key: str = _OBSERVED, past: bool = False) -> Array | None:
    """Dates in years, or None for continuous time. With `past`, some may lie before today."""
    if is_list(value) or is_date(value):
        dates = when.increasing(value if is_list(value) else [value], key, ties=key == _OBSERVED)
        return _listed_dates(dates, maturity, key, past)
    if isinstance(value, str) and numeral(value) is None:
        if value.strip().lower() == "continuous":
            return None
        advice = suggestion(value, ["continuous", "a count", "a list of times"])
        raise InputError(f"{key} cannot be {shown(value)}. {advice}")
    count = number(value, key)
    if count < 1 or not count.is_integer():
        raise InputError(f"{key} is {count:g}. A count is a whole number from 1 on; for times, give a list.")
    limits.enforce(int(count), limits.DATES, key, "dates", 'Give fewer, or "continuous".')
    dates = np.arange(1, count + 1) * maturity / count
    dates[-1] = maturity
    return dates


def _listed_dates(dates: Array, maturity: float, key: str, past: bool) -> Array:
    if len(dates) and dates[0] < 0 and not past:
        raise InputError("contract.dates[0] lies before today. Put the prices already observed in contract.fixings.")
    if len(dates):
        last = dates == dates[-1]
        dates[last] = snapped(dates[-1], np.array([maturity]))
        if dates[-1] > maturity or (dates[~last] >= maturity).any():
            raise InputError(
                f"{key} runs to {dates[-1]:.12g} years, past the maturity of {maturity:.12g}. "
                "Drop the late dates or move the maturity."
            )
    return dates


def check_ties(contract: ContractForm, dates: Array | None) -> None:
    """Dates that are one time see one price. So their weights add up, and nothing else may tell them apart."""
    if dates is None or np.diff(dates).all():
        return
    by_date = {("name", name) for name, axes in contract.terms if "observation" in axes}
    nodes = list(trees.nodes(contract.payoff))
    weights = [node[2] for node in nodes if node[0] == "average" and len(node) == 3]
    if not by_date.issuperset(weights) or sum(node in by_date for node in nodes) > len(weights):
        i = int(np.argmin(np.diff(dates)))
        raise InputError(
            f"{_OBSERVED}[{i}] and {_OBSERVED}[{i + 1}] are one time under contract.day_count, which has no 31st. "
            "Then an average's weights must be a plain list, and no other term may vary by date. "
            "Write them so, or choose act/365 or act/360."
        )


def read_fixings(value: object, model: ModelForm, assets: int, key: str = "contract.fixings") -> Array | None:
    fixings = array(value, key, 2)
    if fixings.size == 0:
        return None
    if fixings.ndim == 0:
        raise InputError(f"{key} must be a list of the prices already observed, such as [{float(fixings):g}].")
    {"formula": ANY, "sde": ANY, "cev": NOT_NEGATIVE}.get(model.kind, POSITIVE).check(fixings, key)
    rows = np.atleast_2d(fixings)
    if len(rows) != assets:
        raise InputError(
            f"{key} has {counted(len(rows), 'row')}, but the model has {counted(assets, 'asset')}. "
            "Give one list of past prices for each asset."
        )
    limits.enforce(rows.shape[1], limits.DATES, key, "dates", "Give fewer.")
    return rows if model.several else rows[0]


def snapped(moment: float, dates: Array) -> float:
    """The date that differs from `moment` by rounding alone, if any: a step of 1e-17 would wreck a weight."""
    nearest = float(dates[np.argmin(np.abs(dates - moment))])
    return nearest if abs(nearest - moment) <= 1e-12 * dates.max() else moment
