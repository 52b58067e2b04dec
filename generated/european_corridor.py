"""Greeks of (L < final(S)) and (final(S) < H) under the black-scholes model, as `malliavin generate` wrote them.

    S = spot·exp(t·(rate - dividend - volatility²/2) + volatility·W)
    delta = E[exp(-rate·T) · payoff · π],  π = W(T)/(spot·volatility·T)
    gamma = E[exp(-rate·T) · payoff · π],  π = (W(T)²/(volatility·T) - 1/volatility - W(T))/(spot²·volatility·T)
    vega = E[exp(-rate·T) · payoff · π],  π = (W(T)·(W(T) - volatility·T)/T - 1)/volatility

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). Numbers for which no formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, H=95, L=105).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, L: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    W, t = paths_last(W, t)
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    return np.heaviside(S[-1] - L, 0) * np.heaviside(H - S[-1], 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, L: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, L: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, pathwise_without_noise, weight], **locals())

def gamma(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, L: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is gamma."""
    return _estimate("gamma", [conditional, pathwise_without_noise, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, H: float, L: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, pathwise_without_noise, weight], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        H: float | None = None, L: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    return W[-1] / (volatility * spot * t[-1])

def gamma_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        H: float | None = None, L: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which gamma = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    return (W[-1]**2 / (volatility * t[-1]) - 1 / volatility - W[-1]) / (volatility * spot**2 * t[-1])

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float,
        rate: float | None = None, H: float | None = None, L: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    return (W[-1] * (W[-1] - volatility * t[-1]) / t[-1] - 1) / volatility

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, H, L, dividend):
    """By the first of these estimators that is valid for the numbers."""
    H, L, dividend, rate, spot, volatility = np.array([H, L, dividend, rate, spot, volatility], float)[:, None]
    W, t = paths_last(W, t)
    size_j, direction = len(t), 0 * W[..., :1]
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), directions(locals(), ["W", "direction", "_sampled_z"], 1))

def paths_last(W, t, *motions):
    """W with the paths on its last axis, and t as a column."""
    require(np.shape(W)[1:] == (*motions, len(t)), f"W needs the shape {('paths', *motions, len(t))}")
    require(np.diff(t, prepend=0) > 0, "t must rise from above 0")
    return np.moveaxis(W, 0, -1), np.array(t, float)[:, None]

def require(holds, reason):
    if not np.all(holds):
        raise ValueError(reason)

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

