"""Greeks of (lowest(S) > H)·max(S(T) - K, 0) under the black-scholes model.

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
    "contract": "43d4b57e8c0ff967",
    "greeks": ["price", "delta", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "d8db87734d443e1b",
}
GREEKS = {"price": "", "delta": "", "vega": ""}  # with a letter for each axis
INPUTS = ["@among", "@brownian", "@direction", "@dt", "@sampled_z", "@size.j", "@spread.0", "@spread.1", "@t", "@width.delta", "@width.vega", "H", "K", "dividend", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": True, "maturity": True, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    104 array operations on each block.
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
        c2 = c1 * np.exp(0.5 * (tilt[-1] * tilt[-1]))
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        among = given["@among"]
        c3 = -tilt
        c4 = np.heaviside(extreme(np.heaviside(tilt, 0.0), 0, 1, among), 0.0) - np.heaviside(extreme(np.heaviside(c3, 0.0), 0, 1, among), 0.0)
        c5 = 2.0 * np.heaviside(c4, 0.0)
        c6 = np.maximum(c3, 0.0) + np.maximum(tilt, 0.0)
        c7 = extreme(c6, 0, 1, among) * np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
        H = given["H"][..., None]
        c8 = tilt * forward
        sums_of = date_sums(False, c8)
        side_2 = 2.0 * np.heaviside(-tilt[-1], 0.0) - 1.0
        c9 = -side_2
        K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "vega"]):
        sums_of1 = date_sums(False, c8, direction * forward, t * forward)
    if not wanted.isdisjoint(["price"]):
        c10 = K * c1
    if not wanted.isdisjoint(["delta"]):
        c11 = c2 / spot
        c12 = H * c1 / spot
    if not wanted.isdisjoint(["vega"]):
        c13 = volatility * t[-1]
        c14 = c2 * direction[-1]
        sums_of2 = date_sums(False, forward)
        c15 = volatility * c1

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["price", "delta", "vega", "@growth"]):
            growth = exp_of_product(volatility, brownian)
        if not wanted.isdisjoint(["price", "delta", "vega"]):
            S = forward * growth
            x1 = S - H
            x2 = c7 * (np.heaviside(x1, 0.0) * np.heaviside(x1, 1.0) + np.heaviside(H - S, 0.0))
            x3 = c6 + x2
            x4 = extreme(x3, 0, -1, among)  # lowest((0 >= 2·(volatility > 0))·highest(max(-β, 0) + max(β, 0))·((S > H)·(S >= H) + (H > S)) + max(-β, 0) + max(β, 0))
            x5 = extreme(x3, 0, 1, among)  # highest((0 >= 2·(volatility > 0))·highest(max(-β, 0) + max(β, 0))·((S > H)·(S >= H) + (H > S)) + max(-β, 0) + max(β, 0))
            side_0 = 1.0 - c5 * np.heaviside(x4 - 0.0001 * x5, 0.0) * np.heaviside(x4, 0.0)
            x6 = -side_0
            def gap(z):
                x7 = np.exp(tilt * z)
                x8 = S * x7
                x9 = H - extreme(x8, 0, -1, among)
                sums = sums_of(growth * x7 * chosen(x8, 0, -1, among))
                sum1 = sums[0]
                x10 = -sum1
                return [x9, x10]
            root_0 = root(gap, side_0)
            root_2 = exponential_root(K, -S[-1], tilt[-1])
            lower_0 = np.maximum(choose(x6, root_0, -38), choose(c9, root_2, -38))
            x11 = lower_0 - tilt[-1]
            upper_0 = np.maximum(lower_0, -np.maximum(-choose(x6, 38, root_0), -choose(c9, 38, root_2)))
            x12 = upper_0 - tilt[-1]
            x13 = mass(x11, x12)
        if not wanted.isdisjoint(["price", "vega"]):
            x14 = c2 * S[-1] * x13
        if not wanted.isdisjoint(["delta", "vega"]):
            x15 = phi(root_0)
            x16 = np.maximum(S[-1] * np.exp(tilt[-1] * root_0) - K, 0.0)
            x17 = np.exp(tilt * root_0)
            x18 = chosen(S * x17, 0, -1, among)  # is_lowest(exp(β·z*0)·S)
            sums1 = sums_of1(growth * x17 * x18)
            sum2 = sums1[0]  # Σt(exp(β·z*0)·β·S·is_lowest(exp(β·z*0)·S))
            x19 = np.abs(sum2)
        if not wanted.isdisjoint(["vega"]):
            x20 = x14 * (brownian[-1] - c13) + c14 * S[-1] * (tilt[-1] * x13 - phi(x12) + phi(x11))
            sum3 = sums1[1]  # Σt(b·exp(β·z*0)·S·is_lowest(exp(β·z*0)·S))
            sums2 = sums_of2(brownian * growth * x17 * x18)
            sum4 = sums2[0]  # Σt(exp(β·z*0)·S·W·is_lowest(exp(β·z*0)·S))
            sum5 = sums1[2]  # Σt(exp(β·z*0)·t·S·is_lowest(exp(β·z*0)·S))
            x21 = x20 + found(root_0, c1 * x15 * x16 * (root_0 * sum3 + sum4) / x19) + found(root_0, -(c15 * x15 * x16 * sum5 / x19))
            out["vega"] = x21
        if not wanted.isdisjoint(["price"]):
            out["price"] = x14 - c10 * mass(lower_0, upper_0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c11 * S[-1] * x13 + found(root_0, c12 * x15 * x16 / x19)
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility * brownian
        return out

    return block


def conditional_every_root(given, wanted):
    """No weight is spent.

    52 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        c1 = np.exp(-(rate * t[-1]))
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        direction = given["@direction"][..., None]
        tilt = volatility * direction
        K = given["K"][..., None]
        among = given["@among"]
        H = given["H"][..., None]
        sums_of = date_sums(False, forward * tilt)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["price", "@growth"]):
            growth = exp_of_product(volatility, brownian)
        if not wanted.isdisjoint(["price"]):
            S = forward * growth
            x3 = tilt[-1] * S[-1]
            def gap(z):
                x1 = np.exp(tilt[-1] * z)
                x2 = S[-1] * x1 - K
                x4 = x3 * x1
                x5 = np.exp(tilt * z)
                x6 = S * x5
                x7 = extreme(x6, 0, -1, among) - H
                sums = sums_of(growth * x5 * chosen(x6, 0, -1, among))
                sum1 = sums[0]
                return [x2, x4, x7, sum1]
            x8 = edges(gap)
            upper_1 = upper_ends(x8)
            lower_1 = lower_ends(x8)
            start_0 = near_end(lower_1, upper_1)
            half_0 = -(0.5 * near_end(-upper_1, -lower_1) + 0.5 * start_0)
            sampled_z = paths["sampled_z"]
            abscissa_0 = abscissas(sampled_z)
            x9 = start_0[:, None] + half_0[:, None] * (1.0 + abscissa_0)
            portion_0 = portions(sampled_z)
            x10 = extreme(S * np.exp(tilt * x9[:, :, None]), 2, -1, among)  # lowest(exp(β·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S)
            x11 = portion_0 * np.maximum(S[-1] * np.exp(tilt[-1] * x9) - K, 0.0) * np.heaviside(x10 - H, 0.0)
            x12 = np.einsum("ab...,ab...->a...", phi(x9), x11)  # Σq((lowest(exp(β·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S) > H)·max(exp(β(T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S(T) - K, 0)·portion_0[q]·φ(s…
            x13 = np.einsum("a...,a...->...", half_0, x12)  # Σr(half_0[r]·Σq((lowest(exp(β·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S) > H)·max(exp(β(T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S(T) - K, 0)·por…
            out["price"] = c1 * x13
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility * brownian
        return out

    return block


