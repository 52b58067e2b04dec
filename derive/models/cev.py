"""Constant elasticity of variance, absorbed at 0."""

from __future__ import annotations

from sympy import Expr

from ...statement import ModelForm
from ..algebra.breaks import ramp
from ..algebra.scans import state
from .model import Model
from .sde import Equation, System


def cev(form: ModelForm) -> Model:
    def equations(p: dict[str, Expr]) -> dict[str, Equation]:
        S = state("S")
        diffusion = p["volatility"] * ramp(S) ** p["elasticity"]
        return {"S": Equation(p["spot"], (p["rate"] - p["dividend"]) * S, (diffusion,))}

    return System(form, equations)
