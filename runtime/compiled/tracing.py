"""Arrays of symbols that NumPy's functions accept, so that a module's own code says what one step does."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from . import functions
from .scalars import Scalar, Trace, Untraceable


def _compared(predicate: str) -> Callable[[Scalar, Scalar], Scalar]:
    return lambda a, b: a.select(predicate, b, 1, 0)


def _instruction(name: str) -> Callable[[Scalar], Scalar]:
    return lambda x: x.then(name)


_POINTWISE: dict[str, Callable[..., Scalar]] = {
    **{"add": operator.add, "subtract": operator.sub, "multiply": operator.mul, "divide": operator.truediv},
    **{"negative": operator.neg, "absolute": abs, "square": lambda x: x * x},
    **{"less": _compared("olt"), "less_equal": _compared("ole"), "equal": _compared("oeq")},
    **{"greater": _compared("ogt"), "greater_equal": _compared("oge"), "not_equal": _compared("une")},
    **{name: _instruction(name) for name in ("floor", "sqrt", "trunc")},
    **{name: getattr(functions, name) for name in ("exp", "expm1", "log", "log1p", "power", "ndtr", "ndtri", "expit")},
    **{name: getattr(functions, name) for name in ("maximum", "minimum", "heaviside", "where")},
}


class Traced(np.ndarray[Any, Any]):
    """Its entries are `Scalar`s. Its last axis has length 1, and stands for all paths."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Traced:
        if ufunc.__name__ not in _POINTWISE or method not in ("__call__", "reduce") or options.get("out"):
            raise Untraceable
        if method == "__call__":
            return mapped(_POINTWISE[ufunc.__name__], *inputs)
        found: Traced = np.frompyfunc(_POINTWISE[ufunc.__name__], 2, 1).reduce(np.asarray(self), options["axis"])
        return found.view(Traced)

    def __array_function__(self, function: Any, types: Any, args: Any, options: Any) -> Any:
        if function is np.where:
            return mapped(functions.where, *args)
        if function is np.clip:
            return np.minimum(np.maximum(args[0], args[1]), args[2])
        if function is np.einsum:
            return np.einsum(args[0], *map(np.asarray, args[1:])).view(Traced)
        if function in (np.moveaxis, np.shape):
            return super().__array_function__(function, types, args, options)
        raise Untraceable


def mapped(function: Callable[..., Scalar], *inputs: Any) -> Traced:
    trace = next(x.flat[0].trace for x in inputs if isinstance(x, Traced))
    each = np.frompyfunc(lambda *entries: function(*map(trace.scalar, entries)), len(inputs), 1)
    found: Traced = each(*map(np.asarray, inputs))
    return found.view(Traced)


class Scatter(NamedTuple):
    """Each value is added to a table of this shape, with a copy for each group of paths, at its place."""

    values: list[Scalar]
    places: list[Scalar]
    shape: tuple[int, ...]


class StandIns:
    """For those of a module's functions that read a table, write one, or look at all paths.

    Lengths and strides are read like any other number, so that one piece of machine code serves every table.
    """

    def __init__(self, trace: Trace, number: Callable[[int], Scalar]) -> None:
        self._trace, self._number = trace, number

    def names(self) -> dict[str, Any]:
        own = ("whole", "take", "chosen", "grouped", "bins", "scattered")
        return {"np": np} | {name: getattr(self, name) for name in own}

    def whole(self, x: Traced) -> Traced:
        return mapped(_POINTWISE["trunc"], x)

    def _clipped(self, place: Scalar, size: int) -> Scalar:
        """A NaN too stays within the table."""
        place, last = place.select("ogt", 0, place, 0), self._number(size - 1)
        return place.select("olt", last, place, last)

    def take(self, table: Traced, place: Traced) -> Traced:
        def entry(row: Scalar, at: Scalar) -> Scalar:
            if row.name != "row":
                raise Untraceable
            column, size, stride = row.data
            offset = (self._clipped(at, size) * self._number(stride)).then("whole")
            return self._trace.node("gather", offset, data=column)

        return mapped(entry, table[..., 0, :], place)

    def chosen(self, x: Traced, axis: int, side: int) -> Traced:
        entries = np.moveaxis(x, axis, 0)
        attained = entries == (entries.max(0) if side > 0 else entries.min(0))
        found: Traced = np.moveaxis(attained * (1 / attained.sum(0)), 0, axis)
        return found

    def grouped(self, x: Traced, _: Any) -> Traced:
        """What follows is linear, so each path goes on alone and the sum is taken of the results."""
        return mapped(lambda entry: entry.then("grouped"), x[None])

    def bins(self, place: Traced, group: Traced, *shape: int) -> Traced:
        rows = np.arange(math.prod(shape[:-1])).reshape(*shape[:-1], 1)
        first = group * np.array([self._number(math.prod(shape))]) + rows * np.array([self._number(shape[-1])])
        return mapped(lambda start, at: (start + self._clipped(at, shape[-1])).then("whole"), first, place)

    def scattered(self, x: Traced, bins: Traced, _: Traced, *shape: int) -> Scatter:
        values, places = np.broadcast_arrays(np.asarray(x), np.asarray(bins))
        return Scatter(list(values.flat), list(places.flat), shape)
