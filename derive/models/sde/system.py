"""A system of SDEs as a model: its scan, the prices that are read from it, and its discount."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import ClassVar

import sympy as sp
from sympy import Expr

from ....errors import InputError
from ....statement import ModelForm
from ...algebra.breaks import jumps_and_kinks, ramp, replaced, smaller, step
from ...algebra.conditions import finite, positive, size, zero
from ...algebra.indices import DATE, LAST, STEPS
from ...algebra.nodes import (
    ONE,
    TIME,
    TIME_STEP,
    ZERO,
    Leaf,
    Phi,
    Sign,
    Soft,
    Step,
    free,
    has_no_value,
    leaf,
    partition,
    phi,
    sign_of,
)
from ...algebra.reductions import increment, running
from ...algebra.scans import NOW, STEP, shock, state
from ..model import Model, SteppedPrice, Within
from .equations import Basis, Equation, Scaling, SquareRoot, aligned, in_basis, recognised, states_in, varies
from .factors import DATED
from .martingales import is_martingale
from .rounding import MEAN_STEP, NEXT_TO_NOTHING, Rounding
from .schemes import Stepper

Equations = Callable[[dict[str, Expr]], dict[str, Equation]]

_ABSORBED = 8  # the relative variance of one step, at the level below which a price is read as 0
_FINEST = 2048  # steps, whose level of absorption leaves under 1e-4 of the paths unseen
_EDGE = 8  # how sharply, in standard deviations for each unit of that variance's logarithm
_UNDERFLOW = 800  # exp(-800) is exactly 0 in floating point
# Near 0 a variation grows at up to a step's relative variance, and the inverse of a lognormal volatility, by which a
# weight divides, at about twice its own. A weight must take the variation back faster.
_EXTRA_SHARE = 2
_LEAST_SLACK = sp.Rational(1, 10**5)  # keeps a weight's denominator from 0, and leaves 1e-12 of a variation at a date
_LEAST_VARIANCE = sp.Rational(1, 10**6)  # up to the last date, assumed in placing that level


class System(Model):
    """`equations` gives those of the states from the parameters, and `short_rate` the rate that discounts."""

    signs: ClassVar[dict[str, Sign]] = {}

    def __init__(
        self, form: ModelForm, equations: Equations, short_rate: Callable[[dict[str, Expr]], Expr] | None = None
    ) -> None:
        super().__init__(form)
        self.equations = written = equations(dict(self.parameters))
        self.rates = rates = [short_rate(dict(self.parameters))] if short_rate else []
        names = form.prices or ("S",)
        signs: tuple[Sign, ...] = (None, "positive")
        self._at_start = {state(name, sign): e.start for name, e in written.items() for sign in signs}
        self._at_start |= {NOW: ZERO, STEP: ZERO}
        self.start = self.by_asset([written[name].start for name in names])
        self.total_diffusion = sp.Add(*(size(partition(c, varies)[1]) for e in written.values() for c in e.diffusion))
        for name in written:
            self.scan.new_state(name)

        system = self._shaped(written, rates)
        signed = {state(name): state(name, "positive") for name, e in system.items() if type(e) is not Equation}
        roots = [name for name, e in system.items() if isinstance(e, SquareRoot)]
        rounding = Rounding(written, roots, self._today, self._constant)

        def smooth(coefficient: Expr) -> Expr:
            coefficient = replaced(coefficient, signed)
            self.is_rough |= any(isinstance(part, Step) for part in jumps_and_kinks(coefficient))
            # A switch in time lies between two steps, and the middle of a step gives the second order.
            return rounding(coefficient).xreplace({NOW: NOW + STEP / 2})

        system, rates = {name: _mapped(e, smooth) for name, e in system.items()}, list(map(smooth, rates))
        is_rounded = any(c.has(Soft) for e in system.values() for c in (*e.coefficients, *rates))
        for name, e in system.items():
            self._require(name, e)
        shown = [is_martingale(name, system) for name in names]

        axes = aligned([], len(system[names[0]].diffusion))
        self.lognormal = None if self.asset else _lognormal_given_the_others(names[0], system, rates)
        if self.lognormal:
            basis, shared = self.lognormal
            system = {name: replace(e, diffusion=in_basis(e.diffusion, basis)) for name, e in system.items()}
            self._step(system, names)
            self._condition(names[0], system[names[0]], shared, shown[0])
            self._motions(system[names[0]], [in_basis(axis, basis) for axis in axes], shared)
        else:
            system = self._with_traces(system, names)
            self._step(system, names)
            self._observe(system, names, shown)
            self._motions(system[names[0]], axes, self.drivers)
        self.step_variance = self.by_asset([self._quadratic_variation(name, system[name]) for name in names])
        if rates:
            self.accrued_short_rate = self._summed("accrued", self._stepper.mean(rates[0]) * STEP)
        self.order = 1 if is_rounded else self._stepper.order

    def within(self) -> Within:
        return Within(self.step_variance, self.undropped)

    def _today(self, expr: Expr) -> Expr:
        return replaced(expr, self._at_start)

    def _constant(self, value: Expr, stem: str = "rounding", sign: Sign = "positive") -> Leaf:
        known = {definition: name for name, definition in self.definitions.items()}
        name = known.get(value) or leaf(f"@{stem}.{len(self.definitions)}", sign=sign)
        self.definitions[name] = value
        return name

    def _summed(self, name: str, change: Expr) -> Expr:
        """Over the steps up to the generic date."""
        total = self.scan.new_state(name)
        self.scan.add(total, ZERO, total + change)
        return total.at(DATE)

    def _shaped(self, written: dict[str, Equation], rates: list[Expr]) -> dict[str, Equation]:
        system = {}
        for name, e in written.items():
            failure = f"the state {name} has no finite start, drift or diffusion today. Check its roots and divisions"
            for today in map(self._today, (e.start, *e.coefficients, *rates)):
                if has_no_value(today):
                    raise InputError(f"The model is refused: {failure}.")
                self.conditions += finite(today, failure) if not today.is_Atom else []
            system[name] = shape = recognised(name, e)
            if isinstance(shape, Scaling) and shape.power != ONE:
                # An absorbed state is only very small to the other equations, so none may ask whether it is 0.
                read = [c for other in written.values() if other is not e for c in other.coefficients] + rates
                tests = {part.boundary for c in read for part in jumps_and_kinks(c) if isinstance(part, Step)}
                if not tests.isdisjoint((state(name), -state(name))):
                    system[name] = e
                elif not any(map(jumps_and_kinks, e.diffusion)):
                    failure = f"{name} has the power 0 in its diffusion. Write max({name}, 0) there, or drop the power"
                    self.conditions += positive(size(shape.power), failure)
        return system

    def _require(self, name: str, e: Equation) -> None:
        if isinstance(e, Scaling):
            self.conditions += positive(e.start, f"the state {name} only scales itself, so it must start above 0")
        elif isinstance(e, SquareRoot):
            failure = (
                f"the state {name} has a square root in its diffusion, so neither its start nor its drift at 0 may be "
                "negative. Shift it"
            )
            outflow = self._summed("outflow", ramp(-e.drift)) if STEPS in free(e.drift) else ramp(-e.drift)
            self.conditions += zero(ramp(-e.start) + outflow, failure)
            if name in (self.form.prices or ("S",)):
                failure = f"the price {name} has no drift at 0, and so stays there. Write its drift as a multiple of it"
                self.conditions += positive(self._summed("inflow", e.drift).at(LAST), failure)

    def _step(self, system: dict[str, Equation], prices: Sequence[str]) -> None:
        self._stepper = Stepper(self.scan, system, prices)
        for name, transition in self._stepper.transitions.items():
            start = sp.log(system[name].start) if isinstance(system[name], Scaling) else system[name].start
            self.scan.add(transition.current, start, transition.following)

    def _motions(self, price: Equation, loadings: Sequence[Sequence[Expr]], sampled: int) -> None:
        """The Brownian motions as they were written, unless several have become the price's own."""
        if len(own := price.diffusion[sampled:]) <= 1:
            sign = 1 - 2 * step(-self._today(own[0])) if own else ZERO
            calendar = running(increment(self.B) * sp.sqrt(TIME_STEP / self.clock_step)) * sign
            for row in loadings:
                shocks = self._summed("motion", sp.Add(*(c * shock(d) for d, c in enumerate(row[:sampled]))))
                self.motions.append(shocks + sum(map(self._today, row[sampled:])) * calendar)

    def _condition(self, name: str, price: Equation, shared: int, is_shown: Expr) -> None:
        """The drivers from `shared` on are the price's own, and become one motion on a clock."""
        found, self.drivers = self._stepper.transitions[name], max(shared, 1)
        own, others = (sp.factor_terms(sum(part)) for part in (found.variances[shared:], found.variances[:shared]))
        # Under a perfect correlation none is left, so the price gets a trace of its own that vanishes with the step.
        silent = step(-sp.Add(*(size(partition(c, varies)[1]) for c in price.diffusion[shared:])), closed=True)
        if silent != ZERO:
            share = self._constant(silent * (2 * MEAN_STEP / TIME.at(LAST)) ** 2, "trace", "nonnegative")
            own += share * (others + NEXT_TO_NOTHING * STEP)  # so that the clock runs even if no state has noise
        clock = self._summed("clock", own)
        self.clock_step = leaf("@dY", DATE, random=True, sign="positive")
        self.meanings[self.clock_step] = increment(clock)
        self.conditions += positive(increment(clock), "the price has no noise")
        growth, rest = (self._summed("growth", found.growth) if found.growth != ZERO else ZERO), ZERO
        if others != ZERO:
            rest = self._summed("shared", sum(found.noise[:shared]) - others / 2)
            self.martingales += [is_shown * (sp.exp(rest) - 1)] if is_shown != ZERO else []
        self.exponential(growth + rest - clock / 2)

    def _with_traces(self, system: dict[str, Equation], prices: Sequence[str]) -> dict[str, Equation]:
        """A weight divides by a price's noise, so a trace of independent noise keeps that from 0."""
        self._noise_today = {name: list(map(self._today, system[name].diffusion)) for name in prices}
        for name in prices:
            e = system[name]
            if e.drivers and not _keeps_its_noise(name, system, alone=len(prices) == 1):
                trace = self._constant(sp.sqrt(sum(c**2 for c in self._noise_today[name])) * MEAN_STEP / 4, "trace")
                system = {
                    n: replace(other, diffusion=(*other.diffusion, trace if n == name else ZERO))
                    for n, other in system.items()
                }
        return system

    def _observe(self, system: dict[str, Equation], names: Sequence[str], shown: Sequence[Expr]) -> None:
        self.gaussian, self.drivers = False, len(system[names[0]].diffusion)
        self.stepped = [self._stepped(name, system[name]) for name in names]
        signs = {price.sign for price in self.stepped}
        sign: Sign = None if None in signs else "nonnegative" if "nonnegative" in signs else "positive"
        self.S = leaf("@S", *self.asset, DATE, random=True, sign=sign)
        self.price = self.by_asset([price.recorded for price in self.stepped])
        for name, is_shown in zip(names, shown, strict=True):
            if is_shown != ZERO:
                found = self._stepper.transitions[name]
                growth = self._summed("growth", found.growth) if found.growth != ZERO else ZERO
                self.martingales.append(is_shown * (sp.exp(found.current.at(DATE) - growth) / system[name].start - 1))
        for found in self._stepper.transitions.values():
            if found.surprise != ZERO:  # together these two come close to the state's integral over time
                self.martingales += [self._summed("surprises", found.surprise * x) for x in (ONE, NOW)]

    def _stepped(self, name: str, e: Equation) -> SteppedPrice:
        found, noise = self._stepper.transitions[name], self._noise_today[name]
        recorded = found.current.at(DATE)
        if found.logarithm is None:
            return SteppedPrice(recorded, found.following, found.following, noise)
        price = SteppedPrice(sp.exp(recorded), found.end, found.logarithm, noise, "positive", ONE)
        if found.factor is not None:
            slack = found.factor.curvature * (1 - DATED + _LEAST_SLACK)
            price = replace(price, slack=slack, extra_share=_EXTRA_SHARE * (found.factor.variance + 2 * found.swing))
        if not isinstance(e, Scaling):
            return replace(price, recorded=recorded, after=found.following, sign="nonnegative")
        if (absorbs := step(1 - e.power)) == ZERO:
            return price
        # A smooth and rising function of the state, which is the state itself until a step's noise is several times
        # its size, and below that underflows. So `S > 0` tells the paths that are absorbed.
        variance = sum(c**2 for c in noise) * e.start ** (2 * e.power - 2) + _LEAST_VARIANCE / TIME.at(LAST)
        steep = self._constant(_EDGE * (2 - 2 * e.power), "edge_slope", None)
        level = _EDGE * sp.log(smaller(variance * MEAN_STEP, ONE / 4) / _ABSORBED) + steep * sp.log(e.start)
        level, depth = self._constant(level, "edge", None), self._constant(_UNDERFLOW * absorbs, "depth", "nonnegative")
        recorded, after = (sp.exp(x - depth * Phi(level - steep * x)) for x in (recorded, found.logarithm))
        elasticity = 1 + depth * steep * phi(level - steep * found.logarithm)
        price = replace(price, recorded=recorded, after=after, sign="nonnegative", elasticity=elasticity, absorbs=True)
        ends = (TIME.at(LAST) / _FINEST, 2 * MEAN_STEP)
        power = 1 / (2 * ramp(1 - e.power) + ONE / _FINEST)
        low, high = (e.start * (smaller(variance * h, ONE / 4) / _ABSORBED) ** power for h in ends)
        price = replace(price, hidden=(low, high))
        assert found.factor is not None
        absorption_risk = self._constant(ramp(1 - e.power) ** 2 * TIME.at(LAST), "horizon", "nonnegative") / STEP
        return replace(price, absorption_risk=absorption_risk * found.factor.variance)

    def _quadratic_variation(self, name: str, e: Equation) -> Expr:
        """Since the date before: of the price's logarithm if all prices are positive, and otherwise of the price."""
        found = self._stepper.transitions[name]
        power = e.power if isinstance(e, Scaling) else sp.S.Half if isinstance(e, SquareRoot) else ZERO
        rate = sum(found.variances) or sum(self._stepper.frozen(c) ** 2 for c in e.diffusion) * STEP
        scale = found.before ** (2 * power - (2 if self.S.is_positive else 0))
        return increment(self._summed("quadratic_variation", scale * sp.factor_terms(rate))) + NEXT_TO_NOTHING**2


