"""What one step does to the numbers of one path, as a graph. Equal operations are one node."""

from __future__ import annotations

import operator
from collections.abc import Callable, Hashable
from typing import Any

_MOST_NODES = 6000  # beyond them compiling takes seconds, and NumPy's arrays are long enough to hide its overhead
_FOLDED: dict[str, Callable[[float, float], float]] = {"fadd": operator.add, "fsub": operator.sub, "fmul": operator.mul}


class Untraceable(Exception):
    """The step stays with NumPy."""


class Trace:
    def __init__(self) -> None:
        self.nodes: dict[Hashable, Scalar] = {}

    def node(self, name: str, *args: Scalar | float, data: Any = None, varies: bool = False) -> Scalar:
        operands = tuple(arg if isinstance(arg, Scalar) else self.node("constant", data=float(arg)) for arg in args)
        key = (name, repr(data), *map(id, operands))
        if key not in self.nodes:
            if len(self.nodes) > _MOST_NODES:
                raise Untraceable
            self.nodes[key] = Scalar(self, name, operands, data, varies or any(arg.varies for arg in operands))
        return self.nodes[key]

    def scalar(self, x: Scalar | float) -> Scalar:
        return x if isinstance(x, Scalar) else self.node("constant", data=float(x))


class Scalar:
    """`name` is that of LLVM's instruction, or one that `assembly` knows. It `varies` if it does from path to path."""

    __slots__ = ("args", "data", "name", "trace", "varies")

    def __init__(self, trace: Trace, name: str, args: tuple[Scalar, ...], data: Any, varies: bool) -> None:
        self.trace, self.name, self.args, self.data, self.varies = trace, name, args, data, varies

    @property
    def constant(self) -> float | None:
        return float(self.data) if self.name == "constant" else None

    def then(self, name: str, *others: Scalar | float) -> Scalar:
        return self.trace.node(name, self, *others)

    def _binary(self, name: str, left: Scalar | float, right: Scalar | float) -> Scalar:
        a, b = self.trace.scalar(left), self.trace.scalar(right)
        if a.constant is not None and b.constant is not None and name in _FOLDED:
            return self.trace.scalar(_FOLDED[name](a.constant, b.constant))
        neutral = float(name in ("fmul", "fdiv"))
        if b.constant == neutral or (a.constant == neutral and name in ("fadd", "fmul")):
            return a if b.constant == neutral else b
        return self.trace.node(name, a, b)

    def __add__(self, other: Scalar | float) -> Scalar:
        return self._binary("fadd", self, other)

    def __sub__(self, other: Scalar | float) -> Scalar:
        return self._binary("fsub", self, other)

    def __mul__(self, other: Scalar | float) -> Scalar:
        return self._binary("fmul", self, other)

    def __truediv__(self, other: Scalar | float) -> Scalar:
        return self._binary("fdiv", self, other)

    def __radd__(self, other: float) -> Scalar:
        return self._binary("fadd", other, self)

    def __rsub__(self, other: float) -> Scalar:
        return self._binary("fsub", other, self)

    def __rmul__(self, other: float) -> Scalar:
        return self._binary("fmul", other, self)

    def __rtruediv__(self, other: float) -> Scalar:
        return self._binary("fdiv", other, self)

    def __neg__(self) -> Scalar:
        return self.then("fneg")

    def __abs__(self) -> Scalar:
        return self.then("fabs")

    def __bool__(self) -> bool:
        raise Untraceable

    def select(self, predicate: str, other: Scalar | float, yes: Scalar | float, no: Scalar | float) -> Scalar:
        """By a comparison of LLVM's. Those that begin with o are false for a NaN, and those with u are true."""
        return self.trace.node("select", self, other, yes, no, data=predicate)
