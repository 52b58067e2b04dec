"""Lays arrays out for machine code, which is told where each entry lies on each step."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np

from ..instance import Array


@lru_cache(maxsize=4096)
def _offsets(shape: tuple[int, ...], strides: tuple[int, ...]) -> list[int]:
    return [sum(n * stride for n, stride in zip(place, strides, strict=False)) for place in np.ndindex(shape)]


def side_by_side(x: Any) -> Array:
    """Floats, with the paths side by side."""
    x = np.atleast_1d(np.asarray(x, float))
    return x if x.shape[-1] == 1 or x.strides[-1] == x.itemsize else np.ascontiguousarray(x)


class AtSteps:
    """Stands in for a module's `at_steps`, without a row of zeros for each step that has no date."""

    def __init__(self, x: Array, dated: Array) -> None:
        self.rows = np.concatenate([np.zeros((1, *x.shape[:-2], x.shape[-1])), np.moveaxis(x, -2, 0)])
        self.places = rows_of(np.ravel(dated) != 0)

    def __getitem__(self, step: int) -> Array:
        return np.asarray(self.rows[self.places[step]])

    def __len__(self) -> int:
        return len(self.places)


def rows_of(is_made: Array) -> Array:
    """For each step its row, where the first is a spare one for the steps that have none."""
    return np.where(is_made, is_made.cumsum(), 0)


def by_step(value: Any, axis: int | None) -> Array:
    """With the steps first. One that has no such axis gets one of length 1."""
    if isinstance(value, AtSteps):
        return value.rows
    if isinstance(value, list):  # a record that NumPy made
        value = np.stack(np.broadcast_arrays(*map(np.atleast_1d, value)))
    array = side_by_side(value)
    return array[None] if axis is None else array.transpose(axis, *range(axis), *range(axis + 1, array.ndim))


class Addresses:
    """The table that machine code takes. The arrays must outlive its use."""

    def __init__(self, steps: range) -> None:
        self.steps, self.firsts, self.strides = np.array(steps), list[int](), list[int]()
        self.direction = steps.step
        self._irregular: list[tuple[slice, Array]] = []

    def add(self, array: Array, shape: tuple[int, ...], rows: Array | None = None) -> None:
        """The entries of these axes, which follow that of the steps. `rows` has each step's, if not its own."""
        address, offsets, start = array.ctypes.data, _offsets(shape, array.strides[1:]), len(self.firsts)
        self.firsts += [address + offset for offset in offsets]
        self.strides += [array.strides[0] if len(array) > 1 and rows is None else 0] * len(offsets)
        if rows is not None:
            self._irregular.append((slice(start, len(self.firsts)), rows[:, None] * array.strides[0]))

    def table(self) -> Any:
        found = np.array(self.firsts, np.int64) + self.steps[:, None] * np.array(self.strides, np.int64)
        for columns, offsets in self._irregular:
            found[:, columns] += offsets
        return found
