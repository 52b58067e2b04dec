"""A smooth copy of a contract's scan, in which each condition is a ramp between 0 and 1."""

from __future__ import annotations

from sympy import Expr

from ...statement import Greek, label
from ..algebra.breaks import jumps_and_kinks, rewritten
from ..algebra.indices import DATE
from ..algebra.nodes import Held, Ramp, Rough, Step, Trait, Variable, call, has, is_random, leaf
from ..algebra.reductions import parts, with_plain_indices
from ..algebra.scans import Recurrence
from ..algebra.softening import softened
from ..contracts.events import Events, Flows
from ..contracts.script import is_mask

_REACH = {"cubic": 3, "logistic": 1}  # scales that give the two about one standard deviation


def _roots(events: Events, piece: Expr) -> list[Rough]:
    """The bases of roots and logarithms that may reach 0."""
    found = (p.args[0] for p in parts(piece, lambda p: has(p, Trait.ROUGH)) if _is_root(p))
    return [base for base in found if events.positive(base) is None]


def _is_root(part: Expr) -> bool:
    return bool(part.is_Pow and isinstance(part.base, Rough) and part.exp.is_positive and not part.exp.is_Integer)


def _key(part: Expr) -> Expr:
    boundary = part.args[0]
    return with_plain_indices(-boundary if boundary.could_extract_minus_sign() else boundary)


def boundaries(events: Events) -> list[Expr]:
    """Those that are softened, within the step or at the maturity."""
    pieces = events.pieces(events.flows.parts)
    found = [part for piece in pieces for part in (*jumps_and_kinks(piece), *_roots(events, piece))]
    return list(dict.fromkeys(_key(part) for part in found if not is_mask(part)))


def recorded_boundaries(events: Events) -> list[Expr]:
    """The same by date, for the runtime to measure their spread."""
    named = (events.scan.intermediate("gap", x) if has(x, Trait.CURRENT) else x for x in boundaries(events))
    return [x.at(*x.indices, DATE) if events.scan.is_current(x) else x for x in named]


def softened_flows(events: Events, greek: Greek) -> Flows:
    scan, known = events.scan, boundaries(events)
    multiple = leaf(f"@width.{label(greek)}".replace(",", " "), sign="positive")
    law = "cubic" if len(greek) <= 2 else "logistic"  # the cubic has two derivatives that are functions
    copies: dict[str, Variable] = {}

    def spread(part: Expr) -> Expr:
        return leaf(f"@spread.{known.index(_key(part))}", sign="positive")

    def rule(part: Expr) -> Expr | None:
        if not is_random(part):
            return part
        if isinstance(part, Variable):
            return copy(part) if events.owns(part) else part
        if _is_root(part) and events.positive(part.base) is None:
            return softened(Ramp, soft(part.base.args[0]), multiple * spread(part.base) / 8, "hyperbolic") ** part.exp
        if is_mask(part) or not isinstance(part, Step | Ramp) or (isinstance(part, Ramp) and len(greek) == 1):
            return None
        if isinstance(part, Step) and events.is_discrete(part.boundary):
            # A count rests on its boundary, so the ramp lies wholly between that value and the next.
            width = Held(call("minimum", spread(part), 0.5))
            return softened(Step, soft(part.boundary) + (width if part.closed else -width), width, law)
        return softened(type(part), soft(part.boundary), _REACH[law] * multiple * spread(part), law)

    def soft(expr: Expr) -> Expr:
        return rewritten(expr, rule)

    def copy(quantity: Variable) -> Variable:
        if quantity.stem not in copies:
            recurrence, name = scan[quantity.stem], f"soft_{quantity.label.partition('.')[0]}"
            if recurrence.start is None:
                copies[quantity.stem] = scan.intermediate(name, soft(recurrence.following))
            else:
                made = copies[quantity.stem] = scan.new_state(name, *recurrence.pattern.indices)
                pending.append((made, recurrence))
        return copies[quantity.stem].at(*quantity.indices)

    pending: list[tuple[Variable, Recurrence]] = []
    flows = Flows(*map(soft, events.flows.parts))
    for made, recurrence in pending:
        scan.add(made, recurrence.start, soft(recurrence.following))
    return flows
