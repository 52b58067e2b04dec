"""Sums and extremes in normal form: linear, with constants pulled out and canonical bound indices.

A bound index is named after its reduction's depth, so equal reductions are equal expressions and no
substitution can capture one. To work on a body, `opened` gives its index a name never used before.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import cmp_to_key

import sympy as sp
from sympy import Expr

from .indices import ASSET, DATE, FIRST, LAST, Index, fresh, is_fixed, order
from .nodes import (
    ONE,
    TIME,
    TIME_STEP,
    ZERO,
    Chosen,
    Entry,
    Extreme,
    Gathered,
    Held,
    Increment,
    Kronecker,
    Leaf,
    Positioned,
    Reduction,
    Running,
    Soft,
    Total,
    free,
    is_random,
    partition,
    remembered,
    sign_of,
)

_CANONICAL = cmp_to_key(sp.Basic.compare)  # the order of the terms of a sum, and of the factors of a product

OF_BARRIERS = ("bridge", "exponential", "fading", "floored")  # the laws of `Soft` that stand in their sums


def kronecker(first: Index, second: Index) -> Expr:
    if first == second:
        return ONE
    if all(is_fixed(index) and index[2:].isdigit() for index in (first, second)):
        return ZERO
    return Kronecker(*map(sp.Symbol, sorted((first, second))))


def renamed(expr: Expr, names: Mapping[Index, Index]) -> Expr:
    """The expression with free indices replaced."""
    memory: dict[Expr, Expr] = {}
    everywhere = any(map(is_fixed, names))  # `free` does not see fixed indices
    targets = set(names.values())
    # Where no two indices become one, nothing can cancel, and SymPy's search for what does is most of the cost.
    one_to_one = not (everywhere or any(map(is_fixed, targets))) and len(targets) == len(names)
    build = _resorted if one_to_one and targets.isdisjoint(free(expr) - set(names)) else _evaluated

    def visit(part: Expr) -> Expr:
        if not everywhere and free(part).isdisjoint(names):
            return part
        if part not in memory:
            memory[part] = change(part)
        return memory[part]

    def change(part: Expr) -> Expr:
        if isinstance(part, Leaf):
            moved = part.at(*(names.get(index, index) for index in part.indices))
            return TIME.at(FIRST) if moved == TIME_STEP.at(FIRST) else moved
        if isinstance(part, Kronecker):
            return kronecker(*(names.get(index, index) for index in part.indices))
        if isinstance(part, Positioned):
            position = names.get(part.position, part.position)
            moved = part.func(visit(part.body), part.args[1], sp.Symbol(position), *part.args[3:])
            return rebuilt(moved, *opened(moved)) if position in (FIRST, LAST) else moved
        return build(part, list(map(visit, part.args))) if part.args else part

    return visit(expr)


def _evaluated(like: Expr, arguments: list[Expr]) -> Expr:
    return like.func(*arguments)


def _resorted(like: Expr, arguments: list[Expr]) -> Expr:
    if like.is_Add or like.is_Mul:
        number = arguments[0].is_Number
        return like._new_rawargs(*arguments[:number], *sorted(arguments[number:], key=_CANONICAL))
    return like.func(*arguments, evaluate=False) if isinstance(like, sp.Pow | sp.Function) else like.func(*arguments)


def opened(reduction: Reduction) -> tuple[Expr, Index]:
    index = fresh(reduction.bound)
    return renamed(reduction.body, {reduction.bound: index}), index


def rebuilt(reduction: Reduction, body: Expr, index: Index) -> Expr:
    """The same reduction of another body."""
    if isinstance(reduction, Total):
        return total(body, index)
    if isinstance(reduction, Extreme):
        return extreme(body, index, reduction.side)
    if isinstance(reduction, Gathered):
        return gathered(body, index)
    if isinstance(reduction, Chosen):
        return chosen(body, index, reduction.position, reduction.side)
    assert isinstance(reduction, Positioned)
    return (running if isinstance(reduction, Running) else increment)(body, index, reduction.position)


def parts(expr: Expr, enter: Callable[[Expr], bool]) -> Iterator[Expr]:
    """The parts that pass `enter` and lie only in such parts, each once, with reductions opened."""
    seen, pending = set(), [expr]
    for part in pending:
        if part not in seen and enter(part):
            seen.add(part)
            yield part
            pending.extend([opened(part)[0]] if isinstance(part, Reduction) else part.args)


def with_plain_indices(expr: Expr) -> Expr:
    """Names the indices of opened reductions by their order, so that equal findings compare equal."""
    temporary = sorted((index for index in free(expr) if index[1:2] in ("~", "'")), key=order)
    return renamed(expr, {index: f"{index[0]}'{n}" for n, index in enumerate(temporary)})


@remembered
def _depth(expr: Expr) -> int:
    return int(expr.bound[2:]) if isinstance(expr, Reduction) else max(map(_depth, expr.args), default=0)


def _bind(kind: type[Reduction], body: Expr, index: Index, *rest: Expr) -> Expr:
    bound = f"{index[0]}#{_depth(body) + 1}"
    return kind(renamed(body, {index: bound}), sp.Symbol(bound), *rest)


@remembered
def _pinned(expr: Expr) -> frozenset[Index]:
    """The indices that a Kronecker delta would pin in some term, were the expression multiplied out."""
    if isinstance(expr, Kronecker):
        return free(expr)
    return frozenset().union(*map(_pinned, expr.args)) if expr.is_Add or expr.is_Mul else frozenset()


def _partner(product: Expr, index: Index) -> Index | None:
    """The index to which a factor pins this one."""
    for factor in sp.Mul.make_args(product):
        if isinstance(factor, Kronecker) and index in factor.indices:
            return next(other for other in factor.indices if other != index)
    return None


@remembered
def is_intricate(expr: Expr) -> bool:
    """A barrier's sums share no arrays, and multiplied out they would have thousands of terms."""
    if isinstance(expr, Soft) and expr.law in OF_BARRIERS:
        return True
    return any(map(is_intricate, expr.args))


