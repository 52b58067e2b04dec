"""Turns what a caller has, Brownian paths and the numbers of a spec, into what the formulas and estimators read."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np

Array = Any

# A module has its own, and annotated names are not copied.
MANIFEST: Any = None
conditions: Any = None
probe: Any = None


def paths_last(W: Array, t: Array, *motions: int) -> tuple[Array, Array]:
    """W with the paths on its last axis, and t as a column."""
    require(np.shape(W)[1:] == (*motions, len(t)), f"W needs the shape {('paths', *motions, len(t))}")
    require(np.diff(t, prepend=0) > 0, "t must rise from above 0")
    return np.moveaxis(W, 0, -1), np.array(t, float)[:, None]


def on_dates(W: Array, t: Array, dates: Array, *motions: int) -> tuple[Array, Array, Array]:
    """W with the paths on its last axis, t as a column, and each time's share in an average over the dates."""
    found = np.abs(np.subtract.outer(t, [date for date in (t if dates is None else dates) if date > 0])) < 1e-9
    require(np.shape(W)[1:] == (*motions, len(t)), f"W needs the shape {('paths', *motions, len(t))}")
    require(min(np.diff(t, prepend=0)) > 0 and found.any(0).all(), "t must rise from above 0, and hold every date")
    return np.moveaxis(W, 0, -1), np.array(t, float)[:, None], found.mean(1)


def require(holds: Array, reason: str) -> None:
    if not np.all(holds):
        raise ValueError(reason)


def paths_first(value: Array, W: Array, *shape: int) -> Array:
    return np.moveaxis(value + np.zeros((*shape, W.shape[-1])), -1, 0)


def column(x: Array, *shape: int) -> Array:
    return np.broadcast_to(np.asarray(x, float), shape or np.shape(x))[..., None]


def per_step(x: Array, t: Array, W: Array, *assets: int) -> Array:
    """Random increments over the steps of t, with the paths last."""
    shape = (W.shape[-1], *assets, len(t))
    require(np.shape(x) == shape, f"an array of random increments needs the shape {shape}")
    return np.moveaxis(np.asarray(x, float), 0, -1)


def between_times(W: Array, stream: int, *shape: int) -> Array:
    """Normals that place each path between its times. The paths seed them, so equal calls give equal results."""
    seed = [stream, int(np.abs(W).sum(dtype=float).view(np.uint64))]
    return np.random.default_rng(seed).standard_normal((*shape, W.shape[-1]))


def matching(times: Array, t: Array) -> Array:
    """For each of these times, 1 at its place in t, if it is after today."""
    found = np.abs(np.reshape(times, (-1, 1, 1)) - t) < 1e-9
    require(found.any((1, 2)) | (np.ravel(times) <= 0), f"t must hold the times {np.ravel(times).tolist()}")
    return 1.0 * found


def following(times: Array, t: Array) -> Array:
    """For each of t, the first of these times that is not before it, or else the last."""
    return np.minimum(np.searchsorted(times, t[:, 0] - 1e-9), len(times) - 1)


def trapezoid(t: Array) -> Array:
    """The shares of today and of each time in an average over continuous time."""
    ends = np.concatenate([[0, 0], t[:, 0], t[-1]])
    return (ends[2:] - ends[:-2]) / (2 * t[-1])


def between_assets(
    assets: int, volatility: Array, correlation: Array, covariance: Array = None, loadings: Array = None
) -> Array:
    """The volatilities, the correlation, and the matrix that gives each asset its own motion from independent ones."""
    if covariance is not None or loadings is not None:
        given = sum(x is not None for x in (volatility, correlation, covariance, loadings))
        require(given == 1, "give volatility with correlation, or covariance, or loadings")
        covariance = np.asarray(covariance, float) if loadings is None else np.dot(loadings, np.transpose(loadings))
        require(np.diag(covariance) > 0, "an asset without variance needs volatility and correlation")
        volatility = np.sqrt(np.diag(covariance))
        correlation = covariance / np.outer(volatility, volatility)
    require(volatility is not None, "give volatility, covariance or loadings")
    if np.ndim(correlation) == 0:
        correlation = np.where(np.eye(assets), 1.0, correlation or 0.0)
    (correlation, (sizes, axes)) = (np.asarray(correlation, float), np.linalg.eigh(correlation))
    valid = len(sizes) == assets and np.allclose(correlation, correlation.T) and np.allclose(np.diag(correlation), 1)
    require(valid and sizes[0] > -1e-9, f"the correlation must be a positive semi-definite one of {assets} assets")
    if loadings is not None:
        return volatility, correlation, loadings / volatility[:, None]
    mixing = np.linalg.cholesky(correlation) if sizes[0] > 1e-10 else axes * np.sqrt(sizes * (sizes > 1e-10))
    return volatility, correlation, mixing


def step_curve(curve: Any, *assets: int) -> tuple[Array, Array]:
    """The ends of its steps, from 0 to infinity, and their values. A list has a curve or a number for each asset."""
    parts = [x if isinstance(x, dict) else {"until": [], "values": [x]} for x in np.ravel(np.array(curve, object))]
    until = np.unique(np.concatenate([part["until"] for part in parts]))
    require(len(until) > 0, 'a curve is given as {"until": [...], "values": [...]}')
    rows = [np.asarray(part["values"], float)[..., np.searchsorted(part["until"][:-1], until)] for part in parts]
    values = column(rows if len(rows) > 1 else rows[0], *assets, len(until))
    return (np.concatenate([[0], until[:-1], [np.inf]]), values)


