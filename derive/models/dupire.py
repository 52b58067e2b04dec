"""From an implied surface to the local volatility on a mesh.

The surface is that of the pure price: what is left without the cash dividends still to come, over its growth. That is
a martingale without jumps (Buehler 2010), and x is its logarithm.
"""

from __future__ import annotations

from functools import cache
from typing import Protocol

import sympy as sp
from sympy import Expr

from ...statement import ARBITRAGE_DEVIATIONS, SHIFT, Tree
from ..algebra.breaks import larger, step
from ..algebra.chain import Derivative
from ..algebra.conditions import Condition, positive, size
from ..algebra.indices import LAST, STEPS
from ..algebra.nodes import TIME, ZERO, Leaf, Phi, call, leaf, phi
from ..algebra.pointwise import read
from ..algebra.reductions import kronecker
from ..algebra.scans import NOW, STEP
from .carry import END, ORIGIN, carry
from .mesh import Mesh
from .model import Model

REACH = 7  # standard deviations that a mesh spans on each side
# Beyond the deviations that are tested, a surface may have an arbitrage. These keep its volatility finite there.
_LEAST_DENSITY = sp.Rational(1, 100)  # as a share of Black's
_LEAST_VARIANCE = sp.Rational(1, 10**6)
_WIDEST = 4  # times the volatility at the money: a formula's wings are taken at no more when the mesh is laid out
_SOON = sp.Rational(1, 10**9)  # of a step: a formula may have no value at an expiry of 0


class Implied(Protocol):
    """A surface, and the volatilities that size its mesh."""

    at_the_money: Expr
    in_the_wings: Expr
    conditions: list[Condition]

    def variance(self, mesh: Mesh, time: Expr) -> Expr:
        """The total variance at each node."""
        ...


def black(k: Expr, deviation: Expr, side: Expr = sp.S.One) -> Expr:
    """The price of a call (side 1) or a put (side -1) with a forward of 1 and a strike of exp(k)."""
    above = deviation / 2 - k / deviation
    return side * (Phi(side * above) - sp.exp(k) * Phi(side * (above - deviation)))


def by_leaves(slopes: dict[Expr, Expr]) -> Derivative:
    return Derivative(lambda part, _: slopes.get(part, ZERO) if isinstance(part, Leaf) else None)


_K, _W, _SLOPE, _BEND = leaf("@k"), leaf("@w", sign="positive"), leaf("@w_k"), leaf("@w_kk")


@cache
def density_ratio() -> Expr:
    """In Dupire's equation C_t = σ² (C_kk - C_k) / 2 with Black's price of the total variance w, σ² = w_t / this."""
    price, by_strike = black(_K, sp.sqrt(_W)), by_leaves({_K: sp.S.One, _W: _SLOPE, _SLOPE: _BEND})
    sides = by_strike(by_strike(price)) - by_strike(price), 2 * by_leaves({_W: sp.S.One})(price)
    above, below = (sp.expand(side.replace(phi, lambda x: sp.exp(-(x**2) / 2))) for side in sides)
    return sp.expand(above / sp.factor(below))


class ImpliedFormula:
    def __init__(self, model: Model, tree: Tree) -> None:
        self.model, self.tree = model, tree
        self.conditions: list[Condition] = []
        last, x = TIME.at(LAST), sp.log(model.start)
        self.at_the_money = wings = model.arrays.held("implied", size(self._volatility(x, last + ORIGIN)))
        for _ in range(2):  # towards the strikes that lie REACH of their own deviations away
            sides = (size(self._volatility(x + way * REACH * wings * sp.sqrt(last), last + ORIGIN)) for way in (1, -1))
            wings = model.arrays.held("implied", call("fmin", call("fmax", *sides), _WIDEST * self.at_the_money))
        self.in_the_wings = larger(wings, self.at_the_money)

    def _volatility(self, x: Expr, time: Expr) -> Expr:
        model = self.model
        strike = model.arrays.let("strike", sp.exp(x + carry(model, time)), "positive")
        expiry = time + _SOON * STEP * kronecker(STEPS, "l=0") if time == NOW else time
        return read(self.tree, {**model.parameters, "K": strike, "t": expiry}) + model.parameters[SHIFT]

    def variance(self, mesh: Mesh, time: Expr) -> Expr:
        return self.model.arrays.let("implied", self._volatility(mesh.nodes, time)) ** 2 * (time - ORIGIN)


def local_volatility(model: Model, surfaces: list[Implied], centre: Expr) -> tuple[Mesh, Expr]:
    """The mesh about today's x, and the volatility at its nodes over each step."""
    let, last = model.arrays.let, TIME.at(LAST)
    at_the_money = model.by_asset([surface.at_the_money for surface in surfaces])
    spread = model.by_asset([surface.in_the_wings for surface in surfaces]) * sp.sqrt(last)
    reach = model.arrays.held("reach", REACH * spread + spread**2 / 2)
    mesh = Mesh(model, centre - reach, centre + reach, at_the_money)
    before, after = (let("variance", model.by_asset([s.variance(mesh, time) for s in surfaces])) for time in (NOW, END))

    # Differences average over two cells and over the step, so that nothing between the nodes is missed.
    w, k = let("variance", (before + after) / 2), mesh.nodes - centre
    down, up = (let("variance", mesh.moved(w, by)) for by in (-1, 1))
    slope, bend = (
        let("slope_in_k", (up - down) / (2 * mesh.spacing)),
        let("bend", (up - 2 * w + down) / mesh.spacing**2),
    )
    density = let("density", density_ratio().xreplace({_K: let("moneyness", k), _W: w, _SLOPE: slope, _BEND: bend}))
    rise = let("forward_variance", (after - before) / STEP)

    # A little nearer than a spec is tested, which can name the quotes and so should be the first to refuse.
    near = step((ARBITRAGE_DEVIATIONS - 1) ** 2 * w - k**2) * step(reach - size(k))
    model.conditions += [condition for surface in surfaces for condition in surface.conditions]
    model.conditions += positive(
        w, "the implied volatility is 0, or has no value, at a strike that the price can reach"
    )
    for quantity, kind in ((rise, "calendar"), (density, "butterfly")):
        model.conditions += positive(near * quantity + _LEAST_VARIANCE, f"the implied surface has a {kind} arbitrage")
    return mesh, sp.sqrt(let("local_variance", larger(rise, _LEAST_VARIANCE) / larger(density, _LEAST_DENSITY)))
