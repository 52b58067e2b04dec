"""Greeks of (S(T) > K) under the black-scholes model.

Written by `malliavin generate`: change the spec and generate again, rather than editing this file.

Each function takes the numbers `given` (INPUTS, where @ marks what describes the grid) and the set of outputs
`wanted`. It returns a function from a block of `paths` to those outputs, with the paths on the last axis. The mean
of a kernel's output is the Greek, provided that the `conditions` which KERNELS lists for it are positive.
"""

import numpy as np
from scipy.special import ndtr

STAMP = {
    "format": 1,
    "model": "07f4e32bb8a2e695",
    "contract": "cca108eda1427382",
    "greeks": ["price", "delta", "gamma", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "80b3ece511b1fa53",
}
GREEKS = {"price": "", "delta": "", "gamma": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@brownian", "@direction", "@size.j", "@spread.0", "@t", "@width.delta", "@width.gamma", "@width.vega", "K", "dividend", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": False, "maturity": True, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    29 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        c1 = np.exp(-(rate * t[-1]))
        direction = given["@direction"][..., None]
        tilt = volatility * direction
        K = given["K"][..., None]
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        c2 = K * c1
    if not wanted.isdisjoint(["price"]):
        side_1 = 2.0 * np.heaviside(-tilt[-1], 0.0) - 1.0
    if not wanted.isdisjoint(["delta"]):
        c3 = c2 / spot
    if not wanted.isdisjoint(["gamma"]):
        c4 = spot * spot
        c5 = c2 / (tilt[-1] * c4)
        c6 = c2 / c4
    if not wanted.isdisjoint(["vega"]):
        c7 = volatility * t[-1]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "@growth"]):
            growth = exp_of_product(volatility, brownian)
        if not wanted.isdisjoint(["price", "delta", "gamma", "vega"]):
            S = forward * growth
            root_1 = exponential_root(K, -S[-1], tilt[-1])
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x1 = phi(root_1)
            x2 = np.abs(tilt[-1] * S[-1] * np.exp(tilt[-1] * root_1))
        if not wanted.isdisjoint(["vega"]):
            x3 = found(root_1, c2 * x1 * (direction[-1] * root_1 - c7 + brownian[-1]) / x2)
            out["vega"] = x3
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * ndtr(side_1 * root_1)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = found(root_1, c3 * x1 / x2)
        if not wanted.isdisjoint(["gamma"]):
            out["gamma"] = found(root_1, x1 * (c5 * root_1 - c6) / x2)
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility * brownian
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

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
    K = given["K"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        out["price"] = c1 * np.heaviside(S[-1] - K, 0.0)
        return out

    return block


def pathwise_without_noise(given, wanted):
    """No weight is spent.

    0 array operations on each block.
    """

    def block(paths):
        out = {}
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = 0.0
        if not wanted.isdisjoint(["gamma"]):
            out["gamma"] = 0.0
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = 0.0
        return out

    return block


def localized(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    67 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c2 = volatility * volatility
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * c2 * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["gamma", "vega"]):
        c7 = volatility * t[-1]
    if not wanted.isdisjoint(["delta"]):
        c3 = c1 / (spot * volatility * t[-1])
        width_delta = given["@width.delta"][..., None]
        c4 = 1.0 / (spread_0 * width_delta)
        c5 = c1 / (spot * spread_0 * width_delta)
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c6 = 1.0 / (spread_0 * width_gamma)
        c8 = c1 / c7
        c9 = spot * spot
        c10 = 1.0 / (volatility * c9)
        c11 = 1.0 / c9
        c12 = c1 / (c2 * c9 * (t[-1] * t[-1]))
        c13 = c1 / (c9 * (spread_0 * spread_0) * (width_gamma * width_gamma))
    if not wanted.isdisjoint(["vega"]):
        c14 = 1.0 / c7
        c15 = 1.0 / volatility
        width_vega = given["@width.vega"][..., None]
        c16 = spread_0 * width_vega
        c17 = 1.0 / c16
        c18 = c1 / c16

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = S[-1] - K
        x2 = np.heaviside(x1, 0.0)
        if not wanted.isdisjoint(["delta"]):
            x3 = c4 * x1
            x4 = np.heaviside(x3, 0.0)
            x5 = np.exp(-np.abs(x3))
            x6 = c3 * (x2 - (x4 + 0.5 * (1.0 - 2.0 * x4) * x5)) * brownian[-1] + c5 * S[-1] * (0.5 * x5)
            out["delta"] = x6
        if not wanted.isdisjoint(["gamma"]):
            x7 = c6 * x1
            x8 = np.heaviside(x7, 0.0)
            x9 = 0.5 * (1.0 - 2.0 * x8) * np.exp(-np.abs(x7))
            x10 = (x2 - (x8 + x9)) * (c8 * (-(c10 + c11 * brownian[-1])) + c12 * (brownian[-1] * brownian[-1]))
            out["gamma"] = x10 + c13 * x9 * (S[-1] * S[-1])
        if not wanted.isdisjoint(["vega"]):
            x11 = brownian[-1] - c7
            x12 = c17 * x1
            x13 = np.heaviside(x12, 0.0)
            x14 = np.exp(-np.abs(x12))
            x15 = c1 * (c14 * brownian[-1] * x11 - c15) * (x2 - (x13 + 0.5 * (1.0 - 2.0 * x13) * x14))
            out["vega"] = x15 + c18 * S[-1] * x11 * (0.5 * x14)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x2
        return out

    return block


def weight(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    20 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c2 = volatility * volatility
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * c2 * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["gamma", "vega"]):
        c4 = volatility * t[-1]
    if not wanted.isdisjoint(["delta"]):
        c3 = c1 / (spot * volatility * t[-1])
    if not wanted.isdisjoint(["gamma"]):
        c5 = c1 / c4
        c6 = spot * spot
        c7 = 1.0 / (volatility * c6)
        c8 = 1.0 / c6
        c9 = c1 / (c2 * c6 * (t[-1] * t[-1]))
    if not wanted.isdisjoint(["vega"]):
        c10 = 1.0 / c4
        c11 = 1.0 / volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = np.heaviside(S[-1] - K, 0.0)
        if not wanted.isdisjoint(["price", "vega"]):
            x2 = c1 * x1
        if not wanted.isdisjoint(["gamma"]):
            x3 = x1 * (c5 * (-(c7 + c8 * brownian[-1])) + c9 * (brownian[-1] * brownian[-1]))
            out["gamma"] = x3
        if not wanted.isdisjoint(["price"]):
            out["price"] = x2
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c3 * x1 * brownian[-1]
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = x2 * (c10 * brownian[-1] * (brownian[-1] - c4) - c11)
        return out

    return block


def cmv(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    42 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    side_3 = 2.0 * np.heaviside(-tilt[0], 0.0) - 1.0
    K = given["K"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c2 = volatility * volatility
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * c2 * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta", "vega"]):
        c5 = side_3 * c1
    if not wanted.isdisjoint(["gamma", "vega"]):
        c7 = volatility * t[-1]
        c16 = c1 * (direction[0] * direction[0])
    if not wanted.isdisjoint(["delta"]):
        c3 = volatility * spot * t[-1]
        c4 = c1 / c3
        c6 = c5 * direction[0] / c3
    if not wanted.isdisjoint(["gamma"]):
        c8 = c1 / c7
        c9 = spot * spot
        c10 = 1.0 / (volatility * c9)
        c11 = 1.0 / c9
        c12 = c2 * c9 * (t[-1] * t[-1])
        c13 = c1 / c12
        c14 = 2.0 * c1 * direction[0] / c12
        c15 = c1 * direction[0] / (c7 * c9)
        c17 = c16 / c12
    if not wanted.isdisjoint(["vega"]):
        c18 = 1.0 / c7
        c19 = 1.0 / volatility
        c20 = direction[0] / c7
        c21 = c16 / c7

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        root_3 = exponential_root(K, -S[-1], tilt[0])
        x1 = side_3 * root_3
        x2 = ndtr(x1)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x4 = phi(root_3)
        if not wanted.isdisjoint(["price", "vega"]):
            x3 = c1 * x2
        if not wanted.isdisjoint(["gamma", "vega"]):
            x6 = x2 - x1 * x4
        if not wanted.isdisjoint(["gamma"]):
            x5 = x2 * (c8 * (-(c10 + c11 * brownian[-1])) + c13 * (brownian[-1] * brownian[-1]))
            out["gamma"] = x5 - side_3 * x4 * (c14 * brownian[-1] - c15) + c17 * x6
        if not wanted.isdisjoint(["vega"]):
            x7 = brownian[-1] - c7
            x8 = x3 * (c18 * brownian[-1] * x7 - c19) - c5 * x4 * (c20 * x7 + c20 * brownian[-1])
            out["vega"] = x8 + c21 * x6
        if not wanted.isdisjoint(["price"]):
            out["price"] = x3
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c4 * x2 * brownian[-1] - c6 * x4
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
    K = given["K"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        out["price"] = c1 * np.heaviside(S[-1] - K, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    11 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    c1 = np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
    c2 = 1.0 - c1
    spot = given["spot"][..., None]
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    size_j = given["@size.j"]
    c3 = np.arange(size_j)[:, None]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    c4 = crossing(1.0 * (c3 == c3[-1]), tilt, -K)
    c5 = np.maximum(-c4, 0.0) + np.maximum(c4, 0.0)
    c6 = 1e-09 * np.maximum(-tilt[0], 0.0) + 1e-09 * np.maximum(tilt[0], 0.0)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = np.maximum(S[-1] - K, 0.0)
        x2 = np.maximum(K - S[-1], 0.0)
        out["0"] = c2 + x1 + x2
        out["1"] = c5 + c1 * (x1 + x2)
        out["2"] = c1
        out["3"] = volatility
        out["4"] = c6
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    8 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        K = given["K"][..., None]
    if not wanted.isdisjoint(["payoff"]):
        c1 = np.exp(-(rate * t[-1]))
    if not wanted.isdisjoint(["gradient.0"]):
        size_j = given["@size.j"]
        c2 = np.arange(size_j)[:, None]
        c3 = 1.0 * (c2 == c2[-1])

    def block(paths):
        out = {}
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
            brownian = paths["brownian"]
            growth = exp_of_product(volatility, brownian)
            S = forward * growth
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x1 = S[-1] - K
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.heaviside(x1, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x1
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = K - S[-1]
        if not wanted.isdisjoint(["gradient.0"]):
            out["gradient.0"] = -(c3 * S[-1])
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


FAR = 38.0


def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327


def found(root, value):
    """A value at a root, or 0 on the paths that have no root."""
    return np.where(np.abs(root) >= FAR, 0.0, value)


def crossing(coefficients, exponents, constant):
    """1 or -1 if a sum of exponentials plus a constant can cross 0 only upwards or only downwards; else 0."""
    coefficients, exponents = np.broadcast_arrays(coefficients, exponents)
    coefficients, exponents = (np.append(coefficients, constant), np.append(exponents, 0.0))
    plus, minus = (exponents[coefficients > 0], exponents[coefficients < 0])
    if not (plus.size and minus.size):
        return np.array([float(plus.size + minus.size > 0)])
    slack = 1e-09 * np.abs(exponents).max()
    rises = plus.min() >= minus.max() - slack and plus.max() > minus.min() + slack
    falls = minus.min() >= plus.max() - slack and minus.max() > plus.min() + slack
    return np.array([float(rises) - float(falls)])


def exponential_root(a, b, rate):
    """Of a + b exp(rate z). Where there is none, it is as far away as keeps the sign right."""
    ratio = np.maximum(-a / np.where(b == 0, 1e-300, b), 0.0)
    return np.clip(np.log(ratio) / np.where(rate == 0, 1e-300, rate), -FAR, FAR)


# In the order to try them. A cost counts the passes over arrays with the axes named.
KERNELS = [
    {
        "function": conditional,
        "method": "conditional",
        "line": "leading",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [0], "delta": [1], "gamma": [1], "vega": [1]},
        "costs": {
            "price": {"": 28.0, "j": 8.0},
            "delta": {"": 33.0, "j": 8.0},
            "gamma": {"": 35.0, "j": 8.0},
            "vega": {"": 37.0, "j": 8.0},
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
        "jumps": ["price"],
        "conditions": {"price": []},
        "costs": {
            "price": {"": 5.0, "j": 8.0},
        },
    },
    {
        "function": pathwise_without_noise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [2, 0], "gamma": [2, 0], "vega": [2, 0]},
        "costs": {
            "delta": {},
            "gamma": {},
            "vega": {},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [3], "gamma": [3], "vega": [3]},
        "costs": {
            "price": {"": 5.0, "j": 8.0},
            "delta": {"": 28.0, "j": 8.0},
            "gamma": {"": 34.0, "j": 8.0},
            "vega": {"": 33.0, "j": 8.0},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [3], "gamma": [3], "vega": [3]},
        "costs": {
            "price": {"": 5.0, "j": 8.0},
            "delta": {"": 6.0, "j": 8.0},
            "gamma": {"": 12.0, "j": 8.0},
            "vega": {"": 10.0, "j": 8.0},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [4, 0], "delta": [3, 4, 0], "gamma": [3, 4, 0], "vega": [3, 4, 0]},
        "costs": {
            "price": {"": 28.0, "j": 8.0},
            "delta": {"": 39.0, "j": 8.0},
            "gamma": {"": 52.0, "j": 8.0},
            "vega": {"": 51.0, "j": 8.0},
        },
    },
    {
        "function": price,
        "method": "finite-difference",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price"],
        "conditions": {"price": [], "delta": [], "gamma": [], "vega": []},
        "costs": {
            "price": {"": 5.0, "j": 8.0},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "the Greek does not exist, since there is no noise and S(T) - K is exactly 0",
    "no direction was found along which S(T) - K crosses 0 just once",
    "",
    "the denominator volatility²·T·S(T) cannot be shown to keep one sign",
    "no increment moves every price alike",
]
REFUSALS = {"pathwise": {"delta": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)", "gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)", "vega": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)"}}
