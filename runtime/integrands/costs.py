"""What a module's outputs cost, by a fixed model and never by a clock, so that a seed always leads to one choice."""

from __future__ import annotations

import math

from ...manifest import Kernel
from ..paths.given import Given

GROUP = 512  # paths that a backward sweep sums: few enough to judge tails by, and enough to hide the tables' work
LEAST_GROUP = 128  # for pilots, whose few paths must still show a variance
_NODES = {"c": 10, "q": 64, "r": 3}  # the lengths of the axes that a module sizes itself
_MESH = 6  # nodes for each root of the number of steps
_BLAS = 0.1  # passes for each multiplication of a matrix product
_NORMAL = 12  # passes over an array that making one coordinate of a path costs
_SAVING, _OVER_CONTROLS = 1.25, 4.0  # factors by which an adjoint must be cheaper, since it can take no controls


def length(given: Given, axes: str) -> float:
    """The numbers that an array has for one path. A group shares one with `g`, `*` ends a loop, and `+` is BLAS."""
    special = {**_NODES, "*": 1, "+": _BLAS, "g": 1 / GROUP, "m": _MESH * math.sqrt(given.size("l"))}
    return math.prod(special.get(axis) or given.size(axis) for axis in axes)


def passes(given: Given, kernel: Kernel, output: str) -> float:
    return sum(count * length(given, axes) for axes, count in kernel.costs[output].items())


def of_the_path(coordinates: int) -> float:
    return _NORMAL * coordinates


def is_cheaper_backward(given: Given, kernel: Kernel, greek: str, coordinates: int) -> bool:
    forward, backward = (of_the_path(coordinates) + passes(given, kernel, x) for x in (greek, kernel.adjoints[greek]))
    return forward > backward * (_OVER_CONTROLS if kernel.controls else _SAVING)
