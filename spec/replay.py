"""Runs the scripts of past dates on their fixings, for the state today and the payments still owed."""

from __future__ import annotations

import functools
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from ..errors import InputError
from ..runtime.instance import Array
from ..statement import Tree
from . import trees
from .script import Line

_ROUNDING = 1e-12  # a fixing of 70 is at 70% of 100, and ten coupons of 10% make 1, whichever way they round


def _folded(operation: np.ufunc) -> Callable[..., Array]:
    return lambda *parts: np.asarray(functools.reduce(operation, parts))


_COMPARISONS: dict[str, np.ufunc] = {"lt": np.less, "le": np.less_equal, "gt": np.greater, "ge": np.greater_equal}
_COMPARISONS |= {"eq": np.equal, "ne": np.not_equal}
_LOGIC: dict[str, Callable[..., Array]] = {
    **_COMPARISONS,
    **{"and": _folded(np.logical_and), "or": _folded(np.logical_or), "not": np.logical_not},
}
_OPERATIONS: dict[str, Callable[..., Array]] = {
    **_LOGIC,
    **{"add": _folded(np.add), "mul": _folded(np.multiply), "max": _folded(np.maximum), "min": _folded(np.minimum)},
    **{"neg": np.negative, "inv": np.reciprocal, "pow": np.power, "abs": np.abs, "where": np.where},
    **{"exp": np.exp, "log": np.log, "sqrt": np.sqrt, "best": np.max, "worst": np.min},
}


@dataclass(frozen=True)
class Known:
    """A number, or one for each asset, and the terms and parameters whose small moves would move it."""

    value: Array
    sources: frozenset[str] = frozenset()


@dataclass
class Replay:
    assets: int
    names: dict[str, Known]  # the terms, the parameters and the state
    owed: dict[float, float] = field(default_factory=dict)  # the amount for each time from today on
    stopped: bool = False
    sources: set[str] = field(default_factory=set)  # of what is owed, and of the comparisons that were ties

    def run(self, lines: tuple[Line, ...], on_the_date: Mapping[str, Known]) -> None:
        scope = {**self.names, **on_the_date}
        self._block(lines, scope)
        self.names = {name: scope[name] for name in self.names}

    def _block(self, lines: tuple[Line, ...], scope: dict[str, Known]) -> None:
        for line in lines:
            self.stopped |= line.head == "stop"
            if self.stopped or line.value is None:
                return
            known = self.finite(line.value, scope, f"{line.key}, replayed on the fixings,")
            if line.head == "set":
                scope[line.name] = known
            elif line.head == "if":
                self._block(line.then if known.value else line.otherwise, scope)
            elif line.time and (time := float(self.evaluate(line.time, scope).value)) >= 0:
                self.owed[time] = self.owed.get(time, 0.0) + float(known.value)
                self.sources |= known.sources

    def finite(self, tree: Tree, scope: Mapping[str, Known], key: str) -> Known:
        known = self.evaluate(tree, scope)
        if not np.isfinite(known.value).all():
            raise InputError(f"{key} gives no finite number. Check what it divides by, and takes a root or a log of.")
        return known

    def evaluate(self, tree: Tree, scope: Mapping[str, Known]) -> Known:
        head = tree[0]
        if head in ("number", "name"):
            return scope[tree[1]] if head == "name" else Known(np.array(float(Fraction(tree[1]))))
        parts = [self.evaluate(branch, scope) for branch in trees.branches(tree)]
        values, sources = [part.value for part in parts], frozenset[str]().union(*(part.sources for part in parts))
        if head == "index":
            return Known(np.asarray(np.broadcast_to(values[0], self.assets)[tree[2]]), sources)
        with np.errstate(all="ignore"):
            if head == "basket":
                shares = values[1] if values[1:] else 1 / self.assets
                return Known(np.asarray(np.broadcast_to(values[0] * shares, self.assets).sum()), sources)
            value = np.asarray(_OPERATIONS[head](*values), dtype=float)
        if head == "add":
            value = np.where(np.abs(value) < _ROUNDING * sum(map(np.abs, values)), 0.0, value)
        if head in _COMPARISONS and (tied := np.isclose(values[0], values[1], rtol=_ROUNDING, atol=0)).any():
            value = np.asarray(_OPERATIONS[head](np.where(tied, values[1], values[0]), values[1]), dtype=float)
            self.sources |= sources
        return Known(value, frozenset() if head in _LOGIC else sources)
