"""One suite over every model, and then the places where each one breaks."""

import math
from dataclasses import replace

import pytest
import references
from cases import ONE_ASSET, TWO_ASSETS, assert_agrees, assert_exact, assert_simulated, run
from scipy import stats

from malliavin.errors import MalliavinError, Refusal

MARKET = {"spot": 100.0, "rate": 0.04, "dividend": 0.01, "maturity": 1.0}
DIGITAL = {"payoff": "final(S) > K", "K": 90.0}


def own(kind, parameters, **keys):
    return {**MARKET, "kind": kind, "parameters": {"spot": 100.0, **parameters}, **parameters, **keys}


def sde(parameters, **equations):
    states = {name: {"start": a, "drift": b, "diffusion": c} for name, (a, b, *c) in equations.items()}
    return own("sde", parameters, states=states)


CURVES = {
    **MARKET,
    "volatility": {"until": [0.3, 0.7, 1.0], "values": [0.1, 0.3, 0.2]},
    "rate": {"until": [0.4, 2.0], "values": [0.01, 0.06]},
    "dividend": {"until": [0.6, 1.0], "values": [0.03, 0.0]},
}
NIG = {**ONE_ASSET, "kind": "nig", "skew": -0.1, "a": 3.0, "b": 3.0}
GAMMA = {**ONE_ASSET, "kind": "variance-gamma", "skew": -0.15, "nu": 0.1}
MERTON = {**ONE_ASSET, "kind": "merton", "jump_rate": 0.8, "jump_mean": -0.1, "jump_volatility": 0.15}
CEV = {**MARKET, "kind": "cev", "volatility": 2.0, "elasticity": 0.5}
HESTON = {**MARKET, "kind": "heston", "variance": 0.04, "reversion": 2.0, "long_variance": 0.05}
HESTON |= {"vol_of_vol": 0.3, "correlation": -0.6, "K": 100.0}
FORMULA = own(
    "formula", {"volatility": 0.25}, price="spot * exp((rate - dividend - volatility**2 / 2) * t + volatility * W)"
)
OWN_CEV = sde(
    {"volatility": 2.0, "elasticity": 0.5},
    S=("spot", "(rate - dividend) * S", "volatility * max(S, 0)**elasticity"),
)
MODELS = {  # each with the price of a digital, and the Greeks by its own parameters
    "black-scholes": (ONE_ASSET, references.geometric_digital, ["vega"]),
    "curves": (CURVES, references.geometric_digital, ["vega"]),
    "nig": (NIG, references.fourier_digital, ["vega", "d(a)", "d(b)", "d(skew)"]),
    "variance-gamma": (GAMMA, references.fourier_digital, ["vega", "d(nu)"]),
    "merton": (MERTON, references.fourier_digital, ["vega", "d(jump_rate)", "d(jump_mean)"]),
    "cev": (CEV, references.cev_digital, ["vega", "d(elasticity)", "d(K)"]),
    "heston": (HESTON, references.fourier_digital, ["d(variance)", "d(vol_of_vol)", "d(correlation)"]),
    "formula": (FORMULA, references.geometric_digital, ["vega"]),
    "sde": (OWN_CEV, references.cev_digital, ["vega"]),
}


@pytest.mark.parametrize("name", MODELS)
def test_the_discounted_price_is_a_martingale(name):
    model = MODELS[name][0]
    case = {**model, "now": 0.0, "payoff": "final(S)"}
    expected = float(references.discount(case) * references.forward(case, 1.0))
    most = {"nig": 3e-5, "variance-gamma": 3e-5, "merton": 6e-4, "cev": 1.5e-4, "heston": 1.5e-4, "sde": 1.5e-4}
    assert_agrees(run(case, ["price"])["price"], expected, precision=most.get(name, 1e-11))


@pytest.mark.parametrize("name", MODELS)
def test_weights_have_mean_zero(name):
    model, _, greeks = MODELS[name]
    result = run({**model, **DIGITAL, "K": -1e3}, ["delta", "gamma", *greeks], method="weight")
    for greek in result:
        assert_agrees(result[greek], 0.0)
        # A mean of 0 has no relative error, so these are a few times what is achieved.
        assert result[greek].stderr < {
            "delta": 6e-5,
            "gamma": 1e-5,
            "d(K)": 1e-5,
            "d(nu)": 0.04,
            "d(elasticity)": 0.06,
        }.get(greek, 0.01)


