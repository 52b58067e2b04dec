"""Systems of SDEs, made into recurrences whose Greeks the calculus then gets exactly.

Euler's scheme is made smooth and safe at zero by changes that vanish with the step: kinks and the
bases of fractional powers are rounded off, and a state that only scales itself moves by exponentials.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import sympy as sp
from sympy import Expr

from ...errors import InputError
from ...statement import ModelForm
from ..algebra.breaks import jumps_and_kinks, ramp, replaced, rewritten, step
from ..algebra.chain import Derivative
from ..algebra.conditions import finite, positive, size
from ..algebra.indices import DATE, LAST
from ..algebra.nodes import (
    ONE,
    TIME,
    ZERO,
    Leaf,
    Ramp,
    Sign,
    Step,
    has_no_value,
    is_random,
    leaf,
    leaves,
    partition,
    sign_of,
)
from ..algebra.pointwise import read
from ..algebra.reductions import increment
from ..algebra.scans import NOW, STEP, is_state, shock, state
from ..algebra.softening import softened
from .model import Model

MEAN_STEP = leaf("@mean_step", sign="positive")
_NEXT_TO_NOTHING = sp.Rational(1, 10**14)  # a variance


@dataclass(frozen=True)
class Equation:
    start: Expr
    drift: Expr
    diffusion: tuple[Expr, ...]


Equations = Callable[[dict[str, Expr]], dict[str, Equation]]


def cev(form: ModelForm) -> Model:
    def equations(p: dict[str, Expr]) -> dict[str, Equation]:
        S = state("S")
        return {
            "S": Equation(p["spot"], (p["rate"] - p["dividend"]) * S, (p["volatility"] * ramp(S) ** p["elasticity"],))
        }

    return System(form, equations)


def heston(form: ModelForm) -> Model:
    def equations(p: dict[str, Expr]) -> dict[str, Equation]:
        S, v, rho = state("S"), ramp(state("variance")), p["correlation"]
        diffusion = (rho * sp.sqrt(v) * S, sp.sqrt(1 - rho**2) * sp.sqrt(v) * S)
        return {
            "S": Equation(p["spot"], (p["rate"] - p["dividend"]) * S, diffusion),
            "variance": Equation(
                p["variance"], p["reversion"] * (p["long_variance"] - v), (p["vol_of_vol"] * sp.sqrt(v), ZERO)
            ),
        }

    model = System(form, equations)
    model.variations["volatility"] = {model.parameters["variance"]: 2 * sp.sqrt(model.parameters["variance"])}
    return model


def own_system(form: ModelForm) -> Model:
    def equations(p: dict[str, Expr]) -> dict[str, Equation]:
        names = {**p, "t": NOW, **{s.name: state(s.name) for s in form.states}}
        return {
            s.name: Equation(read(s.start, p), read(s.drift, names), tuple(read(d, names) for d in s.diffusion))
            for s in form.states
        }

    return System(form, equations)


class System(Model):
    signs: ClassVar[dict[str, Sign]] = {}

    def __init__(self, form: ModelForm, equations: Equations) -> None:
        super().__init__(form)
        system = self._system = equations(dict(self.parameters))
        self.start = system["S"].start
        self._at_start: dict[Expr, Expr] = {NOW: ZERO, **{state(name): e.start for name, e in system.items()}}
        for name, e in system.items():
            failure = f"the state {name} has no finite start, drift or diffusion today. Check its roots and divisions"
            for today in (replaced(c, self._at_start) for c in (e.start, e.drift, *e.diffusion)):
                if has_no_value(today):
                    raise InputError(f"The model is refused: {failure}.")
                self.conditions += finite(today, failure) if not today.is_Atom else []
        breaks = (part for e in system.values() for c in (e.drift, *e.diffusion) for part in jumps_and_kinks(c))
        self.is_rough = any(isinstance(part, Step) and any(map(is_state, leaves(part))) for part in breaks)
        self.total_diffusion = sp.Add(*(size(partition(c, _varies)[1]) for e in system.values() for c in e.diffusion))
        self._variances = {
            state(name): replaced(sp.Add(*(c**2 for c in e.diffusion)), self._at_start) for name, e in system.items()
        }
        # 1 for a state that nothing else moves and that does not move today, as a variance that starts and stays at 0.
        self._stuck = {
            state(name): step(-size(replaced(e.drift, self._at_start)) - self._variances[state(name)], closed=True)
            for name, e in system.items()
            if {x for c in (e.drift, *e.diffusion) for x in leaves(c) if _varies(x)} <= {state(name)}
        }
        relative = {name: r for name, e in system.items() if (r := _relative(e, state(name)))}
        self._positive: dict[Expr, Expr] = {state(name): state(name, "positive") for name in relative}
        for name in relative:
            self.conditions += positive(
                system[name].start, f"the state {name} only scales itself, so it must start above 0"
            )
        self.drivers = len(system["S"].diffusion)
        for name, equation in system.items():
            current = state(name, "positive" if name in relative else None)
            e = self._smooth(relative.get(name, equation))
            following = current * sp.exp(_log_change(e)) if name in relative else current + _change(e)
            self.scan.add(current, equation.start, following)
        if not ("S" in relative and self._condition(relative["S"], [e for name, e in system.items() if name != "S"])):
            self._observe(system["S"], relative.get("S"))

    def _condition(self, price: Equation, others: list[Equation]) -> bool:
        """Where the price is lognormal given the other drivers, its own drivers become one motion on a clock."""
        coefficients = [c for e in (price, *others) for c in (e.drift, *e.diffusion)]
        own = [d for d, c in enumerate(price.diffusion) if c != ZERO and all(e.diffusion[d] == ZERO for e in others)]
        if not own or any(state("S") in leaves(c) for c in coefficients):
            return False
        price, rest, clock = self._smooth(price), state("log_S.rest"), state("log_S.clock")
        # Under a perfect correlation none is left, so the price gets a trace of its own that vanishes with the step.
        silent = step(-sp.Add(*(size(partition(price.diffusion[d], _varies)[1]) for d in own)), closed=True)
        share = (
            self._constant(silent * MEAN_STEP / TIME.at(LAST) / 2, "trace", "nonnegative") if silent != ZERO else ZERO
        )
        shared = sum(c**2 for d, c in enumerate(price.diffusion) if d not in own)
        trace = share * shared * STEP
        floor = share * _NEXT_TO_NOTHING * STEP  # so that the clock runs even if no state has noise
        self.scan.add(rest, ZERO, rest + _log_change(price).xreplace({shock(d): ZERO for d in own}) - trace / 2)
        self.scan.add(clock, ZERO, clock + sum(price.diffusion[d] ** 2 for d in own) * STEP + trace + floor)
        self.clock_step = leaf("@dY", DATE, random=True, sign="positive")
        self.meanings[self.clock_step] = increment(clock.at(DATE))
        self.conditions += positive(increment(clock.at(DATE)), "the price has no noise")
        self.exponential(rest.at(DATE))
        return True

    def _observe(self, price: Equation, relative: Equation | None) -> None:
        self.gaussian = False
        current = state("S", "positive" if relative else None)
        self.price, self.S = current.at(DATE), leaf("@S", DATE, random=True, sign="positive" if relative else None)
        self.noise_at_start = replaced(sum(c**2 for c in price.diffusion), self._at_start)
        if not any(map(_cannot_vanish, self._smooth(relative or price).diffusion)):
            # A weight divides by the price's noise, so a trace of independent noise keeps that from 0.
            trace = self._constant(sp.sqrt(self.noise_at_start) * MEAN_STEP / 4) * shock(self.drivers)
            self.drivers += 1
            plain = self.scan[current.stem].following
            self.scan.add(current, price.start, plain * sp.exp(trace / price.start) if relative else plain + trace)

    def _constant(self, value: Expr, stem: str = "rounding", sign: Sign = "positive") -> Leaf:
        known = {definition: name for name, definition in self.definitions.items()}
        name = known.get(value) or leaf(f"@{stem}.{len(self.definitions)}", sign=sign)
        self.definitions[name] = value
        return name

    def _reach(self, x: Expr, at_start: dict[Expr, Expr]) -> Expr:
        """About how far x moves up to the last date, at today's variations."""
        drift, diffusion = ZERO, [ZERO] * self.drivers
        for quantity in sorted(filter(is_state, leaves(x)), key=str):
            e = self._system[quantity.label]
            slope = Derivative(lambda part, _: sp.Integer(part == quantity) if part.is_Atom else None)(x)  # noqa: B023
            drift += slope * e.drift
            diffusion = [sum_ + slope * c for sum_, c in zip(diffusion, e.diffusion, strict=True)]
        noise = sp.Add(*(size(replaced(c, at_start)) for c in diffusion))
        return size(replaced(drift, at_start)) * TIME.at(LAST) + noise * sp.sqrt(TIME.at(LAST))

    def _rounded(self, kind: type[Expr], x: Expr) -> Expr:
        at_start = {**self._at_start, **{new: self._at_start[old] for old, new in self._positive.items()}}
        scale = sp.Add(*(size(replaced(term, at_start)) for term in sp.Add.make_args(x)))
        scale += step(-scale, closed=True) * (1 - self._stuck.get(x, ZERO) * (1 - _NEXT_TO_NOTHING))
        # A corner much narrower than one step's noise there would make the variations explode.
        width = (scale + self._variances.get(x, ZERO) / scale) * MEAN_STEP / 4
        # One much wider than all that x ever moves would average the two sides on every grid, and show no bias.
        reach = self._reach(x, at_start)
        width -= step(reach) * ramp(width - 2 * reach * MEAN_STEP / TIME.at(LAST))
        return softened(kind, x, self._constant(width), "hyperbolic")

    def _smooth(self, equation: Equation) -> Equation:
        def rule(part: Expr) -> Expr | None:
            if not any(map(is_state, leaves(part))):
                return rewritten(part, _at_the_middle)
            if isinstance(part, Step | Ramp):
                return self._rounded(type(part), smooth(part.boundary))
            if isinstance(part, sp.log) or (part.is_Pow and not part.exp.is_Integer):
                base, *others = map(smooth, part.args)
                if not any(map(is_state, leaves(base))):
                    return part.func(base, *others)
                safe = sign_of(base) == "positive" and not any(x in self._positive.values() for x in leaves(base))
                rounded = part.func(base if safe else self._rounded(Ramp, base), *others)
                if part.is_Pow and isinstance(part.base, Ramp) and not (part.exp.is_Number and 2 * part.exp >= 1):
                    # A small power of a rounded ramp hardly falls below 0, so a step must absorb the state there.
                    return rounded * self._rounded(Step, smooth(part.base.boundary))
                return rounded
            return self._positive.get(part)

        def smooth(coefficient: Expr) -> Expr:
            return rewritten(coefficient, rule)

        return Equation(equation.start, smooth(equation.drift), tuple(map(smooth, equation.diffusion)))


