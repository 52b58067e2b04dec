"""Finds the arbitrage in an implied surface, and says which quotes are at fault.

A generated module tests its own mesh too, but can name no quote. Both work with the pure price: what is left
without the cash dividends still to come, over its forward.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

import numpy as np
from scipy.special import ndtr

from ..errors import InputError, Refusal
from ..runtime.instance import SAME_TIME, Array
from ..statement import ARBITRAGE_DEVIATIONS, ModelForm, Tree
from ..text.messages import listed
from . import trees
from .drift import Parameters, log_growth, of_asset, paid_by
from .surfaces import table_of
from .switches import find_switches

_WORTHLESS = 1e-11  # of the forward: a smaller arbitrage is rounding, or lies where no path goes
_ASIDE = 1e-10  # how far, as a share of a time, its two sides are read
_STRIKES, _EXPIRIES = 201, 48  # at which a surface is read


def time_value(k: Array, variance: Array) -> Array:
    """Black's price of the option that is out of the money, for a forward of 1 and a strike of exp(k)."""
    side, deviation = np.where(k > 0, 1.0, -1.0), np.sqrt(variance)
    above = side * (deviation / 2 - k / deviation)
    return np.asarray(side * (ndtr(above) - np.exp(k) * ndtr(above - side * deviation)))


def _butterflies(k: Array, variance: Array) -> Array:
    """At each inner strike, how far a call lies below the chord between its neighbours."""
    strikes = np.exp(k)
    calls = time_value(k, variance) + np.maximum(1 - np.exp(k), 0.0)
    share = (strikes[2:] - strikes[1:-1]) / (strikes[2:] - strikes[:-2])
    return np.asarray(share * calls[:-2] + (1 - share) * calls[2:] - calls[1:-1])


def check_surfaces(form: ModelForm, parameters: Parameters, assets: int, maturity: float) -> Iterator[str]:
    """Refuses a surface that has no value or an arbitrage up to the maturity, and yields warnings."""
    for asset in range(assets if maturity > 0 else 0):
        key = f"model.{form.surface}" + (f"[{asset}]" if form.several else "")
        numbers, formula = of_asset(form, parameters, asset), form.surfaces[asset % len(form.surfaces)]
        with np.errstate(all="ignore"):
            if formula is not None:
                yield from _check_formula(form, numbers, asset, formula, maturity, key)
            elif form.implied:
                yield from Quotes(form, numbers, asset, maturity, key).check()


def formula_values(formula: Tree, numbers: Parameters, implied: bool, levels: Array, times: Array) -> Array:
    """With a row for each time."""
    known = {**numbers, "K" if implied else "S": levels, "t": times[:, None]}
    values = trees.evaluated(formula, {name: np.asarray(known[name]) for name in trees.names(formula)})
    return np.broadcast_to(values, (len(times), np.shape(levels)[-1]))


def _pays(numbers: Parameters, part: str) -> bool:
    """Whether this asset has such a dividend still to come."""
    times, drops = (np.asarray(numbers.get(f"dividends.{name}", 0.0)) for name in ("times", part))
    return bool(np.any((times > 0) & (drops > 0)))


