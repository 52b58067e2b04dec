"""Greeks of max(final(S) - K, 0) * (lowest(S) > H) under the local-volatility model, as `malliavin generate` wrote
them.

    dS = S·(rate - dividend) dt + σ(S, t)·S dW,  where σ is the local volatility

`t` holds the times after today that the contract reads, up to the maturity T. It is also the time grid, so the results
may have a bias, which falls as it gets finer. `W` holds Brownian paths at them, as (path, time). Numbers for which no
formula is valid raise ValueError.

    `volatility` is a table as in the example.
    `dates` are the contract's, if not all of `t`.

>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, rate=0.05, volatility={"times": [0.5, 1], "levels": [80, 100, 120], "values": [[0.22, 0.2,
... 0.19], [0.22, 0.2, 0.19]]}, H=95, K=105).shape
(1000,)
"""

import numpy as np

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, rate: float, volatility: dict, H: float, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, and not discounted."""
    spot, rate, dividend, K, H = np.array([spot, rate, dividend, K, H], float)[:, None]
    W, ends, average = on_dates(W, t, dates)
    step, mean_step = np.diff(ends, axis=0, prepend=0), ends[-1] / len(ends)
    volatility_levels, volatility_times = surface_part(volatility, "levels"), surface_part(volatility, "times")
    now, volatility_values = ends - step, surface_part(volatility, "values")
    kept = np.flatnonzero((ends[:, 0] == ends[-1]) | (average > 0))
    t, shocks = ends[kept], np.diff(W, axis=-2, prepend=0)[None]
    dated, even = 1.0 * np.isin(ends, t), average[kept]
    among = np.flatnonzero(even)
    at_spot, step_end = linear_basis(volatility_levels, spot), now + step
    in_time = step_basis(volatility_times, now - now[0], step_end - now[0], 0)
    in_time_1 = step_basis(volatility_times, now - now[0], step_end - now[0], 1)
    in_time_2 = step_basis(volatility_times, now - now[0], step_end - now[0], 2)
    in_time_3 = in_time + in_time_1 * (now - now) + in_time_2 * (step_end - step_end)
    by_step = np.einsum("ab...,ac...->cb...", in_time_3, volatility_values)
    typical = column(0) + (step * (at_spot[:, None] * by_step).sum(0)).sum(0) / t[-1]
    highest, table_end_1 = column(0) + extreme(extreme(by_step, 0, 1), 0, 1), table_end(volatility_levels, 1)
    c2 = 7 * highest * np.sqrt(t[-1]) + highest**2 * t[-1] / 2 + np.maximum(-step * (rate - dividend), 0).sum(0)
    reach, table_end1 = c2 + np.maximum(step * (rate - dividend), 0).sum(0), table_end(volatility_levels, -1)
    c3 = np.clip(table_end_1, np.log(spot) - reach, reach + np.log(spot))
    c4 = np.clip(table_end1, np.log(spot) - reach, reach + np.log(spot))
    spacing = mesh_spacing(np.sqrt(6054) * np.sqrt(mean_step) * np.maximum(typical, highest / 8) / 100, c3 - c4)
    first_node = spacing * (np.floor(c4 / spacing) - 4)
    node_number = mesh_places((c3 - first_node) / spacing + 4)
    log_level = first_node + node_number * spacing
    in_level, neighbour_1 = cell_basis(volatility_levels, log_level), neighbours(node_number, 0)
    c6, mesh = whole(neighbour_1)[:, None], column(0) + np.einsum("ab...,ac...->cb...", by_step, in_level)
    c5, neighbour_3 = np.einsum("ab...->ba...", mesh), neighbours(node_number, 2)
    c7, near_1, neighbour_2 = whole(neighbour_3)[:, None], take(c5, c6), neighbours(node_number, 1)
    c8, near_3, neighbour = whole(neighbour_2)[:, None], take(c5, c7), neighbours(node_number, -1)
    c9, near_2 = whole(neighbour)[:, None], take(c5, c8)
    near = take(c5, c9)
    spline_2, spline_3 = near_2 / 2 + near / 2 - near_1, near_1 / 2 + near_3 / 6 - near_2 / 2 - near / 6
    spline, spline_1 = 2 * near_1 / 3 + near_2 / 6 + near / 6, near_2 / 2 - near / 2
    c10 = np.sqrt(step) * (take(c5, whole(node_number + 1)[:, None]) - take(c5, whole(node_number - 1)[:, None]))
    unbounded_skew = c10 / (2 * spacing)
    excess = unbounded_skew**2 * (16 * mesh**2 * step + 2.0408163265306123)
    damping = np.sqrt(excess**2 + 1)
    skew = unbounded_skew / np.sqrt(damping)
    c11 = np.einsum("ab...->ba...", skew)
    near_4, near_5, near_6, near_7 = take(c11, c9), take(c11, c6), take(c11, c8), take(c11, c7)
    spline_6, spline_7 = near_4 / 2 + near_6 / 2 - near_5, near_5 / 2 + near_7 / 6 - near_4 / 6 - near_6 / 2
    spline_4, spline_5 = near_4 / 6 + 2 * near_5 / 3 + near_6 / 6, near_6 / 2 - near_4 / 2
    log_price, log_price_at_dates = np.log(spot), []
    for n in range(len(ends)):
        c1, position = np.sqrt(step)[n], (log_price - first_node) / spacing
        within, y1 = position - np.floor(position), whole(position)
        y2 = within * (take(spline_3[:, n], y1) * within + take(spline_2[:, n], y1)) + take(spline_1[:, n], y1)
        normal, volatility1 = shocks[0][n] / c1, within * y2 + take(spline[:, n], y1)
        deviation, y4 = c1 * volatility1, normal**2
        y3 = within * (take(spline_7[:, n], y1) * within + take(spline_6[:, n], y1)) + take(spline_5[:, n], y1)
        hermite, hermite_1, skew1 = y4 / 2 - 0.5, normal * (y4 - 3) / 9, within * y3 + take(spline_4[:, n], y1)
        convexity, noise = skew1 * (deviation + skew1 / 2) / 2 + 0.5, normal + skew1 * (hermite + hermite_1 * skew1)
        change = deviation * (noise - convexity * deviation)
        y5 = change + log_price + (step * (rate - dividend))[n]
        if dated[n]:
            log_price_at_dates.append(y5)
        log_price = y5
    log_price_at_dates = stacked(log_price_at_dates)
    S = np.exp(log_price_at_dates)
    return paths_first(np.maximum(S[-1] - K, 0) * np.heaviside(extreme(S, 0, -1, among) - H, 0), W)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, rate: float, volatility: dict, H: float, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, rate: float, volatility: dict, H: float, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [pathwise_without_noise, localized_fading, weight], **locals())

def d_volatility_values(W: np.ndarray, t: np.ndarray, *, spot: float, rate: float, volatility: dict, H: float, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is d(volatility.values)."""
    return _estimate("d(volatility.values)", [pathwise_without_noise, localized_fading, weight], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, rate: float, volatility: dict, H: float, K: float,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    K, spot, rate, dividend, H = np.array([K, spot, rate, dividend, H], float)[:, None]
    W, ends, average = on_dates(W, t, dates)
    step, mean_step = np.diff(ends, axis=0, prepend=0), ends[-1] / len(ends)
    volatility_levels, volatility_times = surface_part(volatility, "levels"), surface_part(volatility, "times")
    now, volatility_values = ends - step, surface_part(volatility, "values")
    kept = np.flatnonzero((ends[:, 0] == ends[-1]) | (average > 0))
    t, shocks = ends[kept], np.diff(W, axis=-2, prepend=0)[None]
    dated, share, even = 1.0 * np.isin(ends, t), step / (t[following(t[:, 0], ends)] - now), average[kept]
    among = np.flatnonzero(even)
    at_spot, step_end = linear_basis(volatility_levels, spot), now + step
    in_time = step_basis(volatility_times, now - now[0], step_end - now[0], 0)
    in_time_1 = step_basis(volatility_times, now - now[0], step_end - now[0], 1)
    in_time_2 = step_basis(volatility_times, now - now[0], step_end - now[0], 2)
    in_time_3 = in_time + in_time_1 * (now - now) + in_time_2 * (step_end - step_end)
    by_step = np.einsum("ab...,ac...->cb...", in_time_3, volatility_values)
    typical = column(0) + (step * (at_spot[:, None] * by_step).sum(0)).sum(0) / t[-1]
    highest, table_end_1 = column(0) + extreme(extreme(by_step, 0, 1), 0, 1), table_end(volatility_levels, 1)
    c2 = 7 * highest * np.sqrt(t[-1]) + highest**2 * t[-1] / 2 + np.maximum(-step * (rate - dividend), 0).sum(0)
    reach, table_end1 = c2 + np.maximum(step * (rate - dividend), 0).sum(0), table_end(volatility_levels, -1)
    c3 = np.clip(table_end_1, np.log(spot) - reach, reach + np.log(spot))
    c4 = np.clip(table_end1, np.log(spot) - reach, reach + np.log(spot))
    spacing = mesh_spacing(np.sqrt(6054) * np.sqrt(mean_step) * np.maximum(typical, highest / 8) / 100, c3 - c4)
    first_node = spacing * (np.floor(c4 / spacing) - 4)
    node_number = mesh_places((c3 - first_node) / spacing + 4)
    log_level = first_node + node_number * spacing
    in_level, neighbour_1 = cell_basis(volatility_levels, log_level), neighbours(node_number, 0)
    c6, mesh = whole(neighbour_1)[:, None], column(0) + np.einsum("ab...,ac...->cb...", by_step, in_level)
    c5, neighbour_3 = np.einsum("ab...->ba...", mesh), neighbours(node_number, 2)
    c7, near_1, neighbour_2 = whole(neighbour_3)[:, None], take(c5, c6), neighbours(node_number, 1)
    c8, near_3, neighbour = whole(neighbour_2)[:, None], take(c5, c7), neighbours(node_number, -1)
    c9, near_2 = whole(neighbour)[:, None], take(c5, c8)
    near = take(c5, c9)
    spline_2, spline_3 = near_2 / 2 + near / 2 - near_1, near_1 / 2 + near_3 / 6 - near_2 / 2 - near / 6
    spline, spline_1 = 2 * near_1 / 3 + near_2 / 6 + near / 6, near_2 / 2 - near / 2
    c10 = np.sqrt(step) * (take(c5, whole(node_number + 1)[:, None]) - take(c5, whole(node_number - 1)[:, None]))
    unbounded_skew = c10 / (2 * spacing)
    excess = unbounded_skew**2 * (16 * mesh**2 * step + 2.0408163265306123)
    damping = np.sqrt(excess**2 + 1)
    skew = unbounded_skew / np.sqrt(damping)
    c11 = np.einsum("ab...->ba...", skew)
    near_4, near_5, near_6, near_7 = take(c11, c9), take(c11, c6), take(c11, c8), take(c11, c7)
    spline_6, spline_7 = near_4 / 2 + near_6 / 2 - near_5, near_5 / 2 + near_7 / 6 - near_4 / 6 - near_6 / 2
    spline_4, spline_5 = near_4 / 6 + 2 * near_5 / 3 + near_6 / 6, near_6 / 2 - near_4 / 2
    log_price, weight_9, log_price_17, log_price_at_dates = np.log(spot), 0, 1 / spot, []
    for n in range(len(ends)):
        c1, position = np.sqrt(step)[n], (log_price - first_node) / spacing
        within, y1 = position - np.floor(position), whole(position)
        y2 = take(spline_3[:, n], y1) * within
        y3 = y2 + take(spline_2[:, n], y1)
        y4, y5, y6 = within * y3 + take(spline_1[:, n], y1), shocks[0][n], take(spline_7[:, n], y1) * within
        normal, volatility1, y7 = y5 / c1, within * y4 + take(spline[:, n], y1), y6 + take(spline_6[:, n], y1)
        deviation, y8, y9 = c1 * volatility1, within * y7 + take(spline_5[:, n], y1), normal**2
        hermite, skew1, y10 = y9 / 2 - 0.5, within * y8 + take(spline_4[:, n], y1), y9 - 3
        hermite_1 = normal * y10 / 9
        y11, y13 = hermite_1 * skew1, deviation + skew1 / 2
        convexity, y12 = skew1 * y13 / 2 + 0.5, hermite + y11
        noise = normal + skew1 * y12
        position_14, y14 = log_price_17 / spacing, noise - convexity * deviation
        change, skew_16 = deviation * y14, within * (position_14 * y7 + y6 * position_14) + position_14 * y8
        y15, y16 = change + log_price + (step * (rate - dividend))[n], skew_16 * y12
        noise_33, volatility_16 = y16 + y11 * skew_16, within * (position_14 * y3 + y2 * position_14) + position_14 * y4
        deviation_16 = c1 * volatility_16
        convexity_14, y17 = skew1 * (deviation_16 + skew_16 / 2) / 2 + skew_16 * y13 / 2, convexity * deviation_16
        normal_1, y18, y19, y21 = (1 / np.sqrt(step))[n], convexity_14 * deviation, deviation_16 * y14, 2 * y9
        change_33, hermite_3 = deviation * (noise_33 - y17 - y18) + y19, normal * normal_1
        hermite_2, y20 = y21 * normal_1 / 9 + normal_1 * y10 / 9, change_33 + log_price_17
        y22 = hermite_2 * skew1
        y23 = hermite_3 + y22
        hermite_5, noise_1, noise_34 = normal_1**2, normal_1 + skew1 * y23, skew_16 * y23 + y22 * skew_16
        change_1, change_34 = deviation * noise_1, deviation * noise_34 + deviation_16 * noise_1
        hermite_4, push_22 = 2 * hermite_5 * normal / 3, share[n] * y20 / change_1
        noise_3 = skew1 * (hermite_5 + hermite_4 * skew1)
        change_3, normal_17 = deviation * noise_3, -push_22 / c1
        hermite_37, push_23 = normal * normal_17, share[n] * (change_34 / change_1 - change_3 * y20 / change_1**2)
        hermite_36, y24 = y21 * normal_17 / 9 + normal_17 * y10 / 9, weight_9 + y5 * push_22 / step[n] - push_23
        noise_55 = normal_17 + skew1 * (hermite_37 + hermite_1 * skew_16 + hermite_36 * skew1) + y16
        change_55 = deviation * (noise_55 - y17 - y18) + y19
        y25 = change_55 + log_price_17
        if dated[n]:
            log_price_at_dates.append(y15)
        log_price, weight_9, log_price_17 = y15, y24, y25
    log_price_at_dates = stacked(log_price_at_dates)
    S, c12 = np.exp(log_price_at_dates), np.heaviside(-highest, 1)
    require(np.maximum(np.abs(K - S[-1]) - S[-1] / 1000000000 - np.abs(K) / 1000000000, 0) + 1 - c12 > 0,
        "the Greek does not exist, since there is no noise and S(T) - K is exactly 0")
    A = extreme(S, 0, -1, among)
    require(np.maximum(np.abs(H - A) - np.abs(H) / 1000000000 - A / 1000000000, 0) + 1 - c12 > 0,
        "the Greek does not exist, since there is no noise and lowest(S) - H is exactly 0")
    require(extreme(extreme(mesh, 0, -1), 0, -1)**2 > 0, "the price has no noise today, and a weight needs some")
    return paths_first(weight_9, W)

def d_volatility_values_weight(W: np.ndarray, t: np.ndarray, *, spot: float, rate: float, volatility: dict, H: float,
        K: float, dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which d(volatility.values) = E[discount · payoff · π]."""
    K, spot, rate, dividend, H = np.array([K, spot, rate, dividend, H], float)[:, None]
    W, ends, average = on_dates(W, t, dates)
    step, mean_step = np.diff(ends, axis=0, prepend=0), ends[-1] / len(ends)
    volatility_levels, volatility_times = surface_part(volatility, "levels"), surface_part(volatility, "times")
    now, volatility_values = ends - step, surface_part(volatility, "values")
    kept = np.flatnonzero((ends[:, 0] == ends[-1]) | (average > 0))
    t, shocks = ends[kept], np.diff(W, axis=-2, prepend=0)[None]
    dated, size_a, size_b = 1.0 * np.isin(ends, t), volatility_times.shape[-2], volatility_levels.shape[-2]
    share, even = step / (t[following(t[:, 0], ends)] - now), average[kept]
    among = np.flatnonzero(even)
    at_spot, step_end = linear_basis(volatility_levels, spot), now + step
    in_time = step_basis(volatility_times, now - now[0], step_end - now[0], 0)
    in_time_1 = step_basis(volatility_times, now - now[0], step_end - now[0], 1)
    in_time_2 = step_basis(volatility_times, now - now[0], step_end - now[0], 2)
    in_time_3 = in_time + in_time_1 * (now - now) + in_time_2 * (step_end - step_end)
    by_step = np.einsum("ab...,ac...->cb...", in_time_3, volatility_values)
    typical = column(0) + (step * (at_spot[:, None] * by_step).sum(0)).sum(0) / t[-1]
    highest, table_end_1 = column(0) + extreme(extreme(by_step, 0, 1), 0, 1), table_end(volatility_levels, 1)
    c2 = 7 * highest * np.sqrt(t[-1]) + highest**2 * t[-1] / 2 + np.maximum(-step * (rate - dividend), 0).sum(0)
    reach, table_end1 = c2 + np.maximum(step * (rate - dividend), 0).sum(0), table_end(volatility_levels, -1)
    c3 = np.clip(table_end_1, np.log(spot) - reach, reach + np.log(spot))
    c4 = np.clip(table_end1, np.log(spot) - reach, reach + np.log(spot))
    spacing = mesh_spacing(np.sqrt(6054) * np.sqrt(mean_step) * np.maximum(typical, highest / 8) / 100, c3 - c4)
    first_node = spacing * (np.floor(c4 / spacing) - 4)
    node_number = mesh_places((c3 - first_node) / spacing + 4)
    log_level = first_node + node_number * spacing
    in_level, neighbour_1 = cell_basis(volatility_levels, log_level), neighbours(node_number, 0)
    c6, mesh = whole(neighbour_1)[:, None], column(0) + np.einsum("ab...,ac...->cb...", by_step, in_level)
    c5, neighbour_3 = np.einsum("ab...->ba...", mesh), neighbours(node_number, 2)
    c7, near_1, neighbour_2 = whole(neighbour_3)[:, None], take(c5, c6), neighbours(node_number, 1)
    c8, near_3, neighbour = whole(neighbour_2)[:, None], take(c5, c7), neighbours(node_number, -1)
    c9, near_2 = whole(neighbour)[:, None], take(c5, c8)
    c10, c11, near = whole(node_number + 1)[:, None], whole(node_number - 1)[:, None], take(c5, c9)
    spline_2, spline_3 = near_2 / 2 + near / 2 - near_1, near_1 / 2 + near_3 / 6 - near_2 / 2 - near / 6
    spline, spline_1 = 2 * near_1 / 3 + near_2 / 6 + near / 6, near_2 / 2 - near / 2
    unbounded_skew = np.sqrt(step) * (take(c5, c10) - take(c5, c11)) / (2 * spacing)
    c12 = 16 * mesh**2 * step + 2.0408163265306123
    excess = unbounded_skew**2 * c12
    damping = np.sqrt(excess**2 + 1)
    skew = unbounded_skew / np.sqrt(damping)
    c13 = np.einsum("ab...->ba...", skew)
    near_4, near_5, near_6, near_7 = take(c13, c9), take(c13, c6), take(c13, c8), take(c13, c7)
    spline_6, spline_7 = near_4 / 2 + near_6 / 2 - near_5, near_5 / 2 + near_7 / 6 - near_4 / 6 - near_6 / 2
    spline_4, spline_5 = near_4 / 6 + 2 * near_5 / 3 + near_6 / 6, near_6 / 2 - near_4 / 2
    c14 = (0 * ones(size_a))[:, None] * ones(size_b)
    by_step_1 = equal(places(size_b)[:, None], places(size_b))[:, :, None] * in_time_3[:, None, None]
    mesh_1 = np.einsum("abcd...,be...->aced...", by_step_1, in_level)
    c15 = np.einsum("abcd...->abdc...", mesh_1)[:, :, None]
    unbounded_skew_1 = np.sqrt(step) * (take(c15, c10) - take(c15, c11)) / (2 * spacing)
    excess_1 = 2 * unbounded_skew_1 * unbounded_skew * c12 + 32 * unbounded_skew**2 * mesh_1 * mesh * step
    damping_1 = excess_1 * excess / damping
    skew_1 = unbounded_skew_1 / np.sqrt(damping) - damping_1 * unbounded_skew / (2 * np.sqrt(damping)**3)
    c16 = np.einsum("abcd...->abdc...", skew_1)[:, :, None]
    near_12, near_13, near_14, near_15 = take(c16, c9), take(c16, c8), take(c16, c6), take(c16, c7)
    spline_13, spline_14 = near_12 / 2 + near_13 / 2 - near_14, near_14 / 2 + near_15 / 6 - near_12 / 6 - near_13 / 2
    near_8, spline_11, spline_12 = take(c15, c8), near_12 / 6 + near_13 / 6 + 2 * near_14 / 3, near_13 / 2 - near_12 / 2
    ahead, near_10, near_11, near_9 = still_to_come(shocks, dated), take(c15, c6), take(c15, c7), take(c15, c9)
    spline_10, spline_9 = near_10 / 2 + near_11 / 6 - near_8 / 2 - near_9 / 6, near_8 / 2 + near_9 / 2 - near_10
    spline_15, spline_8 = 2 * near_10 / 3 + near_8 / 6 + near_9 / 6, near_8 / 2 - near_9 / 2
    log_price, weight_10, log_price_18, log_price_19 = np.log(spot), c14, c14, c14
    log_price_at_dates = []
    for n in range(len(ends)):
        c1, position = np.sqrt(step)[n], (log_price - first_node) / spacing
        within, y1 = position - np.floor(position), whole(position)
        y2 = take(spline_3[:, n], y1)
        y3 = y2 * within
        y4 = y3 + take(spline_2[:, n], y1)
        y5, y6, y7 = within * y4 + take(spline_1[:, n], y1), shocks[0][n], take(spline_7[:, n], y1)
        normal, volatility1, y8 = y6 / c1, within * y5 + take(spline[:, n], y1), y7 * within
        deviation, y11, y9 = c1 * volatility1, normal**2, y8 + take(spline_6[:, n], y1)
        hermite, y10, y12 = y11 / 2 - 0.5, within * y9 + take(spline_5[:, n], y1), y11 - 3
        hermite_1, skew1 = normal * y12 / 9, within * y10 + take(spline_4[:, n], y1)
        y13, y15 = hermite_1 * skew1, deviation + skew1 / 2
        convexity, y14 = skew1 * y15 / 2 + 0.5, hermite + y13
        noise = normal + skew1 * y14
        y16, y18 = noise - convexity * deviation, take(spline_14[:, :, :, n], y1) * within
        change, position_15, y19 = deviation * y16, log_price_18 / spacing, take(spline_13[:, :, :, n], y1)
        y17, y20 = change + log_price + (step * (rate - dividend))[n], take(spline_12[:, :, :, n], y1)
        y21 = take(spline_11[:, :, :, n], y1)
        skew_17 = within * (within * (y18 + y7 * position_15 + y19) + position_15 * y9 + y20) + position_15 * y10 + y21
        y22, y23, y24 = skew_17 * y14, take(spline_10[:, :, :, n], y1) * within, take(spline_9[:, :, :, n], y1)
        noise_35, y25, y26 = y22 + y13 * skew_17, take(spline_8[:, :, :, n], y1), take(spline_15[:, :, :, n], y1)
        volatility_17 = within * (within * (y23 + y2 * position_15 + y24) + position_15 * y4
            + y25) + position_15 * y5 + y26
        deviation_17 = c1 * volatility_17
        convexity_15, y27 = skew1 * (deviation_17 + skew_17 / 2) / 2 + skew_17 * y15 / 2, convexity * deviation_17
        normal_1, y28, y29, y31 = (1 / np.sqrt(step))[n], convexity_15 * deviation, deviation_17 * y16, 2 * y11
        change_35, hermite_3 = deviation * (noise_35 - y27 - y28) + y29, normal * normal_1
        hermite_2, y30 = y31 * normal_1 / 9 + normal_1 * y12 / 9, change_35 + log_price_18
        y32 = hermite_2 * skew1
        skew_5, y33, y34 = within * (within * (y18 + y19) + y20) + y21, hermite_3 + y32, ahead[0][n]
        noise_1, noise_10 = normal_1 + skew1 * y33, skew_5 * y33 + y32 * skew_5
        change_1, volatility_5 = deviation * noise_1, within * (within * (y23 + y24) + y25) + y26
        deviation_5, hermite_5 = c1 * volatility_5, normal_1**2
        change_10, hermite_4 = deviation * noise_10 + deviation_5 * noise_1, 2 * hermite_5 * normal / 3
        push_24, y35 = share[n] * (y30 / change_1 + y34 * change_10 / change_1), hermite_4 * skew1
        noise_36, y36, y37 = skew_17 * y33 + y32 * skew_17, hermite_5 + y35, change_1**2
        noise_12, noise_3 = skew_5 * y36 + y35 * skew_5, skew1 * y36
        change_12, change_3 = deviation * noise_12 + deviation_5 * noise_3, deviation * noise_3
        change_36, position_16 = deviation * noise_36 + deviation_17 * noise_1, log_price_19 / spacing
        y38 = y34 * (change_12 / change_1 - change_10 * change_3 / y37) + change_36 / change_1 - change_3 * y30 / y37
        push_25, skew_18 = share[n] * y38, within * (position_16 * y9 + y8 * position_16) + position_16 * y10
        volatility_18, y39 = within * (position_16 * y4 + y3 * position_16) + position_16 * y5, skew_18 * y14
        deviation_18, noise_38 = c1 * volatility_18, y39 + y13 * skew_18
        y40, y42 = convexity * deviation_18, deviation_18 * y16
        convexity_16 = skew1 * (deviation_18 + skew_18 / 2) / 2 + skew_18 * (deviation / 2 + skew1 / 4)
        y41 = convexity_16 * deviation
        change_38 = deviation * (noise_38 - y40 - y41) + y42
        normal_6, y43 = -push_24 / c1, change_38 + log_price_19
        hermite_15, push_26 = normal * normal_6, share[n] * y43 / change_1
        y44 = weight_10 + y6 * push_24 / step[n] - push_25 - push_26
        hermite_14 = y31 * normal_6 / 9 + normal_6 * y12 / 9
        noise_37 = normal_6 + skew1 * (hermite_15 + hermite_1 * skew_17 + hermite_14 * skew1) + y22
        change_37 = deviation * (noise_37 - y27 - y28) + y29
        push_34, y45 = share[n] * (y43 / change_1 + change_10 * (1 - dated)[n] / change_1), change_37 + log_price_18
        normal_18 = -push_34 / c1
        hermite_38, hermite_39 = y31 * normal_18 / 9 + normal_18 * (y11 / 9 - 0.3333333333333333), normal * normal_18
        noise_56 = normal_18 + skew1 * (hermite_39 + hermite_1 * skew_18 + hermite_38 * skew1) + y39
        change_56 = deviation * (noise_56 - y40 - y41) + y42
        y46 = change_56 + log_price_19
        if dated[n]:
            log_price_at_dates.append(y17)
        log_price, weight_10, log_price_18, log_price_19 = y17, y44, y45, y46
    log_price_at_dates = stacked(log_price_at_dates)
    S, c17 = np.exp(log_price_at_dates), np.heaviside(-highest, 1)
    require(np.maximum(np.abs(K - S[-1]) - S[-1] / 1000000000 - np.abs(K) / 1000000000, 0) + 1 - c17 > 0,
        "the Greek does not exist, since there is no noise and S(T) - K is exactly 0")
    A = extreme(S, 0, -1, among)
    require(np.maximum(np.abs(H - A) - np.abs(H) / 1000000000 - A / 1000000000, 0) + 1 - c17 > 0,
        "the Greek does not exist, since there is no noise and lowest(S) - H is exactly 0")
    require(extreme(extreme(mesh, 0, -1), 0, -1)**2 > 0, "the price has no noise today, and a weight needs some")
    return paths_first(weight_10, W, size_a, size_b)

def _estimate(_greek, _estimators, W, t, spot, rate, volatility, H, K, dividend, dates):
    """By the first of these estimators that is valid for the numbers."""
    H, K, dividend, rate, spot = np.array([H, K, dividend, rate, spot], float)[:, None]
    W, ends, average = on_dates(W, t, dates)
    volatility_levels, volatility_shift = surface_part(volatility, "levels"), column(0)
    volatility_times, volatility_values = surface_part(volatility, "times"), surface_part(volatility, "values")
    kept = np.flatnonzero((ends[:, 0] == ends[-1]) | (average > 0))
    t = ends[kept]
    dt, even = np.diff(t, axis=0, prepend=0), average[kept]
    among, size_a, size_b = np.flatnonzero(even), volatility_times.shape[-2], volatility_levels.shape[-2]
    size_l, step = len(ends), np.diff(ends, axis=0, prepend=0)
    now = ends - step
    share, dated, mean_step = step / (t[following(t[:, 0], ends)] - now), 1.0 * np.isin(ends, t), ends[-1] / len(ends)
    width_adjoint_d_volatility_values, width_d_volatility_values = np.ones(1), np.ones((size_a, size_b, 1))
    width_delta, spread_0, shocks = np.ones(1), np.ones(1), np.diff(W, axis=-2, prepend=0)[None]
    require([spot.min() > 0], "it needs spot > 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), shape={"d(volatility.values)": [size_a, size_b]}.get(_greek,
            []))

def ones(count):
    return np.ones((count, 1))

def places(count):
    return np.arange(count)[:, None]

def equal(a, b):
    return 1.0 * (a == b)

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

def extreme(x, axis, side, among=slice(None)):
    entries = np.moveaxis(x, axis, 0)[among]
    return entries.max(0) if side > 0 else entries.min(0)

def basis(tilt, nodes):
    """Lagrange's polynomials on the nodes, at each tilt."""
    points, flat = nodes[:, 0], np.ravel(tilt)
    exact = flat == nodes
    if exact.any(0).all():
        return exact.reshape(-1, *tilt.shape).astype(float)
    order = np.arange(len(points))[:, None]
    terms = (-1.0) ** order * np.sin(np.pi * (order + 0.5) / len(points)) / np.where(exact, 1e-300, flat - nodes)
    return (terms / terms.sum(0)).reshape(-1, *tilt.shape)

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

def following(times, t):
    """For each of t, the first of these times that is not before it, or else the last."""
    return np.minimum(np.searchsorted(times, t[:, 0] - 1e-9), len(times) - 1)

def surface_part(surfaces, part, *assets):
    """One part of a table, or of each asset's. A smaller table is filled up with NaN, and with values of 0."""
    listed = surfaces if isinstance(surfaces, list | tuple) else [surfaces]
    parts = {n: np.asarray(table[part], float) for n, table in enumerate(listed) if isinstance(table, dict)}
    rows = np.full((len(listed), *np.max([x.shape for x in parts.values()], 0)), 0.0 if part == "values" else np.nan)
    for n, x in parts.items():
        require(part == "values" or np.diff(x) > 0, f"a surface's {part} must rise")
        rows[n][tuple(map(slice, x.shape))] = x
    return column(rows if assets else rows[0], *assets, *rows.shape[1:])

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

def mesh_spacing(wanted, width):
    """For at most about 2,000 nodes. It is rounded, so that a bumped problem nearly always has the same mesh."""
    return 2.0 ** (np.round(4 * np.log2(np.fmax(np.fmax(wanted, width / 2000), 1e-12))) / 4)

def mesh_places(cells):
    return np.arange(np.ceil(np.max(np.nan_to_num(cells, nan=8.0, posinf=8.0))) + 1)[:, None]

def neighbours(places, by):
    return np.clip(places + by, 2, len(places) - 2)

def table_end(levels, side):
    return np.log(side * np.nanmax(side * levels, axis=-2) + 1e-300)

def for_each_asset(basis, nodes, at):
    """A basis, with the axis of its nodes before those of `at`."""
    if nodes.ndim > 2:
        return np.array([for_each_asset(basis, own, there) for (own, there) in zip(nodes, at, strict=True)])
    (found, given) = (np.zeros((len(nodes), *at.shape)), nodes[~np.isnan(nodes)])
    found[: len(given)] = basis(given, at)
    return found

def hats(nodes, at):
    """Each node's share in a table that is linear between its nodes and flat beyond them."""
    return np.array([np.interp(at, nodes, unit) for unit in np.eye(len(nodes))])

def linear_basis(levels, at):
    return for_each_asset(hats, levels, at)

def cell_basis(levels, mesh):
    """Averaged over the two cells beside each node of a mesh in the log price."""
    offsets = (np.arange(16) - 7.5) / 8
    at = np.exp(mesh + (mesh[..., 1:2, :] - mesh[..., :1, :]) * offsets)
    return for_each_asset(hats, levels, at) @ ((1 - np.abs(offsets)) / 8)[:, None]

def step_basis(times, starts, ends, by):
    """Averaged over each step; or the derivative of that by the step's start (1) or by its end (2)."""
    def averaged(nodes, _):
        cuts = np.unique(np.concatenate([nodes, starts[:, 0], ends[:, 0]]))
        sums = np.zeros((len(nodes), len(cuts)))
        np.cumsum(hats(nodes, (cuts[1:] + cuts[:-1]) / 2) * np.diff(cuts), axis=1, out=sums[:, 1:])
        mean = (sums[:, np.searchsorted(cuts, ends)] - sums[:, np.searchsorted(cuts, starts)]) / (ends - starts)
        return (mean - hats(nodes, (starts, ends)[by - 1])) * (3 - 2 * by) / (ends - starts) if by else mean
    return for_each_asset(averaged, times, np.broadcast_to(ends, (*times.shape[:-2], *ends.shape)))

def still_to_come(shocks, dated):
    """For each step, the sum of the later shocks up to the next date."""
    sums = np.zeros(shocks.shape)
    for step in np.flatnonzero(dated[:-1, 0] == 0)[::-1]:
        np.add(sums[..., step + 1, :], shocks[..., step + 1, :], out=sums[..., step, :])
    return sums

def pathwise(H, K, dividend, rate, spot, volatility_levels, volatility_shift, volatility_times, volatility_values, t,
        dt, among, size_l, step, now, dated, mean_step, shocks, **_):
    """For `malliavin run`. No weight is spent."""
    c1, at_spot, c3 = (rate - dividend) * step, linear_basis(volatility_levels, spot), now - now[0]
    c4, step_end = step - now[0] + now, step + now
    in_time_1, in_time_2 = step_basis(volatility_times, c3, c4, 1), step_basis(volatility_times, c3, c4, 2)
    in_time = step_basis(volatility_times, c3, c4, 0)
    in_time_3 = (now - now) * in_time_1 + (step_end - step_end) * in_time_2 + in_time
    by_step = np.einsum("ab...,ac...->cb...", in_time_3, volatility_values)
    typical = volatility_shift + (step * (at_spot[:, None] * by_step).sum(0)).sum(0) / t[-1]
    highest, table_end_1 = volatility_shift + extreme(extreme(by_step, 0, 1), 0, 1), table_end(volatility_levels, 1)
    c8 = 0.01 * np.sqrt(6054.0) * np.sqrt(mean_step) * np.maximum(typical, highest * 0.125)
    c5 = 0.5 * highest**2 * t[-1] + highest * 7.0 * np.sqrt(t[-1]) + np.maximum(c1, 0.0).sum(0)
    reach, table_end1 = c5 + np.maximum(-c1, 0.0).sum(0), table_end(volatility_levels, -1)
    c6 = np.clip(table_end_1, np.log(spot) - reach, reach + np.log(spot))
    c7 = np.clip(table_end1, np.log(spot) - reach, reach + np.log(spot))
    spacing = mesh_spacing(c8, c6 - c7)
    first_node = spacing * (np.floor(c7 / spacing) - 4.0)
    node_number = mesh_places(4.0 + (c6 - first_node) / spacing)
    log_level = first_node + spacing * node_number
    in_level, neighbour_1 = cell_basis(volatility_levels, log_level), neighbours(node_number, 0)
    mesh, c10 = volatility_shift + np.einsum("ab...,ac...->cb...", by_step, in_level), whole(neighbour_1)[:, None]
    c9, neighbour_2 = np.einsum("ab...->ba...", mesh), neighbours(node_number, 1)
    near_1, c11, neighbour = take(c9, c10), whole(neighbour_2)[:, None], neighbours(node_number, -1)
    near_2, c13, neighbour_3 = take(c9, c11), whole(neighbour)[:, None], neighbours(node_number, 2)
    c12, near, c15 = 0.5 * near_2, take(c9, c13), whole(neighbour_3)[:, None]
    c14, spline_2, spline_1 = 0.16666666666666666 * near, c12 - near_1 + 0.5 * near, c12 - 0.5 * near
    spline_3 = 0.5 * near_1 - c12 - c14 + 0.16666666666666666 * take(c9, c15)
    spline = c14 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    c16 = take(c9, whole(1.0 + node_number)[:, None]) - take(c9, whole(node_number - 1.0)[:, None])
    unbounded_skew = 0.5 * np.sqrt(step) * c16 / spacing
    excess = unbounded_skew**2 * (2.0408163265306123 + 16.0 * step * mesh**2)
    skew = unbounded_skew / np.sqrt(np.sqrt(1.0 + excess**2))
    c17 = np.einsum("ab...->ba...", skew)
    near_5, near_6, near_4 = take(c17, c10), take(c17, c11), take(c17, c13)
    c18, c19 = 0.5 * near_6, 0.16666666666666666 * near_4
    spline_7, spline_6 = 0.5 * near_5 - c18 - c19 + 0.16666666666666666 * take(c17, c15), c18 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c18 - 0.5 * near_4, c19 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    log_martingale_at_dates = []
    log_price, log_martingale, log_price_at_dates = np.log(spot), 0.0, []
    for n in range(size_l):
        c2, position = np.sqrt(step)[n], 1.0 / spacing * (log_price - first_node)
        within, y1 = position - np.floor(position), whole(position)
        y2 = within * (within * take(spline_3[:, n], y1) + take(spline_2[:, n], y1))
        volatility, normal = within * (y2 + take(spline_1[:, n], y1)) + take(spline[:, n], y1), 1.0 / c2 * shocks[0][n]
        deviation, y4 = c2 * volatility, normal**2
        y3 = within * (take(spline_7[:, n], y1) * within + take(spline_6[:, n], y1))
        skew1, hermite = within * (y3 + take(spline_5[:, n], y1)) + take(spline_4[:, n], y1), 0.5 * y4 - 0.5
        hermite_1, y5 = 0.1111111111111111 * normal * (y4 - 3.0), 0.5 * skew1
        noise, convexity = normal + skew1 * (skew1 * hermite_1 + hermite), 0.5 + y5 * (y5 + deviation)
        change = deviation * (noise - deviation * convexity)
        y6, y7 = c1[n] + log_price + change, change + log_martingale
        if dated[n]:
            log_price_at_dates.append(y6)
        if dated[n]:
            log_martingale_at_dates.append(y7)
        log_price, log_martingale = y6, y7
    log_price_at_dates = stacked(log_price_at_dates)
    log_martingale_at_dates = stacked(log_martingale_at_dates)
    S = np.exp(log_price_at_dates)
    A = extreme(S, 0, -1, among)  # lowest(S)
    yield "price", np.exp(-rate * t[-1]) * np.maximum(S[-1] - K, 0.0) * np.heaviside(A - H, 0.0)
    yield "martingale.0", np.exp(log_martingale) - 1.0
    y8, = date_sums(False, dt)(np.exp(log_martingale_at_dates) - 1.0)  # integral(exp(log_martingale) - 1)
    yield "martingale.1", y8

def pathwise_without_noise(H, K, dividend, rate, spot, volatility_levels, volatility_shift, volatility_times,
        volatility_values, t, dt, among, size_a, size_b, size_l, step, now, dated, mean_step, shocks, groups=None, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c2, at_spot, c3 = (rate - dividend) * step, np.sqrt(step), linear_basis(volatility_levels, spot), now - now[0]
    c4, step_end = step - now[0] + now, step + now
    in_time_1, in_time_2 = step_basis(volatility_times, c3, c4, 1), step_basis(volatility_times, c3, c4, 2)
    in_time = step_basis(volatility_times, c3, c4, 0)
    in_time_3 = (now - now) * in_time_1 + (step_end - step_end) * in_time_2 + in_time
    by_step = np.einsum("ab...,ac...->cb...", in_time_3, volatility_values)
    typical = volatility_shift + (step * (at_spot[:, None] * by_step).sum(0)).sum(0) / t[-1]
    highest, table_end_1 = volatility_shift + extreme(extreme(by_step, 0, 1), 0, 1), table_end(volatility_levels, 1)
    c8 = 0.01 * np.sqrt(6054.0) * np.sqrt(mean_step) * np.maximum(typical, highest * 0.125)
    c5 = 0.5 * highest**2 * t[-1] + highest * 7.0 * np.sqrt(t[-1]) + np.maximum(c1, 0.0).sum(0)
    reach, table_end1 = c5 + np.maximum(-c1, 0.0).sum(0), table_end(volatility_levels, -1)
    c6 = np.clip(table_end_1, np.log(spot) - reach, reach + np.log(spot))
    c7 = np.clip(table_end1, np.log(spot) - reach, reach + np.log(spot))
    spacing = mesh_spacing(c8, c6 - c7)
    first_node = spacing * (np.floor(c7 / spacing) - 4.0)
    node_number = mesh_places(4.0 + (c6 - first_node) / spacing)
    log_level = first_node + spacing * node_number
    in_level, neighbour_1 = cell_basis(volatility_levels, log_level), neighbours(node_number, 0)
    mesh, c10 = volatility_shift + np.einsum("ab...,ac...->cb...", by_step, in_level), whole(neighbour_1)[:, None]
    c9, neighbour_2 = np.einsum("ab...->ba...", mesh), neighbours(node_number, 1)
    near_1, c11, neighbour = take(c9, c10), whole(neighbour_2)[:, None], neighbours(node_number, -1)
    near_2, c13, neighbour_3 = take(c9, c11), whole(neighbour)[:, None], neighbours(node_number, 2)
    c12, near, c15 = 0.5 * near_2, take(c9, c13), whole(neighbour_3)[:, None]
    c14, spline_2, spline_1, c16 = 0.16666666666666666 * near, c12 - near_1 + 0.5 * near, c12 - 0.5 * near, 0.5 * c2
    spline_3, c17 = 0.5 * near_1 - c12 - c14 + 0.16666666666666666 * take(c9, c15), whole(1.0 + node_number)[:, None]
    spline, c18 = c14 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1, whole(node_number - 1.0)[:, None]
    unbounded_skew, c19 = c16 * (take(c9, c17) - take(c9, c18)) / spacing, 2.0408163265306123 + 16.0 * step * mesh**2
    excess = unbounded_skew**2 * c19
    damping = np.sqrt(1.0 + excess**2)
    c20 = np.sqrt(damping)
    c21 = np.einsum("ab...->ba...", unbounded_skew / c20)
    near_5, near_6, near_4 = take(c21, c10), take(c21, c11), take(c21, c13)
    c22, c23, c24 = 0.5 * near_6, 0.16666666666666666 * near_4, (0.0 * ones(size_a))[:, None] * ones(size_b)
    spline_7, spline_6 = 0.5 * near_5 - c22 - c23 + 0.16666666666666666 * take(c21, c15), c22 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c22 - 0.5 * near_4, c23 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    by_step_1 = in_time_3[:, None, None] * equal(places(size_b)[:, None], places(size_b))[:, :, None]
    mesh_1 = np.einsum("abcd...,be...->aced...", by_step_1, in_level)
    c25 = np.einsum("abcd...->abdc...", mesh_1)[:, :, None]
    near_10, near_8, near_9 = take(c25, c10), take(c25, c11), take(c25, c13)
    c26, c27 = 0.5 * near_8, 0.16666666666666666 * near_9
    spline_10, spline_9 = 0.5 * near_10 - c26 - c27 + 0.16666666666666666 * take(c25, c15), c26 - near_10 + 0.5 * near_9
    spline_8, spline_15 = c26 - 0.5 * near_9, c27 + 0.16666666666666666 * near_8 + 0.6666666666666666 * near_10
    unbounded_skew_1, c28 = c16 * (take(c25, c17) - take(c25, c18)) / spacing, 2.0 * unbounded_skew * c19
    c29 = 32.0 * step * mesh * unbounded_skew**2
    excess_1 = c28 * unbounded_skew_1 + c29 * mesh_1
    damping_1 = excess * excess_1 / damping
    skew_1 = unbounded_skew_1 / c20 - 0.5 * unbounded_skew * damping_1 / (c20**2 * c20)
    c30 = np.einsum("abcd...->abdc...", skew_1)[:, :, None]
    near_14, near_13, near_12 = take(c30, c10), take(c30, c11), take(c30, c13)
    c31, c32 = 0.5 * near_13, 0.16666666666666666 * near_12
    spline_14, spline_12 = 0.5 * near_14 - c31 - c32 + 0.16666666666666666 * take(c30, c15), c31 - 0.5 * near_12
    spline_13 = c31 - near_14 + 0.5 * near_12
    spline_11 = c32 + 0.16666666666666666 * near_13 + 0.6666666666666666 * near_14
    log_martingale_at_dates = []
    log_martingale_1_at_dates = []
    log_price, log_price_1, log_martingale, log_martingale_1 = np.log(spot), 1.0 / spot, 0.0, 0.0
    log_price_2, log_price_at_dates, log_price_by_step = c24, [], []
    for n in range(size_l):
        position = 1.0 / spacing * (log_price - first_node)
        within, y1 = position - np.floor(position), whole(position)
        y2 = take(spline_3[:, n], y1)
        y3 = within * y2
        y4 = y3 + take(spline_2[:, n], y1)
        y5, normal, y6 = within * y4 + take(spline_1[:, n], y1), 1.0 / c2[n] * shocks[0][n], take(spline_7[:, n], y1)
        volatility, y7 = within * y5 + take(spline[:, n], y1), y6 * within
        deviation, y8, y10 = c2[n] * volatility, y7 + take(spline_6[:, n], y1), normal**2
        y9, hermite_1 = within * y8 + take(spline_5[:, n], y1), 0.1111111111111111 * normal * (y10 - 3.0)
        skew, hermite = within * y9 + take(spline_4[:, n], y1), 0.5 * y10 - 0.5
        y11, y13 = skew * hermite_1, 0.5 * skew
        y12, y14 = y11 + hermite, y13 + deviation
        noise, convexity = normal + skew * y12, 0.5 + y13 * y14
        y15, position_19 = noise - deviation * convexity, 1.0 / spacing * log_price_1
        change, volatility_21 = deviation * y15, y5 * position_19 + within * (y4 * position_19 + y3 * position_19)
        y16, deviation_21, y17 = c1[n] + log_price + change, c2[n] * volatility_21, 0.5 * y14
        skew_21 = y9 * position_19 + within * (y8 * position_19 + y7 * position_19)
        noise_43, convexity_19 = y12 * skew_21 + y11 * skew_21, y17 * skew_21 + y13 * (deviation_21 + 0.5 * skew_21)
        y18 = deviation * (noise_43 - (convexity * deviation_21 + deviation * convexity_19))
        change_43, y20, position_20 = y15 * deviation_21 + y18, change + log_martingale, 1.0 / spacing * log_price_2
        y19, y21 = log_price_1 + change_43, log_martingale_1 + change_43
        y22 = within * take(spline_10[:, :, :, n], y1) + y2 * position_20 + take(spline_9[:, :, :, n], y1)
        y23 = y5 * position_20 + within * (y4 * position_20 + within * y22 + take(spline_8[:, :, :, n], y1))
        volatility_22 = y23 + take(spline_15[:, :, :, n], y1)
        deviation_22 = c2[n] * volatility_22
        y24 = within * take(spline_14[:, :, :, n], y1) + y6 * position_20 + take(spline_13[:, :, :, n], y1)
        y25 = y9 * position_20 + within * (y8 * position_20 + within * y24 + take(spline_12[:, :, :, n], y1))
        skew_22 = y25 + take(spline_11[:, :, :, n], y1)
        noise_44, convexity_20 = y12 * skew_22 + y11 * skew_22, y17 * skew_22 + y13 * (deviation_22 + 0.5 * skew_22)
        y26 = deviation * (noise_44 - (convexity * deviation_22 + deviation * convexity_20))
        change_44 = y15 * deviation_22 + y26
        y27 = log_price_2 + change_44
        if dated[n]:
            log_price_at_dates.append(y16)
        if dated[n]:
            log_martingale_at_dates.append(y20)
        if dated[n]:
            log_martingale_1_at_dates.append(y21)
        log_price_by_step.append(log_price)
        log_price, log_price_1, log_martingale, log_martingale_1 = y16, y19, y20, y21
        log_price_2 = y27
    log_price_at_dates = stacked(log_price_at_dates)
    log_martingale_at_dates = stacked(log_martingale_at_dates)
    log_martingale_1_at_dates = stacked(log_martingale_1_at_dates)
    S, y29 = np.exp(log_price_at_dates), np.exp(log_price)
    A = extreme(S, 0, -1, among)  # lowest(S)
    y28 = np.exp(-rate * t[-1]) * np.heaviside(A - H, 0.0) * np.heaviside(S[-1] - K, 0.0)
    yield "delta", y28 * log_price_1 * y29
    y30 = np.exp(log_martingale)
    yield "martingale.0", y30 - 1.0
    yield "martingale.1", y30 * log_martingale_1
    y31 = np.exp(log_martingale_at_dates)
    y32, = date_sums(False, dt)(y31 - 1.0)  # integral(exp(log_martingale) - 1)
    yield "martingale.2", y32
    y33, = date_sums(False, dt)(y31 * log_martingale_1_at_dates)  # integral(exp(log_martingale)·log_martingale_1)
    yield "martingale.3", y33
    yield "d(volatility.values)", y28 * y29 * log_price_2
    y51, y66, y70 = group_numbers(groups, True), y28 * y29 * np.ravel(groups), group_numbers(groups, False)
    log_price_3_bar, y74, y73, y72 = y66, [], [], []
    y69, y91, y90, y89 = [], [], [], []
    y87 = []
    for n1 in range(size_l)[::-1]:
        position1 = 1.0 / spacing * (log_price_by_step[n1] - first_node)
        within1, y34 = position1 - np.floor(position1), whole(position1)
        y35 = take(spline_3[:, n1], y34)
        y36 = within1 * y35 + take(spline_2[:, n1], y34)
        y37 = within1 * y36 + take(spline_1[:, n1], y34)
        volatility1 = within1 * y37 + take(spline[:, n1], y34)
        deviation1 = c2[n1] * volatility1
        y38, y41 = log_price_3_bar * deviation1, take(spline_7[:, n1], y34)
        y39, y42 = -y38, y41 * within1 + take(spline_6[:, n1], y34)
        y40, y43 = deviation1 * y39, within1 * y42 + take(spline_5[:, n1], y34)
        skew1, normal1 = within1 * y43 + take(spline_4[:, n1], y34), 1.0 / c2[n1] * shocks[0][n1]
        y44, y47 = 0.5 * skew1, normal1**2
        y45, y46, hermite_1_1 = y40 * y44, y44 + deviation1, 0.1111111111111111 * normal1 * (y47 - 3.0)
        y48, hermite1, y52 = skew1 * hermite_1_1, 0.5 * y47 - 0.5, bins(y34, y51, len(node_number))
        y49 = y48 + hermite1
        y50 = 0.5 * y45 + y40 * (0.5 * y46) + y38 * y48 + y38 * y49
        y53, y54, convexity1 = scattered(y50, y52, y51, len(node_number)), within1 * y50, 0.5 + y44 * y46
        y55, y56, noise1 = scattered(y54, y52, y51, len(node_number)), within1 * y54, normal1 + skew1 * y49
        y57, y58 = scattered(y56, y52, y51, len(node_number)), scattered(within1 * y56, y52, y51, len(node_number))
        y59 = c2[n1] * (y45 + y39 * convexity1 + log_price_3_bar * (noise1 - deviation1 * convexity1))
        y60, y61 = scattered(y59, y52, y51, len(node_number)), within1 * y59
        y62, y63 = scattered(y61, y52, y51, len(node_number)), within1 * y61
        y64, y65 = scattered(y63, y52, y51, len(node_number)), scattered(within1 * y63, y52, y51, len(node_number))
        y67 = 1.0 / spacing * (y41 * y56 + y42 * y54 + y43 * y50 + y35 * y63 + y36 * y61 + y37 * y59)
        y68 = log_price_3_bar + y67
        y74.append(y53)
        y73.append(y55)
        y72.append(y57)
        y69.append(y58)
        y91.append(y60)
        y90.append(y62)
        y89.append(y64)
        y87.append(y65)
        log_price_3_bar = y68
    y74 = stacked(y74[::-1])
    y73 = stacked(y73[::-1])
    y72 = stacked(y72[::-1])
    y69 = stacked(y69[::-1])
    y91 = stacked(y91[::-1])
    y90 = stacked(y90[::-1])
    y89 = stacked(y89[::-1])
    y87 = stacked(y87[::-1])
    y71, y75 = bins(c15, y70, size_l, len(node_number)), bins(c13, y70, size_l, len(node_number))
    y77 = np.einsum("ab...->ba...", scattered(0.16666666666666666 * y69, y71, y70, size_l, len(node_number)))
    y76 = scattered(0.5 * (y72 - y73) + 0.16666666666666666 * (y74 - y69), y75, y70, size_l, len(node_number))
    y78, y80 = bins(c11, y70, size_l, len(node_number)), bins(c10, y70, size_l, len(node_number))
    y79 = scattered(0.16666666666666666 * y74 + 0.5 * (y73 + y72 - y69), y78, y70, size_l, len(node_number))
    y81 = scattered(0.6666666666666666 * y74 - y72 + 0.5 * y69, y80, y70, size_l, len(node_number))
    y82 = y77 + np.einsum("ab...->ba...", y76) + np.einsum("ab...->ba...", y79) + np.einsum("ab...->ba...", y81)
    y83 = excess * (1.0 / damping * (0.5 * unbounded_skew * (1.0 / (c20**2 * c20) * (-y82))))
    y84 = c16 * (1.0 / spacing * (c28 * y83 + 1.0 / c20 * y82))
    y85 = scattered(-y84, bins(c18, y70, size_l, len(node_number)), y70, size_l, len(node_number))
    y86 = scattered(y84, bins(c17, y70, size_l, len(node_number)), y70, size_l, len(node_number))
    y88 = np.einsum("ab...->ba...", scattered(0.16666666666666666 * y87, y71, y70, size_l, len(node_number)))
    y92 = scattered(0.5 * (y89 - y90) + 0.16666666666666666 * (y91 - y87), y75, y70, size_l, len(node_number))
    y94 = np.einsum("ab...->ba...", y85) + np.einsum("ab...->ba...", y86) + y88 + np.einsum("ab...->ba...", y92)
    y93 = scattered(0.16666666666666666 * y91 + 0.5 * (y90 + y89 - y87), y78, y70, size_l, len(node_number))
    y95 = scattered(0.6666666666666666 * y91 - y89 + 0.5 * y87, y80, y70, size_l, len(node_number))
    y96 = c29 * y83 + (y94 + np.einsum("ab...->ba...", y93) + np.einsum("ab...->ba...", y95))
    yield "adjoint.d(volatility.values)", np.einsum("ab...,cb...->ca...", np.einsum("ab...,ca...->cb...", y96,
        in_level), in_time_3)

def localized_benhamou(H, K, dividend, rate, spot, volatility_levels, volatility_shift, volatility_times,
        volatility_values, t, dt, among, size_a, size_b, size_l, step, now, share, dated, mean_step,
        width_adjoint_d_volatility_values, width_d_volatility_values, width_delta, spread_0, spread_1, shocks,
        groups=None, **_):
    """For `malliavin run`. Directions: each step takes back its share of the price's variation, so that none is left at
    the next date."""
    c1, c2, at_spot, c3 = (rate - dividend) * step, np.sqrt(step), linear_basis(volatility_levels, spot), now - now[0]
    c4, step_end = step - now[0] + now, step + now
    in_time_1, in_time_2 = step_basis(volatility_times, c3, c4, 1), step_basis(volatility_times, c3, c4, 2)
    in_time = step_basis(volatility_times, c3, c4, 0)
    in_time_3 = (now - now) * in_time_1 + (step_end - step_end) * in_time_2 + in_time
    by_step = np.einsum("ab...,ac...->cb...", in_time_3, volatility_values)
    typical = volatility_shift + (step * (at_spot[:, None] * by_step).sum(0)).sum(0) / t[-1]
    highest, table_end_1 = volatility_shift + extreme(extreme(by_step, 0, 1), 0, 1), table_end(volatility_levels, 1)
    c8 = 0.01 * np.sqrt(6054.0) * np.sqrt(mean_step) * np.maximum(typical, highest * 0.125)
    c5 = 0.5 * highest**2 * t[-1] + highest * 7.0 * np.sqrt(t[-1]) + np.maximum(c1, 0.0).sum(0)
    reach, table_end1 = c5 + np.maximum(-c1, 0.0).sum(0), table_end(volatility_levels, -1)
    c6 = np.clip(table_end_1, np.log(spot) - reach, reach + np.log(spot))
    c7 = np.clip(table_end1, np.log(spot) - reach, reach + np.log(spot))
    spacing = mesh_spacing(c8, c6 - c7)
    first_node = spacing * (np.floor(c7 / spacing) - 4.0)
    node_number = mesh_places(4.0 + (c6 - first_node) / spacing)
    log_level = first_node + spacing * node_number
    in_level, neighbour_1 = cell_basis(volatility_levels, log_level), neighbours(node_number, 0)
    mesh, c10 = volatility_shift + np.einsum("ab...,ac...->cb...", by_step, in_level), whole(neighbour_1)[:, None]
    c9, neighbour_2 = np.einsum("ab...->ba...", mesh), neighbours(node_number, 1)
    near_1, c11, neighbour = take(c9, c10), whole(neighbour_2)[:, None], neighbours(node_number, -1)
    near_2, c13, neighbour_3 = take(c9, c11), whole(neighbour)[:, None], neighbours(node_number, 2)
    c12, near, c15 = 0.5 * near_2, take(c9, c13), whole(neighbour_3)[:, None]
    c14, spline_2, spline_1, c17 = 0.16666666666666666 * near, c12 - near_1 + 0.5 * near, c12 - 0.5 * near, 0.5 * c2
    spline_3, c18 = 0.5 * near_1 - c12 - c14 + 0.16666666666666666 * take(c9, c15), whole(1.0 + node_number)[:, None]
    spline, c19 = c14 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1, whole(node_number - 1.0)[:, None]
    unbounded_skew, c20 = c17 * (take(c9, c18) - take(c9, c19)) / spacing, 2.0408163265306123 + 16.0 * step * mesh**2
    excess = unbounded_skew**2 * c20
    damping = np.sqrt(1.0 + excess**2)
    c21 = np.sqrt(damping)
    c22 = np.einsum("ab...->ba...", unbounded_skew / c21)
    near_5, near_6, near_4 = take(c22, c10), take(c22, c11), take(c22, c13)
    c23, c24, c25 = 0.5 * near_6, 0.16666666666666666 * near_4, (0.0 * ones(size_a))[:, None] * ones(size_b)
    spline_7, spline_6 = 0.5 * near_5 - c23 - c24 + 0.16666666666666666 * take(c22, c15), c23 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c23 - 0.5 * near_4, c24 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    by_step_1 = in_time_3[:, None, None] * equal(places(size_b)[:, None], places(size_b))[:, :, None]
    mesh_1, c27 = np.einsum("abcd...,be...->aced...", by_step_1, in_level), 2.0 * unbounded_skew * c20
    c26, c28 = np.einsum("abcd...->abdc...", mesh_1)[:, :, None], 32.0 * step * mesh * unbounded_skew**2
    unbounded_skew_1 = c17 * (take(c26, c18) - take(c26, c19)) / spacing
    excess_1 = c27 * unbounded_skew_1 + c28 * mesh_1
    damping_1 = excess * excess_1 / damping
    skew_1_1 = unbounded_skew_1 / c21 - 0.5 * unbounded_skew * damping_1 / (c21**2 * c21)
    c29 = np.einsum("abcd...->abdc...", skew_1_1)[:, :, None]
    near_12, near_13, near_14 = take(c29, c13), take(c29, c11), take(c29, c10)
    c30, c31 = 0.16666666666666666 * near_12, 0.5 * near_13
    spline_11, spline_12 = c30 + 0.16666666666666666 * near_13 + 0.6666666666666666 * near_14, c31 - 0.5 * near_12
    spline_14, near_9 = 0.5 * near_14 - c31 - c30 + 0.16666666666666666 * take(c29, c15), take(c26, c13)
    spline_13, c32, near_8 = c31 - near_14 + 0.5 * near_12, 0.16666666666666666 * near_9, take(c26, c11)
    near_10, c33, ahead = take(c26, c10), 0.5 * near_8, still_to_come(shocks, dated)
    spline_15, spline_8 = c32 + 0.16666666666666666 * near_8 + 0.6666666666666666 * near_10, c33 - 0.5 * near_9
    spline_10, spline_9 = 0.5 * near_10 - c33 - c32 + 0.16666666666666666 * take(c26, c15), c33 - near_10 + 0.5 * near_9
    log_martingale_at_dates = []
    log_price, log_martingale, weight1, log_price_1 = np.log(spot), 0.0, 0.0, 1.0 / spot
    weight_3, log_price_2, log_price_4, log_price_7 = c25, c25, 1.0 / spot, c25
    log_price_8, log_price_at_dates, log_price_1_at_dates, log_price_2_at_dates = c25, [], [], []
    log_price_by_step = []
    for n in range(size_l):
        position = 1.0 / spacing * (log_price - first_node)
        within, y1 = position - np.floor(position), whole(position)
        y2 = take(spline_3[:, n], y1)
        y3 = within * y2
        y4 = y3 + take(spline_2[:, n], y1)
        y5, c16, y6, y7 = within * y4 + take(spline_1[:, n], y1), 1.0 / c2[n], shocks[0][n], take(spline_7[:, n], y1)
        volatility, normal, y8 = within * y5 + take(spline[:, n], y1), c16 * y6, y7 * within
        deviation, y9, y11 = c2[n] * volatility, y8 + take(spline_6[:, n], y1), normal**2
        y10, y12, hermite = within * y9 + take(spline_5[:, n], y1), y11 - 3.0, 0.5 * y11 - 0.5
        skew, hermite_1 = within * y10 + take(spline_4[:, n], y1), 0.1111111111111111 * normal * y12
        y13, y15 = skew * hermite_1, 0.5 * skew
        y14, y16 = y13 + hermite, y15 + deviation
        noise, convexity = normal + skew * y14, 0.5 + y15 * y16
        y17, normal_1 = noise - deviation * convexity, (1.0 / c2)[n]
        change, hermite_2 = deviation * y17, 0.1111111111111111 * normal_1 * y12 + 0.2222222222222222 * normal_1 * y11
        y18, y19, y20 = c1[n] + log_price + change, change + log_martingale, skew * hermite_2
        hermite_3, position_1 = normal_1 * normal, 1.0 / spacing * log_price_4
        y21, skew_1 = y20 + hermite_3, y10 * position_1 + within * (y9 * position_1 + y8 * position_1)
        noise_4, noise_1 = y21 * skew_1 + y20 * skew_1, normal_1 + skew * y21
        volatility_1, change_1 = y5 * position_1 + within * (y4 * position_1 + y3 * position_1), deviation * noise_1
        deviation_1, y23, y24 = c2[n] * volatility_1, y14 * skew_1, 0.5 * y16
        change_4, y22, noise_2 = deviation * noise_4 + deviation_1 * noise_1, y17 * deviation_1, y23 + y13 * skew_1
        convexity_1 = y24 * skew_1 + y15 * (deviation_1 + 0.5 * skew_1)
        y25, hermite_5 = convexity * deviation_1 + deviation * convexity_1, normal_1**2
        change_2, hermite_4 = y22 + deviation * (noise_2 - y25), 0.6666666666666666 * hermite_5 * normal
        y26, y27 = log_price_4 + change_2, skew * hermite_4
        y28, y29 = hermite_5 + y27, change_1**2
        noise_3, y30, push = skew * y28, 1.0 / step[n] * y6, share[n] * y26 / change_1
        change_3, position_19 = deviation * noise_3, 1.0 / spacing * log_price_1
        push_1 = share[n] * (change_4 / change_1 - y26 * change_3 / y29)
        y31, skew_21 = weight1 - push_1 + y30 * push, y10 * position_19 + within * (y9 * position_19 + y8 * position_19)
        volatility_21 = y5 * position_19 + within * (y4 * position_19 + y3 * position_19)
        deviation_21, noise_43 = c2[n] * volatility_21, y14 * skew_21 + y13 * skew_21
        convexity_19 = y24 * skew_21 + y15 * (deviation_21 + 0.5 * skew_21)
        y32 = deviation * (noise_43 - (convexity * deviation_21 + deviation * convexity_19))
        change_43, y34, y35 = y17 * deviation_21 + y32, take(spline_11[:, :, :, n], y1), take(spline_12[:, :, :, n], y1)
        y33, position_4, y37 = log_price_1 + change_43, 1.0 / spacing * log_price_7, take(spline_13[:, :, :, n], y1)
        y36 = within * take(spline_14[:, :, :, n], y1)
        y38, y39, y40 = y36 + y37, take(spline_15[:, :, :, n], y1), take(spline_8[:, :, :, n], y1)
        skew_4 = y34 + y10 * position_4 + within * (y35 + y9 * position_4 + within * (y38 + y7 * position_4))
        noise_11, y41 = y21 * skew_4 + y20 * skew_4, within * take(spline_10[:, :, :, n], y1)
        y42 = take(spline_9[:, :, :, n], y1)
        y43 = y41 + y42
        volatility_4 = y39 + y5 * position_4 + within * (y40 + y4 * position_4 + within * (y43 + y2 * position_4))
        deviation_4, y44, skew_5 = c2[n] * volatility_4, ahead[0][n], y34 + within * (y35 + within * y38)
        change_11, noise_12 = deviation * noise_11 + noise_1 * deviation_4, y28 * skew_5 + y27 * skew_5
        volatility_5, noise_10 = y39 + within * (y40 + within * y43), y21 * skew_5 + y20 * skew_5
        deviation_5 = c2[n] * volatility_5
        change_12, y45, y46 = deviation * noise_12 + noise_3 * deviation_5, y17 * deviation_4, y14 * skew_4
        change_10, noise_9 = deviation * noise_10 + noise_1 * deviation_5, y46 + y13 * skew_4
        y49 = change_11 / change_1 + y44 * (change_12 / change_1 - change_3 * change_10 / y29)
        convexity_4 = y24 * skew_4 + y15 * (deviation_4 + 0.5 * skew_4)
        y47 = convexity * deviation_4 + deviation * convexity_4
        change_9, position_5 = y45 + deviation * (noise_9 - y47), 1.0 / spacing * log_price_8
        y48, volatility_6 = log_price_7 + change_9, y5 * position_5 + within * (y4 * position_5 + y3 * position_5)
        push_7, deviation_6 = share[n] * (y49 - change_3 * y48 / y29), c2[n] * volatility_6
        y50, skew_6 = y17 * deviation_6, y10 * position_5 + within * (y9 * position_5 + y8 * position_5)
        y51 = y14 * skew_6
        noise_14 = y51 + y13 * skew_6
        convexity_5 = (0.5 * deviation + 0.25 * skew) * skew_6 + y15 * (deviation_6 + 0.5 * skew_6)
        y52 = convexity * deviation_6 + deviation * convexity_5
        change_14, push_6 = y50 + deviation * (noise_14 - y52), share[n] * (y48 / change_1 + y44 * change_10 / change_1)
        y53, position_20 = log_price_8 + change_14, 1.0 / spacing * log_price_2
        push_8 = share[n] * y53 / change_1
        y54 = weight_3 - push_7 - push_8 + y30 * push_6
        y55 = y5 * position_20 + within * (y4 * position_20 + within * (y41 + y2 * position_20 + y42) + y40)
        volatility_22 = y55 + y39
        deviation_22 = c2[n] * volatility_22
        y56 = y10 * position_20 + within * (y9 * position_20 + within * (y36 + y7 * position_20 + y37) + y35)
        skew_22 = y56 + y34
        noise_44, convexity_20 = y14 * skew_22 + y13 * skew_22, y24 * skew_22 + y15 * (deviation_22 + 0.5 * skew_22)
        y57 = deviation * (noise_44 - (convexity * deviation_22 + deviation * convexity_20))
        change_44, normal_8, y59 = y17 * deviation_22 + y57, -c16 * push, 0.1111111111111111 * y12
        y58, y60, hermite_19 = log_price_2 + change_44, 0.2222222222222222 * y11, normal * normal_8
        hermite_18 = y59 * normal_8 + y60 * normal_8
        noise_46 = y23 + normal_8 + skew * (hermite_1 * skew_1 + skew * hermite_18 + hermite_19)
        change_46, normal_2 = y22 + deviation * (noise_46 - y25), -c16 * push_6
        y61, hermite_6, hermite_7 = log_price_4 + change_46, y59 * normal_2 + y60 * normal_2, normal * normal_2
        noise_13 = y46 + normal_2 + skew * (hermite_1 * skew_4 + skew * hermite_6 + hermite_7)
        change_13 = y45 + deviation * (noise_13 - y47)
        y62, push_30 = log_price_7 + change_13, share[n] * (y53 / change_1 + (1.0 - dated)[n] * change_10 / change_1)
        normal_9 = -c16 * push_30
        hermite_20 = (0.1111111111111111 * y11 - 0.3333333333333333) * normal_9 + y60 * normal_9
        hermite_21 = normal * normal_9
        noise_47 = y51 + normal_9 + skew * (hermite_1 * skew_6 + skew * hermite_20 + hermite_21)
        change_47 = y50 + deviation * (noise_47 - y52)
        y63 = log_price_8 + change_47
        if dated[n]:
            log_price_at_dates.append(y18)
        if dated[n]:
            log_martingale_at_dates.append(y19)
        if dated[n]:
            log_price_1_at_dates.append(y33)
        if dated[n]:
            log_price_2_at_dates.append(y58)
        log_price_by_step.append(log_price)
        log_price, log_martingale, weight1, log_price_1 = y18, y19, y31, y33
        weight_3, log_price_2, log_price_4, log_price_7 = y54, y58, y61, y62
        log_price_8 = y63
    log_price_at_dates = stacked(log_price_at_dates)
    log_martingale_at_dates = stacked(log_martingale_at_dates)
    log_price_1_at_dates = stacked(log_price_1_at_dates)
    log_price_2_at_dates = stacked(log_price_2_at_dates)
    S = np.exp(log_price_at_dates)
    y64 = np.maximum(S[-1] - K, 0.0)
    A = extreme(S, 0, -1, among)  # lowest(S)
    y65 = A - H
    y66 = np.heaviside(y65, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y64 * y66
    yield "martingale.0", np.exp(log_martingale) - 1.0
    y67, = date_sums(False, dt)(np.exp(log_martingale_at_dates) - 1.0)  # integral(exp(log_martingale) - 1)
    yield "martingale.1", y67
    y68, y70, y74 = S[-1] - (K + spread_0 * width_delta), 1.0 / (width_delta * spread_1) * y65, np.exp(log_price)
    y69, y71, y72 = np.maximum(y68, 0.0), np.heaviside(y70, 0.0), np.exp(-np.abs(y70))
    y73 = y71 + 0.5 * (1.0 - 2.0 * y71) * y72
    y75 = np.exp(-rate * t[-1]) * y73 * np.heaviside(y68, 0.0) * log_price_1 * y74
    y76 = chosen(S, 0, -1, among)  # is_lowest(S)
    y77 = np.einsum("a...,a...->...", y76, S * log_price_1_at_dates)  # Σt(exp(log_price)·is_lowest(S)·log_price_1)
    y78 = np.exp(-rate * t[-1]) / (width_delta * spread_1) * y69 * (0.5 * y72) * y77
    yield "delta", np.exp(-rate * t[-1]) * (y64 * y66 - y69 * y73) * weight1 + y75 + y78
    y79, c34 = S[-1] - (K + spread_0 * width_d_volatility_values), spread_1 * width_d_volatility_values
    y80, y81 = np.maximum(y79, 0.0), 1.0 / c34 * y65
    y82, y83, y85 = np.heaviside(y81, 0.0), np.exp(-np.abs(y81)), np.exp(-rate * t[-1]) * y74
    y84 = y82 + 0.5 * (1.0 - 2.0 * y82) * y83
    y86 = np.exp(-rate * t[-1]) * (y64 * y66 - y80 * y84) * weight_3
    y88 = y86 + y85 * y84 * np.heaviside(y79, 0.0) * log_price_2
    y87 = np.einsum("a...,bca...->bc...", y76, S * log_price_2_at_dates)
    yield "d(volatility.values)", y88 + np.exp(-rate * t[-1]) / c34 * y80 * (0.5 * y83) * y87
    c35, y97 = spread_1 * width_adjoint_d_volatility_values, np.ravel(groups)
    y94 = S[-1] - (K + spread_0 * width_adjoint_d_volatility_values)
    y95, y96, y156 = np.maximum(y94, 0.0), np.exp(-np.abs(1.0 / c35 * y65)), group_numbers(groups, True)
    y98 = at_steps(S * (np.exp(-rate * t[-1]) / c35 * y95 * (0.5 * y96) * y97 * y76), dated)
    y180 = np.heaviside(1.0 / c35 * y65, 0.0)
    y181 = y180 + 0.5 * (1.0 - 2.0 * y180) * y96
    y182 = np.exp(-rate * t[-1]) * (y64 * y66 - y95 * y181) * y97
    y183, y203 = y85 * y181 * np.heaviside(y94, 0.0) * y97, group_numbers(groups, False)
    weight_6_bar, log_price_3_bar, log_price_12_bar, log_price_13_bar = y182, y183, 0.0, 0.0
    y219, y218, y223, y220 = [], [], [], []
    y205, y202, y210, y206 = [], [], [], []
    for n1 in range(size_l)[::-1]:
        position1 = 1.0 / spacing * (log_price_by_step[n1] - first_node)
        within1, y89 = position1 - np.floor(position1), whole(position1)
        y90 = take(spline_3[:, n1], y89)
        y91 = within1 * y90
        y92 = y91 + take(spline_2[:, n1], y89)
        y93, y99 = within1 * y92 + take(spline_1[:, n1], y89), log_price_3_bar + y98[n1]
        volatility1 = within1 * y93 + take(spline[:, n1], y89)
        deviation1 = c2[n1] * volatility1
        y100, y103 = deviation1 * y99, take(spline_7[:, n1], y89)
        y101, y104 = -y100, y103 * within1
        y102, y105 = deviation1 * y101, y104 + take(spline_6[:, n1], y89)
        y106 = within1 * y105 + take(spline_5[:, n1], y89)
        skew1 = within1 * y106 + take(spline_4[:, n1], y89)
        y107, c36, y110 = 0.5 * skew1, 1.0 / c2[n1], shocks[0][n1]
        y108, y109, normal1 = y102 * y107, y107 + deviation1, c36 * y110
        convexity1, y111 = 0.5 + y107 * y109, normal1**2
        y112, hermite1 = y111 - 3.0, 0.5 * y111 - 0.5
        hermite_1_1 = 0.1111111111111111 * normal1 * y112
        y113 = skew1 * hermite_1_1
        y114 = y113 + hermite1
        noise1 = normal1 + skew1 * y114
        y115 = noise1 - deviation1 * convexity1
        y116, normal_1_1 = c2[n1] * (y108 + y101 * convexity1 + y99 * y115), (1.0 / c2)[n1]
        y117 = within1 * y116
        y118, hermite_3_1 = within1 * y117, normal_1_1 * normal1
        hermite_2_1 = 0.1111111111111111 * normal_1_1 * y112 + 0.2222222222222222 * normal_1_1 * y111
        y119, y121, y124 = skew1 * hermite_2_1, log_price_13_bar * deviation1, 0.2222222222222222 * y111
        y120, y122 = y119 + hermite_3_1, y121 * skew1
        noise_1_1, y123 = normal_1_1 + skew1 * y120, skew1 * y122
        y125 = -(y121 + y122 * normal1 + y123 * y124 + y123 * (0.1111111111111111 * y111 - 0.3333333333333333))
        change_1_1, y128 = deviation1 * noise_1_1, log_price_12_bar * deviation1
        y126, y129 = 1.0 / change_1_1, skew1 * y128
        y127, y130, y133, hermite_5_1 = share[n1] * (c36 * y125) * y126, skew1 * y129, ahead[0][n1], normal_1_1**2
        y131 = c36 * (-(y128 + normal1 * y129 + y124 * y130 + y130 * (0.1111111111111111 * y112)))
        y132 = y126 * (share[n1] * (y131 + weight_6_bar * (1.0 / step[n1] * y110)))
        hermite_4_1 = 0.6666666666666666 * hermite_5_1 * normal1
        y134 = skew1 * hermite_4_1
        y135, y136, y137 = hermite_5_1 + y134, 1.0 / change_1_1**2, -weight_6_bar
        noise_3_1, y138 = skew1 * y135, share[n1] * y137
        change_3_1, y139 = deviation1 * noise_3_1, y133 * y138
        y140 = (1.0 - dated)[n1] * y127 + y132 * y133 + change_3_1 * (y136 * (-y139))
        y141, y144 = y126 * y139, y132 + (-y138) * y136 * change_3_1
        y142, y145 = c2[n1] * (noise_1_1 * y140 + noise_3_1 * y141), deviation1 * y144
        y143, y146 = within1 * y142, y128 + y145
        y147, y150, y151 = -y146, log_price_12_bar + y144, y126 * y138
        y148 = deviation1 * y147
        y149 = y107 * y148
        y152 = c2[n1] * (y149 + convexity1 * y147 + y115 * y150 + noise_1_1 * y151)
        y153, y157 = within1 * y152, bins(y89, y156, len(node_number))
        y154 = within1 * y153
        y155 = y118 + (within1 * y143 + y154)
        y158 = scattered(y155, y157, y156, len(node_number))
        y159 = scattered(within1 * y155, y157, y156, len(node_number))
        y160 = scattered(y117 + y143 + y153, y157, y156, len(node_number))
        y161 = scattered(y116 + y142 + y152, y157, y156, len(node_number))
        y162 = 0.5 * y109
        y163, y166, y167 = 0.5 * y108 + y102 * y162 + y100 * y113 + y100 * y114, deviation1 * y140, deviation1 * y141
        y164 = within1 * y163
        y165, y170 = within1 * y164, deviation1 * y151
        y168 = y119 * y166 + y120 * y166 + y134 * y167 + y135 * y167
        y169 = within1 * y168
        y171 = hermite_1_1 * y129 + 0.5 * y149 + y162 * y148 + y113 * y145 + y114 * y146 + y119 * y170
        y172 = y171 + y120 * y170
        y173 = within1 * y172
        y174 = within1 * y173
        y175 = y165 + (within1 * y169 + y174)
        y176 = scattered(y175, y157, y156, len(node_number))
        y177 = scattered(within1 * y175, y157, y156, len(node_number))
        y178 = scattered(y164 + y169 + y173, y157, y156, len(node_number))
        y179 = scattered(y163 + y168 + y172, y157, y156, len(node_number))
        y184 = 1.0 / spacing * (y103 * y165 + y105 * y164 + y106 * y163 + y90 * y118 + y92 * y117 + y93 * y116)
        y185, y188 = y99 + y184, y127 + share[n1] * (y126 * y137)
        y186 = 1.0 / spacing * (y90 * y154 + y92 * y153 + y93 * y152 + y103 * y174 + y105 * y173 + y106 * y172)
        y187, y189, y190 = y150 + y186, log_price_13_bar + y188, deviation1 * y188
        y191 = y121 + y190
        y192 = -y191
        y193 = deviation1 * y192
        y194 = y107 * y193
        y195 = y122 * hermite_1_1 + 0.5 * y194 + y193 * (0.5 * deviation1 + 0.25 * skew1) + y113 * y190
        y196, y198 = y195 + y114 * y191, c2[n1] * (y194 + convexity1 * y192 + y115 * y189)
        y197, y199 = within1 * y196, within1 * y198
        y200 = 1.0 / spacing * (y104 * y197 + y105 * y197 + y106 * y196 + y91 * y199 + y92 * y199 + y93 * y198)
        y201 = y189 + y200
        y219.append(y158)
        y218.append(y159)
        y223.append(y160)
        y220.append(y161)
        y205.append(y176)
        y202.append(y177)
        y210.append(y178)
        y206.append(y179)
        (weight_6_bar, log_price_3_bar, log_price_12_bar, log_price_13_bar) = (weight_6_bar, y185, y187, y201)
    y219 = stacked(y219[::-1])
    y218 = stacked(y218[::-1])
    y223 = stacked(y223[::-1])
    y220 = stacked(y220[::-1])
    y205 = stacked(y205[::-1])
    y202 = stacked(y202[::-1])
    y210 = stacked(y210[::-1])
    y206 = stacked(y206[::-1])
    y204, y207 = bins(c15, y203, size_l, len(node_number)), bins(c10, y203, size_l, len(node_number))
    y209 = np.einsum("ab...->ba...", scattered(0.16666666666666666 * y202, y204, y203, size_l, len(node_number)))
    y208 = scattered(0.5 * y202 - y205 + 0.6666666666666666 * y206, y207, y203, size_l, len(node_number))
    y211, y213 = bins(c11, y203, size_l, len(node_number)), bins(c13, y203, size_l, len(node_number))
    y212 = scattered(0.5 * (y205 - y202 + y210) + 0.16666666666666666 * y206, y211, y203, size_l, len(node_number))
    y214 = 0.5 * (y205 - y210) + 0.16666666666666666 * (y206 - y202)
    y215 = np.einsum("ab...->ba...", scattered(y214, y213, y203, size_l, len(node_number)))
    y216 = y209 + np.einsum("ab...->ba...", y208) + np.einsum("ab...->ba...", y212) + y215
    y217 = excess * (1.0 / damping * (0.5 * unbounded_skew * (1.0 / (c21**2 * c21) * (-y216))))
    y222 = np.einsum("ab...->ba...", scattered(0.16666666666666666 * y218, y204, y203, size_l, len(node_number)))
    y221 = scattered(0.5 * y218 - y219 + 0.6666666666666666 * y220, y207, y203, size_l, len(node_number))
    y224 = scattered(0.5 * (y219 - y218 + y223) + 0.16666666666666666 * y220, y211, y203, size_l, len(node_number))
    y225 = 0.5 * (y219 - y223) + 0.16666666666666666 * (y220 - y218)
    y226 = np.einsum("ab...->ba...", scattered(y225, y213, y203, size_l, len(node_number)))
    y229 = y222 + np.einsum("ab...->ba...", y221) + np.einsum("ab...->ba...", y224) + y226
    y227 = c17 * (1.0 / spacing * (c27 * y217 + 1.0 / c21 * y216))
    y228 = scattered(-y227, bins(c19, y203, size_l, len(node_number)), y203, size_l, len(node_number))
    y230 = scattered(y227, bins(c18, y203, size_l, len(node_number)), y203, size_l, len(node_number))
    y231 = c28 * y217 + (y229 + np.einsum("ab...->ba...", y228) + np.einsum("ab...->ba...", y230))
    yield "adjoint.d(volatility.values)", np.einsum("ab...,cb...->ca...", np.einsum("ab...,ca...->cb...", y231,
        in_level), in_time_3)

def localized(H, K, dividend, rate, spot, volatility_levels, volatility_shift, volatility_times, volatility_values, t,
        dt, among, size_a, size_b, size_l, step, now, share, dated, mean_step, width_adjoint_d_volatility_values,
        width_d_volatility_values, width_delta, spread_0, spread_1, shocks, groups=None, **_):
    """For `malliavin run`. Directions: each step takes back its share of the price's variation, so that none is left at
    the next date."""
    c1, c2, at_spot, c3 = (rate - dividend) * step, np.sqrt(step), linear_basis(volatility_levels, spot), now - now[0]
    c4, step_end = step - now[0] + now, step + now
    in_time_1, in_time_2 = step_basis(volatility_times, c3, c4, 1), step_basis(volatility_times, c3, c4, 2)
    in_time = step_basis(volatility_times, c3, c4, 0)
    in_time_3 = (now - now) * in_time_1 + (step_end - step_end) * in_time_2 + in_time
    by_step = np.einsum("ab...,ac...->cb...", in_time_3, volatility_values)
    typical = volatility_shift + (step * (at_spot[:, None] * by_step).sum(0)).sum(0) / t[-1]
    highest, table_end_1 = volatility_shift + extreme(extreme(by_step, 0, 1), 0, 1), table_end(volatility_levels, 1)
    c8 = 0.01 * np.sqrt(6054.0) * np.sqrt(mean_step) * np.maximum(typical, highest * 0.125)
    c5 = 0.5 * highest**2 * t[-1] + highest * 7.0 * np.sqrt(t[-1]) + np.maximum(c1, 0.0).sum(0)
    reach, table_end1 = c5 + np.maximum(-c1, 0.0).sum(0), table_end(volatility_levels, -1)
    c6 = np.clip(table_end_1, np.log(spot) - reach, reach + np.log(spot))
    c7 = np.clip(table_end1, np.log(spot) - reach, reach + np.log(spot))
    spacing = mesh_spacing(c8, c6 - c7)
    first_node = spacing * (np.floor(c7 / spacing) - 4.0)
    node_number = mesh_places(4.0 + (c6 - first_node) / spacing)
    log_level = first_node + spacing * node_number
    in_level, neighbour_1 = cell_basis(volatility_levels, log_level), neighbours(node_number, 0)
    mesh, c10 = volatility_shift + np.einsum("ab...,ac...->cb...", by_step, in_level), whole(neighbour_1)[:, None]
    c9, neighbour_2 = np.einsum("ab...->ba...", mesh), neighbours(node_number, 1)
    near_1, c11, neighbour = take(c9, c10), whole(neighbour_2)[:, None], neighbours(node_number, -1)
    near_2, c13, neighbour_3 = take(c9, c11), whole(neighbour)[:, None], neighbours(node_number, 2)
    c12, near, c15 = 0.5 * near_2, take(c9, c13), whole(neighbour_3)[:, None]
    c14, spline_2, spline_1, c17 = 0.16666666666666666 * near, c12 - near_1 + 0.5 * near, c12 - 0.5 * near, 0.5 * c2
    spline_3, c18 = 0.5 * near_1 - c12 - c14 + 0.16666666666666666 * take(c9, c15), whole(1.0 + node_number)[:, None]
    spline, c19 = c14 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1, whole(node_number - 1.0)[:, None]
    unbounded_skew, c20 = c17 * (take(c9, c18) - take(c9, c19)) / spacing, 2.0408163265306123 + 16.0 * step * mesh**2
    excess = unbounded_skew**2 * c20
    damping = np.sqrt(1.0 + excess**2)
    c21 = np.sqrt(damping)
    c22 = np.einsum("ab...->ba...", unbounded_skew / c21)
    near_5, near_6, near_4 = take(c22, c10), take(c22, c11), take(c22, c13)
    c23, c24, c25 = 0.5 * near_6, 0.16666666666666666 * near_4, (0.0 * ones(size_a))[:, None] * ones(size_b)
    spline_7, spline_6 = 0.5 * near_5 - c23 - c24 + 0.16666666666666666 * take(c22, c15), c23 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c23 - 0.5 * near_4, c24 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    by_step_1 = in_time_3[:, None, None] * equal(places(size_b)[:, None], places(size_b))[:, :, None]
    mesh_1, c27 = np.einsum("abcd...,be...->aced...", by_step_1, in_level), 2.0 * unbounded_skew * c20
    c26, c28 = np.einsum("abcd...->abdc...", mesh_1)[:, :, None], 32.0 * step * mesh * unbounded_skew**2
    unbounded_skew_1 = c17 * (take(c26, c18) - take(c26, c19)) / spacing
    excess_1 = c27 * unbounded_skew_1 + c28 * mesh_1
    damping_1 = excess * excess_1 / damping
    skew_1 = unbounded_skew_1 / c21 - 0.5 * unbounded_skew * damping_1 / (c21**2 * c21)
    c29 = np.einsum("abcd...->abdc...", skew_1)[:, :, None]
    near_12, near_13, near_14 = take(c29, c13), take(c29, c11), take(c29, c10)
    c30, c31 = 0.16666666666666666 * near_12, 0.5 * near_13
    spline_11, spline_12 = c30 + 0.16666666666666666 * near_13 + 0.6666666666666666 * near_14, c31 - 0.5 * near_12
    spline_14, near_9 = 0.5 * near_14 - c31 - c30 + 0.16666666666666666 * take(c29, c15), take(c26, c13)
    spline_13, c32, near_8 = c31 - near_14 + 0.5 * near_12, 0.16666666666666666 * near_9, take(c26, c11)
    near_10, c33, ahead = take(c26, c10), 0.5 * near_8, still_to_come(shocks, dated)
    spline_15, spline_8 = c32 + 0.16666666666666666 * near_8 + 0.6666666666666666 * near_10, c33 - 0.5 * near_9
    spline_10, spline_9 = 0.5 * near_10 - c33 - c32 + 0.16666666666666666 * take(c26, c15), c33 - near_10 + 0.5 * near_9
    log_martingale_at_dates = []
    log_price, log_martingale, weight_1, log_price_1 = np.log(spot), 0.0, 0.0, 1.0 / spot
    weight_4, log_price_2, log_price_5, log_price_9 = c25, c25, 1.0 / spot, c25
    log_price_10, log_price_at_dates, log_price_1_at_dates, log_price_2_at_dates = c25, [], [], []
    log_price_by_step = []
    for n in range(size_l):
        position = 1.0 / spacing * (log_price - first_node)
        within, y1 = position - np.floor(position), whole(position)
        y2 = take(spline_3[:, n], y1)
        y3 = within * y2
        y4 = y3 + take(spline_2[:, n], y1)
        y5, c16, y6, y7 = within * y4 + take(spline_1[:, n], y1), 1.0 / c2[n], shocks[0][n], take(spline_7[:, n], y1)
        volatility, normal, y8 = within * y5 + take(spline[:, n], y1), c16 * y6, y7 * within
        deviation, y9, y11 = c2[n] * volatility, y8 + take(spline_6[:, n], y1), normal**2
        y10, y12, hermite = within * y9 + take(spline_5[:, n], y1), y11 - 3.0, 0.5 * y11 - 0.5
        skew, hermite_1 = within * y10 + take(spline_4[:, n], y1), 0.1111111111111111 * normal * y12
        y13, y15 = skew * hermite_1, 0.5 * skew
        y14, y16 = y13 + hermite, y15 + deviation
        noise, convexity = normal + skew * y14, 0.5 + y15 * y16
        y17, normal_1 = noise - deviation * convexity, (1.0 / c2)[n]
        change, hermite_2 = deviation * y17, 0.1111111111111111 * normal_1 * y12 + 0.2222222222222222 * normal_1 * y11
        y18, y19, y20 = c1[n] + log_price + change, change + log_martingale, skew * hermite_2
        hermite_3, position_2 = normal_1 * normal, 1.0 / spacing * log_price_5
        y21, skew_2 = y20 + hermite_3, y10 * position_2 + within * (y9 * position_2 + y8 * position_2)
        noise_6, noise_1 = y21 * skew_2 + y20 * skew_2, normal_1 + skew * y21
        volatility_2, change_1 = y5 * position_2 + within * (y4 * position_2 + y3 * position_2), deviation * noise_1
        deviation_2, y23, y24 = c2[n] * volatility_2, y14 * skew_2, 0.5 * y16
        change_6, y22, noise_5 = deviation * noise_6 + deviation_2 * noise_1, y17 * deviation_2, y23 + y13 * skew_2
        convexity_2 = y24 * skew_2 + y15 * (deviation_2 + 0.5 * skew_2)
        y25, hermite_5 = convexity * deviation_2 + deviation * convexity_2, normal_1**2
        change_5, hermite_4 = y22 + deviation * (noise_5 - y25), 0.6666666666666666 * hermite_5 * normal
        y26, y27 = log_price_5 + change_5, skew * hermite_4
        y28, y29 = hermite_5 + y27, change_1**2
        noise_3, y30, push_2 = skew * y28, 1.0 / step[n] * y6, share[n] * y26 / change_1
        change_3, position_19 = deviation * noise_3, 1.0 / spacing * log_price_1
        push_3 = share[n] * (change_6 / change_1 - y26 * change_3 / y29)
        y31 = weight_1 - push_3 + y30 * push_2
        volatility_21 = y5 * position_19 + within * (y4 * position_19 + y3 * position_19)
        deviation_21 = c2[n] * volatility_21
        skew_21 = y10 * position_19 + within * (y9 * position_19 + y8 * position_19)
        noise_43, convexity_19 = y14 * skew_21 + y13 * skew_21, y24 * skew_21 + y15 * (deviation_21 + 0.5 * skew_21)
        y32 = deviation * (noise_43 - (convexity * deviation_21 + deviation * convexity_19))
        change_43, y34, y35 = y17 * deviation_21 + y32, take(spline_11[:, :, :, n], y1), take(spline_12[:, :, :, n], y1)
        y33, position_6, y37 = log_price_1 + change_43, 1.0 / spacing * log_price_9, take(spline_13[:, :, :, n], y1)
        y36 = within * take(spline_14[:, :, :, n], y1)
        y38, y39, y40 = y36 + y37, take(spline_15[:, :, :, n], y1), take(spline_8[:, :, :, n], y1)
        skew_7 = y34 + y10 * position_6 + within * (y35 + y9 * position_6 + within * (y38 + y7 * position_6))
        noise_16, y41 = y21 * skew_7 + y20 * skew_7, within * take(spline_10[:, :, :, n], y1)
        y42 = take(spline_9[:, :, :, n], y1)
        y43 = y41 + y42
        volatility_7 = y39 + y5 * position_6 + within * (y40 + y4 * position_6 + within * (y43 + y2 * position_6))
        deviation_7, y44, skew_5 = c2[n] * volatility_7, ahead[0][n], y34 + within * (y35 + within * y38)
        change_16, noise_12 = deviation * noise_16 + noise_1 * deviation_7, y28 * skew_5 + y27 * skew_5
        volatility_5, noise_10 = y39 + within * (y40 + within * y43), y21 * skew_5 + y20 * skew_5
        deviation_5 = c2[n] * volatility_5
        change_12, y45, y46 = deviation * noise_12 + noise_3 * deviation_5, y17 * deviation_7, y14 * skew_7
        change_10, noise_15 = deviation * noise_10 + noise_1 * deviation_5, y46 + y13 * skew_7
        y49 = change_16 / change_1 + y44 * (change_12 / change_1 - change_3 * change_10 / y29)
        convexity_6 = y24 * skew_7 + y15 * (deviation_7 + 0.5 * skew_7)
        y47 = convexity * deviation_7 + deviation * convexity_6
        change_15, position_7 = y45 + deviation * (noise_15 - y47), 1.0 / spacing * log_price_10
        y48, volatility_8 = log_price_9 + change_15, y5 * position_7 + within * (y4 * position_7 + y3 * position_7)
        push_10, deviation_8 = share[n] * (y49 - change_3 * y48 / y29), c2[n] * volatility_8
        y50, skew_8 = y17 * deviation_8, y10 * position_7 + within * (y9 * position_7 + y8 * position_7)
        y51 = y14 * skew_8
        noise_18 = y51 + y13 * skew_8
        convexity_7 = (0.5 * deviation + 0.25 * skew) * skew_8 + y15 * (deviation_8 + 0.5 * skew_8)
        y52 = convexity * deviation_8 + deviation * convexity_7
        change_18, push_9 = y50 + deviation * (noise_18 - y52), share[n] * (y48 / change_1 + y44 * change_10 / change_1)
        y53, position_20 = log_price_10 + change_18, 1.0 / spacing * log_price_2
        push_11 = share[n] * y53 / change_1
        y54 = weight_4 - push_10 - push_11 + y30 * push_9
        y55 = y5 * position_20 + within * (y4 * position_20 + within * (y41 + y2 * position_20 + y42) + y40)
        volatility_22 = y55 + y39
        deviation_22 = c2[n] * volatility_22
        y56 = y10 * position_20 + within * (y9 * position_20 + within * (y36 + y7 * position_20 + y37) + y35)
        skew_22 = y56 + y34
        noise_44, convexity_20 = y14 * skew_22 + y13 * skew_22, y24 * skew_22 + y15 * (deviation_22 + 0.5 * skew_22)
        y57 = deviation * (noise_44 - (convexity * deviation_22 + deviation * convexity_20))
        change_44, normal_11, y59 = y17 * deviation_22 + y57, -c16 * push_2, 0.1111111111111111 * y12
        y58, y60, hermite_25 = log_price_2 + change_44, 0.2222222222222222 * y11, normal * normal_11
        hermite_24 = y59 * normal_11 + y60 * normal_11
        noise_49 = y23 + normal_11 + skew * (hermite_1 * skew_2 + skew * hermite_24 + hermite_25)
        change_49, normal_3 = y22 + deviation * (noise_49 - y25), -c16 * push_9
        y61, hermite_8, hermite_9 = log_price_5 + change_49, y59 * normal_3 + y60 * normal_3, normal * normal_3
        noise_17 = y46 + normal_3 + skew * (hermite_1 * skew_7 + skew * hermite_8 + hermite_9)
        change_17 = y45 + deviation * (noise_17 - y47)
        y62, push_32 = log_price_9 + change_17, share[n] * (y53 / change_1 + (1.0 - dated)[n] * change_10 / change_1)
        normal_12 = -c16 * push_32
        hermite_26 = (0.1111111111111111 * y11 - 0.3333333333333333) * normal_12 + y60 * normal_12
        hermite_27 = normal * normal_12
        noise_50 = y51 + normal_12 + skew * (hermite_1 * skew_8 + skew * hermite_26 + hermite_27)
        change_50 = y50 + deviation * (noise_50 - y52)
        y63 = log_price_10 + change_50
        if dated[n]:
            log_price_at_dates.append(y18)
        if dated[n]:
            log_martingale_at_dates.append(y19)
        if dated[n]:
            log_price_1_at_dates.append(y33)
        if dated[n]:
            log_price_2_at_dates.append(y58)
        log_price_by_step.append(log_price)
        log_price, log_martingale, weight_1, log_price_1 = y18, y19, y31, y33
        weight_4, log_price_2, log_price_5, log_price_9 = y54, y58, y61, y62
        log_price_10 = y63
    log_price_at_dates = stacked(log_price_at_dates)
    log_martingale_at_dates = stacked(log_martingale_at_dates)
    log_price_1_at_dates = stacked(log_price_1_at_dates)
    log_price_2_at_dates = stacked(log_price_2_at_dates)
    S = np.exp(log_price_at_dates)
    y64 = np.maximum(S[-1] - K, 0.0)
    A = extreme(S, 0, -1, among)  # lowest(S)
    y65 = A - H
    y66 = np.heaviside(y65, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y64 * y66
    yield "martingale.0", np.exp(log_martingale) - 1.0
    y67, = date_sums(False, dt)(np.exp(log_martingale_at_dates) - 1.0)  # integral(exp(log_martingale) - 1)
    yield "martingale.1", y67
    y68, y70 = spread_0 * width_delta - K + S[-1], S[-1] - (K + spread_0 * width_delta)
    y69, y71, y72 = np.maximum(y68, 0.0), np.maximum(y70, 0.0), 1.0 / (width_delta * spread_1) * y65
    y73, y74, c34 = np.heaviside(y72, 0.0), np.exp(-np.abs(y72)), np.exp(-rate * t[-1]) * 0.25
    y75, c35 = y73 + 0.5 * (1.0 - 2.0 * y73) * y74, c34 / (spread_0 * spread_1 * width_delta**2)
    y76 = np.exp(-rate * t[-1]) * (y64 * y66 - 0.25 / (spread_0 * width_delta) * (y69**2 - y71**2) * y75)
    y77 = chosen(S, 0, -1, among)  # is_lowest(S)
    y78 = np.einsum("a...,a...->...", y77, S * log_price_1_at_dates)  # Σt(exp(log_price)·is_lowest(S)·log_price_1)
    y80 = y76 * weight_1 - c35 * y71**2 * (0.5 * y74) * y78 + c35 * y69**2 * (0.5 * y74) * y78
    c36, y79 = 0.5 * np.exp(-rate * t[-1]), np.exp(log_price)
    c37 = c36 / (spread_0 * width_delta)
    y81 = y80 + c37 * y69 * y75 * np.heaviside(y68, 0.0) * log_price_1 * y79
    yield "delta", y81 - c37 * y71 * y75 * log_price_1 * y79 * np.heaviside(y70, 0.0)
    c38 = spread_0 * width_d_volatility_values
    y82, y85, y88 = c38 - K + S[-1], S[-1] - (K + c38), 1.0 / (spread_1 * width_d_volatility_values) * y65
    y83, y86, y89, y90 = np.maximum(y82, 0.0), np.maximum(y85, 0.0), np.heaviside(y88, 0.0), np.exp(-np.abs(y88))
    y84, y87, y91, y92 = y83**2, y86**2, y89 + 0.5 * (1.0 - 2.0 * y89) * y90, 0.5 * y90
    c39 = c34 / (spread_0 * spread_1 * width_d_volatility_values**2)
    y93 = np.einsum("a...,bca...->bc...", y77, S * log_price_2_at_dates)
    y94 = np.exp(-rate * t[-1]) * (y64 * y66 - 0.25 / c38 * (y84 - y87) * y91) * weight_4 - c39 * y87 * y92 * y93
    y95 = c36 / c38 * y79
    y96 = y94 + c39 * y84 * y92 * y93 + y95 * y83 * y91 * np.heaviside(y82, 0.0) * log_price_2
    yield "d(volatility.values)", y96 - y95 * y86 * y91 * log_price_2 * np.heaviside(y85, 0.0)
    c40 = c34 / (spread_0 * spread_1 * width_adjoint_d_volatility_values**2)
    c41 = spread_0 * width_adjoint_d_volatility_values
    y102 = c41 - K + S[-1]
    y103, y106, y107 = np.maximum(y102, 0.0), np.ravel(groups), S[-1] - (K + c41)
    y104 = 1.0 / (spread_1 * width_adjoint_d_volatility_values) * y65
    y105, y108, y109, y168 = np.exp(-np.abs(y104)), np.maximum(y107, 0.0), -y106, group_numbers(groups, True)
    y110 = at_steps(S * ((c40 * y103**2 * (0.5 * y105) * y106 + c40 * y108**2 * (0.5 * y105) * y109) * y77), dated)
    y192 = np.heaviside(y104, 0.0)
    y193 = y192 + 0.5 * (1.0 - 2.0 * y192) * y105
    y194 = np.exp(-rate * t[-1]) * (y64 * y66 - 0.25 / c41 * (y103**2 - y108**2) * y193) * y106
    y195 = c36 / c41 * y79 * y108 * y193 * (np.heaviside(y107, 0.0) * y109)
    y196 = y195 + c36 / c41 * y79 * y103 * y193 * np.heaviside(y102, 0.0) * y106
    weight_7_bar, log_price_3_bar, log_price_14_bar, log_price_15_bar = y194, y196, 0.0, 0.0
    y232, y231, y236, y233 = [], [], [], []
    y218, y215, y223, y219 = [], [], [], []
    for n1 in range(size_l)[::-1]:
        position1 = 1.0 / spacing * (log_price_by_step[n1] - first_node)
        within1, y97 = position1 - np.floor(position1), whole(position1)
        y98 = take(spline_3[:, n1], y97)
        y99 = within1 * y98
        y100 = y99 + take(spline_2[:, n1], y97)
        y101, y111 = within1 * y100 + take(spline_1[:, n1], y97), log_price_3_bar + y110[n1]
        volatility1 = within1 * y101 + take(spline[:, n1], y97)
        deviation1 = c2[n1] * volatility1
        y112, y115 = deviation1 * y111, take(spline_7[:, n1], y97)
        y113, y116 = -y112, y115 * within1
        y114, y117 = deviation1 * y113, y116 + take(spline_6[:, n1], y97)
        y118 = within1 * y117 + take(spline_5[:, n1], y97)
        skew1 = within1 * y118 + take(spline_4[:, n1], y97)
        y119, c42, y122 = 0.5 * skew1, 1.0 / c2[n1], shocks[0][n1]
        y120, y121, normal1 = y114 * y119, y119 + deviation1, c42 * y122
        convexity1, y123 = 0.5 + y119 * y121, normal1**2
        y124, hermite1 = y123 - 3.0, 0.5 * y123 - 0.5
        hermite_1_1 = 0.1111111111111111 * normal1 * y124
        y125 = skew1 * hermite_1_1
        y126 = y125 + hermite1
        noise1 = normal1 + skew1 * y126
        y127 = noise1 - deviation1 * convexity1
        y128, normal_1_1 = c2[n1] * (y120 + y113 * convexity1 + y111 * y127), (1.0 / c2)[n1]
        y129 = within1 * y128
        y130, hermite_3_1 = within1 * y129, normal_1_1 * normal1
        hermite_2_1 = 0.1111111111111111 * normal_1_1 * y124 + 0.2222222222222222 * normal_1_1 * y123
        y131, y133, y136 = skew1 * hermite_2_1, log_price_15_bar * deviation1, 0.2222222222222222 * y123
        y132, y134 = y131 + hermite_3_1, y133 * skew1
        noise_1_1, y135 = normal_1_1 + skew1 * y132, skew1 * y134
        y137 = -(y133 + y134 * normal1 + y135 * y136 + y135 * (0.1111111111111111 * y123 - 0.3333333333333333))
        change_1_1, y140 = deviation1 * noise_1_1, log_price_14_bar * deviation1
        y138, y141 = 1.0 / change_1_1, skew1 * y140
        y139, y142, y145, hermite_5_1 = share[n1] * (c42 * y137) * y138, skew1 * y141, ahead[0][n1], normal_1_1**2
        y143 = c42 * (-(y140 + normal1 * y141 + y136 * y142 + y142 * (0.1111111111111111 * y124)))
        y144 = y138 * (share[n1] * (y143 + weight_7_bar * (1.0 / step[n1] * y122)))
        hermite_4_1 = 0.6666666666666666 * hermite_5_1 * normal1
        y146 = skew1 * hermite_4_1
        y147, y148, y149 = hermite_5_1 + y146, 1.0 / change_1_1**2, -weight_7_bar
        noise_3_1, y150 = skew1 * y147, share[n1] * y149
        change_3_1, y151 = deviation1 * noise_3_1, y145 * y150
        y152 = (1.0 - dated)[n1] * y139 + y144 * y145 + change_3_1 * (y148 * (-y151))
        y153, y156 = y138 * y151, y144 + (-y150) * y148 * change_3_1
        y154, y157 = c2[n1] * (noise_1_1 * y152 + noise_3_1 * y153), deviation1 * y156
        y155, y158 = within1 * y154, y140 + y157
        y159, y162, y163 = -y158, log_price_14_bar + y156, y138 * y150
        y160 = deviation1 * y159
        y161 = y119 * y160
        y164 = c2[n1] * (y161 + convexity1 * y159 + y127 * y162 + noise_1_1 * y163)
        y165, y169 = within1 * y164, bins(y97, y168, len(node_number))
        y166 = within1 * y165
        y167 = y130 + (within1 * y155 + y166)
        y170 = scattered(y167, y169, y168, len(node_number))
        y171 = scattered(within1 * y167, y169, y168, len(node_number))
        y172 = scattered(y129 + y155 + y165, y169, y168, len(node_number))
        y173 = scattered(y128 + y154 + y164, y169, y168, len(node_number))
        y174 = 0.5 * y121
        y175, y178, y179 = 0.5 * y120 + y114 * y174 + y112 * y125 + y112 * y126, deviation1 * y152, deviation1 * y153
        y176 = within1 * y175
        y177, y182 = within1 * y176, deviation1 * y163
        y180 = y131 * y178 + y132 * y178 + y146 * y179 + y147 * y179
        y181 = within1 * y180
        y183 = hermite_1_1 * y141 + 0.5 * y161 + y174 * y160 + y125 * y157 + y126 * y158 + y131 * y182
        y184 = y183 + y132 * y182
        y185 = within1 * y184
        y186 = within1 * y185
        y187 = y177 + (within1 * y181 + y186)
        y188 = scattered(y187, y169, y168, len(node_number))
        y189 = scattered(within1 * y187, y169, y168, len(node_number))
        y190 = scattered(y176 + y181 + y185, y169, y168, len(node_number))
        y191 = scattered(y175 + y180 + y184, y169, y168, len(node_number))
        y197 = y115 * y177 + y117 * y176 + y118 * y175 + y98 * y130 + y100 * y129 + y101 * y128
        y198, y201 = y111 + 1.0 / spacing * y197, y139 + share[n1] * (y138 * y149)
        y199 = y98 * y166 + y100 * y165 + y101 * y164 + y115 * y186 + y117 * y185 + y118 * y184
        y200, y202, y203 = y162 + 1.0 / spacing * y199, log_price_15_bar + y201, deviation1 * y201
        y204 = y133 + y203
        y205 = -y204
        y206 = deviation1 * y205
        y207 = y119 * y206
        y208 = y134 * hermite_1_1 + 0.5 * y207 + y206 * (0.5 * deviation1 + 0.25 * skew1) + y125 * y203
        y209, y211 = y208 + y126 * y204, c2[n1] * (y207 + convexity1 * y205 + y127 * y202)
        y210, y212 = within1 * y209, within1 * y211
        y213 = y116 * y210 + y117 * y210 + y118 * y209 + y99 * y212 + y100 * y212 + y101 * y211
        y214 = y202 + 1.0 / spacing * y213
        y232.append(y170)
        y231.append(y171)
        y236.append(y172)
        y233.append(y173)
        y218.append(y188)
        y215.append(y189)
        y223.append(y190)
        y219.append(y191)
        (weight_7_bar, log_price_3_bar, log_price_14_bar, log_price_15_bar) = (weight_7_bar, y198, y200, y214)
    y232 = stacked(y232[::-1])
    y231 = stacked(y231[::-1])
    y236 = stacked(y236[::-1])
    y233 = stacked(y233[::-1])
    y218 = stacked(y218[::-1])
    y215 = stacked(y215[::-1])
    y223 = stacked(y223[::-1])
    y219 = stacked(y219[::-1])
    y216 = group_numbers(groups, False)
    y217, y220 = bins(c15, y216, size_l, len(node_number)), bins(c10, y216, size_l, len(node_number))
    y222 = np.einsum("ab...->ba...", scattered(0.16666666666666666 * y215, y217, y216, size_l, len(node_number)))
    y221 = scattered(0.5 * y215 - y218 + 0.6666666666666666 * y219, y220, y216, size_l, len(node_number))
    y224, y226 = bins(c11, y216, size_l, len(node_number)), bins(c13, y216, size_l, len(node_number))
    y225 = scattered(0.5 * (y218 - y215 + y223) + 0.16666666666666666 * y219, y224, y216, size_l, len(node_number))
    y227 = 0.5 * (y218 - y223) + 0.16666666666666666 * (y219 - y215)
    y228 = np.einsum("ab...->ba...", scattered(y227, y226, y216, size_l, len(node_number)))
    y229 = y222 + np.einsum("ab...->ba...", y221) + np.einsum("ab...->ba...", y225) + y228
    y230 = excess * (1.0 / damping * (0.5 * unbounded_skew * (1.0 / (c21**2 * c21) * (-y229))))
    y235 = np.einsum("ab...->ba...", scattered(0.16666666666666666 * y231, y217, y216, size_l, len(node_number)))
    y234 = scattered(0.5 * y231 - y232 + 0.6666666666666666 * y233, y220, y216, size_l, len(node_number))
    y237 = scattered(0.5 * (y232 - y231 + y236) + 0.16666666666666666 * y233, y224, y216, size_l, len(node_number))
    y238 = 0.5 * (y232 - y236) + 0.16666666666666666 * (y233 - y231)
    y239 = np.einsum("ab...->ba...", scattered(y238, y226, y216, size_l, len(node_number)))
    y242 = y235 + np.einsum("ab...->ba...", y234) + np.einsum("ab...->ba...", y237) + y239
    y240 = c17 * (1.0 / spacing * (c27 * y230 + 1.0 / c21 * y229))
    y241 = scattered(-y240, bins(c19, y216, size_l, len(node_number)), y216, size_l, len(node_number))
    y243 = scattered(y240, bins(c18, y216, size_l, len(node_number)), y216, size_l, len(node_number))
    y244 = c28 * y230 + (y242 + np.einsum("ab...->ba...", y241) + np.einsum("ab...->ba...", y243))
    yield "adjoint.d(volatility.values)", np.einsum("ab...,cb...->ca...", np.einsum("ab...,ca...->cb...", y244,
        in_level), in_time_3)

def localized_fading(H, K, dividend, rate, spot, volatility_levels, volatility_shift, volatility_times,
        volatility_values, t, dt, among, size_a, size_b, size_l, step, now, dated, mean_step, shocks, groups=None, **_):
    """For `malliavin run`. Directions: each step takes back more of the price's variation the nearer it ends to the
    barrier, and all on it."""
    c1, c2, at_spot, c3 = (rate - dividend) * step, np.sqrt(step), linear_basis(volatility_levels, spot), now - now[0]
    c4, step_end = step - now[0] + now, step + now
    in_time_1, in_time_2 = step_basis(volatility_times, c3, c4, 1), step_basis(volatility_times, c3, c4, 2)
    in_time = step_basis(volatility_times, c3, c4, 0)
    in_time_3 = (now - now) * in_time_1 + (step_end - step_end) * in_time_2 + in_time
    by_step = np.einsum("ab...,ac...->cb...", in_time_3, volatility_values)
    typical = volatility_shift + (step * (at_spot[:, None] * by_step).sum(0)).sum(0) / t[-1]
    highest, table_end_1 = volatility_shift + extreme(extreme(by_step, 0, 1), 0, 1), table_end(volatility_levels, 1)
    c8 = 0.01 * np.sqrt(6054.0) * np.sqrt(mean_step) * np.maximum(typical, highest * 0.125)
    c5 = 0.5 * highest**2 * t[-1] + highest * 7.0 * np.sqrt(t[-1]) + np.maximum(c1, 0.0).sum(0)
    reach, table_end1 = c5 + np.maximum(-c1, 0.0).sum(0), table_end(volatility_levels, -1)
    c6 = np.clip(table_end_1, np.log(spot) - reach, reach + np.log(spot))
    c7 = np.clip(table_end1, np.log(spot) - reach, reach + np.log(spot))
    spacing = mesh_spacing(c8, c6 - c7)
    first_node = spacing * (np.floor(c7 / spacing) - 4.0)
    node_number = mesh_places(4.0 + (c6 - first_node) / spacing)
    log_level = first_node + spacing * node_number
    in_level, neighbour_1 = cell_basis(volatility_levels, log_level), neighbours(node_number, 0)
    mesh, c10 = volatility_shift + np.einsum("ab...,ac...->cb...", by_step, in_level), whole(neighbour_1)[:, None]
    c9, neighbour_2 = np.einsum("ab...->ba...", mesh), neighbours(node_number, 1)
    near_1, c11, neighbour = take(c9, c10), whole(neighbour_2)[:, None], neighbours(node_number, -1)
    near_2, c13, neighbour_3 = take(c9, c11), whole(neighbour)[:, None], neighbours(node_number, 2)
    c12, near, c15 = 0.5 * near_2, take(c9, c13), whole(neighbour_3)[:, None]
    c14, spline_2, spline_1, c17 = 0.16666666666666666 * near, c12 - near_1 + 0.5 * near, c12 - 0.5 * near, 0.5 * c2
    spline_3, c18 = 0.5 * near_1 - c12 - c14 + 0.16666666666666666 * take(c9, c15), whole(1.0 + node_number)[:, None]
    spline, c19 = c14 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1, whole(node_number - 1.0)[:, None]
    unbounded_skew, c20 = c17 * (take(c9, c18) - take(c9, c19)) / spacing, 2.0408163265306123 + 16.0 * step * mesh**2
    excess = unbounded_skew**2 * c20
    damping = np.sqrt(1.0 + excess**2)
    c21 = np.sqrt(damping)
    c22 = np.einsum("ab...->ba...", unbounded_skew / c21)
    near_5, near_6, near_4 = take(c22, c10), take(c22, c11), take(c22, c13)
    c23, c24, c25 = 0.5 * near_6, 0.16666666666666666 * near_4, (0.0 * ones(size_a))[:, None] * ones(size_b)
    spline_7, spline_6 = 0.5 * near_5 - c23 - c24 + 0.16666666666666666 * take(c22, c15), c23 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c23 - 0.5 * near_4, c24 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    by_step_1 = in_time_3[:, None, None] * equal(places(size_b)[:, None], places(size_b))[:, :, None]
    mesh_1, c27 = np.einsum("abcd...,be...->aced...", by_step_1, in_level), 2.0 * unbounded_skew * c20
    c26, c28 = np.einsum("abcd...->abdc...", mesh_1)[:, :, None], 32.0 * step * mesh * unbounded_skew**2
    unbounded_skew_1 = c17 * (take(c26, c18) - take(c26, c19)) / spacing
    excess_1 = c27 * unbounded_skew_1 + c28 * mesh_1
    damping_1 = excess * excess_1 / damping
    skew_1 = unbounded_skew_1 / c21 - 0.5 * unbounded_skew * damping_1 / (c21**2 * c21)
    c29 = np.einsum("abcd...->abdc...", skew_1)[:, :, None]
    near_14, near_13, near_12 = take(c29, c10), take(c29, c11), take(c29, c13)
    c30, c31 = 0.5 * near_13, 0.16666666666666666 * near_12
    spline_14, spline_12 = 0.5 * near_14 - c30 - c31 + 0.16666666666666666 * take(c29, c15), c30 - 0.5 * near_12
    spline_13, near_10, near_8, near_9 = c30 - near_14 + 0.5 * near_12, take(c26, c10), take(c26, c11), take(c26, c13)
    spline_11, c32 = c31 + 0.16666666666666666 * near_13 + 0.6666666666666666 * near_14, 0.5 * near_8
    c33, spline_9, spline_8 = 0.16666666666666666 * near_9, c32 - near_10 + 0.5 * near_9, c32 - 0.5 * near_9
    spline_10 = 0.5 * near_10 - c32 - c33 + 0.16666666666666666 * take(c26, c15)
    spline_15 = c33 + 0.16666666666666666 * near_8 + 0.6666666666666666 * near_10
    log_martingale_at_dates = []
    log_price, weight_2, log_price_6, log_martingale = np.log(spot), 0.0, 1.0 / spot, 0.0
    weight_5, log_price_11, log_price_at_dates, log_price_by_step = c25, c25, [], []
    kept_by_step, x_by_step, x_by_step1 = [], [], []
    for n in range(size_l):
        position = 1.0 / spacing * (log_price - first_node)
        within, y1 = position - np.floor(position), whole(position)
        y2 = take(spline_3[:, n], y1)
        y3 = within * y2
        y4 = y3 + take(spline_2[:, n], y1)
        y5, c16, y6, y7 = within * y4 + take(spline_1[:, n], y1), 1.0 / c2[n], shocks[0][n], take(spline_7[:, n], y1)
        volatility, normal, y8 = within * y5 + take(spline[:, n], y1), c16 * y6, y7 * within
        deviation, y9, y11 = c2[n] * volatility, y8 + take(spline_6[:, n], y1), normal**2
        y10, y12, hermite = within * y9 + take(spline_5[:, n], y1), y11 - 3.0, 0.5 * y11 - 0.5
        skew, hermite_1 = within * y10 + take(spline_4[:, n], y1), 0.1111111111111111 * normal * y12
        y13, y15 = skew * hermite_1, 0.5 * skew
        y14, y16 = y13 + hermite, y15 + deviation
        noise, convexity = normal + skew * y14, 0.5 + y15 * y16
        y17, normal_1 = noise - deviation * convexity, (1.0 / c2)[n]
        change, hermite_2 = deviation * y17, 0.1111111111111111 * normal_1 * y12 + 0.2222222222222222 * normal_1 * y11
        y18, y19, hermite_3 = c1[n] + log_price + change, skew * hermite_2, normal_1 * normal
        y20 = y19 + hermite_3
        noise_1 = normal_1 + skew * y20
        change_1 = deviation * noise_1
        steering = change_1**2
        y21 = np.exp(((rate - dividend) * 2.0 * step)[n] + 2.0 * change + 2.0 * log_price)
        its_variance, y23 = step[n] * steering * y21, np.exp(y18)
        y22, gap_to_barrier = 4.0 * its_variance, y23 - H
        y24 = 1.0000000000000001e-60 + gap_to_barrier**2 + 0.001 * its_variance
        kept, position_3 = np.exp(-np.minimum(np.maximum(y22 / y24, -200), 200)), 1.0 / spacing * log_price_6
        y25, skew_3 = 1.0 - kept, y10 * position_3 + within * (y9 * position_3 + y8 * position_3)
        noise_8 = y20 * skew_3 + y19 * skew_3
        volatility_3, y27, y28 = y5 * position_3 + within * (y4 * position_3 + y3 * position_3), y14 * skew_3, 0.5 * y16
        deviation_3, noise_7 = c2[n] * volatility_3, y27 + y13 * skew_3
        change_8, y26 = deviation * noise_8 + noise_1 * deviation_3, y17 * deviation_3
        convexity_3 = y28 * skew_3 + y15 * (deviation_3 + 0.5 * skew_3)
        y29, y31, hermite_5 = convexity * deviation_3 + deviation * convexity_3, 2.0 * change_1, normal_1**2
        change_7, hermite_4 = y26 + deviation * (noise_7 - y29), 0.6666666666666666 * hermite_5 * normal
        y30, noise_3, gap_to_barrier_1 = log_price_6 + change_7, skew * (hermite_5 + skew * hermite_4), change_1 * y23
        change_3 = deviation * noise_3
        its_variance_1 = step[n] * (2.0 * y21 * (steering * change_1) + y31 * y21 * change_3)
        y32 = y22 * (0.001 * its_variance_1 + 2.0 * gap_to_barrier * gap_to_barrier_1) / y24**2
        kept_1, gap, steering_2 = (4.0 * its_variance_1 / y24 - y32) * (-kept), y25 * y30, y31 * change_3
        gap_1, y33, steering_1, y34 = y25 * change_8 - y30 * kept_1, steering**2, gap / steering, 1.0 / step[n] * y6
        steering_3, push_4 = gap_1 / steering - gap * steering_2 / y33, change_1 * steering_1
        push_5, normal_14, y36 = change_1 * steering_3 + change_3 * steering_1, -c16 * push_4, 0.1111111111111111 * y12
        y35, y37, hermite_31 = weight_2 - push_5 + y34 * push_4, 0.2222222222222222 * y11, normal * normal_14
        hermite_30 = y36 * normal_14 + y37 * normal_14
        noise_52 = y27 + normal_14 + skew * (hermite_1 * skew_3 + skew * hermite_30 + hermite_31)
        change_52, y39 = y26 + deviation * (noise_52 - y29), change + log_martingale
        y38, position_8 = log_price_6 + change_52, 1.0 / spacing * log_price_11
        y40 = within * take(spline_14[:, :, :, n], y1) + y7 * position_8 + take(spline_13[:, :, :, n], y1)
        y41 = y10 * position_8 + within * (y9 * position_8 + within * y40 + take(spline_12[:, :, :, n], y1))
        skew_9 = y41 + take(spline_11[:, :, :, n], y1)
        noise_20 = y20 * skew_9 + y19 * skew_9
        y42 = within * take(spline_10[:, :, :, n], y1) + y2 * position_8 + take(spline_9[:, :, :, n], y1)
        y43 = y5 * position_8 + within * (y4 * position_8 + within * y42 + take(spline_8[:, :, :, n], y1))
        volatility_9, y45 = y43 + take(spline_15[:, :, :, n], y1), y14 * skew_9
        deviation_9, noise_19 = c2[n] * volatility_9, y45 + y13 * skew_9
        change_20, y44 = deviation * noise_20 + noise_1 * deviation_9, y17 * deviation_9
        convexity_8 = y28 * skew_9 + y15 * (deviation_9 + 0.5 * skew_9)
        y46 = convexity * deviation_9 + deviation * convexity_8
        change_19 = y44 + deviation * (noise_19 - y46)
        y47 = log_price_11 + change_19
        gap_3, gap_2 = y25 * change_20 - kept_1 * y47, y25 * y47
        steering_5, steering_4 = gap_3 / steering - steering_2 * gap_2 / y33, gap_2 / steering
        push_13, push_12 = change_1 * steering_5 + change_3 * steering_4, change_1 * steering_4
        y48, normal_15 = weight_5 - push_13 + y34 * push_12, -c16 * push_12
        hermite_32, hermite_33 = y36 * normal_15 + y37 * normal_15, normal * normal_15
        noise_53 = y45 + normal_15 + skew * (hermite_1 * skew_9 + skew * hermite_32 + hermite_33)
        change_53 = y44 + deviation * (noise_53 - y46)
        y49 = log_price_11 + change_53
        if dated[n]:
            log_price_at_dates.append(y18)
        if dated[n]:
            log_martingale_at_dates.append(y39)
        log_price_by_step.append(log_price)
        kept_by_step.append(kept)
        x_by_step.append(y21)
        x_by_step1.append(y23)
        log_price, weight_2, log_price_6, log_martingale = y18, y35, y38, y39
        weight_5, log_price_11 = y48, y49
    log_price_at_dates = stacked(log_price_at_dates)
    log_martingale_at_dates = stacked(log_martingale_at_dates)
    S = np.exp(log_price_at_dates)
    y50 = S[-1] - K
    A = extreme(S, 0, -1, among)  # lowest(S)
    y51, y54 = np.heaviside(A - H, 0.0), np.exp(log_price)
    y52, y53 = np.exp(-rate * t[-1]) * np.maximum(y50, 0.0) * y51, np.exp(-rate * t[-1]) * y51 * np.heaviside(y50, 0.0)
    yield "delta", y52 * weight_2 + y53 * log_price_6 * y54
    yield "martingale.0", np.exp(log_martingale) - 1.0
    y55, = date_sums(False, dt)(np.exp(log_martingale_at_dates) - 1.0)  # integral(exp(log_martingale) - 1)
    yield "martingale.1", y55
    yield "d(volatility.values)", y52 * weight_5 + y53 * y54 * log_price_11
    y94, y111, y115 = group_numbers(groups, True), np.ravel(groups), group_numbers(groups, False)
    y112, y116 = y53 * y54 * y111, bins(c15, y115, size_l, len(node_number))
    weight_8_bar, log_price_16_bar, y133, y132 = y52 * y111, y112, [], []
    y131, y130, y119, y118 = [], [], [], []
    y117, y114 = [], []
    for n1 in range(size_l)[::-1]:
        position1 = 1.0 / spacing * (log_price_by_step[n1] - first_node)
        within1, y56 = position1 - np.floor(position1), whole(position1)
        y57 = take(spline_3[:, n1], y56)
        y58 = within1 * y57 + take(spline_2[:, n1], y56)
        y59 = within1 * y58 + take(spline_1[:, n1], y56)
        volatility1, c34, y61 = within1 * y59 + take(spline[:, n1], y56), 1.0 / c2[n1], take(spline_7[:, n1], y56)
        deviation1, y62 = c2[n1] * volatility1, y61 * within1 + take(spline_6[:, n1], y56)
        y60, y63, y65 = log_price_16_bar * deviation1, within1 * y62 + take(spline_5[:, n1], y56), shocks[0][n1]
        skew1, normal1 = within1 * y63 + take(spline_4[:, n1], y56), c34 * y65
        y64, y67, normal_1_1 = y60 * skew1, normal1**2, (1.0 / c2)[n1]
        y66, y68 = skew1 * y64, y67 - 3.0
        y69 = -(y60 + y64 * normal1 + y66 * (0.2222222222222222 * y67) + y66 * (0.1111111111111111 * y68))
        hermite_2_1 = 0.1111111111111111 * normal_1_1 * y68 + 0.2222222222222222 * normal_1_1 * y67
        y70, hermite_3_1 = skew1 * hermite_2_1, normal_1_1 * normal1
        y71, y72, hermite_5_1 = y70 + hermite_3_1, -weight_8_bar, normal_1_1**2
        noise_1_1, hermite_4_1 = normal_1_1 + skew1 * y71, 0.6666666666666666 * hermite_5_1 * normal1
        change_1_1, noise_3_1 = deviation1 * noise_1_1, skew1 * (hermite_5_1 + skew1 * hermite_4_1)
        change_3_1, steering1, y74, y75 = deviation1 * noise_3_1, change_1_1**2, change_1_1 * y72, 2.0 * change_1_1
        y73, steering_2_1, y77 = 1.0 / steering1, y75 * change_3_1, 1.0 - kept_by_step[n1]
        y76 = ((c34 * y69 + weight_8_bar * (1.0 / step[n1] * y65)) * change_1_1 + y72 * change_3_1) * y73
        y78, gap_to_barrier1, its_variance1 = y73 * y74, x_by_step1[n1] - H, step[n1] * steering1 * x_by_step[n1]
        its_variance_1_1 = step[n1] * (2.0 * x_by_step[n1] * (steering1 * change_1_1)
            + y75 * x_by_step[n1] * change_3_1)
        y79 = 1.0000000000000001e-60 + gap_to_barrier1**2 + 0.001 * its_variance1
        gap_to_barrier_1_1 = change_1_1 * x_by_step1[n1]
        y80 = 4.0 * its_variance1 * (0.001 * its_variance_1_1 + 2.0 * gap_to_barrier1 * gap_to_barrier_1_1)
        kept_1_1 = (4.0 * its_variance_1_1 / y79 - y80 / y79**2) * (-kept_by_step[n1])
        y81 = (y76 + (-y74) * (1.0 / steering1**2) * steering_2_1) * y77 + (-y78) * kept_1_1
        y82 = deviation1 * y81
        y83, y86 = y60 + y82, 0.5 * skew1
        y84, y88, y89, hermite_1_1 = -y83, y86 + deviation1, log_price_16_bar + y81, 0.1111111111111111 * normal1 * y68
        y85, convexity1, y90, hermite1 = deviation1 * y84, 0.5 + y86 * y88, skew1 * hermite_1_1, 0.5 * y67 - 0.5
        y87, y91, y92, y95 = y85 * y86, y90 + hermite1, y77 * y78, bins(y56, y94, len(node_number))
        noise1 = normal1 + skew1 * y91
        y93 = c2[n1] * (y87 + y84 * convexity1 + y89 * (noise1 - deviation1 * convexity1) + noise_1_1 * y92)
        y96, y97, y102 = scattered(y93, y95, y94, len(node_number)), within1 * y93, deviation1 * y92
        y98, y99 = scattered(y97, y95, y94, len(node_number)), within1 * y97
        y100, y101 = scattered(y99, y95, y94, len(node_number)), scattered(within1 * y99, y95, y94, len(node_number))
        y103 = y64 * hermite_1_1 + 0.5 * y87 + y85 * (0.5 * y88) + y82 * y90 + y83 * y91 + y70 * y102
        y104 = y103 + y71 * y102
        y105, y106 = scattered(y104, y95, y94, len(node_number)), within1 * y104
        y107, y108 = scattered(y106, y95, y94, len(node_number)), within1 * y106
        y109 = scattered(y108, y95, y94, len(node_number))
        y110 = scattered(within1 * y108, y95, y94, len(node_number))
        y113 = y89 + 1.0 / spacing * (y57 * y99 + y58 * y97 + y59 * y93 + y61 * y108 + y62 * y106 + y63 * y104)
        y133.append(y96)
        y132.append(y98)
        y131.append(y100)
        y130.append(y101)
        y119.append(y105)
        y118.append(y107)
        y117.append(y109)
        y114.append(y110)
        (weight_8_bar, log_price_16_bar) = (weight_8_bar, y113)
    y133 = stacked(y133[::-1])
    y132 = stacked(y132[::-1])
    y131 = stacked(y131[::-1])
    y130 = stacked(y130[::-1])
    y119 = stacked(y119[::-1])
    y118 = stacked(y118[::-1])
    y117 = stacked(y117[::-1])
    y114 = stacked(y114[::-1])
    y122 = np.einsum("ab...->ba...", scattered(0.16666666666666666 * y114, y116, y115, size_l, len(node_number)))
    y121 = 0.5 * (y117 - y118) + 0.16666666666666666 * (y119 - y114)
    y120, y123 = bins(c13, y115, size_l, len(node_number)), bins(c11, y115, size_l, len(node_number))
    y125 = y122 + np.einsum("ab...->ba...", scattered(y121, y120, y115, size_l, len(node_number)))
    y124 = scattered(0.16666666666666666 * y119 + 0.5 * (y118 + y117 - y114), y123, y115, size_l, len(node_number))
    y126 = bins(c10, y115, size_l, len(node_number))
    y127 = scattered(0.6666666666666666 * y119 - y117 + 0.5 * y114, y126, y115, size_l, len(node_number))
    y128 = y125 + np.einsum("ab...->ba...", y124) + np.einsum("ab...->ba...", y127)
    y129 = excess * (1.0 / damping * (0.5 * unbounded_skew * (1.0 / (c21**2 * c21) * (-y128))))
    y135 = np.einsum("ab...->ba...", scattered(0.16666666666666666 * y130, y116, y115, size_l, len(node_number)))
    y134 = 0.5 * (y131 - y132) + 0.16666666666666666 * (y133 - y130)
    y137 = y135 + np.einsum("ab...->ba...", scattered(y134, y120, y115, size_l, len(node_number)))
    y136 = scattered(0.16666666666666666 * y133 + 0.5 * (y132 + y131 - y130), y123, y115, size_l, len(node_number))
    y138 = scattered(0.6666666666666666 * y133 - y131 + 0.5 * y130, y126, y115, size_l, len(node_number))
    y141 = y137 + np.einsum("ab...->ba...", y136) + np.einsum("ab...->ba...", y138)
    y139 = c17 * (1.0 / spacing * (c27 * y129 + 1.0 / c21 * y128))
    y140 = scattered(-y139, bins(c19, y115, size_l, len(node_number)), y115, size_l, len(node_number))
    y142 = scattered(y139, bins(c18, y115, size_l, len(node_number)), y115, size_l, len(node_number))
    y143 = c28 * y129 + (y141 + np.einsum("ab...->ba...", y140) + np.einsum("ab...->ba...", y142))
    yield "adjoint.d(volatility.values)", np.einsum("ab...,cb...->ca...", np.einsum("ab...,ca...->cb...", y143,
        in_level), in_time_3)

def weight(H, K, dividend, rate, spot, volatility_levels, volatility_shift, volatility_times, volatility_values, t, dt,
        among, size_a, size_b, size_l, step, now, share, dated, mean_step, shocks, groups=None, **_):
    """For `malliavin run`. Directions: each step takes back its share of the price's variation, so that none is left at
    the next date."""
    c1, c2, at_spot, c3 = (rate - dividend) * step, np.sqrt(step), linear_basis(volatility_levels, spot), now - now[0]
    c4, step_end = step - now[0] + now, step + now
    in_time_1, in_time_2 = step_basis(volatility_times, c3, c4, 1), step_basis(volatility_times, c3, c4, 2)
    in_time = step_basis(volatility_times, c3, c4, 0)
    in_time_3 = (now - now) * in_time_1 + (step_end - step_end) * in_time_2 + in_time
    by_step = np.einsum("ab...,ac...->cb...", in_time_3, volatility_values)
    typical = volatility_shift + (step * (at_spot[:, None] * by_step).sum(0)).sum(0) / t[-1]
    highest, table_end_1 = volatility_shift + extreme(extreme(by_step, 0, 1), 0, 1), table_end(volatility_levels, 1)
    c8 = 0.01 * np.sqrt(6054.0) * np.sqrt(mean_step) * np.maximum(typical, highest * 0.125)
    c5 = 0.5 * highest**2 * t[-1] + highest * 7.0 * np.sqrt(t[-1]) + np.maximum(c1, 0.0).sum(0)
    reach, table_end1 = c5 + np.maximum(-c1, 0.0).sum(0), table_end(volatility_levels, -1)
    c6 = np.clip(table_end_1, np.log(spot) - reach, reach + np.log(spot))
    c7 = np.clip(table_end1, np.log(spot) - reach, reach + np.log(spot))
    spacing = mesh_spacing(c8, c6 - c7)
    first_node = spacing * (np.floor(c7 / spacing) - 4.0)
    node_number = mesh_places(4.0 + (c6 - first_node) / spacing)
    log_level = first_node + spacing * node_number
    in_level, neighbour_1 = cell_basis(volatility_levels, log_level), neighbours(node_number, 0)
    mesh, c10 = volatility_shift + np.einsum("ab...,ac...->cb...", by_step, in_level), whole(neighbour_1)[:, None]
    c9, neighbour_2 = np.einsum("ab...->ba...", mesh), neighbours(node_number, 1)
    near_1, c11, neighbour = take(c9, c10), whole(neighbour_2)[:, None], neighbours(node_number, -1)
    near_2, c13, neighbour_3 = take(c9, c11), whole(neighbour)[:, None], neighbours(node_number, 2)
    c12, near, c15 = 0.5 * near_2, take(c9, c13), whole(neighbour_3)[:, None]
    c14, spline_2, spline_1, c17 = 0.16666666666666666 * near, c12 - near_1 + 0.5 * near, c12 - 0.5 * near, 0.5 * c2
    spline_3, c18 = 0.5 * near_1 - c12 - c14 + 0.16666666666666666 * take(c9, c15), whole(1.0 + node_number)[:, None]
    spline, c19 = c14 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1, whole(node_number - 1.0)[:, None]
    unbounded_skew, c20 = c17 * (take(c9, c18) - take(c9, c19)) / spacing, 2.0408163265306123 + 16.0 * step * mesh**2
    excess = unbounded_skew**2 * c20
    damping = np.sqrt(1.0 + excess**2)
    c21 = np.sqrt(damping)
    c22 = np.einsum("ab...->ba...", unbounded_skew / c21)
    near_5, near_6, near_4 = take(c22, c10), take(c22, c11), take(c22, c13)
    c23, c24, c25 = 0.5 * near_6, 0.16666666666666666 * near_4, (0.0 * ones(size_a))[:, None] * ones(size_b)
    spline_7, spline_6 = 0.5 * near_5 - c23 - c24 + 0.16666666666666666 * take(c22, c15), c23 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c23 - 0.5 * near_4, c24 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    by_step_1 = in_time_3[:, None, None] * equal(places(size_b)[:, None], places(size_b))[:, :, None]
    mesh_1, c27 = np.einsum("abcd...,be...->aced...", by_step_1, in_level), 2.0 * unbounded_skew * c20
    c26, c28 = np.einsum("abcd...->abdc...", mesh_1)[:, :, None], 32.0 * step * mesh * unbounded_skew**2
    unbounded_skew_1 = c17 * (take(c26, c18) - take(c26, c19)) / spacing
    excess_1 = c27 * unbounded_skew_1 + c28 * mesh_1
    damping_1 = excess * excess_1 / damping
    skew_1 = unbounded_skew_1 / c21 - 0.5 * unbounded_skew * damping_1 / (c21**2 * c21)
    c29 = np.einsum("abcd...->abdc...", skew_1)[:, :, None]
    near_14, near_13, near_12 = take(c29, c10), take(c29, c11), take(c29, c13)
    c30, c31 = 0.5 * near_13, 0.16666666666666666 * near_12
    spline_14, spline_12 = 0.5 * near_14 - c30 - c31 + 0.16666666666666666 * take(c29, c15), c30 - 0.5 * near_12
    spline_13, near_10, near_8, near_9 = c30 - near_14 + 0.5 * near_12, take(c26, c10), take(c26, c11), take(c26, c13)
    spline_11, c32 = c31 + 0.16666666666666666 * near_13 + 0.6666666666666666 * near_14, 0.5 * near_8
    c33, spline_9, spline_8 = 0.16666666666666666 * near_9, c32 - near_10 + 0.5 * near_9, c32 - 0.5 * near_9
    spline_10, ahead = 0.5 * near_10 - c32 - c33 + 0.16666666666666666 * take(c26, c15), still_to_come(shocks, dated)
    spline_15 = c33 + 0.16666666666666666 * near_8 + 0.6666666666666666 * near_10
    log_martingale_at_dates = []
    log_price, log_martingale, weight_9, weight_10 = np.log(spot), 0.0, 0.0, c25
    log_price_17, log_price_18, log_price_19, log_price_at_dates = 1.0 / spot, c25, c25, []
    log_price_by_step = []
    for n in range(size_l):
        position = 1.0 / spacing * (log_price - first_node)
        within, y1 = position - np.floor(position), whole(position)
        y2 = take(spline_3[:, n], y1)
        y3 = within * y2
        y4 = y3 + take(spline_2[:, n], y1)
        y5, c16, y6, y7 = within * y4 + take(spline_1[:, n], y1), 1.0 / c2[n], shocks[0][n], take(spline_7[:, n], y1)
        volatility, normal, y8 = within * y5 + take(spline[:, n], y1), c16 * y6, y7 * within
        deviation, y9, y11 = c2[n] * volatility, y8 + take(spline_6[:, n], y1), normal**2
        y10, y12, hermite = within * y9 + take(spline_5[:, n], y1), y11 - 3.0, 0.5 * y11 - 0.5
        skew, hermite_1 = within * y10 + take(spline_4[:, n], y1), 0.1111111111111111 * normal * y12
        y13, y15 = skew * hermite_1, 0.5 * skew
        y14, y16 = y13 + hermite, y15 + deviation
        noise, convexity = normal + skew * y14, 0.5 + y15 * y16
        y17, normal_1 = noise - deviation * convexity, (1.0 / c2)[n]
        change, hermite_2 = deviation * y17, 0.1111111111111111 * normal_1 * y12 + 0.2222222222222222 * normal_1 * y11
        y18, y19, y20 = c1[n] + log_price + change, change + log_martingale, skew * hermite_2
        hermite_3, position_14 = normal_1 * normal, 1.0 / spacing * log_price_17
        y21, skew_16 = y20 + hermite_3, y10 * position_14 + within * (y9 * position_14 + y8 * position_14)
        noise_34, noise_1 = y21 * skew_16 + y20 * skew_16, normal_1 + skew * y21
        volatility_16, change_1 = y5 * position_14 + within * (y4 * position_14 + y3 * position_14), deviation * noise_1
        deviation_16, y23, y24 = c2[n] * volatility_16, y14 * skew_16, 0.5 * y16
        change_34, y22 = deviation * noise_34 + deviation_16 * noise_1, y17 * deviation_16
        noise_33, convexity_14 = y23 + y13 * skew_16, y24 * skew_16 + y15 * (deviation_16 + 0.5 * skew_16)
        y25, hermite_5 = convexity * deviation_16 + deviation * convexity_14, normal_1**2
        change_33, hermite_4 = y22 + deviation * (noise_33 - y25), 0.6666666666666666 * hermite_5 * normal
        y26, y27 = log_price_17 + change_33, skew * hermite_4
        y28, y29 = hermite_5 + y27, change_1**2
        noise_3, y30, push_22 = skew * y28, 1.0 / step[n] * y6, share[n] * y26 / change_1
        change_3, position_15, y33 = deviation * noise_3, 1.0 / spacing * log_price_18, take(spline_13[:, :, :, n], y1)
        push_23, y34 = share[n] * (change_34 / change_1 - y26 * change_3 / y29), take(spline_12[:, :, :, n], y1)
        y31, y32 = weight_9 - push_23 + y30 * push_22, within * take(spline_14[:, :, :, n], y1)
        y36 = y10 * position_15 + within * (y9 * position_15 + within * (y32 + y7 * position_15 + y33) + y34)
        y35, y37 = take(spline_11[:, :, :, n], y1), within * take(spline_10[:, :, :, n], y1)
        skew_17, y38, y39 = y36 + y35, take(spline_9[:, :, :, n], y1), take(spline_8[:, :, :, n], y1)
        noise_36, y40 = y21 * skew_17 + y20 * skew_17, take(spline_15[:, :, :, n], y1)
        y41 = y5 * position_15 + within * (y4 * position_15 + within * (y37 + y2 * position_15 + y38) + y39)
        volatility_17, y42, skew_5 = y41 + y40, ahead[0][n], y35 + within * (y34 + within * (y32 + y33))
        deviation_17, noise_12 = c2[n] * volatility_17, y28 * skew_5 + y27 * skew_5
        change_36 = deviation * noise_36 + noise_1 * deviation_17
        volatility_5, noise_10 = y40 + within * (y39 + within * (y37 + y38)), y21 * skew_5 + y20 * skew_5
        deviation_5 = c2[n] * volatility_5
        change_12, y43, y44 = deviation * noise_12 + noise_3 * deviation_5, y17 * deviation_17, y14 * skew_17
        change_10, noise_35 = deviation * noise_10 + noise_1 * deviation_5, y44 + y13 * skew_17
        y47 = change_36 / change_1 + y42 * (change_12 / change_1 - change_3 * change_10 / y29)
        convexity_15 = y24 * skew_17 + y15 * (deviation_17 + 0.5 * skew_17)
        y45 = convexity * deviation_17 + deviation * convexity_15
        change_35, position_16 = y43 + deviation * (noise_35 - y45), 1.0 / spacing * log_price_19
        y46, volatility_18 = log_price_18 + change_35, y5 * position_16 + within * (y4 * position_16 + y3 * position_16)
        push_25, deviation_18 = share[n] * (y47 - change_3 * y46 / y29), c2[n] * volatility_18
        y48, skew_18 = y17 * deviation_18, y10 * position_16 + within * (y9 * position_16 + y8 * position_16)
        y49 = y14 * skew_18
        noise_38 = y49 + y13 * skew_18
        convexity_16 = (0.5 * deviation + 0.25 * skew) * skew_18 + y15 * (deviation_18 + 0.5 * skew_18)
        y50 = convexity * deviation_18 + deviation * convexity_16
        change_38 = y48 + deviation * (noise_38 - y50)
        y51, push_24 = log_price_19 + change_38, share[n] * (y46 / change_1 + y42 * change_10 / change_1)
        push_26, normal_17, y53 = share[n] * y51 / change_1, -c16 * push_22, 0.1111111111111111 * y12
        y52, y54 = weight_10 - push_25 - push_26 + y30 * push_24, 0.2222222222222222 * y11
        hermite_36, hermite_37 = y53 * normal_17 + y54 * normal_17, normal * normal_17
        noise_55 = y23 + normal_17 + skew * (hermite_1 * skew_16 + skew * hermite_36 + hermite_37)
        change_55, normal_6 = y22 + deviation * (noise_55 - y25), -c16 * push_24
        y55, hermite_14, hermite_15 = log_price_17 + change_55, y53 * normal_6 + y54 * normal_6, normal * normal_6
        noise_37 = y44 + normal_6 + skew * (hermite_1 * skew_17 + skew * hermite_14 + hermite_15)
        change_37 = y43 + deviation * (noise_37 - y45)
        y56, push_34 = log_price_18 + change_37, share[n] * (y51 / change_1 + (1.0 - dated)[n] * change_10 / change_1)
        normal_18 = -c16 * push_34
        hermite_38 = (0.1111111111111111 * y11 - 0.3333333333333333) * normal_18 + y54 * normal_18
        hermite_39 = normal * normal_18
        noise_56 = y49 + normal_18 + skew * (hermite_1 * skew_18 + skew * hermite_38 + hermite_39)
        change_56 = y48 + deviation * (noise_56 - y50)
        y57 = log_price_19 + change_56
        if dated[n]:
            log_price_at_dates.append(y18)
        if dated[n]:
            log_martingale_at_dates.append(y19)
        log_price_by_step.append(log_price)
        log_price, log_martingale, weight_9, weight_10 = y18, y19, y31, y52
        log_price_17, log_price_18, log_price_19 = y55, y56, y57
    log_price_at_dates = stacked(log_price_at_dates)
    log_martingale_at_dates = stacked(log_martingale_at_dates)
    S = np.exp(log_price_at_dates)
    A = extreme(S, 0, -1, among)  # lowest(S)
    y58 = np.exp(-rate * t[-1]) * np.maximum(S[-1] - K, 0.0) * np.heaviside(A - H, 0.0)
    yield "price", y58
    yield "martingale.0", np.exp(log_martingale) - 1.0
    y59, = date_sums(False, dt)(np.exp(log_martingale_at_dates) - 1.0)  # integral(exp(log_martingale) - 1)
    yield "martingale.1", y59
    yield "delta", y58 * weight_9
    yield "d(volatility.values)", y58 * weight_10
    y110, y134, y152 = group_numbers(groups, True), y58 * np.ravel(groups), group_numbers(groups, False)
    weight_11_bar, log_price_20_bar, log_price_21_bar, y170 = y134, 0.0, 0.0, []
    y169, y168, y167, y156 = [], [], [], []
    y155, y154, y151 = [], [], []
    for n1 in range(size_l)[::-1]:
        normal_1_1, position1 = (1.0 / c2)[n1], 1.0 / spacing * (log_price_by_step[n1] - first_node)
        within1, y60 = position1 - np.floor(position1), whole(position1)
        y61 = take(spline_7[:, n1], y60)
        y62 = y61 * within1
        y63, c34, y65 = y62 + take(spline_6[:, n1], y60), 1.0 / c2[n1], shocks[0][n1]
        y64, normal1 = within1 * y63 + take(spline_5[:, n1], y60), c34 * y65
        skew1, y66 = within1 * y64 + take(spline_4[:, n1], y60), normal1**2
        y67, hermite_3_1 = y66 - 3.0, normal_1_1 * normal1
        hermite_2_1 = 0.1111111111111111 * normal_1_1 * y67 + 0.2222222222222222 * normal_1_1 * y66
        y68, y70 = skew1 * hermite_2_1, take(spline_3[:, n1], y60)
        y69, y71 = y68 + hermite_3_1, within1 * y70
        noise_1_1, y72 = normal_1_1 + skew1 * y69, y71 + take(spline_2[:, n1], y60)
        y73 = within1 * y72 + take(spline_1[:, n1], y60)
        volatility1 = within1 * y73 + take(spline[:, n1], y60)
        deviation1 = c2[n1] * volatility1
        y74, y77 = log_price_21_bar * deviation1, 0.2222222222222222 * y66
        y75, change_1_1 = y74 * skew1, deviation1 * noise_1_1
        y76, y79, y81 = skew1 * y75, 1.0 / change_1_1, log_price_20_bar * deviation1
        y78 = -(y74 + y75 * normal1 + y76 * y77 + y76 * (0.1111111111111111 * y66 - 0.3333333333333333))
        y80, y82 = share[n1] * (c34 * y78) * y79, skew1 * y81
        y83, y86, hermite_5_1 = skew1 * y82, ahead[0][n1], normal_1_1**2
        y84 = c34 * (-(y81 + normal1 * y82 + y77 * y83 + y83 * (0.1111111111111111 * y67)))
        y85 = y79 * (share[n1] * (y84 + weight_11_bar * (1.0 / step[n1] * y65)))
        hermite_4_1 = 0.6666666666666666 * hermite_5_1 * normal1
        y87 = skew1 * hermite_4_1
        y88, y89, y90 = hermite_5_1 + y87, 1.0 / change_1_1**2, -weight_11_bar
        noise_3_1, y91 = skew1 * y88, share[n1] * y90
        change_3_1, y92 = deviation1 * noise_3_1, y86 * y91
        y93 = (1.0 - dated)[n1] * y80 + y85 * y86 + change_3_1 * (y89 * (-y92))
        y94, y96, y97 = y79 * y92, 0.5 * skew1, y85 + (-y91) * y89 * change_3_1
        y95, y98 = c2[n1] * (noise_1_1 * y93 + noise_3_1 * y94), deviation1 * y97
        y99 = y81 + y98
        y100, y103, hermite_1_1, hermite1 = -y99, y96 + deviation1, 0.1111111111111111 * normal1 * y67, 0.5 * y66 - 0.5
        y101, convexity1, y104 = deviation1 * y100, 0.5 + y96 * y103, skew1 * hermite_1_1
        y102, y105, y107, y108 = y96 * y101, y104 + hermite1, log_price_20_bar + y97, y79 * y91
        noise1, y111 = normal1 + skew1 * y105, bins(y60, y110, len(node_number))
        y106, y113 = noise1 - deviation1 * convexity1, within1 * y95
        y109 = c2[n1] * (y102 + convexity1 * y100 + y106 * y107 + noise_1_1 * y108)
        y112, y114 = scattered(y95 + y109, y111, y110, len(node_number)), within1 * y109
        y115, y116 = scattered(y113 + y114, y111, y110, len(node_number)), within1 * y114
        y117, y120, y121, y123 = within1 * y113 + y116, deviation1 * y93, deviation1 * y94, deviation1 * y108
        y118, y122 = scattered(y117, y111, y110, len(node_number)), y68 * y120 + y69 * y120 + y87 * y121 + y88 * y121
        y119 = scattered(within1 * y117, y111, y110, len(node_number))
        y124 = hermite_1_1 * y82 + 0.5 * y102 + y101 * (0.5 * y103) + y104 * y98 + y105 * y99 + y68 * y123
        y125, y127 = y124 + y69 * y123, within1 * y122
        y126, y128 = scattered(y122 + y125, y111, y110, len(node_number)), within1 * y125
        y129, y130 = scattered(y127 + y128, y111, y110, len(node_number)), within1 * y128
        y131 = within1 * y127 + y130
        y132 = scattered(y131, y111, y110, len(node_number))
        y133 = scattered(within1 * y131, y111, y110, len(node_number))
        y135 = 1.0 / spacing * (y70 * y116 + y72 * y114 + y73 * y109 + y61 * y130 + y63 * y128 + y64 * y125)
        y136, y137 = y107 + y135, y80 + share[n1] * (y79 * y90)
        y138, y139 = log_price_21_bar + y137, deviation1 * y137
        y140 = y74 + y139
        y141 = -y140
        y142 = deviation1 * y141
        y143 = y142 * y96
        y144 = y75 * hermite_1_1 + 0.5 * y143 + y142 * (0.5 * deviation1 + 0.25 * skew1) + y139 * y104
        y145, y147 = y144 + y140 * y105, c2[n1] * (y143 + y141 * convexity1 + y138 * y106)
        y146, y148 = within1 * y145, within1 * y147
        y149 = 1.0 / spacing * (y62 * y146 + y63 * y146 + y64 * y145 + y71 * y148 + y72 * y148 + y73 * y147)
        y150 = y138 + y149
        y170.append(y112)
        y169.append(y115)
        y168.append(y118)
        y167.append(y119)
        y156.append(y126)
        y155.append(y129)
        y154.append(y132)
        y151.append(y133)
        (weight_11_bar, log_price_20_bar, log_price_21_bar) = (weight_11_bar, y136, y150)
    y170 = stacked(y170[::-1])
    y169 = stacked(y169[::-1])
    y168 = stacked(y168[::-1])
    y167 = stacked(y167[::-1])
    y156 = stacked(y156[::-1])
    y155 = stacked(y155[::-1])
    y154 = stacked(y154[::-1])
    y151 = stacked(y151[::-1])
    y153, y157 = bins(c15, y152, size_l, len(node_number)), bins(c13, y152, size_l, len(node_number))
    y159 = np.einsum("ab...->ba...", scattered(0.16666666666666666 * y151, y153, y152, size_l, len(node_number)))
    y158 = 0.5 * (y154 - y155) + 0.16666666666666666 * (y156 - y151)
    y162 = y159 + np.einsum("ab...->ba...", scattered(y158, y157, y152, size_l, len(node_number)))
    y160, y163 = bins(c11, y152, size_l, len(node_number)), bins(c10, y152, size_l, len(node_number))
    y161 = scattered(0.16666666666666666 * y156 + 0.5 * (y155 + y154 - y151), y160, y152, size_l, len(node_number))
    y164 = scattered(0.6666666666666666 * y156 - y154 + 0.5 * y151, y163, y152, size_l, len(node_number))
    y165 = y162 + np.einsum("ab...->ba...", y161) + np.einsum("ab...->ba...", y164)
    y166 = excess * (1.0 / damping * (0.5 * unbounded_skew * (1.0 / (c21**2 * c21) * (-y165))))
    y172 = np.einsum("ab...->ba...", scattered(0.16666666666666666 * y167, y153, y152, size_l, len(node_number)))
    y171 = 0.5 * (y168 - y169) + 0.16666666666666666 * (y170 - y167)
    y174 = y172 + np.einsum("ab...->ba...", scattered(y171, y157, y152, size_l, len(node_number)))
    y173 = scattered(0.16666666666666666 * y170 + 0.5 * (y169 + y168 - y167), y160, y152, size_l, len(node_number))
    y175 = scattered(0.6666666666666666 * y170 - y168 + 0.5 * y167, y163, y152, size_l, len(node_number))
    y178 = y174 + np.einsum("ab...->ba...", y173) + np.einsum("ab...->ba...", y175)
    y176 = c17 * (1.0 / spacing * (c27 * y166 + 1.0 / c21 * y165))
    y177 = scattered(-y176, bins(c19, y152, size_l, len(node_number)), y152, size_l, len(node_number))
    y179 = scattered(y176, bins(c18, y152, size_l, len(node_number)), y152, size_l, len(node_number))
    y180 = c28 * y166 + (y178 + np.einsum("ab...->ba...", y177) + np.einsum("ab...->ba...", y179))
    yield "adjoint.d(volatility.values)", np.einsum("ab...,cb...->ca...", np.einsum("ab...,ca...->cb...", y180,
        in_level), in_time_3)

def to_bump(H, K, dividend, rate, spot, volatility_levels, volatility_shift, volatility_times, volatility_values, t,
        among, size_l, step, now, dated, mean_step, shocks, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    c1, at_spot, c3 = (rate - dividend) * step, linear_basis(volatility_levels, spot), now - now[0]
    c4, step_end = step - now[0] + now, step + now
    in_time_1, in_time_2 = step_basis(volatility_times, c3, c4, 1), step_basis(volatility_times, c3, c4, 2)
    in_time = step_basis(volatility_times, c3, c4, 0)
    in_time_3 = (now - now) * in_time_1 + (step_end - step_end) * in_time_2 + in_time
    by_step = np.einsum("ab...,ac...->cb...", in_time_3, volatility_values)
    typical = volatility_shift + (step * (at_spot[:, None] * by_step).sum(0)).sum(0) / t[-1]
    highest, table_end_1 = volatility_shift + extreme(extreme(by_step, 0, 1), 0, 1), table_end(volatility_levels, 1)
    c8 = 0.01 * np.sqrt(6054.0) * np.sqrt(mean_step) * np.maximum(typical, highest * 0.125)
    c5 = 0.5 * highest**2 * t[-1] + highest * 7.0 * np.sqrt(t[-1]) + np.maximum(c1, 0.0).sum(0)
    reach, table_end1 = c5 + np.maximum(-c1, 0.0).sum(0), table_end(volatility_levels, -1)
    c6 = np.clip(table_end_1, np.log(spot) - reach, reach + np.log(spot))
    c7 = np.clip(table_end1, np.log(spot) - reach, reach + np.log(spot))
    spacing = mesh_spacing(c8, c6 - c7)
    first_node = spacing * (np.floor(c7 / spacing) - 4.0)
    node_number = mesh_places(4.0 + (c6 - first_node) / spacing)
    log_level = first_node + spacing * node_number
    in_level, neighbour_1 = cell_basis(volatility_levels, log_level), neighbours(node_number, 0)
    mesh, c10 = volatility_shift + np.einsum("ab...,ac...->cb...", by_step, in_level), whole(neighbour_1)[:, None]
    c9, neighbour_2 = np.einsum("ab...->ba...", mesh), neighbours(node_number, 1)
    near_1, c11, neighbour = take(c9, c10), whole(neighbour_2)[:, None], neighbours(node_number, -1)
    near_2, c13, neighbour_3 = take(c9, c11), whole(neighbour)[:, None], neighbours(node_number, 2)
    c12, near, c15 = 0.5 * near_2, take(c9, c13), whole(neighbour_3)[:, None]
    c14, spline_2, spline_1 = 0.16666666666666666 * near, c12 - near_1 + 0.5 * near, c12 - 0.5 * near
    spline_3 = 0.5 * near_1 - c12 - c14 + 0.16666666666666666 * take(c9, c15)
    spline = c14 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    c16 = take(c9, whole(1.0 + node_number)[:, None]) - take(c9, whole(node_number - 1.0)[:, None])
    unbounded_skew = 0.5 * np.sqrt(step) * c16 / spacing
    excess = unbounded_skew**2 * (2.0408163265306123 + 16.0 * step * mesh**2)
    skew = unbounded_skew / np.sqrt(np.sqrt(1.0 + excess**2))
    c17 = np.einsum("ab...->ba...", skew)
    near_5, near_6, near_4 = take(c17, c10), take(c17, c11), take(c17, c13)
    c18, c19 = 0.5 * near_6, 0.16666666666666666 * near_4
    spline_7, spline_6 = 0.5 * near_5 - c18 - c19 + 0.16666666666666666 * take(c17, c15), c18 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c18 - 0.5 * near_4, c19 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    log_price, log_price_at_dates = np.log(spot), []
    for n in range(size_l):
        c2, position = np.sqrt(step)[n], 1.0 / spacing * (log_price - first_node)
        within, y1 = position - np.floor(position), whole(position)
        y2 = within * (within * take(spline_3[:, n], y1) + take(spline_2[:, n], y1))
        volatility, normal = within * (y2 + take(spline_1[:, n], y1)) + take(spline[:, n], y1), 1.0 / c2 * shocks[0][n]
        deviation, y4 = c2 * volatility, normal**2
        y3 = within * (take(spline_7[:, n], y1) * within + take(spline_6[:, n], y1))
        skew1, hermite = within * (y3 + take(spline_5[:, n], y1)) + take(spline_4[:, n], y1), 0.5 * y4 - 0.5
        hermite_1, y5 = 0.1111111111111111 * normal * (y4 - 3.0), 0.5 * skew1
        noise, convexity = normal + skew1 * (skew1 * hermite_1 + hermite), 0.5 + y5 * (y5 + deviation)
        change = deviation * (noise - deviation * convexity)
        y6 = c1[n] + log_price + change
        if dated[n]:
            log_price_at_dates.append(y6)
        log_price = y6
    log_price_at_dates = stacked(log_price_at_dates)
    S = np.exp(log_price_at_dates)
    A = extreme(S, 0, -1, among)  # lowest(S)
    yield "price", np.exp(-rate * t[-1]) * np.maximum(S[-1] - K, 0.0) * np.heaviside(A - H, 0.0)

def conditions(H, K, dividend, rate, spot, volatility_levels, volatility_shift, volatility_times, volatility_values, t,
        among, size_l, step, now, dated, mean_step, width_adjoint_d_volatility_values, width_d_volatility_values,
        width_delta, spread_0, shocks, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1, step_end = now - now[0], now + step
    c2 = c1 + step
    in_time_1, in_time_2 = step_basis(volatility_times, c1, c2, 1), step_basis(volatility_times, c1, c2, 2)
    in_time = step_basis(volatility_times, c1, c2, 0)
    in_time_3 = (now - now) * in_time_1 + (step_end - step_end) * in_time_2 + in_time
    by_step, c4 = np.einsum("ab...,ac...->cb...", in_time_3, volatility_values), (rate - dividend) * step
    highest, at_spot = extreme(extreme(by_step, 0, 1), 0, 1) + volatility_shift, linear_basis(volatility_levels, spot)
    c3, table_end_1 = np.heaviside(-highest, 1.0), table_end(volatility_levels, 1)
    typical = volatility_shift + (step * (at_spot[:, None] * by_step).sum(0)).sum(0) / t[-1]
    c9 = 0.01 * np.sqrt(6054.0) * np.sqrt(mean_step) * np.maximum(typical, highest * 0.125)
    c6 = 0.5 * highest**2 * t[-1] + highest * 7.0 * np.sqrt(t[-1]) + np.maximum(c4, 0.0).sum(0)
    reach, table_end1 = c6 + np.maximum(-c4, 0.0).sum(0), table_end(volatility_levels, -1)
    c7 = np.clip(table_end_1, np.log(spot) - reach, reach + np.log(spot))
    c8 = np.clip(table_end1, np.log(spot) - reach, reach + np.log(spot))
    spacing = mesh_spacing(c9, c7 - c8)
    first_node = spacing * (np.floor(c8 / spacing) - 4.0)
    node_number = mesh_places(4.0 + (c7 - first_node) / spacing)
    log_level = first_node + spacing * node_number
    in_level, neighbour_1 = cell_basis(volatility_levels, log_level), neighbours(node_number, 0)
    mesh, c11 = volatility_shift + np.einsum("ab...,ac...->cb...", by_step, in_level), whole(neighbour_1)[:, None]
    c10, neighbour_2 = np.einsum("ab...->ba...", mesh), neighbours(node_number, 1)
    near_1, c12, neighbour = take(c10, c11), whole(neighbour_2)[:, None], neighbours(node_number, -1)
    near_2, c14, neighbour_3 = take(c10, c12), whole(neighbour)[:, None], neighbours(node_number, 2)
    c13, near, c16 = 0.5 * near_2, take(c10, c14), whole(neighbour_3)[:, None]
    c15, spline_2, spline_1 = 0.16666666666666666 * near, c13 - near_1 + 0.5 * near, c13 - 0.5 * near
    spline_3 = 0.5 * near_1 - c13 - c15 + 0.16666666666666666 * take(c10, c16)
    spline = c15 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    c17 = take(c10, whole(1.0 + node_number)[:, None]) - take(c10, whole(node_number - 1.0)[:, None])
    unbounded_skew = 0.5 * np.sqrt(step) * c17 / spacing
    excess = unbounded_skew**2 * (2.0408163265306123 + 16.0 * step * mesh**2)
    skew = unbounded_skew / np.sqrt(np.sqrt(1.0 + excess**2))
    c18 = np.einsum("ab...->ba...", skew)
    near_5, near_6, near_4 = take(c18, c11), take(c18, c12), take(c18, c14)
    c19, c20 = 0.5 * near_6, 0.16666666666666666 * near_4
    spline_7, spline_6 = 0.5 * near_5 - c19 - c20 + 0.16666666666666666 * take(c18, c16), c19 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c19 - 0.5 * near_4, c20 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    log_price, log_price_at_dates = np.log(spot), []
    for n in range(size_l):
        c5, position = np.sqrt(step)[n], 1.0 / spacing * (log_price - first_node)
        within, y1 = position - np.floor(position), whole(position)
        y2 = within * (within * take(spline_3[:, n], y1) + take(spline_2[:, n], y1))
        volatility, normal = within * (y2 + take(spline_1[:, n], y1)) + take(spline[:, n], y1), 1.0 / c5 * shocks[0][n]
        deviation, y4 = c5 * volatility, normal**2
        y3 = within * (take(spline_7[:, n], y1) * within + take(spline_6[:, n], y1))
        skew1, hermite = within * (y3 + take(spline_5[:, n], y1)) + take(spline_4[:, n], y1), 0.5 * y4 - 0.5
        hermite_1, y5 = 0.1111111111111111 * normal * (y4 - 3.0), 0.5 * skew1
        noise, convexity = normal + skew1 * (skew1 * hermite_1 + hermite), 0.5 + y5 * (y5 + deviation)
        change = deviation * (noise - deviation * convexity)
        y6 = c4[n] + log_price + change
        if dated[n]:
            log_price_at_dates.append(y6)
        log_price = y6
    log_price_at_dates = stacked(log_price_at_dates)
    S = np.exp(log_price_at_dates)
    y7 = 1e-09 * S[-1]
    yield "0", 1.0 - c3 + np.maximum(np.abs(K - S[-1]) - (1e-09 * np.abs(K) + y7), 0.0)
    A = extreme(S, 0, -1, among)  # lowest(S)
    yield "1", 1.0 - c3 + np.maximum(np.abs(H - A) - (1e-09 * np.abs(H) + 1e-09 * A), 0.0)
    yield "2", c3
    y8 = np.heaviside(A + 1e-12 * np.abs(A) - S + 1e-12 * np.abs(S), 1.0).sum(0)  # Σt((lowest(S) >= S))
    yield "3", 2.0 - c3 * y8
    y9 = 1e-09 * np.abs(K) + 1e-09 * spread_0 * width_delta + y7
    yield "4", 1.0 - c3 + np.maximum(np.abs(K + spread_0 * width_delta - S[-1]) - y9, 0.0)
    yield "5", extreme(extreme(mesh, 0, -1), 0, -1)**2
    yield "6", 1.0 - c3 + np.maximum(np.abs(spread_0 * width_delta - K + S[-1]) - y9, 0.0)
    c21 = spread_0 * width_d_volatility_values
    y10 = 1e-09 * np.abs(K) + 1e-09 * spread_0 * width_d_volatility_values + y7
    yield "7", 1.0 - c3 + np.maximum(np.abs(K + c21 - S[-1]) - y10, 0.0)
    yield "8", 1.0 - c3 + np.maximum(np.abs(c21 - K + S[-1]) - y10, 0.0)
    c22 = spread_0 * width_adjoint_d_volatility_values
    y11 = 1e-09 * np.abs(K) + 1e-09 * spread_0 * width_adjoint_d_volatility_values + y7
    yield "9", 1.0 - c3 + np.maximum(np.abs(K + c22 - S[-1]) - y11, 0.0)
    yield "10", 1.0 - c3 + np.maximum(np.abs(c22 - K + S[-1]) - y11, 0.0)

def probe(H, K, dividend, rate, spot, volatility_levels, volatility_shift, volatility_times, volatility_values, t,
        among, size_l, step, now, dated, mean_step, shocks, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    c1, at_spot, c3 = (rate - dividend) * step, linear_basis(volatility_levels, spot), now - now[0]
    c4, step_end = step - now[0] + now, step + now
    in_time_1, in_time_2 = step_basis(volatility_times, c3, c4, 1), step_basis(volatility_times, c3, c4, 2)
    in_time = step_basis(volatility_times, c3, c4, 0)
    in_time_3 = (now - now) * in_time_1 + (step_end - step_end) * in_time_2 + in_time
    by_step = np.einsum("ab...,ac...->cb...", in_time_3, volatility_values)
    typical = volatility_shift + (step * (at_spot[:, None] * by_step).sum(0)).sum(0) / t[-1]
    highest, table_end_1 = volatility_shift + extreme(extreme(by_step, 0, 1), 0, 1), table_end(volatility_levels, 1)
    c8 = 0.01 * np.sqrt(6054.0) * np.sqrt(mean_step) * np.maximum(typical, highest * 0.125)
    c5 = 0.5 * highest**2 * t[-1] + highest * 7.0 * np.sqrt(t[-1]) + np.maximum(c1, 0.0).sum(0)
    reach, table_end1 = c5 + np.maximum(-c1, 0.0).sum(0), table_end(volatility_levels, -1)
    c6 = np.clip(table_end_1, np.log(spot) - reach, reach + np.log(spot))
    c7 = np.clip(table_end1, np.log(spot) - reach, reach + np.log(spot))
    spacing = mesh_spacing(c8, c6 - c7)
    first_node = spacing * (np.floor(c7 / spacing) - 4.0)
    node_number = mesh_places(4.0 + (c6 - first_node) / spacing)
    log_level = first_node + spacing * node_number
    in_level, neighbour_1 = cell_basis(volatility_levels, log_level), neighbours(node_number, 0)
    mesh, c10 = volatility_shift + np.einsum("ab...,ac...->cb...", by_step, in_level), whole(neighbour_1)[:, None]
    c9, neighbour_2 = np.einsum("ab...->ba...", mesh), neighbours(node_number, 1)
    near_1, c11, neighbour = take(c9, c10), whole(neighbour_2)[:, None], neighbours(node_number, -1)
    near_2, c13, neighbour_3 = take(c9, c11), whole(neighbour)[:, None], neighbours(node_number, 2)
    c12, near, c15 = 0.5 * near_2, take(c9, c13), whole(neighbour_3)[:, None]
    c14, spline_2, spline_1 = 0.16666666666666666 * near, c12 - near_1 + 0.5 * near, c12 - 0.5 * near
    spline_3 = 0.5 * near_1 - c12 - c14 + 0.16666666666666666 * take(c9, c15)
    spline = c14 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    c16 = take(c9, whole(1.0 + node_number)[:, None]) - take(c9, whole(node_number - 1.0)[:, None])
    unbounded_skew = 0.5 * np.sqrt(step) * c16 / spacing
    excess = unbounded_skew**2 * (2.0408163265306123 + 16.0 * step * mesh**2)
    skew = unbounded_skew / np.sqrt(np.sqrt(1.0 + excess**2))
    c17 = np.einsum("ab...->ba...", skew)
    near_5, near_6, near_4 = take(c17, c10), take(c17, c11), take(c17, c13)
    c18, c19 = 0.5 * near_6, 0.16666666666666666 * near_4
    spline_7, spline_6 = 0.5 * near_5 - c18 - c19 + 0.16666666666666666 * take(c17, c15), c18 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c18 - 0.5 * near_4, c19 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    log_price, log_price_at_dates = np.log(spot), []
    for n in range(size_l):
        c2, position = np.sqrt(step)[n], 1.0 / spacing * (log_price - first_node)
        within, y1 = position - np.floor(position), whole(position)
        y2 = within * (within * take(spline_3[:, n], y1) + take(spline_2[:, n], y1))
        volatility, normal = within * (y2 + take(spline_1[:, n], y1)) + take(spline[:, n], y1), 1.0 / c2 * shocks[0][n]
        deviation, y4 = c2 * volatility, normal**2
        y3 = within * (take(spline_7[:, n], y1) * within + take(spline_6[:, n], y1))
        skew1, hermite = within * (y3 + take(spline_5[:, n], y1)) + take(spline_4[:, n], y1), 0.5 * y4 - 0.5
        hermite_1, y5 = 0.1111111111111111 * normal * (y4 - 3.0), 0.5 * skew1
        noise, convexity = normal + skew1 * (skew1 * hermite_1 + hermite), 0.5 + y5 * (y5 + deviation)
        change = deviation * (noise - deviation * convexity)
        y6 = c1[n] + log_price + change
        if dated[n]:
            log_price_at_dates.append(y6)
        log_price = y6
    log_price_at_dates = stacked(log_price_at_dates)
    S = np.exp(log_price_at_dates)
    y7 = S[-1] - K
    A = extreme(S, 0, -1, among)  # lowest(S)
    y8 = A - H
    yield "payoff", np.exp(-rate * t[-1]) * np.maximum(y7, 0.0) * np.heaviside(y8, 0.0)
    yield "spread", y7
    yield "spread.1", y8
    yield "boundary", K - S[-1]
    yield "boundary.1", H - A

def group_numbers(groups, by_path):
    return np.arange(len(groups)).repeat(groups.shape[1] if by_path else 1)

def bins(place, group, *shape):
    """Where the entry that each path took lies in a table of this shape, with a copy of it for each group."""
    rows = np.arange(0, np.prod(shape), shape[-1]).reshape(*shape[:-1], 1)
    return (np.minimum(np.maximum(place, 0), shape[-1] - 1) + rows) * (group[-1] + 1) + group

def scattered(x, bins, group, *shape):
    """The transpose of `take`."""
    (x, bins), size = np.broadcast_arrays(x, bins), np.prod(shape) * (group[-1] + 1)
    return np.bincount(bins.ravel(), x.ravel(), size).reshape(*shape, -1)

def at_steps(x, dated):
    """Each date's entry on the step that ends there, and 0 on the others."""
    dates, nothing = iter(np.moveaxis(x, -2, 0)), np.zeros((*x.shape[:-2], 1))
    return [next(dates) if is_date else nothing for is_date in dated]

def chosen(x, axis, side, among=slice(None)):
    """1 at the entry that attains the extreme. Entries that tie share it."""
    entries = np.moveaxis(x, axis, 0)
    attained = np.zeros(entries.shape, bool)
    attained[among] = entries[among] == extreme(x, axis, side, among)
    tied = np.count_nonzero(attained) != attained[0].size
    return np.moveaxis(attained / attained.sum(0) if tied else attained.astype(float), 0, axis)

def date_sums(assets, *factors):
    return lambda x: [(factor.swapaxes(-1, -2) @ x)[..., 0, :] for factor in factors]

STAMP = {"format": 2, "model": "ba5eddaca50dc27d", "contract": "43d4b57e8c0ff967", "greeks": ["price", "delta",
    "d(volatility.values)"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "cc5ce144f63f4ac3"}
MANIFEST = {"greeks": {"price": "", "delta": "", "d(volatility.values)": "ab"},
    "inputs": {"H": "", "K": "", "dividend": "", "rate": "", "spot": "", "volatility_levels": ["b", "number",
        "volatility.levels"], "volatility_shift": ["", "number", "volatility.shift"], "volatility_times": ["a",
        "number", "volatility.times"], "volatility_values": ["ab", "values", "volatility"], "t": "j", "dt": "j",
        "among": "", "size_a": ["", "size", "a"], "size_b": ["", "size", "b"], "size_l": ["", "size", "l"], "step": "l",
        "now": "l", "share": "l", "dated": "l", "mean_step": "", "width_adjoint_d_volatility_values": ["", "width",
        "adjoint.d(volatility.values)"], "width_d_volatility_values": ["ab", "width", "d(volatility.values)"],
        "width_delta": ["", "width", "delta"], "spread_0": ["", "spread", "0"], "spread_1": ["", "spread", "1"],
        "groups": "", "shocks": "dl"},
    "randomness": {"dates": True, "maturity": True, "drivers": 1, "correlated": True, "kinked": ["volatility.values"]},
    "kernels": [{"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 8,
        "j": 9, "l*": 55}}, "jumps": ["price"], "martingales": {"price": ["martingale.0", "martingale.1"]}},
        {"function": "pathwise_without_noise", "method": "pathwise", "conditions": {"delta": [0, 1, 2, 3],
            "d(volatility.values)": [0, 1, 2, 3], "adjoint.d(volatility.values)": [0, 1, 2, 3]},
            "costs": {"delta": {"": 18, "j": 9, "l*": 86}, "d(volatility.values)": {"": 17, "ab": 1, "j": 9, "l*": 56,
            "l*ab": 58}, "adjoint.d(volatility.values)": {"": 18, "g+abl": 1, "g+bml": 1, "gml": 109, "j": 9,
            "l*": 178}}, "jumps": ["delta", "d(volatility.values)", "adjoint.d(volatility.values)"],
            "martingales": {"delta": ["martingale.0", "martingale.1", "martingale.2", "martingale.3"],
            "d(volatility.values)": ["martingale.0", "martingale.2"]}, "adjoints": {"d(volatility.values)":
            "adjoint.d(volatility.values)"}},
        {"function": "localized_benhamou", "method": "localized", "conditions": {"price": [], "delta": [4, 3, 0, 1, 5],
            "d(volatility.values)": [7, 3, 0, 1, 5], "adjoint.d(volatility.values)": [9, 3, 0, 1, 5]},
            "costs": {"price": {"": 8, "j": 9, "l*": 55}, "delta": {"": 49, "j": 14, "l*": 167},
            "d(volatility.values)": {"": 14, "ab": 35, "abj": 2, "dl": 2, "j": 12, "l*": 79, "l*ab": 216},
            "adjoint.d(volatility.values)": {"": 47, "dl": 2, "g+abl": 1, "g+bml": 1, "gml": 109, "j": 14, "l*": 359}},
            "jumps": ["price", "delta", "d(volatility.values)", "adjoint.d(volatility.values)"],
            "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True, "martingales": {"price": ["martingale.0",
            "martingale.1"], "delta": ["martingale.0", "martingale.1"], "d(volatility.values)": ["martingale.0",
            "martingale.1"]}, "adjoints": {"d(volatility.values)": "adjoint.d(volatility.values)"}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [6, 4, 3, 0, 1, 5],
            "d(volatility.values)": [8, 7, 3, 0, 1, 5], "adjoint.d(volatility.values)": [10, 9, 3, 0, 1, 5]},
            "costs": {"price": {"": 8, "j": 9, "l*": 55}, "delta": {"": 69, "j": 14, "l*": 167},
            "d(volatility.values)": {"": 13, "ab": 55, "abj": 2, "dl": 2, "j": 12, "l*": 79, "l*ab": 216},
            "adjoint.d(volatility.values)": {"": 67, "dl": 2, "g+abl": 1, "g+bml": 1, "gml": 109, "j": 14, "l*": 359}},
            "jumps": ["price", "delta", "d(volatility.values)", "adjoint.d(volatility.values)"], "weighted": True,
            "widths": True, "martingales": {"price": ["martingale.0", "martingale.1"], "delta": ["martingale.0",
            "martingale.1"], "d(volatility.values)": ["martingale.0", "martingale.1"]},
            "adjoints": {"d(volatility.values)": "adjoint.d(volatility.values)"}},
        {"function": "localized_fading", "method": "localized", "conditions": {"delta": [0, 1, 5],
            "d(volatility.values)": [0, 1, 5], "adjoint.d(volatility.values)": [0, 1, 5]}, "costs": {"delta": {"": 23,
            "j": 9, "l*": 201}, "d(volatility.values)": {"": 20, "ab": 3, "j": 9, "l*": 132, "l*ab": 97},
            "adjoint.d(volatility.values)": {"": 22, "g+abl": 1, "g+bml": 1, "gml": 109, "j": 9, "l*": 314}},
            "jumps": ["delta", "d(volatility.values)", "adjoint.d(volatility.values)"], "weighted": True, "rival": True,
            "martingales": {"delta": ["martingale.0", "martingale.1"], "d(volatility.values)": ["martingale.0",
            "martingale.1"]}, "adjoints": {"d(volatility.values)": "adjoint.d(volatility.values)"}},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [0, 1, 5],
            "d(volatility.values)": [0, 1, 5], "adjoint.d(volatility.values)": [0, 1, 5]}, "costs": {"price": {"": 8,
            "j": 9, "l*": 55}, "delta": {"": 9, "j": 9, "l*": 137}, "d(volatility.values)": {"": 8, "ab": 1, "dl": 2,
            "j": 9, "l*": 79, "l*ab": 178}, "adjoint.d(volatility.values)": {"": 9, "dl": 2, "g+abl": 1, "g+bml": 1,
            "gml": 109, "j": 9, "l*": 319}}, "jumps": ["price", "delta", "d(volatility.values)",
            "adjoint.d(volatility.values)"], "weighted": True, "martingales": {"price": ["martingale.0",
            "martingale.1"], "delta": ["martingale.0", "martingale.1"], "d(volatility.values)": ["martingale.0",
            "martingale.1"]}, "adjoints": {"d(volatility.values)": "adjoint.d(volatility.values)"}},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [],
            "d(volatility.values)": []}, "costs": {"price": {"": 8, "j": 9, "l*": 55}}, "jumps": ["price"],
            "automatic": False, "bumped": True}], "probes": {"payoff": 1, "spread": 2, "boundary": 2},
    "quantities": {"spot": ["number", "spot"], "volatility.values": ["number", "volatility.values"]},
    "failures": [["existence", "the Greek does not exist, since there is no noise and S(T) - K is exactly 0"],
        ["existence", "the Greek does not exist, since there is no noise and lowest(S) - H is exactly 0"], ["case", ""],
        ["validity", "there is no noise, and two entries tie for lowest(S)"], ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_delta is exactly 0"],
        ["validity", "the price has no noise today, and a weight needs some"], ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_delta - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_d(volatility_values)[k,l] is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_d(volatility_values)[k,l] - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_adjoint_d(volatility_values) is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_adjoint_d(volatility_values) - K is exactly 0"]],
    "refusals": {"conditional":
        {"the price is not lognormal given the other drivers, so no Gaussian can be integrated out": ["price", "delta",
        "d(volatility.values)"]},
        "pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (lowest(S) > H)·max(S(T) - K, 0)":
        ["delta", "d(volatility.values)"]},
        "cmv": {"the price is not lognormal given the other drivers, so no Gaussian can be integrated out": ["price",
        "delta", "d(volatility.values)"]}}}
