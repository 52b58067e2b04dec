"""Greeks of (S(T) > K) under the heston model.

Written by `malliavin generate`: change the spec and generate again, rather than editing this file.

Each function takes the numbers `given` (INPUTS, where @ marks what describes the grid) and the set of outputs
`wanted`. It returns a function from a block of `paths` to those outputs, with the paths on the last axis. The mean
of a kernel's output is the Greek, provided that the `conditions` which KERNELS lists for it are positive.
"""

import numpy as np
from scipy.special import ndtr

STAMP = {
    "format": 1,
    "model": "42e7129b0241d4e6",
    "contract": "cca108eda1427382",
    "greeks": ["price", "delta", "gamma", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "e9ce4ec6de46f51f",
}
GREEKS = {"price": "", "delta": "", "gamma": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@brownian", "@direction", "@dt", "@mean_step", "@shocks", "@size.j", "@spread.0", "@steps", "@t", "@width.delta", "@width.gamma", "@width.vega", "K", "correlation", "dividend", "long_variance", "rate", "reversion", "spot", "variance", "vol_of_vol"]
RANDOMNESS = {"dates": False, "maturity": True, "brownian": True, "drivers": 2, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    116 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    K = given["K"][..., None]
    spot = given["spot"][..., None]
    dt = given["@dt"][..., None]
    c2 = np.sqrt(dt)
    c3 = 1.0 / c2
    correlation = given["correlation"][..., None]
    c4 = correlation * correlation
    c5 = 1.0 - c4
    variance = given["variance"][..., None]
    c6 = np.maximum(variance, 0.0)
    c7 = c6 + np.maximum(-variance, 0.0)
    c8 = c7 + np.heaviside(-c7, 1.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    mean_step = given["@mean_step"][..., None]
    rounding_0 = 0.25 * (c8 + vol_of_vol * vol_of_vol * c6 / c8) * mean_step
    c9 = c5 * rounding_0
    c10 = 1.0 / (rounding_0 * rounding_0)
    c11 = 1.0 / rounding_0
    dividend = given["dividend"][..., None]
    c12 = rate - dividend
    c13 = c4 * rounding_0
    c14 = np.sqrt(rounding_0)
    c15 = correlation * c14
    c16 = 0.5 * correlation / c14
    reversion = given["reversion"][..., None]
    long_variance = given["long_variance"][..., None]
    c17 = vol_of_vol * c14
    c18 = 0.5 * vol_of_vol / c14
    steps = given["@steps"]
    c19 = 2.0 * np.sqrt(variance)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    direction = given["@direction"][..., None]
    c20 = increment(direction, 0) / c2
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        c21 = K * c1
    if not wanted.isdisjoint(["delta"]):
        c22 = c21 / spot
    if not wanted.isdisjoint(["gamma"]):
        c23 = c21 / (spot * spot)

    def block(paths):
        out = {}
        def advance(log_S_clock, log_S_rest, log_S_4, log_S_5, variance1, variance_6, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c10 * (variance1 * variance1))
            x2 = c11 * variance1
            x3 = 1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0)
            x4 = c9 * step * x3 + log_S_clock
            x5 = 0.5 * step
            x6 = np.sqrt(x3)
            x7 = c12 * step - x5 * (c13 * x3 + c9 * x3) + c15 * x6 * dW0 + log_S_rest
            x8 = 0.5 * (x1 + x2) / x1
            x9 = c5 * step * variance_6 * x8 + log_S_4
            x10 = c16 * dW0 * variance_6 * x8 / x6 - x5 * (c4 * variance_6 * x8 + c5 * variance_6 * x8)
            x11 = x10 + log_S_5
            x12 = reversion * step
            x13 = variance1 + x12 * (long_variance - rounding_0 * x3) + c17 * x6 * dW0
            x14 = variance_6 - x12 * variance_6 * x8 + c18 * dW0 * variance_6 * x8 / x6
            return [x4, x7, x9, x11, x13, x14]
        shocks = paths["shocks"]
        states = recur(advance, 4, steps, shocks, 0.0, 0.0, 0.0, 0.0, variance, c19)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        x15 = np.sqrt(dY)
        brownian = paths["brownian"]
        x16 = increment(brownian, 0)  # Δ(brownian)
        B = running(c3 * x15 * x16, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, B + states[1])
        S = spot * growth
        slope = running(c20 * x15, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
        root_1 = exponential_root(K, -S[-1], slope[-1])
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x17 = phi(root_1)
            x18 = np.abs(S[-1] * slope[-1] * np.exp(slope[-1] * root_1))
        if not wanted.isdisjoint(["price"]):
            side_1 = 2.0 * np.heaviside(-slope[-1], 0.0) - 1.0
            out["price"] = c1 * ndtr(root_1 * side_1)
        if not wanted.isdisjoint(["vega"]):
            x19 = 1.0 / dY
            x20 = increment(B, 0)  # Δ(W)
            x21 = increment(states[2], 0)  # Δ(log_S_4)
            x22 = np.einsum("a...,a...->...", x19, x20 * x21)  # Σt(Δ(W)·Δ(log_S_4)/ΔY)
            x23 = increment(slope, 0)  # Δ(b)
            x24 = np.einsum("a...,a...->...", x19, x21 * x23)  # Σt(Δ(b)·Δ(log_S_4)/ΔY)
            x25 = found(root_1, c21 * x17 * (0.5 * x22 + 0.5 * root_1 * x24 + states[3][-1]) / x18)
            out["vega"] = x25
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = found(root_1, c22 * x17 / x18)
        if not wanted.isdisjoint(["gamma"]):
            out["gamma"] = found(root_1, x17 * (c23 * root_1 / slope[-1] - c23) / x18)
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    49 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dt = given["@dt"][..., None]
    c2 = 1.0 / np.sqrt(dt)
    correlation = given["correlation"][..., None]
    c3 = correlation * correlation
    variance = given["variance"][..., None]
    c4 = np.maximum(variance, 0.0)
    c5 = c4 + np.maximum(-variance, 0.0)
    c6 = c5 + np.heaviside(-c5, 1.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    mean_step = given["@mean_step"][..., None]
    rounding_0 = 0.25 * (c6 + vol_of_vol * vol_of_vol * c4 / c6) * mean_step
    c7 = (1.0 - c3) * rounding_0
    c8 = 1.0 / (rounding_0 * rounding_0)
    c9 = 1.0 / rounding_0
    dividend = given["dividend"][..., None]
    c10 = rate - dividend
    c11 = c3 * rounding_0
    c12 = np.sqrt(rounding_0)
    c13 = correlation * c12
    reversion = given["reversion"][..., None]
    long_variance = given["long_variance"][..., None]
    c14 = vol_of_vol * c12
    steps = given["@steps"]
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(log_S_clock, log_S_rest, variance1, step, now, opening, share, dW0, dW1):
            x1 = c9 * variance1
            x2 = 1.0 / (2.0 * np.sqrt(1.0 + c8 * (variance1 * variance1)) + 2.0 * np.abs(x1))
            x3 = x2 + np.maximum(x1, 0.0)
            x4 = c7 * step * x3 + log_S_clock
            x5 = np.sqrt(x3)
            x6 = c10 * step - 0.5 * step * (c11 * x3 + c7 * x3) + c13 * x5 * dW0 + log_S_rest
            x7 = variance1 + reversion * step * (long_variance - rounding_0 * x3) + c14 * x5 * dW0
            return [x4, x6, x7]
        shocks = paths["shocks"]
        states = recur(advance, 2, steps, shocks, 0.0, 0.0, variance)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        brownian = paths["brownian"]
        x8 = increment(brownian, 0)  # Δ(brownian)
        B = running(c2 * np.sqrt(dY) * x8, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, B + states[1])
        S = spot * growth
        out["price"] = c1 * np.heaviside(S[-1] - K, 0.0)
        return out

    return block


def localized(given, wanted):
    """Directions: the noise of the price is displaced by Y.

    151 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dt = given["@dt"][..., None]
    c2 = 1.0 / np.sqrt(dt)
    correlation = given["correlation"][..., None]
    c3 = correlation * correlation
    c4 = 1.0 - c3
    variance = given["variance"][..., None]
    c5 = np.maximum(variance, 0.0)
    c6 = c5 + np.maximum(-variance, 0.0)
    c7 = c6 + np.heaviside(-c6, 1.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    mean_step = given["@mean_step"][..., None]
    rounding_0 = 0.25 * (c7 + vol_of_vol * vol_of_vol * c5 / c7) * mean_step
    c8 = c4 * rounding_0
    c9 = 1.0 / (rounding_0 * rounding_0)
    c10 = 1.0 / rounding_0
    dividend = given["dividend"][..., None]
    c11 = rate - dividend
    c12 = c3 * rounding_0
    c13 = np.sqrt(rounding_0)
    c14 = correlation * c13
    c15 = 0.5 * correlation / c13
    reversion = given["reversion"][..., None]
    long_variance = given["long_variance"][..., None]
    c16 = vol_of_vol * c13
    c17 = 0.5 * vol_of_vol / c13
    steps = given["@steps"]
    c18 = 2.0 * np.sqrt(variance)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c19 = c1 / spot
        width_delta = given["@width.delta"][..., None]
        c20 = 1.0 / (spread_0 * width_delta)
        c21 = c1 / (spot * spread_0 * width_delta)
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c22 = 1.0 / (spread_0 * width_gamma)
        c23 = spot * spot
        c24 = 1.0 / c23
        c25 = c1 / c23
        c26 = c1 / (c23 * (spread_0 * spread_0) * (width_gamma * width_gamma))
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c27 = spread_0 * width_vega
        c28 = 1.0 / c27
        c29 = c1 / c27

    def block(paths):
        out = {}
        def advance(log_S_clock, log_S_rest, log_S_4, log_S_5, variance1, variance_6, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c9 * (variance1 * variance1))
            x2 = c10 * variance1
            x3 = 1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0)
            x4 = c8 * step * x3 + log_S_clock
            x5 = 0.5 * step
            x6 = np.sqrt(x3)
            x7 = c11 * step - x5 * (c12 * x3 + c8 * x3) + c14 * x6 * dW0 + log_S_rest
            x8 = 0.5 * (x1 + x2) / x1
            x9 = c4 * step * variance_6 * x8 + log_S_4
            x10 = c15 * dW0 * variance_6 * x8 / x6 - x5 * (c3 * variance_6 * x8 + c4 * variance_6 * x8)
            x11 = x10 + log_S_5
            x12 = reversion * step
            x13 = variance1 + x12 * (long_variance - rounding_0 * x3) + c16 * x6 * dW0
            x14 = variance_6 - x12 * variance_6 * x8 + c17 * dW0 * variance_6 * x8 / x6
            return [x4, x7, x9, x11, x13, x14]
        shocks = paths["shocks"]
        states = recur(advance, 4, steps, shocks, 0.0, 0.0, 0.0, 0.0, variance, c18)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        brownian = paths["brownian"]
        x15 = increment(brownian, 0)  # Δ(brownian)
        B = running(c2 * np.sqrt(dY) * x15, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, B + states[1])
        S = spot * growth
        x16 = S[-1] - K
        x17 = np.heaviside(x16, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x21 = dY.sum(0)  # Y(T)
        if not wanted.isdisjoint(["delta"]):
            x18 = c20 * x16
            x19 = np.heaviside(x18, 0.0)
            x20 = np.exp(-np.abs(x18))
            x22 = c19 * (x17 - (x19 + 0.5 * (1.0 - 2.0 * x19) * x20)) * B[-1] / x21 + c21 * S[-1] * (0.5 * x20)
            out["delta"] = x22
        if not wanted.isdisjoint(["gamma"]):
            x23 = c22 * x16
            x24 = np.heaviside(x23, 0.0)
            x25 = 0.5 * (1.0 - 2.0 * x24) * np.exp(-np.abs(x23))
            x26 = (x17 - (x24 + x25)) * (c1 * (-(c24 + c24 * B[-1])) / x21 + c25 * (B[-1] * B[-1]) / (x21 * x21))
            out["gamma"] = x26 + c26 * x25 * (S[-1] * S[-1])
        if not wanted.isdisjoint(["vega"]):
            x27 = c28 * x16
            x28 = np.heaviside(x27, 0.0)
            x29 = np.exp(-np.abs(x27))
            x30 = increment(B, 0)  # Δ(W)
            x31 = increment(states[2], 0)  # Δ(log_S_4)
            x32 = np.einsum("a...,a...->...", 1.0 / dY, x30 * x31)  # Σt(Δ(W)·Δ(log_S_4)/ΔY)
            x33 = 0.5 * x32 + states[3][-1]
            x34 = c1 * (x17 - (x28 + 0.5 * (1.0 - 2.0 * x28) * x29)) * (B[-1] * x33 / x21 - 0.5 * states[2][-1] / x21)
            out["vega"] = x34 + c29 * S[-1] * x33 * (0.5 * x29)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x17
        return out

    return block


def weight(given, wanted):
    """Directions: the noise of the price is displaced by Y.

    104 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dt = given["@dt"][..., None]
    c2 = 1.0 / np.sqrt(dt)
    correlation = given["correlation"][..., None]
    c3 = correlation * correlation
    c4 = 1.0 - c3
    variance = given["variance"][..., None]
    c5 = np.maximum(variance, 0.0)
    c6 = c5 + np.maximum(-variance, 0.0)
    c7 = c6 + np.heaviside(-c6, 1.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    mean_step = given["@mean_step"][..., None]
    rounding_0 = 0.25 * (c7 + vol_of_vol * vol_of_vol * c5 / c7) * mean_step
    c8 = c4 * rounding_0
    c9 = 1.0 / (rounding_0 * rounding_0)
    c10 = 1.0 / rounding_0
    dividend = given["dividend"][..., None]
    c11 = rate - dividend
    c12 = c3 * rounding_0
    c13 = np.sqrt(rounding_0)
    c14 = correlation * c13
    c15 = 0.5 * correlation / c13
    reversion = given["reversion"][..., None]
    long_variance = given["long_variance"][..., None]
    c16 = vol_of_vol * c13
    c17 = 0.5 * vol_of_vol / c13
    steps = given["@steps"]
    c18 = 2.0 * np.sqrt(variance)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c19 = c1 / spot
    if not wanted.isdisjoint(["gamma"]):
        c20 = spot * spot
        c21 = 1.0 / c20
        c22 = c1 / c20

    def block(paths):
        out = {}
        def advance(log_S_clock, log_S_rest, log_S_4, log_S_5, variance1, variance_6, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c9 * (variance1 * variance1))
            x2 = c10 * variance1
            x3 = 1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0)
            x4 = c8 * step * x3 + log_S_clock
            x5 = 0.5 * step
            x6 = np.sqrt(x3)
            x7 = c11 * step - x5 * (c12 * x3 + c8 * x3) + c14 * x6 * dW0 + log_S_rest
            x8 = 0.5 * (x1 + x2) / x1
            x9 = c4 * step * variance_6 * x8 + log_S_4
            x10 = c15 * dW0 * variance_6 * x8 / x6 - x5 * (c3 * variance_6 * x8 + c4 * variance_6 * x8)
            x11 = x10 + log_S_5
            x12 = reversion * step
            x13 = variance1 + x12 * (long_variance - rounding_0 * x3) + c16 * x6 * dW0
            x14 = variance_6 - x12 * variance_6 * x8 + c17 * dW0 * variance_6 * x8 / x6
            return [x4, x7, x9, x11, x13, x14]
        shocks = paths["shocks"]
        states = recur(advance, 4, steps, shocks, 0.0, 0.0, 0.0, 0.0, variance, c18)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        brownian = paths["brownian"]
        x15 = increment(brownian, 0)  # Δ(brownian)
        B = running(c2 * np.sqrt(dY) * x15, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, B + states[1])
        S = spot * growth
        x16 = np.heaviside(S[-1] - K, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x18 = dY.sum(0)  # Y(T)
        if not wanted.isdisjoint(["price", "vega"]):
            x17 = c1 * x16
        if not wanted.isdisjoint(["gamma"]):
            x19 = x16 * (c1 * (-(c21 + c21 * B[-1])) / x18 + c22 * (B[-1] * B[-1]) / (x18 * x18))
            out["gamma"] = x19
        if not wanted.isdisjoint(["vega"]):
            x20 = increment(B, 0)  # Δ(W)
            x21 = increment(states[2], 0)  # Δ(log_S_4)
            x22 = np.einsum("a...,a...->...", 1.0 / dY, x20 * x21)  # Σt(Δ(W)·Δ(log_S_4)/ΔY)
            x23 = x17 * (B[-1] * (0.5 * x22 + states[3][-1]) / x18 - 0.5 * states[2][-1] / x18)
            out["vega"] = x23
        if not wanted.isdisjoint(["price"]):
            out["price"] = x17
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c19 * x16 * B[-1] / x18
        return out

    return block


def cmv(given, wanted):
    """Directions: the noise of the price is displaced by Y.

    151 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    K = given["K"][..., None]
    spot = given["spot"][..., None]
    dt = given["@dt"][..., None]
    c2 = np.sqrt(dt)
    c3 = 1.0 / c2
    correlation = given["correlation"][..., None]
    c4 = correlation * correlation
    c5 = 1.0 - c4
    variance = given["variance"][..., None]
    c6 = np.maximum(variance, 0.0)
    c7 = c6 + np.maximum(-variance, 0.0)
    c8 = c7 + np.heaviside(-c7, 1.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    mean_step = given["@mean_step"][..., None]
    rounding_0 = 0.25 * (c8 + vol_of_vol * vol_of_vol * c6 / c8) * mean_step
    c9 = c5 * rounding_0
    c10 = 1.0 / (rounding_0 * rounding_0)
    c11 = 1.0 / rounding_0
    dividend = given["dividend"][..., None]
    c12 = rate - dividend
    c13 = c4 * rounding_0
    c14 = np.sqrt(rounding_0)
    c15 = correlation * c14
    c16 = 0.5 * correlation / c14
    reversion = given["reversion"][..., None]
    long_variance = given["long_variance"][..., None]
    c17 = vol_of_vol * c14
    c18 = 0.5 * vol_of_vol / c14
    steps = given["@steps"]
    c19 = 2.0 * np.sqrt(variance)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    direction = given["@direction"][..., None]
    c20 = increment(direction, 0) / c2
    if not wanted.isdisjoint(["delta"]):
        c21 = c1 / spot
    if not wanted.isdisjoint(["gamma"]):
        c22 = spot * spot
        c23 = 1.0 / c22
        c24 = c1 / c22
        c25 = 2.0 * c1 / c22
    if not wanted.isdisjoint(["vega"]):
        c26 = c1 * 0.5

    def block(paths):
        out = {}
        def advance(log_S_clock, log_S_rest, log_S_4, log_S_5, variance1, variance_6, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c10 * (variance1 * variance1))
            x2 = c11 * variance1
            x3 = 1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0)
            x4 = c9 * step * x3 + log_S_clock
            x5 = 0.5 * step
            x6 = np.sqrt(x3)
            x7 = c12 * step - x5 * (c13 * x3 + c9 * x3) + c15 * x6 * dW0 + log_S_rest
            x8 = 0.5 * (x1 + x2) / x1
            x9 = c5 * step * variance_6 * x8 + log_S_4
            x10 = c16 * dW0 * variance_6 * x8 / x6 - x5 * (c4 * variance_6 * x8 + c5 * variance_6 * x8)
            x11 = x10 + log_S_5
            x12 = reversion * step
            x13 = variance1 + x12 * (long_variance - rounding_0 * x3) + c17 * x6 * dW0
            x14 = variance_6 - x12 * variance_6 * x8 + c18 * dW0 * variance_6 * x8 / x6
            return [x4, x7, x9, x11, x13, x14]
        shocks = paths["shocks"]
        states = recur(advance, 4, steps, shocks, 0.0, 0.0, 0.0, 0.0, variance, c19)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        x15 = np.sqrt(dY)
        brownian = paths["brownian"]
        x16 = increment(brownian, 0)  # Δ(brownian)
        B = running(c3 * x15 * x16, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, B + states[1])
        S = spot * growth
        slope = running(c20 * x15, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
        root_3 = exponential_root(K, -S[-1], slope[0])
        side_3 = 2.0 * np.heaviside(-slope[0], 0.0) - 1.0
        x17 = root_3 * side_3
        x18 = ndtr(x17)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x20 = dY.sum(0)  # Y(T)
            x21 = phi(root_3)
        if not wanted.isdisjoint(["price", "vega"]):
            x19 = c1 * x18
        if not wanted.isdisjoint(["gamma", "vega"]):
            x24 = slope[0] * slope[0]
            x25 = x18 - x17 * x21
        if not wanted.isdisjoint(["gamma"]):
            x22 = x20 * x20
            x23 = x18 * (c1 * (-(c23 + c23 * B[-1])) / x20 + c24 * (B[-1] * B[-1]) / x22) - side_3 * x21 * (c25 * slope[0] * B[-1] / x22 - c24 * slope[0] / x20)
            out["gamma"] = x23 + c24 * x24 * x25 / x22
        if not wanted.isdisjoint(["vega"]):
            x26 = increment(B, 0)  # Δ(W)
            x27 = increment(states[2], 0)  # Δ(log_S_4)
            x28 = np.einsum("a...,a...->...", 1.0 / dY, x26 * x27)  # Σt(Δ(W)·Δ(log_S_4)/ΔY)
            x29 = 0.5 * x28 + states[3][-1]
            x30 = states[2][0]
            x31 = x20 * dY[0]
            x32 = c1 * side_3 * x21 * (slope[0] * x29 / x20 + 0.5 * slope[0] * B[-1] * x30 / x31)
            x33 = x19 * (B[-1] * x29 / x20 - 0.5 * states[2][-1] / x20) - x32 + c26 * x24 * x25 * x30 / x31
            out["vega"] = x33
        if not wanted.isdisjoint(["price"]):
            out["price"] = x19
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c21 * x18 * B[-1] / x20 - c21 * slope[0] * side_3 * x21 / x20
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    49 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dt = given["@dt"][..., None]
    c2 = 1.0 / np.sqrt(dt)
    correlation = given["correlation"][..., None]
    c3 = correlation * correlation
    variance = given["variance"][..., None]
    c4 = np.maximum(variance, 0.0)
    c5 = c4 + np.maximum(-variance, 0.0)
    c6 = c5 + np.heaviside(-c5, 1.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    mean_step = given["@mean_step"][..., None]
    rounding_0 = 0.25 * (c6 + vol_of_vol * vol_of_vol * c4 / c6) * mean_step
    c7 = (1.0 - c3) * rounding_0
    c8 = 1.0 / (rounding_0 * rounding_0)
    c9 = 1.0 / rounding_0
    dividend = given["dividend"][..., None]
    c10 = rate - dividend
    c11 = c3 * rounding_0
    c12 = np.sqrt(rounding_0)
    c13 = correlation * c12
    reversion = given["reversion"][..., None]
    long_variance = given["long_variance"][..., None]
    c14 = vol_of_vol * c12
    steps = given["@steps"]
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(log_S_clock, log_S_rest, variance1, step, now, opening, share, dW0, dW1):
            x1 = c9 * variance1
            x2 = 1.0 / (2.0 * np.sqrt(1.0 + c8 * (variance1 * variance1)) + 2.0 * np.abs(x1))
            x3 = x2 + np.maximum(x1, 0.0)
            x4 = c7 * step * x3 + log_S_clock
            x5 = np.sqrt(x3)
            x6 = c10 * step - 0.5 * step * (c11 * x3 + c7 * x3) + c13 * x5 * dW0 + log_S_rest
            x7 = variance1 + reversion * step * (long_variance - rounding_0 * x3) + c14 * x5 * dW0
            return [x4, x6, x7]
        shocks = paths["shocks"]
        states = recur(advance, 2, steps, shocks, 0.0, 0.0, variance)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        brownian = paths["brownian"]
        x8 = increment(brownian, 0)  # Δ(brownian)
        B = running(c2 * np.sqrt(dY) * x8, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, B + states[1])
        S = spot * growth
        out["price"] = c1 * np.heaviside(S[-1] - K, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    36 array operations on each block.
    """
    size_j = given["@size.j"]
    c1 = np.arange(size_j)[:, None]
    direction = given["@direction"][..., None]
    K = given["K"][..., None]
    c2 = increment(direction, 0)
    c3 = crossing(1.0 * (c1 == c1[-1]), direction, -K) * np.heaviside(-np.heaviside(-c2, 0.0).sum(0), 1.0)
    c4 = np.maximum(c3, 0.0) + np.maximum(-c3, 0.0)
    spot = given["spot"][..., None]
    c5 = np.maximum(-spot, 0.0) + np.maximum(spot, 0.0)
    dt = given["@dt"][..., None]
    c6 = c2 / np.sqrt(dt)
    correlation = given["correlation"][..., None]
    c7 = 1.0 - correlation * correlation
    variance = given["variance"][..., None]
    c8 = np.maximum(variance, 0.0)
    c9 = c8 + np.maximum(-variance, 0.0)
    c10 = c9 + np.heaviside(-c9, 1.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    mean_step = given["@mean_step"][..., None]
    rounding_0 = 0.25 * (c10 + c8 * (vol_of_vol * vol_of_vol) / c10) * mean_step
    c11 = c7 * rounding_0
    c12 = 1.0 / (rounding_0 * rounding_0)
    c13 = 1.0 / rounding_0
    reversion = given["reversion"][..., None]
    long_variance = given["long_variance"][..., None]
    c14 = vol_of_vol * np.sqrt(rounding_0)
    steps = given["@steps"]
    rate = given["rate"][..., None]
    dividend = given["dividend"][..., None]
    c15 = spot * (rate - dividend)
    c16 = 1e+300 - np.maximum(c15, 0.0) - np.maximum(-c15, 0.0)
    c17 = np.sqrt(c8)
    c18 = spot * c17
    c19 = c18 * correlation
    c20 = 1e+300 - np.maximum(c19, 0.0) - np.maximum(-c19, 0.0)
    c21 = c18 * np.sqrt(c7)
    c22 = 1e+300 - np.maximum(c21, 0.0) - np.maximum(-c21, 0.0)
    c23 = (long_variance - c8) * reversion
    c24 = 1e+300 - np.maximum(c23, 0.0) - np.maximum(-c23, 0.0)
    c25 = c17 * vol_of_vol
    c26 = 1e+300 - np.maximum(c25, 0.0) - np.maximum(-c25, 0.0)

    def block(paths):
        out = {}
        def advance(log_S_clock, variance1, step, now, opening, share, dW0, dW1):
            x1 = c13 * variance1
            x2 = 1.0 / (2.0 * np.sqrt(1.0 + c12 * (variance1 * variance1)) + 2.0 * np.abs(x1))
            x3 = x2 + np.maximum(x1, 0.0)
            x4 = c11 * step * x3 + log_S_clock
            x5 = variance1 + reversion * step * (long_variance - rounding_0 * x3) + c14 * np.sqrt(x3) * dW0
            return [x4, x5]
        shocks = paths["shocks"]
        states = recur(advance, 1, steps, shocks, 0.0, variance)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        slope = running(c6 * np.sqrt(dY), 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
        out["0"] = c4
        out["1"] = c5
        out["2"] = 1e-09 * np.maximum(-slope[0], 0.0) + 1e-09 * np.maximum(slope[0], 0.0)
        out["3"] = c16
        out["4"] = c20
        out["5"] = c22
        out["6"] = c24
        out["7"] = c26
        out["8"] = spot
        out["9"] = dY
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    52 array operations on each block.
    """
    rate = given["rate"][..., None]
    dt = given["@dt"][..., None]
    c2 = 1.0 / np.sqrt(dt)
    correlation = given["correlation"][..., None]
    c3 = correlation * correlation
    variance = given["variance"][..., None]
    c4 = np.maximum(variance, 0.0)
    c5 = c4 + np.maximum(-variance, 0.0)
    c6 = c5 + np.heaviside(-c5, 1.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    mean_step = given["@mean_step"][..., None]
    rounding_0 = 0.25 * (c6 + vol_of_vol * vol_of_vol * c4 / c6) * mean_step
    c7 = (1.0 - c3) * rounding_0
    c8 = 1.0 / (rounding_0 * rounding_0)
    c9 = 1.0 / rounding_0
    dividend = given["dividend"][..., None]
    c10 = rate - dividend
    c11 = c3 * rounding_0
    c12 = np.sqrt(rounding_0)
    c13 = correlation * c12
    reversion = given["reversion"][..., None]
    long_variance = given["long_variance"][..., None]
    c14 = vol_of_vol * c12
    steps = given["@steps"]
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
        spot = given["spot"][..., None]
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        K = given["K"][..., None]
    if not wanted.isdisjoint(["payoff"]):
        t = given["@t"][..., None]
        c1 = np.exp(-(rate * t[-1]))
    if not wanted.isdisjoint(["gradient.0"]):
        size_j = given["@size.j"]
        c15 = np.arange(size_j)[:, None]
        c16 = 1.0 * (c15 == c15[-1])

    def block(paths):
        out = {}
        def advance(log_S_clock, log_S_rest, variance1, step, now, opening, share, dW0, dW1):
            x1 = c9 * variance1
            x2 = 1.0 / (2.0 * np.sqrt(1.0 + c8 * (variance1 * variance1)) + 2.0 * np.abs(x1))
            x3 = x2 + np.maximum(x1, 0.0)
            x4 = c7 * step * x3 + log_S_clock
            x5 = np.sqrt(x3)
            x6 = c10 * step - 0.5 * step * (c11 * x3 + c7 * x3) + c13 * x5 * dW0 + log_S_rest
            x7 = variance1 + reversion * step * (long_variance - rounding_0 * x3) + c14 * x5 * dW0
            return [x4, x6, x7]
        shocks = paths["shocks"]
        states = recur(advance, 2, steps, shocks, 0.0, 0.0, variance)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        x8 = c2 * np.sqrt(dY)
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
            brownian = paths["brownian"]
            x9 = increment(brownian, 0)  # Δ(brownian)
            B = running(x8 * x9, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
            growth = exp_of_product(1.0, B + states[1])
            S = spot * growth
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x10 = S[-1] - K
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.heaviside(x10, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x10
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = K - S[-1]
        if not wanted.isdisjoint(["gradient.0"]):
            out["gradient.0"] = -(c16 * S[-1])
        if not wanted.isdisjoint(["exposure"]):
            out["exposure"] = x8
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


def running(x, axis):
    if x.shape[-1] < 128:
        return np.cumsum(x, axis)
    sums = np.array(np.moveaxis(x, axis, 0))
    for date in range(1, len(sums)):
        sums[date] += sums[date - 1]
    return np.moveaxis(sums, 0, axis)


def increment(x, axis):
    steps = np.empty_like(x)
    source, target = (np.moveaxis(x, axis, 0), np.moveaxis(steps, axis, 0))
    target[0] = source[0]
    np.subtract(source[1:], source[:-1], out=target[1:])
    return steps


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
        "function": conditional,
        "method": "conditional",
        "line": "leading",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": [0, 1], "gamma": [0, 1], "vega": [0]},
        "costs": {
            "price": {"": 34.0, "j": 27.0, "l": 64.0},
            "delta": {"": 33.0, "j": 27.0, "l": 64.0},
            "gamma": {"": 36.0, "j": 27.0, "l": 64.0},
            "vega": {"": 39.0, "j": 41.0, "l": 64.0},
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
            "price": {"": 5.0, "j": 23.0, "l": 37.0},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [1], "gamma": [1], "vega": []},
        "costs": {
            "price": {"": 5.0, "j": 23.0, "l": 64.0},
            "delta": {"": 29.0, "j": 24.0, "l": 64.0},
            "gamma": {"": 37.0, "j": 24.0, "l": 64.0},
            "vega": {"": 36.0, "j": 33.0, "l": 64.0},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [1], "gamma": [1], "vega": []},
        "costs": {
            "price": {"": 5.0, "j": 23.0, "l": 64.0},
            "delta": {"": 7.0, "j": 24.0, "l": 64.0},
            "gamma": {"": 15.0, "j": 24.0, "l": 64.0},
            "vega": {"": 13.0, "j": 33.0, "l": 64.0},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [2], "delta": [2, 1], "gamma": [2, 1], "vega": [2]},
        "costs": {
            "price": {"": 34.0, "j": 27.0, "l": 64.0},
            "delta": {"": 49.0, "j": 28.0, "l": 64.0},
            "gamma": {"": 68.0, "j": 28.0, "l": 64.0},
            "vega": {"": 70.0, "j": 37.0, "l": 64.0},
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
            "price": {"": 5.0, "j": 23.0, "l": 37.0},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = [3, 4, 5, 6, 7, 8, 9]
FAILURES = [
    "no direction was found along which S(T) - K crosses 0 just once",
    "the estimator divides by spot, which is 0",
    "no increment moves every price alike",
    "the state S has no finite start, drift or diffusion today. Check its roots and divisions",
    "the state S has no finite start, drift or diffusion today. Check its roots and divisions",
    "the state S has no finite start, drift or diffusion today. Check its roots and divisions",
    "the state variance has no finite start, drift or diffusion today. Check its roots and divisions",
    "the state variance has no finite start, drift or diffusion today. Check its roots and divisions",
    "the state S only scales itself, so it must start above 0",
    "the price has no noise of its own, as when it is perfectly correlated with another state",
]
REFUSALS = {"pathwise": {"delta": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)", "gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)", "vega": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)"}}
