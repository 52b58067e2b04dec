"""Events that are only barriers, written as a payoff. They then take the estimators of `highest` and `lowest`."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial

import sympy as sp
from sympy import Expr

from ...statement import expressions, statements
from ..algebra.indices import DATE
from ..algebra.nodes import ONE, ZERO, free, is_random, leaf
from ..algebra.pointwise import Reader
from .observer import Observer
from .script import Interpreter, Progress
from .triggers import Trigger, clear, discount, names, paid_at_the_hit

Guard = Callable[[Expr], Expr]


class Outright:
    """`first` holds the states before any event."""

    def __init__(self, observer: Observer, first: Progress, at_maturity: Expr, guard: Guard) -> None:
        self.observer, self.first, self.at_maturity, self.guard = observer, first, at_maturity, guard
        scripts = [event.script for event in observer.contract.events]
        self._set = [statement[1] for script in scripts for statement in statements(script) if statement[0] == "set"]
        self._read = {name for script in scripts for tree in expressions(script) for name in names(tree)}

    def _terms(self, trigger: Trigger) -> dict[str, Expr]:
        return {name: leaf(f"{name}.dates", DATE) for name in trigger.event.terms}

    def reader(self, trigger: Trigger) -> Reader:
        return self.observer.scoped({**self._terms(trigger), **self.first.values}, self.guard, self.first.truths)

    def effect(self, trigger: Trigger) -> Progress | None:
        """What it does, if that depends on neither the path nor another statement, and only a payment on the time."""
        changing = set(self._set) & set(self.first.values)
        own = trigger.sets & changing
        if trigger.reads & changing or own & self._read or any(self._set.count(name) > 1 for name in own):
            return None
        if not trigger.event.continuous and (trigger.does("pay") or (trigger.event.today and trigger.event.terms)):
            return None
        if self.observer.dates and not (trigger.event.continuous and self.observer.contract.continuous):
            return None  # the payoff's own extremes and averages run over other dates
        paying = partial(discount, self.observer, trigger, at_maturity=self.at_maturity)
        done = Interpreter(self.observer, self.guard, self._terms(trigger), paying).run(trigger.body, self.first)
        settled = [done.values[name] for name in own]
        if (
            done.going not in (ZERO, ONE)
            or is_random(done.paid)
            or any(is_random(x) or DATE in free(x) for x in settled)
        ):
            return None
        return done

    def is_flag(self, trigger: Trigger) -> bool:
        """Whether it only sets what the payoff alone reads."""
        return not (trigger.does("pay") or trigger.does("stop")) and self.effect(trigger) is not None

    def payoff(self, flags: Sequence[Trigger], values: Mapping[str, Expr], truths: Mapping[str, Expr]) -> Expr:
        """With the states that these triggers set as they leave them."""
        if not flags:
            return self.observer.scoped(values, self.guard, truths)(self.observer.contract.payoff)
        trigger, done = flags[0], self.effect(flags[0])
        assert done is not None
        changed = sorted(trigger.sets & set(values))
        never, after = (
            self.payoff(
                flags[1:],
                {**values, **{n: x.values[n] for n in changed}},
                {**truths, **{n: x.truths[n] for n in changed}},
            )
            for x in (self.first, done)
        )
        return after + clear(self.observer, trigger, self.reader(trigger)) * (never - after)

    def value(self, every: Sequence[Trigger]) -> Expr | None:
        """The discounted sum of all payments, if these are all the contract's statements and each is plain."""
        effects = {trigger: done for trigger in every if (done := self.effect(trigger))}
        stops = [trigger for trigger, done in effects.items() if done.going == ZERO]
        paying = [trigger for trigger, done in effects.items() if done.paid != ZERO]
        if len(effects) < len(every) or any(stop != trigger for stop in stops for trigger in paying):
            return None  # which of two comes first would matter
        flags = [trigger for trigger in every if trigger not in stops and trigger.sets & set(self.first.values)]
        going = sp.Mul(*(clear(self.observer, trigger, self.reader(trigger)) for trigger in stops))
        rebates = [paid_at_the_hit(self.observer, each, self.reader(each), effects[each].paid) for each in paying]
        if None in rebates:
            return None
        return sp.Add(going * self.at_maturity * self.payoff(flags, self.first.values, self.first.truths), *rebates)
