"""The positive factor by which a step multiplies the mean of a state that can reach 0.

Its logarithm is a parabola in one normal Z, so it is smooth in everything and all its moments are closed forms. Its
mean is 1, its slope gives it one more moment exactly, and its curvature gives it the state's skewness. Far from 0
that is Milstein's step. Near 0 most paths fall to almost nothing and a few keep the mean, as the true ones do.
"""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ...algebra.indices import STEPS
from ...algebra.nodes import ZERO, leaf, log1p
from ...algebra.scans import Scan

DATED = leaf("@dated", STEPS, sign="nonnegative")
_TURN = 7  # standard deviations, beyond which lie 1e-12 of the paths


class Factor(NamedTuple):
    logarithm: Expr
    curvature: Expr
    variance: Expr  # about that of the logarithm


def factor(
    scan: Scan, normal: Expr, power: Expr, spread: Expr, is_price: bool, inflow: Expr = ZERO, skew: Expr = ZERO
) -> Factor:
    """The one whose moment of this power is 1 + spread.

    `inflow` is the share of the mean that the drift brings in, and `skew` what other states take off the curvature.
    """
    let, convexity = scan.let, power * (power - 1) / 2
    moment = let("log_moment", log1p(spread))
    # The terms in `moment` give the third moment to leading order, and those in its square come close beyond that.
    rate = (1 + moment / 4) / power - inflow**2 * (sp.Rational(1, 6) + moment / 10)
    curvature = let("curvature", moment * rate - skew)
    if is_price:
        # A weight needs the step before a date to move a price one way, so there the parabola turns only far out.
        excess = let("excess", sp.sqrt(1 + (DATED * _TURN**2 * convexity * curvature**2 / moment) ** 2))
        curvature = let("curvature", curvature / sp.sqrt(excess))
    narrowing = let("narrowing", log1p(curvature))
    variance = let("log_variance", (2 * moment - power * narrowing + log1p(power * curvature)) / (2 * convexity))
    stretch = let("stretch", variance * (1 + power * curvature))
    slope = let("slope", sp.sqrt(stretch * (1 + curvature)))
    logarithm = normal * (slope - curvature * (normal / 2)) + (narrowing - stretch) / 2
    return Factor(let("log_factor", logarithm), curvature, variance)
