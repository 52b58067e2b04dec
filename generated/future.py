"""Greeks of max(final(S) - K, 0) under the black-scholes model, as `malliavin generate` wrote them.

    S = spot·exp(volatility·W - volatility²·t/2)
    delta = E[exp(-rate·T) · payoff · π],  π = W(T)/(spot·volatility·T)
    vega = E[exp(-rate·T) · payoff · π],  π = (W(T)·(W(T) - volatility·T)/T - 1)/volatility
    rho = E[exp(-rate·T) · payoff · π],  π = -T

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). Numbers for which no formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, K=95).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, and not discounted."""
    W, t = paths_last(W, t)
    S = spot * np.exp(volatility * W - volatility**2 * t / 2)
    return np.maximum(S[-1] - K, 0)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, pathwise, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, pathwise, weight], **locals())

def rho(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, K: float,
        dividend: float = 0.0) -> np.ndarray:
    """On each path, a number whose mean is rho."""
    return _estimate("rho", [conditional, pathwise, weight, weight_2], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    return W[-1] / (volatility * spot * t[-1])

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float,
        rate: float | None = None, K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    W, t = paths_last(W, t)
    require(volatility > 0, "the denominator volatility²·T·S(T) cannot be shown to keep one sign")
    return (W[-1] * (W[-1] - volatility * t[-1]) / t[-1] - 1) / volatility

def rho_weight(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float, rate: float | None = None,
        K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The π for which rho = E[discount · payoff · π]."""
    _arguments = dict(locals())
    W, t = paths_last(W, t)
    if not np.all(volatility > 0):
        return _rho_weight_2(**_arguments)
    return paths_first(-t[-1], W)

def _rho_weight_2(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float | None = None,
        rate: float | None = None, K: float | None = None, dividend: float = 0.0) -> np.ndarray:
    """The same from other directions, for numbers that those above do not serve."""
    W, t = paths_last(W, t)
    return paths_first(-t[-1], W)

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, K, dividend):
    """By the first of these estimators that is valid for the numbers."""
    K, rate, spot, volatility = np.array([K, rate, spot, volatility], float)[:, None]
    W, t = paths_last(W, t)
    size_j, direction, width_delta, width_vega, spread_0 = len(t), 0 * W[..., :1], np.ones(1), np.ones(1), np.ones(1)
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

def conditional(K, rate, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. No weight is spent."""
    c1, forward = (volatility * direction)[-1], spot * np.exp((-0.5) * volatility**2 * t)
    c2, growth = np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2), exp_of_product(volatility, W)
    x1, side_0 = (forward * growth)[-1], 2.0 * np.heaviside(-c1, 0.0) - 1.0
    root_0 = exponential_root(K, -x1, c1)
    x2, x4 = ndtr(-side_0 * (c1 - root_0)), ndtr(side_0 * root_0)
    x3 = c2 * x1 * x2
    yield "price", x3 - K * np.exp(-rate * t[-1]) * x4
    yield "delta", c2 / spot * x1 * x2
    x5 = c2 * direction[-1] * x1 * (c1 * x2 - side_0 * phi(root_0 - c1))
    yield "vega", x5 + x3 * (W[-1] - volatility * t[-1])
    x6 = t[-1] * np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2) * x1 * x2
    yield "rho", K * t[-1] * np.exp(-rate * t[-1]) * x4 - x6
    yield "growth", growth
    yield "noise", volatility * W

