"""The positive factor by which a step multiplies the mean of a state that can reach 0.

Its logarithm is a parabola in one normal Z, so it is smooth in everything and all its moments are closed forms. Its
mean is 1, its slope gives it one more moment exactly, and its curvature gives it the state's skewness. Far from 0
that is Milstein's step. Near 0 most paths fall to almost nothing and a few keep the mean, as the true ones do.
"""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ...algebra.nodes import ONE, ZERO, log1p
from ...algebra.scans import Scan


class Factor(NamedTuple):
    logarithm: Expr
    curvature: Expr
    variance: Expr  # about that of the logarithm


def factor(scan: Scan, normal: Expr, power: Expr, spread: Expr, inflow: Expr = ZERO, bends: Expr = ONE) -> Factor:
    """The one whose moment of this power is 1 + spread.

    `inflow` is the share of the mean that the drift brings in. Where `bends` is 0 the factor is lognormal.
    """
    moment = scan.let("log_moment", log1p(spread))
    # The terms in `moment` give the third moment to leading order, and those in its square keep it within a few
    # per cent up to a spread of 25.
    rate = (1 + moment / 4) / power - inflow**2 * (sp.Rational(1, 6) + moment / 10)
    curvature = scan.let("curvature", bends * moment * rate)
    narrowing = scan.let("narrowing", log1p(curvature))
    variance = scan.let(
        "log_variance", (2 * moment - power * narrowing + log1p(power * curvature)) / (power**2 - power)
    )
    stretch = scan.let("stretch", variance * (1 + power * curvature))
    slope = scan.let("slope", sp.sqrt(stretch * (1 + curvature)))
    logarithm = normal * (slope - curvature * (normal / 2)) + (narrowing - stretch) / 2
    return Factor(scan.let("log_factor", logarithm), curvature, variance)
