"""A run has the same bits wherever it is done, and keeps to its time and its memory."""

import itertools
import json
import multiprocessing
import signal
import socket
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import nullcontext
from pathlib import Path
from types import SimpleNamespace

import pytest
from click.testing import CliRunner
from cluster import closed_address, cluster  # noqa: F401

import malliavin as mv
from malliavin.api.command import main, verbs
from malliavin.runtime.execution import cluster as dask_place
from malliavin.runtime.execution.workers import Workers

# ruff: noqa: F811

pytestmark = pytest.mark.xdist_group("scale")

SPEC = str(Path(__file__).parents[2] / "examples" / "asian_call.toml")
BASKET = mv.Problem(
    mv.BlackScholes(spot=[100, 90, 110], volatility=[0.2, 0.3, 0.25], correlation=0.4, rate=0.05),
    mv.Contract("average(basket(S)) > 100", maturity=1.0, dates=8),
)
FIXED = {"method": "weight", "points": 32768, "seed": 7}
FLAGS = ["--greek", "delta", *(f"--{name}={value}" for name, value in FIXED.items()), "--json"]


def basket_bits(**place):
    """To a tolerance and by `auto`, so that the pilots and the rule that stops the run must agree too."""
    result = BASKET.run(["price", "delta"], rtol=3e-5, seed=7, **place)
    assert result["delta"].converged and result["delta"].points >= 512
    return result.to_dict()["results"]


@pytest.fixture(scope="module")
def basket_alone():
    return basket_bits(workers=1)


@pytest.fixture(scope="module")
def call_alone():
    return mv.load(SPEC).run("delta", workers=1, **FIXED).to_dict()["results"]


def once(action):
    """A progress callback that acts at the first news, while most of the run is still to do."""
    waiting = [action]

    def callback(progress):
        if waiting:
            assert progress.fraction < 0.5
            waiting.pop()()

    return callback


def press_ctrl_c():
    raise KeyboardInterrupt


@pytest.mark.parametrize("threads", [2, 3])
def test_threads_give_the_same_bits(basket_alone, threads):
    assert basket_bits(workers=threads) == basket_alone


def test_a_process_pool_gives_the_same_bits(basket_alone):
    with ProcessPoolExecutor(2, mp_context=multiprocessing.get_context("spawn")) as pool:
        assert basket_bits(executor=pool) == basket_alone


def test_max_seconds_gives_the_estimate_so_far(call_alone):
    arguments = ["run", SPEC, "--greek", "delta", "--method", "weight", "--rtol", "1e-12", "--max-seconds", "0.2"]
    done = CliRunner().invoke(main, [*arguments, "--json"])
    found, truth = json.loads(done.stdout), call_alone["delta"]
    delta = found["results"]["delta"]
    assert done.exit_code == 0 and not delta["converged"] and not found["interrupted"]
    assert "max_seconds" in found["warnings"][0] and found["warnings"][0] in done.stderr
    assert abs(delta["value"] - truth["value"]) < 6 * (delta["stderr"] + truth["stderr"]) < 0.3 * truth["value"]


def test_ten_times_the_paths_take_no_more_memory(call_alone):
    def peak(points):
        tracemalloc.start()
        try:
            result = mv.load(SPEC).run("delta", method="weight", paths="pca", points=points, replicates=2, workers=1)
            assert result["delta"].points == points
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    few = peak(8192)
    assert peak(81920) < 1.1 * few


@pytest.mark.skipif(not hasattr(signal, "SIGVTALRM"), reason="no timer of processor time")
def test_a_derivation_that_explodes_is_stopped(monkeypatch):
    monkeypatch.setenv("MALLIAVIN_DERIVE_SECONDS", "0.3")
    payoff = "abs(" * 48 + "final(S)" + " - 1)" * 48
    done = CliRunner().invoke(main, ["run", SPEC, "--greek", "d(spot,spot,rate)", "--set", f"contract.payoff={payoff}"])
    assert done.exit_code == 2 and "limit of 0.3 seconds" in done.stderr
    assert signal.getitimer(signal.ITIMER_VIRTUAL) == (0, 0) and signal.getsignal(signal.SIGVTALRM) == signal.SIG_DFL


def test_an_unreachable_scheduler_ends_the_command_with_one_message(call_alone):
    pytest.importorskip("distributed")
    address = closed_address()
    command = [sys.executable, "-m", "malliavin", "run", SPEC, *FLAGS, "--scheduler", address]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (2, "", 1)
    assert f"{address} cannot be reached" in done.stderr


def test_a_cluster_gives_the_same_bits_for_a_note(cluster):
    note, asked = mv.load(Path(SPEC).with_name("phoenix.toml")), ["delta", "flows"]
    cluster.scale(2)
    alone, spread = (
        note.run(asked, points=2048, **place) for place in ({"workers": 1}, {"scheduler": cluster.address})
    )
    assert spread.to_dict()["results"] == alone.to_dict()["results"]


def test_a_cluster_gives_the_same_bits_without_sympy(cluster, basket_alone):
    import distributed

    cluster.scale(2)
    assert basket_bits(scheduler=cluster.address) == basket_alone
    with distributed.Client(cluster.address, set_as_default=False) as client:
        # By value: importing this file would load more than a run does.
        loaded = client.run(
            lambda: sorted({"sympy", "pydantic", "malliavin.runtime.integrands.job"} & set(sys.modules))
        )
    assert list(loaded.values()) == [["malliavin.runtime.integrands.job"]] * 2


