"""SDEs that touch zero: the order of each scheme, the laws that they reach, and the controls that they may use."""

import numpy as np
import pytest
import references
import sde_references as exact
from cases import assert_agrees, assert_exact, problem, run
from sde_references import sde

from malliavin.errors import Refusal

CALL, DIGITAL = "max(final(S) - K, 0)", "final(S) > K"
HESTON = {"kind": "heston", "spot": 100.0, "rate": 0.03, "dividend": 0.0, "variance": 0.04, "reversion": 2.0}
HESTON |= {"long_variance": 0.05, "vol_of_vol": 0.3, "correlation": -0.6, "maturity": 1.0, "payoff": CALL, "K": 100.0}
FELLER_BROKEN = {**HESTON, "rate": 0.0, "reversion": 0.5, "long_variance": 0.04, "vol_of_vol": 1.0}
FELLER_BROKEN |= {"correlation": -0.9, "maturity": 10.0}
CEV = {"kind": "cev", "spot": 1.0, "volatility": 0.7, "elasticity": 0.2, "rate": 0.0, "maturity": 3.0}
RATE = {"short": 0.03, "speed": 0.2, "level": 0.04, "volatility": 0.35}
ROOT = ("short", "speed * (level - r)", "volatility * sqrt(max(r, 0))")
BOND = {**sde(RATE, 10.0, r=ROOT, S=("1", "-r * S", "0")), "payoff": "final(S)"}


def sabr(maturity, payoff=CALL, **numbers):
    numbers = {"spot": 0.5, "volatility": 0.5, "beta": 0.5, "nu": 0.4, "rho": 0.0} | numbers
    alpha = ("volatility", "0", "rho * nu * a", "sqrt(1 - rho**2) * nu * a")
    model = sde(numbers, maturity, S=("spot", "0", "a * max(S, 0)**beta", "0"), a=alpha)
    return {**model, "payoff": payoff, "K": numbers["spot"]}


def displaced_square(case):
    return (case["spot"] + 1) ** 2 * np.exp(case["volatility"] ** 2)


DISPLACED = {
    **sde({"spot": 1.0, "volatility": 0.7}, S=("spot", "0", "volatility * (S + 1)")),
    "payoff": "final(S + 1)**2",
}
ORDERS = {  # the case, a Greek, its price, the coarsest steps, the points, and the order
    "heston": (HESTON, "d(variance)", exact.heston_call, 8, 8192, 2),
    "square root": (BOND, "d(short)", exact.square_root_bond, 4, 32768, 2),
    "cev": ({**CEV, "volatility": 0.5, "payoff": CALL, "K": 1.0}, "price", exact.cev_call, 2, 32768, 2),
    "absorption": ({**CEV, "payoff": "final(S) > 0"}, "price", exact.cev_survival, 4, 16384, 1),
    "euler": (DISPLACED, "price", displaced_square, 2, 8192, 1),
}


@pytest.mark.parametrize("name", ORDERS)
def test_the_order_of_convergence(name):
    case, greek, price, steps, points, order = ORDERS[name]
    truth = references.greeks(price, case, [greek], 1e-4)[greek]
    found = [run(case, [greek], steps=n, quadrature="right", points=points)[greek] for n in (steps, 4 * steps)]
    coarse, fine = (abs(estimate.value - truth) for estimate in found)
    assert found[1].stderr < fine / 4
    assert order - 0.35 < np.log2(coarse / fine) / 2 < order + 0.6


def test_sabr_with_a_correlation_has_the_second_order():
    """Under plain sums the bias is the difference to the grid of half the steps, on the same paths."""
    case = sabr(10.0, spot=1.0, volatility=0.25, beta=0.3, nu=0.8, rho=-0.4)
    coarse, fine = (run(case, ["price"], steps=n, quadrature="right", points=8192)["price"].bias for n in (8, 16))
    assert 2.8 < coarse / fine < 5


def test_heston_with_fellers_condition_broken():
    greeks, most = ["price", "delta", "gamma", "d(variance)"], {"d(variance)": 0.04, "gamma": 0.015, ...: 0.006}
    assert_exact(FELLER_BROKEN, greeks, exact.heston_call, step=1e-3, precision=most, steps=64, points=2048)


