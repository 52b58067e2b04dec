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
    "model": "df5204dcf0f9e767",
    "contract": "80003e5f09bc6f1b",
    "greeks": ["price", "delta", "vega", "d(volatility.values)"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "107c92161765901e",
}
GREEKS = {"price": "", "delta": "", "vega": "", "d(volatility.values)": "u"}  # with a letter for each axis
INPUTS = ["@T", "@brownian", "@direction", "@dt", "@mean", "@spread.0", "@t", "@width.d(volatility.values)", "@width.delta", "@width.vega", "K", "dividend", "rate", "spot", "volatility", "volatility.member"]
RANDOMNESS = {"dates": True, "maturity": False, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    59 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "delta", "vega", "d(volatility.values)", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price", "delta", "vega", "d(volatility.values)"]):
        rate = given["rate"][..., None]
        T = given["@T"][..., None]
        c1 = np.exp(-(rate * T))
        spot = given["spot"][..., None]
        t = given["@t"][..., None]
        dt = given["@dt"][..., None]
        dividend = given["dividend"][..., None]
        c2 = np.exp(rate * t - 0.5 * running(volatility * volatility * dt, 0) - dividend * t)
        forward = spot * c2
        mean = given["@mean"][..., None]
        c3 = forward * mean
        direction = given["@direction"][..., None]
        c4 = increment(direction, 0)
        tilt = running(c4 * volatility, 0)
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        c5 = c3 * basis_0
        c6 = volatility * dt
        volatility_member = given["volatility.member"][..., None]
        sums_of = date_sums(False, c5, direction * forward * mean * basis_0, c3 * running(c6, 0) * basis_0, c5[:, None] * running(c4 * volatility_member, 1), c5[:, None] * running(c6 * volatility_member, 1))
        K = given["K"][..., None]
        side_0 = 1.0 - 2.0 * np.heaviside(-crossing(-mean, tilt, K), 0.0)
        c7 = np.exp(0.5 * (node_0 * node_0))
    if not wanted.isdisjoint(["price"]):
        c8 = K * c1
    if not wanted.isdisjoint(["delta"]):
        c9 = c1 / spot
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c5)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x1 = increment(brownian, 0)  # Δ(W)
        x2 = running(volatility * x1, 0)  # cumulative(volatility·Δ(W))
        if not wanted.isdisjoint(["price", "delta", "vega", "d(volatility.values)", "@growth"]):
            growth = exp_of_product(1.0, x2)
        if not wanted.isdisjoint(["price", "delta", "vega", "d(volatility.values)"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(basis_0[c]·S)
            def gap(z):
                x3 = np.exp(node_0 * z)
                x4 = K - np.einsum("a...,a...->...", sum1, x3)
                x5 = -np.einsum("a...,a...->...", sum1 * x3, node_0)
                return [x4, x5]
            root_0 = root(gap, side_0)
            x6 = ndtr(-(side_0 * (node_0 - root_0)))
        if not wanted.isdisjoint(["price", "delta"]):
            x7 = np.einsum("a...,a...->...", sum1 * x6, c7)  # Σc(exp(node_0[c]²/2)·average(basis_0[c]·S)·Φ(-side_0·(node_0[c] - z*0)))
        if not wanted.isdisjoint(["vega", "d(volatility.values)"]):
            x8 = node_0 * x6 - side_0 * phi(root_0 - node_0)
        if not wanted.isdisjoint(["vega"]):
            sum2 = sums[1]  # average(b·basis_0[c]·S)
            x9 = np.einsum("a...,a...->...", x8 * sum2, c7)  # Σc(exp(node_0[c]²/2)·average(b·basis_0[c]·S)·(node_0[c]·Φ(-side_0·(node_0[c] - z*0)) - side_0·φ(z*0 - node_0[c])))
            sums1 = sums_of1(brownian * growth)
            sum3 = sums1[0]  # average(basis_0[c]·S·W)
            x10 = np.einsum("a...,a...->...", x6 * sum3, c7)  # Σc(exp(node_0[c]²/2)·average(basis_0[c]·S·W)·Φ(-side_0·(node_0[c] - z*0)))
            sum4 = sums[2]  # average(basis_0[c]·cumulative(volatility·Δt)·S)
            x11 = np.einsum("a...,a...->...", x6 * sum4, c7)  # Σc(exp(node_0[c]²/2)·average(basis_0[c]·cumulative(volatility·Δt)·S)·Φ(-side_0·(node_0[c] - z*0)))
            out["vega"] = c1 * x9 + c1 * x10 - c1 * x11
        if not wanted.isdisjoint(["d(volatility.values)"]):
            sum5 = sums[3]  # average(basis_0[c]·cumulative(volatility_member[k]·Δ(b))·S)
            x12 = np.einsum("ab...,a...->b...", x8[:, None] * sum5, c7)  # Σc(exp(node_0[c]²/2)·average(basis_0[c]·cumulative(volatility_member[k]·Δ(b))·S)·(node_0[c]·Φ(-side_0·(node_0[c] - z*0)) - side_0·φ(z*0 - node_0[c])))
            x13 = running(volatility_member * x1, 1)  # cumulative(volatility_member[k]·Δ(W))
            x14 = np.einsum("ab...,cb...->ca...", growth * x13, c5)  # average(basis_0[c]·S·cumulative(volatility_member[k]·Δ(W)))
            x15 = np.einsum("ab...,a...->b...", x6[:, None] * x14, c7)  # Σc(exp(node_0[c]²/2)·average(basis_0[c]·S·cumulative(volatility_member[k]·Δ(W)))·Φ(-side_0·(node_0[c] - z*0)))
            sum6 = sums[4]  # average(basis_0[c]·cumulative(volatility·volatility_member[k]·Δt)·S)
            x16 = np.einsum("ab...,a...->b...", x6[:, None] * sum6, c7)  # Σc(exp(node_0[c]²/2)·average(basis_0[c]·cumulative(volatility·volatility_member[k]·Δt)·S)·Φ(-side_0·(node_0[c] - z*0)))
            out["d(volatility.values)"] = c1 * x12 + c1 * x15 - c1 * x16
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x7 - c8 * ndtr(side_0 * root_0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c9 * x7
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = x2
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    22 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    dividend = given["dividend"][..., None]
    c2 = np.exp(rate * t - 0.5 * running(volatility * volatility * dt, 0) - dividend * t)
    forward = spot * c2
    mean = given["@mean"][..., None]
    c3 = forward * mean
    c4 = volatility * dt
    volatility_member = given["volatility.member"][..., None]
    sums_of = date_sums(False, c3, c3 * running(c4, 0), c3 * running(c4 * volatility_member, 1))
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c5 = c1 / spot
    if not wanted.isdisjoint(["vega"]):
        sums_of1 = date_sums(False, c3)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x1 = increment(brownian, 0)  # Δ(W)
        x2 = running(volatility * x1, 0)  # cumulative(volatility·Δ(W))
        growth = exp_of_product(1.0, x2)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x3 = sum1 - K
        if not wanted.isdisjoint(["delta", "vega", "d(volatility.values)"]):
            x4 = np.heaviside(x3, 0.0)
        if not wanted.isdisjoint(["vega", "d(volatility.values)"]):
            x5 = c1 * x4
        if not wanted.isdisjoint(["vega"]):
            sums1 = sums_of1(brownian * growth)
            sum2 = sums1[0]  # average(S·W)
            sum3 = sums[1]  # average(cumulative(volatility·Δt)·S)
            out["vega"] = x5 * (sum2 - sum3)
        if not wanted.isdisjoint(["d(volatility.values)"]):
            x6 = running(volatility_member * x1, 1)  # cumulative(volatility_member[k]·Δ(W))
            x7 = np.einsum("ab...,b...->a...", growth * x6, c3)  # average(S·cumulative(volatility_member[k]·Δ(W)))
            sum4 = sums[2]  # average(cumulative(volatility·volatility_member[k]·Δt)·S)
            out["d(volatility.values)"] = x5 * (x7 - sum4)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * np.maximum(x3, 0.0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c5 * sum1 * x4
        return out

    return block


def localized_benhamou(given, wanted):
    """Directions: the noise of the price is displaced by cumulative(volatility²·Δt).

    72 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    c2 = running(volatility * volatility * dt, 0)
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - 0.5 * c2 - dividend * t)
    mean = given["@mean"][..., None]
    c3 = forward * mean
    c4 = c2 * forward * mean
    c5 = volatility * dt
    c6 = running(c5, 0)
    volatility_member = given["volatility.member"][..., None]
    c7 = running(c5 * volatility_member, 1)
    sums_of = date_sums(False, c3, c3 * (c2 * c2), c4, c4 * c6, c3 * c6, c4 * c7, c3 * c7)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "vega", "d(volatility.values)"]):
        spread_0 = given["@spread.0"][..., None]
        sums_of1 = date_sums(False, volatility)
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c8 = K + spread_0 * width_delta
        c9 = 1.0 / spot
        c10 = c1 / spot
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c11 = K + spread_0 * width_vega
        sums_of2 = date_sums(False, c4, c3)
    if not wanted.isdisjoint(["d(volatility.values)"]):
        width_d_volatility_values = given["@width.d(volatility.values)"][..., None]
        c12 = K + spread_0 * width_d_volatility_values

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x1 = increment(brownian, 0)  # Δ(W)
        x2 = running(volatility * x1, 0)  # cumulative(volatility·Δ(W))
        growth = exp_of_product(1.0, x2)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x3 = np.maximum(sum1 - K, 0.0)
        if not wanted.isdisjoint(["delta", "vega", "d(volatility.values)"]):
            sums1 = sums_of1(x1)
            sum2 = sums1[0]  # Σt(volatility·Δ(W))
            sum3 = sums[2]  # average(cumulative(volatility²·Δt)·S)
            sum4 = sums[1]  # average(cumulative(volatility²·Δt)²·S)
            x5 = sum3 * sum3
        if not wanted.isdisjoint(["delta"]):
            x4 = sum1 - c8
            x6 = c1 * (x3 - np.maximum(x4, 0.0)) * (c9 * sum1 * sum2 / sum3 - c9 * (1.0 - sum1 * sum4 / x5))
            out["delta"] = x6 + c10 * sum1 * np.heaviside(x4, 0.0)
        if not wanted.isdisjoint(["vega"]):
            x7 = sum1 - c11
            sums2 = sums_of2(brownian * growth)
            sum5 = sums2[1]  # average(S·W)
            sum6 = sums[4]  # average(cumulative(volatility·Δt)·S)
            x8 = sum5 - sum6
            sum7 = sums[3]  # average(cumulative(volatility·Δt)·cumulative(volatility²·Δt)·S)
            sum8 = sums2[0]  # average(cumulative(volatility²·Δt)·S·W)
            x9 = c1 * (x3 - np.maximum(x7, 0.0)) * (sum2 * x8 / sum3 - (sum6 - sum7 + sum8) / sum3 + sum4 * x8 / x5)
            out["vega"] = x9 + c1 * x8 * np.heaviside(x7, 0.0)
        if not wanted.isdisjoint(["d(volatility.values)"]):
            x10 = sum1 - c12
            x11 = running(volatility_member * x1, 1)  # cumulative(volatility_member[k]·Δ(W))
            x12 = growth * x11
            x13 = np.einsum("ab...,b...->a...", x12, c3)  # average(S·cumulative(volatility_member[k]·Δ(W)))
            sum9 = sums[6]  # average(cumulative(volatility·volatility_member[k]·Δt)·S)
            x14 = x13 - sum9
            sum10 = sums[5]  # average(cumulative(volatility·volatility_member[k]·Δt)·cumulative(volatility²·Δt)·S)
            x15 = np.einsum("ab...,b...->a...", x12, c4)  # average(cumulative(volatility²·Δt)·S·cumulative(volatility_member[k]·Δ(W)))
            x16 = c1 * (x3 - np.maximum(x10, 0.0)) * (sum2 * x14 / sum3 - (sum9 - sum10 + x15) / sum3 + sum4 * x14 / x5)
            out["d(volatility.values)"] = x16 + c1 * x14 * np.heaviside(x10, 0.0)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x3
        return out

    return block


def localized_benhamou_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    49 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    dividend = given["dividend"][..., None]
    c3 = np.exp(rate * t - 0.5 * running(volatility * volatility * dt, 0) - dividend * t)
    forward = spot * c3
    mean = given["@mean"][..., None]
    c4 = forward * mean
    c5 = volatility * dt
    volatility_member = given["volatility.member"][..., None]
    sums_of = date_sums(False, c4, c4 * running(c5, 0), c4 * running(c5 * volatility_member, 1))
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["vega", "d(volatility.values)"]):
        sums_of1 = date_sums(False, 1.0 / c5, volatility_member / c5)
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / spot
        width_delta = given["@width.delta"][..., None]
        c6 = K + spread_0 * width_delta
        c7 = c1 / (spot * volatility[0] * t[0])
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c8 = K + spread_0 * width_vega
        c9 = (1.0 / volatility).sum(0)
        sums_of2 = date_sums(False, c4)
    if not wanted.isdisjoint(["d(volatility.values)"]):
        width_d_volatility_values = given["@width.d(volatility.values)"][..., None]
        c10 = K + spread_0 * width_d_volatility_values
        c11 = (volatility_member / volatility).sum(1)
        sums_of3 = date_sums(False, volatility_member)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x1 = increment(brownian, 0)  # Δ(W)
        x2 = running(volatility * x1, 0)  # cumulative(volatility·Δ(W))
        growth = exp_of_product(1.0, x2)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x4 = np.maximum(sum1 - K, 0.0)
        if not wanted.isdisjoint(["vega", "d(volatility.values)"]):
            sums1 = sums_of1(x1 * x1)
        if not wanted.isdisjoint(["delta"]):
            x3 = sum1 - c6
            x5 = c2 * sum1 * np.heaviside(x3, 0.0) + c7 * (x4 - np.maximum(x3, 0.0)) * brownian[0]
            out["delta"] = x5
        if not wanted.isdisjoint(["vega"]):
            x6 = sum1 - c8
            sum2 = sums1[0]  # Σt(Δ(W)²/(volatility·Δt))
            sums2 = sums_of2(brownian * growth)
            sum3 = sums2[0]  # average(S·W)
            sum4 = sums[1]  # average(cumulative(volatility·Δt)·S)
            x7 = c1 * (x4 - np.maximum(x6, 0.0)) * (sum2 - (c9 + brownian[-1])) + c1 * (sum3 - sum4) * np.heaviside(x6, 0.0)
            out["vega"] = x7
        if not wanted.isdisjoint(["d(volatility.values)"]):
            x8 = sum1 - c10
            sum5 = sums1[1]  # Σt(volatility_member[k]·Δ(W)²/(volatility·Δt))
            sums3 = sums_of3(x1)
            sum6 = sums3[0]  # Σt(volatility_member[k]·Δ(W))
            x9 = running(volatility_member * x1, 1)  # cumulative(volatility_member[k]·Δ(W))
            x10 = np.einsum("ab...,b...->a...", growth * x9, c4)  # average(S·cumulative(volatility_member[k]·Δ(W)))
            sum7 = sums[2]  # average(cumulative(volatility·volatility_member[k]·Δt)·S)
            x11 = c1 * (x4 - np.maximum(x8, 0.0)) * (sum5 - (c11 + sum6)) + c1 * (x10 - sum7) * np.heaviside(x8, 0.0)
            out["d(volatility.values)"] = x11
        return out

    return block


def localized(given, wanted):
    """Directions: the noise of the price is displaced by cumulative(volatility²·Δt).

    113 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    c2 = running(volatility * volatility * dt, 0)
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - 0.5 * c2 - dividend * t)
    mean = given["@mean"][..., None]
    c3 = forward * mean
    c4 = c2 * forward * mean
    c5 = volatility * dt
    c6 = running(c5, 0)
    volatility_member = given["volatility.member"][..., None]
    c7 = running(c5 * volatility_member, 1)
    sums_of = date_sums(False, c3, c3 * (c2 * c2), c4, c4 * c6, c3 * c6, c4 * c7, c3 * c7)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "vega", "d(volatility.values)"]):
        sums_of1 = date_sums(False, volatility)
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["vega", "d(volatility.values)"]):
        c18 = c1 * 0.25
    if not wanted.isdisjoint(["delta"]):
        c8 = 1.0 / spot
        width_delta = given["@width.delta"][..., None]
        c9 = spread_0 * width_delta
        c10 = 0.25 / c9
        c11 = c9 - K
        c12 = K + c9
        c13 = 0.5 * c1 / (spot * spread_0 * width_delta)
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c14 = spread_0 * width_vega
        c15 = 0.25 / c14
        c16 = c14 - K
        c17 = K + c14
        sums_of2 = date_sums(False, c4, c3)
        c19 = c18 / c14
    if not wanted.isdisjoint(["d(volatility.values)"]):
        width_d_volatility_values = given["@width.d(volatility.values)"][..., None]
        c20 = spread_0 * width_d_volatility_values
        c21 = 0.25 / c20
        c22 = c20 - K
        c23 = K + c20
        c24 = c18 / c20

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x1 = increment(brownian, 0)  # Δ(W)
        x2 = running(volatility * x1, 0)  # cumulative(volatility·Δ(W))
        growth = exp_of_product(1.0, x2)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x3 = np.maximum(sum1 - K, 0.0)
        if not wanted.isdisjoint(["delta", "vega", "d(volatility.values)"]):
            sums1 = sums_of1(x1)
            sum2 = sums1[0]  # Σt(volatility·Δ(W))
            sum3 = sums[2]  # average(cumulative(volatility²·Δt)·S)
            sum4 = sums[1]  # average(cumulative(volatility²·Δt)²·S)
            x4 = sum3 * sum3
        if not wanted.isdisjoint(["delta"]):
            x5 = c11 + sum1
            x6 = np.maximum(x5, 0.0)
            x7 = sum1 - c12
            x8 = np.maximum(x7, 0.0)
            x9 = c1 * (c8 * sum1 * sum2 / sum3 - c8 * (1.0 - sum1 * sum4 / x4)) * (x3 - c10 * (x6 * x6 - x8 * x8))
            x10 = c13 * sum1
            out["delta"] = x9 + x10 * x6 * np.heaviside(x5, 0.0) - x10 * x8 * np.heaviside(x7, 0.0)
        if not wanted.isdisjoint(["vega"]):
            x11 = c16 + sum1
            x12 = np.maximum(x11, 0.0)
            x13 = sum1 - c17
            x14 = np.maximum(x13, 0.0)
            sums2 = sums_of2(brownian * growth)
            sum5 = sums2[1]  # average(S·W)
            sum6 = sums[4]  # average(cumulative(volatility·Δt)·S)
            x15 = sum5 - sum6
            sum7 = sums[3]  # average(cumulative(volatility·Δt)·cumulative(volatility²·Δt)·S)
            sum8 = sums2[0]  # average(cumulative(volatility²·Δt)·S·W)
            x16 = c1 * (x3 - c15 * (x12 * x12 - x14 * x14)) * (sum2 * x15 / sum3 - (sum6 - sum7 + sum8) / sum3 + sum4 * x15 / x4)
            x17 = 2.0 * sum5 - 2.0 * sum6
            x18 = x16 - c19 * x14 * x17 * np.heaviside(x13, 0.0) + c19 * x12 * x17 * np.heaviside(x11, 0.0)
            out["vega"] = x18
        if not wanted.isdisjoint(["d(volatility.values)"]):
            x19 = c22 + sum1
            x20 = np.maximum(x19, 0.0)
            x21 = sum1 - c23
            x22 = np.maximum(x21, 0.0)
            x23 = running(volatility_member * x1, 1)  # cumulative(volatility_member[k]·Δ(W))
            x24 = growth * x23
            x25 = np.einsum("ab...,b...->a...", x24, c3)  # average(S·cumulative(volatility_member[k]·Δ(W)))
            sum9 = sums[6]  # average(cumulative(volatility·volatility_member[k]·Δt)·S)
            x26 = x25 - sum9
            sum10 = sums[5]  # average(cumulative(volatility·volatility_member[k]·Δt)·cumulative(volatility²·Δt)·S)
            x27 = np.einsum("ab...,b...->a...", x24, c4)  # average(cumulative(volatility²·Δt)·S·cumulative(volatility_member[k]·Δ(W)))
            x28 = c1 * (x3 - c21 * (x20 * x20 - x22 * x22)) * (sum2 * x26 / sum3 - (sum9 - sum10 + x27) / sum3 + sum4 * x26 / x4)
            x29 = 2.0 * x25 - 2.0 * sum9
            x30 = x28 - c24 * x22 * x29 * np.heaviside(x21, 0.0) + c24 * x20 * x29 * np.heaviside(x19, 0.0)
            out["d(volatility.values)"] = x30
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x3
        return out

    return block


