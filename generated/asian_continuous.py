"""Greeks of max(average(S) - K, 0) under the black-scholes model, as `malliavin generate` wrote them.

    S = spot·exp(t·(rate - dividend - volatility²/2) + volatility·W),  L = integral(S),  M = average(t·S)
    N = average(S·W),  P = average(t²·S),  Q = average(t·S·W)
    delta = E[exp(-rate·T) · payoff · π],  π = (2·S(T) + 2·dividend·L + volatility²·L - 2·spot -
        2·rate·L)/(spot·volatility²·L)
    gamma = E[exp(-rate·T) · payoff · π],  π = (((2·S(T)/volatility - 2·spot/volatility - volatility·L - L·(2·rate -
        2·dividend - volatility²)/volatility)/(volatility·L) + 1)²/spot - 1/spot - ((2·S(T)/volatility -
        2·spot/volatility - volatility·L - L·(2·rate - 2·dividend - volatility²)/volatility)/spot + 2·(S(T)/spot +
        1)/volatility)/(volatility·L))/spot
    vega = E[exp(-rate·T) · payoff · π],  π = N·(W(T)/volatility + P/M)/M - (1/volatility + W(T) + Q/M)

`t` holds the times after today that the contract reads, up to the maturity T. It is also the time grid, so the results
may have a bias, which falls as it gets finer. `W` holds Brownian paths at them, as (path, time). Numbers for which no
formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, K=95).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    W, t = paths_last(W, t)
    mean_today, average = trapezoid(t)[:1], trapezoid(t)[1:]
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    return np.maximum(mean_today * spot + (average @ S) - K, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, pathwise, weight], **locals())

def gamma(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is gamma."""
    return _estimate("gamma", [conditional, pathwise_without_noise, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, pathwise, weight], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float | None = None,
        dividend: float = 0.0) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    dt = np.diff(t, axis=0, prepend=0)
    require(volatility > 0, "the denominator volatility²·average(t·S) cannot be shown to keep one sign")
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    L = (dt * S).sum(0)
    return (2 * S[-1] + 2 * dividend * L + volatility**2 * L - 2 * spot - 2 * rate * L) / (volatility**2 * spot * L)

