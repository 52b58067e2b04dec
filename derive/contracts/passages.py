"""Continuous statements within a contract's scan: whether each acts today, within a step, or on its date."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import sympy as sp
from sympy import Expr

from ...statement import Tree, expressions, statements
from ..algebra.breaks import ramp, step
from ..algebra.bridges import Bridge, untouched
from ..algebra.indices import ASSET, DATE
from ..algebra.nodes import ONE, free, sign_of
from ..algebra.reductions import extreme, total
from ..algebra.scans import Scan
from .levels import Barrier, are_shared
from .monitoring import TINY
from .observer import Observer
from .outright import Outright
from .script import Interpreter, Progress
from .triggers import Trigger, clear_now, discount, names, watched

_STOP = ("stop",)


class Passages:
    """A statement that stops the contract acts with a probability. Any other acts where a drawn bridge touches.

    So does one that watches the same extreme as another, since their chances are far from independent.
    """

    def __init__(self, outright: Outright, every: Sequence[Trigger], scan: Scan, guard: Callable[[Expr], Expr]) -> None:
        self.observer: Observer = outright.observer
        self.scan, self.guard, self._at_maturity = scan, guard, outright.at_maturity
        observer, model, first = self.observer, self.observer.model, outright.first
        own = {each: [b.exponential for b, _ in watched(observer, each, outright.reader(each))] for each in every}
        payoff = observer.monitor.extrema(outright.payoff([], first.values, first.truths)) if every else []
        everyone = [x for found in own.values() for x in found] + [extremum.exponential for extremum in payoff]
        self._shared = {each for each in every if any(sum(are_shared(x, y) for y in everyone) > 1 for x in own[each])}
        self.flags = [each for each in every if each not in self._shared and outright.is_flag(each)]
        self.acting = [each for each in every if each not in self.flags]
        # Each acts once. One that stops the contract needs no state for that.
        self.waiting = {each: f"waiting.{n}" for n, each in enumerate(self.acting) if each.body[-1:] != (_STOP,)}
        # Two extremes of one step are taken to be independent.
        self.is_biased = bool(self.acting) and len(set(everyone)) > 1
        self.idle_kinks: set[Expr] = set()  # which only paths that have stopped ever reach
        self._previous = scan.new_state("S_before", *model.asset, sign=sign_of(model.S))
        scan.add(self._previous, model.start, model.S)

    def within_the_step(self, script: Interpreter, state: Progress) -> Progress:
        for trigger in [] if self.observer.contract.expired else self.acting:
            read = self.observer.scoped(state.values, self.guard, state.truths)
            is_drawn, stays = trigger in self._shared or trigger in self.waiting, ONE
            for barrier, window in watched(self.observer, trigger, read):
                self.observer.monitor.on_the_grid(window)
                inside = self.observer.monitor.at_an_end(window, start=False)
                stays *= inside * self._clear(barrier, is_drawn, window == ONE) + 1 - inside
            times = (statement[2] for statement in statements(trigger.body) if statement[0] == "pay")
            if set(times) - {("name", "T")} or any(names(tree) & {"S", "t"} for tree in expressions(trigger.body)):
                self.is_biased = True  # it acts at the step's end, and not at the hit
            state = self._acted(script, trigger, 1 - stays, state, is_today=False)
        return state

    def on_the_date(self, script: Interpreter, event: int, state: Progress, is_today: bool) -> Progress:
        """Today, or where a jump of the price, the level or the window may come between two bridges."""
        observer = self.observer
        for trigger in (each for each in self.acting if each.number == event):
            read = observer.scoped(state.values, self.guard, state.truths)
            if is_today:
                state = self._acted(script, trigger, 1 - clear_now(trigger, read, observer.today), state, is_today)
            elif not observer.contract.expired and any(
                DATE in free(window) or observer.monitor.may_jump(barrier.distance)
                for barrier, window in watched(observer, trigger, read)
            ):
                state = self._acted(script, trigger, 1 - clear_now(trigger, read), state, is_today)
        return state

    def _clear(self, barrier: Barrier, is_drawn: bool, always: bool) -> Expr:
        monitor = self.observer.monitor
        start, end, variance = monitor.bridge(barrier.distance, False, self._previous)
        self.is_biased |= not monitor.is_exact(barrier.distance) or ASSET in free(end)
        if is_drawn:  # the bridge touches if it ends short of a distance that its start and its exponential set
            needed = variance * monitor.drawn(barrier.exponential) / (2 * (ramp(start) + TINY))
            return step(extreme(end - needed, ASSET, -1), barrier.closed)
        if always and not monitor.may_jump(barrier.distance):
            self.idle_kinks.add(ramp(start))
        chance = untouched(Bridge(ramp(start), ramp(end), variance).exponent)
        return sp.exp(total(sp.log(chance), ASSET)) if ASSET in free(chance) else chance

    def _acted(self, script: Interpreter, trigger: Trigger, acts: Expr, state: Progress, is_today: bool) -> Progress:
        def paying(time: Tree | None) -> Expr:
            found = discount(self.observer, trigger, time, self._at_maturity)
            return found if not is_today else ONE if time is None else self.observer.today(found)

        script = replace(script, discount=paying)
        if waiting := self.waiting.get(trigger):
            body = (("set", waiting, ("number", "0")), *trigger.body)
            return script.branch(state.truths[waiting] * acts, body, (), state).keeping(state.values)
        # Whatever it sets, only a contract that it has not stopped goes on to read.
        done = script.branch(script.let("acts", acts), trigger.body, (), state)
        return replace(state, going=done.going, paid=done.paid)
