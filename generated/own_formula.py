"""Greeks of (S(T) > K) under the formula model.

Written by `malliavin generate`: change the spec and generate again, rather than editing this file.

Each function takes the numbers `given` (INPUTS, where @ marks what describes the grid) and the set of outputs
`wanted`. It returns a function from a block of `paths` to those outputs, with the paths on the last axis. The mean
of a kernel's output is the Greek, provided that the `conditions` which KERNELS lists for it are positive.
"""

import numpy as np
from scipy.special import ndtr

STAMP = {
    "format": 1,
    "model": "bffcdf711927f4b8",
    "contract": "cca108eda1427382",
    "greeks": ["price", "delta", "gamma", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "e2bd1feb8afc5d01",
}
GREEKS = {"price": "", "delta": "", "gamma": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@brownian", "@direction", "@size.j", "@spread.0", "@t", "@width.delta", "@width.gamma", "@width.vega", "K", "rate", "shift", "spot", "volatility"]
RANDOMNESS = {"dates": False, "maturity": True, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    46 array operations on each block.
    """
    t = given["@t"][..., None]
    rate = given["rate"][..., None]
    c1 = np.exp(-(t[-1] * rate))
    K = given["K"][..., None]
    shift = given["shift"][..., None]
    c2 = K + shift
    spot = given["spot"][..., None]
    c3 = shift + spot
    c4 = -c3
    volatility = given["volatility"][..., None]
    c5 = volatility * volatility
    c6 = 0.5 * c5 * t[-1]
    direction = given["@direction"][..., None]
    c7 = volatility * direction[-1]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        c9 = c3 * volatility * direction[-1]
    if not wanted.isdisjoint(["price"]):
        c8 = 1.0 - 2.0 * np.heaviside(-c7, 0.0)
    if not wanted.isdisjoint(["gamma"]):
        c10 = c1 / c9
        c11 = volatility * 2.0
        c12 = c5 * t[-1]
        c13 = c1 / c3
    if not wanted.isdisjoint(["vega"]):
        c14 = c3 * c1
        c15 = volatility * t[-1]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x1 = c4 * np.exp(volatility * brownian[-1] - c6)
        root_1 = exponential_root(c2, x1, c7)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x2 = phi(root_1)
            x3 = direction[-1] * root_1
            x4 = brownian[-1] + x3
            x5 = volatility * x4
            x6 = np.exp(x5 - c6)
            x7 = np.abs(c9 * x6)
        if not wanted.isdisjoint(["price"]):
            side_1 = c8 * (1.0 - 2.0 * np.heaviside(-x1, 0.0))
            out["price"] = c1 * ndtr(root_1 * side_1)
        if not wanted.isdisjoint(["gamma"]):
            x8 = np.exp(c6 - x5)
            x9 = np.exp(c11 * x4 - c12)
            out["gamma"] = found(root_1, x2 * (c10 * root_1 * x8 * x9 - c13 * x8 * x9) / x7)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = found(root_1, c1 * x2 * x6 / x7)
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = found(root_1, c14 * x2 * x6 * (brownian[-1] - c15 + x3) / x7)
        return out

    return block


def conditional_weight(given, wanted):
    """Directions: the noise of the price is displaced by t.

    81 array operations on each block.
    """
    t = given["@t"][..., None]
    rate = given["rate"][..., None]
    c1 = np.exp(-(t[-1] * rate))
    shift = given["shift"][..., None]
    spot = given["spot"][..., None]
    c2 = shift + spot
    volatility = given["volatility"][..., None]
    c5 = volatility * volatility
    c6 = 0.5 * c5 * t[-1]
    K = given["K"][..., None]
    c7 = K + shift
    c8 = -c2
    direction = given["@direction"][..., None]
    c9 = volatility * direction[-1]
    c10 = 1.0 - 2.0 * np.heaviside(-c9, 0.0)
    if not wanted.isdisjoint(["delta", "gamma"]):
        c11 = direction[-1] * c1
    if not wanted.isdisjoint(["gamma", "vega"]):
        c13 = volatility * t[-1]
        c24 = c1 * (direction[-1] * direction[-1])
    if not wanted.isdisjoint(["delta"]):
        c3 = c2 * volatility * t[-1]
        c4 = c1 / c3
        c12 = c11 / c3
    if not wanted.isdisjoint(["gamma"]):
        c14 = c1 / c13
        c15 = c2 * c2
        c16 = 1.0 / (volatility * c15)
        c17 = c5 * t[-1]
        c18 = volatility * 2.0
        c19 = 1.0 / c15
        c20 = c5 * c15 * (t[-1] * t[-1])
        c21 = c1 / c20
        c22 = direction[-1] * 2.0 * c1 / c20
        c23 = c11 / (c13 * c15)
        c25 = c24 / c20
    if not wanted.isdisjoint(["vega"]):
        c26 = 1.0 / c13
        c27 = 1.0 / volatility
        c28 = direction[-1] / c13
        c29 = c24 / c13

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x1 = volatility * brownian[-1]
        x2 = np.exp(x1 - c6)
        x3 = c8 * x2
        root_1 = exponential_root(c7, x3, c9)
        side_1 = c10 * (1.0 - 2.0 * np.heaviside(-x3, 0.0))
        x4 = root_1 * side_1
        x5 = ndtr(x4)
        x6 = np.exp(c6 - x1)
        x7 = phi(root_1)
        if not wanted.isdisjoint(["gamma", "vega"]):
            x12 = x5 - x4 * x7
        if not wanted.isdisjoint(["gamma"]):
            x8 = c18 * brownian[-1]
            x9 = np.exp(c17 - x8)
            x10 = np.exp(x8 - c17)
            x11 = c14 * (-(c16 * x9 * x10 + c19 * brownian[-1] * x2 * x6)) + c21 * x9 * x10 * (brownian[-1] * brownian[-1])
            x13 = x5 * x11 - side_1 * x7 * (c22 * brownian[-1] * x9 * x10 - c23 * x2 * x6) + c25 * x9 * x10 * x12
            out["gamma"] = x13
        if not wanted.isdisjoint(["vega"]):
            x14 = brownian[-1] - c13
            x15 = c1 * x5 * (c26 * brownian[-1] * x2 * x6 * x14 - c27 * x2 * x6) - c1 * x2 * side_1 * x6 * x7 * (c28 * x14 + c28 * brownian[-1])
            out["vega"] = x15 + c29 * x2 * x6 * x12
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c4 * brownian[-1] * x2 * x5 * x6 - c12 * x2 * side_1 * x6 * x7
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    8 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    shift = given["shift"][..., None]
    spot = given["spot"][..., None]
    c2 = shift + spot
    volatility = given["volatility"][..., None]
    c3 = 0.5 * (volatility * volatility) * t
    K = given["K"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        S = c2 * np.exp(volatility * brownian - c3) - shift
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
    """Directions: the noise of the price is displaced by t.

    90 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    shift = given["shift"][..., None]
    spot = given["spot"][..., None]
    c2 = shift + spot
    volatility = given["volatility"][..., None]
    c3 = volatility * volatility
    c4 = 0.5 * c3
    c5 = c4 * t
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        spread_0 = given["@spread.0"][..., None]
        c9 = c4 * t[-1]
    if not wanted.isdisjoint(["gamma", "vega"]):
        c12 = volatility * t[-1]
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c6 = spread_0 * width_delta
        c7 = c1 / c6
        c8 = 1.0 / c6
        c10 = c1 / (c2 * volatility * t[-1])
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c11 = 1.0 / (spread_0 * width_gamma)
        c13 = c1 / c12
        c14 = c2 * c2
        c15 = 1.0 / (volatility * c14)
        c16 = c3 * t[-1]
        c17 = volatility * 2.0
        c18 = 1.0 / c14
        c19 = c1 / (c3 * c14 * (t[-1] * t[-1]))
        c20 = c1 / (spread_0 * spread_0 * (width_gamma * width_gamma))
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c21 = spread_0 * width_vega
        c22 = 1.0 / c21
        c23 = 1.0 / c12
        c24 = 1.0 / volatility
        c25 = c2 * c1 / c21

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        S = c2 * np.exp(volatility * brownian - c5) - shift
        x1 = S[-1] - K
        x2 = np.heaviside(x1, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x5 = volatility * brownian[-1]
            x6 = np.exp(x5 - c9)
            x8 = np.exp(c9 - x5)
        if not wanted.isdisjoint(["delta"]):
            x3 = c8 * x1
            x4 = 0.5 * np.exp(-np.abs(x3))
            x7 = np.heaviside(x3, 0.0)
            x9 = c7 * x4 * x6 + c10 * brownian[-1] * x6 * (x2 - (x7 + x4 * (1.0 - 2.0 * x7))) * x8
            out["delta"] = x9
        if not wanted.isdisjoint(["gamma"]):
            x10 = c11 * x1
            x11 = np.heaviside(x10, 0.0)
            x12 = 0.5 * (1.0 - 2.0 * x11) * np.exp(-np.abs(x10))
            x13 = c17 * brownian[-1]
            x14 = np.exp(c16 - x13)
            x15 = np.exp(x13 - c16)
            x16 = c13 * (-(c15 * x14 * x15 + c18 * brownian[-1] * x6 * x8)) + c19 * x14 * x15 * (brownian[-1] * brownian[-1])
            out["gamma"] = (x2 - (x11 + x12)) * x16 + c20 * x12 * x15
        if not wanted.isdisjoint(["vega"]):
            x17 = c22 * x1
            x18 = np.heaviside(x17, 0.0)
            x19 = np.exp(-np.abs(x17))
            x20 = brownian[-1] - c12
            x21 = c1 * (x2 - (x18 + 0.5 * (1.0 - 2.0 * x18) * x19)) * (c23 * brownian[-1] * x6 * x8 * x20 - c24 * x6 * x8)
            out["vega"] = x21 + c25 * x6 * x20 * (0.5 * x19)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x2
        return out

    return block


def weight(given, wanted):
    """Directions: the noise of the price is displaced by t.

    45 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    shift = given["shift"][..., None]
    spot = given["spot"][..., None]
    c2 = shift + spot
    volatility = given["volatility"][..., None]
    c3 = volatility * volatility
    c4 = 0.5 * c3
    c5 = c4 * t
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        c7 = c4 * t[-1]
    if not wanted.isdisjoint(["gamma", "vega"]):
        c8 = volatility * t[-1]
    if not wanted.isdisjoint(["delta"]):
        c6 = c1 / (c2 * volatility * t[-1])
    if not wanted.isdisjoint(["gamma"]):
        c9 = c1 / c8
        c10 = c2 * c2
        c11 = 1.0 / (volatility * c10)
        c12 = c3 * t[-1]
        c13 = volatility * 2.0
        c14 = 1.0 / c10
        c15 = c1 / (c3 * c10 * (t[-1] * t[-1]))
    if not wanted.isdisjoint(["vega"]):
        c16 = 1.0 / c8
        c17 = 1.0 / volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        S = c2 * np.exp(volatility * brownian - c5) - shift
        x1 = np.heaviside(S[-1] - K, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x3 = volatility * brownian[-1]
            x4 = np.exp(x3 - c7)
            x5 = np.exp(c7 - x3)
        if not wanted.isdisjoint(["price", "vega"]):
            x2 = c1 * x1
        if not wanted.isdisjoint(["gamma"]):
            x6 = c13 * brownian[-1]
            x7 = np.exp(c12 - x6)
            x8 = np.exp(x6 - c12)
            x9 = c9 * (-(c11 * x7 * x8 + c14 * brownian[-1] * x4 * x5)) + c15 * x7 * x8 * (brownian[-1] * brownian[-1])
            out["gamma"] = x1 * x9
        if not wanted.isdisjoint(["vega"]):
            x10 = x2 * (c16 * brownian[-1] * x4 * x5 * (brownian[-1] - c8) - c17 * x4 * x5)
            out["vega"] = x10
        if not wanted.isdisjoint(["price"]):
            out["price"] = x2
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c6 * x1 * brownian[-1] * x4 * x5
        return out

    return block


def cmv(given, wanted):
    """Directions: the noise of the price is displaced by t.

    81 array operations on each block.
    """
    t = given["@t"][..., None]
    rate = given["rate"][..., None]
    c1 = np.exp(-(t[-1] * rate))
    K = given["K"][..., None]
    shift = given["shift"][..., None]
    c2 = K + shift
    spot = given["spot"][..., None]
    c3 = shift + spot
    c4 = -c3
    volatility = given["volatility"][..., None]
    c5 = volatility * volatility
    c6 = 0.5 * c5 * t[-1]
    direction = given["@direction"][..., None]
    c7 = volatility * direction[0]
    c8 = 1.0 - 2.0 * np.heaviside(-c7, 0.0)
    if not wanted.isdisjoint(["delta", "gamma"]):
        c11 = direction[0] * c1
    if not wanted.isdisjoint(["gamma", "vega"]):
        c13 = volatility * t[-1]
        c24 = c1 * (direction[0] * direction[0])
    if not wanted.isdisjoint(["delta"]):
        c9 = c3 * volatility * t[-1]
        c10 = c1 / c9
        c12 = c11 / c9
    if not wanted.isdisjoint(["gamma"]):
        c14 = c1 / c13
        c15 = c3 * c3
        c16 = 1.0 / (volatility * c15)
        c17 = c5 * t[-1]
        c18 = volatility * 2.0
        c19 = 1.0 / c15
        c20 = c5 * c15 * (t[-1] * t[-1])
        c21 = c1 / c20
        c22 = direction[0] * 2.0 * c1 / c20
        c23 = c11 / (c13 * c15)
        c25 = c24 / c20
    if not wanted.isdisjoint(["vega"]):
        c26 = 1.0 / c13
        c27 = 1.0 / volatility
        c28 = direction[0] / c13
        c29 = c24 / c13

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x1 = volatility * brownian[-1]
        x2 = np.exp(x1 - c6)
        x3 = c4 * x2
        root_3 = exponential_root(c2, x3, c7)
        side_3 = c8 * (1.0 - 2.0 * np.heaviside(-x3, 0.0))
        x4 = root_3 * side_3
        x5 = ndtr(x4)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x7 = np.exp(c6 - x1)
            x8 = phi(root_3)
        if not wanted.isdisjoint(["price", "vega"]):
            x6 = c1 * x5
        if not wanted.isdisjoint(["gamma", "vega"]):
            x14 = x5 - x4 * x8
        if not wanted.isdisjoint(["gamma"]):
            x9 = c18 * brownian[-1]
            x10 = np.exp(c17 - x9)
            x11 = np.exp(x9 - c17)
            x12 = c14 * (-(c16 * x10 * x11 + c19 * brownian[-1] * x2 * x7)) + c21 * x10 * x11 * (brownian[-1] * brownian[-1])
            x13 = x5 * x12 - side_3 * x8 * (c22 * brownian[-1] * x10 * x11 - c23 * x2 * x7)
            out["gamma"] = x13 + c25 * x10 * x11 * x14
        if not wanted.isdisjoint(["vega"]):
            x15 = brownian[-1] - c13
            x16 = x6 * (c26 * brownian[-1] * x2 * x7 * x15 - c27 * x2 * x7) - c1 * x2 * side_3 * x7 * x8 * (c28 * x15 + c28 * brownian[-1])
            out["vega"] = x16 + c29 * x2 * x7 * x14
        if not wanted.isdisjoint(["price"]):
            out["price"] = x6
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c10 * brownian[-1] * x2 * x5 * x7 - c12 * x2 * side_3 * x7 * x8
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    8 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    shift = given["shift"][..., None]
    spot = given["spot"][..., None]
    c2 = shift + spot
    volatility = given["volatility"][..., None]
    c3 = 0.5 * (volatility * volatility) * t
    K = given["K"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        S = c2 * np.exp(volatility * brownian - c3) - shift
        out["price"] = c1 * np.heaviside(S[-1] - K, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    14 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    c1 = -volatility
    c2 = np.heaviside(c1, 0.0)
    c3 = 2.0 * c2
    shift = given["shift"][..., None]
    spot = given["spot"][..., None]
    c4 = shift + spot
    c5 = -c4
    c6 = np.heaviside(c5, 0.0)
    c7 = np.heaviside(c4, 0.0)
    c8 = np.heaviside(volatility, 0.0)
    c9 = np.heaviside(-(c3 * c6 + c3 * c7 + 2.0 * c6 * c8 + 2.0 * c7 * c8), 1.0)
    c10 = 1.0 - c9
    t = given["@t"][..., None]
    c11 = 0.5 * (volatility * volatility) * t
    K = given["K"][..., None]
    direction = given["@direction"][..., None]
    c12 = -direction[-1]
    c13 = np.heaviside(c12, 0.0)
    c14 = np.heaviside(direction[-1], 0.0)
    c15 = c6 * c13 + c7 * c14
    c16 = c7 * c13 + c6 * c14
    c17 = np.heaviside(c8 * c15 + c2 * c16, 0.0) - np.heaviside(c2 * c15 + c8 * c16, 0.0)
    c18 = np.maximum(c12, 0.0) + np.maximum(direction[-1], 0.0)
    c19 = np.maximum(c1, 0.0) + np.maximum(volatility, 0.0)
    c20 = np.maximum(c5, 0.0) + np.maximum(c4, 0.0)
    c21 = c17 * np.heaviside(c18 * c19 * c20, 0.0)
    c22 = np.maximum(c21, 0.0) + np.maximum(-c21, 0.0)
    c23 = np.heaviside(-((c2 * c6 + c7 * c8) * (c2 * c7 + c6 * c8)), 1.0)
    c24 = 1e-09 * np.maximum(-direction[0], 0.0) + 1e-09 * np.maximum(direction[0], 0.0)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        S = c4 * np.exp(volatility * brownian - c11) - shift
        x1 = np.maximum(S[-1] - K, 0.0)
        x2 = np.maximum(K - S[-1], 0.0)
        out["0"] = c10 + x1 + x2
        out["1"] = c22 + c9 * (x1 + x2)
        out["2"] = c23
        out["3"] = c19
        out["4"] = c20
        out["5"] = c18
        out["6"] = c9
        out["7"] = c24
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    14 array operations on each block.
    """
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
        t = given["@t"][..., None]
        shift = given["shift"][..., None]
        spot = given["spot"][..., None]
        c2 = shift + spot
        volatility = given["volatility"][..., None]
        c3 = 0.5 * (volatility * volatility)
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        c4 = c3 * t
        K = given["K"][..., None]
    if not wanted.isdisjoint(["payoff"]):
        rate = given["rate"][..., None]
        c1 = np.exp(-(rate * t[-1]))
    if not wanted.isdisjoint(["gradient.0"]):
        size_j = given["@size.j"]
        c5 = np.arange(size_j)[:, None]
        c6 = c2 * volatility * (1.0 * (c5 == c5[-1]))
        c7 = c3 * t[-1]

    def block(paths):
        out = {}
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
            brownian = paths["brownian"]
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
            S = c2 * np.exp(volatility * brownian - c4) - shift
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x1 = S[-1] - K
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.heaviside(x1, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x1
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = K - S[-1]
        if not wanted.isdisjoint(["gradient.0"]):
            out["gradient.0"] = -(c6 * np.exp(volatility * brownian[-1] - c7))
        if not wanted.isdisjoint(["exposure"]):
            out["exposure"] = 1.0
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
        "conditions": {"price": [0], "delta": [1], "gamma": [1, 4, 5, 3], "vega": [1]},
        "costs": {
            "price": {"": 43.0},
            "delta": {"": 44.0},
            "gamma": {"": 64.0},
            "vega": {"": 47.0},
        },
    },
    {
        "function": conditional_weight,
        "method": "conditional",
        "line": "leading",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [2, 3, 4, 0], "gamma": [2, 3, 4, 0], "vega": [2, 3, 4, 0]},
        "costs": {
            "delta": {"": 66.0},
            "gamma": {"": 101.0},
            "vega": {"": 82.0},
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
            "price": {"": 5.0, "j": 10.0},
        },
    },
    {
        "function": pathwise_without_noise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [6, 0], "gamma": [6, 0], "vega": [6, 0]},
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
        "conditions": {"price": [], "delta": [2, 3, 4], "gamma": [2, 3, 4], "vega": [2, 3, 4]},
        "costs": {
            "price": {"": 5.0, "j": 10.0},
            "delta": {"": 44.0, "j": 10.0},
            "gamma": {"": 69.0, "j": 10.0},
            "vega": {"": 52.0, "j": 10.0},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [2, 3, 4], "gamma": [2, 3, 4], "vega": [2, 3, 4]},
        "costs": {
            "price": {"": 5.0, "j": 10.0},
            "delta": {"": 23.0, "j": 10.0},
            "gamma": {"": 48.0, "j": 10.0},
            "vega": {"": 29.0, "j": 10.0},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [7, 0], "delta": [2, 3, 4, 7, 0], "gamma": [2, 3, 4, 7, 0], "vega": [2, 3, 4, 7, 0]},
        "costs": {
            "price": {"": 43.0},
            "delta": {"": 66.0},
            "gamma": {"": 101.0},
            "vega": {"": 82.0},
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
            "price": {"": 5.0, "j": 10.0},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "the Greek does not exist, since there is no noise and S(T) - K is exactly 0",
    "no direction was found along which S(T) - K crosses 0 just once",
    "the denominator exp(volatility·W(T) - volatility²·T/2)·volatility·T·(shift + spot) cannot be shown to keep one sign",
    "the denominator exp(volatility·W(T) - volatility²·T/2)·volatility·T·(shift + spot) cannot be shown to keep one sign",
    "the denominator exp(volatility·W(T) - volatility²·T/2)·volatility·T·(shift + spot) cannot be shown to keep one sign",
    "b(T) is 0, and the estimator divides by it",
    "",
    "no increment moves every price alike",
]
REFUSALS = {"pathwise": {"delta": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)", "gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)", "vega": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)"}}
