"""The two ways to differentiate a contract's flows: along the path, and by parts with every price held still."""

from __future__ import annotations

from collections.abc import Iterable
from functools import cached_property

from sympy import Expr

from ...errors import Refusal
from ..algebra.breaks import jumps_and_kinks, rewritten
from ..algebra.chain import Derivative
from ..algebra.conditions import Condition, positive
from ..algebra.indices import DATE, FIRST, LAST
from ..algebra.nodes import ONE, TIME_STEP, Rough, Total, Trait, Variable, has
from ..algebra.printing import text
from ..algebra.reductions import opened, renamed, running
from ..contracts.events import Events, Flows
from .calculus import Calculus
from .differentiate import Working
from .existence import clear_of_edges
from .perturbations import DateByDate, Move, Perturbation, Steering
from .steering import damped
from .terms import Term
from .thresholds import is_tangent, sensitive


class FlowCalculus:
    def __init__(self, calculus: Calculus, events: Events) -> None:
        self.calculus, self.events = calculus, events
        self._moves: dict[Derivative, tuple[Move, Derivative]] = {}
        self._through: dict[Derivative, Derivative] = {}

    @cached_property
    def perturbation(self) -> Perturbation:
        found = (DateByDate if self.calculus.model.gaussian else Steering)(self.calculus)
        found.rank = 0
        return found

    def along_the_path(self, flows: Flows, partial: Derivative, working: Working) -> Flows:
        if node := self._crossed(flows.parts, partial, working):
            raise Refusal(
                "the contract is not smooth enough for this order: "
                f"differentiating it along the path would miss the jump of {text(node)}"
            )
        if any(map(jumps_and_kinks, self.events.pieces(flows.parts))):
            working.conditions += self.noisy()
        moving, score = damped(self.calculus, partial)
        return self.weighted(flows, partial if moving is partial else self._through_events(moving), score)

    def by_parts(self, flows: Flows, partial: Derivative, working: Working) -> Flows:
        """Each payment takes the scores of the steps up to its own date."""
        move, total = self._move(partial)
        if node := self._crossed(flows.parts, total, working):
            raise Refusal(f"the jump of {text(node)} moves with the parameter, and the prices' scores cannot follow it")
        working.conditions += self.perturbation.conditions
        working.perturbations.append(self.perturbation)
        working.log += [*move.working, ("Skorohod's product rule: δ(c v) = c δ(v) - D_v c", "δ", move.divergence)]
        if move.divergence != 0:
            spans = max((term.spans for term in working.terms), key=len, default=())
            working.terms.append(Term(ONE, ONE, spans=(*spans, TIME_STEP)))
        return self.weighted(flows, total, move.divergence + self.calculus.score(partial))

    def noisy(self) -> list[Condition]:
        first = renamed(self.calculus.model.S, {DATE: FIRST})
        return positive(1 - self.calculus.is_quiet(first), "a price has no noise, so it may rest on a kink")

    def edges(self, pieces: Iterable[Expr], partial: Derivative) -> list[Condition]:
        return [c for piece in pieces if has(piece, Trait.EDGE) for c in clear_of_edges(Term(ONE, piece), partial)]

    def smoothness(self, base: Rough) -> list[Condition]:
        if (needed := self.events.positive(base)) is None:
            raise Refusal(f"the contract may not be smooth where {text(base)} is 0")
        return needed

    def weighted(self, flows: Flows, derivative: Derivative, score: Expr) -> Flows:
        today, by_date, terminal = map(derivative, flows.parts)
        return Flows(today, by_date + flows.by_date * _up_to_date(score), terminal + flows.terminal * score)

    def _move(self, partial: Derivative) -> tuple[Move, Derivative]:
        if partial not in self._moves:
            move = self.perturbation.move(partial, {})
            self._moves[partial] = move, self._through_events(move.total)
        return self._moves[partial]

    def _through_events(self, of_the_model: Derivative) -> Derivative:
        def rule(part: Expr, d: Derivative) -> Expr | None:
            if isinstance(part, Variable) and self.events.owns(part):
                return self.events.scan.variation(part, d)
            return None if self.events.reaches(part) else of_the_model(part)

        return self._through.setdefault(of_the_model, Derivative(rule))

    def _crossed(self, expressions: Iterable[Expr], derivative: Derivative, working: Working) -> Expr | None:
        """A jump that paths would cross at this variation, if there is one."""
        pieces = self.events.pieces(expressions)
        for node in (node for piece in pieces for node in sensitive(piece) if not is_tangent(node, derivative)):
            if not isinstance(node, Rough):
                return node
            working.conditions += self.smoothness(node)
        working.conditions += self.edges(pieces, derivative)
        return None


def _up_to_date(score: Expr) -> Expr:
    """A sum of the scores of all steps, cut off at the generic date."""

    def rule(part: Expr) -> Expr | None:
        return running(*opened(part)) if isinstance(part, Total) and part.bound[0] == DATE else None

    return renamed(rewritten(score, rule), {LAST: DATE})
