"""Normal scores of randomised point sets, block by block. A point never depends on how the blocks are cut."""

from __future__ import annotations

import functools
import hashlib
from typing import get_args

import numpy as np
from numpy.typing import NDArray

from ...errors import InputError
from ..instance import Array
from ..options import Sampler
from .normal import DIGITS, MASK, ORIGIN, Words, inverse_normal
from .sobol import DIMENSIONS, Generators, span

GROUP = 50  # dimensions in each group of a Latin supercube
_SHORT = 512  # points of the first block that are kept
_KEPT_BYTES = 32 << 20  # of first blocks
_SCRAMBLE, _SHIFT, _ORDER, _PADDING = range(4)
_LARGEST_FREED = 31 << 20  # bytes: just under the most to which glibc raises its thresholds


@functools.cache
def keep_freed_memory() -> None:
    """Stop malloc from returning each block's arrays to the system, only to fault them in again for the next.

    glibc raises its thresholds, for all threads, to the size of the largest mapping freed (at most 32 MB). The
    array is never touched, so elsewhere this costs nothing.
    """
    np.empty(_LARGEST_FREED, np.uint8)


def _stream(entropy: int, *purpose: int) -> np.random.SeedSequence:
    return np.random.SeedSequence(entropy, spawn_key=purpose)


def _random_words(entropy: int, purpose: int, *shape: int) -> Words:
    return np.random.PCG64(_stream(entropy, purpose)).random_raw(shape)


class _Sobol:
    """Any aligned block is the first block XOR one point."""

    def __init__(self, dimensions: NDArray[np.intp], entropy: int, replicates: int, scrambled: bool) -> None:
        self._scrambled = scrambled
        self._generators = Generators(dimensions, replicates, _stream(entropy, _SCRAMBLE) if scrambled else None)
        self._shift = _random_words(entropy, _SHIFT, replicates, len(dimensions))[:, dimensions] & MASK
        self._first: dict[int, Words] = {}

    def words(self, replicates: range, start: int, count: int) -> Words:
        columns = self._generators.columns(max(1, (start + count - 1).bit_length()))
        words = np.empty((columns.shape[2], len(replicates), count), np.uint64)
        bits = [j for j in range(start.bit_length()) if start >> j & 1]
        # A long block is short ones side by side, so that the first block, which is kept, stays in the cache.
        short = _SHORT if count % _SHORT == 0 else count
        for i, replicate in enumerate(replicates):
            scramble = replicate if self._scrambled else 0
            offset = self._shift[replicate] ^ ORIGIN if self._scrambled else np.zeros(len(words), np.uint64)
            for j in bits:
                offset ^= columns[j, replicate]
            first = self._first_block(columns, scramble, short)
            offsets = span(columns[(short - 1).bit_length() : (count - 1).bit_length(), scramble]) ^ offset
            pieces = words.reshape(len(words), len(replicates), -1, short)
            np.bitwise_xor(first[:, None], offsets.T[..., None], out=pieces[:, i])
        if not self._scrambled:
            words += self._shift[list(replicates)].T[:, :, None]
            words &= MASK
            words ^= ORIGIN
        return words

    def _first_block(self, columns: Words, replicate: int, count: int) -> Words:
        block = self._first.get(replicate)
        if block is None or block.shape[1] < count:
            block = span(columns[: (count - 1).bit_length(), replicate]).T
            if block.nbytes * (len(self._shift) if self._scrambled else 1) <= _KEPT_BYTES:
                block = self._first[replicate] = np.ascontiguousarray(block)
        return block[:, :count]


