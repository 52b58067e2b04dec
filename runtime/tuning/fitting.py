"""Path constructions, and those among them that are fitted to the integrand."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ...manifest import Probe
from ..compiled.assembly import LANES
from ..instance import Array
from ..integrands.integrand import Plan
from ..paths.setting import Setting
from ..paths.simulation import Construction, Simulation
from ..sampling.points import Points
from .pilots import GRADIENTS, integrand

_LT_COLUMNS = 6  # later ones repeat the earlier but for rounding
_GPCA_COLUMNS, _GPCA_ROWS, _GPCA_POINTS = 32, 128, 32  # directions, normals and paths: as dear as a pilot or two
_GPCA_ENTRIES = 32  # of the Greeks, whose gradients are looked at
_USUAL, _LONGEST = 0.8, 3.0  # the quantile of gradients' lengths that counts as usual, and how many times it one may be
_NUDGE = 1e-4  # of a normal: far above rounding, and rarely across a jump
_INDEPENDENT = 1e-5  # the share of a gradient that must be new for it to give a direction, and not the nudge's error
_LEAST_WEIGHT = 1e-3  # of an asset beside the largest, so that the factor stays invertible
_COARSE_RTOL = 1e-5  # from which paths in single precision will do for a weight


def constructed(setting: Setting, plan: Plan, paths: str) -> Plan:
    plain = replace(plan.construction, kind="pca", weights=None, leading=None, single=False)
    if paths != "standard" and setting.given.several and setting.module.randomness.brownian and not plan.bump:
        # Each asset counts by its noise, and by how much of it the boundaries see.
        seen = sum((np.abs(g).sum(axis=1) / np.abs(g).sum() for g, _ in setting.gradients if g.any()), np.zeros(1))
        weights = np.abs(setting.exposure).mean(axis=1) * (seen if np.any(seen) else 1.0)
        plain = replace(plain, weights=np.maximum(weights, _LEAST_WEIGHT * weights.max()) if weights.any() else None)
    if paths in ("standard", "bridge"):
        plain = replace(plain, kind="standard" if paths == "standard" else "bridge")
    elif paths in ("lt", "gpca"):
        # Unrotated, so that gradients are in the coordinates in which `leading` is given.
        upright = replace(plan, construction=replace(plain, aligned=False), controls=None)
        columns = (_linear_transform if paths == "lt" else _gradient_components)(setting, upright)
        plain = replace(plain, leading=columns if columns.size else None)
    kernel = setting.module.kernels[plan.kernel]
    single = kernel.weighted and not kernel.conditioning and setting.options.rtol >= _COARSE_RTOL
    return replace(plan, construction=replace(plain, single=single), paths=paths)


def _differences(function: Callable[[Array], Array], simulation: Simulation, points: Array) -> Array:
    """Gradients (main rows, outputs, points) by the most important normals of the main motion."""
    main = simulation.rows[simulation.main]
    rows = np.argsort(simulation.motions[simulation.main].ranks)[:_GPCA_ROWS]
    nudged = np.repeat(points[..., None], len(rows) + 1 + -(len(rows) + 1) % LANES, axis=-1)
    nudged[main.start + rows, :, np.arange(len(rows))] += _NUDGE
    values = function(nudged.reshape(len(points), -1)).reshape(-1, *nudged.shape[1:])
    gradients = np.zeros((main.stop - main.start, *values.shape[:2]))
    slopes = (values[..., : len(rows)] - values[..., -1:]) / _NUDGE
    gradients[rows] = np.nan_to_num(np.moveaxis(slopes, -1, 0), posinf=0.0, neginf=0.0)
    return gradients


def _boundary_gradients(setting: Setting, simulation: Simulation, point: Array) -> Array:
    names = setting.module.probes(Probe.GRADIENT)
    if names:
        values = setting.probe(point, names, simulation)
        return setting.pulled(
            np.concatenate([setting.over_grid(values[name], 1) for name in names], axis=-1), simulation
        )

    def boundaries(normals: Array) -> Array:
        values = setting.probe(normals, setting.module.probes(Probe.BOUNDARY) or [Probe.PAYOFF], simulation)
        return np.array([np.broadcast_to(value, normals.shape[1]) for value in values.values()])

    return _differences(boundaries, simulation, point)[..., 0]


def _linear_transform(setting: Setting, plan: Plan) -> Array:
    """Imai and Tan: each column is the boundaries' gradient where the earlier columns' normals are 1."""
    simulation = Simulation(setting.givens[:1], Construction(plan.construction.kind, plan.construction.weights))
    main, point = simulation.rows[simulation.main], np.zeros((simulation.size, 1))
    # A gradient that changes from path to path is known better by its mean.
    first = [setting.pulled(gradient[..., None], simulation) for gradient, _ in setting.gradients]
    basis = np.empty((main.stop - main.start, 0))
    for step in range(_LT_COLUMNS):
        count = basis.shape[1]
        for gradient in (np.hstack(first) if first and not step else _boundary_gradients(setting, simulation, point)).T:
            rest = gradient - basis @ (basis.T @ gradient)
            if np.linalg.norm(rest) > _INDEPENDENT * np.linalg.norm(gradient) and basis.shape[1] < _GPCA_COLUMNS:
                basis = np.column_stack([basis, rest / np.linalg.norm(rest)])
        if basis.shape[1] == count or basis.shape[1] >= _LT_COLUMNS or setting.deadline.has_passed:
            break
        point[main, 0] = basis.sum(axis=1)
    return basis


def _gradient_components(setting: Setting, plan: Plan) -> Array:
    """The principal components of the integrand's gradients.

    A jump has none, and one that only the first increment has smoothed shows it on few paths. So the boundaries'
    gradients come first, unless z already lies along them.
    """
    if not (plan := plan.forward()).greeks:  # groups of paths have no gradients
        return _linear_transform(setting, plan)
    function = integrand(setting, plan)
    simulation = function.simulation
    # Too few gradients blur the components of a long path. As a mere candidate of `auto` it must stay cheap.
    thorough = setting.options.paths == "gpca" and len(simulation.motions[simulation.main].ranks) > 2 * _GPCA_POINTS
    count = _GPCA_ROWS if thorough else _GPCA_POINTS
    points = Points("sobol", simulation.ranks, (setting.options.seed, GRADIENTS), 1).normals(range(1), 0, count)

    def values(normals: Array) -> Array:
        found = function(normals, plan.greeks).value
        return found[:: -(-len(found) // _GPCA_ENTRIES)]

    together, parts = max(1, function.block // (_GPCA_ROWS + 1)), list[Array]()
    for start in range(0, count, together):
        if not (parts and setting.deadline.has_passed):
            parts.append(_differences(values, simulation, points[:, start : start + together]))
    gradients = np.concatenate(parts, axis=-1)
    # Each entry gets the same say, and a nudge across a jump no more than a few points'.
    lengths = np.linalg.norm(gradients, axis=0)
    usual = np.quantile(lengths, _USUAL, axis=1, keepdims=True)
    scale = np.maximum(usual, lengths / _LONGEST)
    stacked = (gradients / np.where(scale > 0, scale, np.inf)).reshape(len(gradients), -1)
    used = np.flatnonzero(stacked.any(axis=1))
    components = np.zeros((len(stacked), min(count, len(used))))
    if used.size:
        components[used] = np.linalg.eigh(stacked[used] @ stacked[used].T)[1][:, ::-1][:, : components.shape[1]]
    if function.kernel.conditioning == "leading":
        return components
    boundaries = _linear_transform(setting, plan)[:, : max(1, len(setting.gradients))]
    return np.hstack([boundaries, components])
