"""How the leaves move with each quantity that a Greek differentiates by."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp
from sympy import Expr

from ...errors import InputError
from ...statement import COMMON_CORRELATION, SHIFT, TODAY, Greek, Statement
from ..algebra.breaks import instantiated
from ..algebra.indices import ASSET, DATE, FIRST, Index, fresh
from ..algebra.nodes import ONE, TIME, TIME_STEP, ZERO, Leaf, leaf
from ..algebra.reductions import kronecker, renamed, total
from ..algebra.scans import NOW, OPENING, STEP, shock
from .model import CURVE_AXES, LETTERS, MATURITY, Model

OTHER = "i'"  # the second generic index of a matrix between assets
CORRELATION = leaf("@correlation", ASSET, OTHER)
PRECISION = leaf("@precision", ASSET, OTHER)  # the correlation's inverse
LOADINGS = leaf("@loadings", ASSET, "d")


@dataclass(frozen=True)
class Variations:
    leaves: dict[Leaf, Expr]
    correlation: Expr = ZERO  # in ASSET and OTHER


def _moved_by(statement: Statement, name: str) -> str:
    return SHIFT if name == "volatility" and statement.model.surfaces else name


def axes(statement: Statement, name: str) -> str:
    """The letters of the axes that a derivative by this quantity adds."""
    own = dict(statement.model.parameters + statement.contract.terms)
    name = _moved_by(statement, name)
    curve = name if name in own else name.removesuffix(".values")
    if curve in own:
        return "".join(LETTERS[axis] for axis in own[curve]) + (CURVE_AXES[curve] if curve != name else "")
    return {"correlation": "ii", "covariance": "ii", "loadings": "id"}.get(name, "")


def greek_indices(statement: Statement, greek: Greek) -> list[tuple[Index, ...]]:
    """For each quantity of a Greek, the indices that it adds."""
    numbers = iter(range(1, 10))
    return [tuple(f"{letter}{next(numbers)}" for letter in axes(statement, name)) for name in greek]


def output_indices(statement: Statement, greek: Greek) -> tuple[Index, ...]:
    """Those of all its quantities in turn: the axes of the Greek's array."""
    return tuple(index for group in greek_indices(statement, greek) for index in group)


def variations(statement: Statement, model: Model, name: str, indices: tuple[Index, ...]) -> Variations:
    same_asset = kronecker(ASSET, indices[0]) if indices[:1] and indices[0][0] == ASSET else ONE
    asset = (ASSET,) if same_asset != ONE else ()
    if name == TODAY:
        return _today(model)
    if name in model.variations:
        return Variations(model.variations[name])
    if "." in (name := _moved_by(statement, name)) and name in model.parameters:  # a part of a table
        part = model.parameters[name]
        return Variations({part: sp.Mul(*map(kronecker, part.indices, indices))})
    if name.endswith(".values"):
        curve, piece = name.removesuffix(".values"), indices[-1]
        values = {leaf(name, *asset, piece[0]): same_asset * kronecker(piece[0], piece)}
        return Variations({**values, model.parameters[curve]: same_asset * leaf(f"{curve}.member", piece, DATE)})
    if name in model.parameters:
        moving = {model.parameters[name]: same_asset}
        if name in model.form.curves:
            moving[leaf(f"{name}.values", *asset, CURVE_AXES[name])] = same_asset
        elif name == "volatility" and model.form.several:
            moving[LOADINGS] = same_asset * LOADINGS / model.parameters[name]
        return Variations(moving)
    if name in dict(statement.contract.terms):
        if not indices or indices[-1][0] != "o":
            return Variations({leaf(name, *asset): same_asset})
        places = {"dates": (DATE,), "past": ("f",), "today": ()}
        return Variations(
            {
                leaf(f"{name}.{p}", *asset, *at): same_asset * leaf(f"@place.{p}", indices[-1], *at)
                for p, at in places.items()
            }
        )
    if model.form.several and name in (COMMON_CORRELATION, "correlation", "covariance", "loadings"):
        return _between_assets(model, name, indices)
    raise InputError(f"There is no parameter or term named {name.lstrip('@')} to differentiate by.")


def _today(model: Model) -> Variations:
    moving: dict[Leaf, Expr] = {TIME: -ONE, MATURITY: -ONE, TIME_STEP: -kronecker(DATE, FIRST)}
    for name, piece in CURVE_AXES.items():
        current = -leaf(f"{name}.current", piece)
        moving |= {leaf(f"{name}.elapsed", piece, DATE): current, leaf(f"{name}.term", piece): current}
    # An SDE's steps up to the first date shrink alike, and the others keep their places in the calendar.
    shrinking = OPENING / TIME.at(FIRST)
    moving |= {STEP: -shrinking * STEP, NOW: OPENING - shrinking * NOW}
    return Variations(moving | {shock(d): -shrinking * shock(d) / 2 for d in range(model.drivers)})


def _between_assets(model: Model, name: str, indices: tuple[Index, ...]) -> Variations:
    moving: dict[Leaf, Expr] = {}
    if name == COMMON_CORRELATION:
        correlation = 1 - kronecker(ASSET, OTHER)
    else:
        row, column = indices
        partner = LOADINGS.at(OTHER, column) if name == "loadings" else kronecker(OTHER, column)
        half = kronecker(ASSET, row) * partner
        entry = half + renamed(half, {ASSET: OTHER, OTHER: ASSET})
        if name == "correlation":
            correlation = entry * (1 - kronecker(row, column))
        else:
            covariance = entry if name == "loadings" else entry * (1 - kronecker(row, column) / 2)
            volatility = model.parameters["volatility"]
            moving[volatility] = renamed(covariance, {OTHER: ASSET}) / (2 * volatility)
            relative = moving[volatility] / volatility
            correlation = covariance / (volatility * volatility.at(OTHER))
            correlation -= CORRELATION * (relative + renamed(relative, {ASSET: OTHER}))
            if name == "loadings":
                moving[LOADINGS] = kronecker(ASSET, row) * kronecker("d", column)
    a, b = fresh(ASSET), fresh(ASSET)
    between = instantiated(CORRELATION, correlation, CORRELATION.at(a, b))
    moving[PRECISION] = -total(
        PRECISION.at(ASSET, a) * total(sp.expand_mul(between * PRECISION.at(b, OTHER), deep=False), b), a
    )
    return Variations({**moving, CORRELATION: correlation}, correlation)
