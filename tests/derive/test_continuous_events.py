"""Events that act at the first moment when a price passes a level, against a PDE and closed forms."""

from functools import partial
from pathlib import Path

import barrier_references as references
import numpy as np
import pytest
from cases import assert_agrees
from scipy.interpolate import CubicSpline

import malliavin as mv

MARKET = {"spot": 100.0, "volatility": 0.2, "rate": 0.05}
CALL = "max(final(S) - 100, 0)"
QUARTERS = (0.25, 0.5, 0.75, 1.0)


def call(S):
    return np.maximum(S - 100, 0)


def always(script):
    return {"dates": "continuous", "do": script}


def run(events, greeks, model=MARKET, points=1024, steps=None, maturity=1.0, **contract):
    problem = mv.Problem(mv.BlackScholes(**model), mv.Contract(maturity=maturity, events=events, **contract))
    return problem.run(list(greeks), points=points, workers=1, **({"steps": steps} if steps else {}))


def solved(paid, ends, rate=lambda _: 0.05, **more):
    return references.by_pde(paid, 100.0, ends, lambda *_: 0.2, rate, 1.0, **more)


def assert_solves(events, expected, precision, **more):
    result = run(events, precision, **more)
    for name, most in precision.items():
        assert_agrees(result[name], expected[name], slack=4e-4, precision=most)
    return result


def above(S, level):
    """Spread over one cell of the PDE's grid."""
    return np.clip(np.log(S / level) / np.log(S[1] / S[0]) + 0.5, 0, 1)


def test_a_knock_in_by_a_flag_is_exact():
    result = run([always("if S <= 85:\n  hit = 1")], ["price", "gamma"], payoff=f"hit * {CALL}", state={"hit": 0})
    numbers = {**MARKET, "dividend": 0.0, "maturity": 1.0, "K": 100.0, "H": 85.0}
    for name in result:
        value = references.greek(partial(references.single_barrier, True, True, False), numbers, name)
        assert_agrees(result[name], value, slack=1e-6, precision=1e-9)


def test_a_rebate_is_discounted_from_the_hit_along_a_curve():
    expected = solved(call, (20, 125), lambda t: 0.02 if t < 0.5 else 0.2, rebate=lambda S, _: 10.0 * (S > 100))
    model = MARKET | {"rate": {"until": [0.5, 1.0], "values": [0.02, 0.2]}}
    events = [always("if S >= 125:\n  pay(10)\n  stop()")]
    assert_solves(events, expected, {"price": 2e-3, "delta": 0.02}, model=model, payoff=CALL, steps=8, points=4096)


def test_the_first_of_two_barriers_decides_the_rebate():
    expected = solved(call, (80, 125), rebate=lambda S, _: np.where(S < 100, 1.0, 5.0))
    events = [always("if S <= 80:\n  pay(1)\n  stop()\nif S >= 125:\n  pay(5)\n  stop()")]
    assert_solves(events, expected, {"price": 3e-3, "delta": 0.03}, payoff=CALL, steps=16, points=16384)


def test_a_window_leaves_no_bias():
    events = [always("if S <= 85 and 0.25 <= t <= 0.5:\n  stop()")]
    result = assert_solves(events, references.in_a_window(0.25, 0.5), {"price": 3e-4, "delta": 1e-3}, payoff=CALL)
    assert result["price"].bias == 0


def test_coupons_until_a_barrier():
    coupons = dict.fromkeys(QUARTERS, lambda _, values: values + 2)
    expected = solved(np.zeros_like, (80, 2000), on_dates=coupons, rebate=lambda S, _: 8.0 * (S > 100))
    events = [always("if S <= 80:\n  stop()"), {"dates": 4, "do": "pay(2)"}]
    assert_solves(events, expected, {"price": 3e-4, "delta": 3e-3, "gamma": 6e-3})
    alive = [references.double_barrier(np.ones_like, **MARKET, maturity=t, L=80.0, H=400.0) for t in QUARTERS]
    assert_agrees(run(events, ["flows"])["flows"], 2 * np.array(alive), precision=5e-4)


