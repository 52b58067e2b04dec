"""Greeks of max(final(S) - K, 0) * (lowest(S) > H) under the black-scholes model, as `malliavin generate` wrote them.

    S = spot·exp(t·(rate - dividend - volatility²/2) + volatility·W)

`t` holds the times after today that the contract reads, up to the maturity T. Between them the path is a Brownian
bridge, so they include each jump of a curve or a level. `W` holds Brownian paths at them, as (path, time). Numbers for
which no formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, H=95, K=105).shape
(1000,)
"""

import numpy as np
from scipy.special import log_ndtr, ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    W, t = paths_last(W, t)
    S, c1 = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W), np.log(np.maximum(H, 0) + 1e-30)
    y1 = 1 - np.exp(-(np.log(S[-1]) - c1) * (2 * np.log(spot) - 2 * c1) / (volatility**2 * t[-1]))
    return np.heaviside(spot - H, 0) * np.maximum(S[-1] - K, 0) * np.heaviside(S[-1] - H, 0) * y1

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, pathwise_without_noise, weight], **locals())

def gamma(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is gamma."""
    return _estimate("gamma", [conditional, pathwise_without_noise, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, pathwise_without_noise, weight], **locals())

def d_H(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is d(H)."""
    return _estimate("d(H)", [conditional, pathwise_without_noise, weight], **locals())

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, H, K, dividend):
    """By the first of these estimators that is valid for the numbers."""
    H, K, dividend, rate, spot, volatility = np.array([H, K, dividend, rate, spot, volatility], float)[:, None]
    W, t = paths_last(W, t)
    size_j, direction, width_delta, width_vega, spread_0 = len(t), 0 * W[..., :1], np.ones(1), np.ones(1), np.ones(1)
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

