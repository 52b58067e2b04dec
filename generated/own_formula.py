"""Greeks of final(S) > K under the formula model, as `malliavin generate` wrote them.

    S = exp(volatility·W - volatility²·t/2)·(shift + spot) - shift
    delta = E[exp(-rate·T) · payoff · π],  π = W(T)·exp(volatility·W(T) - volatility²·T/2)·exp(volatility²·T/2 -
        volatility·W(T))/(volatility·T·(shift + spot))
    gamma = E[exp(-rate·T) · payoff · π],  π = (W(T)²·exp(2·volatility·W(T) - volatility²·T)·exp(volatility²·T -
        2·volatility·W(T))/(volatility·T) - exp(2·volatility·W(T) - volatility²·T)·exp(volatility²·T -
        2·volatility·W(T))/volatility - W(T)·exp(volatility·W(T) - volatility²·T/2)·exp(volatility²·T/2 -
        volatility·W(T)))/(volatility·T·(shift + spot)²)
    vega = E[exp(-rate·T) · payoff · π],  π = exp(volatility·W(T) - volatility²·T/2)·exp(volatility²·T/2 -
        volatility·W(T))·(W(T)·(W(T) - volatility·T)/T - 1)/volatility

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). Numbers for which no formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, shift=0.5, K=95).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None, shift: float,
        K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    W, t = paths_last(W, t)
    S = np.exp(volatility * W - volatility**2 * t / 2) * (shift + spot) - shift
    return np.heaviside(S[-1] - K, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, shift: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, shift: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, conditional_weight, pathwise_without_noise, weight], **locals())

def gamma(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, shift: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is gamma."""
    return _estimate("gamma", [conditional, conditional_weight, pathwise_without_noise, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, shift: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, conditional_weight, pathwise_without_noise, weight], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        shift: float, K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    volatility, shift, spot = np.array([volatility, shift, spot], float)[:, None]
    W, t = paths_last(W, t)
    c1, c2, c3 = np.heaviside(-volatility, 0), np.heaviside(-shift - spot, 0), np.heaviside(shift + spot, 0)
    c4 = np.heaviside(volatility, 0)
    require((c1 * c2 + c3 * c4) * (c1 * c3 + c2 * c4) <= 0,
        "the denominator volatility·T·exp(volatility·W(T) - volatility²·T/2)·(shift + spot) cannot be shown to keep one sign")
    require(np.abs(volatility) > 0,
        "the denominator volatility·T·exp(volatility·W(T) - volatility²·T/2)·(shift + spot) cannot be shown to keep one sign")
    require(np.abs(shift + spot) > 0,
        "the denominator volatility·T·exp(volatility·W(T) - volatility²·T/2)·(shift + spot) cannot be shown to keep one sign")
    c5 = volatility**2 * t[-1] / 2
    y1 = W[-1] * np.exp(volatility * W[-1] - c5) * np.exp(c5 - volatility * W[-1])
    return y1 / (volatility * t[-1] * (shift + spot))

def gamma_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        shift: float, K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which gamma = E[discount · payoff · π]."""
    volatility, shift, spot = np.array([volatility, shift, spot], float)[:, None]
    W, t = paths_last(W, t)
    c1, c2, c3 = np.heaviside(-volatility, 0), np.heaviside(-shift - spot, 0), np.heaviside(shift + spot, 0)
    c4 = np.heaviside(volatility, 0)
    require((c1 * c2 + c3 * c4) * (c1 * c3 + c2 * c4) <= 0,
        "the denominator volatility·T·exp(volatility·W(T) - volatility²·T/2)·(shift + spot) cannot be shown to keep one sign")
    require(np.abs(volatility) > 0,
        "the denominator volatility·T·exp(volatility·W(T) - volatility²·T/2)·(shift + spot) cannot be shown to keep one sign")
    require(np.abs(shift + spot) > 0,
        "the denominator volatility·T·exp(volatility·W(T) - volatility²·T/2)·(shift + spot) cannot be shown to keep one sign")
    y1 = np.exp(volatility**2 * t[-1] - 2 * volatility * W[-1])
    y2 = np.exp(2 * volatility * W[-1] - volatility**2 * t[-1])
    c5 = volatility**2 * t[-1] / 2
    y3 = W[-1] * np.exp(volatility * W[-1] - c5) * np.exp(c5 - volatility * W[-1])
    y4 = W[-1]**2 * y1 * y2 / (volatility * t[-1]) - y1 * y2 / volatility - y3
    return y4 / (volatility * t[-1] * (shift + spot)**2)

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        shift: float, K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    volatility, shift, spot = np.array([volatility, shift, spot], float)[:, None]
    W, t = paths_last(W, t)
    c1, c2, c3 = np.heaviside(-volatility, 0), np.heaviside(-shift - spot, 0), np.heaviside(shift + spot, 0)
    c4 = np.heaviside(volatility, 0)
    require((c1 * c2 + c3 * c4) * (c1 * c3 + c2 * c4) <= 0,
        "the denominator volatility·T·exp(volatility·W(T) - volatility²·T/2)·(shift + spot) cannot be shown to keep one sign")
    require(np.abs(volatility) > 0,
        "the denominator volatility·T·exp(volatility·W(T) - volatility²·T/2)·(shift + spot) cannot be shown to keep one sign")
    require(np.abs(shift + spot) > 0,
        "the denominator volatility·T·exp(volatility·W(T) - volatility²·T/2)·(shift + spot) cannot be shown to keep one sign")
    c5 = volatility**2 * t[-1] / 2
    y1 = np.exp(volatility * W[-1] - c5) * np.exp(c5 - volatility * W[-1])
    return y1 * (W[-1] * (W[-1] - volatility * t[-1]) / t[-1] - 1) / volatility

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, shift, K, dividend):
    """By the first of these estimators that is valid for the numbers."""
    K, rate, shift, spot, volatility = np.array([K, rate, shift, spot, volatility], float)[:, None]
    W, t = paths_last(W, t)
    size_j, direction = len(t), 0 * W[..., :1]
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

def conditional(K, rate, shift, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c2 = 0.5 * volatility**2 * t[-1], volatility * direction[-1]
    y1 = (-(shift + spot)) * np.exp(volatility * W[-1] - c1)
    root_0 = exponential_root(K + shift, y1, c2)
    side_0 = (1.0 - 2.0 * np.heaviside(-c2, 0.0)) * (1.0 - 2.0 * np.heaviside(-y1, 0.0))
    yield "price", np.exp(-t[-1] * rate) * ndtr(root_0 * side_0)
    y2 = direction[-1] * root_0
    y3, y6, c3 = W[-1] + y2, phi(root_0), (shift + spot) * volatility * direction[-1]
    y4 = volatility * y3
    y5 = np.exp(y4 - c1)
    y7 = np.abs(c3 * y5)
    yield "delta", found(root_0, np.exp(-t[-1] * rate) * y5 * y6 / y7)
    y8 = np.exp(c1 - y4)
    y9 = np.exp(volatility * 2.0 * y3 - volatility**2 * t[-1])
    y10 = y6 * (np.exp(-t[-1] * rate) / c3 * root_0 * y8 * y9 - np.exp(-t[-1] * rate) / (shift + spot) * y8 * y9)
    yield "gamma", found(root_0, y10 / y7)
    y11 = (shift + spot) * np.exp(-t[-1] * rate) * y5 * y6 * (W[-1] - volatility * t[-1] + y2) / y7
    yield "vega", found(root_0, y11)

def conditional_weight(K, rate, shift, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by t."""
    c1, c2 = (shift + spot) * volatility * t[-1], volatility * direction[-1]
    y1 = (-(shift + spot)) * np.exp(volatility * W[-1] - 0.5 * volatility**2 * t[-1])
    root_0 = exponential_root(K + shift, y1, c2)
    side_0, y4 = (1.0 - 2.0 * np.heaviside(-c2, 0.0)) * (1.0 - 2.0 * np.heaviside(-y1, 0.0)), phi(root_0)
    y2, c3 = root_0 * side_0, direction[-1] * np.exp(-t[-1] * rate)
    y3 = ndtr(y2)
    yield "delta", np.exp(-t[-1] * rate) / c1 * W[-1] * y3 - c3 / c1 * side_0 * y4
    y5 = -(1.0 / (volatility * (shift + spot)**2) + 1.0 / (shift + spot)**2 * W[-1])
    c4, c5, y8 = volatility**2 * (shift + spot)**2 * t[-1]**2, np.exp(-t[-1] * rate) * direction[-1]**2, y3 - y2 * y4
    y7 = y3 * (np.exp(-t[-1] * rate) / (volatility * t[-1]) * y5 + np.exp(-t[-1] * rate) / c4 * W[-1]**2)
    y6 = direction[-1] * 2.0 * np.exp(-t[-1] * rate) / c4 * W[-1] - c3 / (volatility * t[-1] * (shift + spot)**2)
    yield "gamma", y7 - side_0 * y4 * y6 + c5 / c4 * y8
    y9, c6 = W[-1] - volatility * t[-1], direction[-1] / (volatility * t[-1])
    y10 = np.exp(-t[-1] * rate) * y3 * (1.0 / (volatility * t[-1]) * W[-1] * y9 - 1.0 / volatility)
    y11 = y10 - np.exp(-t[-1] * rate) * side_0 * y4 * (c6 * y9 + c6 * W[-1])
    yield "vega", y11 + c5 / (volatility * t[-1]) * y8

def pathwise(K, rate, shift, spot, volatility, t, W, **_):
    """For `malliavin run`. No weight is spent."""
    S = (shift + spot) * np.exp(volatility * W - 0.5 * volatility**2 * t) - shift
    yield "price", np.exp(-rate * t[-1]) * np.heaviside(S[-1] - K, 0.0)

def pathwise_without_noise(**_):
    """For `malliavin run`. No weight is spent."""
    yield "delta", 0.0
    yield "gamma", 0.0
    yield "vega", 0.0

def localized(K, rate, shift, spot, volatility, t, width_delta, width_gamma, width_vega, spread_0, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by t."""
    S = (shift + spot) * np.exp(volatility * W - 0.5 * volatility**2 * t) - shift
    y1 = S[-1] - K
    y2 = np.heaviside(y1, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y2
    y3, y5, c1 = 1.0 / (spread_0 * width_delta) * y1, volatility * W[-1], 0.5 * volatility**2 * t[-1]
    y4, y6, y7, y9 = 0.5 * np.exp(-np.abs(y3)), np.exp(y5 - c1), np.heaviside(y3, 0.0), np.exp(c1 - y5)
    y10 = np.exp(-rate * t[-1]) / (spread_0 * width_delta) * y4 * y6
    y8 = np.exp(-rate * t[-1]) / ((shift + spot) * volatility * t[-1]) * W[-1] * y6
    yield "delta", y10 + y8 * (y2 - (y7 + y4 * (1.0 - 2.0 * y7))) * y9
    y11, y14 = 1.0 / (spread_0 * width_gamma) * y1, volatility * 2.0 * W[-1]
    y12, y15, y16 = np.heaviside(y11, 0.0), np.exp(volatility**2 * t[-1] - y14), np.exp(y14 - volatility**2 * t[-1])
    y13 = 0.5 * (1.0 - 2.0 * y12) * np.exp(-np.abs(y11))
    y17 = -(1.0 / (volatility * (shift + spot)**2) * y15 * y16 + 1.0 / (shift + spot)**2 * W[-1] * y6 * y9)
    y18 = np.exp(-rate * t[-1]) / (volatility**2 * (shift + spot)**2 * t[-1]**2) * y15 * y16 * W[-1]**2
    y19 = (y2 - (y12 + y13)) * (np.exp(-rate * t[-1]) / (volatility * t[-1]) * y17 + y18)
    yield "gamma", y19 + np.exp(-rate * t[-1]) / (spread_0**2 * width_gamma**2) * y13 * y16
    y20, y23 = 1.0 / (spread_0 * width_vega) * y1, W[-1] - volatility * t[-1]
    y21, y22 = np.heaviside(y20, 0.0), np.exp(-np.abs(y20))
    y24 = 1.0 / (volatility * t[-1]) * W[-1] * y6 * y9 * y23 - 1.0 / volatility * y6 * y9
    y25 = (shift + spot) * np.exp(-rate * t[-1]) / (spread_0 * width_vega) * y6 * y23 * (0.5 * y22)
    yield "vega", np.exp(-rate * t[-1]) * (y2 - (y21 + 0.5 * (1.0 - 2.0 * y21) * y22)) * y24 + y25

def weight(K, rate, shift, spot, volatility, t, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by t."""
    S = (shift + spot) * np.exp(volatility * W - 0.5 * volatility**2 * t) - shift
    y1 = np.heaviside(S[-1] - K, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y1
    y2, c1 = volatility * W[-1], 0.5 * volatility**2 * t[-1]
    y3, y4 = np.exp(y2 - c1), np.exp(c1 - y2)
    yield "delta", np.exp(-rate * t[-1]) / ((shift + spot) * volatility * t[-1]) * y1 * W[-1] * y3 * y4
    y5 = volatility * 2.0 * W[-1]
    y6, y7 = np.exp(volatility**2 * t[-1] - y5), np.exp(y5 - volatility**2 * t[-1])
    y8 = 1.0 / (volatility * t[-1]) * y6 * y7 * W[-1]**2 - (1.0 / volatility * y6 * y7 + W[-1] * y3 * y4)
    yield "gamma", np.exp(-rate * t[-1]) / (volatility * t[-1] * (shift + spot)**2) * y1 * y8
    y9 = 1.0 / t[-1] * W[-1] * (W[-1] - volatility * t[-1]) - 1.0
    yield "vega", np.exp(-rate * t[-1]) / volatility * y1 * y3 * y4 * y9

def cmv(K, rate, shift, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by t."""
    y1 = (-(shift + spot)) * np.exp(volatility * W[-1] - 0.5 * volatility**2 * t[-1])
    c1 = volatility * direction[0]
    root_1 = exponential_root(K + shift, y1, c1)
    side_1 = (1.0 - 2.0 * np.heaviside(-c1, 0.0)) * (1.0 - 2.0 * np.heaviside(-y1, 0.0))
    y2 = root_1 * side_1
    y3 = ndtr(y2)
    y4 = np.exp(-t[-1] * rate) * y3
    yield "price", y4
    c2, c3, y5 = (shift + spot) * volatility * t[-1], direction[0] * np.exp(-t[-1] * rate), phi(root_1)
    yield "delta", np.exp(-t[-1] * rate) / c2 * W[-1] * y3 - c3 / c2 * side_1 * y5
    y6 = -(1.0 / (volatility * (shift + spot)**2) + 1.0 / (shift + spot)**2 * W[-1])
    c4, c5, y9 = volatility**2 * (shift + spot)**2 * t[-1]**2, np.exp(-t[-1] * rate) * direction[0]**2, y3 - y2 * y5
    y8 = y3 * (np.exp(-t[-1] * rate) / (volatility * t[-1]) * y6 + np.exp(-t[-1] * rate) / c4 * W[-1]**2)
    y7 = direction[0] * 2.0 * np.exp(-t[-1] * rate) / c4 * W[-1] - c3 / (volatility * t[-1] * (shift + spot)**2)
    yield "gamma", y8 - side_1 * y5 * y7 + c5 / c4 * y9
    y10, c6 = W[-1] - volatility * t[-1], direction[0] / (volatility * t[-1])
    y11 = y4 * (1.0 / (volatility * t[-1]) * W[-1] * y10 - 1.0 / volatility)
    y12 = y11 - np.exp(-t[-1] * rate) * side_1 * y5 * (c6 * y10 + c6 * W[-1])
    yield "vega", y12 + c5 / (volatility * t[-1]) * y9

def to_bump(K, rate, shift, spot, volatility, t, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    S = (shift + spot) * np.exp(volatility * W - 0.5 * volatility**2 * t) - shift
    yield "price", np.exp(-rate * t[-1]) * np.heaviside(S[-1] - K, 0.0)

def conditions(K, shift, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1, c2, c3 = np.heaviside(-volatility, 0.0), np.heaviside(-(shift + spot), 0.0), np.heaviside(shift + spot, 0.0)
    c4, S = np.heaviside(volatility, 0.0), (shift + spot) * np.exp(volatility * W - 0.5 * volatility**2 * t) - shift
    c5 = np.heaviside(-(2.0 * c1 * c2 + 2.0 * c1 * c3 + 2.0 * c2 * c4 + 2.0 * c3 * c4), 1.0)
    y1 = np.abs(K - S[-1])
    yield "0", 1.0 - c5 + y1
    c6, c7 = np.heaviside(-direction[-1], 0.0), np.heaviside(direction[-1], 0.0)
    c8 = np.heaviside(c4 * (c2 * c6 + c3 * c7) + c1 * (c3 * c6 + c2 * c7), 0.0)
    c9 = np.heaviside(np.abs(direction[-1]) * np.abs(volatility) * np.abs(shift + spot), 0.0)
    c10 = np.abs((c8 - np.heaviside(c1 * (c2 * c6 + c3 * c7) + c4 * (c3 * c6 + c2 * c7), 0.0)) * c9)
    yield "1", c10 + c5 * y1
    yield "2", np.heaviside(-(c1 * c2 + c3 * c4) * (c1 * c3 + c2 * c4), 1.0)
    yield "3", np.abs(volatility)
    yield "4", np.abs(shift + spot)
    yield "5", np.abs(direction[-1])
    yield "6", c5
    yield "7", 1e-09 * np.abs(direction[0])

def probe(K, rate, shift, spot, volatility, t, size_j, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    S = (shift + spot) * np.exp(volatility * W - 0.5 * volatility**2 * t) - shift
    y1 = S[-1] - K
    yield "payoff", np.exp(-rate * t[-1]) * np.heaviside(y1, 0.0)
    yield "spread", y1
    yield "boundary", K - S[-1]
    c1 = (shift + spot) * volatility * equal(places(size_j), places(size_j)[-1])
    yield "gradient", -c1 * np.exp(volatility * W[-1] - 0.5 * volatility**2 * t[-1])
    yield "exposure", 1.0

FAR = 38.0

def places(count):
    return np.arange(count)[:, None]

def equal(a, b):
    return 1.0 * (a == b)

def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327

def found(root, value):
    """A value at a root, or 0 on the paths that have no root."""
    return np.where(np.abs(root) >= FAR, 0.0, value)

def exponential_root(a, b, rate):
    """Of a + b exp(rate z). Where there is none, it is as far away as keeps the sign right."""
    ratio = np.maximum(-a / np.where(b == 0, 1e-300, b), 0.0)
    return np.clip(np.log(ratio) / np.where(rate == 0, 1e-300, rate), -FAR, FAR)

STAMP = {"format": 2, "model": "bffcdf711927f4b8", "contract": "cca108eda1427382", "greeks": ["price", "delta", "gamma",
    "vega"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "ccd5128f6e8306b7"}
MANIFEST = {"greeks": {"price": "", "delta": "", "gamma": "", "vega": ""},
    "inputs": {"K": "", "rate": "", "shift": "", "spot": "", "volatility": "", "t": "j", "size_j": ["", "size", "j"],
        "direction": "j", "width_delta": ["", "width", "delta"], "width_gamma": ["", "width", "gamma"],
        "width_vega": ["", "width", "vega"], "spread_0": ["", "spread", "0"], "W": ["j", "brownian"]},
    "randomness": {"maturity": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0], "delta": [1],
        "gamma": [1, 4, 5, 3], "vega": [1]}, "costs": {"price": {"": 43}, "delta": {"": 44}, "gamma": {"": 64},
        "vega": {"": 47}}, "conditioning": "leading"},
        {"function": "conditional_weight", "method": "conditional", "conditions": {"delta": [2, 3, 4, 0], "gamma": [2,
            3, 4, 0], "vega": [2, 3, 4, 0]}, "costs": {"delta": {"": 55}, "gamma": {"": 67}, "vega": {"": 67}},
            "conditioning": "leading"},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 5,
            "j": 10}}, "jumps": ["price"]},
        {"function": "pathwise_without_noise", "method": "pathwise", "conditions": {"delta": [6, 0], "gamma": [6, 0],
            "vega": [6, 0]}, "costs": {"delta": {}, "gamma": {}, "vega": {}}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [2, 3, 4], "gamma": [2, 3,
            4], "vega": [2, 3, 4]}, "costs": {"price": {"": 5, "j": 10}, "delta": {"": 44, "j": 10}, "gamma": {"": 69,
            "j": 10}, "vega": {"": 52, "j": 10}}, "jumps": ["price", "delta", "gamma", "vega"], "weighted": True,
            "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [2, 3, 4], "gamma": [2, 3, 4],
            "vega": [2, 3, 4]}, "costs": {"price": {"": 5, "j": 10}, "delta": {"": 23, "j": 10}, "gamma": {"": 48,
            "j": 10}, "vega": {"": 29, "j": 10}}, "jumps": ["price", "delta", "gamma", "vega"], "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [7, 0], "delta": [2, 3, 4, 7, 0], "gamma": [2, 3,
            4, 7, 0], "vega": [2, 3, 4, 7, 0]}, "costs": {"price": {"": 43}, "delta": {"": 55}, "gamma": {"": 67},
            "vega": {"": 67}}, "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "gamma": [],
            "vega": []}, "costs": {"price": {"": 5, "j": 10}}, "jumps": ["price"], "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["existence", "the Greek does not exist, since there is no noise and S(T) - K is exactly 0"],
        ["validity", "no direction was found along which S(T) - K crosses 0 just once"], ["validity",
        "the denominator volatility·T·exp(volatility·W(T) - volatility²·T/2)·(shift + spot) cannot be shown to keep one sign"],
        ["validity",
        "the denominator volatility·T·exp(volatility·W(T) - volatility²·T/2)·(shift + spot) cannot be shown to keep one sign"],
        ["validity",
        "the denominator volatility·T·exp(volatility·W(T) - volatility²·T/2)·(shift + spot) cannot be shown to keep one sign"],
        ["validity", "b(T) is 0, and the estimator divides by it"], ["case", ""], ["validity",
        "no increment moves every price alike"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)":
        ["delta", "gamma", "vega"]}}}
