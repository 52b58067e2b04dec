"""An even mesh in the log price, which the paths read through a cubic B-spline.

Whatever the nodes hold, the spline has two continuous derivatives, so no Greek up to the third order loses the kink
of a table. It smooths with a variance in proportion to the time step, and so extrapolation removes that too.
"""

from __future__ import annotations

from functools import cache, reduce

import sympy as sp
from sympy import Expr

from ..algebra.nodes import Held, call, leaf
from ..algebra.reductions import entry, gathered
from .model import Model

NODE = "m"
MEAN_STEP = leaf("@mean_step", sign="positive")
# The steps err like the root of the step in the gamma at a kink. Smoothing with 0.3027 of one step's variance,
# the root of Hurwitz's ζ(1/2, a), cancels that term.
SMOOTHING = sp.Rational(3027, 10000)
_MARGIN = 4  # nodes beyond each end, so that the spline has become flat by the last cell


@cache
def _b_spline() -> list[list[Expr]]:
    """For each power of the place within a cell, the weights of the nodes from one before it to two after."""
    u = sp.Dummy()
    pieces = [sum((-1) ** n * sp.binomial(4, n) * (u + 3 - k - n) ** 3 for n in range(4 - k)) / 6 for k in range(4)]
    return [[sp.expand(piece).coeff(u, power) for piece in pieces] for power in range(4)]


class Mesh:
    """From `low` to `high` for each asset, whose volatility is about `volatility`. Derivatives leave it where it is."""

    def __init__(self, model: Model, low: Expr, high: Expr, volatility: Expr) -> None:
        self.model, held = model, model.arrays.held
        # A node's average over its two cells and the spline smooth with half the square of the spacing.
        wanted = volatility * sp.sqrt(2 * SMOOTHING * MEAN_STEP)
        self.spacing = held("spacing", call("mesh_spacing", wanted, high - low), sign="positive")
        self.first = held("first_node", self.spacing * (call("floor", low / self.spacing) - _MARGIN))
        cells = gathered((high - self.first) / self.spacing + _MARGIN, *model.asset)
        self.place = held("node_number", call("mesh_places", cells), NODE)
        self.nodes = held("log_level", self.first + self.spacing * self.place)

    def moved(self, values: Expr, by: int) -> Expr:
        """The values so many nodes further up, or at the nearer end."""
        return entry(values, NODE, self.place + by)

    def slope(self, values: Expr) -> Expr:
        return (self.moved(values, 1) - self.moved(values, -1)) / (2 * self.spacing)

    def read(self, values: Expr, x: Expr) -> Expr:
        """In a step, at this log price. It is flat beyond the ends, and the outermost nodes are not read."""
        arrays, scan = self.model.arrays, self.model.scan
        values = arrays.let("mesh", values)
        places = [
            arrays.held("neighbour", call("neighbours", gathered(self.place, NODE), k), NODE) for k in range(-1, 3)
        ]
        near = [arrays.let("near", entry(values, NODE, place)) for place in places]
        position = scan.let("position", (x - self.first) / self.spacing)
        within = scan.let("within", position - Held(call("floor", position)))
        coefficients = [arrays.let("spline", sp.Add(*map(sp.Mul, weights, near))) for weights in _b_spline()]
        return reduce(lambda inner, c: entry(c, NODE, position) + within * inner, reversed(coefficients), sp.S.Zero)
