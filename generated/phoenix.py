"""Greeks of a contract with events under the black-scholes model, as `malliavin generate` wrote them.

    event 0:
        performance = worst(S / start)
        if performance >= level:
            pay(coupon * (1 + missed))
            missed = 0
        else:
            missed = missed + 1
        if performance >= trigger:
            pay(1)
            stop()
    at maturity, pay(where(worst(final(S) / start) >= protection, 1, worst(final(S) / start)))
    S[i] = spot[i]·exp(t·(rate - dividend[i] - volatility[i]²/2) + volatility[i]·B[i])

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds independent Brownian motions at
them, as (path, motion, time): one for each asset. Numbers for which no formula is valid raise ValueError.

    `missed` is the state's value today.
    `correlation` is a number or a matrix, by whose lower Cholesky factor `W` is mixed.
    `covariance` may replace `correlation` and `volatility`.
    `loadings` may replace them too, with a column for each motion.
    `event_dates` has an entry for each event in turn: its dates, their count, or None for all of `t`.

>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 2, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=[100, 100], rate=0.05, coupon=0.5, level=0.5, protection=0.5, start=125, trigger=0.5, missed=0.5,
... volatility=0.2, correlation=0.5).shape
(1000, 2)
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

def payoff(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, coupon: float, level: float,
        protection: float, start: ArrayLike, trigger: float, missed: float, volatility: ArrayLike | None = None,
        dividend: ArrayLike = 0.0, correlation: ArrayLike | None = None, covariance: ArrayLike | None = None,
        loadings: ArrayLike | None = None, event_dates: list | None = None) -> np.ndarray:
    """On each path, the discounted sum of all payments."""
    rate, trigger, missed, level, coupon, protection = np.array([rate, trigger, missed, level, coupon, protection],
        float)[:, None]
    volatilities, matrix, factor = between_assets(len(spot), volatility, correlation, covariance, loadings)
    W, t = paths_last(W, t, len(factor.T))
    event_0 = event_times(event_dates and event_dates[0], t, False)
    due_0, spot = matching(event_0, t).sum(0), column(spot, len(spot))
    dividend, volatility, B = column(dividend, len(spot)), column(volatilities, len(spot)), np.tensordot(factor, W, 1)
    start = column(start, len(spot))
    S = spot[:, None] * np.exp(t * (rate - dividend - volatility**2 / 2)[:, None] + volatility[:, None] * B)
    alive, missed1, flow_at_dates = 1, missed, []
    for n in range(len(t)):
        y1 = extreme(S[:, n] / start, 0, -1)
        holds_1 = np.heaviside(y1 - trigger, 1)
        c1, going, holds, y3 = np.exp(-rate * t)[n], 1 - holds_1, np.heaviside(y1 - level, 1), missed1 + 1
        going_1, missed_1 = due_0[n] * going + 1 - due_0[n], (1 - holds) * y3
        missed_2, y2 = missed1 * (1 - due_0)[n] + due_0[n] * missed_1, alive * going_1
        y4 = due_0[n] * alive * (c1 * holds_1 + coupon * c1 * holds * y3)
        flow_at_dates.append(y4)
        alive, missed1 = y2, missed_2
    flow_at_dates = stacked(flow_at_dates)
    y5 = extreme(S[:, -1] / start, 0, -1)
    y6 = np.exp(-rate * t[-1]) * alive * (y5 * np.heaviside(protection - y5, 0) + np.heaviside(y5 - protection, 1))
    return paths_first(y6 + flow_at_dates.sum(0), W)

def price(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, coupon: float, level: float, protection: float,
        start: ArrayLike, trigger: float, missed: float, volatility: ArrayLike | None = None, dividend: ArrayLike = 0.0,
        correlation: ArrayLike | None = None, covariance: ArrayLike | None = None, loadings: ArrayLike | None = None,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, coupon: float, level: float, protection: float,
        start: ArrayLike, trigger: float, missed: float, volatility: ArrayLike | None = None, dividend: ArrayLike = 0.0,
        correlation: ArrayLike | None = None, covariance: ArrayLike | None = None, loadings: ArrayLike | None = None,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: ArrayLike, rate: float, coupon: float, level: float, protection: float,
        start: ArrayLike, trigger: float, missed: float, volatility: ArrayLike | None = None, dividend: ArrayLike = 0.0,
        correlation: ArrayLike | None = None, covariance: ArrayLike | None = None, loadings: ArrayLike | None = None,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, weight], **locals())

def _estimate(_greek, _estimators, W, t, spot, rate, coupon, level, protection, start, trigger, missed, volatility,
        dividend, correlation, covariance, loadings, event_dates):
    """By the first of these estimators that is valid for the numbers."""
    coupon, level, missed, protection, rate, trigger = np.array([coupon, level, missed, protection, rate, trigger],
        float)[:, None]
    size_i = len(spot)
    volatilities, matrix, factor = between_assets(size_i, volatility, correlation, covariance, loadings)
    W, t = paths_last(W, t, len(factor.T))
    dividend, spot, start = column(dividend, size_i), column(spot, size_i), column(start, size_i)
    volatility, dt, size_j = column(volatilities, size_i), np.diff(t, axis=0, prepend=0), len(t)
    event_0 = event_times(event_dates and event_dates[0], t, False)
    due_0, precision = matching(event_0, t).sum(0), np.linalg.pinv(matrix, 1e-10 / size_i, hermitian=True)[..., None]
    regular, brownian = 1.0 * (np.linalg.eigvalsh(matrix)[:1] > 1e-10), np.tensordot(factor, W, 1)
    pick = between_times(W, 0)
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), shape={"delta": [size_i], "vega": [size_i]}.get(_greek, []))

def stacked(steps):
    return np.stack(np.broadcast_arrays(*map(np.atleast_1d, steps)), -2)

def extreme(x, axis, side, among=slice(None)):
    entries = np.moveaxis(x, axis, 0)[among]
    return entries.max(0) if side > 0 else entries.min(0)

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

def between_times(W, stream, *shape):
    """Normals that place each path between its times. The paths seed them, so equal calls give equal results."""
    seed = [stream, int(np.abs(W).sum(dtype=float).view(np.uint64))]
    return np.random.default_rng(seed).standard_normal((*shape, W.shape[-1]))

def matching(times, t):
    """For each of these times, 1 at its place in t, if it is after today."""
    found = np.abs(np.reshape(times, (-1, 1, 1)) - t) < 1e-9
    require(found.any((1, 2)) | (np.ravel(times) <= 0), f"t must hold the times {np.ravel(times).tolist()}")
    return 1.0 * found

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

def event_times(dates, t, today):
    """An event's dates, from a list, a count or nothing, which is all of t."""
    if dates is None:
        return np.append([0.0] * today, t)
    return t[-1] * np.arange(1, dates + 1) / dates if np.ndim(dates) == 0 else np.asarray(dates, float)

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

