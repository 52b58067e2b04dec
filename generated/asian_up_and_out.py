"""Greeks of max(average(S) - K, 0) * (average(S) <= H) under the black-scholes model, as `malliavin generate` wrote
them.

    S = spot·exp(t·(rate - dividend - volatility²/2) + volatility·W),  A = average(S),  L = average(t·S)
    M = average(t²·S),  N = average(t³·S),  P = average(S·W),  Q = average(t·S·W)
    delta = E[exp(-rate·T) · payoff · π],  π = (A·(W(T)/volatility + M/L)/L - 1)/spot
    gamma = E[exp(-rate·T) · payoff · π],  π = (A²·(W(T)²/volatility² + 3·M²/L² + 3·M·W(T)/(volatility·L) -
        T/volatility² - N/L)/L² + 2 - 4·A·(W(T)/volatility + M/L)/L)/spot²
    vega = E[exp(-rate·T) · payoff · π],  π = P·(W(T)/volatility + M/L)/L - (1/volatility + W(T) + Q/L)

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
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    A = average @ S
    return np.maximum(A - K, 0) * np.heaviside(H - A, 1)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, pathwise_without_noise, weight], **locals())

def gamma(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is gamma."""
    return _estimate("gamma", [conditional, pathwise_without_noise, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, pathwise_without_noise, weight], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float | None = None,
        K: float | None = None, dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    W, t, average = on_dates(W, t, dates)
    require(volatility > 0, "the denominator volatility²·average(t·S) cannot be shown to keep one sign")
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    A, L, M = average @ S, average @ (t * S), average @ (t**2 * S)
    return (A * (W[-1] / volatility + M / L) / L - 1) / spot

def gamma_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float | None = None,
        K: float | None = None, dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which gamma = E[discount · payoff · π]."""
    W, t, average = on_dates(W, t, dates)
    require(volatility > 0, "the denominator volatility²·average(t·S) cannot be shown to keep one sign")
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    A, L, M, N = average @ S, average @ (t * S), average @ (t**2 * S), average @ (t**3 * S)
    y1 = W[-1]**2 / volatility**2 + 3 * M**2 / L**2 + 3 * W[-1] * M / (volatility * L) - t[-1] / volatility**2
    return (A**2 * (y1 - N / L) / L**2 + 2 - 4 * A * (W[-1] / volatility + M / L) / L) / spot**2

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float | None = None,
        K: float | None = None, dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    W, t, average = on_dates(W, t, dates)
    require(volatility > 0, "the denominator volatility²·average(t·S) cannot be shown to keep one sign")
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    L, M, P, Q = average @ (t * S), average @ (t**2 * S), average @ (W * S), average @ (t * W * S)
    return P * (W[-1] / volatility + M / L) / L - (1 / volatility + W[-1] + Q / L)

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, H, K, dividend, dates):
    """By the first of these estimators that is valid for the numbers."""
    H, K, dividend, rate, spot, volatility = np.array([H, K, dividend, rate, spot, volatility], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    T, mean, direction, width_delta, width_vega = t[-1], average[:, None], 0 * W[..., :1], np.ones(1), np.ones(1)
    spread_0 = np.ones(1)
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), directions(locals(), ["W", "direction", "_sampled_z"], 1))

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

def conditional(H, K, dividend, rate, spot, volatility, t, T, mean, direction, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, tilt = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), volatility * direction
    node_0, growth = nodes(tilt, 1), exp_of_product(volatility, W)
    basis_0, side_0 = basis(tilt, node_0), 1.0 - 2.0 * np.heaviside(-crossing(-mean, tilt, K), 0.0)
    y1, y22, y26 = date_sums(False, mean * forward * basis_0, direction * mean * forward * basis_0,
        mean * t * forward * basis_0)(growth)
    def gap(z):
        y2 = np.exp(node_0 * z)
        y3, y5 = np.einsum("a...,a...->...", y1, y2), -np.einsum("a...,a...->...", y1 * y2, node_0)
        y4 = K - y3
        return y4, y5
    root_0, side_1 = root(gap, side_0), 1.0 - 2.0 * np.heaviside(-crossing(-mean, tilt, H), 0.0)
    def gap1(z):
        y2 = np.exp(node_0 * z)
        y3, y5 = np.einsum("a...,a...->...", y1, y2), -np.einsum("a...,a...->...", y1 * y2, node_0)
        y6 = H - y3
        return y6, y5
    root_1 = root(gap1, side_1)
    lower_0 = np.maximum(choose(-side_0, root_0, -38), choose(side_1, root_1, -38))
    y7 = lower_0 - node_0
    upper_0 = np.maximum(lower_0, -np.maximum(-choose(-side_0, 38, root_0), -choose(side_1, 38, root_1)))
    y8, c1 = upper_0 - node_0, np.exp(0.5 * node_0**2)
    y9 = mass(y7, y8)
    y10 = np.einsum("a...,a...->...", y1 * y9, c1)
    yield "price", np.exp(-rate * T) * y10 - K * np.exp(-rate * T) * mass(lower_0, upper_0)
    c2, y11, y12 = H * np.exp(-rate * T) * np.maximum(H - K, 0.0), phi(root_1), np.exp(node_0 * root_1)
    y13 = y1 * y12
    y14 = np.einsum("a...,a...->...", y13, node_0)  # Σc(node_0[c]·average(basis_0[c]·S)·exp(node_0[c]·z*1))
    y15 = np.abs(-y14)
    yield "delta", np.exp(-rate * T) / spot * y10 + found(root_1, -c2 / spot * y11 / y15)
    y16 = np.einsum("a...,a...->...", y1 * np.exp(node_0 * root_0), node_0)
    y20 = found(root_0, np.exp(-rate * T) * K**2 * np.heaviside(H - K, 1.0) / spot**2 * phi(root_0) / np.abs(y16))
    y17 = np.einsum("a...,a...->...", y1, y12)  # Σc(average(basis_0[c]·S)·exp(node_0[c]·z*1))
    y18 = np.einsum("a...,a...->...", y13, node_0**2)  # Σc(node_0[c]²·average(basis_0[c]·S)·exp(node_0[c]·z*1))
    y19 = c2 / spot**2 - c2 / spot * (1.0 / spot * root_1 * y17 / y14 - 1.0 / spot * (1.0 - y17 * y18 / y14**2))
    y21 = found(root_1, -np.exp(-rate * T) * np.heaviside(H - K, 1.0) * H**2 / spot**2 * y11 / y15)
    yield "gamma", y20 + found(root_1, y11 * y19 / y15) + y21
    y23 = np.einsum("a...,a...->...", (node_0 * y9 - phi(y8) + phi(y7)) * y22, c1)
    y24, = date_sums(False, mean * forward * basis_0)(W * growth)  # average(basis_0[c]·S·W)
    y25 = np.einsum("a...,a...->...", y9 * y24, c1)
    y27 = np.einsum("a...,a...->...", y9 * y26, c1)
    y32 = np.exp(-rate * T) * y23 + np.exp(-rate * T) * y25 - volatility * np.exp(-rate * T) * y27
    y28 = np.einsum("a...,a...->...", y26, y12)  # Σc(average(basis_0[c]·t·S)·exp(node_0[c]·z*1))
    y29 = np.einsum("a...,a...->...", y24, y12)  # Σc(average(basis_0[c]·S·W)·exp(node_0[c]·z*1))
    y30 = np.einsum("a...,a...->...", y22, y12)  # Σc(average(b·basis_0[c]·S)·exp(node_0[c]·z*1))
    y31 = np.exp(-rate * T) * np.maximum(H - K, 0.0) * y11 * (volatility * y28 - y29 - root_1 * y30) / y15
    yield "vega", y32 + found(root_1, y31)
    yield "growth", growth
    yield "noise", volatility * W

def pathwise(H, K, dividend, rate, spot, volatility, t, T, mean, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    yield "price", np.exp(-rate * T) * np.maximum(A - K, 0.0) * np.heaviside(H - A, 1.0)

def pathwise_without_noise(H, K, dividend, rate, spot, volatility, t, T, mean, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    A, L = date_sums(False, forward * mean, t * forward * mean)(growth)  # average(S), average(t·S)
    y1, y2 = np.heaviside(A - K, 0.0), np.heaviside(H - A, 1.0)
    yield "delta", np.exp(-rate * T) / spot * A * y1 * y2
    yield "gamma", 0.0
    P, = date_sums(False, forward * mean)(W * growth)  # average(S·W)
    yield "vega", np.exp(-rate * T) * y1 * y2 * (P - volatility * L)

def localized_benhamou(H, K, dividend, rate, spot, volatility, t, T, mean, width_delta, width_gamma, width_vega,
        spread_0, spread_1, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = forward * mean
    A, M, L, N = date_sums(False, c1, c1 * t**2, t * forward * mean, c1 * (t**2 * t))(growth)
    y1, y3 = A - K, H - A
    y2, y4 = np.maximum(y1, 0.0), np.heaviside(y3, 1.0)
    yield "price", np.exp(-rate * T) * y2 * y4
    y5, y7 = A - (K + spread_0 * width_delta), 1.0 / (width_delta * spread_1) * y3
    y6, y8, y9 = np.maximum(y5, 0.0), np.heaviside(y7, 0.0), np.exp(-np.abs(y7))
    y10, y11 = y8 + 0.5 * (1.0 - 2.0 * y8) * y9, volatility**2 - volatility**2 * A * M / L**2
    y12 = 1.0 / (spot * volatility) * A * W[-1] / L - 1.0 / (spot * volatility**2) * y11
    y13 = np.exp(-rate * T) / spot * A * y10 * np.heaviside(y5, 0.0)
    y14 = np.exp(-rate * T) / (spot * width_delta * spread_1) * A * y6 * (0.5 * y9)
    yield "delta", np.exp(-rate * T) * (y2 * y4 - y6 * y10) * y12 + y13 - y14
    y15 = 1.0 / spot * L - 1.0 / spot * A * M / L
    y16 = 1.0 / spot**2 * W[-1] / L + 1.0 / spot * W[-1] * y15 / L**2 + t[-1] / (volatility * spot**2) * A / L**2
    y17 = (1.0 / spot * M - 1.0 / spot * A * N / L) / L**2 - 2.0 * M * y15 / (L**2 * L)
    y18 = 1.0 / volatility**2 * (-(1.0 / spot**2 * y11 + volatility**2 / spot * A * y17))
    y25 = np.exp(-rate * T) * y12**2 + np.exp(-rate * T) * (1.0 / volatility * A * (-y16) - y18)
    c2, c3 = 1.0 / (spread_0 * width_gamma), 1.0 / (spread_1 * width_gamma)
    y19, y21, y22 = 0.5 * np.exp(-np.abs(c2 * y1)), np.heaviside(c3 * y3, 0.0), np.exp(-np.abs(c3 * y3))
    y20, y23, y26 = y19 + np.maximum(c2 * y1, 0.0), 0.5 * (1.0 - 2.0 * y21) * y22, np.heaviside(c2 * y1, 0.0)
    y24, c4, c5 = y21 + y23, 1.0 / (spread_0 * spot**2 * width_gamma), 1.0 / (spread_1 * spot**2 * width_gamma)
    y30, y27 = y25 * (y2 * y4 - spread_0 * width_gamma * y20 * y24), y26 + y19 * (1.0 - 2.0 * y26)
    y28 = c2 * (c4 * y19 * y24 * A**2 - c5 * A**2 * y27 * (0.5 * y22))
    y29 = y28 - c3 * (c4 * A**2 * y27 * (0.5 * y22) - c5 * y20 * y23 * A**2)
    yield "gamma", y30 + np.exp(-rate * T) * spread_0 * width_gamma * y29
    y31, y33 = A - (K + spread_0 * width_vega), 1.0 / (spread_1 * width_vega) * y3
    y32, y34, y35 = np.maximum(y31, 0.0), np.heaviside(y33, 0.0), np.exp(-np.abs(y33))
    y36 = y34 + 0.5 * (1.0 - 2.0 * y34) * y35
    Q, P = date_sums(False, t * forward * mean, c1)(W * growth)  # average(t·S·W), average(S·W)
    y37 = P - volatility * L
    y38 = (volatility**2 * Q + volatility * L - volatility**2 * volatility * M) / L
    y39 = 1.0 / volatility * W[-1] * y37 / L - 1.0 / volatility**2 * (y38 - volatility**2 * M * y37 / L**2)
    y40 = np.exp(-rate * T) * (y2 * y4 - y32 * y36) * y39 + np.exp(-rate * T) * y36 * y37 * np.heaviside(y31, 0.0)
    yield "vega", y40 + np.exp(-rate * T) / (spread_1 * width_vega) * y32 * (volatility * L - P) * (0.5 * y35)

def localized_benhamou_2(H, K, dividend, rate, spot, volatility, t, dt, T, mean, size_j, width_delta, width_gamma,
        width_vega, spread_0, spread_1, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    A, L = date_sums(False, forward * mean, t * forward * mean)(growth)  # average(S), average(t·S)
    y1 = H - A
    y2, y6, y7 = 1.0 / (spread_1 * width_delta) * y1, A - (K + width_delta * spread_0), A - K
    y3, y4, y8 = np.heaviside(y2, 0.0), np.exp(-np.abs(y2)), np.maximum(y7, 0.0) * np.heaviside(y1, 1.0)
    y5, y9 = y3 + 0.5 * (1.0 - 2.0 * y3) * y4, np.maximum(y6, 0.0)
    y10 = np.exp(-rate * T) / (spot * volatility * t[0]) * (y8 - y5 * y9) * W[0]
    y11 = np.exp(-rate * T) / (spot * spread_1 * width_delta) * A * y9 * (0.5 * y4)
    yield "delta", np.exp(-rate * T) / spot * A * y5 * np.heaviside(y6, 0.0) + y10 - y11
    c1, c2 = 1.0 / (spread_0 * width_gamma), 1.0 / (spread_1 * width_gamma)
    y12, y14, y15 = 0.5 * np.exp(-np.abs(c1 * y7)), np.heaviside(c2 * y1, 0.0), np.exp(-np.abs(c2 * y1))
    y13, y16 = y12 + np.maximum(c1 * y7, 0.0), 0.5 * (1.0 - 2.0 * y14) * y15
    y17, c3, c4 = y14 + y16, 1.0 / (spread_0 * width_gamma * spot**2), 1.0 / (spread_1 * width_gamma * spot**2)
    y18 = np.exp(-rate * T) / (volatility * t[0]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[0]))
    y19 = y18 + np.exp(-rate * T) / (volatility**2 * spot**2 * t[0]**2) * W[0]**2
    y20 = np.heaviside(c1 * y7, 0.0)
    y21 = y20 + y12 * (1.0 - 2.0 * y20)
    y22 = c1 * (c3 * y12 * y17 * A**2 - c4 * A**2 * y21 * (0.5 * y15))
    y23 = y22 - c2 * (c3 * A**2 * y21 * (0.5 * y15) - c4 * y13 * y16 * A**2)
    y24 = spread_0 * np.exp(-rate * T) * width_gamma * y23
    yield "gamma", (y8 - spread_0 * width_gamma * y13 * y17) * y19 + y24
    y25, y27 = A - (K + spread_0 * width_vega), 1.0 / (spread_1 * width_vega) * y1
    y26, y28, y29 = np.maximum(y25, 0.0), np.heaviside(y27, 0.0), np.exp(-np.abs(y27))
    y30 = y28 + 0.5 * (1.0 - 2.0 * y28) * y29
    y31 = increment(W, 0)  # Δ(W)
    y32, = date_sums(False, 1.0 / dt)(y31**2)  # Σt(Δ(W)²/Δt)
    y33 = np.exp(-rate * T) * (y8 - y26 * y30) * (1.0 / volatility * y32 - (size_j / volatility + W[-1]))
    P, = date_sums(False, forward * mean)(W * growth)  # average(S·W)
    y34 = np.exp(-rate * T) / (spread_1 * width_vega) * y26 * (volatility * L - P) * (0.5 * y29)
    yield "vega", y33 + np.exp(-rate * T) * y30 * (P - volatility * L) * np.heaviside(y25, 0.0) + y34

def localized(H, K, dividend, rate, spot, volatility, t, T, mean, width_delta, width_gamma, width_vega, spread_0,
        spread_1, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = forward * mean
    A, M, L, N = date_sums(False, c1, c1 * t**2, t * forward * mean, c1 * (t**2 * t))(growth)
    y1, y3 = A - K, H - A
    y2, y4 = np.maximum(y1, 0.0), np.heaviside(y3, 1.0)
    yield "price", np.exp(-rate * T) * y2 * y4
    y5, y7, y9 = spread_0 * width_delta - K + A, A - (K + spread_0 * width_delta), 1.0 / (width_delta * spread_1) * y3
    y6, y8, y10, y11 = np.maximum(y5, 0.0), np.maximum(y7, 0.0), np.heaviside(y9, 0.0), np.exp(-np.abs(y9))
    y12, y13 = y10 + 0.5 * (1.0 - 2.0 * y10) * y11, volatility**2 - volatility**2 * A * M / L**2
    y14 = 1.0 / (spot * volatility) * A * W[-1] / L - 1.0 / (spot * volatility**2) * y13
    y16 = np.exp(-rate * T) * (y2 * y4 - 0.25 / (spread_0 * width_delta) * (y6**2 - y8**2) * y12) * y14
    y15 = 0.5 * np.exp(-rate * T) / (spot * spread_0 * width_delta) * A
    y18 = y16 + y15 * y6 * y12 * np.heaviside(y5, 0.0) - y15 * y8 * y12 * np.heaviside(y7, 0.0)
    y17 = np.exp(-rate * T) * 0.25 / (spot * spread_0 * spread_1 * width_delta**2) * A
    yield "delta", y18 - y17 * y6**2 * (0.5 * y11) + y17 * y8**2 * (0.5 * y11)
    y19 = 1.0 / spot * L - 1.0 / spot * A * M / L
    y20 = 1.0 / spot**2 * W[-1] / L + 1.0 / spot * W[-1] * y19 / L**2 + t[-1] / (volatility * spot**2) * A / L**2
    y21 = (1.0 / spot * M - 1.0 / spot * A * N / L) / L**2 - 2.0 * M * y19 / (L**2 * L)
    y22 = 1.0 / volatility**2 * (-(1.0 / spot**2 * y13 + volatility**2 / spot * A * y21))
    y29 = np.exp(-rate * T) * y14**2 + np.exp(-rate * T) * (1.0 / volatility * A * (-y20) - y22)
    c2, c3 = 1.0 / (spread_0 * width_gamma), 1.0 / (spread_1 * width_gamma)
    y23, y25, y26 = 0.5 * np.exp(-np.abs(c2 * y1)), np.heaviside(c3 * y3, 0.0), np.exp(-np.abs(c3 * y3))
    y24, y27, y30 = y23 + np.maximum(c2 * y1, 0.0), 0.5 * (1.0 - 2.0 * y25) * y26, np.heaviside(c2 * y1, 0.0)
    y28, c4, c5 = y25 + y27, 1.0 / (spread_0 * spot**2 * width_gamma), 1.0 / (spread_1 * spot**2 * width_gamma)
    y34, y31 = y29 * (y2 * y4 - spread_0 * width_gamma * y24 * y28), y30 + y23 * (1.0 - 2.0 * y30)
    y32 = c2 * (c4 * y23 * y28 * A**2 - c5 * A**2 * y31 * (0.5 * y26))
    y33 = y32 - c3 * (c4 * A**2 * y31 * (0.5 * y26) - c5 * y24 * y27 * A**2)
    yield "gamma", y34 + np.exp(-rate * T) * spread_0 * width_gamma * y33
    y35, y37, y39 = spread_0 * width_vega - K + A, A - (K + spread_0 * width_vega), 1.0 / (spread_1 * width_vega) * y3
    y36, y38, y40, y41 = np.maximum(y35, 0.0), np.maximum(y37, 0.0), np.heaviside(y39, 0.0), np.exp(-np.abs(y39))
    y42 = y40 + 0.5 * (1.0 - 2.0 * y40) * y41
    Q, P = date_sums(False, t * forward * mean, c1)(W * growth)  # average(t·S·W), average(S·W)
    y43 = P - volatility * L
    y44 = (volatility**2 * Q + volatility * L - volatility**2 * volatility * M) / L
    y45 = 1.0 / volatility * W[-1] * y43 / L - 1.0 / volatility**2 * (y44 - volatility**2 * M * y43 / L**2)
    y47 = np.exp(-rate * T) * (y2 * y4 - 0.25 / (spread_0 * width_vega) * (y36**2 - y38**2) * y42) * y45
    c6 = np.exp(-rate * T) * 0.25 / (spread_0 * spread_1 * width_vega**2)
    y46, c7 = volatility * L - P, np.exp(-rate * T) * 0.25 / (spread_0 * width_vega)
    y48 = 2.0 * P - volatility * 2.0 * L
    y49 = y47 - c6 * y38**2 * y46 * (0.5 * y41) - c7 * y38 * y42 * y48 * np.heaviside(y37, 0.0)
    yield "vega", y49 + c6 * y36**2 * y46 * (0.5 * y41) + c7 * y36 * y42 * y48 * np.heaviside(y35, 0.0)

def weight(H, K, dividend, rate, spot, volatility, t, T, mean, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = forward * mean
    A, M, L, N = date_sums(False, c1, c1 * t**2, t * forward * mean, c1 * (t**2 * t))(growth)
    y1, y2 = np.maximum(A - K, 0.0), np.heaviside(H - A, 1.0)
    y3 = np.exp(-rate * T) * y1 * y2
    yield "price", y3
    y4 = 1.0 / volatility * W[-1] + M / L
    yield "delta", np.exp(-rate * T) / spot * y1 * y2 * (A * y4 / L - 1.0)
    y5 = 1.0 / volatility**2 * W[-1]**2 - t[-1] / volatility**2 - N / L + 3.0 * M**2 / L**2
    y6 = 2.0 + A**2 * (y5 + 3.0 / volatility * W[-1] * M / L) / L**2 - 4.0 * A * y4 / L
    yield "gamma", np.exp(-rate * T) / spot**2 * y1 * y2 * y6
    Q, P = date_sums(False, t * forward * mean, c1)(W * growth)  # average(t·S·W), average(S·W)
    yield "vega", y3 * (y4 * P / L - (1.0 / volatility + W[-1] + Q / L))

def cmv(H, K, dividend, rate, spot, volatility, t, T, mean, direction, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    c1, forward = (volatility * direction)[0], spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    c2, c3, growth = np.exp(-rate * T) * np.exp(0.5 * c1**2), forward * mean, exp_of_product(volatility, W)
    A, M, L, N = date_sums(False, c3, c3 * t**2, t * forward * mean, c3 * (t**2 * t))(growth)
    side_2, y2 = (1.0 - 2.0 * np.heaviside(-c1, 0.0)) * (1.0 - 2.0 * np.heaviside(A, 0.0)), -A
    y1, root_2, root_3 = -side_2, exponential_root(K, y2, c1), exponential_root(H, y2, c1)
    lower_1 = np.maximum(choose(y1, root_2, -38), choose(side_2, root_3, -38))
    y3 = lower_1 - c1
    upper_1 = np.maximum(lower_1, -np.maximum(-choose(y1, 38, root_2), -choose(side_2, 38, root_3)))
    y4, y7 = upper_1 - c1, mass(lower_1, upper_1)
    y5, y8 = mass(y3, y4), K * np.exp(-rate * T) * y7
    y6 = c2 * A * y5
    yield "price", y6 - y8
    y9, y11, y12 = volatility**2 - volatility**2 * A * M / L**2, phi(y4), phi(y3)
    y10 = 1.0 / (volatility * spot) * A * W[-1] / L - 1.0 / (spot * volatility**2) * y9
    y13, y14, y15 = c1 * y5 - y11 + y12, phi(lower_1), phi(upper_1)
    y17 = y6 * y10 - y8 * y10 + c2 * direction[0] / (volatility * spot) * A**2 * y13 / L
    y16 = y14 - y15
    yield "delta", y17 - K * np.exp(-rate * T) * direction[0] / (volatility * spot) * A * y16 / L
    y18 = 1.0 / spot * L - 1.0 / spot * A * M / L
    y19 = 1.0 / spot**2 * W[-1] / L + 1.0 / spot * W[-1] * y18 / L**2 + t[-1] / (volatility * spot**2) * A / L**2
    y20 = (1.0 / spot * M - 1.0 / spot * A * N / L) / L**2 - 2.0 * M * y18 / (L**2 * L)
    y21 = 1.0 / volatility**2 * (-(1.0 / spot**2 * y9 + volatility**2 / spot * A * y20))
    y22 = np.exp(-rate * T) * y10**2 + np.exp(-rate * T) * (1.0 / volatility * A * (-y19) - y21)
    y23 = np.exp(-rate * T) / volatility * A * (-(direction[0] / spot**2 / L + direction[0] / spot * y18 / L**2))
    y24 = y23 + 2.0 * np.exp(-rate * T) * direction[0] / (volatility * spot) * A * y10 / L
    y25 = np.exp(0.5 * c1**2) * A * y5 * y22 - (K * y16 * y24 + K * y7 * y22)
    y26 = y5 + c1**2 * y5 + y3 * y12 - y4 * y11 + 2.0 * c1 * (y12 - y11)
    y27 = c2 * direction[0]**2 / (volatility**2 * spot**2) * (A**2 * A) * y26 / L**2
    c4, y28 = K * np.exp(-rate * T) * direction[0]**2, y7 + lower_1 * y14 - upper_1 * y15
    y29 = c4 / (volatility**2 * spot**2) * A**2 * y28 / L**2
    yield "gamma", y25 + np.exp(0.5 * c1**2) * A * y13 * y24 + y27 - y29
    P, Q = date_sums(False, c3, t * forward * mean)(W * growth)  # average(S·W), average(t·S·W)
    y30, c5, c6 = P - volatility * L, direction[0] / volatility, volatility**2 * direction[0]
    y31 = (volatility * L + volatility**2 * Q - volatility**2 * volatility * M) / L
    y32 = 1.0 / volatility * W[-1] * y30 / L - 1.0 / volatility**2 * (y31 - volatility**2 * M * y30 / L**2)
    y33 = c5 * y30 / L - 1.0 / volatility**2 * (c6 - c6 * A * M / L**2) + c5 * A * W[-1] / L
    y34 = y6 * y32 - (K * np.exp(-rate * T) * y16 * y33 + y8 * y32) + c2 * A * y13 * y33
    yield "vega", y34 + c2 * direction[0]**2 / volatility * A**2 * y26 / L - c4 / volatility * A * y28 / L

def to_bump(H, K, dividend, rate, spot, volatility, t, T, mean, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    yield "price", np.exp(-rate * T) * np.maximum(A - K, 0.0) * np.heaviside(H - A, 1.0)

def conditions(H, K, dividend, rate, spot, volatility, t, mean, direction, width_delta, width_vega, spread_0, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    tilt, forward = volatility * direction, spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    c1 = np.heaviside((-2.0) * np.heaviside(volatility, 0.0) * np.heaviside(mean, 0.0).sum(0), 1.0)
    growth = exp_of_product(volatility, W)
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    y1 = np.abs(K - A)
    yield "0", np.abs(crossing(mean, tilt, -K)) + c1 * y1
    y2 = np.abs(H - A)
    yield "1", np.abs(crossing(-mean, tilt, H)) + c1 * y2
    yield "2", 1.0 - c1 + y1
    yield "3", c1
    yield "4", 1.0 - c1 + y2
    yield "5", 1.0 - c1 + np.abs(K + spread_0 * width_delta - A)
    yield "6", volatility
    yield "7", 1.0 - c1 + np.abs(spread_0 * width_delta - K + A)
    yield "8", 1.0 - c1 + np.abs(K + spread_0 * width_vega - A)
    yield "9", 1.0 - c1 + np.abs(spread_0 * width_vega - K + A)
    yield "10", 1e-09 * np.abs(tilt[0])

def probe(H, K, dividend, rate, spot, volatility, t, T, mean, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    y1, y2 = A - K, H - A
    yield "payoff", np.exp(-rate * T) * np.maximum(y1, 0.0) * np.heaviside(y2, 1.0)
    yield "spread", y1
    yield "spread.1", y2
    yield "boundary", K - A
    yield "boundary.1", y2
    y3 = -mean * (forward * growth)
    yield "gradient", y3
    yield "gradient.1", y3
    yield "exposure", volatility

FAR = 38.0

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

STAMP = {"format": 2, "model": "07f4e32bb8a2e695", "contract": "d73fb2886392abbc", "greeks": ["price", "delta", "gamma",
    "vega"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "b5d0aa0649e1184d"}
MANIFEST = {"greeks": {"price": "", "delta": "", "gamma": "", "vega": ""},
    "inputs": {"H": "", "K": "", "dividend": "", "rate": "", "spot": "", "volatility": "", "t": "j", "dt": "j", "T": "",
        "mean": "j", "size_j": ["", "size", "j"], "direction": "j", "width_delta": ["", "width", "delta"],
        "width_gamma": ["", "width", "gamma"], "width_vega": ["", "width", "vega"], "spread_0": ["", "spread", "0"],
        "spread_1": ["", "spread", "1"], "W": ["j", "brownian"]}, "randomness": {"dates": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0, 1], "delta": [2, 0, 1],
        "gamma": [2, 0, 1], "vega": [2, 0, 1]}, "costs": {"price": {"": 71, "c": 89, "j": 12}, "delta": {"": 50,
        "c": 98, "j": 12}, "gamma": {"": 64, "c": 70, "j": 12}, "vega": {"": 58, "c": 124, "j": 15}},
        "conditioning": "leading", "controls": ["growth", "noise"]},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 8, "j": 8}},
            "jumps": ["price"]},
        {"function": "pathwise_without_noise", "method": "pathwise", "conditions": {"delta": [3, 2, 4], "gamma": [3, 2,
            4], "vega": [3, 2, 4]}, "costs": {"delta": {"": 11, "j": 8}, "gamma": {}, "vega": {"": 13, "j": 9}},
            "jumps": ["delta", "vega"]},
        {"function": "localized_benhamou", "method": "localized", "conditions": {"price": [], "delta": [5, 6],
            "gamma": [6], "vega": [8, 6]}, "costs": {"price": {"": 8, "j": 8}, "delta": {"": 52, "j": 8},
            "gamma": {"": 116, "j": 8}, "vega": {"": 60, "j": 10}}, "jumps": ["price", "delta", "gamma", "vega"],
            "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True},
        {"function": "localized_benhamou_2", "method": "localized", "conditions": {"delta": [5, 6], "gamma": [6],
            "vega": [8, 6]}, "costs": {"delta": {"": 42, "j": 8}, "gamma": {"": 75, "j": 8}, "vega": {"": 48, "j": 14}},
            "jumps": ["delta", "gamma", "vega"], "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [7, 5, 6], "gamma": [6],
            "vega": [9, 8, 6]}, "costs": {"price": {"": 8, "j": 8}, "delta": {"": 69, "j": 8}, "gamma": {"": 116,
            "j": 8}, "vega": {"": 82, "j": 10}}, "jumps": ["price", "delta", "gamma", "vega"], "weighted": True,
            "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [6], "gamma": [6], "vega": [6]},
            "costs": {"price": {"": 8, "j": 8}, "delta": {"": 19, "j": 8}, "gamma": {"": 56, "j": 8}, "vega": {"": 26,
            "j": 10}}, "jumps": ["price", "delta", "gamma", "vega"], "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [10, 2, 4], "delta": [6, 10, 2, 4], "gamma": [6,
            10, 2, 4], "vega": [6, 10, 2, 4]}, "costs": {"price": {"": 118, "j": 8}, "delta": {"": 175, "j": 8},
            "gamma": {"": 244, "j": 8}, "vega": {"": 213, "j": 10}}, "conditioning": "first", "automatic": False,
            "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "gamma": [],
            "vega": []}, "costs": {"price": {"": 8, "j": 8}}, "jumps": ["price"], "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 2, "boundary": 2, "gradient": 2, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["validity", "no direction was found along which average(S) - K crosses 0 just once"], ["validity",
        "no direction was found along which H - average(S) crosses 0 just once"], ["existence",
        "the Greek does not exist, since there is no noise and average(S) - K is exactly 0"], ["case", ""],
        ["existence", "the Greek does not exist, since there is no noise and H - average(S) is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and average(S) - K - spread_0·width_delta is exactly 0"],
        ["validity", "the denominator volatility²·average(t·S) cannot be shown to keep one sign"], ["existence",
        "the Greek does not exist, since there is no noise and spread_0·width_delta + average(S) - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and average(S) - K - spread_0·width_vega is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and spread_0·width_vega + average(S) - K is exactly 0"],
        ["validity", "no increment moves every price alike"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (H >= average(S))·max(average(S) - K, 0)":
        ["delta", "gamma", "vega"]}}}
