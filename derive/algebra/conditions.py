"""What must hold of the numbers for a derivation to be valid. Modules carry these, and the runtime checks them."""

from __future__ import annotations

from dataclasses import dataclass, field

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ...manifest import Need
from .breaks import ramp, step
from .nodes import Total, leaf, sign_of
from .reductions import with_plain_indices

MEAN = leaf("@mean", "j", sign="nonnegative")  # each date's share in an average
ROUNDING = sp.Rational(1, 10**9)  # numbers closer than this share of their size count as equal
LARGEST = 10**300  # just short of overflow, so that infinity and NaN both fail


class Inapplicable(Refusal):
    """A special case that does not arise. It is no reason to give for a refusal."""

    def __init__(self) -> None:
        super().__init__("")


@dataclass(frozen=True)
class Condition:
    """Holds when every entry of `quantity` is positive, on the path without noise."""

    quantity: Expr
    failure: str = field(compare=False)
    kind: Need = field(default=Need.VALIDITY, compare=False)


def size(x: Expr) -> Expr:
    """|x|, in a form that shows its sign."""
    return ramp(x) + ramp(-x)


def positive(quantity: Expr, failure: str, kind: Need = Need.VALIDITY) -> list[Condition]:
    """The conditions that are left once all that the form shows is taken out."""
    if sign_of(quantity) == "positive":
        return []
    if sign_of(quantity) and (quantity.is_Mul or quantity.is_Pow):
        factors = quantity.args if quantity.is_Mul else [quantity.base]
        if all(map(sign_of, factors)):
            return [condition for factor in factors for condition in positive(factor, failure, kind)]
    if isinstance(quantity, Total) and quantity.bound[0] == "j":
        share = MEAN.at(quantity.bound)
        if all(factor == share or sign_of(factor) == "positive" for factor in sp.Mul.make_args(quantity.body)):
            return []
    return [Condition(with_plain_indices(quantity), failure, kind)]


def special_case(quantity: Expr) -> list[Condition]:
    """For an estimator that is meant only for the numbers that make this positive."""
    return positive(quantity, "", Need.CASE)


def zero(quantity: Expr, failure: str, kind: Need = Need.VALIDITY) -> list[Condition]:
    """For a quantity that is never negative."""
    return positive(step(-quantity, closed=True), failure, kind)


def finite(quantity: Expr, failure: str) -> list[Condition]:
    return positive(LARGEST - size(quantity), failure)
