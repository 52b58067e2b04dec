"""Writes a contract's flows out as one date's step, in which each jump shows how it depends on that date's prices."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ..algebra.breaks import instantiated, jumps_and_kinks, replaced, rewritten, step
from ..algebra.chain import smooth_leaves
from ..algebra.conditions import Condition
from ..algebra.indices import ASSET, DATE, LAST, is_fixed, order
from ..algebra.nodes import (
    ONE,
    ZERO,
    Extreme,
    Increment,
    Leaf,
    Ramp,
    Reduction,
    Rough,
    Running,
    Step,
    Total,
    Variable,
    free,
    is_random,
    leaves,
    pointwise_parts,
    sign_of,
)
from ..algebra.printing import text
from ..algebra.reductions import extreme, increment, kronecker, opened, renamed
from ..algebra.scans import Recurrence
from ..contracts.events import Flows
from ..contracts.observer import OBSERVED
from ..contracts.script import is_mask
from ..malliavin.flows import FlowCalculus

_MOST_BREAKS = 16  # jumps and kinks of a step; written out, their pieces multiply
_MOST_FLAGS = 4  # conditions on the state that are traced back; a chain that has not closed by then seldom does
_MOST_OPENED = 5  # jumps and kinks in the states of such a condition; each doubles its pieces


@dataclass(frozen=True)
class Transition:
    """The value is the sum of each date's `payment`, and of `terminal` on the last, times the weight before it."""

    weight: Expr  # the first; each date multiplies it by `factor`
    factor: Expr
    payment: Expr
    terminal: Expr
    states: dict[str, Recurrence]  # by stem

    def read_by(self, expressions: Iterable[Expr], read: Callable[[Expr], Iterable[Leaf]] = leaves) -> list[str]:
        """The states that these expressions need, on this date or through earlier ones."""
        found = sorted({x.stem for expr in expressions for x in read(expr)} & self.states.keys())
        for stem in found:
            found += sorted({x.stem for x in read(self.states[stem].following)} & self.states.keys() - set(found))
        return found

    @property
    def needed(self) -> list[Recurrence]:
        return [self.states[stem] for stem in self.read_by([self.factor, self.payment, self.terminal])]


