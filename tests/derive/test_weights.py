"""The weights themselves: exact on a grid, safe between assets, and able to follow a threshold that moves."""

import os
import subprocess
import sys

import pytest
import references
from cases import ONE_ASSET, TWO_ASSETS, assert_exact, assert_simulated, problem, run

from malliavin.errors import Refusal
from malliavin.runtime.modules.module import Module

WEIGHT = ("weight",)
BASKET = {key: TWO_ASSETS[key] for key in ("spot", "rate", "maturity")} | {"payoff": "basket(final(S)) > 90"}


def test_european_weights_up_to_the_third_order():
    case = {**ONE_ASSET, "payoff": "final(S) > K", "K": 115.0}
    greeks = ["delta", "gamma", "vega", "rho", "theta", "vanna", "volga", "d(K,K)", "d(spot,spot,spot)"]
    assert_exact(case, greeks, references.geometric_digital, method="weight", points=8192, precision=5e-4)


def test_two_dates_get_the_weight_of_two_dates():
    case = {**ONE_ASSET, "payoff": "(average(S) > 90) * (final(S) > 85)", "dates": 2}
    assert_simulated(case, ["delta", "gamma", "vega"], WEIGHT, points=4096, precision=5e-3)


@pytest.mark.parametrize(
    ("between", "greek"),
    [
        ({"volatility": [0.25, 0.35], "correlation": -0.8}, "gamma"),
        ({"volatility": [0.25, 0.35], "correlation": [[1.0, 0.4], [0.4, 1.0]]}, "d(correlation)"),
        ({"covariance": [[0.06, -0.02], [-0.02, 0.1]]}, "d(covariance)"),
        ({"loadings": [[0.2, -0.1, 0.05], [0.1, 0.3, 0.0]]}, "d(loadings)"),
    ],
)
def test_derivatives_between_assets(between, greek):
    assert_simulated({**BASKET, **between}, [greek], ("weight", "conditional"), points=4096, precision=0.02)


@pytest.mark.parametrize(
    ("payoff", "greeks"),
    [
        ("(lowest(S) > 0.8 * spot) * (highest(S) < 5 * H)", ["delta", "d(H)"]),
        ("final(S) / at(S, 0.5) > H / 24", ["d(H)"]),
        ("highest(abs(S - 100)) > H", ["d(H)"]),
        ("highest(S) - lowest(S) > H", ["d(H)"]),
        ("average(S) > 400 * volatility", ["vega"]),
    ],
)
def test_a_threshold_that_moves(payoff, greeks):
    case = {**ONE_ASSET, "payoff": payoff, "H": 25.0, "dates": 2}
    assert_simulated(case, greeks, WEIGHT, power=15, points=4096, precision=0.03)


def test_a_threshold_for_each_asset_and_date():
    case = {**TWO_ASSETS, "payoff": "worst(lowest(S / M)) > 1", "M": [[80.0, 85.0], [70.0, 90.0]], "dates": 2}
    assert_simulated(case, ["d(M)"], WEIGHT, power=15, points=4096, precision=0.02)


def test_a_threshold_that_no_direction_can_follow_is_refused():
    with pytest.raises(Refusal, match="no direction can follow"):
        run({**ONE_ASSET, "payoff": "(final(S) - 100)**2 > K", "K": 200.0}, ["d(K)"], method="weight")


def test_no_array_has_two_axes_of_dates():
    case = {**TWO_ASSETS, "payoff": "final(S[0]) / average(S[1]) > k", "k": 1.0, "dates": 8}
    module = Module(problem(case).generate(greeks=["vega", "d(k)"], method="weight"))
    shapes = {axes for kernel in module.kernels for costs in kernel.costs.values() for axes in costs}
    assert max(axes.count("j") for axes in shapes) == 1


def test_a_module_depends_neither_on_hashing_nor_on_what_was_derived_before(tmp_path):
    case = {**TWO_ASSETS, "payoff": "max(basket(average(S)) - K, 0)", "K": 90.0, "dates": 2}
    problem({**case, "payoff": "basket(highest(S)) > K"}).generate(greeks=["delta"], method="weight")
    script = f"import cases; print(cases.problem({case}).generate(greeks=['vega']), end='')"
    environment = {"PYTHONHASHSEED": "1", "MALLIAVIN_CACHE": str(tmp_path), "PYTHONPATH": os.pathsep.join(sys.path)}
    fresh = subprocess.check_output(
        [sys.executable, "-Xutf8", "-c", script], env=os.environ | environment, cwd=tmp_path
    )
    assert fresh.decode() == problem(case).generate(greeks=["vega"])
