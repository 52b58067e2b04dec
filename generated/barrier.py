"""Greeks of max(final(S) - K, 0) * (lowest(S) > H) under the black-scholes model, as `malliavin generate` wrote them.

    S = spot·exp(t·(rate - dividend - volatility²/2) + volatility·W),  L = Σt(Δ(W)²/Δt)
    delta = E[exp(-rate·T) · payoff · π],  π = W(t₁)/(spot·volatility·t₁)
    vega = E[exp(-rate·T) · payoff · π],  π = (L - dates)/volatility - W(T)

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). `dates` are the contract's, if not all of `t`. Numbers for which no formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, H=95, K=105).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, and not discounted."""
    W, t, average = on_dates(W, t, dates)
    among = np.flatnonzero(average)
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    return np.maximum(S[-1] - K, 0) * np.heaviside(extreme(S, 0, -1, among) - H, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, conditional_every_root, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, conditional_weight, pathwise_without_noise, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, conditional_weight, pathwise_without_noise, weight], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        H: float | None = None, K: float | None = None, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    W, t, average = on_dates(W, t, dates)
    require(volatility > 0, "volatility is 0, and the estimator divides by it")
    return W[0] / (volatility * spot * t[0])

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float,
        rate: float | None = None, H: float | None = None, K: float | None = None, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    W, t, average = on_dates(W, t, dates)
    dt = np.diff(t, axis=0, prepend=0)
    require(volatility > 0, "volatility is 0, and the estimator divides by it")
    L = (increment(W, 0)**2 / dt).sum(0)
    return (L - len(t)) / volatility - W[-1]

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, H, K, dividend, dates):
    """By the first of these estimators that is valid for the numbers."""
    H, K, dividend, rate, spot, volatility = np.array([H, K, dividend, rate, spot, volatility], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    dt, among, size_j, direction = np.diff(t, axis=0, prepend=0), np.flatnonzero(average), len(t), 0 * W[..., :1]
    width_delta, width_vega, spread_0, sampled_z = np.ones(1), np.ones(1), np.ones(1), 0.0
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), directions(locals(), ["W", "direction", "sampled_z"], 1))

def increment(x, axis):
    steps = np.empty_like(x)
    source, target = np.moveaxis(x, axis, 0), np.moveaxis(steps, axis, 0)
    target[0] = source[0]
    np.subtract(source[1:], source[:-1], out=target[1:])
    return steps

def extreme(x, axis, side, among=slice(None)):
    entries = np.moveaxis(x, axis, 0)[among]
    return entries.max(0) if side > 0 else entries.min(0)

def on_dates(W, t, dates, *motions):
    """W with the paths on its last axis, t as a column, and each time's share in an average over the dates."""
    found = np.abs(np.subtract.outer(t, [date for date in (t if dates is None else dates) if date > 0])) < 1e-9
    require(np.shape(W)[1:] == (*motions, len(t)), f"W needs the shape {('paths', *motions, len(t))}")
    require(min(np.diff(t, prepend=0)) > 0 and found.any(0).all(), "t must rise from above 0, and hold every date")
    return np.moveaxis(W, 0, -1), np.array(t, float)[:, None], found.mean(1)

def require(holds, reason):
    if not np.all(holds):
        raise ValueError(reason)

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

