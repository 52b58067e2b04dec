"""Every example's module, called as a person would call it, on ordinary paths and with nothing of ours imported."""

import doctest
import json
import re
import tomllib
from functools import cache, partial
from pathlib import Path

import interpreter
import numpy as np
import pricer
import pytest
from caller import arguments, function_of, loaded, mean_and_error

import malliavin as mv

ROOT = Path(__file__).parents[2]
EXAMPLES = sorted(path.stem for path in (ROOT / "examples").glob("*.toml"))
MOST_DATES = 6
BIAS = 0.01  # of bumps and of time steps
NOISY = {("merton", "d(jump_rate)"): 0.12}  # a score of the jumps' counts
NOISY |= {("implied_note", "delta"): 0.1}  # without a pilot, a stepped note has only the plain weight


def module_of(name):
    return loaded((ROOT / "generated" / f"{name}.py").read_text(encoding="utf-8"))


def spec_of(name):
    """With plain numbers, and with few dates: a module serves any count, and differences of few are sharper."""
    spec = tomllib.loads((ROOT / "examples" / f"{name}.toml").read_text(encoding="utf-8"))
    spec = json.loads(re.sub(r'"(-?[\d.]+)%"', r"\1e-2", json.dumps(spec)))
    for table in (spec["contract"], *spec["contract"].get("events", ())):
        if isinstance(table.get("dates"), int):
            table["dates"] = min(table["dates"], MOST_DATES)
    return spec


def sharpened(estimate, powers, error):
    """The first value and standard error, of more and more points, that is within the error."""
    for power in powers:
        if (found := estimate(power))[1] < error(found[0]):
            return found
    raise AssertionError(f"{found} is too noisy to show anything")


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_means_are_the_greeks(name):
    module, spec, sizes = module_of(name), spec_of(name), {}
    paths = cache(lambda power: arguments(module, spec, 2**power, seed=0))
    rate = spec["model"].get("rate")  # a short rate's discount is the module's own, so its payoff is not held to it
    discount = 1 if "events" in spec["contract"] else np.exp(-(rate or 0) * spec["contract"]["maturity"])

    def call(function, power, order=0):
        W, t, given = paths(power)
        return pricer.along(function(W, t, **given), order)

    def check(greek):
        # A digital's gamma is near 0 at the money, and is held to its size a standard deviation away.
        least, order = sizes["delta"] / 10 if greek == "gamma" else 0, pricer.order_of(greek)
        value, error = sharpened(partial(pricer.greek, spec, greek), (11, 13, 15), lambda x: 0.04 * max(abs(x), least))
        size = sizes[greek] = max(abs(value), least)
        function = function_of(module, greek)
        weight = getattr(module, f"{function.__name__}_weight", None)
        ways = [(lambda n: call(function, n, order), NOISY.get((name, greek), 0.03))]
        if (weight or not order) and rate is not None:
            ways.append((lambda n: discount * call(module.payoff, n) * (call(weight, n, order) if order else 1), 0.15))
        for values, precision in ways:
            mean, own = sharpened(
                lambda n, f=values: mean_and_error(f(n)), (12, 15, 17), lambda _, p=precision: p * size
            )
            assert abs(mean - value) < 4.5 * np.hypot(error, own) + BIAS * size, (greek, mean, own, value, error)

    for greek in spec["run"]["greeks"]:
        if greek not in ("flows", "alive"):
            check(greek)


def test_a_notes_flows_and_lives():
    module, spec = module_of("step_down"), spec_of("step_down")
    W, t, given = arguments(module, spec, 2**15, seed=0)
    for name, (value, error) in interpreter.greeks(spec["model"], spec["contract"], ["flows", "alive"], 11).items():
        mean, own = mean_and_error(getattr(module, name)(W, t, **given))
        assert np.all(np.abs(mean - value) <= 4.5 * np.hypot(error, own) + 1e-12) and np.hypot(error, own).max() < 5e-3


@pytest.mark.parametrize("name", EXAMPLES)
def test_the_example_in_the_docstring_runs(name):
    module = module_of(name)
    assert "SKIP" not in module.__doc__
    outcome = doctest.testmod(module)
    assert (outcome.failed, outcome.attempted) == (0, 3)


def test_a_short_rate_needs_no_rate():
    states = {"S": {"start": "short", "drift": "0", "diffusion": ["volatility"]}}
    model = mv.SDE(states=states, parameters={"short": 0.03, "volatility": 0.1}, short_rate="S")
    module = loaded(mv.Problem(model, mv.Contract("final(S)", 1.0)).generate(None, "price"))
    W = np.cumsum(np.random.default_rng(0).standard_normal((2**15, 16)) / 4, axis=-1)
    mean, error = mean_and_error(module.price(W, np.arange(1, 17) / 16, short=0.03, volatility=0.1))
    assert abs(mean - (0.03 - 0.1**2 / 2) * np.exp(0.1**2 / 6 - 0.03)) < 4 * error < 3e-3
