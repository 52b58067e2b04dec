"""Conditions on survival, date by date (Glasserman and Staum; Alm, Harrach, Harrach and Keller).

One Gaussian z of each step raises every log price alike. That date's payments are integrated over it. The path goes on
from a z among those that survive, and carries their probability. A jump of the state that is left keeps its root: z
moves with the two roots around it, and the weight with the mass between them (Chan and Joshi). The result is smooth,
so its derivatives along the path are the Greeks.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ..algebra.breaks import instantiated, is_broken, jumps_and_kinks, rewritten, step
from ..algebra.chain import Derivative
from ..algebra.conditions import Condition, positive, size, zero
from ..algebra.indices import ASSET, DATE, LAST, fresh
from ..algebra.nodes import (
    ONE,
    ZERO,
    Chosen,
    Extreme,
    Held,
    Increment,
    Leaf,
    Phi,
    Ramp,
    Step,
    Trait,
    Variable,
    Z,
    call,
    has,
    is_random,
    pointwise_parts,
)
from ..algebra.printing import text
from ..algebra.reductions import increment, parts, renamed, total
from ..algebra.scans import Scan
from ..malliavin.calculus import Calculus
from ..models.parameters import PRECISION
from .date_roots import Let, Root, Roots, facing, quantile
from .transitions import Transition

_MOST_CASES = 9  # jumps and flags of a step whose every combination is tried
_THINNEST = sp.Rational(1, 10**100)  # a mass that stands in for 0 as a divisor


class Steps:
    """Splits the noise of each step into z and a rest that is independent of it."""

    def __init__(self, calculus: Calculus) -> None:
        self.calculus, self.model = calculus, calculus.model
        model, scale = calculus.model, calculus.model.scale
        if not model.gaussian or model.exponent is None:
            raise Refusal("the price is not lognormal given the other drivers, so no Gaussian can be integrated out")
        self.conditions = positive(scale, "an asset has no volatility, so no direction raises every price")
        self.drift = increment(model.exponent - model.noise(model.B))
        noise, self.rest, self._shares = scale * increment(model.B), ZERO, ONE
        self.beta, standard = scale * sp.sqrt(model.clock_step), increment(model.B) / sp.sqrt(model.clock_step)
        if model.asset:
            other = fresh(ASSET)
            loads = total(PRECISION.at(ASSET, other) / renamed(scale, {ASSET: other}), other) / scale
            self._shares, self.beta = loads / total(loads, ASSET), sp.sqrt(model.clock_step / total(loads, ASSET))
            standard = total(self._shares * noise, ASSET) / self.beta
            self.rest = calculus.define("rest", noise - total(self._shares * noise, ASSET))
        self.z = calculus.define("z", standard)
        self._partials: dict[Derivative, Derivative] = {}

    def in_parts(self, expr: Expr, noise: Expr) -> Expr:
        """With the increments of B given by those of the noise."""

        def rule(part: Expr) -> Expr | None:
            if isinstance(part, Increment) and isinstance(part.body, Leaf) and part.body.stem == self.model.B.stem:
                like = part.body.at(*part.body.indices[:-1], part.position)
                return instantiated(self.model.B, noise / self.model.scale, like)
            return None

        return rewritten(expr, rule)

    def partial(self, plain: Derivative) -> Derivative:
        """z stays put, and the rest is carried along so that it keeps its law and stays independent of z."""
        if not self.model.asset:
            return plain
        if plain not in self._partials:
            carried = self.in_parts(plain(self.model.scale * increment(self.model.B)), self.rest)
            moved = carried - total(self._shares * carried + plain(self._shares) * self.rest, ASSET)

            def rule(part: Expr, d: Derivative) -> Expr | None:
                if isinstance(part, Variable) and part.scan != self.model.scan.name:
                    return self.calculus.scans[part.scan].variation(part, d)
                if isinstance(part, Leaf) and part.stem == self.rest.stem:
                    return instantiated(self.rest, moved, part)
                return plain(part) if isinstance(part, Leaf) or not is_random(part) else None

            self._partials[plain] = Derivative(rule)
        return self._partials[plain]


class Survivor:
    """The scan of one path that is conditioned on surviving. `is_positive` speaks of the transition's own states."""

    def __init__(
        self, steps: Steps, transition: Transition, is_positive: Callable[[Expr], list[Condition] | None]
    ) -> None:
        self.steps, self.model, self.transition = steps, steps.model, transition
        scans = steps.calculus.scans
        self.scan = scan = scans.setdefault(f"survival{len(scans)}", Scan(f"survival{len(scans)}", DATE))
        self._price = scan.new_state("S", *self.model.asset, sign="positive")
        self._states = {s.pattern.stem: scan.new_state(s.pattern.label, *s.pattern.indices) for s in transition.needed}
        self._originals = {new.stem: transition.states[stem].pattern for stem, new in self._states.items()}
        self._is_positive, weight = is_positive, scan.new_state("weight")

        self.roots, at_z = self._date(scan.let)
        self.is_kinked = self.keeps_roots = False
        uniform = scan.let("u", Held(Phi(steps.z)))
        self.flow = scan.intermediate("flow", weight * self.roots.integral(at_z(transition.payment), uniform))
        equations = [transition.factor, self.model.S, *(state.following for state in transition.needed)]
        factor, price, *following = self._continued(list(map(at_z, equations)), uniform)
        scan.add(weight, transition.weight, weight * factor)
        scan.add(self._price, self.model.start, price)
        for state, value in zip(transition.needed, following, strict=True):
            scan.add(self._states[state.pattern.stem], state.start, value)
        paid = scan.new_state("paid", *self.flow.indices)
        scan.add(paid, ZERO, paid + self.flow)
        self.paid = paid.at(*paid.indices, LAST) if transition.payment != ZERO else ZERO

        # The payoff is integrated once, after the loop, from the states that the last date found.
        self.last_roots, at_z = self._date(lambda _, value: value)
        terminal = weight * self.last_roots.integral(at_z(transition.terminal), Held(Phi(steps.z)))
        self.terminal = renamed(rewritten(terminal, self._before_the_last_date), {DATE: LAST})
        self.is_kinked |= self.roots.is_kinked or self.last_roots.is_kinked
        broken = [part for x in (transition.payment, transition.terminal, *equations) for part in parts(x, is_broken)]
        self.is_kinked |= any(isinstance(part, Extreme | Chosen) for part in broken)
        self.is_kinked |= any(isinstance(part, Ramp) for x in equations for part in jumps_and_kinks(x))

    @property
    def conditions(self) -> list[Condition]:
        return self.roots.conditions + self.last_roots.conditions

    def ties(self, partial: Derivative) -> list[Condition]:
        """Two roots that coincide, and that the parameter parts, put a kink into the price."""
        found, failure = [], "the Greek may not exist, since it parts two thresholds that are equal"
        for gap, counts in dict.fromkeys(self.roots.gaps + [renamed(x, {DATE: LAST}) for x in self.last_roots.gaps]):
            found += zero(step(-size(gap), closed=True) * size(partial(gap) * counts), failure)
        return found

    def _date(self, let: Let) -> tuple[Roots, Callable[[Expr], Expr]]:
        steps, model = self.steps, self.model
        beta, centre = let("beta", steps.beta), let("centre", self._price * sp.exp(steps.drift + steps.rest))

        def rule(part: Expr) -> Expr | None:
            if isinstance(part, Leaf) and part.stem == model.S.stem:
                return instantiated(model.S, centre, part) * sp.exp(beta * Z)
            if isinstance(part, Leaf) and part.stem in self._states:
                return self._states[part.stem].at(*part.indices)
            return None if is_random(part) else part

        def original(part: Expr) -> Expr | None:
            if isinstance(part, Leaf) and part.stem in self._originals:
                return self._originals[part.stem].at(*part.indices)
            return None

        roots = Roots(beta, let, lambda expr: self._is_positive(rewritten(expr, original)))
        return roots, lambda expr: steps.in_parts(rewritten(expr, rule), steps.rest + beta * Z)

    def _before_the_last_date(self, part: Expr) -> Expr | None:
        if not (isinstance(part, Variable) and self.scan.is_current(part)):
            return None
        pattern, name = self.scan[part.stem].pattern, f"last_{part.label}"
        copy = self.scan.copy(pattern, name)
        return copy.at(*part.indices, LAST)

    def _continued(self, equations: list[Expr], uniform: Expr) -> list[Expr]:
        """The equations at the z from which the path goes on. The first, the factor, gains that z's weight."""
        let, roots = self.scan.let, self.roots
        cases = _Cases(equations)
        found = {boundary: roots[boundary] for boundary in cases.boundaries}

        def sided(root: Root, where_true: Expr, where_false: Expr) -> tuple[Expr, Expr]:
            """From the two values of the jump to the two sides of its root, the lower first."""
            rising = root.rising
            return rising * where_false + (1 - rising) * where_true, rising * where_true + (1 - rising) * where_false

        def flagged(flags: list[tuple[Expr, Expr]]) -> list[tuple[Expr, Expr, Root]]:
            return [(*pair, root) for pair, root in zip(flags, found.values(), strict=True)]

        dead = [sided(root, cases.dead(b, True), cases.dead(b, False)) for b, root in found.items()]
        lower, mass = roots.interval(flagged(dead))
        holds = {boundary: cases.dead(boundary, False) for boundary in found}
        place = lower + uniform * mass
        if any(matters := [cases.matters(boundary) for boundary in found]):
            self.keeps_roots = True
            drawn = let("drawn", Held(place))
            past = [let("past", Step(Held(drawn - roots.below(root)), ZERO)) for root in found.values()]
            holds = {b: sided(root, past[n], 1 - past[n])[1] for n, (b, root) in enumerate(found.items())}
            cuts = zip(matters, past, dead, strict=True)
            flags = [(m * p + (1 - m) * d[0], m * (1 - p) + (1 - m) * d[1]) for m, p, d in cuts]
            lower, upper = roots.between(flagged(flags))
            width = let("width", Held(call("maximum", upper - lower, _THINNEST)))
            share = Held(call("minimum", call("maximum", (drawn - lower) / width, 0), 1))
            place, mass = lower + share * (upper - lower), Held(mass / width) * (upper - lower)
        z = self.steps.z if mass == ONE else let("z", quantile(place))

        def rule(part: Expr) -> Expr | None:
            if isinstance(part, Step) and has(part, Trait.Z):
                boundary, is_true = facing(part)
                return holds[boundary] if is_true else 1 - holds[boundary]
            return z if part == Z else None if has(part, Trait.Z) else part

        factor, *others = (rewritten(equation, rule) for equation in equations)
        return [mass * (ONE if cases.is_interval else factor), *others]


