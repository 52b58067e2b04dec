"""Roots in z that have a closed form."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp
from sympy import Expr

from ..algebra.breaks import step
from ..algebra.bridges import touch
from ..algebra.entries import any_entry
from ..algebra.nodes import ONE, ZERO, Call, Trait, call, has, is_random, partition, sign_of
from ..algebra.reductions import extreme
from .powers import Key, expansion, unscaled

_NO_SLOPE = sp.Float(1e-300)  # in place of 0: an entry that z does not move has its root out of reach


@dataclass(frozen=True)
class HalfLine:
    """The z beyond a root: above it where `side` is 1, and below it where -1."""

    root: Expr
    side: Expr


def closed_root(gap: Expr, closed: bool) -> HalfLine | Expr | None:
    """For a + b z and for a exp(λz) + b exp(μz). A gap whose sign z does not change gives its jump's value."""
    terms = unscaled(expansion(gap))
    if terms is None or len(terms) > 2 or any(key.over for key in terms):
        return None
    ordered = sorted(terms.items(), key=lambda item: (item[0].power, item[0].rate != ZERO))
    (low, a), (high, b) = ordered[0], ordered[-1]
    if len(terms) == 1:
        if low.power == 0:
            return step(a, closed)
        return HalfLine(ZERO, 1 - 2 * step(-a)) if low.power == 1 else None
    if (low.power, high.power) == (0, 0):
        rate = high.rate - low.rate
        return HalfLine(call("exponential_root", a, b, rate), _sign(b) * _sign(rate))
    if (low.power, high.power, low.rate) == (0, 1, high.rate):
        return HalfLine(call("linear_root", a, b), _sign(b))
    return None


def threshold(gap: Expr) -> Expr | None:
    """For a gap that is known to move one way with z, as `side` says: it is positive where side · z is above this.

    That of an extreme is the extreme of its entries'.
    """
    entry, extremes = any_entry(gap) or (gap, [])
    if isinstance(line := closed_root(entry, False), HalfLine):
        found = _in_logarithms(line) or line.side * line.root
    elif (bridge := touch(entry)) and not has(bridge.width, Trait.Z):
        ends = [expansion(end) for end in (bridge.start, bridge.end)]
        if any(terms is None or not set(terms) <= {Key(), Key(power=1)} for terms in ends):
            return None
        lines = (terms.get(Key(power=power), ZERO) for terms in ends if terms for power in (0, 1))
        found = bridge.facing * call("touch_root", *lines)
    else:
        return None
    for _, index, side, slope in reversed(extremes):
        if slope is None:
            return None
        facing = -side * _sign(slope)  # 1 if every entry must be positive, and -1 if any will do
        found = facing * extreme(facing * found, index, 1)
    return call("linear_root", -found, ONE)  # which keeps it within reach


def _in_logarithms(line: HalfLine) -> Expr | None:
    """The threshold of a price against a level, without a logarithm of every price."""
    if isinstance(line.root, Call) and line.root.name == "exponential_root":
        a, b, rate = line.root.args[1:]
        price, factor = partition(b, is_random)
        if not is_random(a) and sign_of(price) == "positive":
            level = call("exponential_root", a, factor, ONE)
            return _sign(factor) / (call("abs", rate) + _NO_SLOPE) * (level - sp.log(price))
    return None


def _sign(x: Expr) -> Expr:
    """1 at 0, as the module's roots take it."""
    return ONE if sign_of(x) else 1 - 2 * step(-x)
