"""Comparisons with t: in an SDE's coefficients, under a continuous average, and on the dates."""

import math

import numpy as np
import pytest
import references
from cases import ONE_ASSET, assert_agrees, assert_exact, problem, run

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
        assert_agrees(result[greek], value, precision=0.02)


@pytest.mark.parametrize(
    ("window", "start", "end"), [("t > 0.3", 0.3, 1), ("t > 0", 0, 1), ("0.31 <= t <= 0.32", 0.31, 0.32)]
)
def test_a_continuous_average_over_a_window(window, start, end):
    case = {**ONE_ASSET, "payoff": f"average(S * ({window}))", "dates": "continuous"}
    exact = 100 * math.exp(-0.04) * (math.exp(0.03 * end) - math.exp(0.03 * start)) / 0.03
    assert_agrees(run(case, ["price"])["price"], exact, precision=1e-4)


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
    assert_exact(case, ["price"], lambda case: 100 * references.discount(case) * inside / dates, precision=1e-3)