class _Cases:
    """Tries every combination of a step's jumps and flags, to see where the factor is 0 and which jumps count."""

    def __init__(self, equations: list[Expr]) -> None:
        jumps = [part for equation in equations for part in pointwise_parts(equation) if isinstance(part, Step)]
        hidden = [p for e in equations for p in jumps_and_kinks(e) if isinstance(p, Step) and p not in jumps]
        if hidden := [part for part in hidden if has(part, Trait.Z)]:
            raise Refusal(f"the jumps of {text(hidden[0])} have no roots")
        cut = {jump: facing(jump) for jump in jumps if has(jump, Trait.Z)}
        self.boundaries = sorted({boundary for boundary, _ in cut.values()}, key=sp.default_sort_key)
        cutting = [equations[0], *(e for e in equations[1:] if any(jump in cut for jump in pointwise_parts(e)))]
        flags = {part for e in cutting for part in pointwise_parts(e) if isinstance(part, Step) and part not in cut}
        self.flags = sorted(flags, key=sp.default_sort_key) if cut else []
        if len(self.flags) + len(self.boundaries) > _MOST_CASES:
            raise Refusal(f"what a date leaves behind turns on more than {_MOST_CASES} conditions")
        self.table: dict[tuple[int, ...], dict[tuple[int, ...], list[Expr]]] = {}
        for flagged in itertools.product((0, 1), repeat=len(self.flags)):
            self.table[flagged] = {}
            for sides in itertools.product((0, 1), repeat=len(self.boundaries)):
                values = dict(zip(self.flags, map(sp.Integer, flagged), strict=True))
                values |= {j: sp.Integer(sides[self.boundaries.index(b)] == holds) for j, (b, holds) in cut.items()}
                self.table[flagged][sides] = [equation.xreplace(values) for equation in cutting]
        # Then the factor is 1 wherever the path may go on.
        self.is_interval = all(row[0] == ONE for flagged in self.table for row in self._reached(flagged).values())

    def _is_dead(self, flagged: tuple[int, ...], n: int, holds: int) -> bool:
        return all(row[0] == ZERO for sides, row in self.table[flagged].items() if sides[n] == holds)

    def _reached(self, flagged: tuple[int, ...]) -> dict[tuple[int, ...], list[Expr]]:
        rows = self.table[flagged].items()
        return {s: row for s, row in rows if not any(self._is_dead(flagged, n, side) for n, side in enumerate(s))}

    def _where(self, test: Callable[[tuple[int, ...]], bool], known: tuple[int, ...] = ()) -> Expr:
        """1 for the flags that pass a test."""
        if len(known) == len(self.flags):
            return sp.Integer(test(known))
        flag, on, off = self.flags[len(known)], self._where(test, (*known, 1)), self._where(test, (*known, 0))
        return on if on == off else flag * on + (1 - flag) * off

    def dead(self, boundary: Expr, holds: bool) -> Expr:
        """1 where nothing survives on that side of the boundary."""
        return self._where(lambda flagged: self._is_dead(flagged, self.boundaries.index(boundary), holds))

    def matters(self, boundary: Expr) -> Expr:
        """1 where paths go on from both sides of the boundary, and differently."""
        n = self.boundaries.index(boundary)

        def differs(flagged: tuple[int, ...]) -> bool:
            rows = self._reached(flagged)
            return any(row != rows.get((*s[:n], 1 - s[n], *s[n + 1 :]), row) for s, row in rows.items())

        return self._where(differs)
