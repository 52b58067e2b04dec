"""Judges one Greek's sums: its estimate, whether its error bar can be trusted, and whether more points would help."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ...statement import Greek, label
from ..differences.bumps import current
from ..instance import Array
from ..integrands.integrand import Integrand
from ..options import Estimate
from ..paths.setting import Setting
from .bias import grid_bias
from .tally import ROUNDING, Tally

_FEWEST_EFFECTIVE = 100
_PATIENCE = 2**20  # paths after which more are unlikely to cure heavy tails, or to reach a payoff that none has
_FEWEST_BUMPED = 2**15  # paths, of which only the few that a bump takes across a jump tell of it
_MOST_POINTS = 2**31
_BUMP_RTOL = 1e-6  # a smaller bump would add more rounding than it takes off the truncation


@dataclass(frozen=True)
class Assessment:
    estimate: Estimate
    shortfall: float  # the half-width over the tolerance
    settled: bool  # more points would not help
    grid_shortfall: float  # the same for the bias of the time grid, as far as it stands out from its noise
    bump_shortfall: float  # and for what an extrapolation in the bump leaves
    warnings: list[str]


def _ratio(error: float, tolerance: float) -> float:
    if error <= 0:
        return 0.0
    return error / tolerance if tolerance else math.inf


def _negligible(setting: Setting, greek: Greek) -> float:
    """A Greek this small is 0 but for rounding, and has no relative error to speak of."""
    sizes = [float(np.abs(current(setting.instance, name)).max()) for name in greek]
    return ROUNDING * setting.payoff_size / math.prod(max(size, 1.0) for size in sizes)


def unreached(setting: Setting, function: Integrand, greek: Greek, value: Array) -> Array:
    """How far an estimator that was the same on every path strays, on the mildest wild paths on which it does."""
    if function.simulation.is_exact:
        return np.zeros_like(value)
    normals = np.resize(setting.sample, (function.simulation.size, setting.sample.shape[1]))
    leading = np.argsort(function.simulation.ranks)[:3]
    for scale in (2, 4, 8, 16, 36):
        wild = np.hstack([scale * normals, normals])
        wild[leading, normals.shape[1] :] *= scale
        gaps = np.abs(function(wild, (greek,)).value - value[:, None])
        gaps = np.where(np.isfinite(gaps) & (gaps > 1e-12 * np.abs(value[:, None])), gaps, 0.0)
        if gaps.any():
            return np.asarray(gaps.max(axis=1))
    return np.zeros_like(value)


def _doubt(name: str, tally: Tally, rarest_jump: float) -> str | None:
    if (jumping := rarest_jump * tally.paths) < min(_FEWEST_EFFECTIVE, tally.paths / 20):
        return f"Only about {jumping:.2g} of the paths of {name} have a jump, too few to trust its error bar."
    if tally.is_flat:
        return None
    if tally.effective_paths < min(_FEWEST_EFFECTIVE, tally.paths / 20):
        return f"Only about {tally.effective_paths:.0f} paths carry {name}, too few to trust its error bar."
    if tally.is_heavy:
        return f"The tails of {name} are heavy: one path holds much of its variance, so its error bar may be too small."
    return None


def judged(
    setting: Setting,
    function: Integrand,
    greek: Greek,
    tally: Tally,
    before: Tally | None,
    coefficients: Array | None,
    whole: bool,
) -> Assessment:
    """`before` holds the points before the last doubling, and `whole` says that this one was finished."""
    options, name = setting.options, label(greek)
    value, stderr = tally.estimate(coefficients, function.jumps(greek))
    if before is not None:
        # Stopping at the first small error bar favours those that are small by chance.
        stderr = np.maximum(stderr, before.estimate(coefficients)[1] * before.points / tally.points)
    bias, bias_error, *_ = grid_bias(tally, setting.levels, float(np.abs(value).max()))
    unseen = unreached(setting, function, greek, value) if tally.is_flat else np.zeros(1)
    stderr = np.maximum(stderr, function.simulation.rounding * tally.sums.absolute / tally.paths)
    stderr = np.hypot(np.maximum(stderr, unseen / tally.paths), tally.residual(2))
    half_width = tally.student * stderr
    size, error = float(np.abs(value).max()), float(half_width.max())
    tolerance = max(options.atol, options.rtol * size)

    doubt = _doubt(name, tally, setting.rarest_jump)
    if unseen.any():
        what = f"{name} was the same on all {tally.paths:,} paths" if size else f"No path reached the payoff in {name}"
        doubt = f"{what}, so its error bar is only a rough bound on what rarer paths would add."
    elif (doubt or error > tolerance) and size + error <= _negligible(setting, greek):
        doubt, tolerance = None, max(tolerance, error)
    left = float(tally.residual(4).max())
    met, warnings = error <= tolerance, [doubt] if doubt else []

    if options.points:
        settled, converged = whole, whole and (met or size > 0 or not unseen.any())
    else:
        at_rounding = bool((stderr <= tally.rounding).all()) or _BUMP_RTOL * size > left > tolerance / 2
        patient = tally.paths < _PATIENCE
        hopeless = at_rounding or tally.points >= _MOST_POINTS or (bool(unseen.any()) and not patient)
        trusted = before is not None and not (doubt and patient and not unseen.any())
        if function.plan.base is not None and function.jumps(greek):
            trusted = trusted and tally.paths >= _FEWEST_BUMPED
        settled, converged = whole and (hopeless or (met and trusted)), met
        if at_rounding and not met:
            warnings.append(f"{name} is as accurate as rounding allows, which is less than was asked.")

    value = np.where(np.abs(value) < np.finfo(float).tiny, 0.0, value)  # so that no -0.0 or 1e-313 is shown
    value, stderr, bias, half_width = (x.reshape(setting.given.shape(name)) for x in (value, stderr, bias, half_width))
    method, paths, steps = function.kernel.method, function.plan.paths, setting.levels.steps
    if (base := function.plan.base) is not None:
        method = "finite-difference"
        warnings.append(
            f"No exact estimator is valid for {name.replace('@', '')} here, so it is extrapolated from differences "
            f"of {label(base).replace('@', '')}. Its error bar includes what the extrapolation leaves."
        )
    estimate = Estimate(value, stderr, bias, half_width, method, paths, tally.points, converged, steps)
    shown = float(np.max(np.abs(bias.ravel()) - 3 * bias_error))
    grid_shortfall = _ratio(shown, max(tolerance, ROUNDING * size))
    bump_shortfall = _ratio(left, max(tolerance / 4, _BUMP_RTOL * size, _negligible(setting, greek)) if left else 0.0)
    return Assessment(estimate, _ratio(error, tolerance), settled, grid_shortfall, bump_shortfall, warnings)
