"""Greeks of max(S(T) - K, 0) under the cev model.

Written by `malliavin generate`: change the spec and generate again, rather than editing this file.

Each function takes the numbers `given` (INPUTS, where @ marks what describes the grid) and the set of outputs
`wanted`. It returns a function from a block of `paths` to those outputs, with the paths on the last axis. The mean
of a kernel's output is the Greek, provided that the `conditions` which KERNELS lists for it are positive.
"""

import numpy as np

STAMP = {
    "format": 1,
    "model": "8e61deb60e0ceef3",
    "contract": "f8274394ade1f9bb",
    "greeks": ["price", "delta", "gamma", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "fb68fac6f0e14983",
}
GREEKS = {"price": "", "delta": "", "gamma": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@mean_step", "@shocks", "@spread.0", "@steps", "@t", "@width.delta", "@width.gamma", "@width.vega", "K", "dividend", "elasticity", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": False, "maturity": True, "brownian": False, "drivers": 1, "is_rough": False, "laws": {}}


def pathwise(given, wanted):
    """No weight is spent.

    65 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    dividend = given["dividend"][..., None]
    c2 = rate - dividend
    volatility = given["volatility"][..., None]
    spot = given["spot"][..., None]
    c3 = np.maximum(spot, 0.0)
    c4 = c3 + np.maximum(-spot, 0.0)
    c5 = c2 * spot
    c6 = np.maximum(c5, 0.0) + np.maximum(-c5, 0.0)
    elasticity = given["elasticity"][..., None]
    c7 = volatility * volatility * np.power(c3, 2.0 * elasticity)
    c8 = (1.0 - 0.99999999999999 * np.heaviside(-(c6 + c7), 1.0)) * np.heaviside(-c4, 1.0)
    c9 = c4 + c8
    mean_step = given["@mean_step"][..., None]
    c10 = 0.25 * (c9 + c7 / c9) * mean_step
    c11 = np.sqrt(t[-1])
    c12 = volatility * np.power(c3, elasticity)
    c13 = np.maximum(c12, 0.0) + np.maximum(-c12, 0.0)
    c14 = np.maximum(c10 - mean_step * (2.0 * c11 * c13 + t[-1] * 2.0 * c6) / t[-1], 0.0)
    c15 = c11 * c13
    c16 = t[-1] * c6
    c17 = np.heaviside(snapped(c15 + c16, 100.0 * np.abs(c15) + 100.0 * np.abs(c16)), 0.0)
    rounding_0 = c10 - c14 * c17
    c18 = 1.0 / (rounding_0 * rounding_0)
    c19 = 1.0 / rounding_0
    c20 = elasticity - 1.0
    c21 = volatility * elasticity
    c22 = volatility / rounding_0
    steps = given["@steps"]
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(S, S_1, S_3, step, now, opening, share, dW0):
            x1 = np.sqrt(1.0 + c18 * (S * S))
            x2 = c19 * S
            x3 = rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0))
            x4 = np.power(x3, elasticity)
            x5 = 0.5 * (x1 + x2) / x1
            x6 = S + c2 * S * step + volatility * x4 * dW0 * x5
            x7 = c2 * step
            x8 = np.power(x3, c20)
            x9 = x5 * x5
            x10 = 0.5 / (x1 * x1 * x1)
            x11 = S_1 + x7 * S_1 + volatility * dW0 * (elasticity * S_1 * x8 * x9 + c19 * x4 * S_1 * x10)
            x12 = S_3 + dW0 * (x4 * x5 + c21 * x8 * x9 * S_3 + c22 * x4 * x10 * S_3) + x7 * S_3
            return [x6, x11, x12]
        shocks = paths["shocks"]
        states = recur(advance, 3, steps, shocks, spot, 1.0, 0.0)
        S1 = states[0]
        x13 = S1[-1] - K
        if not wanted.isdisjoint(["delta", "vega"]):
            x14 = np.heaviside(x13, 0.0)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * np.maximum(x13, 0.0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c1 * states[1][-1] * x14
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = c1 * x14 * states[2][-1]
        return out

    return block


def pathwise_without_noise(given, wanted):
    """No weight is spent.

    84 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    dividend = given["dividend"][..., None]
    c2 = rate - dividend
    volatility = given["volatility"][..., None]
    spot = given["spot"][..., None]
    c3 = np.maximum(spot, 0.0)
    c4 = c3 + np.maximum(-spot, 0.0)
    c5 = c2 * spot
    c6 = np.maximum(c5, 0.0) + np.maximum(-c5, 0.0)
    elasticity = given["elasticity"][..., None]
    c7 = volatility * volatility * np.power(c3, 2.0 * elasticity)
    c8 = (1.0 - 0.99999999999999 * np.heaviside(-(c6 + c7), 1.0)) * np.heaviside(-c4, 1.0)
    c9 = c4 + c8
    mean_step = given["@mean_step"][..., None]
    c10 = 0.25 * (c9 + c7 / c9) * mean_step
    c11 = np.sqrt(t[-1])
    c12 = volatility * np.power(c3, elasticity)
    c13 = np.maximum(c12, 0.0) + np.maximum(-c12, 0.0)
    c14 = np.maximum(c10 - mean_step * (2.0 * c11 * c13 + t[-1] * 2.0 * c6) / t[-1], 0.0)
    c15 = c11 * c13
    c16 = t[-1] * c6
    c17 = np.heaviside(snapped(c15 + c16, 100.0 * np.abs(c15) + 100.0 * np.abs(c16)), 0.0)
    rounding_0 = c10 - c14 * c17
    c18 = 1.0 / rounding_0
    c19 = 1.0 / (rounding_0 * rounding_0)
    c20 = (-1.5) / rounding_0
    c21 = elasticity - 1.0
    c22 = elasticity - 2.0
    c23 = 2.0 / rounding_0
    steps = given["@steps"]
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(S_2, S, S_1, step, now, opening, share, dW0):
            x1 = np.sqrt(1.0 + c19 * (S * S))
            x2 = c18 * S
            x3 = rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0))
            x4 = np.power(x3, elasticity)
            x5 = x1 * x1
            x6 = 0.5 / (x5 * x1)
            x7 = c18 * x4
            x8 = S_1 * S_1
            x9 = np.power(x3, c21)
            x10 = 0.5 * (x1 + x2) / x1
            x11 = S_2 * x4 * x6 + x7 * x8 * (c20 * S / (x5 * x5 * x1)) + elasticity * x6 * x8 * x9 * x10
            x12 = x10 * x10
            x13 = S_2 * x9 * x12 + c21 * x8 * np.power(x3, c22) * (x12 * x10) + c23 * x6 * x8 * x9 * x10
            x14 = S_2 + c2 * S_2 * step + volatility * (c18 * x11 + elasticity * x13) * dW0
            x15 = c2 * step
            x16 = S + x15 * S + volatility * x4 * x10 * dW0
            x17 = S_1 + x15 * S_1 + volatility * dW0 * (elasticity * S_1 * x9 * x12 + x7 * x6 * S_1)
            return [x14, x16, x17]
        shocks = paths["shocks"]
        states = recur(advance, 2, steps, shocks, 0.0, spot, 1.0)
        S1 = states[1]
        out["gamma"] = c1 * states[0][-1] * np.heaviside(S1[-1] - K, 0.0)
        return out

    return block


