"""Greeks of max(average(S) - K, 0) under the black-scholes model, as `malliavin generate` wrote them.

    S = spot·exp(t·(rate - dividend - volatility²/2) + volatility·W)
    A = average((1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))·S)
    L = average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))
    M = average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t/S))
    N = average(t·S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))
    P = average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t²/S))
    Q = average(t·(1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))·S)
    R = average(t·S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t/S))
    U = average(t²·(1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))·S)
    A5[k] = average(S·cumulative(Δ(dropped[k])/S)),  A6[k] = average(S·cumulative(Δ(dropped[k])·t/S))
    A7[k] = average(t·S·cumulative(Δ(dropped[k])/S))
    delta = E[exp(-rate·T) · payoff · π],  π = (W(T)·(A + L)/volatility + (2·R + U - P)·(A + L)/(M + Q) - N -
        Q)/(spot·(M + Q))
    d(dividends.amounts) = E[exp(-rate·T) · payoff · π],  π = (A7[k] - A6[k] - A5[k]·W(T)/volatility - A5[k]·(2·R + U -
        P)/(M + Q))/(M + Q)

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). Numbers for which no formula is valid raise ValueError.

    `dividends` is a table as in the example, whose times `t` must hold.
    `dates` are the contract's, if not all of `t`.

>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, dividends={"times": [0.5], "amounts": [0.02]}, K=95).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, dividends: dict, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, and not discounted."""
    spot, volatility, dividend, rate, K = np.array([spot, volatility, dividend, rate, K], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    dividends_times, dividends_amounts = table_part(dividends, "times", -1.0), table_part(dividends, "amounts", 0.0)
    c1, c3 = 999999999999.0 * dividends_times / 1000000000000.0, 250000000001.0 * dividends_times / 250000000000.0
    c2 = np.heaviside(snapped(t - c1[:, None], 100 * np.abs(t) + (100 * np.abs(-c1))[:, None]), 1)
    dropped = c2 * np.heaviside(dividends_times, 0)[:, None]
    c4 = np.heaviside(snapped(t - c3[:, None], 100 * np.abs(t) + (100 * np.abs(-c3))[:, None]), 0)
    require(increment(dropped, 1) * c4 * np.abs(dividends_amounts)[:, None] <= 0,
        "the time of each cash dividend must be among the times of the path")
    c5 = (increment(dropped, 1) * dividends_amounts[:, None]).sum(0)
    c6 = (c5 * np.exp(13 * volatility * np.sqrt(t) / 2 + dividend * t + volatility**2 * t / 2 - rate * t)).sum(0)
    require(spot - c6 > 0,
        "the cash dividends could take the whole price. Generate the module from a spec with such numbers")
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    A = average @ (np.maximum(1 - running(c5 / S, 0), 1e-100) * S)
    return np.maximum(A - K, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, dividends: dict, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, conditional_every_root, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, dividends: dict, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, conditional_every_root, conditional_weight, conditional_weight_2, pathwise,
        weight, weight_2], **locals())

