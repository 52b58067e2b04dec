"""No name of a user's collides with any name in a module."""

import builtins
import keyword
import re

import numexpr
import numpy as np
import pytest
from scipy.stats import norm

import malliavin as mv
from malliavin.manifest import Role
from malliavin.spec.language import RESERVED

MODEL = mv.BlackScholes(spot=100, volatility=0.2, rate=0.03)
TAKEN = {*RESERVED, *keyword.kwlist, "spot", "volatility", "rate", "dividend", "correlation", "covariance", "loadings"}
AT_ONCE = 60  # names in one payoff


def problem(names):
    """A call and a digital, each struck at a sum of terms that adds up to 100 only if none is mistaken for another."""
    values = np.arange(1.0, len(names) + 1)
    strike = " + ".join(f"{n} * {name}" for n, name in enumerate(names, 1))
    payoff = f"max(average(S) - ({strike}), 0) + 5 * (average(S) > {strike})"
    terms = dict(zip(names, 100 * values / (values @ values), strict=True))
    return mv.Problem(MODEL, mv.Contract(payoff, maturity=1.0, terms=terms))


def words(text):
    return set(re.findall(r"\b[A-Za-z]\w*", text, re.ASCII))


def candidates(backend):
    """Every word of a module's code, and every name that its libraries would resolve."""
    source = problem(["K"]).generate(None, ["price", "delta", "gamma", "d(K)"], backend=backend)
    found = words(re.sub(r'"""(?s:.*?)"""|#.*', "", source)) | {*Role, *numexpr.expressions.functions}
    found |= {"np", "ne", "numpy", "numexpr", "scipy", "pi", "e", "inf", "nan", "self", "array", "minimum", "trunc"}
    found |= {name for name in dir(builtins) if name.islower() and name[0] != "_"} if backend == "numpy" else set()
    return sorted(str(name) for name in found if name not in TAKEN and name.lower() not in ("and", "or", "not"))


@pytest.mark.parametrize("backend", ["numpy", "numexpr"])
def test_a_term_may_have_any_name_in_a_module(backend):
    d1 = 0.05 / 0.2
    delta = norm.cdf(d1) + 5 * np.exp(-0.03) * norm.pdf(d1 - 0.2) / 20
    by_strike = -np.exp(-0.03) * (norm.cdf(d1 - 0.2) + 5 * norm.pdf(d1 - 0.2) / 20)
    names = candidates(backend)
    assert {"minimum", "maximum", "trunc", "np", "STAMP", "brownian"} <= set(names)
    for start in range(0, len(names), AT_ONCE):
        chosen = names[start : start + AT_ONCE]
        last, named = f"d({chosen[-1]})", problem(chosen)
        for method, accuracy in [("conditional", 1e-10), ("weight", 3e-3)]:
            found = named.run(["delta", last], method=method, backend=backend, points=512, workers=1)
            assert found["delta"].value == pytest.approx(delta, rel=accuracy), chosen
            assert found[last].value == pytest.approx(len(chosen) * by_strike, rel=accuracy), chosen


@pytest.mark.parametrize("backend", ["numpy", "numexpr"])
def test_so_may_the_states_and_parameters_of_an_sde(backend):
    def delta(level, speed, state, other):
        states = {
            "S": {"start": "spot", "drift": "0", "diffusion": [f"({state} + {other}) * S", "0"]},
            state: {"start": level, "drift": f"{speed} * ({level} - {state})", "diffusion": ["0", f"0.3 * {state}"]},
            other: {"start": "0", "drift": speed, "diffusion": ["0", "0"]},
        }
        model = mv.SDE(states=states, parameters={"spot": 100, level: 0.2, speed: 0.1}, rate=0.0)
        problem = mv.Problem(model, mv.Contract("max(final(S) - 100, 0)", maturity=1.0))
        return problem.run("delta", method="pathwise", backend=backend, points=16, steps=8, workers=1)["delta"].value

    plain = delta("a", "b", "c", "d")
    for names in [("minimum", "np", "range", "step"), ("shocks", "l", "now", "zip"), ("x1", "dated", "ne", "trunc")]:
        assert delta(*names) == pytest.approx(plain, rel=1e-9), names
