"""The `if` statements that act when a price first passes a level, in continuous time or on dates."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import sympy as sp
from sympy import Expr

from ...errors import InputError, Refusal
from ...statement import Event, Script, Tree, expressions, statements
from ..algebra.breaks import step
from ..algebra.bridges import untouched_share
from ..algebra.conditions import ROUNDING, zero
from ..algebra.indices import ASSET, DATE, LAST
from ..algebra.nodes import ONE, TIME, Step, free, is_random, leaf, leaves
from ..algebra.pointwise import Reader
from ..algebra.printing import text
from ..algebra.reductions import extreme, renamed, running, total
from ..algebra.softening import softened
from .levels import Barrier, barrier_of, log_survival
from .observer import Observer

_FORM = "A continuous event's script is `if` statements on a price and a level, such as `if S >= H and t <= 0.5:`"
_OPPOSITE = {"lt": "ge", "le": "gt", "gt": "le", "ge": "lt", "and": "or", "or": "and"}
_ALWAYS = ("number", "1")


def names(tree: Tree) -> set[str]:
    if tree[0] == "name":
        return {tree[1]}
    return {name for part in tree[1:] if isinstance(part, tuple) for name in names(part)}


@dataclass(frozen=True)
class Trigger:
    event: Event
    number: int  # of the event
    ways: tuple[tuple[Tree, Tree], ...]  # each a comparison of prices, and the window in which it counts
    body: Script

    @property
    def sets(self) -> set[str]:
        return {statement[1] for statement in statements(self.body) if statement[0] == "set"}

    @property
    def reads(self) -> set[str]:
        return {name for tree in (*expressions(self.body), *sum(self.ways, ())) for name in names(tree)}

    def does(self, head: str) -> bool:
        return any(statement[0] == head for statement in statements(self.body))


def _ways(condition: Tree, wanted: bool = True) -> list[tuple[Tree, Tree]] | None:
    head, *parts = condition
    if head == "not":
        return _ways(parts[0], not wanted)
    if head not in _OPPOSITE or "S" not in names(condition):
        return None
    head = head if wanted else _OPPOSITE[head]
    if head not in ("and", "or"):
        return [((head, *parts), _ALWAYS)]
    priced = [_ways(part, wanted) for part in parts if head == "or" or "S" in names(part)]
    if None in priced or (head == "and" and len(priced) > 1):
        return None
    others = [part if wanted else ("not", part) for part in parts if "S" not in names(part)]
    return [(compared, ("and", window, *others)) for ways in priced for compared, window in ways or ()]


def _with_locals(part: tuple[object, ...], known: dict[str, Tree]) -> Tree:
    if part[:1] == ("name",):
        return known.get(str(part[1]), part)
    return tuple(_with_locals(x, known) if isinstance(x, tuple) else x for x in part)


def triggers(event: Event, number: int, states: set[str]) -> list[Trigger] | None:
    """None if a dated event has other statements. A name that stands for an expression may come before them."""
    found, known = [], dict[str, Tree]()
    for statement in event.script:
        head, *rest = _with_locals(statement, known)
        if head == "set" and rest[0] not in states and names(rest[1]).isdisjoint(states):
            known[rest[0]] = rest[1]
            continue
        ways = _ways(rest[0]) if head == "if" and not rest[2] else None
        if ways is not None and (trigger := Trigger(event, number, tuple(ways), rest[1])).sets.isdisjoint(known):
            found.append(trigger)
        elif event.continuous:
            raise InputError(
                f"{_FORM}. Each compares one price, or joins such comparisons by `or`, and has no `else`. "
                f"contract.events[{number}] holds something else: give that event dates."
            )
        else:
            return None
    return found


def _gaps(trigger: Trigger, read: Reader) -> Iterator[tuple[Expr, bool, Expr]]:
    """For each way: what is positive until it acts, whether 0 is still clear, and the window."""
    for (head, left, right), window in trigger.ways:
        gap = read(left) - read(right)
        yield gap if head[0] == "l" else -gap, head[1] == "t", read.truth(window)


def clear_now(trigger: Trigger, read: Reader, moment: Callable[[Expr], Expr] = lambda x: x) -> Expr:
    """1 if its condition does not hold on the generic date, or at another moment."""
    ways = ((step(moment(gap), closed), moment(window)) for gap, closed, window in _gaps(trigger, read))
    return sp.Mul(*(window * stays + 1 - window for stays, window in ways))


def clear(observer: Observer, trigger: Trigger, read: Reader) -> Expr:
    """1 if it never acts."""
    if observer.contract.expired:
        return clear_now(trigger, read, observer.today)
    found = clear_now(trigger, read, observer.today) if trigger.event.today else ONE
    for gap, closed, window in _gaps(trigger, read):
        if trigger.event.continuous:
            found *= step(observer.monitor.extreme(window * gap + 1 - window, -1), closed)
        else:
            window *= step(leaf(f"@due.{trigger.number}", DATE, sign="nonnegative"))
            found *= step(extreme(window * gap + 1 - window, DATE, -1), closed)
    return found


def _barriers(observer: Observer, jumps: Expr) -> list[Barrier]:
    found = [barrier_of(observer.monitor, jump) if isinstance(jump, Step) else None for jump in sp.Mul.make_args(jumps)]
    if not all(each and each[1] for each in found):
        raise Refusal(f"{_FORM}. Write its condition as prices against levels that are known today, joined by `or`.")
    return [each[0] for each in found if each]


def watched(observer: Observer, trigger: Trigger, read: Reader) -> list[tuple[Barrier, Expr]]:
    """Its barriers, each with its window."""
    return [
        (barrier, window)
        for gap, closed, window in _gaps(trigger, read)
        for barrier in _barriers(observer, step(observer.monitor.extreme(gap, -1), closed))
    ]


def paid_at_the_hit(observer: Observer, trigger: Trigger, read: Reader, amount: Expr) -> Expr | None:
    """By parts in time: the amount at the maturity if it acts at all, less its change while it has acted.

    None if it may act by a jump, or has two levels on one side. The contract's scan serves those.
    """
    monitor, never = observer.monitor, clear(observer, trigger, read)
    if observer.contract.expired or DATE not in free(amount):
        return observer.today(amount) * (1 - never)
    barriers = _barriers(observer, never)
    sides = {barrier.exponential.stem for barrier in barriers}
    if len(sides) < len(barriers) or any(monitor.may_jump(barrier.distance) for barrier in barriers):
        return None
    observer.refine(2.0)  # the amount is taken to be linear within a step
    waiting = clear_now(trigger, read, observer.today)
    for bridge in (monitor.bridge(barrier.distance, False) for barrier in barriers):
        logarithm, share = running(log_survival(bridge)) - log_survival(bridge), untouched_share(bridge)
        if ASSET in free(share):
            logarithm = total(logarithm + sp.log(share), ASSET)
        else:
            waiting *= share
        waiting *= softened(Step, -logarithm, ONE, "fading")  # SymPy's exp would divide by a chance that may be 0
    change = amount - observer.before(amount)
    return renamed(amount, {DATE: LAST}) * (1 - never) - total(change, DATE) + total(change * waiting, DATE)


def discount(observer: Observer, trigger: Trigger, time: Tree | None, at_maturity: Expr) -> Expr:
    """Of a continuous event's payment, if it acts at the generic date."""
    model = observer.model
    if time is None:
        return model.discount_to_date
    when = observer.read(time)
    if when == observer.T and not is_random(at_maturity):
        return at_maturity
    is_delay = not leaves(when - TIME) & {TIME, observer.T} or not leaves(when - observer.T) & {TIME, observer.T}
    if "rate" in model.form.curves or is_random(at_maturity) or not is_delay:
        raise Refusal(
            f"A continuous event cannot pay at {text(when)}. It pays at the hit or at T, and under one constant "
            "rate also at t or T plus a delay."
        )
    failure = f"contract.events[{trigger.number}] pays at {text(when)}, which may be before the hit"
    model.conditions += zero(step(TIME - when - ROUNDING), failure)
    return sp.exp(-model.parameters["rate"] * when)
