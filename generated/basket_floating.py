"""Greeks of max(Σi(average(S[i]))/assets - Σi(S[i](T))/assets, 0) under the black-scholes model.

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
    "contract": "0fef64855d31e2b6",
    "greeks": ["price", "delta"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "2f9e8f28bb18960d",
}
GREEKS = {"price": "", "delta": "i"}  # with a letter for each axis
INPUTS = ["@assets", "@brownian", "@direction", "@dt", "@mean", "@precision", "@regular", "@sampled_z", "@size.i", "@size.j", "@spread.0", "@t", "@width.delta", "dividend", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": True, "maturity": True, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    44 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "delta", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price", "delta"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        c1 = np.exp(-(rate * t[-1]))
        assets = given["@assets"][..., None]
        mean = given["@mean"][..., None]
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c3)
        direction = given["@direction"][..., None]
        tilt = volatility[:, None] * direction
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        sums_of = date_sums(True, mean * forward * basis_0)
        size_j = given["@size.j"]
        c4 = np.arange(size_j)[:, None]
        c5 = np.heaviside(-crossing(1.0 * (c4 == c4[-1]) / assets - mean / assets, tilt, 0), 0.0)
        side_0 = 1.0 - 2.0 * c5
        c6 = 1.0 / assets
        c7 = forward[:, -1] * tilt[:, -1]
        c8 = np.exp(0.5 * (node_0 * node_0))
        c9 = np.exp(0.5 * (tilt[:, -1] * tilt[:, -1]))
    if not wanted.isdisjoint(["price"]):
        c2 = c1 / assets
        c10 = forward[:, -1] * c9
    if not wanted.isdisjoint(["delta"]):
        c11 = assets * spot
        c12 = c1 / c11
        c13 = c1 * c9 / c11

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["price", "delta", "@growth"]):
            growth = exp_of_product(volatility[:, None], brownian)
        if not wanted.isdisjoint(["price", "delta"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(basis_0[c,i]·S[i])
            x1 = sum1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
            def gap(z):
                x2 = growth[:, -1] * np.exp(tilt[:, -1] * z)
                x3 = np.exp(node_0 * z)
                x4 = c6 * np.einsum("a...,a...->...", x2, forward[:, -1]) - c6 * np.einsum("a...,a...->...", x1, x3)
                x5 = c6 * np.einsum("a...,a...->...", x2, c7) - c6 * np.einsum("a...,a...->...", x1 * x3, node_0)
                return [x4, x5]
            root_0 = root(gap, side_0)
            x6 = ndtr(-(side_0 * (node_0 - root_0)))
            x8 = ndtr(-(side_0 * (tilt[:, -1] - root_0)))
        if not wanted.isdisjoint(["price"]):
            x7 = np.einsum("a...,a...->...", x1 * x6, c8)  # Σc(exp(node_0[c]²/2)·Σi(average(basis_0[c,i]·S[i]))·Φ(-side_0·(node_0[c] - z*0)))
            x9 = np.einsum("a...,a...->...", growth[:, -1] * x8, c10)  # Σi(exp(β[i](T)²/2)·S[i](T)·Φ(-side_0·(β[i](T) - z*0)))
            out["price"] = c2 * x7 - c2 * x9
        if not wanted.isdisjoint(["delta"]):
            x10 = np.einsum("ab...,a...->b...", x6[:, None] * sum1, c8)  # Σc(exp(node_0[c]²/2)·average(basis_0[c,k]·S[k])·Φ(-side_0·(node_0[c] - z*0)))
            S = forward * growth
            out["delta"] = c12 * x10 - c13 * x8 * S[:, -1]
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility[:, None] * brownian
        return out

    return block


def conditional_every_root(given, wanted):
    """No weight is spent.

    65 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "delta", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price", "delta"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        c1 = np.exp(-(rate * t[-1]))
        assets = given["@assets"][..., None]
        c2 = 1.0 / assets
        mean = given["@mean"][..., None]
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c3)
        direction = given["@direction"][..., None]
        tilt = volatility[:, None] * direction
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        sums_of = date_sums(True, mean * forward * basis_0)
        c4 = forward[:, -1] * tilt[:, -1]
    if not wanted.isdisjoint(["delta"]):
        c5 = 1.0 / (assets * spot)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["price", "delta", "@growth"]):
            growth = exp_of_product(volatility[:, None], brownian)
        if not wanted.isdisjoint(["price", "delta"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(basis_0[c,i]·S[i])
            x1 = sum1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
            def gap(z):
                x2 = np.exp(node_0 * z)
                x3 = growth[:, -1] * np.exp(tilt[:, -1] * z)
                x4 = c2 * np.einsum("a...,a...->...", x1, x2) - c2 * np.einsum("a...,a...->...", x3, forward[:, -1])
                x5 = c2 * np.einsum("a...,a...->...", x1 * x2, node_0) - c2 * np.einsum("a...,a...->...", x3, c4)
                return [x4, x5]
            x6 = edges(gap)
            upper_0 = upper_ends(x6)
            lower_0 = lower_ends(x6)
            start_0 = near_end(lower_0, upper_0)
            half_0 = -(0.5 * near_end(-upper_0, -lower_0) + 0.5 * start_0)
            sampled_z = paths["sampled_z"]
            abscissa_0 = abscissas(sampled_z)
            x7 = start_0[:, None] + half_0[:, None] * (1.0 + abscissa_0)
            x8 = phi(x7)
            portion_0 = portions(sampled_z)
            x9 = np.exp(node_0 * x7[:, :, None])
            x10 = np.einsum("a...,bca...->bc...", x1, x9)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))
            x11 = np.exp(tilt[:, -1] * x7[:, :, None])
            x12 = np.einsum("abc...,c...->ab...", growth[:, -1] * x11, forward[:, -1])  # Σi(exp(β[i](T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S[i](T))
            x13 = c2 * x10 - c2 * x12
        if not wanted.isdisjoint(["price"]):
            x14 = np.einsum("ab...,ab...->a...", x8, portion_0 * np.maximum(x13, 0.0))  # Σq(max(Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))/assets - Σi(exp(β[i](T)·(start_0[r] + half_0[r]·(abscissa…
            x15 = np.einsum("a...,a...->...", half_0, x14)  # Σr(half_0[r]·Σq(max(Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))/assets - Σi(exp(β[i](T)·(start_0[r] + half_0…
            out["price"] = c1 * x15
        if not wanted.isdisjoint(["delta"]):
            x16 = np.einsum("ab...,cda...->cdb...", sum1, x9)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·average(basis_0[c,k]·S[k]))
            S = forward * growth
            x17 = np.einsum("abc...,ab...->ac...", c5 * x16 - c5 * S[:, -1] * x11, portion_0 * x8 * np.heaviside(x13, 0.0))  # Σq((Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))/assets > Σi(exp(β[i](T)·(start_0[r] + half_0[r]·(abscissa_0[…
            x18 = np.einsum("a...,ab...->b...", half_0, x17)  # Σr(half_0[r]·Σq((Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))/assets > Σi(exp(β[i](T)·(start_0[r] + half_0[r]…
            out["delta"] = c1 * x18
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility[:, None] * brownian
        return out

    return block


