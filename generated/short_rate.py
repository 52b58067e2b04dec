"""Greeks of max(final(S) - K, 0) under the sde model, as `malliavin generate` wrote them.

    dS = S·r dt + rho·volatility·S dW0 + volatility·S·sqrt(1 - rho²) dW1,  S(0) = spot
    dr = speed·(level - r) dt + rate_volatility dW0,  r(0) = short,  daccrued = r dt,  accrued(0) = 0
    dW = volatility·sqrt(1 - rho²) dW1,  W(0) = 0,  dY = volatility²·(1 - rho²) dt,  Y(0) = 0
    delta = E[exp(-accrued(T)) · payoff · π],  π = W(T)/(spot·Y(T))

`t` holds the times after today that the contract reads, up to the maturity T. It is also the time grid, so the results
may have a bias, which falls as it gets finer. `W` holds independent Brownian motions at them, as (path, motion, time):
W0, W1. Numbers for which no formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 2, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, level=0.5, rate_volatility=0.5, rho=0.5, short=0.5, speed=0.5, K=95).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, level: float, rate_volatility: float,
        rho: float, short: float, speed: float, K: float, rate: float = 0.0, dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    short, spot, rho, volatility, speed, level, rate_volatility, K = np.array([short, spot, rho, volatility, speed,
        level, rate_volatility, K], float)[:, None]
    W, ends = paths_last(W, t, 2)
    mean_step, kept = ends[-1] / len(ends), np.flatnonzero((ends[:, 0] == ends[-1]))
    t, step = ends[kept], np.diff(ends, axis=0, prepend=0)
    dated, shocks, B = 1.0 * np.isin(ends, t), np.diff(W, axis=-2, prepend=0), W[-1, kept]
    dt = np.diff(t, axis=0, prepend=0)
    require(np.isfinite(short * spot),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(rho * spot * volatility),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(spot * volatility * np.sqrt(1 - rho**2)),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(speed * (level - short)),
        "the state r has no finite start, drift or diffusion today. Check its roots and divisions")
    require(spot > 0, "the state S only scales itself, so it must start above 0")
    trace_0 = 4 * mean_step**2 * np.heaviside(-np.abs(volatility * np.sqrt(1 - rho**2)), 1) / t[-1]**2
    c1 = rho**2 * volatility**2 * step
    c2 = speed * step / 2 + speed**2 * step**2 / 6 + speed**3 * step**3 / 24 + 1
    c3 = speed * step + 2 * speed**2 * step**2 / 3 + speed**3 * step**3 / 3 + 1
    clock, growth, r, shared = 0, 0, short, 0
    clock_at_dates, growth_at_dates, shared_at_dates = [], [], []
    for n in range(len(ends)):
        y1 = clock + (trace_0 * (step / 100000000000000.0 + c1))[n] + (volatility**2 * step * (1 - rho**2))[n]
        y2 = shocks[0][n]
        y3 = r / (speed * step * c2 + 1)[n] + rate_volatility * np.sqrt(c3 / (2 * speed * step * c3 + 1))[n] * y2
        next_r = y3 + (level * speed * step * c2 / (speed * step * c2 + 1))[n]
        mean, y5 = next_r / 2 + r / 2, shared + rho * volatility * y2 - (c1 / 2)[n]
        y4 = growth + step[n] * mean
        if dated[n]:
            clock_at_dates.append(y1)
        if dated[n]:
            growth_at_dates.append(y4)
        if dated[n]:
            shared_at_dates.append(y5)
        clock, growth, r, shared = y1, y4, next_r, y5
    clock_at_dates = stacked(clock_at_dates)
    growth_at_dates = stacked(growth_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)
    require(dY > 0, "the price has no noise")
    B1 = running(np.sqrt(dY) * increment(B, 0) / np.sqrt(dt), 0)
    S = spot * np.exp(B1 + growth_at_dates + shared_at_dates - clock_at_dates / 2)
    return paths_first(np.maximum(S[-1] - K, 0), W)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, level: float, rate_volatility: float,
        rho: float, short: float, speed: float, K: float, rate: float = 0.0, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, level: float, rate_volatility: float,
        rho: float, short: float, speed: float, K: float, rate: float = 0.0, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, pathwise, weight], **locals())

def d_short(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, level: float, rate_volatility: float,
        rho: float, short: float, speed: float, K: float, rate: float = 0.0, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is d(short)."""
    return _estimate("d(short)", [conditional, pathwise, weight], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, level: float, rate_volatility: float,
        rho: float, short: float, speed: float, K: float, rate: float = 0.0, dividend: float = 0.0) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    short, spot, rho, volatility, speed, level, rate_volatility, K = np.array([short, spot, rho, volatility, speed,
        level, rate_volatility, K], float)[:, None]
    W, ends = paths_last(W, t, 2)
    mean_step, kept = ends[-1] / len(ends), np.flatnonzero((ends[:, 0] == ends[-1]))
    t, step = ends[kept], np.diff(ends, axis=0, prepend=0)
    dated, shocks, B = 1.0 * np.isin(ends, t), np.diff(W, axis=-2, prepend=0), W[-1, kept]
    dt = np.diff(t, axis=0, prepend=0)
    require(np.isfinite(short * spot),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(rho * spot * volatility),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(spot * volatility * np.sqrt(1 - rho**2)),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(speed * (level - short)),
        "the state r has no finite start, drift or diffusion today. Check its roots and divisions")
    require(spot > 0, "the state S only scales itself, so it must start above 0")
    c1, c2 = np.abs(volatility * np.sqrt(1 - rho**2)), rho**2 * volatility**2 * step
    trace_0 = 4 * mean_step**2 * np.heaviside(-c1, 1) / t[-1]**2
    c3 = speed * step / 2 + speed**2 * step**2 / 6 + speed**3 * step**3 / 24 + 1
    c4 = speed * step + 2 * speed**2 * step**2 / 3 + speed**3 * step**3 / 3 + 1
    clock, growth, r, shared = 0, 0, short, 0
    clock_at_dates, growth_at_dates, shared_at_dates = [], [], []
    for n in range(len(ends)):
        y1 = clock + (trace_0 * (step / 100000000000000.0 + c2))[n] + (volatility**2 * step * (1 - rho**2))[n]
        y2 = shocks[0][n]
        y3 = r / (speed * step * c3 + 1)[n] + rate_volatility * np.sqrt(c4 / (2 * speed * step * c4 + 1))[n] * y2
        next_r = y3 + (level * speed * step * c3 / (speed * step * c3 + 1))[n]
        mean, y5 = next_r / 2 + r / 2, shared + rho * volatility * y2 - (c2 / 2)[n]
        y4 = growth + step[n] * mean
        if dated[n]:
            clock_at_dates.append(y1)
        if dated[n]:
            growth_at_dates.append(y4)
        if dated[n]:
            shared_at_dates.append(y5)
        clock, growth, r, shared = y1, y4, next_r, y5
    clock_at_dates = stacked(clock_at_dates)
    growth_at_dates = stacked(growth_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)
    require(dY > 0, "the price has no noise")
    B1 = running(np.sqrt(dY) * increment(B, 0) / np.sqrt(dt), 0)
    S = spot * np.exp(B1 + growth_at_dates + shared_at_dates - clock_at_dates / 2)
    y6 = np.maximum(np.abs(K - S[-1]) - S[-1] / 1000000000 - np.abs(K) / 1000000000, 0) + 1
    require(y6 - np.heaviside(-np.abs(rate_volatility) - np.abs(rho * volatility) - c1, 1) > 0,
        "the Greek does not exist, since there is no noise and S(T) - K is exactly 0")
    require(np.abs(spot) > 0, "spot is 0, and the estimator divides by it")
    return paths_first(B1[-1] / (spot * dY.sum(0)), W)

