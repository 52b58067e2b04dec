"""Greeks of max(S(T) - K, 0) under the sde model.

Written by `malliavin generate`: change the spec and generate again, rather than editing this file.

Each function takes the numbers `given` (INPUTS, where @ marks what describes the grid) and the set of outputs
`wanted`. It returns a function from a block of `paths` to those outputs, with the paths on the last axis. The mean
of a kernel's output is the Greek, provided that the `conditions` which KERNELS lists for it are positive.
"""

import numpy as np

STAMP = {
    "format": 1,
    "model": "c53ab994997e57af",
    "contract": "f8274394ade1f9bb",
    "greeks": ["price", "delta", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "3c1b9777fadccdba",
}
GREEKS = {"price": "", "delta": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@mean_step", "@shocks", "@spread.0", "@steps", "@t", "@width.delta", "@width.vega", "K", "beta", "nu", "rate", "rho", "spot", "volatility"]
RANDOMNESS = {"dates": False, "maturity": True, "brownian": False, "drivers": 2, "is_rough": False, "laws": {}}


def pathwise(given, wanted):
    """No weight is spent.

    67 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    c2 = np.maximum(spot, 0.0)
    c3 = c2 + np.maximum(-spot, 0.0)
    c4 = c3 + np.heaviside(-c3, 1.0)
    volatility = given["volatility"][..., None]
    beta = given["beta"][..., None]
    mean_step = given["@mean_step"][..., None]
    c5 = 0.25 * (c4 + volatility * volatility * np.power(c2, 2.0 * beta) / c4) * mean_step
    c6 = volatility * np.power(c2, beta)
    c7 = np.maximum(c6, 0.0) + np.maximum(-c6, 0.0)
    c8 = np.sqrt(t[-1])
    c9 = np.maximum(c5 - 2.0 * mean_step * c7 / c8, 0.0) * np.heaviside(c7 * c8, 0.0)
    rounding_0 = c5 - c9
    c10 = 1.0 / (rounding_0 * rounding_0)
    c11 = 1.0 / rounding_0
    c12 = beta - 1.0
    nu = given["nu"][..., None]
    rho = given["rho"][..., None]
    c13 = rho * rho
    c14 = 1.0 - c13
    c15 = nu * np.sqrt(c14)
    c16 = nu * nu
    c17 = 0.5 * (c16 * c13 + c16 * c14)
    c18 = nu * rho
    steps = given["@steps"]
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(S, S_2, S_3, V, V_22, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c10 * (S * S))
            x2 = c11 * S
            x3 = rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0))
            x4 = np.power(x3, beta)
            x5 = 0.5 * (x1 + x2) / x1
            x6 = S + x4 * dW0 * V * x5
            x7 = np.power(x3, c12)
            x8 = x5 * x5
            x9 = c11 * x4
            x10 = 0.5 / (x1 * x1 * x1)
            x11 = S_2 + dW0 * V * (beta * x7 * x8 * S_2 + x9 * S_2 * x10)
            x12 = S_3 + dW0 * (x4 * x5 * V_22 + beta * V * x7 * x8 * S_3 + x9 * V * x10 * S_3)
            x13 = np.exp(c15 * dW1 - c17 * step + c18 * dW0)
            x14 = V * x13
            x15 = V_22 * x13
            return [x6, x11, x12, x14, x15]
        shocks = paths["shocks"]
        states = recur(advance, 3, steps, shocks, spot, 1.0, 0.0, volatility, 1.0)
        S1 = states[0]
        x16 = S1[-1] - K
        if not wanted.isdisjoint(["delta", "vega"]):
            x17 = np.heaviside(x16, 0.0)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * np.maximum(x16, 0.0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c1 * states[1][-1] * x17
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = c1 * x17 * states[2][-1]
        return out

    return block


def localized_benhamou(given, wanted):
    """Directions: each step takes back its share of the price's variation, so that none is left at the next date.

    151 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    c2 = np.maximum(spot, 0.0)
    c3 = c2 + np.maximum(-spot, 0.0)
    c4 = c3 + np.heaviside(-c3, 1.0)
    volatility = given["volatility"][..., None]
    beta = given["beta"][..., None]
    mean_step = given["@mean_step"][..., None]
    c5 = 0.25 * (c4 + volatility * volatility * np.power(c2, 2.0 * beta) / c4) * mean_step
    c6 = volatility * np.power(c2, beta)
    c7 = np.maximum(c6, 0.0) + np.maximum(-c6, 0.0)
    c8 = np.sqrt(t[-1])
    c9 = np.maximum(c5 - 2.0 * mean_step * c7 / c8, 0.0) * np.heaviside(c7 * c8, 0.0)
    rounding_0 = c5 - c9
    c10 = 1.0 / (rounding_0 * rounding_0)
    c11 = 1.0 / rounding_0
    c12 = -beta
    c13 = beta - 1.0
    nu = given["nu"][..., None]
    rho = given["rho"][..., None]
    c14 = rho * rho
    c15 = 1.0 - c14
    c16 = nu * np.sqrt(c15)
    c17 = nu * nu
    c18 = 0.5 * (c17 * c14 + c17 * c15)
    c19 = nu * rho
    steps = given["@steps"]
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "vega"]):
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c20 = K + spread_0 * width_delta
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c21 = K + spread_0 * width_vega

    def block(paths):
        out = {}
        def advance(S, weight_6, S_2, weight_12, S_3, V, V_22, S_10, V_11, S_4, V_5, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c10 * (S * S))
            x2 = c11 * S
            x3 = rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0))
            x4 = np.power(x3, beta)
            x5 = x4 * dW0
            x6 = 0.5 * (x1 + x2) / x1
            x7 = S + x5 * V * x6
            x8 = np.power(x3, c12)
            x9 = dW0 * x8 * share
            x10 = x4 * x6
            x11 = np.power(x3, c13)
            x12 = x6 * x6
            x13 = beta * V * x11 * x12
            x14 = c11 * x4
            x15 = x14 * V
            x16 = 0.5 / (x1 * x1 * x1)
            x17 = x10 * V_5 + x13 * S_4 + x15 * S_4 * x16
            x18 = S_4 + dW0 * x17
            x19 = V * x6
            x20 = x19 * step
            x21 = x9 * x18 / x20 - x8 * x17 * share / x19 + weight_6
            x22 = S_2 + dW0 * V * (beta * x11 * x12 * S_2 + x14 * x16 * S_2)
            x23 = x15 * x16
            x24 = x10 * V_11 + x13 * S_10 + x23 * S_10
            x25 = S_10 + dW0 * x24
            x26 = x9 * x25 / x20 - x8 * share * x24 / x19 + weight_12
            x27 = S_3 + dW0 * (x10 * V_22 + x13 * S_3 + x23 * S_3)
            x28 = np.exp(c16 * dW1 - c18 * step + c19 * dW0)
            x29 = V * x28
            x30 = V_22 * x28
            x31 = x5 * x6
            x32 = beta * dW0 * V * x11 * x12
            x33 = x14 * dW0 * V
            x34 = S_10 - share * x25 + x31 * V_11 + x32 * S_10 + x33 * x16 * S_10
            x35 = c19 * x8 * share
            x36 = V_11 * x28 - x35 * x25 * x28 / x6
            x37 = S_4 - share * x18 + x31 * V_5 + x32 * S_4 + x33 * S_4 * x16
            x38 = V_5 * x28 - x35 * x18 * x28 / x6
            return [x7, x21, x22, x26, x27, x29, x30, x34, x36, x37, x38]
        shocks = paths["shocks"]
        states = recur(advance, 5, steps, shocks, spot, 0.0, 1.0, 0.0, 0.0, volatility, 1.0, 0.0, 1.0, 1.0, 0.0)
        S1 = states[0]
        x39 = np.maximum(S1[-1] - K, 0.0)
        if not wanted.isdisjoint(["delta"]):
            x40 = S1[-1] - c20
            x41 = c1 * (x39 - np.maximum(x40, 0.0)) * states[1][-1] + c1 * states[2][-1] * np.heaviside(x40, 0.0)
            out["delta"] = x41
        if not wanted.isdisjoint(["vega"]):
            x42 = S1[-1] - c21
            x43 = c1 * (x39 - np.maximum(x42, 0.0)) * states[3][-1] + c1 * states[4][-1] * np.heaviside(x42, 0.0)
            out["vega"] = x43
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x39
        return out

    return block


