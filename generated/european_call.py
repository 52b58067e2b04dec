"""Greeks of max(final(S) - K, 0) under the black-scholes model, as `malliavin generate` wrote them.

    S = spot·exp(t·(rate - dividend - volatility²/2) + volatility·W)
    delta = E[exp(-rate·T) · payoff · π],  π = W(T)/(spot·volatility·T)
    gamma = E[exp(-rate·T) · payoff · π],  π = (W(T)²/(volatility·T) - 1/volatility - W(T))/(spot²·volatility·T)
    vega = E[exp(-rate·T) · payoff · π],  π = (W(T)·(W(T) - volatility·T)/T - 1)/volatility
    rho = E[exp(-rate·T) · payoff · π],  π = W(T)/volatility - T
    theta = E[exp(-rate·T) · payoff · π],  π = 1/(2·T) + rate + W(T)·(volatility/2 + dividend/volatility - W(t₁)/(2·t₁)
        - rate/volatility)/T

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). Numbers for which no formula is valid raise ValueError.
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
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    return np.maximum(S[-1] - K, 0)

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

def rho(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is rho."""
    return _estimate("rho", [conditional, pathwise, weight], **locals())

def theta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is theta."""
    return _estimate("theta", [conditional, pathwise, weight], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    return W[-1] / (volatility * spot * t[-1])

def gamma_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which gamma = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    return (W[-1]**2 / (volatility * t[-1]) - 1 / volatility - W[-1]) / (volatility * spot**2 * t[-1])

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float,
        rate: float | None = None, K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    return (W[-1] * (W[-1] - volatility * t[-1]) / t[-1] - 1) / volatility

def rho_weight(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float, rate: float | None = None,
        K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which rho = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    return W[-1] / volatility - t[-1]

def theta_weight(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float, rate: float,
        K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which theta = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    y1 = W[-1] * (volatility / 2 + dividend / volatility - W[0] / (2 * t[0]) - rate / volatility) / t[-1]
    return 1 / (2 * t[-1]) + rate + y1

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, K, dividend):
    """By the first of these estimators that is valid for the numbers."""
    K, dividend, rate, spot, volatility = np.array([K, dividend, rate, spot, volatility], float)[:, None]
    W, t = paths_last(W, t)
    size_j, direction, width_delta, width_rho, width_theta = len(t), 0 * W[..., :1], np.ones(1), np.ones(1), np.ones(1)
    width_vega, spread_0 = np.ones(1), np.ones(1)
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

def conditional(K, dividend, rate, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c3, growth = (volatility * direction)[-1], dividend + 0.5 * volatility**2, exp_of_product(volatility, W)
    c2, forward = np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2), spot * np.exp((rate - c3) * t)
    x1, side_0 = (forward * growth)[-1], 2.0 * np.heaviside(-c1, 0.0) - 1.0
    root_0 = exponential_root(K, -x1, c1)
    x2, x4 = ndtr(-side_0 * (c1 - root_0)), ndtr(side_0 * root_0)
    x3 = c2 * x1 * x2
    yield "price", x3 - K * np.exp(-rate * t[-1]) * x4
    yield "delta", c2 / spot * x1 * x2
    x5 = np.exp(-rate * t[-1]) * K**2 / spot**2 * phi(root_0) / np.abs(c1 * x1 * np.exp(c1 * root_0))
    yield "gamma", found(root_0, x5)
    x6 = c1 * x2 - side_0 * phi(root_0 - c1)
    yield "vega", c2 * direction[-1] * x1 * x6 + x3 * (W[-1] - volatility * t[-1])
    yield "rho", K * t[-1] * np.exp(-rate * t[-1]) * x4
    x7 = x3 * (c3 - rate - volatility * 0.5 / t[0] * W[0]) - K * rate * np.exp(-rate * t[-1]) * x4
    x8 = volatility * 0.5 * np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2) * direction[0] / t[0] * x1 * x6
    yield "theta", x7 + rate * np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2) * x1 * x2 - x8
    yield "growth", growth
    yield "noise", volatility * W

def pathwise(K, dividend, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. No weight is spent."""
    c1, growth = dividend + 0.5 * volatility**2, exp_of_product(volatility, W)
    forward = spot * np.exp((rate - c1) * t)
    x1 = (forward * growth)[-1]
    x2 = x1 - K
    x3 = np.maximum(x2, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x3
    x4 = np.heaviside(x2, 0.0)
    yield "delta", np.exp(-rate * t[-1]) / spot * x1 * x4
    x5 = np.exp(-rate * t[-1]) * x1 * x4
    yield "vega", x5 * (W[-1] - volatility * t[-1])
    c2 = t[-1] * np.exp(-rate * t[-1])
    yield "rho", c2 * x1 * x4 - c2 * x3
    yield "theta", rate * np.exp(-rate * t[-1]) * x3 + x5 * (c1 - rate - 0.5 * volatility / t[0] * W[0])

def pathwise_without_noise(**_):
    """For `malliavin run`. No weight is spent."""
    yield "gamma", 0.0

def localized_benhamou(K, dividend, rate, spot, volatility, t, width_delta, width_gamma, width_rho, width_theta,
        width_vega, spread_0, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    c1, growth = dividend + 0.5 * volatility**2, exp_of_product(volatility, W)
    forward = spot * np.exp((rate - c1) * t)
    x1 = (forward * growth)[-1]
    x2 = x1 - K
    x3 = np.maximum(x2, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x3
    x4 = x1 - (K + spread_0 * width_delta)
    x5 = np.exp(-rate * t[-1]) / (spot * volatility * t[-1]) * (x3 - np.maximum(x4, 0.0)) * W[-1]
    yield "delta", np.exp(-rate * t[-1]) / spot * x1 * np.heaviside(x4, 0.0) + x5
    x6 = 1.0 / (spread_0 * width_gamma) * x2
    x7 = 0.5 * np.exp(-np.abs(x6))
    x8 = np.exp(-rate * t[-1]) / (volatility * t[-1]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[-1]))
    x9 = x8 + np.exp(-rate * t[-1]) / (volatility**2 * spot**2 * t[-1]**2) * W[-1]**2
    x10 = np.exp(-rate * t[-1]) / (spread_0 * width_gamma * spot**2) * x7 * x1**2
    yield "gamma", (x3 - spread_0 * width_gamma * (x7 + np.maximum(x6, 0.0))) * x9 + x10
    x11, x12, x13 = 1.0 / (volatility * t[-1]) * W[-1], W[-1] - volatility * t[-1], x1 - (K + spread_0 * width_vega)
    x15 = np.exp(-rate * t[-1]) * (x11 * x12 - 1.0 / volatility) * (x3 - np.maximum(x13, 0.0))
    x14 = np.exp(-rate * t[-1]) * x1
    yield "vega", x15 + x14 * x12 * np.heaviside(x13, 0.0)
    x16, c2 = x1 - (K + spread_0 * width_rho), t[-1] * np.exp(-rate * t[-1])
    x17 = np.maximum(x16, 0.0)
    x18 = (x3 - x17) * (np.exp(-rate * t[-1]) / volatility * W[-1] - c2) - c2 * x17
    yield "rho", x18 + c2 * x1 * np.heaviside(x16, 0.0)
    x19, c3 = x1 - (K + spread_0 * width_theta), rate * np.exp(-rate * t[-1])
    x20, x21 = np.maximum(x19, 0.0), c1 - rate - 0.5 * volatility / t[0] * W[0]
    x22 = (x3 - x20) * (c3 + np.exp(-rate * t[-1]) * (0.5 / t[-1] + x11 * x21)) + c3 * x20
    yield "theta", x22 + x14 * x21 * np.heaviside(x19, 0.0)

def localized_benhamou_2(K, dividend, rate, spot, volatility, t, dt, size_j, width_delta, width_gamma, width_rho,
        width_theta, width_vega, spread_0, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1, growth = dividend + 0.5 * volatility**2, exp_of_product(volatility, W)
    forward = spot * np.exp((rate - c1) * t)
    x1 = (forward * growth)[-1]
    x2, x3 = x1 - (K + spread_0 * width_delta), x1 - K
    x4 = np.maximum(x3, 0.0)
    x5 = np.exp(-rate * t[-1]) / (spot * volatility * t[0]) * (x4 - np.maximum(x2, 0.0)) * W[0]
    yield "delta", np.exp(-rate * t[-1]) / spot * x1 * np.heaviside(x2, 0.0) + x5
    x6 = 1.0 / (spread_0 * width_gamma) * x3
    x7 = 0.5 * np.exp(-np.abs(x6))
    x8 = np.exp(-rate * t[-1]) / (volatility * t[0]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[0]))
    x9 = x8 + np.exp(-rate * t[-1]) / (volatility**2 * spot**2 * t[0]**2) * W[0]**2
    x10 = np.exp(-rate * t[-1]) / (spread_0 * width_gamma * spot**2) * x7 * x1**2
    yield "gamma", (x4 - spread_0 * width_gamma * (x7 + np.maximum(x6, 0.0))) * x9 + x10
    x11 = x1 - (K + spread_0 * width_vega)
    x12 = increment(W, 0)  # Δ(W)
    x13, = date_sums(False, 1.0 / dt)(x12**2)  # Σt(Δ(W)²/Δt)
    x14 = 1.0 / volatility * x13 - (size_j / volatility + W[-1])
    x15 = np.exp(-rate * t[-1]) * x1
    x16 = x15 * (W[-1] - volatility * t[-1]) * np.heaviside(x11, 0.0)
    yield "vega", np.exp(-rate * t[-1]) * (x4 - np.maximum(x11, 0.0)) * x14 + x16
    x17, c2 = x1 - (K + spread_0 * width_rho), t[-1] * np.exp(-rate * t[-1])
    x18 = np.maximum(x17, 0.0)
    x19 = (x4 - x18) * (np.exp(-rate * t[-1]) / volatility * W[-1] - c2) - c2 * x18
    yield "rho", x19 + c2 * x1 * np.heaviside(x17, 0.0)
    x20, c3 = x1 - (K + spread_0 * width_theta), rate * np.exp(-rate * t[-1])
    x21, x22 = np.maximum(x20, 0.0), c1 - rate - 0.5 * volatility / t[0] * W[0]
    x23 = (x4 - x21) * (c3 + np.exp(-rate * t[-1]) * (0.5 / t[0] + 1.0 / (volatility * t[0]) * W[0] * x22))
    yield "theta", x23 + c3 * x21 + x15 * x22 * np.heaviside(x20, 0.0)

def localized(K, dividend, rate, spot, volatility, t, width_delta, width_gamma, width_rho, width_theta, width_vega,
        spread_0, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    c1, growth = dividend + 0.5 * volatility**2, exp_of_product(volatility, W)
    forward = spot * np.exp((rate - c1) * t)
    x1 = (forward * growth)[-1]
    x2 = x1 - K
    x3 = np.maximum(x2, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x3
    x4, x6, c2 = spread_0 * width_delta - K + x1, x1 - (K + spread_0 * width_delta), 0.5 * np.exp(-rate * t[-1])
    x5, x7, x9 = np.maximum(x4, 0.0), np.maximum(x6, 0.0), c2 / (spot * spread_0 * width_delta) * x1
    x8 = x3 - 0.25 / (spread_0 * width_delta) * (x5**2 - x7**2)
    x10 = np.exp(-rate * t[-1]) / (spot * volatility * t[-1]) * x8 * W[-1] + x9 * x5 * np.heaviside(x4, 0.0)
    yield "delta", x10 - x9 * x7 * np.heaviside(x6, 0.0)
    x11 = 1.0 / (spread_0 * width_gamma) * x2
    x12 = 0.5 * np.exp(-np.abs(x11))
    x13 = np.exp(-rate * t[-1]) / (volatility * t[-1]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[-1]))
    x14 = x13 + np.exp(-rate * t[-1]) / (volatility**2 * spot**2 * t[-1]**2) * W[-1]**2
    x15 = np.exp(-rate * t[-1]) / (spread_0 * width_gamma * spot**2) * x12 * x1**2
    yield "gamma", (x3 - spread_0 * width_gamma * (x12 + np.maximum(x11, 0.0))) * x14 + x15
    x16, x17, x18 = 1.0 / (volatility * t[-1]) * W[-1], W[-1] - volatility * t[-1], spread_0 * width_vega - K + x1
    x19, x20, x23 = np.maximum(x18, 0.0), x1 - (K + spread_0 * width_vega), c2 / (spread_0 * width_vega) * x1 * x17
    x21 = np.maximum(x20, 0.0)
    x22 = x3 - 0.25 / (spread_0 * width_vega) * (x19**2 - x21**2)
    x24 = np.exp(-rate * t[-1]) * (x16 * x17 - 1.0 / volatility) * x22 + x23 * x19 * np.heaviside(x18, 0.0)
    yield "vega", x24 - x23 * x21 * np.heaviside(x20, 0.0)
    c3, x25, x28 = t[-1] * np.exp(-rate * t[-1]), spread_0 * width_rho - K + x1, x1 - (K + spread_0 * width_rho)
    x26, x29, c4 = np.maximum(x25, 0.0), np.maximum(x28, 0.0), c3 * 0.25 / (spread_0 * width_rho)
    x27, x30 = x26**2, x29**2
    x31 = (np.exp(-rate * t[-1]) / volatility * W[-1] - c3) * (x3 - 0.25 / (spread_0 * width_rho) * (x27 - x30))
    x32 = 0.5 * t[-1] * np.exp(-rate * t[-1]) / (spread_0 * width_rho) * x1
    x33 = x31 - c4 * x27 + c4 * x30 + x32 * x26 * np.heaviside(x25, 0.0)
    yield "rho", x33 - x32 * x29 * np.heaviside(x28, 0.0)
    c5, x34 = rate * np.exp(-rate * t[-1]), c1 - rate - 0.5 * volatility / t[0] * W[0]
    x41 = c5 + np.exp(-rate * t[-1]) * (0.5 / t[-1] + x16 * x34)
    x35, x38 = spread_0 * width_theta - K + x1, x1 - (K + spread_0 * width_theta)
    x36, x39, c6 = np.maximum(x35, 0.0), np.maximum(x38, 0.0), c5 * 0.25 / (spread_0 * width_theta)
    x37, x40, x42 = x36**2, x39**2, c2 / (spread_0 * width_theta) * x1 * x34
    x43 = x41 * (x3 - 0.25 / (spread_0 * width_theta) * (x37 - x40)) - c6 * x40 + c6 * x37
    yield "theta", x43 + x42 * x36 * np.heaviside(x35, 0.0) - x42 * x39 * np.heaviside(x38, 0.0)

def weight(K, dividend, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    x1 = np.maximum((forward * growth)[-1] - K, 0.0)
    x2 = np.exp(-rate * t[-1]) * x1
    yield "price", x2
    yield "delta", np.exp(-rate * t[-1]) / (spot * volatility * t[-1]) * x1 * W[-1]
    x3 = 1.0 / (volatility * t[-1]) * W[-1]**2 - (1.0 / volatility + W[-1])
    yield "gamma", np.exp(-rate * t[-1]) / (volatility * t[-1] * spot**2) * x1 * x3
    x4 = 1.0 / t[-1] * W[-1]
    yield "vega", np.exp(-rate * t[-1]) / volatility * x1 * (x4 * (W[-1] - volatility * t[-1]) - 1.0)
    yield "rho", x2 * (1.0 / volatility * W[-1] - t[-1])
    x5 = x4 * (0.5 * volatility + dividend / volatility - rate / volatility - 0.5 / t[0] * W[0])
    yield "theta", x2 * (rate + 0.5 / t[-1] + x5)

def cmv(K, dividend, rate, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    c1, c3, growth = (volatility * direction)[0], dividend + 0.5 * volatility**2, exp_of_product(volatility, W)
    c2, forward = np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2), spot * np.exp((rate - c3) * t)
    x1, side_1 = (forward * growth)[-1], 2.0 * np.heaviside(-c1, 0.0) - 1.0
    x2, root_1, c4 = c2 * x1, exponential_root(K, -x1, c1), K * np.exp(-rate * t[-1])
    x3, x5 = ndtr(-side_1 * (c1 - root_1)), side_1 * root_1
    x4, x6 = x2 * x3, ndtr(x5)
    x7 = c4 * x6
    yield "price", x4 - x7
    c5, x8, c6, x11 = volatility * spot * t[-1], root_1 - c1, K * side_1 * np.exp(-rate * t[-1]), phi(root_1)
    x9 = phi(x8)
    x10 = c1 * x3 - side_1 * x9
    x12 = c2 * direction[0] / c5 * x1 * x10 - c4 / c5 * x6 * W[-1] + c6 * direction[0] / c5 * x11
    yield "delta", x12 + c2 / c5 * x1 * x3 * W[-1]
    x13, c7, x15 = np.exp(0.5 * c1**2) * x1, volatility**2 * spot**2 * t[-1]**2, K * x6
    c8 = np.exp(-rate * t[-1]) * direction[0] / (volatility * t[-1] * spot**2)
    x14 = 2.0 * np.exp(-rate * t[-1]) * direction[0] / c7 * W[-1] - c8
    x16 = np.exp(-rate * t[-1]) / (volatility * t[-1]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[-1]))
    x17, x18, x19 = x16 + np.exp(-rate * t[-1]) / c7 * W[-1]**2, x13 * x3, x6 - x5 * x11
    x21 = x13 * x10 * x14 - x15 * x17 + x18 * x17 + K * side_1 * x11 * x14 - c4 * direction[0]**2 / c7 * x19
    x20 = x3 + c1**2 * x3 - side_1 * x8 * x9 - 2.0 * c1 * side_1 * x9
    yield "gamma", x21 + c2 * direction[0]**2 / c7 * x1 * x20
    x22, x23, x25, x27 = 1.0 / (volatility * t[-1]) * W[-1], W[-1] - volatility * t[-1], x2 * x10, c6 * x11
    x24, c9 = x22 * x23 - 1.0 / volatility, direction[0] / (volatility * t[-1])
    x26 = c9 * x23 + c9 * W[-1]
    x28 = x4 * x24 - x7 * x24 + x25 * x26 + x27 * x26 - c4 * direction[0]**2 / (volatility * t[-1]) * x19
    yield "vega", x28 + c2 * direction[0]**2 / (volatility * t[-1]) * x1 * x20
    x29 = np.exp(-rate * t[-1]) / volatility * W[-1] - t[-1] * np.exp(-rate * t[-1])
    x30 = x18 * x29 - x15 * x29 + c2 * direction[0] / volatility * x1 * x10
    yield "rho", x30 + c6 * direction[0] / volatility * x11
    x31 = c3 - rate - volatility * 0.5 / t[0] * W[0]
    x32 = rate * np.exp(-rate * t[-1]) + np.exp(-rate * t[-1]) * (0.5 / t[-1] + x22 * x31)
    x33 = c9 * x31 - 0.5 * direction[0] / (t[-1] * t[0]) * W[-1]
    x34 = K * 0.5 * np.exp(-rate * t[-1]) * direction[0]**2 / (t[-1] * t[0]) * x19
    x35 = 0.5 * np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2) * direction[0]**2 / (t[-1] * t[0]) * x1 * x20
    yield "theta", x18 * x32 - x15 * x32 + x25 * x33 + x27 * x33 + x34 - x35

def to_bump(K, dividend, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    yield "price", np.exp(-rate * t[-1]) * np.maximum((forward * growth)[-1] - K, 0.0)

def conditions(K, dividend, rate, spot, volatility, t, size_j, direction, width_delta, width_rho, width_theta,
        width_vega, spread_0, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1 = np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2 = np.abs(K - x1)
    yield "0", 1.0 - c1 + x2
    tilt = volatility * direction
    yield "1", np.abs(crossing(equal(places(size_j), places(size_j)[-1]), tilt, -K)) + c1 * x2
    yield "2", c1
    yield "3", 1.0 - c1 + np.abs(K + spread_0 * width_delta - x1)
    yield "4", volatility
    yield "5", 1.0 - c1 + np.abs(spread_0 * width_delta - K + x1)
    yield "6", 1.0 - c1 + np.abs(K + spread_0 * width_vega - x1)
    yield "7", 1.0 - c1 + np.abs(spread_0 * width_vega - K + x1)
    yield "8", 1.0 - c1 + np.abs(K + spread_0 * width_rho - x1)
    yield "9", 1.0 - c1 + np.abs(spread_0 * width_rho - K + x1)
    yield "10", 1.0 - c1 + np.abs(K + spread_0 * width_theta - x1)
    yield "11", 1.0 - c1 + np.abs(spread_0 * width_theta - K + x1)
    yield "12", 1e-09 * np.abs(tilt[0])

def probe(K, dividend, rate, spot, volatility, t, size_j, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2 = x1 - K
    yield "payoff", np.exp(-rate * t[-1]) * np.maximum(x2, 0.0)
    yield "spread", x2
    yield "boundary", K - x1
    yield "gradient", -equal(places(size_j), places(size_j)[-1]) * x1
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

STAMP = {"format": 2, "model": "07f4e32bb8a2e695", "contract": "f8274394ade1f9bb", "greeks": ["price", "delta", "gamma",
    "vega", "rho", "theta"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "e71d48661cc79d28"}
MANIFEST = {"greeks": {"price": "", "delta": "", "gamma": "", "vega": "", "rho": "", "theta": ""},
    "inputs": {"K": "", "dividend": "", "rate": "", "spot": "", "volatility": "", "t": "j", "dt": "j", "size_j": ["",
        "size", "j"], "direction": "j", "width_delta": ["", "width", "delta"], "width_gamma": ["", "width", "gamma"],
        "width_rho": ["", "width", "rho"], "width_theta": ["", "width", "theta"], "width_vega": ["", "width", "vega"],
        "spread_0": ["", "spread", "0"], "W": ["j", "brownian"]}, "randomness": {"maturity": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0], "delta": [0],
        "gamma": [0, 1], "vega": [0], "rho": [0], "theta": [0]}, "costs": {"price": {"": 49, "j": 8}, "delta": {"": 31,
        "j": 8}, "gamma": {"": 33, "j": 8}, "vega": {"": 48, "j": 8}, "rho": {"": 28, "j": 8}, "theta": {"": 70,
        "j": 8}}, "conditioning": "leading", "controls": ["growth", "noise"]},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": [], "delta": [0], "vega": [0],
            "rho": [0], "theta": [0]}, "costs": {"price": {"": 3, "j": 8}, "delta": {"": 6, "j": 8}, "vega": {"": 8,
            "j": 8}, "rho": {"": 9, "j": 8}, "theta": {"": 12, "j": 8}}, "jumps": ["delta", "vega", "rho", "theta"]},
        {"function": "pathwise_without_noise", "method": "pathwise", "conditions": {"gamma": [2, 0]},
            "costs": {"gamma": {}}},
        {"function": "localized_benhamou", "method": "localized", "conditions": {"price": [], "delta": [3, 4],
            "gamma": [4], "vega": [6, 4], "rho": [8, 4], "theta": [10, 4]}, "costs": {"price": {"": 3, "j": 8},
            "delta": {"": 13, "j": 8}, "gamma": {"": 28, "j": 8}, "vega": {"": 18, "j": 8}, "rho": {"": 16, "j": 8},
            "theta": {"": 22, "j": 8}}, "jumps": ["delta", "vega", "rho", "theta"], "needs": {"ramp": "benhamou"},
            "weighted": True, "widths": True},
        {"function": "localized_benhamou_2", "method": "localized", "conditions": {"delta": [3, 4], "gamma": [4],
            "vega": [6, 4], "rho": [8, 4], "theta": [10, 4]}, "costs": {"delta": {"": 13, "j": 8}, "gamma": {"": 28,
            "j": 8}, "vega": {"": 18, "j": 13}, "rho": {"": 16, "j": 8}, "theta": {"": 22, "j": 8}}, "jumps": ["delta",
            "vega", "rho", "theta"], "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [5, 3, 4], "gamma": [4],
            "vega": [7, 6, 4], "rho": [9, 8, 4], "theta": [11, 10, 4]}, "costs": {"price": {"": 3, "j": 8},
            "delta": {"": 26, "j": 8}, "gamma": {"": 28, "j": 8}, "vega": {"": 31, "j": 8}, "rho": {"": 31, "j": 8},
            "theta": {"": 37, "j": 8}}, "jumps": ["delta", "vega", "rho", "theta"], "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [4], "gamma": [4], "vega": [4],
            "rho": [4], "theta": [4]}, "costs": {"price": {"": 3, "j": 8}, "delta": {"": 4, "j": 8}, "gamma": {"": 10,
            "j": 8}, "vega": {"": 8, "j": 8}, "rho": {"": 5, "j": 8}, "theta": {"": 10, "j": 8}}, "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [12, 0], "delta": [4, 12, 0], "gamma": [4, 12, 0],
            "vega": [4, 12, 0], "rho": [4, 12, 0], "theta": [4, 12, 0]}, "costs": {"price": {"": 49, "j": 8},
            "delta": {"": 76, "j": 8}, "gamma": {"": 100, "j": 8}, "vega": {"": 98, "j": 8}, "rho": {"": 78, "j": 8},
            "theta": {"": 102, "j": 8}}, "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "gamma": [],
            "vega": [], "rho": [], "theta": []}, "costs": {"price": {"": 3, "j": 8}}, "automatic": False,
            "bumped": True}], "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"rate": ["number", "rate"], "spot": ["number", "spot"], "volatility": ["number", "volatility"],
        "@today": ["today", ""]},
    "failures": [["existence", "the Greek does not exist, since there is no noise and S(T) - K is exactly 0"],
        ["validity", "no direction was found along which S(T) - K crosses 0 just once"], ["case", ""], ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_delta is exactly 0"],
        ["validity", "the denominator volatility²·T·S(T) cannot be shown to keep one sign"], ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_delta - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_vega is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_vega - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_rho is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_rho - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_theta is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_theta - K is exactly 0"],
        ["validity", "no increment moves every price alike"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)":
        ["gamma"]}}}