def localized_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    88 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    t = given["@t"][..., None]
    dt = given["@dt"][..., None]
    dividend = given["dividend"][..., None]
    c3 = np.exp(rate * t - 0.5 * running(volatility * volatility * dt, 0) - dividend * t)
    forward = spot * c3
    mean = given["@mean"][..., None]
    c4 = forward * mean
    c5 = volatility * dt
    volatility_member = given["volatility.member"][..., None]
    sums_of = date_sums(False, c4, c4 * running(c5, 0), c4 * running(c5 * volatility_member, 1))
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["vega", "d(volatility.values)"]):
        sums_of1 = date_sums(False, 1.0 / c5, volatility_member / c5)
        c16 = 0.25 * c1
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / (spot * volatility[0] * t[0])
        width_delta = given["@width.delta"][..., None]
        c6 = spread_0 * width_delta
        c7 = 0.25 / c6
        c8 = c6 - K
        c9 = K + c6
        c10 = 0.5 * c1 / (c6 * spot)
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c11 = spread_0 * width_vega
        c12 = 0.25 / c11
        c13 = c11 - K
        c14 = K + c11
        c15 = (1.0 / volatility).sum(0)
        c17 = c16 / c11
        sums_of2 = date_sums(False, c4)
    if not wanted.isdisjoint(["d(volatility.values)"]):
        width_d_volatility_values = given["@width.d(volatility.values)"][..., None]
        c18 = spread_0 * width_d_volatility_values
        c19 = 0.25 / c18
        c20 = c18 - K
        c21 = K + c18
        c22 = (volatility_member / volatility).sum(1)
        sums_of3 = date_sums(False, volatility_member)
        c23 = c16 / c18

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x1 = increment(brownian, 0)  # Δ(W)
        x2 = running(volatility * x1, 0)  # cumulative(volatility·Δ(W))
        growth = exp_of_product(1.0, x2)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x3 = np.maximum(sum1 - K, 0.0)
        if not wanted.isdisjoint(["vega", "d(volatility.values)"]):
            sums1 = sums_of1(x1 * x1)
        if not wanted.isdisjoint(["delta"]):
            x4 = c8 + sum1
            x5 = np.maximum(x4, 0.0)
            x6 = sum1 - c9
            x7 = np.maximum(x6, 0.0)
            x8 = c10 * sum1
            x9 = c2 * (x3 - c7 * (x5 * x5 - x7 * x7)) * brownian[0] + x8 * x5 * np.heaviside(x4, 0.0)
            out["delta"] = x9 - x8 * x7 * np.heaviside(x6, 0.0)
        if not wanted.isdisjoint(["vega"]):
            x10 = c13 + sum1
            x11 = np.maximum(x10, 0.0)
            x12 = sum1 - c14
            x13 = np.maximum(x12, 0.0)
            sum2 = sums1[0]  # Σt(Δ(W)²/(volatility·Δt))
            x14 = c1 * (x3 - c12 * (x11 * x11 - x13 * x13)) * (sum2 - (c15 + brownian[-1]))
            sums2 = sums_of2(brownian * growth)
            sum3 = sums2[0]  # average(S·W)
            sum4 = sums[1]  # average(cumulative(volatility·Δt)·S)
            x15 = 2.0 * sum3 - 2.0 * sum4
            x16 = x14 - c17 * x13 * x15 * np.heaviside(x12, 0.0) + c17 * x11 * x15 * np.heaviside(x10, 0.0)
            out["vega"] = x16
        if not wanted.isdisjoint(["d(volatility.values)"]):
            x17 = c20 + sum1
            x18 = np.maximum(x17, 0.0)
            x19 = sum1 - c21
            x20 = np.maximum(x19, 0.0)
            sum5 = sums1[1]  # Σt(volatility_member[k]·Δ(W)²/(volatility·Δt))
            sums3 = sums_of3(x1)
            sum6 = sums3[0]  # Σt(volatility_member[k]·Δ(W))
            x21 = running(volatility_member * x1, 1)  # cumulative(volatility_member[k]·Δ(W))
            x22 = np.einsum("ab...,b...->a...", growth * x21, c4)  # average(S·cumulative(volatility_member[k]·Δ(W)))
            sum7 = sums[2]  # average(cumulative(volatility·volatility_member[k]·Δt)·S)
            x23 = 2.0 * x22 - 2.0 * sum7
            x24 = c1 * (x3 - c19 * (x18 * x18 - x20 * x20)) * (sum5 - (c22 + sum6)) - c23 * x20 * x23 * np.heaviside(x19, 0.0)
            out["d(volatility.values)"] = x24 + c23 * x18 * x23 * np.heaviside(x17, 0.0)
        return out

    return block


