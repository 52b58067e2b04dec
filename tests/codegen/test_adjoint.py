"""The adjoint is the forward estimator transposed, so the two agree on every path."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import malliavin as mv
from malliavin.api import running
from malliavin.codegen import cache
from malliavin.derive.models.parameters import axes
from malliavin.quantities import quantities
from malliavin.runtime.options import Options
from malliavin.runtime.paths.setting import Setting
from malliavin.runtime.tuning import pilots
from malliavin.runtime.tuning.fitting import constructed
from malliavin.runtime.tuning.validity import ValidPlans
from malliavin.statement import label

EXAMPLES = sorted((Path(__file__).parents[2] / "examples").glob("*.toml"))
PATHS = 12


def compare_path_by_path(problem, greeks):
    """Under every method that is valid. Returns the Greeks that had an adjoint."""
    spec = problem._spec
    module = cache.module(running.order(spec, wanted := spec.wanted(greeks), "auto", "numpy", None))
    setting, compared = Setting(module, spec.instance, Options(), steps=8), set()
    for plan in ValidPlans(setting, list(wanted.values())).plans():
        for greek in (greek for greek in plan.greeks if label(greek) in module.kernels[plan.kernel].adjoints):
            values = []
            for backward in (frozenset(), frozenset([greek])):
                own = constructed(setting, replace(plan, greeks=(greek,), backward=backward, stretched=True), "bridge")
                function = pilots.integrand(setting, replace(own, inputs=pilots.widths(setting, own, 0.5)))
                normals = np.random.default_rng(1).standard_normal((function.simulation.size, PATHS))
                with np.errstate(all="ignore"):
                    found = function(normals, (greek,), group=1)
                values.append((found.grouped or found).value)
            assert np.isfinite(values).all()
            np.testing.assert_allclose(values[1], values[0], rtol=1e-7, atol=1e-9 * np.abs(values[0]).max() + 1e-13)
            compared |= {label(greek)} if values[0].any() else set()
    return compared


def arrays_of(problem):
    """The first-order Greeks that may have an adjoint."""
    statement = problem.statement
    names = {*quantities(statement), *(term for event in statement.contract.events for term in event.terms)}
    greeks = []
    is_scanned = statement.contract.events or statement.model.surfaces or statement.model.states
    for name in sorted(name for name in names if axes(statement, name) not in ("", "" if is_scanned else "i")):
        with suppress(mv.InputError):
            greeks += [greek for greek in problem._spec.wanted([f"d({name})"]).values() if greek == (name,)]
    return [f"d({name})" for (name,) in greeks]


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_example(path):
    problem = mv.load(path)
    if (matrix := problem.instance.correlation) is not None and len(matrix) > 3:
        problem = problem.replace({"model.correlation": matrix.tolist(), "contract.dates": 3})
    greeks = arrays_of(problem)
    found = compare_path_by_path(problem, greeks) if greeks else set()
    is_scanned = problem.statement.contract.events and problem.statement.model.several
    assert found >= {greek for greek in greeks if "." in greek} | ({"delta", "vega"} if is_scanned else set())


MATRIX = [[1, 0.3, -0.2], [0.3, 1, 0.4], [-0.2, 0.4, 1]]
THREE = {"spot": [100, 95, 105], "volatility": [0.2, 0.3, 0.25], "rate": 0.03, "correlation": MATRIX}
PIECES = [
    *("average(basket(S))", "final(S[0])", "worst(final(S))", "highest(S[1])", "at(S[2], 0.5)"),
    *("exp(average(basket(log(S))))", "best(average(S))", "sqrt(final(S[0]) * final(S[1]))"),
]


@pytest.mark.parametrize("seed", range(6))
def test_random_payoffs(seed):
    rng = np.random.default_rng(seed)
    a, b = rng.choice(PIECES, 2, replace=False)
    payoff = rng.choice([f"{a} > 100", f"max({a} - 100, 0)", f"{b} * ({a} < 104)", f"max({a} - {b}, 0)"])
    model = mv.BlackScholes(**THREE | {"rate": {"until": [0.4, 1.0], "values": [0.02, 0.04]}})
    problem = mv.Problem(model, mv.Contract(str(payoff), maturity=1.0, dates=4))
    assert "d(correlation)" in compare_path_by_path(problem, ["d(correlation)", "d(rate.values)"])


@pytest.mark.parametrize("seed", range(3))
def test_random_scripts(seed):
    rng = np.random.default_rng(seed)
    seen = rng.choice(["worst(S / start)", "basket(S / start)", "S[0] / start[0]", "best(S / start)"], 2)
    memory = rng.choice(["kept += 1", f"kept = 0.5 * kept + {seen[1]}", "kept = 1"])
    script = f"if {seen[0]} >= trigger:\n    pay(1 + kept)\n    stop()\nif {seen[1]} < 0.9:\n    {memory}"
    event = {"dates": 3, "terms": {"trigger": [1.1, 1.05, 1.0]}, "do": script}
    terms = {"start": THREE["spot"]}
    contract = mv.Contract("kept * final(S[1]) / 100", maturity=1.0, terms=terms, state={"kept": 0}, events=[event])
    found = compare_path_by_path(mv.Problem(mv.BlackScholes(**THREE), contract), ["delta", "vega", "d(correlation)"])
    assert found == {"delta", "vega", "d(correlation)"}
