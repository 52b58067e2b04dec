"""Greeks of a contract with events under the local-volatility model, as `malliavin generate` wrote them.

    event 0:
        if worst(S / 100) >= protection:
            pay(coupon)
        if worst(S / 100) >= 1:
            pay(1)
            stop()
    at maturity, pay(where(worst(final(S) / 100) >= protection, 1, worst(final(S) / 100)))
    dS[i] = S[i]·(rate - dividend[i]) dt + σ(S[i], t)·S[i] dB[i]
    where σ is Dupire's local volatility of the implied surface

`t` holds the times after today that the contract reads, up to the maturity T. It is also the time grid, so the results
may have a bias, which falls as it gets finer. `W` holds independent Brownian motions at them, as (path, motion, time):
one for each asset. Numbers for which no formula is valid raise ValueError.

    `implied_volatility` is a table as in the example, or a list with one for each asset.
    `correlation` is a number or a matrix, by whose lower Cholesky factor `W` is mixed.
    `event_dates` has an entry for each event in turn: its dates, their count, or None for all of `t`.

>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 2, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=[100, 100], rate=0.05, implied_volatility={"times": [0.5, 1], "strikes": [80, 100, 120],
... "values": [[0.22, 0.2, 0.19], [0.22, 0.2, 0.19]]}, coupon=0.5, protection=0.5, correlation=0.5).shape
(1000, 2)
"""

import numpy as np
from numpy.typing import ArrayLike

def payoff(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, implied_volatility: dict | list,
        coupon: float, protection: float, dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, the discounted sum of all payments."""
    rate, coupon, protection = np.array([rate, coupon, protection], float)[:, None]
    volatilities, matrix, factor = between_assets(len(spot), 1, correlation)
    W, ends = paths_last(W, t, len(factor.T))
    implied_volatility_strikes = surface_part(implied_volatility, "strikes", len(spot))
    implied_volatility_times = surface_part(implied_volatility, "times", len(spot))
    event_0 = event_times(event_dates and event_dates[0], ends, False)
    kept = np.flatnonzero((ends[:, 0] == ends[-1]) | matching(event_0, ends).any((0, 2)))
    t, step = ends[kept], np.diff(ends, axis=0, prepend=0)
    now, implied_volatility_values = ends - step, surface_part(implied_volatility, "values", len(spot))
    volatility_shift, mean_step, spot = column(0, len(spot)), ends[-1] / len(ends), column(spot, len(spot))
    dividend, due_0 = column(dividend, len(spot)), matching(event_0, t).sum(0)
    shocks, dated = np.tensordot(factor, np.diff(W, axis=-2, prepend=0), 1), 1.0 * np.isin(ends, t)
    quoted, quoted_1 = np.isfinite(implied_volatility_times), np.isfinite(implied_volatility_strikes)
    expiry = filled_up(implied_volatility_times)
    expiry_1 = expiry + now[0]
    expiry_2 = expiry_1 - increment(expiry, 1)
    used = quoted * np.heaviside(999999999999.0 * t[-1] / 1000000000000.0 + now[0] - expiry_2, 0)
    c1, pure_spot, used_2 = (rate - dividend)[:, None], np.log(spot), quoted_1[:, None] * used[:, :, None]
    quote = used_2 * (implied_volatility_values + volatility_shift[:, None, None]) + 0.2 - used_2 / 5
    carry, quoted_variance = c1 * (expiry_1 - now[0]), quote**2 * (expiry_1 - now[0])[:, :, None]
    growth_to_expiry = np.exp(carry)
    log_strike = pure_spot[:, None] + np.log(growth_to_expiry)
    offset, spline_basis_3 = log_strike - log_strike, spline_basis(implied_volatility_strikes, log_strike, 0)
    slice_3 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_3)).sum(2)
    spline_basis_2 = spline_basis(implied_volatility_strikes, log_strike, 1)
    slice_2 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_2)).sum(2)
    spline_basis_1 = spline_basis(implied_volatility_strikes, log_strike, 2)
    slice_1 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_1)).sum(2)
    expiry_3, spline_basis1 = extreme(expiry_1 * used, 1, 1), spline_basis(implied_volatility_strikes, log_strike, 3)
    slice1 = (quoted_variance * np.einsum("abc...->acb...", spline_basis1)).sum(2)
    slice_4 = slice_3 + offset * (slice_2 + offset * (slice_1 / 2 + offset * slice1 / 6))
    rise, used_1 = increment(slice_4, 1), used * np.heaviside(expiry_1 - expiry_3[:, None], 1)
    final_rate, used_3 = (slice_4 * used_1).sum(1) / (expiry_3 - now[0]), np.heaviside(now[0] - expiry_2, 1)
    c2 = used_3 * t[-1] + np.maximum(now[0] + t[-1] + 1e-12 - expiry_2, 0) * (1 - used_3)
    expiry_4 = expiry_2 + used_3 * (now[0] + 1e-12 - expiry_2) - 1e-12
    c3 = expiry_1 - expiry_4 - 1e-12
    share_of_rise = used * (c2 - np.maximum(now[0] + t[-1] + 1e-12 - expiry_1, 0)) / c3
    c4 = np.abs(final_rate * np.maximum(now[0] + t[-1] + 1e-12 - expiry_3, 0) + (rise * share_of_rise).sum(1))
    implied = np.sqrt(c4) / np.sqrt(t[-1])
    implied_1 = np.sqrt(extreme((quoted_variance * used_1[:, :, None] * used_2).sum(1), 1, 1) / (expiry_3 - now[0]))
    c5 = np.maximum(implied_1, implied)
    reach = 7 * np.sqrt(t[-1]) * c5 + t[-1] * c5**2 / 2
    spacing = mesh_spacing(np.sqrt(6054) * np.sqrt(mean_step) * implied / 100, 2 * reach)
    first_node = spacing * (np.floor((pure_spot - reach) / spacing) - 4)
    node_number = mesh_places((pure_spot + reach - first_node) / spacing + 4)
    log_level = first_node[:, None] + node_number * spacing[:, None]
    log_strike_2 = log_level[:, None] + np.log(growth_to_expiry)[:, :, None]
    offset_1, spline_basis_7 = log_strike_2 - log_strike_2, spline_basis(implied_volatility_strikes, log_strike_2, 0)
    slice_8 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_7)).sum(2)
    spline_basis_6 = spline_basis(implied_volatility_strikes, log_strike_2, 1)
    slice_7 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_6)).sum(2)
    spline_basis_5 = spline_basis(implied_volatility_strikes, log_strike_2, 2)
    slice_6 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_5)).sum(2)
    spline_basis_4 = spline_basis(implied_volatility_strikes, log_strike_2, 3)
    slice_5 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_4)).sum(2)
    slice_9 = slice_8 + offset_1 * (slice_7 + offset_1 * (slice_6 / 2 + offset_1 * slice_5 / 6))
    pure_forward, rise_1 = growth_to_expiry * np.exp(pure_spot)[:, None], increment(slice_9, 1)
    rise_2, strike = rise_1 * used[:, :, None] + 1 - used[:, :, None], np.nan_to_num(implied_volatility_strikes)
    c6 = used_2[:, None] * np.heaviside(expiry_1[:, None] - expiry_1[:, :, None], 1)[:, :, :, None]
    strike_1 = pure_forward[:, :, None] * (1 - used_2) + strike[:, None] * used_2
    pure_strike = np.log(strike_1 / growth_to_expiry[:, :, None])
    c7 = c6 * (pure_strike - pure_spot[:, None, None])[:, None]
    pure_strike_2 = pure_spot[:, None] + extreme(extreme(c7, 3, 1), 2, 1)
    c9 = np.heaviside(np.maximum(pure_strike_2, (pure_spot + spacing)[:, None])[:, :, None] - log_level[:, None], 0)
    pure_strike_1 = pure_spot[:, None] + extreme(extreme(c7, 3, -1), 2, -1)
    c8 = np.heaviside(log_level[:, None] + np.maximum(-pure_strike_1, (spacing - pure_spot)[:, None])[:, :, None], 0)
    quoted_2 = c9 * c8
    rise_3 = rise_2 + 1000000 - 1000000 * quoted_2
    least_rise = extreme(rise_3, 2, -1)
    require(least_rise > 0, "the implied surface has a calendar arbitrage")
    c12 = (final_rate[:, None] * np.maximum(now + step + 1e-12 - expiry_3[:, None], 0))[:, None]
    below_the_knee = 2 * np.maximum(1 - 5 * rise_2 / (4 * least_rise)[:, :, None], 0)
    rise_4 = rise_2 + 2 * below_the_knee**3 * least_rise[:, :, None] / (5 * (below_the_knee + below_the_knee**2 + 1))
    c10 = np.maximum(now + step + 1e-12 - expiry_2[:, :, None], 0) * (1 - used_3)[:, :, None]
    c11 = used_3[:, :, None] * (now + step - now[0]) + c10 - np.maximum(now + step + 1e-12 - expiry_1[:, :, None], 0)
    share_of_rise_2 = used[:, :, None] * c11 / c3[:, :, None]
    variance_1 = c12 + np.einsum("abc...,abd...->acd...", rise_4, share_of_rise_2)
    c15 = (final_rate[:, None] * np.maximum(now + 1e-12 - expiry_3[:, None], 0))[:, None]
    c13 = np.maximum(now + 1e-12 - expiry_2[:, :, None], 0) * (1 - used_3)[:, :, None]
    c14 = used_3[:, :, None] * (now - now[0]) + c13 - np.maximum(now + 1e-12 - expiry_1[:, :, None], 0)
    share_of_rise_1 = used[:, :, None] * c14 / c3[:, :, None]
    variance = c15 + np.einsum("abc...,abd...->acd...", rise_4, share_of_rise_1)
    variance_2 = variance_1 / 2 + variance / 2
    require(variance_2 > 0, "the implied volatility is 0, or has no value, at a strike that the price can reach")
    forward_variance, moneyness = (variance_1 - variance) / step, log_level - pure_spot[:, None]
    c16 = (moneyness**2)[:, :, None]
    c17 = np.heaviside(16 * variance_2 - c16, 0)
    c18 = np.heaviside(reach[:, None] - np.abs(moneyness), 0)[:, :, None]
    require(forward_variance * c17 * c18 + 1e-06 > 0, "the implied surface has a calendar arbitrage")
    c19, c20 = np.einsum("abc...->acb...", variance_2)[:, None], whole(node_number - 1)[:, None]
    c21, c22, variance_3 = whole(node_number + 1)[:, None], (2 * spacing)[:, None, None], take(c19, c20)
    variance_4 = take(c19, c21)
    bend = (variance_3 + variance_4 - 2 * variance_2) / (spacing**2)[:, None, None]
    slope_in_k = (variance_4 - variance_3) / c22
    c23 = bend / 2 + c16 * slope_in_k**2 / (4 * variance_2**2) + 1 - slope_in_k**2 / 16
    density = c23 - slope_in_k**2 / (4 * variance_2) - moneyness[:, :, None] * slope_in_k / variance_2
    require(density * c17 * c18 + 1e-06 > 0, "the implied surface has a butterfly arbitrage")
    carry_1, local_variance = t * c1, np.maximum(forward_variance, 1e-06) / np.maximum(density, 0.01)
    mesh, neighbour_1, neighbour_3 = np.sqrt(local_variance), neighbours(node_number, 0), neighbours(node_number, 2)
    c25, c26, c27 = np.einsum("abc...->acb...", mesh)[:, None], whole(neighbour_1)[:, None], whole(neighbour_3)[:, None]
    near_1, near_3, neighbour_2 = take(c25, c26), take(c25, c27), neighbours(node_number, 1)
    c28, neighbour = whole(neighbour_2)[:, None], neighbours(node_number, -1)
    c29, near_2 = whole(neighbour)[:, None], take(c25, c28)
    near, unbounded_skew = take(c25, c29), np.sqrt(step) * (take(c25, c21) - take(c25, c20)) / c22
    spline_2, spline_3 = near_2 / 2 + near / 2 - near_1, near_1 / 2 + near_3 / 6 - near_2 / 2 - near / 6
    spline, spline_1 = 2 * near_1 / 3 + near_2 / 6 + near / 6, near_2 / 2 - near / 2
    excess = unbounded_skew**2 * (16 * mesh**2 * step + 2.0408163265306123)
    damping = np.sqrt(excess**2 + 1)
    skew = unbounded_skew / np.sqrt(damping)
    c30 = np.einsum("abc...->acb...", skew)[:, None]
    near_4, near_5, near_6, near_7 = take(c30, c29), take(c30, c26), take(c30, c28), take(c30, c27)
    spline_6, spline_7 = near_4 / 2 + near_6 / 2 - near_5, near_5 / 2 + near_7 / 6 - near_4 / 6 - near_6 / 2
    spline_4, spline_5 = near_4 / 6 + 2 * near_5 / 3 + near_6 / 6, near_6 / 2 - near_4 / 2
    log_pure_price_at_dates = []
    log_pure_price = pure_spot
    for n1 in range(len(ends)):
        c24, position = np.sqrt(step)[n1], (log_pure_price - first_node) / spacing
        within, y1 = position - np.floor(position), whole(position)
        y2 = within * (take(spline_3[:, :, n1], y1) * within + take(spline_2[:, :, n1], y1))
        volatility = within * (y2 + take(spline_1[:, :, n1], y1)) + take(spline[:, :, n1], y1)
        deviation, normal = c24 * volatility, shocks[:, n1] / c24
        y3 = within * (take(spline_7[:, :, n1], y1) * within + take(spline_6[:, :, n1], y1))
        skew1, y4 = within * (y3 + take(spline_5[:, :, n1], y1)) + take(spline_4[:, :, n1], y1), normal**2
        convexity, hermite, hermite_1 = skew1 * (deviation + skew1 / 2) / 2 + 0.5, y4 / 2 - 0.5, normal * (y4 - 3) / 9
        noise = normal + skew1 * (hermite + hermite_1 * skew1)
        change = deviation * (noise - convexity * deviation)
        y5 = change + log_pure_price
        if dated[n1]:
            log_pure_price_at_dates.append(y5)
        log_pure_price = y5
    log_pure_price_at_dates = stacked(log_pure_price_at_dates)
    S = np.exp(carry_1 + log_pure_price_at_dates)
    alive, flow_at_dates = 1, []
    for n in range(len(t)):
        y6 = extreme(S[:, n], 0, -1) / 100
        holds_1 = np.heaviside(y6 - 1, 1)
        c31, going, holds = np.exp(-rate * t)[n], 1 - holds_1, np.heaviside(y6 - protection, 1)
        going_1 = due_0[n] * going + 1 - due_0[n]
        y7 = alive * going_1
        y8 = due_0[n] * alive * (c31 * holds_1 + coupon * c31 * holds)
        flow_at_dates.append(y8)
        alive = y7
    flow_at_dates = stacked(flow_at_dates)
    y9 = extreme(S[:, -1], 0, -1) / 100
    y10 = extreme(S[:, -1], 0, -1) * np.heaviside(protection - y9, 0) / 100 + np.heaviside(y9 - protection, 1)
    return paths_first(np.exp(-rate * t[-1]) * alive * y10 + flow_at_dates.sum(0), W)

def price(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, implied_volatility: dict | list, coupon: float,
        protection: float, dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, implied_volatility: dict | list, coupon: float,
        protection: float, dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [weight], **locals())

def _estimate(_greek, _estimators, W, t, spot, rate, implied_volatility, coupon, protection, dividend, correlation,
        event_dates):
    """By the first of these estimators that is valid for the numbers."""
    coupon, protection, rate = np.array([coupon, protection, rate], float)[:, None]
    size_i = len(spot)
    volatilities, matrix, factor = between_assets(size_i, 1, correlation)
    W, ends = paths_last(W, t, len(factor.T))
    dividend, implied_volatility_strikes = column(dividend, size_i), surface_part(implied_volatility, "strikes", size_i)
    implied_volatility_times, spot = surface_part(implied_volatility, "times", size_i), column(spot, size_i)
    volatility_shift, implied_volatility_values = column(0, size_i), surface_part(implied_volatility, "values", size_i)
    event_0 = event_times(event_dates and event_dates[0], ends, False)
    kept = np.flatnonzero((ends[:, 0] == ends[-1]) | matching(event_0, ends).any((0, 2)))
    t = ends[kept]
    T, size_j, size_l, due_0 = t[-1], len(t), len(ends), matching(event_0, t).sum(0)
    step = np.diff(ends, axis=0, prepend=0)
    now = ends - step
    share, dated, mean_step = step / (t[following(t[:, 0], ends)] - now), 1.0 * np.isin(ends, t), ends[-1] / len(ends)
    precision = np.linalg.pinv(matrix, 1e-10 / size_i, hermitian=True)[..., None]
    shocks = np.tensordot(factor, np.diff(W, axis=-2, prepend=0), 1)
    require([spot.min() > 0], "it needs spot > 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), shape={"delta": [size_i]}.get(_greek, []))

def whole(x):
    return x.astype(np.intp)

def take(table, place):
    """Each path's entry along the table's last axis. A place beyond an end reads that end."""
    size, rows = table.shape[-2], table.shape[:-2]
    if rows:
        place = np.clip(place, 0, size - 1) + size * np.arange(table.size // size).reshape(*rows, 1)
    return table.take(place, mode="clip")

def stacked(steps):
    return np.stack(np.broadcast_arrays(*map(np.atleast_1d, steps)), -2)

def increment(x, axis):
    steps = np.empty_like(x)
    source, target = np.moveaxis(x, axis, 0), np.moveaxis(steps, axis, 0)
    target[0] = source[0]
    np.subtract(source[1:], source[:-1], out=target[1:])
    return steps

def extreme(x, axis, side, among=slice(None)):
    entries = np.moveaxis(x, axis, 0)[among]
    return entries.max(0) if side > 0 else entries.min(0)

def basis(tilt, nodes):
    """Lagrange's polynomials on the nodes, at each tilt."""
    points, flat = nodes[:, 0], np.ravel(tilt)
    exact = flat == nodes
    if exact.any(0).all():
        return exact.reshape(-1, *tilt.shape).astype(float)
    order = np.arange(len(points))[:, None]
    terms = (-1.0) ** order * np.sin(np.pi * (order + 0.5) / len(points)) / np.where(exact, 1e-300, flat - nodes)
    return (terms / terms.sum(0)).reshape(-1, *tilt.shape)

def paths_last(W, t, *motions):
    """W with the paths on its last axis, and t as a column."""
    require(np.shape(W)[1:] == (*motions, len(t)), f"W needs the shape {('paths', *motions, len(t))}")
    require(np.diff(t, prepend=0) > 0, "t must rise from above 0")
    return np.moveaxis(W, 0, -1), np.array(t, float)[:, None]

def require(holds, reason):
    if not np.all(holds):
        raise ValueError(reason)

def paths_first(value, W, *shape):
    return np.moveaxis(value + np.zeros((*shape, W.shape[-1])), -1, 0)

def column(x, *shape):
    return np.broadcast_to(np.asarray(x, float), shape or np.shape(x))[..., None]

def matching(times, t):
    """For each of these times, 1 at its place in t, if it is after today."""
    found = np.abs(np.reshape(times, (-1, 1, 1)) - t) < 1e-9
    require(found.any((1, 2)) | (np.ravel(times) <= 0), f"t must hold the times {np.ravel(times).tolist()}")
    return 1.0 * found

def following(times, t):
    """For each of t, the first of these times that is not before it, or else the last."""
    return np.minimum(np.searchsorted(times, t[:, 0] - 1e-9), len(times) - 1)

def between_assets(assets, volatility, correlation, covariance=None, loadings=None):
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

def surface_part(surfaces, part, *assets):
    """One part of a table, or of each asset's. A smaller table is filled up with NaN, and with values of 0."""
    listed = surfaces if isinstance(surfaces, list | tuple) else [surfaces]
    parts = {n: np.asarray(table[part], float) for n, table in enumerate(listed) if isinstance(table, dict)}
    rows = np.full((len(listed), *np.max([x.shape for x in parts.values()], 0)), 0.0 if part == "values" else np.nan)
    for n, x in parts.items():
        require(part == "values" or np.diff(x) > 0, f"a surface's {part} must rise")
        rows[n][tuple(map(slice, x.shape))] = x
    return column(rows if assets else rows[0], *assets, *rows.shape[1:])

def event_times(dates, t, today):
    """An event's dates, from a list, a count or nothing, which is all of t."""
    if dates is None:
        return np.append([0.0] * today, t)
    return t[-1] * np.arange(1, dates + 1) / dates if np.ndim(dates) == 0 else np.asarray(dates, float)

def first_valid(greek, functions, given, turned=(), shape=()):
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

def mesh_spacing(wanted, width):
    """For at most about 2,000 nodes. It is rounded, so that a bumped problem nearly always has the same mesh."""
    return 2.0 ** (np.round(4 * np.log2(np.fmax(np.fmax(wanted, width / 2000), 1e-12))) / 4)

def mesh_places(cells):
    return np.arange(np.ceil(np.max(np.nan_to_num(cells, nan=8.0, posinf=8.0))) + 1)[:, None]

def neighbours(places, by):
    return np.clip(places + by, 2, len(places) - 2)

def filled_up(times):
    return np.where(np.isnan(times), np.nanmax(times) + 1 + np.arange(times.shape[-2])[:, None], times)

def for_each_asset(basis, nodes, at):
    """A basis, with the axis of its nodes before those of `at`."""
    if nodes.ndim > 2:
        return np.array([for_each_asset(basis, own, there) for (own, there) in zip(nodes, at, strict=True)])
    (found, given) = (np.zeros((len(nodes), *at.shape)), nodes[~np.isnan(nodes)])
    found[: len(given)] = basis(given, at)
    return found

def spline_basis(strikes, log_strikes, order):
    """That derivative of each quote's share in a natural cubic spline, which straight lines continue."""
    from scipy.interpolate import CubicSpline
    def basis(nodes, at):
        if len(nodes) == 1:
            return np.full((1, *at.shape), float(order == 0))
        spline = CubicSpline(np.log(nodes), np.eye(len(nodes)), axis=1, bc_type="natural")
        inside = np.clip(at, spline.x[0], spline.x[-1])
        if order == 0:
            return spline(inside) + spline(inside, 1) * (at - inside)
        return spline(inside, order) * ((order == 1) | (at == inside))
    return for_each_asset(basis, strikes, log_strikes)

def pathwise(coupon, dividend, implied_volatility_strikes, implied_volatility_times, protection, rate, spot,
        volatility_shift, implied_volatility_values, t, T, size_i, size_j, size_l, due_0, step, now, dated, mean_step,
        shocks, **_):
    """For `malliavin run`. No weight is spent."""
    c1, pure_spot, expiry = (rate - dividend)[:, None], np.log(spot), filled_up(implied_volatility_times)
    expiry_1 = now[0] + expiry
    growth_to_expiry, quoted_1 = np.exp(c1 * (expiry_1 - now[0])), np.isfinite(implied_volatility_strikes)
    log_strike, quoted = pure_spot[:, None] + np.log(growth_to_expiry), np.isfinite(implied_volatility_times)
    offset, expiry_2 = log_strike - log_strike, expiry_1 - increment(expiry, 1)
    used = quoted * np.heaviside(now[0] + 0.999999999999 * T - expiry_2, 0.0)
    used_2 = quoted_1[:, None] * used[:, :, None]
    quote = 0.2 - 0.2 * used_2 + used_2 * (volatility_shift[:, None, None] + implied_volatility_values)
    quoted_variance = (expiry_1 - now[0])[:, :, None] * quote**2
    spline_basis_1 = spline_basis(implied_volatility_strikes, log_strike, 2)
    slice_1 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_1)).sum(2)
    spline_basis1 = spline_basis(implied_volatility_strikes, log_strike, 3)
    slice1 = (quoted_variance * np.einsum("abc...->acb...", spline_basis1)).sum(2)
    spline_basis_2 = spline_basis(implied_volatility_strikes, log_strike, 1)
    slice_2 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_2)).sum(2)
    spline_basis_3, expiry_3 = spline_basis(implied_volatility_strikes, log_strike, 0), extreme(expiry_1 * used, 1, 1)
    slice_3 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_3)).sum(2)
    slice_4 = offset * (offset * (0.5 * slice_1 + 0.16666666666666666 * offset * slice1) + slice_2) + slice_3
    used_1, used_3 = used * np.heaviside(expiry_1 - expiry_3[:, None], 1.0), np.heaviside(now[0] - expiry_2, 1.0)
    final_rate = (slice_4 * used_1).sum(1) / (expiry_3 - now[0])
    c5 = final_rate * np.maximum(now[0] + 1e-12 + t[-1] - expiry_3, 0.0)
    c3 = (1.0 - used_3) * np.maximum(now[0] + 1e-12 + t[-1] - expiry_2, 0.0)
    expiry_4 = expiry_2 - 1e-12 + used_3 * (now[0] + 1e-12 - expiry_2)
    c4 = expiry_1 - 1e-12 - expiry_4
    share_of_rise = used * (c3 - np.maximum(now[0] + 1e-12 + t[-1] - expiry_1, 0.0) + t[-1] * used_3) / c4
    implied = np.sqrt(np.abs(c5 + (increment(slice_4, 1) * share_of_rise).sum(1))) / np.sqrt(t[-1])
    implied_1 = np.sqrt(extreme((used_1[:, :, None] * used_2 * quoted_variance).sum(1), 1, 1) / (expiry_3 - now[0]))
    c6 = np.maximum(implied_1, implied)
    reach, c7 = 0.5 * t[-1] * c6**2 + np.sqrt(t[-1]) * 7.0 * c6, 1e-12 + step + now
    spacing = mesh_spacing(0.01 * np.sqrt(6054.0) * np.sqrt(mean_step) * implied, 2.0 * reach)
    first_node = spacing * (np.floor((pure_spot - reach) / spacing) - 4.0)
    c15 = (final_rate[:, None] * np.maximum(c7 - expiry_3[:, None], 0.0))[:, None]
    node_number = mesh_places(4.0 + (pure_spot + reach - first_node) / spacing)
    log_level = first_node[:, None] + spacing[:, None] * node_number
    log_strike_2 = np.log(growth_to_expiry)[:, :, None] + log_level[:, None]
    offset_1, spline_basis_5 = log_strike_2 - log_strike_2, spline_basis(implied_volatility_strikes, log_strike_2, 2)
    slice_6 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_5)).sum(2)
    spline_basis_4 = spline_basis(implied_volatility_strikes, log_strike_2, 3)
    slice_5 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_4)).sum(2)
    spline_basis_6 = spline_basis(implied_volatility_strikes, log_strike_2, 1)
    slice_7 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_6)).sum(2)
    spline_basis_7 = spline_basis(implied_volatility_strikes, log_strike_2, 0)
    slice_8 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_7)).sum(2)
    slice_9 = offset_1 * (offset_1 * (0.5 * slice_6 + 0.16666666666666666 * offset_1 * slice_5) + slice_7) + slice_8
    rise_2 = (1.0 - used)[:, :, None] + used[:, :, None] * increment(slice_9, 1)
    pure_forward, strike = np.exp(pure_spot)[:, None] * growth_to_expiry, np.nan_to_num(implied_volatility_strikes)
    strike_1 = pure_forward[:, :, None] * (1.0 - used_2) + strike[:, None] * used_2
    pure_strike = np.log(strike_1 / growth_to_expiry[:, :, None])
    c8 = np.heaviside(expiry_1[:, None] - expiry_1[:, :, None], 1.0)[:, :, :, None]
    c9 = (used_2 * (pure_strike - pure_spot[:, None, None]))[:, None] * c8
    pure_strike_2 = pure_spot[:, None] + extreme(extreme(c9, 3, 1), 2, 1)
    c10 = np.maximum(pure_strike_2, (pure_spot + spacing)[:, None])[:, :, None] - log_level[:, None]
    pure_strike_1 = pure_spot[:, None] + extreme(extreme(c9, 3, -1), 2, -1)
    c11 = log_level[:, None] + np.maximum(-pure_strike_1, (spacing - pure_spot)[:, None])[:, :, None]
    quoted_2 = np.heaviside(c10, 0.0) * np.heaviside(c11, 0.0)
    rise_3 = 1000000.0 + rise_2 - 1000000.0 * quoted_2
    least_rise = extreme(rise_3, 2, -1)
    below_the_knee = 2.0 * np.maximum(1.0 - 1.25 * rise_2 / least_rise[:, :, None], 0.0)
    c12 = (0.4 * least_rise)[:, :, None] * (below_the_knee**2 * below_the_knee)
    rise_4, c13 = rise_2 + c12 / (1.0 + below_the_knee + below_the_knee**2), (1.0 - used_3)[:, :, None]
    c14 = c13 * np.maximum(c7 - expiry_2[:, :, None], 0.0) - np.maximum(c7 - expiry_1[:, :, None], 0.0)
    share_of_rise_2 = used[:, :, None] * (c14 + (step - now[0] + now) * used_3[:, :, None]) / c4[:, :, None]
    variance_1, c16 = c15 + np.einsum("abc...,abd...->acd...", rise_4, share_of_rise_2), 1e-12 + now
    c18 = (final_rate[:, None] * np.maximum(c16 - expiry_3[:, None], 0.0))[:, None]
    c17 = c13 * np.maximum(c16 - expiry_2[:, :, None], 0.0) - np.maximum(c16 - expiry_1[:, :, None], 0.0)
    share_of_rise_1 = used[:, :, None] * (c17 + (now - now[0]) * used_3[:, :, None]) / c4[:, :, None]
    variance, c20 = c18 + np.einsum("abc...,abd...->acd...", rise_4, share_of_rise_1), whole(node_number - 1.0)[:, None]
    forward_variance, variance_2 = (variance_1 - variance) / step, 0.5 * variance_1 + 0.5 * variance
    c19, c21 = np.einsum("abc...->acb...", variance_2)[:, None], whole(1.0 + node_number)[:, None]
    variance_3, variance_4 = take(c19, c20), take(c19, c21)
    bend = (variance_3 - 2.0 * variance_2 + variance_4) / (spacing**2)[:, None, None]
    slope_in_k, moneyness = 0.5 * (variance_4 - variance_3) / spacing[:, None, None], log_level - pure_spot[:, None]
    c22 = slope_in_k**2
    c23 = 1.0 + 0.5 * bend - 0.0625 * c22 - 0.25 * c22 / variance_2
    c24 = (0.25 * moneyness**2)[:, :, None] * c22 / variance_2**2
    density = c23 - moneyness[:, :, None] * slope_in_k / variance_2 + c24
    local_variance = np.maximum(forward_variance, 1e-06) / np.maximum(density, 0.01)
    mesh, neighbour_1, neighbour_2 = np.sqrt(local_variance), neighbours(node_number, 0), neighbours(node_number, 1)
    c25, c26, c27 = np.einsum("abc...->acb...", mesh)[:, None], whole(neighbour_1)[:, None], whole(neighbour_2)[:, None]
    near_1, near_2, neighbour = take(c25, c26), take(c25, c27), neighbours(node_number, -1)
    c28, c29, neighbour_3 = 0.5 * near_2, whole(neighbour)[:, None], neighbours(node_number, 2)
    near, c31 = take(c25, c29), whole(neighbour_3)[:, None]
    c30, spline_2, spline_1 = 0.16666666666666666 * near, c28 - near_1 + 0.5 * near, c28 - 0.5 * near
    spline_3 = 0.5 * near_1 - c28 - c30 + 0.16666666666666666 * take(c25, c31)
    spline = c30 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    unbounded_skew = 0.5 * np.sqrt(step) * (take(c25, c21) - take(c25, c20)) / spacing[:, None, None]
    excess = unbounded_skew**2 * (2.0408163265306123 + 16.0 * step * mesh**2)
    skew = unbounded_skew / np.sqrt(np.sqrt(1.0 + excess**2))
    c32 = np.einsum("abc...->acb...", skew)[:, None]
    near_5, near_6, near_4 = take(c32, c26), take(c32, c27), take(c32, c29)
    c33, c34 = 0.5 * near_6, 0.16666666666666666 * near_4
    spline_7, spline_6 = 0.5 * near_5 - c33 - c34 + 0.16666666666666666 * take(c32, c31), c33 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c33 - 0.5 * near_4, c34 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    log_martingale = 0.0 * ones(size_i)
    log_pure_price_at_dates = []
    log_pure_price = pure_spot
    for n in range(size_l):
        c2, position = np.sqrt(step)[n], 1.0 / spacing * (log_pure_price - first_node)
        within, x1 = position - np.floor(position), whole(position)
        x2 = within * (within * take(spline_3[:, :, n], x1) + take(spline_2[:, :, n], x1))
        volatility = within * (x2 + take(spline_1[:, :, n], x1)) + take(spline[:, :, n], x1)
        deviation, normal = c2 * volatility, 1.0 / c2 * shocks[:, n]
        x3 = within * (take(spline_7[:, :, n], x1) * within + take(spline_6[:, :, n], x1))
        skew1, x4 = within * (x3 + take(spline_5[:, :, n], x1)) + take(spline_4[:, :, n], x1), normal**2
        hermite_1, hermite, x5 = 0.1111111111111111 * normal * (x4 - 3.0), 0.5 * x4 - 0.5, 0.5 * skew1
        noise, convexity = normal + skew1 * (skew1 * hermite_1 + hermite), 0.5 + x5 * (x5 + deviation)
        change = deviation * (noise - deviation * convexity)
        x6, x7 = log_pure_price + change, change + log_martingale
        if dated[n]:
            log_pure_price_at_dates.append(x6)
        log_pure_price, log_martingale = x6, x7
    log_pure_price_at_dates = stacked(log_pure_price_at_dates)
    S = np.exp(c1 * t + log_pure_price_at_dates)
    x8 = extreme(S[:, -1], 0, -1)  # worst(S[i](T))
    x9 = 0.01 * x8
    x14 = np.exp(-rate * t[-1]) * (x9 * np.heaviside(protection - x9, 0.0) + np.heaviside(x9 - protection, 1.0))
    alive, flow_at_dates = 1.0, []
    for n1 in range(size_j):
        c35 = np.heaviside(due_0, 0.0)[n1]
        x10 = extreme(S[:, n1], 0, -1)  # worst(S[i])
        x11 = 0.01 * x10
        holds_1 = np.heaviside(x11 - 1.0, 1.0)
        going, c36, holds = 1.0 - holds_1, np.exp(-rate * t)[n1], np.heaviside(x11 - protection, 1.0)
        going_1, x13 = 1.0 - c35 + c35 * going, c35 * alive * (c36 * holds_1 + coupon * c36 * holds)
        x12 = alive * going_1
        flow_at_dates.append(x13)
        alive = x12
    flow_at_dates = stacked(flow_at_dates)
    x15 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x14 * alive + x15
    x16 = (np.exp(log_martingale) - 1.0).sum(0)  # Σi(exp(log_martingale[i](T)) - 1)
    yield "martingale.0", x16

