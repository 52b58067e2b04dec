"""Barriers and lookbacks as payoffs, against closed forms, a PDE and quadrature."""

import itertools
from functools import partial
from pathlib import Path

import barrier_references as references
import numpy as np
import pytest
from cases import assert_agrees
from scipy.interpolate import CubicSpline
from scipy.stats import norm, poisson

import malliavin as mv

MARKET = {"spot": 100.0, "volatility": 0.2, "rate": 0.05}
NUMBERS = {**MARKET, "maturity": 1.0}
USUAL = ["price", "delta", "gamma", "vega"]
CALL = "max(final(S) - 100, 0)"
DOWN_AND_OUT, UP_AND_OUT = f"{CALL} * (lowest(S) > H)", f"{CALL} * (highest(S) < H)"
LOCAL = {"spot": 100, "rate": 0.05, "volatility": "0.2 * (S / 100)**-0.5 + 0.05 * t"}


def call(S):
    return np.maximum(S - 100, 0)


def local(S, t):
    return 0.2 * (S / 100) ** -0.5 + 0.05 * t


def problem(payoff, model=None, maturity=1.0, dates="continuous", **terms):
    return mv.Problem(model or mv.BlackScholes(**MARKET), mv.Contract(payoff, maturity, dates=dates, terms=terms))


def run(problem, greeks, points=1024, **options):
    return problem.run(greeks, points=points, workers=1, **options)


def down_and_out(name, bump=2e-3, **changes):
    numbers = {**NUMBERS, "dividend": 0.0, "K": 100.0, "H": 85.0, **changes}
    return references.greek(partial(references.single_barrier, True, True, True), numbers, name, bump)


def assert_exact(estimate, value):
    assert estimate.bias == 0
    assert_agrees(estimate, value, slack=1e-6, precision=1e-9)


def assert_solves(result, expected, precision):
    for name, most in precision.items():
        assert_agrees(result[name], expected[name], slack=3e-4, precision=most)


@pytest.mark.parametrize(("is_call", "down", "out"), list(itertools.product([True, False], repeat=3)))
def test_the_eight_single_barriers_are_exact(is_call, down, out):
    condition = f"lowest(S) {'>' if out else '<='} H" if down else f"highest(S) {'<' if out else '>='} H"
    payoff = f"max({'final(S) - K' if is_call else 'K - final(S)'}, 0) * ({condition})"
    for K in (80.0, 125.0) if is_call else (125.0, 80.0):  # on either side of the barrier
        terms = {"K": K, "H": 85.0 if down else 120.0}
        price = partial(references.single_barrier, is_call, down, out)
        result = run(problem(payoff, mv.BlackScholes(**MARKET, dividend=0.02), **terms), [*USUAL, "d(H)"], 64)
        for name in result:
            assert_exact(result[name], references.greek(price, {**NUMBERS, **terms, "dividend": 0.02}, name))


def test_a_double_barrier_is_exact():
    result = run(problem(f"{CALL} * (lowest(S) > L and highest(S) < H)", L=80, H=130), ["price", "delta"], 64)
    price = partial(references.double_barrier, call, kink=100.0)
    for name in result:
        assert_exact(result[name], references.greek(price, {**NUMBERS, "L": 80.0, "H": 130.0}, name))


@pytest.mark.parametrize(
    ("changes", "bump"), [({"H": 99.9}, 1e-4), ({"H": 99.9, "spot": 100.1, "maturity": 1 / 8760}, 2e-5)]
)
def test_near_the_barrier_and_an_hour_from_expiry(changes, bump):
    model = mv.BlackScholes(**MARKET | {"spot": changes.get("spot", 100.0)})
    result = run(problem(DOWN_AND_OUT, model, changes.get("maturity", 1.0), H=99.9), [*USUAL, "theta", "d(H)"], 64)
    for name in result:
        assert_exact(result[name], down_and_out(name, bump, **changes))


def test_a_spot_past_the_barrier_has_hit_and_one_on_it_has_no_delta():
    assert [x.value for x in run(problem(DOWN_AND_OUT, H=105), ["price", "delta"], 64).values()] == [0, 0]
    knocked_in = run(problem(f"{CALL} * (lowest(S) <= H)", H=105), ["price", "delta"], 64)
    assert_exact(knocked_in["delta"], norm.cdf(0.35))
    with pytest.raises(mv.Refusal, match="does not exist"):
        run(problem(DOWN_AND_OUT, H=100), ["price", "delta"], 64)


def test_a_remote_touch_keeps_its_digits():
    level, drift = np.log(0.2), 0.03
    chance = norm.cdf((level - drift) / 0.2) + np.exp(2 * drift * level / 0.04) * norm.cdf((level + drift) / 0.2)
    assert run(problem("lowest(S) < 20"), "price", 64)["price"].value / chance == pytest.approx(np.exp(-0.05))


