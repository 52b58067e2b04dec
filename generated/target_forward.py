"""Greeks of a contract with events under the black-scholes model, as `malliavin generate` wrote them.

    event 0:
        pay(where(S > K, 1, leverage) * (S - K), t + 2 / 365)
        gained = gained + max(S - K, 0)
        if gained >= target:
            stop()
    at maturity, pay(0)
    S = spot·exp(t·(rate - dividend - volatility²/2) + volatility·W)

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). Numbers for which no formula is valid raise ValueError.

    `gained` is the state's value today.
    `event_dates` has an entry for each event in turn: its dates, their count, or None for all of `t`.

>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, K=95, leverage=0.5, target=0.5, gained=0.5).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr, ndtri

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float, leverage: float,
        target: float, gained: float, dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, the discounted sum of all payments."""
    target, spot, rate, dividend, volatility, K, leverage, gained = np.array([target, spot, rate, dividend, volatility,
        K, leverage, gained], float)[:, None]
    W, t = paths_last(W, t)
    event_0 = event_times(event_dates and event_dates[0], t, False)
    due_0, x0_0_when = matching(event_0, t).sum(0), column((event_0 + (2.0 * (1 / 365.0))), len(event_0))
    x0_0_paid = x0_0_when[following(event_0, t)]
    S, c1 = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W), np.abs(target) / 1000000000000.0
    alive, gained1, flow_at_dates = 1, gained, []
    for n in range(len(t)):
        y1 = np.heaviside(target - gained1 - c1 - 1e-12, 0) * np.heaviside(S[n] + gained1 - K - target, 1)
        holds = y1 + np.heaviside(gained1 + c1 + 1e-12 - target, 1)
        going, y3 = 1 - holds, S[n] - K
        going_1 = due_0[n] * going + 1 - due_0[n]
        gained_1, y2 = gained1 + due_0[n] * np.maximum(y3, 0), alive * going_1
        paid = np.exp(-x0_0_paid * rate)[n] * y3 * (leverage * np.heaviside(K - S[n], 1) + np.heaviside(y3, 0))
        y4 = due_0[n] * alive * paid
        flow_at_dates.append(y4)
        alive, gained1 = y2, gained_1
    flow_at_dates = stacked(flow_at_dates)
    return paths_first(flow_at_dates.sum(0), W)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float, leverage: float,
        target: float, gained: float, dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float, leverage: float,
        target: float, gained: float, dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float, leverage: float,
        target: float, gained: float, dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, weight], **locals())

