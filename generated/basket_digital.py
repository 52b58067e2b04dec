"""Greeks of (Σi(average(S[i]))/assets > K) under the black-scholes model.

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
    "contract": "7dae63d405d5229f",
    "greeks": ["price", "delta", "gamma", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "0c902347a48478a3",
}
GREEKS = {"price": "", "delta": "i", "gamma": "ii", "vega": "i"}  # with a letter for each axis
INPUTS = ["@T", "@assets", "@brownian", "@direction", "@mean", "@precision", "@regular", "@sampled_z", "@size.i", "@spread.0", "@t", "@width.delta", "@width.gamma", "@width.vega", "K", "dividend", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": True, "maturity": False, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    65 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price", "delta", "gamma", "vega"]):
        rate = given["rate"][..., None]
        T = given["@T"][..., None]
        c1 = np.exp(-(rate * T))
        mean = given["@mean"][..., None]
        assets = given["@assets"][..., None]
        direction = given["@direction"][..., None]
        tilt = volatility[:, None] * direction
        K = given["K"][..., None]
        side_0 = 1.0 - 2.0 * np.heaviside(-crossing(-(mean / assets), tilt, K), 0.0)
        c2 = 1.0 / assets
        spot = given["spot"][..., None]
        t = given["@t"][..., None]
        dividend = given["dividend"][..., None]
        c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c3)
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        c4 = mean * forward * basis_0
        sums_of = date_sums(True, c4, mean * direction * forward * basis_0, mean * t * forward * basis_0)
    if not wanted.isdisjoint(["delta", "gamma"]):
        c5 = assets * spot
        c6 = c1 / c5
    if not wanted.isdisjoint(["gamma"]):
        c7 = 1.0 / spot
        c8 = node_0 * node_0
        c9 = c1 / (c5[:, None] * spot)
    if not wanted.isdisjoint(["vega"]):
        c10 = c1 / assets
        sums_of1 = date_sums(True, c4)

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
                x3 = K - c2 * np.einsum("a...,a...->...", x1, x2)
                x4 = -(c2 * np.einsum("a...,a...->...", x1 * x2, node_0))
                return [x3, x4]
            root_0 = root(gap, side_0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x5 = phi(root_0)
            x6 = np.exp(node_0 * root_0)
            x8 = x1 * x6
            x9 = np.einsum("a...,a...->...", x8, node_0)  # Σc(exp(node_0[c]·z*0)·node_0[c]·Σi(average(basis_0[c,i]·S[i])))
            x10 = np.abs(c2 * x9)
        if not wanted.isdisjoint(["delta", "gamma"]):
            x7 = np.einsum("ab...,a...->b...", sum1, x6)  # Σc(exp(node_0[c]·z*0)·average(basis_0[c,k]·S[k]))
        if not wanted.isdisjoint(["gamma"]):
            x11 = np.einsum("ab...,a...->b...", x6[:, None] * sum1, node_0)  # Σc(exp(node_0[c]·z*0)·node_0[c]·average(basis_0[c,l]·S[l]))
            x12 = np.einsum("a...,a...->...", x8, c8)  # Σc(exp(node_0[c]·z*0)·node_0[c]²·Σi(average(basis_0[c,i]·S[i])))
            x13 = (c6 * x7)[:, None] * (c7 * root_0 * x7 / x9 - c7 * (x11 / x9 - x12 * x7 / (x9 * x9)))
            out["gamma"] = found(root_0, x5 * (x13 - c9 * x7 * x11[:, None] / x9) / x10)
        if not wanted.isdisjoint(["vega"]):
            sum2 = sums[1]  # average(b[k]·basis_0[c,k]·S[k])
            x14 = np.einsum("ab...,a...->b...", sum2, x6)  # Σc(exp(node_0[c]·z*0)·average(b[k]·basis_0[c,k]·S[k]))
            sum3 = sums[2]  # average(basis_0[c,k]·t·S[k])
            x15 = np.einsum("ab...,a...->b...", sum3, x6)  # Σc(exp(node_0[c]·z*0)·average(basis_0[c,k]·t·S[k]))
            sums1 = sums_of1(brownian * growth)
            sum4 = sums1[0]  # average(basis_0[c,k]·B[k]·S[k])
            x16 = np.einsum("ab...,a...->b...", sum4, x6)  # Σc(exp(node_0[c]·z*0)·average(basis_0[c,k]·B[k]·S[k]))
            out["vega"] = found(root_0, c10 * x5 * (root_0 * x14 - volatility * x15 + x16) / x10)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * ndtr(side_0 * root_0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = found(root_0, c6 * x5 * x7 / x10)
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
            x8 = np.einsum("ab...,ab...->a...", phi(x6), portion_0 * np.heaviside(c2 * x7 - K, 0.0))  # Σq((Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))/assets > K)·portion_0[q]·φ(start_0[r] + half_0[r]·(abscissa_…
            x9 = np.einsum("a...,a...->...", half_0, x8)  # Σr(half_0[r]·Σq((Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))/assets > K)·portion_0[q]·φ(start_0[r] + half_0[…
            out["price"] = c1 * x9
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility[:, None] * brownian
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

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
        out["price"] = c1 * np.heaviside(c2 * x1 - K, 0.0)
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
    """Directions: every log price together is displaced by t.

    143 array operations on each block.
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
    if not wanted.isdisjoint(["delta", "vega"]):
        c10 = assets * spread_0
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c7 = 1.0 / (spread_0 * width_delta)
        c11 = c1 / (c10 * spot * width_delta)
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c12 = 1.0 / (spread_0 * width_gamma)
        size_i = given["@size.i"]
        c13 = np.arange(size_i)[:, None]
        c14 = 1.0 * (c13[:, None] == c13)
        c15 = c14 / (spot * spot)[:, None]
        c16 = c14 / spot[:, None]
        c17 = (np.einsum("ab...->ba...", precision) / volatility[:, None]).sum(0) / volatility
        c18 = t[-1] * c17.sum(0) / (spot[:, None] * spot)
        c19 = (assets * assets * (spread_0 * spread_0) * spot)[:, None] * spot * (width_gamma * width_gamma)
        c20 = c1 / c19
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c21 = 1.0 / (spread_0 * width_vega)
        sums_of1 = date_sums(True, c5, c4)
        c22 = c1 / (c10 * width_vega)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = c2 * x1 - K
        x3 = np.heaviside(x2, 0.0)
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x7 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x8 = np.einsum("a...,a...->...", x7, c9)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            sum2 = sums[1]  # average(t·S[k])
            x11 = sum2.sum(0)  # Σi(average(t·S[i]))
            sum3 = sums[2]  # average(t²·S[i])
            x12 = sum3.sum(0)  # Σi(average(t²·S[i]))
            x13 = x11 * x11
        if not wanted.isdisjoint(["delta", "gamma"]):
            x9 = c8 * x8
            x10 = x9 * sum1
            x14 = sum2 / x11 - x12 * sum1 / x13
            x15 = x10 / x11 - c8 * x14
        if not wanted.isdisjoint(["delta"]):
            x4 = c7 * x2
            x5 = np.heaviside(x4, 0.0)
            x6 = np.exp(-np.abs(x4))
            x16 = c1 * (x3 - (x5 + 0.5 * (1.0 - 2.0 * x5) * x6)) * x15 + c11 * sum1 * (0.5 * x6)
            out["delta"] = x16
        if not wanted.isdisjoint(["gamma"]):
            x17 = c12 * x2
            x18 = np.heaviside(x17, 0.0)
            x19 = 0.5 * (1.0 - 2.0 * x18) * np.exp(-np.abs(x17))
            x20 = c8 * sum1
            sum4 = sums[3]  # average(t³·S[i])
            x21 = sum4.sum(0)  # Σi(average(t³·S[i]))
            x22 = (c16 * sum2[:, None] - x20 * sum3[:, None] / x11) / x11 - sum1[:, None] * (c8 * sum3 - c8 * x21 * sum1 / x11) / x13
            x23 = c8 * sum2 - c8 * x12 * sum1 / x11
            x24 = c16 * sum1[:, None] - x20 * sum2[:, None] / x11
            x25 = x22 - sum2[:, None] * x23 / x13 - x12 * x24 / x13 + (2.0 * x12 * sum1)[:, None] * x23 / (x13 * x11)
            x26 = c15 * x14[:, None] - c8[:, None] * x25 + x9[:, None] * x24 / x11 - x10[:, None] * x23 / x13
            x27 = c1 * (x26 - c15 * x8 * sum1[:, None] / x11 - c18 * sum1[:, None] * sum1 / x13)
            x28 = (x3 - (x18 + x19)) * (x27 + (c1 * x15)[:, None] * x15) + c20 * sum1[:, None] * sum1 * x19
            out["gamma"] = x28
        if not wanted.isdisjoint(["vega"]):
            x29 = c21 * x2
            x30 = np.heaviside(x29, 0.0)
            x31 = np.exp(-np.abs(x29))
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(B[k]·S[k])
            x32 = sum5 - volatility * sum2
            sum6 = sums1[0]  # average(t·B[k]·S[k])
            x33 = x8 * x32 / x11 - (c9 * sum2 - volatility * sum3 + sum6) / x11 + x12 * x32 / x13
            x34 = c1 * (x3 - (x30 + 0.5 * (1.0 - 2.0 * x30) * x31)) * x33 + c22 * x32 * (0.5 * x31)
            out["vega"] = x34
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x3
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
        x2 = np.heaviside(c2 * x1 - K, 0.0)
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

    156 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    K = given["K"][..., None]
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
    direction = given["@direction"][..., None]
    tilt = volatility[:, None] * direction
    c7 = tilt[:, 0][0]
    c8 = 1.0 - 2.0 * np.heaviside(-c7, 0.0)
    if not wanted.isdisjoint(["delta", "gamma", "vega"]):
        precision = given["@precision"][..., None]
        c10 = 1.0 / volatility
        c11 = (direction[:, 0][:, None] * np.einsum("ab...->ba...", precision)).sum(0) / volatility
        c12 = c11.sum(0)
    if not wanted.isdisjoint(["delta", "gamma"]):
        c9 = 1.0 / spot
    if not wanted.isdisjoint(["delta", "vega"]):
        c13 = c1 * c12
    if not wanted.isdisjoint(["delta"]):
        c14 = c13 / spot
    if not wanted.isdisjoint(["gamma"]):
        size_i = given["@size.i"]
        c15 = np.arange(size_i)[:, None]
        c16 = 1.0 * (c15[:, None] == c15)
        c17 = (spot * spot)[:, None]
        c18 = c16 / c17
        c19 = c16 / spot[:, None]
        c20 = (np.einsum("ab...->ba...", precision) / volatility[:, None]).sum(0) / volatility
        c21 = spot[:, None] * spot
        c22 = t[-1] * c20.sum(0) / c21
        c23 = c12 / spot
        c24 = c12 * c16 / c17
        c25 = c1 * (c12 * c12) / c21
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(True, c5, c4)
        c26 = c13 * direction[:, 0]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = c2 * x1
        root_2 = exponential_root(K, -x2, c7)
        side_2 = c8 * (1.0 - 2.0 * np.heaviside(x2, 0.0))
        x3 = root_2 * side_2
        x4 = ndtr(x3)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            x5 = c1 * x4
        if not wanted.isdisjoint(["delta", "gamma", "vega"]):
            x6 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x7 = np.einsum("a...,a...->...", x6, c10)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            sum2 = sums[1]  # average(t·S[k])
            x10 = sum2.sum(0)  # Σi(average(t·S[i]))
            sum3 = sums[2]  # average(t²·S[i])
            x11 = sum3.sum(0)  # Σi(average(t²·S[i]))
            x12 = x10 * x10
            x15 = phi(root_2)
        if not wanted.isdisjoint(["delta", "gamma"]):
            x8 = c9 * x7
            x9 = x8 * sum1
            x13 = sum2 / x10 - x11 * sum1 / x12
            x14 = x9 / x10 - c9 * x13
        if not wanted.isdisjoint(["gamma", "vega"]):
            x27 = x4 - x3 * x15
        if not wanted.isdisjoint(["gamma"]):
            x16 = c9 * sum1
            sum4 = sums[3]  # average(t³·S[i])
            x17 = sum4.sum(0)  # Σi(average(t³·S[i]))
            x18 = (c19 * sum2[:, None] - x16 * sum3[:, None] / x10) / x10 - sum1[:, None] * (c9 * sum3 - c9 * x17 * sum1 / x10) / x12
            x19 = c9 * sum2 - c9 * x11 * sum1 / x10
            x20 = c19 * sum1[:, None] - x16 * sum2[:, None] / x10
            x21 = x18 - sum2[:, None] * x19 / x12 - x11 * x20 / x12 + (2.0 * x11 * sum1)[:, None] * x19 / (x12 * x10)
            x22 = c18 * x13[:, None] - c9[:, None] * x21 + x8[:, None] * x20 / x10 - x9[:, None] * x19 / x12
            x23 = c1 * (x22 - c18 * x7 * sum1[:, None] / x10 - c22 * sum1[:, None] * sum1 / x12)
            x24 = c23 * sum1
            x25 = c23[:, None] * x20 / x10 - x24[:, None] * x19 / x12 - c24 * sum1[:, None] / x10
            x26 = side_2 * x15 * (c1 * (x24[:, None] * x14 / x10 + x24 * x14[:, None] / x10) + c1 * x25)
            x28 = x4 * (x23 + (c1 * x14)[:, None] * x14) - x26 + c25 * x27 * sum1[:, None] * sum1 / x12
            out["gamma"] = x28
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum5 = sums1[1]  # average(B[k]·S[k])
            x29 = sum5 - volatility * sum2
            sum6 = sums1[0]  # average(t·B[k]·S[k])
            x30 = x7 * x29 / x10 - (c10 * sum2 - volatility * sum3 + sum6) / x10 + x11 * x29 / x12
            x31 = c12 * x29 / x10 - direction[:, 0] * sum2 / x10 + direction[:, 0] * x7 * sum1 / x10
            x32 = x5 * x30 - c1 * side_2 * x15 * (x31 + direction[:, 0] * x11 * sum1 / x12)
            out["vega"] = x32 + c26 * x27 * sum1 / x10
        if not wanted.isdisjoint(["price"]):
            out["price"] = x5
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = x5 * x14 - c14 * side_2 * x15 * sum1 / x10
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
        out["price"] = c1 * np.heaviside(c2 * x1 - K, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    13 array operations on each block.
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
    c10 = tilt[:, 0][0]
    c11 = 1e-09 * np.maximum(-c10, 0.0) + 1e-09 * np.maximum(c10, 0.0) - np.maximum(c10 - tilt[:, 0], 0.0)
    c12 = c11 - np.maximum(tilt[:, 0] - c10, 0.0)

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
        out["3"] = c4
        out["4"] = c9 + x3 + x4
        out["5"] = regular
        out["6"] = volatility
        out["7"] = volatility
        out["8"] = c12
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
            out["payoff"] = c1 * np.heaviside(x3, 0.0)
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
        "conditions": {"price": [0], "delta": [0], "gamma": [0], "vega": [0]},
        "costs": {
            "price": {"": 39.0, "c": 50.0, "ci": 1.0, "ij": 12.0},
            "delta": {"": 32.0, "c": 59.0, "ci": 2.0, "i": 5.0, "ij": 12.0},
            "gamma": {"": 33.0, "c": 60.0, "ci": 4.0, "i": 10.0, "ii": 9.0, "ij": 12.0},
            "vega": {"": 33.0, "c": 59.0, "ci": 4.0, "i": 8.0, "ij": 15.0},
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
        "jumps": ["price"],
        "conditions": {"price": [1, 2]},
        "costs": {
            "price": {"": 311.0, "c": 1000.0, "ci": 1.0, "ij": 9.0, "q": 1.0, "r": 11.0, "rq": 17.0, "rqc": 8.0},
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
        "jumps": ["price"],
        "conditions": {"price": []},
        "costs": {
            "price": {"": 6.0, "i": 1.0, "ij": 7.7},
        },
    },
    {
        "function": pathwise_without_noise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [3, 4], "gamma": [3, 4], "vega": [3, 4]},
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
        "conditions": {"price": [], "delta": [5, 6], "gamma": [5, 6], "vega": [5, 7, 6]},
        "costs": {
            "price": {"": 6.0, "i": 1.0, "ij": 8.1},
            "delta": {"": 6.0, "i": 37.0, "ii": 1.0, "ij": 8.1},
            "gamma": {"": 8.0, "i": 27.0, "ii": 65.0, "ij": 8.1},
            "vega": {"": 6.0, "i": 41.0, "ii": 1.0, "ij": 9.9},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma", "vega"],
        "conditions": {"price": [], "delta": [5, 6], "gamma": [5, 6], "vega": [5, 7, 6]},
        "costs": {
            "price": {"": 6.0, "i": 1.0, "ij": 8.1},
            "delta": {"": 7.0, "i": 14.0, "ii": 1.0, "ij": 8.1},
            "gamma": {"": 8.0, "i": 27.0, "ii": 43.0, "ij": 8.1},
            "vega": {"": 7.0, "i": 18.0, "ii": 1.0, "ij": 9.9},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [8, 4], "delta": [8, 4, 5, 6], "gamma": [8, 4, 5, 6], "vega": [8, 4, 5, 6, 7]},
        "costs": {
            "price": {"": 35.0, "i": 1.0, "ij": 8.1},
            "delta": {"": 44.0, "i": 19.0, "ii": 1.0, "ij": 8.1},
            "gamma": {"": 48.0, "i": 28.0, "ii": 66.0, "ij": 8.1},
            "vega": {"": 48.0, "i": 37.0, "ii": 1.0, "ij": 9.9},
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
            "price": {"": 6.0, "i": 1.0, "ij": 7.7},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "no direction was found along which Σi(average(S[i]))/assets - K crosses 0 just once",
    "",
    "the volatility is too high for quadrature in z",
    "",
    "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets - K is exactly 0",
    "the correlation is singular, and this estimator needs its inverse",
    "volatility[i] is 0, and the estimator divides by it",
    "volatility[k] is 0, and the estimator divides by it",
    "no increment moves every price alike",
]
REFUSALS = {"pathwise": {"delta": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (Σi(average(S[i]))/assets > K)", "gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (Σi(average(S[i]))/assets > K)", "vega": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (Σi(average(S[i]))/assets > K)"}}
