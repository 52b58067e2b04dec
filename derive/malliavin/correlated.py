"""Steering for any number of assets, each of which has a shock of its own, correlated with the others'.

A parameter that moves the volatility moves the price in proportion to every shock. Taking that back only after each
one gives a weight whose noise grows with the steps and differs from grid to grid. So the last order of a Greek looks
ahead, and takes back at once its share of what the shocks up to the next date will add.
"""

from __future__ import annotations

from collections.abc import Callable

from sympy import Expr

from ..algebra.breaks import instantiated, replaced, rewritten
from ..algebra.chain import Derivative
from ..algebra.indices import ASSET, DATE, LAST, STEPS, order
from ..algebra.nodes import ONE, ZERO, Leaf, Variable, call, free, leaf
from ..algebra.reductions import gathered, kronecker, whole_total
from ..algebra.scans import SHARE, STEP
from .calculus import AHEAD, Calculus

_DATED = leaf("@dated", STEPS, sign="nonnegative")


def steered_by_asset(calculus: Calculus, partial: Derivative, residual: Expr) -> tuple[Derivative, Expr, Expr]:
    """∂ - D_v, δ(v) and v Δt, for the v that leaves every price this variation at every date."""
    model, scan = calculus.model, calculus.model.scan
    (price,), shock = model.stepped, model.shock
    assert shock is not None
    axes = free(partial(model.S) + residual) - {DATE, ASSET}

    def unsteered(part: Expr, d: Derivative) -> Expr | None:
        if not isinstance(part, Leaf):
            return None
        if part.stem == model.S.stem:
            return instantiated(model.S, residual, part)
        if isinstance(part, Variable):
            return scan.variation(part, d if scan.is_intermediate(part) else steered, [shock], axes)
        return partial(part)

    def pushed(part: Expr, d: Derivative) -> Expr | None:
        if isinstance(part, Leaf) and part.stem == shock.stem:
            return partial(part) - instantiated(shock, push, part)
        return unsteered(part, d)

    def by_own(stem: str, value: Expr, of_state: Callable[[Variable], Expr] = lambda _: ZERO) -> Derivative:
        """By an asset's own entry of a random input."""

        def rule(part: Expr, d: Derivative) -> Expr | None:
            if isinstance(part, Variable):
                return scan.variation(part, d) if scan.is_intermediate(part) else of_state(part)
            if isinstance(part, Leaf):
                return value * kronecker(part.indices[0], shock.indices[0]) if part.stem == stem else ZERO
            return None

        return Derivative(rule)

    def directly(part: Expr, d: Derivative) -> Expr | None:
        return ZERO if isinstance(part, Variable) and not scan.is_intermediate(part) else unsteered(part, d)

    steered, by_shock = Derivative(pushed), by_own(shock.stem, ONE)
    target = replaced(residual if price.elasticity is None else residual / model.S, {model.S: price.after})
    gap = Derivative(unsteered)(price.coordinate) - target / (price.elasticity or ONE)
    noise, ahead = by_shock(price.coordinate), leaf(AHEAD, *shock.indices, random=True)
    coming = ZERO
    if calculus.is_last_order(partial):
        carried = rewritten(partial(shock), lambda x: ahead.at(*x.indices) if _is(x, shock.stem) else None)
        coming = Derivative(directly)(noise) / noise * ahead + carried
    push = scan.let("push", (gap / noise + coming) * SHARE)
    trace = by_shock(push)
    if coming != ZERO:
        every = shock.at(*(index[0] for index in shock.indices))
        sums = call("still_to_come", gathered(every, *every.indices), gathered(_DATED, STEPS))
        calculus.definitions[ahead.at(*every.indices)] = sums
        # This step's shock was ahead of the earlier steps, so it has moved the states too.
        later: Derivative = by_own(AHEAD, 1 - _DATED, lambda state: scan.variation(state, later))
        trace += by_own(AHEAD, ZERO, lambda state: scan.variation(state, later))(push)
    weight = scan.new_state("weight", *sorted(axes, key=order))
    scan.add(weight, ZERO, weight + whole_total(push * calculus.dual(shock) / STEP - trace, *model.asset))
    return steered, weight.at(*weight.indices, LAST), push


def _is(part: Expr, stem: str) -> bool:
    return isinstance(part, Leaf) and part.stem == stem
