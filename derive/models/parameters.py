"""How the leaves move with each quantity that a Greek differentiates by."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce

import sympy as sp
from sympy import Expr

from ...errors import InputError
from ...manifest import EVENT_AXES, Move, Quantity
from ...quantities import quantities
from ...statement import ALIVE, FLOWS, TANGENT, Greek, Statement
from ..algebra.breaks import instantiated, step
from ..algebra.indices import ASSET, DATE, FIRST, Index, fresh
from ..algebra.nodes import ONE, TIME, TIME_STEP, ZERO, Leaf, leaf
from ..algebra.reductions import kronecker, renamed, total
from ..algebra.scans import NOW, OPENING, STEP, shock
from .model import CURVE_AXES, LETTERS, MATURITY, Model

OTHER = "i'"  # the second generic index of a matrix between assets
CORRELATION = leaf("@correlation", ASSET, OTHER)
PRECISION = leaf("@precision", ASSET, OTHER)  # the correlation's inverse
LOADINGS = leaf("@loadings", ASSET, "d")
_MATRIX_AXES = {Move.CORRELATION: "ii", Move.COVARIANCE: "ii", Move.LOADINGS: "id"}


@dataclass(frozen=True)
class Variations:
    leaves: dict[Leaf, Expr]
    correlation: Expr = ZERO  # in ASSET and OTHER


def axes(statement: Statement, name: str) -> str:
    """The letters of the axes that a derivative by this quantity adds."""
    if name in (FLOWS, ALIVE):
        return "n"
    for letter, event in zip(EVENT_AXES, (event for event in statement.contract.events if event.terms), strict=False):
        if name in event.terms:
            return letter
    move, target = quantities(statement).get(name, Quantity(Move.NUMBER))
    own = dict(statement.model.parameters + statement.contract.terms).get(target, ())
    steps = CURVE_AXES[target] if move is Move.STEPS else ""
    return "".join(LETTERS[axis] for axis in own) + steps + _MATRIX_AXES.get(move, "")


def greek_indices(statement: Statement, greek: Greek) -> list[tuple[Index, ...]]:
    """For each quantity of a Greek, the indices that it adds."""
    numbers = iter(range(1, 10))
    return [tuple(f"{letter}{next(numbers)}" for letter in axes(statement, name)) for name in greek]


def output_indices(statement: Statement, greek: Greek) -> tuple[Index, ...]:
    """Those of all its quantities in turn: the axes of the Greek's array."""
    return tuple(index for group in greek_indices(statement, greek) for index in group)


def variations(statement: Statement, model: Model, name: str, indices: tuple[Index, ...]) -> Variations:
    if name.startswith(TANGENT):
        return _along_a_tangent(statement, model, name)
    if (quantity := quantities(statement).get(name)) is None:
        raise InputError(f"There is no parameter or term named {name.lstrip('@')} to differentiate by.")
    move, target = quantity
    if move is Move.TODAY:
        return _today(statement, model)
    if not target:
        return _between_assets(model, move, indices)
    same_asset = kronecker(ASSET, indices[0]) if indices[:1] and indices[0][0] == ASSET else ONE
    asset = (ASSET,) if same_asset != ONE else ()
    if target not in model.parameters:
        return Variations(_term(target, indices, same_asset, asset))
    parameter = model.parameters[target]
    if "." in target:  # a part of a table
        return Variations({parameter: sp.Mul(*map(kronecker, parameter.indices, indices))})
    if move is Move.STEPS:
        piece = indices[-1]
        values = {leaf(name, *asset, piece[0]): same_asset * kronecker(piece[0], piece)}
        return Variations({**values, parameter: same_asset * leaf(f"{target}.member", piece, DATE)})
    moving = {parameter: same_asset * (2 * sp.sqrt(parameter) if move is Move.ROOT else ONE)}
    if target in model.form.curves:
        moving[leaf(f"{target}.values", *asset, CURVE_AXES[target])] = same_asset
    elif target == "volatility" and model.form.several:
        moving[LOADINGS] = same_asset * LOADINGS / parameter
    return Variations(moving)


def tangent(statement: Statement, name: str) -> Leaf:
    """The rates at which a quantity's entries move, for the name of that move."""
    return leaf(name, *output_indices(statement, (name.removeprefix(TANGENT),)))


