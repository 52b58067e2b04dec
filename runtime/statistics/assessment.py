"""Judges one Greek's sums: its estimate, whether its error bar can be trusted, and whether more points would help."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from ...manifest import DIFFERENCES
from ...statement import Greek, label
from ..instance import Array
from ..integrands.integrand import Integrand
from ..options import Estimate
from ..paths.setting import Setting
from .accuracy import Accuracy, over
from .bias import grid_bias, unimproved
from .probes import Probes
from .tally import Tally

_FEWEST_EFFECTIVE = 100  # paths, below which their mean is too skewed for Student's interval
_RARE = 0.05  # the share of all paths that is never too few, however short the run
_PATIENCE = 2**20  # paths after which more are unlikely to cure heavy tails, or to reach a payoff that none has
_MINOR = 0.1  # of the tolerance: an entry whose paths are smaller than this is not worth waiting for
_FEWEST_BUMPED = 2**15  # paths, of which only the few that a bump takes across a jump tell of it
_MOST_POINTS = 2**31  # in a replicate: days of work, and the last doubling within 32 bits
_BUMP_RTOL = 1e-6  # a smaller bump would add more rounding than it takes off the truncation
_BUMP_SHARE = 0.25  # of the tolerance, which an extrapolation in the bump may leave
_LIKELY, _CERTAIN = 2.0, 4.0  # standard errors beyond which a residual joins the error bar, and shrinks the bump
_FALSE_SIGN = 0.002  # the chance that a Greek of 0 is told from 0, at each look


@dataclass(frozen=True)
class Assessment:
    estimate: Estimate
    accuracy: Accuracy
    settled: bool  # more points would not help
    bump_shortfall: float  # what an extrapolation in the bump leaves, over its share of the tolerance
    may_be_zero: bool  # no entry can be told from 0
    doubt: str | None  # why the error bar may be too small
    warnings: list[str]  # that one among them


def spoken(greek: Greek) -> str:
    return label(greek).replace("@", "")


class Assessor:
    """Of one Greek under one plan. `earlier` is how it was judged on a coarser grid."""

    def __init__(
        self,
        setting: Setting,
        function: Integrand,
        greek: Greek,
        coefficients: Array | None,
        earlier: Assessment | None,
    ) -> None:
        self._earlier_bias = earlier.accuracy.bias if earlier else None
        self._setting, self._function, self._greek, self._coefficients = setting, function, greek, coefficients
        self._name, self._shape = spoken(greek), setting.given.shape(label(greek))
        self._probes = Probes(setting, function, greek)

    def __call__(self, tally: Tally, before: Tally | None, whole: bool) -> Assessment:
        """`before` holds the points before the last doubling, and `whole` says that this one was finished."""
        options, function = self._setting.options, self._function
        value, stderr = tally.estimate(self._coefficients, function.jumps(self._greek))
        if before is not None:
            # Stopping at the first small error bar favours those that are small by chance.
            stderr = np.maximum(stderr, before.estimate(self._coefficients)[1] * before.points / tally.points)
        unseen, rounding = self._unseen(tally, value), self._rounding(tally, stderr)
        stderr = np.hypot(np.max([stderr, rounding, unseen / tally.paths], axis=0), tally.residual(_LIKELY))
        size = float(np.abs(value).max())
        tolerance = max(options.atol, options.rtol * size)
        bias = grid_bias(tally, self._setting.levels, size, self._earlier_bias)
        if not set(self._greek).isdisjoint(self._setting.module.randomness.kinked):
            bias = unimproved(bias, tally)
        accuracy = Accuracy(tolerance, tally.student * stderr, bias, rounding, tally.paths)

        is_noise = not unseen.any() and 0 < size + accuracy.error.max() <= self._probes.negligible
        doubt, is_curable = (None, False) if is_noise else self._doubt(tally, unseen, accuracy)
        met, left, warnings = accuracy.shortfall <= 1, float(tally.residual(_CERTAIN).max()), [doubt] if doubt else []
        if options.points:
            settled, converged = whole, whole and (met or size > 0 or not unseen.any())
        else:
            at_rounding = is_noise or (stderr <= rounding).all() or _BUMP_RTOL * size > left > tolerance / 2
            patient = tally.paths < _PATIENCE
            hopeless = at_rounding or tally.points >= _MOST_POINTS or (tally.flat.all() and not patient)
            trusted = before is not None and not (is_curable and patient)
            if function.plan.base is not None and function.jumps(self._greek):
                trusted = trusted and tally.paths >= _FEWEST_BUMPED
            at_the_grid = accuracy.is_grid_bound and accuracy.half_width.max() <= tolerance
            settled = bool(whole and (hopeless or (trusted and (met or at_the_grid))))
            converged = bool(
                met and (whole or before is not None or at_rounding)
            )  # the one block of a run out of time promises nothing
            if at_rounding and not met and not accuracy.is_grid_bound:
                advice = " It is 0 but for rounding, and has no relative error: give --atol." if is_noise else ""
                warnings.append(
                    f"{self._name} is as accurate as rounding allows, which is less than was asked.{advice}"
                )
        if (base := function.plan.base) is not None:
            warnings.append(
                f"No exact estimator is valid for {self._name} here, so it is extrapolated from differences "
                f"of {spoken(base)}. Its error bar includes what the extrapolation leaves."
            )
        allowed = max(_BUMP_SHARE * tolerance, _BUMP_RTOL * size, self._probes.negligible) if left else 0.0
        reach = -stdtrit(tally.replicates - 1, _FALSE_SIGN / (2 * len(value))) * stderr + np.abs(bias.value)
        estimate = self._estimate(value, stderr, accuracy, tally.points, converged)
        may_be_zero = bool((np.abs(value) <= reach).all())
        return Assessment(estimate, accuracy, settled, over(left, allowed), may_be_zero, doubt, warnings)

    def _estimate(self, value: Array, stderr: Array, accuracy: Accuracy, points: int, converged: bool) -> Estimate:
        plan = self._function.plan
        value = np.where(np.abs(value) < np.finfo(float).tiny, 0.0, value)  # so that no -0.0 or 1e-313 is shown
        value, stderr, bias, half_width = (
            x.reshape(self._shape) for x in (value, stderr, accuracy.bias.value, accuracy.half_width)
        )
        method = self._function.kernel.method if plan.base is None else DIFFERENCES
        steps = self._setting.levels.steps
        return Estimate(value, stderr, bias, half_width, method, plan.paths, points, converged, steps)

    def _unseen(self, tally: Tally, value: Array) -> Array:
        """What one rarer path would give, in the entries that were the same on every path."""
        unseen = self._probes.unreached(value, tally.flat)
        # Beside entries that did vary, their widest path is a better measure than an inflated one.
        return unseen if tally.flat.all() else np.minimum(unseen, (tally.sums.most - tally.sums.least).max())

    def _rounding(self, tally: Tally, stderr: Array) -> Array:
        rounding = np.maximum(tally.rounding, self._function.simulation.rounding * tally.typical)
        is_sharp = stderr.max() < self._probes.negligible
        return np.maximum(rounding, self._probes.cancellation) if is_sharp else rounding

    def _doubt(self, tally: Tally, unseen: Array, accuracy: Accuracy) -> tuple[str | None, bool]:
        """Why the error bar may be too small, and whether the run should wait for more points to cure that."""
        rough = "so its error bar is only a rough bound on what rarer paths would add"
        if tally.flat.all() and unseen.any():
            if tally.typical.any():
                return f"{self._name} was the same on all {tally.paths:,} paths, {rough}.", False
            return f"No path reached the payoff in {self._name}, {rough}.", False
        fewest = min(_FEWEST_EFFECTIVE, _RARE * tally.paths)
        if (jumping := self._setting.rarest_jump * tally.paths) < fewest:
            few = f"Only about {jumping:.2g} of the paths of {self._name} have a jump"
            return f"{few}, too few to trust its error bar.", True
        # An entry that is 0 but for rounding has tails of no interest.
        varies = ~tally.flat & (tally.typical > accuracy.rounding.max())
        sparse, heavy = varies & tally.rests_on_fewer(fewest), varies & tally.heavy
        is_curable = bool(((sparse | heavy) & (tally.typical > _MINOR * accuracy.tolerance)).any())
        if sparse.any():
            carrying = tally.effective_paths[self._largest(sparse, tally)]
            few = f"Only about {carrying:.0f} paths carry {self._entries(sparse, tally)}"
            return f"{few}, too few to trust its error bar.", is_curable
        if heavy.any():
            tails = f"The tails of {self._entries(heavy, tally)} are heavy"
            return f"{tails}: one path holds much of its variance, so its error bar may be too small.", is_curable
        if unseen.any():
            return f"{self._entries(unseen > 0, tally)} was the same on all {tally.paths:,} paths, {rough}.", False
        return None, False

    def _largest(self, chosen: NDArray[np.bool_], tally: Tally) -> int:
        return int(np.argmax(np.where(chosen, tally.typical, -1.0)))

    def _entries(self, chosen: NDArray[np.bool_], tally: Tally) -> str:
        if len(chosen) == 1:
            return self._name
        place = ",".join(map(str, np.unravel_index(self._largest(chosen, tally), self._shape)))
        others = int(chosen.sum()) - 1
        return f"{self._name}[{place}]" + (f" (and {others:,} more of its entries)" if others else "")
