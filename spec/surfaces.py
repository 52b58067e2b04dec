"""Volatility surfaces, local or implied: an expression, a table, or the path of a CSV grid for each asset."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError
from ..runtime.instance import Array
from ..statement import SHIFT, Tree
from ..text.messages import blaming, counted, shown
from .drift import ADVICE, by_asset
from .grid_file import NO_VOLATILITY, Table, read_grid
from .language import IN_MODELS, Vocabulary, read_expression
from .quantities import NOT_NEGATIVE, POSITIVE, array, entries, is_list, keyed, numeral
from .schedule import Calendar
from .tenors import expiry

_FILE = re.compile(r"\.(csv|tsv|txt|xlsx?)\s*$", re.IGNORECASE)
_BRIEF, _JUMP = 1 / 64, 0.05  # of the maturity, and of the largest volatility: a step that misses less is off by 1e-5
_UNREAD = Table(np.ones(1), np.ones(1), np.full((1, 1), 0.2))  # holds the place of an asset with an expression


@dataclass(frozen=True)
class Surfaces:
    implied: bool
    formulas: tuple[Tree | None, ...]  # one for all assets, or one for each; None is a table
    parameters: dict[str, Array]  # the tables' parts by dotted name, and the shift
    warnings: list[str]


def read_surfaces(
    model: Mapping[str, Any], own: Collection[str], spot: Array, when: Calendar, folder: Path
) -> Surfaces:
    given = [name for name in ("volatility", "implied_volatility") if name in model]
    if len(given) != 1:
        raise InputError(
            "model needs one of volatility, which is local, and implied_volatility, "
            f"but has {'both' if given else 'neither'}. Give an expression, a table or the path of a CSV grid."
        )
    name, assets, warnings = given[0], len(spot) if spot.ndim else None, list[str]()
    implied = name == "implied_volatility"
    if is_list(model[name]) and any(map(is_list, entries(model[name]))):
        raise InputError(f"model.{name} is a matrix without its axes. Write {_shape(implied)}.")
    written = by_asset(model[name], f"model.{name}", assets)
    vocabulary = Vocabulary(("K" if implied else "S", "t", *own, "spot", "rate", "dividend"), IN_MODELS, advice=ADVICE)

    def surface(key: str, value: Any, spot: float) -> Tree | Table:
        if isinstance(value, Mapping):
            return _checked(_table(value, key, implied, when), key, implied)
        if isinstance(value, os.PathLike) or (isinstance(value, str) and _FILE.search(value)):
            path = folder / os.fspath(value).strip().replace("\\", "/")
            with blaming(f"{key} ({str(path)[-200:]!r})"):
                table, remarks = read_grid(path, spot, when)
            warnings.extend(f"{key}: {remark}" for remark in remarks)
            return _checked(table, key, implied)
        if isinstance(value, str) and (level := numeral(value)) is not None:
            value = level
        return read_expression(value, vocabulary, key)

    found = [surface(*written[i % len(written)], float(each)) for i, each in enumerate(np.ravel(spot))]
    formulas = tuple(None if isinstance(each, Table) else each for each in found)
    parameters = {SHIFT: np.zeros(spot.shape)}
    if None in formulas:
        parts = zip(("times", "strikes" if implied else "levels", "values"), _stacked(found), strict=True)
        parameters |= {f"{name}.{part}": rows if assets else rows[0] for part, rows in parts}
    return Surfaces(
        implied, formulas[:1] if len(set(formulas)) == 1 else formulas, parameters, [*{}.fromkeys(warnings)]
    )


def _shape(implied: bool) -> str:
    return f"{{ times = [...], {'strikes' if implied else 'levels'} = [...], values = [[...], ...] }}"


def _table(value: object, key: str, implied: bool, when: Calendar) -> Table:
    across = "strikes" if implied else "levels"
    advice = dict.fromkeys(("until", "expiries", "maturities", "strikes", "levels"), f"Write {_shape(implied)}.")
    table = keyed(value, key, ("times", across, "values"), ("times", across, "values"), advice)
    for part in (part for part in table if not is_list(table[part]) or not len(table[part])):
        raise InputError(f"{key}.{part} must be a list with at least one entry, not {shown(table[part])}.")
    limits.enforce(len(table["times"]), limits.SURFACE_NODES, f"{key}.times", "entries", "Give fewer.")
    years = [expiry(time, f"{key}.times[{n}]", when) for n, time in enumerate(entries(table["times"]))]
    times, levels = when.increasing(years, f"{key}.times"), array(table[across], f"{key}.{across}", 1)
    for n in np.flatnonzero(np.diff(levels) <= 0)[:1]:
        raise InputError(
            f"{key}.{across}[{n + 1}] ({levels[n + 1]:g}) is not above the one before ({levels[n]:g}). "
            "List each once, in increasing order."
        )
    values = np.atleast_2d(array(table["values"], f"{key}.values", 2))
    if values.shape != (len(times), len(levels)):
        raise InputError(
            f"{key}.values is {values.shape[0]} by {values.shape[1]}. It needs a row for each of "
            f"{counted(len(times), 'time')}, with an entry for each of {counted(len(levels), across[:-1])}."
        )
    return Table(times, levels, values)


def _checked(table: Table, key: str, implied: bool) -> Table:
    across, allowed = ("strikes", POSITIVE) if implied else ("levels", NOT_NEGATIVE)
    limits.enforce(max(table.values.shape), limits.SURFACE_NODES, key, f"times or {across}", "Give fewer.")
    allowed.check(table.levels, f"{key}.{across}")
    allowed.check(table.values, f"{key}.values")
    if implied and table.times[0] <= 0:
        raise InputError(f"{key}.times[0] is not after today, so no option expires then. Drop that row of quotes.")
    if table.values.min() > NO_VOLATILITY:
        least = table.values.min()
        raise InputError(
            f"{key}.values are all {100 * least:g}% or more. If they are percentages, "
            f'write {least / 100:g} or "{least:g}%".'
        )
    return table


def _stacked(surfaces: list[Tree | Table]) -> list[Array]:
    """Times, levels and values, with a row for each asset. A smaller table is filled up with NaN, and values of 0."""
    tables = {i: each if isinstance(each, Table) else _UNREAD for i, each in enumerate(surfaces)}
    rows, columns = np.max([table.values.shape for table in tables.values()], axis=0)
    limits.enforce(len(surfaces) * rows * columns, limits.COORDINATES, "the model", "volatilities", "Give fewer.")
    times, levels = np.full((len(surfaces), rows), np.nan), np.full((len(surfaces), columns), np.nan)
    values = np.zeros((len(surfaces), rows, columns))
    for i, table in tables.items():
        a, b = table.values.shape
        times[i, :a], levels[i, :b], values[i, :a, :b] = table.times, table.levels, table.values
    return [times, levels, values]


def table_of(numbers: Mapping[str, Any], implied: bool) -> Table:
    """From one asset's parameters."""
    name, across = ("implied_volatility", "strikes") if implied else ("volatility", "levels")
    times, levels = (part[~np.isnan(part)] for part in (numbers[f"{name}.times"], numbers[f"{name}.{across}"]))
    return Table(times, levels, numbers[f"{name}.values"][: len(times), : len(levels)])


def sharp_turns(parameters: Mapping[str, Any], maturity: float) -> Array:
    """The times between which a local table all but jumps. A step across one would average the volatility."""
    times, values = parameters["volatility.times"], parameters["volatility.values"]
    change = np.abs(np.diff(values, axis=-2)).max(axis=-1, initial=0.0)
    sharp = (np.diff(times) < _BRIEF * maturity) & (change > _JUMP * values.max())
    return np.asarray(np.append(times[..., :-1][sharp], times[..., 1:][sharp]))