def gamma(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, dividends: dict, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is gamma."""
    return _estimate("gamma", [conditional, conditional_weight, conditional_weight_2, pathwise_without_noise, weight,
        weight_2], **locals())

def d_dividends_amounts(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, dividends: dict,
        K: float, dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is d(dividends.amounts)."""
    return _estimate("d(dividends.amounts)", [conditional, conditional_every_root, conditional_weight,
        conditional_weight_2, pathwise, weight, weight_2], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, dividends: dict,
        K: float | None = None, dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    _arguments = dict(locals())
    spot, volatility, dividend, rate = np.array([spot, volatility, dividend, rate], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    dividends_times, dividends_amounts = table_part(dividends, "times", -1.0), table_part(dividends, "amounts", 0.0)
    mean = average[:, None]
    c1, c3 = 999999999999.0 * dividends_times / 1000000000000.0, 250000000001.0 * dividends_times / 250000000000.0
    c2 = np.heaviside(snapped(t - c1[:, None], 100 * np.abs(t) + (100 * np.abs(-c1))[:, None]), 1)
    dropped = c2 * np.heaviside(dividends_times, 0)[:, None]
    c4 = np.heaviside(snapped(t - c3[:, None], 100 * np.abs(t) + (100 * np.abs(-c3))[:, None]), 0)
    require(increment(dropped, 1) * c4 * np.abs(dividends_amounts)[:, None] <= 0,
        "the time of each cash dividend must be among the times of the path")
    c5 = (increment(dropped, 1) * dividends_amounts[:, None]).sum(0)
    c6 = (c5 * np.exp(13 * volatility * np.sqrt(t) / 2 + dividend * t + volatility**2 * t / 2 - rate * t)).sum(0)
    require(spot - c6 > 0,
        "the cash dividends could take the whole price. Generate the module from a spec with such numbers")
    c7 = np.heaviside(volatility**2, 0) * (running(np.heaviside(-c5, 0), 0) * np.heaviside(mean, 0)).sum(0)
    if not np.all(c7 * ((running(np.heaviside(c5, 0), 0) * np.heaviside(mean, 0)).sum(0) + np.heaviside(mean,
        0).sum(0)) <= 0):
        return _delta_weight_2(**_arguments)
    if not np.all(volatility > 0):
        return _delta_weight_2(**_arguments)
    if not np.all(average @ t + (average @ running(np.maximum(-c5, 0) * t, 0)) + (average @ running(np.maximum(c5,
        0) * t, 0)) > 0):
        return _delta_weight_2(**_arguments)
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    L, y1 = average @ (S * running(c5 / S, 0)), np.maximum(1 - running(c5 / S, 0), 1e-100)
    A, R, U = average @ (y1 * S), average @ (t * S * running(c5 * t / S, 0)), average @ (t**2 * y1 * S)
    M, P, Q = average @ (S * running(c5 * t / S, 0)), average @ (S * running(c5 * t**2 / S, 0)), average @ (t * y1 * S)
    N = average @ (t * S * running(c5 / S, 0))
    return (W[-1] * (A + L) / volatility + (A + L) * (2 * R + U - P) / (M + Q) - N - Q) / (spot * (M + Q))

def _delta_weight_2(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, dividends: dict,
        K: float | None = None, dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    spot, volatility, dividend, rate = np.array([spot, volatility, dividend, rate], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    dividends_times, dividends_amounts = table_part(dividends, "times", -1.0), table_part(dividends, "amounts", 0.0)
    c1, c3 = 999999999999.0 * dividends_times / 1000000000000.0, 250000000001.0 * dividends_times / 250000000000.0
    c2 = np.heaviside(snapped(t - c1[:, None], 100 * np.abs(t) + (100 * np.abs(-c1))[:, None]), 1)
    dropped = c2 * np.heaviside(dividends_times, 0)[:, None]
    c4 = np.heaviside(snapped(t - c3[:, None], 100 * np.abs(t) + (100 * np.abs(-c3))[:, None]), 0)
    require(increment(dropped, 1) * c4 * np.abs(dividends_amounts)[:, None] <= 0,
        "the time of each cash dividend must be among the times of the path")
    c5 = np.exp(13 * volatility * np.sqrt(t) / 2 + dividend * t + volatility**2 * t / 2 - rate * t)
    require(spot - ((increment(dropped, 1) * dividends_amounts[:, None]).sum(0) * c5).sum(0) > 0,
        "the cash dividends could take the whole price. Generate the module from a spec with such numbers")
    require(volatility > 0,
        "the denominator volatility²·average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t/S)) + volatility²·average(t·(1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S)… cannot be shown to keep one sign")
    return W[0] / (volatility * spot * t[0])

def gamma_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, dividends: dict,
        K: float | None = None, dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which gamma = E[discount · payoff · π]."""
    _arguments = dict(locals())
    spot, volatility, dividend, rate = np.array([spot, volatility, dividend, rate], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    dividends_times, dividends_amounts = table_part(dividends, "times", -1.0), table_part(dividends, "amounts", 0.0)
    mean = average[:, None]
    c1, c3 = 999999999999.0 * dividends_times / 1000000000000.0, 250000000001.0 * dividends_times / 250000000000.0
    c2 = np.heaviside(snapped(t - c1[:, None], 100 * np.abs(t) + (100 * np.abs(-c1))[:, None]), 1)
    dropped = c2 * np.heaviside(dividends_times, 0)[:, None]
    c4 = np.heaviside(snapped(t - c3[:, None], 100 * np.abs(t) + (100 * np.abs(-c3))[:, None]), 0)
    require(increment(dropped, 1) * c4 * np.abs(dividends_amounts)[:, None] <= 0,
        "the time of each cash dividend must be among the times of the path")
    c5 = (increment(dropped, 1) * dividends_amounts[:, None]).sum(0)
    c6 = (c5 * np.exp(13 * volatility * np.sqrt(t) / 2 + dividend * t + volatility**2 * t / 2 - rate * t)).sum(0)
    require(spot - c6 > 0,
        "the cash dividends could take the whole price. Generate the module from a spec with such numbers")
    c7 = np.heaviside(volatility**2, 0) * (running(np.heaviside(-c5, 0), 0) * np.heaviside(mean, 0)).sum(0)
    if not np.all(c7 * ((running(np.heaviside(c5, 0), 0) * np.heaviside(mean, 0)).sum(0) + np.heaviside(mean,
        0).sum(0)) <= 0):
        return _gamma_weight_2(**_arguments)
    if not np.all(volatility > 0):
        return _gamma_weight_2(**_arguments)
    if not np.all(average @ t + (average @ running(np.maximum(-c5, 0) * t, 0)) + (average @ running(np.maximum(c5,
        0) * t, 0)) > 0):
        return _gamma_weight_2(**_arguments)
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    L, y1 = average @ (S * running(c5 / S, 0)), np.maximum(1 - running(c5 / S, 0), 1e-100)
    A, R, y2 = average @ (y1 * S), average @ (t * S * running(c5 * t / S, 0)), running(c5 * t**2 / S, 0)
    M, P, U = average @ (S * running(c5 * t / S, 0)), average @ (S * y2), average @ (t**2 * y1 * S)
    y3 = volatility**2 * (volatility**2 * R - volatility**2 * P)
    Q, x2 = average @ (t * y1 * S), y3 + volatility**2 * (volatility**2 * R + volatility**2 * U)
    N, y4 = average @ (t * S * running(c5 / S, 0)), volatility**2 * M + volatility**2 * Q
    x1 = (volatility**2 * N - volatility**2 * M) / spot + y4 / spot
    y5 = W[-1] * (A + L) / spot + x2 * (A + L) / (volatility**3 * spot * (M + Q)) - x1 / volatility
    x4, x9 = -volatility**2 * R * (A / spot + L / spot) / y4, y5 / (volatility * (M + Q))
    y6 = (volatility**2 * M * (A / spot + L / spot) / y4 - volatility**2 * N * (A / spot + L / spot) / y4) / spot
    x3, x5 = y6 - A / spot**2 - L / spot**2, x4 + volatility**2 * P * (A / spot + L / spot) / y4
    y7 = volatility**2 * (x4 + N / spot + Q / spot - volatility**2 * U * (A / spot + L / spot) / y4)
    x6, y10, y8 = volatility**2 * x5 + y7, volatility**4 * (M + Q)**2, volatility**2 * spot * (M + Q)
    y9 = W[-1] * x3 - t[-1] * (A + L)**2 / (volatility * spot**2 * (M + Q)) - W[-1] * x6 * (A + L) / y8
    A2, A3, x10 = average @ (t * S * y2), average @ (t**2 * S * running(c5 * t / S, 0)), y9 / (volatility**2 * (M + Q))
    V, x7 = average @ (S * running(c5 * t**3 / S, 0)), -volatility**2 * A3 * (A / spot + L / spot) / y4
    A4, x8 = average @ (t**3 * y1 * S), volatility**2 * (x7 + volatility**2 * A2 * (A / spot + L / spot) / y4)
    A1, x12 = average @ (t**2 * S * running(c5 / S, 0)), x8 - volatility**2 * (V - A2) * (A + L) / (spot * (M + Q))
    y11 = (A + L) * (x12 + x8 + volatility**2 * (x7 + A1 / spot + U / spot - A4 * (A + L) / (spot * (M + Q))))
    y12 = x9**2 + volatility * x10 + x1 * x6 / y10 + x2 * x3 / y10 + y11 / (volatility**2 * spot * (M + Q)**2)
    x11 = volatility**2 * ((R - A1) * (A + L) / (spot * (M + Q)) - x5)
    y13 = y12 - (x11 + x6 - volatility**2 * (N - M) / spot - volatility**2 * (M + Q) / spot) / y8
    return y13 - 2 * x2 * x6 * (A + L) / (volatility**6 * spot * (M + Q)**3)

def _gamma_weight_2(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, dividends: dict,
        K: float | None = None, dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    spot, volatility, dividend, rate = np.array([spot, volatility, dividend, rate], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    dividends_times, dividends_amounts = table_part(dividends, "times", -1.0), table_part(dividends, "amounts", 0.0)
    c1, c3 = 999999999999.0 * dividends_times / 1000000000000.0, 250000000001.0 * dividends_times / 250000000000.0
    c2 = np.heaviside(snapped(t - c1[:, None], 100 * np.abs(t) + (100 * np.abs(-c1))[:, None]), 1)
    dropped = c2 * np.heaviside(dividends_times, 0)[:, None]
    c4 = np.heaviside(snapped(t - c3[:, None], 100 * np.abs(t) + (100 * np.abs(-c3))[:, None]), 0)
    require(increment(dropped, 1) * c4 * np.abs(dividends_amounts)[:, None] <= 0,
        "the time of each cash dividend must be among the times of the path")
    c5 = np.exp(13 * volatility * np.sqrt(t) / 2 + dividend * t + volatility**2 * t / 2 - rate * t)
    require(spot - ((increment(dropped, 1) * dividends_amounts[:, None]).sum(0) * c5).sum(0) > 0,
        "the cash dividends could take the whole price. Generate the module from a spec with such numbers")
    require(volatility > 0,
        "the denominator volatility²·average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t/S)) + volatility²·average(t·(1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S)… cannot be shown to keep one sign")
    y1 = (-1 / (volatility * spot**2) - W[0] / spot**2) / (volatility * t[0])
    return y1 + W[0]**2 / (volatility**2 * spot**2 * t[0]**2)

def d_dividends_amounts_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float,
        dividends: dict, K: float | None = None, dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which d(dividends.amounts) = E[discount · payoff · π]."""
    spot, volatility, dividend, rate = np.array([spot, volatility, dividend, rate], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    dividends_times, dividends_amounts = table_part(dividends, "times", -1.0), table_part(dividends, "amounts", 0.0)
    mean, size_k = average[:, None], dividends_times.shape[-2]
    c1, c3 = 999999999999.0 * dividends_times / 1000000000000.0, 250000000001.0 * dividends_times / 250000000000.0
    c2 = np.heaviside(snapped(t - c1[:, None], 100 * np.abs(t) + (100 * np.abs(-c1))[:, None]), 1)
    dropped = c2 * np.heaviside(dividends_times, 0)[:, None]
    c4 = np.heaviside(snapped(t - c3[:, None], 100 * np.abs(t) + (100 * np.abs(-c3))[:, None]), 0)
    require(increment(dropped, 1) * c4 * np.abs(dividends_amounts)[:, None] <= 0,
        "the time of each cash dividend must be among the times of the path")
    c5 = (increment(dropped, 1) * dividends_amounts[:, None]).sum(0)
    c6 = (c5 * np.exp(13 * volatility * np.sqrt(t) / 2 + dividend * t + volatility**2 * t / 2 - rate * t)).sum(0)
    require(spot - c6 > 0,
        "the cash dividends could take the whole price. Generate the module from a spec with such numbers")
    c7 = np.heaviside(volatility**2, 0) * (running(np.heaviside(-c5, 0), 0) * np.heaviside(mean, 0)).sum(0)
    require(c7 * ((running(np.heaviside(c5, 0), 0) * np.heaviside(mean, 0)).sum(0) + np.heaviside(mean, 0).sum(0)) <= 0,
        "the denominator volatility²·average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t/S)) + volatility²·average(t·(1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S)… cannot be shown to keep one sign")
    require(volatility > 0,
        "the denominator volatility²·average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t/S)) + volatility²·average(t·(1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S)… cannot be shown to keep one sign")
    require(average @ t + (average @ running(np.maximum(-c5, 0) * t, 0)) + (average @ running(np.maximum(c5, 0) * t,
        0)) > 0,
        "the denominator volatility²·average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t/S)) + volatility²·average(t·(1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S)… cannot be shown to keep one sign")
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    A6, y1 = average @ (S * running(increment(dropped, 1) * t / S, 1)), running(increment(dropped, 1) / S, 1)
    A5, A7, R = average @ (S * y1), average @ (t * S * y1), average @ (t * S * running(c5 * t / S, 0))
    P, y2 = average @ (S * running(c5 * t**2 / S, 0)), np.maximum(1 - running(c5 / S, 0), 1e-100)
    M, Q, U = average @ (S * running(c5 * t / S, 0)), average @ (t * y2 * S), average @ (t**2 * y2 * S)
    return paths_first((A7 - A6 - W[-1] * A5 / volatility - A5 * (2 * R + U - P) / (M + Q)) / (M + Q), W, size_k)

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, dividends, K, dividend, dates):
    """By the first of these estimators that is valid for the numbers."""
    K, dividend, rate, spot, volatility = np.array([K, dividend, rate, spot, volatility], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    dividends_amounts, dividends_times = table_part(dividends, "amounts", 0.0), table_part(dividends, "times", -1.0)
    T, mean, size_j, direction = t[-1], average[:, None], len(t), 0 * W[..., :1]
    width_adjoint_d_dividends_amounts, size_k = np.ones(1), dividends_times.shape[-2]
    width_d_dividends_amounts, width_delta, spread_0, sampled_z = np.ones((size_k, 1)), np.ones(1), np.ones(1), 0.0
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), directions(locals(), ["W", "direction", "sampled_z"], 1),
            shape={"d(dividends.amounts)": [size_k]}.get(_greek, []))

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

def on_dates(W, t, dates, *motions):
    """W with the paths on its last axis, t as a column, and each time's share in an average over the dates."""
    found = np.abs(np.subtract.outer(t, [date for date in (t if dates is None else dates) if date > 0])) < 1e-9
    require(np.shape(W)[1:] == (*motions, len(t)), f"W needs the shape {('paths', *motions, len(t))}")
    require(min(np.diff(t, prepend=0)) > 0 and found.any(0).all(), "t must rise from above 0, and hold every date")
    return np.moveaxis(W, 0, -1), np.array(t, float)[:, None], found.mean(1)

def require(holds, reason):
    if not np.all(holds):
        raise ValueError(reason)

def paths_first(value, W, *shape):
    return np.moveaxis(value + np.zeros((*shape, W.shape[-1])), -1, 0)

def column(x, *shape):
    return np.broadcast_to(np.asarray(x, float), shape or np.shape(x))[..., None]

def table_part(tables, part, filler, *assets):
    """One list of a table, or of each asset's table. Shorter lists are filled up."""
    listed = tables if isinstance(tables, list | tuple) else [tables]
    rows = np.full((len(listed), max(np.size(table.get("times", ())) for table in listed)), filler)
    for row, table in zip(rows, listed, strict=True):
        row[: np.size(table.get(part, ()))] = table.get(part, ())
    return column(rows if assets else rows[0], *assets, rows.shape[1])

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

def conditional(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean, direction, W,
        sampled_z, groups=None, **_):
    """For `malliavin run`. No weight is spent."""
    c1, tilt = np.heaviside(mean, 0.0), volatility * direction
    c2 = np.heaviside(-tilt, 0.0)
    c3 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c4 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c3), 1.0)
    dropped, c7 = np.heaviside(dividends_times, 0.0)[:, None] * c4, np.heaviside(tilt, 0.0)
    c5 = increment(dropped, 1)
    c6 = (dividends_amounts[:, None] * c5).sum(0)
    c8 = (c1 * running(np.heaviside(-c6, 0.0) * c7, 0)).sum(0)
    c10 = np.heaviside((c1 * running(c2 * np.heaviside(c6, 0.0), 0)).sum(0) + c8 + (c2 * c1).sum(0), 0.0)
    c9 = (running(c2 * np.heaviside(-c6, 0.0), 0) * c1).sum(0)
    c16 = c10 - np.heaviside(c9 + (c1 * running(c7 * np.heaviside(c6, 0.0), 0)).sum(0) + (c1 * c7).sum(0), 0.0)
    c11, c12 = np.maximum(-tilt, 0.0), np.maximum(tilt, 0.0)
    c13 = (mean * c11).sum(0) + (mean * c12).sum(0) + (mean * running(c11 * np.maximum(-c6, 0.0), 0)).sum(0)
    c14 = c13 + (mean * running(c11 * np.maximum(c6, 0.0), 0)).sum(0)
    c15 = c14 + (mean * running(c12 * np.maximum(-c6, 0.0), 0)).sum(0)
    c17 = np.heaviside(-c16 * np.heaviside(c15 + (mean * running(c12 * np.maximum(c6, 0.0), 0)).sum(0), 0.0), 0.0)
    side_0, forward = 1.0 - 2.0 * c17, spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    c18, growth = mean * forward, exp_of_product(volatility, W)
    S = forward * growth
    def gap(z):
        y1 = tilt * z
        y2, y3 = np.exp(-y1), np.exp(y1)
        y4, y7 = date_sums(False, c18, tilt * mean * forward)(growth * np.maximum(1.0 - running(c6 * y2 / S, 0),
            1e-100) * y3)
        y5 = K - y4
        y6, = date_sums(False, c18)(growth * y3 * running(tilt * c6 * y2 / S, 0))
        y8 = -(y6 + y7)
        return y5, y8
    root_0 = root(gap, side_0)
    y9 = choose(-side_0, root_0, -38)
    y10 = np.maximum(y9, choose(-side_0, 38, root_0))
    start_0 = near_end(y9, y10)
    half_0 = -(0.5 * near_end(-y10, -y9) + 0.5 * start_0)
    y11, y12 = np.exp(-rate * T) * half_0, start_0 + half_0 * (1.0 + abscissas(sampled_z))
    y13 = tilt * y12[:, None]
    y14, y16, portion_0, y18 = np.exp(-y13), np.exp(y13), portions(sampled_z), phi(y12)
    y15 = running(c6 * y14 / S, 1)
    y17 = np.einsum("ab...,b...->a...", growth * np.maximum(1.0 - y15, 1e-100) * y16, c18)
    y19 = portion_0 * y18
    y20 = np.einsum("a...,a...->...", y17 - K, y19)
    yield "price", y11 * y20
    y21 = np.einsum("ab...,b...->a...", growth * y15 * y16, c18)
    y22 = 1.0 / spot * y17 + 1.0 / spot * y21
    y23 = np.einsum("a...,a...->...", y22, y19)
    yield "delta", y11 * y23
    y24 = np.einsum("a...,a...->...", 1.0 / spot * y22 - 1.0 / spot**2 * y17 - 1.0 / spot**2 * y21, y19)
    y25 = tilt * root_0
    y26, y28 = np.exp(-y25), np.exp(y25)
    y27 = running(c6 * y26 / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·exp(-β·z*0)/S)
    y29, = date_sums(False, c18)(growth * y27 * y28)
    y30 = growth * y28
    y31 = running(tilt * c6 * y26 / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·β·exp(-β·z*0)/S)
    y32, = date_sums(False, c18)(y30 * y31)
    y33, = date_sums(False, tilt * mean * forward)(y30 * np.maximum(1.0 - y27, 1e-100))
    y34 = found(root_0, np.exp(-rate * T) * (K / spot + 1.0 / spot * y29)**2 * phi(root_0) / np.abs(y32 + y33))
    yield "gamma", y11 * y24 + y34
    y35 = growth * y16
    y36 = running(c5 * y14[:, None] / S, 2)
    y37 = np.einsum("abc...,c...->ab...", y35[:, None] * y36, c18)
    y38 = np.einsum("a...,ab...->b...", portion_0, y18[:, None] * y37)
    yield "d(dividends.amounts)", -y11 * y38
    yield "growth", growth
    yield "noise", volatility * W
    y39 = running(np.flip(y35 * (c18 * (y18 * (y11 * (-np.ravel(groups)) * portion_0))[:, None]), 1), 1)
    y40 = np.einsum("abc...,abc...->c...", grouped(1.0 / S * np.flip(y39, 1), groups), grouped(y14, groups))
    yield "adjoint.d(dividends.amounts)", np.einsum("a...,ba...->b...", y40, c5)

def conditional_every_root(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean,
        direction, W, sampled_z, groups=None, **_):
    """For `malliavin run`. No weight is spent."""
    forward, tilt = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), volatility * direction
    c1, growth = forward * mean, exp_of_product(volatility, W)
    c2 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c3 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c2), 1.0)
    dropped, S = np.heaviside(dividends_times, 0.0)[:, None] * c3, forward * growth
    c4 = increment(dropped, 1)
    c5 = (dividends_amounts[:, None] * c4).sum(0)
    def gap(z):
        y1 = tilt * z
        y2, y3 = np.exp(-y1), np.exp(y1)
        y4, y7 = date_sums(False, c1, c1 * tilt)(growth * np.maximum(1.0 - running(c5 * y2 / S, 0), 1e-100) * y3)
        y5 = y4 - K
        y6, = date_sums(False, c1)(growth * y3 * running(c5 * tilt * y2 / S, 0))
        y8 = y6 + y7
        return y5, y8
    y9 = edges(gap)
    upper_0, lower_0 = upper_ends(y9), lower_ends(y9)
    start_1 = near_end(lower_0, upper_0)
    half_1 = -(0.5 * near_end(-upper_0, -lower_0) + 0.5 * start_1)
    y10 = start_1[:, None] + half_1[:, None] * (1.0 + abscissas(sampled_z))
    y11 = tilt * y10[:, :, None]
    y12, y14 = np.exp(-y11), np.exp(y11)
    y13 = running(c5 * y12 / S, 2)
    y15 = np.einsum("abc...,c...->ab...", growth * np.maximum(1.0 - y13, 1e-100) * y14, c1)
    y16, portion_0, y17 = y15 - K, portions(sampled_z), phi(y10)
    y18 = portion_0 * y17
    y19 = np.einsum("ab...,ab...->a...", np.maximum(y16, 0.0), y18)
    y20 = np.einsum("a...,a...->...", half_1, y19)
    yield "price", np.exp(-rate * T) * y20
    y21 = np.einsum("abc...,c...->ab...", growth * y13 * y14, c1)
    y22 = np.heaviside(y16, 0.0)
    y23 = np.einsum("ab...,ab...->a...", 1.0 / spot * y15 + 1.0 / spot * y21, y18 * y22)
    y24 = np.einsum("a...,a...->...", half_1, y23)
    yield "delta", np.exp(-rate * T) * y24
    y25, y26 = y17 * y22, growth * y14
    y27 = running(c4 * y12[:, :, None] / S, 3)
    y28 = np.einsum("abcd...,d...->abc...", y26[:, :, None] * y27, c1)
    y29 = np.einsum("a...,bac...->bc...", portion_0, y25[:, :, None] * y28)
    y30 = np.einsum("a...,ab...->b...", half_1, y29)
    yield "d(dividends.amounts)", -np.exp(-rate * T) * y30
    yield "growth", growth
    yield "noise", volatility * W
    y31 = c1 * (y25 * (portion_0 * (np.exp(-rate * T) * (-np.ravel(groups)) * half_1)[:, None]))[:, :, None]
    y32 = grouped(1.0 / S * np.flip(running(np.flip(y26 * y31, 2), 2), 2), groups)
    yield "adjoint.d(dividends.amounts)", np.einsum("a...,ba...->b...", np.einsum("abcd...,abcd...->d...", y32,
        grouped(y12, groups)), c4)