def localized_benhamou(given, wanted):
    """Directions: each step takes back its share of the price's variation, so that none is left at the next date.

    361 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    dividend = given["dividend"][..., None]
    c2 = rate - dividend
    volatility = given["volatility"][..., None]
    spot = given["spot"][..., None]
    c3 = np.maximum(spot, 0.0)
    c4 = c3 + np.maximum(-spot, 0.0)
    c5 = c2 * spot
    c6 = np.maximum(c5, 0.0) + np.maximum(-c5, 0.0)
    elasticity = given["elasticity"][..., None]
    c7 = volatility * volatility * np.power(c3, 2.0 * elasticity)
    c8 = (1.0 - 0.99999999999999 * np.heaviside(-(c6 + c7), 1.0)) * np.heaviside(-c4, 1.0)
    c9 = c4 + c8
    mean_step = given["@mean_step"][..., None]
    c10 = 0.25 * (c9 + c7 / c9) * mean_step
    c11 = np.sqrt(t[-1])
    c12 = volatility * np.power(c3, elasticity)
    c13 = np.maximum(c12, 0.0) + np.maximum(-c12, 0.0)
    c14 = np.maximum(c10 - mean_step * (2.0 * c11 * c13 + t[-1] * 2.0 * c6) / t[-1], 0.0)
    c15 = c11 * c13
    c16 = t[-1] * c6
    c17 = np.heaviside(snapped(c15 + c16, 100.0 * np.abs(c15) + 100.0 * np.abs(c16)), 0.0)
    rounding_0 = c10 - c14 * c17
    c18 = 1.0 / (rounding_0 * rounding_0)
    c19 = 1.0 / rounding_0
    c20 = 1.0 / volatility
    c21 = -elasticity
    c22 = elasticity - 1.0
    c23 = (-1.5) / rounding_0
    c24 = elasticity - 2.0
    c25 = 2.0 / rounding_0
    c26 = -(1.0 + elasticity)
    c27 = elasticity * (-2.0)
    c28 = volatility * elasticity
    c29 = volatility / rounding_0
    steps = given["@steps"]
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c30 = K + spread_0 * width_delta
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c31 = spread_0 * width_gamma
        c32 = 1.0 / c31
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c33 = K + spread_0 * width_vega

    def block(paths):
        out = {}
        def advance(S, weight_5, S_1, S_2, weight_12, weight_11, weight_9, weight_19, S_3, S_10, S_29, S_8, S_18, S_4, step, now, opening, share, dW0):
            x1 = np.sqrt(1.0 + c18 * (S * S))
            x2 = c19 * S
            x3 = rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0))
            x4 = np.power(x3, elasticity)
            x5 = 0.5 * (x1 + x2) / x1
            x6 = S + c2 * S * step + volatility * x4 * dW0 * x5
            x7 = np.power(x3, c21)
            x8 = c20 * dW0 * x7 * share
            x9 = c2 * step
            x10 = S_4 + x9 * S_4
            x11 = volatility * dW0
            x12 = np.power(x3, c22)
            x13 = x5 * x5
            x14 = elasticity * x12 * x13
            x15 = c19 * x4
            x16 = x1 * x1
            x17 = 0.5 / (x16 * x1)
            x18 = x14 * S_4 + x15 * S_4 * x17
            x19 = x10 + x11 * x18
            x20 = step * x5
            x21 = x8 * x19 / x20 - x7 * x18 * share / x5 + weight_5
            x22 = x15 * x17
            x23 = S_1 + x9 * S_1 + x11 * (x14 * S_1 + x22 * S_1)
            x24 = x4 * x17
            x25 = S_1 * S_1
            x26 = c23 * S / (x16 * x16 * x1)
            x27 = elasticity * x5 * x12 * x17
            x28 = x12 * x13
            x29 = np.power(x3, c24)
            x30 = x13 * x5
            x31 = c25 * x5 * x12 * x17
            x32 = c19 * (x24 * S_2 + x15 * x25 * x26 + x27 * x25) + elasticity * (x28 * S_2 + c22 * x25 * x29 * x30 + x31 * x25)
            x33 = S_2 + x9 * S_2 + x11 * x32
            x34 = c20 * share
            x35 = elasticity * (x28 * S_29 + c22 * x29 * x30 * S_10 * S_8 + x31 * S_10 * S_8)
            x36 = c19 * (x24 * S_29 + x15 * x26 * S_10 * S_8 + x27 * S_10 * S_8) + x35
            x37 = c20 * x7 * share
            x38 = x14 * S_8 + x22 * S_8
            x39 = S_10 + x9 * S_10
            x40 = x14 * S_10 + x22 * S_10
            x41 = x39 + x11 * x40
            x42 = x9 * S_29
            x43 = S_29 + volatility * (dW0 * x36 - x37 * x38 * x41 / x5) + x42
            x44 = elasticity * dW0
            x45 = np.power(x3, c26)
            x46 = S_8 + x9 * S_8
            x47 = x46 + x11 * x38
            x48 = x34 * x41
            x49 = dW0 * x7 * x43 / x5 - x44 * S_10 * x45 * x47 - x48 * x47 * np.power(x3, c27) / x13
            x50 = x7 * x36 / x5 - elasticity * S_10 * x45 * x38 - c19 * x7 * x17 * S_10 * x38 / x13
            x51 = x34 * (x49 - c19 * dW0 * x7 * x17 * S_10 * x47 / x13) / step - share * x50
            x52 = x51 + weight_12
            x53 = x7 * share
            x54 = x8 * x41 / x20 - x53 * x40 / x5 + weight_11
            x55 = x8 * x47 / x20 - x53 * x38 / x5 + weight_9
            x56 = x4 * x5
            x57 = c28 * x12 * x13
            x58 = c29 * x4
            x59 = x58 * x17
            x60 = x56 + x57 * S_18 + x59 * S_18
            x61 = x9 * S_18
            x62 = S_18 + dW0 * x60 + x61
            x63 = x8 * x62 / x20 - x37 * x60 / x5 + weight_19
            x64 = S_3 + dW0 * (x56 + x57 * S_3 + x59 * S_3) + x9 * S_3
            x65 = x44 * x12 * x13
            x66 = x15 * dW0
            x67 = x66 * x17
            x68 = x39 + volatility * (x65 * S_10 - x48 + x67 * S_10)
            x69 = x4 * dW0
            x70 = x69 * x17 * S_29 + x66 * x26 * S_10 * S_8 - c20 * x17 * share * S_8 * x41 / x5
            x71 = dW0 * x12 * x13 * S_29 + c22 * dW0 * x29 * x30 * S_10 * S_8 - c20 * x5 * x7 * x12 * share * S_8 * x41
            x72 = c19 * (x70 + x44 * x5 * x12 * x17 * S_10 * S_8) + elasticity * (x71 + c25 * dW0 * x5 * x12 * x17 * S_10 * S_8)
            x73 = S_29 + x42 + volatility * (x72 - x34 * x43)
            x74 = x46 + volatility * (x65 * S_8 - x34 * x47 + x67 * S_8)
            x75 = S_18 + x61 - share * x62 + x69 * x5 + c28 * dW0 * x12 * x13 * S_18 + x58 * dW0 * x17 * S_18
            x76 = x10 + volatility * (x65 * S_4 - x34 * x19 + x66 * S_4 * x17)
            return [x6, x21, x23, x33, x52, x54, x55, x63, x64, x68, x73, x74, x75, x76]
        shocks = paths["shocks"]
        states = recur(advance, 9, steps, shocks, spot, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 1.0, 0.0, 1.0)
        S1 = states[0]
        x77 = S1[-1] - K
        x78 = np.maximum(x77, 0.0)
        if not wanted.isdisjoint(["delta", "gamma"]):
            x80 = states[2][-1]
        if not wanted.isdisjoint(["delta"]):
            x79 = S1[-1] - c30
            x81 = c1 * (x78 - np.maximum(x79, 0.0)) * states[1][-1] + c1 * x80 * np.heaviside(x79, 0.0)
            out["delta"] = x81
        if not wanted.isdisjoint(["gamma"]):
            x82 = c32 * x77
            x83 = np.heaviside(x82, 0.0)
            x84 = np.exp(-np.abs(x82))
            x85 = 0.5 * x84
            x86 = states[3][-1] * (x83 + 0.5 * (1.0 - 2.0 * x83) * x84) + c32 * (x80 * x80) * x85
            x87 = (c1 * states[4][-1] + c1 * states[5][-1] * states[6][-1]) * (x78 - c31 * (x85 + np.maximum(x82, 0.0)))
            out["gamma"] = c1 * x86 + x87
        if not wanted.isdisjoint(["vega"]):
            x88 = S1[-1] - c33
            x89 = c1 * (x78 - np.maximum(x88, 0.0)) * states[7][-1] + c1 * states[8][-1] * np.heaviside(x88, 0.0)
            out["vega"] = x89
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x78
        return out

    return block


def localized_benhamou_2(given, wanted):
    """No weight is spent.

    63 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    dividend = given["dividend"][..., None]
    c2 = rate - dividend
    volatility = given["volatility"][..., None]
    elasticity = given["elasticity"][..., None]
    spot = given["spot"][..., None]
    c3 = np.maximum(spot, 0.0)
    c4 = c3 + np.maximum(-spot, 0.0)
    c5 = c2 * spot
    c6 = np.maximum(c5, 0.0) + np.maximum(-c5, 0.0)
    c7 = volatility * volatility * np.power(c3, 2.0 * elasticity)
    c8 = (1.0 - 0.99999999999999 * np.heaviside(-(c6 + c7), 1.0)) * np.heaviside(-c4, 1.0)
    c9 = c4 + c8
    mean_step = given["@mean_step"][..., None]
    c10 = 0.25 * (c9 + c7 / c9) * mean_step
    c11 = np.sqrt(t[-1])
    c12 = volatility * np.power(c3, elasticity)
    c13 = np.maximum(c12, 0.0) + np.maximum(-c12, 0.0)
    c14 = np.maximum(c10 - mean_step * (2.0 * c11 * c13 + t[-1] * 2.0 * c6) / t[-1], 0.0)
    c15 = c11 * c13
    c16 = t[-1] * c6
    c17 = np.heaviside(snapped(c15 + c16, 100.0 * np.abs(c15) + 100.0 * np.abs(c16)), 0.0)
    rounding_0 = c10 - c14 * c17
    c18 = 1.0 / (rounding_0 * rounding_0)
    c19 = 1.0 / rounding_0
    c20 = elasticity - 1.0
    c21 = volatility * elasticity
    c22 = volatility / rounding_0
    steps = given["@steps"]
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(S_1, S, S_3, step, now, opening, share, dW0):
            x1 = np.sqrt(1.0 + c18 * (S * S))
            x2 = c19 * S
            x3 = rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0))
            x4 = np.power(x3, c20)
            x5 = 0.5 * (x1 + x2) / x1
            x6 = x5 * x5
            x7 = np.power(x3, elasticity)
            x8 = 0.5 / (x1 * x1 * x1)
            x9 = S_1 + c2 * S_1 * step + volatility * (elasticity * S_1 * x4 * x6 + c19 * S_1 * x7 * x8) * dW0
            x10 = c2 * step
            x11 = S + x10 * S + volatility * x5 * x7 * dW0
            x12 = S_3 + dW0 * (x5 * x7 + c21 * x4 * x6 * S_3 + c22 * x7 * x8 * S_3) + x10 * S_3
            return [x9, x11, x12]
        shocks = paths["shocks"]
        states = recur(advance, 3, steps, shocks, 1.0, spot, 0.0)
        S1 = states[1]
        x13 = np.heaviside(S1[-1] - K, 0.0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c1 * states[0][-1] * x13
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = c1 * x13 * states[2][-1]
        return out

    return block


def localized(given, wanted):
    """Directions: each step takes back its share of the price's variation, so that none is left at the next date.

    385 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    dividend = given["dividend"][..., None]
    c2 = rate - dividend
    volatility = given["volatility"][..., None]
    spot = given["spot"][..., None]
    c3 = np.maximum(spot, 0.0)
    c4 = c3 + np.maximum(-spot, 0.0)
    c5 = c2 * spot
    c6 = np.maximum(c5, 0.0) + np.maximum(-c5, 0.0)
    elasticity = given["elasticity"][..., None]
    c7 = volatility * volatility * np.power(c3, 2.0 * elasticity)
    c8 = (1.0 - 0.99999999999999 * np.heaviside(-(c6 + c7), 1.0)) * np.heaviside(-c4, 1.0)
    c9 = c4 + c8
    mean_step = given["@mean_step"][..., None]
    c10 = 0.25 * (c9 + c7 / c9) * mean_step
    c11 = np.sqrt(t[-1])
    c12 = volatility * np.power(c3, elasticity)
    c13 = np.maximum(c12, 0.0) + np.maximum(-c12, 0.0)
    c14 = np.maximum(c10 - mean_step * (2.0 * c11 * c13 + t[-1] * 2.0 * c6) / t[-1], 0.0)
    c15 = c11 * c13
    c16 = t[-1] * c6
    c17 = np.heaviside(snapped(c15 + c16, 100.0 * np.abs(c15) + 100.0 * np.abs(c16)), 0.0)
    rounding_0 = c10 - c14 * c17
    c18 = 1.0 / (rounding_0 * rounding_0)
    c19 = 1.0 / rounding_0
    c20 = 1.0 / volatility
    c21 = -elasticity
    c22 = elasticity - 1.0
    c23 = (-1.5) / rounding_0
    c24 = elasticity - 2.0
    c25 = 2.0 / rounding_0
    c26 = -(1.0 + elasticity)
    c27 = elasticity * (-2.0)
    c28 = volatility * elasticity
    c29 = volatility / rounding_0
    steps = given["@steps"]
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta", "vega"]):
        c34 = c1 * 0.5
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c30 = spread_0 * width_delta
        c31 = 0.25 / c30
        c32 = c30 - K
        c33 = K + c30
        c35 = c34 / c30
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c36 = spread_0 * width_gamma
        c37 = 1.0 / c36
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c38 = spread_0 * width_vega
        c39 = 0.25 / c38
        c40 = c38 - K
        c41 = K + c38
        c42 = c34 / c38

    def block(paths):
        out = {}
        def advance(S, weight_7, S_1, S_2, weight_17, weight_14, weight_16, weight_21, S_3, S_13, S_15, S_30, S_20, S_6, step, now, opening, share, dW0):
            x1 = np.sqrt(1.0 + c18 * (S * S))
            x2 = c19 * S
            x3 = rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0))
            x4 = np.power(x3, elasticity)
            x5 = 0.5 * (x1 + x2) / x1
            x6 = S + c2 * S * step + volatility * x4 * dW0 * x5
            x7 = np.power(x3, c21)
            x8 = c20 * dW0 * x7 * share
            x9 = c2 * step
            x10 = S_6 + x9 * S_6
            x11 = volatility * dW0
            x12 = np.power(x3, c22)
            x13 = x5 * x5
            x14 = elasticity * x12 * x13
            x15 = c19 * x4
            x16 = x1 * x1
            x17 = 0.5 / (x16 * x1)
            x18 = x14 * S_6 + x15 * S_6 * x17
            x19 = x10 + x11 * x18
            x20 = step * x5
            x21 = x8 * x19 / x20 - x7 * x18 * share / x5 + weight_7
            x22 = x15 * x17
            x23 = S_1 + x9 * S_1 + x11 * (x14 * S_1 + x22 * S_1)
            x24 = x4 * x17
            x25 = S_1 * S_1
            x26 = c23 * S / (x16 * x16 * x1)
            x27 = elasticity * x5 * x12 * x17
            x28 = x12 * x13
            x29 = np.power(x3, c24)
            x30 = x13 * x5
            x31 = c25 * x5 * x12 * x17
            x32 = c19 * (x24 * S_2 + x15 * x25 * x26 + x27 * x25) + elasticity * (x28 * S_2 + c22 * x25 * x29 * x30 + x31 * x25)
            x33 = S_2 + x9 * S_2 + x11 * x32
            x34 = c20 * share
            x35 = elasticity * (x28 * S_30 + c22 * x29 * x30 * S_13 * S_15 + x31 * S_13 * S_15)
            x36 = c19 * (x24 * S_30 + x15 * x26 * S_13 * S_15 + x27 * S_13 * S_15) + x35
            x37 = c20 * x7 * share
            x38 = x14 * S_13 + x22 * S_13
            x39 = S_15 + x9 * S_15
            x40 = x14 * S_15 + x22 * S_15
            x41 = x39 + x11 * x40
            x42 = x9 * S_30
            x43 = S_30 + volatility * (dW0 * x36 - x37 * x38 * x41 / x5) + x42
            x44 = elasticity * dW0
            x45 = np.power(x3, c26)
            x46 = S_13 + x9 * S_13
            x47 = x46 + x11 * x38
            x48 = x34 * x41
            x49 = dW0 * x7 * x43 / x5 - x44 * S_15 * x45 * x47 - x48 * x47 * np.power(x3, c27) / x13
            x50 = x7 * x36 / x5 - elasticity * S_15 * x45 * x38 - c19 * x7 * x17 * S_15 * x38 / x13
            x51 = x34 * (x49 - c19 * dW0 * x7 * x17 * S_15 * x47 / x13) / step - share * x50
            x52 = x51 + weight_17
            x53 = x7 * share
            x54 = x8 * x47 / x20 - x53 * x38 / x5 + weight_14
            x55 = x8 * x41 / x20 - x53 * x40 / x5 + weight_16
            x56 = x4 * x5
            x57 = c28 * x12 * x13
            x58 = c29 * x4
            x59 = x58 * x17
            x60 = x56 + x57 * S_20 + x59 * S_20
            x61 = x9 * S_20
            x62 = S_20 + dW0 * x60 + x61
            x63 = x8 * x62 / x20 - x37 * x60 / x5 + weight_21
            x64 = S_3 + dW0 * (x56 + x57 * S_3 + x59 * S_3) + x9 * S_3
            x65 = x44 * x12 * x13
            x66 = x15 * dW0
            x67 = x66 * x17
            x68 = x46 + volatility * (x65 * S_13 - x34 * x47 + x67 * S_13)
            x69 = x39 + volatility * (x65 * S_15 - x48 + x67 * S_15)
            x70 = x4 * dW0
            x71 = x70 * x17 * S_30 + x66 * x26 * S_13 * S_15 - c20 * x17 * share * S_13 * x41 / x5
            x72 = dW0 * x12 * x13 * S_30 + c22 * dW0 * x29 * x30 * S_13 * S_15 - c20 * x5 * x7 * x12 * share * S_13 * x41
            x73 = c19 * (x71 + x44 * x5 * x12 * x17 * S_13 * S_15) + elasticity * (x72 + c25 * dW0 * x5 * x12 * x17 * S_13 * S_15)
            x74 = S_30 + x42 + volatility * (x73 - x34 * x43)
            x75 = S_20 + x61 - share * x62 + x70 * x5 + c28 * dW0 * x12 * x13 * S_20 + x58 * dW0 * x17 * S_20
            x76 = x10 + volatility * (x65 * S_6 - x34 * x19 + x66 * S_6 * x17)
            return [x6, x21, x23, x33, x52, x54, x55, x63, x64, x68, x69, x74, x75, x76]
        shocks = paths["shocks"]
        states = recur(advance, 9, steps, shocks, spot, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 1.0)
        S1 = states[0]
        x77 = S1[-1] - K
        x78 = np.maximum(x77, 0.0)
        if not wanted.isdisjoint(["delta", "gamma"]):
            x83 = states[2][-1]
        if not wanted.isdisjoint(["delta"]):
            x79 = c32 + S1[-1]
            x80 = np.maximum(x79, 0.0)
            x81 = S1[-1] - c33
            x82 = np.maximum(x81, 0.0)
            x84 = c1 * (x78 - c31 * (x80 * x80 - x82 * x82)) * states[1][-1] + c35 * x80 * x83 * np.heaviside(x79, 0.0)
            out["delta"] = x84 - c35 * x82 * x83 * np.heaviside(x81, 0.0)
        if not wanted.isdisjoint(["gamma"]):
            x85 = c37 * x77
            x86 = np.heaviside(x85, 0.0)
            x87 = np.exp(-np.abs(x85))
            x88 = 0.5 * x87
            x89 = states[3][-1] * (x86 + 0.5 * (1.0 - 2.0 * x86) * x87) + c37 * (x83 * x83) * x88
            x90 = (c1 * states[4][-1] + c1 * states[5][-1] * states[6][-1]) * (x78 - c36 * (x88 + np.maximum(x85, 0.0)))
            out["gamma"] = c1 * x89 + x90
        if not wanted.isdisjoint(["vega"]):
            x91 = c40 + S1[-1]
            x92 = np.maximum(x91, 0.0)
            x93 = S1[-1] - c41
            x94 = np.maximum(x93, 0.0)
            x95 = states[8][-1]
            x96 = c1 * (x78 - c39 * (x92 * x92 - x94 * x94)) * states[7][-1] + c42 * x92 * x95 * np.heaviside(x91, 0.0)
            out["vega"] = x96 - c42 * x94 * x95 * np.heaviside(x93, 0.0)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x78
        return out

    return block


def localized_2(given, wanted):
    """No weight is spent.

    63 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    dividend = given["dividend"][..., None]
    c2 = rate - dividend
    volatility = given["volatility"][..., None]
    elasticity = given["elasticity"][..., None]
    spot = given["spot"][..., None]
    c3 = np.maximum(spot, 0.0)
    c4 = c3 + np.maximum(-spot, 0.0)
    c5 = c2 * spot
    c6 = np.maximum(c5, 0.0) + np.maximum(-c5, 0.0)
    c7 = volatility * volatility * np.power(c3, 2.0 * elasticity)
    c8 = (1.0 - 0.99999999999999 * np.heaviside(-(c6 + c7), 1.0)) * np.heaviside(-c4, 1.0)
    c9 = c4 + c8
    mean_step = given["@mean_step"][..., None]
    c10 = 0.25 * (c9 + c7 / c9) * mean_step
    c11 = np.sqrt(t[-1])
    c12 = volatility * np.power(c3, elasticity)
    c13 = np.maximum(c12, 0.0) + np.maximum(-c12, 0.0)
    c14 = np.maximum(c10 - mean_step * (2.0 * c11 * c13 + t[-1] * 2.0 * c6) / t[-1], 0.0)
    c15 = c11 * c13
    c16 = t[-1] * c6
    c17 = np.heaviside(snapped(c15 + c16, 100.0 * np.abs(c15) + 100.0 * np.abs(c16)), 0.0)
    rounding_0 = c10 - c14 * c17
    c18 = 1.0 / (rounding_0 * rounding_0)
    c19 = 1.0 / rounding_0
    c20 = elasticity - 1.0
    c21 = volatility * elasticity
    c22 = volatility / rounding_0
    steps = given["@steps"]
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(S_1, S, S_3, step, now, opening, share, dW0):
            x1 = np.sqrt(1.0 + c18 * (S * S))
            x2 = c19 * S
            x3 = rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0))
            x4 = np.power(x3, c20)
            x5 = 0.5 * (x1 + x2) / x1
            x6 = x5 * x5
            x7 = np.power(x3, elasticity)
            x8 = 0.5 / (x1 * x1 * x1)
            x9 = S_1 + c2 * S_1 * step + volatility * (elasticity * S_1 * x4 * x6 + c19 * S_1 * x7 * x8) * dW0
            x10 = c2 * step
            x11 = S + x10 * S + volatility * x5 * x7 * dW0
            x12 = S_3 + dW0 * (x5 * x7 + c21 * x4 * x6 * S_3 + c22 * x7 * x8 * S_3) + x10 * S_3
            return [x9, x11, x12]
        shocks = paths["shocks"]
        states = recur(advance, 3, steps, shocks, 1.0, spot, 0.0)
        S1 = states[1]
        x13 = np.heaviside(S1[-1] - K, 0.0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c1 * states[0][-1] * x13
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = c1 * x13 * states[2][-1]
        return out

    return block


def weight(given, wanted):
    """Directions: each step takes back its share of the price's variation, so that none is left at the next date.

    266 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    dividend = given["dividend"][..., None]
    c2 = rate - dividend
    volatility = given["volatility"][..., None]
    spot = given["spot"][..., None]
    c3 = np.maximum(spot, 0.0)
    c4 = c3 + np.maximum(-spot, 0.0)
    c5 = c2 * spot
    c6 = np.maximum(c5, 0.0) + np.maximum(-c5, 0.0)
    elasticity = given["elasticity"][..., None]
    c7 = volatility * volatility * np.power(c3, 2.0 * elasticity)
    c8 = (1.0 - 0.99999999999999 * np.heaviside(-(c6 + c7), 1.0)) * np.heaviside(-c4, 1.0)
    c9 = c4 + c8
    mean_step = given["@mean_step"][..., None]
    c10 = 0.25 * (c9 + c7 / c9) * mean_step
    c11 = np.sqrt(t[-1])
    c12 = volatility * np.power(c3, elasticity)
    c13 = np.maximum(c12, 0.0) + np.maximum(-c12, 0.0)
    c14 = np.maximum(c10 - mean_step * (2.0 * c11 * c13 + t[-1] * 2.0 * c6) / t[-1], 0.0)
    c15 = c11 * c13
    c16 = t[-1] * c6
    c17 = np.heaviside(snapped(c15 + c16, 100.0 * np.abs(c15) + 100.0 * np.abs(c16)), 0.0)
    rounding_0 = c10 - c14 * c17
    c18 = 1.0 / (rounding_0 * rounding_0)
    c19 = 1.0 / rounding_0
    c20 = 1.0 / volatility
    c21 = -elasticity
    c22 = elasticity - 1.0
    c23 = (-1.5) / rounding_0
    c24 = elasticity - 2.0
    c25 = 2.0 / rounding_0
    c26 = -(1.0 + elasticity)
    c27 = elasticity * (-2.0)
    c28 = volatility * elasticity
    c29 = volatility / rounding_0
    steps = given["@steps"]
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(S, weight_23, weight_26, weight_25, weight_28, S_22, S_24, S_31, S_27, step, now, opening, share, dW0):
            x1 = np.sqrt(1.0 + c18 * (S * S))
            x2 = c19 * S
            x3 = rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0))
            x4 = np.power(x3, elasticity)
            x5 = 0.5 * (x1 + x2) / x1
            x6 = S + c2 * S * step + volatility * x4 * dW0 * x5
            x7 = np.power(x3, c21)
            x8 = c20 * dW0 * x7 * share
            x9 = c2 * step
            x10 = S_22 + x9 * S_22
            x11 = volatility * dW0
            x12 = np.power(x3, c22)
            x13 = x5 * x5
            x14 = elasticity * x12 * x13
            x15 = c19 * x4
            x16 = x15 * S_22
            x17 = x1 * x1
            x18 = 0.5 / (x17 * x1)
            x19 = x14 * S_22 + x16 * x18
            x20 = x10 + x11 * x19
            x21 = step * x5
            x22 = x8 * x20 / x21 - x7 * x19 * share / x5 + weight_23
            x23 = c20 * share
            x24 = c23 * S / (x17 * x17 * x1)
            x25 = x4 * x18 * S_31 + x16 * S_24 * x24 + elasticity * x5 * x12 * S_22 * x18 * S_24
            x26 = np.power(x3, c24)
            x27 = x13 * x5
            x28 = x12 * x13 * S_31 + c22 * S_22 * S_24 * x26 * x27 + c25 * x5 * x12 * S_22 * x18 * S_24
            x29 = c19 * x25 + elasticity * x28
            x30 = c20 * x7
            x31 = S_24 + x9 * S_24
            x32 = x14 * S_24 + x15 * x18 * S_24
            x33 = x31 + x11 * x32
            x34 = x9 * S_31
            x35 = S_31 + volatility * (dW0 * x29 - x30 * x19 * share * x33 / x5) + x34
            x36 = elasticity * dW0
            x37 = np.power(x3, c26)
            x38 = x23 * x20
            x39 = dW0 * x7 * x35 / x5 - x36 * x20 * S_24 * x37 - x38 * x33 * np.power(x3, c27) / x13
            x40 = x7 * x29 / x5 - elasticity * x19 * S_24 * x37 - c19 * x7 * x18 * x19 * S_24 / x13
            x41 = x23 * (x39 - c19 * dW0 * x7 * x18 * x20 * S_24 / x13) / step - share * x40
            x42 = x41 + weight_26
            x43 = x8 * x33 / x21 - x7 * share * x32 / x5 + weight_25
            x44 = c29 * x4
            x45 = x4 * x5 + c28 * x12 * x13 * S_27 + x44 * x18 * S_27
            x46 = x9 * S_27
            x47 = S_27 + dW0 * x45 + x46
            x48 = x8 * x47 / x21 - x30 * share * x45 / x5 + weight_28
            x49 = x36 * x12 * x13
            x50 = x15 * dW0
            x51 = x50 * S_22
            x52 = x10 + volatility * (x49 * S_22 - x38 + x51 * x18)
            x53 = x31 + volatility * (x49 * S_24 - x23 * x33 + x50 * x18 * S_24)
            x54 = x4 * dW0
            x55 = x54 * x18 * S_31 + x51 * S_24 * x24 - c20 * S_22 * x18 * share * x33 / x5
            x56 = dW0 * x12 * x13 * S_31 + c22 * dW0 * S_22 * S_24 * x26 * x27 - c20 * x5 * x7 * x12 * S_22 * share * x33
            x57 = c19 * (x55 + x36 * x5 * x12 * S_22 * x18 * S_24) + elasticity * (x56 + c25 * dW0 * x5 * x12 * S_22 * x18 * S_24)
            x58 = S_31 + x34 + volatility * (x57 - x23 * x35)
            x59 = S_27 + x46 - share * x47 + x54 * x5 + c28 * dW0 * x12 * x13 * S_27 + x44 * dW0 * x18 * S_27
            return [x6, x22, x42, x43, x48, x52, x53, x58, x59]
        shocks = paths["shocks"]
        states = recur(advance, 5, steps, shocks, spot, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0)
        S1 = states[0]
        x60 = np.maximum(S1[-1] - K, 0.0)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x61 = c1 * x60
        if not wanted.isdisjoint(["delta", "gamma"]):
            x62 = states[1][-1]
        if not wanted.isdisjoint(["price"]):
            out["price"] = x61
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = x61 * x62
        if not wanted.isdisjoint(["gamma"]):
            out["gamma"] = x60 * (c1 * states[2][-1] + c1 * x62 * states[3][-1])
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = x61 * states[4][-1]
        return out

    return block


def weight_2(given, wanted):
    """No weight is spent.

    63 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    dividend = given["dividend"][..., None]
    c2 = rate - dividend
    volatility = given["volatility"][..., None]
    elasticity = given["elasticity"][..., None]
    spot = given["spot"][..., None]
    c3 = np.maximum(spot, 0.0)
    c4 = c3 + np.maximum(-spot, 0.0)
    c5 = c2 * spot
    c6 = np.maximum(c5, 0.0) + np.maximum(-c5, 0.0)
    c7 = volatility * volatility * np.power(c3, 2.0 * elasticity)
    c8 = (1.0 - 0.99999999999999 * np.heaviside(-(c6 + c7), 1.0)) * np.heaviside(-c4, 1.0)
    c9 = c4 + c8
    mean_step = given["@mean_step"][..., None]
    c10 = 0.25 * (c9 + c7 / c9) * mean_step
    c11 = np.sqrt(t[-1])
    c12 = volatility * np.power(c3, elasticity)
    c13 = np.maximum(c12, 0.0) + np.maximum(-c12, 0.0)
    c14 = np.maximum(c10 - mean_step * (2.0 * c11 * c13 + t[-1] * 2.0 * c6) / t[-1], 0.0)
    c15 = c11 * c13
    c16 = t[-1] * c6
    c17 = np.heaviside(snapped(c15 + c16, 100.0 * np.abs(c15) + 100.0 * np.abs(c16)), 0.0)
    rounding_0 = c10 - c14 * c17
    c18 = 1.0 / (rounding_0 * rounding_0)
    c19 = 1.0 / rounding_0
    c20 = elasticity - 1.0
    c21 = volatility * elasticity
    c22 = volatility / rounding_0
    steps = given["@steps"]
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(S_1, S, S_3, step, now, opening, share, dW0):
            x1 = np.sqrt(1.0 + c18 * (S * S))
            x2 = c19 * S
            x3 = rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0))
            x4 = np.power(x3, c20)
            x5 = 0.5 * (x1 + x2) / x1
            x6 = x5 * x5
            x7 = np.power(x3, elasticity)
            x8 = 0.5 / (x1 * x1 * x1)
            x9 = S_1 + c2 * S_1 * step + volatility * (elasticity * S_1 * x4 * x6 + c19 * S_1 * x7 * x8) * dW0
            x10 = c2 * step
            x11 = S + x10 * S + volatility * x5 * x7 * dW0
            x12 = S_3 + dW0 * (x5 * x7 + c21 * x4 * x6 * S_3 + c22 * x7 * x8 * S_3) + x10 * S_3
            return [x9, x11, x12]
        shocks = paths["shocks"]
        states = recur(advance, 3, steps, shocks, 1.0, spot, 0.0)
        S1 = states[1]
        x13 = np.heaviside(S1[-1] - K, 0.0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c1 * states[0][-1] * x13
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = c1 * x13 * states[2][-1]
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    29 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    dividend = given["dividend"][..., None]
    c2 = rate - dividend
    volatility = given["volatility"][..., None]
    spot = given["spot"][..., None]
    c3 = np.maximum(spot, 0.0)
    c4 = c3 + np.maximum(-spot, 0.0)
    c5 = c2 * spot
    c6 = np.maximum(c5, 0.0) + np.maximum(-c5, 0.0)
    elasticity = given["elasticity"][..., None]
    c7 = volatility * volatility * np.power(c3, 2.0 * elasticity)
    c8 = (1.0 - 0.99999999999999 * np.heaviside(-(c6 + c7), 1.0)) * np.heaviside(-c4, 1.0)
    c9 = c4 + c8
    mean_step = given["@mean_step"][..., None]
    c10 = 0.25 * (c9 + c7 / c9) * mean_step
    c11 = np.sqrt(t[-1])
    c12 = volatility * np.power(c3, elasticity)
    c13 = np.maximum(c12, 0.0) + np.maximum(-c12, 0.0)
    c14 = np.maximum(c10 - mean_step * (2.0 * c11 * c13 + t[-1] * 2.0 * c6) / t[-1], 0.0)
    c15 = c11 * c13
    c16 = t[-1] * c6
    c17 = np.heaviside(snapped(c15 + c16, 100.0 * np.abs(c15) + 100.0 * np.abs(c16)), 0.0)
    rounding_0 = c10 - c14 * c17
    c18 = 1.0 / (rounding_0 * rounding_0)
    c19 = 1.0 / rounding_0
    steps = given["@steps"]
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(S, step, now, opening, share, dW0):
            x1 = np.sqrt(1.0 + c18 * (S * S))
            x2 = c19 * S
            x3 = np.power(rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0)), elasticity)
            x4 = S + c2 * S * step + volatility * x3 * dW0 * (0.5 * (x1 + x2) / x1)
            return [x4]
        shocks = paths["shocks"]
        states = recur(advance, 1, steps, shocks, spot)
        S1 = states[0]
        out["price"] = c1 * np.maximum(S1[-1] - K, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    56 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    c1 = np.heaviside(-(np.maximum(-volatility, 0.0) + np.maximum(volatility, 0.0)), 1.0)
    c2 = 1.0 - c1
    rate = given["rate"][..., None]
    dividend = given["dividend"][..., None]
    c3 = rate - dividend
    spot = given["spot"][..., None]
    c4 = np.maximum(spot, 0.0)
    c5 = c4 + np.maximum(-spot, 0.0)
    c6 = spot * c3
    c7 = np.maximum(c6, 0.0)
    c8 = np.maximum(-c6, 0.0)
    c9 = c7 + c8
    c10 = volatility * volatility
    elasticity = given["elasticity"][..., None]
    c11 = c10 * np.power(c4, elasticity * 2.0)
    c12 = (1.0 - 0.99999999999999 * np.heaviside(-(c9 + c11), 1.0)) * np.heaviside(-c5, 1.0)
    c13 = c5 + c12
    mean_step = given["@mean_step"][..., None]
    c14 = 0.25 * (c13 + c11 / c13) * mean_step
    t = given["@t"][..., None]
    c15 = np.sqrt(t[-1])
    c16 = volatility * np.power(c4, elasticity)
    c17 = np.maximum(c16, 0.0)
    c18 = np.maximum(-c16, 0.0)
    c19 = c17 + c18
    c20 = np.maximum(c14 - mean_step * (2.0 * c15 * c19 + 2.0 * c9 * t[-1]) / t[-1], 0.0)
    c21 = c15 * c19
    c22 = c9 * t[-1]
    c23 = np.heaviside(snapped(c21 + c22, 100.0 * np.abs(c21) + 100.0 * np.abs(c22)), 0.0)
    rounding_0 = c14 - c20 * c23
    c24 = 1.0 / (rounding_0 * rounding_0)
    c25 = 1.0 / rounding_0
    steps = given["@steps"]
    K = given["K"][..., None]
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c26 = spread_0 * width_delta
    c27 = K + c26
    c28 = c26 - K
    c29 = K - c26
    width_vega = given["@width.vega"][..., None]
    c30 = spread_0 * width_vega
    c31 = K + c30
    c32 = c30 - K
    c33 = K - c30
    c34 = 1e+300 - c7 - c8
    c35 = 1e+300 - c17 - c18

    def block(paths):
        out = {}
        def advance(S, step, now, opening, share, dW0):
            x1 = np.sqrt(1.0 + c24 * (S * S))
            x2 = c25 * S
            x3 = np.power(rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0)), elasticity)
            x4 = S + c3 * S * step + volatility * x3 * dW0 * (0.5 * (x1 + x2) / x1)
            return [x4]
        shocks = paths["shocks"]
        states = recur(advance, 1, steps, shocks, spot)
        S1 = states[0]
        out["0"] = c2 + np.maximum(S1[-1] - K, 0.0) + np.maximum(K - S1[-1], 0.0)
        out["1"] = c1
        out["2"] = c2 + np.maximum(S1[-1] - c27, 0.0) + np.maximum(c27 - S1[-1], 0.0)
        out["3"] = c10
        out["4"] = c4
        out["5"] = c2 + np.maximum(c28 + S1[-1], 0.0) + np.maximum(c29 - S1[-1], 0.0)
        out["6"] = c2 + np.maximum(S1[-1] - c31, 0.0) + np.maximum(c31 - S1[-1], 0.0)
        out["7"] = c2 + np.maximum(c32 + S1[-1], 0.0) + np.maximum(c33 - S1[-1], 0.0)
        out["8"] = c34
        out["9"] = c35
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    30 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    c2 = rate - dividend
    volatility = given["volatility"][..., None]
    spot = given["spot"][..., None]
    c3 = np.maximum(spot, 0.0)
    c4 = c3 + np.maximum(-spot, 0.0)
    c5 = c2 * spot
    c6 = np.maximum(c5, 0.0) + np.maximum(-c5, 0.0)
    elasticity = given["elasticity"][..., None]
    c7 = volatility * volatility * np.power(c3, 2.0 * elasticity)
    c8 = (1.0 - 0.99999999999999 * np.heaviside(-(c6 + c7), 1.0)) * np.heaviside(-c4, 1.0)
    c9 = c4 + c8
    mean_step = given["@mean_step"][..., None]
    c10 = 0.25 * (c9 + c7 / c9) * mean_step
    c11 = np.sqrt(t[-1])
    c12 = volatility * np.power(c3, elasticity)
    c13 = np.maximum(c12, 0.0) + np.maximum(-c12, 0.0)
    c14 = np.maximum(c10 - mean_step * (2.0 * c11 * c13 + t[-1] * 2.0 * c6) / t[-1], 0.0)
    c15 = c11 * c13
    c16 = t[-1] * c6
    c17 = np.heaviside(snapped(c15 + c16, 100.0 * np.abs(c15) + 100.0 * np.abs(c16)), 0.0)
    rounding_0 = c10 - c14 * c17
    c18 = 1.0 / (rounding_0 * rounding_0)
    c19 = 1.0 / rounding_0
    steps = given["@steps"]
    K = given["K"][..., None]
    if not wanted.isdisjoint(["payoff"]):
        c1 = np.exp(-(rate * t[-1]))

    def block(paths):
        out = {}
        def advance(S, step, now, opening, share, dW0):
            x1 = np.sqrt(1.0 + c18 * (S * S))
            x2 = c19 * S
            x3 = np.power(rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0)), elasticity)
            x4 = S + c2 * S * step + volatility * x3 * dW0 * (0.5 * (x1 + x2) / x1)
            return [x4]
        shocks = paths["shocks"]
        states = recur(advance, 1, steps, shocks, spot)
        S1 = states[0]
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x5 = S1[-1] - K
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.maximum(x5, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x5
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = K - S1[-1]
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


def snapped(x, scale):
    return np.where(np.abs(x) <= 1e-14 * scale, 0.0, x)


def recur(advance, kept, steps, shocks, *states):
    """Takes every step of a recurrence, and records its first few states at each date.

    A row of `steps` holds what `advance` reads of the time grid, and then whether the step ends on a date.
    """
    record = np.empty((kept, int(steps[:, -1].sum()), shocks.shape[-1]))
    date = 0
    for number, row in enumerate(steps):
        states = tuple(advance(*states, *row[:-1], *shocks[:, number]))
        if row[-1]:
            for n in range(kept):
                record[n, date] = states[n]
            date += 1
    return record


# In the order to try them. A cost counts the passes over arrays with the axes named.
KERNELS = [
    {
        "function": pathwise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"price": [], "delta": [0], "vega": [0]},
        "costs": {
            "price": {"": 3.0, "j": 1.0, "l": 94.0},
            "delta": {"": 6.0, "j": 1.0, "l": 94.0},
            "vega": {"": 6.0, "j": 1.0, "l": 94.0},
        },
    },
    {
        "function": pathwise_without_noise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["gamma"],
        "conditions": {"gamma": [0, 1]},
        "costs": {
            "gamma": {"": 6.0, "j": 1.0, "l": 136.0},
        },
    },
    {
        "function": localized_benhamou,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"price": [], "delta": [2, 0, 3, 4], "gamma": [0, 3, 4], "vega": [6, 0, 3, 4]},
        "costs": {
            "price": {"": 3.0, "j": 1.0, "l": 426.0},
            "delta": {"": 13.0, "j": 1.0, "l": 426.0},
            "gamma": {"": 36.0, "j": 1.0, "l": 426.0},
            "vega": {"": 13.0, "j": 1.0, "l": 426.0},
        },
    },
    {
        "function": localized_benhamou_2,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"delta": [2, 0], "vega": [6, 0]},
        "costs": {
            "delta": {"": 6.0, "j": 1.0, "l": 94.0},
            "vega": {"": 6.0, "j": 1.0, "l": 94.0},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"price": [], "delta": [5, 2, 0, 3, 4], "gamma": [0, 3, 4], "vega": [7, 6, 0, 3, 4]},
        "costs": {
            "price": {"": 3.0, "j": 1.0, "l": 426.0},
            "delta": {"": 27.0, "j": 1.0, "l": 426.0},
            "gamma": {"": 36.0, "j": 1.0, "l": 426.0},
            "vega": {"": 27.0, "j": 1.0, "l": 426.0},
        },
    },
    {
        "function": localized_2,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"delta": [5, 2, 0], "vega": [7, 6, 0]},
        "costs": {
            "delta": {"": 6.0, "j": 1.0, "l": 94.0},
            "vega": {"": 6.0, "j": 1.0, "l": 94.0},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": [0, 3, 4], "gamma": [0, 3, 4], "vega": [0, 3, 4]},
        "costs": {
            "price": {"": 3.0, "j": 1.0, "l": 369.0},
            "delta": {"": 4.0, "j": 1.0, "l": 369.0},
            "gamma": {"": 7.0, "j": 1.0, "l": 369.0},
            "vega": {"": 4.0, "j": 1.0, "l": 369.0},
        },
    },
    {
        "function": weight_2,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"delta": [0], "vega": [0]},
        "costs": {
            "delta": {"": 6.0, "j": 1.0, "l": 94.0},
            "vega": {"": 6.0, "j": 1.0, "l": 94.0},
        },
    },
    {
        "function": price,
        "method": "finite-difference",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": [], "gamma": [], "vega": []},
        "costs": {
            "price": {"": 3.0, "j": 1.0, "l": 44.0},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0"]
MODEL_CONDITIONS = [8, 9]
FAILURES = [
    "the Greek does not exist, since there is no noise and S(T) - K is exactly 0",
    "",
    "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_delta is exactly 0",
    "the price has no noise today, and a weight needs some",
    "the price has no noise today, and a weight needs some",
    "the Greek does not exist, since there is no noise and S(T) + spread_0·width_delta - K is exactly 0",
    "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_vega is exactly 0",
    "the Greek does not exist, since there is no noise and S(T) + spread_0·width_vega - K is exactly 0",
    "the state S has no finite start, drift or diffusion today. Check its roots and divisions",
    "the state S has no finite start, drift or diffusion today. Check its roots and divisions",
]
REFUSALS = {"conditional": {"price": "the price is not lognormal given the other drivers, so no Gaussian can be integrated out", "delta": "the price is not lognormal given the other drivers, so no Gaussian can be integrated out", "gamma": "the price is not lognormal given the other drivers, so no Gaussian can be integrated out", "vega": "the price is not lognormal given the other drivers, so no Gaussian can be integrated out"}, "pathwise": {"gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)"}, "cmv": {"price": "the price is not lognormal given the other drivers, so no Gaussian can be integrated out", "delta": "the price is not lognormal given the other drivers, so no Gaussian can be integrated out", "gamma": "the price is not lognormal given the other drivers, so no Gaussian can be integrated out", "vega": "the price is not lognormal given the other drivers, so no Gaussian can be integrated out"}}
