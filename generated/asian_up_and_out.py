"""Greeks of (H >= average(S))·max(average(S) - K, 0) under the black-scholes model.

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
    "contract": "d73fb2886392abbc",
    "greeks": ["price", "delta", "gamma", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "a2fd600b08ef429d",
}
GREEKS = {"price": "", "delta": "", "gamma": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@T", "@brownian", "@direction", "@dt", "@mean", "@size.j", "@spread.0", "@spread.1", "@t", "@width.delta", "@width.gamma", "@width.vega", "H", "K", "dividend", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": True, "maturity": False, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    108 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega"]):
        rate = given["rate"][..., None]
        T = given["@T"][..., None]
        c1 = np.exp(-(rate * T))
        mean = given["@mean"][..., None]
        spot = given["spot"][..., None]
        t = given["@t"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        direction = given["@direction"][..., None]
        tilt = volatility * direction
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        c2 = mean * forward * basis_0
        sums_of = date_sums(False, c2, direction * mean * forward * basis_0, mean * t * forward * basis_0)
        c3 = -mean
        K = given["K"][..., None]
        side_0 = 1.0 - 2.0 * np.heaviside(-crossing(c3, tilt, K), 0.0)
        H = given["H"][..., None]
        side_1 = 1.0 - 2.0 * np.heaviside(-crossing(c3, tilt, H), 0.0)
        c5 = node_0 * node_0
    if not wanted.isdisjoint(["price", "delta", "vega"]):
        c4 = -side_0
        c6 = np.exp(0.5 * c5)
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        c9 = H - K
        c10 = np.maximum(c9, 0.0)
    if not wanted.isdisjoint(["delta", "gamma"]):
        c11 = H * c1 * c10
        c12 = c11 / spot
    if not wanted.isdisjoint(["price"]):
        c7 = K * c1
    if not wanted.isdisjoint(["delta"]):
        c8 = c1 / spot
    if not wanted.isdisjoint(["gamma"]):
        c13 = np.heaviside(c9, 1.0)
        c14 = spot * spot
        c15 = c1 * (K * K) * c13 / c14
        c16 = c11 / c14
        c17 = 1.0 / spot
        c18 = c1 * c13 * (H * H) / c14
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c2)
        c19 = volatility * c1
        c20 = c1 * c10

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
                x2 = np.einsum("a...,a...->...", sum1, x1)
                x3 = K - x2
                x4 = -np.einsum("a...,a...->...", sum1 * x1, node_0)
                return [x3, x4]
            root_0 = root(gap, side_0)
            def gap1(z):
                x1 = np.exp(node_0 * z)
                x2 = np.einsum("a...,a...->...", sum1, x1)
                x5 = H - x2
                x4 = -np.einsum("a...,a...->...", sum1 * x1, node_0)
                return [x5, x4]
            root_1 = root(gap1, side_1)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            lower_0 = np.maximum(choose(c4, root_0, -38), choose(side_1, root_1, -38))
            x6 = lower_0 - node_0
            upper_0 = np.maximum(lower_0, -np.maximum(-choose(c4, 38, root_0), -choose(side_1, 38, root_1)))
            x7 = upper_0 - node_0
            x8 = mass(x6, x7)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x10 = phi(root_1)
            x11 = np.exp(node_0 * root_1)
            x12 = sum1 * x11
            x13 = np.einsum("a...,a...->...", x12, node_0)  # Σc(exp(node_0[c]·z*1)·node_0[c]·average(basis_0[c]·S))
            x14 = np.abs(-x13)
        if not wanted.isdisjoint(["price", "delta"]):
            x9 = np.einsum("a...,a...->...", sum1 * x8, c6)  # Σc(exp(node_0[c]²/2)·average(basis_0[c]·S)·mass(lower_0 - node_0[c], upper_0 - node_0[c]))
        if not wanted.isdisjoint(["gamma"]):
            x15 = np.einsum("a...,a...->...", sum1 * np.exp(node_0 * root_0), node_0)  # Σc(exp(node_0[c]·z*0)·node_0[c]·average(basis_0[c]·S))
            x16 = np.einsum("a...,a...->...", sum1, x11)  # Σc(exp(node_0[c]·z*1)·average(basis_0[c]·S))
            x17 = np.einsum("a...,a...->...", x12, c5)  # Σc(exp(node_0[c]·z*1)·node_0[c]²·average(basis_0[c]·S))
            x18 = c16 - c12 * (c17 * root_1 * x16 / x13 - c17 * (1.0 - x16 * x17 / (x13 * x13)))
            x19 = found(root_0, c15 * phi(root_0) / np.abs(x15)) + found(root_1, x10 * x18 / x14)
            out["gamma"] = x19 + found(root_1, -(c18 * x10 / x14))
        if not wanted.isdisjoint(["vega"]):
            sum2 = sums[1]  # average(b·basis_0[c]·S)
            x20 = np.einsum("a...,a...->...", (node_0 * x8 - phi(x7) + phi(x6)) * sum2, c6)  # Σc(exp(node_0[c]²/2)·average(b·basis_0[c]·S)·(node_0[c]·mass(lower_0 - node_0[c], upper_0 - node_0[c]) + φ(lower_0 - node_0[c]) - φ(upper_0 - node_0[c])))
            sums1 = sums_of1(brownian * growth)
            sum3 = sums1[0]  # average(basis_0[c]·S·W)
            x21 = np.einsum("a...,a...->...", x8 * sum3, c6)  # Σc(exp(node_0[c]²/2)·average(basis_0[c]·S·W)·mass(lower_0 - node_0[c], upper_0 - node_0[c]))
            sum4 = sums[2]  # average(basis_0[c]·t·S)
            x22 = np.einsum("a...,a...->...", x8 * sum4, c6)  # Σc(exp(node_0[c]²/2)·average(basis_0[c]·t·S)·mass(lower_0 - node_0[c], upper_0 - node_0[c]))
            x23 = np.einsum("a...,a...->...", sum4, x11)  # Σc(exp(node_0[c]·z*1)·average(basis_0[c]·t·S))
            x24 = np.einsum("a...,a...->...", sum3, x11)  # Σc(exp(node_0[c]·z*1)·average(basis_0[c]·S·W))
            x25 = np.einsum("a...,a...->...", sum2, x11)  # Σc(exp(node_0[c]·z*1)·average(b·basis_0[c]·S))
            x26 = c1 * x20 + c1 * x21 - c19 * x22 + found(root_1, c20 * x10 * (volatility * x23 - x24 - root_1 * x25) / x14)
            out["vega"] = x26
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x9 - c7 * mass(lower_0, upper_0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c8 * x9 + found(root_1, -(c12 * x10 / x14))
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility * brownian
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    8 array operations on each block.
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
    H = given["H"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        out["price"] = c1 * np.maximum(sum1 - K, 0.0) * np.heaviside(H - sum1, 1.0)
        return out

    return block


def pathwise_without_noise(given, wanted):
    """No weight is spent.

    16 array operations on each block.
    """
    if not wanted.isdisjoint(["delta", "vega"]):
        rate = given["rate"][..., None]
        T = given["@T"][..., None]
        c1 = np.exp(-(rate * T))
        spot = given["spot"][..., None]
        t = given["@t"][..., None]
        dividend = given["dividend"][..., None]
        volatility = given["volatility"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        mean = given["@mean"][..., None]
        c3 = forward * mean
        sums_of = date_sums(False, c3, t * forward * mean)
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
        K = given["K"][..., None]
        H = given["H"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / spot
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c3)

    def block(paths):
        out = {}
        if not wanted.isdisjoint(["delta", "vega"]):
            brownian = paths["brownian"]
            growth = exp_of_product(volatility, brownian)
            sums = sums_of(growth)
            sum1 = sums[0]  # average(S)
            x1 = np.heaviside(sum1 - K, 0.0)
            x2 = np.heaviside(H - sum1, 1.0)
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum2 = sums1[0]  # average(S·W)
            sum3 = sums[1]  # average(t·S)
            out["vega"] = c1 * x1 * x2 * (sum2 - volatility * sum3)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c2 * sum1 * x1 * x2
        if not wanted.isdisjoint(["gamma"]):
            out["gamma"] = 0.0
        return out

    return block


def localized_benhamou(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    175 array operations on each block.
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
    H = given["H"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        spread_0 = given["@spread.0"][..., None]
        spread_1 = given["@spread.1"][..., None]
    if not wanted.isdisjoint(["delta", "gamma"]):
        c8 = 1.0 / (spot * volatility)
        c9 = 1.0 / (spot * c2)
    if not wanted.isdisjoint(["gamma", "vega"]):
        c12 = 1.0 / volatility
        c17 = 1.0 / c2
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c6 = K + spread_0 * width_delta
        c7 = 1.0 / (width_delta * spread_1)
        c10 = c1 / spot
        c11 = c1 / (spot * width_delta * spread_1)
    if not wanted.isdisjoint(["gamma"]):
        c13 = spot * spot
        c14 = 1.0 / c13
        c15 = 1.0 / spot
        c16 = t[-1] / (volatility * c13)
        c18 = c2 / spot
        width_gamma = given["@width.gamma"][..., None]
        c19 = spread_0 * width_gamma
        c20 = 1.0 / c19
        c21 = 1.0 / (spread_1 * width_gamma)
        c22 = c1 * spread_0 * width_gamma
        c23 = 1.0 / (spread_0 * c13 * width_gamma)
        c24 = 1.0 / (spread_1 * c13 * width_gamma)
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c25 = K + spread_0 * width_vega
        c26 = spread_1 * width_vega
        c27 = 1.0 / c26
        sums_of1 = date_sums(False, c5, c3)
        c28 = c2 * volatility
        c29 = c1 / c26

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = sum1 - K
        x2 = np.maximum(x1, 0.0)
        x3 = H - sum1
        x4 = np.heaviside(x3, 1.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x5 = x2 * x4
            sum2 = sums[2]  # average(t·S)
            sum3 = sums[1]  # average(t²·S)
            x12 = sum2 * sum2
        if not wanted.isdisjoint(["delta", "gamma"]):
            x13 = c2 - c2 * sum1 * sum3 / x12
            x14 = c8 * sum1 * brownian[-1] / sum2 - c9 * x13
        if not wanted.isdisjoint(["delta"]):
            x6 = sum1 - c6
            x7 = np.maximum(x6, 0.0)
            x8 = c7 * x3
            x9 = np.heaviside(x8, 0.0)
            x10 = np.exp(-np.abs(x8))
            x11 = x9 + 0.5 * (1.0 - 2.0 * x9) * x10
            x15 = c1 * (x5 - x7 * x11) * x14 + c10 * sum1 * x11 * np.heaviside(x6, 0.0) - c11 * sum1 * x7 * (0.5 * x10)
            out["delta"] = x15
        if not wanted.isdisjoint(["gamma"]):
            x16 = c15 * sum1
            x17 = c15 * sum2 - x16 * sum3 / sum2
            x18 = c14 * brownian[-1] / sum2 + c15 * brownian[-1] * x17 / x12 + c16 * sum1 / x12
            sum4 = sums[3]  # average(t³·S)
            x19 = c18 * sum1 * ((c15 * sum3 - x16 * sum4 / sum2) / x12 - 2.0 * sum3 * x17 / (x12 * sum2))
            x20 = c1 * (x14 * x14) + c1 * (c12 * sum1 * (-x18) - c17 * (-(c14 * x13 + x19)))
            x21 = c20 * x1
            x22 = 0.5 * np.exp(-np.abs(x21))
            x23 = x22 + np.maximum(x21, 0.0)
            x24 = c21 * x3
            x25 = np.heaviside(x24, 0.0)
            x26 = np.exp(-np.abs(x24))
            x27 = 0.5 * (1.0 - 2.0 * x25) * x26
            x28 = x25 + x27
            x29 = sum1 * sum1
            x30 = np.heaviside(x21, 0.0)
            x31 = x30 + x22 * (1.0 - 2.0 * x30)
            x32 = 0.5 * x26
            x33 = c20 * (c23 * x22 * x28 * x29 - c24 * x29 * x31 * x32) - c21 * (c23 * x29 * x31 * x32 - c24 * x23 * x27 * x29)
            out["gamma"] = x20 * (x5 - c19 * x23 * x28) + c22 * x33
        if not wanted.isdisjoint(["vega"]):
            x34 = sum1 - c25
            x35 = np.maximum(x34, 0.0)
            x36 = c27 * x3
            x37 = np.heaviside(x36, 0.0)
            x38 = np.exp(-np.abs(x36))
            x39 = x37 + 0.5 * (1.0 - 2.0 * x37) * x38
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(S·W)
            x40 = volatility * sum2
            x41 = sum5 - x40
            sum6 = sums1[0]  # average(t·S·W)
            x42 = c12 * brownian[-1] * x41 / sum2 - c17 * ((c2 * sum6 + x40 - c28 * sum3) / sum2 - c2 * sum3 * x41 / x12)
            x43 = c1 * (x5 - x35 * x39) * x42 + c1 * x39 * x41 * np.heaviside(x34, 0.0) + c29 * x35 * (x40 - sum5) * (0.5 * x38)
            out["vega"] = x43
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x2 * x4
        return out

    return block


def localized_benhamou_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    124 array operations on each block.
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
    spread_1 = given["@spread.1"][..., None]
    H = given["H"][..., None]
    K = given["K"][..., None]
    spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / spot
        width_delta = given["@width.delta"][..., None]
        c5 = 1.0 / (spread_1 * width_delta)
        c6 = K + width_delta * spread_0
        c7 = c1 / (spot * volatility * t[0])
        c8 = c1 / (spot * spread_1 * width_delta)
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c9 = spread_0 * width_gamma
        c10 = 1.0 / c9
        c11 = spread_1 * width_gamma
        c12 = 1.0 / c11
        c13 = c1 / (volatility * t[0])
        c14 = spot * spot
        c15 = 1.0 / (volatility * c14)
        c16 = 1.0 / c14
        c17 = c1 / (c3 * c14 * (t[0] * t[0]))
        c18 = spread_0 * c1 * width_gamma
        c19 = 1.0 / (c9 * c14)
        c20 = 1.0 / (c11 * c14)
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c21 = K + spread_0 * width_vega
        c22 = spread_1 * width_vega
        c23 = 1.0 / c22
        c24 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of1 = date_sums(False, 1.0 / dt)
        size_j = given["@size.j"]
        c25 = 1.0 * size_j / volatility
        sums_of2 = date_sums(False, c4)
        c26 = c1 / c22

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = H - sum1
        x7 = sum1 - K
        x8 = np.maximum(x7, 0.0) * np.heaviside(x1, 1.0)
        if not wanted.isdisjoint(["delta"]):
            x2 = c5 * x1
            x3 = np.heaviside(x2, 0.0)
            x4 = np.exp(-np.abs(x2))
            x5 = x3 + 0.5 * (1.0 - 2.0 * x3) * x4
            x6 = sum1 - c6
            x9 = np.maximum(x6, 0.0)
            x10 = c2 * sum1 * x5 * np.heaviside(x6, 0.0) + c7 * (x8 - x5 * x9) * brownian[0]
            out["delta"] = x10 - c8 * sum1 * x9 * (0.5 * x4)
        if not wanted.isdisjoint(["gamma"]):
            x11 = c10 * x7
            x12 = 0.5 * np.exp(-np.abs(x11))
            x13 = x12 + np.maximum(x11, 0.0)
            x14 = c12 * x1
            x15 = np.heaviside(x14, 0.0)
            x16 = np.exp(-np.abs(x14))
            x17 = 0.5 * (1.0 - 2.0 * x15) * x16
            x18 = x15 + x17
            x19 = (x8 - c9 * x13 * x18) * (c13 * (-(c15 + c16 * brownian[0])) + c17 * (brownian[0] * brownian[0]))
            x20 = sum1 * sum1
            x21 = np.heaviside(x11, 0.0)
            x22 = x21 + x12 * (1.0 - 2.0 * x21)
            x23 = 0.5 * x16
            x24 = c10 * (c19 * x12 * x18 * x20 - c20 * x20 * x22 * x23) - c12 * (c19 * x20 * x22 * x23 - c20 * x13 * x17 * x20)
            out["gamma"] = x19 + c18 * x24
        if not wanted.isdisjoint(["vega"]):
            x25 = sum1 - c21
            x26 = np.maximum(x25, 0.0)
            x27 = c23 * x1
            x28 = np.heaviside(x27, 0.0)
            x29 = np.exp(-np.abs(x27))
            x30 = x28 + 0.5 * (1.0 - 2.0 * x28) * x29
            x31 = increment(brownian, 0)  # Δ(W)
            sums1 = sums_of1(x31 * x31)
            sum2 = sums1[0]  # Σt(Δ(W)²/Δt)
            sums2 = sums_of2(brownian * growth)
            sum3 = sums2[0]  # average(S·W)
            sum4 = sums[1]  # average(t·S)
            x32 = volatility * sum4
            x33 = c1 * (x8 - x26 * x30) * (c24 * sum2 - (c25 + brownian[-1])) + c1 * x30 * (sum3 - x32) * np.heaviside(x25, 0.0)
            out["vega"] = x33 + c26 * x26 * (x32 - sum3) * (0.5 * x29)
        return out

    return block


def localized(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    210 array operations on each block.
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
    H = given["H"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        spread_0 = given["@spread.0"][..., None]
        spread_1 = given["@spread.1"][..., None]
    if not wanted.isdisjoint(["delta", "gamma"]):
        c11 = 1.0 / (spot * volatility)
        c12 = 1.0 / (spot * c2)
    if not wanted.isdisjoint(["delta", "vega"]):
        c15 = c1 * 0.25
    if not wanted.isdisjoint(["gamma", "vega"]):
        c17 = 1.0 / volatility
        c22 = 1.0 / c2
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c6 = spread_0 * width_delta
        c7 = 0.25 / c6
        c8 = c6 - K
        c9 = K + c6
        c10 = 1.0 / (width_delta * spread_1)
        c13 = spot * spread_0
        c14 = 0.5 * c1 / (c13 * width_delta)
        c16 = c15 / (c13 * spread_1 * (width_delta * width_delta))
    if not wanted.isdisjoint(["gamma"]):
        c18 = spot * spot
        c19 = 1.0 / c18
        c20 = 1.0 / spot
        c21 = t[-1] / (volatility * c18)
        c23 = c2 / spot
        width_gamma = given["@width.gamma"][..., None]
        c24 = spread_0 * width_gamma
        c25 = 1.0 / c24
        c26 = 1.0 / (spread_1 * width_gamma)
        c27 = c1 * spread_0 * width_gamma
        c28 = 1.0 / (spread_0 * c18 * width_gamma)
        c29 = 1.0 / (spread_1 * c18 * width_gamma)
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c30 = spread_0 * width_vega
        c31 = 0.25 / c30
        c32 = c30 - K
        c33 = K + c30
        c34 = 1.0 / (spread_1 * width_vega)
        sums_of1 = date_sums(False, c5, c3)
        c35 = c2 * volatility
        c36 = c15 / (spread_0 * spread_1 * (width_vega * width_vega))
        c37 = c15 / c30
        c38 = volatility * 2.0

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = sum1 - K
        x2 = np.maximum(x1, 0.0)
        x3 = H - sum1
        x4 = np.heaviside(x3, 1.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x5 = x2 * x4
            sum2 = sums[2]  # average(t·S)
            sum3 = sums[1]  # average(t²·S)
            x16 = sum2 * sum2
        if not wanted.isdisjoint(["delta", "gamma"]):
            x17 = c2 - c2 * sum1 * sum3 / x16
            x18 = c11 * sum1 * brownian[-1] / sum2 - c12 * x17
        if not wanted.isdisjoint(["delta"]):
            x6 = c8 + sum1
            x7 = np.maximum(x6, 0.0)
            x8 = x7 * x7
            x9 = sum1 - c9
            x10 = np.maximum(x9, 0.0)
            x11 = x10 * x10
            x12 = c10 * x3
            x13 = np.heaviside(x12, 0.0)
            x14 = np.exp(-np.abs(x12))
            x15 = x13 + 0.5 * (1.0 - 2.0 * x13) * x14
            x19 = c14 * sum1
            x20 = c1 * (x5 - c7 * (x8 - x11) * x15) * x18 + x19 * x7 * x15 * np.heaviside(x6, 0.0)
            x21 = c16 * sum1
            x22 = 0.5 * x14
            x23 = x20 - x19 * x10 * x15 * np.heaviside(x9, 0.0) - x21 * x8 * x22 + x21 * x11 * x22
            out["delta"] = x23
        if not wanted.isdisjoint(["gamma"]):
            x24 = c20 * sum1
            x25 = c20 * sum2 - x24 * sum3 / sum2
            x26 = c19 * brownian[-1] / sum2 + c20 * brownian[-1] * x25 / x16 + c21 * sum1 / x16
            sum4 = sums[3]  # average(t³·S)
            x27 = c23 * sum1 * ((c20 * sum3 - x24 * sum4 / sum2) / x16 - 2.0 * sum3 * x25 / (x16 * sum2))
            x28 = c1 * (x18 * x18) + c1 * (c17 * sum1 * (-x26) - c22 * (-(c19 * x17 + x27)))
            x29 = c25 * x1
            x30 = 0.5 * np.exp(-np.abs(x29))
            x31 = x30 + np.maximum(x29, 0.0)
            x32 = c26 * x3
            x33 = np.heaviside(x32, 0.0)
            x34 = np.exp(-np.abs(x32))
            x35 = 0.5 * (1.0 - 2.0 * x33) * x34
            x36 = x33 + x35
            x37 = sum1 * sum1
            x38 = np.heaviside(x29, 0.0)
            x39 = x38 + x30 * (1.0 - 2.0 * x38)
            x40 = 0.5 * x34
            x41 = c25 * (c28 * x30 * x36 * x37 - c29 * x37 * x39 * x40) - c26 * (c28 * x37 * x39 * x40 - c29 * x31 * x35 * x37)
            out["gamma"] = x28 * (x5 - c24 * x31 * x36) + c27 * x41
        if not wanted.isdisjoint(["vega"]):
            x42 = c32 + sum1
            x43 = np.maximum(x42, 0.0)
            x44 = x43 * x43
            x45 = sum1 - c33
            x46 = np.maximum(x45, 0.0)
            x47 = x46 * x46
            x48 = c34 * x3
            x49 = np.heaviside(x48, 0.0)
            x50 = np.exp(-np.abs(x48))
            x51 = x49 + 0.5 * (1.0 - 2.0 * x49) * x50
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(S·W)
            x52 = volatility * sum2
            x53 = sum5 - x52
            sum6 = sums1[0]  # average(t·S·W)
            x54 = c17 * brownian[-1] * x53 / sum2 - c22 * ((c2 * sum6 + x52 - c35 * sum3) / sum2 - c2 * sum3 * x53 / x16)
            x55 = x52 - sum5
            x56 = 0.5 * x50
            x57 = 2.0 * sum5 - c38 * sum2
            x58 = c1 * (x5 - c31 * (x44 - x47) * x51) * x54 - c36 * x47 * x55 * x56 - c37 * x46 * x51 * x57 * np.heaviside(x45, 0.0)
            x59 = x58 + c36 * x44 * x55 * x56 + c37 * x43 * x51 * x57 * np.heaviside(x42, 0.0)
            out["vega"] = x59
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x2 * x4
        return out

    return block


def weight(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    78 array operations on each block.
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
    H = given["H"][..., None]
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
        x2 = np.heaviside(H - sum1, 1.0)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x3 = c1 * x1 * x2
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            sum2 = sums[2]  # average(t·S)
            sum3 = sums[1]  # average(t²·S)
            x4 = sum2 * sum2
        if not wanted.isdisjoint(["delta", "gamma"]):
            x5 = c2 - c2 * sum1 * sum3 / x4
            x6 = c6 * sum1 * brownian[-1] / sum2 - c7 * x5
        if not wanted.isdisjoint(["gamma"]):
            x7 = c11 * sum1
            x8 = c11 * sum2 - x7 * sum3 / sum2
            x9 = c10 * brownian[-1] / sum2 + c11 * brownian[-1] * x8 / x4 + c12 * sum1 / x4
            sum4 = sums[3]  # average(t³·S)
            x10 = c14 * sum1 * ((c11 * sum3 - x7 * sum4 / sum2) / x4 - 2.0 * sum3 * x8 / (x4 * sum2))
            x11 = x1 * x2 * (c1 * (x6 * x6) + c1 * (c8 * sum1 * (-x9) - c13 * (-(c10 * x5 + x10))))
            out["gamma"] = x11
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(S·W)
            x12 = volatility * sum2
            x13 = sum5 - x12
            sum6 = sums1[0]  # average(t·S·W)
            x14 = c8 * brownian[-1] * x13 / sum2 - c13 * ((c2 * sum6 + x12 - c15 * sum3) / sum2 - c2 * sum3 * x13 / x4)
            out["vega"] = x3 * x14
        if not wanted.isdisjoint(["price"]):
            out["price"] = x3
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = x3 * x6
        return out

    return block


def cmv(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t.

    189 array operations on each block.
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
    H = given["H"][..., None]
    c10 = K * c1
    if not wanted.isdisjoint(["delta", "gamma"]):
        c11 = volatility * spot
        c12 = 1.0 / c11
        c13 = 1.0 / (spot * c5)
    if not wanted.isdisjoint(["gamma", "vega"]):
        c16 = 1.0 / volatility
        c21 = 1.0 / c5
        c27 = direction[0] * direction[0]
        c28 = c4 * c27
        c31 = 2.0 * tilt[0]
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
        sums_of1 = date_sums(False, c6, c8)
        c34 = c5 * volatility
        c35 = direction[0] / volatility
        c36 = c5 * direction[0]
        c37 = c28 / volatility
        c38 = c32 / volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        side_3 = c9 * (1.0 - 2.0 * np.heaviside(sum1, 0.0))
        x2 = -side_3
        x3 = -sum1
        root_3 = exponential_root(K, x3, tilt[0])
        root_4 = exponential_root(H, x3, tilt[0])
        lower_1 = np.maximum(choose(x2, root_3, -38), choose(side_3, root_4, -38))
        x4 = lower_1 - tilt[0]
        upper_1 = np.maximum(lower_1, -np.maximum(-choose(x2, 38, root_3), -choose(side_3, 38, root_4)))
        x5 = upper_1 - tilt[0]
        x6 = mass(x4, x5)
        x8 = mass(lower_1, upper_1)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x1 = c4 * sum1
            x7 = x1 * x6
            x9 = c10 * x8
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            sum2 = sums[2]  # average(t·S)
            sum3 = sums[1]  # average(t²·S)
            x10 = sum2 * sum2
            x13 = sum1 * sum1
            x14 = phi(x5)
            x15 = phi(x4)
            x16 = tilt[0] * x6 - x14 + x15
            x17 = phi(lower_1)
            x18 = phi(upper_1)
            x19 = x17 - x18
        if not wanted.isdisjoint(["delta", "gamma"]):
            x11 = c5 - c5 * sum1 * sum3 / x10
            x12 = c12 * sum1 * brownian[-1] / sum2 - c13 * x11
        if not wanted.isdisjoint(["gamma", "vega"]):
            x27 = x6 + c2 * x6 + x4 * x15 + x14 * (tilt[0] - upper_1) + c31 * (x15 - x14)
            x29 = x8 + lower_1 * x17 - upper_1 * x18
        if not wanted.isdisjoint(["gamma"]):
            x20 = c3 * sum1
            x21 = c19 * sum1
            x22 = c19 * sum2 - x21 * sum3 / sum2
            x23 = c18 * brownian[-1] / sum2 + c19 * brownian[-1] * x22 / x10 + c20 * sum1 / x10
            sum4 = sums[3]  # average(t³·S)
            x24 = c22 * sum1 * ((c19 * sum3 - x21 * sum4 / sum2) / x10 - 2.0 * sum3 * x22 / (x10 * sum2))
            x25 = c1 * (x12 * x12) + c1 * (c16 * sum1 * (-x23) - c21 * (-(c18 * x11 + x24)))
            x26 = c23 * sum1 * (-(c24 / sum2 + c25 * x22 / x10)) + c26 * sum1 * x12 / sum2
            x28 = x20 * x6 * x25 - (K * x19 * x26 + K * x8 * x25) + x20 * x16 * x26 + c30 * (x13 * sum1) * x27 / x10
            out["gamma"] = x28 - c33 * x13 * x29 / x10
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[0]  # average(S·W)
            x30 = volatility * sum2
            x31 = sum5 - x30
            sum6 = sums1[1]  # average(t·S·W)
            x32 = c16 * brownian[-1] * x31 / sum2 - c21 * ((x30 + c5 * sum6 - c34 * sum3) / sum2 - c5 * sum3 * x31 / x10)
            x33 = c35 * x31 / sum2 - c21 * (c36 - c36 * sum1 * sum3 / x10) + c35 * sum1 * brownian[-1] / sum2
            x34 = x7 * x32 - (c10 * x19 * x33 + x9 * x32) + x1 * x16 * x33 + c37 * x13 * x27 / sum2
            out["vega"] = x34 - c38 * sum1 * x29 / sum2
        if not wanted.isdisjoint(["price"]):
            out["price"] = x7 - x9
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = x7 * x12 - x9 * x12 + c14 * x13 * x16 / sum2 - c15 * sum1 * x19 / sum2
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    8 array operations on each block.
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
    H = given["H"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        out["price"] = c1 * np.maximum(sum1 - K, 0.0) * np.heaviside(H - sum1, 1.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    44 array operations on each block.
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
    H = given["H"][..., None]
    c4 = crossing(-mean, tilt, H)
    c5 = np.maximum(-c4, 0.0) + np.maximum(c4, 0.0)
    c6 = 1.0 - c3
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c7 = spread_0 * width_delta
    c8 = K + c7
    c9 = c7 - K
    c10 = K - c7
    width_vega = given["@width.vega"][..., None]
    c11 = spread_0 * width_vega
    c12 = K + c11
    c13 = c11 - K
    c14 = K - c11
    c15 = 1e-09 * np.maximum(-tilt[0], 0.0) + 1e-09 * np.maximum(tilt[0], 0.0)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = np.maximum(sum1 - K, 0.0)
        x2 = np.maximum(K - sum1, 0.0)
        x3 = np.maximum(sum1 - H, 0.0)
        x4 = np.maximum(H - sum1, 0.0)
        out["0"] = c2 + c3 * (x1 + x2)
        out["1"] = c5 + c3 * (x3 + x4)
        out["2"] = c6 + x1 + x2
        out["3"] = c3
        out["4"] = c6 + x3 + x4
        out["5"] = c6 + np.maximum(sum1 - c8, 0.0) + np.maximum(c8 - sum1, 0.0)
        out["6"] = volatility
        out["7"] = c6 + np.maximum(c9 + sum1, 0.0) + np.maximum(c10 - sum1, 0.0)
        out["8"] = c6 + np.maximum(sum1 - c12, 0.0) + np.maximum(c12 - sum1, 0.0)
        out["9"] = c6 + np.maximum(c13 + sum1, 0.0) + np.maximum(c14 - sum1, 0.0)
        out["10"] = c15
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    12 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.0", "gradient.0", "boundary.1", "gradient.1"]):
        rate = given["rate"][..., None]
        spot = given["spot"][..., None]
        t = given["@t"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        mean = given["@mean"][..., None]
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.0", "boundary.1"]):
        sums_of = date_sums(False, forward * mean)
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        K = given["K"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.1", "boundary.1"]):
        H = given["H"][..., None]
    if not wanted.isdisjoint(["payoff"]):
        T = given["@T"][..., None]
        c1 = np.exp(-(rate * T))

    def block(paths):
        out = {}
        if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.0", "gradient.0", "boundary.1", "gradient.1"]):
            brownian = paths["brownian"]
            growth = exp_of_product(volatility, brownian)
        if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.0", "boundary.1"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(S)
        if not wanted.isdisjoint(["payoff", "spread.1", "boundary.1"]):
            x2 = H - sum1
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x1 = sum1 - K
        if not wanted.isdisjoint(["gradient.0", "gradient.1"]):
            S = forward * growth
            x3 = -(mean * S)
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.maximum(x1, 0.0) * np.heaviside(x2, 1.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x1
        if not wanted.isdisjoint(["spread.1"]):
            out["spread.1"] = x2
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = K - sum1
        if not wanted.isdisjoint(["gradient.0"]):
            out["gradient.0"] = x3
        if not wanted.isdisjoint(["boundary.1"]):
            out["boundary.1"] = x2
        if not wanted.isdisjoint(["gradient.1"]):
            out["gradient.1"] = x3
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


def mass(lower, upper):
    """The normal probability of an interval, as accurate in the upper tail as in the lower."""
    flip = np.where(lower > 0, -1.0, 1.0)
    return flip * (ndtr(flip * upper) - ndtr(flip * lower))


def choose(side, rising, falling):
    return np.where(side > 0, rising, falling)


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
        "conditions": {"price": [0, 1], "delta": [2, 0, 1], "gamma": [2, 0, 1], "vega": [2, 0, 1]},
        "costs": {
            "price": {"": 71.0, "c": 89.0, "j": 12.0},
            "delta": {"": 50.0, "c": 98.0, "j": 12.0},
            "gamma": {"": 64.0, "c": 70.0, "j": 12.0},
            "vega": {"": 58.0, "c": 124.0, "j": 15.0},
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
            "price": {"": 8.0, "j": 7.7},
        },
    },
    {
        "function": pathwise_without_noise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"delta": [3, 2, 4], "gamma": [3, 2, 4], "vega": [3, 2, 4]},
        "costs": {
            "delta": {"": 11.0, "j": 7.8},
            "gamma": {},
            "vega": {"": 13.0, "j": 9.5},
        },
    },
    {
        "function": localized_benhamou,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [5, 6], "gamma": [6], "vega": [8, 6]},
        "costs": {
            "price": {"": 8.0, "j": 8.1},
            "delta": {"": 52.0, "j": 8.1},
            "gamma": {"": 116.0, "j": 8.1},
            "vega": {"": 60.0, "j": 9.9},
        },
    },
    {
        "function": localized_benhamou_2,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta", "gamma", "vega"],
        "conditions": {"delta": [5, 6], "gamma": [6], "vega": [8, 6]},
        "costs": {
            "delta": {"": 42.0, "j": 7.8},
            "gamma": {"": 75.0, "j": 7.8},
            "vega": {"": 48.0, "j": 14.2},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [7, 5, 6], "gamma": [6], "vega": [9, 8, 6]},
        "costs": {
            "price": {"": 8.0, "j": 8.1},
            "delta": {"": 69.0, "j": 8.1},
            "gamma": {"": 116.0, "j": 8.1},
            "vega": {"": 82.0, "j": 9.9},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [6], "gamma": [6], "vega": [6]},
        "costs": {
            "price": {"": 8.0, "j": 8.1},
            "delta": {"": 19.0, "j": 8.1},
            "gamma": {"": 56.0, "j": 8.1},
            "vega": {"": 26.0, "j": 9.9},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [10, 2, 4], "delta": [6, 10, 2, 4], "gamma": [6, 10, 2, 4], "vega": [6, 10, 2, 4]},
        "costs": {
            "price": {"": 118.0, "j": 8.1},
            "delta": {"": 175.0, "j": 8.1},
            "gamma": {"": 245.0, "j": 8.1},
            "vega": {"": 214.0, "j": 9.9},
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
            "price": {"": 8.0, "j": 7.7},
        },
    },
]
PROBES = ["payoff", "spread.0", "spread.1", "boundary.0", "gradient.0", "boundary.1", "gradient.1", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "no direction was found along which average(S) - K crosses 0 just once",
    "no direction was found along which H - average(S) crosses 0 just once",
    "the Greek does not exist, since there is no noise and average(S) - K is exactly 0",
    "",
    "the Greek does not exist, since there is no noise and H - average(S) is exactly 0",
    "the Greek does not exist, since there is no noise and average(S) - K - spread_0·width_delta is exactly 0",
    "the denominator volatility²·average(t·S) cannot be shown to keep one sign",
    "the Greek does not exist, since there is no noise and spread_0·width_delta + average(S) - K is exactly 0",
    "the Greek does not exist, since there is no noise and average(S) - K - spread_0·width_vega is exactly 0",
    "the Greek does not exist, since there is no noise and spread_0·width_vega + average(S) - K is exactly 0",
    "no increment moves every price alike",
]
REFUSALS = {"pathwise": {"delta": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (H >= average(S))·max(average(S) - K, 0)", "gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (H >= average(S))·max(average(S) - K, 0)", "vega": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (H >= average(S))·max(average(S) - K, 0)"}}
