"""Greeks of max(average(S) - K, 0) under the black-scholes model.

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
    "contract": "80003e5f09bc6f1b",
    "greeks": ["price", "delta", "gamma", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "e79fd49d2699cbc6",
}
GREEKS = {"price": "", "delta": "", "gamma": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@T", "@brownian", "@direction", "@dt", "@mean", "@size.j", "@spread.0", "@t", "@width.delta", "@width.gamma", "@width.vega", "K", "dividend", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": True, "maturity": False, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    51 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega"]):
        rate = given["rate"][..., None]
        T = given["@T"][..., None]
        c1 = np.exp(-(rate * T))
        spot = given["spot"][..., None]
        t = given["@t"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        mean = given["@mean"][..., None]
        direction = given["@direction"][..., None]
        tilt = volatility * direction
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        c2 = forward * mean * basis_0
        sums_of = date_sums(False, c2, direction * forward * mean * basis_0, t * forward * mean * basis_0)
        K = given["K"][..., None]
        side_0 = 1.0 - 2.0 * np.heaviside(-crossing(-mean, tilt, K), 0.0)
    if not wanted.isdisjoint(["price", "delta", "vega"]):
        c3 = np.exp(0.5 * (node_0 * node_0))
    if not wanted.isdisjoint(["price"]):
        c4 = K * c1
    if not wanted.isdisjoint(["delta"]):
        c5 = c1 / spot
    if not wanted.isdisjoint(["gamma"]):
        c6 = c1 * (K * K) / (spot * spot)
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c2)
        c7 = volatility * c1

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "@growth"]):
            growth = exp_of_product(volatility, brownian)
        if not wanted.isdisjoint(["price", "delta", "gamma", "vega"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(basis_0[c]·S)
            def gap(z):
                x1 = np.exp(node_0 * z)
                x2 = K - np.einsum("a...,a...->...", sum1, x1)
                x3 = -np.einsum("a...,a...->...", sum1 * x1, node_0)
                return [x2, x3]
            root_0 = root(gap, side_0)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x4 = ndtr(-(side_0 * (node_0 - root_0)))
        if not wanted.isdisjoint(["price", "delta"]):
            x5 = np.einsum("a...,a...->...", sum1 * x4, c3)  # Σc(exp(node_0[c]²/2)·average(basis_0[c]·S)·Φ(-side_0·(node_0[c] - z*0)))
        if not wanted.isdisjoint(["gamma"]):
            x6 = np.einsum("a...,a...->...", sum1 * np.exp(node_0 * root_0), node_0)  # Σc(exp(node_0[c]·z*0)·node_0[c]·average(basis_0[c]·S))
            out["gamma"] = found(root_0, c6 * phi(root_0) / np.abs(x6))
        if not wanted.isdisjoint(["vega"]):
            sum2 = sums[1]  # average(b·basis_0[c]·S)
            x7 = np.einsum("a...,a...->...", (node_0 * x4 - side_0 * phi(root_0 - node_0)) * sum2, c3)  # Σc(exp(node_0[c]²/2)·average(b·basis_0[c]·S)·(node_0[c]·Φ(-side_0·(node_0[c] - z*0)) - side_0·φ(z*0 - node_0[c])))
            sums1 = sums_of1(brownian * growth)
            sum3 = sums1[0]  # average(basis_0[c]·S·W)
            x8 = np.einsum("a...,a...->...", x4 * sum3, c3)  # Σc(exp(node_0[c]²/2)·average(basis_0[c]·S·W)·Φ(-side_0·(node_0[c] - z*0)))
            sum4 = sums[2]  # average(basis_0[c]·t·S)
            x9 = np.einsum("a...,a...->...", x4 * sum4, c3)  # Σc(exp(node_0[c]²/2)·average(basis_0[c]·t·S)·Φ(-side_0·(node_0[c] - z*0)))
            out["vega"] = c1 * x7 + c1 * x8 - c7 * x9
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x5 - c4 * ndtr(side_0 * root_0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c5 * x5
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility * brownian
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    14 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    mean = given["@mean"][..., None]
    c2 = forward * mean
    sums_of = date_sums(False, c2, t * forward * mean)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c3 = c1 / spot
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c2)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = sum1 - K
        if not wanted.isdisjoint(["delta", "vega"]):
            x2 = np.heaviside(x1, 0.0)
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum2 = sums1[0]  # average(S·W)
            sum3 = sums[1]  # average(t·S)
            out["vega"] = c1 * x2 * (sum2 - volatility * sum3)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * np.maximum(x1, 0.0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c3 * sum1 * x2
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

    103 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c2 = volatility * volatility
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * c2 * t)
    mean = given["@mean"][..., None]
    c3 = forward * mean
    c4 = t * t
    c5 = t * forward * mean
    sums_of = date_sums(False, c3, c3 * c4, c5, c3 * (c4 * t))
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta", "gamma"]):
        c7 = 1.0 / (spot * volatility)
        c8 = 1.0 / (spot * c2)
    if not wanted.isdisjoint(["gamma", "vega"]):
        c10 = 1.0 / volatility
        c15 = 1.0 / c2
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c6 = K + spread_0 * width_delta
        c9 = c1 / spot
    if not wanted.isdisjoint(["gamma"]):
        c11 = spot * spot
        c12 = 1.0 / c11
        c13 = 1.0 / spot
        c14 = t[-1] / (volatility * c11)
        c16 = c2 / spot
        width_gamma = given["@width.gamma"][..., None]
        c17 = spread_0 * width_gamma
        c18 = 1.0 / c17
        c19 = c1 / (spread_0 * c11 * width_gamma)
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c20 = K + spread_0 * width_vega
        sums_of1 = date_sums(False, c5, c3)
        c21 = c2 * volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = sum1 - K
        x2 = np.maximum(x1, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            sum2 = sums[2]  # average(t·S)
            sum3 = sums[1]  # average(t²·S)
            x4 = sum2 * sum2
        if not wanted.isdisjoint(["delta", "gamma"]):
            x5 = c2 - c2 * sum1 * sum3 / x4
            x6 = c7 * sum1 * brownian[-1] / sum2 - c8 * x5
        if not wanted.isdisjoint(["delta"]):
            x3 = sum1 - c6
            out["delta"] = c1 * (x2 - np.maximum(x3, 0.0)) * x6 + c9 * sum1 * np.heaviside(x3, 0.0)
        if not wanted.isdisjoint(["gamma"]):
            x7 = c13 * sum1
            x8 = c13 * sum2 - x7 * sum3 / sum2
            x9 = c12 * brownian[-1] / sum2 + c13 * brownian[-1] * x8 / x4 + c14 * sum1 / x4
            sum4 = sums[3]  # average(t³·S)
            x10 = c16 * sum1 * ((c13 * sum3 - x7 * sum4 / sum2) / x4 - 2.0 * sum3 * x8 / (x4 * sum2))
            x11 = c18 * x1
            x12 = 0.5 * np.exp(-np.abs(x11))
            x13 = (c1 * (x6 * x6) + c1 * (c10 * sum1 * (-x9) - c15 * (-(c12 * x5 + x10)))) * (x2 - c17 * (x12 + np.maximum(x11, 0.0)))
            out["gamma"] = x13 + c19 * x12 * (sum1 * sum1)
        if not wanted.isdisjoint(["vega"]):
            x14 = sum1 - c20
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(S·W)
            x15 = volatility * sum2
            x16 = sum5 - x15
            sum6 = sums1[0]  # average(t·S·W)
            x17 = c10 * brownian[-1] * x16 / sum2 - c15 * ((c2 * sum6 + x15 - c21 * sum3) / sum2 - c2 * sum3 * x16 / x4)
            x18 = c1 * (x2 - np.maximum(x14, 0.0)) * x17 + c1 * x16 * np.heaviside(x14, 0.0)
            out["vega"] = x18
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x2
        return out

    return block


def localized_benhamou_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    53 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = volatility * volatility
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * c3 * t)
    mean = given["@mean"][..., None]
    c4 = forward * mean
    sums_of = date_sums(False, c4, t * forward * mean)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / spot
        width_delta = given["@width.delta"][..., None]
        c5 = K + spread_0 * width_delta
        c6 = c1 / (spot * volatility * t[0])
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c7 = spread_0 * width_gamma
        c8 = 1.0 / c7
        c9 = c1 / (volatility * t[0])
        c10 = spot * spot
        c11 = 1.0 / (volatility * c10)
        c12 = 1.0 / c10
        c13 = c1 / (c3 * c10 * (t[0] * t[0]))
        c14 = c1 / (c7 * c10)
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c15 = K + spread_0 * width_vega
        c16 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of1 = date_sums(False, 1.0 / dt)
        size_j = given["@size.j"]
        c17 = 1.0 * size_j / volatility
        sums_of2 = date_sums(False, c4)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x2 = sum1 - K
        x3 = np.maximum(x2, 0.0)
        if not wanted.isdisjoint(["delta"]):
            x1 = sum1 - c5
            x4 = c2 * sum1 * np.heaviside(x1, 0.0) + c6 * (x3 - np.maximum(x1, 0.0)) * brownian[0]
            out["delta"] = x4
        if not wanted.isdisjoint(["gamma"]):
            x5 = c8 * x2
            x6 = 0.5 * np.exp(-np.abs(x5))
            x7 = (x3 - c7 * (x6 + np.maximum(x5, 0.0))) * (c9 * (-(c11 + c12 * brownian[0])) + c13 * (brownian[0] * brownian[0]))
            out["gamma"] = x7 + c14 * x6 * (sum1 * sum1)
        if not wanted.isdisjoint(["vega"]):
            x8 = sum1 - c15
            x9 = increment(brownian, 0)  # Δ(W)
            sums1 = sums_of1(x9 * x9)
            sum2 = sums1[0]  # Σt(Δ(W)²/Δt)
            sums2 = sums_of2(brownian * growth)
            sum3 = sums2[0]  # average(S·W)
            sum4 = sums[1]  # average(t·S)
            x10 = c1 * (x3 - np.maximum(x8, 0.0)) * (c16 * sum2 - (c17 + brownian[-1])) + c1 * (sum3 - volatility * sum4) * np.heaviside(x8, 0.0)
            out["vega"] = x10
        return out

    return block


def localized(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    129 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c2 = volatility * volatility
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * c2 * t)
    mean = given["@mean"][..., None]
    c3 = forward * mean
    c4 = t * t
    c5 = t * forward * mean
    sums_of = date_sums(False, c3, c3 * c4, c5, c3 * (c4 * t))
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta", "gamma"]):
        c6 = 1.0 / (spot * volatility)
        c7 = 1.0 / (spot * c2)
    if not wanted.isdisjoint(["gamma", "vega"]):
        c13 = 1.0 / volatility
        c18 = 1.0 / c2
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c8 = spread_0 * width_delta
        c9 = 0.25 / c8
        c10 = c8 - K
        c11 = K + c8
        c12 = 0.5 * c1 / (spot * spread_0 * width_delta)
    if not wanted.isdisjoint(["gamma"]):
        c14 = spot * spot
        c15 = 1.0 / c14
        c16 = 1.0 / spot
        c17 = t[-1] / (volatility * c14)
        c19 = c2 / spot
        width_gamma = given["@width.gamma"][..., None]
        c20 = spread_0 * width_gamma
        c21 = 1.0 / c20
        c22 = c1 / (spread_0 * c14 * width_gamma)
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c5, c3)
        c23 = c2 * volatility
        width_vega = given["@width.vega"][..., None]
        c24 = spread_0 * width_vega
        c25 = 0.25 / c24
        c26 = c24 - K
        c27 = K + c24
        c28 = c1 * 0.25 / c24
        c29 = volatility * 2.0

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = sum1 - K
        x2 = np.maximum(x1, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            sum2 = sums[2]  # average(t·S)
            sum3 = sums[1]  # average(t²·S)
            x3 = sum2 * sum2
        if not wanted.isdisjoint(["delta", "gamma"]):
            x4 = c2 - c2 * sum1 * sum3 / x3
            x5 = c6 * sum1 * brownian[-1] / sum2 - c7 * x4
        if not wanted.isdisjoint(["delta"]):
            x6 = c10 + sum1
            x7 = np.maximum(x6, 0.0)
            x8 = sum1 - c11
            x9 = np.maximum(x8, 0.0)
            x10 = c12 * sum1
            x11 = c1 * x5 * (x2 - c9 * (x7 * x7 - x9 * x9)) + x10 * x7 * np.heaviside(x6, 0.0)
            out["delta"] = x11 - x10 * x9 * np.heaviside(x8, 0.0)
        if not wanted.isdisjoint(["gamma"]):
            x12 = c16 * sum1
            x13 = c16 * sum2 - x12 * sum3 / sum2
            x14 = c15 * brownian[-1] / sum2 + c16 * brownian[-1] * x13 / x3 + c17 * sum1 / x3
            sum4 = sums[3]  # average(t³·S)
            x15 = c19 * sum1 * ((c16 * sum3 - x12 * sum4 / sum2) / x3 - 2.0 * sum3 * x13 / (x3 * sum2))
            x16 = c21 * x1
            x17 = 0.5 * np.exp(-np.abs(x16))
            x18 = (c1 * (x5 * x5) + c1 * (c13 * sum1 * (-x14) - c18 * (-(c15 * x4 + x15)))) * (x2 - c20 * (x17 + np.maximum(x16, 0.0)))
            out["gamma"] = x18 + c22 * x17 * (sum1 * sum1)
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(S·W)
            x19 = volatility * sum2
            x20 = sum5 - x19
            sum6 = sums1[0]  # average(t·S·W)
            x21 = c13 * brownian[-1] * x20 / sum2 - c18 * ((c2 * sum6 + x19 - c23 * sum3) / sum2 - c2 * sum3 * x20 / x3)
            x22 = c26 + sum1
            x23 = np.maximum(x22, 0.0)
            x24 = sum1 - c27
            x25 = np.maximum(x24, 0.0)
            x26 = 2.0 * sum5 - c29 * sum2
            x27 = c1 * x21 * (x2 - c25 * (x23 * x23 - x25 * x25)) - c28 * x25 * x26 * np.heaviside(x24, 0.0)
            out["vega"] = x27 + c28 * x23 * x26 * np.heaviside(x22, 0.0)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x2
        return out

    return block


def weight(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    74 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c2 = volatility * volatility
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * c2 * t)
    mean = given["@mean"][..., None]
    c3 = forward * mean
    c4 = t * t
    c5 = t * forward * mean
    sums_of = date_sums(False, c3, c3 * c4, c5, c3 * (c4 * t))
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma"]):
        c6 = 1.0 / (spot * volatility)
        c7 = 1.0 / (spot * c2)
    if not wanted.isdisjoint(["gamma", "vega"]):
        c8 = 1.0 / volatility
        c13 = 1.0 / c2
    if not wanted.isdisjoint(["gamma"]):
        c9 = spot * spot
        c10 = 1.0 / c9
        c11 = 1.0 / spot
        c12 = t[-1] / (volatility * c9)
        c14 = c2 / spot
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c5, c3)
        c15 = c2 * volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = np.maximum(sum1 - K, 0.0)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x2 = c1 * x1
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            sum2 = sums[2]  # average(t·S)
            sum3 = sums[1]  # average(t²·S)
            x3 = sum2 * sum2
        if not wanted.isdisjoint(["delta", "gamma"]):
            x4 = c2 - c2 * sum1 * sum3 / x3
            x5 = c6 * sum1 * brownian[-1] / sum2 - c7 * x4
        if not wanted.isdisjoint(["gamma"]):
            x6 = c11 * sum1
            x7 = c11 * sum2 - x6 * sum3 / sum2
            x8 = c10 * brownian[-1] / sum2 + c11 * brownian[-1] * x7 / x3 + c12 * sum1 / x3
            sum4 = sums[3]  # average(t³·S)
            x9 = c14 * sum1 * ((c11 * sum3 - x6 * sum4 / sum2) / x3 - 2.0 * sum3 * x7 / (x3 * sum2))
            x10 = x1 * (c1 * (x5 * x5) + c1 * (c8 * sum1 * (-x8) - c13 * (-(c10 * x4 + x9))))
            out["gamma"] = x10
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(S·W)
            x11 = volatility * sum2
            x12 = sum5 - x11
            sum6 = sums1[0]  # average(t·S·W)
            x13 = c8 * brownian[-1] * x12 / sum2 - c13 * ((c2 * sum6 + x11 - c15 * sum3) / sum2 - c2 * sum3 * x12 / x3)
            out["vega"] = x2 * x13
        if not wanted.isdisjoint(["price"]):
            out["price"] = x2
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = x2 * x5
        return out

    return block


def cmv(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    176 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    c2 = tilt[0] * tilt[0]
    c3 = np.exp(0.5 * c2)
    c4 = c1 * c3
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    c5 = volatility * volatility
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * c5 * t)
    mean = given["@mean"][..., None]
    c6 = forward * mean
    c7 = t * t
    c8 = t * forward * mean
    sums_of = date_sums(False, c6, c6 * c7, c8, c6 * (c7 * t))
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    c9 = 1.0 - 2.0 * np.heaviside(-tilt[0], 0.0)
    K = given["K"][..., None]
    c10 = K * c1
    if not wanted.isdisjoint(["delta", "gamma"]):
        c11 = spot * volatility
        c12 = 1.0 / c11
        c13 = 1.0 / (spot * c5)
    if not wanted.isdisjoint(["gamma", "vega"]):
        c16 = 1.0 / volatility
        c21 = 1.0 / c5
        c27 = direction[0] * direction[0]
        c28 = c4 * c27
        c31 = tilt[0] * 2.0
        c32 = c10 * c27
    if not wanted.isdisjoint(["delta"]):
        c14 = c4 * direction[0] / c11
        c15 = c10 * direction[0] / c11
    if not wanted.isdisjoint(["gamma"]):
        c17 = spot * spot
        c18 = 1.0 / c17
        c19 = 1.0 / spot
        c20 = t[-1] / (volatility * c17)
        c22 = c5 / spot
        c23 = c1 / volatility
        c24 = direction[0] / c17
        c25 = direction[0] / spot
        c26 = 2.0 * c1 * direction[0] / c11
        c29 = c5 * c17
        c30 = c28 / c29
        c33 = c32 / c29
    if not wanted.isdisjoint(["vega"]):
        c34 = direction[0] / volatility
        sums_of1 = date_sums(False, c8, c6)
        c35 = c5 * direction[0]
        c36 = c5 * volatility
        c37 = c28 / volatility
        c38 = c32 / volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        side_2 = c9 * (1.0 - 2.0 * np.heaviside(sum1, 0.0))
        root_2 = exponential_root(K, -sum1, tilt[0])
        x2 = ndtr(-(side_2 * (tilt[0] - root_2)))
        x4 = root_2 * side_2
        x5 = ndtr(x4)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x1 = c4 * sum1
            x3 = x1 * x2
            x6 = c10 * x5
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            sum2 = sums[2]  # average(t·S)
            sum3 = sums[1]  # average(t²·S)
            x7 = sum2 * sum2
            x10 = sum1 * sum1
            x11 = root_2 - tilt[0]
            x12 = phi(x11)
            x13 = tilt[0] * x2 - side_2 * x12
            x14 = phi(root_2)
        if not wanted.isdisjoint(["delta", "gamma"]):
            x8 = c5 - c5 * sum1 * sum3 / x7
            x9 = c12 * sum1 * brownian[-1] / sum2 - c13 * x8
        if not wanted.isdisjoint(["gamma", "vega"]):
            x23 = x2 + c2 * x2 - side_2 * x11 * x12 - c31 * side_2 * x12
            x25 = x5 - x4 * x14
        if not wanted.isdisjoint(["delta"]):
            x15 = x3 * x9 - x6 * x9 + c14 * x10 * x13 / sum2 + c15 * sum1 * side_2 * x14 / sum2
            out["delta"] = x15
        if not wanted.isdisjoint(["gamma"]):
            x16 = c3 * sum1
            x17 = c19 * sum1
            x18 = c19 * sum2 - x17 * sum3 / sum2
            x19 = c18 * brownian[-1] / sum2 + c19 * brownian[-1] * x18 / x7 + c20 * sum1 / x7
            sum4 = sums[3]  # average(t³·S)
            x20 = c22 * sum1 * ((c19 * sum3 - x17 * sum4 / sum2) / x7 - 2.0 * sum3 * x18 / (x7 * sum2))
            x21 = c1 * (x9 * x9) + c1 * (c16 * sum1 * (-x19) - c21 * (-(c18 * x8 + x20)))
            x22 = c23 * sum1 * (-(c24 / sum2 + c25 * x18 / x7)) + c26 * sum1 * x9 / sum2
            x24 = x16 * x2 * x21 - K * x5 * x21 + x16 * x13 * x22 + K * side_2 * x14 * x22 + c30 * (x10 * sum1) * x23 / x7
            out["gamma"] = x24 - c33 * x10 * x25 / x7
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(S·W)
            x26 = volatility * sum2
            x27 = sum5 - x26
            x28 = c34 * x27 / sum2 - c21 * (c35 - c35 * sum1 * sum3 / x7) + c34 * sum1 * brownian[-1] / sum2
            sum6 = sums1[0]  # average(t·S·W)
            x29 = c16 * brownian[-1] * x27 / sum2 - c21 * ((c5 * sum6 + x26 - c36 * sum3) / sum2 - c5 * sum3 * x27 / x7)
            x30 = x1 * x13 * x28 - x6 * x29 + x3 * x29 + c10 * side_2 * x14 * x28 + c37 * x10 * x23 / sum2
            out["vega"] = x30 - c38 * sum1 * x25 / sum2
        if not wanted.isdisjoint(["price"]):
            out["price"] = x3 - x6
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    5 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    mean = given["@mean"][..., None]
    sums_of = date_sums(False, forward * mean)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        out["price"] = c1 * np.maximum(sum1 - K, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    35 array operations on each block.
    """
    mean = given["@mean"][..., None]
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    K = given["K"][..., None]
    c1 = crossing(mean, tilt, -K)
    c2 = np.maximum(-c1, 0.0) + np.maximum(c1, 0.0)
    c3 = np.heaviside((-2.0) * np.heaviside(volatility, 0.0) * np.heaviside(mean, 0.0).sum(0), 1.0)
    spot = given["spot"][..., None]
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    sums_of = date_sums(False, forward * mean)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    c4 = 1.0 - c3
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c5 = spread_0 * width_delta
    c6 = K + c5
    c7 = c5 - K
    c8 = K - c5
    width_vega = given["@width.vega"][..., None]
    c9 = spread_0 * width_vega
    c10 = K + c9
    c11 = c9 - K
    c12 = K - c9
    c13 = 1e-09 * np.maximum(-tilt[0], 0.0) + 1e-09 * np.maximum(tilt[0], 0.0)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = np.maximum(sum1 - K, 0.0)
        x2 = np.maximum(K - sum1, 0.0)
        out["0"] = c2 + c3 * (x1 + x2)
        out["1"] = c4 + x1 + x2
        out["2"] = c3
        out["3"] = c4 + np.maximum(sum1 - c6, 0.0) + np.maximum(c6 - sum1, 0.0)
        out["4"] = volatility
        out["5"] = c4 + np.maximum(c7 + sum1, 0.0) + np.maximum(c8 - sum1, 0.0)
        out["6"] = c4 + np.maximum(sum1 - c10, 0.0) + np.maximum(c10 - sum1, 0.0)
        out["7"] = c4 + np.maximum(c11 + sum1, 0.0) + np.maximum(c12 - sum1, 0.0)
        out["8"] = c13
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    9 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
        rate = given["rate"][..., None]
        spot = given["spot"][..., None]
        t = given["@t"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        mean = given["@mean"][..., None]
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        sums_of = date_sums(False, forward * mean)
        K = given["K"][..., None]
    if not wanted.isdisjoint(["payoff"]):
        T = given["@T"][..., None]
        c1 = np.exp(-(rate * T))

    def block(paths):
        out = {}
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
            brownian = paths["brownian"]
            growth = exp_of_product(volatility, brownian)
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(S)
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x1 = sum1 - K
        if not wanted.isdisjoint(["gradient.0"]):
            S = forward * growth
            out["gradient.0"] = -(mean * S)
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.maximum(x1, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x1
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = K - sum1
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


def nodes(tilt, multiple):
    """Chebyshev nodes on which exp(multiple * tilt * z) is interpolated to 1e-10 up to |z| = 8, or all its values."""
    values = np.unique(tilt)
    middle, radius = ((values[-1] + values[0]) / 2, (values[-1] - values[0]) / 2)
    count, bound = (0, 2.0)
    while bound > 1e-10 and count < len(values):
        count += 1
        bound *= 4 * multiple * radius / count
    if count == len(values):
        return values[:, None]
    return middle + radius * np.cos(np.pi * (np.arange(count)[:, None] + 0.5) / count)


def basis(tilt, nodes):
    """Lagrange's polynomials on the nodes, at each tilt."""
    points, flat = (nodes[:, 0], np.ravel(tilt))
    exact = flat == nodes
    if exact.any(0).all():
        return exact.reshape(-1, *tilt.shape).astype(float)
    order = np.arange(len(points))[:, None]
    terms = (-1.0) ** order * np.sin(np.pi * (order + 0.5) / len(points)) / np.where(exact, 1e-300, flat - nodes)
    return (terms / terms.sum(0)).reshape(-1, *tilt.shape)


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


def root(gap, side):
    """Of a function that crosses 0 at most once, upwards where side is 1. It returns its value and its slope."""
    z = np.zeros(1)
    for _ in range(7):
        value, slope = gap(z)
        change = value / slope
        z = z - change
        if not np.abs(z).max() < FAR:
            break
        if np.abs(change).max() < 1e-07:
            return z
    return bracketed(gap, side, np.array([-FAR]), np.array([FAR]))


def bracketed(gap, side, lower, upper, tolerance=1e-12):
    """Newton's method, with bisection wherever it leaves the bracket or slows down."""
    z = (lower + upper) / 2
    last, before, done = (upper - lower, upper - lower, np.zeros(1, bool))
    while not done.all():
        value, slope = gap(z)
        below = side * value < 0
        lower, upper = (np.where(below, z, lower), np.where(below, upper, z))
        newton = z - value / slope
        usable = (newton >= lower) & (newton <= upper) & (2 * np.abs(newton - z) <= before)
        following = np.where(usable, newton, (lower + upper) / 2)
        before, last = (last, np.abs(following - z))
        beyond = (lower > FAR - 1) | (upper < 1 - FAR)
        following = np.where(np.isnan(value), np.nan, np.where(beyond, np.sign(z) * FAR, following))
        z = np.where(done, z, following)
        done = done | beyond | ~(last > tolerance) | np.isnan(z)
    return z


# In the order to try them. A cost counts the passes over arrays with the axes named.
KERNELS = [
    {
        "function": conditional,
        "method": "conditional",
        "line": "leading",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [0], "delta": [1, 0], "gamma": [1, 0], "vega": [1, 0]},
        "costs": {
            "price": {"": 31.0, "c": 70.0, "j": 12.0},
            "delta": {"": 13.0, "c": 70.0, "j": 12.0},
            "gamma": {"": 25.0, "c": 59.0, "j": 12.0},
            "vega": {"": 17.0, "c": 86.0, "j": 15.0},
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
        "jumps": ["delta", "vega"],
        "conditions": {"price": [], "delta": [1], "vega": [1]},
        "costs": {
            "price": {"": 3.0, "j": 7.8},
            "delta": {"": 6.0, "j": 7.8},
            "vega": {"": 8.0, "j": 9.5},
        },
    },
    {
        "function": pathwise_without_noise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"gamma": [2, 1]},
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
        "jumps": ["delta", "vega"],
        "conditions": {"price": [], "delta": [3, 4], "gamma": [4], "vega": [6, 4]},
        "costs": {
            "price": {"": 3.0, "j": 8.1},
            "delta": {"": 23.0, "j": 8.1},
            "gamma": {"": 69.0, "j": 8.1},
            "vega": {"": 30.0, "j": 9.9},
        },
    },
    {
        "function": localized_benhamou_2,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"delta": [3, 4], "gamma": [4], "vega": [6, 4]},
        "costs": {
            "delta": {"": 13.0, "j": 7.8},
            "gamma": {"": 28.0, "j": 7.8},
            "vega": {"": 18.0, "j": 14.2},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"price": [], "delta": [5, 3, 4], "gamma": [4], "vega": [7, 6, 4]},
        "costs": {
            "price": {"": 3.0, "j": 8.1},
            "delta": {"": 36.0, "j": 8.1},
            "gamma": {"": 69.0, "j": 8.1},
            "vega": {"": 47.0, "j": 9.9},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": [4], "gamma": [4], "vega": [4]},
        "costs": {
            "price": {"": 3.0, "j": 8.1},
            "delta": {"": 14.0, "j": 8.1},
            "gamma": {"": 51.0, "j": 8.1},
            "vega": {"": 21.0, "j": 9.9},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [8, 1], "delta": [4, 8, 1], "gamma": [4, 8, 1], "vega": [4, 8, 1]},
        "costs": {
            "price": {"": 55.0, "j": 8.1},
            "delta": {"": 97.0, "j": 8.1},
            "gamma": {"": 163.0, "j": 8.1},
            "vega": {"": 132.0, "j": 9.9},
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
            "price": {"": 3.0, "j": 7.7},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "no direction was found along which average(S) - K crosses 0 just once",
    "the Greek does not exist, since there is no noise and average(S) - K is exactly 0",
    "",
    "the Greek does not exist, since there is no noise and average(S) - K - spread_0·width_delta is exactly 0",
    "the denominator volatility²·average(t·S) cannot be shown to keep one sign",
    "the Greek does not exist, since there is no noise and spread_0·width_delta + average(S) - K is exactly 0",
    "the Greek does not exist, since there is no noise and average(S) - K - spread_0·width_vega is exactly 0",
    "the Greek does not exist, since there is no noise and spread_0·width_vega + average(S) - K is exactly 0",
    "no increment moves every price alike",
]
REFUSALS = {"pathwise": {"gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (average(S) > K)"}}
