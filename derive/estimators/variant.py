"""What an estimator gives for a Greek, and the conditions that every estimator needs."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ...manifest import Need
from ...statement import Greek, Tree
from ..algebra.breaks import rewritten, step
from ..algebra.bridges import check_order
from ..algebra.conditions import ROUNDING, Condition, positive, size
from ..algebra.indices import FIRST, LAST, is_fixed
from ..algebra.nodes import TIME, ZERO, Leaf, Trait, free, has, is_divisor, is_random, leaf, leaves, remembered
from ..algebra.printing import text
from ..algebra.reductions import parts
from ..malliavin.calculus import Calculus
from ..malliavin.differentiate import Working
from ..malliavin.terms import Term
from ..models.parameters import PRECISION

TAIL_RATE = leaf("@tail_rate", sign="nonnegative")  # E[Y(t)^-p] is finite for p below t times this


@dataclass(frozen=True)
class Estimator:
    value: Expr  # its mean is the Greek
    conditions: list[Condition]
    working: Working
    fallback: int | None = None  # the rank of the perturbations to try where the conditions fail
    weight: Expr | None = None  # the π for which the value is discount · payoff · π, if there is one
    jumps: bool = False  # it is not continuous in the path, though its value does not show that


@dataclass(frozen=True)
class Variant:
    name: str
    derive: Callable[[Greek, int], Estimator]  # from perturbations of this rank on; may refuse
    conditioning: Literal["leading", "first", "steps"] | None = None  # the direction along which z is integrated out
    needs: dict[str, str] = field(default_factory=dict)  # the options under which it is used
    weighted: bool = False  # every order takes a weight
    widths: bool = False  # it localises
    rival: bool = False  # it is offered even where an earlier variant is valid

    def kernel_name(self, rank: int) -> str:
        return f"{self.name}_{rank + 1}" if rank else self.name


@dataclass(frozen=True)
class Request:
    calculus: Calculus
    rates: Sequence[Expr] = ()  # the user's own directions
    compress: bool = True


Method = Callable[[Request], Iterator[Variant]]


def require_gaussian(request: Request) -> None:
    if not request.calculus.model.gaussian:
        raise Refusal("the price is not lognormal given the other drivers, so no Gaussian can be integrated out")


def finished(calculus: Calculus, value: Expr, working: Working, conditions: Sequence[Condition] = ()) -> Estimator:
    if calculus.observer.monitor:
        check_order(value)
    found = [*working.conditions, *conditions, *_divisions(value)]
    if any(law.kind == "clock" for law in calculus.model.laws):
        found += [condition for term in working.terms for condition in _inverse_moments(calculus, term)]
    fragile = [perturbation.rank for perturbation in working.perturbations if perturbation.conditions]
    return Estimator(value, list(dict.fromkeys(found)), working, min(fragile) + 1 if fragile else None)


def _divisions(value: Expr) -> Iterator[Condition]:
    if any(x.stem == PRECISION.stem for x in leaves(value)):
        yield from positive(leaf("@regular"), "the correlation is singular, and this estimator needs its inverse")
    for part in parts(value, _divides_by_a_constant):
        # A boundary's slope in z has a condition of its own, and may be 0 where there is no root.
        if is_divisor(part) and not is_random(part.base) and not _is_slope(part.base):
            yield from positive(size(part.base), f"{text(part.base)} is 0, and the estimator divides by it")


@remembered
def _divides_by_a_constant(expr: Expr) -> bool:
    return (is_divisor(expr) and not is_random(expr.base)) or any(map(_divides_by_a_constant, expr.args))


def _is_slope(divisor: Expr) -> bool:
    return any(x.stem == "@tilt" for x in leaves(divisor))


def _inverse_moments(calculus: Calculus, term: Term) -> Iterator[Condition]:
    """Each integration by parts divides by the square root of the clock, whose small values must be rare enough."""
    failure = (
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 "
        "(under variance gamma, each order needs a time of more than nu)"
    )
    for span in term.spans:
        yield from positive(TAIL_RATE * span - len(term.spans), failure)
    if term.dirac is not None:
        # The normal density at the root tames the division, unless the price rests on the jump while the clock does.
        boundary, model = term.dirac.boundary, calculus.model

        def at_rest(part: Expr) -> Expr | None:
            if isinstance(part, Leaf) and is_random(part):
                return rewritten(calculus.meaning(part), at_rest) if part.stem == model.S.stem else ZERO
            return None

        dates = sorted({x.indices[-1] for x in leaves(boundary) if x.stem == model.S.stem and is_fixed(x.indices[-1])})
        early = has(boundary, Trait.EXTREME) or free(boundary)
        scale = sp.Add(*(size(rewritten(part, at_rest)) for part in sp.Add.make_args(boundary)))
        clear = step(size(rewritten(boundary, at_rest)) - ROUNDING * scale)
        failure = "the Greek may be unbounded, since the price rests on a jump or a kink while the clock stands still"
        for date in [FIRST] if early else dates or [LAST]:
            tamed = step(TAIL_RATE * TIME.at(date) - term.order - len(term.spans))
            yield from positive(tamed + clear, failure, Need.EXISTENCE)


def request_for(calculus: Calculus, directions: Sequence[Tree] | None, compress: bool = True) -> Request:
    return Request(calculus, [calculus.observer.read(tree) for tree in directions or ()], compress)


def candidates(greek: Greek, variants: Sequence[Variant]) -> Iterator[tuple[Variant, int, Estimator]]:
    """A Greek's estimators in the order to try them, without those that are valid only where an earlier one is."""
    earlier: list[tuple[Variant, set[Condition]]] = []
    reasons = []
    for variant in variants:
        rank: int | None = 0
        while rank is not None:
            try:
                estimator = variant.derive(greek, rank)
            except Refusal as reason:
                reasons += [str(reason)] if str(reason) else []
                break
            conditions = set(estimator.conditions)
            if never := [c.failure for c in estimator.conditions if c.quantity.is_Number]:
                reasons += never[:1] if all(never) else []
            elif variant.rival or not any(not other.needs and weaker <= conditions for other, weaker in earlier):
                earlier.append((variant, conditions))
                yield variant, rank, estimator
            rank = estimator.fallback
    if reasons:
        raise Refusal(reasons[0])
