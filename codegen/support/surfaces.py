"""Meshes and bases for volatility surfaces. NaN fills up the axis of an asset whose table is smaller than another's."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from scipy.special import ndtr

Array = Any


def curve_starts(until: Array) -> Array:
    """A hair early, so that rounding cannot put one time on both sides of a knot."""
    return np.vstack([[-1.0], until[:-1] - 1e-12])


def curve_ends(until: Array) -> Array:
    return np.vstack([until[:-1] - 1e-12, [1e300]])


def mesh_spacing(wanted: Array, width: Array) -> Array:
    """For at most about 2,000 nodes. It is rounded, so that a bumped problem nearly always has the same mesh."""
    return 2.0 ** (np.round(4 * np.log2(np.fmax(np.fmax(wanted, width / 2000), 1e-12))) / 4)


def mesh_places(cells: Array) -> Array:
    return np.arange(np.ceil(np.max(np.nan_to_num(cells, nan=8.0, posinf=8.0))) + 1)[:, None]


def neighbours(places: Array, by: int) -> Array:
    return np.clip(places + by, 2, len(places) - 2)


def filled_up(times: Array) -> Array:
    return np.where(np.isnan(times), np.nanmax(times) + 1 + np.arange(times.shape[-2])[:, None], times)


def table_end(levels: Array, side: int) -> Array:
    return np.log(side * np.nanmax(side * levels, axis=-2) + 1e-300)


def for_each_asset(basis: Callable[[Array, Array], Array], nodes: Array, at: Array) -> Array:
    """A basis, with the axis of its nodes before those of `at`."""
    if nodes.ndim > 2:
        return np.array([for_each_asset(basis, own, there) for (own, there) in zip(nodes, at, strict=True)])
    (found, given) = (np.zeros((len(nodes), *at.shape)), nodes[~np.isnan(nodes)])
    found[: len(given)] = basis(given, at)
    return found


def hats(nodes: Array, at: Array) -> Array:
    """Each node's share in a table that is linear between its nodes and flat beyond them."""
    return np.array([np.interp(at, nodes, unit) for unit in np.eye(len(nodes))])


def linear_basis(levels: Array, at: Array) -> Array:
    return for_each_asset(hats, levels, at)


def cell_basis(levels: Array, mesh: Array) -> Array:
    """Averaged over the two cells beside each node of a mesh in the log price."""
    offsets = (np.arange(16) - 7.5) / 8
    at = np.exp(mesh + (mesh[..., 1:2, :] - mesh[..., :1, :]) * offsets)
    return for_each_asset(hats, levels, at) @ ((1 - np.abs(offsets)) / 8)[:, None]


def step_basis(times: Array, starts: Array, ends: Array, by: int) -> Array:
    """Averaged over each step; or the derivative of that by the step's start (1) or by its end (2)."""

    def averaged(nodes: Array, _: Array) -> Array:
        cuts = np.unique(np.concatenate([nodes, starts[:, 0], ends[:, 0]]))
        sums = np.zeros((len(nodes), len(cuts)))
        np.cumsum(hats(nodes, (cuts[1:] + cuts[:-1]) / 2) * np.diff(cuts), axis=1, out=sums[:, 1:])
        mean = (sums[:, np.searchsorted(cuts, ends)] - sums[:, np.searchsorted(cuts, starts)]) / (ends - starts)
        return (mean - hats(nodes, (starts, ends)[by - 1])) * (3 - 2 * by) / (ends - starts) if by else mean

    return for_each_asset(averaged, times, np.broadcast_to(ends, (*times.shape[:-2], *ends.shape)))


def spline_basis(strikes: Array, log_strikes: Array, order: int) -> Array:
    """That derivative of each quote's share in a natural cubic spline, which straight lines continue."""
    from scipy.interpolate import CubicSpline

    def basis(nodes: Array, at: Array) -> Array:
        if len(nodes) == 1:
            return np.full((1, *at.shape), float(order == 0))
        spline = CubicSpline(np.log(nodes), np.eye(len(nodes)), axis=1, bc_type="natural")
        inside = np.clip(at, spline.x[0], spline.x[-1])
        if order == 0:
            return spline(inside) + spline(inside, 1) * (at - inside)
        return spline(inside, order) * ((order == 1) | (at == inside))

    return for_each_asset(basis, strikes, log_strikes)


def implied_deviation(k: Array, side: Array, price: Array) -> Array:
    """At which an option with a forward of 1 and a strike of exp(k) has this price; NaN if there is none."""
    (lower, upper) = (np.full(price.shape, -25.0), np.full(price.shape, 3.0))
    for _ in range(50):
        middle = (lower + upper) / 2
        above = side * (np.exp(middle) / 2 - k / np.exp(middle))
        below = side * (ndtr(above) - np.exp(k) * ndtr(above - side * np.exp(middle))) < price
        (lower, upper) = (np.where(below, middle, lower), np.where(below, upper, middle))
    return np.where(upper < 3.0, np.exp(upper), np.nan)


def still_to_come(shocks: Array, dated: Array) -> Array:
    """For each step, the sum of the later shocks up to the next date."""
    sums = np.zeros(shocks.shape)
    for step in np.flatnonzero(dated[:-1, 0] == 0)[::-1]:
        np.add(sums[..., step + 1, :], shocks[..., step + 1, :], out=sums[..., step, :])
    return sums
