"""A Dask cluster as a place of work. No wait for it is without an end."""

from __future__ import annotations

import functools
import hashlib
import importlib
import itertools
import operator
import pickle
import threading
import uuid
from collections.abc import Callable, Coroutine
from concurrent.futures import CancelledError, Future, wait
from contextlib import suppress
from typing import Any

from ...errors import InputError
from ..deadline import Deadline, OutOfTime
from .remote import KEPT_JOBS, Batch, Parcel, Reply, release, run_pickled

CONNECT_SECONDS = 3.0  # for a scheduler to accept a connection, and as long again to answer on it
DESERTED_SECONDS = 600.0  # for a worker to appear if the run's own time is longer: a queue may have to start one
_LOOK_SECONDS = 1.0  # between looks at who the workers are
_SILENT_SECONDS = 3.0  # without a reply, after which the end of the time is put down to the cluster
_PACKAGE = __name__.partition(".")[0]


def _within(seconds: float, call: Callable[[], Any]) -> Any:
    """Dask's own timeouts do not cover a peer that accepts and then says nothing. Such a call is left behind."""
    outcome: Future[Any] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(call())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=attempt, name="malliavin-dask", daemon=True).start()
    if not wait([outcome], seconds).done:
        raise TimeoutError(f"no answer in {seconds:g} seconds")
    return outcome.result()


class Cluster:
    """The job is a task's result rather than scattered data, so the scheduler can make it again."""

    def __init__(self, address: str, deadline: Deadline) -> None:
        try:
            self._distributed = importlib.import_module("distributed")
        except ImportError as error:
            raise InputError(
                "A scheduler needs Dask, which is not installed. Run: pip install 'malliavin[dask]'"
            ) from error
        if not address.strip():
            raise InputError("The scheduler's address is empty. Give one such as tcp://HOST:8786.")
        self._address, self._deadline = address, deadline
        self.warnings: list[str] = []
        self._parcels: dict[str, Parcel] = {}
        self._turn, self._has_replied = itertools.count(), False
        # Made in two steps, because a client that fails to connect must be closed too, or it holds up the exit.
        self._client = client = self._distributed.Client.__new__(self._distributed.Client)

        def connect() -> Any:
            client.__init__(address, timeout=CONNECT_SECONDS, set_as_default=False)
            return client.nthreads()

        try:
            self._seat(_within(2 * CONNECT_SECONDS, connect))
        except BaseException as error:
            self.close()
            if not isinstance(error, OSError | ValueError | TypeError):
                raise
            raise InputError(
                f"The Dask scheduler at {address} cannot be reached ({error}). "
                "Check the address, and that `dask scheduler` runs there."
            ) from error

    def _seat(self, threads: dict[str, int]) -> None:
        """With no worker yet, tasks are sent all the same: they are what makes an adaptive cluster start some."""
        turns = range(max(threads.values(), default=0))
        self._slots = [worker for turn in turns for worker in threads if turn < threads[worker]]
        self.count = max(len(self._slots), 1)
        self._since_look = Deadline(_LOOK_SECONDS)

    def _start(self, coroutine: Coroutine[Any, Any, Any]) -> Future[Any]:
        import asyncio  # slow, and only a cluster needs it

        return asyncio.run_coroutine_threadsafe(coroutine, self._client.loop.asyncio_loop)

    def _look(self) -> None:
        if self._since_look.has_passed:
            asking = self._start(self._client.nthreads(asynchronous=True))
            if wait([asking], min(_LOOK_SECONDS, self._deadline.left)).done:
                self._seat(asking.result())
            asking.cancel()

    def pack(self, job: object) -> Parcel:
        payload = importlib.import_module("cloudpickle").dumps(job)
        key = hashlib.sha256(payload).hexdigest()
        if key not in self._parcels:
            # Only the standard library shows, so the scheduler need not have this package. The key is new, so it
            # cannot race with the release of the same job by an earlier run.
            runner = pickle.dumps(functools.partial(run_pickled, release(), key, payload))
            future = self._client.submit(pickle.loads, runner, key=f"malliavin-job-{uuid.uuid4().hex}")
            self._parcels[key] = Parcel(key, future)
            if len(self._parcels) > KEPT_JOBS:
                del self._parcels[next(iter(self._parcels))]
        return self._parcels[key]

    def submit(self, parcel: Parcel, tasks: list[Any]) -> Any:
        # Left alone, Dask sends every batch to the worker that holds the job. The tasks are pickled because it
        # would look into tuples for keys and calls of its own.
        seat = (
            {"workers": [self._slots[next(self._turn) % self.count]], "allow_other_workers": True}
            if self._slots
            else {}
        )
        call = operator.methodcaller("__call__", pickle.dumps(tasks))
        return self._client.submit(call, parcel.payload, key=f"malliavin-{uuid.uuid4().hex}", **seat)

    def collect(self, parcel: Parcel, batch: Batch) -> Reply:
        # Dask waits for ever for a result whose last worker has died, even one that it has called finished.
        arrival: Future[Reply] = self._start(self._client.gather(batch.future, asynchronous=True))
        workers = f"Workers of the Dask scheduler at {self._address}"
        try:
            self._await(arrival)
            reply, self._has_replied = arrival.result(), True
            return reply
        except self._distributed.KilledWorker as error:
            raise InputError(f"{workers} keep dying. Look at their logs and memory limits.") from error
        except ModuleNotFoundError as error:
            if (error.name or "").startswith(f"{_PACKAGE}."):
                raise InputError(f"{workers} have another version of {_PACKAGE}. Install {release()}.") from error
            raise InputError(f"{workers} cannot import {error.name}. Install it on each of them.") from error
        except (CancelledError, OSError, RuntimeError) as error:
            if batch.future.status == "error":
                raise  # the job's own
            raise InputError(
                f"The Dask scheduler at {self._address} was lost, or cancelled the run. Check it, and run again."
            ) from error
        finally:
            arrival.cancel()

    def _await(self, arrival: Future[Reply]) -> None:
        patience = Deadline(DESERTED_SECONDS)
        while True:
            self._look()
            if wait([arrival], min(_LOOK_SECONDS, self._deadline.left)).done or arrival.cancelled():
                return self._deadline.check()
            if not self._slots and (patience.has_passed or (self._deadline.has_passed and not self._has_replied)):
                raise InputError(
                    f"The Dask scheduler at {self._address} has no workers. Start some with "
                    f"`dask worker {self._address}`, or raise max_seconds if they are on their way."
                )
            if self._deadline.has_passed:
                if patience.elapsed > min(_SILENT_SECONDS, self._deadline.seconds / 2):
                    self.warnings.append(
                        f"The Dask cluster at {self._address} left a task unanswered for the last "
                        f"{patience.elapsed:.2g} seconds. Look for a worker or a scheduler that is frozen or gone."
                    )
                raise OutOfTime

    def cancel(self, futures: list[Any]) -> None:
        for future in futures:
            future.release()  # the scheduler drops what nobody wants, and this does not wait for it

    def close(self) -> None:
        self._parcels.clear()
        with suppress(AttributeError, OSError):  # it failed before it had anything to close, or nobody answers
            _within(2 * _LOOK_SECONDS, lambda: self._client.close(timeout=_LOOK_SECONDS))
