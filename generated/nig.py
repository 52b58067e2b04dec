"""Greeks of final(basket(S)) > K under the nig model, as `malliavin generate` wrote them.

    S[i] = spot[i]·exp(t·(rate - dividend[i] - a·(b - sqrt(b² - 2·skew[i] - volatility[i]²))) + skew[i]·Y +
        volatility[i]·B[i])
    A = Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    delta = E[exp(-rate·T) · payoff · π],  π = A·S[k](T)/(spot[k]·Y(T)·Σi(S[i](T)))
    gamma = E[exp(-rate·T) · payoff · π],  π = S[k](T)·S[l](T)·(A²/Y(T) - A -
        Σi(Σi'(ρ⁻¹[i,i']/volatility[i'])/volatility[i]))/(spot[k]·spot[l]·Y(T)·Σi(S[i](T))²)

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds independent Brownian motions at
them, as (path, motion, time): one for each asset. Numbers for which no formula is valid raise ValueError.

    `dY` holds the clock's increments over the steps of `t`, as (path, time).
    `correlation` is a number or a matrix, by whose lower Cholesky factor `W` is mixed.
    `covariance` may replace `correlation` and `volatility`.
    `loadings` may replace them too, with a column for each motion.

>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 2, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=[100, 100], rate=0.05, a=3, b=3, skew=-0.1, K=95, dY=rng.gamma(2, 1 / 24, (1000, 12)),
... volatility=0.2, correlation=0.5).shape
(1000, 2)
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, a: float, b: float, skew: ArrayLike, K: float,
        dY: ArrayLike, volatility: ArrayLike | None = None, dividend: ArrayLike = 0.0, correlation: ArrayLike | None =
        None, covariance: ArrayLike | None = None, loadings: ArrayLike | None = None) -> np.ndarray:
    """On each path, and not discounted."""
    a, b, rate, K = np.array([a, b, rate, K], float)[:, None]
    volatilities, matrix, factor = between_assets(len(spot), volatility, correlation, covariance, loadings)
    W, t = paths_last(W, t, len(factor.T))
    skew, volatility, spot = column(skew, len(spot)), column(volatilities, len(spot)), column(spot, len(spot))
    dividend, log_clock = column(dividend, len(spot)), np.log(np.maximum(per_step(dY, t, W), 1e-300))
    B, dt, assets = np.tensordot(factor, W, 1), np.diff(t, axis=0, prepend=0), np.array([len(spot)], float)
    c1 = a * (b - np.sqrt(snapped(b**2 - 2 * skew - volatility**2, b**2 + volatility**2 + np.abs(2 * skew))))
    require(np.isfinite(c1),
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility")
    dY1 = np.exp(log_clock) + 1e-100
    B1 = running(np.sqrt(dY1) * increment(B, 1) / np.sqrt(dt), 1)
    y1 = np.exp((rate - dividend - c1)[:, None] * t + skew[:, None] * running(dY1, 0) + volatility[:, None] * B1)
    S = spot[:, None] * y1
    return np.heaviside(S[:, -1].sum(0) / assets - K, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, a: float, b: float, skew: ArrayLike, K: float,
        dY: ArrayLike, volatility: ArrayLike | None = None, dividend: ArrayLike = 0.0, correlation: ArrayLike | None =
        None, covariance: ArrayLike | None = None, loadings: ArrayLike | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, conditional_every_root, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, a: float, b: float, skew: ArrayLike, K: float,
        dY: ArrayLike, volatility: ArrayLike | None = None, dividend: ArrayLike = 0.0, correlation: ArrayLike | None =
        None, covariance: ArrayLike | None = None, loadings: ArrayLike | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, weight], **locals())

def gamma(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, a: float, b: float, skew: ArrayLike, K: float,
        dY: ArrayLike, volatility: ArrayLike | None = None, dividend: ArrayLike = 0.0, correlation: ArrayLike | None =
        None, covariance: ArrayLike | None = None, loadings: ArrayLike | None = None) -> np.ndarray:
    """On each path, a number whose mean is gamma."""
    return _estimate("gamma", [conditional, weight], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, a: float, b: float, skew: ArrayLike,
        K: float | None = None, dY: ArrayLike, volatility: ArrayLike | None = None, dividend: ArrayLike = 0.0,
        correlation: ArrayLike | None = None, covariance: ArrayLike | None = None,
        loadings: ArrayLike | None = None) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    a, b, rate = np.array([a, b, rate], float)[:, None]
    volatilities, matrix, factor = between_assets(len(spot), volatility, correlation, covariance, loadings)
    W, t = paths_last(W, t, len(factor.T))
    skew, volatility = column(skew, len(spot)), column(volatilities, len(spot))
    regular, span = 1.0 * (np.linalg.eigvalsh(matrix)[:1] > 1e-10), np.ones(1)
    value = np.array([-600.0, -300.0, -150.0])
    density = next(laws(a=a, span=span, value=value, b=b))[1]
    precision = np.linalg.pinv(matrix, 1e-10 / len(spot), hermitian=True)[..., None]
    log_clock, B = np.log(np.maximum(per_step(dY, t, W), 1e-300)), np.tensordot(factor, W, 1)
    dt, spot = np.diff(t, axis=0, prepend=0), column(spot, len(spot))
    dividend = column(dividend, len(spot))
    c1 = a * (b - np.sqrt(snapped(b**2 - 2 * skew - volatility**2, b**2 + volatility**2 + np.abs(2 * skew))))
    require(np.isfinite(c1),
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility")
    require(regular > 0, "the correlation is singular, and this estimator needs its inverse")
    require(volatility > 0, "volatility[i] is 0, and the estimator divides by it")
    require(power_at_zero(density) * t[-1] - 1 > 0,
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)")
    dY1 = np.exp(log_clock) + 1e-100
    B1 = running(np.sqrt(dY1) * increment(B, 1) / np.sqrt(dt), 1)
    A = ((np.einsum("ab...->ba...", precision) * B1[:, -1][:, None]).sum(0) / volatility).sum(0)
    y1 = np.exp(t * (rate - dividend - c1)[:, None] + skew[:, None] * running(dY1, 0) + volatility[:, None] * B1)
    S = spot[:, None] * y1
    return paths_first(A * S[:, -1] / (spot * S[:, -1].sum(0) * dY1.sum(0)), W, len(spot))

def gamma_weight(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, a: float, b: float, skew: ArrayLike,
        K: float | None = None, dY: ArrayLike, volatility: ArrayLike | None = None, dividend: ArrayLike = 0.0,
        correlation: ArrayLike | None = None, covariance: ArrayLike | None = None,
        loadings: ArrayLike | None = None) -> np.ndarray:
    """The π for which gamma = E[discount · payoff · π]."""
    a, b, rate = np.array([a, b, rate], float)[:, None]
    volatilities, matrix, factor = between_assets(len(spot), volatility, correlation, covariance, loadings)
    W, t = paths_last(W, t, len(factor.T))
    skew, volatility = column(skew, len(spot)), column(volatilities, len(spot))
    regular, span = 1.0 * (np.linalg.eigvalsh(matrix)[:1] > 1e-10), np.ones(1)
    value = np.array([-600.0, -300.0, -150.0])
    density, spot = next(laws(a=a, span=span, value=value, b=b))[1], column(spot, len(spot))
    dividend, log_clock = column(dividend, len(spot)), np.log(np.maximum(per_step(dY, t, W), 1e-300))
    B, dt = np.tensordot(factor, W, 1), np.diff(t, axis=0, prepend=0)
    precision = np.linalg.pinv(matrix, 1e-10 / len(spot), hermitian=True)[..., None]
    c1 = a * (b - np.sqrt(snapped(b**2 - 2 * skew - volatility**2, b**2 + volatility**2 + np.abs(2 * skew))))
    require(np.isfinite(c1),
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility")
    require(regular > 0, "the correlation is singular, and this estimator needs its inverse")
    require(volatility > 0, "volatility[i] is 0, and the estimator divides by it")
    require(power_at_zero(density) * t[-1] - 2 > 0,
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)")
    dY1 = np.exp(log_clock) + 1e-100
    B1, c2 = running(np.sqrt(dY1) * increment(B, 1) / np.sqrt(dt), 1), np.einsum("ab...->ba...", precision)
    y1 = np.exp(t * (rate - dividend - c1)[:, None] + skew[:, None] * running(dY1, 0) + volatility[:, None] * B1)
    A, S = ((c2 * B1[:, -1][:, None]).sum(0) / volatility).sum(0), spot[:, None] * y1
    y2 = A**2 / dY1.sum(0) - A - ((c2 / volatility[:, None]).sum(0) / volatility).sum(0)
    return paths_first(S[:, -1][:, None] * S[:, -1] * y2 / (spot[:, None] * spot * S[:, -1].sum(0)**2 * dY1.sum(0)), W,
        len(spot), len(spot))

def _estimate(_greek, _estimators, W, t, spot, rate, a, b, skew, K, dY, volatility, dividend, correlation, covariance,
        loadings):
    """By the first of these estimators that is valid for the numbers."""
    K, a, b, rate = np.array([K, a, b, rate], float)[:, None]
    size_i = len(spot)
    volatilities, matrix, factor = between_assets(size_i, volatility, correlation, covariance, loadings)
    W, t = paths_last(W, t, len(factor.T))
    dividend, skew, spot = column(dividend, size_i), column(skew, size_i), column(spot, size_i)
    volatility, dt, size_j = column(volatilities, size_i), np.diff(t, axis=0, prepend=0), len(t)
    assets, precision = np.array([size_i], float), np.linalg.pinv(matrix, 1e-10 / size_i, hermitian=True)[..., None]
    regular, span = 1.0 * (np.linalg.eigvalsh(matrix)[:1] > 1e-10), np.ones(1)
    value = np.array([-600.0, -300.0, -150.0])
    density = next(laws(a=a, span=span, value=value, b=b))[1]
    tail_rate, brownian = power_at_zero(density), np.tensordot(factor, W, 1)
    direction, sampled_z, log_clock = 0 * brownian[..., :1], 0.0, np.log(np.maximum(per_step(dY, t, W), 1e-300))
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), directions(locals(), ["brownian", "direction", "sampled_z"],
            matrix), shape={"delta": [size_i], "gamma": [size_i, size_i]}.get(_greek, []))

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

def paths_first(value, W, *shape):
    return np.moveaxis(value + np.zeros((*shape, W.shape[-1])), -1, 0)

def column(x, *shape):
    return np.broadcast_to(np.asarray(x, float), shape or np.shape(x))[..., None]

def per_step(x, t, W, *assets):
    """Random increments over the steps of t, with the paths last."""
    shape = (W.shape[-1], *assets, len(t))
    require(np.shape(x) == shape, f"an array of random increments needs the shape {shape}")
    return np.moveaxis(np.asarray(x, float), 0, -1)

def between_assets(assets, volatility, correlation, covariance=None, loadings=None):
    """The volatilities, the correlation, and the matrix that gives each asset its own motion from independent ones."""
    if covariance is not None or loadings is not None:
        given = sum(x is not None for x in (volatility, correlation, covariance, loadings))
        require(given == 1, "give volatility with correlation, or covariance, or loadings")
        covariance = np.asarray(covariance, float) if loadings is None else np.dot(loadings, np.transpose(loadings))
        require(np.diag(covariance) > 0, "an asset without variance needs volatility and correlation")
        volatility = np.sqrt(np.diag(covariance))
        correlation = covariance / np.outer(volatility, volatility)
    require(volatility is not None, "give volatility, covariance or loadings")
    if np.ndim(correlation) == 0:
        correlation = np.where(np.eye(assets), 1.0, correlation or 0.0)
    (correlation, (sizes, axes)) = (np.asarray(correlation, float), np.linalg.eigh(correlation))
    valid = len(sizes) == assets and np.allclose(correlation, correlation.T) and np.allclose(np.diag(correlation), 1)
    require(valid and sizes[0] > -1e-9, f"the correlation must be a positive semi-definite one of {assets} assets")
    if loadings is not None:
        return volatility, correlation, loadings / volatility[:, None]
    mixing = np.linalg.cholesky(correlation) if sizes[0] > 1e-10 else axes * np.sqrt(sizes * (sizes > 1e-10))
    return volatility, correlation, mixing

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

def conditional(K, a, b, dividend, rate, skew, spot, volatility, t, dt, assets, direction, brownian, log_clock, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c2, c4 = np.heaviside(volatility, 0.0), increment(direction, 1), np.sqrt(dt)
    c3 = np.heaviside((c1 * np.heaviside(-c2, 0.0).sum(1)).sum(0), 0.0)
    c5 = (volatility * ((np.maximum(-c2, 0.0) / c4).sum(1) + (np.maximum(c2, 0.0) / c4).sum(1))).sum(0) / assets
    c6 = -(c3 - np.heaviside((c1 * np.heaviside(c2, 0.0).sum(1)).sum(0), 0.0)) * np.heaviside(c5, 0.0)
    side_0, dY = 1.0 - 2.0 * np.heaviside(c6, 0.0), 1e-100 + np.exp(log_clock)
    y1 = running(dY, 0)  # Y
    y2 = np.sqrt(dY)
    y3 = increment(brownian, 1)  # Δ(brownian[i])
    B = running(1.0 / c4 * y2 * y3, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
    growth = exp_of_product(1.0, skew[:, None] * y1 + volatility[:, None] * B)
    slope = running(c2 / c4 * y2, 1)  # cumulative(Δ(direction[i])·sqrt(ΔY)/sqrt(Δt))
    tilt = volatility[:, None] * slope
    c7 = a * (b - np.sqrt(snapped(b**2 - volatility**2 - 2.0 * skew, b**2 + volatility**2 + np.abs(2.0 * skew))))
    forward, y6 = spot[:, None] * np.exp((rate - dividend - c7)[:, None] * t), growth[:, -1] * tilt[:, -1]
    def gap(z):
        y4 = np.exp(tilt[:, -1] * z)
        y5 = K - 1.0 / assets * np.einsum("a...,a...->...", growth[:, -1] * y4, forward[:, -1])
        y7 = -1.0 / assets * np.einsum("a...,a...->...", y6 * y4, forward[:, -1])
        return y5, y7
    root_0 = root(gap, side_0)
    yield "price", np.exp(-rate * t[-1]) * ndtr(side_0 * root_0)
    c8, y8, y9 = np.exp(-rate * t[-1]) / (assets * spot), phi(root_0), (forward * growth)[:, -1]
    y10 = np.exp(root_0 * tilt[:, -1])
    y11 = np.einsum("a...,a...->...", y6 * y10, forward[:, -1])  # Σi(S[i](T)·exp(z*0·β[i](T))·β[i](T))
    y12 = np.abs(1.0 / assets * y11)
    yield "delta", found(root_0, c8 * y8 * y9 * y10 / y12)
    y13 = np.einsum("a...,a...->...", growth[:, -1] * y10 * tilt[:, -1]**2, forward[:, -1])
    y14 = 1.0 / spot * (tilt[:, -1] * y9 * y10 / y11 - y13 * y9 * y10 / y11**2)
    y15 = np.exp(-rate * t[-1]) / ((assets * spot)[:, None] * spot) * tilt[:, -1][:, None] * y9[:, None] * y9
    y16 = (c8 * y9 * y10)[:, None] * (1.0 / spot * root_0 * y9 * y10 / y11 - y14) - y15 * y10[:, None] * y10 / y11
    yield "gamma", found(root_0, y8 * y16 / y12)

def conditional_every_root(K, a, b, dividend, rate, skew, spot, volatility, t, dt, assets, direction, brownian,
        sampled_z, log_clock, **_):
    """For `malliavin run`. No weight is spent."""
    dY = 1e-100 + np.exp(log_clock)
    y1 = running(dY, 0)  # Y
    y2 = np.sqrt(dY)
    y3 = increment(brownian, 1)  # Δ(brownian[i])
    B = running(1.0 / np.sqrt(dt) * y2 * y3, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
    growth = exp_of_product(1.0, skew[:, None] * y1 + volatility[:, None] * B)
    slope = running(increment(direction, 1) / np.sqrt(dt) * y2, 1)  # cumulative(Δ(direction[i])·sqrt(ΔY)/sqrt(Δt))
    tilt = volatility[:, None] * slope
    c1 = a * (b - np.sqrt(snapped(b**2 - volatility**2 - 2.0 * skew, b**2 + volatility**2 + np.abs(2.0 * skew))))
    forward, y6 = spot[:, None] * np.exp((rate - dividend - c1)[:, None] * t), growth[:, -1] * tilt[:, -1]
    def gap(z):
        y4 = np.exp(tilt[:, -1] * z)
        y5 = 1.0 / assets * np.einsum("a...,a...->...", growth[:, -1] * y4, forward[:, -1]) - K
        y7 = 1.0 / assets * np.einsum("a...,a...->...", y6 * y4, forward[:, -1])
        return y5, y7
    y8 = edges(gap)
    upper_0, lower_0 = upper_ends(y8), lower_ends(y8)
    start_0 = near_end(lower_0, upper_0)
    half_0 = -(0.5 * near_end(-upper_0, -lower_0) + 0.5 * start_0)
    y9 = start_0[:, None] + half_0[:, None] * (1.0 + abscissas(sampled_z))
    y10 = np.einsum("abc...,c...->ab...", growth[:, -1] * np.exp(tilt[:, -1] * y9[:, :, None]), forward[:, -1])
    y11 = np.einsum("a...,ba...->b...", portions(sampled_z), np.heaviside(1.0 / assets * y10 - K, 0.0) * phi(y9))
    y12 = np.einsum("a...,a...->...", half_0, y11)
    yield "price", np.exp(-rate * t[-1]) * y12

def pathwise(K, a, b, dividend, rate, skew, spot, volatility, t, dt, assets, brownian, log_clock, **_):
    """For `malliavin run`. No weight is spent."""
    dY = 1e-100 + np.exp(log_clock)
    y1 = running(dY, 0)  # Y
    y2 = increment(brownian, 1)  # Δ(brownian[i])
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y2, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
    growth = exp_of_product(1.0, skew[:, None] * y1 + volatility[:, None] * B)
    c1 = a * (b - np.sqrt(snapped(b**2 - volatility**2 - 2.0 * skew, b**2 + volatility**2 + np.abs(2.0 * skew))))
    forward = spot[:, None] * np.exp((rate - dividend - c1)[:, None] * t)
    y3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    yield "price", np.exp(-rate * t[-1]) * np.heaviside(1.0 / assets * y3 - K, 0.0)

def localized(K, a, b, dividend, rate, skew, spot, volatility, t, dt, size_i, assets, precision, width_delta,
        width_gamma, spread_0, brownian, log_clock, **_):
    """For `malliavin run`. Directions: every log price together is displaced by Y."""
    dY = 1e-100 + np.exp(log_clock)
    y1 = running(dY, 0)  # Y
    y2 = increment(brownian, 1)  # Δ(brownian[i])
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y2, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
    growth = exp_of_product(1.0, skew[:, None] * y1 + volatility[:, None] * B)
    c1 = a * (b - np.sqrt(snapped(b**2 - volatility**2 - 2.0 * skew, b**2 + volatility**2 + np.abs(2.0 * skew))))
    forward = spot[:, None] * np.exp((rate - dividend - c1)[:, None] * t)
    y3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y4 = 1.0 / assets * y3 - K
    y5 = np.heaviside(y4, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y5
    y6, y7, c2 = (forward * growth)[:, -1], 1.0 / (spread_0 * width_delta) * y4, np.einsum("ab...->ba...", precision)
    y8, y10 = 0.5 * np.exp(-np.abs(y7)), np.heaviside(y7, 0.0)
    y9 = np.einsum("a...,ab...->b...", B[:, -1], c2)  # Σi'(ρ⁻¹[i,i']·B[i'](T))
    A = np.einsum("a...,a...->...", y9, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    y11 = dY.sum(0)  # Y(T)
    y12 = np.exp(-rate * t[-1]) / spot * A * y6 * (y5 - (y10 + y8 * (1.0 - 2.0 * y10))) / (y3 * y11)
    yield "delta", np.exp(-rate * t[-1]) / (assets * spread_0 * spot * width_delta) * y6 * y8 + y12
    y13, c3 = 1.0 / (spread_0 * width_gamma) * y4, equal(places(size_i)[:, None], places(size_i))
    y14 = np.heaviside(y13, 0.0)
    y15 = 0.5 * (1.0 - 2.0 * y14) * np.exp(-np.abs(y13))
    y16 = (1.0 / spot * A)[:, None] * (c3 / spot[:, None] * y6[:, None] - 1.0 / spot * y6[:, None] * y6 / y3)
    y17 = ((c2 / volatility[:, None]).sum(0) / volatility).sum(0) / (spot[:, None] * spot) * y6[:, None] * y6 / y3
    y18 = np.exp(-rate * t[-1]) * (y16 - c3 / (spot**2)[:, None] * A * y6[:, None] - y17) / (y3 * y11)
    y19 = y18 + np.exp(-rate * t[-1]) / (spot[:, None] * spot) * A**2 * y6[:, None] * y6 / (y3**2 * y11**2)
    c4 = np.exp(-rate * t[-1]) / ((assets**2 * spread_0**2 * spot)[:, None] * spot * width_gamma**2)
    yield "gamma", (y5 - (y14 + y15)) * y19 + c4 * y6[:, None] * y6 * y15

def weight(K, a, b, dividend, rate, skew, spot, volatility, t, dt, assets, precision, brownian, log_clock, **_):
    """For `malliavin run`. Directions: every log price together is displaced by Y."""
    dY = 1e-100 + np.exp(log_clock)
    y1 = running(dY, 0)  # Y
    y2 = increment(brownian, 1)  # Δ(brownian[i])
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y2, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
    growth = exp_of_product(1.0, skew[:, None] * y1 + volatility[:, None] * B)
    c1 = a * (b - np.sqrt(snapped(b**2 - volatility**2 - 2.0 * skew, b**2 + volatility**2 + np.abs(2.0 * skew))))
    forward = spot[:, None] * np.exp((rate - dividend - c1)[:, None] * t)
    y3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y4 = np.heaviside(1.0 / assets * y3 - K, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y4
    c2, y6 = np.einsum("ab...->ba...", precision), (forward * growth)[:, -1]
    y5 = np.einsum("a...,ab...->b...", B[:, -1], c2)  # Σi'(ρ⁻¹[i,i']·B[i'](T))
    A = np.einsum("a...,a...->...", y5, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    y7 = dY.sum(0)  # Y(T)
    yield "delta", np.exp(-rate * t[-1]) / spot * y4 * A * y6 / (y3 * y7)
    y8 = A**2 / y7 - (((c2 / volatility[:, None]).sum(0) / volatility).sum(0) + A)
    yield "gamma", np.exp(-rate * t[-1]) / (spot[:, None] * spot) * y4 * y8 * y6[:, None] * y6 / (y7 * y3**2)

def cmv(K, a, b, dividend, rate, skew, spot, volatility, t, dt, size_i, assets, precision, direction, brownian,
        log_clock, **_):
    """For `malliavin run`. Directions: every log price together is displaced by Y."""
    dY = 1e-100 + np.exp(log_clock)
    y1 = running(dY, 0)  # Y
    y2 = np.sqrt(dY)
    y3 = increment(brownian, 1)  # Δ(brownian[i])
    B = running(1.0 / np.sqrt(dt) * y2 * y3, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
    growth = exp_of_product(1.0, skew[:, None] * y1 + volatility[:, None] * B)
    c1 = a * (b - np.sqrt(snapped(b**2 - volatility**2 - 2.0 * skew, b**2 + volatility**2 + np.abs(2.0 * skew))))
    forward = spot[:, None] * np.exp((rate - dividend - c1)[:, None] * t)
    y4 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    slope = running(increment(direction, 1) / np.sqrt(dt) * y2, 1)  # cumulative(Δ(direction[i])·sqrt(ΔY)/sqrt(Δt))
    tilt = volatility[:, None] * slope
    y5 = tilt[:, 0][0]
    root_1, side_1 = exponential_root(K, -1.0 / assets * y4, y5), 2.0 * np.heaviside(-y5, 0.0) - 1.0
    y6 = ndtr(root_1 * side_1)
    yield "price", np.exp(-rate * t[-1]) * y6
    c2, c3, y8 = np.exp(-rate * t[-1]) / spot, np.einsum("ab...->ba...", precision), (forward * growth)[:, -1]
    y7 = np.einsum("a...,ab...->b...", B[:, -1], c3)  # Σi'(ρ⁻¹[i,i']·B[i'](T))
    A = np.einsum("a...,a...->...", y7, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
    y9 = dY.sum(0)  # Y(T)
    y10 = np.einsum("a...,ab...->b...", slope[:, 0], c3)  # Σi'(ρ⁻¹[i,i']·b[i'](t₁))
    y11 = np.einsum("a...,a...->...", y10, 1.0 / volatility)  # Σi(Σi'(ρ⁻¹[i,i']·b[i'](t₁))/volatility[i])
    y12 = phi(root_1)
    yield "delta", c2 * y6 * A * y8 / (y4 * y9) - c2 * side_1 * y11 * y12 * y8 / (y4 * y9)
    c4, c5, c6 = 1.0 / spot, equal(places(size_i)[:, None], places(size_i)), spot[:, None] * spot
    y13 = c5 / spot[:, None] * y8[:, None] - c4 * y8[:, None] * y8 / y4
    y14 = ((c3 / volatility[:, None]).sum(0) / volatility).sum(0) / c6 * y8[:, None] * y8 / y4
    y15 = np.exp(-rate * t[-1]) * ((c4 * A)[:, None] * y13 - c5 / (spot**2)[:, None] * A * y8[:, None] - y14)
    c7, y16 = np.exp(-rate * t[-1]) / c6, y4**2 * y9**2
    y17 = np.exp(-rate * t[-1]) * ((c4 * y11)[:, None] * y13 - c5 / (spot**2)[:, None] * y11 * y8[:, None])
    y18 = side_1 * y12 * (y17 / (y4 * y9) + 2.0 * np.exp(-rate * t[-1]) / c6 * A * y11 * y8[:, None] * y8 / y16)
    y19 = c7 * y11**2 * (y6 - root_1 * side_1 * y12) * y8[:, None] * y8 / y16
    yield "gamma", y6 * (y15 / (y4 * y9) + c7 * A**2 * y8[:, None] * y8 / y16) - y18 + y19

def to_bump(K, a, b, dividend, rate, skew, spot, volatility, t, dt, assets, brownian, log_clock, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    dY = 1e-100 + np.exp(log_clock)
    y1 = running(dY, 0)  # Y
    y2 = increment(brownian, 1)  # Δ(brownian[i])
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y2, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
    growth = exp_of_product(1.0, skew[:, None] * y1 + volatility[:, None] * B)
    c1 = a * (b - np.sqrt(snapped(b**2 - volatility**2 - 2.0 * skew, b**2 + volatility**2 + np.abs(2.0 * skew))))
    forward = spot[:, None] * np.exp((rate - dividend - c1)[:, None] * t)
    y3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    yield "price", np.exp(-rate * t[-1]) * np.heaviside(1.0 / assets * y3 - K, 0.0)

def conditions(K, a, b, dividend, rate, skew, spot, volatility, t, dt, assets, regular, tail_rate, direction, brownian,
        log_clock, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1, c2, c4 = np.heaviside(volatility, 0.0), increment(direction, 1), np.sqrt(dt)
    c3 = np.heaviside((c1 * np.heaviside(-c2, 0.0).sum(1)).sum(0), 0.0)
    c5 = (volatility * ((np.maximum(-c2, 0.0) / c4).sum(1) + (np.maximum(c2, 0.0) / c4).sum(1))).sum(0) / assets
    c6 = (np.heaviside((c1 * np.heaviside(c2, 0.0).sum(1)).sum(0), 0.0) - c3) * np.heaviside(c5, 0.0)
    yield "0", np.abs(c6)
    yield "1", 1.0 - regular
    dY = 1e-100 + np.exp(log_clock)
    y1 = np.sqrt(dY)
    slope = running(c2 / c4 * y1, 1)  # cumulative(Δ(direction[i])·sqrt(ΔY)/sqrt(Δt))
    tilt = volatility[:, None] * slope
    yield "2", 2.0 - np.abs(tilt)
    c7 = 100.0 * np.abs(tail_rate * t[-1])
    c8 = b - np.sqrt(snapped(b**2 - volatility**2 - 2.0 * skew, b**2 + volatility**2 + np.abs(2.0 * skew)))
    c9 = (spot * np.exp(t[-1] * rate - t[-1] * dividend - t[-1] * a * c8)).sum(0)
    c12 = np.abs(K - c9 / assets) - (1e-09 * c9 / assets + 1e-09 * np.abs(K))
    c10 = 100.0 * np.abs((-1e-09) * np.maximum(-K, 0.0)) + 100.0 * np.abs((-1e-09) * np.maximum(K, 0.0))
    c11 = c10 + 100.0 * np.abs(c9 * (-1e-09) / assets) + 100.0 * np.abs(np.maximum(c9 / assets - K, 0.0))
    c13 = np.heaviside(snapped(c12, c11 + 100.0 * np.abs(np.maximum(K - c9 / assets, 0.0))), 0.0)
    yield "3", np.heaviside(snapped(tail_rate * t[-1] - 1.0, 100.0 * np.abs(-1) + c7), 0.0) + c13
    yield "4", c13 + np.heaviside(snapped(tail_rate * t[-1] - 2.0, c7 + 100.0 * np.abs(-2)), 0.0)
    yield "5", regular
    yield "6", volatility
    yield "7", tail_rate * t[-1] - 1.0
    yield "8", tail_rate * t[-1] - 2.0
    y2 = tilt[:, 0][0]
    yield "9", 1e-09 * np.abs(y2) - np.abs(tilt[:, 0] - y2)
    y3 = running(dY, 0)  # Y
    y4 = increment(brownian, 1)  # Δ(brownian[i])
    B = running(1.0 / c4 * y1 * y4, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
    growth = exp_of_product(1.0, skew[:, None] * y3 + volatility[:, None] * B)
    forward = spot[:, None] * np.exp(t * (rate - dividend - a * c8)[:, None])
    y5 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    yield "10", 1.0 - np.heaviside((-2.0) * c1.sum(0), 1.0) + np.abs(K - 1.0 / assets * y5)
    yield "11", 1e+300 - np.abs(a * c8)

def probe(K, a, b, dividend, rate, skew, spot, volatility, t, dt, size_j, assets, brownian, log_clock, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    dY = 1e-100 + np.exp(log_clock)
    y1 = running(dY, 0)  # Y
    y2 = np.sqrt(dY)
    y3 = increment(brownian, 1)  # Δ(brownian[i])
    B = running(1.0 / np.sqrt(dt) * y2 * y3, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
    growth = exp_of_product(1.0, skew[:, None] * y1 + volatility[:, None] * B)
    c1 = a * (b - np.sqrt(snapped(b**2 - volatility**2 - 2.0 * skew, b**2 + volatility**2 + np.abs(2.0 * skew))))
    forward = spot[:, None] * np.exp((rate - dividend - c1)[:, None] * t)
    y4 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    y5 = 1.0 / assets * y4 - K
    yield "payoff", np.exp(-rate * t[-1]) * np.heaviside(y5, 0.0)
    yield "spread", y5
    yield "boundary", K - 1.0 / assets * y4
    yield "gradient", -equal(places(size_j), places(size_j)[-1]) / assets * (forward * growth)[:, -1][:, None]
    yield "exposure", volatility[:, None] / np.sqrt(dt) * y2

def laws(a, b, span, value, **_):
    """For `malliavin run`. The log density of each input that is sampled by inversion, over one span."""
    y1 = np.log(a) - (0.5 * np.log(2.0) + 0.5 * np.log(3.141592653589793)) + np.log(span) - 0.5 * value
    yield "log_clock", y1 - 0.5 * (a * span - b * np.exp(value))**2 * np.exp(-value)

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

STAMP = {"format": 2, "model": "b17c3a8bc38e22e5", "contract": "526ed071972a579c", "greeks": ["price", "delta",
    "gamma"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "8c756131e92ca26b"}
MANIFEST = {"greeks": {"price": "", "delta": "i", "gamma": "ii"},
    "inputs": {"K": "", "a": "", "b": "", "dividend": "i", "rate": "", "skew": "i", "spot": "i", "volatility": "i",
        "t": "j", "dt": "j", "size_i": ["", "size", "i"], "size_j": ["", "size", "j"], "assets": "", "precision": "ii",
        "regular": "", "tail_rate": "", "span": "", "direction": "ij", "width_delta": ["i", "width", "delta"],
        "width_gamma": ["ii", "width", "gamma"], "spread_0": ["", "spread", "0"], "brownian": "ij", "sampled_z": "",
        "log_clock": ["j", "law", "log_clock"], "value": ""},
    "randomness": {"maturity": True, "brownian": True, "laws": {"log_clock": "clock"}},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0], "delta": [0, 3],
        "gamma": [0, 4]}, "costs": {"price": {"": 39, "i": 56, "ij": 22, "j": 13}, "delta": {"": 32, "i": 71, "ij": 23,
        "j": 13}, "gamma": {"": 33, "i": 84, "ii": 12, "ij": 23, "j": 13}}, "conditioning": "leading"},
        {"function": "conditional_every_root", "method": "conditional", "conditions": {"price": [1, 2]},
            "costs": {"price": {"": 303, "i": 1101, "ij": 22, "j": 13, "q": 5, "r": 15, "rq": 17, "rqi": 9}},
            "jumps": ["price"], "conditioning": "leading", "samples_z": True},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 6, "i": 1,
            "ij": 17, "j": 13}}, "jumps": ["price"]},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [5, 6, 7], "gamma": [5, 6,
            8]}, "costs": {"price": {"": 6, "i": 1, "ij": 17, "j": 13}, "delta": {"": 6, "i": 27, "ii": 1, "ij": 18,
            "j": 14}, "gamma": {"": 10, "i": 3, "ii": 44, "ij": 18, "j": 14}}, "jumps": ["price", "delta", "gamma"],
            "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [5, 6, 7], "gamma": [5, 6, 8]},
            "costs": {"price": {"": 6, "i": 1, "ij": 17, "j": 13}, "delta": {"": 6, "i": 6, "ii": 1, "ij": 18, "j": 14},
            "gamma": {"": 10, "i": 3, "ii": 22, "ij": 18, "j": 14}}, "jumps": ["price", "delta", "gamma"],
            "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [9, 10], "delta": [9, 10, 5, 6, 7], "gamma": [9,
            10, 5, 6, 8]}, "costs": {"price": {"": 35, "i": 1, "ij": 22, "j": 13}, "delta": {"": 43, "i": 13, "ii": 2,
            "ij": 23, "j": 14}, "gamma": {"": 51, "i": 5, "ii": 43, "ij": 23, "j": 14}}, "conditioning": "first",
            "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "gamma": []},
            "costs": {"price": {"": 6, "i": 1, "ij": 17, "j": 13}}, "jumps": ["price"], "automatic": False,
            "bumped": True}], "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"spot": ["number", "spot"]},
    "failures": [["validity", "no direction was found along which Σi(S[i](T))/assets - K crosses 0 just once"], ["case",
        ""], ["validity", "the volatility is too high for quadrature in z"], ["existence",
        "the Greek may be unbounded, since the price rests on a jump or a kink while the clock stands still"],
        ["existence",
        "the Greek may be unbounded, since the price rests on a jump or a kink while the clock stands still"],
        ["validity", "the correlation is singular, and this estimator needs its inverse"], ["validity",
        "volatility[i] is 0, and the estimator divides by it"], ["validity",
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)"],
        ["validity",
        "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)"],
        ["validity", "no increment moves every price alike"], ["existence",
        "the Greek does not exist, since there is no noise and Σi(S[i](T))/assets - K is exactly 0"], ["model",
        "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (Σi(S[i](T))/assets > K)":
        ["delta", "gamma"]}}}