CEILINGS = {  # under a weight and under auto: on the error bars of the price, delta and gamma, and of the others
    "black-scholes": ((1e-3, 1e-3), (1e-11, 1e-11)),
    "curves": ((1e-3, 1e-3), (1e-11, 4e-5)),
    "nig": ((2e-3, 0.05), (1.5e-5, 5e-3)),
    "variance-gamma": ((4e-3, 0.12), (3e-5, 0.03)),
    "merton": ((7e-3, 0.1), (2e-4, 0.015)),
    "cev": ((2e-3, 0.02), (1e-3, 0.015)),
    "heston": ((0.025, 0.05), (5e-4, 0.02)),
    "formula": ((1e-3, 1e-3), (1e-11, 1e-11)),
    "sde": ((2e-3, 0.02), (1e-3, 0.015)),
}


@pytest.mark.parametrize("method", ["weight", "auto"])
@pytest.mark.parametrize("name", MODELS)
def test_a_digital_agrees_with_its_closed_form(name, method):
    model, price, greeks = MODELS[name]
    greeks = ["delta", "gamma", *greeks] if method == "weight" else ["price", "delta", "theta", *greeks]
    spot, other = CEILINGS[name][method == "auto"]
    most = {**dict.fromkeys(("price", "delta", "gamma"), spot), ...: other}
    assert_exact({**DIGITAL, **model}, greeks, price, step=1e-3, precision=most, method=method, points=2048)


@pytest.mark.parametrize("model", [NIG, GAMMA, MERTON], ids=lambda model: model["kind"])
def test_a_barrier_on_two_assets(model):
    case = {**model, **TWO_ASSETS, "payoff": "basket(average(S)) * (lowest(S[0]) > 85)", "dates": 2}
    assert_simulated(case, ["delta", "vega"], bump=0.02, precision={"delta": 0.03, "vega": 0.06})


@pytest.mark.parametrize("method", ["weight", "conditional"])
def test_curves_whose_knots_are_not_dates(method):
    case = {**CURVES, "payoff": "exp(average(log(S))) > K", "K": 90.0, "dates": [0.25, 0.5, 0.9]}
    greeks = ["theta", "d(volatility.values)", "d(rate.values)", "d(dividend.values)"]
    most = {"weight": 4e-3, "conditional": 1e-4}
    assert_exact(case, greeks, references.geometric_digital, method=method, points=2048, precision=most)


def test_variance_gamma_refuses_a_weight_without_a_variance_and_auto_does_without():
    case, greeks = {**GAMMA, **DIGITAL, "nu": 0.7}, MODELS["variance-gamma"][2]
    with pytest.raises(Refusal, match="variance is infinite") as refusal:
        run(case, ["delta", "gamma", *greeks], method="weight")
    assert refusal.value.greek == "gamma"
    assert_exact(case, ["gamma"], references.fourier_digital, step=1e-3, precision=5e-4)


def test_a_clock_on_the_edge_of_its_martingale_correction_runs_and_one_beyond_is_refused():
    case = {**NIG, **DIGITAL, "volatility": 0.2, "skew": 0.025, "b": 0.3, "a": 1.0}
    assert_exact(case, ["price", "delta"], references.fourier_digital, step=1e-3, precision=2e-4)
    with pytest.raises(Refusal, match="martingale correction"):
        run({**case, "skew": 0.026}, ["price", "delta"])


def test_a_clock_of_ones_own():
    law = {"density": "(y / nu)**(t / nu) / y * exp(-y / nu - loggamma(t / nu))", "cumulant": "-log(1 - nu * u) / nu"}
    case = {**GAMMA, **DIGITAL, **law, "kind": "subordinated", "parameters": {"nu": 0.1}}
    result = run(case, ["delta", "d(nu)"], points=4096)
    for greek, value in references.greeks(references.fourier_digital, {**GAMMA, **DIGITAL}, result, 1e-3).items():
        assert_agrees(result[greek], value, slack=1e-3, precision=1e-5 if greek == "delta" else 0.012)


@pytest.mark.parametrize("volatility", [0.0, 1e-8])
@pytest.mark.parametrize("model", [GAMMA, MERTON], ids=["variance-gamma", "merton"])
def test_without_volatility_a_clock_or_jumps_still_give_a_digital_its_delta(model, volatility):
    assert_simulated(
        {**model, **DIGITAL, "volatility": volatility},
        ["price", "delta"],
        power=15,
        points=2048,
        precision={"price": 1e-3, ...: 0.05},
    )


@pytest.mark.parametrize(
    "model",
    [
        {**HESTON, "variance": 0.0, "long_variance": 0.0, "vol_of_vol": 0.0},
        sde({"volatility": 0.0}, S=("spot", "(rate - dividend) * S", "volatility * S")),
    ],
    ids=["heston", "own"],
)
def test_an_sde_without_noise_follows_its_forward(model):
    result = run({**model, "payoff": "max(final(S) - K, 0)", "K": 102.0}, ["price", "delta", "gamma"], points=64)
    expected = [100 * math.exp(-0.01) - 102 * math.exp(-0.04), math.exp(-0.01), 0]
    assert [estimate.value for estimate in result.values()] == pytest.approx(expected, abs=1e-6)