def _check_formula(
    form: ModelForm, numbers: Parameters, asset: int, formula: Tree, maturity: float, key: str
) -> Iterator[str]:
    spot, times = np.reshape(np.asarray(numbers["spot"]), 1), maturity * np.arange(1, _EXPIRIES + 1) / _EXPIRIES
    level = formula_values(formula, numbers, form.implied, spot, times)[:, 0]
    for n in np.flatnonzero(~(np.isfinite(level) & (level > 0 if form.implied else level >= 0)))[:1]:
        raise InputError(f"{key} is {level[n]:g} at the spot and t = {times[n]:g}, which is no volatility. Correct it.")
    if level.min() >= 2:
        yield f"{key} is {100 * level[0]:g}% at the spot. Was {level[0]:g}% meant?"
    if not form.implied:
        return
    if _pays(numbers, "amounts"):
        raise Refusal(
            f"{key} is an expression, which has an arbitrage with cash dividends: no smooth surface fits across "
            "one. Give a table of quotes."
        )
    if _pays(numbers, "fractions") and "K" in trees.names(formula):
        yield (
            f"{key} is smooth across a dividend, so the smile has to jump at its time. A single step takes that jump, "
            "whose error no bias shows. A table of quotes needs none."
        )
    single = {name: value for name, value in numbers.items() if isinstance(value, np.ndarray) and not value.ndim}
    for time in find_switches([formula], single, maturity * (1 + _ASIDE), offset=0.0).times:
        before, after = formula_values(formula, numbers, True, spot, time * np.array([1 - _ASIDE, 1 + _ASIDE]))[:, 0]
        if abs(after - before) > _ASIDE**0.5:
            raise Refusal(
                f"{key} jumps at t = {time:.4g}, from {before:.4g} to {after:.4g}. A fall is a calendar arbitrage, and "
                "no local volatility gives a rise. Make it continuous in t, or give a table of quotes."
            )
    k = np.linspace(-2, 2, _STRIKES) * ARBITRAGE_DEVIATIONS * level[-1] * np.sqrt(maturity)
    strikes = spot * np.exp(log_growth(form, numbers, asset, times)[:, None] + k)
    volatility = formula_values(formula, numbers, True, strikes, times)
    variance = volatility**2 * times[:, None]
    for a, m in np.argwhere(~np.isfinite(variance))[:1]:
        raise InputError(f"{key} has no value at K = {strikes[a, m]:.4g} and t = {times[a]:.4g}. Extend it to there.")
    reached = np.abs(k) < ARBITRAGE_DEVIATIONS * np.sqrt(variance)
    falling = reached[:-1] * np.diff(time_value(k, variance), axis=0)
    if falling.min() < -_WORTHLESS:
        a, m = np.unravel_index(falling.argmin(), falling.shape)
        raise Refusal(
            f"{key} has a calendar arbitrage: near K = {strikes[a, m]:.4g}, the total variance falls from "
            f"t = {times[a]:.4g} to t = {times[a + 1]:.4g}. Correct the expression."
        )
    bends = reached[:, 1:-1] * np.array([_butterflies(k, row) for row in variance])
    if bends.min() < -_WORTHLESS:
        a, m = np.unravel_index(bends.argmin(), bends.shape)
        raise Refusal(
            f"{key} has a butterfly arbitrage: at t = {times[a]:.4g}, calls are not convex in the strike near "
            f"K = {strikes[a, m + 1]:.4g}. Correct the expression."
        )


