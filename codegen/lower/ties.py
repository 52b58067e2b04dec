"""Decides ties that rounding would decide by chance: ten coupons of 10% reach a target of 1, and do not pass it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import sympy as sp
from sympy import Expr

from ...derive.algebra.breaks import snapped
from ...derive.algebra.chain import smooth_leaves
from ...derive.algebra.indices import DATE
from ...derive.algebra.nodes import ONE, Extreme, Step, Variable, call, free, is_random, partition, pointwise_parts
from ...derive.algebra.scans import Scan

_ROUNDING = sp.Rational(1, 10**12)  # of a sum over some thousand dates


def decided(jump: Step, scans: Mapping[str, Scan]) -> Expr:
    """Its boundary, shifted by its rounding to the side of a tie, if it can be exactly 0 on a share of the paths."""
    boundary, moving = jump.boundary, [x for x in smooth_leaves(jump.boundary) if is_random(x)]
    states = [x for x in moving if isinstance(x, Variable) and scans[x.scan].axis == DATE]
    if not moving or (states != moving and snapped(boundary) != boundary):
        return snapped(boundary)
    sizes = _of_equals(boundary, states, scans) or (_of_sums(boundary, states, scans) if states == moving else set())
    return boundary + (_ROUNDING if jump.closed else -_ROUNDING) * sp.Add(*sizes)


def _of_equals(boundary: Expr, states: list[Variable], scans: Mapping[str, Scan]) -> set[Expr]:
    """The sizes of its terms, if one may be another by a different route: the best asset, or a state just set."""
    terms = [term for term in sp.Add.make_args(boundary) if is_random(term)]
    is_set = any(x.is_recorded or scans[x.scan].is_intermediate(x) for x in states)
    is_picked = any(isinstance(part, Extreme) and is_random(part) for part in pointwise_parts(boundary))
    if len({term.could_extract_minus_sign() for term in terms}) < 2 or not (is_set or is_picked):
        return set()
    return {call("abs", -term if term.could_extract_minus_sign() else term) for term in boundary.args}


def _of_sums(boundary: Expr, states: list[Variable], scans: Mapping[str, Scan]) -> set[Expr]:
    """The sizes of its constants, and of what is added to its states."""
    amounts = {term for term in sp.Add.make_args(boundary) if not is_random(term)}
    for x in states:
        scan = scans[x.scan]
        amounts.update(c for stem in scan.system([x.stem], smooth_leaves) for c in _added(scan[stem].following))
    known = free(boundary) | ({DATE} if any(not x.is_recorded for x in states) else set())
    sizes = {c if c.is_Number else call("abs", c) for c in map(_unsigned, amounts) if free(c) <= known}
    return set() if all(size.is_Integer for size in sizes) else sizes  # a count is exact


def _added(following: Expr) -> Iterator[Expr]:
    """The known factor of each amount that is added to a state."""
    if following.is_Add and any(isinstance(term, Variable) for term in following.args):
        yield from (partition(term, is_random)[1] for term in following.args)
    if following.is_Add or following.is_Mul:
        yield from (amount for part in following.args if is_random(part) for amount in _added(part))


def _unsigned(amount: Expr) -> Expr:
    """Without the flags that say on which dates it counts, which leave a sum like 1 - due."""
    flags, rest = partition(amount, lambda factor: factor.has(Step))
    return ONE if flags.is_Add else -rest if rest.could_extract_minus_sign() else rest
