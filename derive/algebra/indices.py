"""Indices, which keep the numbers of assets and dates symbolic.

An index is a string whose first letter is its axis. What follows says how it is used:

    i       generic, in templates        i=0, j=last   fixed: one entry of the axis
    i1      an axis of a Greek           i#2           bound by a reduction of nesting depth 2
    i~0007  a reduction's, while open    i*            summed outside a whole estimator
"""

from __future__ import annotations

import itertools

from ...manifest import EVENT_AXES

Index = str

# In the order of an array's axes. Dates come last, next to the paths, so that their sums are matrix products.
AXES = {
    "p": "path of a group",
    "r": "piece",
    "q": "abscissa",
    "c": "node",
    "i": "asset",
    "d": "driver",
    "u": "volatility step",
    "v": "rate step",
    "w": "dividend step",
    "k": "dividend",
    "a": "time of a table",
    "b": "level of a table",
    **dict.fromkeys(EVENT_AXES, "event date"),
    "n": "listed time",
    "o": "observation",
    "f": "fixing",
    "m": "mesh node",
    "l": "step",
    "j": "date",
}
ASSET, DATE, STEPS, IN_GROUP = "i", "j", "l", "p"
FIRST, LAST = "j=first", "j=last"

_RANK = {letter: rank for rank, letter in enumerate(AXES)}
_serial = itertools.count()


def fresh(axis: str) -> Index:
    # Padded, so that names sort by age however many came before: the output must not depend on history.
    return f"{axis[0]}~{next(_serial):012d}"


def is_fixed(index: Index) -> bool:
    return index[1:2] == "="


def order(index: Index) -> tuple[int, str]:
    return _RANK[index[0]], index
