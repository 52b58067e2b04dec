"""Every place of work gives the same results in the same order, and stops when asked. Dask is in test_scale.py."""

from __future__ import annotations

import itertools
import multiprocessing
import os
import sys
import threading
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pytest
from cluster import closed_address
from threadpoolctl import threadpool_info, threadpool_limits

from malliavin.errors import InputError
from malliavin.runtime.execution import remote
from malliavin.runtime.execution.workers import Workers
from malliavin.runtime.threads import one_blas_thread


def blas_threads() -> int:
    """Of the library that numpy's products use: SciPy's wheel may bring another."""
    libraries = [library for library in threadpool_info() if library["user_api"] == "blas"]
    own = [library for library in libraries if "numpy" in Path(library["filepath"]).parent.name]
    return int((own or libraries or [{"num_threads": 1}])[0]["num_threads"])


class Product:
    """A job of a megabyte, whose later tasks often end first."""

    def __init__(self) -> None:
        self.matrix = np.random.default_rng(0).normal(size=(360, 360))

    def __call__(self, task: tuple[str, int]) -> bytes:
        time.sleep(0.002 * (-task[1] % 3))
        block = np.random.default_rng(task[1]).normal(size=(360, 16))
        return bytes((self.matrix @ block).sum(axis=0).tobytes())


class Counter:
    """Tells which process ran a task, and how many that copy of the job has run."""

    def __init__(self) -> None:
        self.calls = 0

    def __call__(self, task: int) -> tuple[int, int, int]:
        time.sleep(0.005)
        self.calls += 1
        return task, os.getpid(), self.calls


def threads_in_job(task: int) -> int:
    return blas_threads()


def fail_at_seven(task: int) -> int:
    if task == 7:
        raise TimeoutError("seven")
    return task


@pytest.fixture(scope="module")
def processes() -> Iterator[ProcessPoolExecutor]:
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        yield pool


@pytest.fixture(params=["inline", "threads", "thread pool", "process pool"])
def workers(request: pytest.FixtureRequest) -> Iterator[Workers]:
    with ThreadPoolExecutor(3) as pool:
        if request.param == "process pool":
            place = Workers(None, None, request.getfixturevalue("processes"))
        else:
            place = Workers(1 if request.param == "inline" else 3, None, pool if "pool" in request.param else None)
        assert place.remote == (request.param == "process pool")
        with place:
            yield place


def test_results_keep_their_order_and_their_bits(workers: Workers) -> None:
    job, tasks = Product(), [("block", i) for i in range(40)]
    assert list(workers.map(job, tasks)) == [job(task) for task in tasks]
    assert list(workers.map(job, [])) == []
    assert set(workers.map(threads_in_job, range(4))) == {1}


def test_an_endless_source_is_read_only_a_little_ahead(workers: Workers) -> None:
    source = itertools.count()
    assert list(itertools.islice(workers.map(abs, source), 20)) == list(range(20))
    assert next(source) < 100


def test_a_job_raises_its_own_error_and_the_workers_go_on(workers: Workers) -> None:
    with pytest.raises(TimeoutError, match="seven"):
        list(workers.map(fail_at_seven, range(30)))
    assert list(workers.map(fail_at_seven, range(7))) == list(range(7))


def test_two_workers_are_two_threads_of_which_the_caller_is_one() -> None:
    both = threading.Barrier(2, timeout=30)

    def job(task: int) -> int:
        both.wait()
        return threading.get_ident()

    with Workers(2, None, None) as workers:
        used = set(workers.map(job, range(2)))
    assert len(used) == 2 and threading.get_ident() in used


def test_an_interrupt_cancels_what_is_pending_and_spares_the_executor() -> None:
    started, release = [], threading.Event()

    def job(task: int) -> int:
        started.append(task)
        release.wait(30 if task else 0)
        return task

    with ThreadPoolExecutor(1) as pool:
        with pytest.raises(KeyboardInterrupt), Workers(None, None, pool) as workers:
            results = workers.map(job, itertools.count())
            next(results)
            raise KeyboardInterrupt
        release.set()
        assert pool.submit(abs, -1).result() == 1
    assert started in ([0], [0, 1])


def test_a_process_keeps_its_copy_of_the_job(processes: ProcessPoolExecutor) -> None:
    with Workers(None, None, processes) as workers:
        results = [*workers.map(Counter(), range(30)), *workers.map(Counter(), range(30))]
    for pid in {pid for _, pid, _ in results}:
        calls = sorted(count for _, where, count in results if where == pid)
        assert calls == list(range(1, len(calls) + 1))


def test_a_new_process_is_sent_the_job_when_it_asks() -> None:
    class Forgetful(ThreadPoolExecutor):
        def submit(self, function: Any, /, *arguments: Any, **keywords: Any) -> Any:
            return super().submit(lambda: (remote._jobs.clear(), function(*arguments))[1])

    with Forgetful(1) as pool:
        assert list(remote.map_in_batches(remote.Pool(pool, 1), abs, range(200))) == list(range(200))


def test_the_blas_limit_lasts_until_the_last_holder_leaves() -> None:
    with threadpool_limits(2, "blas"), ThreadPoolExecutor(1) as other:
        before, first, second = blas_threads(), one_blas_thread(), one_blas_thread()
        first.__enter__()
        other.submit(second.__enter__).result()
        first.__exit__(None, None, None)
        assert other.submit(blas_threads).result() == 1
        other.submit(second.__exit__, None, None, None).result()
        assert other.submit(blas_threads).result() == before


def test_any_thread_may_take_the_blas_limit() -> None:
    def limited() -> int:
        with one_blas_thread():
            return blas_threads()

    before = blas_threads()
    with ThreadPoolExecutor(1) as other:
        assert [limited(), other.submit(limited).result(), limited(), blas_threads()] == [1, 1, 1, before]


def test_bad_choices_are_named(monkeypatch: pytest.MonkeyPatch) -> None:
    with pytest.raises(InputError, match="at least 1"):
        Workers(0, None, None)
    with ThreadPoolExecutor(1) as pool, pytest.raises(InputError, match="Choose one"):
        Workers(None, closed_address(), pool)
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"pip install 'malliavin\[dask\]'"):
        Workers(None, closed_address(), None).__enter__()
