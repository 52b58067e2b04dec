"""Greeks of final(S) > K under the merton model, as `malliavin generate` wrote them.

    S = spot·exp(t·(rate - dividend - volatility²/2 - jump_rate·(exp(jump_mean + jump_volatility²/2) - 1)) +
        jump_mean·cumulative(ΔN) + jump_volatility·cumulative(sqrt(ΔN)·ξ) + volatility·W)
    delta = E[exp(-rate·T) · payoff · π],  π = W(T)/(spot·volatility·T)
    gamma = E[exp(-rate·T) · payoff · π],  π = (W(T)²/(volatility·T) - 1/volatility - W(T))/(spot²·volatility·T)
    vega = E[exp(-rate·T) · payoff · π],  π = (W(T)·(W(T) - volatility·T)/T - 1)/volatility
    d(jump_rate) = E[exp(-rate·T) · payoff · π],  π = Σt(ΔN)/jump_rate - T - W(T)·(exp(jump_mean + jump_volatility²/2) -
        1)/volatility

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). Numbers for which no formula is valid raise ValueError.

    `jumps` holds the Poisson counts of jumps in each step of `t`, shaped like `W`.
    `marks` holds standard normals of that shape, which set the jumps' sizes.

>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, jump_mean=-0.1, jump_rate=0.5, jump_volatility=0.1, K=95,
... jumps=rng.poisson(1 / 24, (1000, 12)), marks=rng.standard_normal((1000, 12))).shape
(1000,)
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, jump_mean: float,
        jump_rate: float, jump_volatility: float, K: float, jumps: ArrayLike, marks: ArrayLike,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    W, t = paths_last(W, t)
    jumps1, marks1 = per_step(jumps, t, W), per_step(marks, t, W)
    c1 = t * (rate - dividend - volatility**2 / 2 - jump_rate * (np.exp(jump_mean + jump_volatility**2 / 2) - 1))
    y1 = c1 + jump_mean * running(jumps1, 0) + jump_volatility * running(np.sqrt(jumps1) * marks1, 0)
    S = spot * np.exp(y1 + volatility * W)
    return np.heaviside(S[-1] - K, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, jump_mean: float,
        jump_rate: float, jump_volatility: float, K: float, jumps: ArrayLike, marks: ArrayLike,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, jump_mean: float,
        jump_rate: float, jump_volatility: float, K: float, jumps: ArrayLike, marks: ArrayLike,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, weight], **locals())

def gamma(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, jump_mean: float,
        jump_rate: float, jump_volatility: float, K: float, jumps: ArrayLike, marks: ArrayLike,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is gamma."""
    return _estimate("gamma", [conditional, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, jump_mean: float,
        jump_rate: float, jump_volatility: float, K: float, jumps: ArrayLike, marks: ArrayLike,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, weight], **locals())

