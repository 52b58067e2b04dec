"""Lowers a formula to be read rather than to be fast: in the order in which `derive` prints it, with nothing split."""

from __future__ import annotations

from collections.abc import Sequence

import sympy as sp
from sympy import Expr

from ...derive.algebra import nodes
from ...derive.algebra.conditions import MEAN
from ...derive.algebra.nodes import Trait, has, is_divisor
from ...derive.algebra.printing import fraction, in_order, rank
from ...derive.program import Program
from ...manifest import Input, Role
from ..graph.arrays import Graph, Value, letters
from ..graph.operations import Kind
from ..lower.expressions import Lowering, rejoined
from ..lower.scans import InLoop, Whole

AVERAGE = Input(Role.MEAN, "flat")  # each time's share in an average, as a plain vector


class _Graph(Graph):
    def number(self, value: float) -> Value:
        return Value(self.constant(int(value) if float(value).is_integer() and abs(value) < 2**31 else float(value)))

    def power(self, base: Value, n: int) -> Value:
        return base if n == 1 else self.call("power", base, Value(self.constant(n)))

    def chain(self, kind: Kind, values: Sequence[Value]) -> Value:
        found = values[0] if values else self.number(1)
        for value in values[1:]:
            found = self.binary(kind, found, value)
        return found


class _AsPrinted(Lowering):
    graph: _Graph

    def factors(self, product: Expr, exponentials: bool = False) -> list[Expr]:
        return list(sp.Mul.make_args(product))

    def lower(self, expr: Expr) -> Value:
        graph = self.graph
        if isinstance(expr, nodes.Step) and expr.boundary.is_Symbol and expr.boundary.stem.startswith("@due."):
            return self(expr.boundary)  # which is 0 or 1 already
        if expr.is_Add:
            first, *rest = in_order(sp.Add(*rejoined(expr)))
            found = self(first)
            for term in rest:
                minus = term.as_coeff_Mul()[0] < 0
                found = graph.binary(Kind.SUBTRACT if minus else Kind.ADD, found, self(-term if minus else term))
            return found
        if (expr.is_Mul or is_divisor(expr)) and not has(expr, Trait.PARTIAL):
            sign, rows = fraction(expr)
            above, below = (graph.chain(Kind.MULTIPLY, [self(f) for f in sorted(row, key=rank)]) for row in rows)
            found = graph.binary(Kind.DIVIDE, above, below) if rows[1] else above
            return graph.broadcast(Kind.NEGATE, [found]) if sign else found
        return super().lower(expr)


class _PlainLoop(InLoop, _AsPrinted):
    pass


class Plain(Whole, _AsPrinted):
    def __init__(self, program: Program) -> None:
        super().__init__(program, fused=True)
        self.graph, self.in_loop = _Graph(), _PlainLoop

    def summed(self, expr: nodes.Total) -> Value:
        share, rest = nodes.partition(expr.body, MEAN.at(expr.bound).__eq__)
        if share == nodes.ONE or (body := self(rest)).labels[-1:] != (expr.bound,):
            return self.graph.summed(self(expr.body), expr.bound) if self._is_small(expr) else super().summed(expr)
        left = body.labels[:-1]
        return Value(self.graph.op(Kind.CALL, [self.graph.input(AVERAGE), body.op], "matmul", letters(left)), left)

    def _is_small(self, expr: nodes.Total) -> bool:
        """Whether its terms make no larger array than one of their factors."""
        return nodes.free(expr.body) in map(nodes.free, sp.Mul.make_args(expr.body))
