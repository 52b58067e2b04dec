"""Greeks of max(final(S) - K, 0) under the cev model, as `malliavin generate` wrote them.

    dS = S·(rate - dividend) dt + volatility·S^elasticity dW,  S(0) = spot

`t` holds the times after today that the contract reads, up to the maturity T. It is also the time grid, so the results
may have a bias, which falls as it gets finer. `W` holds Brownian paths at them, as (path, time). Numbers for which no
formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, elasticity=0.5, K=95).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, elasticity: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    spot, rate, dividend, elasticity, volatility, K = np.array([spot, rate, dividend, elasticity, volatility, K],
        float)[:, None]
    W, ends = paths_last(W, t)
    step, kept = np.diff(ends, axis=0, prepend=0), np.flatnonzero((ends[:, 0] == ends[-1]))
    t = ends[kept]
    dated, shocks, mean_step = 1.0 * np.isin(ends, t), np.diff(W, axis=-2, prepend=0)[None], ends[-1] / len(ends)
    require(np.isfinite(spot * (rate - dividend)),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(np.power(np.maximum(spot, 0), elasticity) * volatility),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(spot > 0, "the state S only scales itself, so it must start above 0")
    c1, c3 = np.heaviside(1e-30 - np.abs(volatility), 0) / 5e+29, 2 * np.maximum(1 - elasticity, 0)
    c2, depth_2 = 1 - 2 * np.heaviside(-volatility - c1, 0), 800 * np.heaviside(1 - elasticity, 0)
    log_S, log_S_at_dates = np.log(spot), []
    for n in range(len(ends)):
        y1 = np.exp((2 - 2 * elasticity) * (log_S + (step * (rate - dividend) / 2)[n]))
        relative_variance = 1 / (y1 / (step[n] * c2**2 * (volatility + c1)**2) + 0.0033333333333333335)
        log_moment = np.log1p(relative_variance * (c3 + 0.0002) * (c3 + 1.0002) / 2)
        curvature = log_moment * (log_moment / 4 + 1) / (c3 + 1.0002)
        excess = np.sqrt(2401 * (dated**2)[n] * curvature**4 * (c3 + 0.0002)**2 * (c3 + 1.0002)**2 / (4 * log_moment**2)
            + 1)
        curvature_1, normal = curvature / np.sqrt(excess), shocks[0][n] * c2 / np.sqrt(step)[n]
        narrowing, y2 = np.log1p(curvature_1), curvature_1 * (c3 + 1.0002)
        log_variance = (2 * log_moment + np.log1p(y2) - narrowing * (c3 + 1.0002)) / ((c3 + 0.0002) * (c3 + 1.0002))
        stretch = log_variance * (y2 + 1)
        slope = np.sqrt(stretch * (curvature_1 + 1))
        log_factor = narrowing / 2 + normal * (slope - curvature_1 * normal / 2) - stretch / 2
        next_log_S = log_S + log_factor + (step * (rate - dividend))[n]
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S = next_log_S
    log_S_at_dates = stacked(log_S_at_dates)
    edge_slope_0 = 16 - 16 * elasticity
    c4 = np.minimum(0.25, (1 / (1000000 * t[-1]) + np.power(spot, 2 * elasticity - 2) * volatility**2) * mean_step)
    edge_1 = edge_slope_0 * np.log(spot) + 8 * np.log(0.125 * c4)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    return paths_first(np.maximum(S[-1] - K, 0), W)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, elasticity: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, elasticity: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [pathwise, weight, weight_2], **locals())

def gamma(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, elasticity: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is gamma."""
    return _estimate("gamma", [pathwise_without_noise, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, elasticity: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [pathwise, weight, weight_2], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, elasticity: float,
        K: float, dividend: float = 0.0) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    spot, rate, dividend, elasticity, volatility, K = np.array([spot, rate, dividend, elasticity, volatility, K],
        float)[:, None]
    W, ends = paths_last(W, t)
    step, kept = np.diff(ends, axis=0, prepend=0), np.flatnonzero((ends[:, 0] == ends[-1]))
    t = ends[kept]
    dated, shocks, now = 1.0 * np.isin(ends, t), np.diff(W, axis=-2, prepend=0)[None], ends - step
    share, mean_step = step / (t[following(t[:, 0], ends)] - now), ends[-1] / len(ends)
    require(np.isfinite(spot * (rate - dividend)),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(np.power(np.maximum(spot, 0), elasticity) * volatility),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(spot > 0, "the state S only scales itself, so it must start above 0")
    c1, c4 = np.heaviside(1e-30 - np.abs(volatility), 0) / 5e+29, 2 * np.maximum(1 - elasticity, 0)
    c2, c7 = 1 - 2 * np.heaviside(-volatility - c1, 0), (c4 + 0.0002) * (c4 + 1.0002)
    log_S, weight_13, log_S_15, log_S_at_dates = np.log(spot), 0, 1 / spot, []
    for n in range(len(ends)):
        y1 = np.exp((2 - 2 * elasticity) * (log_S + (step * (rate - dividend) / 2)[n]))
        c3 = step[n] * c2**2
        y2 = y1 / (c3 * (volatility + c1)**2) + 0.0033333333333333335
        relative_variance = 1 / y2
        y3 = relative_variance * (c4 + 0.0002) * (c4 + 1.0002) / 2
        c5, log_moment = 2401 * (dated**2)[n], np.log1p(y3)
        y4, y6 = log_moment / 4 + 1, log_moment**2
        curvature = log_moment * y4 / (c4 + 1.0002)
        y5 = curvature**4
        excess = np.sqrt(c5 * y5 * (c4 + 0.0002)**2 * (c4 + 1.0002)**2 / (4 * y6) + 1)
        c6, y7, y8 = np.sqrt(step)[n], np.sqrt(excess), shocks[0][n]
        curvature_1, normal = curvature / y7, y8 * c2 / c6
        narrowing, y11, y9 = np.log1p(curvature_1), curvature_1 + 1, curvature_1 * (c4 + 1.0002)
        log_variance, y10 = (2 * log_moment + np.log1p(y9) - narrowing * (c4 + 1.0002)) / c7, y9 + 1
        stretch, y12 = log_variance * y10, curvature_1 * normal
        slope = np.sqrt(stretch * y11)
        normal_1, y13 = (c2 / np.sqrt(step))[n], slope - y12 / 2
        log_factor, log_factor_1 = narrowing / 2 + normal * y13 - stretch / 2, normal_1 * y13 - y12 * normal_1 / 2
        next_log_S = log_S + log_factor + (step * (rate - dividend))[n]
        relative_variance_12 = -log_S_15 * y1 * (2 - 2 * elasticity) / (c3 * y2**2 * (volatility + c1)**2)
        log_moment_12 = relative_variance_12 * (c4 + 0.0002) * (c4 + 1.0002) / (2 * (y3 + 1))
        curvature_24 = (log_moment * log_moment_12 / 4 + log_moment_12 * y4) / (c4 + 1.0002)
        y14 = 4 * curvature**3 * curvature_24 / y6 - 2 * y5 * log_moment_12 / log_moment**3
        excess_12 = c5 * (c4 + 0.0002)**2 * (c4 + 1.0002)**2 * y14 / (8 * excess)
        curvature_25 = curvature_24 / y7 - curvature * excess_12 / (2 * y7**3)
        narrowing_12 = curvature_25 / y11
        y15 = narrowing_12 / 2
        log_variance_12 = (2 * log_moment_12 + narrowing_12 * (-c4 - 1.0002) + curvature_25 * (c4 + 1.0002) / y10) / c7
        stretch_12, y16 = log_variance_12 * y10 + curvature_25 * log_variance * (c4 + 1.0002), curvature_25 * normal
        slope_12, y17, y19 = 0.5 * (curvature_25 * stretch + stretch_12 * y11) / slope, y16 / 2, stretch_12 / 2
        y18, y20 = slope_12 - y17, 1 - (1 - share)[n] / (2 * log_variance + 1)
        log_factor_27 = y15 + normal * y18 - y19
        next_log_S_27 = log_S_15 + log_factor_27
        gap_20, steering = next_log_S_27 * y20, log_factor_1**2 + curvature_1**2 * ((1.00001 - dated)**2)[n] / step[n]
        log_factor_28, steering_22 = normal_1 * y18 - y16 * normal_1 / 2, gap_20 / steering
        gap_21, log_factor_3, push_20 = log_factor_28 * y20, -normal_1**2 * curvature_1, log_factor_1 * steering_22
        steering_2 = 2 * log_factor_1 * log_factor_3
        normal_5, steering_23 = -push_20 * c2 / c6, gap_21 / steering - gap_20 * steering_2 / steering**2
        push_21 = log_factor_1 * steering_23 + log_factor_3 * steering_22
        y21 = weight_13 + y8 * push_20 / step[n] - push_21
        log_factor_31 = y15 + normal * (slope_12 - curvature_1 * normal_5 / 2 - y17) + normal_5 * y13 - y19
        next_log_S_31 = log_S_15 + log_factor_31
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, weight_13, log_S_15 = next_log_S, y21, next_log_S_31
    log_S_at_dates = stacked(log_S_at_dates)
    depth_2, edge_slope_0 = 800 * np.heaviside(1 - elasticity, 0), 16 - 16 * elasticity
    c8 = np.minimum(0.25, (1 / (1000000 * t[-1]) + np.power(spot, 2 * elasticity - 2) * volatility**2) * mean_step)
    edge_1 = edge_slope_0 * np.log(spot) + 8 * np.log(0.125 * c8)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    y22 = np.maximum(np.abs(K - S[-1]) - S[-1] / 1000000000 - np.abs(K) / 1000000000, 0) + 1
    require(y22 - np.heaviside(-np.abs(volatility), 1) > 0,
        "the Greek does not exist, since there is no noise and S(T) - K is exactly 0")
    require(volatility**2 > 0, "the price has no noise today, and a weight needs some")
    return paths_first(weight_13, W)

def gamma_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, elasticity: float,
        K: float, dividend: float = 0.0) -> np.ndarray:
    """The π for which gamma = E[discount · payoff · π]."""
    spot, rate, dividend, elasticity, volatility, K = np.array([spot, rate, dividend, elasticity, volatility, K],
        float)[:, None]
    W, ends = paths_last(W, t)
    step, kept = np.diff(ends, axis=0, prepend=0), np.flatnonzero((ends[:, 0] == ends[-1]))
    t = ends[kept]
    dated, shocks, now = 1.0 * np.isin(ends, t), np.diff(W, axis=-2, prepend=0)[None], ends - step
    share, mean_step = step / (t[following(t[:, 0], ends)] - now), ends[-1] / len(ends)
    require(np.isfinite(spot * (rate - dividend)),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(np.power(np.maximum(spot, 0), elasticity) * volatility),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(spot > 0, "the state S only scales itself, so it must start above 0")
    c1, c5 = np.heaviside(1e-30 - np.abs(volatility), 0) / 5e+29, 2 * np.maximum(1 - elasticity, 0)
    c2, c8 = 1 - 2 * np.heaviside(-volatility - c1, 0), (c5 + 0.0002) * (c5 + 1.0002)
    log_S, weight_15, weight_13, weight_14 = np.log(spot), 0, 0, 0
    log_S_20, log_S_15, log_S_16, log_S_at_dates = -1 / spot**2, 1 / spot, 1 / spot, []
    for n in range(len(ends)):
        c3, y1 = step[n] * c2**2, log_S + (step * (rate - dividend) / 2)[n]
        c4, y2 = c3 * (volatility + c1)**2, np.exp((2 - 2 * elasticity) * y1)
        y3 = y2 / c4 + 0.0033333333333333335
        relative_variance = 1 / y3
        y4 = relative_variance * (c5 + 0.0002) * (c5 + 1.0002) / 2
        c6, log_moment = 2401 * (dated**2)[n], np.log1p(y4)
        y5, y7 = log_moment / 4 + 1, log_moment**2
        curvature = log_moment * y5 / (c5 + 1.0002)
        y6 = curvature**4
        excess = np.sqrt(c6 * y6 * (c5 + 0.0002)**2 * (c5 + 1.0002)**2 / (4 * y7) + 1)
        c7, y8, y9 = np.sqrt(step)[n], np.sqrt(excess), shocks[0][n]
        curvature_1, normal = curvature / y8, y9 * c2 / c7
        narrowing, y10, y12 = np.log1p(curvature_1), curvature_1 * (c5 + 1.0002), curvature_1 + 1
        log_variance, y11 = (2 * log_moment + np.log1p(y10) - narrowing * (c5 + 1.0002)) / c8, y10 + 1
        stretch, y13 = log_variance * y11, curvature_1 * normal
        slope = np.sqrt(stretch * y12)
        normal_1, y14, y15 = (c2 / np.sqrt(step))[n], slope - y13 / 2, y3**2
        log_factor, log_factor_1 = narrowing / 2 + normal * y14 - stretch / 2, normal_1 * y14 - y13 * normal_1 / 2
        next_log_S = log_S + log_factor + (step * (rate - dividend))[n]
        y17 = log_S_20 * y2 / y15 + log_S_15 * log_S_16 * y2 * (2 - 2 * elasticity) / y15
        y16 = 2 * log_S_15 * log_S_16 * np.exp(2 * (2 - 2 * elasticity) * y1) * (2 - 2 * elasticity)
        relative_variance_19 = -(2 - 2 * elasticity) * (y17 - y16 / (c3 * y3**3 * (volatility + c1)**2)) / c4
        y18, y19 = y4 + 1, c3 * y15 * (volatility + c1)**2
        relative_variance_12 = -log_S_15 * y2 * (2 - 2 * elasticity) / y19
        relative_variance_13, y21 = -log_S_16 * y2 * (2 - 2 * elasticity) / y19, 2 * y18
        y20 = relative_variance_12 * relative_variance_13 * (c5 + 0.0002) * (c5 + 1.0002) / (2 * y18**2)
        log_moment_19 = c8 * (relative_variance_19 / y18 - y20) / 2
        log_moment_12 = relative_variance_12 * (c5 + 0.0002) * (c5 + 1.0002) / y21
        log_moment_13, y22 = relative_variance_13 * (c5 + 0.0002) * (c5 + 1.0002) / y21, curvature**3
        curvature_38 = (log_moment * log_moment_19 / 4 + log_moment_12 * log_moment_13 / 2 + log_moment_19 * y5) / (c5
            + 1.0002)
        c9, y23, y24, y25 = c6 * (c5 + 0.0002)**2 * (c5 + 1.0002)**2, 4 * y22, 2 * y6, log_moment**3
        curvature_24, y27 = (log_moment * log_moment_12 / 4 + log_moment_12 * y5) / (c5 + 1.0002), 8 * excess
        y26 = c9 * (y23 * curvature_24 / y7 - y24 * log_moment_12 / y25)
        curvature_26, excess_12 = (log_moment * log_moment_13 / 4 + log_moment_13 * y5) / (c5 + 1.0002), y26 / y27
        y28 = y23 * curvature_26 / y7 - y24 * log_moment_13 / y25
        excess_13, y30 = c9 * y28 / y27, 8 * y22
        y29 = y23 * curvature_38 / y7 + 12 * curvature**2 * curvature_24 * curvature_26 / y7
        y31 = y29 + 6 * y6 * log_moment_12 * log_moment_13 / log_moment**4 - y24 * log_moment_19 / y25
        y32 = (y31 - y30 * curvature_24 * log_moment_13 / y25 - y30 * curvature_26 * log_moment_12 / y25) / excess
        excess_19, y33 = c9 * (y32 - y26 * y28 / (8 * excess**3)) / 8, 2 * y8**3
        y34 = curvature_38 / y8 + 3 * curvature * excess_12 * excess_13 / (4 * y8**5) - curvature * excess_19 / y33
        curvature_39 = y34 - curvature_24 * excess_13 / y33 - curvature_26 * excess_12 / y33
        curvature_25 = curvature_24 / y8 - curvature * excess_12 / y33
        curvature_27 = curvature_26 / y8 - curvature * excess_13 / y33
        narrowing_13, y35 = curvature_27 / y12, curvature_25 * curvature_27
        narrowing_19 = curvature_39 / y12 - y35 / y12**2
        narrowing_12, y36 = curvature_25 / y12, narrowing_19 / 2
        log_variance_13 = (2 * log_moment_13 + narrowing_13 * (-c5 - 1.0002) + curvature_27 * (c5 + 1.0002) / y11) / c8
        stretch_13 = log_variance_13 * y11 + curvature_27 * log_variance * (c5 + 1.0002)
        log_variance_12 = (2 * log_moment_12 + narrowing_12 * (-c5 - 1.0002) + curvature_25 * (c5 + 1.0002) / y11) / c8
        stretch_12 = log_variance_12 * y11 + curvature_25 * log_variance * (c5 + 1.0002)
        y37 = (c5 + 1.0002) * (curvature_39 / y11 - y35 * (c5 + 1.0002) / y11**2)
        log_variance_19 = (2 * log_moment_19 + narrowing_19 * (-c5 - 1.0002) + y37) / c8
        y38 = log_variance_19 * y11 + (c5 + 1.0002) * (curvature_25 * log_variance_13 + curvature_39 * log_variance)
        stretch_19 = y38 + curvature_27 * log_variance_12 * (c5 + 1.0002)
        y39 = 0.5 * (curvature_25 * stretch_13 + curvature_27 * stretch_12 + curvature_39 * stretch + stretch_19 * y12)
        y40, y41 = curvature_25 * stretch + stretch_12 * y12, curvature_27 * stretch + stretch_13 * y12
        slope_13, slope_19, y42 = 0.5 * y41 / slope, y39 / slope - 0.25 * y40 * y41 / slope**3, narrowing_13 / 2
        y43, y46 = curvature_27 * normal, stretch_13 / 2
        y44 = y43 / 2
        y45, y47 = slope_13 - y44, 2 * log_variance + 1
        c10, log_factor_29, y48 = ((1.00001 - dated)**2)[n], y42 + normal * y45 - y46, 1 - (1 - share)[n] / y47
        next_log_S_29, steering = log_S_16 + log_factor_29, log_factor_1**2 + curvature_1**2 * c10 / step[n]
        gap_22 = next_log_S_29 * y48
        steering_24 = gap_22 / steering
        push_22 = log_factor_1 * steering_24
        normal_16, y51 = -push_22 * c2 / c7, curvature_39 * normal
        slope_12, y49, y52, y54 = 0.5 * y40 / slope, curvature_25 * normal_16, y51 / 2, curvature_25 * normal
        y50, y55, y57 = y49 / 2, y54 / 2, stretch_19 / 2
        y53, y56, y58, y59 = slope_19 - y50 - y52, slope_12 - y55, 2 * log_variance_13, narrowing_12 / 2
        c11, log_factor_59, y60 = (share - 1)[n], y36 + normal * y53 + normal_16 * y56 - y57, stretch_12 / 2
        log_factor_27, next_log_S_59, y61 = y59 + normal * y56 - y60, log_S_20 + log_factor_59, y47**2
        next_log_S_27, y62, y63 = log_S_15 + log_factor_27, 2 * log_factor_1, curvature_1 * normal_16
        gap_20, gap_33 = next_log_S_27 * y48, next_log_S_59 * y48 - y58 * next_log_S_27 * c11 / y61
        y64, y65 = slope_13 - y63 / 2 - y44, steering**2
        log_factor_57, steering_22 = normal_1 * y64 - normal_1 * (y63 + y43) / 2, gap_20 / steering
        steering_40 = y62 * log_factor_57 + 2 * curvature_1 * curvature_27 * c10 / step[n]
        push_20, steering_43 = log_factor_1 * steering_22, gap_33 / steering - gap_20 * steering_40 / y65
        c12, push_33 = normal_1**2, log_factor_1 * steering_43 + log_factor_57 * steering_22
        log_factor_28, log_factor_58 = normal_1 * y56 - y54 * normal_1 / 2, normal_1 * y53 - normal_1 * (y49 + y51) / 2
        gap_32, log_factor_3 = log_factor_58 * y48 - y58 * log_factor_28 * c11 / y61, -c12 * curvature_1
        gap_21, log_factor_60, steering_2 = log_factor_28 * y48, -c12 * curvature_27, y62 * log_factor_3
        steering_41 = y62 * log_factor_60 + 2 * log_factor_3 * log_factor_57
        y66 = gap_32 / steering + 2 * gap_20 * steering_2 * steering_40 / steering**3 - gap_20 * steering_41 / y65
        steering_42 = y66 - gap_21 * steering_40 / y65 - gap_33 * steering_2 / y65
        steering_23 = gap_21 / steering - gap_20 * steering_2 / y65
        y67 = log_factor_1 * steering_42 + log_factor_3 * steering_43 + log_factor_57 * steering_23
        push_21, push_32 = log_factor_1 * steering_23 + log_factor_3 * steering_22, y67 + log_factor_60 * steering_22
        y68 = weight_15 + (y9 * push_33 - push_20 * push_22) / step[n] - push_32
        log_factor_30, y69 = normal_1 * y45 - y43 * normal_1 / 2, weight_13 + y9 * push_20 / step[n] - push_21
        gap_23 = log_factor_30 * y48
        normal_17, steering_25 = -push_33 * c2 / c7, gap_23 / steering - gap_22 * steering_2 / y65
        normal_5, push_23 = -push_20 * c2 / c7, log_factor_1 * steering_25 + log_factor_3 * steering_24
        y70, y71 = weight_14 + y9 * push_22 / step[n] - push_23, slope_12 - curvature_1 * normal_5 / 2 - y55
        y72 = y36 + normal * (slope_19 - curvature_1 * normal_17 / 2 - y50 - curvature_27 * normal_5 / 2 - y52)
        log_factor_62 = y72 + normal_16 * y71 + normal_17 * y14 + normal_5 * y64 - y57
        log_factor_31, next_log_S_62 = y59 + normal * y71 + normal_5 * y14 - y60, log_S_20 + log_factor_62
        log_factor_61, next_log_S_31 = y42 + normal * y64 + normal_16 * y14 - y46, log_S_15 + log_factor_31
        next_log_S_61 = log_S_16 + log_factor_61
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, weight_15, weight_13, weight_14 = next_log_S, y68, y69, y70
        log_S_20, log_S_15, log_S_16 = next_log_S_62, next_log_S_31, next_log_S_61
    log_S_at_dates = stacked(log_S_at_dates)
    depth_2, edge_slope_0 = 800 * np.heaviside(1 - elasticity, 0), 16 - 16 * elasticity
    c13 = np.minimum(0.25, (1 / (1000000 * t[-1]) + np.power(spot, 2 * elasticity - 2) * volatility**2) * mean_step)
    edge_1 = edge_slope_0 * np.log(spot) + 8 * np.log(0.125 * c13)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    y73 = np.maximum(np.abs(K - S[-1]) - S[-1] / 1000000000 - np.abs(K) / 1000000000, 0) + 1
    require(y73 - np.heaviside(-np.abs(volatility), 1) > 0,
        "the Greek does not exist, since there is no noise and S(T) - K is exactly 0")
    require(volatility**2 > 0, "the price has no noise today, and a weight needs some")
    return paths_first(weight_15 + weight_13 * weight_14, W)

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, elasticity: float,
        K: float, dividend: float = 0.0) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    spot, rate, dividend, elasticity, volatility, K = np.array([spot, rate, dividend, elasticity, volatility, K],
        float)[:, None]
    W, ends = paths_last(W, t)
    step, kept = np.diff(ends, axis=0, prepend=0), np.flatnonzero((ends[:, 0] == ends[-1]))
    t = ends[kept]
    dated, shocks, now = 1.0 * np.isin(ends, t), np.diff(W, axis=-2, prepend=0)[None], ends - step
    share, mean_step = step / (t[following(t[:, 0], ends)] - now), ends[-1] / len(ends)
    require(np.isfinite(spot * (rate - dividend)),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(np.power(np.maximum(spot, 0), elasticity) * volatility),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(spot > 0, "the state S only scales itself, so it must start above 0")
    c1, c4 = np.heaviside(1e-30 - np.abs(volatility), 0) / 5e+29, 2 * np.maximum(1 - elasticity, 0)
    c2, c7 = 1 - 2 * np.heaviside(-volatility - c1, 0), (c4 + 0.0002) * (c4 + 1.0002)
    log_S, weight_16, log_S_17, log_S_at_dates = np.log(spot), 0, 0, []
    for n in range(len(ends)):
        y1 = np.exp((2 - 2 * elasticity) * (log_S + (step * (rate - dividend) / 2)[n]))
        c3 = step[n] * c2**2
        y2 = y1 / (c3 * (volatility + c1)**2) + 0.0033333333333333335
        relative_variance = 1 / y2
        y3 = relative_variance * (c4 + 0.0002) * (c4 + 1.0002) / 2
        c5, log_moment = 2401 * (dated**2)[n], np.log1p(y3)
        y4, y6 = log_moment / 4 + 1, log_moment**2
        curvature = log_moment * y4 / (c4 + 1.0002)
        y5 = curvature**4
        excess = np.sqrt(c5 * y5 * (c4 + 0.0002)**2 * (c4 + 1.0002)**2 / (4 * y6) + 1)
        c6, y7, y8 = np.sqrt(step)[n], np.sqrt(excess), shocks[0][n]
        curvature_1, normal = curvature / y7, y8 * c2 / c6
        narrowing, y11, y9 = np.log1p(curvature_1), curvature_1 + 1, curvature_1 * (c4 + 1.0002)
        log_variance, y10 = (2 * log_moment + np.log1p(y9) - narrowing * (c4 + 1.0002)) / c7, y9 + 1
        stretch, y12 = log_variance * y10, curvature_1 * normal
        slope = np.sqrt(stretch * y11)
        normal_1, y13 = (c2 / np.sqrt(step))[n], slope - y12 / 2
        log_factor, log_factor_1 = narrowing / 2 + normal * y13 - stretch / 2, normal_1 * y13 - y12 * normal_1 / 2
        next_log_S = log_S + log_factor + (step * (rate - dividend))[n]
        y14 = (log_S_17 * y1 * (2 - 2 * elasticity) / (volatility + c1)**2 - 2 * y1 / (volatility
            + c1)**3) / (c3 * y2**2)
        relative_variance_14 = -y14
        log_moment_14 = relative_variance_14 * (c4 + 0.0002) * (c4 + 1.0002) / (2 * (y3 + 1))
        curvature_28 = (log_moment * log_moment_14 / 4 + log_moment_14 * y4) / (c4 + 1.0002)
        y15 = 4 * curvature**3 * curvature_28 / y6 - 2 * y5 * log_moment_14 / log_moment**3
        excess_14 = c5 * (c4 + 0.0002)**2 * (c4 + 1.0002)**2 * y15 / (8 * excess)
        curvature_29 = curvature_28 / y7 - curvature * excess_14 / (2 * y7**3)
        narrowing_14 = curvature_29 / y11
        y16 = narrowing_14 / 2
        log_variance_14 = (2 * log_moment_14 + narrowing_14 * (-c4 - 1.0002) + curvature_29 * (c4 + 1.0002) / y10) / c7
        stretch_14, y17 = log_variance_14 * y10 + curvature_29 * log_variance * (c4 + 1.0002), curvature_29 * normal
        slope_14, y18, y20 = 0.5 * (curvature_29 * stretch + stretch_14 * y11) / slope, y17 / 2, stretch_14 / 2
        y19, y21 = slope_14 - y18, 1 - (1 - share)[n] / (2 * log_variance + 1)
        log_factor_32 = y16 + normal * y19 - y20
        next_log_S_32 = log_S_17 + log_factor_32
        gap_24, steering = next_log_S_32 * y21, log_factor_1**2 + curvature_1**2 * ((1.00001 - dated)**2)[n] / step[n]
        log_factor_33, steering_26 = normal_1 * y19 - y17 * normal_1 / 2, gap_24 / steering
        gap_25, log_factor_3, push_24 = log_factor_33 * y21, -normal_1**2 * curvature_1, log_factor_1 * steering_26
        steering_2 = 2 * log_factor_1 * log_factor_3
        normal_18, steering_27 = -push_24 * c2 / c6, gap_25 / steering - gap_24 * steering_2 / steering**2
        push_25 = log_factor_1 * steering_27 + log_factor_3 * steering_26
        y22 = weight_16 + y8 * push_24 / step[n] - push_25
        log_factor_63 = y16 + normal * (slope_14 - curvature_1 * normal_18 / 2 - y18) + normal_18 * y13 - y20
        next_log_S_63 = log_S_17 + log_factor_63
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, weight_16, log_S_17 = next_log_S, y22, next_log_S_63
    log_S_at_dates = stacked(log_S_at_dates)
    depth_2, edge_slope_0 = 800 * np.heaviside(1 - elasticity, 0), 16 - 16 * elasticity
    c8 = np.minimum(0.25, (1 / (1000000 * t[-1]) + np.power(spot, 2 * elasticity - 2) * volatility**2) * mean_step)
    edge_1 = edge_slope_0 * np.log(spot) + 8 * np.log(0.125 * c8)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    y23 = np.maximum(np.abs(K - S[-1]) - S[-1] / 1000000000 - np.abs(K) / 1000000000, 0) + 1
    require(y23 - np.heaviside(-np.abs(volatility), 1) > 0,
        "the Greek does not exist, since there is no noise and S(T) - K is exactly 0")
    require(volatility**2 > 0, "the price has no noise today, and a weight needs some")
    return paths_first(weight_16, W)

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, elasticity, K, dividend):
    """By the first of these estimators that is valid for the numbers."""
    K, dividend, elasticity, rate, spot, volatility = np.array([K, dividend, elasticity, rate, spot, volatility],
        float)[:, None]
    W, ends = paths_last(W, t)
    kept = np.flatnonzero((ends[:, 0] == ends[-1]))
    t, size_l, step = ends[kept], len(ends), np.diff(ends, axis=0, prepend=0)
    now = ends - step
    share, dated, mean_step = step / (t[following(t[:, 0], ends)] - now), 1.0 * np.isin(ends, t), ends[-1] / len(ends)
    width_delta, width_vega, spread_0, shocks = np.ones(1), np.ones(1), np.ones(1), np.diff(W, axis=-2, prepend=0)[None]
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

def following(times, t):
    """For each of t, the first of these times that is not before it, or else the last."""
    return np.minimum(np.searchsorted(times, t[:, 0] - 1e-9), len(times) - 1)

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

def pathwise(K, dividend, elasticity, rate, spot, volatility, t, size_l, step, dated, mean_step, shocks, **_):
    """For `malliavin run`. No weight is spent."""
    c2 = np.maximum(1.0 - elasticity, 0.0)
    c3, c4 = 1.0 / (2.0 * c2 + 1.0002), 0.5 * (0.0002 + 2.0 * c2) * (2.0 * c2 + 1.0002)
    c5 = volatility + 2e-30 * np.heaviside(1e-30 - np.abs(volatility), 0.0)
    c6, c9 = 1.0 - 2.0 * np.heaviside(-c5, 0.0), 1.0 / ((0.0002 + 2.0 * c2) * (2.0 * c2 + 1.0002))
    log_S, growth, weight1, log_S_2 = np.log(spot), 0.0, 0.0, 1.0 / spot
    weight_2_1, log_S_6, log_S_at_dates = 0.0, 0.0, []
    for n in range(size_l):
        c1, c7 = ((rate - dividend) * step)[n], c6**2 * c5**2 * step[n]
        x1 = np.exp((2.0 - elasticity * 2.0) * (((rate - dividend) * 0.5 * step)[n] + log_S))
        x2 = 0.0033333333333333335 + 1.0 / c7 * x1
        relative_variance = 1.0 / x2
        x3 = c4 * relative_variance
        log_moment = np.log1p(x3)
        x4, c8 = 0.25 * log_moment, (dated**2)[n]
        x5 = 1.0 + x4
        curvature, x8 = c3 * log_moment * x5, log_moment**2
        x6 = curvature**2
        x7 = x6**2
        excess = np.sqrt(1.0 + 600.25 * (0.0002 + 2.0 * c2)**2 * (2.0 * c2 + 1.0002)**2 * c8 * x7 / x8)
        x9 = np.sqrt(excess)
        curvature_1 = curvature / x9
        narrowing, x10, c10 = np.log1p(curvature_1), (2.0 * c2 + 1.0002) * curvature_1, c6 / np.sqrt(step)[n]
        x11, log_variance = 1.0 + x10, c9 * (2.0 * log_moment - (2.0 * c2 + 1.0002) * narrowing + np.log1p(x10))
        stretch, x12, x13, x14 = x11 * log_variance, shocks[0][n], 1.0 + curvature_1, 0.5 * curvature_1
        normal, slope = c10 * x12, np.sqrt(stretch * x13)
        x15, x16, normal_1, c12 = slope - x14 * normal, c1 + growth, (c6 / np.sqrt(step))[n], (step**2)[n]
        log_factor, c11, x17 = 0.5 * narrowing - 0.5 * stretch + normal * x15, 0.5 * normal_1, log_variance**2
        next_log_S, log_factor_1, x19 = c1 + log_S + log_factor, normal_1 * x15 - c11 * curvature_1 * normal, x2**2
        x18 = 2.0 * (t[-1] * c2**2)**2 / c12 * (x17 * log_variance)
        relative_variance_1, x20, x21 = -(2.0 - elasticity * 2.0) / c7 * x1 * log_S_2 / x19, 1.0 + x3, 0.5 * curvature
        log_moment_1, x22, x23, x24 = c4 * relative_variance_1 / x20, x6 * curvature, 2.0 * x7, x8 * log_moment
        curvature_2, x25 = c3 * (x5 * log_moment_1 + x4 * log_moment_1), x9**2 * x9
        c13 = (0.0002 + 2.0 * c2)**2 * (2.0 * c2 + 1.0002)**2 * 300.125 * c8
        excess_1 = c13 * (4.0 * curvature_2 * x22 / x8 - x23 * log_moment_1 / x24) / excess
        curvature_3 = curvature_2 / x9 - x21 * excess_1 / x25
        narrowing_1, x27 = curvature_3 / x13, (2.0 * c2 + 1.0002) * log_variance
        x26 = 2.0 * log_moment_1 + (-(2.0 * c2 + 1.0002)) * narrowing_1
        log_variance_1, x28 = c9 * (x26 + (2.0 * c2 + 1.0002) * curvature_3 / x11), 0.5 * normal
        stretch_1, x30 = x11 * log_variance_1 + x27 * curvature_3, c11 * normal
        slope_1, x31 = 0.5 * (x13 * stretch_1 + stretch * curvature_3) / slope, 1.0 + (t[-1] * c2**2)**2 / c12 * x17
        x29, x32 = slope_1 - x28 * curvature_3, x31 * (1.0 + x18 / x31)
        log_factor_4, x33 = normal_1 * x29 - x30 * curvature_3, 0.5 * narrowing_1 - 0.5 * stretch_1
        gap_1, log_factor_2 = x18 * log_factor_4 / x32, x33 + normal * x29
        steering = log_factor_1**2 + ((1.00001 - dated)**2)[n] / step[n] * curvature_1**2
        next_log_S_2, log_factor_3, x34 = log_S_2 + log_factor_2, -normal_1**2 * curvature_1, steering**2
        gap, steering_2, x35 = x18 * next_log_S_2 / x32, 2.0 * log_factor_1 * log_factor_3, 1.0 / step[n] * x12
        steering_3, steering_1 = gap_1 / steering - gap * steering_2 / x34, gap / steering
        push_1, push = log_factor_1 * steering_3 + log_factor_3 * steering_1, log_factor_1 * steering_1
        x36, normal_2 = weight1 - push_1 + x35 * push, -c10 * push
        log_factor_5 = x33 + x15 * normal_2 + normal * (x29 - x14 * normal_2)
        next_log_S_5 = log_S_2 + log_factor_5
        x37 = (2.0 - elasticity * 2.0) / c5**2 * x1 * log_S_6 - 2.0 / (c5**2 * c5) * x1
        relative_variance_3 = -1.0 / (c6**2 * step[n]) * x37 / x19
        log_moment_3 = c4 * relative_variance_3 / x20
        curvature_6 = c3 * (x5 * log_moment_3 + x4 * log_moment_3)
        excess_3 = c13 * (4.0 * x22 * curvature_6 / x8 - x23 * log_moment_3 / x24) / excess
        curvature_7 = curvature_6 / x9 - x21 * excess_3 / x25
        narrowing_3 = curvature_7 / x13
        x38 = 2.0 * log_moment_3 + (-(2.0 * c2 + 1.0002)) * narrowing_3
        log_variance_3 = c9 * (x38 + (2.0 * c2 + 1.0002) * curvature_7 / x11)
        stretch_3 = x11 * log_variance_3 + x27 * curvature_7
        slope_3 = 0.5 * (x13 * stretch_3 + stretch * curvature_7) / slope
        x39, x40 = slope_3 - x28 * curvature_7, 0.5 * narrowing_3 - 0.5 * stretch_3
        log_factor_8, log_factor_7 = normal_1 * x39 - x30 * curvature_7, x40 + normal * x39
        gap_3, next_log_S_7 = x18 * log_factor_8 / x32, log_S_6 + log_factor_7
        gap_2 = x18 * next_log_S_7 / x32
        steering_5, steering_4 = gap_3 / steering - steering_2 * gap_2 / x34, gap_2 / steering
        push_3, push_2 = log_factor_1 * steering_5 + log_factor_3 * steering_4, log_factor_1 * steering_4
        x41, normal_6 = weight_2_1 - push_3 + x35 * push_2, -c10 * push_2
        log_factor_34 = x40 + x15 * normal_6 + normal * (x39 - x14 * normal_6)
        next_log_S_34 = log_S_6 + log_factor_34
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, growth, weight1, log_S_2 = next_log_S, x16, x36, next_log_S_5
        weight_2_1, log_S_6 = x41, next_log_S_34
    log_S_at_dates = stacked(log_S_at_dates)
    c14, edge_slope_0 = np.heaviside(1.0 - elasticity, 0.0), 16.0 - elasticity * 16.0
    depth_2 = 800.0 * c14
    c15 = np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, elasticity * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_1 = 8.0 * np.log(0.125 * c15) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x42 = S[-1] - K
    x43 = np.exp(-rate * t[-1]) * np.maximum(x42, 0.0)
    yield "price", x43
    c16 = c14 + np.heaviside(1.0 - elasticity, 1.0) * np.heaviside(elasticity - 1.0, 1.0)
    x44 = np.exp(log_S - growth)
    x45 = 1.0 / spot * x44
    x46 = c16 * (x45 - 1.0)
    yield "martingale.0", x46
    x47, x49 = edge_1 - edge_slope_0 * log_S, np.heaviside(x42, 0.0)
    x48, x50 = phi(x47), np.exp(log_S - depth_2 * ndtr(x47))
    x51 = np.exp(-rate * t[-1]) * (log_S_2 + depth_2 * edge_slope_0 * log_S_2 * x48) * x49 * x50
    yield "delta", x43 * weight1 + x51
    yield "martingale.1", c16 * (x45 * log_S_2 - 1.0 / spot**2 * x44) + x46 * weight1
    yield "martingale.2", weight1
    x52 = np.exp(-rate * t[-1]) * x49 * x50 * (log_S_6 + depth_2 * edge_slope_0 * x48 * log_S_6)
    yield "vega", x43 * weight_2_1 + x52
    yield "martingale.3", x46 * weight_2_1 + c16 / spot * x44 * log_S_6
    yield "martingale.4", weight_2_1

def pathwise_without_noise(K, dividend, elasticity, rate, spot, volatility, t, size_l, step, dated, mean_step, shocks,
        **_):
    """For `malliavin run`. No weight is spent."""
    c1 = 2.0 * np.maximum(1.0 - elasticity, 0.0)
    c2, c9 = 0.5 * (0.0002 + c1) * (c1 + 1.0002), 1.0 / ((0.0002 + c1) * (c1 + 1.0002))
    c3 = volatility + 2e-30 * np.heaviside(1e-30 - np.abs(volatility), 0.0)
    c4, c11, edge_slope_0 = 1.0 - 2.0 * np.heaviside(-c3, 0.0), 2.0 * (2.0 - elasticity * 2.0), 16.0 - 16.0 * elasticity
    log_S_1, log_S, log_S_4, growth = 1.0 / spot, np.log(spot), -1.0 / spot**2, 0.0
    log_S_at_dates = []
    for n in range(size_l):
        c5, x1 = c4**2 * c3**2 * step[n], ((rate - dividend) * 0.5 * step)[n] + log_S
        x2 = np.exp((2.0 - elasticity * 2.0) * x1)
        x3 = 0.0033333333333333335 + 1.0 / c5 * x2
        relative_variance = 1.0 / x3
        x4 = c2 * relative_variance
        log_moment, c6, x7, x8 = np.log1p(x4), (2.0 - elasticity * 2.0) / c5, x3**2, 1.0 + x4
        x5, relative_variance_2, c7 = 0.25 * log_moment, -c6 * log_S_1 * x2 / x7, (dated**2)[n]
        x6, log_moment_2 = 1.0 + x5, c2 * relative_variance_2 / x8
        curvature_4 = 1.0 / (c1 + 1.0002) * (x6 * log_moment_2 + x5 * log_moment_2)
        curvature, x11 = 1.0 / (c1 + 1.0002) * log_moment * x6, log_moment**2
        x9 = curvature**2
        x10, x13, c8, x14 = x9**2, 0.5 * curvature, (0.0002 + c1)**2 * (c1 + 1.0002)**2 * 300.125 * c7, x9 * curvature
        excess, x15 = np.sqrt(1.0 + 600.25 * (0.0002 + c1)**2 * (c1 + 1.0002)**2 * c7 * x10 / x11), 2.0 * x10
        x12, x16 = np.sqrt(excess), x11 * log_moment
        x17 = 4.0 * curvature_4 * x14 / x11 - x15 * log_moment_2 / x16
        excess_2, x18, curvature_1 = c8 * x17 / excess, x12**2, curvature / x12
        x19, x20, x21 = x18 * x12, 1.0 + curvature_1, (c1 + 1.0002) * curvature_1
        curvature_5, x22, narrowing = curvature_4 / x12 - x13 * excess_2 / x19, 1.0 + x21, np.log1p(curvature_1)
        narrowing_2, x23 = curvature_5 / x20, (c1 + 1.0002) * curvature_5
        log_variance_2 = c9 * (2.0 * log_moment_2 + (-(c1 + 1.0002)) * narrowing_2 + x23 / x22)
        log_variance = c9 * (2.0 * log_moment - (c1 + 1.0002) * narrowing + np.log1p(x21))
        stretch_2, stretch = x22 * log_variance_2 + (c1 + 1.0002) * log_variance * curvature_5, x22 * log_variance
        normal, x24 = c4 / np.sqrt(step)[n] * shocks[0][n], x20 * stretch_2 + stretch * curvature_5
        slope, x25 = np.sqrt(stretch * x20), 0.5 * normal
        slope_2, c10 = 0.5 * x24 / slope, ((rate - dividend) * step)[n]
        log_factor_6 = 0.5 * narrowing_2 - 0.5 * stretch_2 + normal * (slope_2 - x25 * curvature_5)
        next_log_S_6, x26, x27 = log_S_1 + log_factor_6, log_moment_2**2, log_S_1**2
        log_factor = 0.5 * narrowing - 0.5 * stretch + normal * (slope - 0.5 * curvature_1 * normal)
        next_log_S = c10 + log_S + log_factor
        x28 = log_S_4 * x2 / x7 + (2.0 - elasticity * 2.0) * x2 * x27 / x7
        relative_variance_15 = -c6 * (x28 - c11 / c5 * x27 * np.exp(c11 * x1) / (x7 * x3))
        log_moment_15 = c2 * (relative_variance_15 / x8 - c2 * relative_variance_2**2 / x8**2)
        curvature_30 = 1.0 / (c1 + 1.0002) * (0.5 * x26 + x6 * log_moment_15 + x5 * log_moment_15)
        x29 = 4.0 * x14 * curvature_30 / x11 - x15 * log_moment_15 / x16 + 6.0 * x10 * x26 / x11**2
        x30 = x29 + 12.0 * x9 * curvature_4**2 / x11 - 16.0 * log_moment_2 * curvature_4 * x14 / x16
        excess_15, x32 = c8 * (x30 / excess - c8 * x17**2 / (excess**2 * excess)), curvature_5**2
        x31 = curvature_30 / x12 - curvature_4 * excess_2 / x19 - x13 * excess_15 / x19
        curvature_31 = x31 + 0.75 * curvature * excess_2**2 / (x18**2 * x12)
        narrowing_15 = curvature_31 / x20 - x32 / x20**2
        x33 = (c1 + 1.0002) * (curvature_31 / x22 - (c1 + 1.0002) * x32 / x22**2)
        log_variance_15 = c9 * (2.0 * log_moment_15 + (-(c1 + 1.0002)) * narrowing_15 + x33)
        x34 = (c1 + 1.0002) * (log_variance * curvature_31 + curvature_5 * log_variance_2)
        stretch_15 = x22 * log_variance_15 + x34 + x23 * log_variance_2
        x35 = 0.5 * (x20 * stretch_15 + stretch * curvature_31 + 2.0 * curvature_5 * stretch_2) / slope
        slope_15, x36 = x35 - 0.25 * x24**2 / (slope**2 * slope), c10 + growth
        log_factor_35 = 0.5 * narrowing_15 - 0.5 * stretch_15 + normal * (slope_15 - x25 * curvature_31)
        next_log_S_35 = log_S_4 + log_factor_35
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S_1, log_S, log_S_4, growth = next_log_S_6, next_log_S, next_log_S_35, x36
    log_S_at_dates = stacked(log_S_at_dates)
    c12 = np.heaviside(1.0 - elasticity, 0.0)
    depth_2, x37 = 800.0 * c12, edge_slope_0 * log_S
    c13 = np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, elasticity * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_1 = 8.0 * np.log(0.125 * c13) + edge_slope_0 * np.log(spot)
    x38 = edge_1 - x37
    x39, x40 = phi(x38), np.exp(log_S - depth_2 * ndtr(x38))
    x41 = log_S_4 + edge_slope_0 * depth_2 * (x39 * log_S_4 - edge_slope_0 * x39 * log_S_1**2 * (x37 - edge_1))
    x42 = np.exp(-t[-1] * rate) * ((log_S_1 + edge_slope_0 * depth_2 * log_S_1 * x39)**2 * x40 + x40 * x41)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    yield "gamma", x42 * np.heaviside(S[-1] - K, 0.0)
    c14 = c12 + np.heaviside(1.0 - elasticity, 1.0) * np.heaviside(elasticity - 1.0, 1.0)
    yield "martingale.0", c14 * (1.0 / spot * np.exp(log_S - growth) - 1.0)

def localized_benhamou(K, dividend, elasticity, rate, spot, volatility, t, size_l, step, share, dated, mean_step,
        width_delta, width_gamma, width_vega, spread_0, shocks, **_):
    """For `malliavin run`. Directions: each step takes back its share of the price's variation, so that none is left at
    the next date."""
    c2 = np.maximum(1.0 - elasticity, 0.0)
    c3, c4 = 1.0 / (2.0 * c2 + 1.0002), 0.5 * (0.0002 + 2.0 * c2) * (2.0 * c2 + 1.0002)
    c5 = volatility + 2e-30 * np.heaviside(1e-30 - np.abs(volatility), 0.0)
    c6, c9 = 1.0 - 2.0 * np.heaviside(-c5, 0.0), 1.0 / ((0.0002 + 2.0 * c2) * (2.0 * c2 + 1.0002))
    c19, c22 = 2.0 * (2.0 - elasticity * 2.0), np.heaviside(1.0 - elasticity, 0.0)
    log_S, growth, weight_3, weight1 = np.log(spot), 0.0, 0.0, 0.0
    log_S_2, weight_7, weight_5, weight_6 = 1.0 / spot, 0.0, 0.0, 0.0
    log_S_3, weight_1, weight_11, weight_2_1 = -1.0 / spot**2, 0.0, 0.0, 0.0
    log_S_6, log_S_7, log_S_9, log_S_10 = 0.0, 1.0 / spot, 1.0 / spot, 1.0 / spot
    log_S_18, log_S_13, log_S_at_dates = -1.0 / spot**2, 0.0, []
    for n in range(size_l):
        c1, c7, x1 = ((rate - dividend) * step)[n], c6**2 * c5**2 * step[n], ((rate - dividend) * 0.5 * step)[n] + log_S
        x2 = np.exp((2.0 - elasticity * 2.0) * x1)
        x3 = 0.0033333333333333335 + 1.0 / c7 * x2
        relative_variance = 1.0 / x3
        x4 = c4 * relative_variance
        log_moment = np.log1p(x4)
        x5, c8 = 0.25 * log_moment, (dated**2)[n]
        x6 = 1.0 + x5
        curvature, x9 = c3 * log_moment * x6, log_moment**2
        x7 = curvature**2
        x8 = x7**2
        excess = np.sqrt(1.0 + 600.25 * (0.0002 + 2.0 * c2)**2 * (2.0 * c2 + 1.0002)**2 * c8 * x8 / x9)
        x10 = np.sqrt(excess)
        curvature_1 = curvature / x10
        narrowing, x11, c10 = np.log1p(curvature_1), (2.0 * c2 + 1.0002) * curvature_1, c6 / np.sqrt(step)[n]
        x12, log_variance = 1.0 + x11, c9 * (2.0 * log_moment - (2.0 * c2 + 1.0002) * narrowing + np.log1p(x11))
        stretch, x13, x14, x15 = x12 * log_variance, shocks[0][n], 1.0 + curvature_1, 0.5 * curvature_1
        normal, slope = c10 * x13, np.sqrt(stretch * x14)
        x16, x17, normal_1, x18 = slope - x15 * normal, c1 + growth, (c6 / np.sqrt(step))[n], 1.0 + 2.0 * log_variance
        log_factor, c11 = 0.5 * narrowing - 0.5 * stretch + normal * x16, 0.5 * normal_1
        next_log_S, log_factor_1, x21 = c1 + log_S + log_factor, normal_1 * x16 - c11 * curvature_1 * normal, x3**2
        x19, c12, x22 = 1.0 - (1.0 - share)[n] / x18, (2.0 - elasticity * 2.0) / c7, 1.0 + x4
        x20 = c12 * x2
        relative_variance_4, x23 = -x20 * log_S_7 / x21, 0.5 * curvature
        log_moment_4, x24, x25, x26 = c4 * relative_variance_4 / x22, x7 * curvature, 2.0 * x8, x9 * log_moment
        curvature_8, x27 = c3 * (x6 * log_moment_4 + x5 * log_moment_4), x10**2
        c13 = (0.0002 + 2.0 * c2)**2 * (2.0 * c2 + 1.0002)**2 * 300.125 * c8
        excess_4, x28 = c13 * (4.0 * curvature_8 * x24 / x9 - x25 * log_moment_4 / x26) / excess, x27 * x10
        curvature_9 = curvature_8 / x10 - x23 * excess_4 / x28
        narrowing_4, x30 = curvature_9 / x14, (2.0 * c2 + 1.0002) * log_variance
        x29 = 2.0 * log_moment_4 + (-(2.0 * c2 + 1.0002)) * narrowing_4
        log_variance_4, x31 = c9 * (x29 + (2.0 * c2 + 1.0002) * curvature_9 / x12), 0.5 * normal
        stretch_4, x33 = x12 * log_variance_4 + x30 * curvature_9, c11 * normal
        slope_4 = 0.5 * (x14 * stretch_4 + stretch * curvature_9) / slope
        x32, c14, x34 = slope_4 - x31 * curvature_9, ((1.00001 - dated)**2)[n], 0.5 * narrowing_4 - 0.5 * stretch_4
        log_factor_10, steering = normal_1 * x32 - x33 * curvature_9, log_factor_1**2 + c14 / step[n] * curvature_1**2
        gap_5, log_factor_9, x35, c15 = x19 * log_factor_10, x34 + normal * x32, 2.0 * log_factor_1, normal_1**2
        next_log_S_9, log_factor_3, x36 = log_S_7 + log_factor_9, -c15 * curvature_1, steering**2
        gap_4, steering_2, c16 = x19 * next_log_S_9, x35 * log_factor_3, 1.0 / step[n]
        steering_7, steering_6, x37 = gap_5 / steering - gap_4 * steering_2 / x36, gap_4 / steering, c16 * x13
        push_5, push_4 = log_factor_1 * steering_7 + log_factor_3 * steering_6, log_factor_1 * steering_6
        x38, c17, x39 = weight_3 - push_5 + x37 * push_4, (step**2)[n], log_variance**2
        c18, x40, relative_variance_1 = 2.0 * (t[-1] * c2**2)**2 / c17, x39 * log_variance, -x20 * log_S_2 / x21
        x41, log_moment_1, x42 = c18 * x40, c4 * relative_variance_1 / x22, 4.0 * x24
        curvature_2 = c3 * (x6 * log_moment_1 + x5 * log_moment_1)
        x43 = x42 * curvature_2 / x9 - x25 * log_moment_1 / x26
        excess_1 = c13 * x43 / excess
        curvature_3 = curvature_2 / x10 - x23 * excess_1 / x28
        narrowing_1, x44 = curvature_3 / x14, (2.0 * c2 + 1.0002) * curvature_3
        log_variance_1 = c9 * (2.0 * log_moment_1 + (-(2.0 * c2 + 1.0002)) * narrowing_1 + x44 / x12)
        stretch_1 = x12 * log_variance_1 + x30 * curvature_3
        x45 = x14 * stretch_1 + stretch * curvature_3
        slope_1 = 0.5 * x45 / slope
        x46, x48 = slope_1 - x31 * curvature_3, 1.0 + (t[-1] * c2**2)**2 / c17 * x39
        log_factor_4, x49 = normal_1 * x46 - x33 * curvature_3, 1.0 + x41 / x48
        x47, x50, x51 = x41 * log_factor_4, x48 * x49, 0.5 * narrowing_1 - 0.5 * stretch_1
        gap_1, log_factor_2 = x47 / x50, x51 + normal * x46
        next_log_S_2 = log_S_2 + log_factor_2
        x52 = x41 * next_log_S_2
        gap = x52 / x50
        steering_3, steering_1 = gap_1 / steering - steering_2 * gap / x36, gap / steering
        push_1, push = log_factor_1 * steering_3 + log_factor_3 * steering_1, log_factor_1 * steering_1
        x53, normal_2 = weight1 - push_1 + x37 * push, -c10 * push
        x54, x55, c20, x56 = x46 - x15 * normal_2, (2.0 - elasticity * 2.0) * x2, c19 / c7, np.exp(c19 * x1)
        log_factor_5, x57 = x51 + x16 * normal_2 + normal * x54, x21 * x3
        next_log_S_5, relative_variance_6, x60 = log_S_2 + log_factor_5, -x20 * log_S_9 / x21, x22**2
        x58 = x2 * log_S_18 / x21 + x55 * log_S_9 * log_S_10 / x21 - c20 * log_S_9 * log_S_10 * x56 / x57
        relative_variance_16, x59, relative_variance_7 = -c12 * x58, c4 * relative_variance_6, -x20 * log_S_10 / x21
        log_moment_16, log_moment_6 = c4 * (relative_variance_16 / x22 - x59 * relative_variance_7 / x60), x59 / x22
        log_moment_7, x61 = c4 * relative_variance_7 / x22, 8.0 * x24
        curvature_32 = c3 * (x6 * log_moment_16 + 0.5 * log_moment_6 * log_moment_7 + x5 * log_moment_16)
        curvature_12, x63, x64 = c3 * (x6 * log_moment_6 + x5 * log_moment_6), 6.0 * x8, x9**2
        x62 = x42 * curvature_32 / x9 - x25 * log_moment_16 / x26 - x61 * curvature_12 * log_moment_7 / x26
        curvature_14, x65 = c3 * (x6 * log_moment_7 + x5 * log_moment_7), 12.0 * x7
        x66 = x62 - x61 * log_moment_6 * curvature_14 / x26 + x63 * log_moment_6 * log_moment_7 / x64
        x67 = c13 * (x42 * curvature_12 / x9 - x25 * log_moment_6 / x26)
        x68, x69 = x42 * curvature_14 / x9 - x25 * log_moment_7 / x26, excess**2 * excess
        excess_16 = c13 * ((x66 + x65 * curvature_12 * curvature_14 / x9) / excess - x67 * x68 / x69)
        excess_7, excess_6, x71, x72 = c13 * x68 / excess, x67 / excess, 0.75 * curvature, x27**2 * x10
        x70 = curvature_32 / x10 - x23 * excess_16 / x28 - 0.5 * curvature_12 * excess_7 / x28
        curvature_33, x73 = x70 - 0.5 * excess_6 * curvature_14 / x28 + x71 * excess_6 * excess_7 / x72, x14**2
        curvature_13, x75 = curvature_12 / x10 - x23 * excess_6 / x28, x12**2
        curvature_15, x74 = curvature_14 / x10 - x23 * excess_7 / x28, (2.0 * c2 + 1.0002) * curvature_13
        narrowing_16, narrowing_7 = curvature_33 / x14 - curvature_13 * curvature_15 / x73, curvature_15 / x14
        x76 = (2.0 * c2 + 1.0002) * (curvature_33 / x12 - x74 * curvature_15 / x75)
        log_variance_16 = c9 * (2.0 * log_moment_16 + (-(2.0 * c2 + 1.0002)) * narrowing_16 + x76)
        x77, narrowing_6 = (2.0 * c2 + 1.0002) * curvature_15, curvature_13 / x14
        log_variance_7 = c9 * (2.0 * log_moment_7 + (-(2.0 * c2 + 1.0002)) * narrowing_7 + x77 / x12)
        x78 = (2.0 * c2 + 1.0002) * (curvature_13 * log_variance_7 + log_variance * curvature_33)
        log_variance_6 = c9 * (2.0 * log_moment_6 + (-(2.0 * c2 + 1.0002)) * narrowing_6 + x74 / x12)
        stretch_16 = x12 * log_variance_16 + x78 + x77 * log_variance_6
        stretch_7, stretch_6 = x12 * log_variance_7 + x30 * curvature_15, x12 * log_variance_6 + x30 * curvature_13
        x79 = x14 * stretch_16 + curvature_13 * stretch_7 + curvature_15 * stretch_6 + stretch * curvature_33
        x80, x81 = x14 * stretch_7 + stretch * curvature_15, x14 * stretch_6 + stretch * curvature_13
        x82, x83, slope_7 = slope**2 * slope, 0.5 * narrowing_7 - 0.5 * stretch_7, 0.5 * x80 / slope
        slope_16, x84 = 0.5 * x79 / slope - 0.25 * x80 * x81 / x82, slope_7 - x31 * curvature_15
        log_factor_15 = x83 + normal * x84
        next_log_S_15 = log_S_10 + log_factor_15
        gap_10 = x19 * next_log_S_15
        steering_12 = gap_10 / steering
        push_10 = log_factor_1 * steering_12
        normal_7, x86, slope_6 = -c10 * push_10, 2.0 * (share - 1.0)[n] * log_variance_7, 0.5 * x81 / slope
        x85 = slope_16 - (0.5 * curvature_13 * normal_7 + x31 * curvature_33)
        log_factor_37, x88 = normal_1 * x85 - c11 * (curvature_13 * normal_7 + normal * curvature_33), x18**2
        x87, x89 = slope_6 - x31 * curvature_13, 0.5 * narrowing_16 - 0.5 * stretch_16
        log_factor_14, log_factor_38 = normal_1 * x87 - x33 * curvature_13, x89 + normal_7 * x87 + normal * x85
        gap_26, next_log_S_38 = x19 * log_factor_37 - x86 * log_factor_14 / x88, log_S_18 + log_factor_38
        x90 = 0.5 * narrowing_6 - 0.5 * stretch_6
        log_factor_13, log_factor_39, x91 = x90 + normal * x87, -c15 * curvature_15, 2.0 * log_factor_3
        next_log_S_13, x92 = log_S_9 + log_factor_13, x84 - x15 * normal_7
        gap_27, gap_8 = x19 * next_log_S_38 - x86 * next_log_S_13 / x88, x19 * next_log_S_13
        log_factor_36 = normal_1 * x92 - c11 * (curvature_1 * normal_7 + normal * curvature_15)
        steering_29, gap_9 = x35 * log_factor_39 + x91 * log_factor_36, x19 * log_factor_14
        x94 = gap_26 / steering - steering_2 * gap_27 / x36 - gap_8 * steering_29 / x36
        x93, x95, x96 = 2.0 * c14 / step[n] * curvature_1, 2.0 * steering_2, x36 * steering
        steering_28, steering_11 = x35 * log_factor_36 + x93 * curvature_15, gap_9 / steering - steering_2 * gap_8 / x36
        steering_30, steering_10 = x94 - gap_9 * steering_28 / x36 + x95 * gap_8 * steering_28 / x96, gap_8 / steering
        steering_31, push_8 = gap_27 / steering - gap_8 * steering_28 / x36, log_factor_1 * steering_10
        x97 = log_factor_1 * steering_30 + log_factor_3 * steering_31 + log_factor_36 * steering_11
        push_26, push_27 = x97 + log_factor_39 * steering_10, log_factor_1 * steering_31 + log_factor_36 * steering_10
        x98 = weight_7 - push_26 + c16 * (x13 * push_27 - push_10 * push_8)
        push_9 = log_factor_1 * steering_11 + log_factor_3 * steering_10
        x99, log_factor_16 = weight_5 - push_9 + x37 * push_8, normal_1 * x84 - x33 * curvature_15
        gap_11 = x19 * log_factor_16
        steering_13, x101, x102 = gap_11 / steering - steering_2 * gap_10 / x36, log_moment_1**2, log_S_2**2
        push_11 = log_factor_1 * steering_13 + log_factor_3 * steering_12
        x100 = weight_6 - push_11 + x37 * push_10
        relative_variance_17 = -c12 * (x2 * log_S_3 / x21 + x55 * x102 / x21 - c20 * x56 * x102 / x57)
        log_moment_17 = c4 * (relative_variance_17 / x22 - c4 * relative_variance_1**2 / x60)
        curvature_34 = c3 * (0.5 * x101 + x6 * log_moment_17 + x5 * log_moment_17)
        x103 = x42 * curvature_34 / x9 - x25 * log_moment_17 / x26 + x63 * x101 / x64
        x104 = (x103 + x65 * curvature_2**2 / x9 - 16.0 * x24 * log_moment_1 * curvature_2 / x26) / excess
        excess_17, x106 = c13 * (x104 - c13 * x43**2 / x69), curvature_3**2
        x105 = curvature_34 / x10 - curvature_2 * excess_1 / x28 - x23 * excess_17 / x28
        curvature_35 = x105 + x71 * excess_1**2 / x72
        narrowing_17 = curvature_35 / x14 - x106 / x73
        x107 = (2.0 * c2 + 1.0002) * (curvature_35 / x12 - (2.0 * c2 + 1.0002) * x106 / x75)
        log_variance_17 = c9 * (2.0 * log_moment_17 + (-(2.0 * c2 + 1.0002)) * narrowing_17 + x107)
        x108 = (2.0 * c2 + 1.0002) * (curvature_3 * log_variance_1 + log_variance * curvature_35)
        stretch_17 = x12 * log_variance_17 + x108 + x44 * log_variance_1
        x109, x111 = 0.5 * narrowing_17 - 0.5 * stretch_17, x31 * curvature_35
        x110 = 0.5 * (x14 * stretch_17 + stretch * curvature_35 + 2.0 * curvature_3 * stretch_1) / slope
        slope_17 = x110 - 0.25 * x45**2 / x82
        x112, x113, x115 = slope_17 - (0.5 * curvature_3 * normal_2 + x111), 3.0 * x39 * log_variance_1, x39**2
        log_factor_41, x114, x116 = x109 + x46 * normal_2 + normal * x112, c18 * log_variance_1, x48**2
        next_log_S_41, x117, x118 = log_S_3 + log_factor_41, x113 / x48 - x114 * x115 / x116, x48 * x49**2
        x120 = x40 * next_log_S_41 / x50 + x113 * next_log_S_2 / x50 - x52 * x117 / x118
        x119, log_factor_40 = x49 * x116, normal_1 * x54 - c11 * (curvature_1 * normal_2 + normal * curvature_3)
        gap_28, steering_32 = c18 * (x120 - x114 * next_log_S_2 * x115 / x119), x35 * log_factor_40 + x93 * curvature_3
        steering_33, x121 = gap_28 / steering - gap * steering_32 / x36, curvature_3 * normal_2
        push_28 = log_factor_1 * steering_33 + steering_1 * log_factor_40
        normal_8 = -c10 * push_28
        x122 = x109 + x16 * normal_8 + normal * (slope_17 - x111 - x121 - x15 * normal_8)
        log_factor_42 = x122 + 2.0 * normal_2 * x54
        next_log_S_42, log_factor_43 = log_S_3 + log_factor_42, normal_1 * x112 - c11 * (x121 + normal * curvature_35)
        x123 = x40 * log_factor_43 / x50 + x113 * log_factor_4 / x50 - x47 * x117 / x118
        gap_29, log_factor_44 = c18 * (x123 - x114 * log_factor_4 * x115 / x119), -c15 * curvature_3
        steering_34 = x35 * log_factor_44 + x91 * log_factor_40
        x124 = gap_29 / steering - gap * steering_34 / x36 - gap_1 * steering_32 / x36
        steering_35 = x124 - steering_2 * gap_28 / x36 + x95 * gap * steering_32 / x96
        x125 = log_factor_1 * steering_35 + log_factor_3 * steering_33 + steering_3 * log_factor_40
        push_29, c21, x128 = x125 + steering_1 * log_factor_44, 1.0 / (c6**2 * step[n]), 2.0 / (c5**2 * c5) * x2
        x126, x127 = weight_1 - push_29 + c16 * (x13 * push_28 - push**2), (2.0 - elasticity * 2.0) / c5**2 * x2
        relative_variance_10 = -c21 * (x127 * log_S_13 - x128) / x21
        log_moment_10 = c4 * relative_variance_10 / x22
        curvature_20 = c3 * (x6 * log_moment_10 + x5 * log_moment_10)
        excess_10 = c13 * (x42 * curvature_20 / x9 - x25 * log_moment_10 / x26) / excess
        curvature_21 = curvature_20 / x10 - x23 * excess_10 / x28
        narrowing_10 = curvature_21 / x14
        x129 = 2.0 * log_moment_10 + (-(2.0 * c2 + 1.0002)) * narrowing_10
        log_variance_10 = c9 * (x129 + (2.0 * c2 + 1.0002) * curvature_21 / x12)
        stretch_10 = x12 * log_variance_10 + x30 * curvature_21
        slope_10 = 0.5 * (x14 * stretch_10 + stretch * curvature_21) / slope
        x130, x131 = slope_10 - x31 * curvature_21, 0.5 * narrowing_10 - 0.5 * stretch_10
        log_factor_24, log_factor_23 = normal_1 * x130 - x33 * curvature_21, x131 + normal * x130
        gap_17, next_log_S_23 = x19 * log_factor_24, log_S_13 + log_factor_23
        gap_16 = x19 * next_log_S_23
        steering_19, steering_18 = gap_17 / steering - steering_2 * gap_16 / x36, gap_16 / steering
        push_17, push_16 = log_factor_1 * steering_19 + log_factor_3 * steering_18, log_factor_1 * steering_18
        x132, relative_variance_3 = weight_11 - push_17 + x37 * push_16, -c21 * (x127 * log_S_6 - x128) / x21
        log_moment_3 = c4 * relative_variance_3 / x22
        curvature_6 = c3 * (x6 * log_moment_3 + x5 * log_moment_3)
        excess_3 = c13 * (x42 * curvature_6 / x9 - x25 * log_moment_3 / x26) / excess
        curvature_7 = curvature_6 / x10 - x23 * excess_3 / x28
        narrowing_3 = curvature_7 / x14
        x133 = 2.0 * log_moment_3 + (-(2.0 * c2 + 1.0002)) * narrowing_3
        log_variance_3 = c9 * (x133 + (2.0 * c2 + 1.0002) * curvature_7 / x12)
        stretch_3 = x12 * log_variance_3 + x30 * curvature_7
        slope_3 = 0.5 * (x14 * stretch_3 + stretch * curvature_7) / slope
        x134, x135 = slope_3 - x31 * curvature_7, 0.5 * narrowing_3 - 0.5 * stretch_3
        log_factor_8, log_factor_7 = normal_1 * x134 - x33 * curvature_7, x135 + normal * x134
        gap_3, next_log_S_7 = x41 * log_factor_8 / x50, log_S_6 + log_factor_7
        gap_2 = x41 * next_log_S_7 / x50
        steering_5, steering_4 = gap_3 / steering - steering_2 * gap_2 / x36, gap_2 / steering
        push_3, push_2 = log_factor_1 * steering_5 + log_factor_3 * steering_4, log_factor_1 * steering_4
        x136, normal_6, normal_9 = weight_2_1 - push_3 + x37 * push_2, -c10 * push_2, -c10 * push_4
        log_factor_34, normal_3 = x135 + x16 * normal_6 + normal * (x134 - x15 * normal_6), -c10 * push_8
        next_log_S_34, log_factor_45 = log_S_6 + log_factor_34, x34 + x16 * normal_9 + normal * (x32 - x15 * normal_9)
        next_log_S_45, x137, normal_10 = log_S_7 + log_factor_45, x87 - x15 * normal_3, -c10 * push_27
        log_factor_17, log_factor_46 = x90 + x16 * normal_3 + normal * x137, x83 + x16 * normal_7 + normal * x92
        next_log_S_17, next_log_S_46 = log_S_9 + log_factor_17, log_S_10 + log_factor_46
        x138 = normal * (x85 - x15 * normal_10 - 0.5 * curvature_15 * normal_3)
        log_factor_47, normal_11 = x89 + x16 * normal_10 + normal_7 * x137 + x92 * normal_3 + x138, -c10 * push_16
        next_log_S_47 = log_S_18 + log_factor_47
        log_factor_48 = x131 + x16 * normal_11 + normal * (x130 - x15 * normal_11)
        next_log_S_48 = log_S_13 + log_factor_48
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, growth, weight_3, weight1 = next_log_S, x17, x38, x53
        log_S_2, weight_7, weight_5, weight_6 = next_log_S_5, x98, x99, x100
        log_S_3, weight_1, weight_11, weight_2_1 = next_log_S_42, x126, x132, x136
        log_S_6, log_S_7, log_S_9, log_S_10 = next_log_S_34, next_log_S_45, next_log_S_17, next_log_S_46
        log_S_18, log_S_13 = next_log_S_47, next_log_S_48
    log_S_at_dates = stacked(log_S_at_dates)
    depth_2, edge_slope_0 = 800.0 * c22, 16.0 - elasticity * 16.0
    c23 = np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, elasticity * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_1 = 8.0 * np.log(0.125 * c23) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x139 = S[-1] - K
    x140 = np.maximum(x139, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x140
    c24 = c22 + np.heaviside(1.0 - elasticity, 1.0) * np.heaviside(elasticity - 1.0, 1.0)
    yield "martingale.0", c24 * (1.0 / spot * np.exp(log_S - growth) - 1.0)
    x141, x143 = S[-1] - (K + spread_0 * width_delta), edge_slope_0 * log_S
    x142, x144 = np.maximum(x141, 0.0), edge_1 - x143
    x150 = np.exp(-rate * t[-1]) * (x140 - x142) * weight_3 + np.exp(-rate * t[-1]) * x142 * weight1
    x145, x148 = phi(x144), ndtr(x144)
    x146, x149 = log_S_2 + depth_2 * edge_slope_0 * log_S_2 * x145, np.exp(log_S - depth_2 * x148)
    x147 = np.exp(-rate * t[-1]) * x146
    yield "delta", x150 + x147 * np.heaviside(x141, 0.0) * x149
    x154 = np.exp(-rate * t[-1]) * weight_7 + np.exp(-rate * t[-1]) * weight_5 * weight_6
    c25 = 1.0 / (spread_0 * width_gamma)
    x151, c26 = c25 * x139, np.exp(-rate * t[-1]) * spread_0 * width_gamma
    x152, x155 = 0.5 * np.exp(-np.abs(x151)), np.heaviside(x151, 0.0)
    x153, x156, x158 = x152 + np.maximum(x151, 0.0), x155 + x152 * (1.0 - 2.0 * x155), x146**2
    x161 = x154 * (x140 - spread_0 * width_gamma * x153) + weight1 * (x147 * x149 * x156 + c26 * weight1 * x153)
    x157 = x149 * x156
    x159 = log_S_3 + depth_2 * edge_slope_0 * (x145 * log_S_3 - edge_slope_0 * x145 * log_S_2**2 * (x143 - edge_1))
    x160 = x157 * x158 + x157 * x159 + c25 * x152 * x158 * np.exp(2.0 * log_S - depth_2 * 2.0 * x148)
    x162 = c26 * (x153 * weight_1 + c25 * weight1 * x146 * x149 * x156)
    yield "gamma", x161 + np.exp(-rate * t[-1]) * x160 + x162
    x163 = S[-1] - (K + spread_0 * width_vega)
    x164 = np.maximum(x163, 0.0)
    x166 = np.exp(-rate * t[-1]) * (x140 - x164) * weight_11 + np.exp(-rate * t[-1]) * x164 * weight_2_1
    x165 = np.exp(-rate * t[-1]) * x149 * (log_S_6 + depth_2 * edge_slope_0 * x145 * log_S_6)
    yield "vega", x166 + x165 * np.heaviside(x163, 0.0)

def localized_benhamou_2(K, dividend, elasticity, rate, spot, volatility, t, size_l, step, dated, mean_step,
        width_delta, width_vega, spread_0, shocks, **_):
    """For `malliavin run`. No weight is spent."""
    c2 = np.maximum(1.0 - elasticity, 0.0)
    c3, c4 = 1.0 / (2.0 * c2 + 1.0002), 0.5 * (0.0002 + 2.0 * c2) * (2.0 * c2 + 1.0002)
    c5 = volatility + 2e-30 * np.heaviside(1e-30 - np.abs(volatility), 0.0)
    c6, c9 = 1.0 - 2.0 * np.heaviside(-c5, 0.0), 1.0 / ((0.0002 + 2.0 * c2) * (2.0 * c2 + 1.0002))
    log_S, weight1, log_S_2, growth = np.log(spot), 0.0, 1.0 / spot, 0.0
    weight_2_1, log_S_6, log_S_at_dates = 0.0, 0.0, []
    for n in range(size_l):
        c1, c7 = ((rate - dividend) * step)[n], c6**2 * c5**2 * step[n]
        x1 = np.exp((2.0 - elasticity * 2.0) * (((rate - dividend) * 0.5 * step)[n] + log_S))
        x2 = 0.0033333333333333335 + 1.0 / c7 * x1
        relative_variance = 1.0 / x2
        x3 = c4 * relative_variance
        log_moment = np.log1p(x3)
        x4, c8 = 0.25 * log_moment, (dated**2)[n]
        x5 = 1.0 + x4
        curvature, x8 = c3 * log_moment * x5, log_moment**2
        x6 = curvature**2
        x7 = x6**2
        excess = np.sqrt(1.0 + 600.25 * (0.0002 + 2.0 * c2)**2 * (2.0 * c2 + 1.0002)**2 * c8 * x7 / x8)
        x9 = np.sqrt(excess)
        curvature_1 = curvature / x9
        narrowing, x10, c10 = np.log1p(curvature_1), (2.0 * c2 + 1.0002) * curvature_1, c6 / np.sqrt(step)[n]
        x11, log_variance = 1.0 + x10, c9 * (2.0 * log_moment - (2.0 * c2 + 1.0002) * narrowing + np.log1p(x10))
        stretch, x12, x13, x14 = x11 * log_variance, shocks[0][n], 1.0 + curvature_1, 0.5 * curvature_1
        normal, slope = c10 * x12, np.sqrt(stretch * x13)
        x15, normal_1, c12, x16 = slope - x14 * normal, (c6 / np.sqrt(step))[n], (step**2)[n], log_variance**2
        log_factor, c11, x18 = 0.5 * narrowing - 0.5 * stretch + normal * x15, 0.5 * normal_1, x2**2
        next_log_S, log_factor_1, x19 = c1 + log_S + log_factor, normal_1 * x15 - c11 * curvature_1 * normal, 1.0 + x3
        x17 = 2.0 * (t[-1] * c2**2)**2 / c12 * (x16 * log_variance)
        relative_variance_1, x20 = -(2.0 - elasticity * 2.0) / c7 * x1 * log_S_2 / x18, 0.5 * curvature
        log_moment_1, x21, x22, x23 = c4 * relative_variance_1 / x19, x6 * curvature, 2.0 * x7, x8 * log_moment
        curvature_2, x24 = c3 * (x5 * log_moment_1 + x4 * log_moment_1), x9**2 * x9
        c13 = (0.0002 + 2.0 * c2)**2 * (2.0 * c2 + 1.0002)**2 * 300.125 * c8
        excess_1 = c13 * (4.0 * curvature_2 * x21 / x8 - x22 * log_moment_1 / x23) / excess
        curvature_3 = curvature_2 / x9 - x20 * excess_1 / x24
        narrowing_1, x26 = curvature_3 / x13, (2.0 * c2 + 1.0002) * log_variance
        x25 = 2.0 * log_moment_1 + (-(2.0 * c2 + 1.0002)) * narrowing_1
        log_variance_1, x27 = c9 * (x25 + (2.0 * c2 + 1.0002) * curvature_3 / x11), 0.5 * normal
        stretch_1, x29 = x11 * log_variance_1 + x26 * curvature_3, c11 * normal
        slope_1, x30 = 0.5 * (x13 * stretch_1 + stretch * curvature_3) / slope, 1.0 + (t[-1] * c2**2)**2 / c12 * x16
        x28, x31 = slope_1 - x27 * curvature_3, x30 * (1.0 + x17 / x30)
        log_factor_4, x32 = normal_1 * x28 - x29 * curvature_3, 0.5 * narrowing_1 - 0.5 * stretch_1
        gap_1, log_factor_2 = x17 * log_factor_4 / x31, x32 + normal * x28
        steering = log_factor_1**2 + ((1.00001 - dated)**2)[n] / step[n] * curvature_1**2
        next_log_S_2, log_factor_3, x33 = log_S_2 + log_factor_2, -normal_1**2 * curvature_1, steering**2
        gap, steering_2, x34 = x17 * next_log_S_2 / x31, 2.0 * log_factor_1 * log_factor_3, 1.0 / step[n] * x12
        steering_3, steering_1 = gap_1 / steering - gap * steering_2 / x33, gap / steering
        push_1, push = log_factor_1 * steering_3 + log_factor_3 * steering_1, log_factor_1 * steering_1
        x35, normal_2, x36 = weight1 - push_1 + x34 * push, -c10 * push, c1 + growth
        log_factor_5 = x32 + x15 * normal_2 + normal * (x28 - x14 * normal_2)
        next_log_S_5 = log_S_2 + log_factor_5
        x37 = (2.0 - elasticity * 2.0) / c5**2 * x1 * log_S_6 - 2.0 / (c5**2 * c5) * x1
        relative_variance_3 = -1.0 / (c6**2 * step[n]) * x37 / x18
        log_moment_3 = c4 * relative_variance_3 / x19
        curvature_6 = c3 * (x5 * log_moment_3 + x4 * log_moment_3)
        excess_3 = c13 * (4.0 * x21 * curvature_6 / x8 - x22 * log_moment_3 / x23) / excess
        curvature_7 = curvature_6 / x9 - x20 * excess_3 / x24
        narrowing_3 = curvature_7 / x13
        x38 = 2.0 * log_moment_3 + (-(2.0 * c2 + 1.0002)) * narrowing_3
        log_variance_3 = c9 * (x38 + (2.0 * c2 + 1.0002) * curvature_7 / x11)
        stretch_3 = x11 * log_variance_3 + x26 * curvature_7
        slope_3 = 0.5 * (x13 * stretch_3 + stretch * curvature_7) / slope
        x39, x40 = slope_3 - x27 * curvature_7, 0.5 * narrowing_3 - 0.5 * stretch_3
        log_factor_8, log_factor_7 = normal_1 * x39 - x29 * curvature_7, x40 + normal * x39
        gap_3, next_log_S_7 = x17 * log_factor_8 / x31, log_S_6 + log_factor_7
        gap_2 = x17 * next_log_S_7 / x31
        steering_5, steering_4 = gap_3 / steering - steering_2 * gap_2 / x33, gap_2 / steering
        push_3, push_2 = log_factor_1 * steering_5 + log_factor_3 * steering_4, log_factor_1 * steering_4
        x41, normal_6 = weight_2_1 - push_3 + x34 * push_2, -c10 * push_2
        log_factor_34 = x40 + x15 * normal_6 + normal * (x39 - x14 * normal_6)
        next_log_S_34 = log_S_6 + log_factor_34
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, weight1, log_S_2, growth = next_log_S, x35, next_log_S_5, x36
        weight_2_1, log_S_6 = x41, next_log_S_34
    log_S_at_dates = stacked(log_S_at_dates)
    c14, edge_slope_0 = np.heaviside(1.0 - elasticity, 0.0), 16.0 - elasticity * 16.0
    depth_2 = 800.0 * c14
    c15 = np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, elasticity * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_1 = 8.0 * np.log(0.125 * c15) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x42, x45 = S[-1] - K, edge_1 - edge_slope_0 * log_S
    x43, x46, x47, x48 = np.maximum(x42, 0.0), phi(x45), np.heaviside(x42, 0.0), np.exp(log_S - depth_2 * ndtr(x45))
    x44 = np.maximum(S[-1] - (K + spread_0 * width_delta), 0.0)
    x49 = np.exp(-rate * t[-1]) * (log_S_2 + depth_2 * edge_slope_0 * log_S_2 * x46) * x47 * x48
    yield "delta", np.exp(-rate * t[-1]) * (x43 - x44) * weight1 + np.exp(-rate * t[-1]) * x44 * weight1 + x49
    c16 = c14 + np.heaviside(1.0 - elasticity, 1.0) * np.heaviside(elasticity - 1.0, 1.0)
    yield "martingale.0", c16 * (1.0 / spot * np.exp(log_S - growth) - 1.0)
    x50 = np.maximum(S[-1] - (K + spread_0 * width_vega), 0.0)
    x51 = np.exp(-rate * t[-1]) * (x43 - x50) * weight_2_1 + np.exp(-rate * t[-1]) * x50 * weight_2_1
    yield "vega", x51 + np.exp(-rate * t[-1]) * x47 * x48 * (log_S_6 + depth_2 * edge_slope_0 * x46 * log_S_6)

def localized(K, dividend, elasticity, rate, spot, volatility, t, size_l, step, share, dated, mean_step, width_delta,
        width_gamma, width_vega, spread_0, shocks, **_):
    """For `malliavin run`. Directions: each step takes back its share of the price's variation, so that none is left at
    the next date."""
    c2 = np.maximum(1.0 - elasticity, 0.0)
    c3, c4 = 1.0 / (2.0 * c2 + 1.0002), 0.5 * (0.0002 + 2.0 * c2) * (2.0 * c2 + 1.0002)
    c5 = volatility + 2e-30 * np.heaviside(1e-30 - np.abs(volatility), 0.0)
    c6, c9 = 1.0 - 2.0 * np.heaviside(-c5, 0.0), 1.0 / ((0.0002 + 2.0 * c2) * (2.0 * c2 + 1.0002))
    c19, c22 = 2.0 * (2.0 - elasticity * 2.0), np.heaviside(1.0 - elasticity, 0.0)
    log_S, growth, weight_4, weight1 = np.log(spot), 0.0, 0.0, 0.0
    log_S_2, weight_10, weight_8, weight_9 = 1.0 / spot, 0.0, 0.0, 0.0
    log_S_3, weight_1, weight_12, weight_2_1 = -1.0 / spot**2, 0.0, 0.0, 0.0
    log_S_6, log_S_8, log_S_11, log_S_12 = 0.0, 1.0 / spot, 1.0 / spot, 1.0 / spot
    log_S_19, log_S_14, log_S_at_dates = -1.0 / spot**2, 0.0, []
    for n in range(size_l):
        c1, c7, x1 = ((rate - dividend) * step)[n], c6**2 * c5**2 * step[n], ((rate - dividend) * 0.5 * step)[n] + log_S
        x2 = np.exp((2.0 - elasticity * 2.0) * x1)
        x3 = 0.0033333333333333335 + 1.0 / c7 * x2
        relative_variance = 1.0 / x3
        x4 = c4 * relative_variance
        log_moment = np.log1p(x4)
        x5, c8 = 0.25 * log_moment, (dated**2)[n]
        x6 = 1.0 + x5
        curvature, x9 = c3 * log_moment * x6, log_moment**2
        x7 = curvature**2
        x8 = x7**2
        excess = np.sqrt(1.0 + 600.25 * (0.0002 + 2.0 * c2)**2 * (2.0 * c2 + 1.0002)**2 * c8 * x8 / x9)
        x10 = np.sqrt(excess)
        curvature_1 = curvature / x10
        narrowing, x11, c10 = np.log1p(curvature_1), (2.0 * c2 + 1.0002) * curvature_1, c6 / np.sqrt(step)[n]
        x12, log_variance = 1.0 + x11, c9 * (2.0 * log_moment - (2.0 * c2 + 1.0002) * narrowing + np.log1p(x11))
        stretch, x13, x14, x15 = x12 * log_variance, shocks[0][n], 1.0 + curvature_1, 0.5 * curvature_1
        normal, slope = c10 * x13, np.sqrt(stretch * x14)
        x16, x17, normal_1, x18 = slope - x15 * normal, c1 + growth, (c6 / np.sqrt(step))[n], 1.0 + 2.0 * log_variance
        log_factor, c11 = 0.5 * narrowing - 0.5 * stretch + normal * x16, 0.5 * normal_1
        next_log_S, log_factor_1, x21 = c1 + log_S + log_factor, normal_1 * x16 - c11 * curvature_1 * normal, x3**2
        x19, c12, x22 = 1.0 - (1.0 - share)[n] / x18, (2.0 - elasticity * 2.0) / c7, 1.0 + x4
        x20 = c12 * x2
        relative_variance_5, x23 = -x20 * log_S_8 / x21, 0.5 * curvature
        log_moment_5, x24, x25, x26 = c4 * relative_variance_5 / x22, x7 * curvature, 2.0 * x8, x9 * log_moment
        curvature_10, x27 = c3 * (x6 * log_moment_5 + x5 * log_moment_5), x10**2
        c13 = (0.0002 + 2.0 * c2)**2 * (2.0 * c2 + 1.0002)**2 * 300.125 * c8
        excess_5, x28 = c13 * (4.0 * curvature_10 * x24 / x9 - x25 * log_moment_5 / x26) / excess, x27 * x10
        curvature_11 = curvature_10 / x10 - x23 * excess_5 / x28
        narrowing_5, x30 = curvature_11 / x14, (2.0 * c2 + 1.0002) * log_variance
        x29 = 2.0 * log_moment_5 + (-(2.0 * c2 + 1.0002)) * narrowing_5
        log_variance_5, x31 = c9 * (x29 + (2.0 * c2 + 1.0002) * curvature_11 / x12), 0.5 * normal
        stretch_5, x33 = x12 * log_variance_5 + x30 * curvature_11, c11 * normal
        slope_5 = 0.5 * (x14 * stretch_5 + stretch * curvature_11) / slope
        x32, c14, x34 = slope_5 - x31 * curvature_11, ((1.00001 - dated)**2)[n], 0.5 * narrowing_5 - 0.5 * stretch_5
        log_factor_12, steering = normal_1 * x32 - x33 * curvature_11, log_factor_1**2 + c14 / step[n] * curvature_1**2
        gap_7, log_factor_11, x35, c15 = x19 * log_factor_12, x34 + normal * x32, 2.0 * log_factor_1, normal_1**2
        next_log_S_11, log_factor_3, x36 = log_S_8 + log_factor_11, -c15 * curvature_1, steering**2
        gap_6, steering_2, c16 = x19 * next_log_S_11, x35 * log_factor_3, 1.0 / step[n]
        steering_9, steering_8, x37 = gap_7 / steering - gap_6 * steering_2 / x36, gap_6 / steering, c16 * x13
        push_7, push_6 = log_factor_1 * steering_9 + log_factor_3 * steering_8, log_factor_1 * steering_8
        x38, c17, x39 = weight_4 - push_7 + x37 * push_6, (step**2)[n], log_variance**2
        c18, x40, relative_variance_1 = 2.0 * (t[-1] * c2**2)**2 / c17, x39 * log_variance, -x20 * log_S_2 / x21
        x41, log_moment_1, x42 = c18 * x40, c4 * relative_variance_1 / x22, 4.0 * x24
        curvature_2 = c3 * (x6 * log_moment_1 + x5 * log_moment_1)
        x43 = x42 * curvature_2 / x9 - x25 * log_moment_1 / x26
        excess_1 = c13 * x43 / excess
        curvature_3 = curvature_2 / x10 - x23 * excess_1 / x28
        narrowing_1, x44 = curvature_3 / x14, (2.0 * c2 + 1.0002) * curvature_3
        log_variance_1 = c9 * (2.0 * log_moment_1 + (-(2.0 * c2 + 1.0002)) * narrowing_1 + x44 / x12)
        stretch_1 = x12 * log_variance_1 + x30 * curvature_3
        x45 = x14 * stretch_1 + stretch * curvature_3
        slope_1 = 0.5 * x45 / slope
        x46, x48 = slope_1 - x31 * curvature_3, 1.0 + (t[-1] * c2**2)**2 / c17 * x39
        log_factor_4, x49 = normal_1 * x46 - x33 * curvature_3, 1.0 + x41 / x48
        x47, x50, x51 = x41 * log_factor_4, x48 * x49, 0.5 * narrowing_1 - 0.5 * stretch_1
        gap_1, log_factor_2 = x47 / x50, x51 + normal * x46
        next_log_S_2 = log_S_2 + log_factor_2
        x52 = x41 * next_log_S_2
        gap = x52 / x50
        steering_3, steering_1 = gap_1 / steering - steering_2 * gap / x36, gap / steering
        push_1, push = log_factor_1 * steering_3 + log_factor_3 * steering_1, log_factor_1 * steering_1
        x53, normal_2 = weight1 - push_1 + x37 * push, -c10 * push
        x54, x55, c20, x56 = x46 - x15 * normal_2, (2.0 - elasticity * 2.0) * x2, c19 / c7, np.exp(c19 * x1)
        log_factor_5, x57 = x51 + x16 * normal_2 + normal * x54, x21 * x3
        next_log_S_5, relative_variance_8, x60 = log_S_2 + log_factor_5, -x20 * log_S_11 / x21, x22**2
        x58 = x2 * log_S_19 / x21 + x55 * log_S_11 * log_S_12 / x21 - c20 * log_S_11 * log_S_12 * x56 / x57
        relative_variance_18, x59, relative_variance_9 = -c12 * x58, c4 * relative_variance_8, -x20 * log_S_12 / x21
        log_moment_18, log_moment_8 = c4 * (relative_variance_18 / x22 - x59 * relative_variance_9 / x60), x59 / x22
        log_moment_9, x61 = c4 * relative_variance_9 / x22, 8.0 * x24
        curvature_36 = c3 * (x6 * log_moment_18 + 0.5 * log_moment_8 * log_moment_9 + x5 * log_moment_18)
        curvature_16, x63, x64 = c3 * (x6 * log_moment_8 + x5 * log_moment_8), 6.0 * x8, x9**2
        x62 = x42 * curvature_36 / x9 - x25 * log_moment_18 / x26 - x61 * curvature_16 * log_moment_9 / x26
        curvature_18, x65 = c3 * (x6 * log_moment_9 + x5 * log_moment_9), 12.0 * x7
        x66 = x62 - x61 * log_moment_8 * curvature_18 / x26 + x63 * log_moment_8 * log_moment_9 / x64
        x67 = c13 * (x42 * curvature_16 / x9 - x25 * log_moment_8 / x26)
        x68, x69 = x42 * curvature_18 / x9 - x25 * log_moment_9 / x26, excess**2 * excess
        excess_18 = c13 * ((x66 + x65 * curvature_16 * curvature_18 / x9) / excess - x67 * x68 / x69)
        excess_9, excess_8, x71, x72 = c13 * x68 / excess, x67 / excess, 0.75 * curvature, x27**2 * x10
        x70 = curvature_36 / x10 - x23 * excess_18 / x28 - 0.5 * curvature_16 * excess_9 / x28
        curvature_37, x73 = x70 - 0.5 * excess_8 * curvature_18 / x28 + x71 * excess_8 * excess_9 / x72, x14**2
        curvature_17, x75 = curvature_16 / x10 - x23 * excess_8 / x28, x12**2
        curvature_19, x74 = curvature_18 / x10 - x23 * excess_9 / x28, (2.0 * c2 + 1.0002) * curvature_17
        narrowing_18, narrowing_9 = curvature_37 / x14 - curvature_17 * curvature_19 / x73, curvature_19 / x14
        x76 = (2.0 * c2 + 1.0002) * (curvature_37 / x12 - x74 * curvature_19 / x75)
        log_variance_18 = c9 * (2.0 * log_moment_18 + (-(2.0 * c2 + 1.0002)) * narrowing_18 + x76)
        x77, narrowing_8 = (2.0 * c2 + 1.0002) * curvature_19, curvature_17 / x14
        log_variance_9 = c9 * (2.0 * log_moment_9 + (-(2.0 * c2 + 1.0002)) * narrowing_9 + x77 / x12)
        x78 = (2.0 * c2 + 1.0002) * (curvature_17 * log_variance_9 + log_variance * curvature_37)
        log_variance_8 = c9 * (2.0 * log_moment_8 + (-(2.0 * c2 + 1.0002)) * narrowing_8 + x74 / x12)
        stretch_18 = x12 * log_variance_18 + x78 + x77 * log_variance_8
        stretch_9, stretch_8 = x12 * log_variance_9 + x30 * curvature_19, x12 * log_variance_8 + x30 * curvature_17
        x79 = x14 * stretch_18 + curvature_17 * stretch_9 + curvature_19 * stretch_8 + stretch * curvature_37
        x80, x81 = x14 * stretch_9 + stretch * curvature_19, x14 * stretch_8 + stretch * curvature_17
        x82, x83, slope_9 = slope**2 * slope, 0.5 * narrowing_9 - 0.5 * stretch_9, 0.5 * x80 / slope
        slope_18, x84 = 0.5 * x79 / slope - 0.25 * x80 * x81 / x82, slope_9 - x31 * curvature_19
        log_factor_20 = x83 + normal * x84
        next_log_S_20 = log_S_12 + log_factor_20
        gap_14 = x19 * next_log_S_20
        steering_16 = gap_14 / steering
        push_14 = log_factor_1 * steering_16
        normal_12, x86, slope_8 = -c10 * push_14, 2.0 * (share - 1.0)[n] * log_variance_9, 0.5 * x81 / slope
        x85 = slope_18 - (0.5 * curvature_17 * normal_12 + x31 * curvature_37)
        log_factor_50, x88 = normal_1 * x85 - c11 * (curvature_17 * normal_12 + normal * curvature_37), x18**2
        x87, x89 = slope_8 - x31 * curvature_17, 0.5 * narrowing_8 - 0.5 * stretch_8
        log_factor_19, log_factor_18, x90 = normal_1 * x87 - x33 * curvature_17, x89 + normal * x87, 2.0 * log_factor_3
        gap_30, next_log_S_18 = x19 * log_factor_50 - x86 * log_factor_19 / x88, log_S_11 + log_factor_18
        gap_12, log_factor_52, x91 = x19 * next_log_S_18, -c15 * curvature_19, x84 - x15 * normal_12
        log_factor_49 = normal_1 * x91 - c11 * (curvature_1 * normal_12 + normal * curvature_19)
        steering_37, gap_13 = x35 * log_factor_52 + x90 * log_factor_49, x19 * log_factor_19
        x92, x93 = 2.0 * c14 / step[n] * curvature_1, 0.5 * narrowing_18 - 0.5 * stretch_18
        steering_36, log_factor_51 = x35 * log_factor_49 + x92 * curvature_19, x93 + normal_12 * x87 + normal * x85
        x94 = gap_30 / steering - gap_12 * steering_37 / x36 - gap_13 * steering_36 / x36
        next_log_S_51, x95, x96 = log_S_19 + log_factor_51, 2.0 * steering_2, x36 * steering
        gap_31 = x19 * next_log_S_51 - x86 * next_log_S_18 / x88
        steering_38 = x94 - steering_2 * gap_31 / x36 + x95 * gap_12 * steering_36 / x96
        steering_39, steering_14 = gap_31 / steering - gap_12 * steering_36 / x36, gap_12 / steering
        steering_15, push_12 = gap_13 / steering - steering_2 * gap_12 / x36, log_factor_1 * steering_14
        x97 = log_factor_1 * steering_38 + log_factor_3 * steering_39 + log_factor_49 * steering_15
        push_30, push_31 = x97 + log_factor_52 * steering_14, log_factor_1 * steering_39 + log_factor_49 * steering_14
        x98 = weight_10 - push_30 + c16 * (x13 * push_31 - push_14 * push_12)
        push_13 = log_factor_1 * steering_15 + log_factor_3 * steering_14
        x99, log_factor_21 = weight_8 - push_13 + x37 * push_12, normal_1 * x84 - x33 * curvature_19
        gap_15 = x19 * log_factor_21
        steering_17, x101, x102 = gap_15 / steering - steering_2 * gap_14 / x36, log_moment_1**2, log_S_2**2
        push_15 = log_factor_1 * steering_17 + log_factor_3 * steering_16
        x100 = weight_9 - push_15 + x37 * push_14
        relative_variance_17 = -c12 * (x2 * log_S_3 / x21 + x55 * x102 / x21 - c20 * x56 * x102 / x57)
        log_moment_17 = c4 * (relative_variance_17 / x22 - c4 * relative_variance_1**2 / x60)
        curvature_34 = c3 * (0.5 * x101 + x6 * log_moment_17 + x5 * log_moment_17)
        x103 = x42 * curvature_34 / x9 - x25 * log_moment_17 / x26 + x63 * x101 / x64
        x104 = (x103 + x65 * curvature_2**2 / x9 - 16.0 * x24 * log_moment_1 * curvature_2 / x26) / excess
        excess_17, x106 = c13 * (x104 - c13 * x43**2 / x69), curvature_3**2
        x105 = curvature_34 / x10 - curvature_2 * excess_1 / x28 - x23 * excess_17 / x28
        curvature_35 = x105 + x71 * excess_1**2 / x72
        narrowing_17 = curvature_35 / x14 - x106 / x73
        x107 = (2.0 * c2 + 1.0002) * (curvature_35 / x12 - (2.0 * c2 + 1.0002) * x106 / x75)
        log_variance_17 = c9 * (2.0 * log_moment_17 + (-(2.0 * c2 + 1.0002)) * narrowing_17 + x107)
        x108 = (2.0 * c2 + 1.0002) * (curvature_3 * log_variance_1 + log_variance * curvature_35)
        stretch_17 = x12 * log_variance_17 + x108 + x44 * log_variance_1
        x109, x111 = 0.5 * narrowing_17 - 0.5 * stretch_17, x31 * curvature_35
        x110 = 0.5 * (x14 * stretch_17 + stretch * curvature_35 + 2.0 * curvature_3 * stretch_1) / slope
        slope_17 = x110 - 0.25 * x45**2 / x82
        x112, x113, x115 = slope_17 - (0.5 * curvature_3 * normal_2 + x111), 3.0 * x39 * log_variance_1, x39**2
        log_factor_41, x114, x116 = x109 + x46 * normal_2 + normal * x112, c18 * log_variance_1, x48**2
        next_log_S_41, x117, x118 = log_S_3 + log_factor_41, x113 / x48 - x114 * x115 / x116, x48 * x49**2
        x120 = x40 * next_log_S_41 / x50 + x113 * next_log_S_2 / x50 - x52 * x117 / x118
        x119, log_factor_40 = x49 * x116, normal_1 * x54 - c11 * (curvature_1 * normal_2 + normal * curvature_3)
        gap_28, steering_32 = c18 * (x120 - x114 * next_log_S_2 * x115 / x119), x35 * log_factor_40 + x92 * curvature_3
        steering_33, x121 = gap_28 / steering - gap * steering_32 / x36, curvature_3 * normal_2
        push_28 = log_factor_1 * steering_33 + steering_1 * log_factor_40
        normal_8 = -c10 * push_28
        x122 = x109 + x16 * normal_8 + normal * (slope_17 - x111 - x121 - x15 * normal_8)
        log_factor_42 = x122 + 2.0 * normal_2 * x54
        next_log_S_42, log_factor_43 = log_S_3 + log_factor_42, normal_1 * x112 - c11 * (x121 + normal * curvature_35)
        x123 = x40 * log_factor_43 / x50 + x113 * log_factor_4 / x50 - x47 * x117 / x118
        gap_29, log_factor_44 = c18 * (x123 - x114 * log_factor_4 * x115 / x119), -c15 * curvature_3
        steering_34 = x35 * log_factor_44 + x90 * log_factor_40
        x124 = gap_29 / steering - gap * steering_34 / x36 - gap_1 * steering_32 / x36
        steering_35 = x124 - steering_2 * gap_28 / x36 + x95 * gap * steering_32 / x96
        x125 = log_factor_1 * steering_35 + log_factor_3 * steering_33 + steering_3 * log_factor_40
        push_29, c21, x128 = x125 + steering_1 * log_factor_44, 1.0 / (c6**2 * step[n]), 2.0 / (c5**2 * c5) * x2
        x126, x127 = weight_1 - push_29 + c16 * (x13 * push_28 - push**2), (2.0 - elasticity * 2.0) / c5**2 * x2
        relative_variance_11 = -c21 * (x127 * log_S_14 - x128) / x21
        log_moment_11 = c4 * relative_variance_11 / x22
        curvature_22 = c3 * (x6 * log_moment_11 + x5 * log_moment_11)
        excess_11 = c13 * (x42 * curvature_22 / x9 - x25 * log_moment_11 / x26) / excess
        curvature_23 = curvature_22 / x10 - x23 * excess_11 / x28
        narrowing_11 = curvature_23 / x14
        x129 = 2.0 * log_moment_11 + (-(2.0 * c2 + 1.0002)) * narrowing_11
        log_variance_11 = c9 * (x129 + (2.0 * c2 + 1.0002) * curvature_23 / x12)
        stretch_11 = x12 * log_variance_11 + x30 * curvature_23
        slope_11 = 0.5 * (x14 * stretch_11 + stretch * curvature_23) / slope
        x130, x131 = slope_11 - x31 * curvature_23, 0.5 * narrowing_11 - 0.5 * stretch_11
        log_factor_26, log_factor_25 = normal_1 * x130 - x33 * curvature_23, x131 + normal * x130
        gap_19, next_log_S_25 = x19 * log_factor_26, log_S_14 + log_factor_25
        gap_18 = x19 * next_log_S_25
        steering_21, steering_20 = gap_19 / steering - steering_2 * gap_18 / x36, gap_18 / steering
        push_19, push_18 = log_factor_1 * steering_21 + log_factor_3 * steering_20, log_factor_1 * steering_20
        x132, relative_variance_3 = weight_12 - push_19 + x37 * push_18, -c21 * (x127 * log_S_6 - x128) / x21
        log_moment_3 = c4 * relative_variance_3 / x22
        curvature_6 = c3 * (x6 * log_moment_3 + x5 * log_moment_3)
        excess_3 = c13 * (x42 * curvature_6 / x9 - x25 * log_moment_3 / x26) / excess
        curvature_7 = curvature_6 / x10 - x23 * excess_3 / x28
        narrowing_3 = curvature_7 / x14
        x133 = 2.0 * log_moment_3 + (-(2.0 * c2 + 1.0002)) * narrowing_3
        log_variance_3 = c9 * (x133 + (2.0 * c2 + 1.0002) * curvature_7 / x12)
        stretch_3 = x12 * log_variance_3 + x30 * curvature_7
        slope_3 = 0.5 * (x14 * stretch_3 + stretch * curvature_7) / slope
        x134, x135 = slope_3 - x31 * curvature_7, 0.5 * narrowing_3 - 0.5 * stretch_3
        log_factor_8, log_factor_7 = normal_1 * x134 - x33 * curvature_7, x135 + normal * x134
        gap_3, next_log_S_7 = x41 * log_factor_8 / x50, log_S_6 + log_factor_7
        gap_2 = x41 * next_log_S_7 / x50
        steering_5, steering_4 = gap_3 / steering - steering_2 * gap_2 / x36, gap_2 / steering
        push_3, push_2 = log_factor_1 * steering_5 + log_factor_3 * steering_4, log_factor_1 * steering_4
        x136, normal_6, normal_13 = weight_2_1 - push_3 + x37 * push_2, -c10 * push_2, -c10 * push_6
        log_factor_34, normal_4 = x135 + x16 * normal_6 + normal * (x134 - x15 * normal_6), -c10 * push_12
        next_log_S_34, log_factor_53 = log_S_6 + log_factor_34, x34 + x16 * normal_13 + normal * (x32 - x15 * normal_13)
        next_log_S_53, x137, normal_14 = log_S_8 + log_factor_53, x87 - x15 * normal_4, -c10 * push_31
        log_factor_22, log_factor_54 = x89 + x16 * normal_4 + normal * x137, x83 + x16 * normal_12 + normal * x91
        next_log_S_22, next_log_S_54 = log_S_11 + log_factor_22, log_S_12 + log_factor_54
        x138 = normal * (x85 - x15 * normal_14 - 0.5 * curvature_19 * normal_4)
        log_factor_55, normal_15 = x93 + x16 * normal_14 + x91 * normal_4 + normal_12 * x137 + x138, -c10 * push_18
        next_log_S_55 = log_S_19 + log_factor_55
        log_factor_56 = x131 + x16 * normal_15 + normal * (x130 - x15 * normal_15)
        next_log_S_56 = log_S_14 + log_factor_56
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, growth, weight_4, weight1 = next_log_S, x17, x38, x53
        log_S_2, weight_10, weight_8, weight_9 = next_log_S_5, x98, x99, x100
        log_S_3, weight_1, weight_12, weight_2_1 = next_log_S_42, x126, x132, x136
        log_S_6, log_S_8, log_S_11, log_S_12 = next_log_S_34, next_log_S_53, next_log_S_22, next_log_S_54
        log_S_19, log_S_14 = next_log_S_55, next_log_S_56
    log_S_at_dates = stacked(log_S_at_dates)
    depth_2, edge_slope_0 = 800.0 * c22, 16.0 - elasticity * 16.0
    c23 = np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, elasticity * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_1 = 8.0 * np.log(0.125 * c23) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x139 = S[-1] - K
    x140 = np.maximum(x139, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x140
    c24 = c22 + np.heaviside(1.0 - elasticity, 1.0) * np.heaviside(elasticity - 1.0, 1.0)
    yield "martingale.0", c24 * (1.0 / spot * np.exp(log_S - growth) - 1.0)
    x141, x144 = spread_0 * width_delta - K + S[-1], S[-1] - (K + spread_0 * width_delta)
    x142, x145, c25 = np.maximum(x141, 0.0), np.maximum(x144, 0.0), 0.25 * np.exp(-rate * t[-1])
    x143, x146, c26, c27 = x142**2, x145**2, c25 / (spread_0 * width_delta), 0.5 * np.exp(-rate * t[-1])
    x147 = np.exp(-rate * t[-1]) * (x140 - 0.25 / (spread_0 * width_delta) * (x143 - x146)) * weight_4
    c28, x148 = c27 / (spread_0 * width_delta), edge_slope_0 * log_S
    x149 = edge_1 - x148
    x150, x152 = phi(x149), ndtr(x149)
    x151, x153 = log_S_2 + depth_2 * edge_slope_0 * log_S_2 * x150, np.exp(log_S - depth_2 * x152)
    x154 = x147 - c26 * x146 * weight1 + c26 * x143 * weight1 + c28 * x142 * x151 * np.heaviside(x141, 0.0) * x153
    yield "delta", x154 - c28 * x145 * x151 * x153 * np.heaviside(x144, 0.0)
    x158 = np.exp(-rate * t[-1]) * weight_10 + np.exp(-rate * t[-1]) * weight_8 * weight_9
    c29 = 1.0 / (spread_0 * width_gamma)
    x155, c30 = c29 * x139, np.exp(-rate * t[-1]) * spread_0 * width_gamma
    x156, x159 = 0.5 * np.exp(-np.abs(x155)), np.heaviside(x155, 0.0)
    x157, x160, x163 = x156 + np.maximum(x155, 0.0), x159 + x156 * (1.0 - 2.0 * x159), x151**2
    x161 = weight1 * (np.exp(-rate * t[-1]) * x151 * x153 * x160 + c30 * weight1 * x157)
    x162 = x153 * x160
    x164 = log_S_3 + depth_2 * edge_slope_0 * (x150 * log_S_3 - edge_slope_0 * x150 * log_S_2**2 * (x148 - edge_1))
    x165 = x162 * x163 + x162 * x164 + c29 * x156 * x163 * np.exp(2.0 * log_S - depth_2 * 2.0 * x152)
    x166 = x158 * (x140 - spread_0 * width_gamma * x157) + x161 + np.exp(-rate * t[-1]) * x165
    yield "gamma", x166 + c30 * (x157 * weight_1 + c29 * weight1 * x151 * x153 * x160)
    x167, x170 = spread_0 * width_vega - K + S[-1], S[-1] - (K + spread_0 * width_vega)
    x168, x171, c31 = np.maximum(x167, 0.0), np.maximum(x170, 0.0), c25 / (spread_0 * width_vega)
    x169, x172, x174 = x168**2, x171**2, c27 / (spread_0 * width_vega) * x153
    x173 = np.exp(-rate * t[-1]) * (x140 - 0.25 / (spread_0 * width_vega) * (x169 - x172)) * weight_12
    x175 = log_S_6 + depth_2 * edge_slope_0 * x150 * log_S_6
    x176 = x173 - c31 * x172 * weight_2_1 + c31 * x169 * weight_2_1 + x174 * x168 * x175 * np.heaviside(x167, 0.0)
    yield "vega", x176 - x174 * x171 * x175 * np.heaviside(x170, 0.0)

def localized_2(K, dividend, elasticity, rate, spot, volatility, t, size_l, step, dated, mean_step, width_delta,
        width_vega, spread_0, shocks, **_):
    """For `malliavin run`. No weight is spent."""
    c2 = np.maximum(1.0 - elasticity, 0.0)
    c3, c4 = 1.0 / (2.0 * c2 + 1.0002), 0.5 * (0.0002 + 2.0 * c2) * (2.0 * c2 + 1.0002)
    c5 = volatility + 2e-30 * np.heaviside(1e-30 - np.abs(volatility), 0.0)
    c6, c9 = 1.0 - 2.0 * np.heaviside(-c5, 0.0), 1.0 / ((0.0002 + 2.0 * c2) * (2.0 * c2 + 1.0002))
    log_S, weight1, log_S_2, growth = np.log(spot), 0.0, 1.0 / spot, 0.0
    weight_2_1, log_S_6, log_S_at_dates = 0.0, 0.0, []
    for n in range(size_l):
        c1, c7 = ((rate - dividend) * step)[n], c6**2 * c5**2 * step[n]
        x1 = np.exp((2.0 - elasticity * 2.0) * (((rate - dividend) * 0.5 * step)[n] + log_S))
        x2 = 0.0033333333333333335 + 1.0 / c7 * x1
        relative_variance = 1.0 / x2
        x3 = c4 * relative_variance
        log_moment = np.log1p(x3)
        x4, c8 = 0.25 * log_moment, (dated**2)[n]
        x5 = 1.0 + x4
        curvature, x8 = c3 * log_moment * x5, log_moment**2
        x6 = curvature**2
        x7 = x6**2
        excess = np.sqrt(1.0 + 600.25 * (0.0002 + 2.0 * c2)**2 * (2.0 * c2 + 1.0002)**2 * c8 * x7 / x8)
        x9 = np.sqrt(excess)
        curvature_1 = curvature / x9
        narrowing, x10, c10 = np.log1p(curvature_1), (2.0 * c2 + 1.0002) * curvature_1, c6 / np.sqrt(step)[n]
        x11, log_variance = 1.0 + x10, c9 * (2.0 * log_moment - (2.0 * c2 + 1.0002) * narrowing + np.log1p(x10))
        stretch, x12, x13, x14 = x11 * log_variance, shocks[0][n], 1.0 + curvature_1, 0.5 * curvature_1
        normal, slope = c10 * x12, np.sqrt(stretch * x13)
        x15, normal_1, c12, x16 = slope - x14 * normal, (c6 / np.sqrt(step))[n], (step**2)[n], log_variance**2
        log_factor, c11, x18 = 0.5 * narrowing - 0.5 * stretch + normal * x15, 0.5 * normal_1, x2**2
        next_log_S, log_factor_1, x19 = c1 + log_S + log_factor, normal_1 * x15 - c11 * curvature_1 * normal, 1.0 + x3
        x17 = 2.0 * (t[-1] * c2**2)**2 / c12 * (x16 * log_variance)
        relative_variance_1, x20 = -(2.0 - elasticity * 2.0) / c7 * x1 * log_S_2 / x18, 0.5 * curvature
        log_moment_1, x21, x22, x23 = c4 * relative_variance_1 / x19, x6 * curvature, 2.0 * x7, x8 * log_moment
        curvature_2, x24 = c3 * (x5 * log_moment_1 + x4 * log_moment_1), x9**2 * x9
        c13 = (0.0002 + 2.0 * c2)**2 * (2.0 * c2 + 1.0002)**2 * 300.125 * c8
        excess_1 = c13 * (4.0 * curvature_2 * x21 / x8 - x22 * log_moment_1 / x23) / excess
        curvature_3 = curvature_2 / x9 - x20 * excess_1 / x24
        narrowing_1, x26 = curvature_3 / x13, (2.0 * c2 + 1.0002) * log_variance
        x25 = 2.0 * log_moment_1 + (-(2.0 * c2 + 1.0002)) * narrowing_1
        log_variance_1, x27 = c9 * (x25 + (2.0 * c2 + 1.0002) * curvature_3 / x11), 0.5 * normal
        stretch_1, x29 = x11 * log_variance_1 + x26 * curvature_3, c11 * normal
        slope_1, x30 = 0.5 * (x13 * stretch_1 + stretch * curvature_3) / slope, 1.0 + (t[-1] * c2**2)**2 / c12 * x16
        x28, x31 = slope_1 - x27 * curvature_3, x30 * (1.0 + x17 / x30)
        log_factor_4, x32 = normal_1 * x28 - x29 * curvature_3, 0.5 * narrowing_1 - 0.5 * stretch_1
        gap_1, log_factor_2 = x17 * log_factor_4 / x31, x32 + normal * x28
        steering = log_factor_1**2 + ((1.00001 - dated)**2)[n] / step[n] * curvature_1**2
        next_log_S_2, log_factor_3, x33 = log_S_2 + log_factor_2, -normal_1**2 * curvature_1, steering**2
        gap, steering_2, x34 = x17 * next_log_S_2 / x31, 2.0 * log_factor_1 * log_factor_3, 1.0 / step[n] * x12
        steering_3, steering_1 = gap_1 / steering - gap * steering_2 / x33, gap / steering
        push_1, push = log_factor_1 * steering_3 + log_factor_3 * steering_1, log_factor_1 * steering_1
        x35, normal_2, x36 = weight1 - push_1 + x34 * push, -c10 * push, c1 + growth
        log_factor_5 = x32 + x15 * normal_2 + normal * (x28 - x14 * normal_2)
        next_log_S_5 = log_S_2 + log_factor_5
        x37 = (2.0 - elasticity * 2.0) / c5**2 * x1 * log_S_6 - 2.0 / (c5**2 * c5) * x1
        relative_variance_3 = -1.0 / (c6**2 * step[n]) * x37 / x18
        log_moment_3 = c4 * relative_variance_3 / x19
        curvature_6 = c3 * (x5 * log_moment_3 + x4 * log_moment_3)
        excess_3 = c13 * (4.0 * x21 * curvature_6 / x8 - x22 * log_moment_3 / x23) / excess
        curvature_7 = curvature_6 / x9 - x20 * excess_3 / x24
        narrowing_3 = curvature_7 / x13
        x38 = 2.0 * log_moment_3 + (-(2.0 * c2 + 1.0002)) * narrowing_3
        log_variance_3 = c9 * (x38 + (2.0 * c2 + 1.0002) * curvature_7 / x11)
        stretch_3 = x11 * log_variance_3 + x26 * curvature_7
        slope_3 = 0.5 * (x13 * stretch_3 + stretch * curvature_7) / slope
        x39, x40 = slope_3 - x27 * curvature_7, 0.5 * narrowing_3 - 0.5 * stretch_3
        log_factor_8, log_factor_7 = normal_1 * x39 - x29 * curvature_7, x40 + normal * x39
        gap_3, next_log_S_7 = x17 * log_factor_8 / x31, log_S_6 + log_factor_7
        gap_2 = x17 * next_log_S_7 / x31
        steering_5, steering_4 = gap_3 / steering - steering_2 * gap_2 / x33, gap_2 / steering
        push_3, push_2 = log_factor_1 * steering_5 + log_factor_3 * steering_4, log_factor_1 * steering_4
        x41, normal_6 = weight_2_1 - push_3 + x34 * push_2, -c10 * push_2
        log_factor_34 = x40 + x15 * normal_6 + normal * (x39 - x14 * normal_6)
        next_log_S_34 = log_S_6 + log_factor_34
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, weight1, log_S_2, growth = next_log_S, x35, next_log_S_5, x36
        weight_2_1, log_S_6 = x41, next_log_S_34
    log_S_at_dates = stacked(log_S_at_dates)
    c14, edge_slope_0 = np.heaviside(1.0 - elasticity, 0.0), 16.0 - elasticity * 16.0
    depth_2 = 800.0 * c14
    c15 = np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, elasticity * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_1 = 8.0 * np.log(0.125 * c15) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x42 = S[-1] - K
    x43 = np.maximum(x42, 0.0)
    x44 = np.maximum(spread_0 * width_delta - K + S[-1], 0.0)**2
    x45 = np.maximum(S[-1] - (K + spread_0 * width_delta), 0.0)**2
    x50 = np.exp(-rate * t[-1]) * (x43 - 0.25 / (spread_0 * width_delta) * (x44 - x45)) * weight1
    x46, x48, c16 = edge_1 - edge_slope_0 * log_S, np.heaviside(x42, 0.0), 0.25 * np.exp(-rate * t[-1])
    x47, x49, c17 = phi(x46), np.exp(log_S - depth_2 * ndtr(x46)), c16 / (spread_0 * width_delta)
    x51 = x50 + np.exp(-rate * t[-1]) * (log_S_2 + depth_2 * edge_slope_0 * log_S_2 * x47) * x48 * x49
    yield "delta", x51 - c17 * x45 * weight1 + c17 * x44 * weight1
    c18 = c14 + np.heaviside(1.0 - elasticity, 1.0) * np.heaviside(elasticity - 1.0, 1.0)
    yield "martingale.0", c18 * (1.0 / spot * np.exp(log_S - growth) - 1.0)
    x52 = np.maximum(spread_0 * width_vega - K + S[-1], 0.0)**2
    x53 = np.maximum(S[-1] - (K + spread_0 * width_vega), 0.0)**2
    x54 = np.exp(-rate * t[-1]) * (x43 - 0.25 / (spread_0 * width_vega) * (x52 - x53)) * weight_2_1
    x55 = x54 + np.exp(-rate * t[-1]) * x48 * x49 * (log_S_6 + depth_2 * edge_slope_0 * x47 * log_S_6)
    c19 = c16 / (spread_0 * width_vega)
    yield "vega", x55 - c19 * x53 * weight_2_1 + c19 * x52 * weight_2_1

def weight(K, dividend, elasticity, rate, spot, volatility, t, size_l, step, share, dated, mean_step, shocks, **_):
    """For `malliavin run`. Directions: each step takes back its share of the price's variation, so that none is left at
    the next date."""
    c2 = 2.0 * np.maximum(1.0 - elasticity, 0.0)
    c3, c8 = 0.5 * (0.0002 + c2) * (c2 + 1.0002), 1.0 / ((0.0002 + c2) * (c2 + 1.0002))
    c4 = volatility + 2e-30 * np.heaviside(1e-30 - np.abs(volatility), 0.0)
    c5, c16 = 1.0 - 2.0 * np.heaviside(-c4, 0.0), 2.0 * (2.0 - elasticity * 2.0)
    log_S, growth, weight_13, weight_15 = np.log(spot), 0.0, 0.0, 0.0
    weight_14, weight_16, log_S_15, log_S_16 = 0.0, 0.0, 1.0 / spot, 1.0 / spot
    log_S_20, log_S_17, log_S_at_dates = -1.0 / spot**2, 0.0, []
    for n in range(size_l):
        c1, c6, x1 = ((rate - dividend) * step)[n], c5**2 * c4**2 * step[n], ((rate - dividend) * 0.5 * step)[n] + log_S
        x2 = np.exp((2.0 - elasticity * 2.0) * x1)
        x3 = 0.0033333333333333335 + 1.0 / c6 * x2
        relative_variance = 1.0 / x3
        x4 = c3 * relative_variance
        log_moment = np.log1p(x4)
        x5, c7 = 0.25 * log_moment, (dated**2)[n]
        x6 = 1.0 + x5
        curvature, x9 = 1.0 / (c2 + 1.0002) * log_moment * x6, log_moment**2
        x7 = curvature**2
        x8 = x7**2
        excess = np.sqrt(1.0 + 600.25 * (0.0002 + c2)**2 * (c2 + 1.0002)**2 * c7 * x8 / x9)
        x10 = np.sqrt(excess)
        curvature_1 = curvature / x10
        narrowing, x11, c9 = np.log1p(curvature_1), (c2 + 1.0002) * curvature_1, c5 / np.sqrt(step)[n]
        x12, log_variance = 1.0 + x11, c8 * (2.0 * log_moment - (c2 + 1.0002) * narrowing + np.log1p(x11))
        stretch, x13, x14, x15 = x12 * log_variance, shocks[0][n], 1.0 + curvature_1, 0.5 * curvature_1
        normal, slope = c9 * x13, np.sqrt(stretch * x14)
        x16, x17, normal_1, x18 = slope - x15 * normal, c1 + growth, (c5 / np.sqrt(step))[n], 1.0 + 2.0 * log_variance
        log_factor, c10 = 0.5 * narrowing - 0.5 * stretch + normal * x16, 0.5 * normal_1
        next_log_S, log_factor_1, x21 = c1 + log_S + log_factor, normal_1 * x16 - c10 * curvature_1 * normal, x3**2
        x19, c11 = 1.0 - (1.0 - share)[n] / x18, (2.0 - elasticity * 2.0) / c6
        x20, x23 = c11 * x2, 1.0 + x4
        relative_variance_12 = -x20 * log_S_15 / x21
        x22, x24, c12 = c3 * relative_variance_12, 0.5 * curvature, (0.0002 + c2)**2 * (c2 + 1.0002)**2 * 300.125 * c7
        log_moment_12, x25, x26, x27 = x22 / x23, x7 * curvature, 2.0 * x8, x9 * log_moment
        curvature_24, x29 = 1.0 / (c2 + 1.0002) * (x6 * log_moment_12 + x5 * log_moment_12), x10**2
        x28 = c12 * (4.0 * curvature_24 * x25 / x9 - x26 * log_moment_12 / x27)
        excess_12, x30 = x28 / excess, x29 * x10
        curvature_25, x32 = curvature_24 / x10 - x24 * excess_12 / x30, (c2 + 1.0002) * log_variance
        narrowing_12, x31 = curvature_25 / x14, (c2 + 1.0002) * curvature_25
        log_variance_12 = c8 * (2.0 * log_moment_12 + (-(c2 + 1.0002)) * narrowing_12 + x31 / x12)
        stretch_12, x34 = x12 * log_variance_12 + x32 * curvature_25, 0.5 * normal
        x33, x36 = x14 * stretch_12 + stretch * curvature_25, c10 * normal
        slope_12 = 0.5 * x33 / slope
        x35, c13, x37 = slope_12 - x34 * curvature_25, ((1.00001 - dated)**2)[n], 0.5 * narrowing_12 - 0.5 * stretch_12
        log_factor_28, steering = normal_1 * x35 - x36 * curvature_25, log_factor_1**2 + c13 / step[n] * curvature_1**2
        gap_21, log_factor_27, x38, c14 = x19 * log_factor_28, x37 + normal * x35, 2.0 * log_factor_1, normal_1**2
        next_log_S_27, log_factor_3, x39 = log_S_15 + log_factor_27, -c14 * curvature_1, steering**2
        gap_20, steering_2, c15 = x19 * next_log_S_27, x38 * log_factor_3, 1.0 / step[n]
        steering_23, steering_22, x40 = gap_21 / steering - gap_20 * steering_2 / x39, gap_20 / steering, c15 * x13
        push_21, push_20 = log_factor_1 * steering_23 + log_factor_3 * steering_22, log_factor_1 * steering_22
        x41, relative_variance_13 = weight_13 - push_21 + x40 * push_20, -x20 * log_S_16 / x21
        x42 = x2 * log_S_20 / x21 + (2.0 - elasticity * 2.0) * x2 * log_S_15 * log_S_16 / x21
        relative_variance_19 = -c11 * (x42 - c16 / c6 * log_S_15 * log_S_16 * np.exp(c16 * x1) / (x21 * x3))
        log_moment_19 = c3 * (relative_variance_19 / x23 - x22 * relative_variance_13 / x23**2)
        log_moment_13, x44 = c3 * relative_variance_13 / x23, 4.0 * x25
        x43 = x6 * log_moment_19 + 0.5 * log_moment_12 * log_moment_13 + x5 * log_moment_19
        curvature_38 = 1.0 / (c2 + 1.0002) * x43
        x45 = x44 * curvature_38 / x9 - x26 * log_moment_19 / x27
        x46 = x45 - 8.0 * curvature_24 * x25 * log_moment_13 / x27
        curvature_26 = 1.0 / (c2 + 1.0002) * (x6 * log_moment_13 + x5 * log_moment_13)
        x47 = x46 - 8.0 * log_moment_12 * x25 * curvature_26 / x27
        x48 = x47 + 6.0 * x8 * log_moment_12 * log_moment_13 / x9**2
        x49 = x44 * curvature_26 / x9 - x26 * log_moment_13 / x27
        x50 = (x48 + 12.0 * x7 * curvature_24 * curvature_26 / x9) / excess - x28 * x49 / (excess**2 * excess)
        excess_19, excess_13 = c12 * x50, c12 * x49 / excess
        x51 = curvature_38 / x10 - x24 * excess_19 / x30 - 0.5 * curvature_24 * excess_13 / x30
        x52 = 0.75 * curvature * excess_12 * excess_13 / (x29**2 * x10)
        curvature_39 = x51 - 0.5 * excess_12 * curvature_26 / x30 + x52
        curvature_27 = curvature_26 / x10 - x24 * excess_13 / x30
        narrowing_19, narrowing_13 = curvature_39 / x14 - curvature_25 * curvature_27 / x14**2, curvature_27 / x14
        x53 = (c2 + 1.0002) * (curvature_39 / x12 - x31 * curvature_27 / x12**2)
        log_variance_19 = c8 * (2.0 * log_moment_19 + (-(c2 + 1.0002)) * narrowing_19 + x53)
        x54 = 2.0 * log_moment_13 + (-(c2 + 1.0002)) * narrowing_13 + (c2 + 1.0002) * curvature_27 / x12
        log_variance_13 = c8 * x54
        x55 = (c2 + 1.0002) * (curvature_25 * log_variance_13 + log_variance * curvature_39)
        stretch_19 = x12 * log_variance_19 + x55 + (c2 + 1.0002) * log_variance_12 * curvature_27
        stretch_13 = x12 * log_variance_13 + x32 * curvature_27
        x56 = x14 * stretch_19 + curvature_25 * stretch_13 + stretch_12 * curvature_27
        x57, x58 = x14 * stretch_13 + stretch * curvature_27, 0.5 * narrowing_13 - 0.5 * stretch_13
        slope_19 = 0.5 * (x56 + stretch * curvature_39) / slope - 0.25 * x33 * x57 / (slope**2 * slope)
        slope_13 = 0.5 * x57 / slope
        x59 = slope_13 - x34 * curvature_27
        log_factor_29 = x58 + normal * x59
        next_log_S_29 = log_S_16 + log_factor_29
        gap_22 = x19 * next_log_S_29
        steering_24 = gap_22 / steering
        push_22 = log_factor_1 * steering_24
        normal_16, c17, x61 = -c9 * push_22, 2.0 * (share - 1.0)[n], x18**2
        x60 = slope_19 - (0.5 * curvature_25 * normal_16 + x34 * curvature_39)
        log_factor_58 = normal_1 * x60 - c10 * (curvature_25 * normal_16 + normal * curvature_39)
        gap_32, log_factor_60 = x19 * log_factor_58 - c17 * log_factor_28 * log_variance_13 / x61, -c14 * curvature_27
        x62 = x59 - x15 * normal_16
        log_factor_57 = normal_1 * x62 - c10 * (curvature_1 * normal_16 + normal * curvature_27)
        steering_41 = x38 * log_factor_60 + 2.0 * log_factor_3 * log_factor_57
        steering_40 = x38 * log_factor_57 + 2.0 * c13 / step[n] * curvature_1 * curvature_27
        x64 = gap_32 / steering - gap_20 * steering_41 / x39 - gap_21 * steering_40 / x39
        x63 = 0.5 * narrowing_19 - 0.5 * stretch_19
        log_factor_59 = x63 + x35 * normal_16 + normal * x60
        next_log_S_59 = log_S_20 + log_factor_59
        gap_33 = x19 * next_log_S_59 - c17 * next_log_S_27 * log_variance_13 / x61
        steering_42 = x64 - steering_2 * gap_33 / x39 + 2.0 * gap_20 * steering_2 * steering_40 / (x39 * steering)
        steering_43 = gap_33 / steering - gap_20 * steering_40 / x39
        x65 = log_factor_1 * steering_42 + log_factor_3 * steering_43 + steering_23 * log_factor_57
        push_32, push_33 = x65 + steering_22 * log_factor_60, log_factor_1 * steering_43 + steering_22 * log_factor_57
        x66 = weight_15 - push_32 + c15 * (x13 * push_33 - push_20 * push_22)
        log_factor_30 = normal_1 * x59 - x36 * curvature_27
        gap_23 = x19 * log_factor_30
        steering_25 = gap_23 / steering - steering_2 * gap_22 / x39
        push_23 = log_factor_1 * steering_25 + log_factor_3 * steering_24
        x67 = weight_14 - push_23 + x40 * push_22
        x68 = (2.0 - elasticity * 2.0) / c4**2 * x2 * log_S_17 - 2.0 / (c4**2 * c4) * x2
        relative_variance_14 = -1.0 / (c5**2 * step[n]) * x68 / x21
        log_moment_14 = c3 * relative_variance_14 / x23
        curvature_28 = 1.0 / (c2 + 1.0002) * (x6 * log_moment_14 + x5 * log_moment_14)
        excess_14 = c12 * (x44 * curvature_28 / x9 - x26 * log_moment_14 / x27) / excess
        curvature_29 = curvature_28 / x10 - x24 * excess_14 / x30
        narrowing_14 = curvature_29 / x14
        x69 = 2.0 * log_moment_14 + (-(c2 + 1.0002)) * narrowing_14 + (c2 + 1.0002) * curvature_29 / x12
        log_variance_14 = c8 * x69
        stretch_14 = x12 * log_variance_14 + x32 * curvature_29
        slope_14 = 0.5 * (x14 * stretch_14 + stretch * curvature_29) / slope
        x70, x71 = slope_14 - x34 * curvature_29, 0.5 * narrowing_14 - 0.5 * stretch_14
        log_factor_33, log_factor_32 = normal_1 * x70 - x36 * curvature_29, x71 + normal * x70
        gap_25, next_log_S_32 = x19 * log_factor_33, log_S_17 + log_factor_32
        gap_24 = x19 * next_log_S_32
        steering_27, steering_26 = gap_25 / steering - steering_2 * gap_24 / x39, gap_24 / steering
        push_25, push_24 = log_factor_1 * steering_27 + log_factor_3 * steering_26, log_factor_1 * steering_26
        x72, normal_5 = weight_16 - push_25 + x40 * push_24, -c9 * push_20
        x73, log_factor_61, normal_17 = x35 - x15 * normal_5, x58 + x16 * normal_16 + normal * x62, -c9 * push_33
        log_factor_31, next_log_S_61 = x37 + x16 * normal_5 + normal * x73, log_S_16 + log_factor_61
        next_log_S_31 = log_S_15 + log_factor_31
        x74 = normal * (x60 - x15 * normal_17 - 0.5 * curvature_27 * normal_5)
        log_factor_62, normal_18 = x63 + x16 * normal_17 + x62 * normal_5 + normal_16 * x73 + x74, -c9 * push_24
        next_log_S_62 = log_S_20 + log_factor_62
        log_factor_63 = x71 + x16 * normal_18 + normal * (x70 - x15 * normal_18)
        next_log_S_63 = log_S_17 + log_factor_63
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, growth, weight_13, weight_15 = next_log_S, x17, x41, x66
        weight_14, weight_16, log_S_15, log_S_16 = x67, x72, next_log_S_31, next_log_S_61
        log_S_20, log_S_17 = next_log_S_62, next_log_S_63
    log_S_at_dates = stacked(log_S_at_dates)
    c18, edge_slope_0 = np.heaviside(1.0 - elasticity, 0.0), 16.0 - elasticity * 16.0
    c19 = np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, elasticity * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_1 = 8.0 * np.log(0.125 * c19) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - 800.0 * c18 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x75 = np.maximum(S[-1] - K, 0.0)
    x76 = np.exp(-rate * t[-1]) * x75
    yield "price", x76
    c20 = c18 + np.heaviside(1.0 - elasticity, 1.0) * np.heaviside(elasticity - 1.0, 1.0)
    yield "martingale.0", c20 * (1.0 / spot * np.exp(log_S - growth) - 1.0)
    yield "delta", x76 * weight_13
    yield "gamma", x75 * (np.exp(-rate * t[-1]) * weight_15 + np.exp(-rate * t[-1]) * weight_13 * weight_14)
    yield "vega", x76 * weight_16

def weight_2(K, dividend, elasticity, rate, spot, volatility, t, size_l, step, dated, mean_step, shocks, **_):
    """For `malliavin run`. No weight is spent."""
    c2 = np.maximum(1.0 - elasticity, 0.0)
    c3, c4 = 1.0 / (2.0 * c2 + 1.0002), 0.5 * (0.0002 + 2.0 * c2) * (2.0 * c2 + 1.0002)
    c5 = volatility + 2e-30 * np.heaviside(1e-30 - np.abs(volatility), 0.0)
    c6, c9 = 1.0 - 2.0 * np.heaviside(-c5, 0.0), 1.0 / ((0.0002 + 2.0 * c2) * (2.0 * c2 + 1.0002))
    log_S, weight1, log_S_2, growth = np.log(spot), 0.0, 1.0 / spot, 0.0
    weight_2_1, log_S_6, log_S_at_dates = 0.0, 0.0, []
    for n in range(size_l):
        c1, c7 = ((rate - dividend) * step)[n], c6**2 * c5**2 * step[n]
        x1 = np.exp((2.0 - elasticity * 2.0) * (((rate - dividend) * 0.5 * step)[n] + log_S))
        x2 = 0.0033333333333333335 + 1.0 / c7 * x1
        relative_variance = 1.0 / x2
        x3 = c4 * relative_variance
        log_moment = np.log1p(x3)
        x4, c8 = 0.25 * log_moment, (dated**2)[n]
        x5 = 1.0 + x4
        curvature, x8 = c3 * log_moment * x5, log_moment**2
        x6 = curvature**2
        x7 = x6**2
        excess = np.sqrt(1.0 + 600.25 * (0.0002 + 2.0 * c2)**2 * (2.0 * c2 + 1.0002)**2 * c8 * x7 / x8)
        x9 = np.sqrt(excess)
        curvature_1 = curvature / x9
        narrowing, x10, c10 = np.log1p(curvature_1), (2.0 * c2 + 1.0002) * curvature_1, c6 / np.sqrt(step)[n]
        x11, log_variance = 1.0 + x10, c9 * (2.0 * log_moment - (2.0 * c2 + 1.0002) * narrowing + np.log1p(x10))
        stretch, x12, x13, x14 = x11 * log_variance, shocks[0][n], 1.0 + curvature_1, 0.5 * curvature_1
        normal, slope = c10 * x12, np.sqrt(stretch * x13)
        x15, normal_1, c12, x16 = slope - x14 * normal, (c6 / np.sqrt(step))[n], (step**2)[n], log_variance**2
        log_factor, c11, x18 = 0.5 * narrowing - 0.5 * stretch + normal * x15, 0.5 * normal_1, x2**2
        next_log_S, log_factor_1, x19 = c1 + log_S + log_factor, normal_1 * x15 - c11 * curvature_1 * normal, 1.0 + x3
        x17 = 2.0 * (t[-1] * c2**2)**2 / c12 * (x16 * log_variance)
        relative_variance_1, x20 = -(2.0 - elasticity * 2.0) / c7 * x1 * log_S_2 / x18, 0.5 * curvature
        log_moment_1, x21, x22, x23 = c4 * relative_variance_1 / x19, x6 * curvature, 2.0 * x7, x8 * log_moment
        curvature_2, x24 = c3 * (x5 * log_moment_1 + x4 * log_moment_1), x9**2 * x9
        c13 = (0.0002 + 2.0 * c2)**2 * (2.0 * c2 + 1.0002)**2 * 300.125 * c8
        excess_1 = c13 * (4.0 * curvature_2 * x21 / x8 - x22 * log_moment_1 / x23) / excess
        curvature_3 = curvature_2 / x9 - x20 * excess_1 / x24
        narrowing_1, x26 = curvature_3 / x13, (2.0 * c2 + 1.0002) * log_variance
        x25 = 2.0 * log_moment_1 + (-(2.0 * c2 + 1.0002)) * narrowing_1
        log_variance_1, x27 = c9 * (x25 + (2.0 * c2 + 1.0002) * curvature_3 / x11), 0.5 * normal
        stretch_1, x29 = x11 * log_variance_1 + x26 * curvature_3, c11 * normal
        slope_1, x30 = 0.5 * (x13 * stretch_1 + stretch * curvature_3) / slope, 1.0 + (t[-1] * c2**2)**2 / c12 * x16
        x28, x31 = slope_1 - x27 * curvature_3, x30 * (1.0 + x17 / x30)
        log_factor_4, x32 = normal_1 * x28 - x29 * curvature_3, 0.5 * narrowing_1 - 0.5 * stretch_1
        gap_1, log_factor_2 = x17 * log_factor_4 / x31, x32 + normal * x28
        steering = log_factor_1**2 + ((1.00001 - dated)**2)[n] / step[n] * curvature_1**2
        next_log_S_2, log_factor_3, x33 = log_S_2 + log_factor_2, -normal_1**2 * curvature_1, steering**2
        gap, steering_2, x34 = x17 * next_log_S_2 / x31, 2.0 * log_factor_1 * log_factor_3, 1.0 / step[n] * x12
        steering_3, steering_1 = gap_1 / steering - gap * steering_2 / x33, gap / steering
        push_1, push = log_factor_1 * steering_3 + log_factor_3 * steering_1, log_factor_1 * steering_1
        x35, normal_2, x36 = weight1 - push_1 + x34 * push, -c10 * push, c1 + growth
        log_factor_5 = x32 + x15 * normal_2 + normal * (x28 - x14 * normal_2)
        next_log_S_5 = log_S_2 + log_factor_5
        x37 = (2.0 - elasticity * 2.0) / c5**2 * x1 * log_S_6 - 2.0 / (c5**2 * c5) * x1
        relative_variance_3 = -1.0 / (c6**2 * step[n]) * x37 / x18
        log_moment_3 = c4 * relative_variance_3 / x19
        curvature_6 = c3 * (x5 * log_moment_3 + x4 * log_moment_3)
        excess_3 = c13 * (4.0 * x21 * curvature_6 / x8 - x22 * log_moment_3 / x23) / excess
        curvature_7 = curvature_6 / x9 - x20 * excess_3 / x24
        narrowing_3 = curvature_7 / x13
        x38 = 2.0 * log_moment_3 + (-(2.0 * c2 + 1.0002)) * narrowing_3
        log_variance_3 = c9 * (x38 + (2.0 * c2 + 1.0002) * curvature_7 / x11)
        stretch_3 = x11 * log_variance_3 + x26 * curvature_7
        slope_3 = 0.5 * (x13 * stretch_3 + stretch * curvature_7) / slope
        x39, x40 = slope_3 - x27 * curvature_7, 0.5 * narrowing_3 - 0.5 * stretch_3
        log_factor_8, log_factor_7 = normal_1 * x39 - x29 * curvature_7, x40 + normal * x39
        gap_3, next_log_S_7 = x17 * log_factor_8 / x31, log_S_6 + log_factor_7
        gap_2 = x17 * next_log_S_7 / x31
        steering_5, steering_4 = gap_3 / steering - steering_2 * gap_2 / x33, gap_2 / steering
        push_3, push_2 = log_factor_1 * steering_5 + log_factor_3 * steering_4, log_factor_1 * steering_4
        x41, normal_6 = weight_2_1 - push_3 + x34 * push_2, -c10 * push_2
        log_factor_34 = x40 + x15 * normal_6 + normal * (x39 - x14 * normal_6)
        next_log_S_34 = log_S_6 + log_factor_34
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, weight1, log_S_2, growth = next_log_S, x35, next_log_S_5, x36
        weight_2_1, log_S_6 = x41, next_log_S_34
    log_S_at_dates = stacked(log_S_at_dates)
    c14, edge_slope_0 = np.heaviside(1.0 - elasticity, 0.0), 16.0 - elasticity * 16.0
    depth_2 = 800.0 * c14
    c15 = np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, elasticity * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_1 = 8.0 * np.log(0.125 * c15) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x42, x44 = S[-1] - K, edge_1 - edge_slope_0 * log_S
    x43, x45, x46 = np.exp(-rate * t[-1]) * np.maximum(x42, 0.0), phi(x44), np.heaviside(x42, 0.0)
    x47 = np.exp(log_S - depth_2 * ndtr(x44))
    x48 = np.exp(-rate * t[-1]) * (log_S_2 + depth_2 * edge_slope_0 * log_S_2 * x45) * x46 * x47
    yield "delta", x43 * weight1 + x48
    c16 = c14 + np.heaviside(1.0 - elasticity, 1.0) * np.heaviside(elasticity - 1.0, 1.0)
    yield "martingale.0", c16 * (1.0 / spot * np.exp(log_S - growth) - 1.0)
    x49 = np.exp(-rate * t[-1]) * x46 * x47 * (log_S_6 + depth_2 * edge_slope_0 * x45 * log_S_6)
    yield "vega", x43 * weight_2_1 + x49

def to_bump(K, dividend, elasticity, rate, spot, volatility, t, size_l, step, dated, mean_step, shocks, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    c1 = 2.0 * np.maximum(1.0 - elasticity, 0.0)
    c2 = volatility + 2e-30 * np.heaviside(1e-30 - np.abs(volatility), 0.0)
    c3, depth_2 = 1.0 - 2.0 * np.heaviside(-c2, 0.0), 800.0 * np.heaviside(1.0 - elasticity, 0.0)
    log_S, log_S_at_dates = np.log(spot), []
    for n in range(size_l):
        x1 = np.exp((2.0 - elasticity * 2.0) * (((rate - dividend) * 0.5 * step)[n] + log_S))
        relative_variance = 1.0 / (0.0033333333333333335 + 1.0 / (c3**2 * c2**2 * step[n]) * x1)
        log_moment = np.log1p(0.5 * (0.0002 + c1) * (c1 + 1.0002) * relative_variance)
        curvature = 1.0 / (c1 + 1.0002) * log_moment * (1.0 + 0.25 * log_moment)
        x2 = 600.25 * (0.0002 + c1)**2 * (c1 + 1.0002)**2 * (dated**2)[n] * (curvature**2)**2 / log_moment**2
        excess = np.sqrt(1.0 + x2)
        curvature_1 = curvature / np.sqrt(excess)
        narrowing, x3 = np.log1p(curvature_1), (c1 + 1.0002) * curvature_1
        x4 = 2.0 * log_moment - (c1 + 1.0002) * narrowing + np.log1p(x3)
        log_variance, normal = 1.0 / ((0.0002 + c1) * (c1 + 1.0002)) * x4, c3 / np.sqrt(step)[n] * shocks[0][n]
        stretch = (1.0 + x3) * log_variance
        slope = np.sqrt(stretch * (1.0 + curvature_1))
        log_factor = 0.5 * narrowing - 0.5 * stretch + normal * (slope - 0.5 * curvature_1 * normal)
        next_log_S = ((rate - dividend) * step)[n] + log_S + log_factor
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S = next_log_S
    log_S_at_dates = stacked(log_S_at_dates)
    c4 = np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, elasticity * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_slope_0 = 16.0 - elasticity * 16.0
    edge_1 = 8.0 * np.log(0.125 * c4) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    yield "price", np.exp(-rate * t[-1]) * np.maximum(S[-1] - K, 0.0)

def conditions(K, dividend, elasticity, rate, spot, volatility, t, size_l, step, dated, mean_step, width_delta,
        width_vega, spread_0, shocks, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1, c2 = np.heaviside(-np.abs(volatility), 1.0), 2.0 * np.maximum(1.0 - elasticity, 0.0)
    c3 = volatility + 2e-30 * np.heaviside(1e-30 - np.abs(volatility), 0.0)
    c4, depth_2 = 1.0 - 2.0 * np.heaviside(-c3, 0.0), 800.0 * np.heaviside(1.0 - elasticity, 0.0)
    log_S, log_S_at_dates = np.log(spot), []
    for n in range(size_l):
        x1 = np.exp((2.0 - elasticity * 2.0) * (((rate - dividend) * 0.5 * step)[n] + log_S))
        relative_variance = 1.0 / (0.0033333333333333335 + 1.0 / (c4**2 * c3**2 * step[n]) * x1)
        log_moment = np.log1p(0.5 * (0.0002 + c2) * (c2 + 1.0002) * relative_variance)
        curvature = 1.0 / (c2 + 1.0002) * log_moment * (1.0 + 0.25 * log_moment)
        x2 = 600.25 * (0.0002 + c2)**2 * (c2 + 1.0002)**2 * (dated**2)[n] * (curvature**2)**2 / log_moment**2
        excess = np.sqrt(1.0 + x2)
        curvature_1 = curvature / np.sqrt(excess)
        narrowing, x3 = np.log1p(curvature_1), (c2 + 1.0002) * curvature_1
        x4 = 2.0 * log_moment - (c2 + 1.0002) * narrowing + np.log1p(x3)
        log_variance, normal = 1.0 / ((0.0002 + c2) * (c2 + 1.0002)) * x4, c4 / np.sqrt(step)[n] * shocks[0][n]
        stretch = (1.0 + x3) * log_variance
        slope = np.sqrt(stretch * (1.0 + curvature_1))
        log_factor = 0.5 * narrowing - 0.5 * stretch + normal * (slope - 0.5 * curvature_1 * normal)
        next_log_S = ((rate - dividend) * step)[n] + log_S + log_factor
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S = next_log_S
    log_S_at_dates = stacked(log_S_at_dates)
    c5 = np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, elasticity * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_slope_0 = 16.0 - elasticity * 16.0
    edge_1 = 8.0 * np.log(0.125 * c5) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x5 = 1e-09 * S[-1]
    yield "0", 1.0 - c1 + np.maximum(np.abs(K - S[-1]) - (1e-09 * np.abs(K) + x5), 0.0)
    yield "1", c1
    x6 = 1e-09 * np.abs(K) + 1e-09 * spread_0 * width_delta + x5
    yield "2", 1.0 - c1 + np.maximum(np.abs(K + spread_0 * width_delta - S[-1]) - x6, 0.0)
    yield "3", volatility**2
    yield "4", 1.0 - c1 + np.maximum(np.abs(spread_0 * width_delta - K + S[-1]) - x6, 0.0)
    x7 = 1e-09 * np.abs(K) + 1e-09 * spread_0 * width_vega + x5
    yield "5", 1.0 - c1 + np.maximum(np.abs(K + spread_0 * width_vega - S[-1]) - x7, 0.0)
    yield "6", 1.0 - c1 + np.maximum(np.abs(spread_0 * width_vega - K + S[-1]) - x7, 0.0)
    yield "7", 1e+300 - np.abs((rate - dividend) * spot)
    yield "8", 1e+300 - np.abs(volatility * np.power(np.maximum(spot, 0.0), elasticity))
    yield "9", spot

def probe(K, dividend, elasticity, rate, spot, volatility, t, size_l, step, dated, mean_step, shocks, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    c1 = 2.0 * np.maximum(1.0 - elasticity, 0.0)
    c2 = volatility + 2e-30 * np.heaviside(1e-30 - np.abs(volatility), 0.0)
    c3, depth_2 = 1.0 - 2.0 * np.heaviside(-c2, 0.0), 800.0 * np.heaviside(1.0 - elasticity, 0.0)
    log_S, log_S_at_dates = np.log(spot), []
    for n in range(size_l):
        x1 = np.exp((2.0 - elasticity * 2.0) * (((rate - dividend) * 0.5 * step)[n] + log_S))
        relative_variance = 1.0 / (0.0033333333333333335 + 1.0 / (c3**2 * c2**2 * step[n]) * x1)
        log_moment = np.log1p(0.5 * (0.0002 + c1) * (c1 + 1.0002) * relative_variance)
        curvature = 1.0 / (c1 + 1.0002) * log_moment * (1.0 + 0.25 * log_moment)
        x2 = 600.25 * (0.0002 + c1)**2 * (c1 + 1.0002)**2 * (dated**2)[n] * (curvature**2)**2 / log_moment**2
        excess = np.sqrt(1.0 + x2)
        curvature_1 = curvature / np.sqrt(excess)
        narrowing, x3 = np.log1p(curvature_1), (c1 + 1.0002) * curvature_1
        x4 = 2.0 * log_moment - (c1 + 1.0002) * narrowing + np.log1p(x3)
        log_variance, normal = 1.0 / ((0.0002 + c1) * (c1 + 1.0002)) * x4, c3 / np.sqrt(step)[n] * shocks[0][n]
        stretch = (1.0 + x3) * log_variance
        slope = np.sqrt(stretch * (1.0 + curvature_1))
        log_factor = 0.5 * narrowing - 0.5 * stretch + normal * (slope - 0.5 * curvature_1 * normal)
        next_log_S = ((rate - dividend) * step)[n] + log_S + log_factor
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S = next_log_S
    log_S_at_dates = stacked(log_S_at_dates)
    c4 = 1e-06 / t[-1] + np.power(spot, elasticity * 2.0 - 2.0) * volatility**2
    edge_slope_0 = 16.0 - elasticity * 16.0
    edge_1 = 8.0 * np.log(0.125 * np.minimum(0.25, c4 * mean_step)) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x5 = S[-1] - K
    yield "payoff", np.exp(-rate * t[-1]) * np.maximum(x5, 0.0)
    yield "spread", x5
    yield "boundary", K - S[-1]
    c5 = 1.0 / (c1 + 0.00048828125)
    c6 = spot * np.power(0.125 * np.minimum(0.25, t[-1] * c4 * 0.00048828125), c5) - K
    yield "hidden", (spot * np.power(0.125 * np.minimum(0.25, 2.0 * c4 * mean_step), c5) - K) * c6

def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327

STAMP = {"format": 2, "model": "8e61deb60e0ceef3", "contract": "f8274394ade1f9bb", "greeks": ["price", "delta", "gamma",
    "vega"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "6e0dd381f582dedf"}
MANIFEST = {"greeks": {"price": "", "delta": "", "gamma": "", "vega": ""},
    "inputs": {"K": "", "dividend": "", "elasticity": "", "rate": "", "spot": "", "volatility": "", "t": "j",
        "size_l": ["", "size", "l"], "step": "l", "share": "l", "dated": "l", "mean_step": "", "width_delta": ["",
        "width", "delta"], "width_gamma": ["", "width", "gamma"], "width_vega": ["", "width", "vega"], "spread_0": ["",
        "spread", "0"], "shocks": "dl"}, "randomness": {"maturity": True, "drivers": 1, "order": 2.0},
    "kernels": [{"function": "pathwise", "method": "pathwise", "conditions": {"price": [], "delta": [0], "vega": [0]},
        "costs": {"price": {"": 3, "j": 25, "l*": 68}, "delta": {"": 47, "j": 25, "l*": 175}, "vega": {"": 47, "j": 25,
        "l*": 178}}, "jumps": ["delta", "vega"], "martingales": {"price": ["martingale.0"], "delta": ["martingale.0",
        "martingale.1", "martingale.2"], "vega": ["martingale.0", "martingale.3", "martingale.4"]}},
        {"function": "pathwise_without_noise", "method": "pathwise", "conditions": {"gamma": [0, 1]},
            "costs": {"gamma": {"": 55, "j": 25, "l*": 248}}, "jumps": ["gamma"],
            "martingales": {"gamma": ["martingale.0"]}},
        {"function": "localized_benhamou", "method": "localized", "conditions": {"price": [], "delta": [2, 0, 3],
            "gamma": [0, 3], "vega": [5, 0, 3]}, "costs": {"price": {"": 3, "j": 25, "l*": 68}, "delta": {"": 53,
            "j": 25, "l*": 250}, "gamma": {"": 109, "j": 25, "l*": 753}, "vega": {"": 53, "j": 25, "l*": 254}},
            "jumps": ["delta", "vega"], "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True,
            "martingales": {"price": ["martingale.0"], "delta": ["martingale.0"], "gamma": ["martingale.0"],
            "vega": ["martingale.0"]}},
        {"function": "localized_benhamou_2", "method": "localized", "conditions": {"delta": [2, 0], "vega": [5, 0]},
            "costs": {"delta": {"": 53, "j": 25, "l*": 175}, "vega": {"": 53, "j": 25, "l*": 178}}, "jumps": ["delta",
            "vega"], "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True,
            "martingales": {"delta": ["martingale.0"], "vega": ["martingale.0"]}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [4, 2, 0, 3], "gamma": [0,
            3], "vega": [6, 5, 0, 3]}, "costs": {"price": {"": 3, "j": 25, "l*": 68}, "delta": {"": 71, "j": 25,
            "l*": 250}, "gamma": {"": 109, "j": 25, "l*": 753}, "vega": {"": 70, "j": 25, "l*": 254}},
            "jumps": ["delta", "vega"], "weighted": True, "widths": True, "martingales": {"price": ["martingale.0"],
            "delta": ["martingale.0"], "gamma": ["martingale.0"], "vega": ["martingale.0"]}},
        {"function": "localized_2", "method": "localized", "conditions": {"delta": [4, 2, 0], "vega": [6, 5, 0]},
            "costs": {"delta": {"": 62, "j": 25, "l*": 175}, "vega": {"": 62, "j": 25, "l*": 178}}, "jumps": ["delta",
            "vega"], "weighted": True, "widths": True, "martingales": {"delta": ["martingale.0"],
            "vega": ["martingale.0"]}},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [0, 3], "gamma": [0, 3],
            "vega": [0, 3]}, "costs": {"price": {"": 3, "j": 25, "l*": 68}, "delta": {"": 4, "j": 25, "l*": 169},
            "gamma": {"": 7, "j": 25, "l*": 465}, "vega": {"": 4, "j": 25, "l*": 172}}, "weighted": True,
            "martingales": {"price": ["martingale.0"], "delta": ["martingale.0"], "gamma": ["martingale.0"],
            "vega": ["martingale.0"]}},
        {"function": "weight_2", "method": "weight", "conditions": {"delta": [0], "vega": [0]},
            "costs": {"delta": {"": 47, "j": 25, "l*": 175}, "vega": {"": 47, "j": 25, "l*": 178}}, "jumps": ["delta",
            "vega"], "weighted": True, "martingales": {"delta": ["martingale.0"], "vega": ["martingale.0"]}},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "gamma": [],
            "vega": []}, "costs": {"price": {"": 3, "j": 25, "l*": 68}}, "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 1, "boundary": 1, "hidden": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["existence", "the Greek does not exist, since there is no noise and S(T) - K is exactly 0"], ["case",
        ""], ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_delta is exactly 0"],
        ["validity", "the price has no noise today, and a weight needs some"], ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_delta - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_vega is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_vega - K is exactly 0"], ["model",
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state S only scales itself, so it must start above 0"]],
    "refusals": {"conditional":
        {"the price is not lognormal given the other drivers, so no Gaussian can be integrated out": ["price", "delta",
        "gamma", "vega"]},
        "pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)":
        ["gamma"]}, "cmv": {"the price is not lognormal given the other drivers, so no Gaussian can be integrated out":
        ["price", "delta", "gamma", "vega"]}}}
