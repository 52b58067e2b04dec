"""The user's own system of SDEs."""

from __future__ import annotations

from sympy import Expr

from ...statement import ModelForm
from ..algebra.pointwise import read
from ..algebra.scans import NOW, state
from .model import Model
from .sde import Equation, System


def own_sde(form: ModelForm) -> Model:
    moving = {"t": NOW, **{s.name: state(s.name) for s in form.states}}

    def equations(p: dict[str, Expr]) -> dict[str, Equation]:
        names = p | moving
        return {
            s.name: Equation(read(s.start, p), read(s.drift, names), tuple(read(d, names) for d in s.diffusion))
            for s in form.states
        }

    rate = form.short_rate
    return System(form, equations, None if rate is None else lambda p: read(rate, p | moving))
