"""Sums, products and powers of arrays, ordered so that small and constant operands are combined first."""

from __future__ import annotations

from collections.abc import Sequence
from functools import reduce

from .graph import ATOM, PRODUCT, SUM, Graph, Value


def _smallest_first(value: Value) -> tuple[bool, bool, int, int]:
    return value.op.random, bool(value.op.scope), len(value.labels), value.op.number


class Arithmetic(Graph):
    def binary(self, sign: str, left: Value, right: Value) -> Value:
        binds = SUM if sign in "+-" else PRODUCT
        return self.broadcast(f"{{0}} {sign} {{1}}", [left, right], binds=binds, needs=(binds, binds + 1))

    def product(self, factors: Sequence[Value]) -> Value:
        ordered = sorted(factors, key=_smallest_first) or [self.number(1.0)]
        return reduce(lambda left, right: self.binary("*", left, right), ordered)

    def fraction(self, above: Sequence[Value], below: Sequence[Value]) -> Value:
        constant, varying = [v for v in below if not v.op.random], [v for v in below if v.op.random]
        if constant:
            top = self.product([v for v in above if not v.op.random])
            above = [self.binary("/", top, self.product(constant)), *(v for v in above if v.op.random)]
        return self.binary("/", self.product(above), self.product(varying)) if varying else self.product(above)

    def sum(self, terms: Sequence[tuple[str, Value]]) -> Value:
        """Each term comes with its sign, + or -."""
        (sign, first), *rest = sorted(terms, key=lambda term: _smallest_first(term[1]))
        for other, term in rest:
            # Carrying a leading minus along saves the pass that would negate it.
            if (sign, other) == ("-", "+"):
                first, sign = self.binary("-", term, first), "+"
            else:
                first = self.binary("+" if other == sign else "-", first, term)
        return first if sign == "+" else self.broadcast("-{0}", [first], binds=SUM, needs=(ATOM,))

    def power(self, base: Value, n: int) -> Value:
        """By multiplication: NumPy's general power is twenty times slower."""
        if n == 1:
            return base
        half = self.power(base, n // 2)
        square = self.binary("*", half, half)
        return self.binary("*", square, base) if n % 2 else square
