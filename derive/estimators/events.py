"""Each method on a contract with events. All of them differentiate the contract's one scan."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ...statement import ALIVE, Greek, is_by_date
from ..algebra.breaks import jumps_and_kinks, replaced
from ..algebra.chain import Derivative, smooth_leaves
from ..algebra.conditions import Condition, Inapplicable, positive, size
from ..algebra.indices import DATE, LAST
from ..algebra.nodes import TIME_STEP, ZERO, Trait, has, leaf, leaves
from ..algebra.reductions import kronecker, total
from ..contracts.events import Events, Flows
from ..malliavin.calculus import Calculus
from ..malliavin.differentiate import Working
from ..malliavin.flows import FlowCalculus
from ..smoothing.fuzzy import softened_flows
from ..smoothing.linear_states import split
from ..smoothing.survival import Steps, Survivor
from ..smoothing.transitions import Inliner, Transition
from .variant import TAIL_RATE, Estimator, Method, Request, Variant, finished

Advance = Callable[[Flows, Derivative, Working], Flows]

_VAST = 10**8  # times the prices beside it: its rounding then leaves them eight digits


def _flow_calculus(calculus: Calculus) -> FlowCalculus:
    assert calculus.events is not None
    return FlowCalculus(calculus, calculus.events)


def _wanted(calculus: Calculus, events: Events, greek: Greek) -> tuple[Flows, list[Derivative]]:
    return events.survival if greek == (ALIVE,) else events.flows, calculus.partials(greek)


def _repeated(advance: Advance, flows: Flows, partials: Sequence[Derivative], working: Working) -> Flows:
    for partial in partials:
        flows = advance(flows, partial, working)
    return flows


def _listed(calculus: Calculus, greek: Greek, flows: Flows) -> Expr:
    """The sum of the flows, or for `flows` and `alive` an entry for each listed time."""
    if not is_by_date(greek):
        return flows.value
    today, later = leaf("@listed_today", "n1"), leaf("@listed" if greek == (ALIVE,) else "@listed_next", "n1", DATE)
    last = today if calculus.statement.contract.expired else later.at("n1", LAST)
    # What a continuous event pays today counts at the first time that is listed, which is today's if that is one.
    today = today if greek == (ALIVE,) else kronecker("n1", "n=0")
    return today * flows.today + total(later * flows.by_date, DATE) + last * flows.terminal


def _estimator(calculus: Calculus, value: Expr, working: Working, jumps: bool | None = None) -> Estimator:
    pieces = calculus.pieces(value)
    jumps = any(has(piece, Trait.JUMP) for piece in pieces) if jumps is None else jumps
    return replace(finished(calculus, sp.Tuple(*pieces), working), value=value, fallback=None, jumps=jumps)


def _plain(name: str, pick: Callable[[FlowCalculus], Advance], weighted: bool) -> Method:
    def variants(request: Request) -> Iterator[Variant]:
        calculus, by = request.calculus, _flow_calculus(request.calculus)

        def derive(greek: Greek, _: int) -> Estimator:
            working = Working([])
            flows = _repeated(pick(by), *_wanted(calculus, by.events, greek), working)
            return _estimator(calculus, _listed(calculus, greek, flows), working)

        if request.rates:
            raise Refusal("a contract with events takes the scores of its steps, and no directions")
        yield Variant(name, derive, weighted=weighted)

    return variants


def localized(request: Request) -> Iterator[Variant]:
    """Each `if` is a ramp, and the remainder takes the weight: so the width costs variance, but no bias."""
    calculus, by = request.calculus, _flow_calculus(request.calculus)

    def advance(flows: Flows, partial: Derivative, working: Working) -> Flows:
        try:
            return by.along_the_path(flows, partial, working)
        except Refusal:  # an extreme's kink has become a jump
            return by.by_parts(flows, partial, working)

    def derive(greek: Greek, _: int) -> Estimator:
        (flows, partials), working = _wanted(calculus, by.events, greek), Working([])
        if not partials:
            return _estimator(calculus, _listed(calculus, greek, flows), working)
        soft = softened_flows(by.events, greek)
        remainder = Flows(*(hard - smooth for hard, smooth in zip(flows.parts, soft.parts, strict=True)))
        if by.events.scan[by.events.alive.stem].following != by.events.alive:
            # What a stop pays and what it takes away nearly cancel, but only if they take the same weight.
            remainder = Flows(ZERO, ZERO, remainder.value)
        near = _repeated(by.by_parts, remainder, partials, working)
        return _estimator(calculus, near.value + _repeated(advance, soft, partials, working).value, working)

    yield Variant("localized", derive, weighted=True, widths=True)


def conditional(request: Request) -> Iterator[Variant]:
    calculus, by = request.calculus, _flow_calculus(request.calculus)
    steps = Steps(calculus)
    known: dict[tuple[Flows, str], list[Survivor]] = {}

    def survivors(flows: Flows, partials: Sequence[Derivative], working: Working) -> list[Survivor]:
        inliner = Inliner(by, lambda x: any(partial(x) != ZERO for partial in partials))
        whole = inliner.transition(flows)
        working.conditions += inliner.conditions + _bounded(whole, inliner.is_current)
        key = flows, str([state.pattern.label.partition(".")[0] for state in whole.needed])
        if key not in known:  # so that the Greeks share their paths
            known[key] = [Survivor(steps, part, by.events.positive) for part in split(whole, inliner.is_current)]
        return known[key]

    def smoothed(greek: Greek, flows: Flows, partials: Sequence[Derivative], working: Working) -> Estimator:
        found = survivors(flows, partials, working)
        if len(partials) > 1 and any(path.is_kinked for path in found):
            raise Inapplicable
        terminal = sp.Add(*(path.terminal for path in found))
        by_date = sp.Add(*(path.flow.at(*path.flow.indices, DATE) for path in found))
        if calculus.model.laws or not partials:  # the scores of a clock or of jumps go by date
            flows = Flows(flows.today, by_date, terminal)
        else:
            flows = Flows(flows.today, ZERO, terminal + sp.Add(*(path.paid for path in found)))
        working.conditions += steps.conditions + _tamed(calculus, len(greek) if partials else 0)
        for path in found:
            working.conditions += path.conditions
        for partial in partials:
            working.conditions += by.edges(calculus.pieces(flows.value), partial)
            working.conditions += [condition for path in found for condition in path.ties(partial)]
            flows = by.weighted(flows, steps.partial(partial), calculus.score(partial))
        jumps = len(found) > 1 or any(path.is_kinked or path.keeps_roots for path in found)
        return _estimator(calculus, _listed(calculus, greek, flows), working, jumps and bool(partials))

    def derive(greek: Greek, _: int) -> Estimator:
        flows, partials = _wanted(calculus, by.events, greek)
        try:
            return smoothed(greek, flows, partials, Working([]))
        except Inapplicable:
            pass
        # Past a kink only one derivative can be taken along the path, so the others take weights.
        reasons = []
        for *first, last in dict.fromkeys(itertools.permutations(partials)):
            try:
                working = Working([])
                return smoothed(greek, _repeated(by.by_parts, flows, first, working), [last], working)
            except Refusal as reason:
                reasons.append(reason)
        raise reasons[0]

    yield Variant("conditional", derive, "steps")


def _bounded(whole: Transition, is_current: Callable[[Expr], bool]) -> list[Condition]:
    """A payment above a root is its whole integral less that below. A vast bound in it would swallow the rest."""
    found, starts = [], {state.pattern: state.start for state in whole.states.values()}
    paid = smooth_leaves(whole.payment) | smooth_leaves(whole.terminal)
    for part in dict.fromkeys(jumps_and_kinks(whole.payment) + jumps_and_kinks(whole.terminal)):
        terms = sp.Add.make_args(part.boundary)
        prices = sp.Add(*filter(is_current, terms))
        for bound in (term for term in terms if not is_current(term) and prices != ZERO):
            if leaves(bound) & paid or (bound.is_Number and abs(bound) > _VAST):
                room = replaced(_VAST * (1 + size(prices)) - size(bound), starts)
                failure = "a bound is so large that it would swallow the rest of a payment"
                found += [] if has(room, Trait.CURRENT) else positive(room, failure)
    return found


def _tamed(calculus: Calculus, order: int) -> list[Condition]:
    if not (order and any(law.kind == "clock" for law in calculus.model.laws)):
        return []
    failure = "its variance is infinite, since it divides by the clock, which over so short a step is too often near 0"
    return positive(TAIL_RATE * TIME_STEP - order + sp.S.Half, failure)


def cmv(request: Request) -> Iterator[Variant]:
    raise Refusal(
        "it integrates the first increment out of a payoff, and a contract with events has a jump on every date"
    )


METHODS: dict[str, Method] = {
    "conditional": conditional,
    "pathwise": _plain("pathwise", lambda by: by.along_the_path, weighted=False),
    "localized": localized,
    "weight": _plain("weight", lambda by: by.by_parts, weighted=True),
    "cmv": cmv,
}