def conditional(H, K, dividend, rate, spot, volatility, t, among, direction, W, **_):
    """For `malliavin run`. No weight is spent."""
    tilt, forward = volatility * direction, spot * np.exp((rate - dividend - 0.5 * volatility**2) * t)
    c1, growth, c3 = np.exp(-rate * t[-1]) * np.exp(0.5 * tilt[-1]**2), exp_of_product(volatility, W), np.abs(tilt)
    S = forward * growth
    c2 = np.heaviside(extreme(np.heaviside(-tilt, 0.0), 0, 1, among), 0.0)
    c6 = extreme(c3, 0, 1, among) * np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
    c4 = spot * np.exp(rate * t - dividend * t - 0.5 * volatility**2 * t)
    c5 = 100.0 * np.abs(np.maximum(c4 - H, 0.0)) + 100.0 * np.abs(np.maximum(H - c4, 0.0))
    c7 = c3 + c6 * np.heaviside(snapped(np.abs(H - c4), c5), 0.0)
    c8 = extreme(c7, 0, -1, among)
    c9 = 100.0 * np.abs(extreme(c7, 0, 1, among) * (-0.0001)) + 100.0 * np.abs(c8)
    c10 = np.heaviside(c8 * np.heaviside(snapped(c8 - 0.0001 * extreme(c7, 0, 1, among), c9), 0.0), 0.0)
    c11 = 2.0 * np.heaviside(-(c2 - np.heaviside(extreme(np.heaviside(tilt, 0.0), 0, 1, among), 0.0)) * c10, 0.0)
    side_0, y1, side_1 = 1.0 - c11, volatility * W, 2.0 * np.heaviside(-tilt[-1], 0.0) - 1.0
    y2 = extreme(1.0 / (1e-300 + c3) * (exponential_root(H, -1, 1) - (np.log(forward) + y1)), 0, 1, among)
    root_0, root_1 = side_0 * linear_root(y2, 1), exponential_root(K, -S[-1], tilt[-1])
    lower_0 = np.maximum(choose(-side_0, root_0, -38), choose(-side_1, root_1, -38))
    y3 = lower_0 - tilt[-1]
    upper_0 = np.maximum(lower_0, -np.maximum(-choose(-side_0, 38, root_0), -choose(-side_1, 38, root_1)))
    y4 = upper_0 - tilt[-1]
    y5 = mass(y3, y4)
    y6 = c1 * S[-1] * y5
    yield "price", y6 - K * np.exp(-rate * t[-1]) * mass(lower_0, upper_0)
    y7 = np.maximum(S[-1] * np.exp(tilt[-1] * root_0) - K, 0.0)
    y8, y9 = phi(root_0), np.exp(tilt * root_0)
    y10 = chosen(S * y9, 0, -1, among)  # is_lowest(S·exp(β·z*0))
    y11, y13, y16 = date_sums(False, tilt * forward, direction * forward, t * forward)(growth * y9 * y10)
    y12 = np.abs(y11)
    yield "delta", c1 / spot * S[-1] * y5 + found(root_0, H * np.exp(-rate * t[-1]) / spot * y7 * y8 / y12)
    y15 = y6 * (W[-1] - volatility * t[-1]) + c1 * direction[-1] * S[-1] * (tilt[-1] * y5 - phi(y4) + phi(y3))
    y14, = date_sums(False, forward)(W * growth * y9 * y10)  # Σt(S·W·exp(β·z*0)·is_lowest(S·exp(β·z*0)))
    y17 = y15 + found(root_0, np.exp(-rate * t[-1]) * y7 * y8 * (root_0 * y13 + y14) / y12)
    yield "vega", y17 + found(root_0, -volatility * np.exp(-rate * t[-1]) * y7 * y8 * y16 / y12)
    yield "growth", growth
    yield "noise", y1

