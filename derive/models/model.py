"""What the calculus asks of a model.

A price is a function of its noise X, whose increments are `scale` times those of a Brownian motion B.
B runs on a clock with the steps `clock_step`, and has unit variance and the assets' correlation. All
other randomness is conditioned on.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, Literal

import sympy as sp
from sympy import Expr

from ...statement import ModelForm
from ..algebra.breaks import instantiated
from ..algebra.chain import Derivative
from ..algebra.conditions import Condition
from ..algebra.indices import ASSET, DATE, STEPS, fresh
from ..algebra.nodes import ONE, TIME_STEP, Leaf, Sign, leaf
from ..algebra.reductions import increment, running, total
from ..algebra.scans import SDE, Scan

MATURITY = leaf("@T", sign="nonnegative")
CURVE_AXES = {"volatility": "u", "rate": "v", "dividend": "w"}


@dataclass(frozen=True)
class Law:
    """Independent increments that the runtime samples by inversion."""

    kind: Literal["clock", "count", "normal"]
    variable: Leaf  # of a clock, the logarithm of its increment
    log_density: Expr | None = None  # of that variable, over a step of `TIME_STEP`


class Model:
    signs: ClassVar[dict[str, Sign]] = {"spot": "positive", "volatility": "nonnegative"}
    gaussian = True  # prices are functions of B, so that directions can move them and z can be integrated out
    is_rough = False  # a coefficient jumps with a state, so that a time grid converges slowly

    def __init__(self, form: ModelForm) -> None:
        self.form = form
        self.asset = (ASSET,) if form.several else ()
        self.parameters: dict[str, Leaf] = {
            name: leaf(
                name, *(ASSET for _ in axes), *([DATE] if name in form.curves else []), sign=self.signs.get(name)
            )
            for name, axes in form.parameters
        }
        self.S = leaf("@S", *self.asset, DATE, random=True)
        self.B = leaf("@B", *self.asset, DATE, random=True)
        self.start: Expr = self.parameters.get("spot", ONE)
        self.price: Expr = self.start
        self.exponent: Expr | None = None  # where the price is start * exp(exponent), and that is X plus the rest
        self.scale: Expr = ONE
        self.clock_step: Expr = TIME_STEP
        self.noise_at_start: Expr = ONE  # where not gaussian: the squared diffusion of the price today
        self.total_diffusion: Expr = ONE  # of an SDE: 0 if no state has noise, now or later
        self.laws: list[Law] = []
        self.scan = Scan(SDE, STEPS)
        self.drivers = 0  # the independent Brownian motions of that scan
        self.meanings: dict[Leaf, Expr] = {}  # leaves that stand for an expression
        self.definitions: dict[Leaf, Expr] = {}  # leaves that are constants to the calculus, but must be computed
        self.variations: dict[str, dict[Leaf, Expr]] = {}  # quantities to differentiate by that are not parameters
        self.conditions: list[Condition] = []

    def exponential(self, rest: Expr) -> None:
        """Declares that the price is start * exp(rest + X)."""
        self.exponent = rest + self.noise(self.B)
        self.price = self.start * sp.exp(self.exponent)
        self.S = leaf("@S", *self.asset, DATE, random=True, sign="positive")

    @property
    def clocked(self) -> bool:
        return bool(self.clock_step != TIME_STEP)

    def noise(self, brownian: Expr) -> Expr:
        """X for a path of B, or X's displacement for one of B."""
        return running(self.scale * increment(brownian))

    def lift(self, displacement: Expr) -> Expr:
        """The displacement of B that gives this one of X."""
        return running(increment(displacement) / self.scale)

    @property
    def profile(self) -> Expr:
        """The displacement of X that costs the least variance at the last date."""
        return running(self.clock_step if self.form.several else self.scale**2 * self.clock_step)

    def accrued(self, name: str, to_maturity: bool = False) -> Expr:
        """The integral of the rate or the dividend from today to each date."""
        if name not in self.form.curves:
            return self.parameters[name] * (MATURITY if to_maturity else running(TIME_STEP))
        piece = fresh(CURVE_AXES[name])
        values = leaf(f"{name}.values", *self.parameters[name].indices[:-1], piece)
        return total(
            values * (leaf(f"{name}.term", piece) if to_maturity else leaf(f"{name}.elapsed", piece, DATE)), piece
        )

    @property
    def carry(self) -> Expr:
        return self.accrued("rate") - self.accrued("dividend")

    def price_variation(self, price: Leaf, derivative: Derivative) -> Expr:
        if self.exponent is None:
            return derivative(instantiated(self.S, self.price, price))
        start, exponent = (instantiated(self.S, part, price) for part in (self.start, self.exponent))
        return price * (derivative(start) / start + derivative(exponent))
