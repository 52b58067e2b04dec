"""Lowers a sum so that it makes no array larger than its factors. Sums over the dates of one array share a product."""

from __future__ import annotations

from collections.abc import Callable

import sympy as sp
from sympy import Expr

from ...derive.algebra.indices import ASSET, DATE, Index
from ...derive.algebra.nodes import Trait, free, has, is_random
from ...manifest import Role
from ..graph.arrays import Graph, Value, letters, union
from ..graph.operations import Kind, topological

# What the matrix product costs, and each row more, in passes over the array.
_PRODUCT, _ROW, _ROWS = 0.5, 0.15, 1.5


def lowered_sum(graph: Graph, lower: Callable[[Expr], Value], body: Expr, factors: list[Expr], index: Index) -> Value:
    if has(body, Trait.PARTIAL) and is_random(body):
        return graph.summed(lower(body), index)
    varying = [factor for factor in factors if is_random(factor)] or factors
    constant = lower(sp.Mul(*(factor for factor in factors if factor not in varying)))
    spans = list(dict.fromkeys(free(factor) for factor in varying))
    widest = [span for span in spans if not any(span < other for other in spans)]
    if len(widest) == 1 and not is_random(body):
        return graph.summed(lower(body), index)
    if index[0] == DATE and len(widest) == 1:
        array = lower(sp.Mul(*varying))
        is_dated = letters(array.labels) in ("j", "ij") and array.labels[-1] == index and index in constant.labels
        if is_dated and not _has_a_tangent(constant):  # which the adjoint could not take out of a shared product
            return _date_sum(graph, array, constant)
    groups: dict[frozenset[Index], list[Expr]] = {}
    for factor in varying:
        groups.setdefault(next(span for span in widest if free(factor) <= span), []).append(factor)
    pieces = list(groups.values())
    if len(pieces) == 1 and len(varying) > 1 and not constant.labels:
        pieces = [varying[:1], varying[1:]]
    values = [lower(sp.Mul(*piece)) for piece in pieces] + ([constant] if constant.labels else [])
    if len(values) > 1 and index in union(values):
        summed = graph.contracted(values, index)
    else:
        summed = graph.summed(graph.product(values), index)
    return summed if constant.labels else graph.product([summed, constant])


def _has_a_tangent(value: Value) -> bool:
    return any(op.kind is Kind.INPUT and op.data.role is Role.TANGENT for op in topological([value.op]))


def _date_sum(graph: Graph, array: Value, factor: Value) -> Value:
    extra = tuple(label for label in factor.labels if label not in array.labels)
    # Rows for each pair of assets are too many to be computed for an output that does not need them.
    key = array.op.number, letters(extra + array.labels).count(ASSET) > 1
    matrix = graph.op(Kind.CALL, [graph.constant(len(array.labels) == 2)], "date_sums", key=key)
    row = graph.aligned(factor, extra + array.labels)
    sums = graph.op(Kind.APPLY, [matrix, array.op], cost=_PRODUCT, work=letters(array.labels))
    if row not in matrix.args:
        matrix.args.append(row)
        sums.cost += _ROWS if extra else _ROW
    left = extra + array.labels[:-1]
    return graph.relabelled(graph.op(Kind.ITEM, [sums], matrix.args.index(row) - 1, letters(left)), left)
