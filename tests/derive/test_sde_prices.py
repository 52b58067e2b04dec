"""Several prices and a short rate in the user's own SDEs."""

import pytest
import references
import sde_references as exact
from cases import assert_agrees, assert_exact, problem, run
from sde_references import sde

import malliavin as mv
from malliavin.errors import InputError, Refusal

A, B = ("first", "0", "0.2 * A", "0"), ("second", "0", "0.15 * B", "0.2 * B")
PAIR = sde({"first": 100.0, "second": 96.0}, keys={"rate": 0.0, "prices": ["A", "B"]}, A=A, B=B)
SPREAD = {**PAIR, "payoff": "final(S[0]) - final(S[1]) > K", "K": 20.0}
NUMBERS = {"spot": 100.0, "volatility": 0.2, "short": 0.03, "speed": 0.3, "level": 0.05, "rate_volatility": 0.02}
RATE = ("short", "speed * (level - r)", "rho * rate_volatility", "sqrt(1 - rho**2) * rate_volatility")
HYBRID = sde({**NUMBERS, "rho": -0.3}, 5.0, {"short_rate": "r"}, S=("spot", "r * S", "volatility * S", "0"), r=RATE)
HYBRID |= {"payoff": "max(final(S) - K, 0)", "K": 120.0}


@pytest.mark.parametrize("method", ["weight", "auto"])
def test_a_weight_holds_two_prices_still(method):
    greeks = ["price", "d(first)", "d(first,second)", "d(K)", "theta"]
    assert_exact(
        SPREAD, greeks, exact.spread_digital, step=1e-3, precision={"theta": 0.05, ...: 0.012}, method=method, steps=4
    )


def test_a_payoff_over_all_prices_agrees_with_black_scholes():
    contract = {"payoff": "max(basket(final(S)) - K, 0) * (worst(lowest(S)) > L)", "dates": 2, "K": 90.0, "L": 85.0}
    lognormal = {"spot": [100.0, 96.0], "volatility": [0.2, 0.25], "correlation": 0.6, "rate": 0.0, "maturity": 1.0}
    expected = run({**lognormal, **contract}, ["delta", "d(L)"], points=2048)
    found = run({**PAIR, **contract}, ["d(second)", "d(L)"], points=2048, steps=4)
    assert_agrees(found["d(second)"], expected["delta"].value[1], expected["delta"].stderr[1], precision=0.008)
    assert_agrees(found["d(L)"], expected["d(L)"].value, expected["d(L)"].stderr, precision=0.02)


def test_only_the_prices_that_the_payoff_reads_need_noise():
    model = sde(PAIR["parameters"], keys={"rate": 0.0, "prices": ["A", "B"]}, A=A, B=("second", "0.05 * B", "0", "0"))

    def price(case):
        return float(references.black(case["first"], case["K"], 0.04, digital=True))

    case = {**model, "payoff": "final(S[0]) > K", "K": 100.0}
    assert_exact(case, ["d(first)"], price, step=1e-3, precision=1e-3, method="weight", steps=4)


def test_perfectly_correlated_prices_have_no_weight():
    model = sde(PAIR["parameters"], keys={"rate": 0.0, "prices": ["A", "B"]}, A=A, B=("second", "0", "0.3 * B", "0"))
    with pytest.raises(Refusal, match="perfectly correlated"):
        run({**SPREAD, **model}, ["d(first)"], method="weight")


@pytest.mark.parametrize("method", ["weight", "auto"])
def test_a_call_under_a_gaussian_short_rate(method):
    greeks = ["price", "delta", "gamma", "vega", "theta", "d(short)", "d(rho)"]
    most = {"d(rho)": 0.05, ...: 0.008} if method == "weight" else {"d(rho)": 0.002, ...: 1e-4}
    assert_exact(HYBRID, greeks, exact.vasicek_call, step=1e-3, precision=most, method=method)


def test_a_short_rate_discounts_from_the_maturity_though_no_date_lies_there():
    case = {**HYBRID, "payoff": "average(S) > 0", "dates": [1.0]}
    assert_exact(case, ["price", "d(short)"], exact.vasicek_bond, step=1e-3, precision=3e-5)


def test_a_short_rate_that_is_the_price():
    numbers = {"short": 0.03, "speed": 0.2, "level": 0.04, "volatility": 0.1}
    root = ("short", "speed * (level - r)", "volatility * sqrt(r)")
    case = {**sde(numbers, 5.0, {"prices": ["r"], "short_rate": "r"}, r=root), "payoff": "final(S) > K", "K": -1.0}
    assert_exact(
        case,
        ["price", "d(short)"],
        exact.square_root_bond,
        step=1e-3,
        precision={"price": 5e-4, ...: 0.03},
        method="weight",
    )


def coupons(script):
    return problem(HYBRID).replace({"contract": {"maturity": 5.0, "events": [{"dates": 5, "do": script}]}})


def test_events_are_discounted_from_their_own_dates():
    found = coupons("if S > 0:\n    pay(1)\nif S > 1e9:\n    stop()").run(["flows"], points=256, workers=1)["flows"]
    assert_agrees(found, [exact.vasicek_bond(HYBRID, time) for time in range(1, 6)], precision=5e-5)


def test_a_payment_after_its_date_is_refused_under_a_short_rate():
    with pytest.raises(mv.MalliavinError, match="short_rate"):
        coupons("pay(S, t + 0.25)").run(["price"], points=16, workers=1)


def test_verify_reads_the_motions_as_they_were_written():
    """The scheme turns the two drivers, so that the rate has one and the price the other."""
    weight = "(final(W[0]) - {} * final(W[1])) / (spot * volatility * T)"
    case = problem({**HYBRID, "payoff": "final(S) > K"})
    right, wrong = (case.verify("delta", weight=weight.format(x), bias=0.05) for x in ("rho / sqrt(1 - rho**2)", "1"))
    assert right.verdict in ("identical", "equivalent")
    assert wrong.verdict == "wrong"


def test_verify_judges_a_weight_for_two_prices():
    weight = "(final(W[0]) - {} * final(W[1])) / (first * 0.2 * T)"
    right, wrong = (problem(SPREAD).verify("d(first)", weight=weight.format(x), bias=0.05) for x in (0.75, 0))
    assert right.verdict in ("identical", "equivalent")
    assert wrong.verdict == "wrong"


@pytest.mark.parametrize(
    ("change", "greek", "cause"),
    [
        ({"prices": ["S", "q"]}, "price", "which is no state"),
        ({"prices": ["S", "S"]}, "price", "twice"),
        ({"prices": []}, "price", "must list the names"),
        ({"rate": 0.03}, "price", "no effect"),
        ({"short_rate": "q"}, "price", "model.short_rate"),
        ({}, "rho", "short_rate replaces it"),
    ],
)
def test_bad_keys_are_told_their_fault(change, greek, cause):
    with pytest.raises(InputError, match=cause):
        run({**HYBRID, **change}, [greek])
