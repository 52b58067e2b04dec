"""Machine code against NumPy and SciPy, on the same numbers."""

from pathlib import Path

import numpy as np
import pytest
from scipy import special

import malliavin as mv
from malliavin.runtime.compiled import functions, loops
from malliavin.runtime.compiled.assembly import Store, assembly
from malliavin.runtime.compiled.machine import MachineCode, compiled
from malliavin.runtime.compiled.scalars import Trace
from malliavin.runtime.sampling import normal

EXAMPLES = Path(__file__).parents[2] / "examples"
RNG = np.random.default_rng(0)
EDGES = [0.0, -0.0, 1.0, -1.0, 0.5, 2.0, -3.0, 1e-300, 1e-320, 1e300, -1e300, np.inf, -np.inf, np.nan, 709.7, -744.0]
WIDE = np.concatenate([EDGES, RNG.normal(size=2000), RNG.normal(size=2000) * 12, np.exp(RNG.uniform(-700, 700, 2000))])
SHARES = np.concatenate(
    [EDGES, RNG.random(2000), np.exp(RNG.uniform(-700, 0, 2000)), 1 - np.exp(-36 * RNG.random(2000))]
)


def evaluated(function, *arrays):
    trace, found = Trace(), np.empty(len(arrays[0]))
    value = function(*(trace.node("load", data=n, varies=True) for n in range(len(arrays))))
    code = compiled(assembly([Store(len(arrays), value)], len(arrays) + 1))
    code(np.array([[x.ctypes.data for x in (*arrays, found)]]), len(found))
    return found


@pytest.mark.parametrize("name", ["exp", "expm1", "log", "log1p", "expit", "ndtr", "ndtri"])
def test_a_function_keeps_its_digits_and_its_edges(name):
    x = SHARES if name == "ndtri" else WIDE
    with np.errstate(all="ignore"):
        expected = getattr(np, name, None) or getattr(special, name)
        # The last digit of the argument moves the value this much, in the tails.
        slack = np.minimum(1 + np.nan_to_num(x * x if name == "ndtr" else np.abs(x)), 1500) if "log" not in name else 1
        found, expected = evaluated(getattr(functions, name), x), expected(x)
        is_close = np.abs(found - expected) <= 1e-14 * slack * np.abs(expected) + (1e-14 if name == "ndtri" else 1e-308)
    assert list(x[~(is_close | (found == expected) | (np.isnan(found) & np.isnan(expected)))]) == []


@pytest.mark.parametrize("name", ["maximum", "minimum", "heaviside", "power"])
def test_a_function_of_two_arguments(name):
    finite = [0.0, 1.0, -1.0, 0.5, 2.0, -3.0, 7.25, np.nan] if name == "power" else EDGES
    x, y = (grid.ravel() for grid in np.meshgrid(finite, finite))
    with np.errstate(all="ignore"):
        known = (x != 1) | ~np.isnan(y)  # NumPy has 1 to the power NaN as 1
        np.testing.assert_allclose(
            evaluated(getattr(functions, name), x, y)[known], getattr(np, name)(x, y)[known], 1e-14
        )


@pytest.mark.parametrize(
    ("example", "greeks", "method"),
    [
        ("phoenix", ["price", "delta", "vega", "d(coupon)"], "conditional"),
        ("phoenix", ["delta", "flows"], "localized"),
        ("step_down", ["gamma", "d(trigger)"], "conditional"),
        ("heston", ["delta", "gamma", "vega"], "conditional"),
        ("cev", ["delta", "vega"], "weight"),
        ("local_volatility", ["delta", "d(volatility.values)"], "localized"),
    ],
)
def test_a_run_gives_what_numpy_gives(example, greeks, method, monkeypatch):
    problem, calls = mv.load(EXAMPLES / f"{example}.toml"), []
    options = {"method": method, "points": 128, "paths": "bridge", "width": 0.2, "workers": 1}
    monkeypatch.setattr(loops, "_LEAST_WORK", np.inf)
    expected = problem.run(greeks, **options)
    monkeypatch.setattr(loops, "_LEAST_WORK", 0)
    monkeypatch.setattr(MachineCode, "__call__", lambda *given, own=MachineCode.__call__: calls.append(own(*given)))
    found = problem.run(greeks, **options)
    assert calls
    for greek in greeks:
        size = np.abs(expected[greek].value).max()
        np.testing.assert_allclose(found[greek].value, expected[greek].value, rtol=0, atol=1e-9 * size)


def test_the_compiled_inverse_normal_has_the_same_bits(monkeypatch):
    fractions = np.random.PCG64(0).random_raw(4096) >> np.arange(4096, dtype=np.uint64) % np.uint64(52)
    words, found = np.concatenate([fractions, ~fractions]) & normal.MASK ^ normal.ORIGIN, []
    for repaid in (np.inf, 0):
        monkeypatch.setattr(normal, "_REPAID", repaid)
        found.append(normal.inverse_normal(words.copy()))
    assert normal._compiled.has_done(words.view(float))
    assert np.array_equal(*found) and np.abs(found[0]).max() > 7