def localized(coupon, dividend, implied_volatility_strikes, implied_volatility_times, protection, rate, spot,
        volatility_shift, implied_volatility_values, t, T, size_i, size_j, size_l, due_0, step, now, share, dated,
        mean_step, precision, width_adjoint_delta, width_delta, spread_0, spread_1, spread_2, shocks, groups=None, **_):
    """For `malliavin run`. Directions: each step takes back its share of the price's variation, so that none is left at
    the next date."""
    c1, pure_spot, c2 = (rate - dividend)[:, None], np.log(spot), np.sqrt(step)
    carry_1, expiry = c1 * t, filled_up(implied_volatility_times)
    expiry_1 = now[0] + expiry
    growth_to_expiry, quoted_1 = np.exp(c1 * (expiry_1 - now[0])), np.isfinite(implied_volatility_strikes)
    log_strike, quoted = pure_spot[:, None] + np.log(growth_to_expiry), np.isfinite(implied_volatility_times)
    offset, expiry_2 = log_strike - log_strike, expiry_1 - increment(expiry, 1)
    used = quoted * np.heaviside(now[0] + 0.999999999999 * T - expiry_2, 0.0)
    used_2 = quoted_1[:, None] * used[:, :, None]
    quote = 0.2 - 0.2 * used_2 + used_2 * (volatility_shift[:, None, None] + implied_volatility_values)
    quoted_variance = (expiry_1 - now[0])[:, :, None] * quote**2
    spline_basis_1 = spline_basis(implied_volatility_strikes, log_strike, 2)
    slice_1 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_1)).sum(2)
    spline_basis1 = spline_basis(implied_volatility_strikes, log_strike, 3)
    slice1 = (quoted_variance * np.einsum("abc...->acb...", spline_basis1)).sum(2)
    c3, spline_basis_2 = 0.16666666666666666 * offset * slice1, spline_basis(implied_volatility_strikes, log_strike, 1)
    c4, slice_2 = 0.5 * slice_1 + c3, (quoted_variance * np.einsum("abc...->acb...", spline_basis_2)).sum(2)
    c5, spline_basis_3 = offset * c4 + slice_2, spline_basis(implied_volatility_strikes, log_strike, 0)
    slice_3 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_3)).sum(2)
    slice_4, expiry_3 = offset * c5 + slice_3, extreme(expiry_1 * used, 1, 1)
    used_1, c6 = used * np.heaviside(expiry_1 - expiry_3[:, None], 1.0), expiry_3 - now[0]
    final_rate, used_3 = (slice_4 * used_1).sum(1) / c6, np.heaviside(now[0] - expiry_2, 1.0)
    c9 = final_rate * np.maximum(now[0] + 1e-12 + t[-1] - expiry_3, 0.0)
    c7 = (1.0 - used_3) * np.maximum(now[0] + 1e-12 + t[-1] - expiry_2, 0.0)
    expiry_4 = expiry_2 - 1e-12 + used_3 * (now[0] + 1e-12 - expiry_2)
    c8 = expiry_1 - 1e-12 - expiry_4
    share_of_rise = used * (c7 - np.maximum(now[0] + 1e-12 + t[-1] - expiry_1, 0.0) + t[-1] * used_3) / c8
    implied = np.sqrt(np.abs(c9 + (increment(slice_4, 1) * share_of_rise).sum(1))) / np.sqrt(t[-1])
    implied_1 = np.sqrt(extreme((used_1[:, :, None] * used_2 * quoted_variance).sum(1), 1, 1) / c6)
    c10 = np.maximum(implied_1, implied)
    reach, c12 = 0.5 * t[-1] * c10**2 + np.sqrt(t[-1]) * 7.0 * c10, 1e-12 + step + now
    spacing = mesh_spacing(0.01 * np.sqrt(6054.0) * np.sqrt(mean_step) * implied, 2.0 * reach)
    c11, first_node = 1.0 / spacing, spacing * (np.floor((pure_spot - reach) / spacing) - 4.0)
    c13 = np.maximum(c12 - expiry_3[:, None], 0.0)
    node_number = mesh_places(4.0 + (pure_spot + reach - first_node) / spacing)
    log_level = first_node[:, None] + spacing[:, None] * node_number
    log_strike_2 = np.log(growth_to_expiry)[:, :, None] + log_level[:, None]
    offset_1, spline_basis_5 = log_strike_2 - log_strike_2, spline_basis(implied_volatility_strikes, log_strike_2, 2)
    slice_6 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_5)).sum(2)
    spline_basis_4 = spline_basis(implied_volatility_strikes, log_strike_2, 3)
    slice_5 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_4)).sum(2)
    spline_basis_6 = spline_basis(implied_volatility_strikes, log_strike_2, 1)
    slice_7 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_6)).sum(2)
    spline_basis_7 = spline_basis(implied_volatility_strikes, log_strike_2, 0)
    slice_8 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_7)).sum(2)
    slice_9 = offset_1 * (offset_1 * (0.5 * slice_6 + 0.16666666666666666 * offset_1 * slice_5) + slice_7) + slice_8
    rise_2 = (1.0 - used)[:, :, None] + used[:, :, None] * increment(slice_9, 1)
    pure_forward, strike = np.exp(pure_spot)[:, None] * growth_to_expiry, np.nan_to_num(implied_volatility_strikes)
    strike_1 = pure_forward[:, :, None] * (1.0 - used_2) + strike[:, None] * used_2
    pure_strike = np.log(strike_1 / growth_to_expiry[:, :, None])
    c14 = np.heaviside(expiry_1[:, None] - expiry_1[:, :, None], 1.0)[:, :, :, None]
    c15 = (used_2 * (pure_strike - pure_spot[:, None, None]))[:, None] * c14
    pure_strike_2 = pure_spot[:, None] + extreme(extreme(c15, 3, 1), 2, 1)
    c16 = np.maximum(pure_strike_2, (pure_spot + spacing)[:, None])[:, :, None] - log_level[:, None]
    pure_strike_1 = pure_spot[:, None] + extreme(extreme(c15, 3, -1), 2, -1)
    c17 = log_level[:, None] + np.maximum(-pure_strike_1, (spacing - pure_spot)[:, None])[:, :, None]
    quoted_2 = np.heaviside(c16, 0.0) * np.heaviside(c17, 0.0)
    rise_3 = 1000000.0 + rise_2 - 1000000.0 * quoted_2
    least_rise = extreme(rise_3, 2, -1)
    below_the_knee = 2.0 * np.maximum(1.0 - 1.25 * rise_2 / least_rise[:, :, None], 0.0)
    c18 = (0.4 * least_rise)[:, :, None] * (below_the_knee**2 * below_the_knee)
    rise_4, c19 = rise_2 + c18 / (1.0 + below_the_knee + below_the_knee**2), (1.0 - used_3)[:, :, None]
    c20 = c19 * np.maximum(c12 - expiry_2[:, :, None], 0.0) - np.maximum(c12 - expiry_1[:, :, None], 0.0)
    share_of_rise_2 = used[:, :, None] * (c20 + (step - now[0] + now) * used_3[:, :, None]) / c8[:, :, None]
    variance_1 = (final_rate[:, None] * c13)[:, None] + np.einsum("abc...,abd...->acd...", rise_4, share_of_rise_2)
    c21 = 1e-12 + now
    c22 = np.maximum(c21 - expiry_3[:, None], 0.0)
    c23 = c19 * np.maximum(c21 - expiry_2[:, :, None], 0.0) - np.maximum(c21 - expiry_1[:, :, None], 0.0)
    share_of_rise_1 = used[:, :, None] * (c23 + (now - now[0]) * used_3[:, :, None]) / c8[:, :, None]
    variance = (final_rate[:, None] * c22)[:, None] + np.einsum("abc...,abd...->acd...", rise_4, share_of_rise_1)
    forward_variance, variance_2 = (variance_1 - variance) / step, 0.5 * variance_1 + 0.5 * variance
    c24, c25 = np.maximum(forward_variance, 1e-06), np.einsum("abc...->acb...", variance_2)[:, None]
    c26, c27 = whole(node_number - 1.0)[:, None], whole(1.0 + node_number)[:, None]
    variance_3, variance_4 = take(c25, c26), take(c25, c27)
    bend = (variance_3 - 2.0 * variance_2 + variance_4) / (spacing**2)[:, None, None]
    slope_in_k, moneyness = 0.5 * (variance_4 - variance_3) / spacing[:, None, None], log_level - pure_spot[:, None]
    c28, c30 = slope_in_k**2, variance_2**2
    c29 = 0.25 * c28
    c31 = 1.0 + 0.5 * bend - 0.0625 * c28 - c29 / variance_2 - moneyness[:, :, None] * slope_in_k / variance_2
    density = c31 + (0.25 * moneyness**2)[:, :, None] * c28 / c30
    c32, neighbour_1 = np.maximum(density, 0.01), neighbours(node_number, 0)
    mesh, c34, neighbour_2 = np.sqrt(c24 / c32), whole(neighbour_1)[:, None], neighbours(node_number, 1)
    c33, c35 = np.einsum("abc...->acb...", mesh)[:, None], whole(neighbour_2)[:, None]
    near_1, near_2, neighbour = take(c33, c34), take(c33, c35), neighbours(node_number, -1)
    c36, c37, neighbour_3 = 0.5 * near_2, whole(neighbour)[:, None], neighbours(node_number, 2)
    near, c39 = take(c33, c37), whole(neighbour_3)[:, None]
    c38, spline_2, spline_1, c41 = 0.16666666666666666 * near, c36 - near_1 + 0.5 * near, c36 - 0.5 * near, 0.5 * c2
    spline_3 = 0.5 * near_1 - c36 - c38 + 0.16666666666666666 * take(c33, c39)
    spline = c38 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    unbounded_skew = c41 * (take(c33, c27) - take(c33, c26)) / spacing[:, None, None]
    c42 = 2.0408163265306123 + 16.0 * step * mesh**2
    excess = unbounded_skew**2 * c42
    damping = np.sqrt(1.0 + excess**2)
    c43 = np.sqrt(damping)
    c44 = np.einsum("abc...->acb...", unbounded_skew / c43)[:, None]
    near_5, near_6, near_4 = take(c44, c34), take(c44, c35), take(c44, c37)
    c45, c46, c47 = 0.5 * near_6, 0.16666666666666666 * near_4, 0.0 * ones(size_i)
    spline_7, spline_6 = 0.5 * near_5 - c45 - c46 + 0.16666666666666666 * take(c44, c39), c45 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c45 - 0.5 * near_4, c46 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    pure_spot_1 = equal(places(size_i)[:, None], places(size_i)) / spot[:, None]
    c48 = offset[:, None] * (c4[:, None] * pure_spot_1[:, :, None] + c3[:, None] * pure_spot_1[:, :, None])
    slice_10 = c5[:, None] * pure_spot_1[:, :, None] + c48
    final_rate_1, c49 = (used_1[:, None] * slice_10).sum(2) / c6[:, None], np.heaviside(forward_variance - 1e-06, 0.0)
    variance_5, variance_6 = c13[:, None] * final_rate_1[:, :, None], c22[:, None] * final_rate_1[:, :, None]
    forward_variance_1, c50 = (variance_5 - variance_6) / step, c24 * np.heaviside(density - 0.01, 0.0)
    c55 = forward_variance_1[:, :, None] * c49[:, None] / c32[:, None]
    moneyness_1, variance_7 = -pure_spot_1, 0.5 * variance_5 + 0.5 * variance_6
    c51 = (2.0 * moneyness**2)[:, None, :, None] * variance_7[:, :, None] / (c30 * variance_2)[:, None]
    c52 = ((2.0 * moneyness)[:, None] * moneyness_1[:, :, None])[:, :, :, None] / c30[:, None] - c51
    c53 = moneyness[:, None, :, None] * variance_7[:, :, None] / c30[:, None]
    c54 = c29[:, None] * c52 - slope_in_k[:, None] * (moneyness_1[:, :, None, None] / variance_2[:, None] - c53)
    density_1 = c54 + c29[:, None] * variance_7[:, :, None] / c30[:, None]
    local_variance_1 = c55 - c50[:, None] * density_1 / (c32**2)[:, None]
    mesh_1 = 0.5 * local_variance_1 / mesh[:, None]
    c56 = np.einsum("abcd...->abdc...", mesh_1)[:, :, None]
    near_10, near_8, near_9 = take(c56, c34), take(c56, c35), take(c56, c37)
    c57, c58 = 0.5 * near_8, 0.16666666666666666 * near_9
    spline_10, spline_9 = 0.5 * near_10 - c57 - c58 + 0.16666666666666666 * take(c56, c39), c57 - near_10 + 0.5 * near_9
    spline_8, spline_15 = c57 - 0.5 * near_9, c58 + 0.16666666666666666 * near_8 + 0.6666666666666666 * near_10
    unbounded_skew_1 = c41 * (take(c56, c27) - take(c56, c26)) / spacing[:, None, None, None]
    c59, c60 = 2.0 * unbounded_skew * c42, 32.0 * step * mesh * unbounded_skew**2
    excess_1 = c59[:, None] * unbounded_skew_1 + c60[:, None] * mesh_1
    damping_1 = excess[:, None] * excess_1 / damping[:, None]
    skew_1 = unbounded_skew_1 / c43[:, None] - (0.5 * unbounded_skew)[:, None] * damping_1 / (c43**2 * c43)[:, None]
    c61 = np.einsum("abcd...->abdc...", skew_1)[:, :, None]
    near_14, near_13, near_12 = take(c61, c34), take(c61, c35), take(c61, c37)
    c62, c63 = 0.5 * near_13, 0.16666666666666666 * near_12
    spline_14, spline_12 = 0.5 * near_14 - c62 - c63 + 0.16666666666666666 * take(c61, c39), c62 - 0.5 * near_12
    spline_13, ahead, c64 = c62 - near_14 + 0.5 * near_12, still_to_come(shocks, dated), c47[:, None] * ones(size_i)
    spline_11 = c63 + 0.16666666666666666 * near_13 + 0.6666666666666666 * near_14
    x32 = np.einsum("ab...,ac...->cb...", shocks, np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·shocks[i'])
    log_pure_price_1 = pure_spot_1
    log_pure_price_2 = pure_spot_1
    log_pure_price_at_dates = []
    log_pure_price_1_at_dates = []
    log_pure_price, log_martingale, weight1, log_pure_price_3 = pure_spot, c47, c47, c64
    log_pure_price_by_step = []
    for n in range(size_l):
        position = c11 * (log_pure_price - first_node)
        within, x1 = position - np.floor(position), whole(position)
        x2 = take(spline_3[:, :, n], x1)
        x3 = within * x2
        x4 = x3 + take(spline_2[:, :, n], x1)
        x5, c40, x6 = within * x4 + take(spline_1[:, :, n], x1), 1.0 / c2[n], take(spline_7[:, :, n], x1)
        volatility, normal, x7 = within * x5 + take(spline[:, :, n], x1), c40 * shocks[:, n], x6 * within
        deviation, x8, x10 = c2[n] * volatility, x7 + take(spline_6[:, :, n], x1), normal**2
        x9, x11, hermite = within * x8 + take(spline_5[:, :, n], x1), x10 - 3.0, 0.5 * x10 - 0.5
        skew, hermite_1 = within * x9 + take(spline_4[:, :, n], x1), 0.1111111111111111 * normal * x11
        x12, x14 = skew * hermite_1, 0.5 * skew
        x13, x15 = x12 + hermite, x14 + deviation
        noise, convexity = normal + skew * x13, 0.5 + x14 * x15
        x16, position_9 = noise - deviation * convexity, c11[:, None] * log_pure_price_1
        change, x20 = deviation * x16, take(spline_9[:, :, :, n], x1[:, None])
        x17, x18, x21 = log_pure_price + change, change + log_martingale, take(spline_8[:, :, :, n], x1[:, None])
        x19 = within[:, None] * take(spline_10[:, :, :, n], x1[:, None])
        x22 = x4[:, None] * position_9 + within[:, None] * (x19 + x2[:, None] * position_9 + x20) + x21
        x23 = take(spline_15[:, :, :, n], x1[:, None])
        volatility_11 = x5[:, None] * position_9 + within[:, None] * x22 + x23
        deviation_11, x25 = c2[n] * volatility_11, take(spline_13[:, :, :, n], x1[:, None])
        x24 = within[:, None] * take(spline_14[:, :, :, n], x1[:, None])
        x26, x28 = take(spline_12[:, :, :, n], x1[:, None]), take(spline_11[:, :, :, n], x1[:, None])
        x27 = x8[:, None] * position_9 + within[:, None] * (x24 + x6[:, None] * position_9 + x25) + x26
        skew_11, x29 = x9[:, None] * position_9 + within[:, None] * x27 + x28, (0.5 * x15)[:, None]
        noise_23 = x13[:, None] * skew_11 + x12[:, None] * skew_11
        convexity_9 = x14[:, None] * (deviation_11 + 0.5 * skew_11) + x29 * skew_11
        x30 = noise_23 - (deviation[:, None] * convexity_9 + convexity[:, None] * deviation_11)
        change_23, position_1 = x16[:, None] * deviation_11 + deviation[:, None] * x30, c11[:, None] * log_pure_price_2
        x31, x33 = log_pure_price_1 + change_23, x19 + x20
        x34 = x21 + x4[:, None] * position_1 + within[:, None] * (x33 + x2[:, None] * position_1)
        volatility_1, x36 = x23 + x5[:, None] * position_1 + within[:, None] * x34, x24 + x25
        deviation_1 = c2[n] * volatility_1
        x35 = x16[:, None] * deviation_1
        x37 = x26 + x8[:, None] * position_1 + within[:, None] * (x36 + x6[:, None] * position_1)
        skew_1_1 = x28 + x9[:, None] * position_1 + within[:, None] * x37
        x38, convexity_1 = x13[:, None] * skew_1_1, x14[:, None] * (deviation_1 + 0.5 * skew_1_1) + x29 * skew_1_1
        noise_1 = x38 + x12[:, None] * skew_1_1
        x39 = deviation[:, None] * convexity_1 + convexity[:, None] * deviation_1
        change_1, normal_1 = x35 + deviation[:, None] * (noise_1 - x39), (1.0 / c2)[n]
        x40, hermite_3 = log_pure_price_2 + change_1, normal_1 * normal
        hermite_2 = 0.1111111111111111 * normal_1 * x11 + 0.2222222222222222 * normal_1 * x10
        x41 = skew * hermite_2
        x42, x43, skew_2 = x41 + hermite_3, ahead[:, n][:, None], x28 + within[:, None] * (x26 + within[:, None] * x36)
        noise_2, volatility_2 = normal_1 + skew * x42, x23 + within[:, None] * (x21 + within[:, None] * x33)
        change_2, deviation_2 = deviation * noise_2, c2[n] * volatility_2
        noise_3 = x42[:, None] * skew_2 + x41[:, None] * skew_2
        change_3 = noise_2[:, None] * deviation_2 + deviation[:, None] * noise_3
        push, hermite_5 = share[n] * (x40 / change_2[:, None] + x43 * change_3 / change_2[:, None]), normal_1**2
        noise_5, hermite_4 = x42[:, None] * skew_1_1 + x41[:, None] * skew_1_1, 0.6666666666666666 * hermite_5 * normal
        change_5, x44 = noise_2[:, None] * deviation_1 + deviation[:, None] * noise_5, skew * hermite_4
        x45, x46 = hermite_5 + x44, (change_2**2)[:, None]
        noise_4, noise_6 = skew * x45, x45[:, None] * skew_2 + x44[:, None] * skew_2
        change_6, change_4 = noise_4[:, None] * deviation_2 + deviation[:, None] * noise_6, deviation * noise_4
        x47 = x43 * (change_6 / change_2[:, None] - change_4[:, None] * change_3 / x46)
        push_1 = share[n] * (change_5 / change_2[:, None] + x47 - change_4[:, None] * x40 / x46)
        position_2 = c11[:, None] * log_pure_price_3
        x48 = within[:, None] * (x4[:, None] * position_2 + x3[:, None] * position_2)
        volatility_3 = x48 + x5[:, None] * position_2
        deviation_3 = c2[n] * volatility_3
        x49 = x16[:, None] * deviation_3
        x50 = within[:, None] * (x8[:, None] * position_2 + x7[:, None] * position_2)
        skew_3 = x50 + x9[:, None] * position_2
        x51 = x13[:, None] * skew_3
        noise_8 = x51 + x12[:, None] * skew_3
        convexity_2 = (0.5 * deviation + 0.25 * skew)[:, None] * skew_3 + x14[:, None] * (deviation_3 + 0.5 * skew_3)
        x52 = deviation[:, None] * convexity_2 + convexity[:, None] * deviation_3
        change_8 = x49 + deviation[:, None] * (noise_8 - x52)
        x53, normal_2, x55 = log_pure_price_3 + change_8, -c40 * push, (0.2222222222222222 * x10)[:, None]
        push_2, hermite_7 = share[n] * x53 / change_2[:, None], normal[:, None] * normal_2
        x54 = weight1 + ((1.0 / step[n] * x32[:, n])[:, None] * push - (push_1 + push_2)).sum(0)
        hermite_6 = (0.1111111111111111 * x11)[:, None] * normal_2 + x55 * normal_2
        x56 = skew[:, None] * (hermite_1[:, None] * skew_1_1 + skew[:, None] * hermite_6 + hermite_7)
        noise_7 = x38 + normal_2 + x56
        change_7 = x35 + deviation[:, None] * (noise_7 - x39)
        x57 = log_pure_price_2 + change_7
        push_12 = share[n] * (x53 / change_2[:, None] + (1.0 - dated)[n] * change_3 / change_2[:, None])
        normal_6 = -c40 * push_12
        hermite_14 = (0.1111111111111111 * x10 - 0.3333333333333333)[:, None] * normal_6 + x55 * normal_6
        hermite_15 = normal[:, None] * normal_6
        x58 = skew[:, None] * (skew[:, None] * hermite_14 + hermite_1[:, None] * skew_3 + hermite_15)
        noise_25 = x51 + normal_6 + x58
        change_25 = x49 + deviation[:, None] * (noise_25 - x52)
        x59 = log_pure_price_3 + change_25
        if dated[n]:
            log_pure_price_at_dates.append(x17)
        if dated[n]:
            log_pure_price_1_at_dates.append(x31)
        log_pure_price_by_step.append(log_pure_price)
        log_pure_price, log_martingale, log_pure_price_1, weight1 = x17, x18, x31, x54
        log_pure_price_2, log_pure_price_3 = x57, x59
    log_pure_price_at_dates = stacked(log_pure_price_at_dates)
    log_pure_price_1_at_dates = stacked(log_pure_price_1_at_dates)
    S = np.exp(carry_1 + log_pure_price_at_dates)
    x60 = extreme(S[:, -1], 0, -1)  # worst(S[i](T))
    x61 = 0.01 * x60
    x62, x63, c69 = protection - x61, x61 - protection, spread_2 * width_adjoint_delta
    x72 = chosen(S, 0, -1)  # is_worst(S[i], i)
    x73 = np.einsum("ab...,acb...->cb...", S * x72, log_pure_price_1_at_dates)
    c70 = spread_1 * width_adjoint_delta
    alive, soft_alive_1, soft_alive, soft_alive_2 = 1.0, c47, 1.0, 1.0
    flow_at_dates, soft_flow_at_dates, soft_flow_1_at_dates, soft_flow_2_at_dates = [], [], [], []
    soft_alive_2_by_step, x_by_step = [], []
    for n1 in range(size_j):
        c65 = np.heaviside(due_0, 0.0)[n1]
        c66 = 1.0 - c65
        x64 = extreme(S[:, n1], 0, -1)  # worst(S[i])
        x65 = 0.01 * x64
        x66 = x65 - 1.0
        holds_1 = np.heaviside(x66, 1.0)
        going, c67, x68 = 1.0 - holds_1, np.exp(-rate * t)[n1], x65 - protection
        going_1, c68, holds = c66 + c65 * going, coupon * c67, np.heaviside(x68, 1.0)
        x67, x69 = alive * going_1, c65 * alive * (c67 * holds_1 + c68 * holds)
        x70 = np.maximum(np.minimum(0.3333333333333333 / (width_delta * spread_2) * x66, 1), -1)
        x71 = x70**2
        soft_holds_2 = 0.0033333333333333335 / (width_delta * spread_2) * (0.75 - 0.75 * x71) * x73[:, n1]
        soft_going_2, soft_holds = -soft_holds_2, 0.5 + x70 * (0.75 - 0.25 * x71)
        soft_going_3, soft_going = c65 * soft_going_2, 1.0 - soft_holds
        soft_going_1 = c66 + c65 * soft_going
        x74 = soft_alive * soft_going_3 + soft_going_1 * soft_alive_1
        x75 = soft_alive * soft_going_1
        x76 = np.maximum(np.minimum(0.3333333333333333 / (width_delta * spread_1) * x68, 1), -1)
        x77 = x76**2
        soft_holds_1 = 0.5 + x76 * (0.75 - 0.25 * x77)
        x78 = c67 * soft_holds + c68 * soft_holds_1
        x79 = c65 * soft_alive * x78
        soft_holds_3 = 0.0033333333333333335 / (width_delta * spread_1) * (0.75 - 0.75 * x77) * x73[:, n1]
        x80 = c65 * (soft_alive * (c67 * soft_holds_2 + c68 * soft_holds_3) + x78 * soft_alive_1)
        x81 = np.maximum(np.minimum(0.3333333333333333 / c69 * x66, 1), -1)
        soft_holds_4 = 0.5 + x81 * (0.75 - 0.25 * x81**2)
        soft_going_4 = 1.0 - soft_holds_4
        soft_going_5 = c66 + c65 * soft_going_4
        x82 = soft_alive_2 * soft_going_5
        x83 = np.maximum(np.minimum(0.3333333333333333 / c70 * x68, 1), -1)
        soft_holds_5 = 0.5 + x83 * (0.75 - 0.25 * x83**2)
        x84 = c65 * soft_alive_2 * (c67 * soft_holds_4 + c68 * soft_holds_5)
        x85 = np.exp(carry_1[:, n1] + log_pure_price_at_dates[:, n1])
        flow_at_dates.append(x69)
        soft_flow_at_dates.append(x79)
        soft_flow_1_at_dates.append(x80)
        soft_flow_2_at_dates.append(x84)
        soft_alive_2_by_step.append(soft_alive_2)
        x_by_step.append(x85)
        alive, soft_alive_1, soft_alive, soft_alive_2 = x67, x74, x75, x82
    flow_at_dates = stacked(flow_at_dates)
    soft_flow_at_dates = stacked(soft_flow_at_dates)
    soft_flow_1_at_dates = stacked(soft_flow_1_at_dates)
    soft_flow_2_at_dates = stacked(soft_flow_2_at_dates)
    x86 = np.exp(-rate * t[-1]) * (x61 * np.heaviside(x62, 0.0) + np.heaviside(x63, 1.0)) * alive
    x87 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x86 + x87
    x88 = (np.exp(log_martingale) - 1.0).sum(0)  # Σi(exp(log_martingale[i](T)) - 1)
    yield "martingale.0", x88
    c71 = 0.3333333333333333 / (spread_0 * width_delta)
    x89, x92 = np.maximum(np.minimum(c71 * x62, 1), -1), np.maximum(np.minimum(c71 * x63, 1), -1)
    x90, x93 = x89**2, x92**2
    x91, x96 = 0.5 + x89 * (0.75 - 0.25 * x90), np.exp(carry_1[:, -1] + log_pure_price)
    x94 = x61 * x91 + (0.5 + x92 * (0.75 - 0.25 * x93))
    x95 = chosen(S[:, -1], 0, -1)  # is_worst(S[i](T), i)
    x97 = np.einsum("a...,ab...->b...", x95 * x96, log_pure_price_1)
    x98 = 0.01 * x91 * x97 + 0.0033333333333333335 / (spread_0 * width_delta) * (0.75 - 0.75 * x93) * x97
    x99 = soft_alive * (x98 - 3.3333333333333335e-05 / (spread_0 * width_delta) * x60 * (0.75 - 0.75 * x90) * x97)
    x100 = (flow_at_dates - soft_flow_at_dates).sum(0)  # Σt(flow - soft_flow)
    x101 = (x86 - np.exp(-rate * t[-1]) * x94 * soft_alive + x100) * weight1
    x102 = soft_flow_1_at_dates.sum(1)  # Σt(soft_flow_1[k])
    yield "delta", np.exp(-rate * t[-1]) * (x94 * soft_alive_1 + x99) + x101 + x102
    x154, c76 = np.ravel(groups), spread_0 * width_adjoint_delta
    x166 = np.maximum(np.minimum(0.3333333333333333 / c76 * x62, 1), -1)
    x167 = x166**2
    x168 = 0.5 + x166 * (0.75 - 0.25 * x167)
    x169 = np.maximum(np.minimum(0.3333333333333333 / c76 * x63, 1), -1)
    x170, x172 = x169**2, np.exp(-rate * t[-1]) * x154
    x171 = x61 * x168 + (0.5 + x169 * (0.75 - 0.25 * x170))
    x173, x183, x210 = x171 * x172, group_numbers(groups, True), soft_alive_2 * x172
    soft_alive_3_bar, x175 = x173, []
    for n3 in range(size_j)[::-1]:
        c73, c75, x157 = np.exp(-rate * t)[n3], np.heaviside(due_0, 0.0)[n3], 0.01 * extreme(S[:, n3], 0, -1)
        c74, x155 = coupon * c73, c75 * x154
        x156 = x155 * soft_alive_2_by_step[n3]
        x158 = np.maximum(np.minimum(0.3333333333333333 / c70 * (x157 - protection), 1), -1)
        x159 = x158**2
        x163 = 0.0033333333333333335 / c70 * (c74 * x156 * (0.75 - 0.75 * x159))
        x162 = c73 * x156 - c75 * (soft_alive_3_bar * soft_alive_2_by_step[n3])
        x160 = np.maximum(np.minimum(0.3333333333333333 / c69 * (x157 - 1.0), 1), -1)
        x161, soft_holds_5_1 = x160**2, 0.5 + x158 * (0.75 - 0.25 * x159)
        x164 = (x163 + x162 * (0.0033333333333333335 / c69 * (0.75 - 0.75 * x161))) * x72[:, n3]
        x165, soft_holds_4_1 = x164 * x_by_step[n3], 0.5 + x160 * (0.75 - 0.25 * x161)
        soft_going_4_1 = 1.0 - soft_holds_4_1
        soft_going_5_1 = 1.0 - c75 + c75 * soft_going_4_1
        x174 = x155 * (c73 * soft_holds_4_1 + c74 * soft_holds_5_1) + soft_alive_3_bar * soft_going_5_1
        x175.append(x165)
        soft_alive_3_bar = x174
    x175 = stacked(x175[::-1])
    x176 = at_steps(x175, dated)
    x211 = 3.3333333333333335e-05 / c76 * x60 * ((0.75 - 0.75 * x167) * (-x210))
    x212 = x96 * ((x211 + 0.0033333333333333335 / c76 * ((0.75 - 0.75 * x170) * x210) + 0.01 * x168 * x210) * x95)
    x214 = (flow_at_dates - soft_flow_2_at_dates).sum(0)  # Σt(flow - soft_flow_2)
    x215 = (x86 - np.exp(-rate * t[-1]) * x171 * soft_alive_2 + x214) * x154
    log_pure_price_4_bar, weight_1_bar, log_pure_price_5_bar, log_pure_price_6_bar = x212, x215, c47, c47
    x236, x235, x234, x230 = [], [], [], []
    x257, x256, x255, x253 = [], [], [], []
    for n2 in range(size_l)[::-1]:
        position1 = c11 * (log_pure_price_by_step[n2] - first_node)
        within1, x103 = position1 - np.floor(position1), whole(position1)
        x104 = take(spline_7[:, :, n2], x103)
        x105 = x104 * within1
        x106, normal_1_1, c72 = x105 + take(spline_6[:, :, n2], x103), (1.0 / c2)[n2], 1.0 / c2[n2]
        x107, hermite_5_1, normal1 = within1 * x106 + take(spline_5[:, :, n2], x103), normal_1_1**2, c72 * shocks[:, n2]
        skew1, hermite_4_1 = within1 * x107 + take(spline_4[:, :, n2], x103), 0.6666666666666666 * hermite_5_1 * normal1
        x108, x109 = skew1 * hermite_4_1, take(spline_3[:, :, n2], x103)
        x110 = within1 * x109
        x111 = x110 + take(spline_2[:, :, n2], x103)
        x112, x113 = within1 * x111 + take(spline_1[:, :, n2], x103), normal1**2
        volatility1, x114 = within1 * x112 + take(spline[:, :, n2], x103), x113 - 3.0
        deviation1, hermite_3_1 = c2[n2] * volatility1, normal_1_1 * normal1
        hermite_2_1 = 0.1111111111111111 * normal_1_1 * x114 + 0.2222222222222222 * normal_1_1 * x113
        x115 = skew1 * hermite_2_1
        x116 = x115 + hermite_3_1
        noise_2_1, x118 = normal_1_1 + skew1 * x116, -weight_1_bar
        change_2_1, x119 = deviation1 * noise_2_1, share[n2] * x118
        x117, x120, x123 = 1.0 / change_2_1, x119 * ahead[:, n2], hermite_5_1 + x108
        x121, x124, x127 = x117 * x120, log_pure_price_6_bar * deviation1, 0.2222222222222222 * x113
        x122, x125 = deviation1 * x121, x124 * skew1
        x126, noise_4_1, x130, x131 = skew1 * x125, skew1 * x123, 1.0 / change_2_1**2, log_pure_price_5_bar * deviation1
        x128 = -(x124 + x125 * normal1 + x126 * x127 + x126 * (0.1111111111111111 * x113 - 0.3333333333333333))
        x129, change_4_1, x132 = share[n2] * (c72 * x128) * x117, deviation1 * noise_4_1, skew1 * x131
        x133 = skew1 * x132
        x134 = c72 * (-(x131 + normal1 * x132 + x127 * x133 + x133 * (0.1111111111111111 * x114)))
        x135 = x117 * (share[n2] * (x134 + weight_1_bar * (1.0 / step[n2] * x32[:, n2])))
        x136 = (1.0 - dated)[n2] * x129 + change_4_1 * (x130 * (-x120)) + ahead[:, n2] * x135
        x137, hermite_1_1, x139 = deviation1 * x136, 0.1111111111111111 * normal1 * x114, x119 * x117
        x138 = x108 * x122 + x123 * x122 + x115 * x137 + x116 * x137
        x140, x141 = deviation1 * x139, (-x119) * x130 * change_4_1 + x135
        x142 = deviation1 * x141
        x143, x146 = x131 + x142, 0.5 * skew1
        x144, x147, x150 = -x143, x146 + deviation1, skew1 * hermite_1_1
        x145, x148, hermite1 = deviation1 * x144, 0.5 * x147, 0.5 * x113 - 0.5
        x149, x151, x177 = x146 * x145, x150 + hermite1, log_pure_price_4_bar + x176[n2]
        x152 = hermite_1_1 * x132 + x115 * x140 + x116 * x140 + x145 * x148 + 0.5 * x149 + x150 * x142
        x153, x178 = x152 + x151 * x143, deviation1 * x177
        x179 = -x178
        x180, x184 = deviation1 * x179, bins(x103, x183, size_i, len(node_number))
        x181, x186, x187 = x146 * x180, within1 * x138, within1 * x153
        x182 = x148 * x180 + 0.5 * x181 + x150 * x178 + x151 * x178
        x185 = scattered(x138 + x153 + x182, x184, x183, size_i, len(node_number))
        x188, x190 = within1 * x182, within1 * x187
        x189 = scattered(x186 + x187 + x188, x184, x183, size_i, len(node_number))
        x191 = within1 * x188
        x192, x195 = within1 * x186 + x190 + x191, c2[n2] * (noise_4_1 * x121 + noise_2_1 * x136)
        x193 = scattered(x192, x184, x183, size_i, len(node_number))
        x194 = scattered(within1 * x192, x184, x183, size_i, len(node_number))
        convexity1, noise1, x197 = 0.5 + x146 * x147, normal1 + skew1 * x151, log_pure_price_5_bar + x141
        x196 = noise1 - deviation1 * convexity1
        x198 = c2[n2] * (noise_2_1 * x139 + convexity1 * x144 + x149 + x196 * x197)
        x199, x201, x202 = c2[n2] * (convexity1 * x179 + x181 + x196 * x177), within1 * x195, within1 * x198
        x200 = scattered(x195 + x198 + x199, x184, x183, size_i, len(node_number))
        x203, x205 = within1 * x199, within1 * x202
        x204 = scattered(x201 + x202 + x203, x184, x183, size_i, len(node_number))
        x206 = within1 * x203
        x207 = within1 * x201 + x205 + x206
        x208 = scattered(x207, x184, x183, size_i, len(node_number))
        x209 = scattered(within1 * x207, x184, x183, size_i, len(node_number))
        x213 = x177 + c11 * (x104 * x191 + x106 * x188 + x107 * x182 + x109 * x206 + x111 * x203 + x112 * x199)
        x216 = x197 + c11 * (x104 * x190 + x106 * x187 + x107 * x153 + x109 * x205 + x111 * x202 + x112 * x198)
        x217 = x129 + share[n2] * (x118 * x117)
        x218, x219 = log_pure_price_6_bar + x217, deviation1 * x217
        x220 = x124 + x219
        x221 = -x220
        x222 = deviation1 * x221
        x223 = x146 * x222
        x224 = x125 * hermite_1_1 + 0.5 * x223 + x222 * (0.5 * deviation1 + 0.25 * skew1) + x219 * x150
        x225, x227 = x224 + x220 * x151, c2[n2] * (x221 * convexity1 + x223 + x218 * x196)
        x226, x228 = within1 * x225, within1 * x227
        x229 = x218 + c11 * (x107 * x225 + x105 * x226 + x106 * x226 + x112 * x227 + x110 * x228 + x111 * x228)
        x236.append(x185)
        x235.append(x189)
        x234.append(x193)
        x230.append(x194)
        x257.append(x200)
        x256.append(x204)
        x255.append(x208)
        x253.append(x209)
        (log_pure_price_4_bar, weight_1_bar, log_pure_price_5_bar, log_pure_price_6_bar) = (x213, weight_1_bar, x216,
            x229)
    x236 = stacked(x236[::-1])
    x235 = stacked(x235[::-1])
    x234 = stacked(x234[::-1])
    x230 = stacked(x230[::-1])
    x257 = stacked(x257[::-1])
    x256 = stacked(x256[::-1])
    x255 = stacked(x255[::-1])
    x253 = stacked(x253[::-1])
    x270 = grouped(log_pure_price_4_bar, groups).sum(0) + grouped(log_pure_price_5_bar, groups).sum(0)
    x231 = group_numbers(groups, False)
    x232 = bins(c39, x231, size_i, 1, size_l, len(node_number))
    x233 = scattered(0.16666666666666666 * x230, x232, x231, size_i, 1, size_l, len(node_number))[:, 0]
    x238 = 0.5 * (x234 - x235) + 0.16666666666666666 * (x236 - x230)
    x237 = bins(c37, x231, size_i, 1, size_l, len(node_number))
    x239 = np.einsum("abc...->acb...", scattered(x238, x237, x231, size_i, 1, size_l, len(node_number))[:, 0])
    x241 = 0.16666666666666666 * x236 + 0.5 * (x235 + x234 - x230)
    x240, x244 = bins(c35, x231, size_i, 1, size_l, len(node_number)), 0.6666666666666666 * x236 - x234 + 0.5 * x230
    x242 = np.einsum("abc...->acb...", scattered(x241, x240, x231, size_i, 1, size_l, len(node_number))[:, 0])
    x243 = bins(c34, x231, size_i, 1, size_l, len(node_number))
    x245 = np.einsum("abc...->acb...", scattered(x244, x243, x231, size_i, 1, size_l, len(node_number))[:, 0])
    x246 = np.einsum("abc...->acb...", x233) + x239 + x242 + x245
    x247 = excess * (1.0 / damping * (0.5 * unbounded_skew * (1.0 / (c43**2 * c43) * (-x246))))
    x248 = c41 * (c11[:, None, None] * (c59 * x247 + 1.0 / c43 * x246))
    x249 = bins(c26, x231, size_i, 1, size_l, len(node_number))
    x251 = np.einsum("abc...->acb...", scattered(-x248, x249, x231, size_i, 1, size_l, len(node_number))[:, 0])
    x250 = bins(c27, x231, size_i, 1, size_l, len(node_number))
    x252 = np.einsum("abc...->acb...", scattered(x248, x250, x231, size_i, 1, size_l, len(node_number))[:, 0])
    x254 = scattered(0.16666666666666666 * x253, x232, x231, size_i, 1, size_l, len(node_number))[:, 0]
    x258 = 0.5 * (x255 - x256) + 0.16666666666666666 * (x257 - x253)
    x259 = np.einsum("abc...->acb...", scattered(x258, x237, x231, size_i, 1, size_l, len(node_number))[:, 0])
    x260 = 0.16666666666666666 * x257 + 0.5 * (x256 + x255 - x253)
    x261 = np.einsum("abc...->acb...", scattered(x260, x240, x231, size_i, 1, size_l, len(node_number))[:, 0])
    x262 = 0.6666666666666666 * x257 - x255 + 0.5 * x253
    x263 = np.einsum("abc...->acb...", scattered(x262, x243, x231, size_i, 1, size_l, len(node_number))[:, 0])
    x264 = 1.0 / mesh * (c60 * x247 + (x251 + x252 + np.einsum("abc...->acb...", x254) + x259 + x261 + x263))
    x265, c77 = 0.5 * x264, 1.0 / c30
    x266 = c50 * (1.0 / c32**2 * (-x265))
    x267, x268 = slope_in_k * (-x266), c29 * x266
    x269 = 2.0 * np.einsum("ab...,ab...->a...", np.einsum("abc...,abc...->ab...", x268, c77), moneyness)
    x271 = np.einsum("abc...,ab...->ac...", c77 * (-x267), moneyness)
    x272 = np.einsum("abc...,ab...->ac...", 1.0 / (c30 * variance_2) * (-x268), 2.0 * moneyness**2)
    x273 = 0.5 * (0.25 * np.einsum("abc...,abc...->ac...", c77 * x266, c28) + x271 + x272)
    x274 = 1.0 / step * np.einsum("abc...,abc...->ac...", 1.0 / c32 * x265, c49)
    x275 = np.einsum("ab...,ab...->a...", x273 - x274, c22) + np.einsum("ab...,ab...->a...", x273 + x274, c13)
    x276 = used_1 * (1.0 / c6 * x275)[:, None]
    x277 = offset * x276
    x278 = 0.16666666666666666 * np.einsum("ab...,ab...->a...", slice1 * x277, offset)
    x279 = x270 - (np.einsum("abc...,abc...->a...", x267, 1.0 / variance_2) + x269) + x278
    x280 = x279 + np.einsum("ab...,ab...->a...", x277, c4) + np.einsum("ab...,ab...->a...", x276, c5)
    yield "adjoint.delta", 1.0 / spot * x280

def weight(coupon, dividend, implied_volatility_strikes, implied_volatility_times, protection, rate, spot,
        volatility_shift, implied_volatility_values, t, T, size_i, size_j, size_l, due_0, step, now, share, dated,
        mean_step, precision, shocks, groups=None, **_):
    """For `malliavin run`. Directions: each step takes back its share of the price's variation, so that none is left at
    the next date."""
    c1, pure_spot, c2 = (rate - dividend)[:, None], np.log(spot), np.sqrt(step)
    expiry = filled_up(implied_volatility_times)
    expiry_1 = now[0] + expiry
    growth_to_expiry, quoted_1 = np.exp(c1 * (expiry_1 - now[0])), np.isfinite(implied_volatility_strikes)
    log_strike, quoted = pure_spot[:, None] + np.log(growth_to_expiry), np.isfinite(implied_volatility_times)
    offset, expiry_2 = log_strike - log_strike, expiry_1 - increment(expiry, 1)
    used = quoted * np.heaviside(now[0] + 0.999999999999 * T - expiry_2, 0.0)
    used_2 = quoted_1[:, None] * used[:, :, None]
    quote = 0.2 - 0.2 * used_2 + used_2 * (volatility_shift[:, None, None] + implied_volatility_values)
    quoted_variance = (expiry_1 - now[0])[:, :, None] * quote**2
    spline_basis_1 = spline_basis(implied_volatility_strikes, log_strike, 2)
    slice_1 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_1)).sum(2)
    spline_basis1 = spline_basis(implied_volatility_strikes, log_strike, 3)
    slice1 = (quoted_variance * np.einsum("abc...->acb...", spline_basis1)).sum(2)
    c3, spline_basis_2 = 0.16666666666666666 * offset * slice1, spline_basis(implied_volatility_strikes, log_strike, 1)
    c4, slice_2 = 0.5 * slice_1 + c3, (quoted_variance * np.einsum("abc...->acb...", spline_basis_2)).sum(2)
    c5, spline_basis_3 = offset * c4 + slice_2, spline_basis(implied_volatility_strikes, log_strike, 0)
    slice_3 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_3)).sum(2)
    slice_4, expiry_3 = offset * c5 + slice_3, extreme(expiry_1 * used, 1, 1)
    used_1, c6 = used * np.heaviside(expiry_1 - expiry_3[:, None], 1.0), expiry_3 - now[0]
    final_rate, used_3 = (slice_4 * used_1).sum(1) / c6, np.heaviside(now[0] - expiry_2, 1.0)
    c9 = final_rate * np.maximum(now[0] + 1e-12 + t[-1] - expiry_3, 0.0)
    c7 = (1.0 - used_3) * np.maximum(now[0] + 1e-12 + t[-1] - expiry_2, 0.0)
    expiry_4 = expiry_2 - 1e-12 + used_3 * (now[0] + 1e-12 - expiry_2)
    c8 = expiry_1 - 1e-12 - expiry_4
    share_of_rise = used * (c7 - np.maximum(now[0] + 1e-12 + t[-1] - expiry_1, 0.0) + t[-1] * used_3) / c8
    implied = np.sqrt(np.abs(c9 + (increment(slice_4, 1) * share_of_rise).sum(1))) / np.sqrt(t[-1])
    implied_1 = np.sqrt(extreme((used_1[:, :, None] * used_2 * quoted_variance).sum(1), 1, 1) / c6)
    c10 = np.maximum(implied_1, implied)
    reach, c12 = 0.5 * t[-1] * c10**2 + np.sqrt(t[-1]) * 7.0 * c10, 1e-12 + step + now
    spacing = mesh_spacing(0.01 * np.sqrt(6054.0) * np.sqrt(mean_step) * implied, 2.0 * reach)
    c11, first_node = 1.0 / spacing, spacing * (np.floor((pure_spot - reach) / spacing) - 4.0)
    c13 = np.maximum(c12 - expiry_3[:, None], 0.0)
    node_number = mesh_places(4.0 + (pure_spot + reach - first_node) / spacing)
    log_level = first_node[:, None] + spacing[:, None] * node_number
    log_strike_2 = np.log(growth_to_expiry)[:, :, None] + log_level[:, None]
    offset_1, spline_basis_5 = log_strike_2 - log_strike_2, spline_basis(implied_volatility_strikes, log_strike_2, 2)
    slice_6 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_5)).sum(2)
    spline_basis_4 = spline_basis(implied_volatility_strikes, log_strike_2, 3)
    slice_5 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_4)).sum(2)
    spline_basis_6 = spline_basis(implied_volatility_strikes, log_strike_2, 1)
    slice_7 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_6)).sum(2)
    spline_basis_7 = spline_basis(implied_volatility_strikes, log_strike_2, 0)
    slice_8 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_7)).sum(2)
    slice_9 = offset_1 * (offset_1 * (0.5 * slice_6 + 0.16666666666666666 * offset_1 * slice_5) + slice_7) + slice_8
    rise_2 = (1.0 - used)[:, :, None] + used[:, :, None] * increment(slice_9, 1)
    pure_forward, strike = np.exp(pure_spot)[:, None] * growth_to_expiry, np.nan_to_num(implied_volatility_strikes)
    strike_1 = pure_forward[:, :, None] * (1.0 - used_2) + strike[:, None] * used_2
    pure_strike = np.log(strike_1 / growth_to_expiry[:, :, None])
    c14 = np.heaviside(expiry_1[:, None] - expiry_1[:, :, None], 1.0)[:, :, :, None]
    c15 = (used_2 * (pure_strike - pure_spot[:, None, None]))[:, None] * c14
    pure_strike_2 = pure_spot[:, None] + extreme(extreme(c15, 3, 1), 2, 1)
    c16 = np.maximum(pure_strike_2, (pure_spot + spacing)[:, None])[:, :, None] - log_level[:, None]
    pure_strike_1 = pure_spot[:, None] + extreme(extreme(c15, 3, -1), 2, -1)
    c17 = log_level[:, None] + np.maximum(-pure_strike_1, (spacing - pure_spot)[:, None])[:, :, None]
    quoted_2 = np.heaviside(c16, 0.0) * np.heaviside(c17, 0.0)
    rise_3 = 1000000.0 + rise_2 - 1000000.0 * quoted_2
    least_rise = extreme(rise_3, 2, -1)
    below_the_knee = 2.0 * np.maximum(1.0 - 1.25 * rise_2 / least_rise[:, :, None], 0.0)
    c18 = (0.4 * least_rise)[:, :, None] * (below_the_knee**2 * below_the_knee)
    rise_4, c19 = rise_2 + c18 / (1.0 + below_the_knee + below_the_knee**2), (1.0 - used_3)[:, :, None]
    c20 = c19 * np.maximum(c12 - expiry_2[:, :, None], 0.0) - np.maximum(c12 - expiry_1[:, :, None], 0.0)
    share_of_rise_2 = used[:, :, None] * (c20 + (step - now[0] + now) * used_3[:, :, None]) / c8[:, :, None]
    variance_1 = (final_rate[:, None] * c13)[:, None] + np.einsum("abc...,abd...->acd...", rise_4, share_of_rise_2)
    c21 = 1e-12 + now
    c22 = np.maximum(c21 - expiry_3[:, None], 0.0)
    c23 = c19 * np.maximum(c21 - expiry_2[:, :, None], 0.0) - np.maximum(c21 - expiry_1[:, :, None], 0.0)
    share_of_rise_1 = used[:, :, None] * (c23 + (now - now[0]) * used_3[:, :, None]) / c8[:, :, None]
    variance = (final_rate[:, None] * c22)[:, None] + np.einsum("abc...,abd...->acd...", rise_4, share_of_rise_1)
    forward_variance, variance_2 = (variance_1 - variance) / step, 0.5 * variance_1 + 0.5 * variance
    c24, c25 = np.maximum(forward_variance, 1e-06), np.einsum("abc...->acb...", variance_2)[:, None]
    c26, c27 = whole(node_number - 1.0)[:, None], whole(1.0 + node_number)[:, None]
    variance_3, variance_4 = take(c25, c26), take(c25, c27)
    bend = (variance_3 - 2.0 * variance_2 + variance_4) / (spacing**2)[:, None, None]
    slope_in_k, moneyness = 0.5 * (variance_4 - variance_3) / spacing[:, None, None], log_level - pure_spot[:, None]
    c28, c30 = slope_in_k**2, variance_2**2
    c29 = 0.25 * c28
    c31 = 1.0 + 0.5 * bend - 0.0625 * c28 - c29 / variance_2 - moneyness[:, :, None] * slope_in_k / variance_2
    density = c31 + (0.25 * moneyness**2)[:, :, None] * c28 / c30
    c32, neighbour_1 = np.maximum(density, 0.01), neighbours(node_number, 0)
    mesh, c34, neighbour_2 = np.sqrt(c24 / c32), whole(neighbour_1)[:, None], neighbours(node_number, 1)
    c33, c35 = np.einsum("abc...->acb...", mesh)[:, None], whole(neighbour_2)[:, None]
    near_1, near_2, neighbour = take(c33, c34), take(c33, c35), neighbours(node_number, -1)
    c36, c37, neighbour_3 = 0.5 * near_2, whole(neighbour)[:, None], neighbours(node_number, 2)
    near, c39 = take(c33, c37), whole(neighbour_3)[:, None]
    c38, spline_2, spline_1, c41 = 0.16666666666666666 * near, c36 - near_1 + 0.5 * near, c36 - 0.5 * near, 0.5 * c2
    spline_3 = 0.5 * near_1 - c36 - c38 + 0.16666666666666666 * take(c33, c39)
    spline = c38 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    unbounded_skew = c41 * (take(c33, c27) - take(c33, c26)) / spacing[:, None, None]
    c42 = 2.0408163265306123 + 16.0 * step * mesh**2
    excess = unbounded_skew**2 * c42
    damping = np.sqrt(1.0 + excess**2)
    c43 = np.sqrt(damping)
    c44 = np.einsum("abc...->acb...", unbounded_skew / c43)[:, None]
    near_5, near_6, near_4 = take(c44, c34), take(c44, c35), take(c44, c37)
    c45, c46, c47 = 0.5 * near_6, 0.16666666666666666 * near_4, 0.0 * ones(size_i)
    spline_7, spline_6 = 0.5 * near_5 - c45 - c46 + 0.16666666666666666 * take(c44, c39), c45 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c45 - 0.5 * near_4, c46 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    x19 = np.einsum("ab...,ac...->cb...", shocks, np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·shocks[i'])
    pure_spot_1 = equal(places(size_i)[:, None], places(size_i)) / spot[:, None]
    c48 = offset[:, None] * (c4[:, None] * pure_spot_1[:, :, None] + c3[:, None] * pure_spot_1[:, :, None])
    slice_10 = c5[:, None] * pure_spot_1[:, :, None] + c48
    final_rate_1, c49 = (used_1[:, None] * slice_10).sum(2) / c6[:, None], np.heaviside(forward_variance - 1e-06, 0.0)
    variance_5, variance_6 = c13[:, None] * final_rate_1[:, :, None], c22[:, None] * final_rate_1[:, :, None]
    forward_variance_1, c50 = (variance_5 - variance_6) / step, c24 * np.heaviside(density - 0.01, 0.0)
    c55 = forward_variance_1[:, :, None] * c49[:, None] / c32[:, None]
    moneyness_1, variance_7 = -pure_spot_1, 0.5 * variance_5 + 0.5 * variance_6
    c51 = (2.0 * moneyness**2)[:, None, :, None] * variance_7[:, :, None] / (c30 * variance_2)[:, None]
    c52 = ((2.0 * moneyness)[:, None] * moneyness_1[:, :, None])[:, :, :, None] / c30[:, None] - c51
    c53 = moneyness[:, None, :, None] * variance_7[:, :, None] / c30[:, None]
    c54 = c29[:, None] * c52 - slope_in_k[:, None] * (moneyness_1[:, :, None, None] / variance_2[:, None] - c53)
    density_1 = c54 + c29[:, None] * variance_7[:, :, None] / c30[:, None]
    local_variance_1 = c55 - c50[:, None] * density_1 / (c32**2)[:, None]
    mesh_1 = 0.5 * local_variance_1 / mesh[:, None]
    c56 = np.einsum("abcd...->abdc...", mesh_1)[:, :, None]
    near_10, near_8, near_9 = take(c56, c34), take(c56, c35), take(c56, c37)
    c57, c58 = 0.5 * near_8, 0.16666666666666666 * near_9
    spline_10, spline_9 = 0.5 * near_10 - c57 - c58 + 0.16666666666666666 * take(c56, c39), c57 - near_10 + 0.5 * near_9
    spline_8, spline_15 = c57 - 0.5 * near_9, c58 + 0.16666666666666666 * near_8 + 0.6666666666666666 * near_10
    unbounded_skew_1 = c41 * (take(c56, c27) - take(c56, c26)) / spacing[:, None, None, None]
    c59, c60 = 2.0 * unbounded_skew * c42, 32.0 * step * mesh * unbounded_skew**2
    excess_1 = c59[:, None] * unbounded_skew_1 + c60[:, None] * mesh_1
    damping_1 = excess[:, None] * excess_1 / damping[:, None]
    skew_1 = unbounded_skew_1 / c43[:, None] - (0.5 * unbounded_skew)[:, None] * damping_1 / (c43**2 * c43)[:, None]
    c61 = np.einsum("abcd...->abdc...", skew_1)[:, :, None]
    near_14, near_13, near_12 = take(c61, c34), take(c61, c35), take(c61, c37)
    c62, c63 = 0.5 * near_13, 0.16666666666666666 * near_12
    spline_14, spline_12 = 0.5 * near_14 - c62 - c63 + 0.16666666666666666 * take(c61, c39), c62 - 0.5 * near_12
    spline_13, ahead, c64 = c62 - near_14 + 0.5 * near_12, still_to_come(shocks, dated), c47[:, None] * ones(size_i)
    spline_11 = c63 + 0.16666666666666666 * near_13 + 0.6666666666666666 * near_14
    log_pure_price_7 = pure_spot_1
    log_pure_price_at_dates = []
    log_pure_price, log_martingale, weight_2, log_pure_price_8 = pure_spot, c47, c47, c64
    weight_2_at_dates, log_pure_price_by_step = [], []
    for n in range(size_l):
        position = c11 * (log_pure_price - first_node)
        within, x1 = position - np.floor(position), whole(position)
        x2 = take(spline_3[:, :, n], x1)
        x3 = within * x2
        x4 = x3 + take(spline_2[:, :, n], x1)
        x5, c40, x6 = within * x4 + take(spline_1[:, :, n], x1), 1.0 / c2[n], take(spline_7[:, :, n], x1)
        volatility, normal, x7 = within * x5 + take(spline[:, :, n], x1), c40 * shocks[:, n], x6 * within
        deviation, x8, x10 = c2[n] * volatility, x7 + take(spline_6[:, :, n], x1), normal**2
        x9, x11, hermite = within * x8 + take(spline_5[:, :, n], x1), x10 - 3.0, 0.5 * x10 - 0.5
        skew, hermite_1 = within * x9 + take(spline_4[:, :, n], x1), 0.1111111111111111 * normal * x11
        x12, x14 = skew * hermite_1, 0.5 * skew
        x13, x15 = x12 + hermite, x14 + deviation
        noise, convexity = normal + skew * x13, 0.5 + x14 * x15
        x16, position_5 = noise - deviation * convexity, c11[:, None] * log_pure_price_7
        change, x21 = deviation * x16, take(spline_9[:, :, :, n], x1[:, None])
        x17, x18, x22 = log_pure_price + change, change + log_martingale, take(spline_8[:, :, :, n], x1[:, None])
        x20 = within[:, None] * take(spline_10[:, :, :, n], x1[:, None])
        x23 = x4[:, None] * position_5 + within[:, None] * (x20 + x2[:, None] * position_5 + x21) + x22
        x24 = take(spline_15[:, :, :, n], x1[:, None])
        volatility_7 = x5[:, None] * position_5 + within[:, None] * x23 + x24
        deviation_7, x27 = c2[n] * volatility_7, take(spline_13[:, :, :, n], x1[:, None])
        x25, x28 = x16[:, None] * deviation_7, take(spline_12[:, :, :, n], x1[:, None])
        x26 = within[:, None] * take(spline_14[:, :, :, n], x1[:, None])
        x29 = x8[:, None] * position_5 + within[:, None] * (x26 + x6[:, None] * position_5 + x27) + x28
        x30 = take(spline_11[:, :, :, n], x1[:, None])
        skew_7 = x9[:, None] * position_5 + within[:, None] * x29 + x30
        x31 = x13[:, None] * skew_7
        noise_15 = x31 + x12[:, None] * skew_7
        convexity_5 = x14[:, None] * (deviation_7 + 0.5 * skew_7) + (0.5 * x15)[:, None] * skew_7
        x32 = deviation[:, None] * convexity_5 + convexity[:, None] * deviation_7
        change_15, normal_1 = x25 + deviation[:, None] * (noise_15 - x32), (1.0 / c2)[n]
        x33, hermite_3 = log_pure_price_7 + change_15, normal_1 * normal
        hermite_2 = 0.1111111111111111 * normal_1 * x11 + 0.2222222222222222 * normal_1 * x10
        x34 = skew * hermite_2
        x35, x36 = x34 + hermite_3, ahead[:, n][:, None]
        noise_2, volatility_2 = normal_1 + skew * x35, x24 + within[:, None] * (x22 + within[:, None] * (x20 + x21))
        change_2, deviation_2 = deviation * noise_2, c2[n] * volatility_2
        skew_2 = x30 + within[:, None] * (x28 + within[:, None] * (x26 + x27))
        noise_3, noise_16 = x35[:, None] * skew_2 + x34[:, None] * skew_2, x35[:, None] * skew_7 + x34[:, None] * skew_7
        change_3, hermite_5 = noise_2[:, None] * deviation_2 + deviation[:, None] * noise_3, normal_1**2
        push_6 = share[n] * (x33 / change_2[:, None] + x36 * change_3 / change_2[:, None])
        change_16 = noise_2[:, None] * deviation_7 + deviation[:, None] * noise_16
        hermite_4 = 0.6666666666666666 * hermite_5 * normal
        x37 = skew * hermite_4
        x38, x39 = hermite_5 + x37, (change_2**2)[:, None]
        noise_4, noise_6 = skew * x38, x38[:, None] * skew_2 + x37[:, None] * skew_2
        change_6, change_4 = noise_4[:, None] * deviation_2 + deviation[:, None] * noise_6, deviation * noise_4
        x40 = x36 * (change_6 / change_2[:, None] - change_4[:, None] * change_3 / x39)
        push_7 = share[n] * (change_16 / change_2[:, None] + x40 - change_4[:, None] * x33 / x39)
        position_6 = c11[:, None] * log_pure_price_8
        x41 = within[:, None] * (x4[:, None] * position_6 + x3[:, None] * position_6)
        volatility_8 = x41 + x5[:, None] * position_6
        deviation_8 = c2[n] * volatility_8
        x42 = x16[:, None] * deviation_8
        x43 = within[:, None] * (x8[:, None] * position_6 + x7[:, None] * position_6)
        skew_8 = x43 + x9[:, None] * position_6
        x44 = x13[:, None] * skew_8
        noise_18 = x44 + x12[:, None] * skew_8
        convexity_6 = (0.5 * deviation + 0.25 * skew)[:, None] * skew_8 + x14[:, None] * (deviation_8 + 0.5 * skew_8)
        x45 = deviation[:, None] * convexity_6 + convexity[:, None] * deviation_8
        change_18 = x42 + deviation[:, None] * (noise_18 - x45)
        x46, normal_4, x48 = log_pure_price_8 + change_18, -c40 * push_6, (0.2222222222222222 * x10)[:, None]
        push_8, hermite_11 = share[n] * x46 / change_2[:, None], normal[:, None] * normal_4
        x47 = weight_2 + ((1.0 / step[n] * x19[:, n])[:, None] * push_6 - (push_7 + push_8)).sum(0)
        hermite_10 = (0.1111111111111111 * x11)[:, None] * normal_4 + x48 * normal_4
        x49 = skew[:, None] * (skew[:, None] * hermite_10 + hermite_1[:, None] * skew_7 + hermite_11)
        noise_17 = x31 + normal_4 + x49
        change_17 = x25 + deviation[:, None] * (noise_17 - x32)
        x50 = log_pure_price_7 + change_17
        push_14 = share[n] * (x46 / change_2[:, None] + (1.0 - dated)[n] * change_3 / change_2[:, None])
        normal_8 = -c40 * push_14
        hermite_18 = (0.1111111111111111 * x10 - 0.3333333333333333)[:, None] * normal_8 + x48 * normal_8
        hermite_19 = normal[:, None] * normal_8
        x51 = skew[:, None] * (skew[:, None] * hermite_18 + hermite_1[:, None] * skew_8 + hermite_19)
        noise_27 = x44 + normal_8 + x51
        change_27 = x42 + deviation[:, None] * (noise_27 - x45)
        x52 = log_pure_price_8 + change_27
        if dated[n]:
            log_pure_price_at_dates.append(x17)
        if dated[n]:
            weight_2_at_dates.append(x47)
        log_pure_price_by_step.append(log_pure_price)
        log_pure_price, log_martingale, weight_2, log_pure_price_7 = x17, x18, x47, x50
        log_pure_price_8 = x52
    log_pure_price_at_dates = stacked(log_pure_price_at_dates)
    weight_2_at_dates = stacked(weight_2_at_dates)
    S = np.exp(c1 * t + log_pure_price_at_dates)
    x53 = extreme(S[:, -1], 0, -1)  # worst(S[i](T))
    x54 = 0.01 * x53
    x55 = x54 * np.heaviside(protection - x54, 0.0) + np.heaviside(x54 - protection, 1.0)
    alive, flow_at_dates = 1.0, []
    for n1 in range(size_j):
        c65 = np.heaviside(due_0, 0.0)[n1]
        x56 = extreme(S[:, n1], 0, -1)  # worst(S[i])
        x57 = 0.01 * x56
        holds_1 = np.heaviside(x57 - 1.0, 1.0)
        going, c66, holds = 1.0 - holds_1, np.exp(-rate * t)[n1], np.heaviside(x57 - protection, 1.0)
        going_1, x59 = 1.0 - c65 + c65 * going, c65 * alive * (c66 * holds_1 + coupon * c66 * holds)
        x58 = alive * going_1
        flow_at_dates.append(x59)
        alive = x58
    flow_at_dates = stacked(flow_at_dates)
    x60 = np.exp(-rate * t[-1]) * x55 * alive
    x61 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x60 + x61
    x62 = (np.exp(log_martingale) - 1.0).sum(0)  # Σi(exp(log_martingale[i](T)) - 1)
    yield "martingale.0", x62
    x63 = np.einsum("a...,ba...->b...", flow_at_dates, weight_2_at_dates)  # Σt(flow·weight_2[k])
    yield "delta", x60 * weight_2 + x63
    x79, x117, x155 = np.ravel(groups), group_numbers(groups, True), group_numbers(groups, False)
    x80, x139 = at_steps(x79 * flow_at_dates, dated), x60 * x79
    weight_3_bar, log_pure_price_9_bar, log_pure_price_10_bar, x160 = x139, c47, c47, []
    x159, x158, x154, x181 = [], [], [], []
    x180, x179, x177 = [], [], []
    for n2 in range(size_l)[::-1]:
        position1 = c11 * (log_pure_price_by_step[n2] - first_node)
        within1, x64 = position1 - np.floor(position1), whole(position1)
        x65 = take(spline_7[:, :, n2], x64)
        x66 = x65 * within1
        x67, normal_1_1, c67 = x66 + take(spline_6[:, :, n2], x64), (1.0 / c2)[n2], 1.0 / c2[n2]
        x68, hermite_5_1, normal1 = within1 * x67 + take(spline_5[:, :, n2], x64), normal_1_1**2, c67 * shocks[:, n2]
        skew1, hermite_4_1 = within1 * x68 + take(spline_4[:, :, n2], x64), 0.6666666666666666 * hermite_5_1 * normal1
        x69, x70 = skew1 * hermite_4_1, take(spline_3[:, :, n2], x64)
        x71 = within1 * x70
        x72 = x71 + take(spline_2[:, :, n2], x64)
        x73, x74 = within1 * x72 + take(spline_1[:, :, n2], x64), normal1**2
        volatility1, x75 = within1 * x73 + take(spline[:, :, n2], x64), x74 - 3.0
        deviation1, hermite_3_1 = c2[n2] * volatility1, normal_1_1 * normal1
        hermite_2_1 = 0.1111111111111111 * normal_1_1 * x75 + 0.2222222222222222 * normal_1_1 * x74
        x76 = skew1 * hermite_2_1
        x77 = x76 + hermite_3_1
        noise_2_1, x81 = normal_1_1 + skew1 * x77, weight_3_bar + x80[n2]
        change_2_1, x82 = deviation1 * noise_2_1, -x81
        x78, x83 = 1.0 / change_2_1, share[n2] * x82
        x84, x87, x88 = x83 * ahead[:, n2], hermite_5_1 + x69, log_pure_price_10_bar * deviation1
        x85, x89, x91 = x78 * x84, x88 * skew1, 0.2222222222222222 * x74
        x86, x90, noise_4_1, x94 = deviation1 * x85, skew1 * x89, skew1 * x87, 1.0 / change_2_1**2
        x92 = -(x88 + x89 * normal1 + x90 * x91 + x90 * (0.1111111111111111 * x74 - 0.3333333333333333))
        x93, change_4_1, x95 = share[n2] * (c67 * x92) * x78, deviation1 * noise_4_1, log_pure_price_9_bar * deviation1
        x96 = skew1 * x95
        x97 = skew1 * x96
        x98 = c67 * (-(x95 + normal1 * x96 + x91 * x97 + x97 * (0.1111111111111111 * x75)))
        x99 = x78 * (share[n2] * (x98 + x81 * (1.0 / step[n2] * x19[:, n2])))
        x100 = (1.0 - dated)[n2] * x93 + change_4_1 * (x94 * (-x84)) + ahead[:, n2] * x99
        x101, hermite_1_1, x103 = deviation1 * x100, 0.1111111111111111 * normal1 * x75, x83 * x78
        x102, x104 = x69 * x86 + x87 * x86 + x76 * x101 + x77 * x101, deviation1 * x103
        x105 = (-x83) * x94 * change_4_1 + x99
        x106 = deviation1 * x105
        x107, x110 = x95 + x106, 0.5 * skew1
        x108, x111, x113 = -x107, x110 + deviation1, skew1 * hermite_1_1
        x109, hermite1 = deviation1 * x108, 0.5 * x74 - 0.5
        x112, x114, x118 = x110 * x109, x113 + hermite1, bins(x64, x117, size_i, len(node_number))
        x115 = hermite_1_1 * x96 + x76 * x104 + x77 * x104 + x109 * (0.5 * x111) + 0.5 * x112 + x113 * x106
        x116, x120 = x115 + x114 * x107, within1 * x102
        x119 = scattered(x102 + x116, x118, x117, size_i, len(node_number))
        x121 = within1 * x116
        x122 = scattered(x120 + x121, x118, x117, size_i, len(node_number))
        x123 = within1 * x121
        x124, x127, convexity1 = within1 * x120 + x123, c2[n2] * (noise_4_1 * x85 + noise_2_1 * x100), 0.5 + x110 * x111
        x125 = scattered(x124, x118, x117, size_i, len(node_number))
        x126 = scattered(within1 * x124, x118, x117, size_i, len(node_number))
        noise1, x129 = normal1 + skew1 * x114, log_pure_price_9_bar + x105
        x128, x132 = noise1 - deviation1 * convexity1, within1 * x127
        x130 = c2[n2] * (noise_2_1 * x103 + convexity1 * x108 + x112 + x128 * x129)
        x131 = scattered(x127 + x130, x118, x117, size_i, len(node_number))
        x133 = within1 * x130
        x134 = scattered(x132 + x133, x118, x117, size_i, len(node_number))
        x135 = within1 * x133
        x136 = within1 * x132 + x135
        x137 = scattered(x136, x118, x117, size_i, len(node_number))
        x138 = scattered(within1 * x136, x118, x117, size_i, len(node_number))
        x140 = x129 + c11 * (x65 * x123 + x67 * x121 + x68 * x116 + x70 * x135 + x72 * x133 + x73 * x130)
        x141 = x93 + share[n2] * (x82 * x78)
        x142, x143 = log_pure_price_10_bar + x141, deviation1 * x141
        x144 = x88 + x143
        x145 = -x144
        x146 = deviation1 * x145
        x147 = x110 * x146
        x148 = x89 * hermite_1_1 + 0.5 * x147 + x146 * (0.5 * deviation1 + 0.25 * skew1) + x143 * x113
        x149, x151 = x148 + x144 * x114, c2[n2] * (x145 * convexity1 + x147 + x142 * x128)
        x150, x152 = within1 * x149, within1 * x151
        x153 = x142 + c11 * (x68 * x149 + x66 * x150 + x67 * x150 + x73 * x151 + x71 * x152 + x72 * x152)
        x160.append(x119)
        x159.append(x122)
        x158.append(x125)
        x154.append(x126)
        x181.append(x131)
        x180.append(x134)
        x179.append(x137)
        x177.append(x138)
        weight_3_bar, log_pure_price_9_bar, log_pure_price_10_bar = x81, x140, x153
    x160 = stacked(x160[::-1])
    x159 = stacked(x159[::-1])
    x158 = stacked(x158[::-1])
    x154 = stacked(x154[::-1])
    x181 = stacked(x181[::-1])
    x180 = stacked(x180[::-1])
    x179 = stacked(x179[::-1])
    x177 = stacked(x177[::-1])
    x156 = bins(c39, x155, size_i, 1, size_l, len(node_number))
    x157 = scattered(0.16666666666666666 * x154, x156, x155, size_i, 1, size_l, len(node_number))[:, 0]
    x162 = 0.5 * (x158 - x159) + 0.16666666666666666 * (x160 - x154)
    x161 = bins(c37, x155, size_i, 1, size_l, len(node_number))
    x163 = np.einsum("abc...->acb...", scattered(x162, x161, x155, size_i, 1, size_l, len(node_number))[:, 0])
    x165 = 0.16666666666666666 * x160 + 0.5 * (x159 + x158 - x154)
    x164, x168 = bins(c35, x155, size_i, 1, size_l, len(node_number)), 0.6666666666666666 * x160 - x158 + 0.5 * x154
    x166 = np.einsum("abc...->acb...", scattered(x165, x164, x155, size_i, 1, size_l, len(node_number))[:, 0])
    x167 = bins(c34, x155, size_i, 1, size_l, len(node_number))
    x169 = np.einsum("abc...->acb...", scattered(x168, x167, x155, size_i, 1, size_l, len(node_number))[:, 0])
    x170 = np.einsum("abc...->acb...", x157) + x163 + x166 + x169
    x171 = excess * (1.0 / damping * (0.5 * unbounded_skew * (1.0 / (c43**2 * c43) * (-x170))))
    x172 = c41 * (c11[:, None, None] * (c59 * x171 + 1.0 / c43 * x170))
    x173 = bins(c26, x155, size_i, 1, size_l, len(node_number))
    x175 = np.einsum("abc...->acb...", scattered(-x172, x173, x155, size_i, 1, size_l, len(node_number))[:, 0])
    x174 = bins(c27, x155, size_i, 1, size_l, len(node_number))
    x176 = np.einsum("abc...->acb...", scattered(x172, x174, x155, size_i, 1, size_l, len(node_number))[:, 0])
    x178 = scattered(0.16666666666666666 * x177, x156, x155, size_i, 1, size_l, len(node_number))[:, 0]
    x182 = 0.5 * (x179 - x180) + 0.16666666666666666 * (x181 - x177)
    x183 = np.einsum("abc...->acb...", scattered(x182, x161, x155, size_i, 1, size_l, len(node_number))[:, 0])
    x184 = 0.16666666666666666 * x181 + 0.5 * (x180 + x179 - x177)
    x185 = np.einsum("abc...->acb...", scattered(x184, x164, x155, size_i, 1, size_l, len(node_number))[:, 0])
    x186 = 0.6666666666666666 * x181 - x179 + 0.5 * x177
    x187 = np.einsum("abc...->acb...", scattered(x186, x167, x155, size_i, 1, size_l, len(node_number))[:, 0])
    x188 = 1.0 / mesh * (c60 * x171 + (x175 + x176 + np.einsum("abc...->acb...", x178) + x183 + x185 + x187))
    x189, c68 = 0.5 * x188, 1.0 / c30
    x190 = c50 * (1.0 / c32**2 * (-x189))
    x191, x192 = slope_in_k * (-x190), c29 * x190
    x193 = 2.0 * np.einsum("ab...,ab...->a...", np.einsum("abc...,abc...->ab...", x192, c68), moneyness)
    x194 = np.einsum("abc...,abc...->a...", x191, 1.0 / variance_2) + x193
    x195 = np.einsum("abc...,ab...->ac...", c68 * (-x191), moneyness)
    x196 = np.einsum("abc...,ab...->ac...", 1.0 / (c30 * variance_2) * (-x192), 2.0 * moneyness**2)
    x197 = 0.5 * (0.25 * np.einsum("abc...,abc...->ac...", c68 * x190, c28) + x195 + x196)
    x198 = 1.0 / step * np.einsum("abc...,abc...->ac...", 1.0 / c32 * x189, c49)
    x199 = np.einsum("ab...,ab...->a...", x197 - x198, c22) + np.einsum("ab...,ab...->a...", x197 + x198, c13)
    x200 = used_1 * (1.0 / c6 * x199)[:, None]
    x201 = offset * x200
    x202 = 0.16666666666666666 * np.einsum("ab...,ab...->a...", slice1 * x201, offset)
    x203 = grouped(log_pure_price_9_bar, groups).sum(0) - x194 + x202 + np.einsum("ab...,ab...->a...", x201, c4)
    yield "adjoint.delta", 1.0 / spot * (x203 + np.einsum("ab...,ab...->a...", x200, c5))

def to_bump(coupon, dividend, implied_volatility_strikes, implied_volatility_times, protection, rate, spot,
        volatility_shift, implied_volatility_values, t, T, size_j, size_l, due_0, step, now, dated, mean_step, shocks,
        **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    c1, pure_spot, expiry = (rate - dividend)[:, None], np.log(spot), filled_up(implied_volatility_times)
    expiry_1 = now[0] + expiry
    growth_to_expiry, quoted_1 = np.exp(c1 * (expiry_1 - now[0])), np.isfinite(implied_volatility_strikes)
    log_strike, quoted = pure_spot[:, None] + np.log(growth_to_expiry), np.isfinite(implied_volatility_times)
    offset, expiry_2 = log_strike - log_strike, expiry_1 - increment(expiry, 1)
    used = quoted * np.heaviside(now[0] + 0.999999999999 * T - expiry_2, 0.0)
    used_2 = quoted_1[:, None] * used[:, :, None]
    quote = 0.2 - 0.2 * used_2 + used_2 * (volatility_shift[:, None, None] + implied_volatility_values)
    quoted_variance = (expiry_1 - now[0])[:, :, None] * quote**2
    spline_basis_1 = spline_basis(implied_volatility_strikes, log_strike, 2)
    slice_1 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_1)).sum(2)
    spline_basis1 = spline_basis(implied_volatility_strikes, log_strike, 3)
    slice1 = (quoted_variance * np.einsum("abc...->acb...", spline_basis1)).sum(2)
    spline_basis_2 = spline_basis(implied_volatility_strikes, log_strike, 1)
    slice_2 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_2)).sum(2)
    spline_basis_3, expiry_3 = spline_basis(implied_volatility_strikes, log_strike, 0), extreme(expiry_1 * used, 1, 1)
    slice_3 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_3)).sum(2)
    slice_4 = offset * (offset * (0.5 * slice_1 + 0.16666666666666666 * offset * slice1) + slice_2) + slice_3
    used_1, used_3 = used * np.heaviside(expiry_1 - expiry_3[:, None], 1.0), np.heaviside(now[0] - expiry_2, 1.0)
    final_rate = (slice_4 * used_1).sum(1) / (expiry_3 - now[0])
    c5 = final_rate * np.maximum(now[0] + 1e-12 + t[-1] - expiry_3, 0.0)
    c3 = (1.0 - used_3) * np.maximum(now[0] + 1e-12 + t[-1] - expiry_2, 0.0)
    expiry_4 = expiry_2 - 1e-12 + used_3 * (now[0] + 1e-12 - expiry_2)
    c4 = expiry_1 - 1e-12 - expiry_4
    share_of_rise = used * (c3 - np.maximum(now[0] + 1e-12 + t[-1] - expiry_1, 0.0) + t[-1] * used_3) / c4
    implied = np.sqrt(np.abs(c5 + (increment(slice_4, 1) * share_of_rise).sum(1))) / np.sqrt(t[-1])
    implied_1 = np.sqrt(extreme((used_1[:, :, None] * used_2 * quoted_variance).sum(1), 1, 1) / (expiry_3 - now[0]))
    c6 = np.maximum(implied_1, implied)
    reach, c7 = 0.5 * t[-1] * c6**2 + np.sqrt(t[-1]) * 7.0 * c6, 1e-12 + step + now
    spacing = mesh_spacing(0.01 * np.sqrt(6054.0) * np.sqrt(mean_step) * implied, 2.0 * reach)
    first_node = spacing * (np.floor((pure_spot - reach) / spacing) - 4.0)
    c15 = (final_rate[:, None] * np.maximum(c7 - expiry_3[:, None], 0.0))[:, None]
    node_number = mesh_places(4.0 + (pure_spot + reach - first_node) / spacing)
    log_level = first_node[:, None] + spacing[:, None] * node_number
    log_strike_2 = np.log(growth_to_expiry)[:, :, None] + log_level[:, None]
    offset_1, spline_basis_5 = log_strike_2 - log_strike_2, spline_basis(implied_volatility_strikes, log_strike_2, 2)
    slice_6 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_5)).sum(2)
    spline_basis_4 = spline_basis(implied_volatility_strikes, log_strike_2, 3)
    slice_5 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_4)).sum(2)
    spline_basis_6 = spline_basis(implied_volatility_strikes, log_strike_2, 1)
    slice_7 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_6)).sum(2)
    spline_basis_7 = spline_basis(implied_volatility_strikes, log_strike_2, 0)
    slice_8 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_7)).sum(2)
    slice_9 = offset_1 * (offset_1 * (0.5 * slice_6 + 0.16666666666666666 * offset_1 * slice_5) + slice_7) + slice_8
    rise_2 = (1.0 - used)[:, :, None] + used[:, :, None] * increment(slice_9, 1)
    pure_forward, strike = np.exp(pure_spot)[:, None] * growth_to_expiry, np.nan_to_num(implied_volatility_strikes)
    strike_1 = pure_forward[:, :, None] * (1.0 - used_2) + strike[:, None] * used_2
    pure_strike = np.log(strike_1 / growth_to_expiry[:, :, None])
    c8 = np.heaviside(expiry_1[:, None] - expiry_1[:, :, None], 1.0)[:, :, :, None]
    c9 = (used_2 * (pure_strike - pure_spot[:, None, None]))[:, None] * c8
    pure_strike_2 = pure_spot[:, None] + extreme(extreme(c9, 3, 1), 2, 1)
    c10 = np.maximum(pure_strike_2, (pure_spot + spacing)[:, None])[:, :, None] - log_level[:, None]
    pure_strike_1 = pure_spot[:, None] + extreme(extreme(c9, 3, -1), 2, -1)
    c11 = log_level[:, None] + np.maximum(-pure_strike_1, (spacing - pure_spot)[:, None])[:, :, None]
    quoted_2 = np.heaviside(c10, 0.0) * np.heaviside(c11, 0.0)
    rise_3 = 1000000.0 + rise_2 - 1000000.0 * quoted_2
    least_rise = extreme(rise_3, 2, -1)
    below_the_knee = 2.0 * np.maximum(1.0 - 1.25 * rise_2 / least_rise[:, :, None], 0.0)
    c12 = (0.4 * least_rise)[:, :, None] * (below_the_knee**2 * below_the_knee)
    rise_4, c13 = rise_2 + c12 / (1.0 + below_the_knee + below_the_knee**2), (1.0 - used_3)[:, :, None]
    c14 = c13 * np.maximum(c7 - expiry_2[:, :, None], 0.0) - np.maximum(c7 - expiry_1[:, :, None], 0.0)
    share_of_rise_2 = used[:, :, None] * (c14 + (step - now[0] + now) * used_3[:, :, None]) / c4[:, :, None]
    variance_1, c16 = c15 + np.einsum("abc...,abd...->acd...", rise_4, share_of_rise_2), 1e-12 + now
    c18 = (final_rate[:, None] * np.maximum(c16 - expiry_3[:, None], 0.0))[:, None]
    c17 = c13 * np.maximum(c16 - expiry_2[:, :, None], 0.0) - np.maximum(c16 - expiry_1[:, :, None], 0.0)
    share_of_rise_1 = used[:, :, None] * (c17 + (now - now[0]) * used_3[:, :, None]) / c4[:, :, None]
    variance, c20 = c18 + np.einsum("abc...,abd...->acd...", rise_4, share_of_rise_1), whole(node_number - 1.0)[:, None]
    forward_variance, variance_2 = (variance_1 - variance) / step, 0.5 * variance_1 + 0.5 * variance
    c19, c21 = np.einsum("abc...->acb...", variance_2)[:, None], whole(1.0 + node_number)[:, None]
    variance_3, variance_4 = take(c19, c20), take(c19, c21)
    bend = (variance_3 - 2.0 * variance_2 + variance_4) / (spacing**2)[:, None, None]
    slope_in_k, moneyness = 0.5 * (variance_4 - variance_3) / spacing[:, None, None], log_level - pure_spot[:, None]
    c22 = slope_in_k**2
    c23 = 1.0 + 0.5 * bend - 0.0625 * c22 - 0.25 * c22 / variance_2
    c24 = (0.25 * moneyness**2)[:, :, None] * c22 / variance_2**2
    density = c23 - moneyness[:, :, None] * slope_in_k / variance_2 + c24
    local_variance = np.maximum(forward_variance, 1e-06) / np.maximum(density, 0.01)
    mesh, neighbour_1, neighbour_2 = np.sqrt(local_variance), neighbours(node_number, 0), neighbours(node_number, 1)
    c25, c26, c27 = np.einsum("abc...->acb...", mesh)[:, None], whole(neighbour_1)[:, None], whole(neighbour_2)[:, None]
    near_1, near_2, neighbour = take(c25, c26), take(c25, c27), neighbours(node_number, -1)
    c28, c29, neighbour_3 = 0.5 * near_2, whole(neighbour)[:, None], neighbours(node_number, 2)
    near, c31 = take(c25, c29), whole(neighbour_3)[:, None]
    c30, spline_2, spline_1 = 0.16666666666666666 * near, c28 - near_1 + 0.5 * near, c28 - 0.5 * near
    spline_3 = 0.5 * near_1 - c28 - c30 + 0.16666666666666666 * take(c25, c31)
    spline = c30 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    unbounded_skew = 0.5 * np.sqrt(step) * (take(c25, c21) - take(c25, c20)) / spacing[:, None, None]
    excess = unbounded_skew**2 * (2.0408163265306123 + 16.0 * step * mesh**2)
    skew = unbounded_skew / np.sqrt(np.sqrt(1.0 + excess**2))
    c32 = np.einsum("abc...->acb...", skew)[:, None]
    near_5, near_6, near_4 = take(c32, c26), take(c32, c27), take(c32, c29)
    c33, c34 = 0.5 * near_6, 0.16666666666666666 * near_4
    spline_7, spline_6 = 0.5 * near_5 - c33 - c34 + 0.16666666666666666 * take(c32, c31), c33 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c33 - 0.5 * near_4, c34 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    log_pure_price_at_dates = []
    log_pure_price = pure_spot
    for n in range(size_l):
        c2, position = np.sqrt(step)[n], 1.0 / spacing * (log_pure_price - first_node)
        within, x1 = position - np.floor(position), whole(position)
        x2 = within * (within * take(spline_3[:, :, n], x1) + take(spline_2[:, :, n], x1))
        volatility = within * (x2 + take(spline_1[:, :, n], x1)) + take(spline[:, :, n], x1)
        deviation, normal = c2 * volatility, 1.0 / c2 * shocks[:, n]
        x3 = within * (take(spline_7[:, :, n], x1) * within + take(spline_6[:, :, n], x1))
        skew1, x4 = within * (x3 + take(spline_5[:, :, n], x1)) + take(spline_4[:, :, n], x1), normal**2
        hermite_1, hermite, x5 = 0.1111111111111111 * normal * (x4 - 3.0), 0.5 * x4 - 0.5, 0.5 * skew1
        noise, convexity = normal + skew1 * (skew1 * hermite_1 + hermite), 0.5 + x5 * (x5 + deviation)
        change = deviation * (noise - deviation * convexity)
        x6 = log_pure_price + change
        if dated[n]:
            log_pure_price_at_dates.append(x6)
        log_pure_price = x6
    log_pure_price_at_dates = stacked(log_pure_price_at_dates)
    S = np.exp(c1 * t + log_pure_price_at_dates)
    x7 = extreme(S[:, -1], 0, -1)  # worst(S[i](T))
    x8 = 0.01 * x7
    x13 = np.exp(-rate * t[-1]) * (x8 * np.heaviside(protection - x8, 0.0) + np.heaviside(x8 - protection, 1.0))
    alive, flow_at_dates = 1.0, []
    for n1 in range(size_j):
        c35 = np.heaviside(due_0, 0.0)[n1]
        x9 = extreme(S[:, n1], 0, -1)  # worst(S[i])
        x10 = 0.01 * x9
        holds_1 = np.heaviside(x10 - 1.0, 1.0)
        going, c36, holds = 1.0 - holds_1, np.exp(-rate * t)[n1], np.heaviside(x10 - protection, 1.0)
        going_1, x12 = 1.0 - c35 + c35 * going, c35 * alive * (c36 * holds_1 + coupon * c36 * holds)
        x11 = alive * going_1
        flow_at_dates.append(x12)
        alive = x11
    flow_at_dates = stacked(flow_at_dates)
    x14 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x13 * alive + x14

