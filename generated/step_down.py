"""Greeks of a contract with events under the black-scholes model, as `malliavin generate` wrote them.

    event 0:
        knocked = knocked or (S < barrier * start)
    event 1:
        if S >= trigger * start:
            pay(1 + coupon * t)
            stop()
    at maturity, pay(where(knocked, min(final(S) / start, 1), 1))
    S = spot·exp(t·(rate - dividend - volatility²/2) + volatility·W)

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). Numbers for which no formula is valid raise ValueError.

    `knocked` is the state's value today.
    `trigger` has an entry for each date of its event.
    `event_dates` has an entry for each event in turn: its dates, their count, or None for all of `t`.

>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, barrier=95, coupon=0.5, start=115, knocked=0.5, trigger=1.0).shape
(1000,)
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, barrier: float, coupon: float,
        start: float, knocked: float, trigger: ArrayLike, dividend: float = 0.0,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, the discounted sum of all payments."""
    rate, spot, dividend, volatility, start, knocked, barrier, coupon = np.array([rate, spot, dividend, volatility,
        start, knocked, barrier, coupon], float)[:, None]
    W, t = paths_last(W, t)
    event_1 = event_times(event_dates and event_dates[1], t, False)
    due_1, trigger = matching(event_1, t).sum(0), column(trigger, len(event_1))
    trigger_dates, event_0 = trigger[following(event_1, t)], event_times(event_dates and event_dates[0], t, False)
    due_0 = matching(event_0, t).sum(0)
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    c1 = np.heaviside(-knocked, 0) + np.heaviside(knocked, 0)
    alive, is_knocked, flow_at_dates = 1, c1, []
    for n in range(len(t)):
        holds = np.heaviside(S[n] - (start * trigger_dates)[n], 1)
        going = 1 - holds
        going_1 = due_1[n] * going + 1 - due_1[n]
        y1 = alive * going_1
        y2 = due_0[n] * (is_knocked + np.heaviside(barrier * start - S[n], 0) * (1 - is_knocked))
        is_knocked_1 = is_knocked * (1 - due_0)[n] + y2
        y3 = due_1[n] * np.exp(-rate * t)[n] * alive * holds * (coupon * t + 1)[n]
        flow_at_dates.append(y3)
        alive, is_knocked = y1, is_knocked_1
    flow_at_dates = stacked(flow_at_dates)
    y4 = np.exp(-rate * t[-1]) * alive * (is_knocked * np.minimum(1, S[-1] / start) + 1 - is_knocked)
    return paths_first(y4 + flow_at_dates.sum(0), W)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, barrier: float, coupon: float,
        start: float, knocked: float, trigger: ArrayLike, dividend: float = 0.0,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, barrier: float, coupon: float,
        start: float, knocked: float, trigger: ArrayLike, dividend: float = 0.0,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, barrier: float, coupon: float,
        start: float, knocked: float, trigger: ArrayLike, dividend: float = 0.0,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, weight], **locals())

