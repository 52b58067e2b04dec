"""Continuous statements within a contract's scan: whether each acts today, within a step, or on its date."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import sympy as sp
from sympy import Expr

from ...statement import Tree, expressions
from ..algebra.breaks import ramp, step
from ..algebra.bridges import Bridge, untouched, untouched_share
from ..algebra.entries import linear_in
from ..algebra.indices import ASSET, DATE, FIRST
from ..algebra.nodes import ONE, TIME, ZERO, Ramp, Step, free, is_random, sign_of
from ..algebra.reductions import extreme, increment, kronecker, total
from ..algebra.scans import Scan
from ..algebra.softening import softened
from .levels import Barrier, are_shared
from .monitoring import TINY, switches
from .observer import Observer
from .outright import Outright
from .script import Interpreter, Progress
from .triggers import Trigger, clear_now, discount, names, watched

_STOP = ("stop",)


def _over_the_assets(chance: Expr) -> Expr:
    return sp.exp(total(sp.log(chance), ASSET)) if ASSET in free(chance) else chance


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
        observer, monitor = self.observer, self.observer.monitor
        for trigger in [] if observer.contract.expired else self.acting:
            barriers = watched(observer, trigger, observer.scoped(state.values, self.guard, state.truths))
            is_drawn, stays, waits = trigger in self._shared or trigger in self.waiting, ONE, ONE
            for barrier, window in barriers:
                monitor.on_the_grid(window)
                inside, bridge = (
                    monitor.at_an_end(window, start=False),
                    self._bridge(barrier, window == ONE and not is_drawn),
                )
                stays *= inside * self._clear(barrier, bridge, is_drawn) + 1 - inside
                waits *= inside * _over_the_assets(untouched_share(bridge)) + 1 - inside
            at_the_hit = replace(script, names=self._level(barriers))
            sooner = self._paid_sooner(at_the_hit, trigger, state)
            self.is_biased |= sooner != ZERO or any(names(tree) & {"S", "t"} for tree in expressions(trigger.body))
            state = self._acted(at_the_hit, trigger, 1 - stays, state, is_today=False)
            state = replace(state, paid=state.paid + (1 - waits) * sooner)
        return state

    def _level(self, barriers: list[tuple[Barrier, Expr]]) -> dict[str, Expr]:
        """The price at the hit, where that is known. Otherwise the one at the step's end stands in."""
        (barrier, window), S = barriers[0], self.observer.model.S
        line = linear_in(barrier.gaps[0], S) if len(barriers) == 1 and window == ONE else None
        is_known = line and not (self.observer.model.asset or switches(barrier.gaps[0]) or any(map(is_random, line)))
        return {"S": -line[1] / line[0]} if line and is_known else {}

    def _paid_sooner(self, script: Interpreter, trigger: Trigger, state: Progress) -> Expr:
        """How much more it would pay at the step's start than at its end. In between, that is taken to be linear."""
        observer, begun = self.observer, replace(state, paid=ZERO)

        def at_the_end(time: Tree | None) -> Expr:
            return discount(observer, trigger, time, self._at_maturity)

        def at_the_start(time: Tree | None) -> Expr:
            found = at_the_end(time)
            today = ONE if time is None else observer.today(found)
            return found - increment(found) + kronecker(DATE, FIRST) * today if DATE in free(found) else found

        earlier = {name: observer.monitor.at_an_end(x, start=True) for name, x in {**script.names, "t": TIME}.items()}
        first = replace(script, names=earlier, discount=at_the_start).run(trigger.body, begun).paid
        last = replace(script, discount=at_the_end).run(trigger.body, begun).paid
        return (first - last) * (state.truths[self.waiting[trigger]] if trigger in self.waiting else ONE)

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

    def _bridge(self, barrier: Barrier, always: bool) -> Bridge:
        monitor = self.observer.monitor
        start, end, variance = monitor.bridge(barrier.distance, False, self._previous)
        self.is_biased |= not monitor.is_exact(barrier.distance) or ASSET in free(end)
        if always and not monitor.may_jump(barrier.distance):
            self.idle_kinks.add(ramp(start))
        return Bridge(ramp(start), end, variance)

    def _clear(self, barrier: Barrier, bridge: Bridge, is_drawn: bool) -> Expr:
        if not is_drawn:
            return _over_the_assets(untouched(bridge._replace(end=ramp(bridge.end)).exponent))
        # The bridge touches if it ends short of a distance that its start and its exponential set.
        # As the start nears the barrier that leaves every path behind, so its kink there is of no account.
        start = softened(Step, bridge.start.args[0] if isinstance(bridge.start, Ramp) else bridge.start, ONE, "floored")
        needed = bridge.variance * self.observer.monitor.drawn(barrier.exponential) / (2 * (start + TINY))
        return step(extreme(bridge.end - needed, ASSET, -1), barrier.closed)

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
