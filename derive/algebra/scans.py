"""Scans: recurrences over dates or over an SDE's steps. The derivative of a scan is more variables of the same scan.

A variable with a date as its last index is the value recorded at that date. Without one it is the value that the
current step reads: a state's before the step, or an intermediate's within it. In a step's equations the generic
index of the scan's axis means the current step.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass

from sympy import Expr

from .chain import Derivative, smooth_leaves
from .indices import STEPS, Index, order
from .nodes import ZERO, Leaf, Sign, Variable, free, leaf, leaves, sign_of, variable

STEP = leaf("@step", STEPS, sign="positive")
NOW = leaf("@now", STEPS, sign="nonnegative")
OPENING = leaf("@opening", STEPS, sign="nonnegative")  # 1 on the steps up to the first date
SHARE = leaf("@share", STEPS, sign="positive")  # the step's share of the time left to the next date
SDE = "state"  # the name of a model's own scan


def shock(driver: int) -> Leaf:
    return leaf("@shocks", f"d={driver}", STEPS, random=True)


def state(name: str, sign: Sign = None, *indices: Index) -> Variable:
    """One of a model's own scan."""
    return variable(SDE, name, *indices, sign=sign)


def is_state(quantity: Expr) -> bool:
    return isinstance(quantity, Variable)


@dataclass(frozen=True)
class Recurrence:
    """A state's value after each step and before the first. An intermediate has no start."""

    pattern: Variable
    following: Expr
    start: Expr | None = None


class Scan:
    def __init__(self, name: str, axis: Index) -> None:
        self.name, self.axis = name, axis
        self._written: dict[str, Recurrence] = {}
        self._promised: dict[str, Callable[[], Recurrence]] = {}
        self._named: dict[Expr, Variable] = {}
        self._variations: dict[tuple[str, Derivative], Variable | None] = {}
        self._taken: set[str] = set()
        self.sources: dict[str, tuple[str, Derivative]] = {}  # of each variation: what it varies, and how

    def new_state(self, like: str, *indices: Index, sign: Sign = None) -> Variable:
        """Under that name, or a numbered one if it is taken."""
        stem, number = like.partition(".")[0], 0
        while (made := variable(self.name, like, *indices, sign=sign)).stem in self._taken:
            number += 1
            like = f"{stem}.{number}"
        self._taken.add(made.stem)
        return made

    def add(self, current: Variable, start: Expr, following: Expr) -> None:
        self._taken.add(current.stem)
        self._written[current.stem] = Recurrence(current, following, start)

    def let(self, name: str, value: Expr) -> Expr:
        """Names a value within the step, so that it and its derivatives are each written once."""
        return value if value.is_Atom else self.intermediate(name, value)

    def intermediate(self, name: str, value: Expr) -> Variable:
        if value not in self._named:
            made = self.new_state(name, *sorted(free(value) - {self.axis}, key=order), sign=sign_of(value))
            self._named[value], self._written[made.stem] = made, Recurrence(made, value)
        return self._named[value]

    def copy(self, current: Variable, name: str) -> Variable:
        """A state that lags this one by a step."""
        if (made := variable(self.name, name, *current.indices)).stem not in self._written:
            self.add(made, ZERO, current)
        return made

    def __getitem__(self, stem: str) -> Recurrence:
        # Written on first use, because a variation's equation refers to the variation itself.
        if stem not in self._written:
            self._written[stem] = self._promised[stem]()
            del self._promised[stem]
        return self._written[stem]

    def is_intermediate(self, quantity: Leaf) -> bool:
        return quantity.stem in self._written and self._written[quantity.stem].start is None

    def is_current(self, quantity: Expr) -> bool:
        return isinstance(quantity, Variable) and quantity.scan == self.name and not quantity.is_recorded

    def reads(self, quantity: Leaf) -> bool:
        return any(quantity in leaves(recurrence.following) for recurrence in self._written.values())

    def system(self, stems: Collection[str], read: Callable[[Expr], Iterable[Leaf]] = leaves) -> list[str]:
        """These variables and all that they read."""
        found = sorted(stems)
        seen = set(found)
        for stem in found:
            new = sorted({x.stem for x in read(self[stem].following) if self.is_current(x)} - seen)
            found += new
            seen.update(new)
        return found

    def variation(
        self, quantity: Variable, derivative: Derivative, pushed: Collection[Leaf] = (), axes: Collection[Index] = ()
    ) -> Expr:
        """`pushed` lists the inputs that are known to move, and whose own variations need this one.

        `axes` are the indices that those add.
        """
        key = quantity.stem, derivative
        if key not in self._variations:
            self._variations[key] = self._varied(self[quantity.stem], derivative, pushed, axes)
            if (new := self._variations[key]) is not None:
                self.sources.setdefault(new.stem, key)
        if (made := self._variations[key]) is None:
            return ZERO
        own = self[quantity.stem].pattern.indices
        actual = dict(zip(own, quantity.indices, strict=False))
        return made.at(*(actual.get(index, index) for index in made.indices), *quantity.indices[len(own) :])

    def _varied(
        self, source: Recurrence, derivative: Derivative, pushed: Collection[Leaf], axes: Collection[Index]
    ) -> Variable | None:
        pattern, start = source.pattern, source.start
        if start is None:
            value = derivative(source.following)
            return None if value == ZERO else self.intermediate(pattern.label, value)
        inputs = {
            x
            for stem in self.system([pattern.stem], smooth_leaves)
            for part in (self[stem].following, self[stem].start or ZERO)
            for x in smooth_leaves(part)
            if not self.is_current(x)
        }
        moving = [x for x in sorted(inputs, key=lambda x: x.name) if x in pushed or derivative(x) != ZERO]
        if not moving:
            return None
        added = {i for x in moving for i in (axes if x in pushed else free(derivative(x)) - free(x))} - {self.axis}
        made = self.new_state(pattern.label, *sorted({*pattern.indices, *added}, key=order))
        self._promised[made.stem] = lambda: Recurrence(made, derivative(source.following), derivative(start))
        return made
