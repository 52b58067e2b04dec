"""Matrix products on blocks: in cache, and on one thread so that their bits do not depend on the workers."""

from __future__ import annotations

import functools
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, cast

import numpy as np
from threadpoolctl import ThreadpoolController

from .instance import Array

_STRIP = 512  # bytes of each row
_LEAST_SINGLE, _WORST_CONDITION = 32, 500.0  # the size from which single precision pays, and what it can bear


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
    if columns <= 2 * width or columns % width or rows < 32:
        return matrix @ block
    result = np.empty((*batch, len(matrix), columns), block.dtype)
    strips = (*batch, -1, columns // width, width)
    np.matmul(matrix, block.reshape(strips).swapaxes(-2, -3), out=result.reshape(strips).swapaxes(-2, -3))
    return result


@functools.cache
def _libraries() -> list[Any]:
    # The search takes milliseconds; reading or setting a limit takes a microsecond.
    return list(ThreadpoolController().select(user_api="blas").lib_controllers)


class _Holders:
    """The limit belongs to the process, so the first to enter saves it and the last to leave restores it."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.count = 0
        self.saved: list[int] = []


_holders = _Holders()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: setattr(_holders, "lock", threading.Lock()))


def _set_limits(limits: list[int]) -> None:
    for library, limit in zip(_libraries(), limits, strict=True):
        if library.get_num_threads() not in (limit, None):
            library.set_num_threads(limit)
            # From threadpoolctl 3.8 on, a thread that sets a limit silently shuts out the others until it lets go.
            if hasattr(library, "clear_controlling_thread"):
                library.clear_controlling_thread()


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """May be nested, and may overlap in several threads."""
    with _holders.lock:
        if not _holders.count:
            _holders.saved = [library.get_num_threads() for library in _libraries()]
        _set_limits([1] * len(_holders.saved))  # by every holder: builds on OpenMP keep a limit for each thread
        _holders.count += 1
    try:
        yield
    finally:
        with _holders.lock:
            _holders.count -= 1
            if not _holders.count:
                _set_limits(_holders.saved)
