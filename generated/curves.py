"""Greeks of max(average(S) - K, 0) under the black-scholes model, as `malliavin generate` wrote them.

    S = spot·exp(t·(rate - dividend) + cumulative(volatility·Δ(W)) - cumulative(volatility²·Δt)/2),  A = average(S)
    L = Σt(volatility·Δ(W)),  M = average(cumulative(volatility²·Δt)·S),  N = average(cumulative(volatility²·Δt)²·S)
    P = average(S·W),  Q = average(cumulative(volatility·Δt)·S),  R = average(cumulative(volatility²·Δt)·S·W)
    U = average(cumulative(volatility·Δt)·cumulative(volatility²·Δt)·S)
    V[k] = average(S·cumulative(volatility_member[k]·Δ(W)))
    A1[k] = average(cumulative(volatility·volatility_member[k]·Δt)·S)
    A2[k] = average(cumulative(volatility²·Δt)·S·cumulative(volatility_member[k]·Δ(W)))
    A3[k] = average(cumulative(volatility·volatility_member[k]·Δt)·cumulative(volatility²·Δt)·S)
    delta = E[exp(-rate·T) · payoff · π],  π = (A·(L + N/M)/M - 1)/spot
    vega = E[exp(-rate·T) · payoff · π],  π = (U + L·(P - Q) + N·(P - Q)/M - Q - R)/M
    d(volatility.values) = E[exp(-rate·T) · payoff · π],  π = (A3[k] + L·(V[k] - A1[k]) + N·(V[k] - A1[k])/M - A1[k] -
        A2[k])/M

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). Numbers for which no formula is valid raise ValueError.

    `volatility` is a curve, as in the example.
    `dates` are the contract's, if not all of `t`.

>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility={"until": [0.5, 1], "values": [0.2, 0.2]}, rate=0.05, K=95).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: dict, rate: float, K: float, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, and not discounted."""
    W, t, average = on_dates(W, t, dates)
    volatility_ends, volatility_values = step_curve(volatility)
    volatility_member = member_of(volatility_ends, t)
    volatility, dt = np.tensordot(volatility_values[..., 0], volatility_member, 1), np.diff(t, axis=0, prepend=0)
    y1 = t * (rate - dividend) + running(volatility * increment(W, 0), 0) - running(volatility**2 * dt, 0) / 2
    S = spot * np.exp(y1)
    return np.maximum(average @ S - K, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: dict, rate: float, K: float, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: dict, rate: float, K: float, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, pathwise, weight, weight_2], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: dict, rate: float, K: float, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, pathwise, weight, weight_2], **locals())

