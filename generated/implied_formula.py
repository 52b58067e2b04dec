"""Greeks of final(S) > K under the local-volatility model, as `malliavin generate` wrote them.

    dS = S·(rate - dividend) dt + σ(S, t)·S dW,  where σ is Dupire's local volatility of the implied surface

`t` holds the times after today that the contract reads, up to the maturity T. It is also the time grid, so the results
may have a bias, which falls as it gets finer. `W` holds Brownian paths at them, as (path, time). Numbers for which no
formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, rate=0.05, level=0.5, slant=0.5, K=95).shape
(1000,)
"""

import numpy as np

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, rate: float, level: float, slant: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    level, slant, rate, dividend, spot, K = np.array([level, slant, rate, dividend, spot, K], float)[:, None]
    W, ends = paths_last(W, t)
    step = np.diff(ends, axis=0, prepend=0)
    now, mean_step, kept = ends - step, ends[-1] / len(ends), np.flatnonzero((ends[:, 0] == ends[-1]))
    t, shocks = ends[kept], np.diff(W, axis=-2, prepend=0)[None]
    dated = 1.0 * np.isin(ends, t)
    carry, carry_2 = t[-1] * (rate - dividend), (rate - dividend) * (now + step - now[0])
    strike = spot * np.exp(carry)
    implied = np.abs(level + column(0) - slant * np.log(strike / 100) / np.sqrt(4 * np.log(strike / 100)**2 + 1))
    c1 = 7 * implied * np.sqrt(t[-1])
    strike_1, strike_2 = spot * np.exp(carry + c1), spot * np.exp(carry - c1)
    c2 = np.abs(level + column(0) - slant * np.log(strike_1 / 100) / np.sqrt(4 * np.log(strike_1 / 100)**2 + 1))
    c3 = np.abs(level + column(0) - slant * np.log(strike_2 / 100) / np.sqrt(4 * np.log(strike_2 / 100)**2 + 1))
    implied_1 = np.fmin(np.fmax(c2, c3), 4 * implied)
    c4 = 7 * implied_1 * np.sqrt(t[-1])
    strike_3, strike_4 = spot * np.exp(carry + c4), spot * np.exp(carry - c4)
    c5 = np.abs(level + column(0) - slant * np.log(strike_3 / 100) / np.sqrt(4 * np.log(strike_3 / 100)**2 + 1))
    c6 = np.abs(level + column(0) - slant * np.log(strike_4 / 100) / np.sqrt(4 * np.log(strike_4 / 100)**2 + 1))
    implied_2 = np.fmin(np.fmax(c5, c6), 4 * implied)
    c7 = np.maximum(implied_2, implied)
    reach = 7 * np.sqrt(t[-1]) * c7 + t[-1] * c7**2 / 2
    spacing = mesh_spacing(np.sqrt(6054) * np.sqrt(mean_step) * implied / 100, 2 * reach)
    first_node = spacing * (np.floor((np.log(spot) - reach) / spacing) - 4)
    node_number = mesh_places((reach + np.log(spot) - first_node) / spacing + 4)
    log_level = first_node + node_number * spacing
    carry_1, strike_6 = (rate - dividend) * (now - now[0]), np.exp(carry_2 + log_level[:, None])
    implied_4 = level + column(0) - slant * np.log(strike_6 / 100) / np.sqrt(4 * np.log(strike_6 / 100)**2 + 1)
    strike_5, variance_1 = np.exp(carry_1 + log_level[:, None]), implied_4**2 * (now + step - now[0])
    implied_3 = level + column(0) - slant * np.log(strike_5 / 100) / np.sqrt(4 * np.log(strike_5 / 100)**2 + 1)
    variance = implied_3**2 * (now - now[0])
    variance_2 = variance_1 / 2 + variance / 2
    require(variance_2 > 0, "the implied volatility is 0, or has no value, at a strike that the price can reach")
    forward_variance, moneyness = (variance_1 - variance) / step, log_level - np.log(spot)
    c8 = np.heaviside(16 * variance_2 - (moneyness**2)[:, None], 0)
    c9 = np.heaviside(reach - np.abs(moneyness), 0)[:, None]
    require(forward_variance * c8 * c9 + 1e-06 > 0, "the implied surface has a calendar arbitrage")
    c10, c11 = np.einsum("ab...->ba...", variance_2), whole(node_number - 1)[:, None]
    c12, variance_3 = whole(node_number + 1)[:, None], take(c10, c11)
    variance_4 = take(c10, c12)
    bend = (variance_3 + variance_4 - 2 * variance_2) / spacing**2
    slope_in_k = (variance_4 - variance_3) / (2 * spacing)
    c13 = bend / 2 + (moneyness**2)[:, None] * slope_in_k**2 / (4 * variance_2**2) + 1 - slope_in_k**2 / 16
    density = c13 - slope_in_k**2 / (4 * variance_2) - moneyness[:, None] * slope_in_k / variance_2
    require(density * c8 * c9 + 1e-06 > 0, "the implied surface has a butterfly arbitrage")
    carry_3, local_variance = t * (rate - dividend), np.maximum(forward_variance, 1e-06) / np.maximum(density, 0.01)
    mesh, neighbour_1, neighbour_3 = np.sqrt(local_variance), neighbours(node_number, 0), neighbours(node_number, 2)
    c15, c16, c17 = np.einsum("ab...->ba...", mesh), whole(neighbour_1)[:, None], whole(neighbour_3)[:, None]
    near_1, near_3, neighbour_2 = take(c15, c16), take(c15, c17), neighbours(node_number, 1)
    c18, neighbour = whole(neighbour_2)[:, None], neighbours(node_number, -1)
    c19, near_2 = whole(neighbour)[:, None], take(c15, c18)
    near, unbounded_skew = take(c15, c19), np.sqrt(step) * (take(c15, c12) - take(c15, c11)) / (2 * spacing)
    spline_2, spline_3 = near_2 / 2 + near / 2 - near_1, near_1 / 2 + near_3 / 6 - near_2 / 2 - near / 6
    spline, spline_1 = 2 * near_1 / 3 + near_2 / 6 + near / 6, near_2 / 2 - near / 2
    excess = unbounded_skew**2 * (16 * mesh**2 * step + 2.0408163265306123)
    damping = np.sqrt(excess**2 + 1)
    skew = unbounded_skew / np.sqrt(damping)
    c20 = np.einsum("ab...->ba...", skew)
    near_4, near_5, near_6, near_7 = take(c20, c19), take(c20, c16), take(c20, c18), take(c20, c17)
    spline_6, spline_7 = near_4 / 2 + near_6 / 2 - near_5, near_5 / 2 + near_7 / 6 - near_4 / 6 - near_6 / 2
    spline_4, spline_5 = near_4 / 6 + 2 * near_5 / 3 + near_6 / 6, near_6 / 2 - near_4 / 2
    log_pure_price = np.log(spot)
    log_pure_price_at_dates = []
    for n in range(len(ends)):
        c14, position = np.sqrt(step)[n], (log_pure_price - first_node) / spacing
        within, y1 = position - np.floor(position), whole(position)
        y2 = within * (take(spline_3[:, n], y1) * within + take(spline_2[:, n], y1)) + take(spline_1[:, n], y1)
        normal, volatility = shocks[0][n] / c14, within * y2 + take(spline[:, n], y1)
        deviation, y4 = c14 * volatility, normal**2
        y3 = within * (take(spline_7[:, n], y1) * within + take(spline_6[:, n], y1)) + take(spline_5[:, n], y1)
        hermite, hermite_1, skew1 = y4 / 2 - 0.5, normal * (y4 - 3) / 9, within * y3 + take(spline_4[:, n], y1)
        convexity, noise = skew1 * (deviation + skew1 / 2) / 2 + 0.5, normal + skew1 * (hermite + hermite_1 * skew1)
        change = deviation * (noise - convexity * deviation)
        y5 = change + log_pure_price
        if dated[n]:
            log_pure_price_at_dates.append(y5)
        log_pure_price = y5
    log_pure_price_at_dates = stacked(log_pure_price_at_dates)
    S = np.exp(carry_3 + log_pure_price_at_dates)
    return paths_first(np.heaviside(S[-1] - K, 0), W)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, rate: float, level: float, slant: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return np.exp(-rate * t[-1]) * payoff(**locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, rate: float, level: float, slant: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return price(**locals()) * delta_weight(**locals())

def d_slant(W: np.ndarray, t: np.ndarray, *, spot: float, rate: float, level: float, slant: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is d(slant)."""
    return price(**locals()) * d_slant_weight(**locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, rate: float, level: float, slant: float,
        K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    level, slant, rate, dividend, spot = np.array([level, slant, rate, dividend, spot], float)[:, None]
    W, ends = paths_last(W, t)
    step = np.diff(ends, axis=0, prepend=0)
    now, mean_step, kept = ends - step, ends[-1] / len(ends), np.flatnonzero((ends[:, 0] == ends[-1]))
    t, shocks = ends[kept], np.diff(W, axis=-2, prepend=0)[None]
    share, dated = step / (t[following(t[:, 0], ends)] - now), 1.0 * np.isin(ends, t)
    carry, carry_2 = t[-1] * (rate - dividend), (rate - dividend) * (now + step - now[0])
    strike = spot * np.exp(carry)
    implied = np.abs(level + column(0) - slant * np.log(strike / 100) / np.sqrt(4 * np.log(strike / 100)**2 + 1))
    c1 = 7 * implied * np.sqrt(t[-1])
    strike_1, strike_2 = spot * np.exp(carry + c1), spot * np.exp(carry - c1)
    c2 = np.abs(level + column(0) - slant * np.log(strike_1 / 100) / np.sqrt(4 * np.log(strike_1 / 100)**2 + 1))
    c3 = np.abs(level + column(0) - slant * np.log(strike_2 / 100) / np.sqrt(4 * np.log(strike_2 / 100)**2 + 1))
    implied_1 = np.fmin(np.fmax(c2, c3), 4 * implied)
    c4 = 7 * implied_1 * np.sqrt(t[-1])
    strike_3, strike_4 = spot * np.exp(carry + c4), spot * np.exp(carry - c4)
    c5 = np.abs(level + column(0) - slant * np.log(strike_3 / 100) / np.sqrt(4 * np.log(strike_3 / 100)**2 + 1))
    c6 = np.abs(level + column(0) - slant * np.log(strike_4 / 100) / np.sqrt(4 * np.log(strike_4 / 100)**2 + 1))
    implied_2 = np.fmin(np.fmax(c5, c6), 4 * implied)
    c7 = np.maximum(implied_2, implied)
    reach = 7 * np.sqrt(t[-1]) * c7 + t[-1] * c7**2 / 2
    spacing = mesh_spacing(np.sqrt(6054) * np.sqrt(mean_step) * implied / 100, 2 * reach)
    first_node = spacing * (np.floor((np.log(spot) - reach) / spacing) - 4)
    node_number = mesh_places((reach + np.log(spot) - first_node) / spacing + 4)
    log_level = first_node + node_number * spacing
    carry_1, strike_6 = (rate - dividend) * (now - now[0]), np.exp(carry_2 + log_level[:, None])
    implied_4 = level + column(0) - slant * np.log(strike_6 / 100) / np.sqrt(4 * np.log(strike_6 / 100)**2 + 1)
    strike_5, variance_1 = np.exp(carry_1 + log_level[:, None]), implied_4**2 * (now + step - now[0])
    implied_3 = level + column(0) - slant * np.log(strike_5 / 100) / np.sqrt(4 * np.log(strike_5 / 100)**2 + 1)
    variance = implied_3**2 * (now - now[0])
    variance_2 = variance_1 / 2 + variance / 2
    require(variance_2 > 0, "the implied volatility is 0, or has no value, at a strike that the price can reach")
    forward_variance, moneyness = (variance_1 - variance) / step, log_level - np.log(spot)
    c8 = np.heaviside(16 * variance_2 - (moneyness**2)[:, None], 0)
    c9 = np.heaviside(reach - np.abs(moneyness), 0)[:, None]
    require(forward_variance * c8 * c9 + 1e-06 > 0, "the implied surface has a calendar arbitrage")
    c10, c11 = np.einsum("ab...->ba...", variance_2), whole(node_number - 1)[:, None]
    c12, variance_3 = whole(node_number + 1)[:, None], take(c10, c11)
    variance_4 = take(c10, c12)
    bend = (variance_3 + variance_4 - 2 * variance_2) / spacing**2
    slope_in_k = (variance_4 - variance_3) / (2 * spacing)
    c13 = bend / 2 + (moneyness**2)[:, None] * slope_in_k**2 / (4 * variance_2**2) + 1 - slope_in_k**2 / 16
    density = c13 - slope_in_k**2 / (4 * variance_2) - moneyness[:, None] * slope_in_k / variance_2
    require(density * c8 * c9 + 1e-06 > 0, "the implied surface has a butterfly arbitrage")
    c15, c16 = np.maximum(forward_variance, 1e-06), np.maximum(density, 0.01)
    local_variance, neighbour_1 = c15 / c16, neighbours(node_number, 0)
    c18, mesh, neighbour_3 = whole(neighbour_1)[:, None], np.sqrt(local_variance), neighbours(node_number, 2)
    c17, c19, neighbour_2 = np.einsum("ab...->ba...", mesh), whole(neighbour_3)[:, None], neighbours(node_number, 1)
    c20, near_1, near_3 = whole(neighbour_2)[:, None], take(c17, c18), take(c17, c19)
    near_2, neighbour = take(c17, c20), neighbours(node_number, -1)
    c21 = whole(neighbour)[:, None]
    moneyness_1, near = -1 / spot, take(c17, c21)
    spline_2, spline_3 = near_2 / 2 + near / 2 - near_1, near_1 / 2 + near_3 / 6 - near_2 / 2 - near / 6
    spline, spline_1 = 2 * near_1 / 3 + near_2 / 6 + near / 6, near_2 / 2 - near / 2
    c22 = slope_in_k**2 * moneyness_1 * moneyness[:, None] / (2 * variance_2**2)
    density_1 = c22 - moneyness_1 * slope_in_k / variance_2
    local_variance_1 = -density_1 * np.heaviside(density - 0.01, 0) * c15 / c16**2
    mesh_1 = local_variance_1 / (2 * mesh)
    c23, c24 = np.einsum("ab...->ba...", mesh_1), 16 * mesh**2 * step + 2.0408163265306123
    unbounded_skew_1 = np.sqrt(step) * (take(c23, c12) - take(c23, c11)) / (2 * spacing)
    unbounded_skew = np.sqrt(step) * (take(c17, c12) - take(c17, c11)) / (2 * spacing)
    excess = unbounded_skew**2 * c24
    damping = np.sqrt(excess**2 + 1)
    excess_1 = 2 * unbounded_skew_1 * unbounded_skew * c24 + 32 * unbounded_skew**2 * mesh_1 * mesh * step
    damping_1 = excess_1 * excess / damping
    skew_1 = unbounded_skew_1 / np.sqrt(damping) - damping_1 * unbounded_skew / (2 * np.sqrt(damping)**3)
    c25, skew = np.einsum("ab...->ba...", skew_1), unbounded_skew / np.sqrt(damping)
    near_12, near_13, near_14, near_15 = take(c25, c21), take(c25, c20), take(c25, c18), take(c25, c19)
    c26, spline_14 = np.einsum("ab...->ba...", skew), near_14 / 2 + near_15 / 6 - near_12 / 6 - near_13 / 2
    near_4, near_5, near_6, near_7 = take(c26, c21), take(c26, c18), take(c26, c20), take(c26, c19)
    spline_13, spline_7 = near_12 / 2 + near_13 / 2 - near_14, near_5 / 2 + near_7 / 6 - near_4 / 6 - near_6 / 2
    spline_12, spline_5, spline_6 = near_13 / 2 - near_12 / 2, near_6 / 2 - near_4 / 2, near_4 / 2 + near_6 / 2 - near_5
    spline_11, spline_4 = near_12 / 6 + near_13 / 6 + 2 * near_14 / 3, near_4 / 6 + 2 * near_5 / 3 + near_6 / 6
    near_10, near_11, near_8, near_9 = take(c23, c18), take(c23, c19), take(c23, c20), take(c23, c21)
    spline_10, spline_9 = near_10 / 2 + near_11 / 6 - near_8 / 2 - near_9 / 6, near_8 / 2 + near_9 / 2 - near_10
    spline_15, spline_8 = 2 * near_10 / 3 + near_8 / 6 + near_9 / 6, near_8 / 2 - near_9 / 2
    ahead = still_to_come(shocks, dated)
    log_pure_price = np.log(spot)
    weight_2, log_pure_price_7, log_pure_price_8 = 0, 1 / spot, 0
    for n in range(len(ends)):
        c14, position, y1 = np.sqrt(step)[n], (log_pure_price - first_node) / spacing, shocks[0][n]
        within, y2 = position - np.floor(position), whole(position)
        y3 = take(spline_3[:, n], y2)
        y4 = y3 * within
        y5 = y4 + take(spline_2[:, n], y2)
        y6, y7 = within * y5 + take(spline_1[:, n], y2), take(spline_14[:, n], y2) * within
        volatility, y8, y9 = within * y6 + take(spline[:, n], y2), take(spline_7[:, n], y2), take(spline_13[:, n], y2)
        deviation, position_5, y10 = c14 * volatility, log_pure_price_7 / spacing, y8 * within
        y11, y12, y14 = y10 + take(spline_6[:, n], y2), take(spline_12[:, n], y2), take(spline_11[:, n], y2)
        normal, y13 = y1 / c14, within * y11 + take(spline_5[:, n], y2)
        skew_7 = within * (within * (y7 + y8 * position_5 + y9) + position_5 * y11 + y12) + position_5 * y13 + y14
        skew1, y15 = within * y13 + take(spline_4[:, n], y2), normal**2
        hermite, y16 = y15 / 2 - 0.5, y15 - 3
        hermite_1 = normal * y16 / 9
        y17 = hermite_1 * skew1
        y18, y20, y21 = hermite + y17, deviation + skew1 / 2, take(spline_10[:, n], y2) * within
        convexity, y19, y22 = skew1 * y20 / 2 + 0.5, skew_7 * y18, take(spline_9[:, n], y2)
        noise_15, y23, y24 = y19 + y17 * skew_7, take(spline_8[:, n], y2), take(spline_15[:, n], y2)
        volatility_7 = within * (within * (y21 + y3 * position_5 + y22) + position_5 * y5 + y23) + position_5 * y6 + y24
        deviation_7, noise = c14 * volatility_7, normal + skew1 * y18
        convexity_5, y25 = skew1 * (deviation_7 + skew_7 / 2) / 2 + skew_7 * y20 / 2, convexity * deviation_7
        y26, y27 = convexity_5 * deviation, noise - convexity * deviation
        normal_1, y28, y30 = (1 / np.sqrt(step))[n], deviation_7 * y27, 2 * y15
        change_15, hermite_3 = deviation * (noise_15 - y25 - y26) + y28, normal * normal_1
        hermite_2, y29 = y30 * normal_1 / 9 + normal_1 * y16 / 9, change_15 + log_pure_price_7
        y31 = hermite_2 * skew1
        skew_2, y32, y33 = within * (within * (y7 + y9) + y12) + y14, hermite_3 + y31, ahead[0][n]
        noise_2, noise_3 = normal_1 + skew1 * y32, skew_2 * y32 + y31 * skew_2
        change_2, volatility_2 = deviation * noise_2, within * (within * (y21 + y22) + y23) + y24
        deviation_2, hermite_5 = c14 * volatility_2, normal_1**2
        change_3, hermite_4 = deviation * noise_3 + deviation_2 * noise_2, 2 * hermite_5 * normal / 3
        push_6, y34 = share[n] * (y29 / change_2 + y33 * change_3 / change_2), hermite_4 * skew1
        noise_16, y35, y36 = skew_7 * y32 + y31 * skew_7, hermite_5 + y34, change_2**2
        noise_4, noise_6 = skew1 * y35, skew_2 * y35 + y34 * skew_2
        change_4, change_6 = deviation * noise_4, deviation * noise_6 + deviation_2 * noise_4
        change_16, position_6 = deviation * noise_16 + deviation_7 * noise_2, log_pure_price_8 / spacing
        y37 = y33 * (change_6 / change_2 - change_3 * change_4 / y36) + change_16 / change_2 - change_4 * y29 / y36
        push_7, skew_8 = share[n] * y37, within * (position_6 * y11 + y10 * position_6) + position_6 * y13
        volatility_8, y38 = within * (position_6 * y5 + y4 * position_6) + position_6 * y6, skew_8 * y18
        deviation_8, noise_18 = c14 * volatility_8, y38 + y17 * skew_8
        y39, y41 = convexity * deviation_8, deviation_8 * y27
        convexity_6 = skew1 * (deviation_8 + skew_8 / 2) / 2 + skew_8 * (deviation / 2 + skew1 / 4)
        y40 = convexity_6 * deviation
        change_18 = deviation * (noise_18 - y39 - y40) + y41
        change, normal_4, y42 = deviation * y27, -push_6 / c14, change_18 + log_pure_price_8
        hermite_11, push_8, y44 = normal * normal_4, share[n] * y42 / change_2, change + log_pure_price
        hermite_10, y43 = y30 * normal_4 / 9 + normal_4 * y16 / 9, weight_2 + y1 * push_6 / step[n] - push_7 - push_8
        noise_17 = normal_4 + skew1 * (hermite_11 + hermite_1 * skew_7 + hermite_10 * skew1) + y19
        change_17 = deviation * (noise_17 - y25 - y26) + y28
        push_14, y45 = share[n] * (y42 / change_2 + change_3 * (1 - dated)[n] / change_2), change_17 + log_pure_price_7
        normal_8 = -push_14 / c14
        hermite_18, hermite_19 = y30 * normal_8 / 9 + normal_8 * (y15 / 9 - 0.3333333333333333), normal * normal_8
        noise_27 = normal_8 + skew1 * (hermite_19 + hermite_1 * skew_8 + hermite_18 * skew1) + y38
        change_27 = deviation * (noise_27 - y39 - y40) + y41
        y46 = change_27 + log_pure_price_8
        weight_2, log_pure_price, log_pure_price_7, log_pure_price_8 = y43, y44, y45, y46
    return paths_first(weight_2, W)

def d_slant_weight(W: np.ndarray, t: np.ndarray, *, spot: float, rate: float, level: float, slant: float,
        K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which d(slant) = E[discount · payoff · π]."""
    level, slant, rate, dividend, spot = np.array([level, slant, rate, dividend, spot], float)[:, None]
    W, ends = paths_last(W, t)
    step = np.diff(ends, axis=0, prepend=0)
    now, mean_step, kept = ends - step, ends[-1] / len(ends), np.flatnonzero((ends[:, 0] == ends[-1]))
    t, shocks = ends[kept], np.diff(W, axis=-2, prepend=0)[None]
    share, dated = step / (t[following(t[:, 0], ends)] - now), 1.0 * np.isin(ends, t)
    carry, carry_2 = t[-1] * (rate - dividend), (rate - dividend) * (now + step - now[0])
    strike = spot * np.exp(carry)
    implied = np.abs(level + column(0) - slant * np.log(strike / 100) / np.sqrt(4 * np.log(strike / 100)**2 + 1))
    c1 = 7 * implied * np.sqrt(t[-1])
    strike_1, strike_2 = spot * np.exp(carry + c1), spot * np.exp(carry - c1)
    c2 = np.abs(level + column(0) - slant * np.log(strike_1 / 100) / np.sqrt(4 * np.log(strike_1 / 100)**2 + 1))
    c3 = np.abs(level + column(0) - slant * np.log(strike_2 / 100) / np.sqrt(4 * np.log(strike_2 / 100)**2 + 1))
    implied_1 = np.fmin(np.fmax(c2, c3), 4 * implied)
    c4 = 7 * implied_1 * np.sqrt(t[-1])
    strike_3, strike_4 = spot * np.exp(carry + c4), spot * np.exp(carry - c4)
    c5 = np.abs(level + column(0) - slant * np.log(strike_3 / 100) / np.sqrt(4 * np.log(strike_3 / 100)**2 + 1))
    c6 = np.abs(level + column(0) - slant * np.log(strike_4 / 100) / np.sqrt(4 * np.log(strike_4 / 100)**2 + 1))
    implied_2 = np.fmin(np.fmax(c5, c6), 4 * implied)
    c7 = np.maximum(implied_2, implied)
    reach = 7 * np.sqrt(t[-1]) * c7 + t[-1] * c7**2 / 2
    spacing = mesh_spacing(np.sqrt(6054) * np.sqrt(mean_step) * implied / 100, 2 * reach)
    first_node = spacing * (np.floor((np.log(spot) - reach) / spacing) - 4)
    node_number = mesh_places((reach + np.log(spot) - first_node) / spacing + 4)
    log_level = first_node + node_number * spacing
    strike_6 = np.exp(carry_2 + log_level[:, None])
    c8, carry_1 = np.sqrt(4 * np.log(strike_6 / 100)**2 + 1), (rate - dividend) * (now - now[0])
    implied_4, strike_5 = level + column(0) - slant * np.log(strike_6 / 100) / c8, np.exp(carry_1 + log_level[:, None])
    c9, variance_1 = np.sqrt(4 * np.log(strike_5 / 100)**2 + 1), implied_4**2 * (now + step - now[0])
    implied_3 = level + column(0) - slant * np.log(strike_5 / 100) / c9
    variance = implied_3**2 * (now - now[0])
    variance_2 = variance_1 / 2 + variance / 2
    require(variance_2 > 0, "the implied volatility is 0, or has no value, at a strike that the price can reach")
    forward_variance, moneyness = (variance_1 - variance) / step, log_level - np.log(spot)
    c10 = np.heaviside(16 * variance_2 - (moneyness**2)[:, None], 0)
    c11 = np.heaviside(reach - np.abs(moneyness), 0)[:, None]
    require(forward_variance * c10 * c11 + 1e-06 > 0, "the implied surface has a calendar arbitrage")
    c12, c13 = np.einsum("ab...->ba...", variance_2), whole(node_number - 1)[:, None]
    c14, variance_3 = whole(node_number + 1)[:, None], take(c12, c13)
    variance_4 = take(c12, c14)
    bend = (variance_3 + variance_4 - 2 * variance_2) / spacing**2
    slope_in_k = (variance_4 - variance_3) / (2 * spacing)
    c15 = bend / 2 + (moneyness**2)[:, None] * slope_in_k**2 / (4 * variance_2**2) + 1 - slope_in_k**2 / 16
    density = c15 - slope_in_k**2 / (4 * variance_2) - moneyness[:, None] * slope_in_k / variance_2
    require(density * c10 * c11 + 1e-06 > 0, "the implied surface has a butterfly arbitrage")
    c17, c18 = np.maximum(forward_variance, 1e-06), np.maximum(density, 0.01)
    local_variance, neighbour_1 = c17 / c18, neighbours(node_number, 0)
    c20, mesh, neighbour_3 = whole(neighbour_1)[:, None], np.sqrt(local_variance), neighbours(node_number, 2)
    c19, c21, neighbour_2 = np.einsum("ab...->ba...", mesh), whole(neighbour_3)[:, None], neighbours(node_number, 1)
    c22, near_1, near_3 = whole(neighbour_2)[:, None], take(c19, c20), take(c19, c21)
    near_2, neighbour = take(c19, c22), neighbours(node_number, -1)
    c23 = whole(neighbour)[:, None]
    implied_5, near = -np.log(strike_6 / 100) / c8, take(c19, c23)
    spline_2, spline_3 = near_2 / 2 + near / 2 - near_1, near_1 / 2 + near_3 / 6 - near_2 / 2 - near / 6
    spline, spline_1 = 2 * near_1 / 3 + near_2 / 6 + near / 6, near_2 / 2 - near / 2
    implied_6, variance_5 = -np.log(strike_5 / 100) / c9, 2 * implied_4 * implied_5 * (now + step - now[0])
    variance_6 = 2 * implied_3 * implied_6 * (now - now[0])
    forward_variance_1, variance_7 = (variance_5 - variance_6) / step, variance_5 / 2 + variance_6 / 2
    c29 = forward_variance_1 * np.heaviside(forward_variance - 1e-06, 0) / c18
    c24 = np.einsum("ab...->ba...", variance_7)
    variance_8, variance_9 = take(c24, c13), take(c24, c14)
    bend_1 = (variance_8 + variance_9 - 2 * variance_7) / spacing**2
    slope_in_k_1 = (variance_9 - variance_8) / (2 * spacing)
    c25 = 2 * slope_in_k_1 * slope_in_k / variance_2**2 - 2 * slope_in_k**2 * variance_7 / variance_2**3
    c26 = bend_1 / 2 + (moneyness**2)[:, None] * c25 / 4 + slope_in_k**2 * variance_7 / (4 * variance_2**2)
    c27 = slope_in_k_1 * slope_in_k
    c28 = c26 - moneyness[:, None] * (slope_in_k_1 / variance_2 - slope_in_k * variance_7 / variance_2**2) - c27 / 8
    density_2 = c28 - c27 / (2 * variance_2)
    local_variance_2 = c29 - density_2 * np.heaviside(density - 0.01, 0) * c17 / c18**2
    mesh_2 = local_variance_2 / (2 * mesh)
    c30, c31 = np.einsum("ab...->ba...", mesh_2), 16 * mesh**2 * step + 2.0408163265306123
    unbounded_skew_2 = np.sqrt(step) * (take(c30, c14) - take(c30, c13)) / (2 * spacing)
    unbounded_skew = np.sqrt(step) * (take(c19, c14) - take(c19, c13)) / (2 * spacing)
    excess = unbounded_skew**2 * c31
    damping = np.sqrt(excess**2 + 1)
    excess_2 = 2 * unbounded_skew_2 * unbounded_skew * c31 + 32 * unbounded_skew**2 * mesh_2 * mesh * step
    damping_2 = excess_2 * excess / damping
    skew_2 = unbounded_skew_2 / np.sqrt(damping) - damping_2 * unbounded_skew / (2 * np.sqrt(damping)**3)
    c32, skew = np.einsum("ab...->ba...", skew_2), unbounded_skew / np.sqrt(damping)
    near_20, near_21, near_22, near_23 = take(c32, c23), take(c32, c22), take(c32, c20), take(c32, c21)
    c33, spline_22 = np.einsum("ab...->ba...", skew), near_22 / 2 + near_23 / 6 - near_20 / 6 - near_21 / 2
    near_4, near_5, near_6, near_7 = take(c33, c23), take(c33, c20), take(c33, c22), take(c33, c21)
    spline_21, spline_7 = near_20 / 2 + near_21 / 2 - near_22, near_5 / 2 + near_7 / 6 - near_4 / 6 - near_6 / 2
    spline_20, spline_5, spline_6 = near_21 / 2 - near_20 / 2, near_6 / 2 - near_4 / 2, near_4 / 2 + near_6 / 2 - near_5
    spline_19, spline_4 = near_20 / 6 + near_21 / 6 + 2 * near_22 / 3, near_4 / 6 + 2 * near_5 / 3 + near_6 / 6
    near_16, near_17, near_18, near_19 = take(c30, c22), take(c30, c23), take(c30, c20), take(c30, c21)
    spline_17, spline_18 = near_16 / 2 + near_17 / 2 - near_18, near_18 / 2 + near_19 / 6 - near_16 / 2 - near_17 / 6
    spline_16, spline_23 = near_16 / 2 - near_17 / 2, near_16 / 6 + near_17 / 6 + 2 * near_18 / 3
    ahead = still_to_come(shocks, dated)
    log_pure_price = np.log(spot)
    weight_3, log_pure_price_9, log_pure_price_10 = 0, 0, 0
    for n in range(len(ends)):
        c16, position, y1 = np.sqrt(step)[n], (log_pure_price - first_node) / spacing, shocks[0][n]
        within, y2 = position - np.floor(position), whole(position)
        y3 = take(spline_3[:, n], y2)
        y4 = y3 * within
        y5 = y4 + take(spline_2[:, n], y2)
        y6, y7 = within * y5 + take(spline_1[:, n], y2), take(spline_22[:, n], y2) * within
        volatility, y8, y9 = within * y6 + take(spline[:, n], y2), take(spline_7[:, n], y2), take(spline_21[:, n], y2)
        deviation, position_7, y10 = c16 * volatility, log_pure_price_9 / spacing, y8 * within
        y11, y12, y14 = y10 + take(spline_6[:, n], y2), take(spline_20[:, n], y2), take(spline_19[:, n], y2)
        normal, y13 = y1 / c16, within * y11 + take(spline_5[:, n], y2)
        skew_9 = within * (within * (y7 + y8 * position_7 + y9) + position_7 * y11 + y12) + position_7 * y13 + y14
        skew1, y15 = within * y13 + take(spline_4[:, n], y2), normal**2
        hermite, y16 = y15 / 2 - 0.5, y15 - 3
        hermite_1 = normal * y16 / 9
        y17 = hermite_1 * skew1
        y18, y20, y21 = hermite + y17, deviation + skew1 / 2, take(spline_18[:, n], y2) * within
        convexity, y19, y22 = skew1 * y20 / 2 + 0.5, skew_9 * y18, take(spline_17[:, n], y2)
        noise_19, y23, y24 = y19 + y17 * skew_9, take(spline_16[:, n], y2), take(spline_23[:, n], y2)
        volatility_9 = within * (within * (y21 + y3 * position_7 + y22) + position_7 * y5 + y23) + position_7 * y6 + y24
        deviation_9, noise = c16 * volatility_9, normal + skew1 * y18
        convexity_7, y25 = skew1 * (deviation_9 + skew_9 / 2) / 2 + skew_9 * y20 / 2, convexity * deviation_9
        y26, y27 = convexity_7 * deviation, noise - convexity * deviation
        normal_1, y28, y30 = (1 / np.sqrt(step))[n], deviation_9 * y27, 2 * y15
        change_19, hermite_3 = deviation * (noise_19 - y25 - y26) + y28, normal * normal_1
        hermite_2, y29 = y30 * normal_1 / 9 + normal_1 * y16 / 9, change_19 + log_pure_price_9
        y31 = hermite_2 * skew1
        skew_5, y32, y33 = within * (within * (y7 + y9) + y12) + y14, hermite_3 + y31, ahead[0][n]
        noise_10, noise_2 = skew_5 * y32 + y31 * skew_5, normal_1 + skew1 * y32
        change_2, volatility_5 = deviation * noise_2, within * (within * (y21 + y22) + y23) + y24
        deviation_5, hermite_5 = c16 * volatility_5, normal_1**2
        change_10, hermite_4 = deviation * noise_10 + deviation_5 * noise_2, 2 * hermite_5 * normal / 3
        push_9, y34 = share[n] * (y29 / change_2 + y33 * change_10 / change_2), hermite_4 * skew1
        noise_20, y35, y36 = skew_9 * y32 + y31 * skew_9, hermite_5 + y34, change_2**2
        noise_12, noise_4 = skew_5 * y35 + y34 * skew_5, skew1 * y35
        change_12, change_4 = deviation * noise_12 + deviation_5 * noise_4, deviation * noise_4
        change_20, position_8 = deviation * noise_20 + deviation_9 * noise_2, log_pure_price_10 / spacing
        y37 = y33 * (change_12 / change_2 - change_10 * change_4 / y36) + change_20 / change_2 - change_4 * y29 / y36
        push_10, skew_10 = share[n] * y37, within * (position_8 * y11 + y10 * position_8) + position_8 * y13
        volatility_10, y38 = within * (position_8 * y5 + y4 * position_8) + position_8 * y6, skew_10 * y18
        deviation_10, noise_22 = c16 * volatility_10, y38 + y17 * skew_10
        y39, y41 = convexity * deviation_10, deviation_10 * y27
        convexity_8 = skew1 * (deviation_10 + skew_10 / 2) / 2 + skew_10 * (deviation / 2 + skew1 / 4)
        y40 = convexity_8 * deviation
        change_22 = deviation * (noise_22 - y39 - y40) + y41
        change, normal_5, y42 = deviation * y27, -push_9 / c16, change_22 + log_pure_price_10
        hermite_13, push_11, y44 = normal * normal_5, share[n] * y42 / change_2, change + log_pure_price
        hermite_12, y43 = y30 * normal_5 / 9 + normal_5 * y16 / 9, weight_3 + y1 * push_9 / step[n] - push_10 - push_11
        noise_21 = normal_5 + skew1 * (hermite_13 + hermite_1 * skew_9 + hermite_12 * skew1) + y19
        change_21 = deviation * (noise_21 - y25 - y26) + y28
        push_15, y45 = share[n] * (y42 / change_2 + change_10 * (1 - dated)[n] / change_2), change_21 + log_pure_price_9
        normal_9 = -push_15 / c16
        hermite_20, hermite_21 = y30 * normal_9 / 9 + normal_9 * (y15 / 9 - 0.3333333333333333), normal * normal_9
        noise_28 = normal_9 + skew1 * (hermite_21 + hermite_1 * skew_10 + hermite_20 * skew1) + y38
        change_28 = deviation * (noise_28 - y39 - y40) + y41
        y46 = change_28 + log_pure_price_10
        weight_3, log_pure_price, log_pure_price_9, log_pure_price_10 = y43, y44, y45, y46
    return paths_first(weight_3, W)

def whole(x):
    return x.astype(np.intp)

def take(table, place):
    """Each path's entry along the table's last axis. A place beyond an end reads that end."""
    size, rows = table.shape[-2], table.shape[:-2]
    if rows:
        place = np.clip(place, 0, size - 1) + size * np.arange(table.size // size).reshape(*rows, 1)
    return table.take(place, mode="clip")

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

def following(times, t):
    """For each of t, the first of these times that is not before it, or else the last."""
    return np.minimum(np.searchsorted(times, t[:, 0] - 1e-9), len(times) - 1)

def mesh_spacing(wanted, width):
    """For at most about 2,000 nodes. It is rounded, so that a bumped problem nearly always has the same mesh."""
    return 2.0 ** (np.round(4 * np.log2(np.fmax(np.fmax(wanted, width / 2000), 1e-12))) / 4)

def mesh_places(cells):
    return np.arange(np.ceil(np.max(np.nan_to_num(cells, nan=8.0, posinf=8.0))) + 1)[:, None]

def neighbours(places, by):
    return np.clip(places + by, 2, len(places) - 2)

def still_to_come(shocks, dated):
    """For each step, the sum of the later shocks up to the next date."""
    sums = np.zeros(shocks.shape)
    for step in np.flatnonzero(dated[:-1, 0] == 0)[::-1]:
        np.add(sums[..., step + 1, :], shocks[..., step + 1, :], out=sums[..., step, :])
    return sums

def pathwise(K, dividend, level, rate, slant, spot, volatility_shift, t, size_l, step, now, dated, mean_step, shocks,
        **_):
    """For `malliavin run`. No weight is spent."""
    carry = (rate - dividend) * t[-1]
    c2 = np.log(0.01 * (spot * np.exp(carry)))
    implied = np.abs(level - slant * c2 / np.sqrt(1.0 + 4.0 * c2**2) + volatility_shift)
    c3 = 7.0 * np.sqrt(t[-1]) * implied
    strike_1, strike_2 = spot * np.exp(carry + c3), spot * np.exp(carry - c3)
    c4 = slant * np.log(0.01 * strike_1) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_1)**2)
    c5 = slant * np.log(0.01 * strike_2) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_2)**2)
    c6 = np.fmax(np.abs(level + volatility_shift - c4), np.abs(level + volatility_shift - c5))
    implied_1 = np.fmin(c6, 4.0 * implied)
    c7 = 7.0 * np.sqrt(t[-1]) * implied_1
    strike_3, strike_4 = spot * np.exp(carry + c7), spot * np.exp(carry - c7)
    c8 = slant * np.log(0.01 * strike_3) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_3)**2)
    c9 = slant * np.log(0.01 * strike_4) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_4)**2)
    c10 = np.fmax(np.abs(level + volatility_shift - c8), np.abs(level + volatility_shift - c9))
    implied_2 = np.fmin(c10, 4.0 * implied)
    c11 = np.maximum(implied_2, implied)
    reach = 0.5 * t[-1] * c11**2 + 7.0 * np.sqrt(t[-1]) * c11
    spacing = mesh_spacing(0.01 * implied * np.sqrt(6054.0) * np.sqrt(mean_step), reach * 2.0)
    first_node = spacing * (np.floor((np.log(spot) - reach) / spacing) - 4.0)
    node_number = mesh_places(4.0 + (reach + np.log(spot) - first_node) / spacing)
    log_level, carry_2 = first_node + spacing * node_number, (rate - dividend) * (step - now[0] + now)
    strike_6 = np.exp(log_level[:, None] + carry_2)
    c12 = slant * np.log(0.01 * strike_6) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_6)**2)
    implied_4, carry_1 = level + volatility_shift - c12, (rate - dividend) * (now - now[0])
    variance_1, strike_5 = (step - now[0] + now) * implied_4**2, np.exp(carry_1 + log_level[:, None])
    c13 = slant * np.log(0.01 * strike_5) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_5)**2)
    implied_3 = level + volatility_shift - c13
    variance, c15 = (now - now[0]) * implied_3**2, whole(node_number - 1.0)[:, None]
    forward_variance, variance_2 = (variance_1 - variance) / step, 0.5 * variance_1 + 0.5 * variance
    c14, c16 = np.einsum("ab...->ba...", variance_2), whole(1.0 + node_number)[:, None]
    variance_3, variance_4 = take(c14, c15), take(c14, c16)
    bend, moneyness = (variance_3 - 2.0 * variance_2 + variance_4) / spacing**2, log_level - np.log(spot)
    slope_in_k = 0.5 * (variance_4 - variance_3) / spacing
    c17 = slope_in_k**2
    c18 = 1.0 + 0.5 * bend - 0.0625 * c17 - 0.25 * c17 / variance_2 - moneyness[:, None] * slope_in_k / variance_2
    density = c18 + (0.25 * moneyness**2)[:, None] * c17 / variance_2**2
    local_variance = np.maximum(forward_variance, 1e-06) / np.maximum(density, 0.01)
    mesh, neighbour_1, neighbour_2 = np.sqrt(local_variance), neighbours(node_number, 0), neighbours(node_number, 1)
    c19, c20, c21 = np.einsum("ab...->ba...", mesh), whole(neighbour_1)[:, None], whole(neighbour_2)[:, None]
    near_1, near_2, neighbour = take(c19, c20), take(c19, c21), neighbours(node_number, -1)
    c22, c23, neighbour_3 = 0.5 * near_2, whole(neighbour)[:, None], neighbours(node_number, 2)
    near, c25 = take(c19, c23), whole(neighbour_3)[:, None]
    c24, spline_2, spline_1 = 0.16666666666666666 * near, c22 - near_1 + 0.5 * near, c22 - 0.5 * near
    spline_3 = 0.5 * near_1 - c22 - c24 + 0.16666666666666666 * take(c19, c25)
    spline = c24 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    unbounded_skew = 0.5 * np.sqrt(step) * (take(c19, c16) - take(c19, c15)) / spacing
    excess = unbounded_skew**2 * (2.0408163265306123 + 16.0 * step * mesh**2)
    skew = unbounded_skew / np.sqrt(np.sqrt(1.0 + excess**2))
    c26 = np.einsum("ab...->ba...", skew)
    near_5, near_6, near_4 = take(c26, c20), take(c26, c21), take(c26, c23)
    c27, c28 = 0.5 * near_6, 0.16666666666666666 * near_4
    spline_7, spline_6 = 0.5 * near_5 - c27 - c28 + 0.16666666666666666 * take(c26, c25), c27 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c27 - 0.5 * near_4, c28 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    log_pure_price = np.log(spot)
    log_pure_price_at_dates = []
    log_martingale = 0.0
    for n in range(size_l):
        c1, position = np.sqrt(step)[n], 1.0 / spacing * (log_pure_price - first_node)
        within, x1 = position - np.floor(position), whole(position)
        x2 = within * (within * take(spline_3[:, n], x1) + take(spline_2[:, n], x1))
        volatility, normal = within * (x2 + take(spline_1[:, n], x1)) + take(spline[:, n], x1), 1.0 / c1 * shocks[0][n]
        deviation, x4 = c1 * volatility, normal**2
        x3 = within * (take(spline_7[:, n], x1) * within + take(spline_6[:, n], x1))
        skew1, hermite = within * (x3 + take(spline_5[:, n], x1)) + take(spline_4[:, n], x1), 0.5 * x4 - 0.5
        hermite_1, x5 = 0.1111111111111111 * normal * (x4 - 3.0), 0.5 * skew1
        noise, convexity = normal + skew1 * (skew1 * hermite_1 + hermite), 0.5 + x5 * (x5 + deviation)
        change = deviation * (noise - deviation * convexity)
        x6, x7 = log_pure_price + change, change + log_martingale
        if dated[n]:
            log_pure_price_at_dates.append(x6)
        log_pure_price, log_martingale = x6, x7
    log_pure_price_at_dates = stacked(log_pure_price_at_dates)
    S = np.exp((rate - dividend) * t + log_pure_price_at_dates)
    yield "price", np.exp(-rate * t[-1]) * np.heaviside(S[-1] - K, 0.0)
    yield "martingale.0", np.exp(log_martingale) - 1.0

