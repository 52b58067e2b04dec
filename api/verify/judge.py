"""From a claim to its verdict: identity first, then whether it has a mean, then the paired tests."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from ...errors import InputError, MalliavinError, Refusal
from ...runtime.estimate import estimate
from ...runtime.module import AUTO
from ...runtime.options import Estimate, Options
from ...statement import label
from .. import cache
from . import identity, tails
from .bench import Bench, Library
from .claim import Claim
from .language import written
from .payoffs import arguments, names_the_parameter
from .trial import REPLICATES, SUSPECT, NotFinite, Test, Trial
from .variations import Point, Variations
from .verdict import Evidence, Verdict, Word, described, percent

_FIRST_POINTS, _MOST_POINTS = 128, 2**19
_FIRST_STEPS, _RIGHT_STEPS, _MOST_STEPS = 32, 64, 1024
FALSE_ALARM = 1e-4  # of the first second test, and half as much for each later one: a fifth of what is promised


@dataclass(frozen=True)
class Terms:
    """How hard to look."""

    bias: float = 0.005
    seed: int = 0
    max_seconds: float = 60.0
    steps: int | None = None
    right: bool = False
    ways: tuple[int, ...] = (0, 1)  # in which the parameters are moved


class Judge:
    def __init__(self, library: Library, variations: Variations, claim: Claim, name: str, terms: Terms) -> None:
        self.library, self.variations, self.claim, self.name, self.terms = library, variations, claim, name, terms
        self.deadline = time.perf_counter() + terms.max_seconds
        self.steps = terms.steps or (_RIGHT_STEPS if terms.right else _FIRST_STEPS)
        self.notes: list[str] = []
        self.trials: list[Trial] = []
        self.explains = True  # looks for the parameter with which a fault comes
        self._second_tests = 0
        self.own = self.bench(Point(variations.instance))
        if terms.right and not (self.own.gridded and library.statement.contract.continuous):
            raise InputError(
                'quadrature "right" is for a "continuous" average, and this contract has none. Leave it out.'
            )
        self.own.claimed(self.own.random(3, terms.seed, 0))  # a slip in the formula is named before any long work

    def bench(self, point: Point, steps: int | None = None) -> Bench:
        return Bench(self.library, self.claim, point, steps or self.steps, self.terms.right)

    @cached_property
    def whole_family(self) -> bool:
        """Whether the claim must serve every payoff of the same arguments."""
        statement, ours = self.library.statement, self.own.reference
        free = self.claim.kind == "weight" and not names_the_parameter(statement, self.claim.greek)
        return (
            free and ours is not None and ours.derived.weight is not None and bool(arguments(statement.contract.payoff))
        )

    @cached_property
    def benches(self) -> list[Bench]:
        found = [self.own]
        terms = self.claim.kind == "estimator" or names_the_parameter(self.library.statement, self.claim.greek)
        for way in self.terms.ways:
            moved = next(filter(None, map(self._usable, self.variations.attempts(way, terms))), None)
            found += [moved] if moved else []
        if self.terms.ways and len(found) == 1:
            self.notes.append(
                "No other parameter point was found at which the model holds, so only the spec's was tried."
            )
        return found

    def _usable(self, point: Point) -> Bench | None:
        try:
            bench = self.bench(point)
            normals = bench.random(64, self.terms.seed, 0)
            prices = bench.levels(normals, 1)[0].evaluation.block.S
        except MalliavinError:
            return None
        # A weight is not held to a point at which, like ours, it could have no variance.
        lost = self.claim.kind == "weight" and self._has_weight(self.own) and not self._has_weight(bench)
        return None if lost or not np.isfinite(prices).all() else bench

    def _has_weight(self, bench: Bench) -> bool:
        return bench.reference is not None and bench.reference.derived.weight is not None

    def _verdict(self, word: Word, reason: str, **more: object) -> Verdict:
        tried = [bench.point.changes for bench in self.benches]
        entry = str(list(self.claim.entry)).replace(" ", "") if self.claim.entry else ""
        return Verdict(word, self.name + entry, reason, tried=tried, notes=self.notes, seed=self.terms.seed, **more)  # type: ignore[arg-type]

    def verdict(self) -> Verdict:
        if found := self.identical():
            return found
        for bench in self.benches:
            if cause := tails.pole(bench, self.terms.seed):
                where = f" (at {described(bench.point.changes)})" if bench.point.changes else ""
                advice = "No run can measure it, however steady it looks. Choose a direction whose denominator keeps one sign."
                return self._verdict(
                    "inconclusive", f"the {self.claim.kind} has no mean or no variance: {cause}{where}. {advice}"
                )
        try:
            return self._tested()
        except NotFinite:
            return self._verdict(
                "inconclusive",
                f"the {self.claim.kind} is not a finite number on some paths: it overflows, divides by 0, takes a root "
                "or a logarithm of a negative number, or reads W or t at a fixing.",
            )

    def identical(self) -> Verdict | None:
        matches, seed = [], self.terms.seed
        on_sums = self.library.statement.contract.continuous and not self.terms.right and self.own.gridded
        for candidates in [self.benches, *([(identity.on_right_sums(b, self.steps) for b in self.benches)] * on_sums)]:
            matches = list(_while_found(identity.match(bench, seed) for bench in candidates))
            if len(matches) == len(self.benches):
                break
        else:
            return None
        rival, tree = matches[0].rival, self.claim.expanded()
        if (
            self.claim.kind == "weight"
            and rival.ours
            and tree
            and all(m.rival.description == rival.description for m in matches)
        ):
            if self.library.yardstick.proves(tree, rival.ours.derived, rival.ours.exact_time, self.variations.absent):
                return self._verdict(
                    "identical", f"it is {rival.description}. That was proved symbolically.", proof="symbolic"
                )
        seen = f"on {sum(m.paths for m in matches):,} paths, with no gap above {max(max(m.gap for m in matches), 1e-16):.0e} of its size"
        return self._verdict(
            "identical", f"it is {rival.description}. That was seen path by path, {seen}.", proof="paths"
        )

    def _known(self, bench: Bench, stream: int, precision: float = 1.0) -> Estimate | None:
        """The contract's own Greek by our best method, where there is no family to test."""
        if self.whole_family:
            return None
        terms, greek, library = self.terms, self.claim.greek, self.library
        methods = ("cmv",) if terms.right else AUTO
        options = Options(
            rtol=precision * terms.bias / 12, max_seconds=terms.max_seconds / 8, replicates=REPLICATES, workers=1
        )
        options = replace(options, seed=terms.seed + 7919 * (1 + stream))
        if terms.right:
            options = replace(options, method="cmv", quadrature="right", steps=bench.steps)
        module = cache.module(cache.Order(library.statement, (greek,), methods, "numpy"))
        outcome = estimate(module, bench.instance, [greek], options)
        if outcome.interrupted:
            raise KeyboardInterrupt
        found = outcome.estimates[label(greek)]
        return replace(found, bias=0 * found.bias) if terms.right else found

    def _tested(self) -> Verdict:
        try:
            tests = [Test(bench, self._known(bench, 0), self.terms.seed) for bench in self.benches]
        except Refusal as refusal:
            return self._verdict(
                "inconclusive", f"there is no value of ours to compare with. {' '.join(str(refusal).split())}"
            )
        # A Greek may pass through 0 at one point, where no relative error has a meaning.
        least = 0.5 * max(float(np.abs(test.known.value).max()) if test.known else 0.0 for test in tests)
        least = 0.0 if self.claim.entry else least
        trials = self.trials = [Trial(test, 0, _FIRST_POINTS, least) for test in tests]
        pending = list(range(len(trials)))
        while pending:
            n = min(pending, key=lambda n: trials[n].points * trials[n].test.bench.steps)
            if (
                trials[n].points
                and all(t.points for t in trials)
                and (time.perf_counter() > self.deadline or trials[n].points >= _MOST_POINTS)
            ):
                return self._too_weak(trials[n])
            trial = trials[n]
            suspect = trial.advance().excess.max() > SUSPECT
            if trial.extremes.is_heavy:
                if trial.points >= 8 * _FIRST_POINTS:
                    return self._too_heavy(trial)
            elif suspect:
                trials[n], confirmed = self._second_test(trial)
                if confirmed is not None:
                    return self._wrong(trials[n], confirmed)
            elif trial.smallest_bias <= self.terms.bias:
                pending.remove(n)
            elif (
                trial.grid_share > self.terms.bias / 2
                and trial.test.bench.gridded
                and trial.test.bench.steps < _MOST_STEPS
            ):
                trials[n] = self._renewed(trial, 2, max(_FIRST_POINTS, trial.points // 2))
        return self._accepted()

    def _renewed(self, trial: Trial, finer: int, points: int) -> Trial:
        """On new points, so that it owes nothing to what was seen."""
        old, stream = trial.test, 1 + self._second_tests + trial.test.bench.steps * finer * 1000
        bench = self.bench(old.bench.point, min(old.bench.steps * finer, max(_MOST_STEPS, old.bench.steps)))
        test = Test(bench, self._known(bench, stream, 0.5), self.terms.seed)
        return Trial(test, stream, points, trial.least_scale)

    def _second_test(self, first: Trial) -> tuple[Trial, tuple[int, int] | None]:
        """The worst of many differences says little. It is wrong only if that one shows again, and on a finer grid."""
        self._second_tests += 1
        before, refines = first.standing, len(first.test.bench.grids) > 1
        place = _clearest(before.excess, first.test.smooth)
        second = self._renewed(
            first, 4 if refines else 1, first.points * (1 if before.excess[place] > 3 * SUSPECT else 2)
        )
        after = second.advance()
        if after.excess.shape != before.excess.shape:
            return second, None
        threshold = -stdtrit(REPLICATES - 1, FALSE_ALARM / 2**self._second_tests)
        was, now = ((s.claimed - s.expected)[place] for s in (before, after))
        # The error of a grid at least halves when its step is quartered, and a fault stays.
        stays = not refines or abs(now) > 0.75 * abs(was)
        confirmed = after.excess[place] > threshold and was * now > 0 and stays and not second.extremes.is_heavy
        return second, place if confirmed else None

    def _wrong(self, trial: Trial, place: tuple[int, int]) -> Verdict:
        row, standing = trial.evidence(*place, self.name), trial.standing
        size = (
            f"{percent(abs(row.claimed / row.expected - 1))} off"
            if abs(row.expected) > 5 * row.expected_stderr
            else "off"
        )
        errors = abs(row.claimed - row.expected) / max(row.stderr, 1e-16 * abs(row.claimed - row.expected))
        reason = f"its {row.greek} of the payoff {row.payoff} is {size}, by {errors:,.0f} standard errors."
        evidence = [row]
        if place[0] and standing.believed[0]:
            evidence.append(trial.evidence(0, int(np.argmax(standing.excess[0])), self.name))
            if standing.excess[0].max() < 3 and standing.stderr[0].max() < self.terms.bias * standing.scale[0]:
                self.notes.append(
                    "The contract's own payoff shows no fault there. If the formula is meant for that payoff alone, "
                    "verify discount * payoff * (the weight) as an estimator."
                )
        first = self.trials[0]
        if row.changes and first.points and first.standing.excess.max() < SUSPECT:
            cause = self._cause(trial, place)
            self.notes.append(
                "It shows no fault at the spec's own numbers"
                + (f", and fails when {cause} alone moves." if cause else ".")
            )
        return self._verdict("wrong", reason, evidence=evidence)

    def _cause(self, trial: Trial, place: tuple[int, int]) -> str | None:
        point, variations = trial.test.bench.point, self.variations
        if not self.explains or trial.standing.excess[place] < 4 * SUSPECT:
            return None
        for name in reversed(variations.names(terms=True)):
            for way in self.terms.ways:
                try:
                    alone = variations.moved(way, [name])
                    if all(point.changes.get(key) == value for key, value in alone.changes.items()):
                        bench = self.bench(alone)
                        test = Test(bench, self._known(bench, 0), self.terms.seed)
                        if Trial(test, 0, min(trial.points, 512)).advance().excess.max() > 2 * SUSPECT:
                            return next(iter(alone.changes))
                except (MalliavinError, NotFinite):
                    continue
        return None

    def _evidence(self) -> list[Evidence]:
        """At each point, the largest entry of the contract's own Greek."""
        seen = [trial for trial in self.trials if trial.points and trial.standing.believed[0]]
        return [trial.evidence(0, int(np.argmax(np.abs(trial.standing.expected[0]))), self.name) for trial in seen]

    def _too_heavy(self, trial: Trial) -> Verdict:
        index = trial.extremes.index
        lacks = "a mean" if index < 1.1 else "a variance, and so for an error bar"
        return self._verdict(
            "inconclusive",
            f"the {self.claim.kind}'s tails are too heavy for {lacks}: their index is about {index:.1f}, and must pass 2.",
        )

    def _too_weak(self, trial: Trial) -> Verdict:
        found = max(t.smallest_bias for t in self.trials)
        if trial.extremes.is_heavy:
            return self._too_heavy(trial)
        if any(t.standing.excess.max() > SUSPECT for t in self.trials):
            return self._verdict(
                "inconclusive", "a difference showed, but time ran out before it was confirmed. Raise max_seconds."
            )
        if found > 1e3:
            reason = "the Greek is 0 or too few paths reach it, so no relative error can be measured. Try terms nearer the money."
            return self._verdict("inconclusive", reason, evidence=self._evidence())
        return self._verdict(
            "inconclusive",
            f"no fault showed, but the test would have found only a bias of {percent(found)}, not {percent(self.terms.bias)}. "
            "Raise max_seconds or bias, or try fewer dates or assets.",
            smallest_bias=found,
            variance_ratio=self.trials[0].test.variance_ratio,
            evidence=self._evidence(),
        )

    def _accepted(self) -> Verdict:
        test, found = self.trials[0].test, max(trial.smallest_bias for trial in self.trials)
        ratio, figures = test.variance_ratio, {"smallest_bias": found, "evidence": self._evidence()}
        if test.family:
            served = f"{len(test.texts)} payoffs of {' and '.join(map(written, test.arguments))}"
        else:
            served = "the contract's own payoff"
            if self.claim.kind == "weight":
                named = names_the_parameter(self.library.statement, self.claim.greek)
                cause = "The payoff names the parameter" if named else "We have no valid weight to pair it with"
                self.notes.append(f"{cause}, so no other payoff was tested.")
        power = f"A bias of {percent(found)} would have been found."
        if self.library.statement.contract.continuous and len(test.bench.grids) > 1:
            if match := identity.match_in_the_limit(self.benches, self.terms.seed):
                reason = (
                    f"it is {match.rival.description}. That was seen path by path in the limit: the gap falls with the "
                    f"step, to {match.gap:.0e} of its size. It also gives the right {self.name} for {served}. {power}"
                )
                return self._verdict("identical", reason, proof="limit", **figures)
        if len(test.bench.grids) > 1:
            self.notes.append(
                f"The time grid's error was extrapolated away, from {max(t.test.bench.steps for t in self.trials)} steps."
            )
        variance = "" if ratio is None else f" Its variance is {ratio:.3g} times that of our weight."
        reason = f"it is none of our formulas, but gives the right {self.name} for {served}. {power}{variance}"
        return self._verdict("equivalent", reason, variance_ratio=ratio, **figures)


def _while_found(matches: Iterator[identity.Match | None]) -> Iterator[identity.Match]:
    for match in matches:
        if match is None:
            return
        yield match


def _clearest(excess: np.ndarray, smooth: np.ndarray) -> tuple[int, int]:
    """The contract's own payoff, or else a plain step, if it shows the fault well: it is the easier to read."""
    own = np.arange(len(smooth)) == 0
    for among in (own, ~smooth):
        scores = np.where(among[:, None], excess, -np.inf)
        if scores.max() > 3 * SUSPECT:
            break
    else:
        scores = excess
    payoff, entry = np.unravel_index(np.argmax(scores), scores.shape)
    return int(payoff), int(entry)
