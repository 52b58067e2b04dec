"""Reads a contract's state and events: their scripts, dates and terms, and what their past dates left."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError
from ..runtime.instance import SAME_TIME, Array
from ..statement import Tree
from ..text.messages import counted, shown
from . import trees
from .language import OVER_ASSETS, POINTWISE, RESERVED, Vocabulary, check_name, read_expression
from .market import Market
from .payoff import Shapes
from .quantities import array, entries, is_list, keyed, mapping, numeral
from .schedule import Calendar, is_date, read_dates, read_fixings
from .script import Line, ScriptReader, code_lines, every, names_read

STATE, EVENTS = "contract.state", "contract.events"
_KEYS = ("dates", "do", "terms", "fixings")
_ADVICE = "The contract's own numbers go in [contract.terms], and what it remembers in [contract.state]."


@dataclass(frozen=True)
class Written:
    """One event, with its numbers."""

    key: str
    lines: tuple[Line, ...]
    dates: Array | None  # in years, the past ones below 0; None is continuous time
    terms: dict[str, Array]
    fixings: Array | None


@dataclass(frozen=True)
class Scripts:
    state: dict[str, Array | Tree]  # each one's first value
    events: tuple[Written, ...]
    by_asset: frozenset[str] = frozenset()  # the states with an entry for each asset

    def names(self) -> set[str]:
        """Those that a script or a first value reads."""
        firsts = [first for first in self.state.values() if isinstance(first, tuple)]
        return trees.names(*firsts).union(*(names_read(event.lines) for event in self.events))


def read_scripts(
    table: Mapping[str, Any], market: Market, taken: Mapping[str, str], terms: Collection[str], when: Calendar, T: float
) -> Scripts:
    """`taken` says what the names of the model mean, and `terms` are the contract's own."""
    listed = table.get("events", [])
    if not is_list(listed):
        raise InputError(f"{EVENTS} must be a list of tables. In a spec, open each one with [[{EVENTS}]].")
    limits.enforce(len(listed), limits.EVENTS, EVENTS, "events", "Give one event many dates, and terms by date.")
    advice = {"script": "Did you mean do?", "state": f"It belongs in [{STATE}].", "date": "Did you mean dates?"}
    tables = {
        (key := f"{EVENTS}[{n}]"): keyed(event, key, _KEYS, ("dates", "do"), advice) for n, event in enumerate(listed)
    }
    code = {key: code_lines(event["do"], f"{key}.do") for key, event in tables.items()}
    length = sum(bool(line) for lines in code.values() for line in lines)
    limits.enforce(length, limits.LINES, EVENTS, "lines", "Give one event many dates, and terms by date.")

    vocabulary = Vocabulary([*terms, *market.parameters], POINTWISE | OVER_ASSETS, market.assets, _ADVICE)
    fixed = {**taken, **dict.fromkeys(terms, "a term")}
    state = _state(table.get("state", {}), vocabulary, fixed, market)
    if state and not tables:
        raise InputError(f"{STATE} is given, but no event changes it. Add [[{EVENTS}]], or make it a term.")
    dates = {key: read_dates(event["dates"], T, when, f"{key}.dates", past=True) for key, event in tables.items()}
    for key, found in dates.items():
        if found is not None and (not len(found) or (np.diff(found) <= SAME_TIME * T).any()):
            raise InputError(f"{key}.dates holds {'one time twice' if len(found) else 'no date'}. List each one once.")
    by_date: dict[str, dict[str, Array]] = {}
    for key, event in tables.items():
        by_date[key] = _terms(event.get("terms", {}), dates[key], key, fixed | dict.fromkeys(state, "a state"), when)
        fixed |= dict.fromkeys(by_date[key], f"a term of {key}")
    events = []
    for key, event in tables.items():
        known = replace(vocabulary, names=[*by_date[key], *state, *vocabulary.names, "S", "t", "T"])
        lines = ScriptReader(code[key], known, RESERVED | fixed, f"{key}.do").script()
        for line in every(lines):
            refuse_curves(trees.names(*filter(None, (line.value, line.time))), market, line.key)
        events.append(Written(key, lines, dates[key], by_date[key], _fixings(event, dates[key], key, market)))
    return Scripts(state, tuple(events))


def refuse_curves(names: set[str], market: Market, key: str) -> None:
    for name in sorted(names & set(market.form.curves)):
        raise InputError(f"{key} names {name}, which is a curve and not one number. Use a term instead.")