def conditions(dividend, implied_volatility_strikes, implied_volatility_times, rate, spot, volatility_shift,
        implied_volatility_values, t, T, step, now, mean_step, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    pure_spot, quoted_1 = np.log(spot), np.isfinite(implied_volatility_strikes)
    quoted, expiry = np.isfinite(implied_volatility_times), filled_up(implied_volatility_times)
    expiry_1 = now[0] + expiry
    expiry_2, carry = expiry_1 - increment(expiry, 1), (rate - dividend)[:, None] * (expiry_1 - now[0])
    used, growth_to_expiry = quoted * np.heaviside(now[0] + 0.999999999999 * T - expiry_2, 0.0), np.exp(carry)
    used_2, pure_forward = quoted_1[:, None] * used[:, :, None], np.exp(pure_spot)[:, None] * growth_to_expiry
    strike = np.nan_to_num(implied_volatility_strikes)
    strike_1 = pure_forward[:, :, None] * (1.0 - used_2) + strike[:, None] * used_2
    pure_strike = np.log(strike_1 / growth_to_expiry[:, :, None])
    c1 = np.heaviside(expiry_1[:, None] - expiry_1[:, :, None], 1.0)[:, :, :, None]
    c2 = (used_2 * (pure_strike - pure_spot[:, None, None]))[:, None] * c1
    pure_strike_2, expiry_3 = pure_spot[:, None] + extreme(extreme(c2, 3, 1), 2, 1), extreme(expiry_1 * used, 1, 1)
    used_1 = used * np.heaviside(expiry_1 - expiry_3[:, None], 1.0)
    log_strike = pure_spot[:, None] + np.log(growth_to_expiry)
    offset, spline_basis_1 = log_strike - log_strike, spline_basis(implied_volatility_strikes, log_strike, 2)
    quote = 0.2 - 0.2 * used_2 + used_2 * (volatility_shift[:, None, None] + implied_volatility_values)
    quoted_variance = (expiry_1 - now[0])[:, :, None] * quote**2
    slice_1 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_1)).sum(2)
    spline_basis1 = spline_basis(implied_volatility_strikes, log_strike, 3)
    slice1 = (quoted_variance * np.einsum("abc...->acb...", spline_basis1)).sum(2)
    spline_basis_2 = spline_basis(implied_volatility_strikes, log_strike, 1)
    slice_2 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_2)).sum(2)
    spline_basis_3 = spline_basis(implied_volatility_strikes, log_strike, 0)
    slice_3 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_3)).sum(2)
    slice_4 = offset * (offset * (0.5 * slice_1 + 0.16666666666666666 * offset * slice1) + slice_2) + slice_3
    final_rate, used_3 = (used_1 * slice_4).sum(1) / (expiry_3 - now[0]), np.heaviside(now[0] - expiry_2, 1.0)
    c5 = final_rate * np.maximum(now[0] + 1e-12 + t[-1] - expiry_3, 0.0)
    c3 = (1.0 - used_3) * np.maximum(now[0] + 1e-12 + t[-1] - expiry_2, 0.0)
    expiry_4 = expiry_2 - 1e-12 + used_3 * (now[0] + 1e-12 - expiry_2)
    c4 = expiry_1 - 1e-12 - expiry_4
    share_of_rise = used * (c3 - np.maximum(now[0] + 1e-12 + t[-1] - expiry_1, 0.0) + t[-1] * used_3) / c4
    implied = np.sqrt(np.abs(c5 + (increment(slice_4, 1) * share_of_rise).sum(1))) / np.sqrt(t[-1])
    implied_1 = np.sqrt(extreme((used_1[:, :, None] * used_2 * quoted_variance).sum(1), 1, 1) / (expiry_3 - now[0]))
    c6 = np.maximum(implied_1, implied)
    reach = 0.5 * t[-1] * c6**2 + np.sqrt(t[-1]) * 7.0 * c6
    spacing = mesh_spacing(0.01 * np.sqrt(6054.0) * np.sqrt(mean_step) * implied, 2.0 * reach)
    first_node = spacing * (np.floor((pure_spot - reach) / spacing) - 4.0)
    node_number = mesh_places(4.0 + (pure_spot + reach - first_node) / spacing)
    log_level = first_node[:, None] + spacing[:, None] * node_number
    c7 = np.maximum(pure_strike_2, (pure_spot + spacing)[:, None])[:, :, None] - log_level[:, None]
    pure_strike_1 = pure_spot[:, None] + extreme(extreme(c2, 3, -1), 2, -1)
    c8 = log_level[:, None] + np.maximum(-pure_strike_1, (spacing - pure_spot)[:, None])[:, :, None]
    quoted_2 = np.heaviside(c7, 0.0) * np.heaviside(c8, 0.0)
    log_strike_2 = np.log(growth_to_expiry)[:, :, None] + log_level[:, None]
    offset_1, spline_basis_5 = log_strike_2 - log_strike_2, spline_basis(implied_volatility_strikes, log_strike_2, 2)
    slice_6 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_5)).sum(2)
    spline_basis_4 = spline_basis(implied_volatility_strikes, log_strike_2, 3)
    slice_5 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_4)).sum(2)
    spline_basis_6 = spline_basis(implied_volatility_strikes, log_strike_2, 1)
    slice_7 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_6)).sum(2)
    spline_basis_7 = spline_basis(implied_volatility_strikes, log_strike_2, 0)
    slice_8 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_7)).sum(2)
    slice_9 = offset_1 * (offset_1 * (0.5 * slice_6 + 0.16666666666666666 * offset_1 * slice_5) + slice_7) + slice_8
    rise_2 = (1.0 - used)[:, :, None] + used[:, :, None] * increment(slice_9, 1)
    rise_3 = 1000000.0 - 1000000.0 * quoted_2 + rise_2
    least_rise = extreme(rise_3, 2, -1)
    yield "0", least_rise
    c9, below_the_knee = 1e-12 + now, 2.0 * np.maximum(1.0 - 1.25 * rise_2 / least_rise[:, :, None], 0.0)
    c14 = (final_rate[:, None] * np.maximum(c9 - expiry_3[:, None] + step, 0.0))[:, None]
    c10 = (0.4 * least_rise)[:, :, None] * (below_the_knee**2 * below_the_knee)
    rise_4, c11 = rise_2 + c10 / (1.0 + below_the_knee + below_the_knee**2), (1.0 - used_3)[:, :, None]
    c12 = c11 * np.maximum(c9 + step - expiry_2[:, :, None], 0.0)
    c13 = c12 - np.maximum(c9 + step - expiry_1[:, :, None], 0.0) + (now - now[0] + step) * used_3[:, :, None]
    share_of_rise_2 = used[:, :, None] * c13 / c4[:, :, None]
    variance_1 = c14 + np.einsum("abc...,abd...->acd...", rise_4, share_of_rise_2)
    c16 = (final_rate[:, None] * np.maximum(c9 - expiry_3[:, None], 0.0))[:, None]
    c15 = c11 * np.maximum(c9 - expiry_2[:, :, None], 0.0) - np.maximum(c9 - expiry_1[:, :, None], 0.0)
    share_of_rise_1 = used[:, :, None] * (c15 + (now - now[0]) * used_3[:, :, None]) / c4[:, :, None]
    variance = c16 + np.einsum("abc...,abd...->acd...", rise_4, share_of_rise_1)
    variance_2 = 0.5 * variance_1 + 0.5 * variance
    yield "1", variance_2
    moneyness, forward_variance = log_level - pure_spot[:, None], (variance_1 - variance) / step
    c17 = np.heaviside(reach[:, None] - np.abs(moneyness), 0.0)[:, :, None]
    c18 = np.heaviside(16.0 * variance_2 - (moneyness**2)[:, :, None], 0.0)
    yield "2", 1e-06 + c17 * forward_variance * c18
    c19 = np.einsum("abc...->acb...", variance_2)[:, None]
    variance_3, variance_4 = take(c19, whole(node_number - 1.0)[:, None]), take(c19, whole(1.0 + node_number)[:, None])
    bend = (variance_3 - 2.0 * variance_2 + variance_4) / (spacing**2)[:, None, None]
    slope_in_k = 0.5 * (variance_4 - variance_3) / spacing[:, None, None]
    c20 = slope_in_k**2
    c21 = 1.0 + 0.5 * bend - 0.0625 * c20 - 0.25 * c20 / variance_2
    c22 = (0.25 * moneyness**2)[:, :, None] * c20 / variance_2**2
    density = c21 - moneyness[:, :, None] * slope_in_k / variance_2 + c22
    yield "3", 1e-06 + c17 * c18 * density

