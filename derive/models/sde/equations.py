"""An SDE's equations, and the shapes among them that have schemes of their own."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import sympy as sp
from sympy import Expr

from ...algebra.breaks import jumps_and_kinks, replaced
from ...algebra.chain import Derivative
from ...algebra.indices import STEPS
from ...algebra.nodes import ONE, ZERO, Variable, free, is_random, leaves, partition
from ...algebra.scans import state

Basis = list[tuple[Expr, ...]]  # orthonormal combinations of the drivers


@dataclass(frozen=True)
class Equation:
    start: Expr
    drift: Expr
    diffusion: tuple[Expr, ...]  # one for each independent Brownian motion

    @property
    def coefficients(self) -> tuple[Expr, ...]:
        return self.drift, *self.diffusion

    @property
    def drivers(self) -> set[int]:
        return {d for d, c in enumerate(self.diffusion) if c != ZERO}


@dataclass(frozen=True)
class Scaling(Equation):
    """dx = x drift dt + x^power diffusion·dW. With a power below 1 it can reach 0, and stays there."""

    power: Expr = ONE


@dataclass(frozen=True)
class SquareRoot(Equation):
    """dx = (drift - reversion x) dt + √x diffusion·dW, where none of these reads a state."""

    reversion: Expr = ZERO


def states_in(*coefficients: Expr) -> set[str]:
    return {x.label for c in coefficients for x in leaves(c) if isinstance(x, Variable)}


def varies(expr: Expr) -> bool:
    return is_random(expr) or STEPS in free(expr)


def slope(expr: Expr, x: Expr) -> Expr:
    return Derivative(lambda part, _: sp.Integer(part == x) if part.is_Atom else None)(expr)


def recognised(name: str, equation: Equation) -> Equation:
    """The equation in a shape that keeps its state from going below 0, if it has one."""
    x = state(name, "positive")
    drift, *diffusion = (replaced(c, {state(name): x}) for c in equation.coefficients)
    powers, rests = zip(*(_power_of(x, c) for c in diffusion), strict=True)
    found = {power for power, rest in zip(powers, rests, strict=True) if rest != ZERO}
    if all(power.is_Integer and power > 0 for power in found):
        found, rests = {ONE} if found else found, tuple(sp.factor_terms(c) / x for c in diffusion)
    if len(found) != 1 or ((power := found.pop()).is_Number and power <= 0):
        return equation
    order = _power_of(x, drift)[0]
    if drift == ZERO or (order.is_Integer and order > 0):
        return Scaling(equation.start, sp.factor_terms(drift) / x, rests, power)
    if power == sp.S.Half and (line := affine(drift, x)) and not states_in(*line, *rests):
        return SquareRoot(equation.start, line[0], rests, -line[1])
    return equation


def _power_of(x: Expr, coefficient: Expr) -> tuple[Expr, Expr]:
    """The power to which x is a factor, and the other factors."""
    power, rest = ZERO, ONE
    for factor in sp.Mul.make_args(sp.factor_terms(coefficient)):
        base, exponent = factor.as_base_exp()
        random, static = partition(base, is_random)
        if random == x and not varies(exponent):
            power, factor = power + exponent, static**exponent
        rest *= factor
    return power, rest


def affine(coefficient: Expr, x: Expr) -> tuple[Expr, Expr] | None:
    """a and b, if it is a + b x."""
    if any(x in leaves(part) for part in (*jumps_and_kinks(coefficient), slope(coefficient, x))):
        return None
    return replaced(coefficient, {x: ZERO}), slope(coefficient, x)


def rank_one(diffusion: Sequence[Expr]) -> tuple[Expr, tuple[Expr, ...]] | None:
    """The one factor that reads states, if all entries share it, and what is left of each."""
    factors, rests = zip(*(partition(c, is_random) for c in diffusion), strict=True)
    found = {factor for factor, rest in zip(factors, rests, strict=True) if rest != ZERO}
    return (found.pop(), rests) if len(found) == 1 else None


def common_factor(entries: Sequence[Expr]) -> tuple[Expr, list[Expr]]:
    common = sp.Mul(*set.intersection(*(set(sp.Mul.make_args(c)) for c in entries if c != ZERO)))
    return common, [c / common for c in entries]


def squared_length(entries: Iterable[Expr]) -> Expr:
    return sp.expand(sp.Add(*(c**2 for c in entries)))


def aligned(diffusions: Iterable[Sequence[Expr]], drivers: int) -> Basis:
    """The drivers, with pairs of them turned so that each of these diffusions needs as few new ones as it can."""
    basis = [tuple(sp.Integer(d == k) for d in range(drivers)) for k in range(drivers)]
    taken: set[int] = set()
    for diffusion in diffusions:
        entries = in_basis(diffusion, basis)
        new, found = [d for d, c in enumerate(entries) if c != ZERO and d not in taken], rank_one(entries)
        if found and len(new) == 2:
            direction = common_factor([found[1][d] for d in new])[1]
            if (length := sp.sqrt(squared_length(direction))).is_number:
                (cosine, sine), pairs = (
                    (c / length for c in direction),
                    list(zip(*(basis[d] for d in new), strict=True)),
                )
                basis[new[0]] = tuple(cosine * a + sine * b for a, b in pairs)
                basis[new.pop()] = tuple(cosine * b - sine * a for a, b in pairs)
        taken.update(new)
    return basis


def in_basis(diffusion: Sequence[Expr], basis: Basis) -> tuple[Expr, ...]:
    """With the terms that share their states gathered, so that their numbers can cancel."""

    def along(axis: Sequence[Expr]) -> Expr:
        if ONE in axis:
            return diffusion[axis.index(ONE)]
        by_factor: dict[Expr, Expr] = {}
        for weight, entry in zip(axis, diffusion, strict=True):
            factor, rest = partition(entry, is_random)
            by_factor[factor] = by_factor.get(factor, ZERO) + weight * rest
        return sp.Add(*(factor * sp.factor_terms(sp.expand(rest)) for factor, rest in by_factor.items()))

    return tuple(map(along, basis))
