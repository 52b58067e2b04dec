"""Greeks of max(S(T) - K, 0) under the black-scholes model.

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
    "contract": "f8274394ade1f9bb",
    "greeks": ["price", "delta", "gamma", "vega", "rho", "theta"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "5c10a764d487176f",
}
GREEKS = {"price": "", "delta": "", "gamma": "", "vega": "", "rho": "", "theta": ""}  # with a letter for each axis
INPUTS = ["@brownian", "@direction", "@dt", "@size.j", "@spread.0", "@t", "@width.delta", "@width.gamma", "@width.rho", "@width.theta", "@width.vega", "K", "dividend", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": False, "maturity": True, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    48 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "rho", "theta", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "rho", "theta"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        c1 = np.exp(-(rate * t[-1]))
        direction = given["@direction"][..., None]
        tilt = volatility * direction
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        c4 = 0.5 * (volatility * volatility)
        forward = spot * np.exp(rate * t - dividend * t - c4 * t)
        K = given["K"][..., None]
    if not wanted.isdisjoint(["price", "delta", "vega", "rho", "theta"]):
        side_1 = 2.0 * np.heaviside(-tilt[-1], 0.0) - 1.0
    if not wanted.isdisjoint(["price", "delta", "vega", "theta"]):
        c2 = np.exp(0.5 * (tilt[-1] * tilt[-1]))
        c3 = c1 * c2
    if not wanted.isdisjoint(["price"]):
        c5 = K * c1
    if not wanted.isdisjoint(["delta"]):
        c6 = c3 / spot
    if not wanted.isdisjoint(["gamma"]):
        c7 = c1 * (K * K) / (spot * spot)
    if not wanted.isdisjoint(["vega"]):
        c8 = c3 * direction[-1]
        c9 = volatility * t[-1]
    if not wanted.isdisjoint(["rho"]):
        c10 = K * t[-1] * c1
    if not wanted.isdisjoint(["theta"]):
        c11 = dividend - rate + c4
        c12 = volatility * 0.5
        c13 = c12 / t[0]
        c14 = K * rate * c1
        c15 = rate * c1 * c2
        c16 = c12 * c1 * c2 * direction[0] / t[0]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "rho", "theta", "@growth"]):
            growth = exp_of_product(volatility, brownian)
        if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "rho", "theta"]):
            S = forward * growth
            root_1 = exponential_root(K, -S[-1], tilt[-1])
        if not wanted.isdisjoint(["price", "delta", "vega", "theta"]):
            x1 = ndtr(-(side_1 * (tilt[-1] - root_1)))
        if not wanted.isdisjoint(["price", "vega", "theta"]):
            x2 = c3 * S[-1] * x1
        if not wanted.isdisjoint(["price", "rho", "theta"]):
            x3 = ndtr(side_1 * root_1)
        if not wanted.isdisjoint(["vega", "theta"]):
            x5 = tilt[-1] * x1 - side_1 * phi(root_1 - tilt[-1])
        if not wanted.isdisjoint(["gamma"]):
            x4 = found(root_1, c7 * phi(root_1) / np.abs(tilt[-1] * S[-1] * np.exp(tilt[-1] * root_1)))
            out["gamma"] = x4
        if not wanted.isdisjoint(["theta"]):
            x6 = x2 * (c11 - c13 * brownian[0]) - c14 * x3 + c15 * S[-1] * x1 - c16 * S[-1] * x5
            out["theta"] = x6
        if not wanted.isdisjoint(["price"]):
            out["price"] = x2 - c5 * x3
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c6 * S[-1] * x1
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = c8 * S[-1] * x5 + x2 * (brownian[-1] - c9)
        if not wanted.isdisjoint(["rho"]):
            out["rho"] = c10 * x3
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility * brownian
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    21 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c2 = 0.5 * (volatility * volatility)
    forward = spot * np.exp(rate * t - dividend * t - c2 * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c3 = c1 / spot
    if not wanted.isdisjoint(["vega"]):
        c4 = volatility * t[-1]
    if not wanted.isdisjoint(["rho"]):
        c5 = t[-1] * c1
    if not wanted.isdisjoint(["theta"]):
        c6 = rate * c1
        c7 = dividend - rate + c2
        c8 = 0.5 * volatility / t[0]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = S[-1] - K
        if not wanted.isdisjoint(["delta", "vega", "rho", "theta"]):
            x3 = np.heaviside(x1, 0.0)
        if not wanted.isdisjoint(["price", "rho", "theta"]):
            x2 = np.maximum(x1, 0.0)
        if not wanted.isdisjoint(["vega", "theta"]):
            x4 = c1 * S[-1] * x3
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x2
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c3 * S[-1] * x3
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = x4 * (brownian[-1] - c4)
        if not wanted.isdisjoint(["rho"]):
            out["rho"] = c5 * S[-1] * x3 - c5 * x2
        if not wanted.isdisjoint(["theta"]):
            out["theta"] = c6 * x2 + x4 * (c7 - c8 * brownian[0])
        return out

    return block


def pathwise_without_noise(given, wanted):
    """No weight is spent.

    0 array operations on each block.
    """

    def block(paths):
        out = {}
        out["gamma"] = 0.0
        return out

    return block


def localized_benhamou(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    77 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c2 = volatility * volatility
    c3 = 0.5 * c2
    forward = spot * np.exp(rate * t - dividend * t - c3 * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega", "rho", "theta"]):
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["gamma", "vega", "theta"]):
        c9 = volatility * t[-1]
    if not wanted.isdisjoint(["vega", "theta"]):
        c16 = 1.0 / c9
    if not wanted.isdisjoint(["delta"]):
        c4 = c1 / spot
        width_delta = given["@width.delta"][..., None]
        c5 = K + spread_0 * width_delta
        c6 = c1 / (spot * volatility * t[-1])
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c7 = spread_0 * width_gamma
        c8 = 1.0 / c7
        c10 = c1 / c9
        c11 = spot * spot
        c12 = 1.0 / (volatility * c11)
        c13 = 1.0 / c11
        c14 = c1 / (c2 * c11 * (t[-1] * t[-1]))
        c15 = c1 / (c7 * c11)
    if not wanted.isdisjoint(["vega"]):
        c17 = 1.0 / volatility
        width_vega = given["@width.vega"][..., None]
        c18 = K + spread_0 * width_vega
    if not wanted.isdisjoint(["rho"]):
        width_rho = given["@width.rho"][..., None]
        c19 = K + spread_0 * width_rho
        c20 = c1 / volatility
        c21 = t[-1] * c1
    if not wanted.isdisjoint(["theta"]):
        width_theta = given["@width.theta"][..., None]
        c22 = K + spread_0 * width_theta
        c23 = rate * c1
        c24 = 0.5 / t[-1]
        c25 = dividend - rate + c3
        c26 = 0.5 * volatility / t[0]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = S[-1] - K
        x2 = np.maximum(x1, 0.0)
        if not wanted.isdisjoint(["vega", "theta"]):
            x8 = c16 * brownian[-1]
            x11 = c1 * S[-1]
        if not wanted.isdisjoint(["delta"]):
            x3 = S[-1] - c5
            x4 = c4 * S[-1] * np.heaviside(x3, 0.0) + c6 * (x2 - np.maximum(x3, 0.0)) * brownian[-1]
            out["delta"] = x4
        if not wanted.isdisjoint(["gamma"]):
            x5 = c8 * x1
            x6 = 0.5 * np.exp(-np.abs(x5))
            x7 = c10 * (-(c12 + c13 * brownian[-1])) + c14 * (brownian[-1] * brownian[-1])
            out["gamma"] = (x2 - c7 * (x6 + np.maximum(x5, 0.0))) * x7 + c15 * x6 * (S[-1] * S[-1])
        if not wanted.isdisjoint(["vega"]):
            x9 = brownian[-1] - c9
            x10 = S[-1] - c18
            x12 = c1 * (x8 * x9 - c17) * (x2 - np.maximum(x10, 0.0)) + x11 * x9 * np.heaviside(x10, 0.0)
            out["vega"] = x12
        if not wanted.isdisjoint(["rho"]):
            x13 = S[-1] - c19
            x14 = np.maximum(x13, 0.0)
            x15 = (x2 - x14) * (c20 * brownian[-1] - c21) - c21 * x14 + c21 * S[-1] * np.heaviside(x13, 0.0)
            out["rho"] = x15
        if not wanted.isdisjoint(["theta"]):
            x16 = S[-1] - c22
            x17 = np.maximum(x16, 0.0)
            x18 = c25 - c26 * brownian[0]
            x19 = (x2 - x17) * (c23 + c1 * (c24 + x8 * x18)) + c23 * x17 + x11 * x18 * np.heaviside(x16, 0.0)
            out["theta"] = x19
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x2
        return out

    return block


def localized_benhamou_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    80 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = volatility * volatility
    c4 = 0.5 * c3
    forward = spot * np.exp(rate * t - dividend * t - c4 * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["gamma", "theta"]):
        c9 = volatility * t[0]
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / spot
        width_delta = given["@width.delta"][..., None]
        c5 = K + spread_0 * width_delta
        c6 = c1 / (spot * volatility * t[0])
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c7 = spread_0 * width_gamma
        c8 = 1.0 / c7
        c10 = c1 / c9
        c11 = spot * spot
        c12 = 1.0 / (volatility * c11)
        c13 = 1.0 / c11
        c14 = c1 / (c3 * c11 * (t[0] * t[0]))
        c15 = c1 / (c7 * c11)
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c16 = K + spread_0 * width_vega
        c17 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of = date_sums(False, 1.0 / dt)
        size_j = given["@size.j"]
        c18 = 1.0 * size_j / volatility
        c19 = volatility * t[-1]
    if not wanted.isdisjoint(["rho"]):
        width_rho = given["@width.rho"][..., None]
        c20 = K + spread_0 * width_rho
        c21 = c1 / volatility
        c22 = t[-1] * c1
    if not wanted.isdisjoint(["theta"]):
        width_theta = given["@width.theta"][..., None]
        c23 = K + spread_0 * width_theta
        c24 = rate * c1
        c25 = 0.5 / t[0]
        c26 = 1.0 / c9
        c27 = dividend - rate + c4
        c28 = 0.5 * volatility / t[0]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x2 = S[-1] - K
        x3 = np.maximum(x2, 0.0)
        if not wanted.isdisjoint(["vega", "theta"]):
            x10 = c1 * S[-1]
        if not wanted.isdisjoint(["delta"]):
            x1 = S[-1] - c5
            x4 = c2 * S[-1] * np.heaviside(x1, 0.0) + c6 * (x3 - np.maximum(x1, 0.0)) * brownian[0]
            out["delta"] = x4
        if not wanted.isdisjoint(["gamma"]):
            x5 = c8 * x2
            x6 = 0.5 * np.exp(-np.abs(x5))
            x7 = (x3 - c7 * (x6 + np.maximum(x5, 0.0))) * (c10 * (-(c12 + c13 * brownian[0])) + c14 * (brownian[0] * brownian[0]))
            out["gamma"] = x7 + c15 * x6 * (S[-1] * S[-1])
        if not wanted.isdisjoint(["vega"]):
            x8 = S[-1] - c16
            x9 = increment(brownian, 0)  # Δ(W)
            sums = sums_of(x9 * x9)
            sum1 = sums[0]  # Σt(Δ(W)²/Δt)
            x11 = c1 * (x3 - np.maximum(x8, 0.0)) * (c17 * sum1 - (c18 + brownian[-1])) + x10 * (brownian[-1] - c19) * np.heaviside(x8, 0.0)
            out["vega"] = x11
        if not wanted.isdisjoint(["rho"]):
            x12 = S[-1] - c20
            x13 = np.maximum(x12, 0.0)
            x14 = (x3 - x13) * (c21 * brownian[-1] - c22) - c22 * x13 + c22 * S[-1] * np.heaviside(x12, 0.0)
            out["rho"] = x14
        if not wanted.isdisjoint(["theta"]):
            x15 = S[-1] - c23
            x16 = np.maximum(x15, 0.0)
            x17 = c27 - c28 * brownian[0]
            x18 = (x3 - x16) * (c24 + c1 * (c25 + c26 * brownian[0] * x17)) + c24 * x16 + x10 * x17 * np.heaviside(x15, 0.0)
            out["theta"] = x18
        return out

    return block


def localized(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    126 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c2 = volatility * volatility
    c3 = 0.5 * c2
    forward = spot * np.exp(rate * t - dividend * t - c3 * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega", "rho", "theta"]):
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta", "vega", "theta"]):
        c9 = 0.5 * c1
    if not wanted.isdisjoint(["gamma", "vega", "theta"]):
        c13 = volatility * t[-1]
    if not wanted.isdisjoint(["vega", "theta"]):
        c20 = 1.0 / c13
    if not wanted.isdisjoint(["delta"]):
        c4 = c1 / (spot * volatility * t[-1])
        width_delta = given["@width.delta"][..., None]
        c5 = spread_0 * width_delta
        c6 = 0.25 / c5
        c7 = c5 - K
        c8 = K + c5
        c10 = c9 / (spot * spread_0 * width_delta)
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c11 = spread_0 * width_gamma
        c12 = 1.0 / c11
        c14 = c1 / c13
        c15 = spot * spot
        c16 = 1.0 / (volatility * c15)
        c17 = 1.0 / c15
        c18 = c1 / (c2 * c15 * (t[-1] * t[-1]))
        c19 = c1 / (c11 * c15)
    if not wanted.isdisjoint(["vega"]):
        c21 = 1.0 / volatility
        width_vega = given["@width.vega"][..., None]
        c22 = spread_0 * width_vega
        c23 = 0.25 / c22
        c24 = c22 - K
        c25 = K + c22
        c26 = c9 / c22
    if not wanted.isdisjoint(["rho"]):
        c27 = c1 / volatility
        c28 = t[-1] * c1
        width_rho = given["@width.rho"][..., None]
        c29 = spread_0 * width_rho
        c30 = 0.25 / c29
        c31 = c29 - K
        c32 = K + c29
        c33 = c28 * 0.25 / c29
        c34 = 0.5 * t[-1] * c1 / c29
    if not wanted.isdisjoint(["theta"]):
        c35 = rate * c1
        c36 = 0.5 / t[-1]
        c37 = dividend - rate + c3
        c38 = 0.5 * volatility / t[0]
        width_theta = given["@width.theta"][..., None]
        c39 = spread_0 * width_theta
        c40 = 0.25 / c39
        c41 = c39 - K
        c42 = K + c39
        c43 = c35 * 0.25 / c39
        c44 = c9 / c39

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = S[-1] - K
        x2 = np.maximum(x1, 0.0)
        if not wanted.isdisjoint(["vega", "theta"]):
            x13 = c20 * brownian[-1]
        if not wanted.isdisjoint(["delta"]):
            x3 = c7 + S[-1]
            x4 = np.maximum(x3, 0.0)
            x5 = S[-1] - c8
            x6 = np.maximum(x5, 0.0)
            x7 = c10 * S[-1]
            x8 = c4 * (x2 - c6 * (x4 * x4 - x6 * x6)) * brownian[-1] + x7 * x4 * np.heaviside(x3, 0.0)
            out["delta"] = x8 - x7 * x6 * np.heaviside(x5, 0.0)
        if not wanted.isdisjoint(["gamma"]):
            x9 = c12 * x1
            x10 = 0.5 * np.exp(-np.abs(x9))
            x11 = c14 * (-(c16 + c17 * brownian[-1])) + c18 * (brownian[-1] * brownian[-1])
            x12 = (x2 - c11 * (x10 + np.maximum(x9, 0.0))) * x11 + c19 * x10 * (S[-1] * S[-1])
            out["gamma"] = x12
        if not wanted.isdisjoint(["vega"]):
            x14 = brownian[-1] - c13
            x15 = c24 + S[-1]
            x16 = np.maximum(x15, 0.0)
            x17 = S[-1] - c25
            x18 = np.maximum(x17, 0.0)
            x19 = c26 * S[-1] * x14
            x20 = c1 * (x13 * x14 - c21) * (x2 - c23 * (x16 * x16 - x18 * x18)) + x19 * x16 * np.heaviside(x15, 0.0)
            out["vega"] = x20 - x19 * x18 * np.heaviside(x17, 0.0)
        if not wanted.isdisjoint(["rho"]):
            x21 = c31 + S[-1]
            x22 = np.maximum(x21, 0.0)
            x23 = x22 * x22
            x24 = S[-1] - c32
            x25 = np.maximum(x24, 0.0)
            x26 = x25 * x25
            x27 = (c27 * brownian[-1] - c28) * (x2 - c30 * (x23 - x26)) - c33 * x23 + c33 * x26
            x28 = c34 * S[-1]
            x29 = x27 + x28 * x22 * np.heaviside(x21, 0.0) - x28 * x25 * np.heaviside(x24, 0.0)
            out["rho"] = x29
        if not wanted.isdisjoint(["theta"]):
            x30 = c37 - c38 * brownian[0]
            x31 = c41 + S[-1]
            x32 = np.maximum(x31, 0.0)
            x33 = x32 * x32
            x34 = S[-1] - c42
            x35 = np.maximum(x34, 0.0)
            x36 = x35 * x35
            x37 = (c35 + c1 * (c36 + x13 * x30)) * (x2 - c40 * (x33 - x36)) - c43 * x36 + c43 * x33
            x38 = c44 * S[-1] * x30
            x39 = x37 + x38 * x32 * np.heaviside(x31, 0.0) - x38 * x35 * np.heaviside(x34, 0.0)
            out["theta"] = x39
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x2
        return out

    return block


def weight(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    30 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c2 = volatility * volatility
    c3 = 0.5 * c2
    forward = spot * np.exp(rate * t - dividend * t - c3 * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["gamma", "vega", "theta"]):
        c5 = volatility * t[-1]
    if not wanted.isdisjoint(["vega", "theta"]):
        c11 = 1.0 / c5
    if not wanted.isdisjoint(["delta"]):
        c4 = c1 / (spot * volatility * t[-1])
    if not wanted.isdisjoint(["gamma"]):
        c6 = c1 / c5
        c7 = spot * spot
        c8 = 1.0 / (volatility * c7)
        c9 = 1.0 / c7
        c10 = c1 / (c2 * c7 * (t[-1] * t[-1]))
    if not wanted.isdisjoint(["vega"]):
        c12 = 1.0 / volatility
    if not wanted.isdisjoint(["rho"]):
        c13 = c1 / volatility
        c14 = t[-1] * c1
    if not wanted.isdisjoint(["theta"]):
        c15 = rate * c1
        c16 = 0.5 / t[-1]
        c17 = dividend - rate + c3
        c18 = 0.5 * volatility / t[0]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = np.maximum(S[-1] - K, 0.0)
        if not wanted.isdisjoint(["price", "vega"]):
            x2 = c1 * x1
        if not wanted.isdisjoint(["vega", "theta"]):
            x4 = c11 * brownian[-1]
        if not wanted.isdisjoint(["gamma"]):
            x3 = x1 * (c6 * (-(c8 + c9 * brownian[-1])) + c10 * (brownian[-1] * brownian[-1]))
            out["gamma"] = x3
        if not wanted.isdisjoint(["price"]):
            out["price"] = x2
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c4 * x1 * brownian[-1]
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = x2 * (x4 * (brownian[-1] - c5) - c12)
        if not wanted.isdisjoint(["rho"]):
            out["rho"] = x1 * (c13 * brownian[-1] - c14)
        if not wanted.isdisjoint(["theta"]):
            out["theta"] = x1 * (c15 + c1 * (c16 + x4 * (c17 - c18 * brownian[0])))
        return out

    return block


def cmv(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    118 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    c2 = tilt[0] * tilt[0]
    c3 = np.exp(0.5 * c2)
    c4 = c1 * c3
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c5 = volatility * volatility
    c6 = 0.5 * c5
    forward = spot * np.exp(rate * t - dividend * t - c6 * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    side_3 = 2.0 * np.heaviside(-tilt[0], 0.0) - 1.0
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega", "rho", "theta"]):
        c13 = side_3 * K
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega"]):
        c7 = K * c1
    if not wanted.isdisjoint(["delta", "vega", "rho", "theta"]):
        c14 = c13 * c1
    if not wanted.isdisjoint(["gamma", "vega", "theta"]):
        c20 = volatility * t[-1]
        c26 = direction[0] * direction[0]
        c31 = 2.0 * tilt[0] * side_3
    if not wanted.isdisjoint(["delta", "rho"]):
        c8 = c4 * direction[0]
        c15 = c14 * direction[0]
    if not wanted.isdisjoint(["gamma", "vega"]):
        c27 = c7 * c26
        c29 = c4 * c26
    if not wanted.isdisjoint(["vega", "theta"]):
        c32 = 1.0 / c20
        c34 = direction[0] / c20
    if not wanted.isdisjoint(["delta"]):
        c9 = volatility * spot * t[-1]
        c10 = c8 / c9
        c11 = c7 / c9
        c12 = c4 / c9
        c16 = c15 / c9
    if not wanted.isdisjoint(["gamma"]):
        c17 = spot * spot
        c18 = c5 * c17 * (t[-1] * t[-1])
        c19 = 2.0 * c1 * direction[0] / c18
        c21 = c1 * direction[0] / (c20 * c17)
        c22 = c1 / c20
        c23 = 1.0 / (volatility * c17)
        c24 = 1.0 / c17
        c25 = c1 / c18
        c28 = c27 / c18
        c30 = c29 / c18
    if not wanted.isdisjoint(["vega"]):
        c33 = 1.0 / volatility
        c35 = c27 / c20
        c36 = c29 / c20
    if not wanted.isdisjoint(["rho"]):
        c37 = c1 / volatility
        c38 = t[-1] * c1
        c39 = c8 / volatility
        c40 = c15 / volatility
    if not wanted.isdisjoint(["theta"]):
        c41 = rate * c1
        c42 = 0.5 / t[-1]
        c43 = dividend - rate + c6
        c44 = volatility * 0.5 / t[0]
        c45 = t[-1] * t[0]
        c46 = 0.5 * direction[0] / c45
        c47 = K * 0.5 * c1 * c26 / c45
        c48 = 0.5 * c1 * c3 * c26 / c45

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        root_3 = exponential_root(K, -S[-1], tilt[0])
        x2 = ndtr(-(side_3 * (tilt[0] - root_3)))
        x4 = side_3 * root_3
        x5 = ndtr(x4)
        if not wanted.isdisjoint(["delta", "gamma", "vega", "rho", "theta"]):
            x7 = root_3 - tilt[0]
            x8 = phi(x7)
            x9 = tilt[0] * x2 - side_3 * x8
            x11 = phi(root_3)
        if not wanted.isdisjoint(["price", "vega", "theta"]):
            x1 = c4 * S[-1]
        if not wanted.isdisjoint(["gamma", "rho", "theta"]):
            x12 = c3 * S[-1]
            x14 = K * x5
            x16 = x12 * x2
        if not wanted.isdisjoint(["gamma", "vega", "theta"]):
            x17 = x5 - x4 * x11
            x18 = x2 + c2 * x2 - side_3 * x7 * x8 - c31 * x8
        if not wanted.isdisjoint(["price", "vega"]):
            x3 = x1 * x2
            x6 = c7 * x5
        if not wanted.isdisjoint(["vega", "theta"]):
            x20 = c32 * brownian[-1]
            x23 = x1 * x9
            x25 = c14 * x11
        if not wanted.isdisjoint(["delta"]):
            x10 = c10 * S[-1] * x9 - c11 * x5 * brownian[-1] + c12 * S[-1] * x2 * brownian[-1]
            out["delta"] = x10 + c16 * x11
        if not wanted.isdisjoint(["gamma"]):
            x13 = c19 * brownian[-1] - c21
            x15 = c22 * (-(c23 + c24 * brownian[-1])) + c25 * (brownian[-1] * brownian[-1])
            x19 = x12 * x9 * x13 - x14 * x15 + x16 * x15 + c13 * x11 * x13 - c28 * x17 + c30 * S[-1] * x18
            out["gamma"] = x19
        if not wanted.isdisjoint(["vega"]):
            x21 = brownian[-1] - c20
            x22 = x20 * x21 - c33
            x24 = c34 * x21 + c34 * brownian[-1]
            x26 = x3 * x22 - x6 * x22 + x23 * x24 + x25 * x24 - c35 * x17 + c36 * S[-1] * x18
            out["vega"] = x26
        if not wanted.isdisjoint(["rho"]):
            x27 = c37 * brownian[-1] - c38
            out["rho"] = x16 * x27 - x14 * x27 + c39 * S[-1] * x9 + c40 * x11
        if not wanted.isdisjoint(["theta"]):
            x28 = c43 - c44 * brownian[0]
            x29 = c41 + c1 * (c42 + x20 * x28)
            x30 = c34 * x28 - c46 * brownian[-1]
            x31 = x16 * x29 - x14 * x29 + x23 * x30 + x25 * x30 + c47 * x17 - c48 * S[-1] * x18
            out["theta"] = x31
        if not wanted.isdisjoint(["price"]):
            out["price"] = x3 - x6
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
        out["price"] = c1 * np.maximum(S[-1] - K, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    59 array operations on each block.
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
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c6 = spread_0 * width_delta
    c7 = K + c6
    c8 = c6 - K
    c9 = K - c6
    width_vega = given["@width.vega"][..., None]
    c10 = spread_0 * width_vega
    c11 = K + c10
    c12 = c10 - K
    c13 = K - c10
    width_rho = given["@width.rho"][..., None]
    c14 = spread_0 * width_rho
    c15 = K + c14
    c16 = c14 - K
    c17 = K - c14
    width_theta = given["@width.theta"][..., None]
    c18 = spread_0 * width_theta
    c19 = K + c18
    c20 = c18 - K
    c21 = K - c18
    c22 = 1e-09 * np.maximum(-tilt[0], 0.0) + 1e-09 * np.maximum(tilt[0], 0.0)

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
        out["3"] = c2 + np.maximum(S[-1] - c7, 0.0) + np.maximum(c7 - S[-1], 0.0)
        out["4"] = volatility
        out["5"] = c2 + np.maximum(c8 + S[-1], 0.0) + np.maximum(c9 - S[-1], 0.0)
        out["6"] = c2 + np.maximum(S[-1] - c11, 0.0) + np.maximum(c11 - S[-1], 0.0)
        out["7"] = c2 + np.maximum(c12 + S[-1], 0.0) + np.maximum(c13 - S[-1], 0.0)
        out["8"] = c2 + np.maximum(S[-1] - c15, 0.0) + np.maximum(c15 - S[-1], 0.0)
        out["9"] = c2 + np.maximum(c16 + S[-1], 0.0) + np.maximum(c17 - S[-1], 0.0)
        out["10"] = c2 + np.maximum(S[-1] - c19, 0.0) + np.maximum(c19 - S[-1], 0.0)
        out["11"] = c2 + np.maximum(c20 + S[-1], 0.0) + np.maximum(c21 - S[-1], 0.0)
        out["12"] = c22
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
            out["payoff"] = c1 * np.maximum(x1, 0.0)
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
        "conditions": {"price": [0], "delta": [0], "gamma": [0, 1], "vega": [0], "rho": [0], "theta": [0]},
        "costs": {
            "price": {"": 49.0, "j": 8.0},
            "delta": {"": 31.0, "j": 8.0},
            "gamma": {"": 33.0, "j": 8.0},
            "vega": {"": 48.0, "j": 8.0},
            "rho": {"": 28.0, "j": 8.0},
            "theta": {"": 70.0, "j": 8.0},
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
        "jumps": ["delta", "vega", "rho", "theta"],
        "conditions": {"price": [], "delta": [0], "vega": [0], "rho": [0], "theta": [0]},
        "costs": {
            "price": {"": 3.0, "j": 8.0},
            "delta": {"": 6.0, "j": 8.0},
            "vega": {"": 8.0, "j": 8.0},
            "rho": {"": 9.0, "j": 8.0},
            "theta": {"": 12.0, "j": 8.0},
        },
    },
    {
        "function": pathwise_without_noise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"gamma": [2, 0]},
        "costs": {
            "gamma": {},
        },
    },
    {
        "function": localized_benhamou,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta", "vega", "rho", "theta"],
        "conditions": {"price": [], "delta": [3, 4], "gamma": [4], "vega": [6, 4], "rho": [8, 4], "theta": [10, 4]},
        "costs": {
            "price": {"": 3.0, "j": 8.0},
            "delta": {"": 13.0, "j": 8.0},
            "gamma": {"": 28.0, "j": 8.0},
            "vega": {"": 18.0, "j": 8.0},
            "rho": {"": 16.0, "j": 8.0},
            "theta": {"": 22.0, "j": 8.0},
        },
    },
    {
        "function": localized_benhamou_2,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta", "vega", "rho", "theta"],
        "conditions": {"delta": [3, 4], "gamma": [4], "vega": [6, 4], "rho": [8, 4], "theta": [10, 4]},
        "costs": {
            "delta": {"": 13.0, "j": 8.0},
            "gamma": {"": 28.0, "j": 8.0},
            "vega": {"": 18.0, "j": 12.7},
            "rho": {"": 16.0, "j": 8.0},
            "theta": {"": 22.0, "j": 8.0},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega", "rho", "theta"],
        "conditions": {"price": [], "delta": [5, 3, 4], "gamma": [4], "vega": [7, 6, 4], "rho": [9, 8, 4], "theta": [11, 10, 4]},
        "costs": {
            "price": {"": 3.0, "j": 8.0},
            "delta": {"": 26.0, "j": 8.0},
            "gamma": {"": 28.0, "j": 8.0},
            "vega": {"": 31.0, "j": 8.0},
            "rho": {"": 31.0, "j": 8.0},
            "theta": {"": 37.0, "j": 8.0},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": [4], "gamma": [4], "vega": [4], "rho": [4], "theta": [4]},
        "costs": {
            "price": {"": 3.0, "j": 8.0},
            "delta": {"": 4.0, "j": 8.0},
            "gamma": {"": 10.0, "j": 8.0},
            "vega": {"": 8.0, "j": 8.0},
            "rho": {"": 5.0, "j": 8.0},
            "theta": {"": 10.0, "j": 8.0},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [12, 0], "delta": [4, 12, 0], "gamma": [4, 12, 0], "vega": [4, 12, 0], "rho": [4, 12, 0], "theta": [4, 12, 0]},
        "costs": {
            "price": {"": 49.0, "j": 8.0},
            "delta": {"": 76.0, "j": 8.0},
            "gamma": {"": 100.0, "j": 8.0},
            "vega": {"": 98.0, "j": 8.0},
            "rho": {"": 78.0, "j": 8.0},
            "theta": {"": 102.0, "j": 8.0},
        },
    },
    {
        "function": price,
        "method": "finite-difference",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": [], "gamma": [], "vega": [], "rho": [], "theta": []},
        "costs": {
            "price": {"": 3.0, "j": 8.0},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "the Greek does not exist, since there is no noise and S(T) - K is exactly 0",
    "no direction was found along which S(T) - K crosses 0 just once",
    "",
    "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_delta is exactly 0",
    "the denominator volatility²·T·S(T) cannot be shown to keep one sign",
    "the Greek does not exist, since there is no noise and S(T) + spread_0·width_delta - K is exactly 0",
    "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_vega is exactly 0",
    "the Greek does not exist, since there is no noise and S(T) + spread_0·width_vega - K is exactly 0",
    "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_rho is exactly 0",
    "the Greek does not exist, since there is no noise and S(T) + spread_0·width_rho - K is exactly 0",
    "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_theta is exactly 0",
    "the Greek does not exist, since there is no noise and S(T) + spread_0·width_theta - K is exactly 0",
    "no increment moves every price alike",
]
REFUSALS = {"pathwise": {"gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > K)"}}
