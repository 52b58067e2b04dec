"""Greeks of a contract with events under the black-scholes model, as `malliavin generate` wrote them.

    event 0, at all times:
        if S <= barrier:
            knocked_in = 1
    event 1:
        if S >= 90:
            pay(coupon)
        if S >= 105:
            pay(100)
            stop()
    at maturity, pay(where(knocked_in, min(final(S), 100), 100))
    S = spot·exp(t·(rate - dividend - volatility²/2) + volatility·W)

`t` holds the times after today that the contract reads, up to the maturity T. Between them the path is a Brownian
bridge, so they include each jump of a curve or a level. `W` holds Brownian paths at them, as (path, time). Numbers for
which no formula is valid raise ValueError.

    `knocked_in` is the state's value today.
    `event_dates` has an entry for each event in turn: its dates, their count, or None for all of `t`.

>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, barrier=95, coupon=0.5, knocked_in=0.5).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr, ndtri

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, barrier: float, coupon: float,
        knocked_in: float, dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, the discounted sum of all payments."""
    rate, spot, dividend, volatility, coupon, barrier, knocked_in = np.array([rate, spot, dividend, volatility, coupon,
        barrier, knocked_in], float)[:, None]
    W, t = paths_last(W, t)
    event_1 = event_times(event_dates and event_dates[1], t, False)
    due_1, dt = matching(event_1, t).sum(0), np.diff(t, axis=0, prepend=0)
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    alive, flow_at_dates = 1, []
    for n in range(len(t)):
        holds_1 = np.heaviside(S[n] - 105, 1)
        c1, going, holds = np.exp(-rate * t)[n], 1 - holds_1, np.heaviside(S[n] - 90, 1)
        going_1 = due_1[n] * going + 1 - due_1[n]
        y1 = alive * going_1
        y2 = due_1[n] * alive * (100 * c1 * holds_1 + coupon * c1 * holds)
        flow_at_dates.append(y2)
        alive = y1
    flow_at_dates = stacked(flow_at_dates)
    c2, y3 = np.log(np.maximum(barrier, 0) + 1e-30), np.exp(-rate * t[-1]) * alive
    y4 = y3 * np.minimum(100, S[-1])
    y5 = 2 * equal(places(len(t))[0], places(len(t))[-1]) * np.log(spot) + 2 * np.log(S[-1]) - 2 * c2
    y6 = np.maximum(np.log(S[-1]) - c2, 0) * (y5 - 2 * increment(np.log(S), 0)[-1])
    y7 = np.maximum(1 - np.exp(-np.maximum(y6 / (volatility**2 * dt[-1] + 1.0000000000000001e-60), 0)), 1e-100)
    y8 = 2 * equal(places(len(t)), places(len(t))[0]) * np.log(spot) + 2 * np.log(S) - 2 * c2
    y9 = (np.log(S) - c2) * (y8 - 2 * increment(np.log(S), 0)) / (volatility**2 * dt + 1.0000000000000001e-60)
    y10 = np.log(np.maximum(1 - np.exp(-np.maximum(y9, 0)), 1e-100)) * (1 - equal(places(len(t)), places(len(t))[-1]))
    c3, c4 = np.heaviside(-knocked_in, 0), np.heaviside(knocked_in, 0)
    y11 = y3 * (np.minimum(100, S[-1]) * (c3 + c4) + 100 - 100 * c3 - 100 * c4) - y4
    return paths_first(y4 + np.heaviside(spot - barrier, 0) * y7 * np.exp(y10.sum(0)) * y11 + flow_at_dates.sum(0), W)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, barrier: float, coupon: float,
        knocked_in: float, dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, barrier: float, coupon: float,
        knocked_in: float, dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, barrier: float, coupon: float,
        knocked_in: float, dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, weight], **locals())

