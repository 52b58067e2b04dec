"""Bismut, Elworthy and Li's direction for an SDE's scan, exact at any size of step.

Each step pushes its shocks so as to take back a share of the prices' variations, and the step before a date takes all
that is left. Among the pushes that would do, it is the shortest.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache

import sympy as sp
from sympy import Expr

from ..algebra.breaks import instantiated, replaced
from ..algebra.chain import Derivative
from ..algebra.conditions import ROUNDING, Condition, positive
from ..algebra.indices import ASSET, DATE, LAST, order
from ..algebra.nodes import ONE, ZERO, Leaf, Variable, free, is_random
from ..algebra.reductions import renamed
from ..algebra.scans import SHARE, STEP, shock
from ..models.model import SteppedPrice
from .calculus import Calculus

Rows = Sequence[Sequence[Expr]]


def has_noise(prices: Sequence[SteppedPrice]) -> list[Condition]:
    """That today each price has noise beyond that of the others."""
    gram = _gram([price.noise for price in prices])
    found = positive(
        sp.Mul(*(gram[k][k] for k in range(len(gram)))), "the price has no noise today, and a weight needs some"
    )
    if any(gram[k][k] == ZERO for k in range(len(gram))):
        return found
    failure = "the prices are perfectly correlated today, and a weight needs each to have noise of its own"
    pivots = _factored(gram, lambda x: x)[1]
    return found + [c for k, p in enumerate(pivots) if k for c in positive(p / gram[k][k] - ROUNDING, failure)]


@lru_cache(maxsize=64)
def damped(calculus: Calculus, partial: Derivative) -> tuple[Derivative, Expr]:
    """A derivative along the path, and the score that goes with it.

    Near an absorbing 0 a price's variation has tails that no sample sees, so there a weight takes it over.
    """
    model = calculus.model
    if model.asset or not any(price.absorbs for price in model.stepped) or partial(model.S) == ZERO:
        return partial, calculus.score(partial)
    return steered(calculus, partial, None, [0])[:2]


def steered(
    calculus: Calculus, partial: Derivative, residual: Expr | None, assets: Sequence[int], kept: Expr | None = None
) -> tuple[Derivative, Expr, dict[int, Expr]]:
    """∂ - D_v, δ(v), and v Δt by driver, for the v that leaves those prices this variation at every date.

    Without a residual, v only takes back what they have near 0. With `kept`, each step leaves that share of the rest.
    """
    model, scan = calculus.model, calculus.model.scan
    prices = [model.stepped[n] for n in assets]
    by_shock = {d: calculus.by_leaf(shock(d)) for d in range(model.drivers)}
    drivers = [d for d in by_shock if any(by_shock[d](price.coordinate) != ZERO for price in prices)]
    pushed = {shock(d): d for d in drivers}
    axes = free(partial(model.S) + (residual or ZERO)) - {DATE, ASSET}

    def let(name: str, value: Expr) -> Expr:
        return scan.let(name, value) if is_random(value) else value

    def own(n: int) -> Expr:
        return renamed(residual or ZERO, {ASSET: f"i={n}"})

    def unsteered(part: Expr, d: Derivative) -> Expr | None:
        if not isinstance(part, Leaf):
            return None
        if part.stem == model.S.stem and (residual is None or kept is not None):
            return model.price_variation(part, total)
        if part.stem == model.S.stem:
            every = [own(n) if n in assets else total(price.recorded) for n, price in enumerate(model.stepped)]
            return instantiated(model.S, residual if len(prices) == len(every) else model.by_asset(every), part)
        if isinstance(part, Variable):
            return scan.variation(part, d if scan.is_intermediate(part) else total, pushed, axes)
        return partial(part)

    def gap(n: int, price: SteppedPrice) -> Expr:
        S = renamed(model.S, {ASSET: f"i={n}"})
        target = own(n) if price.elasticity is None else sp.expand_mul(own(n) / S) / price.elasticity
        share = 1 - (1 - SHARE if kept is None else kept) / (1 + price.extra_share)
        if residual is None:
            rate = price.extra_share * price.absorption_risk**2 / (1 + price.absorption_risk**2)
            share = rate / (1 + rate)
        return let("gap", (before(price.coordinate) - replaced(target, {S: price.after})) * share)

    total = Derivative(lambda part, d: partial(part) - push[pushed[part]] if part in pushed else unsteered(part, d))
    before = Derivative(unsteered)
    noise = [[by_shock[d](price.coordinate) for d in drivers] for price in prices]
    gram = _gram(noise)
    for k, price in enumerate(prices):  # a step that bends has a shock at which it stands still
        gram[k][k] += price.slack**2 / STEP
    multipliers = _solved(gram, list(map(gap, assets, prices)), lambda x: let("steering", x))
    push = {
        d: let("push", sp.Add(*(m * row[n] for m, row in zip(multipliers, noise, strict=True))))
        for n, d in enumerate(drivers)
    }
    weight = scan.new_state("weight", *sorted(axes, key=order))
    scan.add(weight, ZERO, weight + sum(v * shock(d) / STEP - by_shock[d](v) for d, v in push.items()))
    return total, weight.at(*weight.indices, LAST), push


def _gram(rows: Rows) -> list[list[Expr]]:
    return [[sp.Add(*(a * b for a, b in zip(row, other, strict=True))) for other in rows] for row in rows]


def _factored(matrix: Rows, let: Callable[[Expr], Expr]) -> tuple[list[list[Expr]], list[Expr]]:
    """L and D of L D Lᵀ, up to the first pivot that is 0."""
    lower: list[list[Expr]] = []
    pivots: list[Expr] = []
    for j, entries in enumerate(matrix):
        row: list[Expr] = []
        for k in range(j):
            row.append(let((entries[k] - sp.Add(*(row[m] * lower[k][m] * pivots[m] for m in range(k)))) / pivots[k]))
        lower.append([*row, ONE])
        pivots.append(let(entries[j] - sp.Add(*(row[m] ** 2 * pivots[m] for m in range(j)))))
        if pivots[-1] == ZERO:
            break
    return lower, pivots


def _solved(matrix: Rows, right: list[Expr], let: Callable[[Expr], Expr]) -> list[Expr]:
    (lower, pivots), found, size = _factored(matrix, let), list(right), len(right)
    for j in range(size):
        found[j] = let(found[j] - sp.Add(*(lower[j][k] * found[k] for k in range(j))))
    for j in reversed(range(size)):
        found[j] = let(found[j] / pivots[j] - sp.Add(*(lower[k][j] * found[k] for k in range(j + 1, size))))
    return found