def probe(coupon, dividend, implied_volatility_strikes, implied_volatility_times, protection, rate, spot,
        volatility_shift, implied_volatility_values, t, T, size_j, size_l, due_0, step, now, dated, mean_step, shocks,
        **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    c1, pure_spot, expiry = (rate - dividend)[:, None], np.log(spot), filled_up(implied_volatility_times)
    expiry_1 = now[0] + expiry
    growth_to_expiry, quoted_1 = np.exp(c1 * (expiry_1 - now[0])), np.isfinite(implied_volatility_strikes)
    log_strike, quoted = pure_spot[:, None] + np.log(growth_to_expiry), np.isfinite(implied_volatility_times)
    offset, expiry_2 = log_strike - log_strike, expiry_1 - increment(expiry, 1)
    used = quoted * np.heaviside(now[0] + 0.999999999999 * T - expiry_2, 0.0)
    used_2 = quoted_1[:, None] * used[:, :, None]
    quote = 0.2 - 0.2 * used_2 + used_2 * (volatility_shift[:, None, None] + implied_volatility_values)
    quoted_variance = (expiry_1 - now[0])[:, :, None] * quote**2
    spline_basis_1 = spline_basis(implied_volatility_strikes, log_strike, 2)
    slice_1 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_1)).sum(2)
    spline_basis1 = spline_basis(implied_volatility_strikes, log_strike, 3)
    slice1 = (quoted_variance * np.einsum("abc...->acb...", spline_basis1)).sum(2)
    spline_basis_2 = spline_basis(implied_volatility_strikes, log_strike, 1)
    slice_2 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_2)).sum(2)
    spline_basis_3, expiry_3 = spline_basis(implied_volatility_strikes, log_strike, 0), extreme(expiry_1 * used, 1, 1)
    slice_3 = (quoted_variance * np.einsum("abc...->acb...", spline_basis_3)).sum(2)
    slice_4 = offset * (offset * (0.5 * slice_1 + 0.16666666666666666 * offset * slice1) + slice_2) + slice_3
    used_1, used_3 = used * np.heaviside(expiry_1 - expiry_3[:, None], 1.0), np.heaviside(now[0] - expiry_2, 1.0)
    final_rate = (slice_4 * used_1).sum(1) / (expiry_3 - now[0])
    c5 = final_rate * np.maximum(now[0] + 1e-12 + t[-1] - expiry_3, 0.0)
    c3 = (1.0 - used_3) * np.maximum(now[0] + 1e-12 + t[-1] - expiry_2, 0.0)
    expiry_4 = expiry_2 - 1e-12 + used_3 * (now[0] + 1e-12 - expiry_2)
    c4 = expiry_1 - 1e-12 - expiry_4
    share_of_rise = used * (c3 - np.maximum(now[0] + 1e-12 + t[-1] - expiry_1, 0.0) + t[-1] * used_3) / c4
    implied = np.sqrt(np.abs(c5 + (increment(slice_4, 1) * share_of_rise).sum(1))) / np.sqrt(t[-1])
    implied_1 = np.sqrt(extreme((used_1[:, :, None] * used_2 * quoted_variance).sum(1), 1, 1) / (expiry_3 - now[0]))
    c6 = np.maximum(implied_1, implied)
    reach, c7 = 0.5 * t[-1] * c6**2 + np.sqrt(t[-1]) * 7.0 * c6, 1e-12 + step + now
    spacing = mesh_spacing(0.01 * np.sqrt(6054.0) * np.sqrt(mean_step) * implied, 2.0 * reach)
    first_node = spacing * (np.floor((pure_spot - reach) / spacing) - 4.0)
    c15 = (final_rate[:, None] * np.maximum(c7 - expiry_3[:, None], 0.0))[:, None]
    node_number = mesh_places(4.0 + (pure_spot + reach - first_node) / spacing)
    log_level = first_node[:, None] + spacing[:, None] * node_number
    log_strike_2 = np.log(growth_to_expiry)[:, :, None] + log_level[:, None]
    offset_1, spline_basis_5 = log_strike_2 - log_strike_2, spline_basis(implied_volatility_strikes, log_strike_2, 2)
    slice_6 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_5)).sum(2)
    spline_basis_4 = spline_basis(implied_volatility_strikes, log_strike_2, 3)
    slice_5 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_4)).sum(2)
    spline_basis_6 = spline_basis(implied_volatility_strikes, log_strike_2, 1)
    slice_7 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_6)).sum(2)
    spline_basis_7 = spline_basis(implied_volatility_strikes, log_strike_2, 0)
    slice_8 = (quoted_variance[:, :, :, None] * np.einsum("abcd...->acbd...", spline_basis_7)).sum(2)
    slice_9 = offset_1 * (offset_1 * (0.5 * slice_6 + 0.16666666666666666 * offset_1 * slice_5) + slice_7) + slice_8
    rise_2 = (1.0 - used)[:, :, None] + used[:, :, None] * increment(slice_9, 1)
    pure_forward, strike = np.exp(pure_spot)[:, None] * growth_to_expiry, np.nan_to_num(implied_volatility_strikes)
    strike_1 = pure_forward[:, :, None] * (1.0 - used_2) + strike[:, None] * used_2
    pure_strike = np.log(strike_1 / growth_to_expiry[:, :, None])
    c8 = np.heaviside(expiry_1[:, None] - expiry_1[:, :, None], 1.0)[:, :, :, None]
    c9 = (used_2 * (pure_strike - pure_spot[:, None, None]))[:, None] * c8
    pure_strike_2 = pure_spot[:, None] + extreme(extreme(c9, 3, 1), 2, 1)
    c10 = np.maximum(pure_strike_2, (pure_spot + spacing)[:, None])[:, :, None] - log_level[:, None]
    pure_strike_1 = pure_spot[:, None] + extreme(extreme(c9, 3, -1), 2, -1)
    c11 = log_level[:, None] + np.maximum(-pure_strike_1, (spacing - pure_spot)[:, None])[:, :, None]
    quoted_2 = np.heaviside(c10, 0.0) * np.heaviside(c11, 0.0)
    rise_3 = 1000000.0 + rise_2 - 1000000.0 * quoted_2
    least_rise = extreme(rise_3, 2, -1)
    below_the_knee = 2.0 * np.maximum(1.0 - 1.25 * rise_2 / least_rise[:, :, None], 0.0)
    c12 = (0.4 * least_rise)[:, :, None] * (below_the_knee**2 * below_the_knee)
    rise_4, c13 = rise_2 + c12 / (1.0 + below_the_knee + below_the_knee**2), (1.0 - used_3)[:, :, None]
    c14 = c13 * np.maximum(c7 - expiry_2[:, :, None], 0.0) - np.maximum(c7 - expiry_1[:, :, None], 0.0)
    share_of_rise_2 = used[:, :, None] * (c14 + (step - now[0] + now) * used_3[:, :, None]) / c4[:, :, None]
    variance_1, c16 = c15 + np.einsum("abc...,abd...->acd...", rise_4, share_of_rise_2), 1e-12 + now
    c18 = (final_rate[:, None] * np.maximum(c16 - expiry_3[:, None], 0.0))[:, None]
    c17 = c13 * np.maximum(c16 - expiry_2[:, :, None], 0.0) - np.maximum(c16 - expiry_1[:, :, None], 0.0)
    share_of_rise_1 = used[:, :, None] * (c17 + (now - now[0]) * used_3[:, :, None]) / c4[:, :, None]
    variance, c20 = c18 + np.einsum("abc...,abd...->acd...", rise_4, share_of_rise_1), whole(node_number - 1.0)[:, None]
    forward_variance, variance_2 = (variance_1 - variance) / step, 0.5 * variance_1 + 0.5 * variance
    c19, c21 = np.einsum("abc...->acb...", variance_2)[:, None], whole(1.0 + node_number)[:, None]
    variance_3, variance_4 = take(c19, c20), take(c19, c21)
    bend = (variance_3 - 2.0 * variance_2 + variance_4) / (spacing**2)[:, None, None]
    slope_in_k, moneyness = 0.5 * (variance_4 - variance_3) / spacing[:, None, None], log_level - pure_spot[:, None]
    c22 = slope_in_k**2
    c23 = 1.0 + 0.5 * bend - 0.0625 * c22 - 0.25 * c22 / variance_2
    c24 = (0.25 * moneyness**2)[:, :, None] * c22 / variance_2**2
    density = c23 - moneyness[:, :, None] * slope_in_k / variance_2 + c24
    local_variance = np.maximum(forward_variance, 1e-06) / np.maximum(density, 0.01)
    mesh, neighbour_1, neighbour_2 = np.sqrt(local_variance), neighbours(node_number, 0), neighbours(node_number, 1)
    c25, c26, c27 = np.einsum("abc...->acb...", mesh)[:, None], whole(neighbour_1)[:, None], whole(neighbour_2)[:, None]
    near_1, near_2, neighbour = take(c25, c26), take(c25, c27), neighbours(node_number, -1)
    c28, c29, neighbour_3 = 0.5 * near_2, whole(neighbour)[:, None], neighbours(node_number, 2)
    near, c31 = take(c25, c29), whole(neighbour_3)[:, None]
    c30, spline_2, spline_1 = 0.16666666666666666 * near, c28 - near_1 + 0.5 * near, c28 - 0.5 * near
    spline_3 = 0.5 * near_1 - c28 - c30 + 0.16666666666666666 * take(c25, c31)
    spline = c30 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    unbounded_skew = 0.5 * np.sqrt(step) * (take(c25, c21) - take(c25, c20)) / spacing[:, None, None]
    excess = unbounded_skew**2 * (2.0408163265306123 + 16.0 * step * mesh**2)
    skew = unbounded_skew / np.sqrt(np.sqrt(1.0 + excess**2))
    c32 = np.einsum("abc...->acb...", skew)[:, None]
    near_5, near_6, near_4 = take(c32, c26), take(c32, c27), take(c32, c29)
    c33, c34 = 0.5 * near_6, 0.16666666666666666 * near_4
    spline_7, spline_6 = 0.5 * near_5 - c33 - c34 + 0.16666666666666666 * take(c32, c31), c33 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c33 - 0.5 * near_4, c34 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    log_pure_price_at_dates = []
    log_pure_price = pure_spot
    for n in range(size_l):
        c2, position = np.sqrt(step)[n], 1.0 / spacing * (log_pure_price - first_node)
        within, x1 = position - np.floor(position), whole(position)
        x2 = within * (within * take(spline_3[:, :, n], x1) + take(spline_2[:, :, n], x1))
        volatility = within * (x2 + take(spline_1[:, :, n], x1)) + take(spline[:, :, n], x1)
        deviation, normal = c2 * volatility, 1.0 / c2 * shocks[:, n]
        x3 = within * (take(spline_7[:, :, n], x1) * within + take(spline_6[:, :, n], x1))
        skew1, x4 = within * (x3 + take(spline_5[:, :, n], x1)) + take(spline_4[:, :, n], x1), normal**2
        hermite_1, hermite, x5 = 0.1111111111111111 * normal * (x4 - 3.0), 0.5 * x4 - 0.5, 0.5 * skew1
        noise, convexity = normal + skew1 * (skew1 * hermite_1 + hermite), 0.5 + x5 * (x5 + deviation)
        change = deviation * (noise - deviation * convexity)
        x6 = log_pure_price + change
        if dated[n]:
            log_pure_price_at_dates.append(x6)
        log_pure_price = x6
    log_pure_price_at_dates = stacked(log_pure_price_at_dates)
    S = np.exp(c1 * t + log_pure_price_at_dates)
    x7 = extreme(S[:, -1], 0, -1)  # worst(S[i](T))
    x8 = 0.01 * x7
    x9 = protection - x8
    alive, flow_at_dates = 1.0, []
    for n1 in range(size_j):
        c35 = np.heaviside(due_0, 0.0)[n1]
        x10 = extreme(S[:, n1], 0, -1)  # worst(S[i])
        x11 = 0.01 * x10
        holds_1 = np.heaviside(x11 - 1.0, 1.0)
        going, c36, holds = 1.0 - holds_1, np.exp(-rate * t)[n1], np.heaviside(x11 - protection, 1.0)
        going_1, x13 = 1.0 - c35 + c35 * going, c35 * alive * (c36 * holds_1 + coupon * c36 * holds)
        x12 = alive * going_1
        flow_at_dates.append(x13)
        alive = x12
    flow_at_dates = stacked(flow_at_dates)
    x15 = np.exp(-rate * t[-1]) * (x8 * np.heaviside(x9, 0.0) + np.heaviside(x8 - protection, 1.0)) * alive
    x14 = flow_at_dates.sum(0)  # Σt(flow)
    yield "payoff", x15 + x14
    yield "spread", x9
    x16 = extreme(S, 0, -1)  # worst(S[i])
    x17 = 0.01 * x16
    yield "spread.1", protection - x17
    yield "spread.2", x17 - 1.0
    x18 = S[:, -1].sum(0)  # Σi(S[i](T))
    yield "boundary", x18

