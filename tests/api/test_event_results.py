"""What can be done with a contract with events, beyond one run."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import malliavin as mv
from malliavin.api.command import main

STEP_DOWN = Path(__file__).parents[2] / "examples" / "step_down.toml"
SMALL = {"points": 256, "workers": 1}


@pytest.fixture(scope="module")
def note():
    return mv.load(STEP_DOWN, {"contract.events[0].dates": 4})


def test_new_starts_from_an_example():
    assert CliRunner().invoke(main, ["new", "Step-Down"]).output == STEP_DOWN.read_text(encoding="utf-8")
    assert "step_down" in CliRunner().invoke(main, ["new", "stairs"]).stderr


def test_flows_keep_their_times_in_every_form(note, tmp_path):
    result = note.run("flows,alive", **SMALL)
    result.to_json(tmp_path / "result.json")
    stored = mv.read_result(tmp_path / "result.json")
    assert stored.times == stored["flows"].times == stored.to_frame().time[:4].tolist() == [0.5, 1, 1.5, 2]
    assert "time 1.5" in repr(stored)


def test_a_sweep_of_an_events_term(note):
    book = note.sweep("contract.events[1].terms.trigger[0]", [0.9, 1.0, 1.1], "alive", **SMALL)
    assert np.all(np.diff([run.result["alive"].value[0] for run in book]) > 0.1)
    with pytest.raises(mv.InputError, match="Did you mean trigger"):
        note.replace({"contract.events[1].terms.triger": [1] * 4})


def test_the_methods_agree(note):
    trials = (comparison := note.compare("delta", points=1024, workers=1))["delta"]
    assert "cmv refused: it integrates" in repr(comparison) and "may apply" not in repr(comparison)
    assert {"weight", "conditional", "finite-difference"} <= set(trials)
    best = min((trial.estimate for trial in trials.values()), key=lambda estimate: estimate.stderr)
    for trial in trials.values():
        assert abs(trial.estimate.value - best.value) < 5 * trial.estimate.stderr + 1e-3 * best.value < best.value / 2


def test_our_estimators_pass_the_audit(note):
    assert note.verify("delta", bias=0.05, vary=False).verdict == "equivalent"


def test_an_executor_gives_the_same_numbers(note):
    with ThreadPoolExecutor(2) as pool:
        assert note.run("delta", points=256, executor=pool)["delta"].value == note.run("delta", **SMALL)["delta"].value


def test_a_report_shows_the_scripts_and_draws_the_flows(note, tmp_path):
    note.report(tmp_path / "note.html", "flows,alive", points=64, workers=1)
    page = (tmp_path / "note.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("stop()", 'alt="flows: its entries"', 'alt="alive: its entries"'))