def conditional_weight(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean, direction,
        W, sampled_z, groups=None, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, tilt = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), volatility * direction
    c1, growth = forward * mean, exp_of_product(volatility, W)
    c2 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c3 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c2), 1.0)
    dropped, S = np.heaviside(dividends_times, 0.0)[:, None] * c3, forward * growth
    c4 = increment(dropped, 1)
    c5 = (dividends_amounts[:, None] * c4).sum(0)
    def gap(z):
        y1 = tilt * z
        y2, y3 = np.exp(-y1), np.exp(y1)
        y4, y7 = date_sums(False, c1, c1 * tilt)(growth * np.maximum(1.0 - running(c5 * y2 / S, 0), 1e-100) * y3)
        y5 = y4 - K
        y6, = date_sums(False, c1)(growth * y3 * running(c5 * tilt * y2 / S, 0))
        y8 = y6 + y7
        return y5, y8
    y9 = edges(gap)
    upper_0, lower_0 = upper_ends(y9), lower_ends(y9)
    start_1 = near_end(lower_0, upper_0)
    half_1 = -(0.5 * near_end(-upper_0, -lower_0) + 0.5 * start_1)
    y10 = start_1[:, None] + half_1[:, None] * (1.0 + abscissas(sampled_z))
    y11 = tilt * y10[:, :, None]
    y12, y14 = np.exp(y11), np.exp(-y11)
    y13, c6 = growth * y12, t**2
    y15 = running(c5 * y14 / S, 2)
    y16, c7 = y13 * np.maximum(1.0 - y15, 1e-100), c1 * c6
    y17 = np.einsum("abc...,c...->ab...", y16, c7)
    y18, c8 = volatility**2 * y17, t * forward * mean
    y19 = running(t * c5 * y14 / S, 2)
    y20 = growth * y19 * y12
    y21 = np.einsum("abc...,c...->ab...", y20, c8)
    y22 = volatility**2 * y21
    y23 = running(c5 * c6 * y14 / S, 2)
    y24 = y13 * y23
    y25 = np.einsum("abc...,c...->ab...", y24, c1)
    y26, y29 = volatility**2 * y25, y13 * y15
    y27 = volatility**2 * (y18 + y22) + volatility**2 * (y22 - y26)
    y28 = np.einsum("abc...,c...->ab...", y16, c1)
    y30 = np.einsum("abc...,c...->ab...", y29, c1)
    y31 = 1.0 / spot * y28 + 1.0 / spot * y30
    y32 = np.einsum("abc...,c...->ab...", y20, c1)
    y33 = volatility**2 * y32
    y34 = np.einsum("abc...,c...->ab...", y16, c8)
    y35 = y33 + volatility**2 * y34
    y36 = y35**2
    y37 = np.einsum("abc...,c...->ab...", y29, c8)
    y38, y41 = volatility**2 * y37, W[-1] + direction[-1] * y10
    y39 = y38 - y33
    y40 = 1.0 / spot * y35 + 1.0 / spot * y39
    y42 = y27 * y31 / y36 - y40 / y35 + volatility * y31 * y41 / y35
    y43 = portions(sampled_z) * np.maximum(y28 - K, 0.0) * phi(y10)
    y44 = np.einsum("ab...,ab...->a...", y42, y43)  # a long expression
    y45 = np.einsum("a...,a...->...", half_1, y44)  # a long expression
    yield "delta", np.exp(-rate * T) * y45
    y46 = 1.0 / spot * (y33 * y31 / y35 - y38 * y31 / y35) - 1.0 / spot**2 * y28 - 1.0 / spot**2 * y30
    y47 = y22 * y31 / y35
    y48, y50 = volatility**2 * (y26 * y31 / y35 - y47), volatility**2 * y31
    y49 = y48 + volatility**2 * (1.0 / spot * y34 - y47 + 1.0 / spot * y37 - y18 * y31 / y35)
    y53 = volatility * (y41 * y46 / y35 - volatility * t[-1] * y31**2 / y36 - y31 * y41 * y49 / y36)
    y51 = np.einsum("abc...,c...->ab...", y29, c7)
    y52 = 1.0 / spot * y49 + 1.0 / spot * (volatility**2 * (y47 - y50 * y51 / y35) - y48) - 1.0 / spot**2 * y35
    y54 = np.einsum("abc...,c...->ab...", y24, c8)
    y55 = y50 * y54 / y35
    y56 = np.einsum("abc...,c...->ab...", y20, c7)
    y57 = y50 * y56 / y35
    y58 = volatility**2 * (y55 - y57)
    y59 = np.einsum("abc...,c...->ab...", y16, c1 * (c6 * t))
    y62 = volatility**2 * (y58 + volatility**2 * (1.0 / spot * y17 - y57 + 1.0 / spot * y51 - y50 * y59 / y35))
    y60 = running(c5 * (c6 * t) * y14 / S, 2)
    y61 = np.einsum("abc...,c...->ab...", y13 * y60, c1)
    y63 = y31 * (y62 + volatility**2 * (y58 - volatility**2 * (y50 * y61 / y35 - y55))) / y36
    y64 = y53 - (y52 - 1.0 / spot**2 * y39) / y35 + y63 + y27 * y46 / y36 + y40 * y49 / y36
    y65 = np.exp(-rate * T) * y42**2 + np.exp(-rate * T) * (y64 - 2.0 * y27 * y31 * y49 / (y36 * y35))
    y66 = np.einsum("ab...,ab...->a...", y65, y43)  # a long expression
    y67 = np.einsum("a...,a...->...", half_1, y66)  # a long expression
    yield "gamma", y67
    y68 = running(c4 * y14[:, :, None] / S, 3)
    y69 = y13[:, :, None] * y68
    y70 = np.einsum("abcd...,d...->abc...", y69, c8)
    y71 = running(t * c4 * y14[:, :, None] / S, 3)
    y72 = np.einsum("abcd...,d...->abc...", y13[:, :, None] * y71, c1)
    y73 = np.einsum("abcd...,d...->abc...", y69, c1)
    y75 = (volatility**2 * y70 - volatility**2 * y72) / y35[:, :, None] - y27[:, :, None] * y73 / y36[:, :, None]
    y74 = volatility * y41
    y76 = np.einsum("abc...,ab...->ac...", y75 - y74[:, :, None] * y73 / y35[:, :, None], y43)  # a long expression
    y77 = np.einsum("a...,ab...->b...", half_1, y76)  # a long expression
    yield "d(dividends.amounts)", np.exp(-rate * T) * y77
    yield "growth", growth
    yield "noise", volatility * W
    y78, y80 = 1.0 / S, 1.0 / y35
    y79 = (np.exp(-rate * T) * np.ravel(groups) * half_1)[:, None] * y43
    y81, y83, y84 = y79 * y80, grouped(y14, groups), -y79
    y82 = y78 * np.flip(running(np.flip(y13 * (c1 * (volatility**2 * (-y81))[:, :, None]), 2), 2), 2)
    y87 = t * np.einsum("abcd...,abcd...->d...", grouped(y82, groups), y83)
    y85 = c1 * (y74 * (y84 * y80) + y27 * (y84 * (1.0 / y36)))[:, :, None]
    y86 = y78 * np.flip(running(np.flip(y13 * (y85 + c8 * (volatility**2 * y81)[:, :, None]), 2), 2), 2)
    y88 = y87 + np.einsum("abcd...,abcd...->d...", grouped(y86, groups), y83)
    yield "adjoint.d(dividends.amounts)", np.einsum("a...,ba...->b...", y88, c4)

def conditional_weight_2(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean, direction,
        W, sampled_z, groups=None, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, tilt = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), volatility * direction
    c1, growth = forward * mean, exp_of_product(volatility, W)
    c2 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c3 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c2), 1.0)
    dropped, S = np.heaviside(dividends_times, 0.0)[:, None] * c3, forward * growth
    c4 = increment(dropped, 1)
    c5 = (dividends_amounts[:, None] * c4).sum(0)
    def gap(z):
        y1 = tilt * z
        y2, y3 = np.exp(-y1), np.exp(y1)
        y4, y7 = date_sums(False, c1, c1 * tilt)(growth * np.maximum(1.0 - running(c5 * y2 / S, 0), 1e-100) * y3)
        y5 = y4 - K
        y6, = date_sums(False, c1)(growth * y3 * running(c5 * tilt * y2 / S, 0))
        y8 = y6 + y7
        return y5, y8
    y9 = edges(gap)
    upper_0, lower_0 = upper_ends(y9), lower_ends(y9)
    start_1 = near_end(lower_0, upper_0)
    half_1, portion_0 = -(0.5 * near_end(-upper_0, -lower_0) + 0.5 * start_1), portions(sampled_z)
    y10 = start_1[:, None] + half_1[:, None] * (1.0 + abscissas(sampled_z))
    y11, y12 = W[0] + direction[0] * y10, tilt * y10[:, :, None]
    y13, y15 = np.exp(-y12), np.exp(y12)
    y14 = running(c5 * y13 / S, 2)
    y16 = np.einsum("abc...,c...->ab...", growth * np.maximum(1.0 - y14, 1e-100) * y15, c1)
    y17, y18 = y16 - K, phi(y10)
    y19 = portion_0 * np.maximum(y17, 0.0) * y18
    y20 = np.einsum("ab...,ab...->a...", y11, y19)
    y21 = np.einsum("a...,a...->...", half_1, y20)
    yield "delta", np.exp(-rate * T) / (spot * volatility * t[0]) * y21
    y22 = np.exp(-rate * T) / (volatility * t[0]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * y11))
    y23 = y22 + np.exp(-rate * T) / (volatility**2 * spot**2 * t[0]**2) * y11**2
    y24 = np.einsum("ab...,ab...->a...", y23, y19)
    y25 = np.einsum("a...,a...->...", half_1, y24)
    yield "gamma", y25
    y26, y27 = y18 * np.heaviside(y17, 0.0), growth * y15
    y28 = running(c4 * y13[:, :, None] / S, 3)
    y29 = np.einsum("abcd...,d...->abc...", y27[:, :, None] * y28, c1)
    y30 = np.einsum("a...,bac...->bc...", portion_0, y26[:, :, None] * y29)
    y31 = np.einsum("a...,ab...->b...", half_1, y30)
    yield "d(dividends.amounts)", -np.exp(-rate * T) * y31
    yield "growth", growth
    yield "noise", volatility * W
    y32 = c1 * (y26 * (portion_0 * (np.exp(-rate * T) * (-np.ravel(groups)) * half_1)[:, None]))[:, :, None]
    y33 = grouped(1.0 / S * np.flip(running(np.flip(y27 * y32, 2), 2), 2), groups)
    yield "adjoint.d(dividends.amounts)", np.einsum("a...,ba...->b...", np.einsum("abcd...,abcd...->d...", y33,
        grouped(y13, groups)), c4)