def localized(K, dividend, level, rate, slant, spot, volatility_shift, t, size_l, step, now, share, dated, mean_step,
        width_d_slant, width_delta, spread_0, shocks, **_):
    """For `malliavin run`. Directions: each step takes back its share of the price's variation, so that none is left at
    the next date."""
    carry_3, c1, carry = (rate - dividend) * t, np.sqrt(step), (rate - dividend) * t[-1]
    c2 = np.log(0.01 * (spot * np.exp(carry)))
    implied = np.abs(level - slant * c2 / np.sqrt(1.0 + 4.0 * c2**2) + volatility_shift)
    c3 = 7.0 * np.sqrt(t[-1]) * implied
    strike_1, strike_2 = spot * np.exp(carry + c3), spot * np.exp(carry - c3)
    c4 = slant * np.log(0.01 * strike_1) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_1)**2)
    c5 = slant * np.log(0.01 * strike_2) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_2)**2)
    c6 = np.fmax(np.abs(level + volatility_shift - c4), np.abs(level + volatility_shift - c5))
    implied_1 = np.fmin(c6, 4.0 * implied)
    c7 = 7.0 * np.sqrt(t[-1]) * implied_1
    strike_3, strike_4 = spot * np.exp(carry + c7), spot * np.exp(carry - c7)
    c8 = slant * np.log(0.01 * strike_3) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_3)**2)
    c9 = slant * np.log(0.01 * strike_4) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_4)**2)
    c10 = np.fmax(np.abs(level + volatility_shift - c8), np.abs(level + volatility_shift - c9))
    implied_2 = np.fmin(c10, 4.0 * implied)
    c11 = np.maximum(implied_2, implied)
    reach, c12 = 0.5 * t[-1] * c11**2 + 7.0 * np.sqrt(t[-1]) * c11, step - now[0] + now
    spacing = mesh_spacing(0.01 * implied * np.sqrt(6054.0) * np.sqrt(mean_step), reach * 2.0)
    first_node = spacing * (np.floor((np.log(spot) - reach) / spacing) - 4.0)
    node_number = mesh_places(4.0 + (reach + np.log(spot) - first_node) / spacing)
    log_level = first_node + spacing * node_number
    strike_6 = np.exp(log_level[:, None] + (rate - dividend) * c12)
    c13 = np.log(0.01 * strike_6)
    c14, c15 = np.sqrt(1.0 + 4.0 * c13**2), now - now[0]
    implied_4 = level + volatility_shift - slant * c13 / c14
    variance_1, strike_5 = c12 * implied_4**2, np.exp((rate - dividend) * c15 + log_level[:, None])
    c16 = np.log(0.01 * strike_5)
    c17 = np.sqrt(1.0 + 4.0 * c16**2)
    implied_3 = level + volatility_shift - slant * c16 / c17
    variance, c20 = c15 * implied_3**2, whole(node_number - 1.0)[:, None]
    forward_variance, variance_2 = (variance_1 - variance) / step, 0.5 * variance_1 + 0.5 * variance
    c18, c19 = np.maximum(forward_variance, 1e-06), np.einsum("ab...->ba...", variance_2)
    variance_3, c21 = take(c19, c20), whole(1.0 + node_number)[:, None]
    variance_4 = take(c19, c21)
    bend, moneyness = (variance_3 - 2.0 * variance_2 + variance_4) / spacing**2, log_level - np.log(spot)
    slope_in_k, c23, c24 = 0.5 * (variance_4 - variance_3) / spacing, (0.25 * moneyness**2)[:, None], variance_2**2
    c22 = slope_in_k**2
    c25 = 1.0 + 0.5 * bend - 0.0625 * c22 - 0.25 * c22 / variance_2 - moneyness[:, None] * slope_in_k / variance_2
    density = c25 + c23 * c22 / c24
    c26, neighbour_1 = np.maximum(density, 0.01), neighbours(node_number, 0)
    mesh, c28, neighbour_2 = np.sqrt(c18 / c26), whole(neighbour_1)[:, None], neighbours(node_number, 1)
    c27, c29, neighbour = np.einsum("ab...->ba...", mesh), whole(neighbour_2)[:, None], neighbours(node_number, -1)
    near_1, near_2, c31 = take(c27, c28), take(c27, c29), whole(neighbour)[:, None]
    c30, near, neighbour_3 = 0.5 * near_2, take(c27, c31), neighbours(node_number, 2)
    c32, c33, spline_2 = 0.16666666666666666 * near, whole(neighbour_3)[:, None], c30 - near_1 + 0.5 * near
    spline_3, spline_1 = 0.5 * near_1 - c30 - c32 + 0.16666666666666666 * take(c27, c33), c30 - 0.5 * near
    spline, c35 = c32 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1, 0.5 * c1
    unbounded_skew, c36 = c35 * (take(c27, c21) - take(c27, c20)) / spacing, 2.0408163265306123 + 16.0 * step * mesh**2
    excess = unbounded_skew**2 * c36
    damping = np.sqrt(1.0 + excess**2)
    c37 = np.sqrt(damping)
    c38 = np.einsum("ab...->ba...", unbounded_skew / c37)
    near_5, near_6, near_4 = take(c38, c28), take(c38, c29), take(c38, c31)
    c39, c40, moneyness_1 = 0.5 * near_6, 0.16666666666666666 * near_4, -1.0 / spot
    spline_7, spline_6 = 0.5 * near_5 - c39 - c40 + 0.16666666666666666 * take(c38, c33), c39 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c39 - 0.5 * near_4, c40 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    density_1 = (0.5 * moneyness_1 * moneyness)[:, None] * c22 / c24 - moneyness_1 * slope_in_k / variance_2
    c41 = np.heaviside(density - 0.01, 0.0)
    local_variance_1 = -c18 * density_1 * c41 / c26**2
    mesh_1, c43, c44 = 0.5 * local_variance_1 / mesh, 2.0 * unbounded_skew * c36, 32.0 * step * mesh * unbounded_skew**2
    c42 = np.einsum("ab...->ba...", mesh_1)
    unbounded_skew_1 = c35 * (take(c42, c21) - take(c42, c20)) / spacing
    excess_1 = c43 * unbounded_skew_1 + c44 * mesh_1
    damping_1 = excess * excess_1 / damping
    skew_1 = unbounded_skew_1 / c37 - 0.5 * unbounded_skew * damping_1 / (c37**2 * c37)
    c45 = np.einsum("ab...->ba...", skew_1)
    near_14, near_13, near_12 = take(c45, c28), take(c45, c29), take(c45, c31)
    c46, c47 = 0.5 * near_13, 0.16666666666666666 * near_12
    spline_14, spline_12 = 0.5 * near_14 - c46 - c47 + 0.16666666666666666 * take(c45, c33), c46 - 0.5 * near_12
    spline_13, near_10, near_8, near_9 = c46 - near_14 + 0.5 * near_12, take(c42, c28), take(c42, c29), take(c42, c31)
    spline_11, c48 = c47 + 0.16666666666666666 * near_13 + 0.6666666666666666 * near_14, 0.5 * near_8
    c49, spline_9, spline_8 = 0.16666666666666666 * near_9, c48 - near_10 + 0.5 * near_9, c48 - 0.5 * near_9
    spline_10, ahead = 0.5 * near_10 - c48 - c49 + 0.16666666666666666 * take(c42, c33), still_to_come(shocks, dated)
    spline_15 = c49 + 0.16666666666666666 * near_8 + 0.6666666666666666 * near_10
    variance_5, variance_6 = 2.0 * c12 * implied_4 * (-c13 / c14), 2.0 * c15 * implied_3 * (-c16 / c17)
    forward_variance_1, variance_7 = (variance_5 - variance_6) / step, 0.5 * variance_5 + 0.5 * variance_6
    c50 = np.einsum("ab...->ba...", variance_7)
    variance_8, variance_9 = take(c50, c20), take(c50, c21)
    bend_1 = (variance_8 - 2.0 * variance_7 + variance_9) / spacing**2
    slope_in_k_1 = 0.5 * (variance_9 - variance_8) / spacing
    c51 = 0.5 * bend_1 - moneyness[:, None] * (slope_in_k_1 / variance_2 - slope_in_k * variance_7 / c24)
    c52 = c23 * (2.0 * slope_in_k * slope_in_k_1 / c24 - 2.0 * c22 * variance_7 / (c24 * variance_2))
    c53 = c51 - 0.125 * slope_in_k * slope_in_k_1 + c52 - 0.5 * slope_in_k * slope_in_k_1 / variance_2
    density_2 = c53 + 0.25 * c22 * variance_7 / c24
    local_variance_2 = forward_variance_1 * np.heaviside(forward_variance - 1e-06,
        0.0) / c26 - c18 * c41 * density_2 / c26**2
    mesh_2 = 0.5 * local_variance_2 / mesh
    c54 = np.einsum("ab...->ba...", mesh_2)
    unbounded_skew_2 = c35 * (take(c54, c21) - take(c54, c20)) / spacing
    excess_2 = c43 * unbounded_skew_2 + c44 * mesh_2
    damping_2 = excess * excess_2 / damping
    skew_2_1 = unbounded_skew_2 / c37 - 0.5 * unbounded_skew * damping_2 / (c37**2 * c37)
    c55 = np.einsum("ab...->ba...", skew_2_1)
    near_22, near_21, near_20 = take(c55, c28), take(c55, c29), take(c55, c31)
    c56, c57 = 0.5 * near_21, 0.16666666666666666 * near_20
    spline_22, spline_20 = 0.5 * near_22 - c56 - c57 + 0.16666666666666666 * take(c55, c33), c56 - 0.5 * near_20
    spline_21, near_18, near_16, near_17 = c56 - near_22 + 0.5 * near_20, take(c54, c28), take(c54, c29), take(c54, c31)
    spline_19, c58 = c57 + 0.16666666666666666 * near_21 + 0.6666666666666666 * near_22, 0.5 * near_16
    c59, spline_17, spline_16 = 0.16666666666666666 * near_17, c58 - near_18 + 0.5 * near_17, c58 - 0.5 * near_17
    spline_18 = 0.5 * near_18 - c58 - c59 + 0.16666666666666666 * take(c54, c33)
    spline_23 = c59 + 0.16666666666666666 * near_16 + 0.6666666666666666 * near_18
    log_pure_price = np.log(spot)
    log_pure_price_1 = 1.0 / spot
    log_pure_price_3 = 1.0 / spot
    log_pure_price_at_dates = []
    log_martingale, weight1, weight_1, log_pure_price_2 = 0.0, 0.0, 0.0, 0.0
    log_pure_price_4, log_pure_price_5, log_pure_price_6 = 0.0, 0.0, 0.0
    for n in range(size_l):
        position = 1.0 / spacing * (log_pure_price - first_node)
        within, x1 = position - np.floor(position), whole(position)
        x2 = take(spline_3[:, n], x1)
        x3 = within * x2
        x4 = x3 + take(spline_2[:, n], x1)
        x5, c34, x6, x7 = within * x4 + take(spline_1[:, n], x1), 1.0 / c1[n], shocks[0][n], take(spline_7[:, n], x1)
        volatility, normal, x8 = within * x5 + take(spline[:, n], x1), c34 * x6, x7 * within
        deviation, x9, x11 = c1[n] * volatility, x8 + take(spline_6[:, n], x1), normal**2
        x10, x12, hermite = within * x9 + take(spline_5[:, n], x1), x11 - 3.0, 0.5 * x11 - 0.5
        skew, hermite_1 = within * x10 + take(spline_4[:, n], x1), 0.1111111111111111 * normal * x12
        x13, x15 = skew * hermite_1, 0.5 * skew
        x14, x16 = x13 + hermite, x15 + deviation
        noise, convexity = normal + skew * x14, 0.5 + x15 * x16
        x17, normal_1 = noise - deviation * convexity, (1.0 / c1)[n]
        change, hermite_2 = deviation * x17, 0.1111111111111111 * normal_1 * x12 + 0.2222222222222222 * normal_1 * x11
        x18, x19, x20, hermite_3 = log_pure_price + change, change + log_martingale, skew * hermite_2, normal_1 * normal
        x21, position_1, x22 = x20 + hermite_3, 1.0 / spacing * log_pure_price_3, within * take(spline_14[:, n], x1)
        x23, x24, x25 = take(spline_13[:, n], x1), take(spline_12[:, n], x1), take(spline_11[:, n], x1)
        x26 = x10 * position_1 + within * (x9 * position_1 + within * (x22 + x7 * position_1 + x23) + x24)
        skew_1_1, x27, x28 = x26 + x25, within * take(spline_10[:, n], x1), take(spline_9[:, n], x1)
        noise_5, x29, x30 = x21 * skew_1_1 + x20 * skew_1_1, take(spline_8[:, n], x1), take(spline_15[:, n], x1)
        x31 = x5 * position_1 + within * (x4 * position_1 + within * (x27 + x2 * position_1 + x28) + x29)
        volatility_1, noise_2, hermite_5 = x31 + x30, normal_1 + skew * x21, normal_1**2
        deviation_1, change_2 = c1[n] * volatility_1, deviation * noise_2
        change_5, hermite_4 = deviation * noise_5 + deviation_1 * noise_2, 0.6666666666666666 * hermite_5 * normal
        x32, x34, x35 = skew * hermite_4, x22 + x23, x27 + x28
        x33, skew_2 = hermite_5 + x32, x25 + within * (x24 + within * x34)
        noise_6, volatility_2, noise_4 = x33 * skew_2 + x32 * skew_2, x30 + within * (x29 + within * x35), skew * x33
        deviation_2, noise_3, change_4 = c1[n] * volatility_2, x21 * skew_2 + x20 * skew_2, deviation * noise_4
        change_6, change_3 = deviation * noise_6 + deviation_2 * noise_4, deviation * noise_3 + noise_2 * deviation_2
        x36, x37, x38, x39 = change_2**2, ahead[0][n], x17 * deviation_1, x14 * skew_1_1
        x43 = change_5 / change_2 + (change_6 / change_2 - change_3 * change_4 / x36) * x37
        noise_1, x40 = x39 + x13 * skew_1_1, 0.5 * x16
        convexity_1 = x40 * skew_1_1 + x15 * (deviation_1 + 0.5 * skew_1_1)
        x41 = convexity * deviation_1 + deviation * convexity_1
        change_1, position_2 = x38 + deviation * (noise_1 - x41), 1.0 / spacing * log_pure_price_4
        x42, volatility_3 = log_pure_price_3 + change_1, x5 * position_2 + within * (x4 * position_2 + x3 * position_2)
        push_1, deviation_3 = share[n] * (x43 - change_4 * x42 / x36), c1[n] * volatility_3
        x44, skew_3 = x17 * deviation_3, x10 * position_2 + within * (x9 * position_2 + x8 * position_2)
        x45, x46 = x14 * skew_3, 0.5 * deviation + 0.25 * skew
        noise_8, convexity_2 = x45 + x13 * skew_3, x46 * skew_3 + x15 * (deviation_3 + 0.5 * skew_3)
        x47 = convexity * deviation_3 + deviation * convexity_2
        change_8, x49 = x44 + deviation * (noise_8 - x47), 1.0 / step[n] * x6
        x48, push = log_pure_price_4 + change_8, share[n] * (x42 / change_2 + change_3 * x37 / change_2)
        push_2, position_9 = share[n] * x48 / change_2, 1.0 / spacing * log_pure_price_1
        x50 = weight1 - push_1 - push_2 + x49 * push
        volatility_11 = x30 + x5 * position_9 + within * (x29 + x4 * position_9 + within * (x35 + x2 * position_9))
        deviation_11 = c1[n] * volatility_11
        skew_11 = x25 + x10 * position_9 + within * (x24 + x9 * position_9 + within * (x34 + x7 * position_9))
        noise_23, convexity_9 = x14 * skew_11 + x13 * skew_11, x40 * skew_11 + x15 * (deviation_11 + 0.5 * skew_11)
        x51 = deviation * (noise_23 - (convexity * deviation_11 + deviation * convexity_9))
        change_23, position_3 = x17 * deviation_11 + x51, 1.0 / spacing * log_pure_price_5
        x52, x53, x54 = log_pure_price_1 + change_23, within * take(spline_22[:, n], x1), take(spline_21[:, n], x1)
        x55, x56 = take(spline_20[:, n], x1), take(spline_19[:, n], x1)
        x57 = x10 * position_3 + within * (x9 * position_3 + within * (x53 + x7 * position_3 + x54) + x55)
        skew_4, x58, x59 = x57 + x56, within * take(spline_18[:, n], x1), take(spline_17[:, n], x1)
        noise_11, x60, x61 = x21 * skew_4 + x20 * skew_4, take(spline_16[:, n], x1), take(spline_23[:, n], x1)
        x62 = x5 * position_3 + within * (x4 * position_3 + within * (x58 + x2 * position_3 + x59) + x60)
        volatility_4, x63, x64 = x62 + x61, x53 + x54, x58 + x59
        deviation_4, skew_5 = c1[n] * volatility_4, x56 + within * (x55 + within * x63)
        change_11, noise_12 = deviation * noise_11 + noise_2 * deviation_4, x33 * skew_5 + x32 * skew_5
        volatility_5, noise_10 = x61 + within * (x60 + within * x64), x21 * skew_5 + x20 * skew_5
        deviation_5 = c1[n] * volatility_5
        change_12, x65, x66 = deviation * noise_12 + noise_4 * deviation_5, x17 * deviation_4, x14 * skew_4
        change_10, noise_9 = deviation * noise_10 + noise_2 * deviation_5, x66 + x13 * skew_4
        x69 = change_11 / change_2 + x37 * (change_12 / change_2 - change_4 * change_10 / x36)
        convexity_3 = x40 * skew_4 + x15 * (deviation_4 + 0.5 * skew_4)
        x67 = convexity * deviation_4 + deviation * convexity_3
        change_9, position_4 = x65 + deviation * (noise_9 - x67), 1.0 / spacing * log_pure_price_6
        x68, volatility_6 = log_pure_price_5 + change_9, x5 * position_4 + within * (x4 * position_4 + x3 * position_4)
        push_4, deviation_6 = share[n] * (x69 - change_4 * x68 / x36), c1[n] * volatility_6
        x70, skew_6 = x17 * deviation_6, x10 * position_4 + within * (x9 * position_4 + x8 * position_4)
        x71, convexity_4 = x14 * skew_6, x46 * skew_6 + x15 * (deviation_6 + 0.5 * skew_6)
        noise_14, x72 = x71 + x13 * skew_6, convexity * deviation_6 + deviation * convexity_4
        change_14, push_3 = x70 + deviation * (noise_14 - x72), share[n] * (x68 / change_2 + x37 * change_10 / change_2)
        x73, position_10 = log_pure_price_6 + change_14, 1.0 / spacing * log_pure_price_2
        push_5 = share[n] * x73 / change_2
        x74 = weight_1 - push_4 - push_5 + x49 * push_3
        volatility_12 = x61 + x5 * position_10 + within * (x60 + x4 * position_10 + within * (x64 + x2 * position_10))
        deviation_12 = c1[n] * volatility_12
        skew_12 = x56 + x10 * position_10 + within * (x55 + x9 * position_10 + within * (x63 + x7 * position_10))
        noise_24, convexity_10 = x14 * skew_12 + x13 * skew_12, x40 * skew_12 + x15 * (deviation_12 + 0.5 * skew_12)
        x75 = deviation * (noise_24 - (convexity * deviation_12 + deviation * convexity_10))
        change_24, normal_2, x77 = x17 * deviation_12 + x75, -c34 * push, 0.1111111111111111 * x12
        x76, x78, hermite_7 = log_pure_price_2 + change_24, 0.2222222222222222 * x11, normal * normal_2
        hermite_6 = x77 * normal_2 + x78 * normal_2
        noise_7 = x39 + normal_2 + skew * (hermite_1 * skew_1_1 + skew * hermite_6 + hermite_7)
        change_7, c60 = x38 + deviation * (noise_7 - x41), (1.0 - dated)[n]
        x79, push_12 = log_pure_price_3 + change_7, share[n] * (x48 / change_2 + c60 * change_3 / change_2)
        normal_6, x80 = -c34 * push_12, 0.1111111111111111 * x11 - 0.3333333333333333
        hermite_14, hermite_15 = x80 * normal_6 + x78 * normal_6, normal * normal_6
        noise_25 = x45 + normal_6 + skew * (hermite_1 * skew_3 + skew * hermite_14 + hermite_15)
        change_25, normal_3 = x44 + deviation * (noise_25 - x47), -c34 * push_3
        x81, hermite_8, hermite_9 = log_pure_price_4 + change_25, x77 * normal_3 + x78 * normal_3, normal * normal_3
        noise_13 = x66 + normal_3 + skew * (hermite_1 * skew_4 + skew * hermite_8 + hermite_9)
        change_13 = x65 + deviation * (noise_13 - x67)
        x82, push_13 = log_pure_price_5 + change_13, share[n] * (x73 / change_2 + c60 * change_10 / change_2)
        normal_7 = -c34 * push_13
        hermite_16, hermite_17 = x80 * normal_7 + x78 * normal_7, normal * normal_7
        noise_26 = x71 + normal_7 + skew * (hermite_1 * skew_6 + skew * hermite_16 + hermite_17)
        change_26 = x70 + deviation * (noise_26 - x72)
        x83 = log_pure_price_6 + change_26
        if dated[n]:
            log_pure_price_at_dates.append(x18)
        log_pure_price, log_martingale, weight1, log_pure_price_1 = x18, x19, x50, x52
        weight_1, log_pure_price_2, log_pure_price_3, log_pure_price_4 = x74, x76, x79, x81
        log_pure_price_5, log_pure_price_6 = x82, x83
    log_pure_price_at_dates = stacked(log_pure_price_at_dates)
    S = np.exp(carry_3 + log_pure_price_at_dates)
    x84 = S[-1] - K
    x85 = np.heaviside(x84, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x85
    yield "martingale.0", np.exp(log_martingale) - 1.0
    x86, x89 = 1.0 / (spread_0 * width_delta) * x84, np.exp(carry_3[-1] + log_pure_price)
    x87, x88 = np.heaviside(x86, 0.0), np.exp(-np.abs(x86))
    x90 = np.exp(-rate * t[-1]) / (spread_0 * width_delta) * (0.5 * x88) * log_pure_price_1 * x89
    yield "delta", np.exp(-rate * t[-1]) * (x85 - (x87 + 0.5 * (1.0 - 2.0 * x87) * x88)) * weight1 + x90
    x91 = 1.0 / (spread_0 * width_d_slant) * x84
    x92, x93 = np.heaviside(x91, 0.0), np.exp(-np.abs(x91))
    x94 = np.exp(-rate * t[-1]) / (spread_0 * width_d_slant) * x89 * (0.5 * x93) * log_pure_price_2
    yield "d(slant)", np.exp(-rate * t[-1]) * (x85 - (x92 + 0.5 * (1.0 - 2.0 * x92) * x93)) * weight_1 + x94

def weight(K, dividend, level, rate, slant, spot, volatility_shift, t, size_l, step, now, share, dated, mean_step,
        shocks, **_):
    """For `malliavin run`. Directions: each step takes back its share of the price's variation, so that none is left at
    the next date."""
    c1, carry = np.sqrt(step), (rate - dividend) * t[-1]
    c2 = np.log(0.01 * (spot * np.exp(carry)))
    implied = np.abs(level - slant * c2 / np.sqrt(1.0 + 4.0 * c2**2) + volatility_shift)
    c3 = 7.0 * np.sqrt(t[-1]) * implied
    strike_1, strike_2 = spot * np.exp(carry + c3), spot * np.exp(carry - c3)
    c4 = slant * np.log(0.01 * strike_1) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_1)**2)
    c5 = slant * np.log(0.01 * strike_2) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_2)**2)
    c6 = np.fmax(np.abs(level + volatility_shift - c4), np.abs(level + volatility_shift - c5))
    implied_1 = np.fmin(c6, 4.0 * implied)
    c7 = 7.0 * np.sqrt(t[-1]) * implied_1
    strike_3, strike_4 = spot * np.exp(carry + c7), spot * np.exp(carry - c7)
    c8 = slant * np.log(0.01 * strike_3) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_3)**2)
    c9 = slant * np.log(0.01 * strike_4) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_4)**2)
    c10 = np.fmax(np.abs(level + volatility_shift - c8), np.abs(level + volatility_shift - c9))
    implied_2 = np.fmin(c10, 4.0 * implied)
    c11 = np.maximum(implied_2, implied)
    reach, c12 = 0.5 * t[-1] * c11**2 + 7.0 * np.sqrt(t[-1]) * c11, step - now[0] + now
    spacing = mesh_spacing(0.01 * implied * np.sqrt(6054.0) * np.sqrt(mean_step), reach * 2.0)
    first_node = spacing * (np.floor((np.log(spot) - reach) / spacing) - 4.0)
    node_number = mesh_places(4.0 + (reach + np.log(spot) - first_node) / spacing)
    log_level = first_node + spacing * node_number
    strike_6 = np.exp(log_level[:, None] + (rate - dividend) * c12)
    c13 = np.log(0.01 * strike_6)
    c14, c15 = np.sqrt(1.0 + 4.0 * c13**2), now - now[0]
    implied_4 = level + volatility_shift - slant * c13 / c14
    variance_1, strike_5 = c12 * implied_4**2, np.exp((rate - dividend) * c15 + log_level[:, None])
    c16 = np.log(0.01 * strike_5)
    c17 = np.sqrt(1.0 + 4.0 * c16**2)
    implied_3 = level + volatility_shift - slant * c16 / c17
    variance, c20 = c15 * implied_3**2, whole(node_number - 1.0)[:, None]
    forward_variance, variance_2 = (variance_1 - variance) / step, 0.5 * variance_1 + 0.5 * variance
    c18, c19 = np.maximum(forward_variance, 1e-06), np.einsum("ab...->ba...", variance_2)
    variance_3, c21 = take(c19, c20), whole(1.0 + node_number)[:, None]
    variance_4 = take(c19, c21)
    bend, moneyness = (variance_3 - 2.0 * variance_2 + variance_4) / spacing**2, log_level - np.log(spot)
    slope_in_k, c23, c24 = 0.5 * (variance_4 - variance_3) / spacing, (0.25 * moneyness**2)[:, None], variance_2**2
    c22 = slope_in_k**2
    c25 = 1.0 + 0.5 * bend - 0.0625 * c22 - 0.25 * c22 / variance_2 - moneyness[:, None] * slope_in_k / variance_2
    density = c25 + c23 * c22 / c24
    c26, neighbour_1 = np.maximum(density, 0.01), neighbours(node_number, 0)
    mesh, c28, neighbour_2 = np.sqrt(c18 / c26), whole(neighbour_1)[:, None], neighbours(node_number, 1)
    c27, c29, neighbour = np.einsum("ab...->ba...", mesh), whole(neighbour_2)[:, None], neighbours(node_number, -1)
    near_1, near_2, c31 = take(c27, c28), take(c27, c29), whole(neighbour)[:, None]
    c30, near, neighbour_3 = 0.5 * near_2, take(c27, c31), neighbours(node_number, 2)
    c32, c33, spline_2 = 0.16666666666666666 * near, whole(neighbour_3)[:, None], c30 - near_1 + 0.5 * near
    spline_3, spline_1 = 0.5 * near_1 - c30 - c32 + 0.16666666666666666 * take(c27, c33), c30 - 0.5 * near
    spline, c35 = c32 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1, 0.5 * c1
    unbounded_skew, c36 = c35 * (take(c27, c21) - take(c27, c20)) / spacing, 2.0408163265306123 + 16.0 * step * mesh**2
    excess = unbounded_skew**2 * c36
    damping = np.sqrt(1.0 + excess**2)
    c37 = np.sqrt(damping)
    c38 = np.einsum("ab...->ba...", unbounded_skew / c37)
    near_5, near_6, near_4 = take(c38, c28), take(c38, c29), take(c38, c31)
    c39, c40, moneyness_1 = 0.5 * near_6, 0.16666666666666666 * near_4, -1.0 / spot
    spline_7, spline_6 = 0.5 * near_5 - c39 - c40 + 0.16666666666666666 * take(c38, c33), c39 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c39 - 0.5 * near_4, c40 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    density_1 = (0.5 * moneyness_1 * moneyness)[:, None] * c22 / c24 - moneyness_1 * slope_in_k / variance_2
    c41 = np.heaviside(density - 0.01, 0.0)
    local_variance_1 = -c18 * density_1 * c41 / c26**2
    mesh_1, c43, c44 = 0.5 * local_variance_1 / mesh, 2.0 * unbounded_skew * c36, 32.0 * step * mesh * unbounded_skew**2
    c42 = np.einsum("ab...->ba...", mesh_1)
    unbounded_skew_1 = c35 * (take(c42, c21) - take(c42, c20)) / spacing
    excess_1 = c43 * unbounded_skew_1 + c44 * mesh_1
    damping_1 = excess * excess_1 / damping
    skew_1 = unbounded_skew_1 / c37 - 0.5 * unbounded_skew * damping_1 / (c37**2 * c37)
    c45 = np.einsum("ab...->ba...", skew_1)
    near_14, near_13, near_12 = take(c45, c28), take(c45, c29), take(c45, c31)
    c46, c47 = 0.5 * near_13, 0.16666666666666666 * near_12
    spline_14, spline_12 = 0.5 * near_14 - c46 - c47 + 0.16666666666666666 * take(c45, c33), c46 - 0.5 * near_12
    spline_13, near_10, near_8, near_9 = c46 - near_14 + 0.5 * near_12, take(c42, c28), take(c42, c29), take(c42, c31)
    spline_11, c48 = c47 + 0.16666666666666666 * near_13 + 0.6666666666666666 * near_14, 0.5 * near_8
    c49, spline_9, spline_8 = 0.16666666666666666 * near_9, c48 - near_10 + 0.5 * near_9, c48 - 0.5 * near_9
    spline_10, ahead = 0.5 * near_10 - c48 - c49 + 0.16666666666666666 * take(c42, c33), still_to_come(shocks, dated)
    spline_15 = c49 + 0.16666666666666666 * near_8 + 0.6666666666666666 * near_10
    variance_5, variance_6 = 2.0 * c12 * implied_4 * (-c13 / c14), 2.0 * c15 * implied_3 * (-c16 / c17)
    forward_variance_1, variance_7 = (variance_5 - variance_6) / step, 0.5 * variance_5 + 0.5 * variance_6
    c50 = np.einsum("ab...->ba...", variance_7)
    variance_8, variance_9 = take(c50, c20), take(c50, c21)
    bend_1 = (variance_8 - 2.0 * variance_7 + variance_9) / spacing**2
    slope_in_k_1 = 0.5 * (variance_9 - variance_8) / spacing
    c51 = 0.5 * bend_1 - moneyness[:, None] * (slope_in_k_1 / variance_2 - slope_in_k * variance_7 / c24)
    c52 = c23 * (2.0 * slope_in_k * slope_in_k_1 / c24 - 2.0 * c22 * variance_7 / (c24 * variance_2))
    c53 = c51 - 0.125 * slope_in_k * slope_in_k_1 + c52 - 0.5 * slope_in_k * slope_in_k_1 / variance_2
    density_2 = c53 + 0.25 * c22 * variance_7 / c24
    local_variance_2 = forward_variance_1 * np.heaviside(forward_variance - 1e-06,
        0.0) / c26 - c18 * c41 * density_2 / c26**2
    mesh_2 = 0.5 * local_variance_2 / mesh
    c54 = np.einsum("ab...->ba...", mesh_2)
    unbounded_skew_2 = c35 * (take(c54, c21) - take(c54, c20)) / spacing
    excess_2 = c43 * unbounded_skew_2 + c44 * mesh_2
    damping_2 = excess * excess_2 / damping
    skew_2_1 = unbounded_skew_2 / c37 - 0.5 * unbounded_skew * damping_2 / (c37**2 * c37)
    c55 = np.einsum("ab...->ba...", skew_2_1)
    near_22, near_21, near_20 = take(c55, c28), take(c55, c29), take(c55, c31)
    c56, c57 = 0.5 * near_21, 0.16666666666666666 * near_20
    spline_22, spline_20 = 0.5 * near_22 - c56 - c57 + 0.16666666666666666 * take(c55, c33), c56 - 0.5 * near_20
    spline_21, near_18, near_16, near_17 = c56 - near_22 + 0.5 * near_20, take(c54, c28), take(c54, c29), take(c54, c31)
    spline_19, c58 = c57 + 0.16666666666666666 * near_21 + 0.6666666666666666 * near_22, 0.5 * near_16
    c59, spline_17, spline_16 = 0.16666666666666666 * near_17, c58 - near_18 + 0.5 * near_17, c58 - 0.5 * near_17
    spline_18 = 0.5 * near_18 - c58 - c59 + 0.16666666666666666 * take(c54, c33)
    spline_23 = c59 + 0.16666666666666666 * near_16 + 0.6666666666666666 * near_18
    log_pure_price = np.log(spot)
    log_pure_price_7 = 1.0 / spot
    log_pure_price_at_dates = []
    log_martingale, weight_2, weight_3, log_pure_price_8 = 0.0, 0.0, 0.0, 0.0
    log_pure_price_9, log_pure_price_10 = 0.0, 0.0
    for n in range(size_l):
        position = 1.0 / spacing * (log_pure_price - first_node)
        within, x1 = position - np.floor(position), whole(position)
        x2 = take(spline_3[:, n], x1)
        x3 = within * x2
        x4 = x3 + take(spline_2[:, n], x1)
        x5, c34, x6, x7 = within * x4 + take(spline_1[:, n], x1), 1.0 / c1[n], shocks[0][n], take(spline_7[:, n], x1)
        volatility, normal, x8 = within * x5 + take(spline[:, n], x1), c34 * x6, x7 * within
        deviation, x9, x11 = c1[n] * volatility, x8 + take(spline_6[:, n], x1), normal**2
        x10, x12, hermite = within * x9 + take(spline_5[:, n], x1), x11 - 3.0, 0.5 * x11 - 0.5
        skew, hermite_1 = within * x10 + take(spline_4[:, n], x1), 0.1111111111111111 * normal * x12
        x13, x15 = skew * hermite_1, 0.5 * skew
        x14, x16 = x13 + hermite, x15 + deviation
        noise, convexity = normal + skew * x14, 0.5 + x15 * x16
        x17, normal_1 = noise - deviation * convexity, (1.0 / c1)[n]
        change, hermite_2 = deviation * x17, 0.1111111111111111 * normal_1 * x12 + 0.2222222222222222 * normal_1 * x11
        x18, x19, x20, hermite_3 = log_pure_price + change, change + log_martingale, skew * hermite_2, normal_1 * normal
        x21, position_5, x22 = x20 + hermite_3, 1.0 / spacing * log_pure_price_7, within * take(spline_14[:, n], x1)
        x23, x24, x25 = take(spline_13[:, n], x1), take(spline_12[:, n], x1), take(spline_11[:, n], x1)
        x26 = x10 * position_5 + within * (x9 * position_5 + within * (x22 + x7 * position_5 + x23) + x24)
        skew_7, x27, x28 = x26 + x25, within * take(spline_10[:, n], x1), take(spline_9[:, n], x1)
        noise_16, x29, x30 = x21 * skew_7 + x20 * skew_7, take(spline_8[:, n], x1), take(spline_15[:, n], x1)
        x31 = x5 * position_5 + within * (x4 * position_5 + within * (x27 + x2 * position_5 + x28) + x29)
        volatility_7, noise_2, hermite_5 = x31 + x30, normal_1 + skew * x21, normal_1**2
        deviation_7, change_2 = c1[n] * volatility_7, deviation * noise_2
        change_16, hermite_4 = deviation * noise_16 + deviation_7 * noise_2, 0.6666666666666666 * hermite_5 * normal
        x32, skew_2 = skew * hermite_4, x25 + within * (x24 + within * (x22 + x23))
        x33, volatility_2 = hermite_5 + x32, x30 + within * (x29 + within * (x27 + x28))
        noise_6, deviation_2, noise_4, x34 = x33 * skew_2 + x32 * skew_2, c1[n] * volatility_2, skew * x33, change_2**2
        change_6, noise_3, x35 = deviation * noise_6 + deviation_2 * noise_4, x21 * skew_2 + x20 * skew_2, ahead[0][n]
        change_3, change_4, x36 = deviation * noise_3 + noise_2 * deviation_2, deviation * noise_4, x17 * deviation_7
        x41 = change_16 / change_2 + (change_6 / change_2 - change_3 * change_4 / x34) * x35
        x37, x38 = x14 * skew_7, 0.5 * x16
        noise_15, convexity_5 = x37 + x13 * skew_7, x38 * skew_7 + x15 * (deviation_7 + 0.5 * skew_7)
        x39 = convexity * deviation_7 + deviation * convexity_5
        change_15, position_6 = x36 + deviation * (noise_15 - x39), 1.0 / spacing * log_pure_price_8
        x40, volatility_8 = log_pure_price_7 + change_15, x5 * position_6 + within * (x4 * position_6 + x3 * position_6)
        push_7, deviation_8 = share[n] * (x41 - change_4 * x40 / x34), c1[n] * volatility_8
        x42, skew_8 = x17 * deviation_8, x10 * position_6 + within * (x9 * position_6 + x8 * position_6)
        x43, x44 = x14 * skew_8, 0.5 * deviation + 0.25 * skew
        noise_18, convexity_6 = x43 + x13 * skew_8, x44 * skew_8 + x15 * (deviation_8 + 0.5 * skew_8)
        x45 = convexity * deviation_8 + deviation * convexity_6
        change_18, x47 = x42 + deviation * (noise_18 - x45), 1.0 / step[n] * x6
        x46, push_6 = log_pure_price_8 + change_18, share[n] * (x40 / change_2 + change_3 * x35 / change_2)
        push_8, position_7, x50 = share[n] * x46 / change_2, 1.0 / spacing * log_pure_price_9, take(spline_21[:, n], x1)
        x48, x49 = weight_2 - push_7 - push_8 + x47 * push_6, within * take(spline_22[:, n], x1)
        x51, x52 = take(spline_20[:, n], x1), take(spline_19[:, n], x1)
        x53 = x10 * position_7 + within * (x9 * position_7 + within * (x49 + x7 * position_7 + x50) + x51)
        skew_9, x54, x55 = x53 + x52, within * take(spline_18[:, n], x1), take(spline_17[:, n], x1)
        noise_20, x56, x57 = x21 * skew_9 + x20 * skew_9, take(spline_16[:, n], x1), take(spline_23[:, n], x1)
        x58 = x5 * position_7 + within * (x4 * position_7 + within * (x54 + x2 * position_7 + x55) + x56)
        volatility_9, skew_5 = x58 + x57, x52 + within * (x51 + within * (x49 + x50))
        deviation_9, noise_12 = c1[n] * volatility_9, x33 * skew_5 + x32 * skew_5
        change_20 = deviation * noise_20 + noise_2 * deviation_9
        volatility_5, noise_10 = x57 + within * (x56 + within * (x54 + x55)), x21 * skew_5 + x20 * skew_5
        deviation_5 = c1[n] * volatility_5
        change_12, x59, x60 = deviation * noise_12 + noise_4 * deviation_5, x17 * deviation_9, x14 * skew_9
        change_10, noise_19 = deviation * noise_10 + noise_2 * deviation_5, x60 + x13 * skew_9
        x63 = change_20 / change_2 + x35 * (change_12 / change_2 - change_4 * change_10 / x34)
        convexity_7 = x38 * skew_9 + x15 * (deviation_9 + 0.5 * skew_9)
        x61 = convexity * deviation_9 + deviation * convexity_7
        change_19, position_8 = x59 + deviation * (noise_19 - x61), 1.0 / spacing * log_pure_price_10
        x62 = log_pure_price_9 + change_19
        push_10 = share[n] * (x63 - change_4 * x62 / x34)
        volatility_10 = x5 * position_8 + within * (x4 * position_8 + x3 * position_8)
        deviation_10, skew_10 = c1[n] * volatility_10, x10 * position_8 + within * (x9 * position_8 + x8 * position_8)
        x64, x65, convexity_8 = x17 * deviation_10, x14 * skew_10, x44 * skew_10 + x15 * (deviation_10 + 0.5 * skew_10)
        noise_22, x66 = x65 + x13 * skew_10, convexity * deviation_10 + deviation * convexity_8
        change_22, push_9 = x64 + deviation * (noise_22 - x66), share[n] * (x62 / change_2 + x35 * change_10 / change_2)
        x67, normal_4, x69 = log_pure_price_10 + change_22, -c34 * push_6, 0.1111111111111111 * x12
        push_11, x70, hermite_11 = share[n] * x67 / change_2, 0.2222222222222222 * x11, normal * normal_4
        x68, hermite_10 = weight_3 - push_10 - push_11 + x47 * push_9, x69 * normal_4 + x70 * normal_4
        noise_17 = x37 + normal_4 + skew * (hermite_1 * skew_7 + skew * hermite_10 + hermite_11)
        change_17, c60 = x36 + deviation * (noise_17 - x39), (1.0 - dated)[n]
        x71, push_14 = log_pure_price_7 + change_17, share[n] * (x46 / change_2 + c60 * change_3 / change_2)
        normal_8, x72 = -c34 * push_14, 0.1111111111111111 * x11 - 0.3333333333333333
        hermite_18, hermite_19 = x72 * normal_8 + x70 * normal_8, normal * normal_8
        noise_27 = x43 + normal_8 + skew * (hermite_1 * skew_8 + skew * hermite_18 + hermite_19)
        change_27, normal_5 = x42 + deviation * (noise_27 - x45), -c34 * push_9
        x73, hermite_12, hermite_13 = log_pure_price_8 + change_27, x69 * normal_5 + x70 * normal_5, normal * normal_5
        noise_21 = x60 + normal_5 + skew * (hermite_1 * skew_9 + skew * hermite_12 + hermite_13)
        change_21 = x59 + deviation * (noise_21 - x61)
        x74, push_15 = log_pure_price_9 + change_21, share[n] * (x67 / change_2 + c60 * change_10 / change_2)
        normal_9 = -c34 * push_15
        hermite_20, hermite_21 = x72 * normal_9 + x70 * normal_9, normal * normal_9
        noise_28 = x65 + normal_9 + skew * (hermite_1 * skew_10 + skew * hermite_20 + hermite_21)
        change_28 = x64 + deviation * (noise_28 - x66)
        x75 = log_pure_price_10 + change_28
        if dated[n]:
            log_pure_price_at_dates.append(x18)
        log_pure_price, log_martingale, weight_2, weight_3 = x18, x19, x48, x68
        log_pure_price_7, log_pure_price_8, log_pure_price_9, log_pure_price_10 = x71, x73, x74, x75
    log_pure_price_at_dates = stacked(log_pure_price_at_dates)
    S = np.exp((rate - dividend) * t + log_pure_price_at_dates)
    x76 = np.exp(-rate * t[-1]) * np.heaviside(S[-1] - K, 0.0)
    yield "price", x76
    yield "martingale.0", np.exp(log_martingale) - 1.0
    yield "delta", x76 * weight_2
    yield "d(slant)", x76 * weight_3