def test_a_dividend_may_drop_through_the_barrier():
    def dropped(S, values):
        return above(0.95 * S, 85) * (CubicSpline(S, values)(np.maximum(0.95 * S, 85)) + 2)

    dates = dict.fromkeys(QUARTERS, lambda _, values: values + 2) | {0.5: dropped}
    expected = solved(np.zeros_like, (85, 600), on_dates=dates, rebate=lambda S, _: 8.0 * (S > 100))
    model = MARKET | {"dividends": {"times": [0.5], "fractions": [0.05]}}
    events = [always("if S <= 85:\n  stop()"), {"dates": 4, "do": "pay(2)"}]
    assert_solves(events, expected, {"price": 2e-4, "delta": 1e-3, "gamma": 3e-3}, model=model, points=8192)


def test_a_payment_at_a_hit_that_comes_within_minutes():
    expected = solved(np.zeros_like, (30, 100.1), rebate=lambda S, _: 1.0 * (S > 90))
    assert_solves([always("if S >= 100.1:\n  pay(1)\n  stop()")], expected, {"gamma": 0.03}, points=4096)


def test_a_state_keeps_the_time_of_the_hit():
    expected = solved(np.zeros_like, (20, 120), rebate=lambda S, t: t * np.exp(-0.05 * (1 - t)) * (S > 100))
    events = [always("if S >= 120:\n  when = t")]
    precision = {"price": 0.01, "delta": 0.2}  # a pole at the barrier once made delta three times too large
    assert_solves(events, expected, precision, payoff="when", state={"when": 0}, steps=32, points=32768)


def test_a_statement_acts_once_and_before_the_date_that_reads_it():
    events = [always("if S <= 80:\n  hits += 1"), {"dates": 4, "do": "pay(hits)"}]
    untouched = [references.double_barrier(np.ones_like, **MARKET, maturity=t, L=80.0, H=400.0) for t in QUARTERS]
    flows = run(events, ["flows"], state={"hits": 0}, points=4096)["flows"]
    assert_agrees(flows, np.exp(-0.05 * np.array(QUARTERS)) - untouched, precision=5e-3)


def test_two_statements_on_one_level_act_together():
    events = [always("if S <= 85:\n  pay(1, T)\nif S <= 85:\n  stop()"), {"dates": 2, "do": "pay(0 * S)"}]
    untouched = references.double_barrier(np.ones_like, **MARKET, maturity=1.0, L=85.0, H=400.0)
    assert_agrees(run(events, ["price"], payoff="1", steps=4)["price"], np.exp(-0.05), precision=0.01)
    assert_agrees(run(events, ["price"], steps=4)["price"], np.exp(-0.05) - untouched, precision=0.02)


def test_a_note_with_coupons_and_a_continuous_knock_in():
    def dated(S, values):
        return 2 * above(S, 90) + 100 * above(S, 105) + (1 - above(S, 105)) * values

    knocked_in = solved(
        lambda S: np.minimum(S, 100),
        (20, 500),
        on_dates=dict.fromkeys(QUARTERS, dated),
        rebate=lambda S, _: np.minimum(S, 100),
    )
    called = dict.fromkeys(QUARTERS, lambda S, values: (1 - above(S, 105)) * values)
    protection = solved(lambda S: np.maximum(100 - S, 0), (70, 1700), on_dates=called)
    note = mv.load(Path(__file__).parents[2] / "examples" / "knock_in_note.toml")
    result = note.run(["price", "delta", "gamma"], points=2048, workers=1)
    for name, most in {"price": 5e-5, "delta": 3e-3, "gamma": 0.01}.items():
        assert_agrees(result[name], knocked_in[name] + protection[name], slack=5e-5, precision=most)


@pytest.mark.parametrize("maturity", [1.0, 0.0])
def test_a_spot_past_the_level_acts_today(maturity):
    events = [always("if S >= 90:\n  pay(S)\n  stop()")]
    result = run(events, ["price", "flows"], maturity=maturity, payoff="7", points=64)
    assert [result["price"].value, *result["flows"].value] == pytest.approx([100, 100])


def test_a_barrier_on_dates_is_the_same_as_its_payoff():
    gamma = run([{"dates": 52, "do": "if S >= 130:\n  stop()"}], ["gamma"], payoff=CALL)["gamma"]
    price = partial(references.on_dates, call, 52, H=130.0)
    assert_agrees(gamma, references.greek(price, {**MARKET, "maturity": 1.0}, "gamma", 1e-2), precision=0.02)


def test_a_script_that_is_no_barrier_is_named():
    with pytest.raises(mv.InputError, match="`if` statements on a price and a level"):
        run([always("pay(S)")], ["price"])