def pathwise(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean, W, groups=None, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = forward * mean
    c2 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c3 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c2), 1.0)
    dropped, S = np.heaviside(dividends_times, 0.0)[:, None] * c3, forward * growth
    c4 = increment(dropped, 1)
    y1 = running((dividends_amounts[:, None] * c4).sum(0) / S, 0)
    A, = date_sums(False, c1)(growth * np.maximum(1.0 - y1, 1e-100))
    y2 = A - K
    yield "price", np.exp(-rate * T) * np.maximum(y2, 0.0)
    L, = date_sums(False, c1)(growth * y1)  # average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))
    y3 = np.heaviside(y2, 0.0)
    yield "delta", np.exp(-rate * T) * (1.0 / spot * A + 1.0 / spot * L) * y3
    y4 = running(c4 / S, 1)  # cumulative(Δ(dropped[k])/S)
    A5 = np.einsum("ab...,b...->a...", growth * y4, c1)  # average(S·cumulative(Δ(dropped[k])/S))
    yield "d(dividends.amounts)", -np.exp(-rate * T) * y3 * A5
    y5 = np.flip(running(np.flip(growth * (c1 * (np.exp(-rate * T) * y3 * (-np.ravel(groups)))), 0), 0), 0)
    y6 = np.einsum("ab...,ab...->b...", grouped(y5, groups), grouped(1.0 / S, groups))
    yield "adjoint.d(dividends.amounts)", np.einsum("a...,ba...->b...", y6, c4)

def pathwise_without_noise(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c2 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c1), 1.0)
    dropped = np.heaviside(dividends_times, 0.0)[:, None] * c2
    y1 = running((dividends_amounts[:, None] * increment(dropped, 1)).sum(0) / (forward * growth), 0)
    A, = date_sums(False, forward * mean)(growth * np.maximum(1.0 - y1, 1e-100))
    L, = date_sums(False, forward * mean)(growth * y1)
    y2 = 1.0 / spot * (1.0 / spot * A + 1.0 / spot * L) - 1.0 / spot**2 * A - 1.0 / spot**2 * L
    yield "gamma", np.exp(-rate * T) * y2 * np.heaviside(A - K, 0.0)

def localized_benhamou(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean,
        width_adjoint_d_dividends_amounts, width_d_dividends_amounts, width_delta, width_gamma, spread_0, W,
        groups=None, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, c3 = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), t**2
    c1, c2, growth = forward * mean, t * forward * mean, exp_of_product(volatility, W)
    c4 = c1 * c3
    c5 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c6 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c5), 1.0)
    dropped, S = np.heaviside(dividends_times, 0.0)[:, None] * c6, forward * growth
    c7 = increment(dropped, 1)
    c8 = (dividends_amounts[:, None] * c7).sum(0)
    y1 = running(c8 / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S)
    A, Q, U, A4 = date_sums(False, c1, c2, c4, c1 * (c3 * t))(growth * np.maximum(1.0 - y1, 1e-100))
    y2 = A - K
    y3 = np.maximum(y2, 0.0)
    yield "price", np.exp(-rate * T) * y3
    y4 = A - (K + spread_0 * width_delta)
    y5 = running(t * c8 / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t/S)
    M, R, A3 = date_sums(False, c1, c2, c4)(growth * y5)
    y7 = volatility**2 * (volatility**2 * U + volatility**2 * R)
    y6 = running(c8 * c3 / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t²/S)
    P, A2 = date_sums(False, c1, c2)(growth * y6)
    y8 = y7 + volatility**2 * (volatility**2 * R - volatility**2 * P)
    N, L, A1 = date_sums(False, c2, c1, c4)(growth * y1)
    y9, y10 = 1.0 / spot * A + 1.0 / spot * L, volatility**2 * M + volatility**2 * Q
    y11 = volatility**2 * N - volatility**2 * M
    y12 = 1.0 / spot * y10 + 1.0 / spot * y11
    y13 = y8 * y9 / y10**2 - y12 / y10 + volatility * y9 * W[-1] / y10
    y14 = np.exp(-rate * T) * (y3 - np.maximum(y4, 0.0)) * y13
    yield "delta", y14 + np.exp(-rate * T) * y9 * np.heaviside(y4, 0.0)
    y15 = 1.0 / spot * (volatility**2 * M * y9 / y10 - volatility**2 * N * y9 / y10) - 1.0 / spot**2 * A
    y16, y17 = y15 - 1.0 / spot**2 * L, volatility**2 * R * y9 / y10
    y18 = volatility**2 * (volatility**2 * P * y9 / y10 - y17)
    y19 = y18 + volatility**2 * (1.0 / spot * Q - y17 + 1.0 / spot * N - volatility**2 * U * y9 / y10)
    y21 = volatility * (W[-1] * y16 / y10 - volatility * t[-1] * y9**2 / y10**2 - y9 * W[-1] * y19 / y10**2)
    y20 = 1.0 / spot * y19 + 1.0 / spot * (volatility**2 * (y17 - volatility**2 * y9 * A1 / y10) - y18)
    y22, y23 = volatility**2 * y9 * A2 / y10, volatility**2 * y9 * A3 / y10
    y24 = volatility**2 * (y22 - y23)
    y25 = y24 + volatility**2 * (1.0 / spot * U - y23 + 1.0 / spot * A1 - volatility**2 * y9 * A4 / y10)
    y26 = running(c8 * (c3 * t) / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t³/S)
    V, = date_sums(False, c1)(growth * y26)  # average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t³/S))
    y27 = volatility**2 * y25 + volatility**2 * (y24 - volatility**2 * (volatility**2 * y9 * V / y10 - y22))
    y28 = y21 - (y20 - 1.0 / spot**2 * y10 - 1.0 / spot**2 * y11) / y10 + y9 * y27 / y10**2 + y8 * y16 / y10**2
    y29 = np.exp(-rate * T) * (y28 + y12 * y19 / y10**2 - 2.0 * y8 * y9 * y19 / (y10**2 * y10))
    c9 = 1.0 / (spread_0 * width_gamma)
    y30, y31 = 0.5 * np.exp(-np.abs(c9 * y2)), np.heaviside(c9 * y2, 0.0)
    y33 = (np.exp(-rate * T) * y13**2 + y29) * (y3 - spread_0 * width_gamma * (y30 + np.maximum(c9 * y2, 0.0)))
    y32 = (1.0 / spot * y9 - (1.0 / spot**2 * A + 1.0 / spot**2 * L)) * (y31 + y30 * (1.0 - 2.0 * y31))
    yield "gamma", y33 + np.exp(-rate * T) * (y32 + c9 * y9**2 * y30)
    y34 = A - (K + spread_0 * width_d_dividends_amounts)
    y35 = running(c7 / S, 1)  # cumulative(Δ(dropped[k])/S)
    y36 = growth * y35
    A7 = np.einsum("ab...,b...->a...", y36, c2)  # average(t·S·cumulative(Δ(dropped[k])/S))
    y37 = running(t * c7 / S, 1)  # cumulative(Δ(dropped[k])·t/S)
    A6 = np.einsum("ab...,b...->a...", growth * y37, c1)  # average(S·cumulative(Δ(dropped[k])·t/S))
    A5 = np.einsum("ab...,b...->a...", y36, c1)  # average(S·cumulative(Δ(dropped[k])/S))
    y38 = volatility * W[-1]
    y39 = (volatility**2 * A7 - volatility**2 * A6) / y10 - y8 * A5 / y10**2 - y38 * A5 / y10
    y40 = np.exp(-rate * T) * (y3 - np.maximum(y34, 0.0)) * y39
    yield "d(dividends.amounts)", y40 - np.exp(-rate * T) * A5 * np.heaviside(y34, 0.0)
    y41 = A - (K + spread_0 * width_adjoint_d_dividends_amounts)
    y42, y44, y45 = np.ravel(groups), 1.0 / y10, grouped(1.0 / S, groups)
    y43 = np.exp(-rate * T) * (y3 - np.maximum(y41, 0.0)) * y42
    y46 = grouped(np.flip(running(np.flip(growth * (c1 * (volatility**2 * (-y43 * y44))), 0), 0), 0), groups)
    y47 = -y43
    y48 = np.exp(-rate * T) * (np.heaviside(y41, 0.0) * (-y42)) + y38 * (y47 * y44) + y8 * (y47 * (1.0 / y10**2))
    y49 = np.flip(running(np.flip(growth * (c1 * y48 + c2 * (volatility**2 * (y43 * y44))), 0), 0), 0)
    y50 = t * np.einsum("ab...,ab...->b...", y46, y45) + np.einsum("ab...,ab...->b...", grouped(y49, groups), y45)
    yield "adjoint.d(dividends.amounts)", np.einsum("a...,ba...->b...", y50, c7)

def localized_benhamou_2(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean,
        width_adjoint_d_dividends_amounts, width_d_dividends_amounts, width_delta, width_gamma, spread_0, W,
        groups=None, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = forward * mean
    c2 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c3 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c2), 1.0)
    dropped, S = np.heaviside(dividends_times, 0.0)[:, None] * c3, forward * growth
    c4 = increment(dropped, 1)
    y1 = running((dividends_amounts[:, None] * c4).sum(0) / S, 0)
    A, = date_sums(False, c1)(growth * np.maximum(1.0 - y1, 1e-100))
    L, = date_sums(False, c1)(growth * y1)  # average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))
    y2, y3, y4 = 1.0 / spot * A + 1.0 / spot * L, A - (K + spread_0 * width_delta), A - K
    y5 = np.maximum(y4, 0.0)
    y6 = np.exp(-rate * T) / (spot * volatility * t[0]) * (y5 - np.maximum(y3, 0.0)) * W[0]
    yield "delta", np.exp(-rate * T) * y2 * np.heaviside(y3, 0.0) + y6
    c5 = 1.0 / (spread_0 * width_gamma)
    y7, y8 = np.heaviside(c5 * y4, 0.0), np.exp(-np.abs(c5 * y4))
    y9 = (1.0 / spot * y2 - 1.0 / spot**2 * A - 1.0 / spot**2 * L) * (y7 + 0.5 * (1.0 - 2.0 * y7) * y8)
    y10 = np.exp(-rate * T) / (volatility * t[0]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[0]))
    y11 = y10 + np.exp(-rate * T) / (volatility**2 * spot**2 * t[0]**2) * W[0]**2
    y12 = (y5 - spread_0 * width_gamma * (0.5 * y8 + np.maximum(c5 * y4, 0.0))) * y11
    yield "gamma", np.exp(-rate * T) * (y9 + c5 * y2**2 * (0.5 * y8)) + y12
    y13 = np.heaviside(A - (K + spread_0 * width_d_dividends_amounts), 0.0)
    y14 = running(c4 / S, 1)  # cumulative(Δ(dropped[k])/S)
    A5 = np.einsum("ab...,b...->a...", growth * y14, c1)  # average(S·cumulative(Δ(dropped[k])/S))
    y15 = np.heaviside(y4, 0.0)
    yield "d(dividends.amounts)", np.exp(-rate * T) * (y13 * A5 - y15 * A5) - np.exp(-rate * T) * y13 * A5
    y16 = np.heaviside(A - (K + spread_0 * width_adjoint_d_dividends_amounts), 0.0)
    y17 = np.ravel(groups)
    y18 = np.exp(-rate * T) * y16 * (-y17) + y15 * (-np.exp(-rate * T) * y17) + y16 * (np.exp(-rate * T) * y17)
    y19 = grouped(np.flip(running(np.flip(growth * (c1 * y18), 0), 0), 0), groups)
    yield "adjoint.d(dividends.amounts)", np.einsum("a...,ba...->b...", np.einsum("ab...,ab...->b...", y19,
        grouped(1.0 / S, groups)), c4)

