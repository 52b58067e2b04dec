"""The functions that generated modules carry with them. Each module gets a copy of those that it calls.

Every array ends with the axis of the paths, which has length 1 where all paths agree.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.special import ndtr

Array = Any
Functions = Callable[[Array], Sequence[Array]]

FAR = 38.0


def ones(count: int) -> Array:
    return np.ones((count, 1))


def places(count: int) -> Array:
    return np.arange(count)[:, None]


def equal(a: Array, b: Array) -> Array:
    return 1.0 * (a == b)


def whole(x: Array) -> Array:
    return x.astype(np.intp)


def take(table: Array, place: Array) -> Array:
    """Each path's entry along the table's last axis. A place beyond an end reads that end."""
    size, rows = table.shape[-2], table.shape[:-2]
    if rows:
        place = np.clip(place, 0, size - 1) + size * np.arange(table.size // size).reshape(*rows, 1)
    return table.take(place, mode="clip")


def stacked(steps: list[Array]) -> Array:
    return np.stack(np.broadcast_arrays(*map(np.atleast_1d, steps)), -2)


def exp_of_product(scale: Array, x: Array) -> Array:
    return np.exp(scale * x)


def phi(x: Array) -> Array:
    return np.exp(-0.5 * x * x) * 0.3989422804014327


def mass(lower: Array, upper: Array) -> Array:
    """The normal probability of an interval, as accurate in the upper tail as in the lower."""
    flip = np.where(lower > 0, -1.0, 1.0)
    return flip * (ndtr(flip * upper) - ndtr(flip * lower))


def choose(side: Array, rising: Array, falling: Array) -> Array:
    return np.where(side > 0, rising, falling)


def masked(step: Array, value: Array) -> Array:
    """A product with a step, which is 0 even where the other factor is undefined."""
    return np.where(step == 0, 0.0, step * value)


def found(root: Array, value: Array) -> Array:
    """A value at a root, or 0 on the paths that have no root."""
    return np.where(np.abs(root) >= FAR, 0.0, value)


def snapped(x: Array, scale: Array) -> Array:
    return np.where(np.abs(x) <= 1e-14 * scale, 0.0, x)


def running(x: Array, axis: int) -> Array:
    if x.shape[-1] < 128:
        return np.cumsum(x, axis)
    sums = np.array(np.moveaxis(x, axis, 0))
    for date in range(1, len(sums)):
        sums[date] += sums[date - 1]
    return np.moveaxis(sums, 0, axis)


def increment(x: Array, axis: int) -> Array:
    steps = np.empty_like(x)
    source, target = np.moveaxis(x, axis, 0), np.moveaxis(steps, axis, 0)
    target[0] = source[0]
    np.subtract(source[1:], source[:-1], out=target[1:])
    return steps


def extreme(x: Array, axis: int, side: int, among: Array = slice(None)) -> Array:
    entries = np.moveaxis(x, axis, 0)[among]
    return entries.max(0) if side > 0 else entries.min(0)


def chosen(x: Array, axis: int, side: int, among: Array = slice(None)) -> Array:
    """1 at the entry that attains the extreme. Entries that tie share it."""
    entries = np.moveaxis(x, axis, 0)
    attained = np.zeros(entries.shape, bool)
    attained[among] = entries[among] == extreme(x, axis, side, among)
    tied = np.count_nonzero(attained) != attained[0].size
    return np.moveaxis(attained / attained.sum(0) if tied else attained.astype(float), 0, axis)


def date_sums(assets: bool, *factors: Array) -> Functions:
    return lambda x: [(factor.swapaxes(-1, -2) @ x)[..., 0, :] for factor in factors]


def nodes(tilt: Array, multiple: int) -> Array:
    """Chebyshev nodes on which exp(multiple * tilt * z) is interpolated to 1e-10 up to |z| = 8, or all its values."""
    values = np.unique(tilt)
    middle, radius = (values[-1] + values[0]) / 2, (values[-1] - values[0]) / 2
    count, bound = 0, 2.0
    while bound > 1e-10 and count < len(values):
        count += 1
        bound *= 4 * multiple * radius / count
    if count == len(values):
        return values[:, None]
    return middle + radius * np.cos(np.pi * (np.arange(count)[:, None] + 0.5) / count)


def basis(tilt: Array, nodes: Array) -> Array:
    """Lagrange's polynomials on the nodes, at each tilt."""
    points, flat = nodes[:, 0], np.ravel(tilt)
    exact = flat == nodes
    if exact.any(0).all():
        return exact.reshape(-1, *tilt.shape).astype(float)
    order = np.arange(len(points))[:, None]
    terms = (-1.0) ** order * np.sin(np.pi * (order + 0.5) / len(points)) / np.where(exact, 1e-300, flat - nodes)
    return (terms / terms.sum(0)).reshape(-1, *tilt.shape)


def crossing(coefficients: Array, exponents: Array, constant: Array) -> Array:
    """1 or -1 if a sum of exponentials plus a constant can cross 0 only upwards or only downwards; else 0."""
    coefficients, exponents = np.broadcast_arrays(coefficients, exponents)
    coefficients, exponents = np.append(coefficients, constant), np.append(exponents, 0.0)
    plus, minus = exponents[coefficients > 0], exponents[coefficients < 0]
    if not (plus.size and minus.size):
        return np.array([float(plus.size + minus.size > 0)])
    slack = 1e-9 * np.abs(exponents).max()
    rises = plus.min() >= minus.max() - slack and plus.max() > minus.min() + slack
    falls = minus.min() >= plus.max() - slack and minus.max() > plus.min() + slack
    return np.array([float(rises) - float(falls)])


