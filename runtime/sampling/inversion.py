"""Sampling by inversion from a normal score, knowing only a density or a mass function.

Densities are those of l = log Y: a gamma variable of small shape is mostly below the least float.
"""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy.special import ndtri

from ...errors import InputError
from ..instance import Array

LogLaw = Callable[[Array], Array]

REACH = 8.0  # scores are clipped here
_INSIDE = 1e-12  # so that the largest score falls in the last cell, and not past it
_MASS_TOLERANCE = 1e-6  # by which a law may miss 1: more is a slip in its formula, and not the quadrature's error
_NEGLIGIBLE = 60.0  # in the log of a mass: Phi(-REACH) is e^-35
_MOST_COUNTS = 1 << 22  # a table of 32 MB

# Five-point Gauss-Legendre on (0, 1).
_ROOTS = np.sqrt(5 + np.array([2, -2]) * math.sqrt(10 / 7)) / 3
_NODES = (1 + np.concatenate([-_ROOTS, [0.0], _ROOTS[::-1]])) / 2
_WEIGHTS = (322 + np.array([-13, 13, 0, 13, -13]) * math.sqrt(70) + np.array([0, 0, 190, 0, 0])) / 1800
_TINY, _HUGE, _LARGEST_LOG = 1e-300, 1e300, 600.0  # within the range of floats, with room for a sum or a product
_UNDERFLOW = -700.0  # the log below which a float loses digits
_ALL_LOGS = np.sinh(np.linspace(-7.5, 7.5, 1501))  # of floats, closest near 0, where most modes are
_OFFSETS = 2.0 ** np.arange(-24, 40, 1 / 16)  # from the mode: from a law all but certain to a tail like y^(1e-10)
_FAR_LEFT = 2.0 ** np.arange(-10, 60, 0.5)  # of the mode, far enough for any slope to have settled
_ZOOMS = 7  # each narrows the search for the mode 16 times
_PANELS_PER_LOG, _MOST_PARTS = 4, 16  # the density changes by a quarter over a panel, which the five points resolve
_NEWTON_STEPS, _NEWTON_DONE = 6, 3e-6  # the step after such an error in the score has squared it
_CELLS = 2 ** np.arange(11, 16)  # of the table, tried in turn
_ACCURATE, _ACCEPTABLE = 1e-9, 1e-6  # its error in the score: like that of the normals' own table, and the most allowed
_STILL_RISING = 1e-3  # a slope's relative growth between two far points, from which it has no limit
_FEWEST_COUNTS, _LAST_COUNTS, _NO_MASS = 64, 8, 1e-22  # the table grows until its last counts have far less than Φ(-8)


def _evaluate(law: LogLaw, points: Array) -> Array:
    with np.errstate(all="ignore"):
        values = np.broadcast_to(law(points.ravel()), points.size).reshape(points.shape)
    return np.where(np.isfinite(values), values, -np.inf)


def _mode(log_density: LogLaw) -> float:
    grid = _ALL_LOGS
    for _ in range(_ZOOMS):
        values = _evaluate(log_density, grid)
        best = int(np.argmax(values))
        if values[best] == -np.inf:
            raise InputError("The density is nowhere positive. Check the parameters of its law.")
        mode = float(grid[best])
        grid = mode + np.linspace(-1, 1, 33) * np.max(np.diff(grid[max(best - 1, 0) : best + 2]))
    return mode


def _check_mass(total: float, what: str) -> None:
    if not abs(total - 1) <= _MASS_TOLERANCE:
        raise InputError(f"The {what} to {total:.9g}, not to 1. Check its formula and the parameters of its law.")


def _scores(below: Array, above: Array) -> Array:
    """From the masses on both sides, of which the smaller keeps its digits."""
    tail = ndtri(np.maximum(np.minimum(below, above) / (below + above), _TINY))
    scores: Array = np.where(below < above, tail, -tail)
    return scores


