"""Contracts as they really are, each against a closed form. Only a Greek that does not exist is refused."""

import math

import mpmath as mp
import pytest
import references
import simulated
from cases import ONE_ASSET, TWO_ASSETS, assert_agrees, assert_exact, assert_simulated, problem, run

from malliavin.errors import Refusal

GREEKS = ["price", "delta", "gamma", "vega", "rho", "theta", "d(K)"]
CALL = {**ONE_ASSET, "payoff": "max(average(S) - K, 0)", "K": 100.0}
DIGITAL = {**CALL, "payoff": "average(S) > K"}
HOUR = 1 / 8760
CIRCUMSTANCES = {
    "fixings": {"fixings": [90.0, 104.0], "dates": [1.0]},
    "certain exercise": {"fixings": [190.0, 204.0], "dates": [1.0]},
    "every fixing past": {"fixings": [99.0, 104.0], "dates": []},
    "a fixing today": {"dates": [0, 1.0]},
    "only today's fixing": {"dates": [0], "K": 90.0},
    "payment after the last fixing": {"dates": [0.5]},
    "rate equal to dividend": {"dividend": 0.04},
    "a negative rate": {"rate": -0.02},
    "zero volatility": {"volatility": 0.0},
    "tiny volatility": {"volatility": 1e-4, "dividend": 0.04},
    "thirty wild years": {"volatility": 1.5, "maturity": 30.0},
    "an hour to expiry": {"maturity": HOUR, "K": 100.2},
    "far out of the money": {"K": 1000.0},
    "far in the money": {"K": 1.0},
    "a strike of 0": {"K": 0.0},
    "a tiny spot": {"spot": 1e-4, "K": 1e-4},
    "a huge spot": {"spot": 1e6, "K": 1e6},
}


@pytest.mark.parametrize("circumstance", CIRCUMSTANCES)
@pytest.mark.parametrize(
    ("contract", "price"),
    [(CALL, references.one_date_left), (DIGITAL, references.one_date_left_digital)],
    ids=["call", "digital"],
)
def test_an_average_with_at_most_one_date_left(contract, price, circumstance):
    assert_exact({**contract, **CIRCUMSTANCES[circumstance]}, GREEKS, price, points=64, precision=1e-10)


def test_expiry_today_gives_the_payoff_and_its_slope():
    result = run({**CALL, "maturity": 0.0, "K": 90.0}, GREEKS)
    values = [result[greek].value for greek in ("price", "delta", "gamma", "vega", "d(K)")]
    assert values == pytest.approx([10, 1, 0, 0, -1])


@pytest.mark.parametrize("contract", [CALL, DIGITAL], ids=["call", "digital"])
@pytest.mark.parametrize("change", [{"maturity": 0.0}, {"volatility": 0.0, "dividend": 0.04}], ids=["expiry", "still"])
def test_no_delta_exists_at_the_strike_without_noise(contract, change):
    with pytest.raises(Refusal, match="does not exist") as refusal:
        run({**contract, **change}, GREEKS)
    assert refusal.value.greek == "delta"


def test_a_default_greek_that_is_refused_is_left_out():
    result = problem({**CALL, "maturity": 0.0}).run(points=64)
    assert list(result) == ["price", "vega"]
    assert [warning.split()[0] for warning in result.warnings if "does not exist" in warning] == ["delta", "gamma"]


def test_a_lookback_without_noise_has_a_vega_from_above_where_all_dates_tie():
    case = {**ONE_ASSET, "payoff": "highest(S)", "dates": 3, "volatility": 0.0, "rate": 0.0, "dividend": 0.0}
    assert run(case, ["delta"])["delta"].value == pytest.approx(1)
    with pytest.raises(Refusal, match="tie"):
        run(case, ["vega"], method="pathwise")
    spitzer = 100 * math.sqrt(1 / (6 * math.pi)) * (1 + 1 / math.sqrt(2))  # the mean of a random walk's maximum
    assert_agrees(run(case, ["vega"])["vega"], spitzer, precision=2e-3)


def test_a_worst_of_digital_with_one_asset_that_has_no_noise():
    case = {**TWO_ASSETS, "payoff": "worst(final(S)) > K", "K": 90.0, "volatility": [0.3, 0.0]}

    def first_alone(case):
        return references.geometric_digital({**case, "spot": case["spot"][0], "volatility": case["volatility"][0]})

    assert_exact(case, ["price", "delta", "vega"], first_alone, precision=1e-10)
    with pytest.raises(Refusal):  # the still asset ends exactly on the strike
        run({**case, "K": 95.0, "dividend": 0.04}, ["price", "delta", "vega"])


