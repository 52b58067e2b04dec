"""Stands in for a module's own `date_sums`, which passes over its array once for each factor."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ..instance import Array


def date_sums(assets: bool, *factors: Array) -> Callable[[Array], list[Array]]:
    """The sums over dates of one array times each factor, as one matrix product.

    The factors end with the axes (assets, dates, 1) or (dates, 1). Any axes before those are kept.
    """
    kept = 3 if assets else 2
    shapes = [factor.shape[:-kept] for factor in factors]
    rows = [np.reshape(f, (-1, f.shape[-3] if assets and f.ndim > 2 else 1, f.shape[-2])) for f in factors]
    width = max(row.shape[1] for row in rows)
    stacked = np.concatenate([np.broadcast_to(row, (len(row), width, row.shape[2])) for row in rows])
    matrix = np.ascontiguousarray(stacked.transpose(1, 0, 2) if assets else stacked[:, 0])
    ends = np.cumsum([len(row) for row in rows]).tolist()

    def apply(x: Array) -> list[Array]:
        sums = (matrix @ x).swapaxes(0, 1) if assets else matrix @ x
        pieces = zip([0, *ends], ends, shapes, strict=False)
        return [sums[start:end].reshape(shape + sums.shape[1:]) for start, end, shape in pieces]

    return apply
