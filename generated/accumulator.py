"""Greeks of a contract with events under the black-scholes model, as `malliavin generate` wrote them.

    event 0:
        if S >= H:
            stop()
        shares = where(S < K, 2, 1)
        pay(shares * (S - K))
    at maturity, pay(0)
    S = spot·exp(t·(rate - dividend - volatility²/2) + volatility·W)

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). `event_dates` has an entry for each event in turn: its dates, their count, or None for all of `t`. Numbers
for which no formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, H=95, K=105).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr, ndtri

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, the discounted sum of all payments."""
    spot, rate, dividend, volatility, H, K = np.array([spot, rate, dividend, volatility, H, K], float)[:, None]
    W, t = paths_last(W, t)
    event_0 = event_times(event_dates and event_dates[0], t, False)
    due_0 = matching(event_0, t).sum(0)
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    alive, flow_at_dates = 1, []
    for n in range(len(t)):
        holds = np.heaviside(S[n] - H, 1)
        going, y2 = 1 - holds, S[n] - K
        going_1 = due_0[n] * going + 1 - due_0[n]
        y1 = alive * going_1
        paid = due_0[n] * np.exp(-rate * t)[n] * going * y2 * (np.heaviside(y2, 1) + 2 * np.heaviside(K - S[n], 0))
        y3 = alive * paid
        flow_at_dates.append(y3)
        alive = y1
    flow_at_dates = stacked(flow_at_dates)
    return paths_first(flow_at_dates.sum(0), W)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, K: float,
        dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, weight], **locals())

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, H, K, dividend, event_dates):
    """By the first of these estimators that is valid for the numbers."""
    H, K, dividend, rate, spot, volatility = np.array([H, K, dividend, rate, spot, volatility], float)[:, None]
    W, t = paths_last(W, t)
    dt, size_j, event_0 = np.diff(t, axis=0, prepend=0), len(t), event_times(event_dates and event_dates[0], t, False)
    due_0 = matching(event_0, t).sum(0)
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

def matching(times, t):
    """For each of these times, 1 at its place in t, if it is after today."""
    found = np.abs(np.reshape(times, (-1, 1, 1)) - t) < 1e-9
    require(found.any((1, 2)) | (np.ravel(times) <= 0), f"t must hold the times {np.ravel(times).tolist()}")
    return 1.0 * found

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

def conditional(H, K, dividend, rate, spot, volatility, t, dt, size_j, due_0, W, **_):
    """For `malliavin run`. No weight is spent."""
    c2, c3, c5 = np.sqrt(dt), np.heaviside(due_0, 0.0), np.log(1e-60 + np.maximum(H, 0.0))
    x2 = increment(W, 0)  # Δ(W)
    z_0, c12 = 1.0 / c2 * x2, np.log(1e-60 + np.maximum(K, 0.0))
    S, weight1, paid_1, paid_2 = spot, 1.0, 0.0, 0.0
    S_1, weight_1, S_2, weight_2 = 1.0, 0.0, 0.0, 0.0
    flow_at_dates = []
    for n in range(size_j):
        c1 = np.exp(rate * dt - dividend * dt - 0.5 * volatility**2 * dt)[n]
        centre, beta = c1 * S, (volatility * c2)[n]
        c4, position = 1.0 / beta, np.log(centre)
        x1 = c5 - position
        root_1, u = c4 * x1, ndtr(z_0[n])
        p = ndtr(root_1)
        upper = 1.0 - c3[n] + c3[n] * p
        z, x5, c6, c8 = ndtri(1e-30 + 0.999999999999999 * upper * u), weight1 * upper, np.exp(-rate * t)[n], beta**2
        x3, c7, c9, x7 = np.exp(beta * z), c3[n] * c6, np.exp(0.5 * c8), root_1 - beta
        x4, c10, p_1, c11 = centre * x3, c7 * c9, ndtr(x7), K * c3[n] * c6
        x6, c13, x9 = c10 * centre, c3[n] * (1.0 - np.heaviside(c12 - c5, 1.0) * c3)[n], c12 - position
        x8, root1, c14 = x6 * p_1 - c11 * p, c4 * x9, c3[n] * (1.0 - np.heaviside(c5 - c12, 0.0) * c3)[n]
        x10, p_2 = root1 - beta, ndtr(root1)
        p_3, centre_1, x13 = ndtr(x10), c1 * S_1, phi(x7)
        x11, position_1, x14 = c3[n] * x8 + c13 * (x6 * p_3 - c11 * p_2) + c14 * x8, centre_1 / centre, phi(root_1)
        x12, root_2, x16, x17 = x11 * weight1, -c4 * position_1, phi(x10), phi(root1)
        p_5, p_4, p_7, p_6 = root_2 * x13, root_2 * x14, root_2 * x16, root_2 * x17
        x15 = c10 * (p_1 * centre_1 + centre * p_5) - c11 * p_4
        x18 = weight1 * (c3[n] * x15 + c13 * (c10 * (p_3 * centre_1 + centre * p_7) - c11 * p_6) + c14 * x15)
        flow_1, centre_2, x20, beta_1 = x18 + x11 * weight_1, c1 * S_2 - volatility * c1 * dt[n] * S, c9 * centre, c2[n]
        x19, position_2, c15 = paid_1 + flow_1, centre_2 / centre, beta_1 / c8
        x21, x22 = c4 * position_2, beta * c9 * beta_1 * centre
        root_3, root_4 = -(x21 + c15 * x1), -(x21 + c15 * x9)
        p_9, p_8, p_11, p_10 = x13 * (root_3 - beta_1), x14 * root_3, x16 * (root_4 - beta_1), x17 * root_4
        x23 = c7 * (c9 * p_1 * centre_2 + x20 * p_9 + x22 * p_1) - c11 * p_8
        x24 = c3[n] * x23 + c13 * (c7 * (c9 * p_3 * centre_2 + x20 * p_11 + x22 * p_3) - c11 * p_10)
        flow_2, x26, upper_1 = weight1 * (x24 + c14 * x23) + x11 * weight_2, 0.999999999999999 * u, c3[n] * p_4
        x25, x27, x29, upper_2 = paid_2 + flow_2, phi(z), upper * weight_1 + weight1 * upper_1, c3[n] * p_8
        z_1, z_2, x31 = x26 * upper_1 / x27, x26 * upper_2 / x27, upper * weight_2 + weight1 * upper_2
        x28, x30 = x3 * centre_1 + beta * centre * x3 * z_1, x3 * centre_2 + x4 * (beta_1 * z + beta * z_2)
        flow_at_dates.append(x12)
        S, weight1, paid_1, paid_2 = x4, x5, x19, x25
        S_1, weight_1, S_2, weight_2 = x28, x29, x30, x31
    flow_at_dates = stacked(flow_at_dates)
    x32 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x32
    yield "delta", paid_1
    yield "vega", paid_2

