"""Local and implied surfaces, against Black's formula at the quotes and the tests' own finite differences."""

import finite_differences as fd
import numpy as np
import pytest
import references
from cases import assert_agrees, assert_exact, problem, run

import malliavin as mv

MARKET = {"kind": "local-volatility", "spot": 100.0, "rate": 0.03, "dividend": 0.01, "maturity": 1.0}
TIMES, STRIKES = np.array([0.5, 1.0, 2.0]), [60.0, 80.0, 100.0, 120.0, 150.0]
VALUES = np.array(
    [[0.289, 0.242, 0.205, 0.183, 0.178], [0.296, 0.248, 0.21, 0.187, 0.182], [0.3, 0.26, 0.22, 0.2, 0.19]]
)
QUOTES = {"times": TIMES, "strikes": STRIKES, "values": VALUES}
TABLE = {"times": [0.0, 1.0], "levels": [60, 100, 140], "values": [[0.34, 0.22, 0.18], [0.31, 0.23, 0.2]]}
CASH = {"times": [0.3, 1.0, 1.6, 2.5], "amounts": [2.0, 1.0, 3.0, 3.0]}
FRACTIONS = {"times": [0.3, 1.0, 1.6], "fractions": [0.02, 0.01, 0.03]}
CURVE = {"until": [0.4, 2.0], "values": [0.01, 0.06]}
CALL = "max(final(S) - K, 0)"


def quoted(case):
    """Black's price of the option that is out of the money at the spot, at the case's `volatility`."""
    time, strike, forward = case["maturity"], case["K"], references.forward_after_dividends(case, case["maturity"])
    call = references.black(forward, strike, case["volatility"] ** 2 * time)
    return references.discount(case) * (call - (forward - strike) * (strike < 100))


@pytest.mark.parametrize(
    ("market", "column"),
    [({}, 1), ({"dividends": CASH}, 2), ({"dividends": FRACTIONS, "rate": CURVE}, 2)],
    ids=["plain", "cash", "fractions and a curve"],
)
def test_quotes_are_repriced_to_a_hundredth_of_a_point(market, column):
    case = {**MARKET, **market, "K": STRIKES[column], "payoff": "final(S)", "implied_volatility": QUOTES}
    script = f"pay(max({'K - S' if case['K'] < 100 else 'S - K'}, 0))"
    contract = {"maturity": 2.0, "terms": {"K": case["K"]}, "events": [{"dates": TIMES, "do": script}]}
    found = problem(case).replace({"contract": contract}).run("flows", steps=128, points=16384, workers=1)["flows"]
    for row, time in enumerate(TIMES):
        exact = references.greeks(
            quoted, {**case, "maturity": time, "volatility": VALUES[row, column]}, ["price", "vega"]
        )
        assert abs(found.value[row] - exact["price"]) < 1e-4 * exact["vega"]
        assert found.stderr[row] < 4e-5 * exact["vega"]


def test_a_quoted_option_has_blacks_greeks_and_feels_no_other_quote():
    case = {**MARKET, "dividends": CASH, "K": 120.0, "payoff": CALL}
    most = {"delta": 0.004, "gamma": 0.01, "vega": 0.004, "rho": 0.004, "d(implied_volatility.values)": 0.03}
    found = run({**case, "implied_volatility": QUOTES}, list(most), points=2048, method="localized")
    exact = references.greeks(quoted, {**case, "volatility": VALUES[1, 3]}, list(most)[:-1])
    exact["d(implied_volatility.values)"] = exact["vega"] * (VALUES[1, 3] == VALUES)
    for greek, value in exact.items():
        assert_agrees(found[greek], value, precision=most[greek])