def conditional(coupon, dividend, level, missed, protection, rate, spot, start, trigger, volatility, t, dt, size_i,
        size_j, due_0, precision, brownian, pick, groups=None, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c3 = np.heaviside(due_0[-1], 0.0), np.einsum("ab...->ba...", precision)
    c2, c4, c7 = c1 * np.exp(-rate * t[-1]), (c3 / volatility[:, None]).sum(0), np.log(1e-60 + np.maximum(trigger, 0.0))
    c5, c8, c9, c10 = c4 / volatility, 1.0 / start, 0.0 * ones(size_i), np.sqrt(dt)
    c6, c11, c12 = np.sqrt(1.0 / c5.sum(0)) * np.sqrt(dt[-1]), np.sqrt(1.0 / c5.sum(0)) * c10, np.heaviside(due_0, 0.0)
    c14 = volatility**2
    x1 = increment(brownian, 1)  # Δ(B[i])
    x2 = np.einsum("ab...,a...->b...", x1, c4)  # Σi(Σi'(ρ⁻¹[i,i']/volatility[i'])·Δ(B[i]))
    rest_0, c15, c21 = volatility[:, None] * x1 - 1.0 / c5.sum(0) * x2, np.exp(-rate * t), c9[:, None] * ones(size_i)
    z_0, c16, c17 = 1.0 / (c5.sum(0) * np.sqrt(1.0 / c5.sum(0)) * c10) * x2, c12 * c15, coupon * c12 * c15
    c20, c22, c23 = np.log(1e-60 + np.maximum(level, 0.0)), 1.0 / (c5.sum(0) * c14), precision / volatility[:, None]
    x18 = np.einsum("ab...,ac...->cb...", rest_0, c23)  # Σi(ρ⁻¹[i,k]·rest_0[i]/volatility[i])
    c24, c26 = equal(places(size_i)[:, None], places(size_i)), -(c23.sum(0) / c14 + c4 / c14)
    c25 = (dt * volatility[:, None])[:, None] * c24[:, :, None]
    c27, c28, c29 = c26 / c5.sum(0)**2, c24 / volatility[:, None], np.sqrt(1.0 / c5.sum(0)) * c5.sum(0)**2
    c30 = (-0.5) * c10 * c26[:, None] / c29
    last_S, last_weight, S, weight1 = c9, 0.0, spot, 1.0
    last_S_1, last_weight_1, paid_1, last_S_2 = c21, c9, c9, c21
    last_weight_2, paid_2, S_1, weight_1 = c9, c9, c24, c9
    S_2, weight_2, flow_at_dates, weight_by_step1 = c21, c9, [], []
    p_by_step1, S_by_step1, x_by_step5, x_by_step6 = [], [], [], []
    x_by_step8, u_by_step1, p_1_by_step1, x_by_step7 = [], [], [], []
    x_by_step9, z_by_step1, position_by_step1 = [], [], []
    for n in range(size_j):
        beta = c11[n]
        c13 = 1.0 / beta
        x3 = (rate * dt)[n] - (dt * dividend[:, None])[:, n] - (0.5 * dt * c14[:, None])[:, n] + rest_0[:, n]
        x4 = np.exp(x3)
        centre = S * x4
        x5 = c8 * centre
        x6 = extreme(x5, 0, -1)
        position = np.log(x6)
        x7 = c7 - position
        root1, u = c13 * x7, ndtr(z_0[n])
        p = ndtr(root1)
        upper = 1.0 - c12[n] + c12[n] * p
        z, x10, c18 = ndtri(1e-30 + 0.999999999999999 * upper * u), weight1 * upper, c12[n] * c15[n]
        x8, c19, x11 = np.exp(beta * z), coupon * c12[n] * c15[n], c20 - position
        x9, root_1 = x8 * centre, c13 * x11
        p_1, x14, x15 = ndtr(root_1), phi(root1), chosen(x5, 0, -1)
        x12 = c16[n] + c17[n] - c18 * p - c19 * p_1
        x13, position_1, x16 = x12 * weight1, np.einsum("ab...,a...->b...", S_1, c8 * (x4 * x15)) / x6, phi(root_1)
        root_2 = -c13 * position_1
        p_2, p_3 = x14 * root_2, x16 * root_2
        flow_1 = weight1 * (-(c18 * p_2 + c19 * p_3)) + x12 * weight_1
        x17 = paid_1 + flow_1
        x19 = np.einsum("a...,a...->...", rest_0[:, n], c5)  # Σi(Σi'(ρ⁻¹[i,i']/volatility[i'])·rest_0[i]/volatility[i])
        x20 = centre[:, None] * (c22 * x18[:, n] - c25[:, :, n] + c27 * x19 + c28 * rest_0[:, n][:, None])
        centre_2, beta_1 = x4[:, None] * S_2 + x20, c30[:, n]
        position_2, c31 = np.einsum("ab...,a...->b...", centre_2, c8 * x15) / x6, beta_1 / beta**2
        x21 = c13 * position_2
        root_3, root_4 = -(x21 + c31 * x7), -(x21 + c31 * x11)
        p_4, p_5, centre_1, x23 = x14 * root_3, x16 * root_4, x4[:, None] * S_1, 0.999999999999999 * u
        flow_2, upper_1, x24 = weight1 * (-(c18 * p_4 + c19 * p_5)) + x12 * weight_2, c12[n] * p_2, phi(z)
        x22, z_1, x26 = paid_2 + flow_2, x23 * upper_1 / x24, upper * weight_1 + weight1 * upper_1
        x25, upper_2 = x8 * centre_1 + (beta * x8 * centre)[:, None] * z_1, c12[n] * p_4
        z_2, x28 = x23 * upper_2 / x24, upper * weight_2 + weight1 * upper_2
        x27 = x8 * centre_2 + x9[:, None] * (beta * z_2 + beta_1 * z)
        flow_at_dates.append(x13)
        weight_by_step1.append(weight1)
        p_by_step1.append(p)
        S_by_step1.append(S)
        x_by_step5.append(x4)
        x_by_step6.append(x8)
        x_by_step8.append(x24)
        u_by_step1.append(u)
        p_1_by_step1.append(p_1)
        x_by_step7.append(x16)
        x_by_step9.append(x14)
        z_by_step1.append(z)
        position_by_step1.append(position)
        (last_S, last_weight, S, weight1, last_S_1, last_weight_1, paid_1, last_S_2, last_weight_2, paid_2, S_1,
            weight_1, S_2, weight_2) = (S, weight1, x9, x10, S_1, weight_1, x17, S_2, weight_2, x22, x25, x26, x27, x28)
    flow_at_dates = stacked(flow_at_dates)
    x29 = np.exp(rate * dt[-1] - dt[-1] * dividend - dt[-1] * 0.5 * c14 + rest_0[:, -1])
    x30 = c8 * last_S * x29
    x31 = extreme(x30, 0, -1)
    x32 = np.log(x31)
    x33, c32, c34 = c7 - x32, np.log(1e-60 + np.maximum(protection, 0.0)), np.exp(dt[-1] * 0.5 / c5.sum(0))
    x34, c33, c35, x39 = 1.0 / c6 * x33, 1.0 - np.heaviside(c7 - c32, 1.0), np.exp(-rate * t[-1]) * c34, c32 - x32
    x35, x36, x37, x40 = masked(c1, np.exp(-rate * t[-1]) * ndtr(x34)), c35 * x31, x34 - c6, 1.0 / c6 * x39
    x38, c36, x41, x43 = ndtr(x37), 1.0 - np.heaviside(c32 - c7, 0.0), x40 - c6, ndtr(x40)
    x42, c37, x46 = ndtr(x41), c2 - np.exp(-rate * t[-1]), np.exp(-rate * t[-1]) * x31 - c2 * x31
    x44 = c36 * (masked(c1, x36 * x42) - masked(c1, np.exp(-rate * t[-1]) * x43))
    x45, c38, c41, c43 = c34 * x42, 1.0 - c12, np.heaviside(c12, 0.0), np.heaviside(c7 - c20, 0.0)
    x47 = np.exp(-rate * t[-1]) - c2 + x35 + c33 * (masked(c1, x36 * x38) - x35) + x44 + c37 * x43 + x45 * x46
    c42, x52, c44 = running(c41, 0), (1.0 + c41.sum(0)) * ndtr(pick), np.heaviside(c20 - c7, 1.0)
    c45, c46, x70 = np.heaviside(c7 - c20, 1.0), np.heaviside(c20 - c7, 0.0), np.heaviside(1.0 - x52, 0.0)
    x71 = (1.0 + c41.sum(0)) * (1.0 - x70 + missed * x70)
    S1, weight2, paid_1_1, paid_2_1 = spot, x71, c9, c9
    weight_1_1, S_1_1, weight_2_1, S_2_1 = c9, c24, c9, c21
    flow_at_dates1, S_by_step, x_by_step, x_by_step1 = [], [], [], []
    x_by_step2, u_by_step, weight_by_step, p_1_by_step = [], [], [], []
    p_by_step, x_by_step3, x_by_step4, z_by_step = [], [], [], []
    position_by_step = []
    for n1 in range(size_j):
        beta1 = c11[n1]
        c39 = 1.0 / beta1
        c40 = (rate * dt)[n1] - (dt * dividend[:, None])[:, n1] - (0.5 * dt * c14[:, None])[:, n1]
        x48 = np.exp(c40 + rest_0[:, n1])
        centre1 = S1 * x48
        x49 = c8 * centre1
        x50 = extreme(x49, 0, -1)
        position1 = np.log(x50)
        x51, x53 = c20 - position1, np.heaviside(1.0 - c41[n1] + c42[n1] - x52, 0.0)
        root2, x54, x55, x59 = c39 * x51, 1.0 - x53, np.heaviside(1.0 + c42[n1] - x52, 0.0), c7 - position1
        p1, x56, x57, root_1_1 = ndtr(root2), 1.0 - c43 * c38[n1] * x54 * x55, c38[n1] * x54 * x55, c39 * x59
        x58, p_1_1, x62 = x57 * (1.0 - c44 * c38[n1] * x54 * x55), ndtr(root_1_1), c12[n1] + x57
        lower, x60 = c38[n1] * p1 * x54 * x55 * x56 + x58 * p_1_1, x57 + c12[n1] * (x55 + x53 * (1.0 - x55))
        x61, x64 = 1.0 - c45 * x60, 1.0 - c46 * x62
        x63, x65 = x61 * x62, x60 * x64
        upper1 = 1.0 - x63 - x65 + p_1_1 * x61 * x62 + p1 * x60 * x64
        x66, u1 = upper1 - lower, ndtr(z_0[n1])
        x67 = np.heaviside(x66, 0.0)
        mass1 = x66 * x67
        z1, x72 = ndtri(1e-30 + 0.999999999999999 * lower + 0.999999999999999 * mass1 * u1), weight2 * mass1
        x68, x73, x77, x78 = np.exp(beta1 * z1), coupon * c12[n1] * c15[n1] * x53, phi(root2), chosen(x49, 0, -1)
        x69, x74, x76 = x68 * centre1, x73 - x73 * p1, x73 * weight2
        x75, position_1_1 = x74 * weight2, np.einsum("ab...,a...->b...", S_1_1, c8 * (x48 * x78)) / x50
        root_2_1 = -c39 * position_1_1
        p_2_1 = x77 * root_2_1
        flow_1_1 = x74 * weight_1_1 - x76 * p_2_1
        x79 = paid_1_1 + flow_1_1
        x80 = np.einsum("a...,a...->...", rest_0[:, n1], c5)
        x81 = centre1[:, None] * (c22 * x18[:, n1] - c25[:, :, n1] + c27 * x80 + c28 * rest_0[:, n1][:, None])
        centre_2_1, beta_1_1 = x48[:, None] * S_2_1 + x81, c30[:, n1]
        position_2_1, c47 = np.einsum("ab...,a...->b...", centre_2_1, c8 * x78) / x50, beta_1_1 / beta1**2
        x82 = c39 * position_2_1
        root_3_1 = -(x82 + c47 * x51)
        p_4_1, x84, x85 = x77 * root_3_1, phi(root_1_1), x57 * x56
        flow_2_1, p_3_1 = x74 * weight_2_1 - x76 * p_4_1, x84 * root_2_1
        x83, upper_1_1, lower_1 = paid_2_1 + flow_2_1, x63 * p_3_1 + x65 * p_2_1, x85 * p_2_1 + x58 * p_3_1
        mass_1, centre_1_1, x87 = x67 * (upper_1_1 - lower_1), x48[:, None] * S_1_1, 0.999999999999999 * u1
        x86, x88, root_4_1 = mass1 * weight_1_1 + weight2 * mass_1, phi(z1), -(x82 + c47 * x59)
        z_1_1, p_5_1 = (0.999999999999999 * lower_1 + x87 * mass_1) / x88, x84 * root_4_1
        x89 = x68 * centre_1_1 + (beta1 * x68 * centre1)[:, None] * z_1_1
        upper_2_1, lower_2 = x63 * p_5_1 + x65 * p_4_1, x85 * p_4_1 + x58 * p_5_1
        mass_2 = x67 * (upper_2_1 - lower_2)
        x90, z_2_1 = mass1 * weight_2_1 + weight2 * mass_2, (0.999999999999999 * lower_2 + x87 * mass_2) / x88
        x91 = x68 * centre_2_1 + x69[:, None] * (beta1 * z_2_1 + beta_1_1 * z1)
        flow_at_dates1.append(x75)
        S_by_step.append(S1)
        x_by_step.append(x48)
        x_by_step1.append(x68)
        x_by_step2.append(x88)
        u_by_step.append(u1)
        weight_by_step.append(weight2)
        p_1_by_step.append(p_1_1)
        p_by_step.append(p1)
        x_by_step3.append(x84)
        x_by_step4.append(x77)
        z_by_step.append(z1)
        position_by_step.append(position1)
        S1, weight2, paid_1_1, paid_2_1 = x69, x72, x79, x83
        weight_1_1, S_1_1, weight_2_1, S_2_1 = x86, x89, x90, x91
    flow_at_dates1 = stacked(flow_at_dates1)
    x92 = (flow_at_dates + flow_at_dates1).sum(0)  # Σt(flow + flow)
    yield "price", x47 * last_weight + x92
    x93 = chosen(x30, 0, -1)
    x94, x97, c48, x99 = x29 * x93, phi(x37), np.exp(-rate * t[-1]) / c6, phi(x34)
    x95, x98, x100, x102 = c8 * x94, 1.0 / c6 * x97, c48 * x99, phi(x41)
    x96 = np.einsum("ab...,a...->b...", last_S_1, x95)
    x101, x103, x104, x107 = masked(c1, x100 * x96 / x31), 1.0 / c6 * x102, phi(x40), 1.0 / c6 * x46 * x102
    x105, x109 = c48 * x104, c37 / c6 * x104
    x106 = c36 * (masked(c1, c35 * (x42 * x96 - x103 * x96)) + masked(c1, x105 * x96 / x31))
    x108 = c34 * (x42 * (np.exp(-rate * t[-1]) * x96 - c2 * x96) - x107 * x96 / x31)
    x110 = c33 * (masked(c1, c35 * (x38 * x96 - x98 * x96)) + x101) - x101 + x106 + x108 - x109 * x96 / x31
    yield "delta", last_weight * x110 + x47 * last_weight_1 + paid_1 + paid_1_1
    c49, c51 = np.exp(-rate * t[-1]) / np.sqrt(dt[-1]), 1.0 / np.sqrt(1.0 / c5.sum(0))
    x111 = c49 * x99
    c50 = c5.sum(0)**2 * (np.sqrt(1.0 / c5.sum(0))**2 * np.sqrt(1.0 / c5.sum(0)))
    x112 = np.einsum("a...,ab...->b...", rest_0[:, -1], c23)  # Σi(ρ⁻¹[i,k]·rest_0[i](T)/volatility[i])
    x113 = np.einsum("a...,a...->...", rest_0[:, -1], c5)
    x114 = c22 * x31 * x112 + c27 * x31 * x113 + 1.0 / (volatility * start) * last_S * rest_0[:, -1] * x29 * x93
    x115 = np.einsum("ab...,a...->b...", last_S_2, x95)
    x116 = x114 - dt[-1] * volatility / start * last_S * x29 * x93 + x115
    x117, x120, x121, c52 = c51 * x116 / x31, c34 * x38, c34 * x31, 0.5 * np.sqrt(dt[-1]) * c26 / c29
    x118, x122, c53 = 0.5 * c26 / c50 * x33 - x117, x121 * x97, dt[-1] * 0.5 * c34 * c26 / c5.sum(0)**2
    x119, x123, x125, x126 = masked(c1, x111 * x118), c53 * x31, x121 * x102, 0.5 * c26 / c50 * x39 - x117
    x124 = np.exp(-rate * t[-1]) * (x120 * x116 + x122 * (c52 + 1.0 / np.sqrt(dt[-1]) * x118) - x123 * x38)
    x127, x128, x130 = c52 + 1.0 / np.sqrt(dt[-1]) * x126, c49 * x104, c37 / np.sqrt(dt[-1]) * x104
    x129 = masked(c1, np.exp(-rate * t[-1]) * (x45 * x116 + x125 * x127 - x123 * x42)) - masked(c1, x128 * x126)
    x131 = x119 + c33 * (masked(c1, x124) - x119) + c36 * x129 + x45 * (np.exp(-rate * t[-1]) * x116 - c2 * x116)
    x132 = c34 * x46 * x102
    x133 = last_weight * (x131 + x130 * x126 + x132 * x127 - c53 * x42 * x46) + x47 * last_weight_2 + paid_2
    yield "vega", x133 + paid_2_1
    x134 = np.ravel(groups)
    paid_3_bar, weight_3_bar, S_3_bar = x134, 0.0, c9
    for n2 in range(size_j)[::-1]:
        x135, x137 = np.heaviside(1.0 - c41[n2] + c42[n2] - x52, 0.0), np.heaviside(1.0 + c42[n2] - x52, 0.0)
        x136 = 1.0 - x135
        x138 = c38[n2] * x136 * x137
        x139, x141 = x138 + c12[n2] * (x137 + x135 * (1.0 - x137)), c12[n2] + x138
        x140, x143, x145 = 1.0 - c45 * x139, 1.0 - c46 * x141, 1.0 - c43 * c38[n2] * x136 * x137
        x142, x144, x146 = x140 * x141, x139 * x143, x138 * (1.0 - c44 * c38[n2] * x136 * x137)
        upper2 = 1.0 - x142 - x144 + p_1_by_step[n2] * x140 * x141 + p_by_step[n2] * x139 * x143
        lower1 = c38[n2] * p_by_step[n2] * x136 * x137 * x145 + x146 * p_1_by_step[n2]
        x147, x149 = upper2 - lower1, coupon * c12[n2] * c15[n2] * x135
        x148, beta2, centre2 = np.heaviside(x147, 0.0), c11[n2], S_by_step[n2] * x_by_step[n2]
        mass2 = x147 * x148
        x150 = masked(weight_3_bar, mass2) + masked(paid_3_bar, x149 - x149 * p_by_step[n2])
        x151 = masked(np.einsum("a...,a...->...", S_3_bar, centre2), beta2 * x_by_step1[n2])
        x152 = masked(x151, 1.0 / x_by_step2[n2])
        x153 = (x152 * (0.999999999999999 * u_by_step[n2]) + weight_3_bar * weight_by_step[n2]) * x148
        x154, x157 = 0.999999999999999 * x152 - x153, c8 * centre2
        x155 = x154 * (x138 * x145) + x144 * x153 + (-paid_3_bar) * (x149 * weight_by_step[n2])
        x156 = -(masked(x146 * x154 + x142 * x153, x_by_step3[n2]) + masked(x155, x_by_step4[n2]))
        x158 = c8 * masked(1.0 / beta2 * x156, 1.0 / extreme(x157, 0, -1)) * chosen(x157, 0, -1)
        x159 = x_by_step[n2] * (masked(S_3_bar, x_by_step1[n2]) + x158)
        (paid_3_bar, weight_3_bar, S_3_bar) = (paid_3_bar, x150, x159)
    x160, x162 = last_weight * x134, 1.0 / x31
    x161, x163, x166 = -x160, c34 * x160, c36 * x160
    x164, x167 = masked(x163, x42), masked(c1, x166)
    x165 = masked(masked(x161, x162), x109) + masked(masked(-x163, x162), x107) + c2 * (-x164)
    x168, x170 = c35 * x167, c33 * x160
    x169 = x165 + np.exp(-rate * t[-1]) * x164 + masked(masked(x167, x162), x105) + masked(-x168, x103)
    x171 = masked(c1, x170)
    x172, x175 = c35 * x171, masked(x134, x47)
    x173 = x169 + masked(x168, x42) + masked(masked(masked(c1, x170 - x160), x162), x100) + masked(-x172, x98)
    x174 = x94 * (c8 * (x173 + masked(x172, x38)))
    last_S_3_bar, last_weight_3_bar, paid_3_bar1, S_3_bar1 = x174, x175, x134, c9
    weight_3_bar1 = 0.0
    for n3 in range(size_j)[::-1]:
        beta3, c54, x176 = c11[n3], coupon * c12[n3] * c15[n3], -paid_3_bar1 * weight_by_step1[n3]
        centre3, c55 = S_by_step1[n3] * x_by_step5[n3], c12[n3] * c15[n3]
        x177 = masked(np.einsum("a...,a...->...", S_3_bar1, centre3), beta3 * x_by_step6[n3])
        x178 = masked(x177, 1.0 / x_by_step8[n3]) * (0.999999999999999 * u_by_step1[n3])
        x179 = masked(c12[n3] * (weight_3_bar1 * weight_by_step1[n3] + x178) + c55 * x176, x_by_step9[n3])
        x180 = c8 * centre3
        x181 = masked(1.0 / beta3 * (-(masked(c54 * x176, x_by_step7[n3]) + x179)), 1.0 / extreme(x180, 0, -1))
        x182 = x_by_step5[n3] * (masked(S_3_bar1, x_by_step6[n3]) + c8 * x181 * chosen(x180, 0, -1))
        x183, upper3 = last_S_3_bar + x182, 1.0 - c12[n3] + c12[n3] * p_by_step1[n3]
        x184 = masked(paid_3_bar1, c16[n3] + c17[n3] - c55 * p_by_step1[n3] - c54 * p_1_by_step1[n3])
        x185 = last_weight_3_bar + masked(weight_3_bar1, upper3) + x184
        (last_S_3_bar, last_weight_3_bar, paid_3_bar1, S_3_bar1, weight_3_bar1) = (c9, 0.0, paid_3_bar1, x183, x185)
    yield "adjoint.delta", grouped(S_3_bar, groups).sum(0) + grouped(S_3_bar1, groups).sum(0)
    x186, x187, x188 = masked(x160, x45), np.exp(-rate * t[-1]) * x167, np.exp(-rate * t[-1]) * x171
    x193 = c2 * (-x186) + np.exp(-rate * t[-1]) * x186 + masked(x187, x45) + masked(x188, x120)
    x189, x191 = masked(x160, x132) + masked(x187, x125), masked(x188, x122)
    x190 = masked(x160, x130) + masked(masked(c1, -x166), x128) + 1.0 / np.sqrt(dt[-1]) * x189
    x192 = 1.0 / np.sqrt(dt[-1]) * x191 + masked(masked(c1, x160 - x170), x111)
    x194 = x93 * (c8 * (x193 + c51 * masked(-(x190 + x192), x162)))
    x195, x198 = last_S * x29 * x194, grouped(rest_0[:, -1], groups)
    x196, x252 = -x195, x29 * x194
    x197, x258 = x196.sum(0), grouped(rest_0, groups)
    paid_4_bar, weight_4_bar, S_4_bar, x_bar = x134, 0.0, c9, c9
    x266, x270, x235, x276 = [], [], [], []
    for n4 in range(size_j)[::-1]:
        centre4, beta4, x200 = S_by_step[n4] * x_by_step[n4], c11[n4], np.heaviside(1.0 - c41[n4] + c42[n4] - x52, 0.0)
        x199 = masked(np.einsum("a...,a...->...", S_4_bar, centre4), x_by_step1[n4])
        x201, x202 = 1.0 - x200, np.heaviside(1.0 + c42[n4] - x52, 0.0)
        x203, x205 = c38[n4] * x201 * x202, masked(beta4 * x199, 1.0 / x_by_step2[n4])
        x204, x206 = x203 * (1.0 - c44 * c38[n4] * x201 * x202), x203 + c12[n4] * (x202 + x200 * (1.0 - x202))
        x207, x208 = 1.0 - c45 * x206, c12[n4] + x203
        x209, x210, x212 = x207 * x208, 1.0 - c46 * x208, 1.0 - c43 * c38[n4] * x201 * x202
        x211, lower2 = x206 * x210, c38[n4] * p_by_step[n4] * x201 * x202 * x212 + x204 * p_1_by_step[n4]
        upper4 = 1.0 - x209 - x211 + p_1_by_step[n4] * x207 * x208 + p_by_step[n4] * x206 * x210
        x213 = upper4 - lower2
        x214 = np.heaviside(x213, 0.0)
        x215 = (x205 * (0.999999999999999 * u_by_step[n4]) + weight_4_bar * weight_by_step[n4]) * x214
        x216, x218 = 0.999999999999999 * x205 - x215, coupon * c12[n4] * c15[n4] * x200
        x217 = -masked(x204 * x216 + x209 * x215, x_by_step3[n4])
        x219 = x216 * (x203 * x212) + x211 * x215 + (-paid_4_bar) * (x218 * weight_by_step[n4])
        x220 = -masked(x219, x_by_step4[n4])
        x221 = grouped(masked(x220, c20 - position_by_step[n4]), groups).sum(0)
        x222 = 1.0 / beta4**2 * (grouped(masked(x217, c7 - position_by_step[n4]), groups).sum(0) + x221)
        x223 = grouped(masked(x199, z_by_step[n4]), groups).sum(0) + x222
        x224 = c8 * centre4
        x225 = c8 * masked(1.0 / beta4 * (x217 + x220), 1.0 / extreme(x224, 0, -1)) * chosen(x224, 0, -1)
        x226 = masked(S_4_bar, x_by_step1[n4]) + x225
        x227 = centre4 * x226
        x228, mass3 = -x227, x213 * x214
        x229, x231, x233 = x228.sum(0), grouped(x228, groups).sum(0), x_by_step[n4] * x226
        x230 = 1.0 / c5.sum(0) * x229
        x232 = masked(weight_4_bar, mass3) + masked(paid_4_bar, x218 - x218 * p_by_step[n4])
        x234 = x_bar + np.einsum("ab...,ab...->b...", grouped(x227, groups), grouped(rest_0[:, n4], groups))
        x266.append(x223)
        x270.append(x230)
        x235.append(x229)
        x276.append(x231)
        (paid_4_bar, weight_4_bar, S_4_bar, x_bar) = (paid_4_bar, x232, x233, x234)
    x266 = stacked(x266[::-1])
    x270 = stacked(x270[::-1])
    x235 = stacked(x235[::-1])
    x276 = stacked(x276[::-1])
    last_S_4_bar, last_weight_4_bar, paid_4_bar1, S_4_bar1 = x252, x175, x134, c9
    weight_4_bar1, x_bar1, x267, x271 = 0.0, c9, [], []
    x257, x277 = [], []
    for n5 in range(size_j)[::-1]:
        centre5, beta5, c56 = S_by_step1[n5] * x_by_step5[n5], c11[n5], coupon * c12[n5] * c15[n5]
        x236 = masked(np.einsum("a...,a...->...", S_4_bar1, centre5), x_by_step6[n5])
        x237 = -paid_4_bar1 * weight_by_step1[n5]
        x238, c57 = -masked(c56 * x237, x_by_step7[n5]), c12[n5] * c15[n5]
        x241 = grouped(masked(x238, c20 - position_by_step1[n5]), groups).sum(0)
        x239 = masked(beta5 * x236, 1.0 / x_by_step8[n5]) * (0.999999999999999 * u_by_step1[n5])
        x240 = -masked(c12[n5] * (weight_4_bar1 * weight_by_step1[n5] + x239) + c57 * x237, x_by_step9[n5])
        x242 = 1.0 / beta5**2 * (x241 + grouped(masked(x240, c7 - position_by_step1[n5]), groups).sum(0))
        x243 = grouped(masked(x236, z_by_step1[n5]), groups).sum(0) + x242
        x244 = c8 * centre5
        x245 = c8 * masked(1.0 / beta5 * (x238 + x240), 1.0 / extreme(x244, 0, -1)) * chosen(x244, 0, -1)
        x246 = masked(S_4_bar1, x_by_step6[n5]) + x245
        x247 = centre5 * x246
        x248, x253, upper5 = -x247, last_S_4_bar + x_by_step5[n5] * x246, 1.0 - c12[n5] + c12[n5] * p_by_step1[n5]
        x249, x251 = x248.sum(0), grouped(x248, groups).sum(0)
        x250 = 1.0 / c5.sum(0) * x249
        x254 = masked(paid_4_bar1, c16[n5] + c17[n5] - c57 * p_by_step1[n5] - c56 * p_1_by_step1[n5])
        x255 = last_weight_4_bar + masked(weight_4_bar1, upper5) + x254
        x256 = x_bar1 + np.einsum("ab...,ab...->b...", grouped(x247, groups), grouped(rest_0[:, n5], groups))
        x267.append(x243)
        x271.append(x250)
        x257.append(x249)
        x277.append(x251)
        (last_S_4_bar, last_weight_4_bar, paid_4_bar1, S_4_bar1, weight_4_bar1, x_bar1) = (c9, 0.0, paid_4_bar1, x253,
            x255, x256)
    x267 = stacked(x267[::-1])
    x271 = stacked(x271[::-1])
    x257 = stacked(x257[::-1])
    x277 = stacked(x277[::-1])
    x259 = np.einsum("ab...,acb...->c...", grouped(x235 + x257, groups), x258)
    x260 = -(np.einsum("a...,ab...->b...", grouped(x197, groups), x198) + x259)
    x261 = grouped(masked(-x187, x42) + masked(-x188, x38), groups)
    x262 = np.einsum("a...,a...->...", x261, grouped(x31, groups))
    x263 = dt[-1] * 0.5 * c34 * (1.0 / c5.sum(0)**2 * (grouped(masked(x46 * x161, x42), groups).sum(0) + x262))
    x264 = 0.5 * np.sqrt(dt[-1]) * (1.0 / c29 * (grouped(x189, groups).sum(0) + grouped(x191, groups).sum(0)))
    x265 = 1.0 / c50 * (grouped(masked(x190, x39), groups).sum(0) + grouped(masked(x192, x33), groups).sum(0))
    x268 = x263 + x264 + 0.5 * x265 + (-0.5) * np.einsum("a...,a...->...", 1.0 / c29 * (x266 + x267), c10)
    x269 = -(x268 + np.einsum("a...,a...->...", 1.0 / (c5.sum(0)**2 * volatility) * x260, c4))
    x272 = x269 + np.einsum("a...,ab...->b...", grouped(1.0 / c5.sum(0) * x197, groups), x198)
    x273 = c22 * x260 + 1.0 / c14 * (x272 + np.einsum("ab...,acb...->c...", grouped(x270 + x271, groups), x258))
    x275 = dt[-1] * volatility * grouped(x196, groups).sum(0) + c4 * x273
    x274 = (1.0 / c14)[:, None] * (1.0 / volatility * x269 + 1.0 / (c5.sum(0) * volatility) * x260)
    x278 = np.einsum("ab...,ab...->a...", x276 + x277, dt * volatility[:, None])
    x279 = 1.0 / volatility * (x_bar + np.einsum("ab...,ab...->b...", grouped(x195, groups), x198) + x_bar1)
    yield "adjoint.vega", x275 + np.einsum("ab...,ab...->a...", x274, c3) + x278 + x279

def pathwise(coupon, dividend, level, missed, protection, rate, spot, start, trigger, volatility, t, size_j, due_0,
        brownian, **_):
    """For `malliavin run`. No weight is spent."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    S = forward * growth
    x1 = extreme(1.0 / start * S[:, -1], 0, -1)  # worst(S[i](T)/start[i])
    x6 = np.exp(-rate * t[-1]) * (x1 * np.heaviside(protection - x1, 0.0) + np.heaviside(x1 - protection, 1.0))
    alive, missed1, flow_at_dates = 1.0, missed, []
    for n in range(size_j):
        c1 = np.heaviside(due_0, 0.0)[n]
        x2 = extreme(1.0 / start * S[:, n], 0, -1)  # worst(S[i]/start[i])
        holds_1 = np.heaviside(x2 - trigger, 1.0)
        going, x4, holds, c2 = 1.0 - holds_1, 1.0 + missed1, np.heaviside(x2 - level, 1.0), np.exp(-rate * t)[n]
        going_1, missed_1 = 1.0 - c1 + c1 * going, x4 * (1.0 - holds)
        x3, missed_2 = alive * going_1, (1.0 - np.heaviside(due_0, 0.0))[n] * missed1 + c1 * missed_1
        x5 = c1 * alive * (c2 * holds_1 + coupon * c2 * x4 * holds)
        flow_at_dates.append(x5)
        alive, missed1 = x3, missed_2
    flow_at_dates = stacked(flow_at_dates)
    x7 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x6 * alive + x7

def localized(coupon, dividend, level, missed, protection, rate, spot, start, trigger, volatility, t, dt, size_i,
        size_j, due_0, precision, width_adjoint_delta, width_adjoint_vega, width_delta, width_vega, spread_0, spread_1,
        spread_2, brownian, groups=None, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1, forward = 1.0 / start, spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    S = forward * growth
    x1, c2, c5, c7 = c1 * S[:, -1], np.heaviside(due_0, 0.0), np.exp(-rate * t), 0.0 * ones(size_i)
    x2 = extreme(x1, 0, -1)  # worst(S[i](T)/start[i])
    x3, x4, c4, c8 = protection - x2, x2 - protection, 1.0 - c2, 0.3333333333333333 / (spread_2 * width_vega)
    x14 = chosen(c1[:, None] * S, 0, -1)  # is_worst(S[i]/start[i], k)
    c9, c12 = 0.3333333333333333 / (spread_1 * width_vega), 0.3333333333333333 / (spread_2 * width_adjoint_vega)
    c10 = 0.3333333333333333 / (spread_2 * width_adjoint_delta)
    c11 = 0.3333333333333333 / (spread_1 * width_adjoint_delta)
    c13 = 0.3333333333333333 / (spread_1 * width_adjoint_vega)
    alive, missed1, soft_alive_1, soft_alive = 1.0, missed, c7, 1.0
    soft_missed, soft_missed_3, soft_alive_3, soft_alive_2 = missed, c7, c7, 1.0
    soft_missed_6, soft_missed_9, soft_alive_4, soft_missed_12 = missed, c7, 1.0, missed
    soft_alive_6, soft_missed_18, flow_at_dates, soft_flow_at_dates = 1.0, missed, [], []
    soft_flow_1_at_dates, soft_flow_2_at_dates, soft_flow_3_at_dates, soft_flow_4_at_dates = [], [], [], []
    soft_flow_6_at_dates, soft_missed_12_by_step, soft_alive_4_by_step, soft_missed_18_by_step = [], [], [], []
    soft_alive_6_by_step = []
    for n in range(size_j):
        c3, x5 = 1.0 - c2[n], c1 * S[:, n]
        x6 = extreme(x5, 0, -1)  # worst(S[i]/start[i])
        x7 = x6 - trigger
        holds_1 = np.heaviside(x7, 1.0)
        going, x9, x10 = 1.0 - holds_1, 1.0 + missed1, x6 - level
        going_1, holds, c6 = c3 + c2[n] * going, np.heaviside(x10, 1.0), coupon * c5[n]
        x8, missed_1, x11 = alive * going_1, x9 * (1.0 - holds), c2[n] * alive * (c5[n] * holds_1 + c6 * x9 * holds)
        missed_2 = c4[n] * missed1 + c2[n] * missed_1
        x12 = np.maximum(np.minimum(0.3333333333333333 / (width_delta * spread_2) * x7, 1), -1)
        x13 = x12**2
        x15 = 0.3333333333333333 / (width_delta * spread_2 * spot * start) * (0.75 - 0.75 * x13) * S[:, n]
        soft_holds_2, soft_holds = x15 * x14[:, n], 0.5 + x12 * (0.75 - 0.25 * x13)
        soft_going_2, soft_going = -soft_holds_2, 1.0 - soft_holds
        soft_going_3, soft_going_1, x18 = c2[n] * soft_going_2, c3 + c2[n] * soft_going, 1.0 + soft_missed
        x16 = soft_alive * soft_going_3 + soft_going_1 * soft_alive_1
        x17 = soft_alive * soft_going_1
        x19 = np.maximum(np.minimum(0.3333333333333333 / (width_delta * spread_1) * x10, 1), -1)
        x20 = x19**2
        soft_holds_1 = 0.5 + x19 * (0.75 - 0.25 * x20)
        x21, x22 = 1.0 - soft_holds_1, c5[n] * soft_holds + c6 * x18 * soft_holds_1
        soft_missed_1, x23 = x18 * x21, c2[n] * soft_alive * x22
        soft_missed_2 = c4[n] * soft_missed + c2[n] * soft_missed_1
        x24 = 0.3333333333333333 / (width_delta * spread_1 * spot * start) * (0.75 - 0.75 * x20) * S[:, n]
        soft_holds_3 = x24 * x14[:, n]
        x25 = x18 * soft_holds_3
        soft_missed_4 = x21 * soft_missed_3 - x25
        soft_missed_5, x28 = c4[n] * soft_missed_3 + c2[n] * soft_missed_4, np.maximum(np.minimum(c8 * x7, 1), -1)
        x26 = soft_alive * (c5[n] * soft_holds_2 + c6 * (x25 + soft_holds_1 * soft_missed_3))
        x27, x29 = c2[n] * (x26 + x22 * soft_alive_1), x28**2
        x30 = x5 * x14[:, n] * brownian[:, n] - volatility * t[n] / start * S[:, n] * x14[:, n]
        soft_holds_6, soft_holds_4 = c8 * (0.75 - 0.75 * x29) * x30, 0.5 + x28 * (0.75 - 0.25 * x29)
        soft_going_6, soft_going_4 = -soft_holds_6, 1.0 - soft_holds_4
        soft_going_7, soft_going_5, x33 = c2[n] * soft_going_6, c3 + c2[n] * soft_going_4, 1.0 + soft_missed_6
        x31 = soft_alive_2 * soft_going_7 + soft_going_5 * soft_alive_3
        x32, x34 = soft_alive_2 * soft_going_5, np.maximum(np.minimum(c9 * x10, 1), -1)
        x35 = x34**2
        soft_holds_5 = 0.5 + x34 * (0.75 - 0.25 * x35)
        x36, x37 = 1.0 - soft_holds_5, c5[n] * soft_holds_4 + c6 * x33 * soft_holds_5
        soft_missed_7, x38, soft_holds_7 = x33 * x36, c2[n] * soft_alive_2 * x37, c9 * (0.75 - 0.75 * x35) * x30
        soft_missed_8, x39 = c4[n] * soft_missed_6 + c2[n] * soft_missed_7, x33 * soft_holds_7
        soft_missed_10 = x36 * soft_missed_9 - x39
        soft_missed_11, x42 = c4[n] * soft_missed_9 + c2[n] * soft_missed_10, np.maximum(np.minimum(c10 * x7, 1), -1)
        x40 = soft_alive_2 * (c5[n] * soft_holds_6 + c6 * (x39 + soft_holds_5 * soft_missed_9))
        x41, soft_holds_8 = c2[n] * (x40 + x37 * soft_alive_3), 0.5 + x42 * (0.75 - 0.25 * x42**2)
        soft_going_8, x44, x45 = 1.0 - soft_holds_8, 1.0 + soft_missed_12, np.maximum(np.minimum(c11 * x10, 1), -1)
        soft_going_9, soft_holds_9 = c3 + c2[n] * soft_going_8, 0.5 + x45 * (0.75 - 0.25 * x45**2)
        x43, soft_missed_13 = soft_alive_4 * soft_going_9, x44 * (1.0 - soft_holds_9)
        soft_missed_14, x47 = c4[n] * soft_missed_12 + c2[n] * soft_missed_13, np.maximum(np.minimum(c12 * x7, 1), -1)
        x46 = c2[n] * soft_alive_4 * (c5[n] * soft_holds_8 + c6 * x44 * soft_holds_9)
        soft_holds_12 = 0.5 + x47 * (0.75 - 0.25 * x47**2)
        soft_going_12, x49, x50 = 1.0 - soft_holds_12, 1.0 + soft_missed_18, np.maximum(np.minimum(c13 * x10, 1), -1)
        soft_going_13, soft_holds_13 = c3 + c2[n] * soft_going_12, 0.5 + x50 * (0.75 - 0.25 * x50**2)
        x48, soft_missed_19 = soft_alive_6 * soft_going_13, x49 * (1.0 - soft_holds_13)
        soft_missed_20 = c4[n] * soft_missed_18 + c2[n] * soft_missed_19
        x51 = c2[n] * soft_alive_6 * (c5[n] * soft_holds_12 + c6 * x49 * soft_holds_13)
        flow_at_dates.append(x11)
        soft_flow_at_dates.append(x23)
        soft_flow_1_at_dates.append(x27)
        soft_flow_2_at_dates.append(x38)
        soft_flow_3_at_dates.append(x41)
        soft_flow_4_at_dates.append(x46)
        soft_flow_6_at_dates.append(x51)
        soft_missed_12_by_step.append(soft_missed_12)
        soft_alive_4_by_step.append(soft_alive_4)
        soft_missed_18_by_step.append(soft_missed_18)
        soft_alive_6_by_step.append(soft_alive_6)
        alive, missed1, soft_alive_1, soft_alive = x8, missed_2, x16, x17
        soft_missed, soft_missed_3, soft_alive_3, soft_alive_2 = soft_missed_2, soft_missed_5, x31, x32
        soft_missed_6, soft_missed_9, soft_alive_4, soft_missed_12 = soft_missed_8, soft_missed_11, x43, soft_missed_14
        soft_alive_6, soft_missed_18 = x48, soft_missed_20
    flow_at_dates = stacked(flow_at_dates)
    soft_flow_at_dates = stacked(soft_flow_at_dates)
    soft_flow_1_at_dates = stacked(soft_flow_1_at_dates)
    soft_flow_2_at_dates = stacked(soft_flow_2_at_dates)
    soft_flow_3_at_dates = stacked(soft_flow_3_at_dates)
    soft_flow_4_at_dates = stacked(soft_flow_4_at_dates)
    soft_flow_6_at_dates = stacked(soft_flow_6_at_dates)
    x52 = np.exp(-rate * t[-1]) * (x2 * np.heaviside(x3, 0.0) + np.heaviside(x4, 1.0)) * alive
    x53 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x52 + x53
    c14 = 0.3333333333333333 / (spread_0 * width_delta)
    x54, x57 = np.maximum(np.minimum(c14 * x3, 1), -1), np.maximum(np.minimum(c14 * x4, 1), -1)
    x55, x58, c15 = x54**2, x57**2, 1.0 / (spot * start)
    x56 = 0.5 + x54 * (0.75 - 0.25 * x55)
    x59 = x2 * x56 + (0.5 + x57 * (0.75 - 0.25 * x58))
    x60 = chosen(x1, 0, -1)  # is_worst(S[i](T)/start[i], k)
    c16 = 0.3333333333333333 / (spread_0 * width_delta * spot * start)
    x61 = c15 * x56 * S[:, -1] * x60 + c16 * (0.75 - 0.75 * x58) * S[:, -1] * x60
    x62 = x59 * soft_alive_1 + soft_alive * (x61 - c16 * x2 * (0.75 - 0.75 * x55) * S[:, -1] * x60)
    x63 = (flow_at_dates - soft_flow_at_dates).sum(0)  # Σt(flow - soft_flow)
    c17 = np.einsum("ab...->ba...", precision)
    x64 = np.einsum("a...,ab...->b...", brownian[:, 0], c17)  # Σi(ρ⁻¹[k,i]·B[i](t₁))
    x65 = 1.0 / (t[0] * spot * volatility) * (x52 - np.exp(-rate * t[-1]) * x59 * soft_alive + x63) * x64
    x66 = soft_flow_1_at_dates.sum(1)  # Σt(soft_flow_1[k])
    yield "delta", np.exp(-rate * t[-1]) * x62 + x65 + x66
    c18 = 0.3333333333333333 / (spread_0 * width_vega)
    x67, x70 = np.maximum(np.minimum(c18 * x3, 1), -1), np.maximum(np.minimum(c18 * x4, 1), -1)
    x68, x71, x73, x74 = x67**2, x70**2, x1 * x60 * brownian[:, -1], t[-1] * volatility / start * S[:, -1] * x60
    x69, x75 = 0.5 + x67 * (0.75 - 0.25 * x68), x73 - x74
    x72 = x2 * x69 + (0.5 + x70 * (0.75 - 0.25 * x71))
    x76 = x69 * x75 + c18 * (0.75 - 0.75 * x71) * x75 + c18 * x2 * (0.75 - 0.75 * x68) * (x74 - x73)
    x82 = np.exp(-rate * t[-1]) * (x72 * soft_alive_3 + soft_alive_2 * x76)
    x77 = (flow_at_dates - soft_flow_2_at_dates).sum(0)  # Σt(flow - soft_flow_2)
    x81 = x52 - np.exp(-rate * t[-1]) * x72 * soft_alive_2 + x77
    x78 = increment(brownian, 1)  # Δ(B[i])
    c19 = np.einsum("ab...->ba...", c17)
    x79 = np.einsum("ab...,ab...->a...", x78, np.einsum("ab...,cab...->cb...", x78, 1.0 / dt * c19[:, :, None]))
    x80 = np.einsum("a...,ab...->b...", brownian[:, -1], c17)  # Σi(ρ⁻¹[k,i]·B[i](T))
    x83 = soft_flow_3_at_dates.sum(1)  # Σt(soft_flow_3[k])
    yield "vega", x82 + x81 * (1.0 / volatility * x79 - (size_j / volatility + x80)) + x83
    c20 = 0.3333333333333333 / (spread_0 * width_adjoint_delta)
    x84, x87 = np.maximum(np.minimum(c20 * x3, 1), -1), np.maximum(np.minimum(c20 * x4, 1), -1)
    x85, x88 = x84**2, x87**2
    x86, x91 = 0.5 + x84 * (0.75 - 0.25 * x85), np.ravel(groups)
    x89, x93 = x2 * x86 + (0.5 + x87 * (0.75 - 0.25 * x88)), np.exp(-rate * t[-1]) * x91
    x90 = (flow_at_dates - soft_flow_4_at_dates).sum(0)  # Σt(flow - soft_flow_4)
    x92 = grouped(1.0 / t[0] * (x52 - np.exp(-rate * t[-1]) * x89 * soft_alive_4 + x90) * x91, groups)
    x94, x96 = soft_alive_4 * x93, x60 * growth[:, -1]
    x95 = c20 * x2 * ((0.75 - 0.75 * x85) * (-x94)) + c20 * ((0.75 - 0.75 * x88) * x94) + x86 * x94
    x97 = forward[:, -1] * (c15 * np.einsum("a...,ab...->b...", grouped(x95, groups), grouped(x96, groups)))
    x116 = 1.0 / (spot * volatility) * np.einsum("a...,ab...->b...", x92, grouped(x64, groups)) + x97
    x110, x114 = x89 * x93, growth * x14
    soft_alive_5_bar, soft_missed_15_bar, x113 = x110, 0.0, []
    for n1 in range(size_j)[::-1]:
        x98, c21, x99 = 1.0 + soft_missed_12_by_step[n1], coupon * c5[n1], c2[n1] * x91
        x100, x102, x103 = x99 * soft_alive_4_by_step[n1], c2[n1] * soft_missed_15_bar, extreme(c1 * S[:, n1], 0, -1)
        x101, x104 = c21 * x100, np.maximum(np.minimum(c11 * (x103 - level), 1), -1)
        x105 = x104**2
        x108 = c5[n1] * x100 - c2[n1] * (soft_alive_5_bar * soft_alive_4_by_step[n1])
        x106 = np.maximum(np.minimum(c10 * (x103 - trigger), 1), -1)
        x107, soft_holds_9_1 = x106**2, 0.5 + x104 * (0.75 - 0.25 * x105)
        x109 = c11 * (x98 * (x101 - x102) * (0.75 - 0.75 * x105)) + x108 * (c10 * (0.75 - 0.75 * x107))
        soft_holds_8_1 = 0.5 + x106 * (0.75 - 0.25 * x107)
        soft_going_8_1 = 1.0 - soft_holds_8_1
        soft_going_9_1 = 1.0 - c2[n1] + c2[n1] * soft_going_8_1
        x111 = x99 * (c5[n1] * soft_holds_8_1 + c21 * x98 * soft_holds_9_1) + soft_alive_5_bar * soft_going_9_1
        x112 = soft_holds_9_1 * x101 + x102 * (1.0 - soft_holds_9_1) + c4[n1] * soft_missed_15_bar
        x113.append(x109)
        soft_alive_5_bar, soft_missed_15_bar = x111, x112
    x113 = stacked(x113[::-1])
    x115 = c15[:, None] * np.einsum("ab...,acb...->cb...", grouped(x113, groups), grouped(x114, groups))
    yield "adjoint.delta", x116 + np.einsum("ab...,ab...->a...", x115, forward)
    c22 = 0.3333333333333333 / (spread_0 * width_adjoint_vega)
    x117, x120 = np.maximum(np.minimum(c22 * x3, 1), -1), np.maximum(np.minimum(c22 * x4, 1), -1)
    x118, x121 = x117**2, x120**2
    x119 = 0.5 + x117 * (0.75 - 0.25 * x118)
    x122 = x2 * x119 + (0.5 + x120 * (0.75 - 0.25 * x121))
    x123 = (flow_at_dates - soft_flow_6_at_dates).sum(0)  # Σt(flow - soft_flow_6)
    x124 = (x52 - np.exp(-rate * t[-1]) * x122 * soft_alive_6 + x123) * x91
    x125 = grouped(-x124, groups)
    x128 = np.einsum("a...,ab...->b...", x125, grouped(x80, groups))
    x126 = np.einsum("abc...,adc...->bdc...", grouped(x124 * x78, groups), grouped(x78, groups))
    x127 = np.einsum("ab...,ab...->a...", np.einsum("abc...,c...->ab...", x126, 1.0 / dt), c19)
    x129 = soft_alive_6 * x93
    x130 = c22 * x2 * ((0.75 - 0.75 * x118) * (-x129)) + c22 * ((0.75 - 0.75 * x121) * x129) + x119 * x129
    x131 = grouped(x96 * (forward[:, -1] / start * x130), groups)
    x132 = x128 + 1.0 / volatility * (size_j * x125.sum(0) + x127) + t[-1] * volatility * (-x131.sum(0))
    x151 = x132 + np.einsum("ab...,ab...->b...", x131, grouped(brownian[:, -1], groups))
    x145 = x122 * x93
    soft_alive_7_bar, soft_missed_21_bar, x149 = x145, 0.0, []
    for n2 in range(size_j)[::-1]:
        x133, c23, x134 = 1.0 + soft_missed_18_by_step[n2], coupon * c5[n2], c2[n2] * x91
        x135, x137, x138 = x134 * soft_alive_6_by_step[n2], c2[n2] * soft_missed_21_bar, extreme(c1 * S[:, n2], 0, -1)
        x136, x139 = c23 * x135, np.maximum(np.minimum(c13 * (x138 - level), 1), -1)
        x140 = x139**2
        x143 = c5[n2] * x135 - c2[n2] * (soft_alive_7_bar * soft_alive_6_by_step[n2])
        x141 = np.maximum(np.minimum(c12 * (x138 - trigger), 1), -1)
        x142, soft_holds_13_1 = x141**2, 0.5 + x139 * (0.75 - 0.25 * x140)
        x144 = c13 * (x133 * (x136 - x137) * (0.75 - 0.75 * x140)) + x143 * (c12 * (0.75 - 0.75 * x142))
        soft_holds_12_1 = 0.5 + x141 * (0.75 - 0.25 * x142)
        x146 = x134 * (c5[n2] * soft_holds_12_1 + c23 * x133 * soft_holds_13_1)
        soft_going_12_1 = 1.0 - soft_holds_12_1
        soft_going_13_1 = 1.0 - c2[n2] + c2[n2] * soft_going_12_1
        x147 = x146 + soft_alive_7_bar * soft_going_13_1
        x148 = soft_holds_13_1 * x136 + x137 * (1.0 - soft_holds_13_1) + c4[n2] * soft_missed_21_bar
        x149.append(x144)
        soft_alive_7_bar, soft_missed_21_bar = x147, x148
    x149 = stacked(x149[::-1])
    x150 = grouped(x114 * (forward / start[:, None] * x149), groups)
    x152 = x151 + np.einsum("ab...,ab...->a...", -x150.sum(0), volatility[:, None] * t)
    yield "adjoint.vega", x152 + np.einsum("abc...,abc...->b...", x150, grouped(brownian, groups))

def weight(coupon, dividend, level, missed, protection, rate, spot, start, trigger, volatility, t, dt, size_j, due_0,
        precision, brownian, groups=None, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    S = forward * growth
    x1 = extreme(1.0 / start * S[:, -1], 0, -1)  # worst(S[i](T)/start[i])
    x2 = x1 * np.heaviside(protection - x1, 0.0) + np.heaviside(x1 - protection, 1.0)
    alive, missed1, flow_at_dates = 1.0, missed, []
    for n in range(size_j):
        c1 = np.heaviside(due_0, 0.0)[n]
        x3 = extreme(1.0 / start * S[:, n], 0, -1)  # worst(S[i]/start[i])
        holds_1 = np.heaviside(x3 - trigger, 1.0)
        going, x5, holds, c2 = 1.0 - holds_1, 1.0 + missed1, np.heaviside(x3 - level, 1.0), np.exp(-rate * t)[n]
        going_1, missed_1 = 1.0 - c1 + c1 * going, x5 * (1.0 - holds)
        x4, missed_2 = alive * going_1, (1.0 - np.heaviside(due_0, 0.0))[n] * missed1 + c1 * missed_1
        x6 = c1 * alive * (c2 * holds_1 + coupon * c2 * x5 * holds)
        flow_at_dates.append(x6)
        alive, missed1 = x4, missed_2
    flow_at_dates = stacked(flow_at_dates)
    x7 = np.exp(-rate * t[-1]) * x2 * alive
    x8 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x7 + x8
    c3 = np.einsum("ab...->ba...", precision)
    x9 = np.einsum("a...,ab...->b...", brownian[:, 0], c3)  # Σi(ρ⁻¹[k,i]·B[i](t₁))
    x10 = np.exp(-rate * t[-1]) / (t[0] * spot * volatility) * x2 * alive * x9
    yield "delta", 1.0 / (t[0] * spot * volatility) * x8 * x9 + x10
    c4, c5, c6 = 1.0 / volatility, 1.0 / dt, np.einsum("ab...->ba...", c3)
    x11 = increment(brownian, 1)  # Δ(B[i])
    x12 = np.einsum("ab...,ab...->a...", x11, np.einsum("ab...,cab...->cb...", x11, c5 * c6[:, :, None]))
    x13 = np.einsum("a...,ab...->b...", brownian[:, -1], c3)  # Σi(ρ⁻¹[k,i]·B[i](T))
    x14 = running((c5 * x11)[:, None] * x11, 2)  # cumulative(Δ(B[i])·Δ(B[k])/Δt)
    x15 = np.einsum("abc...,ab...->bc...", x14, c3)  # Σi(ρ⁻¹[k,i]·cumulative(Δ(B[i])·Δ(B[k])/Δt))
    c7 = running(1.0 * ones(size_j), 0)
    x16 = np.einsum("ab...,ac...->cb...", brownian, c3)  # Σi(ρ⁻¹[k,i]·B[i])
    x17 = np.einsum("ab...,b...->a...", c4[:, None] * x15 - (c7 / volatility[:, None] + x16), flow_at_dates)
    yield "vega", x7 * (c4 * x12 - (size_j / volatility + x13)) + x17
    x18 = np.ravel(groups)
    x19 = grouped(np.exp(-rate * t[-1]) / t[0] * x2 * alive * x18 + 1.0 / t[0] * x8 * x18, groups)
    yield "adjoint.delta", 1.0 / (spot * volatility) * np.einsum("a...,ab...->b...", x19, grouped(x9, groups))
    x20, x22 = x18 * flow_at_dates, x7 * x18
    x21, x23 = grouped(-x20, groups), grouped(-x22, groups)
    x24 = np.einsum("ab...,acb...->c...", x21, grouped(x16, groups))
    x25 = np.einsum("ab...,acb...->c...", grouped(x20, groups), grouped(x15, groups))
    x26 = np.einsum("abc...,adc...->bdc...", grouped(x22 * x11, groups), grouped(x11, groups))
    x27 = np.einsum("ab...,ab...->a...", np.einsum("abc...,c...->ab...", x26, c5), c6)
    x28 = c4 * (np.einsum("a...,a...->...", x21.sum(0), c7) + size_j * x23.sum(0) + x25 + x27)
    yield "adjoint.vega", x24 + np.einsum("a...,ab...->b...", x23, grouped(x13, groups)) + x28

def to_bump(coupon, dividend, level, missed, protection, rate, spot, start, trigger, volatility, t, size_j, due_0,
        brownian, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward = spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    S = forward * growth
    x1 = extreme(1.0 / start * S[:, -1], 0, -1)  # worst(S[i](T)/start[i])
    x6 = np.exp(-rate * t[-1]) * (x1 * np.heaviside(protection - x1, 0.0) + np.heaviside(x1 - protection, 1.0))
    alive, missed1, flow_at_dates = 1.0, missed, []
    for n in range(size_j):
        c1 = np.heaviside(due_0, 0.0)[n]
        x2 = extreme(1.0 / start * S[:, n], 0, -1)  # worst(S[i]/start[i])
        holds_1 = np.heaviside(x2 - trigger, 1.0)
        going, x4, holds, c2 = 1.0 - holds_1, 1.0 + missed1, np.heaviside(x2 - level, 1.0), np.exp(-rate * t)[n]
        going_1, missed_1 = 1.0 - c1 + c1 * going, x4 * (1.0 - holds)
        x3, missed_2 = alive * going_1, (1.0 - np.heaviside(due_0, 0.0))[n] * missed1 + c1 * missed_1
        x5 = c1 * alive * (c2 * holds_1 + coupon * c2 * x4 * holds)
        flow_at_dates.append(x5)
        alive, missed1 = x3, missed_2
    flow_at_dates = stacked(flow_at_dates)
    x7 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x6 * alive + x7

def conditions(start, volatility, precision, regular, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    yield "0", volatility
    yield "1", 1.0 / start
    yield "2", regular
    c1 = ((np.einsum("ab...->ba...", precision) / volatility[:, None]).sum(0) / volatility).sum(0)
    yield "3", np.abs(c1)
    yield "4", np.abs(start)
    yield "5", volatility
    yield "6", np.abs(1.0 / c1)
    yield "7", volatility
    yield "8", np.abs(start)

def probe(coupon, dividend, level, missed, protection, rate, spot, start, trigger, volatility, t, size_j, due_0,
        brownian, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    c1, forward = 1.0 / start, spot[:, None] * np.exp((rate - dividend - 0.5 * volatility**2)[:, None] * t)
    growth = exp_of_product(volatility[:, None], brownian)
    S = forward * growth
    x1 = extreme(c1 * S[:, -1], 0, -1)  # worst(S[i](T)/start[i])
    x2 = protection - x1
    alive, missed1, flow_at_dates = 1.0, missed, []
    for n in range(size_j):
        c2 = np.heaviside(due_0, 0.0)[n]
        x3 = extreme(c1 * S[:, n], 0, -1)  # worst(S[i]/start[i])
        holds_1 = np.heaviside(x3 - trigger, 1.0)
        going, x5, holds, c3 = 1.0 - holds_1, 1.0 + missed1, np.heaviside(x3 - level, 1.0), np.exp(-rate * t)[n]
        going_1, missed_1 = 1.0 - c2 + c2 * going, x5 * (1.0 - holds)
        x4, missed_2 = alive * going_1, (1.0 - np.heaviside(due_0, 0.0))[n] * missed1 + c2 * missed_1
        x6 = c2 * alive * (c3 * holds_1 + coupon * c3 * x5 * holds)
        flow_at_dates.append(x6)
        alive, missed1 = x4, missed_2
    flow_at_dates = stacked(flow_at_dates)
    x8 = np.exp(-rate * t[-1]) * (x1 * np.heaviside(x2, 0.0) + np.heaviside(x1 - protection, 1.0)) * alive
    x7 = flow_at_dates.sum(0)  # Σt(flow)
    yield "payoff", x8 + x7
    yield "spread", x2
    x9 = extreme(c1[:, None] * S, 0, -1)  # worst(S[i]/start[i])
    yield "spread.1", level - x9
    yield "spread.2", trigger - x9
    x10 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
    yield "boundary", x10
    yield "gradient", equal(places(size_j), places(size_j)[-1]) * S[:, -1][:, None]
    yield "exposure", volatility[:, None]

def grouped(x, groups):
    """With a first axis over the paths of one group, and the groups in place of the paths."""
    x = np.broadcast_to(x, (*np.shape(x)[:-1], groups.size))
    return np.moveaxis(x.reshape(*x.shape[:-1], *groups.shape), -1, 0)

def ones(count):
    return np.ones((count, 1))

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

def chosen(x, axis, side, among=slice(None)):
    """1 at the entry that attains the extreme. Entries that tie share it."""
    entries = np.moveaxis(x, axis, 0)
    attained = np.zeros(entries.shape, bool)
    attained[among] = entries[among] == extreme(x, axis, side, among)
    tied = np.count_nonzero(attained) != attained[0].size
    return np.moveaxis(attained / attained.sum(0) if tied else attained.astype(float), 0, axis)

STAMP = {"format": 2, "model": "a46d76573c376f92", "contract": "979bec2ca501f0e3", "greeks": ["price", "delta", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"], "backend": "numpy",
    "derived": "0d23658fed4f4f07"}
MANIFEST = {"greeks": {"price": "", "delta": "i", "vega": "i"},
    "inputs": {"coupon": "", "dividend": "i", "level": "", "missed": "", "protection": "", "rate": "", "spot": "i",
        "start": "i", "trigger": "", "volatility": "i", "t": "j", "dt": "j", "size_i": ["", "size", "i"], "size_j": ["",
        "size", "j"], "due_0": ["j", "due", "0"], "precision": "ii", "regular": "", "width_adjoint_delta": ["", "width",
        "adjoint.delta"], "width_adjoint_vega": ["", "width", "adjoint.vega"], "width_delta": ["", "width", "delta"],
        "width_vega": ["", "width", "vega"], "spread_0": ["", "spread", "0"], "spread_1": ["", "spread", "1"],
        "spread_2": ["", "spread", "2"], "groups": "", "brownian": "ij", "pick": ""},
    "randomness": {"maturity": True, "brownian": True, "picks": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0, 1, 2, 3, 4, 5, 6],
        "delta": [0, 1, 2, 3, 4, 6, 5], "vega": [0, 1, 2, 6, 3, 7, 4, 5, 8], "adjoint.delta": [0, 1, 2, 3, 4, 6, 5],
        "adjoint.vega": [0, 1, 2, 6, 3, 4, 5]}, "costs": {"price": {"": 130, "i": 12, "ij": 6, "j": 4, "j*": 234,
        "j*i": 26}, "delta": {"": 167, "i": 64, "ii": 1, "ij": 6, "j": 2, "j*": 286, "j*i": 81, "j*ii": 10},
        "vega": {"": 169, "i": 93, "ii": 2, "iij": 1, "ij": 6, "j": 2, "j*": 284, "j*i": 99, "j*ii": 22},
        "adjoint.delta": {"": 242, "gi": 1, "i": 20, "ij": 6, "j": 2, "j*": 416, "j*i": 59}, "adjoint.vega": {"": 265,
        "g": 15, "gi": 21, "gii": 2, "gij": 2, "gj": 3, "i": 26, "ij": 8, "j": 4, "j*": 448, "j*g": 6, "j*gi": 2,
        "j*i": 69}}, "jumps": ["delta", "vega", "adjoint.delta", "adjoint.vega"], "conditioning": "steps",
        "adjoints": {"delta": "adjoint.delta", "vega": "adjoint.vega"}},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": [4]}, "costs": {"price": {"": 13, "i": 4,
            "ij": 8, "j": 1, "j*": 24, "j*i": 4}}, "jumps": ["price"]},
        {"function": "localized", "method": "localized", "conditions": {"price": [4], "delta": [2, 8, 7, 4], "vega": [2,
            8, 7, 4], "adjoint.delta": [2, 4, 5], "adjoint.vega": [2, 4, 5]}, "costs": {"price": {"": 13, "i": 4,
            "ij": 8, "j": 1, "j*": 24, "j*i": 4}, "delta": {"": 38, "i": 27, "ii": 1, "ij": 13, "j": 2, "j*": 60,
            "j*i": 30}, "vega": {"": 41, "+iij": 1, "i": 28, "ii": 1, "ij": 17, "j": 2, "j*": 62, "j*i": 31},
            "adjoint.delta": {"": 52, "gi": 5, "gij": 2, "i": 10, "ii": 1, "ij": 14, "j": 2, "j*": 110, "j*i": 8},
            "adjoint.vega": {"": 53, "+iij": 1, "g": 1, "gi": 9, "gii": 1, "giij": 1, "gij": 2, "i": 13, "ii": 1,
            "ij": 21, "j": 2, "j*": 110, "j*i": 8}}, "jumps": ["price", "delta", "vega", "adjoint.delta",
            "adjoint.vega"], "weighted": True, "widths": True, "adjoints": {"delta": "adjoint.delta",
            "vega": "adjoint.vega"}},
        {"function": "weight", "method": "weight", "conditions": {"price": [4], "delta": [2, 7, 4], "vega": [2, 7, 4],
            "adjoint.delta": [2, 5, 4], "adjoint.vega": [2, 4, 5]}, "costs": {"price": {"": 13, "i": 4, "ij": 8, "j": 1,
            "j*": 24, "j*i": 4}, "delta": {"": 10, "i": 10, "ii": 1, "ij": 8, "j": 1, "j*": 24, "j*i": 4},
            "vega": {"": 12, "+iij": 1, "i": 9, "ii": 1, "iij": 6, "ij": 17, "j*": 24, "j*i": 4},
            "adjoint.delta": {"": 16, "gi": 1, "i": 5, "ii": 1, "ij": 8, "j": 1, "j*": 24, "j*i": 4},
            "adjoint.vega": {"": 15, "+iij": 1, "g": 2, "gi": 5, "gii": 1, "giij": 1, "gj": 1, "i": 5, "ii": 1,
            "iij": 6, "ij": 15, "j": 3, "j*": 24, "j*i": 4}}, "jumps": ["price", "delta", "vega", "adjoint.delta",
            "adjoint.vega"], "weighted": True, "adjoints": {"delta": "adjoint.delta", "vega": "adjoint.vega"}},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "vega": []},
            "costs": {"price": {"": 13, "i": 4, "ij": 8, "j": 1, "j*": 24, "j*i": 4}}, "jumps": ["price"],
            "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 3, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["validity", "an asset has no volatility, so no direction raises every price"], ["validity",
        "1/start[i] is not above 0, so a factor or a divisor in a script may be 0"], ["validity",
        "the correlation is singular, and this estimator needs its inverse"], ["validity",
        "Σi(Σi'(ρ⁻¹[i,i']/volatility[i'])/volatility[i]) is 0, and the estimator divides by it"], ["validity",
        "start[i] is 0, and the estimator divides by it"], ["validity",
        "volatility[i] is 0, and the estimator divides by it"], ["validity",
        "1/Σi(Σi'(ρ⁻¹[i,i']/volatility[i'])/volatility[i]) is 0, and the estimator divides by it"], ["validity",
        "volatility[k] is 0, and the estimator divides by it"], ["validity",
        "start[k] is 0, and the estimator divides by it"]],
    "refusals": {"pathwise":
        {"the contract is not smooth enough for this order: differentiating it along the path would miss the jump of (worst(S[i](T)/start[i]) >= protection)":
        ["delta", "vega"]},
        "cmv":
        {"it integrates the first increment out of a payoff, and a contract with events has a jump on every date":
        ["price", "delta", "vega"]}}}
