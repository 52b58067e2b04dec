"""The derivative of the discounted payoff along each path, where the payoff is smooth enough for it."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ...errors import Refusal
from ...statement import Greek
from ..algebra.breaks import is_broken
from ..algebra.chain import Derivative
from ..algebra.conditions import special_case
from ..algebra.nodes import Chosen, Ramp, Rough, Step, is_random
from ..algebra.printing import text
from ..algebra.reductions import parts
from ..malliavin.differentiate import Repeated, Working, along_the_path, is_differentiable
from ..malliavin.existence import clear_of_kinks, off_the_boundary
from ..malliavin.terms import Term, split
from .variant import Estimator, Request, Variant, finished


def variants(request: Request) -> Iterator[Variant]:
    calculus = request.calculus

    def smooth(term: Term, partial: Derivative, working: Working) -> list[Term]:
        terms = along_the_path(calculus, term, partial) if is_differentiable(term.payoff, partial) else None
        if terms is None or any(new.dirac for new in terms):
            raise Refusal(
                "the payoff is not smooth enough for this order: "
                f"differentiating it along the path would miss the jump of {text(term.payoff)}"
            )
        working.conditions += calculus.smoothness + clear_of_kinks(calculus, term.payoff, partial)
        return terms

    def still(term: Term, partial: Derivative, working: Working) -> list[Term]:
        """Without noise there is one path, and a jump counts only if that path lies on it."""
        for part in parts(term.payoff, is_broken):
            if isinstance(part, Step | Ramp | Rough | Chosen) and is_random(part):
                working.conditions += special_case(calculus.is_quiet(part.args[0]))
                working.conditions += [] if isinstance(part, Chosen) else off_the_boundary(calculus, part.args[0])
        working.conditions += clear_of_kinks(calculus, term.payoff, partial)
        weight = partial(term.weight) + term.weight * calculus.score(partial)
        return [Term(term.payoff, weight), Term(partial(term.payoff), term.weight)]

    def variant(name: str, repeated: Repeated) -> Variant:
        def derive(greek: Greek, _: int) -> Estimator:
            working = repeated(greek)
            return finished(calculus, sp.Add(*(term.value for term in working.terms)), working)

        return Variant(name, derive)

    whole = Term(calculus.payoff, calculus.discount)
    yield variant("pathwise", Repeated(calculus, split(whole.payoff, whole), smooth))
    if not calculus.model.laws:
        yield variant("pathwise_without_noise", Repeated(calculus, [whole], still))
