"""Every method gives the same Greeks, or refuses."""

import pytest
import references
from cases import ONE_ASSET, TWO_ASSETS, assert_exact, assert_simulated, run

from malliavin.errors import Refusal

CALL = {**ONE_ASSET, "payoff": "max(exp(average(log(S))) - K, 0)", "K": 102.0, "dates": [0.3, 0.6, 0.9]}
DIGITAL = {**CALL, "payoff": "exp(average(log(S))) > K"}
METHODS = ("weight", "localized", "cmv", "conditional")


@pytest.mark.parametrize(
    "options",
    [
        *({"method": method} for method in METHODS),
        {"method": "localized", "ramp": "benhamou"},
        {"method": "localized", "width": 5.0},
        {"method": "finite-difference"},
    ],
    ids=str,
)
def test_a_geometric_asian_call(options):
    greeks = ["price", "delta", "gamma", "vega", "theta", "d(K)"]
    assert_exact(
        CALL,
        greeks,
        references.geometric,
        step=1e-4,
        precision={"conditional": 1e-7, "weight": 0.01, ...: 5e-3},
        **options,
    )


@pytest.mark.parametrize("method", METHODS)
def test_a_geometric_asian_digital(method):
    precision = 1e-10 if method == "conditional" else {"gamma": 0.03, ...: 1e-3}
    assert_exact(
        DIGITAL,
        ["delta", "gamma", "d(K)"],
        references.geometric_digital,
        method=method,
        precision=precision,
        points=2048,
    )


def test_pathwise_goes_only_as_far_as_the_payoff_is_smooth():
    assert_exact(CALL, ["delta", "vega", "rho", "d(K)"], references.geometric, method="pathwise", precision=5e-3)
    for case, greek in ((CALL, "gamma"), (DIGITAL, "delta")):
        with pytest.raises(Refusal, match="not smooth enough"):
            run(case, [greek], method="pathwise")


def test_pathwise_passes_a_jump_that_does_not_move():
    case = {**ONE_ASSET, "payoff": "final(S) * (average(S / spot > 1) > 0.6)", "dates": 3}
    result = run(case, ["price", "delta"], method="pathwise")
    assert result["delta"].value == pytest.approx(result["price"].value / 100)


def test_an_autocallable():
    payoff = "where(at(S, 0.5) > H, 1.05, where(final(S) > H, 1.1, where(final(S) > L, 1, final(S) / 100)))"
    assert_simulated({**ONE_ASSET, "payoff": payoff, "H": 102.0, "L": 75.0}, ["delta", "vega"], METHODS, precision=0.1)


def test_a_range_accrual():
    case = {**ONE_ASSET, "payoff": "average(L < S < H)", "L": 95.0, "H": 125.0, "dates": 3}
    assert_simulated(case, ["delta", "gamma", "d(H)"], METHODS, precision=0.05)


def test_a_best_of_call():
    case = {**TWO_ASSETS, "payoff": "max(best(final(S)) - K, 0)", "K": 104.0}
    assert_simulated(
        case, ["delta", "gamma", "d(correlation)"], METHODS, precision={"weight": 0.05, ...: 0.02}, points=2048
    )


@pytest.mark.parametrize(
    ("payoff", "greeks"),
    [
        ("sqrt(max(final(S) - K, 0))", ["delta", "d(K)"]),
        ("where(final(S) > K, log(final(S) - K), 0)", ["delta", "d(K)"]),
        ("average(where(S > K + 5, sqrt(S - K), 0))", ["price", "delta"]),
        ("sqrt((final(S) - K)**2)", ["gamma"]),
        ("max(K * sqrt(average(log(S / spot)**2)) - 15, 0) + final(S)", ["delta", "vega"]),
    ],
)
def test_roots_and_logarithms_of_what_can_reach_zero(payoff, greeks):
    assert_simulated({**ONE_ASSET, "payoff": payoff, "K": 100.0, "dates": 2}, greeks, precision=0.03)


def test_a_payoff_without_a_value_is_never_an_answer():
    with pytest.raises(Refusal, match="not a finite number"):
        run({**ONE_ASSET, "payoff": "sqrt(final(S) - 100)"}, ["price"])
