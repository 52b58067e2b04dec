"""Runs a script on expressions. Each `if` becomes a flag of 0 or 1 that mixes what its two branches leave."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace

from sympy import Expr

from ...statement import Script, Tree
from ..algebra.nodes import ONE, ZERO, Held, Step, Trait, has, leaves
from ..algebra.printing import is_small
from .observer import Observer

_INLINED = 24  # nodes of a value, past which it gets a name; without names a long script would grow exponentially


@dataclass(frozen=True)
class Progress:
    """What a script has done so far."""

    values: dict[str, Expr]
    truths: dict[str, Expr]  # 1 where a value is not 0, kept apart so that a flag stays linear
    going: Expr = ONE  # 0 once it has stopped
    paid: Expr = ZERO  # discounted

    def keeping(self, names: Collection[str]) -> Progress:
        """Without the names that lasted only to the end of a script."""
        values, truths = ({name: table[name] for name in names} for table in (self.values, self.truths))
        return replace(self, values=values, truths=truths)


@dataclass
class Interpreter:
    observer: Observer
    guard: Callable[[Expr], Expr]
    names: Mapping[str, Expr]  # the prices, the time and the terms on this date
    discount: Callable[[Tree | None], Expr] = lambda _: ONE  # from the time of a payment
    let: Callable[[str, Expr], Expr] = lambda _, value: value
    branches: dict[Expr, tuple[Expr, ...]] = field(default_factory=dict)  # a mixture is always one of these

    def run(self, script: Script, state: Progress) -> Progress:
        for head, *rest in script:
            read = self.observer.scoped({**self.names, **state.values}, self.guard, state.truths)
            if head == "set":
                name, value = rest[0], self._named(rest[0], read(rest[1]))
                truth = self._named(f"is_{name}", read.truth(rest[1]))
                state = replace(state, values=state.values | {name: value}, truths=state.truths | {name: truth})
            elif head == "pay":
                state = replace(state, paid=state.paid + gated(state.going, read(rest[0]) * self.discount(rest[1])))
            elif head == "stop":
                state = replace(state, going=ZERO)
            else:
                state = self.branch(self._named("holds", read.truth(rest[0]), 1), rest[1], rest[2], state)
        return state

    def branch(self, flag: Expr, then: Script, otherwise: Script, state: Progress) -> Progress:
        begun = replace(state, paid=ZERO)
        on, off = self.run(then, begun), self.run(otherwise, begun)

        def mixed(name: str, before: Expr | None, a: Expr | None, b: Expr | None) -> Expr:
            # A name that one branch leaves unset is read only where the other ran.
            a, b = (b if a is None else a), (a if b is None else b)
            if a == b:
                return a
            value = gated(flag, a) + gated(1 - flag, b)
            if before is not None and before.is_Symbol and before not in leaves(a - before) | leaves(b - before):
                value = before + gated(flag, a - before) + gated(1 - flag, b - before)  # so that a sum stays one
            self.branches[value] = (a, b)
            return self._named(name, value, 1)

        def table(prefix: str, before: dict[str, Expr], a: dict[str, Expr], b: dict[str, Expr]) -> dict[str, Expr]:
            return {name: mixed(prefix + name, before.get(name), a.get(name), b.get(name)) for name in a | b}

        return Progress(
            table("", state.values, on.values, off.values),
            table("is_", {}, on.truths, off.truths),
            mixed("going", None, on.going, off.going),
            self._named("paid", state.paid + gated(flag, on.paid) + gated(1 - flag, off.paid)),
        )

    def _named(self, name: str, value: Expr, nodes: int = _INLINED) -> Expr:
        """What may have no value stays in sight, so that the flag of its branch can mask it."""
        if is_small(value, nodes) or (has(value, Trait.PARTIAL) and is_small(value, 20 * _INLINED)):
            return value
        return self.let(name, value)


def gated(flag: Expr, value: Expr) -> Expr:
    """flag · value, which is 0 where the flag is even if the value is no number there."""
    if flag.is_Number or isinstance(flag, Step) or not has(value, Trait.PARTIAL):
        return flag * value
    return Step(Held(flag), ZERO) * flag * value


def is_mask(part: Expr) -> bool:
    return isinstance(part, Step) and isinstance(part.boundary, Held)
