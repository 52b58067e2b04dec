"""A real Dask scheduler and worker processes on loopback. Import the fixture: `from cluster import cluster`."""

from __future__ import annotations

import json
import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest

LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def closed_address() -> str:
    """A loopback port that was ours a moment ago, so that nothing listens on it."""
    with socket.socket() as listener:
        listener.bind(("127.0.0.1", 0))
        return f"tcp://127.0.0.1:{listener.getsockname()[1]}"


class LoopbackCluster:
    """Its workers have one thread and no nanny, so one that is killed stays dead. They can import from tests/."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.workers: list[subprocess.Popen[bytes]] = []
        self.address = ""

    def __enter__(self) -> LoopbackCluster:
        file = self._folder / "scheduler.json"
        self.scheduler = self._start("dask_scheduler", "--port", "0", "--scheduler-file", str(file))
        try:
            self.wait(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        except BaseException:
            self.__exit__()
            raise
        self.address = json.loads(file.read_text())["address"]
        return self

    def __exit__(self, *exception: object) -> None:
        for process in [*self.workers, self.scheduler]:
            process.kill()
            process.wait()

    def scale(self, count: int) -> None:
        """Start or kill workers until the scheduler has `count`."""
        import distributed

        while len(self.workers) > count:
            self.kill()
        options = ["--no-nanny", "--nthreads", "1", "--local-directory", str(self._folder)]
        self.workers += [self._start("dask_worker", self.address, *options) for _ in range(count - len(self.workers))]
        with distributed.Client(self.address, set_as_default=False) as client:
            self.wait(lambda: len(client.nthreads()) == count)

    def kill(self, pid: int | None = None) -> None:
        """End one worker without warning: the one of that process id, or else the oldest."""
        worker = next(worker for worker in self.workers if pid in (None, worker.pid))
        self.workers.remove(worker)
        worker.kill()
        worker.wait()

    def _start(self, program: str, *arguments: str) -> subprocess.Popen[bytes]:
        path = os.pathsep.join(filter(None, [str(Path(__file__).parent), os.environ.get("PYTHONPATH")]))
        with (self._folder / "log").open("ab") as log:
            return subprocess.Popen(
                [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, *arguments],
                cwd=self._folder,
                env={**os.environ, "PYTHONPATH": path},
                stdout=log,
                stderr=log,
            )

    def wait(self, ready: Callable[[], Any]) -> None:
        deadline = time.monotonic() + 60
        while not ready():
            if time.monotonic() > deadline or any(p.poll() is not None for p in [self.scheduler, *self.workers]):
                pytest.fail("the cluster did not start:\n" + (self._folder / "log").read_text())
            time.sleep(0.05)


@pytest.fixture(scope="module")
def cluster(tmp_path_factory: pytest.TempPathFactory) -> Iterator[LoopbackCluster]:
    """It has no workers until a test calls `scale`. Its tests share an `xdist_group`, or each process starts one."""
    pytest.importorskip("distributed")
    with LoopbackCluster(tmp_path_factory.mktemp("dask")) as running:
        yield running
