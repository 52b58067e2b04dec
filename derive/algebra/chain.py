"""The chain rule, written once. Each kind of derivative says only what happens at the leaves."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp
from sympy import Expr

from .breaks import step
from .nodes import (
    ZERO,
    Chosen,
    Entry,
    Extreme,
    Held,
    Kronecker,
    Leaf,
    Phi,
    Phi_inverse,
    Positive,
    Ramp,
    Reduction,
    Rough,
    Snapped,
    Soft,
    Step,
    expm1,
    log1p,
    phi,
    remembered,
)
from .reductions import chosen, entry, opened, rebuilt, total

Rule = Callable[[Expr, "Derivative"], Expr | None]


class Derivative:
    """A linear map that obeys the chain rule, away from jumps: their Dirac terms are the caller's concern.

    `rule` is asked about every part first. It must answer for leaves, and may for anything else.
    """

    def __init__(self, rule: Rule) -> None:
        self.rule = rule
        self._memory: dict[Expr, Expr] = {}

    def __call__(self, expr: Expr) -> Expr:
        if expr.is_Atom and not isinstance(expr, Leaf):
            return ZERO
        if expr not in self._memory:
            answer = self.rule(expr, self)
            self._memory[expr] = self._chain(expr) if answer is None else answer
        return self._memory[expr]

    def _chain(self, expr: Expr) -> Expr:
        if isinstance(expr, Step | Chosen | Kronecker | Held):
            return ZERO
        if expr.is_Add:
            return sp.Add(*map(self, expr.args))
        if expr.is_Mul:
            moving = [(n, self(factor)) for n, factor in enumerate(expr.args) if self(factor) != ZERO]
            still = sp.Mul(*(factor for factor in expr.args if self(factor) == ZERO))
            others = [[expr.args[m] for m, _ in moving if m != n] for n, _ in moving]
            return still * sp.Add(*(sp.Mul(d, *rest) for (_, d), rest in zip(moving, others, strict=True)))
        if isinstance(expr, Entry):
            body, index = opened(expr.table)
            return entry(self(body), index, expr.args[1].args[0])
        if isinstance(expr, Reduction):
            body, index = opened(expr)
            if self(body) == ZERO:
                return ZERO
            if isinstance(expr, Extreme):
                return total(self(body) * chosen(body, index, index, expr.side), index)
            return rebuilt(expr, self(body), index)
        variations = [(n, self(argument)) for n, argument in enumerate(expr.args)]
        return sp.Add(*(_slope(expr, n) * variation for n, variation in variations if variation != ZERO))


@remembered
def smooth_leaves(expr: Expr) -> frozenset[Leaf]:
    """Those that the chain rule reaches."""
    if isinstance(expr, Step | Chosen | Held):
        return frozenset()
    return frozenset([expr]) if isinstance(expr, Leaf) else frozenset().union(*map(smooth_leaves, expr.args))


def _slope(expr: Expr, n: int) -> Expr:
    """The derivative of a function by its argument number n."""
    if expr.is_Pow:
        return expr * sp.log(expr.base) if n else expr.exp * expr.base ** (expr.exp - 1)
    if isinstance(expr, Ramp):
        return step(expr.boundary)
    if isinstance(expr, Soft):
        return expr.func(*expr.args[:2], expr.args[2] + 1)
    if isinstance(expr, Phi):
        return phi(expr.args[0])
    if isinstance(expr, phi):
        return -expr.args[0] * expr
    if isinstance(expr, log1p):
        return 1 / (1 + expr.args[0])
    if isinstance(expr, expm1):
        return sp.exp(expr.args[0])
    if isinstance(expr, Phi_inverse):
        return 1 / phi(expr)
    if isinstance(expr, Snapped | Rough | Positive):
        return sp.Integer(n == 0)
    if isinstance(expr, sp.exp | sp.log | sp.loggamma | sp.polygamma):
        return expr.fdiff(n + 1)
    raise TypeError(f"the calculus has no rule for {type(expr).__name__}")
