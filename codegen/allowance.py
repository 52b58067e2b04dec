"""Ends a derivation that explodes. Its size cannot be told from the payoff beforehand, so its time is watched."""

from __future__ import annotations

import gc
import os
import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from .. import limits
from ..errors import InputError
from ..spec.quantities import number

_VARIABLE = "MALLIAVIN_DERIVE_SECONDS"
_WAY_OUT = "Ask for fewer Greeks or a lower order, name one method, or simplify the payoff"
_TICK = 0.01  # seconds: the kernel's timer is no finer
_AGAIN = 1.0  # seconds after which the timer fires again, in case a finalizer swallowed the exception
_YOUNG = 100_000  # new objects between two collections


class _Spent(BaseException):
    """Like Ctrl-C, it must pass the handlers inside SymPy and the derivation."""


@contextmanager
def derivation_allowance() -> Iterator[None]:
    """It counts this thread's processor time, which a busy machine does not use up. Only Unix's main one stops."""
    seconds = number(os.environ.get(_VARIABLE) or limits.DERIVE_SECONDS, _VARIABLE)
    try:
        with _timer(seconds), _seldom_collecting():
            yield
    except _Spent:
        raise InputError(
            f"the derivation was stopped at the limit of {seconds:g} seconds. {_WAY_OUT}; or raise {_VARIABLE}."
        ) from None
    except RecursionError:
        raise InputError(f"the derivatives are nested too deeply to work with. {_WAY_OUT}.") from None


@contextmanager
def _seldom_collecting() -> Iterator[None]:
    """A derivation makes millions of objects and few cycles, and the search for those took a sixth of its time."""
    usual, is_main = gc.get_threshold(), threading.current_thread() is threading.main_thread()
    if is_main and 0 < usual[0] < _YOUNG:
        gc.set_threshold(_YOUNG, *usual[1:])
    try:
        yield
    finally:
        if is_main:
            gc.set_threshold(*usual)


@contextmanager
def _timer(seconds: float) -> Iterator[None]:
    possible = hasattr(signal, "SIGVTALRM") and threading.current_thread() is threading.main_thread()
    if not (possible and 0 < seconds < 1e8 and signal.getsignal(signal.SIGVTALRM) == signal.SIG_DFL):
        yield
        return
    end = time.thread_time() + seconds

    def stop(*_: object) -> None:
        # The timer runs on the time of all threads, so it may be early, but never late.
        if (left := end - time.thread_time()) <= 0:
            raise _Spent
        if signal.getitimer(signal.ITIMER_VIRTUAL)[1]:  # or else it was cancelled while this signal was on its way
            signal.setitimer(signal.ITIMER_VIRTUAL, max(left, _TICK), _AGAIN)

    signal.signal(signal.SIGVTALRM, stop)
    try:
        signal.setitimer(signal.ITIMER_VIRTUAL, seconds, _AGAIN)
        yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, signal.SIG_DFL)
