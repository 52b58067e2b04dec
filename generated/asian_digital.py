"""Greeks of average(S) > K under the black-scholes model, as `malliavin generate` wrote them.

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
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, K=95).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, and not discounted."""
    W, t, average = on_dates(W, t, dates)
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    return np.heaviside(average @ S - K, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, pathwise_without_noise, weight], **locals())

def gamma(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is gamma."""
    return _estimate("gamma", [conditional, pathwise_without_noise, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, pathwise_without_noise, weight], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float | None = None,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    W, t, average = on_dates(W, t, dates)
    require(volatility > 0, "the denominator volatility²·average(t·S) cannot be shown to keep one sign")
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    A, L, M = average @ S, average @ (t * S), average @ (t**2 * S)
    return (A * (W[-1] / volatility + M / L) / L - 1) / spot

def gamma_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float | None = None,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which gamma = E[discount · payoff · π]."""
    W, t, average = on_dates(W, t, dates)
    require(volatility > 0, "the denominator volatility²·average(t·S) cannot be shown to keep one sign")
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    A, L, M, N = average @ S, average @ (t * S), average @ (t**2 * S), average @ (t**3 * S)
    y1 = W[-1]**2 / volatility**2 + 3 * M**2 / L**2 + 3 * W[-1] * M / (volatility * L) - t[-1] / volatility**2
    return (A**2 * (y1 - N / L) / L**2 + 2 - 4 * A * (W[-1] / volatility + M / L) / L) / spot**2

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float | None = None,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    W, t, average = on_dates(W, t, dates)
    require(volatility > 0, "the denominator volatility²·average(t·S) cannot be shown to keep one sign")
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    L, M, P, Q = average @ (t * S), average @ (t**2 * S), average @ (W * S), average @ (t * W * S)
    return P * (W[-1] / volatility + M / L) / L - (1 / volatility + W[-1] + Q / L)

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, K, dividend, dates):
    """By the first of these estimators that is valid for the numbers."""
    K, dividend, rate, spot, volatility = np.array([K, dividend, rate, spot, volatility], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    T, mean, direction = t[-1], average[:, None], 0 * W[..., :1]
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

def conditional(K, dividend, rate, spot, volatility, t, T, mean, direction, W, **_):
    """For `malliavin run`. No weight is spent."""
    tilt, forward = volatility * direction, spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    side_0, node_0 = 1.0 - 2.0 * np.heaviside(-crossing(-mean, tilt, K), 0.0), nodes(tilt, 1)
    basis_0, growth = basis(tilt, node_0), exp_of_product(volatility, W)
    y1, y13, y15 = date_sums(False, mean * forward * basis_0, mean * direction * forward * basis_0,
        mean * t * forward * basis_0)(growth)
    def gap(z):
        y2 = np.exp(node_0 * z)
        y3, y4 = K - np.einsum("a...,a...->...", y1, y2), -np.einsum("a...,a...->...", y1 * y2, node_0)
        return y3, y4
    root_0 = root(gap, side_0)
    yield "price", np.exp(-rate * T) * ndtr(side_0 * root_0)
    c1, y5, y6 = K * np.exp(-rate * T) / spot, phi(root_0), np.exp(node_0 * root_0)
    y7 = y1 * y6
    y8 = np.einsum("a...,a...->...", y7, node_0)  # Σc(node_0[c]·average(basis_0[c]·S)·exp(node_0[c]·z*0))
    y9 = np.abs(y8)
    yield "delta", found(root_0, c1 * y5 / y9)
    y10 = np.einsum("a...,a...->...", y1, y6)  # Σc(average(basis_0[c]·S)·exp(node_0[c]·z*0))
    y11 = np.einsum("a...,a...->...", y7, node_0**2)  # Σc(node_0[c]²·average(basis_0[c]·S)·exp(node_0[c]·z*0))
    y12 = c1 * (1.0 / spot * root_0 * y10 / y8 - 1.0 / spot * (1.0 - y10 * y11 / y8**2))
    yield "gamma", found(root_0, y5 * (y12 - K * np.exp(-rate * T) / spot**2) / y9)
    y14 = np.einsum("a...,a...->...", y13, y6)  # Σc(average(b·basis_0[c]·S)·exp(node_0[c]·z*0))
    y16 = np.einsum("a...,a...->...", y15, y6)  # Σc(average(basis_0[c]·t·S)·exp(node_0[c]·z*0))
    y17, = date_sums(False, mean * forward * basis_0)(W * growth)  # average(basis_0[c]·S·W)
    y18 = np.einsum("a...,a...->...", y17, y6)  # Σc(average(basis_0[c]·S·W)·exp(node_0[c]·z*0))
    yield "vega", found(root_0, np.exp(-rate * T) * y5 * (root_0 * y14 - volatility * y16 + y18) / y9)
    yield "growth", growth
    yield "noise", volatility * W

def pathwise(K, dividend, rate, spot, volatility, t, T, mean, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    yield "price", np.exp(-rate * T) * np.heaviside(A - K, 0.0)

def pathwise_without_noise(**_):
    """For `malliavin run`. No weight is spent."""
    yield "delta", 0.0
    yield "gamma", 0.0
    yield "vega", 0.0

def localized(K, dividend, rate, spot, volatility, t, T, mean, width_delta, width_gamma, width_vega, spread_0, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = forward * mean
    A, M, L, N = date_sums(False, c1, c1 * t**2, t * forward * mean, c1 * (t**2 * t))(growth)
    y1 = A - K
    y2 = np.heaviside(y1, 0.0)
    yield "price", np.exp(-rate * T) * y2
    y3, y6 = 1.0 / (spread_0 * width_delta) * y1, volatility**2 - volatility**2 * A * M / L**2
    y4, y5 = np.heaviside(y3, 0.0), np.exp(-np.abs(y3))
    y7 = 1.0 / (spot * volatility) * A * W[-1] / L - 1.0 / (spot * volatility**2) * y6
    y8 = np.exp(-rate * T) / (spot * spread_0 * width_delta) * A * (0.5 * y5)
    yield "delta", np.exp(-rate * T) * (y2 - (y4 + 0.5 * (1.0 - 2.0 * y4) * y5)) * y7 + y8
    y9, y12 = 1.0 / (spread_0 * width_gamma) * y1, 1.0 / spot * L - 1.0 / spot * A * M / L
    y10 = np.heaviside(y9, 0.0)
    y11 = 0.5 * (1.0 - 2.0 * y10) * np.exp(-np.abs(y9))
    y13 = 1.0 / spot**2 * W[-1] / L + 1.0 / spot * W[-1] * y12 / L**2 + t[-1] / (volatility * spot**2) * A / L**2
    y14 = (1.0 / spot * M - 1.0 / spot * A * N / L) / L**2 - 2.0 * M * y12 / (L**2 * L)
    y15 = 1.0 / volatility**2 * (-(1.0 / spot**2 * y6 + volatility**2 / spot * A * y14))
    y16 = np.exp(-rate * T) * y7**2 + np.exp(-rate * T) * (1.0 / volatility * A * (-y13) - y15)
    y17 = np.exp(-rate * T) / (spot**2 * spread_0**2 * width_gamma**2) * y11 * A**2
    yield "gamma", (y2 - (y10 + y11)) * y16 + y17
    y18 = 1.0 / (spread_0 * width_vega) * y1
    y19, y20 = np.heaviside(y18, 0.0), np.exp(-np.abs(y18))
    Q, P = date_sums(False, t * forward * mean, c1)(W * growth)  # average(t·S·W), average(S·W)
    y21 = P - volatility * L
    y22 = (volatility**2 * Q + volatility * L - volatility**2 * volatility * M) / L
    y23 = 1.0 / volatility * W[-1] * y21 / L - 1.0 / volatility**2 * (y22 - volatility**2 * M * y21 / L**2)
    y24 = np.exp(-rate * T) * (y2 - (y19 + 0.5 * (1.0 - 2.0 * y19) * y20)) * y23
    yield "vega", y24 + np.exp(-rate * T) / (spread_0 * width_vega) * y21 * (0.5 * y20)

def weight(K, dividend, rate, spot, volatility, t, T, mean, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = forward * mean
    A, M, L, N = date_sums(False, c1, c1 * t**2, t * forward * mean, c1 * (t**2 * t))(growth)
    y1 = np.heaviside(A - K, 0.0)
    yield "price", np.exp(-rate * T) * y1
    y2 = 1.0 / volatility * W[-1] + M / L
    yield "delta", np.exp(-rate * T) / spot * y1 * (A * y2 / L - 1.0)
    y3 = 1.0 / volatility**2 * W[-1]**2 - t[-1] / volatility**2 - N / L + 3.0 * M**2 / L**2
    y4 = 2.0 + A**2 * (y3 + 3.0 / volatility * W[-1] * M / L) / L**2 - 4.0 * A * y2 / L
    yield "gamma", np.exp(-rate * T) / spot**2 * y1 * y4
    Q, P = date_sums(False, t * forward * mean, c1)(W * growth)  # average(t·S·W), average(S·W)
    yield "vega", np.exp(-rate * T) * y1 * (y2 * P / L - (1.0 / volatility + W[-1] + Q / L))

def cmv(K, dividend, rate, spot, volatility, t, T, mean, direction, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1, c2 = forward * mean, (volatility * direction)[0]
    A, M, L, N = date_sums(False, c1, c1 * t**2, t * forward * mean, c1 * (t**2 * t))(growth)
    root_1 = exponential_root(K, -A, c2)
    side_1 = (1.0 - 2.0 * np.heaviside(-c2, 0.0)) * (1.0 - 2.0 * np.heaviside(A, 0.0))
    y1 = ndtr(root_1 * side_1)
    yield "price", np.exp(-rate * T) * y1
    y2, y4 = volatility**2 - volatility**2 * A * M / L**2, phi(root_1)
    y3 = 1.0 / (spot * volatility) * A * W[-1] / L - 1.0 / (spot * volatility**2) * y2
    y5 = np.exp(-rate * T) * direction[0] / (spot * volatility) * A * side_1 * y4 / L
    yield "delta", np.exp(-rate * T) * y1 * y3 - y5
    y6 = 1.0 / spot * L - 1.0 / spot * A * M / L
    y7 = 1.0 / spot**2 * W[-1] / L + 1.0 / spot * W[-1] * y6 / L**2 + t[-1] / (volatility * spot**2) * A / L**2
    y8 = (1.0 / spot * M - 1.0 / spot * A * N / L) / L**2 - 2.0 * M * y6 / (L**2 * L)
    y9 = 1.0 / volatility**2 * (-(1.0 / spot**2 * y2 + volatility**2 / spot * A * y8))
    y10 = np.exp(-rate * T) / volatility * A * (-(direction[0] / spot**2 / L + direction[0] / spot * y6 / L**2))
    y11 = side_1 * y4 * (y10 + 2.0 * np.exp(-rate * T) * direction[0] / (spot * volatility) * A * y3 / L)
    y13 = y1 * (np.exp(-rate * T) * y3**2 + np.exp(-rate * T) * (1.0 / volatility * A * (-y7) - y9)) - y11
    c3, y12 = np.exp(-rate * T) * direction[0]**2, y1 - root_1 * side_1 * y4
    yield "gamma", y13 + c3 / (volatility**2 * spot**2) * A**2 * y12 / L**2
    Q, P = date_sums(False, t * forward * mean, c1)(W * growth)  # average(t·S·W), average(S·W)
    y14, c4, c5 = P - volatility * L, direction[0] / volatility, volatility**2 * direction[0]
    y15 = (volatility**2 * Q + volatility * L - volatility**2 * volatility * M) / L
    y16 = 1.0 / volatility * W[-1] * y14 / L - 1.0 / volatility**2 * (y15 - volatility**2 * M * y14 / L**2)
    y17 = c4 * y14 / L - 1.0 / volatility**2 * (c5 - c5 * A * M / L**2) + c4 * A * W[-1] / L
    y18 = np.exp(-rate * T) * y1 * y16 - np.exp(-rate * T) * side_1 * y4 * y17
    yield "vega", y18 + c3 / volatility * A * y12 / L

def to_bump(K, dividend, rate, spot, volatility, t, T, mean, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    yield "price", np.exp(-rate * T) * np.heaviside(A - K, 0.0)

def conditions(K, dividend, rate, spot, volatility, t, mean, direction, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    tilt, forward = volatility * direction, spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    c1 = np.heaviside((-2.0) * np.heaviside(volatility, 0.0) * np.heaviside(mean, 0.0).sum(0), 1.0)
    growth = exp_of_product(volatility, W)
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    y1 = np.abs(K - A)
    yield "0", np.abs(crossing(mean, tilt, -K)) + c1 * y1
    yield "1", c1
    yield "2", 1.0 - c1 + y1
    yield "3", volatility
    yield "4", 1e-09 * np.abs(tilt[0])

def probe(K, dividend, rate, spot, volatility, t, T, mean, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    A, = date_sums(False, forward * mean)(growth)  # average(S)
    y1 = A - K
    yield "payoff", np.exp(-rate * T) * np.heaviside(y1, 0.0)
    yield "spread", y1
    yield "boundary", K - A
    yield "gradient", -mean * (forward * growth)
    yield "exposure", volatility

FAR = 38.0

def exp_of_product(scale, x):
    return np.exp(scale * x)

def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327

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

STAMP = {"format": 2, "model": "07f4e32bb8a2e695", "contract": "0f9206d76d49a680", "greeks": ["price", "delta", "gamma",
    "vega"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "bf84d24412d6fb4d"}
MANIFEST = {"greeks": {"price": "", "delta": "", "gamma": "", "vega": ""},
    "inputs": {"K": "", "dividend": "", "rate": "", "spot": "", "volatility": "", "t": "j", "T": "", "mean": "j",
        "direction": "j", "width_delta": ["", "width", "delta"], "width_gamma": ["", "width", "gamma"],
        "width_vega": ["", "width", "vega"], "spread_0": ["", "spread", "0"], "W": ["j", "brownian"]},
    "randomness": {"dates": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0], "delta": [0],
        "gamma": [0], "vega": [0]}, "costs": {"price": {"": 29, "c": 50, "j": 12}, "delta": {"": 25, "c": 59, "j": 12},
        "gamma": {"": 36, "c": 61, "j": 12}, "vega": {"": 30, "c": 62, "j": 15}}, "conditioning": "leading",
        "controls": ["growth", "noise"]},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 5, "j": 8}},
            "jumps": ["price"]},
        {"function": "pathwise_without_noise", "method": "pathwise", "conditions": {"delta": [1, 2], "gamma": [1, 2],
            "vega": [1, 2]}, "costs": {"delta": {}, "gamma": {}, "vega": {}}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [3], "gamma": [3],
            "vega": [3]}, "costs": {"price": {"": 5, "j": 8}, "delta": {"": 38, "j": 8}, "gamma": {"": 75, "j": 8},
            "vega": {"": 45, "j": 10}}, "jumps": ["price", "delta", "gamma", "vega"], "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [3], "gamma": [3], "vega": [3]},
            "costs": {"price": {"": 5, "j": 8}, "delta": {"": 16, "j": 8}, "gamma": {"": 53, "j": 8}, "vega": {"": 23,
            "j": 10}}, "jumps": ["price", "delta", "gamma", "vega"], "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [4, 2], "delta": [3, 4, 2], "gamma": [3, 4, 2],
            "vega": [3, 4, 2]}, "costs": {"price": {"": 34, "j": 8}, "delta": {"": 58, "j": 8}, "gamma": {"": 111,
            "j": 8}, "vega": {"": 82, "j": 10}}, "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "gamma": [],
            "vega": []}, "costs": {"price": {"": 5, "j": 8}}, "jumps": ["price"], "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["validity", "no direction was found along which average(S) - K crosses 0 just once"], ["case", ""],
        ["existence", "the Greek does not exist, since there is no noise and average(S) - K is exactly 0"], ["validity",
        "the denominator volatility²·average(t·S) cannot be shown to keep one sign"], ["validity",
        "no increment moves every price alike"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (average(S) > K)":
        ["delta", "gamma", "vega"]}}}
