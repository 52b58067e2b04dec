"""An estimator in the making: a sum of terms E[payoff · weight], of which only the payoff jumps or kinks."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ..algebra.breaks import is_broken, opposite, replaced, rewritten, step
from ..algebra.indices import Index
from ..algebra.nodes import (
    ONE,
    ZERO,
    Reduction,
    Step,
    Total,
    Trait,
    has,
    is_random,
    partition,
    pointwise_parts,
    remembered,
    sign_of,
)
from ..algebra.reductions import renamed, whole_total

_MOST_TERMS = 256


@dataclass(frozen=True)
class Term:
    payoff: Expr
    weight: Expr
    dirac: Step | None = None  # the term has the Dirac function of this jump's boundary as a factor
    over: tuple[Index, ...] = ()  # it is summed over these
    spans: tuple[Expr, ...] = ()  # for each weight spent on it, the stretch of the clock by which that divides
    order: int = 0  # of the Dirac function, had no integration by parts removed its derivatives

    def summed(self, value: Expr) -> Expr:
        return whole_total(value, *self.over)

    @property
    def value(self) -> Expr:
        assert self.dirac is None
        return self.summed(self.payoff * self.weight)


def merged(terms: Iterable[Term]) -> list[Term]:
    """Adds the weights of terms that differ in nothing else."""
    weights: dict[Term, list[Expr]] = {}
    for term in terms:
        weights.setdefault(replace(term, weight=ONE), []).append(term.weight)
    found = [replace(term, weight=sp.Add(*parts)) for term, parts in weights.items()]
    if len(found) > _MOST_TERMS:
        raise Refusal(f"the payoff has more than {_MOST_TERMS} pieces")
    return [term for term in found if ZERO not in (term.payoff, term.weight)]


def monomials(expr: Expr) -> dict[Expr, Expr]:
    """The smooth coefficient of each product of jumps and kinks. Outside reductions, a jump is always a factor."""
    if not is_broken(expr):
        return {ONE: expr}
    found: dict[Expr, Expr] = {}
    if expr.is_Add:
        pieces = [piece for term in expr.args for piece in monomials(term).items()]
    elif expr.is_Mul:
        broken, smooth = partition(expr, is_broken)
        pieces = [(ONE, smooth)]
        for factor in sp.Mul.make_args(broken):
            pieces = [(a * b, x * y) for b, y in monomials(factor).items() for a, x in pieces]
            if len(pieces) > _MOST_TERMS:
                raise Refusal(f"the payoff has more than {_MOST_TERMS} pieces")
    else:
        jumps = [part for part in pointwise_parts(expr) if isinstance(part, Step) and is_random(part)]
        if not jumps or jumps[0] == expr:
            return {expr: ONE}
        on, off = (replaced(expr, {jumps[0]: value}) for value in (ONE, ZERO))
        return monomials(jumps[0] * on + opposite(jumps[0]) * off)
    for product, coefficient in pieces:
        found[product] = found.get(product, ZERO) + coefficient
    return found


def split(payoff: Expr, like: Term) -> list[Term]:
    """The terms of payoff · like.weight. A sum of jumps or kinks is opened where that costs nothing more."""
    terms = []
    for product, coefficient in monomials(payoff).items():
        term = replace(like, payoff=product, weight=coefficient * like.weight)
        alone = isinstance(product, Total) and term.dirac is None and not is_random(term.weight)
        if alone and not has(product, Trait.EXTREME) and (index := f"{product.bound[0]}*") not in term.over:
            terms += split(renamed(product.body, {product.bound: index}), replace(term, over=(*term.over, index)))
        else:
            terms.append(term)
    return terms


def precedes(first: Expr, second: Expr) -> bool:
    """Jumps that coincide are taken to lie a hair apart, in this order."""
    return bool(first.compare(second) < 0)


@remembered
def _linear_form(expr: Expr) -> dict[Expr, Expr]:
    form: dict[Expr, Expr] = {}
    for term in sp.Add.make_args(expr):
        random, static = partition(term, is_random)
        for inner, coefficient in (_linear_form(random) if random.is_Add else {random: ONE}).items():
            form[inner] = form.get(inner, ZERO) + static * coefficient
    return form


def parallel(expr: Expr, boundary: Expr) -> tuple[Expr, Expr] | None:
    """The numbers a and b, if the expression is a · boundary + b."""
    form, base = dict(_linear_form(expr)), dict(_linear_form(boundary))
    constant, offset = form.pop(ONE, ZERO), base.pop(ONE, ZERO)
    ratios = {form[key] / base[key] for key in form} if form.keys() == base.keys() else set()
    return (min(ratios), constant - min(ratios) * offset) if len(ratios) == 1 else None


def on_boundary(expr: Expr, jump: Step) -> Expr:
    """Puts numbers for the parts that are constant on a jump's boundary."""

    def rule(part: Expr) -> Expr | None:
        if not is_random(part) or isinstance(part, sp.log) or (part.is_Pow and not part.exp.is_positive):
            return part  # these may have no value on the boundary
        if found := parallel(part.boundary if isinstance(part, Step) else part, jump.boundary):
            ratio, value = found
            return step(value, precedes(part, jump) or bool(sign_of(-ratio))) if isinstance(part, Step) else value
        return part if isinstance(part, Reduction) else None

    return rewritten(expr, rule)
