"""Where tasks run: inline, in threads, on an executor or on a Dask cluster. Results keep the order of the tasks."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any, TypeVar
from weakref import WeakSet

from ...errors import InputError
from ..deadline import Deadline
from ..threads import one_blas_thread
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
                self._place = threads = ThreadPoolExecutor(self.count, thread_name_prefix="malliavin")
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
            results = _map_in_threads(self._place, _AHEAD * self.count, job, tasks, self._deadline)
        else:
            results = map_in_batches(self._place, job, tasks)
        self._maps.add(results)
        return results


def _run(job: Callable[[T], R], task: T) -> R:
    with one_blas_thread():
        return job(task)


def _map_in_threads(
    threads: Executor, window: int, job: Callable[[T], R], tasks: Iterable[T], deadline: Deadline
) -> Generator[R, None, None]:
    pending: deque[Future[R]] = deque()
    try:
        for task in tasks:
            pending.append(threads.submit(_run, job, task))
            if len(pending) >= window:
                yield deadline.result(pending[0])
                pending.popleft()
        while pending:
            yield deadline.result(pending[0])
            pending.popleft()
    finally:
        for future in reversed(pending):
            future.cancel()
