"""The numbers of one problem: all that a generated module leaves open."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
SAME_TIME = 1e-12  # times closer than this, relative to the last one, differ by rounding alone


@dataclass(frozen=True)
class Curve:
    """A step function of time: `values[..., k]` holds up to `until[k]`, and the last one beyond."""

    until: Array
    values: Array  # (steps,), or (assets, steps) for a parameter with an axis of assets


@dataclass(frozen=True)
class Schedule:
    """When one event runs. Its terms and its payments' times have an entry for each of its dates."""

    dates: Array | None  # increasing, the past ones below 0; None is continuous time
    terms: tuple[str, ...] = ()  # their values are among the instance's terms
    paid: tuple[Array, ...] = ()  # the values of the event's `payment_times`

    def later(self, shift: float) -> Schedule:
        """As seen from a later today. What happens today counts as fixed."""
        dates = None if self.dates is None else self.dates - shift * (self.dates > 0)
        return Schedule(dates, self.terms, tuple(times - shift * (times > 0) for times in self.paid))


def distinct(schedules: Iterable[Schedule], maturity: float) -> Array:
    """The dates of the events from today on, and the maturity."""
    times = np.sort(np.concatenate([[maturity], *(each.dates for each in schedules if each.dates is not None)]))
    kept: Array = times[(times >= 0) & (np.diff(times, append=np.inf) > SAME_TIME * maturity)]
    return kept


@dataclass(frozen=True)
class Instance:
    parameters: dict[str, Array | Curve]  # each with the axes that the statement gives it
    maturity: float
    dates: Array | None  # increasing, from 0 on; None is continuous time
    terms: dict[str, Array] = field(default_factory=dict)
    fixings: Array | None = None  # (fixings,), or (assets, fixings) when `spot` is a list
    reads: tuple[float, ...] = ()  # the values of the statement's `reads`
    correlation: Array | None = None  # (assets, assets) when `spot` is a list, however it was given
    loadings: Array | None = None  # (assets, drivers), only when the user gave them
    switches: tuple[float, ...] = ()  # where an SDE's coefficients, or what a continuous average reads, jump or turn
    events: tuple[Schedule, ...] = ()  # one for each of the statement's
    state: dict[str, Array] = field(default_factory=dict)  # the first values that the statement leaves open
    replayed: frozenset[str] = frozenset()  # the names on which the state and the debts that past dates left depend
    stopped: bool = False  # on a past date

    @property
    def times(self) -> Array:
        """Those that `flows` and `alive` run over."""
        return distinct(self.events, self.maturity)
