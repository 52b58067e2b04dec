"""Reads the pointwise part of the expression language: arithmetic, functions and logic."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce

import sympy as sp
from sympy import Expr

from ...errors import InputError
from ...statement import Tree
from .breaks import larger, logarithm, magnitude, rewritten, smaller, step
from .nodes import ONE, ZERO, is_random

_OPPOSITE = {"lt": "ge", "le": "gt", "gt": "le", "ge": "lt", "eq": "ne", "ne": "eq", "and": "or", "or": "and"}


class Reader:
    """`other` reads names and reductions; `guard` sees whatever must stay away from 0."""

    def __init__(self, other: Callable[[Tree], Expr], guard: Callable[[Expr], Expr] = lambda x: x) -> None:
        self.other, self.guard = other, guard
        self.truths: Mapping[str, Expr] = {}  # for some names, 1 where they are not 0

    def __call__(self, tree: Tree) -> Expr:
        head, *rest = tree
        if head == "number":
            return sp.Rational(*Fraction(rest[0]).as_integer_ratio())
        if head in _OPPOSITE or head == "not":
            return self.truth(tree, True)
        if head == "where":
            return self.truth(rest[0], True) * self(rest[1]) + self.truth(rest[0], False) * self(rest[2])
        functions: dict[str, Callable[..., Expr]] = {
            "add": sp.Add,
            "mul": sp.Mul,
            "neg": lambda x: -x,
            "inv": lambda x: self._power(x, -ONE),
            "pow": self._power,
            "sqrt": lambda x: self._power(x, sp.S.Half),
            "exp": sp.exp,
            "log": self._log,
            "loggamma": sp.loggamma,
            "abs": magnitude,
            "max": lambda *xs: reduce(larger, sorted(xs, key=is_random, reverse=True)),
            "min": lambda *xs: reduce(smaller, sorted(xs, key=is_random, reverse=True)),
        }
        return functions[head](*map(self, rest)) if head in functions else self.other(tree)

    def _power(self, base: Expr, exponent: Expr) -> Expr:
        if exponent.is_Integer and exponent >= 0:
            return base**exponent
        if base.is_Number and exponent.is_Number:
            if (base == 0 and exponent < 0) or (base < 0 and not exponent.is_Integer):
                raise InputError(f"The expression has {base} to the power {exponent}, which is no real number.")
            if exponent.q > 2:  # SymPy would try to factorise it
                return sp.Rational(float(base) ** float(exponent))
        if (plain := base**exponent).has(sp.Abs):  # SymPy takes the root of a square so
            return rewritten(plain, self._without_abs)
        return self.guard(base) ** exponent

    def _without_abs(self, part: Expr) -> Expr | None:
        base, exponent = part.as_base_exp()
        return self._power(magnitude(base.args[0]), exponent) if isinstance(base, sp.Abs) else None

    def _log(self, x: Expr) -> Expr:
        if x.is_Number and x <= 0:
            raise InputError(f"The expression has the logarithm of {x}, which is no real number.")
        return logarithm(self.guard(x))

    def truth(self, tree: Tree, wanted: bool = True) -> Expr:
        """1 where the condition is as wanted. Never 1 minus the opposite, which would lose small probabilities."""
        head, *rest = tree
        if head == "not":
            return self.truth(rest[0], not wanted)
        if head == "name" and rest[0] in self.truths:
            return self.truths[rest[0]] if wanted else 1 - self.truths[rest[0]]
        if head not in _OPPOSITE:
            return self.truth(("ne", tree, ("number", "0")), wanted)
        head = head if wanted else _OPPOSITE[head]
        if head == "and":
            return sp.Mul(*(self.truth(part, wanted) for part in rest))
        if head == "or":
            found, none_yet = ZERO, ONE
            for part in rest:
                found += none_yet * self.truth(part, wanted)
                none_yet *= self.truth(part, not wanted)
            return found
        gap = self(rest[0]) - self(rest[1])
        if head in ("eq", "ne"):
            return step(gap, True) * step(-gap, True) if head == "eq" else step(gap) + step(-gap)
        return step(gap if head[0] == "g" else -gap, closed=head[1] == "e")


def read(tree: Tree, names: dict[str, Expr]) -> Expr:
    """An expression that has names but no reductions."""

    def name(part: Tree) -> Expr:
        if part[0] != "name" or part[1] not in names:
            raise InputError(f"A model's expression cannot use {part[1] if part[0] == 'name' else part[0]}.")
        return names[part[1]]

    return Reader(name)(tree)
