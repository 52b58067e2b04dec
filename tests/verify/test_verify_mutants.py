"""Slips of the pen in correct weights: none that changes the Greek is accepted."""

import math
import random

import pytest

import malliavin as mv
from malliavin.spec.writing import written
from malliavin.verify import judge, request
from malliavin.verify.language import read_formula

MODEL = mv.BlackScholes(spot=100, volatility=0.2, rate=0.05)
EUROPEAN = mv.Problem(MODEL, mv.Contract("final(S) > K", 1.0, terms={"K": 100}))
ASIAN = mv.Problem(MODEL, mv.Contract("max(average(S) - K, 0)", 0.8, dates=3, terms={"K": 100}))
CONTINUOUS = ASIAN.replace({"contract.dates": "continuous"})
PAIR = mv.Problem(
    mv.BlackScholes(spot=[100, 90], volatility=[0.2, 0.3], rate=0.05, correlation=0.4),
    mv.Contract("final(basket(S)) > K", 1.0, terms={"K": 95}),
)
CORRECT = [
    (
        EUROPEAN,
        "gamma",
        "(final(W)**2 / (volatility * T) - 1 / volatility - final(W)) / (T * volatility * spot**2)",
        14,
    ),
    (EUROPEAN, "rho", "final(W) / volatility - T", 8),
    (ASIAN, "vega", "total(increment(W)**2 / (volatility * dt) - increment(W) - 1 / volatility)", 10),
    (
        ASIAN,
        "delta",
        "(average(S) / average(t * S) * (final(W) / volatility + average(t**2 * S) / average(t * S)) - 1) / spot",
        14,
    ),
    (
        CONTINUOUS,
        "delta",
        "2 / (spot * volatility**2) * ((final(S) - spot) / (T * average(S)) - rate + volatility**2 / 2)",
        6,
    ),
    (PAIR, "delta", "sum(i, Cinv[i, k] * final(W[i])) / (spot[k] * T)", 6),
]


def mutants(tree):
    """Each with one term dropped, one sign flipped or one power changed."""
    head = tree[0]
    if head == "name" or head == "index":
        yield ("pow", tree, ("number", "2"))
        return
    if head == "pow":
        yield from (("pow", tree[1], ("number", power)) for power in "13")
        return
    for n, part in enumerate(tree):
        if isinstance(part, tuple):
            changes = [*mutants(part), *([("number", "0"), ("neg", part)] if head == "add" else [])]
            yield from ((*tree[:n], change, *tree[n + 1 :]) for change in changes)


@pytest.mark.parametrize(
    ("problem", "greek", "weight", "count"), CORRECT, ids=[f"{n}-{c[1]}" for n, c in enumerate(CORRECT)]
)
def test_no_mutant_is_accepted(problem, greek, weight, count, monkeypatch):
    monkeypatch.setattr(request, "repair", lambda judge, fault: None)
    monkeypatch.setattr(request, "_is_ours_in_continuous_time", lambda problem, judge: False)
    monkeypatch.setattr(judge.Judge, "_cause", lambda *arguments: None)
    assert problem.verify(greek, weight).verdict == "identical"
    found = list(map(written, mutants(read_formula(weight, "", problem.instance.parameters, "weight").tree)))
    chosen = random.Random(0).sample(found, min(count, len(found)))
    # At a maturity of 1, a wrong power of T shows only at another point.
    options = {"max_seconds": math.inf, "vary": problem.instance.maturity == 1, "steps": 16}
    verdicts = {mutant: problem.verify(greek, mutant, **options).verdict for mutant in chosen}
    assert {mutant for mutant, verdict in verdicts.items() if verdict in ("identical", "equivalent")} == set()
    # A mutant may divide by a quantity that changes sign. The others must be shown wrong.
    assert sum(verdict == "wrong" for verdict in verdicts.values()) >= 0.8 * len(chosen)
