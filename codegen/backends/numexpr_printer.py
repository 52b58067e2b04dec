"""Prints each stretch of pointwise operations on the paths as one call of numexpr."""

from __future__ import annotations

from typing import ClassVar

from ..graph.operations import Kind, Op
from .numpy_printer import ATOM, SIGNS, NumpyPrinter, binding, exponent

_FUNCTIONS = frozenset({"exp", "log", "sqrt"})


def _is_fused(op: Op) -> bool:
    return op.random and (
        op.kind in SIGNS or op.kind is Kind.NEGATE or (op.kind is Kind.CALL and op.data in _FUNCTIONS)
    )


class NumexprPrinter(NumpyPrinter):
    """Operands are numbered, since numexpr gives many plain words a meaning of its own."""

    fuses: ClassVar[bool] = True

    def expression(self, op: Op) -> str:
        if not _is_fused(op):
            return super().expression(op)
        operands: dict[str, str] = {}
        formula = self._formula(op, operands)
        return f'ne.evaluate("{formula}", dict({", ".join(f"{key}={value}" for value, key in operands.items())}))'

    def _formula(self, op: Op, operands: dict[str, str]) -> str:
        def operand(arg: Op, within: int = 0) -> str:
            if arg in self.names or not _is_fused(arg):
                return operands.setdefault(self.reference(arg), f"v{len(operands)}")
            return f"({self._formula(arg, operands)})" if binding(arg) < within else self._formula(arg, operands)

        if power := exponent(op):
            return f"{operand(op.args[0], ATOM)}**{power}"
        if op.kind in SIGNS:
            return f"{operand(op.args[0], binding(op))} {SIGNS[op.kind]} {operand(op.args[1], binding(op) + 1)}"
        return f"-{operand(op.args[0], ATOM)}" if op.kind is Kind.NEGATE else f"{op.data}({operand(op.args[0])})"