def d_barrier(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, barrier: float,
        coupon: float, knocked_in: float, dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is d(barrier)."""
    return _estimate("d(barrier)", [conditional, pathwise, weight], **locals())

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, barrier, coupon, knocked_in, dividend, event_dates):
    """By the first of these estimators that is valid for the numbers."""
    barrier, coupon, dividend, knocked_in, rate, spot, volatility = np.array([barrier, coupon, dividend, knocked_in,
        rate, spot, volatility], float)[:, None]
    W, t = paths_last(W, t)
    dt, size_j, event_1 = np.diff(t, axis=0, prepend=0), len(t), event_times(event_dates and event_dates[1], t, False)
    due_1 = matching(event_1, t).sum(0)
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals())

def places(count):
    return np.arange(count)[:, None]

def equal(a, b):
    return 1.0 * (a == b)

def stacked(steps):
    return np.stack(np.broadcast_arrays(*map(np.atleast_1d, steps)), -2)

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

def conditional(barrier, coupon, dividend, knocked_in, rate, spot, volatility, t, dt, size_j, due_1, W, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c2, c3 = 100.0 * np.exp(-rate * t[-1]), np.heaviside(due_1[-1], 0.0), volatility * np.sqrt(dt[-1])
    c4, c8, c9 = dt[-1] * 0.5 * volatility**2, np.sqrt(dt), np.heaviside(due_1, 0.0)
    c5 = dividend * dt[-1] + c4 - rate * dt[-1]
    c6, c11, c15, c19 = 1e-60 + 100.0 * np.exp(c5), np.exp(-rate * t), places(size_j), 1e-30 + np.maximum(barrier, 0.0)
    x2 = increment(W, 0)  # Δ(W)
    z_0, c17, c21 = 1.0 / c8 * x2, 1.0000000000000001e-60 + volatility**2 * dt, np.heaviside(barrier, 0.0)
    last_S, last_before, last_sum, last_weight = 0.0, 0.0, 0.0, 0.0
    S, weight1, last_S_1, last_sum_1 = spot, 1.0, 0.0, 0.0
    last_before_1, last_weight_1, paid_1, last_weight_2 = 0.0, 0.0, 0.0, 0.0
    last_S_2, last_before_2, last_sum_2, paid_2 = 0.0, 0.0, 0.0, 0.0
    last_sum_3, before, sum1, S_1 = 0.0, 0.0, 0.0, 1.0
    sum_1, before_1, weight_1, weight_2 = 0.0, 0.0, 0.0, 0.0
    S_2, before_2, sum_2, sum_3 = 0.0, 0.0, 0.0, 0.0
    flow_at_dates = []
    for n in range(size_j):
        c7 = np.exp(rate * dt - dividend * dt - 0.5 * volatility**2 * dt)[n]
        centre, beta = c7 * S, (volatility * c8)[n]
        c10, position = 1.0 / beta, np.log(centre)
        x1 = np.log(105.0) - position
        root1, u = c10 * x1, ndtr(z_0[n])
        p = ndtr(root1)
        upper = 1.0 - c9[n] + c9[n] * p
        z = ndtri(1e-30 + 0.999999999999999 * upper * u)
        x3, x6, c12, c13 = beta * z, weight1 * upper, 100.0 * c9[n] * c11[n], coupon * c9[n] * c11[n]
        x4, x7 = np.exp(x3), np.log(90.0) - position
        x5, root_1 = centre * x4, c10 * x7
        p_1, centre_1 = ndtr(root_1), c7 * S_1
        x8 = (100.0 * c9 * c11)[n] + (coupon * c9 * c11)[n] - c12 * p - c13 * p_1
        x9, position_1, x10, x11 = x8 * weight1, centre_1 / centre, phi(root1), phi(root_1)
        root_2 = -c10 * position_1
        p_2, p_3, centre_2, beta_1 = root_2 * x10, root_2 * x11, c7 * S_2 - volatility * c7 * dt[n] * S, c8[n]
        flow_1, position_2 = weight1 * (-(c12 * p_2 + c13 * p_3)) + x8 * weight_1, centre_2 / centre
        x12, x13, c14 = paid_1 + flow_1, c10 * position_2, beta_1 / beta**2
        root_3, root_4 = -(x13 + c14 * x1), -(x13 + c14 * x7)
        p_4, p_5, x15, c16 = x10 * root_3, x11 * root_4, position + x3, (1.0 - equal(c15, c15[-1]))[n]
        flow_2, c18 = weight1 * (-(c12 * p_4 + c13 * p_5)) + x8 * weight_2, 1.0 / c17[n]
        x14, x16 = paid_2 + flow_2, position - np.log(c19) + x3
        x17 = (2.0 * np.log(spot) * equal(c15, c15[0]))[n] - np.log(c19) * 2.0 + 2.0 * before
        x18 = c18 * x16 * x17
        x19, x22, upper_1, x23 = np.exp(-np.maximum(x18, 0.0)), 0.999999999999999 * u, c9[n] * p_2, phi(z)
        x20, z_1, c20 = np.maximum(1.0 - x19, 1e-100), x22 * upper_1 / x23, c16 / c17[n]
        x21, x24, x25 = sum1 + c16 * np.log(x20), x4 * centre_1 + beta * centre * x4 * z_1, position_1 + beta * z_1
        x26, x29, upper_2 = x19 * np.heaviside(x18, 0.0), upper * weight_1 + weight1 * upper_1, c9[n] * p_4
        x27 = c20 * (x16 * ((2.0 * equal(c15, c15[0]) / spot)[n] + 2.0 * before_1) + x17 * x25) * x26 / x20
        x28, x30, x31, z_2 = sum_1 + x27, upper * weight_2 + weight1 * upper_2, beta_1 * z, x22 * upper_2 / x23
        x32, x35 = beta * z_2, volatility * 2.0 * dt[n] / (c17**2)[n] * x16 * x17
        x33, x34 = x4 * centre_2 + x5 * (x31 + x32), position_2 + x31 + x32
        x36 = sum_2 + c16 * x26 * (c18 * x17 * x34 + 2.0 / c17[n] * before_2 * x16 - x35) / x20
        x37 = sum_3 + c20 * x26 * (-(c21 / c19 * x17 + 2.0 * c21 / c19 * x16)) / x20
        flow_at_dates.append(x9)
        (last_S, last_before, last_sum, last_weight, S, weight1, last_S_1, last_sum_1, last_before_1, last_weight_1,
            paid_1, last_weight_2, last_S_2, last_before_2, last_sum_2, paid_2, last_sum_3, before, sum1, S_1, sum_1,
            before_1, weight_1, weight_2, S_2, before_2, sum_2, sum_3) = (S, before, sum1, weight1, x5, x6, S_1, sum_1,
            before_1, weight_1, x12, weight_2, S_2, before_2, sum_2, x14, sum_3, x15, x21, x24, x28, x25, x29, x30, x33,
            x34, x36, x37)
    flow_at_dates = stacked(flow_at_dates)
    x38 = np.log(last_S)
    x39, c22 = np.log(c6) - x38, 1e-60 + np.exp(c5) * 105.0
    x40, x42 = 1.0 / c3 * x39, np.log(c22) - x38
    x41, x43 = ndtr(x40), 1.0 / c3 * x42
    x44, c24 = ndtr(x43), rate * dt[-1] - (dividend * dt[-1] + c4)
    x45, c25, x47 = masked(c2, c1 * x44), np.exp(-rate * t[-1]) * np.exp(c4) * np.exp(c24), x43 - c3
    c23 = 1.0 - c2 * np.heaviside(np.log(c22) - np.log(c6), 0.0)
    x46, x48, x49 = c25 * last_S, ndtr(x47), x40 - c3
    x51 = c1 - c1 * c2 + (c1 * c2 - c1) * x41 + x45 + masked(c2, c23 * (masked(c2, x46 * x48) - x45))
    c26 = 1.0 - c2 * np.heaviside(np.log(c6) - np.log(c22), 1.0)
    x50, c27, c28 = ndtr(x49), np.exp(-rate * t[-1]) * np.exp(c24), np.exp(-rate * t[-1]) * c2
    x52, x53, c29 = np.exp(c4) * x50, c27 * last_S - c28 * np.exp(c24) * last_S, np.heaviside(spot - barrier, 0.0)
    x54 = c5 + np.log(c19) - x38
    x55 = 1.0 / c3 * x54
    x56 = ndtr(x55)
    x57 = x41 - x56
    x58 = np.heaviside(x57, 0.0)
    x59, x60, x61 = c29 * x58, np.exp(c24) * last_S, ndtr(z_0[-1])
    c30 = np.heaviside(-knocked_in, 0.0) + np.heaviside(knocked_in, 0.0)
    c31 = np.exp(-rate * t[-1]) * c30
    x62 = ndtri(1e-30 + 0.999999999999999 * x56 + masked(x58, 0.999999999999999 * x57 * x61))
    x63 = c3 * x62
    x64 = np.exp(x63)
    x65, c32, c33 = x60 * x64 - 100.0, 1.0000000000000001e-60 + dt[-1] * volatility**2, 2.0 * equal(c15[0], c15[-1])
    x66 = c31 * x65 - np.exp(-rate * t[-1]) * x65
    x67, x70 = x57 * x66, c24 - np.log(c19) + x38
    x68 = c33 * np.log(spot) - np.log(c19) * 2.0 + 2.0 * last_before
    x69, x71 = 1.0 / c32 * x68, x70 + x63
    x72, x75 = x69 * x71, np.exp(last_sum)
    x73 = np.exp(-np.maximum(x72, 0.0))
    x74, c34 = np.maximum(1.0 - x73, 1e-100), np.heaviside(c5 - np.log(c22) + np.log(c19), 0.0)
    x76, c35 = x67 * x74 * x75, np.heaviside(c24 + np.log(c22) - np.log(c19), 1.0)
    x94 = x51 + masked(c2, c26 * (masked(c2, x46 * x50) - masked(c2, c1 * x41))) + x52 * x53 + masked(x59, x76)
    x77 = x41 - (1.0 - c34) * x44 - (1.0 - c35) * x56
    x78, x80, x81 = np.heaviside(x77, 0.0), x75 * x77, 0.999999999999999 * x61
    x79 = c29 * x78
    x82 = 1e-30 + 0.999999999999999 * (1.0 - c34) * x44 + 0.999999999999999 * (1.0 - c35) * x56
    x83 = ndtri(x82 + masked(x78, x81 * x77))
    x84 = c3 * x83
    x85 = np.exp(x84)
    x86, x89 = x60 * x85 - 100.0, x70 + x84
    x87 = masked(c2, np.exp(-rate * t[-1]) * x86) - masked(c2, c31 * x86)
    x88, x90 = x80 * x87, x69 * x89
    x91 = np.exp(-np.maximum(x90, 0.0))
    x92 = np.maximum(1.0 - x91, 1e-100)
    x93 = x88 * x92
    x95 = x94 + masked(x79, x93)
    x96 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x95 * last_weight + x96
    x97, x99, x100, x102 = phi(x49), c1 / c3 * last_S_1, phi(x43), 1.0 / c3 * last_S_1
    x98 = x50 * (c27 * last_S_1 - c28 * np.exp(c24) * last_S_1) - 1.0 / c3 * x53 * last_S_1 * x97 / last_S
    x101, x103, x104, x107 = masked(c2, x99 * x100 / last_S), phi(x47), phi(x40), x57 * x74 * x75
    x105 = np.exp(c4) * x98 - x101 + masked(c2, c23 * (masked(c2, c25 * (x48 * last_S_1 - x102 * x103)) + x101))
    x106 = masked(c2, c26 * (masked(c2, c25 * (x50 * last_S_1 - x102 * x97)) + masked(c2, x99 * x104 / last_S)))
    x108, x109, x110, x113 = c3 * last_S, phi(x55), x102 * x104 / last_S, phi(x62)
    x111, x115 = x102 * x109 / last_S - x110, x66 * x74 * x75
    x112 = masked(x58, x81 * x111) - 0.999999999999999 / c3 * last_S_1 * x109 / last_S
    x114, x116, x118 = x64 * last_S_1 + x108 * x64 * x112 / x113, 1.0 / c32 * x57 * x66 * x75, last_S_1 / last_S
    x120 = x107 * (c27 * c30 * x114 - c27 * x114) + x115 * x111 + x76 * last_sum_1
    x117, x119, x121 = c33 / spot + 2.0 * last_before_1, masked(np.heaviside(x72, 0.0), x73), x75 * x87 * x92
    x130 = x105 + x106 + masked(x59, x120 + x116 * (x71 * x117 + x68 * (x118 + c3 * x112 / x113)) * x119)
    x122 = -(x110 + (c34 - 1.0) / c3 * last_S_1 * x100 / last_S + (c35 - 1.0) / c3 * last_S_1 * x109 / last_S)
    x123, c36, c37 = x80 * x92, 0.999999999999999 - 0.999999999999999 * c34, 0.999999999999999 - 0.999999999999999 * c35
    x124 = masked(x78, x81 * x122) - c36 / c3 * last_S_1 * x100 / last_S - c37 / c3 * last_S_1 * x109 / last_S
    x125, x127, x128 = phi(x83), 1.0 / c32 * x75 * x77 * x87, masked(np.heaviside(x90, 0.0), x91)
    x126 = x85 * last_S_1 + x108 * x85 * x124 / x125
    x129 = x121 * x122 + x123 * (masked(c2, c27 * x126) - masked(c2, c27 * c30 * x126)) + x93 * last_sum_1
    x131 = x130 + masked(x79, x129 + x127 * (x89 * x117 + x68 * (x118 + c3 * x124 / x125)) * x128)
    x132 = last_weight * (x131 - (c1 * c2 - c1) / c3 * last_S_1 * x104 / last_S) + x95 * last_weight_1
    yield "delta", x132 + paid_1
    x133, x136 = last_S_2 / last_S, np.exp(c4) * np.exp(c24) * last_S
    x134 = 1.0 / volatility * (dt[-1] * volatility * np.exp(c5) * 105.0 / c22 - x133) - 1.0 / volatility**2 * x42
    x135 = masked(c2, c1 / np.sqrt(dt[-1]) * x100 * x134)
    x137 = x136 * x103 * (1.0 / np.sqrt(dt[-1]) * x134 - np.sqrt(dt[-1]))
    x138 = c23 * (masked(c2, np.exp(-rate * t[-1]) * (np.exp(c4) * np.exp(c24) * x48 * last_S_2 + x137)) - x135)
    x139 = 1.0 / volatility * (100.0 * dt[-1] * volatility * np.exp(c5) / c6 - x133) - 1.0 / volatility**2 * x39
    x140, x142 = 1.0 / np.sqrt(dt[-1]) * x139 - np.sqrt(dt[-1]), dt[-1] * volatility * np.exp(c24) * last_S
    x141 = masked(c2, np.exp(-rate * t[-1]) * (np.exp(c4) * np.exp(c24) * x50 * last_S_2 + x136 * x97 * x140))
    x144 = x135 + masked(c2, x138) + masked(c2, c26 * (x141 - masked(c2, c1 / np.sqrt(dt[-1]) * x104 * x139)))
    x143, x145 = np.exp(c24) * last_S_2 - x142, np.sqrt(dt[-1]) * np.exp(c24) * last_S
    x146 = 1.0 / volatility * (dt[-1] * volatility - x133) - 1.0 / volatility**2 * x54
    x147 = 1.0 / np.sqrt(dt[-1]) * x104 * x139
    x148, x151 = x147 - 1.0 / np.sqrt(dt[-1]) * x109 * x146, x133 - dt[-1] * volatility
    x149 = x62 + volatility * (0.999999999999999 / np.sqrt(dt[-1]) * x109 * x146 + masked(x58, x81 * x148)) / x113
    x150 = np.exp(c24) * x64 * last_S_2 + x145 * x64 * x149 - x142 * x64
    x152 = dt[-1] * volatility * 2.0 / c32**2 * x68
    x153 = x69 * (x151 + np.sqrt(dt[-1]) * x149) + 2.0 / c32 * x71 * last_before_2 - x152 * x71
    x154 = x107 * (c31 * x150 - np.exp(-rate * t[-1]) * x150) + x115 * x148 + x67 * x75 * x119 * x153
    x161 = x144 + x52 * (np.exp(-rate * t[-1]) * x143 - c28 * x143) + masked(x59, x154 + x76 * last_sum_2)
    x155 = x147 + (c34 - 1.0) / np.sqrt(dt[-1]) * x100 * x134 + (c35 - 1.0) / np.sqrt(dt[-1]) * x109 * x146
    x156 = masked(x78, x81 * x155) + c36 / np.sqrt(dt[-1]) * x100 * x134 + c37 / np.sqrt(dt[-1]) * x109 * x146
    x157 = x83 + volatility * x156 / x125
    x158 = np.exp(c24) * x85 * last_S_2 + x145 * x85 * x157 - x142 * x85
    x159 = x88 * x128 * (x69 * (x151 + np.sqrt(dt[-1]) * x157) + 2.0 / c32 * x89 * last_before_2 - x152 * x89)
    x160 = x121 * x155 + x123 * (masked(c2, np.exp(-rate * t[-1]) * x158) - masked(c2, c31 * x158)) + x159
    x162 = x161 + masked(x79, x160 + x93 * last_sum_2) + (c1 * c2 - c1) / np.sqrt(dt[-1]) * x104 * x139
    x163 = last_weight * (x162 + np.exp(c4) * x53 * x97 * x140 + dt[-1] * volatility * np.exp(c4) * x50 * x53)
    yield "vega", x95 * last_weight_2 + x163 + paid_2
    c38 = np.exp(-rate * t[-1]) * volatility * np.sqrt(dt[-1]) * np.exp(c24)
    x164, c39, x166 = c38 * c30 * last_S, 0.999999999999999 / (c3 * c19), c38 * last_S
    x165 = masked(c21, c39 * x109) - masked(c21 * x58, c39 * x61 * x109)
    x167 = x116 * x119 * (x68 * (c3 * x165 / x113 - c21 / c19) - masked(c21, 2.0 / c19 * x71))
    x168 = x107 * (x164 * x64 * x165 / x113 - x166 * x64 * x165 / x113) + x76 * last_sum_3 + x167
    x169 = masked(c21 * x78, 0.999999999999999 * (c35 - 1.0) / (c3 * c19) * x61 * x109)
    x170 = masked(c21, c37 / (c3 * c19) * x109) + x169
    x171 = x123 * (masked(c2, x166 * x85 * x170 / x125) - masked(c2, x164 * x85 * x170 / x125)) + x93 * last_sum_3
    x172 = x171 + x127 * x128 * (x68 * (c3 * x170 / x125 - c21 / c19) - masked(c21, 2.0 / c19 * x89))
    x173 = masked(x79, x172 + masked(c21, (c35 - 1.0) / (c3 * c19) * x75 * x87 * x92 * x109))
    x174 = masked(x59, x168 - masked(c21, 1.0 / (c3 * c19) * x66 * x74 * x75 * x109)) + x173
    yield "d(barrier)", last_weight * x174

def pathwise(barrier, coupon, dividend, knocked_in, rate, spot, volatility, t, dt, size_j, due_1, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    x1, c3, c4 = np.minimum(100, S[-1]), np.heaviside(-knocked_in, 0.0), np.heaviside(knocked_in, 0.0)
    alive, flow_at_dates = 1.0, []
    for n in range(size_j):
        c1, holds_1 = np.heaviside(due_1, 0.0)[n], np.heaviside(S[n] - 105.0, 1.0)
        going, c2, holds = 1.0 - holds_1, np.exp(-rate * t)[n], np.heaviside(S[n] - 90.0, 1.0)
        going_1 = 1.0 - c1 + c1 * going
        x2 = alive * going_1
        x3 = c1 * alive * (100.0 * c2 * holds_1 + coupon * c2 * holds)
        flow_at_dates.append(x3)
        alive = x2
    flow_at_dates = stacked(flow_at_dates)
    x4 = np.exp(-rate * t[-1]) * x1 * alive
    x5 = np.exp(-rate * t[-1]) * alive * (100.0 - 100.0 * c3 - 100.0 * c4 + (c3 + c4) * x1) - x4
    x6, c6, c7 = np.heaviside(spot - barrier, 0.0) * x5, places(size_j), 1e-30 + np.maximum(barrier, 0.0)
    c5 = 1.0 / (1.0000000000000001e-60 + volatility**2 * dt[-1])
    x7, x10 = np.log(forward) + volatility * W, np.log(forward[-1]) + volatility * W[-1]
    x8 = increment(x7, 0)  # Δ(log(S))
    x9 = x8[-1]  # Δ(log(S), T)
    x11 = 2.0 * equal(c6[0], c6[-1]) * np.log(spot) - 2.0 * np.log(c7) - 2.0 * x9 + 2.0 * x10
    x12, x13 = c5 * x11, x10 - np.log(c7)
    x14, c8, x17 = np.maximum(x13, 0.0), 1.0000000000000001e-60 + volatility**2 * dt, x7 - np.log(c7)
    x15 = np.exp(-np.maximum(x12 * x14, 0.0))
    x16 = np.maximum(1.0 - x15, 1e-100)
    x18 = 2.0 * np.log(spot) * equal(c6, c6[0]) - 2.0 * np.log(c7) - 2.0 * x8 + 2.0 * x7
    x19 = 1.0 / c8 * x17 * x18
    x20 = np.exp(-np.maximum(x19, 0.0))
    x21 = np.maximum(1.0 - x20, 1e-100)
    x22, = date_sums(False, 1.0 - equal(c6, c6[-1]))(np.log(x21))
    x23 = np.exp(x22)
    x24 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x4 + x6 * x16 * x23 + x24
    c9, x26 = np.heaviside(barrier, 0.0), np.heaviside(x13, 0.0)
    x25, = date_sums(False, (1.0 - equal(c6, c6[-1])) / c8)((-(c9 / c7 * x18 + 2.0 * c9 / c7 * x17)) * (x20 *
        np.heaviside(x19, 0.0)) / x21)
    x27 = c5 * x23 * (-(2.0 * c9 / c7 * x14 + c9 / c7 * x11 * x26)) * (x15 * x26 * np.heaviside(x12 * x13, 0.0))
    yield "d(barrier)", x6 * (x16 * x23 * x25 + x27)

def localized(barrier, coupon, dividend, knocked_in, rate, spot, volatility, t, dt, size_j, due_1, width_delta,
        width_vega, spread_2, spread_3, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S, c6 = forward * growth, 0.3333333333333333 / (spread_3 * width_vega)
    x1, c7 = np.minimum(100, S[-1]), 0.3333333333333333 / (spread_2 * width_vega)
    x2, c8, c9 = np.exp(-rate * t[-1]) * x1, np.heaviside(spot - barrier, 0.0), np.heaviside(-knocked_in, 0.0)
    alive, soft_alive_1, soft_alive, soft_alive_3 = 1.0, 0.0, 1.0, 0.0
    soft_alive_2, flow_at_dates, soft_flow_at_dates, soft_flow_1_at_dates = 1.0, [], [], []
    soft_flow_2_at_dates, soft_flow_3_at_dates = [], []
    for n in range(size_j):
        c1, x3 = np.heaviside(due_1, 0.0)[n], S[n] - 105.0
        c2, holds_1 = 1.0 - c1, np.heaviside(x3, 1.0)
        going, c3, x5 = 1.0 - holds_1, np.exp(-rate * t)[n], S[n] - 90.0
        going_1, c4, c5, holds = c2 + c1 * going, 100.0 * c3, coupon * c3, np.heaviside(x5, 1.0)
        x4, x6 = alive * going_1, c1 * alive * (c4 * holds_1 + c5 * holds)
        x7 = np.maximum(np.minimum(0.3333333333333333 / (spread_3 * width_delta) * x3, 1), -1)
        x8 = x7**2
        soft_holds_2 = 0.3333333333333333 / (spot * spread_3 * width_delta) * S[n] * (0.75 - 0.75 * x8)
        soft_going_2, soft_holds = -soft_holds_2, 0.5 + x7 * (0.75 - 0.25 * x8)
        soft_going_3, soft_going = c1 * soft_going_2, 1.0 - soft_holds
        soft_going_1 = c2 + c1 * soft_going
        x9 = soft_alive * soft_going_3 + soft_alive_1 * soft_going_1
        x10 = soft_alive * soft_going_1
        x11 = np.maximum(np.minimum(0.3333333333333333 / (width_delta * spread_2) * x5, 1), -1)
        x12 = x11**2
        soft_holds_1 = 0.5 + x11 * (0.75 - 0.25 * x12)
        x13 = c4 * soft_holds + c5 * soft_holds_1
        x14, x16, x17 = c1 * soft_alive * x13, W[n] - (volatility * t)[n], np.maximum(np.minimum(c6 * x3, 1), -1)
        soft_holds_3 = 0.3333333333333333 / (spot * width_delta * spread_2) * S[n] * (0.75 - 0.75 * x12)
        x15 = c1 * (soft_alive * (c4 * soft_holds_2 + c5 * soft_holds_3) + soft_alive_1 * x13)
        x18 = x17**2
        soft_holds_6, soft_holds_4 = c6 * S[n] * x16 * (0.75 - 0.75 * x18), 0.5 + x17 * (0.75 - 0.25 * x18)
        soft_going_6, soft_going_4 = -soft_holds_6, 1.0 - soft_holds_4
        soft_going_7, soft_going_5 = c1 * soft_going_6, c2 + c1 * soft_going_4
        x19 = soft_alive_2 * soft_going_7 + soft_alive_3 * soft_going_5
        x20, x21 = soft_alive_2 * soft_going_5, np.maximum(np.minimum(c7 * x5, 1), -1)
        x22 = x21**2
        soft_holds_5, soft_holds_7 = 0.5 + x21 * (0.75 - 0.25 * x22), c7 * S[n] * x16 * (0.75 - 0.75 * x22)
        x23 = c4 * soft_holds_4 + c5 * soft_holds_5
        x24 = c1 * soft_alive_2 * x23
        x25 = c1 * (soft_alive_2 * (c4 * soft_holds_6 + c5 * soft_holds_7) + soft_alive_3 * x23)
        flow_at_dates.append(x6)
        soft_flow_at_dates.append(x14)
        soft_flow_1_at_dates.append(x15)
        soft_flow_2_at_dates.append(x24)
        soft_flow_3_at_dates.append(x25)
        alive, soft_alive_1, soft_alive, soft_alive_3 = x4, x9, x10, x19
        soft_alive_2 = x20
    flow_at_dates = stacked(flow_at_dates)
    soft_flow_at_dates = stacked(soft_flow_at_dates)
    soft_flow_1_at_dates = stacked(soft_flow_1_at_dates)
    soft_flow_2_at_dates = stacked(soft_flow_2_at_dates)
    soft_flow_3_at_dates = stacked(soft_flow_3_at_dates)
    x26, c10, c11 = x2 * alive, np.heaviside(knocked_in, 0.0), 1.0000000000000001e-60 + volatility**2 * dt[-1]
    x27, c12, c14 = 100.0 - 100.0 * c9 - 100.0 * c10 + (c9 + c10) * x1, places(size_j), 1e-30 + np.maximum(barrier, 0.0)
    x28, c13 = c8 * (np.exp(-rate * t[-1]) * alive * x27 - x26), 2.0 * equal(c12[0], c12[-1])
    x29, x32 = np.log(forward) + volatility * W, np.log(forward[-1]) + volatility * W[-1]
    x30 = increment(x29, 0)  # Δ(log(S))
    x31 = x30[-1]  # Δ(log(S), T)
    x33 = c13 * np.log(spot) - 2.0 * np.log(c14) - 2.0 * x31 + 2.0 * x32
    x34, x35 = 1.0 / c11 * x33, x32 - np.log(c14)
    x36, c15, c16 = np.maximum(x35, 0.0), 1.0 - equal(c12, c12[-1]), 1.0000000000000001e-60 + volatility**2 * dt
    x37, x39 = np.exp(-np.maximum(x34 * x36, 0.0)), x29 - np.log(c14)
    x38, x40 = np.maximum(1.0 - x37, 1e-100), 1.0 / c16 * x39
    x41 = 2.0 * np.log(spot) * equal(c12, c12[0]) - 2.0 * np.log(c14) - 2.0 * x30 + 2.0 * x29
    x42 = x40 * x41
    x43 = np.exp(-np.maximum(x42, 0.0))
    x44 = np.maximum(1.0 - x43, 1e-100)
    x45, = date_sums(False, c15)(np.log(x44))
    x46 = np.exp(x45)
    x47 = x26 + x28 * x38 * x46
    x48 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x47 + x48
    x49, x51, x53, x54 = np.heaviside(100.0 - S[-1], 0.0), x38 * x46, np.exp(-rate * t[-1]) * x27, x2 * soft_alive
    x50 = np.exp(-rate * t[-1]) * (x1 * soft_alive_1 + 1.0 / spot * S[-1] * x49 * soft_alive)
    x52 = np.exp(-rate * t[-1]) * (x27 * soft_alive_1 + (c9 + c10) / spot * S[-1] * x49 * soft_alive) - x50
    x55, x56, x58, x59 = x53 * soft_alive - x54, x43 * np.heaviside(x42, 0.0), 1.0 / c11 * x46, np.heaviside(x35, 0.0)
    x57, = date_sums(False, c15 / c16)((1.0 / spot * x41 + 2.0 / spot * x39) * x56 / x44)
    x60, c17 = x37 * x59 * np.heaviside(x34 * x35, 0.0), 1.0000000000000001e-60 + volatility**2 * t[0]
    x66 = x50 + c8 * (x51 * x52 + x51 * x55 * x57 + x58 * x55 * (2.0 / spot * x36 + 1.0 / spot * x33 * x59) * x60)
    x61 = np.log(forward[0]) + volatility * W[0] - np.log(c14)
    x62 = (2.0 * np.log(spot) - 2.0 * np.log(c14)) / c17 * x61
    x63, x67 = np.exp(-np.maximum(x62, 0.0)), c8 * x38 * x46
    x64 = 2.0 * (1.0 - equal(c12[0], c12[-1])) / (spot * c17) * x38 * x46 * x61 * (np.heaviside(x62, 0.0) * x63)
    x65 = c13 / (spot * c11) * x36 * x46 * x60 + x64 / np.maximum(1.0 - x63, 1e-100)
    x68 = (flow_at_dates - soft_flow_at_dates).sum(0)  # Σt(flow - soft_flow)
    x69 = 1.0 / (spot * volatility * t[0]) * W[0] * (x47 - x54 - x67 * x55 + x68)
    x70 = soft_flow_1_at_dates.sum(0)  # Σt(soft_flow_1)
    yield "delta", x66 + x28 * x65 - c8 * x55 * x65 + x69 + x70
    x71 = W[-1] - volatility * t[-1]
    x72 = np.exp(-rate * t[-1]) * (x1 * soft_alive_3 + S[-1] * x49 * x71 * soft_alive_2)
    x73 = increment(W, 0)  # Δ(W)
    x74, = date_sums(False, 1.0 / dt)(x73**2)  # Σt(Δ(W)²/Δt)
    x75 = x2 * soft_alive_2
    x76 = x53 * soft_alive_2 - x75
    x77 = (flow_at_dates - soft_flow_2_at_dates).sum(0)  # Σt(flow - soft_flow_2)
    x84 = x72 + (1.0 / volatility * x74 - (size_j / volatility + W[-1])) * (x47 - x75 - x67 * x76 + x77)
    x78 = np.exp(-rate * t[-1]) * (x27 * soft_alive_3 + (c9 + c10) * S[-1] * x49 * x71 * soft_alive_2) - x72
    c18 = volatility * 2.0 * dt[-1]
    x79 = x73[-1]  # Δ(W, T)
    x80 = c18 / c11**2 * x33 * x36
    x81 = 1.0 / c11 * x36 * (c18 - volatility * t[-1] * 2.0 - 2.0 * x79 + 2.0 * W[-1]) + x34 * x59 * x71 - x80
    x82 = x40 * (volatility * 2.0 * dt - volatility * 2.0 * t - 2.0 * x73 + 2.0 * W)
    x83, = date_sums(False, c15)(x56 * (x82 + 1.0 / c16 * x41 * (W - volatility * t) - volatility * 2.0 * dt / c16**2 *
        x39 * x41) / x44)
    x85, = date_sums(False, dt * c15 / c16**2)(x39 * x41 * x56 / x44)
    x86 = -(volatility * 2.0 * x38 * x46 * x85 + x80 * x46 * x60)
    x88 = x84 + c8 * (x51 * x78 + x46 * x60 * x76 * x81 + x51 * x76 * x83) + x28 * x86 - c8 * x76 * x86
    x87 = soft_flow_3_at_dates.sum(0)  # Σt(soft_flow_3)
    yield "vega", x88 + x87
    c19 = np.heaviside(barrier, 0.0)
    x89, = date_sums(False, c15 / c16)(x56 * (-(c19 / c14 * x41 + 2.0 * c19 / c14 * x39)) / x44)
    yield "d(barrier)", x28 * (x51 * x89 + x58 * x60 * (-(2.0 * c19 / c14 * x36 + c19 / c14 * x33 * x59)))

def weight(barrier, coupon, dividend, knocked_in, rate, spot, volatility, t, dt, size_j, due_1, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    x1, c3, c4 = np.minimum(100, S[-1]), np.heaviside(-knocked_in, 0.0), np.heaviside(knocked_in, 0.0)
    alive, flow_at_dates = 1.0, []
    for n in range(size_j):
        c1, holds_1 = np.heaviside(due_1, 0.0)[n], np.heaviside(S[n] - 105.0, 1.0)
        going, c2, holds = 1.0 - holds_1, np.exp(-rate * t)[n], np.heaviside(S[n] - 90.0, 1.0)
        going_1 = 1.0 - c1 + c1 * going
        x2 = alive * going_1
        x3 = c1 * alive * (100.0 * c2 * holds_1 + coupon * c2 * holds)
        flow_at_dates.append(x3)
        alive = x2
    flow_at_dates = stacked(flow_at_dates)
    x4, c5, c6 = np.exp(-rate * t[-1]) * x1 * alive, 1.0000000000000001e-60 + volatility**2 * dt[-1], places(size_j)
    x5 = np.exp(-rate * t[-1]) * alive * (100.0 - 100.0 * c3 - 100.0 * c4 + (c3 + c4) * x1) - x4
    x6, c7, c8 = np.heaviside(spot - barrier, 0.0) * x5, 2.0 * equal(c6[0], c6[-1]), 1e-30 + np.maximum(barrier, 0.0)
    x7, x10 = np.log(forward) + volatility * W, np.log(forward[-1]) + volatility * W[-1]
    x8 = increment(x7, 0)  # Δ(log(S))
    x9 = x8[-1]  # Δ(log(S), T)
    x11 = c7 * np.log(spot) - 2.0 * np.log(c8) - 2.0 * x9 + 2.0 * x10
    x12, x13 = 1.0 / c5 * x11, x10 - np.log(c8)
    x14, c9, c10 = np.maximum(x13, 0.0), 1.0 - equal(c6, c6[-1]), 1.0000000000000001e-60 + volatility**2 * dt
    x15, x17 = np.exp(-np.maximum(x12 * x14, 0.0)), x7 - np.log(c8)
    x16 = np.maximum(1.0 - x15, 1e-100)
    x18 = 2.0 * np.log(spot) * equal(c6, c6[0]) - 2.0 * np.log(c8) - 2.0 * x8 + 2.0 * x7
    x19 = 1.0 / c10 * x17 * x18
    x20 = np.exp(-np.maximum(x19, 0.0))
    x21 = np.maximum(1.0 - x20, 1e-100)
    x22, = date_sums(False, c9)(np.log(x21))
    x23 = np.exp(x22)
    x24 = x4 + x6 * x16 * x23
    x25 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x24 + x25
    x26, c11 = np.heaviside(x13, 0.0), 1.0000000000000001e-60 + volatility**2 * t[0]
    x27, x28 = x15 * np.heaviside(x12 * x13, 0.0) * x26, np.log(forward[0]) + volatility * W[0] - np.log(c8)
    x29, c12 = (2.0 * np.log(spot) - 2.0 * np.log(c8)) / c11 * x28, 1.0 / (spot * volatility * t[0])
    x30 = np.exp(-np.maximum(x29, 0.0))
    x31 = 2.0 * (1.0 - equal(c6[0], c6[-1])) / (spot * c11) * x16 * x23 * x28 * (np.heaviside(x29, 0.0) * x30)
    x32 = x6 * (c7 / (spot * c5) * x14 * x23 * x27 + x31 / np.maximum(1.0 - x30, 1e-100)) + c12 * x24 * W[0]
    yield "delta", x32 + c12 * x25 * W[0]
    x33 = increment(W, 0)  # Δ(W)
    x34, x36 = x33**2, x20 * np.heaviside(x19, 0.0)
    x35, = date_sums(False, 1.0 / dt)(x34)  # Σt(Δ(W)²/Δt)
    x37, = date_sums(False, dt * c9 / c10**2)(x17 * x18 * x36 / x21)
    x38 = x6 * (-(volatility * 2.0 * x16 * x23 * x37 + volatility * 2.0 * dt[-1] / c5**2 * x11 * x14 * x23 * x27))
    x39 = running(1.0 / dt * x34, 0)  # cumulative(Δ(W)²/Δt)
    x40 = 1.0 / volatility * x39 - (running(1.0 * ones(size_j), 0) / volatility + W)
    x41 = np.einsum("a...,a...->...", x40, flow_at_dates)
    yield "vega", x24 * (1.0 / volatility * x35 - (size_j / volatility + W[-1])) + x38 + x41
    c13 = np.heaviside(barrier, 0.0)
    x42, = date_sums(False, c9 / c10)(x36 * (-(c13 / c8 * x18 + 2.0 * c13 / c8 * x17)) / x21)
    yield "d(barrier)", x6 * (x16 * x23 * x42 + 1.0 / c5 * x23 * x27 * (-(2.0 * c13 / c8 * x14 + c13 / c8 * x11 * x26)))

def to_bump(barrier, coupon, dividend, knocked_in, rate, spot, volatility, t, dt, size_j, due_1, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    x1, c3, c4 = np.minimum(100, S[-1]), np.heaviside(-knocked_in, 0.0), np.heaviside(knocked_in, 0.0)
    alive, flow_at_dates = 1.0, []
    for n in range(size_j):
        c1, holds_1 = np.heaviside(due_1, 0.0)[n], np.heaviside(S[n] - 105.0, 1.0)
        going, c2, holds = 1.0 - holds_1, np.exp(-rate * t)[n], np.heaviside(S[n] - 90.0, 1.0)
        going_1 = 1.0 - c1 + c1 * going
        x2 = alive * going_1
        x3 = c1 * alive * (100.0 * c2 * holds_1 + coupon * c2 * holds)
        flow_at_dates.append(x3)
        alive = x2
    flow_at_dates = stacked(flow_at_dates)
    x4, c5, c6 = np.exp(-rate * t[-1]) * x1 * alive, places(size_j), np.log(1e-30 + np.maximum(barrier, 0.0))
    x5 = np.exp(-rate * t[-1]) * alive * (100.0 - 100.0 * c3 - 100.0 * c4 + (c3 + c4) * x1) - x4
    x6, x9 = np.log(forward) + volatility * W, np.log(forward[-1]) + volatility * W[-1]
    x7 = increment(x6, 0)  # Δ(log(S))
    x8 = x7[-1]  # Δ(log(S), T)
    x10 = 2.0 * equal(c5[0], c5[-1]) * np.log(spot) - 2.0 * c6 - 2.0 * x8 + 2.0 * x9
    x11 = 1.0 / (1.0000000000000001e-60 + volatility**2 * dt[-1]) * x10 * np.maximum(x9 - c6, 0.0)
    x15 = np.heaviside(spot - barrier, 0.0) * x5 * np.maximum(1.0 - np.exp(-np.maximum(x11, 0.0)), 1e-100)
    x12 = 2.0 * np.log(spot) * equal(c5, c5[0]) - 2.0 * c6 - 2.0 * x7 + 2.0 * x6
    x13 = 1.0 - np.exp(-np.maximum(1.0 / (1.0000000000000001e-60 + volatility**2 * dt) * (x6 - c6) * x12, 0.0))
    x14, = date_sums(False, 1.0 - equal(c5, c5[-1]))(np.log(np.maximum(x13, 1e-100)))
    x16 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x4 + x15 * np.exp(x14) + x16

def conditions(barrier, dividend, rate, spot, volatility, t, dt, due_1, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1, forward = 1e-30 + np.maximum(barrier, 0.0), spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    yield "0", 100000000.0 - np.abs(np.log(c1)) + 100000000.0 * np.abs(np.log(forward) + volatility * W)
    yield "1", volatility
    yield "2", np.heaviside(-np.heaviside(-np.abs(barrier - spot), 1.0), 1.0)
    c2 = 0.5 * volatility**2 * dt[-1]
    c3 = np.exp(dividend * dt[-1] + c2 - rate * dt[-1])
    c4 = volatility * dt[-1] * 105.0 * c3 / (1e-60 + 105.0 * c3)
    c5 = np.log(1e-60 + 105.0 * c3)
    c6 = np.heaviside(-np.abs(np.log(c1) + dividend * dt[-1] + c2 - rate * dt[-1] - c5), 1.0)
    yield "3", np.heaviside(-np.abs(volatility * dt[-1] - c4) * c6, 1.0)
    c7 = volatility * dt[-1] * c3 * 100.0 / (1e-60 + c3 * 100.0)
    c8 = np.heaviside(due_1[-1], 0.0)
    c9 = np.heaviside(-np.abs(np.log(1e-60 + c3 * 100.0) - c5), 1.0)
    yield "4", np.heaviside(-np.abs((c4 - c7) * c8) * c9, 1.0)
    yield "5", np.heaviside(-c9 * np.abs(c8 * (c7 - c4)), 1.0)
    yield "6", np.heaviside(-np.heaviside(-np.abs(barrier), 1.0), 1.0)
    yield "7", np.heaviside(-c6 * np.heaviside(barrier, 0.0) / c1, 1.0)
    yield "8", 1.0 - np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)

def probe(barrier, coupon, dividend, knocked_in, rate, spot, volatility, t, dt, size_j, due_1, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    x1, c3, c4 = np.minimum(100, S[-1]), np.heaviside(-knocked_in, 0.0), np.heaviside(knocked_in, 0.0)
    alive, flow_at_dates = 1.0, []
    for n in range(size_j):
        c1, holds_1 = np.heaviside(due_1, 0.0)[n], np.heaviside(S[n] - 105.0, 1.0)
        going, c2, holds = 1.0 - holds_1, np.exp(-rate * t)[n], np.heaviside(S[n] - 90.0, 1.0)
        going_1 = 1.0 - c1 + c1 * going
        x2 = alive * going_1
        x3 = c1 * alive * (100.0 * c2 * holds_1 + coupon * c2 * holds)
        flow_at_dates.append(x3)
        alive = x2
    flow_at_dates = stacked(flow_at_dates)
    x4, c5, c6 = np.exp(-rate * t[-1]) * x1 * alive, places(size_j), np.log(1e-30 + np.maximum(barrier, 0.0))
    x5 = np.exp(-rate * t[-1]) * alive * (100.0 - 100.0 * c3 - 100.0 * c4 + (c3 + c4) * x1) - x4
    x6, x9 = np.log(forward) + volatility * W, np.log(forward[-1]) + volatility * W[-1]
    x7 = increment(x6, 0)  # Δ(log(S))
    x8 = x7[-1]  # Δ(log(S), T)
    x10 = 2.0 * equal(c5[0], c5[-1]) * np.log(spot) - 2.0 * c6 - 2.0 * x8 + 2.0 * x9
    x11 = x9 - c6
    x12 = -np.maximum(1.0 / (1.0000000000000001e-60 + volatility**2 * dt[-1]) * x10 * np.maximum(x11, 0.0), 0.0)
    x13 = 2.0 * np.log(spot) * equal(c5, c5[0]) - 2.0 * c6 - 2.0 * x7 + 2.0 * x6
    x14 = 1.0 - np.exp(-np.maximum(1.0 / (1.0000000000000001e-60 + volatility**2 * dt) * (x6 - c6) * x13, 0.0))
    x15, = date_sums(False, 1.0 - equal(c5, c5[-1]))(np.log(np.maximum(x14, 1e-100)))
    x17 = x4 + np.heaviside(spot - barrier, 0.0) * x5 * np.maximum(1.0 - np.exp(x12), 1e-100) * np.exp(x15)
    x16 = flow_at_dates.sum(0)  # Σt(flow)
    yield "payoff", x17 + x16
    yield "spread", S[-1] - 100.0
    yield "spread.1", x11
    yield "spread.2", S - 90.0
    yield "spread.3", S - 105.0
    yield "boundary", S[-1]
    yield "gradient", equal(c5, c5[-1]) * S[-1]
    yield "exposure", volatility

def ones(count):
    return np.ones((count, 1))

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

def date_sums(assets, *factors):
    return lambda x: [(factor.swapaxes(-1, -2) @ x)[..., 0, :] for factor in factors]

STAMP = {"format": 2, "model": "07f4e32bb8a2e695", "contract": "1861465cc852dbcd", "greeks": ["price", "delta", "vega",
    "d(barrier)"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "b94072d1cd5f0cd0"}
MANIFEST = {"greeks": {"price": "", "delta": "", "vega": "", "d(barrier)": ""},
    "inputs": {"barrier": "", "coupon": "", "dividend": "", "knocked_in": "", "rate": "", "spot": "", "volatility": "",
        "t": "j", "dt": "j", "size_j": ["", "size", "j"], "due_1": ["j", "due", "1"], "width_delta": ["", "width",
        "delta"], "width_vega": ["", "width", "vega"], "spread_2": ["", "spread", "2"], "spread_3": ["", "spread", "3"],
        "W": ["j", "brownian"]},
    "randomness": {"maturity": True, "brownian": True, "order": 2.0, "bridged": True, "picks": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0, 1], "delta": [0, 1, 2],
        "vega": [0, 1, 3, 4, 5], "d(barrier)": [0, 1, 2, 6, 7]}, "costs": {"price": {"": 294, "j": 5, "j*": 120},
        "delta": {"": 526, "j": 4, "j*": 184}, "vega": {"": 551, "j": 4, "j*": 195}, "d(barrier)": {"": 357, "j": 4,
        "j*": 110}}, "conditioning": "steps"},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": [], "d(barrier)": [2, 6, 8]},
            "costs": {"price": {"": 39, "j": 38, "j*": 17}, "d(barrier)": {"": 56, "j": 47, "j*": 8}},
            "jumps": ["price", "d(barrier)"]},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [2, 8, 1], "vega": [8, 1],
            "d(barrier)": [2, 6, 8]}, "costs": {"price": {"": 39, "j": 38, "j*": 17}, "delta": {"": 126, "j": 49,
            "j*": 62}, "vega": {"": 117, "j": 67, "j*": 65}, "d(barrier)": {"": 56, "j": 47, "j*": 8}},
            "jumps": ["price", "delta", "vega", "d(barrier)"], "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [2, 1], "vega": [1],
            "d(barrier)": [2, 6]}, "costs": {"price": {"": 39, "j": 38, "j*": 17}, "delta": {"": 81, "j": 38, "j*": 17},
            "vega": {"": 63, "j": 57, "j*": 17}, "d(barrier)": {"": 56, "j": 47, "j*": 8}}, "jumps": ["price", "delta",
            "vega", "d(barrier)"], "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "vega": [],
            "d(barrier)": []}, "costs": {"price": {"": 39, "j": 38, "j*": 17}}, "jumps": ["price"], "automatic": False,
            "bumped": True}], "probes": {"payoff": 1, "spread": 4, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"barrier": ["number", "barrier"], "spot": ["number", "spot"], "volatility": ["number",
        "volatility"]},
    "failures": [["validity", "a bound is so large that it would swallow the rest of a payment"], ["validity",
        "an asset has no volatility, so no direction raises every price"], ["existence",
        "the Greek does not exist, since the price has a jump or a kink where spot - barrier is 0"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["existence",
        "the Greek does not exist, since the price has a jump or a kink where barrier is 0"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "a price has no noise, so it may rest on a kink"]],
    "refusals": {"pathwise":
        {"the contract is not smooth enough for this order: differentiating it along the path would miss the jump of (S >= 90)":
        ["delta", "vega"]},
        "cmv":
        {"it integrates the first increment out of a payoff, and a contract with events has a jump on every date":
        ["price", "delta", "vega", "d(barrier)"]}}}
