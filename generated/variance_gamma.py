"""Greeks of (S(T) > K) under the variance-gamma model.

Written by `malliavin generate`: change the spec and generate again, rather than editing this file.

Each function takes the numbers `given` (INPUTS, where @ marks what describes the grid) and the set of outputs
`wanted`. It returns a function from a block of `paths` to those outputs, with the paths on the last axis. The mean
of a kernel's output is the Greek, provided that the `conditions` which KERNELS lists for it are positive.
"""

import numpy as np
from scipy.special import gammaln, ndtr

STAMP = {
    "format": 1,
    "model": "e3834e9cbd240ef0",
    "contract": "cca108eda1427382",
    "greeks": ["price", "delta", "gamma", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "8ca9b5092db6cf4a",
}
GREEKS = {"price": "", "delta": "", "gamma": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@brownian", "@direction", "@dt", "@log_clock", "@size.j", "@span", "@spread.0", "@t", "@tail_rate", "@value", "@width.delta", "@width.gamma", "@width.vega", "K", "dividend", "nu", "rate", "skew", "spot", "volatility"]
RANDOMNESS = {"dates": False, "maturity": True, "brownian": True, "drivers": 0, "is_rough": False, "laws": {"log_clock": "clock"}}


def conditional(given, wanted):
    """No weight is spent.

    47 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    K = given["K"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    skew = given["skew"][..., None]
    nu = given["nu"][..., None]
    c2 = 1.0 - (0.5 * (volatility * volatility) + skew) * nu
    forward = spot * np.exp(rate * t - dividend * t + np.log(c2) * t / nu)
    dt = given["@dt"][..., None]
    c3 = np.sqrt(dt)
    c4 = 1.0 / c3
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    direction = given["@direction"][..., None]
    c5 = increment(direction, 0) / c3
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        c6 = K * c1
    if not wanted.isdisjoint(["delta"]):
        c7 = c6 / spot
    if not wanted.isdisjoint(["gamma"]):
        c8 = c6 / (spot * spot)
    if not wanted.isdisjoint(["vega"]):
        c9 = volatility * t[-1] / c2

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        x2 = np.sqrt(dY)
        brownian = paths["brownian"]
        x3 = increment(brownian, 0)  # Δ(brownian)
        B = running(c4 * x2 * x3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        slope = running(c5 * x2, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
        tilt = volatility * slope
        root_1 = exponential_root(K, -S[-1], tilt[-1])
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x4 = phi(root_1)
            x5 = np.abs(S[-1] * tilt[-1] * np.exp(tilt[-1] * root_1))
        if not wanted.isdisjoint(["price"]):
            side_1 = 2.0 * np.heaviside(-tilt[-1], 0.0) - 1.0
            out["price"] = c1 * ndtr(root_1 * side_1)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = found(root_1, c7 * x4 / x5)
        if not wanted.isdisjoint(["gamma"]):
            out["gamma"] = found(root_1, x4 * (c8 * root_1 / tilt[-1] - c8) / x5)
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = found(root_1, c6 * x4 * (root_1 * slope[-1] - c9 + B[-1]) / x5)
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    16 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    skew = given["skew"][..., None]
    nu = given["nu"][..., None]
    c2 = rate * t - dividend * t + np.log(1.0 - (0.5 * (volatility * volatility) + skew) * nu) * t / nu
    forward = spot * np.exp(c2)
    dt = given["@dt"][..., None]
    c3 = 1.0 / np.sqrt(dt)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        brownian = paths["brownian"]
        x2 = increment(brownian, 0)  # Δ(brownian)
        B = running(c3 * np.sqrt(dY) * x2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        out["price"] = c1 * np.heaviside(S[-1] - K, 0.0)
        return out

    return block


def localized(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·Y.

    84 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c2 = volatility * volatility
    skew = given["skew"][..., None]
    nu = given["nu"][..., None]
    c3 = 1.0 - (0.5 * c2 + skew) * nu
    forward = spot * np.exp(rate * t - dividend * t + np.log(c3) * t / nu)
    dt = given["@dt"][..., None]
    c4 = 1.0 / np.sqrt(dt)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c5 = c1 / (spot * volatility)
        width_delta = given["@width.delta"][..., None]
        c6 = 1.0 / (spread_0 * width_delta)
        c7 = c1 / (spot * spread_0 * width_delta)
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c8 = 1.0 / (spread_0 * width_gamma)
        c9 = c1 / volatility
        c10 = spot * spot
        c11 = 1.0 / (volatility * c10)
        c12 = 1.0 / c10
        c13 = c1 / (c2 * c10)
        c14 = c1 / (c10 * (spread_0 * spread_0) * (width_gamma * width_gamma))
    if not wanted.isdisjoint(["vega"]):
        c15 = 1.0 / volatility
        c16 = volatility * t[-1] / c3
        width_vega = given["@width.vega"][..., None]
        c17 = spread_0 * width_vega
        c18 = 1.0 / c17
        c19 = c1 / c17

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        brownian = paths["brownian"]
        x2 = increment(brownian, 0)  # Δ(brownian)
        B = running(c4 * np.sqrt(dY) * x2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        x3 = S[-1] - K
        x4 = np.heaviside(x3, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x8 = dY.sum(0)  # Y(T)
        if not wanted.isdisjoint(["delta"]):
            x5 = c6 * x3
            x6 = np.heaviside(x5, 0.0)
            x7 = np.exp(-np.abs(x5))
            x9 = c5 * (x4 - (x6 + 0.5 * (1.0 - 2.0 * x6) * x7)) * B[-1] / x8 + c7 * S[-1] * (0.5 * x7)
            out["delta"] = x9
        if not wanted.isdisjoint(["gamma"]):
            x10 = c8 * x3
            x11 = np.heaviside(x10, 0.0)
            x12 = 0.5 * (1.0 - 2.0 * x11) * np.exp(-np.abs(x10))
            x13 = (x4 - (x11 + x12)) * (c9 * (-(c11 + c12 * B[-1])) / x8 + c13 * (B[-1] * B[-1]) / (x8 * x8))
            out["gamma"] = x13 + c14 * x12 * (S[-1] * S[-1])
        if not wanted.isdisjoint(["vega"]):
            x14 = B[-1] - c16
            x15 = c18 * x3
            x16 = np.heaviside(x15, 0.0)
            x17 = np.exp(-np.abs(x15))
            x18 = c1 * (c15 * B[-1] * x14 / x8 - c15) * (x4 - (x16 + 0.5 * (1.0 - 2.0 * x16) * x17))
            out["vega"] = x18 + c19 * S[-1] * x14 * (0.5 * x17)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x4
        return out

    return block


def localized_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    88 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    dividend = given["dividend"][..., None]
    c3 = volatility * volatility
    skew = given["skew"][..., None]
    nu = given["nu"][..., None]
    c4 = 1.0 - (0.5 * c3 + skew) * nu
    forward = spot * np.exp(rate * t - dividend * t + np.log(c4) * t / nu)
    dt = given["@dt"][..., None]
    c5 = 1.0 / np.sqrt(dt)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / (spot * volatility)
        width_delta = given["@width.delta"][..., None]
        c6 = 1.0 / (spread_0 * width_delta)
        c7 = c1 / (spot * spread_0 * width_delta)
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c8 = 1.0 / (spread_0 * width_gamma)
        c9 = c1 / volatility
        c10 = spot * spot
        c11 = 1.0 / (volatility * c10)
        c12 = 1.0 / c10
        c13 = c1 / (c3 * c10)
        c14 = c1 / (c10 * (spread_0 * spread_0) * (width_gamma * width_gamma))
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c15 = spread_0 * width_vega
        c16 = 1.0 / c15
        c17 = 1.0 / volatility
        size_j = given["@size.j"]
        c18 = 1.0 * size_j / volatility
        c19 = 1.0 / c4
        sums_of = date_sums(False, dt)
        c20 = c1 / c15
        c21 = volatility * t[-1] / c4

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        brownian = paths["brownian"]
        x2 = increment(brownian, 0)  # Δ(brownian)
        B = running(c5 * np.sqrt(dY) * x2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        x3 = S[-1] - K
        x4 = np.heaviside(x3, 0.0)
        if not wanted.isdisjoint(["delta"]):
            x5 = c6 * x3
            x6 = np.heaviside(x5, 0.0)
            x7 = np.exp(-np.abs(x5))
            x8 = c2 * (x4 - (x6 + 0.5 * (1.0 - 2.0 * x6) * x7)) * B[0] / dY[0] + c7 * S[-1] * (0.5 * x7)
            out["delta"] = x8
        if not wanted.isdisjoint(["gamma"]):
            x9 = c8 * x3
            x10 = np.heaviside(x9, 0.0)
            x11 = 0.5 * (1.0 - 2.0 * x10) * np.exp(-np.abs(x9))
            x12 = c9 * (-(c11 + c12 * B[0])) / dY[0] + c13 * (B[0] * B[0]) / (dY[0] * dY[0])
            out["gamma"] = (x4 - (x10 + x11)) * x12 + c14 * x11 * (S[-1] * S[-1])
        if not wanted.isdisjoint(["vega"]):
            x13 = c16 * x3
            x14 = np.heaviside(x13, 0.0)
            x15 = np.exp(-np.abs(x13))
            x16 = increment(B, 0)  # Δ(W)
            x17 = np.einsum("a...,a...->...", x16 * x16, 1.0 / dY)  # Σt(Δ(W)²/ΔY)
            sums = sums_of(x16 / dY)
            sum1 = sums[0]  # integral(Δ(W)/ΔY)
            x18 = c1 * (x4 - (x14 + 0.5 * (1.0 - 2.0 * x14) * x15)) * (c17 * x17 - c18 - c19 * sum1)
            out["vega"] = x18 + c20 * S[-1] * (B[-1] - c21) * (0.5 * x15)
        return out

    return block


def weight(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·Y.

    37 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c2 = volatility * volatility
    skew = given["skew"][..., None]
    nu = given["nu"][..., None]
    c3 = 1.0 - (0.5 * c2 + skew) * nu
    forward = spot * np.exp(rate * t - dividend * t + np.log(c3) * t / nu)
    dt = given["@dt"][..., None]
    c4 = 1.0 / np.sqrt(dt)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c5 = c1 / (spot * volatility)
    if not wanted.isdisjoint(["gamma"]):
        c6 = c1 / volatility
        c7 = spot * spot
        c8 = 1.0 / (volatility * c7)
        c9 = 1.0 / c7
        c10 = c1 / (c2 * c7)
    if not wanted.isdisjoint(["vega"]):
        c11 = 1.0 / volatility
        c12 = volatility * t[-1] / c3

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        brownian = paths["brownian"]
        x2 = increment(brownian, 0)  # Δ(brownian)
        B = running(c4 * np.sqrt(dY) * x2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        x3 = np.heaviside(S[-1] - K, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x5 = dY.sum(0)  # Y(T)
        if not wanted.isdisjoint(["price", "vega"]):
            x4 = c1 * x3
        if not wanted.isdisjoint(["gamma"]):
            x6 = x3 * (c6 * (-(c8 + c9 * B[-1])) / x5 + c10 * (B[-1] * B[-1]) / (x5 * x5))
            out["gamma"] = x6
        if not wanted.isdisjoint(["price"]):
            out["price"] = x4
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c5 * x3 * B[-1] / x5
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = x4 * (c11 * B[-1] * (B[-1] - c12) / x5 - c11)
        return out

    return block


def weight_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    41 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    c3 = 1.0 / np.sqrt(dt)
    dividend = given["dividend"][..., None]
    c4 = volatility * volatility
    skew = given["skew"][..., None]
    nu = given["nu"][..., None]
    c5 = 1.0 - (0.5 * c4 + skew) * nu
    forward = spot * np.exp(rate * t - dividend * t + np.log(c5) * t / nu)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / (spot * volatility)
    if not wanted.isdisjoint(["gamma"]):
        c6 = c1 / volatility
        c7 = spot * spot
        c8 = 1.0 / (volatility * c7)
        c9 = 1.0 / c7
        c10 = c1 / (c4 * c7)
    if not wanted.isdisjoint(["vega"]):
        c11 = 1.0 / volatility
        size_j = given["@size.j"]
        c12 = 1.0 * size_j / volatility
        c13 = 1.0 / c5
        sums_of = date_sums(False, dt)

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        brownian = paths["brownian"]
        x1 = increment(brownian, 0)  # Δ(brownian)
        B = running(c3 * np.sqrt(dY) * x1, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        x2 = running(dY, 0)  # Y
        growth = exp_of_product(1.0, skew * x2 + volatility * B)
        S = forward * growth
        x3 = np.heaviside(S[-1] - K, 0.0)
        if not wanted.isdisjoint(["gamma"]):
            x4 = x3 * (c6 * (-(c8 + c9 * B[0])) / dY[0] + c10 * (B[0] * B[0]) / (dY[0] * dY[0]))
            out["gamma"] = x4
        if not wanted.isdisjoint(["vega"]):
            x5 = increment(B, 0)  # Δ(W)
            x6 = np.einsum("a...,a...->...", x5 * x5, 1.0 / dY)  # Σt(Δ(W)²/ΔY)
            sums = sums_of(x5 / dY)
            sum1 = sums[0]  # integral(Δ(W)/ΔY)
            out["vega"] = c1 * x3 * (c11 * x6 - c12 - c13 * sum1)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c2 * B[0] * x3 / dY[0]
        return out

    return block


def cmv(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·Y.

    82 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    K = given["K"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c2 = volatility * volatility
    skew = given["skew"][..., None]
    nu = given["nu"][..., None]
    c3 = 1.0 - (0.5 * c2 + skew) * nu
    forward = spot * np.exp(rate * t - dividend * t + np.log(c3) * t / nu)
    dt = given["@dt"][..., None]
    c4 = np.sqrt(dt)
    c5 = 1.0 / c4
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    direction = given["@direction"][..., None]
    c6 = increment(direction, 0) / c4
    if not wanted.isdisjoint(["gamma", "vega"]):
        c8 = c1 / volatility
    if not wanted.isdisjoint(["delta"]):
        c7 = c1 / (spot * volatility)
    if not wanted.isdisjoint(["gamma"]):
        c9 = spot * spot
        c10 = volatility * c9
        c11 = 1.0 / c10
        c12 = 1.0 / c9
        c13 = c2 * c9
        c14 = c1 / c13
        c15 = 2.0 * c1 / c13
        c16 = c1 / c10
    if not wanted.isdisjoint(["vega"]):
        c17 = 1.0 / volatility
        c18 = volatility * t[-1] / c3

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        x2 = np.sqrt(dY)
        brownian = paths["brownian"]
        x3 = increment(brownian, 0)  # Δ(brownian)
        B = running(c5 * x2 * x3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        slope = running(c6 * x2, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
        tilt = volatility * slope
        root_3 = exponential_root(K, -S[-1], tilt[0])
        side_3 = 2.0 * np.heaviside(-tilt[0], 0.0) - 1.0
        x4 = root_3 * side_3
        x5 = ndtr(x4)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x7 = dY.sum(0)  # Y(T)
            x8 = phi(root_3)
        if not wanted.isdisjoint(["price", "vega"]):
            x6 = c1 * x5
        if not wanted.isdisjoint(["gamma", "vega"]):
            x11 = slope[0] * slope[0]
            x12 = x5 - x4 * x8
        if not wanted.isdisjoint(["gamma"]):
            x9 = x7 * x7
            x10 = x5 * (c8 * (-(c11 + c12 * B[-1])) / x7 + c14 * (B[-1] * B[-1]) / x9) - side_3 * x8 * (c15 * B[-1] * slope[0] / x9 - c16 * slope[0] / x7)
            out["gamma"] = x10 + c14 * x11 * x12 / x9
        if not wanted.isdisjoint(["vega"]):
            x13 = c17 * B[-1]
            x14 = B[-1] - c18
            x15 = x6 * (x13 * x14 / x7 - c17) - c1 * side_3 * x8 * (c17 * slope[0] * x14 / x7 + x13 * slope[0] / x7)
            out["vega"] = x15 + c8 * x11 * x12 / x7
        if not wanted.isdisjoint(["price"]):
            out["price"] = x6
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c7 * x5 * B[-1] / x7 - c7 * side_3 * x8 * slope[0] / x7
        return out

    return block


def cmv_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    86 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    K = given["K"][..., None]
    dividend = given["dividend"][..., None]
    c3 = volatility * volatility
    skew = given["skew"][..., None]
    nu = given["nu"][..., None]
    c4 = 1.0 - (0.5 * c3 + skew) * nu
    forward = spot * np.exp(rate * t - dividend * t + np.log(c4) * t / nu)
    dt = given["@dt"][..., None]
    c5 = np.sqrt(dt)
    c6 = 1.0 / c5
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    direction = given["@direction"][..., None]
    c7 = increment(direction, 0) / c5
    if not wanted.isdisjoint(["gamma", "vega"]):
        c8 = c1 / volatility
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / (spot * volatility)
    if not wanted.isdisjoint(["gamma"]):
        c9 = spot * spot
        c10 = volatility * c9
        c11 = 1.0 / c10
        c12 = 1.0 / c9
        c13 = c3 * c9
        c14 = c1 / c13
        c15 = 2.0 * c1 / c13
        c16 = c1 / c10
    if not wanted.isdisjoint(["vega"]):
        c17 = 1.0 / volatility
        size_j = given["@size.j"]
        c18 = 1.0 * size_j / volatility
        c19 = 1.0 / c4
        sums_of = date_sums(False, dt)
        c20 = 2.0 / volatility
        c21 = t[0] / c4

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        x2 = np.sqrt(dY)
        brownian = paths["brownian"]
        x3 = increment(brownian, 0)  # Δ(brownian)
        B = running(c6 * x2 * x3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        slope = running(c7 * x2, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
        tilt = volatility * slope
        root_3 = exponential_root(K, -S[-1], tilt[0])
        side_3 = 2.0 * np.heaviside(-tilt[0], 0.0) - 1.0
        x4 = root_3 * side_3
        x5 = ndtr(x4)
        x6 = phi(root_3)
        if not wanted.isdisjoint(["gamma", "vega"]):
            x9 = slope[0] * slope[0]
            x10 = x5 - x4 * x6
        if not wanted.isdisjoint(["gamma"]):
            x7 = dY[0] * dY[0]
            x8 = x5 * (c8 * (-(c11 + c12 * B[0])) / dY[0] + c14 * (B[0] * B[0]) / x7) - side_3 * x6 * (c15 * B[0] * slope[0] / x7 - c16 * slope[0] / dY[0])
            out["gamma"] = x8 + c14 * x9 * x10 / x7
        if not wanted.isdisjoint(["vega"]):
            x11 = increment(B, 0)  # Δ(W)
            x12 = np.einsum("a...,a...->...", x11 * x11, 1.0 / dY)  # Σt(Δ(W)²/ΔY)
            sums = sums_of(x11 / dY)
            sum1 = sums[0]  # integral(Δ(W)/ΔY)
            x13 = c1 * side_3 * x6 * (c20 * B[0] * slope[0] / dY[0] - c21 * slope[0] / dY[0])
            out["vega"] = c1 * x5 * (c17 * x12 - c18 - c19 * sum1) - x13 + c8 * x9 * x10 / dY[0]
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c2 * x5 * B[0] / dY[0] - c2 * side_3 * x6 * slope[0] / dY[0]
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    16 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    skew = given["skew"][..., None]
    nu = given["nu"][..., None]
    c2 = rate * t - dividend * t + np.log(1.0 - (0.5 * (volatility * volatility) + skew) * nu) * t / nu
    forward = spot * np.exp(c2)
    dt = given["@dt"][..., None]
    c3 = 1.0 / np.sqrt(dt)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        brownian = paths["brownian"]
        x2 = increment(brownian, 0)  # Δ(brownian)
        B = running(c3 * np.sqrt(dY) * x2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        out["price"] = c1 * np.heaviside(S[-1] - K, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    28 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    c1 = 1.0 - np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
    spot = given["spot"][..., None]
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    skew = given["skew"][..., None]
    nu = given["nu"][..., None]
    c2 = (0.5 * (volatility * volatility) + skew) * nu
    c3 = 1.0 - c2
    c4 = np.log(c3)
    forward = spot * np.exp(rate * t - dividend * t + c4 * t / nu)
    dt = given["@dt"][..., None]
    c5 = np.sqrt(dt)
    c6 = 1.0 / c5
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    size_j = given["@size.j"]
    c7 = np.arange(size_j)[:, None]
    direction = given["@direction"][..., None]
    c8 = -K
    c9 = increment(direction, 0)
    c10 = crossing(1.0 * (c7 == c7[-1]), direction, c8) * np.heaviside(-np.heaviside(-c9, 0.0).sum(0), 1.0)
    c11 = np.maximum(c10, 0.0) + np.maximum(-c10, 0.0)
    tail_rate = given["@tail_rate"][..., None]
    c12 = tail_rate * t[-1]
    c13 = c12 - 1.0
    c14 = 100.0 * np.abs(c12)
    c15 = np.exp(rate * t[-1] - dividend * t[-1] + c4 * t[-1] / nu)
    c16 = spot * c15
    c17 = np.maximum(c16 - K, 0.0)
    c18 = np.maximum(c8, 0.0)
    c19 = np.maximum(K, 0.0)
    c20 = np.maximum(K - c16, 0.0)
    c21 = 100.0 * np.abs(c18 * (-1e-09)) + 100.0 * np.abs(c19 * (-1e-09)) + 100.0 * np.abs(c16 * (-1e-09))
    c22 = snapped(c17 - (1e-09 * c18 + 1e-09 * c19 + spot * 1e-09 * c15) + c20, c21 + 100.0 * np.abs(c17) + 100.0 * np.abs(c20))
    c23 = np.heaviside(c22, 0.0)
    c24 = np.heaviside(snapped(c13, 100.0 * np.abs(-1) + c14), 0.0) + c23
    c25 = c12 - 2.0
    c26 = c23 + np.heaviside(snapped(c25, c14 + 100.0 * np.abs(-2)), 0.0)
    c27 = np.maximum(c3, 0.0) + np.maximum(c2 - 1.0, 0.0)
    c28 = tail_rate * dt
    c29 = c28 - 1.0
    c30 = c28 - 2.0
    c31 = c9 / c5
    c32 = c4 / nu
    c33 = 1e+300 - np.maximum(c32, 0.0) - np.maximum(-c32, 0.0)

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        x2 = np.sqrt(dY)
        brownian = paths["brownian"]
        x3 = increment(brownian, 0)  # Δ(brownian)
        B = running(c6 * x2 * x3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        slope = running(c31 * x2, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
        tilt = volatility * slope
        out["0"] = c1 + np.maximum(S[-1] - K, 0.0) + np.maximum(K - S[-1], 0.0)
        out["1"] = c11
        out["2"] = c24
        out["3"] = c26
        out["4"] = c27
        out["5"] = volatility
        out["6"] = c13
        out["7"] = c29
        out["8"] = c25
        out["9"] = c30
        out["10"] = 1e-09 * np.maximum(-tilt[0], 0.0) + 1e-09 * np.maximum(tilt[0], 0.0)
        out["11"] = c33
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    20 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    c3 = np.sqrt(dt)
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        skew = given["skew"][..., None]
        nu = given["nu"][..., None]
        c2 = rate * t - dividend * t + np.log(1.0 - (0.5 * (volatility * volatility) + skew) * nu) * t / nu
        forward = spot * np.exp(c2)
        c4 = 1.0 / c3
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        K = given["K"][..., None]
    if not wanted.isdisjoint(["payoff"]):
        c1 = np.exp(-(rate * t[-1]))
    if not wanted.isdisjoint(["gradient.0"]):
        size_j = given["@size.j"]
        c5 = np.arange(size_j)[:, None]
        c6 = 1.0 * (c5 == c5[-1])
    if not wanted.isdisjoint(["exposure"]):
        c7 = volatility / c3

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x2 = np.sqrt(dY)
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
            x1 = running(dY, 0)  # Y
            brownian = paths["brownian"]
            x3 = increment(brownian, 0)  # Δ(brownian)
            B = running(c4 * x2 * x3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
            growth = exp_of_product(1.0, skew * x1 + volatility * B)
            S = forward * growth
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x4 = S[-1] - K
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.heaviside(x4, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x4
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = K - S[-1]
        if not wanted.isdisjoint(["gradient.0"]):
            out["gradient.0"] = -(c6 * S[-1])
        if not wanted.isdisjoint(["exposure"]):
            out["exposure"] = c7 * x2
        return out

    return block


def laws(given, wanted):
    """The log density of each input that is sampled by inversion, over one span.

    6 array operations on each block.
    """
    span = given["@span"][..., None]
    nu = given["nu"][..., None]
    c1 = span / nu
    c2 = np.log(nu)
    c3 = gammaln(c1)
    c4 = 1.0 / nu

    def block(paths):
        out = {}
        value = paths["value"]
        out["log_clock"] = c1 * (value - c2) - (c3 + c4 * np.exp(value))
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
        "conditions": {"price": [0], "delta": [1, 2], "gamma": [1, 3], "vega": [1, 4, 2]},
        "costs": {
            "price": {"": 34.0, "j": 36.0},
            "delta": {"": 33.0, "j": 36.0},
            "gamma": {"": 36.0, "j": 36.0},
            "vega": {"": 37.0, "j": 36.0},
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
            "price": {"": 5.0, "j": 31.0},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [5, 6], "gamma": [5, 8], "vega": [5, 4, 6]},
        "costs": {
            "price": {"": 5.0, "j": 31.0},
            "delta": {"": 29.0, "j": 32.0},
            "gamma": {"": 37.0, "j": 32.0},
            "vega": {"": 34.0, "j": 32.0},
        },
    },
    {
        "function": localized_2,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "gamma", "vega"],
        "conditions": {"delta": [5, 7], "gamma": [5, 9], "vega": [5, 4, 7]},
        "costs": {
            "delta": {"": 29.0, "j": 31.0},
            "gamma": {"": 37.0, "j": 31.0},
            "vega": {"": 34.0, "j": 38.6},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [5, 6], "gamma": [5, 8], "vega": [5, 4, 6]},
        "costs": {
            "price": {"": 5.0, "j": 31.0},
            "delta": {"": 7.0, "j": 32.0},
            "gamma": {"": 15.0, "j": 32.0},
            "vega": {"": 11.0, "j": 32.0},
        },
    },
    {
        "function": weight_2,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "gamma", "vega"],
        "conditions": {"delta": [5, 7], "gamma": [5, 9], "vega": [5, 4, 7]},
        "costs": {
            "delta": {"": 7.0, "j": 31.0},
            "gamma": {"": 15.0, "j": 31.0},
            "vega": {"": 10.0, "j": 38.6},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [10, 0], "delta": [5, 10, 0, 6], "gamma": [5, 10, 0, 8], "vega": [5, 10, 0, 4, 6]},
        "costs": {
            "price": {"": 34.0, "j": 36.0},
            "delta": {"": 49.0, "j": 37.0},
            "gamma": {"": 68.0, "j": 37.0},
            "vega": {"": 65.0, "j": 37.0},
        },
    },
    {
        "function": cmv_2,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [10, 0, 5, 7], "gamma": [10, 0, 5, 9], "vega": [10, 0, 5, 4, 7]},
        "costs": {
            "delta": {"": 49.0, "j": 36.0},
            "gamma": {"": 68.0, "j": 36.0},
            "vega": {"": 64.0, "j": 43.6},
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
            "price": {"": 5.0, "j": 31.0},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = [11]
FAILURES = [
    "the Greek does not exist, since there is no noise and S(T) - K is exactly 0",
    "no direction was found along which S(T) - K crosses 0 just once",
    "the Greek may be unbounded, since the price rests on a jump or a kink while the clock stands still",
    "the Greek may be unbounded, since the price rests on a jump or a kink while the clock stands still",
    "1 - nu·(skew + volatility²/2) is 0, and the estimator divides by it",
    "the denominator volatility²·S(T)·Y(T) cannot be shown to keep one sign",
    "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)",
    "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)",
    "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)",
    "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)",
    "no increment moves every price alike",
    "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility",
]
REFUSALS = {"pathwise": {"delta": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)", "gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)", "vega": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)"}}
