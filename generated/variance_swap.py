"""Greeks of a contract with events under the black-scholes model, as `malliavin generate` wrote them.

    event 0:
        squares = squares + log(S / last)**2
        last = S
    at maturity, pay(squares / T - strike**2)
    S = spot·exp(t·(rate - dividend - volatility²/2) + volatility·W)

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). Numbers for which no formula is valid raise ValueError.

    `last` is the state's value today.
    `squares` is the state's value today.
    `event_dates` has an entry for each event in turn: its dates, their count, or None for all of `t`.

>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, strike=95, last=105, squares=0.5).shape
(1000,)
"""

import numpy as np

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, strike: float, last: float,
        squares: float, dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, the discounted sum of all payments."""
    rate, squares, spot, dividend, volatility, last, strike = np.array([rate, squares, spot, dividend, volatility, last,
        strike], float)[:, None]
    W, t = paths_last(W, t)
    event_0 = event_times(event_dates and event_dates[0], t, False)
    due_0 = matching(event_0, t).sum(0)
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    squares1, last1 = squares, last
    for n in range(len(t)):
        last_1, y1 = due_0[n] * S[n] + last1 * (1 - due_0)[n], squares1 + masked(due_0[n], np.log(S[n] / last1)**2)
        squares1, last1 = y1, last_1
    return paths_first(np.exp(-rate * t[-1]) * (squares1 / t[-1] - strike**2), W)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, strike: float, last: float,
        squares: float, dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, strike: float, last: float,
        squares: float, dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, pathwise, weight], **locals())

def gamma(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, strike: float, last: float,
        squares: float, dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is gamma."""
    return _estimate("gamma", [conditional, pathwise, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, strike: float, last: float,
        squares: float, dividend: float = 0.0, event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, pathwise, weight], **locals())

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, strike, last, squares, dividend, event_dates):
    """By the first of these estimators that is valid for the numbers."""
    dividend, last, rate, spot, squares, strike, volatility = np.array([dividend, last, rate, spot, squares, strike,
        volatility], float)[:, None]
    W, t = paths_last(W, t)
    dt, size_j, event_0 = np.diff(t, axis=0, prepend=0), len(t), event_times(event_dates and event_dates[0], t, False)
    due_0 = matching(event_0, t).sum(0)
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals())

def masked(step, value):
    """A product with a step, which is 0 even where the other factor is undefined."""
    return np.where(step == 0, 0.0, step * value)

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

def matching(times, t):
    """For each of these times, 1 at its place in t, if it is after today."""
    found = np.abs(np.reshape(times, (-1, 1, 1)) - t) < 1e-9
    require(found.any((1, 2)) | (np.ravel(times) <= 0), f"t must hold the times {np.ravel(times).tolist()}")
    return 1.0 * found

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

