"""The problem with some of its numbers moved."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...errors import Refusal
from ...manifest import Input, Role
from ...statement import COMMON_CORRELATION, SHIFT, TODAY
from ..instance import Array, Curve, Instance
from ..paths.given import Given

Entry = tuple[str, tuple[int, ...]]  # a quantity, and a place in it
Shift = tuple[tuple[Entry, float], ...]
_USUAL_VOLATILITY = 0.2  # a surface has no one level that its shift could be relative to
_BETWEEN_ASSETS = (COMMON_CORRELATION, "correlation", "covariance", "loadings")


def _covariance(instance: Instance) -> Array:
    volatility = np.asarray(instance.parameters["volatility"])
    return np.asarray(instance.correlation * np.outer(volatility, volatility))


def _key(instance: Instance, name: str) -> str:
    """Where the instance keeps a quantity."""
    if name == "volatility" and SHIFT in instance.parameters:
        return SHIFT
    return name if name in instance.parameters else name.removesuffix(".values")


def current(instance: Instance, name: str) -> Array:
    """A quantity's present value, in the shape that a derivative by it has."""
    value = {**instance.terms, **instance.parameters}.get(_key(instance, name))
    if isinstance(value, Curve):
        return value.values if name.endswith(".values") else np.abs(value.values).max(axis=-1)
    if value is not None:
        return np.asarray(value)
    if name == "volatility":
        return np.asarray(np.sqrt(np.asarray(instance.parameters["variance"])))
    matrices = {"correlation": instance.correlation, "loadings": instance.loadings}
    return _covariance(instance) if name == "covariance" else np.asarray(matrices.get(name, 1.0))


def unit(given: Given, entry: Entry) -> float:
    """What a bump of this number is relative to."""
    name, place = entry
    if name == TODAY:
        return float(given.grid.times[0])
    if _key(given.instance, name) == SHIFT:
        return _USUAL_VOLATILITY
    value = np.abs(current(given.instance, name))
    if name in ("covariance", "loadings"):
        return float(value.max())
    return 1.0 if name.endswith("correlation") else float(value[place] or 1.0)


def can_move(given: Given, entry: Entry, h: float) -> bool:
    """A parameter that is 0 may be on the edge of its range, so it only rises."""
    name, place = entry
    value = current(given.instance, name)[place]
    if name not in given.instance.terms and _key(given.instance, name) != SHIFT:
        if name == "correlation" and not given.several:
            return bool(abs(value + h) <= 1)
        curve = given.instance.parameters.get(name)
        if name not in _BETWEEN_ASSETS and not np.all(curve.values[place] if isinstance(curve, Curve) else value):
            return h > 0
    try:
        shifted(given, ((entry, h),))
    except Refusal:
        return False
    return True


def moves_paths(given: Given, shift: Shift) -> bool:
    """Whether the random inputs change, and not only what a module makes of them."""
    return bool(given.module.randomness.laws) or any(name in (TODAY, *_BETWEEN_ASSETS) for (name, _), _ in shift)


def shifted(given: Given, shift: Shift) -> Given:
    instance, grid = given.instance, given.grid
    for (name, place), h in shift:
        grid = grid.later(h) if name == TODAY else grid
        instance = _later(instance, h) if name == TODAY else _moved(instance, name, place, h)
    correlation = instance.correlation
    if correlation is not None and not (np.isfinite(correlation).all() and np.linalg.eigvalsh(correlation)[0] > -1e-12):
        raise Refusal("a bumped correlation is not positive semi-definite. Try a smaller bump")
    moved = Given(given.module, instance, grid)
    moved.update({key: value for key, value in given.items() if key == Input(Role.MEAN_STEP)})
    return moved


def _later(instance: Instance, h: float) -> Instance:
    parameters = {
        k: replace(v, until=v.until - h) if isinstance(v, Curve) else v for k, v in instance.parameters.items()
    }
    parameters |= {k: np.asarray(v) - h for k, v in parameters.items() if k.endswith(".times")}
    events = tuple(schedule.later(h) for schedule in instance.events)
    return replace(instance, parameters=parameters, maturity=instance.maturity - h, events=events)


def _moved(instance: Instance, name: str, place: tuple[int, ...], h: float) -> Instance:
    def plus(array: Array) -> Array:
        moved = np.array(array, dtype=float)
        moved[place] += h
        return moved

    def with_parameter(key: str, value: Array | Curve) -> Instance:
        return replace(instance, parameters={**instance.parameters, key: value})

    key = _key(instance, name)
    if key in instance.terms:
        return replace(instance, terms={**instance.terms, key: plus(instance.terms[key])})
    if key in instance.parameters:
        value = instance.parameters[key]
        return with_parameter(
            key, replace(value, values=plus(value.values)) if isinstance(value, Curve) else plus(value)
        )
    if name == "volatility":
        return with_parameter("variance", plus(current(instance, name)) ** 2)
    assert instance.correlation is not None
    apart = 1 - np.eye(len(instance.correlation))
    if name == COMMON_CORRELATION:
        return replace(instance, correlation=instance.correlation + h * apart)
    matrix = plus(current(instance, name))
    if name != "loadings":
        matrix[place[::-1]] = matrix[place]
    if name == "correlation":
        return replace(instance, correlation=np.where(apart, matrix, 1.0))
    covariance = matrix @ matrix.T if name == "loadings" else matrix
    volatility = np.sqrt(np.diag(covariance))
    moved = replace(with_parameter("volatility", volatility), correlation=covariance / np.outer(volatility, volatility))
    return replace(moved, loadings=matrix) if name == "loadings" else moved
