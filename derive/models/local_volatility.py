"""Prices whose volatility depends on their level and on time, stepped by Milstein's scheme in their logarithms."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp
from sympy import Expr

from ...statement import SHIFT, ModelForm, Tree
from ..algebra.breaks import is_broken, jumps_and_kinks, ramp, rewritten, step
from ..algebra.conditions import finite, size
from ..algebra.indices import ASSET, DATE, LAST, STEPS
from ..algebra.nodes import ONE, TIME, ZERO, Ramp, Step, call, is_random, leaf
from ..algebra.pointwise import read
from ..algebra.reductions import entry, extreme, gathered, increment, total, whole_total
from ..algebra.scans import NOW, STEP, shock, state
from ..algebra.softening import softened
from .carry import END, ORIGIN, carry, drifted, paid_by
from .dupire import REACH, Implied, ImpliedFormula, by_leaves, local_volatility
from .mesh import MEAN_STEP, NODE, SMOOTHING, Mesh
from .model import Model, SteppedPrice, Within
from .quotes import Quotes

MIDDLE = NOW + STEP / 2
_LEAST_LEVEL = sp.Rational(1, 10**10)  # of the spot: a formula may be infinite at 0, where a price can underflow
_FALL = 5  # how much further a mesh reaches, in the log price, where cash dividends or the volatility move the price
_TRIED = 257  # levels at which a formula is seen to be positive
_TINY = sp.Rational(1, 10**30)
_MOST_SKEW = sp.Rational(7, 10)  # up to √3/2 a step rises with its shock, and a weight divides by that rise
_MOST_CURVATURE = sp.Rational(1, 4)  # of the log price in a step's normal: the series for its mean needs it small


class LocalVolatility(Model):
    gaussian = False

    def __init__(self, form: ModelForm) -> None:
        super().__init__(form)
        self.drivers = 1
        self.shock = leaf("@shocks", ASSET, STEPS, random=True) if form.several else shock(0)
        self._has_floor = "amounts" in form.dividends and not form.implied
        self.S = leaf("@S", *self.asset, DATE, random=True, sign=None if self._has_floor else "positive")
        volatility, skew = self._from_implied() if form.implied else self._from_local()
        summed = self.scan.new_state("quadratic_variation", *self.asset)
        self.scan.add(summed, ZERO, summed + volatility**2 * STEP)
        self.step_variance = increment(summed.at(*self.asset, DATE)) + _TINY
        if form.implied or not any(form.surfaces):  # a mesh bounds the volatility, so the martingale is a true one
            noise = self.scan.new_state("log_martingale", *self.asset)
            self.scan.add(noise, ZERO, noise + self._change(volatility, skew))
            self.martingales = [whole_total(sp.exp(noise.at(*self.asset, DATE)) - 1, *self.asset)]

    @property
    def observed(self) -> Expr:
        """A price that a dividend has taken below 0 stays there."""
        return ramp(self.S) if self._has_floor else self.S

    def within(self) -> Within:
        if self.cash == ZERO:
            return Within(self.step_variance, self.undropped)
        # The volatility is that of the price less the cash still to come, where the surface is an implied one.
        to_come = sp.Add(*(x for x in sp.Add.make_args(self.price) if not is_random(x))) + self.cash
        scale = 1 - to_come / self.S if self.S.is_positive else self.S
        return Within(self.step_variance * scale**2, self.S + self.cash)

    def _change(self, volatility: Expr, skew: Expr) -> Expr:
        """Of the log price, without its drift. Its exponential has the mean 1 up to the cube of the step.

        Milstein's term keeps coarse grids close to fine ones, and the cubic one keeps the parabola from turning.
        """
        let = self.scan.let
        normal, deviation = let("normal", self.shock / sp.sqrt(STEP)), let("deviation", volatility * sp.sqrt(STEP))
        second, third = let("hermite", (normal**2 - 1) / 2), let("hermite", normal * (normal**2 - 3) / 9)
        noise = let("noise", normal + skew * (second + skew * third))
        convexity = let("convexity", (1 + skew * (deviation + skew / 2)) / 2)
        return let("change", deviation * (noise - deviation * convexity))

    def _read(self, mesh: Mesh, values: Expr, x: Expr, holds_skew: bool = False) -> tuple[Expr, Expr]:
        """The volatility and the skew in a step. The skew has a spline of its own, and so is as smooth.

        Any skew gives a scheme of the first order, so a derivative may hold it.
        """
        values = self.arrays.let("mesh", values)
        skew = _skew(values, mesh.slope(values), self.arrays.let)
        return mesh.read(values, x), mesh.read(self.arrays.held("held_skew", skew) if holds_skew else skew, x)

    def _steer(self, after: Expr, logarithm: Expr | None, lowest: Expr = ONE) -> None:
        """`after` is the price that the next date would see if this step were the last before it."""
        coordinate, elasticity = (after, None) if logarithm is None else (logarithm, ONE)
        self.stepped = [SteppedPrice(self.price, after, coordinate, [lowest], elasticity=elasticity)]

    def _at_the_next_date(self, value: Expr) -> Expr:
        """For each step."""
        passed = self.arrays.held("dates_passed", total(step(MIDDLE - ORIGIN - TIME), DATE))
        return self.arrays.let("next", entry(value, DATE, passed))

    def _from_implied(self) -> tuple[Expr, Expr]:
        quotes = Quotes(self) if None in self.form.surfaces else None
        surfaces: list[Implied] = [ImpliedFormula(self, tree) if tree else quotes for tree in self.form.surfaces]  # type: ignore[misc]
        centre, floor = (quotes.centre, quotes.to_come(TIME + ORIGIN)) if quotes else (sp.log(self.start), ZERO)
        mesh, values = local_volatility(self, surfaces, centre)
        x, growth = state("log_pure_price", None, *self.asset), carry(self, TIME + ORIGIN)
        volatility, skew = map(self.scan.let, ("volatility", "skew"), self._read(mesh, values, x))
        following = x + self._change(volatility, skew)
        self.scan.add(x, centre, following)
        self.price = sp.exp(x.at(*self.asset, DATE) + growth) + floor
        logarithm = following + self._at_the_next_date(growth)
        after = sp.exp(logarithm) + self._at_the_next_date(floor)
        self._steer(after, logarithm if floor == ZERO else None)
        return volatility, skew

    def _from_local(self) -> tuple[Expr, Expr]:
        # Cash is taken from the price itself, which may then be negative. Otherwise its logarithm is the state.
        current = state("price" if self._has_floor else "log_price", None, *self.asset)
        least = self.arrays.held("least_level", _LEAST_LEVEL * self.start, sign="positive")
        level = sp.sqrt(current**2 + least**2) if self._has_floor else sp.exp(current) + least
        x = self.scan.let("log_level", sp.log(level)) if self._has_floor else current
        table = self._table(x) if None in self.form.surfaces else (ZERO, ZERO, ZERO)
        found = [self._formula(tree, level) if tree else table for tree in self.form.surfaces]
        value, skew, lowest = (self.by_asset(parts) for parts in zip(*found, strict=True))
        volatility, skew = self.scan.let("volatility", value), self.scan.let("skew", skew)

        names = {"volatility": volatility}
        kept = self.kept(paid_by(self, END) - paid_by(self, NOW)) if "fractions" in self.form.dividends else ZERO
        change = drifted(self, NOW, END, names) + kept + self._change(volatility, skew)
        # What the drift and the dividends will add up to the next date is steered for at once, and not as it comes.
        ahead = ZERO
        if self.form.curves or self.form.dividends:
            fixed = {"volatility": ZERO}
            ahead = self._at_the_next_date(carry(self, TIME + ORIGIN, fixed)) - carry(self, END, fixed)
        if self._has_floor:
            self.conditions += self.cash_on_the_grid()
            cash = total(self.parameters["dividends.amounts"] * (paid_by(self, END) - paid_by(self, NOW)), "k")
            grown = self.scan.let("grown", current * sp.exp(change))
            self.scan.add(current, self.start, grown - cash)
            self.price = current.at(*self.asset, DATE)
            self._steer(grown * sp.exp(ahead) - self._at_the_next_date(self.cash), None, lowest)
        else:
            self.scan.add(current, sp.log(self.start), current + change)
            self.price = sp.exp(current.at(*self.asset, DATE))
            self._steer(sp.exp(current + change + ahead), current + change + ahead, lowest)
        return volatility, skew

    def _reach(self, volatility: Expr) -> Expr:
        """How far the log price can go."""
        spread = volatility * sp.sqrt(TIME.at(LAST))
        drift = total(size(drifted(self, NOW, END, {"volatility": volatility})), STEPS)
        if "fractions" in self.form.dividends:
            drift -= self.kept(paid_by(self, TIME.at(LAST) + ORIGIN))
        return self.arrays.held("reach", REACH * spread + spread**2 / 2 + drift + _FALL * self._has_floor)

    def _table(self, x: Expr) -> tuple[Expr, Expr, Expr]:
        """The volatility and the skew in a step, and the lowest volatility on the mesh."""
        let, held, asset, self.kinked = self.arrays.let, self.arrays.held, self.asset, ("volatility.values",)
        times, levels, values = (self.parameters[f"volatility.{part}"] for part in ("times", "levels", "values"))
        nodes, shift, centre = gathered(levels, *asset, "b"), self.parameters[SHIFT], sp.log(self.start)

        def over_a_step(power: int) -> Expr:
            arguments = gathered(times, *asset, "a"), *(gathered(time - ORIGIN, STEPS) for time in (NOW, END))
            return held("in_time", call("step_basis", *arguments, power), *asset, "a", STEPS)

        # Only theta moves the ends of a step, and only once.
        moved = (NOW - held("step_start", NOW), END - held("step_end", END))
        in_time = let("in_time", over_a_step(0) + over_a_step(1) * moved[0] + over_a_step(2) * moved[1])
        by_step = let("by_step", total(values * in_time, "a"))
        at_spot = held("at_spot", call("linear_basis", nodes, gathered(self.start, *asset)), *asset, "b")
        highest = held("highest", extreme(extreme(by_step, "b", 1), STEPS, 1) + shift)
        typical = held("typical", total(total(by_step * at_spot, "b") * STEP, STEPS) / TIME.at(LAST) + shift)
        self.total_diffusion = total(highest, ASSET) if asset else highest

        reach = self._reach(highest)
        ends = (held("table_end", call("table_end", nodes, side), *asset) for side in (-1, 1))
        low, high = (call("clip", end, centre - reach, centre + reach) for end in ends)
        mesh = Mesh(self, low, high, call("maximum", typical, highest / 8))
        in_level = held("in_level", call("cell_basis", nodes, gathered(mesh.nodes, *asset, NODE)), *asset, "b", NODE)
        on_mesh = let("mesh", total(by_step * in_level, "b") + shift)
        # One node's tent is so steep that moving the skew with it would make its vega several times noisier.
        return *self._read(mesh, on_mesh, x, holds_skew=True), extreme(extreme(on_mesh, NODE, -1), STEPS, -1)

    def _formula(self, tree: Tree, level: Expr) -> tuple[Expr, Expr, Expr]:
        """The volatility and the skew in a step, and the lowest volatility that the price can meet."""
        held, S = self.arrays.held, leaf("@level", *self.asset, random=True, sign="positive")

        def at(level: Expr) -> Expr:
            return read(tree, {**self.parameters, "S": level, "t": MIDDLE}) + self.parameters[SHIFT]

        at_spot, exact = held("at_spot", at(self.start)), at(S)
        self.conditions += finite(at_spot, "the volatility has no value at the spot")
        typical = held("typical", total(size(at_spot) * STEP, STEPS) / TIME.at(LAST))
        self.total_diffusion = total(typical, ASSET) if self.asset else typical
        self.is_rough |= any(isinstance(part, Step) for part in jumps_and_kinks(exact))
        # As the mesh smooths a table. The logistic law's variance is π²/3 times the square of its width.
        width = held("rounding", typical * sp.sqrt(3 * SMOOTHING * MEAN_STEP) / sp.pi)

        def rounded(part: Expr) -> Expr | None:
            if not is_broken(part):
                return part
            if not isinstance(part, Step | Ramp):
                return None
            boundary = rewritten(part.boundary, rounded)
            slope = by_leaves({S: S})(boundary)
            return softened(type(part), boundary, sp.sqrt((width * slope) ** 2 + _TINY), "logistic")

        place = 2 * held("tried", call("places", _TRIED), "q") / (_TRIED - 1) - 1
        lowest = extreme(
            extreme(held("tried", at(self.start * sp.exp(self._reach(typical) * place))), "q", -1), STEPS, -1
        )
        smooth, here = rewritten(exact, rounded), {S: self.scan.let("level", level)}
        value = self.scan.let("volatility", smooth.xreplace(here))
        return value, _skew(value, by_leaves({S: S})(smooth).xreplace(here), self.scan.let), lowest


def _skew(volatility: Expr, slope: Expr, let: Callable[[str, Expr], Expr]) -> Expr:
    """The volatility's relative change over one deviation of a step, from its slope in the log price."""
    whole = let("unbounded_skew", slope * sp.sqrt(STEP))
    excess = let("excess", whole**2 * (1 / _MOST_SKEW**2 + volatility**2 * STEP / _MOST_CURVATURE**2))
    return let("skew", whole / sp.sqrt(let("damping", sp.sqrt(1 + excess**2))))