def conditional(H, K, dividend, rate, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c3, c5 = np.heaviside(spot - H, 0.0), 1e-30 + np.maximum(H, 0.0), (volatility * direction)[-1]
    c2, c4, c6 = K * c1 * np.exp(-t[-1] * rate), 2.0 * np.log(spot) - 2.0 * np.log(c3), (volatility**2)**2 * t[-1]**2
    c7, forward = c4 / (volatility**2 * t[-1]), spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    x1 = np.log(forward[-1]) + volatility * W[-1] - np.log(c3)
    x2, c8, side_0 = c7 * x1, c4 * c5 / (volatility**2 * t[-1]), 2.0 * np.heaviside(-c5, 0.0) - 1.0
    x3, growth = 0.5 * c4**2 * c5**2 / c6 - x2, exp_of_product(volatility, W)
    x4 = (forward * growth)[-1]
    x5 = -x4
    root_0, root_1 = exponential_root(H, x5, c5), exponential_root(K, x5, c5)
    lower_0 = np.maximum(choose(-side_0, root_0, -38), choose(-side_0, root_1, -38))
    x6 = c8 + lower_0
    upper_0 = np.maximum(lower_0, -np.maximum(-choose(-side_0, 38, root_0), -choose(-side_0, 38, root_1)))
    x7, c9, x9, x10 = c8 + upper_0, c1 * np.exp(-t[-1] * rate), 0.5 * (c5 - c8)**2 - x2, c8 - c5 + lower_0
    x8, x11, x14, x15 = scaled_mass(x3, x6, x7), c8 - c5 + upper_0, lower_0 - c5, upper_0 - c5
    x12, x16 = scaled_mass(x9, x10, x11), mass(x14, x15)
    x13, x17 = c9 * x4 * x12, c9 * np.exp(0.5 * c5**2) * x4 * x16
    yield "price", c2 * x8 - c2 * mass(lower_0, upper_0) - x13 + x17
    x18, x20, c10 = c9 / (volatility**2 * t[-1]) * x4, c4 / spot + 2.0 / spot * x1, c2 / (volatility**2 * t[-1])
    x19, x21, c11, c12 = x18 * x12, c10 * x8, 2.0 * c5 * K * c1 * np.exp(-t[-1] * rate), spot * volatility**2 * t[-1]
    x26 = c9 * np.exp(0.5 * c5**2) / spot * x4 * x16 - c9 / spot * x4 * x12 + x19 * x20 - x21 * x20
    c13, x22, x23 = 0.5 * np.sqrt(2.0) / np.sqrt(3.141592653589793), np.exp(x3 - 0.5 * x6**2), np.exp(x3 - 0.5 * x7**2)
    x24, c14, x27 = c13 * x22 - c13 * x23, 2.0 * c5 * c1 * np.exp(-t[-1] * rate), np.exp(x9 - 0.5 * x10**2)
    x25, x28, x29 = x24 - c8 * x8, c13 * x27, np.exp(x9 - 0.5 * x11**2)
    x30, x32 = c13 * x29, c5 * root_0
    x31, x33 = (c5 - c8) * x12 + x28 - x30, x1 + x32
    c15 = H * c1 * np.exp(-t[-1] * rate) * np.maximum(H - K, 0.0)
    x34, x36, x37 = np.exp(-c7 * x33), phi(root_0), c5 * x4
    x35, x38 = 1.0 - x34, np.abs(x37 * np.exp(x32))
    yield "delta", x26 - c11 / c12 * x25 + c14 / c12 * x4 * x31 + found(root_0, c15 / spot * x35 * x36 / x38)
    x39, c16 = -(2.0 * c5 / spot**2 + c5 * 4.0 / c12 * x20), 2.0 * c4 * c5 / (volatility**2 * t[-1])
    x40 = 4.0 / spot**2 - c4 / spot**2 - 2.0 / spot**2 * x1 - 1.0 / (volatility**2 * t[-1]) * x20**2
    x41 = x12 + (c5 - c8)**2 * x12 + (2.0 * c5 - c16) * (x28 - x30) + c13 * x10 * x27 - c13 * x11 * x29
    x42 = c5**2 * c1 * np.exp(-t[-1] * rate) * 4.0 / (c6 * spot**2) * x4 * x41
    x43 = x18 * x31 * x39 + x19 * x40 - c10 * x25 * x39 - x21 * x40 - x42
    x44 = x8 + c13 * x6 * x22 - c13 * x7 * x23 + c4**2 * c5**2 / c6 * x8 - c16 * x24
    x45 = c5**2 * K * c1 * np.exp(-t[-1] * rate) * 4.0 / (c6 * spot**2) * x44
    x46 = x43 + 2.0 * c1 * np.exp(-t[-1] * rate) / c12 * x4 * x12 * x20 + x45
    c17, x47 = volatility**2 * t[-1] * spot**2, c4 / spot + 2.0 / spot * x33
    x48 = x36 * (c9 * H**2 * np.heaviside(H - K, 0.0) / spot**2 * x35 + c15 / c12 * x34 * x47) / x38
    x49 = c15 * (1.0 / c12 * x34 * x47 - 1.0 / spot**2 * x35) + c15 / (c5 * spot**2) * root_0 * x35
    x50 = x36 * (x49 - H * c4 * c1 * np.exp(-t[-1] * rate) * np.maximum(H - K, 0.0) / c17 * x34) / x38
    x53 = x46 + c5 * c1 * np.exp(-t[-1] * rate) * 4.0 / c17 * x4 * x31 + found(root_0, x48) + found(root_0, x50)
    x51 = c5 * root_1
    x52 = c9 * K**2 * np.heaviside(K - H, 1.0) / spot**2 * (1.0 - np.exp(-c7 * (x1 + x51))) * phi(root_1)
    yield "gamma", x53 + found(root_1, x52 / np.abs(x37 * np.exp(x51)))
    x54, c18, c19 = W[-1] - volatility * t[-1], c4 * c1 * np.exp(-t[-1] * rate), volatility**2 * volatility
    x55 = c9 * np.exp(0.5 * c5**2) * direction[-1] * x4 * (c5 * x16 - phi(x15) + phi(x14))
    x57 = x13 * (volatility * t[-1] - W[-1]) - c9 * direction[-1] * x4 * x31 + x17 * x54 + x55
    x56, c20 = 1.0 / volatility**2 * x54 - 2.0 / c19 * x1, direction[-1] / volatility**2 - 2.0 * c5 / c19
    c21 = c4 * K * c1 * np.exp(-t[-1] * rate)
    x58 = x57 + c18 / t[-1] * x4 * x12 * x56 + c18 * c20 / t[-1] * x4 * x31 - c21 / t[-1] * x8 * x56
    x59 = found(root_0, c15 * x35 * x36 * (x54 + direction[-1] * root_0) / x38)
    yield "vega", x58 - c21 * c20 / t[-1] * x25 + x59
    x60 = -(c4 * np.heaviside(H, 0.0) / c3 + 2.0 * np.heaviside(H, 0.0) / c3 * x1)
    c22 = c3 * volatility**2 * t[-1]
    x61 = x19 * x60 - x21 * x60 - c14 * np.heaviside(H, 0.0) / c22 * x4 * x31
    x62 = found(root_0, -c9 * np.maximum(H - K, 0.0) * x35 * x36 / x38)
    yield "d(H)", x61 + c11 * np.heaviside(H, 0.0) / c22 * x25 + x62
    yield "growth", growth
    yield "noise", volatility * W

def pathwise(H, K, dividend, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. No weight is spent."""
    c1, forward = np.log(1e-30 + np.maximum(H, 0.0)), spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    c2 = (2.0 * np.log(spot) - c1 * 2.0) / (volatility**2 * t[-1])
    x1 = 1.0 - np.exp(-c2 * (np.log(forward[-1]) + volatility * W[-1] - c1))
    growth = exp_of_product(volatility, W)
    x2 = (forward * growth)[-1]
    x3 = np.heaviside(spot - H, 0.0) * np.exp(-rate * t[-1]) * x1 * np.maximum(x2 - K, 0.0)
    yield "price", x3 * np.heaviside(x2 - H, 0.0)

def pathwise_without_noise(H, K, dividend, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c2 = np.heaviside(spot - H, 0.0) * np.exp(-rate * t[-1]), 1e-30 + np.maximum(H, 0.0)
    c3, forward = 2.0 * np.log(spot) - np.log(c2) * 2.0, spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    x1 = np.log(forward[-1]) + volatility * W[-1] - np.log(c2)
    x2, growth = np.exp(-c3 / (volatility**2 * t[-1]) * x1), exp_of_product(volatility, W)
    x3, x4, c4, x8 = 1.0 - x2, (forward * growth)[-1], 1.0 / (volatility**2 * t[-1]), c3 / spot + 2.0 / spot * x1
    x5, x7, x10 = x4 - K, c4 * x2, np.heaviside(x4 - H, 0.0)
    x6, x9 = np.heaviside(x5, 0.0), np.maximum(x5, 0.0)
    yield "delta", c1 * (1.0 / spot * x3 * x4 * x6 + x7 * x8 * x9) * x10
    x11 = c1 * x10
    x12 = x2 * x9 * (4.0 / spot**2 - c3 / spot**2 - 2.0 / spot**2 * x1) + 1.0 / spot * x2 * x4 * x6 * x8
    yield "gamma", x11 * (c4 * (x12 - x7 * x9 * x8**2) + 1.0 / (spot * volatility**2 * t[-1]) * x2 * x4 * x6 * x8)
    x13 = W[-1] - volatility * t[-1]
    x14 = c3 / t[-1] * x2 * x9 * (1.0 / volatility**2 * x13 - 2.0 / (volatility**2 * volatility) * x1)
    yield "vega", x11 * (x3 * x4 * x6 * x13 + x14)
    x15 = -(c3 * np.heaviside(H, 0.0) / c2 + 2.0 * np.heaviside(H, 0.0) / c2 * x1)
    yield "d(H)", c1 / (volatility**2 * t[-1]) * x2 * x9 * x10 * x15

def localized_benhamou(H, K, dividend, rate, spot, volatility, t, width_d_H, width_delta, width_gamma, width_vega,
        spread_0, spread_1, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    c1, c3 = np.heaviside(spot - H, 0.0), 1e-30 + np.maximum(H, 0.0)
    c2, c4 = c1 * np.exp(-rate * t[-1]), 2.0 * np.log(spot) - np.log(c3) * 2.0
    forward = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    x1 = np.log(forward[-1]) + volatility * W[-1] - np.log(c3)
    x2, growth = np.exp(-c4 / (volatility**2 * t[-1]) * x1), exp_of_product(volatility, W)
    x3, x5 = 1.0 - x2, (forward * growth)[-1]
    x4, x6, x8 = c2 * x3, x5 - K, x5 - H
    x7, x9 = np.maximum(x6, 0.0), np.heaviside(x8, 0.0)
    yield "price", x4 * x7 * x9
    c5, x12, x14 = spot * volatility**2 * t[-1], x5 - (K + spread_0 * width_delta), 1.0 / (width_delta * spread_1) * x8
    x10, x13, x15, x16 = 2.0 * c1 / c5 * x1 * x2, np.maximum(x12, 0.0), np.heaviside(x14, 0.0), np.exp(-np.abs(x14))
    x11, x17, c6, x21 = x10 * x7 * x9, x15 + 0.5 * (1.0 - 2.0 * x15) * x16, 1.0 / (volatility**2 * t[-1]), c1 * x3
    x18, x19, c7, x22 = c6 * x2, c4 / spot + 2.0 / spot * x1, volatility * spot * t[-1], x21 * x7 * x9
    x20 = c2 * x13 * (x18 * x17 * x19 + 1.0 / (spot * width_delta * spread_1) * x3 * x5 * (0.5 * x16))
    x23 = np.exp(-rate * t[-1]) / c7 * W[-1] * (x22 - x21 * x13 * x17)
    x24 = np.exp(-rate * t[-1]) * (x11 - x10 * x13 * x17) + x20 + x23
    yield "delta", x24 + c2 / spot * x3 * x5 * x17 * np.heaviside(x12, 0.0)
    x25 = np.exp(-rate * t[-1]) / (volatility * t[-1]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[-1]))
    x34 = x25 + np.exp(-rate * t[-1]) / (volatility**2 * spot**2 * t[-1]**2) * W[-1]**2
    c8 = 1.0 / (spread_0 * width_gamma)
    x26, c9 = c8 * x6, 1.0 / (spread_1 * width_gamma)
    x27, x29 = 0.5 * np.exp(-np.abs(x26)), c9 * x8
    x28, x30, x31 = x27 + np.maximum(x26, 0.0), np.heaviside(x29, 0.0), np.exp(-np.abs(x29))
    x32 = 0.5 * (1.0 - 2.0 * x30) * x31
    x33, c10 = x30 + x32, 2.0 * c1 * spread_0 * width_gamma
    x35 = -(1.0 / spot**2 * x2 + 2.0 / (volatility**2 * t[-1] * spot**2) * x1 * x2)
    x36 = 2.0 * c1 / (volatility**2 * t[-1]) * x1 * x7 * x9 * x35
    x37 = np.exp(-rate * t[-1]) * (x36 - c10 / (volatility**2 * t[-1]) * x1 * x28 * x33 * x35)
    x40 = x2 * x28 * x33 * (4.0 / spot**2 - c4 / spot**2 - 2.0 / spot**2 * x1) - x18 * x28 * x33 * x19**2
    x38, x41 = np.heaviside(x26, 0.0), 0.5 * x31
    x39, x43, x44 = x38 + x27 * (1.0 - 2.0 * x38), 1.0 / (spread_0 * spot**2 * width_gamma) * x3, x5**2
    x42 = x40 + 1.0 / (spot * spread_0 * width_gamma) * x2 * x5 * x19 * x33 * x39
    x47 = c6 * (x42 + 1.0 / (spot * spread_1 * width_gamma) * x2 * x5 * x19 * x28 * x41)
    x45, x46 = 1.0 / (spread_1 * spot**2 * width_gamma) * x3, 1.0 / c5 * x2 * x5 * x19
    x48 = x47 + c8 * (x43 * x27 * x33 * x44 + x45 * x39 * x41 * x44 + x46 * x33 * x39)
    x49 = x48 + c9 * (x43 * x39 * x41 * x44 + x45 * x28 * x32 * x44 + x46 * x28 * x41)
    x50 = x34 * (x22 - c1 * spread_0 * width_gamma * x3 * x28 * x33) + x37 + c2 * spread_0 * width_gamma * x49
    yield "gamma", x50 + 2.0 * np.exp(-rate * t[-1]) / c7 * W[-1] * (x11 - c10 / c5 * x1 * x2 * x28 * x33)
    c11, x52, c12 = volatility**2 * volatility, x5 - (K + spread_0 * width_vega), 1.0 / (spread_1 * width_vega)
    x51, x53, x54 = 2.0 * c4 * c1 / (t[-1] * c11) * x1 * x2, np.maximum(x52, 0.0), c12 * x8
    x55, x56, x58 = np.heaviside(x54, 0.0), np.exp(-np.abs(x54)), 1.0 / (volatility * t[-1]) * W[-1]
    x57, x59 = x55 + 0.5 * (1.0 - 2.0 * x55) * x56, W[-1] - volatility * t[-1]
    x60 = np.exp(-rate * t[-1]) * (x58 * x59 - 1.0 / volatility) * (x22 - x21 * x53 * x57)
    x61 = c4 / t[-1] * x2 * x57 * (1.0 / volatility**2 * x59 - 2.0 / c11 * x1) + c12 * x3 * x5 * x59 * (0.5 * x56)
    x62 = np.exp(-rate * t[-1]) * (x51 * x53 * x57 - x51 * x7 * x9) + x60 + c2 * x53 * x61
    yield "vega", x62 + x4 * x5 * x57 * x59 * np.heaviside(x52, 0.0)
    x63, x64, x66 = 1.0 / x5, 2.0 * np.heaviside(H, 0.0) / c3 * x1, x5 - (K + spread_0 * width_d_H)
    x65, x67, c13 = c4 * (x63 - np.heaviside(H, 0.0) / c3) - x64, np.maximum(x66, 0.0), 1.0 / (spread_1 * width_d_H)
    x68 = c13 * x8
    x69, x70 = np.heaviside(x68, 0.0), np.exp(-np.abs(x68))
    x71 = x69 + 0.5 * (1.0 - 2.0 * x69) * x70
    x72 = c1 * (x3 * np.heaviside(x66, 0.0) + x18 * x65 * x67) * x71
    x73 = np.exp(-rate * t[-1]) * (c1 * x9 * (x3 * np.heaviside(x6, 0.0) + x18 * x7 * x65) - x72)
    x74 = c2 * x67 * (x18 * x71 * (-(c4 * np.heaviside(H, 0.0) / c3 + x64)) - c13 * x3 * (0.5 * x70))
    yield "d(H)", x73 + np.exp(-rate * t[-1]) * (-(x63 + x58 / x5)) * (x22 - x21 * x67 * x71) + x74

def localized_benhamou_2(H, K, dividend, rate, spot, volatility, t, dt, size_j, width_d_H, width_delta, width_gamma,
        width_vega, spread_0, spread_1, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1, c2, c3 = np.heaviside(spot - H, 0.0), spot * volatility**2 * t[-1], 1e-30 + np.maximum(H, 0.0)
    forward, c4 = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), 2.0 * np.log(spot) - 2.0 * np.log(c3)
    x1 = np.log(forward[-1]) + volatility * W[-1] - np.log(c3)
    x2, x3, growth = 2.0 * c1 / c2 * x1, np.exp(-c4 / (volatility**2 * t[-1]) * x1), exp_of_product(volatility, W)
    S = forward * growth
    x4, x6, x9 = S[-1] - K, S[-1] - H, S[-1] - (K + spread_0 * width_delta)
    x5, x7, x10 = np.maximum(x4, 0.0), np.heaviside(x6, 0.0), np.maximum(x9, 0.0)
    x8, x11, c5, x16 = x2 * x3 * x5 * x7, 1.0 / (width_delta * spread_1) * x6, c1 * np.exp(-rate * t[-1]), 1.0 - x3
    x12, x13, c6, x18 = np.heaviside(x11, 0.0), np.exp(-np.abs(x11)), 1.0 / (volatility**2 * t[-1]), c1 * x5 * x7 * x16
    x14, x15 = x12 + 0.5 * (1.0 - 2.0 * x12) * x13, c4 / spot + 2.0 / spot * x1
    x17 = c5 * x10 * (c6 * x14 * x3 * x15 + 1.0 / (spot * width_delta * spread_1) * S[-1] * x16 * (0.5 * x13))
    x19 = np.exp(-rate * t[-1]) / (volatility * spot * t[0]) * (x18 - c1 * x10 * x14 * x16) * W[0]
    x20 = np.exp(-rate * t[-1]) * (x8 - x2 * x10 * x14 * x3) + x17 + x19
    yield "delta", x20 + c5 / spot * S[-1] * x14 * x16 * np.heaviside(x9, 0.0)
    x21 = np.exp(-rate * t[-1]) / (volatility * t[0]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[0]))
    x30 = x21 + np.exp(-rate * t[-1]) / (volatility**2 * spot**2 * t[0]**2) * W[0]**2
    c7 = 1.0 / (spread_0 * width_gamma)
    x22, c8 = c7 * x4, 1.0 / (spread_1 * width_gamma)
    x23, x25 = 0.5 * np.exp(-np.abs(x22)), c8 * x6
    x24, x26, x27 = x23 + np.maximum(x22, 0.0), np.heaviside(x25, 0.0), np.exp(-np.abs(x25))
    x28 = 0.5 * (1.0 - 2.0 * x26) * x27
    x29, c9 = x26 + x28, 2.0 * spread_0 * c1 * width_gamma
    x31 = -(1.0 / spot**2 * x3 + 2.0 / (volatility**2 * t[-1] * spot**2) * x1 * x3)
    x32 = 2.0 * c1 / (volatility**2 * t[-1]) * x1 * x5 * x7 * x31
    x33 = np.exp(-rate * t[-1]) * (x32 - c9 / (volatility**2 * t[-1]) * x1 * x24 * x29 * x31)
    x47 = x30 * (x18 - spread_0 * c1 * width_gamma * x16 * x24 * x29) + x33
    x34, x35 = c6 * x3, np.heaviside(x22, 0.0)
    x37 = x3 * x24 * x29 * (4.0 / spot**2 - c4 / spot**2 - 2.0 / spot**2 * x1) - x34 * x24 * x29 * x15**2
    x36, x38, x40 = x35 + x23 * (1.0 - 2.0 * x35), 0.5 * x27, 1.0 / (spread_0 * spot**2 * width_gamma) * x16
    x39 = x37 + 1.0 / (spot * spread_0 * width_gamma) * S[-1] * x3 * x15 * x29 * x36
    x44 = c6 * (x39 + 1.0 / (spot * spread_1 * width_gamma) * S[-1] * x3 * x15 * x24 * x38)
    x41, x42, x43 = S[-1]**2, 1.0 / (spread_1 * spot**2 * width_gamma) * x16, 1.0 / c2 * S[-1] * x3 * x15
    x45 = x44 + c7 * (x40 * x23 * x29 * x41 + x42 * x36 * x38 * x41 + x43 * x29 * x36)
    x46 = x45 + c8 * (x40 * x36 * x38 * x41 + x42 * x24 * x28 * x41 + x43 * x24 * x38)
    x48 = 2.0 * np.exp(-rate * t[-1]) / (volatility * spot * t[0]) * W[0] * (x8 - c9 / c2 * x1 * x3 * x24 * x29)
    yield "gamma", x47 + spread_0 * c1 * np.exp(-rate * t[-1]) * width_gamma * x46 + x48
    c10, x50, c11 = volatility**2 * volatility, S[-1] - (K + spread_0 * width_vega), 1.0 / (spread_1 * width_vega)
    x49, x51, x52 = 2.0 * c1 * c4 / (t[-1] * c10) * x1 * x3, np.maximum(x50, 0.0), c11 * x6
    x53, x54, x56 = np.heaviside(x52, 0.0), np.exp(-np.abs(x52)), c1 * x16
    x55 = x53 + 0.5 * (1.0 - 2.0 * x53) * x54
    x60 = np.exp(-rate * t[-1]) * (x49 * x51 * x55 - x49 * x5 * x7)
    x57 = increment(W, 0)  # Δ(W)
    x58, = date_sums(False, 1.0 / dt)(x57**2)  # Σt(Δ(W)²/Δt)
    x59 = 1.0 / volatility * x58 - (size_j / volatility + W[-1])
    x63 = x60 + np.exp(-rate * t[-1]) * (x18 - x56 * x51 * x55) * x59
    x61 = W[-1] - volatility * t[-1]
    x62 = c4 / t[-1] * x3 * x55 * (1.0 / volatility**2 * x61 - 2.0 / c10 * x1)
    x64 = x63 + c5 * x51 * (x62 + c11 * S[-1] * x16 * x61 * (0.5 * x54))
    yield "vega", x64 + c5 * S[-1] * x16 * x55 * x61 * np.heaviside(x50, 0.0)
    x65, x66, x68 = 1.0 / S[-1], 2.0 * np.heaviside(H, 0.0) / c3 * x1, S[-1] - (K + spread_0 * width_d_H)
    x67, x69, c12 = c4 * (x65 - np.heaviside(H, 0.0) / c3) - x66, np.maximum(x68, 0.0), 1.0 / (spread_1 * width_d_H)
    x70 = c12 * x6
    x71, x72 = np.heaviside(x70, 0.0), np.exp(-np.abs(x70))
    x73 = x71 + 0.5 * (1.0 - 2.0 * x71) * x72
    x74 = c1 * (x16 * np.heaviside(x68, 0.0) + x34 * x67 * x69) * x73
    x77 = np.exp(-rate * t[-1]) * (c1 * x7 * (x16 * np.heaviside(x4, 0.0) + x34 * x5 * x67) - x74)
    x75 = increment(equal(places(size_j), places(size_j)[-1]) / S, 0)  # Δ(δ[j,T]/S)
    x76, = date_sums(False, 1.0 / dt)(x57 * x75)  # Σt(Δ(W)·Δ(δ[j,T]/S)/Δt)
    x78 = c5 * x69 * (x34 * x73 * (-(c4 * np.heaviside(H, 0.0) / c3 + x66)) - c12 * x16 * (0.5 * x72))
    yield "d(H)", x77 + np.exp(-rate * t[-1]) * (-(x65 + 1.0 / volatility * x76)) * (x18 - x56 * x69 * x73) + x78

def localized(H, K, dividend, rate, spot, volatility, t, width_d_H, width_delta, width_gamma, width_vega, spread_0,
        spread_1, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    c1, c3 = np.heaviside(spot - H, 0.0), 1e-30 + np.maximum(H, 0.0)
    c2, c4 = c1 * np.exp(-rate * t[-1]), 2.0 * np.log(spot) - np.log(c3) * 2.0
    forward = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    x1 = np.log(forward[-1]) + volatility * W[-1] - np.log(c3)
    x2, growth = np.exp(-c4 / (volatility**2 * t[-1]) * x1), exp_of_product(volatility, W)
    x3, x4 = 1.0 - x2, (forward * growth)[-1]
    x5, x7 = x4 - K, x4 - H
    x6, x8 = np.maximum(x5, 0.0), np.heaviside(x7, 0.0)
    yield "price", c2 * x3 * x6 * x8
    c5, x10, x13 = spot * volatility**2 * t[-1], spread_0 * width_delta - K + x4, x4 - (K + spread_0 * width_delta)
    x9, x11, x14 = 2.0 * c1 / c5 * x1 * x2 * x6 * x8, np.maximum(x10, 0.0), np.maximum(x13, 0.0)
    x12, x15, x17, c6 = x11**2, x14**2, 1.0 / (width_delta * spread_1) * x7, volatility * spot * t[-1]
    x16, x18, x19, x21 = x12 - x15, np.heaviside(x17, 0.0), np.exp(-np.abs(x17)), c1 * x3 * x6 * x8
    x20, c7 = x18 + 0.5 * (1.0 - 2.0 * x18) * x19, c2 * 0.25 / (spread_0 * width_delta)
    x22 = np.exp(-rate * t[-1]) / c6 * W[-1] * (x21 - c1 * 0.25 / (spread_0 * width_delta) * x3 * x16 * x20)
    x26 = np.exp(-rate * t[-1]) * (x9 - 0.5 * c1 / (c5 * spread_0 * width_delta) * x1 * x2 * x16 * x20) + x22
    c8, x24, c9 = 1.0 / (volatility**2 * t[-1]), c4 / spot + 2.0 / spot * x1, 0.5 * c1 * np.exp(-rate * t[-1])
    x23, x27 = c8 * x2, c9 / (spot * spread_0 * width_delta) * x3 * x4
    x25 = x23 * x20 * x24 + 1.0 / (spot * width_delta * spread_1) * x3 * x4 * (0.5 * x19)
    x28 = x26 - c7 * x15 * x25 + c7 * x12 * x25 + x27 * x11 * x20 * np.heaviside(x10, 0.0)
    yield "delta", x28 - x27 * x14 * x20 * np.heaviside(x13, 0.0)
    x29 = np.exp(-rate * t[-1]) / (volatility * t[-1]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[-1]))
    x38 = x29 + np.exp(-rate * t[-1]) / (volatility**2 * spot**2 * t[-1]**2) * W[-1]**2
    c10 = 1.0 / (spread_0 * width_gamma)
    x30, c11 = c10 * x5, 1.0 / (spread_1 * width_gamma)
    x31, x33 = 0.5 * np.exp(-np.abs(x30)), c11 * x7
    x32, x34, x35 = x31 + np.maximum(x30, 0.0), np.heaviside(x33, 0.0), np.exp(-np.abs(x33))
    x36 = 0.5 * (1.0 - 2.0 * x34) * x35
    x37, c12 = x34 + x36, 2.0 * c1 * spread_0 * width_gamma
    x39 = -(1.0 / spot**2 * x2 + 2.0 / (volatility**2 * t[-1] * spot**2) * x1 * x2)
    x40 = 2.0 * c1 / (volatility**2 * t[-1]) * x1 * x6 * x8 * x39
    x41 = np.exp(-rate * t[-1]) * (x40 - c12 / (volatility**2 * t[-1]) * x1 * x32 * x37 * x39)
    x44 = x2 * x32 * x37 * (4.0 / spot**2 - c4 / spot**2 - 2.0 / spot**2 * x1) - x23 * x32 * x37 * x24**2
    x42, x45 = np.heaviside(x30, 0.0), 0.5 * x35
    x43, x47, x48 = x42 + x31 * (1.0 - 2.0 * x42), 1.0 / (spread_0 * spot**2 * width_gamma) * x3, x4**2
    x46 = x44 + 1.0 / (spot * spread_0 * width_gamma) * x2 * x4 * x24 * x37 * x43
    x51 = c8 * (x46 + 1.0 / (spot * spread_1 * width_gamma) * x2 * x4 * x24 * x32 * x45)
    x49, x50 = 1.0 / (spread_1 * spot**2 * width_gamma) * x3, 1.0 / c5 * x2 * x4 * x24
    x52 = x51 + c10 * (x47 * x31 * x37 * x48 + x49 * x43 * x45 * x48 + x50 * x37 * x43)
    x53 = x52 + c11 * (x47 * x43 * x45 * x48 + x49 * x32 * x36 * x48 + x50 * x32 * x45)
    x54 = x38 * (x21 - c1 * spread_0 * width_gamma * x3 * x32 * x37) + x41 + c2 * spread_0 * width_gamma * x53
    yield "gamma", x54 + 2.0 * np.exp(-rate * t[-1]) / c6 * W[-1] * (x9 - c12 / c5 * x1 * x2 * x32 * x37)
    c13, x55, x58 = volatility**2 * volatility, spread_0 * width_vega - K + x4, x4 - (K + spread_0 * width_vega)
    x56, x59, c14 = np.maximum(x55, 0.0), np.maximum(x58, 0.0), 1.0 / (spread_1 * width_vega)
    x57, x60, x62 = x56**2, x59**2, c14 * x7
    x61, x63, x64 = x57 - x60, np.heaviside(x62, 0.0), np.exp(-np.abs(x62))
    x65, x67, x68 = x63 + 0.5 * (1.0 - 2.0 * x63) * x64, 1.0 / (volatility * t[-1]) * W[-1], W[-1] - volatility * t[-1]
    x66 = 0.5 * c4 * c1 / (t[-1] * spread_0 * c13 * width_vega) * x1 * x2 * x61 * x65
    x70 = np.exp(-rate * t[-1]) * (x66 - 2.0 * c4 * c1 / (t[-1] * c13) * x1 * x2 * x6 * x8)
    x69 = x21 - c1 * 0.25 / (spread_0 * width_vega) * x3 * x61 * x65
    c15, x72 = c2 * 0.25 / (spread_0 * width_vega), c9 / (spread_0 * width_vega) * x3 * x4
    x71 = c4 / t[-1] * x2 * x65 * (1.0 / volatility**2 * x68 - 2.0 / c13 * x1) + c14 * x3 * x4 * x68 * (0.5 * x64)
    x73 = x70 + np.exp(-rate * t[-1]) * (x67 * x68 - 1.0 / volatility) * x69 - c15 * x60 * x71 + c15 * x57 * x71
    x74 = x73 + x72 * x56 * x65 * x68 * np.heaviside(x55, 0.0)
    yield "vega", x74 - x72 * x59 * x65 * x68 * np.heaviside(x58, 0.0)
    x75, x76, c16 = 1.0 / x4, 2.0 * np.heaviside(H, 0.0) / c3 * x1, c1 * 0.25 / (spread_0 * width_d_H)
    x77, x78 = c4 * (x75 - np.heaviside(H, 0.0) / c3) - x76, spread_0 * width_d_H - K + x4
    x79, x80 = np.maximum(x78, 0.0), x4 - (K + spread_0 * width_d_H)
    x81, x82 = np.maximum(x80, 0.0), x79**2
    x83, c17 = x81**2, 1.0 / (spread_1 * width_d_H)
    x84, x85 = x82 - x83, c17 * x7
    x89 = c16 * (x3 * (2.0 * x79 * np.heaviside(x78, 0.0) - 2.0 * x81 * np.heaviside(x80, 0.0)) + x23 * x77 * x84)
    x86, x87, c18 = np.heaviside(x85, 0.0), np.exp(-np.abs(x85)), c2 * 0.25 / (spread_0 * width_d_H)
    x88 = x86 + 0.5 * (1.0 - 2.0 * x86) * x87
    x90 = np.exp(-rate * t[-1]) * (c1 * x8 * (x3 * np.heaviside(x5, 0.0) + x23 * x6 * x77) - x89 * x88)
    x91 = x23 * x88 * (-(c4 * np.heaviside(H, 0.0) / c3 + x76)) - c17 * x3 * (0.5 * x87)
    x92 = x90 + np.exp(-rate * t[-1]) * (-(x75 + x67 / x4)) * (x21 - c16 * x3 * x84 * x88) - c18 * x83 * x91
    yield "d(H)", x92 + c18 * x82 * x91

def weight(H, K, dividend, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    c1, c3 = np.heaviside(spot - H, 0.0), 1e-30 + np.maximum(H, 0.0)
    c2, c4 = c1 * np.exp(-rate * t[-1]), 2.0 * np.log(spot) - np.log(c3) * 2.0
    forward = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    x1 = np.log(forward[-1]) + volatility * W[-1] - np.log(c3)
    x2, growth = np.exp(-c4 / (volatility**2 * t[-1]) * x1), exp_of_product(volatility, W)
    x3, x4 = 1.0 - x2, (forward * growth)[-1]
    x5, x7 = x4 - K, np.heaviside(x4 - H, 0.0)
    x6 = np.maximum(x5, 0.0)
    x8 = c2 * x3 * x6 * x7
    yield "price", x8
    x9 = c2 / (volatility * spot * t[-1]) * W[-1] * x3 * x6 * x7
    c5 = 2.0 * c1 * np.exp(-rate * t[-1])
    yield "delta", x9 + c5 / (spot * volatility**2 * t[-1]) * x1 * x2 * x6 * x7
    x10 = np.exp(-rate * t[-1]) / (volatility * t[-1]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[-1]))
    x12 = c1 * x3 * x6 * x7 * (x10 + np.exp(-rate * t[-1]) / (volatility**2 * spot**2 * t[-1]**2) * W[-1]**2)
    x11 = -(1.0 / spot**2 * x2 + 2.0 / (volatility**2 * t[-1] * spot**2) * x1 * x2)
    c6 = volatility**2 * volatility
    x13 = c2 * 4.0 / (spot**2 * t[-1]**2 * c6) * W[-1] * x1 * x2 * x6 * x7
    yield "gamma", x12 + c5 / (volatility**2 * t[-1]) * x1 * x6 * x7 * x11 + x13
    x14 = 1.0 / (volatility * t[-1]) * W[-1]
    x15 = 2.0 * c4 * c1 * np.exp(-rate * t[-1]) / (t[-1] * c6) * x1 * x2 * x6 * x7
    yield "vega", x8 * (x14 * (W[-1] - volatility * t[-1]) - 1.0 / volatility) - x15
    x16 = 1.0 / x4
    x17 = c4 * (x16 - np.heaviside(H, 0.0) / c3) - 2.0 * np.heaviside(H, 0.0) / c3 * x1
    x18 = c2 * x7 * (x3 * np.heaviside(x5, 0.0) + 1.0 / (volatility**2 * t[-1]) * x2 * x6 * x17)
    yield "d(H)", x18 + x8 * (-(x16 + x14 / x4))

def cmv(H, K, dividend, rate, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    c1, c3, c5 = np.heaviside(spot - H, 0.0), 1e-30 + np.maximum(H, 0.0), (volatility * direction)[0]
    c2, c4, c6 = K * c1 * np.exp(-t[-1] * rate), 2.0 * np.log(spot) - 2.0 * np.log(c3), (volatility**2)**2 * t[-1]**2
    c7, forward = c4 / (volatility**2 * t[-1]), spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    x1 = np.log(forward[-1]) + volatility * W[-1] - np.log(c3)
    x2, c8, side_1 = c7 * x1, c4 * c5 / (volatility**2 * t[-1]), 2.0 * np.heaviside(-c5, 0.0) - 1.0
    x3, growth = 0.5 * c4**2 * c5**2 / c6 - x2, exp_of_product(volatility, W)
    x4 = (forward * growth)[-1]
    x5 = -x4
    root_2, root_3 = exponential_root(H, x5, c5), exponential_root(K, x5, c5)
    lower_1 = np.maximum(choose(-side_1, root_2, -38), choose(-side_1, root_3, -38))
    x6 = c8 + lower_1
    upper_1 = np.maximum(lower_1, -np.maximum(-choose(-side_1, 38, root_2), -choose(-side_1, 38, root_3)))
    x7, x10, c9, x13 = c8 + upper_1, mass(lower_1, upper_1), c1 * np.exp(-t[-1] * rate), 0.5 * (c5 - c8)**2 - x2
    x8, x11, x12, x14 = scaled_mass(x3, x6, x7), c2 * x10, c9 * x4, c8 - c5 + lower_1
    x9, x15, x18, x19 = c2 * x8, c8 - c5 + upper_1, c9 * np.exp(0.5 * c5**2) * x4, lower_1 - c5
    x16, x20 = scaled_mass(x13, x14, x15), upper_1 - c5
    x17, x21 = x12 * x16, mass(x19, x20)
    x22 = x18 * x21
    yield "price", x9 - x11 - x17 + x22
    c10, c11, x23 = spot * volatility * t[-1], 0.5 * np.sqrt(2.0) / np.sqrt(3.141592653589793), np.exp(x3 - 0.5 * x6**2)
    x24, x27, x28, x29 = np.exp(x3 - 0.5 * x7**2), c2 / c10 * W[-1], phi(lower_1), phi(upper_1)
    x25, x30, x31, x33 = c11 * x23 - c11 * x24, x28 - x29, np.exp(x13 - 0.5 * x14**2), np.exp(x13 - 0.5 * x15**2)
    x26, x32, x34, c12 = x25 - c8 * x8, c11 * x31, c11 * x33, 2.0 * K * c1 * np.exp(-t[-1] * rate)
    x36 = c2 * direction[0] / c10 * x26 + x27 * x8 - c2 * direction[0] / c10 * x30
    x35, c13, c14 = (c5 - c8) * x16 + x32 - x34, spot * volatility**2 * t[-1], 2.0 * c5 * K * c1 * np.exp(-t[-1] * rate)
    x37 = x36 - c9 * direction[0] / c10 * x4 * x35 - x27 * x10 - c9 / c10 * W[-1] * x4 * x16 - c12 / c13 * x1 * x8
    c15, c16, x38, x39 = 2.0 * c1 * np.exp(-t[-1] * rate), 2.0 * c5 * c1 * np.exp(-t[-1] * rate), phi(x20), phi(x19)
    x41 = x37 - c14 / c13 * x26 + c15 / c13 * x1 * x4 * x16 + c16 / c13 * x4 * x35
    x40 = c5 * x21 - x38 + x39
    x42 = x41 + c9 * np.exp(0.5 * c5**2) * direction[0] / c10 * x4 * x40
    yield "delta", x42 + c9 * np.exp(0.5 * c5**2) / c10 * W[-1] * x4 * x21
    x43 = np.exp(-t[-1] * rate) / (volatility * t[-1]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[-1]))
    c17 = volatility**2 * t[-1]**2 * spot**2
    x44, x46 = x43 + np.exp(-t[-1] * rate) / c17 * W[-1]**2, c9 * x26
    c18 = np.exp(-t[-1] * rate) * direction[0] / (volatility * t[-1] * spot**2)
    x45 = 2.0 * np.exp(-t[-1] * rate) * direction[0] / c17 * W[-1] - c18
    x47 = -(1.0 / spot**2 + 2.0 / (volatility**2 * t[-1] * spot**2) * x1)
    x48 = x46 * (c5 * K * 4.0 / (c6 * spot**2) * x1 - 2.0 * c5 * K / (volatility**2 * t[-1]) * x47)
    x49, c19 = c9 * x35, volatility**2 * volatility
    x50 = x49 * (2.0 * c5 / (volatility**2 * t[-1]) * x4 * x47 - c5 * 4.0 / (c6 * spot**2) * x1 * x4)
    x51 = K * direction[0] * 4.0 / (t[-1]**2 * spot**2 * c19) * x1
    x52 = x46 * (-(x51 + c5 * K * 4.0 / (t[-1]**2 * spot**2 * c19) * W[-1]))
    x53 = direction[0] * 4.0 / (t[-1]**2 * spot**2 * c19) * x1 * x4
    x54 = x49 * (x53 + c5 * 4.0 / (t[-1]**2 * spot**2 * c19) * W[-1] * x4)
    x56 = K * c1 * x8 * x44 + K * c1 * x26 * x45 + x48 + x50 + x52 + x54 - K * c1 * x30 * x45 - K * c1 * x10 * x44
    x55, x57, c20 = c1 * x4, c1 * np.exp(0.5 * c5**2) * x4, c2 * direction[0]**2 / c17
    c21, x59 = 2.0 * c4 * c5 / (volatility**2 * t[-1]), x10 + lower_1 * x28 - upper_1 * x29
    x58 = x8 + c11 * x6 * x23 - c11 * x7 * x24 + c4**2 * c5**2 / c6 * x8 - c21 * x25
    x61 = x56 - x55 * x16 * x44 - x55 * x35 * x45 + x57 * x21 * x44 + x57 * x40 * x45 + c20 * x58 - c20 * x59
    x60 = x16 + (c5 - c8)**2 * x16 + (2.0 * c5 - c21) * (x32 - x34) + c11 * x14 * x31 - c11 * x15 * x33
    x62 = c5**2 * c1 * np.exp(-t[-1] * rate) * 4.0 / (c6 * spot**2) * x4 * x60
    x63 = x61 - c9 * direction[0]**2 / c17 * x4 * x60 - x62 - c12 / (volatility**2 * t[-1]) * x1 * x8 * x47
    x64 = c5**2 * K * c1 * np.exp(-t[-1] * rate) * 4.0 / (c6 * spot**2) * x58
    c22 = c9 * np.exp(0.5 * c5**2) * direction[0]**2
    x65 = x21 + c5**2 * x21 + x19 * x39 - x20 * x38 + 2.0 * c5 * (x39 - x38)
    x66 = x63 + c15 / (volatility**2 * t[-1]) * x1 * x4 * x16 * x47 + x64 + c22 / c17 * x4 * x65
    x67 = c5 * K * c1 * np.exp(-t[-1] * rate) * direction[0] * 4.0 / (t[-1]**2 * spot**2 * c19) * x58
    x68 = x66 - c2 * 4.0 / (t[-1]**2 * spot**2 * c19) * W[-1] * x1 * x8 - x67
    x69 = c5 * c1 * np.exp(-t[-1] * rate) * direction[0] * 4.0 / (t[-1]**2 * spot**2 * c19) * x4 * x60
    yield "gamma", x68 + c9 * 4.0 / (t[-1]**2 * spot**2 * c19) * W[-1] * x1 * x4 * x16 + x69
    x70, x71, c23 = 1.0 / (volatility * t[-1]) * W[-1], W[-1] - volatility * t[-1], direction[0] / (volatility * t[-1])
    x72, x74, c24 = x70 * x71, c23 * x71 + c23 * W[-1], c2 * direction[0]**2 / (volatility * t[-1])
    x73, x75, x76 = 1.0 / volatility - x72, -x74, x72 - 1.0 / volatility
    x77 = x17 * x73 + x12 * x35 * x75 - x9 * x73 - x11 * x76 - c2 * x30 * x74 - c2 * x26 * x75 + x22 * x76
    x78 = x77 + x18 * x40 * x74 + c24 * x58 - c24 * x59 - c9 * direction[0]**2 / (volatility * t[-1]) * x4 * x60
    x79 = 2.0 * c4 * c1 * np.exp(-t[-1] * rate) / (t[-1] * c19) * x1 * x4 * x16
    x80 = 2.0 * c4 * c5 * c1 * np.exp(-t[-1] * rate) / (t[-1] * c19) * x4 * x35
    x81 = 2.0 * c4 * K * c1 * np.exp(-t[-1] * rate) / (t[-1] * c19) * x1 * x8
    x82 = 2.0 * c4 * c5 * K * c1 * np.exp(-t[-1] * rate) / (t[-1] * c19) * x26
    yield "vega", x78 + c22 / (volatility * t[-1]) * x4 * x65 - x79 - x80 + x81 + x82
    x83 = -(c4 * np.heaviside(H, 0.0) / c3 + 2.0 * np.heaviside(H, 0.0) / c3 * x1)
    x84, x85, x86, x87 = -(1.0 / x4 + x70 / x4), 0.5 * (-(c5 + c8))**2 - x2, c5 + c8 + lower_1, c5 + c8 + upper_1
    x88, c25, x90 = scaled_mass(x85, x86, x87), c9 * direction[0] / (volatility * t[-1]), c5 + lower_1
    x89 = c9 * x10 + c9 * x8 * (c7 - 1.0 - K / (volatility**2 * t[-1]) * x83) + x12 * x10 * x84 + c2 * x84 * x88
    x91 = c5 + upper_1
    x92 = mass(x90, x91)
    x93 = x89 - x12 * x8 * x84 + c25 * x26 - c25 * x30 - c2 * np.exp(0.5 * c5**2) * x84 * x92
    x95 = x93 + c9 / (volatility**2 * t[-1]) * x4 * x16 * x83
    x94 = (-(c5 + c8)) * x88 + c11 * np.exp(x85 - 0.5 * x86**2) - c11 * np.exp(x85 - 0.5 * x87**2)
    x96 = c4 * K * c1 * np.exp(-t[-1] * rate) / (volatility**2 * t[-1]) * x88 / x4
    x97 = c2 * np.exp(0.5 * c5**2) * direction[0] / (volatility * t[-1]) * (phi(x90) - (phi(x91) + c5 * x92)) / x4
    x98 = x95 - c2 * direction[0] / (volatility * t[-1]) * x94 / x4 - x96 + x97
    c26 = c3 * volatility**2 * t[-1]
    yield "d(H)", x98 - c16 * np.heaviside(H, 0.0) / c26 * x4 * x35 + c14 * np.heaviside(H, 0.0) / c26 * x26

def to_bump(H, K, dividend, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    c1, forward = np.log(1e-30 + np.maximum(H, 0.0)), spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    c2 = (2.0 * np.log(spot) - c1 * 2.0) / (volatility**2 * t[-1])
    x1 = 1.0 - np.exp(-c2 * (np.log(forward[-1]) + volatility * W[-1] - c1))
    growth = exp_of_product(volatility, W)
    x2 = (forward * growth)[-1]
    x3 = np.heaviside(spot - H, 0.0) * np.exp(-rate * t[-1]) * x1 * np.maximum(x2 - K, 0.0)
    yield "price", x3 * np.heaviside(x2 - H, 0.0)

def conditions(H, K, dividend, rate, spot, volatility, t, size_j, direction, width_delta, width_vega, spread_0, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1 = np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2 = np.abs(H - x1)
    yield "0", 1.0 - c1 + x2
    x3 = np.abs(K - x1)
    yield "1", 1.0 - c1 + x3
    yield "2", volatility
    c2 = np.heaviside(-np.abs(H - spot), 1.0)
    yield "3", np.heaviside(-c2, 1.0)
    yield "4", np.heaviside(-c2 * np.abs(H * np.maximum(H - K, 0.0) * np.exp(-rate * t[-1]) / spot), 1.0)
    c3, tilt = equal(places(size_j), places(size_j)[-1]), volatility * direction
    yield "5", np.abs(crossing(c3, tilt, -H)) + c1 * x2
    yield "6", np.heaviside(-c2 * np.exp(-rate * t[-1]) * K**2 * np.heaviside(K - H, 1.0) / spot**2, 1.0)
    yield "7", np.abs(crossing(c3, tilt, -K)) + c1 * x3
    yield "8", np.heaviside(-np.heaviside(-np.abs(H), 1.0), 1.0)
    yield "9", np.heaviside(-c2 * np.maximum(H - K, 0.0) * np.exp(-rate * t[-1]), 1.0)
    yield "10", c1
    yield "11", 1.0 - c1 + np.abs(K + spread_0 * width_delta - x1)
    yield "12", 1.0 - c1 + np.abs(spread_0 * width_delta - K + x1)
    yield "13", 1.0 - c1 + np.abs(K + spread_0 * width_vega - x1)
    yield "14", 1.0 - c1 + np.abs(spread_0 * width_vega - K + x1)
    yield "15", 1e-09 * np.abs(tilt[0])

def probe(H, K, dividend, rate, spot, volatility, t, size_j, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    c1, forward = np.log(1e-30 + np.maximum(H, 0.0)), spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    c2 = (2.0 * np.log(spot) - c1 * 2.0) / (volatility**2 * t[-1])
    x1 = 1.0 - np.exp(-c2 * (np.log(forward[-1]) + volatility * W[-1] - c1))
    growth = exp_of_product(volatility, W)
    x2 = (forward * growth)[-1]
    x3, x4 = x2 - K, x2 - H
    x5 = np.heaviside(spot - H, 0.0) * np.exp(-rate * t[-1]) * x1 * np.maximum(x3, 0.0)
    yield "payoff", x5 * np.heaviside(x4, 0.0)
    yield "spread", x3
    yield "spread.1", x4
    yield "boundary", K - x2
    yield "boundary.1", H - x2
    x6 = -equal(places(size_j), places(size_j)[-1]) * x2
    yield "gradient", x6
    yield "gradient.1", x6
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

def increment(x, axis):
    steps = np.empty_like(x)
    source, target = np.moveaxis(x, axis, 0), np.moveaxis(steps, axis, 0)
    target[0] = source[0]
    np.subtract(source[1:], source[:-1], out=target[1:])
    return steps

def date_sums(assets, *factors):
    return lambda x: [(factor.swapaxes(-1, -2) @ x)[..., 0, :] for factor in factors]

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

def scaled_mass(exponent, lower, upper):
    """exp(exponent) times the normal probability of an interval, where either alone would leave the floats."""
    (near, far) = (log_ndtr(np.minimum(upper, -lower)), log_ndtr(np.minimum(lower, -upper)))
    return -np.exp(exponent + near) * np.expm1(far - near)

STAMP = {"format": 2, "model": "07f4e32bb8a2e695", "contract": "cb4ba82a870efbd7", "greeks": ["price", "delta", "gamma",
    "vega", "d(H)"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "0cde2d764e44d537"}
MANIFEST = {"greeks": {"price": "", "delta": "", "gamma": "", "vega": "", "d(H)": ""},
    "inputs": {"H": "", "K": "", "dividend": "", "rate": "", "spot": "", "volatility": "", "t": "j", "dt": "j",
        "size_j": ["", "size", "j"], "direction": "j", "width_d_H": ["", "width", "d(H)"], "width_delta": ["", "width",
        "delta"], "width_gamma": ["", "width", "gamma"], "width_vega": ["", "width", "vega"], "spread_0": ["", "spread",
        "0"], "spread_1": ["", "spread", "1"], "W": ["j", "brownian"]},
    "randomness": {"maturity": True, "brownian": True, "order": 2.0, "bridged": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0, 1, 2], "delta": [3, 1,
        4, 0, 5, 2], "gamma": [3, 1, 4, 6, 0, 5, 7, 2], "vega": [1, 0, 5, 2], "d(H)": [3, 8, 9, 0, 1, 5, 2]},
        "costs": {"price": {"": 130, "j": 8}, "delta": {"": 185, "j": 8}, "gamma": {"": 237, "j": 8}, "vega": {"": 218,
        "j": 8}, "d(H)": {"": 144, "j": 8}}, "conditioning": "leading", "controls": ["growth", "noise"]},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": [2]}, "costs": {"price": {"": 21,
            "j": 8}}, "jumps": ["price"]},
        {"function": "pathwise_without_noise", "method": "pathwise", "conditions": {"delta": [3, 10, 1, 0, 2],
            "gamma": [3, 10, 1, 0, 2], "vega": [10, 1, 0, 2], "d(H)": [3, 8, 10, 1, 0, 2]}, "costs": {"delta": {"": 32,
            "j": 8}, "gamma": {"": 44, "j": 8}, "vega": {"": 34, "j": 8}, "d(H)": {"": 24, "j": 8}}, "jumps": ["delta",
            "gamma", "vega", "d(H)"]},
        {"function": "localized_benhamou", "method": "localized", "conditions": {"price": [2], "delta": [3, 11, 2],
            "gamma": [3, 2], "vega": [13, 2], "d(H)": [3, 8, 2]}, "costs": {"price": {"": 21, "j": 8}, "delta": {"": 75,
            "j": 8}, "gamma": {"": 156, "j": 8}, "vega": {"": 82, "j": 8}, "d(H)": {"": 87, "j": 8}}, "jumps": ["price",
            "delta", "gamma", "vega", "d(H)"], "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True},
        {"function": "localized_benhamou_2", "method": "localized", "conditions": {"delta": [3, 11, 2], "gamma": [3, 2],
            "vega": [13, 2], "d(H)": [3, 8, 2]}, "costs": {"delta": {"": 77, "j": 8}, "gamma": {"": 156, "j": 8},
            "vega": {"": 83, "j": 13}, "d(H)": {"": 87, "j": 17}}, "jumps": ["delta", "gamma", "vega", "d(H)"],
            "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True},
        {"function": "localized", "method": "localized", "conditions": {"price": [2], "delta": [3, 12, 11, 2],
            "gamma": [3, 2], "vega": [14, 13, 2], "d(H)": [3, 8, 2]}, "costs": {"price": {"": 21, "j": 8},
            "delta": {"": 94, "j": 8}, "gamma": {"": 156, "j": 8}, "vega": {"": 102, "j": 8}, "d(H)": {"": 104,
            "j": 8}}, "jumps": ["price", "delta", "gamma", "vega", "d(H)"], "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [2], "delta": [3, 2], "gamma": [3, 2],
            "vega": [2], "d(H)": [3, 8, 2]}, "costs": {"price": {"": 21, "j": 8}, "delta": {"": 27, "j": 8},
            "gamma": {"": 45, "j": 8}, "vega": {"": 31, "j": 8}, "d(H)": {"": 42, "j": 8}}, "jumps": ["price", "delta",
            "gamma", "vega", "d(H)"], "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [15, 0, 1, 2], "delta": [3, 2, 15, 0, 1],
            "gamma": [3, 2, 15, 0, 1], "vega": [2, 15, 0, 1], "d(H)": [3, 8, 2, 15, 0, 1]}, "costs": {"price": {"": 130,
            "j": 8}, "delta": {"": 237, "j": 8}, "gamma": {"": 339, "j": 8}, "vega": {"": 293, "j": 8},
            "d(H)": {"": 280, "j": 8}}, "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "gamma": [],
            "vega": [], "d(H)": []}, "costs": {"price": {"": 21, "j": 8}}, "jumps": ["price"], "automatic": False,
            "bumped": True}], "probes": {"payoff": 1, "spread": 2, "boundary": 2, "gradient": 2, "exposure": 1},
    "quantities": {"H": ["number", "H"], "spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["existence", "the Greek does not exist, since there is no noise and S(T) - H is exactly 0"],
        ["existence", "the Greek does not exist, since there is no noise and S(T) - K is exactly 0"], ["validity",
        "volatility is 0, and the estimator divides by it"], ["existence",
        "the Greek does not exist, since the price has a jump or a kink where spot - H is 0"], ["existence",
        "the Greek does not exist, since two thresholds meet where spot - H is 0"], ["validity",
        "no direction was found along which S(T) - H crosses 0 just once"], ["existence",
        "the Greek does not exist, since two thresholds meet where spot - H is 0"], ["validity",
        "no direction was found along which S(T) - K crosses 0 just once"], ["existence",
        "the Greek does not exist, since the price has a jump or a kink where H is 0"], ["existence",
        "the Greek does not exist, since two thresholds meet where spot - H is 0"], ["case", ""], ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_delta is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_delta - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_vega is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_vega - K is exactly 0"],
        ["validity", "no increment moves every price alike"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > H)·max(S(T) - K, 0)":
        ["delta", "gamma", "vega", "d(H)"]}}}
