"""The exponential of a block of paths. Where NumPy's own is not vectorised, a table takes two thirds of its time."""

from __future__ import annotations

import functools

import numpy as np
from numpy.lib.introspect import opt_func_info

from ..instance import Array

_BITS, _REACH = 13, 8  # 2^13 entries a unit leave an error of 4e-14, with mean 0
_ROUNDER = 1.5 * 2.0 ** (52 - _BITS)  # adding it rounds to the table's spacing, and leaves the index in the last bits
_SMALL, _CHUNK = 1 << 14, 1 << 16  # numbers: too few to repay the extra calls, and as many as stay in the cache


@functools.cache
def _halves() -> Array:
    halves: Array = np.exp(np.arange(-_REACH, _REACH, 2.0**-_BITS)) / 2
    return halves


def by_table(scale: Array | float, x: Array) -> Array:
    """exp(scale x). The product is taken a chunk at a time, while it is in the cache."""
    if x.size < _SMALL:
        return np.exp(scale * x)
    if np.size(scale) > 1:
        scale, x = 1.0, scale * x
    factor = float(np.ravel(scale)[0])
    result = np.empty(x.shape)
    source, target, origin = x.reshape(-1), result.reshape(-1), np.float64(_ROUNDER).view(np.int64)
    for start in range(0, x.size, _CHUNK):
        piece, rest = source[start : start + _CHUNK], target[start : start + _CHUNK]
        piece = piece if factor == 1 else np.multiply(piece, factor, out=rest)
        nearest = piece + (_ROUNDER + _REACH)
        try:
            half = _halves().take(nearest.view(np.int64) ^ origin)
        except IndexError:  # beyond the table, or not a number
            np.exp(piece, out=rest)
            continue
        nearest -= _ROUNDER + _REACH + 1
        np.subtract(piece, nearest, out=rest)  # 1 + r, for ((1 + r)² + 1) / 2 = 1 + r + r²/2
        rest *= rest
        rest += 1.0
        rest *= half
    return result


@functools.cache
def is_faster() -> bool:
    """Decided by the processor's kind and not by a clock, so that a machine always gives the same bits."""
    target = opt_func_info("^exp$", "float64").get("exp", {}).get("dd", {}).get("current", "")
    return target in ("X86_V3", "FMA3__AVX2")
