"""Tasks in other processes: the job travels once, and the tasks go in batches that outweigh a round trip."""

from __future__ import annotations

import functools
import hashlib
import importlib
import itertools
import pickle
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Protocol, TypeVar

from ...errors import InputError
from ..deadline import Deadline
from ..threads import one_blas_thread

T = TypeVar("T")
R = TypeVar("R")
Reply = tuple[list[Any], float]  # a batch's results, and the seconds that they took

_BATCH_SECONDS = 0.15  # a round trip takes about a hundredth of a second
_FIRST_BATCH, _LARGEST_BATCH = 4, 256  # tasks
_AHEAD = 3  # batches under way for each worker
KEPT_JOBS = 8  # more than the plans that one run takes turns with

# On a worker: the jobs last used, with the state that they have built.
_jobs: dict[str, Callable[[Any], Any]] = {}
_jobs_lock = threading.Lock()


@functools.cache
def _source_hash() -> str:
    package = Path(__file__).parents[2]
    files = sorted([*package.glob("*.py"), *(package / "runtime").rglob("*.py")], key=Path.as_posix)
    return hashlib.sha256(b"".join(file.read_bytes().replace(b"\r\n", b"\n") for file in files)).hexdigest()[:8]


def release() -> str:
    """The version, with a hash of the code that a worker runs, since a checkout changes between releases."""
    return f"{importlib.import_module('...', __package__).__version__} (source {_source_hash()})"


def run_batch(sender: str, key: str, payload: bytes | None, tasks: list[Any]) -> Reply | None:
    """Runs on a worker. None asks for the job, when it is neither known here nor sent."""
    if sender != release():
        raise InputError(
            f"A worker has malliavin {release()}, but this is {sender}. Install the same version on all of them."
        )
    with one_blas_thread():
        with _jobs_lock:
            if key in _jobs:
                job = _jobs.pop(key)
            elif payload is None:
                return None
            else:
                job = pickle.loads(payload)
            _jobs[key] = job
            if len(_jobs) > KEPT_JOBS:
                del _jobs[next(iter(_jobs))]
        start = time.perf_counter()
        return [job(task) for task in tasks], time.perf_counter() - start


@dataclass(frozen=True)
class Parcel:
    key: str
    payload: Any  # the pickled job, or the cluster's future of a function that runs it


@dataclass
class Batch:
    tasks: list[Any]
    future: Any


class Place(Protocol):
    count: int  # of the tasks that can run at once

    def pack(self, job: object) -> Parcel: ...
    def submit(self, parcel: Parcel, tasks: list[Any]) -> Any: ...
    def collect(self, parcel: Parcel, batch: Batch) -> Reply: ...
    def cancel(self, futures: list[Any]) -> None: ...


class Pool:
    """Any executor. None lets us address a worker, so the job goes with the first batches and then on request."""

    def __init__(self, executor: Executor, count: int, deadline: Deadline | None = None) -> None:
        self._executor, self.count, self._deadline = executor, count, deadline or Deadline()
        self._sent: dict[str, int] = {}

    def pack(self, job: object) -> Parcel:
        payload = pickle.dumps(job, pickle.HIGHEST_PROTOCOL)
        return Parcel(hashlib.sha256(payload).hexdigest(), payload)

    def submit(self, parcel: Parcel, tasks: list[Any]) -> Any:
        sent = self._sent[parcel.key] = self._sent.get(parcel.key, 0) + 1
        payload = parcel.payload if sent <= 2 * self.count else None
        return self._executor.submit(run_batch, release(), parcel.key, payload, tasks)

    def collect(self, parcel: Parcel, batch: Batch) -> Reply:
        reply: Reply | None = self._deadline.result(batch.future)
        while reply is None:
            self._sent[parcel.key] = 0  # the worker that asked may not be the one that gets this batch
            batch.future = self.submit(parcel, batch.tasks)
            reply = self._deadline.result(batch.future)
        return reply

    def cancel(self, futures: list[Any]) -> None:
        for future in reversed(futures):
            future.cancel()


def run_pickled(sender: str, key: str, payload: bytes, tasks: bytes) -> Reply | None:
    return run_batch(sender, key, payload, pickle.loads(tasks))


def map_in_batches(place: Place, job: Callable[[T], R], tasks: Iterable[T]) -> Generator[R, None, None]:
    parcel, remaining = place.pack(job), iter(tasks)
    pending: deque[Batch] = deque()
    affordable, submitted = _FIRST_BATCH, 0
    try:
        while True:
            while len(pending) < _AHEAD * place.count:
                # A batch is a small share of the work so far, so that a short run too is spread evenly.
                size = max(1, min(affordable, 2 + submitted // (2 * place.count), _LARGEST_BATCH))
                if not (chosen := list(itertools.islice(remaining, size))):
                    break
                pending.append(Batch(chosen, place.submit(parcel, chosen)))
                submitted += len(chosen)
            if not pending:
                return
            results, seconds = place.collect(parcel, pending[0])
            pending.popleft()
            affordable = int(_BATCH_SECONDS * len(results) / seconds) if seconds else _LARGEST_BATCH
            yield from results
    finally:
        place.cancel([batch.future for batch in pending])
