"""The path as a function of one Gaussian z, the others held: where each jump lies, and which way it faces."""

from __future__ import annotations

import math
from functools import cache

import sympy as sp
from sympy import Expr

from ..algebra.breaks import instantiated, replaced, rewriter, rewritten, step
from ..algebra.bridges import ends_only, widths
from ..algebra.chain import Derivative
from ..algebra.conditions import Condition, positive, size
from ..algebra.entries import any_entry
from ..algebra.indices import ASSET, DATE, FIRST, fresh
from ..algebra.nodes import (
    ONE,
    TIME_STEP,
    ZERO,
    Leaf,
    Search,
    Step,
    Total,
    Trait,
    Z,
    call,
    free,
    has,
    is_random,
    leaves,
    partition,
    pointwise_parts,
)
from ..algebra.printing import text
from ..algebra.reductions import gathered, increment, opened, renamed, running, total
from ..malliavin.calculus import Calculus, by_noise
from .closed import HalfLine, closed_root, threshold


class Conditioning:
    """Along the direction that the runtime passes in, or, if `first`, along the first increment of all log prices.

    With `compress`, long sums of exponentials in z are replaced by short ones on Chebyshev nodes.
    """

    def __init__(self, calculus: Calculus, first: bool = False, compress: bool = True) -> None:
        self.calculus, self.model, self.first = calculus, calculus.model, first
        self.compress = compress and not first and not self.model.clocked
        self.slope, self.tilt = calculus.slope, calculus.tilt
        if first:
            self.slope = renamed(self.slope, {DATE: FIRST})
            self.tilt = renamed(self.tilt, {ASSET: "i=0", DATE: FIRST})
        self.derivative = calculus.derivative(self._rule)
        # Every term of every Greek asks these about the same few boundaries.
        self._shift, self._compress = rewriter(self._shifted), rewriter(self._compressed)
        self._at = cache(lambda z: rewriter(lambda part: z if part == Z else None if has(part, Trait.Z) else part))
        self.half_line, self.orientation = cache(self._half_line), cache(self._orientation)
        self.has_closed_root, self.crosses_once = cache(self._has_closed_root), cache(self._crosses_once)

    def _rule(self, part: Expr, _: Derivative) -> Expr | None:
        model = self.model
        if not is_random(part):
            return ZERO
        if isinstance(part, Leaf) and part.stem == model.B.stem:
            return instantiated(model.B, self.slope, part)
        if isinstance(part, Leaf) and part.stem == model.S.stem and model.exponent is not None:
            return part * instantiated(model.S, self.tilt, part)
        return ONE if part == Z else None

    def shifted(self, expr: Expr) -> Expr:
        """The expression at z, with B and S now meaning the path at z = 0."""
        return self._compress(self._shift(expr)) if self.compress else self._shift(expr)

    def _shifted(self, part: Expr) -> Expr | None:
        model = self.model
        if not is_random(part):
            return part
        if isinstance(part, Leaf) and part.stem == model.S.stem:
            if model.exponent is None:
                return self.shifted(instantiated(model.S, model.price, part))
            return part * sp.exp(instantiated(model.S, self.tilt, part) * Z)
        if isinstance(part, Leaf) and part.stem == model.B.stem:
            return part + instantiated(model.B, self.slope, part) * Z
        return None

    def _compressed(self, part: Expr) -> Expr | None:
        if not has(part, Trait.Z):
            return part
        if not (isinstance(part, Total) and part.bound[0] == DATE):
            return None
        body, index = opened(part)
        tilts = [x for x in leaves(body) if x.stem == self.tilt.stem and index in x.indices]
        smooth, rest = partition(body, lambda f: leaves(f) <= {*tilts, Z})
        power = partition(smooth, lambda f: isinstance(f, sp.exp))[0]
        if len(tilts) != 1 or has(rest, Trait.Z) or not isinstance(power, sp.exp):
            return None
        if not (multiple := power.args[0] / (tilts[0] * Z)).is_Rational:
            return None
        axes, node = self.calculus.tilt.indices, fresh("c")
        whole = gathered(self.calculus.tilt, *axes)
        nodes = self.calculus.define("node", call("nodes", whole, math.ceil(abs(multiple))), "c")
        basis = self.calculus.define("basis", call("basis", whole, gathered(nodes, "c")), "c", *axes)
        moments = total(rest * basis.at(node, *tilts[0].indices), index)
        return total(smooth.xreplace({tilts[0]: nodes.at(node)}) * moments, node)

    def at(self, expr: Expr, z: Expr) -> Expr:
        """A shifted expression at one value of z."""
        return self._at(z)(expr)

    def _orientation(self, boundary: Expr) -> Expr | None:
        """1 or -1 where the boundary crosses 0 at most once, upwards or downwards, and otherwise 0."""
        model, signs = self.model, self.calculus.signs
        asset, date = fresh(ASSET), fresh(DATE)
        indices = (asset, date) if model.asset else (date,)
        exponential = model.exponent is not None and not (model.clocked and model.asset)
        if exponential and not free(boundary) and _is_linear(boundary, model.S.stem):
            # Descartes: a sum of exponentials has no more roots than its ordered coefficients change sign.
            gradient = by_noise(self.calculus, asset, date)(boundary)
            coefficients = replaced(gradient, {x: ONE for x in leaves(gradient) if x.stem == model.S.stem})
            # A clock keeps the order of the exponents if the direction only rises.
            direction = self.calculus.direction
            exponents = direction if model.clocked else self.calculus.tilt
            ordered = step(-total(step(-increment(direction)), DATE), closed=True) if model.clocked else ONE
            rows = [gathered(x, *indices) for x in (coefficients, exponents.at(*indices))]
            return call("crossing", *rows, _constant_term(boundary)) * ordered
        if entries := any_entry(boundary):
            # An entry without noise never crosses, so the others decide, unless it rests on the boundary.
            entry = self._steering(entries.entry)
            idle = self.calculus.is_known(entry) * step(size(rewritten(entry, self._without_noise)))
            found = signs.orientation(self.derivative(entry), entries.among, idle)
        else:
            found = signs.orientation(self.derivative(self._per_share(boundary)))
        return None if found == ZERO else found

    def _per_share(self, boundary: Expr) -> Expr:
        """A price that cash dividends have taken below 0 need not rise with z, but the share that they leave does."""
        prices = [x for x in pointwise_parts(boundary) if isinstance(x, Leaf) and x.stem == self.model.S.stem]
        if len(prices) != 1 or not self.model.form.floored:
            return boundary
        return sp.Add(*(term / prices[0] for term in sp.Add.make_args(boundary)))

    def _without_noise(self, part: Expr) -> Expr | None:
        model = self.model
        if isinstance(part, Leaf) and part.stem == model.S.stem:
            return rewritten(instantiated(model.S, model.price, part), self._without_noise)
        return ZERO if isinstance(part, Leaf) and part.stem == model.B.stem else None

    def _steering(self, expr: Expr) -> Expr:
        """A bridge's extreme moves one way if the ends of all the steps do, and z leaves its variance alone."""
        return expr if any(self.derivative(width) != ZERO for width in widths(expr)) else ends_only(expr)

    def is_always_monotone(self, boundary: Expr) -> bool:
        """Whether it crosses once along every direction that raises all prices, whatever the numbers."""
        raised = self.calculus.along(self.model.lift(running(TIME_STEP)))(self._steering(boundary))
        return self.calculus.signs.one_sign(raised, "") == []

    def _crosses_once(self, boundary: Expr) -> list[Condition]:
        orientation = self.orientation(boundary)
        assert orientation is not None
        failure = f"no direction was found along which {text(boundary)} crosses 0 just once"
        return positive(size(orientation) + self.calculus.is_known(boundary) * size(boundary), failure)

    def _half_line(self, jump: Step) -> HalfLine | Expr | None:
        """Where the jump is 1; its value if that is the same for all z; None if it may cross more than once."""
        if jump.boundary.could_extract_minus_sign():  # so that opposite jumps share one root
            found = self.half_line(Step(-jump.boundary, sp.Integer(not jump.closed)))
            if isinstance(found, HalfLine):
                return HalfLine(found.root, -found.side)
            return None if found is None else 1 - found
        gap = self.shifted(jump.boundary)
        if isinstance(closed := closed_root(gap, jump.closed), HalfLine):
            root, side = (x if x.is_Number else self.calculus.define(name, x) for name, x in vars(closed).items())
            return HalfLine(root, side)
        if closed is not None:
            return closed
        orientation = self.orientation(jump.boundary)
        if orientation is None or free(gap) or self.first:
            return None
        side = self.calculus.define("side", 1 - 2 * step(-orientation))
        if (beyond := threshold(gap)) is not None:
            return HalfLine(self.calculus.define("root", side * beyond), side)
        slope = self.shifted(self.derivative(jump.boundary))
        return HalfLine(self.calculus.define("root", Search(sp.Symbol("root"), sp.Tuple(gap, slope), side)), side)

    def _has_closed_root(self, jump: Step) -> bool:
        return closed_root(self.shifted(jump.boundary), jump.closed) is not None


def _constant_term(boundary: Expr) -> Expr:
    """The constant term of a boundary that is linear in the prices."""
    return rewritten(boundary, lambda part: ZERO if isinstance(part, Leaf) and is_random(part) else None)


def _is_linear(expr: Expr, stem: str) -> bool:
    if not is_random(expr) or isinstance(expr, Leaf):
        return not is_random(expr) or expr.stem == stem
    if expr.is_Mul and sum(map(is_random, expr.args)) > 1:
        return False
    return (expr.is_Add or expr.is_Mul or isinstance(expr, Total)) and all(_is_linear(part, stem) for part in expr.args)
