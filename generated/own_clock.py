"""Greeks of (S(T) > K) under the subordinated model.

Written by `malliavin generate`: change the spec and generate again, rather than editing this file.

Each function takes the numbers `given` (INPUTS, where @ marks what describes the grid) and the set of outputs
`wanted`. It returns a function from a block of `paths` to those outputs, with the paths on the last axis. The mean
of a kernel's output is the Greek, provided that the `conditions` which KERNELS lists for it are positive.
"""

import numpy as np
from scipy.special import ndtr

STAMP = {
    "format": 1,
    "model": "e8d6cd48bcf3c3d0",
    "contract": "cca108eda1427382",
    "greeks": ["price", "delta", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "4ea6fdab74e431f0",
}
GREEKS = {"price": "", "delta": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@brownian", "@direction", "@dt", "@log_clock", "@size.j", "@span", "@spread.0", "@t", "@tail_rate", "@value", "@width.delta", "@width.vega", "K", "dividend", "kappa", "rate", "skew", "spot", "volatility"]
RANDOMNESS = {"dates": False, "maturity": True, "brownian": True, "drivers": 0, "is_rough": False, "laws": {"log_clock": "clock"}}


def conditional(given, wanted):
    """No weight is spent.

    41 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    K = given["K"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    skew = given["skew"][..., None]
    c2 = 0.5 * (volatility * volatility) + skew
    kappa = given["kappa"][..., None]
    c3 = 2.0 * c2 * kappa
    c4 = snapped(1.0 - c3, 1.0 + np.maximum(c2 * kappa * (-2.0), 0.0) + np.maximum(c3, 0.0))
    c5 = np.sqrt(c4)
    forward = spot * np.exp(rate * t - dividend * t - (1.0 - c5) * t / kappa)
    dt = given["@dt"][..., None]
    c6 = np.sqrt(dt)
    c7 = 1.0 / c6
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    direction = given["@direction"][..., None]
    c8 = increment(direction, 0) / c6
    if not wanted.isdisjoint(["delta", "vega"]):
        c9 = K * c1
    if not wanted.isdisjoint(["delta"]):
        c10 = c9 / spot
    if not wanted.isdisjoint(["vega"]):
        c11 = volatility * t[-1] / c5

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        x2 = np.sqrt(dY)
        brownian = paths["brownian"]
        x3 = increment(brownian, 0)  # Δ(brownian)
        B = running(c7 * x2 * x3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        slope = running(c8 * x2, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
        tilt = volatility * slope
        root_1 = exponential_root(K, -S[-1], tilt[-1])
        if not wanted.isdisjoint(["delta", "vega"]):
            x4 = phi(root_1)
            x5 = np.abs(S[-1] * tilt[-1] * np.exp(tilt[-1] * root_1))
        if not wanted.isdisjoint(["price"]):
            side_1 = 2.0 * np.heaviside(-tilt[-1], 0.0) - 1.0
            out["price"] = c1 * ndtr(root_1 * side_1)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = found(root_1, c10 * x4 / x5)
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = found(root_1, c9 * x4 * (root_1 * slope[-1] - c11 + B[-1]) / x5)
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
    c2 = 0.5 * (volatility * volatility) + skew
    kappa = given["kappa"][..., None]
    c3 = 2.0 * c2 * kappa
    c4 = snapped(1.0 - c3, 1.0 + np.maximum(c2 * kappa * (-2.0), 0.0) + np.maximum(c3, 0.0))
    forward = spot * np.exp(rate * t - dividend * t - (1.0 - np.sqrt(c4)) * t / kappa)
    dt = given["@dt"][..., None]
    c5 = 1.0 / np.sqrt(dt)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]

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
        out["price"] = c1 * np.heaviside(S[-1] - K, 0.0)
        return out

    return block


def localized(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·Y.

    58 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    skew = given["skew"][..., None]
    c2 = 0.5 * (volatility * volatility) + skew
    kappa = given["kappa"][..., None]
    c3 = 2.0 * c2 * kappa
    c4 = snapped(1.0 - c3, 1.0 + np.maximum(c2 * kappa * (-2.0), 0.0) + np.maximum(c3, 0.0))
    c5 = np.sqrt(c4)
    forward = spot * np.exp(rate * t - dividend * t - (1.0 - c5) * t / kappa)
    dt = given["@dt"][..., None]
    c6 = 1.0 / np.sqrt(dt)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "vega"]):
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c7 = c1 / (spot * volatility)
        width_delta = given["@width.delta"][..., None]
        c8 = 1.0 / (spread_0 * width_delta)
        c9 = c1 / (spot * spread_0 * width_delta)
    if not wanted.isdisjoint(["vega"]):
        c10 = 1.0 / volatility
        c11 = volatility * t[-1] / c5
        width_vega = given["@width.vega"][..., None]
        c12 = spread_0 * width_vega
        c13 = 1.0 / c12
        c14 = c1 / c12

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        brownian = paths["brownian"]
        x2 = increment(brownian, 0)  # Δ(brownian)
        B = running(c6 * np.sqrt(dY) * x2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        x3 = S[-1] - K
        x4 = np.heaviside(x3, 0.0)
        if not wanted.isdisjoint(["delta", "vega"]):
            x8 = dY.sum(0)  # Y(T)
        if not wanted.isdisjoint(["delta"]):
            x5 = c8 * x3
            x6 = np.heaviside(x5, 0.0)
            x7 = np.exp(-np.abs(x5))
            x9 = c7 * (x4 - (x6 + 0.5 * (1.0 - 2.0 * x6) * x7)) * B[-1] / x8 + c9 * S[-1] * (0.5 * x7)
            out["delta"] = x9
        if not wanted.isdisjoint(["vega"]):
            x10 = B[-1] - c11
            x11 = c13 * x3
            x12 = np.heaviside(x11, 0.0)
            x13 = np.exp(-np.abs(x11))
            x14 = c1 * (c10 * B[-1] * x10 / x8 - c10) * (x4 - (x12 + 0.5 * (1.0 - 2.0 * x12) * x13))
            out["vega"] = x14 + c14 * S[-1] * x10 * (0.5 * x13)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x4
        return out

    return block


def localized_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    62 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    dividend = given["dividend"][..., None]
    skew = given["skew"][..., None]
    c3 = 0.5 * (volatility * volatility) + skew
    kappa = given["kappa"][..., None]
    c4 = 2.0 * c3 * kappa
    c5 = snapped(1.0 - c4, 1.0 + np.maximum(c3 * kappa * (-2.0), 0.0) + np.maximum(c4, 0.0))
    c6 = np.sqrt(c5)
    forward = spot * np.exp(rate * t - dividend * t - (1.0 - c6) * t / kappa)
    dt = given["@dt"][..., None]
    c7 = 1.0 / np.sqrt(dt)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / (spot * volatility)
        width_delta = given["@width.delta"][..., None]
        c8 = 1.0 / (spread_0 * width_delta)
        c9 = c1 / (spot * spread_0 * width_delta)
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c10 = spread_0 * width_vega
        c11 = 1.0 / c10
        c12 = 1.0 / volatility
        size_j = given["@size.j"]
        c13 = 1.0 * size_j / volatility
        c14 = 1.0 / c6
        sums_of = date_sums(False, dt)
        c15 = c1 / c10
        c16 = volatility * t[-1] / c6

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        brownian = paths["brownian"]
        x2 = increment(brownian, 0)  # Δ(brownian)
        B = running(c7 * np.sqrt(dY) * x2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        x3 = S[-1] - K
        x4 = np.heaviside(x3, 0.0)
        if not wanted.isdisjoint(["delta"]):
            x5 = c8 * x3
            x6 = np.heaviside(x5, 0.0)
            x7 = np.exp(-np.abs(x5))
            x8 = c2 * (x4 - (x6 + 0.5 * (1.0 - 2.0 * x6) * x7)) * B[0] / dY[0] + c9 * S[-1] * (0.5 * x7)
            out["delta"] = x8
        if not wanted.isdisjoint(["vega"]):
            x9 = c11 * x3
            x10 = np.heaviside(x9, 0.0)
            x11 = np.exp(-np.abs(x9))
            x12 = increment(B, 0)  # Δ(W)
            x13 = np.einsum("a...,a...->...", x12 * x12, 1.0 / dY)  # Σt(Δ(W)²/ΔY)
            sums = sums_of(x12 / dY)
            sum1 = sums[0]  # integral(Δ(W)/ΔY)
            x14 = c1 * (x4 - (x10 + 0.5 * (1.0 - 2.0 * x10) * x11)) * (c12 * x13 - c13 - c14 * sum1)
            out["vega"] = x14 + c15 * S[-1] * (B[-1] - c16) * (0.5 * x11)
        return out

    return block


def weight(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·Y.

    27 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    skew = given["skew"][..., None]
    c2 = 0.5 * (volatility * volatility) + skew
    kappa = given["kappa"][..., None]
    c3 = 2.0 * c2 * kappa
    c4 = snapped(1.0 - c3, 1.0 + np.maximum(c2 * kappa * (-2.0), 0.0) + np.maximum(c3, 0.0))
    c5 = np.sqrt(c4)
    forward = spot * np.exp(rate * t - dividend * t - (1.0 - c5) * t / kappa)
    dt = given["@dt"][..., None]
    c6 = 1.0 / np.sqrt(dt)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c7 = c1 / (spot * volatility)
    if not wanted.isdisjoint(["vega"]):
        c8 = 1.0 / volatility
        c9 = volatility * t[-1] / c5

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        brownian = paths["brownian"]
        x2 = increment(brownian, 0)  # Δ(brownian)
        B = running(c6 * np.sqrt(dY) * x2, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        x3 = np.heaviside(S[-1] - K, 0.0)
        if not wanted.isdisjoint(["delta", "vega"]):
            x4 = dY.sum(0)  # Y(T)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x3
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c7 * x3 * B[-1] / x4
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = masked(x3, c1 * (c8 * B[-1] * (B[-1] - c9) / x4 - c8))
        return out

    return block


def weight_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    30 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    c3 = 1.0 / np.sqrt(dt)
    dividend = given["dividend"][..., None]
    skew = given["skew"][..., None]
    c4 = 0.5 * (volatility * volatility) + skew
    kappa = given["kappa"][..., None]
    c5 = 2.0 * c4 * kappa
    c6 = snapped(1.0 - c5, 1.0 + np.maximum(c4 * kappa * (-2.0), 0.0) + np.maximum(c5, 0.0))
    c7 = np.sqrt(c6)
    forward = spot * np.exp(rate * t - dividend * t - (1.0 - c7) * t / kappa)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / (spot * volatility)
    if not wanted.isdisjoint(["vega"]):
        c8 = 1.0 / volatility
        size_j = given["@size.j"]
        c9 = 1.0 * size_j / volatility
        c10 = 1.0 / c7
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
        if not wanted.isdisjoint(["vega"]):
            x4 = increment(B, 0)  # Δ(W)
            x5 = np.einsum("a...,a...->...", x4 * x4, 1.0 / dY)  # Σt(Δ(W)²/ΔY)
            sums = sums_of(x4 / dY)
            sum1 = sums[0]  # integral(Δ(W)/ΔY)
            out["vega"] = masked(x3, c1 * (c8 * x5 - c9 - c10 * sum1))
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c2 * B[0] * x3 / dY[0]
        return out

    return block


def cmv(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·Y.

    58 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    K = given["K"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    skew = given["skew"][..., None]
    c2 = 0.5 * (volatility * volatility) + skew
    kappa = given["kappa"][..., None]
    c3 = 2.0 * c2 * kappa
    c4 = snapped(1.0 - c3, 1.0 + np.maximum(c2 * kappa * (-2.0), 0.0) + np.maximum(c3, 0.0))
    c5 = np.sqrt(c4)
    forward = spot * np.exp(rate * t - dividend * t - (1.0 - c5) * t / kappa)
    dt = given["@dt"][..., None]
    c6 = np.sqrt(dt)
    c7 = 1.0 / c6
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    direction = given["@direction"][..., None]
    c8 = increment(direction, 0) / c6
    if not wanted.isdisjoint(["delta"]):
        c9 = c1 / (spot * volatility)
    if not wanted.isdisjoint(["vega"]):
        c10 = 1.0 / volatility
        c11 = volatility * t[-1] / c5
        c12 = c1 / volatility

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        x2 = np.sqrt(dY)
        brownian = paths["brownian"]
        x3 = increment(brownian, 0)  # Δ(brownian)
        B = running(c7 * x2 * x3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        slope = running(c8 * x2, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
        tilt = volatility * slope
        root_3 = exponential_root(K, -S[-1], tilt[0])
        side_3 = 2.0 * np.heaviside(-tilt[0], 0.0) - 1.0
        x4 = root_3 * side_3
        x5 = ndtr(x4)
        if not wanted.isdisjoint(["price", "vega"]):
            x6 = c1 * x5
        if not wanted.isdisjoint(["delta", "vega"]):
            x7 = dY.sum(0)  # Y(T)
            x8 = phi(root_3)
        if not wanted.isdisjoint(["vega"]):
            x9 = c10 * B[-1]
            x10 = B[-1] - c11
            x11 = x6 * (x9 * x10 / x7 - c10) - c1 * side_3 * x8 * (c10 * slope[0] * x10 / x7 + x9 * slope[0] / x7)
            out["vega"] = x11 + c12 * (slope[0] * slope[0]) * (x5 - x4 * x8) / x7
        if not wanted.isdisjoint(["price"]):
            out["price"] = x6
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c9 * x5 * B[-1] / x7 - c9 * side_3 * x8 * slope[0] / x7
        return out

    return block


def cmv_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    62 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    K = given["K"][..., None]
    dividend = given["dividend"][..., None]
    skew = given["skew"][..., None]
    c3 = 0.5 * (volatility * volatility) + skew
    kappa = given["kappa"][..., None]
    c4 = 2.0 * c3 * kappa
    c5 = snapped(1.0 - c4, 1.0 + np.maximum(c3 * kappa * (-2.0), 0.0) + np.maximum(c4, 0.0))
    c6 = np.sqrt(c5)
    forward = spot * np.exp(rate * t - dividend * t - (1.0 - c6) * t / kappa)
    dt = given["@dt"][..., None]
    c7 = np.sqrt(dt)
    c8 = 1.0 / c7
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    direction = given["@direction"][..., None]
    c9 = increment(direction, 0) / c7
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / (spot * volatility)
    if not wanted.isdisjoint(["vega"]):
        c10 = 1.0 / volatility
        size_j = given["@size.j"]
        c11 = 1.0 * size_j / volatility
        c12 = 1.0 / c6
        sums_of = date_sums(False, dt)
        c13 = 2.0 / volatility
        c14 = t[0] / c6
        c15 = c1 / volatility

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        x2 = np.sqrt(dY)
        brownian = paths["brownian"]
        x3 = increment(brownian, 0)  # Δ(brownian)
        B = running(c8 * x2 * x3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        slope = running(c9 * x2, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
        tilt = volatility * slope
        root_3 = exponential_root(K, -S[-1], tilt[0])
        side_3 = 2.0 * np.heaviside(-tilt[0], 0.0) - 1.0
        x4 = root_3 * side_3
        x5 = ndtr(x4)
        x6 = phi(root_3)
        if not wanted.isdisjoint(["vega"]):
            x7 = increment(B, 0)  # Δ(W)
            x8 = np.einsum("a...,a...->...", x7 * x7, 1.0 / dY)  # Σt(Δ(W)²/ΔY)
            sums = sums_of(x7 / dY)
            sum1 = sums[0]  # integral(Δ(W)/ΔY)
            x9 = c1 * side_3 * x6 * (c13 * B[0] * slope[0] / dY[0] - c14 * slope[0] / dY[0])
            x10 = c1 * x5 * (c10 * x8 - c11 - c12 * sum1) - x9 + c15 * (slope[0] * slope[0]) * (x5 - x4 * x6) / dY[0]
            out["vega"] = x10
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
    c2 = 0.5 * (volatility * volatility) + skew
    kappa = given["kappa"][..., None]
    c3 = 2.0 * c2 * kappa
    c4 = snapped(1.0 - c3, 1.0 + np.maximum(c2 * kappa * (-2.0), 0.0) + np.maximum(c3, 0.0))
    forward = spot * np.exp(rate * t - dividend * t - (1.0 - np.sqrt(c4)) * t / kappa)
    dt = given["@dt"][..., None]
    c5 = 1.0 / np.sqrt(dt)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]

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
    c2 = 0.5 * (volatility * volatility) + skew
    kappa = given["kappa"][..., None]
    c3 = 2.0 * c2 * kappa
    c4 = snapped(1.0 - c3, 1.0 + np.maximum((-2.0) * c2 * kappa, 0.0) + np.maximum(c3, 0.0))
    c5 = 1.0 - np.sqrt(c4)
    forward = spot * np.exp(rate * t - dividend * t - c5 * t / kappa)
    dt = given["@dt"][..., None]
    c6 = np.sqrt(dt)
    c7 = 1.0 / c6
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    size_j = given["@size.j"]
    c8 = np.arange(size_j)[:, None]
    direction = given["@direction"][..., None]
    c9 = -K
    c10 = increment(direction, 0)
    c11 = crossing(1.0 * (c8 == c8[-1]), direction, c9) * np.heaviside(-np.heaviside(-c10, 0.0).sum(0), 1.0)
    c12 = np.maximum(c11, 0.0) + np.maximum(-c11, 0.0)
    tail_rate = given["@tail_rate"][..., None]
    c13 = tail_rate * t[-1]
    c14 = c13 - 1.0
    c15 = np.heaviside(snapped(c14, 100.0 * np.abs(-1) + 100.0 * np.abs(c13)), 0.0)
    c16 = np.exp(rate * t[-1] - dividend * t[-1] - c5 * t[-1] / kappa)
    c17 = spot * c16
    c18 = np.maximum(c17 - K, 0.0)
    c19 = np.maximum(c9, 0.0)
    c20 = np.maximum(K, 0.0)
    c21 = np.maximum(K - c17, 0.0)
    c22 = 100.0 * np.abs(c19 * (-1e-09)) + 100.0 * np.abs(c20 * (-1e-09)) + 100.0 * np.abs(c17 * (-1e-09))
    c23 = snapped(c18 - (1e-09 * c19 + 1e-09 * c20 + spot * 1e-09 * c16) + c21, c22 + 100.0 * np.abs(c18) + 100.0 * np.abs(c21))
    c24 = c15 + np.heaviside(c23, 0.0)
    c25 = np.maximum(-c4, 0.0) + np.maximum(c4, 0.0)
    c26 = tail_rate * dt - 1.0
    c27 = c10 / c6
    c28 = c5 / kappa
    c29 = 1e+300 - np.maximum(c28, 0.0) - np.maximum(-c28, 0.0)

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        x2 = np.sqrt(dY)
        brownian = paths["brownian"]
        x3 = increment(brownian, 0)  # Δ(brownian)
        B = running(c7 * x2 * x3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
        growth = exp_of_product(1.0, skew * x1 + volatility * B)
        S = forward * growth
        slope = running(c27 * x2, 0)  # cumulative(Δ(direction)·sqrt(ΔY)/sqrt(Δt))
        tilt = volatility * slope
        out["0"] = c1 + np.maximum(S[-1] - K, 0.0) + np.maximum(K - S[-1], 0.0)
        out["1"] = c12
        out["2"] = c24
        out["3"] = c25
        out["4"] = volatility
        out["5"] = c14
        out["6"] = c26
        out["7"] = 1e-09 * np.maximum(-tilt[0], 0.0) + 1e-09 * np.maximum(tilt[0], 0.0)
        out["8"] = c29
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    20 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    c5 = np.sqrt(dt)
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        skew = given["skew"][..., None]
        c2 = 0.5 * (volatility * volatility) + skew
        kappa = given["kappa"][..., None]
        c3 = 2.0 * c2 * kappa
        c4 = snapped(1.0 - c3, 1.0 + np.maximum(c2 * kappa * (-2.0), 0.0) + np.maximum(c3, 0.0))
        forward = spot * np.exp(rate * t - dividend * t - (1.0 - np.sqrt(c4)) * t / kappa)
        c6 = 1.0 / c5
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        K = given["K"][..., None]
    if not wanted.isdisjoint(["payoff"]):
        c1 = np.exp(-(rate * t[-1]))
    if not wanted.isdisjoint(["gradient.0"]):
        size_j = given["@size.j"]
        c7 = np.arange(size_j)[:, None]
        c8 = 1.0 * (c7 == c7[-1])
    if not wanted.isdisjoint(["exposure"]):
        c9 = volatility / c5

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x2 = np.sqrt(dY)
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
            x1 = running(dY, 0)  # Y
            brownian = paths["brownian"]
            x3 = increment(brownian, 0)  # Δ(brownian)
            B = running(c6 * x2 * x3, 0)  # cumulative(sqrt(ΔY)·Δ(brownian)/sqrt(Δt))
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
            out["gradient.0"] = -(c8 * S[-1])
        if not wanted.isdisjoint(["exposure"]):
            out["exposure"] = c9 * x2
        return out

    return block


def laws(given, wanted):
    """The log density of each input that is sampled by inversion, over one span.

    10 array operations on each block.
    """
    c1 = 0.5 * np.log(1.5707963267948964e+16) - np.log(3141592653589793.0) + 7.0 * np.log(10.0)
    kappa = given["kappa"][..., None]
    span = given["@span"][..., None]
    c2 = c1 - 0.5 * np.log(kappa) + np.log(span)
    c3 = 0.5 / kappa

    def block(paths):
        out = {}
        value = paths["value"]
        x1 = np.exp(value) - span
        out["log_clock"] = c2 - 0.5 * value - c3 * (x1 * x1) * np.exp(-value)
        return out

    return block


FAR = 38.0


def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327


def masked(step, value):
    """A product with a step, which is 0 even where the other factor is undefined."""
    return np.where(step == 0, 0.0, step * value)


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
        "conditions": {"price": [0], "delta": [1, 2], "vega": [1, 3, 2]},
        "costs": {
            "price": {"": 34.0, "j": 36.0},
            "delta": {"": 33.0, "j": 36.0},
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
        "jumps": ["price", "delta", "vega"],
        "conditions": {"price": [], "delta": [4, 5], "vega": [4, 3, 5]},
        "costs": {
            "price": {"": 5.0, "j": 31.0},
            "delta": {"": 29.0, "j": 32.0},
            "vega": {"": 34.0, "j": 32.0},
        },
    },
    {
        "function": localized_2,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"delta": [4, 6], "vega": [4, 3, 6]},
        "costs": {
            "delta": {"": 29.0, "j": 31.0},
            "vega": {"": 34.0, "j": 38.6},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "vega"],
        "conditions": {"price": [], "delta": [4, 5], "vega": [4, 3, 5]},
        "costs": {
            "price": {"": 5.0, "j": 31.0},
            "delta": {"": 7.0, "j": 32.0},
            "vega": {"": 13.0, "j": 32.0},
        },
    },
    {
        "function": weight_2,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"delta": [4, 6], "vega": [4, 3, 6]},
        "costs": {
            "delta": {"": 7.0, "j": 31.0},
            "vega": {"": 12.0, "j": 38.6},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [7, 0], "delta": [4, 7, 0, 5], "vega": [4, 7, 0, 3, 5]},
        "costs": {
            "price": {"": 34.0, "j": 36.0},
            "delta": {"": 49.0, "j": 37.0},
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
        "conditions": {"delta": [7, 0, 4, 6], "vega": [7, 0, 4, 3, 6]},
        "costs": {
            "delta": {"": 49.0, "j": 36.0},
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
        "conditions": {"price": [], "delta": [], "vega": []},
        "costs": {
            "price": {"": 5.0, "j": 31.0},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = [8]
FAILURES = [
    "the Greek does not exist, since there is no noise and S(T) - K is exactly 0",
    "no direction was found along which S(T) - K crosses 0 just once",
    "the Greek may be unbounded, since the price rests on a jump or a kink while the clock stands still",
    "(1 - 2·kappa·(skew + volatility²/2)) is 0, and the estimator divides by it",
    "the denominator volatility²·S(T)·Y(T) cannot be shown to keep one sign",
    "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)",
    "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)",
    "no increment moves every price alike",
    "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility",
]
REFUSALS = {"pathwise": {"delta": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)", "vega": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)"}}
