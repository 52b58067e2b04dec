"""What the calculus asks of a model.

A price is a function of its noise X, whose increments are `scale` times those of a Brownian motion B.
B runs on a clock with the steps `clock_step`, and has unit variance and the assets' correlation. All
other randomness is conditioned on.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import ClassVar, Literal

import sympy as sp
from sympy import Expr

from ...statement import ModelForm
from ..algebra.arrays import Arrays
from ..algebra.breaks import instantiated, ramp, step
from ..algebra.chain import Derivative
from ..algebra.conditions import Condition, size, zero
from ..algebra.indices import ASSET, DATE, LAST, STEPS, fresh
from ..algebra.nodes import ONE, TIME, TIME_STEP, ZERO, Leaf, Positive, Sign, leaf
from ..algebra.pointwise import read
from ..algebra.reductions import increment, kronecker, renamed, running, total
from ..algebra.scans import SDE, Scan

MATURITY = leaf("@T", sign="nonnegative")
CURVE_AXES = {"volatility": "u", "rate": "v", "dividend": "w"}
LETTERS = {"asset": ASSET, "observation": "o", "dividend": "k", "time": "a", "level": "b"}
SAME_TIME = sp.Rational(1, 10**12)  # times closer than this share differ by rounding alone


@dataclass(frozen=True)
class Law:
    """Independent increments that the runtime samples by inversion."""

    kind: Literal["clock", "count", "normal"]
    variable: Leaf  # of a clock, the logarithm of its increment
    log_density: Expr | None = None  # of that variable, over a step of `TIME_STEP`


@dataclass(frozen=True)
class SteppedPrice:
    """What a weight needs of a price that only an SDE's scan gives."""

    recorded: Expr  # at the generic date
    after: Expr  # at the end of the current step
    coordinate: Expr  # a rising function of that, which is steered
    noise: Sequence[Expr]  # its diffusion today, up to a factor
    sign: Sign = None
    elasticity: Expr | None = None  # of the price by the coordinate, where that is a logarithm; None if it is the price
    slack: Expr = ZERO  # keeps a weight's denominator from 0 where the coordinate turns in the step's normal
    extra_share: Expr = ZERO  # how much more than its share of the variation a step takes back
    absorption_risk: Expr = (
        ZERO  # the variance up to the last date, at this step's rate, over the squared distance to 0
    )
    absorbs: bool = False
    hidden: tuple[Expr, Expr] = (ZERO, ZERO)  # the prices that are read as 0 on this grid, but not on the finest


@dataclass(frozen=True)
class Within:
    """The step up to the generic date, as a diffusion and then a jump."""

    variance: Expr  # of log S if S is positive, and else of S
    end: Expr  # S before the jump
    is_exact: bool = False  # log S is a Brownian motion with a drift until then


