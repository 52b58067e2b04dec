"""Greeks of S(T) - lowest(S) under the black-scholes model.

Written by `malliavin generate`: change the spec and generate again, rather than editing this file.

Each function takes the numbers `given` (INPUTS, where @ marks what describes the grid) and the set of outputs
`wanted`. It returns a function from a block of `paths` to those outputs, with the paths on the last axis. The mean
of a kernel's output is the Greek, provided that the `conditions` which KERNELS lists for it are positive.
"""

import numpy as np

STAMP = {
    "format": 1,
    "model": "07f4e32bb8a2e695",
    "contract": "502c5b92d0b02579",
    "greeks": ["price", "delta", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "cec34385642ef591",
}
GREEKS = {"price": "", "delta": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@among", "@brownian", "@direction", "@dt", "@sampled_z", "@size.j", "@t", "dividend", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": True, "maturity": True, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    31 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "delta", "vega", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price", "delta", "vega"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        c1 = np.exp(-(rate * t[-1]))
        direction = given["@direction"][..., None]
        tilt = volatility * direction
        c2 = np.exp(0.5 * (tilt[-1] * tilt[-1]))
        c3 = c1 * c2
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        among = given["@among"]
    if not wanted.isdisjoint(["delta"]):
        c4 = c3 / spot
        c5 = c1 / spot
    if not wanted.isdisjoint(["vega"]):
        c6 = volatility * c1
        sums_of = date_sums(False, forward * direction, t * forward)
        sums_of1 = date_sums(False, forward)
        c7 = volatility * t[-1]
        c8 = c1 * tilt[-1] * c2 * direction[-1]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["price", "delta", "vega", "@growth"]):
            growth = exp_of_product(volatility, brownian)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            S = forward * growth
            sampled_z = paths["sampled_z"]
            x2 = np.exp(tilt * sampled_z)
            x3 = S * x2
        if not wanted.isdisjoint(["price", "vega"]):
            x1 = c3 * S[-1]
        if not wanted.isdisjoint(["price", "delta"]):
            x4 = extreme(x3, 0, -1, among)  # lowest(exp(β·z)·S)
        if not wanted.isdisjoint(["vega"]):
            x5 = chosen(x3, 0, -1, among)  # is_lowest(exp(β·z)·S)
            sums = sums_of(growth * x2 * x5)
            sum1 = sums[1]  # Σt(exp(β·z)·t·S·is_lowest(exp(β·z)·S))
            sum2 = sums[0]  # Σt(b·exp(β·z)·S·is_lowest(exp(β·z)·S))
            sums1 = sums_of1(brownian * growth * x2 * x5)
            sum3 = sums1[0]  # Σt(exp(β·z)·S·W·is_lowest(exp(β·z)·S))
            x6 = c6 * sum1 - c1 * (sampled_z * sum2 + sum3) + x1 * (brownian[-1] - c7) + c8 * S[-1]
            out["vega"] = x6
        if not wanted.isdisjoint(["price"]):
            out["price"] = x1 - c1 * x4
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c4 * S[-1] - c5 * x4
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility * brownian
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    21 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    among = given["@among"]
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / spot
    if not wanted.isdisjoint(["vega"]):
        c3 = volatility * t[-1]
        sums_of = date_sums(False, forward)
        c4 = volatility * c1
        sums_of1 = date_sums(False, t * forward)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        if not wanted.isdisjoint(["price", "vega"]):
            x1 = c1 * S[-1]
        if not wanted.isdisjoint(["price", "delta"]):
            x2 = extreme(S, 0, -1, among)  # lowest(S)
        if not wanted.isdisjoint(["vega"]):
            x3 = chosen(S, 0, -1, among)  # is_lowest(S)
            sums = sums_of(brownian * growth * x3)
            sum1 = sums[0]  # Σt(S·W·is_lowest(S))
            sums1 = sums_of1(growth * x3)
            sum2 = sums1[0]  # Σt(t·S·is_lowest(S))
            out["vega"] = x1 * (brownian[-1] - c3) - c1 * sum1 + c4 * sum2
        if not wanted.isdisjoint(["price"]):
            out["price"] = x1 - c1 * x2
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c2 * S[-1] - c2 * x2
        return out

    return block


def localized(given, wanted):
    """No weight is spent.

    21 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    among = given["@among"]
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / spot
    if not wanted.isdisjoint(["vega"]):
        c3 = volatility * t[-1]
        sums_of = date_sums(False, forward)
        c4 = volatility * c1
        sums_of1 = date_sums(False, t * forward)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        if not wanted.isdisjoint(["price", "vega"]):
            x1 = c1 * S[-1]
        if not wanted.isdisjoint(["price", "delta"]):
            x2 = extreme(S, 0, -1, among)  # lowest(S)
        if not wanted.isdisjoint(["vega"]):
            x3 = chosen(S, 0, -1, among)  # is_lowest(S)
            sums = sums_of(brownian * growth * x3)
            sum1 = sums[0]  # Σt(S·W·is_lowest(S))
            sums1 = sums_of1(growth * x3)
            sum2 = sums1[0]  # Σt(t·S·is_lowest(S))
            out["vega"] = x1 * (brownian[-1] - c3) - c1 * sum1 + c4 * sum2
        if not wanted.isdisjoint(["price"]):
            out["price"] = x1 - c1 * x2
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c2 * S[-1] - c2 * x2
        return out

    return block


def weight(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    14 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    among = given["@among"]
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / (spot * volatility * t[0])
    if not wanted.isdisjoint(["vega"]):
        c3 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of = date_sums(False, 1.0 / dt)
        size_j = given["@size.j"]
        c4 = 1.0 * size_j / volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = extreme(S, 0, -1, among)  # lowest(S)
        x2 = S[-1] - x1
        if not wanted.isdisjoint(["price", "vega"]):
            x3 = c1 * x2
        if not wanted.isdisjoint(["vega"]):
            x4 = increment(brownian, 0)  # Δ(W)
            sums = sums_of(x4 * x4)
            sum1 = sums[0]  # Σt(Δ(W)²/Δt)
            out["vega"] = x3 * (c3 * sum1 - (c4 + brownian[-1]))
        if not wanted.isdisjoint(["price"]):
            out["price"] = x3
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c2 * x2 * brownian[0]
        return out

    return block


def cmv(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    38 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    c1 = tilt[0] * tilt[0]
    c2 = np.exp(0.5 * c1)
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c3 = np.exp(-(rate * t[-1]))
    c4 = c2 * c3
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    among = given["@among"]
    if not wanted.isdisjoint(["delta", "vega"]):
        c7 = tilt[0] * c2 * c3
    if not wanted.isdisjoint(["delta"]):
        c5 = spot * volatility * t[0]
        c6 = c4 / c5
        c8 = c7 * direction[0] / c5
    if not wanted.isdisjoint(["vega"]):
        c9 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of = date_sums(False, 1.0 / dt)
        size_j = given["@size.j"]
        c10 = 1.0 * size_j / volatility
        c11 = volatility * t[0]
        c12 = direction[0] * 2.0 / c11
        c13 = c4 * (direction[0] * direction[0]) * (c1 + 1.0) / c11

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x2 = extreme(S, 0, -1, among)  # lowest(S)
        if not wanted.isdisjoint(["price", "vega"]):
            x1 = c4 * S[-1]
            x3 = c4 * x2
        if not wanted.isdisjoint(["vega"]):
            x4 = increment(brownian, 0)  # Δ(W)
            sums = sums_of(x4 * x4)
            sum1 = sums[0]  # Σt(Δ(W)²/Δt)
            x5 = c9 * sum1
            x6 = c10 + brownian[-1]
            x7 = c12 * brownian[0]
            x8 = x1 * (x5 - x6) + x3 * (x6 - x5) + c7 * S[-1] * (x7 - direction[0]) + c7 * x2 * (direction[0] - x7)
            out["vega"] = x8 + c13 * S[-1] - c13 * x2
        if not wanted.isdisjoint(["price"]):
            out["price"] = x1 - x3
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c6 * S[-1] * brownian[0] - c6 * x2 * brownian[0] + c8 * S[-1] - c8 * x2
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    5 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    among = given["@among"]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = extreme(S, 0, -1, among)  # lowest(S)
        out["price"] = c1 * (S[-1] - x1)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    8 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    c1 = np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
    spot = given["spot"][..., None]
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    among = given["@among"]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    c2 = 1e-09 * np.maximum(-tilt[0], 0.0) + 1e-09 * np.maximum(tilt[0], 0.0)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = extreme(S, 0, -1, among)  # lowest(S)
        x2 = np.heaviside(x1 - S, 1.0).sum(0)  # Σt((lowest(S) >= S))
        out["0"] = 2.0 - c1 * x2
        out["1"] = volatility
        out["2"] = c2
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    9 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["payoff", "boundary.0", "gradient.0"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
        among = given["@among"]
    if not wanted.isdisjoint(["payoff"]):
        c1 = np.exp(-(rate * t[-1]))
    if not wanted.isdisjoint(["gradient.0"]):
        size_j = given["@size.j"]
        c2 = np.arange(size_j)[:, None]
        c3 = 1.0 * (c2 == c2[-1])

    def block(paths):
        out = {}
        if not wanted.isdisjoint(["payoff", "boundary.0", "gradient.0"]):
            brownian = paths["brownian"]
            growth = exp_of_product(volatility, brownian)
            S = forward * growth
        if not wanted.isdisjoint(["payoff", "boundary.0"]):
            x1 = extreme(S, 0, -1, among)  # lowest(S)
            x2 = S[-1] - x1
        if not wanted.isdisjoint(["gradient.0"]):
            x3 = chosen(S, 0, -1, among)  # is_lowest(S)
            out["gradient.0"] = c3 * S[-1] - S * x3
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * x2
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = x2
        if not wanted.isdisjoint(["exposure"]):
            out["exposure"] = volatility
        return out

    return block


def laws(given, wanted):
    """The log density of each input that is sampled by inversion, over one span.

    0 array operations on each block.
    """

    def block(paths):
        out = {}
        return out

    return block


def increment(x, axis):
    steps = np.empty_like(x)
    source, target = (np.moveaxis(x, axis, 0), np.moveaxis(steps, axis, 0))
    target[0] = source[0]
    np.subtract(source[1:], source[:-1], out=target[1:])
    return steps


def extreme(x, axis, side, among=slice(None)):
    entries = np.moveaxis(x, axis, 0)[among]
    return entries.max(0) if side > 0 else entries.min(0)


def chosen(x, axis, side, among=slice(None)):
    """1 at the entry that attains the extreme. Entries that tie share it."""
    entries = np.moveaxis(x, axis, 0)
    attained = np.zeros(entries.shape)
    attained[among] = entries[among] == extreme(x, axis, side, among)
    attained /= attained.sum(0)
    return np.moveaxis(attained, 0, axis)


def date_sums(assets, *factors):
    """The sums over dates of one array times each factor, as one matrix product.

    The factors end with the axes (assets, dates, 1) or (dates, 1). Any axes before those are kept.
    """
    kept = 3 if assets else 2
    shapes = [factor.shape[:-kept] for factor in factors]
    rows = [np.reshape(f, (-1, f.shape[-3] if assets and f.ndim > 2 else 1, f.shape[-2])) for f in factors]
    width = max((row.shape[1] for row in rows))
    stacked = np.concatenate([np.broadcast_to(row, (len(row), width, row.shape[2])) for row in rows])
    matrix = np.ascontiguousarray(stacked.transpose(1, 0, 2) if assets else stacked[:, 0])
    ends = np.cumsum([len(row) for row in rows]).tolist()

    def apply(x):
        sums = (matrix @ x).swapaxes(0, 1) if assets else matrix @ x
        pieces = zip([0, *ends], ends, shapes, strict=False)
        return [sums[start:end].reshape(shape + sums.shape[1:]) for start, end, shape in pieces]
    return apply


# In the order to try them. A cost counts the passes over arrays with the axes named.
KERNELS = [
    {
        "function": conditional,
        "method": "conditional",
        "line": "leading",
        "needs": {},
        "samples_z": True,
        "jumps": ["vega"],
        "conditions": {"price": [], "delta": [], "vega": [0]},
        "costs": {
            "price": {"": 3.0, "j": 19.0},
            "delta": {"": 3.0, "j": 19.0},
            "vega": {"": 11.0, "j": 25.4},
            "@growth": {"j": 7},
            "@noise": {"j": 1.0},
        },
    },
    {
        "function": pathwise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["vega"],
        "conditions": {"price": [], "delta": [], "vega": [0]},
        "costs": {
            "price": {"": 3.0, "j": 11.0},
            "delta": {"": 3.0, "j": 11.0},
            "vega": {"": 7.0, "j": 15.3},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["vega"],
        "conditions": {"price": [], "delta": [], "vega": [0]},
        "costs": {
            "price": {"": 3.0, "j": 11.0},
            "delta": {"": 3.0, "j": 11.0},
            "vega": {"": 7.0, "j": 15.3},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": [1], "vega": [1]},
        "costs": {
            "price": {"": 2.0, "j": 11.0},
            "delta": {"": 3.0, "j": 11.0},
            "vega": {"": 6.0, "j": 15.7},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [2], "delta": [2, 1], "vega": [2, 1]},
        "costs": {
            "price": {"": 3.0, "j": 11.0},
            "delta": {"": 9.0, "j": 11.0},
            "vega": {"": 22.0, "j": 15.7},
        },
    },
    {
        "function": price,
        "method": "finite-difference",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": [], "vega": []},
        "costs": {
            "price": {"": 2.0, "j": 11.0},
        },
    },
]
PROBES = ["payoff", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "there is no noise, and two entries tie for lowest(S)",
    "volatility is 0, and the estimator divides by it",
    "no increment moves every price alike",
]
REFUSALS = {}
