"""Shows that a random quantity keeps one sign, or says what must hold of the numbers for it to."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import reduce
from typing import NamedTuple

import sympy as sp
from sympy import Expr

from .breaks import step
from .conditions import Condition, positive, size, zero
from .indices import Index
from .nodes import ONE, ZERO, Chosen, Extreme, Leaf, Rough, Running, Total, free, is_random, partition, sign_of
from .reductions import extreme, opened, renamed, running, total

# A direction that moves one entry of an extreme this much less than another has as good as lost it.
_LEAST_SHARE = sp.Rational(1, 10**4)


class Bounds(NamedTuple):
    """Three quantities that are the same on every path and never negative."""

    plus: Expr  # 0 if the expression is never positive
    minus: Expr  # 0 if it is never negative
    firm: Expr  # above 0 if, having one sign, it is never 0


_UNKNOWN = Bounds(ONE, ONE, ZERO)


class Signs:
    """`meaning` gives the expression that a random leaf stands for, if there is one."""

    def __init__(self, meaning: Callable[[Leaf], Expr | None]) -> None:
        self.meaning = meaning
        self._memory: dict[Expr, Bounds] = {}

    def one_sign(self, expr: Expr, failure: str) -> list[Condition] | None:
        """None if no numbers could make it so."""
        plus, minus, firm = self.bounds(expr)
        if firm == ZERO or sign_of(plus * minus) == "positive":
            return None
        return zero(plus * minus, failure) + positive(firm, failure)

    def orientation(self, expr: Expr, among: Sequence[Index] = (), idle: Expr = ZERO) -> Expr:
        """1 or -1 where the expression keeps that sign, and otherwise 0.

        It is read at any one entry of the indices `among`, and may be 0 at those where `idle` is 1.
        """
        plus, minus, firm = self.bounds(expr)
        largest = reduce(lambda bound, index: extreme(bound, index, 1), among, firm)
        plus, minus, firm = reduce(_selected, among, Bounds(plus, minus, firm + idle * largest))
        return (step(plus) - step(minus)) * step(firm)

    def bounds(self, expr: Expr) -> Bounds:
        if expr not in self._memory:
            self._memory[expr] = self._bounds(expr)
        return self._memory[expr]

    def _bounds(self, expr: Expr) -> Bounds:
        if expr.is_Mul:
            plus, minus, firm = ONE, ZERO, ONE
            for p, m, f in map(self.bounds, expr.args):
                plus, minus, firm = plus * p + minus * m, plus * m + minus * p, firm * f
            return Bounds(plus, minus, firm)
        if expr.is_Add:
            common, rest = _factored(expr)
            if common != ONE:
                return self.bounds(sp.Mul(common, rest))
        if not is_random(expr):
            return Bounds(step(expr), step(-expr), size(expr))
        if expr.is_Add or isinstance(expr, Total):
            return _added(
                [self._summed(indices, static, random) for (indices, random), static in _like_terms(expr).items()]
            )
        if isinstance(expr, Extreme):
            body, index = opened(expr)
            return _selected(self.bounds(body), index)
        if isinstance(expr, Running):
            body, index = opened(expr)
            return Bounds(*(running(bound, index, expr.position) for bound in self.bounds(body)))
        if sign_of(expr) == "positive":
            return Bounds(ONE, ZERO, ONE)
        if isinstance(expr, Leaf) and (meaning := self.meaning(expr)) is not None:
            return self.bounds(meaning)
        if expr.is_Pow:
            plus, minus, firm = self.bounds(expr.base)
            firm = step(firm) * step(-plus * minus, closed=True)
            return (
                Bounds(plus, minus, firm) if expr.exp.is_Integer and expr.exp % 2 else Bounds(plus + minus, ZERO, firm)
            )
        if isinstance(expr, Rough):
            return self.bounds(expr.args[0])
        return Bounds(ONE, ZERO, ZERO) if sign_of(expr) else _UNKNOWN

    def _summed(self, indices: tuple[Index, ...], static: Expr, random: Expr) -> Bounds:
        choices, rest = partition(random, lambda f: isinstance(f, Chosen) and f.position in indices)
        selected = {f.position for f in sp.Mul.make_args(choices) if isinstance(f, Chosen)}
        found = self.bounds(static * rest)
        for index in reversed(indices):
            found = _selected(found, index) if index in selected else Bounds(*(total(bound, index) for bound in found))
        return found


def _selected(entries: Bounds, index: Index) -> Bounds:
    """The bounds of one entry, whichever it may be."""
    least, most = extreme(entries.firm, index, -1), extreme(entries.firm, index, 1)
    firm = least * step(least - _LEAST_SHARE * most) if index in free(entries.firm) else least
    return Bounds(extreme(entries.plus, index, 1), extreme(entries.minus, index, 1), firm)


def _added(terms: list[Bounds]) -> Bounds:
    return Bounds(*(sp.Add(*column) for column in zip(*terms, strict=True)))


def _factored(expr: Expr) -> tuple[Expr, Expr]:
    """A factor common to all terms, and what is left. Static terms then cancel exactly where they should."""
    powers = [dict(f.as_base_exp() for f in sp.Mul.make_args(term) if not f.is_Number) for term in expr.args]
    common = ONE
    for base in powers[0]:
        exponents = [p.get(base, ZERO) for p in powers]
        if all(e.is_Integer for e in exponents) and (min(exponents) > 0 or max(exponents) < 0):
            common *= base ** min(exponents, key=abs)
    return common, sp.Add(*(term / common for term in expr.args))


def _like_terms(expr: Expr) -> dict[tuple[tuple[Index, ...], Expr], Expr]:
    """Static coefficients by random factor and by the indices summed, so that sums of one array can cancel."""
    found: dict[tuple[tuple[Index, ...], Expr], Expr] = {}

    def collect(term: Expr, coefficient: Expr, indices: tuple[Index, ...]) -> None:
        random, static = partition(term, is_random)
        choices, rest = partition(random, lambda factor: isinstance(factor, Chosen))
        if rest.is_Add:
            for part in rest.args:
                collect(part * choices, coefficient * static, indices)
        elif isinstance(rest, Total):
            taken = {*indices, *free(term), *free(coefficient)}
            index = next(name for n in range(99) if (name := f"{rest.bound[0]}+{n}") not in taken)
            collect(renamed(rest.body, {rest.bound: index}) * choices, coefficient * static, (*indices, index))
        else:
            found[indices, random] = found.get((indices, random), ZERO) + coefficient * static

    collect(expr, ONE, ())
    return found