def localized_benhamou_2(given, wanted):
    """No weight is spent.

    63 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    beta = given["beta"][..., None]
    spot = given["spot"][..., None]
    c2 = np.maximum(spot, 0.0)
    c3 = c2 + np.maximum(-spot, 0.0)
    c4 = c3 + np.heaviside(-c3, 1.0)
    volatility = given["volatility"][..., None]
    mean_step = given["@mean_step"][..., None]
    c5 = 0.25 * (c4 + volatility * volatility * np.power(c2, 2.0 * beta) / c4) * mean_step
    c6 = volatility * np.power(c2, beta)
    c7 = np.maximum(c6, 0.0) + np.maximum(-c6, 0.0)
    c8 = np.sqrt(t[-1])
    c9 = np.maximum(c5 - 2.0 * mean_step * c7 / c8, 0.0) * np.heaviside(c7 * c8, 0.0)
    rounding_0 = c5 - c9
    c10 = 1.0 / (rounding_0 * rounding_0)
    c11 = 1.0 / rounding_0
    c12 = beta - 1.0
    nu = given["nu"][..., None]
    rho = given["rho"][..., None]
    c13 = rho * rho
    c14 = 1.0 - c13
    c15 = nu * np.sqrt(c14)
    c16 = nu * nu
    c17 = 0.5 * (c16 * c13 + c16 * c14)
    c18 = nu * rho
    steps = given["@steps"]
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(S_2, S, S_3, V, V_22, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c10 * (S * S))
            x2 = c11 * S
            x3 = rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0))
            x4 = 0.5 * (x1 + x2) / x1
            x5 = beta * np.power(x3, c12) * (x4 * x4)
            x6 = np.power(x3, beta)
            x7 = 0.5 / (x1 * x1 * x1)
            x8 = S_2 + (x5 * S_2 + c11 * S_2 * x6 * x7) * dW0 * V
            x9 = x4 * x6
            x10 = S + x9 * dW0 * V
            x11 = S_3 + dW0 * (x9 * V_22 + x5 * V * S_3 + c11 * x6 * x7 * V * S_3)
            x12 = np.exp(c15 * dW1 - c17 * step + c18 * dW0)
            x13 = V * x12
            x14 = V_22 * x12
            return [x8, x10, x11, x13, x14]
        shocks = paths["shocks"]
        states = recur(advance, 3, steps, shocks, 1.0, spot, 0.0, volatility, 1.0)
        S1 = states[1]
        x15 = np.heaviside(S1[-1] - K, 0.0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c1 * states[0][-1] * x15
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = c1 * x15 * states[2][-1]
        return out

    return block


def localized(given, wanted):
    """Directions: each step takes back its share of the price's variation, so that none is left at the next date.

    175 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    c2 = np.maximum(spot, 0.0)
    c3 = c2 + np.maximum(-spot, 0.0)
    c4 = c3 + np.heaviside(-c3, 1.0)
    volatility = given["volatility"][..., None]
    beta = given["beta"][..., None]
    mean_step = given["@mean_step"][..., None]
    c5 = 0.25 * (c4 + volatility * volatility * np.power(c2, 2.0 * beta) / c4) * mean_step
    c6 = volatility * np.power(c2, beta)
    c7 = np.maximum(c6, 0.0) + np.maximum(-c6, 0.0)
    c8 = np.sqrt(t[-1])
    c9 = np.maximum(c5 - 2.0 * mean_step * c7 / c8, 0.0) * np.heaviside(c7 * c8, 0.0)
    rounding_0 = c5 - c9
    c10 = 1.0 / (rounding_0 * rounding_0)
    c11 = 1.0 / rounding_0
    c12 = -beta
    c13 = beta - 1.0
    nu = given["nu"][..., None]
    rho = given["rho"][..., None]
    c14 = rho * rho
    c15 = 1.0 - c14
    c16 = nu * np.sqrt(c15)
    c17 = nu * nu
    c18 = 0.5 * (c17 * c14 + c17 * c15)
    c19 = nu * rho
    steps = given["@steps"]
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "vega"]):
        spread_0 = given["@spread.0"][..., None]
        c24 = c1 * 0.5
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c20 = spread_0 * width_delta
        c21 = 0.25 / c20
        c22 = c20 - K
        c23 = K + c20
        c25 = c24 / c20
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c26 = spread_0 * width_vega
        c27 = 0.25 / c26
        c28 = c26 - K
        c29 = K + c26
        c30 = c24 / c26

    def block(paths):
        out = {}
        def advance(S, weight_9, S_2, weight_15, S_3, V, V_22, S_13, V_14, S_7, V_8, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c10 * (S * S))
            x2 = c11 * S
            x3 = rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0))
            x4 = np.power(x3, beta)
            x5 = x4 * dW0
            x6 = 0.5 * (x1 + x2) / x1
            x7 = S + x5 * V * x6
            x8 = np.power(x3, c12)
            x9 = dW0 * x8 * share
            x10 = x4 * x6
            x11 = np.power(x3, c13)
            x12 = x6 * x6
            x13 = beta * V * x11 * x12
            x14 = c11 * x4
            x15 = x14 * V
            x16 = 0.5 / (x1 * x1 * x1)
            x17 = x10 * V_8 + x13 * S_7 + x15 * S_7 * x16
            x18 = S_7 + dW0 * x17
            x19 = V * x6
            x20 = x19 * step
            x21 = x9 * x18 / x20 - x8 * x17 * share / x19 + weight_9
            x22 = S_2 + dW0 * V * (beta * x11 * x12 * S_2 + x14 * x16 * S_2)
            x23 = x15 * x16
            x24 = x10 * V_14 + x13 * S_13 + x23 * S_13
            x25 = S_13 + dW0 * x24
            x26 = x9 * x25 / x20 - x8 * share * x24 / x19 + weight_15
            x27 = S_3 + dW0 * (x10 * V_22 + x13 * S_3 + x23 * S_3)
            x28 = np.exp(c16 * dW1 - c18 * step + c19 * dW0)
            x29 = V * x28
            x30 = V_22 * x28
            x31 = x5 * x6
            x32 = beta * dW0 * V * x11 * x12
            x33 = x14 * dW0 * V
            x34 = S_13 - share * x25 + x31 * V_14 + x32 * S_13 + x33 * x16 * S_13
            x35 = c19 * x8 * share
            x36 = V_14 * x28 - x35 * x25 * x28 / x6
            x37 = S_7 - share * x18 + x31 * V_8 + x32 * S_7 + x33 * S_7 * x16
            x38 = V_8 * x28 - x35 * x18 * x28 / x6
            return [x7, x21, x22, x26, x27, x29, x30, x34, x36, x37, x38]
        shocks = paths["shocks"]
        states = recur(advance, 5, steps, shocks, spot, 0.0, 1.0, 0.0, 0.0, volatility, 1.0, 0.0, 1.0, 1.0, 0.0)
        S1 = states[0]
        x39 = np.maximum(S1[-1] - K, 0.0)
        if not wanted.isdisjoint(["delta"]):
            x40 = c22 + S1[-1]
            x41 = np.maximum(x40, 0.0)
            x42 = S1[-1] - c23
            x43 = np.maximum(x42, 0.0)
            x44 = states[2][-1]
            x45 = c1 * (x39 - c21 * (x41 * x41 - x43 * x43)) * states[1][-1] + c25 * x41 * x44 * np.heaviside(x40, 0.0)
            out["delta"] = x45 - c25 * x43 * x44 * np.heaviside(x42, 0.0)
        if not wanted.isdisjoint(["vega"]):
            x46 = c28 + S1[-1]
            x47 = np.maximum(x46, 0.0)
            x48 = S1[-1] - c29
            x49 = np.maximum(x48, 0.0)
            x50 = states[4][-1]
            x51 = c1 * (x39 - c27 * (x47 * x47 - x49 * x49)) * states[3][-1] + c30 * x47 * x50 * np.heaviside(x46, 0.0)
            out["vega"] = x51 - c30 * x49 * x50 * np.heaviside(x48, 0.0)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x39
        return out

    return block


