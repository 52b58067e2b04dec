"""What a module needs to know of a contract's events, at each time of the grid and today."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...manifest import Role
from ..instance import Array, Curve, Instance
from .grid import Grid, places


@dataclass(frozen=True)
class Timetable:
    """Events go by their place in the statement. A continuous one is due at every time."""

    instance: Instance
    grid: Grid

    def term(self, role: Role, name: str) -> Array:
        event = next(n for n, schedule in enumerate(self.instance.events) if name in schedule.terms)
        dates, values = self._dates(event), self.instance.terms[name]
        inputs: dict[Role, Callable[[], Array]] = {
            Role.DATES: lambda: self.on_grid(event, values),
            Role.TODAY: lambda: np.asarray(values[dates == 0].sum()),
            Role.MATCHES: lambda: self._matches(dates),
            Role.IS_TODAY: lambda: 1.0 * (dates == 0),
        }
        return inputs[role]()

    def input(self, role: Role, name: str) -> Array:
        listed = self.instance.times
        inputs: dict[Role, Callable[[], Array]] = {
            Role.DUE: lambda: self.due(int(name)),
            Role.PAID: lambda: self._paid(name, today=False),
            Role.PAID_TODAY: lambda: self._paid(name, today=True),
            Role.DEFERRED: lambda: self._deferred(self._paid(name, today=False)),
            Role.DEFERRED_TODAY: lambda: self._deferred(self._paid(name, today=True))[:, 0],
            Role.LISTED: lambda: self._matches(listed),
            Role.LISTED_NEXT: lambda: 1.0 * np.equal.outer(np.arange(len(listed)), self._following(listed)),
            Role.LISTED_TODAY: lambda: 1.0 * (listed == 0),
        }
        return inputs[role]()

    def due(self, event: int) -> Array:
        dates = self.instance.events[event].dates
        due = np.full(len(self.grid.times), float(dates is None))
        if dates is not None:
            due[places(self.grid.times, dates[dates > 0])] = 1.0
        return due

    def on_grid(self, event: int, by_date: Array) -> Array:
        """Where the event is not due it has the value of the next date, or of the last."""
        return np.asarray(by_date[np.minimum(self._following(self._dates(event)), len(by_date) - 1)])

    def _paid(self, name: str, today: bool) -> Array:
        event, payment = map(int, name.split("_"))
        times = self.instance.events[event].paid[payment]
        return np.asarray(times[self._dates(event) == 0].sum()) if today else self.on_grid(event, times)

    def _deferred(self, times: Array) -> Array:
        rate = self.instance.parameters["rate"]
        assert isinstance(rate, Curve)
        ends = np.maximum(np.concatenate([[0.0], rate.until[:-1], [np.inf]]), 0.0)
        return np.asarray(np.diff(np.minimum(ends[:, None], times), axis=0))

    def _dates(self, event: int) -> Array:
        dates = self.instance.events[event].dates
        assert dates is not None
        return dates

    def _following(self, dates: Array) -> NDArray[np.intp]:
        """For each time of the grid, the first of these dates that is not before it."""
        return np.searchsorted(self._places(dates), np.arange(len(self.grid.times)))

    def _matches(self, dates: Array) -> Array:
        return 1.0 * np.equal.outer(self._places(dates), np.arange(len(self.grid.times)))

    def _places(self, dates: Array) -> NDArray[np.intp]:
        return np.where(dates > 0, places(self.grid.times, dates), -1)
