"""Step curves of a model's parameters."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError
from ..runtime.instance import Array, Curve
from ..text.messages import counted
from .quantities import POSITIVE, Range, array, is_list, keyed, number
from .schedule import Calendar


def is_curve(value: Any) -> bool:
    return isinstance(value, Mapping) or (
        isinstance(value, list | tuple) and any(isinstance(entry, Mapping) for entry in value)
    )


def read_curve(value: Any, key: str, allowed: Range, assets: int | None, when: Calendar) -> Curve:
    """One curve, or one for each of `assets` on the union of their knots."""
    if not is_list(value):
        curve = _one_curve(value, key, allowed, when, most_axes=2 if assets else 1)
        if assets is None:
            return curve
        if curve.values.ndim == 2 and len(curve.values) != assets:
            raise InputError(
                f"{key}.values has {counted(len(curve.values), 'row')}. Give one for each asset: {assets}."
            )
        _check_size(assets, len(curve.until), key)
        return Curve(curve.until, np.broadcast_to(curve.values, (assets, len(curve.until))).copy())
    if len(value) != (assets or 1):
        raise InputError(f"{key} has {len(value)} entries. Give one curve{f', or {assets}' if assets else ''}.")
    parts: list[Curve | float] = []
    for i, entry in enumerate(value):
        if isinstance(entry, Mapping):
            parts.append(_one_curve(entry, f"{key}[{i}]", allowed, when, most_axes=1))
        else:
            parts.append(level := number(entry, f"{key}[{i}]"))
            allowed.check(level, f"{key}[{i}]")
    knots = np.unique(np.concatenate([part.until for part in parts if isinstance(part, Curve)]))
    _check_size(len(parts), len(knots), key)
    rows = [
        part.values[np.searchsorted(part.until[:-1], knots)] if isinstance(part, Curve) else np.full(len(knots), part)
        for part in parts
    ]
    return Curve(knots, np.array(rows) if assets else rows[0])


def aligned(curve: Curve, times: Array) -> Curve:
    """Moves each knot onto the one of the sorted `times` from which it differs by rounding alone."""
    after = np.minimum(np.searchsorted(times, curve.until * (1 - 1e-12)), len(times) - 1)
    until = np.where(np.isclose(times[after], curve.until, rtol=1e-12, atol=0), times[after], curve.until)
    return Curve(until, curve.values) if (np.diff(until) > 0).all() else curve


def _one_curve(value: object, key: str, allowed: Range, when: Calendar, most_axes: int) -> Curve:
    table = keyed(value, key, ("until", "values"), required=("until", "values"))
    until = when.increasing(table["until"], f"{key}.until")
    values = array(table["values"], f"{key}.values", most_axes)
    if not len(until) or values.shape[-1:] != until.shape:
        given = np.atleast_1d(values).shape[-1]
        raise InputError(
            f"{key} has {counted(len(until), 'time')} in until and {counted(given, 'value')}. "
            "Give two lists of the same length, with at least one step."
        )
    POSITIVE.check(until, f"{key}.until")
    allowed.check(values, f"{key}.values")
    return Curve(until, values)


def _check_size(assets: int, steps: int, key: str) -> None:
    limits.enforce(assets * steps, limits.COORDINATES, key, "values over all assets and steps", "Use fewer steps.")
