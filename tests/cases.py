"""Turns a flat dictionary of keys into a problem, and holds its results to an independent answer."""

import ast
from dataclasses import fields

import numpy as np
import references
import simulated

import malliavin as mv
from malliavin.spec.models import KINDS

ONE_ASSET = {"spot": 100.0, "volatility": 0.25, "rate": 0.04, "dividend": 0.01, "maturity": 1.0}
TWO_ASSETS = {**ONE_ASSET, "spot": [100.0, 95.0], "volatility": [0.25, 0.35], "correlation": 0.4}


def problem(case):
    kind = KINDS[case.get("kind", "black-scholes")]
    model = {field.name: case[field.name] for field in fields(kind) if field.name in case}
    contract = {key: case[key] for key in ("maturity", "dates", "fixings") if key in case}
    named = {node.id for node in ast.walk(ast.parse(case["payoff"])) if isinstance(node, ast.Name)}
    terms = {key: value for key, value in case.items() if key in named and key not in model}
    return mv.Problem(kind(**model), mv.Contract(case["payoff"], terms=terms, **contract))


def run(case, greeks, **options):
    return problem(case).run(greeks, **{"points": 512, "workers": 1, **options})


def assert_agrees(estimate, value, error=0.0, slack=1e-9, precision=0.1):
    """Within five standard errors, each at most `precision` of the value, so that a wide error bar cannot pass."""
    scale, spread = np.abs(value).max(), np.hypot(estimate.stderr, error)
    assert np.shape(estimate.value) == np.shape(value)
    allowed = 5 * spread + 2 * np.abs(estimate.bias) + slack * scale + 1e-14
    assert np.all(np.abs(estimate.value - value) <= allowed), (estimate, value, error)
    if scale > 1e-12 and precision is not None:
        assert np.all(spread + np.abs(estimate.bias) <= precision * scale), (estimate, value, error)


def ceiling(precision, *keys):
    """One number, or a table by method or by Greek in which `...` stands for the rest."""
    return (
        next(precision[key] for key in (*keys, ...) if key in precision) if isinstance(precision, dict) else precision
    )


def assert_exact(case, greeks, price, step=None, precision=0.1, **options):
    """Against the differences of a price in closed form."""
    result = run(case, greeks, **options)
    for greek, value in references.greeks(price, case, greeks, step).items():
        most = ceiling(precision, greek, options.get("method"))
        assert_agrees(result[greek], value, slack=1e-7 if step is None else 1e-3, precision=most)
    return result


def assert_simulated(case, greeks, methods=("auto",), power=13, bump=0.01, precision=0.1, **options):
    """Against differences of plain NumPy prices, which have a bias of their own."""
    expected = simulated.greeks(case, greeks, power, bump)
    for method in methods:
        result = run(case, greeks, method=method, **options)
        for greek in greeks:
            assert_agrees(result[greek], *expected[greek], slack=0.01, precision=ceiling(precision, greek, method))