def pathwise(K, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((-0.5) * volatility**2 * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2 = x1 - K
    x3 = np.maximum(x2, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x3
    x4 = np.heaviside(x2, 0.0)
    yield "delta", np.exp(-rate * t[-1]) / spot * x1 * x4
    yield "vega", np.exp(-rate * t[-1]) * x1 * x4 * (W[-1] - volatility * t[-1])
    yield "rho", -t[-1] * np.exp(-rate * t[-1]) * x3

def localized_benhamou(K, rate, spot, volatility, t, width_delta, width_rho, width_vega, spread_0, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, growth = spot * np.exp((-0.5) * volatility**2 * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2 = np.maximum(x1 - K, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x2
    x3 = x1 - (K + spread_0 * width_delta)
    x4 = np.exp(-rate * t[-1]) / (spot * volatility * t[-1]) * (x2 - np.maximum(x3, 0.0)) * W[-1]
    yield "delta", np.exp(-rate * t[-1]) / spot * x1 * np.heaviside(x3, 0.0) + x4
    x5, x6 = W[-1] - volatility * t[-1], x1 - (K + spread_0 * width_vega)
    x7 = np.exp(-rate * t[-1]) * (1.0 / (volatility * t[-1]) * W[-1] * x5 - 1.0 / volatility)
    yield "vega", x7 * (x2 - np.maximum(x6, 0.0)) + np.exp(-rate * t[-1]) * x1 * x5 * np.heaviside(x6, 0.0)
    c1, x8 = t[-1] * np.exp(-rate * t[-1]), np.maximum(x1 - (K + spread_0 * width_rho), 0.0)
    yield "rho", -(c1 * (x2 - x8) + c1 * x8)

def localized_benhamou_2(K, rate, spot, volatility, t, dt, size_j, width_delta, width_rho, width_vega, spread_0, W,
        **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((-0.5) * volatility**2 * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2, x3 = x1 - (K + spread_0 * width_delta), np.maximum(x1 - K, 0.0)
    x4 = np.exp(-rate * t[-1]) / (spot * volatility * t[0]) * (x3 - np.maximum(x2, 0.0)) * W[0]
    yield "delta", np.exp(-rate * t[-1]) / spot * x1 * np.heaviside(x2, 0.0) + x4
    x5 = x1 - (K + spread_0 * width_vega)
    x6 = increment(W, 0)  # Δ(W)
    x7, = date_sums(False, 1.0 / dt)(x6**2)  # Σt(Δ(W)²/Δt)
    x8 = 1.0 / volatility * x7 - (size_j / volatility + W[-1])
    x9 = np.exp(-rate * t[-1]) * x1 * (W[-1] - volatility * t[-1]) * np.heaviside(x5, 0.0)
    yield "vega", np.exp(-rate * t[-1]) * (x3 - np.maximum(x5, 0.0)) * x8 + x9
    c1, x10 = t[-1] * np.exp(-rate * t[-1]), np.maximum(x1 - (K + spread_0 * width_rho), 0.0)
    yield "rho", -(c1 * (x3 - x10) + c1 * x10)

def localized(K, rate, spot, volatility, t, width_delta, width_rho, width_vega, spread_0, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, growth = spot * np.exp((-0.5) * volatility**2 * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2 = np.maximum(x1 - K, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x2
    x3, x5, c1 = spread_0 * width_delta - K + x1, x1 - (K + spread_0 * width_delta), np.exp(-rate * t[-1]) * 0.5
    x4, x6, x8 = np.maximum(x3, 0.0), np.maximum(x5, 0.0), c1 / (spot * spread_0 * width_delta) * x1
    x7 = x2 - 0.25 / (spread_0 * width_delta) * (x4**2 - x6**2)
    x9 = np.exp(-rate * t[-1]) / (spot * volatility * t[-1]) * x7 * W[-1] + x8 * x4 * np.heaviside(x3, 0.0)
    yield "delta", x9 - x8 * x6 * np.heaviside(x5, 0.0)
    x10, x11, x13 = W[-1] - volatility * t[-1], spread_0 * width_vega - K + x1, x1 - (K + spread_0 * width_vega)
    x15 = np.exp(-rate * t[-1]) * (1.0 / (volatility * t[-1]) * W[-1] * x10 - 1.0 / volatility)
    x12, x14, x16 = np.maximum(x11, 0.0), np.maximum(x13, 0.0), c1 / (spread_0 * width_vega) * x1 * x10
    x17 = x15 * (x2 - 0.25 / (spread_0 * width_vega) * (x12**2 - x14**2)) + x16 * x12 * np.heaviside(x11, 0.0)
    yield "vega", x17 - x16 * x14 * np.heaviside(x13, 0.0)
    c2, x18 = t[-1] * np.exp(-rate * t[-1]), np.maximum(x1 - (K + spread_0 * width_rho), 0.0)**2
    c3, x19 = c2 * 0.25 / (spread_0 * width_rho), np.maximum(spread_0 * width_rho - K + x1, 0.0)**2
    yield "rho", c3 * x18 - (c2 * (x2 - 0.25 / (spread_0 * width_rho) * (x19 - x18)) + c3 * x19)

def localized_2(K, rate, spot, volatility, t, width_rho, spread_0, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1 = 0.25 * t[-1] * np.exp(-t[-1] * rate) / (spread_0 * width_rho)
    forward, growth = spot * np.exp((-0.5) * volatility**2 * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2, x3 = np.maximum(x1 - (K + spread_0 * width_rho), 0.0)**2, np.maximum(spread_0 * width_rho - K + x1, 0.0)**2
    x4 = t[-1] * np.exp(-t[-1] * rate) * (np.maximum(x1 - K, 0.0) - 0.25 / (spread_0 * width_rho) * (x3 - x2))
    yield "rho", c1 * x2 - (x4 + c1 * x3)

def weight(K, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    forward, growth = spot * np.exp((-0.5) * volatility**2 * t), exp_of_product(volatility, W)
    x1 = np.maximum((forward * growth)[-1] - K, 0.0)
    yield "price", np.exp(-rate * t[-1]) * x1
    yield "delta", np.exp(-rate * t[-1]) / (spot * volatility * t[-1]) * x1 * W[-1]
    x2 = 1.0 / t[-1] * W[-1] * (W[-1] - volatility * t[-1]) - 1.0
    yield "vega", np.exp(-rate * t[-1]) / volatility * x1 * x2
    yield "rho", -t[-1] * np.exp(-rate * t[-1]) * x1

def weight_2(K, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((-0.5) * volatility**2 * t), exp_of_product(volatility, W)
    yield "rho", -t[-1] * np.exp(-t[-1] * rate) * np.maximum((forward * growth)[-1] - K, 0.0)

def cmv(K, rate, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. Directions: the noise of the price is displaced by volatility²·t."""
    c1, forward = (volatility * direction)[0], spot * np.exp((-0.5) * volatility**2 * t)
    c2, growth = np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2), exp_of_product(volatility, W)
    x1, side_1 = (forward * growth)[-1], 2.0 * np.heaviside(-c1, 0.0) - 1.0
    x2, root_1, c3 = c2 * x1, exponential_root(K, -x1, c1), K * np.exp(-rate * t[-1])
    x3, x5 = ndtr(-side_1 * (c1 - root_1)), side_1 * root_1
    x4, x6 = x2 * x3, ndtr(x5)
    x7 = c3 * x6
    yield "price", x4 - x7
    c4, x8, c5, x11 = volatility * spot * t[-1], root_1 - c1, K * side_1 * np.exp(-rate * t[-1]), phi(root_1)
    x9 = phi(x8)
    x10 = c1 * x3 - side_1 * x9
    x12 = c2 * direction[0] / c4 * x1 * x10 - c3 / c4 * x6 * W[-1] + c5 * direction[0] / c4 * x11
    yield "delta", x12 + c2 / c4 * x1 * x3 * W[-1]
    x13, c6 = W[-1] - volatility * t[-1], direction[0] / (volatility * t[-1])
    x14 = 1.0 / (volatility * t[-1]) * W[-1] * x13 - 1.0 / volatility
    x15 = c6 * x13 + c6 * W[-1]
    x16 = c3 * direction[0]**2 / (volatility * t[-1]) * (x6 - x5 * x11)
    x18 = x4 * x14 - x7 * x14 + x2 * x10 * x15 + c5 * x11 * x15 - x16
    x17 = x3 + c1**2 * x3 - side_1 * x8 * x9 - 2.0 * c1 * side_1 * x9
    yield "vega", x18 + c2 * direction[0]**2 / (volatility * t[-1]) * x1 * x17
    x19 = t[-1] * np.exp(-rate * t[-1]) * np.exp(0.5 * c1**2) * x1 * x3
    yield "rho", K * t[-1] * np.exp(-rate * t[-1]) * x6 - x19

def cmv_2(K, rate, spot, volatility, t, direction, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1, forward = (volatility * direction)[0], spot * np.exp((-0.5) * volatility**2 * t)
    side_1, growth = 2.0 * np.heaviside(-c1, 0.0) - 1.0, exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    root_1 = exponential_root(K, -x1, c1)
    x2 = t[-1] * np.exp(-t[-1] * rate) * np.exp(0.5 * c1**2) * x1 * ndtr(-side_1 * (c1 - root_1))
    yield "rho", K * t[-1] * np.exp(-t[-1] * rate) * ndtr(side_1 * root_1) - x2

def to_bump(K, rate, spot, volatility, t, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, growth = spot * np.exp((-0.5) * volatility**2 * t), exp_of_product(volatility, W)
    yield "price", np.exp(-rate * t[-1]) * np.maximum((forward * growth)[-1] - K, 0.0)

def conditions(K, spot, volatility, t, direction, width_delta, width_vega, spread_0, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    c1 = 1.0 - np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
    forward, growth = spot * np.exp((-0.5) * volatility**2 * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    yield "0", c1 + np.abs(K - x1)
    yield "1", c1 + np.abs(K + spread_0 * width_delta - x1)
    yield "2", volatility
    yield "3", c1 + np.abs(spread_0 * width_delta - K + x1)
    yield "4", c1 + np.abs(K + spread_0 * width_vega - x1)
    yield "5", c1 + np.abs(spread_0 * width_vega - K + x1)
    yield "6", 1e-09 * np.abs((volatility * direction)[0])

def probe(K, rate, spot, volatility, t, size_j, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, growth = spot * np.exp((-0.5) * volatility**2 * t), exp_of_product(volatility, W)
    x1 = (forward * growth)[-1]
    x2 = x1 - K
    yield "payoff", np.exp(-rate * t[-1]) * np.maximum(x2, 0.0)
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

def increment(x, axis):
    steps = np.empty_like(x)
    source, target = np.moveaxis(x, axis, 0), np.moveaxis(steps, axis, 0)
    target[0] = source[0]
    np.subtract(source[1:], source[:-1], out=target[1:])
    return steps

def date_sums(assets, *factors):
    return lambda x: [(factor.swapaxes(-1, -2) @ x)[..., 0, :] for factor in factors]

def exponential_root(a, b, rate):
    """Of a + b exp(rate z). Where there is none, it is as far away as keeps the sign right."""
    ratio = np.maximum(-a / np.where(b == 0, 1e-300, b), 0.0)
    return np.clip(np.log(ratio) / np.where(rate == 0, 1e-300, rate), -FAR, FAR)

STAMP = {"format": 2, "model": "1afbed14f214f54e", "contract": "f8274394ade1f9bb", "greeks": ["price", "delta", "vega",
    "rho"], "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy", "derived": "972aa22144ba2e2b"}
MANIFEST = {"greeks": {"price": "", "delta": "", "vega": "", "rho": ""},
    "inputs": {"K": "", "rate": "", "spot": "", "volatility": "", "t": "j", "dt": "j", "size_j": ["", "size", "j"],
        "direction": "j", "width_delta": ["", "width", "delta"], "width_rho": ["", "width", "rho"], "width_vega": ["",
        "width", "vega"], "spread_0": ["", "spread", "0"], "W": ["j", "brownian"]},
    "randomness": {"maturity": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0], "delta": [0],
        "vega": [0], "rho": [0]}, "costs": {"price": {"": 49, "j": 8}, "delta": {"": 31, "j": 8}, "vega": {"": 48,
        "j": 8}, "rho": {"": 49, "j": 8}}, "conditioning": "leading", "controls": ["growth", "noise"]},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": [], "delta": [0], "vega": [0],
            "rho": []}, "costs": {"price": {"": 3, "j": 8}, "delta": {"": 6, "j": 8}, "vega": {"": 8, "j": 8},
            "rho": {"": 4, "j": 8}}, "jumps": ["delta", "vega"]},
        {"function": "localized_benhamou", "method": "localized", "conditions": {"price": [], "delta": [1, 2],
            "vega": [4, 2], "rho": [2]}, "costs": {"price": {"": 3, "j": 8}, "delta": {"": 13, "j": 8}, "vega": {"": 18,
            "j": 8}, "rho": {"": 9, "j": 8}}, "jumps": ["delta", "vega"], "needs": {"ramp": "benhamou"},
            "weighted": True, "widths": True},
        {"function": "localized_benhamou_2", "method": "localized", "conditions": {"delta": [1, 2], "vega": [4, 2],
            "rho": []}, "costs": {"delta": {"": 13, "j": 8}, "vega": {"": 18, "j": 13}, "rho": {"": 9, "j": 8}},
            "jumps": ["delta", "vega"], "needs": {"ramp": "benhamou"}, "weighted": True, "widths": True},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [3, 1, 2], "vega": [5, 4,
            2], "rho": [2]}, "costs": {"price": {"": 3, "j": 8}, "delta": {"": 26, "j": 8}, "vega": {"": 31, "j": 8},
            "rho": {"": 16, "j": 8}}, "jumps": ["delta", "vega"], "weighted": True, "widths": True},
        {"function": "localized_2", "method": "localized", "conditions": {"rho": []}, "costs": {"rho": {"": 16,
            "j": 8}}, "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [2], "vega": [2], "rho": [2]},
            "costs": {"price": {"": 3, "j": 8}, "delta": {"": 4, "j": 8}, "vega": {"": 8, "j": 8}, "rho": {"": 4,
            "j": 8}}, "weighted": True},
        {"function": "weight_2", "method": "weight", "conditions": {"rho": []}, "costs": {"rho": {"": 4, "j": 8}},
            "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [6, 0], "delta": [2, 6, 0], "vega": [2, 6, 0],
            "rho": [2, 6, 0]}, "costs": {"price": {"": 49, "j": 8}, "delta": {"": 76, "j": 8}, "vega": {"": 98, "j": 8},
            "rho": {"": 49, "j": 8}}, "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "cmv_2", "method": "cmv", "conditions": {"rho": [6, 0]}, "costs": {"rho": {"": 49, "j": 8}},
            "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "vega": [],
            "rho": []}, "costs": {"price": {"": 3, "j": 8}}, "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"rate": ["number", "rate"], "spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["existence", "the Greek does not exist, since there is no noise and S(T) - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_delta is exactly 0"],
        ["validity", "the denominator volatility²·T·S(T) cannot be shown to keep one sign"], ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_delta - K is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_vega is exactly 0"],
        ["existence",
        "the Greek does not exist, since there is no noise and S(T) + spread_0·width_vega - K is exactly 0"],
        ["validity", "no increment moves every price alike"]]}