def conditional(dividend, last, rate, spot, squares, strike, volatility, t, dt, size_j, due_0, W, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c3 = np.heaviside(due_0[-1], 0.0), np.sqrt(dt)
    c6 = c1 * dt[-1] * volatility**2 * np.exp(-rate * t[-1]) / t[-1]
    x1 = increment(W, 0)  # Δ(W)
    z_0 = 1.0 / c3 * x1
    last_S, last_last, last_squares, last_weight = 0.0, 0.0, 0.0, 0.0
    last_S_1, last_last_1, last_squares_1, last_squares_2 = 0.0, 0.0, 0.0, 0.0
    last_S_2, last_last_2, last_squares_3, S = 0.0, 0.0, 0.0, spot
    last1, squares1, weight1, S_1 = last, squares, 1.0, 1.0
    last_1, squares_1, squares_2, S_2 = 0.0, 0.0, 0.0, 0.0
    last_2, squares_3, flow_at_dates = 0.0, 0.0, []
    for n in range(size_j):
        c2 = np.exp(rate * dt - dividend * dt - 0.5 * volatility**2 * dt)[n]
        centre, beta = c2 * S, (volatility * c3)[n]
        x2, c4, c5, centre_1 = beta * z_0[n], (1.0 - np.heaviside(due_0, 0.0))[n], np.heaviside(due_0, 0.0)[n], c2 * S_1
        x3, x6 = np.exp(x2), np.log(centre / last1)
        x4, x5, x7, x8 = centre * x3, c4 * last1 + c5 * centre * x3, squares1 + masked(c5, (x2 + x6)**2), x3 * centre_1
        x9, x10, x12, x15 = c4 * last_1 + c5 * x3 * centre_1, 2.0 * x6 + 2.0 * beta * z_0[n], last1**2, centre**2
        x11, x13 = last1 * x10, centre_1 / last1 - last_1 * centre / x12
        x14 = squares_1 + masked(c5, x11 * x13 / centre)
        x16 = -(last_1 * (centre_1 / x12 - 2.0 * last_1 * centre / (x12 * last1)) + last_1 * centre_1 / x12)
        x17 = 2.0 * x12 * x13**2 / x15 + last_1 * x10 * x13 / centre + x11 * x16 / centre
        x18 = squares_2 + masked(c5, x17 - last1 * centre_1 * x10 * x13 / x15)
        centre_2, beta_1 = c2 * S_2 - volatility * c2 * dt[n] * S, c3[n]
        x19 = x3 * centre_2 + beta_1 * centre * z_0[n] * x3
        x20 = c4 * last_2 + c5 * x19
        x21 = x10 * (beta_1 * z_0[n] + last1 * (centre_2 / last1 - last_2 * centre / x12) / centre)
        x22 = squares_3 + masked(c5, x21)
        flow_at_dates.append(0.0)
        (last_S, last_last, last_squares, last_weight, last_S_1, last_last_1, last_squares_1, last_squares_2, last_S_2,
            last_last_2, last_squares_3, S, last1, squares1, weight1, S_1, last_1, squares_1, squares_2, S_2, last_2,
            squares_3) = (S, last1, squares1, weight1, S_1, last_1, squares_1, squares_2, S_2, last_2, squares_3, x4,
            x5, x7, weight1, x8, x9, x14, x18, x19, x20, x22)
    flow_at_dates = stacked(flow_at_dates)
    x23 = np.log(last_S / last_last)
    x24 = masked(c1, (rate * dt[-1] - dt[-1] * dividend - dt[-1] * 0.5 * volatility**2 + x23)**2) + last_squares
    x25 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", (c6 + np.exp(-rate * t[-1]) * (1.0 / t[-1] * x24 - strike**2)) * last_weight + x25
    c7, x27 = np.exp(-rate * t[-1]) / t[-1], last_last**2
    x26, x28 = c7 * last_weight, last_S_1 / last_last - last_S * last_last_1 / x27
    x29 = rate * dt[-1] * 2.0 - (dt[-1] * volatility**2 + dt[-1] * dividend * 2.0) + 2.0 * x23
    yield "delta", x26 * (masked(c1, last_last * x28 * x29 / last_S) + last_squares_1)
    x30 = last_S**2
    x31 = last_last_1 * (last_S_1 / x27 - 2.0 * last_S * last_last_1 / (x27 * last_last))
    x32 = last_last * x29 * (-(x31 + last_S_1 * last_last_1 / x27)) / last_S
    x33 = 2.0 * x27 * x28**2 / x30 + last_last_1 * x28 * x29 / last_S + x32
    yield "gamma", x26 * (masked(c1, x33 - last_last * last_S_1 * x28 * x29 / x30) + last_squares_2)
    x34 = x29 * (last_last * (last_S_2 / last_last - last_S * last_last_2 / x27) / last_S - dt[-1] * volatility)
    x35 = c1 * dt[-1] * volatility * np.exp(-rate * t[-1]) * 2.0 / t[-1] + c7 * (masked(c1, x34) + last_squares_3)
    yield "vega", last_weight * x35

def pathwise(dividend, last, rate, spot, squares, strike, volatility, t, size_j, due_0, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - dividend - 0.5 * volatility**2) * t), exp_of_product(volatility, W)
    S = forward * growth
    squares1, squares_1, squares_2, squares_3 = squares, 0.0, 0.0, 0.0
    last1, last_2, last_4, last_6 = last, 0.0, 0.0, 0.0
    for n in range(size_j):
        c1, x1, x5 = np.heaviside(due_0, 0.0)[n], S[n] / last1, last1**2
        x2, x6, x9 = np.log(x1), 1.0 / spot * S[n] / last1 - S[n] * last_2 / x5, x1**2
        x3, x4, x8 = squares1 + masked(c1, x2**2), 2.0 * x2, x6**2
        x7, x12 = squares_1 + masked(c1, x4 * x6 / x1), W[n] - (volatility * t)[n]
        x10 = 2.0 * S[n] * last_2**2 / (x5 * last1) - S[n] * last_4 / x5 - 2.0 / spot * S[n] * last_2 / x5
        x11 = squares_2 + masked(c1, 2.0 * x8 / x9 - x4 * x8 / x9 + x4 * x10 / x1)
        x13 = squares_3 + masked(c1, x4 * (S[n] * x12 / last1 - S[n] * last_6 / x5) / x1)
        c2, x14 = (1.0 - np.heaviside(due_0, 0.0))[n], c1 * S[n]
        last_1, last_3, last_5 = c2 * last1 + x14, c2 * last_2 + c1 / spot * S[n], c2 * last_4
        last_7 = c2 * last_6 + x14 * x12
        squares1, squares_1, squares_2, squares_3 = x3, x7, x11, x13
        last1, last_2, last_4, last_6 = last_1, last_3, last_5, last_7
    yield "price", np.exp(-t[-1] * rate) * (1.0 / t[-1] * squares1 - strike**2)
    c3 = np.exp(-t[-1] * rate) / t[-1]
    yield "delta", c3 * squares_1
    yield "gamma", c3 * squares_2
    yield "vega", c3 * squares_3

