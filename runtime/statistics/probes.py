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
_SAFETY = 4.0  # three nudges can all land near the first result, but rarely within a quarter of its error


class Probes:
    """Of one Greek under one plan. Each is made only if it is needed, and then once."""

    def __init__(self, setting: Setting, function: Integrand, greek: Greek) -> None:
        self._setting, self._function, self._greek = setting, function, greek

    def _normals(self) -> Array:
        sample = self._setting.sample
        return np.resize(sample, (self._function.simulation.size, sample.shape[1]))

    def _values(self, function: Integrand, normals: Array, group: int | None = None) -> Array:
        found = function(normals, (self._greek,), group)
        return (found.grouped or found).value

    def unreached(self, value: Array, flat: NDArray[np.bool_]) -> Array:
        """How far each entry that was the same on every path moves, under the least inflated noise that moves it."""
        found = np.zeros_like(value)
        for extremes in self._ranges if flat.any() and not self._function.simulation.is_exact else ():
            gaps = np.abs(extremes - value).max(axis=0)
            found = np.where(flat & (found == 0) & np.isfinite(gaps) & (gaps > ROUNDING * np.abs(value)), gaps, found)
        return found

    @cached_property
    def _ranges(self) -> Array:
        """For each inflation, the least and the greatest value of each entry."""
        normals, leading = self._normals(), np.argsort(self._function.simulation.ranks)[:_LEADING]
        together, parts = max(1, self._function.block // (2 * max(normals.shape[1], self._function.least_group))), []
        for start in range(0, len(_INFLATIONS), together):
            scales = np.array(_INFLATIONS[start : start + together])[:, None]
            inflated = np.stack([scales * normals[:, None], np.repeat(normals[:, None], len(scales), 1)], 2)
            inflated[leading, :, 1] *= scales
            values = self._values(self._function, inflated.reshape(len(normals), -1), normals.shape[1])
            parts.append(values.reshape(len(values), len(scales), -1))
        values = np.hstack(parts).swapaxes(0, 1)
        finite = np.isfinite(values)
        return np.stack([values.min(2, initial=np.inf, where=finite), values.max(2, initial=-np.inf, where=finite)], 1)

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