def elapsed_in(ends: Array, t: Array) -> Array:
    """How much of each step of a curve lies before each time."""
    return np.diff(np.minimum(ends[:, None, None], t), axis=0)


def member_of(ends: Array, t: Array) -> Array:
    """1 where the stretch up to a time lies in a step of a curve."""
    member = np.diff(elapsed_in(ends, t), axis=1, prepend=0) / np.diff(t, axis=0, prepend=0)
    require(np.minimum(member, 1 - member) < 1e-6, "t must hold the times at which the curve steps")
    return np.round(member)


def table_part(tables: Any, part: str, filler: float, *assets: int) -> Array:
    """One list of a table, or of each asset's table. Shorter lists are filled up."""
    listed = tables if isinstance(tables, list | tuple) else [tables]
    rows = np.full((len(listed), max(np.size(table.get("times", ())) for table in listed)), filler)
    for row, table in zip(rows, listed, strict=True):
        row[: np.size(table.get(part, ()))] = table.get(part, ())
    return column(rows if assets else rows[0], *assets, rows.shape[1])


def surface_part(surfaces: Any, part: str, *assets: int) -> Array:
    """One part of a table, or of each asset's. A smaller table is filled up with NaN, and with values of 0."""
    listed = surfaces if isinstance(surfaces, list | tuple) else [surfaces]
    parts = {n: np.asarray(table[part], float) for n, table in enumerate(listed) if isinstance(table, dict)}
    rows = np.full((len(listed), *np.max([x.shape for x in parts.values()], 0)), 0.0 if part == "values" else np.nan)
    for n, x in parts.items():
        require(part == "values" or np.diff(x) > 0, f"a surface's {part} must rise")
        rows[n][tuple(map(slice, x.shape))] = x
    return column(rows if assets else rows[0], *assets, *rows.shape[1:])


def event_times(dates: Array, t: Array, today: bool) -> Array:
    """An event's dates, from a list, a count or nothing, which is all of t."""
    if dates is None:
        return np.append([0.0] * today, t)
    return t[-1] * np.arange(1, dates + 1) / dates if np.ndim(dates) == 0 else np.asarray(dates, float)


def power_at_zero(log_density: Array) -> Array:
    """From a clock's log density at the logarithms -600, -300 and -150: the p from which E[Y^-p] is infinite."""
    far, near = np.diff(log_density) / [300, 150]
    return np.array([round(far, 11) if far < near + 1e-6 * abs(near) else 1e300])


def first_valid(greek: str, functions: list[Any], given: dict[str, Any], turned: Any = (), shape: Any = ()) -> Array:
    """The values of the first estimator whose conditions hold. `turned` has the inputs for each direction of z."""
    failures, reasons, turned = MANIFEST.get("failures", []), [], list(turned)
    for function in functions:
        kernel = next(kernel for kernel in MANIFEST["kernels"] if kernel["function"] == function.__name__)
        needed = [n for n, (need, _) in enumerate(failures) if need == "model"] + kernel["conditions"][greek]
        for inputs in turned if kernel.get("conditioning") in ("leading", "first") else [given]:
            holds = {int(n): np.any(x > 0, -1).all() for n, x in conditions(**inputs)} if needed else {}
            if all(holds[n] for n in needed):
                value = next(value for name, value in function(**inputs) if name == greek)
                return np.moveaxis(value + np.zeros((*shape, given["W"].shape[-1])), -1, 0)
            reasons += [failures[n][1] for n in needed if not holds[n] and failures[n][1]]
    raise ValueError(f"{greek} is refused: {'; '.join(dict.fromkeys(reasons)) or 'no direction cuts every jump'}")


def directions(given: dict[str, Any], names: Any, correlation: Array, profile: Array = 1) -> Iterator[dict[str, Any]]:
    """The inputs with a Gaussian z projected out: along the boundaries' gradients, or else so that all prices rise."""
    B, dt = given[names[0]], np.diff(given["t"][:, 0], prepend=0)
    seen = {n: np.mean(x + 0 * B[..., :1], -1) for n, x in probe(**given | {names[0]: 0 * B[..., :1]}) if n[0] in "eg"}
    slopes = [seen["exposure"] * np.cumsum(x[..., ::-1], -1)[..., ::-1] for n, x in seen.items() if n != "exposure"]
    units = [x * np.copysign(np.vdot(x, np.dot(correlation, x) * dt) ** -0.5, x.sum()) for x in slopes]
    rising = np.dot(np.linalg.pinv(correlation) if B.ndim > 2 else 1, 1 / seen["exposure"])
    for rates in (profile * sum(units, 0 * rising), profile * rising):
        moves = np.dot(correlation, rates) * dt
        length = np.sqrt(np.vdot(rates, moves))
        # Along a boundary, the estimate would rest on paths too rare to be seen.
        if length > 0 and all(abs(np.vdot(unit, moves)) > 0.03 * length for unit in units):
            z = np.tensordot(rates / length, np.diff(B, axis=-2, prepend=0), B.ndim - 1)
            direction = np.cumsum(moves / length, -1)[..., None]
            yield given | dict(zip(names, (B - direction * z, direction, z), strict=True))
