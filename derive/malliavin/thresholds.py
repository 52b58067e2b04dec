"""Jumps whose thresholds move with the parameter: a strike, or a spot that the payoff names.

Holding the arguments still would lose such a jump's derivative. Instead each argument keeps a residual
variation, which at every threshold is that threshold's own, so that no path crosses a jump.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ..algebra.breaks import replaced, rewritten
from ..algebra.bridges import exponentials
from ..algebra.chain import Derivative
from ..algebra.conditions import Condition, zero
from ..algebra.indices import DATE, Index, is_fixed
from ..algebra.nodes import (
    ZERO,
    Chosen,
    Extreme,
    Node,
    Ramp,
    Rough,
    Step,
    Trait,
    free,
    has,
    is_random,
    leaf,
    leaves,
    pointwise_parts,
)
from ..algebra.printing import text
from ..algebra.reductions import kronecker, opened, parts, renamed
from .perturbations import Perturbation, Residuals
from .terms import on_boundary

Place = tuple[tuple[Index, Index], ...]  # the fixed indices at which an argument stands
_MOST_BRANCHES = 24
_UNMOVED = Derivative(lambda *_: ZERO)


@dataclass(frozen=True)
class _Level:
    threshold: Expr
    place: Place


def vanishes(expr: Expr) -> bool:
    """Whether it is 0 as a rational function of its nodes."""
    if expr == ZERO:
        return True
    opaque = {part: sp.Dummy() for part in pointwise_parts(expr) if isinstance(part, Node)}
    return bool(sp.expand(sp.numer(sp.together(expr.xreplace(opaque)))) == ZERO)


def _branches(boundary: Expr) -> list[Expr]:
    """The smooth pieces of a boundary: at any one entry of each of its extremes, and on each side of its kinks."""

    def rule(part: Expr) -> Expr | None:
        if isinstance(part, Extreme | Rough) and is_random(part):
            return rewritten(opened(part)[0] if isinstance(part, Extreme) else part.args[0], rule)
        return None

    entry = rewritten(boundary, rule)
    kink = next((part for part in pointwise_parts(entry) if isinstance(part, Ramp) and is_random(part)), None)
    if kink is None:
        return [entry] if is_random(entry) else []
    pieces: list[Expr] = []
    for side in (kink.boundary, ZERO):
        pieces += _branches(replaced(entry, {kink: side}))
        if len(pieces) > _MOST_BRANCHES:
            raise Refusal(f"a threshold moves with the parameter, and its boundary has over {_MOST_BRANCHES} pieces")
    return pieces


def sensitive(payoff: Expr) -> list[Expr]:
    """The parts across which a path may not be moved."""
    return [
        p for p in parts(payoff, lambda p: has(p, Trait.JUMP | Trait.ROUGH)) if isinstance(p, Step | Chosen | Rough)
    ]


def residual_variations(
    perturbation: Perturbation, payoff: Expr, partial: Derivative
) -> tuple[Residuals, list[Condition]]:
    nodes = sensitive(payoff)
    still = explicit(perturbation, partial, {})
    if all(still(_boundary(node)) == ZERO for node in nodes):
        return {}, []
    levels, others = _sorted(perturbation, nodes)
    if perturbation.keeps_zero:
        levels = {argument: [_Level(ZERO, ()), *on_it] for argument, on_it in levels.items()}
    conditions: list[Condition] = []
    following = {argument: _interpolated(argument, on_it, partial, conditions) for argument, on_it in levels.items()}
    residuals, signs = dict(following), list[Condition]()
    for _, boundary in [] if perturbation.keeps_zero else others:
        if not vanishes(left := explicit(perturbation, partial, residuals)(boundary)):
            residuals |= _pivot(perturbation, boundary, left, residuals, signs)
    variation = explicit(perturbation, partial, residuals)
    unchecked = [node for node in nodes if isinstance(node, Rough)] + [node for node, _ in others]
    if crossed := [node for node in unchecked if not is_tangent(node, variation)]:
        centres = {argument: on_it[0].threshold for argument, on_it in levels.items()}
        residuals, signs = _in_proportion(perturbation, nodes, crossed[0], partial, following, centres), []
    if not all(map(perturbation.allows, residuals.values())):
        raise Refusal("a threshold moves with the parameter in a way that these directions cannot follow")
    return residuals, conditions + signs


def _boundary(node: Expr) -> Expr:
    return opened(node)[0] if isinstance(node, Chosen) else node.args[0]


def _sorted(perturbation: Perturbation, nodes: list[Expr]) -> tuple[dict[Expr, list[_Level]], list[tuple[Expr, Expr]]]:
    """The boundaries that are levels of one argument, by argument, and the others with their nodes."""
    levels: dict[Expr, list[_Level]] = {}
    others = []
    for node in nodes:
        for boundary in _branches(_boundary(node)):
            found = None if isinstance(node, Chosen) else _level(perturbation, boundary)
            if found is None:
                others.append((node, boundary))
            elif found[1] not in levels.setdefault(found[0], []):
                levels[found[0]].append(found[1])
    return levels, others


def _in_proportion(
    perturbation: Perturbation,
    nodes: list[Expr],
    moving: Expr,
    partial: Derivative,
    following: Residuals,
    centres: dict[Expr, Expr],
) -> Residuals:
    """Follows a threshold on a range or a sum: all arguments also spread at one rate, from a level or from 0."""

    def stays(node: Expr, variation: Derivative) -> bool:
        return (
            vanishes(on_boundary(variation(node.boundary), node))
            if isinstance(node, Step)
            else is_tangent(node, variation)
        )

    if isinstance(moving, Step):
        growth = {F: F - centres.get(F, ZERO) for node in nodes for F, _ in _instances(perturbation, _boundary(node))}
        slope = on_boundary(explicit(perturbation, _UNMOVED, growth)(moving.boundary), moving)
        left = on_boundary(explicit(perturbation, partial, following)(moving.boundary), moving)
        if slope != ZERO and not is_random(rate := -left / slope) and not free(rate):
            residuals = {F: following.get(F, ZERO) + rate * spread for F, spread in growth.items()}
            variation = explicit(perturbation, partial, residuals)
            if all(stays(node, variation) for node in nodes):
                return residuals
    raise Refusal(f"the jump at {text(moving)} moves with the parameter in a way that no direction can follow")


def explicit(perturbation: Perturbation, partial: Derivative, residuals: Residuals) -> Derivative:
    """The derivative of a function of the arguments when they move at these variations."""

    def rule(part: Expr, _: Derivative) -> Expr | None:
        if not is_random(part):
            return partial(part)
        found = perturbation.argument(part)
        if found is None and part.is_Atom:
            # No direction moves the jumps, or what a bridge's extreme is drawn from.
            if exponentials(part) or any(law.variable.stem == part.stem for law in perturbation.model.laws):
                return ZERO
            raise Refusal(f"a jump depends on {text(part)}, which no direction holds still")
        return renamed(residuals.get(found[0], ZERO), found[1]) if found else None

    return Derivative(rule)


def is_tangent(node: Expr, variation: Derivative) -> bool:
    """Whether no path crosses a sensitive part while things move at this variation."""
    if not isinstance(node, Chosen):
        return vanishes(variation(node.args[0]))
    # The order of the entries must not change, so their variation may depend on their value alone.
    key, index = opened(node)
    if index not in free(replaced(variation(key), {key: sp.Dummy()})):
        return True
    return index not in free(sp.expand_mul(variation(key) / key))


def _place(perturbation: Perturbation, indices: dict[Index, Index]) -> Place:
    fixed = [(generic, actual) for generic, actual in indices.items() if is_fixed(actual)]
    return tuple((generic, actual) for generic, actual in fixed if perturbation.by_date or generic != DATE)


def _indicator(place: Place) -> Expr:
    return sp.Mul(*(kronecker(generic, actual) for generic, actual in place))


def _generic(expr: Expr, indices: dict[Index, Index]) -> Expr | None:
    """The expression in the argument's own generic indices, unless it has other open ones."""
    moved = renamed(expr, {actual: generic for generic, actual in indices.items() if not is_fixed(actual)})
    return None if any(index[1:2] in ("~", "*") for index in free(moved)) else moved


