"""A run leaves the user's process as it found it, and does without what a machine may lack."""

import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path

import numexpr
import numpy as np
import pytest
from click.testing import CliRunner
from test_workers import blas_threads
from threadpoolctl import threadpool_limits

import malliavin as mv
from malliavin.api.command import main
from malliavin.codegen import cache
from malliavin.codegen.allowance import derivation_allowance
from malliavin.runtime.sampling import sobol
from malliavin.runtime.threads import Limit
from malliavin.text import spelling

SPEC = str(Path(__file__).parents[2] / "examples" / "european_binary.toml")


@pytest.mark.parametrize("workers", [1, 2])
def test_numexpr_s_own_pool_obeys_workers(monkeypatch, workers):
    seen, evaluate, before = set(), numexpr.evaluate, numexpr.set_num_threads(2)
    monkeypatch.setattr(numexpr, "evaluate", lambda *x, **y: seen.add(numexpr.get_num_threads()) or evaluate(*x, **y))
    mv.load(SPEC).run("delta", method="weight", backend="numexpr", points=2048, workers=workers)
    assert seen == {1} and numexpr.set_num_threads(before) == 2


@pytest.mark.parametrize("fault", ["moved", "changed"])
def test_sobol_s_numbers_do_not_need_scipy_s_private_file(tmp_path, monkeypatch, fault):
    expected = sobol.direction_numbers(700, 16)
    assert sobol._joe_kuo() is not None
    if fault == "changed":
        with np.load(sobol._TABLE) as table:
            np.savez(tmp_path / "table.npz", poly=table["poly"] >> 1, vinit=table["vinit"])
    monkeypatch.setattr(sobol, "_TABLE", tmp_path / "table.npz")
    monkeypatch.setattr(sobol, "_joe_kuo", sobol._joe_kuo.__wrapped__)
    assert sobol._joe_kuo() is None
    assert np.array_equal(sobol.direction_numbers.__wrapped__(700, 16), expected)


def test_reading_never_swaps_the_warning_filters(tmp_path, monkeypatch):
    problem = mv.load(SPEC)
    problem.generate(tmp_path / "binary.py", "delta", method="weight")
    with warnings.catch_warnings(record=True) as caught, monkeypatch.context() as patch:
        warnings.simplefilter("always")
        before = list(warnings.filters)
        patch.setattr(warnings, "catch_warnings", None)
        problem.run("delta", module=tmp_path / "binary.py", method="weight", points=16)
        problem.replace({"contract.payoff": "final(S) > 90and final(S) < K"})  # of which Python would warn
        assert warnings.filters == before and not caught


def test_no_source_swaps_the_warning_filters():
    root = Path(__file__).parents[2]
    folders = ("api", "codegen", "derive", "runtime", "spec", "text", "verify")
    files = [path for folder in folders for path in (root / folder).rglob("*.py")]
    assert len(files) > 100 and not [path for path in files if "catch_warnings(" in path.read_text("utf-8")]


def test_two_plots_at_once_leave_matplotlib_s_settings_alone():
    matplotlib = pytest.importorskip("matplotlib")
    from malliavin.api.report import plots

    first_in, second_in, first_out = threading.Event(), threading.Event(), threading.Event()
    first = plots._image(lambda axes: (first_in.set(), second_in.wait(0.3)))
    second = plots._image(lambda axes: (second_in.set(), first_out.wait(10)))
    with matplotlib.rc_context({"font.size": 31}), ThreadPoolExecutor(1) as pool:
        later = pool.submit(lambda: first_in.wait(10) and second())
        first()
        first_out.set()
        assert later.result() and matplotlib.rcParams["font.size"] == 31


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_workers_that_are_forked_during_a_run_get_their_blas_threads_back():
    with threadpool_limits(2, "blas"), ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        mv.load(SPEC).run("delta", method="weight", points=16, executor=pool)
        assert pool.submit(blas_threads).result() == blas_threads() == 2


def test_a_limit_that_each_thread_keeps_is_lifted_in_each():
    own = threading.local()
    limit = Limit(lambda: getattr(own, "threads", 8), lambda count: setattr(own, "threads", count), by_thread=True)

    def task():
        with limit.held():
            during = own.threads
        return during, own.threads

    with limit.held(), ThreadPoolExecutor(1) as pool:
        assert pool.submit(task).result() == (1, 8) and own.threads == 1
    assert own.threads == 8


@pytest.mark.skipif(not hasattr(signal, "SIGVTALRM"), reason="no timer of processor time")
def test_the_derivation_s_timer_does_not_count_other_threads(monkeypatch):
    def burn():
        end = time.thread_time() + 0.3
        while time.thread_time() < end:
            sum(range(10_000))

    monkeypatch.setenv("MALLIAVIN_DERIVE_SECONDS", "0.1")
    with derivation_allowance(), ThreadPoolExecutor(1) as pool:
        pool.submit(burn).result()
    with pytest.raises(mv.InputError, match="stopped at the limit"), derivation_allowance():
        burn()


@pytest.mark.skipif(os.name != "posix", reason="the home folder is found otherwise")
def test_without_a_home_folder_the_command_runs_without_a_cache(tmp_path, monkeypatch):
    def unknown(uid):
        raise KeyError(uid)

    for name in ("HOME", "XDG_CACHE_HOME", "MALLIAVIN_CACHE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr("pwd.getpwuid", unknown)
    monkeypatch.chdir(tmp_path)
    cache.module.cache_clear()
    done = CliRunner().invoke(main, ["run", SPEC, "--greek", "delta", "--method", "weight", "--points", "16"])
    assert done.exit_code == 0 and "delta" in done.stdout and not list(tmp_path.iterdir())


def test_a_windows_console_gets_greek_letters_by_name():
    command = [sys.executable, "-m", "malliavin", "derive", SPEC, "--steps"]
    text = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONIOENCODING": "cp1252"}).stdout
    assert b"pi = " in text and b"\\" not in text
    assert (
        "2σt − Φ⁻¹(x₁) ≤ ∂ζ²".encode("cp1252", spelling.HANDLER).decode("cp1252")
        == "2sigma t - Phi^(-1)(x_1) <= dzeta²"
    )


def test_a_module_with_windows_line_ends_is_not_stale(tmp_path):
    arguments, path = ["generate", SPEC, "-o", str(tmp_path), "--greek", "delta"], tmp_path / "european_binary.py"
    assert CliRunner().invoke(main, arguments).exit_code == 0
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))
    assert CliRunner().invoke(main, [*arguments, "--check"]).exit_code == 0
    path.write_bytes(path.read_bytes() + b"# edited\r\n")
    assert CliRunner().invoke(main, [*arguments, "--check"]).exit_code == 1
