"""Lognormal prices, with constants or step curves for volatility, rate and dividend."""

from __future__ import annotations

import sympy as sp

from ...statement import FLOOR_DEVIATIONS, ModelForm
from ..algebra.conditions import Condition, positive
from ..algebra.indices import DATE
from ..algebra.nodes import TIME_STEP
from ..algebra.reductions import running, total
from .model import Model, Within


class BlackScholes(Model):
    def __init__(self, form: ModelForm) -> None:
        super().__init__(form)
        self.scale = self.parameters["volatility"]
        self.exponential(self.carry - running(self.scale**2 * TIME_STEP) / 2)
        if "amounts" in form.dividends:
            self.conditions += self.cash_on_the_grid() + ([] if form.floored else self._clear_of_zero())

    def within(self) -> Within:
        return Within(self.scale**2 * TIME_STEP, self.undropped, is_exact=True)

    def _clear_of_zero(self) -> list[Condition]:
        """That the cash dividends leave something of the price even if it is very low at each of them."""
        variance = running(self.scale**2 * TIME_STEP)
        low = self.carry - variance / 2 - sp.Rational(FLOOR_DEVIATIONS) * sp.sqrt(variance)
        failure = "the cash dividends could take the whole price. Generate the module from a spec with such numbers"
        return positive(self.start - total(self.cash * sp.exp(-low), DATE), failure)
