"""The numbers of one problem: all that a generated module leaves open."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True)
class Curve:
    """A step function of time: `values[..., k]` holds up to `until[k]`, and the last one beyond."""

    until: Array
    values: Array  # (steps,), or (assets, steps) for a parameter with an axis of assets


@dataclass(frozen=True)
class Instance:
    parameters: dict[str, Array | Curve]  # each with the axes that the statement gives it
    maturity: float
    dates: Array | None  # increasing, from 0 on; None is continuous time
    terms: dict[str, Array] = field(default_factory=dict)
    fixings: Array | None = None  # (fixings,), or (assets, fixings) when `spot` is a list
    reads: tuple[float, ...] = ()  # the values of the statement's `reads`
    correlation: Array | None = None  # (assets, assets) when `spot` is a list, however it was given
    loadings: Array | None = None  # (assets, drivers), only when the user gave them
    switches: tuple[float, ...] = ()  # where an SDE's coefficients, or what a continuous average reads, jump or turn
