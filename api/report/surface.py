"""A model's volatility surfaces, as curves over the price or the strike at a few times."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

from ...runtime.instance import Array
from ...spec.arbitrage import formula_values, smile
from ...spec.drift import of_asset
from ...spec.market import Market
from ...spec.surfaces import table_of
from . import plots

_MOST_ASSETS, _MOST_TIMES, _POINTS = 12, 6, 121
_SPAN = 3  # standard deviations on each side of the spot over which an expression is drawn


def panels(market: Market, maturity: float) -> Iterator[dict[str, Any]]:
    form = market.form
    for asset in range(min(market.assets, _MOST_ASSETS) if form.surfaces and maturity > 0 else 0):
        numbers, formula = of_asset(form, market.parameters, asset), form.surfaces[asset % len(form.surfaces)]
        spot, nodes = np.reshape(np.asarray(numbers["spot"]), 1), None
        if formula is None:
            times, levels, curves, nodes = _of_a_table(numbers, form.implied)
        else:
            times = maturity * np.arange(1, 5) / 4
            spread = max(formula_values(formula, numbers, form.implied, spot, times).max() * maturity**0.5, 0.01)
            levels = spot * np.exp(np.linspace(-_SPAN, _SPAN, _POINTS) * spread)
            curves = formula_values(formula, numbers, form.implied, levels, times)
        yield {
            "greek": form.surface.replace("_", " ") + f" of S[{asset}]" * form.several,
            "remark": "" if nodes is None else "the dots are the table's entries",
            "image": plots.surface("strike" if form.implied else "price", float(spot[0]), times, levels, curves, nodes),
        }


def _of_a_table(numbers: dict[str, Any], implied: bool) -> tuple[Array, Array, Array, tuple[Array, Array]]:
    table = table_of(numbers, implied)
    rows = np.unique(np.linspace(0, len(table.times) - 1, _MOST_TIMES).round().astype(int))
    values = table.values[rows]
    levels = np.union1d(np.linspace(table.levels[0], table.levels[-1], _POINTS), table.levels)
    if implied:
        curves = np.sqrt(np.maximum([smile(table.levels, row**2)(levels) for row in values], 0.0))
    else:
        curves = np.array([np.interp(levels, table.levels, row) for row in values])
    return table.times[rows], levels, curves, (table.levels, values)
