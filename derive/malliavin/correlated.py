"""Steering for any number of assets, each of which has a shock of its own, correlated with the others'."""

from __future__ import annotations

from sympy import Expr

from ..algebra.breaks import instantiated, replaced
from ..algebra.chain import Derivative
from ..algebra.indices import ASSET, DATE, LAST, order
from ..algebra.nodes import ONE, ZERO, Leaf, Variable, free
from ..algebra.reductions import kronecker, whole_total
from ..algebra.scans import SHARE, STEP
from .calculus import Calculus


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

    def by_own_shock(part: Expr, _: Derivative) -> Expr | None:
        if isinstance(part, Leaf) and part.stem == shock.stem:
            return kronecker(part.indices[0], shock.indices[0])
        return ZERO if isinstance(part, Variable) and not scan.is_intermediate(part) else None

    steered, by_shock = Derivative(pushed), calculus.derivative(by_own_shock)
    target = replaced(residual if price.elasticity is None else residual / model.S, {model.S: price.after})
    gap = Derivative(unsteered)(price.coordinate) - target / (price.elasticity or ONE)
    push = scan.let("push", gap * SHARE / by_shock(price.coordinate))
    weight = scan.new_state("weight", *sorted(axes, key=order))
    change = push * calculus.dual(shock) / STEP - by_shock(push)
    scan.add(weight, ZERO, weight + whole_total(change, *model.asset))
    return steered, weight.at(*weight.indices, LAST), push
