"""The two ways to differentiate a term by a parameter: along the path, and by parts."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ...statement import Greek
from ..algebra.breaks import is_broken
from ..algebra.chain import Derivative
from ..algebra.conditions import Condition, Inapplicable
from ..algebra.nodes import (
    ONE,
    ZERO,
    Chosen,
    Extreme,
    Ramp,
    Reduction,
    Rough,
    Step,
    is_random,
    partition,
    pointwise_parts,
)
from ..algebra.printing import text
from ..algebra.reductions import opened
from ..models.parameters import greek_indices
from .calculus import Calculus
from .existence import clear_of_breaks, clear_of_edges, clear_of_kinks, clear_of_ties, clear_of_today
from .fading import Fading, SteeredFading, fading, while_clear
from .perturbations import Move, Perturbation, Residuals, perturbations
from .steering import damped
from .terms import Term, merged, on_boundary, parallel, split
from .thresholds import explicit, is_tangent, residual_variations, sensitive, vanishes


@dataclass
class Working:
    """A Greek as far as it has been derived."""

    terms: list[Term]
    conditions: list[Condition] = field(default_factory=list)
    perturbations: list[Perturbation] = field(default_factory=list)
    log: list[tuple[str, str, Expr]] = field(default_factory=list)  # rule, symbol and value


Advance = Callable[[Term, Derivative, Working], list[Term]]


class Repeated:
    """Takes one step for each parameter of a Greek. Greeks that begin alike share their steps."""

    def __init__(self, calculus: Calculus, start: Sequence[Term], advance: Advance) -> None:
        self.calculus, self.advance = calculus, advance
        self._memory: dict[Greek, Working] = {(): Working(merged(start))}

    def __call__(self, greek: Greek) -> Working:
        if greek not in self._memory:
            before = self(greek[:-1])
            partial = self.calculus.partial(greek[-1], greek_indices(self.calculus.statement, greek)[-1])
            working = Working([], list(before.conditions), list(before.perturbations), list(before.log))
            working.log.append((f"by {greek[-1]}", "", ZERO))
            working.conditions += clear_of_today(self.calculus, greek)
            for term in before.terms:
                working.conditions += clear_of_edges(term, partial)
                if self.calculus.model.drivers:  # a trace of noise would pass for smoothness
                    working.conditions += clear_of_breaks(self.calculus, term.payoff, partial)
            working.terms = merged(new for term in before.terms for new in self.advance(term, partial, working))
            for term in working.terms:
                working.conditions += clear_of_ties(term, partial)
            self._memory[greek] = working
        return self._memory[greek]


def is_differentiable(payoff: Expr, partial: Derivative) -> bool:
    """Whether each jump that moves is a factor of its own, so that the derivative is a function plus Dirac terms."""
    inside = [f.boundary if isinstance(f, Step) else f for f in sp.Mul.make_args(payoff)]
    return all(is_tangent(node, partial) for part in inside for node in sensitive(part))


def along_the_path(calculus: Calculus, term: Term, partial: Derivative) -> list[Term]:
    """The product rule, with the Dirac term of each jump. The payoff must pass `is_differentiable`."""
    partial, score = damped(calculus, partial)
    terms = [replace(term, weight=partial(term.weight) + term.weight * score)]
    terms += split(partial(term.payoff), term)
    for jump in sp.Mul.make_args(term.payoff):
        if isinstance(jump, Step) and is_random(jump) and not vanishes(variation := partial(jump.boundary)):
            rest = partition(term.payoff, jump.__eq__)[1]
            # Apart, so that a large weight is not searched, nor its denominators taken for the payoff's.
            weight = on_boundary(term.weight, jump) if not term.spans else term.weight
            terms += split(on_boundary(rest * variation, jump), replace(term, weight=weight, dirac=jump, order=1))
    return [new for new in terms if ZERO not in (new.payoff, new.weight)]


@dataclass(frozen=True)
class ByParts:
    """∂E[f G] = E[f (∂G - D_v G + G δ(v))], where the direction v holds the arguments of f still.

    `pure` holds every argument, so that the weight serves any payoff of them; otherwise smooth factors may move.
    """

    calculus: Calculus
    rank: int = 0
    rates: Sequence[Expr] = ()
    pure: bool = False

    def __call__(self, term: Term, partial: Derivative, working: Working) -> list[Term]:
        held = sp.Tuple(term.payoff, *([term.dirac] if term.dirac else []))
        if not is_random(held):
            return along_the_path(self.calculus, term, partial)
        reasons = []
        for perturbation in perturbations(self.calculus, [held] if self.pure else _keys(held), self.rank, self.rates):
            try:
                if isinstance(perturbation, Refusal):
                    raise perturbation
                return self._step(perturbation, term, held, partial, working)
            except Refusal as reason:
                reasons.append(str(reason))
        if term.dirac is None and all(is_tangent(node, partial) for node in sensitive(term.payoff)):
            # The path crosses no jump as the parameter moves, so it needs no direction.
            working.conditions += self.calculus.smoothness + clear_of_kinks(self.calculus, term.payoff, partial)
            return along_the_path(self.calculus, term, partial)
        # Past the last perturbation there is nothing to add to the conditions that failed before.
        raise Refusal(f"no weight can be shown valid: {reasons[-1]}") if reasons else Inapplicable()

    def at_barriers(self, term: Term, partial: Derivative, working: Working, always: bool = False) -> list[Term]:
        """By the fading direction, where that serves."""
        found = []
        for part in while_clear(self.calculus, term):
            try:
                perturbation = None if self.rates or self.rank > Fading.rank else fading(self.calculus, part, always)
                found += (
                    self._faded(perturbation, part, partial, working) if perturbation else self(part, partial, working)
                )
            except Refusal:
                found += self(part, partial, working)
        return found

    def _faded(
        self, perturbation: Fading | SteeredFading, term: Term, partial: Derivative, working: Working
    ) -> list[Term]:
        residuals, conditions = residual_variations(perturbation, perturbation.held, partial)
        move, stretch = perturbation.move(partial, residuals), ZERO
        if (
            isinstance(perturbation, Fading)
            and term.dirac
            and (stretch := perturbation.stretch(term.dirac, move.total)) is None
        ):
            stretch = _stretch(term.dirac, explicit(perturbation, partial, residuals))
        working.conditions += conditions
        return self._moved(perturbation, term, partial, working, residuals, move, stretch)

    def _step(
        self, perturbation: Perturbation, term: Term, held: Expr, partial: Derivative, working: Working
    ) -> list[Term]:
        residuals, conditions = residual_variations(perturbation, held, partial)
        move = perturbation.move(partial, residuals)
        stretch = ZERO if term.dirac is None else _stretch(term.dirac, move.total)
        working.conditions += conditions
        return self._moved(perturbation, term, partial, working, residuals, move, stretch)

    def _moved(
        self,
        perturbation: Perturbation,
        term: Term,
        partial: Derivative,
        working: Working,
        residuals: Residuals,
        move: Move,
        stretch: Expr,
    ) -> list[Term]:
        score = self.calculus.score(partial)
        weight = self.calculus.tidy(move.total(term.weight) + term.weight * (move.divergence + score - stretch))
        left = move.total(term.payoff)
        working.conditions += perturbation.conditions + (self.calculus.smoothness if left != ZERO else [])
        working.perturbations.append(perturbation)
        working.log += [
            ("the thresholds move, so the arguments follow", "u", u) for u in residuals.values() if u != ZERO
        ]
        working.log += [*move.working, ("Skorohod's product rule: δ(c v) = c δ(v) - D_v c", "δ", move.divergence)]
        if score != ZERO:
            working.log.append(("the likelihood ratio of the clock or the jumps", "score", score))
        spent = replace(
            term, weight=weight, spans=(*term.spans, perturbation.span) if move.divergence != ZERO else term.spans
        )
        return [spent, *([replace(term, payoff=left)] if self.pure else split(left, term))]


def _stretch(jump: Step, variation: Derivative) -> Expr:
    """The rate at which a boundary grows while its root stays put. Its Dirac function shrinks at that rate."""
    if vanishes(moved := variation(jump.boundary)):
        return ZERO
    found = parallel(moved, jump.boundary)
    if found is None or not vanishes(found[1]):
        raise Refusal(f"the jump at {text(jump)} moves with the parameter, and another jump does not")
    return found[0]


def _keys(payoff: Expr) -> list[Expr]:
    """The parts that decide where the payoff jumps or kinks."""
    found = []
    for part in pointwise_parts(payoff):
        if isinstance(part, Step | Ramp | Rough | Extreme | Chosen) and is_random(part):
            found.append(part)
        elif isinstance(part, Reduction) and is_broken(part):
            inside = _keys(opened(part)[0])
            found += inside if part.bound[0] == "i" else [part]
    return found or [ONE]
