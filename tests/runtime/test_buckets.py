"""Greeks by every node of a table, as a run gives them: from the adjoint, summed over groups of paths."""

import finite_differences
import numpy as np
import pytest
from scipy.stats import norm

import malliavin as mv
from malliavin.runtime.integrands import integrand

TABLE = {
    "times": [0.0, 1.0],
    "levels": [60, 85, 100, 120],
    "values": [[0.36, 0.27, 0.22, 0.18], [0.33, 0.26, 0.23, 0.2]],
}
NODES, QUOTES = "d(volatility.values)", "d(implied_volatility.values)"
DIGITAL = mv.Problem(mv.LocalVolatility(spot=100, rate=0.03, volatility=TABLE), mv.Contract("final(S) > 97", 1.0))


@pytest.fixture
def backward(monkeypatch):
    """The Greeks that the runs took from an adjoint."""
    found, own = set(), integrand.Integrand.__init__
    monkeypatch.setattr(
        integrand.Integrand, "__init__", lambda *given: (found.update(given[3].backward), own(*given))[1]
    )
    return found


def test_each_nodes_vega_is_that_of_finite_differences(backward):
    """The jump lies within a step of a node. There extrapolation from 64 steps is 1.5% off."""

    def price(node, change):
        values = np.array(TABLE["values"])
        values[node] += change
        volatility = finite_differences.bilinear(TABLE | {"values": values})
        return finite_differences.solve(lambda S: 1.0 * (S > 97), volatility, 1.0, 0.03, lambda S, t: 0.03, steps=60)(
            100
        )

    expected = np.reshape([(price(node, 2e-3) - price(node, -2e-3)) / 4e-3 for node in np.ndindex(2, 4)], (2, 4))
    coarse, fine = (DIGITAL.run(NODES, points=8192, steps=steps, workers=1)[NODES] for steps in (64, 256))
    size = np.abs(expected).max()
    assert backward == {("volatility.values",)}
    assert np.abs(fine.bias).max() < 0.03 * size
    for found in (coarse, fine):
        assert found.stderr.max() < 0.006 * size
        assert (np.abs(found.value - expected) < 3 * found.stderr + np.abs(found.bias)).all()


def test_a_tables_vegas_add_up_to_vega(backward):
    result = DIGITAL.run([NODES, "vega"], method="localized", width=4.0, points=512, steps=32, workers=1)
    assert backward == {("volatility.values",)}
    assert result[NODES].value.sum() == pytest.approx(result["vega"].value, rel=1e-9)


def test_a_call_on_a_quote_has_its_vega_at_that_quote_alone(backward):
    values = [[0.25, 0.21, 0.19], [0.26, 0.22, 0.2], [0.27, 0.23, 0.21]]
    surface = {"times": [0.5, 1.0, 2.0], "strikes": [80, 100, 120], "values": values}
    model = mv.LocalVolatility(spot=100, rate=0.03, implied_volatility=surface)
    found = mv.Problem(model, mv.Contract("max(final(S) - 100, 0)", 1.0)).run(QUOTES, points=2048, steps=64)[QUOTES]
    expected = np.zeros((3, 3))
    expected[1, 1] = 100 * norm.pdf(0.03 / 0.22 + 0.11)
    assert backward == {("implied_volatility.values",)}
    assert found.stderr.max() < 0.005 * expected.max()
    assert (np.abs(found.value - expected) < 4 * found.stderr + 0.005 * expected.max()).all()


def test_correlation_risks_of_a_geometric_basket(backward):
    volatility, matrix = np.linspace(0.15, 0.4, 20), 0.3 + 0.7 * np.eye(20)
    model = mv.BlackScholes(spot=[100] * 20, volatility=volatility, rate=0.03, correlation=matrix)
    problem = mv.Problem(model, mv.Contract("exp(average(basket(log(S)))) > 105", maturity=1.0, dates=4))
    times = np.arange(1, 5) / 4
    shared = np.minimum.outer(times, times).mean() / 20**2
    variance = shared * volatility @ matrix @ volatility
    d = (np.log(100 / 105) + (0.03 - np.mean(volatility**2) / 2) * times.mean()) / np.sqrt(variance)
    expected = (
        -np.exp(-0.03) * norm.pdf(d) * d * shared / variance * np.outer(volatility, volatility) * (1 - np.eye(20))
    )
    found = problem.run("d(correlation)", points=2048, workers=1)["d(correlation)"]
    assert backward == {("correlation",)}
    assert found.stderr.max() < 0.03 * expected.max()
    errors = (found.value - expected)[np.triu_indices(20, 1)] / found.stderr[np.triu_indices(20, 1)]
    assert np.abs(errors).max() < 5.5 and 0.6 < errors.std() < 1.5


def test_the_bits_do_not_depend_on_the_workers():
    one, two = (DIGITAL.run(["price", NODES], points=1024, steps=16, workers=n)[NODES] for n in (1, 2))
    assert np.array_equal(one.value, two.value) and np.array_equal(one.stderr, two.stderr)


def test_a_node_that_few_paths_reach_is_named():
    far = {**TABLE, "levels": [30, 35, 100, 120]}
    result = DIGITAL.replace({"model.volatility": far}).run(NODES, points=512, steps=16, workers=1)
    assert any(f"{NODES}[" in warning and "too few" in warning for warning in result.warnings)
