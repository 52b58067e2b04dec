"""What each model's price does between two dates, for the extremes that are monitored there."""

from __future__ import annotations

from dataclasses import dataclass

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ..algebra.chain import Derivative
from ..algebra.nodes import TIME_STEP, ZERO, is_random
from .black_scholes import BlackScholes
from .formula import Formula
from .local_volatility import LocalVolatility
from .merton import Merton
from .model import Model
from .sde import System


@dataclass(frozen=True)
class Within:
    """The step up to the generic date, as a diffusion and then a jump."""

    variance: Expr  # of log S if S is positive, and else of S
    end: Expr  # S before the jump
    is_exact: bool = False  # log S is a Brownian motion with a drift until then


def within(model: Model) -> Within:
    undropped = model.S * sp.exp(-model.drop)
    if isinstance(model, BlackScholes):
        return Within(model.scale**2 * TIME_STEP, undropped, is_exact=True)
    if isinstance(model, Merton):  # its jumps are put off to the step's end, which leaves a bias like the step
        return Within(model.scale**2 * TIME_STEP, undropped * sp.exp(-model.jump))
    if isinstance(model, Formula):
        slope = Derivative(lambda part, _: sp.Integer(part == model.B) if part.is_Atom else None)(model.price)
        return Within(slope**2 * TIME_STEP, undropped)
    if isinstance(model, LocalVolatility) and model.cash != ZERO:
        # The volatility is that of the price less the cash still to come, where the surface is an implied one.
        to_come = sp.Add(*(x for x in sp.Add.make_args(model.price) if not is_random(x))) + model.cash
        size = 1 - to_come / model.S if model.S.is_positive else model.S
        return Within(model.step_variance * size**2, model.S + model.cash)
    if isinstance(model, System | LocalVolatility):
        return Within(model.step_variance, undropped)
    if any(law.kind == "clock" for law in model.laws):
        raise Refusal(
            'Nothing can be monitored over "continuous" dates under a random clock: the price moves by jumps alone, '
            "so it is no Brownian bridge between two times. Give the dates as a count or a list."
        )
    raise Refusal(
        f'Nothing can be monitored over "continuous" dates under the {model.form.kind} model, which does not give '
        "the variance of its steps. Give the dates as a count or a list."
    )