def weight(given, wanted):
    """Directions: the noise of the price is displaced by cumulative(volatility²·Δt).

    48 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    c2 = running(volatility * volatility * dt, 0)
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - 0.5 * c2 - dividend * t)
    mean = given["@mean"][..., None]
    c3 = forward * mean
    c4 = c2 * forward * mean
    c5 = volatility * dt
    c6 = running(c5, 0)
    volatility_member = given["volatility.member"][..., None]
    c7 = running(c5 * volatility_member, 1)
    sums_of = date_sums(False, c3, c3 * (c2 * c2), c4, c4 * c6, c3 * c6, c4 * c7, c3 * c7)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "vega", "d(volatility.values)"]):
        sums_of1 = date_sums(False, volatility)
    if not wanted.isdisjoint(["delta"]):
        c8 = 1.0 / spot
    if not wanted.isdisjoint(["vega"]):
        sums_of2 = date_sums(False, c4, c3)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x1 = increment(brownian, 0)  # Δ(W)
        x2 = running(volatility * x1, 0)  # cumulative(volatility·Δ(W))
        growth = exp_of_product(1.0, x2)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x3 = c1 * np.maximum(sum1 - K, 0.0)
        if not wanted.isdisjoint(["delta", "vega", "d(volatility.values)"]):
            sums1 = sums_of1(x1)
            sum2 = sums1[0]  # Σt(volatility·Δ(W))
            sum3 = sums[2]  # average(cumulative(volatility²·Δt)·S)
            sum4 = sums[1]  # average(cumulative(volatility²·Δt)²·S)
            x4 = sum3 * sum3
        if not wanted.isdisjoint(["vega"]):
            sums2 = sums_of2(brownian * growth)
            sum5 = sums2[1]  # average(S·W)
            sum6 = sums[4]  # average(cumulative(volatility·Δt)·S)
            x5 = sum5 - sum6
            sum7 = sums[3]  # average(cumulative(volatility·Δt)·cumulative(volatility²·Δt)·S)
            sum8 = sums2[0]  # average(cumulative(volatility²·Δt)·S·W)
            out["vega"] = x3 * (sum2 * x5 / sum3 - (sum6 - sum7 + sum8) / sum3 + sum4 * x5 / x4)
        if not wanted.isdisjoint(["d(volatility.values)"]):
            x6 = running(volatility_member * x1, 1)  # cumulative(volatility_member[k]·Δ(W))
            x7 = growth * x6
            x8 = np.einsum("ab...,b...->a...", x7, c3)  # average(S·cumulative(volatility_member[k]·Δ(W)))
            sum9 = sums[6]  # average(cumulative(volatility·volatility_member[k]·Δt)·S)
            x9 = x8 - sum9
            sum10 = sums[5]  # average(cumulative(volatility·volatility_member[k]·Δt)·cumulative(volatility²·Δt)·S)
            x10 = np.einsum("ab...,b...->a...", x7, c4)  # average(cumulative(volatility²·Δt)·S·cumulative(volatility_member[k]·Δ(W)))
            out["d(volatility.values)"] = x3 * (sum2 * x9 / sum3 - (sum9 - sum10 + x10) / sum3 + sum4 * x9 / x4)
        if not wanted.isdisjoint(["price"]):
            out["price"] = x3
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = x3 * (c8 * sum1 * sum2 / sum3 - c8 * (1.0 - sum1 * sum4 / x4))
        return out

    return block


def weight_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    19 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    t = given["@t"][..., None]
    dt = given["@dt"][..., None]
    dividend = given["dividend"][..., None]
    c3 = np.exp(rate * t - 0.5 * running(volatility * volatility * dt, 0) - dividend * t)
    forward = spot * c3
    mean = given["@mean"][..., None]
    sums_of = date_sums(False, forward * mean)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]
    if not wanted.isdisjoint(["vega", "d(volatility.values)"]):
        c4 = volatility * dt
        volatility_member = given["volatility.member"][..., None]
        sums_of1 = date_sums(False, 1.0 / c4, volatility_member / c4)
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / (spot * volatility[0] * t[0])
    if not wanted.isdisjoint(["vega"]):
        c5 = (1.0 / volatility).sum(0)
    if not wanted.isdisjoint(["d(volatility.values)"]):
        c6 = (volatility_member / volatility).sum(1)
        sums_of2 = date_sums(False, volatility_member)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x1 = increment(brownian, 0)  # Δ(W)
        x2 = running(volatility * x1, 0)  # cumulative(volatility·Δ(W))
        growth = exp_of_product(1.0, x2)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x3 = np.maximum(sum1 - K, 0.0)
        if not wanted.isdisjoint(["vega", "d(volatility.values)"]):
            x4 = c1 * x3
            sums1 = sums_of1(x1 * x1)
        if not wanted.isdisjoint(["vega"]):
            sum2 = sums1[0]  # Σt(Δ(W)²/(volatility·Δt))
            out["vega"] = x4 * (sum2 - (c5 + brownian[-1]))
        if not wanted.isdisjoint(["d(volatility.values)"]):
            sum3 = sums1[1]  # Σt(volatility_member[k]·Δ(W)²/(volatility·Δt))
            sums2 = sums_of2(x1)
            sum4 = sums2[0]  # Σt(volatility_member[k]·Δ(W))
            out["d(volatility.values)"] = x4 * (sum3 - (c6 + sum4))
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c2 * x3 * brownian[0]
        return out

    return block


def cmv(given, wanted):
    """Directions: the noise of the price is displaced by cumulative(volatility²·Δt).

    140 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = running(volatility * increment(direction, 0), 0)
    c2 = tilt[0] * tilt[0]
    c3 = c1 * np.exp(0.5 * c2)
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    dt = given["@dt"][..., None]
    c4 = running(volatility * volatility * dt, 0)
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - 0.5 * c4 - dividend * t)
    mean = given["@mean"][..., None]
    c5 = forward * mean
    c6 = c4 * forward * mean
    c7 = volatility * dt
    c8 = running(c7, 0)
    volatility_member = given["volatility.member"][..., None]
    c9 = running(c7 * volatility_member, 1)
    sums_of = date_sums(False, c5, c5 * (c4 * c4), c6, c6 * c8, c5 * c8, c6 * c9, c5 * c9)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    c10 = 1.0 - 2.0 * np.heaviside(-tilt[0], 0.0)
    K = given["K"][..., None]
    c11 = K * c1
    if not wanted.isdisjoint(["delta", "vega", "d(volatility.values)"]):
        sums_of1 = date_sums(False, volatility)
    if not wanted.isdisjoint(["vega", "d(volatility.values)"]):
        c15 = direction[0] * volatility[0]
        c16 = direction[0] * direction[0]
        c17 = c3 * volatility[0] * c16
        c18 = tilt[0] * 2.0
        c19 = c11 * volatility[0] * c16
    if not wanted.isdisjoint(["delta"]):
        c12 = 1.0 / spot
        c13 = c3 * direction[0] * volatility[0] / spot
        c14 = c11 * direction[0] * volatility[0] / spot
    if not wanted.isdisjoint(["vega"]):
        sums_of2 = date_sums(False, c6, c5)
    if not wanted.isdisjoint(["d(volatility.values)"]):
        c20 = direction[0] * volatility_member[:, 0]
        c21 = c17 * volatility_member[:, 0]
        c22 = c19 * volatility_member[:, 0]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x1 = increment(brownian, 0)  # Δ(W)
        x2 = running(volatility * x1, 0)  # cumulative(volatility·Δ(W))
        growth = exp_of_product(1.0, x2)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x3 = c3 * sum1
        side_2 = c10 * (1.0 - 2.0 * np.heaviside(sum1, 0.0))
        root_2 = exponential_root(K, -sum1, tilt[0])
        x4 = ndtr(-(side_2 * (tilt[0] - root_2)))
        x5 = x3 * x4
        x6 = root_2 * side_2
        x7 = ndtr(x6)
        x8 = c11 * x7
        if not wanted.isdisjoint(["delta", "vega", "d(volatility.values)"]):
            sums1 = sums_of1(x1)
            sum2 = sums1[0]  # Σt(volatility·Δ(W))
            sum3 = sums[2]  # average(cumulative(volatility²·Δt)·S)
            sum4 = sums[1]  # average(cumulative(volatility²·Δt)²·S)
            x9 = sum3 * sum3
            x11 = sum1 * sum1
            x12 = root_2 - tilt[0]
            x13 = phi(x12)
            x14 = tilt[0] * x4 - side_2 * x13
            x15 = phi(root_2)
        if not wanted.isdisjoint(["vega", "d(volatility.values)"]):
            x17 = x3 * x14
            x22 = c11 * side_2 * x15
            x23 = x4 + c2 * x4 - side_2 * x12 * x13 - c18 * side_2 * x13
            x24 = x7 - x6 * x15
        if not wanted.isdisjoint(["delta"]):
            x10 = c12 * sum1 * sum2 / sum3 - c12 * (1.0 - sum1 * sum4 / x9)
            x16 = x5 * x10 - x8 * x10 + c13 * x11 * x14 / sum3 + c14 * sum1 * side_2 * x15 / sum3
            out["delta"] = x16
        if not wanted.isdisjoint(["vega"]):
            sums2 = sums_of2(brownian * growth)
            sum5 = sums2[1]  # average(S·W)
            sum6 = sums[4]  # average(cumulative(volatility·Δt)·S)
            x18 = sum5 - sum6
            x19 = direction[0] * sum1
            x20 = c15 * x18 / sum3 - direction[0] + x19 * sum2 / sum3 + x19 * sum4 / x9
            sum7 = sums[3]  # average(cumulative(volatility·Δt)·cumulative(volatility²·Δt)·S)
            sum8 = sums2[0]  # average(cumulative(volatility²·Δt)·S·W)
            x21 = sum2 * x18 / sum3 - (sum6 - sum7 + sum8) / sum3 + sum4 * x18 / x9
            x25 = x17 * x20 - x8 * x21 + x5 * x21 + x22 * x20 + c17 * x11 * x23 / sum3 - c19 * sum1 * x24 / sum3
            out["vega"] = x25
        if not wanted.isdisjoint(["d(volatility.values)"]):
            x26 = running(volatility_member * x1, 1)  # cumulative(volatility_member[k]·Δ(W))
            x27 = growth * x26
            x28 = np.einsum("ab...,b...->a...", x27, c5)  # average(S·cumulative(volatility_member[k]·Δ(W)))
            sum9 = sums[6]  # average(cumulative(volatility·volatility_member[k]·Δt)·S)
            x29 = x28 - sum9
            x30 = c20 * sum1
            x31 = c15 * x29 / sum3 - c20 + x30 * sum2 / sum3 + x30 * sum4 / x9
            sum10 = sums[5]  # average(cumulative(volatility·volatility_member[k]·Δt)·cumulative(volatility²·Δt)·S)
            x32 = np.einsum("ab...,b...->a...", x27, c6)  # average(cumulative(volatility²·Δt)·S·cumulative(volatility_member[k]·Δ(W)))
            x33 = sum2 * x29 / sum3 - (sum9 - sum10 + x32) / sum3 + sum4 * x29 / x9
            x34 = x17 * x31 - x8 * x33 + x5 * x33 + x22 * x31 + c21 * x11 * x23 / sum3 - c22 * sum1 * x24 / sum3
            out["d(volatility.values)"] = x34
        if not wanted.isdisjoint(["price"]):
            out["price"] = x5 - x8
        return out

    return block


