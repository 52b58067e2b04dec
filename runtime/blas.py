"""One BLAS thread, so that the bits of a product do not depend on the machine's cores or on the workers."""

from __future__ import annotations

import functools
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy  # noqa: F401  # loads the library that is to be found
from threadpoolctl import ThreadpoolController  # type: ignore[import-untyped, unused-ignore]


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


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """May be nested, and may overlap in several threads."""
    with _holders.lock:
        libraries = _libraries()
        limits = [library.get_num_threads() for library in libraries]
        if not _holders.count:
            _holders.saved = limits
        _holders.count += 1
    try:
        # Every holder looks, because builds on OpenMP keep a limit for each thread.
        for library, limit in zip(libraries, limits, strict=True):
            if limit != 1:
                library.set_num_threads(1)
        yield
    finally:
        with _holders.lock:
            _holders.count -= 1
            if not _holders.count:
                for library, limit in zip(libraries, _holders.saved, strict=True):
                    if limit not in (1, None):
                        library.set_num_threads(limit)
