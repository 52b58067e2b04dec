"""Greeks of final(S) - lowest(S) under the black-scholes model, as `malliavin generate` wrote them.

    S = spot·exp(t·(rate - dividend - volatility²/2) + volatility·W),  L = Σt(Δ(W)²/Δt)
    delta = E[exp(-rate·T) · payoff · π],  π = W(t₁)/(spot·volatility·t₁)
    vega = E[exp(-rate·T) · payoff · π],  π = (L - dates)/volatility - W(T)

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). `dates` are the contract's, if not all of `t`. Numbers for which no formula is valid raise ValueError.
>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05).shape
(1000,)
"""

import numpy as np

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, and not discounted."""
    W, t, average = on_dates(W, t, dates)
    among = np.flatnonzero(average)
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    return S[-1] - extreme(S, 0, -1, among)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, pathwise, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, dividend: float = 0.0,
        dates: np.ndarray | None = None) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, pathwise, weight], **locals())

def delta_weight(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float | None = None,
        dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which delta = E[discount · payoff · π]."""
    W, t, average = on_dates(W, t, dates)
    require(volatility > 0, "volatility is 0, and the estimator divides by it")
    return W[0] / (volatility * spot * t[0])

def vega_weight(W: np.ndarray, t: np.ndarray, *, spot: float | None = None, volatility: float,
        rate: float | None = None, dividend: float = 0.0, dates: np.ndarray | None = None) -> np.ndarray:
    """The π for which vega = E[discount · payoff · π]."""
    W, t, average = on_dates(W, t, dates)
    dt = np.diff(t, axis=0, prepend=0)
    require(volatility > 0, "volatility is 0, and the estimator divides by it")
    L = (increment(W, 0)**2 / dt).sum(0)
    return (L - len(t)) / volatility - W[-1]

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, dividend, dates):
    """By the first of these estimators that is valid for the numbers."""
    dividend, rate, spot, volatility = np.array([dividend, rate, spot, volatility], float)[:, None]
    W, t, average = on_dates(W, t, dates)
    dt, among, size_j, direction = np.diff(t, axis=0, prepend=0), np.flatnonzero(average), len(t), 0 * W[..., :1]
    sampled_z = 0.0
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals(), directions(locals(), ["W", "direction", "sampled_z"], 1))

def increment(x, axis):
    steps = np.empty_like(x)
    source, target = np.moveaxis(x, axis, 0), np.moveaxis(steps, axis, 0)
    target[0] = source[0]
    np.subtract(source[1:], source[:-1], out=target[1:])
    return steps

def extreme(x, axis, side, among=slice(None)):
    entries = np.moveaxis(x, axis, 0)[among]
    return entries.max(0) if side > 0 else entries.min(0)

def on_dates(W, t, dates, *motions):
    """W with the paths on its last axis, t as a column, and each time's share in an average over the dates."""
    found = np.abs(np.subtract.outer(t, [date for date in (t if dates is None else dates) if date > 0])) < 1e-9
    require(np.shape(W)[1:] == (*motions, len(t)), f"W needs the shape {('paths', *motions, len(t))}")
    require(min(np.diff(t, prepend=0)) > 0 and found.any(0).all(), "t must rise from above 0, and hold every date")
    return np.moveaxis(W, 0, -1), np.array(t, float)[:, None], found.mean(1)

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

def conditional(dividend, rate, spot, volatility, t, among, direction, W, sampled_z, **_):
    """For `malliavin run`. No weight is spent."""
    tilt, forward = volatility * direction, spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    c1, growth, y2 = np.exp(0.5 * tilt[-1]**2), exp_of_product(volatility, W), np.exp(tilt * sampled_z)
    c2, S = np.exp(-rate * t[-1]) * c1, forward * growth
    y1, y3 = c2 * S[-1], S * y2
    y4 = extreme(y3, 0, -1, among)  # lowest(S·exp(β·z))
    yield "price", y1 - np.exp(-rate * t[-1]) * y4
    yield "delta", c2 / spot * S[-1] - np.exp(-rate * t[-1]) / spot * y4
    y5 = chosen(y3, 0, -1, among)  # is_lowest(S·exp(β·z))
    y7, y6 = date_sums(False, forward * direction, t * forward)(growth * y2 * y5)
    y8, = date_sums(False, forward)(W * growth * y2 * y5)  # Σt(S·W·exp(β·z)·is_lowest(S·exp(β·z)))
    y9 = volatility * np.exp(-rate * t[-1]) * y6 - np.exp(-rate * t[-1]) * (sampled_z * y7 + y8)
    y10 = np.exp(-rate * t[-1]) * tilt[-1] * c1 * direction[-1] * S[-1]
    yield "vega", y9 + y1 * (W[-1] - volatility * t[-1]) + y10
    yield "growth", growth
    yield "noise", volatility * W