def localized(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean,
        width_adjoint_d_dividends_amounts, width_d_dividends_amounts, width_delta, width_gamma, spread_0, W,
        groups=None, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, c3 = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), t**2
    c1, c2, growth = forward * mean, t * forward * mean, exp_of_product(volatility, W)
    c4 = c1 * c3
    c5 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c6 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c5), 1.0)
    dropped, S = np.heaviside(dividends_times, 0.0)[:, None] * c6, forward * growth
    c7 = increment(dropped, 1)
    c8 = (dividends_amounts[:, None] * c7).sum(0)
    y1 = running(c8 / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S)
    A, Q, U, A4 = date_sums(False, c1, c2, c4, c1 * (c3 * t))(growth * np.maximum(1.0 - y1, 1e-100))
    y2 = A - K
    y3 = np.maximum(y2, 0.0)
    yield "price", np.exp(-rate * T) * y3
    y4, y6 = spread_0 * width_delta - K + A, A - (K + spread_0 * width_delta)
    y5, y7 = np.maximum(y4, 0.0), np.maximum(y6, 0.0)
    y8 = running(t * c8 / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t/S)
    M, R, A3 = date_sums(False, c1, c2, c4)(growth * y8)
    y10 = volatility**2 * (volatility**2 * U + volatility**2 * R)
    y9 = running(c8 * c3 / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t²/S)
    P, A2 = date_sums(False, c1, c2)(growth * y9)
    y11 = y10 + volatility**2 * (volatility**2 * R - volatility**2 * P)
    N, L, A1 = date_sums(False, c2, c1, c4)(growth * y1)
    y12, y13 = 1.0 / spot * A + 1.0 / spot * L, volatility**2 * M + volatility**2 * Q
    y14 = volatility**2 * N - volatility**2 * M
    y15, c9 = 1.0 / spot * y13 + 1.0 / spot * y14, np.exp(-rate * T) * 0.25 / (spread_0 * width_delta)
    y16 = y11 * y12 / y13**2 - y15 / y13 + volatility * y12 * W[-1] / y13
    y18 = np.exp(-rate * T) * (y3 - 0.25 / (spread_0 * width_delta) * (y5**2 - y7**2)) * y16
    y17 = 2.0 / spot * A + 2.0 / spot * L
    yield "delta", y18 - c9 * y7 * y17 * np.heaviside(y6, 0.0) + c9 * y5 * y17 * np.heaviside(y4, 0.0)
    y19 = 1.0 / spot * (volatility**2 * M * y12 / y13 - volatility**2 * N * y12 / y13) - 1.0 / spot**2 * A
    y20, y21 = y19 - 1.0 / spot**2 * L, volatility**2 * R * y12 / y13
    y22 = volatility**2 * (volatility**2 * P * y12 / y13 - y21)
    y23 = y22 + volatility**2 * (1.0 / spot * Q - y21 + 1.0 / spot * N - volatility**2 * U * y12 / y13)
    y25 = volatility * (W[-1] * y20 / y13 - volatility * t[-1] * y12**2 / y13**2 - y12 * W[-1] * y23 / y13**2)
    y24 = 1.0 / spot * y23 + 1.0 / spot * (volatility**2 * (y21 - volatility**2 * y12 * A1 / y13) - y22)
    y26, y27 = volatility**2 * y12 * A2 / y13, volatility**2 * y12 * A3 / y13
    y28 = volatility**2 * (y26 - y27)
    y29 = y28 + volatility**2 * (1.0 / spot * U - y27 + 1.0 / spot * A1 - volatility**2 * y12 * A4 / y13)
    y30 = running(c8 * (c3 * t) / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t³/S)
    V, = date_sums(False, c1)(growth * y30)  # average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t³/S))
    y31 = volatility**2 * y29 + volatility**2 * (y28 - volatility**2 * (volatility**2 * y12 * V / y13 - y26))
    y32 = y25 - (y24 - 1.0 / spot**2 * y13 - 1.0 / spot**2 * y14) / y13 + y12 * y31 / y13**2 + y11 * y20 / y13**2
    y33 = np.exp(-rate * T) * (y32 + y15 * y23 / y13**2 - 2.0 * y11 * y12 * y23 / (y13**2 * y13))
    c10 = 1.0 / (spread_0 * width_gamma)
    y34, y35 = 0.5 * np.exp(-np.abs(c10 * y2)), np.heaviside(c10 * y2, 0.0)
    y37 = (np.exp(-rate * T) * y16**2 + y33) * (y3 - spread_0 * width_gamma * (y34 + np.maximum(c10 * y2, 0.0)))
    y36 = (1.0 / spot * y12 - (1.0 / spot**2 * A + 1.0 / spot**2 * L)) * (y35 + y34 * (1.0 - 2.0 * y35))
    yield "gamma", y37 + np.exp(-rate * T) * (y36 + c10 * y12**2 * y34)
    c11 = spread_0 * width_d_dividends_amounts
    y38, y40 = c11 - K + A, A - (K + c11)
    y39, y41 = np.maximum(y38, 0.0), np.maximum(y40, 0.0)
    y42 = running(c7 / S, 1)  # cumulative(Δ(dropped[k])/S)
    y43 = growth * y42
    A7 = np.einsum("ab...,b...->a...", y43, c2)  # average(t·S·cumulative(Δ(dropped[k])/S))
    y44 = running(t * c7 / S, 1)  # cumulative(Δ(dropped[k])·t/S)
    A6 = np.einsum("ab...,b...->a...", growth * y44, c1)  # average(S·cumulative(Δ(dropped[k])·t/S))
    A5 = np.einsum("ab...,b...->a...", y43, c1)  # average(S·cumulative(Δ(dropped[k])/S))
    y45, c12 = volatility * W[-1], 0.5 * np.exp(-rate * T) / c11
    y46 = (volatility**2 * A7 - volatility**2 * A6) / y13 - y11 * A5 / y13**2 - y45 * A5 / y13
    y47 = np.exp(-rate * T) * (y3 - 0.25 / c11 * (y39**2 - y41**2)) * y46
    yield "d(dividends.amounts)", y47 + c12 * y41 * A5 * np.heaviside(y40, 0.0) - c12 * y39 * A5 * np.heaviside(y38,
        0.0)
    c13, y52 = spread_0 * width_adjoint_d_dividends_amounts, np.ravel(groups)
    y48, y50, y54 = c13 - K + A, A - (K + c13), 1.0 / y13
    y49, y51, y55 = np.maximum(y48, 0.0), np.maximum(y50, 0.0), grouped(1.0 / S, groups)
    y53 = np.exp(-rate * T) * (y3 - 0.25 / c13 * (y49**2 - y51**2)) * y52
    y56 = grouped(np.flip(running(np.flip(growth * (c1 * (volatility**2 * (-y53 * y54))), 0), 0), 0), groups)
    c14, y57 = 0.5 * np.exp(-rate * T) / c13, -y53
    y58 = c14 * y49 * (np.heaviside(y48, 0.0) * (-y52)) + c14 * y51 * (np.heaviside(y50, 0.0) * y52)
    y59 = c1 * (y58 + y45 * (y57 * y54) + y11 * (y57 * (1.0 / y13**2))) + c2 * (volatility**2 * (y53 * y54))
    y60 = np.einsum("ab...,ab...->b...", grouped(np.flip(running(np.flip(growth * y59, 0), 0), 0), groups), y55)
    yield "adjoint.d(dividends.amounts)", np.einsum("a...,ba...->b...", t * np.einsum("ab...,ab...->b...", y56, y55)
        + y60, c7)

def localized_2(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean,
        width_adjoint_d_dividends_amounts, width_d_dividends_amounts, width_delta, width_gamma, spread_0, W,
        groups=None, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = forward * mean
    c2 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c3 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c2), 1.0)
    dropped, S = np.heaviside(dividends_times, 0.0)[:, None] * c3, forward * growth
    c4 = increment(dropped, 1)
    y1 = running((dividends_amounts[:, None] * c4).sum(0) / S, 0)
    A, = date_sums(False, c1)(growth * np.maximum(1.0 - y1, 1e-100))
    y2, y4, y6 = A - K, spread_0 * width_delta - K + A, A - (K + spread_0 * width_delta)
    y3, y5, y7 = np.maximum(y2, 0.0), np.maximum(y4, 0.0), np.maximum(y6, 0.0)
    y8 = y3 - 0.25 / (spread_0 * width_delta) * (y5**2 - y7**2)
    c5 = 0.25 * np.exp(-rate * T) / (spread_0 * width_delta)
    L, = date_sums(False, c1)(growth * y1)  # average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))
    y9 = 2.0 / spot * A + 2.0 / spot * L
    y10 = np.exp(-rate * T) / (spot * volatility * t[0]) * y8 * W[0] - c5 * y7 * y9 * np.heaviside(y6, 0.0)
    yield "delta", y10 + c5 * y5 * y9 * np.heaviside(y4, 0.0)
    y11, c6 = 1.0 / spot * A + 1.0 / spot * L, 1.0 / (spread_0 * width_gamma)
    y12, y13 = np.heaviside(c6 * y2, 0.0), np.exp(-np.abs(c6 * y2))
    y14 = (1.0 / spot * y11 - 1.0 / spot**2 * A - 1.0 / spot**2 * L) * (y12 + 0.5 * (1.0 - 2.0 * y12) * y13)
    y15 = np.exp(-rate * T) / (volatility * t[0]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[0]))
    y16 = y15 + np.exp(-rate * T) / (volatility**2 * spot**2 * t[0]**2) * W[0]**2
    y17 = (y3 - spread_0 * width_gamma * (0.5 * y13 + np.maximum(c6 * y2, 0.0))) * y16
    yield "gamma", np.exp(-rate * T) * (y14 + c6 * y11**2 * (0.5 * y13)) + y17
    y18, c7 = np.heaviside(y2, 0.0), spread_0 * width_d_dividends_amounts
    y19 = running(c4 / S, 1)  # cumulative(Δ(dropped[k])/S)
    A5 = np.einsum("ab...,b...->a...", growth * y19, c1)  # average(S·cumulative(Δ(dropped[k])/S))
    y20, y21, y24, y27 = 2.0 * A5, A - (K + c7), c7 - K + A, 0.5 * np.exp(-rate * T) / c7 * A5
    y22, y23, y25, y26 = np.maximum(y21, 0.0), np.heaviside(y21, 0.0), np.maximum(y24, 0.0), np.heaviside(y24, 0.0)
    y28 = np.exp(-rate * T) * (-(y18 * A5 + 0.25 / c7 * (y20 * y22 * y23 - y20 * y25 * y26))) + y27 * y22 * y23
    yield "d(dividends.amounts)", y28 - y27 * y25 * y26
    c8, y32 = spread_0 * width_adjoint_d_dividends_amounts, np.ravel(groups)
    y29, y33, y36 = c8 - K + A, A - (K + c8), -np.exp(-rate * T) * y32
    y30, y31, y34, y35 = np.maximum(y29, 0.0), np.heaviside(y29, 0.0), np.maximum(y33, 0.0), np.heaviside(y33, 0.0)
    y37 = 2.0 * (y30 * (y31 * (-0.25 / c8 * y36)) + y34 * (y35 * (0.25 / c8 * y36)))
    y38 = c1 * (0.5 * np.exp(-rate * T) / c8 * (y30 * (y31 * (-y32)) + y34 * (y35 * y32)) + y37 + y18 * y36)
    y39 = grouped(np.flip(running(np.flip(growth * y38, 0), 0), 0), groups)
    yield "adjoint.d(dividends.amounts)", np.einsum("a...,ba...->b...", np.einsum("ab...,ab...->b...", y39,
        grouped(1.0 / S, groups)), c4)

