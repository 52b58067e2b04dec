"""The direction for a barrier on many dates, whose weight's variance does not grow with their number.

Date by date, the first step alone takes back all that a parameter moves the path. Here the path keeps a share h of
that motion, which fades as it nears a barrier (after Gobet and Kohatsu-Higa):

    h = exp(-c Σ step's variance / distance²), summed up to each date.

At a date on the barrier h is 0, with all its derivatives. So no path crosses one, and nothing is neglected.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import sympy as sp
from sympy import Expr

from ..algebra.breaks import opposite, rewritten, step
from ..algebra.bridges import Touch, exponentials, touch
from ..algebra.chain import Derivative
from ..algebra.entries import Entries, any_entry, linear_in, sole_piece
from ..algebra.indices import ASSET, DATE, Index, is_fixed
from ..algebra.nodes import ONE, TIME, ZERO, Chosen, Leaf, Running, Step, call, free, is_random, leaves, pointwise_parts
from ..algebra.reductions import entry, is_intricate, kronecker, renamed, running, total
from ..algebra.scans import NOW, STEP, shock
from ..algebra.softening import softened
from ..contracts.monitoring import TINY, quadratic_variation, switches
from .calculus import Calculus
from .perturbations import DateByDate, Move, Residuals, Steering
from .steering import steered
from .terms import Term
from .thresholds import sensitive

# In continuous time the weight has a variance for a rate above 3/2. On daily dates it is least from 3 to 5.
_RATE = 4
# Added to a squared distance, in variances of a step. It keeps 0 out of the divisor, and h is still far below rounding.
_NEAREST = sp.Rational(1, 1000)


def _generic(expr: Expr) -> Expr:
    return renamed(expr, {index: index[0] for index in free(expr)})


@dataclass(frozen=True)
class Barrier:
    jump: Step
    entries: Entries
    gaps: list[Expr]  # at the generic date. The path must not move where one is 0
    bridge: Touch | None  # where it is monitored continuously


def _barrier(calculus: Calculus, jump: Expr) -> Barrier | None:
    """If the jump is an extreme over the dates, and perhaps the assets, of each date's own prices."""
    entries = any_entry(jump.boundary) if isinstance(jump, Step) and not free(jump) else None
    if entries is None or sorted(index[0] for index in entries.among) not in ([DATE], [ASSET, DATE]):
        return None
    assert isinstance(jump, Step)
    bridge = touch(entries.entry)
    if bridge and any(each.slope is None or each.side * each.slope != -bridge.facing for each in entries.extremes):
        return None  # one side of it must be that no bridge touches
    gaps = calculus.monitored.gaps.get(jump.boundary, []) if bridge else [_generic(entries.entry)]
    read = [x for gap in gaps for x in leaves(gap) if is_random(x)]
    if not gaps or any(x.indices[-1:] != (DATE,) for x in read) or (exponentials(jump) and not bridge):
        return None
    return Barrier(jump, entries, gaps, bridge)


def _fixed_dates(calculus: Calculus, node: Expr) -> set[Index] | None:
    """Those whose prices it reads, if it reads nothing else of the path."""
    path = [x for x in leaves(node) if is_random(x)]
    if all(x.stem == calculus.model.S.stem and is_fixed(x.indices[-1]) for x in path):
        return {x.indices[-1] for x in path}
    return None


