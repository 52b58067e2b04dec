"""The directions along which z may be integrated out. The module's conditions say which of them are valid."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..instance import Array
from ..paths.directions import Geometry
from ..paths.grid import places
from ..paths.setting import Setting

# Along a direction nearly tangent to a boundary, the estimate rests on paths too rare for its error bar to show.
_LEAST_COSINE = 0.03
LEAST_SHARE = 1e-3  # the same where a clock or jumps move the boundary far more than any Brownian motion
_ALIGNED = 0.98  # the cosine from which another direction could not halve the variance
_FACING = 0.1  # the cosine below which a boundary faces neither with rising prices nor against them
_MOST_OWN = 8  # boundaries whose own directions are tried
_SAME = 1 - 1e-12  # the cosine of two directions that differ by rounding


def _boundary_directions(setting: Setting) -> list[Array]:
    units = (setting.geometry.unit(setting.rates(gradient)) for gradient, _ in setting.gradients)
    return [unit for unit in units if unit is not None]


def cuts_every_boundary(setting: Setting, rates: Array) -> bool:
    cosines = (abs(setting.geometry.inner(rates, unit)) for unit in _boundary_directions(setting))
    return setting.brownian_share >= LEAST_SHARE and all(cosine > _LEAST_COSINE for cosine in cosines)


def is_best(setting: Setting, rates: Array) -> bool:
    """Whether every boundary faces along it, so that no other direction is worth a pilot."""
    steady = all(steady for _, steady in setting.gradients)
    return steady and all(abs(setting.geometry.inner(rates, unit)) > _ALIGNED for unit in _boundary_directions(setting))


def leading(setting: Setting) -> Iterator[Array]:
    """Likely best first, and no two nearly the same but for those that are made to have a sign."""
    geometry, exposure, dt = setting.geometry, setting.exposure, setting.given.grid.dt
    units = _boundary_directions(setting)
    # Each boundary is turned to face the way of rising prices, or else the way of the first.
    rising = geometry.level(exposure, np.ones(len(dt)))
    facing: list[Array] = []
    for unit in units:
        cosine = 0.0 if rising is None else geometry.inner(unit, rising)
        if not abs(cosine) > _FACING:
            cosine = geometry.inner(unit, (facing or units)[0])
        facing.append(unit * np.copysign(1.0, cosine))
    joint = geometry.unit(np.sum(facing, axis=0)) if facing else None
    candidates = [joint]
    if joint is not None:
        moves = geometry.increments(joint)
        if (moves < 0).any():
            candidates.append(geometry.moving(np.maximum(moves, 0.0)))
        if len(exposure) > 1:
            candidates.append(geometry.level(exposure, np.maximum((exposure * moves).mean(axis=0) / dt, 0.0)))
    candidates.append(rising)
    candidates.append(geometry.level(exposure, 1 - setting.given.grid.times / (setting.given.grid.times[-1] + dt[-1])))
    candidates += facing[:_MOST_OWN] if len(facing) > 1 else []
    if len(exposure) > 1:  # all prices rise, but unevenly, so that their ratios move too
        candidates.append(geometry.moving(np.linspace(1.0, 2.0, len(exposure))[:, None] * dt))
    seen: list[Array] = []
    for rates in [*candidates, geometry.any()]:
        if rates is not None and not any(geometry.inner(rates, other) > _SAME for other in seen):
            seen.append(rates)
            yield rates


def on_levels(setting: Setting, rates: Array) -> tuple[Array, ...]:
    """On each coarser grid, the direction that moves B at its dates as this one does."""
    displacement, found = setting.geometry.displacement(rates), [rates]
    for given in setting.givens[1:]:
        coarse = displacement[:, places(setting.given.grid.times, given.grid.times)]
        moving = Geometry(given).moving(np.diff(coarse, axis=1, prepend=0.0))
        found.append(Geometry(given).any() if moving is None else moving)
    return tuple(found)


def first_increment(setting: Setting) -> tuple[Array, ...]:
    """On each level, the first step of all log prices together."""
    found = []
    for given in setting.givens:
        first = np.arange(len(given.grid.times)) == 0
        rates = Geometry(given).level(
            np.broadcast_to(setting.exposure[:, :1], (len(setting.exposure), len(first))), 1.0 * first
        )
        found.append(Geometry(given).any() if rates is None else rates)
    return tuple(found)
