"""Integrating one Gaussian out, where its roots are missing, many, or in each other's way."""

import math

import numpy as np
import pytest
import references
from cases import ONE_ASSET, TWO_ASSETS, assert_agrees, assert_exact, assert_simulated, run
from scipy import special, stats

ONLY = ("conditional",)


def test_one_gaussian_leaves_no_error_up_to_the_third_order():
    case = {**ONE_ASSET, "payoff": "max(final(S) - K, 0)", "K": 105.0}
    greeks = ["vanna", "volga", "d(K,K)", "d(spot,spot,spot)", "d(spot,K,volatility)"]
    assert_exact(case, greeks, references.geometric, precision=1e-10, method="conditional")


@pytest.mark.parametrize("H", [85.0, 95.0, 100.0], ids=["below", "at", "above"])
def test_gamma_keeps_its_dirac_term_with_a_barrier_near_the_strike(H):
    case = {**ONE_ASSET, "payoff": "max(final(S) - K, 0) * (lowest(S) > H)", "K": 95.0, "H": H, "dates": 3}
    assert_simulated(case, ["delta", "gamma"], ONLY, points=2048, precision=0.01)


@pytest.mark.parametrize(("dates", "H"), [(3, 100.0), (1, 100.0), (1, 97.0)], ids=["swap", "coincide", "parallel"])
def test_two_jumps_whose_roots_swap_or_coincide(dates, H):
    case = {**ONE_ASSET, "payoff": "(final(S) > K) * (average(S) > H)", "K": 100.0, "H": H, "dates": dates}
    assert_simulated({**case, "spot": 112.0}, ["price", "delta", "gamma", "vega"], ONLY, precision=0.01)


def test_the_cross_derivative_by_strike_and_barrier_is_the_density_at_the_corners():
    case = {**ONE_ASSET, "payoff": "(average(S) > K) * (lowest(S) > H)", "K": 100.0, "H": 88.0, "dates": [0, 0.5, 1]}

    def density(start, end):
        return stats.lognorm.pdf(end, 0.25 * math.sqrt(0.5), scale=start * math.exp((0.03 - 0.25**2 / 2) / 2))

    corners = sum(density(100, first) * density(first, second) for first, second in ((88, 112), (112, 88)))
    found = run(case, ["d(K,H)"], method="conditional")["d(K,H)"]
    assert_agrees(found, 3 * math.exp(-0.04) * corners, precision=3e-3)


def test_a_worst_of_digital_keeps_its_cross_gamma():
    assert_simulated(
        {**TWO_ASSETS, "payoff": "worst(final(S)) > K", "K": 85.0}, ["delta", "gamma"], ONLY, precision=0.01
    )


@pytest.mark.parametrize("K", [200.0, -1.0], ids=["two roots", "no root"])
def test_a_boundary_that_turns(K):
    case = {**ONE_ASSET, "payoff": "final(S) * ((final(S) - 100)**2 > K)", "K": K}
    assert_simulated(case, ["price", "delta"], ONLY, points=64, precision=1e-3)


def test_a_boundary_that_rests_at_zero_over_a_stretch():
    case = {**ONE_ASSET, "payoff": "final(S) >= highest(S)", "dates": 3}
    assert_simulated(case, ["price", "vega"], ONLY, points=8192, precision={"price": 0.01, ...: 0.05})


def test_weights_of_both_signs_in_an_average():
    case = {**ONE_ASSET, "payoff": "average(S, shares) > K", "K": 45.0, "shares": [1.0, -1.5, 1.0], "dates": 3}
    assert_simulated(case, ["delta", "vega", "d(shares)"], ONLY, precision=0.05)


def test_a_spread_with_a_strike():
    case = {**TWO_ASSETS, "payoff": "max(basket(final(S), w) - K, 0)", "K": 4.0, "w": [1.0, -1.0]}
    assert_simulated(case, ["gamma", "d(w)"], ONLY, precision=3e-3)


@pytest.mark.parametrize("method", ["conditional", "cmv"])
@pytest.mark.parametrize(
    ("payoff", "function"),
    [
        ("1 / (1 + exp(100 - final(S)))", lambda s: special.expit(s - 100)),
        ("exp(-(final(S) - 110)**2 / 25)", lambda s: np.exp(-((s - 110) ** 2) / 25)),
        ("(final(S) - 104) * (final(S) - 105) * (final(S) - 110) > 0", lambda s: (s - 104) * (s - 105) * (s - 110) > 0),
    ],
    ids=["sigmoid", "bump", "close roots"],
)
def test_what_quadrature_cannot_resolve_is_not_hidden_from_the_error_bar(payoff, function, method):
    z = np.linspace(-9, 9, 4_000_001)
    mass = math.exp(-0.04) * function(100 * np.exp(0.03 - 0.25**2 / 2 + 0.25 * z)) * stats.norm.pdf(z) * (z[1] - z[0])
    result = run({**ONE_ASSET, "payoff": payoff}, ["price", "delta"], method=method)
    assert_agrees(result["price"], mass.sum(), slack=2e-5, precision=5e-5)
    assert_agrees(result["delta"], (mass * z).sum() / 25, slack=2e-5, precision=2e-3)