class Fading(DateByDate):
    """For one term. `held` are the jumps that the prices decide, and that they keep in place."""

    rank = 2  # that of date by date, whose conditions it has

    @property
    def description(self) -> str:
        return "the path's variation fades as it nears the barrier, and none is left on it"

    def __init__(
        self, calculus: Calculus, gaps: list[Expr], others: list[Expr], dates: set[Index], barriers: list[Barrier]
    ) -> None:
        super().__init__(calculus)
        self.bridged = [barrier for barrier in barriers if barrier.bridge]
        self.held = sp.Tuple(*(Step(gap, ZERO) for gap in gaps), *others)
        nearness, own = ZERO, self.model.scale**2 * self.model.clock_step
        own *= ONE if self.model.S.is_positive else self.sensitivity**2
        for gap in gaps:
            variance, price = quadratic_variation(self.model, own, gap), sole_piece(gap)
            if price is not None and price.is_positive and not switches(gap) and (line := linear_in(gap, price)):
                gap, variance = 1 + line[1] / (line[0] * price), variance / (line[0] * price) ** 2  # fewer operations
            near = _nearness(gap, variance)
            nearness += total(near, ASSET) if ASSET in free(near) else near
        self.kept = _faded(running(nearness)) * sp.Mul(*(1 - TIME / TIME.at(date) for date in sorted(dates)))

    def move(self, partial: Derivative, residuals: Residuals) -> Move:
        S = self.model.S
        free_motion = partial(S) - residuals.get(S, ZERO)
        displacement = self.model.lift((1 - self.kept) * free_motion / self.sensitivity)
        of_prices = self._moving(partial, displacement, {S: residuals.get(S, ZERO) + self.kept * free_motion})
        divergence = self.calculus.skorohod(displacement)
        working = [("the share of its variation that the path keeps", "h", self.kept)]
        fields: list[tuple[Leaf, Expr]] = []
        for barrier in self.bridged:
            assert barrier.bridge
            exponential, rate = barrier.bridge.exponential, _rate_of_survival(barrier.bridge, of_prices)
            fields.append((exponential, rate * (sp.exp(exponential) - 1)))
            for index in barrier.entries.among:
                rate = total(rate, index)
            divergence += rate
            working.append(("each bridge's extreme moves with the level, at the rate of its survival", "λ", rate))

        def rule(part: Expr, _: Derivative) -> Expr | None:
            if not exponentials(part):
                return of_prices(part)
            if not isinstance(part, Leaf):
                return None
            found = ZERO
            for pattern, field in fields:
                pairs = list(zip(pattern.indices, part.indices, strict=True)) if pattern.stem == part.stem else None
                if pairs:
                    same = sp.Mul(*(kronecker(a, b) for a, b in pairs if is_fixed(a)))
                    found += same * renamed(field, {a: b for a, b in pairs if not is_fixed(a)})
            return found

        return Move(Derivative(rule), divergence, working)

    def stretch(self, jump: Step, variation: Derivative) -> Expr | None:
        """The rate at which a bridge's boundary grows about its root. None for any other jump."""
        for barrier in self.bridged:
            if barrier.jump == jump and barrier.bridge:
                start, end, width, _ = barrier.bridge.at_unit()
                # The boundary is u - E times what on its root is width / (start + end), but for a number.
                factor = variation(width) / width - variation(start + end) / (start + end)
                rate = _rate_of_survival(barrier.bridge, variation)
                return barrier.entries.attained(factor + rate + variation(4 * start * end))
        return None


class SteeredFading(Steering):
    """The same for a price that only an SDE's scan gives. Each step keeps a share of the variation that it finds."""

    rank = 0  # that of steering

    @property
    def description(self) -> str:
        return "each step takes back more of the price's variation the nearer it ends to the barrier, and all on it"

    def __init__(self, calculus: Calculus, gaps: list[Expr], others: list[Expr], dates: set[Index]) -> None:
        super().__init__(calculus)
        model, arrays, elapsed = self.model, self.model.arrays, NOW - NOW.at("l=0")
        self.held = sp.Tuple(*(Step(gap, ZERO) for gap in gaps), *others)
        passed = arrays.held("dates_passed", total(step(elapsed + STEP / 2 - TIME), DATE))

        def at_the_step(part: Expr) -> Expr | None:
            if not is_random(part):
                return arrays.let("next", entry(part, DATE, passed)) if DATE in free(part) else part
            return model.stepped[0].after if part == model.S else None

        nearness = ZERO
        for gap in (rewritten(gap, at_the_step) for gap in gaps):
            variance = STEP * sp.Add(*(calculus.by_leaf(shock(d))(gap) ** 2 for d in range(model.drivers)))
            nearness += _nearness(model.scan.let("gap_to_barrier", gap), model.scan.let("its_variance", variance))
        left = (1 - STEP / call("maximum", TIME.at(date) - elapsed, STEP) for date in sorted(dates))
        self.kept = _faded(nearness) * sp.Mul(*(arrays.held("left", share) for share in left))

    def move(self, partial: Derivative, residuals: Residuals) -> Move:
        kept = self.model.scan.let("kept", self.kept)
        moving, divergence, _ = steered(self.calculus, partial, self.residual(residuals), [0], kept)
        return Move(moving, divergence, [("the share of its variation that a step keeps", "h", self.kept)])


