"""The closed list of operations. Every array ends with the axis of the paths, of length 1 where all paths agree."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, NamedTuple


class Kind(Enum):
    """With what each keeps in `Op.data`."""

    NUMBER = auto()  # its value
    INPUT = auto()  # the manifest's `Input`
    ARGUMENT = auto()  # of a function or a loop: what tells it from the others
    ADD = auto()
    SUBTRACT = auto()
    MULTIPLY = auto()
    DIVIDE = auto()
    NEGATE = auto()
    CALL = auto()  # the function's name
    APPLY = auto()  # calls its first argument
    INDEX = auto()  # an `Axis` for each of the leading axes
    EINSUM = auto()  # for each argument and then the result, a number for each axis
    SUM = auto()  # the axis
    FUNCTION = auto()  # of z, whose results are its arguments
    LOOP = auto()  # a `Loop`
    ITEM = auto()  # its place among its argument's results


class Axis(Enum):
    ALL = auto()
    NEW = auto()
    PICK = auto()  # at the place that the next argument gives


@dataclass(eq=False)
class Op:
    number: int
    kind: Kind
    args: list[Op]
    data: Any = None
    shape: str = ""  # a letter for each axis but the paths', or 1 for an axis that is only there to broadcast
    cost: float = 0.0  # for each entry, in passes over an array
    work: str | None = None  # the axes over which that cost is paid, if not those of its shape
    random: bool = False
    scope: frozenset[str] = frozenset()  # the functions and loops on whose arguments it depends
    name: str | None = None  # wanted for it
    note: str = ""


class Carried(NamedTuple):
    argument: Op
    start: Op
    following: Op


class Recorded(NamedTuple):
    """A value of each step, stacked along an axis before the paths'."""

    value: Op
    when: Op | None = None  # only on the steps where this is not 0
    is_stacked: bool = True  # or else a list, with the steps first


@dataclass(eq=False)
class Loop:
    """Its results are each carried value after the last step, and each record."""

    scope: str
    axis: str
    counter: Op
    count: Op
    results: dict[int, Carried | Recorded] = field(default_factory=dict)
    backwards: bool = False

    @property
    def operands(self) -> list[Op]:
        return [self.count, self.counter, *(op for result in self.results.values() for op in operands(result))]

    def add(self, result: Carried | Recorded) -> int:
        """Its place, which it keeps when others are dropped."""
        place = next((n for n, known in self.results.items() if known == result), len(self.results))
        self.results[place] = result
        return place


def operands(result: Carried | Recorded) -> list[Op]:
    return [op for op in result if isinstance(op, Op)]


def topological(roots: Iterable[Op]) -> list[Op]:
    """These operations and all that they need, each after its arguments."""
    found: dict[Op, None] = {}
    entered: set[Op] = set()
    pending = [(root, False) for root in reversed(list(roots))]
    while pending:
        op, ready = pending.pop()
        if ready:
            found.setdefault(op)
        elif op not in found:
            if op in entered:
                raise ValueError("a scan reads its own record")
            entered.add(op)
            pending += [(op, True), *((arg, False) for arg in reversed(op.args))]
    return list(found)