def _along_a_tangent(statement: Statement, model: Model, name: str) -> Variations:
    rates = tangent(statement, name)
    by_entry = variations(statement, model, name.removeprefix(TANGENT), rates.indices)

    def combined(variation: Expr) -> Expr:
        return reduce(total, rates.indices, rates * variation)

    return Variations({x: combined(v) for x, v in by_entry.leaves.items()}, combined(by_entry.correlation))


def _term(name: str, indices: tuple[Index, ...], same_asset: Expr, asset: tuple[Index, ...]) -> dict[Leaf, Expr]:
    if indices and indices[0][0] in EVENT_AXES:
        by_date, today = leaf(f"{name}.matches", indices[0], DATE), leaf(f"{name}.is_today", indices[0])
        return {leaf(f"{name}.dates", DATE): by_date, leaf(f"{name}.today"): today}
    if not indices or indices[-1][0] != "o":
        return {leaf(name, *asset): same_asset}
    places = {"dates": (DATE,), "past": ("f",), "today": ()}
    return {
        leaf(f"{name}.{p}", *asset, *at): same_asset * leaf(f"@place.{p}", indices[-1], *at) for p, at in places.items()
    }


def _today(statement: Statement, model: Model) -> Variations:
    moving: dict[Leaf, Expr] = {TIME: -ONE, MATURITY: -ONE, TIME_STEP: -kronecker(DATE, FIRST)}
    for name, piece in CURVE_AXES.items():
        current = -leaf(f"{name}.current", piece)
        moving |= {leaf(f"{name}.elapsed", piece, DATE): current, leaf(f"{name}.term", piece): current}
    for number, event in enumerate(statement.contract.events):
        for name in (f"{number}_{k}" for k in range(len(event.payment_times))):
            later = step(leaf(f"@paid_today.{name}"))  # what is paid today stays paid
            moving |= {leaf(f"@paid.{name}", DATE): -ONE, leaf(f"@paid_today.{name}"): -later}
            current = -leaf("rate.current", piece := CURVE_AXES["rate"])
            moving |= {
                leaf(f"@deferred.{name}", piece, DATE): current,
                leaf(f"@deferred_today.{name}", piece): later * current,
            }
    # An SDE's steps up to the first date shrink alike, and the others keep their places in the calendar.
    shrinking = OPENING / TIME.at(FIRST)
    moving |= {STEP: -shrinking * STEP, NOW: OPENING - shrinking * NOW}
    return Variations(moving | {shock(d): -shrinking * shock(d) / 2 for d in range(model.drivers)})


def _between_assets(model: Model, move: Move, indices: tuple[Index, ...]) -> Variations:
    moving: dict[Leaf, Expr] = {}
    if move is Move.COMMON:
        correlation = 1 - kronecker(ASSET, OTHER)
    else:
        row, column = indices
        partner = LOADINGS.at(OTHER, column) if move is Move.LOADINGS else kronecker(OTHER, column)
        half = kronecker(ASSET, row) * partner
        entry = half + renamed(half, {ASSET: OTHER, OTHER: ASSET})
        if move is Move.CORRELATION:
            correlation = entry * (1 - kronecker(row, column))
        else:
            covariance = entry if move is Move.LOADINGS else entry * (1 - kronecker(row, column) / 2)
            volatility = model.parameters["volatility"]
            moving[volatility] = renamed(covariance, {OTHER: ASSET}) / (2 * volatility)
            relative = moving[volatility] / volatility
            correlation = covariance / (volatility * volatility.at(OTHER))
            correlation -= CORRELATION * (relative + renamed(relative, {ASSET: OTHER}))
            if move is Move.LOADINGS:
                moving[LOADINGS] = kronecker(ASSET, row) * kronecker("d", column)
    a, b = fresh(ASSET), fresh(ASSET)
    between = instantiated(CORRELATION, correlation, CORRELATION.at(a, b))
    moving[PRECISION] = -total(
        PRECISION.at(ASSET, a) * total(sp.expand_mul(between * PRECISION.at(b, OTHER), deep=False), b), a
    )
    if model.shock is not None:  # carried along as B is
        dual = total(PRECISION.at(a, b) * renamed(model.shock, {ASSET: b}), b)
        moving[model.shock] = total(renamed(correlation, {OTHER: a}) * dual, a) / 2
    return Variations({**moving, CORRELATION: correlation}, correlation)
