"""What a backward sweep needs. `groups` has a row for each group of paths, with each path's weight in it."""

from __future__ import annotations

import numpy as np

from .arrays import Array


def grouped(x: Array, groups: Array) -> Array:
    """With a first axis over the paths of one group, and the groups in place of the paths."""
    x = np.broadcast_to(x, (*np.shape(x)[:-1], groups.size))
    return np.moveaxis(x.reshape(*x.shape[:-1], *groups.shape), -1, 0)


def group_numbers(groups: Array, by_path: bool) -> Array:
    return np.arange(len(groups)).repeat(groups.shape[1] if by_path else 1)


def unit(count: int, place: int) -> Array:
    return 1.0 * (np.arange(count)[:, None] == place % count)


def bins(place: Array, group: Array, *shape: int) -> Array:
    """Where the entry that each path took lies in a table of this shape, with a copy of it for each group."""
    rows = np.arange(0, np.prod(shape), shape[-1]).reshape(*shape[:-1], 1)
    return (np.minimum(np.maximum(place, 0), shape[-1] - 1) + rows) * (group[-1] + 1) + group


def scattered(x: Array, bins: Array, group: Array, *shape: int) -> Array:
    """The transpose of `take`."""
    (x, bins), size = np.broadcast_arrays(x, bins), np.prod(shape) * (group[-1] + 1)
    return np.bincount(bins.ravel(), x.ravel(), size).reshape(*shape, -1)


def at_steps(x: Array, dated: Array) -> list[Array]:
    """Each date's entry on the step that ends there, and 0 on the others."""
    dates, nothing = iter(np.moveaxis(x, -2, 0)), np.zeros((*x.shape[:-2], 1))
    return [next(dates) if is_date else nothing for is_date in dated]
