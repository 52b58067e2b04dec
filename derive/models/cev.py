"""Constant elasticity of variance, absorbed at 0."""

from __future__ import annotations

from sympy import Expr

from ...statement import ModelForm
from ..algebra.breaks import ramp
from ..algebra.scans import NOW, STEP, state
from .carry import END, drifted
from .sde import Equation, System


class CEV(System):
    def __init__(self, form: ModelForm) -> None:
        super().__init__(form, self._equations)

    def _equations(self, p: dict[str, Expr]) -> dict[str, Equation]:
        S = state("S")
        growth = self.arrays.let("mean_drift", drifted(self, NOW, END) / STEP) if self.form.curves else self.drift({})
        return {"S": Equation(p["spot"], growth * S, (p["volatility"] * ramp(S) ** p["elasticity"],))}
