"""Greeks of final(S) > K under the subordinated model, as `malliavin generate` wrote them.

    S = spot·exp(t·(rate - dividend - (1 - sqrt(1 - 2·kappa·(skew + volatility²/2)))/kappa) + skew·Y + volatility·W)
    delta = E[exp(-rate·T) · payoff · π],  π = W(T)/(spot·volatility·Y(T))
    vega = E[exp(-rate·T) · payoff · π],  π = (W(T)·(W(T) - volatility·T/sqrt(1 - 2·kappa·(skew + volatility²/2)))/Y(T)
        - 1)/volatility

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). `dY` holds the clock's increments over the steps of `t`, as (path, time). Numbers for which no formula is
valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, kappa=0.5, skew=-0.1, K=95, dY=rng.gamma(2, 1 / 24, (1000,
... 12))).shape
(1000,)
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, kappa: float, skew: float,
        K: float, dY: ArrayLike, dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    kappa, skew, volatility, spot, rate, dividend, K = np.array([kappa, skew, volatility, spot, rate, dividend, K],
        float)[:, None]
    W, t = paths_last(W, t)
    log_clock, dt = np.log(np.maximum(per_step(dY, t, W), 1e-300)), np.diff(t, axis=0, prepend=0)
    c1 = 2 * kappa * (skew + volatility**2 / 2)
    c2 = (1 - np.sqrt(snapped(1 - c1, np.abs(c1) + 1))) / kappa
    require(np.isfinite(c2),
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility")
    dY1 = np.exp(log_clock) + 1e-100
    B = running(np.sqrt(dY1) * increment(W, 0) / np.sqrt(dt), 0)
    S = spot * np.exp((rate - dividend - c2) * t + skew * running(dY1, 0) + volatility * B)
    return np.heaviside(S[-1] - K, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, kappa: float, skew: float,
        K: float, dY: ArrayLike, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, kappa: float, skew: float,
        K: float, dY: ArrayLike, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, weight, weight_2], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, kappa: float, skew: float,
        K: float, dY: ArrayLike, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, weight, weight_2], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        kappa: float, skew: float, K: float | None = None, dY: ArrayLike, dividend: float = 0.0) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    _arguments = dict(locals())
    kappa, skew, volatility, spot = np.array([kappa, skew, volatility, spot], float)[:, None]
    W, t = paths_last(W, t)
    span, value = np.ones(1), np.array([-600.0, -300.0, -150.0])
    density = next(laws(kappa=kappa, span=span, value=value))[1]
    log_clock, dt = np.log(np.maximum(per_step(dY, t, W), 1e-300)), np.diff(t, axis=0, prepend=0)
    c1 = 2 * kappa * (skew + volatility**2 / 2)
    require(np.isfinite((1 - np.sqrt(snapped(1 - c1, np.abs(c1) + 1))) / kappa),
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility")
    if not np.all(volatility > 0):
        return _delta_weight_2(**_arguments)
    if not np.all(power_at_zero(density) * t[-1] - 1 > 0):
        return _delta_weight_2(**_arguments)
    dY1 = np.exp(log_clock) + 1e-100
    B = running(np.sqrt(dY1) * increment(W, 0) / np.sqrt(dt), 0)
    return B[-1] / (volatility * spot * dY1.sum(0))

def _delta_weight_2(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        kappa: float, skew: float, K: float | None = None, dY: ArrayLike, dividend: float = 0.0) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    kappa, skew, volatility, spot = np.array([kappa, skew, volatility, spot], float)[:, None]
    W, t = paths_last(W, t)
    span, value = np.ones(1), np.array([-600.0, -300.0, -150.0])
    density, dt = next(laws(kappa=kappa, span=span, value=value))[1], np.diff(t, axis=0, prepend=0)
    log_clock = np.log(np.maximum(per_step(dY, t, W), 1e-300))
    c1 = 2 * kappa * (skew + volatility**2 / 2)
    require(np.isfinite((1 - np.sqrt(snapped(1 - c1, np.abs(c1) + 1))) / kappa),
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility")
    require(volatility > 0, "the denominator volatility²·S(T)·Y(T) cannot be shown to keep one sign")
    require(power_at_zero(density) * dt - 1 > 0,
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)")
    dY1 = np.exp(log_clock) + 1e-100
    B = running(np.sqrt(dY1) * increment(W, 0) / np.sqrt(dt), 0)
    return B[0] / (volatility * spot * dY1[0])

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float,
        rate: float | None = None, kappa: float, skew: float, K: float | None = None, dY: ArrayLike,
        dividend: float = 0.0) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    _arguments = dict(locals())
    kappa, skew, volatility = np.array([kappa, skew, volatility], float)[:, None]
    W, t = paths_last(W, t)
    span, value = np.ones(1), np.array([-600.0, -300.0, -150.0])
    density = next(laws(kappa=kappa, span=span, value=value))[1]
    log_clock, dt = np.log(np.maximum(per_step(dY, t, W), 1e-300)), np.diff(t, axis=0, prepend=0)
    c1 = 2 * kappa * (skew + volatility**2 / 2)
    c2 = snapped(1 - c1, np.abs(c1) + 1)
    require(np.isfinite((1 - np.sqrt(c2)) / kappa),
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility")
    if not np.all(volatility > 0):
        return _vega_weight_2(**_arguments)
    if not np.all(np.abs(c2) > 0):
        return _vega_weight_2(**_arguments)
    if not np.all(power_at_zero(density) * t[-1] - 1 > 0):
        return _vega_weight_2(**_arguments)
    dY1 = np.exp(log_clock) + 1e-100
    B = running(np.sqrt(dY1) * increment(W, 0) / np.sqrt(dt), 0)
    return 1 / volatility * (B[-1] * (B[-1] - volatility * t[-1] / np.sqrt(c2)) / dY1.sum(0) - 1)

def _vega_weight_2(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float,
        rate: float | None = None, kappa: float, skew: float, K: float | None = None, dY: ArrayLike,
        dividend: float = 0.0) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    kappa, skew, volatility = np.array([kappa, skew, volatility], float)[:, None]
    W, t = paths_last(W, t)
    span, value = np.ones(1), np.array([-600.0, -300.0, -150.0])
    density, dt = next(laws(kappa=kappa, span=span, value=value))[1], np.diff(t, axis=0, prepend=0)
    log_clock = np.log(np.maximum(per_step(dY, t, W), 1e-300))
    c1 = 2 * kappa * (skew + volatility**2 / 2)
    c2 = snapped(1 - c1, np.abs(c1) + 1)
    require(np.isfinite((1 - np.sqrt(c2)) / kappa),
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility")
    require(volatility > 0, "the denominator volatility²·S(T)·Y(T) cannot be shown to keep one sign")
    require(np.abs(c2) > 0, "(1 - 2·kappa·(skew + volatility²/2)) is 0, and the estimator divides by it")
    require(power_at_zero(density) * dt - 1 > 0,
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)")
    dY1 = np.exp(log_clock) + 1e-100
    B = running(np.sqrt(dY1) * increment(W, 0) / np.sqrt(dt), 0)
    A, L = (increment(B, 0)**2 / dY1).sum(0), (dt * increment(B, 0) / dY1).sum(0)
    return A / volatility - len(t) / volatility - 1 / np.sqrt(c2) * L

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, kappa, skew, K, dY, dividend):
    """By the first of these estimators that is valid for the numbers."""
    K, dividend, kappa, rate, skew, spot, volatility = np.array([K, dividend, kappa, rate, skew, spot, volatility],
        float)[:, None]
    W, t = paths_last(W, t)
    dt, size_j, span, value = np.diff(t, axis=0, prepend=0), len(t), np.ones(1), np.array([-600.0, -300.0, -150.0])
    density = next(laws(kappa=kappa, span=span, value=value))[1]
    tail_rate, direction = power_at_zero(density), 0 * W[..., :1]
    log_clock = np.log(np.maximum(per_step(dY, t, W), 1e-300))
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), directions(locals(), ["W", "direction", "_sampled_z"], 1))

def snapped(x, scale):
    return np.where(np.abs(x) <= 1e-14 * scale, 0.0, x)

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

def power_at_zero(log_density):
    """From a clock's log density at the logarithms -600, -300 and -150: the p from which E[Y^-p] is infinite."""
    far, near = np.diff(log_density) / [300, 150]
    return np.array([round(far, 11) if far < near + 1e-6 * abs(near) else 1e300])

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

