"""Greeks of (S(T) > L)·(mean_today·spot + average(S) > K) under the black-scholes model.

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
    "contract": "ccd9f3db7fc44df8",
    "greeks": ["price", "delta", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "901eaa18e06c73cd",
}
GREEKS = {"price": "", "delta": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@brownian", "@direction", "@dt", "@mean", "@mean_today", "@size.j", "@spread.0", "@spread.1", "@t", "@width.delta", "@width.vega", "K", "L", "dividend", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": True, "maturity": True, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    82 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "delta", "vega", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price", "delta", "vega"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        c1 = np.exp(-(rate * t[-1]))
        direction = given["@direction"][..., None]
        tilt = volatility * direction
        L = given["L"][..., None]
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        mean = given["@mean"][..., None]
        mean_today = given["@mean_today"][..., None]
        K = given["K"][..., None]
        c3 = spot * mean_today - K
        side_2 = 1.0 - 2.0 * np.heaviside(-crossing(mean, tilt, c3), 0.0)
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        c4 = forward * mean * basis_0
        sums_of = date_sums(False, c4, direction * forward * mean * basis_0, t * forward * mean * basis_0)
    if not wanted.isdisjoint(["delta", "vega"]):
        c5 = L * c1
    if not wanted.isdisjoint(["price"]):
        side_1 = 2.0 * np.heaviside(-tilt[-1], 0.0) - 1.0
        c2 = -side_1
    if not wanted.isdisjoint(["delta"]):
        c6 = c5 / spot
        c7 = c1 * (mean_today - c3 / spot)
    if not wanted.isdisjoint(["vega"]):
        c8 = volatility * t[-1]
        sums_of1 = date_sums(False, c4)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["price", "delta", "vega", "@growth"]):
            growth = exp_of_product(volatility, brownian)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            S = forward * growth
            root_1 = exponential_root(L, -S[-1], tilt[-1])
            sums = sums_of(growth)
            sum1 = sums[0]  # average(basis_0[c]·S)
            def gap(z):
                x1 = np.exp(node_0 * z)
                x2 = c3 + np.einsum("a...,a...->...", sum1, x1)
                x3 = np.einsum("a...,a...->...", sum1 * x1, node_0)
                return [x2, x3]
            root_2 = root(gap, side_2)
        if not wanted.isdisjoint(["delta", "vega"]):
            x4 = phi(root_1)
            x5 = np.einsum("a...,a...->...", sum1, np.exp(node_0 * (root_1 - 1e-10)))  # Σc(exp(node_0[c]·(z*1 - 1/10000000000))·average(basis_0[c]·S))
            x6 = np.heaviside(c3 + x5, 0.0)
            x7 = np.abs(tilt[-1] * S[-1] * np.exp(tilt[-1] * root_1))
            x8 = phi(root_2)
            x9 = np.heaviside(S[-1] * np.exp(tilt[-1] * (1e-10 + root_2)) - L, 0.0)
            x10 = np.exp(node_0 * root_2)
            x11 = np.einsum("a...,a...->...", sum1 * x10, node_0)  # Σc(exp(node_0[c]·z*2)·node_0[c]·average(basis_0[c]·S))
            x12 = np.abs(x11)
        if not wanted.isdisjoint(["price"]):
            lower_0 = np.maximum(choose(c2, root_1, -38), choose(side_2, root_2, -38))
            upper_0 = np.maximum(lower_0, -np.maximum(-choose(c2, 38, root_1), -choose(side_2, 38, root_2)))
            out["price"] = c1 * mass(lower_0, upper_0)
        if not wanted.isdisjoint(["vega"]):
            x13 = found(root_1, c5 * x4 * x6 * (direction[-1] * root_1 - c8 + brownian[-1]) / x7)
            sum2 = sums[1]  # average(b·basis_0[c]·S)
            x14 = np.einsum("a...,a...->...", sum2, x10)  # Σc(exp(node_0[c]·z*2)·average(b·basis_0[c]·S))
            sum3 = sums[2]  # average(basis_0[c]·t·S)
            x15 = np.einsum("a...,a...->...", sum3, x10)  # Σc(exp(node_0[c]·z*2)·average(basis_0[c]·t·S))
            sums1 = sums_of1(brownian * growth)
            sum4 = sums1[0]  # average(basis_0[c]·S·W)
            x16 = np.einsum("a...,a...->...", sum4, x10)  # Σc(exp(node_0[c]·z*2)·average(basis_0[c]·S·W))
            x17 = found(root_2, c1 * x8 * x9 * (root_2 * x14 - volatility * x15 + x16) / x12)
            out["vega"] = x13 + x17
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = found(root_1, c6 * x4 * x6 / x7) + found(root_2, c7 * x8 * x9 / x12)
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility * brownian
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    9 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    L = given["L"][..., None]
    mean_today = given["@mean_today"][..., None]
    K = given["K"][..., None]
    c2 = spot * mean_today - K
    mean = given["@mean"][..., None]
    sums_of = date_sums(False, forward * mean)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        out["price"] = c1 * np.heaviside(S[-1] - L, 0.0) * np.heaviside(c2 + sum1, 0.0)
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
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = 0.0
        return out

    return block


def localized(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t and by t·(T - t).

    139 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    L = given["L"][..., None]
    mean_today = given["@mean_today"][..., None]
    K = given["K"][..., None]
    c2 = spot * mean_today - K
    mean = given["@mean"][..., None]
    c3 = forward * mean
    c4 = t * t
    c5 = c3 * c4
    c6 = t * forward * mean
    sums_of = date_sums(False, c3, c5, c6, c3 * (c4 * t), c3 * (c4 * c4))
    if not wanted.isdisjoint(["delta", "vega"]):
        spread_1 = given["@spread.1"][..., None]
        spread_0 = given["@spread.0"][..., None]
        c11 = t[-1] / volatility
        c12 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of1 = date_sums(False, increment(c4, 0) / dt)
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c7 = 1.0 / (width_delta * spread_1)
        c8 = 1.0 / spot
        c9 = 1.0 / (spread_0 * width_delta)
        c10 = 1.0 / (spot * spread_0 * width_delta)
        c13 = 1.0 / (spot * t[-1])
        c14 = 1.0 / (spot * volatility * t[-1])
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c15 = 1.0 / (spread_1 * width_vega)
        sums_of2 = date_sums(False, c3, c5, c6)
        c16 = 1.0 / (spread_0 * width_vega)
        c17 = volatility * t[-1]
        c18 = 1.0 / t[-1]
        c19 = 1.0 / c17

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = S[-1] - L
        x2 = np.heaviside(x1, 0.0)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x3 = c2 + sum1
        x4 = np.heaviside(x3, 0.0)
        if not wanted.isdisjoint(["delta", "vega"]):
            x14 = x2 * x4
            x15 = increment(brownian, 0)  # Δ(W)
            sums1 = sums_of1(x15)
            sum2 = sums1[0]  # Σt(Δ(t²)·Δ(W)/Δt)
            x16 = c11 * brownian[-1] - c12 * sum2
            sum3 = sums[2]  # average(t·S)
            sum4 = sums[1]  # average(t²·S)
            x18 = t[-1] * sum3 - sum4
            sum5 = sums[3]  # average(t³·S)
            x19 = t[-1] * sum4 - sum5
            sum6 = sums[4]  # average(t⁴·S)
            x20 = t[-1] * x19 - t[-1] * sum5 + sum6
            x21 = x18 * x18
        if not wanted.isdisjoint(["delta"]):
            x5 = mean_today + c8 * sum1
            x6 = c9 * x1
            x7 = np.heaviside(x6, 0.0)
            x8 = np.exp(-np.abs(x6))
            x9 = x7 + 0.5 * (1.0 - 2.0 * x7) * x8
            x10 = c7 * x3
            x11 = 0.5 * np.exp(-np.abs(x10))
            x12 = np.heaviside(x10, 0.0)
            x13 = x12 + x11 * (1.0 - 2.0 * x12)
            x17 = x5 - c13 * sum3
            x22 = x16 * x17 / x18 - (c8 * x18 - c13 * x19) / x18 + x17 * x20 / x21 + c14 * brownian[-1]
            x23 = c1 * (c7 * x5 * x9 * x11 + c10 * S[-1] * (0.5 * x8) * x13) + c1 * (x14 - x9 * x13) * x22
            out["delta"] = x23
        if not wanted.isdisjoint(["vega"]):
            sums2 = sums_of2(brownian * growth)
            sum7 = sums2[0]  # average(S·W)
            x24 = sum7 - volatility * sum3
            x25 = c16 * x1
            x26 = np.heaviside(x25, 0.0)
            x27 = np.exp(-np.abs(x25))
            x28 = x26 + 0.5 * (1.0 - 2.0 * x26) * x27
            x29 = c15 * x3
            x30 = 0.5 * np.exp(-np.abs(x29))
            x31 = brownian[-1] - c17
            x32 = np.heaviside(x29, 0.0)
            x33 = x32 + x30 * (1.0 - 2.0 * x32)
            x34 = x24 - c18 * sum3 * x31
            sum8 = sums2[2]  # average(t·S·W)
            sum9 = sums2[1]  # average(t²·S·W)
            x35 = t[-1] * sum8 - sum9 - c12 * sum4 - volatility * x19 + c11 * sum3 - c18 * x19 * x31
            x36 = x16 * x34 / x18 - (c12 + x35 / x18) + x20 * x34 / x21 + c19 * brownian[-1] * x31
            x37 = c1 * (c15 * x24 * x28 * x30 + c16 * S[-1] * x31 * (0.5 * x27) * x33) + c1 * (x14 - x28 * x33) * x36
            out["vega"] = x37
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x2 * x4
        return out

    return block


def localized_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    117 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spread_1 = given["@spread.1"][..., None]
    mean_today = given["@mean_today"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    mean = given["@mean"][..., None]
    c4 = forward * mean
    sums_of = date_sums(False, c4, t * forward * mean)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spread_0 = given["@spread.0"][..., None]
    L = given["L"][..., None]
    c7 = spot * mean_today
    K = given["K"][..., None]
    c8 = c7 - K
    size_j = given["@size.j"]
    c17 = 1.0 * size_j
    dt = given["@dt"][..., None]
    c22 = 1.0 / dt
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c2 = 1.0 / (width_delta * spread_1)
        c3 = 1.0 / spot
        c5 = spread_0 * width_delta
        c6 = 1.0 / c5
        c9 = 1.0 / (spot * spread_0 * width_delta)
        c10 = mean.sum(0)
        c11 = K - c7 - L * c10
        c12 = mean_today / (c5 * c11)
        c13 = mean_today * L
        c14 = mean_today + c13 * c10 / c11
        c15 = mean_today / c11
        c16 = 1.0 / (spot * volatility * t[0])
        c18 = mean_today * c17 / c11
        sums_of1 = date_sums(False, 1.0 / forward)
        c19 = volatility * c11
        c20 = mean_today / (c19 * t[0])
        c21 = c13 / c19
        sums_of2 = date_sums(False, c22)
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c23 = 1.0 / (spread_1 * width_vega)
        sums_of3 = date_sums(False, c4)
        c24 = 1.0 / (spread_0 * width_vega)
        c25 = volatility * t[-1]
        c26 = 1.0 / volatility
        sums_of4 = date_sums(False, c22)
        c27 = c17 / volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        S = forward * growth
        x1 = S[-1] - L
        x6 = c8 + sum1
        x13 = np.heaviside(x1, 0.0) * np.heaviside(x6, 0.0)
        x15 = increment(brownian, 0)  # Δ(W)
        if not wanted.isdisjoint(["delta"]):
            x2 = c6 * x1
            x3 = np.heaviside(x2, 0.0)
            x4 = np.exp(-np.abs(x2))
            x5 = x3 + 0.5 * (1.0 - 2.0 * x3) * x4
            x7 = c2 * x6
            x8 = 0.5 * np.exp(-np.abs(x7))
            x9 = 0.5 * x4
            x10 = np.heaviside(x7, 0.0)
            x11 = x10 + x8 * (1.0 - 2.0 * x10)
            x12 = c1 * (c2 * (mean_today + c3 * sum1) * x5 * x8 + c9 * S[-1] * x9 * x11) + c1 * (c12 * x1 * x9 * x11 - c2 * x5 * x8 * (c14 - c15 * sum1))
            sums1 = sums_of1(1.0 / growth)
            sum2 = sums1[0]  # Σt(1/S)
            x14 = increment(1.0 / S, 0)  # Δ(1/S)
            sums2 = sums_of2(x14 * x15)
            sum3 = sums2[0]  # Σt(Δ(1/S)·Δ(W)/Δt)
            x16 = c16 * brownian[0] - (c18 + c15 * (L * sum2 - c17)) + c20 * brownian[0] - c21 * sum3
            out["delta"] = x12 + c1 * (x13 - x5 * x11) * x16
        if not wanted.isdisjoint(["vega"]):
            sums3 = sums_of3(brownian * growth)
            sum4 = sums3[0]  # average(S·W)
            sum5 = sums[1]  # average(t·S)
            x17 = c24 * x1
            x18 = np.heaviside(x17, 0.0)
            x19 = np.exp(-np.abs(x17))
            x20 = x18 + 0.5 * (1.0 - 2.0 * x18) * x19
            x21 = c23 * x6
            x22 = 0.5 * np.exp(-np.abs(x21))
            x23 = np.heaviside(x21, 0.0)
            x24 = x23 + x22 * (1.0 - 2.0 * x23)
            x25 = c23 * (sum4 - volatility * sum5) * x20 * x22 + c24 * S[-1] * (brownian[-1] - c25) * (0.5 * x19) * x24
            sums4 = sums_of4(x15 * x15)
            sum6 = sums4[0]  # Σt(Δ(W)²/Δt)
            out["vega"] = c1 * x25 + c1 * (x13 - x20 * x24) * (c26 * sum6 - (c27 + brownian[-1]))
        return out

    return block


def weight_right(given, wanted):
    """Directions: the noise of the price is displaced by cumulative(Δt·S) and by t·(T - t).

    78 array operations on each block.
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
    c5 = t * t
    c6 = c4 * c5
    c7 = t * forward * dt
    sums_of = date_sums(False, c4, c4 * (c5 * t), c6, c4 * (c5 * c5), c7)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    L = given["L"][..., None]
    if not wanted.isdisjoint(["delta", "vega"]):
        c10 = 1.0 / volatility
        c11 = spot / volatility
        c12 = 0.5 * volatility
        c13 = (rate - dividend - c3) / volatility
        c14 = t[-1] / volatility
        c15 = 2.0 / volatility
        sums_of1 = date_sums(False, dt)
    if not wanted.isdisjoint(["delta"]):
        c8 = 0.5 / spot
        c9 = 1.0 / (spot * volatility)
    if not wanted.isdisjoint(["vega"]):
        c16 = c12 * t[-1]
        c17 = c10 + c16
        sums_of2 = date_sums(False, c6, c7, c4)
        c18 = volatility * t[-1]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # integral(S)
        S = forward * growth
        x1 = c1 * np.heaviside(c2 * sum1 - K, 0.0) * np.heaviside(S[-1] - L, 0.0)
        if not wanted.isdisjoint(["delta", "vega"]):
            sum2 = sums[2]  # integral(t²·S)
            sum3 = sums[1]  # integral(t³·S)
            x2 = t[-1] * sum2 - sum3
            sum4 = sums[3]  # integral(t⁴·S)
            x3 = t[-1] * x2 - t[-1] * sum3 + sum4
            sum5 = sums[4]  # integral(t·S)
            x4 = t[-1] * sum5 - sum2
            x5 = x4 * x4
            x6 = c10 * S[-1] - c11 - c12 * sum1 - c13 * sum1
            sums1 = sums_of1(brownian)
            sum6 = sums1[0]  # integral(W)
            x7 = c14 * brownian[-1] - c15 * (t[-1] * brownian[-1] - sum6)
        if not wanted.isdisjoint(["delta"]):
            x8 = x1 * (c8 - c8 * (1.0 - sum1 * x3 / x5) + c9 * x6 / sum1 + c8 * sum1 * x7 / x4)
            out["delta"] = x8
        if not wanted.isdisjoint(["vega"]):
            x9 = 0.5 * brownian[-1]
            sums2 = sums_of2(brownian * growth)
            sum7 = sums2[0]  # integral(t²·S·W)
            sum8 = sums2[1]  # integral(t·S·W)
            x10 = x4 * (c16 - x9) - sum7 + t[-1] * sum8 - c10 * sum2 - volatility * x2 + c14 * sum5
            sum9 = sums2[2]  # integral(S·W)
            x11 = brownian[-1] - c18
            x12 = sum9 - (volatility * sum5 + 0.5 * sum1 * x11)
            x13 = x9 - c17 - x10 / x4 + x7 * x12 / x4 + x3 * x12 / x5 + c10 * x6 * x11 / sum1
            out["vega"] = x1 * x13
        if not wanted.isdisjoint(["price"]):
            out["price"] = x1
        return out

    return block


