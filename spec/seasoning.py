"""Brings a contract's events up to today, and parts them into their form and their numbers."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import count

import numpy as np

from ..errors import InputError
from ..runtime.instance import SAME_TIME, Array, Curve, Schedule, distinct
from ..statement import Event, Memory, Script, Tree
from . import trees
from .events import STATE, Scripts, Written
from .market import Market
from .replay import Known, Replay
from .script import every, form_of, names_set


@dataclass(frozen=True)
class Seasoned:
    events: tuple[Event, ...] = ()
    schedules: tuple[Schedule, ...] = ()
    state: tuple[Memory, ...] = ()
    first: dict[str, Array] = field(default_factory=dict)  # of the states that start at a number
    by_date: dict[str, Array] = field(default_factory=dict)  # the events' terms
    owed: dict[str, Array] = field(default_factory=dict)  # the amounts and times that past dates left, as terms
    replayed: frozenset[str] = frozenset()  # the names on which what they left depends
    stopped: bool = False


def seasoned(scripts: Scripts, market: Market, terms: Mapping[str, Array], maturity: float) -> Seasoned:
    if not scripts.events:
        return Seasoned()
    numbers = {**market.parameters, **terms, "T": np.array(maturity)}
    known = {name: Known(x, frozenset({name})) for name, x in numbers.items() if not isinstance(x, Curve)}
    replay = Replay(market.assets, dict(known))
    for name, value in scripts.state.items():
        replay.names[name] = (
            replay.finite(value, known, f"{STATE}.{name}") if isinstance(value, tuple) else Known(value)
        )
    parts = [_parted(event, terms, replay) for event in scripts.events]
    past = [event for event in scripts.events if event.fixings is not None]
    _replay(past, replay)

    changed = set[str]().union(*(names_set(event.lines) for event in past))
    state, first = [], {}
    for name, value in sorted(scripts.state.items()):
        moves = value if isinstance(value, tuple) and name not in changed else None
        state.append(Memory(name, ("asset",) if name in scripts.by_asset else (), moves))
        if moves is None:
            first[name] = np.array(np.broadcast_to(replay.names[name].value, (market.assets,) * len(state[-1].axes)))
            replay.sources |= replay.names[name].sources
    by_date = {name: value for event in scripts.events for name, value in event.terms.items()}
    owed: dict[str, Array] = {}
    if replay.owed or replay.stopped:
        taken = {*numbers, *by_date, *scripts.state}.union(*(names_set(event.lines) for event in scripts.events))
        soonest = distinct([schedule for _, schedule in parts], maturity)[:1]
        event, schedule, owed = _left_over(replay, soonest, taken)
        parts.insert(0, (event, schedule))
    events, schedules = zip(*parts, strict=True)
    return Seasoned(events, schedules, tuple(state), first, by_date, owed, frozenset(replay.sources), replay.stopped)


def _parted(event: Written, terms: Mapping[str, Array], replay: Replay) -> tuple[Event, Schedule]:
    dates = np.empty(0) if event.dates is None else event.dates
    scope = {**replay.names, **{name: Known(value) for name, value in {**event.terms, "t": dates}.items()}}
    fixed = {"t", "T", *event.terms, *(name for name, value in terms.items() if not value.ndim)}
    paid: dict[Tree, Array] = {}
    for line in every(event.lines):
        if line.time is None:
            continue
        if not trees.names(line.time) <= fixed or not trees.heads(line.time).isdisjoint(("basket", "best", "worst")):
            raise InputError(
                f"{line.key} pays at a time that is not fixed. Build it from numbers, t, T and terms, "
                "other than those by asset."
            )
        times = np.broadcast_to(replay.finite(line.time, scope, line.key).value, dates.shape)
        for n in np.flatnonzero(times < dates - SAME_TIME * np.abs(dates))[:1]:
            raise InputError(
                f"{line.key} pays at {times[n]:g} years, before its date of {dates[n]:g}. "
                "The second argument is the time itself: for a delay, write t + delay."
            )
        paid[line.time] = np.maximum(times, dates)
    form = Event(form_of(event.lines), tuple(sorted(event.terms)), tuple(paid), bool(0 in dates), event.dates is None)
    return form, Schedule(event.dates, form.terms, tuple(paid.values()))


def _replay(events: list[Written], replay: Replay) -> None:
    """By date, and on one date in the order written."""
    moments = [
        (date, n, k)
        for n, event in enumerate(events)
        if event.dates is not None
        for k, date in enumerate(event.dates[event.dates < 0])
    ]
    for date, n, k in sorted(moments):
        event = events[n]
        assert event.fixings is not None
        names = {name: Known(np.asarray(value[k]), frozenset({name})) for name, value in event.terms.items()}
        moment = {"S": Known(np.asarray(event.fixings[..., k])), "t": Known(np.array(date), frozenset({"t"}))}
        replay.run(event.lines, names | moment)


def _left_over(replay: Replay, date: Array, taken: Collection[str]) -> tuple[Event, Schedule, dict[str, Array]]:
    """An event that comes before all others, pays what is owed, and stops if the contract has stopped."""
    free = (n for n in count(1) if f"owed_{n}" not in taken and f"due_{n}" not in taken)
    script: Script = ()
    terms: dict[str, Array] = {}
    for n, (time, amount) in zip(free, sorted(replay.owed.items()), strict=False):
        script += (("pay", ("name", f"owed_{n}"), ("name", f"due_{n}")),)
        terms |= {f"owed_{n}": np.array(amount), f"due_{n}": np.array(time)}
    times = tuple(statement[2] for statement in script)
    event = Event(script + (("stop",),) * replay.stopped, (), times, bool(date[0] == 0))
    return event, Schedule(date, (), tuple(np.array([time]) for time in sorted(replay.owed))), terms
