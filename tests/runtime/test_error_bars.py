"""Every sampler and construction gives the same Greeks, within error bars that can be trusted."""

import numpy as np
import pytest
from scipy.stats import ncx2, norm

import malliavin as mv

MODEL = mv.BlackScholes(spot=100, volatility=0.2, rate=0.1)
# From a conditioned Sobol run that uses no weight.
ASIAN = mv.Problem(MODEL, mv.Contract("average(S) > K", maturity=1.0, dates=64, terms={"K": 100}))
ASIAN_GREEKS = {"delta": 0.028856981349336116, "gamma": -0.001134510844262119, "vega": -0.8522295993912178}


def european(payoff, **terms):
    return mv.Problem(MODEL, mv.Contract(payoff, maturity=1.0, terms=terms))


def d2(strike):
    return (np.log(100 / strike) + 0.08) / 0.2


@pytest.mark.parametrize("method", ["weight", "cmv", "conditional"])
@pytest.mark.parametrize(
    ("sampler", "paths"),
    [
        *(("sobol", paths) for paths in ("standard", "bridge", "pca", "lt", "gpca")),
        ("shifted-sobol", "auto"),
        ("lss", "lt"),
        ("random", "auto"),
    ],
)
def test_every_sampler_and_construction_is_unbiased(method, sampler, paths):
    delta = ASIAN.run("delta", method=method, sampler=sampler, paths=paths, points=256)["delta"]
    assert delta.value == pytest.approx(ASIAN_GREEKS["delta"], abs=5 * delta.stderr + 1e-11)
    assert delta.stderr < (5e-8 if method == "conditional" else 0.06 if sampler == "random" else 0.02) * delta.value
    assert paths in ("auto", delta.paths)


def test_fitted_constructions_beat_the_standard_one():
    errors = {
        p: ASIAN.run("delta", method="cmv", paths=p, points=1024)["delta"].stderr for p in ("standard", "lt", "gpca")
    }
    assert max(errors["lt"], errors["gpca"]) < errors["standard"] / 3


def test_the_default_has_a_billion_times_less_variance_than_the_plain_weight():
    plain = {"delta": 3.5266e-3, "gamma": 8.0752e-5, "vega": 24.348}  # of one path, by Yu and Wang's weights
    for greek, estimate in ASIAN.run(list(plain), points=1024).items():
        assert estimate.method == "conditional"
        assert plain[greek] / (estimate.stderr**2 * 16 * 1024) > 1e9
        assert estimate.value == pytest.approx(ASIAN_GREEKS[greek], rel=2e-7)


@pytest.mark.parametrize("method", ["weight", "localized", "cmv", "conditional"])
def test_intervals_cover(method):
    problem = mv.Problem(MODEL, mv.Contract("exp(average(log(S))) > 100 and final(S) > 0", maturity=1.0, dates=4))
    times = np.arange(1, 5) / 4
    deviation = 0.2 * np.sqrt(np.minimum.outer(times, times).mean())
    truth = np.exp(-0.1) * norm.pdf(0.08 * times.mean() / deviation) / (100 * deviation)
    if method == "conditional":  # which is exact for a geometric average
        problem, truth = ASIAN, ASIAN_GREEKS["delta"]
    runs = [
        problem.run("delta", method=method, points=32, seed=seed, width=3.0, workers=1)["delta"] for seed in range(100)
    ]
    assert np.mean([abs(run.value - truth) <= run.half_width for run in runs]) >= 0.88


def test_replicates_that_agree_on_a_step_function_do_not_claim_to_be_exact():
    # With 1,024 points, almost every replicate puts the same number above this strike.
    strike = 100 * np.exp(0.08 + 0.2 * norm.isf(500.02 / 1024))
    price = european("final(S) > K", K=strike).run("price", method="weight", points=1024)["price"]
    assert abs(price.value - np.exp(-0.1) * norm.cdf(d2(strike))) <= price.half_width < 1e-3


def test_a_payoff_that_no_path_reaches_is_not_an_exact_zero():
    result = european("final(S) > K", K=400).run("price", method="weight", points=256)
    assert result["price"].stderr > np.exp(-0.1) * norm.cdf(d2(400)) > 0 and not result["price"].converged
    assert "No path reached" in " ".join(result.warnings)
    assert european("final(S) > K", K=400).run("price")["price"].value == pytest.approx(
        np.exp(-0.1) * norm.cdf(d2(400)), rel=1e-9
    )


