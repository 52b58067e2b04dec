"""One parameter point, on which a claim and our own estimators see the same paths."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from ..codegen.emit import emit
from ..derive.claims import Comparator, Derived, comparators
from ..errors import Refusal
from ..manifest import Role
from ..quantities import quantities
from ..runtime.instance import Array, Curve
from ..runtime.modules.module import Block as Routine
from ..runtime.modules.module import Module
from ..runtime.moves import current
from ..runtime.paths.given import Given
from ..runtime.paths.grid import Grid, has_steps, levels, places
from ..runtime.paths.setting import conditions, require
from ..runtime.paths.simulation import Construction, Simulation
from ..runtime.paths.simulation import Paths as Inputs
from ..runtime.sampling.points import Points
from ..statement import Greek, Statement, Tree, label
from .claim import Claim
from .events import PAID, is_monitored, on_every_date, stand_in
from .paths import Block
from .payoffs import names_the_parameter
from .values import Evaluation
from .variations import Point

_CACHED = 2**16  # numbers in an array of one block
_LEAST_BLOCK, _LARGEST_BLOCK = 32, 4096  # paths: Python's own work would dominate below, and nothing is gained above
_PCA_STEPS = 256  # beyond which principal components cost more than they gain over the bridge
_WHOLE = 1e-9  # by which a count of steps may pass a whole number through rounding alone


class Library:
    """The modules of one statement and Greek, each derived when it is first needed."""

    def __init__(self, statement: Statement, greek: Greek, directions: tuple[Tree, ...] | None) -> None:
        self.statement, self.greek, self.directions = statement, greek, directions
        self.is_scripted = bool(statement.contract.events)
        self.is_monitored = is_monitored(statement.contract)
        # Where the payments themselves move with the parameter, the stand-in gives only the paths.
        self._is_bare = self.is_scripted and (
            self.is_monitored
            or names_the_parameter(statement, greek)
            or not set(greek).isdisjoint(dict(statement.contract.terms))
            or statement.model.short_rate is not None
        )
        plain = stand_in(statement) if self.is_scripted and not self.is_monitored else statement
        self.comparators = comparators(plain, () if self._is_bare else greek, directions)
        self.paths = Module(emit(self.comparators[0].paths()))
        self._weights: dict[tuple[Comparator, int, bool], tuple[Derived, Module] | None] = {}

    def weights(self, exact_time: bool) -> Iterator[tuple[Derived, Module]]:
        for comparator in () if self._is_bare else self.comparators:
            rank: int | None = 0
            while rank is not None and (found := self._weight(comparator, rank, exact_time)):
                yield found
                rank = found[0].following

    def _weight(self, comparator: Comparator, rank: int, exact_time: bool) -> tuple[Derived, Module] | None:
        key = comparator, rank, exact_time
        if key not in self._weights:
            try:
                derived = comparator.derived(rank, exact_time)
                serves = derived.weight is not None or not self.is_scripted
                self._weights[key] = (derived, Module(emit(derived.program))) if serves else None
            except Refusal:
                self._weights[key] = None
        return self._weights[key]


library = lru_cache(maxsize=64)(Library)


@dataclass(frozen=True)
class Ours:
    """One of our weights, whose conditions hold at this point."""

    derived: Derived
    exact_time: bool
    routines: list[Routine]  # by level


@dataclass(frozen=True)
class Level:
    evaluation: Evaluation
    inputs: Inputs  # of our modules, on their own grid


class Bench:
    """Where a grid stands in for continuous time there are three levels, each with half the steps of the last.

    With `single` there is only the finest. With `right`, integrals are right-end sums and not trapezoids.
    """

    def __init__(
        self, library: Library, claim: Claim, point: Point, steps: int, right: bool = False, single: bool = False
    ) -> None:
        self.library, self.claim, self.point, self.steps, self.right = library, claim, point, steps, right
        self.single = single
        self.only: Derived | None = None  # once a claim is known to tend to this weight, no other need be derived
        self.instance, self.module = point.instance, library.paths
        self.grids, self.our_grids = self._grids()
        self.gridded = len(self.grids) > 1
        if single:
            self.grids, self.our_grids = self.grids[:1], self.our_grids[:1]
        self.givens = [Given(self.module, self.instance, grid) for grid in self.grids]
        self.shape = (
            tuple(
                size
                for name in library.greek
                for size in current(self.instance, quantities(library.statement)[name]).shape
            )
            if library.is_scripted
            else self.givens[0].shape(label(library.greek))
        )
        holds = conditions(Simulation([Given(self.module, self.instance, self.our_grids[0])], Construction()))
        require(self.module, holds, self.module.model_conditions)
        outputs = self.module.kernels[0].conditions
        self._prices = [self.module.block("values", given, outputs) for given in self.givens]
        self.lead(None)
        widest = self.simulation.size * max(1, int(np.prod(self.shape)) // 4)
        self.block = 1 << (int(np.clip(_CACHED // widest, _LEAST_BLOCK, _LARGEST_BLOCK)).bit_length() - 1)

    def _grids(self) -> tuple[list[Grid], list[Grid]]:
        claim, instance, own = self.claim, self.instance, self.module.randomness
        instance = on_every_date(instance) if self.library.is_scripted and not self.library.is_monitored else instance
        quadrature = "right" if self.right and self.single else "trapezoid"
        wider = replace(own, dates=own.dates or claim.reads_dates, maturity=own.maturity or claim.reads_maturity)
        curves = [p.until for p in instance.parameters.values() if isinstance(p, Curve)] if claim.integrates else []
        knots = [time for until in curves for time in until.tolist() if 0 < time < instance.maturity]
        read = replace(instance, reads=(*instance.reads, *claim.times(instance), *knots))
        grids = levels(read, wider, self.steps, quadrature).grids
        # More times would make our weight another one. But an input of a law is a sum up to the last time.
        ours = grids if has_steps(instance, own) or own.laws else levels(instance, own, self.steps, quadrature).grids
        if own.drivers and claim.reads_steps:
            grids = [_divided(grid, grid.substeps) for grid in grids]
        elif claim.integrates and not has_steps(instance, wider):
            parts = np.ceil(self.steps / 4 * grids[0].dt / instance.maturity - _WHOLE).astype(np.intp).clip(1)
            grids = [_divided(grids[0], parts * finer) for finer in (4, 2, 1)]
        if len(ours) < len(grids):
            ours = ours * len(grids)
        return grids, ours

    def lead(self, directions: Array | None) -> None:
        """Gives the best dimensions of the points to these directions."""
        ours = [Given(self.module, self.instance, grid) for grid in self.our_grids]
        shared = all(mine is theirs for mine, theirs in zip(self.our_grids, self.grids, strict=True))
        construction = Construction("pca" if self.steps <= _PCA_STEPS else "bridge", leading=directions)
        self.simulation = Simulation(self.givens + ([] if shared else ours), construction)

    def random(self, count: int, *seed: int) -> Array:
        return Points("random", self.simulation.ranks, seed, 1).normals(range(1), 0, count)

    def levels(self, normals: Array, count: int | None = None) -> list[Level]:
        inputs, statement = self.simulation.paths(normals.copy()), self.library.statement
        ours = inputs[-len(self.grids) :]
        return [
            Level(
                self.claim.evaluation(statement, self._block(n, inputs[n], ours[n], normals.shape[1]), self.shape),
                ours[n],
            )
            for n in range(count or len(self.grids))
        ]

    def _block(self, level: int, inputs: Inputs, ours: Inputs, paths: int) -> Block:
        given, grid, found = self.givens[level], self.grids[level], self._prices[level](inputs)
        assets, size = len(given.correlation), len(grid.times)

        def begun(values: Array, start: Array | float, rows: int) -> Array:
            whole = np.empty((rows, size + 1, paths))
            whole[:, 0], whole[:, 1:] = start, values
            return whole

        if "shocks" in inputs:
            motions = [begun(found[f"W.{n}"], 0.0, 1) for n in range(sum(name[:2] == "W." for name in found))]
            drivers: Array | None = np.concatenate(motions) if motions else None
        elif not given.several:
            drivers = begun(found["B"], 0.0, 1)
        elif given[Role.REGULAR] and given[Role.UNMIXING].shape == (assets, assets):
            drivers = np.tensordot(given[Role.UNMIXING], begun(found["B"], 0.0, assets), 1)
        else:
            drivers = None
        S, Y = begun(found["S"], found["start"], assets), begun(found["Y"], 0.0, 1)
        B, dates = begun(found["B"], 0.0, assets) if "B" in found else None, grid.observed + 1
        discounts = begun(found["discount"], 1.0, 1)[0] if "discount" in found else None
        payoff = np.broadcast_to(found["payoff"], paths) if "payoff" in found else None
        return Block(
            self.instance, grid, dates, self.right, S, Y, drivers, B, self.our_grids[level], ours, discounts, payoff
        )

    def weights(self, exact_time: bool) -> Iterator[Ours]:
        found = self.library.weights(exact_time)
        if exact_time and self.only:
            found = itertools.islice((pair for pair in found if pair[0] is self.only), 1)
        for derived, module in found:
            givens, kernel = [Given(module, self.instance, grid) for grid in self.our_grids], module.kernels[0]
            holds = conditions(Simulation(givens[:1], Construction()))
            if all(holds[n] for n in kernel.conditions["estimator"]):
                yield Ours(
                    derived, exact_time, [module.block(kernel.function, given, kernel.conditions) for given in givens]
                )
                if self.instance.dates is None and not exact_time:
                    return  # the grid's other weights are costly, and no formula for continuous time is one of them

    @cached_property
    def reference(self) -> Ours | None:
        """Right-end sums are held to the continuous-time weight on the same sums."""
        found = next(self.weights(True), None) if self.right else None
        return found or next(self.weights(False), None)

    def ours(self, ours: Ours, level: int, inputs: Inputs, output: str, paths: int) -> Array:
        values = ours.routines[level](inputs)[output]
        return self.claim.picked(np.broadcast_to(values, (*self.shape, paths)), self.shape)

    def estimator(self, ours: Ours, level: Level, paths: int) -> Array:
        """On the finest level."""
        if not self.library.is_scripted:
            return self.ours(ours, 0, level.inputs, "estimator", paths)
        return self.ours(ours, 0, level.inputs, "weight", paths) * level.evaluation.scalar(PAID, "The payoff")

    def blocks(self, normals: Array) -> Iterator[Array]:
        return (normals[:, start : start + self.block] for start in range(0, normals.shape[1], self.block))

    def claimed(self, normals: Array) -> Array:
        """The claim on the finest level."""
        return np.hstack([self.claim.values(self.levels(part, 1)[0].evaluation) for part in self.blocks(normals)])


def _divided(grid: Grid, parts: NDArray[np.intp]) -> Grid:
    """With each span cut into that many steps."""
    times = replace(grid, substeps=parts).step_times
    old = places(times, grid.times)
    mean = np.zeros(len(times))
    mean[old] = grid.mean
    reads = tuple(old[list(grid.reads)].tolist())
    return Grid(times, old[grid.observed], mean, grid.mean_today, reads, np.ones(len(times), np.intp))
