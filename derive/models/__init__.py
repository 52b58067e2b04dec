"""The models: each is a short symbolic definition, and everything else follows from it."""

from __future__ import annotations

from collections.abc import Callable

from ...statement import ModelForm
from .black_scholes import BlackScholes
from .cev import CEV
from .formula import Formula
from .heston import heston
from .local_volatility import LocalVolatility
from .merton import Merton
from .model import Model
from .own_sde import own_sde
from .subordinated import inverse_gaussian, own_clock, variance_gamma

KINDS: dict[str, Callable[[ModelForm], Model]] = {
    "black-scholes": BlackScholes,
    "local-volatility": LocalVolatility,
    "merton": Merton,
    "nig": inverse_gaussian,
    "variance-gamma": variance_gamma,
    "subordinated": own_clock,
    "formula": Formula,
    "cev": CEV,
    "heston": heston,
    "sde": own_sde,
}
