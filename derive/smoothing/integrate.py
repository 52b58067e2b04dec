"""Integrates z out of a term: at a root, in closed form, or by quadrature between the roots."""

from __future__ import annotations

from functools import reduce

import sympy as sp
from sympy import Expr

from ..algebra.breaks import is_broken, rewritten, step
from ..algebra.conditions import Condition, positive, size
from ..algebra.entries import any_entry
from ..algebra.indices import fresh
from ..algebra.nodes import (
    ONE,
    ZERO,
    Phi,
    Ramp,
    Reduction,
    Search,
    Step,
    Trait,
    Z,
    call,
    free,
    has,
    is_random,
    leaf,
    partition,
    phi,
    pointwise_parts,
)
from ..algebra.reductions import is_intricate, whole_total
from ..malliavin.existence import off_the_boundary
from ..malliavin.terms import Term, monomials, precedes
from .closed import HalfLine
from .powers import expansion, moment, scaled_moment, unscaled
from .roots import Conditioning

SAMPLED_Z = leaf("@sampled_z", random=True)
FAR = 38  # the normal density is 0 in floating point from about here; the module's roots stop at it too
_HAIR = sp.Rational(1, 10**10)  # in z: more than a root's error, and too little to hold any mass
_STEEPEST = 2  # with faster growth in z, the integrand has mass beyond the quadrature's reach