def conditional_weight(given, wanted):
    """Directions: every log price together is displaced by t and by t·(T - t).

    111 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["delta", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        c1 = np.exp(-(rate * t[-1]))
        assets = given["@assets"][..., None]
        c2 = 1.0 / assets
        mean = given["@mean"][..., None]
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c3)
        direction = given["@direction"][..., None]
        tilt = volatility[:, None] * direction
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        c4 = t * t
        sums_of = date_sums(True, mean * forward * basis_0, mean * c4 * forward * basis_0, t * mean * forward * basis_0, mean * (c4 * t) * forward * basis_0, mean * (c4 * c4) * forward * basis_0)
        c5 = forward[:, -1] * tilt[:, -1]
        precision = given["@precision"][..., None]
        c6 = 1.0 / volatility
        c7 = (direction[:, -1][:, None] * np.einsum("ab...->ba...", precision)).sum(0)
        c8 = (c7 / volatility).sum(0)
        c9 = increment(c4, 0)
        dt = given["@dt"][..., None]
        sums_of1 = date_sums(True, c9 / dt)
        c10 = (c9 * increment(direction, 1) / dt).sum(1)[:, None] * np.einsum("ab...->ba...", precision)
        c11 = (c10.sum(0) / volatility).sum(0)
        c12 = 1.0 / spot
        c13 = 1.0 / (t[-1] * spot)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["delta", "@growth"]):
            growth = exp_of_product(volatility[:, None], brownian)
        if not wanted.isdisjoint(["delta"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(basis_0[c,i]·S[i])
            x1 = sum1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
            def gap(z):
                x2 = np.exp(node_0 * z)
                x3 = growth[:, -1] * np.exp(tilt[:, -1] * z)
                x4 = c2 * np.einsum("a...,a...->...", x1, x2) - c2 * np.einsum("a...,a...->...", x3, forward[:, -1])
                x5 = c2 * np.einsum("a...,a...->...", x1 * x2, node_0) - c2 * np.einsum("a...,a...->...", x3, c5)
                return [x4, x5]
            x6 = edges(gap)
            upper_0 = upper_ends(x6)
            lower_0 = lower_ends(x6)
            start_0 = near_end(lower_0, upper_0)
            half_0 = -(0.5 * near_end(-upper_0, -lower_0) + 0.5 * start_0)
            x7 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x8 = np.einsum("a...,a...->...", x7, c6)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            sampled_z = paths["sampled_z"]
            abscissa_0 = abscissas(sampled_z)
            x9 = start_0[:, None] + half_0[:, None] * (1.0 + abscissa_0)
            x10 = x8 + c8 * x9
            x11 = increment(brownian, 1)  # Δ(B[i])
            sums1 = sums_of1(x11)
            sum2 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
            x12 = np.einsum("a...,ab...->b...", sum2, np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
            x13 = np.einsum("a...,a...->...", x12, c6)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
            x14 = np.exp(node_0 * x9[:, :, None])
            x15 = np.einsum("ab...,cda...->cdb...", sum1, x14)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·average(basis_0[c,k]·S[k]))
            S = forward * growth
            x16 = c13 * S[:, -1]
            sum3 = sums[2]  # average(basis_0[c,k]·t·S[k])
            x17 = sum3.sum(1)  # Σi(average(basis_0[c,i]·t·S[i]))
            x18 = np.einsum("a...,bca...->bc...", x17, x14)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·t·S[i])))
            x19 = np.exp(tilt[:, -1] * x9[:, :, None])
            x20 = np.einsum("abc...,c...->ab...", growth[:, -1] * x19, forward[:, -1])  # Σi(exp(β[i](T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S[i](T))
            x21 = c12 * x15 - x16 * x18[:, :, None] * x19 / x20[:, :, None]
            sum4 = sums[1]  # average(basis_0[c,k]·t²·S[k])
            x22 = sum4.sum(1)  # Σi(average(basis_0[c,i]·t²·S[i]))
            x23 = np.einsum("a...,bca...->bc...", x22, x14)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·t²·S[i])))
            x24 = t[-1] * x18 - x23
            x25 = np.einsum("ab...,cda...->cdb...", sum3, x14)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·average(basis_0[c,k]·t·S[k]))
            x26 = np.einsum("ab...,cda...->cdb...", sum4, x14)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·average(basis_0[c,k]·t²·S[k]))
            sum5 = sums[3]  # average(basis_0[c,i]·t³·S[i])
            x27 = sum5.sum(1)  # Σi(average(basis_0[c,i]·t³·S[i]))
            x28 = np.einsum("a...,bca...->bc...", x27, x14)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·t³·S[i])))
            x29 = t[-1] * x23 - x28
            x30 = c12 * (t[-1] * x25 - x26) - x16 * x29[:, :, None] * x19 / x20[:, :, None]
            x31 = (t[-1] * x10 - x13 - c11 * x9)[:, :, None] * x21 / x24[:, :, None] - x30 / x24[:, :, None]
            sum6 = sums[4]  # average(basis_0[c,i]·t⁴·S[i])
            x32 = sum6.sum(1)  # Σi(average(basis_0[c,i]·t⁴·S[i]))
            x33 = np.einsum("a...,bca...->bc...", x32, x14)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·t⁴·S[i])))
            x34 = (t[-1] * x29 - t[-1] * x28 + x33)[:, :, None] * x21 / (x24 * x24)[:, :, None]
            portion_0 = portions(sampled_z)
            x35 = np.einsum("a...,bca...->bc...", x1, x14)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))
            x36 = np.einsum("abc...,ab...->ac...", x31 + x34 + x16 * x10[:, :, None] * x19 / x20[:, :, None], portion_0 * phi(x9) * np.maximum(c2 * x35 - c2 * x20, 0.0))  # a long expression
            x37 = np.einsum("a...,ab...->b...", half_0, x36)  # a long expression
            out["delta"] = c1 * x37
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility[:, None] * brownian
        return out

    return block


def conditional_weight_2(given, wanted):
    """Directions: each asset's log price, the others staying put, is displaced by t and by t·(T - t).

    99 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["delta", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        c1 = np.exp(-(rate * t[-1]))
        assets = given["@assets"][..., None]
        c2 = 1.0 / assets
        mean = given["@mean"][..., None]
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c3)
        direction = given["@direction"][..., None]
        tilt = volatility[:, None] * direction
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        c4 = t * t
        sums_of = date_sums(True, mean * forward * basis_0, mean * (c4 * t) * forward * basis_0, mean * c4 * forward * basis_0, t * mean * forward * basis_0, mean * (c4 * c4) * forward * basis_0)
        c5 = forward[:, -1] * tilt[:, -1]
        c6 = 1.0 / (t[-1] * spot)
        c7 = 1.0 / spot
        c8 = t[-1] / volatility
        precision = given["@precision"][..., None]
        c9 = (direction[:, -1][:, None] * np.einsum("ab...->ba...", precision)).sum(0)
        c10 = 1.0 / volatility
        c11 = increment(c4, 0)
        dt = given["@dt"][..., None]
        sums_of1 = date_sums(True, c11 / dt)
        c12 = (c11 * increment(direction, 1) / dt).sum(1)[:, None] * np.einsum("ab...->ba...", precision)
        c13 = c12.sum(0)
        c14 = 1.0 / (t[-1] * volatility * spot)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["delta", "@growth"]):
            growth = exp_of_product(volatility[:, None], brownian)
        if not wanted.isdisjoint(["delta"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(basis_0[c,i]·S[i])
            x1 = sum1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
            def gap(z):
                x2 = np.exp(node_0 * z)
                x3 = growth[:, -1] * np.exp(tilt[:, -1] * z)
                x4 = c2 * np.einsum("a...,a...->...", x1, x2) - c2 * np.einsum("a...,a...->...", x3, forward[:, -1])
                x5 = c2 * np.einsum("a...,a...->...", x1 * x2, node_0) - c2 * np.einsum("a...,a...->...", x3, c5)
                return [x4, x5]
            x6 = edges(gap)
            upper_0 = upper_ends(x6)
            lower_0 = lower_ends(x6)
            start_0 = near_end(lower_0, upper_0)
            half_0 = -(0.5 * near_end(-upper_0, -lower_0) + 0.5 * start_0)
            sum2 = sums[2]  # average(basis_0[c,k]·t²·S[k])
            sampled_z = paths["sampled_z"]
            abscissa_0 = abscissas(sampled_z)
            x7 = start_0[:, None] + half_0[:, None] * (1.0 + abscissa_0)
            x8 = np.exp(node_0 * x7[:, :, None])
            x9 = np.einsum("ab...,cda...->cdb...", sum2, x8)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·average(basis_0[c,k]·t²·S[k]))
            sum3 = sums[1]  # average(basis_0[c,k]·t³·S[k])
            x10 = np.einsum("ab...,cda...->cdb...", sum3, x8)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·average(basis_0[c,k]·t³·S[k]))
            x11 = t[-1] * x9 - x10
            sum4 = sums[3]  # average(basis_0[c,k]·t·S[k])
            x12 = np.einsum("ab...,cda...->cdb...", sum4, x8)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·average(basis_0[c,k]·t·S[k]))
            x13 = t[-1] * x12 - x9
            x14 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](T))
            x15 = x14 + c9 * x7[:, :, None]
            x16 = increment(brownian, 1)  # Δ(B[i])
            sums1 = sums_of1(x16)
            sum5 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
            x17 = np.einsum("a...,ab...->b...", sum5, np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
            x18 = c8 * x15 - c10 * (x17 + c13 * x7[:, :, None])
            x19 = np.einsum("ab...,cda...->cdb...", sum1, x8)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·average(basis_0[c,k]·S[k]))
            sum6 = sums[4]  # average(basis_0[c,k]·t⁴·S[k])
            x20 = np.einsum("ab...,cda...->cdb...", sum6, x8)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·average(basis_0[c,k]·t⁴·S[k]))
            x21 = t[-1] * x11 - t[-1] * x10 + x20
            x22 = x13 * x13
            x23 = c6 * x11 / x13 - c7 + c7 * x18 * x19 / x13 + c7 * x19 * x21 / x22 + c14 * x15
            x24 = c6 * x12
            portion_0 = portions(sampled_z)
            x25 = np.einsum("a...,bca...->bc...", x1, x8)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))
            x26 = np.einsum("abc...,c...->ab...", growth[:, -1] * np.exp(tilt[:, -1] * x7[:, :, None]), forward[:, -1])  # Σi(exp(β[i](T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S[i](T))
            x27 = np.einsum("abc...,ab...->ac...", x23 - x24 * x18 / x13 - x24 * x21 / x22, portion_0 * phi(x7) * np.maximum(c2 * x25 - c2 * x26, 0.0))  # a long expression
            x28 = np.einsum("a...,ab...->b...", half_0, x27)  # a long expression
            out["delta"] = c1 * x28
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility[:, None] * brownian
        return out

    return block


