"""Greeks of (average(S) > K) and (final(S) > L) under the black-scholes model, as `malliavin generate` wrote them.

    S = spot·exp(t·(rate - dividend - volatility²/2) + volatility·W),  A = average(S),  M = average(t·S)
    N = Σt(Δ(t²)·Δ(W)/Δt),  P = average(t²·S),  Q = average(t³·S),  R = average(t⁴·S),  U = average(S·W)
    V = average(t·S·W),  A1 = average(t²·S·W)
    delta = E[exp(-rate·T) · payoff · π],  π = (R + T·(T·P - Q) - T·Q)·(mean_today + A/spot - M/(spot·T))/(T·M - P)² +
        W(T)/(spot·volatility·T) + (T·W(T) - N)·(mean_today + A/spot - M/(spot·T))/(volatility·(T·M - P)) - (T·M - P -
        (T·P - Q)/T)/(spot·(T·M - P))
    vega = E[exp(-rate·T) · payoff · π],  π = (R + T·(T·P - Q) - T·Q)·(U - volatility·M - M·(W(T) -
        volatility·T)/T)/(T·M - P)² + W(T)·(W(T) - volatility·T)/(volatility·T) + (T·W(T) - N)·(U - volatility·M -
        M·(W(T) - volatility·T)/T)/(volatility·(T·M - P)) - 1/volatility - (T·V + T·M/volatility - A1 - P/volatility -
        volatility·(T·P - Q) - (T·P - Q)·(W(T) - volatility·T)/T)/(T·M - P)

`t` holds the times after today that the contract reads, up to the maturity T. It is also the time grid, so the results
may have a bias, which falls as it gets finer. `W` holds Brownian paths at them, as (path, time). Numbers for which no
formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, K=95, L=105).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float, L: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    W, t = paths_last(W, t)
    mean_today, average = trapezoid(t)[:1], trapezoid(t)[1:]
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    return np.heaviside(S[-1] - L, 0) * np.heaviside(mean_today * spot + (average @ S) - K, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float, L: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float, L: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, pathwise_without_noise, weight, weight_2], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float, L: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, pathwise_without_noise, weight, weight_2], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float | None = None,
        L: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    _arguments = dict(locals())
    volatility, spot, rate, dividend = np.array([volatility, spot, rate, dividend], float)[:, None]
    W, t = paths_last(W, t)
    average = trapezoid(t)[1:]
    mean, mean_today, dt = average[:, None], trapezoid(t)[:1], np.diff(t, axis=0, prepend=0)
    if not np.all(volatility > 0):
        return _delta_weight_2(**_arguments)
    c1 = (np.heaviside(snapped(t[-1] - t, 100 * np.abs(-t) + 100 * np.abs(t[-1])), 0) * np.heaviside(mean, 0)).sum(0)
    c2 = (np.heaviside(snapped(t - t[-1], 100 * np.abs(t) + 100 * np.abs(-t[-1])), 0) * np.heaviside(mean, 0)).sum(0)
    if not np.all(c1 * c2 <= 0):
        return _delta_weight_2(**_arguments)
    if not np.all(average @ (np.maximum(t[-1] - t, 0) * t) + (average @ (np.maximum(t - t[-1], 0) * t)) > 0):
        return _delta_weight_2(**_arguments)
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    A, M, P, R = average @ S, average @ (t * S), average @ (t**2 * S), average @ (t**4 * S)
    Q, y1 = average @ (t**3 * S), mean_today + A / spot - M / (spot * t[-1])
    y2 = y1 * (R + t[-1] * (t[-1] * P - Q) - t[-1] * Q) / (t[-1] * M - P)**2 + W[-1] / (volatility * spot * t[-1])
    N = (increment(t**2, 0) * increment(W, 0) / dt).sum(0)
    y3 = (t[-1] * M - P - (t[-1] * P - Q) / t[-1]) / (spot * (t[-1] * M - P))
    return y2 + (t[-1] * W[-1] - N) * y1 / (volatility * (t[-1] * M - P)) - y3

def _delta_weight_2(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float, L: float,
        dividend: float = 0.0) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    spot, L, K, volatility, rate, dividend = np.array([spot, L, K, volatility, rate, dividend], float)[:, None]
    W, t = paths_last(W, t)
    mean_today, average = trapezoid(t)[:1], trapezoid(t)[1:]
    mean, dt = average[:, None], np.diff(t, axis=0, prepend=0)
    require(np.abs(mean_today * spot + L * mean.sum(0) - K) > 0,
        "K - mean_today·spot - L·average(1) is 0, and the estimator divides by it")
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    c1 = K - mean_today * spot - L * mean.sum(0)
    y1 = W[0] / (volatility * spot * t[0]) + mean_today * W[0] / (volatility * t[0] * c1)
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    A2, A3 = (1 / S).sum(0), (increment(1 / S, 0) * increment(W, 0) / dt).sum(0)
    y2 = y1 - mean_today * (L * A2 - len(t)) / c1 - mean_today * len(t) / c1
    return y2 - L * mean_today * A3 / (volatility * c1)

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float | None = None,
        L: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    _arguments = dict(locals())
    volatility, spot, rate, dividend = np.array([volatility, spot, rate, dividend], float)[:, None]
    W, t = paths_last(W, t)
    average = trapezoid(t)[1:]
    mean, dt = average[:, None], np.diff(t, axis=0, prepend=0)
    if not np.all(volatility > 0):
        return _vega_weight_2(**_arguments)
    c1 = (np.heaviside(snapped(t[-1] - t, 100 * np.abs(-t) + 100 * np.abs(t[-1])), 0) * np.heaviside(mean, 0)).sum(0)
    c2 = (np.heaviside(snapped(t - t[-1], 100 * np.abs(t) + 100 * np.abs(-t[-1])), 0) * np.heaviside(mean, 0)).sum(0)
    if not np.all(c1 * c2 <= 0):
        return _vega_weight_2(**_arguments)
    if not np.all(average @ (np.maximum(t[-1] - t, 0) * t) + (average @ (np.maximum(t - t[-1], 0) * t)) > 0):
        return _vega_weight_2(**_arguments)
    S, y1 = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W), W[-1] - volatility * t[-1]
    P, Q, R, U = average @ (t**2 * S), average @ (t**3 * S), average @ (t**4 * S), average @ (W * S)
    M, N = average @ (t * S), (increment(t**2, 0) * increment(W, 0) / dt).sum(0)
    A1, V, y2 = average @ (t**2 * W * S), average @ (t * W * S), U - volatility * M - M * y1 / t[-1]
    y3 = (R + t[-1] * (t[-1] * P - Q) - t[-1] * Q) * y2 / (t[-1] * M - P)**2 + W[-1] * y1 / (volatility * t[-1])
    y5 = y3 + (t[-1] * W[-1] - N) * y2 / (volatility * (t[-1] * M - P)) - 1 / volatility
    y4 = t[-1] * V + t[-1] * M / volatility - A1 - P / volatility - volatility * (t[-1] * P - Q)
    return y5 - (y4 - (t[-1] * P - Q) * y1 / t[-1]) / (t[-1] * M - P)

def _vega_weight_2(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float,
        rate: float | None = None, K: float | None = None, L: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    W, t = paths_last(W, t)
    dt = np.diff(t, axis=0, prepend=0)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    A4 = (increment(W, 0)**2 / dt).sum(0)
    return A4 / volatility - W[-1] - len(t) / volatility

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, K, L, dividend):
    """By the first of these estimators that is valid for the numbers."""
    K, L, dividend, rate, spot, volatility = np.array([K, L, dividend, rate, spot, volatility], float)[:, None]
    W, t = paths_last(W, t)
    dt, average = np.diff(t, axis=0, prepend=0), trapezoid(t)[1:]
    mean, mean_today, size_j, direction = average[:, None], trapezoid(t)[:1], len(t), 0 * W[..., :1]
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), directions(locals(), ["W", "direction", "_sampled_z"], 1))

def snapped(x, scale):
    return np.where(np.abs(x) <= 1e-14 * scale, 0.0, x)

def increment(x, axis):
    steps = np.empty_like(x)
    source, target = np.moveaxis(x, axis, 0), np.moveaxis(steps, axis, 0)
    target[0] = source[0]
    np.subtract(source[1:], source[:-1], out=target[1:])
    return steps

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

def conditional(K, L, dividend, rate, spot, volatility, t, mean, mean_today, direction, W, **_):
    """For `malliavin run`. No weight is spent."""
    tilt, forward = volatility * direction, spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    side_0, growth, node_0 = 2.0 * np.heaviside(-tilt[-1], 0.0) - 1.0, exp_of_product(volatility, W), nodes(tilt, 1)
    y1, side_1 = (forward * growth)[-1], 1.0 - 2.0 * np.heaviside(-crossing(mean, tilt, spot * mean_today - K), 0.0)
    root_0, basis_0 = exponential_root(L, -y1, tilt[-1]), basis(tilt, node_0)
    y2, y16, y18 = date_sums(False, forward * mean * basis_0, direction * forward * mean * basis_0,
        t * forward * mean * basis_0)(growth)
    def gap(z):
        y3 = np.exp(node_0 * z)
        y4 = spot * mean_today - K + np.einsum("a...,a...->...", y2, y3)
        y5 = np.einsum("a...,a...->...", y2 * y3, node_0)
        return y4, y5
    root_1 = root(gap, side_1)
    lower_0 = np.maximum(choose(-side_0, root_0, -38), choose(side_1, root_1, -38))
    upper_0 = np.maximum(lower_0, -np.maximum(-choose(-side_0, 38, root_0), -choose(side_1, 38, root_1)))
    yield "price", np.exp(-rate * t[-1]) * mass(lower_0, upper_0)
    c1, y8, y9 = L * np.exp(-rate * t[-1]), phi(root_0), np.abs(tilt[-1] * y1 * np.exp(tilt[-1] * root_0))
    y6 = np.einsum("a...,a...->...", y2, np.exp(node_0 * (root_0 - 1e-10)))
    y7, y11, y12 = np.heaviside(spot * mean_today - K + y6, 0.0), phi(root_1), np.exp(node_0 * root_1)
    y10 = np.heaviside(y1 * np.exp(tilt[-1] * (1e-10 + root_1)) - L, 0.0)
    y13 = np.einsum("a...,a...->...", y2 * y12, node_0)  # Σc(node_0[c]·average(basis_0[c]·S)·exp(node_0[c]·z*1))
    y14 = np.abs(y13)
    y15 = found(root_1, np.exp(-rate * t[-1]) * (mean_today - (spot * mean_today - K) / spot) * y10 * y11 / y14)
    yield "delta", found(root_0, c1 / spot * y7 * y8 / y9) + y15
    y17 = np.einsum("a...,a...->...", y16, y12)  # Σc(average(b·basis_0[c]·S)·exp(node_0[c]·z*1))
    y19 = np.einsum("a...,a...->...", y18, y12)  # Σc(average(basis_0[c]·t·S)·exp(node_0[c]·z*1))
    y20, = date_sums(False, forward * mean * basis_0)(W * growth)  # average(basis_0[c]·S·W)
    y21 = np.einsum("a...,a...->...", y20, y12)  # Σc(average(basis_0[c]·S·W)·exp(node_0[c]·z*1))
    y22 = found(root_1, np.exp(-rate * t[-1]) * y10 * y11 * (root_1 * y17 - volatility * y19 + y21) / y14)
    yield "vega", found(root_0, c1 * y7 * y8 * (direction[-1] * root_0 - volatility * t[-1] + W[-1]) / y9) + y22
    yield "growth", growth
    yield "noise", volatility * W

def pathwise(K, L, dividend, rate, spot, volatility, t, mean, mean_today, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    y1 = np.exp(-rate * t[-1]) * np.heaviside((forward * growth)[-1] - L, 0.0)
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    yield "price", y1 * np.heaviside(spot * mean_today - K + A, 0.0)

def pathwise_without_noise(**_):
    """For `malliavin run`. No weight is spent."""
    yield "delta", 0.0
    yield "vega", 0.0

def localized(K, L, dividend, rate, spot, volatility, t, dt, mean, mean_today, width_delta, width_vega, spread_0,
        spread_1, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t and by t·(T - t)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    y1, c1, c2 = (forward * growth)[-1], forward * mean, t**2
    y2 = y1 - L
    y3 = np.heaviside(y2, 0.0)
    A, P, M, Q, R = date_sums(False, c1, c1 * c2, t * forward * mean, c1 * (c2 * t), c1 * c2**2)(growth)
    y4 = spot * mean_today - K + A
    y5 = np.heaviside(y4, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y3 * y5
    c3, y6, y7 = 1.0 / (width_delta * spread_1), mean_today + 1.0 / spot * A, 1.0 / (spread_0 * width_delta) * y2
    y8, y9, y11 = np.heaviside(y7, 0.0), np.exp(-np.abs(y7)), 0.5 * np.exp(-np.abs(c3 * y4))
    y10, y12 = y8 + 0.5 * (1.0 - 2.0 * y8) * y9, np.heaviside(c3 * y4, 0.0)
    y13 = y12 + y11 * (1.0 - 2.0 * y12)
    y14 = c3 * y6 * y10 * y11 + 1.0 / (spot * spread_0 * width_delta) * y1 * (0.5 * y9) * y13
    y15 = increment(W, 0)  # Δ(W)
    N, = date_sums(False, increment(c2, 0) / dt)(y15)  # Σt(Δ(t²)·Δ(W)/Δt)
    y16, y17, y18 = t[-1] / volatility * W[-1] - 1.0 / volatility * N, y6 - 1.0 / (spot * t[-1]) * M, t[-1] * M - P
    y19 = t[-1] * P - Q
    y20 = t[-1] * y19 - t[-1] * Q + R
    y21 = y16 * y17 / y18 - (1.0 / spot * y18 - 1.0 / (spot * t[-1]) * y19) / y18 + y17 * y20 / y18**2
    y22 = np.exp(-rate * t[-1]) * (y3 * y5 - y10 * y13) * (y21 + 1.0 / (spot * volatility * t[-1]) * W[-1])
    yield "delta", np.exp(-rate * t[-1]) * y14 + y22
    c4, c5 = 1.0 / (spread_1 * width_vega), 1.0 / (spread_0 * width_vega)
    U, A1, V = date_sums(False, c1, c1 * c2, t * forward * mean)(W * growth)
    y23, y24, y25 = U - volatility * M, np.heaviside(c5 * y2, 0.0), np.exp(-np.abs(c5 * y2))
    y26, y27, y28 = y24 + 0.5 * (1.0 - 2.0 * y24) * y25, 0.5 * np.exp(-np.abs(c4 * y4)), W[-1] - volatility * t[-1]
    y29, y31 = np.heaviside(c4 * y4, 0.0), y23 - 1.0 / t[-1] * M * y28
    y30 = y29 + y27 * (1.0 - 2.0 * y29)
    y32 = t[-1] * V - A1 - 1.0 / volatility * P - volatility * y19 + t[-1] / volatility * M
    y33 = y16 * y31 / y18 - (1.0 / volatility + (y32 - 1.0 / t[-1] * y19 * y28) / y18) + y20 * y31 / y18**2
    y34 = np.exp(-rate * t[-1]) * (y3 * y5 - y26 * y30) * (y33 + 1.0 / (volatility * t[-1]) * W[-1] * y28)
    yield "vega", np.exp(-rate * t[-1]) * (c4 * y23 * y26 * y27 + c5 * y1 * y28 * (0.5 * y25) * y30) + y34

def localized_2(K, L, dividend, rate, spot, volatility, t, dt, mean, mean_today, size_j, width_delta, width_vega,
        spread_0, spread_1, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1, forward = 1.0 / (width_delta * spread_1), spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    growth = exp_of_product(volatility, W)
    A, M = date_sums(False, forward * mean, t * forward * mean)(growth)  # average(S), average(t·S)
    S = forward * growth
    y1 = S[-1] - L
    y2, y6 = 1.0 / (spread_0 * width_delta) * y1, spot * mean_today - K + A
    y3, y4, y7 = np.heaviside(y2, 0.0), np.exp(-np.abs(y2)), 0.5 * np.exp(-np.abs(c1 * y6))
    y5, y8, c2 = y3 + 0.5 * (1.0 - 2.0 * y3) * y4, np.heaviside(c1 * y6, 0.0), K - spot * mean_today - L * mean.sum(0)
    y9 = y8 + y7 * (1.0 - 2.0 * y8)
    y10 = 1.0 / (spot * spread_0 * width_delta) * S[-1] * (0.5 * y4) * y9
    y11 = c1 * y5 * y7 * (mean_today + mean_today * L * mean.sum(0) / c2 - mean_today / c2 * A)
    y12 = np.exp(-rate * t[-1]) * (mean_today / (spread_0 * width_delta * c2) * y1 * (0.5 * y4) * y9 - y11)
    y13 = np.heaviside(y1, 0.0) * np.heaviside(y6, 0.0)
    A2, = date_sums(False, 1.0 / forward)(1.0 / growth)  # Σt(1/S)
    y14 = mean_today * size_j / c2 + mean_today / c2 * (L * A2 - size_j)
    y17 = 1.0 / (spot * volatility * t[0]) * W[0] - y14 + mean_today / (volatility * c2 * t[0]) * W[0]
    y15 = increment(1.0 / S, 0)  # Δ(1/S)
    y16 = increment(W, 0)  # Δ(W)
    A3, = date_sums(False, 1.0 / dt)(y15 * y16)  # Σt(Δ(1/S)·Δ(W)/Δt)
    y18 = np.exp(-rate * t[-1]) * (y13 - y5 * y9) * (y17 - mean_today * L / (volatility * c2) * A3)
    yield "delta", np.exp(-rate * t[-1]) * (c1 * (mean_today + 1.0 / spot * A) * y5 * y7 + y10) + y12 + y18
    c3, c4 = 1.0 / (spread_1 * width_vega), 1.0 / (spread_0 * width_vega)
    U, = date_sums(False, forward * mean)(W * growth)  # average(S·W)
    y19, y20, y22 = np.heaviside(c4 * y1, 0.0), np.exp(-np.abs(c4 * y1)), 0.5 * np.exp(-np.abs(c3 * y6))
    y21, y23 = y19 + 0.5 * (1.0 - 2.0 * y19) * y20, np.heaviside(c3 * y6, 0.0)
    y24 = y23 + y22 * (1.0 - 2.0 * y23)
    y25 = c3 * (U - volatility * M) * y21 * y22 + c4 * S[-1] * (W[-1] - volatility * t[-1]) * (0.5 * y20) * y24
    A4, = date_sums(False, 1.0 / dt)(y16**2)  # Σt(Δ(W)²/Δt)
    y26 = np.exp(-rate * t[-1]) * (y13 - y21 * y24) * (1.0 / volatility * A4 - (size_j / volatility + W[-1]))
    yield "vega", np.exp(-rate * t[-1]) * y25 + y26

def weight_right(K, L, dividend, rate, spot, volatility, t, dt, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by cumulative(Δt·S) and by t·(T - t)."""
    c1, c3, growth = rate - (dividend + 0.5 * volatility**2), t**2, exp_of_product(volatility, W)
    forward = spot * np.exp(c1 * t)
    c2, y2 = forward * dt, (forward * growth)[-1]
    y1, y5, y4, y7, y9 = date_sums(False, c2, c2 * (c3 * t), c2 * c3, c2 * c3**2, t * forward * dt)(growth)
    y3 = np.exp(-rate * t[-1]) * np.heaviside(1.0 / t[-1] * y1 - K, 0.0) * np.heaviside(y2 - L, 0.0)
    yield "price", y3
    y6, y10 = t[-1] * y4 - y5, t[-1] * y9 - y4
    y8 = t[-1] * y6 - t[-1] * y5 + y7
    y11 = 1.0 / volatility * y2 - spot / volatility - 0.5 * volatility * y1 - c1 / volatility * y1
    y14 = 0.5 / spot - 0.5 / spot * (1.0 - y1 * y8 / y10**2) + 1.0 / (spot * volatility) * y11 / y1
    y12, = date_sums(False, dt)(W)  # integral(W)
    y13 = t[-1] / volatility * W[-1] - 2.0 / volatility * (t[-1] * W[-1] - y12)
    yield "delta", y3 * (y14 + 0.5 / spot * y1 * y13 / y10)
    y15 = 0.5 * W[-1]
    y16, y17, y19 = date_sums(False, c2 * c3, t * forward * dt, c2)(W * growth)
    y18 = y10 * (0.5 * volatility * t[-1] - y15) - y16 + t[-1] * y17 - 1.0 / volatility * y4 - volatility * y6
    y22 = y15 - (1.0 / volatility + 0.5 * volatility * t[-1]) - (y18 + t[-1] / volatility * y9) / y10
    y20 = W[-1] - volatility * t[-1]
    y21 = y19 - (volatility * y9 + 0.5 * y1 * y20)
    yield "vega", y3 * (y22 + y13 * y21 / y10 + y8 * y21 / y10**2 + 1.0 / volatility * y11 * y20 / y1)