def test_hestons_equations_are_recognised_however_they_are_written():
    numbers = {
        key: HESTON[key] for key in ("spot", "variance", "reversion", "long_variance", "vol_of_vol", "correlation")
    }
    noise = ("correlation * vol_of_vol * v**0.5", "sqrt(1 - correlation**2) * vol_of_vol * v**0.5")
    states = {
        "S": ("spot", "rate * S", "S * sqrt(abs(v))", "0"),
        "v": ("variance", "reversion * (long_variance - v)", *noise),
    }
    greeks = ["price", "gamma", "d(correlation)", "d(vol_of_vol)"]
    own, built_in = run({**HESTON, **sde(numbers, keys={}, **states)}, greeks), run(HESTON, greeks)
    for greek in greeks:
        assert own[greek].method == "conditional"
        assert own[greek].value == pytest.approx(built_in[greek].value, abs=2 * built_in[greek].stderr)


@pytest.mark.parametrize("numbers", [{"vol_of_vol": 0.0}, {"reversion": 0.0}, {"variance": 0.0}], ids=str)
def test_heston_on_the_edges_of_its_range(numbers):
    nearby = {**HESTON, **{key: 1e-3 if key == "vol_of_vol" else 1e-9 for key in numbers}}
    result = run({**HESTON, **numbers}, ["price", "d(vol_of_vol)"], points=2048)
    for greek, value in references.greeks(exact.heston_call, nearby, result, 0.1).items():
        slack = 1e-4 if greek == "price" else 0.01
        assert_agrees(result[greek], value, slack=slack, precision=5 * slack)


def test_second_orders_are_those_of_the_scheme():
    """On the same paths, many of which come near 0. A kink in the scheme would part the two."""
    case = {**FELLER_BROKEN, "maturity": 1.0, "payoff": "exp(-final(S) / K)"}
    greeks = ["d(variance,variance)", "d(vol_of_vol,long_variance)"]
    options = {"steps": 4, "quadrature": "right", "paths": "standard", "points": 256, "bump": 1e-3}
    along, bumped = (run(case, greeks, method=method, **options) for method in ("pathwise", "finite-difference"))
    for greek in greeks:
        assert along[greek].value == pytest.approx(bumped[greek].value, rel=1e-4)


def test_the_square_root_bond():
    most = {"price": 1e-3, "d(short)": 0.015, "vega": 0.03}
    assert_exact(BOND, list(most), exact.square_root_bond, step=1e-4, precision=most, points=4096)


@pytest.mark.parametrize("method", ["weight", "localized"])
def test_a_square_root_as_the_price(method):
    case = {**sde(RATE, 2.0, {"rate": 0.0, "prices": ["r"]}, r=ROOT), "payoff": DIGITAL, "K": 0.03}
    most = {"price": 0.012, "d(short)": 0.1, "vega": 0.1} | ({"d(K)": 0.1} if method == "weight" else {})
    greeks = list(most)
    assert_exact(
        case,
        greeks,
        exact.square_root_digital,
        step=1e-4,
        precision=most,
        method=method,
        points=2048,
        steps=64,
    )


@pytest.mark.parametrize("elasticity", [0.0, 0.2, 0.5])
def test_cev_is_absorbed_at_zero(elasticity):
    case = {**CEV, "elasticity": elasticity, "payoff": "final(S) > 0"}
    most = {"price": 0.01, "delta": 0.05, "vega": 0.15}
    assert_exact(case, ["price", "delta", "vega"], exact.cev_survival, step=1e-4, precision=most, steps=64, points=2048)
    assert not problem(case).warnings


def test_an_absorbed_price_is_exactly_zero_and_stays_there():
    case = {**CEV, "dates": 3}
    dead = run({**case, "payoff": "final(S) == 0"}, ["price"], steps=64, points=2048)["price"]
    assert_agrees(dead, 1 - exact.cev_survival(case), precision=0.015)
    assert (
        abs(run({**case, "payoff": "(lowest(S) <= 0) * (final(S) > 0.1)"}, ["price"], steps=64)["price"].value) < 2e-3
    )


def test_the_greeks_of_a_call_on_a_price_that_is_often_absorbed():
    case, most = {**CEV, "payoff": CALL, "K": 1.0}, {"price": 0.004, "delta": 0.008, ...: 0.05}
    greeks = ["price", "delta", "gamma", "vega", "theta", "d(K,K)"]
    assert_exact(case, greeks, exact.cev_call, step=1e-3, precision=most, steps=32, points=2048)


