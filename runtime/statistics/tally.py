"""Sums for one Greek, added in a fixed order, and the error bar that they give."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from ..instance import Array
from ..integrands.job import Sums

ROUNDING = 1e-12  # no error bar is smaller than this share of a path's typical value
_HEAVIEST = 0.2  # share of the variance that one path may have


@dataclass(frozen=True)
class Tally:
    points: int
    sums: Sums

    @classmethod
    def of(cls, points: int, row: list[Sums]) -> Tally:
        """From the tasks that cover one stretch of points, in the order of their replicates."""
        *parts, absolute, squares, least, most = zip(*row, strict=True)
        by_replicate = [np.hstack(part) for part in parts]
        tails = [np.sum(absolute, 0), np.sum(squares, 0), np.min(least, 0), np.max(most, 0)]
        return cls(points, Sums._make(by_replicate + tails))

    def __add__(self, other: Tally) -> Tally:
        a, b = self.sums, other.sums
        added = [x + y for x, y in zip(a[:-2], b[:-2], strict=True)]
        extremes = [np.minimum(a.least, b.least), np.maximum(a.most, b.most)]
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
        return float(stdtrit(self.replicates - 1, 0.975))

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
            error = np.maximum(error, np.minimum(sums.most - sums.least, 2 * typical) / self.paths)
        return value, np.maximum(error, self.rounding)

    @property
    def rounding(self) -> Array:
        return ROUNDING * self.sums.absolute / self.paths

    def residual(self, errors: float) -> Array:
        """What an extrapolation in the bump has left in each entry, beyond so many of its own standard errors."""
        left = np.zeros(len(self.sums.value))
        for sums in np.moveaxis(self.sums.residuals, -1, 0) if self.sums.residuals.size else ():
            mean, error = self.mean_and_error(sums)
            left = np.maximum(left, np.abs(mean) - errors * error)
        return left

    @property
    def is_flat(self) -> bool:
        return bool((self.sums.least == self.sums.most).all())

    def _leading(self) -> int:
        """The entry that has the most to say."""
        return int(np.argmax(self.sums.absolute))

    @property
    def effective_paths(self) -> float:
        """The number of equal paths that would carry the estimate as these do."""
        n = self._leading()
        absolute, squares = self.sums.absolute[n], self.sums.squares[n]
        if 1e-280 < squares < np.inf:
            return float(absolute**2 / squares)
        peak = max(-self.sums.least[n], self.sums.most[n])  # the squares are out of range, so this stands in
        return float(absolute / peak) if peak else 0.0

    @property
    def is_heavy(self) -> bool:
        n = self._leading()
        mean = self.sums.value[n].sum() / self.paths
        spread = self.sums.squares[n] - self.paths * mean**2
        farthest = max(self.sums.most[n] - mean, mean - self.sums.least[n])
        return bool(spread > 1e-11 * self.sums.squares[n] > 0 and farthest**2 > _HEAVIEST * spread)
