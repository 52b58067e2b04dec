"""What sets the forward: dividends, a drift, and curves for the rate and the yield."""

import numpy as np
import pytest
import references
from cases import ONE_ASSET, assert_agrees, assert_exact, problem, run
from scipy import stats

import malliavin as mv

MARKET = {"spot": 100.0, "rate": 0.04, "dividend": 0.01, "maturity": 1.0}
KINDS = {
    "black-scholes": {"volatility": 0.25},
    "nig": {"volatility": 0.25, "skew": -0.1, "a": 3.0, "b": 3.0},
    "merton": {"volatility": 0.25, "jump_rate": 0.8, "jump_mean": -0.1, "jump_volatility": 0.15},
    "heston": {"variance": 0.04, "reversion": 2.0, "long_variance": 0.05, "vol_of_vol": 0.3, "correlation": -0.6},
    "cev": {"volatility": 2.0, "elasticity": 0.5},
    "local-volatility": {"volatility": "2 / sqrt(S)"},
}
GAUSS = np.polynomial.legendre.leggauss(400)
CURVES = {"rate": {"until": [0.4, 2.0], "values": [0.01, 0.09]}, "dividend": {"until": [0.6, 1], "values": [0.05, 0.0]}}
CASH = {"times": [-0.1, 0.3, 0.7, 1.5], "amounts": [5.0, 3.0, 4.0, 2.0]}
FRACTIONS = {"times": [0.3, 0.7], "fractions": [0.03, 0.04]}


@pytest.mark.parametrize("kind", KINDS)
def test_a_drift_in_curves_sets_every_forward(kind):
    def price(case):
        def forward(t):
            rate, dividend = (references.integral(case, key, t) for key in CURVES)
            return case["spot"] * references.mp.exp(rate / 2 - dividend + case["extra"] * t)

        return references.discount(case) * sum(map(forward, case["dates"])) / 3

    case = {**MARKET, **KINDS[kind], **CURVES, "kind": kind, "payoff": "average(S)", "dates": [0.25, 0.5, 0.9]}
    case |= {"drift": "rate / 2 - dividend + extra", "parameters": {"extra": 0.03}, "extra": 0.03}
    greeks = ["price", "d(extra)", "d(rate.values)", "d(dividend.values)"]
    assert_exact(case, greeks, price, precision=2e-3 if kind == "merton" else 3e-4)


def test_a_future_only_discounts_with_the_rate():
    case = {**ONE_ASSET, "dividend": 0.0, "drift": "0", "payoff": "max(final(S) - K, 0)", "K": 105.0}
    greeks = ["price", "gamma", "rho", "theta"]
    assert_exact(case, greeks, lambda case: references.geometric({**case, "dividend": case["rate"]}), precision=1e-9)


@pytest.mark.parametrize("kind", ["black-scholes", "local-volatility"])
def test_a_quantos_vega_sees_the_volatility_in_its_drift(kind):
    def price(case):
        drift = 0.02 - case["link"] * case["volatility"]
        return references.geometric_digital({**case, "dividend": case["rate"] - drift})

    case = {**ONE_ASSET, "dividend": 0.0, "kind": kind, "payoff": "final(S) > K", "K": 100.0, "link": 0.3}
    case |= {"drift": "0.02 - link * volatility", "parameters": {"link": 0.3}}
    most = 1e-9 if kind == "black-scholes" else 4e-3
    assert_exact(case, ["vega", "rho", "d(link)"], price, precision=most, points=4096, steps=4)


@pytest.mark.parametrize("dividends", [CASH, FRACTIONS], ids=["cash", "fractions"])
@pytest.mark.parametrize("kind", ["black-scholes", "heston", "local-volatility"])
def test_a_call_less_a_put_is_the_forward_after_the_dividends(kind, dividends):
    case = {**MARKET, **KINDS[kind], "kind": kind, "dividends": dividends, "rate": CURVES["rate"], "K": 95.0}
    call, put = (run({**case, "payoff": f"max({x}, 0)"}, ["price"])["price"] for x in ("final(S) - K", "K - final(S)"))
    case["now"] = 0.0
    exact = float(references.discount(case) * (references.forward_after_dividends(case, 1.0) - 95))
    error = np.hypot(call.stderr, put.stderr) + abs(call.bias - put.bias)
    assert abs(call.value - put.value - exact) < 4 * error + 1e-9
    assert error < (1e-6 if kind == "black-scholes" else 0.015)


