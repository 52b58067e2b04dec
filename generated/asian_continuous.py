"""Greeks of max(mean_today·spot + average(S) - K, 0) under the black-scholes model.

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
    "contract": "a312d739fe2ad14c",
    "greeks": ["price", "delta", "gamma", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "c10564e13bb517e3",
}
GREEKS = {"price": "", "delta": "", "gamma": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@brownian", "@direction", "@dt", "@mean", "@mean_today", "@size.j", "@spread.0", "@t", "@width.delta", "@width.gamma", "@width.vega", "K", "dividend", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": True, "maturity": True, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    52 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        c1 = np.exp(-(rate * t[-1]))
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        mean = given["@mean"][..., None]
        direction = given["@direction"][..., None]
        tilt = volatility * direction
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        c2 = forward * mean * basis_0
        sums_of = date_sums(False, c2, direction * forward * mean * basis_0, t * forward * mean * basis_0)
        mean_today = given["@mean_today"][..., None]
        K = given["K"][..., None]
        c3 = mean_today * spot - K
        side_0 = 1.0 - 2.0 * np.heaviside(-crossing(mean, tilt, c3), 0.0)
    if not wanted.isdisjoint(["price", "delta", "vega"]):
        c4 = np.exp(0.5 * (node_0 * node_0))
    if not wanted.isdisjoint(["price", "gamma"]):
        c5 = c3 * c1
    if not wanted.isdisjoint(["delta", "gamma"]):
        c7 = mean_today * c1
    if not wanted.isdisjoint(["delta"]):
        c6 = c1 / spot
    if not wanted.isdisjoint(["gamma"]):
        c8 = (c7 - c5 / spot) * (mean_today - c3 / spot)
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c2)
        c9 = volatility * c1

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
                x2 = c3 + np.einsum("a...,a...->...", sum1, x1)
                x3 = np.einsum("a...,a...->...", sum1 * x1, node_0)
                return [x2, x3]
            root_0 = root(gap, side_0)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x4 = ndtr(side_0 * (node_0 - root_0))
        if not wanted.isdisjoint(["price", "delta"]):
            x5 = np.einsum("a...,a...->...", sum1 * x4, c4)  # Σc(exp(node_0[c]²/2)·average(basis_0[c]·S)·Φ(side_0·(node_0[c] - z*0)))
            x6 = ndtr(-(side_0 * root_0))
        if not wanted.isdisjoint(["gamma"]):
            x7 = np.einsum("a...,a...->...", sum1 * np.exp(node_0 * root_0), node_0)  # Σc(exp(node_0[c]·z*0)·node_0[c]·average(basis_0[c]·S))
            out["gamma"] = found(root_0, c8 * phi(root_0) / np.abs(x7))
        if not wanted.isdisjoint(["vega"]):
            sum2 = sums[1]  # average(b·basis_0[c]·S)
            x8 = np.einsum("a...,a...->...", (node_0 * x4 + side_0 * phi(root_0 - node_0)) * sum2, c4)  # Σc(exp(node_0[c]²/2)·average(b·basis_0[c]·S)·(node_0[c]·Φ(side_0·(node_0[c] - z*0)) + side_0·φ(z*0 - node_0[c])))
            sums1 = sums_of1(brownian * growth)
            sum3 = sums1[0]  # average(basis_0[c]·S·W)
            x9 = np.einsum("a...,a...->...", x4 * sum3, c4)  # Σc(exp(node_0[c]²/2)·average(basis_0[c]·S·W)·Φ(side_0·(node_0[c] - z*0)))
            sum4 = sums[2]  # average(basis_0[c]·t·S)
            x10 = np.einsum("a...,a...->...", x4 * sum4, c4)  # Σc(exp(node_0[c]²/2)·average(basis_0[c]·t·S)·Φ(side_0·(node_0[c] - z*0)))
            out["vega"] = c1 * x8 + c1 * x9 - c9 * x10
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x5 + c5 * x6
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c6 * x5 + c7 * x6
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility * brownian
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    16 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    mean_today = given["@mean_today"][..., None]
    spot = given["spot"][..., None]
    K = given["K"][..., None]
    c2 = mean_today * spot - K
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    mean = given["@mean"][..., None]
    c3 = forward * mean
    sums_of = date_sums(False, c3, t * forward * mean)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta"]):
        c4 = 1.0 / spot
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c3)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = c2 + sum1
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
            out["delta"] = c1 * (mean_today + c4 * sum1) * x2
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

    129 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    mean_today = given["@mean_today"][..., None]
    spot = given["spot"][..., None]
    K = given["K"][..., None]
    c2 = mean_today * spot - K
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = volatility * volatility
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * c3 * t)
    mean = given["@mean"][..., None]
    c4 = forward * mean
    c5 = t * t
    c6 = t * forward * mean
    sums_of = date_sums(False, c4, c4 * c5, c6, c4 * (c5 * t))
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta", "gamma"]):
        c8 = 1.0 / (spot * volatility)
        c9 = 1.0 / (spot * c3)
        c10 = 1.0 / spot
    if not wanted.isdisjoint(["gamma", "vega"]):
        c11 = 1.0 / volatility
        c15 = 1.0 / c3
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c7 = c2 - spread_0 * width_delta
    if not wanted.isdisjoint(["gamma"]):
        c12 = spot * spot
        c13 = 1.0 / c12
        c14 = t[-1] / (volatility * c12)
        c16 = c3 / spot
        width_gamma = given["@width.gamma"][..., None]
        c17 = spread_0 * width_gamma
        c18 = 1.0 / c17
        c19 = c1 / c17
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c20 = c2 - spread_0 * width_vega
        sums_of1 = date_sums(False, c6, c4)
        c21 = c3 * volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = c2 + sum1
        x2 = np.maximum(x1, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            sum2 = sums[2]  # average(t·S)
            sum3 = sums[1]  # average(t²·S)
            x6 = sum2 * sum2
        if not wanted.isdisjoint(["delta", "gamma"]):
            x3 = mean_today * np.heaviside(x1, 0.0)
            x7 = c3 - c3 * sum1 * sum3 / x6
            x8 = c8 * sum1 * brownian[-1] / sum2 - c9 * x7
            x9 = c10 * sum1
            x10 = mean_today + x9
        if not wanted.isdisjoint(["gamma", "vega"]):
            x18 = c11 * brownian[-1]
            x19 = c3 * sum3
        if not wanted.isdisjoint(["delta"]):
            x4 = c7 + sum1
            x5 = np.heaviside(x4, 0.0)
            x11 = c1 * (x3 - mean_today * x5) + c1 * (x2 - np.maximum(x4, 0.0)) * x8 + c1 * x5 * x10
            out["delta"] = x11
        if not wanted.isdisjoint(["gamma"]):
            x12 = c10 * sum2 - x9 * sum3 / sum2
            x13 = c13 * brownian[-1] / sum2 + c10 * brownian[-1] * x12 / x6 + c14 * sum1 / x6
            sum4 = sums[3]  # average(t³·S)
            x14 = c16 * sum1 * ((c10 * sum3 - x9 * sum4 / sum2) / x6 - 2.0 * sum3 * x12 / (x6 * sum2))
            x15 = c18 * x1
            x16 = 0.5 * np.exp(-np.abs(x15))
            x17 = (c1 * (x8 * x8) + c1 * (c11 * sum1 * (-x13) - c15 * (-(c13 * x7 + x14)))) * (x2 - c17 * (x16 + np.maximum(x15, 0.0)))
            x20 = np.heaviside(x15, 0.0)
            x21 = (c1 * (x18 * x10 / sum2 - c15 * (c16 - x19 * x10 / x6)) + c1 * x8) * (x3 - mean_today * (x20 + x16 * (1.0 - 2.0 * x20)))
            out["gamma"] = x17 + x21 + c19 * x16 * (x10 * x10)
        if not wanted.isdisjoint(["vega"]):
            x22 = c20 + sum1
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(S·W)
            x23 = volatility * sum2
            x24 = sum5 - x23
            sum6 = sums1[0]  # average(t·S·W)
            x25 = x18 * x24 / sum2 - c15 * ((c3 * sum6 + x23 - c21 * sum3) / sum2 - x19 * x24 / x6)
            x26 = c1 * (x2 - np.maximum(x22, 0.0)) * x25 + c1 * x24 * np.heaviside(x22, 0.0)
            out["vega"] = x26
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x2
        return out

    return block


def localized_benhamou_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    86 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    mean_today = given["@mean_today"][..., None]
    spot = given["spot"][..., None]
    K = given["K"][..., None]
    c2 = mean_today * spot - K
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = volatility * volatility
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * c3 * t)
    mean = given["@mean"][..., None]
    c4 = forward * mean
    sums_of = date_sums(False, c4, t * forward * mean)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta", "gamma"]):
        c6 = 1.0 / spot
        c7 = spot * volatility * t[0]
        c8 = c1 / c7
    if not wanted.isdisjoint(["gamma", "vega"]):
        dt = given["@dt"][..., None]
        c13 = 1.0 / dt
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c5 = c2 - spread_0 * width_delta
    if not wanted.isdisjoint(["gamma"]):
        c9 = mean.sum(0)
        c10 = mean_today / c9
        sums_of1 = date_sums(False, 1.0 / forward)
        c11 = 1.0 / c7
        c12 = mean_today / (volatility * c9)
        sums_of2 = date_sums(False, c13)
        width_gamma = given["@width.gamma"][..., None]
        c14 = spread_0 * width_gamma
        c15 = 1.0 / c14
        c16 = c1 / (volatility * t[0])
        c17 = spot * spot
        c18 = 1.0 / (volatility * c17)
        c19 = 1.0 / c17
        c20 = c1 / (c3 * c17 * (t[0] * t[0]))
        c21 = c1 / c14
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c22 = c2 - spread_0 * width_vega
        c23 = 1.0 / volatility
        sums_of3 = date_sums(False, c13)
        size_j = given["@size.j"]
        c24 = 1.0 * size_j / volatility
        sums_of4 = date_sums(False, c4)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = c2 + sum1
        x6 = np.maximum(x1, 0.0)
        if not wanted.isdisjoint(["delta", "gamma"]):
            x2 = mean_today * np.heaviside(x1, 0.0)
            x5 = mean_today + c6 * sum1
        if not wanted.isdisjoint(["gamma", "vega"]):
            x9 = increment(brownian, 0)  # Δ(W)
        if not wanted.isdisjoint(["delta"]):
            x3 = c5 + sum1
            x4 = np.heaviside(x3, 0.0)
            x7 = c1 * (x2 - mean_today * x4) + c1 * x4 * x5 + c8 * (x6 - np.maximum(x3, 0.0)) * brownian[0]
            out["delta"] = x7
        if not wanted.isdisjoint(["gamma"]):
            sums1 = sums_of1(1.0 / growth)
            sum2 = sums1[0]  # Σt(1/S)
            S = forward * growth
            x8 = increment(1.0 / S, 0)  # Δ(1/S)
            sums2 = sums_of2(x8 * x9)
            sum3 = sums2[0]  # Σt(Δ(1/S)·Δ(W)/Δt)
            x10 = c15 * x1
            x11 = np.heaviside(x10, 0.0)
            x12 = np.exp(-np.abs(x10))
            x13 = (c1 * (c10 * sum2 + c11 * brownian[0] + c12 * sum3) + c8 * brownian[0]) * (x2 - mean_today * (x11 + 0.5 * (1.0 - 2.0 * x11) * x12))
            x14 = 0.5 * x12
            x15 = (x6 - c14 * (x14 + np.maximum(x10, 0.0))) * (c16 * (-(c18 + c19 * brownian[0])) + c20 * (brownian[0] * brownian[0]))
            out["gamma"] = x13 + x15 + c21 * x14 * (x5 * x5)
        if not wanted.isdisjoint(["vega"]):
            x16 = c22 + sum1
            sums3 = sums_of3(x9 * x9)
            sum4 = sums3[0]  # Σt(Δ(W)²/Δt)
            sums4 = sums_of4(brownian * growth)
            sum5 = sums4[0]  # average(S·W)
            sum6 = sums[1]  # average(t·S)
            x17 = c1 * (x6 - np.maximum(x16, 0.0)) * (c23 * sum4 - (c24 + brownian[-1])) + c1 * (sum5 - volatility * sum6) * np.heaviside(x16, 0.0)
            out["vega"] = x17
        return out

    return block


def localized(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    162 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    mean_today = given["@mean_today"][..., None]
    spot = given["spot"][..., None]
    K = given["K"][..., None]
    c2 = mean_today * spot - K
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = volatility * volatility
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * c3 * t)
    mean = given["@mean"][..., None]
    c4 = forward * mean
    c5 = t * t
    c6 = t * forward * mean
    sums_of = date_sums(False, c4, c4 * c5, c6, c4 * (c5 * t))
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta", "gamma"]):
        c12 = 1.0 / (spot * volatility)
        c13 = 1.0 / (spot * c3)
    if not wanted.isdisjoint(["delta", "vega"]):
        c14 = c1 * 0.25
    if not wanted.isdisjoint(["gamma", "vega"]):
        c17 = 1.0 / volatility
        c22 = 1.0 / c3
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c7 = spread_0 * width_delta
        c8 = 0.25 / c7
        c9 = mean_today * 2.0
        c10 = c2 + c7
        c11 = c2 - c7
        c15 = c14 / c7
        c16 = 2.0 / spot
    if not wanted.isdisjoint(["gamma"]):
        c18 = spot * spot
        c19 = 1.0 / c18
        c20 = 1.0 / spot
        c21 = t[-1] / (volatility * c18)
        c23 = c3 / spot
        width_gamma = given["@width.gamma"][..., None]
        c24 = spread_0 * width_gamma
        c25 = 1.0 / c24
        c26 = c1 / c24
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c6, c4)
        c27 = c3 * volatility
        width_vega = given["@width.vega"][..., None]
        c28 = spread_0 * width_vega
        c29 = 0.25 / c28
        c30 = c2 + c28
        c31 = c2 - c28
        c32 = c14 / c28
        c33 = volatility * 2.0

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = c2 + sum1
        x2 = np.maximum(x1, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            sum2 = sums[2]  # average(t·S)
            sum3 = sums[1]  # average(t²·S)
            x10 = sum2 * sum2
        if not wanted.isdisjoint(["delta", "gamma"]):
            x3 = mean_today * np.heaviside(x1, 0.0)
            x11 = c3 - c3 * sum1 * sum3 / x10
            x12 = c12 * sum1 * brownian[-1] / sum2 - c13 * x11
            x13 = c1 * x12
        if not wanted.isdisjoint(["gamma", "vega"]):
            x23 = c17 * brownian[-1]
            x25 = c3 * sum3
        if not wanted.isdisjoint(["delta"]):
            x4 = c10 + sum1
            x5 = np.maximum(x4, 0.0)
            x6 = np.heaviside(x4, 0.0)
            x7 = c11 + sum1
            x8 = np.maximum(x7, 0.0)
            x9 = np.heaviside(x7, 0.0)
            x14 = c1 * (x3 - c8 * (c9 * x5 * x6 - c9 * x8 * x9)) + x13 * (x2 - c8 * (x5 * x5 - x8 * x8))
            x15 = c9 + c16 * sum1
            out["delta"] = x14 - c15 * x8 * x9 * x15 + c15 * x5 * x6 * x15
        if not wanted.isdisjoint(["gamma"]):
            x16 = c20 * sum1
            x17 = c20 * sum2 - x16 * sum3 / sum2
            x18 = c19 * brownian[-1] / sum2 + c20 * brownian[-1] * x17 / x10 + c21 * sum1 / x10
            sum4 = sums[3]  # average(t³·S)
            x19 = c23 * sum1 * ((c20 * sum3 - x16 * sum4 / sum2) / x10 - 2.0 * sum3 * x17 / (x10 * sum2))
            x20 = c1 * (x12 * x12) + c1 * (c17 * sum1 * (-x18) - c22 * (-(c19 * x11 + x19)))
            x21 = c25 * x1
            x22 = 0.5 * np.exp(-np.abs(x21))
            x24 = mean_today + x16
            x26 = np.heaviside(x21, 0.0)
            x27 = (x13 + c1 * (x23 * x24 / sum2 - c22 * (c23 - x25 * x24 / x10))) * (x3 - mean_today * (x26 + x22 * (1.0 - 2.0 * x26)))
            x28 = x20 * (x2 - c24 * (x22 + np.maximum(x21, 0.0))) + x27 + c26 * x22 * (x24 * x24)
            out["gamma"] = x28
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(S·W)
            x29 = volatility * sum2
            x30 = sum5 - x29
            sum6 = sums1[0]  # average(t·S·W)
            x31 = x23 * x30 / sum2 - c22 * ((c3 * sum6 + x29 - c27 * sum3) / sum2 - x25 * x30 / x10)
            x32 = c30 + sum1
            x33 = np.maximum(x32, 0.0)
            x34 = c31 + sum1
            x35 = np.maximum(x34, 0.0)
            x36 = 2.0 * sum5 - c33 * sum2
            x37 = c1 * x31 * (x2 - c29 * (x33 * x33 - x35 * x35)) - c32 * x35 * x36 * np.heaviside(x34, 0.0)
            out["vega"] = x37 + c32 * x33 * x36 * np.heaviside(x32, 0.0)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x2
        return out

    return block


def weight_right(given, wanted):
    """Directions: the noise of the price is displaced by cumulative(Δt·S).

    56 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    c2 = 1.0 / t[-1]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = 0.5 * (volatility * volatility)
    forward = spot * np.exp(rate * t - dividend * t - c3 * t)
    dt = given["@dt"][..., None]
    c4 = forward * dt
    c5 = t * forward * dt
    sums_of = date_sums(False, c4, c5)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        c9 = 1.0 / volatility
        c10 = spot / volatility
        c11 = 0.5 * volatility
        c12 = (rate - dividend - c3) / volatility
    if not wanted.isdisjoint(["delta", "gamma"]):
        c6 = 1.0 / spot
        c7 = spot * volatility
        c8 = 2.0 / c7
    if not wanted.isdisjoint(["gamma", "vega"]):
        c13 = 2.0 / volatility
    if not wanted.isdisjoint(["gamma"]):
        c14 = 1.0 / c7
        c15 = 1.0 / (spot * spot)
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c4)
        c16 = 0.5 / volatility
        sums_of2 = date_sums(False, c5)
        sums_of3 = date_sums(False, c4)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # integral(S)
        x1 = np.maximum(c2 * sum1 - K, 0.0)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x2 = c1 * x1
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            S = forward * growth
            x3 = c9 * S[-1] - c10 - c11 * sum1 - c12 * sum1
        if not wanted.isdisjoint(["delta", "gamma"]):
            x4 = c6 + c8 * x3 / sum1
        if not wanted.isdisjoint(["gamma"]):
            x5 = c1 * (x4 * x4) + c1 * (c13 * (c6 * (-(c9 + c14 * S[-1])) - c15 * x3) / sum1 - c15)
            out["gamma"] = x1 * x5
        if not wanted.isdisjoint(["vega"]):
            x6 = brownian * growth
            sums1 = sums_of1(x6)
            sum2 = sums1[0]  # integral(S·W)
            sum3 = sums[1]  # integral(t·S)
            x7 = sum2 - volatility * sum3
            x8 = sum1 * sum1
            x9 = running(dt * S, 0)  # cumulative(Δt·S)
            sums2 = sums_of2(growth * x9)
            sum4 = sums2[0]  # integral(t·S·cumulative(Δt·S))
            sums3 = sums_of3(x6 * x9)
            sum5 = sums3[0]  # integral(S·W·cumulative(Δt·S))
            x10 = 2.0 * x7 / sum1 - 2.0 * (c16 * x8 - volatility * sum4 + sum5) / x8 + c13 * x3 * x7 / x8
            out["vega"] = x2 * x10
        if not wanted.isdisjoint(["price"]):
            out["price"] = x2
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = x2 * x4
        return out

    return block


