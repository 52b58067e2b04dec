"""Greeks of final(S) > K under the heston model, as `malliavin generate` wrote them.

    dS = S·(rate - dividend) dt + correlation·S·sqrt(variance_t) dW0 + S·sqrt(variance_t)·sqrt(1 - correlation²) dW1
    S(0) = spot,  dvariance_t = reversion·(long_variance - variance_t) dt + vol_of_vol·sqrt(variance_t) dW0
    variance_t(0) = variance,  dW = sqrt(variance_t)·sqrt(1 - correlation²) dW1,  W(0) = 0
    dY = variance_t·(1 - correlation²) dt,  Y(0) = 0
    delta = E[exp(-rate·T) · payoff · π],  π = W(T)/(spot·Y(T))
    gamma = E[exp(-rate·T) · payoff · π],  π = (W(T)²/Y(T) - W(T) - 1)/(spot²·Y(T))

`t` holds the times after today that the contract reads, up to the maturity T. It is also the time grid, so the results
may have a bias, which falls as it gets finer. `W` holds independent Brownian motions at them, as (path, motion, time):
W0, W1. Numbers for which no formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 2, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, variance=0.04, rate=0.05, correlation=0.5, long_variance=0.04, reversion=2, vol_of_vol=0.3,
... K=95).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, variance: float, rate: float, correlation: float,
        long_variance: float, reversion: float, vol_of_vol: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    variance, correlation, spot, reversion, long_variance, vol_of_vol, rate, dividend, K = np.array([variance,
        correlation, spot, reversion, long_variance, vol_of_vol, rate, dividend, K], float)[:, None]
    W, ends = paths_last(W, t, 2)
    mean_step, kept = ends[-1] / len(ends), np.flatnonzero((ends[:, 0] == ends[-1]))
    t, step, shocks = ends[kept], np.diff(ends, axis=0, prepend=0), np.diff(W, axis=-2, prepend=0)
    dated, B, dt = 1.0 * np.isin(ends, t), W[-1, kept], np.diff(t, axis=0, prepend=0)
    c1 = np.sqrt(np.maximum(variance, 0))
    require(np.isfinite(c1 * correlation * spot),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    c2 = np.sqrt(1 - correlation**2)
    require(np.isfinite(c1 * spot * c2),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(reversion * (long_variance - np.maximum(variance, 0))),
        "the state variance has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(c1 * vol_of_vol),
        "the state variance has no finite start, drift or diffusion today. Check its roots and divisions")
    require(spot > 0, "the state S only scales itself, so it must start above 0")
    c3 = long_variance * reversion
    require(np.maximum(-variance, 0) + np.maximum(-c3, 0) <= 0,
        "the state variance has a square root in its diffusion, so neither its start nor its drift at 0 may be negative. Shift it")
    trace_0 = 4 * mean_step**2 * np.heaviside(-np.abs(c2), 1) / t[-1]**2
    c4 = reversion * step / 2 + reversion**2 * step**2 / 6 + reversion**3 * step**3 / 24 + 1
    c5, c6 = reversion * step * c4 + 1, np.heaviside(1e-06 - np.abs(vol_of_vol), 0) / 500000
    c7 = 1 - 2 * np.heaviside(-vol_of_vol - c6, 0)
    clock, variance1, shared, clock_at_dates = 0, variance, 0, []
    shared_at_dates = []
    for n in range(len(ends)):
        expected_variance = variance1 / c5[n] + (c3 * step * c4 / c5)[n] + 1e-30
        inflow_share = (c3 * step * c4 / c5 + 1e-30)[n] / expected_variance
        y1 = 2 - inflow_share
        spread = 1 / (2 * expected_variance * c5[n] / (step[n] * c7**2 * y1 * (vol_of_vol + c6)**2 * c4[n]) + 1e-06)
        log_moment, normal = np.log1p(spread), shocks[0][n] * c7 / np.sqrt(step)[n]
        curvature = log_moment * (log_moment / 8 + 0.5 - inflow_share**2 * (log_moment / 10 + 0.16666666666666666))
        narrowing, y2 = np.log1p(curvature), 2 * curvature
        log_variance = log_moment + np.log1p(y2) / 2 - narrowing
        stretch = log_variance * (y2 + 1)
        slope = np.sqrt(stretch * (curvature + 1))
        log_factor = narrowing / 2 + normal * (slope - curvature * normal / 2) - stretch / 2
        next_variance, surprise = expected_variance * np.exp(log_factor), expected_variance * np.expm1(log_factor)
        end_variance = next_variance - inflow_share * surprise / (3 * y1)
        mean = end_variance / 2 + variance1 / 2
        y3 = correlation**2 * step[n] * mean
        y4 = clock + trace_0 * ((step / 100000000000000.0)[n] + y3) + step[n] * mean * (1 - correlation**2)
        y5 = shared + correlation * surprise * (reversion * step / 2 + 1)[n] / (vol_of_vol + c6) - y3 / 2
        if dated[n]:
            clock_at_dates.append(y4)
        if dated[n]:
            shared_at_dates.append(y5)
        clock, variance1, shared = y4, next_variance, y5
    clock_at_dates = stacked(clock_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)
    require(dY > 0, "the price has no noise")
    B1 = running(np.sqrt(dY) * increment(B, 0) / np.sqrt(dt), 0)
    S = spot * np.exp(B1 + shared_at_dates + t * (rate - dividend) - clock_at_dates / 2)
    return paths_first(np.heaviside(S[-1] - K, 0), W)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, variance: float, rate: float, correlation: float,
        long_variance: float, reversion: float, vol_of_vol: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, variance: float, rate: float, correlation: float,
        long_variance: float, reversion: float, vol_of_vol: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, pathwise_without_noise, weight], **locals())

def gamma(W: np.ndarray, t: np.ndarray, *, spot: float, variance: float, rate: float, correlation: float,
        long_variance: float, reversion: float, vol_of_vol: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is gamma."""
    return _estimate("gamma", [conditional, pathwise_without_noise, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, variance: float, rate: float, correlation: float,
        long_variance: float, reversion: float, vol_of_vol: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, pathwise_without_noise, weight], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, variance: float, rate: float, correlation: float,
        long_variance: float, reversion: float, vol_of_vol: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    variance, correlation, spot, reversion, long_variance, vol_of_vol, K, rate, dividend = np.array([variance,
        correlation, spot, reversion, long_variance, vol_of_vol, K, rate, dividend], float)[:, None]
    W, ends = paths_last(W, t, 2)
    mean_step, kept = ends[-1] / len(ends), np.flatnonzero((ends[:, 0] == ends[-1]))
    t, step, shocks = ends[kept], np.diff(ends, axis=0, prepend=0), np.diff(W, axis=-2, prepend=0)
    dated, B, dt = 1.0 * np.isin(ends, t), W[-1, kept], np.diff(t, axis=0, prepend=0)
    c1 = np.sqrt(np.maximum(variance, 0))
    require(np.isfinite(c1 * correlation * spot),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    c2 = np.sqrt(1 - correlation**2)
    require(np.isfinite(c1 * spot * c2),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(reversion * (long_variance - np.maximum(variance, 0))),
        "the state variance has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(c1 * vol_of_vol),
        "the state variance has no finite start, drift or diffusion today. Check its roots and divisions")
    require(spot > 0, "the state S only scales itself, so it must start above 0")
    c3 = long_variance * reversion
    require(np.maximum(-variance, 0) + np.maximum(-c3, 0) <= 0,
        "the state variance has a square root in its diffusion, so neither its start nor its drift at 0 may be negative. Shift it")
    trace_0 = 4 * mean_step**2 * np.heaviside(-np.abs(c2), 1) / t[-1]**2
    c4 = reversion * step / 2 + reversion**2 * step**2 / 6 + reversion**3 * step**3 / 24 + 1
    c5, c6 = reversion * step * c4 + 1, np.heaviside(1e-06 - np.abs(vol_of_vol), 0) / 500000
    c7 = 1 - 2 * np.heaviside(-vol_of_vol - c6, 0)
    clock, variance1, shared, clock_at_dates = 0, variance, 0, []
    shared_at_dates = []
    for n in range(len(ends)):
        expected_variance = variance1 / c5[n] + (c3 * step * c4 / c5)[n] + 1e-30
        inflow_share = (c3 * step * c4 / c5 + 1e-30)[n] / expected_variance
        y1 = 2 - inflow_share
        spread = 1 / (2 * expected_variance * c5[n] / (step[n] * c7**2 * y1 * (vol_of_vol + c6)**2 * c4[n]) + 1e-06)
        log_moment, normal = np.log1p(spread), shocks[0][n] * c7 / np.sqrt(step)[n]
        curvature = log_moment * (log_moment / 8 + 0.5 - inflow_share**2 * (log_moment / 10 + 0.16666666666666666))
        narrowing, y2 = np.log1p(curvature), 2 * curvature
        log_variance = log_moment + np.log1p(y2) / 2 - narrowing
        stretch = log_variance * (y2 + 1)
        slope = np.sqrt(stretch * (curvature + 1))
        log_factor = narrowing / 2 + normal * (slope - curvature * normal / 2) - stretch / 2
        next_variance, surprise = expected_variance * np.exp(log_factor), expected_variance * np.expm1(log_factor)
        end_variance = next_variance - inflow_share * surprise / (3 * y1)
        mean = end_variance / 2 + variance1 / 2
        y3 = correlation**2 * step[n] * mean
        y4 = clock + trace_0 * ((step / 100000000000000.0)[n] + y3) + step[n] * mean * (1 - correlation**2)
        y5 = shared + correlation * surprise * (reversion * step / 2 + 1)[n] / (vol_of_vol + c6) - y3 / 2
        if dated[n]:
            clock_at_dates.append(y4)
        if dated[n]:
            shared_at_dates.append(y5)
        clock, variance1, shared = y4, next_variance, y5
    clock_at_dates = stacked(clock_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)
    require(dY > 0, "the price has no noise")
    B1 = running(np.sqrt(dY) * increment(B, 0) / np.sqrt(dt), 0)
    S = spot * np.exp(B1 + shared_at_dates + t * (rate - dividend) - clock_at_dates / 2)
    y6 = np.maximum(np.abs(K - S[-1]) - S[-1] / 1000000000 - np.abs(K) / 1000000000, 0) + 1
    require(y6 - np.heaviside(-np.abs(correlation) - np.abs(vol_of_vol) - np.abs(c2), 1) > 0,
        "the Greek does not exist, since there is no noise and S(T) - K is exactly 0")
    require(np.abs(spot) > 0, "spot is 0, and the estimator divides by it")
    return paths_first(B1[-1] / (spot * dY.sum(0)), W)

def gamma_weight(W: np.ndarray, t: np.ndarray, *, spot: float, variance: float, rate: float, correlation: float,
        long_variance: float, reversion: float, vol_of_vol: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """The π for which gamma = E[discount · payoff · π]."""
    variance, correlation, spot, reversion, long_variance, vol_of_vol, K, rate, dividend = np.array([variance,
        correlation, spot, reversion, long_variance, vol_of_vol, K, rate, dividend], float)[:, None]
    W, ends = paths_last(W, t, 2)
    mean_step, kept = ends[-1] / len(ends), np.flatnonzero((ends[:, 0] == ends[-1]))
    t, step, shocks = ends[kept], np.diff(ends, axis=0, prepend=0), np.diff(W, axis=-2, prepend=0)
    dated, B, dt = 1.0 * np.isin(ends, t), W[-1, kept], np.diff(t, axis=0, prepend=0)
    c1 = np.sqrt(np.maximum(variance, 0))
    require(np.isfinite(c1 * correlation * spot),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    c2 = np.sqrt(1 - correlation**2)
    require(np.isfinite(c1 * spot * c2),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(reversion * (long_variance - np.maximum(variance, 0))),
        "the state variance has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(c1 * vol_of_vol),
        "the state variance has no finite start, drift or diffusion today. Check its roots and divisions")
    require(spot > 0, "the state S only scales itself, so it must start above 0")
    c3 = long_variance * reversion
    require(np.maximum(-variance, 0) + np.maximum(-c3, 0) <= 0,
        "the state variance has a square root in its diffusion, so neither its start nor its drift at 0 may be negative. Shift it")
    trace_0 = 4 * mean_step**2 * np.heaviside(-np.abs(c2), 1) / t[-1]**2
    c4 = reversion * step / 2 + reversion**2 * step**2 / 6 + reversion**3 * step**3 / 24 + 1
    c5, c6 = reversion * step * c4 + 1, np.heaviside(1e-06 - np.abs(vol_of_vol), 0) / 500000
    c7 = 1 - 2 * np.heaviside(-vol_of_vol - c6, 0)
    clock, variance1, shared, clock_at_dates = 0, variance, 0, []
    shared_at_dates = []
    for n in range(len(ends)):
        expected_variance = variance1 / c5[n] + (c3 * step * c4 / c5)[n] + 1e-30
        inflow_share = (c3 * step * c4 / c5 + 1e-30)[n] / expected_variance
        y1 = 2 - inflow_share
        spread = 1 / (2 * expected_variance * c5[n] / (step[n] * c7**2 * y1 * (vol_of_vol + c6)**2 * c4[n]) + 1e-06)
        log_moment, normal = np.log1p(spread), shocks[0][n] * c7 / np.sqrt(step)[n]
        curvature = log_moment * (log_moment / 8 + 0.5 - inflow_share**2 * (log_moment / 10 + 0.16666666666666666))
        narrowing, y2 = np.log1p(curvature), 2 * curvature
        log_variance = log_moment + np.log1p(y2) / 2 - narrowing
        stretch = log_variance * (y2 + 1)
        slope = np.sqrt(stretch * (curvature + 1))
        log_factor = narrowing / 2 + normal * (slope - curvature * normal / 2) - stretch / 2
        next_variance, surprise = expected_variance * np.exp(log_factor), expected_variance * np.expm1(log_factor)
        end_variance = next_variance - inflow_share * surprise / (3 * y1)
        mean = end_variance / 2 + variance1 / 2
        y3 = correlation**2 * step[n] * mean
        y4 = clock + trace_0 * ((step / 100000000000000.0)[n] + y3) + step[n] * mean * (1 - correlation**2)
        y5 = shared + correlation * surprise * (reversion * step / 2 + 1)[n] / (vol_of_vol + c6) - y3 / 2
        if dated[n]:
            clock_at_dates.append(y4)
        if dated[n]:
            shared_at_dates.append(y5)
        clock, variance1, shared = y4, next_variance, y5
    clock_at_dates = stacked(clock_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)
    require(dY > 0, "the price has no noise")
    B1 = running(np.sqrt(dY) * increment(B, 0) / np.sqrt(dt), 0)
    S = spot * np.exp(B1 + shared_at_dates + t * (rate - dividend) - clock_at_dates / 2)
    y6 = np.maximum(np.abs(K - S[-1]) - S[-1] / 1000000000 - np.abs(K) / 1000000000, 0) + 1
    require(y6 - np.heaviside(-np.abs(correlation) - np.abs(vol_of_vol) - np.abs(c2), 1) > 0,
        "the Greek does not exist, since there is no noise and S(T) - K is exactly 0")
    require(np.abs(spot) > 0, "spot is 0, and the estimator divides by it")
    return paths_first((B1[-1]**2 / dY.sum(0) - B1[-1] - 1) / (spot**2 * dY.sum(0)), W)

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float, variance: float, rate: float, correlation: float,
        long_variance: float, reversion: float, vol_of_vol: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    variance, correlation, spot, reversion, long_variance, vol_of_vol, K, rate, dividend = np.array([variance,
        correlation, spot, reversion, long_variance, vol_of_vol, K, rate, dividend], float)[:, None]
    W, ends = paths_last(W, t, 2)
    mean_step, kept = ends[-1] / len(ends), np.flatnonzero((ends[:, 0] == ends[-1]))
    t, step, shocks = ends[kept], np.diff(ends, axis=0, prepend=0), np.diff(W, axis=-2, prepend=0)
    dated, B, dt = 1.0 * np.isin(ends, t), W[-1, kept], np.diff(t, axis=0, prepend=0)
    c1 = np.sqrt(np.maximum(variance, 0))
    require(np.isfinite(c1 * correlation * spot),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    c2 = np.sqrt(1 - correlation**2)
    require(np.isfinite(c1 * spot * c2),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(reversion * (long_variance - np.maximum(variance, 0))),
        "the state variance has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(c1 * vol_of_vol),
        "the state variance has no finite start, drift or diffusion today. Check its roots and divisions")
    require(spot > 0, "the state S only scales itself, so it must start above 0")
    c3 = long_variance * reversion
    require(np.maximum(-variance, 0) + np.maximum(-c3, 0) <= 0,
        "the state variance has a square root in its diffusion, so neither its start nor its drift at 0 may be negative. Shift it")
    trace_0 = 4 * mean_step**2 * np.heaviside(-np.abs(c2), 1) / t[-1]**2
    c5 = reversion * step / 2 + reversion**2 * step**2 / 6 + reversion**3 * step**3 / 24 + 1
    c6, c7 = reversion * step * c5 + 1, np.heaviside(1e-06 - np.abs(vol_of_vol), 0) / 500000
    c8 = 1 - 2 * np.heaviside(-vol_of_vol - c7, 0)
    variance_1 = 2 * np.sqrt(variance)
    clock, variance1, shared, clock_1 = 0, variance, 0, 0
    shared_1, clock_at_dates, shared_at_dates, clock_1_at_dates = 0, [], [], []
    for n in range(len(ends)):
        c4, expected_variance = correlation**2 * step[n], variance1 / c6[n] + (c3 * step * c5 / c6)[n] + 1e-30
        c10, c9 = (c3 * step * c5 / c6 + 1e-30)[n], step[n] * c8**2
        inflow_share = c10 / expected_variance
        y1 = 2 - inflow_share
        y2 = 2 * expected_variance * c6[n] / (c9 * y1 * (vol_of_vol + c7)**2 * c5[n]) + 1e-06
        spread, y3 = 1 / y2, inflow_share**2
        log_moment = np.log1p(spread)
        y4 = log_moment / 10 + 0.16666666666666666
        normal, y5 = shocks[0][n] * c8 / np.sqrt(step)[n], log_moment / 8 + 0.5 - y3 * y4
        curvature = log_moment * y5
        narrowing, y6, y8 = np.log1p(curvature), 2 * curvature, curvature + 1
        log_variance, y7 = log_moment + np.log1p(y6) / 2 - narrowing, y6 + 1
        stretch = log_variance * y7
        slope = np.sqrt(stretch * y8)
        log_factor, y11 = narrowing / 2 + normal * (slope - curvature * normal / 2) - stretch / 2, 3 * y1
        y10, y9 = np.expm1(log_factor), np.exp(log_factor)
        next_variance, surprise = expected_variance * y9, expected_variance * y10
        end_variance = next_variance - inflow_share * surprise / y11
        c11, mean = (reversion * step / 2 + 1)[n], end_variance / 2 + variance1 / 2
        expected_variance_1, y12 = variance_1 / c6[n], c4 * mean
        y13 = clock + trace_0 * ((step / 100000000000000.0)[n] + y12) + step[n] * mean * (1 - correlation**2)
        y14 = shared + correlation * surprise * c11 / (vol_of_vol + c7) - y12 / 2
        inflow_share_1, y15 = -expected_variance_1 * c10 / expected_variance**2, y1**2
        y16 = 2 * c6[n] * (expected_variance_1 / y1 + expected_variance * inflow_share_1 / y15)
        spread_1 = -y16 / (c9 * y2**2 * (vol_of_vol + c7)**2 * c5[n])
        log_moment_1 = spread_1 / (spread + 1)
        y17 = log_moment * (log_moment_1 / 8 - y3 * log_moment_1 / 10 - 2 * inflow_share * inflow_share_1 * y4)
        curvature_1 = y17 + log_moment_1 * y5
        narrowing_1 = curvature_1 / y8
        log_variance_1 = log_moment_1 + curvature_1 / y7 - narrowing_1
        stretch_1 = 2 * curvature_1 * log_variance + log_variance_1 * y7
        slope_1 = 0.5 * (curvature_1 * stretch + stretch_1 * y8) / slope
        log_factor_1 = narrowing_1 / 2 + normal * (slope_1 - curvature_1 * normal / 2) - stretch_1 / 2
        y18 = expected_variance * log_factor_1 * y9
        next_variance_1, surprise_1 = expected_variance_1 * y9 + y18, expected_variance_1 * y10 + y18
        y19 = next_variance_1 - inflow_share * surprise_1 / y11 - inflow_share_1 * surprise / y11
        end_variance_1 = y19 - inflow_share * inflow_share_1 * surprise / (3 * y15)
        mean_1 = end_variance_1 / 2 + variance_1 / 2
        y20 = clock_1 + step[n] * mean_1 * (1 - correlation**2) + correlation**2 * trace_0 * step[n] * mean_1
        y21 = shared_1 + correlation * surprise_1 * c11 / (vol_of_vol + c7) - c4 * mean_1 / 2
        if dated[n]:
            clock_at_dates.append(y13)
        if dated[n]:
            shared_at_dates.append(y14)
        if dated[n]:
            clock_1_at_dates.append(y20)
        clock, variance1, shared, clock_1 = y13, next_variance, y14, y20
        variance_1, shared_1 = next_variance_1, y21
    clock_at_dates = stacked(clock_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    clock_1_at_dates = stacked(clock_1_at_dates)
    dY = increment(clock_at_dates, 0)
    require(dY > 0, "the price has no noise")
    B1 = running(np.sqrt(dY) * increment(B, 0) / np.sqrt(dt), 0)
    S = spot * np.exp(B1 + shared_at_dates + t * (rate - dividend) - clock_at_dates / 2)
    y22 = np.maximum(np.abs(K - S[-1]) - S[-1] / 1000000000 - np.abs(K) / 1000000000, 0) + 1
    require(y22 - np.heaviside(-np.abs(correlation) - np.abs(vol_of_vol) - np.abs(c2), 1) > 0,
        "the Greek does not exist, since there is no noise and S(T) - K is exactly 0")
    A = (increment(B1, 0) * increment(clock_1_at_dates, 0) / dY).sum(0)
    return paths_first((B1[-1] * (A + 2 * shared_1 - clock_1) - clock_1) / (2 * dY.sum(0)), W)

def _estimate(_greek, _estimators, W, t, spot, variance, rate, correlation, long_variance, reversion, vol_of_vol, K,
        dividend):
    """By the first of these estimators that is valid for the numbers."""
    K, correlation, dividend, long_variance, rate, reversion, spot, variance, vol_of_vol = np.array([K, correlation,
        dividend, long_variance, rate, reversion, spot, variance, vol_of_vol], float)[:, None]
    W, ends = paths_last(W, t, 2)
    kept = np.flatnonzero((ends[:, 0] == ends[-1]))
    t = ends[kept]
    dt, size_j, size_l, step = np.diff(t, axis=0, prepend=0), len(t), len(ends), np.diff(ends, axis=0, prepend=0)
    dated, mean_step, brownian = 1.0 * np.isin(ends, t), ends[-1] / len(ends), W[-1, kept]
    direction, shocks = 0 * brownian[..., :1], np.diff(W, axis=-2, prepend=0)
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), directions(locals(), ["brownian", "direction", "_sampled_z"],
            1))

def stacked(steps):
    return np.stack(np.broadcast_arrays(*map(np.atleast_1d, steps)), -2)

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

def conditional(K, correlation, dividend, long_variance, rate, reversion, spot, variance, vol_of_vol, t, dt, size_l,
        step, dated, mean_step, direction, brownian, shocks, **_):
    """For `malliavin run`. No weight is spent."""
    forward, c1 = spot * np.exp((rate - dividend) * t), 1.0 + 0.5 * reversion * step
    c2 = 0.041666666666666664 * (reversion**2 * reversion) * (step**2 * step)
    c3 = c1 + 0.16666666666666666 * reversion**2 * step**2 + c2
    c4 = 1.0 + reversion * step * c3
    c5 = reversion * long_variance * step * c3 / c4
    c7 = vol_of_vol + 2e-06 * np.heaviside(1e-06 - np.abs(vol_of_vol), 0.0)
    c8 = 1.0 - 2.0 * np.heaviside(-c7, 0.0)
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(np.sqrt(1.0 - correlation**2)), 1.0) / t[-1]**2
    variance_1 = 2.0 * np.sqrt(variance)
    variance1, clock, shared, clock_1 = variance, 0.0, 0.0, 0.0
    shared_1, clock_at_dates, shared_at_dates, clock_1_at_dates = 0.0, [], [], []
    for n in range(size_l):
        c6, c9, c10 = 1.0 / c4[n], c8**2 * c7**2 * step[n] * c3[n], (1e-30 + c5)[n]
        expected_variance = 1e-30 + c5[n] + c6 * variance1
        inflow_share = c10 / expected_variance
        y1 = 2.0 - inflow_share
        y2, y3 = 1e-06 + 2.0 * c4[n] / c9 * expected_variance / y1, inflow_share**2
        spread = 1.0 / y2
        log_moment = np.log1p(spread)
        y4 = 0.16666666666666666 + 0.1 * log_moment
        y5 = 0.5 + 0.125 * log_moment - y3 * y4
        curvature = log_moment * y5
        narrowing, y6, normal = np.log1p(curvature), 2.0 * curvature, c8 / np.sqrt(step)[n] * shocks[0][n]
        y7, log_variance, y8 = 1.0 + y6, log_moment - narrowing + 0.5 * np.log1p(y6), 1.0 + curvature
        stretch = y7 * log_variance
        slope = np.sqrt(stretch * y8)
        log_factor = 0.5 * narrowing - 0.5 * stretch + normal * (slope - 0.5 * curvature * normal)
        y9, y10, y11 = np.exp(log_factor), 0.3333333333333333 * inflow_share, np.expm1(log_factor)
        next_variance, surprise = expected_variance * y9, expected_variance * y11
        y12, c11 = y10 * surprise, (1.0 - correlation**2) * step[n]
        end_variance, c12, c13 = next_variance - y12 / y1, correlation * c1[n] / c7, 0.5 * correlation**2 * step[n]
        mean, expected_variance_1, y15 = 0.5 * end_variance + 0.5 * variance1, c6 * variance_1, y1**2
        y13 = trace_0 * ((1e-14 * step)[n] + correlation**2 * step[n] * mean) + c11 * mean + clock
        y14, inflow_share_1 = c12 * surprise - c13 * mean + shared, -c10 * expected_variance_1 / expected_variance**2
        y16 = (-2.0) * c4[n] / c9 * (expected_variance_1 / y1 + expected_variance * inflow_share_1 / y15)
        spread_1 = y16 / y2**2
        log_moment_1 = spread_1 / (1.0 + spread)
        y17 = 0.125 * log_moment_1 - 0.1 * y3 * log_moment_1 - 2.0 * inflow_share * y4 * inflow_share_1
        curvature_1 = y5 * log_moment_1 + log_moment * y17
        narrowing_1 = curvature_1 / y8
        log_variance_1 = log_moment_1 - narrowing_1 + curvature_1 / y7
        stretch_1 = y7 * log_variance_1 + 2.0 * log_variance * curvature_1
        slope_1 = 0.5 * (y8 * stretch_1 + stretch * curvature_1) / slope
        log_factor_1 = 0.5 * narrowing_1 - 0.5 * stretch_1 + normal * (slope_1 - 0.5 * normal * curvature_1)
        y18 = next_variance * log_factor_1
        next_variance_1, surprise_1 = y18 + y9 * expected_variance_1, y11 * expected_variance_1 + y18
        y19 = y10 * surprise_1 / y1 + 0.3333333333333333 * surprise * inflow_share_1 / y1
        end_variance_1 = next_variance_1 - (y19 + y12 * inflow_share_1 / y15)
        mean_1 = 0.5 * end_variance_1 + 0.5 * variance_1
        y20 = c11 * mean_1 + correlation**2 * trace_0 * step[n] * mean_1 + clock_1
        y21 = shared_1 - c13 * mean_1 + c12 * surprise_1
        if dated[n]:
            clock_at_dates.append(y13)
        if dated[n]:
            shared_at_dates.append(y14)
        if dated[n]:
            clock_1_at_dates.append(y20)
        variance1, clock, shared, variance_1 = next_variance, y13, y14, next_variance_1
        clock_1, shared_1 = y20, y21
    clock_at_dates = stacked(clock_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    clock_1_at_dates = stacked(clock_1_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    y22 = np.sqrt(dY)
    y23 = increment(brownian, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * y22 * y23, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, B - 0.5 * clock_at_dates + shared_at_dates)
    y24 = (forward * growth)[-1]
    slope1 = running(increment(direction, 0) / np.sqrt(dt) * y22, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
    root_0, side_0 = exponential_root(K, -y24, slope1[-1]), 2.0 * np.heaviside(-slope1[-1], 0.0) - 1.0
    yield "price", np.exp(-rate * t[-1]) * ndtr(root_0 * side_0)
    y25 = np.exp(shared)
    yield "martingale.0", y25 - 1.0
    c14, y26 = K * np.exp(-rate * t[-1]), phi(root_0)
    y27 = np.abs(y24 * slope1[-1] * np.exp(slope1[-1] * root_0))
    yield "delta", found(root_0, c14 / spot * y26 / y27)
    yield "gamma", found(root_0, y26 * (c14 / spot**2 * root_0 / slope1[-1] - c14 / spot**2) / y27)
    y28 = 1.0 / dY
    y29 = increment(B, 0)  # Δ(W)
    y30 = increment(clock_1_at_dates, 0)  # Δ(clock_1)
    A = np.einsum("a...,a...->...", y28, y29 * y30)  # Σt(Δ(W)·Δ(clock_1)/ΔY)
    y31 = increment(slope1, 0)  # Δ(b)
    y32 = np.einsum("a...,a...->...", y28, y30 * y31)  # Σt(Δ(b)·Δ(clock_1)/ΔY)
    yield "vega", found(root_0, c14 * y26 * (0.5 * A - 0.5 * clock_1 + 0.5 * root_0 * y32 + shared_1) / y27)
    yield "martingale.1", y25 * shared_1

def pathwise(K, correlation, dividend, long_variance, rate, reversion, spot, variance, vol_of_vol, t, dt, size_l, step,
        dated, mean_step, brownian, shocks, **_):
    """For `malliavin run`. No weight is spent."""
    forward, c1 = spot * np.exp((rate - dividend) * t), 1.0 + 0.5 * reversion * step
    c2 = 0.041666666666666664 * (reversion**2 * reversion) * (step**2 * step)
    c3 = c1 + 0.16666666666666666 * reversion**2 * step**2 + c2
    c4 = 1.0 + reversion * step * c3
    c5 = reversion * long_variance * step * c3 / c4
    c6 = vol_of_vol + 2e-06 * np.heaviside(1e-06 - np.abs(vol_of_vol), 0.0)
    c7 = 1.0 - 2.0 * np.heaviside(-c6, 0.0)
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(np.sqrt(1.0 - correlation**2)), 1.0) / t[-1]**2
    variance1, clock, shared, clock_at_dates = variance, 0.0, 0.0, []
    shared_at_dates = []
    for n in range(size_l):
        expected_variance = 1e-30 + c5[n] + 1.0 / c4[n] * variance1
        inflow_share = (1e-30 + c5)[n] / expected_variance
        y1 = 2.0 - inflow_share
        spread = 1.0 / (1e-06 + 2.0 * c4[n] / (c7**2 * c6**2 * step[n] * c3[n]) * expected_variance / y1)
        log_moment = np.log1p(spread)
        y2 = 0.5 + 0.125 * log_moment - inflow_share**2 * (0.16666666666666666 + 0.1 * log_moment)
        curvature = log_moment * y2
        narrowing, y3, normal = np.log1p(curvature), 2.0 * curvature, c7 / np.sqrt(step)[n] * shocks[0][n]
        log_variance = log_moment - narrowing + 0.5 * np.log1p(y3)
        stretch = (1.0 + y3) * log_variance
        slope = np.sqrt(stretch * (1.0 + curvature))
        log_factor = 0.5 * narrowing - 0.5 * stretch + normal * (slope - 0.5 * curvature * normal)
        next_variance, surprise = expected_variance * np.exp(log_factor), expected_variance * np.expm1(log_factor)
        end_variance = next_variance - 0.3333333333333333 * inflow_share * surprise / y1
        mean = 0.5 * end_variance + 0.5 * variance1
        y4 = trace_0 * ((1e-14 * step)[n] + correlation**2 * step[n] * mean)
        y5 = y4 + (1.0 - correlation**2) * step[n] * mean + clock
        y6 = correlation * c1[n] / c6 * surprise - 0.5 * correlation**2 * step[n] * mean + shared
        if dated[n]:
            clock_at_dates.append(y5)
        if dated[n]:
            shared_at_dates.append(y6)
        variance1, clock, shared = next_variance, y5, y6
    clock_at_dates = stacked(clock_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    y7 = increment(brownian, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y7, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, B - 0.5 * clock_at_dates + shared_at_dates)
    yield "price", np.exp(-rate * t[-1]) * np.heaviside((forward * growth)[-1] - K, 0.0)
    yield "martingale.0", np.exp(shared) - 1.0

def pathwise_without_noise(correlation, long_variance, reversion, variance, vol_of_vol, size_l, step, shocks, **_):
    """For `malliavin run`. No weight is spent."""
    yield "delta", 0.0
    c2 = 1.0 + 0.5 * reversion * step
    c3 = 0.041666666666666664 * (reversion**2 * reversion) * (step**2 * step)
    c4 = c2 + 0.16666666666666666 * reversion**2 * step**2 + c3
    c5 = 1.0 + reversion * step * c4
    c6 = reversion * long_variance * step * c4 / c5
    c8 = vol_of_vol + 2e-06 * np.heaviside(1e-06 - np.abs(vol_of_vol), 0.0)
    c9 = 1.0 - 2.0 * np.heaviside(-c8, 0.0)
    variance_1 = 2.0 * np.sqrt(variance)
    shared, shared_1, variance1 = 0.0, 0.0, variance
    for n in range(size_l):
        c1, c7, c10, c11 = 0.5 * correlation**2 * step[n], 1.0 / c5[n], c9**2 * c8**2 * step[n] * c4[n], (1e-30 + c6)[n]
        expected_variance = 1e-30 + c6[n] + c7 * variance1
        inflow_share = c11 / expected_variance
        y1 = 2.0 - inflow_share
        y2, y3 = 1e-06 + 2.0 * c5[n] / c10 * expected_variance / y1, inflow_share**2
        spread = 1.0 / y2
        log_moment = np.log1p(spread)
        y4 = 0.16666666666666666 + 0.1 * log_moment
        y5 = 0.5 + 0.125 * log_moment - y3 * y4
        curvature = log_moment * y5
        narrowing, y6, normal = np.log1p(curvature), 2.0 * curvature, c9 / np.sqrt(step)[n] * shocks[0][n]
        y7, log_variance, y8 = 1.0 + y6, log_moment - narrowing + 0.5 * np.log1p(y6), 1.0 + curvature
        stretch = y7 * log_variance
        slope = np.sqrt(stretch * y8)
        log_factor = 0.5 * narrowing - 0.5 * stretch + normal * (slope - 0.5 * curvature * normal)
        y9, y10, y11 = np.exp(log_factor), 0.3333333333333333 * inflow_share, np.expm1(log_factor)
        next_variance, surprise = expected_variance * y9, expected_variance * y11
        y12, c12 = y10 * surprise, correlation * c2[n] / c8
        end_variance, expected_variance_1, y14 = next_variance - y12 / y1, c7 * variance_1, y1**2
        mean, inflow_share_1 = 0.5 * end_variance + 0.5 * variance1, -c11 * expected_variance_1 / expected_variance**2
        y13 = shared - c1 * mean + c12 * surprise
        y15 = (-2.0) * c5[n] / c10 * (expected_variance_1 / y1 + expected_variance * inflow_share_1 / y14)
        spread_1 = y15 / y2**2
        log_moment_1 = spread_1 / (1.0 + spread)
        y16 = 0.125 * log_moment_1 - 0.1 * y3 * log_moment_1 - 2.0 * inflow_share * y4 * inflow_share_1
        curvature_1 = y5 * log_moment_1 + log_moment * y16
        narrowing_1 = curvature_1 / y8
        log_variance_1 = log_moment_1 - narrowing_1 + curvature_1 / y7
        stretch_1 = y7 * log_variance_1 + 2.0 * log_variance * curvature_1
        slope_1 = 0.5 * (y8 * stretch_1 + stretch * curvature_1) / slope
        log_factor_1 = 0.5 * narrowing_1 - 0.5 * stretch_1 + normal * (slope_1 - 0.5 * normal * curvature_1)
        y17 = next_variance * log_factor_1
        next_variance_1, surprise_1 = y17 + y9 * expected_variance_1, y11 * expected_variance_1 + y17
        y18 = y10 * surprise_1 / y1 + 0.3333333333333333 * surprise * inflow_share_1 / y1
        end_variance_1 = next_variance_1 - (y18 + y12 * inflow_share_1 / y14)
        mean_1 = 0.5 * end_variance_1 + 0.5 * variance_1
        y19 = shared_1 - c1 * mean_1 + c12 * surprise_1
        shared, shared_1, variance1, variance_1 = y13, y19, next_variance, next_variance_1
    y20 = np.exp(shared)
    yield "martingale.0", y20 - 1.0
    yield "gamma", 0.0
    yield "vega", 0.0
    yield "martingale.1", y20 * shared_1

def localized(K, correlation, dividend, long_variance, rate, reversion, spot, variance, vol_of_vol, t, dt, size_l, step,
        dated, mean_step, width_delta, width_gamma, width_vega, spread_0, brownian, shocks, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by Y."""
    forward, c1 = spot * np.exp((rate - dividend) * t), 1.0 + 0.5 * reversion * step
    c2 = 0.041666666666666664 * (reversion**2 * reversion) * (step**2 * step)
    c3 = c1 + 0.16666666666666666 * reversion**2 * step**2 + c2
    c4 = 1.0 + reversion * step * c3
    c5 = reversion * long_variance * step * c3 / c4
    c7 = vol_of_vol + 2e-06 * np.heaviside(1e-06 - np.abs(vol_of_vol), 0.0)
    c8 = 1.0 - 2.0 * np.heaviside(-c7, 0.0)
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(np.sqrt(1.0 - correlation**2)), 1.0) / t[-1]**2
    variance_1 = 2.0 * np.sqrt(variance)
    variance1, clock, shared, clock_1 = variance, 0.0, 0.0, 0.0
    shared_1, clock_at_dates, shared_at_dates, clock_1_at_dates = 0.0, [], [], []
    for n in range(size_l):
        c6, c9, c10 = 1.0 / c4[n], c8**2 * c7**2 * step[n] * c3[n], (1e-30 + c5)[n]
        expected_variance = 1e-30 + c5[n] + c6 * variance1
        inflow_share = c10 / expected_variance
        y1 = 2.0 - inflow_share
        y2, y3 = 1e-06 + 2.0 * c4[n] / c9 * expected_variance / y1, inflow_share**2
        spread = 1.0 / y2
        log_moment = np.log1p(spread)
        y4 = 0.16666666666666666 + 0.1 * log_moment
        y5 = 0.5 + 0.125 * log_moment - y3 * y4
        curvature = log_moment * y5
        narrowing, y6, normal = np.log1p(curvature), 2.0 * curvature, c8 / np.sqrt(step)[n] * shocks[0][n]
        y7, log_variance, y8 = 1.0 + y6, log_moment - narrowing + 0.5 * np.log1p(y6), 1.0 + curvature
        stretch = y7 * log_variance
        slope = np.sqrt(stretch * y8)
        log_factor = 0.5 * narrowing - 0.5 * stretch + normal * (slope - 0.5 * curvature * normal)
        y9, y10, y11 = np.exp(log_factor), 0.3333333333333333 * inflow_share, np.expm1(log_factor)
        next_variance, surprise = expected_variance * y9, expected_variance * y11
        y12, c11 = y10 * surprise, (1.0 - correlation**2) * step[n]
        end_variance, c12, c13 = next_variance - y12 / y1, correlation * c1[n] / c7, 0.5 * correlation**2 * step[n]
        mean, expected_variance_1, y15 = 0.5 * end_variance + 0.5 * variance1, c6 * variance_1, y1**2
        y13 = trace_0 * ((1e-14 * step)[n] + correlation**2 * step[n] * mean) + c11 * mean + clock
        y14, inflow_share_1 = c12 * surprise - c13 * mean + shared, -c10 * expected_variance_1 / expected_variance**2
        y16 = (-2.0) * c4[n] / c9 * (expected_variance_1 / y1 + expected_variance * inflow_share_1 / y15)
        spread_1 = y16 / y2**2
        log_moment_1 = spread_1 / (1.0 + spread)
        y17 = 0.125 * log_moment_1 - 0.1 * y3 * log_moment_1 - 2.0 * inflow_share * y4 * inflow_share_1
        curvature_1 = y5 * log_moment_1 + log_moment * y17
        narrowing_1 = curvature_1 / y8
        log_variance_1 = log_moment_1 - narrowing_1 + curvature_1 / y7
        stretch_1 = y7 * log_variance_1 + 2.0 * log_variance * curvature_1
        slope_1 = 0.5 * (y8 * stretch_1 + stretch * curvature_1) / slope
        log_factor_1 = 0.5 * narrowing_1 - 0.5 * stretch_1 + normal * (slope_1 - 0.5 * normal * curvature_1)
        y18 = next_variance * log_factor_1
        next_variance_1, surprise_1 = y18 + y9 * expected_variance_1, y11 * expected_variance_1 + y18
        y19 = y10 * surprise_1 / y1 + 0.3333333333333333 * surprise * inflow_share_1 / y1
        end_variance_1 = next_variance_1 - (y19 + y12 * inflow_share_1 / y15)
        mean_1 = 0.5 * end_variance_1 + 0.5 * variance_1
        y20 = clock_1 + c11 * mean_1 + correlation**2 * trace_0 * step[n] * mean_1
        y21 = shared_1 - c13 * mean_1 + c12 * surprise_1
        if dated[n]:
            clock_at_dates.append(y13)
        if dated[n]:
            shared_at_dates.append(y14)
        if dated[n]:
            clock_1_at_dates.append(y20)
        variance1, clock, shared, clock_1 = next_variance, y13, y14, y20
        variance_1, shared_1 = next_variance_1, y21
    clock_at_dates = stacked(clock_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    clock_1_at_dates = stacked(clock_1_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    y22 = increment(brownian, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y22, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, B - 0.5 * clock_at_dates + shared_at_dates)
    y23 = (forward * growth)[-1]
    y24 = y23 - K
    y25 = np.heaviside(y24, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y25
    yield "martingale.0", np.exp(shared) - 1.0
    y26 = 1.0 / (spread_0 * width_delta) * y24
    y27, y28 = np.heaviside(y26, 0.0), np.exp(-np.abs(y26))
    y29 = dY.sum(0)  # Y(T)
    y30 = np.exp(-rate * t[-1]) / spot * (y25 - (y27 + 0.5 * (1.0 - 2.0 * y27) * y28)) * B[-1] / y29
    yield "delta", y30 + np.exp(-rate * t[-1]) / (spot * spread_0 * width_delta) * y23 * (0.5 * y28)
    y31 = 1.0 / (spread_0 * width_gamma) * y24
    y32 = np.heaviside(y31, 0.0)
    y33 = 0.5 * (1.0 - 2.0 * y32) * np.exp(-np.abs(y31))
    y34 = np.exp(-rate * t[-1]) * (-(1.0 / spot**2 + 1.0 / spot**2 * B[-1])) / y29
    y35 = (y25 - (y32 + y33)) * (y34 + np.exp(-rate * t[-1]) / spot**2 * B[-1]**2 / y29**2)
    yield "gamma", y35 + np.exp(-rate * t[-1]) / (spot**2 * spread_0**2 * width_gamma**2) * y33 * y23**2
    y36 = 1.0 / (spread_0 * width_vega) * y24
    y37, y38 = np.heaviside(y36, 0.0), np.exp(-np.abs(y36))
    y42 = np.exp(-rate * t[-1]) * (y25 - (y37 + 0.5 * (1.0 - 2.0 * y37) * y38))
    y39 = increment(B, 0)  # Δ(W)
    y40 = increment(clock_1_at_dates, 0)  # Δ(clock_1)
    A = np.einsum("a...,a...->...", 1.0 / dY, y39 * y40)  # Σt(Δ(W)·Δ(clock_1)/ΔY)
    y41 = 0.5 * A - 0.5 * clock_1 + shared_1
    y43 = np.exp(-rate * t[-1]) / (spread_0 * width_vega) * y23 * y41 * (0.5 * y38)
    yield "vega", y42 * (B[-1] * y41 / y29 - 0.5 * clock_1 / y29) + y43

def weight(K, correlation, dividend, long_variance, rate, reversion, spot, variance, vol_of_vol, t, dt, size_l, step,
        dated, mean_step, brownian, shocks, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by Y."""
    forward, c1 = spot * np.exp((rate - dividend) * t), 1.0 + 0.5 * reversion * step
    c2 = 0.041666666666666664 * (reversion**2 * reversion) * (step**2 * step)
    c3 = c1 + 0.16666666666666666 * reversion**2 * step**2 + c2
    c4 = 1.0 + reversion * step * c3
    c5 = reversion * long_variance * step * c3 / c4
    c7 = vol_of_vol + 2e-06 * np.heaviside(1e-06 - np.abs(vol_of_vol), 0.0)
    c8 = 1.0 - 2.0 * np.heaviside(-c7, 0.0)
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(np.sqrt(1.0 - correlation**2)), 1.0) / t[-1]**2
    variance_1 = 2.0 * np.sqrt(variance)
    variance1, clock, shared, clock_1 = variance, 0.0, 0.0, 0.0
    shared_1, clock_at_dates, shared_at_dates, clock_1_at_dates = 0.0, [], [], []
    for n in range(size_l):
        c6, c9, c10 = 1.0 / c4[n], c8**2 * c7**2 * step[n] * c3[n], (1e-30 + c5)[n]
        expected_variance = 1e-30 + c5[n] + c6 * variance1
        inflow_share = c10 / expected_variance
        y1 = 2.0 - inflow_share
        y2, y3 = 1e-06 + 2.0 * c4[n] / c9 * expected_variance / y1, inflow_share**2
        spread = 1.0 / y2
        log_moment = np.log1p(spread)
        y4 = 0.16666666666666666 + 0.1 * log_moment
        y5 = 0.5 + 0.125 * log_moment - y3 * y4
        curvature = log_moment * y5
        narrowing, y6, normal = np.log1p(curvature), 2.0 * curvature, c8 / np.sqrt(step)[n] * shocks[0][n]
        y7, log_variance, y8 = 1.0 + y6, log_moment - narrowing + 0.5 * np.log1p(y6), 1.0 + curvature
        stretch = y7 * log_variance
        slope = np.sqrt(stretch * y8)
        log_factor = 0.5 * narrowing - 0.5 * stretch + normal * (slope - 0.5 * curvature * normal)
        y9, y10, y11 = np.exp(log_factor), 0.3333333333333333 * inflow_share, np.expm1(log_factor)
        next_variance, surprise = expected_variance * y9, expected_variance * y11
        y12, c11 = y10 * surprise, (1.0 - correlation**2) * step[n]
        end_variance, c12, c13 = next_variance - y12 / y1, correlation * c1[n] / c7, 0.5 * correlation**2 * step[n]
        mean, expected_variance_1, y15 = 0.5 * end_variance + 0.5 * variance1, c6 * variance_1, y1**2
        y13 = trace_0 * ((1e-14 * step)[n] + correlation**2 * step[n] * mean) + c11 * mean + clock
        y14, inflow_share_1 = c12 * surprise - c13 * mean + shared, -c10 * expected_variance_1 / expected_variance**2
        y16 = (-2.0) * c4[n] / c9 * (expected_variance_1 / y1 + expected_variance * inflow_share_1 / y15)
        spread_1 = y16 / y2**2
        log_moment_1 = spread_1 / (1.0 + spread)
        y17 = 0.125 * log_moment_1 - 0.1 * y3 * log_moment_1 - 2.0 * inflow_share * y4 * inflow_share_1
        curvature_1 = y5 * log_moment_1 + log_moment * y17
        narrowing_1 = curvature_1 / y8
        log_variance_1 = log_moment_1 - narrowing_1 + curvature_1 / y7
        stretch_1 = y7 * log_variance_1 + 2.0 * log_variance * curvature_1
        slope_1 = 0.5 * (y8 * stretch_1 + stretch * curvature_1) / slope
        log_factor_1 = 0.5 * narrowing_1 - 0.5 * stretch_1 + normal * (slope_1 - 0.5 * normal * curvature_1)
        y18 = next_variance * log_factor_1
        next_variance_1, surprise_1 = y18 + y9 * expected_variance_1, y11 * expected_variance_1 + y18
        y19 = y10 * surprise_1 / y1 + 0.3333333333333333 * surprise * inflow_share_1 / y1
        end_variance_1 = next_variance_1 - (y19 + y12 * inflow_share_1 / y15)
        mean_1 = 0.5 * end_variance_1 + 0.5 * variance_1
        y20 = clock_1 + c11 * mean_1 + correlation**2 * trace_0 * step[n] * mean_1
        y21 = shared_1 - c13 * mean_1 + c12 * surprise_1
        if dated[n]:
            clock_at_dates.append(y13)
        if dated[n]:
            shared_at_dates.append(y14)
        if dated[n]:
            clock_1_at_dates.append(y20)
        variance1, clock, shared, clock_1 = next_variance, y13, y14, y20
        variance_1, shared_1 = next_variance_1, y21
    clock_at_dates = stacked(clock_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    clock_1_at_dates = stacked(clock_1_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    y22 = increment(brownian, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y22, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, B - 0.5 * clock_at_dates + shared_at_dates)
    y23 = np.heaviside((forward * growth)[-1] - K, 0.0)
    y24 = np.exp(-rate * t[-1]) * y23
    yield "price", y24
    yield "martingale.0", np.exp(shared) - 1.0
    y25 = dY.sum(0)  # Y(T)
    yield "delta", np.exp(-rate * t[-1]) / spot * y23 * B[-1] / y25
    yield "gamma", np.exp(-rate * t[-1]) / spot**2 * y23 * (B[-1]**2 / y25 - (1.0 + B[-1])) / y25
    y26 = increment(B, 0)  # Δ(W)
    y27 = increment(clock_1_at_dates, 0)  # Δ(clock_1)
    A = np.einsum("a...,a...->...", 1.0 / dY, y26 * y27)  # Σt(Δ(W)·Δ(clock_1)/ΔY)
    yield "vega", y24 * (B[-1] * (0.5 * A - 0.5 * clock_1 + shared_1) / y25 - 0.5 * clock_1 / y25)

def cmv(K, correlation, dividend, long_variance, rate, reversion, spot, variance, vol_of_vol, t, dt, size_l, step,
        dated, mean_step, direction, brownian, shocks, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by Y."""
    forward, c1 = spot * np.exp((rate - dividend) * t), 1.0 + 0.5 * reversion * step
    c2 = 0.041666666666666664 * (reversion**2 * reversion) * (step**2 * step)
    c3 = c1 + 0.16666666666666666 * reversion**2 * step**2 + c2
    c4 = 1.0 + reversion * step * c3
    c5 = reversion * long_variance * step * c3 / c4
    c7 = vol_of_vol + 2e-06 * np.heaviside(1e-06 - np.abs(vol_of_vol), 0.0)
    c8 = 1.0 - 2.0 * np.heaviside(-c7, 0.0)
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(np.sqrt(1.0 - correlation**2)), 1.0) / t[-1]**2
    variance_1 = 2.0 * np.sqrt(variance)
    variance1, clock, shared, clock_1 = variance, 0.0, 0.0, 0.0
    shared_1, clock_at_dates, shared_at_dates, clock_1_at_dates = 0.0, [], [], []
    for n in range(size_l):
        c6, c9, c10 = 1.0 / c4[n], c8**2 * c7**2 * step[n] * c3[n], (1e-30 + c5)[n]
        expected_variance = 1e-30 + c5[n] + c6 * variance1
        inflow_share = c10 / expected_variance
        y1 = 2.0 - inflow_share
        y2, y3 = 1e-06 + 2.0 * c4[n] / c9 * expected_variance / y1, inflow_share**2
        spread = 1.0 / y2
        log_moment = np.log1p(spread)
        y4 = 0.16666666666666666 + 0.1 * log_moment
        y5 = 0.5 + 0.125 * log_moment - y3 * y4
        curvature = log_moment * y5
        narrowing, y6, normal = np.log1p(curvature), 2.0 * curvature, c8 / np.sqrt(step)[n] * shocks[0][n]
        y7, log_variance, y8 = 1.0 + y6, log_moment - narrowing + 0.5 * np.log1p(y6), 1.0 + curvature
        stretch = y7 * log_variance
        slope = np.sqrt(stretch * y8)
        log_factor = 0.5 * narrowing - 0.5 * stretch + normal * (slope - 0.5 * curvature * normal)
        y9, y10, y11 = np.exp(log_factor), 0.3333333333333333 * inflow_share, np.expm1(log_factor)
        next_variance, surprise = expected_variance * y9, expected_variance * y11
        y12, c11 = y10 * surprise, (1.0 - correlation**2) * step[n]
        end_variance, c12, c13 = next_variance - y12 / y1, correlation * c1[n] / c7, 0.5 * correlation**2 * step[n]
        mean, expected_variance_1, y15 = 0.5 * end_variance + 0.5 * variance1, c6 * variance_1, y1**2
        y13 = trace_0 * ((1e-14 * step)[n] + correlation**2 * step[n] * mean) + c11 * mean + clock
        y14, inflow_share_1 = c12 * surprise - c13 * mean + shared, -c10 * expected_variance_1 / expected_variance**2
        y16 = (-2.0) * c4[n] / c9 * (expected_variance_1 / y1 + expected_variance * inflow_share_1 / y15)
        spread_1 = y16 / y2**2
        log_moment_1 = spread_1 / (1.0 + spread)
        y17 = 0.125 * log_moment_1 - 0.1 * y3 * log_moment_1 - 2.0 * inflow_share * y4 * inflow_share_1
        curvature_1 = y5 * log_moment_1 + log_moment * y17
        narrowing_1 = curvature_1 / y8
        log_variance_1 = log_moment_1 - narrowing_1 + curvature_1 / y7
        stretch_1 = y7 * log_variance_1 + 2.0 * log_variance * curvature_1
        slope_1 = 0.5 * (y8 * stretch_1 + stretch * curvature_1) / slope
        log_factor_1 = 0.5 * narrowing_1 - 0.5 * stretch_1 + normal * (slope_1 - 0.5 * normal * curvature_1)
        y18 = next_variance * log_factor_1
        next_variance_1, surprise_1 = y18 + y9 * expected_variance_1, y11 * expected_variance_1 + y18
        y19 = y10 * surprise_1 / y1 + 0.3333333333333333 * surprise * inflow_share_1 / y1
        end_variance_1 = next_variance_1 - (y19 + y12 * inflow_share_1 / y15)
        mean_1 = 0.5 * end_variance_1 + 0.5 * variance_1
        y20 = clock_1 + c11 * mean_1 + correlation**2 * trace_0 * step[n] * mean_1
        y21 = shared_1 - c13 * mean_1 + c12 * surprise_1
        if dated[n]:
            clock_at_dates.append(y13)
        if dated[n]:
            shared_at_dates.append(y14)
        if dated[n]:
            clock_1_at_dates.append(y20)
        variance1, clock, shared, clock_1 = next_variance, y13, y14, y20
        variance_1, shared_1 = next_variance_1, y21
    clock_at_dates = stacked(clock_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    clock_1_at_dates = stacked(clock_1_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    y22 = np.sqrt(dY)
    y23 = increment(brownian, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * y22 * y23, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, B - 0.5 * clock_at_dates + shared_at_dates)
    slope1 = running(increment(direction, 0) / np.sqrt(dt) * y22, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
    root_1, side_1 = exponential_root(K, -(forward * growth)[-1], slope1[0]), 2.0 * np.heaviside(-slope1[0], 0.0) - 1.0
    y24 = ndtr(root_1 * side_1)
    y25 = np.exp(-rate * t[-1]) * y24
    yield "price", y25
    yield "martingale.0", np.exp(shared) - 1.0
    c14, y27 = np.exp(-rate * t[-1]) / spot, phi(root_1)
    y26 = dY.sum(0)  # Y(T)
    yield "delta", c14 * y24 * B[-1] / y26 - c14 * slope1[0] * side_1 * y27 / y26
    c15, y30, y31 = np.exp(-rate * t[-1]) / spot**2, slope1[0]**2, y24 - root_1 * side_1 * y27
    y28 = np.exp(-rate * t[-1]) * (-(1.0 / spot**2 + 1.0 / spot**2 * B[-1])) / y26 + c15 * B[-1]**2 / y26**2
    y29 = 2.0 * np.exp(-rate * t[-1]) / spot**2 * slope1[0] * B[-1] / y26**2 - c15 * slope1[0] / y26
    yield "gamma", y24 * y28 - side_1 * y27 * y29 + c15 * y30 * y31 / y26**2
    y32 = increment(B, 0)  # Δ(W)
    y33 = increment(clock_1_at_dates, 0)  # Δ(clock_1)
    A = np.einsum("a...,a...->...", 1.0 / dY, y32 * y33)  # Σt(Δ(W)·Δ(clock_1)/ΔY)
    y34, y35 = 0.5 * A - 0.5 * clock_1 + shared_1, y26 * dY[0]
    y36 = slope1[0] * y34 / y26 + 0.5 * slope1[0] * B[-1] * clock_1_at_dates[0] / y35
    y37 = y25 * (B[-1] * y34 / y26 - 0.5 * clock_1 / y26) - np.exp(-rate * t[-1]) * side_1 * y27 * y36
    yield "vega", y37 + 0.5 * np.exp(-rate * t[-1]) * y30 * y31 * clock_1_at_dates[0] / y35

def to_bump(K, correlation, dividend, long_variance, rate, reversion, spot, variance, vol_of_vol, t, dt, size_l, step,
        dated, mean_step, brownian, shocks, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, c1 = spot * np.exp((rate - dividend) * t), 1.0 + 0.5 * reversion * step
    c2 = 0.041666666666666664 * (reversion**2 * reversion) * (step**2 * step)
    c3 = c1 + 0.16666666666666666 * reversion**2 * step**2 + c2
    c4 = 1.0 + reversion * step * c3
    c5 = reversion * long_variance * step * c3 / c4
    c6 = vol_of_vol + 2e-06 * np.heaviside(1e-06 - np.abs(vol_of_vol), 0.0)
    c7 = 1.0 - 2.0 * np.heaviside(-c6, 0.0)
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(np.sqrt(1.0 - correlation**2)), 1.0) / t[-1]**2
    variance1, clock, shared, clock_at_dates = variance, 0.0, 0.0, []
    shared_at_dates = []
    for n in range(size_l):
        expected_variance = 1e-30 + c5[n] + 1.0 / c4[n] * variance1
        inflow_share = (1e-30 + c5)[n] / expected_variance
        y1 = 2.0 - inflow_share
        spread = 1.0 / (1e-06 + 2.0 * c4[n] / (c7**2 * c6**2 * step[n] * c3[n]) * expected_variance / y1)
        log_moment = np.log1p(spread)
        y2 = 0.5 + 0.125 * log_moment - inflow_share**2 * (0.16666666666666666 + 0.1 * log_moment)
        curvature = log_moment * y2
        narrowing, y3, normal = np.log1p(curvature), 2.0 * curvature, c7 / np.sqrt(step)[n] * shocks[0][n]
        log_variance = log_moment - narrowing + 0.5 * np.log1p(y3)
        stretch = (1.0 + y3) * log_variance
        slope = np.sqrt(stretch * (1.0 + curvature))
        log_factor = 0.5 * narrowing - 0.5 * stretch + normal * (slope - 0.5 * curvature * normal)
        next_variance, surprise = expected_variance * np.exp(log_factor), expected_variance * np.expm1(log_factor)
        end_variance = next_variance - 0.3333333333333333 * inflow_share * surprise / y1
        mean = 0.5 * end_variance + 0.5 * variance1
        y4 = trace_0 * ((1e-14 * step)[n] + correlation**2 * step[n] * mean)
        y5 = y4 + (1.0 - correlation**2) * step[n] * mean + clock
        y6 = correlation * c1[n] / c6 * surprise - 0.5 * correlation**2 * step[n] * mean + shared
        if dated[n]:
            clock_at_dates.append(y5)
        if dated[n]:
            shared_at_dates.append(y6)
        variance1, clock, shared = next_variance, y5, y6
    clock_at_dates = stacked(clock_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    y7 = increment(brownian, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * y7, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, B - 0.5 * clock_at_dates + shared_at_dates)
    yield "price", np.exp(-rate * t[-1]) * np.heaviside((forward * growth)[-1] - K, 0.0)

def conditions(K, correlation, dividend, long_variance, rate, reversion, spot, variance, vol_of_vol, t, dt, size_j,
        size_l, step, dated, mean_step, direction, brownian, shocks, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1, forward, c3 = np.sqrt(1.0 - correlation**2), spot * np.exp((rate - dividend) * t), reversion * long_variance
    c2 = np.heaviside(-(np.abs(c1) + np.abs(correlation) + np.abs(vol_of_vol)), 1.0)
    c4 = 1.0 + 0.5 * reversion * step
    c5 = 0.041666666666666664 * (reversion**2 * reversion) * (step**2 * step)
    c6 = c4 + 0.16666666666666666 * reversion**2 * step**2 + c5
    c7, trace_0 = 1.0 + reversion * step * c6, 4.0 * mean_step**2 * np.heaviside(-np.abs(c1), 1.0) / t[-1]**2
    c8 = vol_of_vol + 2e-06 * np.heaviside(1e-06 - np.abs(vol_of_vol), 0.0)
    c9 = 1.0 - 2.0 * np.heaviside(-c8, 0.0)
    variance1, clock, shared, clock_at_dates = variance, 0.0, 0.0, []
    shared_at_dates = []
    for n in range(size_l):
        expected_variance = 1e-30 + (c3 * step * c6 / c7)[n] + 1.0 / c7[n] * variance1
        inflow_share = (1e-30 + c3 * step * c6 / c7)[n] / expected_variance
        y1 = 2.0 - inflow_share
        spread = 1.0 / (1e-06 + 2.0 * c7[n] / (c9**2 * c8**2 * step[n] * c6[n]) * expected_variance / y1)
        log_moment = np.log1p(spread)
        y2 = 0.5 + 0.125 * log_moment - inflow_share**2 * (0.16666666666666666 + 0.1 * log_moment)
        curvature = log_moment * y2
        narrowing, y3, normal = np.log1p(curvature), 2.0 * curvature, c9 / np.sqrt(step)[n] * shocks[0][n]
        log_variance = log_moment - narrowing + 0.5 * np.log1p(y3)
        stretch = (1.0 + y3) * log_variance
        slope = np.sqrt(stretch * (1.0 + curvature))
        log_factor = 0.5 * narrowing - 0.5 * stretch + normal * (slope - 0.5 * curvature * normal)
        next_variance, surprise = expected_variance * np.exp(log_factor), expected_variance * np.expm1(log_factor)
        end_variance = next_variance - 0.3333333333333333 * inflow_share * surprise / y1
        mean = 0.5 * end_variance + 0.5 * variance1
        y4 = trace_0 * ((1e-14 * step)[n] + correlation**2 * step[n] * mean)
        y5 = y4 + (1.0 - correlation**2) * step[n] * mean + clock
        y6 = correlation * c4[n] / c8 * surprise - correlation**2 * 0.5 * step[n] * mean + shared
        if dated[n]:
            clock_at_dates.append(y5)
        if dated[n]:
            shared_at_dates.append(y6)
        variance1, clock, shared = next_variance, y5, y6
    clock_at_dates = stacked(clock_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    y7 = np.sqrt(dY)
    y8 = increment(brownian, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * y7 * y8, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, B - 0.5 * clock_at_dates + shared_at_dates)
    y9 = (forward * growth)[-1]
    y10 = np.abs(K - y9)
    yield "0", 1.0 - c2 + np.maximum(y10 - (1e-09 * np.abs(K) + 1e-09 * y9), 0.0)
    c10 = np.heaviside(-np.heaviside(-increment(direction, 0), 0.0).sum(0), 1.0)
    yield "1", np.abs(crossing(equal(places(size_j), places(size_j)[-1]), direction, -K) * c10) + c2 * y10
    yield "2", np.abs(spot)
    yield "3", c2
    slope1 = running(increment(direction, 0) / np.sqrt(dt) * y7, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
    yield "4", 1e-09 * np.abs(slope1[0])
    c11 = np.maximum(variance, 0.0)
    yield "5", 1e+300 - np.abs(correlation * spot * np.sqrt(c11))
    yield "6", 1e+300 - np.abs(c1 * spot * np.sqrt(c11))
    yield "7", 1e+300 - np.abs(reversion * (long_variance - c11))
    yield "8", 1e+300 - np.abs(vol_of_vol * np.sqrt(c11))
    yield "9", spot
    yield "10", np.heaviside(-(np.maximum(-variance, 0.0) + np.maximum(-c3, 0.0)), 1.0)
    yield "11", dY

def probe(K, correlation, dividend, long_variance, rate, reversion, spot, variance, vol_of_vol, t, dt, size_j, size_l,
        step, dated, mean_step, brownian, shocks, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, c1 = spot * np.exp((rate - dividend) * t), 1.0 + 0.5 * reversion * step
    c2 = 0.041666666666666664 * (reversion**2 * reversion) * (step**2 * step)
    c3 = c1 + 0.16666666666666666 * reversion**2 * step**2 + c2
    c4 = 1.0 + reversion * step * c3
    c5 = reversion * long_variance * step * c3 / c4
    c6 = vol_of_vol + 2e-06 * np.heaviside(1e-06 - np.abs(vol_of_vol), 0.0)
    c7 = 1.0 - 2.0 * np.heaviside(-c6, 0.0)
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(np.sqrt(1.0 - correlation**2)), 1.0) / t[-1]**2
    variance1, clock, shared, clock_at_dates = variance, 0.0, 0.0, []
    shared_at_dates = []
    for n in range(size_l):
        expected_variance = 1e-30 + c5[n] + 1.0 / c4[n] * variance1
        inflow_share = (1e-30 + c5)[n] / expected_variance
        y1 = 2.0 - inflow_share
        spread = 1.0 / (1e-06 + 2.0 * c4[n] / (c7**2 * c6**2 * step[n] * c3[n]) * expected_variance / y1)
        log_moment = np.log1p(spread)
        y2 = 0.5 + 0.125 * log_moment - inflow_share**2 * (0.16666666666666666 + 0.1 * log_moment)
        curvature = log_moment * y2
        narrowing, y3, normal = np.log1p(curvature), 2.0 * curvature, c7 / np.sqrt(step)[n] * shocks[0][n]
        log_variance = log_moment - narrowing + 0.5 * np.log1p(y3)
        stretch = (1.0 + y3) * log_variance
        slope = np.sqrt(stretch * (1.0 + curvature))
        log_factor = 0.5 * narrowing - 0.5 * stretch + normal * (slope - 0.5 * curvature * normal)
        next_variance, surprise = expected_variance * np.exp(log_factor), expected_variance * np.expm1(log_factor)
        end_variance = next_variance - 0.3333333333333333 * inflow_share * surprise / y1
        mean = 0.5 * end_variance + 0.5 * variance1
        y4 = trace_0 * ((1e-14 * step)[n] + correlation**2 * step[n] * mean)
        y5 = y4 + (1.0 - correlation**2) * step[n] * mean + clock
        y6 = correlation * c1[n] / c6 * surprise - 0.5 * correlation**2 * step[n] * mean + shared
        if dated[n]:
            clock_at_dates.append(y5)
        if dated[n]:
            shared_at_dates.append(y6)
        variance1, clock, shared = next_variance, y5, y6
    clock_at_dates = stacked(clock_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    y7 = 1.0 / np.sqrt(dt) * np.sqrt(dY)
    y8 = increment(brownian, 0)  # Δ(brownian)
    B = running(y7 * y8, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth = exp_of_product(1.0, B - 0.5 * clock_at_dates + shared_at_dates)
    y9 = (forward * growth)[-1]
    y10 = y9 - K
    yield "payoff", np.exp(-rate * t[-1]) * np.heaviside(y10, 0.0)
    yield "spread", y10
    yield "boundary", K - y9
    yield "gradient", -equal(places(size_j), places(size_j)[-1]) * y9
    yield "exposure", y7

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

STAMP = {"format": 2, "model": "42e7129b0241d4e6", "contract": "cca108eda1427382", "greeks": ["price", "delta", "gamma",
    "vega"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "dce880f61ea0f397"}
MANIFEST = {"greeks": {"price": "", "delta": "", "gamma": "", "vega": ""},
    "inputs": {"K": "", "correlation": ["", "number", "correlation"], "dividend": "", "long_variance": "", "rate": "",
        "reversion": "", "spot": "", "variance": "", "vol_of_vol": "", "t": "j", "dt": "j", "size_j": ["", "size", "j"],
        "size_l": ["", "size", "l"], "step": "l", "dated": "l", "mean_step": "", "direction": "j", "width_delta": ["",
        "width", "delta"], "width_gamma": ["", "width", "gamma"], "width_vega": ["", "width", "vega"], "spread_0": ["",
        "spread", "0"], "brownian": "j", "shocks": "dl"},
    "randomness": {"maturity": True, "brownian": True, "drivers": 1, "order": 2.0},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0], "delta": [0, 1, 2],
        "gamma": [0, 1, 2], "vega": [0, 1]}, "costs": {"price": {"": 34, "j": 28, "l*": 84}, "delta": {"": 33, "j": 28,
        "l*": 84}, "gamma": {"": 36, "j": 28, "l*": 84}, "vega": {"": 41, "j": 42, "l*": 157}},
        "conditioning": "leading", "martingales": {"price": ["martingale.0"], "delta": ["martingale.0"],
        "gamma": ["martingale.0"], "vega": ["martingale.0", "martingale.1"]}},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 5, "j": 24,
            "l*": 84}}, "jumps": ["price"], "martingales": {"price": ["martingale.0"]}},
        {"function": "pathwise_without_noise", "method": "pathwise", "conditions": {"delta": [0, 3], "gamma": [0, 3],
            "vega": [0, 3]}, "costs": {"delta": {}, "gamma": {}, "vega": {}}, "martingales": {"delta": ["martingale.0"],
            "gamma": ["martingale.0"], "vega": ["martingale.0", "martingale.1"]}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [0, 2], "gamma": [0, 2],
            "vega": [0]}, "costs": {"price": {"": 5, "j": 24, "l*": 84}, "delta": {"": 29, "j": 25, "l*": 84},
            "gamma": {"": 37, "j": 25, "l*": 84}, "vega": {"": 37, "j": 34, "l*": 157}}, "jumps": ["price", "delta",
            "gamma", "vega"], "weighted": True, "widths": True, "martingales": {"price": ["martingale.0"],
            "delta": ["martingale.0"], "gamma": ["martingale.0"], "vega": ["martingale.0"]}},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [0, 2], "gamma": [0, 2],
            "vega": [0]}, "costs": {"price": {"": 5, "j": 24, "l*": 84}, "delta": {"": 7, "j": 25, "l*": 84},
            "gamma": {"": 15, "j": 25, "l*": 84}, "vega": {"": 14, "j": 34, "l*": 157}}, "jumps": ["price", "delta",
            "gamma", "vega"], "weighted": True, "martingales": {"price": ["martingale.0"], "delta": ["martingale.0"],
            "gamma": ["martingale.0"], "vega": ["martingale.0"]}},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [4, 0], "delta": [0, 4, 2], "gamma": [0, 4, 2],
            "vega": [0, 4]}, "costs": {"price": {"": 34, "j": 28, "l*": 84}, "delta": {"": 49, "j": 29, "l*": 84},
            "gamma": {"": 68, "j": 29, "l*": 84}, "vega": {"": 71, "j": 38, "l*": 157}}, "conditioning": "first",
            "automatic": False, "weighted": True, "martingales": {"price": ["martingale.0"], "delta": ["martingale.0"],
            "gamma": ["martingale.0"], "vega": ["martingale.0"]}},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "gamma": [],
            "vega": []}, "costs": {"price": {"": 5, "j": 24, "l*": 84}}, "jumps": ["price"], "automatic": False,
            "bumped": True}], "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["root", "variance"]},
    "failures": [["existence", "the Greek does not exist, since there is no noise and S(T) - K is exactly 0"],
        ["validity", "no direction was found along which S(T) - K crosses 0 just once"], ["validity",
        "spot is 0, and the estimator divides by it"], ["case", ""], ["validity",
        "no increment moves every price alike"], ["model",
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state variance has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state variance has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state S only scales itself, so it must start above 0"], ["model",
        "the state variance has a square root in its diffusion, so neither its start nor its drift at 0 may be negative. Shift it"],
        ["model", "the price has no noise"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)":
        ["delta", "gamma", "vega"]}}}
