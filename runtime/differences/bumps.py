"""The problem with some of its numbers moved."""

from __future__ import annotations

import numpy as np

from ...errors import Refusal
from ...manifest import Input, Move, Quantity, Role
from .. import moves
from ..instance import Array, Curve
from ..paths.given import Given

Entry = tuple[str, tuple[int, ...]]  # a quantity, and a place in it
Shift = tuple[tuple[Entry, float], ...]
_USUAL_VOLATILITY = 0.2  # a surface has no one level that its shift could be relative to
_ROUNDING = 1e-12  # by which a singular correlation's smallest eigenvalue may be negative
_OF_THE_PATHS = (Move.TODAY, Move.COMMON, Move.CORRELATION, Move.COVARIANCE, Move.LOADINGS)


def _quantity(given: Given, name: str) -> Quantity:
    return given.module.manifest.quantities[name]


def current(given: Given, name: str) -> Array:
    return moves.current(given.instance, _quantity(given, name))


def unit(given: Given, entry: Entry) -> float:
    """What a bump of this number is relative to."""
    name, place = entry
    size = np.abs(current(given, name))
    match _quantity(given, name).move:
        case Move.TODAY:
            return float(given.grid.times[0])
        case Move.SHIFT:
            return _USUAL_VOLATILITY
        case Move.COVARIANCE | Move.LOADINGS:
            return float(size.max())
        case Move.COMMON | Move.CORRELATION | Move.COSINE:
            return 1.0
    return float(size[place] or 1.0)


def can_move(given: Given, entry: Entry, h: float) -> bool:
    """A parameter that is 0 may be on the edge of its range, so it only rises."""
    name, place = entry
    quantity = _quantity(given, name)
    value = given.instance.parameters.get(quantity.target)
    if value is not None and quantity.move is not Move.SHIFT:
        numbers = (value.values if isinstance(value, Curve) else value)[place]
        if quantity.move is Move.COSINE:
            return bool(abs(numbers + h) <= 1)
        if not np.all(numbers):
            return h > 0
    try:
        shifted(given, ((entry, h),))
    except Refusal:
        return False
    return True


def moves_paths(given: Given, shift: Shift) -> bool:
    """Whether the random inputs change, and not only what a module makes of them."""
    is_sampled = bool(given.module.randomness.laws)
    return is_sampled or any(_quantity(given, name).move in _OF_THE_PATHS for (name, _), _ in shift)


def shifted(given: Given, shift: Shift) -> Given:
    instance, grid = given.instance, given.grid
    for (name, place), h in shift:
        quantity = _quantity(given, name)
        grid = grid.later(h) if quantity.move is Move.TODAY else grid
        instance = moves.increased(instance, quantity, place, h)
    matrix = instance.correlation
    if matrix is not None and not (np.isfinite(matrix).all() and np.linalg.eigvalsh(matrix)[0] > -_ROUNDING):
        raise Refusal("a bumped correlation is not positive semi-definite. Try a smaller bump")
    moved = Given(given.module, instance, grid)
    moved.update({key: value for key, value in given.items() if key == Input(Role.MEAN_STEP)})
    return moved
