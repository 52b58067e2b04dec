"""Boundaries that are one extreme of something smooth, as a barrier's or a worst-of's is, read entry by entry."""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp
from sympy import Expr

from .breaks import is_broken, replaced
from .indices import Index
from .nodes import ONE, ZERO, Extreme, Leaf, Reduction, has_no_value, is_random, pointwise_parts
from .reductions import chosen, opened, total


class Opened(NamedTuple):
    """One extreme of a boundary."""

    body: Expr
    among: Index
    side: int
    slope: Expr | None  # of the boundary in it, where that is the same on every path


class Entries(NamedTuple):
    entry: Expr  # the boundary at any one entry
    extremes: list[Opened]  # outermost first

    @property
    def among(self) -> list[Index]:
        return [found.among for found in self.extremes]

    def attained(self, value: Expr) -> Expr:
        """A function of the entry, at the entry that decides the boundary."""
        for body, index, side, _ in reversed(self.extremes):
            value = total(chosen(body, index, index, side) * value, index)
        return value


def sole_piece(expr: Expr) -> Expr | None:
    """The one leaf or reduction through which an expression is random, if there is just one."""
    pieces = [part for part in pointwise_parts(expr) if isinstance(part, Leaf | Reduction) and is_random(part)]
    return pieces[0] if len(pieces) == 1 else None


def linear_in(expr: Expr, piece: Expr) -> tuple[Expr, Expr] | None:
    """The a and b for which the expression is a · piece + b."""
    if expr == piece or not expr.has(piece):
        return (ONE, ZERO) if expr == piece else (ZERO, expr)
    inner = [part for part in expr.args if part.has(piece)]
    if not (expr.is_Add or (expr.is_Mul and len(inner) == 1)):
        return None
    lines = [line for part in inner if (line := linear_in(part, piece))]
    if len(lines) < len(inner):
        return None
    rest = expr.func(*(part for part in expr.args if part not in inner))
    a, b = (sp.Add(*column) for column in zip(*lines, strict=True))
    return (a, b + rest) if expr.is_Add else (a * rest, b * rest)


def opened_extremes(boundary: Expr) -> Entries:
    entry, extremes = boundary, []
    while isinstance(piece := sole_piece(entry), Extreme):
        body, index = opened(piece)
        line = linear_in(entry, piece)
        extremes.append(Opened(body, index, piece.side, line[0] if line else None))
        entry = replaced(entry, {piece: body})
    return Entries(entry, extremes)


def any_entry(boundary: Expr) -> Entries | None:
    found = opened_extremes(boundary)
    return found if found.extremes and not is_broken(found.entry) and not has_no_value(found.entry) else None