def conditional_every_root(H, K, dividend, rate, spot, volatility, t, among, direction, W, sampled_z, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S, tilt = forward * growth, volatility * direction
    y3 = tilt[-1] * S[-1]
    def gap(z):
        y1, y5 = np.exp(tilt[-1] * z), np.exp(tilt * z)
        y2, y4, y6 = S[-1] * y1 - K, y3 * y1, S * y5
        y7 = extreme(y6, 0, -1, among) - H
        y8, = date_sums(False, forward * tilt)(growth * y5 * chosen(y6, 0, -1, among))
        return y2, y4, y7, y8
    y9 = edges(gap)
    upper_1, lower_1 = upper_ends(y9), lower_ends(y9)
    start_0 = near_end(lower_1, upper_1)
    half_0 = -(0.5 * near_end(-upper_1, -lower_1) + 0.5 * start_0)
    y10 = start_0[:, None] + half_0[:, None] * (1.0 + abscissas(sampled_z))
    y11 = extreme(S * np.exp(tilt * y10[:, :, None]), 2, -1, among)
    y12 = portions(sampled_z) * np.heaviside(y11 - H, 0.0) * phi(y10)
    y13 = np.einsum("ab...,ab...->a...", np.maximum(S[-1] * np.exp(tilt[-1] * y10) - K, 0.0), y12)
    y14 = np.einsum("a...,a...->...", half_0, y13)
    yield "price", np.exp(-rate * t[-1]) * y14
    yield "growth", growth
    yield "noise", volatility * W

def conditional_weight(H, K, dividend, rate, spot, volatility, t, dt, among, size_j, direction, W, sampled_z, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S, tilt = forward * growth, volatility * direction
    y3 = tilt[-1] * S[-1]
    def gap(z):
        y1, y5 = np.exp(tilt[-1] * z), np.exp(tilt * z)
        y2, y4, y6 = S[-1] * y1 - K, y3 * y1, S * y5
        y7 = extreme(y6, 0, -1, among) - H
        y8, = date_sums(False, forward * tilt)(growth * y5 * chosen(y6, 0, -1, among))
        return y2, y4, y7, y8
    y9 = edges(gap)
    upper_1, lower_1 = upper_ends(y9), lower_ends(y9)
    start_0 = near_end(lower_1, upper_1)
    half_0 = -(0.5 * near_end(-upper_1, -lower_1) + 0.5 * start_0)
    y10 = start_0[:, None] + half_0[:, None] * (1.0 + abscissas(sampled_z))
    y11 = extreme(S * np.exp(tilt * y10[:, :, None]), 2, -1, among)
    y12 = portions(sampled_z) * np.maximum(S[-1] * np.exp(tilt[-1] * y10) - K, 0.0) * np.heaviside(y11 - H, 0.0)
    y13 = y12 * phi(y10)
    y14 = np.einsum("ab...,ab...->a...", W[0] + direction[0] * y10, y13)
    y15 = np.einsum("a...,a...->...", half_0, y14)
    yield "delta", np.exp(-rate * t[-1]) / (spot * volatility * t[0]) * y15
    y16 = increment(W, 0)  # Δ(W)
    y17 = np.einsum("abc...,c...->ab...", (y16 + increment(direction, 0) * y10[:, :, None])**2, 1.0 / dt)
    y18 = 1.0 / volatility * y17 - (size_j / volatility + W[-1]) - direction[-1] * y10
    y19 = np.einsum("ab...,ab...->a...", y18, y13)
    y20 = np.einsum("a...,a...->...", half_0, y19)
    yield "vega", np.exp(-rate * t[-1]) * y20
    yield "growth", growth
    yield "noise", volatility * W

def pathwise(H, K, dividend, rate, spot, volatility, t, among, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    A = extreme(S, 0, -1, among)  # lowest(S)
    yield "price", np.exp(-rate * t[-1]) * np.maximum(S[-1] - K, 0.0) * np.heaviside(A - H, 0.0)

def pathwise_without_noise(H, K, dividend, rate, spot, volatility, t, among, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    A = extreme(S, 0, -1, among)  # lowest(S)
    y1, y2 = np.heaviside(A - H, 0.0), np.heaviside(S[-1] - K, 0.0)
    yield "delta", np.exp(-rate * t[-1]) / spot * S[-1] * y1 * y2
    yield "vega", np.exp(-rate * t[-1]) * S[-1] * y1 * y2 * (W[-1] - volatility * t[-1])

def localized_benhamou(H, K, dividend, rate, spot, volatility, t, dt, among, size_j, width_delta, width_vega, spread_0,
        spread_1, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    y1 = np.maximum(S[-1] - K, 0.0)
    A = extreme(S, 0, -1, among)  # lowest(S)
    y2 = A - H
    y3 = np.heaviside(y2, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y1 * y3
    y4, y8 = 1.0 / (spread_1 * width_delta) * y2, S[-1] - (K + width_delta * spread_0)
    y5, y6, y9 = np.heaviside(y4, 0.0), np.exp(-np.abs(y4)), np.maximum(y8, 0.0)
    y7 = y5 + 0.5 * (1.0 - 2.0 * y5) * y6
    y10 = np.exp(-rate * t[-1]) / (spot * volatility * t[0]) * (y1 * y3 - y7 * y9) * W[0]
    y11 = np.exp(-rate * t[-1]) / (spot * spread_1 * width_delta) * A * y9 * (0.5 * y6)
    yield "delta", np.exp(-rate * t[-1]) / spot * S[-1] * y7 * np.heaviside(y8, 0.0) + y10 + y11
    y12, y14 = S[-1] - (K + spread_0 * width_vega), 1.0 / (spread_1 * width_vega) * y2
    y13, y15, y16 = np.maximum(y12, 0.0), np.heaviside(y14, 0.0), np.exp(-np.abs(y14))
    y17 = y15 + 0.5 * (1.0 - 2.0 * y15) * y16
    y18 = increment(W, 0)  # Δ(W)
    L, = date_sums(False, 1.0 / dt)(y18**2)  # Σt(Δ(W)²/Δt)
    y19 = np.exp(-rate * t[-1]) * (y1 * y3 - y13 * y17) * (1.0 / volatility * L - (size_j / volatility + W[-1]))
    y22 = y19 + np.exp(-rate * t[-1]) * S[-1] * y17 * (W[-1] - volatility * t[-1]) * np.heaviside(y12, 0.0)
    y20 = chosen(S, 0, -1, among)  # is_lowest(S)
    y21, = date_sums(False, forward)(W * growth * y20)  # Σt(S·W·is_lowest(S))
    y23, = date_sums(False, t * forward)(growth * y20)  # Σt(t·S·is_lowest(S))
    y24 = volatility * np.exp(-rate * t[-1]) / (spread_1 * width_vega) * y13 * (0.5 * y16) * y23
    yield "vega", y22 + np.exp(-rate * t[-1]) / (spread_1 * width_vega) * y13 * (0.5 * y16) * y21 - y24

def localized(H, K, dividend, rate, spot, volatility, t, dt, among, size_j, width_delta, width_vega, spread_0, spread_1,
        W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    y1 = np.maximum(S[-1] - K, 0.0)
    A = extreme(S, 0, -1, among)  # lowest(S)
    y2 = A - H
    y3 = np.heaviside(y2, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y1 * y3
    y4, y6 = spread_0 * width_delta - K + S[-1], S[-1] - (K + spread_0 * width_delta)
    y5, y7, y8 = np.maximum(y4, 0.0), np.maximum(y6, 0.0), 1.0 / (width_delta * spread_1) * y2
    y9, y10, c1 = np.heaviside(y8, 0.0), np.exp(-np.abs(y8)), 0.5 * np.exp(-rate * t[-1])
    y11, y13 = y9 + 0.5 * (1.0 - 2.0 * y9) * y10, c1 / (spot * spread_0 * width_delta) * S[-1]
    y12 = y1 * y3 - 0.25 / (spread_0 * width_delta) * (y5**2 - y7**2) * y11
    y14 = np.exp(-rate * t[-1]) / (spot * volatility * t[0]) * y12 * W[0] + y13 * y5 * y11 * np.heaviside(y4, 0.0)
    c2 = np.exp(-rate * t[-1]) * 0.25
    y15 = c2 / (spot * spread_0 * spread_1 * width_delta**2) * A
    y16 = y14 - y13 * y7 * y11 * np.heaviside(y6, 0.0) - y15 * y7**2 * (0.5 * y10)
    yield "delta", y16 + y15 * y5**2 * (0.5 * y10)
    y17, y19 = spread_0 * width_vega - K + S[-1], S[-1] - (K + spread_0 * width_vega)
    y18, y20, y21 = np.maximum(y17, 0.0), np.maximum(y19, 0.0), 1.0 / (spread_1 * width_vega) * y2
    y22, y23 = np.heaviside(y21, 0.0), np.exp(-np.abs(y21))
    y24 = y22 + 0.5 * (1.0 - 2.0 * y22) * y23
    y26 = np.exp(-rate * t[-1]) * (y1 * y3 - 0.25 / (spread_0 * width_vega) * (y18**2 - y20**2) * y24)
    y25 = increment(W, 0)  # Δ(W)
    L, = date_sums(False, 1.0 / dt)(y25**2)  # Σt(Δ(W)²/Δt)
    c3 = spread_0 * spread_1 * width_vega**2
    y27 = chosen(S, 0, -1, among)  # is_lowest(S)
    y28, = date_sums(False, forward)(W * growth * y27)  # Σt(S·W·is_lowest(S))
    y29 = y26 * (1.0 / volatility * L - (size_j / volatility + W[-1])) - c2 / c3 * y20**2 * (0.5 * y23) * y28
    y30, y31 = c1 / (spread_0 * width_vega) * S[-1], W[-1] - volatility * t[-1]
    y32 = y29 + c2 / c3 * y18**2 * (0.5 * y23) * y28 + y30 * y18 * y24 * y31 * np.heaviside(y17, 0.0)
    c4 = volatility * np.exp(-rate * t[-1]) * 0.25 / c3
    y33, = date_sums(False, t * forward)(growth * y27)  # Σt(t·S·is_lowest(S))
    y34 = y32 - y30 * y20 * y24 * y31 * np.heaviside(y19, 0.0) - c4 * y18**2 * (0.5 * y23) * y33
    yield "vega", y34 + c4 * y20**2 * (0.5 * y23) * y33

def weight(H, K, dividend, rate, spot, volatility, t, dt, among, size_j, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    y1 = np.maximum(S[-1] - K, 0.0)
    A = extreme(S, 0, -1, among)  # lowest(S)
    y2 = np.heaviside(A - H, 0.0)
    y3 = np.exp(-rate * t[-1]) * y1 * y2
    yield "price", y3
    yield "delta", np.exp(-rate * t[-1]) / (spot * volatility * t[0]) * y1 * y2 * W[0]
    y4 = increment(W, 0)  # Δ(W)
    L, = date_sums(False, 1.0 / dt)(y4**2)  # Σt(Δ(W)²/Δt)
    yield "vega", y3 * (1.0 / volatility * (L - size_j) - W[-1])

def cmv(H, K, dividend, rate, spot, volatility, t, dt, among, size_j, direction, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1, forward = (volatility * direction)[0], spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    c2, growth = np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2), exp_of_product(volatility, W)
    S, side_2 = forward * growth, 2.0 * np.heaviside(-c1, 0.0) - 1.0
    y1, root_3 = c2 * S[-1], exponential_root(K, -S[-1], c1)
    A = extreme(S, 0, -1, among)  # lowest(S)
    root_2 = exponential_root(H, -A, c1)
    lower_2 = np.maximum(choose(-side_2, root_2, -38), choose(-side_2, root_3, -38))
    y2 = lower_2 - c1
    upper_2 = np.maximum(lower_2, -np.maximum(-choose(-side_2, 38, root_2), -choose(-side_2, 38, root_3)))
    y3, c3, y5 = upper_2 - c1, K * np.exp(-rate * t[-1]), mass(lower_2, upper_2)
    y4 = mass(y2, y3)
    yield "price", y1 * y4 - c3 * y5
    y6, y7, y9, y10 = phi(y3), phi(y2), phi(lower_2), phi(upper_2)
    y8, y11 = c1 * y4 - y6 + y7, y9 - y10
    y12 = c3 * direction[0] / (volatility * spot * t[0]) * y11 + c3 / (volatility * spot * t[0]) * y5 * W[0]
    y13 = c2 * direction[0] / (volatility * spot * t[0]) * S[-1] * y8 - y12
    yield "delta", y13 + c2 / (volatility * spot * t[0]) * S[-1] * y4 * W[0]
    y14 = 2.0 * direction[0] / (volatility * t[0]) * W[0] - direction[0]
    y15 = increment(W, 0)  # Δ(W)
    L, = date_sums(False, 1.0 / dt)(y15**2)  # Σt(Δ(W)²/Δt)
    y16 = 1.0 / volatility * L - (size_j / volatility + W[-1])
    y17 = c3 * direction[0]**2 / (volatility * t[0]) * (y5 + lower_2 * y9 - upper_2 * y10)
    y19 = y1 * y8 * y14 - (c3 * y11 * y14 + c3 * y5 * y16) + y1 * y4 * y16 - y17
    y18 = y4 + c1**2 * y4 + y2 * y7 - y3 * y6 + 2.0 * c1 * (y7 - y6)
    yield "vega", y19 + c2 * direction[0]**2 / (volatility * t[0]) * S[-1] * y18

def to_bump(H, K, dividend, rate, spot, volatility, t, among, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    A = extreme(S, 0, -1, among)  # lowest(S)
    yield "price", np.exp(-rate * t[-1]) * np.maximum(S[-1] - K, 0.0) * np.heaviside(A - H, 0.0)

def conditions(H, K, dividend, rate, spot, volatility, t, among, direction, width_delta, width_vega, spread_0, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    tilt = volatility * direction
    c1 = np.heaviside(extreme(np.heaviside(-tilt, 0.0), 0, 1, among), 0.0)
    c2 = np.abs(tilt)
    c3 = np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
    c4 = spot * np.exp(rate * t - dividend * t - 0.5 * volatility**2 * t)
    c5 = 100.0 * np.abs(np.maximum(c4 - H, 0.0)) + 100.0 * np.abs(np.maximum(H - c4, 0.0))
    c6 = c2 + c3 * extreme(c2, 0, 1, among) * np.heaviside(snapped(np.abs(H - c4), c5), 0.0)
    c7, forward = extreme(c6, 0, -1, among), spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    c8 = 100.0 * np.abs(extreme(c6, 0, 1, among) * (-0.0001)) + 100.0 * np.abs(c7)
    c9 = np.heaviside(c7 * np.heaviside(snapped(c7 - 0.0001 * extreme(c6, 0, 1, among), c8), 0.0), 0.0)
    growth = exp_of_product(volatility, W)
    S = forward * growth
    A = extreme(S, 0, -1, among)  # lowest(S)
    y1 = np.abs(H - A)
    yield "0", np.abs((np.heaviside(extreme(np.heaviside(tilt, 0.0), 0, 1, among), 0.0) - c1) * c9) + c3 * y1
    yield "1", 1.0 - c3 + np.abs(K - S[-1])
    yield "2", 2.0 - c2
    yield "3", volatility
    y2 = np.heaviside(A + 1e-12 * np.abs(A) - S + 1e-12 * np.abs(S), 1.0).sum(0)  # Σt((lowest(S) >= S))
    yield "4", 2.0 - c3 * y2
    yield "5", c3
    yield "6", 1.0 - c3 + y1
    yield "7", 1.0 - c3 + np.abs(K + spread_0 * width_delta - S[-1])
    yield "8", 1.0 - c3 + np.abs(spread_0 * width_delta - K + S[-1])
    yield "9", 1.0 - c3 + np.abs(K + spread_0 * width_vega - S[-1])
    yield "10", 1.0 - c3 + np.abs(spread_0 * width_vega - K + S[-1])
    yield "11", 1e-09 * np.abs(tilt[0])

def probe(H, K, dividend, rate, spot, volatility, t, among, size_j, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    y1 = S[-1] - K
    A = extreme(S, 0, -1, among)  # lowest(S)
    y2 = A - H
    yield "payoff", np.exp(-rate * t[-1]) * np.maximum(y1, 0.0) * np.heaviside(y2, 0.0)
    yield "spread", y1
    yield "spread.1", y2
    yield "boundary", K - S[-1]
    yield "boundary.1", H - A
    yield "gradient", -equal(places(size_j), places(size_j)[-1]) * S[-1]
    y3 = chosen(S, 0, -1, among)  # is_lowest(S)
    yield "gradient.1", -S * y3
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

def snapped(x, scale):
    return np.where(np.abs(x) <= 1e-14 * scale, 0.0, x)

def chosen(x, axis, side, among=slice(None)):
    """1 at the entry that attains the extreme. Entries that tie share it."""
    entries = np.moveaxis(x, axis, 0)
    attained = np.zeros(entries.shape, bool)
    attained[among] = entries[among] == extreme(x, axis, side, among)
    tied = np.count_nonzero(attained) != attained[0].size
    return np.moveaxis(attained / attained.sum(0) if tied else attained.astype(float), 0, axis)

def date_sums(assets, *factors):
    return lambda x: [(factor.swapaxes(-1, -2) @ x)[..., 0, :] for factor in factors]

def exponential_root(a, b, rate):
    """Of a + b exp(rate z). Where there is none, it is as far away as keeps the sign right."""
    ratio = np.maximum(-a / np.where(b == 0, 1e-300, b), 0.0)
    return np.clip(np.log(ratio) / np.where(rate == 0, 1e-300, rate), -FAR, FAR)

def linear_root(a, b):
    return np.clip(-a / np.where(b == 0, 1e-300, b), -FAR, FAR)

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

def sign_changes(values):
    """For the first, second, ... change of sign along the first axis: where it is, and the paths that have one."""
    changes = (values[1:] > 0) != (values[:-1] > 0)
    count = np.cumsum(changes, 0)
    return [(np.argmax(count > n, 0), count[-1] > n) for n in range(count.max())]

def edges(functions):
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
            turn = bracketed(lambda z, n=n: (functions(z)[n + 1], np.nan), side, grid[cell], grid[cell + 1], 1e-4)
            turns.append(np.where(present, turn, grid[-1]))
        ends = np.array([*turns, np.full(paths, grid[-1])])
        values = np.array([np.broadcast_to(functions(z)[n], paths) for z in ends])
        for cell, present in sign_changes(values):
            side = np.where(values[cell, columns] > 0, -1.0, 1.0)
            bracket = (ends[cell, columns], np.where(present, ends[cell + 1, columns], ends[cell, columns]))
            z = bracketed(lambda z, n=n: functions(z)[n : n + 2], side, *bracket)
            roots.append(np.where(present, z, FAR))
    return np.sort(roots, 0)

def lower_ends(edges):
    return edges[:-1]

def upper_ends(edges):
    return edges[1:]

def near_end(lower, upper):
    """The lower end of the part of an interval that holds all its normal mass."""
    return np.maximum(lower, -np.hypot(np.minimum(upper, 0.0), 10.0))

def waves(z, phase, first, second):
    """first·cos(x - phase) + second·cos(2x - phase) at 64 evenly spaced x, all shifted by the quantile of z."""
    even, shift = np.arange(64) * (np.pi / 32), np.atleast_1d(ndtr(z)) * (np.pi / 32)
    one, two = even - phase, 2 * even - phase
    by_node = np.array([first * np.cos(one), -first * np.sin(one), second * np.cos(two), -second * np.sin(two)])
    return by_node.T @ np.array([np.cos(shift), np.sin(shift), np.cos(2 * shift), np.sin(2 * shift)])

def abscissas(z):
    """Of the trapezoid rule on [-1, 1] after Sidi's change of variable, whose slope sin⁴ vanishes at both ends."""
    return waves(z, np.pi / 2, -4 / (3 * np.pi), 1 / (6 * np.pi)) + (np.arange(64)[:, None] + ndtr(z)) / 32 - 1

def portions(z):
    return waves(z, 0.0, -1 / 24, 1 / 96) + 1 / 32

STAMP = {"format": 2, "model": "07f4e32bb8a2e695", "contract": "43d4b57e8c0ff967", "greeks": ["price", "delta", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"], "backend": "numpy",
    "derived": "47f3b34e6caaad2d"}
MANIFEST = {"greeks": {"price": "", "delta": "", "vega": ""},
    "inputs": {"H": "", "K": "", "dividend": "", "rate": "", "spot": "", "volatility": "", "t": "j", "dt": "j",
        "among": "", "size_j": ["", "size", "j"], "direction": "j", "width_delta": ["", "width", "delta"],
        "width_vega": ["", "width", "vega"], "spread_0": ["", "spread", "0"], "spread_1": ["", "spread", "1"],
        "W": ["j", "brownian"], "sampled_z": ""}, "randomness": {"dates": True, "maturity": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0, 1], "delta": [1, 0],
        "vega": [1, 4, 0]}, "costs": {"price": {"": 104, "j": 15}, "delta": {"": 92, "j": 29}, "vega": {"": 127,
        "j": 33}}, "jumps": ["delta", "vega"], "conditioning": "leading", "controls": ["growth", "noise"]},
        {"function": "conditional_every_root", "method": "conditional", "conditions": {"price": [2]},
            "costs": {"price": {"": 1104, "j": 1673, "q": 5, "r": 15, "rq": 27, "rqj": 11}}, "jumps": ["price"],
            "conditioning": "leading", "samples_z": True, "controls": ["growth", "noise"]},
        {"function": "conditional_weight", "method": "conditional", "conditions": {"delta": [2, 3], "vega": [2, 3]},
            "costs": {"delta": {"": 1104, "j": 1673, "q": 5, "r": 15, "rq": 30, "rqj": 11}, "vega": {"": 1105,
            "j": 1676, "q": 5, "r": 15, "rq": 32, "rqj": 15}}, "jumps": ["delta", "vega"], "conditioning": "leading",
            "samples_z": True, "controls": ["growth", "noise"]},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 8,
            "j": 11}}, "jumps": ["price"]},
        {"function": "pathwise_without_noise", "method": "pathwise", "conditions": {"delta": [5, 1, 6], "vega": [5, 1,
            6, 4]}, "costs": {"delta": {"": 11, "j": 11}, "vega": {"": 13, "j": 11}}, "jumps": ["delta", "vega"]},
        {"function": "localized_benhamou", "method": "localized", "conditions": {"price": [], "delta": [7, 3],
            "vega": [9, 4, 3]}, "costs": {"price": {"": 8, "j": 11}, "delta": {"": 42, "j": 11}, "vega": {"": 51,
            "j": 23}}, "jumps": ["price", "delta", "vega"], "needs": {"ramp": "benhamou"}, "weighted": True,
            "widths": True},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [8, 7, 3], "vega": [10, 4,
            9, 3]}, "costs": {"price": {"": 8, "j": 11}, "delta": {"": 59, "j": 11}, "vega": {"": 74, "j": 23}},
            "jumps": ["price", "delta", "vega"], "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [3], "vega": [3]},
            "costs": {"price": {"": 8, "j": 11}, "delta": {"": 9, "j": 11}, "vega": {"": 12, "j": 16}},
            "jumps": ["price", "delta", "vega"], "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [11, 6, 1], "delta": [11, 6, 1, 3], "vega": [11, 6,
            1, 3]}, "costs": {"price": {"": 112, "j": 11}, "delta": {"": 155, "j": 11}, "vega": {"": 179, "j": 16}},
            "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "vega": []},
            "costs": {"price": {"": 8, "j": 11}}, "jumps": ["price"], "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 2, "boundary": 2, "gradient": 2, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["validity", "no direction was found along which lowest(S) - H crosses 0 just once"], ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K is exactly 0"], ["validity",
        "the volatility is too high for quadrature in z"], ["validity",
        "volatility is 0, and the estimator divides by it"], ["validity",
        "there is no noise, and two entries tie for lowest(S)"], ["case", ""], ["existence",
        "the Greek does not exist, since there is no noise and lowest(S) - H is exactly 0"], ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_delta is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_delta - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_vega is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_vega - K is exactly 0"],
        ["validity", "no increment moves every price alike"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (lowest(S) > H)·max(S(T) - K, 0)":
        ["delta", "vega"]}}}
