"""From normal scores to the random inputs of a module, on each level of the time grid."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...manifest import Role
from ..instance import Array
from ..sampling.inversion import CountQuantile, Quantile
from .brownian import Brownian, asset_factor, cholesky
from .constructions import Kind
from .directions import Geometry, by_level
from .given import Given
from .grid import places

Paths = dict[str, Array]

_SINGLE = 2e-7  # about three roundings in single precision
_SAME_STEP = 10  # decimals of their logarithms, to which steps of one length agree


@dataclass(frozen=True)
class Construction:
    kind: Kind = "bridge"
    weights: Array | None = None  # of the assets, for their principal components; None takes the Cholesky factor
    leading: Array | None = None  # directions among the normals of the plain construction
    z_rates: tuple[Array, ...] = ()  # on each level, the unit rates of the Gaussian z that is integrated out
    samples_z: bool = False
    aligned: bool = True  # z is one of the normals, rather than being projected out of the path
    single: bool = False  # the estimator is too noisy to see the Brownian motion's rounding to single precision


class Simulation:
    """The rows of normals are, in turn: the Brownian motion B, an SDE's shocks, and each of the module's laws."""

    def __init__(self, givens: list[Given], construction: Construction) -> None:
        self.givens, self.construction = givens, construction
        given, grid = givens[0], givens[0].grid
        randomness, assets = given.module.randomness, len(given.correlation)
        self._laws: dict[str, str] = randomness.laws
        self.motions: dict[str, Brownian] = {}
        if randomness.brownian:
            self.motions["brownian"] = self._assets_motion()
        if randomness.drivers:
            leading = None if randomness.brownian else construction.leading
            factor = self._factor() if randomness.correlated else np.eye(randomness.drivers)
            self.motions["shocks"] = Brownian(grid.step_times, factor, construction.kind, leading)
        for name, kind in self._laws.items():
            self.motions[name] = Brownian(grid.times, np.eye(1 if kind == "clock" else assets), construction.kind)
        if randomness.picks:
            self.motions[Role.PICK] = Brownian(np.ones(1), np.eye(1), "standard")
        ends = np.cumsum([len(motion.ranks) for motion in self.motions.values()]).tolist()
        self.rows = {
            name: slice(end - len(m.ranks), end) for (name, m), end in zip(self.motions.items(), ends, strict=True)
        }
        self.size: int = ends[-1]
        self.main = next(iter(self.motions))  # the motion to which constructions are fitted
        self._z_row = (
            int(np.argmin(self.motions[self.main].ranks)) if construction.z_rates and construction.aligned else None
        )
        self.displacements = [Geometry(g).displacement(a) for g, a in zip(givens, construction.z_rates, strict=False)]
        self.inputs = [g.with_direction(b) for g, b in zip(givens, self.displacements, strict=False)] or givens

    def _factor(self) -> Array:
        correlation, weights = self.givens[0].correlation, self.construction.weights
        return cholesky(correlation) if weights is None else asset_factor(correlation, weights)

    def _assets_motion(self) -> Brownian:
        c, given, factor = self.construction, self.givens[0], self._factor()
        leading = c.leading
        if c.z_rates and c.aligned:
            z = Brownian(given.grid.times, factor, c.kind).pull(by_level(c.z_rates[0])[..., None])
            leading = z if leading is None else np.hstack([z, leading])
        return Brownian(given.grid.times, factor, c.kind, leading, c.single)

    @property
    def rounding(self) -> float:
        """The share of a path's typical value that single precision could be off by."""
        return _SINGLE if self.motions[self.main].is_single else 0.0

    @cached_property
    def ranks(self) -> NDArray[np.intp]:
        """The motions take turns at the best dimensions. A row that is integrated out takes the worst."""
        merit = np.concatenate([motion.ranks for motion in self.motions.values()]).astype(float)
        if self._z_row is not None and not self.construction.samples_z:
            merit[self._z_row] = np.inf
        return np.argsort(np.argsort(merit, kind="stable"), kind="stable")

    @property
    def is_exact(self) -> bool:
        """Nothing is left to sample."""
        return self.size == 1 and self._z_row is not None and not self.construction.samples_z

    @cached_property
    def _quantiles(self) -> dict[str, list[tuple[int, NDArray[np.intp], Quantile | CountQuantile]]]:
        """For each law: an asset, some dates, and their table. Steps of one length share a table."""
        given = self.givens[0]
        dt = given.grid.dt
        _, first, group = np.unique(np.round(np.log(dt), _SAME_STEP), return_index=True, return_inverse=True)
        found: dict[str, list[tuple[int, NDArray[np.intp], Quantile | CountQuantile]]] = {}
        for name, kind in self._laws.items():
            if kind != "normal":
                quantile, assets = (Quantile, 1) if kind == "clock" else (CountQuantile, len(given.correlation))
                found[name] = [
                    (asset, np.flatnonzero(group == n), quantile(given.log_law(name, dt[date], asset)))
                    for asset in range(assets)
                    for n, date in enumerate(first)
                ]
        return found

    @cached_property
    def _steps(self) -> list[slice | NDArray[np.intp]]:
        """Each level's among the finest. A slice copies nothing."""
        found = [places(self.givens[0].grid.step_times, given.grid.step_times) for given in self.givens]
        return [slice(x[0], None, x[0] + 1) if (np.diff(x) == x[0] + 1).all() else x for x in found]

    def paths(self, normals: Array) -> list[Paths]:
        """May overwrite the normals."""
        z = None
        if self._z_row is not None:
            z = normals[self._z_row].copy()
            normals[self._z_row] = 0.0
        built = {name: motion.build(normals[self.rows[name]]) for name, motion in self.motions.items()}
        for name in self._laws:
            built[name] = np.diff(built[name], axis=1, prepend=0.0) / np.sqrt(self.givens[0].grid.dt)[:, None]
            for asset, dates, quantile in self._quantiles.get(name, ()):
                built[name][asset, dates] = quantile(built[name][asset, dates])
        return [self._level(n, built, z) for n in range(len(self.givens))]

    def _level(self, level: int, built: Paths, z: Array | None) -> Paths:
        given, fine = self.givens[level], self.givens[0].grid
        dates = places(fine.times, given.grid.times) if level else slice(None)
        paths: Paths = {}
        if "brownian" in built:
            brownian = built["brownian"][:, dates]
            if self.construction.z_rates and (level or z is None):
                if z is not None:
                    brownian = brownian + self.displacements[0][:, dates, None] * z
                z = np.tensordot(by_level(self.construction.z_rates[level]), brownian, 2)
                brownian = brownian - self.displacements[level][..., None] * z
            paths["brownian"] = given.per_asset(brownian)
            if z is not None:
                paths["sampled_z"] = z
        if Role.PICK in built:
            paths[Role.PICK] = built[Role.PICK][0, 0]
        if "shocks" in built:
            motion = built["shocks"][:, self._steps[level]]
            paths["shocks"] = shocks = np.empty(motion.shape)
            shocks[:, 0] = motion[:, 0]
            np.subtract(motion[:, 1:], motion[:, :-1], out=shocks[:, 1:])
        for name, kind in self._laws.items():
            values = built[name]
            if not isinstance(dates, slice):
                starts = np.append(0, dates[:-1] + 1)
                values = (np.logaddexp if kind == "clock" else np.add).reduceat(values, starts, axis=1)
                values = values / np.sqrt(dates + 1 - starts)[:, None] if kind == "normal" else values
            paths[name] = values[0] if kind == "clock" else given.per_asset(values)
        return paths