def localized_2(given, wanted):
    """No weight is spent.

    63 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    beta = given["beta"][..., None]
    spot = given["spot"][..., None]
    c2 = np.maximum(spot, 0.0)
    c3 = c2 + np.maximum(-spot, 0.0)
    c4 = c3 + np.heaviside(-c3, 1.0)
    volatility = given["volatility"][..., None]
    mean_step = given["@mean_step"][..., None]
    c5 = 0.25 * (c4 + volatility * volatility * np.power(c2, 2.0 * beta) / c4) * mean_step
    c6 = volatility * np.power(c2, beta)
    c7 = np.maximum(c6, 0.0) + np.maximum(-c6, 0.0)
    c8 = np.sqrt(t[-1])
    c9 = np.maximum(c5 - 2.0 * mean_step * c7 / c8, 0.0) * np.heaviside(c7 * c8, 0.0)
    rounding_0 = c5 - c9
    c10 = 1.0 / (rounding_0 * rounding_0)
    c11 = 1.0 / rounding_0
    c12 = beta - 1.0
    nu = given["nu"][..., None]
    rho = given["rho"][..., None]
    c13 = rho * rho
    c14 = 1.0 - c13
    c15 = nu * np.sqrt(c14)
    c16 = nu * nu
    c17 = 0.5 * (c16 * c13 + c16 * c14)
    c18 = nu * rho
    steps = given["@steps"]
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(S_2, S, S_3, V, V_22, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c10 * (S * S))
            x2 = c11 * S
            x3 = rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0))
            x4 = 0.5 * (x1 + x2) / x1
            x5 = beta * np.power(x3, c12) * (x4 * x4)
            x6 = np.power(x3, beta)
            x7 = 0.5 / (x1 * x1 * x1)
            x8 = S_2 + (x5 * S_2 + c11 * S_2 * x6 * x7) * dW0 * V
            x9 = x4 * x6
            x10 = S + x9 * dW0 * V
            x11 = S_3 + dW0 * (x9 * V_22 + x5 * V * S_3 + c11 * x6 * x7 * V * S_3)
            x12 = np.exp(c15 * dW1 - c17 * step + c18 * dW0)
            x13 = V * x12
            x14 = V_22 * x12
            return [x8, x10, x11, x13, x14]
        shocks = paths["shocks"]
        states = recur(advance, 3, steps, shocks, 1.0, spot, 0.0, volatility, 1.0)
        S1 = states[1]
        x15 = np.heaviside(S1[-1] - K, 0.0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c1 * states[0][-1] * x15
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = c1 * x15 * states[2][-1]
        return out

    return block


def weight(given, wanted):
    """Directions: each step takes back its share of the price's variation, so that none is left at the next date.

    118 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    c2 = np.maximum(spot, 0.0)
    c3 = c2 + np.maximum(-spot, 0.0)
    c4 = c3 + np.heaviside(-c3, 1.0)
    volatility = given["volatility"][..., None]
    beta = given["beta"][..., None]
    mean_step = given["@mean_step"][..., None]
    c5 = 0.25 * (c4 + volatility * volatility * np.power(c2, 2.0 * beta) / c4) * mean_step
    c6 = volatility * np.power(c2, beta)
    c7 = np.maximum(c6, 0.0) + np.maximum(-c6, 0.0)
    c8 = np.sqrt(t[-1])
    c9 = np.maximum(c5 - 2.0 * mean_step * c7 / c8, 0.0) * np.heaviside(c7 * c8, 0.0)
    rounding_0 = c5 - c9
    c10 = 1.0 / (rounding_0 * rounding_0)
    c11 = 1.0 / rounding_0
    c12 = -beta
    c13 = beta - 1.0
    nu = given["nu"][..., None]
    rho = given["rho"][..., None]
    c14 = rho * rho
    c15 = 1.0 - c14
    c16 = nu * np.sqrt(c15)
    c17 = nu * nu
    c18 = 0.5 * (c17 * c14 + c17 * c15)
    c19 = nu * rho
    steps = given["@steps"]
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(S, weight_18, weight_21, V, S_16, V_17, S_19, V_20, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c10 * (S * S))
            x2 = c11 * S
            x3 = rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0))
            x4 = np.power(x3, beta)
            x5 = x4 * dW0
            x6 = 0.5 * (x1 + x2) / x1
            x7 = S + x5 * V * x6
            x8 = np.power(x3, c12)
            x9 = dW0 * x8 * share
            x10 = x4 * x6
            x11 = np.power(x3, c13)
            x12 = x6 * x6
            x13 = beta * V * x11 * x12
            x14 = c11 * x4
            x15 = x14 * V
            x16 = 0.5 / (x1 * x1 * x1)
            x17 = x10 * V_17 + x13 * S_16 + x15 * S_16 * x16
            x18 = S_16 + dW0 * x17
            x19 = V * x6
            x20 = x19 * step
            x21 = x9 * x18 / x20 - x8 * x17 * share / x19 + weight_18
            x22 = x10 * V_20 + x13 * S_19 + x15 * x16 * S_19
            x23 = S_19 + dW0 * x22
            x24 = x9 * x23 / x20 - x8 * share * x22 / x19 + weight_21
            x25 = np.exp(c16 * dW1 - c18 * step + c19 * dW0)
            x26 = V * x25
            x27 = x5 * x6
            x28 = beta * dW0 * V * x11 * x12
            x29 = x14 * dW0 * V
            x30 = S_16 - share * x18 + x27 * V_17 + x28 * S_16 + x29 * S_16 * x16
            x31 = c19 * x8 * share
            x32 = V_17 * x25 - x31 * x18 * x25 / x6
            x33 = S_19 - share * x23 + x27 * V_20 + x28 * S_19 + x29 * x16 * S_19
            x34 = V_20 * x25 - x31 * x23 * x25 / x6
            return [x7, x21, x24, x26, x30, x32, x33, x34]
        shocks = paths["shocks"]
        states = recur(advance, 3, steps, shocks, spot, 0.0, 0.0, volatility, 1.0, 0.0, 0.0, 1.0)
        S1 = states[0]
        x35 = c1 * np.maximum(S1[-1] - K, 0.0)
        if not wanted.isdisjoint(["price"]):
            out["price"] = x35
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = x35 * states[1][-1]
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = x35 * states[2][-1]
        return out

    return block