def after_one_drop(case):
    """A put, by Black's formula after the dividend at 0.4 and Gauss's rule before it."""
    (z, weights), sigma, growth = GAUSS, case["volatility"], case["rate"] - 0.01
    before = 0.4 - case["now"]
    centre, spread = np.log(case["spot"]) + (growth - sigma**2 / 2) * before, sigma * np.sqrt(before)
    lowest = max((np.log(case["amount"]) - centre) / spread, -9)
    z, weights = lowest + (z + 1) * (9 - lowest) / 2, weights * (9 - lowest) / 2
    forward, later = (np.exp(centre + spread * z) - case["amount"]) * np.exp(0.6 * growth), sigma * np.sqrt(0.6)
    d = np.log(forward / case["K"]) / later - later / 2
    puts = case["K"] * stats.norm.cdf(-d) - forward * stats.norm.cdf(-d - later)
    paid = case["K"] * stats.norm.cdf(lowest) + weights @ (stats.norm.pdf(z) * puts)
    return np.exp(-case["rate"] * (1 - case["now"])) * paid


@pytest.mark.parametrize(("amount", "strike"), [(4.0, 100.0), (85.0, 20.0)], ids=["small", "can take all"])
def test_a_cash_dividend_under_black_scholes_needs_no_grid(amount, strike):
    case = {**ONE_ASSET, "payoff": "max(K - final(S), 0)", "K": strike, "amount": amount}
    greeks = ["price", "delta", "gamma", "vega", "rho", "theta", "d(amount)"]
    case["dividends"], names = {"times": [0.4], "amounts": [amount]}, [*greeks[:-1], "d(dividends.amounts)"]
    found = run(case, names, points=2048)
    for name, value in zip(names, references.greeks(after_one_drop, case, greeks, 1e-3).values(), strict=True):
        assert (found[name].method, found[name].steps) == ("conditional", None)
        assert_agrees(found[name], np.reshape(value, np.shape(found[name].value)), slack=2e-5, precision=1e-5)


def test_a_date_at_a_dividends_time_sees_the_price_after_it():
    case = {**ONE_ASSET, "dividends": CASH, "payoff": "at(S, 0.3)", "now": 0.0}
    exact = float(references.discount(case) * references.forward_after_dividends(case, 0.3))
    assert_agrees(run(case, ["price"])["price"], exact, precision=1e-6)


@pytest.mark.parametrize("extreme", ["worst", "best"])
def test_a_note_on_two_shares_with_cash_dividends_is_conditioned_on_survival(extreme):
    dividends = [{"times": [0.5], "amounts": [6.0]}, {"times": [0.25, 0.5], "amounts": [2.0, 9.0]}]
    model = mv.BlackScholes(spot=[100, 104], volatility=[0.2, 0.3], rate=0.03, correlation=0.5, dividends=dividends)
    script = f"if {extreme}(S) >= 98:\n    pay(1.1)\n    stop()"
    note = mv.Problem(model, mv.Contract(f"{extreme}(final(S)) > 80", 1.0, events=[{"dates": [0.5], "do": script}]))
    found = note.run(["price", "delta"], method="conditional", points=1024, workers=1)
    payoff = f"where({extreme}(at(S, 0.5)) >= 98, 1.1 * exp(0.015), {extreme}(final(S)) > 80)"
    plain = mv.Problem(model, mv.Contract(payoff, 1.0)).run(list(found), method="weight", points=32768, workers=1)
    for greek in found:
        assert_agrees(
            found[greek], plain[greek].value, plain[greek].stderr, precision=0.02 if greek == "delta" else 8e-4
        )


def test_a_drift_that_is_not_linear_in_a_curve_is_refused_under_steps():
    case = {**MARKET, **KINDS["cev"], **CURVES, "kind": "cev", "drift": "rate**2 - dividend", "payoff": "final(S)"}
    with pytest.raises(mv.Refusal, match="linear in rate"):
        problem(case).run("price")
