"""Small runs on points of their own, so that what is fitted to them leaves the estimate unbiased."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...manifest import Input, Role
from ...statement import Greek, label
from ..instance import Array
from ..integrands.controls import fitted, moment_controls
from ..integrands.integrand import Integrand, Plan, Values
from ..integrands.job import Job
from ..paths.setting import Setting
from ..statistics.tally import Tally
from .martingales import with_martingales

RUN, CHOICE, WIDTHS, CONTROLS, GRADIENTS = range(1, 6)  # each has its own stream of the seed
REPLICATES = 8  # of a trial
_FIT_POINTS = 2048  # some thirty for each control variate
_SHORT_RUN = 2**15  # paths, up to which a full search for an adjoint's width would cost half as much as the run
_GAIN = 0.3  # the share of the variance under even points that controls may leave
_VAST = 2**16  # coordinates of a path, or entries of a Greek
_WIDTHS = 0.04 * 2.0 ** np.arange(7)  # in standard deviations of the boundary
USUAL_WIDTH = 0.32  # the middle one
_FEWEST_IN_WINDOW = 5  # paths' worth of variance, for a pilot to have seen a window


def integrand(setting: Setting, plan: Plan) -> Integrand:
    return Integrand(setting.givens, setting.levels, plan)


def is_vast(setting: Setting, plan: Plan) -> bool:
    """Then pilots of the usual size would outlast the run, or not fit in memory."""
    return max(setting.plain.size, *(math.prod(setting.given.shape(label(greek))) for greek in plan.greeks)) > _VAST


def trial(setting: Setting, function: Integrand, points: int) -> dict[Greek, Tally]:
    greeks, block = function.plan.greeks, function.block
    points = 2 if is_vast(setting, function.plan) else points
    job = Job(function, setting.options.sampler, (setting.options.seed, CHOICE), REPLICATES)
    stretches = [job.tasks(start, min(start + block, points), greeks) for start in range(0, points, block)]
    first, *others = (
        Tally.of(min(block, points), list(map(job, setting.deadline.watching(stretch)))) for stretch in stretches
    )
    tally = sum(others, first)
    function.release()
    return {greek: tally.entries(place) for greek, place in function.rows(greeks).items()}


def _sample(setting: Setting, function: Integrand, stream: int, points: int = _FIT_POINTS) -> list[Values]:
    job = Job(function, "sobol", (setting.options.seed, stream), 1, group=1)
    todo = job.tasks(0, points, function.plan.greeks)
    found = list(map(job.values, setting.deadline.watching(todo)))
    function.release()
    return found


def with_controls(setting: Setting, plan: Plan) -> tuple[Plan, dict[Greek, Array]]:
    """The plan with the controls that its kernel can have, and for moments their coefficients for each Greek."""
    forward = plan.forward()
    if is_vast(setting, plan) or plan.bump or not forward.greeks:
        return plan, {}
    if not setting.module.kernels[plan.kernel].controls:
        return replace(with_martingales(setting, forward, CONTROLS), greeks=plan.greeks), {}
    controlled = replace(plan, controls=moment_controls(setting, plan.construction.z_rates[0], forward.greeks))
    if controlled.controls is None:
        return plan, {}
    function = integrand(setting, controlled.forward())
    sample = _sample(setting, function, CONTROLS)
    variates, values = (np.hstack([getattr(block, name) for block in sample]) for name in ("controls", "value"))
    if not (np.isfinite(variates).all() and np.isfinite(values).all()):
        return plan, {}
    coefficients = fitted(variates, values)
    left, places = values - coefficients @ variates, function.rows(forward.greeks)
    # Polynomials that fit only roughly skew the replicates by their tails, and even points often do better alone.
    for place in places.values():
        if _between_nets(left[place]) > _GAIN * _between_nets(values[place]):
            coefficients[place] = 0.0
    return (controlled, {g: coefficients[place] for g, place in places.items()}) if coefficients.any() else (plan, {})


def _between_nets(values: Array) -> float:
    """The variance of a mean over even points: each stretch of Sobol's sequence is a net of its own."""
    return float(values.reshape(len(values), REPLICATES, -1).mean(axis=2).var(axis=1).sum())


def _width(setting: Setting, plan: Plan, greek: Greek) -> Input:
    adjoints = setting.module.kernels[plan.kernel].adjoints
    return Input(Role.WIDTH, adjoints[label(greek)] if greek in plan.backward else label(greek))


def widths(setting: Setting, plan: Plan, multiples: dict[Greek, Array] | float) -> dict[Input, Array]:
    """The module's inputs for localisation. A width that the user fixed is in each boundary's own units."""
    fixed = setting.options.width
    inputs = {} if fixed else dict(setting.spreads)
    for greek in plan.greeks:
        multiple = fixed or (multiples[greek] if isinstance(multiples, dict) else multiples)
        inputs[_width(setting, plan, greek)] = multiple * setting.given[_width(setting, plan, greek)]
    return inputs


def with_widths(setting: Setting, plan: Plan) -> Plan:
    """Each entry of each Greek gets the width of least variance."""
    if not setting.module.kernels[plan.kernel].widths or setting.options.width or is_vast(setting, plan):
        return plan
    variances, tried, points, givens = [], _WIDTHS, _FIT_POINTS, setting.givens
    if plan.backward and (setting.options.points or math.inf) * setting.options.replicates <= _SHORT_RUN:
        tried, points, givens = tried[1::2], points // 2, givens[:1]
    for width in tried:
        function = Integrand(givens, setting.levels, replace(plan, inputs=widths(setting, plan, float(width))))
        sample = _sample(setting, function, WIDTHS, points)
        values = np.hstack([block.value for block in sample])
        # A window that the pilot hardly reaches shows a variance that is too low to believe.
        squares = (values - np.median(values, axis=1, keepdims=True)) ** 2
        believable = squares.sum(axis=1) > _FEWEST_IN_WINDOW * squares.max(axis=1)
        variances.append(np.where(believable, values.var(axis=1), np.inf))
        if grouped := [block.grouped.value for block in sample if block.grouped]:
            variances[-1] = np.append(variances[-1], np.hstack(grouped).var(axis=1))
    shaped = {}
    for greek, place in function.rows(plan.greeks).items():
        shape, found = setting.given[_width(setting, plan, greek)].shape, np.array(variances)[::-1, place]
        if not shape:  # one width for all entries; the few groups of an adjoint show only the sum of their variances
            found = (np.sum if greek in plan.backward else np.max)(found, axis=1, keepdims=True)
        shaped[greek] = tried[::-1][np.argmin(found, axis=0)].reshape(shape)
    return replace(plan, inputs=widths(setting, plan, shaped))
