"""The inverse normal on binary fractions, from a table of straight lines.

A fraction u of `DIGITS` digits is held in a 64-bit word where a float keeps its mantissa (`MASK`). XOR with
`ORIGIN` makes the word a float that stands for the middle of u's cell, and one subtraction gives its signed
distance v from the nearer of 0 and 1. The exponent and leading mantissa bits of v index the table, so its lines
shorten towards the tails just as fast as the curve bends, and the tails need no separate treatment.
"""

from __future__ import annotations

import functools

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from .instance import Array

Words = NDArray[np.uint64]

# Cell midpoints lose about 2^-DIGITS of the variance. With 32 digits the best estimators could see that.
DIGITS = 40
SPARE = 52 - DIGITS  # mantissa bits below the last digit
MASK = np.uint64((2**DIGITS - 1) << SPARE)

_LINE_BITS = 12  # 2^12 lines an octave: error 2.1e-9
_EXPONENT = 1024 + DIGITS + 1  # puts the least distance at the biased exponent 1024, whose low bits are zero
_UNIT = 2.0 ** (_EXPONENT - 1023)
ORIGIN = np.uint64(_EXPONENT << 52 | 1 << 51 | 1 << (SPARE - 1))

_CHUNK = 1 << 15  # numbers: the work arrays stay in cache, and each operation outlasts a handover of the GIL


@functools.cache
def _lines() -> NDArray[np.complex128]:
    """Intercept + i slope of the least-squares line on each cell, whose error has no mean and no trend there."""
    octave = 2.0 ** np.arange(-DIGITS - 1, -1)[:, None]
    width = octave / 2**_LINE_BITS
    middle = octave + width * (np.arange(2**_LINE_BITS) + 0.5)
    x = ndtri(middle)
    slope = np.sqrt(2 * np.pi) * np.exp(x * x / 2)
    rise = (slope * width) ** 2
    mean = x * (1 + rise / 24)
    slope *= 1 + rise * (1 + 2 * x * x) / 40
    lines = np.empty(x.shape, np.complex128)
    lines.real, lines.imag = mean - slope * middle, slope / _UNIT
    return lines.ravel()


def inverse_normal(words: Words) -> Array:
    """Overwrite the C-contiguous words `u ^ ORIGIN` with the normal scores of the middles of their cells."""
    scores = words.view(np.float64)
    flat, table = scores.reshape(-1), _lines()
    pieces = max(1, round(flat.size / _CHUNK))
    size = max(1, -(-flat.size // pieces))
    index, lines = np.empty(size, np.int64), np.empty(size, np.complex128)
    for first in range(0, flat.size, size):
        v = flat[first : first + size]
        cell, line = index[: v.size], lines[: v.size]
        v -= 1.5 * _UNIT
        np.right_shift(v.view(np.uint64), np.uint64(52 - _LINE_BITS), out=cell.view(np.uint64))
        cell &= (64 << _LINE_BITS) - 1
        table.take(cell, out=line, mode="wrap")  # the default mode copies its output
        intercept = np.copysign(line.real, v, out=cell.view(np.float64))
        v *= line.imag
        v -= intercept
    return scores
