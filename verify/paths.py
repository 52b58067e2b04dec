"""A block of simulated paths, as a claim sees them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..runtime.instance import Array, Curve, Instance
from ..runtime.paths.brownian import cholesky
from ..runtime.paths.grid import Grid, places


@dataclass(frozen=True)
class Block:
    """Its arrays are (asset, time, path), and their times are today and then the grid's."""

    instance: Instance
    grid: Grid
    dates: NDArray[np.intp]  # the places of the contract's dates after today; of a continuous one, every step
    right: bool  # integrals are right-end sums, and not trapezoids
    S: Array
    Y: Array
    drivers: Array | None
    motions: Array | None  # each asset's own Brownian motion, where its price is a function of one
    our_grid: Grid  # on which our modules read the same paths, as `inputs`
    inputs: Mapping[str, Array]
    discounts: Array | None = None  # (time, path), under a short rate
    payoff: Array | None = None  # where extremes are continuous: ours, from the bridges between the grid's times

    @property
    def times(self) -> Array:
        return np.append(0.0, self.grid.times)

    @property
    def W(self) -> Array:
        if self.drivers is None:
            raise InputError(
                "W cannot be read from the prices, since several motions drive them in the same way. "
                "Give one Brownian motion for each asset, or write the formula in S."
            )
        return self.drivers

    @property
    def brownian(self) -> Array:
        if self.motions is None:
            raise InputError("brownian does not exist: the price is no function of one motion. Write the formula in W.")
        return self.motions

    @property
    def grid_marks(self) -> Array:
        """1 at the times on which our own estimators read the path."""
        return np.isin(np.arange(len(self.times)), places(self.times, self.our_grid.times))[None, :, None].astype(float)

    @property
    def jumps(self) -> Array:
        """How many there have been."""
        if "jumps" not in self.inputs:
            raise InputError("jumps does not exist: the model has none. Leave it out.")
        counts = np.zeros(self.S.shape)
        counts[:, places(self.times, self.our_grid.times)] = self.inputs["jumps"]
        return np.cumsum(counts, axis=1)

    @property
    def discount(self) -> Array | float:
        return self.discount_to(self.instance.maturity)

    def discount_to(self, maturity: float) -> Array | float:
        if self.discounts is not None:
            return np.asarray(self.discounts[places(self.times, np.array(maturity))])
        rate = self.instance.parameters["rate"]
        if isinstance(rate, Curve):
            ends = np.minimum(np.append(np.maximum(rate.until[:-1], 0.0), maturity), maturity)
            return float(np.exp(-rate.values @ np.diff(ends, prepend=0.0)))
        return float(np.exp(-rate * maturity))

    def curve(self, curve: Curve, ahead: bool = False) -> Array:
        """At each time, its value over the step that ends there, or over the one `ahead`."""
        middles = self.grid.times - self.grid.dt / 2
        middles = np.append(middles, middles[-1]) if ahead else np.append(middles[0], middles)
        return curve.values[..., np.searchsorted(curve.until[:-1], middles)]


class Paths:
    """What a Python function is given. The parameters and terms are attributes too, as `paths.volatility`.

    `S`, `W` and `Y` have the axes (path, time), or (path, asset, time) when `spot` is a list. The times are `t`,
    which begins with 0; `dates` are the places among them of the contract's dates. `T` is the maturity.
    """

    def __init__(self, block: Block) -> None:
        instance, self._block = block.instance, block
        self.t, self.T, self.dates = block.times, instance.maturity, block.dates.copy()
        self.S, self.Y, self.discount = self._by_path(block.S), block.Y[0].T.copy(), block.discount
        numbers = {**instance.parameters, **instance.terms}
        self.parameters: Mapping[str, Any] = {
            name: block.curve(value) if isinstance(value, Curve) else value.copy()[()]
            for name, value in numbers.items()
        }

    def _by_path(self, values: Array) -> Array:
        alone = self._block.instance.correlation is None and len(values) == 1
        return np.moveaxis(values[0] if alone else values, -1, 0).copy()

    @property
    def W(self) -> Array:
        return self._by_path(self._block.W)

    @property
    def C(self) -> Array:
        return loadings(self._block.instance)

    def __getattr__(self, name: str) -> Any:
        known = self.__dict__.get("parameters", {})
        if name not in known:
            raise AttributeError(
                f"The paths have no {name}, only S, W, Y, C, t, T, dates, discount, {', '.join(known)}."
            )
        return known[name]


def loadings(instance: Instance) -> Array:
    """The matrix C by which W drives the log prices."""
    volatility = instance.parameters.get("volatility")
    if volatility is None or isinstance(volatility, Curve):
        raise InputError("C, Cinv and covariance need a constant volatility. Write the formula in correlation instead.")
    if instance.loadings is not None:
        return instance.loadings.copy()
    factor = np.ones((1, 1)) if instance.correlation is None else cholesky(instance.correlation)
    return np.asarray(np.reshape(volatility, (-1, 1)) * factor)