def d_jump_rate(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, jump_mean: float,
        jump_rate: float, jump_volatility: float, K: float, jumps: ArrayLike, marks: ArrayLike,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is d(jump_rate)."""
    return _estimate("d(jump_rate)", [conditional, weight], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        jump_mean: float | None = None, jump_rate: float | None = None, jump_volatility: float | None = None,
        K: float | None = None, jumps: ArrayLike | None = None, marks: ArrayLike | None = None,
        dividend: float = 0.0) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    return W[-1] / (volatility * spot * t[-1])

def gamma_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        jump_mean: float | None = None, jump_rate: float | None = None, jump_volatility: float | None = None,
        K: float | None = None, jumps: ArrayLike | None = None, marks: ArrayLike | None = None,
        dividend: float = 0.0) -> np.ndarray:
    """The π for which gamma = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    return (W[-1]**2 / (volatility * t[-1]) - 1 / volatility - W[-1]) / (volatility * spot**2 * t[-1])

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float,
        rate: float | None = None, jump_mean: float | None = None, jump_rate: float | None = None,
        jump_volatility: float | None = None, K: float | None = None, jumps: ArrayLike | None = None,
        marks: ArrayLike | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    return (W[-1] * (W[-1] - volatility * t[-1]) / t[-1] - 1) / volatility

def d_jump_rate_weight(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float,
        rate: float | None = None, jump_mean: float, jump_rate: float, jump_volatility: float, K: float | None = None,
        jumps: ArrayLike, marks: ArrayLike | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which d(jump_rate) = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    jumps1 = per_step(jumps, t, W)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    require(jump_rate > 0, "jump_rate is 0, and the estimator divides by it")
    return jumps1.sum(0) / jump_rate - t[-1] - W[-1] * (np.exp(jump_mean + jump_volatility**2 / 2) - 1) / volatility

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, jump_mean, jump_rate, jump_volatility, K, jumps, marks,
        dividend):
    """By the first of these estimators that is valid for the numbers."""
    K, dividend, jump_mean, jump_rate, jump_volatility, rate, spot, volatility = np.array([K, dividend, jump_mean,
        jump_rate, jump_volatility, rate, spot, volatility], float)[:, None]
    W, t = paths_last(W, t)
    size_j, direction, jumps, marks = len(t), 0 * W[..., :1], per_step(jumps, t, W), per_step(marks, t, W)
    require([jump_rate.min() >= 0, jump_volatility.min() >= 0, spot.min() > 0, volatility.min() >= 0],
        "it needs jump_rate >= 0 and jump_volatility >= 0 and spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), directions(locals(), ["W", "direction", "_sampled_z"], 1))

def running(x, axis):
    if x.shape[-1] < 128:
        return np.cumsum(x, axis)
    sums = np.array(np.moveaxis(x, axis, 0))
    for date in range(1, len(sums)):
        sums[date] += sums[date - 1]
    return np.moveaxis(sums, 0, axis)

def paths_last(W, t, *motions):
    """W with the paths on its last axis, and t as a column."""
    require(np.shape(W)[1:] == (*motions, len(t)), f"W needs the shape {('paths', *motions, len(t))}")
    require(np.diff(t, prepend=0) > 0, "t must rise from above 0")
    return np.moveaxis(W, 0, -1), np.array(t, float)[:, None]

def require(holds, reason):
    if not np.all(holds):
        raise ValueError(reason)

def per_step(x, t, W, *assets):
    """Random increments over the steps of t, with the paths last."""
    shape = (W.shape[-1], *assets, len(t))
    require(np.shape(x) == shape, f"an array of random increments needs the shape {shape}")
    return np.moveaxis(np.asarray(x, float), 0, -1)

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

def conditional(K, dividend, jump_mean, jump_rate, jump_volatility, rate, spot, volatility, t, direction, W, jumps,
        marks, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c2 = (volatility * direction)[-1], np.exp(0.5 * jump_volatility**2 + jump_mean) - 1.0
    side_0 = 2.0 * np.heaviside(-c1, 0.0) - 1.0
    forward = spot * np.exp((rate - (dividend + 0.5 * volatility**2 + c2 * jump_rate)) * t)
    x1 = running(jumps, 0)  # cumulative(ΔN)
    x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
    x3 = volatility * W
    growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + x3)
    x4 = (forward * growth)[-1]
    root_0 = exponential_root(K, -x4, c1)
    x5 = np.exp(-rate * t[-1]) * ndtr(side_0 * root_0)
    yield "price", x5
    c3, x6, x7 = K * np.exp(-rate * t[-1]), phi(root_0), np.abs(c1 * x4 * np.exp(c1 * root_0))
    yield "delta", found(root_0, c3 / spot * x6 / x7)
    yield "gamma", found(root_0, x6 * (c3 / (c1 * spot**2) * root_0 - c3 / spot**2) / x7)
    yield "vega", found(root_0, c3 * x6 * (direction[-1] * root_0 - volatility * t[-1] + W[-1]) / x7)
    x8 = jumps.sum(0)  # Σt(ΔN)
    x9 = found(root_0, -K * c2 * t[-1] * np.exp(-rate * t[-1]) * x6 / x7)
    yield "d(jump_rate)", x5 * (1.0 / jump_rate * x8 - t[-1]) + x9
    yield "growth", np.exp(x3)
    yield "noise", x3

def pathwise(K, dividend, jump_mean, jump_rate, jump_volatility, rate, spot, volatility, t, W, jumps, marks, **_):
    """For `malliavin run`. No weight is spent."""
    c1 = dividend + 0.5 * volatility**2 + (np.exp(0.5 * jump_volatility**2 + jump_mean) - 1.0) * jump_rate
    forward = spot * np.exp((rate - c1) * t)
    x1 = running(jumps, 0)  # cumulative(ΔN)
    x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
    growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + volatility * W)
    yield "price", np.exp(-rate * t[-1]) * np.heaviside((forward * growth)[-1] - K, 0.0)

def localized(K, dividend, jump_mean, jump_rate, jump_volatility, rate, spot, volatility, t, width_d_jump_rate,
        width_delta, width_gamma, width_vega, spread_0, W, jumps, marks, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    c1 = np.exp(0.5 * jump_volatility**2 + jump_mean) - 1.0
    forward = spot * np.exp((rate - (dividend + 0.5 * volatility**2 + c1 * jump_rate)) * t)
    x1 = running(jumps, 0)  # cumulative(ΔN)
    x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
    growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + volatility * W)
    x3 = (forward * growth)[-1]
    x4 = x3 - K
    x5 = np.heaviside(x4, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x5
    x6 = 1.0 / (spread_0 * width_delta) * x4
    x7, x8 = np.heaviside(x6, 0.0), np.exp(-np.abs(x6))
    x9 = np.exp(-rate * t[-1]) / (spot * volatility * t[-1]) * (x5 - (x7 + 0.5 * (1.0 - 2.0 * x7) * x8)) * W[-1]
    yield "delta", x9 + np.exp(-rate * t[-1]) / (spot * spread_0 * width_delta) * x3 * (0.5 * x8)
    x10 = 1.0 / (spread_0 * width_gamma) * x4
    x11 = np.heaviside(x10, 0.0)
    x12 = 0.5 * (1.0 - 2.0 * x11) * np.exp(-np.abs(x10))
    x13 = np.exp(-rate * t[-1]) / (volatility * t[-1]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[-1]))
    x14 = (x5 - (x11 + x12)) * (x13 + np.exp(-rate * t[-1]) / (volatility**2 * spot**2 * t[-1]**2) * W[-1]**2)
    yield "gamma", x14 + np.exp(-rate * t[-1]) / (spot**2 * spread_0**2 * width_gamma**2) * x12 * x3**2
    x15, x16 = W[-1] - volatility * t[-1], 1.0 / (spread_0 * width_vega) * x4
    x19 = np.exp(-rate * t[-1]) * (1.0 / (volatility * t[-1]) * W[-1] * x15 - 1.0 / volatility)
    x17, x18 = np.heaviside(x16, 0.0), np.exp(-np.abs(x16))
    x20 = np.exp(-rate * t[-1]) / (spread_0 * width_vega) * x3 * x15 * (0.5 * x18)
    yield "vega", x19 * (x5 - (x17 + 0.5 * (1.0 - 2.0 * x17) * x18)) + x20
    x21 = jumps.sum(0)  # Σt(ΔN)
    x22, c2 = 1.0 / jump_rate * x21 - t[-1], spread_0 * width_d_jump_rate
    x23 = 1.0 / c2 * x4
    x24, x25 = np.heaviside(x23, 0.0), np.exp(-np.abs(x23))
    x26 = x24 + 0.5 * (1.0 - 2.0 * x24) * x25
    x27 = np.exp(-rate * t[-1]) * x22 * x26 + np.exp(-rate * t[-1]) * (x5 - x26) * (x22 - c1 / volatility * W[-1])
    yield "d(jump_rate)", x27 - c1 * t[-1] * np.exp(-rate * t[-1]) / c2 * x3 * (0.5 * x25)

def weight(K, dividend, jump_mean, jump_rate, jump_volatility, rate, spot, volatility, t, W, jumps, marks, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    c1 = np.exp(0.5 * jump_volatility**2 + jump_mean) - 1.0
    forward = spot * np.exp((rate - (dividend + 0.5 * volatility**2 + c1 * jump_rate)) * t)
    x1 = running(jumps, 0)  # cumulative(ΔN)
    x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
    growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + volatility * W)
    x3 = np.heaviside((forward * growth)[-1] - K, 0.0)
    x4 = np.exp(-rate * t[-1]) * x3
    yield "price", x4
    yield "delta", np.exp(-rate * t[-1]) / (spot * volatility * t[-1]) * x3 * W[-1]
    x5 = 1.0 / (volatility * t[-1]) * W[-1]**2 - (1.0 / volatility + W[-1])
    yield "gamma", np.exp(-rate * t[-1]) / (volatility * t[-1] * spot**2) * x3 * x5
    x6 = 1.0 / t[-1] * W[-1] * (W[-1] - volatility * t[-1]) - 1.0
    yield "vega", np.exp(-rate * t[-1]) / volatility * x3 * x6
    x7 = jumps.sum(0)  # Σt(ΔN)
    yield "d(jump_rate)", x4 * (1.0 / jump_rate * x7 - t[-1] - c1 / volatility * W[-1])

def cmv(K, dividend, jump_mean, jump_rate, jump_volatility, rate, spot, volatility, t, direction, W, jumps, marks, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    c1, c2 = (volatility * direction)[0], np.exp(0.5 * jump_volatility**2 + jump_mean) - 1.0
    side_1 = 2.0 * np.heaviside(-c1, 0.0) - 1.0
    forward = spot * np.exp((rate - (dividend + 0.5 * volatility**2 + c2 * jump_rate)) * t)
    x1 = running(jumps, 0)  # cumulative(ΔN)
    x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
    growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + volatility * W)
    root_1 = exponential_root(K, -(forward * growth)[-1], c1)
    x3 = side_1 * root_1
    x4 = ndtr(x3)
    x5 = np.exp(-rate * t[-1]) * x4
    yield "price", x5
    c3, c4, x6 = volatility * spot * t[-1], side_1 * np.exp(-rate * t[-1]), phi(root_1)
    yield "delta", np.exp(-rate * t[-1]) / c3 * x4 * W[-1] - c4 * direction[0] / c3 * x6
    x7 = np.exp(-rate * t[-1]) / (volatility * t[-1]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[-1]))
    c5, c7, x9 = volatility**2 * spot**2 * t[-1]**2, np.exp(-rate * t[-1]) * direction[0]**2, x4 - x3 * x6
    c6 = np.exp(-rate * t[-1]) * direction[0] / (volatility * t[-1] * spot**2)
    x8 = side_1 * x6 * (2.0 * np.exp(-rate * t[-1]) * direction[0] / c5 * W[-1] - c6)
    yield "gamma", x4 * (x7 + np.exp(-rate * t[-1]) / c5 * W[-1]**2) - x8 + c7 / c5 * x9
    x10, c8 = W[-1] - volatility * t[-1], direction[0] / (volatility * t[-1])
    x11 = x5 * (1.0 / (volatility * t[-1]) * W[-1] * x10 - 1.0 / volatility) - c4 * x6 * (c8 * x10 + c8 * W[-1])
    yield "vega", x11 + c7 / (volatility * t[-1]) * x9
    x12 = jumps.sum(0)  # Σt(ΔN)
    x13 = side_1 * c2 * np.exp(-rate * t[-1]) * direction[0] / volatility * x6
    yield "d(jump_rate)", x5 * (1.0 / jump_rate * x12 - t[-1] - c2 / volatility * W[-1]) + x13

