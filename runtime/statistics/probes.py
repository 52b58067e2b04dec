"""Two errors that the replicates cannot show: what rarer paths would add, and rounding."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...statement import Greek
from ..differences.bumps import current
from ..instance import Array, Curve
from ..integrands.integrand import Integrand
from ..paths.given import Given
from ..paths.setting import Setting
from .tally import ROUNDING

_INFLATIONS = (2, 4, 8, 16, 36)  # of the normals; a leading one at 36 is as far out as a density is above 0
_LEADING = 3  # normals that are scaled once more, since they decide most of where a path ends
_ULPS = 2.0**-49  # a relative change of a few units in the last place, which rounds everything anew
_NUDGES, _NUDGED_PATHS = 3, 4  # few, since only the order of magnitude is wanted
_GROUPS = 4  # of the paths, for an adjoint
_SAFETY = 4.0  # three nudges can all land near the first result, but rarely within a quarter of its error


class Probes:
    """Of one Greek under one plan. Each is made only if it is needed, and then once."""

    def __init__(self, setting: Setting, function: Integrand, greek: Greek) -> None:
        self._setting, self._function, self._greek = setting, function, greek
        self._ranges: list[Array] = []

    def _normals(self) -> Array:
        sample = self._setting.sample
        return np.resize(sample, (self._function.simulation.size, sample.shape[1]))

    def _values(self, function: Integrand, normals: Array) -> Array:
        found = function(normals, (self._greek,), max(1, normals.shape[1] // _GROUPS))
        return (found.grouped or found).value

    def unreached(self, value: Array, flat: NDArray[np.bool_]) -> Array:
        """How far each entry that was the same on every path moves, under the least inflated noise that moves it."""
        found = np.zeros_like(value)
        for n, scale in enumerate(() if self._function.simulation.is_exact else _INFLATIONS):
            if not (left := flat & (found == 0)).any():
                break
            if n == len(self._ranges):
                self._ranges.append(self._extremes(scale))
            gaps = np.abs(self._ranges[n] - value).max(axis=0)
            found = np.where(left & np.isfinite(gaps) & (gaps > ROUNDING * np.abs(value)), gaps, found)
        return found

    def _extremes(self, scale: float) -> Array:
        normals = self._normals()
        inflated = np.hstack([scale * normals, normals])
        inflated[np.argsort(self._function.simulation.ranks)[:_LEADING], normals.shape[1] :] *= scale
        values = self._values(self._function, inflated)
        finite = np.isfinite(values)
        return np.array([values.min(1, initial=np.inf, where=finite), values.max(1, initial=-np.inf, where=finite)])

    @cached_property
    def negligible(self) -> float:
        """The most that rounding is taken to leave, where terms of the payoff's size cancel."""
        given, moving = self._setting.given, self._setting.module.manifest.quantities
        sizes = [float(np.abs(current(given, name)).max()) for name in self._greek if name in moving]
        return ROUNDING * self._setting.payoff_size / math.prod(max(size, 1.0) for size in sizes)

    @cached_property
    def cancellation(self) -> Array:
        """The rounding in each entry: how far it moves when the problem's numbers change in their last digits."""
        function, normals = self._function, self._normals()[:, :_NUDGED_PATHS]
        first, *others = (
            self._values(other, normals.copy())
            for other in (function, *(self._nudged(1 - n * _ULPS) for n in range(1, _NUDGES + 1)))
        )
        moved = np.nan_to_num(np.abs(np.array(others) - first).mean(axis=-1).max(axis=0))
        return np.asarray(np.minimum(_SAFETY * moved, self.negligible))  # more than that is a jump, and not rounding

    def _nudged(self, factor: float) -> Integrand:
        """The factor is below 1, so that no number leaves its range."""
        setting, instance = self._setting, self._setting.instance
        parameters: dict[str, Array | Curve] = {
            name: replace(value, values=value.values * factor) if isinstance(value, Curve) else value * factor
            for name, value in instance.parameters.items()
        }
        givens = [Given(setting.module, replace(instance, parameters=parameters), g) for g in setting.levels.grids]
        return Integrand(givens, setting.levels, self._function.plan)
