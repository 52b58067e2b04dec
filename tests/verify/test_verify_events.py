"""Hand-derived weights on contracts with events."""

import interpreter
import numpy as np
import pytest

import malliavin as mv
from malliavin.verify.bench import Bench, library
from malliavin.verify.claim import Claim
from malliavin.verify.events import PAID
from malliavin.verify.language import Formula
from malliavin.verify.variations import Point

ONE = {"spot": 96, "volatility": 0.25, "rate": 0.03}
TWO = {**ONE, "spot": [96, 104], "volatility": [0.25, 0.2], "correlation": 0.4}
SCRIPT = """
x = S / last
x = worst(x)
if x >= trigger:
    pay(1 + missed, t + 0.3)
    stop()
elif x > 0.9:
    pay(0.1 * missed)
    missed = 0
    last = S
else:
    missed += 1
"""
NOTE = {
    "payoff": "basket(final(S) / last) + missed",
    "maturity": 1.0,
    "state": {"missed": 0, "last": 100},
    "events": [{"dates": [0.2, 0.5, 0.9], "terms": {"trigger": [1.1, 1.05, 1]}, "do": SCRIPT}],
}
SCORE = "first(W) / (spot * volatility * first(t))"


def note(model=ONE, **changes):
    return mv.Problem(mv.BlackScholes(**model), mv.Contract(**NOTE | changes))


def test_the_payments_are_those_of_the_tests_interpreter():
    problem = note(TWO)
    bench = Bench(library(problem.statement, (), None), Claim("weight", Formula(PAID), ()), Point(problem.instance), 1)
    evaluation = bench.levels(bench.random(200, 0))[0].evaluation
    block = evaluation.block
    paid, _ = interpreter.flows(TWO, NOTE, lambda date, *_: block.S[:, np.searchsorted(block.times, date)].T)
    np.testing.assert_allclose(evaluation.scalar(PAID, "it"), paid.sum(axis=0))


def test_coupons_reach_their_target_whichever_way_they_round():
    event = {"dates": 8, "do": "left -= 0.1\npaid += 0.1\npay(left <= 0, T)\npay(paid >= 0.8, T)"}
    problem = note(payoff="0 * final(S)", state={"left": 0.8, "paid": 0}, events=[event])
    bench = Bench(library(problem.statement, (), None), Claim("weight", Formula(PAID), ()), Point(problem.instance), 1)
    paid = bench.levels(bench.random(2, 0))[0].evaluation.scalar(PAID, "it")
    np.testing.assert_allclose(paid, 2 * np.exp(-ONE["rate"]))


def test_the_score_of_the_first_step_is_identical():
    assert note().verify("delta", SCORE).verdict == "identical"
    assert note().verify("delta", estimator=f"payoff * {SCORE}").verdict == "identical"


def test_the_weight_of_a_european_payoff_is_wrong():
    assert note().verify("delta", "final(W) / (spot * volatility * T)").verdict == "wrong"


def test_a_missing_term_is_found():
    verdict = note().verify("vega", "total((increment(W)**2 / dt - 1) / volatility)")
    assert verdict.repair == "add -final(W), and it is identical"


@pytest.mark.parametrize(
    ("greek", "weight", "changes"),
    [
        ("rho", "final(W) / volatility - T", {"payoff": "final(S) / 100", "maturity": 5.0}),
        ("delta", SCORE, {"state": {"last": "spot"}, "payoff": "final(S) / last"}),
        ("delta", SCORE, {"events": [{"dates": [0, 1], "do": "pay(S)"}], "payoff": 0}),
    ],
    ids=["a discount", "a first value", "a script today"],
)
def test_the_likelihood_ratio_is_wrong_where_the_payments_move_too(greek, weight, changes):
    events = {"events": [{"dates": [0.5], "do": "if S > 100:\n    pay(1)\n    stop()"}], "state": {}}
    assert note(**events | changes).verify(greek, weight, vary=False, bias=0.05).verdict == "wrong"


def test_flows_have_no_weight():
    with pytest.raises(mv.InputError, match="no derivative"):
        note().verify("flows", "1")
