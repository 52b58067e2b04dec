"""One Brownian motion from normals: matrices L with LL' = min(s, t), applied in time linear in the dates.

`build` and its transpose `pull` act on the middle axis of (motions, dates, paths); `build` may overwrite its input.
"""

from __future__ import annotations

import functools
from typing import Literal

import numpy as np
from numpy.lib.stride_tricks import as_strided
from numpy.typing import NDArray

from ..blas import product
from ..instance import Array
from ..threads import one_blas_thread

Kind = Literal["standard", "bridge", "pca"]

EXACT_PCA = 128  # dates; a longer grid takes the components of a coarser one
_COARSE_PCA = 64  # its dates at most: later components hold almost none of the variance
_DENSE = 16  # dates up to which one product beats blocks
_BLOCK = 8  # dates that one small product fills in
_SIZEABLE = 1e-3  # of a column's largest entry: the sign of a smaller one may differ between libraries


class Dense:
    def __init__(self, matrix: Array, importance: Array) -> None:
        self.matrix, self.importance = np.ascontiguousarray(matrix), importance
        self.cost = len(matrix)  # in multiplications for each coordinate

    def build(self, normals: Array) -> Array:
        return product(self.matrix, normals)

    def pull(self, gradient: Array) -> Array:
        return self.matrix.T @ gradient


class Increments:
    def __init__(self, times: Array) -> None:
        self._deviation = np.sqrt(np.diff(times, prepend=0.0))[:, None]
        self.importance = np.arange(len(times), 0.0, -1.0)
        self.cost = 3 * _BLOCK

    def build(self, normals: Array) -> Array:
        normals *= self._deviation
        return running_sum(normals)

    def pull(self, gradient: Array) -> Array:
        return np.cumsum(gradient[:, ::-1], axis=1)[:, ::-1] * self._deviation


_SUMS = np.tri(_DENSE)


def running_sum(terms: Array) -> Array:
    """`np.cumsum(terms, axis=1)` of a 3-d array, which it overwrites, by small products: several times faster."""
    motions, dates, paths = terms.shape
    if dates <= _DENSE:
        return _SUMS[:dates, :dates] @ terms
    count, rest = divmod(dates, _BLOCK)
    whole, shape = dates - rest, (motions, count, _BLOCK, paths)
    blocks = terms[:, :whole].reshape(shape)
    carries = terms[:, _BLOCK::_BLOCK]
    carries += running_sum(_SUMS[-1, :_BLOCK] @ blocks)[:, : carries.shape[1]]
    sums = np.empty(terms.shape)
    np.matmul(_SUMS[:_BLOCK, :_BLOCK], blocks, out=sums[:, :whole].reshape(shape))
    np.matmul(_SUMS[:rest, :rest], terms[:, whole:], out=sums[:, whole:])
    return sums


def _bisect(times: Array) -> tuple[Array, Array]:
    """Bridges over the rows of (blocks, size + 1) times, whose ends are known.

    Gives the (blocks, size, size + 1) matrices from (left end, normals inside, right end) to the values after the
    left end, and the (blocks, size - 1) conditional variances.
    """
    count, size = len(times), times.shape[1] - 1
    matrices, variances = np.zeros((count, size + 1, size + 1)), np.zeros((count, size + 1))
    matrices[:, 0, 0] = matrices[:, size, size] = 1.0
    gaps = [(0, size)]
    while gaps:
        left, right = gaps.pop()
        if right - left > 1:
            middle = (left + right) // 2
            before, after = times[:, middle] - times[:, left], times[:, right] - times[:, middle]
            share = before / np.maximum(before + after, np.finfo(float).tiny)
            matrices[:, middle] = (1 - share[:, None]) * matrices[:, left] + share[:, None] * matrices[:, right]
            variances[:, middle] = share * after
            matrices[:, middle, middle] = np.sqrt(variances[:, middle])
            gaps += [(left, middle), (middle, right)]
    return np.ascontiguousarray(matrices[:, 1:]), variances[:, 1:-1]


def _knots(dates: int, size: int) -> NDArray[np.intp]:
    """The last date of each block."""
    return np.append(np.arange(size - 1, dates - 1, size), dates - 1)


