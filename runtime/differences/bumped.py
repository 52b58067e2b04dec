"""Differences, on common points, of an estimator between bumped problems."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from ...manifest import Kernel
from ...statement import Greek, label
from ..instance import Array
from ..paths.directions import Geometry
from ..paths.simulation import Simulation
from .bumps import Shift, moves_paths, shifted
from .stencils import Stencils

_ROUNDING = 1e-14  # of the terms of a difference


def bumped(simulation: Simulation, shift: Shift) -> Simulation:
    givens, construction = [shifted(given, shift) for given in simulation.givens], simulation.construction
    if construction.z_rates and moves_paths(givens[0], shift):  # z must keep its unit variance
        lengths = [math.sqrt(Geometry(g).inner(a, a)) for g, a in zip(givens, construction.z_rates, strict=True)]
        construction = replace(
            construction, z_rates=tuple(a / n for a, n in zip(construction.z_rates, lengths, strict=True))
        )
    return Simulation(givens, construction)


class Differences:
    """`base` is the Greek that the kernel estimates in each bumped problem."""

    def __init__(self, simulation: Simulation, kernel: Kernel, base: Greek, stencils: Stencils) -> None:
        self._name, self._weights = label(base), stencils.weights
        self._shape, self._levels = simulation.givens[0].shape(self._name), len(simulation.givens)
        self.simulations = [bumped(simulation, shift) for shift in stencils.shifts]
        self._blocks = [
            [given.module.block(kernel.function, given, {self._name}) for given in s.inputs] for s in self.simulations
        ]
        self._sharing: dict[Shift, list[int]] = {}
        for n, shift in enumerate(stencils.shifts):
            self._sharing.setdefault(shift if moves_paths(simulation.givens[0], shift) else (), []).append(n)

    def __call__(self, normals: Array) -> Array:
        """(layers, levels, entries, paths)"""
        values = np.empty((self._levels, len(self.simulations), *self._shape, normals.shape[1]))
        for group in self._sharing.values():
            for level, paths in enumerate(self.simulations[group[0]].paths(normals.copy())):
                for n in group:
                    values[level, n] = self._blocks[n][level](paths)[self._name]
        values = values.reshape(*values.shape[:2], -1, normals.shape[1]).swapaxes(1, 2)
        weights = self._weights[:, None, None]
        found = weights @ values
        found[np.abs(found) < _ROUNDING * (np.abs(weights) @ np.abs(values))] = 0.0
        return found.reshape(*found.shape[:2], -1, normals.shape[1])
