"""Dividends that drop from a price at given times, in cash or in proportion."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError
from ..runtime.instance import Array
from ..statement import FLOOR_DEVIATIONS, ModelForm
from ..text.messages import counted
from .drift import Parameters, by_asset, integral, log_growth, of_asset, paid_by
from .quantities import NOT_NEGATIVE, Range, array, is_list, keyed
from .schedule import Calendar

KEY = "model.dividends"
_RANGES = {"amounts": NOT_NEGATIVE, "fractions": Range('from 0 to below 1, as in 0.02 or "2%"', 0, 1 - 1e-12)}
_PAST = -1.0  # the time of the entries that fill up an asset's shorter list
_MARGIN = 0.25  # in standard deviations, so that the module's own test of the same thing passes


def read_dividends(value: Any, assets: int | None, when: Calendar) -> dict[str, Array]:
    """The parameters `dividends.times` and one or both of the drops, with a row for each asset if there are several."""
    if is_list(value) and not len(value):
        return {}
    lists = [_one_list(entry, key, when) for key, entry in by_asset(value, KEY, assets)]
    longest = max(len(each.get("times", ())) for each in lists)
    limits.enforce(longest, limits.DIVIDENDS, KEY, "times", "Give the later ones as a yield, in model.dividend.")
    found = {}
    for part in sorted(set[str]().union(*lists)):
        rows = np.full((len(lists), longest), _PAST if part == "times" else 0.0)
        for row, each in zip(rows, lists, strict=True):
            row[: len(each.get(part, ()))] = each.get(part, ())
        found[f"dividends.{part}"] = np.broadcast_to(rows, (assets, longest)).copy() if assets else rows[0]
    return found


def _one_list(value: object, key: str, when: Calendar) -> dict[str, Array]:
    advice = {"dates": "Did you mean times?", "values": "Give amounts for cash, or fractions of the price."}
    table = keyed(value, key, ("times", *_RANGES), advice=advice)
    if not table:
        return {}
    parts = [part for part in _RANGES if part in table]
    if "times" not in table or len(parts) != 1:
        raise InputError(f"{key} needs times, and either amounts for cash or fractions of the price, but not both.")
    times = when.increasing(table["times"] if is_list(table["times"]) else [table["times"]], f"{key}.times")
    drops = np.atleast_1d(array(table[parts[0]], f"{key}.{parts[0]}", 1))
    if len(drops) != len(times):
        raise InputError(
            f"{key} has {counted(len(times), 'time')} and {counted(len(drops), parts[0][:-1])}. "
            "Give two lists of the same length."
        )
    _RANGES[parts[0]].check(drops, f"{key}.{parts[0]}")
    return {"times": times, parts[0]: drops} if len(times) else {}


def doubts(parameters: Parameters) -> Iterator[str]:
    if np.any(np.asarray(parameters.get("dividends.times", 1.0)) == 0):
        yield f"{KEY} has one today. The spot is taken to be the price after it, so it is left out."


def can_reach_zero(form: ModelForm, parameters: Parameters, assets: int, maturity: float) -> bool:
    """Whether the cash dividends up to the maturity could take all of some price."""
    if "amounts" not in form.dividends or form.implied:
        return False
    if form.kind != "black-scholes":  # nothing so simple bounds its lower tail
        return True
    for asset in range(assets):
        numbers = of_asset(form, parameters, asset)
        spot, times, amounts = (np.asarray(numbers[name]) for name in ("spot", "dividends.times", "dividends.amounts"))
        due = paid_by(times, np.array([maturity]))[0] > 0
        variance = integral(("mul", ("name", "volatility"), ("name", "volatility")), numbers, times[due])
        low = log_growth(form, numbers, asset, times[due]) - variance / 2
        low -= (FLOOR_DEVIATIONS + _MARGIN) * np.sqrt(variance)
        with np.errstate(over="ignore", invalid="ignore"):
            if not amounts[due] @ np.exp(-low) < spot:
                return True
    return False
