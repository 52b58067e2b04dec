"""Decides ties that rounding would decide by chance: ten coupons of 10% reach a target of 1, and do not pass it."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import sympy as sp
from sympy import Expr

from ...derive.algebra.breaks import snapped
from ...derive.algebra.chain import smooth_leaves
from ...derive.algebra.indices import DATE
from ...derive.algebra.nodes import ONE, Step, Variable, call, free, is_random, partition
from ...derive.algebra.scans import Scan

_ROUNDING = sp.Rational(1, 10**12)  # of a sum over some thousand dates


def decided(jump: Step, scans: Mapping[str, Scan]) -> Expr:
    """Its boundary. One that only a contract's states move is shifted by their rounding, to the side of a tie."""
    states = [x for x in smooth_leaves(jump.boundary) if is_random(x)]
    if not states or not all(isinstance(x, Variable) and scans[x.scan].axis == DATE for x in states):
        return snapped(jump.boundary)
    amounts = {term for term in sp.Add.make_args(jump.boundary) if not is_random(term)}
    for x in states:
        scan = scans[x.scan]
        amounts.update(c for stem in scan.system([x.stem], smooth_leaves) for c in _added(scan[stem].following))
    known = free(jump.boundary) | ({DATE} if any(not x.is_recorded for x in states) else set())
    sizes = {c if c.is_Number else call("abs", c) for c in map(_unsigned, amounts) if free(c) <= known}
    if all(size.is_Integer for size in sizes):  # a count is exact
        return jump.boundary
    return jump.boundary + (_ROUNDING if jump.closed else -_ROUNDING) * sp.Add(*sizes)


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
