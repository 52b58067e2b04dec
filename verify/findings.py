"""Puts what the judge has found into a verdict, with its evidence."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ..errors import Refusal
from ..spec.writing import written
from .claim import Claim
from .identity import Match
from .trial import SUSPECT, UNMEASURABLE, Trial
from .variations import Point
from .verdict import Evidence, Verdict, Word, described, percent, subscript

_MEASURED = 5.0  # standard errors from which a value is known well enough to take a percentage of it
_EXACT = 1e-9  # a standard error, over the gap, below which it is rounding and counting in it says nothing
_INNOCENT = 3.0  # standard errors within which a payoff shows no fault
_MEAN_INDEX = 1.1  # a tail index below 1 has no mean, and Hill's estimate of it is good to a tenth


@dataclass(frozen=True)
class Findings:
    claim: Claim
    name: str  # of the Greek, as it was typed
    tried: list[dict[str, Any]]
    bias: float
    seed: int
    notes: list[str] = field(default_factory=list)

    def _verdict(self, word: Word, reason: str, *notes: str, **figures: Any) -> Verdict:
        greek = self.name + subscript(self.claim.entry)
        return Verdict(word, greek, reason, tried=self.tried, notes=[*self.notes, *notes], seed=self.seed, **figures)

    def identical(self, matches: Sequence[Match], proved: bool) -> Verdict:
        what = f"it is {matches[0].rival.description}."
        if proved:
            return self._verdict("identical", f"{what} That was proved symbolically.", proof="symbolic")
        paths, gap = sum(match.paths for match in matches), max(math.ulp(0.5), *(match.gap for match in matches))
        seen = f"That was seen path by path, on {paths:,} paths, with no gap above {gap:.0e} of its size."
        return self._verdict("identical", f"{what} {seen}", proof="paths")

    def accepted(self, trials: Sequence[Trial], limit: Match | None, tied: bool) -> Verdict:
        test, found, notes = trials[0].test, max(trial.smallest_bias for trial in trials), []
        served = f"{len(test.texts)} payoffs of {' and '.join(map(written, test.arguments))}"
        if test.family is None:
            served = "the contract's own payoff"
            cause = "The payoff names the parameter" if tied else "We have no valid weight to pair it with"
            cause = "The contract is monitored continuously" if test.bench.library.is_monitored else cause
            notes += [f"{cause}, so no other payoff was tested."] * (self.claim.kind == "weight")
        right = f"gives the right {self.name} for {served}. A bias of {percent(found)} would have been found."
        figures = {"smallest_bias": found, "evidence": self._evidence(trials)}
        if limit:
            reason = (
                f"it is {limit.rival.description}. That was seen path by path in the limit: the gap falls with the "
                f"step, to {limit.gap:.0e} of its size. It also {right}"
            )
            return self._verdict("identical", reason, *notes, proof="limit", **figures)
        if len(test.bench.grids) > 1:
            steps = max(trial.test.bench.steps for trial in trials)
            notes.append(f"The time grid's error was extrapolated away, from {steps} steps.")
        ratio = test.variance_ratio
        variance = "" if ratio is None else f" Its variance is {ratio:.3g} times that of our weight."
        reason = f"it is none of our formulas, but {right}{variance}"
        return self._verdict("equivalent", reason, *notes, variance_ratio=ratio, **figures)

    def wrong(self, trial: Trial, place: tuple[int, int], unmoved: Trial, cause: str | None) -> Verdict:
        row, assessment, notes = trial.evidence(*place, self.name), trial.assessment, []
        gap = abs(row.claimed - row.expected)
        size = (
            f"{percent(gap / abs(row.expected))} off" if abs(row.expected) > _MEASURED * row.expected_stderr else "off"
        )
        errors = f", by {gap / row.stderr:,.0f} standard errors" if row.stderr > _EXACT * gap else ""
        evidence = [row]
        if place[0] and assessment.believed[0]:
            evidence.append(trial.evidence(0, int(np.argmax(assessment.excess[0])), self.name))
            if assessment.excess[0].max() < _INNOCENT and assessment.stderr[0].max() < self.bias * assessment.scale[0]:
                notes.append(
                    "The contract's own payoff shows no fault there. If the formula is meant for that payoff alone, "
                    f"verify {'discount * ' * (not trial.test.bench.library.is_scripted)}payoff * (the weight) "
                    "as an estimator."
                )
        if row.changes and unmoved.points and unmoved.assessment.excess.max() < SUSPECT:
            alone = f", and fails when {cause} alone moves" if cause else ""
            notes.append(f"It shows no fault at the spec's own numbers{alone}.")
        subject = "the contract" if row.payoff == "payoff" else f"the payoff {row.payoff}"
        reason = f"its {row.greek} of {subject} is {size}{errors}."
        return self._verdict("wrong", reason, *notes, evidence=evidence)

    def _evidence(self, trials: Sequence[Trial]) -> list[Evidence]:
        """At each point, the largest entry of the contract's own Greek."""
        seen = [trial for trial in trials if trial.points and trial.assessment.believed[0]]
        return [trial.evidence(0, int(np.argmax(np.abs(trial.assessment.expected[0]))), self.name) for trial in seen]

    def no_mean(self, cause: str, point: Point) -> Verdict:
        where = f" (at {described(point.changes)})" if point.changes else ""
        reason = (
            f"the {self.claim.kind} has no mean or no variance: {cause}{where}. No run can measure it, however "
            "steady it looks. Choose a direction whose denominator keeps one sign."
        )
        return self._verdict("inconclusive", reason)

    def not_finite(self) -> Verdict:
        reason = (
            f"the {self.claim.kind} is not a finite number on some paths: it overflows, divides by 0, takes a root or "
            "a logarithm of a negative number, or reads W or t at a fixing."
        )
        return self._verdict("inconclusive", reason)

    def no_reference(self, refusal: Refusal) -> Verdict:
        cause = " ".join(str(refusal).split())
        return self._verdict("inconclusive", f"there is no value of ours to compare it with. {cause}")

    def too_heavy(self, trial: Trial) -> Verdict:
        index = trial.extremes.index
        lacks = "a mean" if index < _MEAN_INDEX else "a variance, and so for an error bar"
        reason = f"its tails are too heavy for {lacks}: their index is about {index:.1f}, and must pass 2."
        return self._verdict("inconclusive", reason)

    def too_weak(self, trials: Sequence[Trial]) -> Verdict:
        found, evidence = max(trial.smallest_bias for trial in trials), self._evidence(trials)
        if any(trial.assessment.excess.max() > SUSPECT for trial in trials):
            reason = "a difference showed, but time ran out before it was told from chance or from the grid's error."
            return self._verdict("inconclusive", f"{reason} Raise max_seconds.", evidence=evidence)
        if found > UNMEASURABLE:
            reason = "the Greek is 0 or too few paths reach it, so no relative error can be measured."
            return self._verdict("inconclusive", f"{reason} Try terms nearer the money.", evidence=evidence)
        reason = (
            f"no fault showed, but the test would have found only a bias of {percent(found)}, not "
            f"{percent(self.bias)}. Raise max_seconds or bias, or try fewer dates or assets."
        )
        ratio = trials[0].test.variance_ratio
        return self._verdict("inconclusive", reason, smallest_bias=found, variance_ratio=ratio, evidence=evidence)