@pytest.mark.parametrize("scripted", [False, True])
def test_a_strike_so_near_zero_that_coarse_grids_all_miss_it(scripted):
    case = {**CEV, "rate": 0.02, "dividend": 0.0, "now": 0.0, "payoff": DIGITAL, "K": 0.05}
    contract = {"maturity": 3.0, "events": [{"dates": 1, "do": "x = S / 0.05\nif x > 1:\n    pay(1)\n    stop()"}]}
    digital = problem(case).replace({"contract": contract} if scripted else {})
    found = digital.run(["price"], rtol=3e-3, workers=1)["price"]
    assert found.converged and found.value == pytest.approx(references.cev_digital(case), rel=3e-3)
    assert "far off" in digital.run(["price"], steps=16, points=16, workers=1).warnings[0]


def test_events_on_a_price_that_is_often_absorbed():
    """Along the path alone, the delta's tails would leave it an error of several per cent."""
    contract = {"maturity": 3.0, "events": [{"dates": 2, "do": "pay(max(S - 1, 0))\nif t > 9:\n    stop()"}]}
    found = problem({**CEV, "payoff": "final(S)"}).replace({"contract": contract})
    found = found.run(["delta"], method="pathwise", steps=32, points=1024, workers=1)["delta"]
    calls = [references.greeks(exact.cev_call, {**CEV, "K": 1.0, "maturity": t}, ["delta"], 1e-4) for t in (1.5, 3)]
    assert_agrees(found, sum(call["delta"] for call in calls), precision=0.015)


def test_two_year_sabr_converges_honestly():
    """The value is from Antonov, Konikov and Spector's integral, which is exact without correlation."""
    found = problem(sabr(2.0)).run(["price"], rtol=1e-3, workers=1)["price"]
    assert found.converged
    assert found.value == pytest.approx(0.193836689, rel=1.5e-3)


def test_ten_year_sabr_reaches_one_per_cent():
    """The call's own tails would hide much of its mean. The put has none, and by parity the same price."""
    numbers = {"spot": 1.0, "volatility": 0.25, "beta": 0.7, "nu": 0.8, "rho": 0.3}
    call = problem(sabr(10.0, **numbers)).run(["price", "delta"], rtol=1e-2, workers=1)
    put = run(
        sabr(10.0, "max(K - final(S), 0)", **numbers), ["price"], method="finite-difference", steps=64, points=8192
    )
    assert call["price"].converged and call["delta"].converged and not call.warnings
    assert call["price"].value == pytest.approx(put["price"].value, rel=1e-2)


@pytest.mark.parametrize(
    ("case", "is_shown"),
    [
        ({**CEV, "elasticity": 1.0}, True),
        ({**CEV, "elasticity": 1.5}, False),
        (sabr(1.0, beta=1.0, rho=-0.5), True),
        (sabr(1.0, beta=1.0, rho=0.5), False),
        (sabr(1.0, beta=0.9, rho=0.5), True),
    ],
)
def test_the_forward_is_a_control_only_where_it_is_a_true_martingale(case, is_shown):
    """Without the control, this is the plain mean that differences take."""
    case = {**case, "maturity": 1.0, "payoff": "final(S) + exp(-final(S)) / 100"}
    options = {"sampler": "random", "steps": 8}
    controlled, plain = (run(case, ["price"], method=m, **options)["price"] for m in ("pathwise", "finite-difference"))
    assert (controlled.stderr < plain.stderr / 20) if is_shown else (controlled.stderr > plain.stderr / 2)


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ({**BOND, "parameters": {**RATE, "level": -0.01}}, "drift at 0"),
        ({**sde({**RATE, "level": 0.0}, keys={"prices": ["r"]}, r=ROOT), "payoff": "final(S) > 0"}, "stays there"),
        ({**sde({"beta": 0.0}, S=("1", "0", "S**beta")), "payoff": "final(S)"}, "the power 0"),
    ],
)
def test_numbers_that_a_scheme_cannot_serve_are_refused(case, cause):
    with pytest.raises(Refusal, match=cause):
        run(case, ["price"])
