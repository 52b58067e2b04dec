"""The equations in continuous time that a system's scan approximates, for people to read."""

from __future__ import annotations

from dataclasses import replace

import sympy as sp
from sympy import Expr

from ...algebra.breaks import replaced
from ...algebra.nodes import ZERO, is_random
from ...algebra.scans import state
from .equations import Equation, in_basis, recognised
from .system import System

MOTION = "W"  # the price's own noise, as a Brownian motion on its clock


def limits(model: System) -> tuple[dict[str, Equation], dict[str, Equation]]:
    """Those of the states, and those of the sums that the scan keeps of them, each by its variable's label."""
    kept = [name for name, e in model.equations.items() if type(recognised(name, e)) is not Equation]
    signed = {state(name): state(name, "positive") for name in kept}

    def plain(e: Equation) -> Equation:
        return Equation(e.start, replaced(e.drift, signed), tuple(replaced(c, signed) for c in e.diffusion))

    states = {name: plain(e) for name, e in model.equations.items()}
    sums = {"accrued": Equation(ZERO, replaced(model.rates[0], signed), ())} if model.rates else {}
    if model.lognormal is None:
        return states, sums
    (basis, shared), name = model.lognormal, (model.form.prices or ("S",))[0]
    states = {name: replace(e, diffusion=in_basis(e.diffusion, basis)) for name, e in states.items()}
    drift, *noise = (sp.factor_terms(c) / state(name, "positive") for c in states[name].coefficients)
    if not all(map(is_random, sp.Add.make_args(model.exponent))):  # the forward's growth is kept out of the steps
        states[name] = replace(states[name], drift=states[name].drift + model.drift({}) * state(name, "positive"))
    return states, sums | {
        MOTION: Equation(ZERO, ZERO, (*[ZERO] * shared, *noise[shared:])),
        "clock": Equation(ZERO, _squared(noise[shared:]), ()),
        "growth": Equation(ZERO, drift, ()),
        "shared": Equation(ZERO, -_squared(noise[:shared]) / 2, tuple(noise[:shared])),
    }


def _squared(entries: list[Expr]) -> Expr:
    return sp.factor_terms(sp.Add(*(c**2 for c in entries)))
