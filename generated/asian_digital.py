"""Greeks of (average(S) > K) under the black-scholes model.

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
    "contract": "0f9206d76d49a680",
    "greeks": ["price", "delta", "gamma", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "b487788047d3407e",
}
GREEKS = {"price": "", "delta": "", "gamma": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@T", "@brownian", "@direction", "@mean", "@spread.0", "@t", "@width.delta", "@width.gamma", "@width.vega", "K", "dividend", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": True, "maturity": False, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    53 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega"]):
        rate = given["rate"][..., None]
        T = given["@T"][..., None]
        c1 = np.exp(-(rate * T))
        mean = given["@mean"][..., None]
        direction = given["@direction"][..., None]
        tilt = volatility * direction
        K = given["K"][..., None]
        side_0 = 1.0 - 2.0 * np.heaviside(-crossing(-mean, tilt, K), 0.0)
        spot = given["spot"][..., None]
        t = given["@t"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        c2 = mean * forward * basis_0
        sums_of = date_sums(False, c2, mean * direction * forward * basis_0, mean * t * forward * basis_0)
    if not wanted.isdisjoint(["delta", "gamma"]):
        c3 = K * c1
        c4 = c3 / spot
    if not wanted.isdisjoint(["gamma"]):
        c5 = 1.0 / spot
        c6 = node_0 * node_0
        c7 = c3 / (spot * spot)
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c2)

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
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x4 = phi(root_0)
            x5 = np.exp(node_0 * root_0)
            x6 = sum1 * x5
            x7 = np.einsum("a...,a...->...", x6, node_0)  # Σc(exp(node_0[c]·z*0)·node_0[c]·average(basis_0[c]·S))
            x8 = np.abs(x7)
        if not wanted.isdisjoint(["gamma"]):
            x9 = np.einsum("a...,a...->...", sum1, x5)  # Σc(exp(node_0[c]·z*0)·average(basis_0[c]·S))
            x10 = np.einsum("a...,a...->...", x6, c6)  # Σc(exp(node_0[c]·z*0)·node_0[c]²·average(basis_0[c]·S))
            x11 = x4 * (c4 * (c5 * root_0 * x9 / x7 - c5 * (1.0 - x9 * x10 / (x7 * x7))) - c7)
            out["gamma"] = found(root_0, x11 / x8)
        if not wanted.isdisjoint(["vega"]):
            sum2 = sums[1]  # average(b·basis_0[c]·S)
            x12 = np.einsum("a...,a...->...", sum2, x5)  # Σc(exp(node_0[c]·z*0)·average(b·basis_0[c]·S))
            sum3 = sums[2]  # average(basis_0[c]·t·S)
            x13 = np.einsum("a...,a...->...", sum3, x5)  # Σc(exp(node_0[c]·z*0)·average(basis_0[c]·t·S))
            sums1 = sums_of1(brownian * growth)
            sum4 = sums1[0]  # average(basis_0[c]·S·W)
            x14 = np.einsum("a...,a...->...", sum4, x5)  # Σc(exp(node_0[c]·z*0)·average(basis_0[c]·S·W))
            out["vega"] = found(root_0, c1 * x4 * (root_0 * x12 - volatility * x13 + x14) / x8)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * ndtr(side_0 * root_0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = found(root_0, c4 * x4 / x8)
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility * brownian
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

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
        out["price"] = c1 * np.heaviside(sum1 - K, 0.0)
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
    """Directions: the noise of the price is displaced by volatility²·t.

    121 array operations on each block.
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
        c11 = 1.0 / volatility
        c16 = 1.0 / c2
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c6 = 1.0 / (spread_0 * width_delta)
        c9 = c1 / (spot * spread_0 * width_delta)
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c10 = 1.0 / (spread_0 * width_gamma)
        c12 = spot * spot
        c13 = 1.0 / c12
        c14 = 1.0 / spot
        c15 = t[-1] / (volatility * c12)
        c17 = c2 / spot
        c18 = c1 / (c12 * (spread_0 * spread_0) * (width_gamma * width_gamma))
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c19 = spread_0 * width_vega
        c20 = 1.0 / c19
        sums_of1 = date_sums(False, c5, c3)
        c21 = c2 * volatility
        c22 = c1 / c19

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = sum1 - K
        x2 = np.heaviside(x1, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            sum2 = sums[2]  # average(t·S)
            sum3 = sums[1]  # average(t²·S)
            x6 = sum2 * sum2
        if not wanted.isdisjoint(["delta", "gamma"]):
            x7 = c2 - c2 * sum1 * sum3 / x6
            x8 = c7 * sum1 * brownian[-1] / sum2 - c8 * x7
        if not wanted.isdisjoint(["delta"]):
            x3 = c6 * x1
            x4 = np.heaviside(x3, 0.0)
            x5 = np.exp(-np.abs(x3))
            x9 = c1 * (x2 - (x4 + 0.5 * (1.0 - 2.0 * x4) * x5)) * x8 + c9 * sum1 * (0.5 * x5)
            out["delta"] = x9
        if not wanted.isdisjoint(["gamma"]):
            x10 = c10 * x1
            x11 = np.heaviside(x10, 0.0)
            x12 = 0.5 * (1.0 - 2.0 * x11) * np.exp(-np.abs(x10))
            x13 = c14 * sum1
            x14 = c14 * sum2 - x13 * sum3 / sum2
            x15 = c13 * brownian[-1] / sum2 + c14 * brownian[-1] * x14 / x6 + c15 * sum1 / x6
            sum4 = sums[3]  # average(t³·S)
            x16 = c17 * sum1 * ((c14 * sum3 - x13 * sum4 / sum2) / x6 - 2.0 * sum3 * x14 / (x6 * sum2))
            x17 = (x2 - (x11 + x12)) * (c1 * (x8 * x8) + c1 * (c11 * sum1 * (-x15) - c16 * (-(c13 * x7 + x16))))
            out["gamma"] = x17 + c18 * x12 * (sum1 * sum1)
        if not wanted.isdisjoint(["vega"]):
            x18 = c20 * x1
            x19 = np.heaviside(x18, 0.0)
            x20 = np.exp(-np.abs(x18))
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(S·W)
            x21 = volatility * sum2
            x22 = sum5 - x21
            sum6 = sums1[0]  # average(t·S·W)
            x23 = c11 * brownian[-1] * x22 / sum2 - c16 * ((c2 * sum6 + x21 - c21 * sum3) / sum2 - c2 * sum3 * x22 / x6)
            x24 = c1 * (x2 - (x19 + 0.5 * (1.0 - 2.0 * x19) * x20)) * x23 + c22 * x22 * (0.5 * x20)
            out["vega"] = x24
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
        x1 = np.heaviside(sum1 - K, 0.0)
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

    127 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    K = given["K"][..., None]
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
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    c6 = 1.0 - 2.0 * np.heaviside(-tilt[0], 0.0)
    if not wanted.isdisjoint(["delta", "gamma"]):
        c7 = spot * volatility
        c8 = 1.0 / c7
        c9 = 1.0 / (spot * c2)
    if not wanted.isdisjoint(["gamma", "vega"]):
        c11 = 1.0 / volatility
        c16 = 1.0 / c2
        c22 = c1 * (direction[0] * direction[0])
    if not wanted.isdisjoint(["delta"]):
        c10 = c1 * direction[0] / c7
    if not wanted.isdisjoint(["gamma"]):
        c12 = spot * spot
        c13 = 1.0 / c12
        c14 = 1.0 / spot
        c15 = t[-1] / (volatility * c12)
        c17 = c2 / spot
        c18 = c1 / volatility
        c19 = direction[0] / c12
        c20 = direction[0] / spot
        c21 = 2.0 * c1 * direction[0] / c7
        c23 = c22 / (c2 * c12)
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c5, c3)
        c24 = c2 * volatility
        c25 = direction[0] / volatility
        c26 = c2 * direction[0]
        c27 = c22 / volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        root_2 = exponential_root(K, -sum1, tilt[0])
        side_2 = c6 * (1.0 - 2.0 * np.heaviside(sum1, 0.0))
        x1 = root_2 * side_2
        x2 = ndtr(x1)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x3 = c1 * x2
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            sum2 = sums[2]  # average(t·S)
            sum3 = sums[1]  # average(t²·S)
            x4 = sum2 * sum2
            x7 = phi(root_2)
        if not wanted.isdisjoint(["delta", "gamma"]):
            x5 = c2 - c2 * sum1 * sum3 / x4
            x6 = c8 * sum1 * brownian[-1] / sum2 - c9 * x5
        if not wanted.isdisjoint(["gamma", "vega"]):
            x14 = x2 - x1 * x7
        if not wanted.isdisjoint(["gamma"]):
            x8 = c14 * sum1
            x9 = c14 * sum2 - x8 * sum3 / sum2
            x10 = c13 * brownian[-1] / sum2 + c14 * brownian[-1] * x9 / x4 + c15 * sum1 / x4
            sum4 = sums[3]  # average(t³·S)
            x11 = c17 * sum1 * ((c14 * sum3 - x8 * sum4 / sum2) / x4 - 2.0 * sum3 * x9 / (x4 * sum2))
            x12 = x2 * (c1 * (x6 * x6) + c1 * (c11 * sum1 * (-x10) - c16 * (-(c13 * x5 + x11))))
            x13 = side_2 * x7 * (c18 * sum1 * (-(c19 / sum2 + c20 * x9 / x4)) + c21 * sum1 * x6 / sum2)
            out["gamma"] = x12 - x13 + c23 * (sum1 * sum1) * x14 / x4
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(S·W)
            x15 = volatility * sum2
            x16 = sum5 - x15
            sum6 = sums1[0]  # average(t·S·W)
            x17 = c11 * brownian[-1] * x16 / sum2 - c16 * ((c2 * sum6 + x15 - c24 * sum3) / sum2 - c2 * sum3 * x16 / x4)
            x18 = c25 * x16 / sum2 - c16 * (c26 - c26 * sum1 * sum3 / x4) + c25 * sum1 * brownian[-1] / sum2
            out["vega"] = x3 * x17 - c1 * side_2 * x7 * x18 + c27 * sum1 * x14 / sum2
        if not wanted.isdisjoint(["price"]):
            out["price"] = x3
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = x3 * x6 - c10 * sum1 * side_2 * x7 / sum2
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
        out["price"] = c1 * np.heaviside(sum1 - K, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    11 array operations on each block.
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
    c5 = 1e-09 * np.maximum(-tilt[0], 0.0) + 1e-09 * np.maximum(tilt[0], 0.0)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = np.maximum(sum1 - K, 0.0)
        x2 = np.maximum(K - sum1, 0.0)
        out["0"] = c2 + c3 * (x1 + x2)
        out["1"] = c3
        out["2"] = c4 + x1 + x2
        out["3"] = volatility
        out["4"] = c5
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
            out["payoff"] = c1 * np.heaviside(x1, 0.0)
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
        "conditions": {"price": [0], "delta": [0], "gamma": [0], "vega": [0]},
        "costs": {
            "price": {"": 29.0, "c": 50.0, "j": 12.0},
            "delta": {"": 25.0, "c": 59.0, "j": 12.0},
            "gamma": {"": 36.0, "c": 61.0, "j": 12.0},
            "vega": {"": 30.0, "c": 62.0, "j": 15.0},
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
        "jumps": ["price"],
        "conditions": {"price": []},
        "costs": {
            "price": {"": 5.0, "j": 7.7},
        },
    },
    {
        "function": pathwise_without_noise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [1, 2], "gamma": [1, 2], "vega": [1, 2]},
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
        "conditions": {"price": [], "delta": [3], "gamma": [3], "vega": [3]},
        "costs": {
            "price": {"": 5.0, "j": 8.1},
            "delta": {"": 38.0, "j": 8.1},
            "gamma": {"": 75.0, "j": 8.1},
            "vega": {"": 45.0, "j": 9.9},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [3], "gamma": [3], "vega": [3]},
        "costs": {
            "price": {"": 5.0, "j": 8.1},
            "delta": {"": 16.0, "j": 8.1},
            "gamma": {"": 53.0, "j": 8.1},
            "vega": {"": 23.0, "j": 9.9},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [4, 2], "delta": [3, 4, 2], "gamma": [3, 4, 2], "vega": [3, 4, 2]},
        "costs": {
            "price": {"": 34.0, "j": 8.1},
            "delta": {"": 58.0, "j": 8.1},
            "gamma": {"": 111.0, "j": 8.1},
            "vega": {"": 82.0, "j": 9.9},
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
            "price": {"": 5.0, "j": 7.7},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "no direction was found along which average(S) - K crosses 0 just once",
    "",
    "the Greek does not exist, since there is no noise and average(S) - K is exactly 0",
    "the denominator volatility²·average(t·S) cannot be shown to keep one sign",
    "no increment moves every price alike",
]
REFUSALS = {"pathwise": {"delta": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (average(S) > K)", "gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (average(S) > K)", "vega": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (average(S) > K)"}}
