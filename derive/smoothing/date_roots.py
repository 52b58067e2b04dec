"""The roots of one date's jumps in its Gaussian z, and that date's payments with z integrated out."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ..algebra.breaks import is_broken, logarithm, ramp, replaced, rewritten, step
from ..algebra.conditions import Condition
from ..algebra.indices import DATE, Index
from ..algebra.nodes import (
    ONE,
    ZERO,
    Extreme,
    Held,
    Phi,
    Phi_inverse,
    Positive,
    Ramp,
    Reduction,
    Step,
    Trait,
    Z,
    free,
    has,
    is_random,
    partition,
    pointwise_parts,
    sign_of,
)
from ..algebra.printing import text
from ..algebra.reductions import extreme, opened
from ..malliavin.terms import monomials
from .powers import Expansion, expansion, moment, unscaled

# Floors under the two sides of a + b exp(βz) = 0, which put a missing root so far out that no path is near it.
_NO_LEVEL, _NO_SLOPE = sp.Rational(1, 10**60), sp.Rational(1, 10**30)
# A probability is kept this far from 0 and from 1, where its quantile would be infinite.
_LEAST, _ROOM = sp.Rational(1, 10**30), sp.Rational(1, 10**15)

Let = Callable[[str, Expr], Expr]


@dataclass(frozen=True)
class Root:
    """At z = (level - position) / rate, with a positive rate. The jump is 1 above it where `rising` is 1."""

    level: Expr
    position: Expr
    rate: Expr
    rising: Expr
    z: Expr


def quantile(probability: Expr) -> Expr:
    return Phi_inverse((1 - _ROOM) * probability + _LEAST)


def facing(jump: Step) -> tuple[Expr, bool]:
    """The boundary that a jump shares with its opposite, and whether the jump holds where that is positive."""
    turned = jump.boundary.could_extract_minus_sign()
    return -jump.boundary if turned else jump.boundary, not turned


class Roots:
    """`beta` is how far every log price moves when z grows by 1. `positive` says when something is above 0."""

    def __init__(self, beta: Expr, let: Let, positive: Callable[[Expr], list[Condition] | None]) -> None:
        self.beta, self.let, self.positive = beta, let, positive
        self.conditions: list[Condition] = []
        self.gaps: list[Expr] = []  # between roots whose order matters and is the same on all paths
        self.is_kinked = False  # what is integrated has a kink as the path moves, as where two roots swap
        self._roots: dict[Expr, Root] = {}

    def __getitem__(self, boundary: Expr) -> Root:
        if boundary not in self._roots:
            level, position, rate, rising = self._solved(rewritten(boundary, _before_the_cash))
            z = self.let("root", (level - position) / rate)
            self._roots[boundary] = Root(level, position, rate, rising, z)
        return self._roots[boundary]

    def _solved(self, boundary: Expr, *inside: Index) -> tuple[Expr, Expr, Expr, Expr]:
        terms = unscaled(expansion(boundary)) or {}
        rates = {key: key.rate / self.beta for key in terms}
        is_one = free(boundary) <= {*free(self.beta), DATE, *inside}
        if is_one and all(r.is_Number and not k.over for k, r in rates.items()):
            keys = sorted(terms, key=lambda key: (key.power, rates[key]))
            if [key.power for key in keys] in ([0, 1], [1]) and len(set(rates.values())) == 1:
                a, b = (terms[keys[0]] if len(keys) == 2 else ZERO), terms[keys[-1]] / self.beta
                sign, rising = self._sign(b, a)
                position, level = _parted(sign * a)
                position = self.let("position", position)
                return -level, position, sign * b * self.beta + (ZERO if rising.is_Number else _NO_SLOPE), rising
            if [key.power for key in keys] == [0, 0]:
                a, b = (terms[key] for key in keys)
                sign, rising = self._sign(b, a)
                level, rate = -sign * a, keys[1].rate - keys[0].rate
                random, static = partition(sign * b, is_random) if rising.is_Number else (sign * b + _NO_SLOPE, ONE)
                position = logarithm(random) if inside else self.let("position", logarithm(random))
                return sp.log(ramp(level / static) + _NO_LEVEL), position, rate, rising
        if is_one and not inside and (found := self._of_an_extreme(boundary)):
            return found
        raise Refusal(f"no root of {text(boundary)} was found along the direction that raises every price alike")

    def _of_an_extreme(self, boundary: Expr) -> tuple[Expr, Expr, Expr, Expr] | None:
        """That of a worst-of or a best-of is the outermost of the assets' roots, if they all face one way."""
        extremes = [part for part in pointwise_parts(boundary) if isinstance(part, Extreme) and has(part, Trait.Z)]
        if len(extremes) != 1:
            return None
        rest = replaced(boundary, {extremes[0]: ZERO})
        scale, (body, index) = (boundary - rest) / extremes[0], opened(extremes[0])
        sign, way = self._sign(replaced(scale, {Z: ZERO}), ZERO)
        if not way.is_Number or scale.has(extremes[0]) or not sign_of(partition(scale, lambda f: has(f, Trait.Z))[0]):
            return None
        level, position, rate, rising = self._solved(rest + scale * body, index)
        if not rising.is_Number:
            return None
        outermost = extreme((level - position) / rate, index, int(extremes[0].side * sign * (1 - 2 * rising)))
        return ZERO, self.let("position", -outermost), ONE, rising

    def _sign(self, slope: Expr, rest: Expr) -> tuple[Expr, Expr]:
        for sign in (-ONE, ONE) if slope.could_extract_minus_sign() else (ONE, -ONE):
            if (needed := self.positive(sign * slope)) is not None:
                self.conditions += needed
                return sign, (1 + sign) / 2
        if is_random(rest) and has(slope, Trait.CURRENT | Trait.EDGE | Trait.KINK):
            # Where the slope is 0 the rest would decide, and its jump has no root.
            raise Refusal(f"{text(slope)} may be 0, and then the prices do not cut the jump that it belongs to")
        rising = self.let("rising", Step(Held(slope), ONE))
        return 2 * rising - 1, rising

    def below(self, root: Root, rate: Expr = ZERO) -> Expr:
        return self.let("p", Phi(root.z - rate))

    def precedes(self, first: Root, second: Root, closed: bool, matters: Expr) -> Expr:
        if (first.position, first.rate) == (second.position, second.rate) and not is_random(first.level - second.level):
            gap = second.level - first.level
            self.gaps.append(sp.Tuple(gap, partition(matters, is_random)[1]))
            return Step(Held(gap), sp.Integer(closed))
        self.is_kinked = True
        return Step(Held(second.z - first.z), sp.Integer(closed))

    def outermost(self, flagged: Sequence[tuple[Expr, Root]], side: int) -> list[tuple[Expr, Root]]:
        """With a flag of 1 only on the highest (side 1) or the lowest of the roots whose flag is 1."""
        flagged, found = [(flag, root) for flag, root in flagged if flag != ZERO], []
        for n, (flag, root) in enumerate(flagged):
            chosen = flag
            for m, (rival, other) in enumerate(flagged):
                if m != n:
                    low, high = (root, other)[::side]
                    chosen *= 1 - rival * self.precedes(low, high, m < n, flag * rival)
            found.append((chosen, root))
        return found

    def between(self, flagged: Sequence[tuple[Expr, Expr, Root]]) -> tuple[Expr, Expr]:
        """The probabilities below the highest root with a first flag, and below the lowest with a second."""
        lower, upper = (
            self.outermost([(flags[n], root) for *flags, root in flagged], side) for n, side in enumerate((1, -1))
        )
        low = sp.Add(*(chosen * self.below(root) for chosen, root in lower))
        high = 1 - sp.Add(*(chosen for chosen, _ in upper)) + sp.Add(*(c * self.below(root) for c, root in upper))
        return self.let("lower", low), self.let("upper", high)

    def interval(self, flagged: Sequence[tuple[Expr, Expr, Root]]) -> tuple[Expr, Expr]:
        """The probabilities below it and inside it. It is empty where its ends have crossed."""
        lower, upper = self.between(flagged)
        mass = upper - lower
        if lower != ZERO and upper != ONE:
            mass *= Step(Held(mass), ZERO)
            self.is_kinked |= len({(root.position, root.rate) for *_, root in flagged}) > 1
            self.is_kinked |= any(is_random(root.level) for *_, root in flagged)
        return lower, self.let("mass", mass)

    def integral(self, payment: Expr, uniform: Expr) -> Expr:
        """Over z. An amount with no closed integral is read at one point of its interval, which `uniform` picks."""
        below: dict[tuple[Expr, ...], list[Expr]] = {}
        found = []
        for product, amount in monomials(self._without_ramps(payment)).items():
            jumps, rest = partition(product, lambda factor: isinstance(factor, Step) and has(factor, Trait.Z))
            if has(rest, Trait.JUMP) and has(rest, Trait.Z) and _hides_a_jump(rest):
                raise Refusal(f"the jumps of {text(rest)} have no roots")
            self.is_kinked |= is_broken(rest) and (has(rest, Trait.KINK) or rest.has(Ramp))
            faces = map(facing, sp.Mul.make_args(jumps) if jumps != ONE else ())
            cuts = [(b, self[b].rising if holds else 1 - self[b].rising) for b, holds in faces]
            if _closed(amount * rest) is None:
                found.append(self._sampled([(up, 1 - up, self[b]) for b, up in cuts], amount * rest, uniform))
                continue
            # Each jump is c + d·1{z < root}, and a product of such indicators is that of its lowest root.
            sides = [[((), above), ((boundary,), 1 - 2 * above)] for boundary, above in cuts]
            for picks in itertools.product(*sides):
                key = tuple(sorted({boundary for picked, _ in picks for boundary in picked}, key=sp.default_sort_key))
                below.setdefault(key, []).append(sp.Mul(amount, rest, *(factor for _, factor in picks)))
        for boundaries, amounts in below.items():
            if (amount := sp.Add(*amounts)) != ZERO:
                flag = partition(amount, lambda factor: isinstance(factor, Step))[0]
                ends = self.outermost([(flag, self[boundary]) for boundary in boundaries], -1)
                found += [chosen * self._up_to(root, amount) for chosen, root in ends] or [self._up_to(None, amount)]
        return sp.Add(*found)

    def _sampled(self, flagged: Sequence[tuple[Expr, Expr, Root]], amount: Expr, uniform: Expr) -> Expr:
        lower, mass = self.interval(flagged)
        z = self.let("z", quantile(lower + mass * uniform))
        return mass * rewritten(amount, lambda part: z if part == Z else None if has(part, Trait.Z) else part)

    def _up_to(self, root: Root | None, amount: Expr) -> Expr:
        terms = _closed(amount)
        assert terms is not None
        ends = [(root.z, -ONE)] if root else []
        return sp.Add(*(c * moment(key, self.below(root, key.rate) if root else ONE, ends) for key, c in terms.items()))

    def _without_ramps(self, payment: Expr) -> Expr:
        def rule(part: Expr) -> Expr | None:
            if not has(part, Trait.Z) or isinstance(part, Step | Reduction):
                return part
            if not isinstance(part, Ramp):
                return None
            self.is_kinked |= is_broken(part.boundary)
            return step(part.boundary) * rewritten(part.boundary, rule)

        return rewritten(payment, rule)


def _closed(amount: Expr) -> Expansion | None:
    """Its terms, if each has a closed integral."""
    terms = unscaled(expansion(amount))
    return None if terms is None or any(key.over for key in terms) else terms


def _before_the_cash(part: Expr) -> Expr | None:
    """What the cash dividends leave of a price was more before this date's, and so was positive too."""
    if not (isinstance(part, Positive) and has(part, Trait.Z)):
        return None
    taken = sp.Add(*(term for term in sp.Add.make_args(part.args[0]) if has(term, Trait.Z)))
    return Positive(part.args[0] - taken) + taken


def _hides_a_jump(product: Expr) -> bool:
    return any(has(factor, Trait.JUMP) and has(factor, Trait.Z) for factor in sp.Mul.make_args(product))


def _parted(expr: Expr) -> tuple[Expr, Expr]:
    """Its random terms, and the others."""
    random = sp.Add(*filter(is_random, sp.Add.make_args(expr)))
    return random, expr - random
