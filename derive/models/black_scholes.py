"""Lognormal prices, with constants or step curves for volatility, rate and dividend."""

from __future__ import annotations

from ...statement import ModelForm
from ..algebra.nodes import TIME_STEP
from ..algebra.reductions import running
from .model import Model


class BlackScholes(Model):
    def __init__(self, form: ModelForm) -> None:
        super().__init__(form)
        self.scale = self.parameters["volatility"]
        self.exponential(self.carry - running(self.scale**2 * TIME_STEP) / 2)