def _varies(expr: Expr) -> bool:
    return is_random(expr) or NOW in leaves(expr)


def _at_the_middle(part: Expr) -> Expr | None:
    """A switch in time lies between two steps, so the start of a step could fall on either side of it."""
    return part.xreplace({NOW: NOW + STEP / 2}) if isinstance(part, Step) else None


def _change(e: Equation) -> Expr:
    return e.drift * STEP + sum(c * shock(d) for d, c in enumerate(e.diffusion))


def _log_change(e: Equation) -> Expr:
    return _change(e) - sum(c**2 for c in e.diffusion) * STEP / 2


def _relative(e: Equation, x: Expr) -> Equation | None:
    """The equation of dx/x, if x is a factor of every coefficient."""
    factored = [sp.factor_terms(c) for c in (e.drift, *e.diffusion)]
    powers = [c.as_powers_dict().get(x, ZERO) if c != ZERO else ONE for c in factored]
    if all(c == ZERO for c in e.diffusion) or not all(sp.S(p).is_Integer and p > 0 for p in powers):
        return None
    return Equation(e.start, factored[0] / x, tuple(c / x for c in factored[1:]))


def _cannot_vanish(coefficient: Expr) -> bool:
    """Whether it stays away from 0, unless it is 0 from the start."""
    varying = [f for f in sp.Mul.make_args(coefficient) if any(is_state(x) or x == NOW for x in leaves(f))]
    return coefficient != ZERO and all(sign_of(factor) == "positive" for factor in varying)
