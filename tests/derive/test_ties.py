"""Numbers that meet exactly, or that dwarf each other: rounding must not decide a price."""

import interpreter
import numpy as np
import pytest
from cases import assert_agrees

import malliavin as mv

MODEL = {"spot": 100.0, "volatility": 0.25, "rate": 0.04}
METHODS = ("conditional", "localized", "weight")


def contract(do, payoff=0, dates=3, state=(), **terms):
    events = [{"dates": dates, "do": do}]
    return {"payoff": str(payoff), "maturity": 1.0, "state": dict(state), "terms": terms, "events": events}


def run(written, greeks="price,delta", model=MODEL, **options):
    problem = mv.Problem(mv.BlackScholes(**model), mv.Contract(**written))
    return problem.run(greeks, points=1024, workers=1, **options)


def assert_like(written, plainer, method):
    result = run(written, method=method)
    for greek, (value, error) in interpreter.greeks(MODEL, plainer, ["price", "delta"], 11).items():
        assert_agrees(result[greek], value, error, precision=0.05)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("first", "change", "reached", "count"),
    [(0, "+", "x >= 0.8", 8), (0, "+", "x > 0.3", 4), (0.4, "-", "x <= 0", 4), (0, "+", "x == 0.3", 3)],
)
def test_coupons_of_a_tenth_add_up_as_decimals_do(first, change, reached, count, method):
    script = "if {}:\n    pay(1)\n    stop()\nif S > 90:\n    x {}= {}"
    tenths = contract(script.format(reached, change, "c"), dates=count + 1, state={"x": first}, c=0.1)
    assert_like(tenths, contract(script.format(f"x >= {count}", "+", 1), dates=count + 1, state={"x": 0}), method)


@pytest.mark.parametrize("method", ["auto", *METHODS])
def test_one_asset_is_always_the_best(method):
    model, gain = MODEL | {"spot": [100.0, 96.0], "correlation": 0.4}, "0.3 * S / start - 1"
    payoff = {
        "payoff": f"basket(final({gain}) >= best(final({gain})))",
        "maturity": 1.0,
        "terms": {"start": [97.3, 93.1]},
    }
    assert run(payoff, "price", model, method=method)["price"].value == pytest.approx(0.5 * np.exp(-0.04), rel=1e-9)


def test_so_one_is_in_a_script():
    do = "gain = 0.3 * S / start / last\npay(basket(gain >= best(gain)), T)\nlast = S / 100"
    written = contract(do, state={"last": [1, 1]}, start=[97.3, 93.1])
    price = run(written, "price", MODEL | {"spot": [100.0, 96.0]})["price"].value
    assert price == pytest.approx(1.5 * np.exp(-0.04), rel=1e-9)


def test_a_loop_that_is_left_empty():
    written = contract("if S < K:\n    x *= 0.5\npay(x * S / 100)", dates=4, state={"x": 1}, K=97)
    result = run(written, "price,delta,gamma,d(K),flows", method="conditional")
    assert result["flows"].value.sum() == pytest.approx(result["price"].value, rel=1e-3)


def test_a_spot_exactly_on_a_share_of_a_term_today():
    written = contract("if S >= 55% * start:\n    pay(1)\n    stop()", dates=[0, 1], start=100)
    assert run(written, "price", MODEL | {"spot": 55})["price"].value == pytest.approx(1)
    with pytest.raises(mv.Refusal, match="does not exist"):
        run(written, "delta", MODEL | {"spot": 55})


def test_past_coupons_reach_their_target_too():
    written = contract("x -= 0.1\nif x <= 0:\n    stop()", 1, [-0.4, -0.3, -0.2, -0.1, 1], {"x": 0.4})
    written["events"][0]["fixings"] = [100] * 4
    assert "stop" in run(written, "price").warnings[0]


@pytest.mark.parametrize("method", ["auto", "localized", "weight"])
@pytest.mark.parametrize(
    "written",
    [
        contract("low = min(S, low)", "2 * final(S) - low", state={"low": 1e30}),
        contract("pay(min(S, cap))", cap=1e30),
        contract("x += max(S / 100 - 1, -cap)", "max(x, 0)", state={"x": 0}, cap=1e30),
    ],
)
def test_a_vast_number_stands_for_no_bound(written, method):
    assert_like(written, written, method)


@pytest.mark.parametrize("method", METHODS)
def test_so_it_does_in_a_payoff(method):
    result = run({"payoff": "min(final(S), cap)", "maturity": 1.0, "terms": {"cap": 1e30}}, method=method)
    assert_agrees(result["price"], 100.0, precision=0.01)
    assert_agrees(result["delta"], 1.0, precision=0.01)


@pytest.mark.parametrize(
    ("written", "greek"),
    [
        (contract("x += min(max(S / 100 - 1, 0), cap)", "min(x, 0.1)", state={"x": 0}, cap=0.05), "d(cap)"),
        (contract("top = max(top, S)", "max(top - 100, 0)", state={"top": "spot"}), "delta"),
        ({"payoff": "min(c * average(S > 100), 0.5)", "maturity": 1.0, "dates": 4, "terms": {"c": 1}}, "d(c)"),
    ],
)
def test_no_greek_exists_where_a_share_of_the_paths_rests_on_a_kink(written, greek):
    with pytest.raises(mv.Refusal, match="exactly on a jump or a kink"):
        run(written, greek)


def test_one_exists_beside_that_place():
    written = contract("x += min(max(S / 100 - 1, 0), cap)", "min(x, 0.1)", state={"x": 0}, cap=0.048)
    expected = interpreter.differences(MODEL, written, ["d(cap)"], 11, bump=5e-4)["d(cap)"]
    assert_agrees(run(written, "d(cap)")["d(cap)"], *expected, precision=0.02)


def test_what_a_stopped_path_would_pay_need_be_no_number():
    written = contract("if S < K:\n    stop()\nx = S - K + 1", "log(x)", state={"x": 1}, K=97)
    with np.errstate(invalid="ignore"):
        assert_like(written, written, "auto")