def localized(dividend, last, rate, spot, squares, strike, volatility, t, dt, size_j, due_0, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - dividend - volatility**2 * 0.5) * t), exp_of_product(volatility, W)
    S = forward * growth
    squares1, soft_squares, soft_squares_1, soft_squares_2 = squares, squares, squares, squares
    last1, soft_last, soft_last_3, soft_last_6 = last, last, last, last
    for n in range(size_j):
        c1 = np.heaviside(due_0, 0.0)[n]
        x1 = squares1 + masked(c1, np.log(S[n] / last1)**2)
        x2 = soft_squares + masked(c1, np.log(S[n] / soft_last)**2)
        x3 = soft_squares_1 + masked(c1, np.log(S[n] / soft_last_3)**2)
        x4 = soft_squares_2 + masked(c1, np.log(S[n] / soft_last_6)**2)
        c2, x5 = (1.0 - np.heaviside(due_0, 0.0))[n], c1 * S[n]
        last_1, soft_last_1, soft_last_4 = c2 * last1 + x5, x5 + c2 * soft_last, x5 + c2 * soft_last_3
        soft_last_7 = x5 + c2 * soft_last_6
        squares1, soft_squares, soft_squares_1, soft_squares_2 = x1, x2, x3, x4
        last1, soft_last, soft_last_3, soft_last_6 = last_1, soft_last_1, soft_last_4, soft_last_7
    x6 = np.exp(-t[-1] * rate) * (1.0 / t[-1] * squares1 - strike**2)
    yield "price", x6
    x7 = 1.0 / t[-1] * soft_squares - strike**2
    x8 = 1.0 / (volatility * t[0] * spot) * (x6 - np.exp(-t[-1] * rate) * x7) * W[0]
    yield "delta", x8 + np.exp(-t[-1] * rate) / (volatility * t[0] * spot) * x7 * W[0]
    x9 = 1.0 / t[-1] * soft_squares_1 - strike**2
    x10, c3, x12 = x6 - np.exp(-t[-1] * rate) * x9, spot**2 * volatility**2 * t[0]**2, W[0]**2
    x11 = -(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[0])
    x13 = 1.0 / (volatility * t[0]) * x10 * x11 + np.exp(-t[-1] * rate) / (volatility * t[0]) * x9 * x11
    yield "gamma", x13 + 1.0 / c3 * x10 * x12 + np.exp(-t[-1] * rate) / c3 * x9 * x12
    x14 = np.exp(-t[-1] * rate) * (1.0 / t[-1] * soft_squares_2 - strike**2)
    x15 = increment(W, 0)  # Δ(W)
    x16, = date_sums(False, 1.0 / dt)(x15**2)  # Σt(Δ(W)²/Δt)
    x17 = 1.0 / volatility * x16 - (size_j / volatility + W[-1])
    yield "vega", (x6 - x14) * x17 + x14 * x17

def weight(dividend, last, rate, spot, squares, strike, volatility, t, dt, size_j, due_0, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - dividend - volatility**2 * 0.5) * t), exp_of_product(volatility, W)
    S = forward * growth
    squares1, last1 = squares, last
    for n in range(size_j):
        c1 = np.heaviside(due_0, 0.0)[n]
        x1 = squares1 + masked(c1, np.log(S[n] / last1)**2)
        last_1 = (1.0 - np.heaviside(due_0, 0.0))[n] * last1 + c1 * S[n]
        squares1, last1 = x1, last_1
    x2 = 1.0 / t[-1] * squares1 - strike**2
    x3 = np.exp(-t[-1] * rate) * x2
    yield "price", x3
    yield "delta", np.exp(-t[-1] * rate) / (volatility * t[0] * spot) * x2 * W[0]
    x4 = -(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[0])
    x5 = np.exp(-t[-1] * rate) / (spot**2 * volatility**2 * t[0]**2) * x2 * W[0]**2
    yield "gamma", np.exp(-t[-1] * rate) / (volatility * t[0]) * x2 * x4 + x5
    x6 = increment(W, 0)  # Δ(W)
    x7, = date_sums(False, 1.0 / dt)(x6**2)  # Σt(Δ(W)²/Δt)
    yield "vega", x3 * (1.0 / volatility * x7 - (size_j / volatility + W[-1]))

