"""Reads a `[model]` table into its form and its numbers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, fields
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError
from ..runtime.instance import Array, Curve
from ..statement import Axes, ModelForm
from ..text.messages import counted, listed, shown, suggestion
from . import correlation
from .correlation import Dependence, read_dependence
from .curves import is_curve, read_curve
from .equations import own_parameters, read_equations
from .models import KINDS, Correlated, Model, Parameter
from .quantities import array, folded, is_list, keyed, mapping
from .schedule import Calendar

_ABBREVIATIONS = {"bs": "black-scholes", "gbm": "black-scholes", "vg": "variance-gamma"}


@dataclass(frozen=True)
class Market:
    form: ModelForm
    parameters: dict[str, Array | Curve]
    assets: int
    dependence: Dependence | None  # when `spot` is a list
    warnings: list[str]
    unused: set[str]  # parameters of the user's own that no equation names

    def short_curves(self, maturity: float) -> list[str]:
        return [
            f"model.{name} ends at {curve.until[-1]:g} years, before the maturity. Its last value holds from there on."
            for name, curve in self.parameters.items()
            if isinstance(curve, Curve) and curve.until[-1] < maturity * (1 - 1e-12)
        ]


def read_kind(written: object, key: str = "model.kind") -> type[Model]:
    letters = re.sub(r"[\W_]", "", str(written).lower()) if isinstance(written, str) else ""
    for kind, model in KINDS.items():
        if letters == kind.replace("-", "") or _ABBREVIATIONS.get(letters) == kind:
            return model
    if written is None:
        raise InputError(f"{key} is missing. Choose from {listed(KINDS)}.")
    raise InputError(f"{key} {shown(written)} is unknown. {suggestion(letters, KINDS)}")


def read_market(value: object, when: Calendar, folder: Path) -> Market:
    model = read_kind(next((kind for key, kind in mapping(value, "model").items() if folded(key) == "kind"), None))
    table = _table(value, model)
    assets = _assets(table, model)
    dependence = read_dependence(table, assets, folder) if assets else None
    readings: dict[str, Parameter] = {f.name: f.metadata["parameter"] for f in fields(model) if f.metadata}
    parameters: dict[str, Array | Curve] = {}
    for name, reading in readings.items():
        if name == "volatility" and dependence and dependence.volatility is not None:
            parameters[name] = dependence.volatility
        elif name in table or reading.optional:
            parameters[name] = _parameter(table.get(name, 0.0), name, reading, assets, when)
        else:
            raise InputError(f"model.{name} is missing. Add it{', or a covariance' if assets else ''}.")
    warnings = list(_doubts(table, readings, parameters))
    own = own_parameters(table.get("parameters", {}), model.kind, readings)
    equations, named = read_equations(table, model.kind, own)
    if model.kind in ("formula", "sde") and "dividend" not in named and np.any(parameters["dividend"] != 0):
        warnings.append("model.dividend has no effect, since the model's equations do not name it.")
    axes: dict[str, Axes] = {name: ("asset",) if assets and r.per_asset else () for name, r in readings.items()}
    form = ModelForm(
        kind=model.kind,
        several=assets is not None,
        parameters=tuple(sorted((axes | dict.fromkeys(own, ())).items())),
        curves=tuple(sorted(name for name, found in parameters.items() if isinstance(found, Curve))),
        **equations,
    )
    return Market(form, parameters | own, assets or 1, dependence, warnings, set(own) - named)


def _table(value: object, model: type[Model]) -> dict[str, Any]:
    known = [field.name for field in fields(model)]
    elsewhere = {field.name for other in KINDS.values() for field in fields(other)}
    advice = dict.fromkeys(elsewhere, f"The kind {model.kind} takes {listed(known)}.")
    if "parameters" in known:
        advice |= dict.fromkeys(("spot", "volatility"), "Under this kind it belongs in [model.parameters].")
    advice |= dict.fromkeys(("maturity", "payoff", "dates", "today"), "It belongs in [contract].")
    advice |= dict.fromkeys(("sigma", "vol"), "Did you mean volatility?")
    required = [field.name for field in fields(model) if field.default is MISSING]
    return keyed(value, "model", ["kind", *known], required, advice)


def _assets(table: Mapping[str, Any], model: type[Model]) -> int | None:
    """How many entries `spot` has, or None if it is one number."""
    several = is_list(table.get("spot"))
    if not issubclass(model, Correlated):
        if several:
            raise InputError(f"model.spot is a list, but the kind {model.kind} has one asset. Give one number.")
        return None
    if not several:
        for name in correlation.KEYS:
            if name in table:
                raise InputError(f"model.{name} is between assets, but model.spot is one number. Make spot a list.")
        return None
    if not len(table["spot"]):
        raise InputError("model.spot is an empty list. Give one number for each asset.")
    limits.enforce(len(table["spot"]), limits.ASSETS, "model.spot", "assets", "Give fewer.")
    return len(table["spot"])


def _parameter(value: Any, name: str, reading: Parameter, assets: int | None, when: Calendar) -> Array | Curve:
    key = f"model.{name}"
    length = assets if reading.per_asset else None
    if is_curve(value):
        if not reading.curve:
            raise InputError(
                f"{key} cannot be a curve. Only volatility, rate and dividend under black-scholes can; give a number."
            )
        return read_curve(value, key, reading.allowed, length, when)
    values = array(value, key, 1 if reading.per_asset else 0)
    if values.ndim and len(values) != (length or 1):
        raise InputError(
            f"{key} has {counted(len(values), 'entry', 'entries')}, but model.spot has "
            f"{counted(length or 1, 'asset')}. Give one number for all, or one for each."
        )
    reading.allowed.check(values, key)
    return np.broadcast_to(values, length).copy() if length else values.reshape(())


def _doubts(
    table: Mapping[str, Any], readings: Mapping[str, Parameter], parameters: Mapping[str, Array | Curve]
) -> Iterator[str]:
    """Warnings about numbers that are valid but seldom meant."""
    if "rate" not in table:
        yield "model.rate is not given and is taken as 0."
    for name, reading in readings.items():
        found, written = parameters[name], table.get(name)
        values = np.ravel(found.values if isinstance(found, Curve) else found)
        largest = float(values[np.argmax(np.abs(values))])
        explicit = isinstance(written, str) and "%" in written
        if name == "volatility" and "elasticity" in parameters and largest >= 2 and not explicit:
            spot, elasticity = (np.asarray(parameters[key]) for key in ("spot", "elasticity"))
            with np.errstate(over="ignore"):
                if (local := largest * spot ** (elasticity - 1)) >= 2:
                    yield f"model.volatility of {largest:g} is {100 * local:g}% at the spot. Was {largest:g}% meant?"
        if reading.percent_from and abs(largest) >= reading.percent_from and not explicit:
            yield (
                f"model.{name} of {largest:g} is read as {100 * largest:g}%. Was {largest:g}% meant? "
                f'Then write {largest / 100:g} or "{largest:g}%".'
            )
