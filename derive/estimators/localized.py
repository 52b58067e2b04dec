"""A softened payoff differentiated along the path, and a remainder near each jump and kink that takes the weight."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import sympy as sp
from sympy import Expr

from ...statement import Greek, label
from ..algebra.breaks import is_broken, jumps_and_kinks, ramp, rewritten
from ..algebra.chain import Derivative
from ..algebra.conditions import Inapplicable
from ..algebra.nodes import Ramp, Step, Trait, has, leaf
from ..algebra.reductions import with_plain_indices
from ..algebra.softening import softened
from ..malliavin.calculus import Calculus
from ..malliavin.differentiate import ByParts, Repeated, Working, along_the_path, is_differentiable
from ..malliavin.existence import clear_of_kinks
from ..malliavin.fading import fading
from ..malliavin.terms import Term, split
from ..models.parameters import output_indices
from .variant import Estimator, Request, Variant, finished


def breaks(calculus: Calculus) -> list[Expr]:
    """The boundaries that are softened. The runtime measures the spread of each, and widths are multiples of it."""
    return list(dict.fromkeys(with_plain_indices(part.boundary) for part in jumps_and_kinks(calculus.payoff)))


def _softened_payoff(calculus: Calculus, greek: Greek, style: str) -> Expr:
    indices = output_indices(calculus.statement, greek)
    multiple, boundaries = leaf(f"@width.{label(greek)}".replace(",", " "), *indices, sign="positive"), breaks(calculus)

    def rule(part: Expr) -> Expr | None:
        if not is_broken(part):
            return part
        if not isinstance(part, Step | Ramp):
            return None
        x = rewritten(part.boundary, rule)
        width = multiple * leaf(f"@spread.{boundaries.index(with_plain_indices(part.boundary))}", sign="positive")
        if isinstance(part, Ramp) and len(greek) == 1:
            # Benhamou gives the weight min(x⁺, width); Fournié et al. round the corner with a parabola.
            return (
                ramp(x - width) if style == "benhamou" else (ramp(x + width) ** 2 - ramp(x - width) ** 2) / (4 * width)
            )
        # The two-sided exponential has two derivatives that are functions; the logistic law has all.
        return softened(type(part), x, width, "laplace" if len(greek) <= 2 else "logistic")

    return rewritten(calculus.payoff, rule)


def _may_fade(request: Request) -> bool:
    """Where a Gaussian can be integrated out, the conditional estimator fades, and with less variance."""
    calculus = request.calculus
    has_barrier = bool(calculus.monitored.levels) or has(calculus.payoff, Trait.EXTREME)
    return has_barrier and not (request.rates or calculus.model.gaussian or calculus.model.asset)


def variants(request: Request) -> Iterator[Variant]:
    calculus = request.calculus

    def variant(name: str, style: str, needs: dict[str, str]) -> Variant:
        def derive(greek: Greek, rank: int) -> Estimator:
            by_parts = ByParts(calculus, rank, request.rates)

            def advance(term: Term, partial: Derivative, working: Working) -> list[Term]:
                if is_differentiable(term.payoff, partial):
                    terms = along_the_path(calculus, term, partial)
                    if not any(new.dirac for new in terms):
                        working.conditions += clear_of_kinks(calculus, term.payoff, partial)
                        return terms
                return by_parts(term, partial, working)

            smooth = _softened_payoff(calculus, greek, style) if greek else calculus.payoff
            start = Term(smooth, calculus.discount)
            along = Repeated(calculus, split(smooth, start), advance)(greek)
            remainder = Term(calculus.payoff - smooth, calculus.discount)
            near = Repeated(calculus, [remainder], ByParts(calculus, rank, request.rates, pure=True))(greek)
            working = Working(
                along.terms + near.terms,
                along.conditions + near.conditions,
                along.perturbations + near.perturbations,
                near.log,
            )
            return finished(calculus, sp.Add(*(term.value for term in working.terms)), working, calculus.smoothness)

        return Variant(name, derive, needs=needs, weighted=True, widths=True)

    whole = split(calculus.payoff, Term(calculus.payoff, calculus.discount)) if _may_fade(request) else []
    faded = Repeated(calculus, whole, partial(ByParts(calculus).at_barriers, always=True))

    def before_the_barrier(greek: Greek, _: int) -> Estimator:
        """Localised in space, as Gobet and Kohatsu-Higa do: the weight takes over where a barrier is near."""
        if not greek:
            raise Inapplicable
        working = faded(greek)
        return replace(finished(calculus, sp.Add(*(term.value for term in working.terms)), working), fallback=None)

    if any(isinstance(part, Ramp) for part in jumps_and_kinks(calculus.payoff)):
        yield variant("localized_benhamou", "benhamou", {"ramp": "benhamou"})
    yield variant("localized", "fournie", {})
    if any(fading(calculus, term) for term in whole):  # it wins on many dates, and loses on a few
        yield Variant("localized_fading", before_the_barrier, weighted=True, rival=True)
