"""Holds the libraries' own pools of threads to one, so that `workers` alone says how many cores a run takes.

It also keeps the bits of a matrix product from depending on the machine's cores.
"""

from __future__ import annotations

import functools
import importlib
import os
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from typing import Any

from threadpoolctl import ThreadpoolController


class Limit:
    """One library's. If it belongs to the process, the first to enter saves it and the last to leave restores it."""

    def __init__(self, read: Callable[[], int | None], write: Callable[[int], object], by_thread: bool = False) -> None:
        self._read, self._write, self._by_thread = read, write, by_thread
        self._lock, self._holders = threading.Lock(), set[object]()
        self._saved: int | None = None
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self._forget)

    def _set(self, count: int | None) -> None:
        if count is not None and self._read() not in (count, None):
            self._write(count)

    def _forget(self) -> None:
        """A pool that forks its workers during a run would keep the limit: their holders are not there to lift it."""
        self._lock = threading.Lock()
        if self._holders:
            self._holders.clear()
            self._set(self._saved)

    def confine(self) -> None:
        """For a thread that ends while the limit is held."""
        if self._by_thread:
            self._set(1)

    @contextmanager
    def held(self) -> Iterator[None]:
        """May be nested, and may overlap in several threads."""
        holder = object()
        with self._lock:
            found = self._read()
            self._saved = self._saved if self._holders else found
            self._set(1)
            self._holders.add(holder)
        try:
            yield
        finally:
            with self._lock:
                was_last = self._holders == {holder}
                self._holders.discard(holder)
                if self._by_thread or was_last:
                    self._set(found if self._by_thread else self._saved)


def _of_blas(library: Any) -> Limit:
    def write(count: int) -> None:
        library.set_num_threads(count)
        # From threadpoolctl 3.8 on, a thread that sets a limit silently shuts out the others until it lets go.
        if hasattr(library, "clear_controlling_thread"):
            library.clear_controlling_thread()

    # Which of MKL's two setters threadpoolctl calls depends on its release.
    is_local = any(symbol.endswith("_Local") for symbol in getattr(library, "check_symbols", ()))
    return Limit(library.get_num_threads, write, is_local or getattr(library, "threading_layer", "") == "openmp")


@functools.cache
def _blas() -> list[Limit]:
    importlib.import_module("numpy")  # only loaded libraries are found, and a new worker has loaded none
    # The search takes milliseconds; reading or setting a limit takes a microsecond.
    return [_of_blas(library) for library in ThreadpoolController().select(user_api="blas").lib_controllers]


@functools.cache
def _numexpr() -> Limit:
    numexpr = importlib.import_module("numexpr")
    return Limit(numexpr.get_num_threads, numexpr.set_num_threads)


_finding = threading.Lock()  # two threads that both made a library's limit would not see each other hold it


@contextmanager
def one_blas_thread() -> Iterator[None]:
    with _finding:
        limits = _blas()
    with ExitStack() as stack:
        for limit in limits:
            stack.enter_context(limit.held())
        yield


def confine_this_thread() -> None:
    """Once for a thread's life, since each call into a library gives up the interpreter's lock."""
    for limit in _blas():
        limit.confine()


def one_backend_thread(backend: str) -> AbstractContextManager[object]:
    """numexpr's pool is rebuilt when its size changes, so it is left alone unless the module uses it."""
    if backend != "numexpr":
        return nullcontext()
    with _finding:
        return _numexpr().held()
