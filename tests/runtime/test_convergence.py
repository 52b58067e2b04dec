"""`converged` promises that the half-width and the bias together are within the tolerance."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.stats import norm

import malliavin as mv
from malliavin.runtime import deadline
from malliavin.runtime.integrands.job import Job, Sums
from malliavin.runtime.paths.grid import Levels
from malliavin.runtime.statistics.accuracy import Accuracy
from malliavin.runtime.statistics.bias import Bias, grid_bias
from malliavin.runtime.statistics.tally import Tally

MODEL = mv.BlackScholes(spot=100, volatility=0.2, rate=0.03)
FLAT = mv.Problem(
    mv.BlackScholes(spot=99.436612, volatility=0.2, rate=0.03),
    mv.Contract("lowest(S) > 80 and highest(S) < 125", maturity=1.0, dates=12),
)
FIRST_ORDER = Levels([], (2.0, -1.0, 0.0), (-2.0, 3.0, -1.0), 32, 2.0, is_measured=True)
SECOND_ORDER = Levels([], (4 / 3, -1 / 3, 0.0), (-4 / 9, 5 / 9, -1 / 9), 32, 4.0, is_measured=True)


def accuracy(levels, errors, noise, tolerance, seed=0):
    """Of a value of 1, from grids that have these errors and independent noise."""
    by_level = 1 + np.asarray(errors) + 4 * noise * np.random.default_rng(seed).standard_normal((1, 16, 3))
    ones, nothing = np.ones(1), np.empty((0, 16))
    tally = Tally(
        1, Sums(by_level @ levels.value, by_level, nothing, nothing, 16 * ones, 16 * ones, 0 * ones, ones, ones)
    )
    value, stderr = tally.estimate()
    return value[0] - 1, Accuracy(tolerance, tally.student * stderr, grid_bias(tally, levels, 1.0), 0 * ones, 2**16)


@pytest.mark.parametrize(("levels", "order"), [(FIRST_ORDER, 0.4), (FIRST_ORDER, 0.7), (SECOND_ORDER, 1.0)])
def test_the_order_of_convergence_is_measured(levels, order):
    error, found = accuracy(levels, 1e-3 * 2.0 ** (order * np.arange(3)), 1e-8, 1e-3)
    assert found.bias.ratio[0] == pytest.approx(2**order, rel=1e-3)
    assert found.bias.value[0] == pytest.approx(error, rel=2e-3)


@pytest.mark.parametrize("levels", [FIRST_ORDER, SECOND_ORDER])
@pytest.mark.parametrize("noise", [5e-5, 1e-4, 2e-4])
def test_a_bias_that_its_noise_hides_is_not_taken_for_small(levels, noise):
    errors = 2.0 ** (0.6 * np.arange(3))
    errors *= 1.5e-3 / (errors @ levels.value)
    assert (
        sum(accuracy(levels, errors, noise, 1e-3, seed)[1].shortfall <= 1 for seed in range(200)) <= 0.05 * 200
    )  # the bound's confidence


def test_extrapolations_that_agree_by_chance_are_not_believed():
    assert accuracy(FIRST_ORDER, [0.2, 0.3, 0.5], 1e-9, 1e-3)[1].shortfall > 5


@pytest.mark.parametrize(("bias", "halvings"), [(0.0, 0), (0.2, 0), (0.8, 1), (30.0, 2)])
def test_the_grid_is_refined_when_that_is_less_work_than_more_points(bias, halvings):
    value, nothing = np.array([1e-3 * bias]), np.zeros(1)
    known = Bias(value, nothing, nothing, nothing, *[np.array([4.0])] * 3)
    assert Accuracy(1e-3, np.array([4e-3]), known, nothing, 2048).halvings(4096) == halvings


def square_root_bond():
    """Cox, Ingersoll and Ross's, whose rate touches 0."""
    short, speed, level, volatility, maturity = 0.03, 0.2, 0.04, 0.35, 10.0
    states = {
        "r": {"start": short, "drift": f"{speed} * ({level} - r)", "diffusion": f"{volatility} * sqrt(max(r, 0))"},
        "S": {"start": 1, "drift": "-r * S", "diffusion": "0"},
    }
    root = math.sqrt(speed**2 + 2 * volatility**2)
    below = (root + speed) * math.expm1(root * maturity) + 2 * root
    scale = (2 * root * math.exp((speed + root) * maturity / 2) / below) ** (2 * speed * level / volatility**2)
    price = scale * math.exp(-2 * math.expm1(root * maturity) / below * short)
    return mv.Problem(mv.SDE(states=states, rate=0.0), mv.Contract("final(S)", maturity=maturity)), price


@pytest.mark.parametrize("seed", range(3))
def test_a_converged_run_on_a_grid_keeps_the_promise(seed):
    problem, exact = square_root_bond()
    found = problem.run("price", rtol=5e-3, seed=seed, workers=1)["price"]
    assert found.converged and found.half_width + abs(found.bias) <= 5e-3 * found.value
    assert found.value == pytest.approx(exact, rel=5e-3)


