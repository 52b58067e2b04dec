"""The times on which paths are simulated, and the coarser grids from which their bias is extrapolated away."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .instance import Array, Curve, Instance

_SAME = 1e-12  # times closer than this, relative to the maturity, are one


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
    def step_times(self) -> Array:
        left = np.repeat(np.cumsum(self.substeps), self.substeps) - np.arange(1, self.substeps.sum() + 1)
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
    is_euler: bool = False  # the order of its error is 1 only if the coefficients are tame


def places(times: Array, wanted: Array) -> NDArray[np.intp]:
    found: NDArray[np.intp] = np.searchsorted(times, wanted - 2 * _SAME * times[-1])
    return found


def has_steps(instance: Instance, randomness: Mapping[str, Any]) -> bool:
    return bool(randomness["drivers"] or (instance.dates is None and randomness["dates"]))


def levels(instance: Instance, randomness: Mapping[str, Any], steps: int, quadrature: str) -> Levels:
    if not has_steps(instance, randomness):
        return Levels([_grid(instance, randomness, 1, 1, quadrature)])
    if quadrature == "right":
        ratio = next((n for n in range(2, steps + 1) if steps % n == 0), 1)
        grids = [_grid(instance, randomness, steps // ratio, n, quadrature) for n in dict.fromkeys((ratio, 1))]
        if ratio == 1:
            return Levels(grids, steps=1)
        return Levels(grids, (1.0, 0.0), (-1 / (ratio - 1), 1 / (ratio - 1)), steps)
    coarsest = -(-steps // 4)
    grids = [_grid(instance, randomness, coarsest, n, quadrature) for n in (4, 2, 1)]
    # The bias is the gap to the same extrapolation one level down, as if it had raised the order no further.
    is_euler = randomness["drivers"] > 0
    gain = 1.0 if is_euler else 3.0  # 2^order - 1: Euler's scheme has order 1, and the trapezoid 2
    fine, coarse = np.array([1 + gain, -1, 0]) / gain, np.array([0, 1 + gain, -1]) / gain
    return Levels(grids, tuple(fine), tuple((coarse - fine) / gain), 4 * coarsest, is_euler)


def _grid(instance: Instance, randomness: Mapping[str, Any], coarsest: int, times_finer: int, quadrature: str) -> Grid:
    continuous, steps = instance.dates is None and randomness["dates"], coarsest * times_finer
    if continuous:
        dates = instance.maturity * np.arange(1, steps + 1) / steps
    elif randomness["dates"] and instance.dates is not None:
        dates = instance.dates[instance.dates > 0]
    else:
        dates = np.empty(0)
    needed = np.concatenate([dates, instance.reads, [instance.maturity] if randomness["maturity"] else []])
    needed = needed if needed.size else np.array([instance.maturity or 1.0])  # a payoff that is known already
    if isinstance(volatility := instance.parameters.get("volatility"), Curve):
        needed = np.concatenate([needed, volatility.until[(volatility.until > 0) & (volatility.until < needed.max())]])
    needed = np.sort(needed)
    times = needed[np.diff(needed, append=np.inf) > _SAME * needed[-1]]

    observed, mean = places(times, dates), np.zeros(len(times))
    if continuous:
        today = 0.0 if quadrature == "right" else 0.5 / steps
        mean[observed] = 1 / steps
        mean[-1] -= today
        substeps = np.ones(len(times), np.intp)
    else:
        past = 0 if instance.fixings is None else instance.fixings.shape[-1]
        today = 1 / max(1, past + (0 if instance.dates is None else len(instance.dates)))
        np.add.at(mean, observed, today)
        share = np.diff(times, prepend=0.0) / times[-1]
        substeps = times_finer * np.maximum(np.ceil(coarsest * share - 1e-9), 1).astype(np.intp)
    return Grid(times, observed, mean, today, tuple(places(times, np.array(instance.reads)).tolist()), substeps)
