"""One problem on one time grid, and what can be asked of it before any estimate: conditions, boundaries, gradients."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from functools import cached_property

import numpy as np

from ...errors import Refusal
from ...manifest import Input, Probe, Role
from ..deadline import Deadline
from ..instance import Array, Curve, Instance
from ..modules.module import Block, Module
from ..options import FIRST_BUMP, Options
from ..sampling.points import Points
from .directions import Geometry, by_increment, by_level
from .given import Given
from .grid import levels
from .simulation import Construction, Simulation

_STEADY = 0.9  # the mean cosine above which a boundary's gradient points one way on all paths
_SAMPLE_PAIRS, _SAMPLE_BITS = 32, 21  # mirrored pairs of paths, or fewer if they would hold 2^21 numbers
_ON_A_BREAK = 1e-12  # a boundary this near 0 is 0 but for rounding
_FARTHEST = 6.0  # standard deviations to a root, beyond which no path goes
_NEWTON_STEPS = 3  # towards the root: only its direction is wanted


def require(module: Module, holds: list[bool], numbers: Iterable[int]) -> None:
    for number in numbers:
        if not holds[number]:
            raise Refusal(f"The model is refused: {module.manifest.failures[number].reason}.")


def conditions(simulation: Simulation, rates: Array | None = None) -> list[bool]:
    """Which of the module's conditions hold, with z along these rates."""
    given, wanted = simulation.givens[0], [str(n) for n in range(len(simulation.givens[0].module.manifest.failures))]
    if rates is not None:
        given = given.with_direction(Geometry(given).displacement(rates))
    values = given.module.block("conditions", given, wanted)(simulation.paths(np.zeros((simulation.size, 1)))[0])
    return [bool(np.all(values[name] > 0)) for name in wanted]


