"""`derive --format definitions` writes what `verify` reads, and verify's evaluator shares no code with it."""

from pathlib import Path

import pytest
from click.testing import CliRunner

import malliavin as mv
from malliavin.api.command import main

EXAMPLES = Path(__file__).parents[2] / "examples"
CURVE = {"until": [0.3, 1.0], "values": [0.03, 0.05]}


@pytest.mark.parametrize(
    ("example", "greek", "changes"),
    [
        ("asian_digital", "gamma", {}),
        ("asian_digital", "delta", {"contract.fixings": [98, 103]}),
        ("asian_digital", "vega", {"contract.payoff": "at(S, 0.3) > K", "contract.dates": 4}),
        ("asian_digital", "delta", {"contract.payoff": "average(S) > at(S, 0.3)", "contract.dates": 4}),
        ("asian_continuous", "vega", {}),
        ("barrier", "vega", {}),
        ("basket_digital", "gamma", {}),
        ("curves", "d(volatility.values)", {}),
        ("curves", "d(rate.values)", {"model.rate": CURVE}),
        ("european_call", "theta", {}),
        ("heston", "delta", {}),
        ("merton", "d(jump_rate)", {}),
        ("nig", "delta", {}),
        ("own_clock", "vega", {}),
    ],
)
def test_verify_finds_them_identical(example, greek, changes, tmp_path):
    problem, file = mv.load(EXAMPLES / f"{example}.toml", changes), tmp_path / "weight.txt"
    file.write_text(problem.derive(greek).definitions(), encoding="utf-8")
    assert problem.verify(greek, "pi", definitions=file, max_seconds=2).verdict == "identical"


def test_the_command_prints_them_or_says_why_not():
    def derive(example, *more):
        return CliRunner().invoke(main, ["derive", str(EXAMPLES / example), "--format", "definitions", *more])

    assert derive("european_binary.toml", "--greek", "delta").output.endswith("pi = final(W)/(spot*volatility*T)\n")
    for refused, words in [
        (derive("european_binary.toml"), "one Greek"),
        (derive("cev.toml", "--greek", "delta"), "cannot say"),
        (derive("european_call.toml", "--greek", "delta", "--method", "pathwise"), "whole estimator"),
    ]:
        assert refused.exit_code == 2
        assert words in refused.output


@pytest.mark.parametrize("example", ["asian_digital", "lookback"])
def test_auto_shows_the_estimator_that_runs(example):
    problem = mv.load(EXAMPLES / f"{example}.toml", {"contract.dates": 8})
    method = problem.run("delta", workers=1)["delta"].method
    assert method != "weight"
    assert problem.derive("delta", "auto").text() == problem.derive("delta", method).text()