class Inliner:
    """Sums over dates and prices of fixed dates become states too. So does a condition on the state alone."""

    def __init__(self, calculus: FlowCalculus, moves: Callable[[Leaf], bool]) -> None:
        self.calculus, self.events, self.model = calculus, calculus.events, calculus.calculus.model
        self.moves = moves  # whether a number moves with the Greek's parameters
        self.conditions: list[Condition] = []
        self._states: dict[str, Recurrence] = {}
        self._made: dict[Expr, Variable] = {}
        self._flags = set(self.events.flags)
        self._traced = 0
        self._before: dict[str, Recurrence] = {}  # the states before their jumps became flags

    def transition(self, flows: Flows) -> Transition:
        events, alive = self.events, self.events.scan[self.events.alive.stem]
        pieces = events.pieces([*flows.parts, events.alive])
        if len({part for piece in pieces for part in jumps_and_kinks(piece)}) > _MOST_BREAKS:
            raise Refusal(f"one date has more than {_MOST_BREAKS} jumps and kinks")
        factor, payment, terminal = (self._inlined(x) for x in (alive.following, flows.by_date, flows.terminal))
        found = Transition(alive.start, rewritten(factor, self._opened), payment, terminal, self._states)
        return self._with_flags(found)

    def _opened(self, part: Expr) -> Expr | None:
        """A chance of surviving a continuous barrier has a kink where it ends on it, which is a root like any other."""
        if isinstance(part, Ramp) and self.is_current(part):
            return step(part.boundary) * part.boundary
        return part if isinstance(part, Reduction) else None

    def is_current(self, expr: Expr) -> bool:
        """Whether it reads the Brownian motion of the step."""
        return any(x.stem in (self.model.S.stem, self.model.B.stem) for x in leaves(expr))

    def _inlined(self, expr: Expr, in_a_sum: bool = False) -> Expr:
        events, scan = self.events, self.events.scan

        def rule(part: Expr) -> Expr | None:
            if not (self.is_current(part) or events.reaches(part)):
                return part
            if is_mask(part) or part == events.alive:
                return ONE
            if part in events.passages.idle_kinks:
                return self._inlined(part.args[0], in_a_sum)
            if isinstance(part, Rough):
                self.conditions += self.calculus.smoothness(part)
                return self._inlined(part.args[0], in_a_sum)
            if isinstance(part, Leaf) and in_a_sum and (events.owns(part) or part.indices[-1] != DATE):
                raise Refusal(f"a sum over the dates reads {text(part)}, which its date does not know yet")
            if isinstance(part, Variable):
                if scan.sources.get(part.stem, ("",))[0] == events.alive.stem:  # the path's weight stands for that
                    raise Refusal("the chance of surviving a continuous barrier cannot take a weight before a kink")
                recurrence = scan[part.stem]
                if recurrence.start is None or part.is_recorded:
                    like = part.at(*part.indices[: len(recurrence.pattern.indices)])
                    return instantiated(recurrence.pattern, self._inlined(recurrence.following), like)
                if part.stem not in self._states:
                    self._states[part.stem] = recurrence
                    self._states[part.stem] = replace(recurrence, following=self._inlined(recurrence.following))
                return part
            if isinstance(part, Leaf):
                return self._dated(part)
            if isinstance(part, Step) and (barrier := self._barrier(part)) is not None:
                return barrier
            return self._over_dates(part) if isinstance(part, Reduction) and part.bound[0] == DATE else None

        return rewritten(expr, rule)

    def _state(self, name: str, body: Expr, start: Expr, following: Callable[[Expr], Expr], after: bool = True) -> Expr:
        """The value after this date, or before it, of a new state, which has the body's indices."""
        indices = sorted(free(body) - {DATE}, key=order)
        if any(index[1:2] == "~" for index in indices[1:]) or (indices and indices[0][1:2] == "~" and ASSET in indices):
            raise Refusal("a sum over the dates has too many axes")
        generic = {index: ASSET for index in indices if index[1:2] == "~"}
        key = sp.Tuple(sp.Symbol(name), renamed(body, generic))
        if key not in self._made:
            made = self._made[key] = self.events.scan.new_state(name, *(generic.get(i, i) for i in indices))
            self._states[made.stem] = Recurrence(made, renamed(following(made.at(*indices)), generic), start)
        return following(self._made[key].at(*indices)) if after else self._made[key].at(*indices)

    def _dated(self, quantity: Leaf) -> Expr:
        date, now = quantity.indices[-1], quantity.at(*quantity.indices[:-1], DATE)
        if now.stem == self.model.B.stem:
            change = increment(now)
            now = self._state("W", change, ZERO, lambda before: before + change)
        if not is_fixed(date) or date == LAST:
            return now
        due = step(kronecker(DATE, date))
        return self._state("read", due * now, ZERO, lambda before: before + due * now)

    def _over_dates(self, reduction: Reduction) -> Expr:
        body, index = opened(reduction)
        if isinstance(reduction, Increment) and isinstance(body, Leaf) and body.stem == self.model.B.stem:
            if reduction.position in (DATE, LAST):
                return increment(renamed(body, {index: DATE}))
        elif isinstance(reduction, Increment) and reduction.position in (DATE, LAST):
            now = self._inlined(renamed(body, {index: DATE}), in_a_sum=True)
            return now - self._state("before", now, ZERO, lambda _: now, after=False)
        elif isinstance(reduction, Total) or (isinstance(reduction, Running) and reduction.position == DATE):
            term = self._inlined(renamed(body, {index: DATE}), in_a_sum=True)
            return self._state("sum", term, ZERO, lambda before: before + term)
        raise Refusal(f"{text(reduction)} cannot be followed from date to date")

    def _barrier(self, jump: Step) -> Expr | None:
        """A condition on the highest or the lowest price holds on every date, or on some."""
        found = [
            part for part in pointwise_parts(jump.boundary) if isinstance(part, Leaf | Reduction) and is_random(part)
        ]
        if len(found) != 1 or not isinstance(outer := found[0], Extreme):
            return None
        body, indices = outer, []
        while isinstance(body, Extreme) and body.side == outer.side:
            body, index = opened(body)
            indices.append(index)
        slope = (jump.boundary - replaced(jump.boundary, {outer: ZERO})) / outer
        if (
            sum(index[0] == DATE for index in indices) != 1
            or is_random(slope)
            or not (sign_of(slope) or sign_of(-slope))
        ):
            return None
        for index in indices:
            body = renamed(body, {index: DATE}) if index[0] == DATE else extreme(body, index, outer.side)
        holds = self._inlined(step(replaced(jump.boundary, {outer: body}), jump.closed), in_a_sum=True)
        always = bool(sign_of(-outer.side * slope))
        observed = ONE if self.events.observer.contract.continuous else step(OBSERVED)
        passed = 1 - observed * (1 - holds if always else holds)
        clear = self._state("clear", passed, ONE, lambda before: before * passed)
        self._flags.update(x.stem for x in leaves(clear) if x in self._made.values() and x.label.startswith("clear"))
        return clear if always else 1 - clear

    def _with_flags(self, found: Transition) -> Transition:
        """A jump that this date's prices do not move was settled on the date before, where it has a root."""

        def rule(part: Expr) -> Expr | None:
            if not is_random(part):
                return part
            if not isinstance(part, Step | Ramp):
                return None
            inside = pointwise_parts(part.boundary)
            flag = next(
                (x for x in inside if isinstance(x, Step) or (isinstance(x, Leaf) and x.stem in self._flags)), None
            )
            if flag is not None:
                on, off = (replaced(part, {flag: value}) for value in (ONE, ZERO))
                return rewritten(flag * on + (1 - flag) * off, rule)
            if isinstance(part, Ramp) or self.is_current(part) or not self._is_moving(found, part.boundary):
                return part
            if part.boundary.could_extract_minus_sign():
                return 1 - rewritten(step(-part.boundary, not part.closed), rule)
            return self._flag(part)

        self._before = dict(self._states)
        factor, payment, terminal = (rewritten(x, rule) for x in (found.factor, found.payment, found.terminal))
        found = replace(found, factor=factor, payment=payment, terminal=terminal)
        done: set[str] = set()
        while pending := [state for state in found.needed if state.pattern.stem not in done]:
            for state in pending:
                self._states[state.pattern.stem] = replace(state, following=rewritten(state.following, rule))
                done.add(state.pattern.stem)
        return found

    def _is_moving(self, found: Transition, boundary: Expr) -> bool:
        states = [found.states[stem] for stem in found.read_by([boundary], smooth_leaves)]
        read = [boundary, *(part for state in states for part in (state.following, state.start))]
        inputs = {x for part in read for x in smooth_leaves(part) if x.stem not in found.states}
        return any(is_random(x) or self.moves(x) for x in inputs)

    def _flag(self, jump: Step) -> Expr:
        if jump not in self._made:
            self._traced += 1
            read = [self._before[x.stem].following for x in leaves(jump) if x.stem in self._before]
            if (
                free(jump)
                or len({part for following in read for part in jumps_and_kinks(following)}) > _MOST_OPENED
                or self._traced > _MOST_FLAGS
                or any(is_random(x) and x.stem not in self._before for x in leaves(jump))
            ):
                raise Refusal(f"the jump of {text(jump)} moves, and no date's prices are sure to cut it")

            def at(side: str) -> Expr:
                def value(part: Expr) -> Expr | None:
                    state = self._before.get(part.stem) if isinstance(part, Variable) else None
                    return state and instantiated(state.pattern, getattr(state, side), part)

                return rewritten(jump, value)

            made = self._made[jump] = self.events.scan.new_state("holds", sign="nonnegative")
            self._flags.add(made.stem)
            self._states[made.stem] = Recurrence(made, at("following"), at("start"))
        return self._made[jump]
