"""Reads a quantity from an instance, and sets it there, as its declaration says."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..manifest import Move, Quantity
from .instance import Array, Curve, Instance


def stored(instance: Instance, quantity: Quantity) -> Array | Curve | None:
    """The parameter or term that it moves, if that is one."""
    return instance.terms.get(quantity.target, instance.parameters.get(quantity.target))


def current(instance: Instance, quantity: Quantity) -> Array:
    """In the shape that a derivative by it has. A whole curve goes by its largest step, and today and a common
    correlation, which only ever change by an amount, by 1."""
    value = stored(instance, quantity)
    if isinstance(value, Curve):
        return value.values if quantity.move is Move.STEPS else np.abs(value.values).max(axis=-1)
    if value is not None:
        return np.asarray(np.sqrt(value) if quantity.move is Move.ROOT else value)
    if quantity.move is Move.COVARIANCE:
        volatility = np.asarray(instance.parameters["volatility"])
        return np.asarray(instance.correlation * np.outer(volatility, volatility))
    return np.asarray(
        {Move.CORRELATION: instance.correlation, Move.LOADINGS: instance.loadings}.get(quantity.move, 1.0)
    )


def assigned(instance: Instance, quantity: Quantity, value: Array) -> Instance:
    """Of a curve, `value` holds the steps."""
    move, target, old = *quantity, stored(instance, quantity)
    if target in instance.terms:
        return replace(instance, terms={**instance.terms, target: value})
    if old is not None:
        new = replace(old, values=value) if isinstance(old, Curve) else value**2 if move is Move.ROOT else value
        return replace(instance, parameters={**instance.parameters, target: new})
    is_diagonal = np.eye(len(value), dtype=bool)
    if move in (Move.COMMON, Move.CORRELATION):
        return replace(instance, correlation=np.where(is_diagonal, 1.0, value))
    covariance = value @ value.T if move is Move.LOADINGS else value
    with np.errstate(all="ignore"):  # what is no covariance gives no finite correlation
        volatility = np.sqrt(np.diag(covariance))
        correlation = np.where(covariance == 0, 0.0, covariance / np.outer(volatility, volatility))
    return replace(
        instance,
        parameters={**instance.parameters, "volatility": volatility},
        correlation=np.where(is_diagonal, 1.0 + 0.0 * volatility, correlation),
        loadings=value if move is Move.LOADINGS else instance.loadings,
    )


def increased(instance: Instance, quantity: Quantity, place: tuple[int, ...], h: float) -> Instance:
    """With one entry larger by h, and in a symmetric matrix its mirror image too."""
    if quantity.move is Move.TODAY:
        return _later(instance, h)
    old = stored(instance, quantity)
    whole = old.values if isinstance(old, Curve) else current(instance, quantity)
    value = np.array(instance.correlation if quantity.move is Move.COMMON else whole, dtype=float)
    value[place] += h
    if quantity.move in (Move.CORRELATION, Move.COVARIANCE):
        value[place[::-1]] = value[place]
    return assigned(instance, quantity, value)


def _later(instance: Instance, h: float) -> Instance:
    parameters = {
        k: replace(v, until=v.until - h) if isinstance(v, Curve) else v for k, v in instance.parameters.items()
    }
    parameters |= {k: np.asarray(v) - h for k, v in parameters.items() if k.endswith(".times")}
    events = tuple(schedule.later(h) for schedule in instance.events)
    return replace(instance, parameters=parameters, maturity=instance.maturity - h, events=events)
