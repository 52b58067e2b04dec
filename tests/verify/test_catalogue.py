"""The papers' formulas get their verdicts: accepted as corrected, rejected as printed."""

import math

import numpy as np
import pytest
from catalogue import ENTRIES

from malliavin.codegen.emit import emit
from malliavin.derive.algebra.indices import ASSET
from malliavin.derive.algebra.nodes import TIME
from malliavin.derive.contracts.observer import MIXING
from malliavin.derive.program import Output
from malliavin.runtime.modules.module import Module
from malliavin.runtime.paths.given import Given
from malliavin.verify import judge, request
from malliavin.verify.bench import Bench, library
from malliavin.verify.variations import Point


@pytest.fixture(autouse=True)
def without_explanations(monkeypatch):
    """They cost more than the verdicts, and have tests of their own."""
    monkeypatch.setattr(request, "repair", lambda judge, fault: None)
    monkeypatch.setattr(request, "_is_ours_in_continuous_time", lambda problem, judge: False)
    monkeypatch.setattr(judge.Judge, "_cause", lambda *arguments: None)


@pytest.mark.parametrize("name", ENTRIES)
def test_the_verdict(name):
    entry = ENTRIES[name]
    verdict = entry.verify(max_seconds=math.inf)
    assert verdict.verdict == entry.verdict, verdict
    if entry.verdict == "inconclusive":
        assert "changes sign" in verdict.reason or "too heavy" in verdict.reason
    if "Theorem 6" in name and verdict:
        assert "our cmv estimator" in verdict.reason
        assert verdict.proof == "paths"


@pytest.mark.parametrize(("place", "arguments"), [("eq. 20 and 21", 1), ("eq. 39 to 41", 2)])
def test_the_calculus_gives_cufaro_petroni_and_sabinos_weights_along_their_directions(place, arguments):
    entry = ENTRIES[f"cufaro-petroni-sabino: {place}"]
    problem = entry.problem
    ours = library(problem.statement, ("spot",), None)
    comparator = ours.comparators[0]
    calculus = comparator.calculus
    basket = ("basket", ("name", "S"))
    X, Y = (calculus.observer.read((head, basket)) for head in ("final", "average"))
    # The k-th driver alone moves, at the rates 1 and t.
    u, p = (MIXING.at(ASSET, "i1") * profile for profile in (TIME, TIME**2 / 2))
    by_spot, by_u, by_p = calculus.partial("spot", ("i1",)), calculus.along(u), calculus.along(p)
    if arguments == 1:
        weight = calculus.skorohod(by_spot(Y) / by_u(Y) * u)
    else:
        determinant = by_u(X) * by_p(Y) - by_u(Y) * by_p(X)
        weight = calculus.skorohod((by_spot(X) * by_p(Y) - by_spot(Y) * by_p(X)) / determinant * u)
        weight += calculus.skorohod((by_spot(Y) * by_u(X) - by_spot(X) * by_u(Y)) / determinant * p)
    module = Module(emit(comparator._program({"weight": Output(weight, ("i1",))})))

    bench = Bench(
        ours, request._claim(problem._spec, "delta", "weight", entry.text, None)[1], Point(problem.instance), 32
    )
    normals = bench.random(200, 0)
    routine = module.block("values", Given(module, problem.instance, bench.our_grids[0]), {"weight"})
    derived = routine(bench.levels(normals)[0].inputs)["weight"]
    np.testing.assert_allclose(derived, bench.claimed(normals), rtol=1e-9, atol=1e-12)
