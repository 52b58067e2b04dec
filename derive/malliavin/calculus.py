"""The derivatives of one problem: by a parameter, along a direction, and the Skorohod integral.

A direction is given by its displacement of B, an expression in the generic asset and date.
"""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from ...errors import InputError, Refusal
from ...statement import Greek, Statement, Tree, is_by_date
from ..algebra.breaks import instantiated, step
from ..algebra.chain import Derivative, Rule
from ..algebra.conditions import Condition
from ..algebra.indices import ASSET, DATE, Index, fresh, order
from ..algebra.nodes import (
    ONE,
    TIME_STEP,
    ZERO,
    Leaf,
    Positioned,
    Reduction,
    Rough,
    Sign,
    Variable,
    Z,
    free,
    has_no_value,
    is_random,
    leaf,
    leaves,
    partition,
)
from ..algebra.printing import text
from ..algebra.reductions import increment, kronecker, opened, renamed, running, total
from ..algebra.signs import Signs
from ..contracts.events import Events
from ..contracts.observer import Observer
from ..models import KINDS
from ..models.parameters import OTHER, PRECISION, Variations, greek_indices, variations
from .ito import tidied

AHEAD = "@ahead"  # the stem of the sum of an SDE's later shocks up to the next date


class Calculus:
    """With `exact_time`, sums over dates are integrals over continuous time. See `Observer` for `others`."""

    def __init__(self, statement: Statement, exact_time: bool = False, others: tuple[Tree, ...] = ()) -> None:
        self.statement, self.exact_time = statement, exact_time
        self.model = model = KINDS[statement.model.kind](statement.model)
        self.signs = Signs(self.meaning)
        self.scans = {model.scan.name: model.scan}

        # The displacements of B and of X when the Gaussian z grows by 1.
        self.slope = leaf("@slope", *model.asset, DATE, random=model.clocked)
        self.tilt = leaf("@tilt", *model.asset, DATE, random=model.clocked)
        self.meanings = {**model.meanings, model.S: model.price, self.tilt: model.noise(self.slope)}
        self._patterns = {pattern.stem: pattern for pattern in self.meanings}
        self.direction = leaf("@direction", *model.asset, DATE)
        self.definitions: dict[Leaf, Expr] = {
            **model.definitions,
            model.B: self.on_clock(leaf("@brownian", *model.asset, DATE, random=True)),
            self.slope: self.on_clock(self.direction),
        }

        self.smoothness: list[Condition] = []  # under which the payoff is smooth away from its jumps and kinks
        self.observer = Observer(statement.contract, model, self._guarded, others, exact_time)
        self.discount = model.discount(self.observer.T)
        self.events, self.is_scripted = None, False
        if statement.contract.events or statement.contract.state:
            self.events = events = Events(self.observer, self.discount)
            self.scans[events.scan.name], self.discount = events.scan, ONE  # each flow has its own
            closed = events.as_payoff(self._guarded)
            self.is_scripted = closed is None  # or else the events come to a payoff, and take its estimators
            if closed is None:
                events.on_the_grid()
            self.written = events.flows.value if closed is None else closed
        else:
            self.written = self.observer.read(statement.contract.payoff)  # with a leaf for each continuous extreme
        self.monitored = self.observer.monitored(self.written)
        self.payoff = self.monitored.payoff
        model.definitions |= self.definitions
        self.definitions = model.definitions  # to which its arrays add their variations
        if has_no_value(self.payoff):
            raise InputError("The payoff has no value: it divides by 0, or takes a logarithm or a root of 0 or less.")
        self._quiet: dict[Expr, Expr] = {}
        self._integrals: dict[Expr, Expr] = {}
        self._along_any = self.along(leaf("@any", *model.B.indices, random=True))
        self._is_last: dict[Derivative, bool] = {}
        self._partials: dict[tuple[str, tuple[Index, ...]], Derivative] = {}

    def in_exact_time(self) -> Calculus | None:
        """The same problem in continuous time, where it has a continuous average and a calculus for it."""
        contract, form = self.statement.contract, self.statement.model
        if not (contract.continuous and self.observer.dates and form.kind == "black-scholes"):
            return None
        if form.curves or form.dividends or contract.reads or self.observer.monitor:
            return None
        exact = type(self)(self.statement, exact_time=True)
        exact.definitions = self.definitions  # one program holds the estimators of both
        return exact

    def on_clock(self, calendar: Expr) -> Expr:
        """The runtime's Brownian motion runs on the calendar; this is the same one on the model's clock."""
        return running(increment(calendar) * sp.sqrt(self.model.clock_step / TIME_STEP))

    def _guarded(self, base: Expr) -> Expr:
        if not is_random(base):
            return base
        conditions = self.signs.one_sign(base, f"the payoff may not be smooth where {text(base)} is 0")
        self.smoothness += conditions or []
        return Rough(base) if conditions is None else base

    def meaning(self, quantity: Leaf) -> Expr | None:
        if quantity.stem == self.slope.stem:
            return instantiated(self.slope, self.definitions[self.slope], quantity)
        pattern = self._patterns.get(quantity.stem)
        return None if pattern is None else instantiated(pattern, self.meanings[pattern], quantity)

    def define(self, name: str, value: Expr, *axes: Index, sign: Sign = None) -> Leaf:
        """A leaf for a value that is not differentiated any further. `axes` are those that a `Call` adds."""
        for known, definition in self.definitions.items():
            if definition == value and known.stem.startswith(f"@{name}."):
                return known
        number = sum(known.stem.startswith(f"@{name}.") for known in self.definitions)
        made = leaf(f"@{name}.{number}", *sorted({*free(value), *axes}, key=order), random=is_random(value), sign=sign)
        self.definitions[made] = value
        return made

    def tidy(self, expr: Expr) -> Expr:
        return tidied(expr, self) if self.exact_time else expr

    def derivative(self, rule: Rule) -> Derivative:
        """Completes a rule for the leaves that stand for expressions. Any other leaf that it skips is constant."""

        def complete(part: Expr, d: Derivative) -> Expr | None:
            answer = rule(part, d)
            if answer is not None or not isinstance(part, Leaf):
                return answer
            if isinstance(part, Variable):
                return self.scans[part.scan].variation(part, d)
            if part.stem == AHEAD:
                raise TypeError("a weight that looks ahead cannot be differentiated")
            if part in self.model.arrays:
                return self.model.arrays.variation(part, d)
            if part.stem == self.model.S.stem:
                return self.model.price_variation(part, d)
            return d(self.meaning(part)) if part.stem in self._patterns else ZERO

        return Derivative(complete)

    def by_leaf(self, wanted: Expr) -> Derivative:
        """The derivative by one leaf, all others held, and so the states of a scan before its step."""

        def rule(part: Expr, _: Derivative) -> Expr | None:
            is_held = isinstance(part, Variable) and not self.scans[part.scan].is_intermediate(part)
            return ONE if part == wanted else ZERO if is_held else None

        return self.derivative(rule)

    def partial(self, name: str, indices: tuple[Index, ...] = ()) -> Derivative:
        """The derivative by a parameter, with the path carried along so that it keeps the law it should have."""
        if (name, indices) not in self._partials:
            moving = variations(self.statement, self.model, name, indices)
            patterns = {pattern.stem: pattern for pattern in moving.leaves}

            def rule(part: Expr, d: Derivative) -> Expr | None:
                if not isinstance(part, Leaf):
                    return None
                if part.stem in patterns:
                    return instantiated(patterns[part.stem], moving.leaves[patterns[part.stem]], part)
                if part.stem in (self.model.B.stem, self.slope.stem):
                    pattern = part.at(*self.model.B.indices)
                    return instantiated(pattern, self._carried(pattern, moving, d), part)
                return None

            self._partials[name, indices] = self.derivative(rule)
        return self._partials[name, indices]

    def partials(self, greek: Greek) -> list[Derivative]:
        found = [] if is_by_date(greek) else list(map(self.partial, greek, greek_indices(self.statement, greek)))
        for n, partial in enumerate(found, 1):
            self._is_last[partial] = self._is_last.get(partial, True) and n == len(found)
        return found

    def is_last_order(self, partial: Derivative) -> bool:
        """Whether no Greek that has been named to `partials` differentiates again after this."""
        return self._is_last.get(partial, False)

    def pieces(self, expr: Expr) -> list[Expr]:
        """An expression, and the equations of all that it needs from the contract's scans."""
        found, scans = [expr], [scan for scan in self.scans.values() if scan is not self.model.scan]
        for scan in scans:
            for stem in scan.system({x.stem for x in leaves(expr) if isinstance(x, Variable) and x.scan == scan.name}):
                found += [part for part in (scan[stem].following, scan[stem].start) if part is not None]
        return found

    def _carried(self, brownian: Leaf, moving: Variations, d: Derivative) -> Expr:
        # Any linear map that gives B its new covariance will do. This one needs no Cholesky factor.
        clock = self.model.clock_step
        variation = running(increment(brownian) * d(clock) / (2 * clock))
        if moving.correlation != ZERO:
            variation += total(moving.correlation * renamed(self.dual(brownian), {ASSET: OTHER}), OTHER) / 2
        return variation

    def dual(self, motion: Expr) -> Expr:
        if not self.model.asset:
            return motion
        other = fresh(ASSET)
        return total(PRECISION.at(ASSET, other) * renamed(motion, {ASSET: other}), other)

    def over_grid(self, body: Expr) -> Expr:
        return total(total(body, DATE), ASSET) if self.model.asset else total(body, DATE)

    def score(self, partial: Derivative) -> Expr:
        """The likelihood ratio of the randomness that is conditioned on."""
        scores = [(law, partial(law.log_density)) for law in self.model.laws if law.log_density is not None]
        return sp.Add(*(self.over_grid(s) if ASSET in law.variable.indices else total(s, DATE) for law, s in scores))

    def inner(self, displacement: Expr, motion: Expr) -> Expr:
        """The inner product of a direction with another, or with the path itself."""
        rate = self.tidy(increment(displacement)) / self.model.clock_step
        return self.over_grid(rate * self.dual(increment(motion)))

    def along(self, displacement: Expr) -> Derivative:
        """The Malliavin derivative along a direction."""

        def rule(part: Expr, _: Derivative) -> Expr | None:
            if not is_random(part):
                return ZERO
            if isinstance(part, Leaf) and part.stem == self.model.B.stem:
                return instantiated(self.model.B, displacement, part)
            return self.inner(displacement, self.slope) if part == Z else None

        return self.derivative(rule)

    def is_quiet(self, expr: Expr) -> Expr:
        """1 if no noise of B reaches the expression; under an SDE, if no state has any noise."""
        if self.model.drivers:
            return step(-self.model.total_diffusion, closed=True)
        if expr not in self._quiet:
            plus, minus, _ = self.signs.bounds(self._along_any(expr))
            self._quiet[expr] = step(-plus - minus, closed=True)
        return self._quiet[expr]

    def is_known(self, expr: Expr) -> Expr:
        """1 if it is the same on every path. A clock or jumps may move it where no Brownian motion does."""
        return ZERO if self.model.laws else self.is_quiet(expr)

    def skorohod(self, displacement: Expr) -> Expr:
        """δ(v), by the product rule δ(Gv) = G δ(v) - D_v G for the factors that look ahead."""
        found = ZERO
        for term in sp.Add.make_args(running(increment(displacement))):
            adapted, ahead = partition(term, self.is_adapted)
            if DATE in free(ahead):
                raise Refusal(f"The direction looks ahead in a way that no product rule separates: {text(ahead)}.")
            found += self.product_rule(ahead, adapted)
        return self.tidy(found)

    def product_rule(self, coefficient: Expr, adapted: Expr) -> Expr:
        """δ(Gv) for an adapted v and any G that does not vary with the date."""
        if ASSET not in free(coefficient):
            return coefficient * self._known_integral(adapted) - self.along(adapted)(coefficient)
        asset = fresh(ASSET)
        return total(self.product_rule(renamed(coefficient, {ASSET: asset}), kronecker(ASSET, asset) * adapted), asset)

    def is_adapted(self, expr: Expr, now: frozenset[Index] = frozenset([DATE, "j=first"])) -> bool:
        """Whether it reads B only up to the generic date."""
        if not any(x.stem in (self.model.B.stem, self.model.S.stem) or x == Z for x in leaves(expr)):
            return True
        if isinstance(expr, Leaf):
            return expr != Z and expr.indices[-1] in now
        if isinstance(expr, Reduction) and expr.bound[0] == DATE:
            body, index = opened(expr)
            return isinstance(expr, Positioned) and expr.position in now and self.is_adapted(body, now | {index})
        return all(self.is_adapted(part, now) for part in expr.args)

    def _known_integral(self, displacement: Expr) -> Expr:
        """The same directions come up for every Greek and order, each time under new indices."""
        own = sorted((index for index in free(displacement) if "~" in index), key=order)
        plain = [f"{index[0]}{9 - n}" for n, index in enumerate(own)]
        if (key := renamed(displacement, dict(zip(own, plain, strict=True)))) not in self._integrals:
            self._integrals[key] = self._adapted_integral(key)
        return renamed(self._integrals[key], dict(zip(plain, own, strict=True)))

    def _adapted_integral(self, displacement: Expr) -> Expr:
        """On a grid, a direction may read its own step's increment, and then has a trace."""
        integral = self.inner(displacement, self.model.B)
        if self.exact_time:
            return integral
        asset, date = fresh(ASSET), fresh(DATE)

        def own_step(part: Expr, d: Derivative) -> Expr | None:
            if isinstance(part, Positioned):
                body, index = opened(part)
                return d(renamed(body, {index: part.position}))
            if isinstance(part, Leaf) and part.stem == self.model.B.stem:
                return kronecker(part.indices[-1], date) * (
                    kronecker(part.indices[0], asset) if self.model.asset else ONE
                )
            return None

        trace = total(self.derivative(own_step)(renamed(displacement, {ASSET: asset, DATE: date})), date)
        return integral - (total(trace, asset) if self.model.asset else trace)


def sensitivity(calculus: Calculus) -> Expr:
    """How fast a price moves with its own noise X."""
    model = calculus.model
    return model.S if model.exponent is not None else calculus.along(ONE)(model.S)


def by_noise(calculus: Calculus, asset: str, date: str) -> Derivative:
    """The gradient by the noise X of one asset at one date."""
    model = calculus.model
    variation = sensitivity(calculus)
    stems = (model.S.stem,) if model.exponent is not None else (model.S.stem, model.B.stem)  # there X is B

    def rule(part: Expr, _: Derivative) -> Expr | None:
        if isinstance(part, Leaf) and part.stem in stems:
            here = kronecker(part.indices[-1], date) * (kronecker(part.indices[0], asset) if model.asset else ONE)
            return here * instantiated(model.S, variation, part) if part.stem == model.S.stem else here
        return None

    return calculus.derivative(rule)