def cmv_2(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    86 array operations on each block.
    """
    rate = given["rate"][..., None]
    T = given["@T"][..., None]
    c1 = np.exp(-(rate * T))
    direction = given["@direction"][..., None]
    volatility = given["volatility"][..., None]
    tilt = running(volatility * increment(direction, 0), 0)
    c2 = tilt[0] * tilt[0]
    c3 = np.exp(0.5 * c2)
    spot = given["spot"][..., None]
    t = given["@t"][..., None]
    dt = given["@dt"][..., None]
    dividend = given["dividend"][..., None]
    c6 = np.exp(rate * t - 0.5 * running(volatility * volatility * dt, 0) - dividend * t)
    forward = spot * c6
    mean = given["@mean"][..., None]
    sums_of = date_sums(False, forward * mean)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    c7 = 1.0 - 2.0 * np.heaviside(-tilt[0], 0.0)
    K = given["K"][..., None]
    c8 = K * c1
    c10 = c1 * c3
    if not wanted.isdisjoint(["vega", "d(volatility.values)"]):
        c13 = 2.0 * direction[0]
        c14 = volatility[0] * t[0]
        c16 = volatility * dt
        volatility_member = given["volatility.member"][..., None]
        sums_of1 = date_sums(False, 1.0 / c16, volatility_member / c16)
        c18 = direction[0] * direction[0]
        c19 = c8 * c18
        c21 = c10 * c18
        c23 = tilt[0] * 2.0
    if not wanted.isdisjoint(["delta"]):
        c4 = spot * volatility[0] * t[0]
        c5 = c1 * direction[0] * c3 / c4
        c9 = c8 / c4
        c11 = c10 / c4
        c12 = c8 * direction[0] / c4
    if not wanted.isdisjoint(["vega"]):
        c15 = c13 / c14
        c17 = (1.0 / volatility).sum(0)
        c20 = c19 / c14
        c22 = c21 / c14
    if not wanted.isdisjoint(["d(volatility.values)"]):
        c24 = c13 * volatility_member[:, 0] / c14
        c25 = direction[0] * volatility_member[:, 0]
        c26 = (volatility_member / volatility).sum(1)
        sums_of2 = date_sums(False, volatility_member)
        c27 = c19 * volatility_member[:, 0] / c14
        c28 = c21 * volatility_member[:, 0] / c14

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x1 = increment(brownian, 0)  # Δ(W)
        x2 = running(volatility * x1, 0)  # cumulative(volatility·Δ(W))
        growth = exp_of_product(1.0, x2)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        side_2 = c7 * (1.0 - 2.0 * np.heaviside(sum1, 0.0))
        root_2 = exponential_root(K, -sum1, tilt[0])
        x3 = ndtr(-(side_2 * (tilt[0] - root_2)))
        x4 = root_2 - tilt[0]
        x5 = phi(x4)
        x6 = tilt[0] * x3 - side_2 * x5
        x7 = root_2 * side_2
        x8 = ndtr(x7)
        x9 = phi(root_2)
        if not wanted.isdisjoint(["vega", "d(volatility.values)"]):
            x11 = c10 * sum1
            x12 = x11 * x6
            x14 = c8 * x8
            sums1 = sums_of1(x1 * x1)
            x16 = c8 * side_2 * x9
            x17 = x11 * x3
            x18 = x8 - x7 * x9
            x19 = x3 + c2 * x3 - side_2 * x4 * x5 - c23 * side_2 * x5
        if not wanted.isdisjoint(["delta"]):
            x10 = c5 * sum1 * x6 - c9 * x8 * brownian[0] + c11 * sum1 * brownian[0] * x3 + c12 * side_2 * x9
            out["delta"] = x10
        if not wanted.isdisjoint(["vega"]):
            x13 = c15 * brownian[0] - direction[0]
            sum2 = sums1[0]  # Σt(Δ(W)²/(volatility·Δt))
            x15 = sum2 - (c17 + brownian[-1])
            x20 = x12 * x13 - x14 * x15 + x16 * x13 + x17 * x15 - c20 * x18 + c22 * sum1 * x19
            out["vega"] = x20
        if not wanted.isdisjoint(["d(volatility.values)"]):
            x21 = c24 * brownian[0] - c25
            sum3 = sums1[1]  # Σt(volatility_member[k]·Δ(W)²/(volatility·Δt))
            sums2 = sums_of2(x1)
            sum4 = sums2[0]  # Σt(volatility_member[k]·Δ(W))
            x22 = sum3 - (c26 + sum4)
            x23 = x12 * x21 - x14 * x22 + x16 * x21 + x17 * x22 - c27 * x18 + c28 * sum1 * x19
            out["d(volatility.values)"] = x23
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
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    dividend = given["dividend"][..., None]
    c2 = np.exp(rate * t - 0.5 * running(volatility * volatility * dt, 0) - dividend * t)
    forward = spot * c2
    mean = given["@mean"][..., None]
    sums_of = date_sums(False, forward * mean)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    K = given["K"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x1 = increment(brownian, 0)  # Δ(W)
        x2 = running(volatility * x1, 0)  # cumulative(volatility·Δ(W))
        growth = exp_of_product(1.0, x2)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        out["price"] = c1 * np.maximum(sum1 - K, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    50 array operations on each block.
    """
    mean = given["@mean"][..., None]
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = running(volatility * increment(direction, 0), 0)
    K = given["K"][..., None]
    c1 = crossing(mean, tilt, -K)
    c2 = np.maximum(-c1, 0.0) + np.maximum(c1, 0.0)
    c3 = (running(np.heaviside(volatility, 0.0), 0) * np.heaviside(mean, 0.0)).sum(0)
    c4 = np.heaviside((-2.0) * c3, 1.0)
    spot = given["spot"][..., None]
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    dt = given["@dt"][..., None]
    c5 = running(volatility * volatility * dt, 0)
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - 0.5 * c5 - dividend * t)
    sums_of = date_sums(False, forward * mean)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    c6 = 1.0 - c4
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c7 = spread_0 * width_delta
    c8 = K + c7
    c9 = (c5 * mean).sum(0)
    c10 = c7 - K
    c11 = K - c7
    width_vega = given["@width.vega"][..., None]
    c12 = spread_0 * width_vega
    c13 = K + c12
    c14 = c12 - K
    c15 = K - c12
    width_d_volatility_values = given["@width.d(volatility.values)"][..., None]
    c16 = spread_0 * width_d_volatility_values
    c17 = K + c16
    c18 = c16 - K
    c19 = K - c16
    c20 = 1e-09 * np.maximum(-tilt[0], 0.0) + 1e-09 * np.maximum(tilt[0], 0.0)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        x1 = increment(brownian, 0)  # Δ(W)
        x2 = running(volatility * x1, 0)  # cumulative(volatility·Δ(W))
        growth = exp_of_product(1.0, x2)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S)
        x3 = np.maximum(sum1 - K, 0.0)
        x4 = np.maximum(K - sum1, 0.0)
        out["0"] = c2 + c4 * (x3 + x4)
        out["1"] = c6 + x3 + x4
        out["2"] = c6 + np.maximum(sum1 - c8, 0.0) + np.maximum(c8 - sum1, 0.0)
        out["3"] = c9
        out["4"] = volatility[0]
        out["5"] = c6 + np.maximum(c10 + sum1, 0.0) + np.maximum(c11 - sum1, 0.0)
        out["6"] = c6 + np.maximum(sum1 - c13, 0.0) + np.maximum(c13 - sum1, 0.0)
        out["7"] = volatility
        out["8"] = c6 + np.maximum(c14 + sum1, 0.0) + np.maximum(c15 - sum1, 0.0)
        out["9"] = c6 + np.maximum(sum1 - c17, 0.0) + np.maximum(c17 - sum1, 0.0)
        out["10"] = c6 + np.maximum(c18 + sum1, 0.0) + np.maximum(c19 - sum1, 0.0)
        out["11"] = c20
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    12 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
        rate = given["rate"][..., None]
        spot = given["spot"][..., None]
        t = given["@t"][..., None]
        dt = given["@dt"][..., None]
        dividend = given["dividend"][..., None]
        c2 = np.exp(rate * t - 0.5 * running(volatility * volatility * dt, 0) - dividend * t)
        forward = spot * c2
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
            x1 = increment(brownian, 0)  # Δ(W)
            x2 = running(volatility * x1, 0)  # cumulative(volatility·Δ(W))
            growth = exp_of_product(1.0, x2)
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(S)
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x3 = sum1 - K
        if not wanted.isdisjoint(["gradient.0"]):
            S = forward * growth
            out["gradient.0"] = -(mean * S)
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.maximum(x3, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x3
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
        "conditions": {"price": [0], "delta": [1, 0], "vega": [1, 0], "d(volatility.values)": [1, 0]},
        "costs": {
            "price": {"": 31.0, "c": 70.0, "j": 22.0},
            "delta": {"": 13.0, "c": 70.0, "j": 22.0},
            "vega": {"": 17.0, "c": 86.0, "j": 25.0},
            "d(volatility.values)": {"": 12.0, "c": 80.0, "cu": 6.0, "cuj": 1.0, "j": 22.0, "u": 5.0, "uj": 5.0},
            "@growth": {"j": 14.0},
            "@noise": {"j": 7.0},
        },
    },
    {
        "function": pathwise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega", "d(volatility.values)"],
        "conditions": {"price": [], "delta": [1], "vega": [1], "d(volatility.values)": [1]},
        "costs": {
            "price": {"": 3.0, "j": 16.3},
            "delta": {"": 6.0, "j": 16.3},
            "vega": {"": 7.0, "j": 17.9},
            "d(volatility.values)": {"": 5.0, "j": 16.3, "u": 2.0, "uj": 6.0},
        },
    },
    {
        "function": localized_benhamou,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta", "vega", "d(volatility.values)"],
        "conditions": {"price": [], "delta": [2, 3], "vega": [6, 3], "d(volatility.values)": [9, 3]},
        "costs": {
            "price": {"": 3.0, "j": 18.2},
            "delta": {"": 22.0, "j": 18.8},
            "vega": {"": 24.0, "j": 20.6},
            "d(volatility.values)": {"": 3.0, "j": 18.8, "u": 21.0, "uj": 7.0},
        },
    },
    {
        "function": localized_benhamou_2,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta", "vega", "d(volatility.values)"],
        "conditions": {"delta": [2, 4], "vega": [6, 7], "d(volatility.values)": [9, 7]},
        "costs": {
            "delta": {"": 13.0, "j": 16.3},
            "vega": {"": 16.0, "j": 21.0},
            "d(volatility.values)": {"": 2.0, "j": 21.4, "u": 14.0, "uj": 6.0},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega", "d(volatility.values)"],
        "conditions": {"price": [], "delta": [5, 2, 3], "vega": [8, 6, 3], "d(volatility.values)": [10, 9, 3]},
        "costs": {
            "price": {"": 3.0, "j": 18.2},
            "delta": {"": 35.0, "j": 18.8},
            "vega": {"": 41.0, "j": 20.6},
            "d(volatility.values)": {"": 3.0, "j": 18.8, "u": 38.0, "uj": 7.0},
        },
    },
    {
        "function": localized_2,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega", "d(volatility.values)"],
        "conditions": {"delta": [5, 2, 4], "vega": [8, 6, 7], "d(volatility.values)": [10, 9, 7]},
        "costs": {
            "delta": {"": 26.0, "j": 16.3},
            "vega": {"": 32.0, "j": 21.0},
            "d(volatility.values)": {"": 2.0, "j": 21.4, "u": 30.0, "uj": 6.0},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": [3], "vega": [3], "d(volatility.values)": [3]},
        "costs": {
            "price": {"": 3.0, "j": 18.2},
            "delta": {"": 13.0, "j": 18.8},
            "vega": {"": 15.0, "j": 20.6},
            "d(volatility.values)": {"": 4.0, "j": 18.8, "u": 11.0, "uj": 7.0},
        },
    },
    {
        "function": weight_2,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [4], "vega": [7], "d(volatility.values)": [7]},
        "costs": {
            "delta": {"": 4.0, "j": 14.7},
            "vega": {"": 6.0, "j": 17.8},
            "d(volatility.values)": {"": 3.0, "j": 19.8, "u": 3.0},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [11, 1], "delta": [3, 11, 1], "vega": [3, 11, 1], "d(volatility.values)": [3, 11, 1]},
        "costs": {
            "price": {"": 55.0, "j": 18.2},
            "delta": {"": 96.0, "j": 18.8},
            "vega": {"": 124.0, "j": 20.6},
            "d(volatility.values)": {"": 89.0, "j": 18.8, "u": 35.0, "uj": 7.0},
        },
    },
    {
        "function": cmv_2,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [11, 1, 4], "vega": [11, 1, 4, 7], "d(volatility.values)": [11, 1, 4, 7]},
        "costs": {
            "delta": {"": 83.0, "j": 14.7},
            "vega": {"": 103.0, "j": 17.8},
            "d(volatility.values)": {"": 87.0, "j": 19.8, "u": 16.0},
        },
    },
    {
        "function": price,
        "method": "finite-difference",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": [], "vega": [], "d(volatility.values)": []},
        "costs": {
            "price": {"": 3.0, "j": 14.7},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "no direction was found along which average(S) - K crosses 0 just once",
    "the Greek does not exist, since there is no noise and average(S) - K is exactly 0",
    "the Greek does not exist, since there is no noise and average(S) - K - spread_0·width_delta is exactly 0",
    "the denominator average(cumulative(volatility²·Δt)·S) cannot be shown to keep one sign",
    "volatility(t₁) is 0, and the estimator divides by it",
    "the Greek does not exist, since there is no noise and spread_0·width_delta + average(S) - K is exactly 0",
    "the Greek does not exist, since there is no noise and average(S) - K - spread_0·width_vega is exactly 0",
    "volatility is 0, and the estimator divides by it",
    "the Greek does not exist, since there is no noise and spread_0·width_vega + average(S) - K is exactly 0",
    "the Greek does not exist, since there is no noise and average(S) - K - spread_0·width_d(volatility_values)[k] is exactly 0",
    "the Greek does not exist, since there is no noise and spread_0·width_d(volatility_values)[k] + average(S) - K is exactly 0",
    "no increment moves every price alike",
]
REFUSALS = {}