def conditional_weight_3(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    57 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["delta", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        spot = given["spot"][..., None]
        c1 = np.exp(-(rate * t[-1])) / (t[0] * volatility * spot)
        assets = given["@assets"][..., None]
        c2 = 1.0 / assets
        mean = given["@mean"][..., None]
        dividend = given["dividend"][..., None]
        c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c3)
        direction = given["@direction"][..., None]
        tilt = volatility[:, None] * direction
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        sums_of = date_sums(True, mean * forward * basis_0)
        c4 = forward[:, -1] * tilt[:, -1]
        precision = given["@precision"][..., None]
        c5 = (direction[:, 0][:, None] * np.einsum("ab...->ba...", precision)).sum(0)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["delta", "@growth"]):
            growth = exp_of_product(volatility[:, None], brownian)
        if not wanted.isdisjoint(["delta"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(basis_0[c,i]·S[i])
            x1 = sum1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
            def gap(z):
                x2 = np.exp(node_0 * z)
                x3 = growth[:, -1] * np.exp(tilt[:, -1] * z)
                x4 = c2 * np.einsum("a...,a...->...", x1, x2) - c2 * np.einsum("a...,a...->...", x3, forward[:, -1])
                x5 = c2 * np.einsum("a...,a...->...", x1 * x2, node_0) - c2 * np.einsum("a...,a...->...", x3, c4)
                return [x4, x5]
            x6 = edges(gap)
            upper_0 = upper_ends(x6)
            lower_0 = lower_ends(x6)
            start_0 = near_end(lower_0, upper_0)
            half_0 = -(0.5 * near_end(-upper_0, -lower_0) + 0.5 * start_0)
            x7 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
            sampled_z = paths["sampled_z"]
            abscissa_0 = abscissas(sampled_z)
            x8 = start_0[:, None] + half_0[:, None] * (1.0 + abscissa_0)
            portion_0 = portions(sampled_z)
            x9 = np.einsum("a...,bca...->bc...", x1, np.exp(node_0 * x8[:, :, None]))  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))
            x10 = np.einsum("abc...,c...->ab...", growth[:, -1] * np.exp(tilt[:, -1] * x8[:, :, None]), forward[:, -1])  # Σi(exp(β[i](T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S[i](T))
            x11 = np.einsum("abc...,ab...->ac...", x7 + c5 * x8[:, :, None], portion_0 * phi(x8) * np.maximum(c2 * x9 - c2 * x10, 0.0))  # Σq(max(Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))/assets - Σi(exp(β[i](T)·(start_0[r] + half_0[r]·(abscissa…
            x12 = np.einsum("a...,ab...->b...", half_0, x11)  # Σr(half_0[r]·Σq(max(Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))/assets - Σi(exp(β[i](T)·(start_0[r] + half_0…
            out["delta"] = c1 * x12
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
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    mean = given["@mean"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    sums_of = date_sums(True, mean * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta"]):
        c4 = 1.0 / (assets * spot)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x3 = c2 * x1 - c2 * x2
        if not wanted.isdisjoint(["delta"]):
            S = forward * growth
            out["delta"] = c1 * np.heaviside(x3, 0.0) * (c4 * sum1 - c4 * S[:, -1])
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * np.maximum(x3, 0.0)
        return out

    return block


def localized_benhamou(given, wanted):
    """Directions: every log price together is displaced by t and by t·(T - t).

    67 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    mean = given["@mean"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    c4 = t * t
    sums_of = date_sums(True, mean * forward, mean * c4 * forward, t * mean * forward, mean * (c4 * t) * forward, mean * (c4 * c4) * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta"]):
        spread_0 = given["@spread.0"][..., None]
        width_delta = given["@width.delta"][..., None]
        c5 = spread_0 * width_delta
        precision = given["@precision"][..., None]
        c6 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of1 = date_sums(True, increment(c4, 0) / dt)
        c7 = 1.0 / spot
        c8 = 1.0 / (t[-1] * spot)
        c9 = 1.0 / (assets * spot)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = c2 * x1
        x3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x4 = c2 * x3
        x5 = np.maximum(x2 - x4, 0.0)
        if not wanted.isdisjoint(["delta"]):
            x6 = x2 - c5 - x4
            x7 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x8 = np.einsum("a...,a...->...", x7, c6)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            x9 = increment(brownian, 1)  # Δ(B[i])
            sums1 = sums_of1(x9)
            sum2 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
            x10 = np.einsum("a...,ab...->b...", sum2, np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
            x11 = np.einsum("a...,a...->...", x10, c6)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
            sum3 = sums[2]  # average(t·S[k])
            x12 = sum3.sum(0)  # Σi(average(t·S[i]))
            S = forward * growth
            x13 = c7 * sum1 - c8 * x12 * S[:, -1] / x3
            sum4 = sums[1]  # average(t²·S[k])
            x14 = sum4.sum(0)  # Σi(average(t²·S[i]))
            x15 = t[-1] * x12 - x14
            sum5 = sums[3]  # average(t³·S[i])
            x16 = sum5.sum(0)  # Σi(average(t³·S[i]))
            x17 = t[-1] * x14 - x16
            x18 = (t[-1] * x8 - x11) * x13 / x15 - (c7 * (t[-1] * sum3 - sum4) - c8 * x17 * S[:, -1] / x3) / x15
            sum6 = sums[4]  # average(t⁴·S[i])
            x19 = sum6.sum(0)  # Σi(average(t⁴·S[i]))
            x20 = x18 + (t[-1] * x17 - t[-1] * x16 + x19) * x13 / (x15 * x15) + c8 * x8 * S[:, -1] / x3
            x21 = c1 * (x5 - np.maximum(x6, 0.0)) * x20 + c1 * (c9 * sum1 - c9 * S[:, -1]) * np.heaviside(x6, 0.0)
            out["delta"] = x21
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x5
        return out

    return block


def localized_benhamou_2(given, wanted):
    """Directions: each asset's log price, the others staying put, is displaced by t and by t·(T - t).

    57 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    mean = given["@mean"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    c4 = t * t
    sums_of = date_sums(True, mean * forward, mean * (c4 * t) * forward, mean * c4 * forward, t * mean * forward, mean * (c4 * c4) * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c5 = spread_0 * width_delta
    c6 = t[-1] * spot
    c7 = 1.0 / c6
    c8 = 1.0 / spot
    c9 = t[-1] / volatility
    precision = given["@precision"][..., None]
    c10 = 1.0 / volatility
    dt = given["@dt"][..., None]
    sums_of1 = date_sums(True, increment(c4, 0) / dt)
    c11 = 1.0 / (c6 * volatility)
    c12 = 1.0 / (assets * spot)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = c2 * x1
        x3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x4 = c2 * x3
        x5 = x2 - c5 - x4
        sum2 = sums[2]  # average(t²·S[k])
        sum3 = sums[1]  # average(t³·S[k])
        x6 = t[-1] * sum2 - sum3
        sum4 = sums[3]  # average(t·S[k])
        x7 = t[-1] * sum4 - sum2
        x8 = c8 * sum1
        x9 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](T))
        x10 = increment(brownian, 1)  # Δ(B[i])
        sums1 = sums_of1(x10)
        sum5 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
        x11 = np.einsum("a...,ab...->b...", sum5, np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
        x12 = c9 * x9 - c10 * x11
        sum6 = sums[4]  # average(t⁴·S[k])
        x13 = t[-1] * x6 - t[-1] * sum3 + sum6
        x14 = x7 * x7
        x15 = c7 * sum4
        x16 = c7 * x6 / x7 - c8 + x8 * x12 / x7 + x8 * x13 / x14 + c11 * x9 - x15 * x12 / x7
        x17 = c1 * (np.maximum(x2 - x4, 0.0) - np.maximum(x5, 0.0)) * (x16 - x15 * x13 / x14)
        S = forward * growth
        out["delta"] = x17 + c1 * (c12 * sum1 - c12 * S[:, -1]) * np.heaviside(x5, 0.0)
        return out

    return block


def localized_benhamou_3(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    23 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    spot = given["spot"][..., None]
    c2 = 1.0 / (assets * spot)
    mean = given["@mean"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    sums_of = date_sums(True, mean * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    c4 = 1.0 / assets
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c5 = spread_0 * width_delta
    c6 = c1 / (t[0] * spot * volatility)
    precision = given["@precision"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[k])
        S = forward * growth
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = c4 * x1
        x3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x4 = c4 * x3
        x5 = x2 - c5 - x4
        x6 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
        x7 = c1 * (c2 * sum1 - c2 * S[:, -1]) * np.heaviside(x5, 0.0) + c6 * (np.maximum(x2 - x4, 0.0) - np.maximum(x5, 0.0)) * x6
        out["delta"] = x7
        return out

    return block


def localized(given, wanted):
    """Directions: every log price together is displaced by t and by t·(T - t).

    80 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    mean = given["@mean"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    c4 = t * t
    sums_of = date_sums(True, mean * forward, mean * c4 * forward, t * mean * forward, mean * (c4 * t) * forward, mean * (c4 * c4) * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta"]):
        spread_0 = given["@spread.0"][..., None]
        width_delta = given["@width.delta"][..., None]
        c5 = spread_0 * width_delta
        c6 = 0.25 / c5
        precision = given["@precision"][..., None]
        c7 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of1 = date_sums(True, increment(c4, 0) / dt)
        c8 = 1.0 / spot
        c9 = 1.0 / (t[-1] * spot)
        c10 = c1 * 0.25 / c5
        c11 = 2.0 / (assets * spot)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = c2 * x1
        x3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x4 = c2 * x3
        x5 = np.maximum(x2 - x4, 0.0)
        if not wanted.isdisjoint(["delta"]):
            x6 = c5 + x2 - x4
            x7 = np.maximum(x6, 0.0)
            x8 = x2 - c5 - x4
            x9 = np.maximum(x8, 0.0)
            x10 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x11 = np.einsum("a...,a...->...", x10, c7)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            x12 = increment(brownian, 1)  # Δ(B[i])
            sums1 = sums_of1(x12)
            sum2 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
            x13 = np.einsum("a...,ab...->b...", sum2, np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
            x14 = np.einsum("a...,a...->...", x13, c7)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
            sum3 = sums[2]  # average(t·S[k])
            x15 = sum3.sum(0)  # Σi(average(t·S[i]))
            S = forward * growth
            x16 = c8 * sum1 - c9 * x15 * S[:, -1] / x3
            sum4 = sums[1]  # average(t²·S[k])
            x17 = sum4.sum(0)  # Σi(average(t²·S[i]))
            x18 = t[-1] * x15 - x17
            sum5 = sums[3]  # average(t³·S[i])
            x19 = sum5.sum(0)  # Σi(average(t³·S[i]))
            x20 = t[-1] * x17 - x19
            x21 = (t[-1] * x11 - x14) * x16 / x18 - (c8 * (t[-1] * sum3 - sum4) - c9 * x20 * S[:, -1] / x3) / x18
            sum6 = sums[4]  # average(t⁴·S[i])
            x22 = sum6.sum(0)  # Σi(average(t⁴·S[i]))
            x23 = x21 + (t[-1] * x20 - t[-1] * x19 + x22) * x16 / (x18 * x18) + c9 * x11 * S[:, -1] / x3
            x24 = c11 * sum1 - c11 * S[:, -1]
            x25 = c1 * (x5 - c6 * (x7 * x7 - x9 * x9)) * x23 - c10 * x9 * x24 * np.heaviside(x8, 0.0)
            out["delta"] = x25 + c10 * x7 * x24 * np.heaviside(x6, 0.0)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x5
        return out

    return block


def localized_2(given, wanted):
    """Directions: each asset's log price, the others staying put, is displaced by t and by t·(T - t).

    70 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    mean = given["@mean"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    c4 = t * t
    sums_of = date_sums(True, mean * forward, mean * (c4 * t) * forward, mean * c4 * forward, t * mean * forward, mean * (c4 * c4) * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c5 = spread_0 * width_delta
    c6 = 0.25 / c5
    c7 = t[-1] * spot
    c8 = 1.0 / c7
    c9 = 1.0 / spot
    c10 = t[-1] / volatility
    precision = given["@precision"][..., None]
    c11 = 1.0 / volatility
    dt = given["@dt"][..., None]
    sums_of1 = date_sums(True, increment(c4, 0) / dt)
    c12 = 1.0 / (c7 * volatility)
    c13 = 0.25 * c1 / c5
    c14 = 2.0 / (assets * spot)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = c2 * x1
        x3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x4 = c2 * x3
        x5 = c5 + x2 - x4
        x6 = np.maximum(x5, 0.0)
        x7 = x2 - c5 - x4
        x8 = np.maximum(x7, 0.0)
        sum2 = sums[2]  # average(t²·S[k])
        sum3 = sums[1]  # average(t³·S[k])
        x9 = t[-1] * sum2 - sum3
        sum4 = sums[3]  # average(t·S[k])
        x10 = t[-1] * sum4 - sum2
        x11 = c9 * sum1
        x12 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](T))
        x13 = increment(brownian, 1)  # Δ(B[i])
        sums1 = sums_of1(x13)
        sum5 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
        x14 = np.einsum("a...,ab...->b...", sum5, np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
        x15 = c10 * x12 - c11 * x14
        sum6 = sums[4]  # average(t⁴·S[k])
        x16 = t[-1] * x9 - t[-1] * sum3 + sum6
        x17 = x10 * x10
        x18 = c8 * sum4
        x19 = c8 * x9 / x10 - c9 + x11 * x15 / x10 + x11 * x16 / x17 + c12 * x12 - x18 * x15 / x10
        x20 = c1 * (np.maximum(x2 - x4, 0.0) - c6 * (x6 * x6 - x8 * x8)) * (x19 - x18 * x16 / x17)
        S = forward * growth
        x21 = c14 * sum1 - c14 * S[:, -1]
        x22 = x20 - c13 * x8 * x21 * np.heaviside(x7, 0.0) + c13 * x6 * x21 * np.heaviside(x5, 0.0)
        out["delta"] = x22
        return out

    return block


def localized_3(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    36 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    c2 = c1 / (t[0] * spot * volatility)
    assets = given["@assets"][..., None]
    c3 = 1.0 / assets
    mean = given["@mean"][..., None]
    dividend = given["dividend"][..., None]
    c4 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c4)
    sums_of = date_sums(True, mean * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c5 = spread_0 * width_delta
    c6 = 0.25 / c5
    precision = given["@precision"][..., None]
    c7 = 0.25 * c1 / c5
    c8 = 2.0 / (assets * spot)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = c3 * x1
        x3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x4 = c3 * x3
        x5 = c5 + x2 - x4
        x6 = np.maximum(x5, 0.0)
        x7 = x2 - c5 - x4
        x8 = np.maximum(x7, 0.0)
        x9 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
        S = forward * growth
        x10 = c8 * sum1 - c8 * S[:, -1]
        x11 = c2 * (np.maximum(x2 - x4, 0.0) - c6 * (x6 * x6 - x8 * x8)) * x9 - c7 * x8 * x10 * np.heaviside(x7, 0.0)
        out["delta"] = x11 + c7 * x6 * x10 * np.heaviside(x5, 0.0)
        return out

    return block


def weight(given, wanted):
    """Directions: every log price together is displaced by t and by t·(T - t).

    55 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    mean = given["@mean"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    c4 = t * t
    sums_of = date_sums(True, mean * forward, mean * c4 * forward, t * mean * forward, mean * (c4 * t) * forward, mean * (c4 * c4) * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta"]):
        precision = given["@precision"][..., None]
        c5 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of1 = date_sums(True, increment(c4, 0) / dt)
        c6 = 1.0 / spot
        c7 = 1.0 / (t[-1] * spot)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x3 = c1 * np.maximum(c2 * x1 - c2 * x2, 0.0)
        if not wanted.isdisjoint(["delta"]):
            x4 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x5 = np.einsum("a...,a...->...", x4, c5)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            x6 = increment(brownian, 1)  # Δ(B[i])
            sums1 = sums_of1(x6)
            sum2 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
            x7 = np.einsum("a...,ab...->b...", sum2, np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
            x8 = np.einsum("a...,a...->...", x7, c5)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
            sum3 = sums[2]  # average(t·S[k])
            x9 = sum3.sum(0)  # Σi(average(t·S[i]))
            S = forward * growth
            x10 = c6 * sum1 - c7 * x9 * S[:, -1] / x2
            sum4 = sums[1]  # average(t²·S[k])
            x11 = sum4.sum(0)  # Σi(average(t²·S[i]))
            x12 = t[-1] * x9 - x11
            sum5 = sums[3]  # average(t³·S[i])
            x13 = sum5.sum(0)  # Σi(average(t³·S[i]))
            x14 = t[-1] * x11 - x13
            x15 = (t[-1] * x5 - x8) * x10 / x12 - (c6 * (t[-1] * sum3 - sum4) - c7 * x14 * S[:, -1] / x2) / x12
            sum6 = sums[4]  # average(t⁴·S[i])
            x16 = sum6.sum(0)  # Σi(average(t⁴·S[i]))
            x17 = x15 + (t[-1] * x14 - t[-1] * x13 + x16) * x10 / (x12 * x12) + c7 * x5 * S[:, -1] / x2
            out["delta"] = x3 * x17
        if not wanted.isdisjoint(["price"]):
            out["price"] = x3
        return out

    return block


def weight_2(given, wanted):
    """Directions: each asset's log price, the others staying put, is displaced by t and by t·(T - t).

    46 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    c3 = t * t
    mean = given["@mean"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c4 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c4)
    sums_of = date_sums(True, c3 * t * mean * forward, c3 * mean * forward, t * mean * forward, mean * forward, mean * (c3 * c3) * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    c5 = t[-1] * spot
    c6 = 1.0 / c5
    c7 = 1.0 / spot
    c8 = t[-1] / volatility
    precision = given["@precision"][..., None]
    c9 = 1.0 / volatility
    dt = given["@dt"][..., None]
    sums_of1 = date_sums(True, increment(c3, 0) / dt)
    c10 = 1.0 / (c5 * volatility)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[3]  # average(S[k])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        sum2 = sums[1]  # average(t²·S[k])
        sum3 = sums[0]  # average(t³·S[k])
        x3 = t[-1] * sum2 - sum3
        sum4 = sums[2]  # average(t·S[k])
        x4 = t[-1] * sum4 - sum2
        x5 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](T))
        x6 = increment(brownian, 1)  # Δ(B[i])
        sums1 = sums_of1(x6)
        sum5 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
        x7 = np.einsum("a...,ab...->b...", sum5, np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
        x8 = c8 * x5 - c9 * x7
        sum6 = sums[4]  # average(t⁴·S[k])
        x9 = t[-1] * x3 - t[-1] * sum3 + sum6
        x10 = x4 * x4
        x11 = c6 * x3 / x4 - c7 + c7 * x8 * sum1 / x4 + c7 * sum1 * x9 / x10 + c10 * x5
        x12 = c6 * sum4
        x13 = c1 * np.maximum(c2 * x1 - c2 * x2, 0.0) * (x11 - x12 * x8 / x4 - x12 * x9 / x10)
        out["delta"] = x13
        return out

    return block


def weight_3(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    11 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    c1 = np.exp(-(rate * t[-1])) / (t[0] * spot * volatility)
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    mean = given["@mean"][..., None]
    dividend = given["dividend"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    sums_of = date_sums(True, mean * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    precision = given["@precision"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x3 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
        out["delta"] = c1 * np.maximum(c2 * x1 - c2 * x2, 0.0) * x3
        return out

    return block


def cmv(given, wanted):
    """Directions: every log price together is displaced by t and by t·(T - t).

    67 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility[:, None] * direction
    c1 = tilt[:, 0][0]
    c2 = np.exp(0.5 * (c1 * c1))
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c3 = np.exp(-(rate * t[-1]))
    c4 = c2 * c3
    assets = given["@assets"][..., None]
    c5 = 1.0 / assets
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c6 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c6)
    mean = given["@mean"][..., None]
    c7 = t * t
    sums_of = date_sums(True, mean * forward, mean * c7 * forward, t * mean * forward, mean * (c7 * t) * forward, mean * (c7 * c7) * forward)
    if not wanted.isdisjoint(["delta"]):
        precision = given["@precision"][..., None]
        c8 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of1 = date_sums(True, increment(c7, 0) / dt)
        c9 = 1.0 / spot
        c10 = t[-1] * spot
        c11 = 1.0 / c10
        c12 = c1 * c2 * c3
        c13 = (direction[:, 0][:, None] * np.einsum("ab...->ba...", precision)).sum(0) / volatility
        c14 = c13.sum(0)
        c15 = t[-1] * c14 - c14 * t[0]
        c16 = c14 / c10

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c5 * x1
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x3 = sum1.sum(0)  # Σi(average(S[i]))
        x4 = c5 * x3
        x5 = 1.0 - np.heaviside(x2 - x4, 1.0)
        x6 = x4 - x2
        x7 = c4 * x5 * x6
        if not wanted.isdisjoint(["delta"]):
            x8 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x9 = np.einsum("a...,a...->...", x8, c8)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            x10 = increment(brownian, 1)  # Δ(B[i])
            sums1 = sums_of1(x10)
            sum2 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
            x11 = np.einsum("a...,ab...->b...", sum2, np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
            x12 = np.einsum("a...,a...->...", x11, c8)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
            sum3 = sums[2]  # average(t·S[k])
            x13 = sum3.sum(0)  # Σi(average(t·S[i]))
            S = forward * growth
            x14 = c9 * sum1 - c11 * x13 * S[:, -1] / x1
            sum4 = sums[1]  # average(t²·S[k])
            x15 = sum4.sum(0)  # Σi(average(t²·S[i]))
            x16 = t[-1] * x13 - x15
            sum5 = sums[3]  # average(t³·S[i])
            x17 = sum5.sum(0)  # Σi(average(t³·S[i]))
            x18 = t[-1] * x15 - x17
            x19 = (t[-1] * x9 - x12) * x14 / x16 - (c9 * (t[-1] * sum3 - sum4) - c11 * x18 * S[:, -1] / x1) / x16
            sum6 = sums[4]  # average(t⁴·S[i])
            x20 = sum6.sum(0)  # Σi(average(t⁴·S[i]))
            x21 = x19 + (t[-1] * x18 - t[-1] * x17 + x20) * x14 / (x16 * x16) + c11 * x9 * S[:, -1] / x1
            out["delta"] = x7 * x21 + c12 * x5 * x6 * (c15 * x14 / x16 + c16 * S[:, -1] / x1)
        if not wanted.isdisjoint(["price"]):
            out["price"] = x7
        return out

    return block


def cmv_2(given, wanted):
    """Directions: each asset's log price, the others staying put, is displaced by t and by t·(T - t).

    58 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility[:, None] * direction
    c1 = tilt[:, 0][0]
    c2 = np.exp(0.5 * (c1 * c1))
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c3 = np.exp(-(rate * t[-1]))
    c4 = c2 * c3
    assets = given["@assets"][..., None]
    c5 = 1.0 / assets
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c6 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c6)
    mean = given["@mean"][..., None]
    c7 = t * t
    sums_of = date_sums(True, mean * forward, mean * (c7 * t) * forward, mean * c7 * forward, t * mean * forward, mean * (c7 * c7) * forward)
    c8 = t[-1] * spot
    c9 = 1.0 / c8
    c10 = 1.0 / spot
    c11 = t[-1] / volatility
    precision = given["@precision"][..., None]
    c12 = 1.0 / volatility
    dt = given["@dt"][..., None]
    sums_of1 = date_sums(True, increment(c7, 0) / dt)
    c13 = c8 * volatility
    c14 = 1.0 / c13
    c15 = c1 * c2 * c3
    c16 = (direction[:, 0][:, None] * np.einsum("ab...->ba...", precision)).sum(0)
    c17 = c16 / c13
    c18 = t[-1] * c16 / volatility - t[0] * c16 / volatility
    c19 = c18 / spot
    c20 = c18 / c8

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c5 * x1
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x3 = sum1.sum(0)  # Σi(average(S[i]))
        x4 = c5 * x3
        x5 = 1.0 - np.heaviside(x2 - x4, 1.0)
        x6 = x4 - x2
        sum2 = sums[2]  # average(t²·S[k])
        sum3 = sums[1]  # average(t³·S[k])
        x7 = t[-1] * sum2 - sum3
        sum4 = sums[3]  # average(t·S[k])
        x8 = t[-1] * sum4 - sum2
        x9 = c10 * sum1
        x10 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](T))
        x11 = increment(brownian, 1)  # Δ(B[i])
        sums1 = sums_of1(x11)
        sum5 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
        x12 = np.einsum("a...,ab...->b...", sum5, np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
        x13 = c11 * x10 - c12 * x12
        sum6 = sums[4]  # average(t⁴·S[k])
        x14 = t[-1] * x7 - t[-1] * sum3 + sum6
        x15 = x8 * x8
        x16 = c9 * sum4
        x17 = c9 * x7 / x8 - c10 + x9 * x13 / x8 + x9 * x14 / x15 + c14 * x10 - x16 * x13 / x8
        x18 = c4 * x5 * x6 * (x17 - x16 * x14 / x15) + c15 * x5 * x6 * (c17 + c19 * sum1 / x8 - c20 * sum4 / x8)
        out["delta"] = x18
        return out

    return block


def cmv_3(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    17 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility[:, None] * direction
    c1 = tilt[:, 0][0]
    c2 = np.exp(0.5 * (c1 * c1))
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c3 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    c4 = t[0] * spot * volatility
    c5 = c2 * c3 / c4
    assets = given["@assets"][..., None]
    c6 = 1.0 / assets
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    dividend = given["dividend"][..., None]
    c7 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c7)
    mean = given["@mean"][..., None]
    sums_of = date_sums(True, mean * forward)
    precision = given["@precision"][..., None]
    c8 = c1 * c2 * c3 * (direction[:, 0][:, None] * np.einsum("ab...->ba...", precision)).sum(0)
    c9 = c8 / c4

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c6 * x1
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x3 = sum1.sum(0)  # Σi(average(S[i]))
        x4 = c6 * x3
        x5 = 1.0 - np.heaviside(x2 - x4, 1.0)
        x6 = x4 - x2
        x7 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
        out["delta"] = c5 * x5 * x6 * x7 + c9 * x5 * x6
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    9 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    mean = given["@mean"][..., None]
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    sums_of = date_sums(True, mean * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        out["price"] = c1 * np.maximum(c2 * x1 - c2 * x2, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    30 array operations on each block.
    """
    mean = given["@mean"][..., None]
    assets = given["@assets"][..., None]
    size_j = given["@size.j"]
    c1 = np.arange(size_j)[:, None]
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility[:, None] * direction
    c2 = crossing(mean / assets - 1.0 * (c1 == c1[-1]) / assets, tilt, 0)
    c3 = np.maximum(-c2, 0.0) + np.maximum(c2, 0.0)
    c4 = 2.0 * np.heaviside(volatility, 0.0).sum(0)
    c5 = np.heaviside(mean, 0.0)
    c6 = np.heaviside(-(c4 + c4 * c5.sum(0)), 1.0)
    c7 = 1.0 / assets
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    c8 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c8)
    sums_of = date_sums(True, mean * forward)
    c9 = 2.0 - np.maximum(-tilt, 0.0) - np.maximum(tilt, 0.0)
    c10 = 1.0 - c6
    size_i = given["@size.i"]
    c11 = 1.0 * size_i
    c12 = t[-1] - t
    c13 = np.heaviside(snapped(c12, 100.0 * np.abs(t[-1]) + 100.0 * np.abs(-t)), 0.0)
    c14 = (c5 * c13).sum(0)
    c15 = t - t[-1]
    c16 = np.heaviside(snapped(c15, 100.0 * np.abs(-t[-1]) + 100.0 * np.abs(t)), 0.0)
    c17 = (c5 * c16).sum(0)
    c18 = np.heaviside(-(c11 * c11 * c14 * c17), 1.0)
    c19 = t * mean
    c20 = (c19 * np.maximum(c12, 0.0)).sum(0) + (c19 * np.maximum(c15, 0.0)).sum(0)
    regular = given["@regular"][..., None]
    c21 = np.heaviside(-(c14 * c17), 1.0)
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c22 = spread_0 * width_delta
    c23 = tilt[:, 0][0]
    c24 = 1e-09 * np.maximum(-c23, 0.0) + 1e-09 * np.maximum(c23, 0.0) - np.maximum(c23 - tilt[:, 0], 0.0)
    c25 = c24 - np.maximum(tilt[:, 0] - c23, 0.0)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c7 * x1
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x3 = sum1.sum(0)  # Σi(average(S[i]))
        x4 = c7 * x3
        x5 = np.maximum(x2 - x4, 0.0)
        x6 = np.maximum(x4 - x2, 0.0)
        x7 = c22 + x2
        out["0"] = c3 + c6 * (x5 + x6)
        out["1"] = c9
        out["2"] = c10 + x5 + x6
        out["3"] = c18
        out["4"] = c20
        out["5"] = regular
        out["6"] = volatility
        out["7"] = c21
        out["8"] = volatility
        out["9"] = c10 + np.maximum(x7 - x4, 0.0) + np.maximum(x4 - x7, 0.0)
        out["10"] = c10 + np.maximum(x2 - c22 - x4, 0.0) + np.maximum(c22 - x2 + x4, 0.0)
        out["11"] = c25
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    14 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        assets = given["@assets"][..., None]
        mean = given["@mean"][..., None]
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c3)
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        c2 = 1.0 / assets
        sums_of = date_sums(True, mean * forward)
    if not wanted.isdisjoint(["payoff"]):
        c1 = np.exp(-(rate * t[-1]))
    if not wanted.isdisjoint(["gradient.0"]):
        size_j = given["@size.j"]
        c4 = np.arange(size_j)[:, None]
        c5 = 1.0 * (c4 == c4[-1]) / assets
        c6 = mean / assets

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
            x3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
            x4 = c2 * x3
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x5 = x2 - x4
        if not wanted.isdisjoint(["gradient.0"]):
            S = forward * growth
            out["gradient.0"] = c5 * S[:, -1][:, None] - c6 * S
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.maximum(x5, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x5
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = x4 - x2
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
        "conditions": {"price": [0], "delta": [2, 0]},
        "costs": {
            "price": {"": 35.0, "c": 70.0, "ci": 1.0, "i": 70.0, "ij": 9.0},
            "delta": {"": 32.0, "c": 68.0, "ci": 3.0, "i": 72.0, "ij": 10.0},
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
        "jumps": ["delta"],
        "conditions": {"price": [1], "delta": [2, 1]},
        "costs": {
            "price": {"": 611.0, "c": 1000.0, "ci": 1.0, "i": 1000.0, "ij": 9.0, "q": 1.0, "r": 11.0, "rq": 16.0, "rqc": 8.0, "rqi": 9.0},
            "delta": {"": 610.0, "c": 1000.0, "ci": 1.0, "i": 1002.0, "ij": 10.0, "q": 1.0, "r": 10.0, "ri": 1.0, "rq": 18.0, "rqc": 8.0, "rqci": 1.0, "rqi": 13.0},
            "@growth": {"ij": 7},
            "@noise": {"ij": 1.0},
        },
    },
    {
        "function": conditional_weight,
        "method": "conditional",
        "line": "leading",
        "needs": {},
        "samples_z": True,
        "jumps": [],
        "conditions": {"delta": [3, 4, 1, 5, 6]},
        "costs": {
            "delta": {"": 610.0, "c": 1000.0, "ci": 5.0, "i": 1004.0, "ii": 2.0, "ij": 19.6, "q": 1.0, "r": 10.0, "ri": 1.0, "rq": 31.0, "rqc": 12.0, "rqci": 3.0, "rqi": 33.0},
            "@growth": {"ij": 7},
            "@noise": {"ij": 1.0},
        },
    },
    {
        "function": conditional_weight_2,
        "method": "conditional",
        "line": "leading",
        "needs": {},
        "samples_z": True,
        "jumps": [],
        "conditions": {"delta": [7, 4, 1, 5, 8]},
        "costs": {
            "delta": {"": 610.0, "c": 1000.0, "ci": 1.0, "i": 1001.0, "ii": 2.0, "ij": 18.6, "q": 1.0, "r": 10.0, "ri": 1.0, "rq": 16.0, "rqc": 8.0, "rqci": 5.0, "rqi": 46.0},
            "@growth": {"ij": 7},
            "@noise": {"ij": 1.0},
        },
    },
    {
        "function": conditional_weight_3,
        "method": "conditional",
        "line": "leading",
        "needs": {},
        "samples_z": True,
        "jumps": [],
        "conditions": {"delta": [1, 5, 8]},
        "costs": {
            "delta": {"": 610.0, "c": 1000.0, "ci": 1.0, "i": 1001.0, "ii": 1.0, "ij": 9.0, "q": 1.0, "r": 10.0, "ri": 1.0, "rq": 16.0, "rqc": 8.0, "rqi": 12.0},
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
        "jumps": ["delta"],
        "conditions": {"price": [], "delta": [2]},
        "costs": {
            "price": {"": 5.0, "i": 2.0, "ij": 7.7},
            "delta": {"": 7.0, "i": 6.0, "ij": 8.7},
        },
    },
    {
        "function": localized_benhamou,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"price": [], "delta": [9, 3, 4, 5, 6]},
        "costs": {
            "price": {"": 5.0, "i": 2.0, "ij": 8.2},
            "delta": {"": 15.0, "i": 46.0, "ii": 2.0, "ij": 12.8},
        },
    },
    {
        "function": localized_benhamou_2,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"delta": [9, 7, 4, 5, 8]},
        "costs": {
            "delta": {"": 4.0, "i": 48.0, "ii": 2.0, "ij": 12.8},
        },
    },
    {
        "function": localized_benhamou_3,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"delta": [9, 5, 8]},
        "costs": {
            "delta": {"": 4.0, "i": 17.0, "ii": 1.0, "ij": 8.7},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"price": [], "delta": [10, 9, 3, 4, 5, 6]},
        "costs": {
            "price": {"": 5.0, "i": 2.0, "ij": 8.2},
            "delta": {"": 15.0, "i": 61.0, "ii": 2.0, "ij": 12.8},
        },
    },
    {
        "function": localized_2,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"delta": [10, 9, 7, 4, 5, 8]},
        "costs": {
            "delta": {"": 4.0, "i": 63.0, "ii": 2.0, "ij": 12.8},
        },
    },
    {
        "function": localized_3,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"delta": [10, 9, 5, 8]},
        "costs": {
            "delta": {"": 4.0, "i": 32.0, "ii": 1.0, "ij": 8.7},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": [3, 4, 5, 6]},
        "costs": {
            "price": {"": 5.0, "i": 2.0, "ij": 8.2},
            "delta": {"": 16.0, "i": 32.0, "ii": 2.0, "ij": 12.8},
        },
    },
    {
        "function": weight_2,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [7, 4, 5, 8]},
        "costs": {
            "delta": {"": 5.0, "i": 35.0, "ii": 2.0, "ij": 11.8},
        },
    },
    {
        "function": weight_3,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [5, 8]},
        "costs": {
            "delta": {"": 4.0, "i": 4.0, "ii": 1.0, "ij": 7.7},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta"],
        "conditions": {"price": [11], "delta": [3, 4, 11, 5, 6]},
        "costs": {
            "price": {"": 10.0, "i": 2.0, "ij": 8.2},
            "delta": {"": 23.0, "i": 39.0, "ii": 2.0, "ij": 12.8},
        },
    },
    {
        "function": cmv_2,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"delta": [7, 4, 11, 5, 8]},
        "costs": {
            "delta": {"": 12.0, "i": 42.0, "ii": 2.0, "ij": 11.8},
        },
    },
    {
        "function": cmv_3,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"delta": [11, 5, 8]},
        "costs": {
            "delta": {"": 8.0, "i": 8.0, "ii": 1.0, "ij": 7.7},
        },
    },
    {
        "function": price,
        "method": "finite-difference",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": []},
        "costs": {
            "price": {"": 5.0, "i": 2.0, "ij": 7.7},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "no direction was found along which Σi(average(S[i]))/assets - Σi(S[i](T))/assets crosses 0 just once",
    "the volatility is too high for quadrature in z",
    "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets - Σi(S[i](T))/assets is exactly 0",
    "the denominator T·Σi(average(t·S[i])) - Σi(average(t²·S[i])) cannot be shown to keep one sign",
    "the denominator T·Σi(average(t·S[i])) - Σi(average(t²·S[i])) cannot be shown to keep one sign",
    "the correlation is singular, and this estimator needs its inverse",
    "volatility[i] is 0, and the estimator divides by it",
    "the denominator T·average(t·S[i]) - average(t²·S[i]) cannot be shown to keep one sign",
    "volatility[k] is 0, and the estimator divides by it",
    "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets - Σi(S[i](T))/assets - spread_0·width_delta[k] is exactly 0",
    "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets + spread_0·width_delta[k] - Σi(S[i](T))/assets is exactly 0",
    "no increment moves every price alike",
]
REFUSALS = {}
