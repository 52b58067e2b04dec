"""What a time grid could step over: switches in t, and the jumps and kinks that a path crosses between its dates."""

import math
from dataclasses import replace

import numpy as np
import pytest
import references
from cases import ONE_ASSET, assert_agrees, assert_exact, problem, run
from scipy import integrate

from malliavin.errors import InputError, Refusal

CALL = {**ONE_ASSET, "payoff": "max(final(S) - K, 0)", "K": 100.0}


def sde(volatility, **numbers):
    states = {"S": {"start": "spot", "drift": "(rate - dividend) * S", "diffusion": f"({volatility}) * S"}}
    return {**CALL, "kind": "sde", "parameters": {"spot": 100.0, **numbers}, "states": states}


@pytest.mark.parametrize(
    ("volatility", "until", "values"),
    [
        ("where(t < 0.3, 0.1, 0.2)", [0.3, 1], [0.1, 0.2]),
        ("where(t <= 0.25, 0.1, 0.2)", [0.25, 1], [0.1, 0.2]),
        ("0.2 + 1.3 * (abs(t - 0.3001) < 0.001)", [0.2991, 0.3011, 1], [0.2, 1.5, 0.2]),
    ],
    ids=["between steps", "on a step", "an earnings day"],
)
def test_a_volatility_that_switches_is_a_step_curve(volatility, until, values):
    greeks, curve = ["price", "delta", "theta"], {**CALL, "volatility": {"until": until, "values": values}}
    result = run(sde(volatility), greeks)
    for greek, value in references.greeks(references.geometric, curve, greeks).items():
        assert_agrees(result[greek], value, precision=1e-3 if greek == "theta" else 1e-11)


@pytest.mark.parametrize(
    ("window", "start", "end"), [("t > 0.3", 0.3, 1), ("t > 0", 0, 1), ("0.31 <= t <= 0.32", 0.31, 0.32)]
)
def test_a_continuous_average_over_a_window(window, start, end):
    case = {**ONE_ASSET, "payoff": f"average(S * ({window}))", "dates": "continuous"}
    exact = 100 * math.exp(-0.04) * (math.exp(0.03 * end) - math.exp(0.03 * start)) / 0.03
    assert_agrees(run(case, ["price"])["price"], exact, precision=6e-6)


@pytest.mark.parametrize(
    "case",
    [
        sde("where(t < when, 0.1, 0.2)", when=0.3),
        {**CALL, "payoff": "average(S * (t > when))", "when": 0.3, "dates": "continuous"},
    ],
    ids=["sde", "average"],
)
def test_a_greek_by_the_time_of_a_switch_is_refused(case):
    with pytest.raises(Refusal, match="when says when"):
        run(case, ["d(when)"])


def test_each_asset_may_have_its_own_switch():
    case = {
        **CALL,
        "spot": [1.0, 2.0],
        "payoff": "average(basket(S * (t > w)))",
        "w": [0.2, 0.7],
        "dates": "continuous",
    }
    assert problem(case).instance.switches == pytest.approx([0.2, 0.7])


def test_too_many_switches_are_refused():
    with pytest.raises(InputError, match="switches"):
        problem(
            {
                **CALL,
                "spot": [1.0] * 600,
                "payoff": "average(basket(S * (w < t < w + 0.0001)))",
                "w": np.linspace(0.1, 0.9, 600),
                "dates": "continuous",
            }
        )


@pytest.mark.parametrize(("window", "maturity", "dates", "inside"), [("t >= 0.4", 1.2, 12, 9), ("t <= 0.3", 0.9, 9, 3)])
def test_a_date_on_the_edge_of_a_window_is_not_lost_to_rounding(window, maturity, dates, inside):
    case = {**ONE_ASSET, "payoff": f"average(S * ({window}))", "maturity": maturity, "dates": dates, "dividend": 0.04}
    assert_exact(case, ["price"], lambda case: 100 * references.discount(case) * inside / dates, precision=2e-7)


def test_a_window_that_is_narrower_than_the_search_for_it():
    case = {**ONE_ASSET, "payoff": "average(S * ((t - 0.3)**2 < 1e-6))", "dates": "continuous"}
    assert problem(case).instance.switches == pytest.approx([0.299, 0.301])


def test_the_time_of_a_kink_has_a_first_derivative_and_its_second_is_refused():
    case = {**ONE_ASSET, "payoff": "average(S * max(t - a, 0))", "a": 0.25, "dates": "continuous", "dividend": 0.04}
    assert_agrees(run(case, ["d(a)"])["d(a)"], -75 * math.exp(-0.04), precision=2e-5)
    with pytest.raises(Refusal, match="a says when"):
        run(case, ["d(a,a)"])


ACCRUAL = {**ONE_ASSET, "payoff": "average(S > K)", "dates": "continuous"}


def test_a_continuous_accrual_near_its_boundary_gets_a_grid_that_sees_the_crossing():
    def price(case):
        def paid(t):
            return float(references.black(references.forward(case, t), case["K"], 0.25**2 * t, digital=True))

        return math.exp(-0.04) * integrate.quad(paid, 0, 1, points=[1e-3, 1e-2], epsabs=1e-13)[0]

    case = {**ACCRUAL, "K": 102.0}
    found, exact = run(case, ["gamma"], points=4096)["gamma"], references.greeks(price, case, ["gamma"], 1e-4)["gamma"]
    assert_agrees(replace(found, bias=0.0), exact, precision=0.05)  # the bias allows for an order of ½, and is wide
    assert found.steps > 32


def test_a_crossing_that_no_grid_sees_is_refused_or_doubted():
    case = {**ACCRUAL, "K": 102.0, "volatility": 0.0}
    with pytest.raises(Refusal, match="within about one step"):
        run(case, ["delta"])
    assert "far off" in run(case, ["delta"], steps=64).warnings[0]


def test_the_bias_of_a_barrier_written_as_an_average_is_as_large_as_its_error():
    case = {**ACCRUAL, "payoff": "average(S > K) > 0", "K": 120.0, "rate": 0.25**2 / 2, "dividend": 0.0}
    reflection = math.exp(-case["rate"]) * math.erfc(math.log(1.2) / 0.25 / math.sqrt(2))
    found = run(case, ["price"], points=4096)["price"]
    assert found.bias == pytest.approx(found.value - reflection, rel=0.3)


def test_a_regime_is_not_smoothed_away_when_its_state_moves_little():
    """Black-Scholes, mixed over the arcsine law of the time that X spends above 0."""
    states = {
        "S": {"start": "spot", "drift": "0", "diffusion": ["where(X > 0, 0.4, 0.1) * S", "0"]},
        "X": {"start": "0", "drift": "0", "diffusion": ["0", "0.001"]},
    }
    shares = np.sin(np.pi / 2 * (np.arange(64) + 0.5) / 64) ** 2
    mixed = np.mean([float(references.black(100, 100, 0.16 * a + 0.01 * (1 - a))) for a in shares])
    found = run({**sde("0"), "states": states, "rate": 0.0, "dividend": 0.0}, ["price"])["price"]
    assert_agrees(found, mixed, precision=0.02)