def to_bump(K, dividend, level, rate, slant, spot, volatility_shift, t, size_l, step, now, dated, mean_step, shocks,
        **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    carry = (rate - dividend) * t[-1]
    c2 = np.log(0.01 * (spot * np.exp(carry)))
    implied = np.abs(level - slant * c2 / np.sqrt(1.0 + 4.0 * c2**2) + volatility_shift)
    c3 = 7.0 * np.sqrt(t[-1]) * implied
    strike_1, strike_2 = spot * np.exp(carry + c3), spot * np.exp(carry - c3)
    c4 = slant * np.log(0.01 * strike_1) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_1)**2)
    c5 = slant * np.log(0.01 * strike_2) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_2)**2)
    c6 = np.fmax(np.abs(level + volatility_shift - c4), np.abs(level + volatility_shift - c5))
    implied_1 = np.fmin(c6, 4.0 * implied)
    c7 = 7.0 * np.sqrt(t[-1]) * implied_1
    strike_3, strike_4 = spot * np.exp(carry + c7), spot * np.exp(carry - c7)
    c8 = slant * np.log(0.01 * strike_3) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_3)**2)
    c9 = slant * np.log(0.01 * strike_4) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_4)**2)
    c10 = np.fmax(np.abs(level + volatility_shift - c8), np.abs(level + volatility_shift - c9))
    implied_2 = np.fmin(c10, 4.0 * implied)
    c11 = np.maximum(implied_2, implied)
    reach = 0.5 * t[-1] * c11**2 + 7.0 * np.sqrt(t[-1]) * c11
    spacing = mesh_spacing(0.01 * implied * np.sqrt(6054.0) * np.sqrt(mean_step), reach * 2.0)
    first_node = spacing * (np.floor((np.log(spot) - reach) / spacing) - 4.0)
    node_number = mesh_places(4.0 + (reach + np.log(spot) - first_node) / spacing)
    log_level, carry_2 = first_node + spacing * node_number, (rate - dividend) * (step - now[0] + now)
    strike_6 = np.exp(log_level[:, None] + carry_2)
    c12 = slant * np.log(0.01 * strike_6) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_6)**2)
    implied_4, carry_1 = level + volatility_shift - c12, (rate - dividend) * (now - now[0])
    variance_1, strike_5 = (step - now[0] + now) * implied_4**2, np.exp(carry_1 + log_level[:, None])
    c13 = slant * np.log(0.01 * strike_5) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_5)**2)
    implied_3 = level + volatility_shift - c13
    variance, c15 = (now - now[0]) * implied_3**2, whole(node_number - 1.0)[:, None]
    forward_variance, variance_2 = (variance_1 - variance) / step, 0.5 * variance_1 + 0.5 * variance
    c14, c16 = np.einsum("ab...->ba...", variance_2), whole(1.0 + node_number)[:, None]
    variance_3, variance_4 = take(c14, c15), take(c14, c16)
    bend, moneyness = (variance_3 - 2.0 * variance_2 + variance_4) / spacing**2, log_level - np.log(spot)
    slope_in_k = 0.5 * (variance_4 - variance_3) / spacing
    c17 = slope_in_k**2
    c18 = 1.0 + 0.5 * bend - 0.0625 * c17 - 0.25 * c17 / variance_2 - moneyness[:, None] * slope_in_k / variance_2
    density = c18 + (0.25 * moneyness**2)[:, None] * c17 / variance_2**2
    local_variance = np.maximum(forward_variance, 1e-06) / np.maximum(density, 0.01)
    mesh, neighbour_1, neighbour_2 = np.sqrt(local_variance), neighbours(node_number, 0), neighbours(node_number, 1)
    c19, c20, c21 = np.einsum("ab...->ba...", mesh), whole(neighbour_1)[:, None], whole(neighbour_2)[:, None]
    near_1, near_2, neighbour = take(c19, c20), take(c19, c21), neighbours(node_number, -1)
    c22, c23, neighbour_3 = 0.5 * near_2, whole(neighbour)[:, None], neighbours(node_number, 2)
    near, c25 = take(c19, c23), whole(neighbour_3)[:, None]
    c24, spline_2, spline_1 = 0.16666666666666666 * near, c22 - near_1 + 0.5 * near, c22 - 0.5 * near
    spline_3 = 0.5 * near_1 - c22 - c24 + 0.16666666666666666 * take(c19, c25)
    spline = c24 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    unbounded_skew = 0.5 * np.sqrt(step) * (take(c19, c16) - take(c19, c15)) / spacing
    excess = unbounded_skew**2 * (2.0408163265306123 + 16.0 * step * mesh**2)
    skew = unbounded_skew / np.sqrt(np.sqrt(1.0 + excess**2))
    c26 = np.einsum("ab...->ba...", skew)
    near_5, near_6, near_4 = take(c26, c20), take(c26, c21), take(c26, c23)
    c27, c28 = 0.5 * near_6, 0.16666666666666666 * near_4
    spline_7, spline_6 = 0.5 * near_5 - c27 - c28 + 0.16666666666666666 * take(c26, c25), c27 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c27 - 0.5 * near_4, c28 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    log_pure_price = np.log(spot)
    log_pure_price_at_dates = []
    for n in range(size_l):
        c1, position = np.sqrt(step)[n], 1.0 / spacing * (log_pure_price - first_node)
        within, x1 = position - np.floor(position), whole(position)
        x2 = within * (within * take(spline_3[:, n], x1) + take(spline_2[:, n], x1))
        volatility, normal = within * (x2 + take(spline_1[:, n], x1)) + take(spline[:, n], x1), 1.0 / c1 * shocks[0][n]
        deviation, x4 = c1 * volatility, normal**2
        x3 = within * (take(spline_7[:, n], x1) * within + take(spline_6[:, n], x1))
        skew1, hermite = within * (x3 + take(spline_5[:, n], x1)) + take(spline_4[:, n], x1), 0.5 * x4 - 0.5
        hermite_1, x5 = 0.1111111111111111 * normal * (x4 - 3.0), 0.5 * skew1
        noise, convexity = normal + skew1 * (skew1 * hermite_1 + hermite), 0.5 + x5 * (x5 + deviation)
        change = deviation * (noise - deviation * convexity)
        x6 = log_pure_price + change
        if dated[n]:
            log_pure_price_at_dates.append(x6)
        log_pure_price = x6
    log_pure_price_at_dates = stacked(log_pure_price_at_dates)
    S = np.exp((rate - dividend) * t + log_pure_price_at_dates)
    yield "price", np.exp(-rate * t[-1]) * np.heaviside(S[-1] - K, 0.0)

