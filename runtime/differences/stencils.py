"""How bumped problems combine into a derivative: by one central difference, or extrapolated to a bump of 0."""

from __future__ import annotations

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from ...errors import Refusal
from ...statement import Greek
from .. import richardson
from ..instance import Array
from ..paths.given import Given
from .bumps import Entry, Shift, can_move, current, unit

Stencil = dict[Shift, float]

_CENTRAL = {1: {1: 0.5, -1: -0.5}, 2: {1: 1.0, 0: -2.0, -1: 1.0}, 3: {2: 0.5, 1: -1.0, -1: 1.0, -2: -0.5}}
_MOST_SHIFTS = 5000  # bumped problems: beyond it one block takes minutes

# The powers of the bump in the error of a central difference, of a one-sided one, and of the gap between two sides.
_EVEN, _ALL, _ODD = (2, 4), (1, 2), (1, 3)
# Where the next derivative has a kink, the gap between two extrapolations is only a 14th of the better one's error.
_CAUTION = 16.0
_LEAST_BUMP = 1e-6  # below it even a first difference is mostly the estimator's rounding
_LEAST_DIVISOR = 1e-9  # the bump to the power of the order: rounding of 1e-16 over it leaves seven digits


@dataclass(frozen=True)
class Stencils:
    shifts: list[Shift]
    # (layers, entries, shifts). The first layer gives the derivative, and any others must vanish for it to be right.
    weights: Array

    @classmethod
    def of(cls, by_entry: list[list[Stencil]]) -> Stencils:
        shifts = list(dict.fromkeys(shift for layers in by_entry for stencil in layers for shift in stencil))
        _limit(len(shifts))
        weights = [[[stencil.get(shift, 0.0) for shift in shifts] for stencil in layers] for layers in by_entry]
        return cls(shifts, np.array(weights).swapaxes(0, 1))


def _limit(shifts: int) -> None:
    if shifts > _MOST_SHIFTS:
        raise Refusal(f"finite differences would need more than {_MOST_SHIFTS} prices on each path")


def _entries(given: Given, greek: Greek) -> list[Counter[Entry]]:
    """For each entry of the Greek, how often it differentiates by each number."""
    places = [[(name, place) for place in np.ndindex(current(given, name).shape)] for name in greek]
    _limit(math.prod(map(len, places)) * 2 ** len(greek))
    return list(map(Counter, itertools.product(*places)))


def _difference(given: Given, orders: Counter[Entry], bump: float, sides: Mapping[Entry, int]) -> Stencil:
    """A side of 1 or -1 moves that number only up or only down."""
    factors = []
    for entry, order in sorted(orders.items()):
        h, side = bump * unit(given, entry), sides.get(entry, 0)
        one_sided = {k: (-1.0) ** (order - k) * math.comb(order, k) for k in range(order + 1)}
        h, weights = (side * h, one_sided) if side else (h, _CENTRAL[order])
        factors.append([((entry, k * h), c / h**order) for k, c in weights.items()])
    return {
        tuple(move for move, _ in picks if move[1]): math.prod(c for _, c in picks)
        for picks in itertools.product(*factors)
    }


def _combined(weights: Iterable[float], stencils: Iterable[Stencil]) -> Stencil:
    found: Stencil = defaultdict(float)
    for weight, stencil in zip(weights, stencils, strict=True):
        for shift, coefficient in stencil.items():
            found[shift] += weight * coefficient
    return found


def central(given: Given, greeks: Iterable[Greek], bump: float) -> Stencils:
    return Stencils.of([[_difference(given, orders, bump, {})] for g in greeks for orders in _entries(given, g)])


def extrapolated(given: Given, greek: Greek, bump: float) -> Stencils:
    """Richardson's extrapolation. The other layers are its truncation, and the gap between its two sides."""

    def layers(orders: Counter[Entry]) -> list[Stencil]:
        def ladder(sides: Mapping[Entry, int]) -> list[Stencil]:
            return [_difference(given, orders, multiple * bump, sides) for multiple in richardson.MULTIPLES]

        sides = {
            entry: _open_side(given, entry, richardson.MULTIPLES[-1] * order * bump) for entry, order in orders.items()
        }
        powers = _ALL if any(sides.values()) else _EVEN
        best, short, odd = richardson.weights(*powers), richardson.weights(powers[0]), richardson.weights(*_ODD)
        # Across a kink a central difference gives the mean of the two slopes, however small the bump.
        up, down = (ladder({entry: side or way for entry, side in sides.items()}) for way in (1, -1))
        gap = _combined([*odd / 2, *-odd / 2], up + down)
        return [_combined(best, ladder(sides)), _combined(_CAUTION * (best - short), ladder(sides)), gap]

    return Stencils.of(list(map(layers, _entries(given, greek))))


def _open_side(given: Given, entry: Entry, reach: float) -> int:
    """0 if the number can move both ways."""
    up, down = (can_move(given, entry, way * reach * unit(given, entry)) for way in (1, -1))
    if not (up or down):
        raise Refusal(f"the Greek does not exist, since no move of {entry[0].lstrip('@')} leaves a valid model")
    return up - down


def least_bump(order: int) -> float:
    """Below it, rounding would swamp a difference of this order."""
    return max(_LEAST_BUMP, float(_LEAST_DIVISOR ** (1 / order)))