def weight_2(given, wanted):
    """No weight is spent.

    63 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    beta = given["beta"][..., None]
    spot = given["spot"][..., None]
    c2 = np.maximum(spot, 0.0)
    c3 = c2 + np.maximum(-spot, 0.0)
    c4 = c3 + np.heaviside(-c3, 1.0)
    volatility = given["volatility"][..., None]
    mean_step = given["@mean_step"][..., None]
    c5 = 0.25 * (c4 + volatility * volatility * np.power(c2, 2.0 * beta) / c4) * mean_step
    c6 = volatility * np.power(c2, beta)
    c7 = np.maximum(c6, 0.0) + np.maximum(-c6, 0.0)
    c8 = np.sqrt(t[-1])
    c9 = np.maximum(c5 - 2.0 * mean_step * c7 / c8, 0.0) * np.heaviside(c7 * c8, 0.0)
    rounding_0 = c5 - c9
    c10 = 1.0 / (rounding_0 * rounding_0)
    c11 = 1.0 / rounding_0
    c12 = beta - 1.0
    nu = given["nu"][..., None]
    rho = given["rho"][..., None]
    c13 = rho * rho
    c14 = 1.0 - c13
    c15 = nu * np.sqrt(c14)
    c16 = nu * nu
    c17 = 0.5 * (c16 * c13 + c16 * c14)
    c18 = nu * rho
    steps = given["@steps"]
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(S_2, S, S_3, V, V_22, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c10 * (S * S))
            x2 = c11 * S
            x3 = rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0))
            x4 = 0.5 * (x1 + x2) / x1
            x5 = beta * np.power(x3, c12) * (x4 * x4)
            x6 = np.power(x3, beta)
            x7 = 0.5 / (x1 * x1 * x1)
            x8 = S_2 + (x5 * S_2 + c11 * S_2 * x6 * x7) * dW0 * V
            x9 = x4 * x6
            x10 = S + x9 * dW0 * V
            x11 = S_3 + dW0 * (x9 * V_22 + x5 * V * S_3 + c11 * x6 * x7 * V * S_3)
            x12 = np.exp(c15 * dW1 - c17 * step + c18 * dW0)
            x13 = V * x12
            x14 = V_22 * x12
            return [x8, x10, x11, x13, x14]
        shocks = paths["shocks"]
        states = recur(advance, 3, steps, shocks, 1.0, spot, 0.0, volatility, 1.0)
        S1 = states[1]
        x15 = np.heaviside(S1[-1] - K, 0.0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c1 * states[0][-1] * x15
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = c1 * x15 * states[2][-1]
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    33 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    c2 = np.maximum(spot, 0.0)
    c3 = c2 + np.maximum(-spot, 0.0)
    c4 = c3 + np.heaviside(-c3, 1.0)
    volatility = given["volatility"][..., None]
    beta = given["beta"][..., None]
    mean_step = given["@mean_step"][..., None]
    c5 = 0.25 * (c4 + volatility * volatility * np.power(c2, 2.0 * beta) / c4) * mean_step
    c6 = volatility * np.power(c2, beta)
    c7 = np.maximum(c6, 0.0) + np.maximum(-c6, 0.0)
    c8 = np.sqrt(t[-1])
    c9 = np.maximum(c5 - 2.0 * mean_step * c7 / c8, 0.0) * np.heaviside(c7 * c8, 0.0)
    rounding_0 = c5 - c9
    c10 = 1.0 / (rounding_0 * rounding_0)
    c11 = 1.0 / rounding_0
    nu = given["nu"][..., None]
    rho = given["rho"][..., None]
    c12 = rho * rho
    c13 = 1.0 - c12
    c14 = nu * np.sqrt(c13)
    c15 = nu * nu
    c16 = 0.5 * (c15 * c12 + c15 * c13)
    c17 = nu * rho
    steps = given["@steps"]
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(S, V, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c10 * (S * S))
            x2 = c11 * S
            x3 = np.power(rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0)), beta)
            x4 = S + x3 * dW0 * V * (0.5 * (x1 + x2) / x1)
            x5 = V * np.exp(c14 * dW1 - c16 * step + c17 * dW0)
            return [x4, x5]
        shocks = paths["shocks"]
        states = recur(advance, 1, steps, shocks, spot, volatility)
        S1 = states[0]
        out["price"] = c1 * np.maximum(S1[-1] - K, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    0 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    c1 = volatility * volatility
    spot = given["spot"][..., None]
    c2 = np.maximum(spot, 0.0)
    beta = given["beta"][..., None]
    c3 = volatility * np.power(c2, beta)
    c4 = 1e+300 - np.maximum(c3, 0.0) - np.maximum(-c3, 0.0)
    nu = given["nu"][..., None]
    c5 = volatility * nu
    rho = given["rho"][..., None]
    c6 = c5 * rho
    c7 = 1e+300 - np.maximum(c6, 0.0) - np.maximum(-c6, 0.0)
    c8 = c5 * np.sqrt(1.0 - rho * rho)
    c9 = 1e+300 - np.maximum(c8, 0.0) - np.maximum(-c8, 0.0)

    def block(paths):
        out = {}
        out["0"] = c1
        out["1"] = c2
        out["2"] = c4
        out["3"] = c7
        out["4"] = c9
        out["5"] = volatility
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    34 array operations on each block.
    """
    t = given["@t"][..., None]
    spot = given["spot"][..., None]
    c2 = np.maximum(spot, 0.0)
    c3 = c2 + np.maximum(-spot, 0.0)
    c4 = c3 + np.heaviside(-c3, 1.0)
    volatility = given["volatility"][..., None]
    beta = given["beta"][..., None]
    mean_step = given["@mean_step"][..., None]
    c5 = 0.25 * (c4 + volatility * volatility * np.power(c2, 2.0 * beta) / c4) * mean_step
    c6 = volatility * np.power(c2, beta)
    c7 = np.maximum(c6, 0.0) + np.maximum(-c6, 0.0)
    c8 = np.sqrt(t[-1])
    c9 = np.maximum(c5 - 2.0 * mean_step * c7 / c8, 0.0) * np.heaviside(c7 * c8, 0.0)
    rounding_0 = c5 - c9
    c10 = 1.0 / (rounding_0 * rounding_0)
    c11 = 1.0 / rounding_0
    nu = given["nu"][..., None]
    rho = given["rho"][..., None]
    c12 = rho * rho
    c13 = 1.0 - c12
    c14 = nu * np.sqrt(c13)
    c15 = nu * nu
    c16 = 0.5 * (c15 * c12 + c15 * c13)
    c17 = nu * rho
    steps = given["@steps"]
    K = given["K"][..., None]
    if not wanted.isdisjoint(["payoff"]):
        rate = given["rate"][..., None]
        c1 = np.exp(-(rate * t[-1]))

    def block(paths):
        out = {}
        def advance(S, V, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c10 * (S * S))
            x2 = c11 * S
            x3 = np.power(rounding_0 * (1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0)), beta)
            x4 = S + x3 * dW0 * V * (0.5 * (x1 + x2) / x1)
            x5 = V * np.exp(c14 * dW1 - c16 * step + c17 * dW0)
            return [x4, x5]
        shocks = paths["shocks"]
        states = recur(advance, 1, steps, shocks, spot, volatility)
        S1 = states[0]
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x6 = S1[-1] - K
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.maximum(x6, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x6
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
        "conditions": {"price": [], "delta": [], "vega": []},
        "costs": {
            "price": {"": 3.0, "j": 1.0, "l": 101.0},
            "delta": {"": 6.0, "j": 1.0, "l": 101.0},
            "vega": {"": 6.0, "j": 1.0, "l": 101.0},
        },
    },
    {
        "function": localized_benhamou,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"price": [], "delta": [0, 1], "vega": [0, 1]},
        "costs": {
            "price": {"": 3.0, "j": 1.0, "l": 191.0},
            "delta": {"": 13.0, "j": 1.0, "l": 191.0},
            "vega": {"": 13.0, "j": 1.0, "l": 191.0},
        },
    },
    {
        "function": localized_benhamou_2,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"delta": [], "vega": []},
        "costs": {
            "delta": {"": 6.0, "j": 1.0, "l": 99.0},
            "vega": {"": 6.0, "j": 1.0, "l": 99.0},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"price": [], "delta": [0, 1], "vega": [0, 1]},
        "costs": {
            "price": {"": 3.0, "j": 1.0, "l": 191.0},
            "delta": {"": 27.0, "j": 1.0, "l": 191.0},
            "vega": {"": 27.0, "j": 1.0, "l": 191.0},
        },
    },
    {
        "function": localized_2,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"delta": [], "vega": []},
        "costs": {
            "delta": {"": 6.0, "j": 1.0, "l": 99.0},
            "vega": {"": 6.0, "j": 1.0, "l": 99.0},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": [0, 1], "vega": [0, 1]},
        "costs": {
            "price": {"": 3.0, "j": 1.0, "l": 174.0},
            "delta": {"": 4.0, "j": 1.0, "l": 174.0},
            "vega": {"": 4.0, "j": 1.0, "l": 174.0},
        },
    },
    {
        "function": weight_2,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"delta": [], "vega": []},
        "costs": {
            "delta": {"": 6.0, "j": 1.0, "l": 99.0},
            "vega": {"": 6.0, "j": 1.0, "l": 99.0},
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
            "price": {"": 3.0, "j": 1.0, "l": 53.0},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0"]
MODEL_CONDITIONS = [2, 3, 4, 5]
FAILURES = [
    "the price has no noise today, and a weight needs some",
    "the price has no noise today, and a weight needs some",
    "the state S has no finite start, drift or diffusion today. Check its roots and divisions",
    "the state V has no finite start, drift or diffusion today. Check its roots and divisions",
    "the state V has no finite start, drift or diffusion today. Check its roots and divisions",
    "the state V only scales itself, so it must start above 0",
]
REFUSALS = {"conditional": {"price": "the price is not lognormal given the other drivers, so no Gaussian can be integrated out", "delta": "the price is not lognormal given the other drivers, so no Gaussian can be integrated out", "vega": "the price is not lognormal given the other drivers, so no Gaussian can be integrated out"}, "cmv": {"price": "the price is not lognormal given the other drivers, so no Gaussian can be integrated out", "delta": "the price is not lognormal given the other drivers, so no Gaussian can be integrated out", "vega": "the price is not lognormal given the other drivers, so no Gaussian can be integrated out"}}
