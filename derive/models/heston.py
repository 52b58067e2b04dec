"""A price whose variance is a square-root process."""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from ...statement import ModelForm
from ..algebra.breaks import ramp
from ..algebra.nodes import ZERO
from ..algebra.scans import state
from .model import Model
from .sde import Equation, System


def heston(form: ModelForm) -> Model:
    def equations(p: dict[str, Expr]) -> dict[str, Equation]:
        S, v, rho = state("S"), ramp(state("variance")), p["correlation"]
        diffusion = (rho * sp.sqrt(v) * S, sp.sqrt(1 - rho**2) * sp.sqrt(v) * S)
        return {
            "S": Equation(p["spot"], ZERO, diffusion),
            "variance": Equation(
                p["variance"], p["reversion"] * (p["long_variance"] - v), (p["vol_of_vol"] * sp.sqrt(v), ZERO)
            ),
        }

    # The price only scales itself, so its drift and its dividends need no steps.
    model = System(form, equations)
    assert model.exponent is not None
    model.exponential(model.exponent - model.noise(model.B) + model.carry)
    model.conditions += model.cash_on_the_grid() if "amounts" in form.dividends else []
    return model
