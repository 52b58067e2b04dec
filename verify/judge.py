"""From a claim to its verdict: identity first, then whether it has a mean, then the paired tests."""

from __future__ import annotations

import time
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from ..codegen import cache
from ..errors import InputError, MalliavinError, Refusal
from ..manifest import AUTO
from ..runtime.execution.estimate import FIRST_STEPS, RIGHT_STEPS, estimate
from ..runtime.instance import Array
from ..runtime.options import Estimate, Options
from ..statement import label
from . import identity, tails
from .bench import Bench, Library
from .claim import Claim
from .findings import Findings
from .payoffs import arguments, names_the_parameter
from .trial import FALSE_ALARM, REPLICATES, SEED_STRIDE, SUSPECT, NotFinite, Test, Trial
from .variations import Point, Variations
from .verdict import Verdict

_FIRST_POINTS, _MOST_POINTS = 128, 2**19  # enough to see a gross fault, and about what a minute allows
_MOST_STEPS = 1024  # a claim's integrals are evaluated on whole arrays
_GLIMPSE = 64  # paths on which a moved model must be finite
_KNOWN_SHARE, _KNOWN_TIME = 1 / 16, 1 / 8  # of the bias and the time, for our own value: its error must not count
_HEAVY_POINTS = 8 * _FIRST_POINTS  # by which tails that still look heavy are so
_FINER = 4  # times the steps, in a second test
_STAYS = 0.75  # of a difference, which a fault keeps on that grid, where the grid's own error at least halves
_PLAIN = 3 * SUSPECT  # standard errors from which a fault needs no more points, and shows well
_TRACEABLE, _TRACED = 4 * SUSPECT, 2 * SUSPECT  # from which its cause is looked for, and found
_TRACING_POINTS = 512  # with which so plain a fault still shows


@dataclass(frozen=True)
class Rigour:
    bias: float = 0.005
    seed: int = 0
    max_seconds: float = 60.0
    steps: int | None = None
    right: bool = False
    ways: tuple[int, ...] = (0, 1)  # in which the parameters are moved


