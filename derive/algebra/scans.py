"""Recurrences over the steps of a time grid. The derivative of one is another: its variation.

A state is one stem. With a date index it is the value observed at that date; without, the value
before the current step, as the other equations read it.
"""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import dataclass

from sympy import Expr

from .chain import Derivative
from .nodes import ZERO, Leaf, Sign, leaf, leaves

# These change from step to step, so they are marked random: nothing may lift them out of the loop.
STEP = leaf("@step", random=True, sign="positive")
NOW = leaf("@now", random=True, sign="nonnegative")
OPENING = leaf("@opening", random=True, sign="nonnegative")  # 1 on the steps up to the first date
SHARE = leaf("@share", random=True, sign="positive")  # the step's share of the time left to the next date
PER_STEP = (STEP, NOW, OPENING, SHARE)


def shock(driver: int) -> Leaf:
    return leaf(f"@dW{driver}", random=True)


def state(name: str, sign: Sign = None) -> Leaf:
    return leaf(f"@state.{name}", random=True, sign=sign)


def is_state(quantity: Leaf) -> bool:
    return quantity.stem.startswith("@state.")


@dataclass(frozen=True)
class Recurrence:
    start: Expr
    following: Expr


class Recurrences:
    def __init__(self) -> None:
        self.drivers = 0
        self._written: dict[str, Recurrence] = {}
        self._promised: dict[str, Callable[[], Recurrence]] = {}
        self._variations: dict[tuple[str, Derivative], Leaf] = {}

    def add(self, current: Leaf, start: Expr, following: Expr) -> None:
        self._written[current.stem] = Recurrence(start, following)

    @property
    def reads_time(self) -> bool:
        return any(NOW in leaves(recurrence.following) for recurrence in self._written.values())

    def new_state(self, like: str) -> Leaf:
        return state(f"{like.removeprefix('@state.').partition('.')[0]}.{len(self._written) + len(self._promised)}")

    def __getitem__(self, stem: str) -> Recurrence:
        # Written on first use, because a variation's equation refers to the variation itself.
        if stem not in self._written:
            written = self._promised[stem]()
            del self._promised[stem]
            self._written[stem] = written
        return self._written[stem]

    def system(self, stems: Collection[str]) -> list[str]:
        """These states and all that they read."""
        found = sorted(stems)
        for stem in found:
            found += sorted({x.stem for x in leaves(self[stem].following) if is_state(x)} - set(found))
        return found

    def variation(self, quantity: Leaf, derivative: Derivative, pushed: Collection[Leaf] = ()) -> Expr:
        """`pushed` lists the shocks that are known to move, and whose own variations need this variation."""
        key = quantity.stem, derivative
        if key not in self._variations:
            if not any(self._moves(stem, derivative, pushed) for stem in self.system([quantity.stem])):
                return ZERO
            made = self._variations[key] = self.new_state(quantity.stem)
            source = self[quantity.stem]
            self._promised[made.stem] = lambda: Recurrence(derivative(source.start), derivative(source.following))
        return self._variations[key].at(*quantity.indices)

    def _moves(self, stem: str, derivative: Derivative, pushed: Collection[Leaf]) -> bool:
        inputs = [x for x in leaves(self[stem].following) | leaves(self[stem].start) if not is_state(x)]
        return any(x in pushed for x in inputs) or any(derivative(x) != ZERO for x in inputs)
