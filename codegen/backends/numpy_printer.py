"""Prints one operation as a NumPy expression."""

from __future__ import annotations

from collections.abc import Mapping
from string import ascii_lowercase
from typing import ClassVar

from ..graph.operations import Axis, Kind, Op

SUM, PRODUCT, POWER, ATOM = 1, 2, 3, 4  # how tightly an expression's text binds
SIGNS = {Kind.ADD: "+", Kind.SUBTRACT: "-", Kind.MULTIPLY: "*", Kind.DIVIDE: "/"}
_NUMPY = frozenset({"abs", "exp", "expm1", "floor", "heaviside", "log", "log1p", "maximum", "minimum", "power", "sqrt"})
_NUMPY |= {"clip", "flip", "fmax", "fmin", "isfinite", "nan_to_num", "ravel"}


def exponent(op: Op) -> int | None:
    """If it is a whole power of its first argument."""
    if op.kind is Kind.MULTIPLY and op.args[0] is op.args[1]:
        return 2
    is_power = op.kind is Kind.CALL and op.data == "power" and op.args[1].kind is Kind.NUMBER
    return op.args[1].data if is_power and type(op.args[1].data) is int else None


def binding(op: Op) -> int:
    if exponent(op):
        return POWER
    if op.kind is Kind.CALL and op.data == "matmul":
        return SUM  # in a product it would bind from the left, and read as if it did not
    if op.kind in (Kind.ADD, Kind.SUBTRACT, Kind.NEGATE) or (op.kind is Kind.NUMBER and op.data < 0):
        return SUM
    return PRODUCT if op.kind in SIGNS else ATOM


class NumpyPrinter:
    """Operations that have no name yet are written out in place."""

    fuses: ClassVar[bool] = False

    def __init__(self, names: Mapping[Op, str]) -> None:
        self.names = names
        self.written: dict[Op, str] = {}  # to be cleared when a part of one gets a name

    def reference(self, op: Op, within: int = 0) -> str:
        if op in self.names:
            return self.names[op]
        if op not in self.written:
            self.written[op] = self.expression(op)
        return f"({self.written[op]})" if binding(op) < within else self.written[op]

    def expression(self, op: Op) -> str:
        kind, args = op.kind, op.args
        if kind is Kind.NUMBER:
            return repr(op.data)
        if power := exponent(op):
            return f"{self.reference(args[0], ATOM)}**{power}"
        if kind is Kind.CALL and op.data == "matmul":
            return f"{self.reference(args[0], ATOM)} @ {self.reference(args[1], POWER)}"
        if kind in SIGNS:
            return f"{self.reference(args[0], binding(op))} {SIGNS[kind]} {self.reference(args[1], binding(op) + 1)}"
        if kind is Kind.NEGATE:
            return f"-{self.reference(args[0], PRODUCT)}"
        if kind is Kind.CALL:
            return f"{'np.' * (op.data in _NUMPY)}{op.data}({', '.join(map(self.reference, args))})"
        if kind is Kind.APPLY:
            return f"{self.reference(args[0], ATOM)}({', '.join(map(self.reference, args[1:]))})"
        if kind is Kind.INDEX:
            places = map(self.reference, args[1:])
            axes = [next(places) if axis is Axis.PICK else ":" if axis is Axis.ALL else "None" for axis in op.data]
            return f"{self.reference(args[0], ATOM)}[{', '.join(axes)}]"
        if kind is Kind.EINSUM:
            *inputs, result = ("".join(ascii_lowercase[n] for n in group) + "..." for group in op.data)
            return f'np.einsum("{",".join(inputs)}->{result}", {", ".join(map(self.reference, args))})'
        if kind is Kind.SUM:
            return f"{self.reference(args[0], ATOM)}.sum({op.data})"
        raise TypeError(f"{kind.name} is not an expression")
