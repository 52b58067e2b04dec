"""The inverse normal on binary fractions, from a table of parabolas.

A fraction u of `DIGITS` digits is held in a 64-bit word where a float keeps its mantissa (`MASK`). XOR with
`ORIGIN` makes the word a float that stands for the middle of u's cell, and one subtraction gives its signed
distance v from the nearer of 0 and 1. The sign, exponent and leading mantissa bits of v index the table, so its
arcs shorten towards the tails just as fast as the curve bends, and the tails need no separate treatment.
"""

from __future__ import annotations

import functools

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from ..compiled.assembly import LANES, Store, assembly
from ..compiled.machine import MachineCode, compiled
from ..compiled.scalars import Trace
from ..instance import Array

Words = NDArray[np.uint64]

# Cell midpoints lose about 2^-DIGITS of the variance. With 32 digits the best estimators could see that.
DIGITS = 40
SPARE = 52 - DIGITS  # mantissa bits below the last digit
MASK = np.uint64((2**DIGITS - 1) << SPARE)
ORIGIN = np.uint64(1023 << 52 | 1 << 51 | 1 << (SPARE - 1))  # 1.5 and half a cell

_ARC_BITS = 8  # 2^8 arcs an octave: error 5.2e-10, and the octaves in common use fit the first cache
_TO_INDEX = np.uint64(52 - _ARC_BITS)
_REPAID = 1 << 24  # numbers that take NumPy about as long as it takes to load LLVM and compile
_CHUNK = 1 << 16  # numbers: the work arrays stay in cache, and each operation outlasts a handover of the GIL


@functools.cache
def _parabolas() -> tuple[Array, Array, Array]:
    """The coefficients of 1, v and v^2. Meeting the curve at an arc's Gauss points leaves an error of mean zero."""
    octave = 2.0 ** np.arange(-DIGITS - 1, -1).repeat(2**_ARC_BITS)
    width = octave / 2**_ARC_BITS
    middle = octave + width * (np.arange(len(octave)) % 2**_ARC_BITS + 0.5)
    step = width * np.sqrt(0.15)
    left, centre, right = ndtri([middle - step, middle, middle + step])
    slope, bend = (right - left) / (2 * step), (right - 2 * centre + left) / (2 * step**2)
    coefficients = centre - middle * (slope - middle * bend), slope - 2 * middle * bend, bend
    # Few exponents occur, so the three tables lie in one another's gaps, and most of the pages are never touched.
    positive, negative = ((v.view(np.uint64) >> _TO_INDEX).astype(np.intp) for v in (middle, -middle))
    memory = np.zeros(negative[-1] + 1 + 2 * len(middle))
    tables = memory, memory[len(middle) :], memory[2 * len(middle) :]
    for table, values, parity in zip(tables, coefficients, (-1, 1, -1), strict=True):
        table[positive], table[negative] = values, parity * values
    return tables


class _Compiled:
    """The same operations as machine code, with the same bits. So a process may turn to it whenever it has paid."""

    def __init__(self) -> None:
        self._count = 0

    @functools.cached_property
    def _code(self) -> MachineCode | None:
        trace = Trace()
        v = trace.node("load", data=0, varies=True) - 1.5
        arc = trace.node("leading_bits", v, data=int(_TO_INDEX))
        constant, linear, quadratic = (trace.node("gather", arc, data=column) for column in (1, 2, 3))
        return compiled(assembly([Store(0, v * (quadratic * v + linear) + constant)], 4))

    def has_done(self, flat: Array) -> bool:
        self._count += flat.size
        if self._count < _REPAID or flat.size % LANES or not flat.size or self._code is None:
            return False
        self._code(np.array([[x.ctypes.data for x in (flat, *_parabolas())]]), flat.size)
        return True


_compiled = _Compiled()


def inverse_normal(words: Words) -> Array:
    """Overwrite the C-contiguous words `u ^ ORIGIN` with the normal scores of the middles of their cells."""
    scores = words.view(np.float64)
    flat = scores.reshape(-1)
    if _compiled.has_done(flat):
        return scores
    constant, linear, quadratic = _parabolas()
    pieces = max(1, round(flat.size / _CHUNK))
    size = max(1, -(-flat.size // pieces))
    work = np.empty((3, size))
    for first in range(0, flat.size, size):
        v = flat[first : first + size]
        index, factor, term = work[:, : v.size]
        v -= 1.5
        arc = np.right_shift(v.view(np.uint64), _TO_INDEX, out=index.view(np.uint64)).view(np.int64)
        quadratic.take(arc, out=factor, mode="wrap")  # the default mode copies its output
        factor *= v
        factor += linear.take(arc, out=term, mode="wrap")
        v *= factor
        v += constant.take(arc, out=term, mode="wrap")
    return scores