def _mapped(e: Equation, change: Callable[[Expr], Expr]) -> Equation:
    e = replace(e, drift=change(e.drift), diffusion=tuple(map(change, e.diffusion)))
    return replace(e, reversion=change(e.reversion)) if isinstance(e, SquareRoot) else e


def _lognormal_given_the_others(name: str, system: dict[str, Equation], rates: list[Expr]) -> tuple[Basis, int] | None:
    """If the price is: a basis of the drivers in which those that it shares come first, and their number."""
    price, others = system[name], [e.diffusion for other, e in system.items() if other != name]
    read = states_in(*rates, *(c for e in system.values() for c in e.coefficients))
    if not isinstance(price, Scaling) or price.power != ONE or name in read:
        return None
    for basis in (aligned([], len(price.diffusion)), aligned(others, len(price.diffusion))):
        shared = [axis for axis in basis if any(in_basis(other, [axis]) != (ZERO,) for other in others)]
        if own := [axis for axis in basis if axis not in shared and in_basis(price.diffusion, [axis]) != (ZERO,)]:
            return shared + own, len(shared)
    return None


def _keeps_its_noise(name: str, system: dict[str, Equation], alone: bool) -> bool:
    """Whether a price's noise stays away from 0, and with other prices in one direction, unless it is 0 today."""
    e, read = system[name], {name}
    for _ in system:
        read |= states_in(*(c for other in read for c in system[other].coefficients))
    has_a_factor = isinstance(e, SquareRoot) or (isinstance(e, Scaling) and e.power != ONE)
    behind = set() if has_a_factor else {d for other in read - {name} for d in system[other].drivers}
    touching = {n for n, other in system.items() if isinstance(other, SquareRoot) or getattr(other, "power", 1) != 1}

    def is_firm(driver: int) -> bool:
        varying = partition(e.diffusion[driver], varies)[0]
        stays = sign_of(varying) == "positive" and touching.isdisjoint(states_in(varying))
        return stays and driver not in behind

    if alone:
        return any(map(is_firm, e.drivers))
    return all(map(is_firm, e.drivers)) and len({partition(e.diffusion[d], varies)[0] for d in e.drivers}) == 1
