"""What a time grid leaves in an estimate, from the same paths on coarser grids."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ..instance import Array
from ..paths.grid import Levels
from .tally import Tally

_SLOWEST = 1.25  # the least factor by which a halving is taken to shrink the error: an order of a third
_CONFIDENCE = 0.95  # with which the bias is below its bound


class Bias(NamedTuple):
    """By entry."""

    value: Array
    stderr: Array
    bound: Array  # on its size: noise may hide a bias, and so may an accident of the coarse grids
    ratio: Array  # the factor by which it is seen to shrink when the step halves


def grid_bias(tally: Tally, levels: Levels, size: float) -> Bias:
    """`size` is that of the Greek's largest entry."""
    by_level, nothing = tally.sums.levels, np.zeros(len(tally.sums.value))
    if not by_level.size:
        return Bias(nothing, nothing, nothing, nothing + levels.ratio)
    bias, stderr = tally.mean_and_error(by_level @ np.array(levels.bias))
    ratio, least = nothing + levels.ratio, nothing
    if levels.is_measured:
        ratio = _measured_ratio(tally, levels.ratio)
        bias, stderr = (x * (levels.ratio - 1) / (ratio - 1) for x in (bias, stderr))
        # Two extrapolations can agree by chance. One that corrects a share ε of the value leaves about ε² of it.
        correction = np.abs(tally.mean_and_error(by_level @ np.array(levels.value) - by_level[..., 0])[0])
        least = correction * np.minimum(correction / size, 1.0) if size else correction
    bound = np.abs(bias) + stdtrit(tally.replicates - 1, _CONFIDENCE) * stderr
    return Bias(bias, stderr, np.maximum(bound, least), ratio)


def _measured_ratio(tally: Tally, declared: float) -> Array:
    """The ratio of successive differences between the grids, which is 2 to the order of convergence.

    Where noise blurs it, it is drawn towards the declared one, as by a normal prior that has no convergence at all
    one standard deviation away. A faster order than the declared one is not relied on.
    """
    differences = np.diff(tally.sums.levels, axis=-1)
    fine, coarse = (np.abs(tally.mean_and_error(differences[..., n])[0]) for n in (0, 1))
    noise = tally.mean_and_error(differences[..., 1] - declared * differences[..., 0])[1] / (declared - 1)
    length = np.hypot(fine, noise)
    length[length == 0] = np.inf
    return np.asarray(np.clip(declared + fine / length * (coarse - declared * fine) / length, _SLOWEST, declared))
