"""Jumps and kinks in normal form. Every maximum is a `Ramp`, and a `Step`'s boundary seldom holds either."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache, partial

import sympy as sp
from sympy import Expr

from .nodes import (
    ONE,
    TIME,
    ZERO,
    Held,
    Leaf,
    Ramp,
    Reduction,
    Snapped,
    Step,
    Total,
    Trait,
    Variable,
    call,
    has,
    is_random,
    leaves,
    partition,
    pointwise_parts,
    sign_of,
)
from .reductions import opened, parts, rebuilt, renamed

_MOST_SPLITS = 12  # each kink that is opened may double the terms of every later derivative
_SUM_ROUNDING = 100  # a long sum gathers about this many times the rounding of one operation
_VAST = 10**6  # its rounding is 1e-10, and begins to show beside a return


def ramp(x: Expr) -> Expr:
    return x if sign_of(x) else ZERO if sign_of(-x) else Ramp(x)


def larger(a: Expr, b: Expr) -> Expr:
    a, b = (b, a) if _remoteness(b) > _remoteness(a) else (a, b)
    return b + ramp(a - b)


def _remoteness(bound: Expr) -> int:
    """How likely it is a vast number that stands for no bound. As b in b + ramp(a - b), that would swallow a."""
    if bound.is_Number:
        return 0 if abs(bound) < _VAST else 3
    if not is_random(bound):
        return 3
    return 2 if all(isinstance(x, Variable) for x in leaves(bound) if is_random(x)) else 1


def smaller(a: Expr, b: Expr) -> Expr:
    return -larger(-a, -b)


def magnitude(x: Expr) -> Expr:
    return x if sign_of(x) else -x if sign_of(-x) else 2 * Ramp(x) - x


class _TooManyPieces(Exception):
    pass


@lru_cache(maxsize=1 << 12)
def step(boundary: Expr, closed: bool = False) -> Expr:
    """1{boundary > 0}, as a polynomial in steps whose boundaries have no jump or kink outside a reduction.

    Kinks that would make too many pieces, as in a cliquet's sum of capped returns, are left in the boundary.
    """
    try:
        return _opened(boundary, closed, itertools.count(1))
    except _TooManyPieces:
        return Step(boundary, sp.Integer(closed))


def _opened(boundary: Expr, closed: bool, splits: Iterator[int]) -> Expr:
    above, below = sign_of(boundary), sign_of(-boundary)
    if above == "positive" or (closed and above):
        return ONE
    if below == "positive" or (below and not closed):
        return ZERO
    inner = [part for part in pointwise_parts(boundary) if isinstance(part, Step | Ramp) and is_random(part)]
    # A mask is continuous together with the flag that it multiplies, and would jump if it were opened.
    inner = [part for part in inner if not isinstance(part.boundary, Held)]
    if not inner or isinstance(boundary, Held):
        return Step(boundary, sp.Integer(closed))
    outermost = next(a for a in inner if not any(a in pointwise_parts(b.boundary) for b in inner))
    off = replaced(boundary, {outermost: ZERO})
    if isinstance(outermost, Step):
        on = replaced(boundary, {outermost: ONE})
        return outermost * step(on, closed) + opposite(outermost) * step(off, closed)
    if next(splits) > _MOST_SPLITS:
        raise _TooManyPieces
    on, switch = replaced(boundary, {outermost: outermost.boundary}), outermost.boundary
    slope, piece = (boundary - off) / outermost, partial(_opened, splits=splits)
    if sign_of(slope) and outermost not in pointwise_parts(slope):  # the larger of `on` and `off`
        return piece(off, closed) + piece(-off, not closed) * piece(on, closed)
    if sign_of(-slope) and outermost not in pointwise_parts(slope):  # the smaller
        return piece(off, closed) * piece(on, closed)
    return step(switch) * piece(on, closed) + step(-switch, True) * piece(off, closed)


def opposite(jump: Step) -> Expr:
    return step(-jump.boundary, not jump.closed)


def logarithm(x: Expr) -> Expr:
    """The logarithm, with exponential factors taken out of it."""
    powers, rest = partition(x, lambda factor: isinstance(factor, sp.exp))
    return sp.log(rest) + sp.Add(*(factor.args[0] for factor in sp.Mul.make_args(powers) if factor != ONE))


def rewritten(expr: Expr, rule: Callable[[Expr], Expr | None], after: Callable[[Expr], Expr] | None = None) -> Expr:
    """Replaces the parts for which `rule` has an answer, outermost first, and restores the normal form.

    `after` sees every other part once its arguments are done.
    """
    return rewriter(rule, after)(expr)


def rewriter(
    rule: Callable[[Expr], Expr | None], after: Callable[[Expr], Expr] | None = None
) -> Callable[[Expr], Expr]:
    """`rewritten` for many expressions, whose shared parts are then done once."""
    memory: dict[Expr, Expr] = {}

    def visit(part: Expr) -> Expr:
        if part not in memory:
            answer = rule(part)
            if answer is None:
                answer = after(descend(part)) if after else descend(part)
            memory[part] = answer
        return memory[part]

    def descend(part: Expr) -> Expr:
        if isinstance(part, Reduction):
            body, index = opened(part)
            return part if visit(body) == body else rebuilt(part, visit(body), index)
        arguments = tuple(map(visit, part.args))
        if arguments == part.args:
            return part
        if isinstance(part, Step):
            return step(arguments[0], part.closed)
        if isinstance(part, Ramp):
            return ramp(arguments[0])
        return logarithm(arguments[0]) if isinstance(part, sp.log) else part.func(*arguments)

    return visit


def replaced(expr: Expr, values: Mapping[Expr, Expr]) -> Expr:
    return rewritten(expr, values.get)


def instantiated(pattern: Leaf, template: Expr, like: Leaf) -> Expr:
    """A template that is written in the indices of `pattern`, at those of `like`."""
    return renamed(template, dict(zip(pattern.indices, like.indices, strict=True)))


def snapped(boundary: Expr) -> Expr:
    """A boundary that can be exactly 0, as with a count of dates, a share of a term or a time, freed of rounding."""
    sums = [part for part in pointwise_parts(boundary) if isinstance(part, Total)]
    timed = any(x.stem == TIME.stem for x in leaves(boundary))
    known = not is_random(boundary) and (timed or any(part.bound[0] == "f" for part in sums) or _is_rounded(boundary))
    kinks = [part for part in pointwise_parts(boundary) if isinstance(part, Ramp)]
    if not (boundary.is_Add and (known or any(map(is_broken, sums + kinks)))):
        return boundary
    return Snapped(boundary, _SUM_ROUNDING * sp.Add(*(call("abs", term) for term in boundary.args)))


def _is_rounded(boundary: Expr) -> bool:
    """Whether it is worked out from a spec's numbers, and is more than the difference of two of them."""
    terms = sp.Add.make_args(boundary)
    is_exact = len(terms) <= 2 and all(term.is_Atom or (-term).is_Atom for term in terms)
    is_own = any(x.stem.startswith("@") for x in leaves(boundary)) or any(
        isinstance(part, Step | Ramp | Reduction) for part in pointwise_parts(boundary)
    )
    return not (is_exact or is_own)


def is_broken(expr: Expr) -> bool:
    """Whether it may fail to be smooth as the path moves."""
    return has(expr, Trait.JUMP | Trait.KINK | Trait.ROUGH)


def jumps_and_kinks(expr: Expr) -> list[Step | Ramp]:
    """Those that move with the path, inside reductions too."""
    return [part for part in parts(expr, is_broken) if isinstance(part, Step | Ramp) and is_random(part)]
