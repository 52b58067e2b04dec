"""What a module needs to know of a contract's events, at each time of the grid and today."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..instance import Array, Instance
from .grid import Grid, places


@dataclass(frozen=True)
class Timetable:
    """Events go by their place in the statement. A continuous one is due at every time."""

    instance: Instance
    grid: Grid

    def due(self, event: int) -> Array:
        """1 at each time of the grid that is a date of the event, else 0."""
        dates = self.instance.events[event].dates
        due = np.full(len(self.grid.times), float(dates is None))
        if dates is not None:
            due[places(self.grid.times, dates[dates > 0])] = 1.0
        return due

    def on_grid(self, event: int, by_date: Array) -> Array:
        """A term or a payment's time. Where the event is not due it has the value of the next date, or the last."""
        dates = self._dates(event)
        following = np.searchsorted(places(self.grid.times, dates[dates > 0]), np.arange(len(self.grid.times)))
        return np.asarray(by_date[np.minimum((dates <= 0).sum() + following, len(dates) - 1)])

    def today(self, event: int, by_date: Array) -> Array:
        return np.asarray(by_date @ self.is_today(event))

    def is_today(self, event: int) -> Array:
        """By date of the event."""
        return np.equal(self._dates(event), 0).astype(float)

    def matches(self, event: int) -> Array:
        """(dates of the event, times of the grid): 1 where the two are the same."""
        return self._matches(self._dates(event))

    def listed(self) -> Array:
        """(times of `flows` and `alive`, times of the grid): 1 where the two are the same."""
        return self._matches(self.instance.times)

    def listed_next(self) -> Array:
        """As `listed`, but each time of the grid counts at the first listed time that is not before it."""
        listed = self.listed()
        following = np.cumsum(listed.sum(axis=0)) - listed.sum(axis=0) + self.listed_today().sum()
        return np.equal.outer(np.arange(len(listed)), following).astype(float)

    def listed_today(self) -> Array:
        return np.equal(self.instance.times, 0).astype(float)

    def event_of(self, term: str) -> int:
        return next(n for n, schedule in enumerate(self.instance.events) if term in schedule.terms)

    def _dates(self, event: int) -> Array:
        dates = self.instance.events[event].dates
        assert dates is not None
        return dates

    def _matches(self, dates: Array) -> Array:
        found = np.where(dates > 0, places(self.grid.times, dates), -1)
        return np.equal.outer(found, np.arange(len(self.grid.times))).astype(float)