def _state(value: object, vocabulary: Vocabulary, taken: Mapping[str, str], market: Market) -> dict[str, Array | Tree]:
    table = {str(name): entry for name, entry in mapping(value, STATE).items()}
    limits.enforce(len(table), limits.STATES, STATE, "states", "Use lists for what varies by asset.")
    state: dict[str, Array | Tree] = {}
    for name, entry in table.items():
        check_name(name, STATE, taken)
        key = f"{STATE}.{name}"
        if numeral(entry) is None if isinstance(entry, str) else getattr(entry, "free_symbols", None):
            advice = "A first value is made of terms and parameters; today's price is spot."
            state[name] = tree = read_expression(entry, replace(vocabulary, advice=advice), key)
            refuse_curves(trees.names(tree), market, key)
            continue
        first = array(float(entry) if isinstance(entry, bool) else entry, key, 1)
        if first.ndim and len(first) != market.assets:
            raise InputError(
                f"{key} has {counted(len(first), 'entry', 'entries')}, but the model has "
                f"{counted(market.assets, 'asset')}. Give one number, or one for each asset."
            )
        state[name] = first if market.form.several else first.reshape(())
    return state


def _terms(
    value: object, dates: Array | None, event: str, taken: Mapping[str, str], when: Calendar
) -> dict[str, Array]:
    table = {str(name): entry for name, entry in mapping(value, f"{event}.terms").items()}
    limits.enforce(len(table), limits.NAMES, f"{event}.terms", "names", "Give fewer.")
    terms = {}
    for name, entry in table.items():
        check_name(name, f"{event}.terms", taken)
        key = f"{event}.terms.{name}"
        if dates is None:
            raise InputError(f'{key} needs dates, but the event is "continuous". Move it to [contract.terms].')
        if not is_list(entry):
            raise InputError(
                f"{key} must be a list with an entry for each of the event's dates, not {shown(entry)}. "
                "A single number belongs in [contract.terms]."
            )
        if len(entry) != len(dates):
            raise InputError(
                f"{key} has {counted(len(entry), 'entry', 'entries')}, but the event has "
                f"{counted(len(dates), 'date')}. Give one for each, the past ones too."
            )
        terms[name] = array([when.years(x, key) if is_date(x) else x for x in entries(entry)], key, 1)
    return terms


def _fixings(event: Mapping[str, Any], dates: Array | None, key: str, market: Market) -> Array | None:
    fixings = read_fixings(event.get("fixings", []), market.form, market.assets, f"{key}.fixings")
    past, given = 0 if dates is None else int((dates < 0).sum()), 0 if fixings is None else fixings.shape[-1]
    if past != given:
        raise InputError(
            f"{key}.fixings has the prices of {counted(given, 'date')}, but the event has {counted(past, 'date')} "
            "before today. Give the price on each of those, or drop them and give the state as it is today."
        )
    return fixings


def shaped(scripts: Scripts, shapes: Shapes) -> Scripts:
    """Checked to pay and to test single numbers. A state varies by asset if it ever holds something that does."""
    state, by_asset = dict(scripts.state), set()
    for name, first in scripts.state.items():
        if isinstance(first, tuple):
            state[name], varies = replace(shapes, key=f"{STATE}.{name}").follow(first)
            _refuse_observations(varies, f"{STATE}.{name}")
        if "asset" in varies if isinstance(first, tuple) else first.ndim:
            by_asset.add(name)
    while True:
        axes = {**shapes.axes, **{name: ("asset",) * (name in by_asset) for name in state}}
        axes |= {"S": ("asset",) * shapes.several, "t": ()}
        events, found = [], set[str]()
        for event in scripts.events:
            follower = _Follower(shapes, found, state)
            events.append(replace(event, lines=follower.block(event.lines, axes | dict.fromkeys(event.terms, ()))))
        if found <= by_asset:
            return Scripts(state, tuple(events), frozenset(by_asset))
        by_asset |= found


def _refuse_observations(varies: Collection[str], key: str) -> None:
    if "observation" in varies:
        raise InputError(
            f"{key} names a term with an entry for each of contract.dates. Give the event terms of its own."
        )


@dataclass(frozen=True)
class _Follower:
    shapes: Shapes
    by_asset: set[str]  # gains the states that are given a value for each asset
    states: Collection[str]

    def block(self, lines: tuple[Line, ...], axes: dict[str, Collection[str]]) -> tuple[Line, ...]:
        return tuple(self._lines(lines, axes))

    def _lines(self, lines: tuple[Line, ...], axes: dict[str, Collection[str]]) -> Iterator[Line]:
        for line in lines:
            if line.value is None:
                yield line
                continue
            shapes = replace(self.shapes, axes=axes, key=line.key)
            value, varies = shapes.follow(line.value)
            _refuse_observations(varies, line.key)
            if line.head != "set":
                ways = dict(axes), dict(axes)
                then, otherwise = self.block(line.then, ways[0]), self.block(line.otherwise, ways[1])
                time = shapes.scalar(line.time) if line.time else None
                yield replace(line, value=shapes.scalar(line.value), time=time, then=then, otherwise=otherwise)
                axes |= {name: {*ways[0].get(name, ()), *ways[1].get(name, ())} for name in ways[0] | ways[1]}
                continue
            if line.name not in self.states:
                axes[line.name] = varies
            elif varies:
                self.by_asset.add(line.name)
            yield replace(line, value=value)
