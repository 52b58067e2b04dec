"""The parameter points at which a formula is tried: the spec's own, and two at which everything has moved."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..errors import InputError
from ..manifest import Move, Quantity
from ..runtime import moves
from ..runtime.instance import Array, Curve, Instance
from ..spec import trees
from ..spec.contract import read_times
from ..statement import Statement

# No two are related by a small power, so that no slip in one parameter is cancelled by another.
_FACTORS = {"spot": (1.07, 0.955, 1.03), "volatility": (1.29, 0.83, 1.11), "maturity": (0.61, 1.53, 1.21)}
_SHIFTS = {"rate": (0.031, -0.017, 0.012), "dividend": (0.011, 0.023, 0.005)}
_TERMS = (1.031, 0.979, 1.013)  # small, so that a barrier stays on its side of the spot
_TIGHTER, _LOOSER = 0.25, 0.3  # the share of the way to perfect correlation, and to none: both keep a matrix valid
_SHORTER = 0.3  # of a move, where the whole of it leaves the model's domain
_UNEVEN, _GOLDEN = 0.6, 0.618  # how much the entries' moves differ, and the stride that repeats least
_OTHERS, _APART = 1.1, 0.037  # the least factor of any other parameter, and the gap between those of five in turn
_POWERS = (1, -1, 0.4)  # of that factor, at each point
_FROM_ZERO = 0.05  # where a parameter of 0 goes, which no factor would move
_DIGITS = 12  # decimals that are not rounding


@dataclass(frozen=True)
class Point:
    instance: Instance
    changes: dict[str, Any] = field(default_factory=dict)  # from the spec, by dotted key


@dataclass(frozen=True)
class Variations:
    statement: Statement
    instance: Instance
    stated: Collection[str]  # the keys of the model that the spec gives, and "maturity" if the dates follow it

    @property
    def absent(self) -> list[str]:
        """The parameters that the spec leaves at their default of 0, and that a formula may leave out."""
        return [name for name in ("rate", "dividend") if name not in self.stated]

    def names(self, terms: bool) -> list[str]:
        instance, contract = self.instance, self.statement.contract
        found = [name for name in instance.parameters if name in self.stated]
        if instance.correlation is not None and len(instance.correlation) > 1:
            found += ["correlation"] * ("correlation" in self.stated)
        found += [name for name in ("covariance", "loadings", "maturity") if name in self.stated]
        times = [*contract.reads, *contract.reads_today, *(t for event in contract.events for t in event.payment_times)]
        levels = trees.names(*contract.expressions()) - trees.names(*times) - instance.replayed
        return found + [name for name, value in instance.terms.items() if terms and name in levels and not value.ndim]

    def moved(self, way: int, names: Collection[str], share: float = 1.0) -> Point:
        """`share` shortens every move, for a model whose domain the whole move leaves."""
        instance, changes = self.instance, {}
        for n, name in enumerate(self.names(terms=True)):
            if name in names:
                instance, key, value = self._move(instance, name, way, n, share)
                changes[key] = value
        contract = self.statement.contract
        if "maturity" in names:
            times = read_times(contract.payoff, instance.terms, instance.maturity, instance.dates)
            instance = replace(instance, reads=tuple(times[time] for time in contract.reads))
        return Point(instance, changes)

    def attempts(self, way: int, terms: bool) -> Iterator[Point]:
        """Ever smaller moves. A time that is written as a number may not survive a shorter maturity."""
        names = self.names(terms)
        for share in (1.0, _SHORTER):
            for kept in dict.fromkeys([tuple(names), tuple(name for name in names if name != "maturity")]):
                try:
                    yield from [self.moved(way, kept, share)] if kept else []
                except InputError:
                    continue

    def _move(self, instance: Instance, name: str, way: int, n: int, share: float) -> tuple[Instance, str, Any]:
        if name == "maturity":
            maturity = float(_rounded(instance.maturity * _FACTORS[name][way] ** share))
            ratio = maturity / instance.maturity
            dates = None if instance.dates is None else np.linspace(0, maturity, len(instance.dates) + 1)[1:]
            parameters = {
                key: replace(p, until=p.until * ratio) if isinstance(p, Curve) else p
                for key, p in instance.parameters.items()
            }
            return (
                replace(instance, maturity=maturity, dates=dates, parameters=parameters),
                "contract.maturity",
                maturity,
            )
        if name not in instance.terms and name not in instance.parameters:
            return self._between_assets(instance, Move(name), way, share)
        number = Quantity(Move.NUMBER, name)
        old = moves.stored(instance, number)
        is_curve, values = isinstance(old, Curve), np.asarray(old.values if isinstance(old, Curve) else old)
        if name in instance.terms:
            values, key = _rounded(values * _TERMS[way] ** share), f"contract.terms.{name}"
        else:
            own = (
                self.statement.model.kind in ("formula", "sde", "subordinated") and f"parameters.{name}" in self.stated
            )
            values, key = (
                _moved(name, values, way, n, share),
                f"model.{'parameters.' * own}{name}{'.values' * is_curve}",
            )
        return moves.assigned(instance, number, values), key, values.tolist()

    def _between_assets(self, instance: Instance, move: Move, way: int, share: float) -> tuple[Instance, str, Any]:
        assert instance.correlation is not None
        size = len(instance.correlation)
        target, part = (np.ones((size, size)), _TIGHTER) if way == 1 else (np.eye(size), _LOOSER / (1 + way))
        matrix = shown = instance.correlation + part * share * (target - instance.correlation)
        if move is Move.CORRELATION:
            apart = matrix[~np.eye(size, dtype=bool)]
            shown = apart[0] if np.ptp(apart) == 0 else matrix
        elif instance.loadings is None:
            volatility = _moved("volatility", np.asarray(instance.parameters["volatility"]), way, 0, share)
            matrix = shown = matrix * np.outer(volatility, volatility)
        else:
            matrix = shown = _moved("volatility", instance.loadings, way, 0, share)
        return moves.assigned(instance, Quantity(move), matrix), f"model.{move}", np.round(shown, _DIGITS).tolist()


def _rounded(values: Array | float) -> Array:
    return np.reshape([float(f"{value:.4g}") for value in np.ravel(values)], np.shape(values))


def _moved(name: str, values: Array, way: int, n: int, share: float) -> Array:
    """Each entry moves by its own amount, so that equal assets do not hide a wrong index."""
    uneven = share * (1 - _UNEVEN * (np.arange(values.size) * _GOLDEN % 1).reshape(values.shape))
    if name in _SHIFTS:
        return _rounded(values + _SHIFTS[name][way] * uneven)
    if name in _FACTORS:
        return _rounded(values * _FACTORS[name][way] ** uneven)
    # Nothing is known of its domain, so it keeps its sign and does not grow past 1.
    factor = (_OTHERS + _APART * (n % 5)) ** _POWERS[(way + n) % len(_POWERS)]
    grown = values * factor**uneven
    grown = np.where((np.abs(values) <= 1) & (np.abs(grown) > 1), values / factor**uneven, grown)
    return _rounded(np.where(values == 0, _FROM_ZERO * (1 + way) * uneven, grown))
