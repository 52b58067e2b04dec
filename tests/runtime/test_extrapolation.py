"""Greeks that exist but have no exact estimator, which `auto` extrapolates from differences."""

import itertools
from concurrent.futures import ProcessPoolExecutor

import mpmath as mp
import numpy as np
import pytest
import references
from cases import ONE_ASSET, TWO_ASSETS, assert_agrees, assert_exact, assert_simulated, problem, run

from malliavin.errors import Refusal

BEST_OF = {**TWO_ASSETS, "payoff": "max(best(final(S)) - K, 0)", "K": 100.0, "correlation": 1.0}
TWINS = {**BEST_OF, "spot": [100.0, 100.0], "volatility": [0.25, 0.25]}
SQUARE = {**ONE_ASSET, "payoff": "(final(S) - 100)**2 > K", "K": 150.0}


def lines(case):
    """Each log price at maturity as a + b z, for the one normal z that moves them all."""
    root = mp.sqrt(case["maturity"] - mp.mpf(case["now"]))
    signs = (1, mp.sign(case["correlation"]))
    return [
        (mp.log(spot) + (case["rate"] - case["dividend"] - mp.mpf(sigma) ** 2 / 2) * root**2, sign * sigma * root)
        for spot, sigma, sign in zip(case["spot"], case["volatility"], signs, strict=True)
    ]


def best_of(case):
    rivals = [*lines(case), (mp.log(case["K"]), 0)]
    crossings = [(a - c) / (d - b) for (a, b), (c, d) in itertools.combinations(rivals, 2) if b != d]
    total = -case["K"]
    for lower, upper in itertools.pairwise([-40, *sorted(z for z in crossings if abs(z) < 40), 40]):
        a, b = max(rivals, key=lambda line: line[0] + line[1] * (lower + upper) / 2)
        total += mp.exp(a + b**2 / 2) * (mp.ncdf(upper - b) - mp.ncdf(lower - b))
    return references.discount(case) * total


def opposed_basket_digital(case):
    def gap(z):
        return sum(mp.exp(a + b * z) for a, b in lines(case)) / 2 - case["K"]

    return references.discount(case) * (mp.ncdf(mp.findroot(gap, -3)) + mp.ncdf(-mp.findroot(gap, 4)))


def outside_a_corridor(case):
    above, below = (references.geometric_digital({**case, "K": 100 + way * mp.sqrt(case["K"])}) for way in (1, -1))
    return above + references.discount(case) - below


@pytest.mark.parametrize("change", [{}, {"correlation": -1.0}, {"volatility": [0.25, 0.0]}])
def test_the_gamma_of_a_best_of_that_one_normal_moves(change):
    result = assert_exact({**BEST_OF, **change}, ["delta", "gamma"], best_of, precision=0.02, points=2048)
    assert [estimate.method == "finite-difference" for estimate in result.values()] == [False, True]
    assert any("gamma here, so it is extrapolated" in warning for warning in result.warnings)


def test_the_bump_shrinks_to_a_narrow_feature():
    """With nearly equal volatilities, a move of 1% in a spot decides which asset is the best."""
    case = {**BEST_OF, "spot": [100.0, 99.5], "volatility": [0.25, 0.26]}
    assert_exact(case, ["gamma"], best_of, precision=0.01, points=2048)


def test_a_basket_digital_whose_assets_move_against_each_other():
    case = {**BEST_OF, "payoff": "basket(final(S)) > K", "K": 105.0, "correlation": -1.0}
    assert_exact(case, ["delta", "theta"], opposed_basket_digital, precision=5e-5, points=32)


def test_a_worst_of_knock_in_under_perfect_correlation():
    case = {**BEST_OF, "payoff": "max(K - worst(final(S)), 0) * (lowest(worst(S)) < 80)", "dates": 2}
    assert_simulated(case, ["gamma"], power=16, bump=0.02, precision=0.2)


def test_a_threshold_that_no_direction_follows():
    assert_exact(SQUARE, ["d(K)", "d(K,spot)"], outside_a_corridor, precision=5e-5, points=32)


def test_a_correlation_on_the_edge_of_its_range_moves_inwards():
    case = {**BEST_OF, "payoff": "max(final(S[0] - S[1]), 0)"}
    assert_exact(case, ["d(correlation)"], references.exchange, precision=0.01)


def test_a_forward_start_over_a_stretch_without_volatility_has_a_vega_from_above():
    curve = {"until": [0.5, 1.0], "values": [0.3, 0.0]}
    case = {**ONE_ASSET, "payoff": "max(final(S) / at(S, 0.5) - 1, 0)", "volatility": curve, "rate": 0.01}
    assert_agrees(run(case, ["vega"])["vega"], float(mp.exp(-0.01) * mp.npdf(0) * mp.sqrt(0.5)), precision=2e-3)


@pytest.mark.parametrize("greek", ["gamma", "d(correlation)"])
def test_the_best_of_twins_has_no_finite_greek_by_what_parts_them(greek):
    with pytest.raises(Refusal, match="does not exist"):
        run(TWINS, [greek])


def test_the_deltas_of_twins_add_up_and_come_with_a_warning():
    result = run(TWINS, ["delta"])
    alone = references.greeks(references.geometric, {**ONE_ASSET, "K": 100.0}, ["delta"])["delta"]
    assert result["delta"].value.sum() == pytest.approx(alone, abs=5 * result["delta"].stderr.sum())
    assert "equal on every path" in result.warnings[0]


def test_two_slopes_are_not_averaged():
    """A central difference of any size would give 0 here, with a small error."""
    case = {**SQUARE, "payoff": "(final(S) - 100)**2 > 150 + abs(K - 150) * final(S) / 100"}
    with pytest.raises(Refusal, match="does not exist"):
        run(case, ["d(K)"], points=32)


def test_a_method_that_is_named_is_not_swapped_for_differences():
    with pytest.raises(Refusal, match="singular"):
        run(BEST_OF, ["gamma"], method="conditional")


def test_a_stored_module_and_other_processes_extrapolate_too(tmp_path):
    problem(SQUARE).generate(tmp_path / "square.py", ["d(K)"])
    here = run(SQUARE, ["d(K)"], module=tmp_path / "square.py", points=4096)["d(K)"]
    assert_agrees(here, references.greeks(outside_a_corridor, SQUARE, ["d(K)"])["d(K)"], precision=0.03)
    with ProcessPoolExecutor(1) as pool:
        there = run(SQUARE, ["d(K)"], module=tmp_path / "square.py", points=4096, executor=pool)["d(K)"]
    assert np.array_equal([here.value, here.stderr], [there.value, there.stderr])
