"""The contract, and the reader of a `[contract]` table."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, fields, replace
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .. import limits
from ..errors import InputError, Refusal
from ..runtime.instance import Array, Curve, Instance, distinct
from ..statement import Axes, ContractForm, Tree, expressions
from ..text.messages import counted
from . import payoff, trees
from .curves import aligned
from .events import read_scripts, refuse_curves, shaped
from .language import OVER_ASSETS, OVER_DATES, POINTWISE, Vocabulary, check_name, read_expression
from .market import Market
from .models import Expression
from .quantities import array, is_list, keyed, mapping
from .schedule import Calendar, is_date, read_dates, read_fixings, snapped
from .seasoning import seasoned
from .switches import Switches, find_switches


@dataclass(frozen=True, eq=False)
class Contract:
    """A payoff, paid at `maturity`, and events that may pay, remember and stop on the way.

    `dates` is a count, a list of times or "continuous". `fixings` are the prices already observed.
    `terms` are the numbers that the payoff names. Times are in years, or are calendar dates when
    `today` and `day_count` are given.

    `events` are dictionaries with the keys `dates` and `do`, and perhaps `terms` and `fixings`. `state`
    holds the first values of what they carry from date to date. With events the payoff may be left out.
    """

    payoff: Expression | None = None
    maturity: float | date | str | None = None
    _: KW_ONLY
    dates: ArrayLike | Sequence[date] = 1
    fixings: ArrayLike | None = None
    terms: Mapping[str, ArrayLike | date] | None = None
    today: date | str | None = None
    day_count: str | None = None
    state: Mapping[str, ArrayLike | Expression] | None = None
    events: Sequence[Mapping[str, Any]] | None = None


def contract_table(value: object) -> dict[str, Any]:
    advice = dict.fromkeys(("k", "strike", "barrier"), "The contract's own numbers belong in [contract.terms].")
    advice |= dict.fromkeys(("expiry", "t"), "Did you mean maturity?")
    known = [field.name for field in fields(Contract)]
    table = keyed(value, "contract", known, (), advice)
    has_events = "events" in table and (not is_list(table["events"]) or len(table["events"]))
    return keyed(table, "contract", known, ("maturity",) if has_events else ("payoff", "maturity"))


def read_contract(table: Mapping[str, Any], market: Market, when: Calendar) -> tuple[ContractForm, Instance]:
    maturity = when.years(table["maturity"], "contract.maturity")
    if maturity < 0:
        raise InputError(f"contract.maturity lies {-maturity:g} years before today. It must be today or later.")
    if maturity > limits.YEARS or 0 < maturity < 1e-12:
        raise InputError(
            f"contract.maturity is {maturity:g}. It is in years: give 0, or 1e-12 to {limits.YEARS:,}, or a date."
        )
    taken = _taken(market)
    written = _written_terms(table.get("terms", {}), taken)
    scripts = read_scripts(table, market, taken, written, when, maturity)
    tree = _read_payoff(table.get("payoff", 0), market, [*written, *scripts.state])
    fixings = read_fixings(table.get("fixings", []), market.form, market.assets)
    dates = read_dates(table.get("dates", 1), maturity, when)
    if dates is None and fixings is not None:
        raise Refusal(
            'contract.fixings cannot join "continuous" dates, as their share of the average is unknown. '
            "Give the dates, or put the past average into the payoff as a term."
        )
    if maturity == 0 and (dates is None or len(dates) > 1):
        dates = _expiring(tree, fixings is not None)
    observations = None if dates is None else len(dates) + (0 if fixings is None else fixings.shape[-1])
    terms, axes = _terms(written, tree, scripts.names(), market, observations, when)
    shapes = payoff.Shapes(
        axes=name_axes(market, axes),
        assets=market.assets,
        several=market.form.several,
        fixings=fixings is not None,
        continuous=dates is None,
        observed=observations != 0,
    )
    scripts = shaped(scripts, shapes)
    events = seasoned(scripts, market, terms, maturity)
    tree = replace(shapes, axes={**shapes.axes, **{state.name: state.axes for state in events.state}}).scalar(tree)
    axes |= dict.fromkeys(events.owed, ())
    event_dates = distinct(events.schedules, maturity)
    reads = read_times(tree, terms, maturity, dates)
    _check_coordinates(market, dates, [*reads.values(), *(event_dates if events.events else ())])
    form = ContractForm(
        payoff=tree,
        terms=tuple(sorted(axes.items())),
        reads=tuple(time for time, value in reads.items() if value > 0),
        reads_today=tuple(time for time, value in reads.items() if value == 0),
        fixings=fixings is not None,
        today=dates is not None and bool((dates == 0).any()),
        future=dates is None or bool((dates > 0).any()),
        continuous=dates is None,
        expired=maturity == 0,
        state=events.state,
        events=events.events,
    )
    between, times = market.dependence, np.union1d([*event_dates, *reads.values()], [] if dates is None else dates)
    return form, Instance(
        parameters={name: aligned(p, times) if isinstance(p, Curve) else p for name, p in market.parameters.items()},
        maturity=maturity,
        dates=dates,
        terms=terms | events.by_date | events.owed,
        fixings=fixings,
        reads=tuple(value for value in reads.values() if value > 0),
        correlation=market.correlation,
        loadings=between.loadings if between else None,
        switches=read_switches(market, form, terms, maturity).times,
        events=events.schedules,
        state=events.first,
        replayed=events.replayed | set(events.owed),
        stopped=events.stopped,
    )


def read_switches(market: Market, form: ContractForm, terms: Mapping[str, Array], maturity: float) -> Switches:
    """Of the expressions that a time grid has to follow."""
    named = {**market.parameters, **terms}
    numbers = {name: value for name, value in named.items() if not isinstance(value, Curve) and value.ndim < 2}
    coefficients = market.form.expressions()
    coefficients += filter(None, market.form.surfaces)
    is_averaged = form.continuous and not payoff.OVER_OBSERVATIONS.isdisjoint(trees.heads(form.payoff))
    averaged = [form.payoff, *filter(None, [market.form.price])] if is_averaged else []
    averaged += [tree for event in form.events if event.continuous for tree in expressions(event.script)]
    stepped = find_switches(coefficients, numbers, maturity, offset=0.0)
    # A date exactly on a kink of the payoff would have two slopes, though it has no share in the average.
    read = find_switches(averaged, numbers, maturity, offset=3e-13 * maturity)
    knots = market.knots(maturity, form.continuous or any(event.continuous for event in form.events))
    return Switches(stepped.times + read.times + knots, stepped.jumps | read.jumps, stepped.kinks | read.kinks)


def name_axes(market: Market, terms: Mapping[str, Axes]) -> dict[str, Collection[str]]:
    """What each name of the payoff language varies over."""
    price = ("date", "asset") if market.form.several else ("date",)
    return {"S": price, "t": ("date", "time"), "T": (), **dict(market.form.parameters), **terms}


def read_times(
    tree: Tree, terms: Mapping[str, Array], maturity: float, dates: Array | None, key: str = payoff.KEY
) -> dict[Tree, float]:
    """The value of each time that `at` names."""
    known = {name: float(value) for name, value in terms.items() if value.ndim == 0} | {"T": maturity}
    landmarks = np.concatenate([[0.0, maturity], [] if dates is None else dates])
    reads = {}
    for time in payoff.times(tree):
        value = trees.constant(time, known, key)
        if value is None:
            raise InputError(
                f"{key} gives at(...) a time that is not fixed. Build it from numbers, T and single terms."
            )
        reads[time] = value = snapped(value, landmarks)
        if not 0 <= value <= maturity:
            raise InputError(
                f"{key} reads at(..., {value:g}), outside 0 to the maturity of {maturity:g}. "
                + ("Give a price that is already known as a term." if value < 0 else "Move the time or the maturity.")
            )
        landmarks = np.append(landmarks, value)
    return reads


def _read_payoff(source: object, market: Market, terms: Collection[str]) -> Tree:
    names = [*terms, "S", "t", "T", *market.parameters]
    advice = "The contract's own numbers go in [contract.terms]."
    vocabulary = Vocabulary(names, POINTWISE | OVER_DATES | OVER_ASSETS, market.assets, advice)
    tree = read_expression(source, vocabulary, payoff.KEY)
    refuse_curves(trees.names(tree), market, payoff.KEY)
    return tree


def _expiring(tree: Tree, fixings: bool) -> Array:
    """At a maturity of 0 all dates are today. They merge, unless their number matters."""
    weighted = any(node[0] == "average" and len(node) == 3 for node in trees.nodes(tree))
    if weighted or (fixings and "average" in trees.heads(tree)):
        raise InputError(
            "contract.dates counts several dates, but the maturity is 0. "
            "Write dates = [0] for a last fixing today, or dates = [] if all are past."
        )
    return np.zeros(1)


def _taken(market: Market) -> dict[str, str]:
    """What the names mean that a contract cannot give to a term or a state."""
    # The Greeks give these five their meaning under every model.
    taken = dict.fromkeys(("spot", "volatility", "correlation", "covariance", "loadings"), "a model parameter")
    taken |= dict.fromkeys(market.parameters, "a model parameter")
    taken |= {state.name: "a state of the model" for state in market.form.states}
    return taken


def _written_terms(value: object, taken: Mapping[str, str]) -> dict[str, Any]:
    key = "contract.terms"
    table = {str(name): entry for name, entry in mapping(value, key).items()}
    limits.enforce(len(table), limits.NAMES, key, "names", "Use lists for what varies by asset or date.")
    for name in table:
        check_name(name, key, taken)
    return table


def _terms(
    written: Mapping[str, Any], tree: Tree, scripted: set[str], market: Market, observations: int | None, when: Calendar
) -> tuple[dict[str, Array], dict[str, Axes]]:
    over_dates, over_assets, used = payoff.weights(tree, "average"), payoff.weights(tree, "basket"), trees.names(tree)
    terms: dict[str, Array] = {}
    axes: dict[str, Axes] = {}
    for name, entry in written.items():
        key = f"contract.terms.{name}"
        value = np.array(when.years(entry, key)) if is_date(entry) else array(entry, key, 2)
        found: Axes = ()
        if value.ndim == 2:
            found = ("asset", "observation")
        elif value.ndim == 1:
            if name in over_dates and name in over_assets:
                raise InputError(f"{key} is the weights of both average and basket. Give each a term of its own.")
            spare = name not in used | scripted and len(value) == observations != market.assets
            found = ("observation",) if name in over_dates or spare else ("asset",)
        _check_lengths(value, found, key, market.assets, observations)
        if found[:1] == ("asset",) and not market.form.several:
            value, found = np.asarray(value[0]), found[1:]
        terms[name], axes[name] = value, found
    return terms, axes


def _check_lengths(value: Array, axes: Axes, key: str, assets: int, observations: int | None) -> None:
    if "observation" in axes and observations is None:
        raise InputError(
            f'{key} has an entry for each date, but contract.dates is "continuous". '
            "Give the dates, or write it as a function of t."
        )
    if axes == ("asset",) and len(value) != assets:
        raise InputError(
            f"{key} has {counted(len(value), 'entry', 'entries')}, but the model has {counted(assets, 'asset')}. "
            "A list has one entry for each asset, unless it is the weights w of average(X, w)."
        )
    if axes == ("observation",) and len(value) != observations:
        raise InputError(
            f"{key} has {counted(len(value), 'weight')}, but average runs over {observations} fixings and dates. "
            "Give one for each, the fixings first."
        )
    if value.ndim == 2 and value.shape != (assets, observations):
        raise InputError(
            f"{key} is {value.shape[0]} by {value.shape[1]}. A matrix has a row for each asset and a column for "
            f"each fixing and date: {assets} by {observations}."
        )


def _check_coordinates(market: Market, dates: Array | None, reads: Collection[float]) -> None:
    times = np.union1d([] if dates is None else dates, list(reads))
    way_out = "Use fewer assets or fewer contract.dates."
    limits.enforce(drivers(market) * len(times), limits.COORDINATES, "a path", "coordinates", way_out)


def drivers(market: Market) -> int:
    """How many Brownian motions a path needs."""
    if market.form.states:
        return len(market.form.states[0].diffusion)
    if market.dependence and market.dependence.loadings is not None:
        return int(market.dependence.loadings.shape[1])
    return 2 if market.form.kind == "heston" else market.assets