def weight(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t and by t·(T - t).

    71 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    L = given["L"][..., None]
    mean_today = given["@mean_today"][..., None]
    K = given["K"][..., None]
    c2 = spot * mean_today - K
    mean = given["@mean"][..., None]
    c3 = forward * mean
    c4 = t * t
    c5 = c3 * c4
    c6 = t * forward * mean
    sums_of = date_sums(False, c3, c5, c6, c3 * (c4 * t), c3 * (c4 * c4))
    if not wanted.isdisjoint(["delta", "vega"]):
        c7 = t[-1] / volatility
        c8 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of1 = date_sums(False, increment(c4, 0) / dt)
    if not wanted.isdisjoint(["delta"]):
        c9 = 1.0 / spot
        c10 = 1.0 / (spot * t[-1])
        c11 = 1.0 / (spot * volatility * t[-1])
    if not wanted.isdisjoint(["vega"]):
        sums_of2 = date_sums(False, c5, c6, c3)
        c12 = 1.0 / t[-1]
        c13 = volatility * t[-1]
        c14 = 1.0 / c13

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x1 = c1 * np.heaviside(S[-1] - L, 0.0) * np.heaviside(c2 + sum1, 0.0)
        if not wanted.isdisjoint(["delta", "vega"]):
            x2 = increment(brownian, 0)  # Δ(W)
            sums1 = sums_of1(x2)
            sum2 = sums1[0]  # Σt(Δ(t²)·Δ(W)/Δt)
            x3 = c7 * brownian[-1] - c8 * sum2
            sum3 = sums[2]  # average(t·S)
            sum4 = sums[1]  # average(t²·S)
            x5 = t[-1] * sum3 - sum4
            sum5 = sums[3]  # average(t³·S)
            x6 = t[-1] * sum4 - sum5
            sum6 = sums[4]  # average(t⁴·S)
            x7 = t[-1] * x6 - t[-1] * sum5 + sum6
            x8 = x5 * x5
        if not wanted.isdisjoint(["delta"]):
            x4 = mean_today + c9 * sum1 - c10 * sum3
            x9 = x3 * x4 / x5 - (c9 * x5 - c10 * x6) / x5 + x4 * x7 / x8 + c11 * brownian[-1]
            out["delta"] = x1 * x9
        if not wanted.isdisjoint(["vega"]):
            sums2 = sums_of2(brownian * growth)
            sum7 = sums2[2]  # average(S·W)
            x10 = brownian[-1] - c13
            x11 = sum7 - (volatility * sum3 + c12 * sum3 * x10)
            sum8 = sums2[1]  # average(t·S·W)
            sum9 = sums2[0]  # average(t²·S·W)
            x12 = t[-1] * sum8 - sum9 - c8 * sum4 - volatility * x6 + c7 * sum3 - c12 * x6 * x10
            x13 = x3 * x11 / x5 - (c8 + x12 / x5) + x7 * x11 / x8 + c14 * brownian[-1] * x10
            out["vega"] = x1 * x13
        if not wanted.isdisjoint(["price"]):
            out["price"] = x1
        return out

    return block


def weight_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    35 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    size_j = given["@size.j"]
    c3 = 1.0 * size_j
    mean_today = given["@mean_today"][..., None]
    K = given["K"][..., None]
    L = given["L"][..., None]
    mean = given["@mean"][..., None]
    c4 = spot * mean_today
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    dt = given["@dt"][..., None]
    c11 = 1.0 / dt
    c12 = c4 - K
    sums_of2 = date_sums(False, forward * mean)
    if not wanted.isdisjoint(["delta"]):
        c2 = 1.0 / (spot * volatility * t[0])
        c5 = K - (L * mean.sum(0) + c4)
        c6 = c3 * mean_today / c5
        c7 = mean_today / c5
        sums_of = date_sums(False, 1.0 / forward)
        c8 = volatility * c5
        c9 = mean_today / (c8 * t[0])
        c10 = L * mean_today / c8
        sums_of1 = date_sums(False, c11)
    if not wanted.isdisjoint(["vega"]):
        c13 = 1.0 / volatility
        sums_of3 = date_sums(False, c11)
        c14 = c3 / volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x2 = increment(brownian, 0)  # Δ(W)
        x4 = np.heaviside(S[-1] - L, 0.0)
        sums2 = sums_of2(growth)
        sum3 = sums2[0]  # average(S)
        x5 = np.heaviside(c12 + sum3, 0.0)
        if not wanted.isdisjoint(["delta"]):
            sums = sums_of(1.0 / growth)
            sum1 = sums[0]  # Σt(1/S)
            x1 = increment(1.0 / S, 0)  # Δ(1/S)
            sums1 = sums_of1(x1 * x2)
            sum2 = sums1[0]  # Σt(Δ(1/S)·Δ(W)/Δt)
            x3 = c2 * brownian[0] - (c6 + c7 * (L * sum1 - c3)) + c9 * brownian[0] - c10 * sum2
            out["delta"] = c1 * x3 * x4 * x5
        if not wanted.isdisjoint(["vega"]):
            sums3 = sums_of3(x2 * x2)
            sum4 = sums3[0]  # Σt(Δ(W)²/Δt)
            out["vega"] = c1 * x4 * x5 * (c13 * sum4 - (c14 + brownian[-1]))
        return out

    return block


def cmv_right(given, wanted):
    """Directions: the noise of the price is displaced by cumulative(Δt·S) and by t·(T - t).

    143 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    side_4 = 2.0 * np.heaviside(-tilt[0], 0.0) - 1.0
    c2 = -side_4
    K = given["K"][..., None]
    c3 = 1.0 / t[-1]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c4 = volatility * volatility
    c5 = 0.5 * c4
    forward = spot * np.exp(rate * t - dividend * t - c5 * t)
    dt = given["@dt"][..., None]
    c6 = forward * dt
    c7 = t * t
    c8 = c6 * c7
    c9 = t * forward * dt
    sums_of = date_sums(False, c6, c6 * (c7 * t), c8, c6 * (c7 * c7), c9)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    L = given["L"][..., None]
    if not wanted.isdisjoint(["delta", "vega"]):
        c13 = 1.0 / volatility
        c14 = volatility * 0.5
        c15 = (rate - dividend - c5) / volatility
        c16 = t[-1] / volatility
        c17 = 2.0 / volatility
        sums_of1 = date_sums(False, dt)
        c18 = np.exp(0.5 * (tilt[0] * tilt[0]))
        c20 = 0.5 * t[-1] * c1
    if not wanted.isdisjoint(["delta"]):
        c10 = 0.5 / spot
        c11 = volatility * spot
        c12 = 1.0 / c11
        c19 = c1 * c18 / c4
        c21 = c20 * direction[0] / c11
    if not wanted.isdisjoint(["vega"]):
        c22 = 0.5 * direction[0]
        c23 = t[-1] * direction[0]
        c24 = direction[0] / volatility
        c25 = c23 / volatility
        c26 = c14 * t[-1]
        sums_of2 = date_sums(False, c6, c8, c9)
        c27 = c13 + c26
        c28 = volatility * t[-1]
        c29 = c20 * (direction[0] * direction[0]) / volatility
        c30 = spot * c1 * c18
        c31 = c30 / c4
        c32 = c30 * direction[0] / c4

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # integral(S)
        root_4 = exponential_root(K, -(c3 * sum1), tilt[0])
        S = forward * growth
        root_6 = exponential_root(L, -S[-1], tilt[0])
        lower_1 = np.maximum(choose(c2, root_4, -38), choose(c2, root_6, -38))
        upper_1 = np.maximum(lower_1, -np.maximum(-choose(c2, 38, root_4), -choose(c2, 38, root_6)))
        x1 = mass(lower_1, upper_1)
        x2 = c1 * x1
        if not wanted.isdisjoint(["delta", "vega"]):
            sum2 = sums[2]  # integral(t²·S)
            x3 = t[-1] * sum2
            sum3 = sums[1]  # integral(t³·S)
            sum4 = sums[3]  # integral(t⁴·S)
            x4 = t[-1] * (x3 - sum3) - t[-1] * sum3 + sum4
            sum5 = sums[4]  # integral(t·S)
            x5 = t[-1] * sum5 - sum2
            x6 = x5 * x5
            x7 = c13 * S[-1] - c14 * sum1 - c15 * sum1
            sums1 = sums_of1(brownian)
            sum6 = sums1[0]  # integral(W)
            x8 = c16 * brownian[-1] - c17 * (t[-1] * brownian[-1] - sum6)
            x10 = tilt[0] + lower_1
            x11 = tilt[0] + upper_1
            x12 = mass(x10, x11)
            x13 = phi(lower_1)
            x14 = phi(upper_1)
            x15 = x13 - x14
        if not wanted.isdisjoint(["delta"]):
            x9 = c10 - c10 * (1.0 - sum1 * x4 / x6) + c12 * x7 / sum1 + c10 * sum1 * x8 / x5
            out["delta"] = x2 * x9 - c19 * x12 / sum1 + c21 * sum1 * x15 / x5
        if not wanted.isdisjoint(["vega"]):
            x16 = c22 - (c23 * sum5 - (direction[0] * sum2 + c22 * x5)) / x5 + c24 * x7 / sum1
            x17 = c22 * sum1
            x18 = 0.5 * brownian[-1]
            x19 = c26 - x18
            sums2 = sums_of2(brownian * growth)
            sum7 = sums2[0]  # integral(S·W)
            x20 = sum1 * x19 - volatility * sum5 + sum7
            sum8 = sums2[1]  # integral(t²·S·W)
            sum9 = sums2[2]  # integral(t·S·W)
            x21 = x5 * x19 - sum8 + volatility * (sum3 - x3) + t[-1] * sum9 - c13 * sum2 + c16 * sum5
            x22 = brownian[-1] - c28
            x23 = x18 - c27 - x21 / x5 + x8 * x20 / x5 + x4 * x20 / x6 + c13 * x7 * x22 / sum1
            x24 = c1 * x15 * (x16 + x17 * x8 / x5 + x17 * x4 / x6 + c25 * x20 / x5) + x2 * x23
            x25 = x24 + c29 * sum1 * (x1 + lower_1 * x13 - upper_1 * x14) / x5 - c31 * x12 * x22 / sum1
            out["vega"] = x25 - c32 * (phi(x10) - (phi(x11) + tilt[0] * x12)) / sum1
        if not wanted.isdisjoint(["price"]):
            out["price"] = x2
        return out

    return block


def cmv(given, wanted):
    """Directions: the noise of the price is displaced by volatility²·t and by t·(T - t).

    142 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    c2 = 2.0 * np.heaviside(-tilt[0], 0.0)
    side_4 = c2 - 1.0
    c3 = -side_4
    L = given["L"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    side_3 = 1.0 - c2
    mean_today = given["@mean_today"][..., None]
    K = given["K"][..., None]
    c4 = spot * mean_today - K
    mean = given["@mean"][..., None]
    c5 = forward * mean
    c6 = t * forward * mean
    c7 = t * t
    c8 = c5 * c7
    sums_of = date_sums(False, c5, c6, c8, c5 * (c7 * t), c5 * (c7 * c7))
    if not wanted.isdisjoint(["delta", "vega"]):
        c11 = t[-1] * direction[0]
        c12 = c11 / volatility - direction[0] * t[0] / volatility
        c15 = t[-1] / volatility
        c16 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of1 = date_sums(False, increment(c7, 0) / dt)
    if not wanted.isdisjoint(["delta"]):
        c9 = volatility * spot * t[-1]
        c10 = direction[0] / c9
        c13 = 1.0 / spot
        c14 = 1.0 / (spot * t[-1])
        c17 = 1.0 / c9
        c18 = np.exp(0.5 * (tilt[0] * tilt[0]))
        c19 = c1 * c18
        c20 = mean_today * c1 * c12 * c18
    if not wanted.isdisjoint(["vega"]):
        c21 = direction[0] / t[-1]
        sums_of2 = date_sums(False, c5, c8, c6)
        c22 = 1.0 / t[-1]
        c23 = volatility * t[-1]
        c24 = direction[0] / c23
        c25 = direction[0] * direction[0] / c23
        c26 = 1.0 / c23

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        root_6 = exponential_root(L, -S[-1], tilt[0])
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        root_7 = exponential_root(c4, sum1, tilt[0])
        lower_2 = np.maximum(choose(c3, root_6, -38), choose(side_3, root_7, -38))
        upper_2 = np.maximum(lower_2, -np.maximum(-choose(c3, 38, root_6), -choose(side_3, 38, root_7)))
        x1 = mass(lower_2, upper_2)
        x2 = c1 * x1
        if not wanted.isdisjoint(["delta", "vega"]):
            x3 = phi(lower_2)
            x4 = phi(upper_2)
            x5 = c1 * (x3 - x4)
            sum2 = sums[1]  # average(t·S)
            sum3 = sums[2]  # average(t²·S)
            x7 = t[-1] * sum2 - sum3
            x8 = increment(brownian, 0)  # Δ(W)
            sums1 = sums_of1(x8)
            sum4 = sums1[0]  # Σt(Δ(t²)·Δ(W)/Δt)
            x9 = c15 * brownian[-1] - c16 * sum4
            x10 = t[-1] * sum3
            sum5 = sums[3]  # average(t³·S)
            x11 = x10 - sum5
            sum6 = sums[4]  # average(t⁴·S)
            x12 = t[-1] * x11 - t[-1] * sum5 + sum6
            x13 = x7 * x7
        if not wanted.isdisjoint(["delta"]):
            x6 = c13 * sum1 - c14 * sum2
            x14 = x6 * x9 / x7 - (c13 * x7 - c14 * x11) / x7 + x6 * x12 / x13 + c17 * brownian[-1]
            x15 = tilt[0] + lower_2
            x16 = tilt[0] + upper_2
            x17 = mass(x15, x16)
            x18 = x5 * (c10 + c12 * x6 / x7) + x2 * x14 + c19 * (mean_today * x9 / x7 + mean_today * x12 / x13) * x17
            out["delta"] = x18 + c20 * (phi(x15) - (phi(x16) + tilt[0] * x17)) / x7
        if not wanted.isdisjoint(["vega"]):
            x19 = direction[0] * sum1 - c21 * sum2
            sums2 = sums_of2(brownian * growth)
            sum7 = sums2[0]  # average(S·W)
            x20 = brownian[-1] - c23
            x21 = sum7 - (volatility * sum2 + c22 * sum2 * x20)
            x22 = x9 * x19 / x7 - (c11 * sum2 - direction[0] * sum3 - c21 * x11) / x7 + c12 * x21 / x7
            x23 = x5 * (x22 + x12 * x19 / x13 + c24 * x20 + c24 * brownian[-1]) + c1 * (c25 + c12 * x19 / x7) * (x1 + lower_2 * x3 - upper_2 * x4)
            sum8 = sums2[1]  # average(t²·S·W)
            sum9 = sums2[2]  # average(t·S·W)
            x24 = volatility * (sum5 - x10) - sum8 + t[-1] * sum9 - c16 * sum3 + c15 * sum2
            x25 = x9 * x21 / x7 - (c16 + (x24 - c22 * x11 * x20) / x7) + x12 * x21 / x13 + c26 * brownian[-1] * x20
            out["vega"] = x23 + x2 * x25
        if not wanted.isdisjoint(["price"]):
            out["price"] = x2
        return out

    return block


def cmv_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    70 array operations on each block.
    """
    direction = given["@direction"][..., None]
    volatility = given["volatility"][..., None]
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    mean_today = given["@mean_today"][..., None]
    c2 = volatility * t[0]
    K = given["K"][..., None]
    c3 = spot * mean_today
    L = given["L"][..., None]
    mean = given["@mean"][..., None]
    rate = given["rate"][..., None]
    c6 = np.exp(-(rate * t[-1]))
    tilt = volatility * direction
    c8 = 2.0 * np.heaviside(-tilt[0], 0.0)
    side_4 = c8 - 1.0
    c9 = -side_4
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    side_3 = 1.0 - c8
    c10 = c3 - K
    sums_of = date_sums(False, forward * mean)
    dt = given["@dt"][..., None]
    c18 = 1.0 / dt
    if not wanted.isdisjoint(["delta"]):
        c1 = volatility * spot * t[0]
        c4 = K - c3 - L * mean.sum(0)
        c5 = c2 * c4
        c7 = (direction[0] / c1 + mean_today * direction[0] / c5) * c6
        c11 = 1.0 / c1
        c12 = mean_today / c5
        c13 = np.exp(0.5 * (tilt[0] * tilt[0]))
        c14 = c6 * c13
        c15 = L * mean_today
        c16 = c15 / c4
        sums_of1 = date_sums(False, 1.0 / forward)
        c17 = c15 / (volatility * c4)
        sums_of2 = date_sums(False, c18)
        c19 = c15 * direction[0] * c6 * c13 / c5
    if not wanted.isdisjoint(["vega"]):
        c20 = 2.0 * direction[0] / c2
        c21 = 1.0 / volatility
        sums_of3 = date_sums(False, c18)
        size_j = given["@size.j"]
        c22 = 1.0 * size_j / volatility
        c23 = c6 * (direction[0] * direction[0]) / c2

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        root_6 = exponential_root(L, -S[-1], tilt[0])
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        root_7 = exponential_root(c10, sum1, tilt[0])
        lower_2 = np.maximum(choose(c9, root_6, -38), choose(side_3, root_7, -38))
        x1 = phi(lower_2)
        upper_2 = np.maximum(lower_2, -np.maximum(-choose(c9, 38, root_6), -choose(side_3, 38, root_7)))
        x2 = phi(upper_2)
        x3 = x1 - x2
        x4 = mass(lower_2, upper_2)
        x6 = increment(brownian, 0)  # Δ(W)
        if not wanted.isdisjoint(["delta"]):
            sums1 = sums_of1(1.0 / growth)
            sum2 = sums1[0]  # Σt(1/S)
            x5 = increment(1.0 / S, 0)  # Δ(1/S)
            sums2 = sums_of2(x5 * x6)
            sum3 = sums2[0]  # Σt(Δ(1/S)·Δ(W)/Δt)
            x7 = tilt[0] + lower_2
            x8 = tilt[0] + upper_2
            x9 = mass(x7, x8)
            x10 = c7 * x3 + c6 * (c11 * brownian[0] + c12 * brownian[0]) * x4 + c14 * (-(c16 * sum2 + c17 * sum3)) * x9
            out["delta"] = x10 - c19 * (phi(x7) - (phi(x8) + tilt[0] * x9)) / S[0]
        if not wanted.isdisjoint(["vega"]):
            sums3 = sums_of3(x6 * x6)
            sum4 = sums3[0]  # Σt(Δ(W)²/Δt)
            x11 = c6 * x3 * (c20 * brownian[0] - direction[0]) + c6 * x4 * (c21 * sum4 - (c22 + brownian[-1]))
            out["vega"] = x11 + c23 * (x4 + lower_2 * x1 - upper_2 * x2)
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    9 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    L = given["L"][..., None]
    mean_today = given["@mean_today"][..., None]
    K = given["K"][..., None]
    c2 = spot * mean_today - K
    mean = given["@mean"][..., None]
    sums_of = date_sums(False, forward * mean)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        out["price"] = c1 * np.heaviside(S[-1] - L, 0.0) * np.heaviside(c2 + sum1, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    28 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    c1 = (-2.0) * np.heaviside(volatility, 0.0)
    c2 = np.heaviside(c1, 1.0)
    c3 = 1.0 - c2
    spot = given["spot"][..., None]
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    L = given["L"][..., None]
    mean = given["@mean"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    mean_today = given["@mean_today"][..., None]
    c4 = spot * mean_today
    K = given["K"][..., None]
    c5 = c4 - K
    c6 = crossing(mean, tilt, c5)
    c7 = np.maximum(-c6, 0.0) + np.maximum(c6, 0.0)
    c8 = np.heaviside(mean, 0.0)
    c9 = np.heaviside(c1 * c8.sum(0), 1.0)
    dt = given["@dt"][..., None]
    sums_of = date_sums(False, forward * mean, forward * dt)
    c10 = K - c4
    size_j = given["@size.j"]
    c11 = np.arange(size_j)[:, None]
    c12 = crossing(1.0 * (c11 == c11[-1]), tilt, -L)
    c13 = np.maximum(-c12, 0.0) + np.maximum(c12, 0.0)
    c14 = 1.0 - c9
    c15 = t[-1] - t
    c16 = np.heaviside(snapped(c15, 100.0 * np.abs(t[-1]) + 100.0 * np.abs(-t)), 0.0)
    c17 = t - t[-1]
    c18 = np.heaviside(snapped(c17, 100.0 * np.abs(-t[-1]) + 100.0 * np.abs(t)), 0.0)
    c19 = np.heaviside(-((c8 * c16).sum(0) * (c8 * c18).sum(0)), 1.0)
    c20 = t * mean
    c21 = np.maximum(c15, 0.0)
    c22 = np.maximum(c17, 0.0)
    c23 = (c20 * c21).sum(0) + (c20 * c22).sum(0)
    c24 = L * mean.sum(0)
    c25 = np.maximum(c5 + c24, 0.0) + np.maximum(c10 - c24, 0.0)
    c26 = np.heaviside(-(c16.sum(0) * c18.sum(0)), 1.0)
    c27 = (t * c21 * dt).sum(0) + (t * c22 * dt).sum(0)
    c28 = 1e-09 * np.maximum(-tilt[0], 0.0) + 1e-09 * np.maximum(tilt[0], 0.0)
    c29 = 1.0 - np.heaviside(c1 * (1.0 * size_j), 1.0)
    c30 = 1.0 / t[-1]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = np.maximum(S[-1] - L, 0.0)
        x2 = np.maximum(L - S[-1], 0.0)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x3 = np.maximum(c5 + sum1, 0.0)
        x4 = np.maximum(c10 - sum1, 0.0)
        sum2 = sums[1]  # integral(S)
        x5 = c30 * sum2
        out["0"] = c3 + x1 + x2
        out["1"] = c7 + c9 * (x3 + x4)
        out["2"] = c13 + c2 * (x1 + x2)
        out["3"] = c2
        out["4"] = c9
        out["5"] = c14 + x3 + x4
        out["6"] = volatility
        out["7"] = c19
        out["8"] = c23
        out["9"] = c25
        out["10"] = c26
        out["11"] = c27
        out["12"] = c28
        out["13"] = c29 + np.maximum(x5 - K, 0.0) + np.maximum(K - x5, 0.0)
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    13 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.0", "gradient.0", "boundary.1", "gradient.1"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["payoff", "spread.1", "boundary.1", "gradient.1"]):
        mean = given["@mean"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        L = given["L"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.1", "boundary.1"]):
        mean_today = given["@mean_today"][..., None]
        K = given["K"][..., None]
        c2 = spot * mean_today - K
        sums_of = date_sums(False, forward * mean)
    if not wanted.isdisjoint(["payoff"]):
        c1 = np.exp(-(rate * t[-1]))
    if not wanted.isdisjoint(["gradient.0"]):
        size_j = given["@size.j"]
        c3 = np.arange(size_j)[:, None]
        c4 = 1.0 * (c3 == c3[-1])

    def block(paths):
        out = {}
        if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.0", "gradient.0", "boundary.1", "gradient.1"]):
            brownian = paths["brownian"]
            growth = exp_of_product(volatility, brownian)
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0", "gradient.1"]):
            S = forward * growth
        if not wanted.isdisjoint(["payoff", "spread.1", "boundary.1"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(S)
            x2 = c2 + sum1
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x1 = S[-1] - L
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.heaviside(x1, 0.0) * np.heaviside(x2, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x1
        if not wanted.isdisjoint(["spread.1"]):
            out["spread.1"] = x2
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = L - S[-1]
        if not wanted.isdisjoint(["gradient.0"]):
            out["gradient.0"] = -(c4 * S[-1])
        if not wanted.isdisjoint(["boundary.1"]):
            out["boundary.1"] = x2
        if not wanted.isdisjoint(["gradient.1"]):
            out["gradient.1"] = mean * S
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


def snapped(x, scale):
    return np.where(np.abs(x) <= 1e-14 * scale, 0.0, x)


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
        "jumps": ["delta", "vega"],
        "conditions": {"price": [0, 1], "delta": [2, 1], "vega": [2, 1]},
        "costs": {
            "price": {"": 68.0, "c": 50.0, "j": 13.0},
            "delta": {"": 74.0, "c": 67.0, "j": 13.0},
            "vega": {"": 83.0, "c": 70.0, "j": 16.0},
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
            "price": {"": 10.0, "j": 8.7},
        },
    },
    {
        "function": pathwise_without_noise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [3, 0, 4, 5], "vega": [3, 0, 4, 5]},
        "costs": {
            "delta": {},
            "vega": {},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "vega"],
        "conditions": {"price": [], "delta": [6, 7, 8], "vega": [6, 7, 8]},
        "costs": {
            "price": {"": 10.0, "j": 9.2},
            "delta": {"": 85.0, "j": 12.8},
            "vega": {"": 98.0, "j": 14.8},
        },
    },
    {
        "function": localized_2,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"delta": [9, 6], "vega": [6]},
        "costs": {
            "delta": {"": 80.0, "j": 19.1},
            "vega": {"": 64.0, "j": 15.2},
        },
    },
    {
        "function": weight_right,
        "method": "weight",
        "line": None,
        "needs": {"quadrature": "right"},
        "samples_z": False,
        "jumps": ["price", "delta", "vega"],
        "conditions": {"price": [], "delta": [10, 11, 6], "vega": [10, 11, 6]},
        "costs": {
            "price": {"": 11.0, "j": 9.2},
            "delta": {"": 44.0, "j": 9.8},
            "vega": {"": 63.0, "j": 11.8},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "vega"],
        "conditions": {"price": [], "delta": [6, 7, 8], "vega": [6, 7, 8]},
        "costs": {
            "price": {"": 10.0, "j": 9.2},
            "delta": {"": 39.0, "j": 12.8},
            "vega": {"": 51.0, "j": 14.8},
        },
    },
    {
        "function": weight_2,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"delta": [9, 6], "vega": [6]},
        "costs": {
            "delta": {"": 21.0, "j": 18.9},
            "vega": {"": 14.0, "j": 13.3},
        },
    },
    {
        "function": cmv_right,
        "method": "cmv",
        "line": "first",
        "needs": {"quadrature": "right"},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [12, 13, 0], "delta": [10, 11, 12, 13, 0, 6], "vega": [10, 11, 12, 13, 0, 6]},
        "costs": {
            "price": {"": 73.0, "j": 9.2},
            "delta": {"": 166.0, "j": 9.8},
            "vega": {"": 235.0, "j": 11.8},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [12, 0, 5], "delta": [6, 7, 8, 12, 0, 5], "vega": [6, 7, 8, 12, 0, 5]},
        "costs": {
            "price": {"": 71.0, "j": 9.2},
            "delta": {"": 189.0, "j": 12.8},
            "vega": {"": 165.0, "j": 14.8},
        },
    },
    {
        "function": cmv_2,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [12, 0, 5, 9, 6], "vega": [12, 0, 5, 6]},
        "costs": {
            "delta": {"": 160.0, "j": 18.9},
            "vega": {"": 103.0, "j": 13.3},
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
            "price": {"": 10.0, "j": 8.7},
        },
    },
]
PROBES = ["payoff", "spread.0", "spread.1", "boundary.0", "gradient.0", "boundary.1", "gradient.1", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "the Greek does not exist, since there is no noise and S(T) - L is exactly 0",
    "no direction was found along which mean_today·spot + average(S) - K crosses 0 just once",
    "no direction was found along which S(T) - L crosses 0 just once",
    "",
    "",
    "the Greek does not exist, since there is no noise and mean_today·spot + average(S) - K is exactly 0",
    "the denominator volatility²·T·S(T) cannot be shown to keep one sign",
    "the denominator T·average(t·S) - average(t²·S) cannot be shown to keep one sign",
    "the denominator T·average(t·S) - average(t²·S) cannot be shown to keep one sign",
    "K - mean_today·spot - L·average(1) is 0, and the estimator divides by it",
    "the denominator T·integral(t·S) - integral(t²·S) cannot be shown to keep one sign",
    "the denominator T·integral(t·S) - integral(t²·S) cannot be shown to keep one sign",
    "no increment moves every price alike",
    "the Greek does not exist, since there is no noise and integral(S)/T - K is exactly 0",
]
REFUSALS = {"pathwise": {"delta": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > L)·(mean_today·spot + average(S) > K)", "vega": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (S(T) > L)·(mean_today·spot + average(S) > K)"}}
