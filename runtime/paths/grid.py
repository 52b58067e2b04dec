"""The times on which paths are simulated, and the coarser grids from which their bias is extrapolated away."""

from __future__ import annotations

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ...manifest import Randomness
from .. import richardson
from ..instance import Array, Curve, Instance

_SAME = 1e-12  # times closer than this, relative to the maturity, are one
_EULER, _TRAPEZOID, _ROUGH = 1.0, 2.0, 0.5  # orders of convergence; the last is that of the time past a boundary
_DIGITS = 13  # of a time over the maturity, which are not rounding
_WHOLE = 1e-9  # by which a count of steps may pass a whole number through rounding alone


@dataclass(frozen=True)
class Grid:
    times: Array  # all after today
    observed: NDArray[np.intp]  # the places of the contract's dates
    mean: Array  # each time's share in an average
    mean_today: float
    reads: tuple[int, ...]
    substeps: NDArray[np.intp]  # an SDE's steps up to each time
    origin: float = 0.0  # today, on the calendar of an SDE's coefficients

    @property
    def dt(self) -> Array:
        return np.diff(self.times, prepend=0.0)

    @property
    def steps_left(self) -> NDArray[np.intp]:
        """From the start of each step to the next of the times."""
        return np.repeat(np.cumsum(self.substeps), self.substeps) - np.arange(self.substeps.sum())

    @property
    def step_times(self) -> Array:
        left = self.steps_left - 1
        times: Array = np.repeat(self.times, self.substeps) - left * np.repeat(self.dt / self.substeps, self.substeps)
        return times

    def later(self, shift: float) -> Grid:
        """As seen from a later today."""
        return replace(self, times=self.times - shift, origin=self.origin + shift)


@dataclass(frozen=True)
class Levels:
    """Grids from fine to coarse, each within the one before. The estimate and its bias are sums over them."""

    grids: list[Grid]
    value: tuple[float, ...] = (1.0,)
    bias: tuple[float, ...] = (0.0,)
    steps: int | None = None
    ratio: float = 2.0  # by which `bias` takes the error to shrink from one grid to the next
    is_measured: bool = False  # three grids show the true ratio, which is less if the coefficients are not tame


def places(times: Array, wanted: Array) -> NDArray[np.intp]:
    found: NDArray[np.intp] = np.searchsorted(times, wanted - 2 * _SAME * times[-1])
    return found


def has_steps(instance: Instance, randomness: Randomness) -> bool:
    return bool(randomness.drivers or randomness.refined or (instance.dates is None and randomness.dates))