class Model:
    signs: ClassVar[dict[str, Sign]] = {"spot": "positive", "volatility": "nonnegative"}
    gaussian = True  # prices are functions of B, so that directions can move them and z can be integrated out
    is_rough = False  # a coefficient jumps with a state, so that a time grid converges slowly
    kinked: tuple[str, ...] = ()  # the parameters whose entries each move a coefficient by a function with kinks
    order = 1  # of the weak error of an SDE's scheme

    def __init__(self, form: ModelForm) -> None:
        self.form = form
        self.asset = (ASSET,) if form.several else ()
        self.parameters: dict[str, Leaf] = {
            name: leaf(
                name,
                *map(LETTERS.__getitem__, axes),
                *([DATE] if name in form.curves else []),
                sign=self.signs.get(name),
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
        self.stepped: list[SteppedPrice] = []  # where not gaussian, for each asset
        self.accrued_short_rate: Expr | None = None  # up to the generic date, if it discounts in place of the rate
        self.motions: list[Expr] = []  # an SDE's Brownian motions at the generic date, as its equations number them
        self.martingales: list[Expr] = []  # at the generic date; each is shown to have the mean 0, or is 0
        self.total_diffusion: Expr = ONE  # of an SDE: 0 if no state has noise, now or later
        self.laws: list[Law] = []
        self.scan = Scan(SDE, STEPS)
        self.drivers = 0  # the independent Brownian motions of that scan
        self.meanings: dict[Leaf, Expr] = {}  # leaves that stand for an expression
        self.definitions: dict[Leaf, Expr] = {}  # leaves that are constants to the calculus, but must be computed
        self.conditions: list[Condition] = []
        self.arrays = Arrays(self.definitions)
        self.shock: Leaf | None = None  # where one driver stands for a shock of each asset, correlated like B
        self._dropped = leaf("@dropped", *self.asset, "k", DATE, sign="nonnegative")  # 1 from a dividend's time on
        if form.dividends:
            self.definitions[self._dropped] = self.is_paid_by(TIME)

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
    def discount_to_date(self) -> Expr:
        """From the generic date to today."""
        return sp.exp(-(self.accrued("rate") if self.accrued_short_rate is None else self.accrued_short_rate))

    def discount(self, maturity: Expr) -> Expr:
        """From the maturity, which under a short rate is the grid's last time or today."""
        if self.accrued_short_rate is None:
            return sp.exp(-self.accrued("rate", to_maturity=True)).xreplace({MATURITY: maturity})
        return ONE if maturity == MATURITY else renamed(self.discount_to_date, {DATE: LAST})

    def by_asset(self, expressions: Sequence[Expr]) -> Expr:
        """From one expression for all assets, or one for each."""
        if len(expressions) == 1:
            return expressions[0]
        places = [f"{ASSET}={n}" for n in range(len(expressions))]
        return sp.Add(*(kronecker(ASSET, i) * renamed(x, {ASSET: i}) for i, x in zip(places, expressions, strict=True)))

    def drift(self, names: Mapping[str, Expr]) -> Expr:
        """The prices' expected growth rate. `names` stand in for parameters."""
        names = {**self.parameters, **names}
        found = [read(tree, dict(names)) for tree in self.form.drift]
        return self.by_asset(found or [names["rate"] - names["dividend"]])

    @property
    def carry(self) -> Expr:
        """The logarithm of the forward's growth from today to each date, before any cash dividends."""
        usual = self.accrued("rate") - self.accrued("dividend")
        return (running(self.drift({}) * TIME_STEP) if self.form.drift else usual) + self.kept(self._dropped)

    def is_paid_by(self, time: Expr) -> Expr:
        """1 for each dividend that drops after today and up to this time."""
        times = self.parameters["dividends.times"]
        return step(times) * step(time - times * (1 - SAME_TIME), closed=True)

    def kept(self, paid: Expr) -> Expr:
        """The logarithm of the share of a price that those proportional dividends leave for which `paid` is 1."""
        return total(sp.log(1 - self.parameters.get("dividends.fractions", ZERO)) * paid, "k")

    @property
    def drop(self) -> Expr:
        """The jump of the exponent at each date."""
        return self.kept(increment(self._dropped))

    @property
    def cash(self) -> Expr:
        """The cash that drops from the price at each date."""
        return total(self.parameters.get("dividends.amounts", ZERO) * increment(self._dropped), "k")

    @property
    def observed(self) -> Expr:
        """The price that a contract reads. `S` is that without cash dividends, each of which takes a share of it."""
        if self.cash == ZERO:
            return self.S
        left = 1 - running(self.cash / self.S)
        return ramp(self.S * left) if self.form.floored else self.S * Positive(left)

    @property
    def undropped(self) -> Expr:
        """The price just before each date's proportional dividends."""
        return self.S * sp.exp(-self.drop)

    def within(self) -> Within | None:
        """None if the price is no Brownian bridge between two times."""
        return None

    def cash_on_the_grid(self) -> list[Condition]:
        """That each cash dividend drops at a date, so that the price just before it is known."""
        amounts, times = self.parameters["dividends.amounts"], self.parameters["dividends.times"]
        early = increment(self._dropped) * size(amounts) * step(TIME - times * (1 + 4 * SAME_TIME))
        return zero(early, "the time of each cash dividend must be among the times of the path")

    def price_variation(self, price: Leaf, derivative: Derivative) -> Expr:
        if self.exponent is None:
            return derivative(instantiated(self.S, self.price, price))
        start, exponent = (instantiated(self.S, part, price) for part in (self.start, self.exponent))
        return price * (derivative(start) / start + derivative(exponent))
