"""Writes a payoff with continuous extremes as one of the prices on a grid, in two forms with the same mean.

In one, each barrier is the probability that no bridge touches it. In the other, every bridge's extreme is drawn.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import sympy as sp
from sympy import Expr

from ..algebra.breaks import jumps_and_kinks, larger, ramp, replaced, rewritten, smaller, step
from ..algebra.bridges import Bridge
from ..algebra.entries import linear_in, sole_piece
from ..algebra.indices import ASSET, DATE, LAST, is_fixed
from ..algebra.nodes import ZERO, Leaf, Ramp, Step, free, is_random, leaf, leaves, sign_of
from ..algebra.reductions import extreme, kronecker, renamed, total
from .levels import Barrier, barrier_of, log_survival
from .monitoring import Extremum, Monitor, log_of, turns, windowed

_MOST_BARRIERS = 5  # the payoff is expanded over all their subsets


@dataclass(frozen=True)
class Monitored:
    payoff: Expr  # with probabilities where it can have them
    drawn: Expr  # the form that conditioning serves best
    order: float | None = None  # at which the grid's bias falls; None if it has none
    # What is 0 if the payoff breaks where an extreme starts, and the order of Greek that then does not exist.
    breaks_today: tuple[tuple[Expr, int], ...] = ()
    gaps: dict[Expr, list[Expr]] = field(default_factory=dict)  # of the bridges' ends, by a drawn barrier's boundary
    levels: tuple[Expr, ...] = ()  # the gaps of the barriers that have probabilities, around the generic date
    ends: frozenset[Expr] = frozenset()  # of their bridges, each of which is 0 only where one of those gaps is


def monitored(payoff: Expr, monitor: Monitor, one_step: bool, may_draw: bool) -> Monitored:
    """`one_step` says that nothing else needs a time before the maturity; `may_draw`, that the drawn form has a use."""
    return _Writer(payoff, monitor).written(one_step, may_draw)


class _Writer:
    def __init__(self, payoff: Expr, monitor: Monitor) -> None:
        self.monitor, self.model = monitor, monitor.model
        self.may_drop_last = bool(self.model.form.dividends)  # after the last bridge has ended
        self.scripted = {x.exponential.stem for x in monitor.extrema(payoff) if monitor.is_drawn(x.exponential)}
        self.barriers: dict[Step, Barrier] = {}
        self.gaps: dict[Expr, list[Expr]] = {}
        self.payoff = rewritten(payoff, self._plain_kink)
        self.marked = rewritten(self.payoff, self._marked)

    def written(self, one_step: bool, may_draw: bool) -> Monitored:
        monitor, values = self.monitor, self.monitor.extrema(self.marked)
        distances = [barrier.distance for barrier in self.barriers.values()]
        watched = [*distances, *map(_coordinate, values)]
        exact, one_step = (
            all(map(monitor.is_exact, watched)),
            one_step and not turns(sp.Tuple(*distances, *(x.body for x in values))),
        )
        kinks = tuple(self._breaks_today())
        if exact and one_step and not values and (closed := self._with_probabilities(True)) is not None:
            return Monitored(closed, closed)
        coupled = self._coupled(self.payoff)
        alone = len(coupled) <= 1
        if exact and one_step and alone:
            drawn = self._drawn(True)
            return Monitored(drawn, drawn, None, kinks)
        smooth = self._with_probabilities(False)
        smooth = self._drawn(False) if smooth is None else self._with_values(smooth, False)
        # Two extremes of one step are drawn apart. For one asset, what that misses falls faster than any power.
        one_asset = len({(x.stem.partition("_")[2].partition("_")[2], x.indices) for x in coupled}) <= 1
        order = 1.0 if not (exact and one_asset) else None if alone else 2.0
        levels = tuple(gap for barrier in self.barriers.values() for gap in monitor.around_dates(barrier.gaps[0]))
        ends = frozenset(end for distance in distances for end in monitor.bridge(distance, False)[:2])
        ends |= {renamed(end, {DATE: LAST}) for end in ends}
        return Monitored(smooth, self._drawn(False) if may_draw else smooth, order, kinks, self.gaps, levels, ends)

    def _coupled(self, expr: Expr) -> set[Leaf]:
        """The most exponentials whose joint law its mean depends on. One that runs over the assets counts twice."""
        moving = [part for part in expr.args if self.monitor.extrema(part)]
        if moving and (expr.is_Add or (expr.is_Mul and len(moving) == 1)):
            return max((self._coupled(part) for part in moving), key=len)
        found = {extremum.exponential for extremum in self.monitor.extrema(expr)}
        return found | {x.at(ASSET, DATE) for x in found if x.indices[1:] and not is_fixed(x.indices[0])}

    def _plain_kink(self, part: Expr) -> Expr | None:
        """No kink is left in max(highest(S) - final(S), 0)."""
        for x in sorted(leaves(part), key=str) if isinstance(part, Ramp) else ():
            if (found := self.monitor.extremum(x)) and (line := linear_in(part.boundary, x)) and line[0].is_Number:
                for passed in (renamed(found.body, {DATE: LAST}), self.monitor.today(found.body)):
                    if sp.expand_mul(line[0] * passed + line[1]) == ZERO:
                        return part.boundary if line[0] * found.side > 0 else ZERO
        return None

    def _breaks_today(self) -> list[tuple[Expr, int]]:
        def today(part: Expr) -> Expr | None:
            return self.monitor.today(found.body) if (found := self.monitor.extremum(part)) else None

        breaks = (part for part in jumps_and_kinks(self.marked) if self.monitor.extrema(part))
        gaps = ((rewritten(part.boundary, today), 1 + isinstance(part, Ramp)) for part in breaks)
        return [(gap, order) for gap, order in gaps if not is_random(gap)]

    def _marked(self, part: Expr) -> Expr | None:
        """A jump of its own for each barrier that is clear."""
        found = barrier_of(self.monitor, part)
        if found is None or free(part):
            return None
        barrier, clear = found
        known = {known: mark for mark, known in self.barriers.items()}
        mark = known.get(barrier) or Step(leaf(f"@clear.{len(known)}", random=True), ZERO)
        self.barriers[mark] = barrier
        return mark if clear else 1 - mark

    def _with_probabilities(self, whole: bool) -> Expr | None:
        """The payoff's mean over the bridges, as a polynomial in the barriers. None if their law is not at hand."""
        marks = list(self.barriers)
        in_use = {extremum.exponential.stem for extremum in self.monitor.extrema(self.marked)}
        in_use |= self.scripted
        if len(marks) > _MOST_BARRIERS or any(b.exponential.stem in in_use for b in self.barriers.values()):
            return None

        def paid(clear: Sequence[Step]) -> Expr:
            return replaced(self.marked, {mark: sp.Integer(mark in clear) for mark in marks})

        if whole and len(marks) == 1 and ASSET not in free(self.barriers[marks[0]].distance):
            barrier = self.barriers[marks[0]]  # without 1 - survival, which would lose a small chance of a hit
            ends = [self.monitor.today(barrier.gaps[0]), renamed(barrier.gaps[0], {DATE: LAST})]
            start, end = (step(gap, barrier.closed) for gap in ends)
            touched = sp.exp(-self.monitor.bridge(barrier.distance, True).exponent)
            hit = step(-ends[0], not barrier.closed) + start * (step(-ends[1], not barrier.closed) + end * touched)
            sure = sp.Add(*(x for x in sp.Add.make_args(self.marked) if is_random(x) and not x.has(*marks)))
            return sure + (paid(marks) - sure) * start * end * (1 - touched) + (paid([]) - sure) * hit
        terms = []
        for subset in _subsets(marks):
            coefficient = sp.Add(*((-1) ** (len(subset) - len(clear)) * paid(clear) for clear in _subsets(subset)))
            if coefficient != ZERO:
                if (survival := self._survival([self.barriers[mark] for mark in subset], whole)) is None:
                    return None
                terms.append(coefficient * survival)
        return sp.Add(*terms)

    def _survival(self, barriers: list[Barrier], whole: bool) -> Expr | None:
        nearest: dict[Leaf, Barrier] = {}
        for barrier in barriers:
            other = nearest.setdefault(barrier.exponential, barrier)
            if is_random(ahead := other.distance - barrier.distance) or (whole and DATE in free(ahead)):
                return None
            gaps = tuple(dict.fromkeys(other.gaps + barrier.gaps))
            nearest[barrier.exponential] = replace(other, gaps=gaps, distance=other.distance - ramp(ahead))
        if any(x != y and x.stem == y.stem and x.indices[0] == ASSET for x in nearest for y in nearest):
            return None
        barriers = list(nearest.values())
        ends = sp.Mul(*(self._clear_at_the_ends(barrier, whole) for barrier in barriers))
        if not whole or not barriers:
            return ends * sp.Mul(*map(self._over_the_steps, barriers))
        bridge, width = self.monitor.bridge(barriers[0].distance, True), sp.Add(*(b.distance for b in barriers))
        if len(barriers) == 1 and not free(bridge.end):
            return ends * (1 - sp.exp(-bridge.exponent))
        return ends * bridge.inside(width) if len(barriers) == 2 and not (is_random(width) or free(width)) else None

    def _clear_at_the_ends(self, barrier: Barrier, at_maturity: bool) -> Expr:
        gaps = [self.monitor.today(gap) for gap in barrier.gaps]
        gaps += [renamed(gap, {DATE: LAST}) for gap in barrier.gaps if at_maturity or self.may_drop_last]
        return sp.Mul(*(step(extreme(gap, ASSET, -1), barrier.closed) for gap in gaps))

    def _over_the_steps(self, barrier: Barrier) -> Expr:
        bridge = self.monitor.watched(barrier.distance)
        last = Bridge(*(renamed(x, {DATE: LAST}) for x in bridge))
        # The kinks between two steps cancel, which leaves the last.
        logarithm = total((1 - kronecker(DATE, LAST)) * log_survival(bridge), DATE)
        logarithm += log_survival(last._replace(end=ramp(last.end)))
        return sp.exp(total(logarithm, ASSET) if ASSET in free(logarithm) else logarithm)

    def _drawn(self, whole: bool) -> Expr:
        def rule(part: Expr) -> Expr | None:
            if not (found := barrier_of(self.monitor, part)):
                return None
            barrier, clear = found
            assert isinstance(part, Step)
            every = ASSET in free(barrier.distance) - free(part)
            today = self.monitor.today(barrier.gaps[0])
            gaps = [today, extreme(self._reach(barrier.distance, -1, barrier.exponential, whole), DATE, -1)]
            gaps += [renamed(barrier.gaps[0], {DATE: LAST})] if self.may_drop_last else []
            gaps = [extreme(gap, ASSET, -1) if every else gap for gap in gaps]
            self.gaps[gaps[1]] = self.gaps[-gaps[1]] = self.monitor.around_dates(barrier.gaps[0])
            stays = [step(gap, barrier.closed) for gap in gaps]
            hits = (sp.Mul(*stays[:n]) * step(-gap, not barrier.closed) for n, gap in enumerate(gaps))
            return sp.Mul(*stays) if clear else sp.Add(*hits)

        return self._with_values(rewritten(self.payoff, rule), whole)

    def _reach(self, x: Expr, side: int, exponential: Leaf, whole: bool) -> Expr:
        """The extreme of each step, or of the whole life."""
        drawn = self.monitor.drawn(exponential)
        return self.monitor.bridge(x, whole).extreme(side, renamed(drawn, {DATE: LAST}) if whole else drawn)

    def _with_values(self, expr: Expr, whole: bool) -> Expr:
        def rule(part: Expr) -> Expr | None:
            if not (found := self.monitor.extremum(part)):
                return None
            (scale, key, shift), x = windowed(found.body), _coordinate(found)
            today = self.monitor.today(x) if x != key else ZERO
            reach = self._reach(x - today, found.side, found.exponential, whole)
            reach = extreme(reach, DATE, found.side) if key == found.body else reach
            value = reach if x == key else self.monitor.today(key) * sp.exp(reach)
            self.monitor.on_the_grid(found.body)
            scale, shift = (self.monitor.at_an_end(factor, start=False) for factor in (scale, shift))
            value = extreme(scale * value + shift, DATE, found.side)
            last = renamed(found.body, {DATE: LAST})
            if not self.may_drop_last or (found.side > 0 and sole_piece(found.body) == found.body):
                return value
            return (larger if found.side > 0 else smaller)(value, last)

        return rewritten(expr, rule)


def _coordinate(extremum: Extremum) -> Expr:
    key = windowed(extremum.body)[1]
    return log_of(key) if sign_of(key) == "positive" else key


def _subsets(marks: Sequence[Step]) -> list[Sequence[Step]]:
    return [subset for size in range(len(marks) + 1) for subset in itertools.combinations(marks, size)]
