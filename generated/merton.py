"""Greeks of (S(T) > K) under the merton model.

Written by `malliavin generate`: change the spec and generate again, rather than editing this file.

Each function takes the numbers `given` (INPUTS, where @ marks what describes the grid) and the set of outputs
`wanted`. It returns a function from a block of `paths` to those outputs, with the paths on the last axis. The mean
of a kernel's output is the Greek, provided that the `conditions` which KERNELS lists for it are positive.
"""

import numpy as np
from scipy.special import gammaln, ndtr

STAMP = {
    "format": 1,
    "model": "748e0b501fcfb9b1",
    "contract": "cca108eda1427382",
    "greeks": ["price", "delta", "gamma", "vega", "d(jump_rate)"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "340f0499a95e3d71",
}
GREEKS = {"price": "", "delta": "", "gamma": "", "vega": "", "d(jump_rate)": ""}  # with a letter for each axis
INPUTS = ["@brownian", "@direction", "@jumps", "@marks", "@size.j", "@span", "@spread.0", "@t", "@value", "@width.d(jump_rate)", "@width.delta", "@width.gamma", "@width.vega", "K", "dividend", "jump_mean", "jump_rate", "jump_volatility", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": False, "maturity": True, "brownian": True, "drivers": 0, "is_rough": False, "laws": {"jumps": "count", "marks": "normal"}}


def conditional(given, wanted):
    """No weight is spent.

    47 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "d(jump_rate)"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        c1 = np.exp(-(rate * t[-1]))
        direction = given["@direction"][..., None]
        tilt = volatility * direction
        K = given["K"][..., None]
        spot = given["spot"][..., None]
        jump_volatility = given["jump_volatility"][..., None]
        jump_mean = given["jump_mean"][..., None]
        c2 = np.exp(0.5 * (jump_volatility * jump_volatility) + jump_mean) - 1.0
        jump_rate = given["jump_rate"][..., None]
        dividend = given["dividend"][..., None]
        c3 = rate * t - (0.5 * (volatility * volatility) + c2 * jump_rate) * t - dividend * t
        forward = spot * np.exp(c3)
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        c4 = K * c1
    if not wanted.isdisjoint(["price", "d(jump_rate)"]):
        side_1 = 2.0 * np.heaviside(-tilt[-1], 0.0) - 1.0
    if not wanted.isdisjoint(["delta"]):
        c5 = c4 / spot
    if not wanted.isdisjoint(["gamma"]):
        c6 = spot * spot
        c7 = c4 / (tilt[-1] * c6)
        c8 = c4 / c6
    if not wanted.isdisjoint(["vega"]):
        c9 = volatility * t[-1]
    if not wanted.isdisjoint(["d(jump_rate)"]):
        c10 = 1.0 / jump_rate
        c11 = K * c2 * t[-1] * c1

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x3 = volatility * brownian
        if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "d(jump_rate)"]):
            jumps = paths["jumps"]
            x1 = running(jumps, 0)  # cumulative(ΔN)
            marks = paths["marks"]
            x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
            growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + x3)
            S = forward * growth
            root_1 = exponential_root(K, -S[-1], tilt[-1])
        if not wanted.isdisjoint(["delta", "gamma", "vega", "d(jump_rate)"]):
            x5 = phi(root_1)
            x6 = np.abs(tilt[-1] * S[-1] * np.exp(tilt[-1] * root_1))
        if not wanted.isdisjoint(["price", "d(jump_rate)"]):
            x4 = c1 * ndtr(side_1 * root_1)
        if not wanted.isdisjoint(["vega"]):
            x7 = found(root_1, c4 * x5 * (direction[-1] * root_1 - c9 + brownian[-1]) / x6)
            out["vega"] = x7
        if not wanted.isdisjoint(["d(jump_rate)"]):
            x8 = jumps.sum(0)  # Σt(ΔN)
            out["d(jump_rate)"] = x4 * (c10 * x8 - t[-1]) + found(root_1, -(c11 * x5 / x6))
        if not wanted.isdisjoint(["price"]):
            out["price"] = x4
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = found(root_1, c5 * x5 / x6)
        if not wanted.isdisjoint(["gamma"]):
            out["gamma"] = found(root_1, x5 * (c7 * root_1 - c8) / x6)
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = np.exp(x3)
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = x3
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    14 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    jump_volatility = given["jump_volatility"][..., None]
    jump_mean = given["jump_mean"][..., None]
    jump_rate = given["jump_rate"][..., None]
    c2 = (np.exp(0.5 * (jump_volatility * jump_volatility) + jump_mean) - 1.0) * jump_rate
    dividend = given["dividend"][..., None]
    c3 = np.exp(rate * t - (0.5 * (volatility * volatility) + c2) * t - dividend * t)
    forward = spot * c3
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]

    def block(paths):
        out = {}
        jumps = paths["jumps"]
        x1 = running(jumps, 0)  # cumulative(ΔN)
        marks = paths["marks"]
        x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
        brownian = paths["brownian"]
        growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + volatility * brownian)
        S = forward * growth
        out["price"] = c1 * np.heaviside(S[-1] - K, 0.0)
        return out

    return block


def localized(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    101 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    c2 = volatility * volatility
    jump_volatility = given["jump_volatility"][..., None]
    jump_mean = given["jump_mean"][..., None]
    c3 = np.exp(0.5 * (jump_volatility * jump_volatility) + jump_mean) - 1.0
    jump_rate = given["jump_rate"][..., None]
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - (0.5 * c2 + c3 * jump_rate) * t - dividend * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega", "d(jump_rate)"]):
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["gamma", "vega"]):
        c8 = volatility * t[-1]
    if not wanted.isdisjoint(["delta"]):
        c4 = c1 / (spot * volatility * t[-1])
        width_delta = given["@width.delta"][..., None]
        c5 = 1.0 / (spread_0 * width_delta)
        c6 = c1 / (spot * spread_0 * width_delta)
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c7 = 1.0 / (spread_0 * width_gamma)
        c9 = c1 / c8
        c10 = spot * spot
        c11 = 1.0 / (volatility * c10)
        c12 = 1.0 / c10
        c13 = c1 / (c2 * c10 * (t[-1] * t[-1]))
        c14 = c1 / (c10 * (spread_0 * spread_0) * (width_gamma * width_gamma))
    if not wanted.isdisjoint(["vega"]):
        c15 = 1.0 / c8
        c16 = 1.0 / volatility
        width_vega = given["@width.vega"][..., None]
        c17 = spread_0 * width_vega
        c18 = 1.0 / c17
        c19 = c1 / c17
    if not wanted.isdisjoint(["d(jump_rate)"]):
        c20 = 1.0 / jump_rate
        width_d_jump_rate = given["@width.d(jump_rate)"][..., None]
        c21 = spread_0 * width_d_jump_rate
        c22 = 1.0 / c21
        c23 = c3 / volatility
        c24 = c3 * t[-1] * c1 / c21

    def block(paths):
        out = {}
        jumps = paths["jumps"]
        x1 = running(jumps, 0)  # cumulative(ΔN)
        marks = paths["marks"]
        x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
        brownian = paths["brownian"]
        growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + volatility * brownian)
        S = forward * growth
        x3 = S[-1] - K
        x4 = np.heaviside(x3, 0.0)
        if not wanted.isdisjoint(["delta"]):
            x5 = c5 * x3
            x6 = np.heaviside(x5, 0.0)
            x7 = np.exp(-np.abs(x5))
            x8 = c4 * (x4 - (x6 + 0.5 * (1.0 - 2.0 * x6) * x7)) * brownian[-1] + c6 * S[-1] * (0.5 * x7)
            out["delta"] = x8
        if not wanted.isdisjoint(["gamma"]):
            x9 = c7 * x3
            x10 = np.heaviside(x9, 0.0)
            x11 = 0.5 * (1.0 - 2.0 * x10) * np.exp(-np.abs(x9))
            x12 = (x4 - (x10 + x11)) * (c9 * (-(c11 + c12 * brownian[-1])) + c13 * (brownian[-1] * brownian[-1]))
            out["gamma"] = x12 + c14 * x11 * (S[-1] * S[-1])
        if not wanted.isdisjoint(["vega"]):
            x13 = brownian[-1] - c8
            x14 = c18 * x3
            x15 = np.heaviside(x14, 0.0)
            x16 = np.exp(-np.abs(x14))
            x17 = c1 * (c15 * brownian[-1] * x13 - c16) * (x4 - (x15 + 0.5 * (1.0 - 2.0 * x15) * x16))
            out["vega"] = x17 + c19 * S[-1] * x13 * (0.5 * x16)
        if not wanted.isdisjoint(["d(jump_rate)"]):
            x18 = jumps.sum(0)  # Σt(ΔN)
            x19 = c20 * x18 - t[-1]
            x20 = c22 * x3
            x21 = np.heaviside(x20, 0.0)
            x22 = np.exp(-np.abs(x20))
            x23 = x21 + 0.5 * (1.0 - 2.0 * x21) * x22
            x24 = c1 * x19 * x23 + c1 * (x4 - x23) * (x19 - c23 * brownian[-1]) - c24 * S[-1] * (0.5 * x22)
            out["d(jump_rate)"] = x24
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x4
        return out

    return block


def weight(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    35 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    c2 = volatility * volatility
    jump_volatility = given["jump_volatility"][..., None]
    jump_mean = given["jump_mean"][..., None]
    c3 = np.exp(0.5 * (jump_volatility * jump_volatility) + jump_mean) - 1.0
    jump_rate = given["jump_rate"][..., None]
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - (0.5 * c2 + c3 * jump_rate) * t - dividend * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["gamma", "vega"]):
        c5 = volatility * t[-1]
    if not wanted.isdisjoint(["delta"]):
        c4 = c1 / (spot * volatility * t[-1])
    if not wanted.isdisjoint(["gamma"]):
        c6 = c1 / c5
        c7 = spot * spot
        c8 = 1.0 / (volatility * c7)
        c9 = 1.0 / c7
        c10 = c1 / (c2 * c7 * (t[-1] * t[-1]))
    if not wanted.isdisjoint(["vega"]):
        c11 = 1.0 / c5
        c12 = 1.0 / volatility
    if not wanted.isdisjoint(["d(jump_rate)"]):
        c13 = 1.0 / jump_rate
        c14 = c3 / volatility

    def block(paths):
        out = {}
        jumps = paths["jumps"]
        x1 = running(jumps, 0)  # cumulative(ΔN)
        marks = paths["marks"]
        x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
        brownian = paths["brownian"]
        growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + volatility * brownian)
        S = forward * growth
        x3 = np.heaviside(S[-1] - K, 0.0)
        if not wanted.isdisjoint(["price", "vega", "d(jump_rate)"]):
            x4 = c1 * x3
        if not wanted.isdisjoint(["gamma"]):
            x5 = x3 * (c6 * (-(c8 + c9 * brownian[-1])) + c10 * (brownian[-1] * brownian[-1]))
            out["gamma"] = x5
        if not wanted.isdisjoint(["d(jump_rate)"]):
            x6 = jumps.sum(0)  # Σt(ΔN)
            out["d(jump_rate)"] = x4 * (c13 * x6 - t[-1] - c14 * brownian[-1])
        if not wanted.isdisjoint(["price"]):
            out["price"] = x4
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c4 * x3 * brownian[-1]
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = x4 * (c11 * brownian[-1] * (brownian[-1] - c5) - c12)
        return out

    return block


def cmv(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    59 array operations on each block.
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
    c2 = volatility * volatility
    jump_volatility = given["jump_volatility"][..., None]
    jump_mean = given["jump_mean"][..., None]
    c3 = np.exp(0.5 * (jump_volatility * jump_volatility) + jump_mean) - 1.0
    jump_rate = given["jump_rate"][..., None]
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - (0.5 * c2 + c3 * jump_rate) * t - dividend * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta", "vega"]):
        c6 = side_3 * c1
    if not wanted.isdisjoint(["gamma", "vega"]):
        c8 = volatility * t[-1]
        c17 = c1 * (direction[0] * direction[0])
    if not wanted.isdisjoint(["delta"]):
        c4 = volatility * spot * t[-1]
        c5 = c1 / c4
        c7 = c6 * direction[0] / c4
    if not wanted.isdisjoint(["gamma"]):
        c9 = c1 / c8
        c10 = spot * spot
        c11 = 1.0 / (volatility * c10)
        c12 = 1.0 / c10
        c13 = c2 * c10 * (t[-1] * t[-1])
        c14 = c1 / c13
        c15 = 2.0 * c1 * direction[0] / c13
        c16 = c1 * direction[0] / (c8 * c10)
        c18 = c17 / c13
    if not wanted.isdisjoint(["vega"]):
        c19 = 1.0 / c8
        c20 = 1.0 / volatility
        c21 = direction[0] / c8
        c22 = c17 / c8
    if not wanted.isdisjoint(["d(jump_rate)"]):
        c23 = 1.0 / jump_rate
        c24 = c3 / volatility
        c25 = side_3 * c3 * c1 * direction[0] / volatility

    def block(paths):
        out = {}
        jumps = paths["jumps"]
        x1 = running(jumps, 0)  # cumulative(ΔN)
        marks = paths["marks"]
        x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
        brownian = paths["brownian"]
        growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + volatility * brownian)
        S = forward * growth
        root_3 = exponential_root(K, -S[-1], tilt[0])
        x3 = side_3 * root_3
        x4 = ndtr(x3)
        if not wanted.isdisjoint(["delta", "gamma", "vega", "d(jump_rate)"]):
            x6 = phi(root_3)
        if not wanted.isdisjoint(["price", "vega", "d(jump_rate)"]):
            x5 = c1 * x4
        if not wanted.isdisjoint(["gamma", "vega"]):
            x8 = x4 - x3 * x6
        if not wanted.isdisjoint(["gamma"]):
            x7 = x4 * (c9 * (-(c11 + c12 * brownian[-1])) + c14 * (brownian[-1] * brownian[-1]))
            out["gamma"] = x7 - side_3 * x6 * (c15 * brownian[-1] - c16) + c18 * x8
        if not wanted.isdisjoint(["vega"]):
            x9 = brownian[-1] - c8
            x10 = x5 * (c19 * brownian[-1] * x9 - c20) - c6 * x6 * (c21 * x9 + c21 * brownian[-1])
            out["vega"] = x10 + c22 * x8
        if not wanted.isdisjoint(["d(jump_rate)"]):
            x11 = jumps.sum(0)  # Σt(ΔN)
            out["d(jump_rate)"] = x5 * (c23 * x11 - t[-1] - c24 * brownian[-1]) + c25 * x6
        if not wanted.isdisjoint(["price"]):
            out["price"] = x5
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c5 * x4 * brownian[-1] - c7 * x6
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    14 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    jump_volatility = given["jump_volatility"][..., None]
    jump_mean = given["jump_mean"][..., None]
    jump_rate = given["jump_rate"][..., None]
    c2 = (np.exp(0.5 * (jump_volatility * jump_volatility) + jump_mean) - 1.0) * jump_rate
    dividend = given["dividend"][..., None]
    c3 = np.exp(rate * t - (0.5 * (volatility * volatility) + c2) * t - dividend * t)
    forward = spot * c3
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]

    def block(paths):
        out = {}
        jumps = paths["jumps"]
        x1 = running(jumps, 0)  # cumulative(ΔN)
        marks = paths["marks"]
        x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
        brownian = paths["brownian"]
        growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + volatility * brownian)
        S = forward * growth
        out["price"] = c1 * np.heaviside(S[-1] - K, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    17 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    c1 = 1.0 - np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
    spot = given["spot"][..., None]
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    jump_volatility = given["jump_volatility"][..., None]
    jump_mean = given["jump_mean"][..., None]
    jump_rate = given["jump_rate"][..., None]
    c2 = (np.exp(0.5 * (jump_volatility * jump_volatility) + jump_mean) - 1.0) * jump_rate
    dividend = given["dividend"][..., None]
    c3 = np.exp(rate * t - (0.5 * (volatility * volatility) + c2) * t - dividend * t)
    forward = spot * c3
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    size_j = given["@size.j"]
    c4 = np.arange(size_j)[:, None]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    c5 = crossing(1.0 * (c4 == c4[-1]), tilt, -K)
    c6 = np.maximum(-c5, 0.0) + np.maximum(c5, 0.0)
    c7 = 1e-09 * np.maximum(-tilt[0], 0.0) + 1e-09 * np.maximum(tilt[0], 0.0)

    def block(paths):
        out = {}
        jumps = paths["jumps"]
        x1 = running(jumps, 0)  # cumulative(ΔN)
        marks = paths["marks"]
        x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
        brownian = paths["brownian"]
        growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + volatility * brownian)
        S = forward * growth
        out["0"] = c1 + np.maximum(S[-1] - K, 0.0) + np.maximum(K - S[-1], 0.0)
        out["1"] = c6
        out["2"] = jump_rate
        out["3"] = volatility
        out["4"] = c7
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    17 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        spot = given["spot"][..., None]
        jump_volatility = given["jump_volatility"][..., None]
        jump_mean = given["jump_mean"][..., None]
        jump_rate = given["jump_rate"][..., None]
        c2 = (np.exp(0.5 * (jump_volatility * jump_volatility) + jump_mean) - 1.0) * jump_rate
        dividend = given["dividend"][..., None]
        c3 = np.exp(rate * t - (0.5 * (volatility * volatility) + c2) * t - dividend * t)
        forward = spot * c3
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        K = given["K"][..., None]
    if not wanted.isdisjoint(["payoff"]):
        c1 = np.exp(-(rate * t[-1]))
    if not wanted.isdisjoint(["gradient.0"]):
        size_j = given["@size.j"]
        c4 = np.arange(size_j)[:, None]
        c5 = 1.0 * (c4 == c4[-1])

    def block(paths):
        out = {}
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
            jumps = paths["jumps"]
            x1 = running(jumps, 0)  # cumulative(ΔN)
            marks = paths["marks"]
            x2 = running(np.sqrt(jumps) * marks, 0)  # cumulative(sqrt(ΔN)·ξ)
            brownian = paths["brownian"]
            growth = exp_of_product(1.0, jump_mean * x1 + jump_volatility * x2 + volatility * brownian)
            S = forward * growth
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x3 = S[-1] - K
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.heaviside(x3, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x3
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = K - S[-1]
        if not wanted.isdisjoint(["gradient.0"]):
            out["gradient.0"] = -(c5 * S[-1])
        if not wanted.isdisjoint(["exposure"]):
            out["exposure"] = volatility
        return out

    return block


def laws(given, wanted):
    """The log density of each input that is sampled by inversion, over one span.

    5 array operations on each block.
    """
    jump_rate = given["jump_rate"][..., None]
    span = given["@span"][..., None]
    c1 = jump_rate * span
    c2 = np.log(c1)

    def block(paths):
        out = {}
        value = paths["value"]
        out["jumps"] = c2 * value - (c1 + gammaln(1.0 + value))
        return out

    return block


FAR = 38.0


def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327


def found(root, value):
    """A value at a root, or 0 on the paths that have no root."""
    return np.where(np.abs(root) >= FAR, 0.0, value)


def running(x, axis):
    if x.shape[-1] < 128:
        return np.cumsum(x, axis)
    sums = np.array(np.moveaxis(x, axis, 0))
    for date in range(1, len(sums)):
        sums[date] += sums[date - 1]
    return np.moveaxis(sums, 0, axis)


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
        "conditions": {"price": [0], "delta": [1], "gamma": [1], "vega": [1], "d(jump_rate)": [0, 1, 2]},
        "costs": {
            "price": {"": 28.0, "j": 22.0},
            "delta": {"": 33.0, "j": 22.0},
            "gamma": {"": 35.0, "j": 22.0},
            "vega": {"": 37.0, "j": 22.0},
            "d(jump_rate)": {"": 55.0, "j": 23.0},
            "@growth": {"j": 7.0},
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
            "price": {"": 5.0, "j": 22.0},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega", "d(jump_rate)"],
        "conditions": {"price": [], "delta": [3], "gamma": [3], "vega": [3], "d(jump_rate)": [3, 2]},
        "costs": {
            "price": {"": 5.0, "j": 22.0},
            "delta": {"": 28.0, "j": 22.0},
            "gamma": {"": 34.0, "j": 22.0},
            "vega": {"": 33.0, "j": 22.0},
            "d(jump_rate)": {"": 35.0, "j": 23.0},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega", "d(jump_rate)"],
        "conditions": {"price": [], "delta": [3], "gamma": [3], "vega": [3], "d(jump_rate)": [3, 2]},
        "costs": {
            "price": {"": 5.0, "j": 22.0},
            "delta": {"": 6.0, "j": 22.0},
            "gamma": {"": 12.0, "j": 22.0},
            "vega": {"": 10.0, "j": 22.0},
            "d(jump_rate)": {"": 10.0, "j": 23.0},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [4, 0], "delta": [3, 4, 0], "gamma": [3, 4, 0], "vega": [3, 4, 0], "d(jump_rate)": [3, 4, 0, 2]},
        "costs": {
            "price": {"": 28.0, "j": 22.0},
            "delta": {"": 39.0, "j": 22.0},
            "gamma": {"": 52.0, "j": 22.0},
            "vega": {"": 51.0, "j": 22.0},
            "d(jump_rate)": {"": 43.0, "j": 23.0},
        },
    },
    {
        "function": price,
        "method": "finite-difference",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price"],
        "conditions": {"price": [], "delta": [], "gamma": [], "vega": [], "d(jump_rate)": []},
        "costs": {
            "price": {"": 5.0, "j": 22.0},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "the Greek does not exist, since there is no noise and S(T) - K is exactly 0",
    "no direction was found along which S(T) - K crosses 0 just once",
    "jump_rate is 0, and the estimator divides by it",
    "the denominator volatility²·T·S(T) cannot be shown to keep one sign",
    "no increment moves every price alike",
]
REFUSALS = {"pathwise": {"delta": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)", "gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)", "vega": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)", "d(jump_rate)": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)"}}