class Quotes:
    """One asset's table, up to the first expiry that is not before the maturity."""

    def __init__(self, form: ModelForm, numbers: Parameters, asset: int, maturity: float, key: str) -> None:
        table, self.key, self.maturity = table_of(numbers, True), key, maturity
        used = 1 + int(np.searchsorted(table.times, maturity * (1 - SAME_TIME)))
        self.times, self.strikes, self.values = table.times[:used], table.levels, table.values[:used]
        times = np.append(0.0, self.times)
        growth, to_come = np.exp(log_growth(form, numbers, asset, times)), np.zeros(len(times))
        if "amounts" in form.dividends:
            dates, amounts = (np.asarray(numbers[f"dividends.{part}"]) for part in ("times", "amounts"))
            left = paid_by(dates, np.array([max(maturity, times[-1])])) - paid_by(dates, times)
            to_come = growth * (left @ (amounts * np.exp(-log_growth(form, numbers, asset, np.maximum(dates, 0.0)))))
        self.pure_spot = float(np.asarray(numbers["spot"]) - to_come[0])
        self.to_come, self.pure_forward = to_come[1:, None], self.pure_spot * growth[1:, None]
        self.k = np.log((self.strikes - self.to_come) / self.pure_forward)

    def check(self) -> Iterator[str]:
        if self.pure_spot <= 0:
            raise Refusal("model.dividends are worth more than the spot, which is an arbitrage. Correct the amounts.")
        for a, b in np.argwhere(~np.isfinite(self.variance))[:1]:
            raise Refusal(
                f"{self.key} has an arbitrage with the cash dividends: {self._named(a, [b])} gives a put more value "
                f"than it can have, as {self.to_come[a, 0]:.4g} is still to be paid. Drop that strike."
            )
        for a in range(len(self.times)):
            self._between_strikes(a)
        # An expiry's rise in variance is part of the later ones. Beyond all their quotes, the module mends it.
        spans = [(min(self.k[a:].min(), 0.0), max(self.k[a:].max(), 0.0)) for a in range(len(self.times))]
        meshes = [np.union1d(np.linspace(*span, _STRIKES + 8 * len(self.strikes)), self.k[-1]) for span in spans]
        for a, k in list(enumerate(meshes))[1:]:
            self._between_expiries(a, k, self.slice(a)(k) - self.slice(a - 1)(k))
        for a, k in enumerate(meshes):
            self._smoothly(a, k, self.slice(a)(k))
        if self.times[-1] < self.maturity * (1 - SAME_TIME):
            yield (
                f"{self.key} ends at {self.times[-1]:g} years, before the maturity. From there on, variance grows "
                "at every strike as the last volatility at the forward says."
            )

    @cached_property
    def variance(self) -> Array:
        """The pure price's total variance at each quote; NaN where none gives the quote's price."""
        quoted = self.values**2 * self.times[:, None]
        if not self.to_come.any():
            return np.asarray(quoted)
        forward = self.pure_forward + self.to_come
        k = np.log(self.strikes / forward)
        wanted = time_value(k, quoted) * forward / self.pure_forward
        lower, upper = np.log(quoted) - 1, np.log(quoted) + 16
        for _ in range(60):
            middle = (lower + upper) / 2
            below = time_value(self.k, np.exp(middle)) < wanted
            lower, upper = np.where(below, middle, lower), np.where(below, upper, middle)
        found = np.where(wanted < np.minimum(np.exp(self.k), 1.0), np.exp(upper), np.nan)
        return np.where(np.abs(k) < 6 * ARBITRAGE_DEVIATIONS * np.sqrt(quoted), found, quoted * (self.k / k) ** 2)

    def slice(self, a: int) -> Callable[[Array], Array]:
        """The total variance at one expiry, as a function of the pure log strike."""
        spline = smile(self.strikes, self.variance[a])
        return lambda k: spline(self.to_come[a] + self.pure_forward[a] * np.exp(k))

    def _named(self, a: int, places: Iterable[int]) -> str:
        quotes = [f"{100 * self.values[a, int(b)]:.5g}% at strike {self.strikes[int(b)]:g}" for b in places]
        return f"the quote{'s' * (len(quotes) > 1)} of expiry {self.times[a]:.4g} ({listed(quotes)})"

    def _nearest(self, a: int, k: float, count: int) -> str:
        return self._named(a, np.sort(np.argsort(np.abs(self.k[a] - k))[:count]))

    def _between_strikes(self, a: int) -> None:
        k, variance = self.k[a], self.variance[a]
        calls = time_value(k, variance) + np.maximum(1 - np.exp(k), 0.0)
        puts = (calls - 1 + np.exp(k)) / np.exp(k)
        if len(k) > 2 and (bends := _butterflies(k, variance)).min() < -_WORTHLESS:
            raise Refusal(
                f"{self.key} has a butterfly arbitrage: by {self._named(a, bends.argmin() + np.arange(3))}, "
                "the middle call costs more than its share of the other two. Correct or drop those quotes."
            )
        for spreads, what in ((-np.diff(calls), "call at the higher"), (np.diff(puts), "put at the lower")):
            if len(k) > 1 and spreads.min() < -_WORTHLESS:
                raise Refusal(
                    f"{self.key} has a spread arbitrage: by {self._named(a, spreads.argmin() + np.arange(2))}, "
                    f"the {what} strike costs too much beside the other. Correct or drop those quotes."
                )

    def _between_expiries(self, a: int, k: Array, rise: Array) -> None:
        if rise.min() <= 0:
            at = k[np.lexsort((np.abs(k), rise > 0))[0]]
            raise Refusal(
                f"{self.key} has a calendar arbitrage: at the same strike over the forward, the total variance does "
                f"not rise from {self._nearest(a - 1, at, 2)} to {self._nearest(a, at, 2)}. "
                "Correct or drop those quotes."
            )

    def _smoothly(self, a: int, k: Array, variance: Array) -> None:
        reached = np.abs(k) < ARBITRAGE_DEVIATIONS * np.sqrt(variance)
        faults = np.where(variance > 0, 0.0, -1.0)
        faults[1:-1] += np.where(reached[1:-1], np.nan_to_num(_butterflies(k, variance)), 0.0)
        if faults.min() < -_WORTHLESS:
            raise Refusal(
                f"{self.key} has a butterfly arbitrage on the smooth curve through "
                f"{self._nearest(a, k[faults.argmin()], 3)}. They are too uneven: smooth them, or give fewer strikes."
            )


def smile(strikes: Array, variance: Array) -> Callable[[Array], Array]:
    """The natural cubic spline in the log strike, continued by straight lines."""
    from scipy.interpolate import CubicSpline  # slow to import, and only tables of quotes need it

    if len(strikes) == 1:
        return lambda at: np.full(np.shape(at), variance[0])
    spline, ends = CubicSpline(np.log(strikes), variance, bc_type="natural"), np.log(strikes[[0, -1]])

    def at(strike: Array) -> Array:
        inside = np.clip(np.log(strike), *ends)
        return np.asarray(spline(inside) + spline(inside, 1) * (np.log(strike) - inside))

    return at