def d_volatility_values(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: dict, rate: float, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is d(volatility.values)."""
    return _estimate("d(volatility.values)", [conditional, pathwise, weight, weight_2], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: dict, rate: float, K: float | None = None,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    _arguments = dict(locals())
    spot, rate, dividend = np.array([spot, rate, dividend], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    volatility_ends, volatility_values = step_curve(volatility)
    volatility_member = member_of(volatility_ends, t)
    volatility, dt = np.tensordot(volatility_values[..., 0], volatility_member, 1), np.diff(t, axis=0, prepend=0)
    c1 = running(volatility**2 * dt, 0)
    if not np.all(average @ c1 > 0):
        return _delta_weight_2(**_arguments)
    y1 = volatility * increment(W, 0)
    L, S = y1.sum(0), spot * np.exp(t * (rate - dividend) + running(y1, 0) - c1 / 2)
    A, M, N = average @ S, average @ (c1 * S), average @ (c1**2 * S)
    return (A * (L + N / M) / M - 1) / spot

def _delta_weight_2(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: dict, rate: float | None = None,
        K: float | None = None, dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    spot, = np.array([spot], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    volatility_ends, volatility_values = step_curve(volatility)
    volatility_member = member_of(volatility_ends, t)
    volatility = np.tensordot(volatility_values[..., 0], volatility_member, 1)
    require(volatility[0] > 0, "volatility(t₁) is 0, and the estimator divides by it")
    return W[0] / (volatility[0] * spot * t[0])

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: dict, rate: float, K: float | None = None,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    _arguments = dict(locals())
    spot, rate, dividend = np.array([spot, rate, dividend], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    volatility_ends, volatility_values = step_curve(volatility)
    volatility_member = member_of(volatility_ends, t)
    volatility, dt = np.tensordot(volatility_values[..., 0], volatility_member, 1), np.diff(t, axis=0, prepend=0)
    c1 = running(volatility**2 * dt, 0)
    if not np.all(average @ c1 > 0):
        return _vega_weight_2(**_arguments)
    c2, y1 = running(volatility * dt, 0), volatility * increment(W, 0)
    L, S = y1.sum(0), spot * np.exp(t * (rate - dividend) + running(y1, 0) - c1 / 2)
    N, P, Q, U = average @ (c1**2 * S), average @ (W * S), average @ (c2 * S), average @ (c1 * c2 * S)
    M, R = average @ (c1 * S), average @ (c1 * W * S)
    return (U + L * (P - Q) + N * (P - Q) / M - Q - R) / M

def _vega_weight_2(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: dict,
        rate: float | None = None, K: float | None = None, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    W, t, average = on_dates(W, t, dates)
    volatility_ends, volatility_values = step_curve(volatility)
    volatility_member = member_of(volatility_ends, t)
    volatility, dt = np.tensordot(volatility_values[..., 0], volatility_member, 1), np.diff(t, axis=0, prepend=0)
    require(volatility > 0, "volatility is 0, and the estimator divides by it")
    A4 = (increment(W, 0)**2 / (volatility * dt)).sum(0)
    return A4 - W[-1] - (1 / volatility).sum(0)

def d_volatility_values_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: dict, rate: float,
        K: float | None = None, dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which d(volatility.values) = E[discount · payoff · π]."""
    _arguments = dict(locals())
    spot, rate, dividend = np.array([spot, rate, dividend], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    volatility_ends, volatility_values = step_curve(volatility)
    volatility_member = member_of(volatility_ends, t)
    volatility, dt = np.tensordot(volatility_values[..., 0], volatility_member, 1), np.diff(t, axis=0, prepend=0)
    size_u = len(volatility_ends) - 1
    c1 = running(volatility**2 * dt, 0)
    if not np.all(average @ c1 > 0):
        return _d_volatility_values_weight_2(**_arguments)
    c2, y1 = running(volatility_member * volatility * dt, 1), volatility * increment(W, 0)
    L, S = y1.sum(0), spot * np.exp(t * (rate - dividend) + running(y1, 0) - c1 / 2)
    A1, A3, y2 = average @ (c2 * S), average @ (c1 * c2 * S), running(volatility_member * increment(W, 0), 1)
    A2, M, N, V = average @ (c1 * S * y2), average @ (c1 * S), average @ (c1**2 * S), average @ (S * y2)
    return paths_first((A3 + L * (V - A1) + N * (V - A1) / M - A1 - A2) / M, W, size_u)

def _d_volatility_values_weight_2(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: dict,
        rate: float | None = None, K: float | None = None, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    W, t, average = on_dates(W, t, dates)
    volatility_ends, volatility_values = step_curve(volatility)
    volatility_member = member_of(volatility_ends, t)
    volatility, dt = np.tensordot(volatility_values[..., 0], volatility_member, 1), np.diff(t, axis=0, prepend=0)
    size_u = len(volatility_ends) - 1
    require(volatility > 0, "volatility is 0, and the estimator divides by it")
    A6 = (volatility_member * increment(W, 0)**2 / (volatility * dt)).sum(1)
    A5 = (volatility_member * increment(W, 0)).sum(1)
    return paths_first(A6 - A5 - (volatility_member / volatility).sum(1), W, size_u)

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, K, dividend, dates):
    """By the first of these estimators that is valid for the numbers."""
    K, dividend, rate, spot = np.array([K, dividend, rate, spot], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    volatility_ends, volatility_values = step_curve(volatility)
    volatility_member = member_of(volatility_ends, t)
    volatility, dt = np.tensordot(volatility_values[..., 0], volatility_member, 1), np.diff(t, axis=0, prepend=0)
    T, mean, direction, width_adjoint_d_volatility_values = t[-1], average[:, None], 0 * W[..., :1], np.ones(1)
    size_u = len(volatility_ends) - 1
    width_d_volatility_values, width_delta, width_vega = np.ones((size_u, 1)), np.ones(1), np.ones(1)
    spread_0 = np.ones(1)
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), directions(locals(), ["W", "direction", "_sampled_z"], 1),
            shape={"d(volatility.values)": [size_u]}.get(_greek, []))

def running(x, axis):
    if x.shape[-1] < 128:
        return np.cumsum(x, axis)
    sums = np.array(np.moveaxis(x, axis, 0))
    for date in range(1, len(sums)):
        sums[date] += sums[date - 1]
    return np.moveaxis(sums, 0, axis)

def increment(x, axis):
    steps = np.empty_like(x)
    source, target = np.moveaxis(x, axis, 0), np.moveaxis(steps, axis, 0)
    target[0] = source[0]
    np.subtract(source[1:], source[:-1], out=target[1:])
    return steps

def on_dates(W, t, dates, *motions):
    """W with the paths on its last axis, t as a column, and each time's share in an average over the dates."""
    found = np.abs(np.subtract.outer(t, [date for date in (t if dates is None else dates) if date > 0])) < 1e-9
    require(np.shape(W)[1:] == (*motions, len(t)), f"W needs the shape {('paths', *motions, len(t))}")
    require(min(np.diff(t, prepend=0)) > 0 and found.any(0).all(), "t must rise from above 0, and hold every date")
    return np.moveaxis(W, 0, -1), np.array(t, float)[:, None], found.mean(1)

def require(holds, reason):
    if not np.all(holds):
        raise ValueError(reason)

def paths_first(value, W, *shape):
    return np.moveaxis(value + np.zeros((*shape, W.shape[-1])), -1, 0)

def column(x, *shape):
    return np.broadcast_to(np.asarray(x, float), shape or np.shape(x))[..., None]

def step_curve(curve, *assets):
    """The ends of its steps, from 0 to infinity, and their values. A list has a curve or a number for each asset."""
    parts = [x if isinstance(x, dict) else {"until": [], "values": [x]} for x in np.ravel(np.array(curve, object))]
    until = np.unique(np.concatenate([part["until"] for part in parts]))
    require(len(until) > 0, 'a curve is given as {"until": [...], "values": [...]}')
    rows = [np.asarray(part["values"], float)[..., np.searchsorted(part["until"][:-1], until)] for part in parts]
    values = column(rows if len(rows) > 1 else rows[0], *assets, len(until))
    return (np.concatenate([[0], until[:-1], [np.inf]]), values)

def elapsed_in(ends, t):
    """How much of each step of a curve lies before each time."""
    return np.diff(np.minimum(ends[:, None, None], t), axis=0)

def member_of(ends, t):
    """1 where the stretch up to a time lies in a step of a curve."""
    member = np.diff(elapsed_in(ends, t), axis=1, prepend=0) / np.diff(t, axis=0, prepend=0)
    require(np.minimum(member, 1 - member) < 1e-6, "t must hold the times at which the curve steps")
    return np.round(member)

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

def directions(given, names, correlation, profile=1):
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

def conditional(K, dividend, rate, spot, volatility, volatility_member, t, dt, T, mean, direction, W, groups=None, **_):
    """For `malliavin run`. No weight is spent."""
    forward, c2 = spot * np.exp((rate - dividend) * t - 0.5 * running(volatility**2 * dt, 0)), increment(direction, 0)
    c1, tilt = forward * mean, running(c2 * volatility, 0)
    node_0, c4 = nodes(tilt, 1), volatility * dt
    basis_0 = basis(tilt, node_0)
    c3 = c1 * basis_0
    y1 = increment(W, 0)  # Δ(W)
    y2 = running(volatility * y1, 0)  # cumulative(volatility·Δ(W))
    growth, side_0 = exp_of_product(1.0, y2), 1.0 - 2.0 * np.heaviside(-crossing(-mean, tilt, K), 0.0)
    y3, y10, y14, y16, y21 = date_sums(False, c3, direction * forward * mean * basis_0, c1 * running(c4, 0) * basis_0,
        c3[:, None] * running(c2 * volatility_member, 1), c3[:, None] * running(c4 * volatility_member, 1))(growth)
    def gap(z):
        y4 = np.exp(node_0 * z)
        y5, y6 = K - np.einsum("a...,a...->...", y3, y4), -np.einsum("a...,a...->...", y3 * y4, node_0)
        return y5, y6
    root_0, c5 = root(gap, side_0), np.exp(0.5 * node_0**2)
    y7 = ndtr(-side_0 * (node_0 - root_0))
    y8 = np.einsum("a...,a...->...", y3 * y7, c5)
    yield "price", np.exp(-rate * T) * y8 - K * np.exp(-rate * T) * ndtr(side_0 * root_0)
    yield "delta", np.exp(-rate * T) / spot * y8
    y9 = node_0 * y7 - side_0 * phi(root_0 - node_0)
    y11 = np.einsum("a...,a...->...", y9 * y10, c5)
    y12, = date_sums(False, c3)(W * growth)  # average(basis_0[c]·S·W)
    y13 = np.einsum("a...,a...->...", y7 * y12, c5)
    y15 = np.einsum("a...,a...->...", y7 * y14, c5)
    yield "vega", np.exp(-rate * T) * y11 + np.exp(-rate * T) * y13 - np.exp(-rate * T) * y15
    y17 = np.einsum("ab...,a...->b...", y9[:, None] * y16, c5)
    y18 = running(volatility_member * y1, 1)  # cumulative(volatility_member[k]·Δ(W))
    y19 = np.einsum("ab...,cb...->ca...", growth * y18, c3)
    y20 = np.einsum("ab...,a...->b...", y7[:, None] * y19, c5)
    y22 = np.einsum("ab...,a...->b...", y7[:, None] * y21, c5)
    yield "d(volatility.values)", np.exp(-rate * T) * y17 + np.exp(-rate * T) * y20 - np.exp(-rate * T) * y22
    yield "growth", growth
    yield "noise", y2
    y23, y24 = np.ravel(groups), grouped(growth, groups)
    y25 = np.einsum("ab...,ac...->bc...", grouped(y7 * (c5 * (np.exp(-rate * T) * (-y23))), groups), y24)
    y28 = c4 * np.flip(running(np.flip(c1 * np.einsum("ab...,ab...->b...", y25, basis_0), 0), 0), 0)
    y26 = c5 * (np.exp(-rate * T) * y23)
    y27 = np.flip(running(np.flip(growth * np.einsum("a...,ab...->b...", y7 * y26, c3), 0), 0), 0)
    y30 = y28 + np.einsum("ab...,ab...->b...", grouped(y27, groups), grouped(y1, groups))
    y29 = np.einsum("ab...,ab...->b...", np.einsum("ab...,ac...->bc...", grouped(y9 * y26, groups), y24), basis_0)
    y31 = y30 + c2 * np.flip(running(np.flip(c1 * y29, 0), 0), 0)
    yield "adjoint.d(volatility.values)", np.einsum("a...,ba...->b...", y31, volatility_member)

def pathwise(K, dividend, rate, spot, volatility, volatility_member, t, dt, T, mean, W, groups=None, **_):
    """For `malliavin run`. No weight is spent."""
    forward, c2 = spot * np.exp((rate - dividend) * t - 0.5 * running(volatility**2 * dt, 0)), volatility * dt
    c1 = forward * mean
    y1 = increment(W, 0)  # Δ(W)
    y2 = running(volatility * y1, 0)  # cumulative(volatility·Δ(W))
    growth = exp_of_product(1.0, y2)
    A, Q, A1 = date_sums(False, c1, c1 * running(c2, 0), c1 * running(c2 * volatility_member, 1))(growth)
    y3 = A - K
    yield "price", np.exp(-rate * T) * np.maximum(y3, 0.0)
    y4 = np.heaviside(y3, 0.0)
    yield "delta", np.exp(-rate * T) / spot * A * y4
    P, = date_sums(False, c1)(W * growth)  # average(S·W)
    yield "vega", np.exp(-rate * T) * y4 * (P - Q)
    y5 = running(volatility_member * y1, 1)  # cumulative(volatility_member[k]·Δ(W))
    V = np.einsum("ab...,b...->a...", growth * y5, c1)  # average(S·cumulative(volatility_member[k]·Δ(W)))
    yield "d(volatility.values)", np.exp(-rate * T) * y4 * (V - A1)
    y6 = np.exp(-rate * T) * y4 * np.ravel(groups)
    y7 = np.flip(c1 * np.einsum("a...,ab...->b...", grouped(-y6, groups), grouped(growth, groups)), 0)
    y8 = grouped(np.flip(running(np.flip(growth * (c1 * y6), 0), 0), 0), groups)
    y9 = c2 * np.flip(running(y7, 0), 0) + np.einsum("ab...,ab...->b...", y8, grouped(y1, groups))
    yield "adjoint.d(volatility.values)", np.einsum("a...,ba...->b...", y9, volatility_member)

def localized_benhamou(K, dividend, rate, spot, volatility, volatility_member, t, dt, T, mean,
        width_adjoint_d_volatility_values, width_d_volatility_values, width_delta, width_vega, spread_0, W, groups=None,
        **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by cumulative(volatility²·Δt)."""
    c1, c4 = running(volatility**2 * dt, 0), volatility * dt
    forward, c5 = spot * np.exp((rate - dividend) * t - 0.5 * c1), running(c4 * volatility_member, 1)
    c2, c3 = forward * mean, c1 * forward * mean
    y1 = increment(W, 0)  # Δ(W)
    y2 = running(volatility * y1, 0)  # cumulative(volatility·Δ(W))
    growth = exp_of_product(1.0, y2)
    A, N, M, U, Q, A3, A1 = date_sums(False, c2, c2 * c1**2, c3, c3 * running(c4, 0), c2 * running(c4, 0), c3 * c5,
        c2 * c5)(growth)
    y3 = np.maximum(A - K, 0.0)
    yield "price", np.exp(-rate * T) * y3
    y4 = A - (K + spread_0 * width_delta)
    L, = date_sums(False, volatility)(y1)  # Σt(volatility·Δ(W))
    y5 = 1.0 / spot * A * L / M - 1.0 / spot * (1.0 - A * N / M**2)
    y6 = np.exp(-rate * T) / spot * A * np.heaviside(y4, 0.0)
    yield "delta", np.exp(-rate * T) * (y3 - np.maximum(y4, 0.0)) * y5 + y6
    y7 = A - (K + spread_0 * width_vega)
    R, P = date_sums(False, c3, c2)(W * growth)  # average(cumulative(volatility²·Δt)·S·W), average(S·W)
    y8 = P - Q
    y9 = np.exp(-rate * T) * (y3 - np.maximum(y7, 0.0)) * (L * y8 / M - (Q - U + R) / M + N * y8 / M**2)
    yield "vega", y9 + np.exp(-rate * T) * y8 * np.heaviside(y7, 0.0)
    y10 = A - (K + spread_0 * width_d_volatility_values)
    y11 = running(volatility_member * y1, 1)  # cumulative(volatility_member[k]·Δ(W))
    y12 = growth * y11
    V = np.einsum("ab...,b...->a...", y12, c2)  # average(S·cumulative(volatility_member[k]·Δ(W)))
    y13 = V - A1
    A2 = np.einsum("ab...,b...->a...", y12, c3)
    y14 = np.exp(-rate * T) * (y3 - np.maximum(y10, 0.0)) * (L * y13 / M - (A1 - A3 + A2) / M + N * y13 / M**2)
    yield "d(volatility.values)", y14 + np.exp(-rate * T) * y13 * np.heaviside(y10, 0.0)
    y15 = A - (K + spread_0 * width_adjoint_d_volatility_values)
    y16, y18, y20 = np.ravel(groups), 1.0 / M, grouped(growth, groups)
    y17 = np.exp(-rate * T) * (y3 - np.maximum(y15, 0.0)) * y16
    y19 = (-y17) * y18
    y21 = np.exp(-rate * T) * (np.heaviside(y15, 0.0) * y16) + N * (y17 * (1.0 / M**2)) + L * (y17 * y18)
    y22 = c2 * np.einsum("a...,ab...->b...", grouped(y19 - y21, groups), y20)
    y23 = np.flip(running(np.flip(c3 * np.einsum("a...,ab...->b...", grouped(-y19, groups), y20) + y22, 0), 0), 0)
    y24 = grouped(np.flip(running(np.flip(growth * (c3 * y19 + c2 * y21), 0), 0), 0), groups)
    y25 = c4 * y23 + np.einsum("ab...,ab...->b...", y24, grouped(y1, groups))
    yield "adjoint.d(volatility.values)", np.einsum("a...,ba...->b...", y25, volatility_member)

def localized_benhamou_2(K, dividend, rate, spot, volatility, volatility_member, t, dt, T, mean,
        width_adjoint_d_volatility_values, width_d_volatility_values, width_delta, width_vega, spread_0, W, groups=None,
        **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, c2 = spot * np.exp((rate - dividend) * t - 0.5 * running(volatility**2 * dt, 0)), volatility * dt
    c1 = forward * mean
    y1 = increment(W, 0)  # Δ(W)
    y2 = running(volatility * y1, 0)  # cumulative(volatility·Δ(W))
    growth = exp_of_product(1.0, y2)
    A, Q, A1 = date_sums(False, c1, c1 * running(c2, 0), c1 * running(c2 * volatility_member, 1))(growth)
    y3, y4 = A - (K + spread_0 * width_delta), np.maximum(A - K, 0.0)
    y5 = np.exp(-rate * T) / (spot * volatility[0] * t[0]) * (y4 - np.maximum(y3, 0.0)) * W[0]
    yield "delta", np.exp(-rate * T) / spot * A * np.heaviside(y3, 0.0) + y5
    y6, y7 = A - (K + spread_0 * width_vega), y1**2
    A4, A6 = date_sums(False, 1.0 / c2, volatility_member / c2)(y7)
    y8 = np.exp(-rate * T) * (y4 - np.maximum(y6, 0.0)) * (A4 - ((1.0 / volatility).sum(0) + W[-1]))
    P, = date_sums(False, c1)(W * growth)  # average(S·W)
    yield "vega", y8 + np.exp(-rate * T) * (P - Q) * np.heaviside(y6, 0.0)
    y9 = A - (K + spread_0 * width_d_volatility_values)
    A5, = date_sums(False, volatility_member)(y1)  # Σt(volatility_member[k]·Δ(W))
    y11 = np.exp(-rate * T) * (y4 - np.maximum(y9, 0.0)) * (A6 - ((volatility_member / volatility).sum(1) + A5))
    y10 = running(volatility_member * y1, 1)  # cumulative(volatility_member[k]·Δ(W))
    V = np.einsum("ab...,b...->a...", growth * y10, c1)  # average(S·cumulative(volatility_member[k]·Δ(W)))
    yield "d(volatility.values)", y11 + np.exp(-rate * T) * (V - A1) * np.heaviside(y9, 0.0)
    y12 = A - (K + spread_0 * width_adjoint_d_volatility_values)
    y13 = np.ravel(groups)
    y14, y16 = np.exp(-rate * T) * (np.heaviside(y12, 0.0) * y13), grouped(y1, groups)
    y15 = np.flip(c1 * np.einsum("a...,ab...->b...", grouped(-y14, groups), grouped(growth, groups)), 0)
    y17 = grouped(np.flip(running(np.flip(growth * (c1 * y14), 0), 0), 0), groups)
    y20 = c2 * np.flip(running(y15, 0), 0) + np.einsum("ab...,ab...->b...", y17, y16)
    y18 = np.exp(-rate * T) * (y4 - np.maximum(y12, 0.0)) * y13
    y19 = grouped(-y18, groups)
    y21 = 1.0 / c2 * np.einsum("a...,ab...->b...", grouped(y18, groups), grouped(y7, groups))
    y22 = y20 + np.einsum("a...,ab...->b...", y19, y16) + 1.0 / volatility * y19.sum(0) + y21
    yield "adjoint.d(volatility.values)", np.einsum("a...,ba...->b...", y22, volatility_member)

def localized(K, dividend, rate, spot, volatility, volatility_member, t, dt, T, mean, width_adjoint_d_volatility_values,
        width_d_volatility_values, width_delta, width_vega, spread_0, W, groups=None, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by cumulative(volatility²·Δt)."""
    c1, c4 = running(volatility**2 * dt, 0), volatility * dt
    forward, c5 = spot * np.exp((rate - dividend) * t - 0.5 * c1), running(c4 * volatility_member, 1)
    c2, c3 = forward * mean, c1 * forward * mean
    y1 = increment(W, 0)  # Δ(W)
    y2 = running(volatility * y1, 0)  # cumulative(volatility·Δ(W))
    growth = exp_of_product(1.0, y2)
    A, N, M, U, Q, A3, A1 = date_sums(False, c2, c2 * c1**2, c3, c3 * running(c4, 0), c2 * running(c4, 0), c3 * c5,
        c2 * c5)(growth)
    y3 = np.maximum(A - K, 0.0)
    yield "price", np.exp(-rate * T) * y3
    L, = date_sums(False, volatility)(y1)  # Σt(volatility·Δ(W))
    y8 = np.exp(-rate * T) * (1.0 / spot * A * L / M - 1.0 / spot * (1.0 - A * N / M**2))
    y4, y6 = spread_0 * width_delta - K + A, A - (K + spread_0 * width_delta)
    y5, y7 = np.maximum(y4, 0.0), np.maximum(y6, 0.0)
    y9 = 0.5 * np.exp(-rate * T) / (spot * spread_0 * width_delta) * A
    y10 = y8 * (y3 - 0.25 / (spread_0 * width_delta) * (y5**2 - y7**2)) + y9 * y5 * np.heaviside(y4, 0.0)
    yield "delta", y10 - y9 * y7 * np.heaviside(y6, 0.0)
    y11, y13 = spread_0 * width_vega - K + A, A - (K + spread_0 * width_vega)
    y12, y14 = np.maximum(y11, 0.0), np.maximum(y13, 0.0)
    y16 = np.exp(-rate * T) * (y3 - 0.25 / (spread_0 * width_vega) * (y12**2 - y14**2))
    R, P = date_sums(False, c3, c2)(W * growth)  # average(cumulative(volatility²·Δt)·S·W), average(S·W)
    y15, c6, y17 = P - Q, np.exp(-rate * T) * 0.25 / (spread_0 * width_vega), 2.0 * P - 2.0 * Q
    y18 = y16 * (L * y15 / M - (Q - U + R) / M + N * y15 / M**2) - c6 * y14 * y17 * np.heaviside(y13, 0.0)
    yield "vega", y18 + c6 * y12 * y17 * np.heaviside(y11, 0.0)
    c7 = spread_0 * width_d_volatility_values
    y19, y21 = c7 - K + A, A - (K + c7)
    y20, y22 = np.maximum(y19, 0.0), np.maximum(y21, 0.0)
    y26 = np.exp(-rate * T) * (y3 - 0.25 / c7 * (y20**2 - y22**2))
    y23 = running(volatility_member * y1, 1)  # cumulative(volatility_member[k]·Δ(W))
    y24 = growth * y23
    V = np.einsum("ab...,b...->a...", y24, c2)  # average(S·cumulative(volatility_member[k]·Δ(W)))
    y25, c8, y27 = V - A1, np.exp(-rate * T) * 0.25 / c7, 2.0 * V - 2.0 * A1
    A2 = np.einsum("ab...,b...->a...", y24, c3)
    y28 = y26 * (L * y25 / M - (A1 - A3 + A2) / M + N * y25 / M**2) - c8 * y22 * y27 * np.heaviside(y21, 0.0)
    yield "d(volatility.values)", y28 + c8 * y20 * y27 * np.heaviside(y19, 0.0)
    c9, y33 = spread_0 * width_adjoint_d_volatility_values, np.ravel(groups)
    y29, y31, y35 = c9 - K + A, A - (K + c9), 1.0 / M
    y30, y32, y37 = np.maximum(y29, 0.0), np.maximum(y31, 0.0), grouped(growth, groups)
    y34 = np.exp(-rate * T) * (y3 - 0.25 / c9 * (y30**2 - y32**2)) * y33
    y36, c10, y39 = (-y34) * y35, np.exp(-rate * T) * 0.25 / c9, N * (y34 * (1.0 / M**2)) + L * (y34 * y35)
    y38 = c10 * y30 * (np.heaviside(y29, 0.0) * y33) + c10 * y32 * (np.heaviside(y31, 0.0) * (-y33))
    y40 = c2 * np.einsum("a...,ab...->b...", grouped(2.0 * (-y38) + y36 - y39, groups), y37)
    y41 = np.flip(running(np.flip(c3 * np.einsum("a...,ab...->b...", grouped(-y36, groups), y37) + y40, 0), 0), 0)
    y42 = grouped(np.flip(running(np.flip(growth * (c3 * y36 + c2 * (2.0 * y38 + y39)), 0), 0), 0), groups)
    y43 = c4 * y41 + np.einsum("ab...,ab...->b...", y42, grouped(y1, groups))
    yield "adjoint.d(volatility.values)", np.einsum("a...,ba...->b...", y43, volatility_member)

def localized_2(K, dividend, rate, spot, volatility, volatility_member, t, dt, T, mean,
        width_adjoint_d_volatility_values, width_d_volatility_values, width_delta, width_vega, spread_0, W, groups=None,
        **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, c2 = spot * np.exp((rate - dividend) * t - 0.5 * running(volatility**2 * dt, 0)), volatility * dt
    c1 = forward * mean
    y1 = increment(W, 0)  # Δ(W)
    y2 = running(volatility * y1, 0)  # cumulative(volatility·Δ(W))
    growth = exp_of_product(1.0, y2)
    A, Q, A1 = date_sums(False, c1, c1 * running(c2, 0), c1 * running(c2 * volatility_member, 1))(growth)
    y3, y4, y6 = np.maximum(A - K, 0.0), spread_0 * width_delta - K + A, A - (K + spread_0 * width_delta)
    y5, y7 = np.maximum(y4, 0.0), np.maximum(y6, 0.0)
    y8 = y3 - 0.25 / (spread_0 * width_delta) * (y5**2 - y7**2)
    y9 = 0.5 * np.exp(-rate * T) / (spread_0 * width_delta * spot) * A
    y10 = np.exp(-rate * T) / (spot * volatility[0] * t[0]) * y8 * W[0] + y9 * y5 * np.heaviside(y4, 0.0)
    yield "delta", y10 - y9 * y7 * np.heaviside(y6, 0.0)
    y11, y13, y15 = spread_0 * width_vega - K + A, A - (K + spread_0 * width_vega), y1**2
    y12, y14, c3 = np.maximum(y11, 0.0), np.maximum(y13, 0.0), 0.25 * np.exp(-rate * T) / (spread_0 * width_vega)
    y16 = np.exp(-rate * T) * (y3 - 0.25 / (spread_0 * width_vega) * (y12**2 - y14**2))
    A4, A6 = date_sums(False, 1.0 / c2, volatility_member / c2)(y15)
    P, = date_sums(False, c1)(W * growth)  # average(S·W)
    y17 = 2.0 * P - 2.0 * Q
    y18 = y16 * (A4 - ((1.0 / volatility).sum(0) + W[-1])) - c3 * y14 * y17 * np.heaviside(y13, 0.0)
    yield "vega", y18 + c3 * y12 * y17 * np.heaviside(y11, 0.0)
    c4 = spread_0 * width_d_volatility_values
    y19, y21 = c4 - K + A, A - (K + c4)
    y20, y22, c5 = np.maximum(y19, 0.0), np.maximum(y21, 0.0), 0.25 * np.exp(-rate * T) / c4
    y23 = np.exp(-rate * T) * (y3 - 0.25 / c4 * (y20**2 - y22**2))
    A5, = date_sums(False, volatility_member)(y1)  # Σt(volatility_member[k]·Δ(W))
    y24 = running(volatility_member * y1, 1)  # cumulative(volatility_member[k]·Δ(W))
    V = np.einsum("ab...,b...->a...", growth * y24, c1)  # average(S·cumulative(volatility_member[k]·Δ(W)))
    y25 = 2.0 * V - 2.0 * A1
    y26 = y23 * (A6 - ((volatility_member / volatility).sum(1) + A5)) - c5 * y22 * y25 * np.heaviside(y21, 0.0)
    yield "d(volatility.values)", y26 + c5 * y20 * y25 * np.heaviside(y19, 0.0)
    c6, y29 = spread_0 * width_adjoint_d_volatility_values, np.ravel(groups)
    c7, y27, y30 = 0.25 * np.exp(-rate * T) / c6, c6 - K + A, A - (K + c6)
    y28, y31 = np.maximum(y27, 0.0), np.maximum(y30, 0.0)
    y32 = c7 * y28 * (np.heaviside(y27, 0.0) * y29) + c7 * y31 * (np.heaviside(y30, 0.0) * (-y29))
    y33 = np.flip(c1 * np.einsum("a...,ab...->b...", grouped(2.0 * (-y32), groups), grouped(growth, groups)), 0)
    y35 = grouped(np.flip(running(np.flip(growth * (c1 * (2.0 * y32)), 0), 0), 0), groups)
    y34 = grouped(y1, groups)
    y38 = c2 * np.flip(running(y33, 0), 0) + np.einsum("ab...,ab...->b...", y35, y34)
    y36 = np.exp(-rate * T) * (y3 - 0.25 / c6 * (y28**2 - y31**2)) * y29
    y37 = grouped(-y36, groups)
    y39 = 1.0 / c2 * np.einsum("a...,ab...->b...", grouped(y36, groups), grouped(y15, groups))
    y40 = y38 + np.einsum("a...,ab...->b...", y37, y34) + 1.0 / volatility * y37.sum(0) + y39
    yield "adjoint.d(volatility.values)", np.einsum("a...,ba...->b...", y40, volatility_member)

def weight(K, dividend, rate, spot, volatility, volatility_member, t, dt, T, mean, W, groups=None, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by cumulative(volatility²·Δt)."""
    c1, c4 = running(volatility**2 * dt, 0), volatility * dt
    forward, c5 = spot * np.exp((rate - dividend) * t - 0.5 * c1), running(c4 * volatility_member, 1)
    c2, c3 = forward * mean, c1 * forward * mean
    y1 = increment(W, 0)  # Δ(W)
    y2 = running(volatility * y1, 0)  # cumulative(volatility·Δ(W))
    growth = exp_of_product(1.0, y2)
    A, N, M, Q, U, A1, A3 = date_sums(False, c2, c2 * c1**2, c3, c2 * running(c4, 0), c3 * running(c4, 0), c2 * c5,
        c3 * c5)(growth)
    y3 = np.maximum(A - K, 0.0)
    yield "price", np.exp(-rate * T) * y3
    L, = date_sums(False, volatility)(y1)  # Σt(volatility·Δ(W))
    yield "delta", np.exp(-rate * T) / spot * y3 * (A * (N / M + L) / M - 1.0)
    R, P = date_sums(False, c3, c2)(W * growth)  # average(cumulative(volatility²·Δt)·S·W), average(S·W)
    y4 = P - Q
    yield "vega", np.exp(-rate * T) * y3 * (L * y4 - (Q + R) + N * y4 / M + U) / M
    y5 = running(volatility_member * y1, 1)  # cumulative(volatility_member[k]·Δ(W))
    y6 = growth * y5
    V = np.einsum("ab...,b...->a...", y6, c2)  # average(S·cumulative(volatility_member[k]·Δ(W)))
    y7 = V - A1
    A2 = np.einsum("ab...,b...->a...", y6, c3)
    yield "d(volatility.values)", np.exp(-rate * T) * y3 * (L * y7 - (A1 + A2) + N * y7 / M + A3) / M
    y8, y9, y11 = np.exp(-rate * T) * y3 * np.ravel(groups), 1.0 / M, grouped(growth, groups)
    y10, y12 = (-y8) * y9, N * (y8 * (1.0 / M**2)) + L * (y8 * y9)
    y13 = c2 * np.einsum("a...,ab...->b...", grouped(y10 - y12, groups), y11)
    y14 = np.flip(running(np.flip(c3 * np.einsum("a...,ab...->b...", grouped(-y10, groups), y11) + y13, 0), 0), 0)
    y15 = grouped(np.flip(running(np.flip(growth * (c3 * y10 + c2 * y12), 0), 0), 0), groups)
    y16 = c4 * y14 + np.einsum("ab...,ab...->b...", y15, grouped(y1, groups))
    yield "adjoint.d(volatility.values)", np.einsum("a...,ba...->b...", y16, volatility_member)

def weight_2(K, dividend, rate, spot, volatility, volatility_member, t, dt, T, mean, W, groups=None, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward = spot * np.exp((rate - dividend) * t - 0.5 * running(volatility**2 * dt, 0))
    y1 = increment(W, 0)  # Δ(W)
    y2 = running(volatility * y1, 0)  # cumulative(volatility·Δ(W))
    A, = date_sums(False, forward * mean)(exp_of_product(1.0, y2))  # average(S)
    y3 = np.maximum(A - K, 0.0)
    yield "delta", np.exp(-rate * T) / (spot * volatility[0] * t[0]) * y3 * W[0]
    y4 = y1**2
    A4, A6 = date_sums(False, 1.0 / (volatility * dt), volatility_member / (volatility * dt))(y4)
    yield "vega", np.exp(-rate * T) * y3 * (A4 - ((1.0 / volatility).sum(0) + W[-1]))
    A5, = date_sums(False, volatility_member)(y1)  # Σt(volatility_member[k]·Δ(W))
    yield "d(volatility.values)", np.exp(-rate * T) * y3 * (A6 - ((volatility_member / volatility).sum(1) + A5))
    y5 = np.exp(-rate * T) * y3 * np.ravel(groups)
    y6 = grouped(-y5, groups)
    y7 = 1.0 / (volatility * dt) * np.einsum("a...,ab...->b...", grouped(y5, groups), grouped(y4, groups))
    y8 = np.einsum("a...,ab...->b...", y6, grouped(y1, groups)) + 1.0 / volatility * y6.sum(0) + y7
    yield "adjoint.d(volatility.values)", np.einsum("a...,ba...->b...", y8, volatility_member)

def cmv(K, dividend, rate, spot, volatility, volatility_member, t, dt, T, mean, direction, W, groups=None, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by cumulative(volatility²·Δt)."""
    tilt, c2, c5 = running(volatility * increment(direction, 0), 0), running(volatility**2 * dt, 0), volatility * dt
    c1, forward = np.exp(-rate * T) * np.exp(0.5 * tilt[0]**2), spot * np.exp((rate - dividend) * t - 0.5 * c2)
    c3, c4, c6 = forward * mean, c2 * forward * mean, running(c5 * volatility_member, 1)
    y1 = increment(W, 0)  # Δ(W)
    y2 = running(volatility * y1, 0)  # cumulative(volatility·Δ(W))
    growth = exp_of_product(1.0, y2)
    A, N, M, U, Q, A3, A1 = date_sums(False, c3, c3 * c2**2, c4, c4 * running(c5, 0), c3 * running(c5, 0), c4 * c6,
        c3 * c6)(growth)
    side_1 = (1.0 - 2.0 * np.heaviside(-tilt[0], 0.0)) * (1.0 - 2.0 * np.heaviside(A, 0.0))
    root_1 = exponential_root(K, -A, tilt[0])
    y3, y5 = ndtr(-side_1 * (tilt[0] - root_1)), ndtr(root_1 * side_1)
    y4, y6 = c1 * A * y3, K * np.exp(-rate * T) * y5
    yield "price", y4 - y6
    L, = date_sums(False, volatility)(y1)  # Σt(volatility·Δ(W))
    y7 = 1.0 / spot * A * L / M - 1.0 / spot * (1.0 - A * N / M**2)
    y8, y11 = root_1 - tilt[0], phi(root_1)
    y9 = phi(y8)
    y10 = tilt[0] * y3 - side_1 * y9
    y12 = K * np.exp(-rate * T) * direction[0] * volatility[0] / spot * A * side_1 * y11 / M
    yield "delta", y4 * y7 - y6 * y7 + c1 * direction[0] * volatility[0] / spot * A**2 * y10 / M + y12
    y13, c7 = c1 * A * y10, direction[0] * volatility[0]
    R, P = date_sums(False, c4, c3)(W * growth)  # average(cumulative(volatility²·Δt)·S·W), average(S·W)
    y14, y17, c8 = P - Q, K * np.exp(-rate * T) * side_1 * y11, c1 * volatility[0] * direction[0]**2
    y15 = c7 * y14 / M - direction[0] + direction[0] * A * L / M + direction[0] * A * N / M**2
    y16, y19 = L * y14 / M - (Q - U + R) / M + N * y14 / M**2, y5 - root_1 * side_1 * y11
    y18 = y3 + tilt[0]**2 * y3 - side_1 * y8 * y9 - tilt[0] * 2.0 * side_1 * y9
    c9 = K * np.exp(-rate * T) * volatility[0] * direction[0]**2
    yield "vega", y13 * y15 - y6 * y16 + y4 * y16 + y17 * y15 + c8 * A**2 * y18 / M - c9 * A * y19 / M
    y20 = running(volatility_member * y1, 1)  # cumulative(volatility_member[k]·Δ(W))
    y21, c10 = growth * y20, direction[0] * volatility_member[:, 0]
    V = np.einsum("ab...,b...->a...", y21, c3)  # average(S·cumulative(volatility_member[k]·Δ(W)))
    y22, y23 = V - A1, c10 * A
    y24 = c7 * y22 / M - c10 + y23 * L / M + y23 * N / M**2
    A2 = np.einsum("ab...,b...->a...", y21, c4)
    y25 = L * y22 / M - (A1 - A3 + A2) / M + N * y22 / M**2
    y26 = y13 * y24 - y6 * y25 + y4 * y25 + y17 * y24 + c8 * volatility_member[:, 0] * A**2 * y18 / M
    yield "d(volatility.values)", y26 - c9 * volatility_member[:, 0] * A * y19 / M
    y27, y29, y30 = np.ravel(groups), 1.0 / M, grouped(A, groups)
    y28, y32, y33 = -y27, 1.0 / M**2, y17 * y27 + y13 * y27
    y31 = c8 * np.einsum("a...,a...->...", grouped(y18 * (y27 * y29), groups), grouped(A**2, groups))
    y35 = c9 * np.einsum("a...,a...->...", grouped(y19 * (y28 * y29), groups), y30) + y31
    y34 = np.einsum("a...,a...->...", grouped(N * (y32 * y33) + L * (y29 * y33), groups), y30)
    y44 = volatility_member[:, 0] * (y35 + direction[0] * (y34 - grouped(y33, groups).sum(0)))
    y36, y38 = y4 * y27 + y6 * y28, grouped(growth, groups)
    y37, y39 = y29 * (-y36), N * (y36 * y32) + L * (y29 * y36) + c7 * (y29 * y33)
    y40 = c3 * np.einsum("a...,ab...->b...", grouped(y37 - y39, groups), y38)
    y41 = np.flip(running(np.flip(c4 * np.einsum("a...,ab...->b...", grouped(-y37, groups), y38) + y40, 0), 0), 0)
    y42 = grouped(np.flip(running(np.flip(growth * (c4 * y37 + c3 * y39), 0), 0), 0), groups)
    y43 = c5 * y41 + np.einsum("ab...,ab...->b...", y42, grouped(y1, groups))
    yield "adjoint.d(volatility.values)", y44 + np.einsum("a...,ba...->b...", y43, volatility_member)

def cmv_2(K, dividend, rate, spot, volatility, volatility_member, t, dt, T, mean, direction, W, groups=None, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    tilt, c1 = running(volatility * increment(direction, 0), 0), spot * volatility[0] * t[0]
    forward = spot * np.exp((rate - dividend) * t - 0.5 * running(volatility**2 * dt, 0))
    y1 = increment(W, 0)  # Δ(W)
    y2 = running(volatility * y1, 0)  # cumulative(volatility·Δ(W))
    A, = date_sums(False, forward * mean)(exp_of_product(1.0, y2))  # average(S)
    side_1 = (1.0 - 2.0 * np.heaviside(-tilt[0], 0.0)) * (1.0 - 2.0 * np.heaviside(A, 0.0))
    root_1 = exponential_root(K, -A, tilt[0])
    y3, y4 = ndtr(-side_1 * (tilt[0] - root_1)), root_1 - tilt[0]
    y5, y7, y9 = phi(y4), ndtr(root_1 * side_1), phi(root_1)
    y6, c2 = tilt[0] * y3 - side_1 * y5, np.exp(-rate * T) * np.exp(0.5 * tilt[0]**2)
    y8 = np.exp(-rate * T) * direction[0] * np.exp(0.5 * tilt[0]**2) / c1 * A * y6
    y10 = y8 - K * np.exp(-rate * T) / c1 * y7 * W[0] + K * np.exp(-rate * T) * direction[0] / c1 * side_1 * y9
    yield "delta", y10 + c2 / c1 * A * W[0] * y3
    y11, y13, y14 = c2 * A * y6, K * np.exp(-rate * T) * y7, y1**2
    y12 = 2.0 * direction[0] / (volatility[0] * t[0]) * W[0] - direction[0]
    A4, A6 = date_sums(False, 1.0 / (volatility * dt), volatility_member / (volatility * dt))(y14)
    y15, y16, y17 = A4 - ((1.0 / volatility).sum(0) + W[-1]), K * np.exp(-rate * T) * side_1 * y9, c2 * A * y3
    c3, y18 = K * np.exp(-rate * T) * direction[0]**2, y7 - root_1 * side_1 * y9
    y20 = y11 * y12 - y13 * y15 + y16 * y12 + y17 * y15 - c3 / (volatility[0] * t[0]) * y18
    y19 = y3 + tilt[0]**2 * y3 - side_1 * y4 * y5 - tilt[0] * 2.0 * side_1 * y5
    yield "vega", y20 + c2 * direction[0]**2 / (volatility[0] * t[0]) * A * y19
    y21 = 2.0 * direction[0] * volatility_member[:, 0] / (volatility[0] * t[0]) * W[0]
    y22 = y21 - direction[0] * volatility_member[:, 0]
    A5, = date_sums(False, volatility_member)(y1)  # Σt(volatility_member[k]·Δ(W))
    y23 = A6 - ((volatility_member / volatility).sum(1) + A5)
    y24 = c3 * volatility_member[:, 0] / (volatility[0] * t[0]) * y18
    y25 = c2 * direction[0]**2 * volatility_member[:, 0] / (volatility[0] * t[0]) * A * y19
    yield "d(volatility.values)", y11 * y22 - y13 * y23 + y16 * y22 + y17 * y23 - y24 + y25
    y26 = np.ravel(groups)
    y27 = -y26
    y28 = y17 * y26 + y13 * y27
    y29, c4 = grouped(-y28, groups), 1.0 / (volatility[0] * t[0])
    y30 = 1.0 / (volatility * dt) * np.einsum("a...,ab...->b...", grouped(y28, groups), grouped(y14, groups))
    y31 = np.einsum("a...,ab...->b...", y29, grouped(y1, groups)) + 1.0 / volatility * y29.sum(0) + y30
    y32 = c4 * np.einsum("a...,a...->...", grouped(y19 * y26, groups), grouped(A, groups))
    y33 = c3 * (c4 * np.einsum("a...,a...->...", grouped(y27, groups), grouped(y18, groups)))
    y34 = grouped(y16 * y26 + y11 * y26, groups)
    y35 = 2.0 * direction[0] * (c4 * np.einsum("a...,a...->...", y34, grouped(W[0], groups)))
    y36 = volatility_member[:, 0] * (c2 * direction[0]**2 * y32 + y33 + direction[0] * (-y34.sum(0)) + y35)
    yield "adjoint.d(volatility.values)", np.einsum("a...,ba...->b...", y31, volatility_member) + y36

def to_bump(K, dividend, rate, spot, volatility, t, dt, T, mean, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward = spot * np.exp((rate - dividend) * t - 0.5 * running(volatility**2 * dt, 0))
    y1 = increment(W, 0)  # Δ(W)
    y2 = running(volatility * y1, 0)  # cumulative(volatility·Δ(W))
    A, = date_sums(False, forward * mean)(exp_of_product(1.0, y2))  # average(S)
    yield "price", np.exp(-rate * T) * np.maximum(A - K, 0.0)

def conditions(K, dividend, rate, spot, volatility, t, dt, mean, direction, width_adjoint_d_volatility_values,
        width_d_volatility_values, width_delta, width_vega, spread_0, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    tilt, c2 = running(volatility * increment(direction, 0), 0), running(volatility**2 * dt, 0)
    c1 = np.heaviside((-2.0) * (running(np.heaviside(volatility, 0.0), 0) * np.heaviside(mean, 0.0)).sum(0), 1.0)
    forward = spot * np.exp((rate - dividend) * t - 0.5 * c2)
    y1 = increment(W, 0)  # Δ(W)
    y2 = running(volatility * y1, 0)  # cumulative(volatility·Δ(W))
    A, = date_sums(False, forward * mean)(exp_of_product(1.0, y2))  # average(S)
    y3 = np.abs(K - A)
    yield "0", np.abs(crossing(mean, tilt, -K)) + c1 * y3
    yield "1", 1.0 - c1 + y3
    yield "2", 1.0 - c1 + np.abs(K + spread_0 * width_delta - A)
    yield "3", (c2 * mean).sum(0)
    yield "4", volatility[0]
    yield "5", 1.0 - c1 + np.abs(spread_0 * width_delta - K + A)
    yield "6", 1.0 - c1 + np.abs(K + spread_0 * width_vega - A)
    yield "7", volatility
    yield "8", 1.0 - c1 + np.abs(spread_0 * width_vega - K + A)
    c3 = spread_0 * width_d_volatility_values
    yield "9", 1.0 - c1 + np.abs(K + c3 - A)
    yield "10", 1.0 - c1 + np.abs(c3 - K + A)
    c4 = spread_0 * width_adjoint_d_volatility_values
    yield "11", 1.0 - c1 + np.abs(K + c4 - A)
    yield "12", 1.0 - c1 + np.abs(c4 - K + A)
    yield "13", 1e-09 * np.abs(tilt[0])

def probe(K, dividend, rate, spot, volatility, t, dt, T, mean, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward = spot * np.exp((rate - dividend) * t - 0.5 * running(volatility**2 * dt, 0))
    y1 = increment(W, 0)  # Δ(W)
    y2 = running(volatility * y1, 0)  # cumulative(volatility·Δ(W))
    growth = exp_of_product(1.0, y2)
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    y3 = A - K
    yield "payoff", np.exp(-rate * T) * np.maximum(y3, 0.0)
    yield "spread", y3
    yield "boundary", K - A
    yield "gradient", -mean * (forward * growth)
    yield "exposure", volatility

def grouped(x, groups):
    """With a first axis over the paths of one group, and the groups in place of the paths."""
    x = np.broadcast_to(x, (*np.shape(x)[:-1], groups.size))
    return np.moveaxis(x.reshape(*x.shape[:-1], *groups.shape), -1, 0)

FAR = 38.0

def exp_of_product(scale, x):
    return np.exp(scale * x)

def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327

def date_sums(assets, *factors):
    return lambda x: [(factor.swapaxes(-1, -2) @ x)[..., 0, :] for factor in factors]

def nodes(tilt, multiple):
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

def basis(tilt, nodes):
    """Lagrange's polynomials on the nodes, at each tilt."""
    points, flat = nodes[:, 0], np.ravel(tilt)
    exact = flat == nodes
    if exact.any(0).all():
        return exact.reshape(-1, *tilt.shape).astype(float)
    order = np.arange(len(points))[:, None]
    terms = (-1.0) ** order * np.sin(np.pi * (order + 0.5) / len(points)) / np.where(exact, 1e-300, flat - nodes)
    return (terms / terms.sum(0)).reshape(-1, *tilt.shape)

def crossing(coefficients, exponents, constant):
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

def exponential_root(a, b, rate):
    """Of a + b exp(rate z). Where there is none, it is as far away as keeps the sign right."""
    ratio = np.maximum(-a / np.where(b == 0, 1e-300, b), 0.0)
    return np.clip(np.log(ratio) / np.where(rate == 0, 1e-300, rate), -FAR, FAR)

def root(gap, side):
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

def bracketed(gap, side, lower, upper, tolerance=1e-12):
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

STAMP = {"format": 2, "model": "df5204dcf0f9e767", "contract": "80003e5f09bc6f1b", "greeks": ["price", "delta", "vega",
    "d(volatility.values)"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "c0e45f44a0ade3b8"}
MANIFEST = {"greeks": {"price": "", "delta": "", "vega": "", "d(volatility.values)": "u"},
    "inputs": {"K": "", "dividend": "", "rate": "", "spot": "", "volatility": "j", "volatility_member": ["uj", "member",
        "volatility"], "t": "j", "dt": "j", "T": "", "mean": "j", "direction": "j", "width_adjoint_d_volatility_values":
        ["", "width", "adjoint.d(volatility.values)"], "width_d_volatility_values": ["u", "width",
        "d(volatility.values)"], "width_delta": ["", "width", "delta"], "width_vega": ["", "width", "vega"],
        "spread_0": ["", "spread", "0"], "groups": "", "W": ["j", "brownian"]},
    "randomness": {"dates": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0], "delta": [1, 0],
        "vega": [1, 0], "d(volatility.values)": [1, 0], "adjoint.d(volatility.values)": [1, 0]},
        "costs": {"price": {"": 31, "c": 70, "j": 22}, "delta": {"": 13, "c": 70, "j": 22}, "vega": {"": 17, "c": 86,
        "j": 25}, "d(volatility.values)": {"": 12, "c": 80, "cu": 6, "cuj": 1, "j": 22, "u": 5, "uj": 5},
        "adjoint.d(volatility.values)": {"": 15, "+cj": 3, "c": 85, "g+uj": 1, "gcj": 2, "gj": 12, "j": 27}},
        "conditioning": "leading", "controls": ["growth", "noise"], "adjoints": {"d(volatility.values)":
        "adjoint.d(volatility.values)"}},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": [], "delta": [1], "vega": [1],
            "d(volatility.values)": [1], "adjoint.d(volatility.values)": [1]}, "costs": {"price": {"": 3, "j": 16},
            "delta": {"": 6, "j": 16}, "vega": {"": 7, "j": 18}, "d(volatility.values)": {"": 5, "j": 16, "u": 2,
            "uj": 6}, "adjoint.d(volatility.values)": {"": 7, "g+uj": 1, "gj": 6, "j": 23}}, "jumps": ["delta", "vega",
            "d(volatility.values)", "adjoint.d(volatility.values)"], "adjoints": {"d(volatility.values)":
            "adjoint.d(volatility.values)"}},
        {"function": "localized_benhamou", "method": "localized", "conditions": {"price": [], "delta": [2, 3],
            "vega": [6, 3], "d(volatility.values)": [9, 3], "adjoint.d(volatility.values)": [11, 3]},
            "costs": {"price": {"": 3, "j": 18}, "delta": {"": 22, "j": 19}, "vega": {"": 24, "j": 21},
            "d(volatility.values)": {"": 3, "j": 19, "u": 21, "uj": 7}, "adjoint.d(volatility.values)": {"": 25,
            "g+uj": 1, "gj": 8, "j": 29}}, "jumps": ["delta", "vega", "d(volatility.values)",
            "adjoint.d(volatility.values)"], "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True,
            "adjoints": {"d(volatility.values)": "adjoint.d(volatility.values)"}},
        {"function": "localized_benhamou_2", "method": "localized", "conditions": {"delta": [2, 4], "vega": [6, 7],
            "d(volatility.values)": [9, 7], "adjoint.d(volatility.values)": [11, 7]}, "costs": {"delta": {"": 13,
            "j": 16}, "vega": {"": 16, "j": 21}, "d(volatility.values)": {"": 2, "j": 21, "u": 14, "uj": 6},
            "adjoint.d(volatility.values)": {"": 15, "g+uj": 1, "gj": 11, "j": 26}}, "jumps": ["delta", "vega",
            "d(volatility.values)", "adjoint.d(volatility.values)"], "needs": {"ramp": "benhamou"}, "weighted": True,
            "widths": True, "adjoints": {"d(volatility.values)": "adjoint.d(volatility.values)"}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [5, 2, 3], "vega": [8, 6,
            3], "d(volatility.values)": [10, 9, 3], "adjoint.d(volatility.values)": [12, 11, 3]},
            "costs": {"price": {"": 3, "j": 18}, "delta": {"": 35, "j": 19}, "vega": {"": 41, "j": 21},
            "d(volatility.values)": {"": 3, "j": 19, "u": 38, "uj": 7}, "adjoint.d(volatility.values)": {"": 44,
            "g+uj": 1, "gj": 8, "j": 29}}, "jumps": ["delta", "vega", "d(volatility.values)",
            "adjoint.d(volatility.values)"], "weighted": True, "widths": True, "adjoints": {"d(volatility.values)":
            "adjoint.d(volatility.values)"}},
        {"function": "localized_2", "method": "localized", "conditions": {"delta": [5, 2, 4], "vega": [8, 6, 7],
            "d(volatility.values)": [10, 9, 7], "adjoint.d(volatility.values)": [12, 11, 7]},
            "costs": {"delta": {"": 26, "j": 16}, "vega": {"": 32, "j": 21}, "d(volatility.values)": {"": 2, "j": 21,
            "u": 30, "uj": 6}, "adjoint.d(volatility.values)": {"": 32, "g+uj": 1, "gj": 11, "j": 26}},
            "jumps": ["delta", "vega", "d(volatility.values)", "adjoint.d(volatility.values)"], "weighted": True,
            "widths": True, "adjoints": {"d(volatility.values)": "adjoint.d(volatility.values)"}},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [3], "vega": [3],
            "d(volatility.values)": [3], "adjoint.d(volatility.values)": [3]}, "costs": {"price": {"": 3, "j": 18},
            "delta": {"": 13, "j": 19}, "vega": {"": 15, "j": 21}, "d(volatility.values)": {"": 4, "j": 19, "u": 11,
            "uj": 7}, "adjoint.d(volatility.values)": {"": 16, "g+uj": 1, "gj": 8, "j": 29}}, "weighted": True,
            "adjoints": {"d(volatility.values)": "adjoint.d(volatility.values)"}},
        {"function": "weight_2", "method": "weight", "conditions": {"delta": [4], "vega": [7],
            "d(volatility.values)": [7], "adjoint.d(volatility.values)": [7]}, "costs": {"delta": {"": 4, "j": 15},
            "vega": {"": 6, "j": 18}, "d(volatility.values)": {"": 3, "j": 20, "u": 3}, "adjoint.d(volatility.values)":
            {"": 6, "g+uj": 1, "gj": 4, "j": 18}}, "weighted": True, "adjoints": {"d(volatility.values)":
            "adjoint.d(volatility.values)"}},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [13, 1], "delta": [3, 13, 1], "vega": [3, 13, 1],
            "d(volatility.values)": [3, 13, 1], "adjoint.d(volatility.values)": [3, 13, 1]}, "costs": {"price": {"": 55,
            "j": 18}, "delta": {"": 96, "j": 19}, "vega": {"": 124, "j": 21}, "d(volatility.values)": {"": 89, "j": 19,
            "u": 35, "uj": 7}, "adjoint.d(volatility.values)": {"": 122, "g": 6, "g+uj": 1, "gj": 8, "gu": 2, "j": 29}},
            "conditioning": "first", "automatic": False, "weighted": True, "adjoints": {"d(volatility.values)":
            "adjoint.d(volatility.values)"}},
        {"function": "cmv_2", "method": "cmv", "conditions": {"delta": [13, 1, 4], "vega": [13, 1, 4, 7],
            "d(volatility.values)": [13, 1, 4, 7], "adjoint.d(volatility.values)": [13, 1, 4, 7]},
            "costs": {"delta": {"": 83, "j": 15}, "vega": {"": 103, "j": 18}, "d(volatility.values)": {"": 87, "j": 20,
            "u": 16}, "adjoint.d(volatility.values)": {"": 101, "g": 11, "g+uj": 1, "gj": 4, "gu": 2, "j": 18}},
            "conditioning": "first", "automatic": False, "weighted": True, "adjoints": {"d(volatility.values)":
            "adjoint.d(volatility.values)"}},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "vega": [],
            "d(volatility.values)": []}, "costs": {"price": {"": 3, "j": 15}}, "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"], "volatility.values": ["steps",
        "volatility"]},
    "failures": [["validity", "no direction was found along which average(S) - K crosses 0 just once"], ["existence",
        "the Greek does not exist, since there is no noise and average(S) - K is exactly 0"], ["existence",
        "the Greek does not exist, since there is no noise and average(S) - K - spread_0·width_delta is exactly 0"],
        ["validity", "the denominator average(cumulative(volatility²·Δt)·S) cannot be shown to keep one sign"],
        ["validity", "volatility(t₁) is 0, and the estimator divides by it"], ["existence",
        "the Greek does not exist, since there is no noise and spread_0·width_delta + average(S) - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and average(S) - K - spread_0·width_vega is exactly 0"],
        ["validity", "volatility is 0, and the estimator divides by it"], ["existence",
        "the Greek does not exist, since there is no noise and spread_0·width_vega + average(S) - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and average(S) - K - spread_0·width_d(volatility_values)[k] is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and spread_0·width_d(volatility_values)[k] + average(S) - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and average(S) - K - spread_0·width_adjoint_d(volatility_values) is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and spread_0·width_adjoint_d(volatility_values) + average(S) - K is exactly 0"],
        ["validity", "no increment moves every price alike"]]}
