"""Finds the barrier that a jump in a continuous extreme is about, and the distance from it."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp
from sympy import Expr

from ..algebra.breaks import ramp, step
from ..algebra.bridges import Bridge, untouched
from ..algebra.entries import linear_in, opened_extremes, sole_piece
from ..algebra.indices import ASSET, is_fixed
from ..algebra.nodes import ONE, ZERO, Leaf, Step, free, is_random, partition, sign_of
from ..algebra.reductions import renamed
from .monitoring import TINY, Monitor, log_of, switches


@dataclass(frozen=True)
class Barrier:
    """It is clear while all its gaps are positive, at every time, and if they vary by asset, for every asset."""

    gaps: tuple[Expr, ...]  # as they were written
    distance: Expr  # of the same sign as the least, and as nearly a Brownian motion as can be
    exponential: Leaf
    closed: bool


def are_shared(one: Leaf, other: Leaf) -> bool:
    """Whether two exponentials may be those of the same extreme."""
    assets = {one.indices[0], other.indices[0]}
    return one.stem == other.stem and not (len(assets) == 2 and all(map(is_fixed, assets)))


def log_survival(bridge: Bridge) -> Expr:
    return sp.log(untouched(bridge.exponent))


def barrier_of(monitor: Monitor, jump: Expr) -> tuple[Barrier, bool] | None:
    """The barrier that a jump is about, and whether the jump is 1 where that is clear."""
    if not isinstance(jump, Step) or not monitor.extrema(jump):
        return None
    entry, extremes = opened_extremes(jump.boundary)
    piece = sole_piece(entry)
    if len(extremes) > 1 or (extremes and (ASSET in free(jump) or extremes[0].among[0] != ASSET)):
        return None
    if piece is None or not monitor.extremum(piece) or not (line := linear_in(entry, piece)):
        return None
    if extremes and extremes[0].slope is None:
        return None
    generic = {found.among: ASSET for found in extremes}
    extremum = monitor.extremum(renamed(piece, generic))
    assert extremum is not None
    slope, rest = (renamed(x, generic) for x in line)
    facing = -extremum.side * monitor.sign(slope)
    if any(-found.side * monitor.sign(found.slope) != facing for found in extremes if found.slope is not None):
        return None
    gap, closed = facing * (slope * extremum.body + rest), jump.closed == (facing > 0)
    return Barrier((gap,), _distance(monitor, gap, closed), extremum.exponential, closed), facing > 0


def _distance(monitor: Monitor, gap: Expr, closed: bool) -> Expr:
    """The logarithm of a price over its level, where the gap is linear in one."""
    terms = [partition(term, is_random) for term in sp.Add.make_args(sp.expand_mul(gap))]
    prices = {random for random, _ in terms} - {ONE}
    if len(prices) != 1:
        return gap
    price = prices.pop()
    slope, rest = (sp.Add(*(static for random, static in terms if random == x)) for x in (price, ONE))
    sign = monitor.sign(slope, may_vanish=bool(switches(slope)))
    slope, level = sign * slope, -sign * rest
    if switches(slope):  # outside its window, the level is out of reach or passed already
        off, beyond = step(-slope, closed=True), 2 * step(level, (sign > 0) != closed) - 1
        level = step(slope) * level / (slope + off) + off * beyond / TINY
    else:
        level /= slope
    if sign_of(price) != "positive":
        return sign * (price - level)
    sure, unsure = partition(level, lambda factor: sign_of(factor) == "positive")
    return sign * (log_of(price) - log_of(sure) - (sp.log(ramp(unsure) + TINY) if unsure != ONE else ZERO))
