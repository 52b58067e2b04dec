"""Someone else's spec connects to nothing, and reads nothing unseen. What is past its barrier says so."""

import json
import socket

import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import malliavin as mv
from malliavin.api.command import main

SPEC = """
[model]
kind = "black-scholes"
spot = [100, 90]
volatility = 0.2
rate = 0.03
correlation = CORRELATION

[contract]
payoff = "basket(final(S)) > 95"
maturity = 1.0

[run]
greeks = ["price"]
points = 16
"""


def written(folder, correlation="0.5", more=""):
    (folder / "own").mkdir(exist_ok=True)
    (folder / "own" / "spec.toml").write_text(SPEC.replace("CORRELATION", correlation) + more)
    return folder / "own" / "spec.toml"


@pytest.fixture
def listener():
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        yield f"tcp://127.0.0.1:{server.getsockname()[1]}"
        with pytest.raises(BlockingIOError):
            server.accept()


@pytest.mark.parametrize("verb", ["run", "compare"])
def test_a_spec_s_scheduler_is_not_used(tmp_path, listener, verb):
    def results(more):
        done = CliRunner().invoke(main, [verb, str(written(tmp_path, more=more)), "--json"])
        assert done.exit_code == 0, done.output
        found = json.loads(done.stdout)
        price = found["results"]["price"]
        return price.get("weight", price)["value"], found["warnings"]

    (alone, quiet), (value, warnings) = results(""), results(f'Scheduler = "{listener}"')
    assert value == alone and warnings[1:] == quiet
    assert "run.scheduler was not used" in warnings[0] and "--scheduler" in warnings[0]


def test_a_copy_does_not_use_it_either(tmp_path, listener):
    problem = mv.load(written(tmp_path, more=f'scheduler = "{listener}"')).replace({"model.rate": 0.02})
    assert "run.scheduler was not used" in problem.sweep("model.rate", [0.01])[0].result.warnings[0]


def test_the_caller_may_name_a_scheduler(tmp_path, monkeypatch):
    def connect(address, deadline):
        raise mv.InputError(f"connecting to {address}")

    monkeypatch.setattr("malliavin.runtime.execution.workers.Cluster", connect)
    spec = written(tmp_path, more='scheduler = "theirs"')
    for flags in (["--scheduler", "mine"], ["--set", "run.scheduler=mine"]):
        assert "connecting to mine" in CliRunner().invoke(main, ["run", str(spec), *flags]).stderr


@pytest.mark.parametrize("path", [r"'\\host.invalid\share\m.csv'", '"//host.invalid/m.csv"', r"' \??\UNC\h\m.csv'"])
def test_a_path_on_another_machine_is_refused(tmp_path, path):
    with pytest.raises(mv.InputError, match=r"model.correlation names .* on another machine"):
        mv.load(written(tmp_path, path))
    assert not mv.load(written(tmp_path, path), {"model.correlation": 0.5}).warnings


@pytest.mark.parametrize("name", ["../outside.csv", "link.csv"])
def test_a_file_outside_the_folder_is_named_and_never_quoted(tmp_path, name):
    spec, outside = written(tmp_path, f'"{name}"'), tmp_path / "outside.csv"
    (spec.parent / "link.csv").symlink_to(outside)
    outside.write_text("1,0.5\n0.5,1")
    problem = mv.load(spec)
    assert problem.instance.correlation[0, 1] == 0.5 and "outside.csv', outside the spec's" in problem.warnings[0]
    assert not mv.load(spec, {"model.correlation": str(outside)}).warnings
    outside.write_text("1,private\n0.5,1")
    with pytest.raises(mv.InputError, match="line 1") as raised:
        mv.load(spec)
    assert "private" not in str(raised.value)


@pytest.mark.parametrize(
    ("payoff", "more", "warned"),
    [
        ("lowest(S[0]) > 105", {}, True),
        ("lowest(S[0]) > 95", {}, False),
        ("lowest(S[0]) > 100", {}, True),
        ("lowest(S[0]) >= 100", {}, False),
        ("80 < lowest(S[0]) and highest(S[1]) < 85", {}, True),
        ("lowest(worst(S / start)) < 70%", {"terms": {"start": [100, 130]}}, True),
        ("worst(lowest(S) / start) < 70%", {"terms": {"start": [100, 120]}}, False),
        ("log(lowest(S[0])) > log(105)", {}, True),
        ("lowest(S[0] - 105) > 0", {}, True),
        ("highest(S[0] > 95)", {}, True),
        ("highest(S[0] > 105)", {}, False),
        ("lowest(S[0]) > 1.05 * at(S[0], 0)", {}, True),
        ("final(S[0]) > lowest(S[0]) + 5", {}, False),
        ("max(highest(S[0]) - 90, 0)", {}, False),
        ("lowest(S[0]) > 105", {"dates": [0, 0.5, 1]}, False),
        ("lowest(S[0]) > 105", {"fixings": [[104], [90]]}, False),
        ("lowest(S[0]) > 105", {"fixings": [[106], [90]]}, True),
    ],
)
def test_a_barrier_that_is_crossed_already_draws_a_warning(payoff, more, warned):
    model = mv.BlackScholes(spot=[100, 90], volatility=0.2, rate=0.03)
    warnings = mv.Problem(model, mv.Contract(payoff, maturity=1.0, **{"dates": 4, **more})).warnings
    assert ["past the barrier" in warning for warning in warnings] == [True] * warned


MATRIX = np.array([[1, 0.5, -0.25], [0.5, 1, 0.125], [-0.25, 0.125, 1]])


@pytest.mark.parametrize(
    "text",
    [
        ",C,A,B\nA,-0.25,1,0.5\nB,0.125,0.5,1\nC,1,-0.25,0.125",
        "c;a;b\nA;-0,25;1;0,5\nB;0,125;0,5;1\nC;1;-0,25;0,125",
        "Ticker,7203,6758,9984\n6758,0.5,1,-0.25\n7203,1,0.5,0.125\n9984,0.125,-0.25,1",
        ",C,B,A\nA,-0.25,0.5,1\nB,0.125,1\nC,1",
    ],
    ids=["names", "no corner", "numbers", "a triangle"],
)
def test_labels_settle_the_order_of_a_matrix_s_columns(tmp_path, text):
    (tmp_path / "matrix.csv").write_text(text)
    model = mv.BlackScholes(spot=[1, 2, 3], volatility=0.2, correlation=tmp_path / "matrix.csv")
    assert (mv.Problem(model, mv.Contract("final(S[0])", maturity=1.0)).instance.correlation == MATRIX).all()


def test_they_settle_a_frame_s_too():
    frame = pd.DataFrame(MATRIX, list("ABC"), list("ABC"))[list("CAB")]
    model = mv.BlackScholes(spot=pd.Series([1, 2, 3], list("ABC")), volatility=0.2, correlation=frame)
    assert (mv.Problem(model, mv.Contract("final(S[0])", maturity=1.0)).instance.correlation == MATRIX).all()
