"""Brownian motions on one random clock, which is known by its density and its cumulant function."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp
from sympy import Expr

from ...statement import ModelForm
from ..algebra.conditions import finite, size
from ..algebra.indices import DATE
from ..algebra.nodes import TIME, TIME_STEP, Snapped, leaf
from ..algebra.pointwise import read
from ..algebra.reductions import running
from .model import Law, Model

y, t, u = sp.Dummy("y", positive=True), sp.Dummy("t", positive=True), sp.Dummy("u", real=True)
ClockLaw = Callable[[dict[str, Expr]], tuple[Expr, Expr]]  # the density of y after t, and log E[exp(u Y(1))]


def inverse_gaussian(form: ModelForm) -> Model:
    def law(p: dict[str, Expr]) -> tuple[Expr, Expr]:
        a, b = p["a"], p["b"]
        density = a * t / sp.sqrt(2 * sp.pi * y**3) * sp.exp(-((a * t - b * y) ** 2) / (2 * y))
        return density, a * (b - sp.sqrt(b**2 - 2 * u))

    return Subordinated(form, law)


def variance_gamma(form: ModelForm) -> Model:
    def law(p: dict[str, Expr]) -> tuple[Expr, Expr]:
        nu = p["nu"]
        return (y / nu) ** (t / nu) / y * sp.exp(-y / nu - sp.loggamma(t / nu)), -sp.log(1 - nu * u) / nu

    return Subordinated(form, law)


def own_clock(form: ModelForm) -> Model:
    def law(p: dict[str, Expr]) -> tuple[Expr, Expr]:
        assert form.clock is not None
        return read(form.clock.density, {**p, "y": y, "t": t}), read(form.clock.cumulant, {**p, "u": u})

    return Subordinated(form, law)


class Subordinated(Model):
    def __init__(self, form: ModelForm, law: ClockLaw) -> None:
        super().__init__(form)
        density, cumulant = law(dict(self.parameters))
        # Short steps of a gamma clock underflow, so the runtime samples their logarithms.
        log_step = leaf("@log_clock", DATE, random=True)
        log_density = sp.expand_log(sp.log(density * y), force=True).xreplace({sp.log(y): log_step})
        self.laws = [Law("clock", log_step, log_density.xreplace({y: sp.exp(log_step), t: TIME_STEP}))]
        self.clock_step = leaf("@dY", DATE, random=True, sign="positive")
        self.definitions[self.clock_step] = sp.exp(log_step) + sp.Rational(1, 10**100)

        self.scale, skew = self.parameters["volatility"], self.parameters["skew"]
        correction = -_snapped(cumulant.xreplace({u: skew + self.scale**2 / 2}))
        self.conditions += finite(
            correction,
            "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large "
            "for this clock. Lower skew or volatility",
        )
        self.exponential(self.carry + correction * TIME + skew * running(self.clock_step))


def _snapped(cumulant: Expr) -> Expr:
    """Parameters exactly on the edge of the domain give a root of 0, whichever way they were rounded."""
    roots = [power for power in cumulant.atoms(sp.Pow) if power.base.is_Add and not power.exp.is_Integer]
    return cumulant.xreplace({p: Snapped(p.base, sp.Add(*map(size, p.base.args))) ** p.exp for p in roots})