def to_bump(dividend, last, rate, spot, squares, strike, volatility, t, size_j, due_0, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, growth = spot * np.exp((rate - dividend - 0.5 * volatility**2) * t), exp_of_product(volatility, W)
    S = forward * growth
    squares1, last1 = squares, last
    for n in range(size_j):
        c1 = np.heaviside(due_0, 0.0)[n]
        x1 = squares1 + masked(c1, np.log(S[n] / last1)**2)
        last_1 = (1.0 - np.heaviside(due_0, 0.0))[n] * last1 + c1 * S[n]
        squares1, last1 = x1, last_1
    yield "price", np.exp(-t[-1] * rate) * (1.0 / t[-1] * squares1 - strike**2)

def conditions(last, volatility, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    yield "0", last
    yield "1", volatility

def probe(dividend, last, rate, spot, squares, strike, volatility, t, size_j, due_0, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, growth = spot * np.exp((rate - dividend - 0.5 * volatility**2) * t), exp_of_product(volatility, W)
    S = forward * growth
    squares1, last1 = squares, last
    for n in range(size_j):
        c1 = np.heaviside(due_0, 0.0)[n]
        x1 = squares1 + masked(c1, np.log(S[n] / last1)**2)
        last_1 = (1.0 - np.heaviside(due_0, 0.0))[n] * last1 + c1 * S[n]
        squares1, last1 = x1, last_1
    yield "payoff", np.exp(-t[-1] * rate) * (1.0 / t[-1] * squares1 - strike**2)
    yield "boundary", S[-1]
    yield "gradient", equal(places(size_j), places(size_j)[-1]) * S[-1]
    yield "exposure", volatility

def places(count):
    return np.arange(count)[:, None]

def equal(a, b):
    return 1.0 * (a == b)

def stacked(steps):
    return np.stack(np.broadcast_arrays(*map(np.atleast_1d, steps)), -2)

def exp_of_product(scale, x):
    return np.exp(scale * x)

def increment(x, axis):
    steps = np.empty_like(x)
    source, target = np.moveaxis(x, axis, 0), np.moveaxis(steps, axis, 0)
    target[0] = source[0]
    np.subtract(source[1:], source[:-1], out=target[1:])
    return steps

def date_sums(assets, *factors):
    return lambda x: [(factor.swapaxes(-1, -2) @ x)[..., 0, :] for factor in factors]

STAMP = {"format": 2, "model": "07f4e32bb8a2e695", "contract": "d3f4e57030ae9523", "greeks": ["price", "delta", "gamma",
    "vega"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "ac19d0026bca2391"}
MANIFEST = {"greeks": {"price": "", "delta": "", "gamma": "", "vega": ""},
    "inputs": {"dividend": "", "last": "", "rate": "", "spot": "", "squares": "", "strike": "", "volatility": "",
        "t": "j", "dt": "j", "size_j": ["", "size", "j"], "due_0": ["j", "due", "0"], "W": ["j", "brownian"]},
    "randomness": {"maturity": True, "brownian": True, "picks": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0, 1], "delta": [0, 1],
        "gamma": [0, 1], "vega": [0, 1]}, "costs": {"price": {"": 19, "j": 5, "j*": 26}, "delta": {"": 23, "j": 4,
        "j*": 41}, "gamma": {"": 49, "j": 4, "j*": 67}, "vega": {"": 25, "j": 4, "j*": 48}}, "conditioning": "steps"},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": [], "delta": [0], "gamma": [0],
            "vega": [0]}, "costs": {"price": {"": 3, "j": 8, "j*": 15}, "delta": {"": 1, "j": 8, "j*": 26},
            "gamma": {"": 1, "j": 8, "j*": 47}, "vega": {"": 1, "j": 8, "j*": 27}}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [1], "gamma": [1],
            "vega": [1]}, "costs": {"price": {"": 3, "j": 8, "j*": 15}, "delta": {"": 12, "j": 8, "j*": 29},
            "gamma": {"": 22, "j": 8, "j*": 29}, "vega": {"": 13, "j": 13, "j*": 29}}, "weighted": True,
            "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [1], "gamma": [1], "vega": [1]},
            "costs": {"price": {"": 3, "j": 8, "j*": 15}, "delta": {"": 4, "j": 8, "j*": 15}, "gamma": {"": 11, "j": 8,
            "j*": 15}, "vega": {"": 7, "j": 13, "j*": 15}}, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "gamma": [],
            "vega": []}, "costs": {"price": {"": 3, "j": 8, "j*": 15}}, "jumps": ["price"], "automatic": False,
            "bumped": True}], "probes": {"payoff": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["validity", "last is not above 0, so a factor or a divisor in a script may be 0"], ["validity",
        "an asset has no volatility, so no direction raises every price"]],
    "refusals": {"cmv":
        {"it integrates the first increment out of a payoff, and a contract with events has a jump on every date":
        ["price", "delta", "gamma", "vega"]}}}
