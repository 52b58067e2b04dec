"""A Greek's errors against its tolerance, and the cheaper way to meet it: more points, or a finer grid."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..instance import Array
from .bias import Bias, among

_RATE = 0.6  # on a time grid the error of Sobol's points falls about like the paths to this power
_MOST_HALVINGS = 2  # at once: a bias that is measured on coarse grids says little about much finer ones
_NOISY, _PRECISE = 3.0, 1.0  # standard errors by which a bias must stand out, when these are large and when small
_FLOOR = 0.25  # of the tolerance: once the noise is below it, what is still missing is the grid's fault
_MEDIAN = 0.674  # of the size of a standard normal


def over(error: float, tolerance: float) -> float:
    if error <= 0:
        return 0.0
    return error / tolerance if tolerance > 0 else math.inf


@dataclass(frozen=True)
class Accuracy:
    tolerance: float
    half_width: Array
    bias: Bias
    rounding: Array  # of each entry, below which neither points nor steps can take its error
    paths: int

    @property
    def error(self) -> Array:
        """The half-width and the bias together, or the bound on the bias if its noise leaves that larger."""
        return np.asarray(np.maximum(self.half_width + np.abs(self.bias.value), self.bias.bound))

    @property
    def shortfall(self) -> float:
        """At most 1 if the tolerance is met."""
        return over(float(self.error.max()), self.tolerance)

    @property
    def _noise(self) -> Array:
        """The error that is to be expected without any bias: the estimate of one is then noise, but still counts."""
        return np.asarray(np.maximum(self.half_width, self.bias.margin) + _MEDIAN * self.bias.stderr)

    @property
    def _evident_bias(self) -> Array:
        """A false alarm starts the run again at twice the cost, and is likeliest while the noise is large."""
        share = np.minimum(self.bias.stderr / self.tolerance, 1.0) if self.tolerance else 1.0
        errors = among(len(self.half_width), _PRECISE + (_NOISY - _PRECISE) * share)
        at_the_fastest = (self.bias.ratio - 1) / (self.bias.fastest - 1)
        evident = np.maximum((np.abs(self.bias.value) - errors * self.bias.stderr) * at_the_fastest, self.bias.least)
        return np.where(evident > self.rounding, evident, 0.0)

    @property
    def is_grid_bound(self) -> bool:
        """Whether it is the grid, and not the number of points, that keeps the tolerance from being met."""
        bias = self._evident_bias
        is_sharp = bias.any() and self._noise.max() <= _FLOOR * self.tolerance
        return self.shortfall > 1 and bool(is_sharp or bias.max() > self.tolerance)

    def paths_needed(self, halvings: int) -> float:
        """On a grid whose steps are halved so often."""
        room = self.tolerance - self._evident_bias / self.bias.fastest**halvings
        if not (room > 0).all():
            return math.inf
        return float(self.paths * (self._noise / room).max() ** (1 / _RATE))

    def halvings(self, fewest_paths: int) -> int:
        """How often to halve the step, for the least work from here on. A finer grid starts from no paths."""
        if self.shortfall <= 1 or not (self.is_grid_bound or self._evident_bias.max() > _FLOOR * self.tolerance):
            return 0
        staying = math.inf if self.is_grid_bound else max(self.paths_needed(0) - self.paths, self.paths)
        work = [staying, *(2**n * max(self.paths_needed(n), fewest_paths) for n in range(1, _MOST_HALVINGS + 1))]
        return int(np.argmin(work)) if min(work) < math.inf else _MOST_HALVINGS