def test_a_digital_on_an_implied_formula_has_the_skew_in_its_price():
    def digital(case):
        def call(strike):
            k = np.log(float(strike) / 100)
            volatility = case["volatility"] - case["slant"] * k / np.sqrt(1 + 4 * k**2)
            return quoted({**case, "K": strike, "volatility": volatility})

        return (call(case["K"] - 0.01) - call(case["K"] + 0.01)) / 0.02

    surface = {"implied_volatility": "0.2 - slant * log(K / 100) / sqrt(1 + 4 * log(K / 100)**2)"}
    case, greeks = {**MARKET, "payoff": "final(S) > K", "K": 105.0}, ["price", "delta", "vega", "d(slant)"]
    found = run({**case, **surface, "parameters": {"slant": 0.1}}, greeks, points=4096)
    for greek, value in references.greeks(digital, {**case, "volatility": 0.2, "slant": 0.1}, greeks, 1e-3).items():
        assert_agrees(found[greek], value, precision=0.003 if greek in ("price", "delta") else 0.03)


def test_a_long_call_under_a_rising_wing_has_the_forward_as_its_control():
    quotes = {"times": [3.0], "strikes": [100, 110, 120], "values": [[0.58, 0.6, 0.62]]}
    case = {**MARKET, "maturity": 3.0, "payoff": CALL, "K": 100.0}
    exact = references.greeks(quoted, {**case, "volatility": 0.58}, ["price"])["price"]
    assert_agrees(run({**case, "implied_volatility": quotes}, ["price"], points=2048)["price"], exact, precision=2e-3)


def test_wings_that_would_cross_beyond_their_quotes_are_mended():
    quotes = {"times": [0.1, 3, 5], "strikes": [120, 135, 150], "values": [[0.12] * 3, [0.09] * 3, [0.11, 0.1, 0.09]]}
    case = {**MARKET, "rate": 0.06, "maturity": 5.0, "payoff": CALL, "K": 135.0}
    exact = references.greeks(quoted, {**case, "volatility": 0.1}, ["price"])["price"]
    found = run({**case, "implied_volatility": quotes}, ["price"], points=2048, steps=64)["price"]
    assert_agrees(found, exact, precision=0.005)


def kinked(S, t):
    return np.minimum(0.5, 0.2 + 0.3 * np.maximum(1 - S / 100, 0)) * (1 if t < 0.5 else 1.2)


@pytest.mark.parametrize(
    ("surface", "function", "dividends"),
    [
        (TABLE, fd.bilinear(TABLE), {"times": [0.3, 0.7], "amounts": [3.0, 4.0]}),
        (
            "min(0.5, 0.2 + 0.3 * max(1 - S / 100, 0)) * where(t < 0.5, 1, 1.2)",
            kinked,
            {"times": [0.3], "fractions": [0.04]},
        ),
    ],
    ids=["table", "formula"],
)
def test_a_barrier_agrees_with_finite_differences(surface, function, dividends):
    """The spot lies on a kink of the volatility."""
    drop = fd.cash if "amounts" in dividends else fd.fraction
    jumps = [(time, drop(size)) for time, size in zip(*dividends.values(), strict=True)]
    jumps.append((0.5, lambda S, after: after(S) * (S > 85)))

    def solved(shift=0.0, today=0.0):
        def volatility(S, t):
            return function(S, t) + shift

        return fd.solve(lambda S: np.maximum(S - 90, 0), volatility, 1.0, 0.03, lambda S, t: 0.02, jumps, today)

    price = solved()
    exact = {"price": price(100), "delta": price(100, 1), "gamma": price(100, 2)}
    greek, name = ("vega", "shift") if surface is TABLE else ("theta", "today")
    exact[greek] = fd.slope(lambda h: solved(**{name: h})(100), 0, 2e-3)
    if surface is not TABLE:
        del exact["gamma"]  # slow to derive
    case = {**MARKET, "volatility": surface, "dividends": dividends, "dates": [0.5]}
    found = run({**case, "payoff": "max(final(S) - 90, 0) * (lowest(S) > 85)"}, list(exact), points=8192)
    for greek, value in exact.items():
        assert_agrees(
            found[greek], value, slack=5e-4, precision={"gamma": 0.03, "vega": 0.03, "theta": 0.08}.get(greek, 0.004)
        )


