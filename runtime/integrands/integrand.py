"""A plan for some Greeks, and the function of the normals whose mean they are."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...manifest import Input, Kernel, Role
from ...statement import Greek, label
from ..differences import stencils
from ..differences.bumped import Differences
from ..instance import Array
from ..paths.given import Given
from ..paths.grid import Levels
from ..paths.setting import conditions, require
from ..paths.simulation import Construction, Simulation
from . import costs
from .controls import Controls

_CACHED = 2**18  # numbers in the widest array of a block
_STRETCH = 1.25  # of the leading normal, for importance sampling: it beats a polynomial weight at little variance
_LEAST_BLOCK, _LEAST_SCANNED = 256, 4096  # paths that outweigh Python's own work, which a scan repeats on every step
_MOST_SCANNED = 2**22  # numbers in an array from which a loop reads one row at a time
_MOST_GROUPED = 2**20  # numbers in an array of an adjoint's, which holds a dozen of them at once
_LARGEST_BLOCK = 8192  # paths: more gain nothing, and threads would share a short run unevenly
_OVERFLOW = 4  # how many times `_CACHED` an array may hold for the sake of the least block


@dataclass(frozen=True)
class Plan:
    kernel: int
    greeks: tuple[Greek, ...]
    construction: Construction
    paths: str  # the construction's name for the user
    inputs: dict[Input, Array] = field(default_factory=dict)  # the widths of localisation
    controls: Controls | None = None
    martingales: dict[Greek, Array] = field(default_factory=dict)  # the coefficients of those of its kernel
    bump: float = 0.0
    base: Greek | None = None  # the lower order from whose differences the one Greek is extrapolated
    stretched: bool = False  # the leading normal is drawn from a wider law, and the paths are weighted back
    backward: frozenset[Greek] = frozenset()  # those that come from the kernel's adjoints

    def forward(self) -> Plan:
        """Of the Greeks that have a value on each path."""
        return replace(self, greeks=tuple(greek for greek in self.greeks if greek not in self.backward))


class Values(NamedTuple):
    """The entries of all Greeks in turn, on each path."""

    value: Array
    levels: Array | None  # the value on each time grid, where there are several
    controls: Array | None
    residuals: Array | None = None  # what must vanish for an extrapolation to be right
    grouped: Values | None = None  # the Greeks of the adjoints, which have only a mean over each group of paths


Function = Callable[[Array, Array], Values]
"""Of the normals, and of each path's weight in its group."""


