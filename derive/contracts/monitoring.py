"""Extremes over continuous time. Between two times of the grid, what is monitored is a Brownian bridge.

While a payoff is read, each such extreme is a leaf. `barriers` then writes the payoff without those leaves.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ..algebra.breaks import instantiated, is_broken, larger, logarithm, ramp, replaced, rewritten, smaller, step
from ..algebra.bridges import REACH, Bridge
from ..algebra.chain import Derivative
from ..algebra.conditions import ROUNDING, positive, size, zero
from ..algebra.entries import linear_in, sole_piece
from ..algebra.indices import ASSET, DATE, FIRST, LAST, Index, fresh
from ..algebra.nodes import (
    ONE,
    TIME,
    TIME_STEP,
    ZERO,
    Extreme,
    Leaf,
    Phi,
    Ramp,
    Rough,
    Running,
    Step,
    free,
    is_random,
    leaf,
    leaves,
    partition,
    sign_of,
)
from ..algebra.printing import text
from ..algebra.reductions import extreme, increment, kronecker, parts, renamed, total
from ..models.model import Law, Model
from ..models.parameters import CORRELATION
from ..models.within import Within, within

TINY = sp.Float(1e-30)  # stands for 0 under a logarithm or a division
_INSIDE = sp.Rational(1, 100)  # of a step: far enough from its ends for rounding
_NAMES = {1: "highest", -1: "lowest"}


@dataclass(frozen=True)
class Extremum:
    body: Expr  # at the generic date
    side: int
    exponential: Leaf  # from which it is drawn on each step. Extremes that are reached together share it


def _prices(model: Model, expr: Expr) -> list[Leaf]:
    """Those at the generic date."""
    return sorted((x for x in leaves(expr) if x.stem == model.S.stem and x.indices[-1] == DATE), key=str)


def _only_asset(model: Model, expr: Expr) -> tuple[Index, ...] | None:
    """The index of the one asset that moves it, or none if there is one asset; None if several do."""
    found = {x.indices[:-1] for x in _prices(model, expr)}
    if len(found) == 1 and not any("#" in index for index in min(found)):
        return min(found)
    return None if model.asset else ()


def quadratic_variation(model: Model, variance: Expr, expr: Expr) -> Expr:
    """Of a function of the prices at the generic date, over the step up to it, with its slopes held.

    `variance` is that of log S if S is positive, and else of S.
    """

    def slope(asset: tuple[Index, ...], pinned: bool) -> Expr:
        def rule(part: Expr, _: Derivative) -> Expr | None:
            if DATE not in free(part) or isinstance(part, Running):
                return ZERO
            if isinstance(part, Leaf) and part.stem == model.S.stem:
                return (part if part.is_positive else ONE) * (ONE if pinned else kronecker(part.indices[0], *asset))
            return ZERO if isinstance(part, Leaf) else None

        return Derivative(rule)(expr)

    if not _prices(model, expr):
        return ZERO
    if (asset := _only_asset(model, expr)) is not None:
        return slope(asset, True) ** 2 * renamed(variance, dict(zip(model.asset, asset, strict=True)))
    if not model.gaussian:
        raise Refusal(f"{text(expr)} joins several prices, whose covariance within a step this model does not give.")
    one, other = fresh(ASSET), fresh(ASSET)
    first, second = (slope((index,), False) * renamed(model.scale, {ASSET: index}) for index in (one, other))
    return total(total(first * second * CORRELATION.at(one, other), one), other) * model.clock_step


def log_of(product: Expr) -> Expr:
    """Of a positive product, factor by factor."""
    powers = (factor.as_base_exp() for factor in sp.Mul.make_args(product))
    return sp.Add(*(n * logarithm(x) if sign_of(x) == "positive" else logarithm(x**n) for x, n in powers))


def switches(expr: Expr) -> list[Expr]:
    """Its jumps in time."""
    found = parts(expr, lambda part: TIME in leaves(part))
    return [part for part in found if isinstance(part, Step) and not is_random(part)]


def turns(expr: Expr) -> bool:
    """Whether it has a jump or a kink in time."""
    found = parts(expr, lambda part: TIME in leaves(part))
    return any(isinstance(part, Step | Ramp) and not is_random(part) for part in found)


def windowed(body: Expr) -> tuple[Expr, Expr, Expr]:
    """`body = scale · key + shift`, where the scale is not negative, and it and the shift change only by jumps."""
    key = sole_piece(body)
    line = linear_in(body, key) if key is not None and switches(body) else None
    if line and sign_of(line[0]) and DATE not in free(_between_switches(sp.Tuple(*line))):
        return line[0], key, line[1]
    return ONE, body, ZERO


def _between_switches(expr: Expr) -> Expr:
    return expr.xreplace({part: leaf(f"@switch.{n}") for n, part in enumerate(switches(expr))})


class Monitor:
    """`today` reads an expression of the generic date at time 0."""

    def __init__(self, model: Model, today: Callable[[Expr], Expr]) -> None:
        self.model, self.today = model, today
        self._extrema: dict[str, tuple[Leaf, Extremum]] = {}
        self._joint: list[Expr] = []  # what is monitored and joins several assets

    def __bool__(self) -> bool:
        return bool(self._extrema)

    @cached_property
    def within(self) -> Within:
        return within(self.model)

    def extremum(self, part: Expr | None) -> Extremum | None:
        """What a leaf stands for, at its own asset."""
        if not isinstance(part, Leaf) or part.stem not in self._extrema:
            return None
        pattern, found = self._extrema[part.stem]
        body, exponential = (instantiated(pattern, x, part) for x in (found.body, found.exponential))
        assert isinstance(exponential, Leaf)
        return Extremum(body, found.side, exponential)

    def extrema(self, expr: Expr) -> list[Extremum]:
        return [found for x in sorted(leaves(expr), key=str) if (found := self.extremum(x))]

    def sign(self, factor: Expr, may_vanish: bool = False) -> int:
        """The sign with which a factor is written. That it has this sign becomes a condition of the model."""
        sign = -1 if factor.could_extract_minus_sign() else 1
        failure = (
            f"a continuous highest or lowest is scaled by {text(sign * factor)}, which must be above 0. "
            "Write a minus sign in the payoff, and keep the term positive"
        )
        self.model.conditions += positive(step(sign * factor, closed=True) if may_vanish else sign * factor, failure)
        return sign

    def extreme(self, body: Expr, side: int) -> Expr:
        """Over all times. Whatever keeps the order is taken outside."""
        if DATE not in free(body):
            return body
        shift = sp.Add(*(term for term in sp.Add.make_args(body) if DATE not in free(term)))
        scale, key = partition(body - shift, lambda f: DATE not in free(f) and (not is_random(f) or bool(sign_of(f))))
        if (shift, scale) != (ZERO, ONE):
            return shift + scale * self.extreme(key, side * self.sign(partition(scale, is_random)[1], True))
        jump, window = partition(body, is_random)
        if isinstance(jump, Step) and all(isinstance(x, Step) or x == ONE for x in sp.Mul.make_args(window)):
            return step(self.extreme(window * jump.boundary + window - 1, side), jump.closed)
        if isinstance(body, sp.log | Rough | Ramp):
            return body.func(self.extreme(body.args[0], side))
        piece = sole_piece(body)
        if isinstance(piece, Extreme) and DATE in free(piece) and ASSET not in free(body):
            line = linear_in(body, piece)
            if line and piece.side * self.sign(line[0], True) == side:
                entry = replaced(body, {piece: renamed(piece.body, {piece.bound: ASSET})})
                return extreme(self.extreme(entry, side), ASSET, side)
        if any(DATE in free(part) and is_broken(part) and not part.is_Atom for part in _breaks(body)):
            return self._of_branches(body, side)
        return self._leaf(body, side)

    def _of_branches(self, body: Expr, side: int) -> Expr:
        """The highest of a max is the max of the highest; so is that of a min with what does not vary."""
        for kink in (part for part in _breaks(body) if isinstance(part, Ramp) and DATE in free(part)):
            line = linear_in(body, kink)
            if line and line[0].is_Number:
                branches = [line[1], sp.expand_mul(line[0] * kink.boundary + line[1], deep=False)]
                if line[0] * side > 0 or any(DATE not in free(branch) for branch in branches):
                    return reduce(larger if line[0] > 0 else smaller, (self.extreme(x, side) for x in branches))
        raise Refusal(
            f'The {_NAMES[side]} of {text(body)} over "continuous" dates is not estimated: it may be reached at a kink '
            "or a jump, where no Brownian bridge describes it. Give contract.dates as a count or a list."
        )

    def _leaf(self, body: Expr, side: int) -> Leaf:
        for pattern, known in self._extrema.values():
            if (known.body, known.side) == (body, side):
                return pattern
        if self.extrema(body):
            raise Refusal('One highest or lowest stands inside another, which "continuous" dates do not allow.')
        asset, name = _only_asset(self.model, body), _NAMES[side]
        if asset is None:
            self._joint += [] if body in self._joint else [body]
            asset, name = ("i=0",), f"{name}_{self._joint.index(body)}"
        made = leaf(f"@extremum.{len(self._extrema)}", *sorted(free(body) - {DATE}), random=True, sign=sign_of(body))
        exponential = leaf(f"{REACH}_{name}", *asset, DATE, random=True, sign="positive")
        self._extrema[made.stem] = made, Extremum(body, side, exponential)
        return made

    def drawn(self, exponential: Leaf) -> Leaf:
        """Declares that the runtime samples it."""
        model = self.model
        pattern = exponential.at(*model.asset, DATE)
        if pattern not in model.definitions:
            normal = leaf(pattern.stem.replace(REACH, "@bridge"), *pattern.indices, random=True)
            model.laws.append(Law("normal", normal))
            model.definitions[pattern] = TINY - sp.log(Phi(-normal))
        return exponential

    def is_drawn(self, exponential: Leaf) -> bool:
        return exponential.at(*self.model.asset, DATE) in self.model.definitions

    def bridge(self, x: Expr, whole: bool, previous: Expr | None = None) -> Bridge:
        """Of a function of the prices and the time: over each step, or over the `whole` life in one.

        A scan gives the prices at the step's start itself, as `previous`.
        """
        model, variance = self.model, quadratic_variation(self.model, self.within.variance, x)
        if whole:
            return Bridge(self.today(x), renamed(x, {DATE: LAST}), total(variance, DATE))
        self.on_the_grid(x)
        first, last = (self.at_an_end(x, start, previous) for start in (True, False))
        if _prices(model, variance):
            variance = (self.at_an_end(variance, True, previous) + self.at_an_end(variance, False)) / 2
        else:
            variance = self.at_an_end(variance, False)
        return Bridge(first, last, variance + TINY**2)

    def on_the_grid(self, expr: Expr) -> None:
        """Makes it a condition that nothing jumps inside a step, as it might on the times of a module's caller."""
        model, failure = self.model, "each time at which a level, a window or the price jumps must be among the times"
        for jump in [*switches(expr), *([model.is_paid_by(TIME)] if model.form.dividends else [])]:
            early, late = (replaced(jump, {TIME: TIME - share * TIME_STEP}) for share in (1 - _INSIDE, _INSIDE))
            model.conditions += zero(size(late - early), failure)

    def may_jump(self, x: Expr) -> bool:
        """Whether one step's bridge may start elsewhere than the last one ended."""
        return bool(switches(x) or self.within.end != self.model.S or self.model.form.dividends)

    def watched(self, distance: Expr) -> Bridge:
        """Each step's bridge for a chance of survival, with its kinks in sight if they do not cancel."""
        start, end, variance = self.bridge(distance, False)
        return Bridge(ramp(start), ramp(end), variance) if self.may_jump(distance) else Bridge(start, end, variance)

    def at_an_end(self, expr: Expr, start: bool, previous: Expr | None = None) -> Expr:
        """At one end of each step. A jump in time lies between two steps, so it is read in the middle."""
        model = self.model
        if not start:
            price = self.within.end
        elif previous is not None:
            price = previous
        elif model.S.is_positive:
            price = sp.exp(sp.log(model.S) - increment(sp.log(model.S)) + kronecker(DATE, FIRST) * sp.log(model.start))
        else:
            price = model.S - increment(model.S) + kronecker(DATE, FIRST) * model.start

        def rule(part: Expr) -> Expr | None:
            if DATE not in free(part):
                return part
            if isinstance(part, Running) and is_random(part):  # the cash dividends, which drop after the step
                return part - increment(part)
            if isinstance(part, Step) and not is_random(part):
                return replaced(part, {TIME: TIME - TIME_STEP / 2})
            if isinstance(part, Leaf) and part.stem == model.S.stem:
                return instantiated(model.S, price, part)
            return TIME - TIME_STEP if part == TIME and start else None

        return rewritten(expr, rule)

    def around_dates(self, expr: Expr) -> list[Expr]:
        """At each date: as the bridge before it ends, and as the next one starts."""
        soon = {TIME: TIME * (1 + ROUNDING)}
        later = rewritten(expr, lambda part: replaced(part, soon) if isinstance(part, Step) else None)
        return list(dict.fromkeys([self.at_an_end(expr, False), later]))

    def is_exact(self, x: Expr) -> bool:
        """Whether it is a Brownian motion with a drift, between its own turns and the knots of the model's curves."""
        variance = quadratic_variation(self.model, self.within.variance, x)
        if not self.within.is_exact or is_random(variance):
            return False
        slope = Derivative(lambda part, _: sp.Integer(part == TIME) if part.is_Atom else None)(x)
        return DATE not in free(_between_switches(slope)) and TIME not in leaves(variance)


def _breaks(body: Expr) -> list[Expr]:
    found = parts(body, is_broken)
    return [part for part in found if isinstance(part, Step | Ramp | Extreme | Rough) and is_random(part)]
