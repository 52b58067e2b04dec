"""What a time grid leaves in an estimate, from the same paths on coarser grids."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from scipy.special import stdtrit

from ..instance import Array
from ..paths.grid import Levels
from .tally import Tally

_SLOWEST = 1.25  # the least factor by which a halving is taken to shrink the error: an order of a third
_BARRIER_RATIO = 2**0.5  # that of the slowest order known in practice, which is presumed until the data rule it out
_PADDING = 0.5  # standard errors: with them, a bias of 1.5 tolerances at that order passes at most one time in 20
_FIRST_ORDER_RATIO = 2.0  # coarser grids are believed up to this: a slower term may still take over on finer ones
_RATIOS = 12  # tried between that one and the declared one
_SEEN = 2.0  # standard errors from which a difference between grids is more than noise
_CONFIDENCE = 0.95  # with which the bias is below its bound


class Bias(NamedTuple):
    """By entry."""

    value: Array
    stderr: Array
    margin: Array  # how much more its noise may hide
    least: Array  # what it is not believed to be below
    ratio: Array  # the factor by which it is seen to shrink when the step halves
    slowest: Array  # the range of that factor which the noise allows
    fastest: Array

    @property
    def bound(self) -> Array:
        return np.asarray(np.maximum(np.abs(self.value) + self.margin, self.least))


def among(entries: int, errors: Array | float) -> Array:
    """The standard errors that one of so many entries passes by chance as rarely as a single one passes these."""
    return np.asarray(np.sqrt(errors**2 + 2 * np.log(entries)))


def grid_bias(tally: Tally, levels: Levels, size: float, earlier: Bias | None = None) -> Bias:
    """`size` is that of the Greek's largest entry, and `earlier` what a run on coarser grids found."""
    by_level, nothing = tally.sums.levels, np.zeros(len(tally.sums.value))
    declared = nothing + levels.ratio
    if not by_level.size:
        return Bias(nothing, nothing, nothing, nothing, declared, declared, declared)
    bias, stderr = tally.mean_and_error(by_level @ np.array(levels.bias))
    errors = float(stdtrit(tally.replicates - 1, _CONFIDENCE))
    if not levels.is_measured:
        return Bias(bias, stderr, errors * stderr, nothing, declared, declared, declared)
    ratio, (slowest, fastest) = _measured_ratio(tally, levels.ratio), _plausible_ratios(tally, levels.ratio, errors)
    if earlier is not None:
        slowest = np.maximum(slowest, np.minimum(earlier.slowest, _FIRST_ORDER_RATIO))
    bias, stderr = (x * (levels.ratio - 1) / (ratio - 1) for x in (bias, stderr))
    change, change_error = np.abs(tally.mean_and_error(by_level[..., 1] - by_level[..., 0]))
    at_the_slowest = (change + _PADDING * change_error) * (1 / (slowest - 1) - 1 / (levels.ratio - 1))
    margin = np.maximum(errors * stderr, at_the_slowest - np.abs(bias))
    # Two extrapolations can agree by chance. One that corrects a share ε of the value leaves about ε² of it.
    correction = np.sqrt(np.maximum(change**2 - (among(len(change), _SEEN) * change_error) ** 2, 0.0)) / (
        levels.ratio - 1
    )
    least = correction * np.minimum(correction / size, 1.0) if size else correction
    return Bias(bias, stderr, margin, least, ratio, slowest, np.maximum(fastest, ratio))


def unimproved(bias: Bias, tally: Tally) -> Bias:
    """No smaller than that of the finest grid alone at first order, as either of the two differences shows it."""
    if not tally.sums.levels.size or tally.sums.levels.shape[-1] < 3:
        return bias
    for n, steps in enumerate((1, 2)):
        change, error = tally.mean_and_error((tally.sums.levels[..., n] - tally.sums.levels[..., n + 1]) / steps)
        is_larger = np.abs(change) > np.abs(bias.value)
        value, stderr = np.where(is_larger, change, bias.value), np.where(is_larger, error, bias.stderr)
        bias = bias._replace(
            value=value, stderr=stderr, margin=np.minimum(bias.margin, bias.bound - np.abs(value)).clip(0)
        )
    return bias


def bias_noise(tally: Tally, levels: Levels) -> Array | float:
    """The standard error of the bias at the declared order, for pilots, which are too small to measure one."""
    return tally.mean_and_error(tally.sums.levels @ np.array(levels.bias))[1] if tally.sums.levels.size else 0.0


def _plausible_ratios(tally: Tally, declared: float, errors: float) -> tuple[Array, Array]:
    """The least and the greatest that the noise allows, from a barrier's to the declared one (Fieller's interval)."""
    differences, ratios = np.diff(tally.sums.levels, axis=-1), np.geomspace(_BARRIER_RATIO, declared, _RATIOS)
    fine, coarse = (np.abs(tally.mean_and_error(differences[..., n])[0]) for n in (0, 1))
    noise = np.array([tally.mean_and_error(differences[..., 1] - ratio * differences[..., 0])[1] for ratio in ratios])
    excess, column = coarse - np.outer(ratios, fine), ratios[:, None]
    slowest = np.where(excess <= errors * noise, column, declared).min(axis=0)
    return slowest, np.where(-excess <= errors * noise, column, 1.0).max(axis=0)


def _measured_ratio(tally: Tally, declared: float) -> Array:
    """The ratio of successive differences between the grids, which is 2 to the order of convergence.

    Where noise blurs it, it is drawn towards the declared one, as by a normal prior that has no convergence at all
    one standard deviation away. A faster order than the declared one is not relied on.
    """
    differences = np.diff(tally.sums.levels, axis=-1)
    (fine, error), (coarse, _) = (tally.mean_and_error(differences[..., n]) for n in (0, 1))
    noise = tally.mean_and_error(differences[..., 1] - declared * differences[..., 0])[1] / (declared - 1)
    seen = among(len(fine), _SEEN)
    is_seen = np.abs(fine) > seen * error
    fine = np.where(is_seen, fine, np.inf)
    signal = 1 - (seen * error / fine) ** 2
    trust = np.where(is_seen, signal / (signal + (noise / fine) ** 2), 0.0)
    return np.asarray(np.clip(declared + trust * (np.abs(coarse / fine) - declared), _SLOWEST, declared))