def exponential_root(a: Array, b: Array, rate: Array) -> Array:
    """Of a + b exp(rate z). Where there is none, it is as far away as keeps the sign right."""
    ratio = np.maximum(-a / np.where(b == 0, 1e-300, b), 0.0)
    return np.clip(np.log(ratio) / np.where(rate == 0, 1e-300, rate), -FAR, FAR)


def linear_root(a: Array, b: Array) -> Array:
    return np.clip(-a / np.where(b == 0, 1e-300, b), -FAR, FAR)


def root(gap: Functions, side: Array) -> Array:
    """Of a function that crosses 0 at most once, upwards where side is 1. It returns its value and its slope."""
    z = np.zeros(1)
    for _ in range(7):
        change = np.divide(*gap(z))
        z = z - change
        if not np.abs(z).max() < FAR:
            break
        if np.abs(change).max() < 1e-7:
            return z
    return bracketed(gap, side, np.array([-FAR]), np.array([FAR]))


def bracketed(gap: Functions, side: Array, lower: Array, upper: Array, tolerance: float = 1e-12) -> Array:
    """Newton's method, with bisection wherever it leaves the bracket or slows down."""
    z = (lower + upper) / 2
    last, before, done = upper - lower, upper - lower, np.zeros(1, bool)
    while not done.all():
        value, slope = gap(z)
        below = side * value < 0
        lower, upper = np.where(below, z, lower), np.where(below, upper, z)
        newton = z - value / slope
        usable = (newton >= lower) & (newton <= upper) & (2 * np.abs(newton - z) <= before)
        following = np.where(usable, newton, (lower + upper) / 2)
        before, last = last, np.abs(following - z)
        beyond = (lower > FAR - 1) | (upper < 1 - FAR)
        following = np.where(np.isnan(value), np.nan, np.where(beyond, np.sign(z) * FAR, following))
        z = np.where(done, z, following)
        done = done | beyond | ~(last > tolerance) | np.isnan(z)
    return z


def sign_changes(values: Array) -> list[tuple[Array, Array]]:
    """For the first, second, ... change of sign along the first axis: where it is, and the paths that have one."""
    changes = (values[1:] > 0) != (values[:-1] > 0)
    count = np.cumsum(changes, 0)
    return [(np.argmax(count > n, 0), count[-1] > n) for n in range(count.max())]


def edges(functions: Functions) -> Array:
    """Every root of several functions, in order, between -FAR and FAR. It returns each one's value and slope.

    The slopes are scanned for turning points, between which each function has at most one root. Two turning
    points in one step of the scan hide their roots, which costs the quadrature accuracy but leaves it unbiased.
    """
    grid = np.linspace(-12.0, 12.0, 33)
    scanned = [functions(np.array([z])) for z in grid]
    paths = max(np.size(value) for value in scanned[0])
    columns, roots = np.arange(paths), [np.full(paths, -FAR), np.full(paths, FAR)]
    for n in range(0, len(scanned[0]), 2):
        slopes = np.array([np.broadcast_to(row[n + 1], paths) for row in scanned])
        turns = [np.full(paths, grid[0])]
        for cell, present in sign_changes(slopes):
            side = np.where(slopes[cell, columns] > 0, -1.0, 1.0)
            turn = bracketed(lambda z, n=n: (functions(z)[n + 1], np.nan), side, grid[cell], grid[cell + 1], 1e-4)  # type: ignore[misc]
            turns.append(np.where(present, turn, grid[-1]))
        ends = np.array([*turns, np.full(paths, grid[-1])])
        values = np.array([np.broadcast_to(functions(z)[n], paths) for z in ends])
        for cell, present in sign_changes(values):
            side = np.where(values[cell, columns] > 0, -1.0, 1.0)
            bracket = (ends[cell, columns], np.where(present, ends[cell + 1, columns], ends[cell, columns]))
            z = bracketed(lambda z, n=n: functions(z)[n : n + 2], side, *bracket)  # type: ignore[misc]
            roots.append(np.where(present, z, FAR))
    return np.sort(roots, 0)


def lower_ends(edges: Array) -> Array:
    return edges[:-1]


def upper_ends(edges: Array) -> Array:
    return edges[1:]


def near_end(lower: Array, upper: Array) -> Array:
    """The lower end of the part of an interval that holds all its normal mass."""
    return np.maximum(lower, -np.hypot(np.minimum(upper, 0.0), 10.0))


def waves(z: Array, phase: float, first: float, second: float) -> Array:
    """first·cos(x - phase) + second·cos(2x - phase) at 64 evenly spaced x, all shifted by the quantile of z."""
    even, shift = np.arange(64) * (np.pi / 32), np.atleast_1d(ndtr(z)) * (np.pi / 32)
    one, two = even - phase, 2 * even - phase
    by_node = np.array([first * np.cos(one), -first * np.sin(one), second * np.cos(two), -second * np.sin(two)])
    return by_node.T @ np.array([np.cos(shift), np.sin(shift), np.cos(2 * shift), np.sin(2 * shift)])


def abscissas(z: Array) -> Array:
    """Of the trapezoid rule on [-1, 1] after Sidi's change of variable, whose slope sin⁴ vanishes at both ends."""
    return waves(z, np.pi / 2, -4 / (3 * np.pi), 1 / (6 * np.pi)) + (np.arange(64)[:, None] + ndtr(z)) / 32 - 1


def portions(z: Array) -> Array:
    return waves(z, 0.0, -1 / 24, 1 / 96) + 1 / 32
