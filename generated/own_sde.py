"""Greeks of max(final(S) - K, 0) under the sde model, as `malliavin generate` wrote them.

    dS = S^beta·V dW0,  S(0) = spot,  dV = nu·rho·V dW0 + nu·V·sqrt(1 - rho²) dW1,  V(0) = volatility

`t` holds the times after today that the contract reads, up to the maturity T. It is also the time grid, so the results
may have a bias, which falls as it gets finer. `W` holds independent Brownian motions at them, as (path, motion, time):
W0, W1. Numbers for which no formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 2, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, beta=0.5, nu=0.1, rho=0.5, K=95).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None, beta: float,
        nu: float, rho: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    spot, beta, volatility, nu, rho, K = np.array([spot, beta, volatility, nu, rho, K], float)[:, None]
    W, ends = paths_last(W, t, 2)
    step, shocks = np.diff(ends, axis=0, prepend=0), np.diff(W, axis=-2, prepend=0)
    kept = np.flatnonzero((ends[:, 0] == ends[-1]))
    t = ends[kept]
    dated, mean_step = 1.0 * np.isin(ends, t), ends[-1] / len(ends)
    require(np.isfinite(np.power(np.maximum(spot, 0), beta) * volatility),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(nu * rho * volatility),
        "the state V has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(volatility * nu * np.sqrt(1 - rho**2)),
        "the state V has no finite start, drift or diffusion today. Check its roots and divisions")
    require(spot > 0, "the state S only scales itself, so it must start above 0")
    require(volatility > 0, "the state V only scales itself, so it must start above 0")
    c2, depth_2, edge_slope_0 = 2 * np.maximum(1 - beta, 0), 800 * np.heaviside(1 - beta, 0), 16 - 16 * beta
    log_S, log_V, log_S_at_dates = np.log(spot), np.log(volatility), []
    for n in range(len(ends)):
        c1, y1 = np.sqrt(step)[n], nu * np.sqrt(1 - rho**2) * shocks[1][n]
        y2 = 1 / step[n] * np.exp(log_S * (2 - 2 * beta) - 2 * log_V - (nu**2 * rho**2 * step / 2)[n] - y1)
        relative_variance = 1 / (y2 + 0.0033333333333333335)
        y3 = np.sqrt(nu**2 * rho**2 * step * (c2 + 1.0002)**2 / 2 + 1)[n] * (relative_variance + 1)
        skew = c1 * nu * rho * relative_variance / (y3 * np.sqrt(relative_variance + 1e-08))
        log_moment = np.log1p(relative_variance * (skew + 1) * (c2 + 0.0002) * (c2 + 1.0002) / 2)
        curvature = log_moment * (log_moment / 4 + 1) / (c2 + 1.0002) - skew
        excess = np.sqrt(2401 * (dated**2)[n] * curvature**4 * (c2 + 0.0002)**2 * (c2 + 1.0002)**2 / (4 * log_moment**2)
            + 1)
        curvature_1, y4 = curvature / np.sqrt(excess), shocks[0][n]
        narrowing, normal, y5 = np.log1p(curvature_1), y4 / c1, curvature_1 * (c2 + 1.0002)
        log_variance = (2 * log_moment + np.log1p(y5) - narrowing * (c2 + 1.0002)) / ((c2 + 0.0002) * (c2 + 1.0002))
        stretch = log_variance * (y5 + 1)
        next_log_V, slope = log_V + nu * rho * y4 + y1 - (nu**2 * step / 2)[n], np.sqrt(stretch * (curvature_1 + 1))
        log_factor = narrowing / 2 + normal * (slope - curvature_1 * normal / 2) - stretch / 2
        next_log_S = log_S + log_factor
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, log_V = next_log_S, next_log_V
    log_S_at_dates = stacked(log_S_at_dates)
    c3 = 0.125 * np.minimum(0.25, (1 / (1000000 * t[-1]) + np.power(spot, 2 * beta - 2) * volatility**2) * mean_step)
    edge_1 = edge_slope_0 * np.log(spot) + 8 * np.log(c3)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    return paths_first(np.maximum(S[-1] - K, 0), W)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, beta: float, nu: float,
        rho: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, beta: float, nu: float,
        rho: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [pathwise, weight, weight_2], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, beta: float, nu: float,
        rho: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [pathwise, weight, weight_2], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        beta: float, nu: float, rho: float, K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    spot, beta, volatility, nu, rho = np.array([spot, beta, volatility, nu, rho], float)[:, None]
    W, ends = paths_last(W, t, 2)
    shocks, step = np.diff(W, axis=-2, prepend=0), np.diff(ends, axis=0, prepend=0)
    kept = np.flatnonzero((ends[:, 0] == ends[-1]))
    t = ends[kept]
    dated, now = 1.0 * np.isin(ends, t), ends - step
    share = step / (t[following(t[:, 0], ends)] - now)
    require(np.isfinite(np.power(np.maximum(spot, 0), beta) * volatility),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(nu * rho * volatility),
        "the state V has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(volatility * nu * np.sqrt(1 - rho**2)),
        "the state V has no finite start, drift or diffusion today. Check its roots and divisions")
    require(spot > 0, "the state S only scales itself, so it must start above 0")
    require(volatility > 0, "the state V only scales itself, so it must start above 0")
    require(volatility**2 > 0, "the price has no noise today, and a weight needs some")
    c11, c4 = nu * 2 * np.sqrt(1 - rho**2), 2 * np.maximum(1 - beta, 0)
    c7 = (c4 + 0.0002) * (c4 + 1.0002)
    weight_6, log_S, log_V, log_S_9 = 0, np.log(spot), np.log(volatility), 1 / spot
    log_V_7 = 0
    for n in range(len(ends)):
        c1, normal_1, y1, y2 = 1 / step[n], (1 / np.sqrt(step))[n], shocks[0][n], shocks[1][n]
        y3 = nu * np.sqrt(1 - rho**2) * y2
        y4 = np.exp(log_S * (2 - 2 * beta) - 2 * log_V - (nu**2 * rho**2 * step / 2)[n] - y3)
        c2, y5 = np.sqrt(step)[n], c1 * y4
        c3, y6 = c2 * nu * rho, y5 + 0.0033333333333333335
        relative_variance = 1 / y6
        c5 = np.sqrt(nu**2 * rho**2 * step * (c4 + 1.0002)**2 / 2 + 1)[n]
        y7, y8 = relative_variance + 1, np.sqrt(relative_variance + 1e-08)
        skew = c3 * relative_variance / (c5 * y7 * y8)
        y9 = skew + 1
        y10 = relative_variance * y9 * (c4 + 0.0002) * (c4 + 1.0002) / 2
        c6, log_moment = 2401 * (dated**2)[n], np.log1p(y10)
        y11, y13 = log_moment / 4 + 1, log_moment**2
        curvature = log_moment * y11 / (c4 + 1.0002) - skew
        y12 = curvature**4
        excess = np.sqrt(c6 * y12 * (c4 + 0.0002)**2 * (c4 + 1.0002)**2 / (4 * y13) + 1)
        y14 = np.sqrt(excess)
        curvature_1 = curvature / y14
        narrowing, y15, y17 = np.log1p(curvature_1), curvature_1 * (c4 + 1.0002), curvature_1 + 1
        log_variance, normal, y16 = (2 * log_moment + np.log1p(y15) - narrowing * (c4 + 1.0002)) / c7, y1 / c2, y15 + 1
        stretch, y18 = log_variance * y16, curvature_1 * normal
        slope, y20, y21, y23 = np.sqrt(stretch * y17), log_S_9 * (2 - 2 * beta), 2 * log_V_7, y6**2
        y19, y22, y24, y26 = slope - y18 / 2, y20 - y21, y7 * y8, y8**3
        log_factor_1, relative_variance_15, y27 = normal_1 * y19 - y18 * normal_1 / 2, -y5 * y22 / y23, 2 * y7 * y26
        y25, y28 = relative_variance_15 * relative_variance, y7**2
        y29, y31 = y28 * y8, y10 + 1
        skew_15, y32 = c3 * (relative_variance_15 / y24 - y25 / y27 - y25 / y29) / c5, 2 * y31
        y30 = skew_15 * relative_variance + relative_variance_15 * y9
        c8, log_moment_15, y33, y35 = c6 * (c4 + 0.0002)**2 * (c4 + 1.0002)**2, c7 * y30 / y32, curvature**3, 2 * y12
        curvature_30 = (log_moment * log_moment_15 / 4 + log_moment_15 * y11) / (c4 + 1.0002) - skew_15
        y34, y36, y38, y39 = 4 * y33, log_moment**3, 8 * excess, y14**3
        y37, y40 = y34 * curvature_30 / y13 - y35 * log_moment_15 / y36, 2 * y39
        excess_15 = c8 * y37 / y38
        curvature_31 = curvature_30 / y14 - curvature * excess_15 / y40
        narrowing_15 = curvature_31 / y17
        log_variance_15 = (2 * log_moment_15 + narrowing_15 * (-c4 - 1.0002) + curvature_31 * (c4 + 1.0002) / y16) / c7
        stretch_15, y42 = log_variance_15 * y16 + curvature_31 * log_variance * (c4 + 1.0002), curvature_31 * normal
        y41 = curvature_31 * stretch + stretch_15 * y17
        slope_15 = 0.5 * y41 / slope
        y43, y44 = slope_15 - y42 / 2, 2 * log_variance + (4 * nu**2 * step)[n] + 1
        log_factor_24, y45 = narrowing_15 / 2 + normal * y43 - stretch_15 / 2, 1 - (1 - share)[n] / y44
        c9, next_log_S_24 = nu * np.sqrt(1 - rho**2) / step[n], log_S_9 + log_factor_24
        gap_18, relative_variance_1 = next_log_S_24 * y45, c9 * y4 / y23
        y46 = relative_variance_1 * relative_variance
        skew_1 = c3 * (relative_variance_1 / y24 - y46 / y27 - y46 / y29) / c5
        y47 = skew_1 * relative_variance + relative_variance_1 * y9
        y48 = c7 * y47
        log_moment_1 = y48 / y32
        curvature_2 = (log_moment * log_moment_1 / 4 + log_moment_1 * y11) / (c4 + 1.0002) - skew_1
        y49 = y34 * curvature_2 / y13 - y35 * log_moment_1 / y36
        y50 = c8 * y49
        excess_1 = y50 / y38
        curvature_3 = curvature_2 / y14 - curvature * excess_1 / y40
        narrowing_1 = curvature_3 / y17
        log_variance_1 = (2 * log_moment_1 + narrowing_1 * (-c4 - 1.0002) + curvature_3 * (c4 + 1.0002) / y16) / c7
        stretch_1, y52 = log_variance_1 * y16 + curvature_3 * log_variance * (c4 + 1.0002), curvature_3 * normal
        y51 = curvature_3 * stretch + stretch_1 * y17
        c10, slope_1 = ((1.00001 - dated)**2)[n], 0.5 * y51 / slope
        y53 = slope_1 - y52 / 2
        log_factor_2 = narrowing_1 / 2 + normal * y53 - stretch_1 / 2
        steering, y54 = log_factor_1**2 + log_factor_2**2 + curvature_1**2 * c10 / step[n], 2 * log_factor_1
        log_factor_25, steering_21, y55 = normal_1 * y43 - y42 * normal_1 / 2, gap_18 / steering, 2 * log_factor_2
        gap_19, push_24, push_25 = log_factor_25 * y45, log_factor_1 * steering_21, log_factor_2 * steering_21
        log_factor_4, log_factor_5, y56 = -normal_1**2 * curvature_1, normal_1 * y53 - y52 * normal_1 / 2, steering**2
        steering_2 = y54 * log_factor_4 + y55 * log_factor_5
        steering_22 = gap_19 / steering - gap_18 * steering_2 / y56
        push_26 = log_factor_1 * steering_22 + log_factor_4 * steering_21
        y57 = c11 / step[n] * np.exp(2 * log_S * (2 - 2 * beta) - 4 * log_V - (nu**2 * rho**2 * step)[n] - c11 * y2)
        y58, y59, y61 = y57 / y6**3 - nu * np.sqrt(1 - rho**2) * y4 / y23, 4 * y7 * y8**5, y28 * y26
        relative_variance_16, y60 = -c1 * y22 * y58, relative_variance_1 * relative_variance_15
        y62 = relative_variance_16 / y24 + 3 * relative_variance_1 * relative_variance_15 * relative_variance / y59
        y63, y65, y66, y67 = 2 * relative_variance_1, y7**3 * y8, relative_variance_16 * relative_variance, y7 * y26
        y64 = y63 * relative_variance_15
        y68 = y62 + y60 * relative_variance / y61 + y64 * relative_variance / y65 - y66 / y27 - y66 / y29 - y60 / y67
        skew_16, y70 = c3 * (y68 - y64 / y29) / c5, 2 * y31**2
        y69 = skew_16 * relative_variance + relative_variance_1 * skew_15 + relative_variance_15 * skew_1
        log_moment_16, y72 = c7 * ((y69 + relative_variance_16 * y9) / y31 - y48 * y30 / y70) / 2, 4 * y14**5
        y71 = (log_moment * log_moment_16 / 4 + log_moment_1 * log_moment_15 / 2 + log_moment_16 * y11) / (c4 + 1.0002)
        curvature_32, y73, y74, y75 = y71 - skew_16, 12 * curvature**2, 6 * y12, log_moment**4
        y76 = y34 * curvature_32 / y13 + y73 * curvature_2 * curvature_30 / y13 + y74 * log_moment_1 * log_moment_15 / y75
        y77, y79 = 8 * y33, 8 * excess**3
        y78 = y76 - y35 * log_moment_16 / y36 - y77 * curvature_2 * log_moment_15 / y36
        excess_16 = c8 * ((y78 - y77 * curvature_30 * log_moment_1 / y36) / excess - y50 * y37 / y79) / 8
        y80 = curvature_32 / y14 + 3 * curvature * excess_1 * excess_15 / y72 - curvature * excess_16 / y40
        curvature_33, y82, y83 = y80 - curvature_2 * excess_15 / y40 - curvature_30 * excess_1 / y40, y17**2, y16**2
        y81 = curvature_3 * curvature_31
        narrowing_16 = curvature_33 / y17 - y81 / y82
        y84 = (c4 + 1.0002) * (curvature_33 / y16 - y81 * (c4 + 1.0002) / y83)
        log_variance_16 = (2 * log_moment_16 + narrowing_16 * (-c4 - 1.0002) + y84) / c7
        y85 = log_variance_16 * y16 + (c4 + 1.0002) * (curvature_31 * log_variance_1 + curvature_33 * log_variance)
        stretch_16, y87 = y85 + curvature_3 * log_variance_15 * (c4 + 1.0002), slope**3
        y86 = 0.5 * (curvature_3 * stretch_15 + curvature_31 * stretch_1 + curvature_33 * stretch + stretch_16 * y17)
        relative_variance_3, slope_16, y88 = c9 * y58, y86 / slope - 0.25 * y41 * y51 / y87, log_moment_1**2
        log_factor_26 = narrowing_16 / 2 + normal * (slope_16 - curvature_33 * normal / 2) - stretch_16 / 2
        gap_20 = log_factor_26 * y45 - 2 * log_variance_1 * next_log_S_24 * (share - 1)[n] / y44**2
        y89, y92 = relative_variance_1**2, relative_variance_3 * relative_variance
        y91 = relative_variance_3 / y24 + 3 * y89 * relative_variance / y59 + y89 * relative_variance / y61
        y90 = 2 * y89
        skew_3 = c3 * (y91 + y90 * relative_variance / y65 - y89 / y67 - y90 / y29 - y92 / y27 - y92 / y29) / c5
        y93 = (skew_3 * relative_variance + y63 * skew_1 + relative_variance_3 * y9) / y31
        log_moment_3 = c7 * (y93 - y47**2 * (c4 + 0.0002) * (c4 + 1.0002) / y70) / 2
        curvature_6 = (y88 / 2 + log_moment * log_moment_3 / 4 + log_moment_3 * y11) / (c4 + 1.0002) - skew_3
        y94 = y73 * curvature_2**2 / y13 + y34 * curvature_6 / y13 + y74 * y88 / y75 - y35 * log_moment_3 / y36
        excess_3 = c8 * ((y94 - 16 * y33 * curvature_2 * log_moment_1 / y36) / excess - c8 * y49**2 / y79) / 8
        y95 = curvature_6 / y14 + 3 * excess_1**2 * curvature / y72 - curvature * excess_3 / y40
        curvature_7, y96 = y95 - curvature_2 * excess_1 / y39, curvature_3**2
        narrowing_3, y98 = curvature_7 / y17 - y96 / y82, curvature_3 * log_variance_1
        y97 = (c4 + 1.0002) * (curvature_7 / y16 - y96 * (c4 + 1.0002) / y83)
        log_variance_3 = (2 * log_moment_3 + narrowing_3 * (-c4 - 1.0002) + y97) / c7
        stretch_3 = log_variance_3 * y16 + (c4 + 1.0002) * (y98 + curvature_7 * log_variance) + y98 * (c4 + 1.0002)
        slope_3 = 0.5 * (2 * curvature_3 * stretch_1 + curvature_7 * stretch
            + stretch_3 * y17) / slope - 0.25 * y51**2 / y87
        log_factor_7 = narrowing_3 / 2 + normal * (slope_3 - curvature_7 * normal / 2) - stretch_3 / 2
        steering_4 = y54 * log_factor_5 + y55 * log_factor_7 + 2 * curvature_1 * curvature_3 * c10 / step[n]
        steering_23 = gap_20 / steering - gap_18 * steering_4 / y56
        push_27 = log_factor_2 * steering_23 + log_factor_7 * steering_21
        y99 = weight_6 + y1 * push_24 / step[n] + y2 * push_25 / step[n] - push_26 - push_27
        log_factor, y100 = narrowing / 2 + normal * y19 - stretch / 2, nu * np.sqrt(1 - rho**2) * push_25
        next_log_S, next_log_V = log_S + log_factor, log_V + nu * rho * y1 + y3 - (nu**2 * step / 2)[n]
        relative_variance_25 = -y5 * (y20 + y100 - y21) / y23
        y101 = relative_variance_25 * relative_variance
        skew_25 = c3 * (relative_variance_25 / y24 - y101 / y27 - y101 / y29) / c5
        log_moment_25 = c7 * (skew_25 * relative_variance + relative_variance_25 * y9) / y32
        curvature_50 = (log_moment * log_moment_25 / 4 + log_moment_25 * y11) / (c4 + 1.0002) - skew_25
        excess_25 = c8 * (y34 * curvature_50 / y13 - y35 * log_moment_25 / y36) / y38
        curvature_51 = curvature_50 / y14 - curvature * excess_25 / y40
        narrowing_25 = curvature_51 / y17
        log_variance_25 = (2 * log_moment_25 + narrowing_25 * (-c4 - 1.0002) + curvature_51 * (c4 + 1.0002) / y16) / c7
        normal_8, stretch_25 = -push_24 / c2, log_variance_25 * y16 + curvature_51 * log_variance * (c4 + 1.0002)
        slope_25 = 0.5 * (curvature_51 * stretch + stretch_25 * y17) / slope
        y102 = narrowing_25 / 2 + normal * (slope_25 - curvature_1 * normal_8 / 2 - curvature_51 * normal / 2)
        log_factor_36, next_log_V_7 = y102 + normal_8 * y19 - stretch_25 / 2, log_V_7 - nu * rho * push_24 - y100
        next_log_S_36 = log_S_9 + log_factor_36
        weight_6, log_S, log_V, log_S_9 = y99, next_log_S, next_log_V, next_log_S_36
        log_V_7 = next_log_V_7
    return paths_first(weight_6, W)

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None, beta: float,
        nu: float, rho: float, K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    spot, beta, volatility, nu, rho = np.array([spot, beta, volatility, nu, rho], float)[:, None]
    W, ends = paths_last(W, t, 2)
    shocks, step = np.diff(W, axis=-2, prepend=0), np.diff(ends, axis=0, prepend=0)
    kept = np.flatnonzero((ends[:, 0] == ends[-1]))
    t = ends[kept]
    dated, now = 1.0 * np.isin(ends, t), ends - step
    share = step / (t[following(t[:, 0], ends)] - now)
    require(np.isfinite(np.power(np.maximum(spot, 0), beta) * volatility),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(nu * rho * volatility),
        "the state V has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(volatility * nu * np.sqrt(1 - rho**2)),
        "the state V has no finite start, drift or diffusion today. Check its roots and divisions")
    require(spot > 0, "the state S only scales itself, so it must start above 0")
    require(volatility > 0, "the state V only scales itself, so it must start above 0")
    require(volatility**2 > 0, "the price has no noise today, and a weight needs some")
    c11, c4 = nu * 2 * np.sqrt(1 - rho**2), 2 * np.maximum(1 - beta, 0)
    c7 = (c4 + 0.0002) * (c4 + 1.0002)
    weight_7, log_S, log_V, log_S_10 = 0, np.log(spot), np.log(volatility), 0
    log_V_8 = 1 / volatility
    for n in range(len(ends)):
        c1, normal_1, y1, y2 = 1 / step[n], (1 / np.sqrt(step))[n], shocks[0][n], shocks[1][n]
        y3 = nu * np.sqrt(1 - rho**2) * y2
        y4 = np.exp(log_S * (2 - 2 * beta) - 2 * log_V - (nu**2 * rho**2 * step / 2)[n] - y3)
        c2, y5 = np.sqrt(step)[n], c1 * y4
        c3, y6 = c2 * nu * rho, y5 + 0.0033333333333333335
        relative_variance = 1 / y6
        c5 = np.sqrt(nu**2 * rho**2 * step * (c4 + 1.0002)**2 / 2 + 1)[n]
        y7, y8 = relative_variance + 1, np.sqrt(relative_variance + 1e-08)
        skew = c3 * relative_variance / (c5 * y7 * y8)
        y9 = skew + 1
        y10 = relative_variance * y9 * (c4 + 0.0002) * (c4 + 1.0002) / 2
        c6, log_moment = 2401 * (dated**2)[n], np.log1p(y10)
        y11, y13 = log_moment / 4 + 1, log_moment**2
        curvature = log_moment * y11 / (c4 + 1.0002) - skew
        y12 = curvature**4
        excess = np.sqrt(c6 * y12 * (c4 + 0.0002)**2 * (c4 + 1.0002)**2 / (4 * y13) + 1)
        y14 = np.sqrt(excess)
        curvature_1 = curvature / y14
        narrowing, y15, y17 = np.log1p(curvature_1), curvature_1 * (c4 + 1.0002), curvature_1 + 1
        log_variance, normal, y16 = (2 * log_moment + np.log1p(y15) - narrowing * (c4 + 1.0002)) / c7, y1 / c2, y15 + 1
        stretch, y18 = log_variance * y16, curvature_1 * normal
        slope, y20, y21, y23 = np.sqrt(stretch * y17), log_S_10 * (2 - 2 * beta), 2 * log_V_8, y6**2
        y19, y22, y24, y26 = slope - y18 / 2, y20 - y21, y7 * y8, y8**3
        log_factor_1, relative_variance_17, y27 = normal_1 * y19 - y18 * normal_1 / 2, -y5 * y22 / y23, 2 * y7 * y26
        y25, y28 = relative_variance_17 * relative_variance, y7**2
        y29, y31 = y28 * y8, y10 + 1
        skew_17, y32 = c3 * (relative_variance_17 / y24 - y25 / y27 - y25 / y29) / c5, 2 * y31
        y30 = skew_17 * relative_variance + relative_variance_17 * y9
        c8, log_moment_17, y33, y35 = c6 * (c4 + 0.0002)**2 * (c4 + 1.0002)**2, c7 * y30 / y32, curvature**3, 2 * y12
        curvature_34 = (log_moment * log_moment_17 / 4 + log_moment_17 * y11) / (c4 + 1.0002) - skew_17
        y34, y36, y38, y39 = 4 * y33, log_moment**3, 8 * excess, y14**3
        y37, y40 = y34 * curvature_34 / y13 - y35 * log_moment_17 / y36, 2 * y39
        excess_17 = c8 * y37 / y38
        curvature_35 = curvature_34 / y14 - curvature * excess_17 / y40
        narrowing_17 = curvature_35 / y17
        log_variance_17 = (2 * log_moment_17 + narrowing_17 * (-c4 - 1.0002) + curvature_35 * (c4 + 1.0002) / y16) / c7
        stretch_17, y42 = log_variance_17 * y16 + curvature_35 * log_variance * (c4 + 1.0002), curvature_35 * normal
        y41 = curvature_35 * stretch + stretch_17 * y17
        slope_17 = 0.5 * y41 / slope
        y43, y44 = slope_17 - y42 / 2, 2 * log_variance + (4 * nu**2 * step)[n] + 1
        log_factor_27, y45 = narrowing_17 / 2 + normal * y43 - stretch_17 / 2, 1 - (1 - share)[n] / y44
        c9, next_log_S_27 = nu * np.sqrt(1 - rho**2) / step[n], log_S_10 + log_factor_27
        gap_21, relative_variance_1 = next_log_S_27 * y45, c9 * y4 / y23
        y46 = relative_variance_1 * relative_variance
        skew_1 = c3 * (relative_variance_1 / y24 - y46 / y27 - y46 / y29) / c5
        y47 = skew_1 * relative_variance + relative_variance_1 * y9
        y48 = c7 * y47
        log_moment_1 = y48 / y32
        curvature_2 = (log_moment * log_moment_1 / 4 + log_moment_1 * y11) / (c4 + 1.0002) - skew_1
        y49 = y34 * curvature_2 / y13 - y35 * log_moment_1 / y36
        y50 = c8 * y49
        excess_1 = y50 / y38
        curvature_3 = curvature_2 / y14 - curvature * excess_1 / y40
        narrowing_1 = curvature_3 / y17
        log_variance_1 = (2 * log_moment_1 + narrowing_1 * (-c4 - 1.0002) + curvature_3 * (c4 + 1.0002) / y16) / c7
        stretch_1, y52 = log_variance_1 * y16 + curvature_3 * log_variance * (c4 + 1.0002), curvature_3 * normal
        y51 = curvature_3 * stretch + stretch_1 * y17
        c10, slope_1 = ((1.00001 - dated)**2)[n], 0.5 * y51 / slope
        y53 = slope_1 - y52 / 2
        log_factor_2 = narrowing_1 / 2 + normal * y53 - stretch_1 / 2
        steering, y54 = log_factor_1**2 + log_factor_2**2 + curvature_1**2 * c10 / step[n], 2 * log_factor_1
        log_factor_28, steering_24, y55 = normal_1 * y43 - y42 * normal_1 / 2, gap_21 / steering, 2 * log_factor_2
        gap_22, push_28, push_29 = log_factor_28 * y45, log_factor_1 * steering_24, log_factor_2 * steering_24
        log_factor_4, log_factor_5, y56 = -normal_1**2 * curvature_1, normal_1 * y53 - y52 * normal_1 / 2, steering**2
        steering_2 = y54 * log_factor_4 + y55 * log_factor_5
        steering_25 = gap_22 / steering - gap_21 * steering_2 / y56
        push_30 = log_factor_1 * steering_25 + log_factor_4 * steering_24
        y57 = c11 / step[n] * np.exp(2 * log_S * (2 - 2 * beta) - 4 * log_V - (nu**2 * rho**2 * step)[n] - c11 * y2)
        y58, y59, y61 = y57 / y6**3 - nu * np.sqrt(1 - rho**2) * y4 / y23, 4 * y7 * y8**5, y28 * y26
        relative_variance_18, y60 = -c1 * y22 * y58, relative_variance_1 * relative_variance_17
        y62 = relative_variance_18 / y24 + 3 * relative_variance_1 * relative_variance_17 * relative_variance / y59
        y63, y65, y66, y67 = 2 * relative_variance_1, y7**3 * y8, relative_variance_18 * relative_variance, y7 * y26
        y64 = y63 * relative_variance_17
        y68 = y62 + y60 * relative_variance / y61 + y64 * relative_variance / y65 - y66 / y27 - y66 / y29 - y60 / y67
        skew_18, y70 = c3 * (y68 - y64 / y29) / c5, 2 * y31**2
        y69 = skew_18 * relative_variance + relative_variance_1 * skew_17 + relative_variance_17 * skew_1
        log_moment_18, y72 = c7 * ((y69 + relative_variance_18 * y9) / y31 - y48 * y30 / y70) / 2, 4 * y14**5
        y71 = (log_moment * log_moment_18 / 4 + log_moment_1 * log_moment_17 / 2 + log_moment_18 * y11) / (c4 + 1.0002)
        curvature_36, y73, y74, y75 = y71 - skew_18, 12 * curvature**2, 6 * y12, log_moment**4
        y76 = y34 * curvature_36 / y13 + y73 * curvature_2 * curvature_34 / y13 + y74 * log_moment_1 * log_moment_17 / y75
        y77, y79 = 8 * y33, 8 * excess**3
        y78 = y76 - y35 * log_moment_18 / y36 - y77 * curvature_2 * log_moment_17 / y36
        excess_18 = c8 * ((y78 - y77 * curvature_34 * log_moment_1 / y36) / excess - y50 * y37 / y79) / 8
        y80 = curvature_36 / y14 + 3 * curvature * excess_1 * excess_17 / y72 - curvature * excess_18 / y40
        curvature_37, y82, y83 = y80 - curvature_2 * excess_17 / y40 - curvature_34 * excess_1 / y40, y17**2, y16**2
        y81 = curvature_3 * curvature_35
        narrowing_18 = curvature_37 / y17 - y81 / y82
        y84 = (c4 + 1.0002) * (curvature_37 / y16 - y81 * (c4 + 1.0002) / y83)
        log_variance_18 = (2 * log_moment_18 + narrowing_18 * (-c4 - 1.0002) + y84) / c7
        y85 = log_variance_18 * y16 + (c4 + 1.0002) * (curvature_35 * log_variance_1 + curvature_37 * log_variance)
        stretch_18, y87 = y85 + curvature_3 * log_variance_17 * (c4 + 1.0002), slope**3
        y86 = 0.5 * (curvature_3 * stretch_17 + curvature_35 * stretch_1 + curvature_37 * stretch + stretch_18 * y17)
        relative_variance_3, slope_18, y88 = c9 * y58, y86 / slope - 0.25 * y41 * y51 / y87, log_moment_1**2
        log_factor_29 = narrowing_18 / 2 + normal * (slope_18 - curvature_37 * normal / 2) - stretch_18 / 2
        gap_23 = log_factor_29 * y45 - 2 * log_variance_1 * next_log_S_27 * (share - 1)[n] / y44**2
        y89, y92 = relative_variance_1**2, relative_variance_3 * relative_variance
        y91 = relative_variance_3 / y24 + 3 * y89 * relative_variance / y59 + y89 * relative_variance / y61
        y90 = 2 * y89
        skew_3 = c3 * (y91 + y90 * relative_variance / y65 - y89 / y67 - y90 / y29 - y92 / y27 - y92 / y29) / c5
        y93 = (skew_3 * relative_variance + y63 * skew_1 + relative_variance_3 * y9) / y31
        log_moment_3 = c7 * (y93 - y47**2 * (c4 + 0.0002) * (c4 + 1.0002) / y70) / 2
        curvature_6 = (y88 / 2 + log_moment * log_moment_3 / 4 + log_moment_3 * y11) / (c4 + 1.0002) - skew_3
        y94 = y73 * curvature_2**2 / y13 + y34 * curvature_6 / y13 + y74 * y88 / y75 - y35 * log_moment_3 / y36
        excess_3 = c8 * ((y94 - 16 * y33 * curvature_2 * log_moment_1 / y36) / excess - c8 * y49**2 / y79) / 8
        y95 = curvature_6 / y14 + 3 * excess_1**2 * curvature / y72 - curvature * excess_3 / y40
        curvature_7, y96 = y95 - curvature_2 * excess_1 / y39, curvature_3**2
        narrowing_3, y98 = curvature_7 / y17 - y96 / y82, curvature_3 * log_variance_1
        y97 = (c4 + 1.0002) * (curvature_7 / y16 - y96 * (c4 + 1.0002) / y83)
        log_variance_3 = (2 * log_moment_3 + narrowing_3 * (-c4 - 1.0002) + y97) / c7
        stretch_3 = log_variance_3 * y16 + (c4 + 1.0002) * (y98 + curvature_7 * log_variance) + y98 * (c4 + 1.0002)
        slope_3 = 0.5 * (2 * curvature_3 * stretch_1 + curvature_7 * stretch
            + stretch_3 * y17) / slope - 0.25 * y51**2 / y87
        log_factor_7 = narrowing_3 / 2 + normal * (slope_3 - curvature_7 * normal / 2) - stretch_3 / 2
        steering_4 = y54 * log_factor_5 + y55 * log_factor_7 + 2 * curvature_1 * curvature_3 * c10 / step[n]
        steering_26 = gap_23 / steering - gap_21 * steering_4 / y56
        push_31 = log_factor_2 * steering_26 + log_factor_7 * steering_24
        y99 = weight_7 + y1 * push_28 / step[n] + y2 * push_29 / step[n] - push_30 - push_31
        log_factor, y100 = narrowing / 2 + normal * y19 - stretch / 2, nu * np.sqrt(1 - rho**2) * push_29
        next_log_S, next_log_V = log_S + log_factor, log_V + nu * rho * y1 + y3 - (nu**2 * step / 2)[n]
        relative_variance_26 = -y5 * (y20 + y100 - y21) / y23
        y101 = relative_variance_26 * relative_variance
        skew_26 = c3 * (relative_variance_26 / y24 - y101 / y27 - y101 / y29) / c5
        log_moment_26 = c7 * (skew_26 * relative_variance + relative_variance_26 * y9) / y32
        curvature_52 = (log_moment * log_moment_26 / 4 + log_moment_26 * y11) / (c4 + 1.0002) - skew_26
        excess_26 = c8 * (y34 * curvature_52 / y13 - y35 * log_moment_26 / y36) / y38
        curvature_53 = curvature_52 / y14 - curvature * excess_26 / y40
        narrowing_26 = curvature_53 / y17
        log_variance_26 = (2 * log_moment_26 + narrowing_26 * (-c4 - 1.0002) + curvature_53 * (c4 + 1.0002) / y16) / c7
        normal_9, stretch_26 = -push_28 / c2, log_variance_26 * y16 + curvature_53 * log_variance * (c4 + 1.0002)
        slope_26 = 0.5 * (curvature_53 * stretch + stretch_26 * y17) / slope
        y102 = narrowing_26 / 2 + normal * (slope_26 - curvature_1 * normal_9 / 2 - curvature_53 * normal / 2)
        log_factor_37, next_log_V_8 = y102 + normal_9 * y19 - stretch_26 / 2, log_V_8 - nu * rho * push_28 - y100
        next_log_S_37 = log_S_10 + log_factor_37
        weight_7, log_S, log_V, log_S_10 = y99, next_log_S, next_log_V, next_log_S_37
        log_V_8 = next_log_V_8
    return paths_first(weight_7, W)

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, beta, nu, rho, K, dividend):
    """By the first of these estimators that is valid for the numbers."""
    K, beta, nu, rate, rho, spot, volatility = np.array([K, beta, nu, rate, rho, spot, volatility], float)[:, None]
    W, ends = paths_last(W, t, 2)
    kept = np.flatnonzero((ends[:, 0] == ends[-1]))
    t, size_l, step = ends[kept], len(ends), np.diff(ends, axis=0, prepend=0)
    now = ends - step
    share, dated, mean_step = step / (t[following(t[:, 0], ends)] - now), 1.0 * np.isin(ends, t), ends[-1] / len(ends)
    shocks = np.diff(W, axis=-2, prepend=0)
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

def pathwise(K, beta, nu, rate, rho, spot, volatility, t, size_l, step, dated, mean_step, shocks, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c5, c17 = np.maximum(1.0 - beta, 0.0), nu * np.sqrt(1.0 - rho**2), nu * 2.0 * np.sqrt(1.0 - rho**2)
    c2, c3 = 1.0 / (1.0002 + 2.0 * c1), 0.5 * (1.0002 + 2.0 * c1) * (2.0 * c1 + 0.0002)
    c9, c18 = 1.0 / ((1.0002 + 2.0 * c1) * (2.0 * c1 + 0.0002)), np.heaviside(1.0 - beta, 0.0)
    log_S, log_V, weight1, log_S_2 = np.log(spot), np.log(volatility), 0.0, 1.0 / spot
    weight_1, log_S_4, log_V_1, log_V_2 = 0.0, 0.0, 0.0, 1.0 / volatility
    log_S_at_dates = []
    for n in range(size_l):
        c4, x1 = 1.0 / step[n], shocks[1][n]
        x2 = c5 * x1
        x3 = np.exp((2.0 - beta * 2.0) * log_S - ((0.5 * rho**2 * nu**2 * step)[n] + 2.0 * log_V) - x2)
        x4, c6 = c4 * x3, np.sqrt(step)[n]
        x5 = 0.0033333333333333335 + x4
        relative_variance = 1.0 / x5
        c7 = nu * rho * c6 / np.sqrt(1.0 + 0.5 * rho**2 * nu**2 * (1.0002 + 2.0 * c1)**2 * step)[n]
        x6, x7 = 1.0 + relative_variance, np.sqrt(1e-08 + relative_variance)
        x8 = x6 * x7
        skew = c7 * relative_variance / x8
        x9 = 1.0 + skew
        x10 = c3 * relative_variance * x9
        log_moment = np.log1p(x10)
        x11, c8 = 0.25 * log_moment, (dated**2)[n]
        x12 = 1.0 + x11
        curvature, x15 = c2 * log_moment * x12 - skew, log_moment**2
        x13 = curvature**2
        x14 = x13**2
        excess = np.sqrt(1.0 + (1.0002 + 2.0 * c1)**2 * 600.25 * (2.0 * c1 + 0.0002)**2 * c8 * x14 / x15)
        x16 = np.sqrt(excess)
        curvature_1 = curvature / x16
        narrowing, x17, c10, x19 = np.log1p(curvature_1), (1.0002 + 2.0 * c1) * curvature_1, 1.0 / c6, shocks[0][n]
        x18, log_variance = 1.0 + x17, c9 * (2.0 * log_moment - (1.0002 + 2.0 * c1) * narrowing + np.log1p(x17))
        stretch, normal, x20, x21 = x18 * log_variance, c10 * x19, 1.0 + curvature_1, 0.5 * curvature_1
        slope = np.sqrt(stretch * x20)
        x22, next_log_V = slope - x21 * normal, log_V - (0.5 * nu**2 * step)[n] + x2 + nu * rho * x19
        log_factor, normal_1 = 0.5 * narrowing - 0.5 * stretch + normal * x22, (1.0 / np.sqrt(step))[n]
        next_log_S, c11, c12, x23 = log_S + log_factor, 0.5 * normal_1, (step**2)[n], log_variance**2
        log_factor_1, c13 = normal_1 * x22 - c11 * curvature_1 * normal, (t[-1] * c1**2)**2 / c12
        x24, x25, x28, x29 = c13 * x23, 2.0 * log_variance, (2.0 - beta * 2.0) * log_S_2 - 2.0 * log_V_1, x5**2
        x26, relative_variance_2, x31, x34 = (nu**2 * 4.0 * step)[n] + x25, -x4 * x28 / x29, x6**2, x7**2
        x27, x30, x32, x33 = x24 * x26, relative_variance * relative_variance_2, x7 * x31, 0.5 * relative_variance
        x35 = x34 * x7
        x36, x38 = x6 * x35, 1.0 + x10
        skew_2 = c7 * (relative_variance_2 / x8 - x30 / x32 - x33 * relative_variance_2 / x36)
        x37 = c3 * (x9 * relative_variance_2 + relative_variance * skew_2)
        log_moment_2, x39, x40, x41 = x37 / x38, 0.5 * curvature, x13 * curvature, 2.0 * x14
        curvature_4, x42 = c2 * (x12 * log_moment_2 + x11 * log_moment_2) - skew_2, x15 * log_moment
        c14 = (1.0002 + 2.0 * c1)**2 * (2.0 * c1 + 0.0002)**2 * 300.125 * c8
        x43 = c14 * (4.0 * curvature_4 * x40 / x15 - x41 * log_moment_2 / x42)
        excess_2, x44 = x43 / excess, x16**2
        x45 = x44 * x16
        curvature_5, x47 = curvature_4 / x16 - x39 * excess_2 / x45, (1.0002 + 2.0 * c1) * log_variance
        narrowing_2, x46 = curvature_5 / x20, (1.0002 + 2.0 * c1) * curvature_5
        log_variance_2 = c9 * (2.0 * log_moment_2 + (-(1.0002 + 2.0 * c1)) * narrowing_2 + x46 / x18)
        stretch_2, x49 = x18 * log_variance_2 + x47 * curvature_5, 0.5 * normal
        x48, x51 = x20 * stretch_2 + stretch * curvature_5, c11 * normal
        slope_2, x52 = 0.5 * x48 / slope, 1.0 + x24
        x50, x53, c15 = slope_2 - x49 * curvature_5, 1.0 + x27 / x52, c5 / step[n]
        log_factor_6, x54, relative_variance_1 = normal_1 * x50 - x51 * curvature_5, x52 * x53, c15 * x3 / x29
        gap_1, x55 = x27 * log_factor_6 / x54, relative_variance * relative_variance_1
        skew_1 = c7 * (relative_variance_1 / x8 - x55 / x32 - x33 * relative_variance_1 / x36)
        x56 = x9 * relative_variance_1 + relative_variance * skew_1
        x57, x58 = c3 * x56, 4.0 * x40
        log_moment_1 = x57 / x38
        curvature_2 = c2 * (x12 * log_moment_1 + x11 * log_moment_1) - skew_1
        x59 = x58 * curvature_2 / x15 - x41 * log_moment_1 / x42
        x60 = c14 * x59
        excess_1 = x60 / excess
        curvature_3 = curvature_2 / x16 - x39 * excess_1 / x45
        narrowing_1, x61 = curvature_3 / x20, (1.0002 + 2.0 * c1) * curvature_3
        log_variance_1 = c9 * (2.0 * log_moment_1 + (-(1.0002 + 2.0 * c1)) * narrowing_1 + x61 / x18)
        stretch_1 = x18 * log_variance_1 + x47 * curvature_3
        x62 = x20 * stretch_1 + stretch * curvature_3
        slope_1, c16 = 0.5 * x62 / slope, ((1.00001 - dated)**2)[n]
        x63, log_factor_3 = slope_1 - x49 * curvature_3, 0.5 * narrowing_2 - 0.5 * stretch_2 + normal * x50
        log_factor_2, next_log_S_3 = 0.5 * narrowing_1 - 0.5 * stretch_1 + normal * x63, log_S_2 + log_factor_3
        steering, x64 = log_factor_1**2 + log_factor_2**2 + c16 / step[n] * curvature_1**2, x27 * next_log_S_3
        gap, x65, log_factor_4, x66 = x64 / x54, 2.0 * log_factor_1, -normal_1**2 * curvature_1, 2.0 * log_factor_2
        log_factor_5, x67, steering_1 = normal_1 * x63 - x51 * curvature_3, steering**2, gap / steering
        steering_2, x68 = x65 * log_factor_4 + x66 * log_factor_5, x23 * x26
        steering_3 = gap_1 / steering - gap * steering_2 / x67
        push_2 = log_factor_1 * steering_3 + log_factor_4 * steering_1
        x69 = np.exp(2.0 * (2.0 - beta * 2.0) * log_S - ((rho**2 * nu**2 * step)[n] + 4.0 * log_V) - c17 * x1)
        x70 = c17 / step[n] * x69 / (x29 * x5) - c5 * x3 / x29
        relative_variance_4 = -c4 * x28 * x70
        x80 = x9 * relative_variance_4 + skew_2 * relative_variance_1 + relative_variance_2 * skew_1
        x71 = relative_variance_4 / x8 - relative_variance_2 * relative_variance_1 / x36
        x72 = 2.0 * relative_variance_2 * relative_variance_1 / x32
        x74 = x71 - relative_variance * relative_variance_4 / x32 - x72 - x33 * relative_variance_4 / x36
        x73, x75, x76, x77 = x31 * x35, 2.0 * relative_variance, x7 * (x31 * x6), 0.75 * relative_variance
        x79 = x74 + x30 * relative_variance_1 / x73 + x75 * relative_variance_2 * relative_variance_1 / x76
        x78, x81 = x6 * (x34**2 * x7), x38**2
        skew_4 = c7 * (x79 + x77 * relative_variance_2 * relative_variance_1 / x78)
        log_moment_4 = c3 * ((x80 + relative_variance * skew_4) / x38 - x37 * x56 / x81)
        curvature_8 = c2 * (x12 * log_moment_4 + 0.5 * log_moment_2 * log_moment_1 + x11 * log_moment_4) - skew_4
        x82, x84, x85, x86 = x58 * curvature_8 / x15 - x41 * log_moment_4 / x42, 6.0 * x14, x15**2, 12.0 * x13
        x83, x88 = x82 - 8.0 * log_moment_2 * x40 * curvature_2 / x42, excess**2 * excess
        x87 = x83 - 8.0 * curvature_4 * x40 * log_moment_1 / x42 + x84 * log_moment_2 * log_moment_1 / x85
        excess_4 = c14 * ((x87 + x86 * curvature_4 * curvature_2 / x15) / excess - x43 * x59 / x88)
        x89 = curvature_8 / x16 - x39 * excess_4 / x45 - 0.5 * excess_2 * curvature_2 / x45
        x90, x91, x92, x93 = 0.75 * curvature, x44**2 * x16, x20**2, x18**2
        curvature_9 = x89 - 0.5 * curvature_4 * excess_1 / x45 + x90 * excess_2 * excess_1 / x91
        narrowing_4 = curvature_9 / x20 - curvature_5 * curvature_3 / x92
        x94 = (1.0002 + 2.0 * c1) * (curvature_9 / x18 - x46 * curvature_3 / x93)
        log_variance_4 = c9 * (2.0 * log_moment_4 + (-(1.0002 + 2.0 * c1)) * narrowing_4 + x94)
        x95 = (1.0002 + 2.0 * c1) * (curvature_5 * log_variance_1 + log_variance * curvature_9)
        stretch_4 = x18 * log_variance_4 + x95 + (1.0002 + 2.0 * c1) * log_variance_2 * curvature_3
        x96 = x20 * stretch_4 + stretch_2 * curvature_3 + curvature_5 * stretch_1 + stretch * curvature_9
        x97, x98, x99 = slope**2 * slope, 2.0 * x23 * log_variance_1, x25 * x26 * log_variance_1
        slope_4 = 0.5 * x96 / slope - 0.25 * x48 * x62 / x97
        log_factor_8 = 0.5 * narrowing_4 - 0.5 * stretch_4 + normal * (slope_4 - x49 * curvature_9)
        x106 = x68 * log_factor_8 / x54 + x98 * next_log_S_3 / x54 + x99 * next_log_S_3 / x54
        x100 = 2.0 * (t[-1] * c1**2)**2 / c12 * x26 * log_variance_1
        x101, x103, x105 = x23 * log_variance, x52**2, x52 * x53**2
        x102, x107, x108, relative_variance_3 = x100 * x101, x53 * x103, log_moment_1**2, c15 * x70
        x104, x109 = x98 / x52 + x99 / x52 - x102 / x103, relative_variance_1**2
        gap_2 = c13 * (x106 - x64 * x104 / x105 - x100 * next_log_S_3 * x101 / x107)
        x110 = relative_variance_3 / x8 - x109 / x36 - 2.0 * x109 / x32 + relative_variance * x109 / x73
        x111 = x110 - relative_variance * relative_variance_3 / x32 + x75 * x109 / x76
        skew_3, x112 = c7 * (x111 - x33 * relative_variance_3 / x36 + x77 * x109 / x78), 2.0 * relative_variance_1
        x113 = (x9 * relative_variance_3 + relative_variance * skew_3 + x112 * skew_1) / x38
        log_moment_3 = c3 * (x113 - c3 * x56**2 / x81)
        curvature_6 = c2 * (0.5 * x108 + x12 * log_moment_3 + x11 * log_moment_3) - skew_3
        x114 = x58 * curvature_6 / x15 - x41 * log_moment_3 / x42 + x84 * x108 / x85
        x115 = (x114 + x86 * curvature_2**2 / x15 - 16.0 * x40 * log_moment_1 * curvature_2 / x42) / excess
        excess_3, x117 = c14 * (x115 - c14 * x59**2 / x88), curvature_3**2
        x116 = curvature_6 / x16 - curvature_2 * excess_1 / x45 - x39 * excess_3 / x45
        curvature_7 = x116 + x90 * excess_1**2 / x91
        narrowing_3 = curvature_7 / x20 - x117 / x92
        x118 = (1.0002 + 2.0 * c1) * (curvature_7 / x18 - (1.0002 + 2.0 * c1) * x117 / x93)
        log_variance_3 = c9 * (2.0 * log_moment_3 + (-(1.0002 + 2.0 * c1)) * narrowing_3 + x118)
        x119 = (1.0002 + 2.0 * c1) * (curvature_3 * log_variance_1 + log_variance * curvature_7)
        stretch_3 = x18 * log_variance_3 + x119 + x61 * log_variance_1
        x120 = 0.5 * (x20 * stretch_3 + stretch * curvature_7 + 2.0 * curvature_3 * stretch_1) / slope
        slope_3 = x120 - 0.25 * x62**2 / x97
        log_factor_7 = 0.5 * narrowing_3 - 0.5 * stretch_3 + normal * (slope_3 - x49 * curvature_7)
        steering_4 = x65 * log_factor_5 + x66 * log_factor_7 + 2.0 * c16 / step[n] * curvature_1 * curvature_3
        steering_5, x121, push = gap_2 / steering - gap * steering_4 / x67, c4 * x19, log_factor_1 * steering_1
        push_3, x122, push_1 = log_factor_2 * steering_5 + steering_1 * log_factor_7, c4 * x1, log_factor_2 * steering_1
        x123 = weight1 - push_2 - push_3 + x121 * push + x122 * push_1
        x124 = c5 * push_1
        relative_variance_19 = -x4 * (x28 + x124) / x29
        x125 = relative_variance_19 / x8 - relative_variance * relative_variance_19 / x32
        skew_19 = c7 * (x125 - x33 * relative_variance_19 / x36)
        log_moment_19 = c3 * (x9 * relative_variance_19 + relative_variance * skew_19) / x38
        curvature_38 = c2 * (x12 * log_moment_19 + x11 * log_moment_19) - skew_19
        excess_19 = c14 * (x58 * curvature_38 / x15 - x41 * log_moment_19 / x42) / excess
        curvature_39 = curvature_38 / x16 - x39 * excess_19 / x45
        narrowing_19 = curvature_39 / x20
        x126 = 2.0 * log_moment_19 + (-(1.0002 + 2.0 * c1)) * narrowing_19
        log_variance_19, normal_2 = c9 * (x126 + (1.0002 + 2.0 * c1) * curvature_39 / x18), -c10 * push
        stretch_19 = x18 * log_variance_19 + x47 * curvature_39
        slope_19 = 0.5 * (x20 * stretch_19 + stretch * curvature_39) / slope
        x127 = normal * (slope_19 - (x21 * normal_2 + x49 * curvature_39))
        log_factor_30 = 0.5 * narrowing_19 - 0.5 * stretch_19 + x22 * normal_2 + x127
        next_log_S_30, x128 = log_S_2 + log_factor_30, (2.0 - beta * 2.0) * log_S_4 - 2.0 * log_V_2
        relative_variance_5 = -x4 * x128 / x29
        x129 = relative_variance_5 / x8 - relative_variance * relative_variance_5 / x32
        skew_5 = c7 * (x129 - x33 * relative_variance_5 / x36)
        x130 = x9 * relative_variance_5 + relative_variance * skew_5
        log_moment_5 = c3 * x130 / x38
        curvature_10 = c2 * (x12 * log_moment_5 + x11 * log_moment_5) - skew_5
        x131 = x58 * curvature_10 / x15 - x41 * log_moment_5 / x42
        excess_5 = c14 * x131 / excess
        curvature_11 = curvature_10 / x16 - x39 * excess_5 / x45
        narrowing_5 = curvature_11 / x20
        x132 = 2.0 * log_moment_5 + (-(1.0002 + 2.0 * c1)) * narrowing_5
        log_variance_5 = c9 * (x132 + (1.0002 + 2.0 * c1) * curvature_11 / x18)
        stretch_5 = x18 * log_variance_5 + x47 * curvature_11
        x133 = x20 * stretch_5 + stretch * curvature_11
        slope_5 = 0.5 * x133 / slope
        x134 = slope_5 - x49 * curvature_11
        log_factor_10 = normal_1 * x134 - x51 * curvature_11
        gap_4, log_factor_9 = x27 * log_factor_10 / x54, 0.5 * narrowing_5 - 0.5 * stretch_5 + normal * x134
        next_log_S_9 = log_S_4 + log_factor_9
        gap_3, relative_variance_6 = x27 * next_log_S_9 / x54, -c4 * x70 * x128
        steering_7, steering_6 = gap_4 / steering - steering_2 * gap_3 / x67, gap_3 / steering
        push_6 = log_factor_1 * steering_7 + log_factor_4 * steering_6
        x139 = x9 * relative_variance_6 + relative_variance_1 * skew_5 + skew_1 * relative_variance_5
        x135 = relative_variance_6 / x8 - relative_variance_1 * relative_variance_5 / x36
        x136 = x135 - relative_variance * relative_variance_6 / x32 - x112 * relative_variance_5 / x32
        x137 = x136 - x33 * relative_variance_6 / x36 + x55 * relative_variance_5 / x73
        x138 = x137 + x75 * relative_variance_1 * relative_variance_5 / x76
        skew_6, x140 = c7 * (x138 + x77 * relative_variance_1 * relative_variance_5 / x78), 8.0 * x40
        log_moment_6 = c3 * ((x139 + relative_variance * skew_6) / x38 - x57 * x130 / x81)
        curvature_12 = c2 * (x12 * log_moment_6 + 0.5 * log_moment_1 * log_moment_5 + x11 * log_moment_6) - skew_6
        x141 = x58 * curvature_12 / x15 - x41 * log_moment_6 / x42 - x140 * log_moment_1 * curvature_10 / x42
        x142 = x141 - x140 * curvature_2 * log_moment_5 / x42 + x84 * log_moment_1 * log_moment_5 / x85
        excess_6 = c14 * ((x142 + x86 * curvature_2 * curvature_10 / x15) / excess - x60 * x131 / x88)
        x143 = curvature_12 / x16 - x39 * excess_6 / x45 - 0.5 * excess_1 * curvature_10 / x45
        curvature_13 = x143 - 0.5 * curvature_2 * excess_5 / x45 + x90 * excess_1 * excess_5 / x91
        narrowing_6 = curvature_13 / x20 - curvature_3 * curvature_11 / x92
        x144 = (1.0002 + 2.0 * c1) * (curvature_13 / x18 - x61 * curvature_11 / x93)
        log_variance_6 = c9 * (2.0 * log_moment_6 + (-(1.0002 + 2.0 * c1)) * narrowing_6 + x144)
        x145 = (1.0002 + 2.0 * c1) * (log_variance_1 * curvature_11 + log_variance * curvature_13)
        stretch_6 = x18 * log_variance_6 + x145 + x61 * log_variance_5
        x146 = x20 * stretch_6 + stretch_1 * curvature_11 + stretch * curvature_13 + curvature_3 * stretch_5
        slope_6 = 0.5 * x146 / slope - 0.25 * x62 * x133 / x97
        log_factor_11 = 0.5 * narrowing_6 - 0.5 * stretch_6 + normal * (slope_6 - x49 * curvature_13)
        x147 = x68 * log_factor_11 / x54 + x98 * next_log_S_9 / x54 + x99 * next_log_S_9 / x54
        gap_5 = c13 * (x147 - x27 * x104 * next_log_S_9 / x105 - x102 * next_log_S_9 / x107)
        steering_8, push_4 = gap_5 / steering - steering_4 * gap_3 / x67, log_factor_1 * steering_6
        push_7, push_5 = log_factor_2 * steering_8 + log_factor_7 * steering_6, log_factor_2 * steering_6
        x148 = weight_1 - push_6 - push_7 + x121 * push_4 + x122 * push_5
        x149 = c5 * push_5
        relative_variance_20 = -x4 * (x128 + x149) / x29
        x150 = relative_variance_20 / x8 - relative_variance * relative_variance_20 / x32
        skew_20 = c7 * (x150 - x33 * relative_variance_20 / x36)
        log_moment_20 = c3 * (x9 * relative_variance_20 + relative_variance * skew_20) / x38
        curvature_40 = c2 * (x12 * log_moment_20 + x11 * log_moment_20) - skew_20
        excess_20 = c14 * (x58 * curvature_40 / x15 - x41 * log_moment_20 / x42) / excess
        curvature_41 = curvature_40 / x16 - x39 * excess_20 / x45
        narrowing_20 = curvature_41 / x20
        x151 = 2.0 * log_moment_20 + (-(1.0002 + 2.0 * c1)) * narrowing_20
        log_variance_20, normal_3 = c9 * (x151 + (1.0002 + 2.0 * c1) * curvature_41 / x18), -c10 * push_4
        stretch_20 = x18 * log_variance_20 + x47 * curvature_41
        slope_20 = 0.5 * (x20 * stretch_20 + stretch * curvature_41) / slope
        x152 = normal * (slope_20 - (x21 * normal_3 + x49 * curvature_41))
        log_factor_31 = 0.5 * narrowing_20 - 0.5 * stretch_20 + x22 * normal_3 + x152
        next_log_S_31, next_log_V_1 = log_S_4 + log_factor_31, log_V_1 - x124 - nu * rho * push
        next_log_V_2 = log_V_2 - x149 - nu * rho * push_4
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, log_V, weight1, log_S_2 = next_log_S, next_log_V, x123, next_log_S_30
        weight_1, log_S_4, log_V_1, log_V_2 = x148, next_log_S_31, next_log_V_1, next_log_V_2
    log_S_at_dates = stacked(log_S_at_dates)
    depth_2, edge_slope_0 = 800.0 * c18, 16.0 - beta * 16.0
    c19 = 0.125 * np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, beta * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_1 = 8.0 * np.log(c19) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x153 = S[-1] - K
    x154 = np.exp(-t[-1] * rate) * np.maximum(x153, 0.0)
    yield "price", x154
    c20 = c18 + np.heaviside(-nu * rho, 1.0) * np.heaviside(1.0 - beta, 1.0) * np.heaviside(beta - 1.0, 1.0)
    x155 = np.exp(log_S)
    x156 = 1.0 / spot * x155
    x157 = c20 * (x156 - 1.0)
    yield "martingale.0", x157
    x158, x160 = edge_1 - edge_slope_0 * log_S, np.heaviside(x153, 0.0)
    x159, x161 = phi(x158), np.exp(log_S - depth_2 * ndtr(x158))
    x162 = np.exp(-t[-1] * rate) * (log_S_2 + depth_2 * edge_slope_0 * log_S_2 * x159) * x160 * x161
    yield "delta", x154 * weight1 + x162
    yield "martingale.1", c20 * (x156 * log_S_2 - 1.0 / spot**2 * x155) + x157 * weight1
    yield "martingale.2", weight1
    x163 = np.exp(-t[-1] * rate) * x160 * x161 * (log_S_4 + depth_2 * edge_slope_0 * x159 * log_S_4)
    yield "vega", x154 * weight_1 + x163
    yield "martingale.3", x157 * weight_1 + c20 / spot * x155 * log_S_4
    yield "martingale.4", weight_1

def localized_benhamou(K, beta, nu, rate, rho, spot, volatility, t, size_l, step, share, dated, mean_step, width_delta,
        width_vega, spread_0, shocks, **_):
    """For `malliavin run`. Directions: each step takes back its share of the price's variation, so that none is left at
    the next date."""
    c1, c5, c16 = np.maximum(1.0 - beta, 0.0), nu * np.sqrt(1.0 - rho**2), nu * 2.0 * np.sqrt(1.0 - rho**2)
    c2, c3 = 1.0 / (1.0002 + 2.0 * c1), 0.5 * (1.0002 + 2.0 * c1) * (2.0 * c1 + 0.0002)
    c9, c19 = 1.0 / ((1.0002 + 2.0 * c1) * (2.0 * c1 + 0.0002)), np.heaviside(1.0 - beta, 0.0)
    log_S, log_V, weight_2_1, weight1 = np.log(spot), np.log(volatility), 0.0, 0.0
    log_S_2, weight_4, weight_1, log_S_4 = 1.0 / spot, 0.0, 0.0, 0.0
    log_V_3, log_S_5, log_V_1, log_V_5 = 0.0, 1.0 / spot, 0.0, 1.0 / volatility
    log_S_7, log_V_2, log_S_at_dates = 0.0, 1.0 / volatility, []
    for n in range(size_l):
        c4, x1 = 1.0 / step[n], shocks[1][n]
        x2 = c5 * x1
        x3 = np.exp((2.0 - beta * 2.0) * log_S - ((0.5 * rho**2 * nu**2 * step)[n] + 2.0 * log_V) - x2)
        x4, c6 = c4 * x3, np.sqrt(step)[n]
        x5 = 0.0033333333333333335 + x4
        relative_variance = 1.0 / x5
        c7 = nu * rho * c6 / np.sqrt(1.0 + 0.5 * rho**2 * nu**2 * (1.0002 + 2.0 * c1)**2 * step)[n]
        x6, x7 = 1.0 + relative_variance, np.sqrt(1e-08 + relative_variance)
        x8 = x6 * x7
        skew = c7 * relative_variance / x8
        x9 = 1.0 + skew
        x10 = c3 * relative_variance * x9
        log_moment = np.log1p(x10)
        x11, c8 = 0.25 * log_moment, (dated**2)[n]
        x12 = 1.0 + x11
        curvature, x15 = c2 * log_moment * x12 - skew, log_moment**2
        x13 = curvature**2
        x14 = x13**2
        excess = np.sqrt(1.0 + (1.0002 + 2.0 * c1)**2 * 600.25 * (2.0 * c1 + 0.0002)**2 * c8 * x14 / x15)
        x16 = np.sqrt(excess)
        curvature_1 = curvature / x16
        narrowing, x17, c10, x19 = np.log1p(curvature_1), (1.0002 + 2.0 * c1) * curvature_1, 1.0 / c6, shocks[0][n]
        x18, log_variance = 1.0 + x17, c9 * (2.0 * log_moment - (1.0002 + 2.0 * c1) * narrowing + np.log1p(x17))
        stretch, normal, x20, x21 = x18 * log_variance, c10 * x19, 1.0 + curvature_1, 0.5 * curvature_1
        slope = np.sqrt(stretch * x20)
        x22, next_log_V = slope - x21 * normal, log_V - (0.5 * nu**2 * step)[n] + x2 + nu * rho * x19
        log_factor, normal_1 = 0.5 * narrowing - 0.5 * stretch + normal * x22, (1.0 / np.sqrt(step))[n]
        next_log_S, c11, c12, x23 = log_S + log_factor, 0.5 * normal_1, (nu**2 * 4.0 * step)[n], 2.0 * log_variance
        log_factor_1, x24, x27 = normal_1 * x22 - c11 * curvature_1 * normal, 1.0 + c12 + x23, x5**2
        x25, x26, x29, x32 = 1.0 - (1.0 - share)[n] / x24, (2.0 - beta * 2.0) * log_S_5 - 2.0 * log_V_3, x6**2, x7**2
        relative_variance_7, x30, x31, x33 = -x4 * x26 / x27, x7 * x29, 0.5 * relative_variance, x32 * x7
        x28, x34, x36 = relative_variance * relative_variance_7, x6 * x33, 1.0 + x10
        skew_7 = c7 * (relative_variance_7 / x8 - x28 / x30 - x31 * relative_variance_7 / x34)
        x35 = c3 * (x9 * relative_variance_7 + relative_variance * skew_7)
        log_moment_7, x37, x38, x39 = x35 / x36, 0.5 * curvature, x13 * curvature, 2.0 * x14
        curvature_14, x40 = c2 * (x12 * log_moment_7 + x11 * log_moment_7) - skew_7, x15 * log_moment
        c13 = (1.0002 + 2.0 * c1)**2 * (2.0 * c1 + 0.0002)**2 * 300.125 * c8
        x41 = c13 * (4.0 * curvature_14 * x38 / x15 - x39 * log_moment_7 / x40)
        excess_7, x42 = x41 / excess, x16**2
        x43 = x42 * x16
        curvature_15, x45 = curvature_14 / x16 - x37 * excess_7 / x43, (1.0002 + 2.0 * c1) * log_variance
        narrowing_7, x44 = curvature_15 / x20, (1.0002 + 2.0 * c1) * curvature_15
        log_variance_7 = c9 * (2.0 * log_moment_7 + (-(1.0002 + 2.0 * c1)) * narrowing_7 + x44 / x18)
        stretch_7, x47 = x18 * log_variance_7 + x45 * curvature_15, 0.5 * normal
        x46, x49 = x20 * stretch_7 + stretch * curvature_15, c11 * normal
        slope_7 = 0.5 * x46 / slope
        x48, c14 = slope_7 - x47 * curvature_15, c5 / step[n]
        log_factor_13, relative_variance_1 = normal_1 * x48 - x49 * curvature_15, c14 * x3 / x27
        gap_7, x50 = x25 * log_factor_13, relative_variance * relative_variance_1
        skew_1 = c7 * (relative_variance_1 / x8 - x50 / x30 - x31 * relative_variance_1 / x34)
        x51 = x9 * relative_variance_1 + relative_variance * skew_1
        x52, x53 = c3 * x51, 4.0 * x38
        log_moment_1 = x52 / x36
        curvature_2 = c2 * (x12 * log_moment_1 + x11 * log_moment_1) - skew_1
        x54 = x53 * curvature_2 / x15 - x39 * log_moment_1 / x40
        x55 = c13 * x54
        excess_1 = x55 / excess
        curvature_3 = curvature_2 / x16 - x37 * excess_1 / x43
        narrowing_1, x56 = curvature_3 / x20, (1.0002 + 2.0 * c1) * curvature_3
        log_variance_1 = c9 * (2.0 * log_moment_1 + (-(1.0002 + 2.0 * c1)) * narrowing_1 + x56 / x18)
        stretch_1 = x18 * log_variance_1 + x45 * curvature_3
        x57 = x20 * stretch_1 + stretch * curvature_3
        slope_1, c15 = 0.5 * x57 / slope, ((1.00001 - dated)**2)[n]
        x58, log_factor_12 = slope_1 - x47 * curvature_3, 0.5 * narrowing_7 - 0.5 * stretch_7 + normal * x48
        log_factor_2, next_log_S_12 = 0.5 * narrowing_1 - 0.5 * stretch_1 + normal * x58, log_S_5 + log_factor_12
        steering, gap_6 = log_factor_1**2 + log_factor_2**2 + c15 / step[n] * curvature_1**2, x25 * next_log_S_12
        x59, log_factor_4, x60, x61 = 2.0 * log_factor_1, -normal_1**2 * curvature_1, 2.0 * log_factor_2, steering**2
        log_factor_5, steering_9 = normal_1 * x58 - x49 * curvature_3, gap_6 / steering
        steering_2 = x59 * log_factor_4 + x60 * log_factor_5
        steering_10 = gap_7 / steering - gap_6 * steering_2 / x61
        push_10 = log_factor_1 * steering_10 + log_factor_4 * steering_9
        x62 = np.exp(2.0 * (2.0 - beta * 2.0) * log_S - ((rho**2 * nu**2 * step)[n] + 4.0 * log_V) - c16 * x1)
        x63 = c16 / step[n] * x62 / (x27 * x5) - c5 * x3 / x27
        relative_variance_8 = -c4 * x26 * x63
        x73 = x9 * relative_variance_8 + skew_7 * relative_variance_1 + relative_variance_7 * skew_1
        x64 = relative_variance_8 / x8 - relative_variance_7 * relative_variance_1 / x34
        x65 = 2.0 * relative_variance_7 * relative_variance_1 / x30
        x67 = x64 - relative_variance * relative_variance_8 / x30 - x65 - x31 * relative_variance_8 / x34
        x66, x68, x69, x70 = x29 * x33, 2.0 * relative_variance, x7 * (x29 * x6), 0.75 * relative_variance
        x72 = x67 + x28 * relative_variance_1 / x66 + x68 * relative_variance_7 * relative_variance_1 / x69
        x71, x74 = x6 * (x32**2 * x7), x36**2
        skew_8 = c7 * (x72 + x70 * relative_variance_7 * relative_variance_1 / x71)
        log_moment_8 = c3 * ((x73 + relative_variance * skew_8) / x36 - x35 * x51 / x74)
        curvature_16 = c2 * (x12 * log_moment_8 + 0.5 * log_moment_7 * log_moment_1 + x11 * log_moment_8) - skew_8
        x75, x77, x78, x79 = x53 * curvature_16 / x15 - x39 * log_moment_8 / x40, 6.0 * x14, x15**2, 12.0 * x13
        x76, x81 = x75 - 8.0 * curvature_14 * x38 * log_moment_1 / x40, excess**2 * excess
        x80 = x76 - 8.0 * log_moment_7 * x38 * curvature_2 / x40 + x77 * log_moment_7 * log_moment_1 / x78
        excess_8 = c13 * ((x80 + x79 * curvature_14 * curvature_2 / x15) / excess - x41 * x54 / x81)
        x82 = curvature_16 / x16 - x37 * excess_8 / x43 - 0.5 * curvature_14 * excess_1 / x43
        x83, x84, x85, x86 = 0.75 * curvature, x42**2 * x16, x20**2, x18**2
        curvature_17 = x82 - 0.5 * excess_7 * curvature_2 / x43 + x83 * excess_7 * excess_1 / x84
        narrowing_8 = curvature_17 / x20 - curvature_15 * curvature_3 / x85
        x87 = (1.0002 + 2.0 * c1) * (curvature_17 / x18 - x44 * curvature_3 / x86)
        log_variance_8 = c9 * (2.0 * log_moment_8 + (-(1.0002 + 2.0 * c1)) * narrowing_8 + x87)
        x88 = (1.0002 + 2.0 * c1) * (curvature_15 * log_variance_1 + log_variance * curvature_17)
        stretch_8 = x18 * log_variance_8 + x88 + (1.0002 + 2.0 * c1) * log_variance_7 * curvature_3
        x89 = x20 * stretch_8 + curvature_15 * stretch_1 + stretch * curvature_17 + stretch_7 * curvature_3
        x90, x91, x92 = slope**2 * slope, 2.0 * (share - 1.0)[n] * log_variance_1, x24**2
        slope_8, x93, relative_variance_3 = 0.5 * x89 / slope - 0.25 * x46 * x57 / x90, log_moment_1**2, c14 * x63
        log_factor_14 = 0.5 * narrowing_8 - 0.5 * stretch_8 + normal * (slope_8 - x47 * curvature_17)
        gap_8, x94 = x25 * log_factor_14 - x91 * next_log_S_12 / x92, relative_variance_1**2
        x95 = relative_variance_3 / x8 - x94 / x34 - 2.0 * x94 / x30 + relative_variance * x94 / x66
        x96 = x95 - relative_variance * relative_variance_3 / x30 + x68 * x94 / x69
        skew_3, x97 = c7 * (x96 - x31 * relative_variance_3 / x34 + x70 * x94 / x71), 2.0 * relative_variance_1
        x98 = (x9 * relative_variance_3 + relative_variance * skew_3 + x97 * skew_1) / x36 - c3 * x51**2 / x74
        log_moment_3 = c3 * x98
        curvature_6 = c2 * (0.5 * x93 + x12 * log_moment_3 + x11 * log_moment_3) - skew_3
        x99 = x53 * curvature_6 / x15 - x39 * log_moment_3 / x40 + x77 * x93 / x78
        x100 = (x99 + x79 * curvature_2**2 / x15 - 16.0 * x38 * log_moment_1 * curvature_2 / x40) / excess
        excess_3, x102 = c13 * (x100 - c13 * x54**2 / x81), curvature_3**2
        x101 = curvature_6 / x16 - curvature_2 * excess_1 / x43 - x37 * excess_3 / x43
        curvature_7 = x101 + x83 * excess_1**2 / x84
        narrowing_3 = curvature_7 / x20 - x102 / x85
        x103 = (1.0002 + 2.0 * c1) * (curvature_7 / x18 - (1.0002 + 2.0 * c1) * x102 / x86)
        log_variance_3 = c9 * (2.0 * log_moment_3 + (-(1.0002 + 2.0 * c1)) * narrowing_3 + x103)
        x104 = (1.0002 + 2.0 * c1) * (curvature_3 * log_variance_1 + log_variance * curvature_7)
        stretch_3 = x18 * log_variance_3 + x104 + x56 * log_variance_1
        x105 = 0.5 * (x20 * stretch_3 + stretch * curvature_7 + 2.0 * curvature_3 * stretch_1) / slope
        slope_3 = x105 - 0.25 * x57**2 / x90
        log_factor_7 = 0.5 * narrowing_3 - 0.5 * stretch_3 + normal * (slope_3 - x47 * curvature_7)
        steering_4 = x59 * log_factor_5 + x60 * log_factor_7 + 2.0 * c15 / step[n] * curvature_1 * curvature_3
        steering_11, x106, push_8 = gap_8 / steering - gap_6 * steering_4 / x61, c4 * x19, log_factor_1 * steering_9
        push_11, x107, c17 = log_factor_2 * steering_11 + steering_9 * log_factor_7, c4 * x1, (step**2)[n]
        push_9, c18, x109, x111 = log_factor_2 * steering_9, (t[-1] * c1**2)**2 / c17, log_variance**2, c12 + x23
        x108 = weight_2_1 - push_10 - push_11 + x106 * push_8 + x107 * push_9
        x110, x113 = c18 * x109, (2.0 - beta * 2.0) * log_S_2 - 2.0 * log_V_1
        x112, relative_variance_2 = x110 * x111, -x4 * x113 / x27
        x114 = relative_variance_2 / x8 - relative_variance * relative_variance_2 / x30
        skew_2 = c7 * (x114 - x31 * relative_variance_2 / x34)
        x115 = x9 * relative_variance_2 + relative_variance * skew_2
        log_moment_2 = c3 * x115 / x36
        curvature_4 = c2 * (x12 * log_moment_2 + x11 * log_moment_2) - skew_2
        x116 = x53 * curvature_4 / x15 - x39 * log_moment_2 / x40
        excess_2 = c13 * x116 / excess
        curvature_5 = curvature_4 / x16 - x37 * excess_2 / x43
        narrowing_2 = curvature_5 / x20
        x117 = 2.0 * log_moment_2 + (-(1.0002 + 2.0 * c1)) * narrowing_2
        log_variance_2 = c9 * (x117 + (1.0002 + 2.0 * c1) * curvature_5 / x18)
        stretch_2 = x18 * log_variance_2 + x45 * curvature_5
        x118 = x20 * stretch_2 + stretch * curvature_5
        slope_2, x120 = 0.5 * x118 / slope, 1.0 + x110
        x119, x121 = slope_2 - x47 * curvature_5, 1.0 + x112 / x120
        log_factor_6, x122 = normal_1 * x119 - x49 * curvature_5, x120 * x121
        gap_1, log_factor_3 = x112 * log_factor_6 / x122, 0.5 * narrowing_2 - 0.5 * stretch_2 + normal * x119
        next_log_S_3 = log_S_2 + log_factor_3
        x123 = x112 * next_log_S_3
        gap, x124, x125 = x123 / x122, x109 * x111, c4 * x63
        steering_3, steering_1 = gap_1 / steering - steering_2 * gap / x61, gap / steering
        push_2, relative_variance_4 = log_factor_1 * steering_3 + log_factor_4 * steering_1, -x125 * x113
        x131 = x9 * relative_variance_4 + relative_variance_1 * skew_2 + skew_1 * relative_variance_2
        x126 = relative_variance_4 / x8 - relative_variance_1 * relative_variance_2 / x34
        x127 = x126 - relative_variance * relative_variance_4 / x30 - x97 * relative_variance_2 / x30
        x129 = x127 - x31 * relative_variance_4 / x34 + x50 * relative_variance_2 / x66
        x128, x130, x132 = x68 * relative_variance_1, x70 * relative_variance_1, 0.5 * log_moment_1
        skew_4 = c7 * (x129 + x128 * relative_variance_2 / x69 + x130 * relative_variance_2 / x71)
        log_moment_4, x133 = c3 * ((x131 + relative_variance * skew_4) / x36 - x52 * x115 / x74), 8.0 * x38
        curvature_8 = c2 * (x12 * log_moment_4 + x132 * log_moment_2 + x11 * log_moment_4) - skew_4
        x134, x135, x137, x138 = x133 * curvature_2, x133 * log_moment_1, x77 * log_moment_1, x79 * curvature_2
        x136 = x53 * curvature_8 / x15 - x39 * log_moment_4 / x40 - x134 * log_moment_2 / x40
        x139 = x136 - x135 * curvature_4 / x40 + x137 * log_moment_2 / x78 + x138 * curvature_4 / x15
        excess_4, x140, x141 = c13 * (x139 / excess - x55 * x116 / x81), 0.5 * curvature_2, 0.5 * excess_1
        x143 = curvature_8 / x16 - x37 * excess_4 / x43 - x140 * excess_2 / x43 - x141 * curvature_4 / x43
        x142 = x83 * excess_1
        curvature_9 = x143 + x142 * excess_2 / x84
        narrowing_4 = curvature_9 / x20 - curvature_3 * curvature_5 / x85
        x144 = (1.0002 + 2.0 * c1) * (curvature_9 / x18 - x56 * curvature_5 / x86)
        log_variance_4 = c9 * (2.0 * log_moment_4 + (-(1.0002 + 2.0 * c1)) * narrowing_4 + x144)
        x145 = (1.0002 + 2.0 * c1) * (log_variance_1 * curvature_5 + log_variance * curvature_9)
        stretch_4, x147 = x18 * log_variance_4 + x145 + x56 * log_variance_2, 0.25 * x57
        x146 = x20 * stretch_4 + curvature_3 * stretch_2 + stretch_1 * curvature_5 + stretch * curvature_9
        slope_4, x148 = 0.5 * x146 / slope - x147 * x118 / x90, 2.0 * log_variance_1 * x109
        log_factor_8 = 0.5 * narrowing_4 - 0.5 * stretch_4 + normal * (slope_4 - x47 * curvature_9)
        x149, x151 = x23 * log_variance_1 * x111, x109 * log_variance
        x156 = x124 * log_factor_8 / x122 + x148 * next_log_S_3 / x122 + x149 * next_log_S_3 / x122
        x150 = 2.0 * (t[-1] * c1**2)**2 / c17 * log_variance_1 * x111
        x152, x153, x155 = x150 * x151, x120**2, x120 * x121**2
        x154, x157 = x148 / x120 + x149 / x120 - x152 / x153, x121 * x153
        gap_2, push = c18 * (x156 - x123 * x154 / x155 - x150 * next_log_S_3 * x151 / x157), log_factor_1 * steering_1
        steering_5, push_1 = gap_2 / steering - steering_4 * gap / x61, log_factor_2 * steering_1
        push_3, x159 = log_factor_2 * steering_5 + log_factor_7 * steering_1, c5 * push_1
        x158 = weight1 - push_2 - push_3 + x106 * push + x107 * push_1
        relative_variance_19 = -x4 * (x113 + x159) / x27
        x160 = relative_variance_19 / x8 - relative_variance * relative_variance_19 / x30
        skew_19 = c7 * (x160 - x31 * relative_variance_19 / x34)
        log_moment_19 = c3 * (x9 * relative_variance_19 + relative_variance * skew_19) / x36
        curvature_38 = c2 * (x12 * log_moment_19 + x11 * log_moment_19) - skew_19
        excess_19 = c13 * (x53 * curvature_38 / x15 - x39 * log_moment_19 / x40) / excess
        curvature_39 = curvature_38 / x16 - x37 * excess_19 / x43
        narrowing_19 = curvature_39 / x20
        x161 = 2.0 * log_moment_19 + (-(1.0002 + 2.0 * c1)) * narrowing_19
        log_variance_19, normal_2 = c9 * (x161 + (1.0002 + 2.0 * c1) * curvature_39 / x18), -c10 * push
        stretch_19 = x18 * log_variance_19 + x45 * curvature_39
        slope_19 = 0.5 * (x20 * stretch_19 + stretch * curvature_39) / slope
        x162 = normal * (slope_19 - (x21 * normal_2 + x47 * curvature_39))
        log_factor_30 = 0.5 * narrowing_19 - 0.5 * stretch_19 + x22 * normal_2 + x162
        next_log_S_30, x163 = log_S_2 + log_factor_30, (2.0 - beta * 2.0) * log_S_7 - 2.0 * log_V_5
        relative_variance_11 = -x4 * x163 / x27
        x164 = relative_variance_11 / x8 - relative_variance * relative_variance_11 / x30
        skew_11 = c7 * (x164 - x31 * relative_variance_11 / x34)
        x165 = x9 * relative_variance_11 + relative_variance * skew_11
        log_moment_11 = c3 * x165 / x36
        curvature_22 = c2 * (x12 * log_moment_11 + x11 * log_moment_11) - skew_11
        x166 = x53 * curvature_22 / x15 - x39 * log_moment_11 / x40
        excess_11 = c13 * x166 / excess
        curvature_23 = curvature_22 / x16 - x37 * excess_11 / x43
        narrowing_11 = curvature_23 / x20
        x167 = 2.0 * log_moment_11 + (-(1.0002 + 2.0 * c1)) * narrowing_11
        log_variance_11 = c9 * (x167 + (1.0002 + 2.0 * c1) * curvature_23 / x18)
        stretch_11 = x18 * log_variance_11 + x45 * curvature_23
        x168 = x20 * stretch_11 + stretch * curvature_23
        slope_11 = 0.5 * x168 / slope
        x169 = slope_11 - x47 * curvature_23
        log_factor_19 = normal_1 * x169 - x49 * curvature_23
        gap_13, log_factor_18 = x25 * log_factor_19, 0.5 * narrowing_11 - 0.5 * stretch_11 + normal * x169
        next_log_S_18 = log_S_7 + log_factor_18
        gap_12, relative_variance_12 = x25 * next_log_S_18, -x125 * x163
        steering_16, steering_15 = gap_13 / steering - steering_2 * gap_12 / x61, gap_12 / steering
        push_18 = log_factor_1 * steering_16 + log_factor_4 * steering_15
        x173 = x9 * relative_variance_12 + relative_variance_1 * skew_11 + skew_1 * relative_variance_11
        x170 = relative_variance_12 / x8 - relative_variance_1 * relative_variance_11 / x34
        x171 = x170 - relative_variance * relative_variance_12 / x30 - x97 * relative_variance_11 / x30
        x172 = x171 - x31 * relative_variance_12 / x34 + x50 * relative_variance_11 / x66
        skew_12 = c7 * (x172 + x128 * relative_variance_11 / x69 + x130 * relative_variance_11 / x71)
        log_moment_12 = c3 * ((x173 + relative_variance * skew_12) / x36 - x52 * x165 / x74)
        curvature_24 = c2 * (x12 * log_moment_12 + x132 * log_moment_11 + x11 * log_moment_12) - skew_12
        x174 = x53 * curvature_24 / x15 - x39 * log_moment_12 / x40 - x134 * log_moment_11 / x40
        x175 = x174 - x135 * curvature_22 / x40 + x137 * log_moment_11 / x78 + x138 * curvature_22 / x15
        excess_12 = c13 * (x175 / excess - x55 * x166 / x81)
        x176 = curvature_24 / x16 - x37 * excess_12 / x43 - x140 * excess_11 / x43 - x141 * curvature_22 / x43
        curvature_25 = x176 + x142 * excess_11 / x84
        narrowing_12 = curvature_25 / x20 - curvature_3 * curvature_23 / x85
        x177 = (1.0002 + 2.0 * c1) * (curvature_25 / x18 - x56 * curvature_23 / x86)
        log_variance_12 = c9 * (2.0 * log_moment_12 + (-(1.0002 + 2.0 * c1)) * narrowing_12 + x177)
        x178 = (1.0002 + 2.0 * c1) * (log_variance_1 * curvature_23 + log_variance * curvature_25)
        stretch_12 = x18 * log_variance_12 + x178 + x56 * log_variance_11
        x179 = x20 * stretch_12 + stretch_1 * curvature_23 + stretch * curvature_25 + curvature_3 * stretch_11
        slope_12 = 0.5 * x179 / slope - x147 * x168 / x90
        log_factor_20 = 0.5 * narrowing_12 - 0.5 * stretch_12 + normal * (slope_12 - x47 * curvature_25)
        gap_14, push_16 = x25 * log_factor_20 - x91 * next_log_S_18 / x92, log_factor_1 * steering_15
        steering_17, push_17 = gap_14 / steering - steering_4 * gap_12 / x61, log_factor_2 * steering_15
        push_19 = log_factor_2 * steering_17 + log_factor_7 * steering_15
        x180 = weight_4 - push_18 - push_19 + x106 * push_16 + x107 * push_17
        x181 = (2.0 - beta * 2.0) * log_S_4 - 2.0 * log_V_2
        relative_variance_5 = -x4 * x181 / x27
        x182 = relative_variance_5 / x8 - relative_variance * relative_variance_5 / x30
        skew_5 = c7 * (x182 - x31 * relative_variance_5 / x34)
        x183 = x9 * relative_variance_5 + relative_variance * skew_5
        log_moment_5 = c3 * x183 / x36
        curvature_10 = c2 * (x12 * log_moment_5 + x11 * log_moment_5) - skew_5
        x184 = x53 * curvature_10 / x15 - x39 * log_moment_5 / x40
        excess_5 = c13 * x184 / excess
        curvature_11 = curvature_10 / x16 - x37 * excess_5 / x43
        narrowing_5 = curvature_11 / x20
        x185 = 2.0 * log_moment_5 + (-(1.0002 + 2.0 * c1)) * narrowing_5
        log_variance_5 = c9 * (x185 + (1.0002 + 2.0 * c1) * curvature_11 / x18)
        stretch_5 = x18 * log_variance_5 + x45 * curvature_11
        x186 = x20 * stretch_5 + stretch * curvature_11
        slope_5 = 0.5 * x186 / slope
        x187 = slope_5 - x47 * curvature_11
        log_factor_10 = normal_1 * x187 - x49 * curvature_11
        gap_4, log_factor_9 = x112 * log_factor_10 / x122, 0.5 * narrowing_5 - 0.5 * stretch_5 + normal * x187
        next_log_S_9 = log_S_4 + log_factor_9
        gap_3, relative_variance_6 = x112 * next_log_S_9 / x122, -x125 * x181
        steering_7, steering_6 = gap_4 / steering - steering_2 * gap_3 / x61, gap_3 / steering
        push_6 = log_factor_1 * steering_7 + log_factor_4 * steering_6
        x191 = x9 * relative_variance_6 + relative_variance_1 * skew_5 + skew_1 * relative_variance_5
        x188 = relative_variance_6 / x8 - relative_variance_1 * relative_variance_5 / x34
        x189 = x188 - relative_variance * relative_variance_6 / x30 - x97 * relative_variance_5 / x30
        x190 = x189 - x31 * relative_variance_6 / x34 + x50 * relative_variance_5 / x66
        skew_6 = c7 * (x190 + x128 * relative_variance_5 / x69 + x130 * relative_variance_5 / x71)
        log_moment_6 = c3 * ((x191 + relative_variance * skew_6) / x36 - x52 * x183 / x74)
        curvature_12 = c2 * (x12 * log_moment_6 + x132 * log_moment_5 + x11 * log_moment_6) - skew_6
        x192 = x53 * curvature_12 / x15 - x39 * log_moment_6 / x40 - x135 * curvature_10 / x40
        x193 = x192 - x134 * log_moment_5 / x40 + x137 * log_moment_5 / x78 + x138 * curvature_10 / x15
        excess_6 = c13 * (x193 / excess - x55 * x184 / x81)
        x194 = curvature_12 / x16 - x37 * excess_6 / x43 - x141 * curvature_10 / x43 - x140 * excess_5 / x43
        curvature_13 = x194 + x142 * excess_5 / x84
        narrowing_6 = curvature_13 / x20 - curvature_3 * curvature_11 / x85
        x195 = (1.0002 + 2.0 * c1) * (curvature_13 / x18 - x56 * curvature_11 / x86)
        log_variance_6 = c9 * (2.0 * log_moment_6 + (-(1.0002 + 2.0 * c1)) * narrowing_6 + x195)
        x196 = (1.0002 + 2.0 * c1) * (log_variance_1 * curvature_11 + log_variance * curvature_13)
        stretch_6 = x18 * log_variance_6 + x196 + x56 * log_variance_5
        x197 = x20 * stretch_6 + stretch_1 * curvature_11 + stretch * curvature_13 + curvature_3 * stretch_5
        slope_6 = 0.5 * x197 / slope - x147 * x186 / x90
        log_factor_11 = 0.5 * narrowing_6 - 0.5 * stretch_6 + normal * (slope_6 - x47 * curvature_13)
        x198 = x124 * log_factor_11 / x122 + x148 * next_log_S_9 / x122 + x149 * next_log_S_9 / x122
        gap_5 = c18 * (x198 - x112 * x154 * next_log_S_9 / x155 - x152 * next_log_S_9 / x157)
        steering_8, push_4 = gap_5 / steering - steering_4 * gap_3 / x61, log_factor_1 * steering_6
        push_7, push_5 = log_factor_2 * steering_8 + log_factor_7 * steering_6, log_factor_2 * steering_6
        x199 = weight_1 - push_6 - push_7 + x106 * push_4 + x107 * push_5
        x200 = c5 * push_5
        relative_variance_20 = -x4 * (x181 + x200) / x27
        x201 = relative_variance_20 / x8 - relative_variance * relative_variance_20 / x30
        skew_20 = c7 * (x201 - x31 * relative_variance_20 / x34)
        log_moment_20 = c3 * (x9 * relative_variance_20 + relative_variance * skew_20) / x36
        curvature_40 = c2 * (x12 * log_moment_20 + x11 * log_moment_20) - skew_20
        excess_20 = c13 * (x53 * curvature_40 / x15 - x39 * log_moment_20 / x40) / excess
        curvature_41 = curvature_40 / x16 - x37 * excess_20 / x43
        narrowing_20 = curvature_41 / x20
        x202 = 2.0 * log_moment_20 + (-(1.0002 + 2.0 * c1)) * narrowing_20
        log_variance_20, normal_3 = c9 * (x202 + (1.0002 + 2.0 * c1) * curvature_41 / x18), -c10 * push_4
        stretch_20 = x18 * log_variance_20 + x45 * curvature_41
        slope_20 = 0.5 * (x20 * stretch_20 + stretch * curvature_41) / slope
        x203 = normal * (slope_20 - (x21 * normal_3 + x47 * curvature_41))
        log_factor_31, x204 = 0.5 * narrowing_20 - 0.5 * stretch_20 + x22 * normal_3 + x203, c5 * push_9
        next_log_S_31, next_log_V_3 = log_S_4 + log_factor_31, log_V_3 - x204 - nu * rho * push_8
        relative_variance_21 = -x4 * (x26 + x204) / x27
        x205 = relative_variance_21 / x8 - relative_variance * relative_variance_21 / x30
        skew_21 = c7 * (x205 - x31 * relative_variance_21 / x34)
        log_moment_21 = c3 * (x9 * relative_variance_21 + relative_variance * skew_21) / x36
        curvature_42 = c2 * (x12 * log_moment_21 + x11 * log_moment_21) - skew_21
        excess_21 = c13 * (x53 * curvature_42 / x15 - x39 * log_moment_21 / x40) / excess
        curvature_43 = curvature_42 / x16 - x37 * excess_21 / x43
        narrowing_21 = curvature_43 / x20
        x206 = 2.0 * log_moment_21 + (-(1.0002 + 2.0 * c1)) * narrowing_21
        log_variance_21, normal_4 = c9 * (x206 + (1.0002 + 2.0 * c1) * curvature_43 / x18), -c10 * push_8
        stretch_21 = x18 * log_variance_21 + x45 * curvature_43
        slope_21 = 0.5 * (x20 * stretch_21 + stretch * curvature_43) / slope
        x207 = normal * (slope_21 - (x21 * normal_4 + x47 * curvature_43))
        log_factor_32, x208 = 0.5 * narrowing_21 - 0.5 * stretch_21 + x22 * normal_4 + x207, c5 * push_17
        next_log_S_32, next_log_V_1 = log_S_5 + log_factor_32, log_V_1 - x159 - nu * rho * push
        next_log_V_4, relative_variance_22 = log_V_5 - x208 - nu * rho * push_16, -x4 * (x163 + x208) / x27
        x209 = relative_variance_22 / x8 - relative_variance * relative_variance_22 / x30
        skew_22 = c7 * (x209 - x31 * relative_variance_22 / x34)
        log_moment_22 = c3 * (x9 * relative_variance_22 + relative_variance * skew_22) / x36
        curvature_44 = c2 * (x12 * log_moment_22 + x11 * log_moment_22) - skew_22
        excess_22 = c13 * (x53 * curvature_44 / x15 - x39 * log_moment_22 / x40) / excess
        curvature_45 = curvature_44 / x16 - x37 * excess_22 / x43
        narrowing_22 = curvature_45 / x20
        x210 = 2.0 * log_moment_22 + (-(1.0002 + 2.0 * c1)) * narrowing_22
        log_variance_22, normal_5 = c9 * (x210 + (1.0002 + 2.0 * c1) * curvature_45 / x18), -c10 * push_16
        stretch_22 = x18 * log_variance_22 + x45 * curvature_45
        slope_22 = 0.5 * (x20 * stretch_22 + stretch * curvature_45) / slope
        x211 = normal * (slope_22 - (x21 * normal_5 + x47 * curvature_45))
        log_factor_33 = 0.5 * narrowing_22 - 0.5 * stretch_22 + x22 * normal_5 + x211
        next_log_S_33, next_log_V_2 = log_S_7 + log_factor_33, log_V_2 - x200 - nu * rho * push_4
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, log_V, weight_2_1, weight1 = next_log_S, next_log_V, x108, x158
        log_S_2, weight_4, weight_1, log_S_4 = next_log_S_30, x180, x199, next_log_S_31
        log_V_3, log_S_5, log_V_1, log_V_5 = next_log_V_3, next_log_S_32, next_log_V_1, next_log_V_4
        log_S_7, log_V_2 = next_log_S_33, next_log_V_2
    log_S_at_dates = stacked(log_S_at_dates)
    depth_2, edge_slope_0 = 800.0 * c19, 16.0 - beta * 16.0
    c20 = 0.125 * np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, beta * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_1 = 8.0 * np.log(c20) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x212 = np.maximum(S[-1] - K, 0.0)
    yield "price", np.exp(-t[-1] * rate) * x212
    c21 = c19 + np.heaviside(-nu * rho, 1.0) * np.heaviside(1.0 - beta, 1.0) * np.heaviside(beta - 1.0, 1.0)
    yield "martingale.0", c21 * (1.0 / spot * np.exp(log_S) - 1.0)
    x213, x215 = S[-1] - (K + spread_0 * width_delta), edge_1 - edge_slope_0 * log_S
    x214, x216, x217 = np.maximum(x213, 0.0), phi(x215), np.exp(log_S - depth_2 * ndtr(x215))
    x219 = np.exp(-t[-1] * rate) * (x212 - x214) * weight_2_1 + np.exp(-t[-1] * rate) * x214 * weight1
    x218 = np.exp(-t[-1] * rate) * (log_S_2 + depth_2 * edge_slope_0 * log_S_2 * x216) * np.heaviside(x213, 0.0)
    yield "delta", x219 + x218 * x217
    x220 = S[-1] - (K + spread_0 * width_vega)
    x221 = np.maximum(x220, 0.0)
    x223 = np.exp(-t[-1] * rate) * (x212 - x221) * weight_4 + np.exp(-t[-1] * rate) * x221 * weight_1
    x222 = np.exp(-t[-1] * rate) * x217 * (log_S_4 + depth_2 * edge_slope_0 * x216 * log_S_4)
    yield "vega", x223 + x222 * np.heaviside(x220, 0.0)

def localized_benhamou_2(K, beta, nu, rate, rho, spot, volatility, t, size_l, step, dated, mean_step, width_delta,
        width_vega, spread_0, shocks, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c5, c17 = np.maximum(1.0 - beta, 0.0), nu * np.sqrt(1.0 - rho**2), nu * 2.0 * np.sqrt(1.0 - rho**2)
    c2, c3 = 1.0 / (1.0002 + 2.0 * c1), 0.5 * (1.0002 + 2.0 * c1) * (2.0 * c1 + 0.0002)
    c9, c18 = 1.0 / ((1.0002 + 2.0 * c1) * (2.0 * c1 + 0.0002)), np.heaviside(1.0 - beta, 0.0)
    log_S, log_V, weight1, log_S_2 = np.log(spot), np.log(volatility), 0.0, 1.0 / spot
    weight_1, log_S_4, log_V_1, log_V_2 = 0.0, 0.0, 0.0, 1.0 / volatility
    log_S_at_dates = []
    for n in range(size_l):
        c4, x1 = 1.0 / step[n], shocks[1][n]
        x2 = c5 * x1
        x3 = np.exp((2.0 - beta * 2.0) * log_S - ((0.5 * rho**2 * nu**2 * step)[n] + 2.0 * log_V) - x2)
        x4, c6 = c4 * x3, np.sqrt(step)[n]
        x5 = 0.0033333333333333335 + x4
        relative_variance = 1.0 / x5
        c7 = nu * rho * c6 / np.sqrt(1.0 + 0.5 * rho**2 * nu**2 * (1.0002 + 2.0 * c1)**2 * step)[n]
        x6, x7 = 1.0 + relative_variance, np.sqrt(1e-08 + relative_variance)
        x8 = x6 * x7
        skew = c7 * relative_variance / x8
        x9 = 1.0 + skew
        x10 = c3 * relative_variance * x9
        log_moment = np.log1p(x10)
        x11, c8 = 0.25 * log_moment, (dated**2)[n]
        x12 = 1.0 + x11
        curvature, x15 = c2 * log_moment * x12 - skew, log_moment**2
        x13 = curvature**2
        x14 = x13**2
        excess = np.sqrt(1.0 + (1.0002 + 2.0 * c1)**2 * 600.25 * (2.0 * c1 + 0.0002)**2 * c8 * x14 / x15)
        x16 = np.sqrt(excess)
        curvature_1 = curvature / x16
        narrowing, x17, c10, x19 = np.log1p(curvature_1), (1.0002 + 2.0 * c1) * curvature_1, 1.0 / c6, shocks[0][n]
        x18, log_variance = 1.0 + x17, c9 * (2.0 * log_moment - (1.0002 + 2.0 * c1) * narrowing + np.log1p(x17))
        stretch, normal, x20, x21 = x18 * log_variance, c10 * x19, 1.0 + curvature_1, 0.5 * curvature_1
        slope = np.sqrt(stretch * x20)
        x22, next_log_V = slope - x21 * normal, log_V - (0.5 * nu**2 * step)[n] + x2 + nu * rho * x19
        log_factor, normal_1 = 0.5 * narrowing - 0.5 * stretch + normal * x22, (1.0 / np.sqrt(step))[n]
        next_log_S, c11, c12, x23 = log_S + log_factor, 0.5 * normal_1, (step**2)[n], log_variance**2
        log_factor_1, c13 = normal_1 * x22 - c11 * curvature_1 * normal, (t[-1] * c1**2)**2 / c12
        x24, x25, x28, x29 = c13 * x23, 2.0 * log_variance, (2.0 - beta * 2.0) * log_S_2 - 2.0 * log_V_1, x5**2
        x26, relative_variance_2, x31, x34 = (nu**2 * 4.0 * step)[n] + x25, -x4 * x28 / x29, x6**2, x7**2
        x27, x30, x32, x33 = x24 * x26, relative_variance * relative_variance_2, x7 * x31, 0.5 * relative_variance
        x35 = x34 * x7
        x36, x38 = x6 * x35, 1.0 + x10
        skew_2 = c7 * (relative_variance_2 / x8 - x30 / x32 - x33 * relative_variance_2 / x36)
        x37 = c3 * (x9 * relative_variance_2 + relative_variance * skew_2)
        log_moment_2, x39, x40, x41 = x37 / x38, 0.5 * curvature, x13 * curvature, 2.0 * x14
        curvature_4, x42 = c2 * (x12 * log_moment_2 + x11 * log_moment_2) - skew_2, x15 * log_moment
        c14 = (1.0002 + 2.0 * c1)**2 * (2.0 * c1 + 0.0002)**2 * 300.125 * c8
        x43 = c14 * (4.0 * curvature_4 * x40 / x15 - x41 * log_moment_2 / x42)
        excess_2, x44 = x43 / excess, x16**2
        x45 = x44 * x16
        curvature_5, x47 = curvature_4 / x16 - x39 * excess_2 / x45, (1.0002 + 2.0 * c1) * log_variance
        narrowing_2, x46 = curvature_5 / x20, (1.0002 + 2.0 * c1) * curvature_5
        log_variance_2 = c9 * (2.0 * log_moment_2 + (-(1.0002 + 2.0 * c1)) * narrowing_2 + x46 / x18)
        stretch_2, x49 = x18 * log_variance_2 + x47 * curvature_5, 0.5 * normal
        x48, x51 = x20 * stretch_2 + stretch * curvature_5, c11 * normal
        slope_2, x52 = 0.5 * x48 / slope, 1.0 + x24
        x50, x53, c15 = slope_2 - x49 * curvature_5, 1.0 + x27 / x52, c5 / step[n]
        log_factor_6, x54, relative_variance_1 = normal_1 * x50 - x51 * curvature_5, x52 * x53, c15 * x3 / x29
        gap_1, x55 = x27 * log_factor_6 / x54, relative_variance * relative_variance_1
        skew_1 = c7 * (relative_variance_1 / x8 - x55 / x32 - x33 * relative_variance_1 / x36)
        x56 = x9 * relative_variance_1 + relative_variance * skew_1
        x57, x58 = c3 * x56, 4.0 * x40
        log_moment_1 = x57 / x38
        curvature_2 = c2 * (x12 * log_moment_1 + x11 * log_moment_1) - skew_1
        x59 = x58 * curvature_2 / x15 - x41 * log_moment_1 / x42
        x60 = c14 * x59
        excess_1 = x60 / excess
        curvature_3 = curvature_2 / x16 - x39 * excess_1 / x45
        narrowing_1, x61 = curvature_3 / x20, (1.0002 + 2.0 * c1) * curvature_3
        log_variance_1 = c9 * (2.0 * log_moment_1 + (-(1.0002 + 2.0 * c1)) * narrowing_1 + x61 / x18)
        stretch_1 = x18 * log_variance_1 + x47 * curvature_3
        x62 = x20 * stretch_1 + stretch * curvature_3
        slope_1, c16 = 0.5 * x62 / slope, ((1.00001 - dated)**2)[n]
        x63, log_factor_3 = slope_1 - x49 * curvature_3, 0.5 * narrowing_2 - 0.5 * stretch_2 + normal * x50
        log_factor_2, next_log_S_3 = 0.5 * narrowing_1 - 0.5 * stretch_1 + normal * x63, log_S_2 + log_factor_3
        steering, x64 = log_factor_1**2 + log_factor_2**2 + c16 / step[n] * curvature_1**2, x27 * next_log_S_3
        gap, x65, log_factor_4, x66 = x64 / x54, 2.0 * log_factor_1, -normal_1**2 * curvature_1, 2.0 * log_factor_2
        log_factor_5, x67, steering_1 = normal_1 * x63 - x51 * curvature_3, steering**2, gap / steering
        steering_2, x68 = x65 * log_factor_4 + x66 * log_factor_5, x23 * x26
        steering_3 = gap_1 / steering - gap * steering_2 / x67
        push_2 = log_factor_1 * steering_3 + log_factor_4 * steering_1
        x69 = np.exp(2.0 * (2.0 - beta * 2.0) * log_S - ((rho**2 * nu**2 * step)[n] + 4.0 * log_V) - c17 * x1)
        x70 = c17 / step[n] * x69 / (x29 * x5) - c5 * x3 / x29
        relative_variance_4 = -c4 * x28 * x70
        x80 = x9 * relative_variance_4 + skew_2 * relative_variance_1 + relative_variance_2 * skew_1
        x71 = relative_variance_4 / x8 - relative_variance_2 * relative_variance_1 / x36
        x72 = 2.0 * relative_variance_2 * relative_variance_1 / x32
        x74 = x71 - relative_variance * relative_variance_4 / x32 - x72 - x33 * relative_variance_4 / x36
        x73, x75, x76, x77 = x31 * x35, 2.0 * relative_variance, x7 * (x31 * x6), 0.75 * relative_variance
        x79 = x74 + x30 * relative_variance_1 / x73 + x75 * relative_variance_2 * relative_variance_1 / x76
        x78, x81 = x6 * (x34**2 * x7), x38**2
        skew_4 = c7 * (x79 + x77 * relative_variance_2 * relative_variance_1 / x78)
        log_moment_4 = c3 * ((x80 + relative_variance * skew_4) / x38 - x37 * x56 / x81)
        curvature_8 = c2 * (x12 * log_moment_4 + 0.5 * log_moment_2 * log_moment_1 + x11 * log_moment_4) - skew_4
        x82, x84, x85, x86 = x58 * curvature_8 / x15 - x41 * log_moment_4 / x42, 6.0 * x14, x15**2, 12.0 * x13
        x83, x88 = x82 - 8.0 * log_moment_2 * x40 * curvature_2 / x42, excess**2 * excess
        x87 = x83 - 8.0 * curvature_4 * x40 * log_moment_1 / x42 + x84 * log_moment_2 * log_moment_1 / x85
        excess_4 = c14 * ((x87 + x86 * curvature_4 * curvature_2 / x15) / excess - x43 * x59 / x88)
        x89 = curvature_8 / x16 - x39 * excess_4 / x45 - 0.5 * excess_2 * curvature_2 / x45
        x90, x91, x92, x93 = 0.75 * curvature, x44**2 * x16, x20**2, x18**2
        curvature_9 = x89 - 0.5 * curvature_4 * excess_1 / x45 + x90 * excess_2 * excess_1 / x91
        narrowing_4 = curvature_9 / x20 - curvature_5 * curvature_3 / x92
        x94 = (1.0002 + 2.0 * c1) * (curvature_9 / x18 - x46 * curvature_3 / x93)
        log_variance_4 = c9 * (2.0 * log_moment_4 + (-(1.0002 + 2.0 * c1)) * narrowing_4 + x94)
        x95 = (1.0002 + 2.0 * c1) * (curvature_5 * log_variance_1 + log_variance * curvature_9)
        stretch_4 = x18 * log_variance_4 + x95 + (1.0002 + 2.0 * c1) * log_variance_2 * curvature_3
        x96 = x20 * stretch_4 + stretch_2 * curvature_3 + curvature_5 * stretch_1 + stretch * curvature_9
        x97, x98, x99 = slope**2 * slope, 2.0 * x23 * log_variance_1, x25 * x26 * log_variance_1
        slope_4 = 0.5 * x96 / slope - 0.25 * x48 * x62 / x97
        log_factor_8 = 0.5 * narrowing_4 - 0.5 * stretch_4 + normal * (slope_4 - x49 * curvature_9)
        x106 = x68 * log_factor_8 / x54 + x98 * next_log_S_3 / x54 + x99 * next_log_S_3 / x54
        x100 = 2.0 * (t[-1] * c1**2)**2 / c12 * x26 * log_variance_1
        x101, x103, x105 = x23 * log_variance, x52**2, x52 * x53**2
        x102, x107, x108, relative_variance_3 = x100 * x101, x53 * x103, log_moment_1**2, c15 * x70
        x104, x109 = x98 / x52 + x99 / x52 - x102 / x103, relative_variance_1**2
        gap_2 = c13 * (x106 - x64 * x104 / x105 - x100 * next_log_S_3 * x101 / x107)
        x110 = relative_variance_3 / x8 - x109 / x36 - 2.0 * x109 / x32 + relative_variance * x109 / x73
        x111 = x110 - relative_variance * relative_variance_3 / x32 + x75 * x109 / x76
        skew_3, x112 = c7 * (x111 - x33 * relative_variance_3 / x36 + x77 * x109 / x78), 2.0 * relative_variance_1
        x113 = (x9 * relative_variance_3 + relative_variance * skew_3 + x112 * skew_1) / x38
        log_moment_3 = c3 * (x113 - c3 * x56**2 / x81)
        curvature_6 = c2 * (0.5 * x108 + x12 * log_moment_3 + x11 * log_moment_3) - skew_3
        x114 = x58 * curvature_6 / x15 - x41 * log_moment_3 / x42 + x84 * x108 / x85
        x115 = (x114 + x86 * curvature_2**2 / x15 - 16.0 * x40 * log_moment_1 * curvature_2 / x42) / excess
        excess_3, x117 = c14 * (x115 - c14 * x59**2 / x88), curvature_3**2
        x116 = curvature_6 / x16 - curvature_2 * excess_1 / x45 - x39 * excess_3 / x45
        curvature_7 = x116 + x90 * excess_1**2 / x91
        narrowing_3 = curvature_7 / x20 - x117 / x92
        x118 = (1.0002 + 2.0 * c1) * (curvature_7 / x18 - (1.0002 + 2.0 * c1) * x117 / x93)
        log_variance_3 = c9 * (2.0 * log_moment_3 + (-(1.0002 + 2.0 * c1)) * narrowing_3 + x118)
        x119 = (1.0002 + 2.0 * c1) * (curvature_3 * log_variance_1 + log_variance * curvature_7)
        stretch_3 = x18 * log_variance_3 + x119 + x61 * log_variance_1
        x120 = 0.5 * (x20 * stretch_3 + stretch * curvature_7 + 2.0 * curvature_3 * stretch_1) / slope
        slope_3 = x120 - 0.25 * x62**2 / x97
        log_factor_7 = 0.5 * narrowing_3 - 0.5 * stretch_3 + normal * (slope_3 - x49 * curvature_7)
        steering_4 = x65 * log_factor_5 + x66 * log_factor_7 + 2.0 * c16 / step[n] * curvature_1 * curvature_3
        steering_5, x121, push = gap_2 / steering - gap * steering_4 / x67, c4 * x19, log_factor_1 * steering_1
        push_3, x122, push_1 = log_factor_2 * steering_5 + steering_1 * log_factor_7, c4 * x1, log_factor_2 * steering_1
        x123 = weight1 - push_2 - push_3 + x121 * push + x122 * push_1
        x124 = c5 * push_1
        relative_variance_19 = -x4 * (x28 + x124) / x29
        x125 = relative_variance_19 / x8 - relative_variance * relative_variance_19 / x32
        skew_19 = c7 * (x125 - x33 * relative_variance_19 / x36)
        log_moment_19 = c3 * (x9 * relative_variance_19 + relative_variance * skew_19) / x38
        curvature_38 = c2 * (x12 * log_moment_19 + x11 * log_moment_19) - skew_19
        excess_19 = c14 * (x58 * curvature_38 / x15 - x41 * log_moment_19 / x42) / excess
        curvature_39 = curvature_38 / x16 - x39 * excess_19 / x45
        narrowing_19 = curvature_39 / x20
        x126 = 2.0 * log_moment_19 + (-(1.0002 + 2.0 * c1)) * narrowing_19
        log_variance_19, normal_2 = c9 * (x126 + (1.0002 + 2.0 * c1) * curvature_39 / x18), -c10 * push
        stretch_19 = x18 * log_variance_19 + x47 * curvature_39
        slope_19 = 0.5 * (x20 * stretch_19 + stretch * curvature_39) / slope
        x127 = normal * (slope_19 - (x21 * normal_2 + x49 * curvature_39))
        log_factor_30 = 0.5 * narrowing_19 - 0.5 * stretch_19 + x22 * normal_2 + x127
        next_log_S_30, x128 = log_S_2 + log_factor_30, (2.0 - beta * 2.0) * log_S_4 - 2.0 * log_V_2
        relative_variance_5 = -x4 * x128 / x29
        x129 = relative_variance_5 / x8 - relative_variance * relative_variance_5 / x32
        skew_5 = c7 * (x129 - x33 * relative_variance_5 / x36)
        x130 = x9 * relative_variance_5 + relative_variance * skew_5
        log_moment_5 = c3 * x130 / x38
        curvature_10 = c2 * (x12 * log_moment_5 + x11 * log_moment_5) - skew_5
        x131 = x58 * curvature_10 / x15 - x41 * log_moment_5 / x42
        excess_5 = c14 * x131 / excess
        curvature_11 = curvature_10 / x16 - x39 * excess_5 / x45
        narrowing_5 = curvature_11 / x20
        x132 = 2.0 * log_moment_5 + (-(1.0002 + 2.0 * c1)) * narrowing_5
        log_variance_5 = c9 * (x132 + (1.0002 + 2.0 * c1) * curvature_11 / x18)
        stretch_5 = x18 * log_variance_5 + x47 * curvature_11
        x133 = x20 * stretch_5 + stretch * curvature_11
        slope_5 = 0.5 * x133 / slope
        x134 = slope_5 - x49 * curvature_11
        log_factor_10 = normal_1 * x134 - x51 * curvature_11
        gap_4, log_factor_9 = x27 * log_factor_10 / x54, 0.5 * narrowing_5 - 0.5 * stretch_5 + normal * x134
        next_log_S_9 = log_S_4 + log_factor_9
        gap_3, relative_variance_6 = x27 * next_log_S_9 / x54, -c4 * x70 * x128
        steering_7, steering_6 = gap_4 / steering - steering_2 * gap_3 / x67, gap_3 / steering
        push_6 = log_factor_1 * steering_7 + log_factor_4 * steering_6
        x139 = x9 * relative_variance_6 + relative_variance_1 * skew_5 + skew_1 * relative_variance_5
        x135 = relative_variance_6 / x8 - relative_variance_1 * relative_variance_5 / x36
        x136 = x135 - relative_variance * relative_variance_6 / x32 - x112 * relative_variance_5 / x32
        x137 = x136 - x33 * relative_variance_6 / x36 + x55 * relative_variance_5 / x73
        x138 = x137 + x75 * relative_variance_1 * relative_variance_5 / x76
        skew_6, x140 = c7 * (x138 + x77 * relative_variance_1 * relative_variance_5 / x78), 8.0 * x40
        log_moment_6 = c3 * ((x139 + relative_variance * skew_6) / x38 - x57 * x130 / x81)
        curvature_12 = c2 * (x12 * log_moment_6 + 0.5 * log_moment_1 * log_moment_5 + x11 * log_moment_6) - skew_6
        x141 = x58 * curvature_12 / x15 - x41 * log_moment_6 / x42 - x140 * log_moment_1 * curvature_10 / x42
        x142 = x141 - x140 * curvature_2 * log_moment_5 / x42 + x84 * log_moment_1 * log_moment_5 / x85
        excess_6 = c14 * ((x142 + x86 * curvature_2 * curvature_10 / x15) / excess - x60 * x131 / x88)
        x143 = curvature_12 / x16 - x39 * excess_6 / x45 - 0.5 * excess_1 * curvature_10 / x45
        curvature_13 = x143 - 0.5 * curvature_2 * excess_5 / x45 + x90 * excess_1 * excess_5 / x91
        narrowing_6 = curvature_13 / x20 - curvature_3 * curvature_11 / x92
        x144 = (1.0002 + 2.0 * c1) * (curvature_13 / x18 - x61 * curvature_11 / x93)
        log_variance_6 = c9 * (2.0 * log_moment_6 + (-(1.0002 + 2.0 * c1)) * narrowing_6 + x144)
        x145 = (1.0002 + 2.0 * c1) * (log_variance_1 * curvature_11 + log_variance * curvature_13)
        stretch_6 = x18 * log_variance_6 + x145 + x61 * log_variance_5
        x146 = x20 * stretch_6 + stretch_1 * curvature_11 + stretch * curvature_13 + curvature_3 * stretch_5
        slope_6 = 0.5 * x146 / slope - 0.25 * x62 * x133 / x97
        log_factor_11 = 0.5 * narrowing_6 - 0.5 * stretch_6 + normal * (slope_6 - x49 * curvature_13)
        x147 = x68 * log_factor_11 / x54 + x98 * next_log_S_9 / x54 + x99 * next_log_S_9 / x54
        gap_5 = c13 * (x147 - x27 * x104 * next_log_S_9 / x105 - x102 * next_log_S_9 / x107)
        steering_8, push_4 = gap_5 / steering - steering_4 * gap_3 / x67, log_factor_1 * steering_6
        push_7, push_5 = log_factor_2 * steering_8 + log_factor_7 * steering_6, log_factor_2 * steering_6
        x148 = weight_1 - push_6 - push_7 + x121 * push_4 + x122 * push_5
        x149 = c5 * push_5
        relative_variance_20 = -x4 * (x128 + x149) / x29
        x150 = relative_variance_20 / x8 - relative_variance * relative_variance_20 / x32
        skew_20 = c7 * (x150 - x33 * relative_variance_20 / x36)
        log_moment_20 = c3 * (x9 * relative_variance_20 + relative_variance * skew_20) / x38
        curvature_40 = c2 * (x12 * log_moment_20 + x11 * log_moment_20) - skew_20
        excess_20 = c14 * (x58 * curvature_40 / x15 - x41 * log_moment_20 / x42) / excess
        curvature_41 = curvature_40 / x16 - x39 * excess_20 / x45
        narrowing_20 = curvature_41 / x20
        x151 = 2.0 * log_moment_20 + (-(1.0002 + 2.0 * c1)) * narrowing_20
        log_variance_20, normal_3 = c9 * (x151 + (1.0002 + 2.0 * c1) * curvature_41 / x18), -c10 * push_4
        stretch_20 = x18 * log_variance_20 + x47 * curvature_41
        slope_20 = 0.5 * (x20 * stretch_20 + stretch * curvature_41) / slope
        x152 = normal * (slope_20 - (x21 * normal_3 + x49 * curvature_41))
        log_factor_31 = 0.5 * narrowing_20 - 0.5 * stretch_20 + x22 * normal_3 + x152
        next_log_S_31, next_log_V_1 = log_S_4 + log_factor_31, log_V_1 - x124 - nu * rho * push
        next_log_V_2 = log_V_2 - x149 - nu * rho * push_4
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, log_V, weight1, log_S_2 = next_log_S, next_log_V, x123, next_log_S_30
        weight_1, log_S_4, log_V_1, log_V_2 = x148, next_log_S_31, next_log_V_1, next_log_V_2
    log_S_at_dates = stacked(log_S_at_dates)
    depth_2, edge_slope_0 = 800.0 * c18, 16.0 - beta * 16.0
    c19 = 0.125 * np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, beta * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_1 = 8.0 * np.log(c19) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x153, x156 = S[-1] - K, edge_1 - edge_slope_0 * log_S
    x154, x157, x158 = np.maximum(x153, 0.0), phi(x156), np.heaviside(x153, 0.0)
    x155 = np.maximum(S[-1] - (K + spread_0 * width_delta), 0.0)
    x159 = np.exp(log_S - depth_2 * ndtr(x156))
    x160 = np.exp(-t[-1] * rate) * (log_S_2 + depth_2 * edge_slope_0 * log_S_2 * x157) * x158 * x159
    yield "delta", np.exp(-t[-1] * rate) * (x154 - x155) * weight1 + np.exp(-t[-1] * rate) * x155 * weight1 + x160
    c20 = c18 + np.heaviside(-nu * rho, 1.0) * np.heaviside(1.0 - beta, 1.0) * np.heaviside(beta - 1.0, 1.0)
    yield "martingale.0", c20 * (1.0 / spot * np.exp(log_S) - 1.0)
    x161 = np.maximum(S[-1] - (K + spread_0 * width_vega), 0.0)
    x162 = np.exp(-t[-1] * rate) * (x154 - x161) * weight_1 + np.exp(-t[-1] * rate) * x161 * weight_1
    yield "vega", x162 + np.exp(-t[-1] * rate) * x158 * x159 * (log_S_4 + depth_2 * edge_slope_0 * x157 * log_S_4)

def localized(K, beta, nu, rate, rho, spot, volatility, t, size_l, step, share, dated, mean_step, width_delta,
        width_vega, spread_0, shocks, **_):
    """For `malliavin run`. Directions: each step takes back its share of the price's variation, so that none is left at
    the next date."""
    c1, c5, c16 = np.maximum(1.0 - beta, 0.0), nu * np.sqrt(1.0 - rho**2), nu * 2.0 * np.sqrt(1.0 - rho**2)
    c2, c3 = 1.0 / (1.0002 + 2.0 * c1), 0.5 * (1.0002 + 2.0 * c1) * (2.0 * c1 + 0.0002)
    c9, c19 = 1.0 / ((1.0002 + 2.0 * c1) * (2.0 * c1 + 0.0002)), np.heaviside(1.0 - beta, 0.0)
    log_S, log_V, weight_3, weight1 = np.log(spot), np.log(volatility), 0.0, 0.0
    log_S_2, weight_5, weight_1, log_S_4 = 1.0 / spot, 0.0, 0.0, 0.0
    log_V_4, log_S_6, log_V_1, log_V_6 = 0.0, 1.0 / spot, 0.0, 1.0 / volatility
    log_S_8, log_V_2, log_S_at_dates = 0.0, 1.0 / volatility, []
    for n in range(size_l):
        c4, x1 = 1.0 / step[n], shocks[1][n]
        x2 = c5 * x1
        x3 = np.exp((2.0 - beta * 2.0) * log_S - ((0.5 * rho**2 * nu**2 * step)[n] + 2.0 * log_V) - x2)
        x4, c6 = c4 * x3, np.sqrt(step)[n]
        x5 = 0.0033333333333333335 + x4
        relative_variance = 1.0 / x5
        c7 = nu * rho * c6 / np.sqrt(1.0 + 0.5 * rho**2 * nu**2 * (1.0002 + 2.0 * c1)**2 * step)[n]
        x6, x7 = 1.0 + relative_variance, np.sqrt(1e-08 + relative_variance)
        x8 = x6 * x7
        skew = c7 * relative_variance / x8
        x9 = 1.0 + skew
        x10 = c3 * relative_variance * x9
        log_moment = np.log1p(x10)
        x11, c8 = 0.25 * log_moment, (dated**2)[n]
        x12 = 1.0 + x11
        curvature, x15 = c2 * log_moment * x12 - skew, log_moment**2
        x13 = curvature**2
        x14 = x13**2
        excess = np.sqrt(1.0 + (1.0002 + 2.0 * c1)**2 * 600.25 * (2.0 * c1 + 0.0002)**2 * c8 * x14 / x15)
        x16 = np.sqrt(excess)
        curvature_1 = curvature / x16
        narrowing, x17, c10, x19 = np.log1p(curvature_1), (1.0002 + 2.0 * c1) * curvature_1, 1.0 / c6, shocks[0][n]
        x18, log_variance = 1.0 + x17, c9 * (2.0 * log_moment - (1.0002 + 2.0 * c1) * narrowing + np.log1p(x17))
        stretch, normal, x20, x21 = x18 * log_variance, c10 * x19, 1.0 + curvature_1, 0.5 * curvature_1
        slope = np.sqrt(stretch * x20)
        x22, next_log_V = slope - x21 * normal, log_V - (0.5 * nu**2 * step)[n] + x2 + nu * rho * x19
        log_factor, normal_1 = 0.5 * narrowing - 0.5 * stretch + normal * x22, (1.0 / np.sqrt(step))[n]
        next_log_S, c11, c12, x23 = log_S + log_factor, 0.5 * normal_1, (nu**2 * 4.0 * step)[n], 2.0 * log_variance
        log_factor_1, x24, x27 = normal_1 * x22 - c11 * curvature_1 * normal, 1.0 + c12 + x23, x5**2
        x25, x26, x29, x32 = 1.0 - (1.0 - share)[n] / x24, (2.0 - beta * 2.0) * log_S_6 - 2.0 * log_V_4, x6**2, x7**2
        relative_variance_9, x30, x31, x33 = -x4 * x26 / x27, x7 * x29, 0.5 * relative_variance, x32 * x7
        x28, x34, x36 = relative_variance * relative_variance_9, x6 * x33, 1.0 + x10
        skew_9 = c7 * (relative_variance_9 / x8 - x28 / x30 - x31 * relative_variance_9 / x34)
        x35 = c3 * (x9 * relative_variance_9 + relative_variance * skew_9)
        log_moment_9, x37, x38, x39 = x35 / x36, 0.5 * curvature, x13 * curvature, 2.0 * x14
        curvature_18, x40 = c2 * (x12 * log_moment_9 + x11 * log_moment_9) - skew_9, x15 * log_moment
        c13 = (1.0002 + 2.0 * c1)**2 * (2.0 * c1 + 0.0002)**2 * 300.125 * c8
        x41 = c13 * (4.0 * curvature_18 * x38 / x15 - x39 * log_moment_9 / x40)
        excess_9, x42 = x41 / excess, x16**2
        x43 = x42 * x16
        curvature_19, x45 = curvature_18 / x16 - x37 * excess_9 / x43, (1.0002 + 2.0 * c1) * log_variance
        narrowing_9, x44 = curvature_19 / x20, (1.0002 + 2.0 * c1) * curvature_19
        log_variance_9 = c9 * (2.0 * log_moment_9 + (-(1.0002 + 2.0 * c1)) * narrowing_9 + x44 / x18)
        stretch_9, x47 = x18 * log_variance_9 + x45 * curvature_19, 0.5 * normal
        x46, x49 = x20 * stretch_9 + stretch * curvature_19, c11 * normal
        slope_9 = 0.5 * x46 / slope
        x48, c14 = slope_9 - x47 * curvature_19, c5 / step[n]
        log_factor_16, relative_variance_1 = normal_1 * x48 - x49 * curvature_19, c14 * x3 / x27
        gap_10, x50 = x25 * log_factor_16, relative_variance * relative_variance_1
        skew_1 = c7 * (relative_variance_1 / x8 - x50 / x30 - x31 * relative_variance_1 / x34)
        x51 = x9 * relative_variance_1 + relative_variance * skew_1
        x52, x53 = c3 * x51, 4.0 * x38
        log_moment_1 = x52 / x36
        curvature_2 = c2 * (x12 * log_moment_1 + x11 * log_moment_1) - skew_1
        x54 = x53 * curvature_2 / x15 - x39 * log_moment_1 / x40
        x55 = c13 * x54
        excess_1 = x55 / excess
        curvature_3 = curvature_2 / x16 - x37 * excess_1 / x43
        narrowing_1, x56 = curvature_3 / x20, (1.0002 + 2.0 * c1) * curvature_3
        log_variance_1 = c9 * (2.0 * log_moment_1 + (-(1.0002 + 2.0 * c1)) * narrowing_1 + x56 / x18)
        stretch_1 = x18 * log_variance_1 + x45 * curvature_3
        x57 = x20 * stretch_1 + stretch * curvature_3
        slope_1, c15 = 0.5 * x57 / slope, ((1.00001 - dated)**2)[n]
        x58, log_factor_15 = slope_1 - x47 * curvature_3, 0.5 * narrowing_9 - 0.5 * stretch_9 + normal * x48
        log_factor_2, next_log_S_15 = 0.5 * narrowing_1 - 0.5 * stretch_1 + normal * x58, log_S_6 + log_factor_15
        steering, gap_9 = log_factor_1**2 + log_factor_2**2 + c15 / step[n] * curvature_1**2, x25 * next_log_S_15
        x59, log_factor_4, x60, x61 = 2.0 * log_factor_1, -normal_1**2 * curvature_1, 2.0 * log_factor_2, steering**2
        log_factor_5, steering_12 = normal_1 * x58 - x49 * curvature_3, gap_9 / steering
        steering_2 = x59 * log_factor_4 + x60 * log_factor_5
        steering_13 = gap_10 / steering - gap_9 * steering_2 / x61
        push_14 = log_factor_1 * steering_13 + log_factor_4 * steering_12
        x62 = np.exp(2.0 * (2.0 - beta * 2.0) * log_S - ((rho**2 * nu**2 * step)[n] + 4.0 * log_V) - c16 * x1)
        x63 = c16 / step[n] * x62 / (x27 * x5) - c5 * x3 / x27
        relative_variance_10 = -c4 * x26 * x63
        x73 = x9 * relative_variance_10 + skew_9 * relative_variance_1 + relative_variance_9 * skew_1
        x64 = relative_variance_10 / x8 - relative_variance_9 * relative_variance_1 / x34
        x65 = 2.0 * relative_variance_9 * relative_variance_1 / x30
        x67 = x64 - relative_variance * relative_variance_10 / x30 - x65 - x31 * relative_variance_10 / x34
        x66, x68, x69, x70 = x29 * x33, 2.0 * relative_variance, x7 * (x29 * x6), 0.75 * relative_variance
        x72 = x67 + x28 * relative_variance_1 / x66 + x68 * relative_variance_9 * relative_variance_1 / x69
        x71, x74 = x6 * (x32**2 * x7), x36**2
        skew_10 = c7 * (x72 + x70 * relative_variance_9 * relative_variance_1 / x71)
        log_moment_10 = c3 * ((x73 + relative_variance * skew_10) / x36 - x35 * x51 / x74)
        curvature_20 = c2 * (x12 * log_moment_10 + 0.5 * log_moment_9 * log_moment_1 + x11 * log_moment_10) - skew_10
        x75, x77, x78, x79 = x53 * curvature_20 / x15 - x39 * log_moment_10 / x40, 6.0 * x14, x15**2, 12.0 * x13
        x76, x81 = x75 - 8.0 * curvature_18 * x38 * log_moment_1 / x40, excess**2 * excess
        x80 = x76 - 8.0 * log_moment_9 * x38 * curvature_2 / x40 + x77 * log_moment_9 * log_moment_1 / x78
        excess_10 = c13 * ((x80 + x79 * curvature_18 * curvature_2 / x15) / excess - x41 * x54 / x81)
        x82 = curvature_20 / x16 - x37 * excess_10 / x43 - 0.5 * curvature_18 * excess_1 / x43
        x83, x84, x85, x86 = 0.75 * curvature, x42**2 * x16, x20**2, x18**2
        curvature_21 = x82 - 0.5 * excess_9 * curvature_2 / x43 + x83 * excess_9 * excess_1 / x84
        narrowing_10 = curvature_21 / x20 - curvature_19 * curvature_3 / x85
        x87 = (1.0002 + 2.0 * c1) * (curvature_21 / x18 - x44 * curvature_3 / x86)
        log_variance_10 = c9 * (2.0 * log_moment_10 + (-(1.0002 + 2.0 * c1)) * narrowing_10 + x87)
        x88 = (1.0002 + 2.0 * c1) * (curvature_19 * log_variance_1 + log_variance * curvature_21)
        stretch_10 = x18 * log_variance_10 + x88 + (1.0002 + 2.0 * c1) * log_variance_9 * curvature_3
        x89 = x20 * stretch_10 + curvature_19 * stretch_1 + stretch * curvature_21 + stretch_9 * curvature_3
        x90, x91, x92 = slope**2 * slope, 2.0 * (share - 1.0)[n] * log_variance_1, x24**2
        slope_10, x93, relative_variance_3 = 0.5 * x89 / slope - 0.25 * x46 * x57 / x90, log_moment_1**2, c14 * x63
        log_factor_17 = 0.5 * narrowing_10 - 0.5 * stretch_10 + normal * (slope_10 - x47 * curvature_21)
        gap_11, x94 = x25 * log_factor_17 - x91 * next_log_S_15 / x92, relative_variance_1**2
        x95 = relative_variance_3 / x8 - x94 / x34 - 2.0 * x94 / x30 + relative_variance * x94 / x66
        x96 = x95 - relative_variance * relative_variance_3 / x30 + x68 * x94 / x69
        skew_3, x97 = c7 * (x96 - x31 * relative_variance_3 / x34 + x70 * x94 / x71), 2.0 * relative_variance_1
        x98 = (x9 * relative_variance_3 + relative_variance * skew_3 + x97 * skew_1) / x36 - c3 * x51**2 / x74
        log_moment_3 = c3 * x98
        curvature_6 = c2 * (0.5 * x93 + x12 * log_moment_3 + x11 * log_moment_3) - skew_3
        x99 = x53 * curvature_6 / x15 - x39 * log_moment_3 / x40 + x77 * x93 / x78
        x100 = (x99 + x79 * curvature_2**2 / x15 - 16.0 * x38 * log_moment_1 * curvature_2 / x40) / excess
        excess_3, x102 = c13 * (x100 - c13 * x54**2 / x81), curvature_3**2
        x101 = curvature_6 / x16 - curvature_2 * excess_1 / x43 - x37 * excess_3 / x43
        curvature_7 = x101 + x83 * excess_1**2 / x84
        narrowing_3 = curvature_7 / x20 - x102 / x85
        x103 = (1.0002 + 2.0 * c1) * (curvature_7 / x18 - (1.0002 + 2.0 * c1) * x102 / x86)
        log_variance_3 = c9 * (2.0 * log_moment_3 + (-(1.0002 + 2.0 * c1)) * narrowing_3 + x103)
        x104 = (1.0002 + 2.0 * c1) * (curvature_3 * log_variance_1 + log_variance * curvature_7)
        stretch_3 = x18 * log_variance_3 + x104 + x56 * log_variance_1
        x105 = 0.5 * (x20 * stretch_3 + stretch * curvature_7 + 2.0 * curvature_3 * stretch_1) / slope
        slope_3 = x105 - 0.25 * x57**2 / x90
        log_factor_7 = 0.5 * narrowing_3 - 0.5 * stretch_3 + normal * (slope_3 - x47 * curvature_7)
        steering_4 = x59 * log_factor_5 + x60 * log_factor_7 + 2.0 * c15 / step[n] * curvature_1 * curvature_3
        steering_14, x106, push_12 = gap_11 / steering - gap_9 * steering_4 / x61, c4 * x19, log_factor_1 * steering_12
        push_15, x107, c17 = log_factor_2 * steering_14 + steering_12 * log_factor_7, c4 * x1, (step**2)[n]
        push_13, c18, x109, x111 = log_factor_2 * steering_12, (t[-1] * c1**2)**2 / c17, log_variance**2, c12 + x23
        x108 = weight_3 - push_14 - push_15 + x106 * push_12 + x107 * push_13
        x110, x113 = c18 * x109, (2.0 - beta * 2.0) * log_S_2 - 2.0 * log_V_1
        x112, relative_variance_2 = x110 * x111, -x4 * x113 / x27
        x114 = relative_variance_2 / x8 - relative_variance * relative_variance_2 / x30
        skew_2 = c7 * (x114 - x31 * relative_variance_2 / x34)
        x115 = x9 * relative_variance_2 + relative_variance * skew_2
        log_moment_2 = c3 * x115 / x36
        curvature_4 = c2 * (x12 * log_moment_2 + x11 * log_moment_2) - skew_2
        x116 = x53 * curvature_4 / x15 - x39 * log_moment_2 / x40
        excess_2 = c13 * x116 / excess
        curvature_5 = curvature_4 / x16 - x37 * excess_2 / x43
        narrowing_2 = curvature_5 / x20
        x117 = 2.0 * log_moment_2 + (-(1.0002 + 2.0 * c1)) * narrowing_2
        log_variance_2 = c9 * (x117 + (1.0002 + 2.0 * c1) * curvature_5 / x18)
        stretch_2 = x18 * log_variance_2 + x45 * curvature_5
        x118 = x20 * stretch_2 + stretch * curvature_5
        slope_2, x120 = 0.5 * x118 / slope, 1.0 + x110
        x119, x121 = slope_2 - x47 * curvature_5, 1.0 + x112 / x120
        log_factor_6, x122 = normal_1 * x119 - x49 * curvature_5, x120 * x121
        gap_1, log_factor_3 = x112 * log_factor_6 / x122, 0.5 * narrowing_2 - 0.5 * stretch_2 + normal * x119
        next_log_S_3 = log_S_2 + log_factor_3
        x123 = x112 * next_log_S_3
        gap, x124, x125 = x123 / x122, x109 * x111, c4 * x63
        steering_3, steering_1 = gap_1 / steering - steering_2 * gap / x61, gap / steering
        push_2, relative_variance_4 = log_factor_1 * steering_3 + log_factor_4 * steering_1, -x125 * x113
        x131 = x9 * relative_variance_4 + relative_variance_1 * skew_2 + skew_1 * relative_variance_2
        x126 = relative_variance_4 / x8 - relative_variance_1 * relative_variance_2 / x34
        x127 = x126 - relative_variance * relative_variance_4 / x30 - x97 * relative_variance_2 / x30
        x129 = x127 - x31 * relative_variance_4 / x34 + x50 * relative_variance_2 / x66
        x128, x130, x132 = x68 * relative_variance_1, x70 * relative_variance_1, 0.5 * log_moment_1
        skew_4 = c7 * (x129 + x128 * relative_variance_2 / x69 + x130 * relative_variance_2 / x71)
        log_moment_4, x133 = c3 * ((x131 + relative_variance * skew_4) / x36 - x52 * x115 / x74), 8.0 * x38
        curvature_8 = c2 * (x12 * log_moment_4 + x132 * log_moment_2 + x11 * log_moment_4) - skew_4
        x134, x135, x137, x138 = x133 * curvature_2, x133 * log_moment_1, x77 * log_moment_1, x79 * curvature_2
        x136 = x53 * curvature_8 / x15 - x39 * log_moment_4 / x40 - x134 * log_moment_2 / x40
        x139 = x136 - x135 * curvature_4 / x40 + x137 * log_moment_2 / x78 + x138 * curvature_4 / x15
        excess_4, x140, x141 = c13 * (x139 / excess - x55 * x116 / x81), 0.5 * curvature_2, 0.5 * excess_1
        x143 = curvature_8 / x16 - x37 * excess_4 / x43 - x140 * excess_2 / x43 - x141 * curvature_4 / x43
        x142 = x83 * excess_1
        curvature_9 = x143 + x142 * excess_2 / x84
        narrowing_4 = curvature_9 / x20 - curvature_3 * curvature_5 / x85
        x144 = (1.0002 + 2.0 * c1) * (curvature_9 / x18 - x56 * curvature_5 / x86)
        log_variance_4 = c9 * (2.0 * log_moment_4 + (-(1.0002 + 2.0 * c1)) * narrowing_4 + x144)
        x145 = (1.0002 + 2.0 * c1) * (log_variance_1 * curvature_5 + log_variance * curvature_9)
        stretch_4, x147 = x18 * log_variance_4 + x145 + x56 * log_variance_2, 0.25 * x57
        x146 = x20 * stretch_4 + curvature_3 * stretch_2 + stretch_1 * curvature_5 + stretch * curvature_9
        slope_4, x148 = 0.5 * x146 / slope - x147 * x118 / x90, 2.0 * log_variance_1 * x109
        log_factor_8 = 0.5 * narrowing_4 - 0.5 * stretch_4 + normal * (slope_4 - x47 * curvature_9)
        x149, x151 = x23 * log_variance_1 * x111, x109 * log_variance
        x156 = x124 * log_factor_8 / x122 + x148 * next_log_S_3 / x122 + x149 * next_log_S_3 / x122
        x150 = 2.0 * (t[-1] * c1**2)**2 / c17 * log_variance_1 * x111
        x152, x153, x155 = x150 * x151, x120**2, x120 * x121**2
        x154, x157 = x148 / x120 + x149 / x120 - x152 / x153, x121 * x153
        gap_2, push = c18 * (x156 - x123 * x154 / x155 - x150 * next_log_S_3 * x151 / x157), log_factor_1 * steering_1
        steering_5, push_1 = gap_2 / steering - steering_4 * gap / x61, log_factor_2 * steering_1
        push_3, x159 = log_factor_2 * steering_5 + log_factor_7 * steering_1, c5 * push_1
        x158 = weight1 - push_2 - push_3 + x106 * push + x107 * push_1
        relative_variance_19 = -x4 * (x113 + x159) / x27
        x160 = relative_variance_19 / x8 - relative_variance * relative_variance_19 / x30
        skew_19 = c7 * (x160 - x31 * relative_variance_19 / x34)
        log_moment_19 = c3 * (x9 * relative_variance_19 + relative_variance * skew_19) / x36
        curvature_38 = c2 * (x12 * log_moment_19 + x11 * log_moment_19) - skew_19
        excess_19 = c13 * (x53 * curvature_38 / x15 - x39 * log_moment_19 / x40) / excess
        curvature_39 = curvature_38 / x16 - x37 * excess_19 / x43
        narrowing_19 = curvature_39 / x20
        x161 = 2.0 * log_moment_19 + (-(1.0002 + 2.0 * c1)) * narrowing_19
        log_variance_19, normal_2 = c9 * (x161 + (1.0002 + 2.0 * c1) * curvature_39 / x18), -c10 * push
        stretch_19 = x18 * log_variance_19 + x45 * curvature_39
        slope_19 = 0.5 * (x20 * stretch_19 + stretch * curvature_39) / slope
        x162 = normal * (slope_19 - (x21 * normal_2 + x47 * curvature_39))
        log_factor_30 = 0.5 * narrowing_19 - 0.5 * stretch_19 + x22 * normal_2 + x162
        next_log_S_30, x163 = log_S_2 + log_factor_30, (2.0 - beta * 2.0) * log_S_8 - 2.0 * log_V_6
        relative_variance_13 = -x4 * x163 / x27
        x164 = relative_variance_13 / x8 - relative_variance * relative_variance_13 / x30
        skew_13 = c7 * (x164 - x31 * relative_variance_13 / x34)
        x165 = x9 * relative_variance_13 + relative_variance * skew_13
        log_moment_13 = c3 * x165 / x36
        curvature_26 = c2 * (x12 * log_moment_13 + x11 * log_moment_13) - skew_13
        x166 = x53 * curvature_26 / x15 - x39 * log_moment_13 / x40
        excess_13 = c13 * x166 / excess
        curvature_27 = curvature_26 / x16 - x37 * excess_13 / x43
        narrowing_13 = curvature_27 / x20
        x167 = 2.0 * log_moment_13 + (-(1.0002 + 2.0 * c1)) * narrowing_13
        log_variance_13 = c9 * (x167 + (1.0002 + 2.0 * c1) * curvature_27 / x18)
        stretch_13 = x18 * log_variance_13 + x45 * curvature_27
        x168 = x20 * stretch_13 + stretch * curvature_27
        slope_13 = 0.5 * x168 / slope
        x169 = slope_13 - x47 * curvature_27
        log_factor_22 = normal_1 * x169 - x49 * curvature_27
        gap_16, log_factor_21 = x25 * log_factor_22, 0.5 * narrowing_13 - 0.5 * stretch_13 + normal * x169
        next_log_S_21 = log_S_8 + log_factor_21
        gap_15, relative_variance_14 = x25 * next_log_S_21, -x125 * x163
        steering_19, steering_18 = gap_16 / steering - steering_2 * gap_15 / x61, gap_15 / steering
        push_22 = log_factor_1 * steering_19 + log_factor_4 * steering_18
        x173 = x9 * relative_variance_14 + relative_variance_1 * skew_13 + skew_1 * relative_variance_13
        x170 = relative_variance_14 / x8 - relative_variance_1 * relative_variance_13 / x34
        x171 = x170 - relative_variance * relative_variance_14 / x30 - x97 * relative_variance_13 / x30
        x172 = x171 - x31 * relative_variance_14 / x34 + x50 * relative_variance_13 / x66
        skew_14 = c7 * (x172 + x128 * relative_variance_13 / x69 + x130 * relative_variance_13 / x71)
        log_moment_14 = c3 * ((x173 + relative_variance * skew_14) / x36 - x52 * x165 / x74)
        curvature_28 = c2 * (x12 * log_moment_14 + x132 * log_moment_13 + x11 * log_moment_14) - skew_14
        x174 = x53 * curvature_28 / x15 - x39 * log_moment_14 / x40 - x134 * log_moment_13 / x40
        x175 = x174 - x135 * curvature_26 / x40 + x137 * log_moment_13 / x78 + x138 * curvature_26 / x15
        excess_14 = c13 * (x175 / excess - x55 * x166 / x81)
        x176 = curvature_28 / x16 - x37 * excess_14 / x43 - x140 * excess_13 / x43 - x141 * curvature_26 / x43
        curvature_29 = x176 + x142 * excess_13 / x84
        narrowing_14 = curvature_29 / x20 - curvature_3 * curvature_27 / x85
        x177 = (1.0002 + 2.0 * c1) * (curvature_29 / x18 - x56 * curvature_27 / x86)
        log_variance_14 = c9 * (2.0 * log_moment_14 + (-(1.0002 + 2.0 * c1)) * narrowing_14 + x177)
        x178 = (1.0002 + 2.0 * c1) * (log_variance_1 * curvature_27 + log_variance * curvature_29)
        stretch_14 = x18 * log_variance_14 + x178 + x56 * log_variance_13
        x179 = x20 * stretch_14 + stretch_1 * curvature_27 + stretch * curvature_29 + curvature_3 * stretch_13
        slope_14 = 0.5 * x179 / slope - x147 * x168 / x90
        log_factor_23 = 0.5 * narrowing_14 - 0.5 * stretch_14 + normal * (slope_14 - x47 * curvature_29)
        gap_17, push_20 = x25 * log_factor_23 - x91 * next_log_S_21 / x92, log_factor_1 * steering_18
        steering_20, push_21 = gap_17 / steering - steering_4 * gap_15 / x61, log_factor_2 * steering_18
        push_23 = log_factor_2 * steering_20 + log_factor_7 * steering_18
        x180 = weight_5 - push_22 - push_23 + x106 * push_20 + x107 * push_21
        x181 = (2.0 - beta * 2.0) * log_S_4 - 2.0 * log_V_2
        relative_variance_5 = -x4 * x181 / x27
        x182 = relative_variance_5 / x8 - relative_variance * relative_variance_5 / x30
        skew_5 = c7 * (x182 - x31 * relative_variance_5 / x34)
        x183 = x9 * relative_variance_5 + relative_variance * skew_5
        log_moment_5 = c3 * x183 / x36
        curvature_10 = c2 * (x12 * log_moment_5 + x11 * log_moment_5) - skew_5
        x184 = x53 * curvature_10 / x15 - x39 * log_moment_5 / x40
        excess_5 = c13 * x184 / excess
        curvature_11 = curvature_10 / x16 - x37 * excess_5 / x43
        narrowing_5 = curvature_11 / x20
        x185 = 2.0 * log_moment_5 + (-(1.0002 + 2.0 * c1)) * narrowing_5
        log_variance_5 = c9 * (x185 + (1.0002 + 2.0 * c1) * curvature_11 / x18)
        stretch_5 = x18 * log_variance_5 + x45 * curvature_11
        x186 = x20 * stretch_5 + stretch * curvature_11
        slope_5 = 0.5 * x186 / slope
        x187 = slope_5 - x47 * curvature_11
        log_factor_10 = normal_1 * x187 - x49 * curvature_11
        gap_4, log_factor_9 = x112 * log_factor_10 / x122, 0.5 * narrowing_5 - 0.5 * stretch_5 + normal * x187
        next_log_S_9 = log_S_4 + log_factor_9
        gap_3, relative_variance_6 = x112 * next_log_S_9 / x122, -x125 * x181
        steering_7, steering_6 = gap_4 / steering - steering_2 * gap_3 / x61, gap_3 / steering
        push_6 = log_factor_1 * steering_7 + log_factor_4 * steering_6
        x191 = x9 * relative_variance_6 + relative_variance_1 * skew_5 + skew_1 * relative_variance_5
        x188 = relative_variance_6 / x8 - relative_variance_1 * relative_variance_5 / x34
        x189 = x188 - relative_variance * relative_variance_6 / x30 - x97 * relative_variance_5 / x30
        x190 = x189 - x31 * relative_variance_6 / x34 + x50 * relative_variance_5 / x66
        skew_6 = c7 * (x190 + x128 * relative_variance_5 / x69 + x130 * relative_variance_5 / x71)
        log_moment_6 = c3 * ((x191 + relative_variance * skew_6) / x36 - x52 * x183 / x74)
        curvature_12 = c2 * (x12 * log_moment_6 + x132 * log_moment_5 + x11 * log_moment_6) - skew_6
        x192 = x53 * curvature_12 / x15 - x39 * log_moment_6 / x40 - x135 * curvature_10 / x40
        x193 = x192 - x134 * log_moment_5 / x40 + x137 * log_moment_5 / x78 + x138 * curvature_10 / x15
        excess_6 = c13 * (x193 / excess - x55 * x184 / x81)
        x194 = curvature_12 / x16 - x37 * excess_6 / x43 - x141 * curvature_10 / x43 - x140 * excess_5 / x43
        curvature_13 = x194 + x142 * excess_5 / x84
        narrowing_6 = curvature_13 / x20 - curvature_3 * curvature_11 / x85
        x195 = (1.0002 + 2.0 * c1) * (curvature_13 / x18 - x56 * curvature_11 / x86)
        log_variance_6 = c9 * (2.0 * log_moment_6 + (-(1.0002 + 2.0 * c1)) * narrowing_6 + x195)
        x196 = (1.0002 + 2.0 * c1) * (log_variance_1 * curvature_11 + log_variance * curvature_13)
        stretch_6 = x18 * log_variance_6 + x196 + x56 * log_variance_5
        x197 = x20 * stretch_6 + stretch_1 * curvature_11 + stretch * curvature_13 + curvature_3 * stretch_5
        slope_6 = 0.5 * x197 / slope - x147 * x186 / x90
        log_factor_11 = 0.5 * narrowing_6 - 0.5 * stretch_6 + normal * (slope_6 - x47 * curvature_13)
        x198 = x124 * log_factor_11 / x122 + x148 * next_log_S_9 / x122 + x149 * next_log_S_9 / x122
        gap_5 = c18 * (x198 - x112 * x154 * next_log_S_9 / x155 - x152 * next_log_S_9 / x157)
        steering_8, push_4 = gap_5 / steering - steering_4 * gap_3 / x61, log_factor_1 * steering_6
        push_7, push_5 = log_factor_2 * steering_8 + log_factor_7 * steering_6, log_factor_2 * steering_6
        x199 = weight_1 - push_6 - push_7 + x106 * push_4 + x107 * push_5
        x200 = c5 * push_5
        relative_variance_20 = -x4 * (x181 + x200) / x27
        x201 = relative_variance_20 / x8 - relative_variance * relative_variance_20 / x30
        skew_20 = c7 * (x201 - x31 * relative_variance_20 / x34)
        log_moment_20 = c3 * (x9 * relative_variance_20 + relative_variance * skew_20) / x36
        curvature_40 = c2 * (x12 * log_moment_20 + x11 * log_moment_20) - skew_20
        excess_20 = c13 * (x53 * curvature_40 / x15 - x39 * log_moment_20 / x40) / excess
        curvature_41 = curvature_40 / x16 - x37 * excess_20 / x43
        narrowing_20 = curvature_41 / x20
        x202 = 2.0 * log_moment_20 + (-(1.0002 + 2.0 * c1)) * narrowing_20
        log_variance_20, normal_3 = c9 * (x202 + (1.0002 + 2.0 * c1) * curvature_41 / x18), -c10 * push_4
        stretch_20 = x18 * log_variance_20 + x45 * curvature_41
        slope_20 = 0.5 * (x20 * stretch_20 + stretch * curvature_41) / slope
        x203 = normal * (slope_20 - (x21 * normal_3 + x47 * curvature_41))
        log_factor_31, x204 = 0.5 * narrowing_20 - 0.5 * stretch_20 + x22 * normal_3 + x203, c5 * push_13
        next_log_S_31, next_log_V_5 = log_S_4 + log_factor_31, log_V_4 - x204 - nu * rho * push_12
        relative_variance_23 = -x4 * (x26 + x204) / x27
        x205 = relative_variance_23 / x8 - relative_variance * relative_variance_23 / x30
        skew_23 = c7 * (x205 - x31 * relative_variance_23 / x34)
        log_moment_23 = c3 * (x9 * relative_variance_23 + relative_variance * skew_23) / x36
        curvature_46 = c2 * (x12 * log_moment_23 + x11 * log_moment_23) - skew_23
        excess_23 = c13 * (x53 * curvature_46 / x15 - x39 * log_moment_23 / x40) / excess
        curvature_47 = curvature_46 / x16 - x37 * excess_23 / x43
        narrowing_23 = curvature_47 / x20
        x206 = 2.0 * log_moment_23 + (-(1.0002 + 2.0 * c1)) * narrowing_23
        log_variance_23, normal_6 = c9 * (x206 + (1.0002 + 2.0 * c1) * curvature_47 / x18), -c10 * push_12
        stretch_23 = x18 * log_variance_23 + x45 * curvature_47
        slope_23 = 0.5 * (x20 * stretch_23 + stretch * curvature_47) / slope
        x207 = normal * (slope_23 - (x21 * normal_6 + x47 * curvature_47))
        log_factor_34, x208 = 0.5 * narrowing_23 - 0.5 * stretch_23 + x22 * normal_6 + x207, c5 * push_21
        next_log_S_34, next_log_V_1 = log_S_6 + log_factor_34, log_V_1 - x159 - nu * rho * push
        next_log_V_6, relative_variance_24 = log_V_6 - x208 - nu * rho * push_20, -x4 * (x163 + x208) / x27
        x209 = relative_variance_24 / x8 - relative_variance * relative_variance_24 / x30
        skew_24 = c7 * (x209 - x31 * relative_variance_24 / x34)
        log_moment_24 = c3 * (x9 * relative_variance_24 + relative_variance * skew_24) / x36
        curvature_48 = c2 * (x12 * log_moment_24 + x11 * log_moment_24) - skew_24
        excess_24 = c13 * (x53 * curvature_48 / x15 - x39 * log_moment_24 / x40) / excess
        curvature_49 = curvature_48 / x16 - x37 * excess_24 / x43
        narrowing_24 = curvature_49 / x20
        x210 = 2.0 * log_moment_24 + (-(1.0002 + 2.0 * c1)) * narrowing_24
        log_variance_24, normal_7 = c9 * (x210 + (1.0002 + 2.0 * c1) * curvature_49 / x18), -c10 * push_20
        stretch_24 = x18 * log_variance_24 + x45 * curvature_49
        slope_24 = 0.5 * (x20 * stretch_24 + stretch * curvature_49) / slope
        x211 = normal * (slope_24 - (x21 * normal_7 + x47 * curvature_49))
        log_factor_35 = 0.5 * narrowing_24 - 0.5 * stretch_24 + x22 * normal_7 + x211
        next_log_S_35, next_log_V_2 = log_S_8 + log_factor_35, log_V_2 - x200 - nu * rho * push_4
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, log_V, weight_3, weight1 = next_log_S, next_log_V, x108, x158
        log_S_2, weight_5, weight_1, log_S_4 = next_log_S_30, x180, x199, next_log_S_31
        log_V_4, log_S_6, log_V_1, log_V_6 = next_log_V_5, next_log_S_34, next_log_V_1, next_log_V_6
        log_S_8, log_V_2 = next_log_S_35, next_log_V_2
    log_S_at_dates = stacked(log_S_at_dates)
    depth_2, edge_slope_0 = 800.0 * c19, 16.0 - beta * 16.0
    c20 = 0.125 * np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, beta * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_1 = 8.0 * np.log(c20) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x212 = np.maximum(S[-1] - K, 0.0)
    yield "price", np.exp(-t[-1] * rate) * x212
    c21 = c19 + np.heaviside(-nu * rho, 1.0) * np.heaviside(1.0 - beta, 1.0) * np.heaviside(beta - 1.0, 1.0)
    yield "martingale.0", c21 * (1.0 / spot * np.exp(log_S) - 1.0)
    x213, x216 = spread_0 * width_delta - K + S[-1], S[-1] - (K + spread_0 * width_delta)
    x214, x217, c22 = np.maximum(x213, 0.0), np.maximum(x216, 0.0), 0.25 * np.exp(-t[-1] * rate)
    x215, x218, c23, c24 = x214**2, x217**2, c22 / (spread_0 * width_delta), 0.5 * np.exp(-t[-1] * rate)
    x219 = np.exp(-t[-1] * rate) * (x212 - 0.25 / (spread_0 * width_delta) * (x215 - x218)) * weight_3
    c25, x220 = c24 / (spread_0 * width_delta), edge_1 - edge_slope_0 * log_S
    x221, x223 = phi(x220), np.exp(log_S - depth_2 * ndtr(x220))
    x222 = log_S_2 + depth_2 * edge_slope_0 * log_S_2 * x221
    x224 = x219 - c23 * x218 * weight1 + c23 * x215 * weight1 + c25 * x214 * x222 * np.heaviside(x213, 0.0) * x223
    yield "delta", x224 - c25 * x217 * x222 * x223 * np.heaviside(x216, 0.0)
    x225, x228 = spread_0 * width_vega - K + S[-1], S[-1] - (K + spread_0 * width_vega)
    x226, x229, c26 = np.maximum(x225, 0.0), np.maximum(x228, 0.0), c22 / (spread_0 * width_vega)
    x227, x230, x232 = x226**2, x229**2, c24 / (spread_0 * width_vega) * x223
    x231 = np.exp(-t[-1] * rate) * (x212 - 0.25 / (spread_0 * width_vega) * (x227 - x230)) * weight_5
    x233 = log_S_4 + depth_2 * edge_slope_0 * x221 * log_S_4
    x234 = x231 - c26 * x230 * weight_1 + c26 * x227 * weight_1 + x232 * x226 * x233 * np.heaviside(x225, 0.0)
    yield "vega", x234 - x232 * x229 * x233 * np.heaviside(x228, 0.0)

def localized_2(K, beta, nu, rate, rho, spot, volatility, t, size_l, step, dated, mean_step, width_delta, width_vega,
        spread_0, shocks, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c5, c17 = np.maximum(1.0 - beta, 0.0), nu * np.sqrt(1.0 - rho**2), nu * 2.0 * np.sqrt(1.0 - rho**2)
    c2, c3 = 1.0 / (1.0002 + 2.0 * c1), 0.5 * (1.0002 + 2.0 * c1) * (2.0 * c1 + 0.0002)
    c9, c18 = 1.0 / ((1.0002 + 2.0 * c1) * (2.0 * c1 + 0.0002)), np.heaviside(1.0 - beta, 0.0)
    log_S, log_V, weight1, log_S_2 = np.log(spot), np.log(volatility), 0.0, 1.0 / spot
    weight_1, log_S_4, log_V_1, log_V_2 = 0.0, 0.0, 0.0, 1.0 / volatility
    log_S_at_dates = []
    for n in range(size_l):
        c4, x1 = 1.0 / step[n], shocks[1][n]
        x2 = c5 * x1
        x3 = np.exp((2.0 - beta * 2.0) * log_S - ((0.5 * rho**2 * nu**2 * step)[n] + 2.0 * log_V) - x2)
        x4, c6 = c4 * x3, np.sqrt(step)[n]
        x5 = 0.0033333333333333335 + x4
        relative_variance = 1.0 / x5
        c7 = nu * rho * c6 / np.sqrt(1.0 + 0.5 * rho**2 * nu**2 * (1.0002 + 2.0 * c1)**2 * step)[n]
        x6, x7 = 1.0 + relative_variance, np.sqrt(1e-08 + relative_variance)
        x8 = x6 * x7
        skew = c7 * relative_variance / x8
        x9 = 1.0 + skew
        x10 = c3 * relative_variance * x9
        log_moment = np.log1p(x10)
        x11, c8 = 0.25 * log_moment, (dated**2)[n]
        x12 = 1.0 + x11
        curvature, x15 = c2 * log_moment * x12 - skew, log_moment**2
        x13 = curvature**2
        x14 = x13**2
        excess = np.sqrt(1.0 + (1.0002 + 2.0 * c1)**2 * 600.25 * (2.0 * c1 + 0.0002)**2 * c8 * x14 / x15)
        x16 = np.sqrt(excess)
        curvature_1 = curvature / x16
        narrowing, x17, c10, x19 = np.log1p(curvature_1), (1.0002 + 2.0 * c1) * curvature_1, 1.0 / c6, shocks[0][n]
        x18, log_variance = 1.0 + x17, c9 * (2.0 * log_moment - (1.0002 + 2.0 * c1) * narrowing + np.log1p(x17))
        stretch, normal, x20, x21 = x18 * log_variance, c10 * x19, 1.0 + curvature_1, 0.5 * curvature_1
        slope = np.sqrt(stretch * x20)
        x22, next_log_V = slope - x21 * normal, log_V - (0.5 * nu**2 * step)[n] + x2 + nu * rho * x19
        log_factor, normal_1 = 0.5 * narrowing - 0.5 * stretch + normal * x22, (1.0 / np.sqrt(step))[n]
        next_log_S, c11, c12, x23 = log_S + log_factor, 0.5 * normal_1, (step**2)[n], log_variance**2
        log_factor_1, c13 = normal_1 * x22 - c11 * curvature_1 * normal, (t[-1] * c1**2)**2 / c12
        x24, x25, x28, x29 = c13 * x23, 2.0 * log_variance, (2.0 - beta * 2.0) * log_S_2 - 2.0 * log_V_1, x5**2
        x26, relative_variance_2, x31, x34 = (nu**2 * 4.0 * step)[n] + x25, -x4 * x28 / x29, x6**2, x7**2
        x27, x30, x32, x33 = x24 * x26, relative_variance * relative_variance_2, x7 * x31, 0.5 * relative_variance
        x35 = x34 * x7
        x36, x38 = x6 * x35, 1.0 + x10
        skew_2 = c7 * (relative_variance_2 / x8 - x30 / x32 - x33 * relative_variance_2 / x36)
        x37 = c3 * (x9 * relative_variance_2 + relative_variance * skew_2)
        log_moment_2, x39, x40, x41 = x37 / x38, 0.5 * curvature, x13 * curvature, 2.0 * x14
        curvature_4, x42 = c2 * (x12 * log_moment_2 + x11 * log_moment_2) - skew_2, x15 * log_moment
        c14 = (1.0002 + 2.0 * c1)**2 * (2.0 * c1 + 0.0002)**2 * 300.125 * c8
        x43 = c14 * (4.0 * curvature_4 * x40 / x15 - x41 * log_moment_2 / x42)
        excess_2, x44 = x43 / excess, x16**2
        x45 = x44 * x16
        curvature_5, x47 = curvature_4 / x16 - x39 * excess_2 / x45, (1.0002 + 2.0 * c1) * log_variance
        narrowing_2, x46 = curvature_5 / x20, (1.0002 + 2.0 * c1) * curvature_5
        log_variance_2 = c9 * (2.0 * log_moment_2 + (-(1.0002 + 2.0 * c1)) * narrowing_2 + x46 / x18)
        stretch_2, x49 = x18 * log_variance_2 + x47 * curvature_5, 0.5 * normal
        x48, x51 = x20 * stretch_2 + stretch * curvature_5, c11 * normal
        slope_2, x52 = 0.5 * x48 / slope, 1.0 + x24
        x50, x53, c15 = slope_2 - x49 * curvature_5, 1.0 + x27 / x52, c5 / step[n]
        log_factor_6, x54, relative_variance_1 = normal_1 * x50 - x51 * curvature_5, x52 * x53, c15 * x3 / x29
        gap_1, x55 = x27 * log_factor_6 / x54, relative_variance * relative_variance_1
        skew_1 = c7 * (relative_variance_1 / x8 - x55 / x32 - x33 * relative_variance_1 / x36)
        x56 = x9 * relative_variance_1 + relative_variance * skew_1
        x57, x58 = c3 * x56, 4.0 * x40
        log_moment_1 = x57 / x38
        curvature_2 = c2 * (x12 * log_moment_1 + x11 * log_moment_1) - skew_1
        x59 = x58 * curvature_2 / x15 - x41 * log_moment_1 / x42
        x60 = c14 * x59
        excess_1 = x60 / excess
        curvature_3 = curvature_2 / x16 - x39 * excess_1 / x45
        narrowing_1, x61 = curvature_3 / x20, (1.0002 + 2.0 * c1) * curvature_3
        log_variance_1 = c9 * (2.0 * log_moment_1 + (-(1.0002 + 2.0 * c1)) * narrowing_1 + x61 / x18)
        stretch_1 = x18 * log_variance_1 + x47 * curvature_3
        x62 = x20 * stretch_1 + stretch * curvature_3
        slope_1, c16 = 0.5 * x62 / slope, ((1.00001 - dated)**2)[n]
        x63, log_factor_3 = slope_1 - x49 * curvature_3, 0.5 * narrowing_2 - 0.5 * stretch_2 + normal * x50
        log_factor_2, next_log_S_3 = 0.5 * narrowing_1 - 0.5 * stretch_1 + normal * x63, log_S_2 + log_factor_3
        steering, x64 = log_factor_1**2 + log_factor_2**2 + c16 / step[n] * curvature_1**2, x27 * next_log_S_3
        gap, x65, log_factor_4, x66 = x64 / x54, 2.0 * log_factor_1, -normal_1**2 * curvature_1, 2.0 * log_factor_2
        log_factor_5, x67, steering_1 = normal_1 * x63 - x51 * curvature_3, steering**2, gap / steering
        steering_2, x68 = x65 * log_factor_4 + x66 * log_factor_5, x23 * x26
        steering_3 = gap_1 / steering - gap * steering_2 / x67
        push_2 = log_factor_1 * steering_3 + log_factor_4 * steering_1
        x69 = np.exp(2.0 * (2.0 - beta * 2.0) * log_S - ((rho**2 * nu**2 * step)[n] + 4.0 * log_V) - c17 * x1)
        x70 = c17 / step[n] * x69 / (x29 * x5) - c5 * x3 / x29
        relative_variance_4 = -c4 * x28 * x70
        x80 = x9 * relative_variance_4 + skew_2 * relative_variance_1 + relative_variance_2 * skew_1
        x71 = relative_variance_4 / x8 - relative_variance_2 * relative_variance_1 / x36
        x72 = 2.0 * relative_variance_2 * relative_variance_1 / x32
        x74 = x71 - relative_variance * relative_variance_4 / x32 - x72 - x33 * relative_variance_4 / x36
        x73, x75, x76, x77 = x31 * x35, 2.0 * relative_variance, x7 * (x31 * x6), 0.75 * relative_variance
        x79 = x74 + x30 * relative_variance_1 / x73 + x75 * relative_variance_2 * relative_variance_1 / x76
        x78, x81 = x6 * (x34**2 * x7), x38**2
        skew_4 = c7 * (x79 + x77 * relative_variance_2 * relative_variance_1 / x78)
        log_moment_4 = c3 * ((x80 + relative_variance * skew_4) / x38 - x37 * x56 / x81)
        curvature_8 = c2 * (x12 * log_moment_4 + 0.5 * log_moment_2 * log_moment_1 + x11 * log_moment_4) - skew_4
        x82, x84, x85, x86 = x58 * curvature_8 / x15 - x41 * log_moment_4 / x42, 6.0 * x14, x15**2, 12.0 * x13
        x83, x88 = x82 - 8.0 * log_moment_2 * x40 * curvature_2 / x42, excess**2 * excess
        x87 = x83 - 8.0 * curvature_4 * x40 * log_moment_1 / x42 + x84 * log_moment_2 * log_moment_1 / x85
        excess_4 = c14 * ((x87 + x86 * curvature_4 * curvature_2 / x15) / excess - x43 * x59 / x88)
        x89 = curvature_8 / x16 - x39 * excess_4 / x45 - 0.5 * excess_2 * curvature_2 / x45
        x90, x91, x92, x93 = 0.75 * curvature, x44**2 * x16, x20**2, x18**2
        curvature_9 = x89 - 0.5 * curvature_4 * excess_1 / x45 + x90 * excess_2 * excess_1 / x91
        narrowing_4 = curvature_9 / x20 - curvature_5 * curvature_3 / x92
        x94 = (1.0002 + 2.0 * c1) * (curvature_9 / x18 - x46 * curvature_3 / x93)
        log_variance_4 = c9 * (2.0 * log_moment_4 + (-(1.0002 + 2.0 * c1)) * narrowing_4 + x94)
        x95 = (1.0002 + 2.0 * c1) * (curvature_5 * log_variance_1 + log_variance * curvature_9)
        stretch_4 = x18 * log_variance_4 + x95 + (1.0002 + 2.0 * c1) * log_variance_2 * curvature_3
        x96 = x20 * stretch_4 + stretch_2 * curvature_3 + curvature_5 * stretch_1 + stretch * curvature_9
        x97, x98, x99 = slope**2 * slope, 2.0 * x23 * log_variance_1, x25 * x26 * log_variance_1
        slope_4 = 0.5 * x96 / slope - 0.25 * x48 * x62 / x97
        log_factor_8 = 0.5 * narrowing_4 - 0.5 * stretch_4 + normal * (slope_4 - x49 * curvature_9)
        x106 = x68 * log_factor_8 / x54 + x98 * next_log_S_3 / x54 + x99 * next_log_S_3 / x54
        x100 = 2.0 * (t[-1] * c1**2)**2 / c12 * x26 * log_variance_1
        x101, x103, x105 = x23 * log_variance, x52**2, x52 * x53**2
        x102, x107, x108, relative_variance_3 = x100 * x101, x53 * x103, log_moment_1**2, c15 * x70
        x104, x109 = x98 / x52 + x99 / x52 - x102 / x103, relative_variance_1**2
        gap_2 = c13 * (x106 - x64 * x104 / x105 - x100 * next_log_S_3 * x101 / x107)
        x110 = relative_variance_3 / x8 - x109 / x36 - 2.0 * x109 / x32 + relative_variance * x109 / x73
        x111 = x110 - relative_variance * relative_variance_3 / x32 + x75 * x109 / x76
        skew_3, x112 = c7 * (x111 - x33 * relative_variance_3 / x36 + x77 * x109 / x78), 2.0 * relative_variance_1
        x113 = (x9 * relative_variance_3 + relative_variance * skew_3 + x112 * skew_1) / x38
        log_moment_3 = c3 * (x113 - c3 * x56**2 / x81)
        curvature_6 = c2 * (0.5 * x108 + x12 * log_moment_3 + x11 * log_moment_3) - skew_3
        x114 = x58 * curvature_6 / x15 - x41 * log_moment_3 / x42 + x84 * x108 / x85
        x115 = (x114 + x86 * curvature_2**2 / x15 - 16.0 * x40 * log_moment_1 * curvature_2 / x42) / excess
        excess_3, x117 = c14 * (x115 - c14 * x59**2 / x88), curvature_3**2
        x116 = curvature_6 / x16 - curvature_2 * excess_1 / x45 - x39 * excess_3 / x45
        curvature_7 = x116 + x90 * excess_1**2 / x91
        narrowing_3 = curvature_7 / x20 - x117 / x92
        x118 = (1.0002 + 2.0 * c1) * (curvature_7 / x18 - (1.0002 + 2.0 * c1) * x117 / x93)
        log_variance_3 = c9 * (2.0 * log_moment_3 + (-(1.0002 + 2.0 * c1)) * narrowing_3 + x118)
        x119 = (1.0002 + 2.0 * c1) * (curvature_3 * log_variance_1 + log_variance * curvature_7)
        stretch_3 = x18 * log_variance_3 + x119 + x61 * log_variance_1
        x120 = 0.5 * (x20 * stretch_3 + stretch * curvature_7 + 2.0 * curvature_3 * stretch_1) / slope
        slope_3 = x120 - 0.25 * x62**2 / x97
        log_factor_7 = 0.5 * narrowing_3 - 0.5 * stretch_3 + normal * (slope_3 - x49 * curvature_7)
        steering_4 = x65 * log_factor_5 + x66 * log_factor_7 + 2.0 * c16 / step[n] * curvature_1 * curvature_3
        steering_5, x121, push = gap_2 / steering - gap * steering_4 / x67, c4 * x19, log_factor_1 * steering_1
        push_3, x122, push_1 = log_factor_2 * steering_5 + steering_1 * log_factor_7, c4 * x1, log_factor_2 * steering_1
        x123 = weight1 - push_2 - push_3 + x121 * push + x122 * push_1
        x124 = c5 * push_1
        relative_variance_19 = -x4 * (x28 + x124) / x29
        x125 = relative_variance_19 / x8 - relative_variance * relative_variance_19 / x32
        skew_19 = c7 * (x125 - x33 * relative_variance_19 / x36)
        log_moment_19 = c3 * (x9 * relative_variance_19 + relative_variance * skew_19) / x38
        curvature_38 = c2 * (x12 * log_moment_19 + x11 * log_moment_19) - skew_19
        excess_19 = c14 * (x58 * curvature_38 / x15 - x41 * log_moment_19 / x42) / excess
        curvature_39 = curvature_38 / x16 - x39 * excess_19 / x45
        narrowing_19 = curvature_39 / x20
        x126 = 2.0 * log_moment_19 + (-(1.0002 + 2.0 * c1)) * narrowing_19
        log_variance_19, normal_2 = c9 * (x126 + (1.0002 + 2.0 * c1) * curvature_39 / x18), -c10 * push
        stretch_19 = x18 * log_variance_19 + x47 * curvature_39
        slope_19 = 0.5 * (x20 * stretch_19 + stretch * curvature_39) / slope
        x127 = normal * (slope_19 - (x21 * normal_2 + x49 * curvature_39))
        log_factor_30 = 0.5 * narrowing_19 - 0.5 * stretch_19 + x22 * normal_2 + x127
        next_log_S_30, x128 = log_S_2 + log_factor_30, (2.0 - beta * 2.0) * log_S_4 - 2.0 * log_V_2
        relative_variance_5 = -x4 * x128 / x29
        x129 = relative_variance_5 / x8 - relative_variance * relative_variance_5 / x32
        skew_5 = c7 * (x129 - x33 * relative_variance_5 / x36)
        x130 = x9 * relative_variance_5 + relative_variance * skew_5
        log_moment_5 = c3 * x130 / x38
        curvature_10 = c2 * (x12 * log_moment_5 + x11 * log_moment_5) - skew_5
        x131 = x58 * curvature_10 / x15 - x41 * log_moment_5 / x42
        excess_5 = c14 * x131 / excess
        curvature_11 = curvature_10 / x16 - x39 * excess_5 / x45
        narrowing_5 = curvature_11 / x20
        x132 = 2.0 * log_moment_5 + (-(1.0002 + 2.0 * c1)) * narrowing_5
        log_variance_5 = c9 * (x132 + (1.0002 + 2.0 * c1) * curvature_11 / x18)
        stretch_5 = x18 * log_variance_5 + x47 * curvature_11
        x133 = x20 * stretch_5 + stretch * curvature_11
        slope_5 = 0.5 * x133 / slope
        x134 = slope_5 - x49 * curvature_11
        log_factor_10 = normal_1 * x134 - x51 * curvature_11
        gap_4, log_factor_9 = x27 * log_factor_10 / x54, 0.5 * narrowing_5 - 0.5 * stretch_5 + normal * x134
        next_log_S_9 = log_S_4 + log_factor_9
        gap_3, relative_variance_6 = x27 * next_log_S_9 / x54, -c4 * x70 * x128
        steering_7, steering_6 = gap_4 / steering - steering_2 * gap_3 / x67, gap_3 / steering
        push_6 = log_factor_1 * steering_7 + log_factor_4 * steering_6
        x139 = x9 * relative_variance_6 + relative_variance_1 * skew_5 + skew_1 * relative_variance_5
        x135 = relative_variance_6 / x8 - relative_variance_1 * relative_variance_5 / x36
        x136 = x135 - relative_variance * relative_variance_6 / x32 - x112 * relative_variance_5 / x32
        x137 = x136 - x33 * relative_variance_6 / x36 + x55 * relative_variance_5 / x73
        x138 = x137 + x75 * relative_variance_1 * relative_variance_5 / x76
        skew_6, x140 = c7 * (x138 + x77 * relative_variance_1 * relative_variance_5 / x78), 8.0 * x40
        log_moment_6 = c3 * ((x139 + relative_variance * skew_6) / x38 - x57 * x130 / x81)
        curvature_12 = c2 * (x12 * log_moment_6 + 0.5 * log_moment_1 * log_moment_5 + x11 * log_moment_6) - skew_6
        x141 = x58 * curvature_12 / x15 - x41 * log_moment_6 / x42 - x140 * log_moment_1 * curvature_10 / x42
        x142 = x141 - x140 * curvature_2 * log_moment_5 / x42 + x84 * log_moment_1 * log_moment_5 / x85
        excess_6 = c14 * ((x142 + x86 * curvature_2 * curvature_10 / x15) / excess - x60 * x131 / x88)
        x143 = curvature_12 / x16 - x39 * excess_6 / x45 - 0.5 * excess_1 * curvature_10 / x45
        curvature_13 = x143 - 0.5 * curvature_2 * excess_5 / x45 + x90 * excess_1 * excess_5 / x91
        narrowing_6 = curvature_13 / x20 - curvature_3 * curvature_11 / x92
        x144 = (1.0002 + 2.0 * c1) * (curvature_13 / x18 - x61 * curvature_11 / x93)
        log_variance_6 = c9 * (2.0 * log_moment_6 + (-(1.0002 + 2.0 * c1)) * narrowing_6 + x144)
        x145 = (1.0002 + 2.0 * c1) * (log_variance_1 * curvature_11 + log_variance * curvature_13)
        stretch_6 = x18 * log_variance_6 + x145 + x61 * log_variance_5
        x146 = x20 * stretch_6 + stretch_1 * curvature_11 + stretch * curvature_13 + curvature_3 * stretch_5
        slope_6 = 0.5 * x146 / slope - 0.25 * x62 * x133 / x97
        log_factor_11 = 0.5 * narrowing_6 - 0.5 * stretch_6 + normal * (slope_6 - x49 * curvature_13)
        x147 = x68 * log_factor_11 / x54 + x98 * next_log_S_9 / x54 + x99 * next_log_S_9 / x54
        gap_5 = c13 * (x147 - x27 * x104 * next_log_S_9 / x105 - x102 * next_log_S_9 / x107)
        steering_8, push_4 = gap_5 / steering - steering_4 * gap_3 / x67, log_factor_1 * steering_6
        push_7, push_5 = log_factor_2 * steering_8 + log_factor_7 * steering_6, log_factor_2 * steering_6
        x148 = weight_1 - push_6 - push_7 + x121 * push_4 + x122 * push_5
        x149 = c5 * push_5
        relative_variance_20 = -x4 * (x128 + x149) / x29
        x150 = relative_variance_20 / x8 - relative_variance * relative_variance_20 / x32
        skew_20 = c7 * (x150 - x33 * relative_variance_20 / x36)
        log_moment_20 = c3 * (x9 * relative_variance_20 + relative_variance * skew_20) / x38
        curvature_40 = c2 * (x12 * log_moment_20 + x11 * log_moment_20) - skew_20
        excess_20 = c14 * (x58 * curvature_40 / x15 - x41 * log_moment_20 / x42) / excess
        curvature_41 = curvature_40 / x16 - x39 * excess_20 / x45
        narrowing_20 = curvature_41 / x20
        x151 = 2.0 * log_moment_20 + (-(1.0002 + 2.0 * c1)) * narrowing_20
        log_variance_20, normal_3 = c9 * (x151 + (1.0002 + 2.0 * c1) * curvature_41 / x18), -c10 * push_4
        stretch_20 = x18 * log_variance_20 + x47 * curvature_41
        slope_20 = 0.5 * (x20 * stretch_20 + stretch * curvature_41) / slope
        x152 = normal * (slope_20 - (x21 * normal_3 + x49 * curvature_41))
        log_factor_31 = 0.5 * narrowing_20 - 0.5 * stretch_20 + x22 * normal_3 + x152
        next_log_S_31, next_log_V_1 = log_S_4 + log_factor_31, log_V_1 - x124 - nu * rho * push
        next_log_V_2 = log_V_2 - x149 - nu * rho * push_4
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, log_V, weight1, log_S_2 = next_log_S, next_log_V, x123, next_log_S_30
        weight_1, log_S_4, log_V_1, log_V_2 = x148, next_log_S_31, next_log_V_1, next_log_V_2
    log_S_at_dates = stacked(log_S_at_dates)
    depth_2, edge_slope_0 = 800.0 * c18, 16.0 - beta * 16.0
    c19 = 0.125 * np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, beta * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_1 = 8.0 * np.log(c19) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x153 = S[-1] - K
    x154 = np.maximum(x153, 0.0)
    x155 = np.maximum(spread_0 * width_delta - K + S[-1], 0.0)**2
    x156 = np.maximum(S[-1] - (K + spread_0 * width_delta), 0.0)**2
    x161 = np.exp(-t[-1] * rate) * (x154 - 0.25 / (spread_0 * width_delta) * (x155 - x156)) * weight1
    x157, x159, c20 = edge_1 - edge_slope_0 * log_S, np.heaviside(x153, 0.0), 0.25 * np.exp(-t[-1] * rate)
    x158, x160, c21 = phi(x157), np.exp(log_S - depth_2 * ndtr(x157)), c20 / (spread_0 * width_delta)
    x162 = x161 + np.exp(-t[-1] * rate) * (log_S_2 + depth_2 * edge_slope_0 * log_S_2 * x158) * x159 * x160
    yield "delta", x162 - c21 * x156 * weight1 + c21 * x155 * weight1
    c22 = c18 + np.heaviside(-nu * rho, 1.0) * np.heaviside(1.0 - beta, 1.0) * np.heaviside(beta - 1.0, 1.0)
    yield "martingale.0", c22 * (1.0 / spot * np.exp(log_S) - 1.0)
    x163 = np.maximum(spread_0 * width_vega - K + S[-1], 0.0)**2
    x164 = np.maximum(S[-1] - (K + spread_0 * width_vega), 0.0)**2
    x165 = np.exp(-t[-1] * rate) * (x154 - 0.25 / (spread_0 * width_vega) * (x163 - x164)) * weight_1
    x166 = x165 + np.exp(-t[-1] * rate) * x159 * x160 * (log_S_4 + depth_2 * edge_slope_0 * x158 * log_S_4)
    c23 = c20 / (spread_0 * width_vega)
    yield "vega", x166 - c23 * x164 * weight_1 + c23 * x163 * weight_1

def weight(K, beta, nu, rate, rho, spot, volatility, t, size_l, step, share, dated, mean_step, shocks, **_):
    """For `malliavin run`. Directions: each step takes back its share of the price's variation, so that none is left at
    the next date."""
    c1, c4, c14 = 2.0 * np.maximum(1.0 - beta, 0.0), nu * np.sqrt(1.0 - rho**2), nu * 2.0 * np.sqrt(1.0 - rho**2)
    c2, c8 = 0.5 * (1.0002 + c1) * (c1 + 0.0002), 1.0 / ((1.0002 + c1) * (c1 + 0.0002))
    log_S, log_V, weight_6, weight_7 = np.log(spot), np.log(volatility), 0.0, 0.0
    log_V_7, log_S_9, log_V_8, log_S_10 = 0.0, 1.0 / spot, 1.0 / volatility, 0.0
    log_S_at_dates = []
    for n in range(size_l):
        c3, x1 = 1.0 / step[n], shocks[1][n]
        x2 = c4 * x1
        x3 = np.exp((2.0 - beta * 2.0) * log_S - ((0.5 * rho**2 * nu**2 * step)[n] + 2.0 * log_V) - x2)
        x4, c5 = c3 * x3, np.sqrt(step)[n]
        x5 = 0.0033333333333333335 + x4
        relative_variance = 1.0 / x5
        c6 = nu * rho * c5 / np.sqrt(1.0 + 0.5 * rho**2 * nu**2 * (1.0002 + c1)**2 * step)[n]
        x6, x7 = 1.0 + relative_variance, np.sqrt(1e-08 + relative_variance)
        x8 = x6 * x7
        skew = c6 * relative_variance / x8
        x9 = 1.0 + skew
        x10 = c2 * relative_variance * x9
        log_moment = np.log1p(x10)
        x11, c7 = 0.25 * log_moment, (dated**2)[n]
        x12 = 1.0 + x11
        curvature, x15 = 1.0 / (1.0002 + c1) * log_moment * x12 - skew, log_moment**2
        x13 = curvature**2
        x14 = x13**2
        excess = np.sqrt(1.0 + (1.0002 + c1)**2 * 600.25 * (c1 + 0.0002)**2 * c7 * x14 / x15)
        x16 = np.sqrt(excess)
        curvature_1 = curvature / x16
        narrowing, x17, c9, x19 = np.log1p(curvature_1), (1.0002 + c1) * curvature_1, 1.0 / c5, shocks[0][n]
        x18, log_variance = 1.0 + x17, c8 * (2.0 * log_moment - (1.0002 + c1) * narrowing + np.log1p(x17))
        stretch, normal, x20, x21 = x18 * log_variance, c9 * x19, 1.0 + curvature_1, 0.5 * curvature_1
        slope = np.sqrt(stretch * x20)
        x22, next_log_V = slope - x21 * normal, log_V - (0.5 * nu**2 * step)[n] + x2 + nu * rho * x19
        log_factor, normal_1 = 0.5 * narrowing - 0.5 * stretch + normal * x22, (1.0 / np.sqrt(step))[n]
        next_log_S, c10, x23 = log_S + log_factor, 0.5 * normal_1, 1.0 + (nu**2 * 4.0 * step)[n] + 2.0 * log_variance
        log_factor_1, x24, x26 = normal_1 * x22 - c10 * curvature_1 * normal, 1.0 - (1.0 - share)[n] / x23, x5**2
        x25, x28, x30, x31 = (2.0 - beta * 2.0) * log_S_9 - 2.0 * log_V_7, x6**2, 0.5 * relative_variance, x7**2
        relative_variance_15, x29, x32 = -x4 * x25 / x26, x7 * x28, x31 * x7
        x27, x33, x35 = relative_variance * relative_variance_15, x6 * x32, 1.0 + x10
        skew_15 = c6 * (relative_variance_15 / x8 - x27 / x29 - x30 * relative_variance_15 / x33)
        x34 = c2 * (x9 * relative_variance_15 + relative_variance * skew_15)
        log_moment_15, x36, c11 = x34 / x35, 0.5 * curvature, (1.0002 + c1)**2 * (c1 + 0.0002)**2 * 300.125 * c7
        curvature_30, x37 = 1.0 / (1.0002 + c1) * (x12 * log_moment_15 + x11 * log_moment_15) - skew_15, x13 * curvature
        x38, x39, x41 = 2.0 * x14, x15 * log_moment, x16**2
        x40 = c11 * (4.0 * curvature_30 * x37 / x15 - x38 * log_moment_15 / x39)
        excess_15, x42 = x40 / excess, x41 * x16
        curvature_31, x44 = curvature_30 / x16 - x36 * excess_15 / x42, (1.0002 + c1) * log_variance
        narrowing_15, x43 = curvature_31 / x20, (1.0002 + c1) * curvature_31
        log_variance_15 = c8 * (2.0 * log_moment_15 + (-(1.0002 + c1)) * narrowing_15 + x43 / x18)
        stretch_15, x46 = x18 * log_variance_15 + x44 * curvature_31, 0.5 * normal
        x45, x48 = x20 * stretch_15 + stretch * curvature_31, c10 * normal
        slope_15 = 0.5 * x45 / slope
        x47, c12 = slope_15 - x46 * curvature_31, c4 / step[n]
        log_factor_25, relative_variance_1 = normal_1 * x47 - x48 * curvature_31, c12 * x3 / x26
        gap_19, x49 = x24 * log_factor_25, relative_variance * relative_variance_1
        skew_1 = c6 * (relative_variance_1 / x8 - x49 / x29 - x30 * relative_variance_1 / x33)
        x50 = x9 * relative_variance_1 + relative_variance * skew_1
        x51, x52 = c2 * x50, 4.0 * x37
        log_moment_1 = x51 / x35
        curvature_2 = 1.0 / (1.0002 + c1) * (x12 * log_moment_1 + x11 * log_moment_1) - skew_1
        x53 = x52 * curvature_2 / x15 - x38 * log_moment_1 / x39
        x54 = c11 * x53
        excess_1 = x54 / excess
        curvature_3 = curvature_2 / x16 - x36 * excess_1 / x42
        narrowing_1, x55 = curvature_3 / x20, (1.0002 + c1) * curvature_3
        log_variance_1 = c8 * (2.0 * log_moment_1 + (-(1.0002 + c1)) * narrowing_1 + x55 / x18)
        stretch_1 = x18 * log_variance_1 + x44 * curvature_3
        x56 = x20 * stretch_1 + stretch * curvature_3
        slope_1, c13 = 0.5 * x56 / slope, ((1.00001 - dated)**2)[n]
        x57, log_factor_24 = slope_1 - x46 * curvature_3, 0.5 * narrowing_15 - 0.5 * stretch_15 + normal * x47
        log_factor_2, next_log_S_24 = 0.5 * narrowing_1 - 0.5 * stretch_1 + normal * x57, log_S_9 + log_factor_24
        steering, gap_18 = log_factor_1**2 + log_factor_2**2 + c13 / step[n] * curvature_1**2, x24 * next_log_S_24
        x58, log_factor_4, x59, x60 = 2.0 * log_factor_1, -normal_1**2 * curvature_1, 2.0 * log_factor_2, steering**2
        log_factor_5, steering_21 = normal_1 * x57 - x48 * curvature_3, gap_18 / steering
        steering_2 = x58 * log_factor_4 + x59 * log_factor_5
        steering_22 = gap_19 / steering - gap_18 * steering_2 / x60
        push_26 = log_factor_1 * steering_22 + log_factor_4 * steering_21
        x61 = np.exp(2.0 * (2.0 - beta * 2.0) * log_S - ((rho**2 * nu**2 * step)[n] + 4.0 * log_V) - c14 * x1)
        x62 = c14 / step[n] * x61 / (x26 * x5) - c4 * x3 / x26
        relative_variance_16 = -c3 * x25 * x62
        x72 = x9 * relative_variance_16 + skew_15 * relative_variance_1 + relative_variance_15 * skew_1
        x63 = relative_variance_16 / x8 - relative_variance_15 * relative_variance_1 / x33
        x64 = 2.0 * relative_variance_15 * relative_variance_1 / x29
        x66 = x63 - relative_variance * relative_variance_16 / x29 - x64 - x30 * relative_variance_16 / x33
        x65, x67, x68, x69 = x28 * x32, 2.0 * relative_variance, x7 * (x28 * x6), 0.75 * relative_variance
        x71 = x66 + x27 * relative_variance_1 / x65 + x67 * relative_variance_15 * relative_variance_1 / x68
        x70, x73 = x6 * (x31**2 * x7), x35**2
        skew_16 = c6 * (x71 + x69 * relative_variance_15 * relative_variance_1 / x70)
        log_moment_16 = c2 * ((x72 + relative_variance * skew_16) / x35 - x34 * x50 / x73)
        x74 = x12 * log_moment_16 + 0.5 * log_moment_15 * log_moment_1 + x11 * log_moment_16
        curvature_32, x77, x78 = 1.0 / (1.0002 + c1) * x74 - skew_16, 6.0 * x14, x15**2
        x75, x79, x81 = x52 * curvature_32 / x15 - x38 * log_moment_16 / x39, 12.0 * x13, excess**2 * excess
        x76 = x75 - 8.0 * log_moment_15 * x37 * curvature_2 / x39
        x80 = x76 - 8.0 * curvature_30 * x37 * log_moment_1 / x39 + x77 * log_moment_15 * log_moment_1 / x78
        excess_16 = c11 * ((x80 + x79 * curvature_30 * curvature_2 / x15) / excess - x40 * x53 / x81)
        x82 = curvature_32 / x16 - x36 * excess_16 / x42 - 0.5 * excess_15 * curvature_2 / x42
        x83, x84, x85, x86 = 0.75 * curvature, x41**2 * x16, x20**2, x18**2
        curvature_33 = x82 - 0.5 * curvature_30 * excess_1 / x42 + x83 * excess_15 * excess_1 / x84
        narrowing_16 = curvature_33 / x20 - curvature_31 * curvature_3 / x85
        x87 = (1.0002 + c1) * (curvature_33 / x18 - x43 * curvature_3 / x86)
        log_variance_16 = c8 * (2.0 * log_moment_16 + (-(1.0002 + c1)) * narrowing_16 + x87)
        x88 = (1.0002 + c1) * (curvature_31 * log_variance_1 + log_variance * curvature_33)
        stretch_16, x90 = x18 * log_variance_16 + x88 + (1.0002 + c1) * log_variance_15 * curvature_3, slope**2 * slope
        x89 = x20 * stretch_16 + stretch_15 * curvature_3 + curvature_31 * stretch_1 + stretch * curvature_33
        slope_16, x91, x92 = 0.5 * x89 / slope - 0.25 * x45 * x56 / x90, 2.0 * (share - 1.0)[n] * log_variance_1, x23**2
        log_factor_26 = 0.5 * narrowing_16 - 0.5 * stretch_16 + normal * (slope_16 - x46 * curvature_33)
        gap_20, x93, relative_variance_3 = x24 * log_factor_26 - x91 * next_log_S_24 / x92, log_moment_1**2, c12 * x62
        x94 = relative_variance_1**2
        x95 = relative_variance_3 / x8 - x94 / x33 - 2.0 * x94 / x29 + relative_variance * x94 / x65
        x96 = x95 - relative_variance * relative_variance_3 / x29 + x67 * x94 / x68
        skew_3, x97 = c6 * (x96 - x30 * relative_variance_3 / x33 + x69 * x94 / x70), 2.0 * relative_variance_1
        x98 = (x9 * relative_variance_3 + relative_variance * skew_3 + x97 * skew_1) / x35 - c2 * x50**2 / x73
        log_moment_3 = c2 * x98
        curvature_6 = 1.0 / (1.0002 + c1) * (0.5 * x93 + x12 * log_moment_3 + x11 * log_moment_3) - skew_3
        x99 = x52 * curvature_6 / x15 - x38 * log_moment_3 / x39 + x77 * x93 / x78
        x100 = (x99 + x79 * curvature_2**2 / x15 - 16.0 * x37 * log_moment_1 * curvature_2 / x39) / excess
        excess_3, x102 = c11 * (x100 - c11 * x53**2 / x81), curvature_3**2
        x101 = curvature_6 / x16 - curvature_2 * excess_1 / x42 - x36 * excess_3 / x42
        curvature_7 = x101 + x83 * excess_1**2 / x84
        narrowing_3 = curvature_7 / x20 - x102 / x85
        x103 = (1.0002 + c1) * (curvature_7 / x18 - (1.0002 + c1) * x102 / x86)
        log_variance_3 = c8 * (2.0 * log_moment_3 + (-(1.0002 + c1)) * narrowing_3 + x103)
        x104 = (1.0002 + c1) * (curvature_3 * log_variance_1 + log_variance * curvature_7)
        stretch_3 = x18 * log_variance_3 + x104 + x55 * log_variance_1
        x105 = 0.5 * (x20 * stretch_3 + stretch * curvature_7 + 2.0 * curvature_3 * stretch_1) / slope
        slope_3 = x105 - 0.25 * x56**2 / x90
        log_factor_7 = 0.5 * narrowing_3 - 0.5 * stretch_3 + normal * (slope_3 - x46 * curvature_7)
        steering_4 = x58 * log_factor_5 + x59 * log_factor_7 + 2.0 * c13 / step[n] * curvature_1 * curvature_3
        steering_23, x106, push_24 = gap_20 / steering - gap_18 * steering_4 / x60, c3 * x19, log_factor_1 * steering_21
        push_27, x107 = log_factor_2 * steering_23 + steering_21 * log_factor_7, c3 * x1
        push_25, x109 = log_factor_2 * steering_21, (2.0 - beta * 2.0) * log_S_10 - 2.0 * log_V_8
        x108 = weight_6 - push_26 - push_27 + x106 * push_24 + x107 * push_25
        relative_variance_17 = -x4 * x109 / x26
        x110 = relative_variance_17 / x8 - relative_variance * relative_variance_17 / x29
        skew_17 = c6 * (x110 - x30 * relative_variance_17 / x33)
        x111 = x9 * relative_variance_17 + relative_variance * skew_17
        log_moment_17 = c2 * x111 / x35
        curvature_34 = 1.0 / (1.0002 + c1) * (x12 * log_moment_17 + x11 * log_moment_17) - skew_17
        x112 = x52 * curvature_34 / x15 - x38 * log_moment_17 / x39
        excess_17 = c11 * x112 / excess
        curvature_35 = curvature_34 / x16 - x36 * excess_17 / x42
        narrowing_17 = curvature_35 / x20
        x113 = 2.0 * log_moment_17 + (-(1.0002 + c1)) * narrowing_17 + (1.0002 + c1) * curvature_35 / x18
        log_variance_17 = c8 * x113
        stretch_17 = x18 * log_variance_17 + x44 * curvature_35
        x114 = x20 * stretch_17 + stretch * curvature_35
        slope_17 = 0.5 * x114 / slope
        x115 = slope_17 - x46 * curvature_35
        log_factor_28 = normal_1 * x115 - x48 * curvature_35
        gap_22, log_factor_27 = x24 * log_factor_28, 0.5 * narrowing_17 - 0.5 * stretch_17 + normal * x115
        next_log_S_27 = log_S_10 + log_factor_27
        gap_21, relative_variance_18 = x24 * next_log_S_27, -c3 * x62 * x109
        steering_25, steering_24 = gap_22 / steering - steering_2 * gap_21 / x60, gap_21 / steering
        push_30 = log_factor_1 * steering_25 + log_factor_4 * steering_24
        x120 = x9 * relative_variance_18 + relative_variance_1 * skew_17 + skew_1 * relative_variance_17
        x116 = relative_variance_18 / x8 - relative_variance_1 * relative_variance_17 / x33
        x117 = x116 - relative_variance * relative_variance_18 / x29 - x97 * relative_variance_17 / x29
        x118 = x117 - x30 * relative_variance_18 / x33 + x49 * relative_variance_17 / x65
        x119 = x118 + x67 * relative_variance_1 * relative_variance_17 / x68
        skew_18 = c6 * (x119 + x69 * relative_variance_1 * relative_variance_17 / x70)
        log_moment_18, x122 = c2 * ((x120 + relative_variance * skew_18) / x35 - x51 * x111 / x73), 8.0 * x37
        x121 = x12 * log_moment_18 + 0.5 * log_moment_1 * log_moment_17 + x11 * log_moment_18
        curvature_36 = 1.0 / (1.0002 + c1) * x121 - skew_18
        x123 = x52 * curvature_36 / x15 - x38 * log_moment_18 / x39 - x122 * curvature_2 * log_moment_17 / x39
        x124 = x123 - x122 * log_moment_1 * curvature_34 / x39 + x77 * log_moment_1 * log_moment_17 / x78
        excess_18 = c11 * ((x124 + x79 * curvature_2 * curvature_34 / x15) / excess - x54 * x112 / x81)
        x125 = curvature_36 / x16 - x36 * excess_18 / x42 - 0.5 * curvature_2 * excess_17 / x42
        curvature_37 = x125 - 0.5 * excess_1 * curvature_34 / x42 + x83 * excess_1 * excess_17 / x84
        narrowing_18 = curvature_37 / x20 - curvature_3 * curvature_35 / x85
        x126 = (1.0002 + c1) * (curvature_37 / x18 - x55 * curvature_35 / x86)
        log_variance_18 = c8 * (2.0 * log_moment_18 + (-(1.0002 + c1)) * narrowing_18 + x126)
        x127 = (1.0002 + c1) * (log_variance_1 * curvature_35 + log_variance * curvature_37)
        stretch_18 = x18 * log_variance_18 + x127 + x55 * log_variance_17
        x128 = x20 * stretch_18 + curvature_3 * stretch_17 + stretch_1 * curvature_35 + stretch * curvature_37
        slope_18 = 0.5 * x128 / slope - 0.25 * x56 * x114 / x90
        log_factor_29 = 0.5 * narrowing_18 - 0.5 * stretch_18 + normal * (slope_18 - x46 * curvature_37)
        gap_23, push_28 = x24 * log_factor_29 - x91 * next_log_S_27 / x92, log_factor_1 * steering_24
        steering_26, push_29 = gap_23 / steering - steering_4 * gap_21 / x60, log_factor_2 * steering_24
        push_31, x130 = log_factor_2 * steering_26 + log_factor_7 * steering_24, c4 * push_25
        x129 = weight_7 - push_30 - push_31 + x106 * push_28 + x107 * push_29
        next_log_V_7, relative_variance_25 = log_V_7 - x130 - nu * rho * push_24, -x4 * (x25 + x130) / x26
        x131 = relative_variance_25 / x8 - relative_variance * relative_variance_25 / x29
        skew_25 = c6 * (x131 - x30 * relative_variance_25 / x33)
        log_moment_25 = c2 * (x9 * relative_variance_25 + relative_variance * skew_25) / x35
        curvature_50 = 1.0 / (1.0002 + c1) * (x12 * log_moment_25 + x11 * log_moment_25) - skew_25
        excess_25 = c11 * (x52 * curvature_50 / x15 - x38 * log_moment_25 / x39) / excess
        curvature_51 = curvature_50 / x16 - x36 * excess_25 / x42
        narrowing_25 = curvature_51 / x20
        x132 = 2.0 * log_moment_25 + (-(1.0002 + c1)) * narrowing_25 + (1.0002 + c1) * curvature_51 / x18
        log_variance_25, normal_8 = c8 * x132, -c9 * push_24
        stretch_25 = x18 * log_variance_25 + x44 * curvature_51
        slope_25 = 0.5 * (x20 * stretch_25 + stretch * curvature_51) / slope
        x133 = normal * (slope_25 - (x21 * normal_8 + x46 * curvature_51))
        log_factor_36, x134 = 0.5 * narrowing_25 - 0.5 * stretch_25 + x22 * normal_8 + x133, c4 * push_29
        next_log_S_36, next_log_V_8 = log_S_9 + log_factor_36, log_V_8 - x134 - nu * rho * push_28
        relative_variance_26 = -x4 * (x109 + x134) / x26
        x135 = relative_variance_26 / x8 - relative_variance * relative_variance_26 / x29
        skew_26 = c6 * (x135 - x30 * relative_variance_26 / x33)
        log_moment_26 = c2 * (x9 * relative_variance_26 + relative_variance * skew_26) / x35
        curvature_52 = 1.0 / (1.0002 + c1) * (x12 * log_moment_26 + x11 * log_moment_26) - skew_26
        excess_26 = c11 * (x52 * curvature_52 / x15 - x38 * log_moment_26 / x39) / excess
        curvature_53 = curvature_52 / x16 - x36 * excess_26 / x42
        narrowing_26 = curvature_53 / x20
        x136 = 2.0 * log_moment_26 + (-(1.0002 + c1)) * narrowing_26 + (1.0002 + c1) * curvature_53 / x18
        log_variance_26, normal_9 = c8 * x136, -c9 * push_28
        stretch_26 = x18 * log_variance_26 + x44 * curvature_53
        slope_26 = 0.5 * (x20 * stretch_26 + stretch * curvature_53) / slope
        x137 = normal * (slope_26 - (x21 * normal_9 + x46 * curvature_53))
        log_factor_37 = 0.5 * narrowing_26 - 0.5 * stretch_26 + x22 * normal_9 + x137
        next_log_S_37 = log_S_10 + log_factor_37
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, log_V, weight_6, weight_7 = next_log_S, next_log_V, x108, x129
        log_V_7, log_S_9, log_V_8, log_S_10 = next_log_V_7, next_log_S_36, next_log_V_8, next_log_S_37
    log_S_at_dates = stacked(log_S_at_dates)
    c15, edge_slope_0 = np.heaviside(1.0 - beta, 0.0), 16.0 - beta * 16.0
    c16 = 0.125 * np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, beta * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_1 = 8.0 * np.log(c16) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - 800.0 * c15 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x138 = np.exp(-t[-1] * rate) * np.maximum(S[-1] - K, 0.0)
    yield "price", x138
    c17 = c15 + np.heaviside(-nu * rho, 1.0) * np.heaviside(1.0 - beta, 1.0) * np.heaviside(beta - 1.0, 1.0)
    yield "martingale.0", c17 * (1.0 / spot * np.exp(log_S) - 1.0)
    yield "delta", x138 * weight_6
    yield "vega", x138 * weight_7

def weight_2(K, beta, nu, rate, rho, spot, volatility, t, size_l, step, dated, mean_step, shocks, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c5, c17 = np.maximum(1.0 - beta, 0.0), nu * np.sqrt(1.0 - rho**2), nu * 2.0 * np.sqrt(1.0 - rho**2)
    c2, c3 = 1.0 / (1.0002 + 2.0 * c1), 0.5 * (1.0002 + 2.0 * c1) * (2.0 * c1 + 0.0002)
    c9, c18 = 1.0 / ((1.0002 + 2.0 * c1) * (2.0 * c1 + 0.0002)), np.heaviside(1.0 - beta, 0.0)
    log_S, log_V, weight1, log_S_2 = np.log(spot), np.log(volatility), 0.0, 1.0 / spot
    weight_1, log_S_4, log_V_1, log_V_2 = 0.0, 0.0, 0.0, 1.0 / volatility
    log_S_at_dates = []
    for n in range(size_l):
        c4, x1 = 1.0 / step[n], shocks[1][n]
        x2 = c5 * x1
        x3 = np.exp((2.0 - beta * 2.0) * log_S - ((0.5 * rho**2 * nu**2 * step)[n] + 2.0 * log_V) - x2)
        x4, c6 = c4 * x3, np.sqrt(step)[n]
        x5 = 0.0033333333333333335 + x4
        relative_variance = 1.0 / x5
        c7 = nu * rho * c6 / np.sqrt(1.0 + 0.5 * rho**2 * nu**2 * (1.0002 + 2.0 * c1)**2 * step)[n]
        x6, x7 = 1.0 + relative_variance, np.sqrt(1e-08 + relative_variance)
        x8 = x6 * x7
        skew = c7 * relative_variance / x8
        x9 = 1.0 + skew
        x10 = c3 * relative_variance * x9
        log_moment = np.log1p(x10)
        x11, c8 = 0.25 * log_moment, (dated**2)[n]
        x12 = 1.0 + x11
        curvature, x15 = c2 * log_moment * x12 - skew, log_moment**2
        x13 = curvature**2
        x14 = x13**2
        excess = np.sqrt(1.0 + (1.0002 + 2.0 * c1)**2 * 600.25 * (2.0 * c1 + 0.0002)**2 * c8 * x14 / x15)
        x16 = np.sqrt(excess)
        curvature_1 = curvature / x16
        narrowing, x17, c10, x19 = np.log1p(curvature_1), (1.0002 + 2.0 * c1) * curvature_1, 1.0 / c6, shocks[0][n]
        x18, log_variance = 1.0 + x17, c9 * (2.0 * log_moment - (1.0002 + 2.0 * c1) * narrowing + np.log1p(x17))
        stretch, normal, x20, x21 = x18 * log_variance, c10 * x19, 1.0 + curvature_1, 0.5 * curvature_1
        slope = np.sqrt(stretch * x20)
        x22, next_log_V = slope - x21 * normal, log_V - (0.5 * nu**2 * step)[n] + x2 + nu * rho * x19
        log_factor, normal_1 = 0.5 * narrowing - 0.5 * stretch + normal * x22, (1.0 / np.sqrt(step))[n]
        next_log_S, c11, c12, x23 = log_S + log_factor, 0.5 * normal_1, (step**2)[n], log_variance**2
        log_factor_1, c13 = normal_1 * x22 - c11 * curvature_1 * normal, (t[-1] * c1**2)**2 / c12
        x24, x25, x28, x29 = c13 * x23, 2.0 * log_variance, (2.0 - beta * 2.0) * log_S_2 - 2.0 * log_V_1, x5**2
        x26, relative_variance_2, x31, x34 = (nu**2 * 4.0 * step)[n] + x25, -x4 * x28 / x29, x6**2, x7**2
        x27, x30, x32, x33 = x24 * x26, relative_variance * relative_variance_2, x7 * x31, 0.5 * relative_variance
        x35 = x34 * x7
        x36, x38 = x6 * x35, 1.0 + x10
        skew_2 = c7 * (relative_variance_2 / x8 - x30 / x32 - x33 * relative_variance_2 / x36)
        x37 = c3 * (x9 * relative_variance_2 + relative_variance * skew_2)
        log_moment_2, x39, x40, x41 = x37 / x38, 0.5 * curvature, x13 * curvature, 2.0 * x14
        curvature_4, x42 = c2 * (x12 * log_moment_2 + x11 * log_moment_2) - skew_2, x15 * log_moment
        c14 = (1.0002 + 2.0 * c1)**2 * (2.0 * c1 + 0.0002)**2 * 300.125 * c8
        x43 = c14 * (4.0 * curvature_4 * x40 / x15 - x41 * log_moment_2 / x42)
        excess_2, x44 = x43 / excess, x16**2
        x45 = x44 * x16
        curvature_5, x47 = curvature_4 / x16 - x39 * excess_2 / x45, (1.0002 + 2.0 * c1) * log_variance
        narrowing_2, x46 = curvature_5 / x20, (1.0002 + 2.0 * c1) * curvature_5
        log_variance_2 = c9 * (2.0 * log_moment_2 + (-(1.0002 + 2.0 * c1)) * narrowing_2 + x46 / x18)
        stretch_2, x49 = x18 * log_variance_2 + x47 * curvature_5, 0.5 * normal
        x48, x51 = x20 * stretch_2 + stretch * curvature_5, c11 * normal
        slope_2, x52 = 0.5 * x48 / slope, 1.0 + x24
        x50, x53, c15 = slope_2 - x49 * curvature_5, 1.0 + x27 / x52, c5 / step[n]
        log_factor_6, x54, relative_variance_1 = normal_1 * x50 - x51 * curvature_5, x52 * x53, c15 * x3 / x29
        gap_1, x55 = x27 * log_factor_6 / x54, relative_variance * relative_variance_1
        skew_1 = c7 * (relative_variance_1 / x8 - x55 / x32 - x33 * relative_variance_1 / x36)
        x56 = x9 * relative_variance_1 + relative_variance * skew_1
        x57, x58 = c3 * x56, 4.0 * x40
        log_moment_1 = x57 / x38
        curvature_2 = c2 * (x12 * log_moment_1 + x11 * log_moment_1) - skew_1
        x59 = x58 * curvature_2 / x15 - x41 * log_moment_1 / x42
        x60 = c14 * x59
        excess_1 = x60 / excess
        curvature_3 = curvature_2 / x16 - x39 * excess_1 / x45
        narrowing_1, x61 = curvature_3 / x20, (1.0002 + 2.0 * c1) * curvature_3
        log_variance_1 = c9 * (2.0 * log_moment_1 + (-(1.0002 + 2.0 * c1)) * narrowing_1 + x61 / x18)
        stretch_1 = x18 * log_variance_1 + x47 * curvature_3
        x62 = x20 * stretch_1 + stretch * curvature_3
        slope_1, c16 = 0.5 * x62 / slope, ((1.00001 - dated)**2)[n]
        x63, log_factor_3 = slope_1 - x49 * curvature_3, 0.5 * narrowing_2 - 0.5 * stretch_2 + normal * x50
        log_factor_2, next_log_S_3 = 0.5 * narrowing_1 - 0.5 * stretch_1 + normal * x63, log_S_2 + log_factor_3
        steering, x64 = log_factor_1**2 + log_factor_2**2 + c16 / step[n] * curvature_1**2, x27 * next_log_S_3
        gap, x65, log_factor_4, x66 = x64 / x54, 2.0 * log_factor_1, -normal_1**2 * curvature_1, 2.0 * log_factor_2
        log_factor_5, x67, steering_1 = normal_1 * x63 - x51 * curvature_3, steering**2, gap / steering
        steering_2, x68 = x65 * log_factor_4 + x66 * log_factor_5, x23 * x26
        steering_3 = gap_1 / steering - gap * steering_2 / x67
        push_2 = log_factor_1 * steering_3 + log_factor_4 * steering_1
        x69 = np.exp(2.0 * (2.0 - beta * 2.0) * log_S - ((rho**2 * nu**2 * step)[n] + 4.0 * log_V) - c17 * x1)
        x70 = c17 / step[n] * x69 / (x29 * x5) - c5 * x3 / x29
        relative_variance_4 = -c4 * x28 * x70
        x80 = x9 * relative_variance_4 + skew_2 * relative_variance_1 + relative_variance_2 * skew_1
        x71 = relative_variance_4 / x8 - relative_variance_2 * relative_variance_1 / x36
        x72 = 2.0 * relative_variance_2 * relative_variance_1 / x32
        x74 = x71 - relative_variance * relative_variance_4 / x32 - x72 - x33 * relative_variance_4 / x36
        x73, x75, x76, x77 = x31 * x35, 2.0 * relative_variance, x7 * (x31 * x6), 0.75 * relative_variance
        x79 = x74 + x30 * relative_variance_1 / x73 + x75 * relative_variance_2 * relative_variance_1 / x76
        x78, x81 = x6 * (x34**2 * x7), x38**2
        skew_4 = c7 * (x79 + x77 * relative_variance_2 * relative_variance_1 / x78)
        log_moment_4 = c3 * ((x80 + relative_variance * skew_4) / x38 - x37 * x56 / x81)
        curvature_8 = c2 * (x12 * log_moment_4 + 0.5 * log_moment_2 * log_moment_1 + x11 * log_moment_4) - skew_4
        x82, x84, x85, x86 = x58 * curvature_8 / x15 - x41 * log_moment_4 / x42, 6.0 * x14, x15**2, 12.0 * x13
        x83, x88 = x82 - 8.0 * log_moment_2 * x40 * curvature_2 / x42, excess**2 * excess
        x87 = x83 - 8.0 * curvature_4 * x40 * log_moment_1 / x42 + x84 * log_moment_2 * log_moment_1 / x85
        excess_4 = c14 * ((x87 + x86 * curvature_4 * curvature_2 / x15) / excess - x43 * x59 / x88)
        x89 = curvature_8 / x16 - x39 * excess_4 / x45 - 0.5 * excess_2 * curvature_2 / x45
        x90, x91, x92, x93 = 0.75 * curvature, x44**2 * x16, x20**2, x18**2
        curvature_9 = x89 - 0.5 * curvature_4 * excess_1 / x45 + x90 * excess_2 * excess_1 / x91
        narrowing_4 = curvature_9 / x20 - curvature_5 * curvature_3 / x92
        x94 = (1.0002 + 2.0 * c1) * (curvature_9 / x18 - x46 * curvature_3 / x93)
        log_variance_4 = c9 * (2.0 * log_moment_4 + (-(1.0002 + 2.0 * c1)) * narrowing_4 + x94)
        x95 = (1.0002 + 2.0 * c1) * (curvature_5 * log_variance_1 + log_variance * curvature_9)
        stretch_4 = x18 * log_variance_4 + x95 + (1.0002 + 2.0 * c1) * log_variance_2 * curvature_3
        x96 = x20 * stretch_4 + stretch_2 * curvature_3 + curvature_5 * stretch_1 + stretch * curvature_9
        x97, x98, x99 = slope**2 * slope, 2.0 * x23 * log_variance_1, x25 * x26 * log_variance_1
        slope_4 = 0.5 * x96 / slope - 0.25 * x48 * x62 / x97
        log_factor_8 = 0.5 * narrowing_4 - 0.5 * stretch_4 + normal * (slope_4 - x49 * curvature_9)
        x106 = x68 * log_factor_8 / x54 + x98 * next_log_S_3 / x54 + x99 * next_log_S_3 / x54
        x100 = 2.0 * (t[-1] * c1**2)**2 / c12 * x26 * log_variance_1
        x101, x103, x105 = x23 * log_variance, x52**2, x52 * x53**2
        x102, x107, x108, relative_variance_3 = x100 * x101, x53 * x103, log_moment_1**2, c15 * x70
        x104, x109 = x98 / x52 + x99 / x52 - x102 / x103, relative_variance_1**2
        gap_2 = c13 * (x106 - x64 * x104 / x105 - x100 * next_log_S_3 * x101 / x107)
        x110 = relative_variance_3 / x8 - x109 / x36 - 2.0 * x109 / x32 + relative_variance * x109 / x73
        x111 = x110 - relative_variance * relative_variance_3 / x32 + x75 * x109 / x76
        skew_3, x112 = c7 * (x111 - x33 * relative_variance_3 / x36 + x77 * x109 / x78), 2.0 * relative_variance_1
        x113 = (x9 * relative_variance_3 + relative_variance * skew_3 + x112 * skew_1) / x38
        log_moment_3 = c3 * (x113 - c3 * x56**2 / x81)
        curvature_6 = c2 * (0.5 * x108 + x12 * log_moment_3 + x11 * log_moment_3) - skew_3
        x114 = x58 * curvature_6 / x15 - x41 * log_moment_3 / x42 + x84 * x108 / x85
        x115 = (x114 + x86 * curvature_2**2 / x15 - 16.0 * x40 * log_moment_1 * curvature_2 / x42) / excess
        excess_3, x117 = c14 * (x115 - c14 * x59**2 / x88), curvature_3**2
        x116 = curvature_6 / x16 - curvature_2 * excess_1 / x45 - x39 * excess_3 / x45
        curvature_7 = x116 + x90 * excess_1**2 / x91
        narrowing_3 = curvature_7 / x20 - x117 / x92
        x118 = (1.0002 + 2.0 * c1) * (curvature_7 / x18 - (1.0002 + 2.0 * c1) * x117 / x93)
        log_variance_3 = c9 * (2.0 * log_moment_3 + (-(1.0002 + 2.0 * c1)) * narrowing_3 + x118)
        x119 = (1.0002 + 2.0 * c1) * (curvature_3 * log_variance_1 + log_variance * curvature_7)
        stretch_3 = x18 * log_variance_3 + x119 + x61 * log_variance_1
        x120 = 0.5 * (x20 * stretch_3 + stretch * curvature_7 + 2.0 * curvature_3 * stretch_1) / slope
        slope_3 = x120 - 0.25 * x62**2 / x97
        log_factor_7 = 0.5 * narrowing_3 - 0.5 * stretch_3 + normal * (slope_3 - x49 * curvature_7)
        steering_4 = x65 * log_factor_5 + x66 * log_factor_7 + 2.0 * c16 / step[n] * curvature_1 * curvature_3
        steering_5, x121, push = gap_2 / steering - gap * steering_4 / x67, c4 * x19, log_factor_1 * steering_1
        push_3, x122, push_1 = log_factor_2 * steering_5 + steering_1 * log_factor_7, c4 * x1, log_factor_2 * steering_1
        x123 = weight1 - push_2 - push_3 + x121 * push + x122 * push_1
        x124 = c5 * push_1
        relative_variance_19 = -x4 * (x28 + x124) / x29
        x125 = relative_variance_19 / x8 - relative_variance * relative_variance_19 / x32
        skew_19 = c7 * (x125 - x33 * relative_variance_19 / x36)
        log_moment_19 = c3 * (x9 * relative_variance_19 + relative_variance * skew_19) / x38
        curvature_38 = c2 * (x12 * log_moment_19 + x11 * log_moment_19) - skew_19
        excess_19 = c14 * (x58 * curvature_38 / x15 - x41 * log_moment_19 / x42) / excess
        curvature_39 = curvature_38 / x16 - x39 * excess_19 / x45
        narrowing_19 = curvature_39 / x20
        x126 = 2.0 * log_moment_19 + (-(1.0002 + 2.0 * c1)) * narrowing_19
        log_variance_19, normal_2 = c9 * (x126 + (1.0002 + 2.0 * c1) * curvature_39 / x18), -c10 * push
        stretch_19 = x18 * log_variance_19 + x47 * curvature_39
        slope_19 = 0.5 * (x20 * stretch_19 + stretch * curvature_39) / slope
        x127 = normal * (slope_19 - (x21 * normal_2 + x49 * curvature_39))
        log_factor_30 = 0.5 * narrowing_19 - 0.5 * stretch_19 + x22 * normal_2 + x127
        next_log_S_30, x128 = log_S_2 + log_factor_30, (2.0 - beta * 2.0) * log_S_4 - 2.0 * log_V_2
        relative_variance_5 = -x4 * x128 / x29
        x129 = relative_variance_5 / x8 - relative_variance * relative_variance_5 / x32
        skew_5 = c7 * (x129 - x33 * relative_variance_5 / x36)
        x130 = x9 * relative_variance_5 + relative_variance * skew_5
        log_moment_5 = c3 * x130 / x38
        curvature_10 = c2 * (x12 * log_moment_5 + x11 * log_moment_5) - skew_5
        x131 = x58 * curvature_10 / x15 - x41 * log_moment_5 / x42
        excess_5 = c14 * x131 / excess
        curvature_11 = curvature_10 / x16 - x39 * excess_5 / x45
        narrowing_5 = curvature_11 / x20
        x132 = 2.0 * log_moment_5 + (-(1.0002 + 2.0 * c1)) * narrowing_5
        log_variance_5 = c9 * (x132 + (1.0002 + 2.0 * c1) * curvature_11 / x18)
        stretch_5 = x18 * log_variance_5 + x47 * curvature_11
        x133 = x20 * stretch_5 + stretch * curvature_11
        slope_5 = 0.5 * x133 / slope
        x134 = slope_5 - x49 * curvature_11
        log_factor_10 = normal_1 * x134 - x51 * curvature_11
        gap_4, log_factor_9 = x27 * log_factor_10 / x54, 0.5 * narrowing_5 - 0.5 * stretch_5 + normal * x134
        next_log_S_9 = log_S_4 + log_factor_9
        gap_3, relative_variance_6 = x27 * next_log_S_9 / x54, -c4 * x70 * x128
        steering_7, steering_6 = gap_4 / steering - steering_2 * gap_3 / x67, gap_3 / steering
        push_6 = log_factor_1 * steering_7 + log_factor_4 * steering_6
        x139 = x9 * relative_variance_6 + relative_variance_1 * skew_5 + skew_1 * relative_variance_5
        x135 = relative_variance_6 / x8 - relative_variance_1 * relative_variance_5 / x36
        x136 = x135 - relative_variance * relative_variance_6 / x32 - x112 * relative_variance_5 / x32
        x137 = x136 - x33 * relative_variance_6 / x36 + x55 * relative_variance_5 / x73
        x138 = x137 + x75 * relative_variance_1 * relative_variance_5 / x76
        skew_6, x140 = c7 * (x138 + x77 * relative_variance_1 * relative_variance_5 / x78), 8.0 * x40
        log_moment_6 = c3 * ((x139 + relative_variance * skew_6) / x38 - x57 * x130 / x81)
        curvature_12 = c2 * (x12 * log_moment_6 + 0.5 * log_moment_1 * log_moment_5 + x11 * log_moment_6) - skew_6
        x141 = x58 * curvature_12 / x15 - x41 * log_moment_6 / x42 - x140 * log_moment_1 * curvature_10 / x42
        x142 = x141 - x140 * curvature_2 * log_moment_5 / x42 + x84 * log_moment_1 * log_moment_5 / x85
        excess_6 = c14 * ((x142 + x86 * curvature_2 * curvature_10 / x15) / excess - x60 * x131 / x88)
        x143 = curvature_12 / x16 - x39 * excess_6 / x45 - 0.5 * excess_1 * curvature_10 / x45
        curvature_13 = x143 - 0.5 * curvature_2 * excess_5 / x45 + x90 * excess_1 * excess_5 / x91
        narrowing_6 = curvature_13 / x20 - curvature_3 * curvature_11 / x92
        x144 = (1.0002 + 2.0 * c1) * (curvature_13 / x18 - x61 * curvature_11 / x93)
        log_variance_6 = c9 * (2.0 * log_moment_6 + (-(1.0002 + 2.0 * c1)) * narrowing_6 + x144)
        x145 = (1.0002 + 2.0 * c1) * (log_variance_1 * curvature_11 + log_variance * curvature_13)
        stretch_6 = x18 * log_variance_6 + x145 + x61 * log_variance_5
        x146 = x20 * stretch_6 + stretch_1 * curvature_11 + stretch * curvature_13 + curvature_3 * stretch_5
        slope_6 = 0.5 * x146 / slope - 0.25 * x62 * x133 / x97
        log_factor_11 = 0.5 * narrowing_6 - 0.5 * stretch_6 + normal * (slope_6 - x49 * curvature_13)
        x147 = x68 * log_factor_11 / x54 + x98 * next_log_S_9 / x54 + x99 * next_log_S_9 / x54
        gap_5 = c13 * (x147 - x27 * x104 * next_log_S_9 / x105 - x102 * next_log_S_9 / x107)
        steering_8, push_4 = gap_5 / steering - steering_4 * gap_3 / x67, log_factor_1 * steering_6
        push_7, push_5 = log_factor_2 * steering_8 + log_factor_7 * steering_6, log_factor_2 * steering_6
        x148 = weight_1 - push_6 - push_7 + x121 * push_4 + x122 * push_5
        x149 = c5 * push_5
        relative_variance_20 = -x4 * (x128 + x149) / x29
        x150 = relative_variance_20 / x8 - relative_variance * relative_variance_20 / x32
        skew_20 = c7 * (x150 - x33 * relative_variance_20 / x36)
        log_moment_20 = c3 * (x9 * relative_variance_20 + relative_variance * skew_20) / x38
        curvature_40 = c2 * (x12 * log_moment_20 + x11 * log_moment_20) - skew_20
        excess_20 = c14 * (x58 * curvature_40 / x15 - x41 * log_moment_20 / x42) / excess
        curvature_41 = curvature_40 / x16 - x39 * excess_20 / x45
        narrowing_20 = curvature_41 / x20
        x151 = 2.0 * log_moment_20 + (-(1.0002 + 2.0 * c1)) * narrowing_20
        log_variance_20, normal_3 = c9 * (x151 + (1.0002 + 2.0 * c1) * curvature_41 / x18), -c10 * push_4
        stretch_20 = x18 * log_variance_20 + x47 * curvature_41
        slope_20 = 0.5 * (x20 * stretch_20 + stretch * curvature_41) / slope
        x152 = normal * (slope_20 - (x21 * normal_3 + x49 * curvature_41))
        log_factor_31 = 0.5 * narrowing_20 - 0.5 * stretch_20 + x22 * normal_3 + x152
        next_log_S_31, next_log_V_1 = log_S_4 + log_factor_31, log_V_1 - x124 - nu * rho * push
        next_log_V_2 = log_V_2 - x149 - nu * rho * push_4
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, log_V, weight1, log_S_2 = next_log_S, next_log_V, x123, next_log_S_30
        weight_1, log_S_4, log_V_1, log_V_2 = x148, next_log_S_31, next_log_V_1, next_log_V_2
    log_S_at_dates = stacked(log_S_at_dates)
    depth_2, edge_slope_0 = 800.0 * c18, 16.0 - beta * 16.0
    c19 = 0.125 * np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, beta * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_1 = 8.0 * np.log(c19) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x153, x155 = S[-1] - K, edge_1 - edge_slope_0 * log_S
    x154, x156, x157 = np.exp(-t[-1] * rate) * np.maximum(x153, 0.0), phi(x155), np.heaviside(x153, 0.0)
    x158 = np.exp(log_S - depth_2 * ndtr(x155))
    x159 = np.exp(-t[-1] * rate) * (log_S_2 + depth_2 * edge_slope_0 * log_S_2 * x156) * x157 * x158
    yield "delta", x154 * weight1 + x159
    c20 = c18 + np.heaviside(-nu * rho, 1.0) * np.heaviside(1.0 - beta, 1.0) * np.heaviside(beta - 1.0, 1.0)
    yield "martingale.0", c20 * (1.0 / spot * np.exp(log_S) - 1.0)
    x160 = np.exp(-t[-1] * rate) * x157 * x158 * (log_S_4 + depth_2 * edge_slope_0 * x156 * log_S_4)
    yield "vega", x154 * weight_1 + x160

def to_bump(K, beta, nu, rate, rho, spot, volatility, t, size_l, step, dated, mean_step, shocks, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    c1, depth_2 = 2.0 * np.maximum(1.0 - beta, 0.0), 800.0 * np.heaviside(1.0 - beta, 0.0)
    log_S, log_V, log_S_at_dates = np.log(spot), np.log(volatility), []
    for n in range(size_l):
        x1, c2 = nu * np.sqrt(1.0 - rho**2) * shocks[1][n], np.sqrt(step)[n]
        x2 = np.exp((2.0 - beta * 2.0) * log_S - ((0.5 * rho**2 * nu**2 * step)[n] + 2.0 * log_V) - x1)
        relative_variance = 1.0 / (0.0033333333333333335 + 1.0 / step[n] * x2)
        c3 = nu * rho * c2 / np.sqrt(1.0 + 0.5 * rho**2 * nu**2 * (1.0002 + c1)**2 * step)[n]
        skew = c3 * relative_variance / ((1.0 + relative_variance) * np.sqrt(1e-08 + relative_variance))
        log_moment = np.log1p(0.5 * (1.0002 + c1) * (c1 + 0.0002) * relative_variance * (1.0 + skew))
        curvature = 1.0 / (1.0002 + c1) * log_moment * (1.0 + 0.25 * log_moment) - skew
        x3 = (1.0002 + c1)**2 * 600.25 * (c1 + 0.0002)**2 * (dated**2)[n] * (curvature**2)**2 / log_moment**2
        excess = np.sqrt(1.0 + x3)
        curvature_1 = curvature / np.sqrt(excess)
        narrowing, x4 = np.log1p(curvature_1), (1.0002 + c1) * curvature_1
        x5 = 2.0 * log_moment - (1.0002 + c1) * narrowing + np.log1p(x4)
        log_variance, x6 = 1.0 / ((1.0002 + c1) * (c1 + 0.0002)) * x5, shocks[0][n]
        stretch, normal = (1.0 + x4) * log_variance, 1.0 / c2 * x6
        slope, next_log_V = np.sqrt(stretch * (1.0 + curvature_1)), log_V - (0.5 * nu**2 * step)[n] + x1 + nu * rho * x6
        log_factor = 0.5 * narrowing - 0.5 * stretch + normal * (slope - 0.5 * curvature_1 * normal)
        next_log_S = log_S + log_factor
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, log_V = next_log_S, next_log_V
    log_S_at_dates = stacked(log_S_at_dates)
    c4 = 0.125 * np.minimum(0.25, (1e-06 / t[-1] + np.power(spot, beta * 2.0 - 2.0) * volatility**2) * mean_step)
    edge_slope_0 = 16.0 - beta * 16.0
    edge_1 = 8.0 * np.log(c4) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    yield "price", np.exp(-t[-1] * rate) * np.maximum(S[-1] - K, 0.0)

def conditions(beta, nu, rho, spot, volatility, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    yield "0", volatility**2
    yield "1", 1e+300 - np.abs(volatility * np.power(np.maximum(spot, 0.0), beta))
    yield "2", 1e+300 - np.abs(volatility * nu * rho)
    yield "3", 1e+300 - np.abs(volatility * nu * np.sqrt(1.0 - rho**2))
    yield "4", spot
    yield "5", volatility

def probe(K, beta, nu, rate, rho, spot, volatility, t, size_l, step, dated, mean_step, shocks, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    c1, depth_2 = 2.0 * np.maximum(1.0 - beta, 0.0), 800.0 * np.heaviside(1.0 - beta, 0.0)
    log_S, log_V, log_S_at_dates = np.log(spot), np.log(volatility), []
    for n in range(size_l):
        x1, c2 = nu * np.sqrt(1.0 - rho**2) * shocks[1][n], np.sqrt(step)[n]
        x2 = np.exp((2.0 - beta * 2.0) * log_S - ((0.5 * rho**2 * nu**2 * step)[n] + 2.0 * log_V) - x1)
        relative_variance = 1.0 / (0.0033333333333333335 + 1.0 / step[n] * x2)
        c3 = nu * rho * c2 / np.sqrt(1.0 + 0.5 * rho**2 * nu**2 * (1.0002 + c1)**2 * step)[n]
        skew = c3 * relative_variance / ((1.0 + relative_variance) * np.sqrt(1e-08 + relative_variance))
        log_moment = np.log1p(0.5 * (1.0002 + c1) * (c1 + 0.0002) * relative_variance * (1.0 + skew))
        curvature = 1.0 / (1.0002 + c1) * log_moment * (1.0 + 0.25 * log_moment) - skew
        x3 = (1.0002 + c1)**2 * 600.25 * (c1 + 0.0002)**2 * (dated**2)[n] * (curvature**2)**2 / log_moment**2
        excess = np.sqrt(1.0 + x3)
        curvature_1 = curvature / np.sqrt(excess)
        narrowing, x4 = np.log1p(curvature_1), (1.0002 + c1) * curvature_1
        x5 = 2.0 * log_moment - (1.0002 + c1) * narrowing + np.log1p(x4)
        log_variance, x6 = 1.0 / ((1.0002 + c1) * (c1 + 0.0002)) * x5, shocks[0][n]
        stretch, normal = (1.0 + x4) * log_variance, 1.0 / c2 * x6
        slope, next_log_V = np.sqrt(stretch * (1.0 + curvature_1)), log_V - (0.5 * nu**2 * step)[n] + x1 + nu * rho * x6
        log_factor = 0.5 * narrowing - 0.5 * stretch + normal * (slope - 0.5 * curvature_1 * normal)
        next_log_S = log_S + log_factor
        if dated[n]:
            log_S_at_dates.append(next_log_S)
        log_S, log_V = next_log_S, next_log_V
    log_S_at_dates = stacked(log_S_at_dates)
    c4 = 1e-06 / t[-1] + np.power(spot, beta * 2.0 - 2.0) * volatility**2
    edge_slope_0 = 16.0 - beta * 16.0
    edge_1 = 8.0 * np.log(0.125 * np.minimum(0.25, c4 * mean_step)) + edge_slope_0 * np.log(spot)
    S = np.exp(log_S_at_dates - depth_2 * ndtr(edge_1 - edge_slope_0 * log_S_at_dates))
    x7 = S[-1] - K
    yield "payoff", np.exp(-t[-1] * rate) * np.maximum(x7, 0.0)
    yield "spread", x7
    yield "boundary", K - S[-1]
    c5 = 1.0 / (c1 + 0.00048828125)
    c6 = spot * np.power(0.125 * np.minimum(0.25, t[-1] * c4 * 0.00048828125), c5) - K
    yield "hidden", (spot * np.power(0.125 * np.minimum(0.25, 2.0 * c4 * mean_step), c5) - K) * c6

def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327

STAMP = {"format": 2, "model": "c53ab994997e57af", "contract": "f8274394ade1f9bb", "greeks": ["price", "delta", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"], "backend": "numpy",
    "derived": "6f556c11d20e33c0"}
MANIFEST = {"greeks": {"price": "", "delta": "", "vega": ""},
    "inputs": {"K": "", "beta": "", "nu": "", "rate": "", "rho": "", "spot": "", "volatility": "", "t": "j",
        "size_l": ["", "size", "l"], "step": "l", "share": "l", "dated": "l", "mean_step": "", "width_delta": ["",
        "width", "delta"], "width_vega": ["", "width", "vega"], "spread_0": ["", "spread", "0"], "shocks": "dl"},
    "randomness": {"maturity": True, "drivers": 2, "order": 2.0},
    "kernels": [{"function": "pathwise", "method": "pathwise", "conditions": {"price": [], "delta": [], "vega": []},
        "costs": {"price": {"": 3, "j": 25, "l*": 85}, "delta": {"": 47, "j": 25, "l*": 680}, "vega": {"": 47, "j": 25,
        "l*": 676}}, "jumps": ["delta", "vega"], "martingales": {"price": ["martingale.0"], "delta": ["martingale.0",
        "martingale.1", "martingale.2"], "vega": ["martingale.0", "martingale.3", "martingale.4"]}},
        {"function": "localized_benhamou", "method": "localized", "conditions": {"price": [], "delta": [0],
            "vega": [0]}, "costs": {"price": {"": 3, "j": 25, "l*": 85}, "delta": {"": 53, "j": 25, "l*": 976},
            "vega": {"": 53, "j": 25, "l*": 959}}, "jumps": ["delta", "vega"], "needs": {"ramp": "benhamou"},
            "weighted": True, "widths": True, "martingales": {"price": ["martingale.0"], "delta": ["martingale.0"],
            "vega": ["martingale.0"]}},
        {"function": "localized_benhamou_2", "method": "localized", "conditions": {"delta": [], "vega": []},
            "costs": {"delta": {"": 53, "j": 25, "l*": 680}, "vega": {"": 53, "j": 25, "l*": 676}}, "jumps": ["delta",
            "vega"], "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True,
            "martingales": {"delta": ["martingale.0"], "vega": ["martingale.0"]}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [0], "vega": [0]},
            "costs": {"price": {"": 3, "j": 25, "l*": 85}, "delta": {"": 71, "j": 25, "l*": 976}, "vega": {"": 70,
            "j": 25, "l*": 959}}, "jumps": ["delta", "vega"], "weighted": True, "widths": True,
            "martingales": {"price": ["martingale.0"], "delta": ["martingale.0"], "vega": ["martingale.0"]}},
        {"function": "localized_2", "method": "localized", "conditions": {"delta": [], "vega": []},
            "costs": {"delta": {"": 62, "j": 25, "l*": 680}, "vega": {"": 62, "j": 25, "l*": 676}}, "jumps": ["delta",
            "vega"], "weighted": True, "widths": True, "martingales": {"delta": ["martingale.0"],
            "vega": ["martingale.0"]}},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [0], "vega": [0]},
            "costs": {"price": {"": 3, "j": 25, "l*": 85}, "delta": {"": 4, "j": 25, "l*": 645}, "vega": {"": 4,
            "j": 25, "l*": 641}}, "weighted": True, "martingales": {"price": ["martingale.0"],
            "delta": ["martingale.0"], "vega": ["martingale.0"]}},
        {"function": "weight_2", "method": "weight", "conditions": {"delta": [], "vega": []},
            "costs": {"delta": {"": 47, "j": 25, "l*": 680}, "vega": {"": 47, "j": 25, "l*": 676}}, "jumps": ["delta",
            "vega"], "weighted": True, "martingales": {"delta": ["martingale.0"], "vega": ["martingale.0"]}},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "vega": []},
            "costs": {"price": {"": 3, "j": 25, "l*": 85}}, "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 1, "boundary": 1, "hidden": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["validity", "the price has no noise today, and a weight needs some"], ["model",
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state V has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state V has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state S only scales itself, so it must start above 0"], ["model",
        "the state V only scales itself, so it must start above 0"]],
    "refusals": {"conditional":
        {"the price is not lognormal given the other drivers, so no Gaussian can be integrated out": ["price", "delta",
        "vega"]}, "cmv": {"the price is not lognormal given the other drivers, so no Gaussian can be integrated out":
        ["price", "delta", "vega"]}}}