def grouped(x, groups):
    """With a first axis over the paths of one group, and the groups in place of the paths."""
    x = np.broadcast_to(x, (*np.shape(x)[:-1], groups.size))
    return np.moveaxis(x.reshape(*x.shape[:-1], *groups.shape), -1, 0)

def group_numbers(groups, by_path):
    return np.arange(len(groups)).repeat(groups.shape[1] if by_path else 1)

def bins(place, group, *shape):
    """Where the entry that each path took lies in a table of this shape, with a copy of it for each group."""
    rows = np.arange(0, np.prod(shape), shape[-1]).reshape(*shape[:-1], 1)
    return (np.minimum(np.maximum(place, 0), shape[-1] - 1) + rows) * (group[-1] + 1) + group

def scattered(x, bins, group, *shape):
    """The transpose of `take`."""
    (x, bins), size = np.broadcast_arrays(x, bins), np.prod(shape) * (group[-1] + 1)
    return np.bincount(bins.ravel(), x.ravel(), size).reshape(*shape, -1)

def at_steps(x, dated):
    """Each date's entry on the step that ends there, and 0 on the others."""
    dates, nothing = iter(np.moveaxis(x, -2, 0)), np.zeros((*x.shape[:-2], 1))
    return [next(dates) if is_date else nothing for is_date in dated]

