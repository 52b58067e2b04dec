"""Where tasks run: inline, in threads, on an executor or on a Dask cluster. Results keep the order of the tasks."""

from __future__ import annotations

import itertools
import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from typing import Any, TypeVar
from weakref import WeakSet

from ...errors import InputError
from ..deadline import Deadline
from ..threads import confine_this_thread, one_blas_thread
from .cluster import Cluster
from .remote import Pool, map_in_batches

T = TypeVar("T")
R = TypeVar("R")

_AHEAD = 4  # tasks handed out for each thread, so that none waits while the sums are added


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers:
    """A context in which `map` runs jobs, each under one BLAS thread. A user's executor is left running.

    `remote` says whether jobs and results are pickled. `count` is the number of tasks that can run at once.
    At the deadline `map` raises `OutOfTime`, whatever it is waiting for.
    """

    def __init__(
        self, workers: int | None, scheduler: str | None, executor: Executor | None, deadline: Deadline | None = None
    ) -> None:
        if workers is not None and workers < 1:
            raise InputError(f"workers is {workers}, but must be at least 1. Leave it out to use every core.")
        if scheduler is not None and executor is not None:
            raise InputError("Both a scheduler and an executor are given. Choose one of them.")
        self._scheduler, self._executor, self._deadline = scheduler, executor, deadline or Deadline()
        self.remote = scheduler is not None or not (executor is None or isinstance(executor, ThreadPoolExecutor))
        self.count: int = workers or getattr(executor, "_max_workers", None) or available_cores()
        self._place: Executor | Pool | Cluster | None = None
        self._maps: WeakSet[Generator[Any, None, None]] = WeakSet()
        self._stack: ExitStack | None = None

    def __enter__(self) -> Workers:
        with ExitStack() as stack:
            stack.enter_context(one_blas_thread())
            if self._scheduler is not None:
                self._place = cluster = Cluster(self._scheduler, self._deadline)
                stack.callback(cluster.close)
            elif self._executor is not None:
                self._place = Pool(self._executor, self.count, self._deadline) if self.remote else self._executor
            elif self.count > 1:
                self._place = threads = ThreadPoolExecutor(self.count - 1, "malliavin", confine_this_thread)
                stack.callback(threads.shutdown, cancel_futures=True)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *exception: object) -> None:
        stack, self._stack = self._stack, None
        if stack is not None:
            with stack:
                for results in list(self._maps):
                    results.close()

    @property
    def warnings(self) -> list[str]:
        return self._place.warnings if isinstance(self._place, Cluster) else []

    def map(self, job: Callable[[T], R], tasks: Iterable[T]) -> Generator[R, None, None]:
        """`job(task)` for each task in order. Closing the iterator, or the context, cancels what is pending."""
        if self._stack is None:
            raise RuntimeError("Workers.map must be called inside `with Workers(...)`")
        results: Generator[R, None, None]
        if self._place is None:
            results = (job(task) for task in self._deadline.watching(tasks))
        elif isinstance(self._place, Executor):
            results = self._map_in_threads(self._place, job, tasks)
        else:
            results = map_in_batches(self._place, job, tasks)
        self._maps.add(results)
        return results

    def _map_in_threads(self, threads: Executor, job: Callable[[T], R], tasks: Iterable[T]) -> Generator[R, None, None]:
        """Beside our own threads this one works too. Were it only to wait, it would be woken for every result, push
        a worker off its core, and take the interpreter's lock from the others."""
        is_own, remaining = self._executor is None, iter(tasks)
        work = job if is_own else partial(_run, job)
        pending: deque[tuple[T, Future[R]]] = deque()
        try:
            while True:
                room = _AHEAD * self.count - len(pending)
                pending.extend((task, threads.submit(work, task)) for task in itertools.islice(remaining, room))
                if not pending:
                    return
                self._deadline.check()
                if not is_own or pending[0][1].done() or not _take_over(job, pending):
                    yield self._deadline.result(pending[0][1])
                    pending.popleft()
        finally:
            for _, future in reversed(pending):
                future.cancel()


def _run(job: Callable[[T], R], task: T) -> R:
    with one_blas_thread():
        return job(task)


def _take_over(job: Callable[[T], R], pending: deque[tuple[T, Future[R]]]) -> bool:
    """Runs the first task that no thread has begun, if there is one. Its error too waits for its turn."""
    for n, (task, future) in enumerate(pending):
        if future.cancel():
            pending[n] = task, (outcome := Future[R]())
            try:
                outcome.set_result(job(task))
            except Exception as error:
                outcome.set_exception(error)
            return True
    return False