def _deltas_outside(factor: Expr) -> Expr:
    """With the Kronecker deltas that all its terms share as factors of their own."""
    if not (factor.is_Add or factor.is_Mul) or not _pinned(factor):
        return factor
    inner = list(map(_deltas_outside, factor.args))
    if factor.is_Mul:
        return sp.Mul(*inner)
    shared = set.intersection(*({f for f in sp.Mul.make_args(term) if isinstance(f, Kronecker)} for term in inner))
    return sp.Mul(*shared) * sp.Add(*(partition(term, shared.__contains__)[1] for term in inner))


def _linear(body: Expr, index: Index, reduce: Callable[[Expr], Expr]) -> Expr:
    """Applies a linear reduction term by term, to the factors that vary with its index."""
    if body == ZERO:
        return ZERO
    if body.is_Add and index in free(body):
        return sp.Add(*(_linear(term, index, reduce) for term in body.args))
    varying, constant = partition(body, lambda factor: index in free(factor))
    factors = sp.Mul.make_args(varying)
    if index[0] != DATE and _partner(varying, index):
        return constant * reduce(varying)
    # Sums over assets hold whole weights, which would swell if they were multiplied out without need.
    alone = sum(map(is_random, factors)) == 1
    if index[0] == DATE and is_intricate(varying):
        shared, rest = partition(sp.Mul(*map(_deltas_outside, factors)), lambda factor: index not in free(factor))
        return constant * shared * reduce(rest)
    for factor in factors:
        if factor.is_Add and (index[0] != ASSET or index in _pinned(factor) or (alone and is_random(factor))):
            rest = sp.Mul(*(other for other in factors if other is not factor))
            return sp.Add(*(constant * _linear(rest * term, index, reduce) for term in factor.args))
    # Nodes stand outside assets, and assets outside dates: the long sums then share their arrays.
    outer = [f for f in factors if isinstance(f, Total) and f.bound[0] in "ci" and order(f.bound)[0] < order(index)[0]]
    if len(outer) == 1 and is_random(outer[0]) and not _partner(varying, index):
        inner, other = opened(outer[0])
        rest = sp.Mul(*(factor for factor in factors if factor is not outer[0]))
        return constant * total(_linear(rest * inner, index, reduce), other)
    return constant * reduce(varying)