def _level(perturbation: Perturbation, boundary: Expr) -> tuple[Expr, _Level] | None:
    """If the boundary is where one argument equals a number: that argument's template, and the level."""
    found = [part for part in pointwise_parts(boundary) if is_random(part) and perturbation.argument(part)]
    if len(found) != 1:
        return None
    x = leaf("@argument")
    line = replaced(boundary, {found[0]: x})
    gradient = Derivative(lambda part, _: sp.Integer(part == x) if part.is_Atom else None)(line)
    if is_random(line) or x in leaves(gradient):
        return None
    template, indices = perturbation.argument(found[0]) or (ZERO, {})
    threshold = _generic(sp.expand_mul(-replaced(line, {x: ZERO}) / gradient), indices)
    return None if threshold is None else (template, _Level(threshold, _place(perturbation, indices)))


def _interpolated(argument: Expr, levels: list[_Level], partial: Derivative, conditions: list[Condition]) -> Expr:
    """Lagrange's polynomial through the variations of the thresholds."""
    places = {
        level.threshold: [other.place for other in levels if other.threshold == level.threshold] for level in levels
    }
    merged = [_Level(threshold, found[0] if len(found) == 1 else ()) for threshold, found in places.items()]
    variation = ZERO
    for level in merged:
        term = partial(level.threshold) * _indicator(level.place)
        for other in merged if term != ZERO else []:
            differences = [(a, b) for g, a in level.place for h, b in other.place if g == h and a != b]
            if other is not level and not differences:
                term *= (argument - other.threshold) / (level.threshold - other.threshold)
            for a, b in differences if all(a[0] == DATE for a, _ in differences) else []:
                conditions += zero(kronecker(a, b), "the payoff reads one date under two names")
        variation += term
    return variation


def _instances(perturbation: Perturbation, boundary: Expr) -> Iterator[tuple[Expr, dict[Index, Index]]]:
    for part in parts(boundary, is_random):
        if found := perturbation.argument(part):
            yield found


def _pivot(
    perturbation: Perturbation, boundary: Expr, left: Expr, taken: Residuals, conditions: list[Condition]
) -> Residuals:
    """Gives one argument that is still free the variation that keeps this boundary in place."""
    for template, indices in _instances(perturbation, boundary):
        if template not in taken:
            unit = _indicator(_place(perturbation, indices))
            slope = explicit(perturbation, _UNMOVED, {template: unit})(boundary)
            needed = perturbation.calculus.signs.one_sign(slope, f"{text(slope)} cannot be shown to keep one sign")
            variation = _generic(-left / slope, indices)
            if needed is not None and variation is not None:
                conditions += needed
                return {template: unit * variation}
    return {}