def conditional_weight(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    68 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["delta", "vega", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta", "vega"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        c1 = np.exp(-(rate * t[-1]))
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
        direction = given["@direction"][..., None]
        tilt = volatility * direction
        K = given["K"][..., None]
        among = given["@among"]
        H = given["H"][..., None]
        sums_of = date_sums(False, forward * tilt)
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / (spot * volatility * t[0])
    if not wanted.isdisjoint(["vega"]):
        c3 = 1.0 / volatility
        c4 = increment(direction, 0)
        dt = given["@dt"][..., None]
        c5 = 1.0 / dt
        size_j = given["@size.j"]
        c6 = 1.0 * size_j / volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["delta", "vega", "@growth"]):
            growth = exp_of_product(volatility, brownian)
        if not wanted.isdisjoint(["delta", "vega"]):
            S = forward * growth
            x3 = tilt[-1] * S[-1]
            def gap(z):
                x1 = np.exp(tilt[-1] * z)
                x2 = S[-1] * x1 - K
                x4 = x3 * x1
                x5 = np.exp(tilt * z)
                x6 = S * x5
                x7 = extreme(x6, 0, -1, among) - H
                sums = sums_of(growth * x5 * chosen(x6, 0, -1, among))
                sum1 = sums[0]
                return [x2, x4, x7, sum1]
            x8 = edges(gap)
            upper_1 = upper_ends(x8)
            lower_1 = lower_ends(x8)
            start_0 = near_end(lower_1, upper_1)
            half_0 = -(0.5 * near_end(-upper_1, -lower_1) + 0.5 * start_0)
            sampled_z = paths["sampled_z"]
            abscissa_0 = abscissas(sampled_z)
            x9 = start_0[:, None] + half_0[:, None] * (1.0 + abscissa_0)
            portion_0 = portions(sampled_z)
            x10 = extreme(S * np.exp(tilt * x9[:, :, None]), 2, -1, among)  # lowest(exp(β·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S)
            x11 = portion_0 * phi(x9) * np.maximum(S[-1] * np.exp(tilt[-1] * x9) - K, 0.0) * np.heaviside(x10 - H, 0.0)
        if not wanted.isdisjoint(["delta"]):
            x12 = np.einsum("ab...,ab...->a...", brownian[0] + direction[0] * x9, x11)  # Σq((lowest(exp(β·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S) > H)·max(exp(β(T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S(T) - K, 0)·portion_0[q]·φ(s…
            x13 = np.einsum("a...,a...->...", half_0, x12)  # Σr(half_0[r]·Σq((lowest(exp(β·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S) > H)·max(exp(β(T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S(T) - K, 0)·por…
            out["delta"] = c2 * x13
        if not wanted.isdisjoint(["vega"]):
            x14 = increment(brownian, 0)  # Δ(W)
            x15 = x14 + c4 * x9[:, :, None]
            x16 = np.einsum("abc...,c...->ab...", x15 * x15, c5)  # Σt((Δ(b)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)) + Δ(W))²/Δt)
            x17 = np.einsum("ab...,ab...->a...", c3 * x16 - (c6 + brownian[-1]) - direction[-1] * x9, x11)  # Σq((lowest(exp(β·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S) > H)·max(exp(β(T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S(T) - K, 0)·portion_0[q]·φ(s…
            x18 = np.einsum("a...,a...->...", half_0, x17)  # Σr(half_0[r]·Σq((lowest(exp(β·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S) > H)·max(exp(β(T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S(T) - K, 0)·por…
            out["vega"] = c1 * x18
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
    K = given["K"][..., None]
    among = given["@among"]
    H = given["H"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = extreme(S, 0, -1, among)  # lowest(S)
        out["price"] = c1 * np.maximum(S[-1] - K, 0.0) * np.heaviside(x1 - H, 0.0)
        return out

    return block


def pathwise_without_noise(given, wanted):
    """No weight is spent.

    15 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    among = given["@among"]
    H = given["H"][..., None]
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / spot
    if not wanted.isdisjoint(["vega"]):
        c3 = volatility * t[-1]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = extreme(S, 0, -1, among)  # lowest(S)
        x2 = np.heaviside(x1 - H, 0.0)
        x3 = np.heaviside(S[-1] - K, 0.0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c2 * S[-1] * x2 * x3
        if not wanted.isdisjoint(["vega"]):
            out["vega"] = c1 * S[-1] * x2 * x3 * (brownian[-1] - c3)
        return out

    return block


def localized_benhamou(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    80 array operations on each block.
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
    among = given["@among"]
    H = given["H"][..., None]
    if not wanted.isdisjoint(["delta", "vega"]):
        spread_1 = given["@spread.1"][..., None]
        spread_0 = given["@spread.0"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / spot
        width_delta = given["@width.delta"][..., None]
        c3 = 1.0 / (spread_1 * width_delta)
        c4 = K + width_delta * spread_0
        c5 = c1 / (spot * volatility * t[0])
        c6 = c1 / (spot * spread_1 * width_delta)
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c7 = K + spread_0 * width_vega
        c8 = spread_1 * width_vega
        c9 = 1.0 / c8
        c10 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of = date_sums(False, 1.0 / dt)
        size_j = given["@size.j"]
        c11 = 1.0 * size_j / volatility
        c12 = volatility * t[-1]
        c13 = c1 / c8
        sums_of1 = date_sums(False, forward)
        c14 = volatility * c1 / c8
        sums_of2 = date_sums(False, t * forward)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = np.maximum(S[-1] - K, 0.0)
        x2 = extreme(S, 0, -1, among)  # lowest(S)
        x3 = x2 - H
        x4 = np.heaviside(x3, 0.0)
        if not wanted.isdisjoint(["delta", "vega"]):
            x10 = x1 * x4
        if not wanted.isdisjoint(["delta"]):
            x5 = c3 * x3
            x6 = np.heaviside(x5, 0.0)
            x7 = np.exp(-np.abs(x5))
            x8 = x6 + 0.5 * (1.0 - 2.0 * x6) * x7
            x9 = S[-1] - c4
            x11 = np.maximum(x9, 0.0)
            x12 = c2 * S[-1] * x8 * np.heaviside(x9, 0.0) + c5 * (x10 - x8 * x11) * brownian[0]
            out["delta"] = x12 + c6 * x2 * x11 * (0.5 * x7)
        if not wanted.isdisjoint(["vega"]):
            x13 = S[-1] - c7
            x14 = np.maximum(x13, 0.0)
            x15 = c9 * x3
            x16 = np.heaviside(x15, 0.0)
            x17 = np.exp(-np.abs(x15))
            x18 = x16 + 0.5 * (1.0 - 2.0 * x16) * x17
            x19 = increment(brownian, 0)  # Δ(W)
            sums = sums_of(x19 * x19)
            sum1 = sums[0]  # Σt(Δ(W)²/Δt)
            x20 = c1 * (x10 - x14 * x18) * (c10 * sum1 - (c11 + brownian[-1])) + c1 * S[-1] * x18 * (brownian[-1] - c12) * np.heaviside(x13, 0.0)
            x21 = 0.5 * x17
            x22 = chosen(S, 0, -1, among)  # is_lowest(S)
            sums1 = sums_of1(brownian * growth * x22)
            sum2 = sums1[0]  # Σt(S·W·is_lowest(S))
            sums2 = sums_of2(growth * x22)
            sum3 = sums2[0]  # Σt(t·S·is_lowest(S))
            out["vega"] = x20 + c13 * x14 * x21 * sum2 - c14 * x14 * x21 * sum3
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x1 * x4
        return out

    return block


def localized(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    116 array operations on each block.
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
    among = given["@among"]
    H = given["H"][..., None]
    if not wanted.isdisjoint(["delta", "vega"]):
        spread_0 = given["@spread.0"][..., None]
        spread_1 = given["@spread.1"][..., None]
        c8 = 0.5 * c1
        c11 = c1 * 0.25
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / (spot * volatility * t[0])
        width_delta = given["@width.delta"][..., None]
        c3 = spread_0 * width_delta
        c4 = 0.25 / c3
        c5 = c3 - K
        c6 = K + c3
        c7 = 1.0 / (width_delta * spread_1)
        c9 = spot * spread_0
        c10 = c8 / (c9 * width_delta)
        c12 = c11 / (c9 * spread_1 * (width_delta * width_delta))
    if not wanted.isdisjoint(["vega"]):
        width_vega = given["@width.vega"][..., None]
        c13 = spread_0 * width_vega
        c14 = 0.25 / c13
        c15 = c13 - K
        c16 = K + c13
        c17 = 1.0 / (spread_1 * width_vega)
        c18 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of = date_sums(False, 1.0 / dt)
        size_j = given["@size.j"]
        c19 = 1.0 * size_j / volatility
        c20 = spread_0 * spread_1 * (width_vega * width_vega)
        c21 = c11 / c20
        sums_of1 = date_sums(False, forward)
        c22 = c8 / c13
        c23 = volatility * t[-1]
        c24 = volatility * c1 * 0.25 / c20
        sums_of2 = date_sums(False, t * forward)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = np.maximum(S[-1] - K, 0.0)
        x2 = extreme(S, 0, -1, among)  # lowest(S)
        x3 = x2 - H
        x4 = np.heaviside(x3, 0.0)
        if not wanted.isdisjoint(["delta", "vega"]):
            x5 = x1 * x4
        if not wanted.isdisjoint(["delta"]):
            x6 = c5 + S[-1]
            x7 = np.maximum(x6, 0.0)
            x8 = x7 * x7
            x9 = S[-1] - c6
            x10 = np.maximum(x9, 0.0)
            x11 = x10 * x10
            x12 = c7 * x3
            x13 = np.heaviside(x12, 0.0)
            x14 = np.exp(-np.abs(x12))
            x15 = x13 + 0.5 * (1.0 - 2.0 * x13) * x14
            x16 = c10 * S[-1]
            x17 = c2 * (x5 - c4 * (x8 - x11) * x15) * brownian[0] + x16 * x7 * x15 * np.heaviside(x6, 0.0)
            x18 = c12 * x2
            x19 = 0.5 * x14
            x20 = x17 - x16 * x10 * x15 * np.heaviside(x9, 0.0) - x18 * x11 * x19 + x18 * x8 * x19
            out["delta"] = x20
        if not wanted.isdisjoint(["vega"]):
            x21 = c15 + S[-1]
            x22 = np.maximum(x21, 0.0)
            x23 = x22 * x22
            x24 = S[-1] - c16
            x25 = np.maximum(x24, 0.0)
            x26 = x25 * x25
            x27 = c17 * x3
            x28 = np.heaviside(x27, 0.0)
            x29 = np.exp(-np.abs(x27))
            x30 = x28 + 0.5 * (1.0 - 2.0 * x28) * x29
            x31 = increment(brownian, 0)  # Δ(W)
            sums = sums_of(x31 * x31)
            sum1 = sums[0]  # Σt(Δ(W)²/Δt)
            x32 = c1 * (x5 - c14 * (x23 - x26) * x30) * (c18 * sum1 - (c19 + brownian[-1]))
            x33 = 0.5 * x29
            x34 = chosen(S, 0, -1, among)  # is_lowest(S)
            sums1 = sums_of1(brownian * growth * x34)
            sum2 = sums1[0]  # Σt(S·W·is_lowest(S))
            x35 = c22 * S[-1]
            x36 = brownian[-1] - c23
            x37 = x32 - c21 * x26 * x33 * sum2 + c21 * x23 * x33 * sum2 + x35 * x22 * x30 * x36 * np.heaviside(x21, 0.0)
            sums2 = sums_of2(growth * x34)
            sum3 = sums2[0]  # Σt(t·S·is_lowest(S))
            x38 = x37 - x35 * x25 * x30 * x36 * np.heaviside(x24, 0.0) - c24 * x23 * x33 * sum3
            out["vega"] = x38 + c24 * x26 * x33 * sum3
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x1 * x4
        return out

    return block


def weight(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    19 array operations on each block.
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
    among = given["@among"]
    H = given["H"][..., None]
    if not wanted.isdisjoint(["delta"]):
        c2 = c1 / (spot * volatility * t[0])
    if not wanted.isdisjoint(["vega"]):
        c3 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of = date_sums(False, 1.0 / dt)
        size_j = given["@size.j"]
        c4 = 1.0 * size_j / volatility

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = np.maximum(S[-1] - K, 0.0)
        x2 = extreme(S, 0, -1, among)  # lowest(S)
        x3 = np.heaviside(x2 - H, 0.0)
        if not wanted.isdisjoint(["price", "vega"]):
            x4 = c1 * x1 * x3
        if not wanted.isdisjoint(["vega"]):
            x5 = increment(brownian, 0)  # Δ(W)
            sums = sums_of(x5 * x5)
            sum1 = sums[0]  # Σt(Δ(W)²/Δt)
            out["vega"] = x4 * (c3 * sum1 - (c4 + brownian[-1]))
        if not wanted.isdisjoint(["price"]):
            out["price"] = x4
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c2 * x1 * x3 * brownian[0]
        return out

    return block


def cmv(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    80 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    c2 = tilt[0] * tilt[0]
    c3 = c1 * np.exp(0.5 * c2)
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    side_4 = 2.0 * np.heaviside(-tilt[0], 0.0) - 1.0
    c4 = -side_4
    H = given["H"][..., None]
    among = given["@among"]
    K = given["K"][..., None]
    c5 = K * c1
    if not wanted.isdisjoint(["delta"]):
        c6 = volatility * spot * t[0]
        c7 = c3 * direction[0] / c6
        c8 = c5 * direction[0] / c6
        c9 = c5 / c6
        c10 = c3 / c6
    if not wanted.isdisjoint(["vega"]):
        c11 = volatility * t[0]
        c12 = 2.0 * direction[0] / c11
        c13 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of = date_sums(False, 1.0 / dt)
        size_j = given["@size.j"]
        c14 = 1.0 * size_j / volatility
        c15 = direction[0] * direction[0]
        c16 = c5 * c15 / c11
        c17 = c3 * c15 / c11
        c18 = 2.0 * tilt[0]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x2 = extreme(S, 0, -1, among)  # lowest(S)
        root_4 = exponential_root(H, -x2, tilt[0])
        root_6 = exponential_root(K, -S[-1], tilt[0])
        lower_2 = np.maximum(choose(c4, root_4, -38), choose(c4, root_6, -38))
        x3 = lower_2 - tilt[0]
        upper_2 = np.maximum(lower_2, -np.maximum(-choose(c4, 38, root_4), -choose(c4, 38, root_6)))
        x4 = upper_2 - tilt[0]
        x5 = mass(x3, x4)
        x7 = mass(lower_2, upper_2)
        if not wanted.isdisjoint(["price", "vega"]):
            x1 = c3 * S[-1]
            x6 = x1 * x5
            x8 = c5 * x7
        if not wanted.isdisjoint(["delta", "vega"]):
            x9 = phi(x4)
            x10 = phi(x3)
            x11 = tilt[0] * x5 - x9 + x10
            x12 = phi(lower_2)
            x13 = phi(upper_2)
            x14 = x12 - x13
        if not wanted.isdisjoint(["delta"]):
            x15 = c7 * S[-1] * x11 - (c8 * x14 + c9 * x7 * brownian[0]) + c10 * S[-1] * x5 * brownian[0]
            out["delta"] = x15
        if not wanted.isdisjoint(["vega"]):
            x16 = c12 * brownian[0] - direction[0]
            x17 = increment(brownian, 0)  # Δ(W)
            sums = sums_of(x17 * x17)
            sum1 = sums[0]  # Σt(Δ(W)²/Δt)
            x18 = c13 * sum1 - (c14 + brownian[-1])
            x19 = x1 * x11 * x16 - (c5 * x14 * x16 + x8 * x18) + x6 * x18 - c16 * (x7 + lower_2 * x12 - upper_2 * x13)
            x20 = c17 * S[-1] * (x5 + c2 * x5 + x3 * x10 + x9 * (tilt[0] - upper_2) + c18 * (x10 - x9))
            out["vega"] = x19 + x20
        if not wanted.isdisjoint(["price"]):
            out["price"] = x6 - x8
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
    K = given["K"][..., None]
    among = given["@among"]
    H = given["H"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = extreme(S, 0, -1, among)  # lowest(S)
        out["price"] = c1 * np.maximum(S[-1] - K, 0.0) * np.heaviside(x1 - H, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    68 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    c1 = np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)
    H = given["H"][..., None]
    spot = given["spot"][..., None]
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    forward = spot * np.exp(rate * t - dividend * t - 0.5 * (volatility * volatility) * t)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    among = given["@among"]
    direction = given["@direction"][..., None]
    tilt = volatility * direction
    c2 = -tilt
    c3 = np.heaviside(extreme(np.heaviside(tilt, 0.0), 0, 1, among), 0.0) - np.heaviside(extreme(np.heaviside(c2, 0.0), 0, 1, among), 0.0)
    c4 = np.maximum(c2, 0.0)
    c5 = np.maximum(tilt, 0.0)
    c6 = c4 + c5
    c7 = c1 * extreme(c6, 0, 1, among)
    c8 = 1.0 - c1
    K = given["K"][..., None]
    c9 = 2.0 - c4 - c5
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
    c18 = 1e-09 * np.maximum(-tilt[0], 0.0) + 1e-09 * np.maximum(tilt[0], 0.0)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility, brownian)
        S = forward * growth
        x1 = extreme(S, 0, -1, among)  # lowest(S)
        x2 = np.maximum(H - x1, 0.0)
        x3 = np.maximum(x1 - H, 0.0)
        x4 = S - H
        x5 = c7 * (np.heaviside(x4, 0.0) * np.heaviside(x4, 1.0) + np.heaviside(H - S, 0.0))
        x6 = c6 + x5
        x7 = extreme(x6, 0, -1, among)  # lowest((0 >= 2·(volatility > 0))·highest(max(-β, 0) + max(β, 0))·((S > H)·(S >= H) + (H > S)) + max(-β, 0) + max(β, 0))
        x8 = extreme(x6, 0, 1, among)  # highest((0 >= 2·(volatility > 0))·highest(max(-β, 0) + max(β, 0))·((S > H)·(S >= H) + (H > S)) + max(-β, 0) + max(β, 0))
        x9 = c3 * np.heaviside(x7 - 0.0001 * x8, 0.0) * np.heaviside(x7, 0.0)
        x10 = np.heaviside(x1 - S, 1.0).sum(0)  # Σt((lowest(S) >= S))
        out["0"] = c1 * (x2 + x3) + np.maximum(x9, 0.0) + np.maximum(-x9, 0.0)
        out["1"] = c8 + np.maximum(S[-1] - K, 0.0) + np.maximum(K - S[-1], 0.0)
        out["2"] = c9
        out["3"] = volatility
        out["4"] = 2.0 - c1 * x10
        out["5"] = c1
        out["6"] = c8 + x2 + x3
        out["7"] = c8 + np.maximum(S[-1] - c11, 0.0) + np.maximum(c11 - S[-1], 0.0)
        out["8"] = c8 + np.maximum(c12 + S[-1], 0.0) + np.maximum(c13 - S[-1], 0.0)
        out["9"] = c8 + np.maximum(S[-1] - c15, 0.0) + np.maximum(c15 - S[-1], 0.0)
        out["10"] = c8 + np.maximum(c16 + S[-1], 0.0) + np.maximum(c17 - S[-1], 0.0)
        out["11"] = c18
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    16 array operations on each block.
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
        among = given["@among"]
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        K = given["K"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.1", "boundary.1"]):
        H = given["H"][..., None]
    if not wanted.isdisjoint(["payoff"]):
        c1 = np.exp(-(rate * t[-1]))
    if not wanted.isdisjoint(["gradient.0"]):
        size_j = given["@size.j"]
        c2 = np.arange(size_j)[:, None]
        c3 = 1.0 * (c2 == c2[-1])

    def block(paths):
        out = {}
        if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.0", "gradient.0", "boundary.1", "gradient.1"]):
            brownian = paths["brownian"]
            growth = exp_of_product(volatility, brownian)
            S = forward * growth
        if not wanted.isdisjoint(["payoff", "spread.1", "boundary.1"]):
            x2 = extreme(S, 0, -1, among)  # lowest(S)
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x1 = S[-1] - K
        if not wanted.isdisjoint(["payoff", "spread.1"]):
            x3 = x2 - H
        if not wanted.isdisjoint(["gradient.1"]):
            x4 = chosen(S, 0, -1, among)  # is_lowest(S)
            out["gradient.1"] = -(S * x4)
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.maximum(x1, 0.0) * np.heaviside(x3, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x1
        if not wanted.isdisjoint(["spread.1"]):
            out["spread.1"] = x3
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = K - S[-1]
        if not wanted.isdisjoint(["gradient.0"]):
            out["gradient.0"] = -(c3 * S[-1])
        if not wanted.isdisjoint(["boundary.1"]):
            out["boundary.1"] = H - x2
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


def extreme(x, axis, side, among=slice(None)):
    entries = np.moveaxis(x, axis, 0)[among]
    return entries.max(0) if side > 0 else entries.min(0)


def chosen(x, axis, side, among=slice(None)):
    """1 at the entry that attains the extreme. Entries that tie share it."""
    entries = np.moveaxis(x, axis, 0)
    attained = np.zeros(entries.shape)
    attained[among] = entries[among] == extreme(x, axis, side, among)
    attained /= attained.sum(0)
    return np.moveaxis(attained, 0, axis)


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
        "jumps": ["delta", "vega"],
        "conditions": {"price": [0, 1], "delta": [1, 0], "vega": [1, 4, 0]},
        "costs": {
            "price": {"": 125.0, "j": 112.2},
            "delta": {"": 113.0, "j": 126.2},
            "vega": {"": 148.0, "j": 129.8},
            "@growth": {"j": 7},
            "@noise": {"j": 1.0},
        },
    },
    {
        "function": conditional_every_root,
        "method": "conditional",
        "line": "leading",
        "needs": {},
        "samples_z": True,
        "jumps": ["price"],
        "conditions": {"price": [2]},
        "costs": {
            "price": {"": 1112.0, "j": 1673.0, "q": 1.0, "r": 11.0, "rq": 27.0, "rqj": 11.0},
            "@growth": {"j": 7},
            "@noise": {"j": 1.0},
        },
    },
    {
        "function": conditional_weight,
        "method": "conditional",
        "line": "leading",
        "needs": {},
        "samples_z": True,
        "jumps": ["delta", "vega"],
        "conditions": {"delta": [2, 3], "vega": [2, 3]},
        "costs": {
            "delta": {"": 1112.0, "j": 1673.0, "q": 1.0, "r": 11.0, "rq": 30.0, "rqj": 11.0},
            "vega": {"": 1113.0, "j": 1676.0, "q": 1.0, "r": 11.0, "rq": 32.0, "rqj": 15.0},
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
            "price": {"": 8.0, "j": 11.0},
        },
    },
    {
        "function": pathwise_without_noise,
        "method": "pathwise",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta", "vega"],
        "conditions": {"delta": [5, 1, 6], "vega": [5, 1, 6, 4]},
        "costs": {
            "delta": {"": 11.0, "j": 11.0},
            "vega": {"": 13.0, "j": 11.0},
        },
    },
    {
        "function": localized_benhamou,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["price", "delta", "vega"],
        "conditions": {"price": [], "delta": [7, 3], "vega": [9, 4, 3]},
        "costs": {
            "price": {"": 8.0, "j": 11.0},
            "delta": {"": 42.0, "j": 11.0},
            "vega": {"": 51.0, "j": 22.9},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "vega"],
        "conditions": {"price": [], "delta": [8, 7, 3], "vega": [10, 4, 9, 3]},
        "costs": {
            "price": {"": 8.0, "j": 11.0},
            "delta": {"": 59.0, "j": 11.0},
            "vega": {"": 74.0, "j": 22.9},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "vega"],
        "conditions": {"price": [], "delta": [3], "vega": [3]},
        "costs": {
            "price": {"": 8.0, "j": 11.0},
            "delta": {"": 9.0, "j": 11.0},
            "vega": {"": 12.0, "j": 15.7},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [11, 6, 1], "delta": [11, 6, 1, 3], "vega": [11, 6, 1, 3]},
        "costs": {
            "price": {"": 112.0, "j": 11.0},
            "delta": {"": 155.0, "j": 11.0},
            "vega": {"": 180.0, "j": 15.7},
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
            "price": {"": 8.0, "j": 11.0},
        },
    },
]
PROBES = ["payoff", "spread.0", "spread.1", "boundary.0", "gradient.0", "boundary.1", "gradient.1", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "no direction was found along which lowest(S) - H crosses 0 just once",
    "the Greek does not exist, since there is no noise and S(T) - K is exactly 0",
    "the volatility is too high for quadrature in z",
    "volatility is 0, and the estimator divides by it",
    "there is no noise, and two entries tie for lowest(S)",
    "",
    "the Greek does not exist, since there is no noise and lowest(S) - H is exactly 0",
    "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_delta is exactly 0",
    "the Greek does not exist, since there is no noise and S(T) + spread_0·width_delta - K is exactly 0",
    "the Greek does not exist, since there is no noise and S(T) - K - spread_0·width_vega is exactly 0",
    "the Greek does not exist, since there is no noise and S(T) + spread_0·width_vega - K is exactly 0",
    "no increment moves every price alike",
]
REFUSALS = {"pathwise": {"delta": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (lowest(S) > H)·max(S(T) - K, 0)", "vega": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (lowest(S) > H)·max(S(T) - K, 0)"}}
