"""The paired test at one parameter point: E[f (claim - ours)] = 0 for each test payoff f and each entry."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..errors import Refusal
from ..runtime import richardson
from ..runtime.instance import Array
from ..runtime.integrands.job import tasks
from ..runtime.options import Estimate
from ..runtime.sampling.points import Points
from ..spec.writing import written
from .bench import Bench, Level, Ours
from .claim import Claim
from .events import PAID
from .payoffs import Family, arguments
from .tails import Extremes
from .verdict import NUMBERS, Evidence, subscript

REPLICATES = 32  # twice the usual, since the tests reach far into the tails of their law
SUSPECT = 4.5  # standard errors from which a difference is tested again, on new points
POWER = SUSPECT + 2  # a bias of this many is found 97 times in 100
FALSE_ALARM = 1e-4  # shared by the second tests: half for the first, a quarter for the next, and so on
ROUNDING = 1e-6  # of the Greek: the quantiles of the samplers are not exact
_FEWEST_REACHING = 400  # paths that must reach a payoff before its error bar is believed
# A claim's sums may be of first order in the step. These weights remove the first two orders, and bound the rest.
_VALUE = richardson.weights(1, 2)
_BIAS = (_VALUE - richardson.weights(1)) / 2
_NUDGE = 1e-4  # of a normal: far above rounding, and rarely across a jump
TINY = 1e-300  # keeps 0 / 0 at 0
UNMEASURABLE = 1e3  # a smallest bias, as a share of the Greek, from which the Greek is taken for 0
SEED_STRIDE = 7919  # a prime between the seeds of one verdict's runs, so that nearby seeds share none
# Paths to place the test payoffs, to pick our nearest weight, and to compare its variance with the claim's.
_PLACING_PATHS, _PAIRING_PATHS, _VARIANCE_PATHS = 512, 256, 4096
_NUDGED_PATHS, _MOST_POINTS, _MOST_ENTRIES = 1024, 12, 16  # of the gradients that fit the paths: one block's work
_MOST_ARGUMENTS, _MOST_COMPONENTS = 4, 8  # directions taken from them
_WEAKEST = 0.02  # a component's size, over the largest, below which it is not worth a good dimension


class NotFinite(Exception):
    """The claim has no value on some path."""


class Sample(NamedTuple):
    """One level of one block."""

    level: Level
    payoffs: Array  # (payoffs, paths), discounted; the first is the contract's own
    ours: Array | None


class Test:
    """With a `known` value of the Greek, only the contract's own payoff is tested, and against that."""

    __test__ = False

    def __init__(self, bench: Bench, known: Estimate | None, seed: int) -> None:
        self.bench, self.known, self.seed = bench, known, seed
        self.partner = None if known else self._nearest()
        if known is None and (self.partner is None or self.partner.derived.weight is None):
            raise Refusal("No weight of ours is valid at one of the parameter points.")
        self.payoff = PAID if bench.library.is_scripted else bench.library.statement.contract.payoff
        is_whole = bench.library.is_scripted or bench.library.is_monitored
        self.arguments = [self.payoff] if is_whole else arguments(self.payoff)
        pilot = np.hstack(
            [self._arguments(bench.levels(part, 1)[0]) for part in bench.blocks(bench.random(_PLACING_PATHS, seed, 2))]
        )
        self.family = None if known else Family(self.arguments, pilot)
        self.texts = [written(self.payoff), *(self.family.texts if self.family else ())]
        self.smooth = np.append(False, self.family.smooth) if self.family else np.array([True])
        if bench.simulation.size > 2:
            bench.lead(self._directions())

    def _nearest(self) -> Ours | None:
        """Of our valid weights, the one whose gap to the claim has the least noise."""
        bench = self.bench
        weights = [ours for ours in bench.weights(bench.right) if ours.derived.weight is not None]
        if len(weights) < 2:
            return bench.reference
        normals = bench.random(min(bench.block, _PAIRING_PATHS), self.seed, 7)
        level = bench.levels(normals, 1)[0]
        claimed = bench.claim.values(level.evaluation)
        return min(
            weights, key=lambda w: np.abs(claimed - bench.ours(w, 0, level.inputs, "weight", normals.shape[1])).mean()
        )

    def _arguments(self, level: Level) -> Array:
        rows = [level.evaluation.scalar(tree, "The payoff") for tree in self.arguments]
        return np.reshape(rows, (len(rows), level.evaluation.block.S.shape[-1]))

    def _ours(self, number: int, level: Level) -> Array | None:
        bench, paths = self.bench, level.evaluation.block.S.shape[-1]
        return None if self.partner is None else bench.ours(self.partner, number, level.inputs, "weight", paths)

    def samples(self, normals: Array) -> Iterator[Sample]:
        for number, level in enumerate(self.bench.levels(normals)):
            if self.bench.claim.kind == "estimator":
                yield Sample(level, np.ones((1, normals.shape[1])), None)
                continue
            own = level.evaluation.scalar(self.payoff, "The payoff")[None]
            payoffs = np.vstack([own, self.family(self._arguments(level))]) if self.family else own
            discount = 1.0 if self.bench.library.is_scripted else level.evaluation.block.discount
            yield Sample(level, discount * payoffs, self._ours(number, level))

    def _directions(self) -> Array:
        """The arguments' mean gradients, then the principal components of those of the claim's gap to ours."""
        bench, simulation = self.bench, self.bench.simulation
        main, ranks = simulation.rows[simulation.main], simulation.motions[simulation.main].ranks
        rows = np.argsort(ranks)[:_NUDGED_PATHS]

        def functions(normals: Array) -> Array:
            level = bench.levels(normals, 1)[0]
            claimed, ours = bench.claim.values(level.evaluation), self._ours(0, level)
            return np.vstack([self._arguments(level), (claimed if ours is None else claimed - ours)[:_MOST_ENTRIES]])

        found = []
        for point in bench.random(int(np.clip(_NUDGED_PATHS // len(rows), 2, _MOST_POINTS)), self.seed, 3).T:
            nudged = np.repeat(point[:, None], len(rows) + 1, axis=1)
            nudged[main.start + rows, np.arange(len(rows))] += _NUDGE
            values = np.hstack([functions(part) for part in bench.blocks(nudged)])
            found.append(np.zeros((len(ranks), len(values))))
            found[-1][rows] = np.nan_to_num(values[:, :-1] - values[:, -1:], posinf=0.0, neginf=0.0).T
        gradients, count = np.stack(found, axis=-1), len(self.arguments)
        gaps = gradients[:, count:].reshape(len(ranks), -1)
        components, sizes, _ = np.linalg.svd(gaps / (np.abs(gaps).max() or 1.0), full_matrices=False)
        leading = gradients[:, :count].mean(axis=-1)[:, :_MOST_ARGUMENTS]
        return np.hstack([leading, components[:, sizes > _WEAKEST * sizes[0]][:, :_MOST_COMPONENTS]])

    def claimed(self, claim: Claim, sample: Sample) -> Array:
        """Another claim on the same paths."""
        old = sample.level.evaluation
        return claim.values(type(old)(old.statement, old.block, claim.formula, old.sizes))

    @cached_property
    def variance_ratio(self) -> float | None:
        bench = self.bench
        if bench.reference is None:
            return None
        claimed, ours = [], []
        for part in bench.blocks(
            Points("sobol", bench.simulation.ranks, (self.seed, 4), 1).normals(range(1), 0, _VARIANCE_PATHS)
        ):
            sample = next(self.samples(part))
            claimed.append(sample.payoffs[0] * bench.claim.values(sample.level.evaluation))
            ours.append(bench.estimator(bench.reference, sample.level, part.shape[1]))
        above, below = (float(np.hstack(rows).var(axis=1).sum()) for rows in (claimed, ours))
        return above / below if 0 < below < np.inf and np.isfinite(above) else None


def extrapolated(by_level: Array) -> Array:
    return np.asarray(np.tensordot(_VALUE, by_level, 1) if len(by_level) > 1 else by_level[0])


@dataclass(frozen=True)
class Assessment:
    """Arrays by payoff and entry."""

    claimed: Array
    claimed_stderr: Array
    expected: Array
    expected_stderr: Array
    stderr: Array
    bias: Array
    scale: Array  # by payoff: the size of the Greek, against which a bias counts
    believed: Array  # by payoff

    @property
    def excess(self) -> Array:
        """The standard errors by which a difference passes what the grid and rounding explain."""
        beyond = np.abs(self.claimed - self.expected) - self.bias - ROUNDING * self.scale[:, None]
        return np.where(self.believed[:, None], beyond / np.maximum(self.stderr, TINY), -np.inf)


class Trial:
    """The sums of one test on one stream of points, which double at each advance."""

    def __init__(self, test: Test, stream: int, points: int, least_scale: float = 0.0) -> None:
        self.test, self.target, self.points, self.least_scale = test, points, 0, least_scale
        self._source = Points("sobol", test.bench.simulation.ranks, (test.seed, 5, stream), REPLICATES)
        self._sums: Array | None = None  # by side, level, payoff, entry and replicate
        self._reached = 0
        self.extremes = Extremes()

    def advance(self) -> Assessment:
        test, bench = self.test, self.test.bench
        for task in tasks(REPLICATES, self.points, self.target, bench.block, ()):
            group = slice(task.replicates.start, task.replicates.stop)
            for number, sample in enumerate(test.samples(self._source.normals(*task[:3]))):
                claimed = bench.claim.values(sample.level.evaluation)
                if not np.isfinite(claimed).all():
                    raise NotFinite
                if self._sums is None:
                    self._sums = np.zeros((2, len(bench.grids), len(sample.payoffs), len(claimed), REPLICATES))
                for side, weights in enumerate([claimed] if sample.ours is None else [claimed, sample.ours]):
                    self._sums[side, number, ..., group] += by_replicate(sample.payoffs, weights, task.points)
                if number == 0:
                    self.extremes.add(claimed if test.family else sample.payoffs * claimed)
                    self._reached += int(np.count_nonzero(sample.payoffs[0] * claimed.any(axis=0)))
        self.points, self.target = self.target, 2 * self.target
        self.assessment = self._assessment()
        return self.assessment

    def _assessment(self) -> Assessment:
        assert self._sums is not None
        test, (claimed, ours) = self.test, self._sums / self.points
        bias = np.abs(np.tensordot(_BIAS, claimed - ours, 1).mean(axis=-1)) if len(ours) > 1 else 0 * ours[0, ..., 0]
        sides = [extrapolated(x) for x in (claimed, ours, claimed - ours)]
        value, expected, _ = (x.mean(axis=-1) for x in sides)
        error, expected_error, stderr = (x.std(axis=-1, ddof=1) / np.sqrt(REPLICATES) for x in sides)
        if known := test.known:
            pick = test.bench.claim.picked
            expected, expected_error, theirs = (
                pick(np.asarray(x)[..., None], test.bench.shape).T for x in (known.value, known.stderr, known.bias)
            )
            stderr, bias = np.hypot(error, expected_error), bias + np.abs(theirs)
        scale = np.abs(expected).max(axis=1)
        scale[1:] = scale[1:].max(initial=0.0)
        believed = np.ones(len(scale), dtype=bool)
        formula = test.bench.claim.formula
        constant = not (
            callable(test.bench.claim.source)
            or formula.named("name") & {*"SWY"}
            or formula.named("builtin") & {"payoff"}
        )
        believed[0] = self._reached >= _FEWEST_REACHING or (constant and not self._reached and bool(known))
        return Assessment(
            value, error, expected, expected_error, stderr, bias, np.maximum(scale, self.least_scale), believed
        )

    def _share(self, amounts: Array) -> float:
        assessment, smooth = self.assessment, self.test.smooth
        if not assessment.believed[smooth].all():
            return np.inf
        return float((amounts / np.maximum(assessment.scale[:, None], TINY))[smooth].max())

    @property
    def smallest_bias(self) -> float:
        """That it would find in any smooth payoff, as a share of the Greek."""
        return ROUNDING + self._share(POWER * self.assessment.stderr + 2 * self.assessment.bias)

    @property
    def grid_share(self) -> float:
        """The part of that which is the grid's, and not the noise of its measurement."""
        return self._share(2 * np.maximum(self.assessment.bias - self.assessment.stderr, 0.0))

    def evidence(self, payoff: int, entry: int, name: str) -> Evidence:
        bench, s = self.test.bench, self.assessment
        place = [*bench.claim.entry, *map(int, np.unravel_index(entry, bench.shape[len(bench.claim.entry) :]))]
        numbers = {key: float(getattr(s, key)[payoff, entry]) for key in NUMBERS}
        return Evidence(name + subscript(place), self.test.texts[payoff], bench.point.changes, method="", **numbers)


def by_replicate(payoffs: Array, weights: Array, points: int) -> Array:
    """(payoffs, entries, replicates): the sums of their products."""
    left, right = (x.reshape(len(x), -1, points) for x in (payoffs, weights))
    return np.moveaxis(left.swapaxes(0, 1) @ right.transpose(1, 2, 0), 0, -1)
