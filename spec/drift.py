"""The prices' expected growth rate: read, and integrated into forwards."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from ..errors import InputError
from ..runtime.instance import SAME_TIME, Array, Curve
from ..statement import ModelForm, Tree
from ..text.messages import counted
from . import trees
from .language import Vocabulary, read_expression
from .quantities import entries, is_list

Parameters = Mapping[str, Array | Curve]
ADVICE = "Numbers of your own go in [model.parameters]."
_USUAL: Tree = ("add", ("name", "rate"), ("neg", ("name", "dividend")))


def by_asset(value: Any, key: str, assets: int | None) -> list[tuple[str, Any]]:
    """One entry for all assets or one for each, with their keys."""
    if not is_list(value):
        return [(key, value)]
    if len(value) != (assets or 1):
        raise InputError(
            f"{key} has {counted(len(value), 'entry', 'entries')}, but model.spot has "
            f"{counted(assets or 1, 'asset')}. Give one for all, or one for each."
        )
    return [(f"{key}[{i}]", entry) for i, entry in enumerate(entries(value))]


def read_drift(value: Any, names: Collection[str], assets: int | None) -> tuple[Tree, ...]:
    vocabulary = Vocabulary(names, advice=ADVICE)
    drift = tuple(read_expression(entry, vocabulary, key) for key, entry in by_asset(value, "model.drift", assets))
    drift = drift[:1] if len(set(drift)) == 1 else drift
    return () if drift == (_USUAL,) else drift


def of_asset(form: ModelForm, parameters: Parameters, asset: int) -> dict[str, Array | Curve]:
    """The parameters as one asset has them."""
    found = dict(parameters)
    for name in (name for name, axes in form.parameters if axes[:1] == ("asset",)):
        value = parameters[name]
        found[name] = Curve(value.until, value.values[asset]) if isinstance(value, Curve) else np.asarray(value[asset])
    return found


def integral(tree: Tree, numbers: Parameters, times: Array) -> Array:
    """From today to each time, of an expression in one asset's numbers and curves."""
    named = {name: numbers[name] for name in trees.names(tree)}
    knots = [curve.until for curve in named.values() if isinstance(curve, Curve)]
    ends = np.unique(np.concatenate([[0.0], np.ravel(times), *knots]))
    middles = (ends[1:] + ends[:-1]) / 2
    known = {
        name: value.values[np.searchsorted(value.until[:-1], middles)] if isinstance(value, Curve) else value
        for name, value in named.items()
    }
    sums = np.append(0.0, np.cumsum(trees.evaluated(tree, known) * np.diff(ends)))
    return np.asarray(sums[np.searchsorted(ends, times)])


def paid_by(dividends: Array, times: Array) -> Array:
    """(times, dividends): 1 where the dividend drops after today and up to that time."""
    return np.asarray((dividends > 0) & (dividends * (1 - SAME_TIME) <= times[:, None]), dtype=float)


def log_growth(form: ModelForm, numbers: Parameters, asset: int, times: Array) -> Array:
    """Of one asset's forward from today to each time, with its proportional dividends but not its cash ones."""
    found = integral(form.drift[asset % len(form.drift)] if form.drift else _USUAL, numbers, times)
    if not np.isfinite(found).all():
        raise InputError("model.drift has no finite value. Check its roots, logarithms and divisions.")
    if "fractions" in form.dividends:
        found += paid_by(np.asarray(numbers["dividends.times"]), times) @ np.log1p(
            -np.asarray(numbers["dividends.fractions"])
        )
    return found
