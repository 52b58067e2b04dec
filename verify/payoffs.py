"""The arguments of a payoff, and the family of test payoffs in them."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from ..quantities import moved_names
from ..runtime.instance import Array
from ..spec import trees
from ..spec.language import OVER_ASSETS, OVER_DATES
from ..spec.writing import written
from ..statement import Greek, Statement, Tree

_COMPARISONS = ("lt", "le", "gt", "ge", "eq", "ne")
_BREAKS = ("max", "min", "abs", "where", "and", "or", "not", *_COMPARISONS)
_QUANTILES = (0.15, 0.5, 0.85)  # at which the steps stand: the middle, and a standard deviation to each side
_MOST_PAIRS = 6  # all those of four arguments
_CONSTANT = 1e-9  # an argument's spread, over its size, that is rounding
_DISTINCT = 0.01  # the share of its spread that another argument must leave, for their difference to be tested
_WIDTH = 0.15  # of a logistic curve, over the range of the quantiles: smooth, and still local


def names_the_parameter(statement: Statement, greek: Greek) -> bool:
    model, contract = statement.model, statement.contract
    named = trees.names(*contract.expressions()).union(*(event.terms for event in contract.events))
    if contract.events:  # each payment has a discount of its own
        named |= {"rate", "t"}
    if any(event.today for event in contract.events):  # its script reads today's price
        named |= set(dict(model.parameters)) if model.states or model.price else {"spot"}
    return not moved_names(statement, greek).isdisjoint(named)


def _is_random(tree: Tree) -> bool:
    return "S" in trees.names(tree)


def _is_smooth(tree: Tree) -> bool:
    """Outside its reductions."""
    if tree[0] in OVER_DATES or tree[0] in OVER_ASSETS or tree[0] == "index" or not _is_random(tree):
        return True
    return tree[0] not in _BREAKS and all(map(_is_smooth, trees.branches(tree)))


def _stripped(tree: Tree) -> Tree:
    """Without the constants that are added to it or multiply it."""
    if tree[0] == "neg":
        return _stripped(tree[1])
    if tree[0] not in ("add", "mul"):
        return tree
    parts = list(filter(_is_random, tree[1:]))
    return _stripped(parts[0]) if len(parts) == 1 else (tree[0], *parts)


def arguments(tree: Tree) -> list[Tree]:
    """The largest parts without a jump or a kink: a spread is one argument, and a maximum of two has two."""
    if not _is_random(tree):
        return []
    if _is_smooth(tree):
        return [_stripped(tree)]
    parts = trees.branches(tree)
    if tree[0] in _COMPARISONS and all(map(_is_smooth, parts)):
        parts = (("add", parts[0], ("neg", parts[1])),)
    return list(dict.fromkeys(found for part in parts for found in arguments(part)))


@dataclass(frozen=True)
class Edge:
    """A step in a combination of the arguments, or with a width a logistic curve."""

    coefficients: Array
    text: str
    centre: float
    width: float

    def __call__(self, arguments: Array) -> Array:
        gap = self.coefficients @ arguments - self.centre
        return np.asarray(expit(gap / self.width) if self.width else gap > 0, dtype=float)

    def __str__(self) -> str:
        if self.width:
            return f"1 / (1 + exp(({self.centre:.12g} - ({self.text})) / {self.width:.12g}))"
        return f"({self.text} > {self.centre:.12g})"


class Family:
    """Payoffs between 0 and 1, placed by a sample of the arguments on paths of its own."""

    def __init__(self, arguments: Sequence[Tree], sample: Array) -> None:
        units, spreads = np.eye(len(arguments)), sample.std(axis=1)
        varying = [n for n in range(len(arguments)) if spreads[n] > _CONSTANT * np.abs(sample[n]).max()]
        pairs = list(itertools.combinations(varying, 2))[:_MOST_PAIRS]
        axes = [(units[n], written(arguments[n], 1)) for n in varying]
        for a, b in pairs:  # arguments move closely together, and a fault may hide in their difference
            slope = float(f"{np.cov(sample[a], sample[b])[0, 1] / spreads[b] ** 2:.3g}")
            if (sample[a] - slope * sample[b]).std() > _DISTINCT * spreads[a]:
                text = f"{written(arguments[a], 1)} {'-+'[slope < 0]} {abs(slope):g} * {written(arguments[b], 2)}"
                axes.append((units[a] - slope * units[b], text))
        self.members: list[tuple[Edge, ...]] = [()]
        for smooth in (False, True):
            edges = [_edges(coefficients, text, coefficients @ sample, smooth) for coefficients, text in axes]
            middles = {n: row[1] for n, row in zip(varying, edges, strict=False)}
            self.members += [(edge,) for row in edges for edge in row] + [(middles[a], middles[b]) for a, b in pairs]
        self.texts = [" * ".join(map(str, member)) or "1" for member in self.members]
        self.smooth = np.array([all(edge.width for edge in member) for member in self.members])

    def __call__(self, arguments: Array) -> Array:
        ones = np.ones(arguments.shape[1])
        return np.array([math.prod((edge(arguments) for edge in member), start=ones) for member in self.members])


def _edges(coefficients: Array, text: str, sample: Array, smooth: bool) -> list[Edge]:
    centres = np.quantile(sample, _QUANTILES)
    width = float(f"{_WIDTH * ((centres[-1] - centres[0]) or sample.std()):.2g}")
    digits = 1 - math.floor(math.log10(width))
    return [Edge(coefficients, text, round(float(centre), digits), width * smooth) for centre in centres]
