"""Where no noise smooths a jump or a kink, and the parameter sits on it, a Greek does not exist."""

from __future__ import annotations

import itertools

import sympy as sp
from sympy import Expr

from ...manifest import Need
from ...statement import Greek
from ..algebra.breaks import jumps_and_kinks, ramp, replaced, snapped, step
from ..algebra.chain import Derivative
from ..algebra.conditions import ROUNDING, Condition, positive, size, zero
from ..algebra.nodes import (
    ONE,
    TIME,
    ZERO,
    Chosen,
    Extreme,
    Ramp,
    Reduction,
    Step,
    Trait,
    has,
    is_random,
    leaves,
    partition,
    pointwise_parts,
)
from ..algebra.printing import text
from ..algebra.reductions import chosen, extreme, opened, parts, total
from ..models.parameters import greek_indices
from .calculus import Calculus
from .terms import Term
from .thresholds import is_tangent


def clear_of_edges(term: Term, partial: Derivative) -> list[Condition]:
    """For the jumps and kinks in numbers that are known already."""
    whole = sp.Tuple(term.payoff, term.weight, *([term.dirac] if term.dirac else []))
    # A kink's boundary may rest on a known number, as the highest price does on today's.
    resting = [step(p.boundary) for p in parts(term.payoff, lambda p: has(p, Trait.KINK)) if isinstance(p, Ramp)]
    found: list[Condition] = []
    pending, seen = [whole, *resting], set()
    for part in pending:
        if part in seen or not has(part, Trait.EDGE):
            continue
        seen.add(part)
        body, index = opened(part) if isinstance(part, Reduction) else (part, "")
        if isinstance(part, Step | Ramp) and not is_random(part):
            failure = f"the Greek does not exist, since the price has a jump or a kink where {text(part.boundary)} is 0"
            is_timed = any(x.stem == TIME.stem for x in leaves(part.boundary))  # a grid holds a switch, with no weight
            on_it = step(-size(part.boundary if is_timed else snapped(part.boundary)), closed=True)
            found += zero(on_it * size(partial(part.boundary)), failure, Need.EXISTENCE)
            if isinstance(part, Step):
                continue
        elif isinstance(part, Extreme) and not is_random(part) and partial(body) != ZERO:
            ties = total(step(part.side * (body - part), closed=True), index)
            found += positive(
                2 - ties, f"the Greek does not exist, since two entries tie for {text(part)}", Need.EXISTENCE
            )
        pending.extend([body] if index else part.args)
    return found


def clear_of_today(calculus: Calculus, greek: Greek) -> list[Condition]:
    """A continuous extreme leaves today's price at once, which smooths a break there by one order."""
    found: list[Condition] = []
    partials = list(map(calculus.partial, greek, greek_indices(calculus.statement, greek)))
    for gap, order in calculus.monitored.breaks_today:
        failure = f"the Greek does not exist, since the price is not smooth enough where {text(gap)} is 0"
        for moving in itertools.combinations(partials, order):
            moves = sp.Mul(*(size(partial(gap)) for partial in moving))
            found += zero(step(-size(gap), closed=True) * moves, failure, Need.EXISTENCE)
    return found


def clear_of_ties(term: Term, partial: Derivative) -> list[Condition]:
    """For a Dirac term that asks on which side of it a parallel jump lies: the two may coincide, and then part."""
    found: list[Condition] = []
    factor = partition(term.weight, is_random)[1]
    for jump in pointwise_parts(term.weight) if term.dirac else ():
        if isinstance(jump, Step) and not is_random(jump) and (variation := partial(jump.boundary)) != ZERO:
            height = replaced(factor, {jump: ONE}) - replaced(factor, {jump: ZERO}) if factor.has(jump) else ONE
            failure = f"the Greek does not exist, since two thresholds meet where {text(jump.boundary)} is 0"
            found += zero(
                step(-size(jump.boundary), closed=True) * size(variation) * size(height), failure, Need.EXISTENCE
            )
    return found


def off_the_boundary(calculus: Calculus, boundary: Expr) -> list[Condition]:
    """That a boundary has noise, or else is not 0."""
    failure = f"the Greek does not exist, since there is no noise and {text(boundary)} is exactly 0"
    gap = size(boundary)
    if calculus.model.drivers:  # its steps round, and leave a trace of noise
        gap = ramp(gap - ROUNDING * sp.Add(*map(size, sp.Add.make_args(boundary))))
    return positive(1 - calculus.is_quiet(boundary) + gap, failure, Need.EXISTENCE)


def clear_of_breaks(calculus: Calculus, payoff: Expr, partial: Derivative) -> list[Condition]:
    moving = [part.boundary for part in jumps_and_kinks(payoff) if partial(part.boundary) != ZERO]
    return [condition for boundary in moving for condition in off_the_boundary(calculus, boundary)]


def clear_of_kinks(calculus: Calculus, payoff: Expr, partial: Derivative) -> list[Condition]:
    """For the kinks that differentiating along the path steps over, which a volatility of 0 leaves sharp."""
    found: list[Condition] = []
    for part in parts(payoff, lambda p: has(p, Trait.KINK | Trait.EXTREME)):
        if isinstance(part, Ramp) and partial(part.boundary) != ZERO:
            found += off_the_boundary(calculus, part.boundary)
        elif isinstance(part, Extreme | Chosen):
            body, index = opened(part)
            if not is_tangent(chosen(body, index, index, part.side), partial):
                tied = step(part.side * (body - extreme(body, index, part.side)), closed=True)
                failure = f"there is no noise, and two entries tie for {text(extreme(body, index, part.side))}"
                found += positive(2 - total(tied * calculus.is_quiet(body), index), failure)
    return found