def ones(count):
    return np.ones((count, 1))

def places(count):
    return np.arange(count)[:, None]

def equal(a, b):
    return 1.0 * (a == b)

def chosen(x, axis, side, among=slice(None)):
    """1 at the entry that attains the extreme. Entries that tie share it."""
    entries = np.moveaxis(x, axis, 0)
    attained = np.zeros(entries.shape, bool)
    attained[among] = entries[among] == extreme(x, axis, side, among)
    tied = np.count_nonzero(attained) != attained[0].size
    return np.moveaxis(attained / attained.sum(0) if tied else attained.astype(float), 0, axis)

def still_to_come(shocks, dated):
    """For each step, the sum of the later shocks up to the next date."""
    sums = np.zeros(shocks.shape)
    for step in np.flatnonzero(dated[:-1, 0] == 0)[::-1]:
        np.add(sums[..., step + 1, :], shocks[..., step + 1, :], out=sums[..., step, :])
    return sums

STAMP = {"format": 2, "model": "af651a511c18d8d8", "contract": "2a5642f2d5b38fc7", "greeks": ["price", "delta"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"], "backend": "numpy",
    "derived": "cadab1411d967d6a"}
MANIFEST = {"greeks": {"price": "", "delta": "i"},
    "inputs": {"coupon": "", "dividend": "i", "implied_volatility_strikes": ["ib", "number",
        "implied_volatility.strikes"], "implied_volatility_times": ["ia", "number", "implied_volatility.times"],
        "protection": "", "rate": "", "spot": "i", "volatility_shift": ["i", "number", "volatility.shift"],
        "implied_volatility_values": ["iab", "values", "implied_volatility"], "t": "j", "T": "", "size_i": ["", "size",
        "i"], "size_j": ["", "size", "j"], "size_l": ["", "size", "l"], "due_0": ["j", "due", "0"], "step": "l",
        "now": "l", "share": "l", "dated": "l", "mean_step": "", "precision": "ii", "width_adjoint_delta": ["", "width",
        "adjoint.delta"], "width_delta": ["", "width", "delta"], "spread_0": ["", "spread", "0"], "spread_1": ["",
        "spread", "1"], "spread_2": ["", "spread", "2"], "groups": "", "shocks": "il"},
    "randomness": {"maturity": True, "drivers": 1, "correlated": True},
    "kernels": [{"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 14,
        "i": 3, "ij": 7, "j": 1, "j*": 18, "j*i": 3, "l*i": 54}}, "jumps": ["price"],
        "martingales": {"price": ["martingale.0"]}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [], "adjoint.delta": []},
            "costs": {"price": {"": 14, "i": 3, "ij": 7, "j": 1, "j*": 18, "j*i": 3, "l*i": 54}, "delta": {"": 43,
            "i": 26, "ii": 1, "iij": 1, "iil": 1, "ij": 12, "il": 2, "j": 2, "j*": 49, "j*i": 17, "l*i": 79,
            "l*ii": 216}, "adjoint.delta": {"": 53, "gi": 11, "gia": 6, "gil": 9, "gim": 1, "giml": 129, "i": 17,
            "iil": 1, "ij": 10, "il": 2, "j": 2, "j*": 87, "j*i": 15, "l*": 3, "l*i": 355}}, "jumps": ["price", "delta",
            "adjoint.delta"], "weighted": True, "widths": True, "martingales": {"price": ["martingale.0"],
            "delta": ["martingale.0"]}, "adjoints": {"delta": "adjoint.delta"}},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [], "adjoint.delta": []},
            "costs": {"price": {"": 14, "i": 3, "ij": 7, "j": 1, "j*": 18, "j*i": 3, "l*i": 54}, "delta": {"": 13,
            "i": 5, "iil": 1, "ij": 8, "il": 2, "j*": 18, "j*i": 3, "l*i": 79, "l*ii": 178}, "adjoint.delta": {"": 14,
            "gi": 10, "gia": 6, "gil": 9, "gim": 1, "giml": 129, "i": 4, "iil": 1, "ij": 7, "il": 2, "j": 1, "j*": 18,
            "j*i": 3, "l*": 4, "l*i": 315}}, "jumps": ["price", "delta", "adjoint.delta"], "weighted": True,
            "martingales": {"price": ["martingale.0"], "delta": ["martingale.0"]},
            "adjoints": {"delta": "adjoint.delta"}},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": []},
            "costs": {"price": {"": 14, "i": 3, "ij": 7, "j": 1, "j*": 18, "j*i": 3, "l*i": 54}}, "jumps": ["price"],
            "automatic": False, "bumped": True}], "probes": {"payoff": 1, "spread": 3, "boundary": 1},
    "quantities": {"spot": ["number", "spot"]},
    "failures": [["model", "the implied surface has a calendar arbitrage"], ["model",
        "the implied volatility is 0, or has no value, at a strike that the price can reach"], ["model",
        "the implied surface has a calendar arbitrage"], ["model", "the implied surface has a butterfly arbitrage"]],
    "refusals": {"conditional":
        {"the price is not lognormal given the other drivers, so no Gaussian can be integrated out": ["price",
        "delta"]},
        "pathwise":
        {"the contract is not smooth enough for this order: differentiating it along the path would miss the jump of (worst(S[i](T))/100 >= protection)":
        ["delta"]},
        "cmv":
        {"it integrates the first increment out of a payoff, and a contract with events has a jump on every date":
        ["price", "delta"]}}}
