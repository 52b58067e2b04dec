"""Derivatives of the price given all but the leading Gaussian z, as far as that price is smooth.

A jump's derivative is a Dirac term, read at the root in z. Differentiating that term again moves the
root, which is integration by parts along z itself. If another jump or a kinked boundary shares the term,
this would lose a second Dirac function, so a weight that holds them all is spent on that order instead.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cache

import sympy as sp

from ...statement import Greek
from ..algebra.breaks import is_broken, jumps_and_kinks, step
from ..algebra.chain import Derivative
from ..algebra.conditions import ROUNDING, Condition, Inapplicable, positive, size, special_case
from ..algebra.nodes import Step, Trait, Z, free, has, leaf
from ..malliavin.differentiate import ByParts, Repeated, Working, along_the_path, is_differentiable
from ..malliavin.existence import clear_of_kinks
from ..malliavin.terms import Term, split
from ..smoothing.closed import HalfLine
from ..smoothing.integrate import FAR, Integrator
from ..smoothing.roots import Conditioning
from .variant import Estimator, Request, Variant, finished, require_gaussian
from .weight import Weights


def jumps(payoff: sp.Expr) -> list[Step]:
    """The jumps of the payoff and of its slope."""
    steps = [p for part in jumps_and_kinks(payoff) for p in jumps_and_kinks(step(part.boundary)) if isinstance(p, Step)]
    return list(dict.fromkeys(steps))


def variants(request: Request) -> Iterator[Variant]:
    require_gaussian(request)
    calculus = request.calculus
    conditioning, payoff = Conditioning(calculus, compress=request.compress), calculus.monitored.drawn

    def has_one_root(jump: Step) -> bool:
        if has(jump.boundary, Trait.JUMP | Trait.ROUGH):
            return False
        return (
            isinstance(conditioning.half_line(jump), HalfLine) and conditioning.orientation(jump.boundary) is not None
        )

    def along_z(term: Term, jump: Step, partial: Derivative, working: Working) -> list[Term]:
        variation = partial(jump.boundary) / conditioning.derivative(jump.boundary)
        divergence = variation * Z - conditioning.derivative(variation)
        working.log += [("the root moves by the implicit function theorem", "-∂z*", variation)]
        term = replace(term, order=term.order + 1)
        weight = partial(term.weight) - variation * conditioning.derivative(term.weight)
        moved = split(conditioning.derivative(term.payoff), replace(term, weight=-variation * term.weight))
        kept = replace(term, weight=weight + term.weight * (divergence + calculus.score(partial)))
        return [kept, *split(partial(term.payoff), term), *moved]

    def has_plain_jumps(term: Term, partial: Derivative) -> bool:
        every = [*jumps(term.payoff), *([term.dirac] if term.dirac else [])]
        smooth = not any(is_broken(jump.boundary) or free(jump) for jump in every)
        return smooth and is_differentiable(term.payoff, partial) and all(map(has_one_root, every))

    def apart(jump: Step, others: list[Step]) -> list[Condition]:
        first, *rest = (
            half.root for other in (jump, *others) if isinstance(half := conditioning.half_line(other), HalfLine)
        )
        gaps = [size(first - root) - ROUNDING + step(size(first) - FAR, closed=True) for root in rest]
        return [condition for gap in gaps for condition in positive(gap, "two jumps of the payoff coincide")]

    @cache
    def repeated(rank: int, alone: bool = False) -> Repeated:
        by_parts = ByParts(calculus, rank, request.rates)

        def advance(term: Term, partial: Derivative, working: Working) -> list[Term]:
            if term.dirac is None and is_differentiable(term.payoff, partial):
                terms = along_the_path(calculus, term, partial)
                if all(new.dirac is None or has_one_root(new.dirac) for new in terms):
                    working.conditions += clear_of_kinks(calculus, term.payoff, partial)
                    return terms
            elif term.dirac and not is_broken(term.dirac.boundary) and not has(term.payoff, Trait.JUMP | Trait.ROUGH):
                return along_z(term, term.dirac, partial, working)
            elif term.dirac and alone and has_plain_jumps(term, partial):
                working.conditions += apart(term.dirac, jumps(term.payoff))
                return along_z(term, term.dirac, partial, working)
            return by_parts.at_barriers(term, partial, working)

        return Repeated(calculus, split(payoff, Term(payoff, calculus.discount)), advance)

    def integrated(working: Working, certified: bool) -> Estimator:
        integrate = Integrator(conditioning, certified)
        value = sp.Add(*map(integrate, working.terms))
        return finished(calculus, value, working, [*calculus.smoothness, *integrate.conditions])

    yield Variant("conditional", lambda greek, rank: integrated(repeated(rank)(greek), True), "leading")

    def with_no_other_noise(greek: Greek, rank: int) -> Estimator:
        """If z is all the noise there is, as under perfect correlation, other jumps stay on their side of a root."""
        if not repeated(0)(greek).perturbations or repeated(0, True)(greek).perturbations:
            raise Inapplicable
        found = integrated(repeated(0, True)(greek), True)
        return replace(found, conditions=special_case(2 - leaf("@factors")) + found.conditions)

    if calculus.model.asset and not calculus.model.laws:
        yield Variant("conditional_one_factor", with_no_other_noise, "leading")

    def may_cross_often() -> bool:
        return not all(conditioning.is_always_monotone(jump.boundary) for jump in jumps(payoff))

    def between_every_root(greek: Greek, rank: int) -> Estimator:
        """Without a Dirac term it does not matter that roots can meet and vanish."""
        if not greek and calculus.model.asset and jumps(payoff) and not may_cross_often():
            # Under a singular correlation there may be no direction that raises all prices.
            found = integrated(repeated(rank)(greek), False)
            return replace(found, conditions=special_case(1 - leaf("@regular")) + found.conditions)
        if not may_cross_often() or any(term.dirac for term in repeated(rank)(greek).terms):
            raise Inapplicable
        return integrated(repeated(rank)(greek), False)

    yield Variant("conditional_every_root", between_every_root, "leading")

    weights = Weights(request)

    def with_every_root(greek: Greek, rank: int) -> Estimator:
        if not may_cross_often() or payoff != calculus.payoff:
            raise Inapplicable
        return integrated(weights(greek, rank), False)

    yield Variant("conditional_weight", with_every_root, "leading")