@pytest.mark.parametrize(
    ("payoff", "words"), [("final(S) > 220", "too few"), ("(final(S) / 100)**25", "too few|heavy")]
)
def test_an_error_bar_that_cannot_be_trusted_draws_a_warning(payoff, words):
    result = european(payoff).run("delta", method="weight", sampler="random", points=4096)
    assert any(word in " ".join(result.warnings) for word in words.split("|"))


def test_the_tolerance_is_met_by_doubling_and_nothing_is_thrown_away():
    options = {"method": "weight", "paths": "pca"}
    doubled = ASIAN.run("delta", rtol=2e-3, **options)["delta"]
    assert doubled.converged and doubled.half_width <= 2e-3 * doubled.value and doubled.points > 256
    assert ASIAN.run("delta", points=doubled.points, **options)["delta"].value == pytest.approx(
        doubled.value, rel=1e-12
    )


def test_a_path_may_have_more_coordinates_than_sobol_has_dimensions():
    long = mv.Problem(MODEL, mv.Contract("max(average(S) - 100, 0)", maturity=1.0, dates=22000))
    delta = long.run("delta", method="pathwise", points=32, replicates=8)["delta"]
    assert delta.value == pytest.approx(0.651345, abs=5 * delta.stderr) and delta.stderr < 0.02


def test_the_bias_of_a_grid_that_converges_slowly_is_not_understated():
    # A third of these paths are absorbed at 0. Schroder's formula gives the digital as a noncentral chi-square.
    model = mv.CEV(spot=100, volatility=30.0, elasticity=0.25, rate=0.0)
    found = mv.Problem(model, mv.Contract("final(S) > 60", maturity=1.0)).run("price", points=8192, steps=32)["price"]
    x, y = (level**1.5 / (30.0 * 0.75) ** 2 for level in (100, 60))
    assert abs(found.value - ncx2.cdf(x, 1 / 0.75, y)) <= 4 * found.stderr + 2 * abs(found.bias)


def test_jumps_too_rare_to_be_sampled_draw_a_warning():
    contract = mv.Contract("average(S) < 70", maturity=1.0, dates=4)
    for jump_rate, warned in [(2e-5, True), (0.0, False), (0.5, False)]:
        model = mv.Merton(spot=100, volatility=0.2, rate=0.02, jump_rate=jump_rate, jump_mean=-0.7, jump_volatility=0.1)
        assert ("have a jump" in " ".join(mv.Problem(model, contract).run("price", points=256).warnings)) == warned


def test_controls_that_fit_roughly_do_not_spoil_a_short_path(monkeypatch):
    contract = mv.Contract("max(final(S) - at(S, 0.4), 0) * (at(S, 0.4) > 95)", maturity=1.0)
    first, second = 0.2 * np.sqrt(0.4), 0.2 * np.sqrt(0.6)
    gate = norm.cdf((np.log(100 / 95) + 0.12 * 0.4) / first)
    call = norm.cdf(0.12 * 0.6 / second) - np.exp(-0.06) * norm.cdf(0.08 * 0.6 / second)
    price = mv.Problem(MODEL, contract).run("price", points=256)["price"]
    assert abs(price.value - 100 * gate * call) <= 5 * price.stderr
    monkeypatch.setattr("malliavin.runtime.tuning.pilots._GAIN", np.inf)
    assert price.stderr < mv.Problem(MODEL, contract).run("price", points=256)["price"].stderr / 2


def test_a_weight_cannot_see_that_its_paths_are_built_in_single_precision():
    problem = mv.Problem(MODEL, mv.Contract("max(average(S) - 100, 0)", maturity=1.0, dates=64))
    single, double = (problem.run(method="weight", paths="pca", points=1024, rtol=rtol) for rtol in (1e-3, 1e-6))
    for greek, estimate in double.items():
        assert 0 < abs(single[greek].value - estimate.value) < 1e-3 * estimate.stderr


def test_dates_close_together_keep_double_precision():
    dates = sorted([*np.arange(1, 64) / 64, 0.5 + 1e-9])
    problem = mv.Problem(MODEL, mv.Contract("lowest(S) > 90", maturity=1.0, dates=dates))
    coarse, fine = (problem.run("vega", method="weight", paths="pca", points=64, rtol=rtol) for rtol in (1e-3, 1e-6))
    assert coarse["vega"].value == fine["vega"].value
