"""Greeks of (H > S(T))·(S(T) > L) under the black-scholes model.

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
    "contract": "6bf164b98bfba69a",
    "greeks": ["price", "delta", "gamma", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "be5a5ddd4368eb9f",
}
GREEKS = {"price": "", "delta": "", "gamma": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@brownian", "@direction", "@size.j", "@spread.0", "@spread.1", "@t", "@width.delta", "@width.gamma", "@width.vega", "H", "L", "dividend", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": False, "maturity": True, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    65 array operations on each block.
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
        L = given["L"][..., None]
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        H = given["H"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        c3 = np.heaviside(H - L, 1.0)
        c4 = L * c1 * c3
        c6 = H * c1 * c3
    if not wanted.isdisjoint(["price"]):
        side_1 = 2.0 * np.heaviside(-tilt[-1], 0.0) - 1.0
        c2 = -side_1
    if not wanted.isdisjoint(["delta"]):
        c5 = c4 / spot
        c7 = c6 / spot
    if not wanted.isdisjoint(["gamma"]):
        c8 = spot * spot
        c9 = tilt[-1] * c8
        c10 = c4 / c9
        c11 = c4 / c8
        c12 = c6 / c8
        c13 = c6 / c9
    if not wanted.isdisjoint(["vega"]):
        c14 = volatility * t[-1]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "@growth"]):
            growth = exp_of_product(volatility, brownian)
        if not wanted.isdisjoint(["price", "delta", "gamma", "vega"]):
            S = forward * growth
            x1 = -S[-1]
            root_1 = exponential_root(L, x1, tilt[-1])
            root_2 = exponential_root(H, x1, tilt[-1])
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x2 = phi(root_1)
            x3 = tilt[-1] * S[-1]
            x4 = np.abs(x3 * np.exp(tilt[-1] * root_1))
            x5 = phi(root_2)
            x6 = np.abs(-(x3 * np.exp(tilt[-1] * root_2)))
        if not wanted.isdisjoint(["price"]):
            lower_0 = np.maximum(choose(c2, root_1, -38), choose(side_1, root_2, -38))
            upper_0 = np.maximum(lower_0, -np.maximum(-choose(c2, 38, root_1), -choose(side_1, 38, root_2)))
            out["price"] = c1 * mass(lower_0, upper_0)
        if not wanted.isdisjoint(["gamma"]):
            x7 = found(root_1, x2 * (c10 * root_1 - c11) / x4) + found(root_2, x5 * (c12 - c13 * root_2) / x6)
            out["gamma"] = x7
        if not wanted.isdisjoint(["vega"]):
            x8 = found(root_1, c4 * x2 * (direction[-1] * root_1 - c14 + brownian[-1]) / x4)
            x9 = found(root_2, -(c6 * x5 * (brownian[-1] - c14 + direction[-1] * root_2) / x6))
            out["vega"] = x8 + x9
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = found(root_1, c5 * x2 / x4) + found(root_2, -(c7 * x5 / x6))
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility * brownian
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    8 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    L = given["L"][..., None]
    H = given["H"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        out["price"] = c1 * np.heaviside(S[-1] - L, 0.0) * np.heaviside(H - S[-1], 0.0)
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

    135 array operations on each block.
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
    L = given["L"][..., None]
    H = given["H"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        spread_0 = given["@spread.0"][..., None]
        spread_1 = given["@spread.1"][..., None]
    if not wanted.isdisjoint(["gamma", "vega"]):
        c12 = volatility * t[-1]
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c3 = 1.0 / (spot * spread_0 * width_delta)
        c4 = 1.0 / (spread_0 * width_delta)
        c5 = 1.0 / (width_delta * spread_1)
        c6 = 1.0 / (spot * width_delta * spread_1)
        c7 = c1 / (spot * volatility * t[-1])
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c8 = spread_0 * width_gamma
        c9 = 1.0 / c8
        c10 = spread_1 * width_gamma
        c11 = 1.0 / c10
        c13 = c1 / c12
        c14 = spot * spot
        c15 = 1.0 / (volatility * c14)
        c16 = 1.0 / c14
        c17 = c1 / (c2 * c14 * (t[-1] * t[-1]))
        c18 = 1.0 / (c8 * c14)
        c19 = 1.0 / (c10 * c14)
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c20 = 1.0 / (spread_0 * width_vega)
        c21 = 1.0 / (spread_1 * width_vega)
        c22 = 1.0 / c12
        c23 = 1.0 / volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = S[-1] - L
        x2 = np.heaviside(x1, 0.0)
        x3 = H - S[-1]
        x4 = np.heaviside(x3, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x13 = x2 * x4
        if not wanted.isdisjoint(["delta"]):
            x5 = c4 * x1
            x6 = 0.5 * np.exp(-np.abs(x5))
            x7 = c5 * x3
            x8 = np.heaviside(x7, 0.0)
            x9 = np.exp(-np.abs(x7))
            x10 = x8 + 0.5 * (1.0 - 2.0 * x8) * x9
            x11 = np.heaviside(x5, 0.0)
            x12 = x11 + x6 * (1.0 - 2.0 * x11)
            x14 = c1 * (c3 * S[-1] * x6 * x10 - c6 * S[-1] * x12 * (0.5 * x9)) + c7 * (x13 - x10 * x12) * brownian[-1]
            out["delta"] = x14
        if not wanted.isdisjoint(["gamma"]):
            x15 = c9 * x1
            x16 = np.heaviside(x15, 0.0)
            x17 = np.exp(-np.abs(x15))
            x18 = 0.5 * (1.0 - 2.0 * x16) * x17
            x19 = x16 + x18
            x20 = c11 * x3
            x21 = np.heaviside(x20, 0.0)
            x22 = np.exp(-np.abs(x20))
            x23 = 0.5 * (1.0 - 2.0 * x21) * x22
            x24 = x21 + x23
            x25 = c13 * (-(c15 + c16 * brownian[-1])) + c17 * (brownian[-1] * brownian[-1])
            x26 = S[-1] * S[-1]
            x27 = 0.5 * x17
            x28 = 0.5 * x22
            x29 = c9 * (c18 * x18 * x24 * x26 - c19 * x26 * x27 * x28) - c11 * (c18 * x26 * x27 * x28 - c19 * x19 * x23 * x26)
            out["gamma"] = (x13 - x19 * x24) * x25 + c1 * x29
        if not wanted.isdisjoint(["vega"]):
            x30 = brownian[-1] - c12
            x31 = c20 * x1
            x32 = 0.5 * np.exp(-np.abs(x31))
            x33 = c21 * x3
            x34 = np.heaviside(x33, 0.0)
            x35 = np.exp(-np.abs(x33))
            x36 = x34 + 0.5 * (1.0 - 2.0 * x34) * x35
            x37 = np.heaviside(x31, 0.0)
            x38 = x37 + x32 * (1.0 - 2.0 * x37)
            x39 = c1 * (c20 * S[-1] * x30 * x32 * x36 - c21 * S[-1] * x30 * x38 * (0.5 * x35))
            out["vega"] = x39 + c1 * (c22 * brownian[-1] * x30 - c23) * (x13 - x36 * x38)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x2 * x4
        return out

    return block


def weight(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    25 array operations on each block.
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
    L = given["L"][..., None]
    H = given["H"][..., None]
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
        x1 = np.heaviside(S[-1] - L, 0.0)
        x2 = np.heaviside(H - S[-1], 0.0)
        if not wanted.isdisjoint(["price", "vega"]):
            x3 = c1 * x1 * x2
        if not wanted.isdisjoint(["gamma"]):
            x4 = x1 * x2 * (c5 * (-(c7 + c8 * brownian[-1])) + c9 * (brownian[-1] * brownian[-1]))
            out["gamma"] = x4
        if not wanted.isdisjoint(["price"]):
            out["price"] = x3
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c3 * x1 * x2 * brownian[-1]
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = x3 * (c10 * brownian[-1] * (brownian[-1] - c4) - c11)
        return out

    return block


def cmv(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    55 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    side_3 = 2.0 * np.heaviside(-tilt[0], 0.0) - 1.0
    c2 = -side_3
    L = given["L"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c3 = volatility * volatility
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * c3 * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    H = given["H"][..., None]
    if not wanted.isdisjoint(["delta", "gamma"]):
        c4 = c1 * direction[0]
    if not wanted.isdisjoint(["gamma", "vega"]):
        c11 = volatility * t[-1]
        c17 = c1 * (direction[0] * direction[0])
    if not wanted.isdisjoint(["delta"]):
        c5 = volatility * spot * t[-1]
        c6 = c4 / c5
        c7 = c1 / c5
    if not wanted.isdisjoint(["gamma"]):
        c8 = spot * spot
        c9 = c3 * c8 * (t[-1] * t[-1])
        c10 = 2.0 * c1 * direction[0] / c9
        c12 = c4 / (c11 * c8)
        c13 = c1 / c11
        c14 = 1.0 / (volatility * c8)
        c15 = 1.0 / c8
        c16 = c1 / c9
        c18 = c17 / c9
    if not wanted.isdisjoint(["vega"]):
        c19 = 1.0 / c11
        c20 = 1.0 / volatility
        c21 = direction[0] / c11
        c22 = c17 / c11

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = -S[-1]
        root_4 = exponential_root(L, x1, tilt[0])
        root_5 = exponential_root(H, x1, tilt[0])
        lower_1 = np.maximum(choose(c2, root_4, -38), choose(side_3, root_5, -38))
        upper_1 = np.maximum(lower_1, -np.maximum(-choose(c2, 38, root_4), -choose(side_3, 38, root_5)))
        x2 = mass(lower_1, upper_1)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x4 = phi(lower_1)
            x5 = phi(upper_1)
            x6 = x4 - x5
        if not wanted.isdisjoint(["price", "vega"]):
            x3 = c1 * x2
        if not wanted.isdisjoint(["gamma", "vega"]):
            x8 = x2 + lower_1 * x4 - upper_1 * x5
        if not wanted.isdisjoint(["gamma"]):
            x7 = c13 * (-(c14 + c15 * brownian[-1])) + c16 * (brownian[-1] * brownian[-1])
            out["gamma"] = x6 * (c10 * brownian[-1] - c12) + x2 * x7 + c18 * x8
        if not wanted.isdisjoint(["vega"]):
            x9 = brownian[-1] - c11
            x10 = x3 * (c19 * brownian[-1] * x9 - c20) + c1 * x6 * (c21 * x9 + c21 * brownian[-1])
            out["vega"] = x10 + c22 * x8
        if not wanted.isdisjoint(["price"]):
            out["price"] = x3
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c6 * x6 + c7 * x2 * brownian[-1]
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    8 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    L = given["L"][..., None]
    H = given["H"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        out["price"] = c1 * np.heaviside(S[-1] - L, 0.0) * np.heaviside(H - S[-1], 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    20 array operations on each block.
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
    L = given["L"][..., None]
    H = given["H"][..., None]
    size_j = given["@size.j"]
    c3 = np.arange(size_j)[:, None]
    c4 = 1.0 * (c3 == c3[-1])
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    c5 = crossing(c4, tilt, -L)
    c6 = np.maximum(-c5, 0.0) + np.maximum(c5, 0.0)
    c7 = crossing(-c4, tilt, H)
    c8 = np.maximum(-c7, 0.0) + np.maximum(c7, 0.0)
    c9 = 1e-09 * np.maximum(-tilt[0], 0.0) + 1e-09 * np.maximum(tilt[0], 0.0)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = np.maximum(S[-1] - L, 0.0)
        x2 = np.maximum(L - S[-1], 0.0)
        x3 = np.maximum(S[-1] - H, 0.0)
        x4 = np.maximum(H - S[-1], 0.0)
        out["0"] = c2 + x1 + x2
        out["1"] = c2 + x3 + x4
        out["2"] = c6 + c1 * (x1 + x2)
        out["3"] = c8 + c1 * (x3 + x4)
        out["4"] = c1
        out["5"] = volatility
        out["6"] = c9
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    11 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.0", "gradient.0", "boundary.1", "gradient.1"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        L = given["L"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.1", "boundary.1"]):
        H = given["H"][..., None]
    if not wanted.isdisjoint(["gradient.0", "gradient.1"]):
        size_j = given["@size.j"]
        c2 = np.arange(size_j)[:, None]
        c3 = 1.0 * (c2 == c2[-1])
    if not wanted.isdisjoint(["payoff"]):
        c1 = np.exp(-(rate * t[-1]))

    def block(paths):
        out = {}
        if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.0", "gradient.0", "boundary.1", "gradient.1"]):
            brownian = paths["brownian"]
            growth = exp_of_product(volatility, brownian)
            S = forward * growth
        if not wanted.isdisjoint(["payoff", "spread.1", "boundary.1"]):
            x2 = H - S[-1]
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x1 = S[-1] - L
        if not wanted.isdisjoint(["gradient.0", "gradient.1"]):
            x3 = -(c3 * S[-1])
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.heaviside(x1, 0.0) * np.heaviside(x2, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x1
        if not wanted.isdisjoint(["spread.1"]):
            out["spread.1"] = x2
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = L - S[-1]
        if not wanted.isdisjoint(["gradient.0"]):
            out["gradient.0"] = x3
        if not wanted.isdisjoint(["boundary.1"]):
            out["boundary.1"] = x2
        if not wanted.isdisjoint(["gradient.1"]):
            out["gradient.1"] = x3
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
        "conditions": {"price": [0, 1], "delta": [2, 3], "gamma": [2, 3], "vega": [2, 3]},
        "costs": {
            "price": {"": 71.0, "j": 8.0},
            "delta": {"": 67.0, "j": 8.0},
            "gamma": {"": 70.0, "j": 8.0},
            "vega": {"": 75.0, "j": 8.0},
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
            "price": {"": 10.0, "j": 8.0},
        },
    },
    {
        "function": pathwise_without_noise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [4, 0, 1], "gamma": [4, 0, 1], "vega": [4, 0, 1]},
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
        "conditions": {"price": [], "delta": [5], "gamma": [5], "vega": [5]},
        "costs": {
            "price": {"": 10.0, "j": 8.0},
            "delta": {"": 57.0, "j": 8.0},
            "gamma": {"": 75.0, "j": 8.0},
            "vega": {"": 63.0, "j": 8.0},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [5], "gamma": [5], "vega": [5]},
        "costs": {
            "price": {"": 10.0, "j": 8.0},
            "delta": {"": 11.0, "j": 8.0},
            "gamma": {"": 17.0, "j": 8.0},
            "vega": {"": 15.0, "j": 8.0},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [6, 0, 1], "delta": [5, 6, 0, 1], "gamma": [5, 6, 0, 1], "vega": [5, 6, 0, 1]},
        "costs": {
            "price": {"": 71.0, "j": 8.0},
            "delta": {"": 91.0, "j": 8.0},
            "gamma": {"": 105.0, "j": 8.0},
            "vega": {"": 105.0, "j": 8.0},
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
            "price": {"": 10.0, "j": 8.0},
        },
    },
]
PROBES = ["payoff", "spread.0", "spread.1", "boundary.0", "gradient.0", "boundary.1", "gradient.1", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "the Greek does not exist, since there is no noise and S(T) - L is exactly 0",
    "the Greek does not exist, since there is no noise and H - S(T) is exactly 0",
    "no direction was found along which S(T) - L crosses 0 just once",
    "no direction was found along which H - S(T) crosses 0 just once",
    "",
    "the denominator volatility²·T·S(T) cannot be shown to keep one sign",
    "no increment moves every price alike",
]
REFUSALS = {"pathwise": {"delta": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (H > S(T))·(S(T) > L)", "gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (H > S(T))·(S(T) > L)", "vega": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (H > S(T))·(S(T) > L)"}}
