"""Builds the graph from arrays whose axes have labels. Equal operations are one node."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from functools import reduce
from typing import Any, NamedTuple

from ...derive.algebra.indices import Index, order
from ...manifest import RANDOM, Input, Role
from .operations import Axis, Kind, Op


class Value(NamedTuple):
    """An operation, with an index for each axis of its array but the paths'."""

    op: Op
    labels: tuple[Index, ...] = ()


def union(values: Iterable[Value]) -> tuple[Index, ...]:
    return tuple(sorted({label for value in values for label in value.labels}, key=order))


def letters(labels: Iterable[Index]) -> str:
    return "".join(label[0] for label in labels)


def _smallest_first(value: Value) -> tuple[bool, bool, int, int]:
    return value.op.random, bool(value.op.scope), len(value.labels), value.op.number


class Graph:
    def __init__(self) -> None:
        self._ops: dict[tuple[object, ...], Op] = {}
        self.sizes: dict[str, Op] = {}  # of the axes that are not the runtime's to size

    def op(self, kind: Kind, args: Sequence[Op] = (), data: Hashable = None, shape: str = "", **details: Any) -> Op:
        key = (kind, data, type(data), details.pop("key", None), *(arg.number for arg in args))
        if key not in self._ops:
            made = self._ops[key] = Op(len(self._ops), kind, list(args), data, shape, **details)
            made.random = made.random or any(arg.random for arg in args)
            if "scope" not in details:
                made.scope = made.scope.union(*(arg.scope for arg in args))
        return self._ops[key]

    def constant(self, value: float | bool) -> Op:
        return self.op(Kind.NUMBER, data=value)

    def number(self, value: float) -> Value:
        return Value(self.constant(float(value)))

    def input(self, declared: Input, shape: str = "") -> Op:
        return self.op(Kind.INPUT, data=declared, shape=shape, random=declared.role in RANDOM)

    def size(self, index: Index) -> Op:
        return self.sizes.get(index[0]) or self.input(Input(Role.SIZE, index[0]))

    def identity(self, row: Index, column: Index) -> Value:
        places = self.op(Kind.CALL, [self.size(row)], "places", row[0])
        return self.call("equal", Value(places, (row,)), Value(places, (column,)))

    def indexed(self, op: Op, axes: Sequence[Axis], *places: Op) -> Op:
        old = iter(op.shape)
        kept = [("1" if axis is Axis.NEW else next(old, ""), axis) for axis in axes]
        shape = "".join(letter for letter, axis in kept if axis is not Axis.PICK) + "".join(old)
        return self.op(Kind.INDEX, [op, *places], tuple(axes), shape)

    def picked(self, value: Value, index: Index, place: Op) -> Value:
        """The entry at one place of an axis."""
        if index not in value.labels:
            return value
        op = self.indexed(value.op, [*[Axis.ALL] * value.labels.index(index), Axis.PICK], place)
        return Value(op, tuple(label for label in value.labels if label != index))

    def aligned(self, value: Value, labels: Sequence[Index]) -> Op:
        """The array with new axes, so that it broadcasts against one that has all these labels."""
        if value.labels != (own := tuple(label for label in labels if label in value.labels)):
            value = self._einsum([value], own, cost=0)
        if value.labels == tuple(labels[len(labels) - len(value.labels) :]):
            return value.op
        axes = [Axis.ALL if label in value.labels else Axis.NEW for label in labels[labels.index(value.labels[0]) :]]
        while axes[-1] is Axis.ALL:
            axes.pop()
        return self.indexed(value.op, axes)

    def filled(self, value: Value, labels: Sequence[Index]) -> Op:
        """The same with every one of these axes at its full length."""
        for label in labels:
            if label not in value.labels:
                ones = self.op(Kind.CALL, [self.size(label)], "ones", label[0])
                value = self.binary(Kind.MULTIPLY, value, Value(ones, (label,)))
        return self.aligned(value, labels)

    def broadcast(self, kind: Kind, values: Sequence[Value], data: Hashable = None, cost: float = 1.0) -> Value:
        labels = union(values)
        return Value(self.op(kind, [self.aligned(v, labels) for v in values], data, letters(labels), cost=cost), labels)

    def call(self, name: str, *values: Value, cost: float = 1.0) -> Value:
        return self.broadcast(Kind.CALL, values, name, cost)

    def relabelled(self, op: Op, labels: Sequence[Index]) -> Value:
        """In canonical order. A label that stands twice takes the diagonal."""
        value = Value(op, tuple(labels))
        return value if value.labels == union([value]) else self._einsum([value], union([value]), cost=0)

    def contracted(self, values: Sequence[Value], *indices: Index) -> Value:
        return self._einsum(values, tuple(label for label in union(values) if label not in indices), cost=1)

    def _einsum(self, values: Sequence[Value], labels: tuple[Index, ...], cost: float) -> Value:
        numbers = {label: n for n, label in enumerate(dict.fromkeys(x for value in values for x in value.labels))}
        data = tuple(tuple(numbers[label] for label in group) for group in (*(v.labels for v in values), labels))
        args, work = [value.op for value in values], letters(union(values))
        return Value(self.op(Kind.EINSUM, args, data, letters(labels), cost=cost, work=work), labels)

    def summed(self, value: Value, index: Index) -> Value:
        if index not in value.labels:
            return self.product([value, Value(self.size(index))])
        left = tuple(label for label in value.labels if label != index)
        axis = value.labels.index(index)
        return Value(self.op(Kind.SUM, [value.op], axis, letters(left), cost=1, work=letters(value.labels)), left)

    def taken(self, table: Value, index: Index, place: Value) -> Value:
        """A table that is the same on all paths, read on each at its own place along one axis."""
        labels = tuple(label for label in union([table, place]) if label != index)
        args = [self.aligned(table, (*labels, index)), self.aligned(self.call("whole", place), labels)]
        return Value(self.op(Kind.CALL, args, "take", letters(labels), cost=2), labels)

    # Small and constant operands are combined first, so that they can be hoisted out of blocks and loops.

    def binary(self, kind: Kind, left: Value, right: Value) -> Value:
        return self.broadcast(kind, [left, right])

    def product(self, factors: Sequence[Value]) -> Value:
        ordered = sorted((f for f in factors if f != self.number(1)), key=_smallest_first) or [self.number(1)]
        return reduce(lambda left, right: self.binary(Kind.MULTIPLY, left, right), ordered)

    def fraction(self, above: Sequence[Value], below: Sequence[Value]) -> Value:
        constant, varying = [v for v in below if not v.op.random], [v for v in below if v.op.random]
        if constant:
            top = self.product([v for v in above if not v.op.random])
            above = [self.binary(Kind.DIVIDE, top, self.product(constant)), *(v for v in above if v.op.random)]
        return self.binary(Kind.DIVIDE, self.product(above), self.product(varying)) if varying else self.product(above)

    def sum(self, terms: Sequence[tuple[int, Value]]) -> Value:
        """Each term comes with its sign, 1 or -1."""
        (sign, first), *rest = sorted(terms, key=lambda term: _smallest_first(term[1]))
        for other, term in rest:
            # Carrying a leading minus along saves the pass that would negate it.
            if sign < 0 < other:
                first, sign = self.binary(Kind.SUBTRACT, term, first), 1
            else:
                first = self.binary(Kind.ADD if other == sign else Kind.SUBTRACT, first, term)
        return first if sign > 0 else self.broadcast(Kind.NEGATE, [first])

    def power(self, base: Value, n: int) -> Value:
        """By multiplication: NumPy's general power is twenty times slower."""
        if n == 1:
            return base
        half = self.power(base, n // 2)
        square = self.binary(Kind.MULTIPLY, half, half)
        return self.binary(Kind.MULTIPLY, square, base) if n % 2 else square
