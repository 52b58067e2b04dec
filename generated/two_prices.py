"""Greeks of final(S[0]) - 2 * final(S[1]) > K under the sde model, as `malliavin generate` wrote them.

    dgas = speed·(26 - gas) dt + 7·rho·gas/20 dW0 + 7·gas·sqrt(1 - rho²)/20 dW1,  gas(0) = gas_today
    dpower = speed·(65 - power) dt + power/2 dW0,  power(0) = power_today

`t` holds the times after today that the contract reads, up to the maturity T. It is also the time grid, so the results
may have a bias, which falls as it gets finer. `W` holds independent Brownian motions at them, as (path, motion, time):
W0, W1, W2, W3. Numbers for which no formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 4, 12)), axis=-1) / np.sqrt(12)
>>> d_power_today(W, t, rate=0.05, gas_today=0.5, power_today=0.5, rho=0.5, speed=0.5, K=95).shape
(1000,)
"""

import numpy as np

def payoff(W: np.ndarray, t: np.ndarray, *, rate: float | None = None, gas_today: float, power_today: float, rho: float,
        speed: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    speed, gas_today, rho, power_today, K = np.array([speed, gas_today, rho, power_today, K], float)[:, None]
    W, ends = paths_last(W, t, 4)
    mean_step, shocks, step = ends[-1] / len(ends), np.diff(W, axis=-2, prepend=0), np.diff(ends, axis=0, prepend=0)
    kept = np.flatnonzero((ends[:, 0] == ends[-1]))
    t = ends[kept]
    dated = 1.0 * np.isin(ends, t)
    require(np.isfinite(speed * (26 - gas_today)),
        "the state gas has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(7 * gas_today * rho / 20),
        "the state gas has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(gas_today * 0.35 * np.sqrt(1 - rho**2)),
        "the state gas has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(speed * (65 - power_today)),
        "the state power has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(power_today / 2),
        "the state power has no finite start, drift or diffusion today. Check its roots and divisions")
    trace_1 = 0.25 * np.sqrt(49 * gas_today**2 * rho**2 / 400 + 49 * gas_today**2 * (1 - rho**2) / 400) * mean_step
    trace_0 = np.abs(power_today) * mean_step / 8
    gas, power, gas_at_dates, power_at_dates = gas_today, power_today, [], []
    for n in range(len(ends)):
        c1, y1 = speed * step[n], shocks[0][n]
        y2 = gas + trace_1 * shocks[3][n] + c1 * (26 - gas) + 7 * rho * y1 * gas / 20
        next_gas = y2 + 0.35 * np.sqrt(1 - rho**2) * gas * shocks[1][n]
        next_power = power + trace_0 * shocks[2][n] + y1 * power / 2 + c1 * (65 - power)
        if dated[n]:
            gas_at_dates.append(next_gas)
        if dated[n]:
            power_at_dates.append(next_power)
        gas, power = next_gas, next_power
    gas_at_dates = stacked(gas_at_dates)
    power_at_dates = stacked(power_at_dates)
    y3 = equal(places(2), places(2)[0])[:, None] * power_at_dates
    S = equal(places(2), places(2)[1])[:, None] * gas_at_dates + y3
    return paths_first(np.heaviside(S[:, -1][0] - K - 2 * S[:, -1][1], 0), W)

def price(W: np.ndarray, t: np.ndarray, *, rate: float, gas_today: float, power_today: float, rho: float, speed: float,
        K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return np.exp(-rate * t[-1]) * payoff(**locals())

def d_power_today(W: np.ndarray, t: np.ndarray, *, rate: float, gas_today: float, power_today: float, rho: float,
        speed: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is d(power_today)."""
    return price(**locals()) * d_power_today_weight(**locals())

def d_gas_today(W: np.ndarray, t: np.ndarray, *, rate: float, gas_today: float, power_today: float, rho: float,
        speed: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is d(gas_today)."""
    return price(**locals()) * d_gas_today_weight(**locals())

def d_power_today_weight(W: np.ndarray, t: np.ndarray, *, rate: float | None = None, gas_today: float,
        power_today: float, rho: float, speed: float, K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which d(power_today) = E[discount · payoff · π]."""
    speed, gas_today, rho, power_today = np.array([speed, gas_today, rho, power_today], float)[:, None]
    W, ends = paths_last(W, t, 4)
    shocks, step = np.diff(W, axis=-2, prepend=0), np.diff(ends, axis=0, prepend=0)
    kept = np.flatnonzero((ends[:, 0] == ends[-1]))
    t, now = ends[kept], ends - step
    share, mean_step = step / (t[following(t[:, 0], ends)] - now), ends[-1] / len(ends)
    require(np.isfinite(speed * (26 - gas_today)),
        "the state gas has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(7 * gas_today * rho / 20),
        "the state gas has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(gas_today * 0.35 * np.sqrt(1 - rho**2)),
        "the state gas has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(speed * (65 - power_today)),
        "the state power has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(power_today / 2),
        "the state power has no finite start, drift or diffusion today. Check its roots and divisions")
    c1 = 49 * gas_today**2 * (1 - rho**2)
    c2 = 49 * gas_today**2 * rho**2 / 400 + c1 / 400
    require(power_today**2 * c2 / 4 > 0, "the price has no noise today, and a weight needs some")
    require(c1 / (400 * c2) - 1e-09 > 0,
        "the prices are perfectly correlated today, and a weight needs each to have noise of its own")
    c3, trace_0 = 0.35 * np.sqrt(1 - rho**2), np.abs(power_today) * mean_step / 8
    trace_1 = mean_step * 0.25 * np.sqrt(c2)
    weight_2, gas, gas_4, power_4 = 0, gas_today, 0, 1
    power = power_today
    for n in range(len(ends)):
        next_gas_12, next_gas_3, y1, y3 = c3 * gas_4, 7 * rho * gas / 20, shocks[0][n], shocks[1][n]
        c4, y2 = speed * step[n], 7 * rho * y1
        next_power_1, y4, y5, y6 = power / 2, c4 * gas_4, power_4 + y1 * power_4 / 2, c4 * power_4
        next_gas_10, next_power_7 = gas_4 + y2 * gas_4 / 20 + next_gas_12 * y3 - y4, y5 - y6
        gap_10, gap_11, steering = share[n] * next_power_7, share[n] * next_gas_10, next_power_1**2 + trace_0**2
        next_gas_1, steering_1 = c3 * gas, next_gas_3 * next_power_1 / steering
        steering_19 = gap_11 - gap_10 * steering_1
        steering_2 = next_gas_1**2 + trace_1**2 + next_gas_3**2 - steering_1**2 * steering
        steering_20, y7, y8 = steering_19 / steering_2, shocks[2][n], shocks[3][n]
        push_13, steering_21 = next_gas_1 * steering_20, gap_10 / steering - steering_1 * steering_20
        push_12, push_14 = next_gas_3 * steering_20 + next_power_1 * steering_21, steering_21 * trace_0
        next_gas_11, next_power_8, push_15 = 7 * rho * gas_4 / 20, power_4 / 2, steering_20 * trace_1
        y9 = weight_2 + y1 * push_12 / step[n] + y3 * push_13 / step[n] + y7 * push_14 / step[n] + y8 * push_15 / step[n]
        gap_12, gap_13 = share[n] * next_power_8, share[n] * next_gas_11
        steering_22 = gap_13 - gap_12 * steering_1
        gap_14, steering_23 = share[n] * next_gas_12, steering_22 / steering_2
        steering_24, steering_26 = gap_12 / steering - steering_1 * steering_23, gap_14 / steering_2
        push_16, push_17 = next_gas_3 * steering_23 + next_power_1 * steering_24, next_gas_1 * steering_26
        next_gas, y10 = gas + trace_1 * y8 + c4 * (26 - gas) + y2 * gas / 20 + next_gas_1 * y3, y9 - push_16 - push_17
        y11 = gas_4 + 7 * rho * (y1 * gas_4 - gas * push_12) / 20 + c3 * (y3 * gas_4
            - gas * push_13) - trace_1 * push_15
        next_gas_19, next_power_14 = y11 - y4, y5 - trace_0 * push_14 - power * push_12 / 2 - y6
        next_power = power + trace_0 * y7 + y1 * power / 2 + c4 * (65 - power)
        weight_2, gas, gas_4, power_4 = y10, next_gas, next_gas_19, next_power_14
        power = next_power
    return paths_first(weight_2, W)

def d_gas_today_weight(W: np.ndarray, t: np.ndarray, *, rate: float | None = None, gas_today: float, power_today: float,
        rho: float, speed: float, K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which d(gas_today) = E[discount · payoff · π]."""
    speed, gas_today, rho, power_today = np.array([speed, gas_today, rho, power_today], float)[:, None]
    W, ends = paths_last(W, t, 4)
    shocks, step = np.diff(W, axis=-2, prepend=0), np.diff(ends, axis=0, prepend=0)
    kept = np.flatnonzero((ends[:, 0] == ends[-1]))
    t, now = ends[kept], ends - step
    share, mean_step = step / (t[following(t[:, 0], ends)] - now), ends[-1] / len(ends)
    require(np.isfinite(speed * (26 - gas_today)),
        "the state gas has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(7 * gas_today * rho / 20),
        "the state gas has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(gas_today * 0.35 * np.sqrt(1 - rho**2)),
        "the state gas has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(speed * (65 - power_today)),
        "the state power has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(power_today / 2),
        "the state power has no finite start, drift or diffusion today. Check its roots and divisions")
    c1 = 49 * gas_today**2 * (1 - rho**2)
    c2 = 49 * gas_today**2 * rho**2 / 400 + c1 / 400
    require(power_today**2 * c2 / 4 > 0, "the price has no noise today, and a weight needs some")
    require(c1 / (400 * c2) - 1e-09 > 0,
        "the prices are perfectly correlated today, and a weight needs each to have noise of its own")
    c3, trace_0 = 0.35 * np.sqrt(1 - rho**2), np.abs(power_today) * mean_step / 8
    trace_1 = mean_step * 0.25 * np.sqrt(c2)
    weight_3, gas, gas_5, power_5 = 0, gas_today, 1, 0
    power = power_today
    for n in range(len(ends)):
        next_gas_15, next_gas_3, y1, y3 = c3 * gas_5, 7 * rho * gas / 20, shocks[0][n], shocks[1][n]
        c4, y2 = speed * step[n], 7 * rho * y1
        next_power_1, y4, y5, y6 = power / 2, c4 * gas_5, power_5 + y1 * power_5 / 2, c4 * power_5
        next_gas_13, next_power_9 = gas_5 + y2 * gas_5 / 20 + next_gas_15 * y3 - y4, y5 - y6
        gap_15, gap_16, steering = share[n] * next_power_9, share[n] * next_gas_13, next_power_1**2 + trace_0**2
        next_gas_1, steering_1 = c3 * gas, next_gas_3 * next_power_1 / steering
        steering_27 = gap_16 - gap_15 * steering_1
        steering_2 = next_gas_1**2 + trace_1**2 + next_gas_3**2 - steering_1**2 * steering
        steering_28, y7, y8 = steering_27 / steering_2, shocks[2][n], shocks[3][n]
        push_19, steering_29 = next_gas_1 * steering_28, gap_15 / steering - steering_1 * steering_28
        push_18, push_20 = next_gas_3 * steering_28 + next_power_1 * steering_29, steering_29 * trace_0
        next_gas_14, next_power_10, push_21 = 7 * rho * gas_5 / 20, power_5 / 2, steering_28 * trace_1
        y9 = weight_3 + y1 * push_18 / step[n] + y3 * push_19 / step[n] + y7 * push_20 / step[n] + y8 * push_21 / step[n]
        gap_17, gap_18 = share[n] * next_power_10, share[n] * next_gas_14
        steering_30 = gap_18 - gap_17 * steering_1
        gap_19, steering_31 = share[n] * next_gas_15, steering_30 / steering_2
        steering_32, steering_34 = gap_17 / steering - steering_1 * steering_31, gap_19 / steering_2
        push_22, push_23 = next_gas_3 * steering_31 + next_power_1 * steering_32, next_gas_1 * steering_34
        next_gas, y10 = gas + trace_1 * y8 + c4 * (26 - gas) + y2 * gas / 20 + next_gas_1 * y3, y9 - push_22 - push_23
        y11 = gas_5 + 7 * rho * (y1 * gas_5 - gas * push_18) / 20 + c3 * (y3 * gas_5
            - gas * push_19) - trace_1 * push_21
        next_gas_20, next_power_15 = y11 - y4, y5 - trace_0 * push_20 - power * push_18 / 2 - y6
        next_power = power + trace_0 * y7 + y1 * power / 2 + c4 * (65 - power)
        weight_3, gas, gas_5, power_5 = y10, next_gas, next_gas_20, next_power_15
        power = next_power
    return paths_first(weight_3, W)

def places(count):
    return np.arange(count)[:, None]

def equal(a, b):
    return 1.0 * (a == b)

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

def pathwise(K, gas_today, power_today, rate, rho, speed, t, size_i, size_l, step, dated, mean_step, shocks, **_):
    """For `malliavin run`. No weight is spent."""
    c1, trace_0 = places(size_i), 0.125 * np.abs(power_today) * mean_step
    trace_1 = mean_step * 0.25 * np.sqrt(0.1225 * gas_today**2 * rho**2 + 0.1225 * gas_today**2 * (1.0 - rho**2))
    power, gas, power_at_dates, gas_at_dates = power_today, gas_today, [], []
    for n in range(size_l):
        x1, c2, x2 = shocks[0][n], speed * step[n], 0.35 * np.sqrt(1.0 - rho**2) * gas * shocks[1][n]
        next_power = trace_0 * shocks[2][n] + power + 0.5 * x1 * power + c2 * (65.0 - power)
        next_gas = trace_1 * shocks[3][n] + gas + c2 * (26.0 - gas) + x2 + rho * 0.35 * x1 * gas
        if dated[n]:
            power_at_dates.append(next_power)
        if dated[n]:
            gas_at_dates.append(next_gas)
        power, gas = next_power, next_gas
    power_at_dates = stacked(power_at_dates)
    gas_at_dates = stacked(gas_at_dates)
    S = equal(c1, c1[0])[:, None] * power_at_dates + equal(c1, c1[1])[:, None] * gas_at_dates
    yield "price", np.exp(-rate * t[-1]) * np.heaviside(S[:, -1][0] - (K + 2.0 * S[:, -1][1]), 0.0)

def localized(K, gas_today, power_today, rate, rho, speed, t, size_i, size_l, step, share, dated, mean_step,
        width_d_gas_today, width_d_power_today, spread_0, shocks, **_):
    """For `malliavin run`. Directions: each step takes back its share of the price's variation, so that none is left at
    the next date."""
    c1, trace_0, c3 = places(size_i), 0.125 * np.abs(power_today) * mean_step, 0.35 * np.sqrt(1.0 - rho**2)
    trace_1 = mean_step * 0.25 * np.sqrt(0.1225 * gas_today**2 * rho**2 + 0.1225 * gas_today**2 * (1.0 - rho**2))
    power, gas, weight1, power_1 = power_today, gas_today, 0.0, 1.0
    weight_1, gas_1, power_2, gas_2 = 0.0, 1.0, 1.0, 0.0
    power_3, gas_3, power_at_dates, gas_at_dates = 0.0, 1.0, [], []
    for n in range(size_l):
        x1, x2, c2, x4 = shocks[2][n], shocks[0][n], speed * step[n], shocks[3][n]
        x3, next_gas_1, x5, x6 = 0.5 * x2, c3 * gas, shocks[1][n], rho * 0.35 * x2
        next_power, next_gas_3 = trace_0 * x1 + power + x3 * power + c2 * (65.0 - power), rho * 0.35 * gas
        next_gas, next_gas_5 = trace_1 * x4 + gas + c2 * (26.0 - gas) + next_gas_1 * x5 + x6 * gas, rho * 0.35 * gas_2
        gap_3, next_power_4, next_power_1 = share[n] * next_gas_5, 0.5 * power_2, 0.5 * power
        gap_2, steering = share[n] * next_power_4, trace_0**2 + next_power_1**2
        steering_1 = next_gas_3 * next_power_1 / steering
        steering_6 = gap_3 - gap_2 * steering_1
        steering_2 = trace_1**2 + next_gas_1**2 + next_gas_3**2 - steering * steering_1**2
        steering_7, next_gas_6 = steering_6 / steering_2, c3 * gas_2
        steering_8, gap_4, c4 = gap_2 / steering - steering_1 * steering_7, share[n] * next_gas_6, 1.0 / step[n]
        push_4, steering_10, x7 = next_gas_3 * steering_7 + next_power_1 * steering_8, gap_4 / steering_2, c4 * x2
        push_5, x8, x9 = next_gas_1 * steering_10, gas_2 - c2 * gas_2, c3 * x5
        next_gas_4, next_power_3 = x8 + x9 * gas_2 + x6 * gas_2, power_2 + x3 * power_2 - c2 * power_2
        gap_1, gap = share[n] * next_gas_4, share[n] * next_power_3
        steering_3 = gap_1 - steering_1 * gap
        steering_4, x10, x11, x12 = steering_3 / steering_2, c4 * x5, c4 * x1, c4 * x4
        steering_5, push_1 = gap / steering - steering_1 * steering_4, next_gas_1 * steering_4
        push, push_2 = next_gas_3 * steering_4 + next_power_1 * steering_5, trace_0 * steering_5
        push_3, next_power_11 = trace_1 * steering_4, power_1 + x3 * power_1 - c2 * power_1
        x13 = weight1 - push_4 - push_5 + x7 * push + x10 * push_1 + x11 * push_2 + x12 * push_3
        next_gas_8, next_power_6 = rho * 0.35 * gas_3, 0.5 * power_3
        gap_8, gap_7 = share[n] * next_gas_8, share[n] * next_power_6
        steering_14 = gap_8 - steering_1 * gap_7
        steering_15, next_gas_9 = steering_14 / steering_2, c3 * gas_3
        steering_16, gap_9, x14 = gap_7 / steering - steering_1 * steering_15, share[n] * next_gas_9, gas_3 - c2 * gas_3
        push_10, steering_18 = next_gas_3 * steering_15 + next_power_1 * steering_16, gap_9 / steering_2
        push_11, next_gas_7 = next_gas_1 * steering_18, x14 + x9 * gas_3 + x6 * gas_3
        gap_6, next_power_5 = share[n] * next_gas_7, power_3 + x3 * power_3 - c2 * power_3
        gap_5 = share[n] * next_power_5
        steering_11 = gap_6 - steering_1 * gap_5
        steering_12 = steering_11 / steering_2
        steering_13, push_7 = gap_5 / steering - steering_1 * steering_12, next_gas_1 * steering_12
        push_6, push_8 = next_gas_3 * steering_12 + next_power_1 * steering_13, trace_0 * steering_13
        push_9, next_gas_16 = trace_1 * steering_12, gas_1 - c2 * gas_1 + x9 * gas_1 + x6 * gas_1
        x15 = weight_1 - push_10 - push_11 + x7 * push_6 + x10 * push_7 + x11 * push_8 + x12 * push_9
        next_power_12 = next_power_3 - trace_0 * push_2 - next_power_1 * push
        x16 = x8 - trace_1 * push_3 + c3 * (x5 * gas_2 - gas * push_1)
        next_gas_17 = x16 + rho * 0.35 * (x2 * gas_2 - gas * push)
        next_power_13 = next_power_5 - trace_0 * push_8 - next_power_1 * push_6
        x17 = x14 - trace_1 * push_9 + c3 * (x5 * gas_3 - gas * push_7)
        next_gas_18 = x17 + rho * 0.35 * (x2 * gas_3 - gas * push_6)
        if dated[n]:
            power_at_dates.append(next_power)
        if dated[n]:
            gas_at_dates.append(next_gas)
        power, gas, weight1, power_1 = next_power, next_gas, x13, next_power_11
        weight_1, gas_1, power_2, gas_2 = x15, next_gas_16, next_power_12, next_gas_17
        power_3, gas_3 = next_power_13, next_gas_18
    power_at_dates = stacked(power_at_dates)
    gas_at_dates = stacked(gas_at_dates)
    S = equal(c1, c1[0])[:, None] * power_at_dates + equal(c1, c1[1])[:, None] * gas_at_dates
    x18 = S[:, -1][0] - (K + 2.0 * S[:, -1][1])
    x19 = np.heaviside(x18, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x19
    c5 = spread_0 * width_d_power_today
    x20 = 1.0 / c5 * x18
    x21, x22 = np.heaviside(x20, 0.0), np.exp(-np.abs(x20))
    x23 = np.exp(-rate * t[-1]) * (x19 - (x21 + 0.5 * (1.0 - 2.0 * x21) * x22)) * weight1
    yield "d(power_today)", x23 + np.exp(-rate * t[-1]) / c5 * (0.5 * x22) * power_1
    c6 = spread_0 * width_d_gas_today
    x24 = 1.0 / c6 * x18
    x25, x26 = np.heaviside(x24, 0.0), np.exp(-np.abs(x24))
    x27 = np.exp(-rate * t[-1]) * (x19 - (x25 + 0.5 * (1.0 - 2.0 * x25) * x26)) * weight_1
    yield "d(gas_today)", x27 - 2.0 * np.exp(-rate * t[-1]) / c6 * (0.5 * x26) * gas_1

def weight(K, gas_today, power_today, rate, rho, speed, t, size_i, size_l, step, share, dated, mean_step, shocks, **_):
    """For `malliavin run`. Directions: each step takes back its share of the price's variation, so that none is left at
    the next date."""
    c1, trace_0, c3 = places(size_i), 0.125 * np.abs(power_today) * mean_step, 0.35 * np.sqrt(1.0 - rho**2)
    trace_1 = mean_step * 0.25 * np.sqrt(0.1225 * gas_today**2 * rho**2 + 0.1225 * gas_today**2 * (1.0 - rho**2))
    power, gas, weight_2, weight_3 = power_today, gas_today, 0.0, 0.0
    power_4, gas_4, power_5, gas_5 = 1.0, 0.0, 0.0, 1.0
    power_at_dates, gas_at_dates = [], []
    for n in range(size_l):
        x1, x2, c2, x4 = shocks[2][n], shocks[0][n], speed * step[n], shocks[3][n]
        x3, next_gas_1, x5, x6 = 0.5 * x2, c3 * gas, shocks[1][n], rho * 0.35 * x2
        next_power, next_gas_3 = trace_0 * x1 + power + x3 * power + c2 * (65.0 - power), rho * 0.35 * gas
        next_gas, next_gas_11 = trace_1 * x4 + gas + c2 * (26.0 - gas) + next_gas_1 * x5 + x6 * gas, rho * 0.35 * gas_4
        gap_13, next_power_8, next_power_1 = share[n] * next_gas_11, 0.5 * power_4, 0.5 * power
        gap_12, steering = share[n] * next_power_8, trace_0**2 + next_power_1**2
        steering_1 = next_gas_3 * next_power_1 / steering
        steering_22 = gap_13 - gap_12 * steering_1
        steering_2 = trace_1**2 + next_gas_1**2 + next_gas_3**2 - steering * steering_1**2
        steering_23, next_gas_12 = steering_22 / steering_2, c3 * gas_4
        steering_24, gap_14, c4 = gap_12 / steering - steering_1 * steering_23, share[n] * next_gas_12, 1.0 / step[n]
        push_16, steering_26, x7 = next_gas_3 * steering_23 + next_power_1 * steering_24, gap_14 / steering_2, c4 * x2
        push_17, x8, x9 = next_gas_1 * steering_26, gas_4 - c2 * gas_4, c3 * x5
        next_gas_10, next_power_7 = x8 + x9 * gas_4 + x6 * gas_4, power_4 + x3 * power_4 - c2 * power_4
        gap_11, gap_10 = share[n] * next_gas_10, share[n] * next_power_7
        steering_19 = gap_11 - steering_1 * gap_10
        steering_20, x10, x11, x12 = steering_19 / steering_2, c4 * x5, c4 * x1, c4 * x4
        steering_21, push_13 = gap_10 / steering - steering_1 * steering_20, next_gas_1 * steering_20
        push_12, push_14 = next_gas_3 * steering_20 + next_power_1 * steering_21, trace_0 * steering_21
        push_15, next_gas_14, next_power_10 = trace_1 * steering_20, rho * 0.35 * gas_5, 0.5 * power_5
        x13 = weight_2 - push_16 - push_17 + x7 * push_12 + x10 * push_13 + x11 * push_14 + x12 * push_15
        gap_18, gap_17 = share[n] * next_gas_14, share[n] * next_power_10
        steering_30 = gap_18 - steering_1 * gap_17
        steering_31, next_gas_15 = steering_30 / steering_2, c3 * gas_5
        steering_32, gap_19 = gap_17 / steering - steering_1 * steering_31, share[n] * next_gas_15
        push_22, steering_34 = next_gas_3 * steering_31 + next_power_1 * steering_32, gap_19 / steering_2
        push_23, x14, next_power_9 = next_gas_1 * steering_34, gas_5 - c2 * gas_5, power_5 + x3 * power_5 - c2 * power_5
        next_gas_13, gap_15 = x14 + x9 * gas_5 + x6 * gas_5, share[n] * next_power_9
        gap_16 = share[n] * next_gas_13
        steering_27 = gap_16 - steering_1 * gap_15
        steering_28 = steering_27 / steering_2
        steering_29, push_19 = gap_15 / steering - steering_1 * steering_28, next_gas_1 * steering_28
        push_18, push_20 = next_gas_3 * steering_28 + next_power_1 * steering_29, trace_0 * steering_29
        push_21, next_power_14 = trace_1 * steering_28, next_power_7 - trace_0 * push_14 - next_power_1 * push_12
        x15 = weight_3 - push_22 - push_23 + x7 * push_18 + x10 * push_19 + x11 * push_20 + x12 * push_21
        x16 = x8 - trace_1 * push_15 + c3 * (x5 * gas_4 - gas * push_13)
        next_gas_19 = x16 + rho * 0.35 * (x2 * gas_4 - gas * push_12)
        next_power_15 = next_power_9 - trace_0 * push_20 - next_power_1 * push_18
        x17 = x14 - trace_1 * push_21 + c3 * (x5 * gas_5 - gas * push_19)
        next_gas_20 = x17 + rho * 0.35 * (x2 * gas_5 - gas * push_18)
        if dated[n]:
            power_at_dates.append(next_power)
        if dated[n]:
            gas_at_dates.append(next_gas)
        power, gas, weight_2, weight_3 = next_power, next_gas, x13, x15
        power_4, gas_4, power_5, gas_5 = next_power_14, next_gas_19, next_power_15, next_gas_20
    power_at_dates = stacked(power_at_dates)
    gas_at_dates = stacked(gas_at_dates)
    S = equal(c1, c1[0])[:, None] * power_at_dates + equal(c1, c1[1])[:, None] * gas_at_dates
    x18 = np.exp(-rate * t[-1]) * np.heaviside(S[:, -1][0] - (K + 2.0 * S[:, -1][1]), 0.0)
    yield "price", x18
    yield "d(power_today)", x18 * weight_2
    yield "d(gas_today)", x18 * weight_3

def to_bump(K, gas_today, power_today, rate, rho, speed, t, size_i, size_l, step, dated, mean_step, shocks, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    c1, trace_0 = places(size_i), 0.125 * np.abs(power_today) * mean_step
    trace_1 = mean_step * 0.25 * np.sqrt(0.1225 * gas_today**2 * rho**2 + 0.1225 * gas_today**2 * (1.0 - rho**2))
    power, gas, power_at_dates, gas_at_dates = power_today, gas_today, [], []
    for n in range(size_l):
        x1, c2, x2 = shocks[0][n], speed * step[n], 0.35 * np.sqrt(1.0 - rho**2) * gas * shocks[1][n]
        next_power = trace_0 * shocks[2][n] + power + 0.5 * x1 * power + c2 * (65.0 - power)
        next_gas = trace_1 * shocks[3][n] + gas + c2 * (26.0 - gas) + x2 + rho * 0.35 * x1 * gas
        if dated[n]:
            power_at_dates.append(next_power)
        if dated[n]:
            gas_at_dates.append(next_gas)
        power, gas = next_power, next_gas
    power_at_dates = stacked(power_at_dates)
    gas_at_dates = stacked(gas_at_dates)
    S = equal(c1, c1[0])[:, None] * power_at_dates + equal(c1, c1[1])[:, None] * gas_at_dates
    yield "price", np.exp(-rate * t[-1]) * np.heaviside(S[:, -1][0] - (K + 2.0 * S[:, -1][1]), 0.0)

def conditions(gas_today, power_today, rho, speed, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1 = 0.1225 * gas_today**2 * (1.0 - rho**2)
    c2 = 0.1225 * gas_today**2 * rho**2 + c1
    yield "0", 0.25 * power_today**2 * c2
    yield "1", c1 / c2 - 1e-09
    yield "2", 1e+300 - np.abs((26.0 - gas_today) * speed)
    yield "3", 1e+300 - np.abs(gas_today * rho * 0.35)
    yield "4", 1e+300 - np.abs(gas_today * 0.35 * np.sqrt(1.0 - rho**2))
    yield "5", 1e+300 - np.abs(speed * (65.0 - power_today))
    yield "6", 1e+300 - np.abs(power_today * 0.5)

def probe(K, gas_today, power_today, rate, rho, speed, t, size_i, size_l, step, dated, mean_step, shocks, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    c1, trace_0 = places(size_i), 0.125 * np.abs(power_today) * mean_step
    trace_1 = mean_step * 0.25 * np.sqrt(0.1225 * gas_today**2 * rho**2 + 0.1225 * gas_today**2 * (1.0 - rho**2))
    power, gas, power_at_dates, gas_at_dates = power_today, gas_today, [], []
    for n in range(size_l):
        x1, c2, x2 = shocks[0][n], speed * step[n], 0.35 * np.sqrt(1.0 - rho**2) * gas * shocks[1][n]
        next_power = trace_0 * shocks[2][n] + power + 0.5 * x1 * power + c2 * (65.0 - power)
        next_gas = trace_1 * shocks[3][n] + gas + c2 * (26.0 - gas) + x2 + rho * 0.35 * x1 * gas
        if dated[n]:
            power_at_dates.append(next_power)
        if dated[n]:
            gas_at_dates.append(next_gas)
        power, gas = next_power, next_gas
    power_at_dates = stacked(power_at_dates)
    gas_at_dates = stacked(gas_at_dates)
    S = equal(c1, c1[0])[:, None] * power_at_dates + equal(c1, c1[1])[:, None] * gas_at_dates
    x3, x4 = S[:, -1][0], K + 2.0 * S[:, -1][1]
    x5 = x3 - x4
    yield "payoff", np.exp(-rate * t[-1]) * np.heaviside(x5, 0.0)
    yield "spread", x5
    yield "boundary", x4 - x3

STAMP = {"format": 2, "model": "e0c7835b866d41b3", "contract": "2580b6c3ffd99bf6", "greeks": ["price", "d(power_today)",
    "d(gas_today)"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "43efece946473249"}
MANIFEST = {"greeks": {"price": "", "d(power_today)": "", "d(gas_today)": ""},
    "inputs": {"K": "", "gas_today": "", "power_today": "", "rate": "", "rho": "", "speed": "", "t": "j", "size_i": ["",
        "size", "i"], "size_l": ["", "size", "l"], "step": "l", "share": "l", "dated": "l", "mean_step": "",
        "width_d_gas_today": ["", "width", "d(gas_today)"], "width_d_power_today": ["", "width", "d(power_today)"],
        "spread_0": ["", "spread", "0"], "shocks": "dl"}, "randomness": {"maturity": True, "drivers": 4},
    "kernels": [{"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 7,
        "ij": 3, "l*": 19}}, "jumps": ["price"]},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "d(power_today)": [0, 1],
            "d(gas_today)": [0, 1]}, "costs": {"price": {"": 7, "ij": 3, "l*": 19}, "d(power_today)": {"": 30, "ij": 3,
            "l*": 108}, "d(gas_today)": {"": 30, "ij": 3, "l*": 110}}, "jumps": ["price", "d(power_today)",
            "d(gas_today)"], "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "d(power_today)": [0, 1],
            "d(gas_today)": [0, 1]}, "costs": {"price": {"": 7, "ij": 3, "l*": 19}, "d(power_today)": {"": 8, "ij": 3,
            "l*": 104}, "d(gas_today)": {"": 8, "ij": 3, "l*": 104}}, "jumps": ["price", "d(power_today)",
            "d(gas_today)"], "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "d(power_today)": [],
            "d(gas_today)": []}, "costs": {"price": {"": 7, "ij": 3, "l*": 19}}, "jumps": ["price"], "automatic": False,
            "bumped": True}], "probes": {"payoff": 1, "spread": 1, "boundary": 1},
    "quantities": {"gas_today": ["number", "gas_today"], "power_today": ["number", "power_today"]},
    "failures": [["validity", "the price has no noise today, and a weight needs some"], ["validity",
        "the prices are perfectly correlated today, and a weight needs each to have noise of its own"], ["model",
        "the state gas has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state gas has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state gas has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state power has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state power has no finite start, drift or diffusion today. Check its roots and divisions"]],
    "refusals": {"conditional":
        {"the price is not lognormal given the other drivers, so no Gaussian can be integrated out": ["price",
        "d(power_today)", "d(gas_today)"]},
        "pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S[0](T) > K + 2·S[1](T))":
        ["d(power_today)", "d(gas_today)"]},
        "cmv": {"the price is not lognormal given the other drivers, so no Gaussian can be integrated out": ["price",
        "d(power_today)", "d(gas_today)"]}}}