def to_bump(K, dividend, jump_mean, jump_rate, jump_volatility, rate, spot, volatility, t, W, jumps, marks, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    c1 = dividend + 0.5 * volatility**2 + (np.exp(0.5 * jump_volatility**2 + jump_mean) - 1.0) * jump_rate
    forward = spot * np.exp((rate - c1) * t)
    x1 = running(jumps, 0)  # cumulative(ΔN)
    x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
    growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + volatility * W)
    yield "price", np.exp(-rate * t[-1]) * np.heaviside((forward * growth)[-1] - K, 0.0)

def conditions(K, dividend, jump_mean, jump_rate, jump_volatility, rate, spot, volatility, t, size_j, direction, W,
        jumps, marks, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c2 = 1.0 - np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
    c1 = dividend + 0.5 * volatility**2 + (np.exp(0.5 * jump_volatility**2 + jump_mean) - 1.0) * jump_rate
    forward = spot * np.exp((rate - c1) * t)
    x1 = running(jumps, 0)  # cumulative(ΔN)
    x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
    growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + volatility * W)
    yield "0", c2 + np.abs(K - (forward * growth)[-1])
    tilt = volatility * direction
    yield "1", np.abs(crossing(equal(places(size_j), places(size_j)[-1]), tilt, -K))
    yield "2", jump_rate
    yield "3", volatility
    yield "4", 1e-09 * np.abs(tilt[0])

