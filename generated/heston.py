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
    "derived": "047221fe3adab991",
}
GREEKS = {"price": "", "delta": "", "gamma": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@brownian", "@direction", "@dt", "@mean_step", "@shocks", "@size.j", "@spread.0", "@steps", "@t", "@width.delta", "@width.gamma", "@width.vega", "K", "correlation", "dividend", "long_variance", "rate", "reversion", "spot", "variance", "vol_of_vol"]
RANDOMNESS = {"dates": False, "maturity": True, "brownian": True, "drivers": 2, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    132 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    K = given["K"][..., None]
    spot = given["spot"][..., None]
    dt = given["@dt"][..., None]
    c2 = np.sqrt(dt)
    c3 = 1.0 / c2
    mean_step = given["@mean_step"][..., None]
    correlation = given["correlation"][..., None]
    c4 = correlation * correlation
    c5 = 1.0 - c4
    variance = given["variance"][..., None]
    c6 = np.maximum(variance, 0.0)
    c7 = c6 + np.maximum(-variance, 0.0)
    long_variance = given["long_variance"][..., None]
    reversion = given["reversion"][..., None]
    c8 = (long_variance - c6) * reversion
    c9 = np.maximum(c8, 0.0) + np.maximum(-c8, 0.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    c10 = c6 * (vol_of_vol * vol_of_vol)
    c11 = (1.0 - 0.99999999999999 * np.heaviside(-(c9 + c10), 1.0)) * np.heaviside(-c7, 1.0)
    c12 = c7 + c11
    c13 = mean_step * 0.25 * (c12 + c10 / c12)
    c14 = np.sqrt(t[-1])
    c15 = vol_of_vol * np.sqrt(c6)
    c16 = np.maximum(c15, 0.0) + np.maximum(-c15, 0.0)
    c17 = np.maximum(c13 - mean_step * (2.0 * c14 * c16 + 2.0 * t[-1] * c9) / t[-1], 0.0)
    c18 = c14 * c16
    c19 = t[-1] * c9
    c20 = np.heaviside(snapped(c18 + c19, 100.0 * np.abs(c18) + 100.0 * np.abs(c19)), 0.0)
    rounding_0 = c13 - c17 * c20
    c21 = np.sqrt(rounding_0)
    c22 = np.sqrt(c5) * c21
    c23 = 0.5 * mean_step * np.heaviside(-(np.maximum(c22, 0.0) + np.maximum(-c22, 0.0)), 1.0)
    trace_1 = c23 / t[-1]
    c24 = 1e-14 * trace_1
    c25 = c5 * rounding_0
    c26 = 1.0 / (rounding_0 * rounding_0)
    c27 = 1.0 / rounding_0
    c28 = c4 * rounding_0
    c29 = c28 * trace_1
    dividend = given["dividend"][..., None]
    c30 = rate - dividend
    c31 = correlation * c21
    c32 = 0.5 * c4
    c33 = c32 * rounding_0 * trace_1
    c34 = c4 * trace_1
    c35 = 0.5 * correlation / c21
    c36 = c32 * trace_1
    c37 = vol_of_vol * c21
    c38 = 0.5 * vol_of_vol / c21
    steps = given["@steps"]
    c39 = 2.0 * np.sqrt(variance)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    direction = given["@direction"][..., None]
    c40 = increment(direction, 0) / c2
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        c41 = K * c1
    if not wanted.isdisjoint(["delta"]):
        c42 = c41 / spot
    if not wanted.isdisjoint(["gamma"]):
        c43 = c41 / (spot * spot)

    def block(paths):
        out = {}
        def advance(log_S_clock, log_S_rest, log_S_4, log_S_5, variance1, variance_6, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c26 * (variance1 * variance1))
            x2 = c27 * variance1
            x3 = 1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0)
            x4 = c24 * step + c25 * step * x3 + c29 * step * x3 + log_S_clock
            x5 = 0.5 * step
            x6 = np.sqrt(x3)
            x7 = c30 * step - x5 * (c28 * x3 + c25 * x3) + c31 * x6 * dW0 - c33 * step * x3
            x8 = x7 + log_S_rest
            x9 = 0.5 * (x1 + x2) / x1
            x10 = c5 * step * variance_6 * x9 + c34 * step * variance_6 * x9 + log_S_4
            x11 = x5 * (c4 * variance_6 * x9 + c5 * variance_6 * x9) + c36 * step * variance_6 * x9
            x12 = c35 * dW0 * variance_6 * x9 / x6 - x11 + log_S_5
            x13 = reversion * step
            x14 = variance1 + x13 * (long_variance - rounding_0 * x3) + c37 * x6 * dW0
            x15 = variance_6 - x13 * variance_6 * x9 + c38 * dW0 * variance_6 * x9 / x6
            return [x4, x8, x10, x12, x14, x15]
        shocks = paths["shocks"]
        states = recur(advance, 4, steps, shocks, 0.0, 0.0, 0.0, 0.0, variance, c39)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        x16 = np.sqrt(dY)
        brownian = paths["brownian"]
        x17 = increment(brownian, 0)  # Δ(brownian)
        B = running(c3 * x16 * x17, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, B + states[1])
        S = spot * growth
        slope = running(c40 * x16, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
        root_1 = exponential_root(K, -S[-1], slope[-1])
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x18 = phi(root_1)
            x19 = np.abs(S[-1] * slope[-1] * np.exp(slope[-1] * root_1))
        if not wanted.isdisjoint(["price"]):
            side_1 = 2.0 * np.heaviside(-slope[-1], 0.0) - 1.0
            out["price"] = c1 * ndtr(root_1 * side_1)
        if not wanted.isdisjoint(["vega"]):
            x20 = 1.0 / dY
            x21 = increment(B, 0)  # Δ(W)
            x22 = increment(states[2], 0)  # Δ(log_S_4)
            x23 = np.einsum("a...,a...->...", x20, x21 * x22)  # Σt(Δ(W)·Δ(log_S_4)/ΔY)
            x24 = increment(slope, 0)  # Δ(b)
            x25 = np.einsum("a...,a...->...", x20, x22 * x24)  # Σt(Δ(b)·Δ(log_S_4)/ΔY)
            x26 = found(root_1, c41 * x18 * (0.5 * x23 + 0.5 * root_1 * x25 + states[3][-1]) / x19)
            out["vega"] = x26
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = found(root_1, c42 * x18 / x19)
        if not wanted.isdisjoint(["gamma"]):
            out["gamma"] = found(root_1, x18 * (c43 * root_1 / slope[-1] - c43) / x19)
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    57 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dt = given["@dt"][..., None]
    c2 = 1.0 / np.sqrt(dt)
    mean_step = given["@mean_step"][..., None]
    correlation = given["correlation"][..., None]
    c3 = correlation * correlation
    c4 = 1.0 - c3
    variance = given["variance"][..., None]
    c5 = np.maximum(variance, 0.0)
    c6 = c5 + np.maximum(-variance, 0.0)
    long_variance = given["long_variance"][..., None]
    reversion = given["reversion"][..., None]
    c7 = (long_variance - c5) * reversion
    c8 = np.maximum(c7, 0.0) + np.maximum(-c7, 0.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    c9 = c5 * (vol_of_vol * vol_of_vol)
    c10 = (1.0 - 0.99999999999999 * np.heaviside(-(c8 + c9), 1.0)) * np.heaviside(-c6, 1.0)
    c11 = c6 + c10
    c12 = mean_step * 0.25 * (c11 + c9 / c11)
    c13 = np.sqrt(t[-1])
    c14 = vol_of_vol * np.sqrt(c5)
    c15 = np.maximum(c14, 0.0) + np.maximum(-c14, 0.0)
    c16 = t[-1] * c8
    c17 = c13 * c15
    c18 = np.heaviside(snapped(c16 + c17, 100.0 * np.abs(c17) + 100.0 * np.abs(c16)), 0.0)
    c19 = np.maximum(c12 - mean_step * (2.0 * c13 * c15 + c16 * 2.0) / t[-1], 0.0) * c18
    rounding_0 = c12 - c19
    c20 = np.sqrt(rounding_0)
    c21 = np.sqrt(c4) * c20
    c22 = 0.5 * mean_step * np.heaviside(-(np.maximum(c21, 0.0) + np.maximum(-c21, 0.0)), 1.0)
    trace_1 = c22 / t[-1]
    c23 = 1e-14 * trace_1
    c24 = c4 * rounding_0
    c25 = 1.0 / (rounding_0 * rounding_0)
    c26 = 1.0 / rounding_0
    c27 = c3 * rounding_0
    c28 = c27 * trace_1
    dividend = given["dividend"][..., None]
    c29 = rate - dividend
    c30 = correlation * c20
    c31 = 0.5 * c3 * rounding_0 * trace_1
    c32 = vol_of_vol * c20
    steps = given["@steps"]
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(log_S_clock, log_S_rest, variance1, step, now, opening, share, dW0, dW1):
            x1 = c26 * variance1
            x2 = 1.0 / (2.0 * np.sqrt(1.0 + c25 * (variance1 * variance1)) + 2.0 * np.abs(x1))
            x3 = x2 + np.maximum(x1, 0.0)
            x4 = c23 * step + c24 * step * x3 + c28 * step * x3 + log_S_clock
            x5 = np.sqrt(x3)
            x6 = c29 * step - 0.5 * step * (c27 * x3 + c24 * x3) + c30 * x5 * dW0 - c31 * step * x3
            x7 = x6 + log_S_rest
            x8 = variance1 + reversion * step * (long_variance - rounding_0 * x3) + c32 * x5 * dW0
            return [x4, x7, x8]
        shocks = paths["shocks"]
        states = recur(advance, 2, steps, shocks, 0.0, 0.0, variance)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        brownian = paths["brownian"]
        x9 = increment(brownian, 0)  # Δ(brownian)
        B = running(c2 * np.sqrt(dY) * x9, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, B + states[1])
        S = spot * growth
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
    """Directions: the noise of the price is displaced by Y.

    167 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dt = given["@dt"][..., None]
    c2 = 1.0 / np.sqrt(dt)
    mean_step = given["@mean_step"][..., None]
    correlation = given["correlation"][..., None]
    c3 = correlation * correlation
    c4 = 1.0 - c3
    variance = given["variance"][..., None]
    c5 = np.maximum(variance, 0.0)
    c6 = c5 + np.maximum(-variance, 0.0)
    long_variance = given["long_variance"][..., None]
    reversion = given["reversion"][..., None]
    c7 = (long_variance - c5) * reversion
    c8 = np.maximum(c7, 0.0) + np.maximum(-c7, 0.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    c9 = c5 * (vol_of_vol * vol_of_vol)
    c10 = (1.0 - 0.99999999999999 * np.heaviside(-(c8 + c9), 1.0)) * np.heaviside(-c6, 1.0)
    c11 = c6 + c10
    c12 = mean_step * 0.25 * (c11 + c9 / c11)
    c13 = np.sqrt(t[-1])
    c14 = vol_of_vol * np.sqrt(c5)
    c15 = np.maximum(c14, 0.0) + np.maximum(-c14, 0.0)
    c16 = np.maximum(c12 - mean_step * (2.0 * c13 * c15 + t[-1] * 2.0 * c8) / t[-1], 0.0)
    c17 = c13 * c15
    c18 = t[-1] * c8
    c19 = np.heaviside(snapped(c17 + c18, 100.0 * np.abs(c17) + 100.0 * np.abs(c18)), 0.0)
    rounding_0 = c12 - c16 * c19
    c20 = np.sqrt(rounding_0)
    c21 = np.sqrt(c4) * c20
    c22 = 0.5 * mean_step * np.heaviside(-(np.maximum(c21, 0.0) + np.maximum(-c21, 0.0)), 1.0)
    trace_1 = c22 / t[-1]
    c23 = 1e-14 * trace_1
    c24 = c4 * rounding_0
    c25 = 1.0 / (rounding_0 * rounding_0)
    c26 = 1.0 / rounding_0
    c27 = c3 * rounding_0
    c28 = c27 * trace_1
    dividend = given["dividend"][..., None]
    c29 = rate - dividend
    c30 = correlation * c20
    c31 = 0.5 * c3
    c32 = c31 * rounding_0 * trace_1
    c33 = c3 * trace_1
    c34 = 0.5 * correlation / c20
    c35 = c31 * trace_1
    c36 = vol_of_vol * c20
    c37 = 0.5 * vol_of_vol / c20
    steps = given["@steps"]
    c38 = 2.0 * np.sqrt(variance)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c39 = c1 / spot
        width_delta = given["@width.delta"][..., None]
        c40 = 1.0 / (spread_0 * width_delta)
        c41 = c1 / (spot * spread_0 * width_delta)
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c42 = 1.0 / (spread_0 * width_gamma)
        c43 = spot * spot
        c44 = 1.0 / c43
        c45 = c1 / c43
        c46 = c1 / (c43 * (spread_0 * spread_0) * (width_gamma * width_gamma))
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c47 = spread_0 * width_vega
        c48 = 1.0 / c47
        c49 = c1 / c47

    def block(paths):
        out = {}
        def advance(log_S_clock, log_S_rest, log_S_4, log_S_5, variance1, variance_6, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c25 * (variance1 * variance1))
            x2 = c26 * variance1
            x3 = 1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0)
            x4 = c23 * step + c24 * step * x3 + c28 * step * x3 + log_S_clock
            x5 = 0.5 * step
            x6 = np.sqrt(x3)
            x7 = c29 * step - x5 * (c27 * x3 + c24 * x3) + c30 * x6 * dW0 - c32 * step * x3
            x8 = x7 + log_S_rest
            x9 = 0.5 * (x1 + x2) / x1
            x10 = c4 * step * variance_6 * x9 + c33 * step * variance_6 * x9 + log_S_4
            x11 = x5 * (c3 * variance_6 * x9 + c4 * variance_6 * x9) + c35 * step * variance_6 * x9
            x12 = c34 * dW0 * variance_6 * x9 / x6 - x11 + log_S_5
            x13 = reversion * step
            x14 = variance1 + x13 * (long_variance - rounding_0 * x3) + c36 * x6 * dW0
            x15 = variance_6 - x13 * variance_6 * x9 + c37 * dW0 * variance_6 * x9 / x6
            return [x4, x8, x10, x12, x14, x15]
        shocks = paths["shocks"]
        states = recur(advance, 4, steps, shocks, 0.0, 0.0, 0.0, 0.0, variance, c38)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        brownian = paths["brownian"]
        x16 = increment(brownian, 0)  # Δ(brownian)
        B = running(c2 * np.sqrt(dY) * x16, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, B + states[1])
        S = spot * growth
        x17 = S[-1] - K
        x18 = np.heaviside(x17, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x22 = dY.sum(0)  # Y(T)
        if not wanted.isdisjoint(["delta"]):
            x19 = c40 * x17
            x20 = np.heaviside(x19, 0.0)
            x21 = np.exp(-np.abs(x19))
            x23 = c39 * (x18 - (x20 + 0.5 * (1.0 - 2.0 * x20) * x21)) * B[-1] / x22 + c41 * S[-1] * (0.5 * x21)
            out["delta"] = x23
        if not wanted.isdisjoint(["gamma"]):
            x24 = c42 * x17
            x25 = np.heaviside(x24, 0.0)
            x26 = 0.5 * (1.0 - 2.0 * x25) * np.exp(-np.abs(x24))
            x27 = (x18 - (x25 + x26)) * (c1 * (-(c44 + c44 * B[-1])) / x22 + c45 * (B[-1] * B[-1]) / (x22 * x22))
            out["gamma"] = x27 + c46 * x26 * (S[-1] * S[-1])
        if not wanted.isdisjoint(["vega"]):
            x28 = c48 * x17
            x29 = np.heaviside(x28, 0.0)
            x30 = np.exp(-np.abs(x28))
            x31 = increment(B, 0)  # Δ(W)
            x32 = increment(states[2], 0)  # Δ(log_S_4)
            x33 = np.einsum("a...,a...->...", 1.0 / dY, x31 * x32)  # Σt(Δ(W)·Δ(log_S_4)/ΔY)
            x34 = 0.5 * x33 + states[3][-1]
            x35 = c1 * (x18 - (x29 + 0.5 * (1.0 - 2.0 * x29) * x30)) * (B[-1] * x34 / x22 - 0.5 * states[2][-1] / x22)
            out["vega"] = x35 + c49 * S[-1] * x34 * (0.5 * x30)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x18
        return out

    return block


def weight(given, wanted):
    """Directions: the noise of the price is displaced by Y.

    120 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dt = given["@dt"][..., None]
    c2 = 1.0 / np.sqrt(dt)
    mean_step = given["@mean_step"][..., None]
    correlation = given["correlation"][..., None]
    c3 = correlation * correlation
    c4 = 1.0 - c3
    variance = given["variance"][..., None]
    c5 = np.maximum(variance, 0.0)
    c6 = c5 + np.maximum(-variance, 0.0)
    long_variance = given["long_variance"][..., None]
    reversion = given["reversion"][..., None]
    c7 = (long_variance - c5) * reversion
    c8 = np.maximum(c7, 0.0) + np.maximum(-c7, 0.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    c9 = c5 * (vol_of_vol * vol_of_vol)
    c10 = (1.0 - 0.99999999999999 * np.heaviside(-(c8 + c9), 1.0)) * np.heaviside(-c6, 1.0)
    c11 = c6 + c10
    c12 = mean_step * 0.25 * (c11 + c9 / c11)
    c13 = np.sqrt(t[-1])
    c14 = vol_of_vol * np.sqrt(c5)
    c15 = np.maximum(c14, 0.0) + np.maximum(-c14, 0.0)
    c16 = t[-1] * c8
    c17 = c13 * c15
    c18 = np.heaviside(snapped(c16 + c17, 100.0 * np.abs(c17) + 100.0 * np.abs(c16)), 0.0)
    c19 = np.maximum(c12 - mean_step * (2.0 * c13 * c15 + c16 * 2.0) / t[-1], 0.0) * c18
    rounding_0 = c12 - c19
    c20 = np.sqrt(rounding_0)
    c21 = np.sqrt(c4) * c20
    c22 = 0.5 * mean_step * np.heaviside(-(np.maximum(c21, 0.0) + np.maximum(-c21, 0.0)), 1.0)
    trace_1 = c22 / t[-1]
    c23 = 1e-14 * trace_1
    c24 = c4 * rounding_0
    c25 = 1.0 / (rounding_0 * rounding_0)
    c26 = 1.0 / rounding_0
    c27 = c3 * rounding_0
    c28 = c27 * trace_1
    dividend = given["dividend"][..., None]
    c29 = rate - dividend
    c30 = correlation * c20
    c31 = 0.5 * c3
    c32 = c31 * rounding_0 * trace_1
    c33 = c3 * trace_1
    c34 = 0.5 * correlation / c20
    c35 = c31 * trace_1
    c36 = vol_of_vol * c20
    c37 = 0.5 * vol_of_vol / c20
    steps = given["@steps"]
    c38 = 2.0 * np.sqrt(variance)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c39 = c1 / spot
    if not wanted.isdisjoint(["gamma"]):
        c40 = spot * spot
        c41 = 1.0 / c40
        c42 = c1 / c40

    def block(paths):
        out = {}
        def advance(log_S_clock, log_S_rest, log_S_4, log_S_5, variance1, variance_6, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c25 * (variance1 * variance1))
            x2 = c26 * variance1
            x3 = 1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0)
            x4 = c23 * step + c24 * step * x3 + c28 * step * x3 + log_S_clock
            x5 = 0.5 * step
            x6 = np.sqrt(x3)
            x7 = c29 * step - x5 * (c27 * x3 + c24 * x3) + c30 * x6 * dW0 - c32 * step * x3
            x8 = x7 + log_S_rest
            x9 = 0.5 * (x1 + x2) / x1
            x10 = c4 * step * variance_6 * x9 + c33 * step * variance_6 * x9 + log_S_4
            x11 = x5 * (c3 * variance_6 * x9 + c4 * variance_6 * x9) + c35 * step * variance_6 * x9
            x12 = c34 * dW0 * variance_6 * x9 / x6 - x11 + log_S_5
            x13 = reversion * step
            x14 = variance1 + x13 * (long_variance - rounding_0 * x3) + c36 * x6 * dW0
            x15 = variance_6 - x13 * variance_6 * x9 + c37 * dW0 * variance_6 * x9 / x6
            return [x4, x8, x10, x12, x14, x15]
        shocks = paths["shocks"]
        states = recur(advance, 4, steps, shocks, 0.0, 0.0, 0.0, 0.0, variance, c38)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        brownian = paths["brownian"]
        x16 = increment(brownian, 0)  # Δ(brownian)
        B = running(c2 * np.sqrt(dY) * x16, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, B + states[1])
        S = spot * growth
        x17 = np.heaviside(S[-1] - K, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x19 = dY.sum(0)  # Y(T)
        if not wanted.isdisjoint(["price", "vega"]):
            x18 = c1 * x17
        if not wanted.isdisjoint(["gamma"]):
            x20 = x17 * (c1 * (-(c41 + c41 * B[-1])) / x19 + c42 * (B[-1] * B[-1]) / (x19 * x19))
            out["gamma"] = x20
        if not wanted.isdisjoint(["vega"]):
            x21 = increment(B, 0)  # Δ(W)
            x22 = increment(states[2], 0)  # Δ(log_S_4)
            x23 = np.einsum("a...,a...->...", 1.0 / dY, x21 * x22)  # Σt(Δ(W)·Δ(log_S_4)/ΔY)
            x24 = x18 * (B[-1] * (0.5 * x23 + states[3][-1]) / x19 - 0.5 * states[2][-1] / x19)
            out["vega"] = x24
        if not wanted.isdisjoint(["price"]):
            out["price"] = x18
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c39 * x17 * B[-1] / x19
        return out

    return block


def cmv(given, wanted):
    """Directions: the noise of the price is displaced by Y.

    167 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    K = given["K"][..., None]
    spot = given["spot"][..., None]
    dt = given["@dt"][..., None]
    c2 = np.sqrt(dt)
    c3 = 1.0 / c2
    mean_step = given["@mean_step"][..., None]
    correlation = given["correlation"][..., None]
    c4 = correlation * correlation
    c5 = 1.0 - c4
    variance = given["variance"][..., None]
    c6 = np.maximum(variance, 0.0)
    c7 = c6 + np.maximum(-variance, 0.0)
    long_variance = given["long_variance"][..., None]
    reversion = given["reversion"][..., None]
    c8 = (long_variance - c6) * reversion
    c9 = np.maximum(c8, 0.0) + np.maximum(-c8, 0.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    c10 = c6 * (vol_of_vol * vol_of_vol)
    c11 = (1.0 - 0.99999999999999 * np.heaviside(-(c9 + c10), 1.0)) * np.heaviside(-c7, 1.0)
    c12 = c7 + c11
    c13 = mean_step * 0.25 * (c12 + c10 / c12)
    c14 = np.sqrt(t[-1])
    c15 = vol_of_vol * np.sqrt(c6)
    c16 = np.maximum(c15, 0.0) + np.maximum(-c15, 0.0)
    c17 = np.maximum(c13 - mean_step * (2.0 * c14 * c16 + 2.0 * t[-1] * c9) / t[-1], 0.0)
    c18 = c14 * c16
    c19 = t[-1] * c9
    c20 = np.heaviside(snapped(c18 + c19, 100.0 * np.abs(c18) + 100.0 * np.abs(c19)), 0.0)
    rounding_0 = c13 - c17 * c20
    c21 = np.sqrt(rounding_0)
    c22 = np.sqrt(c5) * c21
    c23 = 0.5 * mean_step * np.heaviside(-(np.maximum(c22, 0.0) + np.maximum(-c22, 0.0)), 1.0)
    trace_1 = c23 / t[-1]
    c24 = 1e-14 * trace_1
    c25 = c5 * rounding_0
    c26 = 1.0 / (rounding_0 * rounding_0)
    c27 = 1.0 / rounding_0
    c28 = c4 * rounding_0
    c29 = c28 * trace_1
    dividend = given["dividend"][..., None]
    c30 = rate - dividend
    c31 = correlation * c21
    c32 = 0.5 * c4
    c33 = c32 * rounding_0 * trace_1
    c34 = c4 * trace_1
    c35 = 0.5 * correlation / c21
    c36 = c32 * trace_1
    c37 = vol_of_vol * c21
    c38 = 0.5 * vol_of_vol / c21
    steps = given["@steps"]
    c39 = 2.0 * np.sqrt(variance)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    direction = given["@direction"][..., None]
    c40 = increment(direction, 0) / c2
    if not wanted.isdisjoint(["delta"]):
        c41 = c1 / spot
    if not wanted.isdisjoint(["gamma"]):
        c42 = spot * spot
        c43 = 1.0 / c42
        c44 = c1 / c42
        c45 = 2.0 * c1 / c42
    if not wanted.isdisjoint(["vega"]):
        c46 = c1 * 0.5

    def block(paths):
        out = {}
        def advance(log_S_clock, log_S_rest, log_S_4, log_S_5, variance1, variance_6, step, now, opening, share, dW0, dW1):
            x1 = np.sqrt(1.0 + c26 * (variance1 * variance1))
            x2 = c27 * variance1
            x3 = 1.0 / (2.0 * x1 + 2.0 * np.abs(x2)) + np.maximum(x2, 0.0)
            x4 = c24 * step + c25 * step * x3 + c29 * step * x3 + log_S_clock
            x5 = 0.5 * step
            x6 = np.sqrt(x3)
            x7 = c30 * step - x5 * (c28 * x3 + c25 * x3) + c31 * x6 * dW0 - c33 * step * x3
            x8 = x7 + log_S_rest
            x9 = 0.5 * (x1 + x2) / x1
            x10 = c5 * step * variance_6 * x9 + c34 * step * variance_6 * x9 + log_S_4
            x11 = x5 * (c4 * variance_6 * x9 + c5 * variance_6 * x9) + c36 * step * variance_6 * x9
            x12 = c35 * dW0 * variance_6 * x9 / x6 - x11 + log_S_5
            x13 = reversion * step
            x14 = variance1 + x13 * (long_variance - rounding_0 * x3) + c37 * x6 * dW0
            x15 = variance_6 - x13 * variance_6 * x9 + c38 * dW0 * variance_6 * x9 / x6
            return [x4, x8, x10, x12, x14, x15]
        shocks = paths["shocks"]
        states = recur(advance, 4, steps, shocks, 0.0, 0.0, 0.0, 0.0, variance, c39)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        x16 = np.sqrt(dY)
        brownian = paths["brownian"]
        x17 = increment(brownian, 0)  # Δ(brownian)
        B = running(c3 * x16 * x17, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, B + states[1])
        S = spot * growth
        slope = running(c40 * x16, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
        root_3 = exponential_root(K, -S[-1], slope[0])
        side_3 = 2.0 * np.heaviside(-slope[0], 0.0) - 1.0
        x18 = root_3 * side_3
        x19 = ndtr(x18)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x21 = dY.sum(0)  # Y(T)
            x22 = phi(root_3)
        if not wanted.isdisjoint(["price", "vega"]):
            x20 = c1 * x19
        if not wanted.isdisjoint(["gamma", "vega"]):
            x25 = slope[0] * slope[0]
            x26 = x19 - x18 * x22
        if not wanted.isdisjoint(["gamma"]):
            x23 = x21 * x21
            x24 = x19 * (c1 * (-(c43 + c43 * B[-1])) / x21 + c44 * (B[-1] * B[-1]) / x23) - side_3 * x22 * (c45 * slope[0] * B[-1] / x23 - c44 * slope[0] / x21)
            out["gamma"] = x24 + c44 * x25 * x26 / x23
        if not wanted.isdisjoint(["vega"]):
            x27 = increment(B, 0)  # Δ(W)
            x28 = increment(states[2], 0)  # Δ(log_S_4)
            x29 = np.einsum("a...,a...->...", 1.0 / dY, x27 * x28)  # Σt(Δ(W)·Δ(log_S_4)/ΔY)
            x30 = 0.5 * x29 + states[3][-1]
            x31 = states[2][0]
            x32 = x21 * dY[0]
            x33 = c1 * side_3 * x22 * (slope[0] * x30 / x21 + 0.5 * slope[0] * B[-1] * x31 / x32)
            x34 = x20 * (B[-1] * x30 / x21 - 0.5 * states[2][-1] / x21) - x33 + c46 * x25 * x26 * x31 / x32
            out["vega"] = x34
        if not wanted.isdisjoint(["price"]):
            out["price"] = x20
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c41 * x19 * B[-1] / x21 - c41 * slope[0] * side_3 * x22 / x21
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    57 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dt = given["@dt"][..., None]
    c2 = 1.0 / np.sqrt(dt)
    mean_step = given["@mean_step"][..., None]
    correlation = given["correlation"][..., None]
    c3 = correlation * correlation
    c4 = 1.0 - c3
    variance = given["variance"][..., None]
    c5 = np.maximum(variance, 0.0)
    c6 = c5 + np.maximum(-variance, 0.0)
    long_variance = given["long_variance"][..., None]
    reversion = given["reversion"][..., None]
    c7 = (long_variance - c5) * reversion
    c8 = np.maximum(c7, 0.0) + np.maximum(-c7, 0.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    c9 = c5 * (vol_of_vol * vol_of_vol)
    c10 = (1.0 - 0.99999999999999 * np.heaviside(-(c8 + c9), 1.0)) * np.heaviside(-c6, 1.0)
    c11 = c6 + c10
    c12 = mean_step * 0.25 * (c11 + c9 / c11)
    c13 = np.sqrt(t[-1])
    c14 = vol_of_vol * np.sqrt(c5)
    c15 = np.maximum(c14, 0.0) + np.maximum(-c14, 0.0)
    c16 = t[-1] * c8
    c17 = c13 * c15
    c18 = np.heaviside(snapped(c16 + c17, 100.0 * np.abs(c17) + 100.0 * np.abs(c16)), 0.0)
    c19 = np.maximum(c12 - mean_step * (2.0 * c13 * c15 + c16 * 2.0) / t[-1], 0.0) * c18
    rounding_0 = c12 - c19
    c20 = np.sqrt(rounding_0)
    c21 = np.sqrt(c4) * c20
    c22 = 0.5 * mean_step * np.heaviside(-(np.maximum(c21, 0.0) + np.maximum(-c21, 0.0)), 1.0)
    trace_1 = c22 / t[-1]
    c23 = 1e-14 * trace_1
    c24 = c4 * rounding_0
    c25 = 1.0 / (rounding_0 * rounding_0)
    c26 = 1.0 / rounding_0
    c27 = c3 * rounding_0
    c28 = c27 * trace_1
    dividend = given["dividend"][..., None]
    c29 = rate - dividend
    c30 = correlation * c20
    c31 = 0.5 * c3 * rounding_0 * trace_1
    c32 = vol_of_vol * c20
    steps = given["@steps"]
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]

    def block(paths):
        out = {}
        def advance(log_S_clock, log_S_rest, variance1, step, now, opening, share, dW0, dW1):
            x1 = c26 * variance1
            x2 = 1.0 / (2.0 * np.sqrt(1.0 + c25 * (variance1 * variance1)) + 2.0 * np.abs(x1))
            x3 = x2 + np.maximum(x1, 0.0)
            x4 = c23 * step + c24 * step * x3 + c28 * step * x3 + log_S_clock
            x5 = np.sqrt(x3)
            x6 = c29 * step - 0.5 * step * (c27 * x3 + c24 * x3) + c30 * x5 * dW0 - c31 * step * x3
            x7 = x6 + log_S_rest
            x8 = variance1 + reversion * step * (long_variance - rounding_0 * x3) + c32 * x5 * dW0
            return [x4, x7, x8]
        shocks = paths["shocks"]
        states = recur(advance, 2, steps, shocks, 0.0, 0.0, variance)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        brownian = paths["brownian"]
        x9 = increment(brownian, 0)  # Δ(brownian)
        B = running(c2 * np.sqrt(dY) * x9, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, B + states[1])
        S = spot * growth
        out["price"] = c1 * np.heaviside(S[-1] - K, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    71 array operations on each block.
    """
    correlation = given["correlation"][..., None]
    c1 = correlation * correlation
    c2 = 1.0 - c1
    c3 = np.sqrt(c2)
    c4 = np.maximum(c3, 0.0) + np.maximum(-c3, 0.0) + np.maximum(-correlation, 0.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    c5 = c4 + np.maximum(-vol_of_vol, 0.0) + np.maximum(correlation, 0.0) + np.maximum(vol_of_vol, 0.0)
    c6 = np.heaviside(-c5, 1.0)
    c7 = 1.0 - c6
    spot = given["spot"][..., None]
    dt = given["@dt"][..., None]
    c8 = np.sqrt(dt)
    c9 = 1.0 / c8
    mean_step = given["@mean_step"][..., None]
    variance = given["variance"][..., None]
    c10 = np.maximum(variance, 0.0)
    c11 = c10 + np.maximum(-variance, 0.0)
    long_variance = given["long_variance"][..., None]
    reversion = given["reversion"][..., None]
    c12 = (long_variance - c10) * reversion
    c13 = np.maximum(c12, 0.0)
    c14 = np.maximum(-c12, 0.0)
    c15 = c13 + c14
    c16 = c10 * (vol_of_vol * vol_of_vol)
    c17 = (1.0 - 0.99999999999999 * np.heaviside(-(c15 + c16), 1.0)) * np.heaviside(-c11, 1.0)
    c18 = c11 + c17
    c19 = mean_step * 0.25 * (c18 + c16 / c18)
    t = given["@t"][..., None]
    c20 = np.sqrt(t[-1])
    c21 = np.sqrt(c10)
    c22 = vol_of_vol * c21
    c23 = np.maximum(c22, 0.0)
    c24 = np.maximum(-c22, 0.0)
    c25 = c23 + c24
    c26 = np.maximum(c19 - mean_step * (2.0 * c20 * c25 + c15 * 2.0 * t[-1]) / t[-1], 0.0)
    c27 = c20 * c25
    c28 = c15 * t[-1]
    c29 = np.heaviside(snapped(c27 + c28, 100.0 * np.abs(c27) + 100.0 * np.abs(c28)), 0.0)
    rounding_0 = c19 - c26 * c29
    c30 = np.sqrt(rounding_0)
    c31 = c3 * c30
    c32 = 0.5 * mean_step * np.heaviside(-(np.maximum(c31, 0.0) + np.maximum(-c31, 0.0)), 1.0)
    trace_1 = c32 / t[-1]
    c33 = 1e-14 * trace_1
    c34 = c2 * rounding_0
    c35 = 1.0 / (rounding_0 * rounding_0)
    c36 = 1.0 / rounding_0
    c37 = c1 * rounding_0
    c38 = c37 * trace_1
    rate = given["rate"][..., None]
    dividend = given["dividend"][..., None]
    c39 = rate - dividend
    c40 = correlation * c30
    c41 = c1 * 0.5 * rounding_0 * trace_1
    c42 = vol_of_vol * c30
    steps = given["@steps"]
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    size_j = given["@size.j"]
    c43 = np.arange(size_j)[:, None]
    direction = given["@direction"][..., None]
    c44 = increment(direction, 0)
    c45 = crossing(1.0 * (c43 == c43[-1]), direction, -K) * np.heaviside(-np.heaviside(-c44, 0.0).sum(0), 1.0)
    c46 = np.maximum(c45, 0.0) + np.maximum(-c45, 0.0)
    c47 = np.maximum(-spot, 0.0) + np.maximum(spot, 0.0)
    c48 = c44 / c8
    c49 = spot * c39
    c50 = 1e+300 - np.maximum(c49, 0.0) - np.maximum(-c49, 0.0)
    c51 = correlation * spot * c21
    c52 = 1e+300 - np.maximum(c51, 0.0) - np.maximum(-c51, 0.0)
    c53 = c3 * spot * c21
    c54 = 1e+300 - np.maximum(c53, 0.0) - np.maximum(-c53, 0.0)
    c55 = 1e+300 - c13 - c14
    c56 = 1e+300 - c23 - c24

    def block(paths):
        out = {}
        def advance(log_S_clock, log_S_rest, variance1, step, now, opening, share, dW0, dW1):
            x1 = c36 * variance1
            x2 = 1.0 / (2.0 * np.sqrt(1.0 + c35 * (variance1 * variance1)) + 2.0 * np.abs(x1))
            x3 = x2 + np.maximum(x1, 0.0)
            x4 = c33 * step + c34 * step * x3 + c38 * step * x3 + log_S_clock
            x5 = np.sqrt(x3)
            x6 = c39 * step - 0.5 * step * (c37 * x3 + c34 * x3) + c40 * x5 * dW0 - c41 * step * x3
            x7 = x6 + log_S_rest
            x8 = variance1 + reversion * step * (long_variance - rounding_0 * x3) + c42 * x5 * dW0
            return [x4, x7, x8]
        shocks = paths["shocks"]
        states = recur(advance, 2, steps, shocks, 0.0, 0.0, variance)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        x9 = np.sqrt(dY)
        brownian = paths["brownian"]
        x10 = increment(brownian, 0)  # Δ(brownian)
        B = running(c9 * x9 * x10, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, B + states[1])
        S = spot * growth
        x11 = np.maximum(S[-1] - K, 0.0)
        x12 = np.maximum(K - S[-1], 0.0)
        slope = running(c48 * x9, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
        out["0"] = c7 + x11 + x12
        out["1"] = c46 + c6 * (x11 + x12)
        out["2"] = c47
        out["3"] = c6
        out["4"] = 1e-09 * np.maximum(-slope[0], 0.0) + 1e-09 * np.maximum(slope[0], 0.0)
        out["5"] = c50
        out["6"] = c52
        out["7"] = c54
        out["8"] = c55
        out["9"] = c56
        out["10"] = spot
        out["11"] = dY
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    60 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    dt = given["@dt"][..., None]
    c2 = 1.0 / np.sqrt(dt)
    mean_step = given["@mean_step"][..., None]
    correlation = given["correlation"][..., None]
    c3 = correlation * correlation
    c4 = 1.0 - c3
    variance = given["variance"][..., None]
    c5 = np.maximum(variance, 0.0)
    c6 = c5 + np.maximum(-variance, 0.0)
    long_variance = given["long_variance"][..., None]
    reversion = given["reversion"][..., None]
    c7 = (long_variance - c5) * reversion
    c8 = np.maximum(c7, 0.0) + np.maximum(-c7, 0.0)
    vol_of_vol = given["vol_of_vol"][..., None]
    c9 = c5 * (vol_of_vol * vol_of_vol)
    c10 = (1.0 - 0.99999999999999 * np.heaviside(-(c8 + c9), 1.0)) * np.heaviside(-c6, 1.0)
    c11 = c6 + c10
    c12 = mean_step * 0.25 * (c11 + c9 / c11)
    c13 = np.sqrt(t[-1])
    c14 = vol_of_vol * np.sqrt(c5)
    c15 = np.maximum(c14, 0.0) + np.maximum(-c14, 0.0)
    c16 = t[-1] * c8
    c17 = c13 * c15
    c18 = np.heaviside(snapped(c16 + c17, 100.0 * np.abs(c17) + 100.0 * np.abs(c16)), 0.0)
    c19 = np.maximum(c12 - mean_step * (2.0 * c13 * c15 + c16 * 2.0) / t[-1], 0.0) * c18
    rounding_0 = c12 - c19
    c20 = np.sqrt(rounding_0)
    c21 = np.sqrt(c4) * c20
    c22 = 0.5 * mean_step * np.heaviside(-(np.maximum(c21, 0.0) + np.maximum(-c21, 0.0)), 1.0)
    trace_1 = c22 / t[-1]
    c23 = 1e-14 * trace_1
    c24 = c4 * rounding_0
    c25 = 1.0 / (rounding_0 * rounding_0)
    c26 = 1.0 / rounding_0
    c27 = c3 * rounding_0
    c28 = c27 * trace_1
    dividend = given["dividend"][..., None]
    c29 = rate - dividend
    c30 = correlation * c20
    c31 = 0.5 * c3 * rounding_0 * trace_1
    c32 = vol_of_vol * c20
    steps = given["@steps"]
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
        spot = given["spot"][..., None]
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        K = given["K"][..., None]
    if not wanted.isdisjoint(["payoff"]):
        c1 = np.exp(-(rate * t[-1]))
    if not wanted.isdisjoint(["gradient.0"]):
        size_j = given["@size.j"]
        c33 = np.arange(size_j)[:, None]
        c34 = 1.0 * (c33 == c33[-1])

    def block(paths):
        out = {}
        def advance(log_S_clock, log_S_rest, variance1, step, now, opening, share, dW0, dW1):
            x1 = c26 * variance1
            x2 = 1.0 / (2.0 * np.sqrt(1.0 + c25 * (variance1 * variance1)) + 2.0 * np.abs(x1))
            x3 = x2 + np.maximum(x1, 0.0)
            x4 = c23 * step + c24 * step * x3 + c28 * step * x3 + log_S_clock
            x5 = np.sqrt(x3)
            x6 = c29 * step - 0.5 * step * (c27 * x3 + c24 * x3) + c30 * x5 * dW0 - c31 * step * x3
            x7 = x6 + log_S_rest
            x8 = variance1 + reversion * step * (long_variance - rounding_0 * x3) + c32 * x5 * dW0
            return [x4, x7, x8]
        shocks = paths["shocks"]
        states = recur(advance, 2, steps, shocks, 0.0, 0.0, variance)
        dY = increment(states[0], 0)  # Δ(log_S_clock)
        x9 = c2 * np.sqrt(dY)
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
            brownian = paths["brownian"]
            x10 = increment(brownian, 0)  # Δ(brownian)
            B = running(x9 * x10, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
            growth = exp_of_product(1.0, B + states[1])
            S = spot * growth
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x11 = S[-1] - K
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.heaviside(x11, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x11
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = K - S[-1]
        if not wanted.isdisjoint(["gradient.0"]):
            out["gradient.0"] = -(c34 * S[-1])
        if not wanted.isdisjoint(["exposure"]):
            out["exposure"] = x9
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


def snapped(x, scale):
    return np.where(np.abs(x) <= 1e-14 * scale, 0.0, x)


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
        "conditions": {"price": [0], "delta": [0, 1, 2], "gamma": [0, 1, 2], "vega": [0, 1]},
        "costs": {
            "price": {"": 34.0, "j": 27.0, "l": 80.0},
            "delta": {"": 33.0, "j": 27.0, "l": 80.0},
            "gamma": {"": 36.0, "j": 27.0, "l": 80.0},
            "vega": {"": 39.0, "j": 41.0, "l": 80.0},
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
            "price": {"": 5.0, "j": 23.0, "l": 45.0},
        },
    },
    {
        "function": pathwise_without_noise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [0, 3], "gamma": [0, 3], "vega": [0, 3]},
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
        "conditions": {"price": [], "delta": [0, 2], "gamma": [0, 2], "vega": [0]},
        "costs": {
            "price": {"": 5.0, "j": 23.0, "l": 80.0},
            "delta": {"": 29.0, "j": 24.0, "l": 80.0},
            "gamma": {"": 37.0, "j": 24.0, "l": 80.0},
            "vega": {"": 36.0, "j": 33.0, "l": 80.0},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [0, 2], "gamma": [0, 2], "vega": [0]},
        "costs": {
            "price": {"": 5.0, "j": 23.0, "l": 80.0},
            "delta": {"": 7.0, "j": 24.0, "l": 80.0},
            "gamma": {"": 15.0, "j": 24.0, "l": 80.0},
            "vega": {"": 13.0, "j": 33.0, "l": 80.0},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [4, 0], "delta": [0, 4, 2], "gamma": [0, 4, 2], "vega": [0, 4]},
        "costs": {
            "price": {"": 34.0, "j": 27.0, "l": 80.0},
            "delta": {"": 49.0, "j": 28.0, "l": 80.0},
            "gamma": {"": 68.0, "j": 28.0, "l": 80.0},
            "vega": {"": 70.0, "j": 37.0, "l": 80.0},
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
            "price": {"": 5.0, "j": 23.0, "l": 45.0},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = [5, 6, 7, 8, 9, 10, 11]
FAILURES = [
    "the Greek does not exist, since there is no noise and S(T) - K is exactly 0",
    "no direction was found along which S(T) - K crosses 0 just once",
    "spot is 0, and the estimator divides by it",
    "",
    "no increment moves every price alike",
    "the state S has no finite start, drift or diffusion today. Check its roots and divisions",
    "the state S has no finite start, drift or diffusion today. Check its roots and divisions",
    "the state S has no finite start, drift or diffusion today. Check its roots and divisions",
    "the state variance has no finite start, drift or diffusion today. Check its roots and divisions",
    "the state variance has no finite start, drift or diffusion today. Check its roots and divisions",
    "the state S only scales itself, so it must start above 0",
    "the price has no noise",
]
REFUSALS = {"pathwise": {"delta": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)", "gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)", "vega": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)"}}