def weight(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean, W, groups=None, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, c3 = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), t**2
    c1, c2, growth = forward * mean, t * forward * mean, exp_of_product(volatility, W)
    c4 = c1 * c3
    c5 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c6 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c5), 1.0)
    dropped, S = np.heaviside(dividends_times, 0.0)[:, None] * c6, forward * growth
    c7 = increment(dropped, 1)
    c8 = (dividends_amounts[:, None] * c7).sum(0)
    y1 = running(c8 / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S)
    A, Q, U, A4 = date_sums(False, c1, c2, c4, c1 * (c3 * t))(growth * np.maximum(1.0 - y1, 1e-100))
    y2 = np.maximum(A - K, 0.0)
    yield "price", np.exp(-rate * T) * y2
    N, L, A1 = date_sums(False, c2, c1, c4)(growth * y1)
    y3 = A + L
    y4 = running(t * c8 / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t/S)
    R, M, A3 = date_sums(False, c2, c1, c4)(growth * y4)
    y5 = running(c8 * c3 / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t²/S)
    P, A2 = date_sums(False, c1, c2)(growth * y5)
    y6, y7 = 2.0 * R - P + U, Q + M
    yield "delta", np.exp(-rate * T) / spot * y2 * (y3 * y6 / y7 - (N + Q) + 1.0 / volatility * y3 * W[-1]) / y7
    y8 = volatility**2 * (volatility**2 * U + volatility**2 * R)
    y9 = y8 + volatility**2 * (volatility**2 * R - volatility**2 * P)
    y10, y11, y14 = 1.0 / spot * A + 1.0 / spot * L, volatility**2 * M + volatility**2 * Q, volatility * W[-1]
    y12 = volatility**2 * N - volatility**2 * M
    y13, y17 = 1.0 / spot * y11 + 1.0 / spot * y12, volatility**2 * R * y10 / y11
    y15 = 1.0 / spot * (volatility**2 * M * y10 / y11 - volatility**2 * N * y10 / y11) - 1.0 / spot**2 * A
    y16 = y15 - 1.0 / spot**2 * L
    y18 = volatility**2 * (volatility**2 * P * y10 / y11 - y17)
    y19 = y18 + volatility**2 * (1.0 / spot * Q - y17 + 1.0 / spot * N - volatility**2 * U * y10 / y11)
    y21 = volatility * (W[-1] * y16 / y11 - volatility * t[-1] * y10**2 / y11**2 - W[-1] * y10 * y19 / y11**2)
    y20 = 1.0 / spot * y19 + 1.0 / spot * (volatility**2 * (y17 - volatility**2 * y10 * A1 / y11) - y18)
    y22, y23 = volatility**2 * y10 * A2 / y11, volatility**2 * y10 * A3 / y11
    y24 = volatility**2 * (y22 - y23)
    y25 = y24 + volatility**2 * (1.0 / spot * U - y23 + 1.0 / spot * A1 - volatility**2 * y10 * A4 / y11)
    y26 = running(c8 * (c3 * t) / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t³/S)
    V, = date_sums(False, c1)(growth * y26)  # average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t³/S))
    y27 = volatility**2 * y25 + volatility**2 * (y24 - volatility**2 * (volatility**2 * y10 * V / y11 - y22))
    y28 = y21 - (y20 - 1.0 / spot**2 * y11 - 1.0 / spot**2 * y12) / y11 + y10 * y27 / y11**2 + y9 * y16 / y11**2
    y29 = np.exp(-rate * T) * (y28 + y13 * y19 / y11**2 - 2.0 * y9 * y10 * y19 / (y11**2 * y11))
    yield "gamma", y2 * (np.exp(-rate * T) * (y9 * y10 / y11**2 - y13 / y11 + y14 * y10 / y11)**2 + y29)
    y30 = running(c7 / S, 1)  # cumulative(Δ(dropped[k])/S)
    y31 = growth * y30
    A7 = np.einsum("ab...,b...->a...", y31, c2)  # average(t·S·cumulative(Δ(dropped[k])/S))
    y32 = running(t * c7 / S, 1)  # cumulative(Δ(dropped[k])·t/S)
    A6 = np.einsum("ab...,b...->a...", growth * y32, c1)  # average(S·cumulative(Δ(dropped[k])·t/S))
    A5 = np.einsum("ab...,b...->a...", y31, c1)  # average(S·cumulative(Δ(dropped[k])/S))
    yield "d(dividends.amounts)", np.exp(-rate * T) * y2 * (A7 - (A6 + y6 * A5 / y7
        + 1.0 / volatility * W[-1] * A5)) / y7
    y33, y34, y35 = np.exp(-rate * T) * y2 * np.ravel(groups), 1.0 / y11, grouped(1.0 / S, groups)
    y36 = grouped(np.flip(running(np.flip(growth * (c1 * (volatility**2 * (-y33 * y34))), 0), 0), 0), groups)
    y37 = -y33
    y38 = growth * (c1 * (y14 * (y37 * y34) + y9 * (y37 * (1.0 / y11**2))) + c2 * (volatility**2 * (y33 * y34)))
    y39 = np.einsum("ab...,ab...->b...", grouped(np.flip(running(np.flip(y38, 0), 0), 0), groups), y35)
    yield "adjoint.d(dividends.amounts)", np.einsum("a...,ba...->b...", t * np.einsum("ab...,ab...->b...", y36, y35)
        + y39, c7)

def weight_2(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean, W, groups=None, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = forward * mean
    c2 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c3 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c2), 1.0)
    dropped, S = np.heaviside(dividends_times, 0.0)[:, None] * c3, forward * growth
    c4 = increment(dropped, 1)
    y1 = running((dividends_amounts[:, None] * c4).sum(0) / S, 0)
    A, = date_sums(False, c1)(growth * np.maximum(1.0 - y1, 1e-100))
    y2 = A - K
    y3 = np.maximum(y2, 0.0)
    yield "delta", np.exp(-rate * T) / (spot * volatility * t[0]) * y3 * W[0]
    y4 = np.exp(-rate * T) / (volatility * t[0]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[0]))
    yield "gamma", y3 * (y4 + np.exp(-rate * T) / (volatility**2 * spot**2 * t[0]**2) * W[0]**2)
    y5 = np.exp(-rate * T) * np.heaviside(y2, 0.0)
    y6 = running(c4 / S, 1)  # cumulative(Δ(dropped[k])/S)
    A5 = np.einsum("ab...,b...->a...", growth * y6, c1)  # average(S·cumulative(Δ(dropped[k])/S))
    yield "d(dividends.amounts)", -y5 * A5
    y7 = grouped(np.flip(running(np.flip(growth * (c1 * (y5 * (-np.ravel(groups)))), 0), 0), 0), groups)
    yield "adjoint.d(dividends.amounts)", np.einsum("a...,ba...->b...", np.einsum("ab...,ab...->b...", y7,
        grouped(1.0 / S, groups)), c4)

def cmv(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean, direction, W, sampled_z,
        groups=None, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, c3 = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), t**2
    c1, c2, growth = forward * mean, t * forward * mean, exp_of_product(volatility, W)
    c4 = c1 * c3
    c5 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c6 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c5), 1.0)
    dropped, S = np.heaviside(dividends_times, 0.0)[:, None] * c6, forward * growth
    c7 = increment(dropped, 1)
    c8 = (dividends_amounts[:, None] * c7).sum(0)
    y1 = running(c8 / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S)
    L, N, A1 = date_sums(False, c1, c2, c4)(growth * y1)
    y2, c9 = K + L, (volatility * direction)[0]
    y3, = date_sums(False, c1)(growth)  # average(S)
    root_1 = exponential_root(y2, -y3, c9)
    side_1 = (1.0 - 2.0 * np.heaviside(-c9, 0.0)) * (1.0 - 2.0 * np.heaviside(y3, 0.0))
    y4 = np.exp(-rate * T) * np.exp(0.5 * c9**2) * y3 * ndtr(-side_1 * (c9 - root_1))
    yield "price", np.exp(-rate * T) * (-y2) * ndtr(root_1 * side_1) + y4
    y5 = -side_1
    y6 = choose(y5, root_1, -38)
    y7 = np.maximum(y6, choose(y5, 38, root_1))
    start_2 = near_end(y6, y7)
    half_2 = -(0.5 * near_end(-y7, -y6) + 0.5 * start_2)
    y8, y9 = np.exp(-rate * T) * half_2, start_2 + half_2 * (1.0 + abscissas(sampled_z))
    y10 = c9 * y9
    y11 = growth * np.maximum(1.0 - y1 * np.exp(-y10)[:, None], 1e-100)
    y12 = np.einsum("ab...,b...->a...", y11, c1)
    y13 = np.exp(y10)
    y14 = y12 * y13 - K
    y15 = running(t * c8 / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t/S)
    M, R, A3 = date_sums(False, c1, c2, c4)(growth * y15)
    y16 = running(c8 * c3 / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t²/S)
    P, A2 = date_sums(False, c1, c2)(growth * y16)
    y17 = volatility**2 * y13
    y18 = np.einsum("ab...,b...->a...", y11, c4)
    y19, y21 = y17 * y18, 1.0 / spot * L + 1.0 / spot * y12 * y13
    y20 = volatility**2 * (volatility**2 * R - volatility**2 * P) + volatility**2 * (volatility**2 * R + y19)
    y22 = np.einsum("ab...,b...->a...", y11, c2)
    y23, y25, y27 = volatility**2 * M + y17 * y22, volatility**2 * N - volatility**2 * M, W[-1] + direction[0] * y9
    y24, y26, portion_0, y29 = y23**2, 1.0 / spot * y25 + 1.0 / spot * y23, portions(sampled_z), phi(y9)
    y28 = y20 * y21 / y24 - y26 / y23 + volatility * y21 * y27 / y23
    y30 = np.einsum("a...,a...->...", y14, y28 * portion_0 * y29)  # a long expression
    yield "delta", y8 * y30
    y31, y34 = portion_0 * y29, volatility**2 * R * y21 / y23
    y32 = 1.0 / spot * (volatility**2 * M * y21 / y23 - volatility**2 * N * y21 / y23) - 1.0 / spot**2 * L
    y33, y36 = y32 - 1.0 / spot**2 * y12 * y13, 1.0 / spot * y13
    y35 = volatility**2 * (volatility**2 * P * y21 / y23 - y34)
    y37 = y35 + volatility**2 * (1.0 / spot * N - y34 + y36 * y22 - y19 * y21 / y23)
    y39 = volatility * (y27 * y33 / y23 - volatility * t[-1] * y21**2 / y24 - y21 * y27 * y37 / y24)
    y38 = 1.0 / spot * (volatility**2 * (y34 - volatility**2 * A1 * y21 / y23) - y35)
    y40, y41 = volatility**2 * A2 * y21 / y23, volatility**2 * A3 * y21 / y23
    y42 = volatility**2 * (y40 - y41)
    y43 = np.einsum("ab...,b...->a...", y11, c1 * (c3 * t))
    y45 = volatility**2 * (y42 + volatility**2 * (1.0 / spot * A1 - y41 + y36 * y18 - y17 * y21 * y43 / y23))
    y44 = running(c8 * (c3 * t) / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t³/S)
    V, = date_sums(False, c1)(growth * y44)  # average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t³/S))
    y46 = y21 * (y45 + volatility**2 * (y42 - volatility**2 * (volatility**2 * V * y21 / y23 - y40))) / y24
    y47 = y39 - (1.0 / spot * y37 - 1.0 / spot**2 * y25 + y38 - 1.0 / spot**2 * y23) / y23 + y46 + y20 * y33 / y24
    y48 = np.exp(-rate * T) * (y47 + y26 * y37 / y24 - 2.0 * y20 * y21 * y37 / (y24 * y23))
    y49 = np.einsum("a...,a...->...", y14, y31 * (np.exp(-rate * T) * y28**2 + y48))  # a long expression
    yield "gamma", half_2 * y49
    y50 = running(c7 / S, 1)  # cumulative(Δ(dropped[k])/S)
    y51 = growth * y50
    A7 = np.einsum("ab...,b...->a...", y51, c2)  # average(t·S·cumulative(Δ(dropped[k])/S))
    y52 = running(t * c7 / S, 1)  # cumulative(Δ(dropped[k])·t/S)
    A6 = np.einsum("ab...,b...->a...", growth * y52, c1)  # average(S·cumulative(Δ(dropped[k])·t/S))
    A5 = np.einsum("ab...,b...->a...", y51, c1)  # average(S·cumulative(Δ(dropped[k])/S))
    y53 = (volatility**2 * A7 - volatility**2 * A6) / y23[:, None] - y20[:, None] * A5 / y24[:, None]
    y54 = y31[:, None] * (y53 - (volatility * y27)[:, None] * A5 / y23[:, None])
    y55 = np.einsum("a...,ab...->b...", y14, y54)  # a long expression
    yield "d(dividends.amounts)", y8 * y55
    y56, y57, y59 = y31 * (y8 * np.ravel(groups) * y14), 1.0 / y23, grouped(1.0 / S, groups)
    y58, y61 = np.einsum("a...,a...->...", y56, y57), -y56
    y60 = grouped(np.flip(running(np.flip(growth * (c1 * (volatility**2 * (-y58))), 0), 0), 0), groups)
    y62 = volatility * np.einsum("a...,a...->...", y61 * y57, y27)
    y63 = growth * (c1 * (y62 + np.einsum("a...,a...->...", y61 * (1.0 / y24), y20)) + c2 * (volatility**2 * y58))
    y64 = np.einsum("ab...,ab...->b...", grouped(np.flip(running(np.flip(y63, 0), 0), 0), groups), y59)
    yield "adjoint.d(dividends.amounts)", np.einsum("a...,ba...->b...", t * np.einsum("ab...,ab...->b...", y60, y59)
        + y64, c7)