def pathwise(H, K, dividend, rate, spot, volatility, t, size_j, due_0, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    alive, flow_at_dates = 1.0, []
    for n in range(size_j):
        c1, holds = np.heaviside(due_0, 0.0)[n], np.heaviside(S[n] - H, 1.0)
        going, x2 = 1.0 - holds, S[n] - K
        going_1 = 1.0 - c1 + c1 * going
        x1 = alive * going_1
        x3 = c1 * np.exp(-rate * t)[n] * x2 * (2.0 * np.heaviside(K - S[n], 0.0) + np.heaviside(x2, 1.0))
        paid = x3 * going
        x4 = alive * paid
        flow_at_dates.append(x4)
        alive = x1
    flow_at_dates = stacked(flow_at_dates)
    x5 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x5

def localized(H, K, dividend, rate, spot, volatility, t, dt, size_j, due_0, width_delta, width_vega, spread_0, spread_1,
        W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S, c4, c5 = forward * growth, 0.3333333333333333 / (spread_0 * width_delta), spot * spread_0 * width_delta
    c6, c7 = 0.3333333333333333 / (spread_1 * width_vega), 0.3333333333333333 / (spread_0 * width_vega)
    alive, soft_alive, soft_alive_1, soft_alive_2 = 1.0, 1.0, 0.0, 1.0
    soft_alive_3, flow_at_dates, soft_flow_at_dates, soft_flow_1_at_dates = 0.0, [], [], []
    soft_flow_2_at_dates, soft_flow_3_at_dates = [], []
    for n in range(size_j):
        c1, x1 = np.heaviside(due_0, 0.0)[n], S[n] - H
        c2, holds = 1.0 - c1, np.heaviside(x1, 1.0)
        going, c3, x3, x5 = 1.0 - holds, c1 * np.exp(-rate * t)[n], S[n] - K, K - S[n]
        going_1, x4 = c2 + c1 * going, c3 * x3
        x2, paid = alive * going_1, x4 * (2.0 * np.heaviside(x5, 0.0) + np.heaviside(x3, 1.0)) * going
        x6 = alive * paid
        x7 = np.maximum(np.minimum(0.3333333333333333 / (width_delta * spread_1) * x1, 1), -1)
        x8 = x7**2
        soft_holds = 0.5 + x7 * (0.75 - 0.25 * x8)
        soft_going, x10 = 1.0 - soft_holds, np.maximum(np.minimum(c4 * x5, 1), -1)
        soft_going_1, x11, x12 = c2 + c1 * soft_going, x10**2, np.maximum(np.minimum(c4 * x3, 1), -1)
        x9, x13 = soft_alive * soft_going_1, x12**2
        x14 = 2.0 * (0.5 + x10 * (0.75 - 0.25 * x11)) + (0.5 + x12 * (0.75 - 0.25 * x13))
        soft_paid = x4 * x14 * soft_going
        x15 = soft_alive * soft_paid
        soft_holds_1 = 0.3333333333333333 / (spot * width_delta * spread_1) * S[n] * (0.75 - 0.75 * x8)
        soft_going_2, x17 = -soft_holds_1, 0.3333333333333333 / c5 * S[n] * (0.75 - 0.75 * x13)
        soft_going_3 = c1 * soft_going_2
        x16 = soft_alive * soft_going_3 + soft_alive_1 * soft_going_1
        x18 = x3 * soft_going * (x17 - 0.6666666666666666 / c5 * S[n] * (0.75 - 0.75 * x11))
        soft_paid_1 = c3 * (x3 * x14 * soft_going_2 + x18 + 1.0 / spot * S[n] * x14 * soft_going)
        x19, x20 = soft_alive * soft_paid_1 + soft_paid * soft_alive_1, np.maximum(np.minimum(c6 * x1, 1), -1)
        x21 = x20**2
        soft_holds_2 = 0.5 + x20 * (0.75 - 0.25 * x21)
        soft_going_4, x23 = 1.0 - soft_holds_2, np.maximum(np.minimum(c7 * x5, 1), -1)
        soft_going_5, x24, x25 = c2 + c1 * soft_going_4, x23**2, np.maximum(np.minimum(c7 * x3, 1), -1)
        x22, x26 = soft_alive_2 * soft_going_5, x25**2
        x27 = 2.0 * (0.5 + x23 * (0.75 - 0.25 * x24)) + (0.5 + x25 * (0.75 - 0.25 * x26))
        soft_paid_2, x29 = x4 * x27 * soft_going_4, W[n] - (volatility * t)[n]
        x28, soft_holds_3 = soft_alive_2 * soft_paid_2, c6 * S[n] * x29 * (0.75 - 0.75 * x21)
        soft_going_6 = -soft_holds_3
        soft_going_7 = c1 * soft_going_6
        x30 = soft_alive_2 * soft_going_7 + soft_alive_3 * soft_going_5
        x31 = 0.6666666666666666 / (spread_0 * width_vega) * S[n] * x29 * (0.75 - 0.75 * x24)
        x32 = x3 * x27 * soft_going_6 + x3 * soft_going_4 * (c7 * S[n] * x29 * (0.75 - 0.75 * x26) - x31)
        soft_paid_3 = c3 * (x32 + S[n] * x27 * soft_going_4 * x29)
        x33 = soft_alive_2 * soft_paid_3 + soft_paid_2 * soft_alive_3
        flow_at_dates.append(x6)
        soft_flow_at_dates.append(x15)
        soft_flow_1_at_dates.append(x19)
        soft_flow_2_at_dates.append(x28)
        soft_flow_3_at_dates.append(x33)
        alive, soft_alive, soft_alive_1, soft_alive_2 = x2, x9, x16, x22
        soft_alive_3 = x30
    flow_at_dates = stacked(flow_at_dates)
    soft_flow_at_dates = stacked(soft_flow_at_dates)
    soft_flow_1_at_dates = stacked(soft_flow_1_at_dates)
    soft_flow_2_at_dates = stacked(soft_flow_2_at_dates)
    soft_flow_3_at_dates = stacked(soft_flow_3_at_dates)
    x34 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x34
    x35 = (flow_at_dates - soft_flow_at_dates).sum(0)  # Σt(flow - soft_flow)
    x36 = soft_flow_1_at_dates.sum(0)  # Σt(soft_flow_1)
    yield "delta", 1.0 / (spot * volatility * t[0]) * W[0] * x35 + x36
    x37 = increment(W, 0)  # Δ(W)
    x38, = date_sums(False, 1.0 / dt)(x37**2)  # Σt(Δ(W)²/Δt)
    x39 = (flow_at_dates - soft_flow_2_at_dates).sum(0)  # Σt(flow - soft_flow_2)
    x40 = soft_flow_3_at_dates.sum(0)  # Σt(soft_flow_3)
    yield "vega", (1.0 / volatility * x38 - (size_j / volatility + W[-1])) * x39 + x40

def weight(H, K, dividend, rate, spot, volatility, t, dt, size_j, due_0, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    alive, flow_at_dates = 1.0, []
    for n in range(size_j):
        c1, holds = np.heaviside(due_0, 0.0)[n], np.heaviside(S[n] - H, 1.0)
        going, x2 = 1.0 - holds, S[n] - K
        going_1 = 1.0 - c1 + c1 * going
        x1 = alive * going_1
        x3 = c1 * np.exp(-rate * t)[n] * x2 * (2.0 * np.heaviside(K - S[n], 0.0) + np.heaviside(x2, 1.0))
        paid = x3 * going
        x4 = alive * paid
        flow_at_dates.append(x4)
        alive = x1
    flow_at_dates = stacked(flow_at_dates)
    x5 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x5
    yield "delta", 1.0 / (spot * volatility * t[0]) * x5 * W[0]
    x6 = increment(W, 0)  # Δ(W)
    x7 = running(1.0 / dt * x6**2, 0)  # cumulative(Δ(W)²/Δt)
    x8 = 1.0 / volatility * x7 - (running(1.0 * ones(size_j), 0) / volatility + W)
    x9 = np.einsum("a...,a...->...", x8, flow_at_dates)
    yield "vega", x9

def to_bump(H, K, dividend, rate, spot, volatility, t, size_j, due_0, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    alive, flow_at_dates = 1.0, []
    for n in range(size_j):
        c1, holds = np.heaviside(due_0, 0.0)[n], np.heaviside(S[n] - H, 1.0)
        going, x2 = 1.0 - holds, S[n] - K
        going_1 = 1.0 - c1 + c1 * going
        x1 = alive * going_1
        x3 = c1 * np.exp(-rate * t)[n] * x2 * (2.0 * np.heaviside(K - S[n], 0.0) + np.heaviside(x2, 1.0))
        paid = x3 * going
        x4 = alive * paid
        flow_at_dates.append(x4)
        alive = x1
    flow_at_dates = stacked(flow_at_dates)
    x5 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x5

def conditions(K, dividend, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    yield "0", 100000000.0 - np.abs(K) + 100000000.0 * (forward * growth)
    yield "1", volatility

def probe(H, K, dividend, rate, spot, volatility, t, size_j, due_0, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    alive, flow_at_dates = 1.0, []
    for n in range(size_j):
        c1, holds = np.heaviside(due_0, 0.0)[n], np.heaviside(S[n] - H, 1.0)
        going, x2 = 1.0 - holds, S[n] - K
        going_1 = 1.0 - c1 + c1 * going
        x1 = alive * going_1
        x3 = c1 * np.exp(-rate * t)[n] * x2 * (2.0 * np.heaviside(K - S[n], 0.0) + np.heaviside(x2, 1.0))
        paid = x3 * going
        x4 = alive * paid
        flow_at_dates.append(x4)
        alive = x1
    flow_at_dates = stacked(flow_at_dates)
    x5 = flow_at_dates.sum(0)  # Σt(flow)
    yield "payoff", x5
    yield "spread", K - S
    yield "spread.1", H - S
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

STAMP = {"format": 2, "model": "07f4e32bb8a2e695", "contract": "796c3b3db4b8c14f", "greeks": ["price", "delta", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"], "backend": "numpy",
    "derived": "21578afa04973e6d"}
MANIFEST = {"greeks": {"price": "", "delta": "", "vega": ""},
    "inputs": {"H": "", "K": "", "dividend": "", "rate": "", "spot": "", "volatility": "", "t": "j", "dt": "j",
        "size_j": ["", "size", "j"], "due_0": ["j", "due", "0"], "width_delta": ["", "width", "delta"],
        "width_vega": ["", "width", "vega"], "spread_0": ["", "spread", "0"], "spread_1": ["", "spread", "1"],
        "W": ["j", "brownian"]}, "randomness": {"maturity": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0, 1], "delta": [0, 1],
        "vega": [0, 1]}, "costs": {"price": {"j": 5, "j*": 135}, "delta": {"j": 4, "j*": 215}, "vega": {"j": 4,
        "j*": 233}}, "conditioning": "steps"},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"j": 9,
            "j*": 22}}, "jumps": ["price"]},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [1], "vega": [1]},
            "costs": {"price": {"j": 9, "j*": 22}, "delta": {"": 3, "j": 11, "j*": 86}, "vega": {"": 5, "j": 16,
            "j*": 90}}, "jumps": ["price", "delta", "vega"], "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [1], "vega": [1]},
            "costs": {"price": {"j": 9, "j*": 22}, "delta": {"": 2, "j": 9, "j*": 22}, "vega": {"j": 20, "j*": 22}},
            "jumps": ["price", "delta", "vega"], "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "vega": []},
            "costs": {"price": {"j": 9, "j*": 22}}, "jumps": ["price"], "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 2, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["validity", "a bound is so large that it would swallow the rest of a payment"], ["validity",
        "an asset has no volatility, so no direction raises every price"]],
    "refusals": {"pathwise":
        {"the contract is not smooth enough for this order: differentiating it along the path would miss the jump of (S >= K)":
        ["delta", "vega"]},
        "cmv":
        {"it integrates the first increment out of a payoff, and a contract with events has a jump on every date":
        ["price", "delta", "vega"]}}}
