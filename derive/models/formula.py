"""The user's own closed form: a price in t, W and parameters."""

from __future__ import annotations

from typing import ClassVar

import sympy as sp

from ...errors import InputError
from ...statement import ModelForm
from ..algebra.breaks import is_broken, replaced
from ..algebra.chain import Derivative
from ..algebra.nodes import TIME, TIME_STEP, ZERO, Sign, is_random
from ..algebra.pointwise import read
from .model import Model, Within


class Formula(Model):
    signs: ClassVar[dict[str, Sign]] = {}

    def __init__(self, form: ModelForm) -> None:
        super().__init__(form)
        assert form.price is not None
        self.price = read(form.price, {**self.parameters, "t": TIME, "W": self.B})
        if not is_random(self.price):
            raise InputError("model.price has no noise. Write it in W, the Brownian motion, as well as in t.")
        if is_broken(self.price):
            raise InputError(
                "model.price must be smooth in W. Move its max, min, abs or comparison into the payoff, "
                "which may apply them to S."
            )
        self.start = replaced(self.price, {TIME: ZERO, self.B: ZERO})

    def within(self) -> Within:
        slope = Derivative(lambda part, _: sp.Integer(part == self.B) if part.is_Atom else None)(self.price)
        return Within(slope**2 * TIME_STEP, self.undropped)