@pytest.mark.parametrize("steps", [16, 32])
def test_the_bias_of_heston_over_ten_years_is_not_understated(steps):
    numbers = {"variance": 0.04, "reversion": 0.5, "long_variance": 0.04, "vol_of_vol": 1.0, "correlation": -0.9}
    problem = mv.Problem(mv.Heston(spot=100, rate=0.0, **numbers), mv.Contract("max(final(S) - 100, 0)", maturity=10.0))
    found = problem.run("d(variance)", steps=steps, points=4096, workers=1)["d(variance)"]
    error = abs(found.value - 39.389010)  # from the Fourier transform
    assert error <= 3 * found.stderr + abs(found.bias) and found.stderr < 0.02 * found.value


def test_a_fixed_grid_whose_bias_is_too_large_does_not_converge():
    result = square_root_bond()[0].run("price", rtol=1e-3, steps=4, workers=1)
    assert not result["price"].converged and "time grid's bias" in " ".join(result.warnings)
    assert "ran out" not in " ".join(result.warnings)


@pytest.mark.parametrize("name", ["dividend", "rate"])
def test_a_continuous_average_sees_a_narrow_step_in_a_curve(name):
    curve, sign = {"until": [0.4, 0.404, 1.0], "values": [0.0, 12.5, 0.0]}, 1 if name == "rate" else -1
    model = mv.BlackScholes(spot=100, volatility=0.2, **{"rate": 0.0, name: curve})
    found = mv.Problem(model, mv.Contract("average(S)", maturity=1.0, dates="continuous")).run("price", rtol=1e-4)
    exact = 100 * (0.4 + math.expm1(sign * 0.05) / (sign * 12.5) + 0.596 * math.exp(sign * 0.05))
    exact *= math.exp(-0.05) if name == "rate" else 1.0
    price = found["price"]
    assert abs(price.value - exact) <= 4 * price.stderr + 2 * abs(price.bias) <= 2e-4 * exact


@pytest.mark.parametrize(("strike", "words"), [(215, "paths carry delta[1]"), (500, "delta[1] was the same on all")])
def test_the_tails_of_every_entry_are_judged(strike, words):
    model = mv.BlackScholes(spot=[100, 100], volatility=0.2, rate=0.03)
    contract = mv.Contract(f"final(S[0]) + max(final(S[1]) - {strike}, 0)", maturity=1.0)
    result = mv.Problem(model, contract).run("delta", method="pathwise", points=2048)
    assert words in " ".join(result.warnings)
    exact = norm.cdf((math.log(100 / strike) + 0.05) / 0.2)
    assert abs(result["delta"].value[1] - exact) <= 4 * result["delta"].stderr[1] < 1e-3


def test_an_error_bar_covers_rounding():
    problem = mv.Problem(MODEL, mv.Contract("max(2000 - final(S), 0)", maturity=1.0))
    result = problem.run("vega")
    assert abs(result["vega"].value) <= 3 * result["vega"].stderr < 1e-11  # the true value is 1e-46
    assert result["vega"].converged == (result["vega"].half_width <= 1e-3 * abs(result["vega"].value))
    assert result["vega"].converged or "--atol" in result.warnings[0]
    assert problem.run("vega", atol=1e-9)["vega"].converged


def test_a_tiny_greek_without_cancellation_keeps_its_digits():
    found = mv.Problem(MODEL, mv.Contract("final(S) > 20", maturity=1.0)).run("delta", rtol=1e-9)["delta"]
    exact = math.exp(-0.03) * norm.pdf((math.log(5) + 0.01) / 0.2) / 20
    assert found.converged and found.value == pytest.approx(exact, rel=1e-9, abs=0)


@pytest.fixture
def clock(monkeypatch):
    """Time that passes only with work: a second for every 2^13 paths, of a pilot or of the run."""
    now, values = [0.0], Job.values

    def timed(job, task):
        now[0] += task.points * len(task.replicates) / 2**13
        return values(job, task)

    monkeypatch.setattr(Job, "values", timed)
    monkeypatch.setattr(deadline, "time", SimpleNamespace(perf_counter=lambda: now[0]))
    return now


def test_a_greek_that_cannot_be_told_from_zero_is_given_up_early(clock):
    result = FLAT.run(["price", "delta"], max_seconds=100, workers=1)
    assert result["price"].converged and not result["delta"].converged and 10 <= clock[0] < 25
    (warning,) = result.warnings
    assert warning.startswith("delta cannot be told from 0") and "--atol" in warning


def test_an_absolute_tolerance_within_reach_is_not_given_up(clock):
    found = FLAT.run("delta", atol=2e-5, max_seconds=60, workers=1)["delta"]
    assert found.converged and clock[0] > 12 and abs(found.value) < 4e-5


@pytest.mark.parametrize("seconds", [0.0, 0.1, 0.7])
def test_the_time_limit_holds_through_the_pilots(clock, seconds):
    problem = mv.Problem(MODEL, mv.Contract("lowest(S) > 90", maturity=1.0, dates=500))
    result = problem.run("gamma", rtol=1e-5, max_seconds=seconds, workers=1)
    assert clock[0] <= seconds + 0.2 and np.isfinite(result["gamma"].value)
    assert not result["gamma"].converged and "max_seconds" in " ".join(result.warnings)
