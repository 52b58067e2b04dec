"""Splits a contract whose state jumps into parts whose states do not, so that no jump needs a weight.

A state x that becomes a·x + b is the sum of what each date adds, carried on by the later dates' a. Each such term
lasts only while a is not 0, which is one more chance of surviving. A missed coupon and a knock-in are of this kind.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import sympy as sp
from sympy import Expr

from ..algebra.breaks import instantiated, jumps_and_kinks, replaced, rewritten, step
from ..algebra.indices import DATE
from ..algebra.nodes import ONE, ZERO, Held, Phi, Step, Variable, is_random, leaf, leaves, pointwise_parts
from ..algebra.reductions import running, whole_total
from ..algebra.scans import Recurrence
from ..malliavin.thresholds import vanishes
from .transitions import Transition

PICK = leaf("@pick", random=True)  # a standard normal, apart from the path


def split(whole: Transition, is_current: Callable[[Expr], bool]) -> list[Transition]:
    """Their values add up to that of the whole."""

    def jumps(stem: str) -> bool:
        found = jumps_and_kinks(whole.states[stem].following)
        return any(isinstance(part, Step) and is_current(part) for part in found)

    jumping = {stem for stem, state in whole.states.items() if any(map(jumps, whole.read_by([state.pattern])))}
    read = {x.stem for x in leaves(whole.payment) | leaves(whole.terminal)} & jumping
    if not read or jumping.intersection(whole.read_by([whole.factor])):
        return [whole]
    states = [whole.states[stem] for stem in sorted(read)]
    if (parts := _linear_parts(whole, states, jumping)) is not None:
        return parts
    # Only what the jumps add to the payments takes their weight.
    first = _at(whole, {state.pattern.stem: state.start for state in states})
    return [first, replace(whole, payment=whole.payment - first.payment, terminal=whole.terminal - first.terminal)]


def _at(whole: Transition, values: dict[str, Expr]) -> Transition:
    def rule(part: Expr) -> Expr | None:
        if isinstance(part, Variable) and part.stem in values:
            return instantiated(whole.states[part.stem].pattern, values[part.stem], part)
        return None

    return replace(whole, payment=rewritten(whole.payment, rule), terminal=rewritten(whole.terminal, rule))


def _slope(expr: Expr, x: Variable) -> Expr | None:
    """None unless the expression is linear in x."""
    if x not in leaves(expr) or expr == x:
        return sp.Integer(expr == x)
    if not (expr.is_Add or (expr.is_Mul and sum(x in leaves(factor) for factor in expr.args) == 1)):
        return None
    slopes = [_slope(part, x) if expr.is_Add or x in leaves(part) else part for part in expr.args]
    return None if None in slopes else expr.func(*slopes)


def _linear_parts(whole: Transition, states: list[Recurrence], jumping: set[str]) -> list[Transition] | None:
    parts, centres = [], {}
    for state in states:
        x = state.pattern
        slopes = [_slope(expr, x) for expr in (state.following, whole.payment, whole.terminal)]
        if x.indices or None in slopes:
            return None
        (a, payment, terminal), b = slopes, replaced(state.following, {x: ZERO})
        if jumping.intersection(whole.read_by([a, b, payment, terminal])):
            return None
        # Measured from a value at which it rests, as a knock-in does at 1, a state has nothing added to it.
        centre = next((c for c in (ZERO, ONE) if _is_zero(a * c + b - c)), None)
        part = replace(whole, payment=payment, terminal=terminal)
        if centre is None:
            parts.append(_from_one_date(part, state.start, a, b))
        else:
            parts.append(replace(part, weight=whole.weight * (state.start - centre), factor=whole.factor * a))
        centres[x.stem] = centre or ZERO
    return [_at(whole, centres), *parts]


def _is_zero(expr: Expr) -> bool:
    """With each jump and its opposite taken as one."""
    turned = [p for p in pointwise_parts(expr) if isinstance(p, Step) and p.boundary.could_extract_minus_sign()]
    return vanishes(expr.xreplace({p: 1 - Step(-p.boundary, sp.Integer(not p.closed)) for p in turned}))


def _from_one_date(part: Transition, start: Expr, a: Expr, b: Expr) -> Transition:
    """Each path follows what one date adds, or the first value, so that the cost stays linear in the dates."""
    flags = [x for x in pointwise_parts(b) if isinstance(x, Step) and not is_random(x)]
    adds = step(sp.Add(*flags)) if replaced(b, dict.fromkeys(flags, ZERO)) == ZERO else ONE
    choices = whole_total(adds, DATE) + 1
    place = choices * Phi(PICK) - 1
    begun, earlier = (Step(Held(running(adds) - shift - place), ZERO) for shift in (ZERO, adds))
    is_first = Step(Held(-place), ZERO)
    return replace(
        part,
        weight=part.weight * choices * (is_first * start + 1 - is_first),
        factor=part.factor * (earlier * a + (1 - earlier) * (begun * b + 1 - begun)),
        payment=earlier * part.payment,
        terminal=earlier * part.terminal,
    )