def pathwise(dividend, rate, spot, volatility, t, among, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    y1 = np.exp(-rate * t[-1]) * S[-1]
    A = extreme(S, 0, -1, among)  # lowest(S)
    yield "price", y1 - np.exp(-rate * t[-1]) * A
    c1 = np.exp(-rate * t[-1]) / spot
    yield "delta", c1 * S[-1] - c1 * A
    y2 = chosen(S, 0, -1, among)  # is_lowest(S)
    y3, = date_sums(False, forward)(W * growth * y2)  # Σt(S·W·is_lowest(S))
    y5 = y1 * (W[-1] - volatility * t[-1]) - np.exp(-rate * t[-1]) * y3
    y4, = date_sums(False, t * forward)(growth * y2)  # Σt(t·S·is_lowest(S))
    yield "vega", y5 + volatility * np.exp(-rate * t[-1]) * y4

def localized(dividend, rate, spot, volatility, t, among, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    y1 = np.exp(-rate * t[-1]) * S[-1]
    A = extreme(S, 0, -1, among)  # lowest(S)
    yield "price", y1 - np.exp(-rate * t[-1]) * A
    c1 = np.exp(-rate * t[-1]) / spot
    yield "delta", c1 * S[-1] - c1 * A
    y2 = chosen(S, 0, -1, among)  # is_lowest(S)
    y3, = date_sums(False, forward)(W * growth * y2)  # Σt(S·W·is_lowest(S))
    y5 = y1 * (W[-1] - volatility * t[-1]) - np.exp(-rate * t[-1]) * y3
    y4, = date_sums(False, t * forward)(growth * y2)  # Σt(t·S·is_lowest(S))
    yield "vega", y5 + volatility * np.exp(-rate * t[-1]) * y4

def weight(dividend, rate, spot, volatility, t, dt, among, size_j, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    A = extreme(S, 0, -1, among)  # lowest(S)
    y1 = S[-1] - A
    y2 = np.exp(-rate * t[-1]) * y1
    yield "price", y2
    yield "delta", np.exp(-rate * t[-1]) / (spot * volatility * t[0]) * y1 * W[0]
    y3 = increment(W, 0)  # Δ(W)
    L, = date_sums(False, 1.0 / dt)(y3**2)  # Σt(Δ(W)²/Δt)
    yield "vega", y2 * (1.0 / volatility * (L - size_j) - W[-1])

def cmv(dividend, rate, spot, volatility, t, dt, among, size_j, direction, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    c1, forward = (volatility * direction)[0], spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t)
    c2, growth = np.exp(0.5 * c1**2) * np.exp(-rate * t[-1]), exp_of_product(volatility, W)
    S = forward * growth
    y1 = c2 * S[-1]
    A = extreme(S, 0, -1, among)  # lowest(S)
    yield "price", y1 - c2 * A
    c3, c4 = c2 / (spot * volatility * t[0]), c1 * np.exp(0.5 * c1**2) * np.exp(-rate * t[-1])
    c5 = c4 * direction[0] / (spot * volatility * t[0])
    yield "delta", c3 * S[-1] * W[0] - c3 * A * W[0] + c5 * S[-1] - c5 * A
    y2 = increment(W, 0)  # Δ(W)
    L, = date_sums(False, 1.0 / dt)(y2**2)  # Σt(Δ(W)²/Δt)
    y3, y4 = size_j / volatility + W[-1], direction[0] * 2.0 / (volatility * t[0]) * W[0]
    y5 = y1 * (1.0 / volatility * L - y3) + c2 * A * (y3 - 1.0 / volatility * L)
    c6 = c2 * direction[0]**2 * (1.0 + c1**2) / (volatility * t[0])
    yield "vega", y5 + c4 * S[-1] * (y4 - direction[0]) + c4 * A * (direction[0] - y4) + c6 * S[-1] - c6 * A

def to_bump(dividend, rate, spot, volatility, t, among, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    A = extreme(S, 0, -1, among)  # lowest(S)
    yield "price", np.exp(-rate * t[-1]) * (S[-1] - A)

def conditions(dividend, rate, spot, volatility, t, among, direction, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    A = extreme(S, 0, -1, among)  # lowest(S)
    y1 = np.heaviside(A + 1e-12 * np.abs(A) - S + 1e-12 * np.abs(S), 1.0).sum(0)  # Σt((lowest(S) >= S))
    yield "0", 2.0 - np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0) * y1
    yield "1", volatility
    yield "2", 1e-09 * np.abs((volatility * direction)[0])

def probe(dividend, rate, spot, volatility, t, among, size_j, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    S = forward * growth
    A = extreme(S, 0, -1, among)  # lowest(S)
    y1 = S[-1] - A
    yield "payoff", np.exp(-rate * t[-1]) * y1
    yield "boundary", y1
    y2 = chosen(S, 0, -1, among)  # is_lowest(S)
    yield "gradient", equal(places(size_j), places(size_j)[-1]) * S[-1] - S * y2
    yield "exposure", volatility

def places(count):
    return np.arange(count)[:, None]

def equal(a, b):
    return 1.0 * (a == b)

def exp_of_product(scale, x):
    return np.exp(scale * x)

def chosen(x, axis, side, among=slice(None)):
    """1 at the entry that attains the extreme. Entries that tie share it."""
    entries = np.moveaxis(x, axis, 0)
    attained = np.zeros(entries.shape, bool)
    attained[among] = entries[among] == extreme(x, axis, side, among)
    tied = np.count_nonzero(attained) != attained[0].size
    return np.moveaxis(attained / attained.sum(0) if tied else attained.astype(float), 0, axis)

def date_sums(assets, *factors):
    return lambda x: [(factor.swapaxes(-1, -2) @ x)[..., 0, :] for factor in factors]

STAMP = {"format": 2, "model": "07f4e32bb8a2e695", "contract": "502c5b92d0b02579", "greeks": ["price", "delta", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"], "backend": "numpy",
    "derived": "072abcdacbbd86ed"}
MANIFEST = {"greeks": {"price": "", "delta": "", "vega": ""},
    "inputs": {"dividend": "", "rate": "", "spot": "", "volatility": "", "t": "j", "dt": "j", "among": "",
        "size_j": ["", "size", "j"], "direction": "j", "W": ["j", "brownian"], "sampled_z": ""},
    "randomness": {"dates": True, "maturity": True, "brownian": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [], "delta": [],
        "vega": [0]}, "costs": {"price": {"": 3, "j": 19}, "delta": {"": 3, "j": 19}, "vega": {"": 11, "j": 25}},
        "jumps": ["vega"], "conditioning": "leading", "samples_z": True, "controls": ["growth", "noise"]},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": [], "delta": [], "vega": [0]},
            "costs": {"price": {"": 3, "j": 11}, "delta": {"": 3, "j": 11}, "vega": {"": 7, "j": 15}},
            "jumps": ["vega"]},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [], "vega": [0]},
            "costs": {"price": {"": 3, "j": 11}, "delta": {"": 3, "j": 11}, "vega": {"": 7, "j": 15}},
            "jumps": ["vega"], "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [1], "vega": [1]},
            "costs": {"price": {"": 2, "j": 11}, "delta": {"": 3, "j": 11}, "vega": {"": 6, "j": 16}},
            "weighted": True},
        {"function": "cmv", "method": "cmv", "conditions": {"price": [2], "delta": [2, 1], "vega": [2, 1]},
            "costs": {"price": {"": 3, "j": 11}, "delta": {"": 9, "j": 11}, "vega": {"": 22, "j": 16}},
            "conditioning": "first", "automatic": False, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "vega": []},
            "costs": {"price": {"": 2, "j": 11}}, "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["validity", "there is no noise, and two entries tie for lowest(S)"], ["validity",
        "volatility is 0, and the estimator divides by it"], ["validity", "no increment moves every price alike"]]}
