"""Greeks of max(Σi(average(S[i]))/assets - K, 0) under the black-scholes model.

Written by `malliavin generate`: change the spec and generate again, rather than editing this file.

Each function takes the numbers `given` (INPUTS, where @ marks what describes the grid) and the set of outputs
`wanted`. It returns a function from a block of `paths` to those outputs, with the paths on the last axis. The mean
of a kernel's output is the Greek, provided that the `conditions` which KERNELS lists for it are positive.
"""

import numpy as np
from scipy.special import ndtr

STAMP = {
    "format": 1,
    "model": "a46d76573c376f92",
    "contract": "0663ccc774535215",
    "greeks": ["price", "delta", "gamma", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "756d6a4da4348911",
}
GREEKS = {"price": "", "delta": "i", "gamma": "ii", "vega": "i"}  # with a letter for each axis
INPUTS = ["@T", "@assets", "@brownian", "@direction", "@mean", "@precision", "@regular", "@sampled_z", "@size.i", "@spread.0", "@t", "@width.delta", "@width.gamma", "@width.vega", "K", "dividend", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": True, "maturity": False, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    60 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega"]):
        rate = given["rate"][..., None]
        T = given["@T"][..., None]
        c1 = np.exp(-(rate * T))
        assets = given["@assets"][..., None]
        mean = given["@mean"][..., None]
        spot = given["spot"][..., None]
        t = given["@t"][..., None]
        dividend = given["dividend"][..., None]
        c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c3)
        direction = given["@direction"][..., None]
        tilt = volatility[:, None] * direction
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        c4 = mean * forward * basis_0
        sums_of = date_sums(True, c4, mean * direction * forward * basis_0, t * mean * forward * basis_0)
        K = given["K"][..., None]
        side_0 = 1.0 - 2.0 * np.heaviside(-crossing(-(mean / assets), tilt, K), 0.0)
        c5 = 1.0 / assets
    if not wanted.isdisjoint(["price", "delta", "vega"]):
        c6 = np.exp(0.5 * (node_0 * node_0))
    if not wanted.isdisjoint(["price", "vega"]):
        c2 = c1 / assets
    if not wanted.isdisjoint(["price"]):
        c7 = K * c1
    if not wanted.isdisjoint(["delta"]):
        c8 = c1 / (assets * spot)
    if not wanted.isdisjoint(["gamma"]):
        c9 = c1 / ((assets * assets * spot)[:, None] * spot)
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(True, c4)
        c10 = c1 * volatility / assets

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "@growth"]):
            growth = exp_of_product(volatility[:, None], brownian)
        if not wanted.isdisjoint(["price", "delta", "gamma", "vega"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(basis_0[c,i]·S[i])
            x1 = sum1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
            def gap(z):
                x2 = np.exp(node_0 * z)
                x3 = K - c5 * np.einsum("a...,a...->...", x1, x2)
                x4 = -(c5 * np.einsum("a...,a...->...", x1 * x2, node_0))
                return [x3, x4]
            root_0 = root(gap, side_0)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x5 = ndtr(-(side_0 * (node_0 - root_0)))
        if not wanted.isdisjoint(["price"]):
            x6 = np.einsum("a...,a...->...", x1 * x5, c6)  # Σc(exp(node_0[c]²/2)·Σi(average(basis_0[c,i]·S[i]))·Φ(-side_0·(node_0[c] - z*0)))
            out["price"] = c2 * x6 - c7 * ndtr(side_0 * root_0)
        if not wanted.isdisjoint(["delta"]):
            x7 = np.einsum("ab...,a...->b...", x5[:, None] * sum1, c6)  # Σc(exp(node_0[c]²/2)·average(basis_0[c,k]·S[k])·Φ(-side_0·(node_0[c] - z*0)))
            out["delta"] = c8 * x7
        if not wanted.isdisjoint(["gamma"]):
            x8 = np.exp(node_0 * root_0)
            x9 = np.einsum("ab...,a...->b...", sum1, x8)  # Σc(exp(node_0[c]·z*0)·average(basis_0[c,k]·S[k]))
            x10 = np.einsum("a...,a...->...", x1 * x8, node_0)  # Σc(exp(node_0[c]·z*0)·node_0[c]·Σi(average(basis_0[c,i]·S[i])))
            out["gamma"] = found(root_0, c9 * phi(root_0) * x9[:, None] * x9 / np.abs(c5 * x10))
        if not wanted.isdisjoint(["vega"]):
            sum2 = sums[1]  # average(b[k]·basis_0[c,k]·S[k])
            x11 = np.einsum("ab...,a...->b...", (node_0 * x5 - side_0 * phi(root_0 - node_0))[:, None] * sum2, c6)  # Σc(exp(node_0[c]²/2)·average(b[k]·basis_0[c,k]·S[k])·(node_0[c]·Φ(-side_0·(node_0[c] - z*0)) - side_0·φ(z*0 - node_0[c])))
            sums1 = sums_of1(brownian * growth)
            sum3 = sums1[0]  # average(basis_0[c,k]·B[k]·S[k])
            x12 = np.einsum("ab...,a...->b...", x5[:, None] * sum3, c6)  # Σc(exp(node_0[c]²/2)·average(basis_0[c,k]·B[k]·S[k])·Φ(-side_0·(node_0[c] - z*0)))
            sum4 = sums[2]  # average(basis_0[c,k]·t·S[k])
            x13 = np.einsum("ab...,a...->b...", x5[:, None] * sum4, c6)  # Σc(exp(node_0[c]²/2)·average(basis_0[c,k]·t·S[k])·Φ(-side_0·(node_0[c] - z*0)))
            out["vega"] = c2 * x11 + c2 * x12 - c10 * x13
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility[:, None] * brownian
        return out

    return block


def conditional_every_root(given, wanted):
    """No weight is spent.

    40 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price"]):
        rate = given["rate"][..., None]
        T = given["@T"][..., None]
        c1 = np.exp(-(rate * T))
        assets = given["@assets"][..., None]
        c2 = 1.0 / assets
        mean = given["@mean"][..., None]
        spot = given["spot"][..., None]
        t = given["@t"][..., None]
        dividend = given["dividend"][..., None]
        c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c3)
        direction = given["@direction"][..., None]
        tilt = volatility[:, None] * direction
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        sums_of = date_sums(True, mean * forward * basis_0)
        K = given["K"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["price", "@growth"]):
            growth = exp_of_product(volatility[:, None], brownian)
        if not wanted.isdisjoint(["price"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(basis_0[c,i]·S[i])
            x1 = sum1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
            def gap(z):
                x2 = np.exp(node_0 * z)
                x3 = c2 * np.einsum("a...,a...->...", x1, x2) - K
                x4 = c2 * np.einsum("a...,a...->...", x1 * x2, node_0)
                return [x3, x4]
            x5 = edges(gap)
            upper_0 = upper_ends(x5)
            lower_0 = lower_ends(x5)
            start_0 = near_end(lower_0, upper_0)
            half_0 = -(0.5 * near_end(-upper_0, -lower_0) + 0.5 * start_0)
            sampled_z = paths["sampled_z"]
            abscissa_0 = abscissas(sampled_z)
            x6 = start_0[:, None] + half_0[:, None] * (1.0 + abscissa_0)
            portion_0 = portions(sampled_z)
            x7 = np.einsum("a...,bca...->bc...", x1, np.exp(node_0 * x6[:, :, None]))  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))
            x8 = np.einsum("ab...,ab...->a...", phi(x6), portion_0 * np.maximum(c2 * x7 - K, 0.0))  # Σq(max(Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))/assets - K, 0)·portion_0[q]·φ(start_0[r] + half_0[r]·(abs…
            x9 = np.einsum("a...,a...->...", half_0, x8)  # Σr(half_0[r]·Σq(max(Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))/assets - K, 0)·portion_0[q]·φ(start_0[r] + h…
            out["price"] = c1 * x9
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility[:, None] * brownian
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    16 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    mean = given["@mean"][..., None]
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    c4 = mean * forward
    sums_of = date_sums(True, c4, t * mean * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c5 = c1 / (assets * spot)
    if not wanted.isdisjoint(["vega"]):
        c6 = c1 / assets
        sums_of1 = date_sums(True, c4)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = c2 * x1 - K
        if not wanted.isdisjoint(["delta", "vega"]):
            x3 = np.heaviside(x2, 0.0)
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum2 = sums1[0]  # average(B[k]·S[k])
            sum3 = sums[1]  # average(t·S[k])
            out["vega"] = c6 * x3 * (sum2 - volatility * sum3)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * np.maximum(x2, 0.0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c5 * x3 * sum1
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
    """Directions: every log price together is displaced by t.

    125 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    mean = given["@mean"][..., None]
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    c4 = mean * forward
    c5 = t * mean * forward
    c6 = t * t
    sums_of = date_sums(True, c4, c5, mean * c6 * forward, mean * (c6 * t) * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        spread_0 = given["@spread.0"][..., None]
        precision = given["@precision"][..., None]
        c9 = 1.0 / volatility
    if not wanted.isdisjoint(["delta", "gamma"]):
        c8 = 1.0 / spot
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c7 = K + spread_0 * width_delta
        c10 = c1 / (assets * spot)
    if not wanted.isdisjoint(["gamma"]):
        size_i = given["@size.i"]
        c11 = np.arange(size_i)[:, None]
        c12 = 1.0 * (c11[:, None] == c11)
        c13 = c12 / (spot * spot)[:, None]
        c14 = c12 / spot[:, None]
        c15 = (np.einsum("ab...->ba...", precision) / volatility[:, None]).sum(0) / volatility
        c16 = t[-1] * c15.sum(0) / (spot[:, None] * spot)
        width_gamma = given["@width.gamma"][..., None]
        c17 = spread_0 * width_gamma
        c18 = 1.0 / c17
        c19 = c1 / ((spread_0 * (assets * assets) * spot)[:, None] * spot * width_gamma)
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c20 = K + spread_0 * width_vega
        sums_of1 = date_sums(True, c5, c4)
        c21 = c1 / assets

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = c2 * x1
        x3 = x2 - K
        x4 = np.maximum(x3, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x6 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x7 = np.einsum("a...,a...->...", x6, c9)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            sum2 = sums[1]  # average(t·S[k])
            x10 = sum2.sum(0)  # Σi(average(t·S[i]))
            sum3 = sums[2]  # average(t²·S[i])
            x11 = sum3.sum(0)  # Σi(average(t²·S[i]))
            x12 = x10 * x10
        if not wanted.isdisjoint(["delta", "gamma"]):
            x8 = c8 * x7
            x9 = x8 * sum1
            x13 = sum2 / x10 - x11 * sum1 / x12
            x14 = x9 / x10 - c8 * x13
        if not wanted.isdisjoint(["delta"]):
            x5 = x2 - c7
            x15 = c1 * (x4 - np.maximum(x5, 0.0)) * x14 + c10 * sum1 * np.heaviside(x5, 0.0)
            out["delta"] = x15
        if not wanted.isdisjoint(["gamma"]):
            x16 = c8 * sum1
            sum4 = sums[3]  # average(t³·S[i])
            x17 = sum4.sum(0)  # Σi(average(t³·S[i]))
            x18 = (c14 * sum2[:, None] - x16 * sum3[:, None] / x10) / x10 - sum1[:, None] * (c8 * sum3 - c8 * x17 * sum1 / x10) / x12
            x19 = c8 * sum2 - c8 * x11 * sum1 / x10
            x20 = c14 * sum1[:, None] - x16 * sum2[:, None] / x10
            x21 = x18 - sum2[:, None] * x19 / x12 - x11 * x20 / x12 + (2.0 * x11 * sum1)[:, None] * x19 / (x12 * x10)
            x22 = c13 * x13[:, None] - c8[:, None] * x21 + x8[:, None] * x20 / x10 - x9[:, None] * x19 / x12
            x23 = c1 * (x22 - c13 * x7 * sum1[:, None] / x10 - c16 * sum1[:, None] * sum1 / x12)
            x24 = c18 * x3
            x25 = 0.5 * np.exp(-np.abs(x24))
            x26 = (x23 + (c1 * x14)[:, None] * x14) * (x4 - c17 * (x25 + np.maximum(x24, 0.0)))
            out["gamma"] = x26 + c19 * sum1[:, None] * sum1 * x25
        if not wanted.isdisjoint(["vega"]):
            x27 = x2 - c20
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(B[k]·S[k])
            x28 = sum5 - volatility * sum2
            sum6 = sums1[0]  # average(t·B[k]·S[k])
            x29 = x7 * x28 / x10 - (c9 * sum2 - volatility * sum3 + sum6) / x10 + x11 * x28 / x12
            x30 = c1 * (x4 - np.maximum(x27, 0.0)) * x29 + c21 * x28 * np.heaviside(x27, 0.0)
            out["vega"] = x30
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x4
        return out

    return block


def localized(given, wanted):
    """Directions: every log price together is displaced by t.

    147 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    mean = given["@mean"][..., None]
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    c4 = mean * forward
    c5 = t * mean * forward
    c6 = t * t
    sums_of = date_sums(True, c4, c5, mean * c6 * forward, mean * (c6 * t) * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        precision = given["@precision"][..., None]
        c8 = 1.0 / volatility
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta", "gamma"]):
        c7 = 1.0 / spot
    if not wanted.isdisjoint(["delta", "vega"]):
        c13 = 0.5 * c1
        c14 = assets * spread_0
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c9 = spread_0 * width_delta
        c10 = 0.25 / c9
        c11 = c9 - K
        c12 = K + c9
        c15 = c13 / (c14 * spot * width_delta)
    if not wanted.isdisjoint(["gamma"]):
        size_i = given["@size.i"]
        c16 = np.arange(size_i)[:, None]
        c17 = 1.0 * (c16[:, None] == c16)
        c18 = c17 / (spot * spot)[:, None]
        c19 = c17 / spot[:, None]
        c20 = (np.einsum("ab...->ba...", precision) / volatility[:, None]).sum(0) / volatility
        c21 = t[-1] * c20.sum(0) / (spot[:, None] * spot)
        width_gamma = given["@width.gamma"][..., None]
        c22 = spread_0 * width_gamma
        c23 = 1.0 / c22
        c24 = c1 / ((spread_0 * (assets * assets) * spot)[:, None] * spot * width_gamma)
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c25 = spread_0 * width_vega
        c26 = 0.25 / c25
        c27 = c25 - K
        c28 = K + c25
        sums_of1 = date_sums(True, c5, c4)
        c29 = c13 / (c14 * width_vega)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = c2 * x1
        x3 = x2 - K
        x4 = np.maximum(x3, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x5 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x6 = np.einsum("a...,a...->...", x5, c8)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            sum2 = sums[1]  # average(t·S[k])
            x9 = sum2.sum(0)  # Σi(average(t·S[i]))
            sum3 = sums[2]  # average(t²·S[i])
            x10 = sum3.sum(0)  # Σi(average(t²·S[i]))
            x11 = x9 * x9
        if not wanted.isdisjoint(["delta", "gamma"]):
            x7 = c7 * x6
            x8 = x7 * sum1
            x12 = sum2 / x9 - x10 * sum1 / x11
            x13 = x8 / x9 - c7 * x12
            x14 = c1 * x13
        if not wanted.isdisjoint(["delta"]):
            x15 = c11 + x2
            x16 = np.maximum(x15, 0.0)
            x17 = x2 - c12
            x18 = np.maximum(x17, 0.0)
            x19 = c15 * sum1
            x20 = x14 * (x4 - c10 * (x16 * x16 - x18 * x18)) + x19 * x16 * np.heaviside(x15, 0.0)
            out["delta"] = x20 - x19 * x18 * np.heaviside(x17, 0.0)
        if not wanted.isdisjoint(["gamma"]):
            x21 = c7 * sum1
            sum4 = sums[3]  # average(t³·S[i])
            x22 = sum4.sum(0)  # Σi(average(t³·S[i]))
            x23 = (c19 * sum2[:, None] - x21 * sum3[:, None] / x9) / x9 - sum1[:, None] * (c7 * sum3 - c7 * x22 * sum1 / x9) / x11
            x24 = c7 * sum2 - c7 * x10 * sum1 / x9
            x25 = c19 * sum1[:, None] - x21 * sum2[:, None] / x9
            x26 = x23 - sum2[:, None] * x24 / x11 - x10 * x25 / x11 + (2.0 * x10 * sum1)[:, None] * x24 / (x11 * x9)
            x27 = c18 * x12[:, None] - c7[:, None] * x26 + x7[:, None] * x25 / x9 - x8[:, None] * x24 / x11
            x28 = c1 * (x27 - c18 * x6 * sum1[:, None] / x9 - c21 * sum1[:, None] * sum1 / x11)
            x29 = c23 * x3
            x30 = 0.5 * np.exp(-np.abs(x29))
            x31 = (x28 + x14[:, None] * x13) * (x4 - c22 * (x30 + np.maximum(x29, 0.0))) + c24 * sum1[:, None] * sum1 * x30
            out["gamma"] = x31
        if not wanted.isdisjoint(["vega"]):
            x32 = c27 + x2
            x33 = np.maximum(x32, 0.0)
            x34 = x2 - c28
            x35 = np.maximum(x34, 0.0)
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(B[k]·S[k])
            x36 = sum5 - volatility * sum2
            sum6 = sums1[0]  # average(t·B[k]·S[k])
            x37 = x6 * x36 / x9 - (c8 * sum2 - volatility * sum3 + sum6) / x9 + x10 * x36 / x11
            x38 = c1 * (x4 - c26 * (x33 * x33 - x35 * x35)) * x37 + c29 * x33 * x36 * np.heaviside(x32, 0.0)
            out["vega"] = x38 - c29 * x35 * x36 * np.heaviside(x34, 0.0)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x4
        return out

    return block


def weight(given, wanted):
    """Directions: every log price together is displaced by t.

    96 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    mean = given["@mean"][..., None]
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    c4 = mean * forward
    c5 = t * mean * forward
    c6 = t * t
    sums_of = date_sums(True, c4, c5, mean * c6 * forward, mean * (c6 * t) * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        precision = given["@precision"][..., None]
        c8 = 1.0 / volatility
    if not wanted.isdisjoint(["delta", "gamma"]):
        c7 = 1.0 / spot
    if not wanted.isdisjoint(["gamma"]):
        size_i = given["@size.i"]
        c9 = np.arange(size_i)[:, None]
        c10 = 1.0 * (c9[:, None] == c9)
        c11 = c10 / (spot * spot)[:, None]
        c12 = c10 / spot[:, None]
        c13 = (np.einsum("ab...->ba...", precision) / volatility[:, None]).sum(0) / volatility
        c14 = t[-1] * c13.sum(0) / (spot[:, None] * spot)
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(True, c5, c4)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = np.maximum(c2 * x1 - K, 0.0)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x3 = c1 * x2
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x4 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x5 = np.einsum("a...,a...->...", x4, c8)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            sum2 = sums[1]  # average(t·S[k])
            x8 = sum2.sum(0)  # Σi(average(t·S[i]))
            sum3 = sums[2]  # average(t²·S[i])
            x9 = sum3.sum(0)  # Σi(average(t²·S[i]))
            x10 = x8 * x8
        if not wanted.isdisjoint(["delta", "gamma"]):
            x6 = c7 * x5
            x7 = x6 * sum1
            x11 = sum2 / x8 - x9 * sum1 / x10
            x12 = x7 / x8 - c7 * x11
        if not wanted.isdisjoint(["gamma"]):
            x13 = c7 * sum1
            sum4 = sums[3]  # average(t³·S[i])
            x14 = sum4.sum(0)  # Σi(average(t³·S[i]))
            x15 = (c12 * sum2[:, None] - x13 * sum3[:, None] / x8) / x8 - sum1[:, None] * (c7 * sum3 - c7 * x14 * sum1 / x8) / x10
            x16 = c7 * sum2 - c7 * x9 * sum1 / x8
            x17 = c12 * sum1[:, None] - x13 * sum2[:, None] / x8
            x18 = x15 - sum2[:, None] * x16 / x10 - x9 * x17 / x10 + (2.0 * x9 * sum1)[:, None] * x16 / (x10 * x8)
            x19 = c11 * x11[:, None] - c7[:, None] * x18 + x6[:, None] * x17 / x8 - x7[:, None] * x16 / x10
            x20 = c1 * (x19 - c11 * x5 * sum1[:, None] / x8 - c14 * sum1[:, None] * sum1 / x10)
            out["gamma"] = x2 * (x20 + (c1 * x12)[:, None] * x12)
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(B[k]·S[k])
            x21 = sum5 - volatility * sum2
            sum6 = sums1[0]  # average(t·B[k]·S[k])
            x22 = x5 * x21 / x8 - (c8 * sum2 - volatility * sum3 + sum6) / x8 + x9 * x21 / x10
            out["vega"] = x3 * x22
        if not wanted.isdisjoint(["price"]):
            out["price"] = x3
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = x3 * x12
        return out

    return block


def cmv(given, wanted):
    """Directions: every log price together is displaced by t.

    208 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility[:, None] * direction
    c2 = tilt[:, 0][0]
    c3 = c2 * c2
    c4 = np.exp(0.5 * c3)
    c5 = c1 * c4
    assets = given["@assets"][..., None]
    mean = given["@mean"][..., None]
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    c7 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c7)
    c8 = mean * forward
    c9 = t * mean * forward
    c10 = t * t
    sums_of = date_sums(True, c8, c9, mean * c10 * forward, mean * (c10 * t) * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    c11 = 1.0 - 2.0 * np.heaviside(-c2, 0.0)
    c12 = 1.0 / assets
    K = given["K"][..., None]
    c13 = K * c1
    if not wanted.isdisjoint(["price", "delta", "vega"]):
        c6 = c5 / assets
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        precision = given["@precision"][..., None]
        c15 = 1.0 / volatility
        c16 = (direction[:, 0][:, None] * np.einsum("ab...->ba...", precision)).sum(0) / volatility
        c17 = c16.sum(0)
    if not wanted.isdisjoint(["delta", "gamma"]):
        c14 = 1.0 / spot
        c21 = assets * spot
    if not wanted.isdisjoint(["delta", "vega"]):
        c18 = c13 * c17
        c20 = c5 * c17
    if not wanted.isdisjoint(["gamma", "vega"]):
        c37 = c2 * 2.0
    if not wanted.isdisjoint(["delta"]):
        c19 = c18 / spot
        c22 = c20 / c21
    if not wanted.isdisjoint(["gamma"]):
        c23 = c17 / spot
        size_i = given["@size.i"]
        c24 = np.arange(size_i)[:, None]
        c25 = 1.0 * (c24[:, None] == c24)
        c26 = c25 / spot[:, None]
        c27 = (spot * spot)[:, None]
        c28 = c17 * c25 / c27
        c29 = c25 / c27
        c30 = (np.einsum("ab...->ba...", precision) / volatility[:, None]).sum(0) / volatility
        c31 = spot[:, None] * spot
        c32 = t[-1] * c30.sum(0) / c31
        c33 = c4 / assets
        c34 = c17 * c17
        c35 = c13 * c34 / c31
        c36 = c5 * c34 / (c21[:, None] * spot)
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(True, c9, c8)
        c38 = c18 * direction[:, 0]
        c39 = c20 * direction[:, 0] / assets

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x3 = c12 * x1
        side_2 = c11 * (1.0 - 2.0 * np.heaviside(x3, 0.0))
        root_2 = exponential_root(K, -x3, c2)
        x4 = ndtr(-(side_2 * (c2 - root_2)))
        x6 = root_2 * side_2
        x7 = ndtr(x6)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x2 = c6 * x1
            x5 = x2 * x4
            x8 = c13 * x7
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x9 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x10 = np.einsum("a...,a...->...", x9, c15)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            sum2 = sums[1]  # average(t·S[k])
            x13 = sum2.sum(0)  # Σi(average(t·S[i]))
            sum3 = sums[2]  # average(t²·S[i])
            x14 = sum3.sum(0)  # Σi(average(t²·S[i]))
            x15 = x13 * x13
            x18 = phi(root_2)
            x19 = root_2 - c2
            x20 = phi(x19)
            x21 = c2 * x4 - side_2 * x20
        if not wanted.isdisjoint(["delta", "gamma"]):
            x11 = c14 * x10
            x12 = x11 * sum1
            x16 = sum2 / x13 - x14 * sum1 / x15
            x17 = x12 / x13 - c14 * x16
        if not wanted.isdisjoint(["gamma", "vega"]):
            x36 = x7 - x6 * x18
            x38 = x4 + c3 * x4 - side_2 * x19 * x20 - c37 * side_2 * x20
        if not wanted.isdisjoint(["delta"]):
            x22 = x5 * x17 - x8 * x17 + c19 * side_2 * x18 * sum1 / x13 + c22 * x1 * x21 * sum1 / x13
            out["delta"] = x22
        if not wanted.isdisjoint(["gamma"]):
            x23 = c23 * sum1
            x24 = c14 * sum1
            x25 = c26 * sum1[:, None] - x24 * sum2[:, None] / x13
            x26 = c14 * sum2 - c14 * x14 * sum1 / x13
            x27 = c23[:, None] * x25 / x13 - x23[:, None] * x26 / x15 - c28 * sum1[:, None] / x13
            x28 = c1 * (x23[:, None] * x17 / x13 + x23 * x17[:, None] / x13) + c1 * x27
            sum4 = sums[3]  # average(t³·S[i])
            x29 = sum4.sum(0)  # Σi(average(t³·S[i]))
            x30 = (c26 * sum2[:, None] - x24 * sum3[:, None] / x13) / x13 - sum1[:, None] * (c14 * sum3 - c14 * x29 * sum1 / x13) / x15
            x31 = x30 - sum2[:, None] * x26 / x15 - x14 * x25 / x15 + (2.0 * x14 * sum1)[:, None] * x26 / (x15 * x13)
            x32 = c29 * x16[:, None] - c14[:, None] * x31 + x11[:, None] * x25 / x13 - x12[:, None] * x26 / x15
            x33 = c1 * (x32 - c29 * x10 * sum1[:, None] / x13 - c32 * sum1[:, None] * sum1 / x15)
            x34 = x33 + (c1 * x17)[:, None] * x17
            x35 = c33 * x1
            x37 = K * side_2 * x18 * x28 - K * x7 * x34 + x35 * x21 * x28 + x35 * x4 * x34 - c35 * x36 * sum1[:, None] * sum1 / x15
            out["gamma"] = x37 + c36 * x1 * x38 * sum1[:, None] * sum1 / x15
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(B[k]·S[k])
            x39 = sum5 - volatility * sum2
            x40 = c17 * x39 / x13 - direction[:, 0] * sum2 / x13 + direction[:, 0] * x10 * sum1 / x13
            x41 = x40 + direction[:, 0] * x14 * sum1 / x15
            sum6 = sums1[0]  # average(t·B[k]·S[k])
            x42 = x10 * x39 / x13 - (c15 * sum2 - volatility * sum3 + sum6) / x13 + x14 * x39 / x15
            x43 = c13 * side_2 * x18 * x41 - x8 * x42 + x2 * x21 * x41 + x5 * x42 - c38 * x36 * sum1 / x13
            out["vega"] = x43 + c39 * x1 * x38 * sum1 / x13
        if not wanted.isdisjoint(["price"]):
            out["price"] = x5 - x8
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    7 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    mean = given["@mean"][..., None]
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    sums_of = date_sums(True, mean * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        out["price"] = c1 * np.maximum(c2 * x1 - K, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    37 array operations on each block.
    """
    mean = given["@mean"][..., None]
    assets = given["@assets"][..., None]
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility[:, None] * direction
    K = given["K"][..., None]
    c1 = crossing(mean / assets, tilt, -K)
    c2 = np.maximum(-c1, 0.0) + np.maximum(c1, 0.0)
    c3 = (-2.0) * np.heaviside(mean, 0.0).sum(0) * np.heaviside(volatility, 0.0).sum(0)
    c4 = np.heaviside(c3, 1.0)
    c5 = 1.0 / assets
    spot = given["spot"][..., None]
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    c6 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c6)
    sums_of = date_sums(True, mean * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    regular = given["@regular"][..., None]
    c7 = 1.0 - regular
    c8 = 2.0 - np.maximum(-tilt, 0.0) - np.maximum(tilt, 0.0)
    c9 = 1.0 - c4
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c10 = spread_0 * width_delta
    c11 = K + c10
    c12 = c10 - K
    c13 = K - c10
    width_vega = given["@width.vega"][..., None]
    c14 = spread_0 * width_vega
    c15 = K + c14
    c16 = c14 - K
    c17 = K - c14
    c18 = tilt[:, 0][0]
    c19 = 1e-09 * np.maximum(-c18, 0.0) + 1e-09 * np.maximum(c18, 0.0) - np.maximum(c18 - tilt[:, 0], 0.0)
    c20 = c19 - np.maximum(tilt[:, 0] - c18, 0.0)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = c5 * x1
        x3 = np.maximum(x2 - K, 0.0)
        x4 = np.maximum(K - x2, 0.0)
        out["0"] = c2 + c4 * (x3 + x4)
        out["1"] = c7
        out["2"] = c8
        out["3"] = c9 + x3 + x4
        out["4"] = c4
        out["5"] = c9 + np.maximum(x2 - c11, 0.0) + np.maximum(c11 - x2, 0.0)
        out["6"] = regular
        out["7"] = volatility
        out["8"] = c9 + np.maximum(c12 + x2, 0.0) + np.maximum(c13 - x2, 0.0)
        out["9"] = c9 + np.maximum(x2 - c15, 0.0) + np.maximum(c15 - x2, 0.0)
        out["10"] = volatility
        out["11"] = c9 + np.maximum(c16 + x2, 0.0) + np.maximum(c17 - x2, 0.0)
        out["12"] = c20
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    11 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
        rate = given["rate"][..., None]
        assets = given["@assets"][..., None]
        mean = given["@mean"][..., None]
        spot = given["spot"][..., None]
        t = given["@t"][..., None]
        dividend = given["dividend"][..., None]
        c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c3)
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        c2 = 1.0 / assets
        sums_of = date_sums(True, mean * forward)
        K = given["K"][..., None]
    if not wanted.isdisjoint(["payoff"]):
        T = given["@T"][..., None]
        c1 = np.exp(-(rate * T))
    if not wanted.isdisjoint(["gradient.0"]):
        c4 = mean / assets

    def block(paths):
        out = {}
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
            brownian = paths["brownian"]
            growth = exp_of_product(volatility[:, None], brownian)
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(S[i])
            x1 = sum1.sum(0)  # Σi(average(S[i]))
            x2 = c2 * x1
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x3 = x2 - K
        if not wanted.isdisjoint(["gradient.0"]):
            S = forward * growth
            out["gradient.0"] = -(c4 * S)
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.maximum(x3, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x3
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = K - x2
        if not wanted.isdisjoint(["exposure"]):
            out["exposure"] = volatility[:, None]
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


def sign_changes(values):
    """For the first, second, ... change of sign along the first axis: where it is, and the paths that have one."""
    changes = (values[1:] > 0) != (values[:-1] > 0)
    count = np.cumsum(changes, 0)
    return [(np.argmax(count > n, 0), count[-1] > n) for n in range(count.max())]


def edges(functions):
    """Every root of several functions, in order, between -FAR and FAR. It returns each one's value and slope.

    The slopes are scanned for turning points, between which each function has at most one root. Two turning
    points in one step of the scan hide their roots, which costs the quadrature accuracy but leaves it unbiased.
    """
    grid = np.linspace(-12.0, 12.0, 33)
    scanned = [functions(np.array([z])) for z in grid]
    paths = max((np.size(value) for value in scanned[0]))
    columns, roots = (np.arange(paths), [np.full(paths, -FAR), np.full(paths, FAR)])
    for n in range(0, len(scanned[0]), 2):
        slopes = np.array([np.broadcast_to(row[n + 1], paths) for row in scanned])
        turns = [np.full(paths, grid[0])]
        for cell, present in sign_changes(slopes):
            side = np.where(slopes[cell, columns] > 0, -1.0, 1.0)
            turn = bracketed(lambda z, n=n: (functions(z)[n + 1], np.nan), side, grid[cell], grid[cell + 1], 0.0001)
            turns.append(np.where(present, turn, grid[-1]))
        ends = np.array([*turns, np.full(paths, grid[-1])])
        values = np.array([np.broadcast_to(functions(z)[n], paths) for z in ends])
        for cell, present in sign_changes(values):
            side = np.where(values[cell, columns] > 0, -1.0, 1.0)
            bracket = (ends[cell, columns], np.where(present, ends[cell + 1, columns], ends[cell, columns]))
            z = bracketed(lambda z, n=n: functions(z)[n:n + 2], side, *bracket)
            roots.append(np.where(present, z, FAR))
    return np.sort(roots, 0)


def lower_ends(edges):
    return edges[:-1]


def upper_ends(edges):
    return edges[1:]


def near_end(lower, upper):
    """The lower end of the part of an interval that holds all its normal mass."""
    return np.maximum(lower, -np.hypot(np.minimum(upper, 0.0), 10.0))


def turn(z):
    """64 evenly spaced angles, all shifted by the quantile of z, with their sines and cosines."""
    even, shift = (np.arange(64)[:, None] * (np.pi / 32), ndtr(z) * (np.pi / 32))
    sine = np.sin(even) * np.cos(shift) + np.cos(even) * np.sin(shift)
    return (even + shift, sine, np.cos(even) * np.cos(shift) - np.sin(even) * np.sin(shift))


def abscissas(z):
    """Of the trapezoid rule on [-1, 1] after Sidi's change of variable, whose slope sin⁴ vanishes at both ends."""
    angle, sine, cosine = turn(z)
    return (angle - sine * (4 - cosine) / 3) / np.pi - 1


def portions(z):
    return (1 - turn(z)[2]) ** 2 / 48


# In the order to try them. A cost counts the passes over arrays with the axes named.
KERNELS = [
    {
        "function": conditional,
        "method": "conditional",
        "line": "leading",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [0], "delta": [3, 0], "gamma": [3, 0], "vega": [3, 0]},
        "costs": {
            "price": {"": 41.0, "c": 70.0, "ci": 1.0, "ij": 12.0},
            "delta": {"": 22.0, "c": 68.0, "ci": 3.0, "i": 1.0, "ij": 12.0},
            "gamma": {"": 32.0, "c": 59.0, "ci": 2.0, "ii": 6.0, "ij": 12.0},
            "vega": {"": 22.0, "c": 80.0, "ci": 7.0, "i": 5.0, "ij": 15.0},
            "@growth": {"ij": 7},
            "@noise": {"ij": 1.0},
        },
    },
    {
        "function": conditional_every_root,
        "method": "conditional",
        "line": "leading",
        "needs": {},
        "samples_z": True,
        "jumps": [],
        "conditions": {"price": [1, 2]},
        "costs": {
            "price": {"": 311.0, "c": 1000.0, "ci": 1.0, "ij": 9.0, "q": 1.0, "r": 11.0, "rq": 15.0, "rqc": 8.0},
            "@growth": {"ij": 7},
            "@noise": {"ij": 1.0},
        },
    },
    {
        "function": pathwise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"price": [], "delta": [3], "vega": [3]},
        "costs": {
            "price": {"": 4.0, "i": 1.0, "ij": 7.8},
            "delta": {"": 5.0, "i": 3.0, "ij": 7.8},
            "vega": {"": 6.0, "i": 4.0, "ij": 9.5},
        },
    },
    {
        "function": pathwise_without_noise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"gamma": [4, 3]},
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
        "conditions": {"price": [], "delta": [5, 6, 7], "gamma": [6, 7], "vega": [9, 6, 10, 7]},
        "costs": {
            "price": {"": 4.0, "i": 1.0, "ij": 8.1},
            "delta": {"": 4.0, "i": 24.0, "ii": 1.0, "ij": 8.1},
            "gamma": {"": 6.0, "i": 27.0, "ii": 61.0, "ij": 8.1},
            "vega": {"": 4.0, "i": 28.0, "ii": 1.0, "ij": 9.9},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"price": [], "delta": [8, 5, 6, 7], "gamma": [6, 7], "vega": [11, 9, 6, 10, 7]},
        "costs": {
            "price": {"": 4.0, "i": 1.0, "ij": 8.1},
            "delta": {"": 4.0, "i": 37.0, "ii": 1.0, "ij": 8.1},
            "gamma": {"": 6.0, "i": 27.0, "ii": 61.0, "ij": 8.1},
            "vega": {"": 4.0, "i": 42.0, "ii": 1.0, "ij": 9.9},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": [6, 7], "gamma": [6, 7], "vega": [6, 10, 7]},
        "costs": {
            "price": {"": 4.0, "i": 1.0, "ij": 8.1},
            "delta": {"": 5.0, "i": 14.0, "ii": 1.0, "ij": 8.1},
            "gamma": {"": 6.0, "i": 27.0, "ii": 43.0, "ij": 8.1},
            "vega": {"": 5.0, "i": 18.0, "ii": 1.0, "ij": 9.9},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [12, 3], "delta": [12, 3, 6, 7], "gamma": [12, 3, 6, 7], "vega": [12, 3, 6, 7, 10]},
        "costs": {
            "price": {"": 56.0, "i": 1.0, "ij": 8.1},
            "delta": {"": 76.0, "i": 26.0, "ii": 1.0, "ij": 8.1},
            "gamma": {"": 91.0, "i": 28.0, "ii": 76.0, "ij": 8.1},
            "vega": {"": 89.0, "i": 46.0, "ii": 1.0, "ij": 9.9},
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
            "price": {"": 4.0, "i": 1.0, "ij": 7.7},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "no direction was found along which Σi(average(S[i]))/assets - K crosses 0 just once",
    "",
    "the volatility is too high for quadrature in z",
    "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets - K is exactly 0",
    "",
    "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets - K - spread_0·width_delta[k] is exactly 0",
    "the correlation is singular, and this estimator needs its inverse",
    "volatility[i] is 0, and the estimator divides by it",
    "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets + spread_0·width_delta[k] - K is exactly 0",
    "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets - K - spread_0·width_vega[k] is exactly 0",
    "volatility[k] is 0, and the estimator divides by it",
    "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets + spread_0·width_vega[k] - K is exactly 0",
    "no increment moves every price alike",
]
REFUSALS = {"pathwise": {"gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (Σi(average(S[i]))/assets > K)"}}