def test_a_level_that_grows_at_a_constant_rate_is_exact():
    result = run(problem(f"{CALL} * (lowest(S - H * exp(0.1 * t)) > 0)", H=85), ["price", "delta"], 64)
    for name in result:
        assert_exact(result[name], np.exp(0.1) * down_and_out(name, dividend=0.1, K=100 * np.exp(-0.1)))


def seasoned(spot, seen, rate, maturity, **rest):
    beyond = references.beyond(1, spot, rate=rate, maturity=maturity, K=seen, **rest)
    return beyond + seen * np.exp(-rate * maturity) - spot


def first_half(spot, volatility, rate, maturity):
    return np.exp(-rate / 2) * (references.beyond(1, spot, volatility, rate, 0.5, spot) + spot * np.exp(-rate / 2))


@pytest.mark.parametrize(
    ("payoff", "price", "greeks"),
    [
        ("max(highest(S), 110) - final(S)", partial(seasoned, seen=110.0), USUAL),
        ("max(95 - lowest(S), 0)", partial(references.beyond, -1, K=95.0), USUAL),
        ("highest(S * (t <= 0.5))", first_half, ["price", "vega"]),
    ],
)
def test_lookbacks(payoff, price, greeks):
    result = run(problem(payoff), greeks)
    for name in greeks:
        assert result[name].bias == 0
        assert_agrees(result[name], references.greek(price, NUMBERS, name), slack=1e-6, precision=5e-4)


def test_curves_leave_no_bias():
    volatility, rate = ({"until": [0.5, 1.0], "values": values} for values in ([0.15, 0.3], [0.01, 0.08]))
    result = run(
        problem(UP_AND_OUT, mv.BlackScholes(spot=100, volatility=volatility, rate=rate), H=130), USUAL[:3], 16384
    )
    expected = references.by_pde(
        call, 100, (20, 130), lambda _, t: 0.15 if t < 0.5 else 0.3, lambda t: 0.01 if t < 0.5 else 0.08, 1.0
    )
    assert result["price"].bias == 0
    assert_solves(result, expected, {"price": 1e-3, "delta": 0.02, "gamma": 0.03})


@pytest.mark.parametrize(
    ("kind", "numbers", "volatility", "precision"),
    [
        (mv.BlackScholes, MARKET, lambda *_: 0.2, {"price": 1e-3, "delta": 5e-3}),
        (mv.LocalVolatility, LOCAL, local, {"price": 6e-3, "delta": 0.08}),
    ],
)
def test_a_cash_dividend_drops_between_two_bridges(kind, numbers, volatility, precision):
    model = kind(**numbers, dividends={"times": [0.5], "amounts": [5.0]})
    drop = {0.5: lambda S, values: CubicSpline(S, values)(np.maximum(S - 5, S[0]))}
    expected = references.by_pde(call, 100, (10, 130), volatility, lambda _: 0.05, 1.0, on_dates=drop)
    result = run(problem(UP_AND_OUT, model, H=130), list(precision), 16384, steps=16)
    for name, most in precision.items():  # of the error itself: on so coarse a grid the reported bias is cautious
        assert_agrees(result[name], expected[name], slack=3e-4, precision=None)
        assert max(abs(result[name].value - expected[name]), result[name].stderr) < most * expected[name]


def test_a_local_volatility():
    result = run(problem(UP_AND_OUT, mv.LocalVolatility(**LOCAL), H=130), ["price", "gamma"], 8192, steps=16)
    expected = references.by_pde(call, 100, (10, 130), local, lambda _: 0.05, 1.0)
    assert_solves(result, expected, {"price": 0.012, "gamma": 0.06})


def test_jumps_to_ruin_only_discount_a_knock_out():
    model = mv.Merton(**MARKET, jump_rate=0.1, jump_mean=-20, jump_volatility=0)
    result = run(problem(DOWN_AND_OUT, model, H=85), ["price", "delta"], 4096, steps=8)
    for name in result:
        assert_agrees(result[name], poisson.pmf(0, 0.1) * down_and_out(name, dividend=-0.1), precision=0.01)