class Judge:
    def __init__(self, library: Library, variations: Variations, claim: Claim, name: str, rigour: Rigour) -> None:
        self.library, self.variations, self.claim, self.name, self.rigour = library, variations, claim, name, rigour
        self.statement, self.seed = library.statement, rigour.seed
        self.steps = rigour.steps or (RIGHT_STEPS if rigour.right else FIRST_STEPS)
        self.trials: list[Trial] = []
        self._limit: identity.Match | None = None
        self._second_tests = 0
        self.own = self.bench(Point(variations.instance))
        if rigour.right and not (self.own.gridded and self.statement.contract.continuous):
            raise InputError('quadrature "right" is for a "continuous" average, and there is none. Leave it out.')
        self.own.claimed(self.own.random(3, self.seed, 0))  # a slip in the formula is named before any long work
        if self.statement.contract.continuous and len(self.own.grids) > 1 and not library.is_monitored:
            self._limit = identity.match_in_the_limit([self.own], self.seed)
            self.own = self.bench(self.own.point)

    def bench(self, point: Point, steps: int | None = None) -> Bench:
        # A claim that tends to our continuous-time weight is paired with that, on the same sums.
        right = self.rigour.right or (self._limit is not None and self.claim.kind == "weight")
        bench = Bench(self.library, self.claim, point, steps or self.steps, right, single=self.rigour.right)
        bench.only = self._limit.rival.ours.derived if right and self._limit and self._limit.rival.ours else None
        return bench

    @cached_property
    def _tied(self) -> bool:
        """To the contract's own payoff."""
        return (
            self.claim.kind == "estimator"
            or self.library.is_monitored
            or names_the_parameter(self.statement, self.claim.greek)
        )

    @cached_property
    def _whole_family(self) -> bool:
        varies = self.library.is_scripted or bool(arguments(self.statement.contract.payoff))
        return not self._tied and _has_weight(self.own) and varies

    @cached_property
    def benches(self) -> list[Bench]:
        moved = (map(self._usable, self.variations.attempts(way, self._tied)) for way in self.rigour.ways)
        return [self.own, *filter(None, (next(filter(None, attempts), None) for attempts in moved))]

    def _usable(self, point: Point) -> Bench | None:
        try:
            bench = self.bench(point)
            prices = bench.levels(bench.random(_GLIMPSE, self.seed, 0), 1)[0].evaluation.block.S
        except MalliavinError:
            return None
        # A weight is not held to a point at which, like ours, it could have no variance.
        lost = self.claim.kind == "weight" and _has_weight(self.own) and not _has_weight(bench)
        return None if lost or not np.isfinite(prices).all() else bench

    @cached_property
    def _findings(self) -> Findings:
        tried = [bench.point.changes for bench in self.benches]
        found = Findings(self.claim, self.name, tried, self.rigour.bias, self.seed)
        if self.rigour.ways and len(tried) == 1:
            found.notes.append("No other parameter point was found at which the model holds.")
        return found

    def verdict(self, explained: bool = True) -> Verdict:
        """`explained` looks for the parameter with which a fault comes."""
        if found := self.identical():
            return found
        for bench in self.benches:
            if cause := tails.pole(bench, self.seed):
                return self._findings.no_mean(cause, bench.point)
        if self._limit and self.benches[1:] and not identity.match_in_the_limit(self.benches[1:], self.seed):
            self._limit = None
        try:
            return self._tested(explained)
        except NotFinite:
            return self._findings.not_finite()
        except Refusal as refusal:
            return self._findings.no_reference(refusal)

    def identical(self) -> Verdict | None:
        matches = []
        if self._limit:
            # Each on another grid, since a formula for continuous time must not depend on one.
            matches = self._matches(identity.on_right_sums(b, self.steps + n) for n, b in enumerate(self.benches))
        if not matches and self.own.right == self.rigour.right:
            matches = self._matches(self.benches)
        if not matches:
            return None
        ours, tree = matches[0].rival.ours, self.claim.expanded()
        proved = False
        if self.claim.kind == "weight" and ours and tree and len({match.rival.description for match in matches}) == 1:
            proved = self.library.comparators[0].proves(tree, ours.derived, ours.exact_time, self.variations.absent)
        return self._findings.identical(matches, proved)

    def _matches(self, benches: Iterable[Bench]) -> list[identity.Match]:
        """One at every point, or none."""
        found = []
        for bench in benches:
            if (match := identity.match(bench, self.seed)) is None:
                return []
            found.append(match)
        return found

    def _test(self, point: Point, steps: int | None = None, stream: int = 0) -> Test:
        bench = self.bench(point, steps)
        return Test(bench, None if self._whole_family else self._known(bench, stream), self.seed)

    def _known(self, bench: Bench, stream: int) -> Estimate:
        """The contract's own Greek by our best method."""
        rigour, greek = self.rigour, self.claim.greek
        options = Options(
            rtol=rigour.bias * _KNOWN_SHARE,
            max_seconds=rigour.max_seconds * _KNOWN_TIME,
            replicates=REPLICATES,
            workers=1,
        )
        options = replace(options, seed=self.seed + SEED_STRIDE * (1 + stream))
        if rigour.right:
            options = replace(options, method="cmv", quadrature="right", steps=bench.steps)
        module = cache.module(cache.Order(self.statement, (greek,), ("cmv",) if rigour.right else AUTO, "numpy"))
        outcome = estimate(module, bench.instance, [greek], options)
        if outcome.interrupted:
            raise KeyboardInterrupt
        if doubt := outcome.doubts.get(label(greek)):
            raise Refusal(doubt)
        found = outcome.estimates[label(greek)]
        return replace(found, bias=0 * found.bias) if rigour.right else found

    def _tested(self, explained: bool) -> Verdict:
        tests = [self._test(bench.point) for bench in self.benches]
        deadline, bias, findings = time.perf_counter() + self.rigour.max_seconds, self.rigour.bias, self._findings
        # A Greek may pass through 0 at one point, where no relative error has a meaning.
        sizes = [np.abs(np.asarray(test.known.value)[self.claim.entry]).max() for test in tests if test.known]
        trials = self.trials = [Trial(test, 0, _FIRST_POINTS, float(max(sizes, default=0)) / 2) for test in tests]
        pending = list(range(len(trials)))
        while pending:
            n = min(pending, key=lambda n: trials[n].points * trials[n].test.bench.steps)
            trial, bench = trials[n], trials[n].test.bench
            if trial.points and (time.perf_counter() > deadline or trial.points >= _MOST_POINTS):
                return findings.too_heavy(trial) if trial.extremes.is_heavy else findings.too_weak(trials)
            suspect = trial.advance().excess.max() > SUSPECT
            if trial.extremes.is_heavy:
                if trial.points >= _HEAVY_POINTS:
                    return findings.too_heavy(trial)
            elif suspect:
                trials[n], place = self._second_test(trial)
                if place is not None:
                    cause = self._cause(trials[n], place) if explained and n else None
                    return findings.wrong(trials[n], place, trials[0], cause)
            elif trial.smallest_bias <= bias:
                pending.remove(n)
            elif trial.grid_share > bias / 2 and len(bench.grids) > 1 and bench.steps < _MOST_STEPS:
                trials[n] = self._renewed(trial, 2, max(_FIRST_POINTS, trial.points // 2))
        return findings.accepted(trials, self._limit, self._tied)

    def _renewed(self, trial: Trial, finer: int, points: int) -> Trial:
        """On new points, so that it owes nothing to what was seen."""
        steps = trial.test.bench.steps * finer
        stream = self._second_tests + 1000 * steps
        return Trial(self._test(trial.test.bench.point, steps, stream), stream, points, trial.least_scale)

    def _second_test(self, first: Trial) -> tuple[Trial, tuple[int, int] | None]:
        """The worst of many differences says little. It is a fault only if that one shows again."""
        self._second_tests += 1
        before, bench = first.assessment, first.test.bench
        place, gridded = _clearest(before.excess, first.test.smooth), len(bench.grids) > 1
        finer = _FINER if gridded and bench.steps <= max(_MOST_STEPS, self.steps) else 1
        second = self._renewed(first, finer, first.points * (1 if before.excess[place] > _PLAIN else 2))
        after = second.advance()
        if after.excess.shape != before.excess.shape or second.extremes.is_heavy:
            return second, None
        was, now = ((assessment.claimed - assessment.expected)[place] for assessment in (before, after))
        stays = was * now > 0 and (not gridded or (finer > 1 and abs(now) > _STAYS * abs(was)))
        threshold = -stdtrit(REPLICATES - 1, FALSE_ALARM / 2**self._second_tests)
        return second, place if stays and after.excess[place] > threshold else None

    def _cause(self, trial: Trial, place: tuple[int, int]) -> str | None:
        """A key whose move alone brings the fault."""
        point, variations = trial.test.bench.point, self.variations
        if trial.assessment.excess[place] < _TRACEABLE:
            return None
        for name in reversed(variations.names(terms=True)):
            for way in self.rigour.ways:
                try:
                    alone = variations.moved(way, [name])
                    if all(point.changes.get(key) == value for key, value in alone.changes.items()):
                        assessment = Trial(self._test(alone), 0, min(trial.points, _TRACING_POINTS)).advance()
                        if assessment.excess.max() > _TRACED:
                            return next(iter(alone.changes))
                except (MalliavinError, NotFinite):
                    continue
        return None


def _has_weight(bench: Bench) -> bool:
    return bench.reference is not None and bench.reference.derived.weight is not None


def _clearest(excess: Array, smooth: NDArray[np.bool_]) -> tuple[int, int]:
    """The contract's own payoff, or else a plain step, if it shows the fault well: it is the easier to read."""
    readable = (np.where(among[:, None], excess, -np.inf) for among in (np.arange(len(smooth)) == 0, ~smooth))
    scores = next((scores for scores in readable if scores.max() > _PLAIN), excess)
    payoff, entry = np.unravel_index(np.argmax(scores), scores.shape)
    return int(payoff), int(entry)