class Refinement:
    """A coarser construction gives the last date of each block, and a bridge fills the block.

    The normal of a date sits in that date's row, so a block and the knot before it are adjacent rows.
    """

    def __init__(self, times: Array, size: int, coarse: Dense | Refinement, summed: bool) -> None:
        self._coarse, self._size, self._knots = coarse, size, _knots(len(times), size)
        self._last = last = int(self._knots[-2]) + 1  # where the last block, which may be shorter, begins
        padded = np.append(0.0, times)
        self._blocks, variances = _bisect(padded[np.arange(0, last, size)[:, None] + np.arange(size + 1)])
        end, end_variances = _bisect(padded[None, last:])
        self._end = end[0]
        if summed:  # over the dates, which makes them comparable with eigenvalues
            variances, end_variances = ((part[:, :, 1:-1] ** 2).sum(axis=1) for part in (self._blocks, end))
        self.importance: Array = np.empty(len(times))
        self.importance[:last].reshape(-1, size)[:, :-1] = variances
        self.importance[last:-1] = end_variances[0]
        self.importance[self._knots] = coarse.importance
        self.cost: int = 2 * _BLOCK + coarse.cost // size

    def build(self, normals: Array) -> Array:
        (motions, _, paths), size, last = normals.shape, self._size, self._last
        normals[:, self._knots] = self._coarse.build(normals.take(self._knots, axis=1))
        values = np.empty(normals.shape)
        np.matmul(self._blocks[0, :, 1:], normals[:, :size], out=values[:, :size])
        inner, (motion, date, path) = len(self._blocks) - 1, normals.strides
        windows = as_strided(
            normals[:, size - 1 :], (motions, inner, size + 1, paths), (motion, size * date, date, path)
        )
        np.matmul(self._blocks[1:], windows, out=values[:, size:last].reshape(motions, inner, size, paths))
        np.matmul(self._end, normals[:, last - 1 :], out=values[:, last:])
        return values

    def pull(self, gradient: Array) -> Array:
        (motions, _, columns), size, last = gradient.shape, self._size, self._last
        blocks = self._blocks.transpose(0, 2, 1) @ gradient[:, :last].reshape(motions, last // size, size, columns)
        end = self._end.T @ gradient[:, last:]
        pulled = np.concatenate([blocks[:, :, 1:].reshape(motions, last, columns), end[:, 1:]], axis=1)
        pulled[:, self._knots[:-2]] += blocks[:, 1:, 0]
        pulled[:, last - 1] += end[:, 0]
        pulled[:, self._knots] = self._coarse.pull(pulled[:, self._knots])
        return pulled


def _bridge(times: Array) -> Dense | Refinement:
    if len(times) > _DENSE:
        return Refinement(times, _BLOCK, _bridge(times[_knots(len(times), _BLOCK)]), summed=False)
    matrices, variances = _bisect(np.append(0.0, times)[None])
    matrix = matrices[0, :, 1:]
    matrix[:, -1] *= np.sqrt(times[-1])
    return Dense(matrix, np.append(variances[0], times[-1]))


def _components(times: Array, grid: Array) -> Dense | Refinement:
    """The principal components, over all the dates of `grid`, of the path that is straight between `times`."""
    dates = len(times)
    if dates > (EXACT_PCA if dates == len(grid) else _COARSE_PCA):
        size = min(_BLOCK, -(-dates // _COARSE_PCA))
        return Refinement(times, size, _components(times[_knots(dates, size)], grid), summed=True)
    # Rotating an exact factor keeps the covariance exact, however inaccurate the small eigenvalues are.
    steps = np.diff(times, prepend=0.0)
    elapsed = np.clip(grid[:, None] - np.append(0.0, times[:-1]), 0.0, steps)
    elapsed /= np.sqrt(np.where(steps > 0, steps, 1.0))
    variances, axes = np.linalg.eigh(elapsed.T @ elapsed)
    matrix = np.cumsum(np.sqrt(steps)[:, None] * axes[:, ::-1], axis=0)
    return Dense(matrix * leading_signs(matrix), np.maximum(variances[::-1], 0.0))


def leading_signs(columns: Array) -> Array:
    """The signs that make the first sizeable entry of each column positive."""
    size = np.abs(columns)
    first = np.argmax(size >= _SIZEABLE * size.max(axis=0), axis=0)
    return np.where(columns[first, np.arange(columns.shape[1])] < 0, -1.0, 1.0)


def construction(times: Array, kind: Kind) -> Dense | Increments | Refinement:
    return _construction(np.asarray(times, dtype=np.float64).tobytes(), kind)


@functools.lru_cache(maxsize=16)
def _construction(key: bytes, kind: Kind) -> Dense | Increments | Refinement:
    times = np.frombuffer(key)
    if not len(times) or not np.all(np.diff(times, prepend=0.0) >= 0):
        raise ValueError("times must increase from 0 on")
    if kind == "standard":
        return Increments(times)
    if kind == "bridge":
        return _bridge(times)
    if kind == "pca":
        with one_blas_thread():  # what is cached must not depend on who asked first
            return _components(times, times)
    raise ValueError(f"there is no construction {kind!r}")