def cmv_2(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean, direction, W,
        groups=None, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = forward * mean
    c2 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c3 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c2), 1.0)
    dropped, S = np.heaviside(dividends_times, 0.0)[:, None] * c3, forward * growth
    c4 = increment(dropped, 1)
    y1 = running((dividends_amounts[:, None] * c4).sum(0) / S, 0)
    L, = date_sums(False, c1)(growth * y1)  # average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))
    y2, c5 = K + L, (volatility * direction)[0]
    y3 = -y2
    y4, = date_sums(False, c1)(growth)  # average(S)
    root_1 = exponential_root(y2, -y4, c5)
    side_1, y7 = (1.0 - 2.0 * np.heaviside(-c5, 0.0)) * (1.0 - 2.0 * np.heaviside(y4, 0.0)), root_1 - c5
    y5, c6, y6, y8 = ndtr(root_1 * side_1), np.exp(-rate * T) * direction[0], ndtr(-side_1 * (c5 - root_1)), phi(y7)
    y10 = np.exp(-rate * T) / (spot * volatility * t[0]) * y3 * y5 * W[0]
    y9, c7, y12 = c5 * y6 - side_1 * y8, np.exp(-rate * T) * np.exp(0.5 * c5**2), phi(root_1)
    y11 = y10 + c6 * np.exp(0.5 * c5**2) / (spot * volatility * t[0]) * y4 * y9
    y13 = y11 + c7 / (spot * volatility * t[0]) * y4 * W[0] * y6
    yield "delta", y13 - c6 / (spot * volatility * t[0]) * y3 * side_1 * y12
    y14 = np.exp(-rate * T) / (volatility * t[0]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[0]))
    c8 = volatility**2 * spot**2 * t[0]**2
    y15 = y14 + np.exp(-rate * T) / c8 * W[0]**2
    y16 = 2.0 * np.exp(-rate * T) * direction[0] / c8 * W[0] - c6 / (volatility * t[0] * spot**2)
    y17 = y3 * y5 * y15 + np.exp(0.5 * c5**2) * y4 * y9 * y16 + np.exp(0.5 * c5**2) * y4 * y6 * y15
    y18 = np.exp(-rate * T) * direction[0]**2 / c8 * y3 * (y5 - root_1 * side_1 * y12)
    y19 = c7 * direction[0]**2 / c8 * y4 * (y6 + c5**2 * y6 - side_1 * y7 * y8 - c5 * 2.0 * side_1 * y8)
    yield "gamma", y17 - y3 * side_1 * y12 * y16 + y18 + y19
    y20 = running(c4 / S, 1)  # cumulative(Δ(dropped[k])/S)
    A5 = np.einsum("ab...,b...->a...", growth * y20, c1)  # average(S·cumulative(Δ(dropped[k])/S))
    yield "d(dividends.amounts)", -np.exp(-rate * T) * y5 * A5
    y21 = np.flip(running(np.flip(growth * (c1 * (np.exp(-rate * T) * y5 * (-np.ravel(groups)))), 0), 0), 0)
    y22 = np.einsum("ab...,ab...->b...", grouped(y21, groups), grouped(1.0 / S, groups))
    yield "adjoint.d(dividends.amounts)", np.einsum("a...,ba...->b...", y22, c4)

def to_bump(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c2 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c1), 1.0)
    dropped = np.heaviside(dividends_times, 0.0)[:, None] * c2
    y1 = running((dividends_amounts[:, None] * increment(dropped, 1)).sum(0) / (forward * growth), 0)
    A, = date_sums(False, forward * mean)(growth * np.maximum(1.0 - y1, 1e-100))
    yield "price", np.exp(-rate * T) * np.maximum(A - K, 0.0)

def conditions(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, mean, direction,
        width_adjoint_d_dividends_amounts, width_d_dividends_amounts, width_delta, spread_0, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    tilt = volatility * direction
    yield "0", 2.0 - np.abs(tilt)
    c1 = np.heaviside(mean, 0.0)
    c2 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c3 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c2), 1.0)
    dropped, c6 = np.heaviside(dividends_times, 0.0)[:, None] * c3, np.heaviside(-tilt, 0.0)
    c4 = (dividends_amounts[:, None] * increment(dropped, 1)).sum(0)
    c5, c7, c8, c11 = np.heaviside(-c4, 0.0), np.heaviside(c4, 0.0), np.heaviside(tilt, 0.0), np.maximum(-tilt, 0.0)
    c9 = (c1 * running(c5 * c6, 0)).sum(0) + (c1 * running(c7 * c8, 0)).sum(0) + (c1 * c8).sum(0)
    c10 = (c1 * running(c7 * c6, 0)).sum(0) + (c1 * running(c5 * c8, 0)).sum(0) + (c1 * c6).sum(0)
    c12, c13, c14 = np.maximum(tilt, 0.0), np.maximum(-c4, 0.0), np.maximum(c4, 0.0)
    c15 = (mean * c11).sum(0) + (mean * c12).sum(0) + (mean * running(c11 * c13, 0)).sum(0)
    c16 = c15 + (mean * running(c11 * c14, 0)).sum(0) + (mean * running(c12 * c13, 0)).sum(0)
    c17 = np.heaviside(c16 + (mean * running(c12 * c14, 0)).sum(0), 0.0)
    c18, c19, growth = (running(c5, 0) * c1).sum(0), (c1 * running(c7, 0)).sum(0), exp_of_product(volatility, W)
    c20 = np.heaviside((-2.0) * (c18 + c19 + c1.sum(0)) * np.heaviside(volatility, 0.0), 1.0)
    forward = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    y1 = running(c4 / (forward * growth), 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S)
    A, = date_sums(False, forward * mean)(growth * np.maximum(1.0 - y1, 1e-100))
    y2 = np.abs(K - A)
    yield "1", np.abs((np.heaviside(c9, 0.0) - np.heaviside(c10, 0.0)) * c17) + c20 * y2
    yield "2", 1.0 - c20 + y2
    yield "3", np.heaviside(-c18 * (c19 + c1.sum(0)) * np.heaviside(volatility**2, 0.0), 1.0)
    yield "4", volatility
    yield "5", (t * mean).sum(0) + (mean * running(t * c13, 0)).sum(0) + (mean * running(t * c14, 0)).sum(0)
    yield "6", c20
    yield "7", 1.0 - c20 + np.abs(K + spread_0 * width_delta - A)
    yield "8", 1.0 - c20 + np.abs(spread_0 * width_delta - K + A)
    c21 = spread_0 * width_d_dividends_amounts
    yield "9", 1.0 - c20 + np.abs(K + c21 - A)
    yield "10", 1.0 - c20 + np.abs(c21 - K + A)
    c22 = spread_0 * width_adjoint_d_dividends_amounts
    yield "11", 1.0 - c20 + np.abs(K + c22 - A)
    yield "12", 1.0 - c20 + np.abs(c22 - K + A)
    yield "13", 1e-09 * np.abs(tilt[0])
    c23 = 100.0 * np.abs(t) + (100.0 * np.abs((-1.000000000004) * dividends_times))[:, None]
    c24 = np.heaviside(snapped(t - (1.000000000004 * dividends_times)[:, None], c23), 0.0)
    yield "14", np.heaviside(-np.abs(dividends_amounts)[:, None] * increment(dropped, 1) * c24, 1.0)
    c25 = (c4 * np.exp(dividend * t + 0.5 * volatility**2 * t - rate * t + volatility * 6.5 * np.sqrt(t))).sum(0)
    yield "15", spot - c25

