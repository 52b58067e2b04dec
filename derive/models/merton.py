"""Lognormal prices with normal jumps in their logarithms."""

from __future__ import annotations

from typing import ClassVar

import sympy as sp

from ...statement import ModelForm
from ..algebra.indices import DATE
from ..algebra.nodes import TIME, TIME_STEP, Sign, leaf
from ..algebra.reductions import running
from .model import Law, Model, Within


class Merton(Model):
    signs: ClassVar[dict[str, Sign]] = {**Model.signs, "jump_rate": "nonnegative", "jump_volatility": "nonnegative"}

    def __init__(self, form: ModelForm) -> None:
        super().__init__(form)
        rate, mean, spread = (self.parameters[f"jump_{name}"] for name in ("rate", "mean", "volatility"))
        count = leaf("@jumps", *self.asset, DATE, random=True, sign="nonnegative")
        mark = leaf("@marks", *self.asset, DATE, random=True)
        poisson = count * sp.log(rate * TIME_STEP) - rate * TIME_STEP - sp.loggamma(count + 1)
        self.laws = [Law("count", count, poisson), Law("normal", mark)]
        self.scale = self.parameters["volatility"]
        self.jump = mean * count + spread * sp.sqrt(count) * mark
        compensator = self.scale**2 / 2 + rate * (sp.exp(mean + spread**2 / 2) - 1)
        self.exponential(self.carry - compensator * TIME + running(self.jump))

    def within(self) -> Within:
        """The jumps are put off to the step's end, which leaves a bias like the step."""
        return Within(self.scale**2 * TIME_STEP, self.undropped * sp.exp(-self.jump))
