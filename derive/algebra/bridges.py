"""The law of a Brownian bridge's extremes, between two ends and with a variance.

The bridge from a > 0 to b > 0 touches 0 with probability exp(-2ab/v). So if E is a standard exponential, the level
m with 2(a - m)(b - m)/v = E has the law of its minimum. Everything else here follows from that.
"""

from __future__ import annotations

from typing import NamedTuple

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from .breaks import rewritten, step
from .entries import linear_in
from .nodes import ONE, Leaf, Phi, Ramp, Soft, Step, is_random, leaves, partition, pointwise_parts, sign_of
from .reductions import parts
from .softening import softened

REACH = "@reach"  # the exponentials' stems begin so
# With this many reflections on each side, the series for two barriers errs by less than 1e-10 in a corridor whose
# squared width is at least this share of the variance. A narrower one is survived more rarely than that.
_IMAGES, _NARROWEST = 7, sp.Rational(21, 100)


class Bridge(NamedTuple):
    start: Expr
    end: Expr
    variance: Expr

    @property
    def exponent(self) -> Expr:
        """Minus the logarithm of the chance that it touches 0, if both ends are above."""
        return 2 * self.start * self.end / self.variance

    def extreme(self, side: int, exponential: Expr) -> Expr:
        """Its highest or lowest point, by inversion."""
        width = sp.sqrt(2 * self.variance * exponential)
        return self.start + side * softened(Ramp, side * (self.end - self.start), width, "bridge")

    def inside(self, width: Expr) -> Expr:
        """The chance that it stays between 0 and a width, if both ends do: its images in the two barriers."""
        start, change, variance = self.start, self.end - self.start, self.variance
        even = (k * width * (k * width + change) for k in range(-_IMAGES, _IMAGES + 1))
        odd = ((start + k * width) * (self.end + k * width) for k in range(-_IMAGES - 1, _IMAGES + 1))
        series = sp.Add(*(sp.exp(-2 * x / variance) for x in even), *(-sp.exp(-2 * x / variance) for x in odd))
        return step(width**2 - _NARROWEST * variance) * series


def untouched(exponent: Expr) -> Expr:
    """1 - exp(-exponent), or next to 0 where the ends lie on different sides.

    Its kink there is hidden from the calculus. Where one step ends and the next begins, two such factors vanish
    together, so that their product has two derivatives.
    """
    return softened(Step, exponent, ONE, "exponential")


def untouched_share(bridge: Bridge) -> Expr:
    """The mean share of its step that passes before it touches, from the density of the time at which it does.

    Both terms have a kink where it ends on the barrier. Their sum has none, so they are hidden from the calculus.
    """
    start, end, variance = bridge
    above = softened(Step, end, ONE, "floored")
    likelihood = softened(Step, -((start - end) ** 2) / (2 * variance), ONE, "fading") * sp.sqrt(2 * sp.pi / variance)
    before_a_touch = start * likelihood * Phi((end - 2 * above - start) / sp.sqrt(variance))
    return softened(Step, untouched(2 * start * above / variance) + before_a_touch, ONE, "floored")


def check_order(estimator: Expr) -> None:
    if any(
        part.law in ("exponential", "floored") and part.order > 2
        for part in parts(estimator, is_random)
        if isinstance(part, Soft)
    ):
        raise Refusal("on a grid, the chance of surviving a continuous barrier has only two derivatives")


def _is_reach(part: Expr) -> bool:
    return isinstance(part, Soft) and part.law == "bridge" and part.order == -1


def exponentials(expr: Expr) -> list[Leaf]:
    return sorted((x for x in leaves(expr) if x.stem.startswith(REACH)), key=str)


def widths(expr: Expr) -> list[Expr]:
    """Of the bridges in it: what is left of each one's argument without the change between its ends."""
    reaches = (part for part in parts(expr, lambda part: bool(exponentials(part))) if _is_reach(part))
    return [partition(part.args[0], lambda f: f.as_base_exp()[1] == -sp.S.Half)[0] for part in reaches]


def ends_only(expr: Expr) -> Expr:
    """With each bridge's extreme replaced by its end."""
    return rewritten(expr, lambda part: part.args[0] if _is_reach(part) else None if exponentials(part) else part)


class Touch(NamedTuple):
    """A boundary that is 0 where a bridge's extreme is at a level: where `start · end` is 1/4, and both are positive.

    They are the ends' distances from the level, in units of `width`.
    """

    start: Expr
    end: Expr
    width: Expr
    exponential: Leaf

    @property
    def facing(self) -> int:
        """1 if the boundary is positive where the bridge does not touch, and else -1."""
        return -1 if self.width.as_coeff_Mul()[0] < 0 else 1

    def at_unit(self) -> Touch:
        """As if the exponential were 1."""
        start, end, width = (x.xreplace({self.exponential: ONE}) for x in (self.start, self.end, self.width))
        return Touch(start, end, width, self.exponential)


def touch(boundary: Expr) -> Touch | None:
    reaches = [part for part in pointwise_parts(boundary) if _is_reach(part)]
    line = linear_in(boundary, reaches[0]) if len(reaches) == 1 else None
    if line is None or len(found := exponentials(boundary)) != 1 or exponentials(line[1]):
        return None
    width, rest = -line[0], line[1]
    if not all(f.is_Number or sign_of(f) or f.as_base_exp()[1] == sp.S.Half for f in sp.Mul.make_args(width)):
        return None
    return Touch(rest / width, (rest - width * reaches[0].args[0]) / width, width, found[0])
