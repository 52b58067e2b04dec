"""What the entries of a Greek stand for: assets, times, dates, levels and strikes."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..runtime.instance import Array, Curve
from ..statement import ALIVE, FLOWS, Greek
from .reading import Spec

NAMES = ("asset", "driver", "time", "date", "until", "level", "strike")


@dataclass(frozen=True)
class Axis:
    """`labels` has None where an entry has none. With `by`, it has a list for each entry of that earlier axis."""

    name: str  # one of `NAMES`; a second of its kind ends in _2
    labels: list[Any]
    by: int | None = None

    def label(self, index: tuple[int, ...], place: int) -> Any:
        """Of the entry at `index`, for the axis at `place`."""
        return (self.labels if self.by is None else self.labels[index[self.by]])[index[place]]


def axes_of(spec: Spec, greek: Greek) -> tuple[Axis, ...]:
    axes: list[Axis] = []
    for quantity in greek:
        first = len(axes)
        for axis in _axes(spec, quantity):
            earlier = sum(other.name.partition("_")[0] == axis.name for other in axes)
            name = f"{axis.name}_{earlier + 1}" if earlier else axis.name
            axes.append(replace(axis, name=name, by=None if axis.by is None else first))
    return tuple(axes)


def _axes(spec: Spec, quantity: str) -> Iterator[Axis]:
    instance, count = spec.instance, spec.market.assets
    assets = Axis("asset", list(spec.origin.assets if len(spec.origin.assets) == count else range(count)))
    if quantity in (FLOWS, ALIVE):
        yield _times(spec, instance.times)
    elif quantity in ("correlation", "covariance") and spec.market.form.several:
        yield from (assets, assets)
    elif quantity == "loadings" and instance.loadings is not None:
        yield from (assets, Axis("driver", list(range(instance.loadings.shape[1]))))
    for schedule in instance.events:
        if quantity in schedule.terms and schedule.dates is not None:
            yield _times(spec, schedule.dates)
    table = quantity.partition(".")[0]
    curve, declared = instance.parameters.get(table), dict(spec.market.form.parameters + spec.statement.contract.terms)
    for kind in declared.get(table if isinstance(curve, Curve) else quantity, ()):
        if kind == "asset":
            yield assets
        elif kind == "observation":
            past = 0 if instance.fixings is None else instance.fixings.shape[-1]
            yield _times(spec, np.append(np.full(past, np.nan), [] if instance.dates is None else instance.dates))
        elif kind == "level":
            name = "strike" if spec.market.form.implied else "level"
            yield _numbers(name, np.asarray(instance.parameters[f"{table}.{name}s"]))
        else:
            times = np.asarray(instance.parameters[f"{table}.times"])
            yield _times(spec, np.where((times < 0) & (kind == "dividend"), np.nan, times))
    if isinstance(curve, Curve) and quantity != table:
        yield _numbers("until", curve.until)


def _times(spec: Spec, years: Array) -> Axis:
    """Calendar dates, if that is how each was written."""
    dates = spec.calendar.written
    if years.ndim == 1 and len(years) and all(time in dates for time in years.tolist()):
        return Axis("date", [dates[time] for time in years.tolist()])
    return _numbers("time", years)


def _numbers(name: str, values: Array) -> Axis:
    """A matrix has a row for each asset."""
    rows = [[x if np.isfinite(x) else None for x in row] for row in np.atleast_2d(values).tolist()]
    return Axis(name, rows[0]) if all(row == rows[0] for row in rows) else Axis(name, rows, by=0)
