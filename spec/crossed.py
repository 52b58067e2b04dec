"""Warns of a barrier that today's price is past already, where only later dates are monitored."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from functools import reduce
from typing import Any

import numpy as np

from ..runtime.instance import Curve, Instance
from ..statement import Statement, Tree
from . import trees
from .payoff import KEY

_SIDES = {"highest": 1.0, "lowest": -1.0}
_COMPARISONS = {"lt": np.less, "le": np.less_equal, "gt": np.greater, "ge": np.greater_equal}
_FAR = 1e9  # times a price, or over it: beyond any barrier

# Arrays are (observation, asset).
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "add": lambda *terms: reduce(np.add, terms),
    "mul": lambda *factors: reduce(np.multiply, factors),
    "max": lambda *parts: reduce(np.maximum, parts),
    "min": lambda *parts: reduce(np.minimum, parts),
    "and": lambda *parts: reduce(np.logical_and, parts),
    "or": lambda *parts: reduce(np.logical_or, parts),
    "best": lambda x: x.max(axis=1, keepdims=True),
    "worst": lambda x: x.min(axis=1, keepdims=True),
    "basket": lambda x, w=None: x.mean(axis=1, keepdims=True) if w is None else (x * w).sum(axis=1, keepdims=True),
    "highest": lambda x: x.max(axis=0, keepdims=True),
    "lowest": lambda x: x.min(axis=0, keepdims=True),
    "neg": np.negative,
    "inv": np.reciprocal,
    "pow": np.power,
    "not": np.logical_not,
    **{name: getattr(np, name) for name in ("exp", "log", "sqrt", "abs", "where")},
    **_COMPARISONS,
}


def crossed_barriers(statement: Statement, instance: Instance) -> Iterator[str]:
    contract = statement.contract
    if (
        instance.dates is None
        or contract.today
        or not contract.future
        or trees.heads(contract.payoff).isdisjoint(_SIDES)
    ):
        return
    numbers = {name: x for name, x in {**instance.parameters, **instance.terms}.items() if not isinstance(x, Curve)}
    by_date = {name for name, axes in contract.terms if "observation" in axes}
    first = 0 if instance.fixings is None else instance.fixings.shape[-1]
    known = {name: x[..., first] if name in by_date else x for name, x in numbers.items()}
    known |= {"t": np.zeros(()), "T": np.asarray(instance.maturity)}
    model = statement.model
    starts = {state.name: state.start for state in model.states} or {"S": ("name", "spot")}
    with np.errstate(all="ignore"):
        spots = [_value(starts[name], known) for name in model.prices or ("S",)]
        if any(spot is None for spot in spots):
            return
        spot = np.hstack(list(map(np.asarray, spots)))
        past = None if instance.fixings is None else np.atleast_2d(instance.fixings).T
        for node in dict.fromkeys(trees.nodes(contract.payoff)):
            if _is_crossed(node, known, spot) and (past is None or not _is_crossed(node, known, past)):
                (head,) = {part[0] for part in trees.nodes(node)} & _SIDES.keys()
                yield (
                    f"Today's price is already past the barrier that {KEY} sets on {head}(...), but today is not "
                    "among contract.dates, so it is priced as not yet hit. If today counts, add 0 to the dates."
                )
                return


def _is_crossed(node: Tree, known: Mapping[str, Any], prices: Any) -> bool:
    """Whether these prices settle the condition as an extreme price would, and as none at all would not."""
    head, known = node[0], {**known, "S": prices}
    if head in _SIDES and node[1][0] in (*_COMPARISONS, "and", "or", "not"):  # as in highest(S > H)
        now = _value(node, known)
        return now is not None and len(_sides(node)) == 1 and bool((now == (head == "highest")).any())
    if head not in _COMPARISONS or len(sides := _sides(node)) != 1 or _has_a_bare_price(node):
        return False
    now, hit, clear = (_value(node, known, way * sides[0]) for way in (0.0, 1.0, -1.0))
    return now is not None and bool(((now == hit) & (now != clear)).any())


def _sides(node: Tree) -> list[float]:
    return [side for head, side in _SIDES.items() if head in trees.heads(node)]


def _has_a_bare_price(node: Tree) -> bool:
    """As in S > lowest(S), which has no level."""
    return node == ("name", "S") or (
        node[0] not in (*_SIDES, "at") and any(map(_has_a_bare_price, trees.branches(node)))
    )


def _value(tree: Tree, known: Mapping[str, Any], push: float = 0.0) -> Any:
    """None if it depends on the future. `push` takes each extreme far up or far down."""
    head = tree[0]
    if head in ("name", "number"):
        value = known.get(tree[1]) if head == "name" else trees.constant(tree, {}, KEY)
        return None if value is None else np.atleast_2d(np.asarray(value, dtype=float))
    if head == "at" and trees.constant(tree[2], {}, KEY) == 0:
        return _value(tree[1], known)
    parts = [_value(branch, known, push) for branch in trees.branches(tree)]
    if any(part is None for part in parts) or not (head in _FUNCTIONS or head == "index"):
        return None
    value = np.asarray(parts[0][:, [tree[2]]] if head == "index" else _FUNCTIONS[head](*parts), dtype=float)
    if head in _SIDES and push:
        # A price, or a ratio of prices, stays positive, so that its logarithm can be taken.
        is_positive = (value > 0).all() and trees.heads(tree).isdisjoint(("add", "neg", "log"))
        return value * _FAR**push if is_positive else value + push * _FAR * (1 + np.abs(value))
    return value
