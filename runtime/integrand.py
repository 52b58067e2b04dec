"""A plan for some Greeks, and the function of the normals whose mean they are."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..statement import Greek, label
from . import bumps
from .controls import Controls
from .given import Given
from .grid import Levels
from .instance import Array
from .module import Kernel
from .setting import conditions, require
from .simulation import Construction, Simulation

_CACHED = 2**18  # numbers in the widest array of a block
_NODES = {"c": 10, "q": 64, "r": 3}  # the lengths of the axes that a module sizes itself, as the cost model takes them
_STRETCH = 1.25
_NORMAL = 12  # passes over an array that making one coordinate of a path costs


@dataclass(frozen=True)
class Plan:
    kernel: int
    greeks: tuple[Greek, ...]
    construction: Construction
    paths: str  # the construction's name for the user
    inputs: dict[str, Array] = field(default_factory=dict)  # the widths of localisation
    controls: Controls | None = None
    bump: float = 0.0
    stretched: bool = False  # the leading normal is drawn from a wider law, and the paths are weighted back


class Values(NamedTuple):
    """The entries of all Greeks in turn, on each path."""

    value: Array
    levels: Array | None  # the value on each time grid, where there are several
    controls: Array | None


class Integrand:
    def __init__(self, givens: list[Given], levels: Levels, plan: Plan) -> None:
        self.levels, self.plan, self.given = levels, plan, givens[0]
        self.kernel: Kernel = self.given.module.kernels[plan.kernel]
        self.simulation = Simulation(givens, plan.construction)
        self._functions: dict[tuple[Greek, ...], Callable[[Array], Values]] = {}

    def entries(self, greek: Greek) -> int:
        return math.prod(self.given.shape(label(greek)))

    def rows(self, greeks: tuple[Greek, ...]) -> dict[Greek, slice]:
        """Where each Greek's entries stand among the values."""
        ends = np.cumsum([self.entries(greek) for greek in greeks]).tolist()
        return {greek: slice(start, end) for greek, start, end in zip(greeks, [0, *ends], ends, strict=False)}

    def _length(self, axes: str) -> int:
        return math.prod(_NODES.get(axis) or self.given.size(axis) for axis in axes)

    def _costs(self, greek: Greek) -> dict[str, float]:
        return self.kernel.costs["price" if self.plan.bump else label(greek)]

    def jumps(self, greek: Greek) -> bool:
        counts = "count" in self.given.module.randomness["laws"].values()
        return counts or ("price" if self.plan.bump else label(greek)) in self.kernel.jumps

    def cost(self, greek: Greek) -> float:
        """Of one path, by a fixed model, so that a seed always leads to the same choices."""
        return _NORMAL * self.simulation.size + sum(n * self._length(axes) for axes, n in self._costs(greek).items())

    @property
    def block(self) -> int:
        """Paths at once: as many as keep the arrays in the cache, unless Python's own work would then dominate."""
        shapes = {axes for greek in self.plan.greeks for axes in self._costs(greek)}
        widest = max(self.simulation.size, *map(self._length, shapes), *map(self.entries, self.plan.greeks))
        least = 4096 if "l" in shapes else 256  # an SDE's loop pays for Python on every step
        paths = min(max(_CACHED // widest, least), 4 * _CACHED // widest, 8192)
        return 1 << (max(1, paths).bit_length() - 1)

    def __call__(self, normals: Array, greeks: tuple[Greek, ...]) -> Values:
        if greeks not in self._functions:
            self._functions[greeks] = (self._differences if self.plan.bump else self._direct)(greeks)
        if not self.plan.stretched:
            return self._functions[greeks](normals)
        # An integrand that grows in the tails leaves its error in the outermost cell. Weighted, it vanishes there.
        leading = normals[np.argmin(self.simulation.ranks)]
        ratio = _STRETCH * np.exp((1 - _STRETCH**2) / 2 * leading**2)
        leading *= _STRETCH
        value, levels, controls = self._functions[greeks](normals)
        return Values(value * ratio, *(None if rows is None else rows * ratio for rows in (levels, controls)))

    def _direct(self, greeks: tuple[Greek, ...]) -> Callable[[Array], Values]:
        controls, names = self.plan.controls, [label(greek) for greek in greeks]
        wanted = {*names, *(controls.inputs if controls else ())}
        blocks = [self.kernel.function(given.with_values(self.plan.inputs), wanted) for given in self.simulation.inputs]
        shapes = [self.given.shape(name) for name in names]
        ends = np.cumsum([math.prod(shape) for shape in shapes]).tolist()
        # Mixed derivatives commute, so the two halves of such a matrix estimate the same numbers.
        symmetric = [
            len(greek) == 2 == len(shape) and greek[0] == greek[1] for greek, shape in zip(greeks, shapes, strict=True)
        ]

        def stacked(outputs: dict[str, Array], paths: int) -> Array:
            rows = np.empty((ends[-1], paths))
            for name, shape, start, end, mirrored in zip(names, shapes, [0, *ends], ends, symmetric, strict=False):
                entries = rows[start:end].reshape(*shape, paths)
                entries[...] = outputs[name]
                if mirrored:
                    entries[...] = (entries + entries.swapaxes(0, 1)) / 2
            return rows

        def evaluate(normals: Array) -> Values:
            outputs = [block(paths) for block, paths in zip(blocks, self.simulation.paths(normals), strict=True)]
            variates = controls(*(outputs[0][name] for name in controls.inputs)) if controls else None
            return self._extrapolated([stacked(found, normals.shape[1]) for found in outputs], variates)

        return evaluate

    def _differences(self, greeks: tuple[Greek, ...]) -> Callable[[Array], Values]:
        rows = [row for greek in greeks for row in bumps.stencil(self.given, greek, self.plan.bump)]
        shifts = list(dict.fromkeys(shift for row in rows for shift in row))
        matrix = np.array([[row.get(shift, 0.0) for shift in shifts] for row in rows])
        simulations = [
            Simulation([bumps.shifted(g, s) for g in self.simulation.givens], self.plan.construction) for s in shifts
        ]
        module = self.given.module
        if module.model_conditions:
            for simulation in simulations:
                require(module, conditions(simulation), module.model_conditions)
        blocks = [[self.kernel.function(given, {"price"}) for given in simulation.givens] for simulation in simulations]

        def evaluate(normals: Array) -> Values:
            prices = np.empty((len(self.levels.grids), len(shifts), normals.shape[1]))
            for n, simulation in enumerate(simulations):
                for level, paths in enumerate(simulation.paths(normals.copy())):
                    prices[level, n] = blocks[n][level](paths)["price"]
            return self._extrapolated(list(matrix @ prices), None)

        return evaluate

    def _extrapolated(self, by_level: list[Array], variates: Array | None) -> Values:
        if len(by_level) == 1:
            return Values(by_level[0], None, variates)
        stacked = np.array(by_level)
        return Values(np.tensordot(self.levels.value, stacked, 1), stacked, variates)