class Integrand:
    def __init__(self, givens: list[Given], levels: Levels, plan: Plan) -> None:
        self.levels, self.plan, self.given = levels, plan, givens[0]
        self.kernel: Kernel = self.given.module.kernels[plan.kernel]
        self.simulation = Simulation(givens, plan.construction)
        self._functions: dict[tuple[Greek, ...], Function] = {}

    def entries(self, greek: Greek) -> int:
        return math.prod(self.given.shape(label(greek)))

    def rows(self, greeks: tuple[Greek, ...]) -> dict[Greek, slice]:
        """Where each Greek's entries stand among the values. Those by groups come last."""
        greeks = tuple(sorted(greeks, key=self.plan.backward.__contains__))
        ends = np.cumsum([self.entries(greek) for greek in greeks]).tolist()
        return {greek: slice(start, end) for greek, start, end in zip(greeks, [0, *ends], ends, strict=False)}

    def _output(self, greek: Greek) -> str:
        if greek in self.plan.backward:
            return self.kernel.adjoints[label(greek)]
        return label(self.plan.base or () if self.plan.bump else greek)

    def jumps(self, greek: Greek) -> bool:
        counts = "count" in self.given.module.randomness.laws.values()
        return counts or self._output(greek) in self.kernel.jumps

    def cost(self, greek: Greek) -> float:
        """Of one path."""
        problems = 1 if self.plan.base is None else len(self._extrapolation.shifts)
        kernel = costs.passes(self.given, self.kernel, self._output(greek))
        return costs.of_the_path(self.simulation.size) + problems * kernel

    @cached_property
    def _extrapolation(self) -> stencils.Stencils:
        return stencils.extrapolated(self.given, self.plan.greeks[0][len(self.plan.base or ()) :], self.plan.bump)

    @property
    def block(self) -> int:
        """Paths at once: as many as keep the arrays in the cache, unless Python's own work would then dominate."""
        shapes = {axes for greek in self.plan.greeks for axes in self.kernel.costs[self._output(greek)]}
        arrays = [math.ceil(costs.length(self.given, axes.rpartition("*")[2])) for axes in shapes if "+" not in axes]
        widest = max(self.simulation.size, *arrays, *map(self.entries, self.plan.forward().greeks))
        if self.plan.base is not None:
            widest = max(widest, len(self._extrapolation.shifts) * self.entries(self.plan.base))
        least, most = (_LEAST_SCANNED, _MOST_SCANNED) if "*" in "".join(shapes) else (_LEAST_BLOCK, _OVERFLOW * _CACHED)
        paths = min(max(_CACHED // widest, least), most // widest // (1 + bool(self.plan.backward)), _LARGEST_BLOCK)
        if (
            least == _LEAST_SCANNED
        ):  # around a compiled loop, short operations would pass the interpreter's lock to and fro
            paths = max(paths, min(_OVERFLOW * _CACHED // widest, 2 * _LARGEST_BLOCK))
        return 1 << (max(1, paths).bit_length() - 1)

    @property
    def least_group(self) -> int:
        """The fewest paths that a group may have in a full block, so that the tables of all groups fit in memory."""
        shapes = {axes for greek in self.plan.backward for axes in self.kernel.costs[self._output(greek)]}
        widest = max((costs.length(self.given, axes.rpartition("*")[2]) for axes in shapes if "g" in axes), default=0)
        least = max(costs.LEAST_GROUP, math.ceil(self.block * widest * costs.GROUP / _MOST_GROUPED))
        return 1 << (least - 1).bit_length() if shapes else 1

    def __call__(self, normals: Array, greeks: tuple[Greek, ...], group: int | None = None) -> Values:
        """`group` is how many paths in a row an adjoint takes the mean of, if not all."""
        if greeks not in self._functions:
            self._functions[greeks] = (self._differences if self.plan.bump else self._direct)(greeks)
        shape = (-1, group := group or normals.shape[1])
        if not self.plan.stretched:
            return self._functions[greeks](normals, np.full(normals.shape[1], 1 / group).reshape(shape))
        # An integrand that grows in the tails leaves its error in the outermost cell. Weighted, it vanishes there.
        leading = normals[np.argmin(self.simulation.ranks)]
        ratio = _STRETCH * np.exp((1 - _STRETCH**2) / 2 * leading**2)
        leading *= _STRETCH
        found = self._functions[greeks](normals, ratio.reshape(shape) / group)
        return Values._make([*(None if rows is None else rows * ratio for rows in found[:-1]), found.grouped])

    def release(self) -> None:
        """Frees its constants now. They refer back to it, so they would wait for a collection of cycles."""
        self._functions.clear()

    def _is_symmetric(self, greek: Greek) -> bool:
        """Mixed derivatives commute, so the two halves of such a matrix estimate the same numbers."""
        return len(greek) == 2 == len(self.given.shape(label(greek))) and greek[0] == greek[1]

    def _direct(self, greeks: tuple[Greek, ...]) -> Function:
        controls = self.plan.controls
        module, variates_of = self.given.module, self.kernel.controls[: controls.inputs if controls else 0]
        martingales = (self.kernel.martingales[label(greek)] for greek in greeks if greek in self.plan.martingales)
        wanted = {*map(self._output, greeks), *variates_of, *itertools.chain(*martingales)}
        blocks = [
            module.block(self.kernel.function, given.with_values(self.plan.inputs), wanted)
            for given in self.simulation.inputs
        ]
        backward = tuple(greek for greek in greeks if greek in self.plan.backward)
        by_path, by_group = map(self._stacking, (tuple(greek for greek in greeks if greek not in backward), backward))

        def evaluate(normals: Array, groups: Array) -> Values:
            levels = zip(blocks, self.simulation.paths(normals), strict=True)
            outputs = [block({**paths, Role.GROUPS: groups}) for block, paths in levels]
            variates = controls(*(outputs[0][name] for name in variates_of)) if controls else None
            grouped = self._over_levels([by_group(found, len(groups)) for found in outputs], None) if backward else None
            return self._over_levels([by_path(x, groups.size) for x in outputs], variates)._replace(grouped=grouped)

        return evaluate

    def _stacking(self, greeks: tuple[Greek, ...]) -> Callable[[dict[str, Array], int], Array]:
        """From a block's outputs and the length of their last axis, to a row for each entry of these Greeks."""
        places, count = self.rows(greeks), sum(map(self.entries, greeks))
        parts = [(g, places[g], self._output(g), self.given.shape(label(g)), self._is_symmetric(g)) for g in greeks]

        def stacked(outputs: dict[str, Array], paths: int) -> Array:
            rows = np.empty((count, paths))
            for greek, place, name, shape, is_symmetric in parts:
                entries = rows[place].reshape(*shape, paths)
                entries[...] = outputs[name]
                if is_symmetric:
                    entries[...] = (entries + entries.swapaxes(0, 1)) / 2
                if greek in self.plan.martingales:
                    martingales = [np.broadcast_to(outputs[x], paths) for x in self.kernel.martingales[name]]
                    rows[place] -= self.plan.martingales[greek] @ martingales
            return rows

        return stacked

    def _differences(self, greeks: tuple[Greek, ...]) -> Function:
        module, base = self.given.module, self.plan.base
        weights = stencils.central(self.given, greeks, self.plan.bump) if base is None else self._extrapolation
        differences = Differences(self.simulation, self.kernel, base or (), weights)
        if module.model_conditions:
            for simulation in differences.simulations:
                require(module, conditions(simulation), module.model_conditions)
        mirror = np.arange(self.entries(greeks[0])).reshape(self.given.shape(label(greeks[0]))).T.ravel()

        def evaluate(normals: Array, _: Array) -> Values:
            layers = differences(normals)
            if base and self._is_symmetric(greeks[0]):
                layers[0] = (layers[0] + layers[0][:, mirror]) / 2
            residuals = None if base is None else np.tensordot(self.levels.value, layers[1:], (0, 1))
            return self._over_levels(list(layers[0]), None)._replace(residuals=residuals)

        return evaluate

    def _over_levels(self, by_level: list[Array], variates: Array | None) -> Values:
        if len(by_level) == 1:
            return Values(by_level[0], None, variates)
        stacked = np.array(by_level)
        return Values(np.tensordot(self.levels.value, stacked, 1), stacked, variates)