def gamma_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float | None = None,
        dividend: float = 0.0) -> np.ndarray:
    """The π for which gamma = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    dt = np.diff(t, axis=0, prepend=0)
    require(volatility > 0, "the denominator volatility²·average(t·S) cannot be shown to keep one sign")
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    L = (dt * S).sum(0)
    y1 = 2 * S[-1] / volatility - 2 * spot / volatility - volatility * L
    y2 = y1 - L * (2 * rate - 2 * dividend - volatility**2) / volatility
    y3 = (y2 / spot + 2 * (S[-1] / spot + 1) / volatility) / (volatility * L)
    return ((y2 / (volatility * L) + 1)**2 / spot - 1 / spot - y3) / spot

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float | None = None,
        dividend: float = 0.0) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    average = trapezoid(t)[1:]
    require(volatility > 0, "the denominator volatility²·average(t·S) cannot be shown to keep one sign")
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    M, N, P, Q = average @ (t * S), average @ (W * S), average @ (t**2 * S), average @ (t * W * S)
    return N * (W[-1] / volatility + P / M) / M - (1 / volatility + W[-1] + Q / M)

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, K, dividend):
    """By the first of these estimators that is valid for the numbers."""
    K, dividend, rate, spot, volatility = np.array([K, dividend, rate, spot, volatility], float)[:, None]
    W, t = paths_last(W, t)
    dt, average = np.diff(t, axis=0, prepend=0), trapezoid(t)[1:]
    mean, mean_today, size_j, direction = average[:, None], trapezoid(t)[:1], len(t), 0 * W[..., :1]
    width_delta, width_vega, spread_0 = np.ones(1), np.ones(1), np.ones(1)
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), directions(locals(), ["W", "direction", "_sampled_z"], 1))

def paths_last(W, t, *motions):
    """W with the paths on its last axis, and t as a column."""
    require(np.shape(W)[1:] == (*motions, len(t)), f"W needs the shape {('paths', *motions, len(t))}")
    require(np.diff(t, prepend=0) > 0, "t must rise from above 0")
    return np.moveaxis(W, 0, -1), np.array(t, float)[:, None]

def require(holds, reason):
    if not np.all(holds):
        raise ValueError(reason)

def trapezoid(t):
    """The shares of today and of each time in an average over continuous time."""
    ends = np.concatenate([[0, 0], t[:, 0], t[-1]])
    return (ends[2:] - ends[:-2]) / (2 * t[-1])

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

def conditional(K, dividend, rate, spot, volatility, t, mean, mean_today, direction, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, tilt = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), volatility * direction
    node_0, growth = nodes(tilt, 1), exp_of_product(volatility, W)
    basis_0, side_0 = basis(tilt, node_0), 1.0 - 2.0 * np.heaviside(-crossing(mean, tilt, mean_today * spot - K), 0.0)
    y1, y10, y14 = date_sums(False, forward * mean * basis_0, direction * forward * mean * basis_0,
        t * forward * mean * basis_0)(growth)
    def gap(z):
        y2 = np.exp(node_0 * z)
        y3 = mean_today * spot - K + np.einsum("a...,a...->...", y1, y2)
        y4 = np.einsum("a...,a...->...", y1 * y2, node_0)
        return y3, y4
    root_0, c1, c2 = root(gap, side_0), np.exp(0.5 * node_0**2), (mean_today * spot - K) * np.exp(-rate * t[-1])
    y5, y7 = ndtr(side_0 * (node_0 - root_0)), ndtr(-side_0 * root_0)
    y6 = np.einsum("a...,a...->...", y1 * y5, c1)
    yield "price", np.exp(-rate * t[-1]) * y6 + c2 * y7
    c3 = mean_today * np.exp(-rate * t[-1])
    yield "delta", np.exp(-rate * t[-1]) / spot * y6 + c3 * y7
    y8 = np.einsum("a...,a...->...", y1 * np.exp(node_0 * root_0), node_0)
    y9 = (c3 - c2 / spot) * (mean_today - (mean_today * spot - K) / spot) * phi(root_0) / np.abs(y8)
    yield "gamma", found(root_0, y9)
    y11 = np.einsum("a...,a...->...", (node_0 * y5 + side_0 * phi(root_0 - node_0)) * y10, c1)
    y12, = date_sums(False, forward * mean * basis_0)(W * growth)  # average(basis_0[c]·S·W)
    y13 = np.einsum("a...,a...->...", y5 * y12, c1)
    y16 = np.exp(-rate * t[-1]) * y11 + np.exp(-rate * t[-1]) * y13
    y15 = np.einsum("a...,a...->...", y5 * y14, c1)
    yield "vega", y16 - volatility * np.exp(-rate * t[-1]) * y15
    yield "growth", growth
    yield "noise", volatility * W

def pathwise(K, dividend, rate, spot, volatility, t, mean, mean_today, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    A, M = date_sums(False, forward * mean, t * forward * mean)(growth)  # average(S), average(t·S)
    y1 = mean_today * spot - K + A
    yield "price", np.exp(-rate * t[-1]) * np.maximum(y1, 0.0)
    y2 = np.heaviside(y1, 0.0)
    yield "delta", np.exp(-rate * t[-1]) * (mean_today + 1.0 / spot * A) * y2
    N, = date_sums(False, forward * mean)(W * growth)  # average(S·W)
    yield "vega", np.exp(-rate * t[-1]) * y2 * (N - volatility * M)

def pathwise_without_noise(**_):
    """For `malliavin run`. No weight is spent."""
    yield "gamma", 0.0

def localized_benhamou(K, dividend, rate, spot, volatility, t, mean, mean_today, width_delta, width_gamma, width_vega,
        spread_0, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = forward * mean
    A, P, M, y12 = date_sums(False, c1, c1 * t**2, t * forward * mean, c1 * (t**2 * t))(growth)
    y1 = mean_today * spot - K + A
    y2 = np.maximum(y1, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y2
    y3, y4 = mean_today * np.heaviside(y1, 0.0), mean_today * spot - K - spread_0 * width_delta + A
    y5, y6, y8 = np.heaviside(y4, 0.0), volatility**2 - volatility**2 * A * P / M**2, mean_today + 1.0 / spot * A
    y7 = 1.0 / (spot * volatility) * A * W[-1] / M - 1.0 / (spot * volatility**2) * y6
    y9 = np.exp(-rate * t[-1]) * (y3 - mean_today * y5) + np.exp(-rate * t[-1]) * (y2 - np.maximum(y4, 0.0)) * y7
    yield "delta", y9 + np.exp(-rate * t[-1]) * y5 * y8
    y10 = 1.0 / spot * M - 1.0 / spot * A * P / M
    y11 = 1.0 / spot**2 * W[-1] / M + 1.0 / spot * W[-1] * y10 / M**2 + t[-1] / (volatility * spot**2) * A / M**2
    y13 = (1.0 / spot * P - 1.0 / spot * A * y12 / M) / M**2 - 2.0 * P * y10 / (M**2 * M)
    y14 = 1.0 / volatility**2 * (-(1.0 / spot**2 * y6 + volatility**2 / spot * A * y13))
    y17 = np.exp(-rate * t[-1]) * y7**2 + np.exp(-rate * t[-1]) * (1.0 / volatility * A * (-y11) - y14)
    y15, y18 = 1.0 / (spread_0 * width_gamma) * y1, 1.0 / volatility * W[-1]
    y16 = 0.5 * np.exp(-np.abs(y15))
    y22 = y17 * (y2 - spread_0 * width_gamma * (y16 + np.maximum(y15, 0.0)))
    y19 = y18 * y8 / M - 1.0 / volatility**2 * (volatility**2 / spot - volatility**2 * P * y8 / M**2)
    y21 = np.exp(-rate * t[-1]) * y19 + np.exp(-rate * t[-1]) * y7
    y20 = np.heaviside(y15, 0.0)
    y23 = y22 + y21 * (y3 - mean_today * (y20 + y16 * (1.0 - 2.0 * y20)))
    yield "gamma", y23 + np.exp(-rate * t[-1]) / (spread_0 * width_gamma) * y16 * y8**2
    y24 = mean_today * spot - K - spread_0 * width_vega + A
    Q, N = date_sums(False, t * forward * mean, c1)(W * growth)  # average(t·S·W), average(S·W)
    y25 = N - volatility * M
    y26 = (volatility**2 * Q + volatility * M - volatility**2 * volatility * P) / M
    y27 = y18 * y25 / M - 1.0 / volatility**2 * (y26 - volatility**2 * P * y25 / M**2)
    y28 = np.exp(-rate * t[-1]) * (y2 - np.maximum(y24, 0.0)) * y27
    yield "vega", y28 + np.exp(-rate * t[-1]) * y25 * np.heaviside(y24, 0.0)

def localized_benhamou_2(K, dividend, rate, spot, volatility, t, dt, mean, mean_today, size_j, width_delta, width_gamma,
        width_vega, spread_0, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    A, M = date_sums(False, forward * mean, t * forward * mean)(growth)  # average(S), average(t·S)
    y1, y3 = mean_today * spot - K + A, mean_today * spot - K - spread_0 * width_delta + A
    y2, y4, y5 = mean_today * np.heaviside(y1, 0.0), np.heaviside(y3, 0.0), mean_today + 1.0 / spot * A
    y7 = np.exp(-rate * t[-1]) * (y2 - mean_today * y4) + np.exp(-rate * t[-1]) * y4 * y5
    c1, y6 = np.exp(-rate * t[-1]) / (spot * volatility * t[0]), np.maximum(y1, 0.0)
    yield "delta", y7 + c1 * (y6 - np.maximum(y3, 0.0)) * W[0]
    y8, = date_sums(False, 1.0 / forward)(1.0 / growth)  # Σt(1/S)
    y12 = mean_today / mean.sum(0) * y8 + 1.0 / (spot * volatility * t[0]) * W[0]
    y9 = increment(1.0 / (forward * growth), 0)  # Δ(1/S)
    y10 = increment(W, 0)  # Δ(W)
    y11, = date_sums(False, 1.0 / dt)(y9 * y10)  # Σt(Δ(1/S)·Δ(W)/Δt)
    y16 = np.exp(-rate * t[-1]) * (y12 + mean_today / (volatility * mean.sum(0)) * y11) + c1 * W[0]
    y13 = 1.0 / (spread_0 * width_gamma) * y1
    y14, y15 = np.heaviside(y13, 0.0), np.exp(-np.abs(y13))
    y17 = np.exp(-rate * t[-1]) / (volatility * t[0]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[0]))
    y18 = y17 + np.exp(-rate * t[-1]) / (volatility**2 * spot**2 * t[0]**2) * W[0]**2
    y19 = (y6 - spread_0 * width_gamma * (0.5 * y15 + np.maximum(y13, 0.0))) * y18
    y20 = np.exp(-rate * t[-1]) / (spread_0 * width_gamma) * (0.5 * y15) * y5**2
    yield "gamma", y16 * (y2 - mean_today * (y14 + 0.5 * (1.0 - 2.0 * y14) * y15)) + y19 + y20
    y21 = mean_today * spot - K - spread_0 * width_vega + A
    y22, = date_sums(False, 1.0 / dt)(y10**2)  # Σt(Δ(W)²/Δt)
    y23 = 1.0 / volatility * y22 - (size_j / volatility + W[-1])
    N, = date_sums(False, forward * mean)(W * growth)  # average(S·W)
    y24 = np.exp(-rate * t[-1]) * (N - volatility * M) * np.heaviside(y21, 0.0)
    yield "vega", np.exp(-rate * t[-1]) * (y6 - np.maximum(y21, 0.0)) * y23 + y24

def localized(K, dividend, rate, spot, volatility, t, mean, mean_today, width_delta, width_gamma, width_vega, spread_0,
        W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = forward * mean
    A, P, M, y17 = date_sums(False, c1, c1 * t**2, t * forward * mean, c1 * (t**2 * t))(growth)
    y1 = mean_today * spot - K + A
    y2 = np.maximum(y1, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y2
    y3, c2 = mean_today * np.heaviside(y1, 0.0), 0.25 / (spread_0 * width_delta)
    y4, y7 = mean_today * spot - K + spread_0 * width_delta + A, mean_today * spot - K - spread_0 * width_delta + A
    y5, y6, y8, y9 = np.maximum(y4, 0.0), np.heaviside(y4, 0.0), np.maximum(y7, 0.0), np.heaviside(y7, 0.0)
    y13 = np.exp(-rate * t[-1]) * (y3 - c2 * (mean_today * 2.0 * y5 * y6 - mean_today * 2.0 * y8 * y9))
    y10, c3 = volatility**2 - volatility**2 * A * P / M**2, np.exp(-rate * t[-1]) * 0.25
    y11 = 1.0 / (spot * volatility) * A * W[-1] / M - 1.0 / (spot * volatility**2) * y10
    y12, c4, y14 = np.exp(-rate * t[-1]) * y11, c3 / (spread_0 * width_delta), mean_today * 2.0 + 2.0 / spot * A
    yield "delta", y13 + y12 * (y2 - c2 * (y5**2 - y8**2)) - c4 * y8 * y9 * y14 + c4 * y5 * y6 * y14
    y15 = 1.0 / spot * M - 1.0 / spot * A * P / M
    y16 = 1.0 / spot**2 * W[-1] / M + 1.0 / spot * W[-1] * y15 / M**2 + t[-1] / (volatility * spot**2) * A / M**2
    y18 = (1.0 / spot * P - 1.0 / spot * A * y17 / M) / M**2 - 2.0 * P * y15 / (M**2 * M)
    y19 = 1.0 / volatility**2 * (-(1.0 / spot**2 * y10 + volatility**2 / spot * A * y18))
    y22 = np.exp(-rate * t[-1]) * y11**2 + np.exp(-rate * t[-1]) * (1.0 / volatility * A * (-y16) - y19)
    y20, y23, y24 = 1.0 / (spread_0 * width_gamma) * y1, 1.0 / volatility * W[-1], mean_today + 1.0 / spot * A
    y21, y26 = 0.5 * np.exp(-np.abs(y20)), np.heaviside(y20, 0.0)
    y25 = y23 * y24 / M - 1.0 / volatility**2 * (volatility**2 / spot - volatility**2 * P * y24 / M**2)
    y27 = (y12 + np.exp(-rate * t[-1]) * y25) * (y3 - mean_today * (y26 + y21 * (1.0 - 2.0 * y26)))
    y28 = y22 * (y2 - spread_0 * width_gamma * (y21 + np.maximum(y20, 0.0))) + y27
    yield "gamma", y28 + np.exp(-rate * t[-1]) / (spread_0 * width_gamma) * y21 * y24**2
    Q, N = date_sums(False, t * forward * mean, c1)(W * growth)  # average(t·S·W), average(S·W)
    y29, y31 = N - volatility * M, mean_today * spot - K + spread_0 * width_vega + A
    y30 = (volatility**2 * Q + volatility * M - volatility**2 * volatility * P) / M
    y35 = np.exp(-rate * t[-1]) * (y23 * y29 / M - 1.0 / volatility**2 * (y30 - volatility**2 * P * y29 / M**2))
    y32, y33, c5 = np.maximum(y31, 0.0), mean_today * spot - K - spread_0 * width_vega + A, c3 / (spread_0 * width_vega)
    y34, y36 = np.maximum(y33, 0.0), 2.0 * N - volatility * 2.0 * M
    y37 = y35 * (y2 - 0.25 / (spread_0 * width_vega) * (y32**2 - y34**2))
    yield "vega", y37 - c5 * y34 * y36 * np.heaviside(y33, 0.0) + c5 * y32 * y36 * np.heaviside(y31, 0.0)

def weight_right(K, dividend, rate, spot, volatility, t, dt, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by cumulative(Δt·S)."""
    c1, growth = rate - (dividend + 0.5 * volatility**2), exp_of_product(volatility, W)
    forward = spot * np.exp(c1 * t)
    c2 = forward * dt
    L, y9 = date_sums(False, c2, t * forward * dt)(growth)  # integral(S), integral(t·S)
    y1 = np.maximum(1.0 / t[-1] * L - K, 0.0)
    y2 = np.exp(-rate * t[-1]) * y1
    yield "price", y2
    S = forward * growth
    y3 = 1.0 / volatility * S[-1] - spot / volatility - 0.5 * volatility * L - c1 / volatility * L
    y4 = 1.0 / spot + 2.0 / (spot * volatility) * y3 / L
    yield "delta", y2 * y4
    y5 = 1.0 / spot * (-(1.0 / volatility + 1.0 / (spot * volatility) * S[-1])) - 1.0 / spot**2 * y3
    y6 = np.exp(-rate * t[-1]) * y4**2 + np.exp(-rate * t[-1]) * (2.0 / volatility * y5 / L - 1.0 / spot**2)
    yield "gamma", y1 * y6
    y7 = W * growth
    y8, = date_sums(False, c2)(y7)  # integral(S·W)
    y10 = y8 - volatility * y9
    y11 = running(dt * S, 0)  # cumulative(Δt·S)
    y12, = date_sums(False, t * forward * dt)(growth * y11)  # integral(t·S·cumulative(Δt·S))
    y13, = date_sums(False, c2)(y7 * y11)  # integral(S·W·cumulative(Δt·S))
    y14 = 2.0 * y10 / L - 2.0 * (0.5 / volatility * L**2 - volatility * y12 + y13) / L**2
    yield "vega", y2 * (y14 + 2.0 / volatility * y3 * y10 / L**2)