class Setting:
    def __init__(
        self,
        module: Module,
        instance: Instance,
        options: Options,
        steps: int,
        bump: float = FIRST_BUMP,
        halvings: int = 0,
        deadline: Deadline | None = None,
    ) -> None:
        self.module, self.instance, self.options = module, instance, options
        self.steps, self.bump, self.halvings, self.deadline = steps, bump, halvings, deadline or Deadline()
        self.levels = levels(instance, module.randomness, steps, options.quadrature, halvings)
        self.givens = [Given(module, instance, grid) for grid in self.levels.grids]
        self.given, self.geometry = self.givens[0], Geometry(self.givens[0])
        self.plain = Simulation(self.givens[:1], Construction())
        self._probes: dict[frozenset[str], Block] = {}
        self.holds = conditions(self.plain)
        require(module, self.holds, module.model_conditions)

    def probe(self, normals: Array, wanted: Collection[str], simulation: Simulation | None = None) -> dict[str, Array]:
        paths = (simulation or self.plain).paths(normals.copy())[0]
        if (key := frozenset(wanted)) not in self._probes:
            self._probes[key] = self.module.block("probe", self.given, wanted)
        values = self._probes[key](paths)
        return {name: value for name, value in values.items() if name in wanted}

    @cached_property
    def sample(self) -> Array:
        """A few paths' normals, in mirrored pairs."""
        count = int(np.clip(2 ** (_SAMPLE_BITS - self.plain.size.bit_length()), 2, _SAMPLE_PAIRS))
        normals = Points("random", self.plain.ranks, (self.options.seed, 0), 1).normals(range(1), 0, count)
        return np.hstack([normals, -normals])

    @cached_property
    def payoff_size(self) -> float:
        return float(np.nan_to_num(np.mean(np.abs(self.probe(self.sample, [Probe.PAYOFF])[Probe.PAYOFF])), posinf=0.0))

    @cached_property
    def rarest_jump(self) -> float:
        """The least chance, over the assets that can jump at all, that a path does."""
        given, counts = self.given, [name for name, kind in self.module.randomness.laws.items() if kind == "count"]
        laws = [given.log_law(name, given.grid.times[-1], asset) for name in counts for asset in range(given.size("i"))]
        return min((chance for law in laws if (chance := -float(np.expm1(law(np.zeros(1))[0]))) > 0), default=1.0)

    @cached_property
    def brownian_share(self) -> float:
        """The least, over the boundaries, of the share of their spread that comes from the Brownian motion."""
        names, mirrored = self.module.probes(Probe.BOUNDARY), self.sample.copy()
        if len(self.plain.motions) == 1 or "brownian" not in self.plain.motions:
            return 1.0
        mirrored[self.plain.rows["brownian"]] *= -1.0
        values, others = self.probe(self.sample, names), self.probe(mirrored, names)
        spreads = [(np.std(values[name] - others[name]) / 2, np.std(values[name])) for name in names]
        return min((float(own / whole) for own, whole in spreads if whole > 0), default=1.0)

    @cached_property
    def rests_on_a_break(self) -> bool:
        """Whether some boundary is 0 on every path, since it spans only a stretch of a curve with no volatility."""
        curve = self.instance.parameters.get("volatility")
        if not isinstance(curve, Curve) or curve.values.all():
            return False
        boundaries = self.probe(self.sample, self.module.probes(Probe.SPREAD)).values()
        return any(values.ndim == 1 and np.abs(values).max() < _ON_A_BREAK for values in boundaries)

    @cached_property
    def spreads(self) -> dict[Input, Array]:
        """The standard deviation of each boundary that localisation softens."""
        values = self.probe(self.sample, names := self.module.probes(Probe.SPREAD))
        spreads = (np.asarray(np.std(values[name], axis=-1).mean() or 1.0) for name in names)
        return {Input(Role.SPREAD, str(n)): spread for n, spread in enumerate(spreads)}

    @cached_property
    def exposure(self) -> Array:
        """(assets, dates): how far an increment of the noise X moves with that of B."""
        return self.over_grid(self.probe(np.zeros((self.plain.size, 1)), [Probe.EXPOSURE])[Probe.EXPOSURE], 1)[..., 0]

    def over_grid(self, values: Array, paths: int) -> Array:
        return np.broadcast_to(values, (len(self.given.correlation), len(self.given.grid.times), paths))

    def rates(self, gradient: Array) -> Array:
        """The direction in which a function rises fastest, from its gradient by the noise X."""
        return np.asarray(
            by_increment(gradient) * self.exposure.reshape(*self.exposure.shape, *[1] * (gradient.ndim - 2))
        )

    @cached_property
    def gradients(self) -> list[tuple[Array, bool]]:
        """Each boundary's gradient by the noise, and whether that is steady: then it is taken at the likeliest root."""
        found = []
        for name, values in self.probe(self.sample, self.module.probes(Probe.GRADIENT)).items():
            values = np.nan_to_num(self.over_grid(values, self.sample.shape[1]), posinf=0.0, neginf=0.0)
            pulled = self.pulled(values)
            lengths = np.linalg.norm(pulled, axis=0)
            steady = np.linalg.norm((pulled / np.where(lengths > 0, lengths, np.inf)).mean(axis=1)) > _STEADY
            nearest = self._at_nearest_root(name) if steady else None
            if lengths.any():
                found.append((values.mean(axis=-1), False) if nearest is None else (nearest, True))
        return found

    def pulled(self, gradient: Array, simulation: Simulation | None = None) -> Array:
        """Gradients (assets, dates, k) by the noise, as gradients by the normals."""
        return (simulation or self.plain).motions["brownian"].pull(by_level(self.rates(gradient)))

    def _at_nearest_root(self, name: str) -> Array | None:
        boundary = self.module.probes(Probe.BOUNDARY)[self.module.probes(Probe.GRADIENT).index(name)]
        rows = self.plain.rows["brownian"]
        normals, gradient = np.zeros((self.plain.size, 1)), None
        for _ in range(_NEWTON_STEPS):
            values = self.probe(normals, [name, boundary])
            pulled = self.pulled(self.over_grid(values[name], 1))
            length = np.linalg.norm(pulled)
            if not (np.isfinite(length) and length > 0 and np.isfinite(values[boundary]).all()):
                break
            gradient = self.over_grid(values[name], 1)[..., 0]
            distance = np.clip((np.vdot(pulled, normals[rows]) - values[boundary]) / length, -_FARTHEST, _FARTHEST)
            normals[rows] = distance * pulled / length
        return gradient