def _read(scan: Reduction, position: Index) -> Expr:
    return renamed(scan.body, {scan.bound: position})


def total(body: Expr, index: Index) -> Expr:
    def reduce(product: Expr) -> Expr:
        if partner := _partner(product, index):
            return renamed(product, {index: partner})
        if isinstance(product, Increment) and product.position == index:
            return _read(product, LAST)
        if product == TIME_STEP.at(index):
            return TIME.at(LAST)
        choice, rest = partition(product, lambda f: isinstance(f, Chosen) and f.position == index)
        if isinstance(choice, Chosen) and rest in (ONE, _read(choice, index)):
            return ONE if rest == ONE else extreme(rest, index, choice.side)
        return _bind(Total, product, index)

    return _linear(body, index, reduce)


def whole_total(body: Expr, *indices: Index) -> Expr:
    """A sum that is not multiplied out, for bodies on which no more calculus will be done."""
    for index in indices:
        varying, constant = partition(body, lambda factor: index in free(factor))  # noqa: B023
        body = constant * _bind(Total, varying, index) if body != ZERO else ZERO
    return body


def gathered(body: Expr, *indices: Index) -> Expr:
    for index in reversed(indices):
        body = _bind(Gathered, body, index)
    return body


def entry(table: Expr, index: Index, place: Expr) -> Expr:
    """The table at `floor(place)` along one axis, or at its nearer end. The place is held under derivatives."""
    return Entry(gathered(table, index), Held(place)) if index in free(table) else table


def running(body: Expr, index: Index = DATE, position: Index = DATE) -> Expr:
    if position in (FIRST, LAST):
        return total(body, index) if position == LAST else renamed(body, {index: FIRST})

    def reduce(product: Expr) -> Expr:
        if _partner(product, index) == FIRST:
            return renamed(product, {index: FIRST})
        if isinstance(product, Increment) and product.position == index:
            return _read(product, position)
        if product == TIME_STEP.at(index):
            return TIME.at(position)
        return _bind(Running, product, index, sp.Symbol(position))

    return _linear(body, index, reduce)


def increment(body: Expr, index: Index = DATE, position: Index = DATE) -> Expr:
    if position == FIRST:
        return renamed(body, {index: FIRST})

    def reduce(product: Expr) -> Expr:
        if product == ONE:
            return kronecker(position, FIRST)
        if isinstance(product, Running) and product.position == index:
            return _read(product, position)
        if product == TIME.at(index):
            return TIME_STEP.at(position)
        return _bind(Increment, product, index, sp.Symbol(position))

    return _linear(body, index, reduce)


def _affine(body: Expr, index: Index) -> tuple[Expr, Expr, Expr]:
    """`body = shift + scale * key`, where only the key varies and the scale has a known sign."""
    terms = sp.Add.make_args(body)
    shift = sp.Add(*(term for term in terms if index not in free(term)))
    varying = sp.Add(*(term for term in terms if index in free(term)))
    scale, key = partition(varying, lambda f: index not in free(f) and (f.is_Number or sign_of(f) == "positive"))
    return shift, scale, key


def _flip(scale: Expr) -> int:
    return -1 if scale.as_coeff_Mul()[0] < 0 else 1


def extreme(body: Expr, index: Index, side: int) -> Expr:
    if index not in free(body):
        return body
    shift, scale, key = _affine(body, index)
    return shift + scale * _bind(Extreme, key, index, sp.Integer(side * _flip(scale)))


def chosen(body: Expr, index: Index, position: Index, side: int) -> Expr:
    _, scale, key = _affine(body, index) if index in free(body) else (ZERO, ONE, ONE)
    return _bind(Chosen, key, index, sp.Symbol(position), sp.Integer(side * _flip(scale)))
