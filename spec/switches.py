"""The times at which an expression in `t` jumps or turns. A time grid that stepped over one could miss it unseen."""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import limits
from ..errors import InputError
from ..runtime.instance import Array
from ..statement import Tree
from . import trees

_COMPARISONS = ("lt", "le", "gt", "ge")
_SCAN, _WORK = 256, 10**5  # times at which a gap is read, fewer if all gaps would take more operations than this


class Switches(NamedTuple):
    times: tuple[float, ...] = ()
    jumps: frozenset[str] = frozenset()  # the names that say when a jump comes
    kinks: frozenset[str] = frozenset()


def find_switches(
    expressions: Iterable[Tree], numbers: Mapping[str, Array], maturity: float, offset: float
) -> Switches:
    """`numbers` are single, or one for each asset. The time of each kink is put off by `offset`."""
    named = ((gap, jumps, trees.names(gap)) for expression in expressions for gap, jumps in _gaps(expression))
    gaps = {(gap, jumps): names for gap, jumps, names in named if "t" in names and names <= {"t", "T", *numbers}}
    used = sorted(set[str]().union(*gaps.values()) - {"t", "T"})
    assets = set(zip(*np.broadcast_arrays([maturity], *(numbers[name] for name in used)), strict=True))
    size = len(assets) * sum(len(list(trees.nodes(gap))) for gap, _ in gaps)
    scan = np.linspace(0.0, maturity, max(2, min(_SCAN, _WORK // max(size, 1))))
    times, movers = set[float](), {True: set[str](), False: set[str]()}
    for values in assets:
        known, tips = dict(zip(["T", *used], map(float, values), strict=True)), list[float]()
        for (gap, jumps), names in gaps.items():
            # Inner gaps come first, so that the scan also visits the tip of a window such as abs(t - 0.3) < 0.001.
            roots = _roots(gap, known, np.union1d(scan, tips[-len(scan) :]))
            tips += [] if jumps else roots
            times.update(root + (0.0 if jumps else offset) for root in roots)
            movers[jumps].update(names if roots else ())
            limits.enforce(len(times), limits.SWITCHES, "the problem", "times at which t switches", "Use fewer.")
    return Switches(tuple(sorted(times)), frozenset(movers[True]), frozenset(movers[False]))


def _gaps(expression: Tree) -> Iterator[tuple[Tree, bool]]:
    """What changes sign at each jump (True) or kink, innermost first."""
    for head, *parts in reversed(list(trees.nodes(expression))):
        if head == "abs":
            yield parts[0], False
        elif head in (*_COMPARISONS, "max", "min"):
            for a, b in itertools.islice(itertools.combinations(parts, 2), _SCAN):
                yield ("add", a, ("neg", b)), head in _COMPARISONS


def _value(gap: Tree, known: Mapping[str, float], time: float) -> float:
    try:
        value = trees.constant(gap, {**known, "t": time}, "")
    except InputError:  # as log(t) today
        value = None
    return math.nan if value is None else value


def _turn(value: Callable[[float], float], lower: float, upper: float, sign: float) -> float:
    for _ in range(40):
        left, right = (2 * lower + upper) / 3, (lower + 2 * upper) / 3
        lower, upper = (lower, right) if sign * value(left) < sign * value(right) else (left, upper)
    return (lower + upper) / 2


def _roots(gap: Tree, known: Mapping[str, float], scan: Array) -> list[float]:
    value = partial(_value, gap, known)
    values = np.array([value(time) for time in scan.tolist()])
    # Both roots of a narrow window may lie between two readings, around a turn towards 0.
    sizes = np.abs(values)
    dips = np.flatnonzero((sizes[1:-1] < sizes[:-2]) & (sizes[1:-1] <= sizes[2:]) & (values[:-2] * values[2:] > 0))
    if dips.size:
        scan = np.union1d(scan, [_turn(value, scan[n], scan[n + 2], np.sign(values[n])) for n in dips[:_SCAN]])
        values = np.array([value(time) for time in scan.tolist()])
    signs = np.sign(values)
    roots = []
    for n in np.flatnonzero((signs[1:] != signs[:-1]) & ~np.isnan(signs[1:] + signs[:-1])):
        # The end of a stretch of zeros counts too, so this bisects on the sign and not on the value.
        lower, upper = float(scan[n]), float(scan[n + 1])
        while upper - lower > 1e-15 * scan[-1]:
            middle = (lower + upper) / 2
            lower, upper = (middle, upper) if np.sign(value(middle)) == signs[n] else (lower, middle)
        roots.append(round(upper / scan[-1], 14) * float(scan[-1]))
    return roots