def test_a_count_of_dates_that_meets_its_threshold_exactly():
    count, barrier = (
        run({**ONE_ASSET, "payoff": payoff, "dates": 14}, ["price"], method="weight")["price"]
        for payoff in ("average(S > 90) >= 1", "lowest(S) > 90")
    )
    assert_agrees(count, barrier.value, barrier.stderr, precision=0.02)


CLIQUET = " + ".join(
    f"min(max(at(S, {end}) / {start} - 1, -0.03), 0.05)"
    for start, end in [(100, 0.25), ("at(S, 0.25)", 0.5), ("at(S, 0.5)", 0.75), ("at(S, 0.75)", 1.0)]
)


def test_a_cliquet_with_a_global_floor():
    assert_simulated({**ONE_ASSET, "payoff": f"max({CLIQUET}, 0)"}, ["price", "delta"], precision=0.03)


def test_capped_returns_that_add_up_to_exactly_the_threshold():
    """Two caps and two floors make 4%, with a chance of its own."""
    for sign, nearby in [(">", 0.04 + 1e-9), (">=", 0.04 - 1e-9)]:
        found = run({**ONE_ASSET, "payoff": f"{CLIQUET} {sign} 0.04"}, ["price"], method="pathwise")["price"]
        assert_agrees(
            found,
            *simulated.greeks({**ONE_ASSET, "payoff": f"{CLIQUET} > {nearby}"}, ["price"])["price"],
            precision=0.02,
        )


def test_fixings_whose_average_is_exactly_the_strike():
    case = {**DIGITAL, "fixings": [0.1, 0.2, 0.3], "dates": [], "K": 0.2, "rate": 0.0}
    prices = [run({**case, "payoff": f"average(S) {sign} K"}, ["price"])["price"].value for sign in (">", ">=")]
    assert prices == [0, 1]


def test_a_barrier_at_the_strike_has_the_greeks_that_are_the_same_from_both_sides():
    case = {**CALL, "payoff": "max(final(S) - K, 0) * (final(S) > H)", "H": 100.0}
    assert_exact(case, ["delta", "gamma", "vega", "d(K)"], references.one_date_left, precision=1e-10)
    assert run(case, ["d(H)"])["d(H)"].value == pytest.approx(0, abs=1e-12)
    for payoff, greek in [(case["payoff"], "d(K,K)"), (case["payoff"], "d(H,H)"), ("K < final(S) < H", "d(K)")]:
        with pytest.raises(Refusal, match="does not exist"):
            run({**case, "payoff": payoff}, [greek])


def test_a_barrier_already_touched():
    case = {**ONE_ASSET, "payoff": "max(final(S) - K, 0) * (lowest(S) <= H)", "K": 100.0, "H": 90.0, "dates": 2}

    def european(case):
        return references.geometric({**case, "fixings": [], "dates": 1})

    greeks = ["price", "delta", "vega", "d(H)"]
    assert_exact({**case, "fixings": [85.0]}, greeks, european, precision=1e-10)
    assert_simulated({**case, "fixings": [95.0]}, greeks, precision=0.03)


@pytest.mark.parametrize(
    "change", [{"correlation": 1.0}, {"correlation": -1.0}, {"volatility": [0.3, 0.0]}, {"volatility": [0.0, 0.0]}]
)
def test_an_exchange_option_on_degenerate_assets(change):
    case = {**TWO_ASSETS, "payoff": "max(final(S[0] - S[1]), 0)", **change}
    assert_exact(
        case, ["price", "delta", "gamma", "vega", "theta"], references.exchange, precision={"vega": 1e-3, ...: 1e-10}
    )


@pytest.mark.parametrize("change", [{"correlation": 1.0}, {"correlation": -1.0}, {"volatility": [0.25, 0.0]}])
def test_a_digital_on_two_assets_that_one_normal_moves(change):
    def price(case):
        """The length of an interval of that normal."""
        lower, upper = -mp.inf, mp.inf
        for spot, sigma, strike, sign in zip(
            case["spot"], case["volatility"], (98, 90), (1, case["correlation"]), strict=True
        ):
            mean = mp.log(spot / strike) + case["rate"] - case["dividend"] - sigma**2 / 2
            if sigma:
                lower, upper = (max(lower, -mean / sigma), upper) if sign > 0 else (lower, min(upper, mean / sigma))
        return references.discount(case) * (mp.ncdf(upper) - mp.ncdf(lower))

    case = {**TWO_ASSETS, "payoff": "final(S[0]) > 98 and final(S[1]) > 90", **change}
    assert_exact(case, ["price", "delta", "gamma"], price, precision=1e-10)
