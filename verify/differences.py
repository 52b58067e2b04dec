"""Holds our own estimators, or a generated module, to finite differences of the plain payoff."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import stdtrit

from ..errors import Refusal
from ..manifest import DIFFERENCES
from ..runtime import richardson
from ..runtime.execution.estimate import estimate
from ..runtime.instance import Array, Instance
from ..runtime.modules.module import Module
from ..runtime.options import Estimate, Options
from ..statement import Greek, label
from .judge import Rigour
from .trial import FALSE_ALARM, POWER, REPLICATES, ROUNDING, SEED_STRIDE, SUSPECT, TINY, UNMEASURABLE
from .variations import Point
from .verdict import NUMBERS, Evidence, Verdict, Word, percent, subscript

_FIRST_POINTS, _MOST_POINTS = 512, 2**19  # enough to see a gross fault, and about what a minute allows
_FIRST_BUMP, _LEAST_BUMP = 0.04, 0.002  # large, since the noise of a jump's difference grows as the bump shrinks
_CAUTION = 8.0  # the gap between two extrapolations is 15 times the better one's error, or less across a kink
_RETEST = 4  # times the points of the run that raised a suspicion


@dataclass(frozen=True)
class Value:
    value: Array
    stderr: Array
    bias: Array


@dataclass
class Case:
    """One Greek at one point."""

    name: str
    greek: Greek
    point: Point
    points: int = _FIRST_POINTS
    bump: float = _FIRST_BUMP
    smallest_bias: float = np.inf
    rows: tuple[Evidence, ...] = ()


class Audit:
    """`independent` is derived afresh, and holds only the payoff."""

    def __init__(
        self, module: Module, methods: Sequence[str], independent: Module, payoff: str, rigour: Rigour
    ) -> None:
        self.module, self.methods, self.independent = module, methods, independent
        self.payoff, self.rigour = payoff, rigour
        self.deadline = time.perf_counter() + rigour.max_seconds
        self.refusals: dict[str, str] = {}
        self._runs = self._second_tests = 0

    def _run(self, module: Module, instance: Instance, greek: Greek, **options: object) -> Estimate:
        self._runs += 1
        settings = Options(
            replicates=REPLICATES, steps=self.rigour.steps, seed=self.rigour.seed + SEED_STRIDE * self._runs
        )
        outcome = estimate(module, instance, [greek], replace(settings, max_seconds=np.inf, **options))  # type: ignore[arg-type]
        if outcome.interrupted:
            raise KeyboardInterrupt
        return outcome.estimates[label(greek)]

    def _differences(self, case: Case) -> Value:
        """Richardson's extrapolation in the bump, whose own bias shows against the same one from larger bumps."""
        while True:
            try:
                bumps = [case.bump * n for n in (richardson.MULTIPLES if case.greek else (1,))]
                runs = [
                    self._run(
                        self.independent,
                        case.point.instance,
                        case.greek,
                        method=DIFFERENCES,
                        bump=h,
                        points=case.points,
                    )
                    for h in bumps[::-1]
                ][::-1]
                break
            except Refusal:
                if case.bump < 2 * _LEAST_BUMP:
                    raise
                case.bump /= 2  # a large bump may leave the model's domain
        if not case.greek:
            return Value(runs[0].value, runs[0].stderr, np.abs(runs[0].bias))
        fine, coarse = richardson.weights(2), richardson.weights(2, skipping=1)  # central differences err in h²
        value, gap = np.tensordot([fine, fine - coarse], [run.value for run in runs], 1)
        stderr = np.sqrt(np.tensordot(fine**2, np.square([run.stderr for run in runs]), 1))
        return Value(value, stderr, np.abs(gap) / _CAUTION + np.abs(runs[0].bias))

    def _ours(self, case: Case, method: str) -> Value | None:
        try:
            found = self._run(self.module, case.point.instance, case.greek, method=method, points=case.points)
        except Refusal as refusal:
            self.refusals[method] = str(refusal)
            return None
        return Value(found.value, found.stderr, np.abs(found.bias))

    def _row(self, case: Case, method: str, ours: Value, theirs: Value, place: tuple[int, ...]) -> Evidence:
        numbers = (
            ours.value,
            ours.stderr,
            theirs.value,
            theirs.stderr,
            np.hypot(ours.stderr, theirs.stderr),
            ours.bias + theirs.bias,
        )
        found = {key: float(x[place]) for key, x in zip(NUMBERS, numbers, strict=True)}
        return Evidence(case.name + subscript(place), self.payoff, case.point.changes, method=method, **found)

    def _advance(self, case: Case, least_scale: float) -> Evidence | None:
        """The evidence of a fault, if one shows twice."""
        theirs, rows, shares = self._differences(case), [], []
        scale = max(float(np.abs(theirs.value).max()), least_scale, TINY)
        for method in self.methods:
            if (ours := self._ours(case, method)) is None:
                continue
            excess = _excess(ours, theirs, scale)
            place = tuple(map(int, np.unravel_index(np.argmax(excess), excess.shape)))
            if excess[place] > SUSPECT:
                self._second_tests += 1
                again = replace(case, points=_RETEST * case.points, bump=max(case.bump / 2, _LEAST_BUMP))
                second, reference = self._ours(again, method) or ours, self._differences(again)
                if _excess(second, reference, scale)[place] > -stdtrit(
                    REPLICATES - 1, FALSE_ALARM / 2**self._second_tests
                ):
                    return self._row(case, method, second, reference, place)
                shares.append(-np.inf)
            rows.append(self._row(case, method, ours, theirs, place))
            shares.append(
                float(np.max(POWER * np.hypot(ours.stderr, theirs.stderr) + 2 * (ours.bias + theirs.bias))) / scale
            )
        if not rows:
            raise Refusal(next(iter(self.refusals.values())))
        case.rows, case.smallest_bias = tuple(rows), np.inf if min(shares) < 0 else min(shares)
        if (
            2 * theirs.bias.max() > max(self.rigour.bias * scale / 2, theirs.stderr.max())
            and case.bump >= 2 * _LEAST_BUMP
        ):
            case.bump /= 2
        case.points *= 2
        return None

    def verdict(self, wanted: Mapping[str, Greek], points: Sequence[Point]) -> Verdict:
        cases = [Case(name, greek, point) for name, greek in wanted.items() for point in points]

        def finished(word: Word, reason: str, rows: list[Evidence], found: float | None = None) -> Verdict:
            tried = [point.changes for point in points]
            return Verdict(
                word, ", ".join(wanted), reason, smallest_bias=found, evidence=rows, tried=tried, seed=self.rigour.seed
            )

        while pending := [case for case in cases if case.smallest_bias > self.rigour.bias]:
            case = min(pending, key=lambda case: case.points)
            if case.rows and (time.perf_counter() > self.deadline or case.points > _MOST_POINTS):
                break
            least = 0.5 * max((abs(row.expected) for c in cases if c.name == case.name for row in c.rows), default=0.0)
            try:
                fault = self._advance(case, least)
            except Refusal:
                if not case.point.changes:
                    raise
                cases.remove(case)
                continue
            if fault:
                gap = f"{abs(fault.claimed - fault.expected) / max(fault.stderr, TINY):,.0f} standard errors"
                return finished(
                    "wrong", f"{fault.greek} by the method {fault.method} is {gap} from finite differences.", [fault]
                )
        rows, weakest = [row for case in cases for row in case.rows], max(cases, key=lambda case: case.smallest_bias)
        found = weakest.smallest_bias
        if not pending:
            power = f"A bias of {percent(found)} in the most precise of them would have been found."
            reason = f"our estimators agree with finite differences of the payoff. {power}"
            return finished("equivalent", reason, rows, found)
        if found > UNMEASURABLE:
            return finished("inconclusive", f"{weakest.name} is too near 0 for finite differences to measure it.", rows)
        power = f"in {weakest.name} finite differences would have found only a bias of {percent(found)}"
        reason = f"no fault showed, but {power}. Raise max_seconds or bias."
        return finished("inconclusive", reason, rows, found)


def _excess(ours: Value, theirs: Value, scale: float) -> Array:
    beyond = np.abs(ours.value - theirs.value) - ours.bias - theirs.bias - ROUNDING * scale
    return np.asarray(beyond / np.maximum(np.hypot(ours.stderr, theirs.stderr), TINY))
