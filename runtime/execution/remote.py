"""Tasks in other processes: the job travels once, and the tasks go in batches that outweigh a round trip."""

from __future__ import annotations

import functools
import hashlib
import importlib
import itertools
import operator
import pickle
import threading
import time
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError, Executor, Future, wait
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, TypeVar

from ...errors import InputError
from ..blas import one_blas_thread

T = TypeVar("T")
R = TypeVar("R")
Reply = tuple[list[Any], float]  # a batch's results, and the seconds that they took

CONNECT_SECONDS = 3.0  # for a scheduler to answer, and again for its first worker to appear
DESERTED_SECONDS = 30.0  # for a worker to return to a run that has lost them all
_BATCH_SECONDS = 0.15
_LARGEST_BATCH = 256
_KEPT_JOBS = 8

# On a worker: the jobs last used, with the state that they have built.
_jobs: dict[str, Callable[[Any], Any]] = {}
_jobs_lock = threading.Lock()


def run_batch(key: str, payload: bytes | None, tasks: list[Any]) -> Reply | None:
    """Runs on a worker. None asks for the job, when it is neither known here nor sent."""
    with one_blas_thread():
        with _jobs_lock:
            if key in _jobs:
                job = _jobs.pop(key)
            elif payload is None:
                return None
            else:
                job = pickle.loads(payload)
            _jobs[key] = job
            if len(_jobs) > _KEPT_JOBS:
                del _jobs[next(iter(_jobs))]
        start = time.perf_counter()
        return [job(task) for task in tasks], time.perf_counter() - start


@dataclass(frozen=True)
class _Parcel:
    key: str
    payload: Any  # the pickled job, or the cluster's future of a function that runs it


@dataclass
class _Batch:
    tasks: list[Any]
    future: Any


class Pool:
    """Any executor. None lets us address a worker, so the job goes with the first batches and then on request."""

    def __init__(self, executor: Executor, count: int) -> None:
        self._executor, self.count = executor, count
        self._sent: dict[str, int] = {}

    def pack(self, job: object) -> _Parcel:
        payload = pickle.dumps(job, pickle.HIGHEST_PROTOCOL)
        return _Parcel(hashlib.sha256(payload).hexdigest(), payload)

    def submit(self, parcel: _Parcel, tasks: list[Any]) -> Any:
        sent = self._sent[parcel.key] = self._sent.get(parcel.key, 0) + 1
        return self._executor.submit(run_batch, parcel.key, parcel.payload if sent <= 2 * self.count else None, tasks)

    def collect(self, parcel: _Parcel, batch: _Batch) -> Reply:
        reply: Reply | None = batch.future.result()
        while reply is None:
            self._sent[parcel.key] = 0  # the worker that asked may not be the one that gets this batch
            batch.future = self.submit(parcel, batch.tasks)
            reply = batch.future.result()
        return reply

    def cancel(self, futures: list[Any]) -> None:
        for future in reversed(futures):
            future.cancel()


