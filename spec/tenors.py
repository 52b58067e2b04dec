"""Expiries as a desk writes them: years, tenors such as 3M, and calendar dates."""

from __future__ import annotations

import calendar
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, timedelta

from .. import limits
from ..errors import InputError
from ..text.messages import shown
from .schedule import Calendar

_PERIOD = r"(\d{1,5}(?:[.,]\d+)?) ?-?(d(?:ays?)?|w(?:ks?|eeks?)?|m(?:os?|ths?|onths?)?|y(?:rs?|ears?)?) ?"
_DAYS, _MONTHS = {"d": 1, "w": 7}, {"m": 1, "y": 12}
_DATE = re.compile(r"(\w{1,9})[-/. ,]+(\w{1,9})[-/. ,]+(\d{1,4})(?:[T ]+(?:0?0:00(?::00)?|12:00(?::00)? AM))?", re.A)
_NAMES = "jan feb mar apr may jun jul aug sep oct nov dec".split()  # noqa: SIM905
# The places of the year, the month and the day.
_YEAR_FIRST, _DAY_FIRST, _MONTH_FIRST = (0, 1, 2), (2, 1, 0), (2, 0, 1)


def is_tenor(value: object) -> bool:
    return isinstance(value, str) and re.fullmatch(f"(?:{_PERIOD}){{1,3}}", value.strip().lower()) is not None


def expiry(value: object, key: str, when: Calendar) -> float:
    """In years. With a calendar a tenor is that far from today; without, a month is 1/12 and a day 1/365."""
    if not is_tenor(value):
        return when.years(value, key)
    periods = [(float(count.replace(",", ".")), unit[0]) for count, unit in re.findall(_PERIOD, str(value).lower())]
    days, months = (sum(count * sizes.get(unit, 0) for count, unit in periods) for sizes in (_DAYS, _MONTHS))
    if when.today is None or when.day_count is None or months % 1 or months > 12 * limits.YEARS:
        return months / 12 + days / 365
    year, month = divmod(12 * when.today.year + when.today.month - 1 + int(months), 12)
    try:
        end = when.today.replace(year, month + 1, min(when.today.day, calendar.monthrange(year, month + 1)[1]))
        return when.years(end + timedelta(days), key)
    except (ValueError, OverflowError):
        raise InputError(f"{key} lies outside the calendar. Correct it.") from None


def is_saved_date(cell: str) -> bool:
    return any(_reading(cell, order) for order in (_YEAR_FIRST, _DAY_FIRST, _MONTH_FIRST))


def saved_dates(cells: Sequence[str]) -> list[datetime]:
    """Dates in a spreadsheet's own format, provided that together they have only one reading."""
    orders = (_YEAR_FIRST, _DAY_FIRST, _MONTH_FIRST)
    readings = {tuple(_reading(cell, order) for cell in cells) for order in orders}
    whole = [[moment for moment in reading if moment] for reading in readings if all(reading)]
    if len(whole) != 1:
        cause = "could have the day or the month first" if whole else "are not all written alike"
        raise InputError(f"the dates, such as {shown(cells[0])}, {cause}. Save them as YYYY-MM-DD.")
    return whole[0]


def _reading(cell: str, order: tuple[int, int, int]) -> datetime | None:
    if not (found := _DATE.fullmatch(cell)):
        return None
    year, month, day = (found[place + 1].lower() for place in order)
    if len(year) != 4 and (len(year) != 2 or order == _YEAR_FIRST):
        return None
    with suppress(ValueError):
        number = int(month) if month.isdigit() else _NAMES.index(month[:3]) + 1
        return datetime(int(year) + 2000 * (len(year) == 2), number, int(day))
    return None