def test_ctrl_c_on_a_cluster_keeps_the_estimate_so_far(cluster):
    cluster.scale(2)
    options = FIXED | {"points": 2**24, "paths": "pca"}
    result = mv.load(SPEC).run("delta", scheduler=cluster.address, progress=once(press_ctrl_c), **options)
    assert result.interrupted and not result["delta"].converged and 0 < result["delta"].points < 2**24


def test_a_worker_s_own_error_and_a_package_that_it_lacks_are_named(cluster):
    class Uninstalled:
        def __reduce__(self):
            return __import__, ("a_package_that_workers_lack",)

    cluster.scale(2)
    with Workers(None, cluster.address, None) as workers:
        with pytest.raises(ValueError, match="seven"):
            list(workers.map(int, ["6", "seven"]))
        with pytest.raises(mv.InputError, match="a_package_that_workers_lack"):
            list(workers.map(Uninstalled(), range(3)))


def test_a_killed_worker_changes_no_bit(cluster, call_alone):
    cluster.scale(2)
    result = mv.load(SPEC).run("delta", scheduler=cluster.address, progress=once(cluster.kill), **FIXED)
    assert len(cluster.workers) == 1 and result.to_dict()["results"] == call_alone


def test_the_command_outlives_every_worker_that_it_began_with(cluster, call_alone, monkeypatch):
    cluster.scale(1)
    (first,) = cluster.workers
    replace = once(lambda: (cluster.kill(), cluster.scale(1)))
    monkeypatch.setattr(verbs, "progress_bar", lambda title: nullcontext(replace))
    done = CliRunner().invoke(main, ["run", SPEC, *FLAGS, "--scheduler", cluster.address])
    assert done.exit_code == 0, done.output
    assert first not in cluster.workers and json.loads(done.stdout)["results"] == call_alone


def test_a_scheduler_without_workers_is_named(cluster, monkeypatch):
    monkeypatch.setattr(dask_place, "DESERTED_SECONDS", 0.1)
    cluster.scale(1)
    with Workers(None, cluster.address, None) as workers, pytest.raises(mv.InputError, match="has no workers"):
        results = workers.map(abs, itertools.count())
        next(results)
        cluster.kill()
        list(results)
    with pytest.raises(mv.InputError, match="has no workers"):
        mv.load(SPEC).run("delta", scheduler=cluster.address, **FIXED)


def test_a_cluster_may_get_its_first_worker_late(cluster, call_alone):
    """As an adaptive one does, which starts workers only once it sees tasks."""
    import distributed

    def adapt():
        with distributed.Client(cluster.address, set_as_default=False) as client:
            cluster.wait(lambda: client.sync(client.scheduler.adaptive_target))
        cluster.scale(1)

    cluster.scale(0)
    with ThreadPoolExecutor(1) as pool:
        adapting = pool.submit(adapt)
        result = mv.load(SPEC).run("delta", scheduler=cluster.address, **FIXED)
        adapting.result()
    assert result.to_dict()["results"] == call_alone and not result.warnings


def test_a_worker_with_another_version_is_named(cluster, monkeypatch):
    cluster.scale(1)
    monkeypatch.setattr(mv, "__version__", "0.0.1")
    with pytest.raises(mv.InputError, match=r"A worker has malliavin .* but this is 0\.0\.1"):
        mv.load(SPEC).run("delta", scheduler=cluster.address, **FIXED)


@pytest.mark.skipif(not hasattr(signal, "SIGSTOP"), reason="no way to freeze a process")
@pytest.mark.parametrize("victim", ["worker", "worker from the start", "scheduler"])
def test_max_seconds_holds_when_a_process_freezes(cluster, call_alone, victim):
    cluster.scale(1)
    process = cluster.scheduler if victim == "scheduler" else cluster.workers[0]
    freeze = once(lambda: process.send_signal(signal.SIGSTOP))
    options = FIXED | {"points": 2**24, "paths": "pca", "max_seconds": 2.5, "progress": freeze}
    try:
        if "start" in victim:
            freeze(SimpleNamespace(fraction=0))
        result = mv.load(SPEC).run("delta", scheduler=cluster.address, **options)
    finally:
        process.send_signal(signal.SIGCONT)
    delta, truth = result["delta"], call_alone["delta"]["value"]
    assert not delta.converged and abs(delta.value - truth) < 5 * delta.stderr < 0.1 * truth
    assert "max_seconds ran out" in result.warnings[-1]


def test_a_scheduler_that_never_answers_ends_the_command():
    pytest.importorskip("distributed")
    with socket.create_server(("127.0.0.1", 0)) as silent:
        address = f"tcp://127.0.0.1:{silent.getsockname()[1]}"
        command = [sys.executable, "-m", "malliavin", "run", SPEC, *FLAGS, "--scheduler", address]
        done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1) and "cannot be reached" in done.stderr


def test_max_seconds_holds_when_an_executor_never_starts_the_work(call_alone):
    release = threading.Event()
    with ThreadPoolExecutor(1) as pool:
        pool.submit(release.wait, 60)
        delta = mv.load(SPEC).run("delta", executor=pool, max_seconds=0.3, **FIXED)["delta"]
        release.set()
    assert not delta.converged and abs(delta.value - call_alone["delta"]["value"]) < 5 * delta.stderr


def test_a_lost_scheduler_is_named(cluster):
    """It ends the cluster, so it comes last."""
    cluster.scale(1)
    options = FIXED | {"points": 2**24, "paths": "pca"}
    with pytest.raises(mv.InputError, match="was lost"):
        mv.load(SPEC).run("delta", scheduler=cluster.address, progress=once(cluster.scheduler.kill), **options)
