"""Reads a `[model]` table into its form and its numbers."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass, fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError
from ..runtime.instance import SAME_TIME, Array, Curve
from ..statement import Axes, ModelForm
from ..text.messages import counted, listed, shown, suggestion
from . import correlation, dividends, trees
from .arbitrage import check_surfaces
from .correlation import Dependence, read_dependence
from .curves import is_curve, read_curve
from .drift import read_drift
from .equations import own_parameters, read_equations
from .models import KINDS, Correlated, Heston, LocalVolatility, Model, Parameter
from .quantities import array, folded, is_list, keyed, mapping
from .schedule import Calendar
from .surfaces import read_surfaces, sharp_turns

_ABBREVIATIONS = {"bs": "black-scholes", "gbm": "black-scholes", "vg": "variance-gamma", "localvol": "local-volatility"}
_TABLE_AXES: dict[str, Axes] = {
    "times": ("time",),
    "levels": ("level",),
    "strikes": ("level",),
    "values": ("time", "level"),
}


@dataclass(frozen=True)
class Market:
    form: ModelForm
    parameters: dict[str, Array | Curve]
    assets: int
    dependence: Dependence | None  # when `spot` is a list
    warnings: list[str]
    unused: set[str]  # parameters of the user's own that no equation names

    @property
    def correlation(self) -> Array | None:
        """Between several assets. An SDE's drivers are independent, whatever its prices make of them."""
        if self.dependence is None:
            return np.eye(self.assets) if self.form.several else None
        return self.dependence.correlation

    def up_to(self, maturity: float) -> Market:
        """With what only the maturity settles. A surface that has an arbitrage by then is refused."""
        form = replace(self.form, floored=dividends.can_reach_zero(self.form, self.parameters, self.assets, maturity))
        remarks = list(check_surfaces(form, self.parameters, self.assets, maturity)) if form.surfaces else []
        return replace(self, form=form, warnings=self.warnings + self._short_curves(maturity) + remarks)

    def knots(self, maturity: float, continuous: bool) -> tuple[float, ...]:
        """The times that a grid must hold. A `continuous` contract reads the price on both sides of each drop."""
        form, found = self.form, [np.empty(0)]
        is_local = bool(form.surfaces) and not form.implied
        if form.dividends and (continuous or is_local or ("amounts" in form.dividends and not form.implied)):
            found.append(np.ravel(np.asarray(self.parameters["dividends.times"])))
        if is_local and None in form.surfaces:
            found.append(sharp_turns(self.parameters, maturity))
        if issubclass(KINDS[form.kind], Correlated | Heston):
            named = (self.parameters[name] for name in trees.names(*form.drift))
            found += [curve.until[:-1] for curve in named if isinstance(curve, Curve)]
        times = np.unique(np.concatenate(found))
        return tuple(times[(times > 0) & (times <= maturity * (1 + SAME_TIME))].tolist())

    def _short_curves(self, maturity: float) -> list[str]:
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
    own = own_parameters(table.get("parameters", {}), model.kind, readings, assets)
    equations, named = read_equations(table, model.kind, own)
    if model.kind in ("formula", "sde") and "dividend" not in named and _is_set(parameters["dividend"]):
        warnings.append("model.dividend has no effect, since the model's equations do not name it.")
    axes: dict[str, Axes] = {name: ("asset",) if assets and r.per_asset else () for name, r in readings.items()}
    axes |= {name: ("asset",) if value.ndim else () for name, value in own.items()}
    tables, names = dividends.read_dividends(table.get("dividends", []), assets, when), [*readings, *own]
    if model is LocalVolatility:
        surfaces = read_surfaces(table, own, np.asarray(parameters["spot"]), when, folder)
        equations = {"surfaces": surfaces.formulas, "implied": surfaces.implied}
        tables, named = tables | surfaces.parameters, trees.names(*filter(None, surfaces.formulas))
        for name in sorted(name for name in named if isinstance(parameters.get(name), Curve)):
            raise InputError(f"the model's surface names {name}, which is a curve and not one number. Write it in t.")
        names, warnings = names + ["volatility"] * (not surfaces.implied), warnings + surfaces.warnings
    drift = read_drift(table["drift"], names, assets) if "drift" in table else ()
    if drift and "dividend" not in trees.names(*drift) and _is_set(parameters["dividend"]):
        warnings.append("model.dividend has no effect, since model.drift does not name it.")
    axes |= {name: _table_axes(name, assets) for name in tables}
    prices = len(equations.get("prices", ()))
    form = ModelForm(
        kind=model.kind,
        several=assets is not None or prices > 1,
        parameters=tuple(sorted(axes.items())),
        drift=drift,
        curves=tuple(sorted(name for name, found in parameters.items() if isinstance(found, Curve))),
        **equations,
    )
    warnings, unused = [*warnings, *dividends.doubts(tables)], set(own) - named - trees.names(*drift)
    return Market(form, parameters | own | tables, assets or prices or 1, dependence, warnings, unused)


def _is_set(value: Array | Curve) -> bool:
    return bool(np.any(value.values if isinstance(value, Curve) else value))


def _table_axes(name: str, assets: int | None) -> Axes:
    table, _, part = name.partition(".")
    own: Axes = ("dividend",) if table == "dividends" else _TABLE_AXES.get(part, ())
    return ("asset", *own) if assets else own


def _table(value: object, model: type[Model]) -> dict[str, Any]:
    known = [field.name for field in fields(model)]
    elsewhere = {field.name for other in KINDS.values() for field in fields(other)}
    advice = dict.fromkeys(elsewhere, f"The kind {model.kind} takes {listed(known)}.")
    if "spot" not in known:
        advice |= dict.fromkeys(("spot", "volatility"), "Under this kind it belongs in [model.parameters].")
    advice |= dict.fromkeys(("maturity", "payoff", "dates", "today"), "It belongs in [contract].")
    advice |= dict.fromkeys(("sigma", "vol"), "Did you mean volatility?")
    required = [field.name for field in fields(model) if field.default is MISSING]
    return keyed(value, "model", ["kind", *known], required, advice)


def _assets(table: Mapping[str, Any], model: type[Model]) -> int | None:
    """How many entries `spot` has, or None if it is one number."""
    several = is_list(table.get("spot"))
    if not issubclass(model, Correlated | LocalVolatility):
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
                f"{key} cannot be a curve. Only rate and dividend under a built-in kind can, and volatility under "
                "black-scholes. Give a number."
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
    if "rate" not in table and "short_rate" not in table:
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
