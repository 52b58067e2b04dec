"""Directions in the space of Brownian paths, each given as the `rates` a for which its Gaussian is Σ a ΔB."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...manifest import Role
from ..instance import Array
from .given import Given

_NULL = 1e-14  # a direction's variance, over what it would have without correlation, that is rounding
_ROUNDING = 1e-13  # of the largest increment: a smaller one has no sign of its own


@dataclass(frozen=True)
class Geometry:
    given: Given

    def increments(self, rates: Array) -> Array:
        """How far the increments of B move when the direction's Gaussian grows by 1."""
        return np.asarray(self.given.correlation @ rates * self.given.grid.dt)

    def inner(self, first: Array, second: Array) -> float:
        return float(np.vdot(first, self.increments(second)))

    def unit(self, rates: Array) -> Array | None:
        size = np.abs(rates).max()
        if not (np.isfinite(size) and size > 0):
            return None
        rates = rates / size
        length = self.inner(rates, rates)
        return rates / np.sqrt(length) if length > _NULL * np.sum(rates**2 * self.given.grid.dt) else None

    def displacement(self, rates: Array) -> Array:
        increments = self.increments(rates)
        increments[np.abs(increments) < _ROUNDING * np.abs(increments).max()] = 0.0
        return np.cumsum(increments, axis=1)

    def moving(self, increments: Array) -> Array | None:
        """The direction that moves the increments of B so, as nearly as the correlation allows."""
        precision = self.given[Role.PRECISION]
        return self.unit(precision @ increments / self.given.grid.dt)

    def level(self, exposure: Array, profile: Array) -> Array | None:
        """The direction that moves the noise of every asset alike, with this profile in time."""
        drifts = np.divide(profile, exposure, out=np.zeros(exposure.shape), where=exposure != 0)
        return self.moving(drifts * self.given.grid.dt)

    def any(self) -> Array:
        """For a problem without noise, where all directions are as good."""
        rates = np.zeros((len(self.given.correlation), len(self.given.grid.times)))
        rates[0] = 1 / np.sqrt(self.given.grid.times[-1])
        return rates


def by_level(rates: Array) -> Array:
    """The same Gaussian's coefficients on B itself, with the dates on the second axis."""
    return -np.diff(rates, axis=1, append=0.0)


def by_increment(gradient: Array) -> Array:
    return np.cumsum(gradient[:, ::-1], axis=1)[:, ::-1]
