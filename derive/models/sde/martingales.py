"""Shows that a price, with its drift taken out, is a true martingale, so that it can serve as a control.

It is always a local one. It is a true one unless a state can explode under the measure that has the price as its
numéraire (Sin's criterion), where each state's drift gains its covariation with the price's logarithm.
"""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from ...algebra.breaks import step
from ...algebra.nodes import ONE, ZERO, Variable, is_random, partition, sign_of
from ...algebra.scans import state
from .equations import Equation, Scaling, SquareRoot, affine, rank_one, states_in, varies


def is_martingale(name: str, system: dict[str, Equation]) -> Expr:
    """1 for the numbers under which it is shown to be one, and otherwise 0."""
    price = system[name]
    if not (isinstance(price, Scaling) and (found := rank_one(price.diffusion))):
        return ZERO
    volatility, loadings = found
    degree, others = _degree(volatility), sorted(states_in(volatility))
    if degree is None or name in others or varies(price.power):
        return ZERO
    stays_finite = ONE
    for other in others:
        e = system[other]
        if (growth := _growth(other, e)) is None:
            return ZERO
        covariation = sp.Add(*(a * b for a, b in zip(loadings, e.diffusion, strict=False)))
        if degree + growth > 1 and covariation != ZERO:  # faster than linear, so it must pull the state down
            is_signed = sign_of(volatility) and type(e) is not Equation and not varies(covariation)
            stays_finite *= step(-covariation, closed=True) if is_signed else ZERO
    # Below a power of 1 the price has all moments, since the states that make its volatility have.
    return step(1 - price.power) + step(price.power - 1, True) * step(1 - price.power, True) * stays_finite


def _degree(factor: Expr) -> Expr | None:
    """Of a product of positive powers of states."""
    powers = [part.as_base_exp() for part in sp.Mul.make_args(partition(factor, is_random)[0]) if part != ONE]
    if all(isinstance(base, Variable) and power.is_Number and power > 0 for base, power in powers):
        return sp.Add(*(power for _, power in powers))
    return None


def _growth(name: str, e: Equation) -> Expr | None:
    """The power of a state in its own diffusion, if it reads no other state and has all moments."""
    if isinstance(e, SquareRoot):
        return sp.S.Half
    if isinstance(e, Scaling):
        return ONE if e.power == ONE and not states_in(*e.coefficients) else None
    line = affine(e.drift, state(name))
    return ZERO if line and not states_in(*line, *e.diffusion) else None