def _nearness(gap: Expr, variance: Expr) -> Expr:
    return variance / (gap**2 + _NEAREST * variance + TINY**2)


def _faded(nearness: Expr) -> Expr:
    return softened(Step, _RATE * nearness, ONE, "fading") if nearness != ZERO else ONE


def _rate_of_survival(bridge: Touch, variation: Derivative) -> Expr:
    """The variation of log(1 - exp(-u)), where u is the exponential at which the bridge would touch.

    With the exponential E moving at this rate times exp(E) - 1, it stays at 0 and keeps up with u.
    """
    start, end, _, _ = bridge.at_unit()
    return variation(4 * start * end) / (sp.exp(4 * start * end) - 1)


def while_clear(calculus: Calculus, term: Term) -> list[Term]:
    """The same in terms that are 0 wherever a bridge has touched a barrier, other than at their Dirac function."""
    for jump in sp.Mul.make_args(term.payoff):
        if (barrier := _barrier(calculus, jump)) and barrier.bridge and barrier.bridge.facing < 0:
            rest = term.payoff.xreplace({jump: ONE})
            clear = replace(term, payoff=rest * opposite(barrier.jump), weight=-term.weight)
            return [*while_clear(calculus, replace(term, payoff=rest)), *while_clear(calculus, clear)]
    return [term]


def fading(calculus: Calculus, term: Term, always: bool = False) -> Fading | SteeredFading | None:
    """None unless the term's jumps are barriers or lie on single dates, and it has a barrier or needs none."""
    factors = sp.Mul.make_args(term.payoff)
    barriers, others, dates = [], [], set[Index]()
    decided = _barrier(calculus, term.dirac) if term.dirac else None
    # On the barrier, the entry that attains the extreme is the one that stays put.
    attained = [(_generic(each.body), each.side) for each in decided.entries.extremes] if decided else []
    for node in sensitive(sp.Tuple(term.payoff, *([term.dirac] if term.dirac else []))):
        if (
            isinstance(node, Chosen)
            and (_generic(renamed(node.body, {node.bound: node.bound[0]})), node.side) in attained
        ):
            continue
        if isinstance(node, Step) and _generic(node.boundary) in calculus.monitored.ends:
            continue
        if node in (*factors, term.dirac) and (barrier := _barrier(calculus, node)):
            barriers.append(barrier)
        elif (read := _fixed_dates(calculus, node)) is not None:
            others.append(node)
            dates |= read
        else:
            return None
    drawn = [barrier.bridge.exponential for barrier in barriers if barrier.bridge]
    shared = any(
        x.stem == y.stem and not (is_fixed(x.indices[0]) and is_fixed(y.indices[0]) and x.indices[0] != y.indices[0])
        for n, x in enumerate(drawn)
        for y in drawn[:n]
    )
    gaps = [gap for barrier in barriers for gap in barrier.gaps]
    if is_intricate(sp.Tuple(term.payoff, term.weight)) and not drawn:  # a chance of survival is steep near its barrier
        gaps += calculus.monitored.levels
    gaps = list(dict.fromkeys(gaps))
    # A second such weight would miss the edge at which the last bridge ends on the barrier.
    if not (gaps or always) or shared or (drawn and term.spans):
        return None
    if calculus.model.gaussian:
        return Fading(calculus, gaps, others, dates, barriers)
    stepped = not (
        calculus.model.asset or drawn or any(isinstance(x, Running) for g in gaps for x in pointwise_parts(g))
    )
    return SteeredFading(calculus, gaps, others, dates) if stepped else None