def probe(K, dividend, dividends_amounts, dividends_times, rate, spot, volatility, t, T, mean, size_j, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    c1 = (100.0 * np.abs((-0.999999999999) * dividends_times))[:, None] + 100.0 * np.abs(t)
    c2 = np.heaviside(snapped(t - (0.999999999999 * dividends_times)[:, None], c1), 1.0)
    dropped, S = np.heaviside(dividends_times, 0.0)[:, None] * c2, forward * growth
    c3 = (dividends_amounts[:, None] * increment(dropped, 1)).sum(0)
    y1 = running(c3 / S, 0)  # cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S)
    y2 = np.maximum(1.0 - y1, 1e-100)
    A, = date_sums(False, forward * mean)(growth * y2)
    y3 = A - K
    yield "payoff", np.exp(-rate * T) * np.maximum(y3, 0.0)
    yield "spread", y3
    yield "boundary", K - A
    y4 = running(c3[:, None] * equal(places(size_j)[:, None], places(size_j)) / S[:, None], 0)
    y5 = np.einsum("ab...,a...->b...", growth[:, None] * y4, forward * mean)
    yield "gradient", -(y5 + mean * S * y2)
    yield "exposure", volatility

def grouped(x, groups):
    """With a first axis over the paths of one group, and the groups in place of the paths."""
    x = np.broadcast_to(x, (*np.shape(x)[:-1], groups.size))
    return np.moveaxis(x.reshape(*x.shape[:-1], *groups.shape), -1, 0)

FAR = 38.0

def places(count):
    return np.arange(count)[:, None]

def equal(a, b):
    return 1.0 * (a == b)

def exp_of_product(scale, x):
    return np.exp(scale * x)

def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327

def choose(side, rising, falling):
    return np.where(side > 0, rising, falling)

def found(root, value):
    """A value at a root, or 0 on the paths that have no root."""
    return np.where(np.abs(root) >= FAR, 0.0, value)

def date_sums(assets, *factors):
    return lambda x: [(factor.swapaxes(-1, -2) @ x)[..., 0, :] for factor in factors]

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

STAMP = {"format": 2, "model": "938c125ea322ad99", "contract": "80003e5f09bc6f1b", "greeks": ["price", "delta", "gamma",
    "d(dividends.amounts)"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "b91436ad18d68e06"}
MANIFEST = {"greeks": {"price": "", "delta": "", "gamma": "", "d(dividends.amounts)": "k"},
    "inputs": {"K": "", "dividend": "", "dividends_amounts": ["k", "number", "dividends.amounts"],
        "dividends_times": ["k", "number", "dividends.times"], "rate": "", "spot": "", "volatility": "", "t": "j",
        "T": "", "mean": "j", "size_j": ["", "size", "j"], "direction": "j", "width_adjoint_d_dividends_amounts": ["",
        "width", "adjoint.d(dividends.amounts)"], "width_d_dividends_amounts": ["k", "width", "d(dividends.amounts)"],
        "width_delta": ["", "width", "delta"], "width_gamma": ["", "width", "gamma"], "spread_0": ["", "spread", "0"],
        "groups": "", "W": ["j", "brownian"], "sampled_z": ""}, "randomness": {"dates": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0, 1], "delta": [2, 0, 1],
        "gamma": [2, 0, 1], "d(dividends.amounts)": [2, 0, 1], "adjoint.d(dividends.amounts)": [2, 0, 1]},
        "costs": {"price": {"": 34, "j": 165, "q": 18, "qj": 24}, "delta": {"": 34, "j": 165, "q": 20, "qj": 27},
        "gamma": {"": 53, "j": 198, "q": 25, "qj": 27}, "d(dividends.amounts)": {"": 33, "j": 165, "k": 2, "q": 15,
        "qj": 15, "qk": 2, "qkj": 7}, "adjoint.d(dividends.amounts)": {"": 35, "g+kj": 1, "j": 166, "q": 17, "qj": 22}},
        "conditioning": "leading", "samples_z": True, "controls": ["growth", "noise"],
        "adjoints": {"d(dividends.amounts)": "adjoint.d(dividends.amounts)"}},
        {"function": "conditional_every_root", "method": "conditional", "conditions": {"price": [0], "delta": [2, 0],
            "d(dividends.amounts)": [2, 0], "adjoint.d(dividends.amounts)": [2, 0]}, "costs": {"price": {"": 203,
            "j": 3153, "q": 5, "r": 15, "rq": 14, "rqj": 24}, "delta": {"": 203, "j": 3153, "q": 5, "r": 15, "rq": 20,
            "rqj": 27}, "d(dividends.amounts)": {"": 202, "j": 3153, "k": 2, "q": 5, "r": 14, "rk": 1, "rq": 15,
            "rqj": 25, "rqk": 2, "rqkj": 7}, "adjoint.d(dividends.amounts)": {"": 204, "g+kj": 1, "j": 3154, "q": 5,
            "r": 15, "rq": 17, "rqj": 32}}, "jumps": ["delta", "d(dividends.amounts)", "adjoint.d(dividends.amounts)"],
            "conditioning": "leading", "samples_z": True, "controls": ["growth", "noise"],
            "adjoints": {"d(dividends.amounts)": "adjoint.d(dividends.amounts)"}},
        {"function": "conditional_weight", "method": "conditional", "conditions": {"delta": [3, 4, 5, 0], "gamma": [3,
            4, 5, 0], "d(dividends.amounts)": [3, 4, 5, 0], "adjoint.d(dividends.amounts)": [3, 4, 5, 0]},
            "costs": {"delta": {"": 203, "j": 3153, "q": 5, "r": 15, "rq": 45, "rqj": 45}, "gamma": {"": 202, "j": 3153,
            "q": 5, "r": 15, "rq": 138, "rqj": 56}, "d(dividends.amounts)": {"": 202, "j": 3153, "k": 1, "q": 5,
            "r": 14, "rk": 1, "rq": 29, "rqj": 42, "rqk": 11, "rqkj": 15}, "adjoint.d(dividends.amounts)": {"": 203,
            "g+kj": 1, "gj": 2, "j": 3154, "q": 5, "r": 15, "rq": 42, "rqj": 58}}, "conditioning": "leading",
            "samples_z": True, "controls": ["growth", "noise"], "adjoints": {"d(dividends.amounts)":
            "adjoint.d(dividends.amounts)"}},
        {"function": "conditional_weight_2", "method": "conditional", "conditions": {"delta": [0, 4], "gamma": [0, 4],
            "d(dividends.amounts)": [0], "adjoint.d(dividends.amounts)": [0]}, "costs": {"delta": {"": 203, "j": 3153,
            "q": 5, "r": 15, "rq": 17, "rqj": 24}, "gamma": {"": 202, "j": 3153, "q": 5, "r": 15, "rq": 24, "rqj": 24},
            "d(dividends.amounts)": {"": 202, "j": 3153, "k": 2, "q": 5, "r": 14, "rk": 1, "rq": 15, "rqj": 25,
            "rqk": 2, "rqkj": 7}, "adjoint.d(dividends.amounts)": {"": 204, "g+kj": 1, "j": 3154, "q": 5, "r": 15,
            "rq": 17, "rqj": 32}}, "jumps": ["d(dividends.amounts)", "adjoint.d(dividends.amounts)"],
            "conditioning": "leading", "samples_z": True, "controls": ["growth", "noise"],
            "adjoints": {"d(dividends.amounts)": "adjoint.d(dividends.amounts)"}},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": [], "delta": [2],
            "d(dividends.amounts)": [2], "adjoint.d(dividends.amounts)": [2]}, "costs": {"price": {"": 3, "j": 16},
            "delta": {"": 9, "j": 17}, "d(dividends.amounts)": {"": 5, "j": 16, "k": 2, "kj": 6},
            "adjoint.d(dividends.amounts)": {"": 7, "g+kj": 1, "j": 23}}, "jumps": ["delta", "d(dividends.amounts)",
            "adjoint.d(dividends.amounts)"], "adjoints": {"d(dividends.amounts)": "adjoint.d(dividends.amounts)"}},
        {"function": "pathwise_without_noise", "method": "pathwise", "conditions": {"gamma": [6, 2]},
            "costs": {"gamma": {"": 14, "j": 17}}, "jumps": ["gamma"]},
        {"function": "localized_benhamou", "method": "localized", "conditions": {"price": [], "delta": [7, 3, 4, 5],
            "gamma": [3, 4, 5], "d(dividends.amounts)": [9, 3, 4, 5], "adjoint.d(dividends.amounts)": [11, 3, 4, 5]},
            "costs": {"price": {"": 3, "j": 16}, "delta": {"": 41, "j": 30}, "gamma": {"": 154, "j": 35},
            "d(dividends.amounts)": {"": 15, "j": 28, "k": 21, "kj": 13}, "adjoint.d(dividends.amounts)": {"": 39,
            "g+kj": 1, "gj": 2, "j": 43}}, "jumps": ["delta", "d(dividends.amounts)", "adjoint.d(dividends.amounts)"],
            "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True, "adjoints": {"d(dividends.amounts)":
            "adjoint.d(dividends.amounts)"}},
        {"function": "localized_benhamou_2", "method": "localized", "conditions": {"delta": [7, 4], "gamma": [4],
            "d(dividends.amounts)": [9], "adjoint.d(dividends.amounts)": [11]}, "costs": {"delta": {"": 16, "j": 17},
            "gamma": {"": 47, "j": 17}, "d(dividends.amounts)": {"": 4, "j": 16, "k": 11, "kj": 6},
            "adjoint.d(dividends.amounts)": {"": 17, "g+kj": 1, "j": 23}}, "jumps": ["delta", "d(dividends.amounts)",
            "adjoint.d(dividends.amounts)"], "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True,
            "adjoints": {"d(dividends.amounts)": "adjoint.d(dividends.amounts)"}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [8, 7, 3, 4, 5],
            "gamma": [3, 4, 5], "d(dividends.amounts)": [10, 9, 3, 4, 5], "adjoint.d(dividends.amounts)": [12, 11, 3, 4,
            5]}, "costs": {"price": {"": 3, "j": 16}, "delta": {"": 58, "j": 30}, "gamma": {"": 154, "j": 35},
            "d(dividends.amounts)": {"": 15, "j": 28, "k": 35, "kj": 13}, "adjoint.d(dividends.amounts)": {"": 53,
            "g+kj": 1, "gj": 2, "j": 43}}, "jumps": ["delta", "d(dividends.amounts)", "adjoint.d(dividends.amounts)"],
            "weighted": True, "widths": True, "adjoints": {"d(dividends.amounts)": "adjoint.d(dividends.amounts)"}},
        {"function": "localized_2", "method": "localized", "conditions": {"delta": [8, 7, 4], "gamma": [4],
            "d(dividends.amounts)": [10, 9], "adjoint.d(dividends.amounts)": [12, 11]}, "costs": {"delta": {"": 30,
            "j": 17}, "gamma": {"": 47, "j": 17}, "d(dividends.amounts)": {"": 4, "j": 16, "k": 28, "kj": 6},
            "adjoint.d(dividends.amounts)": {"": 34, "g+kj": 1, "j": 23}}, "jumps": ["delta", "d(dividends.amounts)",
            "adjoint.d(dividends.amounts)"], "weighted": True, "widths": True, "adjoints": {"d(dividends.amounts)":
            "adjoint.d(dividends.amounts)"}},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [3, 4, 5], "gamma": [3, 4, 5],
            "d(dividends.amounts)": [3, 4, 5], "adjoint.d(dividends.amounts)": [3, 4, 5]}, "costs": {"price": {"": 3,
            "j": 16}, "delta": {"": 32, "j": 30}, "gamma": {"": 124, "j": 35}, "d(dividends.amounts)": {"": 16, "j": 28,
            "k": 11, "kj": 13}, "adjoint.d(dividends.amounts)": {"": 29, "g+kj": 1, "gj": 2, "j": 43}},
            "weighted": True, "adjoints": {"d(dividends.amounts)": "adjoint.d(dividends.amounts)"}},
        {"function": "weight_2", "method": "weight", "conditions": {"delta": [4], "gamma": [4],
            "d(dividends.amounts)": [], "adjoint.d(dividends.amounts)": []}, "costs": {"delta": {"": 4, "j": 16},
            "gamma": {"": 10, "j": 16}, "d(dividends.amounts)": {"": 5, "j": 16, "k": 2, "kj": 6},
            "adjoint.d(dividends.amounts)": {"": 7, "g+kj": 1, "j": 23}}, "jumps": ["d(dividends.amounts)",
            "adjoint.d(dividends.amounts)"], "weighted": True, "adjoints": {"d(dividends.amounts)":
            "adjoint.d(dividends.amounts)"}},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [13, 2], "delta": [3, 4, 5, 13, 0, 2], "gamma": [3,
            4, 5, 13, 0, 2], "d(dividends.amounts)": [3, 4, 5, 13, 0, 2], "adjoint.d(dividends.amounts)": [3, 4, 5, 13,
            0, 2]}, "costs": {"price": {"": 58, "j": 15}, "delta": {"": 45, "j": 26, "q": 57, "qj": 7},
            "gamma": {"": 52, "j": 32, "q": 148, "qj": 8}, "d(dividends.amounts)": {"": 40, "j": 26, "k": 4, "kj": 13,
            "q": 43, "qj": 7, "qk": 9}, "adjoint.d(dividends.amounts)": {"": 46, "g+kj": 1, "gj": 2, "j": 41, "q": 52,
            "qj": 7}}, "conditioning": "first", "samples_z": True, "automatic": False, "weighted": True,
            "adjoints": {"d(dividends.amounts)": "adjoint.d(dividends.amounts)"}},
        {"function": "cmv_2", "method": "cmv", "conditions": {"delta": [13, 2, 4], "gamma": [13, 2, 4],
            "d(dividends.amounts)": [13, 2], "adjoint.d(dividends.amounts)": [13, 2]}, "costs": {"delta": {"": 87,
            "j": 14}, "gamma": {"": 111, "j": 14}, "d(dividends.amounts)": {"": 35, "j": 14, "k": 2, "kj": 6},
            "adjoint.d(dividends.amounts)": {"": 37, "g+kj": 1, "j": 21}}, "conditioning": "first", "automatic": False,
            "weighted": True, "adjoints": {"d(dividends.amounts)": "adjoint.d(dividends.amounts)"}},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "gamma": [],
            "d(dividends.amounts)": []}, "costs": {"price": {"": 3, "j": 16}}, "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"dividends.amounts": ["number", "dividends.amounts"], "spot": ["number", "spot"]},
    "failures": [["validity", "the volatility is too high for quadrature in z"], ["validity",
        "no direction was found along which average((1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))·S) - K crosses 0 just once"],
        ["existence",
        "the Greek does not exist, since there is no noise and average((1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))·S) - K is exactly 0"],
        ["validity",
        "the denominator volatility²·average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t/S)) + volatility²·average(t·(1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S)… cannot be shown to keep one sign"],
        ["validity",
        "the denominator volatility²·average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t/S)) + volatility²·average(t·(1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S)… cannot be shown to keep one sign"],
        ["validity",
        "the denominator volatility²·average(S·cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))·t/S)) + volatility²·average(t·(1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S)… cannot be shown to keep one sign"],
        ["case", ""], ["existence",
        "the Greek does not exist, since there is no noise and average((1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))·S) - K - spread_0·width_delta is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and spread_0·width_delta + average((1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))·S) - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and average((1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))·S) - K - spread_0·width_d(dividends_amounts)[k] is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and spread_0·width_d(dividends_amounts)[k] + average((1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))·S) - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and average((1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))·S) - K - spread_0·width_adjoint_d(dividends_amounts) is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and spread_0·width_adjoint_d(dividends_amounts) + average((1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))·S) - K is exactly 0"],
        ["validity", "no increment moves every price alike"], ["model",
        "the time of each cash dividend must be among the times of the path"], ["model",
        "the cash dividends could take the whole price. Generate the module from a spec with such numbers"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (average((1 - cumulative(Σk(dividends_amounts[k]·Δ(dropped[k]))/S))·S) > K)":
        ["gamma"]}}}
