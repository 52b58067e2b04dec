"""Sums for one Greek, added in a fixed order, and the error bar that they give."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import stdtrit

from ..instance import Array
from ..integrands.job import Sums

ROUNDING = 1e-12  # no error bar is smaller than this share of a path's typical value
_HEAVIEST = 0.2  # share of the variance that one path may have
_FAR = 30.0  # variances: among few groups one has such a share by chance, but not 5.5 standard deviations
_EMPTY = 0.25  # the share of the groups that carry an entry, below which its paths are few; normal ones give 0.64
_CANCELLED = 1e-11  # share of the mean square below which a variance that is taken from it is rounding
_UNDERFLOW = 1e-280  # a sum of squares below it has lost its smaller terms
_CONFIDENCE = 0.95  # of the interval


@dataclass(frozen=True)
class Tally:
    points: int
    sums: Sums

    @classmethod
    def of(cls, points: int, row: list[Sums]) -> Tally:
        """From the tasks that cover one stretch of points, in the order of their replicates."""
        *parts, absolute, squares, least, most, group = zip(*row, strict=True)
        by_replicate = [np.hstack(part) for part in parts]
        tails = [np.sum(absolute, 0), np.sum(squares, 0), np.min(least, 0), np.max(most, 0), np.max(group, 0)]
        return cls(points, Sums._make(by_replicate + tails))

    def __add__(self, other: Tally) -> Tally:
        a, b = self.sums, other.sums
        added = [x + y for x, y in zip(a[:-3], b[:-3], strict=True)]
        extremes = [np.minimum(a.least, b.least), np.maximum(a.most, b.most), np.maximum(a.group, b.group)]
        return Tally(self.points + other.points, Sums._make(added + extremes))

    def entries(self, rows: slice) -> Tally:
        return Tally(self.points, Sums._make(x[rows] for x in self.sums)._replace(controls=self.sums.controls))

    @property
    def replicates(self) -> int:
        return int(self.sums.value.shape[1])

    @property
    def paths(self) -> int:
        return self.points * self.replicates

    @property
    def is_finite(self) -> bool:
        return bool(np.isfinite(self.sums.absolute).all() and np.isfinite(self.sums.levels).all())

    @property
    def student(self) -> float:
        return float(stdtrit(self.replicates - 1, (1 + _CONFIDENCE) / 2))

    def mean_and_error(self, sums: Array) -> tuple[Array, Array]:
        means = sums / self.points
        # Scaled, since the square of a value far in the tail would underflow.
        scale = np.abs(means).max(axis=1, keepdims=True)
        scale[scale == 0] = 1.0
        return means.mean(axis=1), (means / scale).std(axis=1, ddof=1) * scale[:, 0] / np.sqrt(self.replicates)

    def estimate(self, coefficients: Array | None = None, jumps: bool = False) -> tuple[Array, Array]:
        sums = self.sums
        value, error = self.mean_and_error(
            sums.value if coefficients is None else sums.value - coefficients @ sums.controls
        )
        if jumps:
            # Where a jump lies across one coordinate, every replicate can put the same number of points on each side
            # of it, and all agree on a number that is off by a part of one path.
            typical = np.divide(sums.squares, sums.absolute, out=np.zeros_like(error), where=sums.absolute > 0)
            error = np.maximum(error, np.minimum(sums.most - sums.least, 2 * typical) * sums.group / self.paths)
        return value, np.maximum(error, self.rounding)

    @property
    def typical(self) -> Array:
        """The mean size of a path's value."""
        return self.sums.absolute / self.paths

    @property
    def rounding(self) -> Array:
        return ROUNDING * self.typical

    def residual(self, errors: float) -> Array:
        """What an extrapolation in the bump has left in each entry, beyond so many of its own standard errors."""
        left = np.zeros(len(self.sums.value))
        for sums in np.moveaxis(self.sums.residuals, -1, 0) if self.sums.residuals.size else ():
            mean, error = self.mean_and_error(sums)
            left = np.maximum(left, np.abs(mean) - errors * error)
        return left

    @property
    def flat(self) -> NDArray[np.bool_]:
        """The entries that were the same on every path."""
        return np.asarray(self.sums.least == self.sums.most)

    @property
    def effective_paths(self) -> Array:
        """For each entry, the number of equal paths, or groups of them, that would carry it as these do."""
        sums = self.sums
        peak = np.maximum(-sums.least, sums.most)  # stands in where the squares are out of range
        in_range = (sums.squares > _UNDERFLOW) & np.isfinite(sums.squares)
        size = np.divide(sums.squares, sums.absolute, out=peak, where=in_range)
        return np.asarray(sums.absolute / np.where(size > 0, size, np.inf) / sums.group)

    def rests_on_fewer(self, paths: float) -> NDArray[np.bool_]:
        """The entries that fewer paths than these carry. That shows in groups only while most of them are empty."""
        group = self.sums.group
        return np.asarray(
            self.effective_paths < np.where(group > 1, np.minimum(paths, _EMPTY * self.paths / group), paths)
        )

    @property
    def heavy(self) -> NDArray[np.bool_]:
        """The entries in which one path holds much of the variance."""
        sums = self.sums
        mean = sums.value.sum(axis=1) / self.paths
        spread = sums.squares - self.paths * mean**2
        farthest = np.maximum(sums.most - mean, mean - sums.least)
        share = np.where(sums.group > 1, np.maximum(_HEAVIEST, _FAR * sums.group / self.paths), _HEAVIEST)
        is_heavy = sums.group * farthest**2 > share * spread
        return np.asarray((sums.squares > 0) & (spread > _CANCELLED * sums.squares) & is_heavy)
