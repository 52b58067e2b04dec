"""Smooth stand-ins for jumps and kinks: distribution functions, their integrals and their derivatives."""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from .breaks import ramp, step
from .nodes import Soft, Step, call

_NEXT_TO_NOTHING = sp.Float(1e-100)  # its square is still a float
_FADED = 200  # an exponent that leaves nothing, yet no subnormal numbers, which are slow


def softened(kind: type[Expr], boundary: Expr, width: Expr, law: str) -> Expr:
    """A `Step` or a `Ramp`, spread over a width by the laplace, logistic, cubic or hyperbolic law."""
    if kind is Step:
        return Soft(boundary / width, sp.Symbol(law), sp.Integer(0))
    return width * Soft(boundary / width, sp.Symbol(law), sp.Integer(-1))


def explicit(soft: Soft) -> Expr:
    """The same in elementary functions, for generated code."""
    x, order, dummy = soft.args[0], soft.order, sp.Dummy(real=True)
    if soft.law == "fading":
        return (-1) ** order * sp.exp(-call("minimum", call("maximum", x, -_FADED), _FADED))
    if soft.law == "floored":  # x, unless it has no logarithm
        return {0: call("maximum", x, _NEXT_TO_NOTHING), 1: step(x - _NEXT_TO_NOTHING)}.get(order, sp.S.Zero)
    if soft.law == "exponential":  # never quite 0, so that it has a logarithm
        return (
            call("maximum", 1 - sp.exp(-ramp(x)), _NEXT_TO_NOTHING)
            if order == 0
            else (-1) ** (order + 1) * step(x) * sp.exp(-ramp(x))
        )
    if soft.law in ("hyperbolic", "bridge"):
        radius = sp.sqrt(x**2 + 1)
        if order == -1:  # (x + radius) / 2, without its cancellation below 0
            return ramp(x) + 1 / (2 * (radius + call("abs", x)))
        return sp.factor(sp.diff((dummy + sp.sqrt(dummy**2 + 1)) / 2, dummy, order + 1)).xreplace({dummy: x})
    if soft.law == "cubic":  # the smooth step on [-1, 1]
        inside = call("maximum", call("minimum", x, 1), -1)
        polynomial = sp.horner(sp.diff((3 + 8 * dummy + 6 * dummy**2 - dummy**4) / 16, dummy, order + 1))
        beyond = {-1: ramp(x - 1)}.get(order, 0)
        return polynomial.xreplace({dummy: inside}) * (step(1 - inside**2) if order > 1 else 1) + beyond
    decay = sp.exp(-call("abs", x))
    if soft.law == "laplace":
        whole = {-1: ramp(x), 0: step(x)}.get(order, 0)
        return whole + decay / 2 * (1 if order % 2 else 1 - 2 * step(x))
    if order == -1:
        return ramp(x) + sp.log(1 + decay)
    polynomial = dummy
    for _ in range(order):
        polynomial = sp.factor(polynomial.diff(dummy) * dummy * (1 - dummy))
    return polynomial.xreplace({dummy: call("expit", x)})
