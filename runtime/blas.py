"""Matrix products on blocks, in cache."""

from __future__ import annotations

from typing import cast

import numpy as np

from .instance import Array

_STRIP = 512  # bytes of each row
_LEAST_SINGLE, _WORST_CONDITION = 32, 500.0  # the size from which single precision pays, and what it can bear
_FEWEST_ROWS = 32  # below which a whole block stays in the cache anyway


def in_single_precision(matrix: Array) -> Array:
    """The same matrix if it is small, or if rounding would blur its weakest direction."""
    if len(matrix) < _LEAST_SINGLE or not np.linalg.cond(matrix) < _WORST_CONDITION:
        return matrix
    return cast(Array, matrix.astype(np.float32))


def product(matrix: Array, block: Array) -> Array:
    """`matrix @ block`, taken in the matrix's precision and returned in double."""
    return _in_strips(matrix, block.astype(matrix.dtype, copy=False)).astype(np.float64, copy=False)


def _in_strips(matrix: Array, block: Array) -> Array:
    """On whole rows of 2^k numbers BLAS evicts its own cache lines."""
    *batch, rows, columns = block.shape
    width = _STRIP // block.itemsize
    if columns <= 2 * width or columns % width or rows < _FEWEST_ROWS:
        return matrix @ block
    result = np.empty((*batch, len(matrix), columns), block.dtype)
    strips = (*batch, -1, columns // width, width)
    np.matmul(matrix, block.reshape(strips).swapaxes(-2, -3), out=result.reshape(strips).swapaxes(-2, -3))
    return result