def weight(K, dividend, rate, spot, volatility, t, mean, mean_today, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = forward * mean
    A, P, M, y9 = date_sums(False, c1, c1 * t**2, t * forward * mean, c1 * (t**2 * t))(growth)
    y1 = mean_today * spot - K + A
    y2 = np.maximum(y1, 0.0)
    y3 = np.exp(-rate * t[-1]) * y2
    yield "price", y3
    y4, y6 = volatility**2 - volatility**2 * A * P / M**2, np.heaviside(y1, 0.0)
    y5 = 1.0 / (spot * volatility) * A * W[-1] / M - 1.0 / (spot * volatility**2) * y4
    yield "delta", y3 * y5 + mean_today * np.exp(-rate * t[-1]) * y6
    y7 = 1.0 / spot * M - 1.0 / spot * A * P / M
    y8 = 1.0 / spot**2 * W[-1] / M + 1.0 / spot * W[-1] * y7 / M**2 + t[-1] / (volatility * spot**2) * A / M**2
    y10 = (1.0 / spot * P - 1.0 / spot * A * y9 / M) / M**2 - 2.0 * P * y7 / (M**2 * M)
    y11 = 1.0 / volatility**2 * (-(1.0 / spot**2 * y4 + volatility**2 / spot * A * y10))
    y15 = y2 * (np.exp(-rate * t[-1]) * y5**2 + np.exp(-rate * t[-1]) * (1.0 / volatility * A * (-y8) - y11))
    y12, y13 = 1.0 / volatility * W[-1], mean_today + 1.0 / spot * A
    y14 = y12 * y13 / M - 1.0 / volatility**2 * (volatility**2 / spot - volatility**2 * P * y13 / M**2)
    yield "gamma", y15 + mean_today * y6 * (np.exp(-rate * t[-1]) * y14 + np.exp(-rate * t[-1]) * y5)
    Q, N = date_sums(False, t * forward * mean, c1)(W * growth)  # average(t·S·W), average(S·W)
    yield "vega", y3 * ((y12 + P / M) * N / M - (1.0 / volatility + W[-1] + Q / M))

def cmv_right(K, dividend, rate, spot, volatility, t, dt, direction, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by cumulative(Δt·S)."""
    c1, c2, growth = (volatility * direction)[0], rate - (dividend + 0.5 * volatility**2), exp_of_product(volatility, W)
    forward = spot * np.exp(c2 * t)
    c3, side_1 = forward * dt, 2.0 * np.heaviside(-c1, 0.0) - 1.0
    L, y17 = date_sums(False, c3, t * forward * dt)(growth)  # integral(S), integral(t·S)
    y1 = np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2) / t[-1] * L
    root_1, c4 = exponential_root(K, -1.0 / t[-1] * L, c1), K * np.exp(-rate * t[-1])
    y2, y3 = ndtr(-side_1 * (c1 - root_1)), ndtr(side_1 * root_1)
    yield "price", y1 * y2 - c4 * y3
    y4, S, y7 = np.exp(-rate * t[-1]) * y3, forward * growth, c1 + root_1
    y5 = 1.0 / volatility * S[-1] - volatility * 0.5 * L - c2 / volatility * L
    y6, y8 = 1.0 / spot + 2.0 / (volatility * spot) * y5 / L, ndtr(-side_1 * (-y7))
    y9 = K * 2.0 * np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2) / volatility**2 * y8 / L
    yield "delta", y4 * (-(2.0 / (volatility**2 * t[-1]) + K * y6)) + y1 * y2 * y6 + y9
    y10 = 2.0 / volatility * (-(1.0 / spot**2 * y5 + 1.0 / (volatility * spot**2) * S[-1])) / L - 1.0 / spot**2
    y11 = np.exp(-rate * t[-1]) * y6**2 + np.exp(-rate * t[-1]) * y10
    c5 = np.exp(-rate * t[-1]) * 4.0
    y12 = np.exp(0.5 * c1**2) * y8 * (c5 / (t[-1] * (volatility**2)**2) / L + c4 * 4.0 / volatility**2 * y6 / L)
    y13 = y3 * (-(K * y11 + c5 / (volatility**2 * t[-1]) * y6)) + y12 + np.exp(0.5 * c1**2) / t[-1] * L * y2 * y11
    y14 = c4 * 4.0 * np.exp(2.0 * c1**2) / (volatility**2)**2 * ndtr(-side_1 * (-(2.0 * c1 + root_1))) / L**2
    yield "gamma", y13 - y14
    y15 = W * growth
    y16, = date_sums(False, c3)(y15)  # integral(S·W)
    y18 = y16 - volatility * y17
    y19 = running(dt * S, 0)  # cumulative(Δt·S)
    y20, y24 = date_sums(False, t * forward * dt, c3)(growth * y19)
    y21, = date_sums(False, c3)(y15 * y19)  # integral(S·W·cumulative(Δt·S))
    y22 = 2.0 * y18 / L - 2.0 * (0.5 / volatility * L**2 - volatility * y20 + y21) / L**2
    y23 = y22 + 2.0 / volatility * y5 * y18 / L**2
    y25 = 2.0 * direction[0] - 2.0 * direction[0] * y24 / L**2 + 2.0 * direction[0] / volatility * y5 / L
    y26 = side_1 * np.exp(-rate * t[-1]) * (-(2.0 * spot * direction[0] / (volatility**2 * t[-1]) + K * y25))
    y27 = y4 * (-(K * y23 + 2.0 * spot / (volatility**2 * t[-1]) * y18 / L)) - y26 * phi(root_1)
    c6 = K * 2.0 * spot * np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2)
    y28 = c6 * direction[0] / volatility**2 * (-(side_1 * phi(y7) + c1 * y8)) / L
    y29 = y27 + y1 * y25 * (c1 * y2 - side_1 * phi(root_1 - c1)) + y1 * y2 * y23 + y28
    yield "vega", y29 + c6 / volatility**2 * y8 * y18 / L**2

def cmv(K, dividend, rate, spot, volatility, t, mean, mean_today, direction, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    c1, c2 = (mean_today * spot - K) * np.exp(-rate * t[-1]), (volatility * direction)[0]
    side_2, forward = 1.0 - 2.0 * np.heaviside(-c2, 0.0), spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    c3, growth = forward * mean, exp_of_product(volatility, W)
    A, P, M, y14 = date_sums(False, c3, c3 * t**2, t * forward * mean, c3 * (t**2 * t))(growth)
    root_2, c4 = exponential_root(mean_today * spot - K, A, c2), np.exp(-rate * t[-1]) * np.exp(0.5 * c2**2)
    y1, y2 = ndtr(-side_2 * root_2), ndtr(side_2 * (c2 - root_2))
    y3 = c4 * A * y2
    yield "price", c1 * y1 + y3
    c5, y4, y7 = mean_today * np.exp(-rate * t[-1]), 1.0 / (spot * volatility) * A * W[-1] / M, root_2 - c2
    y5, y8, c6 = volatility**2 - volatility**2 * A * P / M**2, phi(y7), (mean_today * spot - K) * side_2
    y6, y9, c7 = y4 - 1.0 / (spot * volatility**2) * y5, side_2 * y8 + c2 * y2, c6 * np.exp(-rate * t[-1])
    y11 = c5 * y1 + c1 * y1 * y6 + y3 * y6 + c4 * direction[0] / (spot * volatility) * A**2 * y9 / M
    y10 = phi(root_2)
    yield "delta", y11 + c7 * direction[0] / (spot * volatility) * A * y10 / M
    y12 = 1.0 / spot * M - 1.0 / spot * A * P / M
    y13 = 1.0 / spot**2 * W[-1] / M + 1.0 / spot * W[-1] * y12 / M**2 + t[-1] / (volatility * spot**2) * A / M**2
    y15 = (1.0 / spot * P - 1.0 / spot * A * y14 / M) / M**2 - 2.0 * P * y12 / (M**2 * M)
    y16 = 1.0 / volatility**2 * (-(1.0 / spot**2 * y5 + volatility**2 / spot * A * y15))
    y17 = np.exp(-rate * t[-1]) * y6**2 + np.exp(-rate * t[-1]) * (1.0 / volatility * A * (-y13) - y16)
    y18 = y4 - 1.0 / volatility**2 * (volatility**2 / spot - volatility**2 / spot * A * P / M**2)
    y19 = mean_today * y1 * (np.exp(-rate * t[-1]) * y18 + np.exp(-rate * t[-1]) * y6)
    y20 = -(direction[0] / spot**2 / M + direction[0] / spot * y12 / M**2)
    y21 = 2.0 * np.exp(-rate * t[-1]) * direction[0] / (spot * volatility) * A * y6 / M
    y22, y24 = np.exp(-rate * t[-1]) / volatility * A * y20 + y21, c2 + root_2
    y23 = (mean_today * spot - K) * y1 * y17 + y19 + c6 * y10 * y22 + np.exp(0.5 * c2**2) * A * y2 * y17
    y25, y28 = ndtr(side_2 * (-y24)), y1 + side_2 * root_2 * y10
    y26 = c5 * np.exp(0.5 * c2**2) * (mean_today * P / M**2 + mean_today / volatility * W[-1] / M) * y25
    y27 = c4 * direction[0] * mean_today**2 / volatility * (side_2 * phi(y24) - c2 * y25) / M
    y29 = c1 * direction[0]**2 / (volatility**2 * spot**2) * A**2 * y28 / M**2
    y30 = y2 + c2**2 * y2 + side_2 * y7 * y8 + 2.0 * c2 * side_2 * y8
    y31 = c4 * direction[0]**2 / (volatility**2 * spot**2) * (A**2 * A) * y30 / M**2
    y32 = mean_today * 2.0 * side_2 * np.exp(-rate * t[-1]) * direction[0] / (spot * volatility) * A * y10 / M
    yield "gamma", y23 + np.exp(0.5 * c2**2) * A * y9 * y22 + y26 + y27 + y29 + y31 + y32
    Q, N = date_sums(False, t * forward * mean, c3)(W * growth)  # average(t·S·W), average(S·W)
    y33, c8, c9 = N - volatility * M, direction[0] / volatility, volatility**2 * direction[0]
    y34 = (volatility**2 * Q + volatility * M - volatility**2 * volatility * P) / M
    y35 = 1.0 / volatility * W[-1] * y33 / M - 1.0 / volatility**2 * (y34 - volatility**2 * P * y33 / M**2)
    y36 = c8 * y33 / M - 1.0 / volatility**2 * (c9 - c9 * A * P / M**2) + c8 * A * W[-1] / M
    y37 = c1 * y1 * y35 + c7 * y10 * y36 + c4 * A * y9 * y36 + y3 * y35
    y38 = y37 + c4 * direction[0]**2 / volatility * A**2 * y30 / M
    yield "vega", y38 + c1 * direction[0]**2 / volatility * A * y28 / M

def to_bump(K, dividend, rate, spot, volatility, t, mean, mean_today, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    yield "price", np.exp(-rate * t[-1]) * np.maximum(mean_today * spot - K + A, 0.0)

def conditions(K, dividend, rate, spot, volatility, t, dt, mean, mean_today, size_j, direction, width_delta, width_vega,
        spread_0, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    tilt, c1, growth = volatility * direction, (-2.0) * np.heaviside(volatility, 0.0), exp_of_product(volatility, W)
    c2 = np.heaviside(c1 * np.heaviside(mean, 0.0).sum(0), 1.0)
    forward = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    A, L = date_sums(False, forward * mean, forward * dt)(growth)  # average(S), integral(S)
    y1 = np.abs(mean_today * spot - K + A)
    yield "0", np.abs(crossing(mean, tilt, mean_today * spot - K)) + c2 * y1
    yield "1", 1.0 - c2 + y1
    yield "2", c2
    yield "3", 1.0 - c2 + np.abs(mean_today * spot - K - spread_0 * width_delta + A)
    yield "4", volatility
    yield "5", 1.0 - c2 + np.abs(mean_today * spot - K + spread_0 * width_delta + A)
    yield "6", 1.0 - c2 + np.abs(mean_today * spot - K - spread_0 * width_vega + A)
    yield "7", 1.0 - c2 + np.abs(mean_today * spot - K + spread_0 * width_vega + A)
    yield "8", 1e-09 * np.abs(tilt[0])
    yield "9", 1.0 - np.heaviside(c1 * size_j, 1.0) + np.abs(K - 1.0 / t[-1] * L)

def probe(K, dividend, rate, spot, volatility, t, mean, mean_today, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    y1 = mean_today * spot - K + A
    yield "payoff", np.exp(-rate * t[-1]) * np.maximum(y1, 0.0)
    yield "spread", y1
    yield "boundary", y1
    yield "gradient", mean * (forward * growth)
    yield "exposure", volatility

FAR = 38.0

def exp_of_product(scale, x):
    return np.exp(scale * x)

def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327

def found(root, value):
    """A value at a root, or 0 on the paths that have no root."""
    return np.where(np.abs(root) >= FAR, 0.0, value)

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

STAMP = {"format": 2, "model": "07f4e32bb8a2e695", "contract": "a312d739fe2ad14c", "greeks": ["price", "delta", "gamma",
    "vega"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "679294474e243a72"}
MANIFEST = {"greeks": {"price": "", "delta": "", "gamma": "", "vega": ""},
    "inputs": {"K": "", "dividend": "", "rate": "", "spot": "", "volatility": "", "t": "j", "dt": "j", "mean": "j",
        "mean_today": "", "size_j": ["", "size", "j"], "direction": "j", "width_delta": ["", "width", "delta"],
        "width_gamma": ["", "width", "gamma"], "width_vega": ["", "width", "vega"], "spread_0": ["", "spread", "0"],
        "W": ["j", "brownian"]}, "randomness": {"dates": True, "maturity": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0], "delta": [1, 0],
        "gamma": [1, 0], "vega": [1, 0]}, "costs": {"price": {"": 27, "c": 69, "j": 12}, "delta": {"": 27, "c": 69,
        "j": 12}, "gamma": {"": 20, "c": 59, "j": 12}, "vega": {"": 12, "c": 85, "j": 15}}, "conditioning": "leading",
        "controls": ["growth", "noise"]},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": [], "delta": [1], "vega": [1]},
            "costs": {"price": {"": 3, "j": 8}, "delta": {"": 8, "j": 8}, "vega": {"": 8, "j": 9}}, "jumps": ["delta",
            "vega"]},
        {"function": "pathwise_without_noise", "method": "pathwise", "conditions": {"gamma": [2, 1]},
            "costs": {"gamma": {}}},
        {"function": "localized_benhamou", "method": "localized", "conditions": {"price": [], "delta": [3, 4],
            "gamma": [4], "vega": [6, 4]}, "costs": {"price": {"": 3, "j": 8}, "delta": {"": 33, "j": 8},
            "gamma": {"": 97, "j": 8}, "vega": {"": 30, "j": 10}}, "jumps": ["delta", "gamma", "vega"],
            "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True},
        {"function": "localized_benhamou_2", "method": "localized", "conditions": {"delta": [3, 4], "gamma": [4],
            "vega": [6, 4]}, "costs": {"delta": {"": 23, "j": 8}, "gamma": {"": 54, "j": 19}, "vega": {"": 18,
            "j": 14}}, "jumps": ["delta", "gamma", "vega"], "needs": {"ramp": "benhamou"}, "weighted": True,
            "widths": True},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [5, 3, 4], "gamma": [4],
            "vega": [7, 6, 4]}, "costs": {"price": {"": 3, "j": 8}, "delta": {"": 52, "j": 8}, "gamma": {"": 97,
            "j": 8}, "vega": {"": 47, "j": 10}}, "jumps": ["delta", "gamma", "vega"], "weighted": True, "widths": True},
        {"function": "weight_right", "method": "weight", "conditions": {"price": [], "delta": [4], "gamma": [4],
            "vega": [4]}, "costs": {"price": {"": 4, "j": 8}, "delta": {"": 14, "j": 9}, "gamma": {"": 26, "j": 9},
            "vega": {"": 27, "j": 18}}, "needs": {"quadrature": "right"}, "weighted": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [4], "gamma": [4], "vega": [4]},
            "costs": {"price": {"": 3, "j": 8}, "delta": {"": 19, "j": 8}, "gamma": {"": 70, "j": 8}, "vega": {"": 21,
            "j": 10}}, "jumps": ["delta", "gamma"], "weighted": True},
        {"function": "cmv_right", "method": "cmv", "conditions": {"price": [8, 9], "delta": [8, 9, 4], "gamma": [8, 9,
            4], "vega": [8, 9, 4]}, "costs": {"price": {"": 50, "j": 8}, "delta": {"": 85, "j": 9}, "gamma": {"": 123,
            "j": 9}, "vega": {"": 151, "j": 18}}, "needs": {"quadrature": "right"}, "conditioning": "first",
            "automatic": False, "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [8, 1], "delta": [4, 8, 1], "gamma": [4, 8, 1],
            "vega": [4, 8, 1]}, "costs": {"price": {"": 48, "j": 8}, "delta": {"": 91, "j": 8}, "gamma": {"": 209,
            "j": 8}, "vega": {"": 123, "j": 10}}, "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "gamma": [],
            "vega": []}, "costs": {"price": {"": 3, "j": 8}}, "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["validity",
        "no direction was found along which mean_today·spot + average(S) - K crosses 0 just once"], ["existence",
        "the Greek does not exist, since there is no noise and mean_today·spot + average(S) - K is exactly 0"], ["case",
        ""], ["existence",
        "the Greek does not exist, since there is no noise and mean_today·spot + average(S) - K - spread_0·width_delta is exactly 0"],
        ["validity", "the denominator volatility²·average(t·S) cannot be shown to keep one sign"], ["existence",
        "the Greek does not exist, since there is no noise and mean_today·spot + spread_0·width_delta + average(S) - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and mean_today·spot + average(S) - K - spread_0·width_vega is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and mean_today·spot + spread_0·width_vega + average(S) - K is exactly 0"],
        ["validity", "no increment moves every price alike"], ["existence",
        "the Greek does not exist, since there is no noise and integral(S)/T - K is exactly 0"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (mean_today·spot + average(S) > K)":
        ["gamma"]}}}
