"""The command and `Problem`, from a spec to numbers and files."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import tomllib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields
from math import exp, log
from pathlib import Path
from statistics import NormalDist

import pytest
from click.testing import CliRunner

import malliavin as mv
from malliavin.api.command import main
from malliavin.codegen import cache
from malliavin.runtime.options import Options
from malliavin.spec.models import KINDS
from malliavin.spec.settings import choices, read_options

ROOT = Path(__file__).parents[2]
QUICK = ["--method", "weight", "--points", "1024", "--greek", "delta"]
FEW = ["--greek", "delta", "--method", "weight"]


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("binary", "call"):
        shutil.copy(ROOT / "examples" / f"european_{name}.toml", f"{name}.toml")


def command(*arguments, status=0):
    done = CliRunner().invoke(main, arguments, env={"MALLIAVIN_DEBUG": "1"}, catch_exceptions=False)
    assert done.exit_code == status, done.output
    return done


def answer(*arguments, status=0):
    return json.loads(command(*arguments, "--json", status=status).stdout)


def imported_by(*arguments):
    started = [sys.executable, "-X", "importtime", "-m", "malliavin", *arguments]
    lines = subprocess.run(started, capture_output=True, text=True, check=True).stderr.splitlines()
    return {line.rpartition("|")[2].strip() for line in lines}


def edit(path, old, new):
    text = Path(path).read_text()
    assert old in text
    Path(path).write_text(text.replace(old, new))


def binary_delta(strike=100):
    return exp(-0.05) * NormalDist().pdf((log(100 / strike) + 0.05) / 0.15 - 0.075) / 15


def agrees(found, truth):
    return abs(found["value"] - truth) <= 6 * found["stderr"] + 1e-9 and found["stderr"] < 0.02 * truth


def test_help_imports_nothing_heavy():
    assert not imported_by("run", "--help") & {"numpy", "sympy", "pydantic", "rich"}


def test_every_option_is_offered_with_its_choices():
    offered = {option.name: option for option in main.commands["run"].params}
    for field in fields(Options):
        assert read_options({field.name: field.default}).get(field.name) == field.default
        if field.name not in ("executor", "progress"):
            assert all(word in offered[field.name].help for word in choices(field.name) if isinstance(word, str))


def test_every_folder_of_code_is_packaged():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    files = [
        path for stage in ("api", "codegen", "derive", "generated", "runtime") for path in (ROOT / stage).rglob("*.py")
    ]
    assert {".".join(("malliavin", *path.parent.relative_to(ROOT).parts)) for path in files} <= set(listed)


def test_every_public_name_loads():
    assert all(getattr(mv, name).__name__ == name for name in mv.__all__)


@pytest.mark.parametrize("kind", KINDS)
def test_new_writes_a_valid_spec_and_overwrites_nothing(kind):
    command("new", kind.upper(), "-o", "new.toml")
    problem = mv.load("new.toml")
    assert problem.statement.model.kind == kind and not problem.warnings
    assert "exists" in command("new", "-o", "new.toml", status=2).stderr


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["absent.toml"], "absent.toml: the file cannot be read"),
        (["binary.toml", "--set", "model.volatility=-0.2"], "binary.toml: model.volatility"),
        (["binary.toml", "--sampler", "sobel"], "Did you mean sobol"),
        (["binary.toml", "--points", "0"], "points"),
        (["binary.toml", "--rtol", "nan"], "rtol"),
        (["binary.toml", "--greek", "speed"], "not a Greek"),
        (["binary.toml", "--sweep", "K"], "START:STOP:COUNT"),
    ],
)
def test_bad_input_exits_with_2_and_prints_no_result(arguments, words):
    done = command("run", *arguments, "--json", status=2)
    assert words in done.stderr and not done.stdout


def test_run_gives_the_closed_form_under_the_names_typed():
    found = answer("run", "binary.toml", *QUICK, "--greek", "d( spot )", "--seed", "3")
    assert (found["format"], found["version"], found["seed"], found["replicates"]) == (1, mv.__version__, 3, 16)
    assert found["results"]["delta"] == found["results"]["d(spot)"]
    assert agrees(found["results"]["delta"], binary_delta())
    in_python = mv.load("binary.toml").run("delta", method="weight", points=1024, seed=3)
    assert in_python["delta"].value == found["results"]["delta"]["value"]


def test_run_prints_a_table_and_writes_csv():
    done = command("run", "binary.toml", *QUICK, "--csv", "out.csv")
    assert re.search(r"delta +0\.024\d+ .* weight +1,024", done.stdout)
    assert Path("out.csv").read_text().startswith("greek,index,value")


def test_run_takes_the_run_table_unless_overruled():
    edit("binary.toml", "[run]", '[run]\nMethod = "weight"\npoints = 100\nmax-seconds = 30\nreplicates = 4')
    found = answer("run", "binary.toml", "--greek", "delta", "--replicates", "8")
    assert (found["results"]["delta"]["points"], found["replicates"]) == (100, 8)
    assert answer("run", "binary.toml", "--greek", "delta", "--rtol", "0.1")["results"]["delta"]["points"] != 100


def test_run_takes_an_executor():
    problem = mv.load("binary.toml")
    with ThreadPoolExecutor(2) as pool:
        found = problem.run("delta", method="weight", points=1024, executor=pool)
    assert found["delta"].value == problem.run("delta", method="weight", points=1024, workers=1)["delta"].value


def test_run_refuses_a_method_that_is_not_valid():
    assert "pathwise" in command("run", "binary.toml", "--method", "pathwise", "--greek", "delta", status=2).stderr


def test_run_of_a_book_survives_a_bad_spec():
    Path("bad.toml").write_text("[model")
    first, bad, last = answer("run", "binary.toml", "bad.toml", "call.toml", *QUICK, status=2)["runs"]
    assert agrees(first["results"]["delta"], binary_delta())
    assert "TOML" in bad["error"] and last["spec"] == "call.toml" and "results" in last


def test_run_of_a_sweep_uses_one_module_and_one_seed():
    alone = answer("run", "binary.toml", *QUICK)
    derived = cache.module.cache_info().misses
    runs = answer("run", "binary.toml", *QUICK, "--sweep", "contract.terms.K=90:110:3")["runs"]
    assert cache.module.cache_info().misses == derived
    assert all(agrees(run["results"]["delta"], binary_delta(run["set"]["contract.terms.K"])) for run in runs)
    assert runs[1]["results"] == alone["results"]
    book = mv.load("binary.toml").sweep("model.spot", [-1, 100], "delta", method="weight", points=1024)
    assert "model.spot" in book[0].error and book[1].result.to_dict()["results"] == alone["results"]


@pytest.mark.parametrize(
    "damage", [lambda text: text[: len(text) // 2], lambda text: text + "\nraise SystemExit", str.upper]
)
def test_cache_rebuilds_a_damaged_entry(monkeypatch, damage):
    monkeypatch.setenv("MALLIAVIN_CACHE", "cache")
    source = mv.load("binary.toml").generate(greeks="delta", method="weight")
    (entry,) = Path("cache").iterdir()
    sound = entry.read_text()
    entry.write_text(damage(sound))
    assert mv.load("binary.toml").generate(greeks="delta", method="weight") == source
    assert entry.read_text() == sound


def test_cache_follows_the_generator_and_may_be_unwritable(monkeypatch):
    problem = mv.load("binary.toml")
    monkeypatch.setenv("MALLIAVIN_CACHE", "cache")
    source = problem.generate(greeks="delta", method="weight")
    monkeypatch.setattr(cache, "_generator", lambda: "another")
    problem.generate(greeks="delta", method="weight")
    assert len(os.listdir("cache")) == 2
    monkeypatch.setenv("MALLIAVIN_CACHE", "binary.toml/cache")
    assert problem.generate(greeks="delta", method="weight") == source


def test_cached_and_module_runs_need_no_sympy():
    command("generate", "binary.toml", "-o", "binary.py", *FEW)
    for more in ([], ["--module", "binary.py"]):
        assert not imported_by("run", "binary.toml", *QUICK, *more) & {"sympy", "jinja2", "scipy.stats"}


def test_module_runs_its_own_problem_alone():
    command("generate", "binary.toml", "-o", "binary.py", *FEW)
    run = ["run", "binary.toml", "--module", "binary.py", *QUICK]
    assert agrees(answer(*run, "--set", "contract.terms.K=95")["results"]["delta"], binary_delta(95))
    edit("binary.py", "\nSTAMP", '\nopen("executed", "w").close()\nSTAMP')
    for more, words in [
        (["--set", "contract.payoff=final(S)<K"], "another contract"),
        (["--set", "model.spot=[100]"], "another model"),
        (["--greek", "vega"], "not vega"),
        (["--method", "cmv"], "not cmv"),
        (["--module", "call.toml"], "no stamp"),
    ]:
        assert words in command(*run, *more, status=2).stderr
    Path("binary.py").write_text(re.sub(r"""(["']format["']: )2""", r"\g<1>99", Path("binary.py").read_text()))
    assert "Upgrade" in command(*run, status=2).stderr
    assert not Path("executed").exists()


def test_generate_checks_and_renews_only_what_is_stale():
    generate = ["generate", "binary.toml", "call.toml", "-o", "out", *FEW]
    assert "binary.py: missing" in command(*generate, "--check", status=1).stdout
    assert not Path("out").exists()
    command(*generate)
    Path("out/mine.py").write_text("STAMP = 1\n")
    edit("call.toml", "0.15", "0.3")
    command(*generate, "--check")
    assert "backend changed" in command(*generate, "--check", "--backend", "numexpr", status=1).stdout
    assert "Greeks changed" in command(*generate, "--check", "--greek", "vega", status=1).stdout
    assert "model changed" in command(*generate, "--check", "--set", "model.spot=[100]", status=1).stdout
    edit("call.toml", "final(S) - K", "K - final(S)")
    assert command(*generate, "--check", status=1).stdout == f"{Path('out/call.py')}: stale (contract changed)\n"
    untouched = Path("out/binary.py").stat().st_mtime_ns
    command(*generate)
    assert Path("out/binary.py").stat().st_mtime_ns == untouched
    Path("out/call.py").write_text(Path("out/call.py").read_text() + "# edited\n")
    assert "edited" in command(*generate, "--check", status=1).stdout
    listed = command("generate", "binary.toml", "-o", "out", "--check", *FEW, status=1).stdout
    assert "call.py: orphan" in listed and "mine.py" not in listed


def test_generate_writes_nothing_for_a_fault():
    assert "both" in command("generate", "binary.toml", "call.toml", "-o", "one.py", status=2).stderr
    command("generate", "binary.toml", "-o", "one.py", "--greek", "d(X)", status=2)
    assert sorted(os.listdir()) == ["binary.toml", "call.toml"]


def test_derive_prints_text_and_latex():
    text = command("derive", "binary.toml", "--greek", "delta").stdout
    assert "W(T)" in text and text.strip() == str(mv.load("binary.toml").derive("delta")).strip()
    assert len(command("derive", "binary.toml", "--greek", "delta", "--steps").stdout) > len(text)
    assert "\\frac" in command("derive", "binary.toml", "--greek", "delta", "--format", "latex").stdout


def test_compare_runs_the_valid_methods_and_explains_the_rest():
    found = answer("compare", "binary.toml", "--greek", "delta", "--points", "1024")
    trials = found["results"]["delta"]
    assert trials["weight"]["variance_ratio"] == 1
    assert all(agrees(trials[method], binary_delta()) for method in ("weight", "localized", "cmv", "conditional"))
    assert list(found["refusals"]["delta"]) == ["pathwise"]


def test_ctrl_c_prints_the_estimate_so_far_after_a_progress_bar():
    import pty

    screen, terminal = pty.openpty()
    arguments = ["run", "binary.toml", *FEW, "--rtol", "1e-12", "--max-seconds", "30", "--workers", "1", "--json"]
    with subprocess.Popen(
        [sys.executable, "-m", "malliavin", *arguments],
        stdout=subprocess.PIPE,
        stderr=terminal,
        env=os.environ | {"TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job inherits "ignore"
    ) as process:
        os.close(terminal)
        drawn = b""
        while not re.search(rb"\d,\d{3},\d{3} paths", drawn):
            drawn += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        found = json.loads(process.communicate(timeout=30)[0])
    os.close(screen)
    assert process.returncode == 130 and found["interrupted"]
    assert not found["results"]["delta"]["converged"] and agrees(found["results"]["delta"], binary_delta())


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["run", "--set", "K=90"], "Write 'contract.terms.K'"),
        (["run", "--set", "terms.K=90"], "Write 'contract.terms.K'"),
        (["run", "--sweep", "spot=90:110:2"], "Write 'model.spot'"),
        (["run", "--greek", "d(spot[0])"], "Ask for 'd(spot)'"),
        (["run", "--set", "contract.payoff=S(T) > K"], "Write final(S)"),
        (["run", "--set", "contract.payoff=S_T > K"], "Did you mean final(S)?"),
        (["run", "--set", "contract.payoff=np.exp(final(S))"], "no prefix"),
        (["verify", "--greek", "delta", "--weight", "final(W) / S0"], "Did you mean spot?"),
        (["verify", "--greek", "delta", "--weight", "W(T) / spot"], "Write final(W)"),
    ],
)
def test_a_natural_slip_is_told_what_to_type(arguments, advice):
    assert advice in command(*arguments, "binary.toml", status=2).stderr


def test_a_derivation_explains_the_times_that_at_reads():
    page = command("derive", "binary.toml", *FEW, "--set", "contract.payoff=at(S, 0.5) > K").stdout
    assert "where τ0" in page