def conditions(dividend, level, rate, slant, spot, volatility_shift, t, step, now, mean_step, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1, carry = now - now[0], (rate - dividend) * t[-1]
    carry_2, c2 = (rate - dividend) * (c1 + step), np.log(0.01 * (spot * np.exp(carry)))
    implied = np.abs(level - slant * c2 / np.sqrt(1.0 + 4.0 * c2**2) + volatility_shift)
    c3 = 7.0 * np.sqrt(t[-1]) * implied
    strike_1, strike_2 = spot * np.exp(carry + c3), spot * np.exp(carry - c3)
    c4 = slant * np.log(0.01 * strike_1) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_1)**2)
    c5 = slant * np.log(0.01 * strike_2) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_2)**2)
    c6 = np.fmax(np.abs(level + volatility_shift - c4), np.abs(level + volatility_shift - c5))
    implied_1 = np.fmin(c6, 4.0 * implied)
    c7 = 7.0 * np.sqrt(t[-1]) * implied_1
    strike_3, strike_4 = spot * np.exp(carry + c7), spot * np.exp(carry - c7)
    c8 = slant * np.log(0.01 * strike_3) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_3)**2)
    c9 = slant * np.log(0.01 * strike_4) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_4)**2)
    c10 = np.fmax(np.abs(level + volatility_shift - c8), np.abs(level + volatility_shift - c9))
    implied_2 = np.fmin(c10, 4.0 * implied)
    c11 = np.maximum(implied_2, implied)
    reach = 0.5 * t[-1] * c11**2 + 7.0 * np.sqrt(t[-1]) * c11
    spacing = mesh_spacing(0.01 * implied * np.sqrt(6054.0) * np.sqrt(mean_step), reach * 2.0)
    first_node = spacing * (np.floor((np.log(spot) - reach) / spacing) - 4.0)
    node_number = mesh_places(4.0 + (reach + np.log(spot) - first_node) / spacing)
    log_level = first_node + spacing * node_number
    strike_6 = np.exp(carry_2 + log_level[:, None])
    c12 = slant * np.log(0.01 * strike_6) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_6)**2)
    implied_4, strike_5 = level + volatility_shift - c12, np.exp(log_level[:, None] + (rate - dividend) * c1)
    variance_1 = (c1 + step) * implied_4**2
    c13 = slant * np.log(0.01 * strike_5) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_5)**2)
    implied_3 = level + volatility_shift - c13
    variance = c1 * implied_3**2
    variance_2 = 0.5 * variance_1 + 0.5 * variance
    yield "0", variance_2
    moneyness, forward_variance = log_level - np.log(spot), (variance_1 - variance) / step
    c14 = np.heaviside(reach - np.abs(moneyness), 0.0)[:, None]
    c15 = np.heaviside(16.0 * variance_2 - (moneyness**2)[:, None], 0.0)
    yield "1", 1e-06 + c14 * forward_variance * c15
    c16 = np.einsum("ab...->ba...", variance_2)
    variance_3, variance_4 = take(c16, whole(node_number - 1.0)[:, None]), take(c16, whole(1.0 + node_number)[:, None])
    bend = (variance_3 - 2.0 * variance_2 + variance_4) / spacing**2
    slope_in_k = 0.5 * (variance_4 - variance_3) / spacing
    c17 = slope_in_k**2
    c18 = 1.0 + 0.5 * bend - 0.0625 * c17 - 0.25 * c17 / variance_2 - moneyness[:, None] * slope_in_k / variance_2
    density = c18 + (0.25 * moneyness**2)[:, None] * c17 / variance_2**2
    yield "2", 1e-06 + c14 * c15 * density

