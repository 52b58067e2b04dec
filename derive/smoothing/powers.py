"""Writes an expression as Σ coefficient · zᵏ · exp(λz), and integrates such sums against the normal density."""

from __future__ import annotations

from operator import add
from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ..algebra.breaks import logarithm
from ..algebra.indices import Index
from ..algebra.nodes import ONE, ZERO, Positive, Total, Trait, Z, call, free, has, phi, remembered
from ..algebra.reductions import opened, total

_HIGHEST_POWER = 12


class Key(NamedTuple):
    power: int = 0
    rate: Expr = ZERO
    over: tuple[Index, ...] = ()  # the indices summed, on which the rate depends
    offset: Expr = ZERO  # a constant in the exponent, which must not be parted from a rate that may be huge


Expansion = dict[Key, Expr]


def _gathered(pairs: list[tuple[Key, Expr]]) -> Expansion:
    terms: dict[Key, list[Expr]] = {}
    for key, coefficient in pairs:
        terms.setdefault(key, []).append(coefficient)
    return {key: sp.Add(*coefficients) for key, coefficients in terms.items()}


def _product(factors: list[Expansion]) -> Expansion | None:
    # Two sums multiplied out would cost the square of their length.
    if sum(any(key.over for key in factor) for factor in factors) > 1:
        return None
    found = {Key(): ONE}
    for factor in factors:
        pairs = [(a, x, b, y) for a, x in found.items() for b, y in factor.items()]
        found = _gathered([(Key(*map(add, a, b)), x * y) for a, x, b, y in pairs])
    return found


@remembered
def expansion(expr: Expr) -> Expansion | None:
    """None if it has no such form."""
    if not has(expr, Trait.Z) or expr == Z:
        return {Key(power=1): ONE} if expr == Z else {Key(): expr}
    if isinstance(expr, Positive):
        return expansion(expr.args[0])
    if isinstance(expr, Total):
        body, index = opened(expr)
        if (inside := expansion(body)) is None:
            return None
        return _gathered(
            [
                (key._replace(over=(*key.over, index)), c)
                if key.over or index in free(key.rate) | free(key.offset)
                else (key, total(c, index))
                for key, c in inside.items()
            ]
        )
    if not (expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, sp.exp | sp.log)):
        return None
    arguments = [found for argument in expr.args if (found := expansion(argument)) is not None]
    if len(arguments) < len(expr.args):
        return None
    if expr.is_Add:
        return _gathered([pair for argument in arguments for pair in argument.items()])
    if expr.is_Mul:
        return _product(arguments)
    terms = arguments[0]
    if isinstance(expr, sp.exp):
        linear = set(terms) <= {Key(), Key(power=1)}
        return {Key(rate=terms.get(Key(power=1), ZERO), offset=terms.get(Key(), ZERO)): ONE} if linear else None
    if expr.is_Pow and has(expr.exp, Trait.Z):
        return None
    (key, coefficient), *others = (unscaled(terms) or terms).items()
    if not others and not key.power and not key.over:
        if expr.is_Pow:
            return {Key(rate=key.rate * expr.exp): coefficient**expr.exp}
        return {Key(): logarithm(coefficient), Key(power=1): key.rate}
    if expr.is_Pow and expr.exp.is_Integer and 0 < expr.exp <= _HIGHEST_POWER:
        return _product([terms] * int(expr.exp))
    return None


def unscaled(terms: Expansion | None) -> Expansion | None:
    """With the offsets in the coefficients."""
    return terms and _gathered([(key._replace(offset=ZERO), sp.exp(key.offset) * c) for key, c in terms.items()])


def scaled_moment(key: Key, lower: Expr, upper: Expr) -> Expr:
    """∫ zᵏ exp(λz + offset) φ(z) dz between two ends, with no factor that could overflow."""
    exponent, ends = key.offset + key.rate**2 / 2, [(lower - key.rate, 1), (upper - key.rate, -1)]
    densities = [(z, side * sp.exp(exponent - z**2 / 2) / sp.sqrt(2 * sp.pi)) for z, side in ends]
    return _uncentred(key, call("scaled_mass", exponent, lower - key.rate, upper - key.rate), densities)


def moment(key: Key, mass: Expr, ends: list[tuple[Expr, Expr]]) -> Expr:
    """∫ zᵏ exp(λz) φ(z) dz over a set of normal mass `mass` about λ. Its `ends` are (z, 1 if lower or -1 if upper)."""
    densities = [(z - key.rate, side * phi(z - key.rate)) for z, side in ends]
    return sp.exp(key.rate**2 / 2) * _uncentred(key, mass, densities)


def _uncentred(key: Key, mass: Expr, densities: list[tuple[Expr, Expr]]) -> Expr:
    centred = [mass]
    for m in range(1, key.power + 1):
        edges = sp.Add(*(z ** (m - 1) * density for z, density in densities))
        centred.append(edges + ((m - 1) * centred[m - 2] if m > 1 else ZERO))
    binomial = (sp.binomial(key.power, m) * key.rate ** (key.power - m) * centred[m] for m in range(key.power + 1))
    return sp.Add(*binomial)