def weight(K, L, dividend, rate, spot, volatility, t, dt, mean, mean_today, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t and by t·(T - t)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    y1 = np.exp(-rate * t[-1]) * np.heaviside((forward * growth)[-1] - L, 0.0)
    c1, c2 = forward * mean, t**2
    A, M, Q, P, R = date_sums(False, c1, t * forward * mean, c1 * (c2 * t), c1 * c2, c1 * c2**2)(growth)
    y2 = y1 * np.heaviside(spot * mean_today - K + A, 0.0)
    yield "price", y2
    y3 = mean_today + 1.0 / spot * A - 1.0 / (spot * t[-1]) * M
    y4, y6 = t[-1] * P - Q, t[-1] * M - P
    y5 = t[-1] * y4 - t[-1] * Q + R
    y7 = increment(W, 0)  # Δ(W)
    N, = date_sums(False, increment(c2, 0) / dt)(y7)  # Σt(Δ(t²)·Δ(W)/Δt)
    y8 = t[-1] * W[-1] - N
    y9 = y3 * y5 / y6**2 - 1.0 / spot * (y6 - 1.0 / t[-1] * y4) / y6 + 1.0 / volatility * y3 * y8 / y6
    yield "delta", y2 * (y9 + 1.0 / (spot * volatility * t[-1]) * W[-1])
    A1, V, U = date_sums(False, c1 * c2, t * forward * mean, c1)(W * growth)
    y10 = W[-1] - volatility * t[-1]
    y11 = U - (volatility * M + 1.0 / t[-1] * M * y10)
    y12 = t[-1] * V - A1 - 1.0 / volatility * P - volatility * y4 + t[-1] / volatility * M
    y13 = y5 * y11 / y6**2 - (1.0 / volatility + (y12 - 1.0 / t[-1] * y4 * y10) / y6)
    yield "vega", y2 * (y13 + 1.0 / volatility * y8 * y11 / y6 + 1.0 / (volatility * t[-1]) * W[-1] * y10)

def weight_2(K, L, dividend, rate, spot, volatility, t, dt, mean, mean_today, size_j, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1, growth = K - (L * mean.sum(0) + spot * mean_today), exp_of_product(volatility, W)
    forward = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    A2, = date_sums(False, 1.0 / forward)(1.0 / growth)  # Σt(1/S)
    y1 = size_j * mean_today / c1 + mean_today / c1 * (L * A2 - size_j)
    y4 = 1.0 / (spot * volatility * t[0]) * W[0] - y1 + mean_today / (volatility * c1 * t[0]) * W[0]
    S = forward * growth
    y2 = increment(1.0 / S, 0)  # Δ(1/S)
    y3 = increment(W, 0)  # Δ(W)
    A3, = date_sums(False, 1.0 / dt)(y2 * y3)  # Σt(Δ(1/S)·Δ(W)/Δt)
    y5 = np.heaviside(S[-1] - L, 0.0)
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    y6 = np.heaviside(spot * mean_today - K + A, 0.0)
    yield "delta", np.exp(-rate * t[-1]) * (y4 - L * mean_today / (volatility * c1) * A3) * y5 * y6
    A4, = date_sums(False, 1.0 / dt)(y3**2)  # Σt(Δ(W)²/Δt)
    yield "vega", np.exp(-rate * t[-1]) * y5 * y6 * (1.0 / volatility * A4 - (size_j / volatility + W[-1]))

def cmv_right(K, L, dividend, rate, spot, volatility, t, dt, direction, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by cumulative(Δt·S) and by t·(T - t)."""
    c1, c2, c4 = (volatility * direction)[0], rate - (dividend + 0.5 * volatility**2), t**2
    side_2, forward, growth = 2.0 * np.heaviside(-c1, 0.0) - 1.0, spot * np.exp(c2 * t), exp_of_product(volatility, W)
    c3, y2 = forward * dt, (forward * growth)[-1]
    y1, y6, y5, y7, y9 = date_sums(False, c3, c3 * (c4 * t), c3 * c4, c3 * c4**2, t * forward * dt)(growth)
    root_2, root_3 = exponential_root(K, -1.0 / t[-1] * y1, c1), exponential_root(L, -y2, c1)
    lower_1 = np.maximum(choose(-side_2, root_2, -38), choose(-side_2, root_3, -38))
    upper_1 = np.maximum(lower_1, -np.maximum(-choose(-side_2, 38, root_2), -choose(-side_2, 38, root_3)))
    y3 = mass(lower_1, upper_1)
    y4 = np.exp(-rate * t[-1]) * y3
    yield "price", y4
    y8, y10 = t[-1] * (t[-1] * y5 - y6) - t[-1] * y6 + y7, t[-1] * y9 - y5
    y11 = 1.0 / volatility * y2 - volatility * 0.5 * y1 - c2 / volatility * y1
    y14 = 0.5 / spot - 0.5 / spot * (1.0 - y1 * y8 / y10**2) + 1.0 / (volatility * spot) * y11 / y1
    y12, = date_sums(False, dt)(W)  # integral(W)
    y13 = t[-1] / volatility * W[-1] - 2.0 / volatility * (t[-1] * W[-1] - y12)
    y15, y16, c5, y19 = c1 + lower_1, c1 + upper_1, 0.5 * t[-1] * np.exp(-rate * t[-1]), phi(lower_1)
    y17, y20 = mass(y15, y16), phi(upper_1)
    y18 = np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2) / volatility**2 * y17 / y1
    y21 = y19 - y20
    y22 = c5 * direction[0] / (volatility * spot) * y1 * y21 / y10
    yield "delta", y4 * (y14 + 0.5 / spot * y1 * y13 / y10) - y18 + y22
    y23 = 0.5 * direction[0] - (t[-1] * direction[0] * y9 - (direction[0] * y5 + 0.5 * direction[0] * y10)) / y10
    y24 = y23 + direction[0] / volatility * y11 / y1 + 0.5 * direction[0] * y1 * y13 / y10
    y25 = 0.5 * W[-1]
    y26 = volatility * 0.5 * t[-1] - y25
    y27, y30, y31 = date_sums(False, c3, c3 * c4, t * forward * dt)(W * growth)
    y28 = y1 * y26 - volatility * y9 + y27
    y29 = y24 + 0.5 * direction[0] * y1 * y8 / y10**2 + t[-1] * direction[0] / volatility * y28 / y10
    y32 = y10 * y26 - y30 + volatility * (y6 - t[-1] * y5) + t[-1] * y31 - 1.0 / volatility * y5
    y33 = y25 - (1.0 / volatility + volatility * 0.5 * t[-1]) - (y32 + t[-1] / volatility * y9) / y10
    y34, c6 = W[-1] - volatility * t[-1], spot * np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2)
    y35 = y4 * (y33 + y13 * y28 / y10 + y8 * y28 / y10**2 + 1.0 / volatility * y11 * y34 / y1)
    y36 = c5 * direction[0]**2 / volatility * y1 * (y3 + lower_1 * y19 - upper_1 * y20) / y10
    y37 = np.exp(-rate * t[-1]) * y21 * y29 + y35 + y36 - c6 / volatility**2 * y17 * y34 / y1
    yield "vega", y37 - c6 * direction[0] / volatility**2 * (phi(y15) - (phi(y16) + c1 * y17)) / y1

def cmv(K, L, dividend, rate, spot, volatility, t, dt, mean, mean_today, direction, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t and by t·(T - t)."""
    c1, forward, c4 = (volatility * direction)[0], spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), t**2
    c2, growth, c3 = 2.0 * np.heaviside(-c1, 0.0), exp_of_product(volatility, W), forward * mean
    root_3, side_3 = exponential_root(L, -(forward * growth)[-1], c1), 1.0 - c2
    A, M, P, Q, R = date_sums(False, c3, t * forward * mean, c3 * c4, c3 * (c4 * t), c3 * c4**2)(growth)
    root_4 = exponential_root(spot * mean_today - K, A, c1)
    lower_2 = np.maximum(choose(-(c2 - 1.0), root_3, -38), choose(side_3, root_4, -38))
    upper_2 = np.maximum(lower_2, -np.maximum(-choose(-(c2 - 1.0), 38, root_3), -choose(side_3, 38, root_4)))
    y1 = mass(lower_2, upper_2)
    y2 = np.exp(-rate * t[-1]) * y1
    yield "price", y2
    y3, y4, c5, y6 = phi(lower_2), phi(upper_2), volatility * spot * t[-1], 1.0 / spot * A - 1.0 / (spot * t[-1]) * M
    y5, y7 = np.exp(-rate * t[-1]) * (y3 - y4), t[-1] * M - P
    c6 = t[-1] * direction[0] / volatility - direction[0] * t[0] / volatility
    y8 = increment(W, 0)  # Δ(W)
    N, = date_sums(False, increment(c4, 0) / dt)(y8)  # Σt(Δ(t²)·Δ(W)/Δt)
    y9, y10, y13, y14 = t[-1] / volatility * W[-1] - 1.0 / volatility * N, t[-1] * P - Q, c1 + lower_2, c1 + upper_2
    y11, y15 = t[-1] * y10 - t[-1] * Q + R, mass(y13, y14)
    y12 = y6 * y9 / y7 - (1.0 / spot * y7 - 1.0 / (spot * t[-1]) * y10) / y7 + y6 * y11 / y7**2 + 1.0 / c5 * W[-1]
    y16 = np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2) * (mean_today * y9 / y7 + mean_today * y11 / y7**2) * y15
    y17 = mean_today * np.exp(-rate * t[-1]) * c6 * np.exp(0.5 * c1**2) * (phi(y13) - (phi(y14) + c1 * y15)) / y7
    yield "delta", y5 * (direction[0] / c5 + c6 * y6 / y7) + y2 * y12 + y16 + y17
    y18, y19 = direction[0] * A - direction[0] / t[-1] * M, W[-1] - volatility * t[-1]
    y21 = y9 * y18 / y7 - (t[-1] * direction[0] * M - direction[0] * P - direction[0] / t[-1] * y10) / y7
    U, A1, V = date_sums(False, c3, c3 * c4, t * forward * mean)(W * growth)
    y20, c7 = U - (volatility * M + 1.0 / t[-1] * M * y19), direction[0] / (volatility * t[-1])
    y23 = y5 * (y21 + c6 * y20 / y7 + y11 * y18 / y7**2 + c7 * y19 + c7 * W[-1])
    y22 = np.exp(-rate * t[-1]) * (direction[0]**2 / (volatility * t[-1]) + c6 * y18 / y7)
    y24 = volatility * (Q - t[-1] * P) - A1 + t[-1] * V - 1.0 / volatility * P + t[-1] / volatility * M
    y25 = y9 * y20 / y7 - (1.0 / volatility + (y24 - 1.0 / t[-1] * y10 * y19) / y7) + y11 * y20 / y7**2
    y26 = y2 * (y25 + 1.0 / (volatility * t[-1]) * W[-1] * y19)
    yield "vega", y23 + y22 * (y1 + lower_2 * y3 - upper_2 * y4) + y26

def cmv_2(K, L, dividend, rate, spot, volatility, t, dt, mean, mean_today, size_j, direction, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1, c3, growth = K - spot * mean_today - L * mean.sum(0), (volatility * direction)[0], exp_of_product(volatility, W)
    c2 = direction[0] / (volatility * spot * t[0]) + mean_today * direction[0] / (volatility * t[0] * c1)
    c4, forward = 2.0 * np.heaviside(-c3, 0.0), spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    S, side_3 = forward * growth, 1.0 - c4
    root_3 = exponential_root(L, -S[-1], c3)
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    root_4 = exponential_root(spot * mean_today - K, A, c3)
    lower_2 = np.maximum(choose(-(c4 - 1.0), root_3, -38), choose(side_3, root_4, -38))
    y1 = phi(lower_2)
    upper_2 = np.maximum(lower_2, -np.maximum(-choose(-(c4 - 1.0), 38, root_3), -choose(side_3, 38, root_4)))
    y2, y5 = phi(upper_2), mass(lower_2, upper_2)
    y3 = y1 - y2
    y4 = 1.0 / (volatility * spot * t[0]) * W[0] + mean_today / (volatility * t[0] * c1) * W[0]
    y12 = c2 * np.exp(-rate * t[-1]) * y3 + np.exp(-rate * t[-1]) * y4 * y5
    A2, = date_sums(False, 1.0 / forward)(1.0 / growth)  # Σt(1/S)
    y6 = increment(1.0 / S, 0)  # Δ(1/S)
    y7 = increment(W, 0)  # Δ(W)
    A3, = date_sums(False, 1.0 / dt)(y6 * y7)  # Σt(Δ(1/S)·Δ(W)/Δt)
    y8 = -(L * mean_today / c1 * A2 + L * mean_today / (volatility * c1) * A3)
    y9, y10 = c3 + lower_2, c3 + upper_2
    y11 = mass(y9, y10)
    y13 = y12 + np.exp(-rate * t[-1]) * np.exp(0.5 * c3**2) * y8 * y11
    c5 = L * mean_today * direction[0] * np.exp(-rate * t[-1]) * np.exp(0.5 * c3**2) / (volatility * t[0] * c1)
    yield "delta", y13 - c5 * (phi(y9) - (phi(y10) + c3 * y11)) / S[0]
    y14 = np.exp(-rate * t[-1]) * y3 * (2.0 * direction[0] / (volatility * t[0]) * W[0] - direction[0])
    A4, = date_sums(False, 1.0 / dt)(y7**2)  # Σt(Δ(W)²/Δt)
    y15 = np.exp(-rate * t[-1]) * direction[0]**2 / (volatility * t[0]) * (y5 + lower_2 * y1 - upper_2 * y2)
    yield "vega", y14 + np.exp(-rate * t[-1]) * y5 * (1.0 / volatility * A4 - (size_j / volatility + W[-1])) + y15

def to_bump(K, L, dividend, rate, spot, volatility, t, mean, mean_today, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    y1 = np.exp(-rate * t[-1]) * np.heaviside((forward * growth)[-1] - L, 0.0)
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    yield "price", y1 * np.heaviside(spot * mean_today - K + A, 0.0)

def conditions(K, L, dividend, rate, spot, volatility, t, dt, mean, mean_today, size_j, direction, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1, forward = (-2.0) * np.heaviside(volatility, 0.0), spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    growth = exp_of_product(volatility, W)
    y1 = np.abs(L - (forward * growth)[-1])
    yield "0", 1.0 - np.heaviside(c1, 1.0) + y1
    tilt, c2 = volatility * direction, np.heaviside(mean, 0.0)
    c3 = np.heaviside(c1 * c2.sum(0), 1.0)
    A, y3 = date_sums(False, forward * mean, forward * dt)(growth)  # average(S), integral(S)
    y2 = np.abs(spot * mean_today - K + A)
    yield "1", np.abs(crossing(mean, tilt, spot * mean_today - K)) + c3 * y2
    c4 = np.abs(crossing(equal(places(size_j), places(size_j)[-1]), tilt, -L))
    yield "2", c4 + np.heaviside(c1, 1.0) * y1
    yield "3", np.heaviside(c1, 1.0)
    yield "4", c3
    yield "5", 1.0 - c3 + y2
    yield "6", volatility
    c5 = np.heaviside(snapped(t[-1] - t, 100.0 * np.abs(t[-1]) + 100.0 * np.abs(-t)), 0.0)
    c6 = np.heaviside(snapped(t - t[-1], 100.0 * np.abs(-t[-1]) + 100.0 * np.abs(t)), 0.0)
    yield "7", np.heaviside(-(c2 * c5).sum(0) * (c2 * c6).sum(0), 1.0)
    c7, c8 = np.maximum(t[-1] - t, 0.0), np.maximum(t - t[-1], 0.0)
    yield "8", (t * mean * c7).sum(0) + (t * mean * c8).sum(0)
    yield "9", np.abs(spot * mean_today - K + L * mean.sum(0))
    yield "10", np.heaviside(-c5.sum(0) * c6.sum(0), 1.0)
    yield "11", (t * c7 * dt).sum(0) + (t * c8 * dt).sum(0)
    yield "12", 1e-09 * np.abs(tilt[0])
    yield "13", 1.0 - np.heaviside(c1 * size_j, 1.0) + np.abs(K - 1.0 / t[-1] * y3)

def probe(K, L, dividend, rate, spot, volatility, t, mean, mean_today, size_j, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    y1 = S[-1] - L
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    y2 = spot * mean_today - K + A
    yield "payoff", np.exp(-rate * t[-1]) * np.heaviside(y1, 0.0) * np.heaviside(y2, 0.0)
    yield "spread", y1
    yield "spread.1", y2
    yield "boundary", L - S[-1]
    yield "boundary.1", y2
    yield "gradient", -equal(places(size_j), places(size_j)[-1]) * S[-1]
    yield "gradient.1", mean * S
    yield "exposure", volatility

FAR = 38.0

def places(count):
    return np.arange(count)[:, None]

def equal(a, b):
    return 1.0 * (a == b)

def exp_of_product(scale, x):
    return np.exp(scale * x)

def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327

def mass(lower, upper):
    """The normal probability of an interval, as accurate in the upper tail as in the lower."""
    flip = np.where(lower > 0, -1.0, 1.0)
    return flip * (ndtr(flip * upper) - ndtr(flip * lower))

def choose(side, rising, falling):
    return np.where(side > 0, rising, falling)

def found(root, value):
    """A value at a root, or 0 on the paths that have no root."""
    return np.where(np.abs(root) >= FAR, 0.0, value)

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

STAMP = {"format": 2, "model": "07f4e32bb8a2e695", "contract": "ccd9f3db7fc44df8", "greeks": ["price", "delta", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"], "backend": "numpy",
    "derived": "6070884ea6b6fb3b"}
MANIFEST = {"greeks": {"price": "", "delta": "", "vega": ""},
    "inputs": {"K": "", "L": "", "dividend": "", "rate": "", "spot": "", "volatility": "", "t": "j", "dt": "j",
        "mean": "j", "mean_today": "", "size_j": ["", "size", "j"], "direction": "j", "width_delta": ["", "width",
        "delta"], "width_vega": ["", "width", "vega"], "spread_0": ["", "spread", "0"], "spread_1": ["", "spread", "1"],
        "W": ["j", "brownian"]}, "randomness": {"dates": True, "maturity": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0, 1], "delta": [2, 1],
        "vega": [2, 1]}, "costs": {"price": {"": 68, "c": 50, "j": 13}, "delta": {"": 74, "c": 67, "j": 13},
        "vega": {"": 83, "c": 70, "j": 16}}, "jumps": ["delta", "vega"], "conditioning": "leading",
        "controls": ["growth", "noise"]},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 10,
            "j": 9}}, "jumps": ["price"]},
        {"function": "pathwise_without_noise", "method": "pathwise", "conditions": {"delta": [3, 0, 4, 5], "vega": [3,
            0, 4, 5]}, "costs": {"delta": {}, "vega": {}}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [6, 7, 8], "vega": [6, 7,
            8]}, "costs": {"price": {"": 10, "j": 9}, "delta": {"": 85, "j": 13}, "vega": {"": 98, "j": 15}},
            "jumps": ["price", "delta", "vega"], "weighted": True, "widths": True},
        {"function": "localized_2", "method": "localized", "conditions": {"delta": [9, 6], "vega": [6]},
            "costs": {"delta": {"": 80, "j": 19}, "vega": {"": 64, "j": 15}}, "jumps": ["delta", "vega"],
            "weighted": True, "widths": True},
        {"function": "weight_right", "method": "weight", "conditions": {"price": [], "delta": [10, 11, 6], "vega": [10,
            11, 6]}, "costs": {"price": {"": 11, "j": 9}, "delta": {"": 44, "j": 10}, "vega": {"": 63, "j": 12}},
            "jumps": ["price", "delta", "vega"], "needs": {"quadrature": "right"}, "weighted": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [6, 7, 8], "vega": [6, 7, 8]},
            "costs": {"price": {"": 10, "j": 9}, "delta": {"": 39, "j": 13}, "vega": {"": 51, "j": 15}},
            "jumps": ["price", "delta", "vega"], "weighted": True},
        {"function": "weight_2", "method": "weight", "conditions": {"delta": [9, 6], "vega": [6]},
            "costs": {"delta": {"": 21, "j": 19}, "vega": {"": 14, "j": 13}}, "jumps": ["delta", "vega"],
            "weighted": True},
        {"function": "cmv_right", "method": "cmv", "conditions": {"price": [12, 13, 0], "delta": [10, 11, 12, 13, 0, 6],
            "vega": [10, 11, 12, 13, 0, 6]}, "costs": {"price": {"": 73, "j": 9}, "delta": {"": 166, "j": 10},
            "vega": {"": 235, "j": 12}}, "needs": {"quadrature": "right"}, "conditioning": "first", "automatic": False,
            "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [12, 0, 5], "delta": [6, 7, 8, 12, 0, 5],
            "vega": [6, 7, 8, 12, 0, 5]}, "costs": {"price": {"": 71, "j": 9}, "delta": {"": 189, "j": 13},
            "vega": {"": 165, "j": 15}}, "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "cmv_2", "method": "cmv", "conditions": {"delta": [12, 0, 5, 9, 6], "vega": [12, 0, 5, 6]},
            "costs": {"delta": {"": 160, "j": 19}, "vega": {"": 103, "j": 13}}, "conditioning": "first",
            "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "vega": []},
            "costs": {"price": {"": 10, "j": 9}}, "jumps": ["price"], "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 2, "boundary": 2, "gradient": 2, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["existence", "the Greek does not exist, since there is no noise and S(T) - L is exactly 0"],
        ["validity", "no direction was found along which mean_today·spot + average(S) - K crosses 0 just once"],
        ["validity", "no direction was found along which S(T) - L crosses 0 just once"], ["case", ""], ["case", ""],
        ["existence",
        "the Greek does not exist, since there is no noise and mean_today·spot + average(S) - K is exactly 0"],
        ["validity", "the denominator volatility²·T·S(T) cannot be shown to keep one sign"], ["validity",
        "the denominator T·average(t·S) - average(t²·S) cannot be shown to keep one sign"], ["validity",
        "the denominator T·average(t·S) - average(t²·S) cannot be shown to keep one sign"], ["validity",
        "K - mean_today·spot - L·average(1) is 0, and the estimator divides by it"], ["validity",
        "the denominator T·integral(t·S) - integral(t²·S) cannot be shown to keep one sign"], ["validity",
        "the denominator T·integral(t·S) - integral(t²·S) cannot be shown to keep one sign"], ["validity",
        "no increment moves every price alike"], ["existence",
        "the Greek does not exist, since there is no noise and integral(S)/T - K is exactly 0"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > L)·(mean_today·spot + average(S) > K)":
        ["delta", "vega"]}}}
