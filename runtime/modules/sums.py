"""Stand in for a module's own sums of products, so that each is one matrix product."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ..instance import Array

Shape = tuple[int, ...]

_LEAST_PRODUCT = 3  # rows and columns from which BLAS beats NumPy's own loops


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


def einsum(subscripts: str, *operands: Array) -> Array:
    """As NumPy's. Two arrays that each have an axis of their own are multiplied as matrices."""
    plan = len(operands) == 2 and _as_matrices(subscripts, *map(np.shape, operands), np.asarray(operands[0]).strides)
    if not plan:
        return np.asarray(np.einsum(subscripts, *operands))
    a, b = (x.transpose(order).reshape(shape) for x, (order, shape) in zip(operands, plan, strict=False))
    order, shape = plan[2]
    return np.asarray((a @ b).reshape(shape).transpose(order))


@lru_cache(maxsize=1024)
def _as_matrices(subscripts: str, left: Shape, right: Shape, strides: Shape) -> list[tuple[list[int], list[int]]]:
    """For both operands and the result, an order of the axes and a shape. P is the axis of the paths."""
    first, second, result = subscripts.replace("...", "P").replace("->", ",").split(",")
    if not (len(set(first)) == len(first) == len(left) and len(set(second)) == len(second) == len(right)):
        return []
    if left[-1] != right[-1]:  # one is the same on all paths, and its last axis counts among its own
        first, second = (first.replace("P", "Q"), second) if left[-1] == 1 else (first, second.replace("P", "Q"))
    sizes = dict(zip(first + second, left + right, strict=True))
    shared = sorted((x for x in first if x in second), key=lambda x: -strides[first.index(x)])  # so that few are copied
    batch, inner = [x for x in shared if x in result], [x for x in shared if x not in result]
    rows, columns = [x for x in first if x not in second], [x for x in second if x not in first]
    count, height, depth, width = (math.prod(sizes[x] for x in axes) for axes in (batch, rows, inner, columns))
    is_by_path = "P" in batch and sizes["P"] > depth  # then there are many small products, unless these are groups
    if min(height, depth, width) < _LEAST_PRODUCT or is_by_path or not {*rows, *columns} <= {*result, "Q"}:
        return []
    made = [x for x in (*batch, *rows, *columns) if x != "Q"]
    return [
        (list(map(first.index, batch + rows + inner)), [count, height, depth]),
        (list(map(second.index, batch + inner + columns)), [count, depth, width]),
        (list(map(made.index, result)), [sizes[x] for x in made]),
    ]