def weight(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    91 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    mean_today = given["@mean_today"][..., None]
    spot = given["spot"][..., None]
    K = given["K"][..., None]
    c2 = mean_today * spot - K
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = volatility * volatility
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * c3 * t)
    mean = given["@mean"][..., None]
    c4 = forward * mean
    c5 = t * t
    c6 = t * forward * mean
    sums_of = date_sums(False, c4, c4 * c5, c6, c4 * (c5 * t))
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta", "gamma"]):
        c7 = 1.0 / (spot * volatility)
        c8 = 1.0 / (spot * c3)
    if not wanted.isdisjoint(["gamma", "vega"]):
        c10 = 1.0 / volatility
        c15 = 1.0 / c3
    if not wanted.isdisjoint(["delta"]):
        c9 = mean_today * c1
    if not wanted.isdisjoint(["gamma"]):
        c11 = spot * spot
        c12 = 1.0 / c11
        c13 = 1.0 / spot
        c14 = t[-1] / (volatility * c11)
        c16 = c3 / spot
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c6, c4)
        c17 = c3 * volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = c2 + sum1
        x2 = np.maximum(x1, 0.0)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x3 = c1 * x2
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            sum2 = sums[2]  # average(t·S)
            sum3 = sums[1]  # average(t²·S)
            x4 = sum2 * sum2
        if not wanted.isdisjoint(["delta", "gamma"]):
            x5 = c3 - c3 * sum1 * sum3 / x4
            x6 = c7 * sum1 * brownian[-1] / sum2 - c8 * x5
            x7 = np.heaviside(x1, 0.0)
        if not wanted.isdisjoint(["gamma", "vega"]):
            x13 = c10 * brownian[-1]
            x15 = c3 * sum3
        if not wanted.isdisjoint(["gamma"]):
            x8 = c13 * sum1
            x9 = c13 * sum2 - x8 * sum3 / sum2
            x10 = c12 * brownian[-1] / sum2 + c13 * brownian[-1] * x9 / x4 + c14 * sum1 / x4
            sum4 = sums[3]  # average(t³·S)
            x11 = c16 * sum1 * ((c13 * sum3 - x8 * sum4 / sum2) / x4 - 2.0 * sum3 * x9 / (x4 * sum2))
            x12 = x2 * (c1 * (x6 * x6) + c1 * (c10 * sum1 * (-x10) - c15 * (-(c12 * x5 + x11))))
            x14 = mean_today + x8
            x16 = mean_today * x7 * (c1 * (x13 * x14 / sum2 - c15 * (c16 - x15 * x14 / x4)) + c1 * x6)
            out["gamma"] = x12 + x16
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(S·W)
            x17 = volatility * sum2
            x18 = sum5 - x17
            sum6 = sums1[0]  # average(t·S·W)
            x19 = x13 * x18 / sum2 - c15 * ((c3 * sum6 + x17 - c17 * sum3) / sum2 - x15 * x18 / x4)
            out["vega"] = x3 * x19
        if not wanted.isdisjoint(["price"]):
            out["price"] = x3
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = x3 * x6 + c9 * x7
        return out

    return block


