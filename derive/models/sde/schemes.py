"""One step of each state, by the scheme that the shape of its equation allows.

States are stepped in turn, each after those that it reads where that is possible. It can then take the trapezoid rule
over them, which gives the second order. Whatever else it reads is frozen at the start of the step, as by Euler.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import sympy as sp
from sympy import Expr

from ...algebra.breaks import ramp, replaced, step
from ...algebra.conditions import size
from ...algebra.nodes import ONE, ZERO, Variable, expm1, is_random, partition, sign_of
from ...algebra.scans import STEP, Scan, shock, state
from .equations import Equation, Scaling, SquareRoot, affine, common_factor, rank_one, squared_length, states_in
from .factors import Factor, factor

_TINY = sp.Rational(1, 10**30)  # keeps a root and its derivatives finite where a state or its noise is 0
_LEAST_NOISE = sp.Rational(1, 10**6)  # of a square root: its innovation is divided by it, which must not show rounding
_LEAST_CONCAVITY = sp.Rational(1, 10**4)  # 1 - power, which is divided by too
_LEAST_SKEWED = sp.Rational(1, 10**8)  # a variance, below which the skew must fade faster than rounding grows
_WIDEST_ROOT = 10**6  # the variance of a square root's factor, which would be infinite at 0 without an inflow
_WIDEST_POWER = 300  # and of an absorbed state's, whose logarithm then falls steadily and does not overflow


@dataclass
class Transition:
    """A state over one step."""

    current: Variable  # the state, or its logarithm
    following: Expr
    before: Expr  # the state's value
    end: Expr  # what stands for its value after the step, under the trapezoid rule
    drivers: set[int]  # on which that depends
    factor: Factor | None = None
    logarithm: Expr | None = None  # of its value after the step, if that is always positive
    growth: Expr = ZERO  # of a state that scales itself: the integral of its relative drift,
    noise: list[Expr] = field(default_factory=list)  # and by driver that of its relative diffusion,
    variances: list[Expr] = field(default_factory=list)  # with their quadratic variations
    swing: Expr = ZERO  # the relative variance of a lognormal volatility
    surprise: Expr = ZERO  # of a square root: its value after the step, less the mean of that


class Stepper:
    """Takes equations that are smooth, in which the states that stay positive have that sign."""

    def __init__(self, scan: Scan, system: dict[str, Equation], prices: Collection[str]) -> None:
        self.scan, self.prices, self._system = scan, prices, system
        self.order = 2  # of the weak error, so far
        self.transitions: dict[str, Transition] = {}
        self._innovations: dict[Expr, tuple[list[Expr], Expr]] = {}  # by √x: its direction, and ∫√x dW along that
        self._symbols = {name: state(name, None if type(e) is Equation else "positive") for name, e in system.items()}
        self._logarithms = {name: scan.new_state(f"log_{name}") for name, e in system.items() if isinstance(e, Scaling)}
        self._before = {self._symbols[name]: sp.exp(logarithm) for name, logarithm in self._logarithms.items()}
        waiting = dict(system)
        while waiting:
            ready = (n for n, e in waiting.items() if states_in(*e.coefficients).isdisjoint(waiting.keys() - {n}))
            name = next(ready, next(iter(waiting)))
            self.transitions[name] = self._transition(name, waiting.pop(name))

    def frozen(self, coefficient: Expr) -> Expr:
        return replaced(coefficient, self._before)

    def mean(self, coefficient: Expr) -> Expr:
        """Over the step."""
        if not states_in(coefficient) <= self.transitions.keys():
            self.order = 1
            return self.frozen(coefficient)
        random, static = partition(coefficient, is_random)
        ends = {self._symbols[name]: self.transitions[name].end for name in states_in(random)}
        return static * self.scan.let("mean", (self.frozen(random) + replaced(random, ends)) / 2)

    def _behind(self, e: Equation) -> set[int]:
        """The drivers that reach it through the states that have been stepped."""
        read = states_in(*e.coefficients) & self.transitions.keys()
        return {d for name in read for d in self.transitions[name].drivers}

    def _integral(self, e: Equation, driver: int) -> tuple[Expr, Expr]:
        """Of one diffusion against its Brownian motion, and the quadratic variation of that."""
        random, static = partition(e.diffusion[driver], is_random)
        if random == ONE:
            return static * shock(driver), static**2 * STEP
        if random in self._innovations and driver in self._behind(e):
            direction, innovation = self._innovations[random]
            across = shock(driver) - direction[driver] * _along(direction)
            variance = self.mean(random**2)
            return static * (direction[driver] * innovation + sp.sqrt(variance) * across), static**2 * variance * STEP
        if sign_of(random) and driver not in self._behind(e):
            variance = self.mean(random**2)
            return static * sp.sqrt(variance) * shock(driver), static**2 * variance * STEP
        self.order = 1
        return static * self.frozen(random) * shock(driver), (static * self.frozen(random)) ** 2 * STEP

    def _transition(self, name: str, e: Equation) -> Transition:
        drivers = e.drivers | self._behind(e)
        if isinstance(e, SquareRoot):
            return self._square_root(name, e)
        if isinstance(e, Scaling) and e.power != ONE:
            return self._power(name, e)
        noise, variances = map(list, zip(*(self._integral(e, d) for d in range(len(e.diffusion))), strict=True))
        if isinstance(e, Scaling):
            x, growth = self._logarithms[name], self.mean(e.drift) * STEP
            after = self.scan.let(f"next_log_{name}", x + growth + sum(noise) - sp.factor_terms(sum(variances)) / 2)
            return Transition(x, after, sp.exp(x), sp.exp(after), drivers, None, after, growth, noise, variances)
        x = self._symbols[name]
        if (line := affine(e.drift, x)) and name not in states_in(*e.diffusion):
            inflow, shrinking = self.mean(line[0]), -self.mean(line[1]) * STEP
            decay, lasting = _decay(shrinking) if inflow != ZERO else (sp.exp(-shrinking), ONE)
            after = x * decay + inflow * lasting * STEP + sp.sqrt(_decay(2 * shrinking)[1]) * sum(noise)
        else:
            after = x + self.mean(e.drift) * STEP + sum(noise)
        after = self.scan.let(f"next_{name}", after)
        return Transition(x, after, x, after, drivers)

    def _square_root(self, name: str, e: SquareRoot) -> Transition:
        """It has its true mean and variance at every step, however near 0 it is."""
        x, let = self._symbols[name], self.scan.let
        volatility, sign, direction = _polar(e.diffusion, _LEAST_NOISE)
        decay, lasting = _decay(e.reversion * STEP)
        inflow = e.drift * lasting * STEP + _TINY
        mean = let(f"expected_{name}", x * decay + inflow)
        share = let("inflow_share", inflow / mean)
        spread = let("spread", 1 / (mean / (volatility**2 * lasting * STEP / 2) / (2 - share) + ONE / _WIDEST_ROOT))
        found = factor(self.scan, self._normal(sign, direction), sp.Integer(2), spread, name in self.prices, share)
        surprise = let("surprise", mean * expm1(found.logarithm))
        after = let(f"next_{name}", mean * sp.exp(found.logarithm))
        self._innovations[sp.sqrt(x)] = direction, surprise * (sign * (1 + e.reversion * STEP / 2) / volatility)
        # From 0 the state starts slowly, so its integral moves by a third of the surprise and not by half.
        end = let(f"end_{name}", after - surprise * share / (2 - share) / 3)
        return Transition(x, after, x, end, e.drivers, found, sp.log(mean) + found.logarithm, surprise=surprise)

    def _power(self, name: str, e: Scaling) -> Transition:
        """Its mean is true, and so is its moment of the power 3 - 2β, which grows in proportion to the mean."""
        x, let, growth = self._logarithms[name], self.scan.let, self.frozen(e.drift) * STEP
        power, found = 1 + 2 * (ramp(1 - e.power) + _LEAST_CONCAVITY), rank_one(e.diffusion)
        if found and sign_of(found[0]) == "positive":
            volatility, sign, direction = _polar(found[1], _TINY)
            change, along, swing = self._volatility_change(found[0], direction)
            rate, along = (volatility * self.frozen(found[0])) ** 2 * sp.exp(change), sign * along
        else:
            rate = let("variance_rate", sp.Add(*(self.frozen(c) ** 2 for c in e.diffusion)) + _TINY)
            direction, self.order = [self.frozen(c) / sp.sqrt(rate) for c in e.diffusion], 1
            sign, along, swing = ONE, ZERO, ZERO
        if is_random(growth):
            self.order = 1
        inverse = sp.powsimp(sp.exp((2 - 2 * e.power) * (x + growth / 2)) / (rate * STEP), combine="exp")
        variance = let("relative_variance", 1 / (inverse + ONE / _WIDEST_POWER))
        # To leading order `along` times the root of the variance; bounded so that the factor keeps its moments.
        bounded = along / sp.sqrt(1 + (power * along) ** 2 / 2)
        skew = let("skew", bounded * variance / sp.sqrt(variance + _LEAST_SKEWED) / (1 + variance))
        spread = power * (power - 1) / 2 * variance * (1 + skew)
        drawn = factor(self.scan, self._normal(sign, direction), power, spread, name in self.prices, skew=skew)
        after = let(f"next_log_{name}", x + growth + drawn.logarithm)
        drivers = e.drivers | self._behind(e)
        return Transition(x, after, sp.exp(x), sp.exp(after), drivers, drawn, after, growth, swing=swing)

    def _volatility_change(self, volatility: Expr, direction: Sequence[Expr]) -> tuple[Expr, Expr, Expr]:
        """Of a lognormal volatility, as far as it is known before the step's own normal along this direction.

        The logarithm of its mean square over that at the start, its relative move with that normal, and its
        whole relative variance.
        """
        drift, loadings = ZERO, [ZERO] * len(direction)
        for base, exponent in volatility.as_powers_dict().items() if volatility != ONE else ():
            e = self._system.get(base.label) if isinstance(base, Variable) and not is_random(exponent) else None
            if not isinstance(e, Scaling) or e.power != ONE or states_in(*e.coefficients):
                self.order = 1
                return ZERO, ZERO, ZERO
            drift += exponent * (e.drift - squared_length(e.diffusion) / 2)
            loadings = [total + exponent * c for total, c in zip(loadings, e.diffusion, strict=True)]
        along = sp.Add(*(a * b for a, b in zip(loadings, direction, strict=True)))
        across = _along([c - along * unit for c, unit in zip(loadings, direction, strict=True)])
        whole = squared_length(loadings)
        return sp.expand(drift + (whole + along**2) / 2) * STEP + across, along * sp.sqrt(STEP), whole * STEP

    def _normal(self, sign: Expr, direction: Sequence[Expr]) -> Expr:
        return self.scan.let("normal", _along([sign * c / sp.sqrt(STEP) for c in direction]))


def _along(direction: Sequence[Expr]) -> Expr:
    return sp.Add(*(c * shock(d) for d, c in enumerate(direction)))


def _decay(x: Expr) -> tuple[Expr, Expr]:
    """exp(-x) and (1 - exp(-x)) / x to fourth order, in a form that holds at 0 and is stable for any x above it."""
    series = 1 + x / 2 + x**2 / 6 + x**3 / 24
    return 1 / (1 + x * series), series / (1 + x * series)


def _polar(diffusion: Sequence[Expr], least: Expr) -> tuple[Expr, Expr, list[Expr]]:
    """The length of a vector, kept from 0, and its direction as a sign and a unit vector."""
    length, direction = common_factor(diffusion)
    if not (squared := squared_length(direction)).is_Number:
        direction[next(d for d, c in enumerate(direction) if c != ZERO)] += 2 * least * step(least**2 - squared)
        squared = sp.Add(*(c**2 for c in direction))
    length += 2 * least * step(least - size(length))
    sign = 1 - 2 * step(-length)
    return sign * length * sp.sqrt(squared), sign, [c / sp.sqrt(squared) for c in direction]
