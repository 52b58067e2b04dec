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
        change, skew_14 = deviation * y14, within * (position_14 * y7 + y6 * position_14) + position_14 * y8
        y15, y16 = change + log_price + (step * (rate - dividend))[n], skew_14 * y12
        noise_29, volatility_16 = y16 + y11 * skew_14, within * (position_14 * y3 + y2 * position_14) + position_14 * y4
        deviation_16 = c1 * volatility_16
        convexity_14, y17 = skew1 * (deviation_16 + skew_14 / 2) / 2 + skew_14 * y13 / 2, convexity * deviation_16
        normal_1, y18, y19, y21 = (1 / np.sqrt(step))[n], convexity_14 * deviation, deviation_16 * y14, 2 * y9
        change_33, hermite_3 = deviation * (noise_29 - y17 - y18) + y19, normal * normal_1
        hermite_2, y20 = y21 * normal_1 / 9 + normal_1 * y10 / 9, change_33 + log_price_17
        y22 = hermite_2 * skew1
        y23 = hermite_3 + y22
        hermite_5, noise_1, noise_30 = normal_1**2, normal_1 + skew1 * y23, skew_14 * y23 + y22 * skew_14
        change_1, change_34 = deviation * noise_1, deviation * noise_30 + deviation_16 * noise_1
        hermite_4, push_22 = 2 * hermite_5 * normal / 3, share[n] * y20 / change_1
        noise_3 = skew1 * (hermite_5 + hermite_4 * skew1)
        change_3, normal_17 = deviation * noise_3, -push_22 / c1
        hermite_37, push_23 = normal * normal_17, share[n] * (change_34 / change_1 - change_3 * y20 / change_1**2)
        hermite_36, y24 = y21 * normal_17 / 9 + normal_17 * y10 / 9, weight_9 + y5 * push_22 / step[n] - push_23
        noise_51 = normal_17 + skew1 * (hermite_37 + hermite_1 * skew_14 + hermite_36 * skew1) + y16
        change_55 = deviation * (noise_51 - y17 - y18) + y19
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
    c12 = (0 * ones(size_a))[:, None] * ones(size_b)
    by_step_1 = equal(places(size_b)[:, None], places(size_b))[:, :, None] * in_time_3[:, None, None]
    mesh_1 = np.einsum("abcd...,be...->aced...", by_step_1, in_level)
    c13 = np.einsum("abcd...->abdc...", mesh_1)[:, :, None]
    near_10, near_11, near_8, near_9 = take(c13, c6), take(c13, c7), take(c13, c8), take(c13, c9)
    spline_10, spline_9 = near_10 / 2 + near_11 / 6 - near_8 / 2 - near_9 / 6, near_8 / 2 + near_9 / 2 - near_10
    spline_11, spline_8 = 2 * near_10 / 3 + near_8 / 6 + near_9 / 6, near_8 / 2 - near_9 / 2
    ahead, c14 = still_to_come(shocks, dated), np.heaviside(-highest, 1)
    log_price, weight_10, log_price_18, log_price_19 = np.log(spot), c12, c12, c12
    log_price_at_dates = []
    for n in range(len(ends)):
        c1, position = np.sqrt(step)[n], (log_price - first_node) / spacing
        within, y1 = position - np.floor(position), whole(position)
        y2 = take(spline_3[:, n], y1)
        y3 = y2 * within
        y4 = y3 + take(spline_2[:, n], y1)
        y5, y6, y7 = within * y4 + take(spline_1[:, n], y1), shocks[0][n], take(spline_7[:, n], y1) * within
        normal, volatility1, y8 = y6 / c1, within * y5 + take(spline[:, n], y1), y7 + take(spline_6[:, n], y1)
        deviation, y10, y9 = c1 * volatility1, normal**2, within * y8 + take(spline_5[:, n], y1)
        hermite, skew1, y11 = y10 / 2 - 0.5, within * y9 + take(spline_4[:, n], y1), y10 - 3
        hermite_1 = normal * y11 / 9
        y12, y14 = hermite_1 * skew1, deviation + skew1 / 2
        convexity, y13 = skew1 * y14 / 2 + 0.5, hermite + y12
        noise = normal + skew1 * y13
        position_15, y15 = log_price_18 / spacing, noise - convexity * deviation
        change, skew_15 = deviation * y15, within * (position_15 * y8 + y7 * position_15) + position_15 * y9
        y16, y17 = change + log_price + (step * (rate - dividend))[n], skew_15 * y13
        noise_31, y18 = y17 + y12 * skew_15, take(spline_10[:, :, :, n], y1) * within
        y19, y20, y21 = take(spline_9[:, :, :, n], y1), take(spline_8[:, :, :, n], y1), take(spline_11[:, :, :, n], y1)
        volatility_17 = within * (within * (y18 + y2 * position_15 + y19) + position_15 * y4
            + y20) + position_15 * y5 + y21
        deviation_17 = c1 * volatility_17
        convexity_15, y22 = skew1 * (deviation_17 + skew_15 / 2) / 2 + skew_15 * y14 / 2, convexity * deviation_17
        normal_1, y23, y24, y26 = (1 / np.sqrt(step))[n], convexity_15 * deviation, deviation_17 * y15, 2 * y10
        change_35, hermite_3 = deviation * (noise_31 - y22 - y23) + y24, normal * normal_1
        hermite_2, y25 = y26 * normal_1 / 9 + normal_1 * y11 / 9, change_35 + log_price_18
        y27 = hermite_2 * skew1
        volatility_5, y28, y29 = within * (within * (y18 + y19) + y20) + y21, hermite_3 + y27, ahead[0][n]
        deviation_5, hermite_5, noise_1 = c1 * volatility_5, normal_1**2, normal_1 + skew1 * y28
        change_1, change_10, hermite_4 = deviation * noise_1, deviation_5 * noise_1, 2 * hermite_5 * normal / 3
        push_24, y30 = share[n] * (y25 / change_1 + y29 * change_10 / change_1), change_1**2
        noise_3, noise_32 = skew1 * (hermite_5 + hermite_4 * skew1), skew_15 * y28 + y27 * skew_15
        change_12, change_3 = deviation_5 * noise_3, deviation * noise_3
        change_36, position_16 = deviation * noise_32 + deviation_17 * noise_1, log_price_19 / spacing
        y31 = y29 * (change_12 / change_1 - change_10 * change_3 / y30) + change_36 / change_1 - change_3 * y25 / y30
        push_25, skew_16 = share[n] * y31, within * (position_16 * y8 + y7 * position_16) + position_16 * y9
        volatility_18, y32 = within * (position_16 * y4 + y3 * position_16) + position_16 * y5, skew_16 * y13
        deviation_18, noise_34 = c1 * volatility_18, y32 + y12 * skew_16
        y33, y35 = convexity * deviation_18, deviation_18 * y15
        convexity_16 = skew1 * (deviation_18 + skew_16 / 2) / 2 + skew_16 * (deviation / 2 + skew1 / 4)
        y34 = convexity_16 * deviation
        change_38 = deviation * (noise_34 - y33 - y34) + y35
        normal_6, y36 = -push_24 / c1, change_38 + log_price_19
        hermite_15, push_26 = normal * normal_6, share[n] * y36 / change_1
        y37 = weight_10 + y6 * push_24 / step[n] - push_25 - push_26
        hermite_14 = y26 * normal_6 / 9 + normal_6 * y11 / 9
        noise_33 = normal_6 + skew1 * (hermite_15 + hermite_1 * skew_15 + hermite_14 * skew1) + y17
        change_37 = deviation * (noise_33 - y22 - y23) + y24
        push_34, y38 = share[n] * (y36 / change_1 + change_10 * (1 - dated)[n] / change_1), change_37 + log_price_18
        normal_18 = -push_34 / c1
        hermite_38, hermite_39 = y26 * normal_18 / 9 + normal_18 * (y10 / 9 - 0.3333333333333333), normal * normal_18
        noise_52 = normal_18 + skew1 * (hermite_39 + hermite_1 * skew_16 + hermite_38 * skew1) + y32
        change_56 = deviation * (noise_52 - y33 - y34) + y35
        y39 = change_56 + log_price_19
        if dated[n]:
            log_price_at_dates.append(y16)
        log_price, weight_10, log_price_18, log_price_19 = y16, y37, y38, y39
    log_price_at_dates = stacked(log_price_at_dates)
    S = np.exp(log_price_at_dates)
    require(np.maximum(np.abs(K - S[-1]) - S[-1] / 1000000000 - np.abs(K) / 1000000000, 0) + 1 - c14 > 0,
        "the Greek does not exist, since there is no noise and S(T) - K is exactly 0")
    A = extreme(S, 0, -1, among)
    require(np.maximum(np.abs(H - A) - np.abs(H) / 1000000000 - A / 1000000000, 0) + 1 - c14 > 0,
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
    c14, spline_2, spline_1 = 0.16666666666666666 * near, c12 - near_1 + 0.5 * near, c12 - 0.5 * near
    spline_3 = 0.5 * near_1 - c12 - c14 + 0.16666666666666666 * take(c9, c15)
    spline = c14 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    c16 = 0.5 * c2 * (take(c9, whole(1.0 + node_number)[:, None]) - take(c9, whole(node_number - 1.0)[:, None]))
    unbounded_skew = c16 / spacing
    excess = unbounded_skew**2 * (2.0408163265306123 + 16.0 * step * mesh**2)
    skew = unbounded_skew / np.sqrt(np.sqrt(1.0 + excess**2))
    c17 = np.einsum("ab...->ba...", skew)
    near_5, near_6, near_4 = take(c17, c10), take(c17, c11), take(c17, c13)
    c18, c19, c20 = 0.5 * near_6, 0.16666666666666666 * near_4, (0.0 * ones(size_a))[:, None] * ones(size_b)
    spline_7, spline_6 = 0.5 * near_5 - c18 - c19 + 0.16666666666666666 * take(c17, c15), c18 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c18 - 0.5 * near_4, c19 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    by_step_1 = in_time_3[:, None, None] * equal(places(size_b)[:, None], places(size_b))[:, :, None]
    mesh_1 = np.einsum("abcd...,be...->aced...", by_step_1, in_level)
    c21 = np.einsum("abcd...->abdc...", mesh_1)[:, :, None]
    near_10, near_8, near_9 = take(c21, c10), take(c21, c11), take(c21, c13)
    c22, c23 = 0.5 * near_8, 0.16666666666666666 * near_9
    spline_10, spline_9 = 0.5 * near_10 - c22 - c23 + 0.16666666666666666 * take(c21, c15), c22 - near_10 + 0.5 * near_9
    spline_8, spline_11 = c22 - 0.5 * near_9, c23 + 0.16666666666666666 * near_8 + 0.6666666666666666 * near_10
    log_martingale_at_dates = []
    log_martingale_1_at_dates = []
    log_price, log_price_1, log_martingale, log_martingale_1 = np.log(spot), 1.0 / spot, 0.0, 0.0
    log_price_2, log_price_at_dates, log_price_by_step = c20, [], []
    for n in range(size_l):
        position = 1.0 / spacing * (log_price - first_node)
        within, y1 = position - np.floor(position), whole(position)
        y2 = take(spline_3[:, n], y1)
        y3 = within * y2
        y4 = y3 + take(spline_2[:, n], y1)
        y5, normal = within * y4 + take(spline_1[:, n], y1), 1.0 / c2[n] * shocks[0][n]
        volatility, y6 = within * y5 + take(spline[:, n], y1), take(spline_7[:, n], y1) * within
        deviation, y7, y9 = c2[n] * volatility, y6 + take(spline_6[:, n], y1), normal**2
        y8, hermite_1 = within * y7 + take(spline_5[:, n], y1), 0.1111111111111111 * normal * (y9 - 3.0)
        skew1, hermite = within * y8 + take(spline_4[:, n], y1), 0.5 * y9 - 0.5
        y10, y12 = skew1 * hermite_1, 0.5 * skew1
        y11, y13 = y10 + hermite, y12 + deviation
        noise, convexity = normal + skew1 * y11, 0.5 + y12 * y13
        y14, position_19 = noise - deviation * convexity, 1.0 / spacing * log_price_1
        change, volatility_21 = deviation * y14, y5 * position_19 + within * (y4 * position_19 + y3 * position_19)
        y15, deviation_21, y16 = c1[n] + log_price + change, c2[n] * volatility_21, 0.5 * y13
        skew_19 = y8 * position_19 + within * (y7 * position_19 + y6 * position_19)
        noise_39, convexity_19 = y11 * skew_19 + y10 * skew_19, y16 * skew_19 + y12 * (deviation_21 + 0.5 * skew_19)
        y17 = deviation * (noise_39 - (convexity * deviation_21 + deviation * convexity_19))
        change_43, y19, position_20 = y14 * deviation_21 + y17, change + log_martingale, 1.0 / spacing * log_price_2
        y18, y20 = log_price_1 + change_43, log_martingale_1 + change_43
        y21 = within * take(spline_10[:, :, :, n], y1) + y2 * position_20 + take(spline_9[:, :, :, n], y1)
        y22 = y5 * position_20 + within * (y4 * position_20 + within * y21 + take(spline_8[:, :, :, n], y1))
        volatility_22 = y22 + take(spline_11[:, :, :, n], y1)
        deviation_22, skew_20 = c2[n] * volatility_22, y8 * position_20 + within * (y7 * position_20 + y6 * position_20)
        noise_40, convexity_20 = y11 * skew_20 + y10 * skew_20, y16 * skew_20 + y12 * (deviation_22 + 0.5 * skew_20)
        y23 = deviation * (noise_40 - (convexity * deviation_22 + deviation * convexity_20))
        change_44 = y14 * deviation_22 + y23
        y24 = log_price_2 + change_44
        if dated[n]:
            log_price_at_dates.append(y15)
        if dated[n]:
            log_martingale_at_dates.append(y19)
        if dated[n]:
            log_martingale_1_at_dates.append(y20)
        log_price_by_step.append(log_price)
        log_price, log_price_1, log_martingale, log_martingale_1 = y15, y18, y19, y20
        log_price_2 = y24
    log_price_at_dates = stacked(log_price_at_dates)
    log_martingale_at_dates = stacked(log_martingale_at_dates)
    log_martingale_1_at_dates = stacked(log_martingale_1_at_dates)
    S, y26 = np.exp(log_price_at_dates), np.exp(log_price)
    A = extreme(S, 0, -1, among)  # lowest(S)
    y25 = np.exp(-rate * t[-1]) * np.heaviside(A - H, 0.0) * np.heaviside(S[-1] - K, 0.0)
    yield "delta", y25 * log_price_1 * y26
    y27 = np.exp(log_martingale)
    yield "martingale.0", y27 - 1.0
    yield "martingale.1", y27 * log_martingale_1
    y28 = np.exp(log_martingale_at_dates)
    y29, = date_sums(False, dt)(y28 - 1.0)  # integral(exp(log_martingale) - 1)
    yield "martingale.2", y29
    y30, = date_sums(False, dt)(y28 * log_martingale_1_at_dates)  # integral(exp(log_martingale)·log_martingale_1)
    yield "martingale.3", y30
    yield "d(volatility.values)", y25 * y26 * log_price_2
    y48, y56, y62 = group_numbers(groups, True), y25 * y26 * np.ravel(groups), group_numbers(groups, False)
    log_price_3_bar, y66, y65, y64 = y56, [], [], []
    y61 = []
    for n1 in range(size_l)[::-1]:
        position1 = 1.0 / spacing * (log_price_by_step[n1] - first_node)
        within1, y31 = position1 - np.floor(position1), whole(position1)
        y32 = take(spline_3[:, n1], y31)
        y33 = within1 * y32 + take(spline_2[:, n1], y31)
        y34 = within1 * y33 + take(spline_1[:, n1], y31)
        volatility1 = within1 * y34 + take(spline[:, n1], y31)
        deviation1 = c2[n1] * volatility1
        y35, y38 = log_price_3_bar * deviation1, take(spline_7[:, n1], y31) * within1
        y36, y39 = -y35, y38 + take(spline_6[:, n1], y31)
        y37, y40 = deviation1 * y36, within1 * y39 + take(spline_5[:, n1], y31)
        skew2 = within1 * y40 + take(spline_4[:, n1], y31)
        y41, normal1 = 0.5 * skew2, 1.0 / c2[n1] * shocks[0][n1]
        y42, y43, y44 = y37 * y41, y41 + deviation1, normal1**2
        convexity1, hermite_1_1, hermite1 = 0.5 + y41 * y43, 0.1111111111111111 * normal1 * (y44 - 3.0), 0.5 * y44 - 0.5
        y45 = skew2 * hermite_1_1
        y46, y49 = y45 + hermite1, bins(y31, y48, len(node_number))
        noise1 = normal1 + skew2 * y46
        y47 = c2[n1] * (y42 + y36 * convexity1 + log_price_3_bar * (noise1 - deviation1 * convexity1))
        y50, y51 = scattered(y47, y49, y48, len(node_number)), within1 * y47
        y52, y53 = scattered(y51, y49, y48, len(node_number)), within1 * y51
        y54, y55 = scattered(y53, y49, y48, len(node_number)), scattered(within1 * y53, y49, y48, len(node_number))
        y57 = 0.5 * y42 + y37 * (0.5 * y43) + y35 * y45 + y35 * y46
        y58 = within1 * y57
        y59 = 1.0 / spacing * (y38 * y58 + y39 * y58 + y40 * y57 + y32 * y53 + y33 * y51 + y34 * y47)
        y60 = log_price_3_bar + y59
        y66.append(y50)
        y65.append(y52)
        y64.append(y54)
        y61.append(y55)
        log_price_3_bar = y60
    y66 = stacked(y66[::-1])
    y65 = stacked(y65[::-1])
    y64 = stacked(y64[::-1])
    y61 = stacked(y61[::-1])
    y63 = bins(c15, y62, size_l, len(node_number))
    y69 = np.einsum("ab...->ba...", scattered(0.16666666666666666 * y61, y63, y62, size_l, len(node_number)))
    y67 = 0.5 * (y64 - y65) + 0.16666666666666666 * (y66 - y61)
    y68 = scattered(y67, bins(c13, y62, size_l, len(node_number)), y62, size_l, len(node_number))
    y70, y72 = 0.16666666666666666 * y66 + 0.5 * (y65 + y64 - y61), 0.6666666666666666 * y66 - y64 + 0.5 * y61
    y71 = scattered(y70, bins(c11, y62, size_l, len(node_number)), y62, size_l, len(node_number))
    y73 = scattered(y72, bins(c10, y62, size_l, len(node_number)), y62, size_l, len(node_number))
    y74 = y69 + np.einsum("ab...->ba...", y68) + np.einsum("ab...->ba...", y71) + np.einsum("ab...->ba...", y73)
    yield "adjoint.d(volatility.values)", np.einsum("ab...,cb...->ca...", np.einsum("ab...,ca...->cb...", y74,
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
    c14, spline_2, spline_1 = 0.16666666666666666 * near, c12 - near_1 + 0.5 * near, c12 - 0.5 * near
    spline_3 = 0.5 * near_1 - c12 - c14 + 0.16666666666666666 * take(c9, c15)
    spline = c14 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    c17 = 0.5 * c2 * (take(c9, whole(1.0 + node_number)[:, None]) - take(c9, whole(node_number - 1.0)[:, None]))
    unbounded_skew = c17 / spacing
    excess = unbounded_skew**2 * (2.0408163265306123 + 16.0 * step * mesh**2)
    skew = unbounded_skew / np.sqrt(np.sqrt(1.0 + excess**2))
    c18 = np.einsum("ab...->ba...", skew)
    near_5, near_6, near_4 = take(c18, c10), take(c18, c11), take(c18, c13)
    c19, c20, c21 = 0.5 * near_6, 0.16666666666666666 * near_4, (0.0 * ones(size_a))[:, None] * ones(size_b)
    spline_7, spline_6 = 0.5 * near_5 - c19 - c20 + 0.16666666666666666 * take(c18, c15), c19 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c19 - 0.5 * near_4, c20 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    by_step_1 = in_time_3[:, None, None] * equal(places(size_b)[:, None], places(size_b))[:, :, None]
    mesh_1 = np.einsum("abcd...,be...->aced...", by_step_1, in_level)
    c22 = np.einsum("abcd...->abdc...", mesh_1)[:, :, None]
    near_9, near_8, near_10 = take(c22, c13), take(c22, c11), take(c22, c10)
    c23, c24, ahead = 0.16666666666666666 * near_9, 0.5 * near_8, still_to_come(shocks, dated)
    spline_11, spline_8 = c23 + 0.16666666666666666 * near_8 + 0.6666666666666666 * near_10, c24 - 0.5 * near_9
    spline_10, spline_9 = 0.5 * near_10 - c24 - c23 + 0.16666666666666666 * take(c22, c15), c24 - near_10 + 0.5 * near_9
    log_martingale_at_dates = []
    log_price, log_martingale, weight1, log_price_1 = np.log(spot), 0.0, 0.0, 1.0 / spot
    weight_3, log_price_2, log_price_4, log_price_7 = c21, c21, 1.0 / spot, c21
    log_price_8, log_price_at_dates, log_price_1_at_dates, log_price_2_at_dates = c21, [], [], []
    log_price_by_step = []
    for n in range(size_l):
        position = 1.0 / spacing * (log_price - first_node)
        within, y1 = position - np.floor(position), whole(position)
        y2 = take(spline_3[:, n], y1)
        y3 = within * y2
        y4 = y3 + take(spline_2[:, n], y1)
        y5, c16, y6 = within * y4 + take(spline_1[:, n], y1), 1.0 / c2[n], shocks[0][n]
        volatility, normal, y7 = within * y5 + take(spline[:, n], y1), c16 * y6, take(spline_7[:, n], y1) * within
        deviation, y8, y10 = c2[n] * volatility, y7 + take(spline_6[:, n], y1), normal**2
        y9, y11, hermite = within * y8 + take(spline_5[:, n], y1), y10 - 3.0, 0.5 * y10 - 0.5
        skew1, hermite_1 = within * y9 + take(spline_4[:, n], y1), 0.1111111111111111 * normal * y11
        y12, y14 = skew1 * hermite_1, 0.5 * skew1
        y13, y15 = y12 + hermite, y14 + deviation
        noise, convexity = normal + skew1 * y13, 0.5 + y14 * y15
        y16, normal_1 = noise - deviation * convexity, (1.0 / c2)[n]
        change, hermite_2 = deviation * y16, 0.1111111111111111 * normal_1 * y11 + 0.2222222222222222 * normal_1 * y10
        y17, y18, y19 = c1[n] + log_price + change, change + log_martingale, skew1 * hermite_2
        hermite_3, position_1 = normal_1 * normal, 1.0 / spacing * log_price_4
        y20, skew_1 = y19 + hermite_3, y9 * position_1 + within * (y8 * position_1 + y7 * position_1)
        noise_4, noise_1 = y20 * skew_1 + y19 * skew_1, normal_1 + skew1 * y20
        volatility_1, change_1 = y5 * position_1 + within * (y4 * position_1 + y3 * position_1), deviation * noise_1
        deviation_1, y22, y23 = c2[n] * volatility_1, y13 * skew_1, 0.5 * y15
        change_4, y21, noise_2 = deviation * noise_4 + deviation_1 * noise_1, y16 * deviation_1, y22 + y12 * skew_1
        convexity_1 = y23 * skew_1 + y14 * (deviation_1 + 0.5 * skew_1)
        y24, hermite_5 = convexity * deviation_1 + deviation * convexity_1, normal_1**2
        change_2, hermite_4 = y21 + deviation * (noise_2 - y24), 0.6666666666666666 * hermite_5 * normal
        y25, noise_3, y26 = log_price_4 + change_2, skew1 * (hermite_5 + skew1 * hermite_4), change_1**2
        change_3, y27, push = deviation * noise_3, 1.0 / step[n] * y6, share[n] * y25 / change_1
        push_1, position_19 = share[n] * (change_4 / change_1 - y25 * change_3 / y26), 1.0 / spacing * log_price_1
        y28, skew_19 = weight1 - push_1 + y27 * push, y9 * position_19 + within * (y8 * position_19 + y7 * position_19)
        volatility_21 = y5 * position_19 + within * (y4 * position_19 + y3 * position_19)
        deviation_21, noise_39 = c2[n] * volatility_21, y13 * skew_19 + y12 * skew_19
        convexity_19 = y23 * skew_19 + y14 * (deviation_21 + 0.5 * skew_19)
        y29 = deviation * (noise_39 - (convexity * deviation_21 + deviation * convexity_19))
        change_43, position_4 = y16 * deviation_21 + y29, 1.0 / spacing * log_price_7
        y30, skew_4 = log_price_1 + change_43, y9 * position_4 + within * (y8 * position_4 + y7 * position_4)
        noise_10, y31 = y20 * skew_4 + y19 * skew_4, take(spline_11[:, :, :, n], y1)
        y32, y33 = take(spline_8[:, :, :, n], y1), within * take(spline_10[:, :, :, n], y1)
        y34 = take(spline_9[:, :, :, n], y1)
        y35 = y33 + y34
        volatility_4 = y31 + y5 * position_4 + within * (y32 + y4 * position_4 + within * (y35 + y2 * position_4))
        deviation_4, y36, volatility_5 = c2[n] * volatility_4, ahead[0][n], y31 + within * (y32 + within * y35)
        change_11, deviation_5, y38 = deviation * noise_10 + noise_1 * deviation_4, c2[n] * volatility_5, y13 * skew_4
        change_12, change_10, y37 = noise_3 * deviation_5, noise_1 * deviation_5, y16 * deviation_4
        y41 = change_11 / change_1 + y36 * (change_12 / change_1 - change_3 * change_10 / y26)
        noise_9, convexity_4 = y38 + y12 * skew_4, y23 * skew_4 + y14 * (deviation_4 + 0.5 * skew_4)
        y39 = convexity * deviation_4 + deviation * convexity_4
        change_9, position_5 = y37 + deviation * (noise_9 - y39), 1.0 / spacing * log_price_8
        y40, volatility_6 = log_price_7 + change_9, y5 * position_5 + within * (y4 * position_5 + y3 * position_5)
        push_7, deviation_6 = share[n] * (y41 - change_3 * y40 / y26), c2[n] * volatility_6
        y42, skew_5 = y16 * deviation_6, y9 * position_5 + within * (y8 * position_5 + y7 * position_5)
        y43 = y13 * skew_5
        noise_12 = y43 + y12 * skew_5
        convexity_5 = (0.5 * deviation + 0.25 * skew1) * skew_5 + y14 * (deviation_6 + 0.5 * skew_5)
        y44 = convexity * deviation_6 + deviation * convexity_5
        change_14, push_6 = y42 + deviation * (noise_12 - y44), share[n] * (y40 / change_1 + y36 * change_10 / change_1)
        y45, position_20 = log_price_8 + change_14, 1.0 / spacing * log_price_2
        push_8 = share[n] * y45 / change_1
        y46 = weight_3 - push_7 - push_8 + y27 * push_6
        y47 = y5 * position_20 + within * (y4 * position_20 + within * (y33 + y2 * position_20 + y34) + y32)
        volatility_22, skew_20 = y47 + y31, y9 * position_20 + within * (y8 * position_20 + y7 * position_20)
        deviation_22, noise_40 = c2[n] * volatility_22, y13 * skew_20 + y12 * skew_20
        convexity_20 = y23 * skew_20 + y14 * (deviation_22 + 0.5 * skew_20)
        y48 = deviation * (noise_40 - (convexity * deviation_22 + deviation * convexity_20))
        change_44, normal_8, y50 = y16 * deviation_22 + y48, -c16 * push, 0.1111111111111111 * y11
        y49, y51, hermite_19 = log_price_2 + change_44, 0.2222222222222222 * y10, normal * normal_8
        hermite_18 = y50 * normal_8 + y51 * normal_8
        noise_42 = y22 + normal_8 + skew1 * (hermite_1 * skew_1 + skew1 * hermite_18 + hermite_19)
        change_46, normal_2 = y21 + deviation * (noise_42 - y24), -c16 * push_6
        y52, hermite_6, hermite_7 = log_price_4 + change_46, y50 * normal_2 + y51 * normal_2, normal * normal_2
        noise_11 = y38 + normal_2 + skew1 * (hermite_1 * skew_4 + skew1 * hermite_6 + hermite_7)
        change_13 = y37 + deviation * (noise_11 - y39)
        y53, push_30 = log_price_7 + change_13, share[n] * (y45 / change_1 + (1.0 - dated)[n] * change_10 / change_1)
        normal_9 = -c16 * push_30
        hermite_20 = (0.1111111111111111 * y10 - 0.3333333333333333) * normal_9 + y51 * normal_9
        hermite_21 = normal * normal_9
        noise_43 = y43 + normal_9 + skew1 * (hermite_1 * skew_5 + skew1 * hermite_20 + hermite_21)
        change_47 = y42 + deviation * (noise_43 - y44)
        y54 = log_price_8 + change_47
        if dated[n]:
            log_price_at_dates.append(y17)
        if dated[n]:
            log_martingale_at_dates.append(y18)
        if dated[n]:
            log_price_1_at_dates.append(y30)
        if dated[n]:
            log_price_2_at_dates.append(y49)
        log_price_by_step.append(log_price)
        log_price, log_martingale, weight1, log_price_1 = y17, y18, y28, y30
        weight_3, log_price_2, log_price_4, log_price_7 = y46, y49, y52, y53
        log_price_8 = y54
    log_price_at_dates = stacked(log_price_at_dates)
    log_martingale_at_dates = stacked(log_martingale_at_dates)
    log_price_1_at_dates = stacked(log_price_1_at_dates)
    log_price_2_at_dates = stacked(log_price_2_at_dates)
    S = np.exp(log_price_at_dates)
    y55 = np.maximum(S[-1] - K, 0.0)
    A = extreme(S, 0, -1, among)  # lowest(S)
    y56 = A - H
    y57 = np.heaviside(y56, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y55 * y57
    yield "martingale.0", np.exp(log_martingale) - 1.0
    y58, = date_sums(False, dt)(np.exp(log_martingale_at_dates) - 1.0)  # integral(exp(log_martingale) - 1)
    yield "martingale.1", y58
    y59, y61, y65 = S[-1] - (K + spread_0 * width_delta), 1.0 / (width_delta * spread_1) * y56, np.exp(log_price)
    y60, y62, y63 = np.maximum(y59, 0.0), np.heaviside(y61, 0.0), np.exp(-np.abs(y61))
    y64 = y62 + 0.5 * (1.0 - 2.0 * y62) * y63
    y66 = np.exp(-rate * t[-1]) * y64 * np.heaviside(y59, 0.0) * log_price_1 * y65
    y67 = chosen(S, 0, -1, among)  # is_lowest(S)
    y68 = np.einsum("a...,a...->...", y67, S * log_price_1_at_dates)  # Σt(exp(log_price)·is_lowest(S)·log_price_1)
    y69 = np.exp(-rate * t[-1]) / (width_delta * spread_1) * y60 * (0.5 * y63) * y68
    yield "delta", np.exp(-rate * t[-1]) * (y55 * y57 - y60 * y64) * weight1 + y66 + y69
    y70, c25 = S[-1] - (K + spread_0 * width_d_volatility_values), spread_1 * width_d_volatility_values
    y71, y72 = np.maximum(y70, 0.0), 1.0 / c25 * y56
    y73, y74, y76 = np.heaviside(y72, 0.0), np.exp(-np.abs(y72)), np.exp(-rate * t[-1]) * y65
    y75 = y73 + 0.5 * (1.0 - 2.0 * y73) * y74
    y77 = np.exp(-rate * t[-1]) * (y55 * y57 - y71 * y75) * weight_3
    y79 = y77 + y76 * y75 * np.heaviside(y70, 0.0) * log_price_2
    y78 = np.einsum("a...,bca...->bc...", y67, S * log_price_2_at_dates)
    yield "d(volatility.values)", y79 + np.exp(-rate * t[-1]) / c25 * y71 * (0.5 * y74) * y78
    c26, y88 = spread_1 * width_adjoint_d_volatility_values, np.ravel(groups)
    y85 = S[-1] - (K + spread_0 * width_adjoint_d_volatility_values)
    y86, y87, y143 = np.maximum(y85, 0.0), np.exp(-np.abs(1.0 / c26 * y56)), group_numbers(groups, True)
    y89 = at_steps(S * (np.exp(-rate * t[-1]) / c26 * y86 * (0.5 * y87) * y88 * y67), dated)
    y149 = np.heaviside(1.0 / c26 * y56, 0.0)
    y150 = y149 + 0.5 * (1.0 - 2.0 * y149) * y87
    y151 = np.exp(-rate * t[-1]) * (y55 * y57 - y86 * y150) * y88
    y152, y179 = y76 * y150 * np.heaviside(y85, 0.0) * y88, group_numbers(groups, False)
    weight_6_bar, log_price_3_bar, log_price_12_bar, log_price_13_bar = y151, y152, 0.0, 0.0
    y181, y178, y186, y182 = [], [], [], []
    for n1 in range(size_l)[::-1]:
        position1 = 1.0 / spacing * (log_price_by_step[n1] - first_node)
        within1, y80 = position1 - np.floor(position1), whole(position1)
        y81 = take(spline_3[:, n1], y80)
        y82 = within1 * y81
        y83 = y82 + take(spline_2[:, n1], y80)
        y84, y90 = within1 * y83 + take(spline_1[:, n1], y80), log_price_3_bar + y89[n1]
        volatility1 = within1 * y84 + take(spline[:, n1], y80)
        deviation1 = c2[n1] * volatility1
        y91, y94 = deviation1 * y90, take(spline_7[:, n1], y80) * within1
        y92, y95 = -y91, y94 + take(spline_6[:, n1], y80)
        y93, y96 = deviation1 * y92, within1 * y95 + take(spline_5[:, n1], y80)
        skew2 = within1 * y96 + take(spline_4[:, n1], y80)
        y97, c27, y100 = 0.5 * skew2, 1.0 / c2[n1], shocks[0][n1]
        y98, y99, normal1 = y93 * y97, y97 + deviation1, c27 * y100
        convexity1, y101 = 0.5 + y97 * y99, normal1**2
        y102, hermite1 = y101 - 3.0, 0.5 * y101 - 0.5
        hermite_1_1 = 0.1111111111111111 * normal1 * y102
        y103 = skew2 * hermite_1_1
        y104 = y103 + hermite1
        noise1 = normal1 + skew2 * y104
        y105 = noise1 - deviation1 * convexity1
        y106, normal_1_1 = c2[n1] * (y98 + y92 * convexity1 + y90 * y105), (1.0 / c2)[n1]
        y107 = within1 * y106
        y108, hermite_3_1 = within1 * y107, normal_1_1 * normal1
        hermite_2_1 = 0.1111111111111111 * normal_1_1 * y102 + 0.2222222222222222 * normal_1_1 * y101
        y109, y111, y114 = skew2 * hermite_2_1, log_price_13_bar * deviation1, 0.2222222222222222 * y101
        y110, y112 = y109 + hermite_3_1, y111 * skew2
        noise_1_1, y113 = normal_1_1 + skew2 * y110, skew2 * y112
        y115 = -(y111 + y112 * normal1 + y113 * y114 + y113 * (0.1111111111111111 * y101 - 0.3333333333333333))
        change_1_1, y118 = deviation1 * noise_1_1, log_price_12_bar * deviation1
        y116, y119 = 1.0 / change_1_1, skew2 * y118
        y117, y120, y123, hermite_5_1 = share[n1] * (c27 * y115) * y116, skew2 * y119, ahead[0][n1], normal_1_1**2
        y121 = c27 * (-(y118 + normal1 * y119 + y114 * y120 + y120 * (0.1111111111111111 * y102)))
        y122 = y116 * (share[n1] * (y121 + weight_6_bar * (1.0 / step[n1] * y100)))
        hermite_4_1, y124, y125 = 0.6666666666666666 * hermite_5_1 * normal1, 1.0 / change_1_1**2, -weight_6_bar
        noise_3_1, y126 = skew2 * (hermite_5_1 + skew2 * hermite_4_1), share[n1] * y125
        change_3_1, y127 = deviation1 * noise_3_1, y123 * y126
        y128 = noise_1_1 * ((1.0 - dated)[n1] * y117 + y122 * y123 + change_3_1 * (y124 * (-y127)))
        y129, y131 = c2[n1] * (y128 + noise_3_1 * (y116 * y127)), y122 + (-y126) * y124 * change_3_1
        y130, y132 = within1 * y129, deviation1 * y131
        y133 = y118 + y132
        y134, y137, y138 = -y133, log_price_12_bar + y131, y116 * y126
        y135 = deviation1 * y134
        y136 = y97 * y135
        y139 = c2[n1] * (y136 + convexity1 * y134 + y105 * y137 + noise_1_1 * y138)
        y140, y144 = within1 * y139, bins(y80, y143, len(node_number))
        y141 = within1 * y140
        y142 = y108 + (within1 * y130 + y141)
        y145 = scattered(y142, y144, y143, len(node_number))
        y146 = scattered(within1 * y142, y144, y143, len(node_number))
        y147 = scattered(y107 + y130 + y140, y144, y143, len(node_number))
        y148 = scattered(y106 + y129 + y139, y144, y143, len(node_number))
        y153 = 0.5 * y99
        y154 = 0.5 * y98 + y93 * y153 + y91 * y103 + y91 * y104
        y155, y158 = within1 * y154, deviation1 * y138
        y156 = 1.0 / spacing * (y94 * y155 + y95 * y155 + y96 * y154 + y81 * y108 + y83 * y107 + y84 * y106)
        y157 = y90 + y156
        y159 = hermite_1_1 * y119 + 0.5 * y136 + y153 * y135 + y103 * y132 + y104 * y133 + y109 * y158
        y160 = y159 + y110 * y158
        y161, y164 = within1 * y160, y117 + share[n1] * (y116 * y125)
        y162 = 1.0 / spacing * (y81 * y141 + y83 * y140 + y84 * y139 + y94 * y161 + y95 * y161 + y96 * y160)
        y163, y165, y166 = y137 + y162, log_price_13_bar + y164, deviation1 * y164
        y167 = y111 + y166
        y168 = -y167
        y169 = deviation1 * y168
        y170 = y97 * y169
        y171 = y112 * hermite_1_1 + 0.5 * y170 + y169 * (0.5 * deviation1 + 0.25 * skew2) + y103 * y166
        y172, y174 = y171 + y104 * y167, c2[n1] * (y170 + convexity1 * y168 + y105 * y165)
        y173, y175 = within1 * y172, within1 * y174
        y176 = 1.0 / spacing * (y94 * y173 + y95 * y173 + y96 * y172 + y82 * y175 + y83 * y175 + y84 * y174)
        y177 = y165 + y176
        y181.append(y145)
        y178.append(y146)
        y186.append(y147)
        y182.append(y148)
        (weight_6_bar, log_price_3_bar, log_price_12_bar, log_price_13_bar) = (weight_6_bar, y157, y163, y177)
    y181 = stacked(y181[::-1])
    y178 = stacked(y178[::-1])
    y186 = stacked(y186[::-1])
    y182 = stacked(y182[::-1])
    y180, y183 = bins(c15, y179, size_l, len(node_number)), 0.5 * y178 - y181 + 0.6666666666666666 * y182
    y185 = np.einsum("ab...->ba...", scattered(0.16666666666666666 * y178, y180, y179, size_l, len(node_number)))
    y184 = scattered(y183, bins(c10, y179, size_l, len(node_number)), y179, size_l, len(node_number))
    y187 = 0.5 * (y181 - y178 + y186) + 0.16666666666666666 * y182
    y188 = scattered(y187, bins(c11, y179, size_l, len(node_number)), y179, size_l, len(node_number))
    y191 = y185 + np.einsum("ab...->ba...", y184) + np.einsum("ab...->ba...", y188)
    y189 = 0.5 * (y181 - y186) + 0.16666666666666666 * (y182 - y178)
    y190 = scattered(y189, bins(c13, y179, size_l, len(node_number)), y179, size_l, len(node_number))
    y192 = np.einsum("ab...,ca...->cb...", y191 + np.einsum("ab...->ba...", y190), in_level)
    yield "adjoint.d(volatility.values)", np.einsum("ab...,cb...->ca...", y192, in_time_3)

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
    c14, spline_2, spline_1 = 0.16666666666666666 * near, c12 - near_1 + 0.5 * near, c12 - 0.5 * near
    spline_3 = 0.5 * near_1 - c12 - c14 + 0.16666666666666666 * take(c9, c15)
    spline = c14 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    c17 = 0.5 * c2 * (take(c9, whole(1.0 + node_number)[:, None]) - take(c9, whole(node_number - 1.0)[:, None]))
    unbounded_skew = c17 / spacing
    excess = unbounded_skew**2 * (2.0408163265306123 + 16.0 * step * mesh**2)
    skew = unbounded_skew / np.sqrt(np.sqrt(1.0 + excess**2))
    c18 = np.einsum("ab...->ba...", skew)
    near_5, near_6, near_4 = take(c18, c10), take(c18, c11), take(c18, c13)
    c19, c20, c21 = 0.5 * near_6, 0.16666666666666666 * near_4, (0.0 * ones(size_a))[:, None] * ones(size_b)
    spline_7, spline_6 = 0.5 * near_5 - c19 - c20 + 0.16666666666666666 * take(c18, c15), c19 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c19 - 0.5 * near_4, c20 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    by_step_1 = in_time_3[:, None, None] * equal(places(size_b)[:, None], places(size_b))[:, :, None]
    mesh_1 = np.einsum("abcd...,be...->aced...", by_step_1, in_level)
    c22 = np.einsum("abcd...->abdc...", mesh_1)[:, :, None]
    near_9, near_8, near_10 = take(c22, c13), take(c22, c11), take(c22, c10)
    c23, c24, ahead = 0.16666666666666666 * near_9, 0.5 * near_8, still_to_come(shocks, dated)
    spline_11, spline_8 = c23 + 0.16666666666666666 * near_8 + 0.6666666666666666 * near_10, c24 - 0.5 * near_9
    spline_10, spline_9 = 0.5 * near_10 - c24 - c23 + 0.16666666666666666 * take(c22, c15), c24 - near_10 + 0.5 * near_9
    log_martingale_at_dates = []
    log_price, log_martingale, weight_1, log_price_1 = np.log(spot), 0.0, 0.0, 1.0 / spot
    weight_4, log_price_2, log_price_5, log_price_9 = c21, c21, 1.0 / spot, c21
    log_price_10, log_price_at_dates, log_price_1_at_dates, log_price_2_at_dates = c21, [], [], []
    log_price_by_step = []
    for n in range(size_l):
        position = 1.0 / spacing * (log_price - first_node)
        within, y1 = position - np.floor(position), whole(position)
        y2 = take(spline_3[:, n], y1)
        y3 = within * y2
        y4 = y3 + take(spline_2[:, n], y1)
        y5, c16, y6 = within * y4 + take(spline_1[:, n], y1), 1.0 / c2[n], shocks[0][n]
        volatility, normal, y7 = within * y5 + take(spline[:, n], y1), c16 * y6, take(spline_7[:, n], y1) * within
        deviation, y8, y10 = c2[n] * volatility, y7 + take(spline_6[:, n], y1), normal**2
        y9, y11, hermite = within * y8 + take(spline_5[:, n], y1), y10 - 3.0, 0.5 * y10 - 0.5
        skew1, hermite_1 = within * y9 + take(spline_4[:, n], y1), 0.1111111111111111 * normal * y11
        y12, y14 = skew1 * hermite_1, 0.5 * skew1
        y13, y15 = y12 + hermite, y14 + deviation
        noise, convexity = normal + skew1 * y13, 0.5 + y14 * y15
        y16, normal_1 = noise - deviation * convexity, (1.0 / c2)[n]
        change, hermite_2 = deviation * y16, 0.1111111111111111 * normal_1 * y11 + 0.2222222222222222 * normal_1 * y10
        y17, y18, y19 = c1[n] + log_price + change, change + log_martingale, skew1 * hermite_2
        hermite_3, position_2 = normal_1 * normal, 1.0 / spacing * log_price_5
        y20, skew_2 = y19 + hermite_3, y9 * position_2 + within * (y8 * position_2 + y7 * position_2)
        noise_6, noise_1 = y20 * skew_2 + y19 * skew_2, normal_1 + skew1 * y20
        volatility_2, change_1 = y5 * position_2 + within * (y4 * position_2 + y3 * position_2), deviation * noise_1
        deviation_2, y22, y23 = c2[n] * volatility_2, y13 * skew_2, 0.5 * y15
        change_6, y21, noise_5 = deviation * noise_6 + deviation_2 * noise_1, y16 * deviation_2, y22 + y12 * skew_2
        convexity_2 = y23 * skew_2 + y14 * (deviation_2 + 0.5 * skew_2)
        y24, hermite_5 = convexity * deviation_2 + deviation * convexity_2, normal_1**2
        change_5, hermite_4 = y21 + deviation * (noise_5 - y24), 0.6666666666666666 * hermite_5 * normal
        y25, noise_3, y26 = log_price_5 + change_5, skew1 * (hermite_5 + skew1 * hermite_4), change_1**2
        change_3, y27, push_2 = deviation * noise_3, 1.0 / step[n] * y6, share[n] * y25 / change_1
        push_3, position_19 = share[n] * (change_6 / change_1 - y25 * change_3 / y26), 1.0 / spacing * log_price_1
        y28 = weight_1 - push_3 + y27 * push_2
        volatility_21 = y5 * position_19 + within * (y4 * position_19 + y3 * position_19)
        deviation_21, skew_19 = c2[n] * volatility_21, y9 * position_19 + within * (y8 * position_19 + y7 * position_19)
        noise_39, convexity_19 = y13 * skew_19 + y12 * skew_19, y23 * skew_19 + y14 * (deviation_21 + 0.5 * skew_19)
        y29 = deviation * (noise_39 - (convexity * deviation_21 + deviation * convexity_19))
        change_43, position_6 = y16 * deviation_21 + y29, 1.0 / spacing * log_price_9
        y30, skew_6 = log_price_1 + change_43, y9 * position_6 + within * (y8 * position_6 + y7 * position_6)
        noise_14, y31 = y20 * skew_6 + y19 * skew_6, take(spline_11[:, :, :, n], y1)
        y32, y33 = take(spline_8[:, :, :, n], y1), within * take(spline_10[:, :, :, n], y1)
        y34 = take(spline_9[:, :, :, n], y1)
        y35 = y33 + y34
        volatility_7 = y31 + y5 * position_6 + within * (y32 + y4 * position_6 + within * (y35 + y2 * position_6))
        deviation_7, y36, volatility_5 = c2[n] * volatility_7, ahead[0][n], y31 + within * (y32 + within * y35)
        change_16, deviation_5, y38 = deviation * noise_14 + noise_1 * deviation_7, c2[n] * volatility_5, y13 * skew_6
        change_12, change_10, y37 = noise_3 * deviation_5, noise_1 * deviation_5, y16 * deviation_7
        y41 = change_16 / change_1 + y36 * (change_12 / change_1 - change_3 * change_10 / y26)
        noise_13, convexity_6 = y38 + y12 * skew_6, y23 * skew_6 + y14 * (deviation_7 + 0.5 * skew_6)
        y39 = convexity * deviation_7 + deviation * convexity_6
        change_15, position_7 = y37 + deviation * (noise_13 - y39), 1.0 / spacing * log_price_10
        y40, volatility_8 = log_price_9 + change_15, y5 * position_7 + within * (y4 * position_7 + y3 * position_7)
        push_10, deviation_8 = share[n] * (y41 - change_3 * y40 / y26), c2[n] * volatility_8
        y42, skew_7 = y16 * deviation_8, y9 * position_7 + within * (y8 * position_7 + y7 * position_7)
        y43 = y13 * skew_7
        noise_16 = y43 + y12 * skew_7
        convexity_7 = (0.5 * deviation + 0.25 * skew1) * skew_7 + y14 * (deviation_8 + 0.5 * skew_7)
        y44 = convexity * deviation_8 + deviation * convexity_7
        change_18, push_9 = y42 + deviation * (noise_16 - y44), share[n] * (y40 / change_1 + y36 * change_10 / change_1)
        y45, position_20 = log_price_10 + change_18, 1.0 / spacing * log_price_2
        push_11 = share[n] * y45 / change_1
        y46 = weight_4 - push_10 - push_11 + y27 * push_9
        y47 = y5 * position_20 + within * (y4 * position_20 + within * (y33 + y2 * position_20 + y34) + y32)
        volatility_22, skew_20 = y47 + y31, y9 * position_20 + within * (y8 * position_20 + y7 * position_20)
        deviation_22, noise_40 = c2[n] * volatility_22, y13 * skew_20 + y12 * skew_20
        convexity_20 = y23 * skew_20 + y14 * (deviation_22 + 0.5 * skew_20)
        y48 = deviation * (noise_40 - (convexity * deviation_22 + deviation * convexity_20))
        change_44, normal_11, y50 = y16 * deviation_22 + y48, -c16 * push_2, 0.1111111111111111 * y11
        y49, y51, hermite_25 = log_price_2 + change_44, 0.2222222222222222 * y10, normal * normal_11
        hermite_24 = y50 * normal_11 + y51 * normal_11
        noise_45 = y22 + normal_11 + skew1 * (hermite_1 * skew_2 + skew1 * hermite_24 + hermite_25)
        change_49, normal_3 = y21 + deviation * (noise_45 - y24), -c16 * push_9
        y52, hermite_8, hermite_9 = log_price_5 + change_49, y50 * normal_3 + y51 * normal_3, normal * normal_3
        noise_15 = y38 + normal_3 + skew1 * (hermite_1 * skew_6 + skew1 * hermite_8 + hermite_9)
        change_17 = y37 + deviation * (noise_15 - y39)
        y53, push_32 = log_price_9 + change_17, share[n] * (y45 / change_1 + (1.0 - dated)[n] * change_10 / change_1)
        normal_12 = -c16 * push_32
        hermite_26 = (0.1111111111111111 * y10 - 0.3333333333333333) * normal_12 + y51 * normal_12
        hermite_27 = normal * normal_12
        noise_46 = y43 + normal_12 + skew1 * (hermite_1 * skew_7 + skew1 * hermite_26 + hermite_27)
        change_50 = y42 + deviation * (noise_46 - y44)
        y54 = log_price_10 + change_50
        if dated[n]:
            log_price_at_dates.append(y17)
        if dated[n]:
            log_martingale_at_dates.append(y18)
        if dated[n]:
            log_price_1_at_dates.append(y30)
        if dated[n]:
            log_price_2_at_dates.append(y49)
        log_price_by_step.append(log_price)
        log_price, log_martingale, weight_1, log_price_1 = y17, y18, y28, y30
        weight_4, log_price_2, log_price_5, log_price_9 = y46, y49, y52, y53
        log_price_10 = y54
    log_price_at_dates = stacked(log_price_at_dates)
    log_martingale_at_dates = stacked(log_martingale_at_dates)
    log_price_1_at_dates = stacked(log_price_1_at_dates)
    log_price_2_at_dates = stacked(log_price_2_at_dates)
    S = np.exp(log_price_at_dates)
    y55 = np.maximum(S[-1] - K, 0.0)
    A = extreme(S, 0, -1, among)  # lowest(S)
    y56 = A - H
    y57 = np.heaviside(y56, 0.0)
    yield "price", np.exp(-rate * t[-1]) * y55 * y57
    yield "martingale.0", np.exp(log_martingale) - 1.0
    y58, = date_sums(False, dt)(np.exp(log_martingale_at_dates) - 1.0)  # integral(exp(log_martingale) - 1)
    yield "martingale.1", y58
    y59, y61 = spread_0 * width_delta - K + S[-1], S[-1] - (K + spread_0 * width_delta)
    y60, y62, y63 = np.maximum(y59, 0.0), np.maximum(y61, 0.0), 1.0 / (width_delta * spread_1) * y56
    y64, y65, c25 = np.heaviside(y63, 0.0), np.exp(-np.abs(y63)), np.exp(-rate * t[-1]) * 0.25
    y66, c26 = y64 + 0.5 * (1.0 - 2.0 * y64) * y65, c25 / (spread_0 * spread_1 * width_delta**2)
    y67 = np.exp(-rate * t[-1]) * (y55 * y57 - 0.25 / (spread_0 * width_delta) * (y60**2 - y62**2) * y66)
    y68 = chosen(S, 0, -1, among)  # is_lowest(S)
    y69 = np.einsum("a...,a...->...", y68, S * log_price_1_at_dates)  # Σt(exp(log_price)·is_lowest(S)·log_price_1)
    y71 = y67 * weight_1 - c26 * y62**2 * (0.5 * y65) * y69 + c26 * y60**2 * (0.5 * y65) * y69
    c27, y70 = 0.5 * np.exp(-rate * t[-1]), np.exp(log_price)
    c28 = c27 / (spread_0 * width_delta)
    y72 = y71 + c28 * y60 * y66 * np.heaviside(y59, 0.0) * log_price_1 * y70
    yield "delta", y72 - c28 * y62 * y66 * log_price_1 * y70 * np.heaviside(y61, 0.0)
    c29 = spread_0 * width_d_volatility_values
    y73, y76, y79 = c29 - K + S[-1], S[-1] - (K + c29), 1.0 / (spread_1 * width_d_volatility_values) * y56
    y74, y77, y80, y81 = np.maximum(y73, 0.0), np.maximum(y76, 0.0), np.heaviside(y79, 0.0), np.exp(-np.abs(y79))
    y75, y78, y82, y83 = y74**2, y77**2, y80 + 0.5 * (1.0 - 2.0 * y80) * y81, 0.5 * y81
    c30 = c25 / (spread_0 * spread_1 * width_d_volatility_values**2)
    y84 = np.einsum("a...,bca...->bc...", y68, S * log_price_2_at_dates)
    y85 = np.exp(-rate * t[-1]) * (y55 * y57 - 0.25 / c29 * (y75 - y78) * y82) * weight_4 - c30 * y78 * y83 * y84
    y86 = c27 / c29 * y70
    y87 = y85 + c30 * y75 * y83 * y84 + y86 * y74 * y82 * np.heaviside(y73, 0.0) * log_price_2
    yield "d(volatility.values)", y87 - y86 * y77 * y82 * log_price_2 * np.heaviside(y76, 0.0)
    c31 = c25 / (spread_0 * spread_1 * width_adjoint_d_volatility_values**2)
    c32 = spread_0 * width_adjoint_d_volatility_values
    y93 = c32 - K + S[-1]
    y94, y97, y98 = np.maximum(y93, 0.0), np.ravel(groups), S[-1] - (K + c32)
    y95 = 1.0 / (spread_1 * width_adjoint_d_volatility_values) * y56
    y96, y99, y100, y155 = np.exp(-np.abs(y95)), np.maximum(y98, 0.0), -y97, group_numbers(groups, True)
    y101 = at_steps(S * ((c31 * y94**2 * (0.5 * y96) * y97 + c31 * y99**2 * (0.5 * y96) * y100) * y68), dated)
    y161 = np.heaviside(y95, 0.0)
    y162 = y161 + 0.5 * (1.0 - 2.0 * y161) * y96
    y163 = np.exp(-rate * t[-1]) * (y55 * y57 - 0.25 / c32 * (y94**2 - y99**2) * y162) * y97
    y164 = c27 / c32 * y70 * y99 * y162 * (np.heaviside(y98, 0.0) * y100)
    y165 = y164 + c27 / c32 * y70 * y94 * y162 * np.heaviside(y93, 0.0) * y97
    weight_7_bar, log_price_3_bar, log_price_14_bar, log_price_15_bar = y163, y165, 0.0, 0.0
    y194, y191, y199, y195 = [], [], [], []
    for n1 in range(size_l)[::-1]:
        position1 = 1.0 / spacing * (log_price_by_step[n1] - first_node)
        within1, y88 = position1 - np.floor(position1), whole(position1)
        y89 = take(spline_3[:, n1], y88)
        y90 = within1 * y89
        y91 = y90 + take(spline_2[:, n1], y88)
        y92, y102 = within1 * y91 + take(spline_1[:, n1], y88), log_price_3_bar + y101[n1]
        volatility1 = within1 * y92 + take(spline[:, n1], y88)
        deviation1 = c2[n1] * volatility1
        y103, y106 = deviation1 * y102, take(spline_7[:, n1], y88) * within1
        y104, y107 = -y103, y106 + take(spline_6[:, n1], y88)
        y105, y108 = deviation1 * y104, within1 * y107 + take(spline_5[:, n1], y88)
        skew2 = within1 * y108 + take(spline_4[:, n1], y88)
        y109, c33, y112 = 0.5 * skew2, 1.0 / c2[n1], shocks[0][n1]
        y110, y111, normal1 = y105 * y109, y109 + deviation1, c33 * y112
        convexity1, y113 = 0.5 + y109 * y111, normal1**2
        y114, hermite1 = y113 - 3.0, 0.5 * y113 - 0.5
        hermite_1_1 = 0.1111111111111111 * normal1 * y114
        y115 = skew2 * hermite_1_1
        y116 = y115 + hermite1
        noise1 = normal1 + skew2 * y116
        y117 = noise1 - deviation1 * convexity1
        y118, normal_1_1 = c2[n1] * (y110 + y104 * convexity1 + y102 * y117), (1.0 / c2)[n1]
        y119 = within1 * y118
        y120, hermite_3_1 = within1 * y119, normal_1_1 * normal1
        hermite_2_1 = 0.1111111111111111 * normal_1_1 * y114 + 0.2222222222222222 * normal_1_1 * y113
        y121, y123, y126 = skew2 * hermite_2_1, log_price_15_bar * deviation1, 0.2222222222222222 * y113
        y122, y124 = y121 + hermite_3_1, y123 * skew2
        noise_1_1, y125 = normal_1_1 + skew2 * y122, skew2 * y124
        y127 = -(y123 + y124 * normal1 + y125 * y126 + y125 * (0.1111111111111111 * y113 - 0.3333333333333333))
        change_1_1, y130 = deviation1 * noise_1_1, log_price_14_bar * deviation1
        y128, y131 = 1.0 / change_1_1, skew2 * y130
        y129, y132, y135, hermite_5_1 = share[n1] * (c33 * y127) * y128, skew2 * y131, ahead[0][n1], normal_1_1**2
        y133 = c33 * (-(y130 + normal1 * y131 + y126 * y132 + y132 * (0.1111111111111111 * y114)))
        y134 = y128 * (share[n1] * (y133 + weight_7_bar * (1.0 / step[n1] * y112)))
        hermite_4_1, y136, y137 = 0.6666666666666666 * hermite_5_1 * normal1, 1.0 / change_1_1**2, -weight_7_bar
        noise_3_1, y138 = skew2 * (hermite_5_1 + skew2 * hermite_4_1), share[n1] * y137
        change_3_1, y139 = deviation1 * noise_3_1, y135 * y138
        y140 = noise_1_1 * ((1.0 - dated)[n1] * y129 + y134 * y135 + change_3_1 * (y136 * (-y139)))
        y141, y143 = c2[n1] * (y140 + noise_3_1 * (y128 * y139)), y134 + (-y138) * y136 * change_3_1
        y142, y144 = within1 * y141, deviation1 * y143
        y145 = y130 + y144
        y146, y149, y150 = -y145, log_price_14_bar + y143, y128 * y138
        y147 = deviation1 * y146
        y148 = y109 * y147
        y151 = c2[n1] * (y148 + convexity1 * y146 + y117 * y149 + noise_1_1 * y150)
        y152, y156 = within1 * y151, bins(y88, y155, len(node_number))
        y153 = within1 * y152
        y154 = y120 + (within1 * y142 + y153)
        y157 = scattered(y154, y156, y155, len(node_number))
        y158 = scattered(within1 * y154, y156, y155, len(node_number))
        y159 = scattered(y119 + y142 + y152, y156, y155, len(node_number))
        y160 = scattered(y118 + y141 + y151, y156, y155, len(node_number))
        y166 = 0.5 * y111
        y167 = 0.5 * y110 + y105 * y166 + y103 * y115 + y103 * y116
        y168, y171 = within1 * y167, deviation1 * y150
        y169 = 1.0 / spacing * (y106 * y168 + y107 * y168 + y108 * y167 + y89 * y120 + y91 * y119 + y92 * y118)
        y170 = y102 + y169
        y172 = hermite_1_1 * y131 + 0.5 * y148 + y166 * y147 + y115 * y144 + y116 * y145 + y121 * y171
        y173 = y172 + y122 * y171
        y174, y177 = within1 * y173, y129 + share[n1] * (y128 * y137)
        y175 = 1.0 / spacing * (y89 * y153 + y91 * y152 + y92 * y151 + y106 * y174 + y107 * y174 + y108 * y173)
        y176, y178, y179 = y149 + y175, log_price_15_bar + y177, deviation1 * y177
        y180 = y123 + y179
        y181 = -y180
        y182 = deviation1 * y181
        y183 = y109 * y182
        y184 = y124 * hermite_1_1 + 0.5 * y183 + y182 * (0.5 * deviation1 + 0.25 * skew2) + y115 * y179
        y185, y187 = y184 + y116 * y180, c2[n1] * (y183 + convexity1 * y181 + y117 * y178)
        y186, y188 = within1 * y185, within1 * y187
        y189 = 1.0 / spacing * (y106 * y186 + y107 * y186 + y108 * y185 + y90 * y188 + y91 * y188 + y92 * y187)
        y190 = y178 + y189
        y194.append(y157)
        y191.append(y158)
        y199.append(y159)
        y195.append(y160)
        (weight_7_bar, log_price_3_bar, log_price_14_bar, log_price_15_bar) = (weight_7_bar, y170, y176, y190)
    y194 = stacked(y194[::-1])
    y191 = stacked(y191[::-1])
    y199 = stacked(y199[::-1])
    y195 = stacked(y195[::-1])
    y192, y196 = group_numbers(groups, False), 0.5 * y191 - y194 + 0.6666666666666666 * y195
    y193 = bins(c15, y192, size_l, len(node_number))
    y198 = np.einsum("ab...->ba...", scattered(0.16666666666666666 * y191, y193, y192, size_l, len(node_number)))
    y197 = scattered(y196, bins(c10, y192, size_l, len(node_number)), y192, size_l, len(node_number))
    y200 = 0.5 * (y194 - y191 + y199) + 0.16666666666666666 * y195
    y201 = scattered(y200, bins(c11, y192, size_l, len(node_number)), y192, size_l, len(node_number))
    y204 = y198 + np.einsum("ab...->ba...", y197) + np.einsum("ab...->ba...", y201)
    y202 = 0.5 * (y194 - y199) + 0.16666666666666666 * (y195 - y191)
    y203 = scattered(y202, bins(c13, y192, size_l, len(node_number)), y192, size_l, len(node_number))
    y205 = np.einsum("ab...,ca...->cb...", y204 + np.einsum("ab...->ba...", y203), in_level)
    yield "adjoint.d(volatility.values)", np.einsum("ab...,cb...->ca...", y205, in_time_3)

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
    c14, spline_2, spline_1 = 0.16666666666666666 * near, c12 - near_1 + 0.5 * near, c12 - 0.5 * near
    spline_3 = 0.5 * near_1 - c12 - c14 + 0.16666666666666666 * take(c9, c15)
    spline = c14 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    c17 = 0.5 * c2 * (take(c9, whole(1.0 + node_number)[:, None]) - take(c9, whole(node_number - 1.0)[:, None]))
    unbounded_skew = c17 / spacing
    excess = unbounded_skew**2 * (2.0408163265306123 + 16.0 * step * mesh**2)
    skew = unbounded_skew / np.sqrt(np.sqrt(1.0 + excess**2))
    c18 = np.einsum("ab...->ba...", skew)
    near_5, near_6, near_4 = take(c18, c10), take(c18, c11), take(c18, c13)
    c19, c20, c21 = 0.5 * near_6, 0.16666666666666666 * near_4, (0.0 * ones(size_a))[:, None] * ones(size_b)
    spline_7, spline_6 = 0.5 * near_5 - c19 - c20 + 0.16666666666666666 * take(c18, c15), c19 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c19 - 0.5 * near_4, c20 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    by_step_1 = in_time_3[:, None, None] * equal(places(size_b)[:, None], places(size_b))[:, :, None]
    mesh_1 = np.einsum("abcd...,be...->aced...", by_step_1, in_level)
    c22 = np.einsum("abcd...->abdc...", mesh_1)[:, :, None]
    near_10, near_8, near_9 = take(c22, c10), take(c22, c11), take(c22, c13)
    c23, c24 = 0.5 * near_8, 0.16666666666666666 * near_9
    spline_10, spline_9 = 0.5 * near_10 - c23 - c24 + 0.16666666666666666 * take(c22, c15), c23 - near_10 + 0.5 * near_9
    spline_8, spline_11 = c23 - 0.5 * near_9, c24 + 0.16666666666666666 * near_8 + 0.6666666666666666 * near_10
    log_martingale_at_dates = []
    log_price, weight_2, log_price_6, log_martingale = np.log(spot), 0.0, 1.0 / spot, 0.0
    weight_5, log_price_11, log_price_at_dates, log_price_by_step = c21, c21, [], []
    kept_by_step, x_by_step, x_by_step1 = [], [], []
    for n in range(size_l):
        position = 1.0 / spacing * (log_price - first_node)
        within, y1 = position - np.floor(position), whole(position)
        y2 = take(spline_3[:, n], y1)
        y3 = within * y2
        y4 = y3 + take(spline_2[:, n], y1)
        y5, c16, y6 = within * y4 + take(spline_1[:, n], y1), 1.0 / c2[n], shocks[0][n]
        volatility, normal, y7 = within * y5 + take(spline[:, n], y1), c16 * y6, take(spline_7[:, n], y1) * within
        deviation, y8, y10 = c2[n] * volatility, y7 + take(spline_6[:, n], y1), normal**2
        y9, y11, hermite = within * y8 + take(spline_5[:, n], y1), y10 - 3.0, 0.5 * y10 - 0.5
        skew1, hermite_1 = within * y9 + take(spline_4[:, n], y1), 0.1111111111111111 * normal * y11
        y12, y14 = skew1 * hermite_1, 0.5 * skew1
        y13, y15 = y12 + hermite, y14 + deviation
        noise, convexity = normal + skew1 * y13, 0.5 + y14 * y15
        y16, normal_1 = noise - deviation * convexity, (1.0 / c2)[n]
        change, hermite_2 = deviation * y16, 0.1111111111111111 * normal_1 * y11 + 0.2222222222222222 * normal_1 * y10
        y17, y18, hermite_3 = c1[n] + log_price + change, skew1 * hermite_2, normal_1 * normal
        y19 = y18 + hermite_3
        noise_1 = normal_1 + skew1 * y19
        change_1 = deviation * noise_1
        steering = change_1**2
        y20 = np.exp(((rate - dividend) * 2.0 * step)[n] + 2.0 * change + 2.0 * log_price)
        its_variance, y22 = step[n] * steering * y20, np.exp(y17)
        y21, gap_to_barrier = 4.0 * its_variance, y22 - H
        y23 = 1.0000000000000001e-60 + gap_to_barrier**2 + 0.001 * its_variance
        kept, position_3 = np.exp(-np.minimum(np.maximum(y21 / y23, -200), 200)), 1.0 / spacing * log_price_6
        y24, skew_3 = 1.0 - kept, y9 * position_3 + within * (y8 * position_3 + y7 * position_3)
        noise_8 = y19 * skew_3 + y18 * skew_3
        volatility_3, y26, y27 = y5 * position_3 + within * (y4 * position_3 + y3 * position_3), y13 * skew_3, 0.5 * y15
        deviation_3, noise_7 = c2[n] * volatility_3, y26 + y12 * skew_3
        change_8, y25 = deviation * noise_8 + noise_1 * deviation_3, y16 * deviation_3
        convexity_3 = y27 * skew_3 + y14 * (deviation_3 + 0.5 * skew_3)
        y28, y30, hermite_5 = convexity * deviation_3 + deviation * convexity_3, 2.0 * change_1, normal_1**2
        change_7, hermite_4 = y25 + deviation * (noise_7 - y28), 0.6666666666666666 * hermite_5 * normal
        y29, noise_3, gap_to_barrier_1 = log_price_6 + change_7, skew1 * (hermite_5 + skew1 * hermite_4), change_1 * y22
        change_3 = deviation * noise_3
        its_variance_1 = step[n] * (2.0 * y20 * (steering * change_1) + y30 * y20 * change_3)
        y31 = y21 * (0.001 * its_variance_1 + 2.0 * gap_to_barrier * gap_to_barrier_1) / y23**2
        kept_1, gap, steering_2 = (4.0 * its_variance_1 / y23 - y31) * (-kept), y24 * y29, y30 * change_3
        gap_1, y32, steering_1, y33 = y24 * change_8 - y29 * kept_1, steering**2, gap / steering, 1.0 / step[n] * y6
        steering_3, push_4 = gap_1 / steering - gap * steering_2 / y32, change_1 * steering_1
        push_5, normal_14, y35 = change_1 * steering_3 + change_3 * steering_1, -c16 * push_4, 0.1111111111111111 * y11
        y34, y36, hermite_31 = weight_2 - push_5 + y33 * push_4, 0.2222222222222222 * y10, normal * normal_14
        hermite_30 = y35 * normal_14 + y36 * normal_14
        noise_48 = y26 + normal_14 + skew1 * (hermite_1 * skew_3 + skew1 * hermite_30 + hermite_31)
        change_52, y38 = y25 + deviation * (noise_48 - y28), change + log_martingale
        y37, position_8 = log_price_6 + change_52, 1.0 / spacing * log_price_11
        skew_8 = y9 * position_8 + within * (y8 * position_8 + y7 * position_8)
        noise_18 = y19 * skew_8 + y18 * skew_8
        y39 = within * take(spline_10[:, :, :, n], y1) + y2 * position_8 + take(spline_9[:, :, :, n], y1)
        y40 = y5 * position_8 + within * (y4 * position_8 + within * y39 + take(spline_8[:, :, :, n], y1))
        volatility_9, y42 = y40 + take(spline_11[:, :, :, n], y1), y13 * skew_8
        deviation_9, noise_17 = c2[n] * volatility_9, y42 + y12 * skew_8
        change_20, y41 = deviation * noise_18 + noise_1 * deviation_9, y16 * deviation_9
        convexity_8 = y27 * skew_8 + y14 * (deviation_9 + 0.5 * skew_8)
        y43 = convexity * deviation_9 + deviation * convexity_8
        change_19 = y41 + deviation * (noise_17 - y43)
        y44 = log_price_11 + change_19
        gap_3, gap_2 = y24 * change_20 - kept_1 * y44, y24 * y44
        steering_5, steering_4 = gap_3 / steering - steering_2 * gap_2 / y32, gap_2 / steering
        push_13, push_12 = change_1 * steering_5 + change_3 * steering_4, change_1 * steering_4
        y45, normal_15 = weight_5 - push_13 + y33 * push_12, -c16 * push_12
        hermite_32, hermite_33 = y35 * normal_15 + y36 * normal_15, normal * normal_15
        noise_49 = y42 + normal_15 + skew1 * (hermite_1 * skew_8 + skew1 * hermite_32 + hermite_33)
        change_53 = y41 + deviation * (noise_49 - y43)
        y46 = log_price_11 + change_53
        if dated[n]:
            log_price_at_dates.append(y17)
        if dated[n]:
            log_martingale_at_dates.append(y38)
        log_price_by_step.append(log_price)
        kept_by_step.append(kept)
        x_by_step.append(y20)
        x_by_step1.append(y22)
        log_price, weight_2, log_price_6, log_martingale = y17, y34, y37, y38
        weight_5, log_price_11 = y45, y46
    log_price_at_dates = stacked(log_price_at_dates)
    log_martingale_at_dates = stacked(log_martingale_at_dates)
    S = np.exp(log_price_at_dates)
    y47 = S[-1] - K
    A = extreme(S, 0, -1, among)  # lowest(S)
    y48, y51 = np.heaviside(A - H, 0.0), np.exp(log_price)
    y49, y50 = np.exp(-rate * t[-1]) * np.maximum(y47, 0.0) * y48, np.exp(-rate * t[-1]) * y48 * np.heaviside(y47, 0.0)
    yield "delta", y49 * weight_2 + y50 * log_price_6 * y51
    yield "martingale.0", np.exp(log_martingale) - 1.0
    y52, = date_sums(False, dt)(np.exp(log_martingale_at_dates) - 1.0)  # integral(exp(log_martingale) - 1)
    yield "martingale.1", y52
    yield "d(volatility.values)", y49 * weight_5 + y50 * y51 * log_price_11
    y91, y99, y107 = group_numbers(groups, True), np.ravel(groups), group_numbers(groups, False)
    y100, y108 = y50 * y51 * y99, bins(c15, y107, size_l, len(node_number))
    weight_8_bar, log_price_16_bar, y111, y110 = y49 * y99, y100, [], []
    y109, y106 = [], []
    for n1 in range(size_l)[::-1]:
        position1 = 1.0 / spacing * (log_price_by_step[n1] - first_node)
        within1, y53 = position1 - np.floor(position1), whole(position1)
        y54 = take(spline_3[:, n1], y53)
        y55 = within1 * y54 + take(spline_2[:, n1], y53)
        y56 = within1 * y55 + take(spline_1[:, n1], y53)
        volatility1, c25 = within1 * y56 + take(spline[:, n1], y53), 1.0 / c2[n1]
        deviation1, y58 = c2[n1] * volatility1, take(spline_7[:, n1], y53) * within1
        y57, y59 = log_price_16_bar * deviation1, y58 + take(spline_6[:, n1], y53)
        y60, y62 = within1 * y59 + take(spline_5[:, n1], y53), shocks[0][n1]
        skew2, normal1 = within1 * y60 + take(spline_4[:, n1], y53), c25 * y62
        y61, y64, normal_1_1 = y57 * skew2, normal1**2, (1.0 / c2)[n1]
        y63, y65 = skew2 * y61, y64 - 3.0
        y66 = -(y57 + y61 * normal1 + y63 * (0.2222222222222222 * y64) + y63 * (0.1111111111111111 * y65))
        hermite_2_1 = 0.1111111111111111 * normal_1_1 * y65 + 0.2222222222222222 * normal_1_1 * y64
        y67, hermite_3_1 = skew2 * hermite_2_1, normal_1_1 * normal1
        y68, y69, hermite_5_1 = y67 + hermite_3_1, -weight_8_bar, normal_1_1**2
        noise_1_1, hermite_4_1 = normal_1_1 + skew2 * y68, 0.6666666666666666 * hermite_5_1 * normal1
        change_1_1, noise_3_1 = deviation1 * noise_1_1, skew2 * (hermite_5_1 + skew2 * hermite_4_1)
        change_3_1, steering1, y71, y72 = deviation1 * noise_3_1, change_1_1**2, change_1_1 * y69, 2.0 * change_1_1
        y70, steering_2_1, y74 = 1.0 / steering1, y72 * change_3_1, 1.0 - kept_by_step[n1]
        y73 = ((c25 * y66 + weight_8_bar * (1.0 / step[n1] * y62)) * change_1_1 + y69 * change_3_1) * y70
        y75, gap_to_barrier1, its_variance1 = y70 * y71, x_by_step1[n1] - H, step[n1] * steering1 * x_by_step[n1]
        its_variance_1_1 = step[n1] * (2.0 * x_by_step[n1] * (steering1 * change_1_1)
            + y72 * x_by_step[n1] * change_3_1)
        y76 = 1.0000000000000001e-60 + gap_to_barrier1**2 + 0.001 * its_variance1
        gap_to_barrier_1_1 = change_1_1 * x_by_step1[n1]
        y77 = 4.0 * its_variance1 * (0.001 * its_variance_1_1 + 2.0 * gap_to_barrier1 * gap_to_barrier_1_1)
        kept_1_1 = (4.0 * its_variance_1_1 / y76 - y77 / y76**2) * (-kept_by_step[n1])
        y78 = (y73 + (-y71) * (1.0 / steering1**2) * steering_2_1) * y74 + (-y75) * kept_1_1
        y79 = deviation1 * y78
        y80, y83 = y57 + y79, 0.5 * skew2
        y81, y85, y86, hermite_1_1 = -y80, y83 + deviation1, log_price_16_bar + y78, 0.1111111111111111 * normal1 * y65
        y82, convexity1, y87, hermite1 = deviation1 * y81, 0.5 + y83 * y85, skew2 * hermite_1_1, 0.5 * y64 - 0.5
        y84, y88, y89, y92 = y82 * y83, y87 + hermite1, y74 * y75, bins(y53, y91, len(node_number))
        noise1 = normal1 + skew2 * y88
        y90 = c2[n1] * (y84 + y81 * convexity1 + y86 * (noise1 - deviation1 * convexity1) + noise_1_1 * y89)
        y93, y94, y101 = scattered(y90, y92, y91, len(node_number)), within1 * y90, deviation1 * y89
        y95, y96 = scattered(y94, y92, y91, len(node_number)), within1 * y94
        y97, y98 = scattered(y96, y92, y91, len(node_number)), scattered(within1 * y96, y92, y91, len(node_number))
        y102 = y61 * hermite_1_1 + 0.5 * y84 + y82 * (0.5 * y85) + y79 * y87 + y80 * y88 + y67 * y101
        y103 = y102 + y68 * y101
        y104 = within1 * y103
        y105 = y86 + 1.0 / spacing * (y54 * y96 + y55 * y94 + y56 * y90 + y58 * y104 + y59 * y104 + y60 * y103)
        y111.append(y93)
        y110.append(y95)
        y109.append(y97)
        y106.append(y98)
        (weight_8_bar, log_price_16_bar) = (weight_8_bar, y105)
    y111 = stacked(y111[::-1])
    y110 = stacked(y110[::-1])
    y109 = stacked(y109[::-1])
    y106 = stacked(y106[::-1])
    y114 = np.einsum("ab...->ba...", scattered(0.16666666666666666 * y106, y108, y107, size_l, len(node_number)))
    y112 = 0.5 * (y109 - y110) + 0.16666666666666666 * (y111 - y106)
    y113 = scattered(y112, bins(c13, y107, size_l, len(node_number)), y107, size_l, len(node_number))
    y115 = 0.16666666666666666 * y111 + 0.5 * (y110 + y109 - y106)
    y116 = scattered(y115, bins(c11, y107, size_l, len(node_number)), y107, size_l, len(node_number))
    y119 = y114 + np.einsum("ab...->ba...", y113) + np.einsum("ab...->ba...", y116)
    y117 = 0.6666666666666666 * y111 - y109 + 0.5 * y106
    y118 = scattered(y117, bins(c10, y107, size_l, len(node_number)), y107, size_l, len(node_number))
    y120 = np.einsum("ab...,ca...->cb...", y119 + np.einsum("ab...->ba...", y118), in_level)
    yield "adjoint.d(volatility.values)", np.einsum("ab...,cb...->ca...", y120, in_time_3)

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
    c14, spline_2, spline_1 = 0.16666666666666666 * near, c12 - near_1 + 0.5 * near, c12 - 0.5 * near
    spline_3 = 0.5 * near_1 - c12 - c14 + 0.16666666666666666 * take(c9, c15)
    spline = c14 + 0.16666666666666666 * near_2 + 0.6666666666666666 * near_1
    c17 = 0.5 * c2 * (take(c9, whole(1.0 + node_number)[:, None]) - take(c9, whole(node_number - 1.0)[:, None]))
    unbounded_skew = c17 / spacing
    excess = unbounded_skew**2 * (2.0408163265306123 + 16.0 * step * mesh**2)
    skew = unbounded_skew / np.sqrt(np.sqrt(1.0 + excess**2))
    c18 = np.einsum("ab...->ba...", skew)
    near_5, near_6, near_4 = take(c18, c10), take(c18, c11), take(c18, c13)
    c19, c20, c21 = 0.5 * near_6, 0.16666666666666666 * near_4, (0.0 * ones(size_a))[:, None] * ones(size_b)
    spline_7, spline_6 = 0.5 * near_5 - c19 - c20 + 0.16666666666666666 * take(c18, c15), c19 - near_5 + 0.5 * near_4
    spline_5, spline_4 = c19 - 0.5 * near_4, c20 + 0.16666666666666666 * near_6 + 0.6666666666666666 * near_5
    by_step_1 = in_time_3[:, None, None] * equal(places(size_b)[:, None], places(size_b))[:, :, None]
    mesh_1 = np.einsum("abcd...,be...->aced...", by_step_1, in_level)
    c22 = np.einsum("abcd...->abdc...", mesh_1)[:, :, None]
    near_10, near_8, near_9 = take(c22, c10), take(c22, c11), take(c22, c13)
    c23, c24, ahead = 0.5 * near_8, 0.16666666666666666 * near_9, still_to_come(shocks, dated)
    spline_10, spline_9 = 0.5 * near_10 - c23 - c24 + 0.16666666666666666 * take(c22, c15), c23 - near_10 + 0.5 * near_9
    spline_8, spline_11 = c23 - 0.5 * near_9, c24 + 0.16666666666666666 * near_8 + 0.6666666666666666 * near_10
    log_martingale_at_dates = []
    log_price, log_martingale, weight_9, weight_10 = np.log(spot), 0.0, 0.0, c21
    log_price_17, log_price_18, log_price_19, log_price_at_dates = 1.0 / spot, c21, c21, []
    log_price_by_step = []
    for n in range(size_l):
        position = 1.0 / spacing * (log_price - first_node)
        within, y1 = position - np.floor(position), whole(position)
        y2 = take(spline_3[:, n], y1)
        y3 = within * y2
        y4 = y3 + take(spline_2[:, n], y1)
        y5, c16, y6 = within * y4 + take(spline_1[:, n], y1), 1.0 / c2[n], shocks[0][n]
        volatility, normal, y7 = within * y5 + take(spline[:, n], y1), c16 * y6, take(spline_7[:, n], y1) * within
        deviation, y8, y10 = c2[n] * volatility, y7 + take(spline_6[:, n], y1), normal**2
        y9, y11, hermite = within * y8 + take(spline_5[:, n], y1), y10 - 3.0, 0.5 * y10 - 0.5
        skew1, hermite_1 = within * y9 + take(spline_4[:, n], y1), 0.1111111111111111 * normal * y11
        y12, y14 = skew1 * hermite_1, 0.5 * skew1
        y13, y15 = y12 + hermite, y14 + deviation
        noise, convexity = normal + skew1 * y13, 0.5 + y14 * y15
        y16, normal_1 = noise - deviation * convexity, (1.0 / c2)[n]
        change, hermite_2 = deviation * y16, 0.1111111111111111 * normal_1 * y11 + 0.2222222222222222 * normal_1 * y10
        y17, y18, y19 = c1[n] + log_price + change, change + log_martingale, skew1 * hermite_2
        hermite_3, position_14 = normal_1 * normal, 1.0 / spacing * log_price_17
        y20, skew_14 = y19 + hermite_3, y9 * position_14 + within * (y8 * position_14 + y7 * position_14)
        noise_30, noise_1 = y20 * skew_14 + y19 * skew_14, normal_1 + skew1 * y20
        volatility_16, change_1 = y5 * position_14 + within * (y4 * position_14 + y3 * position_14), deviation * noise_1
        deviation_16, y22, y23 = c2[n] * volatility_16, y13 * skew_14, 0.5 * y15
        change_34, y21 = deviation * noise_30 + deviation_16 * noise_1, y16 * deviation_16
        noise_29, convexity_14 = y22 + y12 * skew_14, y23 * skew_14 + y14 * (deviation_16 + 0.5 * skew_14)
        y24, hermite_5 = convexity * deviation_16 + deviation * convexity_14, normal_1**2
        change_33, hermite_4 = y21 + deviation * (noise_29 - y24), 0.6666666666666666 * hermite_5 * normal
        y25, noise_3, y26 = log_price_17 + change_33, skew1 * (hermite_5 + skew1 * hermite_4), change_1**2
        change_3, y27, push_22 = deviation * noise_3, 1.0 / step[n] * y6, share[n] * y25 / change_1
        push_23, position_15 = share[n] * (change_34 / change_1 - y25 * change_3 / y26), 1.0 / spacing * log_price_18
        y28, y29 = weight_9 - push_23 + y27 * push_22, within * take(spline_10[:, :, :, n], y1)
        skew_15, y30 = y9 * position_15 + within * (y8 * position_15 + y7 * position_15), take(spline_9[:, :, :, n], y1)
        noise_32, y31 = y20 * skew_15 + y19 * skew_15, take(spline_8[:, :, :, n], y1)
        y33 = y5 * position_15 + within * (y4 * position_15 + within * (y29 + y2 * position_15 + y30) + y31)
        y32 = take(spline_11[:, :, :, n], y1)
        volatility_17, y34, volatility_5 = y33 + y32, ahead[0][n], y32 + within * (y31 + within * (y29 + y30))
        deviation_17, deviation_5 = c2[n] * volatility_17, c2[n] * volatility_5
        change_36, change_12, y36 = deviation * noise_32 + noise_1 * deviation_17, noise_3 * deviation_5, y13 * skew_15
        change_10, y35, noise_31 = noise_1 * deviation_5, y16 * deviation_17, y36 + y12 * skew_15
        y39 = change_36 / change_1 + y34 * (change_12 / change_1 - change_3 * change_10 / y26)
        convexity_15 = y23 * skew_15 + y14 * (deviation_17 + 0.5 * skew_15)
        y37 = convexity * deviation_17 + deviation * convexity_15
        change_35, position_16 = y35 + deviation * (noise_31 - y37), 1.0 / spacing * log_price_19
        y38, volatility_18 = log_price_18 + change_35, y5 * position_16 + within * (y4 * position_16 + y3 * position_16)
        push_25, deviation_18 = share[n] * (y39 - change_3 * y38 / y26), c2[n] * volatility_18
        y40, skew_16 = y16 * deviation_18, y9 * position_16 + within * (y8 * position_16 + y7 * position_16)
        y41 = y13 * skew_16
        noise_34 = y41 + y12 * skew_16
        convexity_16 = (0.5 * deviation + 0.25 * skew1) * skew_16 + y14 * (deviation_18 + 0.5 * skew_16)
        y42 = convexity * deviation_18 + deviation * convexity_16
        change_38 = y40 + deviation * (noise_34 - y42)
        y43, push_24 = log_price_19 + change_38, share[n] * (y38 / change_1 + y34 * change_10 / change_1)
        push_26, normal_17, y45 = share[n] * y43 / change_1, -c16 * push_22, 0.1111111111111111 * y11
        y44, y46 = weight_10 - push_25 - push_26 + y27 * push_24, 0.2222222222222222 * y10
        hermite_36, hermite_37 = y45 * normal_17 + y46 * normal_17, normal * normal_17
        noise_51 = y22 + normal_17 + skew1 * (hermite_1 * skew_14 + skew1 * hermite_36 + hermite_37)
        change_55, normal_6 = y21 + deviation * (noise_51 - y24), -c16 * push_24
        y47, hermite_14, hermite_15 = log_price_17 + change_55, y45 * normal_6 + y46 * normal_6, normal * normal_6
        noise_33 = y36 + normal_6 + skew1 * (hermite_1 * skew_15 + skew1 * hermite_14 + hermite_15)
        change_37 = y35 + deviation * (noise_33 - y37)
        y48, push_34 = log_price_18 + change_37, share[n] * (y43 / change_1 + (1.0 - dated)[n] * change_10 / change_1)
        normal_18 = -c16 * push_34
        hermite_38 = (0.1111111111111111 * y10 - 0.3333333333333333) * normal_18 + y46 * normal_18
        hermite_39 = normal * normal_18
        noise_52 = y41 + normal_18 + skew1 * (hermite_1 * skew_16 + skew1 * hermite_38 + hermite_39)
        change_56 = y40 + deviation * (noise_52 - y42)
        y49 = log_price_19 + change_56
        if dated[n]:
            log_price_at_dates.append(y17)
        if dated[n]:
            log_martingale_at_dates.append(y18)
        log_price_by_step.append(log_price)
        log_price, log_martingale, weight_9, weight_10 = y17, y18, y28, y44
        log_price_17, log_price_18, log_price_19 = y47, y48, y49
    log_price_at_dates = stacked(log_price_at_dates)
    log_martingale_at_dates = stacked(log_martingale_at_dates)
    S = np.exp(log_price_at_dates)
    A = extreme(S, 0, -1, among)  # lowest(S)
    y50 = np.exp(-rate * t[-1]) * np.maximum(S[-1] - K, 0.0) * np.heaviside(A - H, 0.0)
    yield "price", y50
    yield "martingale.0", np.exp(log_martingale) - 1.0
    y51, = date_sums(False, dt)(np.exp(log_martingale_at_dates) - 1.0)  # integral(exp(log_martingale) - 1)
    yield "martingale.1", y51
    yield "delta", y50 * weight_9
    yield "d(volatility.values)", y50 * weight_10
    y98, y108, y130 = group_numbers(groups, True), y50 * np.ravel(groups), group_numbers(groups, False)
    weight_11_bar, log_price_20_bar, log_price_21_bar, y134 = y108, 0.0, 0.0, []
    y133, y132, y129 = [], [], []
    for n1 in range(size_l)[::-1]:
        normal_1_1, position1 = (1.0 / c2)[n1], 1.0 / spacing * (log_price_by_step[n1] - first_node)
        within1, y52 = position1 - np.floor(position1), whole(position1)
        y53 = take(spline_7[:, n1], y52) * within1
        y54, c25, y56 = y53 + take(spline_6[:, n1], y52), 1.0 / c2[n1], shocks[0][n1]
        y55, normal1 = within1 * y54 + take(spline_5[:, n1], y52), c25 * y56
        skew2, y57 = within1 * y55 + take(spline_4[:, n1], y52), normal1**2
        y58, hermite_3_1 = y57 - 3.0, normal_1_1 * normal1
        hermite_2_1 = 0.1111111111111111 * normal_1_1 * y58 + 0.2222222222222222 * normal_1_1 * y57
        y59, y61 = skew2 * hermite_2_1, take(spline_3[:, n1], y52)
        y60, y62 = y59 + hermite_3_1, within1 * y61
        noise_1_1, y63 = normal_1_1 + skew2 * y60, y62 + take(spline_2[:, n1], y52)
        y64 = within1 * y63 + take(spline_1[:, n1], y52)
        volatility1 = within1 * y64 + take(spline[:, n1], y52)
        deviation1 = c2[n1] * volatility1
        y65, y68 = log_price_21_bar * deviation1, 0.2222222222222222 * y57
        y66, change_1_1 = y65 * skew2, deviation1 * noise_1_1
        y67, y70, y72 = skew2 * y66, 1.0 / change_1_1, log_price_20_bar * deviation1
        y69 = -(y65 + y66 * normal1 + y67 * y68 + y67 * (0.1111111111111111 * y57 - 0.3333333333333333))
        y71, y73 = share[n1] * (c25 * y69) * y70, skew2 * y72
        y74, y77, hermite_5_1 = skew2 * y73, ahead[0][n1], normal_1_1**2
        y75 = c25 * (-(y72 + normal1 * y73 + y68 * y74 + y74 * (0.1111111111111111 * y58)))
        y76 = y70 * (share[n1] * (y75 + weight_11_bar * (1.0 / step[n1] * y56)))
        hermite_4_1, y78, y79 = 0.6666666666666666 * hermite_5_1 * normal1, 1.0 / change_1_1**2, -weight_11_bar
        noise_3_1, y80 = skew2 * (hermite_5_1 + skew2 * hermite_4_1), share[n1] * y79
        change_3_1, y81, y84 = deviation1 * noise_3_1, y77 * y80, 0.5 * skew2
        y82 = noise_1_1 * ((1.0 - dated)[n1] * y71 + y76 * y77 + change_3_1 * (y78 * (-y81)))
        y83, y85 = c2[n1] * (y82 + noise_3_1 * (y70 * y81)), y76 + (-y80) * y78 * change_3_1
        y86 = deviation1 * y85
        y87 = y72 + y86
        y88, y91, hermite_1_1, hermite1 = -y87, y84 + deviation1, 0.1111111111111111 * normal1 * y58, 0.5 * y57 - 0.5
        y89, convexity1, y92 = deviation1 * y88, 0.5 + y84 * y91, skew2 * hermite_1_1
        y90, y93, y95, y96 = y84 * y89, y92 + hermite1, log_price_20_bar + y85, y70 * y80
        noise1, y99 = normal1 + skew2 * y93, bins(y52, y98, len(node_number))
        y94, y101 = noise1 - deviation1 * convexity1, within1 * y83
        y97 = c2[n1] * (y90 + convexity1 * y88 + y94 * y95 + noise_1_1 * y96)
        y100, y102 = scattered(y83 + y97, y99, y98, len(node_number)), within1 * y97
        y103, y104 = scattered(y101 + y102, y99, y98, len(node_number)), within1 * y102
        y105, y109 = within1 * y101 + y104, deviation1 * y96
        y106 = scattered(y105, y99, y98, len(node_number))
        y107 = scattered(within1 * y105, y99, y98, len(node_number))
        y110 = hermite_1_1 * y73 + 0.5 * y90 + y89 * (0.5 * y91) + y92 * y86 + y93 * y87 + y59 * y109
        y111 = y110 + y60 * y109
        y112, y115 = within1 * y111, y71 + share[n1] * (y70 * y79)
        y113 = 1.0 / spacing * (y61 * y104 + y63 * y102 + y64 * y97 + y53 * y112 + y54 * y112 + y55 * y111)
        y114, y116, y117 = y95 + y113, log_price_21_bar + y115, deviation1 * y115
        y118 = y65 + y117
        y119 = -y118
        y120 = deviation1 * y119
        y121 = y120 * y84
        y122 = y66 * hermite_1_1 + 0.5 * y121 + y120 * (0.5 * deviation1 + 0.25 * skew2) + y117 * y92
        y123, y125 = y122 + y118 * y93, c2[n1] * (y121 + y119 * convexity1 + y116 * y94)
        y124, y126 = within1 * y123, within1 * y125
        y127 = 1.0 / spacing * (y53 * y124 + y54 * y124 + y55 * y123 + y62 * y126 + y63 * y126 + y64 * y125)
        y128 = y116 + y127
        y134.append(y100)
        y133.append(y103)
        y132.append(y106)
        y129.append(y107)
        (weight_11_bar, log_price_20_bar, log_price_21_bar) = (weight_11_bar, y114, y128)
    y134 = stacked(y134[::-1])
    y133 = stacked(y133[::-1])
    y132 = stacked(y132[::-1])
    y129 = stacked(y129[::-1])
    y131 = bins(c15, y130, size_l, len(node_number))
    y137 = np.einsum("ab...->ba...", scattered(0.16666666666666666 * y129, y131, y130, size_l, len(node_number)))
    y135 = 0.5 * (y132 - y133) + 0.16666666666666666 * (y134 - y129)
    y136 = scattered(y135, bins(c13, y130, size_l, len(node_number)), y130, size_l, len(node_number))
    y138 = 0.16666666666666666 * y134 + 0.5 * (y133 + y132 - y129)
    y139 = scattered(y138, bins(c11, y130, size_l, len(node_number)), y130, size_l, len(node_number))
    y142 = y137 + np.einsum("ab...->ba...", y136) + np.einsum("ab...->ba...", y139)
    y140 = 0.6666666666666666 * y134 - y132 + 0.5 * y129
    y141 = scattered(y140, bins(c10, y130, size_l, len(node_number)), y130, size_l, len(node_number))
    y143 = np.einsum("ab...,ca...->cb...", y142 + np.einsum("ab...->ba...", y141), in_level)
    yield "adjoint.d(volatility.values)", np.einsum("ab...,cb...->ca...", y143, in_time_3)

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
    "backend": "numpy", "derived": "817450a0524cd7e7"}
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
            "l*ab": 44}, "adjoint.d(volatility.values)": {"": 18, "g+abl": 1, "g+bml": 1, "gml": 46, "j": 9,
            "l*": 160}}, "jumps": ["delta", "d(volatility.values)", "adjoint.d(volatility.values)"],
            "martingales": {"delta": ["martingale.0", "martingale.1", "martingale.2", "martingale.3"],
            "d(volatility.values)": ["martingale.0", "martingale.2"]}, "adjoints": {"d(volatility.values)":
            "adjoint.d(volatility.values)"}},
        {"function": "localized_benhamou", "method": "localized", "conditions": {"price": [], "delta": [4, 3, 0, 1, 5],
            "d(volatility.values)": [7, 3, 0, 1, 5], "adjoint.d(volatility.values)": [9, 3, 0, 1, 5]},
            "costs": {"price": {"": 8, "j": 9, "l*": 55}, "delta": {"": 49, "j": 14, "l*": 167},
            "d(volatility.values)": {"": 14, "ab": 35, "abj": 2, "dl": 2, "j": 12, "l*": 79, "l*ab": 183},
            "adjoint.d(volatility.values)": {"": 47, "dl": 2, "g+abl": 1, "g+bml": 1, "gml": 46, "j": 14, "l*": 323}},
            "jumps": ["price", "delta", "d(volatility.values)", "adjoint.d(volatility.values)"],
            "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True, "martingales": {"price": ["martingale.0",
            "martingale.1"], "delta": ["martingale.0", "martingale.1"], "d(volatility.values)": ["martingale.0",
            "martingale.1"]}, "adjoints": {"d(volatility.values)": "adjoint.d(volatility.values)"}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [6, 4, 3, 0, 1, 5],
            "d(volatility.values)": [8, 7, 3, 0, 1, 5], "adjoint.d(volatility.values)": [10, 9, 3, 0, 1, 5]},
            "costs": {"price": {"": 8, "j": 9, "l*": 55}, "delta": {"": 69, "j": 14, "l*": 167},
            "d(volatility.values)": {"": 13, "ab": 55, "abj": 2, "dl": 2, "j": 12, "l*": 79, "l*ab": 183},
            "adjoint.d(volatility.values)": {"": 67, "dl": 2, "g+abl": 1, "g+bml": 1, "gml": 46, "j": 14, "l*": 323}},
            "jumps": ["price", "delta", "d(volatility.values)", "adjoint.d(volatility.values)"], "weighted": True,
            "widths": True, "martingales": {"price": ["martingale.0", "martingale.1"], "delta": ["martingale.0",
            "martingale.1"], "d(volatility.values)": ["martingale.0", "martingale.1"]},
            "adjoints": {"d(volatility.values)": "adjoint.d(volatility.values)"}},
        {"function": "localized_fading", "method": "localized", "conditions": {"delta": [0, 1, 5],
            "d(volatility.values)": [0, 1, 5], "adjoint.d(volatility.values)": [0, 1, 5]}, "costs": {"delta": {"": 23,
            "j": 9, "l*": 201}, "d(volatility.values)": {"": 20, "ab": 3, "j": 9, "l*": 132, "l*ab": 83},
            "adjoint.d(volatility.values)": {"": 22, "g+abl": 1, "g+bml": 1, "gml": 46, "j": 9, "l*": 296}},
            "jumps": ["delta", "d(volatility.values)", "adjoint.d(volatility.values)"], "weighted": True, "rival": True,
            "martingales": {"delta": ["martingale.0", "martingale.1"], "d(volatility.values)": ["martingale.0",
            "martingale.1"]}, "adjoints": {"d(volatility.values)": "adjoint.d(volatility.values)"}},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [0, 1, 5],
            "d(volatility.values)": [0, 1, 5], "adjoint.d(volatility.values)": [0, 1, 5]}, "costs": {"price": {"": 8,
            "j": 9, "l*": 55}, "delta": {"": 9, "j": 9, "l*": 137}, "d(volatility.values)": {"": 8, "ab": 1, "dl": 2,
            "j": 9, "l*": 79, "l*ab": 149}, "adjoint.d(volatility.values)": {"": 9, "dl": 2, "g+abl": 1, "g+bml": 1,
            "gml": 46, "j": 9, "l*": 287}}, "jumps": ["price", "delta", "d(volatility.values)",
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
