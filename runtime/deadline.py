"""The end of the time that a run is allowed."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Iterator
from concurrent.futures import Future
from contextlib import suppress
from typing import TypeVar

T = TypeVar("T")

_LONGEST_WAIT = 3600.0  # seconds at once: a lock cannot wait for ever and a day


class OutOfTime(Exception):
    """Ends a pilot, or a wait for other processes. It never reaches the user."""


class Deadline:
    def __init__(self, seconds: float = math.inf) -> None:
        self.seconds, self._began = seconds, time.perf_counter()

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self._began

    @property
    def left(self) -> float:
        return max(self.seconds - self.elapsed, 0.0)

    @property
    def has_passed(self) -> bool:
        return not self.left

    def check(self) -> None:
        if self.has_passed:
            raise OutOfTime

    def watching(self, items: Iterable[T]) -> Iterator[T]:
        for item in items:
            self.check()
            yield item

    def result(self, future: Future[T]) -> T:
        while True:
            self.check()
            with suppress(TimeoutError):  # the wait's own: `exception` returns the job's, and does not raise it
                future.exception(min(self.left, _LONGEST_WAIT))
                break
        return future.result()