def test_the_vega_of_each_node_of_a_table():
    def price(values):
        volatility = fd.bilinear({**TABLE, "values": values})
        return fd.solve(lambda S: 1.0 * (S > 95), volatility, 1.0, 0.03, lambda S, t: 0.02, steps=50)(100)

    exact = [fd.slope(lambda h, e=e: price(TABLE["values"] + h * e), 0, 2e-3) for e in np.eye(6).reshape(6, 2, 3)]
    # The strike lies within one coarse step of a node. At 32 steps that leaves 1.3%, which the bias does not show.
    case = {**MARKET, "volatility": TABLE, "payoff": "final(S) > 95"}
    found = run(case, ["d(volatility.values)"], points=8192, steps=128)
    assert_agrees(found["d(volatility.values)"], np.reshape(exact, (2, 3)), slack=1e-3, precision=0.03)


def test_a_volatility_that_jumps_with_the_price():
    def volatility(S, t):
        return np.where(S < 90, 0.4, 0.2)

    price = fd.solve(lambda S: np.maximum(S - 100, 0), volatility, 1.0, 0.03, lambda S, t: 0.02, nodes=4800)
    case = {**MARKET, "volatility": "where(S < 90, 0.4, 0.2)", "payoff": CALL, "K": 100.0}
    found = run(case, ["price"], points=4096, steps=128)["price"]
    assert_agrees(found, price(100), precision=0.01)


def test_the_order_of_convergence():
    case = {**MARKET, "volatility": "4 / sqrt(S)", "payoff": "final(S)**2"}
    exact = np.exp(-0.03) * (1e4 * np.exp(0.04) + 1600 * np.exp(0.02) * np.expm1(0.02) / 0.02)
    found = [run(case, ["price"], steps=n, quadrature="right", points=16384)["price"] for n in (2, 8)]
    coarse, fine = (abs(estimate.value - exact) for estimate in found)
    assert found[1].stderr < fine / 4
    assert 0.8 < np.log2(coarse / fine) / 2 < 1.3


@pytest.mark.parametrize("key", ["volatility", "implied_volatility"])
def test_two_flat_surfaces_give_margrabes_formula(key):
    axis = "levels" if key == "volatility" else "strikes"
    flat = {"times": [1.0], axis: [50, 200], "values": [[0.25, 0.25]]}
    case = {**MARKET, "spot": [100.0, 95.0], "correlation": 0.4, "payoff": "final(S[0]) > final(S[1])"}
    most = {"delta": 0.003, "vega": 0.03} | ({"gamma": 0.03, "d(correlation)": 0.05} if key == "volatility" else {})
    found = run({**case, key: [flat, "0.35"]}, list(most), points=4096, steps=8, method="localized")
    for greek, value in references.greeks(
        references.exchange_digital, {**case, "volatility": [0.25, 0.35]}, most
    ).items():
        assert_agrees(found[greek], value, precision=most[greek])


def test_one_assets_cash_does_not_bar_anothers_formula():
    model = mv.LocalVolatility(spot=[100, 100], rate=0.03, implied_volatility=[QUOTES, "0.3"], dividends=[CASH, {}])
    found = mv.Problem(model, mv.Contract("max(final(S[1]) - 110, 0)", 1.0)).run("price", points=1024, steps=4)
    exact = references.greeks(quoted, {**MARKET, "dividend": 0.0, "K": 110.0, "volatility": 0.3}, ["price"])
    assert_agrees(found["price"], exact["price"], precision=1e-3)


def test_a_third_order_and_a_weight_under_a_steep_skew():
    case = {
        **MARKET,
        "volatility": "level / sqrt(S)",
        "parameters": {"level": 4.0},
        "payoff": "final(S) > K",
        "K": 90.0,
    }

    def price(case):
        return references.cev_digital({**case, "volatility": case["level"], "elasticity": 0.5})

    most = {"delta": 0.005, "d(level)": 0.02, "d(spot,spot,spot)": 0.1}
    assert_exact({**case, "level": 4.0}, list(most), price, step=1e-2, precision=most, method="weight", points=8192)
