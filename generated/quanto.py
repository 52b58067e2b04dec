"""Greeks of final(S) > K under the black-scholes model, as `malliavin generate` wrote them.

    S = spot·exp(t·(foreign_rate - volatility²/2 - fx_correlation·fx_volatility·volatility) + volatility·W)
    delta = E[exp(-rate·T) · payoff · π],  π = W(T)/(spot·volatility·T)
    vega = E[exp(-rate·T) · payoff · π],  π = (W(T)·(W(T) - volatility·T - fx_correlation·fx_volatility·T)/T -
        1)/volatility
    d(fx_correlation) = E[exp(-rate·T) · payoff · π],  π = -fx_volatility·W(T)

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). Numbers for which no formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, foreign_rate=0.5, fx_correlation=0.5, fx_volatility=0.5,
... K=95).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        foreign_rate: float, fx_correlation: float, fx_volatility: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    W, t = paths_last(W, t)
    y1 = t * (foreign_rate - volatility**2 / 2 - fx_correlation * fx_volatility * volatility) + volatility * W
    S = spot * np.exp(y1)
    return np.heaviside(S[-1] - K, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, foreign_rate: float,
        fx_correlation: float, fx_volatility: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, foreign_rate: float,
        fx_correlation: float, fx_volatility: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, pathwise_without_noise, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, foreign_rate: float,
        fx_correlation: float, fx_volatility: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, pathwise_without_noise, weight], **locals())

def d_fx_correlation(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, foreign_rate: float,
        fx_correlation: float, fx_volatility: float, K: float, dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is d(fx_correlation)."""
    return _estimate("d(fx_correlation)", [conditional, pathwise_without_noise, weight, weight_2], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        foreign_rate: float | None = None, fx_correlation: float | None = None, fx_volatility: float | None = None,
        K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    return W[-1] / (volatility * spot * t[-1])

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float,
        rate: float | None = None, foreign_rate: float | None = None, fx_correlation: float, fx_volatility: float,
        K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    return (W[-1] * (W[-1] - volatility * t[-1] - fx_correlation * fx_volatility * t[-1]) / t[-1] - 1) / volatility

def d_fx_correlation_weight(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float,
        rate: float | None = None, foreign_rate: float | None = None, fx_correlation: float | None = None,
        fx_volatility: float, K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which d(fx_correlation) = E[discount · payoff · π]."""
    _arguments = dict(locals())
    W, t = paths_last(W, t)
    if not np.all(volatility > 0):
        return _d_fx_correlation_weight_2(**_arguments)
    return -fx_volatility * W[-1]

def _d_fx_correlation_weight_2(W: np.ndarray, t: np.ndarray, *, spot: float | None = None,
        volatility: float | None = None, rate: float | None = None, foreign_rate: float | None = None,
        fx_correlation: float | None = None, fx_volatility: float, K: float | None = None,
        dividend: float = 0.0) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    W, t = paths_last(W, t)
    return -fx_volatility * W[-1]

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, foreign_rate, fx_correlation, fx_volatility, K,
        dividend):
    """By the first of these estimators that is valid for the numbers."""
    K, foreign_rate, fx_correlation, fx_volatility, rate, spot, volatility = np.array([K, foreign_rate, fx_correlation,
        fx_volatility, rate, spot, volatility], float)[:, None]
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

def conditional(K, foreign_rate, fx_correlation, fx_volatility, rate, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. No weight is spent."""
    c1, growth = (volatility * direction)[-1], exp_of_product(volatility, W)
    side_0 = 2.0 * np.heaviside(-c1, 0.0) - 1.0
    forward = spot * np.exp((foreign_rate - (0.5 * volatility**2 + volatility * fx_correlation * fx_volatility)) * t)
    x1 = (forward * growth)[-1]
    root_0 = exponential_root(K, -x1, c1)
    yield "price", np.exp(-rate * t[-1]) * ndtr(side_0 * root_0)
    c2, x2, x3 = K * np.exp(-rate * t[-1]), phi(root_0), np.abs(c1 * x1 * np.exp(c1 * root_0))
    yield "delta", found(root_0, c2 / spot * x2 / x3)
    x4 = direction[-1] * root_0 - (volatility * t[-1] + fx_correlation * fx_volatility * t[-1]) + W[-1]
    yield "vega", found(root_0, c2 * x2 * x4 / x3)
    yield "d(fx_correlation)", found(root_0, -volatility * K * fx_volatility * t[-1] * np.exp(-rate * t[-1]) * x2 / x3)
    yield "growth", growth
    yield "noise", volatility * W

def pathwise(K, foreign_rate, fx_correlation, fx_volatility, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward = spot * np.exp((foreign_rate - (0.5 * volatility**2 + volatility * fx_correlation * fx_volatility)) * t)
    growth = exp_of_product(volatility, W)
    yield "price", np.exp(-rate * t[-1]) * np.heaviside((forward * growth)[-1] - K, 0.0)

def pathwise_without_noise(**_):
    """For `malliavin run`. No weight is spent."""
    yield "delta", 0.0
    yield "vega", 0.0
    yield "d(fx_correlation)", 0.0

def localized(K, foreign_rate, fx_correlation, fx_volatility, rate, spot, volatility, t, width_d_fx_correlation,
        width_delta, width_vega, spread_0, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward = spot * np.exp((foreign_rate - (0.5 * volatility**2 + volatility * fx_correlation * fx_volatility)) * t)
    growth = exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2 = x1 - K
    x3 = np.heaviside(x2, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x3
    x4 = 1.0 / (spread_0 * width_delta) * x2
    x5, x6 = np.heaviside(x4, 0.0), np.exp(-np.abs(x4))
    x7 = np.exp(-rate * t[-1]) / (spot * volatility * t[-1]) * (x3 - (x5 + 0.5 * (1.0 - 2.0 * x5) * x6)) * W[-1]
    yield "delta", x7 + np.exp(-rate * t[-1]) / (spot * spread_0 * width_delta) * x1 * (0.5 * x6)
    x8 = W[-1] - (volatility * t[-1] + fx_correlation * fx_volatility * t[-1])
    x12 = np.exp(-rate * t[-1]) * (1.0 / (volatility * t[-1]) * W[-1] * x8 - 1.0 / volatility)
    x9 = 1.0 / (spread_0 * width_vega) * x2
    x10, x11 = np.heaviside(x9, 0.0), np.exp(-np.abs(x9))
    x13 = np.exp(-rate * t[-1]) / (spread_0 * width_vega) * x1 * x8 * (0.5 * x11)
    yield "vega", x12 * (x3 - (x10 + 0.5 * (1.0 - 2.0 * x10) * x11)) + x13
    c1 = spread_0 * width_d_fx_correlation
    x14 = 1.0 / c1 * x2
    x15, x16 = np.heaviside(x14, 0.0), np.exp(-np.abs(x14))
    x17 = fx_volatility * np.exp(-rate * t[-1]) * W[-1] * (x3 - (x15 + 0.5 * (1.0 - 2.0 * x15) * x16))
    yield "d(fx_correlation)", -(x17 + volatility * fx_volatility * t[-1] * np.exp(-rate * t[-1]) / c1 * x1 * (0.5 *
        x16))

def localized_2(K, foreign_rate, fx_correlation, fx_volatility, rate, spot, volatility, t, width_d_fx_correlation,
        spread_0, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward = spot * np.exp((foreign_rate - (0.5 * volatility**2 + volatility * fx_correlation * fx_volatility)) * t)
    growth, c1 = exp_of_product(volatility, W), spread_0 * width_d_fx_correlation
    x1 = (forward * growth)[-1]
    x2 = x1 - K
    x3 = 1.0 / c1 * x2
    x4, x5 = np.heaviside(x3, 0.0), np.exp(-np.abs(x3))
    x6 = fx_volatility * np.exp(-rate * t[-1]) * (np.heaviside(x2, 0.0) - (x4 + 0.5 * (1.0 - 2.0 * x4) * x5))
    x7 = x6 * W[-1] + volatility * fx_volatility * t[-1] * np.exp(-rate * t[-1]) / c1 * x1 * (0.5 * x5)
    yield "d(fx_correlation)", -x7

def weight(K, foreign_rate, fx_correlation, fx_volatility, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward = spot * np.exp((foreign_rate - (0.5 * volatility**2 + volatility * fx_correlation * fx_volatility)) * t)
    growth = exp_of_product(volatility, W)
    x1 = np.heaviside((forward * growth)[-1] - K, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x1
    yield "delta", np.exp(-rate * t[-1]) / (spot * volatility * t[-1]) * x1 * W[-1]
    x2 = 1.0 / t[-1] * W[-1] * (W[-1] - (volatility * t[-1] + fx_correlation * fx_volatility * t[-1])) - 1.0
    yield "vega", np.exp(-rate * t[-1]) / volatility * x1 * x2
    yield "d(fx_correlation)", -fx_volatility * np.exp(-rate * t[-1]) * x1 * W[-1]

def weight_2(K, foreign_rate, fx_correlation, fx_volatility, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward = spot * np.exp((foreign_rate - (0.5 * volatility**2 + fx_volatility * volatility * fx_correlation)) * t)
    growth = exp_of_product(volatility, W)
    yield "d(fx_correlation)", -fx_volatility * np.exp(-rate * t[-1]) * W[-1] * np.heaviside((forward * growth)[-1] - K,
        0.0)

def cmv(K, foreign_rate, fx_correlation, fx_volatility, rate, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    c1, growth = (volatility * direction)[0], exp_of_product(volatility, W)
    side_1 = 2.0 * np.heaviside(-c1, 0.0) - 1.0
    forward = spot * np.exp((foreign_rate - (0.5 * volatility**2 + volatility * fx_correlation * fx_volatility)) * t)
    root_1 = exponential_root(K, -(forward * growth)[-1], c1)
    x1 = side_1 * root_1
    x2 = ndtr(x1)
    x3 = np.exp(-rate * t[-1]) * x2
    yield "price", x3
    c2, c3, x4 = volatility * spot * t[-1], side_1 * np.exp(-rate * t[-1]), phi(root_1)
    yield "delta", np.exp(-rate * t[-1]) / c2 * x2 * W[-1] - c3 * direction[0] / c2 * x4
    x5 = W[-1] - (volatility * t[-1] + fx_correlation * fx_volatility * t[-1])
    c4 = direction[0] / (volatility * t[-1])
    x6 = x3 * (1.0 / (volatility * t[-1]) * W[-1] * x5 - 1.0 / volatility) - c3 * x4 * (c4 * x5 + c4 * W[-1])
    yield "vega", x6 + np.exp(-rate * t[-1]) * direction[0]**2 / (volatility * t[-1]) * (x2 - x1 * x4)
    x7 = side_1 * fx_volatility * np.exp(-rate * t[-1]) * direction[0] * x4
    yield "d(fx_correlation)", x7 - fx_volatility * np.exp(-rate * t[-1]) * x2 * W[-1]

def cmv_2(K, foreign_rate, fx_correlation, fx_volatility, rate, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1, growth = (volatility * direction)[0], exp_of_product(volatility, W)
    side_1 = 2.0 * np.heaviside(-c1, 0.0) - 1.0
    forward = spot * np.exp((foreign_rate - (0.5 * volatility**2 + fx_volatility * volatility * fx_correlation)) * t)
    root_1 = exponential_root(K, -(forward * growth)[-1], c1)
    x1 = fx_volatility * side_1 * np.exp(-rate * t[-1]) * direction[0] * phi(root_1)
    yield "d(fx_correlation)", x1 - fx_volatility * np.exp(-rate * t[-1]) * ndtr(side_1 * root_1) * W[-1]

def to_bump(K, foreign_rate, fx_correlation, fx_volatility, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward = spot * np.exp((foreign_rate - (0.5 * volatility**2 + volatility * fx_correlation * fx_volatility)) * t)
    growth = exp_of_product(volatility, W)
    yield "price", np.exp(-rate * t[-1]) * np.heaviside((forward * growth)[-1] - K, 0.0)

def conditions(K, foreign_rate, fx_correlation, fx_volatility, spot, volatility, t, size_j, direction, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1 = np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
    forward = spot * np.exp((foreign_rate - (0.5 * volatility**2 + volatility * fx_correlation * fx_volatility)) * t)
    growth = exp_of_product(volatility, W)
    x1 = np.abs(K - (forward * growth)[-1])
    yield "0", 1.0 - c1 + x1
    tilt = volatility * direction
    yield "1", np.abs(crossing(equal(places(size_j), places(size_j)[-1]), tilt, -K)) + c1 * x1
    yield "2", c1
    yield "3", volatility
    yield "4", 1e-09 * np.abs(tilt[0])

def probe(K, foreign_rate, fx_correlation, fx_volatility, rate, spot, volatility, t, size_j, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward = spot * np.exp((foreign_rate - (0.5 * volatility**2 + volatility * fx_correlation * fx_volatility)) * t)
    growth = exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2 = x1 - K
    yield "payoff", np.exp(-rate * t[-1]) * np.heaviside(x2, 0.0)
    yield "spread", x2
    yield "boundary", K - x1
    yield "gradient", -equal(places(size_j), places(size_j)[-1]) * x1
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

STAMP = {"format": 2, "model": "cec4a245d101715d", "contract": "cca108eda1427382", "greeks": ["price", "delta", "vega",
    "d(fx_correlation)"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "fb95ab8f57d1014a"}
MANIFEST = {"greeks": {"price": "", "delta": "", "vega": "", "d(fx_correlation)": ""},
    "inputs": {"K": "", "foreign_rate": "", "fx_correlation": "", "fx_volatility": "", "rate": "", "spot": "",
        "volatility": "", "t": "j", "size_j": ["", "size", "j"], "direction": "j", "width_d_fx_correlation": ["",
        "width", "d(fx_correlation)"], "width_delta": ["", "width", "delta"], "width_vega": ["", "width", "vega"],
        "spread_0": ["", "spread", "0"], "W": ["j", "brownian"]}, "randomness": {"maturity": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0], "delta": [1],
        "vega": [1], "d(fx_correlation)": [1]}, "costs": {"price": {"": 28, "j": 8}, "delta": {"": 33, "j": 8},
        "vega": {"": 37, "j": 8}, "d(fx_correlation)": {"": 34, "j": 8}}, "conditioning": "leading",
        "controls": ["growth", "noise"]},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": []}, "costs": {"price": {"": 5, "j": 8}},
            "jumps": ["price"]},
        {"function": "pathwise_without_noise", "method": "pathwise", "conditions": {"delta": [2, 0], "vega": [2, 0],
            "d(fx_correlation)": [2, 0]}, "costs": {"delta": {}, "vega": {}, "d(fx_correlation)": {}}},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [3], "vega": [3],
            "d(fx_correlation)": [3]}, "costs": {"price": {"": 5, "j": 8}, "delta": {"": 28, "j": 8}, "vega": {"": 33,
            "j": 8}, "d(fx_correlation)": {"": 29, "j": 8}}, "jumps": ["price", "delta", "vega", "d(fx_correlation)"],
            "weighted": True, "widths": True},
        {"function": "localized_2", "method": "localized", "conditions": {"d(fx_correlation)": []},
            "costs": {"d(fx_correlation)": {"": 29, "j": 8}}, "jumps": ["d(fx_correlation)"], "weighted": True,
            "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [3], "vega": [3],
            "d(fx_correlation)": [3]}, "costs": {"price": {"": 5, "j": 8}, "delta": {"": 6, "j": 8}, "vega": {"": 10,
            "j": 8}, "d(fx_correlation)": {"": 7, "j": 8}}, "jumps": ["price", "delta", "vega", "d(fx_correlation)"],
            "weighted": True},
        {"function": "weight_2", "method": "weight", "conditions": {"d(fx_correlation)": []},
            "costs": {"d(fx_correlation)": {"": 7, "j": 8}}, "jumps": ["d(fx_correlation)"], "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [4, 0], "delta": [3, 4, 0], "vega": [3, 4, 0],
            "d(fx_correlation)": [3, 4, 0]}, "costs": {"price": {"": 28, "j": 8}, "delta": {"": 39, "j": 8},
            "vega": {"": 51, "j": 8}, "d(fx_correlation)": {"": 39, "j": 8}}, "conditioning": "first",
            "automatic": False, "weighted": True},
        {"function": "cmv_2", "method": "cmv", "conditions": {"d(fx_correlation)": [4, 0]},
            "costs": {"d(fx_correlation)": {"": 39, "j": 8}}, "conditioning": "first", "automatic": False,
            "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "vega": [],
            "d(fx_correlation)": []}, "costs": {"price": {"": 5, "j": 8}}, "jumps": ["price"], "automatic": False,
            "bumped": True}], "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"fx_correlation": ["number", "fx_correlation"], "spot": ["number", "spot"], "volatility": ["number",
        "volatility"]},
    "failures": [["existence", "the Greek does not exist, since there is no noise and S(T) - K is exactly 0"],
        ["validity", "no direction was found along which S(T) - K crosses 0 just once"], ["case", ""], ["validity",
        "the denominator volatility²·T·S(T) cannot be shown to keep one sign"], ["validity",
        "no increment moves every price alike"]],
    "refusals": {"pathwise":
        {"the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)":
        ["delta", "vega", "d(fx_correlation)"]}}}