class _Distribution:
    """The distribution function, by quadrature on panels over which the density changes little."""

    def __init__(self, log_density: LogLaw) -> None:
        self._log_density = log_density
        edges = _mode(log_density) + np.concatenate([-_OFFSETS[::-1], _OFFSETS])
        for _ in range(3):
            values = _evaluate(log_density, edges)
            bounds = np.maximum(values[:-1], values[1:]) + np.log(np.maximum(np.diff(edges), _TINY))
            first, last = np.flatnonzero(bounds >= bounds.max() - _NEGLIGIBLE)[[0, -1]]
            edges, values = edges[first : last + 2], values[first : last + 2]
            change = np.abs(np.diff(np.maximum(values, max(values.max() - 2 * _NEGLIGIBLE, -_HUGE))))
            places = np.append(0.0, np.cumsum(np.clip(np.ceil(_PANELS_PER_LOG * change), 1, _MOST_PARTS)))
            edges = np.interp(np.arange(places[-1] + 1), places, edges)
        self._edges = edges
        masses = self._mass(edges[:-1], edges[1:])
        self._total = float(masses.sum())
        _check_mass(self._total, "density integrates")
        self._below = np.append(0.0, np.cumsum(masses))
        self._above = np.append(np.cumsum(masses[::-1])[::-1], 0.0)

    def _density(self, points: Array) -> Array:
        return np.exp(np.minimum(_evaluate(self._log_density, points), _LARGEST_LOG))

    def _mass(self, left: Array, right: Array) -> Array:
        width = right - left
        mass: Array = (self._density(left + width * _NODES[:, None]) * _WEIGHTS[:, None]).sum(axis=0) * width
        return mass

    def score(self, points: Array) -> Array:
        panel = np.clip(np.searchsorted(self._edges, points) - 1, 0, len(self._edges) - 2)
        mass = self._mass(self._edges[panel], points)
        return _scores(self._below[panel] + mass, self._above[panel] - mass)

    def slope(self, points: Array, scores: Array) -> Array:
        """dl/dx."""
        normal: Array = np.exp(-scores * scores / 2) * (self._total / math.sqrt(2 * math.pi))
        return normal / np.maximum(self._density(points), _TINY)

    def invert(self, scores: Array) -> Array:
        points: Array = np.interp(scores, _scores(self._below, self._above), self._edges)
        for _ in range(_NEWTON_STEPS):
            reached = self.score(points)
            points = np.clip(points + (scores - reached) * self.slope(points, reached), *self._edges[[0, -1]])
            if np.max(np.abs(scores - reached)) < _NEWTON_DONE:
                break
        return points


class Quantile:
    """l = log Y at probability Phi(x), from the log of the density of l, which has one mode."""

    def __init__(self, log_density: LogLaw) -> None:
        law, previous = _Distribution(log_density), math.inf
        for cells in _CELLS.tolist():
            x, step = np.linspace(-REACH, REACH, cells + 1), 2 * REACH / cells
            points = law.invert(x)
            slopes, rise = law.slope(points, x) * step, np.diff(points)
            left, right = slopes[:-1], slopes[1:]
            self._cubics = np.array([left + right - 2 * rise, 3 * rise - 2 * left - right, left, points[:-1]])
            middles = x[:-1] + step / 2
            error = float(np.max(np.abs(law.score(self(middles)) - middles)))
            if error < _ACCURATE or previous / 2 < error < _ACCEPTABLE:
                break  # the density's own rounding is all that is left
            previous = error
        if not error < _ACCEPTABLE:
            raise InputError(
                f"The density cannot be inverted accurately (error {error:.1g} in the normal score). "
                "It must be smooth and have one mode."
            )

    def __call__(self, x: Array) -> Array:
        cells = self._cubics.shape[1]
        place = np.clip(x, -REACH, REACH - _INSIDE)
        place += REACH
        place *= cells / (2 * REACH)
        cell = place.astype(np.intp)
        place -= cell
        value: Array = self._cubics[0].take(cell, mode="clip")
        for coefficients in self._cubics[1:]:
            value *= place
            value += coefficients.take(cell, mode="clip")
        return value


def power_at_zero(log_density: LogLaw) -> float:
    """The alpha for which E[Y^-p] is finite exactly when p < alpha: the slope of `log_density` far to the left."""
    points = _mode(log_density) - _FAR_LEFT
    values = _evaluate(log_density, points)
    # A formula that goes through Y itself loses its digits, and then its value, where Y underflows.
    finite = np.isfinite(values)
    usable = finite if finite.all() else finite & (points > _UNDERFLOW)
    slopes = np.diff(values[usable]) / np.diff(points[usable])
    if len(slopes) < 2 or slopes[-1] > slopes[-2] + _STILL_RISING * abs(slopes[-2]):
        return math.inf
    return max(float(f"{slopes[-1]:.12g}"), 0.0)  # rounded, so that a borderline moment is seen as one


class CountQuantile:
    """A variable on 0, 1, 2, ... at probability Phi(x), as floats, from the log of its mass function."""

    def __init__(self, log_mass: LogLaw) -> None:
        size = _FEWEST_COUNTS
        while True:
            with np.errstate(all="ignore"):
                logs = np.array(np.broadcast_to(log_mass(np.arange(float(size))), size))
                if np.isnan(logs[0]) and np.all(logs[1:] == -np.inf):
                    logs[0] = 0.0  # 0 log 0, in a law that has all its mass at zero
                masses = np.where(np.isfinite(logs), np.exp(logs), 0.0)
                total = float(masses.sum())
            if (total > 1 - _MASS_TOLERANCE and masses[-_LAST_COUNTS:].sum() < _NO_MASS) or size >= _MOST_COUNTS:
                break
            size *= 4
        _check_mass(total, f"probabilities of the counts below {size:,} sum")
        steps = _scores(np.cumsum(masses)[:-1], np.cumsum(masses[::-1])[-2::-1])
        self._least = float(np.count_nonzero(steps < -REACH))
        self._steps = steps[np.abs(steps) <= REACH]

    def __call__(self, x: Array) -> Array:
        return np.searchsorted(self._steps, x).astype(np.float64) + self._least