def cmv_right(given, wanted):
    """Directions: the noise of the price is displaced by cumulative(Δt·S).

    139 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    c2 = tilt[0] * tilt[0]
    c3 = np.exp(0.5 * c2)
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c5 = volatility * volatility
    c6 = 0.5 * c5
    forward = spot * np.exp(rate * t - dividend * t - c6 * t)
    dt = given["@dt"][..., None]
    c7 = forward * dt
    c8 = t * forward * dt
    sums_of = date_sums(False, c7, c8)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    side_2 = 2.0 * np.heaviside(-tilt[0], 0.0) - 1.0
    K = given["K"][..., None]
    c9 = 1.0 / t[-1]
    if not wanted.isdisjoint(["price", "delta", "vega"]):
        c4 = c1 * c3 / t[-1]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        c11 = c5 * t[-1]
        c15 = 1.0 / volatility
        c16 = volatility * 0.5
        c17 = (rate - dividend - c6) / volatility
    if not wanted.isdisjoint(["price", "gamma"]):
        c10 = K * c1
    if not wanted.isdisjoint(["delta", "gamma"]):
        c13 = 1.0 / spot
        c14 = 2.0 / (volatility * spot)
    if not wanted.isdisjoint(["delta", "vega"]):
        c18 = 2.0 * K
    if not wanted.isdisjoint(["gamma", "vega"]):
        c20 = 2.0 / volatility
    if not wanted.isdisjoint(["delta"]):
        c12 = 2.0 / c11
        c19 = c18 * c1 * c3 / c5
    if not wanted.isdisjoint(["gamma"]):
        c21 = spot * spot
        c22 = 1.0 / c21
        c23 = 1.0 / (volatility * c21)
        c24 = c1 * 4.0
        c25 = c24 / c11
        c26 = c5 * c5
        c27 = c24 / (t[-1] * c26)
        c28 = c10 * 4.0
        c29 = c28 / c5
        c30 = c3 / t[-1]
        c31 = c28 * np.exp(2.0 * c2) / c26
        c32 = 2.0 * tilt[0]
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c7)
        c33 = 0.5 / volatility
        sums_of2 = date_sums(False, c8, c7)
        sums_of3 = date_sums(False, c7)
        c34 = 2.0 * spot
        c35 = c34 / c11
        c36 = side_2 * c1
        c37 = c34 * direction[0] / c11
        c38 = 2.0 * direction[0]
        c39 = c38 / volatility
        c40 = c18 * spot * c1 * c3
        c41 = c40 * direction[0] / c5
        c42 = c40 / c5

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # integral(S)
        root_2 = exponential_root(K, -(c9 * sum1), tilt[0])
        x2 = ndtr(-(side_2 * (tilt[0] - root_2)))
        x4 = ndtr(side_2 * root_2)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x1 = c4 * sum1
            x3 = x1 * x2
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            S = forward * growth
            x6 = c15 * S[-1] - c16 * sum1 - c17 * sum1
            x8 = tilt[0] + root_2
            x9 = ndtr(-(side_2 * (-x8)))
        if not wanted.isdisjoint(["delta", "vega"]):
            x5 = c1 * x4
        if not wanted.isdisjoint(["delta", "gamma"]):
            x7 = c13 + c14 * x6 / sum1
        if not wanted.isdisjoint(["gamma", "vega"]):
            x12 = sum1 * sum1
        if not wanted.isdisjoint(["gamma"]):
            x10 = c1 * (x7 * x7) + c1 * (c20 * (-(c22 * x6 + c23 * S[-1])) / sum1 - c22)
            x11 = x4 * (-(K * x10 + c25 * x7)) + c3 * x9 * (c27 / sum1 + c29 * x7 / sum1) + c30 * sum1 * x2 * x10
            out["gamma"] = x11 - c31 * ndtr(-(side_2 * (-(c32 + root_2)))) / x12
        if not wanted.isdisjoint(["vega"]):
            x13 = brownian * growth
            sums1 = sums_of1(x13)
            sum2 = sums1[0]  # integral(S·W)
            sum3 = sums[1]  # integral(t·S)
            x14 = sum2 - volatility * sum3
            x15 = running(dt * S, 0)  # cumulative(Δt·S)
            sums2 = sums_of2(growth * x15)
            sum4 = sums2[0]  # integral(t·S·cumulative(Δt·S))
            sums3 = sums_of3(x13 * x15)
            sum5 = sums3[0]  # integral(S·W·cumulative(Δt·S))
            x16 = 2.0 * x14 / sum1 - 2.0 * (c33 * x12 - volatility * sum4 + sum5) / x12 + c20 * x6 * x14 / x12
            sum6 = sums2[1]  # integral(S·cumulative(Δt·S))
            x17 = c38 - c38 * sum6 / x12 + c39 * x6 / sum1
            x18 = x5 * (-(K * x16 + c35 * x14 / sum1)) - c36 * (-(c37 + K * x17)) * phi(root_2)
            x19 = x18 + x1 * x17 * (tilt[0] * x2 - side_2 * phi(root_2 - tilt[0])) + x3 * x16
            x20 = x19 + c41 * (-(tilt[0] * x9 + side_2 * phi(x8))) / sum1 + c42 * x9 * x14 / x12
            out["vega"] = x20
        if not wanted.isdisjoint(["price"]):
            out["price"] = x3 - c10 * x4
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = x5 * (-(c12 + K * x7)) + x3 * x7 + c19 * x9 / sum1
        return out

    return block


def cmv(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    203 array operations on each block.
    """
    mean_today = given["@mean_today"][..., None]
    spot = given["spot"][..., None]
    K = given["K"][..., None]
    c1 = mean_today * spot - K
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c2 = np.exp(-(rate * t[-1]))
    c3 = c1 * c2
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    side_1 = 1.0 - 2.0 * np.heaviside(-tilt[0], 0.0)
    dividend = given["dividend"][..., None]
    c4 = volatility * volatility
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * c4 * t)
    mean = given["@mean"][..., None]
    c5 = forward * mean
    c6 = t * t
    c7 = t * forward * mean
    sums_of = date_sums(False, c5, c5 * c6, c7, c5 * (c6 * t))
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    c8 = tilt[0] * tilt[0]
    c9 = np.exp(0.5 * c8)
    c10 = c2 * c9
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        c17 = c1 * side_1
    if not wanted.isdisjoint(["delta", "gamma"]):
        c11 = mean_today * c2
        c12 = spot * volatility
        c13 = 1.0 / c12
        c14 = 1.0 / (spot * c4)
        c15 = c10 * direction[0]
    if not wanted.isdisjoint(["delta", "vega"]):
        c18 = c17 * c2
    if not wanted.isdisjoint(["gamma", "vega"]):
        c20 = 1.0 / volatility
        c25 = 1.0 / c4
        c34 = direction[0] * direction[0]
        c35 = c3 * c34
        c38 = c10 * c34
        c40 = 2.0 * tilt[0] * side_1
    if not wanted.isdisjoint(["delta"]):
        c16 = c15 / c12
        c19 = c18 * direction[0] / c12
    if not wanted.isdisjoint(["gamma"]):
        c21 = spot * spot
        c22 = 1.0 / c21
        c23 = 1.0 / spot
        c24 = t[-1] / (volatility * c21)
        c26 = c4 / spot
        c27 = c2 / volatility
        c28 = direction[0] / c21
        c29 = direction[0] / spot
        c30 = 2.0 * c2 * direction[0] / c12
        c31 = c11 * c9
        c32 = mean_today / volatility
        c33 = c15 * (mean_today * mean_today) / volatility
        c36 = c4 * c21
        c37 = c35 / c36
        c39 = c38 / c36
        c41 = mean_today * 2.0 * side_1 * c2 * direction[0] / c12
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c7, c5)
        c42 = c4 * volatility
        c43 = direction[0] / volatility
        c44 = c4 * direction[0]
        c45 = c38 / volatility
        c46 = c35 / volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        root_3 = exponential_root(c1, sum1, tilt[0])
        x1 = side_1 * root_3
        x2 = ndtr(-x1)
        x5 = ndtr(side_1 * (tilt[0] - root_3))
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x3 = c3 * x2
            x4 = c10 * sum1
            x6 = x4 * x5
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            sum2 = sums[2]  # average(t·S)
            sum3 = sums[1]  # average(t²·S)
            x8 = sum2 * sum2
            x11 = sum1 * sum1
            x12 = root_3 - tilt[0]
            x13 = phi(x12)
            x14 = tilt[0] * x5 + side_1 * x13
            x15 = phi(root_3)
        if not wanted.isdisjoint(["delta", "gamma"]):
            x7 = c13 * sum1 * brownian[-1] / sum2
            x9 = c4 - c4 * sum1 * sum3 / x8
            x10 = x7 - c14 * x9
        if not wanted.isdisjoint(["gamma", "vega"]):
            x29 = x2 + x1 * x15
            x31 = x5 + c8 * x5 + side_1 * x12 * x13 + c40 * x13
        if not wanted.isdisjoint(["delta"]):
            x16 = c11 * x2 + x3 * x10 + x6 * x10 + c16 * x11 * x14 / sum2 + c19 * sum1 * x15 / sum2
            out["delta"] = x16
        if not wanted.isdisjoint(["gamma"]):
            x17 = c23 * sum1
            x18 = c23 * sum2 - x17 * sum3 / sum2
            x19 = c22 * brownian[-1] / sum2 + c23 * brownian[-1] * x18 / x8 + c24 * sum1 / x8
            x20 = c26 * sum1
            sum4 = sums[3]  # average(t³·S)
            x21 = x20 * ((c23 * sum3 - x17 * sum4 / sum2) / x8 - 2.0 * sum3 * x18 / (x8 * sum2))
            x22 = c2 * (x10 * x10) + c2 * (c20 * sum1 * (-x19) - c25 * (-(c22 * x9 + x21)))
            x23 = c1 * x2 * x22 + mean_today * x2 * (c2 * (x7 - c25 * (c26 - x20 * sum3 / x8)) + c2 * x10)
            x24 = c27 * sum1 * (-(c28 / sum2 + c29 * x18 / x8)) + c30 * sum1 * x10 / sum2
            x25 = c9 * sum1
            x26 = tilt[0] + root_3
            x27 = ndtr(side_1 * (-x26))
            x28 = x23 + c17 * x15 * x24 + x25 * x5 * x22 + x25 * x14 * x24 + c31 * (mean_today * sum3 / x8 + c32 * brownian[-1] / sum2) * x27
            x30 = x28 + c33 * (side_1 * phi(x26) - tilt[0] * x27) / sum2 + c37 * x11 * x29 / x8
            out["gamma"] = x30 + c39 * (x11 * sum1) * x31 / x8 + c41 * sum1 * x15 / sum2
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(S·W)
            x32 = volatility * sum2
            x33 = sum5 - x32
            sum6 = sums1[0]  # average(t·S·W)
            x34 = c20 * brownian[-1] * x33 / sum2 - c25 * ((c4 * sum6 + x32 - c42 * sum3) / sum2 - c4 * sum3 * x33 / x8)
            x35 = c43 * x33 / sum2 - c25 * (c44 - c44 * sum1 * sum3 / x8) + c43 * sum1 * brownian[-1] / sum2
            x36 = x3 * x34 + c18 * x15 * x35 + x4 * x14 * x35 + x6 * x34 + c45 * x11 * x31 / sum2
            out["vega"] = x36 + c46 * sum1 * x29 / sum2
        if not wanted.isdisjoint(["price"]):
            out["price"] = x3 + x6
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    5 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    mean_today = given["@mean_today"][..., None]
    spot = given["spot"][..., None]
    K = given["K"][..., None]
    c2 = mean_today * spot - K
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    mean = given["@mean"][..., None]
    sums_of = date_sums(False, forward * mean)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        out["price"] = c1 * np.maximum(c2 + sum1, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    42 array operations on each block.
    """
    mean = given["@mean"][..., None]
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    mean_today = given["@mean_today"][..., None]
    spot = given["spot"][..., None]
    c1 = mean_today * spot
    K = given["K"][..., None]
    c2 = c1 - K
    c3 = crossing(mean, tilt, c2)
    c4 = np.maximum(-c3, 0.0) + np.maximum(c3, 0.0)
    c5 = (-2.0) * np.heaviside(volatility, 0.0)
    c6 = np.heaviside(c5 * np.heaviside(mean, 0.0).sum(0), 1.0)
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    dt = given["@dt"][..., None]
    sums_of = date_sums(False, forward * mean, forward * dt)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    c7 = K - c1
    c8 = 1.0 - c6
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c9 = spread_0 * width_delta
    c10 = c2 - c9
    c11 = c7 + c9
    c12 = c2 + c9
    c13 = c7 - c9
    width_vega = given["@width.vega"][..., None]
    c14 = spread_0 * width_vega
    c15 = c2 - c14
    c16 = c7 + c14
    c17 = c2 + c14
    c18 = c7 - c14
    c19 = 1e-09 * np.maximum(-tilt[0], 0.0) + 1e-09 * np.maximum(tilt[0], 0.0)
    size_j = given["@size.j"]
    c20 = 1.0 - np.heaviside(c5 * (1.0 * size_j), 1.0)
    c21 = 1.0 / t[-1]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = np.maximum(c2 + sum1, 0.0)
        x2 = np.maximum(c7 - sum1, 0.0)
        sum2 = sums[1]  # integral(S)
        x3 = c21 * sum2
        out["0"] = c4 + c6 * (x1 + x2)
        out["1"] = c8 + x1 + x2
        out["2"] = c6
        out["3"] = c8 + np.maximum(c10 + sum1, 0.0) + np.maximum(c11 - sum1, 0.0)
        out["4"] = volatility
        out["5"] = c8 + np.maximum(c12 + sum1, 0.0) + np.maximum(c13 - sum1, 0.0)
        out["6"] = c8 + np.maximum(c15 + sum1, 0.0) + np.maximum(c16 - sum1, 0.0)
        out["7"] = c8 + np.maximum(c17 + sum1, 0.0) + np.maximum(c18 - sum1, 0.0)
        out["8"] = c19
        out["9"] = c20 + np.maximum(x3 - K, 0.0) + np.maximum(K - x3, 0.0)
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    7 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        mean = given["@mean"][..., None]
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        mean_today = given["@mean_today"][..., None]
        K = given["K"][..., None]
        c2 = mean_today * spot - K
        sums_of = date_sums(False, forward * mean)
    if not wanted.isdisjoint(["payoff"]):
        c1 = np.exp(-(rate * t[-1]))

    def block(paths):
        out = {}
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
            brownian = paths["brownian"]
            growth = exp_of_product(volatility, brownian)
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(S)
            x1 = c2 + sum1
        if not wanted.isdisjoint(["gradient.0"]):
            S = forward * growth
            out["gradient.0"] = mean * S
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.maximum(x1, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x1
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = x1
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
            "price": {"": 27.0, "c": 69.0, "j": 12.0},
            "delta": {"": 27.0, "c": 69.0, "j": 12.0},
            "gamma": {"": 20.0, "c": 59.0, "j": 12.0},
            "vega": {"": 12.0, "c": 85.0, "j": 15.0},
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
            "delta": {"": 8.0, "j": 7.8},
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
        "jumps": ["delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [3, 4], "gamma": [4], "vega": [6, 4]},
        "costs": {
            "price": {"": 3.0, "j": 8.1},
            "delta": {"": 33.0, "j": 8.1},
            "gamma": {"": 97.0, "j": 8.1},
            "vega": {"": 30.0, "j": 9.9},
        },
    },
    {
        "function": localized_benhamou_2,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta", "gamma", "vega"],
        "conditions": {"delta": [3, 4], "gamma": [4], "vega": [6, 4]},
        "costs": {
            "delta": {"": 23.0, "j": 7.8},
            "gamma": {"": 54.0, "j": 19.1},
            "vega": {"": 18.0, "j": 14.2},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [5, 3, 4], "gamma": [4], "vega": [7, 6, 4]},
        "costs": {
            "price": {"": 3.0, "j": 8.1},
            "delta": {"": 52.0, "j": 8.1},
            "gamma": {"": 97.0, "j": 8.1},
            "vega": {"": 47.0, "j": 9.9},
        },
    },
    {
        "function": weight_right,
        "method": "weight",
        "line": None,
        "needs": {"quadrature": "right"},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": [4], "gamma": [4], "vega": [4]},
        "costs": {
            "price": {"": 4.0, "j": 7.8},
            "delta": {"": 14.0, "j": 8.8},
            "gamma": {"": 26.0, "j": 8.8},
            "vega": {"": 27.0, "j": 17.8},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "gamma"],
        "conditions": {"price": [], "delta": [4], "gamma": [4], "vega": [4]},
        "costs": {
            "price": {"": 3.0, "j": 8.1},
            "delta": {"": 19.0, "j": 8.1},
            "gamma": {"": 70.0, "j": 8.1},
            "vega": {"": 21.0, "j": 9.9},
        },
    },
    {
        "function": cmv_right,
        "method": "cmv",
        "line": "first",
        "needs": {"quadrature": "right"},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [8, 9], "delta": [8, 9, 4], "gamma": [8, 9, 4], "vega": [8, 9, 4]},
        "costs": {
            "price": {"": 50.0, "j": 7.8},
            "delta": {"": 85.0, "j": 8.8},
            "gamma": {"": 123.0, "j": 8.8},
            "vega": {"": 151.0, "j": 17.9},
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
            "price": {"": 48.0, "j": 8.1},
            "delta": {"": 91.0, "j": 8.1},
            "gamma": {"": 209.0, "j": 8.1},
            "vega": {"": 123.0, "j": 9.9},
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
    "no direction was found along which mean_today·spot + average(S) - K crosses 0 just once",
    "the Greek does not exist, since there is no noise and mean_today·spot + average(S) - K is exactly 0",
    "",
    "the Greek does not exist, since there is no noise and mean_today·spot + average(S) - K - spread_0·width_delta is exactly 0",
    "the denominator volatility²·average(t·S) cannot be shown to keep one sign",
    "the Greek does not exist, since there is no noise and mean_today·spot + spread_0·width_delta + average(S) - K is exactly 0",
    "the Greek does not exist, since there is no noise and mean_today·spot + average(S) - K - spread_0·width_vega is exactly 0",
    "the Greek does not exist, since there is no noise and mean_today·spot + spread_0·width_vega + average(S) - K is exactly 0",
    "no increment moves every price alike",
    "the Greek does not exist, since there is no noise and integral(S)/T - K is exactly 0",
]
REFUSALS = {"pathwise": {"gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (mean_today·spot + average(S) > K)"}}