def conditional(H, L, dividend, rate, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. No weight is spent."""
    c1, forward = (volatility * direction)[-1], spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    side_0, growth = 2.0 * np.heaviside(-c1, 0.0) - 1.0, exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2 = -x1
    root_0, root_1 = exponential_root(L, x2, c1), exponential_root(H, x2, c1)
    lower_0 = np.maximum(choose(-side_0, root_0, -38), choose(side_0, root_1, -38))
    upper_0 = np.maximum(lower_0, -np.maximum(-choose(-side_0, 38, root_0), -choose(side_0, 38, root_1)))
    yield "price", np.exp(-rate * t[-1]) * mass(lower_0, upper_0)
    c2, x3, x4, x6 = L * np.exp(-rate * t[-1]) * np.heaviside(H - L, 1.0), phi(root_0), c1 * x1, phi(root_1)
    x5, c3 = np.abs(x4 * np.exp(c1 * root_0)), H * np.exp(-rate * t[-1]) * np.heaviside(H - L, 1.0)
    x7 = np.abs(-x4 * np.exp(c1 * root_1))
    yield "delta", found(root_0, c2 / spot * x3 / x5) + found(root_1, -c3 / spot * x6 / x7)
    x8 = found(root_0, x3 * (c2 / (c1 * spot**2) * root_0 - c2 / spot**2) / x5)
    yield "gamma", x8 + found(root_1, x6 * (c3 / spot**2 - c3 / (c1 * spot**2) * root_1) / x7)
    x9 = found(root_1, -c3 * x6 * (W[-1] - volatility * t[-1] + direction[-1] * root_1) / x7)
    yield "vega", found(root_0, c2 * x3 * (direction[-1] * root_0 - volatility * t[-1] + W[-1]) / x5) + x9
    yield "growth", growth
    yield "noise", volatility * W

def pathwise(H, L, dividend, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    yield "price", np.exp(-rate * t[-1]) * np.heaviside(x1 - L, 0.0) * np.heaviside(H - x1, 0.0)

def pathwise_without_noise(**_):
    """For `malliavin run`. No weight is spent."""
    yield "delta", 0.0
    yield "gamma", 0.0
    yield "vega", 0.0

def localized(H, L, dividend, rate, spot, volatility, t, width_delta, width_gamma, width_vega, spread_0, spread_1, W,
        **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2, x4 = x1 - L, H - x1
    x3, x5 = np.heaviside(x2, 0.0), np.heaviside(x4, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x3 * x5
    x6, x8 = 1.0 / (spread_0 * width_delta) * x2, 1.0 / (width_delta * spread_1) * x4
    x7, x9, x10, x12 = 0.5 * np.exp(-np.abs(x6)), np.heaviside(x8, 0.0), np.exp(-np.abs(x8)), np.heaviside(x6, 0.0)
    x11, x13, x15 = x9 + 0.5 * (1.0 - 2.0 * x9) * x10, x12 + x7 * (1.0 - 2.0 * x12), x3 * x5
    x14 = 1.0 / (spot * width_delta * spread_1) * x1 * x13 * (0.5 * x10)
    x16 = np.exp(-rate * t[-1]) * (1.0 / (spot * spread_0 * width_delta) * x1 * x7 * x11 - x14)
    yield "delta", x16 + np.exp(-rate * t[-1]) / (spot * volatility * t[-1]) * (x15 - x11 * x13) * W[-1]
    c1 = 1.0 / (spread_0 * width_gamma)
    x17 = c1 * x2
    x18, x19, c2 = np.heaviside(x17, 0.0), np.exp(-np.abs(x17)), 1.0 / (spread_1 * width_gamma)
    x20, x22 = 0.5 * (1.0 - 2.0 * x18) * x19, c2 * x4
    x21, x23, x24 = x18 + x20, np.heaviside(x22, 0.0), np.exp(-np.abs(x22))
    x25 = 0.5 * (1.0 - 2.0 * x23) * x24
    x26, c3, x28 = x23 + x25, 1.0 / (spread_0 * width_gamma * spot**2), x1**2
    x27 = np.exp(-rate * t[-1]) / (volatility * t[-1]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[-1]))
    x32 = (x15 - x21 * x26) * (x27 + np.exp(-rate * t[-1]) / (volatility**2 * spot**2 * t[-1]**2) * W[-1]**2)
    c4, x29, x30 = 1.0 / (spread_1 * width_gamma * spot**2), 0.5 * x19, 0.5 * x24
    x31 = c1 * (c3 * x20 * x26 * x28 - c4 * x28 * x29 * x30) - c2 * (c3 * x28 * x29 * x30 - c4 * x21 * x25 * x28)
    yield "gamma", x32 + np.exp(-rate * t[-1]) * x31
    c5, x33, c6 = 1.0 / (spread_0 * width_vega), W[-1] - volatility * t[-1], 1.0 / (spread_1 * width_vega)
    x34, x36 = c5 * x2, c6 * x4
    x35, x37, x38 = 0.5 * np.exp(-np.abs(x34)), np.heaviside(x36, 0.0), np.exp(-np.abs(x36))
    x39, x40 = x37 + 0.5 * (1.0 - 2.0 * x37) * x38, np.heaviside(x34, 0.0)
    x41 = x40 + x35 * (1.0 - 2.0 * x40)
    x43 = np.exp(-rate * t[-1]) * (c5 * x1 * x33 * x35 * x39 - c6 * x1 * x33 * x41 * (0.5 * x38))
    x42 = np.exp(-rate * t[-1]) * (1.0 / (volatility * t[-1]) * W[-1] * x33 - 1.0 / volatility)
    yield "vega", x43 + x42 * (x15 - x39 * x41)

def weight(H, L, dividend, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2, x3 = np.heaviside(x1 - L, 0.0), np.heaviside(H - x1, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x2 * x3
    yield "delta", np.exp(-rate * t[-1]) / (spot * volatility * t[-1]) * x2 * x3 * W[-1]
    x4 = 1.0 / (volatility * t[-1]) * W[-1]**2 - (1.0 / volatility + W[-1])
    yield "gamma", np.exp(-rate * t[-1]) / (volatility * t[-1] * spot**2) * x2 * x3 * x4
    x5 = 1.0 / t[-1] * W[-1] * (W[-1] - volatility * t[-1]) - 1.0
    yield "vega", np.exp(-rate * t[-1]) / volatility * x2 * x3 * x5

def cmv(H, L, dividend, rate, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    c1, forward = (volatility * direction)[0], spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    side_1, growth = 2.0 * np.heaviside(-c1, 0.0) - 1.0, exp_of_product(volatility, W)
    x1 = -(forward * growth)[-1]
    root_2, root_3 = exponential_root(L, x1, c1), exponential_root(H, x1, c1)
    lower_1 = np.maximum(choose(-side_1, root_2, -38), choose(side_1, root_3, -38))
    upper_1 = np.maximum(lower_1, -np.maximum(-choose(-side_1, 38, root_2), -choose(side_1, 38, root_3)))
    x2 = mass(lower_1, upper_1)
    x3 = np.exp(-rate * t[-1]) * x2
    yield "price", x3
    c2, c3, x4, x5 = np.exp(-rate * t[-1]) * direction[0], volatility * spot * t[-1], phi(lower_1), phi(upper_1)
    x6 = x4 - x5
    yield "delta", c2 / c3 * x6 + np.exp(-rate * t[-1]) / c3 * x2 * W[-1]
    c4, c5 = volatility**2 * spot**2 * t[-1]**2, np.exp(-rate * t[-1]) * direction[0]**2
    x8 = x6 * (2.0 * np.exp(-rate * t[-1]) * direction[0] / c4 * W[-1] - c2 / (volatility * t[-1] * spot**2))
    x7 = np.exp(-rate * t[-1]) / (volatility * t[-1]) * (-(1.0 / (volatility * spot**2) + 1.0 / spot**2 * W[-1]))
    x9 = x2 + lower_1 * x4 - upper_1 * x5
    yield "gamma", x8 + x2 * (x7 + np.exp(-rate * t[-1]) / c4 * W[-1]**2) + c5 / c4 * x9
    x10, c6 = W[-1] - volatility * t[-1], direction[0] / (volatility * t[-1])
    x11 = x3 * (1.0 / (volatility * t[-1]) * W[-1] * x10 - 1.0 / volatility)
    yield "vega", x11 + np.exp(-rate * t[-1]) * x6 * (c6 * x10 + c6 * W[-1]) + c5 / (volatility * t[-1]) * x9

def to_bump(H, L, dividend, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    yield "price", np.exp(-rate * t[-1]) * np.heaviside(x1 - L, 0.0) * np.heaviside(H - x1, 0.0)

def conditions(H, L, dividend, rate, spot, volatility, t, size_j, direction, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1 = np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2 = np.abs(L - x1)
    yield "0", 1.0 - c1 + x2
    x3 = np.abs(H - x1)
    yield "1", 1.0 - c1 + x3
    c2, tilt = equal(places(size_j), places(size_j)[-1]), volatility * direction
    yield "2", np.abs(crossing(c2, tilt, -L)) + c1 * x2
    yield "3", np.abs(crossing(-c2, tilt, H)) + c1 * x3
    yield "4", c1
    yield "5", volatility
    yield "6", 1e-09 * np.abs(tilt[0])

def probe(H, L, dividend, rate, spot, volatility, t, size_j, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2, x3 = x1 - L, H - x1
    yield "payoff", np.exp(-rate * t[-1]) * np.heaviside(x2, 0.0) * np.heaviside(x3, 0.0)
    yield "spread", x2
    yield "spread.1", x3
    yield "boundary", L - x1
    yield "boundary.1", x3
    x4 = -equal(places(size_j), places(size_j)[-1]) * x1
    yield "gradient", x4
    yield "gradient.1", x4
    yield "exposure", volatility

FAR = 38.0

def places(count):
    return np.arange(count)[:, None]

def equal(a, b):
    return 1.0 * (a == b)

def exp_of_product(scale, x):
    return np.exp(scale * x)

def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327

def mass(lower, upper):
    """The normal probability of an interval, as accurate in the upper tail as in the lower."""
    flip = np.where(lower > 0, -1.0, 1.0)
    return flip * (ndtr(flip * upper) - ndtr(flip * lower))

def choose(side, rising, falling):
    return np.where(side > 0, rising, falling)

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

STAMP = {"format": 2, "model": "07f4e32bb8a2e695", "contract": "6bf164b98bfba69a", "greeks": ["price", "delta", "gamma",
    "vega"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "38b37dce2700a3b2"}
MANIFEST = {"greeks": {"price": "", "delta": "", "gamma": "", "vega": ""},
    "inputs": {"H": "", "L": "", "dividend": "", "rate": "", "spot": "", "volatility": "", "t": "j", "size_j": ["",
        "size", "j"], "direction": "j", "width_delta": ["", "width", "delta"], "width_gamma": ["", "width", "gamma"],
        "width_vega": ["", "width", "vega"], "spread_0": ["", "spread", "0"], "spread_1": ["", "spread", "1"],
        "W": ["j", "brownian"]}, "randomness": {"maturity": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0, 1], "delta": [2, 3],
        "gamma": [2, 3], "vega": [2, 3]}, "costs": {"price": {"": 71, "j": 8}, "delta": {"": 67, "j": 8},
        "gamma": {"": 70, "j": 8}, "vega": {"": 75, "j": 8}}, "conditioning": "leading", "controls": ["growth",
        "noise"]},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 10,
            "j": 8}}, "jumps": ["price"]},
        {"function": "pathwise_without_noise", "method": "pathwise", "conditions": {"delta": [4, 0, 1], "gamma": [4, 0,
            1], "vega": [4, 0, 1]}, "costs": {"delta": {}, "gamma": {}, "vega": {}}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [5], "gamma": [5],
            "vega": [5]}, "costs": {"price": {"": 10, "j": 8}, "delta": {"": 57, "j": 8}, "gamma": {"": 75, "j": 8},
            "vega": {"": 63, "j": 8}}, "jumps": ["price", "delta", "gamma", "vega"], "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [5], "gamma": [5], "vega": [5]},
            "costs": {"price": {"": 10, "j": 8}, "delta": {"": 11, "j": 8}, "gamma": {"": 17, "j": 8}, "vega": {"": 15,
            "j": 8}}, "jumps": ["price", "delta", "gamma", "vega"], "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [6, 0, 1], "delta": [5, 6, 0, 1], "gamma": [5, 6,
            0, 1], "vega": [5, 6, 0, 1]}, "costs": {"price": {"": 71, "j": 8}, "delta": {"": 91, "j": 8},
            "gamma": {"": 105, "j": 8}, "vega": {"": 105, "j": 8}}, "conditioning": "first", "automatic": False,
            "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "gamma": [],
            "vega": []}, "costs": {"price": {"": 10, "j": 8}}, "jumps": ["price"], "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 2, "boundary": 2, "gradient": 2, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["existence", "the Greek does not exist, since there is no noise and S(T) - L is exactly 0"],
        ["existence", "the Greek does not exist, since there is no noise and H - S(T) is exactly 0"], ["validity",
        "no direction was found along which S(T) - L crosses 0 just once"], ["validity",
        "no direction was found along which H - S(T) crosses 0 just once"], ["case", ""], ["validity",
        "the denominator volatility²·T·S(T) cannot be shown to keep one sign"], ["validity",
        "no increment moves every price alike"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (H > S(T))·(S(T) > L)":
        ["delta", "gamma", "vega"]}}}
