"""The work that is handed out: tasks that the seed alone fixes, and the sums that they return."""

from __future__ import annotations

import threading
import uuid
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from ...statement import Greek
from ..instance import Array
from ..modules.module import Module
from ..options import Sampler
from ..paths.given import Given
from ..sampling.points import Points
from ..threads import one_backend_thread
from .costs import GROUP
from .integrand import Integrand, Values

_KEPT = 8  # jobs whose state a worker process keeps
_BUFFER = 512  # numbers in a ufunc's buffer: with more, NumPy copies rows in order to broadcast
_states: dict[str, tuple[Integrand, Points]] = {}
_lock = threading.Lock()


class Task(NamedTuple):
    replicates: range
    start: int
    points: int
    greeks: tuple[Greek, ...]


class Sums(NamedTuple):
    """Over a task's points. The first four are by entry and replicate; the rest, by entry, judge the tails.

    For those, each path of a group that an adjoint has summed counts with the group's mean.
    """

    value: Array
    levels: Array  # and by time grid; empty where there is only one
    controls: Array
    residuals: Array  # and by kind; empty unless differences are extrapolated
    absolute: Array
    squares: Array
    least: Array
    most: Array
    group: Array  # the most paths in one


def tasks(
    replicates: int, start: int, end: int, block: int, greeks: tuple[Greek, ...], least: int = 1
) -> Iterator[Task]:
    """Each stretch of points for all replicates in turn. Short stretches share a block, as if `least` long."""
    while start < end:
        points = min(end - start, block, start & -start or block)
        together = max(1, block // max(points, least))
        for first in range(0, replicates, together):
            yield Task(range(first, min(first + together, replicates)), start, points, greeks)
        start += points


class Job:
    """When it is sent to another process, it takes along the module's source and the plan, and nothing else."""

    def __init__(
        self, integrand: Integrand, sampler: Sampler, seed: tuple[int, ...], replicates: int, group: int = GROUP
    ) -> None:
        given, self._most_grouped = integrand.given, max(group, integrand.least_group)
        self._recipe = (
            given.module.source,
            given.instance,
            integrand.levels,
            integrand.plan,
            sampler,
            seed,
            replicates,
        )
        self._state: tuple[Integrand, Points] | None = (
            integrand,
            Points(sampler, integrand.simulation.ranks, seed, replicates),
        )
        self._name, self._backend = uuid.uuid4().hex, given.module.stamp["backend"]
        self._replicates, self._block, self._least_group = replicates, integrand.block, integrand.least_group

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_state": None}

    def tasks(self, start: int, end: int, greeks: tuple[Greek, ...]) -> Iterator[Task]:
        return tasks(self._replicates, start, end, self._block, greeks, self._least_group)

    def _group(self, task: Task) -> int:
        return task.points if task.points % self._most_grouped else self._most_grouped

    def _rebuilt(self) -> tuple[Integrand, Points]:
        with _lock:
            if self._name not in _states:
                source, instance, levels, plan, sampler, seed, replicates = self._recipe
                module = Module(source)
                integrand = Integrand([Given(module, instance, grid) for grid in levels.grids], levels, plan)
                for old in list(_states)[: 1 - _KEPT]:
                    del _states[old]
                _states[self._name] = integrand, Points(sampler, integrand.simulation.ranks, seed, replicates)
            return _states[self._name]

    def values(self, task: Task) -> Values:
        # Branches that are not taken may overflow. What reaches a sum is checked there.
        with np.errstate(all="ignore"), one_backend_thread(self._backend):
            np.setbufsize(_BUFFER)  # until this context ends
            integrand, points = self._state or self._rebuilt()
            return integrand(points.normals(task.replicates, task.start, task.points), task.greeks, self._group(task))

    def __call__(self, task: Task) -> Sums:
        values = self.values(task)
        with np.errstate(all="ignore"):
            found = _summed(values, len(task.replicates), 1)
            if values.grouped is None:
                return found
            grouped = _summed(values.grouped, len(task.replicates), self._group(task))
        return Sums._make(map(np.concatenate, zip(found, grouped, strict=True)))


def _summed(values: Values, replicates: int, group: int) -> Sums:
    def by_replicate(rows: Array) -> Array:
        return np.asarray(group * rows.reshape(*rows.shape[:-1], replicates, rows.shape[-1] // replicates).sum(axis=-1))

    value, levels, controls, residuals, _ = values
    nothing = np.empty((0, replicates))
    return Sums(
        by_replicate(value),
        nothing if levels is None else np.moveaxis(by_replicate(levels), 0, -1),
        nothing if controls is None else by_replicate(controls),
        nothing if residuals is None else np.moveaxis(by_replicate(residuals), 0, -1),
        group * np.abs(value).sum(axis=1),
        group * np.einsum("ep,ep->e", value, value),
        value.min(axis=1),
        value.max(axis=1),
        np.full(len(value), group),
    )