class _Supercube:
    """Owen's Latin supercube. The groups share a linear scramble; each has its own digital shift and run order."""

    def __init__(self, dimensions: NDArray[np.intp], entropy: int, replicates: int) -> None:
        self._dimensions = dimensions
        width, groups = min(GROUP, len(dimensions)), -(-len(dimensions) // GROUP)
        self._generators = Generators(np.arange(width), replicates, _stream(entropy, _SCRAMBLE))
        self._shift = _random_words(entropy, _SHIFT, replicates, groups, width) & MASK ^ ORIGIN
        self._keys = _random_words(entropy, _ORDER, replicates, 4, 2, groups)
        self._tables: dict[tuple[int, int], Words] = {}

    def words(self, replicates: range, start: int, count: int) -> Words:
        words = np.empty((len(self._dimensions), len(replicates), count), np.uint64)
        for i, replicate in enumerate(replicates):
            order = _run_order(self._keys[replicate], start, count)
            points = self._table(replicate, 0).take(order & 255, axis=0)
            for place in range(8, (start + count - 1).bit_length(), 8):
                points ^= self._table(replicate, place).take(order >> place & 255, axis=0)
            points ^= self._shift[replicate]
            words[:, i] = points.reshape(count, -1).T[self._dimensions]
        return words

    def _table(self, replicate: int, place: int) -> Words:
        """What each value of one byte of the index adds to a point."""
        if (replicate, place) not in self._tables:
            self._tables[replicate, place] = span(self._generators.columns(place + 8)[place : place + 8, replicate])
        return self._tables[replicate, place]


def _run_order(keys: Words, start: int, count: int) -> NDArray[np.int64]:
    """(count, groups): keyed permutations of each range 2^k..2^(k+1), so that every doubling completes a net."""
    index = np.arange(start, start + count, dtype=np.uint64)[:, None]
    bits = np.maximum(np.frexp(index)[1] - 1, 0).astype(np.uint64)
    one = np.uint64(1)
    low, half = (one << bits) - one, (bits >> one) + one
    order = index
    for multiplier, increment in keys:
        order = (order * (multiplier | one) + increment) & low
        order ^= order >> half
    return np.asarray(order | index & ~low).view(np.int64)


class _Pseudorandom:
    def __init__(self, dimensions: NDArray[np.intp], entropy: int) -> None:
        self._rows, self._entropy = len(dimensions), entropy

    def words(self, replicates: range, start: int, count: int) -> Words:
        words = np.empty((self._rows, len(replicates), count), np.uint64)
        for i, replicate in enumerate(replicates):
            stream = np.random.PCG64(_stream(self._entropy, _PADDING, replicate))
            stream.advance(start * self._rows)
            words[:, i] = stream.random_raw((count, self._rows)).T
        words &= MASK
        words ^= ORIGIN
        return words


class Points:
    """Independent replicates of one sequence. Row r takes its dimension `ranks[r]`, and 0 is the best.

    Dimensions beyond Joe and Kuo's 21,201 are pseudo-random.
    """

    def __init__(self, sampler: Sampler, ranks: NDArray[np.integer], seed: tuple[int, ...], replicates: int) -> None:
        if sampler not in get_args(Sampler):
            raise InputError(f"There is no sampler {sampler!r}. Choose one of {', '.join(get_args(Sampler))}.")
        dimensions = np.asarray(ranks, dtype=np.intp)
        if not np.array_equal(np.sort(dimensions), np.arange(len(dimensions))):
            raise ValueError("ranks must be a permutation")
        keep_freed_memory()
        # Hashed, because numpy takes (1,) and (1, 0) for one seed and refuses negative ones.
        entropy = int.from_bytes(hashlib.sha256(repr([int(part) for part in seed]).encode()).digest(), "little")
        self._rows, self._replicates = len(dimensions), replicates
        self._parts: list[tuple[NDArray[np.intp], _Sobol | _Supercube | _Pseudorandom]] = []
        padded = dimensions >= (0 if sampler == "random" else DIMENSIONS)
        if (rows := np.flatnonzero(~padded)).size:
            if sampler == "lss":
                self._parts.append((rows, _Supercube(dimensions[rows], entropy, replicates)))
            else:
                self._parts.append((rows, _Sobol(dimensions[rows], entropy, replicates, sampler == "sobol")))
        if (rows := np.flatnonzero(padded)).size:
            self._parts.append((rows, _Pseudorandom(dimensions[rows], entropy)))

    def normals(self, replicates: range, start: int, count: int) -> Array:
        """A fresh (rows, len(replicates) * count) array: points start..start + count of each replicate in turn."""
        start, count = int(start), int(count)
        if count < 1 or start < 0 or start % (1 << (count - 1).bit_length()) or start + count > 2**DIGITS:
            raise ValueError(f"{count} points from {start} on are not an aligned block of the first 2^{DIGITS}")
        if replicates and not 0 <= min(replicates) <= max(replicates) < self._replicates:
            raise ValueError(f"{replicates} is not among the {self._replicates} replicates")
        if len(self._parts) == 1:
            words = self._parts[0][1].words(replicates, start, count)
        else:
            words = np.empty((self._rows, len(replicates), count), np.uint64)
            for rows, part in self._parts:
                words[rows] = part.words(replicates, start, count)
        return inverse_normal(words.reshape(self._rows, len(replicates) * count))