def test_heston_without_correlation_is_a_mixture_of_closed_forms():
    model = mv.Heston(spot=100, rate=0, variance=0.04, reversion=2, long_variance=0.05, vol_of_vol=0.4, correlation=0)
    rng, variance, summed, dt = np.random.default_rng(0), np.full(40_000, 0.04), 0.0, 1 / 32
    for _ in range(32):  # by the exact law of the square-root process
        scale = 0.4**2 * -np.expm1(-2 * dt) / 8
        following = scale * rng.noncentral_chisquare(8 * 0.05 / 0.4**2, variance * np.exp(-2 * dt) / scale)
        variance, summed = following, summed + (variance + following) * dt / 2

    def price(spot):
        return references.single_barrier(True, True, True, spot, np.sqrt(summed), 0.0, 0.0, 1.0, 100.0, 85.0).mean()

    result = run(problem(DOWN_AND_OUT, model, H=85), ["price", "delta"], 4096, steps=8)
    for name in result:
        assert_agrees(result[name], references.greek(price, {"spot": 100.0}, name), slack=2e-3, precision=0.01)


def test_barriers_on_other_assets():
    model = mv.BlackScholes(spot=[100, 100], volatility=[0.2, 0.3], rate=0.05, correlation=0.0)
    first, second = (
        references.double_barrier(np.ones_like, 100.0, volatility, 0.05, 1.0, 80.0, 900.0) * np.exp(0.05)
        for volatility in (0.2, 0.3)
    )
    outside = run(problem("max(final(S[0]) - 100, 0) * (lowest(S[1]) > 80)", model), "price")["price"]
    assert_agrees(outside, down_and_out("price", H=1.0) * second, precision=1e-4)
    worst = run(problem("lowest(worst(S)) > 80", model), "price", 4096, steps=8)["price"]
    assert_agrees(worst, np.exp(-0.05) * first * second, precision=5e-3)


def test_in_and_out_make_the_plain_option_on_a_continuous_average():
    asian = "max(average(S) - 100, 0)"
    out, within, plain = (
        run(problem(asian + rest), "price")["price"] for rest in ("*(lowest(S) > 92)", "*(lowest(S) <= 92)", "")
    )
    assert 0.5 < within.value < out.value
    assert_agrees(out, plain.value - within.value, within.stderr + abs(within.bias), precision=5e-3)


def test_a_random_clock_is_refused():
    model = mv.load(Path(__file__).parents[2] / "examples" / "nig.toml")
    with pytest.raises(mv.Refusal, match="random clock"):
        run(
            model.replace(
                {"contract.payoff": "lowest(S[0]) > 85", "contract.dates": "continuous", "contract.terms": None}
            ),
            "price",
        )


@pytest.mark.parametrize("dates", [52, 252])
def test_many_dates(dates):
    result = run(problem(UP_AND_OUT, dates=dates, H=130), USUAL)
    price = partial(references.on_dates, call, dates, H=130.0)
    for name, most in {"price": 3e-3, "delta": 0.05, "gamma": 0.03}.items():
        assert_agrees(result[name], references.greek(price, NUMBERS, name, 1e-2), slack=3e-4, precision=most)
    # Broadie, Glasserman and Kou: the continuous barrier, moved away by 0.5826 deviations of a step.
    level = 130 * np.exp(0.5826 * 0.2 / np.sqrt(dates))
    shifted = references.single_barrier(True, False, True, **NUMBERS, dividend=0.0, K=100.0, H=level)
    assert_agrees(result["price"], shifted, slack=0.5 / dates, precision=3e-3)


def test_the_error_of_gamma_does_not_grow_with_the_dates():
    few, many = (run(problem(UP_AND_OUT, dates=n, H=130), "gamma", 256, replicates=32)["gamma"] for n in (63, 1008))
    assert many.stderr < 3 * few.stderr < 0.1 * abs(few.value)  # the first step's weight would have 16 times


def test_daily_dates_under_a_stepped_model():
    model = mv.LocalVolatility(spot=100, rate=0.05, volatility="0.2")
    gamma = run(problem(UP_AND_OUT, model, dates=52, H=130), "gamma", 16384)["gamma"]
    price = partial(references.on_dates, call, 52, H=130.0)
    assert_agrees(gamma, references.greek(price, NUMBERS, "gamma", 1e-2), precision=0.05)


def test_a_module_takes_any_times_that_hold_the_window():
    functions = {}
    exec(problem(f"{CALL} * (lowest(S - H * (t <= 0.5)) > 0)", H=85).generate(None, "price"), functions)
    t = np.arange(1, 5) / 4
    W = np.cumsum(np.random.default_rng(0).standard_normal((100_000, 4)) / 2, axis=-1)
    values = functions["price"](W, t, **MARKET, H=85)
    assert values.mean() == pytest.approx(references.in_a_window(0.0, 0.5)["price"], abs=4 * values.std() / 316)
    with pytest.raises(ValueError, match="among the times"):
        functions["price"](W[:, [0, 2, 3]], t[[0, 2, 3]], **MARKET, H=85)
