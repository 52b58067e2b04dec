"""Control variates of known mean: the moments of each boundary along z, and their products.

Near its central root a boundary is a sum Σ a exp(X) over assets and dates, with X Gaussian. The conditional
estimator is nearly a polynomial in that sum and its derivatives by z, whose means and covariances are exact.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...statement import TODAY, Greek, label
from ..instance import Array
from ..paths.setting import Setting

_MOST_MOMENTS, _MOST_CUBED = 6, 5  # sums: their products must stay few beside the paths of a pilot
_PAIRS_UP_TO, _TRIPLES_UP_TO = 3000, 128  # coordinates: their means cost the square and the cube of that
_MILD, _WILD = 0.25, 2.0  # variances of X beyond which products, and then the sums, are too skewed to help
_STILL = 1e-12  # a variance of X below which nothing is left to control
_INDEPENDENT = 1e-4  # a singular value, over the largest, below which a sum repeats the others
_VARYING, _ROUNDING = 1e-9, 1e-14  # a sum's variance that is rounding: over the largest, and at all
_MOST_NUMBERS = 2**22  # in the rows of each asset's own sum, beyond which they cost more than they gain
_CONSTANT = 1e-9  # the length of a centred variate that is nothing but rounding
_COLLINEAR = 1e-11  # an eigenvalue of the variates' correlation, over the largest, that the fit leaves out


@dataclass(frozen=True)
class Controls:
    rows: Array  # the sums, as coefficients on exp(X)
    means: Array
    products: tuple[tuple[int, ...], ...]  # of the centred sums, each after the one that it extends
    product_means: Array
    dilations: Array  # sums of X exp(X), which is how exp(X) changes with the size of the noise
    dilation_means: Array

    @property
    def inputs(self) -> int:
        """How many of the kernel's two outputs for controls it reads."""
        return 2 if len(self.dilations) else 1

    def __call__(self, growth: Array, noise: Array | float = 0.0) -> Array:
        """Variates of mean 0, from exp(X) and X."""
        linear, paths = len(self.rows), growth.shape[-1]
        variates = np.empty((linear + len(self.products) + len(self.dilations), paths))
        np.subtract(self.rows @ growth.reshape(-1, paths), self.means[:, None], out=variates[:linear])
        place: dict[tuple[int, ...], int] = {(n,): n for n in range(linear)}
        for n, product in enumerate(self.products, linear):
            place[product] = n
            np.multiply(variates[place[product[:-1]]], variates[product[-1]], out=variates[n])
        variates[linear : len(place)] -= self.product_means[:, None]
        if len(self.dilations):
            variates[len(place) :] = self.dilations @ (growth * noise).reshape(-1, paths) - self.dilation_means[:, None]
        return variates


def moment_controls(setting: Setting, rates: Array, greeks: Sequence[Greek]) -> Controls | None:
    exposure, dt = setting.exposure, setting.given.grid.dt
    tilt = np.cumsum(exposure * setting.geometry.increments(rates), axis=1)
    variance = np.maximum(np.cumsum(exposure**2 * dt, axis=1) - tilt**2, 0.0)
    gradients = [gradient / np.abs(gradient).max() for gradient, _ in setting.gradients if gradient.any()]
    if not gradients or not _STILL < variance.max() < _WILD:
        return None
    centred = (tilt - tilt.mean()) / (np.ptp(tilt) or 1.0)
    names = {name for greek in greeks for name in greek}
    # Any parameter but a spot or a term moves the later dates more, in proportion to their time.
    timed = not names <= {"spot", *setting.instance.terms}
    in_time = [setting.given.grid.times / dt.sum()] if timed else []
    profiles = [np.ones_like(centred), centred, *in_time, centred**2]
    rows = np.array([(gradient * profile).ravel() for profile in profiles for gradient in gradients])
    _, sizes, rows = np.linalg.svd(rows, full_matrices=False)
    rows = rows[sizes > _INDEPENDENT * sizes[0]][:_MOST_MOMENTS]
    expected, typical = np.exp(variance / 2).ravel(), np.mean(np.abs(gradients), axis=0)
    dilations = rows if timed else rows[:0]
    if TODAY in names:  # only the first step shortens
        rows = np.vstack([rows, (typical.mean(axis=1, keepdims=True) * (np.arange(len(dt)) == 0)).ravel()])

    products: list[tuple[int, ...]] = []
    product_means: list[float] = []
    if tilt.size <= _PAIRS_UP_TO and variance.max() < _MILD:
        excess = _excess(setting, tilt)
        sizes, axes = np.linalg.eigh((rows * expected) @ excess @ (rows * expected).T)
        kept = sizes > max(_VARYING * sizes[-1], _ROUNDING)
        rows = (axes[:, kept] / np.sqrt(sizes[kept])).T[::-1] @ rows  # the largest first
        products, product_means = _products(rows * expected, excess)
    if len(tilt) > 1 and any("i" in setting.module.greeks[label(greek)] for greek in greeks):
        shares = np.eye(len(tilt))[:, :, None] * typical
        rows = np.vstack([rows, shares.reshape(len(tilt), -1)]) if len(tilt) * tilt.size < _MOST_NUMBERS else rows
    dilation_means = dilations @ (variance.ravel() * expected)
    controls = Controls(rows, rows @ expected, tuple(products), np.array(product_means), dilations, dilation_means)
    return controls if len(rows) else None


def _excess(setting: Setting, tilt: Array) -> Array:
    """E[exp(X) exp(X')] / (E[exp(X)] E[exp(X')]) - 1, for the X that is left once z is taken out."""
    exposure, dates = setting.exposure, np.arange(tilt.shape[1])
    shared = np.cumsum(
        setting.given.correlation[..., None] * exposure[:, None] * exposure * setting.given.grid.dt, axis=2
    )
    covariance = shared[:, :, np.minimum.outer(dates, dates)].transpose(0, 2, 1, 3).reshape(tilt.size, tilt.size)
    covariance -= np.outer(tilt, tilt)
    return np.expm1(covariance, out=covariance)


def _products(rows: Array, excess: Array) -> tuple[list[tuple[int, ...]], list[float]]:
    """The central moments of the sums. Written in the excess, they lose nothing to cancellation."""
    spread = rows @ excess
    pairs = list(itertools.combinations_with_replacement(range(len(rows)), 2))
    products: list[tuple[int, ...]] = [*pairs]
    means = [float(spread[a] @ rows[b]) for a, b in pairs]
    if len(excess) <= _TRIPLES_UP_TO:
        cubed = min(len(rows), _MOST_CUBED)
        for a, b in itertools.combinations_with_replacement(range(cubed), 2):
            cycle = np.einsum("ij,ij->i", (excess * rows[a]) @ excess, excess * rows[b])
            for c in range(b, cubed):
                stars = (
                    rows[a] * spread[b] * spread[c] + rows[b] * spread[a] * spread[c] + rows[c] * spread[a] * spread[b]
                )
                products.append((a, b, c))
                means.append(float(stars.sum() + cycle @ rows[c]))
    return products, means


def fitted(variates: Array, values: Array) -> Array:
    """The coefficients (entries, variates) of least variance."""
    variates, values = (x - x.mean(axis=1, keepdims=True) for x in (variates, values))
    lengths = np.linalg.norm(variates, axis=1)
    lengths[lengths < _CONSTANT] = np.inf
    unit = variates / lengths[:, None]
    return np.asarray(values @ unit.T @ np.linalg.pinv(unit @ unit.T, rcond=_COLLINEAR, hermitian=True) / lengths)
