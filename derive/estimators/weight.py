"""The payoff times a Malliavin weight."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import sympy as sp

from ...statement import Greek
from ..algebra.nodes import ONE
from ..malliavin.calculus import Calculus
from ..malliavin.differentiate import ByParts, Repeated, Working
from ..malliavin.ito import on_grid
from ..malliavin.terms import Term
from .variant import Estimator, Request, Variant, finished


class Weights:
    """The terms of every Greek, with a weight spent on each order."""

    def __init__(self, request: Request, calculus: Calculus | None = None) -> None:
        self.calculus = calculus = calculus or request.calculus
        start = [Term(calculus.payoff, calculus.discount)]
        self._by_rank = cache(lambda rank: Repeated(calculus, start, ByParts(calculus, rank, request.rates, pure=True)))

    def __call__(self, greek: Greek, rank: int) -> Working:
        return self._by_rank(rank)(greek)

    def terms(self, working: Working) -> list[Term]:
        """As they are evaluated on a grid."""
        if not self.calculus.exact_time:
            return working.terms
        return [Term(term.payoff, on_grid(term.weight, self.calculus)) for term in working.terms]


def single_weight(calculus: Calculus, terms: Sequence[Term]) -> sp.Expr | None:
    """The π for which the terms are discount · payoff · π, if there is one."""
    if len(terms) == 1 and terms[0].payoff == calculus.payoff and not terms[0].over:
        return terms[0].weight.xreplace({calculus.discount: ONE})
    return None


def grids(request: Request) -> Iterator[tuple[str, Weights, dict[str, str]]]:
    """A continuous contract has its continuous-time weights too, for plain right-end sums."""
    if (exact := request.calculus.in_exact_time()) is not None:
        yield "_right", Weights(request, exact), {"quadrature": "right"}
    yield "", Weights(request), {}


def variants(request: Request) -> Iterator[Variant]:
    for suffix, weights, needs in grids(request):

        def derive(greek: Greek, rank: int, weights: Weights = weights) -> Estimator:
            working = weights(greek, rank)
            terms = weights.terms(working)
            found = finished(weights.calculus, sp.Add(*(term.value for term in terms)), working)
            return replace(found, weight=single_weight(weights.calculus, terms))

        yield Variant(f"weight{suffix}", derive, needs=needs, weighted=True)
