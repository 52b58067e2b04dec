"""A graph of array operations, in which equal operations are one node."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ..derive.algebra.indices import Index, order

SUM, PRODUCT, ATOM = 1, 2, 3  # how tightly an operation's text binds
Kind = Literal["number", "input", "argument", "pointwise", "view", "array", "function"]


@dataclass(eq=False)
class Op:
    """`template` is its text, with {n} for argument n, which must bind at least as tightly as `needs[n]`."""

    number: int
    kind: Kind
    template: str
    args: list[Op]
    axes: str = ""
    binds: int = ATOM
    needs: tuple[int, ...] = ()
    cost: float = 1.0  # for each entry, in passes over an array
    random: bool = False
    scope: frozenset[Op] = frozenset()  # the arguments of inner functions on which it depends
    name: str | None = None  # wanted for it
    note: str = ""
    parameters: list[Op] = field(default_factory=list)  # of a function, whose `args` are its results
    calls: float | None = None  # of a function: how often it runs, or None for once in each step


class Value(NamedTuple):
    """An operation, with an index for each axis of its array but the paths'."""

    op: Op
    labels: tuple[Index, ...] = ()


class Graph:
    def __init__(self) -> None:
        self._ops: dict[tuple[object, ...], Op] = {}

    def op(self, kind: Kind, template: str, args: Sequence[Op] = (), axes: str = "", **details: object) -> Op:
        key = (kind, template, *(arg.number for arg in args), details.pop("key", None))
        if key not in self._ops:
            made = Op(len(self._ops), kind, template, list(args), axes, **details)  # type: ignore[arg-type]
            made.random = made.random or any(arg.random for arg in args)
            made.scope = frozenset([made] if kind == "argument" else []).union(*(arg.scope for arg in args))
            made.scope -= frozenset(made.parameters)
            self._ops[key] = made
        return self._ops[key]

    def number(self, value: float) -> Value:
        return Value(self.op("number", repr(value), binds=SUM if value < 0 else ATOM, cost=0))

    def aligned(self, value: Value, labels: Sequence[Index]) -> Op:
        """The array with new axes, so that it broadcasts against one that has all these labels."""
        if value.labels != tuple(label for label in labels if label in value.labels):
            value = self._einsum([value], tuple(label for label in labels if label in value.labels), "view")
        if value.labels == tuple(labels[len(labels) - len(value.labels) :]):
            return value.op
        slices = [":" if label in value.labels else "None" for label in labels[labels.index(value.labels[0]) :]]
        while slices[-1] == ":":
            slices.pop()
        return self.op("view", f"{{0}}[{', '.join(slices)}]", [value.op], needs=(ATOM,), cost=0)

    def broadcast(self, template: str, values: Sequence[Value], kind: Kind = "pointwise", **details: object) -> Value:
        labels = union(values)
        args = [self.aligned(value, labels) for value in values]
        return Value(self.op(kind, template, args, letters(labels), **details), labels)

    def relabelled(self, op: Op, labels: Sequence[Index]) -> Value:
        """In canonical order. A label that stands twice takes the diagonal."""
        value = Value(op, tuple(labels))
        return value if value.labels == union([value]) else self._einsum([value], union([value]), "view")

    def contracted(self, values: Sequence[Value], index: Index) -> Value:
        return self._einsum(values, tuple(label for label in union(values) if label != index), "array")

    def _einsum(self, values: Sequence[Value], labels: tuple[Index, ...], kind: Kind) -> Value:
        names = dict(
            zip(dict.fromkeys(label for value in values for label in value.labels), "abcdefghijklmn", strict=False)
        )
        inputs = ",".join("".join(names[label] for label in value.labels) + "..." for value in values)
        operands = ", ".join(f"{{{n}}}" for n in range(len(values)))
        template = f'np.einsum("{inputs}->{"".join(names[label] for label in labels)}...", {operands})'
        made = self.op(
            kind, template, [value.op for value in values], letters(union(values)), cost=float(kind != "view")
        )
        return Value(made, labels)


def union(values: Iterable[Value]) -> tuple[Index, ...]:
    return tuple(sorted({label for value in values for label in value.labels}, key=order))


def letters(labels: Iterable[Index]) -> str:
    return "".join(label[0] for label in labels)


def topological(roots: Iterable[Op]) -> list[Op]:
    """These operations and all that they need, each after its arguments."""
    found: dict[Op, None] = {}
    pending = [(root, False) for root in reversed(list(roots))]
    while pending:
        op, ready = pending.pop()
        if ready:
            found.setdefault(op)
        elif op not in found:
            pending += [(op, True), *((arg, False) for arg in reversed(op.args))]
    return list(found)