def test_an_sde_without_noise_has_no_delta_at_the_strike():
    with pytest.raises(Refusal, match="does not exist"):
        run({**sde({"volatility": 0.0}, S=("spot", "0", "volatility * S")), **DIGITAL, "K": 100.0}, ["delta"])


@pytest.mark.parametrize("change", [{"maturity": 0.0}, {"dates": [0]}, {"dates": [], "fixings": [100.0]}])
def test_an_sde_with_nothing_left_to_observe(change):
    case = {**CEV, "payoff": "max(average(S) - K, 0)", "K": 90.0, **change}
    assert run(case, ["price", "delta"])["price"].value == pytest.approx(10 * math.exp(-0.04 * case["maturity"]))


def test_a_volatility_with_a_cap_that_is_never_reached():
    case = {**sde({"volatility": 0.25}, S=("spot", "(rate - dividend) * S", "min(volatility * S, 500)")), **DIGITAL}
    assert_exact(case, ["price", "delta"], references.geometric_digital, step=1e-4, points=2048, precision=0.01)


@pytest.mark.parametrize("correlation", [-1.0, 1.0])
def test_heston_under_perfect_correlation(correlation):
    case = {**HESTON, **DIGITAL, "K": 100.0, "correlation": correlation}
    most = {"price": 1.5e-3, "delta": 0.008, "d(variance)": 0.15 if correlation > 0 else 0.03}
    assert_exact(case, list(most), references.fourier_digital, step=1e-3, points=8192, precision=most)


def test_a_mean_reverting_price_on_an_average():
    model = sde({"volatility": 15.0, "speed": 2.0, "level": 95.0}, S=("spot", "speed * (level - S)", "volatility"))
    case = {**model, "payoff": "average(S) > K", "K": 100.0, "dates": 3}
    most = {"delta": 0.006, "vega": 0.025, "theta": 0.05, "d(speed)": 0.006}
    assert_exact(case, list(most), references.reverting_digital, step=1e-3, points=2048, precision=most)


SABR = sde(
    {"volatility": 1.0, "nu": 0.5, "rho": -0.3},
    S=("spot", "0", "alpha * max(S, 0)**0.7", "0"),
    alpha=("volatility", "0", "nu * rho * alpha", "nu * sqrt(1 - rho**2) * alpha"),
)
LOCAL = sde({"volatility": 0.2}, S=("spot", "rate * S", "volatility * S * (1 + t / 2) * (1 + log(S / 100)**2 / 3)"))


@pytest.mark.parametrize("model", [SABR, LOCAL, HESTON], ids=["sabr", "local", "heston"])
def test_a_barrier_under_an_sde_agrees_with_differences_on_the_same_grid(model):
    case = {**model, "payoff": "max(final(S) - K, 0) * (lowest(S) > L)", "K": 85.0, "L": 90.0, "dates": 2}
    bumps, grid = {"delta": 0.02, "d(L)": 0.02, "vega": 0.2}, {"steps": 8, "points": 4096}
    found = run(case, list(bumps), **grid)
    for greek, bump in bumps.items():
        bumped = run(case, [greek], method="finite-difference", bump=bump, **grid)[greek]
        most = 0.012 if greek == "delta" else 0.05
        assert_agrees(replace(found[greek], bias=0.0), bumped.value, bumped.stderr, slack=0.01, precision=most)


@pytest.mark.parametrize(
    ("model", "cause", "density", "most"),
    [
        (sde({}, S=("spot", "0", "30 * t")), "no noise", stats.norm(scale=300**0.5).pdf(10), 0.04),
        (own("formula", {}, price="spot - 10 * W**2"), "one way", stats.chi2(1, scale=10).pdf(10), 4e-4),
    ],
)
def test_a_model_without_a_weight_still_has_a_delta(model, cause, density, most):
    with pytest.raises(Refusal, match=cause):
        run({**model, **DIGITAL}, ["delta"], method="weight")
    assert_agrees(run({**model, **DIGITAL}, ["delta"], points=2048)["delta"], math.exp(-0.04) * density, precision=most)


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (sde({}, S=("spot", "S**3", "S")), "overflow"),
        (sde({}, S=("spot", "0", "sigma")), "sigma"),
        (sde({}, S=("spot", "0", "1 / (S - spot)")), "no finite start, drift or diffusion"),
        (sde({}, S=("spot", "0", "sqrt(S - 200)")), "no finite start, drift or diffusion"),
        (own("formula", {}, price="spot * exp(t)"), "no noise"),
    ],
)
def test_a_bad_model_is_told_its_fault(model, cause):
    with pytest.raises(MalliavinError, match=cause):
        run({**model, **DIGITAL}, ["delta"])