def probe(K, dividend, jump_mean, jump_rate, jump_volatility, rate, spot, volatility, t, size_j, W, jumps, marks, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    c1 = dividend + 0.5 * volatility**2 + (np.exp(0.5 * jump_volatility**2 + jump_mean) - 1.0) * jump_rate
    forward = spot * np.exp((rate - c1) * t)
    x1 = running(jumps, 0)  # cumulative(ΔN)
    x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
    growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + volatility * W)
    x3 = (forward * growth)[-1]
    x4 = x3 - K
    yield "payoff", np.exp(-rate * t[-1]) * np.heaviside(x4, 0.0)
    yield "spread", x4
    yield "boundary", K - x3
    yield "gradient", -equal(places(size_j), places(size_j)[-1]) * x3
    yield "exposure", volatility

def laws(jump_rate, span, value, **_):
    """For `malliavin run`. The log density of each input that is sampled by inversion, over one span."""
    yield "jumps", np.log(jump_rate * span) * value - (jump_rate * span + gammaln(1.0 + value))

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

STAMP = {"format": 2, "model": "748e0b501fcfb9b1", "contract": "cca108eda1427382", "greeks": ["price", "delta", "gamma",
    "vega", "d(jump_rate)"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "74c2b7f003de0d33"}
MANIFEST = {"greeks": {"price": "", "delta": "", "gamma": "", "vega": "", "d(jump_rate)": ""},
    "inputs": {"K": "", "dividend": "", "jump_mean": "", "jump_rate": "", "jump_volatility": "", "rate": "", "spot": "",
        "volatility": "", "t": "j", "size_j": ["", "size", "j"], "span": "", "direction": "j", "width_d_jump_rate": ["",
        "width", "d(jump_rate)"], "width_delta": ["", "width", "delta"], "width_gamma": ["", "width", "gamma"],
        "width_vega": ["", "width", "vega"], "spread_0": ["", "spread", "0"], "W": ["j", "brownian"], "jumps": ["j",
        "law", "jumps"], "marks": ["j", "law", "marks"], "value": ""},
    "randomness": {"maturity": True, "brownian": True, "laws": {"jumps": "count", "marks": "normal"}},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0], "delta": [1],
        "gamma": [1], "vega": [1], "d(jump_rate)": [0, 1, 2]}, "costs": {"price": {"": 28, "j": 22}, "delta": {"": 33,
        "j": 22}, "gamma": {"": 35, "j": 22}, "vega": {"": 37, "j": 22}, "d(jump_rate)": {"": 55, "j": 23}},
        "conditioning": "leading", "controls": ["growth", "noise"]},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 5,
            "j": 22}}, "jumps": ["price"]},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [3], "gamma": [3],
            "vega": [3], "d(jump_rate)": [3, 2]}, "costs": {"price": {"": 5, "j": 22}, "delta": {"": 28, "j": 22},
            "gamma": {"": 34, "j": 22}, "vega": {"": 33, "j": 22}, "d(jump_rate)": {"": 35, "j": 23}},
            "jumps": ["price", "delta", "gamma", "vega", "d(jump_rate)"], "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [3], "gamma": [3], "vega": [3],
            "d(jump_rate)": [3, 2]}, "costs": {"price": {"": 5, "j": 22}, "delta": {"": 6, "j": 22}, "gamma": {"": 12,
            "j": 22}, "vega": {"": 10, "j": 22}, "d(jump_rate)": {"": 10, "j": 23}}, "jumps": ["price", "delta",
            "gamma", "vega", "d(jump_rate)"], "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [4, 0], "delta": [3, 4, 0], "gamma": [3, 4, 0],
            "vega": [3, 4, 0], "d(jump_rate)": [3, 4, 0, 2]}, "costs": {"price": {"": 28, "j": 22}, "delta": {"": 39,
            "j": 22}, "gamma": {"": 52, "j": 22}, "vega": {"": 51, "j": 22}, "d(jump_rate)": {"": 43, "j": 23}},
            "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "gamma": [],
            "vega": [], "d(jump_rate)": []}, "costs": {"price": {"": 5, "j": 22}}, "jumps": ["price"],
            "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"jump_rate": ["number", "jump_rate"], "spot": ["number", "spot"], "volatility": ["number",
        "volatility"]},
    "failures": [["existence", "the Greek does not exist, since there is no noise and S(T) - K is exactly 0"],
        ["validity", "no direction was found along which S(T) - K crosses 0 just once"], ["validity",
        "jump_rate is 0, and the estimator divides by it"], ["validity",
        "the denominator volatility²·T·S(T) cannot be shown to keep one sign"], ["validity",
        "no increment moves every price alike"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)":
        ["delta", "gamma", "vega", "d(jump_rate)"]}}}