def d_short_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, level: float,
        rate_volatility: float, rho: float, short: float, speed: float, K: float, rate: float = 0.0,
        dividend: float = 0.0) -> np.ndarray:
    """The π for which d(short) = E[discount · payoff · π]."""
    short, spot, rho, volatility, speed, level, rate_volatility, K = np.array([short, spot, rho, volatility, speed,
        level, rate_volatility, K], float)[:, None]
    W, ends = paths_last(W, t, 2)
    mean_step, kept = ends[-1] / len(ends), np.flatnonzero((ends[:, 0] == ends[-1]))
    t, step = ends[kept], np.diff(ends, axis=0, prepend=0)
    dated, shocks, B = 1.0 * np.isin(ends, t), np.diff(W, axis=-2, prepend=0), W[-1, kept]
    dt = np.diff(t, axis=0, prepend=0)
    require(np.isfinite(short * spot),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(rho * spot * volatility),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(spot * volatility * np.sqrt(1 - rho**2)),
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions")
    require(np.isfinite(speed * (level - short)),
        "the state r has no finite start, drift or diffusion today. Check its roots and divisions")
    require(spot > 0, "the state S only scales itself, so it must start above 0")
    c1, c2 = np.abs(volatility * np.sqrt(1 - rho**2)), rho**2 * volatility**2 * step
    trace_0 = 4 * mean_step**2 * np.heaviside(-c1, 1) / t[-1]**2
    c3 = speed * step / 2 + speed**2 * step**2 / 6 + speed**3 * step**3 / 24 + 1
    c5 = speed * step + 2 * speed**2 * step**2 / 3 + speed**3 * step**3 / 3 + 1
    clock, growth, r, shared = 0, 0, short, 0
    growth_1, accrued_1, r_1, clock_at_dates = 0, 0, 1, []
    growth_at_dates, shared_at_dates = [], []
    for n in range(len(ends)):
        y1 = clock + (trace_0 * (step / 100000000000000.0 + c2))[n] + (volatility**2 * step * (1 - rho**2))[n]
        c4, y2 = (speed * step * c3 + 1)[n], shocks[0][n]
        y3 = r / c4 + rate_volatility * np.sqrt(c5 / (2 * speed * step * c5 + 1))[n] * y2
        next_r, next_r_1 = y3 + (level * speed * step * c3 / (speed * step * c3 + 1))[n], r_1 / c4
        mean, mean_1, y5 = next_r / 2 + r / 2, next_r_1 / 2 + r_1 / 2, shared + rho * volatility * y2 - (c2 / 2)[n]
        y4, y6 = growth + step[n] * mean, step[n] * mean_1
        y7, y8 = growth_1 + y6, accrued_1 + y6
        if dated[n]:
            clock_at_dates.append(y1)
        if dated[n]:
            growth_at_dates.append(y4)
        if dated[n]:
            shared_at_dates.append(y5)
        clock, growth, r, shared = y1, y4, next_r, y5
        growth_1, accrued_1, r_1 = y7, y8, next_r_1
    clock_at_dates = stacked(clock_at_dates)
    growth_at_dates = stacked(growth_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)
    require(dY > 0, "the price has no noise")
    B1 = running(np.sqrt(dY) * increment(B, 0) / np.sqrt(dt), 0)
    S = spot * np.exp(B1 + growth_at_dates + shared_at_dates - clock_at_dates / 2)
    y9 = np.maximum(np.abs(K - S[-1]) - S[-1] / 1000000000 - np.abs(K) / 1000000000, 0) + 1
    require(y9 - np.heaviside(-np.abs(rate_volatility) - np.abs(rho * volatility) - c1, 1) > 0,
        "the Greek does not exist, since there is no noise and S(T) - K is exactly 0")
    return paths_first(B1[-1] * growth_1 / dY.sum(0) - accrued_1, W)

def _estimate(_greek, _estimators, W, t, spot, volatility, level, rate_volatility, rho, short, speed, K, rate,
        dividend):
    """By the first of these estimators that is valid for the numbers."""
    K, level, rate_volatility, rho, short, speed, spot, volatility = np.array([K, level, rate_volatility, rho, short,
        speed, spot, volatility], float)[:, None]
    W, ends = paths_last(W, t, 2)
    kept = np.flatnonzero((ends[:, 0] == ends[-1]))
    t = ends[kept]
    dt, size_j, size_l, step = np.diff(t, axis=0, prepend=0), len(t), len(ends), np.diff(ends, axis=0, prepend=0)
    dated, mean_step, brownian = 1.0 * np.isin(ends, t), ends[-1] / len(ends), W[-1, kept]
    direction, width_d_short, width_delta, spread_0 = 0 * brownian[..., :1], np.ones(1), np.ones(1), np.ones(1)
    shocks = np.diff(W, axis=-2, prepend=0)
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

def conditional(K, level, rate_volatility, rho, short, speed, spot, volatility, t, dt, size_l, step, dated, mean_step,
        direction, brownian, shocks, **_):
    """For `malliavin run`. No weight is spent."""
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(volatility * np.sqrt(1.0 - rho**2)), 1.0) / t[-1]**2
    c2 = step**2
    c3 = 1.0 + 0.5 * speed * step + 0.16666666666666666 * speed**2 * c2
    c4 = c3 + 0.041666666666666664 * (speed**2 * speed) * (c2 * step)
    c6 = 1.0 + speed * step + speed**2 * speed * 0.3333333333333333 * (c2 * step)
    c7 = c6 + speed**2 * 0.6666666666666666 * c2
    clock, r, growth, shared = 0.0, short, 0.0, 0.0
    accrued, accrued_1, growth_1, r_1 = 0.0, 0.0, 0.0, 1.0
    clock_at_dates, growth_at_dates, shared_at_dates = [], [], []
    for n in range(size_l):
        c1 = (trace_0 * (1e-14 * step + rho**2 * volatility**2 * step))[n]
        x1 = c1 + (volatility**2 * (1.0 - rho**2) * step)[n] + clock
        c5, x2 = 1.0 / (1.0 + speed * step * c4)[n], shocks[0][n]
        x3 = rate_volatility * np.sqrt(c7 / (1.0 + speed * 2.0 * step * c7))[n] * x2
        next_r = (speed * level * step * c4 / (1.0 + speed * step * c4))[n] + c5 * r + x3
        mean = 0.5 * next_r + 0.5 * r
        x4, next_r_1 = step[n] * mean, c5 * r_1
        x5, x7, mean_1 = x4 + growth, x4 + accrued, 0.5 * next_r_1 + 0.5 * r_1
        x6 = rho * volatility * x2 - (0.5 * rho**2 * volatility**2 * step)[n] + shared
        x8 = step[n] * mean_1
        x9, x10 = accrued_1 + x8, growth_1 + x8
        if dated[n]:
            clock_at_dates.append(x1)
        if dated[n]:
            growth_at_dates.append(x5)
        if dated[n]:
            shared_at_dates.append(x6)
        clock, r, growth, shared = x1, next_r, x5, x6
        accrued, accrued_1, growth_1, r_1 = x7, x9, x10, next_r_1
    clock_at_dates = stacked(clock_at_dates)
    growth_at_dates = stacked(growth_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    x11 = np.sqrt(dY)
    x12 = increment(brownian, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * x11 * x12, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth1 = exp_of_product(1.0, B - 0.5 * clock_at_dates + growth_at_dates + shared_at_dates)
    x13, x14 = (spot * growth1)[-1], np.exp(-accrued)
    slope = running(increment(direction, 0) / np.sqrt(dt) * x11, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
    side_0, root_0 = 2.0 * np.heaviside(-slope[-1], 0.0) - 1.0, exponential_root(K, -x13, slope[-1])
    x15, x16, x18 = ndtr(-side_0 * (slope[-1] - root_0)), np.exp(0.5 * slope[-1]**2), K * ndtr(root_0 * side_0) * x14
    x17 = x13 * x14 * x15 * x16
    yield "price", x17 - x18
    yield "martingale.0", np.exp(shared) - 1.0
    yield "delta", 1.0 / spot * x13 * x14 * x15 * x16
    yield "d(short)", x18 * accrued_1 + x17 * growth_1 - x17 * accrued_1

def pathwise(K, level, rate_volatility, rho, short, speed, spot, volatility, t, dt, size_l, step, dated, mean_step,
        brownian, shocks, **_):
    """For `malliavin run`. No weight is spent."""
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(volatility * np.sqrt(1.0 - rho**2)), 1.0) / t[-1]**2
    c2 = step**2
    c3 = 1.0 + 0.5 * speed * step + 0.16666666666666666 * speed**2 * c2
    c4 = c3 + 0.041666666666666664 * (speed**2 * speed) * (c2 * step)
    c6 = 1.0 + speed * step + speed**2 * speed * 0.3333333333333333 * (c2 * step)
    c7 = c6 + speed**2 * 0.6666666666666666 * c2
    clock, r, growth, shared = 0.0, short, 0.0, 0.0
    accrued, accrued_1, growth_1, r_1 = 0.0, 0.0, 0.0, 1.0
    clock_at_dates, growth_at_dates, shared_at_dates = [], [], []
    for n in range(size_l):
        c1 = (trace_0 * (1e-14 * step + rho**2 * volatility**2 * step))[n]
        x1 = c1 + (volatility**2 * (1.0 - rho**2) * step)[n] + clock
        c5, x2 = 1.0 / (1.0 + speed * step * c4)[n], shocks[0][n]
        x3 = rate_volatility * np.sqrt(c7 / (1.0 + speed * 2.0 * step * c7))[n] * x2
        next_r = (speed * level * step * c4 / (1.0 + speed * step * c4))[n] + c5 * r + x3
        mean = 0.5 * next_r + 0.5 * r
        x4, next_r_1 = step[n] * mean, c5 * r_1
        x5, x7, mean_1 = x4 + growth, x4 + accrued, 0.5 * next_r_1 + 0.5 * r_1
        x6 = rho * volatility * x2 - (0.5 * rho**2 * volatility**2 * step)[n] + shared
        x8 = step[n] * mean_1
        x9, x10 = accrued_1 + x8, growth_1 + x8
        if dated[n]:
            clock_at_dates.append(x1)
        if dated[n]:
            growth_at_dates.append(x5)
        if dated[n]:
            shared_at_dates.append(x6)
        clock, r, growth, shared = x1, next_r, x5, x6
        accrued, accrued_1, growth_1, r_1 = x7, x9, x10, next_r_1
    clock_at_dates = stacked(clock_at_dates)
    growth_at_dates = stacked(growth_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    x11 = increment(brownian, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * x11, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth1 = exp_of_product(1.0, B - 0.5 * clock_at_dates + growth_at_dates + shared_at_dates)
    x12, x14 = (spot * growth1)[-1], np.exp(-accrued)
    x13 = x12 - K
    x15 = np.maximum(x13, 0.0) * x14
    yield "price", x15
    yield "martingale.0", np.exp(shared) - 1.0
    x16 = np.heaviside(x13, 0.0)
    yield "delta", 1.0 / spot * x12 * x14 * x16
    yield "d(short)", x12 * x14 * x16 * growth_1 - x15 * accrued_1

def localized_benhamou(K, level, rate_volatility, rho, short, speed, spot, volatility, t, dt, size_l, step, dated,
        mean_step, width_d_short, width_delta, spread_0, brownian, shocks, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by Y."""
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(volatility * np.sqrt(1.0 - rho**2)), 1.0) / t[-1]**2
    c2 = step**2
    c3 = 1.0 + 0.5 * speed * step + 0.16666666666666666 * speed**2 * c2
    c4 = c3 + 0.041666666666666664 * (speed**2 * speed) * (c2 * step)
    c6 = 1.0 + speed * step + speed**2 * speed * 0.3333333333333333 * (c2 * step)
    c7 = c6 + speed**2 * 0.6666666666666666 * c2
    clock, r, growth, shared = 0.0, short, 0.0, 0.0
    accrued, accrued_1, growth_1, r_1 = 0.0, 0.0, 0.0, 1.0
    clock_at_dates, growth_at_dates, shared_at_dates = [], [], []
    for n in range(size_l):
        c1 = (trace_0 * (1e-14 * step + rho**2 * volatility**2 * step))[n]
        x1 = c1 + (volatility**2 * (1.0 - rho**2) * step)[n] + clock
        c5, x2 = 1.0 / (1.0 + speed * step * c4)[n], shocks[0][n]
        x3 = rate_volatility * np.sqrt(c7 / (1.0 + speed * 2.0 * step * c7))[n] * x2
        next_r = (speed * level * step * c4 / (1.0 + speed * step * c4))[n] + c5 * r + x3
        mean = 0.5 * next_r + 0.5 * r
        x4, next_r_1 = step[n] * mean, c5 * r_1
        x5, x7, mean_1 = x4 + growth, x4 + accrued, 0.5 * next_r_1 + 0.5 * r_1
        x6 = rho * volatility * x2 - (0.5 * rho**2 * volatility**2 * step)[n] + shared
        x8 = step[n] * mean_1
        x9, x10 = accrued_1 + x8, growth_1 + x8
        if dated[n]:
            clock_at_dates.append(x1)
        if dated[n]:
            growth_at_dates.append(x5)
        if dated[n]:
            shared_at_dates.append(x6)
        clock, r, growth, shared = x1, next_r, x5, x6
        accrued, accrued_1, growth_1, r_1 = x7, x9, x10, next_r_1
    clock_at_dates = stacked(clock_at_dates)
    growth_at_dates = stacked(growth_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    x11 = increment(brownian, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * x11, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth1 = exp_of_product(1.0, B - 0.5 * clock_at_dates + growth_at_dates + shared_at_dates)
    x12, x14 = (spot * growth1)[-1], np.exp(-accrued)
    x13 = np.maximum(x12 - K, 0.0)
    yield "price", x13 * x14
    yield "martingale.0", np.exp(shared) - 1.0
    x15 = x12 - (K + spread_0 * width_delta)
    x16 = dY.sum(0)  # Y(T)
    x17 = 1.0 / spot * x14 * (x13 - np.maximum(x15, 0.0)) * B[-1] / x16
    yield "delta", 1.0 / spot * x12 * x14 * np.heaviside(x15, 0.0) + x17
    x18 = x12 - (K + spread_0 * width_d_short)
    x19 = np.maximum(x18, 0.0)
    x20 = (x13 - x19) * (x14 * B[-1] * growth_1 / x16 - x14 * accrued_1) - x14 * x19 * accrued_1
    yield "d(short)", x20 + x12 * x14 * growth_1 * np.heaviside(x18, 0.0)

def localized(K, level, rate_volatility, rho, short, speed, spot, volatility, t, dt, size_l, step, dated, mean_step,
        width_d_short, width_delta, spread_0, brownian, shocks, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by Y."""
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(volatility * np.sqrt(1.0 - rho**2)), 1.0) / t[-1]**2
    c2 = step**2
    c3 = 1.0 + 0.5 * speed * step + 0.16666666666666666 * speed**2 * c2
    c4 = c3 + 0.041666666666666664 * (speed**2 * speed) * (c2 * step)
    c6 = 1.0 + speed * step + speed**2 * speed * 0.3333333333333333 * (c2 * step)
    c7 = c6 + speed**2 * 0.6666666666666666 * c2
    clock, r, growth, shared = 0.0, short, 0.0, 0.0
    accrued, accrued_1, growth_1, r_1 = 0.0, 0.0, 0.0, 1.0
    clock_at_dates, growth_at_dates, shared_at_dates = [], [], []
    for n in range(size_l):
        c1 = (trace_0 * (1e-14 * step + rho**2 * volatility**2 * step))[n]
        x1 = c1 + (volatility**2 * (1.0 - rho**2) * step)[n] + clock
        c5, x2 = 1.0 / (1.0 + speed * step * c4)[n], shocks[0][n]
        x3 = rate_volatility * np.sqrt(c7 / (1.0 + speed * 2.0 * step * c7))[n] * x2
        next_r = (speed * level * step * c4 / (1.0 + speed * step * c4))[n] + c5 * r + x3
        mean = 0.5 * next_r + 0.5 * r
        x4, next_r_1 = step[n] * mean, c5 * r_1
        x5, x7, mean_1 = x4 + growth, x4 + accrued, 0.5 * next_r_1 + 0.5 * r_1
        x6 = rho * volatility * x2 - (0.5 * rho**2 * volatility**2 * step)[n] + shared
        x8 = step[n] * mean_1
        x9, x10 = accrued_1 + x8, growth_1 + x8
        if dated[n]:
            clock_at_dates.append(x1)
        if dated[n]:
            growth_at_dates.append(x5)
        if dated[n]:
            shared_at_dates.append(x6)
        clock, r, growth, shared = x1, next_r, x5, x6
        accrued, accrued_1, growth_1, r_1 = x7, x9, x10, next_r_1
    clock_at_dates = stacked(clock_at_dates)
    growth_at_dates = stacked(growth_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    x11 = increment(brownian, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * x11, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth1 = exp_of_product(1.0, B - 0.5 * clock_at_dates + growth_at_dates + shared_at_dates)
    x12, x14 = (spot * growth1)[-1], np.exp(-accrued)
    x13 = np.maximum(x12 - K, 0.0)
    yield "price", x13 * x14
    yield "martingale.0", np.exp(shared) - 1.0
    x15, x17 = spread_0 * width_delta - K + x12, x12 - (K + spread_0 * width_delta)
    x16, x18, x20 = np.maximum(x15, 0.0), np.maximum(x17, 0.0), 0.5 / (spot * spread_0 * width_delta) * x12 * x14
    x19 = dY.sum(0)  # Y(T)
    x21 = 1.0 / spot * x14 * (x13 - 0.25 / (spread_0 * width_delta) * (x16**2 - x18**2)) * B[-1] / x19
    yield "delta", x21 + x20 * x16 * np.heaviside(x15, 0.0) - x20 * x18 * np.heaviside(x17, 0.0)
    c8, x22 = 0.25 / (spread_0 * width_d_short), spread_0 * width_d_short - K + x12
    x23, x25, x28 = np.maximum(x22, 0.0), x12 - (K + spread_0 * width_d_short), c8 * x14 * accrued_1
    x24, x26 = x23**2, np.maximum(x25, 0.0)
    x27 = x26**2
    x30 = (x14 * B[-1] * growth_1 / x19 - x14 * accrued_1) * (x13 - c8 * (x24 - x27)) - x28 * x24 + x28 * x27
    x29 = 0.5 / (spread_0 * width_d_short) * x12 * x14 * growth_1
    yield "d(short)", x30 + x29 * x23 * np.heaviside(x22, 0.0) - x29 * x26 * np.heaviside(x25, 0.0)

def weight(K, level, rate_volatility, rho, short, speed, spot, volatility, t, dt, size_l, step, dated, mean_step,
        brownian, shocks, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by Y."""
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(volatility * np.sqrt(1.0 - rho**2)), 1.0) / t[-1]**2
    c2 = step**2
    c3 = 1.0 + 0.5 * speed * step + 0.16666666666666666 * speed**2 * c2
    c4 = c3 + 0.041666666666666664 * (speed**2 * speed) * (c2 * step)
    c6 = 1.0 + speed * step + speed**2 * speed * 0.3333333333333333 * (c2 * step)
    c7 = c6 + speed**2 * 0.6666666666666666 * c2
    clock, r, growth, shared = 0.0, short, 0.0, 0.0
    accrued, accrued_1, growth_1, r_1 = 0.0, 0.0, 0.0, 1.0
    clock_at_dates, growth_at_dates, shared_at_dates = [], [], []
    for n in range(size_l):
        c1 = (trace_0 * (1e-14 * step + rho**2 * volatility**2 * step))[n]
        x1 = c1 + (volatility**2 * (1.0 - rho**2) * step)[n] + clock
        c5, x2 = 1.0 / (1.0 + speed * step * c4)[n], shocks[0][n]
        x3 = rate_volatility * np.sqrt(c7 / (1.0 + speed * 2.0 * step * c7))[n] * x2
        next_r = (speed * level * step * c4 / (1.0 + speed * step * c4))[n] + c5 * r + x3
        mean = 0.5 * next_r + 0.5 * r
        x4, next_r_1 = step[n] * mean, c5 * r_1
        x5, x7, mean_1 = x4 + growth, x4 + accrued, 0.5 * next_r_1 + 0.5 * r_1
        x6 = rho * volatility * x2 - (0.5 * rho**2 * volatility**2 * step)[n] + shared
        x8 = step[n] * mean_1
        x9, x10 = accrued_1 + x8, growth_1 + x8
        if dated[n]:
            clock_at_dates.append(x1)
        if dated[n]:
            growth_at_dates.append(x5)
        if dated[n]:
            shared_at_dates.append(x6)
        clock, r, growth, shared = x1, next_r, x5, x6
        accrued, accrued_1, growth_1, r_1 = x7, x9, x10, next_r_1
    clock_at_dates = stacked(clock_at_dates)
    growth_at_dates = stacked(growth_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    x11 = increment(brownian, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * x11, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth1 = exp_of_product(1.0, B - 0.5 * clock_at_dates + growth_at_dates + shared_at_dates)
    x12, x13 = np.maximum((spot * growth1)[-1] - K, 0.0), np.exp(-accrued)
    yield "price", x12 * x13
    yield "martingale.0", np.exp(shared) - 1.0
    x14 = dY.sum(0)  # Y(T)
    yield "delta", 1.0 / spot * x12 * x13 * B[-1] / x14
    yield "d(short)", x12 * (x13 * B[-1] * growth_1 / x14 - x13 * accrued_1)

def cmv(K, level, rate_volatility, rho, short, speed, spot, volatility, t, dt, size_l, step, dated, mean_step,
        direction, brownian, shocks, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by Y."""
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(volatility * np.sqrt(1.0 - rho**2)), 1.0) / t[-1]**2
    c2 = step**2
    c3 = 1.0 + 0.5 * speed * step + 0.16666666666666666 * speed**2 * c2
    c4 = c3 + 0.041666666666666664 * (speed**2 * speed) * (c2 * step)
    c6 = 1.0 + speed * step + speed**2 * speed * 0.3333333333333333 * (c2 * step)
    c7 = c6 + speed**2 * 0.6666666666666666 * c2
    clock, r, growth, shared = 0.0, short, 0.0, 0.0
    accrued, accrued_1, growth_1, r_1 = 0.0, 0.0, 0.0, 1.0
    clock_at_dates, growth_at_dates, shared_at_dates = [], [], []
    for n in range(size_l):
        c1 = (trace_0 * (1e-14 * step + rho**2 * volatility**2 * step))[n]
        x1 = c1 + (volatility**2 * (1.0 - rho**2) * step)[n] + clock
        c5, x2 = 1.0 / (1.0 + speed * step * c4)[n], shocks[0][n]
        x3 = rate_volatility * np.sqrt(c7 / (1.0 + speed * 2.0 * step * c7))[n] * x2
        next_r = (speed * level * step * c4 / (1.0 + speed * step * c4))[n] + c5 * r + x3
        mean = 0.5 * next_r + 0.5 * r
        x4, next_r_1 = step[n] * mean, c5 * r_1
        x5, x7, mean_1 = x4 + growth, x4 + accrued, 0.5 * next_r_1 + 0.5 * r_1
        x6 = rho * volatility * x2 - (0.5 * rho**2 * volatility**2 * step)[n] + shared
        x8 = step[n] * mean_1
        x9, x10 = accrued_1 + x8, growth_1 + x8
        if dated[n]:
            clock_at_dates.append(x1)
        if dated[n]:
            growth_at_dates.append(x5)
        if dated[n]:
            shared_at_dates.append(x6)
        clock, r, growth, shared = x1, next_r, x5, x6
        accrued, accrued_1, growth_1, r_1 = x7, x9, x10, next_r_1
    clock_at_dates = stacked(clock_at_dates)
    growth_at_dates = stacked(growth_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    x11 = np.sqrt(dY)
    x12 = increment(brownian, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * x11 * x12, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth1 = exp_of_product(1.0, B - 0.5 * clock_at_dates + growth_at_dates + shared_at_dates)
    x13, x14 = (spot * growth1)[-1], np.exp(-accrued)
    slope = running(increment(direction, 0) / np.sqrt(dt) * x11, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
    side_1, root_1 = 2.0 * np.heaviside(-slope[0], 0.0) - 1.0, exponential_root(K, -x13, slope[0])
    x15, x16, x17 = ndtr(-side_1 * (slope[0] - root_1)), np.exp(0.5 * slope[0]**2), ndtr(root_1 * side_1)
    x18 = K * x17
    yield "price", x13 * x14 * x15 * x16 - x18 * x14
    yield "martingale.0", np.exp(shared) - 1.0
    x19, x20, x22 = 1.0 / spot * x13, slope[0] * x15 - side_1 * phi(root_1 - slope[0]), phi(root_1)
    x21 = dY.sum(0)  # Y(T)
    x23 = x19 * slope[0] * x14 * x16 * x20 / x21 - K / spot * x17 * x14 * B[-1] / x21
    yield "delta", x23 + K / spot * slope[0] * side_1 * x14 * x22 / x21 + x19 * x14 * x15 * x16 * B[-1] / x21
    x24 = x14 * B[-1] * growth_1 / x21 - x14 * accrued_1
    x25 = x13 * x15 * x16 * x24 - x18 * x24 + x13 * slope[0] * x14 * x16 * x20 * growth_1 / x21
    yield "d(short)", x25 + K * slope[0] * side_1 * x14 * x22 * growth_1 / x21

def to_bump(K, level, rate_volatility, rho, short, speed, spot, volatility, t, dt, size_l, step, dated, mean_step,
        brownian, shocks, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(volatility * np.sqrt(1.0 - rho**2)), 1.0) / t[-1]**2
    c2 = step**2
    c3 = 1.0 + 0.5 * speed * step + 0.16666666666666666 * speed**2 * c2
    c4 = c3 + 0.041666666666666664 * (speed**2 * speed) * (c2 * step)
    c6 = 1.0 + speed * step + speed**2 * speed * 0.3333333333333333 * (c2 * step)
    c7 = c6 + speed**2 * 0.6666666666666666 * c2
    clock, r, growth, shared = 0.0, short, 0.0, 0.0
    accrued, clock_at_dates, growth_at_dates, shared_at_dates = 0.0, [], [], []
    for n in range(size_l):
        c1 = (trace_0 * (1e-14 * step + rho**2 * volatility**2 * step))[n]
        x1 = c1 + (volatility**2 * (1.0 - rho**2) * step)[n] + clock
        c5 = (speed * level * step * c4 / (1.0 + speed * step * c4))[n]
        x2 = shocks[0][n]
        x3 = rate_volatility * np.sqrt(c7 / (1.0 + speed * 2.0 * step * c7))[n] * x2
        next_r = c5 + 1.0 / (1.0 + speed * step * c4)[n] * r + x3
        mean = 0.5 * next_r + 0.5 * r
        x4 = step[n] * mean
        x5, x7 = x4 + growth, x4 + accrued
        x6 = rho * volatility * x2 - (0.5 * rho**2 * volatility**2 * step)[n] + shared
        if dated[n]:
            clock_at_dates.append(x1)
        if dated[n]:
            growth_at_dates.append(x5)
        if dated[n]:
            shared_at_dates.append(x6)
        clock, r, growth, shared = x1, next_r, x5, x6
        accrued = x7
    clock_at_dates = stacked(clock_at_dates)
    growth_at_dates = stacked(growth_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    x8 = increment(brownian, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * np.sqrt(dY) * x8, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth1 = exp_of_product(1.0, B - 0.5 * clock_at_dates + growth_at_dates + shared_at_dates)
    yield "price", np.maximum((spot * growth1)[-1] - K, 0.0) * np.exp(-accrued)

def conditions(K, level, rate_volatility, rho, short, speed, spot, volatility, t, dt, size_l, step, dated, mean_step,
        direction, width_d_short, width_delta, spread_0, brownian, shocks, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1, c4 = np.sqrt(1.0 - rho**2) * volatility, step**2
    c2 = 1.0 - np.heaviside(-(np.abs(rate_volatility) + np.abs(c1) + np.abs(rho * volatility)), 1.0)
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(c1), 1.0) / t[-1]**2
    c5 = 1.0 + 0.5 * speed * step + 0.16666666666666666 * speed**2 * c4
    c6 = c5 + 0.041666666666666664 * (speed**2 * speed) * (c4 * step)
    c8 = 1.0 + speed * step + speed**2 * speed * 0.3333333333333333 * (c4 * step)
    c9 = c8 + speed**2 * 0.6666666666666666 * c4
    clock, r, growth, shared = 0.0, short, 0.0, 0.0
    clock_at_dates, growth_at_dates, shared_at_dates = [], [], []
    for n in range(size_l):
        c3 = (trace_0 * (1e-14 * step + rho**2 * volatility**2 * step))[n]
        x1 = c3 + ((1.0 - rho**2) * volatility**2 * step)[n] + clock
        c7 = (speed * level * step * c6 / (1.0 + speed * step * c6))[n]
        x2 = shocks[0][n]
        x3 = rate_volatility * np.sqrt(c9 / (1.0 + speed * 2.0 * step * c9))[n] * x2
        next_r = c7 + 1.0 / (1.0 + speed * step * c6)[n] * r + x3
        mean = 0.5 * next_r + 0.5 * r
        x4 = step[n] * mean + growth
        x5 = rho * volatility * x2 - (rho**2 * 0.5 * volatility**2 * step)[n] + shared
        if dated[n]:
            clock_at_dates.append(x1)
        if dated[n]:
            growth_at_dates.append(x4)
        if dated[n]:
            shared_at_dates.append(x5)
        clock, r, growth, shared = x1, next_r, x4, x5
    clock_at_dates = stacked(clock_at_dates)
    growth_at_dates = stacked(growth_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    x6 = np.sqrt(dY)
    x7 = increment(brownian, 0)  # Δ(brownian)
    B = running(1.0 / np.sqrt(dt) * x6 * x7, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth1 = exp_of_product(1.0, B - 0.5 * clock_at_dates + growth_at_dates + shared_at_dates)
    x8 = (spot * growth1)[-1]
    x9 = 1e-09 * x8
    yield "0", c2 + np.maximum(np.abs(K - x8) - (1e-09 * np.abs(K) + x9), 0.0)
    yield "1", np.abs(spot)
    x10 = 1e-09 * np.abs(K) + 1e-09 * spread_0 * width_delta + x9
    yield "2", c2 + np.maximum(np.abs(K + spread_0 * width_delta - x8) - x10, 0.0)
    yield "3", c2 + np.maximum(np.abs(spread_0 * width_delta - K + x8) - x10, 0.0)
    x11 = 1e-09 * np.abs(K) + 1e-09 * spread_0 * width_d_short + x9
    yield "4", c2 + np.maximum(np.abs(K + spread_0 * width_d_short - x8) - x11, 0.0)
    yield "5", c2 + np.maximum(np.abs(spread_0 * width_d_short - K + x8) - x11, 0.0)
    slope = running(increment(direction, 0) / np.sqrt(dt) * x6, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
    yield "6", 1e-09 * np.abs(slope[0])
    yield "7", 1e+300 - np.abs(spot * short)
    yield "8", 1e+300 - np.abs(rho * volatility * spot)
    yield "9", 1e+300 - np.abs(c1 * spot)
    yield "10", 1e+300 - np.abs(speed * (level - short))
    yield "11", spot
    yield "12", dY

def probe(K, level, rate_volatility, rho, short, speed, spot, volatility, t, dt, size_j, size_l, step, dated, mean_step,
        brownian, shocks, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    trace_0 = 4.0 * mean_step**2 * np.heaviside(-np.abs(volatility * np.sqrt(1.0 - rho**2)), 1.0) / t[-1]**2
    c2 = step**2
    c3 = 1.0 + 0.5 * speed * step + 0.16666666666666666 * speed**2 * c2
    c4 = c3 + 0.041666666666666664 * (speed**2 * speed) * (c2 * step)
    c6 = 1.0 + speed * step + speed**2 * speed * 0.3333333333333333 * (c2 * step)
    c7 = c6 + speed**2 * 0.6666666666666666 * c2
    clock, r, growth, shared = 0.0, short, 0.0, 0.0
    accrued, clock_at_dates, growth_at_dates, shared_at_dates = 0.0, [], [], []
    for n in range(size_l):
        c1 = (trace_0 * (1e-14 * step + rho**2 * volatility**2 * step))[n]
        x1 = c1 + (volatility**2 * (1.0 - rho**2) * step)[n] + clock
        c5 = (speed * level * step * c4 / (1.0 + speed * step * c4))[n]
        x2 = shocks[0][n]
        x3 = rate_volatility * np.sqrt(c7 / (1.0 + speed * 2.0 * step * c7))[n] * x2
        next_r = c5 + 1.0 / (1.0 + speed * step * c4)[n] * r + x3
        mean = 0.5 * next_r + 0.5 * r
        x4 = step[n] * mean
        x5, x7 = x4 + growth, x4 + accrued
        x6 = rho * volatility * x2 - (0.5 * rho**2 * volatility**2 * step)[n] + shared
        if dated[n]:
            clock_at_dates.append(x1)
        if dated[n]:
            growth_at_dates.append(x5)
        if dated[n]:
            shared_at_dates.append(x6)
        clock, r, growth, shared = x1, next_r, x5, x6
        accrued = x7
    clock_at_dates = stacked(clock_at_dates)
    growth_at_dates = stacked(growth_at_dates)
    shared_at_dates = stacked(shared_at_dates)
    dY = increment(clock_at_dates, 0)  # Δ(clock)
    x8 = 1.0 / np.sqrt(dt) * np.sqrt(dY)
    x9 = increment(brownian, 0)  # Δ(brownian)
    B = running(x8 * x9, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
    growth1 = exp_of_product(1.0, B - 0.5 * clock_at_dates + growth_at_dates + shared_at_dates)
    x10 = (spot * growth1)[-1]
    x11 = x10 - K
    yield "payoff", np.maximum(x11, 0.0) * np.exp(-accrued)
    yield "spread", x11
    yield "boundary", K - x10
    yield "gradient", -equal(places(size_j), places(size_j)[-1]) * x10
    yield "exposure", x8

FAR = 38.0

def places(count):
    return np.arange(count)[:, None]

def equal(a, b):
    return 1.0 * (a == b)

def exp_of_product(scale, x):
    return np.exp(scale * x)

def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327

def exponential_root(a, b, rate):
    """Of a + b exp(rate z). Where there is none, it is as far away as keeps the sign right."""
    ratio = np.maximum(-a / np.where(b == 0, 1e-300, b), 0.0)
    return np.clip(np.log(ratio) / np.where(rate == 0, 1e-300, rate), -FAR, FAR)

STAMP = {"format": 2, "model": "fa949cf75a258b0d", "contract": "f8274394ade1f9bb", "greeks": ["price", "delta",
    "d(short)"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "25a47936ed93baca"}
MANIFEST = {"greeks": {"price": "", "delta": "", "d(short)": ""},
    "inputs": {"K": "", "level": "", "rate_volatility": "", "rho": "", "short": "", "speed": "", "spot": "",
        "volatility": "", "t": "j", "dt": "j", "size_j": ["", "size", "j"], "size_l": ["", "size", "l"], "step": "l",
        "dated": "l", "mean_step": "", "direction": "j", "width_d_short": ["", "width", "d(short)"], "width_delta": ["",
        "width", "delta"], "spread_0": ["", "spread", "0"], "brownian": "j", "shocks": "dl"},
    "randomness": {"maturity": True, "brownian": True, "drivers": 1, "order": 2.0},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0], "delta": [0, 1],
        "d(short)": [0]}, "costs": {"price": {"": 72, "j": 29, "l*": 14}, "delta": {"": 54, "j": 29, "l*": 14},
        "d(short)": {"": 76, "j": 29, "l*": 21}}, "conditioning": "leading", "martingales": {"price": ["martingale.0"],
        "delta": ["martingale.0"], "d(short)": ["martingale.0"]}},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": [], "delta": [0, 1], "d(short)": [0]},
            "costs": {"price": {"": 10, "j": 25, "l*": 14}, "delta": {"": 14, "j": 25, "l*": 14}, "d(short)": {"": 18,
            "j": 25, "l*": 21}}, "jumps": ["delta", "d(short)"], "martingales": {"price": ["martingale.0"],
            "delta": ["martingale.0"], "d(short)": ["martingale.0"]}},
        {"function": "localized_benhamou", "method": "localized", "conditions": {"price": [], "delta": [2, 0, 1],
            "d(short)": [4, 0]}, "costs": {"price": {"": 10, "j": 25, "l*": 14}, "delta": {"": 23, "j": 26, "l*": 14},
            "d(short)": {"": 28, "j": 26, "l*": 21}}, "jumps": ["delta", "d(short)"], "needs": {"ramp": "benhamou"},
            "weighted": True, "widths": True, "martingales": {"price": ["martingale.0"], "delta": ["martingale.0"],
            "d(short)": ["martingale.0"]}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [3, 2, 0, 1],
            "d(short)": [5, 4, 0]}, "costs": {"price": {"": 10, "j": 25, "l*": 14}, "delta": {"": 36, "j": 26,
            "l*": 14}, "d(short)": {"": 45, "j": 26, "l*": 21}}, "jumps": ["delta", "d(short)"], "weighted": True,
            "widths": True, "martingales": {"price": ["martingale.0"], "delta": ["martingale.0"],
            "d(short)": ["martingale.0"]}},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [0, 1], "d(short)": [0]},
            "costs": {"price": {"": 10, "j": 25, "l*": 14}, "delta": {"": 13, "j": 26, "l*": 14}, "d(short)": {"": 15,
            "j": 26, "l*": 21}}, "weighted": True, "martingales": {"price": ["martingale.0"], "delta": ["martingale.0"],
            "d(short)": ["martingale.0"]}},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [6, 0], "delta": [0, 6, 1], "d(short)": [0, 6]},
            "costs": {"price": {"": 72, "j": 29, "l*": 14}, "delta": {"": 109, "j": 30, "l*": 14}, "d(short)": {"": 111,
            "j": 30, "l*": 21}}, "conditioning": "first", "automatic": False, "weighted": True,
            "martingales": {"price": ["martingale.0"], "delta": ["martingale.0"], "d(short)": ["martingale.0"]}},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "d(short)": []},
            "costs": {"price": {"": 10, "j": 25, "l*": 14}}, "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"short": ["number", "short"], "spot": ["number", "spot"]},
    "failures": [["existence", "the Greek does not exist, since there is no noise and S(T) - K is exactly 0"],
        ["validity", "spot is 0, and the estimator divides by it"], ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_delta is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_delta - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_d(short) is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_d(short) - K is exactly 0"],
        ["validity", "no increment moves every price alike"], ["model",
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state S has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state r has no finite start, drift or diffusion today. Check its roots and divisions"], ["model",
        "the state S only scales itself, so it must start above 0"], ["model", "the price has no noise"]]}