class Cluster:
    """A Dask cluster. The job is a task's result rather than scattered data, so the scheduler can make it again."""

    def __init__(self, address: str) -> None:
        try:
            distributed = importlib.import_module("distributed")
        except ImportError as error:
            raise InputError(
                "A scheduler needs Dask, which is not installed. Run: pip install 'malliavin[dask]'"
            ) from error
        if not address.strip():
            raise InputError("The scheduler's address is empty. Give one such as tcp://HOST:8786.")
        self._address = address
        self._distributed = distributed
        self._parcels: dict[str, _Parcel] = {}
        self._turn = itertools.count()
        # Made in two steps, because a client that fails to connect must be closed too, or it holds up the exit.
        self._client = distributed.Client.__new__(distributed.Client)
        try:
            self._client.__init__(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError) as error:
            with suppress(AttributeError):  # it failed before it had anything to close
                self._client.close()
            raise InputError(
                f"The Dask scheduler at {address} cannot be reached ({error}). "
                "Check the address, and that `dask scheduler` runs there."
            ) from error
        try:
            self._await_workers(CONNECT_SECONDS)
        except BaseException:
            self.close()
            raise

    def _await_workers(self, seconds: float) -> None:
        deadline = time.monotonic() + seconds
        while not (threads := self._client.nthreads()):
            if time.monotonic() > deadline:
                raise InputError(
                    f"The Dask scheduler at {self._address} has no workers. "
                    f"Start some with `dask worker {self._address}`."
                )
            time.sleep(0.05)
        self._slots = [worker for turn in range(max(threads.values())) for worker in threads if turn < threads[worker]]
        self.count = len(self._slots)

    def pack(self, job: object) -> _Parcel:
        payload = importlib.import_module("cloudpickle").dumps(job)
        key = hashlib.sha256(payload).hexdigest()
        if key not in self._parcels:
            # Only the standard library shows, so the scheduler need not have this package. The key is new, so it
            # cannot race with the release of the same job by an earlier run.
            runner = pickle.dumps(functools.partial(_run_pickled, key, payload))
            future = self._client.submit(pickle.loads, runner, key=f"malliavin-job-{uuid.uuid4().hex}")
            self._parcels[key] = _Parcel(key, future)
            if len(self._parcels) > _KEPT_JOBS:
                del self._parcels[next(iter(self._parcels))]
        return self._parcels[key]

    def submit(self, parcel: _Parcel, tasks: list[Any]) -> Any:
        # Left alone, Dask sends every batch to the worker that holds the job. The tasks are pickled because it
        # would look into tuples for keys and calls of its own.
        return self._client.submit(
            operator.methodcaller("__call__", pickle.dumps(tasks)),
            parcel.payload,
            key=f"malliavin-{uuid.uuid4().hex}",
            workers=[self._slots[next(self._turn) % len(self._slots)]],
            allow_other_workers=True,
        )

    def collect(self, parcel: _Parcel, batch: _Batch) -> Reply:
        import asyncio  # slow, and only a cluster needs it

        # Dask waits for ever for a result whose last worker has died, even one that it has called finished.
        gathering = self._client.gather(batch.future, asynchronous=True)
        arrival: Future[Reply] = asyncio.run_coroutine_threadsafe(gathering, self._client.loop.asyncio_loop)
        workers = f"Workers of the Dask scheduler at {self._address}"
        try:
            while not wait([arrival], timeout=1.0).done and not arrival.cancelled():
                self._await_workers(DESERTED_SECONDS)
            return arrival.result()
        except self._distributed.KilledWorker as error:
            raise InputError(f"{workers} keep dying. Look at their logs and memory limits.") from error
        except ModuleNotFoundError as error:
            raise InputError(f"{workers} cannot import {error.name}. Install it on each of them.") from error
        except (CancelledError, OSError, RuntimeError) as error:
            if batch.future.status == "error":
                raise  # the job's own
            raise InputError(
                f"The Dask scheduler at {self._address} was lost, or cancelled the run. Check it, and run again."
            ) from error

    def cancel(self, futures: list[Any]) -> None:
        for future in futures:
            future.release()  # the scheduler drops what nobody wants, and this does not wait for it

    def close(self) -> None:
        self._parcels.clear()
        self._client.close()


def _run_pickled(key: str, payload: bytes, tasks: bytes) -> Reply | None:
    return run_batch(key, payload, pickle.loads(tasks))


def map_in_batches(place: Pool | Cluster, job: Callable[[T], R], tasks: Iterable[T]) -> Generator[R, None, None]:
    parcel, remaining = place.pack(job), iter(tasks)
    pending: deque[_Batch] = deque()
    affordable, submitted = 4, 0
    try:
        while True:
            while len(pending) < 3 * place.count:
                # A batch is a small share of the work so far, so that a short run too is spread evenly.
                size = max(1, min(affordable, 2 + submitted // (2 * place.count), _LARGEST_BATCH))
                if not (chosen := list(itertools.islice(remaining, size))):
                    break
                pending.append(_Batch(chosen, place.submit(parcel, chosen)))
                submitted += len(chosen)
            if not pending:
                return
            results, seconds = place.collect(parcel, pending[0])
            pending.popleft()
            affordable = int(_BATCH_SECONDS * len(results) / max(seconds, 1e-6))
            yield from results
    finally:
        place.cancel([batch.future for batch in pending])
