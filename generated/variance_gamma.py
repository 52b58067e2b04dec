"""Greeks of final(S) > K under the variance-gamma model, as `malliavin generate` wrote them.

    S = spot·exp(t·(rate + log(1 - nu·(skew + volatility²/2))/nu - dividend) + skew·Y + volatility·W)
    delta = E[exp(-rate·T) · payoff · π],  π = W(T)/(spot·volatility·Y(T))
    gamma = E[exp(-rate·T) · payoff · π],  π = (W(T)²/(volatility·Y(T)) - 1/volatility - W(T))/(spot²·volatility·Y(T))
    vega = E[exp(-rate·T) · payoff · π],  π = W(T)·(W(T) - volatility·T/(1 - nu·(skew +
        volatility²/2)))/(volatility·Y(T)) - 1/volatility

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). `dY` holds the clock's increments over the steps of `t`, as (path, time). Numbers for which no formula is
valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, nu=0.1, skew=-0.1, K=95, dY=rng.gamma(2, 1 / 24, (1000, 12))).shape
(1000,)
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaln, ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, nu: float, skew: float,
        K: float, dY: ArrayLike, dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    nu, skew, volatility, spot, rate, dividend, K = np.array([nu, skew, volatility, spot, rate, dividend, K], float)[:,
        None]
    W, t = paths_last(W, t)
    log_clock, dt = np.log(np.maximum(per_step(dY, t, W), 1e-300)), np.diff(t, axis=0, prepend=0)
    c1 = np.log(1 - nu * (skew + volatility**2 / 2)) / nu
    require(np.isfinite(c1),
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility")
    dY1 = np.exp(log_clock) + 1e-100
    B = running(np.sqrt(dY1) * increment(W, 0) / np.sqrt(dt), 0)
    S = spot * np.exp((rate + c1 - dividend) * t + skew * running(dY1, 0) + volatility * B)
    return np.heaviside(S[-1] - K, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, nu: float, skew: float,
        K: float, dY: ArrayLike, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, nu: float, skew: float,
        K: float, dY: ArrayLike, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, weight, weight_2], **locals())

def gamma(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, nu: float, skew: float,
        K: float, dY: ArrayLike, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is gamma."""
    return _estimate("gamma", [conditional, weight, weight_2], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, nu: float, skew: float, K: float,
        dY: ArrayLike, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, weight, weight_2], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None, nu: float,
        skew: float, K: float | None = None, dY: ArrayLike, dividend: float = 0.0) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    _arguments = dict(locals())
    nu, skew, volatility, spot = np.array([nu, skew, volatility, spot], float)[:, None]
    W, t = paths_last(W, t)
    span, value = np.ones(1), np.array([-600.0, -300.0, -150.0])
    density, log_clock = next(laws(span=span, nu=nu, value=value))[1], np.log(np.maximum(per_step(dY, t, W), 1e-300))
    dt = np.diff(t, axis=0, prepend=0)
    require(np.isfinite(np.log(1 - nu * (skew + volatility**2 / 2)) / nu),
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility")
    if not np.all(volatility > 0):
        return _delta_weight_2(**_arguments)
    if not np.all(power_at_zero(density) * t[-1] - 1 > 0):
        return _delta_weight_2(**_arguments)
    dY1 = np.exp(log_clock) + 1e-100
    B = running(np.sqrt(dY1) * increment(W, 0) / np.sqrt(dt), 0)
    return B[-1] / (volatility * spot * dY1.sum(0))

def _delta_weight_2(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        nu: float, skew: float, K: float | None = None, dY: ArrayLike, dividend: float = 0.0) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    nu, skew, volatility, spot = np.array([nu, skew, volatility, spot], float)[:, None]
    W, t = paths_last(W, t)
    span, value = np.ones(1), np.array([-600.0, -300.0, -150.0])
    density, dt = next(laws(span=span, nu=nu, value=value))[1], np.diff(t, axis=0, prepend=0)
    log_clock = np.log(np.maximum(per_step(dY, t, W), 1e-300))
    require(np.isfinite(np.log(1 - nu * (skew + volatility**2 / 2)) / nu),
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility")
    require(volatility > 0, "the denominator volatility²·S(T)·Y(T) cannot be shown to keep one sign")
    require(power_at_zero(density) * dt - 1 > 0,
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)")
    dY1 = np.exp(log_clock) + 1e-100
    B = running(np.sqrt(dY1) * increment(W, 0) / np.sqrt(dt), 0)
    return B[0] / (volatility * spot * dY1[0])

def gamma_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None, nu: float,
        skew: float, K: float | None = None, dY: ArrayLike, dividend: float = 0.0) -> np.ndarray:
    """The π for which gamma = E[discount · payoff · π]."""
    _arguments = dict(locals())
    nu, skew, volatility, spot = np.array([nu, skew, volatility, spot], float)[:, None]
    W, t = paths_last(W, t)
    span, value = np.ones(1), np.array([-600.0, -300.0, -150.0])
    density, log_clock = next(laws(span=span, nu=nu, value=value))[1], np.log(np.maximum(per_step(dY, t, W), 1e-300))
    dt = np.diff(t, axis=0, prepend=0)
    require(np.isfinite(np.log(1 - nu * (skew + volatility**2 / 2)) / nu),
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility")
    if not np.all(volatility > 0):
        return _gamma_weight_2(**_arguments)
    if not np.all(power_at_zero(density) * t[-1] - 2 > 0):
        return _gamma_weight_2(**_arguments)
    dY1 = np.exp(log_clock) + 1e-100
    B = running(np.sqrt(dY1) * increment(W, 0) / np.sqrt(dt), 0)
    return (B[-1]**2 / (volatility * dY1.sum(0)) - 1 / volatility - B[-1]) / (volatility * spot**2 * dY1.sum(0))

def _gamma_weight_2(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        nu: float, skew: float, K: float | None = None, dY: ArrayLike, dividend: float = 0.0) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    nu, skew, volatility, spot = np.array([nu, skew, volatility, spot], float)[:, None]
    W, t = paths_last(W, t)
    span, value = np.ones(1), np.array([-600.0, -300.0, -150.0])
    density, dt = next(laws(span=span, nu=nu, value=value))[1], np.diff(t, axis=0, prepend=0)
    log_clock = np.log(np.maximum(per_step(dY, t, W), 1e-300))
    require(np.isfinite(np.log(1 - nu * (skew + volatility**2 / 2)) / nu),
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility")
    require(volatility > 0, "the denominator volatility²·S(T)·Y(T) cannot be shown to keep one sign")
    require(power_at_zero(density) * dt - 2 > 0,
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)")
    dY1 = np.exp(log_clock) + 1e-100
    B = running(np.sqrt(dY1) * increment(W, 0) / np.sqrt(dt), 0)
    y1 = (-1 / (volatility * spot**2) - B[0] / spot**2) / (volatility * dY1[0])
    return y1 + B[0]**2 / (volatility**2 * spot**2 * dY1[0]**2)

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float,
        rate: float | None = None, nu: float, skew: float, K: float | None = None, dY: ArrayLike,
        dividend: float = 0.0) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    _arguments = dict(locals())
    nu, skew, volatility = np.array([nu, skew, volatility], float)[:, None]
    W, t = paths_last(W, t)
    span, value = np.ones(1), np.array([-600.0, -300.0, -150.0])
    density, log_clock = next(laws(span=span, nu=nu, value=value))[1], np.log(np.maximum(per_step(dY, t, W), 1e-300))
    dt = np.diff(t, axis=0, prepend=0)
    c1 = nu * (skew + volatility**2 / 2)
    require(np.isfinite(np.log(1 - c1) / nu),
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility")
    if not np.all(volatility > 0):
        return _vega_weight_2(**_arguments)
    if not np.all(np.abs(c1 - 1) > 0):
        return _vega_weight_2(**_arguments)
    if not np.all(power_at_zero(density) * t[-1] - 1 > 0):
        return _vega_weight_2(**_arguments)
    dY1 = np.exp(log_clock) + 1e-100
    B = running(np.sqrt(dY1) * increment(W, 0) / np.sqrt(dt), 0)
    return B[-1] * (B[-1] - volatility * t[-1] / (1 - c1)) / (volatility * dY1.sum(0)) - 1 / volatility

def _vega_weight_2(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float,
        rate: float | None = None, nu: float, skew: float, K: float | None = None, dY: ArrayLike,
        dividend: float = 0.0) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    nu, skew, volatility = np.array([nu, skew, volatility], float)[:, None]
    W, t = paths_last(W, t)
    span, value = np.ones(1), np.array([-600.0, -300.0, -150.0])
    density, dt = next(laws(span=span, nu=nu, value=value))[1], np.diff(t, axis=0, prepend=0)
    log_clock = np.log(np.maximum(per_step(dY, t, W), 1e-300))
    c1 = nu * (skew + volatility**2 / 2)
    require(np.isfinite(np.log(1 - c1) / nu),
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility")
    require(volatility > 0, "the denominator volatility²·S(T)·Y(T) cannot be shown to keep one sign")
    require(np.abs(c1 - 1) > 0, "1 - nu·(skew + volatility²/2) is 0, and the estimator divides by it")
    require(power_at_zero(density) * dt - 1 > 0,
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)")
    dY1 = np.exp(log_clock) + 1e-100
    B = running(np.sqrt(dY1) * increment(W, 0) / np.sqrt(dt), 0)
    A, L = (increment(B, 0)**2 / dY1).sum(0), (dt * increment(B, 0) / dY1).sum(0)
    return A / volatility - len(t) / volatility - L / (1 - c1)

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, nu, skew, K, dY, dividend):
    """By the first of these estimators that is valid for the numbers."""
    K, dividend, nu, rate, skew, spot, volatility = np.array([K, dividend, nu, rate, skew, spot, volatility], float)[:,
        None]
    W, t = paths_last(W, t)
    dt, size_j, span, value = np.diff(t, axis=0, prepend=0), len(t), np.ones(1), np.array([-600.0, -300.0, -150.0])
    density = next(laws(span=span, nu=nu, value=value))[1]
    tail_rate, direction = power_at_zero(density), 0 * W[..., :1]
    log_clock = np.log(np.maximum(per_step(dY, t, W), 1e-300))
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), directions(locals(), ["W", "direction", "_sampled_z"], 1))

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

def conditional(K, dividend, nu, rate, skew, spot, volatility, t, dt, direction, W, log_clock, **_):
    """For `malliavin run`. No weight is spent."""
    c1, dY = 1.0 - (0.5 * volatility**2 + skew) * nu, 1e-100 + np.exp(log_clock)
    forward, y2 = spot * np.exp((np.log(c1) / nu - dividend + rate) * t), np.sqrt(dY)
    y1 = running(dY, 0)  # Y
    y3 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * y2 * y3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    y4 = (forward * growth)[-1]
    slope = running(increment(direction, 0) / np.sqrt(dt) * y2, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
    y5 = (volatility * slope)[-1]
    root_0, side_0 = exponential_root(K, -y4, y5), 2.0 * np.heaviside(-y5, 0.0) - 1.0
    yield "price", np.exp(-rate * t[-1]) * ndtr(root_0 * side_0)
    c2, y6, y7 = K * np.exp(-rate * t[-1]), phi(root_0), np.abs(y4 * y5 * np.exp(y5 * root_0))
    yield "delta", found(root_0, c2 / spot * y6 / y7)
    yield "gamma", found(root_0, y6 * (c2 / spot**2 * root_0 / y5 - c2 / spot**2) / y7)
    yield "vega", found(root_0, c2 * y6 * (root_0 * slope[-1] - volatility * t[-1] / c1 + B[-1]) / y7)

def pathwise(K, dividend, nu, rate, skew, spot, volatility, t, dt, W, log_clock, **_):
    """For `malliavin run`. No weight is spent."""
    forward = spot * np.exp((np.log(1.0 - (0.5 * volatility**2 + skew) * nu) / nu - dividend + rate) * t)
    dY = 1e-100 + np.exp(log_clock)
    y1 = running(dY, 0)  # Y
    y2 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    yield "price", np.exp(-rate * t[-1]) * np.heaviside((forward * growth)[-1] - K, 0.0)

def localized(K, dividend, nu, rate, skew, spot, volatility, t, dt, width_delta, width_gamma, width_vega, spread_0, W,
        log_clock, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·Y."""
    c1, dY = 1.0 - (0.5 * volatility**2 + skew) * nu, 1e-100 + np.exp(log_clock)
    forward = spot * np.exp((np.log(c1) / nu - dividend + rate) * t)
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
    y11 = 1.0 / (spread_0 * width_gamma) * y4
    y12 = np.heaviside(y11, 0.0)
    y13 = 0.5 * (1.0 - 2.0 * y12) * np.exp(-np.abs(y11))
    y14 = np.exp(-rate * t[-1]) / volatility * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * B[-1])) / y9
    y15 = (y5 - (y12 + y13)) * (y14 + np.exp(-rate * t[-1]) / (volatility**2 * spot**2) * B[-1]**2 / y9**2)
    yield "gamma", y15 + np.exp(-rate * t[-1]) / (spot**2 * spread_0**2 * width_gamma**2) * y13 * y3**2
    y16, y17 = B[-1] - volatility * t[-1] / c1, 1.0 / (spread_0 * width_vega) * y4
    y20 = np.exp(-rate * t[-1]) * (1.0 / volatility * B[-1] * y16 / y9 - 1.0 / volatility)
    y18, y19 = np.heaviside(y17, 0.0), np.exp(-np.abs(y17))
    y21 = np.exp(-rate * t[-1]) / (spread_0 * width_vega) * y3 * y16 * (0.5 * y19)
    yield "vega", y20 * (y5 - (y18 + 0.5 * (1.0 - 2.0 * y18) * y19)) + y21

def localized_2(K, dividend, nu, rate, skew, spot, volatility, t, dt, size_j, width_delta, width_gamma, width_vega,
        spread_0, W, log_clock, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1, dY = 1.0 - (0.5 * volatility**2 + skew) * nu, 1e-100 + np.exp(log_clock)
    forward = spot * np.exp((np.log(c1) / nu - dividend + rate) * t)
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
    y10 = 1.0 / (spread_0 * width_gamma) * y4
    y11 = np.heaviside(y10, 0.0)
    y12 = 0.5 * (1.0 - 2.0 * y11) * np.exp(-np.abs(y10))
    y13 = np.exp(-rate * t[-1]) / volatility * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * B[0])) / dY[0]
    y14 = (y5 - (y11 + y12)) * (y13 + np.exp(-rate * t[-1]) / (volatility**2 * spot**2) * B[0]**2 / dY[0]**2)
    yield "gamma", y14 + np.exp(-rate * t[-1]) / (spot**2 * spread_0**2 * width_gamma**2) * y12 * y3**2
    y15 = 1.0 / (spread_0 * width_vega) * y4
    y16, y17 = np.heaviside(y15, 0.0), np.exp(-np.abs(y15))
    y19 = np.exp(-rate * t[-1]) * (y5 - (y16 + 0.5 * (1.0 - 2.0 * y16) * y17))
    y18 = increment(B, 0)  # Δ(W)
    A = np.einsum("a...,a...->...", y18**2, 1.0 / dY)  # Σt(Δ(W)²/ΔY)
    L, = date_sums(False, dt)(y18 / dY)  # integral(Δ(W)/ΔY)
    y20 = np.exp(-rate * t[-1]) / (spread_0 * width_vega) * y3 * (B[-1] - volatility * t[-1] / c1) * (0.5 * y17)
    yield "vega", y19 * (1.0 / volatility * A - size_j / volatility - 1.0 / c1 * L) + y20

def weight(K, dividend, nu, rate, skew, spot, volatility, t, dt, W, log_clock, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·Y."""
    c1, dY = 1.0 - (0.5 * volatility**2 + skew) * nu, 1e-100 + np.exp(log_clock)
    forward = spot * np.exp((np.log(c1) / nu - dividend + rate) * t)
    y1 = running(dY, 0)  # Y
    y2 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    y3 = np.heaviside((forward * growth)[-1] - K, 0.0)
    y4 = np.exp(-rate * t[-1]) * y3
    yield "price", y4
    y5 = dY.sum(0)  # Y(T)
    yield "delta", np.exp(-rate * t[-1]) / (spot * volatility) * y3 * B[-1] / y5
    y6 = 1.0 / volatility * B[-1]**2 / y5 - (1.0 / volatility + B[-1])
    yield "gamma", np.exp(-rate * t[-1]) / (volatility * spot**2) * y3 * y6 / y5
    yield "vega", y4 * (1.0 / volatility * B[-1] * (B[-1] - volatility * t[-1] / c1) / y5 - 1.0 / volatility)

def weight_2(K, dividend, nu, rate, skew, spot, volatility, t, dt, size_j, W, log_clock, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    dY, c1 = 1e-100 + np.exp(log_clock), 1.0 - (0.5 * volatility**2 + skew) * nu
    y1 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y1, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    forward = spot * np.exp((np.log(c1) / nu - dividend + rate) * t)
    y2 = running(dY, 0)  # Y
    growth = exp_of_product(1.0, skew * y2 + volatility * B)
    y3 = np.heaviside((forward * growth)[-1] - K, 0.0)
    yield "delta", np.exp(-rate * t[-1]) / (spot * volatility) * B[0] * y3 / dY[0]
    y4 = np.exp(-rate * t[-1]) * y3
    y5 = 1.0 / volatility * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * B[0])) / dY[0]
    yield "gamma", y4 * (y5 + 1.0 / (volatility**2 * spot**2) * B[0]**2 / dY[0]**2)
    y6 = increment(B, 0)  # Δ(W)
    A = np.einsum("a...,a...->...", y6**2, 1.0 / dY)  # Σt(Δ(W)²/ΔY)
    L, = date_sums(False, dt)(y6 / dY)  # integral(Δ(W)/ΔY)
    yield "vega", y4 * (1.0 / volatility * A - size_j / volatility - 1.0 / c1 * L)

def cmv(K, dividend, nu, rate, skew, spot, volatility, t, dt, direction, W, log_clock, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·Y."""
    c1, dY = 1.0 - (0.5 * volatility**2 + skew) * nu, 1e-100 + np.exp(log_clock)
    forward, y2 = spot * np.exp((np.log(c1) / nu - dividend + rate) * t), np.sqrt(dY)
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
    c2, y8 = np.exp(-rate * t[-1]) / (spot * volatility), phi(root_1)
    y7 = dY.sum(0)  # Y(T)
    yield "delta", c2 * y5 * B[-1] / y7 - c2 * side_1 * slope[0] * y8 / y7
    c3, c4 = np.exp(-rate * t[-1]) / volatility, np.exp(-rate * t[-1]) / (volatility**2 * spot**2)
    y10 = y5 * (c3 * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * B[-1])) / y7 + c4 * B[-1]**2 / y7**2)
    y9 = 2.0 * np.exp(-rate * t[-1]) / (volatility**2 * spot**2) * B[-1] * slope[0] / y7**2
    y13 = y10 - side_1 * y8 * (y9 - np.exp(-rate * t[-1]) / (volatility * spot**2) * slope[0] / y7)
    y11, y12 = slope[0]**2, y5 - root_1 * side_1 * y8
    yield "gamma", y13 + c4 * y11 * y12 / y7**2
    y14, y15 = 1.0 / volatility * B[-1], B[-1] - volatility * t[-1] / c1
    y16 = np.exp(-rate * t[-1]) * side_1 * y8 * (1.0 / volatility * slope[0] * y15 / y7 + y14 * slope[0] / y7)
    yield "vega", y6 * (y14 * y15 / y7 - 1.0 / volatility) - y16 + c3 * y11 * y12 / y7

def cmv_2(K, dividend, nu, rate, skew, spot, volatility, t, dt, size_j, direction, W, log_clock, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1, c2 = np.exp(-rate * t[-1]) / (spot * volatility), 1.0 - (0.5 * volatility**2 + skew) * nu
    forward, dY = spot * np.exp((np.log(c2) / nu - dividend + rate) * t), 1e-100 + np.exp(log_clock)
    y1 = running(dY, 0)  # Y
    y2 = np.sqrt(dY)
    y3 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * y2 * y3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    slope = running(increment(direction, 0) / np.sqrt(dt) * y2, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
    y4 = (volatility * slope)[0]
    root_1, side_1 = exponential_root(K, -(forward * growth)[-1], y4), 2.0 * np.heaviside(-y4, 0.0) - 1.0
    y5, y6 = ndtr(root_1 * side_1), phi(root_1)
    yield "delta", c1 * y5 * B[0] / dY[0] - c1 * side_1 * slope[0] * y6 / dY[0]
    c3, c4, y7 = np.exp(-rate * t[-1]) / volatility, np.exp(-rate * t[-1]) / (volatility**2 * spot**2), dY[0]**2
    y9 = y5 * (c3 * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * B[0])) / dY[0] + c4 * B[0]**2 / y7)
    y8 = 2.0 * np.exp(-rate * t[-1]) / (volatility**2 * spot**2) * B[0] * slope[0] / y7
    y12 = y9 - side_1 * y6 * (y8 - np.exp(-rate * t[-1]) / (volatility * spot**2) * slope[0] / dY[0])
    y10, y11 = slope[0]**2, y5 - root_1 * side_1 * y6
    yield "gamma", y12 + c4 * y10 * y11 / y7
    y13 = increment(B, 0)  # Δ(W)
    A = np.einsum("a...,a...->...", y13**2, 1.0 / dY)  # Σt(Δ(W)²/ΔY)
    L, = date_sums(False, dt)(y13 / dY)  # integral(Δ(W)/ΔY)
    y15 = np.exp(-rate * t[-1]) * y5 * (1.0 / volatility * A - size_j / volatility - 1.0 / c2 * L)
    y14 = 2.0 / volatility * B[0] * slope[0] / dY[0] - t[0] / c2 * slope[0] / dY[0]
    yield "vega", y15 - np.exp(-rate * t[-1]) * side_1 * y6 * y14 + c3 * y10 * y11 / dY[0]

def to_bump(K, dividend, nu, rate, skew, spot, volatility, t, dt, W, log_clock, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward = spot * np.exp((np.log(1.0 - (0.5 * volatility**2 + skew) * nu) / nu - dividend + rate) * t)
    dY = 1e-100 + np.exp(log_clock)
    y1 = running(dY, 0)  # Y
    y2 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    yield "price", np.exp(-rate * t[-1]) * np.heaviside((forward * growth)[-1] - K, 0.0)

def conditions(K, dividend, nu, rate, skew, spot, volatility, t, dt, size_j, tail_rate, direction, W, log_clock, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c2 = 1.0 - np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
    c1, dY = (0.5 * volatility**2 + skew) * nu, 1e-100 + np.exp(log_clock)
    forward, y2 = spot * np.exp((np.log(1.0 - c1) / nu - dividend + rate) * t), np.sqrt(dY)
    y1 = running(dY, 0)  # Y
    y3 = increment(W, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * y2 * y3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, skew * y1 + volatility * B)
    yield "0", c2 + np.abs(K - (forward * growth)[-1])
    c3 = np.heaviside(-np.heaviside(-increment(direction, 0), 0.0).sum(0), 1.0)
    yield "1", np.abs(crossing(equal(places(size_j), places(size_j)[-1]), direction, -K) * c3)
    c4 = 100.0 * np.abs(tail_rate * t[-1])
    c5 = np.exp(rate * t[-1] - dividend * t[-1] + np.log(1.0 - c1) * t[-1] / nu)
    c8 = np.abs(K - spot * c5) - (spot * 1e-09 * c5 + 1e-09 * np.abs(K))
    c6 = 100.0 * np.abs((-1e-09) * np.maximum(-K, 0.0)) + 100.0 * np.abs((-1e-09) * np.maximum(K, 0.0))
    c7 = c6 + 100.0 * np.abs(spot * c5 * (-1e-09)) + 100.0 * np.abs(np.maximum(spot * c5 - K, 0.0))
    c9 = np.heaviside(snapped(c8, c7 + 100.0 * np.abs(np.maximum(K - spot * c5, 0.0))), 0.0)
    yield "2", np.heaviside(snapped(tail_rate * t[-1] - 1.0, 100.0 * np.abs(-1) + c4), 0.0) + c9
    yield "3", c9 + np.heaviside(snapped(tail_rate * t[-1] - 2.0, c4 + 100.0 * np.abs(-2)), 0.0)
    yield "4", np.abs(c1 - 1.0)
    yield "5", volatility
    yield "6", tail_rate * t[-1] - 1.0
    yield "7", tail_rate * dt - 1.0
    yield "8", tail_rate * t[-1] - 2.0
    yield "9", tail_rate * dt - 2.0
    slope = running(increment(direction, 0) / np.sqrt(dt) * y2, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
    yield "10", 1e-09 * np.abs((volatility * slope)[0])
    yield "11", 1e+300 - np.abs(np.log(1.0 - c1) / nu)

def probe(K, dividend, nu, rate, skew, spot, volatility, t, dt, size_j, W, log_clock, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward = spot * np.exp((np.log(1.0 - (0.5 * volatility**2 + skew) * nu) / nu - dividend + rate) * t)
    dY = 1e-100 + np.exp(log_clock)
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

def laws(nu, span, value, **_):
    """For `malliavin run`. The log density of each input that is sampled by inversion, over one span."""
    yield "log_clock", span / nu * (value - np.log(nu)) - (gammaln(span / nu) + 1.0 / nu * np.exp(value))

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

def snapped(x, scale):
    return np.where(np.abs(x) <= 1e-14 * scale, 0.0, x)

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

STAMP = {"format": 2, "model": "e3834e9cbd240ef0", "contract": "cca108eda1427382", "greeks": ["price", "delta", "gamma",
    "vega"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "5e02c3d6dc5a57ed"}
MANIFEST = {"greeks": {"price": "", "delta": "", "gamma": "", "vega": ""},
    "inputs": {"K": "", "dividend": "", "nu": "", "rate": "", "skew": "", "spot": "", "volatility": "", "t": "j",
        "dt": "j", "size_j": ["", "size", "j"], "tail_rate": "", "span": "", "direction": "j", "width_delta": ["",
        "width", "delta"], "width_gamma": ["", "width", "gamma"], "width_vega": ["", "width", "vega"], "spread_0": ["",
        "spread", "0"], "W": ["j", "brownian"], "log_clock": ["j", "law", "log_clock"], "value": ""},
    "randomness": {"maturity": True, "brownian": True, "laws": {"log_clock": "clock"}},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0], "delta": [1, 2],
        "gamma": [1, 3], "vega": [1, 4, 2]}, "costs": {"price": {"": 34, "j": 36}, "delta": {"": 33, "j": 36},
        "gamma": {"": 36, "j": 36}, "vega": {"": 37, "j": 36}}, "conditioning": "leading"},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 5,
            "j": 31}}, "jumps": ["price"]},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [5, 6], "gamma": [5, 8],
            "vega": [5, 4, 6]}, "costs": {"price": {"": 5, "j": 31}, "delta": {"": 29, "j": 32}, "gamma": {"": 37,
            "j": 32}, "vega": {"": 34, "j": 32}}, "jumps": ["price", "delta", "gamma", "vega"], "weighted": True,
            "widths": True},
        {"function": "localized_2", "method": "localized", "conditions": {"delta": [5, 7], "gamma": [5, 9], "vega": [5,
            4, 7]}, "costs": {"delta": {"": 29, "j": 31}, "gamma": {"": 37, "j": 31}, "vega": {"": 34, "j": 39}},
            "jumps": ["delta", "gamma", "vega"], "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [5, 6], "gamma": [5, 8],
            "vega": [5, 4, 6]}, "costs": {"price": {"": 5, "j": 31}, "delta": {"": 7, "j": 32}, "gamma": {"": 15,
            "j": 32}, "vega": {"": 11, "j": 32}}, "jumps": ["price", "delta", "gamma", "vega"], "weighted": True},
        {"function": "weight_2", "method": "weight", "conditions": {"delta": [5, 7], "gamma": [5, 9], "vega": [5, 4,
            7]}, "costs": {"delta": {"": 7, "j": 31}, "gamma": {"": 15, "j": 31}, "vega": {"": 10, "j": 39}},
            "jumps": ["delta", "gamma", "vega"], "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [10, 0], "delta": [5, 10, 0, 6], "gamma": [5, 10,
            0, 8], "vega": [5, 10, 0, 4, 6]}, "costs": {"price": {"": 34, "j": 36}, "delta": {"": 49, "j": 37},
            "gamma": {"": 68, "j": 37}, "vega": {"": 65, "j": 37}}, "conditioning": "first", "automatic": False,
            "weighted": True},
        {"function": "cmv_2", "method": "cmv", "conditions": {"delta": [10, 0, 5, 7], "gamma": [10, 0, 5, 9],
            "vega": [10, 0, 5, 4, 7]}, "costs": {"delta": {"": 49, "j": 36}, "gamma": {"": 68, "j": 36},
            "vega": {"": 64, "j": 44}}, "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "gamma": [],
            "vega": []}, "costs": {"price": {"": 5, "j": 31}}, "jumps": ["price"], "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["existence", "the Greek does not exist, since there is no noise and S(T) - K is exactly 0"],
        ["validity", "no direction was found along which S(T) - K crosses 0 just once"], ["existence",
        "the Greek may be unbounded, since the price rests on a jump or a kink while the clock stands still"],
        ["existence",
        "the Greek may be unbounded, since the price rests on a jump or a kink while the clock stands still"],
        ["validity", "1 - nu·(skew + volatility²/2) is 0, and the estimator divides by it"], ["validity",
        "the denominator volatility²·S(T)·Y(T) cannot be shown to keep one sign"], ["validity",
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)"],
        ["validity",
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)"],
        ["validity",
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)"],
        ["validity",
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)"],
        ["validity", "no increment moves every price alike"], ["model",
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)":
        ["delta", "gamma", "vega"]}}}