def probe(K, dividend, level, rate, slant, spot, volatility_shift, t, size_l, step, now, dated, mean_step, shocks, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    carry = (rate - dividend) * t[-1]
    c2 = np.log(0.01 * (spot * np.exp(carry)))
    implied = np.abs(level - slant * c2 / np.sqrt(1.0 + 4.0 * c2**2) + volatility_shift)
    c3 = 7.0 * np.sqrt(t[-1]) * implied
    strike_1, strike_2 = spot * np.exp(carry + c3), spot * np.exp(carry - c3)
    c4 = slant * np.log(0.01 * strike_1) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_1)**2)
    c5 = slant * np.log(0.01 * strike_2) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_2)**2)
    c6 = np.fmax(np.abs(level + volatility_shift - c4), np.abs(level + volatility_shift - c5))
    implied_1 = np.fmin(c6, 4.0 * implied)
    c7 = 7.0 * np.sqrt(t[-1]) * implied_1
    strike_3, strike_4 = spot * np.exp(carry + c7), spot * np.exp(carry - c7)
    c8 = slant * np.log(0.01 * strike_3) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_3)**2)
    c9 = slant * np.log(0.01 * strike_4) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_4)**2)
    c10 = np.fmax(np.abs(level + volatility_shift - c8), np.abs(level + volatility_shift - c9))
    implied_2 = np.fmin(c10, 4.0 * implied)
    c11 = np.maximum(implied_2, implied)
    reach = 0.5 * t[-1] * c11**2 + 7.0 * np.sqrt(t[-1]) * c11
    spacing = mesh_spacing(0.01 * implied * np.sqrt(6054.0) * np.sqrt(mean_step), reach * 2.0)
    first_node = spacing * (np.floor((np.log(spot) - reach) / spacing) - 4.0)
    node_number = mesh_places(4.0 + (reach + np.log(spot) - first_node) / spacing)
    log_level, carry_2 = first_node + spacing * node_number, (rate - dividend) * (step - now[0] + now)
    strike_6 = np.exp(log_level[:, None] + carry_2)
    c12 = slant * np.log(0.01 * strike_6) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_6)**2)
    implied_4, carry_1 = level + volatility_shift - c12, (rate - dividend) * (now - now[0])
    variance_1, strike_5 = (step - now[0] + now) * implied_4**2, np.exp(carry_1 + log_level[:, None])
    c13 = slant * np.log(0.01 * strike_5) / np.sqrt(1.0 + 4.0 * np.log(0.01 * strike_5)**2)
    implied_3 = level + volatility_shift - c13
    variance, c15 = (now - now[0]) * implied_3**2, whole(node_number - 1.0)[:, None]
    forward_variance, variance_2 = (variance_1 - variance) / step, 0.5 * variance_1 + 0.5 * variance
    c14, c16 = np.einsum("ab...->ba...", variance_2), whole(1.0 + node_number)[:, None]
    variance_3, variance_4 = take(c14, c15), take(c14, c16)
    bend, moneyness = (variance_3 - 2.0 * variance_2 + variance_4) / spacing**2, log_level - np.log(spot)
    slope_in_k = 0.5 * (variance_4 - variance_3) / spacing
    c17 = slope_in_k**2
    c18 = 1.0 + 0.5 * bend - 0.0625 * c17 - 0.25 * c17 / variance_2 - moneyness[:, None] * slope_in_k / variance_2
    density = c18 + (0.25 * moneyness**2)[:, None] * c17 / variance_2**2
    local_variance = np.maximum(forward_variance, 1e-06) / np.maximum(density, 0.01)
    mesh, neighbour_1, neighbour_2 = np.sqrt(local_variance), neighbours(node_number, 0), neighbours(node_number, 1)
    c19, c20, c21 = np.einsum("ab...->ba...", mesh), whole(neighbour_1)[:, None], whole(neighbour_2)[:, None]
    near_1, near_2, neighbour = take(c19, c20), take(c19, c21), neighbours(node_number, -1)
    c22, c23, neighbour_3 = 0.5 * near_2, whole(neighbour)[:, None], neighbours(node_number, 2)
    near, c25 = take(c19, c23), whole(neighbour_3)[:, None]
    c24, spline_2, spline_1 = 0.16666666666666666 * near, c22 - near_1 + 0.5 * near, c22 - 0.5 * near
    spline_3 = 0.5 * near_1 - c22 - c24 + 0.16666666666666666 * take(c19, c25)
    spline = c24 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    unbounded_skew = 0.5 * np.sqrt(step) * (take(c19, c16) - take(c19, c15)) / spacing
    excess = unbounded_skew**2 * (2.0408163265306123 + 16.0 * step * mesh**2)
    skew = unbounded_skew / np.sqrt(np.sqrt(1.0 + excess**2))
    c26 = np.einsum("ab...->ba...", skew)
    near_5, near_6, near_4 = take(c26, c20), take(c26, c21), take(c26, c23)
    c27, c28 = 0.5 * near_6, 0.16666666666666666 * near_4
    spline_7, spline_6 = 0.5 * near_5 - c27 - c28 + 0.16666666666666666 * take(c26, c25), c27 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c27 - 0.5 * near_4, c28 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    log_pure_price = np.log(spot)
    log_pure_price_at_dates = []
    for n in range(size_l):
        c1, position = np.sqrt(step)[n], 1.0 / spacing * (log_pure_price - first_node)
        within, x1 = position - np.floor(position), whole(position)
        x2 = within * (within * take(spline_3[:, n], x1) + take(spline_2[:, n], x1))
        volatility, normal = within * (x2 + take(spline_1[:, n], x1)) + take(spline[:, n], x1), 1.0 / c1 * shocks[0][n]
        deviation, x4 = c1 * volatility, normal**2
        x3 = within * (take(spline_7[:, n], x1) * within + take(spline_6[:, n], x1))
        skew1, hermite = within * (x3 + take(spline_5[:, n], x1)) + take(spline_4[:, n], x1), 0.5 * x4 - 0.5
        hermite_1, x5 = 0.1111111111111111 * normal * (x4 - 3.0), 0.5 * skew1
        noise, convexity = normal + skew1 * (skew1 * hermite_1 + hermite), 0.5 + x5 * (x5 + deviation)
        change = deviation * (noise - deviation * convexity)
        x6 = log_pure_price + change
        if dated[n]:
            log_pure_price_at_dates.append(x6)
        log_pure_price = x6
    log_pure_price_at_dates = stacked(log_pure_price_at_dates)
    S = np.exp((rate - dividend) * t + log_pure_price_at_dates)
    x7 = S[-1] - K
    yield "payoff", np.exp(-rate * t[-1]) * np.heaviside(x7, 0.0)
    yield "spread", x7
    yield "boundary", K - S[-1]