def d_trigger(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, barrier: float,
        coupon: float, start: float, knocked: float, trigger: ArrayLike, dividend: float = 0.0,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is d(trigger)."""
    return _estimate("d(trigger)", [conditional], **locals())

def flows(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, barrier: float, coupon: float,
        start: float, knocked: float, trigger: ArrayLike, dividend: float = 0.0,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is flows."""
    return _estimate("flows", [conditional, pathwise, weight], **locals())

def alive(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, barrier: float, coupon: float,
        start: float, knocked: float, trigger: ArrayLike, dividend: float = 0.0,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is alive."""
    return _estimate("alive", [conditional, pathwise, weight], **locals())

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, barrier, coupon, start, knocked, trigger, dividend,
        event_dates):
    """By the first of these estimators that is valid for the numbers."""
    barrier, coupon, dividend, knocked, rate, spot, start, volatility = np.array([barrier, coupon, dividend, knocked,
        rate, spot, start, volatility], float)[:, None]
    W, t = paths_last(W, t)
    event_1 = event_times(event_dates and event_dates[1], t, False)
    trigger = column(trigger, len(event_1))
    trigger_dates, trigger_matches = trigger[following(event_1, t)], matching(event_1, t)
    dt, size_A, size_j = np.diff(t, axis=0, prepend=0), len(event_1), len(t)
    event_0 = event_times(event_dates and event_dates[0], t, False)
    due_0, due_1 = matching(event_0, t).sum(0), matching(event_1, t).sum(0)
    times = np.unique(np.round([time for time in (*event_0, *event_1, *t[-1]) if time >= 0], 12))
    listed, listed_next = matching(times, t), np.eye(len(times))[:, following(times, t), None]
    listed_today, tangent_trigger = 1.0 * (times[:, None] == 0), np.ones((size_A, 1))
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), shape={"d(trigger)": [size_A], "flows": [len(times)],
            "alive": [len(times)]}.get(_greek, []))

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

def conditional(barrier, coupon, dividend, knocked, rate, spot, start, volatility, trigger_dates, trigger_matches, t,
        dt, size_A, size_j, due_0, due_1, listed, listed_next, listed_today, W, groups=None, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c4, c5 = np.heaviside(due_1[-1], 0.0), volatility * np.sqrt(dt[-1]), dt[-1] * 0.5 * volatility**2
    c2, c6, c9 = np.exp(-rate * t[-1]) * c1, np.exp(dividend * dt[-1] + c5 - rate * dt[-1]), np.sqrt(dt)
    c3, c7, c10 = c2 - np.exp(-rate * t[-1]), 1e-60 + np.maximum(start * c6, 0.0), volatility * c9
    c8 = np.exp(rate * dt - dividend * dt - 0.5 * volatility**2 * dt)
    c11, c13 = np.heaviside(due_1, 0.0), 1e-60 + np.maximum(start * trigger_dates, 0.0)
    c14, c15, c16, c18 = np.log(c13), 1.0 + coupon * t, np.exp(-rate * t), 0.0 * ones(size_A)
    x2 = increment(W, 0)  # Δ(W)
    z_0, c19 = 1.0 / c9 * x2, start * np.heaviside(start * trigger_dates, 0.0)
    c20 = c19 * trigger_matches / c13
    last_S, last_weight, S, weight1 = 0.0, 0.0, spot, 1.0
    last_S_1, last_weight_1, paid_1, last_weight_2 = 0.0, 0.0, 0.0, 0.0
    last_S_2, paid_2, last_S_3, last_weight_3 = 0.0, 0.0, c18, c18
    paid_3, S_1, weight_1, weight_2 = c18, 1.0, 0.0, 0.0
    S_2, S_3, weight_3, flow_at_dates = 0.0, c18, c18, []
    weight_by_step1, p_by_step1, S_by_step1, x_by_step4 = [], [], [], []
    x_by_step5, u_by_step1, x_by_step6 = [], [], []
    for n in range(size_j):
        centre, beta = c8[n] * S, c10[n]
        c12, position = 1.0 / beta, np.log(centre)
        x1 = c14[n] - position
        root1, u = c12 * x1, ndtr(z_0[n])
        p = ndtr(root1)
        upper = 1.0 - c11[n] + c11[n] * p
        z, x5, c17 = ndtri(1e-30 + 0.999999999999999 * upper * u), weight1 * upper, c15[n] * c11[n] * c16[n]
        x3, x6, x8, centre_1 = np.exp(beta * z), (c15 * c11 * c16)[n] - c17 * p, c17 * weight1, c8[n] * S_1
        x4, x7, position_1, x9 = centre * x3, x6 * weight1, centre_1 / centre, phi(root1)
        root_1 = -c12 * position_1
        p_1, centre_2, beta_1 = root_1 * x9, c8[n] * S_2 - volatility * c8[n] * dt[n] * S, c9[n]
        flow_1, position_2 = x6 * weight_1 - x8 * p_1, centre_2 / centre
        x10, root_2 = paid_1 + flow_1, -(c12 * position_2 + beta_1 / beta**2 * x1)
        p_2, centre_3 = x9 * root_2, c8[n] * S_3
        flow_2, position_3 = x6 * weight_2 - x8 * p_2, centre_3 / centre
        x11, root_3 = paid_2 + flow_2, c12 * (c20[:, n] - position_3)
        p_3, x13, x14, upper_1 = x9 * root_3, beta * centre * x3, 0.999999999999999 * u, c11[n] * p_1
        flow_3, x15, x17, upper_2 = x6 * weight_3 - x8 * p_3, phi(z), upper * weight_1 + weight1 * upper_1, c11[n] * p_2
        x12, z_1, x18 = paid_3 + flow_3, x14 * upper_1 / x15, upper * weight_2 + weight1 * upper_2
        x16, z_2, upper_3 = x3 * centre_1 + x13 * z_1, x14 * upper_2 / x15, c11[n] * p_3
        x19, z_3 = x3 * centre_2 + x4 * (beta_1 * z + beta * z_2), x14 * upper_3 / x15
        x20, x21 = x3 * centre_3 + x13 * z_3, upper * weight_3 + weight1 * upper_3
        flow_at_dates.append(x7)
        weight_by_step1.append(weight1)
        p_by_step1.append(p)
        S_by_step1.append(S)
        x_by_step4.append(x3)
        x_by_step5.append(x15)
        u_by_step1.append(u)
        x_by_step6.append(x9)
        (last_S, last_weight, S, weight1, last_S_1, last_weight_1, paid_1, last_weight_2, last_S_2, paid_2, last_S_3,
            last_weight_3, paid_3, S_1, weight_1, weight_2, S_2, S_3, weight_3) = (S, weight1, x4, x5, S_1, weight_1,
            x10, weight_2, S_2, x11, S_3, weight_3, x12, x16, x17, x18, x19, x20, x21)
    flow_at_dates = stacked(flow_at_dates)
    x22 = np.log(last_S)
    x23, c21 = np.log(c7) - x22, start * c6 * trigger_dates[-1]
    x24, c22 = 1.0 / c4 * x23, 1e-60 + np.maximum(c21, 0.0)
    x25, x26, c23 = ndtr(x24), np.log(c22) - x22, c1 * np.heaviside(np.log(c22) - np.log(c7), 1.0)
    x27, c24 = 1.0 / c4 * x26, np.exp(rate * dt[-1] - (dividend * dt[-1] + c5))
    x28, c25 = masked(c1, np.exp(-rate * t[-1]) * ndtr(x27)), np.exp(-rate * t[-1]) * np.exp(c5) * c24 / start
    x29, x30, c26, x32 = c25 * last_S, x27 - c4, c1 * np.heaviside(np.log(c7) - np.log(c22), 0.0), x24 - c4
    x31, x33 = ndtr(x30), ndtr(x32)
    x34 = np.exp(-rate * t[-1]) - c2 + c3 * x25 + x28 + masked(c1, (1.0 - c23) * (masked(c1, x29 * x31) - x28))
    x37 = x34 + masked(c1, (1.0 - c26) * (masked(c1, x29 * x33) - masked(c1, np.exp(-rate * t[-1]) * x25)))
    x35, c27, c28 = np.exp(c5) * x33, np.exp(-rate * t[-1]) * c24, 1e-60 + np.maximum(start * c6 * barrier, 0.0)
    x36, c29 = c27 / start * last_S - c2 * c24 / start * last_S, np.heaviside(np.log(c28) - np.log(c7), 1.0)
    x38, c30 = x37 + x35 * x36, np.heaviside(due_0[-1], 0.0)
    c31 = np.exp(-rate * t[-1]) * c30
    c34 = np.heaviside(-knocked, 0.0) - 1.0 + np.heaviside(knocked, 0.0)
    last_S1, last_weight1, last_S_1_1, last_weight_1_1 = 0.0, 0.0, 0.0, 0.0
    last_weight_2_1, last_S_2_1, last_S_3_1, last_weight_3_1 = 0.0, 0.0, c18, c18
    S1, weight2, S_1_1, weight_1_1 = spot, c34, 1.0, 0.0
    weight_2_1, S_2_1, S_3_1, weight_3_1 = 0.0, 0.0, c18, c18
    flow_at_dates1, weight_by_step, p_1_by_step, p_by_step = [], [], [], []
    S_by_step, x_by_step, x_by_step1, u_by_step = [], [], [], []
    x_by_step2, x_by_step3 = [], []
    for n1 in range(size_j):
        centre1, beta1, c32 = c8[n1] * S1, c10[n1], np.heaviside(due_0, 0.0)[n1]
        c33, position1 = 1.0 / beta1, np.log(centre1)
        x39 = np.log(1e-60 + np.maximum(start * barrier, 0.0)) - position1
        root2, x40 = c33 * x39, c14[n1] - position1
        p1, root_1_1 = ndtr(root2), c33 * x40
        lower, p_1_1 = c32 * p1, ndtr(root_1_1)
        upper1 = 1.0 - c11[n1] + c11[n1] * p_1_1
        x41, u1 = upper1 - lower, ndtr(z_0[n1])
        x42 = np.heaviside(x41, 0.0)
        mass1 = x41 * x42
        z1, x45 = ndtri(1e-30 + 0.999999999999999 * lower + 0.999999999999999 * mass1 * u1), weight2 * mass1
        x43, centre_1_1, x47 = np.exp(beta1 * z1), c8[n1] * S_1_1, phi(root2)
        x44, x46, position_1_1 = centre1 * x43, beta1 * centre1 * x43, centre_1_1 / centre1
        root_2_1, x48, x49 = -c33 * position_1_1, 0.999999999999999 * u1, phi(root_1_1)
        p_2_1, p_3_1, x50 = root_2_1 * x47, root_2_1 * x49, phi(z1)
        lower_1, upper_1_1 = c32 * p_2_1, c11[n1] * p_3_1
        mass_1, centre_2_1 = x42 * (upper_1_1 - lower_1), c8[n1] * S_2_1 - volatility * c8[n1] * dt[n1] * S1
        z_1_1, x52 = (0.999999999999999 * lower_1 + x48 * mass_1) / x50, weight_1_1 * mass1 + weight2 * mass_1
        x51, position_2_1, beta_1_1 = x43 * centre_1_1 + x46 * z_1_1, centre_2_1 / centre1, c9[n1]
        x53, c35 = c33 * position_2_1, beta_1_1 / beta1**2
        root_4, root_3_1 = -(x53 + c35 * x40), -(x53 + c35 * x39)
        p_5, p_4 = x49 * root_4, x47 * root_3_1
        upper_2_1, lower_2 = c11[n1] * p_5, c32 * p_4
        mass_2, centre_3_1 = x42 * (upper_2_1 - lower_2), c8[n1] * S_3_1
        x54, z_2_1 = weight_2_1 * mass1 + weight2 * mass_2, (0.999999999999999 * lower_2 + x48 * mass_2) / x50
        x55 = x43 * centre_2_1 + x44 * (beta_1_1 * z1 + beta1 * z_2_1)
        position_3_1 = centre_3_1 / centre1
        root_5, root_6 = -c33 * position_3_1, c33 * (c20[:, n1] - position_3_1)
        p_6, p_7 = x47 * root_5, x49 * root_6
        lower_3, upper_3_1 = c32 * p_6, c11[n1] * p_7
        mass_3 = x42 * (upper_3_1 - lower_3)
        z_3_1, x57 = (0.999999999999999 * lower_3 + x48 * mass_3) / x50, mass1 * weight_3_1 + weight2 * mass_3
        x56 = x43 * centre_3_1 + x46 * z_3_1
        flow_at_dates1.append(0.0)
        weight_by_step.append(weight2)
        p_1_by_step.append(p_1_1)
        p_by_step.append(p1)
        S_by_step.append(S1)
        x_by_step.append(x43)
        x_by_step1.append(x50)
        u_by_step.append(u1)
        x_by_step2.append(x49)
        x_by_step3.append(x47)
        (last_S1, last_weight1, last_S_1_1, last_weight_1_1, last_weight_2_1, last_S_2_1, last_S_3_1, last_weight_3_1,
            S1, weight2, S_1_1, weight_1_1, weight_2_1, S_2_1, S_3_1, weight_3_1) = (S1, weight2, S_1_1, weight_1_1,
            weight_2_1, S_2_1, S_3_1, weight_3_1, x44, x45, x51, x52, x54, x55, x56, x57)
    flow_at_dates1 = stacked(flow_at_dates1)
    x58 = np.log(last_S1)
    x59 = np.log(c28) - x58
    x60 = 1.0 / c4 * x59
    x61, x64, c36, x66 = ndtr(x60), x60 - c4, np.heaviside(np.log(c7) - np.log(c28), 0.0), np.log(c7) - x58
    x62 = c2 * c24 * c30 / start * last_S1 - c27 * c30 / start * last_S1
    x63, x65, x67 = np.exp(c5) * x62, ndtr(x64), 1.0 / c4 * x66
    x68, x69, x72, x73 = ndtr(x67), x67 - c4, c25 * last_S1, np.log(c22) - x58
    x70, x74 = ndtr(x69), 1.0 / c4 * x73
    x71 = (1.0 - c29) * ((c31 - c2 * c30) * x61 + x63 * x65) + (1.0 - c36) * ((c31 - c2 * c30) * x68 + x63 * x70)
    x75, x78 = x74 - c4, np.exp(-rate * t[-1]) * ndtr(x74)
    x76, x79, x80, x82 = ndtr(x75), x72 * x70, np.exp(-rate * t[-1]) * x68, np.exp(c5) * x70
    x77, x83 = x72 * x76, c27 / start * last_S1 - c2 * c24 / start * last_S1
    x81 = x71 + c3 * x68 + masked(c1, (1.0 - c23) * (masked(c1, x77) - masked(c1, x78)))
    c37 = (1.0 - c1 * c29 * c30) * (1.0 - c1 * c30 * np.heaviside(np.log(c28) - np.log(c22), 0.0))
    x84 = masked(c1 * c30, c37 * (masked(c1 * c30, np.exp(-rate * t[-1]) * x61) - masked(c1 * c30, x72 * x65)))
    x85 = x81 + masked(c1, (1.0 - c26) * (masked(c1, x79) - masked(c1, x80))) + x82 * x83 + x84
    c38 = (1.0 - c23 * c30) * (1.0 - c1 * c30 * np.heaviside(np.log(c22) - np.log(c28), 1.0))
    x86 = x85 + masked(c1 * c30, c38 * (masked(c1 * c30, x78) - masked(c1 * c30, x77)))
    c39 = (1.0 - c1 * c30 * c36) * (1.0 - c26 * c30)
    x87 = x86 + masked(c1 * c30, c39 * (masked(c1 * c30, x80) - masked(c1 * c30, x79)))
    x88 = x38 * last_weight + x87 * last_weight1
    x89 = (flow_at_dates + flow_at_dates1).sum(0)  # Σt(flow + flow)
    yield "price", x88 + x89
    x90, x91, c40, x94 = 1.0 / c4 * x36, phi(x32), np.exp(-rate * t[-1]) / c4, phi(x27)
    x92 = x33 * (c27 / start * last_S_1 - c2 * c24 / start * last_S_1) - x90 * last_S_1 * x91 / last_S
    x93, x96, x97, x99 = c40 * last_S_1, 1.0 / c4 * last_S_1, phi(x30), phi(x24)
    x95 = masked(c1, x93 * x94 / last_S)
    x98 = masked(c1, (1.0 - c23) * (masked(c1, c25 * (x31 * last_S_1 - x96 * x97)) + x95))
    x100 = (1.0 - c26) * (masked(c1, c25 * (x33 * last_S_1 - x96 * x91)) + masked(c1, x93 * x99 / last_S))
    x101 = last_weight * (np.exp(c5) * x92 - x95 + x98 + masked(c1, x100) - c3 / c4 * last_S_1 * x99 / last_S)
    x102 = c2 * c24 * c30 / start * last_S_1_1 - c27 * c30 / start * last_S_1_1
    x103, x105, x106, x107 = 1.0 / c4 * x62, phi(x64), (c31 - c2 * c30) / c4 * last_S_1_1, phi(x60)
    x104, x108, x109, x111 = x103 * last_S_1_1, phi(x69), phi(x67), 1.0 / c4 * x83
    x110 = (1.0 - c29) * (np.exp(c5) * (x65 * x102 - x104 * x105 / last_S1) - x106 * x107 / last_S1)
    x113 = x110 + (1.0 - c36) * (np.exp(c5) * (x70 * x102 - x104 * x108 / last_S1) - x106 * x109 / last_S1)
    x112 = x70 * (c27 / start * last_S_1_1 - c2 * c24 / start * last_S_1_1) - x111 * last_S_1_1 * x108 / last_S1
    x114, x115, x117, x118 = 1.0 / c4 * last_S_1_1, phi(x75), c40 * last_S_1_1, phi(x74)
    x116, x119, x121 = c25 * (x76 * last_S_1_1 - x114 * x115), x117 * x118 / last_S1, x117 * x109 / last_S1
    x122 = x113 + np.exp(c5) * x112 + masked(c1, (1.0 - c23) * (masked(c1, x116) + masked(c1, x119)))
    x120 = c25 * (x70 * last_S_1_1 - x114 * x108)
    x123 = -(masked(c1 * c30, c25 * (x65 * last_S_1_1 - x114 * x105)) + masked(c1 * c30, x117 * x107 / last_S1))
    x124 = x122 + masked(c1, (1.0 - c26) * (masked(c1, x120) + masked(c1, x121))) + masked(c1 * c30, c37 * x123)
    x125 = x124 + masked(c1 * c30, c38 * (-(masked(c1 * c30, x116) + masked(c1 * c30, x119))))
    x126 = x125 + masked(c1 * c30, c39 * (-(masked(c1 * c30, x120) + masked(c1 * c30, x121))))
    x127 = x101 + x38 * last_weight_1 + last_weight1 * (x126 - c3 / c4 * last_S_1_1 * x109 / last_S1)
    yield "delta", x127 + x87 * last_weight_1_1 + paid_1
    c41, c42, x128 = np.exp(-rate * t[-1]) / np.sqrt(dt[-1]), start * dt[-1] * volatility * c6, last_S_2 / last_S
    c43 = c42 * trigger_dates[-1] * np.heaviside(c21, 0.0) / c22
    x129 = 1.0 / volatility * (c43 - x128) - 1.0 / volatility**2 * x26
    x130, c44, x131 = masked(c1, c41 * x94 * x129), np.exp(-rate * t[-1]) / start, np.exp(c5) * c24 * last_S
    x132 = np.exp(c5) * c24 * x31 * last_S_2 + x131 * x97 * (1.0 / np.sqrt(dt[-1]) * x129 - np.sqrt(dt[-1]))
    c45 = c42 * np.heaviside(start * c6, 0.0) / c7
    x133 = 1.0 / volatility * (c45 - x128) - 1.0 / volatility**2 * x23
    x134, c46 = 1.0 / np.sqrt(dt[-1]) * x133 - np.sqrt(dt[-1]), dt[-1] * volatility * c24
    x135 = masked(c1, c44 * (np.exp(c5) * c24 * x33 * last_S_2 + x131 * x91 * x134)) - masked(c1, c41 * x99 * x133)
    x137 = x130 + masked(c1, (1.0 - c23) * (masked(c1, c44 * x132) - x130)) + masked(c1, (1.0 - c26) * x135)
    x136, c47, x140 = c24 * last_S_2 - c46 * last_S, dt[-1] * volatility * np.exp(c5), c24 * last_S_2_1 - c46 * last_S1
    x138 = x137 + x35 * (c44 * x136 - c2 / start * x136) + c3 / np.sqrt(dt[-1]) * x99 * x133
    x139 = x38 * last_weight_2 + last_weight * (x138 + np.exp(c5) * x36 * x91 * x134 + c47 * x33 * x36)
    x141, c48 = c2 * c30 / start * x140 - c31 / start * x140, (c31 - c2 * c30) / np.sqrt(dt[-1])
    x142 = last_S_2_1 / last_S1
    x143 = 1.0 / volatility * (c42 * barrier * np.heaviside(start * c6 * barrier, 0.0) / c28 - x142)
    x144, x146 = x143 - 1.0 / volatility**2 * x59, c47 * x62
    x145 = 1.0 / np.sqrt(dt[-1]) * x144 - np.sqrt(dt[-1])
    x149 = (1.0 - c29) * (np.exp(c5) * x65 * x141 + c48 * x107 * x144 + x63 * x105 * x145 + x146 * x65)
    x147 = 1.0 / volatility * (c45 - x142) - 1.0 / volatility**2 * x66
    x148, x150 = 1.0 / np.sqrt(dt[-1]) * x147 - np.sqrt(dt[-1]), np.exp(c5) * c24 * last_S1
    x155 = x149 + (1.0 - c36) * (x82 * x141 + c48 * x109 * x147 + x63 * x108 * x148 + x146 * x70)
    x151 = 1.0 / volatility * (c43 - x142) - 1.0 / volatility**2 * x73
    x152 = np.exp(c5) * c24 * x76 * last_S_2_1 + x150 * x115 * (1.0 / np.sqrt(dt[-1]) * x151 - np.sqrt(dt[-1]))
    x153, x154, x157 = c44 * x152, c41 * x118 * x151, c41 * x109 * x147
    x158 = x155 + masked(c1, (1.0 - c23) * (masked(c1, x153) - masked(c1, x154)))
    x156 = c44 * (np.exp(c5) * c24 * x70 * last_S_2_1 + x150 * x108 * x148)
    x159 = x158 + masked(c1, (1.0 - c26) * (masked(c1, x156) - masked(c1, x157)))
    x160 = x159 + x82 * (c44 * x140 - c2 / start * x140) + c3 / np.sqrt(dt[-1]) * x109 * x147
    x161 = masked(c1 * c30, c44 * (np.exp(c5) * c24 * x65 * last_S_2_1 + x150 * x105 * x145))
    x162 = masked(c1 * c30, c37 * (masked(c1 * c30, c41 * x107 * x144) - x161))
    x163 = masked(c1 * c30, c38 * (masked(c1 * c30, x154) - masked(c1 * c30, x153)))
    x164 = masked(c1 * c30, c39 * (masked(c1 * c30, x157) - masked(c1 * c30, x156)))
    x165 = last_weight1 * (x160 + np.exp(c5) * x83 * x108 * x148 + x162 + x163 + x164 + c47 * x70 * x83)
    yield "vega", x139 + x87 * last_weight_2_1 + x165 + paid_2
    x166, x167, c49 = x90 * x91, c40 * x94, start * c6 * np.heaviside(c21, 0.0)
    x170 = np.exp(c5) * (x33 * (c27 / start * last_S_3 - c2 * c24 / start * last_S_3) - x166 * last_S_3 / last_S)
    c50, x171 = c49 * trigger_matches[:, -1] / c22, 1.0 / c4 * last_S * x97
    x168, x172, x173 = c50 - last_S_3 / last_S, 1.0 / c4 * x91, c40 * x99
    x169, x176 = masked(c1, x167 * x168), c3 / c4 * x99
    x175 = x170 + x169 + masked(c1, (1.0 - c23) * (masked(c1, c25 * (x31 * last_S_3 + x171 * x168)) - x169))
    x174 = masked(c1, c25 * (x33 * last_S_3 - x172 * last_S_3)) + masked(c1, x173 * last_S_3 / last_S)
    x204 = last_weight * (x175 + masked(c1, (1.0 - c26) * x174) - x176 * last_S_3 / last_S) + x38 * last_weight_3
    x177 = c2 * c24 * c30 / start * last_S_3_1 - c27 * c30 / start * last_S_3_1
    x178, x179, x180, x181 = x103 * x105, (c31 - c2 * c30) / c4 * x107, x103 * x108, (c31 - c2 * c30) / c4 * x109
    x182 = (1.0 - c29) * (np.exp(c5) * (x65 * x177 - x178 * last_S_3_1 / last_S1) - x179 * last_S_3_1 / last_S1)
    x183 = (1.0 - c36) * (np.exp(c5) * (x70 * x177 - x180 * last_S_3_1 / last_S1) - x181 * last_S_3_1 / last_S1)
    x184, x186, x187, x189 = x111 * x108, 1.0 / c4 * last_S1 * x115, c50 - last_S_3_1 / last_S1, c40 * x118
    x185 = x70 * (c27 / start * last_S_3_1 - c2 * c24 / start * last_S_3_1) - x184 * last_S_3_1 / last_S1
    x188, x190, x191, x193 = c25 * (x76 * last_S_3_1 + x186 * x187), x189 * x187, 1.0 / c4 * x108, c40 * x109
    x195 = x182 + x183 + np.exp(c5) * x185 + masked(c1, (1.0 - c23) * (masked(c1, x188) - masked(c1, x190)))
    x192, x194, x196 = c25 * (x70 * last_S_3_1 - x191 * last_S_3_1), x193 * last_S_3_1 / last_S1, 1.0 / c4 * x105
    x198 = masked(c1 * c30, c25 * (x65 * last_S_3_1 - x196 * last_S_3_1))
    x197 = c40 * x107
    x199 = masked(c1 * c30, c37 * (-(x198 + masked(c1 * c30, x197 * last_S_3_1 / last_S1))))
    x200 = x195 + masked(c1, (1.0 - c26) * (masked(c1, x192) + masked(c1, x194))) + x199
    x201 = x200 + masked(c1 * c30, c38 * (masked(c1 * c30, x190) - masked(c1 * c30, x188)))
    x203 = x201 + masked(c1 * c30, c39 * (-(masked(c1 * c30, x192) + masked(c1 * c30, x194))))
    x202 = c3 / c4 * x109
    yield "d(trigger)", x204 + last_weight1 * (x203 - x202 * last_S_3_1 / last_S1) + x87 * last_weight_3_1 + paid_3
    x205, = date_sums(False, listed_next)(flow_at_dates)  # Σt(listed_next[k]·flow)
    x206, = date_sums(False, listed_next)(flow_at_dates1)  # Σt(listed_next[k]·flow)
    yield "flows", listed_next[:, -1] * x88 + x205 + x206
    S2, weight3, flow_at_dates2 = spot, 1.0, []
    for n2 in range(size_j):
        centre2, beta2 = c8[n2] * S2, c10[n2]
        position2 = np.log(centre2)
        root3, u2 = 1.0 / beta2 * (c14[n2] - position2), ndtr(z_0[n2])
        p2 = ndtr(root3)
        upper2 = 1.0 - c11[n2] + c11[n2] * p2
        z2, x208 = ndtri(1e-30 + 0.999999999999999 * upper2 * u2), upper2 * weight3
        x207 = centre2 * np.exp(beta2 * z2)
        flow_at_dates2.append(x208)
        S2, weight3 = x207, x208
    flow_at_dates2 = stacked(flow_at_dates2)
    x209, = date_sums(False, listed)(flow_at_dates2)  # Σt(listed[k]·flow)
    yield "alive", listed_today + x209
    x210 = np.ravel(groups)
    x211 = last_weight1 * x210
    x212, x214 = masked(c1 * c30, x211), masked(c1, x211)
    x213, x215, x218 = c38 * x212, (1.0 - c23) * x214, last_weight * x210
    x216, x219 = c25 * (masked(c1 * c30, -x213) + masked(c1, x215)), masked(c1, x218)
    x217 = masked(masked(c1 * c30, x213) + masked(c1, -x215), x189) + masked(x216, x186)
    x220 = (1.0 - c23) * x219
    x221, x230, x231 = c25 * masked(c1, x220), 1.0 / last_S1, masked(c1 * c30, -c37 * x212)
    x222 = masked(x221, x171) + masked(masked(c1, x218 - x220), x167)
    x223 = c49 * (1.0 / c22 * (grouped(x217, groups).sum(0) + grouped(x222, groups).sum(0)))
    x232 = c25 * x231
    x233 = masked(masked(-x211, x230), x202) + masked(masked(x231, x230), x197) + masked(-x232, x196)
    x234 = masked(c1 * c30, -c39 * x212) + masked(c1, (1.0 - c26) * x214)
    x235, x237 = c25 * x234, np.exp(c5) * x211
    x236 = x233 + masked(x232, x65) + masked(masked(x234, x230), x193) + masked(-x235, x191) + masked(x235, x70)
    x239 = x236 + masked(-x217, x230) + masked(x216, x76) + masked(masked(-x237, x230), x184)
    x238, x240, x243 = masked(x237, x70), (1.0 - c36) * x211, (1.0 - c29) * x211
    x242 = x239 + c2 * c24 / start * (-x238) + c27 / start * x238 + masked(masked(-x240, x230), x181)
    x241, x244 = np.exp(c5) * x240, np.exp(c5) * x243
    x245 = x242 + masked(masked(-x241, x230), x180) + masked(masked(-x243, x230), x179)
    x246, x248, x257 = masked(x241, x70) + masked(x244, x65), masked(x210, x87), 1.0 / last_S
    x247 = x245 + masked(masked(-x244, x230), x178) + c27 * c30 / start * (-x246) + c2 * c24 * c30 / start * x246
    last_S_4_bar, last_weight_4_bar, S_4_bar, weight_4_bar = x247, x248, 0.0, 0.0
    x252 = []
    for n3 in range(size_j)[::-1]:
        beta3, upper3, c52 = c10[n3], 1.0 - c11[n3] + c11[n3] * p_1_by_step[n3], np.heaviside(due_0, 0.0)[n3]
        c51, lower1, centre3 = 1.0 / beta3, c52 * p_by_step[n3], c8[n3] * S_by_step[n3]
        x224 = upper3 - lower1
        x225 = np.heaviside(x224, 0.0)
        x226 = masked(masked(S_4_bar, beta3 * centre3 * x_by_step[n3]), 1.0 / x_by_step1[n3])
        x227 = x225 * (weight_4_bar * weight_by_step[n3] + x226 * (0.999999999999999 * u_by_step[n3]))
        x228 = c51 * masked(c11[n3] * x227, x_by_step2[n3])
        x229, mass2 = grouped(x228, groups).sum(0), x224 * x225
        x249 = c51 * (-masked(c52 * (0.999999999999999 * x226 - x227), x_by_step3[n3])) - x228
        x250 = last_S_4_bar + c8[n3] * (masked(x249, 1.0 / centre3) + masked(S_4_bar, x_by_step[n3]))
        x251 = last_weight_4_bar + masked(weight_4_bar, mass2)
        x252.append(x229)
        (last_S_4_bar, last_weight_4_bar, S_4_bar, weight_4_bar) = (0.0, 0.0, x250, x251)
    x252 = stacked(x252[::-1])
    x258, x261 = masked(c1, (1.0 - c26) * x219), np.exp(c5) * x218
    x259, x262 = c25 * x258, masked(x261, x33)
    x260 = masked(masked(-x218, x257), x176) + masked(masked(x258, x257), x173) + masked(-x259, x172)
    x263 = x260 + masked(x259, x33) + masked(x221, x31) + masked(-x222, x257) + masked(masked(-x261, x257), x166)
    x264 = x263 + c2 * c24 / start * (-x262) + c27 / start * x262
    x265 = masked(x210, x38)
    last_S_4_bar1, last_weight_4_bar1, paid_4_bar, S_4_bar1 = x264, x265, x210, 0.0
    weight_4_bar1, x269 = 0.0, []
    for n4 in range(size_j)[::-1]:
        beta4, centre4, c53 = c10[n4], c8[n4] * S_by_step1[n4], c15[n4] * c11[n4] * c16[n4]
        x253 = masked(masked(S_4_bar1, beta4 * centre4 * x_by_step4[n4]), 1.0 / x_by_step5[n4])
        x254 = c11[n4] * (weight_4_bar1 * weight_by_step1[n4] + x253 * (0.999999999999999 * u_by_step1[n4]))
        x255 = 1.0 / beta4 * masked(x254 + (-paid_4_bar) * (c53 * weight_by_step1[n4]), x_by_step6[n4])
        x256, upper4 = grouped(x255, groups).sum(0), 1.0 - c11[n4] + c11[n4] * p_by_step1[n4]
        x266 = last_S_4_bar1 + c8[n4] * (masked(S_4_bar1, x_by_step4[n4]) + masked(-x255, 1.0 / centre4))
        x267 = masked(paid_4_bar, (c15 * c11 * c16)[n4] - c53 * p_by_step1[n4])
        x268 = last_weight_4_bar1 + masked(weight_4_bar1, upper4) + x267
        x269.append(x256)
        (last_S_4_bar1, last_weight_4_bar1, paid_4_bar, S_4_bar1, weight_4_bar1) = (0.0, 0.0, paid_4_bar, x266, x268)
    x269 = stacked(x269[::-1])
    x270 = np.einsum("a...,ba...->b...", c19 * (1.0 / c13 * (x252 + x269)), trigger_matches)
    yield "adjoint.d(trigger)", trigger_matches[:, -1] * x223 + x270

def pathwise(barrier, coupon, dividend, knocked, rate, spot, start, volatility, trigger_dates, t, size_j, due_0, due_1,
        listed, listed_next, listed_today, W, **_):
    """For `malliavin run`. No weight is spent."""
    c1 = np.heaviside(-knocked, 0.0) + np.heaviside(knocked, 0.0)
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    is_knocked, alive, flow_at_dates, alive_at_dates = c1, 1.0, [], []
    for n in range(size_j):
        x1 = is_knocked + (1.0 - is_knocked) * np.heaviside(start * barrier - S[n], 0.0)
        is_knocked_1 = (1.0 - np.heaviside(due_0, 0.0))[n] * is_knocked + np.heaviside(due_0, 0.0)[n] * x1
        c2, holds = np.heaviside(due_1, 0.0)[n], np.heaviside(S[n] - (start * trigger_dates)[n], 1.0)
        going = 1.0 - holds
        going_1 = 1.0 - c2 + c2 * going
        x2 = alive * going_1
        x3 = (1.0 + coupon * t)[n] * c2 * np.exp(-rate * t)[n] * alive * holds
        flow_at_dates.append(x3)
        alive_at_dates.append(x2)
        is_knocked, alive = is_knocked_1, x2
    flow_at_dates = stacked(flow_at_dates)
    alive_at_dates = stacked(alive_at_dates)
    x4 = 1.0 - is_knocked + is_knocked * np.minimum(1, 1.0 / start * S[-1])
    x5 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", np.exp(-rate * t[-1]) * x4 * alive + x5
    x6, = date_sums(False, listed_next)(flow_at_dates)  # Σt(listed_next[k]·flow)
    yield "flows", np.exp(-rate * t[-1]) * listed_next[:, -1] * x4 * alive + x6
    x7, = date_sums(False, listed)(alive_at_dates)  # Σt(listed[k]·alive)
    yield "alive", listed_today + x7

def localized(barrier, coupon, dividend, knocked, rate, spot, start, volatility, trigger_dates, t, dt, size_j, due_0,
        due_1, listed, listed_next, listed_today, width_delta, width_vega, spread_1, spread_2, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1 = np.heaviside(-knocked, 0.0) + np.heaviside(knocked, 0.0)
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S, c7 = forward * growth, 0.3333333333333333 / (width_vega * spread_2)
    c8, x28 = 0.3333333333333333 / (spread_1 * width_vega), 1.0 / start * S[-1]
    is_knocked, alive, soft_is_knocked, soft_alive_1 = c1, 1.0, c1, 0.0
    soft_is_knocked_2, soft_alive, soft_is_knocked_4, soft_alive_3 = 0.0, 1.0, c1, 0.0
    soft_is_knocked_6, soft_alive_2, flow_at_dates, soft_flow_at_dates = 0.0, 1.0, [], []
    soft_flow_1_at_dates, soft_flow_2_at_dates, soft_flow_3_at_dates, alive_at_dates = [], [], [], []
    for n in range(size_j):
        c2, c3, x1 = (1.0 - np.heaviside(due_0, 0.0))[n], np.heaviside(due_0, 0.0)[n], start * barrier - S[n]
        is_knocked_1 = c2 * is_knocked + c3 * (is_knocked + (1.0 - is_knocked) * np.heaviside(x1, 0.0))
        c4, x2 = np.heaviside(due_1, 0.0)[n], S[n] - (start * trigger_dates)[n]
        c5, holds = 1.0 - c4, np.heaviside(x2, 1.0)
        going, c6, x5 = 1.0 - holds, (1.0 + coupon * t)[n] * c4 * np.exp(-rate * t)[n], 1.0 - soft_is_knocked
        going_1, x4 = c5 + c4 * going, c6 * alive * holds
        x3 = alive * going_1
        x6 = np.maximum(np.minimum(0.3333333333333333 / (width_delta * spread_2) * x1, 1), -1)
        x7 = x6**2
        x8 = 0.5 + x6 * (0.75 - 0.25 * x7)
        soft_is_knocked_1 = c2 * soft_is_knocked + c3 * (soft_is_knocked + x5 * x8)
        x9 = np.maximum(np.minimum(0.3333333333333333 / (spread_1 * width_delta) * x2, 1), -1)
        x10 = x9**2
        soft_holds_1 = 0.3333333333333333 / (spot * spread_1 * width_delta) * S[n] * (0.75 - 0.75 * x10)
        soft_going_2, soft_holds = -soft_holds_1, 0.5 + x9 * (0.75 - 0.25 * x10)
        soft_going_3, soft_going = c4 * soft_going_2, 1.0 - soft_holds
        soft_going_1 = c5 + c4 * soft_going
        x11 = soft_alive * soft_going_3 + soft_alive_1 * soft_going_1
        x12 = 0.3333333333333333 / (spot * width_delta * spread_2) * S[n] * x5 * (0.75 - 0.75 * x7)
        soft_is_knocked_3 = c2 * soft_is_knocked_2 + c3 * (soft_is_knocked_2 - soft_is_knocked_2 * x8 - x12)
        x13, x14, x16 = soft_alive * soft_going_1, c6 * soft_alive * soft_holds, 1.0 - soft_is_knocked_4
        x15 = c6 * (soft_alive * soft_holds_1 + soft_alive_1 * soft_holds)
        x17 = np.maximum(np.minimum(c7 * x1, 1), -1)
        x18, x20, x21 = x17**2, W[n] - (volatility * t)[n], np.maximum(np.minimum(c8 * x2, 1), -1)
        x19, x22 = 0.5 + x17 * (0.75 - 0.25 * x18), x21**2
        soft_is_knocked_5 = c2 * soft_is_knocked_4 + c3 * (soft_is_knocked_4 + x16 * x19)
        soft_holds_3, soft_holds_2 = c8 * S[n] * x20 * (0.75 - 0.75 * x22), 0.5 + x21 * (0.75 - 0.25 * x22)
        soft_going_6, soft_going_4 = -soft_holds_3, 1.0 - soft_holds_2
        soft_going_7, soft_going_5 = c4 * soft_going_6, c5 + c4 * soft_going_4
        x23 = soft_alive_2 * soft_going_7 + soft_alive_3 * soft_going_5
        x24 = c3 * (soft_is_knocked_6 - soft_is_knocked_6 * x19 - c7 * S[n] * x20 * x16 * (0.75 - 0.75 * x18))
        soft_is_knocked_7, x25 = c2 * soft_is_knocked_6 + x24, soft_alive_2 * soft_going_5
        x26 = c6 * soft_alive_2 * soft_holds_2
        x27 = c6 * (soft_alive_2 * soft_holds_3 + soft_alive_3 * soft_holds_2)
        flow_at_dates.append(x4)
        soft_flow_at_dates.append(x14)
        soft_flow_1_at_dates.append(x15)
        soft_flow_2_at_dates.append(x26)
        soft_flow_3_at_dates.append(x27)
        alive_at_dates.append(x3)
        is_knocked, alive, soft_is_knocked, soft_alive_1 = is_knocked_1, x3, soft_is_knocked_1, x11
        soft_is_knocked_2, soft_alive, soft_is_knocked_4, soft_alive_3 = soft_is_knocked_3, x13, soft_is_knocked_5, x23
        soft_is_knocked_6, soft_alive_2 = soft_is_knocked_7, x25
    flow_at_dates = stacked(flow_at_dates)
    soft_flow_at_dates = stacked(soft_flow_at_dates)
    soft_flow_1_at_dates = stacked(soft_flow_1_at_dates)
    soft_flow_2_at_dates = stacked(soft_flow_2_at_dates)
    soft_flow_3_at_dates = stacked(soft_flow_3_at_dates)
    alive_at_dates = stacked(alive_at_dates)
    x29 = np.minimum(1, x28)
    x30 = 1.0 - is_knocked + is_knocked * x29
    x31 = np.exp(-rate * t[-1]) * x30 * alive
    x32 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x31 + x32
    x33, x34 = 1.0 - soft_is_knocked + x29 * soft_is_knocked, np.heaviside(1.0 - x28, 0.0)
    x35 = x29 * soft_is_knocked_2 - soft_is_knocked_2 + 1.0 / (spot * start) * S[-1] * soft_is_knocked * x34
    x36 = (flow_at_dates - soft_flow_at_dates).sum(0)  # Σt(flow - soft_flow)
    x37 = 1.0 / (spot * volatility * t[0]) * (x31 - np.exp(-rate * t[-1]) * x33 * soft_alive + x36) * W[0]
    x38 = soft_flow_1_at_dates.sum(0)  # Σt(soft_flow_1)
    yield "delta", np.exp(-rate * t[-1]) * (x33 * soft_alive_1 + x35 * soft_alive) + x37 + x38
    x39 = 1.0 - soft_is_knocked_4 + x29 * soft_is_knocked_4
    x40 = x28 * x34 * soft_is_knocked_4 * (W[-1] - volatility * t[-1])
    x41 = x39 * soft_alive_3 + (x29 * soft_is_knocked_6 - soft_is_knocked_6 + x40) * soft_alive_2
    x42 = increment(W, 0)  # Δ(W)
    x43, = date_sums(False, 1.0 / dt)(x42**2)  # Σt(Δ(W)²/Δt)
    x45 = 1.0 / volatility * x43 - (size_j / volatility + W[-1])
    x44 = (flow_at_dates - soft_flow_2_at_dates).sum(0)  # Σt(flow - soft_flow_2)
    x47 = np.exp(-rate * t[-1]) * x41 + x45 * (x31 - np.exp(-rate * t[-1]) * x39 * soft_alive_2 + x44)
    x46 = soft_flow_3_at_dates.sum(0)  # Σt(soft_flow_3)
    yield "vega", x47 + x46
    x48, = date_sums(False, listed_next)(flow_at_dates)  # Σt(listed_next[k]·flow)
    yield "flows", np.exp(-rate * t[-1]) * listed_next[:, -1] * x30 * alive + x48
    x49, = date_sums(False, listed)(alive_at_dates)  # Σt(listed[k]·alive)
    yield "alive", listed_today + x49

def weight(barrier, coupon, dividend, knocked, rate, spot, start, volatility, trigger_dates, t, dt, size_j, due_0,
        due_1, listed, listed_next, listed_today, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1 = np.heaviside(-knocked, 0.0) + np.heaviside(knocked, 0.0)
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    is_knocked, alive, flow_at_dates, alive_at_dates = c1, 1.0, [], []
    for n in range(size_j):
        x1 = is_knocked + (1.0 - is_knocked) * np.heaviside(start * barrier - S[n], 0.0)
        is_knocked_1 = (1.0 - np.heaviside(due_0, 0.0))[n] * is_knocked + np.heaviside(due_0, 0.0)[n] * x1
        c2, holds = np.heaviside(due_1, 0.0)[n], np.heaviside(S[n] - (start * trigger_dates)[n], 1.0)
        going = 1.0 - holds
        going_1 = 1.0 - c2 + c2 * going
        x2 = alive * going_1
        x3 = (1.0 + coupon * t)[n] * c2 * np.exp(-rate * t)[n] * alive * holds
        flow_at_dates.append(x3)
        alive_at_dates.append(x2)
        is_knocked, alive = is_knocked_1, x2
    flow_at_dates = stacked(flow_at_dates)
    alive_at_dates = stacked(alive_at_dates)
    x4 = 1.0 - is_knocked + is_knocked * np.minimum(1, 1.0 / start * S[-1])
    x5 = np.exp(-rate * t[-1]) * x4 * alive
    x6 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x5 + x6
    x7 = np.exp(-rate * t[-1]) / (spot * volatility * t[0]) * x4 * alive * W[0]
    yield "delta", 1.0 / (spot * volatility * t[0]) * x6 * W[0] + x7
    x8 = increment(W, 0)  # Δ(W)
    x9 = x8**2
    x10, = date_sums(False, 1.0 / dt)(x9)  # Σt(Δ(W)²/Δt)
    x11 = running(1.0 / dt * x9, 0)  # cumulative(Δ(W)²/Δt)
    x12 = 1.0 / volatility * x11 - (running(1.0 * ones(size_j), 0) / volatility + W)
    x13 = np.einsum("a...,a...->...", x12, flow_at_dates)
    yield "vega", x5 * (1.0 / volatility * x10 - (size_j / volatility + W[-1])) + x13
    x14, = date_sums(False, listed_next)(flow_at_dates)  # Σt(listed_next[k]·flow)
    yield "flows", np.exp(-rate * t[-1]) * listed_next[:, -1] * x4 * alive + x14
    x15, = date_sums(False, listed)(alive_at_dates)  # Σt(listed[k]·alive)
    yield "alive", listed_today + x15

def to_bump(barrier, coupon, dividend, knocked, rate, spot, start, volatility, trigger_dates, t, size_j, due_0, due_1,
        W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    c1 = np.heaviside(-knocked, 0.0) + np.heaviside(knocked, 0.0)
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    is_knocked, alive, flow_at_dates = c1, 1.0, []
    for n in range(size_j):
        x1 = is_knocked + (1.0 - is_knocked) * np.heaviside(start * barrier - S[n], 0.0)
        is_knocked_1 = (1.0 - np.heaviside(due_0, 0.0))[n] * is_knocked + np.heaviside(due_0, 0.0)[n] * x1
        c2, holds = np.heaviside(due_1, 0.0)[n], np.heaviside(S[n] - (start * trigger_dates)[n], 1.0)
        going = 1.0 - holds
        going_1 = 1.0 - c2 + c2 * going
        x2 = alive * going_1
        x3 = (1.0 + coupon * t)[n] * c2 * np.exp(-rate * t)[n] * alive * holds
        flow_at_dates.append(x3)
        is_knocked, alive = is_knocked_1, x2
    flow_at_dates = stacked(flow_at_dates)
    x5 = np.exp(-rate * t[-1]) * (1.0 - is_knocked + is_knocked * np.minimum(1, 1.0 / start * S[-1])) * alive
    x4 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", x5 + x4

def conditions(barrier, dividend, rate, spot, start, volatility, trigger_dates, trigger_matches, t, dt, due_0, due_1,
        tangent_trigger, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1, forward = np.abs(start * trigger_dates), spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    growth = exp_of_product(volatility, W)
    x1 = 100000000.0 * (forward * growth)
    yield "0", 100000000.0 - c1 + x1
    yield "1", 100000000.0 - np.abs(start * barrier) + x1
    yield "2", volatility
    yield "3", np.exp(rate * dt - dividend * dt - 0.5 * volatility**2 * dt) / start
    yield "4", np.abs(start)
    c2 = np.exp(dividend * dt[-1] + 0.5 * volatility**2 * dt[-1] - rate * dt[-1])
    c3 = volatility * start * dt[-1] * c2
    yield "5", np.heaviside(-np.abs(c3) * np.heaviside(-np.abs(start * c2), 1.0), 1.0)
    c4 = start * c2 * trigger_dates[-1]
    c5 = np.heaviside(-np.abs(c4), 1.0)
    yield "6", np.heaviside(-np.abs(c3 * trigger_dates[-1]) * c5, 1.0)
    c6 = volatility * start * barrier * dt[-1] * c2
    yield "7", np.heaviside(-np.abs(c6) * np.heaviside(-np.abs(start * barrier * c2), 1.0), 1.0)
    c7, c9, c11 = 1e-60 + np.maximum(start * c2, 0.0), 1e-60 + np.maximum(c4, 0.0), np.heaviside(due_1[-1], 0.0)
    c8, c10 = c3 * np.heaviside(start * c2, 0.0) / c7, c3 * trigger_dates[-1] * np.heaviside(c4, 0.0) / c9
    c12 = np.heaviside(-np.abs(np.log(c7) - np.log(c9)), 1.0)
    yield "8", np.heaviside(-np.abs((c8 - c10) * c11) * c12, 1.0)
    yield "9", np.heaviside(-c12 * np.abs(c11 * (c10 - c8)), 1.0)
    c13 = 1e-60 + np.maximum(start * barrier * c2, 0.0)
    c14, c15 = c6 * np.heaviside(start * barrier * c2, 0.0) / c13, np.heaviside(-np.abs(np.log(c7) - np.log(c13)), 1.0)
    yield "10", np.heaviside(-np.abs(c14 - c8) * c15, 1.0)
    c16 = np.heaviside(due_0[-1], 0.0)
    yield "11", np.heaviside(-c15 * np.abs(c11 * (c8 - c14) * c16), 1.0)
    yield "12", np.heaviside(-c12 * np.abs((c8 - c10) * c11 * c16), 1.0)
    yield "13", np.heaviside(-c15 * np.abs(c11 * (c14 - c8) * c16), 1.0)
    c17 = np.heaviside(-np.abs(np.log(c13) - np.log(c9)), 1.0)
    yield "14", np.heaviside(-np.abs(c11 * c16 * (c14 - c10)) * c17, 1.0)
    yield "15", np.heaviside(-c12 * np.abs(c11 * (c10 - c8) * c16), 1.0)
    yield "16", np.heaviside(-c17 * np.abs(c11 * c16 * (c10 - c14)), 1.0)
    yield "17", np.heaviside(-c5 * np.abs(start * c2 * trigger_matches[:, -1]), 1.0)
    yield "18", np.heaviside(-np.heaviside(-c1, 1.0) * np.abs(start * trigger_matches), 1.0)
    c18 = start * c2 * np.heaviside(c4, 0.0) * c11
    yield "19", np.heaviside(-c12 * np.abs(c18 * trigger_matches[:, -1] / c9), 1.0)
    c19 = np.abs(c18 * c16 * trigger_matches[:, -1] / c9)
    yield "20", np.heaviside(-c12 * c19, 1.0)
    yield "21", np.heaviside(-c17 * c19, 1.0)
    c20 = (trigger_matches[:, -1] * tangent_trigger).sum(0)
    yield "22", np.heaviside(-c5 * np.abs(start * c2 * c20), 1.0)
    c21 = -np.heaviside(-c1, 1.0) * np.abs(start * (tangent_trigger[:, None] * trigger_matches).sum(0))
    yield "23", np.heaviside(c21, 1.0)
    yield "24", np.heaviside(-c12 * np.abs(c18 * c20 / c9), 1.0)
    c22 = np.abs(c18 * c16 * c20 / c9)
    yield "25", np.heaviside(-c12 * c22, 1.0)
    yield "26", np.heaviside(-c17 * c22, 1.0)
    yield "27", 1.0 - np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)

def probe(barrier, coupon, dividend, knocked, rate, spot, start, volatility, trigger_dates, t, size_j, due_0, due_1, W,
        **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    c1 = np.heaviside(-knocked, 0.0) + np.heaviside(knocked, 0.0)
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    is_knocked, alive, flow_at_dates = c1, 1.0, []
    for n in range(size_j):
        x1 = is_knocked + (1.0 - is_knocked) * np.heaviside(start * barrier - S[n], 0.0)
        is_knocked_1 = (1.0 - np.heaviside(due_0, 0.0))[n] * is_knocked + np.heaviside(due_0, 0.0)[n] * x1
        c2, holds = np.heaviside(due_1, 0.0)[n], np.heaviside(S[n] - (start * trigger_dates)[n], 1.0)
        going = 1.0 - holds
        going_1 = 1.0 - c2 + c2 * going
        x2 = alive * going_1
        x3 = (1.0 + coupon * t)[n] * c2 * np.exp(-rate * t)[n] * alive * holds
        flow_at_dates.append(x3)
        is_knocked, alive = is_knocked_1, x2
    flow_at_dates = stacked(flow_at_dates)
    x4 = 1.0 / start * S[-1]
    x5 = flow_at_dates.sum(0)  # Σt(flow)
    yield "payoff", np.exp(-rate * t[-1]) * (1.0 - is_knocked + is_knocked * np.minimum(1, x4)) * alive + x5
    yield "spread", 1.0 - x4
    yield "spread.1", start * trigger_dates - S
    yield "spread.2", start * barrier - S
    yield "boundary", S[-1]
    yield "gradient", equal(places(size_j), places(size_j)[-1]) * S[-1]
    yield "exposure", volatility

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

def date_sums(assets, *factors):
    return lambda x: [(factor.swapaxes(-1, -2) @ x)[..., 0, :] for factor in factors]

STAMP = {"format": 2, "model": "07f4e32bb8a2e695", "contract": "7e95954aef82c7ed", "greeks": ["price", "delta", "vega",
    "d(trigger)", "flows", "alive"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv",
    "finite-difference"], "backend": "numpy", "derived": "129a20f981509a7e"}
MANIFEST = {"greeks": {"price": "", "delta": "", "vega": "", "d(trigger)": "A", "flows": "n", "alive": "n"},
    "inputs": {"barrier": "", "coupon": "", "dividend": "", "knocked": "", "rate": "", "spot": "", "start": "",
        "volatility": "", "trigger_dates": ["j", "dates", "trigger"], "trigger_matches": ["Aj", "matches", "trigger"],
        "t": "j", "dt": "j", "size_A": ["", "size", "A"], "size_j": ["", "size", "j"], "due_0": ["j", "due", "0"],
        "due_1": ["j", "due", "1"], "listed": "nj", "listed_next": "nj", "listed_today": "n", "width_delta": ["",
        "width", "delta"], "width_vega": ["", "width", "vega"], "spread_1": ["", "spread", "1"], "spread_2": ["",
        "spread", "2"], "tangent_trigger": ["A", "tangent", "trigger"], "groups": "", "W": ["j", "brownian"]},
    "randomness": {"maturity": True, "brownian": True, "picks": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0, 1, 2, 3, 4],
        "delta": [0, 1, 2, 3, 4], "vega": [0, 1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 4], "d(trigger)": [0,
        1, 2, 3, 17, 18, 19, 20, 21, 4], "flows": [0, 1, 2, 3, 4], "alive": [2], "adjoint.d(trigger)": [0, 1, 2, 3, 22,
        23, 24, 25, 26, 4]}, "costs": {"price": {"": 307, "j": 6, "j*": 174}, "delta": {"": 567, "j": 4, "j*": 258},
        "vega": {"": 611, "j": 4, "j*": 271}, "d(trigger)": {"": 406, "A": 172, "j": 4, "j*": 220, "j*A": 40},
        "flows": {"": 306, "j": 8, "j*": 174, "n": 3}, "alive": {"j": 6, "j*": 73, "n": 1},
        "adjoint.d(trigger)": {"": 653, "g": 3, "g+Aj": 1, "gA": 2, "gj": 3, "j": 4, "j*": 310}}, "jumps": ["delta",
        "vega", "d(trigger)", "adjoint.d(trigger)"], "conditioning": "steps",
        "adjoints": {"d(trigger)": "adjoint.d(trigger)"}},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": [4], "flows": [4], "alive": []},
            "costs": {"price": {"": 8, "j": 9, "j*": 20}, "flows": {"": 5, "j": 10, "j*": 20, "n": 3},
            "alive": {"j": 10, "j*": 8, "n": 1}}, "jumps": ["price", "flows", "alive"]},
        {"function": "localized", "method": "localized", "conditions": {"price": [4], "delta": [27, 2, 4], "vega": [27,
            2, 4], "flows": [4], "alive": []}, "costs": {"price": {"": 8, "j": 9, "j*": 20}, "delta": {"": 32, "j": 11,
            "j*": 72}, "vega": {"": 35, "j": 16, "j*": 75}, "flows": {"": 5, "j": 10, "j*": 20, "n": 3},
            "alive": {"j": 10, "j*": 8, "n": 1}}, "jumps": ["price", "delta", "vega", "flows", "alive"],
            "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [4], "delta": [2, 4], "vega": [2, 4],
            "flows": [4], "alive": []}, "costs": {"price": {"": 8, "j": 9, "j*": 20}, "delta": {"": 11, "j": 9,
            "j*": 20}, "vega": {"": 12, "j": 21, "j*": 20}, "flows": {"": 5, "j": 10, "j*": 20, "n": 3},
            "alive": {"j": 10, "j*": 8, "n": 1}}, "jumps": ["price", "delta", "vega", "flows", "alive"],
            "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "vega": [],
            "d(trigger)": []}, "costs": {"price": {"": 8, "j": 9, "j*": 20}}, "jumps": ["price"], "automatic": False,
            "bumped": True}], "probes": {"payoff": 1, "spread": 3, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"trigger": ["number", "trigger"], "spot": ["number", "spot"], "volatility": ["number",
        "volatility"]},
    "failures": [["validity", "a bound is so large that it would swallow the rest of a payment"], ["validity",
        "a bound is so large that it would swallow the rest of a payment"], ["validity",
        "an asset has no volatility, so no direction raises every price"], ["validity",
        "exp(rate·Δt - dividend·Δt - volatility²·Δt/2)/start is not above 0, so a factor or a divisor in a script may be 0"],
        ["validity", "start is 0, and the estimator divides by it"], ["existence",
        "the Greek does not exist, since the price has a jump or a kink where exp(dividend·Δt(T) + volatility²·Δt(T)/2 - rate·Δt(T))·start is 0"],
        ["existence",
        "the Greek does not exist, since the price has a jump or a kink where exp(dividend·Δt(T) + volatility²·Δt(T)/2 - rate·Δt(T))·start·trigger(T) is 0"],
        ["existence",
        "the Greek does not exist, since the price has a jump or a kink where barrier·exp(dividend·Δt(T) + volatility²·Δt(T)/2 - rate·Δt(T))·start is 0"],
        ["validity", "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["existence",
        "the Greek does not exist, since the price has a jump or a kink where exp(dividend·Δt(T) + volatility²·Δt(T)/2 - rate·Δt(T))·start·trigger(T) is 0"],
        ["existence", "the Greek does not exist, since the price has a jump or a kink where start·trigger is 0"],
        ["validity", "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["existence",
        "the Greek does not exist, since the price has a jump or a kink where exp(dividend·Δt(T) + volatility²·Δt(T)/2 - rate·Δt(T))·start·trigger(T) is 0"],
        ["existence", "the Greek does not exist, since the price has a jump or a kink where start·trigger is 0"],
        ["validity", "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "a price has no noise, so it may rest on a kink"]],
    "refusals": {"pathwise":
        {"the contract is not smooth enough for this order: differentiating it along the path would miss the jump of (S >= start·trigger)":
        ["delta", "vega", "d(trigger)"]},
        "localized":
        {"the jump of (S >= start·trigger) moves with the parameter, and the prices' scores cannot follow it":
        ["d(trigger)"]},
        "weight": {"the jump of (S >= start·trigger) moves with the parameter, and the prices' scores cannot follow it":
        ["d(trigger)"]},
        "cmv":
        {"it integrates the first increment out of a payoff, and a contract with events has a jump on every date":
        ["price", "delta", "vega", "d(trigger)", "flows", "alive"]},
        "finite-difference": {"it is no derivative, so nothing is bumped": ["flows", "alive"]}}}