def d_target(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float, leverage: float,
        target: float, gained: float, dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is d(target)."""
    return _estimate("d(target)", [conditional], **locals())

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, K, leverage, target, gained, dividend, event_dates):
    """By the first of these estimators that is valid for the numbers."""
    K, dividend, gained, leverage, rate, spot, target, volatility = np.array([K, dividend, gained, leverage, rate, spot,
        target, volatility], float)[:, None]
    W, t = paths_last(W, t)
    dt, size_j, event_0 = np.diff(t, axis=0, prepend=0), len(t), event_times(event_dates and event_dates[0], t, False)
    due_0, x0_0_when = matching(event_0, t).sum(0), column((event_0 + (2.0 * (1 / 365.0))), len(event_0))
    paid_0_0 = x0_0_when[following(event_0, t)]
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals())

def stacked(steps):
    return np.stack(np.broadcast_arrays(*map(np.atleast_1d, steps)), -2)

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

def matching(times, t):
    """For each of these times, 1 at its place in t, if it is after today."""
    found = np.abs(np.reshape(times, (-1, 1, 1)) - t) < 1e-9
    require(found.any((1, 2)) | (np.ravel(times) <= 0), f"t must hold the times {np.ravel(times).tolist()}")
    return 1.0 * found

def following(times, t):
    """For each of t, the first of these times that is not before it, or else the last."""
    return np.minimum(np.searchsorted(times, t[:, 0] - 1e-9), len(times) - 1)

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

def conditional(K, dividend, gained, leverage, rate, spot, target, volatility, dt, size_j, due_0, paid_0_0, W, **_):
    """For `malliavin run`. No weight is spent."""
    c2, c3, c6 = np.sqrt(dt), np.heaviside(due_0, 0.0), np.exp(-rate * paid_0_0)
    x3 = increment(W, 0)  # Δ(W)
    z_0, c15 = 1.0 / c2 * x3, np.heaviside(target - gained, 0.0)
    S, weight1, paid_1, paid_2 = spot, 1.0, 0.0, 0.0
    paid_3, gained1, holds_1, S_1 = 0.0, gained, c15, 1.0
    weight_1, weight_2, S_2, S_3 = 0.0, 0.0, 0.0, 0.0
    weight_3, gained_1, gained_2, gained_3 = 0.0, 0.0, 0.0, 0.0
    flow_at_dates = []
    for n in range(size_j):
        c1 = np.exp(rate * dt - dividend * dt - 0.5 * volatility**2 * dt)[n]
        centre, beta, c4, x1 = c1 * S, (volatility * c2)[n], 1.0 - c3[n], 1e-60 + np.maximum(K + target - gained1, 0.0)
        c5, position = 1.0 / beta, np.log(centre)
        x2 = np.log(x1) - position
        root_1, u = c5 * x2, ndtr(z_0[n])
        p_2 = ndtr(root_1)
        upper = c4 + c3[n] * p_2
        z, x6 = ndtri(1e-30 + 0.999999999999999 * upper * u), (1.0 - c3)[n] * holds_1
        x4, x7, c7 = np.exp(beta * z), c4 + c3[n] * (holds_1 - x6), (K * c3 * c6 - K * leverage * c3 * c6)[n]
        x5, x8, x9, c8 = centre * x4, weight1 * upper * x7, np.log(1e-60 + np.maximum(K, 0.0)) - position, beta**2
        root1, c9, c10, c11 = c5 * x9, np.exp(0.5 * c8), leverage * c3[n] * c6[n], c3[n] * c6[n]
        p, x10, x12, c12 = ndtr(root1), c10 * centre - c11 * centre, root1 - beta, c11 * c9
        x11, p_1, centre_1, x15 = c9 * x10, ndtr(x12), c1 * S_1, phi(x12)
        x13, position_1, x16 = c7 * p - (K * c3 * c6)[n] + x11 * p_1 + c12 * centre, centre_1 / centre, phi(root1)
        x14, root_2 = x13 * weight1, -c5 * position_1
        p_4, p_3 = root_2 * x15, root_2 * x16
        x17 = c9 * (p_1 * (c10 * centre_1 - c11 * centre_1) + x10 * p_4) + c7 * p_3 + c12 * centre_1
        flow_1, centre_2, beta_1 = weight1 * x17 + x13 * weight_1, c1 * S_2 - volatility * c1 * dt[n] * S, c2[n]
        x18, position_2, c13, c14 = paid_1 + flow_1, centre_2 / centre, beta_1 / c8, beta * c9 * beta_1
        root_4 = -(c5 * position_2 + c13 * x9)
        p_6, p_7 = x16 * root_4, x15 * (root_4 - beta_1)
        x19 = c7 * p_6 + c11 * (c9 * centre_2 + c14 * centre) + c9 * p_1 * (c10 * centre_2 - c11 * centre_2)
        flow_2, centre_3 = x13 * weight_2 + weight1 * (x19 + x11 * p_7 + c14 * x10 * p_1), c1 * S_3
        x20, position_3 = paid_2 + flow_2, centre_3 / centre
        root_6 = -c5 * position_3
        p_10, p_9 = x15 * root_6, x16 * root_6
        x21 = c9 * (p_1 * (c10 * centre_3 - c11 * centre_3) + x10 * p_10) + c7 * p_9 + c12 * centre_3
        flow_3, x23, x25 = weight1 * x21 + x13 * weight_3, gained1 + c3[n] * np.maximum(x5 - K, 0.0), beta * centre * x4
        x22, x24, x26, x28 = paid_3 + flow_3, holds_1 * (c3[n] + x6), 0.999999999999999 * u, phi(root_1)
        x27 = np.heaviside(K + target - 1e-12 - 1e-12 * np.abs(K) - 1e-12 * np.abs(target) - gained1, 0.0)
        root_3, x29 = c5 * (-(position_1 + x27 * gained_1 / x1)), phi(z)
        p_5 = root_3 * x28
        upper_1, root_5 = c3[n] * p_5, c5 * (-(position_2 + x27 * gained_2 / x1)) - c13 * x2
        z_1, x31, p_8 = x26 * upper_1 / x29, x7 * (upper * weight_1 + weight1 * upper_1), x28 * root_5
        x30, upper_2, root_7 = x4 * centre_1 + x25 * z_1, c3[n] * p_8, c5 * (x27 * (1.0 - gained_3) / x1 - position_3)
        x32, z_2, p_11 = x7 * (upper * weight_2 + weight1 * upper_2), x26 * upper_2 / x29, x28 * root_7
        x33, upper_3 = x4 * centre_2 + x5 * (beta_1 * z + beta * z_2), c3[n] * p_11
        z_3, x35 = x26 * upper_3 / x29, x7 * (upper * weight_3 + weight1 * upper_3)
        x34 = x4 * centre_3 + x25 * z_3
        x36 = np.heaviside(x5 - (K + 1e-12 + 1e-12 * np.abs(K)), 0.0)
        x37, x38, x39 = gained_1 + c3[n] * x30 * x36, gained_2 + c3[n] * x33 * x36, gained_3 + c3[n] * x34 * x36
        flow_at_dates.append(x14)
        S, weight1, paid_1, paid_2 = x5, x8, x18, x20
        paid_3, gained1, holds_1, S_1 = x22, x23, x24, x30
        weight_1, weight_2, S_2, S_3 = x31, x32, x33, x34
        weight_3, gained_1, gained_2, gained_3 = x35, x37, x38, x39
    flow_at_dates = stacked(flow_at_dates)
    x40 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x40
    yield "delta", paid_1
    yield "vega", paid_2
    yield "d(target)", paid_3

def pathwise(K, dividend, gained, leverage, rate, spot, target, volatility, t, size_j, due_0, paid_0_0, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    alive, gained1, flow_at_dates = 1.0, gained, []
    for n in range(size_j):
        c1 = np.heaviside(due_0, 0.0)[n]
        x1 = np.heaviside(target - 1e-12 - 1e-12 * np.abs(target) - gained1, 0.0)
        x2 = np.heaviside(1e-12 - target + 1e-12 * np.abs(target) + gained1, 1.0)
        holds = x1 * np.heaviside(S[n] - (K + target) + gained1, 1.0) + x2
        going, x4 = 1.0 - holds, S[n] - K
        going_1 = 1.0 - c1 + c1 * going
        x3 = alive * going_1
        x5 = leverage * np.heaviside(K - S[n], 1.0) + np.heaviside(x4, 0.0)
        paid, gained_1 = np.exp(-rate * paid_0_0)[n] * x4 * x5, gained1 + c1 * np.maximum(x4, 0.0)
        x6 = c1 * alive * paid
        flow_at_dates.append(x6)
        alive, gained1 = x3, gained_1
    flow_at_dates = stacked(flow_at_dates)
    x7 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x7

def localized(K, dividend, gained, leverage, rate, spot, target, volatility, t, dt, size_j, due_0, paid_0_0,
        width_delta, width_vega, spread_0, spread_1, spread_2, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S, c4, c7 = forward * growth, 0.3333333333333333 / (width_delta * spread_1), spot * spread_0 * width_delta
    c5, c6 = 0.3333333333333333 / (width_delta * spread_2), 0.3333333333333333 / (spread_0 * width_delta)
    c8, c9 = leverage * 0.3333333333333333, 0.3333333333333333 / (width_vega * spread_1)
    c10, c11 = 0.3333333333333333 / (width_vega * spread_2), 0.3333333333333333 / (spread_0 * width_vega)
    alive, soft_alive, soft_alive_1, soft_alive_2 = 1.0, 1.0, 0.0, 1.0
    soft_alive_3, gained1, soft_gained, soft_gained_2 = 0.0, gained, gained, 0.0
    soft_gained_4, soft_gained_6, flow_at_dates, soft_flow_at_dates = gained, 0.0, [], []
    soft_flow_1_at_dates, soft_flow_2_at_dates, soft_flow_3_at_dates = [], [], []
    for n in range(size_j):
        c1, x1 = np.heaviside(due_0, 0.0)[n], S[n] - (K + target)
        c2 = 1.0 - c1
        x2 = np.heaviside(target - 1e-12 - 1e-12 * np.abs(target) - gained1, 0.0)
        x3 = np.heaviside(1e-12 - target + 1e-12 * np.abs(target) + gained1, 1.0)
        holds = x2 * np.heaviside(x1 + gained1, 1.0) + x3
        going, c3, x5, x7 = 1.0 - holds, np.exp(-rate * paid_0_0)[n], S[n] - K, K - S[n]
        going_1, x6, x8 = c2 + c1 * going, c3 * x5, np.heaviside(x5, 0.0)
        x4, paid = alive * going_1, x6 * (leverage * np.heaviside(x7, 1.0) + x8)
        x9 = c1 * alive * paid
        x10 = np.maximum(np.minimum(c4 * (target - soft_gained), 1), -1)
        x11 = x10**2
        x12 = 0.5 + x10 * (0.75 - 0.25 * x11)
        x13 = np.maximum(np.minimum(c5 * (x1 + soft_gained), 1), -1)
        x14 = x13**2
        x15 = 0.5 + x13 * (0.75 - 0.25 * x14)
        x16 = np.maximum(np.minimum(c4 * (soft_gained - target), 1), -1)
        x17 = x16**2
        soft_holds = x12 * x15 + (0.5 + x16 * (0.75 - 0.25 * x17))
        soft_going, x19 = 1.0 - soft_holds, np.maximum(np.minimum(c6 * x7, 1), -1)
        soft_going_1, x20, x21 = c2 + c1 * soft_going, x19**2, np.maximum(np.minimum(c6 * x5, 1), -1)
        x18, x22 = soft_alive * soft_going_1, x21**2
        x23 = leverage * (0.5 + x19 * (0.75 - 0.25 * x20)) + (0.5 + x21 * (0.75 - 0.25 * x22))
        soft_paid, x25 = x6 * x23, 1.0 / spot * S[n]
        x24 = c1 * soft_alive * soft_paid
        x26 = c4 * (0.75 - 0.75 * x17) * soft_gained_2 - c4 * x15 * soft_gained_2 * (0.75 - 0.75 * x11)
        soft_holds_1 = x26 + c5 * x12 * (x25 + soft_gained_2) * (0.75 - 0.75 * x14)
        soft_going_2 = -soft_holds_1
        soft_going_3 = c1 * soft_going_2
        x27 = soft_alive * soft_going_3 + soft_alive_1 * soft_going_1
        x28 = 0.3333333333333333 / c7 * S[n] * (0.75 - 0.75 * x22) - c8 / c7 * S[n] * (0.75 - 0.75 * x20)
        soft_paid_1 = c3 * (x5 * x28 + x25 * x23)
        x29 = c1 * (soft_alive * soft_paid_1 + soft_paid * soft_alive_1)
        x30 = np.maximum(np.minimum(c9 * (target - soft_gained_4), 1), -1)
        x31 = x30**2
        x32 = 0.5 + x30 * (0.75 - 0.25 * x31)
        x33 = np.maximum(np.minimum(c10 * (x1 + soft_gained_4), 1), -1)
        x34 = x33**2
        x35 = 0.5 + x33 * (0.75 - 0.25 * x34)
        x36 = np.maximum(np.minimum(c9 * (soft_gained_4 - target), 1), -1)
        x37 = x36**2
        soft_holds_2 = x32 * x35 + (0.5 + x36 * (0.75 - 0.25 * x37))
        soft_going_4, x39 = 1.0 - soft_holds_2, np.maximum(np.minimum(c11 * x7, 1), -1)
        soft_going_5, x40, x41 = c2 + c1 * soft_going_4, x39**2, np.maximum(np.minimum(c11 * x5, 1), -1)
        x38, x42 = soft_alive_2 * soft_going_5, x41**2
        x43 = leverage * (0.5 + x39 * (0.75 - 0.25 * x40)) + (0.5 + x41 * (0.75 - 0.25 * x42))
        soft_paid_2, x45 = x6 * x43, W[n] - (volatility * t)[n]
        x44 = c1 * soft_alive_2 * soft_paid_2
        x46 = c9 * (0.75 - 0.75 * x37) * soft_gained_6 - c9 * x35 * soft_gained_6 * (0.75 - 0.75 * x31)
        soft_holds_3 = x46 + c10 * x32 * (soft_gained_6 + S[n] * x45) * (0.75 - 0.75 * x34)
        soft_going_6 = -soft_holds_3
        soft_going_7 = c1 * soft_going_6
        x47 = soft_alive_2 * soft_going_7 + soft_alive_3 * soft_going_5
        x48 = c8 / (spread_0 * width_vega) * S[n] * x45 * (0.75 - 0.75 * x40)
        soft_paid_3 = c3 * (x5 * (c11 * S[n] * x45 * (0.75 - 0.75 * x42) - x48) + S[n] * x43 * x45)
        x49 = c1 * (soft_alive_2 * soft_paid_3 + soft_paid_2 * soft_alive_3)
        x50, soft_gained_3 = c1 * np.maximum(x5, 0.0), soft_gained_2 + c1 / spot * S[n] * x8
        gained_1, soft_gained_1, soft_gained_5 = gained1 + x50, soft_gained + x50, soft_gained_4 + x50
        soft_gained_7 = soft_gained_6 + c1 * S[n] * x8 * x45
        flow_at_dates.append(x9)
        soft_flow_at_dates.append(x24)
        soft_flow_1_at_dates.append(x29)
        soft_flow_2_at_dates.append(x44)
        soft_flow_3_at_dates.append(x49)
        alive, soft_alive, soft_alive_1, soft_alive_2 = x4, x18, x27, x38
        soft_alive_3, gained1, soft_gained, soft_gained_2 = x47, gained_1, soft_gained_1, soft_gained_3
        soft_gained_4, soft_gained_6 = soft_gained_5, soft_gained_7
    flow_at_dates = stacked(flow_at_dates)
    soft_flow_at_dates = stacked(soft_flow_at_dates)
    soft_flow_1_at_dates = stacked(soft_flow_1_at_dates)
    soft_flow_2_at_dates = stacked(soft_flow_2_at_dates)
    soft_flow_3_at_dates = stacked(soft_flow_3_at_dates)
    x51 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x51
    x52 = (flow_at_dates - soft_flow_at_dates).sum(0)  # Σt(flow - soft_flow)
    x53 = soft_flow_1_at_dates.sum(0)  # Σt(soft_flow_1)
    yield "delta", 1.0 / (spot * volatility * t[0]) * W[0] * x52 + x53
    x54 = increment(W, 0)  # Δ(W)
    x55, = date_sums(False, 1.0 / dt)(x54**2)  # Σt(Δ(W)²/Δt)
    x56 = (flow_at_dates - soft_flow_2_at_dates).sum(0)  # Σt(flow - soft_flow_2)
    x57 = soft_flow_3_at_dates.sum(0)  # Σt(soft_flow_3)
    yield "vega", (1.0 / volatility * x55 - (size_j / volatility + W[-1])) * x56 + x57

def weight(K, dividend, gained, leverage, rate, spot, target, volatility, t, dt, size_j, due_0, paid_0_0, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    alive, gained1, flow_at_dates = 1.0, gained, []
    for n in range(size_j):
        c1 = np.heaviside(due_0, 0.0)[n]
        x1 = np.heaviside(target - 1e-12 - 1e-12 * np.abs(target) - gained1, 0.0)
        x2 = np.heaviside(1e-12 - target + 1e-12 * np.abs(target) + gained1, 1.0)
        holds = x1 * np.heaviside(S[n] - (K + target) + gained1, 1.0) + x2
        going, x4 = 1.0 - holds, S[n] - K
        going_1 = 1.0 - c1 + c1 * going
        x3 = alive * going_1
        x5 = leverage * np.heaviside(K - S[n], 1.0) + np.heaviside(x4, 0.0)
        paid, gained_1 = np.exp(-rate * paid_0_0)[n] * x4 * x5, gained1 + c1 * np.maximum(x4, 0.0)
        x6 = c1 * alive * paid
        flow_at_dates.append(x6)
        alive, gained1 = x3, gained_1
    flow_at_dates = stacked(flow_at_dates)
    x7 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x7
    yield "delta", 1.0 / (spot * volatility * t[0]) * x7 * W[0]
    x8 = increment(W, 0)  # Δ(W)
    x9 = running(1.0 / dt * x8**2, 0)  # cumulative(Δ(W)²/Δt)
    x10 = 1.0 / volatility * x9 - (running(1.0 * ones(size_j), 0) / volatility + W)
    x11 = np.einsum("a...,a...->...", x10, flow_at_dates)
    yield "vega", x11

def to_bump(K, dividend, gained, leverage, rate, spot, target, volatility, t, size_j, due_0, paid_0_0, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    alive, gained1, flow_at_dates = 1.0, gained, []
    for n in range(size_j):
        c1 = np.heaviside(due_0, 0.0)[n]
        x1 = np.heaviside(target - 1e-12 - 1e-12 * np.abs(target) - gained1, 0.0)
        x2 = np.heaviside(1e-12 - target + 1e-12 * np.abs(target) + gained1, 1.0)
        holds = x1 * np.heaviside(S[n] - (K + target) + gained1, 1.0) + x2
        going, x4 = 1.0 - holds, S[n] - K
        going_1 = 1.0 - c1 + c1 * going
        x3 = alive * going_1
        x5 = leverage * np.heaviside(K - S[n], 1.0) + np.heaviside(x4, 0.0)
        paid, gained_1 = np.exp(-rate * paid_0_0)[n] * x4 * x5, gained1 + c1 * np.maximum(x4, 0.0)
        x6 = c1 * alive * paid
        flow_at_dates.append(x6)
        alive, gained1 = x3, gained_1
    flow_at_dates = stacked(flow_at_dates)
    x7 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x7

def conditions(K, dividend, gained, rate, spot, target, volatility, t, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    yield "0", 100000000.0 - np.abs(K) + 100000000.0 * (forward * growth)
    yield "1", volatility
    yield "2", np.heaviside(-np.heaviside(-np.abs(gained - target), 1.0), 1.0)
    yield "3", 1.0 - np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)

def probe(K, dividend, gained, leverage, rate, spot, target, volatility, t, size_j, due_0, paid_0_0, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    alive, gained1, flow_at_dates, gap_at_dates = 1.0, gained, [], []
    gap_1_at_dates = []
    for n in range(size_j):
        c1 = np.heaviside(due_0, 0.0)[n]
        x1 = np.heaviside(target - 1e-12 - 1e-12 * np.abs(target) - gained1, 0.0)
        x2 = np.heaviside(1e-12 - target + 1e-12 * np.abs(target) + gained1, 1.0)
        holds = x1 * np.heaviside(S[n] - (K + target) + gained1, 1.0) + x2
        going, x4 = 1.0 - holds, S[n] - K
        going_1 = 1.0 - c1 + c1 * going
        x3 = alive * going_1
        x5 = leverage * np.heaviside(K - S[n], 1.0) + np.heaviside(x4, 0.0)
        paid, gained_1, x7 = np.exp(-rate * paid_0_0)[n] * x4 * x5, gained1 + c1 * np.maximum(x4, 0.0), target - gained1
        x6, x8 = c1 * alive * paid, K + target - S[n] - gained1
        flow_at_dates.append(x6)
        gap_at_dates.append(x7)
        gap_1_at_dates.append(x8)
        alive, gained1 = x3, gained_1
    flow_at_dates = stacked(flow_at_dates)
    gap_at_dates = stacked(gap_at_dates)
    gap_1_at_dates = stacked(gap_1_at_dates)
    x9 = flow_at_dates.sum(0)  # Σt(flow)
    yield "payoff", x9
    yield "spread", K - S
    yield "spread.1", gap_at_dates
    yield "spread.2", gap_1_at_dates
    yield "boundary", S[-1]
    yield "gradient", equal(places(size_j), places(size_j)[-1]) * S[-1]
    yield "exposure", volatility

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

def date_sums(assets, *factors):
    return lambda x: [(factor.swapaxes(-1, -2) @ x)[..., 0, :] for factor in factors]

STAMP = {"format": 2, "model": "07f4e32bb8a2e695", "contract": "a060f9910601170c", "greeks": ["price", "delta", "vega",
    "d(target)"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "710209881eabd2eb"}
MANIFEST = {"greeks": {"price": "", "delta": "", "vega": "", "d(target)": ""},
    "inputs": {"K": "", "dividend": "", "gained": "", "leverage": "", "rate": "", "spot": "", "target": "",
        "volatility": "", "t": "j", "dt": "j", "size_j": ["", "size", "j"], "due_0": ["j", "due", "0"],
        "paid_0_0": ["j", "paid", "0_0"], "width_delta": ["", "width", "delta"], "width_vega": ["", "width", "vega"],
        "spread_0": ["", "spread", "0"], "spread_1": ["", "spread", "1"], "spread_2": ["", "spread", "2"], "W": ["j",
        "brownian"]}, "randomness": {"maturity": True, "brownian": True, "picks": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0, 1], "delta": [0, 1],
        "vega": [0, 1], "d(target)": [0, 1, 2]}, "costs": {"price": {"j": 5, "j*": 137}, "delta": {"j": 4, "j*": 219},
        "vega": {"j": 4, "j*": 233}, "d(target)": {"j": 4, "j*": 219}}, "jumps": ["delta", "vega", "d(target)"],
        "conditioning": "steps"},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"j": 9,
            "j*": 36}}, "jumps": ["price"]},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [3, 1], "vega": [3, 1]},
            "costs": {"price": {"j": 9, "j*": 36}, "delta": {"": 3, "j": 11, "j*": 134}, "vega": {"": 5, "j": 16,
            "j*": 139}}, "jumps": ["price", "delta", "vega"], "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [1], "vega": [1]},
            "costs": {"price": {"j": 9, "j*": 36}, "delta": {"": 2, "j": 9, "j*": 36}, "vega": {"j": 20, "j*": 36}},
            "jumps": ["price", "delta", "vega"], "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "vega": [],
            "d(target)": []}, "costs": {"price": {"j": 9, "j*": 36}}, "jumps": ["price"], "automatic": False,
            "bumped": True}], "probes": {"payoff": 1, "spread": 3, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"target": ["number", "target"], "spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["validity", "a bound is so large that it would swallow the rest of a payment"], ["validity",
        "an asset has no volatility, so no direction raises every price"], ["existence",
        "the Greek does not exist, since the price has a jump or a kink where target - gained is 0"], ["validity",
        "a price has no noise, so it may rest on a kink"]],
    "refusals": {"pathwise":
        {"the contract is not smooth enough for this order: differentiating it along the path would miss the jump of (S > K)":
        ["delta", "vega"],
        "the contract is not smooth enough for this order: differentiating it along the path would miss the jump of (gained >= target)":
        ["d(target)"]},
        "localized":
        {"the jump of (gained >= target) moves with the parameter, and the prices' scores cannot follow it":
        ["d(target)"]},
        "weight": {"the jump of (gained >= target) moves with the parameter, and the prices' scores cannot follow it":
        ["d(target)"]},
        "cmv":
        {"it integrates the first increment out of a payoff, and a contract with events has a jump on every date":
        ["price", "delta", "vega", "d(target)"]}}}