class Integrator:
    """With `certified`, a boundary may be searched for its one root, on the condition that it has no more."""

    def __init__(self, conditioning: Conditioning, certified: bool) -> None:
        self.conditioning, self.certified = conditioning, certified
        self.conditions: list[Condition] = []

    def __call__(self, term: Term) -> Expr:
        if term.dirac is not None:
            return term.summed(self._at_root(term, term.dirac))
        pieces = monomials(_without_ramps(term.payoff))
        halves = [self._half_lines(product) for product in pieces]
        if None in halves:
            return term.summed(self._between_all_roots(term))
        weight = self.conditioning.shifted(term.weight)
        values = []
        for coefficient, found in zip(pieces.values(), halves, strict=True):
            assert found is not None
            sides, rest, conditions = found
            value = self._between(sides, self.conditioning.shifted(coefficient) * rest * weight)
            if value is None:
                return term.summed(self._sampled(term))
            self.conditions += conditions
            values.append(value)
        return term.summed(sp.Add(*values))

    def _at_root(self, term: Term, jump: Step) -> Expr:
        conditioning, found = self.conditioning, self.conditioning.half_line(jump)
        assert isinstance(found, HalfLine)
        self.conditions += conditioning.crosses_once(jump.boundary)
        jumps, smooth = partition(term.payoff, lambda factor: isinstance(factor, Step))
        steepness = call("abs", conditioning.shifted(conditioning.derivative(jump.boundary)))
        value = conditioning.at(conditioning.shifted(smooth * term.weight) * phi(Z) / steepness, found.root)
        for other in sp.Mul.make_args(jumps):
            # Where two jumps coincide, the side on which each sees the other must not be left to rounding.
            value *= conditioning.at(
                conditioning.shifted(other), found.root + (_HAIR if precedes(other, jump) else -_HAIR)
            )
        return call("found", found.root, value)

    def _half_lines(self, product: Expr) -> tuple[list[HalfLine], Expr, list[Condition]] | None:
        """The half-lines on which a product's jumps are 1, and its other factors at z."""
        conditioning, sides, conditions = self.conditioning, [], []
        jumps, rest = partition(product, lambda factor: isinstance(factor, Step) and is_random(factor))
        rest = conditioning.shifted(rest)
        for jump in sp.Mul.make_args(jumps) if jumps != ONE else ():
            closed = conditioning.has_closed_root(jump)
            continuous = not has(jump.boundary, Trait.JUMP | Trait.ROUGH)
            found = conditioning.half_line(jump) if closed or (self.certified and continuous) else None
            if found is None:
                return None
            if isinstance(found, HalfLine):
                sides.append(found)
                conditions += (
                    off_the_boundary(conditioning.calculus, jump.boundary)
                    if closed
                    else conditioning.crosses_once(jump.boundary)
                )
            else:
                rest *= found
        return sides, rest, conditions

    def _between(self, sides: list[HalfLine], integrand: Expr) -> Expr | None:
        lower = reduce(_larger, [call("choose", half.side, half.root, -FAR) for half in sides] or [-FAR * ONE])
        upper = -reduce(_larger, [-call("choose", half.side, FAR, half.root) for half in sides] or [-FAR * ONE])
        upper = _larger(lower, upper)
        # A bridge's chance of touching is an exponential as steep as its barrier is far.
        terms = expansion(integrand) if self.conditioning.calculus.observer.monitor else unscaled(expansion(integrand))
        if terms is None:
            return (
                None if _is_broken_in_z(integrand) or _is_long(integrand) else self._quadrature(integrand, lower, upper)
            )
        if len(sides) > 1:
            lower, upper = (
                self.conditioning.calculus.define(name, end) for name, end in (("lower", lower), ("upper", upper))
            )
        values = []
        for key, coefficient in terms.items():
            if key.offset != ZERO:
                values.append(whole_total(coefficient * scaled_moment(key, lower, upper), *key.over))
                continue
            if len(sides) > 1:
                mass, ends = call("mass", lower - key.rate, upper - key.rate), [(lower, ONE), (upper, -ONE)]
            else:
                mass = Phi(sides[0].side * (key.rate - sides[0].root)) if sides else ONE
                ends = [(half.root, half.side) for half in sides]
            values.append(whole_total(coefficient * moment(key, mass, ends), *key.over))
        return sp.Add(*values)

    def _quadrature(self, integrand: Expr, lower: Expr, upper: Expr) -> Expr:
        calculus, point = self.conditioning.calculus, fresh("q")
        self.conditions += positive(_STEEPEST - size(calculus.tilt), "the volatility is too high for quadrature in z")
        # The normal density leaves nothing that counts beyond this much of a long interval.
        start, end = call("near_end", lower, upper), -call("near_end", -upper, -lower)
        start, half = calculus.define("start", start), calculus.define("half", (end - start) / 2)
        # A fixed rule would miss, unseen, whatever turns between its points. Shifted by the sampled z, the rule is
        # unbiased for every integrand, and what it does not resolve shows in the error bar.
        abscissa, share = (
            calculus.define(name, call(f"{name}s", SAMPLED_Z), "q").at(point) for name in ("abscissa", "portion")
        )
        z = start + half * (1 + abscissa)
        return half * whole_total(share * phi(z) * self.conditioning.at(integrand, z), point)

    def _between_all_roots(self, term: Term) -> Expr:
        """For boundaries that may cross any number of times: every root is searched for."""
        conditioning = self.conditioning
        breaks = [part for part in pointwise_parts(term.payoff) if isinstance(part, Step | Ramp) and is_random(part)]
        boundaries = list(dict.fromkeys(part.boundary for part in breaks))
        jumps = {part: ONE for part in breaks if isinstance(part, Step)}
        values = rewritten(term.payoff, jumps.get)
        hidden = any(isinstance(part, Reduction) and is_broken(part) for part in pointwise_parts(values))
        if hidden or has(term.payoff, Trait.ROUGH) or not all(map(_is_searchable, boundaries)):
            return self._sampled(term)
        functions = sp.Tuple(*(conditioning.shifted(f) for b in boundaries for f in (b, conditioning.derivative(b))))
        edges = Search(sp.Symbol("edges"), functions)
        lower, upper = (
            conditioning.calculus.define(name, call(f"{name}_ends", edges), "r") for name in ("lower", "upper")
        )
        return whole_total(self._quadrature(conditioning.shifted(term.payoff * term.weight), lower, upper), "r")

    def _sampled(self, term: Term) -> Expr:
        """Where the integrand has kinks that no root marks, quadrature does not pay, so z is drawn like the rest."""
        return self.conditioning.at(self.conditioning.shifted(term.payoff * term.weight), SAMPLED_Z)


def _is_searchable(boundary: Expr) -> bool:
    """A kinked boundary may stay at 0 over a stretch of z, as `highest(S) - final(S)` does, and then has no root."""
    may_rest = has(boundary, Trait.KINK) and any_entry(boundary) is None
    return not (free(boundary) or has(boundary, Trait.JUMP) or may_rest)


def _larger(a: Expr, b: Expr) -> Expr:
    return call("maximum", a, b)


def _is_long(expr: Expr) -> bool:
    """Whether each value of z would take a pass over every step's bridge."""
    return any(isinstance(part, Reduction) and is_intricate(part) for part in pointwise_parts(expr))


def _is_broken_in_z(expr: Expr) -> bool:
    return any(
        is_broken(p) and has(p, Trait.Z) and not (p.is_Add or p.is_Mul or p.is_Pow) for p in pointwise_parts(expr)
    )


def _without_ramps(payoff: Expr) -> Expr:
    def rule(part: Expr) -> Expr | None:
        if not is_broken(part) or isinstance(part, Step | Reduction):
            return part
        return step(part.boundary) * _without_ramps(part.boundary) if isinstance(part, Ramp) else None

    return rewritten(payoff, rule)