def conditional(K, dividend, kappa, rate, skew, spot, volatility, t, dt, direction, W, log_clock, **_):
    """For `malliavin run`. No weight is spent."""
    c1, dY = 2.0 * (0.5 * volatility**2 + skew) * kappa, 1e-100 + np.exp(log_clock)
    c2, y2 = np.sqrt(snapped(1.0 - c1, 1.0 + np.abs(c1))), np.sqrt(dY)
    forward = spot * np.exp((rate - (dividend + (1.0 - c2) / kappa)) * t)
    y1 = running(dY, 0)  # Y
    y3 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * y2 * y3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    y4 = (forward * growth)[-1]
    slope = running(increment(direction, 0) / np.sqrt(dt) * y2, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
    y5 = (volatility * slope)[-1]
    root_0, side_0 = exponential_root(K, -y4, y5), 2.0 * np.heaviside(-y5, 0.0) - 1.0
    yield "price", np.exp(-rate * t[-1]) * ndtr(root_0 * side_0)
    c3, y6, y7 = K * np.exp(-rate * t[-1]), phi(root_0), np.abs(y4 * y5 * np.exp(y5 * root_0))
    yield "delta", found(root_0, c3 / spot * y6 / y7)
    yield "vega", found(root_0, c3 * y6 * (root_0 * slope[-1] - volatility * t[-1] / c2 + B[-1]) / y7)

def pathwise(K, dividend, kappa, rate, skew, spot, volatility, t, dt, W, log_clock, **_):
    """For `malliavin run`. No weight is spent."""
    c1, dY = 2.0 * (0.5 * volatility**2 + skew) * kappa, 1e-100 + np.exp(log_clock)
    forward = spot * np.exp((rate - (dividend + (1.0 - np.sqrt(snapped(1.0 - c1, 1.0 + np.abs(c1)))) / kappa)) * t)
    y1 = running(dY, 0)  # Y
    y2 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    yield "price", np.exp(-rate * t[-1]) * np.heaviside((forward * growth)[-1] - K, 0.0)

def localized(K, dividend, kappa, rate, skew, spot, volatility, t, dt, width_delta, width_vega, spread_0, W, log_clock,
        **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·Y."""
    c1, dY = 2.0 * (0.5 * volatility**2 + skew) * kappa, 1e-100 + np.exp(log_clock)
    c2 = np.sqrt(snapped(1.0 - c1, 1.0 + np.abs(c1)))
    forward = spot * np.exp((rate - (dividend + (1.0 - c2) / kappa)) * t)
    y1 = running(dY, 0)  # Y
    y2 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    y3 = (forward * growth)[-1]
    y4 = y3 - K
    y5 = np.heaviside(y4, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y5
    y6 = 1.0 / (spread_0 * width_delta) * y4
    y7, y8 = np.heaviside(y6, 0.0), np.exp(-np.abs(y6))
    y9 = dY.sum(0)  # Y(T)
    y10 = np.exp(-rate * t[-1]) / (spot * volatility) * (y5 - (y7 + 0.5 * (1.0 - 2.0 * y7) * y8)) * B[-1] / y9
    yield "delta", y10 + np.exp(-rate * t[-1]) / (spot * spread_0 * width_delta) * y3 * (0.5 * y8)
    y11, y12 = B[-1] - volatility * t[-1] / c2, 1.0 / (spread_0 * width_vega) * y4
    y15 = np.exp(-rate * t[-1]) * (1.0 / volatility * B[-1] * y11 / y9 - 1.0 / volatility)
    y13, y14 = np.heaviside(y12, 0.0), np.exp(-np.abs(y12))
    y16 = np.exp(-rate * t[-1]) / (spread_0 * width_vega) * y3 * y11 * (0.5 * y14)
    yield "vega", y15 * (y5 - (y13 + 0.5 * (1.0 - 2.0 * y13) * y14)) + y16

def localized_2(K, dividend, kappa, rate, skew, spot, volatility, t, dt, size_j, width_delta, width_vega, spread_0, W,
        log_clock, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1, dY = 2.0 * (0.5 * volatility**2 + skew) * kappa, 1e-100 + np.exp(log_clock)
    c2 = np.sqrt(snapped(1.0 - c1, 1.0 + np.abs(c1)))
    forward = spot * np.exp((rate - (dividend + (1.0 - c2) / kappa)) * t)
    y1 = running(dY, 0)  # Y
    y2 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    y3 = (forward * growth)[-1]
    y4 = y3 - K
    y5, y6 = np.heaviside(y4, 0.0), 1.0 / (spread_0 * width_delta) * y4
    y7, y8 = np.heaviside(y6, 0.0), np.exp(-np.abs(y6))
    y9 = np.exp(-rate * t[-1]) / (spot * volatility) * (y5 - (y7 + 0.5 * (1.0 - 2.0 * y7) * y8)) * B[0] / dY[0]
    yield "delta", y9 + np.exp(-rate * t[-1]) / (spot * spread_0 * width_delta) * y3 * (0.5 * y8)
    y10 = 1.0 / (spread_0 * width_vega) * y4
    y11, y12 = np.heaviside(y10, 0.0), np.exp(-np.abs(y10))
    y14 = np.exp(-rate * t[-1]) * (y5 - (y11 + 0.5 * (1.0 - 2.0 * y11) * y12))
    y13 = increment(B, 0)  # Δ(W)
    A = np.einsum("a...,a...->...", y13**2, 1.0 / dY)  # Σt(Δ(W)²/ΔY)
    L, = date_sums(False, dt)(y13 / dY)  # integral(Δ(W)/ΔY)
    y15 = np.exp(-rate * t[-1]) / (spread_0 * width_vega) * y3 * (B[-1] - volatility * t[-1] / c2) * (0.5 * y12)
    yield "vega", y14 * (1.0 / volatility * A - size_j / volatility - 1.0 / c2 * L) + y15

def weight(K, dividend, kappa, rate, skew, spot, volatility, t, dt, W, log_clock, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·Y."""
    c1, dY = 2.0 * (0.5 * volatility**2 + skew) * kappa, 1e-100 + np.exp(log_clock)
    c2 = np.sqrt(snapped(1.0 - c1, 1.0 + np.abs(c1)))
    forward = spot * np.exp((rate - (dividend + (1.0 - c2) / kappa)) * t)
    y1 = running(dY, 0)  # Y
    y2 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    y3 = np.heaviside((forward * growth)[-1] - K, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y3
    y4 = dY.sum(0)  # Y(T)
    yield "delta", np.exp(-rate * t[-1]) / (spot * volatility) * y3 * B[-1] / y4
    y5 = np.exp(-rate * t[-1]) / volatility * (B[-1] * (B[-1] - volatility * t[-1] / c2) / y4 - 1.0)
    yield "vega", masked(y3, y5)

def weight_2(K, dividend, kappa, rate, skew, spot, volatility, t, dt, size_j, W, log_clock, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    dY, c1 = 1e-100 + np.exp(log_clock), 2.0 * (0.5 * volatility**2 + skew) * kappa
    y1 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y1, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    c2 = np.sqrt(snapped(1.0 - c1, 1.0 + np.abs(c1)))
    forward = spot * np.exp((rate - (dividend + (1.0 - c2) / kappa)) * t)
    y2 = running(dY, 0)  # Y
    growth = exp_of_product(1.0, skew * y2 + volatility * B)
    y3 = np.heaviside((forward * growth)[-1] - K, 0.0)
    yield "delta", np.exp(-rate * t[-1]) / (spot * volatility) * B[0] * y3 / dY[0]
    y4 = increment(B, 0)  # Δ(W)
    A = np.einsum("a...,a...->...", y4**2, 1.0 / dY)  # Σt(Δ(W)²/ΔY)
    L, = date_sums(False, dt)(y4 / dY)  # integral(Δ(W)/ΔY)
    yield "vega", masked(y3, np.exp(-rate * t[-1]) * (1.0 / volatility * A - size_j / volatility - 1.0 / c2 * L))

def cmv(K, dividend, kappa, rate, skew, spot, volatility, t, dt, direction, W, log_clock, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·Y."""
    c1, dY = 2.0 * (0.5 * volatility**2 + skew) * kappa, 1e-100 + np.exp(log_clock)
    c2, y2 = np.sqrt(snapped(1.0 - c1, 1.0 + np.abs(c1))), np.sqrt(dY)
    forward = spot * np.exp((rate - (dividend + (1.0 - c2) / kappa)) * t)
    y1 = running(dY, 0)  # Y
    y3 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * y2 * y3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    slope = running(increment(direction, 0) / np.sqrt(dt) * y2, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
    y4 = (volatility * slope)[0]
    root_1, side_1 = exponential_root(K, -(forward * growth)[-1], y4), 2.0 * np.heaviside(-y4, 0.0) - 1.0
    y5 = ndtr(root_1 * side_1)
    y6 = np.exp(-rate * t[-1]) * y5
    yield "price", y6
    c3, y8 = np.exp(-rate * t[-1]) / (spot * volatility), phi(root_1)
    y7 = dY.sum(0)  # Y(T)
    yield "delta", c3 * y5 * B[-1] / y7 - c3 * side_1 * slope[0] * y8 / y7
    y9, y10 = 1.0 / volatility * B[-1], B[-1] - volatility * t[-1] / c2
    y11 = np.exp(-rate * t[-1]) * side_1 * y8 * (1.0 / volatility * slope[0] * y10 / y7 + y9 * slope[0] / y7)
    y12 = np.exp(-rate * t[-1]) / volatility * slope[0]**2 * (y5 - root_1 * side_1 * y8) / y7
    yield "vega", y6 * (y9 * y10 / y7 - 1.0 / volatility) - y11 + y12

def cmv_2(K, dividend, kappa, rate, skew, spot, volatility, t, dt, size_j, direction, W, log_clock, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1, c2 = np.exp(-rate * t[-1]) / (spot * volatility), 2.0 * (0.5 * volatility**2 + skew) * kappa
    c3, dY = np.sqrt(snapped(1.0 - c2, 1.0 + np.abs(c2))), 1e-100 + np.exp(log_clock)
    forward, y2 = spot * np.exp((rate - (dividend + (1.0 - c3) / kappa)) * t), np.sqrt(dY)
    y1 = running(dY, 0)  # Y
    y3 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * y2 * y3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    slope = running(increment(direction, 0) / np.sqrt(dt) * y2, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
    y4 = (volatility * slope)[0]
    root_1, side_1 = exponential_root(K, -(forward * growth)[-1], y4), 2.0 * np.heaviside(-y4, 0.0) - 1.0
    y5, y6 = ndtr(root_1 * side_1), phi(root_1)
    yield "delta", c1 * y5 * B[0] / dY[0] - c1 * side_1 * slope[0] * y6 / dY[0]
    y7 = increment(B, 0)  # Δ(W)
    A = np.einsum("a...,a...->...", y7**2, 1.0 / dY)  # Σt(Δ(W)²/ΔY)
    L, = date_sums(False, dt)(y7 / dY)  # integral(Δ(W)/ΔY)
    y9 = np.exp(-rate * t[-1]) * y5 * (1.0 / volatility * A - size_j / volatility - 1.0 / c3 * L)
    y8 = 2.0 / volatility * B[0] * slope[0] / dY[0] - t[0] / c3 * slope[0] / dY[0]
    y10 = np.exp(-rate * t[-1]) / volatility * slope[0]**2 * (y5 - root_1 * side_1 * y6) / dY[0]
    yield "vega", y9 - np.exp(-rate * t[-1]) * side_1 * y6 * y8 + y10

def to_bump(K, dividend, kappa, rate, skew, spot, volatility, t, dt, W, log_clock, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    c1, dY = 2.0 * (0.5 * volatility**2 + skew) * kappa, 1e-100 + np.exp(log_clock)
    forward = spot * np.exp((rate - (dividend + (1.0 - np.sqrt(snapped(1.0 - c1, 1.0 + np.abs(c1)))) / kappa)) * t)
    y1 = running(dY, 0)  # Y
    y2 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    yield "price", np.exp(-rate * t[-1]) * np.heaviside((forward * growth)[-1] - K, 0.0)

def conditions(K, dividend, kappa, rate, skew, spot, volatility, t, dt, size_j, tail_rate, direction, W, log_clock,
        **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c4 = 1.0 - np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
    c1 = 2.0 * (0.5 * volatility**2 + skew) * kappa
    c2, dY = snapped(1.0 - c1, 1.0 + np.abs(c1)), 1e-100 + np.exp(log_clock)
    c3, y2 = (1.0 - np.sqrt(c2)) / kappa, np.sqrt(dY)
    forward = spot * np.exp((rate - (dividend + c3)) * t)
    y1 = running(dY, 0)  # Y
    y3 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * y2 * y3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    yield "0", c4 + np.abs(K - (forward * growth)[-1])
    c5 = np.heaviside(-np.heaviside(-increment(direction, 0), 0.0).sum(0), 1.0)
    yield "1", np.abs(crossing(equal(places(size_j), places(size_j)[-1]), direction, -K) * c5)
    c6 = snapped(tail_rate * t[-1] - 1.0, 100.0 * np.abs(-1) + 100.0 * np.abs(tail_rate * t[-1]))
    c7 = np.exp(rate * t[-1] - dividend * t[-1] - (1.0 - np.sqrt(c2)) * t[-1] / kappa)
    c10 = np.abs(K - spot * c7) - (spot * 1e-09 * c7 + 1e-09 * np.abs(K))
    c8 = 100.0 * np.abs((-1e-09) * np.maximum(-K, 0.0)) + 100.0 * np.abs((-1e-09) * np.maximum(K, 0.0))
    c9 = c8 + 100.0 * np.abs(spot * c7 * (-1e-09)) + 100.0 * np.abs(np.maximum(spot * c7 - K, 0.0))
    c11 = np.heaviside(snapped(c10, c9 + 100.0 * np.abs(np.maximum(K - spot * c7, 0.0))), 0.0)
    yield "2", np.heaviside(c6, 0.0) + c11
    yield "3", np.abs(c2)
    yield "4", volatility
    yield "5", tail_rate * t[-1] - 1.0
    yield "6", tail_rate * dt - 1.0
    slope = running(increment(direction, 0) / np.sqrt(dt) * y2, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
    yield "7", 1e-09 * np.abs((volatility * slope)[0])
    yield "8", 1e+300 - np.abs(c3)

def probe(K, dividend, kappa, rate, skew, spot, volatility, t, dt, size_j, W, log_clock, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    c1, dY = 2.0 * (0.5 * volatility**2 + skew) * kappa, 1e-100 + np.exp(log_clock)
    forward = spot * np.exp((rate - (dividend + (1.0 - np.sqrt(snapped(1.0 - c1, 1.0 + np.abs(c1)))) / kappa)) * t)
    y1 = running(dY, 0)  # Y
    y2 = np.sqrt(dY)
    y3 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * y2 * y3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    y4 = (forward * growth)[-1]
    y5 = y4 - K
    yield "payoff", np.exp(-rate * t[-1]) * np.heaviside(y5, 0.0)
    yield "spread", y5
    yield "boundary", K - y4
    yield "gradient", -equal(places(size_j), places(size_j)[-1]) * y4
    yield "exposure", volatility / np.sqrt(dt) * y2

def laws(kappa, span, value, **_):
    """For `malliavin run`. The log density of each input that is sampled by inversion, over one span."""
    c1 = 0.5 * np.log(1.5707963267948964e+16) - np.log(3141592653589793.0) + 7.0 * np.log(10.0)
    y1 = 0.5 / kappa * (np.exp(value) - span)**2 * np.exp(-value)
    yield "log_clock", c1 - 0.5 * np.log(kappa) + np.log(span) - 0.5 * value - y1

FAR = 38.0

def places(count):
    return np.arange(count)[:, None]

def equal(a, b):
    return 1.0 * (a == b)

def exp_of_product(scale, x):
    return np.exp(scale * x)

def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327

def masked(step, value):
    """A product with a step, which is 0 even where the other factor is undefined."""
    return np.where(step == 0, 0.0, step * value)

def found(root, value):
    """A value at a root, or 0 on the paths that have no root."""
    return np.where(np.abs(root) >= FAR, 0.0, value)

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

STAMP = {"format": 2, "model": "e8d6cd48bcf3c3d0", "contract": "cca108eda1427382", "greeks": ["price", "delta", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"], "backend": "numpy",
    "derived": "0a51b1ccc03091df"}
MANIFEST = {"greeks": {"price": "", "delta": "", "vega": ""},
    "inputs": {"K": "", "dividend": "", "kappa": "", "rate": "", "skew": "", "spot": "", "volatility": "", "t": "j",
        "dt": "j", "size_j": ["", "size", "j"], "tail_rate": "", "span": "", "direction": "j", "width_delta": ["",
        "width", "delta"], "width_vega": ["", "width", "vega"], "spread_0": ["", "spread", "0"], "W": ["j", "brownian"],
        "log_clock": ["j", "law", "log_clock"], "value": ""},
    "randomness": {"maturity": True, "brownian": True, "laws": {"log_clock": "clock"}},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0], "delta": [1, 2],
        "vega": [1, 3, 2]}, "costs": {"price": {"": 34, "j": 36}, "delta": {"": 33, "j": 36}, "vega": {"": 37,
        "j": 36}}, "conditioning": "leading"},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 5,
            "j": 31}}, "jumps": ["price"]},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [4, 5], "vega": [4, 3,
            5]}, "costs": {"price": {"": 5, "j": 31}, "delta": {"": 29, "j": 32}, "vega": {"": 34, "j": 32}},
            "jumps": ["price", "delta", "vega"], "weighted": True, "widths": True},
        {"function": "localized_2", "method": "localized", "conditions": {"delta": [4, 6], "vega": [4, 3, 6]},
            "costs": {"delta": {"": 29, "j": 31}, "vega": {"": 34, "j": 39}}, "jumps": ["delta", "vega"],
            "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [4, 5], "vega": [4, 3, 5]},
            "costs": {"price": {"": 5, "j": 31}, "delta": {"": 7, "j": 32}, "vega": {"": 13, "j": 32}},
            "jumps": ["price", "delta", "vega"], "weighted": True},
        {"function": "weight_2", "method": "weight", "conditions": {"delta": [4, 6], "vega": [4, 3, 6]},
            "costs": {"delta": {"": 7, "j": 31}, "vega": {"": 12, "j": 39}}, "jumps": ["delta", "vega"],
            "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [7, 0], "delta": [4, 7, 0, 5], "vega": [4, 7, 0, 3,
            5]}, "costs": {"price": {"": 34, "j": 36}, "delta": {"": 49, "j": 37}, "vega": {"": 65, "j": 37}},
            "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "cmv_2", "method": "cmv", "conditions": {"delta": [7, 0, 4, 6], "vega": [7, 0, 4, 3, 6]},
            "costs": {"delta": {"": 49, "j": 36}, "vega": {"": 64, "j": 44}}, "conditioning": "first",
            "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "vega": []},
            "costs": {"price": {"": 5, "j": 31}}, "jumps": ["price"], "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["existence", "the Greek does not exist, since there is no noise and S(T) - K is exactly 0"],
        ["validity", "no direction was found along which S(T) - K crosses 0 just once"], ["existence",
        "the Greek may be unbounded, since the price rests on a jump or a kink while the clock stands still"],
        ["validity", "(1 - 2·kappa·(skew + volatility²/2)) is 0, and the estimator divides by it"], ["validity",
        "the denominator volatility²·S(T)·Y(T) cannot be shown to keep one sign"], ["validity",
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)"],
        ["validity",
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)"],
        ["validity", "no increment moves every price alike"], ["model",
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)":
        ["delta", "vega"]}}}
