"""A table of implied volatilities as a surface of total variance, in expressions that can be differentiated.

Each expiry is a natural cubic spline in the log strike, continued by straight lines. Between expiries the variance is
linear in time at a fixed pure price. Only the expiries up to the first that is not before the maturity count, and
only the dividends up to that one are taken out.
"""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from ...statement import ARBITRAGE_DEVIATIONS, SHIFT
from ..algebra.breaks import larger, ramp, smaller, step
from ..algebra.conditions import Condition, finite, positive, size
from ..algebra.indices import LAST, fresh
from ..algebra.nodes import ONE, TIME, ZERO, call, free, leaf
from ..algebra.reductions import extreme, gathered, increment, renamed, total
from .carry import ORIGIN, carry, drifted, paid_by
from .dupire import black, by_leaves
from .mesh import NODE, Mesh
from .model import MATURITY, SAME_TIME, Model

EXPIRY, STRIKE = "a", "b"
_UNSEEN = 6 * ARBITRAGE_DEVIATIONS  # Black's price underflows a little further out
_KNEE = sp.Rational(4, 5)  # of the least forward variance among the quotes: below it, that of the wings levels off


class Quotes:
    def __init__(self, model: Model) -> None:
        self.model, let, held = model, model.arrays.let, model.arrays.held
        times, self._strikes, values = (
            model.parameters[f"implied_volatility.{part}"] for part in ("times", "strikes", "values")
        )
        self.conditions: list[Condition] = []
        filled = held("expiry", call("filled_up", gathered(times, *times.indices)), *times.indices)
        self._ends, self._starts = (held("expiry", x + ORIGIN) for x in (filled, filled - increment(filled, "a", "a")))
        is_quoted = held("quoted", call("isfinite", times))
        self._used = held("used", is_quoted * step(MATURITY * (1 - SAME_TIME) + ORIGIN - self._starts))
        self._last_expiry = held("expiry", extreme(self._used * self._ends, EXPIRY, 1))
        self._is_last = held("used", self._used * step(self._ends - self._last_expiry, closed=True))

        self.centre = let("pure_spot", sp.log(model.start - self.to_come(ORIGIN)))
        self._growth, self._floor = let("growth_to_expiry", sp.exp(carry(model, self._ends))), self.to_come(self._ends)
        forward = let("pure_forward", sp.exp(self.centre) * self._growth)
        # What does not count is replaced by a harmless quote at the forward.
        self._counts = held("used", self._used * held("quoted", call("isfinite", self._strikes)))
        given = held("strike", call("nan_to_num", self._strikes))
        strikes = let("strike", self._counts * given + (1 - self._counts) * (forward + self._floor))
        volatility = let("quote", self._counts * (values + model.parameters[SHIFT]) + (1 - self._counts) / 5)
        self._variance = let("quoted_variance", volatility**2 * (self._ends - ORIGIN))
        if self._floor != ZERO:
            self._variance = self._pure(strikes, forward)
            failure = "the quotes have an arbitrage with the cash dividends: some put is worth more than it can be"
            self.conditions += finite(self._variance, failure)
        self._places = held("pure_strike", sp.log((strikes - self._floor) / self._growth))

        at_the_money, last = self._slices(self.centre), TIME.at(LAST)
        self._final_rate = let("final_rate", total(self._is_last * at_the_money, EXPIRY) / (self._last_expiry - ORIGIN))
        rises = let("rise", increment(at_the_money, EXPIRY, EXPIRY))
        self.at_the_money = held("implied", sp.sqrt(size(self._up_to(rises, last + ORIGIN)) / last))
        widest = extreme(total(self._is_last * self._counts * self._variance, EXPIRY), STRIKE, 1)
        self.in_the_wings = larger(held("implied", sp.sqrt(widest / (self._last_expiry - ORIGIN))), self.at_the_money)

    def to_come(self, time: Expr) -> Expr:
        """The value at this time of the cash dividends after it."""
        model = self.model
        if "amounts" not in model.form.dividends:
            return ZERO
        horizon = larger(self._last_expiry, MATURITY + ORIGIN)
        left = model.arrays.held("to_drop", ramp(paid_by(model, horizon) - paid_by(model, time)))
        drops = model.arrays.held("drop_time", ramp(model.parameters["dividends.times"]) + ORIGIN)
        growth = sp.exp(drifted(model, ORIGIN, drops))  # an asset with cash dividends has no proportional ones
        today = model.arrays.let("present_value", model.parameters["dividends.amounts"] / growth)
        grown = ONE if time == ORIGIN else sp.exp(carry(model, time))
        return model.arrays.let("to_come", grown * total(left * today, "k"))

    def _pure(self, strikes: Expr, pure_forward: Expr) -> Expr:
        """The pure price's total variance that gives each quote its price."""
        let, held, forward = self.model.arrays.let, self.model.arrays.held, pure_forward + self._floor

        def moneyness(strike: Expr) -> tuple[Expr, Expr]:
            return let("moneyness", sp.log(strike / forward)), let(
                "moneyness", sp.log((strike - self._floor) / pure_forward)
            )

        # A quote so far out keeps its distance in deviations, which is where the exact answer tends.
        k, pure_k = moneyness(strikes)
        far = held("far", step(k**2 - _UNSEEN**2 * self._variance))
        limit = self._variance * (pure_k / let("moneyness", far * k + 1 - far)) ** 2
        k, pure_k = moneyness(let("strike", strikes + far * (forward - strikes)))
        side = held("side", 2 * step(k) - 1)
        wanted = let("time_value", black(k, sp.sqrt(self._variance), side) * forward / pure_forward)
        deviation: Expr = held("deviation", call("implied_deviation", pure_k, side, wanted))
        # From the root, two of Newton's steps change no value, and have its derivatives up to the third.
        unknown = leaf("@unknown")
        price = black(pure_k, unknown, side)
        for _ in range(2):
            change = (price - wanted) / by_leaves({unknown: ONE})(price)
            deviation = let("deviation", deviation - change.xreplace({unknown: deviation}))
        return let("quoted_variance", far * limit + (1 - far) * deviation**2)

    def _slices(self, x: Expr) -> Expr:
        """The total variance at each expiry, at this log pure price.

        The spline is its own Taylor polynomial about the point where it is read, whose coefficients are linear in
        the quotes.
        """
        let, held, asset = self.model.arrays.let, self.model.arrays.held, self.model.asset
        y = let("log_strike", sp.log(sp.exp(x) * self._growth + self._floor))
        axes, here = (EXPIRY, *([NODE] if NODE in free(y) else [])), held("log_strike", y)
        arguments = gathered(self._strikes, *asset, STRIKE), gathered(here, *asset, *axes)
        moved, found = let("offset", y - here), ZERO
        for power in reversed(range(4)):
            basis = held("spline_basis", call("spline_basis", *arguments, power), *asset, STRIKE, *axes)
            found = let("slice", total(self._variance * basis, STRIKE)) / sp.factorial(power) + moved * found
        return let("slice", found)

    def _up_to(self, rises: Expr, time: Expr) -> Expr:
        """The total variance at this time, from its rise up to each expiry. After the last, it rises evenly."""
        # The nudge keeps rounding from putting the end of one step and the start of the next on different sides.
        starts, ends, last = (x - SAME_TIME for x in (self._starts, self._ends, self._last_expiry))
        is_first = self.model.arrays.held("used", step(ORIGIN - self._starts, closed=True))
        begun = self.model.arrays.let("expiry", starts + is_first * (ORIGIN - starts))
        spent = is_first * (time - ORIGIN) + (1 - is_first) * ramp(time - starts) - ramp(time - ends)
        share = self.model.arrays.let("share_of_rise", self._used * spent / (ends - begun))
        return total(rises * share, EXPIRY) + self._final_rate * ramp(time - last)

    def variance(self, mesh: Mesh, time: Expr) -> Expr:
        let, held = self.model.arrays.let, self.model.arrays.held
        rises = let("rise", self._used * let("rise", increment(self._slices(mesh.nodes), "a", "a")) + 1 - self._used)
        # A rise is part of every later expiry too, so it must stay as it is wherever one of those is quoted.
        other = fresh(EXPIRY)
        is_later = step(renamed(self._ends, {EXPIRY: other}) - self._ends, closed=True)
        places = is_later * renamed(self._counts * (self._places - self.centre), {EXPIRY: other})
        low, high = (
            held("pure_strike", self.centre + extreme(extreme(places, STRIKE, way), other, way)) for way in (-1, 1)
        )
        low, high = smaller(low, self.centre - mesh.spacing), larger(high, self.centre + mesh.spacing)
        quoted = held("quoted", step(mesh.nodes - low) * step(high - mesh.nodes))
        least = let("least_rise", extreme(let("rise", rises + (1 - quoted) * 10**6), NODE, -1))
        self.conditions += positive(least, "the implied surface has a calendar arbitrage")
        # Beyond the quotes, straight lines could cross. Their gap levels off instead, with two continuous derivatives.
        below = let("below_the_knee", 2 * ramp(1 - rises / (_KNEE * least)))
        return self._up_to(let("rise", rises + _KNEE * least / 2 * below**3 / (1 + below + below**2)), time)
