"""Sobol sequences in natural order, with Matoušek's linear scramble, for all replicates at once."""

from __future__ import annotations

import functools
import threading
import zlib
from pathlib import Path
from zipfile import BadZipFile

import numpy as np
import scipy
from numpy.typing import NDArray

from ...errors import InputError
from .normal import MASK, Words

DIMENSIONS = 21201  # of Joe and Kuo's table
_DEGREE = 18  # the highest of its polynomials
_TABLE = Path(scipy.__file__).parent / "stats" / "_sobol_direction_numbers.npz"
_CHECKSUM = 0x4BF90194  # of its polynomials and initial numbers
_PUBLIC_BITS = 32  # SciPy's sampler cannot skip ahead with more
_ONE = np.uint64(1)


@functools.cache
def _joe_kuo() -> tuple[NDArray[np.uint32], NDArray[np.uint32]] | None:
    """From a private file of SciPy's, because importing scipy.stats takes a second. None if it moved or changed."""
    try:
        with np.load(_TABLE) as table:
            polynomial, initial = table["poly"].astype(np.uint32), table["vinit"].T.astype(np.uint32)
    except (OSError, ValueError, KeyError, EOFError, BadZipFile):
        return None
    is_known = (
        initial.shape == (_DEGREE, DIMENSIONS)
        and zlib.crc32(np.vstack([polynomial, initial]).astype("<u4").tobytes()) == _CHECKSUM
    )
    return (polynomial, initial) if is_known else None


def _from_the_sequence(dimensions: int, depth: int) -> Words:
    """The same through SciPy's public sampler, whose point 2^(j+1) - 1 is column j alone, by Gray's code.

    Skipping there costs less than a run that needs so many points.
    """
    from scipy.stats import qmc

    if depth > _PUBLIC_BITS:
        raise InputError(f"With this SciPy, Sobol's points end at 2^{_PUBLIC_BITS}. Use fewer, in more replicates.")
    sampler, columns = qmc.Sobol(dimensions, scramble=False, bits=_PUBLIC_BITS), []
    for j in range(depth):
        if skipped := 2 ** (j + 1) - 1 - sampler.num_generated:
            sampler.fast_forward(skipped)
        columns.append(sampler.random(1)[0])
    return np.array(np.array(columns) * 2.0**52, dtype=np.uint64)


@functools.lru_cache(maxsize=16)
def direction_numbers(dimensions: int, depth: int) -> Words:
    """(depth, dimensions): the point of index 2^j, which has j + 1 digits."""
    if (table := _joe_kuo()) is None:
        return _from_the_sequence(dimensions, depth)
    polynomial, initial = (part[..., :dimensions].astype(np.uint64) for part in table)
    degree = np.frexp(polynomial)[1].astype(np.intp) - 1
    lag = np.arange(1, _DEGREE + 1)[:, None]
    taps = (polynomial >> np.maximum(degree - lag, 0).astype(np.uint64) & _ONE) * (lag <= degree)
    shifts, last = taps << lag.astype(np.uint64), lag == degree
    m = np.ones((depth, dimensions), np.uint64)
    for j in range(1, depth):
        earlier = m[j - 1 :: -1][:_DEGREE]
        terms = (earlier * shifts[:j]) ^ (earlier * last[:j])
        m[j] = np.where(j < degree, initial[min(j, _DEGREE - 1)], np.bitwise_xor.reduce(terms, axis=0))
        m[j, 0] = 1
    m <<= (51 - np.arange(depth, dtype=np.uint64))[:, None]
    m.flags.writeable = False
    return m


def span(columns: Words) -> Words:
    """(2^k, ...) from (k, ...): entry i is the XOR of the columns that the bits of i select."""
    points = np.empty((1 << len(columns), *columns.shape[1:]), np.uint64)
    points[0] = 0
    for j, column in enumerate(columns):
        np.bitwise_xor(points[: 1 << j], column, out=points[1 << j : 2 << j])
    return points


class Generators:
    """The columns of the generating matrices, scrambled when first needed. Without a seed they stay plain."""

    def __init__(self, dimensions: NDArray[np.intp], replicates: int, seed: np.random.SeedSequence | None) -> None:
        self._dimensions, self._replicates, self._seed = dimensions, replicates, seed
        self._columns = np.empty((0, replicates, len(dimensions)), np.uint64)
        self._lock = threading.Lock()

    def columns(self, depth: int) -> Words:
        """(at least depth, replicates, dimensions): enough for the first 2^depth points."""
        if len(self._columns) < depth:
            with self._lock:
                if len(self._columns) < depth:
                    self._columns = self._extended(-(-depth // 4) * 4)
        return self._columns

    def _extended(self, depth: int) -> Words:
        known, shape = len(self._columns), self._columns.shape[1:]
        plain = direction_numbers(len(self._dimensions), depth)[:, None, self._dimensions]
        if self._seed is None:
            return np.broadcast_to(plain, (depth, *shape))
        columns = np.zeros((depth, *shape), np.uint64)
        columns[:known] = self._columns
        # Column j has j + 1 digits, so it meets only that many columns of the lower triangular scramble.
        stream = np.random.PCG64(self._seed)
        for k in range(depth):
            place = np.uint64(51 - k)
            diagonal = _ONE << place
            scramble = stream.random_raw(shape)[..., self._dimensions] & (MASK & (diagonal - _ONE)) | diagonal
            first = max(k, known)
            columns[first:] ^= scramble & -(plain[first:] >> place & _ONE)
        return columns