def levels(instance: Instance, randomness: Randomness, steps: int, quadrature: str, halvings: int = 0) -> Levels:
    """`halvings` halves every step so often, also those that the contract's dates have made short already."""
    if not has_steps(instance, randomness):
        return Levels([_grid(instance, randomness, 1, 1, quadrature)])
    if quadrature == "right":
        ratio = next((n for n in range(2, steps + 1) if steps % n == 0), 1)
        grids = [_grid(instance, randomness, steps // ratio, n, quadrature) for n in dict.fromkeys((ratio, 1))]
        if ratio == 1:
            return Levels(grids, steps=1)
        return Levels(grids, (1.0, 0.0), (-1 / (ratio - 1), 1 / (ratio - 1)), steps, ratio)
    coarsest = -(-steps // 4)
    grids = [_grid(instance, randomness, coarsest, n << halvings, quadrature) for n in (4, 2, 1)]
    order = min(randomness.order, _TRAPEZOID) if randomness.drivers or randomness.bridged else _TRAPEZOID
    gain, steps = 2.0**order - 1, 4 * coarsest << halvings
    fine, coarse = richardson.weights(order), richardson.weights(order, skipping=1)
    if randomness.is_rough:
        bias = fine - richardson.weights(_ROUGH)
        return Levels(grids, tuple(fine), tuple(bias), steps, 2**_ROUGH)
    # The bias is the gap to the same extrapolation one level down, as if it had raised the order no further.
    return Levels(grids, tuple(fine), tuple((coarse - fine) / gain), steps, 1 + gain, is_measured=True)


def _time_average(instance: Instance, coarsest: int, times_finer: int, quadrature: str) -> tuple[Array, Array]:
    """Even steps between switches and curves' knots, and the share in the average of today and of each step's end."""
    maturity, switches = instance.maturity, np.round(np.array(instance.switches) / instance.maturity, _DIGITS)
    curves = [p for p in instance.parameters.values() if isinstance(p, Curve) and quadrature != "right"]
    knots = [np.round(curve.until[:-1] / maturity, _DIGITS) for curve in curves]
    ends = np.unique(np.clip(np.concatenate([[0.0, 1.0], switches, *knots]), 0.0, 1.0))
    is_switch = np.isin(ends, switches)
    dates, shares = [], [0.0]
    for start, span, *sides in zip(ends, np.diff(ends), is_switch, is_switch[1:], strict=False):
        steps = times_finer * max(math.ceil(coarsest * span - _WHOLE), 1 + any(sides))
        weights = np.append(0.0, np.ones(steps))
        if quadrature != "right":
            weights[[0, -1]] = 0.5
            # The value at a jump may belong to its other side, so the next one inside takes its share.
            for end, inside in itertools.compress([(0, 1), (-1, -2)], sides):
                weights[end], weights[inside] = 0.0, weights[inside] + 0.5
        weights = weights * span / steps
        dates.append(maturity * start + maturity * span * np.arange(1, steps + 1) / steps)
        shares[-1:] = [shares[-1] + weights[0], *weights[1:]]
    return np.concatenate(dates), np.array(shares)


def _grid(instance: Instance, randomness: Randomness, coarsest: int, times_finer: int, quadrature: str) -> Grid:
    continuous = instance.dates is None and randomness.dates
    if continuous:
        dates, shares = _time_average(instance, coarsest, times_finer, quadrature)
    elif randomness.dates and instance.dates is not None:
        dates = instance.dates[instance.dates > 0]
    else:
        dates = np.empty(0)
    needed = np.concatenate([dates, instance.reads, [instance.maturity] if randomness.maturity else []])
    if instance.events:
        needed = np.append(needed, instance.times[instance.times > 0])
    needed = needed if needed.size else np.array([instance.maturity or 1.0])  # a payoff that is known already
    knots = np.array(instance.switches if not continuous else ())
    if isinstance(volatility := instance.parameters.get("volatility"), Curve):
        knots = np.append(knots, volatility.until)
    if randomness.bridged:
        steps = [p.until[:-1] for p in instance.parameters.values() if isinstance(p, Curve)]
        knots = np.concatenate([knots, *steps, np.ravel(np.asarray(instance.parameters.get("dividends.times", ())))])
    needed = np.sort(np.append(needed, knots[(knots > 0) & (knots < needed.max())]))
    times = needed[np.diff(needed, append=np.inf) > _SAME * needed[-1]]

    observed, mean = places(times, dates), np.zeros(len(times))
    if continuous:
        today, mean[observed] = float(shares[0]), shares[1:]
        substeps = np.ones(len(times), np.intp)
    else:
        past = 0 if instance.fixings is None else instance.fixings.shape[-1]
        today = 1 / max(1, past + (0 if instance.dates is None else len(instance.dates)))
        np.add.at(mean, observed, today)
        share = np.diff(times, prepend=0.0) / times[-1]
        substeps = times_finer * np.maximum(np.ceil(coarsest * share - _WHOLE), 1).astype(np.intp)
    grid = Grid(times, observed, mean, today, tuple(places(times, np.array(instance.reads)).tolist()), substeps)
    return _every_step(grid) if randomness.bridged and (substeps > 1).any() else grid


def _every_step(grid: Grid) -> Grid:
    """With the end of each step among its times."""
    ends, mean = np.cumsum(grid.substeps) - 1, np.zeros(grid.substeps.sum())
    mean[ends] = grid.mean
    reads = tuple(int(ends[place]) for place in grid.reads)
    return Grid(grid.step_times, ends[grid.observed], mean, grid.mean_today, reads, np.ones(len(mean), np.intp))