STAMP = {"format": 2, "model": "5ffc7bc2adc44ef0", "contract": "cca108eda1427382", "greeks": ["price", "delta",
    "d(slant)"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "6f6457b2dd07905b"}
MANIFEST = {"greeks": {"price": "", "delta": "", "d(slant)": ""},
    "inputs": {"K": "", "dividend": "", "level": "", "rate": "", "slant": "", "spot": "", "volatility_shift": ["",
        "number", "volatility.shift"], "t": "j", "size_l": ["", "size", "l"], "step": "l", "now": "l", "share": "l",
        "dated": "l", "mean_step": "", "width_d_slant": ["", "width", "d(slant)"], "width_delta": ["", "width",
        "delta"], "spread_0": ["", "spread", "0"], "shocks": "dl"},
    "randomness": {"maturity": True, "drivers": 1, "correlated": True},
    "kernels": [{"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 5,
        "j": 7, "l*": 54}}, "jumps": ["price"], "martingales": {"price": ["martingale.0"]}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [], "d(slant)": []},
            "costs": {"price": {"": 5, "j": 7, "l*": 54}, "delta": {"": 36, "dl": 2, "j": 7, "l*": 294},
            "d(slant)": {"": 36, "dl": 2, "j": 7, "l*": 294}}, "jumps": ["price", "delta", "d(slant)"],
            "weighted": True, "widths": True, "martingales": {"price": ["martingale.0"], "delta": ["martingale.0"],
            "d(slant)": ["martingale.0"]}},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [], "d(slant)": []},
            "costs": {"price": {"": 5, "j": 7, "l*": 54}, "delta": {"": 6, "dl": 2, "j": 7, "l*": 256},
            "d(slant)": {"": 6, "dl": 2, "j": 7, "l*": 256}}, "jumps": ["price", "delta", "d(slant)"], "weighted": True,
            "martingales": {"price": ["martingale.0"], "delta": ["martingale.0"], "d(slant)": ["martingale.0"]}},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "d(slant)": []},
            "costs": {"price": {"": 5, "j": 7, "l*": 54}}, "jumps": ["price"], "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 1, "boundary": 1},
    "quantities": {"slant": ["number", "slant"], "spot": ["number", "spot"]},
    "failures": [["model", "the implied volatility is 0, or has no value, at a strike that the price can reach"],
        ["model", "the implied surface has a calendar arbitrage"], ["model",
        "the implied surface has a butterfly arbitrage"]],
    "refusals": {"conditional":
        {"the price is not lognormal given the other drivers, so no Gaussian can be integrated out": ["price", "delta",
        "d(slant)"]},
        "pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)":
        ["delta", "d(slant)"]},
        "cmv": {"the price is not lognormal given the other drivers, so no Gaussian can be integrated out": ["price",
        "delta", "d(slant)"]}}}
