"""Fits the martingales of an SDE as control variates: its prices less their drifts, and the derivatives of those.

They are subtracted on every level of the time grid. What a scheme leaves in their means is then part of the bias
that is measured, and the tails that are judged are those of what is left.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...statement import Greek, label
from ..instance import Array
from ..integrands.controls import fitted
from ..integrands.integrand import Integrand, Plan
from ..paths.setting import Setting
from ..paths.simulation import Simulation
from ..sampling.points import Points

_POINTS = 2048
_GAIN = 0.7  # the share of the variance that controls may leave
_HEAVY = 0.1  # the share of a variance that one path may hold, for the pilot to have seen the tails
_INFLATION = 1.5  # the factor on all normals that reaches those tails
_FEWEST_CARRYING = 100  # paths, for what the controls leave not to be a rare event that an error bar would miss
_EXACT = 1e-16  # of the variance: a fit that leaves less has met no path on which the payoff bends


def with_martingales(setting: Setting, plan: Plan, stream: int) -> Plan:
    names = setting.module.kernels[plan.kernel].martingales
    greeks = [greek for greek in plan.greeks if label(greek) in names]
    if not greeks:
        return plan
    usual, inflated = _sample(setting, plan, stream, 1.0), None
    found: dict[Greek, Array] = {}
    for greek in greeks:
        values, variates = usual[greek]
        if _largest_share(variates).max() > _HEAVY:
            # Only the slope of the payoff far out cancels such tails. Any other would leave a part of them.
            inflated = inflated or _sample(setting, plan, stream, _INFLATION)
            values, variates = (np.hstack(parts) for parts in zip(usual[greek], inflated[greek], strict=True))
        if not (np.isfinite(values).all() and np.isfinite(variates).all()):
            continue
        coefficients = fitted(variates, values)
        values, variates = usual[greek]
        left = values - coefficients @ variates
        helps = (left.var(axis=1) < _GAIN * values.var(axis=1)) & (left.var(axis=1) > _EXACT * values.var(axis=1))
        helps &= _carrying(left) > np.minimum(_carrying(values), _FEWEST_CARRYING)
        if helps.any():
            found[greek] = coefficients * helps[:, None]
    return replace(plan, martingales=found)


def _sample(setting: Setting, plan: Plan, stream: int, scale: float) -> dict[Greek, tuple[Array, Array]]:
    """Each Greek's entries and its martingales, on the finest grid."""
    kernel, simulation = setting.module.kernels[plan.kernel], Simulation(setting.givens[:1], plan.construction)
    names = {greek: [label(greek), *kernel.martingales.get(label(greek), ())] for greek in plan.greeks}
    wanted = {name for outputs in names.values() for name in outputs}
    block = setting.module.block(kernel.function, simulation.inputs[0].with_values(plan.inputs), wanted)
    points = Points("sobol", simulation.ranks, (setting.options.seed, stream), 1)
    size = min(Integrand(setting.givens, setting.levels, plan).block, _POINTS)
    starts = setting.deadline.watching(iter(range(0, _POINTS, size)))
    blocks = [block(simulation.paths(scale * points.normals(range(1), start, size))[0]) for start in starts]

    def rows(name: str, shape: tuple[int, ...] = ()) -> Array:
        return np.hstack([np.broadcast_to(found[name], (*shape, size)).reshape(-1, size) for found in blocks])

    return {
        greek: (rows(own, setting.given.shape(own)), np.vstack(list(map(rows, others))))
        for greek, (own, *others) in names.items()
        if others
    }


def _carrying(rows: Array) -> Array:
    """The number of equal paths that would carry the deviations as these do."""
    deviations = np.abs(rows - rows.mean(axis=1, keepdims=True))
    return np.asarray(deviations.sum(axis=1) ** 2 / np.maximum((deviations**2).sum(axis=1), np.finfo(float).tiny))


def _largest_share(rows: Array) -> Array:
    squares = (rows - rows.mean(axis=1, keepdims=True)) ** 2
    return np.asarray(squares.max(axis=1) / np.maximum(squares.sum(axis=1), np.finfo(float).tiny))
