"""The end of the time that a run is allowed."""

from __future__ import annotations

import math
import time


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
