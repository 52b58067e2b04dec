"""Greeks of max(Σi(S[i](T))/assets + max(Σi(average(S[i]))/assets - Σi(S[i](T))/assets, 0) - K, 0) under the
black-scholes model.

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
    "contract": "10a212abd4a8e60d",
    "greeks": ["price", "delta"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "1d7c0ab22467ec47",
}
GREEKS = {"price": "", "delta": "i"}  # with a letter for each axis
INPUTS = ["@assets", "@brownian", "@direction", "@dt", "@mean", "@precision", "@regular", "@sampled_z", "@size.i", "@size.j", "@spread.0", "@spread.1", "@t", "@width.delta", "K", "dividend", "rate", "spot", "volatility"]
RANDOMNESS = {"dates": True, "maturity": True, "brownian": True, "drivers": 0, "is_rough": False, "laws": {}}


def conditional(given, wanted):
    """No weight is spent.

    125 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["price", "delta", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["price", "delta"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        c1 = np.exp(-(rate * t[-1]))
        assets = given["@assets"][..., None]
        size_j = given["@size.j"]
        c3 = np.arange(size_j)[:, None]
        c4 = 1.0 * (c3 == c3[-1]) / assets
        direction = given["@direction"][..., None]
        tilt = volatility[:, None] * direction
        K = given["K"][..., None]
        side_1 = 1.0 - 2.0 * np.heaviside(-crossing(-c4, tilt, K), 0.0)
        c5 = 1.0 / assets
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        c6 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c6)
        c7 = forward[:, -1] * tilt[:, -1]
        c8 = np.exp(0.5 * (tilt[:, -1] * tilt[:, -1]))
        mean = given["@mean"][..., None]
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        sums_of = date_sums(True, mean * forward * basis_0)
        c10 = mean / assets
        side_0 = 1.0 - 2.0 * np.heaviside(-crossing(-c10, tilt, K), 0.0)
        c11 = -side_0
        side_2 = 1.0 - 2.0 * np.heaviside(-crossing(c4 - c10, tilt, 0), 0.0)
        c12 = -side_2
        c13 = np.exp(0.5 * (node_0 * node_0))
        c14 = -side_1
    if not wanted.isdisjoint(["price"]):
        c2 = c1 / assets
        c9 = forward[:, -1] * c8
        c15 = K * c1
    if not wanted.isdisjoint(["delta"]):
        c16 = assets * spot
        c17 = c1 / c16
        c18 = c1 * c8 / c16

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["price", "delta", "@growth"]):
            growth = exp_of_product(volatility[:, None], brownian)
        if not wanted.isdisjoint(["price", "delta"]):
            def gap(z):
                x1 = growth[:, -1] * np.exp(tilt[:, -1] * z)
                x2 = c5 * np.einsum("a...,a...->...", x1, forward[:, -1])
                x3 = K - x2
                x4 = c5 * np.einsum("a...,a...->...", x1, c7)
                x5 = -x4
                return [x3, x5]
            root_1 = root(gap, side_1)
            x6 = ndtr(-(side_1 * (tilt[:, -1] - root_1)))
            sums = sums_of(growth)
            sum1 = sums[0]  # average(basis_0[c,i]·S[i])
            x8 = sum1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
            def gap1(z):
                x9 = np.exp(node_0 * z)
                x10 = c5 * np.einsum("a...,a...->...", x8, x9)
                x11 = K - x10
                x12 = c5 * np.einsum("a...,a...->...", x8 * x9, node_0)
                x13 = -x12
                return [x11, x13]
            root_0 = root(gap1, side_0)
            x14 = choose(c11, root_0, -38)
            def gap2(z):
                x1 = growth[:, -1] * np.exp(tilt[:, -1] * z)
                x2 = c5 * np.einsum("a...,a...->...", x1, forward[:, -1])
                x9 = np.exp(node_0 * z)
                x10 = c5 * np.einsum("a...,a...->...", x8, x9)
                x15 = x2 - x10
                x4 = c5 * np.einsum("a...,a...->...", x1, c7)
                x12 = c5 * np.einsum("a...,a...->...", x8 * x9, node_0)
                x16 = x4 - x12
                return [x15, x16]
            root_2 = root(gap2, side_2)
            x17 = choose(c12, root_2, -38)
            x18 = choose(side_1, root_1, -38)
            lower_1 = np.maximum(np.maximum(x14, x17), x18)
            x19 = -choose(c11, 38, root_0)
            x20 = -choose(c12, 38, root_2)
            x21 = -choose(side_1, 38, root_1)
            upper_1 = np.maximum(lower_1, -np.maximum(np.maximum(x19, x20), x21))
            x22 = mass(lower_1 - node_0, upper_1 - node_0)
            lower_2 = np.maximum(choose(c14, root_1, -38), x17)
            upper_2 = np.maximum(lower_2, -np.maximum(-choose(c14, 38, root_1), x20))
            x24 = mass(lower_2 - node_0, upper_2 - node_0)
            lower_0 = np.maximum(x14, x18)
            upper_0 = np.maximum(lower_0, -np.maximum(x19, x21))
            x26 = mass(lower_0 - tilt[:, -1], upper_0 - tilt[:, -1])
            x28 = mass(lower_1 - tilt[:, -1], upper_1 - tilt[:, -1])
            x30 = mass(lower_2 - tilt[:, -1], upper_2 - tilt[:, -1])
        if not wanted.isdisjoint(["price"]):
            x7 = np.einsum("a...,a...->...", growth[:, -1] * x6, c9)  # Σi(exp(β[i](T)²/2)·S[i](T)·Φ(-side_1·(β[i](T) - z*1)))
            x23 = np.einsum("a...,a...->...", x8 * x22, c13)  # Σc(exp(node_0[c]²/2)·mass(lower_1 - node_0[c], upper_1 - node_0[c])·Σi(average(basis_0[c,i]·S[i])))
            x25 = np.einsum("a...,a...->...", x8 * x24, c13)  # Σc(exp(node_0[c]²/2)·mass(lower_2 - node_0[c], upper_2 - node_0[c])·Σi(average(basis_0[c,i]·S[i])))
            x27 = np.einsum("a...,a...->...", growth[:, -1] * x26, c9)  # Σi(exp(β[i](T)²/2)·S[i](T)·mass(lower_0 - β[i](T), upper_0 - β[i](T)))
            x29 = np.einsum("a...,a...->...", growth[:, -1] * x28, c9)  # Σi(exp(β[i](T)²/2)·S[i](T)·mass(lower_1 - β[i](T), upper_1 - β[i](T)))
            x31 = np.einsum("a...,a...->...", growth[:, -1] * x30, c9)  # Σi(exp(β[i](T)²/2)·S[i](T)·mass(lower_2 - β[i](T), upper_2 - β[i](T)))
            x32 = c2 * x7 + c2 * x23 + c2 * x25 + c2 * x27 - c2 * x29 - c2 * x31 - c15 * ndtr(side_1 * root_1)
            out["price"] = x32 - c15 * mass(lower_0, upper_0)
        if not wanted.isdisjoint(["delta"]):
            x33 = np.einsum("ab...,a...->b...", x22[:, None] * sum1, c13)  # Σc(exp(node_0[c]²/2)·average(basis_0[c,k]·S[k])·mass(lower_1 - node_0[c], upper_1 - node_0[c]))
            x34 = np.einsum("ab...,a...->b...", x24[:, None] * sum1, c13)  # Σc(exp(node_0[c]²/2)·average(basis_0[c,k]·S[k])·mass(lower_2 - node_0[c], upper_2 - node_0[c]))
            S = forward * growth
            x35 = c17 * x33 + c17 * x34 + c18 * x6 * S[:, -1] + c18 * x26 * S[:, -1] - c18 * x28 * S[:, -1]
            out["delta"] = x35 - c18 * x30 * S[:, -1]
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility[:, None] * brownian
        return out

    return block


def conditional_every_root(given, wanted):
    """No weight is spent.

    188 array operations on each block.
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
        direction = given["@direction"][..., None]
        tilt = volatility[:, None] * direction
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c3)
        K = given["K"][..., None]
        mean = given["@mean"][..., None]
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        sums_of = date_sums(True, mean * forward * basis_0)
    if not wanted.isdisjoint(["delta"]):
        c4 = forward[:, -1] * tilt[:, -1]
        c5 = assets * spot
        c6 = 1.0 / c5
        c7 = c1 / c5

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["price", "delta", "@growth"]):
            growth = exp_of_product(volatility[:, None], brownian)
        if not wanted.isdisjoint(["price", "delta"]):
            sampled_z = paths["sampled_z"]
            sums = sums_of(growth)
            sum1 = sums[0]  # average(basis_0[c,i]·S[i])
            x3 = sum1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
        if not wanted.isdisjoint(["price"]):
            x1 = np.einsum("a...,a...->...", growth[:, -1] * np.exp(tilt[:, -1] * sampled_z), forward[:, -1])  # Σi(exp(β[i](T)·z)·S[i](T))
            x2 = c2 * x1
            x4 = np.einsum("a...,a...->...", x3, np.exp(node_0 * sampled_z))  # Σc(exp(node_0[c]·z)·Σi(average(basis_0[c,i]·S[i])))
            out["price"] = c1 * np.maximum(x2 - K + np.maximum(c2 * x4 - x2, 0.0), 0.0)
        if not wanted.isdisjoint(["delta"]):
            def gap(z):
                x5 = np.exp(node_0 * z)
                x6 = c2 * np.einsum("a...,a...->...", x3, x5)
                x7 = x6 - K
                x8 = c2 * np.einsum("a...,a...->...", x3 * x5, node_0)
                x9 = growth[:, -1] * np.exp(tilt[:, -1] * z)
                x10 = c2 * np.einsum("a...,a...->...", x9, forward[:, -1])
                x11 = x6 - x10
                x12 = c2 * np.einsum("a...,a...->...", x9, c4)
                x13 = x8 - x12
                x14 = K - x10
                x15 = -x12
                return [x7, x8, x11, x13, x14, x15]
            x16 = edges(gap)
            upper_3 = upper_ends(x16)
            lower_3 = lower_ends(x16)
            start_0 = near_end(lower_3, upper_3)
            half_0 = -(0.5 * near_end(-upper_3, -lower_3) + 0.5 * start_0)
            abscissa_0 = abscissas(sampled_z)
            x17 = 1.0 + abscissa_0
            x18 = start_0[:, None] + half_0[:, None] * x17
            x19 = np.exp(node_0 * x18[:, :, None])
            x20 = np.einsum("ab...,cda...->cdb...", sum1, x19)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·average(basis_0[c,k]·S[k]))
            S = forward * growth
            x21 = c6 * S[:, -1]
            x22 = np.exp(tilt[:, -1] * x18[:, :, None])
            portion_0 = portions(sampled_z)
            x23 = np.einsum("a...,bca...->bc...", x3, x19)  # Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))
            x24 = c2 * x23
            x25 = np.einsum("abc...,c...->ab...", growth[:, -1] * x22, forward[:, -1])  # Σi(exp(β[i](T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S[i](T))
            x26 = c2 * x25
            x27 = portion_0 * phi(x18) * np.heaviside(x24 - K, 0.0) * np.heaviside(x24 - x26, 0.0)
            x28 = np.einsum("abc...,ab...->ac...", c6 * x20 - x21 * x22, x27 * np.heaviside(K - x26, 1.0))  # Σq((K >= Σi(exp(β[i](T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S[i](T))/assets)·(Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·Σi(avera…
            x29 = np.einsum("a...,ab...->b...", half_0, x28)  # Σr(half_0[r]·Σq((K >= Σi(exp(β[i](T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S[i](T))/assets)·(Σc(exp(node_0[c]·(start_0[r] + half_0[r]·(abscissa_0[q] + …
            def gap1(z):
                x9 = growth[:, -1] * np.exp(tilt[:, -1] * z)
                x10 = c2 * np.einsum("a...,a...->...", x9, forward[:, -1])
                x30 = x10 - K
                x12 = c2 * np.einsum("a...,a...->...", x9, c4)
                x5 = np.exp(node_0 * z)
                x6 = c2 * np.einsum("a...,a...->...", x3, x5)
                x11 = x6 - x10
                x8 = c2 * np.einsum("a...,a...->...", x3 * x5, node_0)
                x13 = x8 - x12
                return [x30, x12, x11, x13]
            x31 = edges(gap1)
            upper_5 = upper_ends(x31)
            lower_5 = lower_ends(x31)
            start_2 = near_end(lower_5, upper_5)
            half_2 = -(0.5 * near_end(-upper_5, -lower_5) + 0.5 * start_2)
            x32 = start_2[:, None] + x17 * half_2[:, None]
            x33 = np.exp(node_0 * x32[:, :, None])
            x34 = np.einsum("ab...,cda...->cdb...", sum1, x33)  # Σc(exp(node_0[c]·(start_2[r] + half_2[r]·(abscissa_0[q] + 1)))·average(basis_0[c,k]·S[k]))
            x35 = np.exp(tilt[:, -1] * x32[:, :, None])
            x36 = np.einsum("abc...,c...->ab...", growth[:, -1] * x35, forward[:, -1])  # Σi(exp(β[i](T)·(start_2[r] + half_2[r]·(abscissa_0[q] + 1)))·S[i](T))
            x37 = c2 * x36
            x38 = np.einsum("a...,bca...->bc...", x3, x33)  # Σc(exp(node_0[c]·(start_2[r] + half_2[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))
            x39 = portion_0 * phi(x32) * np.heaviside(x37 - K, 0.0) * np.heaviside(c2 * x38 - x37, 0.0)
            x40 = np.einsum("abc...,ab...->ac...", c6 * x34 - x21 * x35, x39)  # Σq((Σc(exp(node_0[c]·(start_2[r] + half_2[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))/assets > Σi(exp(β[i](T)·(start_2[r] + half_2[r]·(abscissa_0[…
            x41 = np.einsum("a...,ab...->b...", half_2, x40)  # Σr(half_2[r]·Σq((Σc(exp(node_0[c]·(start_2[r] + half_2[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))/assets > Σi(exp(β[i](T)·(start_2[r] + half_2[r]…
            x42 = c7 * S[:, -1]
            def gap2(z):
                x5 = np.exp(node_0 * z)
                x6 = c2 * np.einsum("a...,a...->...", x3, x5)
                x7 = x6 - K
                x8 = c2 * np.einsum("a...,a...->...", x3 * x5, node_0)
                x9 = growth[:, -1] * np.exp(tilt[:, -1] * z)
                x10 = c2 * np.einsum("a...,a...->...", x9, forward[:, -1])
                x14 = K - x10
                x12 = c2 * np.einsum("a...,a...->...", x9, c4)
                x15 = -x12
                return [x7, x8, x14, x15]
            x43 = edges(gap2)
            upper_4 = upper_ends(x43)
            lower_4 = lower_ends(x43)
            start_1 = near_end(lower_4, upper_4)
            half_1 = -(0.5 * near_end(-upper_4, -lower_4) + 0.5 * start_1)
            x44 = start_1[:, None] + x17 * half_1[:, None]
            x45 = np.einsum("a...,bca...->bc...", x3, np.exp(node_0 * x44[:, :, None]))  # Σc(exp(node_0[c]·(start_1[r] + half_1[r]·(abscissa_0[q] + 1)))·Σi(average(basis_0[c,i]·S[i])))
            x46 = np.exp(tilt[:, -1] * x44[:, :, None])
            x47 = np.einsum("abc...,c...->ab...", growth[:, -1] * x46, forward[:, -1])  # Σi(exp(β[i](T)·(start_1[r] + half_1[r]·(abscissa_0[q] + 1)))·S[i](T))
            x48 = portion_0 * np.heaviside(c2 * x45 - K, 0.0) * np.heaviside(K - c2 * x47, 1.0)
            x49 = np.einsum("ab...,abc...->ac...", phi(x44), x48[:, :, None] * x46)  # Σq(exp(β[k](T)·(start_1[r] + half_1[r]·(abscissa_0[q] + 1)))·(K >= Σi(exp(β[i](T)·(start_1[r] + half_1[r]·(abscissa_0[q] + 1)))·S[i](T))/assets)·(Σc(exp(node_0…
            x50 = np.einsum("a...,ab...->b...", half_1, x49)  # Σr(half_1[r]·Σq(exp(β[k](T)·(start_1[r] + half_1[r]·(abscissa_0[q] + 1)))·(K >= Σi(exp(β[i](T)·(start_1[r] + half_1[r]·(abscissa_0[q] + 1)))·S[i](T))/assets)·(…
            def gap3(z):
                x9 = growth[:, -1] * np.exp(tilt[:, -1] * z)
                x10 = c2 * np.einsum("a...,a...->...", x9, forward[:, -1])
                x30 = x10 - K
                x12 = c2 * np.einsum("a...,a...->...", x9, c4)
                return [x30, x12]
            x51 = edges(gap3)
            upper_6 = upper_ends(x51)
            lower_6 = lower_ends(x51)
            start_3 = near_end(lower_6, upper_6)
            half_3 = -(0.5 * near_end(-upper_6, -lower_6) + 0.5 * start_3)
            x52 = start_3[:, None] + x17 * half_3[:, None]
            x53 = np.exp(tilt[:, -1] * x52[:, :, None])
            x54 = np.einsum("abc...,c...->ab...", growth[:, -1] * x53, forward[:, -1])  # Σi(exp(β[i](T)·(start_3[r] + half_3[r]·(abscissa_0[q] + 1)))·S[i](T))
            x55 = np.einsum("ab...,abc...->ac...", phi(x52), (portion_0 * np.heaviside(c2 * x54 - K, 0.0))[:, :, None] * x53)  # Σq(exp(β[k](T)·(start_3[r] + half_3[r]·(abscissa_0[q] + 1)))·(Σi(exp(β[i](T)·(start_3[r] + half_3[r]·(abscissa_0[q] + 1)))·S[i](T))/assets > K)·portion_0[q]·φ(…
            x56 = np.einsum("a...,ab...->b...", half_3, x55)  # Σr(half_3[r]·Σq(exp(β[k](T)·(start_3[r] + half_3[r]·(abscissa_0[q] + 1)))·(Σi(exp(β[i](T)·(start_3[r] + half_3[r]·(abscissa_0[q] + 1)))·S[i](T))/assets > K)·po…
            out["delta"] = c1 * x29 + c1 * x41 + x42 * x50 + x42 * x56
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility[:, None] * brownian
        return out

    return block


def conditional_weight(given, wanted):
    """Directions: every log price together is displaced by t and by t·(T - t).

    79 array operations on each block.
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
        direction = given["@direction"][..., None]
        tilt = volatility[:, None] * direction
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c3)
        K = given["K"][..., None]
        c4 = t * t
        mean = given["@mean"][..., None]
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        sums_of = date_sums(True, c4 * mean * forward * basis_0, t * mean * forward * basis_0, mean * (c4 * t) * forward * basis_0, mean * forward * basis_0, mean * (c4 * c4) * forward * basis_0)
        precision = given["@precision"][..., None]
        c5 = (direction[:, -1][:, None] * np.einsum("ab...->ba...", precision)).sum(0)
        c6 = (c5 / volatility).sum(0)
        c7 = 1.0 / volatility
        c8 = increment(c4, 0)
        dt = given["@dt"][..., None]
        sums_of1 = date_sums(True, c8 / dt)
        c9 = (c8 * increment(direction, 1) / dt).sum(1)[:, None] * np.einsum("ab...->ba...", precision)
        c10 = (c9.sum(0) / volatility).sum(0)
        c11 = 1.0 / spot
        c12 = 1.0 / (t[-1] * spot)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["delta", "@growth"]):
            growth = exp_of_product(volatility[:, None], brownian)
        if not wanted.isdisjoint(["delta"]):
            sampled_z = paths["sampled_z"]
            x1 = np.exp(tilt[:, -1] * sampled_z)
            x2 = np.einsum("a...,a...->...", x1 * growth[:, -1], forward[:, -1])  # Σi(exp(β[i](T)·z)·S[i](T))
            x3 = c2 * x2
            sums = sums_of(growth)
            sum1 = sums[3]  # average(basis_0[c,k]·S[k])
            x4 = sum1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
            x5 = np.exp(node_0 * sampled_z)
            x6 = np.einsum("a...,a...->...", x4, x5)  # Σc(exp(node_0[c]·z)·Σi(average(basis_0[c,i]·S[i])))
            x7 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x8 = np.einsum("a...,a...->...", x7, c7)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            x9 = c6 * sampled_z + x8
            x10 = increment(brownian, 1)  # Δ(B[i])
            sums1 = sums_of1(x10)
            sum2 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
            x11 = np.einsum("a...,ab...->b...", sum2, np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
            x12 = np.einsum("a...,a...->...", x11, c7)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
            x13 = np.einsum("ab...,a...->b...", sum1, x5)  # Σc(exp(node_0[c]·z)·average(basis_0[c,k]·S[k]))
            sum3 = sums[1]  # average(basis_0[c,k]·t·S[k])
            x14 = sum3.sum(1)  # Σi(average(basis_0[c,i]·t·S[i]))
            x15 = np.einsum("a...,a...->...", x14, x5)  # Σc(exp(node_0[c]·z)·Σi(average(basis_0[c,i]·t·S[i])))
            S = forward * growth
            x16 = c11 * x13 - c12 * x15 * S[:, -1] * x1 / x2
            sum4 = sums[0]  # average(basis_0[c,k]·t²·S[k])
            x17 = sum4.sum(1)  # Σi(average(basis_0[c,i]·t²·S[i]))
            x18 = np.einsum("a...,a...->...", x17, x5)  # Σc(exp(node_0[c]·z)·Σi(average(basis_0[c,i]·t²·S[i])))
            x19 = t[-1] * x15 - x18
            x20 = np.einsum("ab...,a...->b...", sum3, x5)  # Σc(exp(node_0[c]·z)·average(basis_0[c,k]·t·S[k]))
            x21 = np.einsum("ab...,a...->b...", sum4, x5)  # Σc(exp(node_0[c]·z)·average(basis_0[c,k]·t²·S[k]))
            sum5 = sums[2]  # average(basis_0[c,i]·t³·S[i])
            x22 = sum5.sum(1)  # Σi(average(basis_0[c,i]·t³·S[i]))
            x23 = np.einsum("a...,a...->...", x22, x5)  # Σc(exp(node_0[c]·z)·Σi(average(basis_0[c,i]·t³·S[i])))
            x24 = t[-1] * x18 - x23
            x25 = (t[-1] * x9 - x12 - c10 * sampled_z) * x16 / x19 - (c11 * (t[-1] * x20 - x21) - c12 * x24 * S[:, -1] * x1 / x2) / x19
            sum6 = sums[4]  # average(basis_0[c,i]·t⁴·S[i])
            x26 = sum6.sum(1)  # Σi(average(basis_0[c,i]·t⁴·S[i]))
            x27 = np.einsum("a...,a...->...", x26, x5)  # Σc(exp(node_0[c]·z)·Σi(average(basis_0[c,i]·t⁴·S[i])))
            x28 = x25 + (t[-1] * x24 - t[-1] * x23 + x27) * x16 / (x19 * x19) + c12 * x9 * S[:, -1] * x1 / x2
            out["delta"] = c1 * np.maximum(x3 - K + np.maximum(c2 * x6 - x3, 0.0), 0.0) * x28
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility[:, None] * brownian
        return out

    return block


def conditional_weight_2(given, wanted):
    """Directions: each asset's log price, the others staying put, is displaced by t and by t·(T - t).

    65 array operations on each block.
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
        direction = given["@direction"][..., None]
        tilt = volatility[:, None] * direction
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c3)
        K = given["K"][..., None]
        c4 = t * t
        mean = given["@mean"][..., None]
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        sums_of = date_sums(True, c4 * t * mean * forward * basis_0, c4 * mean * forward * basis_0, t * mean * forward * basis_0, mean * forward * basis_0, mean * (c4 * c4) * forward * basis_0)
        c5 = t[-1] * spot
        c6 = 1.0 / c5
        c7 = 1.0 / spot
        c8 = t[-1] / volatility
        precision = given["@precision"][..., None]
        c9 = (direction[:, -1][:, None] * np.einsum("ab...->ba...", precision)).sum(0)
        c10 = 1.0 / volatility
        c11 = increment(c4, 0)
        dt = given["@dt"][..., None]
        c12 = (c11 * increment(direction, 1) / dt).sum(1)[:, None] * np.einsum("ab...->ba...", precision)
        c13 = c12.sum(0)
        sums_of1 = date_sums(True, c11 / dt)
        c14 = 1.0 / (c5 * volatility)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["delta", "@growth"]):
            growth = exp_of_product(volatility[:, None], brownian)
        if not wanted.isdisjoint(["delta"]):
            sampled_z = paths["sampled_z"]
            x1 = np.einsum("a...,a...->...", growth[:, -1] * np.exp(tilt[:, -1] * sampled_z), forward[:, -1])  # Σi(exp(β[i](T)·z)·S[i](T))
            x2 = c2 * x1
            sums = sums_of(growth)
            sum1 = sums[3]  # average(basis_0[c,k]·S[k])
            x3 = sum1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
            x4 = np.exp(node_0 * sampled_z)
            x5 = np.einsum("a...,a...->...", x3, x4)  # Σc(exp(node_0[c]·z)·Σi(average(basis_0[c,i]·S[i])))
            sum2 = sums[1]  # average(basis_0[c,k]·t²·S[k])
            x6 = np.einsum("ab...,a...->b...", sum2, x4)  # Σc(exp(node_0[c]·z)·average(basis_0[c,k]·t²·S[k]))
            sum3 = sums[0]  # average(basis_0[c,k]·t³·S[k])
            x7 = np.einsum("ab...,a...->b...", sum3, x4)  # Σc(exp(node_0[c]·z)·average(basis_0[c,k]·t³·S[k]))
            x8 = t[-1] * x6 - x7
            sum4 = sums[2]  # average(basis_0[c,k]·t·S[k])
            x9 = np.einsum("ab...,a...->b...", sum4, x4)  # Σc(exp(node_0[c]·z)·average(basis_0[c,k]·t·S[k]))
            x10 = t[-1] * x9 - x6
            x11 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](T))
            x12 = c9 * sampled_z + x11
            x13 = increment(brownian, 1)  # Δ(B[i])
            sums1 = sums_of1(x13)
            sum5 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
            x14 = np.einsum("a...,ab...->b...", sum5, np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
            x15 = c8 * x12 - c10 * (c13 * sampled_z + x14)
            x16 = np.einsum("ab...,a...->b...", sum1, x4)  # Σc(exp(node_0[c]·z)·average(basis_0[c,k]·S[k]))
            sum6 = sums[4]  # average(basis_0[c,k]·t⁴·S[k])
            x17 = np.einsum("ab...,a...->b...", sum6, x4)  # Σc(exp(node_0[c]·z)·average(basis_0[c,k]·t⁴·S[k]))
            x18 = t[-1] * x8 - t[-1] * x7 + x17
            x19 = x10 * x10
            x20 = c6 * x8 / x10 - c7 + c7 * x15 * x16 / x10 + c7 * x16 * x18 / x19 + c14 * x12
            x21 = c6 * x9
            x22 = c1 * np.maximum(x2 - K + np.maximum(c2 * x5 - x2, 0.0), 0.0) * (x20 - x21 * x15 / x10 - x21 * x18 / x19)
            out["delta"] = x22
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility[:, None] * brownian
        return out

    return block


def conditional_weight_3(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    23 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["delta", "@growth"]):
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    if not wanted.isdisjoint(["delta"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        spot = given["spot"][..., None]
        c1 = np.exp(-(rate * t[-1])) / (t[0] * spot * volatility)
        assets = given["@assets"][..., None]
        c2 = 1.0 / assets
        direction = given["@direction"][..., None]
        tilt = volatility[:, None] * direction
        dividend = given["dividend"][..., None]
        c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c3)
        K = given["K"][..., None]
        mean = given["@mean"][..., None]
        node_0 = nodes(tilt, 1)
        basis_0 = basis(tilt, node_0)
        sums_of = date_sums(True, mean * forward * basis_0)
        precision = given["@precision"][..., None]
        c4 = (direction[:, 0][:, None] * np.einsum("ab...->ba...", precision)).sum(0)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        if not wanted.isdisjoint(["delta", "@growth"]):
            growth = exp_of_product(volatility[:, None], brownian)
        if not wanted.isdisjoint(["delta"]):
            sampled_z = paths["sampled_z"]
            x1 = np.einsum("a...,a...->...", growth[:, -1] * np.exp(tilt[:, -1] * sampled_z), forward[:, -1])  # Σi(exp(β[i](T)·z)·S[i](T))
            x2 = c2 * x1
            sums = sums_of(growth)
            sum1 = sums[0]  # average(basis_0[c,i]·S[i])
            x3 = sum1.sum(1)  # Σi(average(basis_0[c,i]·S[i]))
            x4 = np.einsum("a...,a...->...", x3, np.exp(node_0 * sampled_z))  # Σc(exp(node_0[c]·z)·Σi(average(basis_0[c,i]·S[i])))
            x5 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
            x6 = c1 * np.maximum(x2 - K + np.maximum(c2 * x4 - x2, 0.0), 0.0) * (c4 * sampled_z + x5)
            out["delta"] = x6
        if not wanted.isdisjoint(["@growth"]):
            out["@growth"] = growth
        if not wanted.isdisjoint(["@noise"]):
            out["@noise"] = volatility[:, None] * brownian
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    37 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    volatility = given["volatility"][..., None]
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    K = given["K"][..., None]
    mean = given["@mean"][..., None]
    sums_of = date_sums(True, mean * forward)
    if not wanted.isdisjoint(["delta"]):
        c4 = assets * spot
        c5 = 1.0 / c4
        c6 = c1 / c4

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c2 * x1
        x3 = x2 - K
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x4 = sum1.sum(0)  # Σi(average(S[i]))
        x5 = c2 * x4
        x6 = x5 - x2
        if not wanted.isdisjoint(["delta"]):
            x7 = np.heaviside(x3, 0.0)
            x8 = np.heaviside(x6, 0.0)
            S = forward * growth
            x9 = c5 * sum1 - c5 * S[:, -1]
            x10 = np.heaviside(x5 - K, 0.0)
            x11 = np.heaviside(K - x2, 1.0)
            x12 = c1 * x7 * x8 * x9 + c6 * x7 * S[:, -1] + c1 * x8 * x10 * x11 * x9 + c6 * x10 * x11 * S[:, -1]
            out["delta"] = x12
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * np.maximum(x3 + np.maximum(x6, 0.0), 0.0)
        return out

    return block


def localized_benhamou(given, wanted):
    """Directions: every log price together is displaced by t and by t·(T - t).

    89 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    volatility = given["volatility"][..., None]
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    K = given["K"][..., None]
    mean = given["@mean"][..., None]
    c4 = t * t
    sums_of = date_sums(True, mean * forward, mean * c4 * forward, t * mean * forward, mean * (c4 * t) * forward, mean * (c4 * c4) * forward)
    if not wanted.isdisjoint(["delta"]):
        spread_0 = given["@spread.0"][..., None]
        width_delta = given["@width.delta"][..., None]
        c5 = K + spread_0 * width_delta
        spread_1 = given["@spread.1"][..., None]
        c6 = spread_1 * width_delta
        precision = given["@precision"][..., None]
        c7 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of1 = date_sums(True, increment(c4, 0) / dt)
        c8 = 1.0 / spot
        c9 = 1.0 / (t[-1] * spot)
        c10 = assets * spot
        c11 = 1.0 / c10
        c12 = c1 / c10
        c13 = c5 + c6

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c2 * x1
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x3 = sum1.sum(0)  # Σi(average(S[i]))
        x4 = c2 * x3
        x5 = np.maximum(x2 - K + np.maximum(x4 - x2, 0.0), 0.0)
        if not wanted.isdisjoint(["delta"]):
            x6 = x2 - c5
            x7 = x4 - (c6 + x2)
            x8 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x9 = np.einsum("a...,a...->...", x8, c7)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            x10 = increment(brownian, 1)  # Δ(B[i])
            sums1 = sums_of1(x10)
            sum2 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
            x11 = np.einsum("a...,ab...->b...", sum2, np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
            x12 = np.einsum("a...,a...->...", x11, c7)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
            sum3 = sums[2]  # average(t·S[k])
            x13 = sum3.sum(0)  # Σi(average(t·S[i]))
            S = forward * growth
            x14 = c8 * sum1 - c9 * x13 * S[:, -1] / x1
            sum4 = sums[1]  # average(t²·S[k])
            x15 = sum4.sum(0)  # Σi(average(t²·S[i]))
            x16 = t[-1] * x13 - x15
            sum5 = sums[3]  # average(t³·S[i])
            x17 = sum5.sum(0)  # Σi(average(t³·S[i]))
            x18 = t[-1] * x15 - x17
            x19 = (t[-1] * x9 - x12) * x14 / x16 - (c8 * (t[-1] * sum3 - sum4) - c9 * x18 * S[:, -1] / x1) / x16
            sum6 = sums[4]  # average(t⁴·S[i])
            x20 = sum6.sum(0)  # Σi(average(t⁴·S[i]))
            x21 = x19 + (t[-1] * x18 - t[-1] * x17 + x20) * x14 / (x16 * x16) + c9 * x9 * S[:, -1] / x1
            x22 = c1 * (c11 * sum1 - c11 * S[:, -1])
            x23 = np.heaviside(x6, 0.0)
            x24 = np.heaviside(x7, 0.0)
            x25 = c1 * (x5 - np.maximum(x6 + np.maximum(x7, 0.0), 0.0)) * x21 + x22 * x23 * x24
            x26 = c12 * S[:, -1]
            x27 = np.heaviside(c5 - x2, 1.0)
            x28 = np.heaviside(x4 - c13, 0.0)
            out["delta"] = x25 + x26 * x23 + x22 * x24 * x27 * x28 + x26 * x27 * x28
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x5
        return out

    return block


def localized_benhamou_2(given, wanted):
    """Directions: each asset's log price, the others staying put, is displaced by t and by t·(T - t).

    79 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    volatility = given["volatility"][..., None]
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    K = given["K"][..., None]
    mean = given["@mean"][..., None]
    c4 = t * t
    sums_of = date_sums(True, mean * forward, mean * (c4 * t) * forward, mean * c4 * forward, t * mean * forward, mean * (c4 * c4) * forward)
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c5 = K + spread_0 * width_delta
    spread_1 = given["@spread.1"][..., None]
    c6 = spread_1 * width_delta
    c7 = t[-1] * spot
    c8 = 1.0 / c7
    c9 = 1.0 / spot
    c10 = t[-1] / volatility
    precision = given["@precision"][..., None]
    c11 = 1.0 / volatility
    dt = given["@dt"][..., None]
    sums_of1 = date_sums(True, increment(c4, 0) / dt)
    c12 = 1.0 / (c7 * volatility)
    c13 = assets * spot
    c14 = 1.0 / c13
    c15 = c1 / c13
    c16 = c5 + c6

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c2 * x1
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x3 = sum1.sum(0)  # Σi(average(S[i]))
        x4 = c2 * x3
        x5 = x2 - c5
        x6 = x4 - (c6 + x2)
        x7 = np.maximum(x2 - K + np.maximum(x4 - x2, 0.0), 0.0) - np.maximum(x5 + np.maximum(x6, 0.0), 0.0)
        sum2 = sums[2]  # average(t²·S[k])
        sum3 = sums[1]  # average(t³·S[k])
        x8 = t[-1] * sum2 - sum3
        sum4 = sums[3]  # average(t·S[k])
        x9 = t[-1] * sum4 - sum2
        x10 = c9 * sum1
        x11 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](T))
        x12 = increment(brownian, 1)  # Δ(B[i])
        sums1 = sums_of1(x12)
        sum5 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
        x13 = np.einsum("a...,ab...->b...", sum5, np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
        x14 = c10 * x11 - c11 * x13
        sum6 = sums[4]  # average(t⁴·S[k])
        x15 = t[-1] * x8 - t[-1] * sum3 + sum6
        x16 = x9 * x9
        x17 = c8 * sum4
        x18 = c8 * x8 / x9 - c9 + x10 * x14 / x9 + x10 * x15 / x16 + c12 * x11 - x17 * x14 / x9
        S = forward * growth
        x19 = c1 * (c14 * sum1 - c14 * S[:, -1])
        x20 = np.heaviside(x5, 0.0)
        x21 = np.heaviside(x6, 0.0)
        x22 = c15 * S[:, -1]
        x23 = np.heaviside(c5 - x2, 1.0)
        x24 = np.heaviside(x4 - c16, 0.0)
        x25 = c1 * x7 * (x18 - x17 * x15 / x16) + x19 * x20 * x21 + x22 * x20 + x19 * x21 * x23 * x24
        out["delta"] = x25 + x22 * x23 * x24
        return out

    return block


def localized_benhamou_3(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    45 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    spot = given["spot"][..., None]
    c2 = assets * spot
    c3 = 1.0 / c2
    mean = given["@mean"][..., None]
    dividend = given["dividend"][..., None]
    volatility = given["volatility"][..., None]
    c4 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c4)
    sums_of = date_sums(True, mean * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    c5 = 1.0 / assets
    K = given["K"][..., None]
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c6 = K + spread_0 * width_delta
    spread_1 = given["@spread.1"][..., None]
    c7 = spread_1 * width_delta
    c8 = c1 / c2
    c9 = c6 + c7
    c10 = c1 / (t[0] * spot * volatility)
    precision = given["@precision"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[k])
        S = forward * growth
        x1 = c1 * (c3 * sum1 - c3 * S[:, -1])
        x2 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x3 = c5 * x2
        x4 = x3 - c6
        x5 = np.heaviside(x4, 0.0)
        x6 = sum1.sum(0)  # Σi(average(S[i]))
        x7 = c5 * x6
        x8 = x7 - (c7 + x3)
        x9 = np.heaviside(x8, 0.0)
        x10 = c8 * S[:, -1]
        x11 = np.heaviside(c6 - x3, 1.0)
        x12 = np.heaviside(x7 - c9, 0.0)
        x13 = np.maximum(x3 - K + np.maximum(x7 - x3, 0.0), 0.0) - np.maximum(x4 + np.maximum(x8, 0.0), 0.0)
        x14 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
        x15 = x1 * x5 * x9 + x10 * x5 + x1 * x9 * x11 * x12 + c10 * x13 * x14 + x10 * x11 * x12
        out["delta"] = x15
        return out

    return block


def localized(given, wanted):
    """Directions: every log price together is displaced by t and by t·(T - t).

    238 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    volatility = given["volatility"][..., None]
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    K = given["K"][..., None]
    mean = given["@mean"][..., None]
    c4 = t * t
    sums_of = date_sums(True, mean * forward, mean * c4 * forward, t * mean * forward, mean * (c4 * t) * forward, mean * (c4 * c4) * forward)
    if not wanted.isdisjoint(["delta"]):
        spread_0 = given["@spread.0"][..., None]
        width_delta = given["@width.delta"][..., None]
        c5 = spread_0 * width_delta
        c6 = 0.25 / c5
        c7 = c5 - K
        spread_1 = given["@spread.1"][..., None]
        c8 = spread_1 * width_delta
        c9 = 0.25 / c8
        c10 = K + c5
        precision = given["@precision"][..., None]
        c11 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of1 = date_sums(True, increment(c4, 0) / dt)
        c12 = 1.0 / spot
        c13 = 1.0 / (t[-1] * spot)
        c14 = 0.5 * c1 / (assets * spread_0 * spot * width_delta)
        c15 = c1 * 0.125 / (spread_0 * spread_1 * (width_delta * width_delta))
        c16 = 2.0 / (assets * spot)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c2 * x1
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x3 = sum1.sum(0)  # Σi(average(S[i]))
        x4 = c2 * x3
        x5 = np.maximum(x2 - K + np.maximum(x4 - x2, 0.0), 0.0)
        if not wanted.isdisjoint(["delta"]):
            x6 = c7 + x2
            x7 = c8 - x2 + x4
            x8 = np.maximum(x7, 0.0)
            x9 = c8 + x2
            x10 = x4 - x9
            x11 = np.maximum(x10, 0.0)
            x12 = c9 * (x8 * x8 - x11 * x11)
            x13 = np.maximum(x6 + x12, 0.0)
            x14 = x2 - c10
            x15 = np.maximum(x14 + x12, 0.0)
            x16 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x17 = np.einsum("a...,a...->...", x16, c11)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            x18 = increment(brownian, 1)  # Δ(B[i])
            sums1 = sums_of1(x18)
            sum2 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
            x19 = np.einsum("a...,ab...->b...", sum2, np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
            x20 = np.einsum("a...,a...->...", x19, c11)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
            sum3 = sums[2]  # average(t·S[k])
            x21 = sum3.sum(0)  # Σi(average(t·S[i]))
            S = forward * growth
            x22 = c12 * sum1 - c13 * x21 * S[:, -1] / x1
            sum4 = sums[1]  # average(t²·S[k])
            x23 = sum4.sum(0)  # Σi(average(t²·S[i]))
            x24 = t[-1] * x21 - x23
            sum5 = sums[3]  # average(t³·S[i])
            x25 = sum5.sum(0)  # Σi(average(t³·S[i]))
            x26 = t[-1] * x23 - x25
            x27 = (t[-1] * x17 - x20) * x22 / x24 - (c12 * (t[-1] * sum3 - sum4) - c13 * x26 * S[:, -1] / x1) / x24
            sum6 = sums[4]  # average(t⁴·S[i])
            x28 = sum6.sum(0)  # Σi(average(t⁴·S[i]))
            x29 = x27 + (t[-1] * x26 - t[-1] * x25 + x28) * x22 / (x24 * x24) + c13 * x17 * S[:, -1] / x1
            x30 = c14 * x13 * S[:, -1]
            x31 = np.heaviside(x6, 0.0)
            x32 = np.heaviside(x9 - x4, 1.0)
            x33 = np.heaviside(x2 - c8 - x4, 1.0)
            x34 = np.heaviside(x7, 0.0)
            x35 = x7 * x7
            x36 = c9 * x35
            x37 = np.heaviside(x6 + x36, 0.0)
            x38 = c1 * (x5 - c6 * (x13 * x13 - x15 * x15)) * x29 + x30 * x31 * x32 * x33 + x30 * x32 * x34 * x37
            x39 = np.heaviside(x10, 0.0)
            x40 = x10 * x10
            x41 = c9 * x40
            x42 = np.heaviside(x6 - x41, 0.0)
            x43 = c9 * (x35 - x40)
            x44 = np.heaviside(x6 + x43, 0.0)
            x45 = c14 * x15 * S[:, -1]
            x46 = x45 * x32
            x47 = np.heaviside(x14, 0.0)
            x48 = np.heaviside(x14 + x36, 0.0)
            x49 = x38 + x30 * x33 * x39 * x42 + x30 * x34 * x39 * x44 - x46 * x33 * x47 - x46 * x34 * x48
            x50 = np.heaviside(x14 - x41, 0.0)
            x51 = np.heaviside(x14 + x43, 0.0)
            x52 = c15 * x8
            x53 = x52 * x15
            x54 = x53 * x32
            x55 = c16 * sum1
            x56 = c16 * S[:, -1]
            x57 = x55 - x56
            x58 = x49 - x45 * x33 * x39 * x50 - x45 * x34 * x39 * x51 - x54 * x34 * x48 * x57
            x59 = c15 * x11
            x60 = x59 * x15
            x61 = x56 - x55
            x62 = x58 - x53 * x34 * x39 * x51 * x57 - x60 * x33 * x39 * x50 * x61 - x60 * x34 * x39 * x51 * x61
            x63 = x52 * x13
            x64 = x59 * x13
            x65 = x62 + x63 * x32 * x34 * x37 * x57 + x63 * x34 * x39 * x44 * x57 + x64 * x33 * x39 * x42 * x61
            x66 = x65 + x64 * x34 * x39 * x44 * x61 - x54 * x33 * x34 * x47 * x57 - x53 * x33 * x34 * x39 * x50 * x57
            x67 = x60 * x32
            x68 = x66 - x67 * x33 * x39 * x47 * x61 - x67 * x34 * x39 * x48 * x61 + x63 * x31 * x32 * x33 * x34 * x57
            x69 = x68 + x63 * x33 * x34 * x39 * x42 * x57 + x64 * x31 * x32 * x33 * x39 * x61
            out["delta"] = x69 + x64 * x32 * x34 * x37 * x39 * x61
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x5
        return out

    return block


def localized_2(given, wanted):
    """Directions: each asset's log price, the others staying put, is displaced by t and by t·(T - t).

    228 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    volatility = given["volatility"][..., None]
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    K = given["K"][..., None]
    mean = given["@mean"][..., None]
    c4 = t * t
    sums_of = date_sums(True, mean * forward, mean * (c4 * t) * forward, mean * c4 * forward, t * mean * forward, mean * (c4 * c4) * forward)
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c5 = spread_0 * width_delta
    c6 = 0.25 / c5
    c7 = c5 - K
    spread_1 = given["@spread.1"][..., None]
    c8 = spread_1 * width_delta
    c9 = 0.25 / c8
    c10 = K + c5
    c11 = t[-1] * spot
    c12 = 1.0 / c11
    c13 = 1.0 / spot
    c14 = t[-1] / volatility
    precision = given["@precision"][..., None]
    c15 = 1.0 / volatility
    dt = given["@dt"][..., None]
    sums_of1 = date_sums(True, increment(c4, 0) / dt)
    c16 = 1.0 / (c11 * volatility)
    c17 = 0.5 * c1 / (assets * spread_0 * spot * width_delta)
    c18 = c1 * 0.125 / (spread_0 * spread_1 * (width_delta * width_delta))
    c19 = 2.0 / (assets * spot)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c2 * x1
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x3 = sum1.sum(0)  # Σi(average(S[i]))
        x4 = c2 * x3
        x5 = c7 + x2
        x6 = c8 - x2 + x4
        x7 = np.maximum(x6, 0.0)
        x8 = c8 + x2
        x9 = x4 - x8
        x10 = np.maximum(x9, 0.0)
        x11 = c9 * (x7 * x7 - x10 * x10)
        x12 = np.maximum(x5 + x11, 0.0)
        x13 = x2 - c10
        x14 = np.maximum(x13 + x11, 0.0)
        x15 = np.maximum(x2 - K + np.maximum(x4 - x2, 0.0), 0.0) - c6 * (x12 * x12 - x14 * x14)
        sum2 = sums[2]  # average(t²·S[k])
        sum3 = sums[1]  # average(t³·S[k])
        x16 = t[-1] * sum2 - sum3
        sum4 = sums[3]  # average(t·S[k])
        x17 = t[-1] * sum4 - sum2
        x18 = c13 * sum1
        x19 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](T))
        x20 = increment(brownian, 1)  # Δ(B[i])
        sums1 = sums_of1(x20)
        sum5 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
        x21 = np.einsum("a...,ab...->b...", sum5, np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
        x22 = c14 * x19 - c15 * x21
        sum6 = sums[4]  # average(t⁴·S[k])
        x23 = t[-1] * x16 - t[-1] * sum3 + sum6
        x24 = x17 * x17
        x25 = c12 * sum4
        x26 = c12 * x16 / x17 - c13 + x18 * x22 / x17 + x18 * x23 / x24 + c16 * x19 - x25 * x22 / x17
        S = forward * growth
        x27 = c17 * x12 * S[:, -1]
        x28 = np.heaviside(x5, 0.0)
        x29 = np.heaviside(x8 - x4, 1.0)
        x30 = np.heaviside(x2 - c8 - x4, 1.0)
        x31 = np.heaviside(x6, 0.0)
        x32 = x6 * x6
        x33 = c9 * x32
        x34 = np.heaviside(x5 + x33, 0.0)
        x35 = c1 * x15 * (x26 - x25 * x23 / x24) + x27 * x28 * x29 * x30 + x27 * x29 * x31 * x34
        x36 = np.heaviside(x9, 0.0)
        x37 = x9 * x9
        x38 = c9 * x37
        x39 = np.heaviside(x5 - x38, 0.0)
        x40 = c9 * (x32 - x37)
        x41 = np.heaviside(x5 + x40, 0.0)
        x42 = c17 * x14 * S[:, -1]
        x43 = x42 * x29
        x44 = np.heaviside(x13, 0.0)
        x45 = np.heaviside(x13 + x33, 0.0)
        x46 = x35 + x27 * x30 * x36 * x39 + x27 * x31 * x36 * x41 - x43 * x30 * x44 - x43 * x31 * x45
        x47 = np.heaviside(x13 - x38, 0.0)
        x48 = np.heaviside(x13 + x40, 0.0)
        x49 = c18 * x7
        x50 = x49 * x14
        x51 = x50 * x29
        x52 = c19 * sum1
        x53 = c19 * S[:, -1]
        x54 = x52 - x53
        x55 = x46 - x42 * x30 * x36 * x47 - x42 * x31 * x36 * x48 - x51 * x31 * x45 * x54
        x56 = c18 * x10
        x57 = x56 * x14
        x58 = x53 - x52
        x59 = x55 - x50 * x31 * x36 * x48 * x54 - x57 * x30 * x36 * x47 * x58 - x57 * x31 * x36 * x48 * x58
        x60 = x49 * x12
        x61 = x56 * x12
        x62 = x59 + x60 * x29 * x31 * x34 * x54 + x60 * x31 * x36 * x41 * x54 + x61 * x30 * x36 * x39 * x58
        x63 = x62 + x61 * x31 * x36 * x41 * x58 - x51 * x30 * x31 * x44 * x54 - x50 * x30 * x31 * x36 * x47 * x54
        x64 = x57 * x29
        x65 = x63 - x64 * x30 * x36 * x44 * x58 - x64 * x31 * x36 * x45 * x58 + x60 * x28 * x29 * x30 * x31 * x54
        x66 = x65 + x60 * x30 * x31 * x36 * x39 * x54 + x61 * x28 * x29 * x30 * x36 * x58
        out["delta"] = x66 + x61 * x29 * x31 * x34 * x36 * x58
        return out

    return block


def localized_3(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    194 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    c2 = c1 / (t[0] * spot * volatility)
    assets = given["@assets"][..., None]
    c3 = 1.0 / assets
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    dividend = given["dividend"][..., None]
    c4 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c4)
    K = given["K"][..., None]
    mean = given["@mean"][..., None]
    sums_of = date_sums(True, mean * forward)
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c5 = spread_0 * width_delta
    c6 = 0.25 / c5
    c7 = c5 - K
    spread_1 = given["@spread.1"][..., None]
    c8 = spread_1 * width_delta
    c9 = 0.25 / c8
    c10 = K + c5
    precision = given["@precision"][..., None]
    c11 = 0.5 * c1 / (assets * spread_0 * spot * width_delta)
    c12 = c1 * 0.125 / (spread_0 * spread_1 * (width_delta * width_delta))
    c13 = 2.0 / (assets * spot)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c3 * x1
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x3 = sum1.sum(0)  # Σi(average(S[i]))
        x4 = c3 * x3
        x5 = c7 + x2
        x6 = c8 - x2 + x4
        x7 = np.maximum(x6, 0.0)
        x8 = c8 + x2
        x9 = x4 - x8
        x10 = np.maximum(x9, 0.0)
        x11 = c9 * (x7 * x7 - x10 * x10)
        x12 = np.maximum(x5 + x11, 0.0)
        x13 = x2 - c10
        x14 = np.maximum(x13 + x11, 0.0)
        x15 = np.maximum(x2 - K + np.maximum(x4 - x2, 0.0), 0.0) - c6 * (x12 * x12 - x14 * x14)
        x16 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
        S = forward * growth
        x17 = c11 * x12 * S[:, -1]
        x18 = np.heaviside(x5, 0.0)
        x19 = np.heaviside(x8 - x4, 1.0)
        x20 = np.heaviside(x2 - c8 - x4, 1.0)
        x21 = np.heaviside(x6, 0.0)
        x22 = x6 * x6
        x23 = c9 * x22
        x24 = np.heaviside(x5 + x23, 0.0)
        x25 = np.heaviside(x9, 0.0)
        x26 = x9 * x9
        x27 = c9 * x26
        x28 = np.heaviside(x5 - x27, 0.0)
        x29 = c2 * x15 * x16 + x17 * x18 * x19 * x20 + x17 * x19 * x21 * x24 + x17 * x20 * x25 * x28
        x30 = c9 * (x22 - x26)
        x31 = np.heaviside(x5 + x30, 0.0)
        x32 = c11 * x14 * S[:, -1]
        x33 = x32 * x19
        x34 = np.heaviside(x13, 0.0)
        x35 = np.heaviside(x13 + x23, 0.0)
        x36 = np.heaviside(x13 - x27, 0.0)
        x37 = x29 + x17 * x21 * x25 * x31 - x33 * x20 * x34 - x33 * x21 * x35 - x32 * x20 * x25 * x36
        x38 = np.heaviside(x13 + x30, 0.0)
        x39 = c12 * x7
        x40 = x39 * x14
        x41 = x40 * x19
        x42 = c13 * sum1
        x43 = c13 * S[:, -1]
        x44 = x42 - x43
        x45 = x37 - x32 * x21 * x25 * x38 - x41 * x21 * x35 * x44 - x40 * x21 * x25 * x38 * x44
        x46 = c12 * x10
        x47 = x46 * x14
        x48 = x43 - x42
        x49 = x39 * x12
        x50 = x45 - x47 * x20 * x25 * x36 * x48 - x47 * x21 * x25 * x38 * x48 + x49 * x19 * x21 * x24 * x44
        x51 = x46 * x12
        x52 = x50 + x49 * x21 * x25 * x31 * x44 + x51 * x20 * x25 * x28 * x48 + x51 * x21 * x25 * x31 * x48
        x53 = x47 * x19
        x54 = x52 - x41 * x20 * x21 * x34 * x44 - x40 * x20 * x21 * x25 * x36 * x44 - x53 * x20 * x25 * x34 * x48
        x55 = x54 - x53 * x21 * x25 * x35 * x48 + x49 * x18 * x19 * x20 * x21 * x44 + x49 * x20 * x21 * x25 * x28 * x44
        x56 = x55 + x51 * x18 * x19 * x20 * x25 * x48 + x51 * x19 * x21 * x24 * x25 * x48
        out["delta"] = x56
        return out

    return block


def weight(given, wanted):
    """Directions: every log price together is displaced by t and by t·(T - t).

    58 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    volatility = given["volatility"][..., None]
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    K = given["K"][..., None]
    mean = given["@mean"][..., None]
    c4 = t * t
    sums_of = date_sums(True, mean * forward, mean * c4 * forward, t * mean * forward, mean * (c4 * t) * forward, mean * (c4 * c4) * forward)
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
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c2 * x1
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x3 = sum1.sum(0)  # Σi(average(S[i]))
        x4 = c1 * np.maximum(x2 - K + np.maximum(c2 * x3 - x2, 0.0), 0.0)
        if not wanted.isdisjoint(["delta"]):
            x5 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x6 = np.einsum("a...,a...->...", x5, c5)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            x7 = increment(brownian, 1)  # Δ(B[i])
            sums1 = sums_of1(x7)
            sum2 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
            x8 = np.einsum("a...,ab...->b...", sum2, np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
            x9 = np.einsum("a...,a...->...", x8, c5)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
            sum3 = sums[2]  # average(t·S[k])
            x10 = sum3.sum(0)  # Σi(average(t·S[i]))
            S = forward * growth
            x11 = c6 * sum1 - c7 * x10 * S[:, -1] / x1
            sum4 = sums[1]  # average(t²·S[k])
            x12 = sum4.sum(0)  # Σi(average(t²·S[i]))
            x13 = t[-1] * x10 - x12
            sum5 = sums[3]  # average(t³·S[i])
            x14 = sum5.sum(0)  # Σi(average(t³·S[i]))
            x15 = t[-1] * x12 - x14
            x16 = (t[-1] * x6 - x9) * x11 / x13 - (c6 * (t[-1] * sum3 - sum4) - c7 * x15 * S[:, -1] / x1) / x13
            sum6 = sums[4]  # average(t⁴·S[i])
            x17 = sum6.sum(0)  # Σi(average(t⁴·S[i]))
            x18 = x16 + (t[-1] * x15 - t[-1] * x14 + x17) * x11 / (x13 * x13) + c7 * x6 * S[:, -1] / x1
            out["delta"] = x4 * x18
        if not wanted.isdisjoint(["price"]):
            out["price"] = x4
        return out

    return block


def weight_2(given, wanted):
    """Directions: each asset's log price, the others staying put, is displaced by t and by t·(T - t).

    49 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    volatility = given["volatility"][..., None]
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    K = given["K"][..., None]
    c4 = t * t
    mean = given["@mean"][..., None]
    sums_of = date_sums(True, c4 * t * mean * forward, c4 * mean * forward, t * mean * forward, mean * forward, mean * (c4 * c4) * forward)
    c5 = t[-1] * spot
    c6 = 1.0 / c5
    c7 = 1.0 / spot
    c8 = t[-1] / volatility
    precision = given["@precision"][..., None]
    c9 = 1.0 / volatility
    dt = given["@dt"][..., None]
    sums_of1 = date_sums(True, increment(c4, 0) / dt)
    c10 = 1.0 / (c5 * volatility)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c2 * x1
        sums = sums_of(growth)
        sum1 = sums[3]  # average(S[k])
        x3 = sum1.sum(0)  # Σi(average(S[i]))
        sum2 = sums[1]  # average(t²·S[k])
        sum3 = sums[0]  # average(t³·S[k])
        x4 = t[-1] * sum2 - sum3
        sum4 = sums[2]  # average(t·S[k])
        x5 = t[-1] * sum4 - sum2
        x6 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](T))
        x7 = increment(brownian, 1)  # Δ(B[i])
        sums1 = sums_of1(x7)
        sum5 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
        x8 = np.einsum("a...,ab...->b...", sum5, np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
        x9 = c8 * x6 - c9 * x8
        sum6 = sums[4]  # average(t⁴·S[k])
        x10 = t[-1] * x4 - t[-1] * sum3 + sum6
        x11 = x5 * x5
        x12 = c6 * x4 / x5 - c7 + c7 * x9 * sum1 / x5 + c7 * sum1 * x10 / x11 + c10 * x6
        x13 = c6 * sum4
        x14 = c1 * np.maximum(x2 - K + np.maximum(c2 * x3 - x2, 0.0), 0.0) * (x12 - x13 * x9 / x5 - x13 * x10 / x11)
        out["delta"] = x14
        return out

    return block


def weight_3(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    14 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    spot = given["spot"][..., None]
    volatility = given["volatility"][..., None]
    c1 = np.exp(-(rate * t[-1])) / (t[0] * spot * volatility)
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    dividend = given["dividend"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    K = given["K"][..., None]
    mean = given["@mean"][..., None]
    sums_of = date_sums(True, mean * forward)
    precision = given["@precision"][..., None]

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c2 * x1
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x3 = sum1.sum(0)  # Σi(average(S[i]))
        x4 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
        out["delta"] = c1 * np.maximum(x2 - K + np.maximum(c2 * x3 - x2, 0.0), 0.0) * x4
        return out

    return block


def cmv(given, wanted):
    """Directions: every log price together is displaced by t and by t·(T - t).

    150 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility[:, None] * direction
    c2 = tilt[:, 0][0]
    c3 = c1 * np.exp(0.5 * (c2 * c2))
    assets = given["@assets"][..., None]
    c4 = c3 / assets
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c5 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c5)
    c6 = 2.0 * np.heaviside(-c2, 0.0)
    side_5 = c6 - 1.0
    K = given["K"][..., None]
    c7 = 1.0 / assets
    c8 = K * c1
    c9 = 1.0 - c6
    mean = given["@mean"][..., None]
    c10 = t * t
    sums_of = date_sums(True, mean * forward, t * mean * forward, mean * c10 * forward, mean * (c10 * t) * forward, mean * (c10 * c10) * forward)
    if not wanted.isdisjoint(["delta"]):
        c11 = side_5 * K * c1
        precision = given["@precision"][..., None]
        c12 = (direction[:, 0][:, None] * np.einsum("ab...->ba...", precision)).sum(0) / volatility
        c13 = c12.sum(0)
        c14 = t[-1] * c13 - c13 * t[0]
        c15 = 1.0 / spot
        c16 = t[-1] * spot
        c17 = 1.0 / c16
        c18 = c13 / c16
        c19 = 1.0 / volatility
        dt = given["@dt"][..., None]
        sums_of1 = date_sums(True, increment(c10, 0) / dt)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c4 * x1
        x3 = c7 * x1
        root_5 = exponential_root(K, -x3, c2)
        x4 = ndtr(-(side_5 * (c2 - root_5)))
        x5 = x2 * x4
        x6 = c8 * ndtr(side_5 * root_5)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x7 = sum1.sum(0)  # Σi(average(S[i]))
        x8 = c7 * x7
        side_4 = c9 * (1.0 - 2.0 * np.heaviside(x8, 0.0))
        x9 = -side_4
        root_4 = exponential_root(K, -x8, c2)
        lower_7 = np.maximum(choose(x9, root_4, -38), choose(side_5, root_5, -38))
        upper_7 = np.maximum(lower_7, -np.maximum(-choose(x9, 38, root_4), -choose(side_5, 38, root_5)))
        x10 = c8 * mass(lower_7, upper_7)
        x11 = lower_7 - c2
        x12 = upper_7 - c2
        x13 = mass(x11, x12)
        x14 = x2 * x13
        x15 = 1.0 - np.heaviside(x3 - x8, 1.0)
        x16 = x8 - x3
        x17 = c3 * x4 * x15 * x16
        x18 = c3 * x13 * x15 * x16
        if not wanted.isdisjoint(["delta"]):
            sum2 = sums[1]  # average(t·S[i])
            x19 = sum2.sum(0)  # Σi(average(t·S[i]))
            S = forward * growth
            x20 = c15 * sum1 - c17 * x19 * S[:, -1] / x1
            sum3 = sums[2]  # average(t²·S[i])
            x21 = sum3.sum(0)  # Σi(average(t²·S[i]))
            x22 = t[-1] * x19 - x21
            x23 = c14 * x20 / x22 + c18 * S[:, -1] / x1
            x24 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x25 = np.einsum("a...,a...->...", x24, c19)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            x26 = increment(brownian, 1)  # Δ(B[i])
            sums1 = sums_of1(x26)
            sum4 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
            x27 = np.einsum("a...,ab...->b...", sum4, np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))
            x28 = np.einsum("a...,a...->...", x27, c19)  # Σi(Σi'(ρ⁻¹[i,i']·Σt(Δ(t²)·Δ(B[i'])/Δt))/volatility[i])
            sum5 = sums[3]  # average(t³·S[i])
            x29 = sum5.sum(0)  # Σi(average(t³·S[i]))
            x30 = t[-1] * x21 - x29
            x31 = (t[-1] * x25 - x28) * x20 / x22 - (c15 * (t[-1] * sum2 - sum3) - c17 * x30 * S[:, -1] / x1) / x22
            sum6 = sums[4]  # average(t⁴·S[i])
            x32 = sum6.sum(0)  # Σi(average(t⁴·S[i]))
            x33 = x31 + (t[-1] * x30 - t[-1] * x29 + x32) * x20 / (x22 * x22) + c17 * x25 * S[:, -1] / x1
            x34 = c11 * phi(root_5) * x23 - (c8 * (phi(lower_7) - phi(upper_7)) * x23 + x6 * x33 + x10 * x33)
            x35 = c2 * x4 - side_5 * phi(root_5 - c2)
            x36 = c2 * x13 - phi(x12) + phi(x11)
            x37 = c3 * x15 * x16
            x38 = x34 + x2 * x35 * x23 + x2 * x36 * x23 + x5 * x33 + x14 * x33 + x37 * x35 * x23
            out["delta"] = x38 + x37 * x36 * x23 + x17 * x33 + x18 * x33
        if not wanted.isdisjoint(["price"]):
            out["price"] = x5 - (x6 + x10) + x14 + x17 + x18
        return out

    return block


def cmv_2(given, wanted):
    """Directions: each asset's log price, the others staying put, is displaced by t and by t·(T - t).

    138 array operations on each block.
    """
    K = given["K"][..., None]
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility[:, None] * direction
    c1 = tilt[:, 0][0]
    c2 = 2.0 * np.heaviside(-c1, 0.0)
    side_5 = c2 - 1.0
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c3 = np.exp(-(rate * t[-1]))
    c4 = K * side_5 * c3
    assets = given["@assets"][..., None]
    c5 = 1.0 / assets
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c6 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c6)
    precision = given["@precision"][..., None]
    c7 = (direction[:, 0][:, None] * np.einsum("ab...->ba...", precision)).sum(0)
    c8 = t[-1] * volatility * spot
    c9 = c7 / c8
    c10 = t[-1] * c7 / volatility - t[0] * c7 / volatility
    c11 = c10 / spot
    mean = given["@mean"][..., None]
    c12 = t * t
    sums_of = date_sums(True, mean * forward, mean * c12 * forward, t * mean * forward, mean * (c12 * t) * forward, mean * (c12 * c12) * forward)
    c13 = t[-1] * spot
    c14 = c10 / c13
    c15 = K * c3
    c16 = 1.0 - c2
    c17 = 1.0 / c13
    c18 = 1.0 / spot
    c19 = t[-1] / volatility
    c20 = 1.0 / volatility
    dt = given["@dt"][..., None]
    sums_of1 = date_sums(True, increment(c12, 0) / dt)
    c21 = 1.0 / c8
    c22 = c3 * np.exp(0.5 * (c1 * c1))
    c23 = c22 / assets

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c5 * x1
        root_5 = exponential_root(K, -x2, c1)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        sum2 = sums[2]  # average(t·S[k])
        sum3 = sums[1]  # average(t²·S[k])
        x3 = t[-1] * sum2 - sum3
        x4 = c9 + c11 * sum1 / x3 - c14 * sum2 / x3
        x5 = sum1.sum(0)  # Σi(average(S[i]))
        x6 = c5 * x5
        side_4 = c16 * (1.0 - 2.0 * np.heaviside(x6, 0.0))
        x7 = -side_4
        root_4 = exponential_root(K, -x6, c1)
        lower_7 = np.maximum(choose(x7, root_4, -38), choose(side_5, root_5, -38))
        upper_7 = np.maximum(lower_7, -np.maximum(-choose(x7, 38, root_4), -choose(side_5, 38, root_5)))
        sum4 = sums[3]  # average(t³·S[k])
        x8 = t[-1] * sum3 - sum4
        x9 = c18 * sum1
        x10 = np.einsum("a...,ab...->b...", brownian[:, -1], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](T))
        x11 = increment(brownian, 1)  # Δ(B[i])
        sums1 = sums_of1(x11)
        sum5 = sums1[0]  # Σt(Δ(t²)·Δ(B[i])/Δt)
        x12 = np.einsum("a...,ab...->b...", sum5, np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·Σt(Δ(t²)·Δ(B[i])/Δt))
        x13 = c19 * x10 - c20 * x12
        sum6 = sums[4]  # average(t⁴·S[k])
        x14 = t[-1] * x8 - t[-1] * sum4 + sum6
        x15 = x3 * x3
        x16 = c17 * sum2
        x17 = c17 * x8 / x3 - c18 + x9 * x13 / x3 + x9 * x14 / x15 + c21 * x10 - x16 * x13 / x3
        x18 = x17 - x16 * x14 / x15
        x19 = c15 * (phi(lower_7) - phi(upper_7)) * x4 + c15 * ndtr(side_5 * root_5) * x18
        x20 = c23 * x1
        x21 = ndtr(-(side_5 * (c1 - root_5)))
        x22 = c1 * x21 - side_5 * phi(root_5 - c1)
        x23 = c4 * phi(root_5) * x4 - (x19 + c15 * mass(lower_7, upper_7) * x18) + x20 * x22 * x4
        x24 = lower_7 - c1
        x25 = upper_7 - c1
        x26 = mass(x24, x25)
        x27 = c1 * x26 - phi(x25) + phi(x24)
        x28 = 1.0 - np.heaviside(x2 - x6, 1.0)
        x29 = x6 - x2
        x30 = x23 + x20 * x27 * x4 + x20 * x21 * x18 + x20 * x26 * x18 + c22 * x22 * x28 * x29 * x4
        x31 = x30 + c22 * x27 * x28 * x29 * x4 + c22 * x21 * x28 * x29 * x18 + c22 * x26 * x28 * x29 * x18
        out["delta"] = x31
        return out

    return block


def cmv_3(given, wanted):
    """Directions: one direction for each asset and date, so that every price stays put (the likelihood ratio).

    93 array operations on each block.
    """
    K = given["K"][..., None]
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility[:, None] * direction
    c1 = tilt[:, 0][0]
    c2 = 2.0 * np.heaviside(-c1, 0.0)
    side_5 = c2 - 1.0
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c3 = np.exp(-(rate * t[-1]))
    precision = given["@precision"][..., None]
    c4 = (direction[:, 0][:, None] * np.einsum("ab...->ba...", precision)).sum(0)
    spot = given["spot"][..., None]
    c5 = t[0] * volatility * spot
    c6 = K * side_5 * c3 * c4 / c5
    assets = given["@assets"][..., None]
    c7 = 1.0 / assets
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    dividend = given["dividend"][..., None]
    c8 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c8)
    c9 = K * c3
    c10 = c9 * c4 / c5
    c11 = 1.0 - c2
    mean = given["@mean"][..., None]
    sums_of = date_sums(True, mean * forward)
    c12 = c9 / c5
    c13 = c3 * np.exp(0.5 * (c1 * c1))
    c14 = c13 * c4
    c15 = assets * t[0] * volatility * spot
    c16 = c14 / c15
    c17 = c13 / c15
    c18 = c14 / c5
    c19 = c13 / c5

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c7 * x1
        root_5 = exponential_root(K, -x2, c1)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x3 = sum1.sum(0)  # Σi(average(S[i]))
        x4 = c7 * x3
        side_4 = c11 * (1.0 - 2.0 * np.heaviside(x4, 0.0))
        x5 = -side_4
        root_4 = exponential_root(K, -x4, c1)
        lower_7 = np.maximum(choose(x5, root_4, -38), choose(side_5, root_5, -38))
        upper_7 = np.maximum(lower_7, -np.maximum(-choose(x5, 38, root_4), -choose(side_5, 38, root_5)))
        x6 = np.einsum("a...,ab...->b...", brownian[:, 0], np.einsum("ab...->ba...", precision))  # Σi(ρ⁻¹[k,i]·B[i](t₁))
        x7 = c10 * (phi(lower_7) - phi(upper_7)) + c12 * ndtr(side_5 * root_5) * x6 + c12 * mass(lower_7, upper_7) * x6
        x8 = c16 * x1
        x9 = ndtr(-(side_5 * (c1 - root_5)))
        x10 = c1 * x9 - side_5 * phi(root_5 - c1)
        x11 = lower_7 - c1
        x12 = upper_7 - c1
        x13 = mass(x11, x12)
        x14 = c1 * x13 - phi(x12) + phi(x11)
        x15 = c17 * x1
        x16 = c6 * phi(root_5) - x7 + x8 * x10 + x8 * x14 + x15 * x9 * x6 + x15 * x13 * x6
        x17 = 1.0 - np.heaviside(x2 - x4, 1.0)
        x18 = x4 - x2
        x19 = x16 + c18 * x10 * x17 * x18 + c18 * x14 * x17 * x18 + c19 * x9 * x17 * x18 * x6
        out["delta"] = x19 + c19 * x13 * x17 * x18 * x6
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    12 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    volatility = given["volatility"][..., None]
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c3)
    K = given["K"][..., None]
    mean = given["@mean"][..., None]
    sums_of = date_sums(True, mean * forward)

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x2 = c2 * x1
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x3 = sum1.sum(0)  # Σi(average(S[i]))
        out["price"] = c1 * np.maximum(x2 - K + np.maximum(c2 * x3 - x2, 0.0), 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    81 array operations on each block.
    """
    mean = given["@mean"][..., None]
    assets = given["@assets"][..., None]
    c1 = mean / assets
    volatility = given["volatility"][..., None]
    direction = given["@direction"][..., None]
    tilt = volatility[:, None] * direction
    K = given["K"][..., None]
    c2 = -K
    c3 = crossing(c1, tilt, c2)
    c4 = np.maximum(-c3, 0.0) + np.maximum(c3, 0.0)
    c5 = np.heaviside(mean, 0.0)
    c6 = c5.sum(0)
    c7 = np.heaviside(volatility, 0.0).sum(0)
    c8 = np.heaviside((-2.0) * c6 * c7, 1.0)
    c9 = 1.0 / assets
    spot = given["spot"][..., None]
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    dividend = given["dividend"][..., None]
    c10 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
    forward = spot[:, None] * np.exp(c10)
    sums_of = date_sums(True, mean * forward)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    size_j = given["@size.j"]
    c11 = np.arange(size_j)[:, None]
    c12 = 1.0 * (c11 == c11[-1]) / assets
    c13 = crossing(-c12, tilt, K)
    c14 = np.maximum(-c13, 0.0) + np.maximum(c13, 0.0)
    c15 = np.heaviside((-2.0) * c7, 1.0)
    c16 = crossing(c12, tilt, c2)
    c17 = np.maximum(-c16, 0.0) + np.maximum(c16, 0.0)
    c18 = crossing(c1 - c12, tilt, 0)
    c19 = np.maximum(-c18, 0.0) + np.maximum(c18, 0.0)
    c20 = c6 * c7
    c21 = c20 * 2.0
    c22 = np.heaviside(-(c7 * 2.0 + c21), 1.0)
    c23 = 1.0 - np.heaviside(-(c21 + c7 * 4.0), 1.0)
    c24 = 1.0 - c22
    c25 = 2.0 - np.maximum(-tilt, 0.0) - np.maximum(tilt, 0.0)
    size_i = given["@size.i"]
    c26 = 1.0 * size_i
    c27 = t[-1] - t
    c28 = np.heaviside(snapped(c27, 100.0 * np.abs(t[-1]) + 100.0 * np.abs(-t)), 0.0)
    c29 = (c5 * c28).sum(0)
    c30 = t - t[-1]
    c31 = np.heaviside(snapped(c30, 100.0 * np.abs(-t[-1]) + 100.0 * np.abs(t)), 0.0)
    c32 = (c5 * c31).sum(0)
    c33 = np.heaviside(-(c26 * c26 * c29 * c32), 1.0)
    c34 = t * mean
    c35 = (c34 * np.maximum(c27, 0.0)).sum(0) + (c34 * np.maximum(c30, 0.0)).sum(0)
    regular = given["@regular"][..., None]
    c36 = np.heaviside(-(c29 * c32), 1.0)
    spread_0 = given["@spread.0"][..., None]
    width_delta = given["@width.delta"][..., None]
    c37 = spread_0 * width_delta
    c38 = K + c37
    spread_1 = given["@spread.1"][..., None]
    c39 = spread_1 * width_delta
    c40 = 1.0 - np.heaviside(-(c7 * 6.0 + c20 * 4.0), 1.0)
    c41 = c37 - K
    c42 = 0.25 / c39
    c43 = K - c37
    c44 = tilt[:, 0][0]
    c45 = 1e-09 * np.maximum(-c44, 0.0) + 1e-09 * np.maximum(c44, 0.0) - np.maximum(c44 - tilt[:, 0], 0.0)
    c46 = c45 - np.maximum(tilt[:, 0] - c44, 0.0)
    c47 = 1.0 - c8
    c48 = 1.0 - c15

    def block(paths):
        out = {}
        brownian = paths["brownian"]
        growth = exp_of_product(volatility[:, None], brownian)
        sums = sums_of(growth)
        sum1 = sums[0]  # average(S[i])
        x1 = sum1.sum(0)  # Σi(average(S[i]))
        x2 = c9 * x1
        x3 = np.maximum(x2 - K, 0.0)
        x4 = np.maximum(K - x2, 0.0)
        x5 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x6 = c9 * x5
        x7 = x6 - K
        x8 = np.maximum(x7, 0.0)
        x9 = K - x6
        x10 = np.maximum(x9, 0.0)
        x11 = c15 * (x8 + x10)
        x12 = np.maximum(x6 - x2, 0.0)
        x13 = np.maximum(x2 - x6, 0.0)
        x14 = x6 - c38
        x15 = np.maximum(x2 - c39 - x6, 0.0)
        x16 = c38 - x6
        x17 = c39 + x2
        x18 = np.maximum(x17 - x6, 0.0)
        x19 = c42 * (x18 * x18 - x15 * x15)
        out["0"] = c4 + c8 * (x3 + x4)
        out["1"] = c14 + x11
        out["2"] = c17 + x11
        out["3"] = c19 + c22 * (x12 + x13)
        out["4"] = c23 + np.maximum(x7 + x13, 0.0) + np.maximum(x9 - x13, 0.0)
        out["5"] = c24 + x12 + x13
        out["6"] = c25
        out["7"] = c33
        out["8"] = c35
        out["9"] = regular
        out["10"] = volatility
        out["11"] = c36
        out["12"] = volatility
        out["13"] = c23 + np.maximum(x14 + x15, 0.0) + np.maximum(x16 - x15, 0.0)
        out["14"] = c24 + x15 + np.maximum(c39 - x2 + x6, 0.0)
        out["15"] = c40 + np.maximum(c41 + x6 + x19, 0.0) + np.maximum(c43 - x6 - x19, 0.0)
        out["16"] = c24 + x18 + np.maximum(x6 - x17, 0.0)
        out["17"] = c40 + np.maximum(x14 + x19, 0.0) + np.maximum(x16 - x19, 0.0)
        out["18"] = c46
        out["19"] = c47 + x3 + x4
        out["20"] = c48 + x8 + x10
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    21 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.0", "gradient.0", "boundary.1", "gradient.1", "boundary.2", "gradient.2"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        assets = given["@assets"][..., None]
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        c3 = rate * t - t * dividend[:, None] - 0.5 * t * (volatility * volatility)[:, None]
        forward = spot[:, None] * np.exp(c3)
    if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.1", "gradient.1", "boundary.2", "gradient.2"]):
        mean = given["@mean"][..., None]
    if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.0", "boundary.1", "boundary.2"]):
        c2 = 1.0 / assets
    if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.1", "boundary.2"]):
        sums_of = date_sums(True, mean * forward)
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "boundary.1"]):
        K = given["K"][..., None]
    if not wanted.isdisjoint(["gradient.0", "gradient.2"]):
        size_j = given["@size.j"]
        c4 = np.arange(size_j)[:, None]
        c5 = 1.0 * (c4 == c4[-1]) / assets
    if not wanted.isdisjoint(["gradient.1", "gradient.2"]):
        c6 = mean / assets
    if not wanted.isdisjoint(["payoff"]):
        c1 = np.exp(-(rate * t[-1]))

    def block(paths):
        out = {}
        if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.0", "gradient.0", "boundary.1", "gradient.1", "boundary.2", "gradient.2"]):
            brownian = paths["brownian"]
            growth = exp_of_product(volatility[:, None], brownian)
        if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.0", "boundary.2"]):
            x1 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
            x2 = c2 * x1
        if not wanted.isdisjoint(["payoff", "spread.0", "spread.1", "boundary.1", "boundary.2"]):
            sums = sums_of(growth)
            sum1 = sums[0]  # average(S[i])
            x3 = sum1.sum(0)  # Σi(average(S[i]))
            x4 = c2 * x3
        if not wanted.isdisjoint(["payoff", "spread.0", "spread.1"]):
            x5 = x4 - x2
        if not wanted.isdisjoint(["gradient.0", "gradient.1", "gradient.2"]):
            S = forward * growth
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x6 = x2 - K + np.maximum(x5, 0.0)
        if not wanted.isdisjoint(["gradient.0", "gradient.2"]):
            x7 = c5 * S[:, -1][:, None]
        if not wanted.isdisjoint(["gradient.1", "gradient.2"]):
            x8 = c6 * S
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.maximum(x6, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x6
        if not wanted.isdisjoint(["spread.1"]):
            out["spread.1"] = x5
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = K - x2
        if not wanted.isdisjoint(["gradient.0"]):
            out["gradient.0"] = -x7
        if not wanted.isdisjoint(["boundary.1"]):
            out["boundary.1"] = K - x4
        if not wanted.isdisjoint(["gradient.1"]):
            out["gradient.1"] = -x8
        if not wanted.isdisjoint(["boundary.2"]):
            out["boundary.2"] = x2 - x4
        if not wanted.isdisjoint(["gradient.2"]):
            out["gradient.2"] = x7 - x8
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


def mass(lower, upper):
    """The normal probability of an interval, as accurate in the upper tail as in the lower."""
    flip = np.where(lower > 0, -1.0, 1.0)
    return flip * (ndtr(flip * upper) - ndtr(flip * lower))


def choose(side, rising, falling):
    return np.where(side > 0, rising, falling)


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
        "conditions": {"price": [0, 1, 2, 3], "delta": [4, 5, 0, 3, 1, 2]},
        "costs": {
            "price": {"": 156.0, "c": 128.0, "ci": 1.0, "i": 187.0, "ij": 9.0},
            "delta": {"": 90.0, "c": 124.0, "ci": 5.0, "i": 194.0, "ij": 10.0},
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
        "conditions": {"price": [], "delta": [4, 5, 6]},
        "costs": {
            "price": {"": 8.0, "c": 8.0, "ci": 1.0, "i": 9.0, "ij": 9.0},
            "delta": {"": 1028.0, "c": 1000.0, "ci": 1.0, "i": 1009.0, "ij": 10.0, "q": 1.0, "r": 40.0, "ri": 4.0, "rq": 89.0, "rqc": 24.0, "rqci": 2.0, "rqi": 48.0},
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
        "conditions": {"delta": [7, 8, 9, 10]},
        "costs": {
            "delta": {"": 23.0, "c": 12.0, "ci": 8.0, "i": 38.0, "ii": 2.0, "ij": 19.6},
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
        "conditions": {"delta": [11, 8, 9, 12]},
        "costs": {
            "delta": {"": 8.0, "c": 8.0, "ci": 6.0, "i": 46.0, "ii": 2.0, "ij": 18.6},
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
        "conditions": {"delta": [9, 12]},
        "costs": {
            "delta": {"": 7.0, "c": 8.0, "ci": 1.0, "i": 13.0, "ii": 1.0, "ij": 9.0},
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
        "conditions": {"price": [], "delta": [4, 5]},
        "costs": {
            "price": {"": 8.0, "i": 2.0, "ij": 7.7},
            "delta": {"": 23.0, "i": 15.0, "ij": 8.7},
        },
    },
    {
        "function": localized_benhamou,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"price": [], "delta": [13, 14, 7, 8, 9, 10]},
        "costs": {
            "price": {"": 8.0, "i": 2.0, "ij": 8.2},
            "delta": {"": 18.0, "i": 71.0, "ii": 2.0, "ij": 12.8},
        },
    },
    {
        "function": localized_benhamou_2,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"delta": [13, 14, 11, 8, 9, 12]},
        "costs": {
            "delta": {"": 7.0, "i": 73.0, "ii": 2.0, "ij": 12.8},
        },
    },
    {
        "function": localized_benhamou_3,
        "method": "localized",
        "line": None,
        "needs": {"ramp": "benhamou"},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"delta": [13, 14, 9, 12]},
        "costs": {
            "delta": {"": 7.0, "i": 42.0, "ii": 1.0, "ij": 8.7},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"price": [], "delta": [15, 16, 14, 17, 7, 8, 9, 10]},
        "costs": {
            "price": {"": 8.0, "i": 2.0, "ij": 8.2},
            "delta": {"": 18.0, "i": 236.0, "ii": 2.0, "ij": 12.8},
        },
    },
    {
        "function": localized_2,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"delta": [15, 16, 14, 17, 11, 8, 9, 12]},
        "costs": {
            "delta": {"": 7.0, "i": 238.0, "ii": 2.0, "ij": 12.8},
        },
    },
    {
        "function": localized_3,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"delta": [15, 16, 14, 17, 9, 12]},
        "costs": {
            "delta": {"": 7.0, "i": 207.0, "ii": 1.0, "ij": 8.7},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [], "delta": [7, 8, 9, 10]},
        "costs": {
            "price": {"": 8.0, "i": 2.0, "ij": 8.2},
            "delta": {"": 19.0, "i": 32.0, "ii": 2.0, "ij": 12.8},
        },
    },
    {
        "function": weight_2,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [11, 8, 9, 12]},
        "costs": {
            "delta": {"": 8.0, "i": 35.0, "ii": 2.0, "ij": 11.8},
        },
    },
    {
        "function": weight_3,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"delta": [9, 12]},
        "costs": {
            "delta": {"": 7.0, "i": 4.0, "ii": 1.0, "ij": 7.7},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta"],
        "conditions": {"price": [18, 19, 20], "delta": [7, 8, 18, 19, 20, 9, 10]},
        "costs": {
            "price": {"": 173.0, "i": 2.0, "ij": 8.2},
            "delta": {"": 243.0, "i": 59.0, "ii": 2.0, "ij": 12.8},
        },
    },
    {
        "function": cmv_2,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"delta": [11, 8, 18, 19, 20, 9, 12]},
        "costs": {
            "delta": {"": 234.0, "i": 62.0, "ii": 2.0, "ij": 11.8},
        },
    },
    {
        "function": cmv_3,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": ["delta"],
        "conditions": {"delta": [18, 19, 20, 9, 12]},
        "costs": {
            "delta": {"": 213.0, "i": 41.0, "ii": 1.0, "ij": 7.7},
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
            "price": {"": 8.0, "i": 2.0, "ij": 7.7},
        },
    },
]
PROBES = ["payoff", "spread.0", "spread.1", "boundary.0", "gradient.0", "boundary.1", "gradient.1", "boundary.2", "gradient.2", "exposure"]
MODEL_CONDITIONS = []
FAILURES = [
    "no direction was found along which Σi(average(S[i]))/assets - K crosses 0 just once",
    "no direction was found along which K - Σi(S[i](T))/assets crosses 0 just once",
    "no direction was found along which Σi(S[i](T))/assets - K crosses 0 just once",
    "no direction was found along which Σi(average(S[i]))/assets - Σi(S[i](T))/assets crosses 0 just once",
    "the Greek does not exist, since there is no noise and Σi(S[i](T))/assets + max(Σi(average(S[i]))/assets - Σi(S[i](T))/assets, 0) - K is exactly 0",
    "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets - Σi(S[i](T))/assets is exactly 0",
    "the volatility is too high for quadrature in z",
    "the denominator T·Σi(average(t·S[i])) - Σi(average(t²·S[i])) cannot be shown to keep one sign",
    "the denominator T·Σi(average(t·S[i])) - Σi(average(t²·S[i])) cannot be shown to keep one sign",
    "the correlation is singular, and this estimator needs its inverse",
    "volatility[i] is 0, and the estimator divides by it",
    "the denominator T·average(t·S[i]) - average(t²·S[i]) cannot be shown to keep one sign",
    "volatility[k] is 0, and the estimator divides by it",
    "the Greek does not exist, since there is no noise and Σi(S[i](T))/assets + max(Σi(average(S[i]))/assets - Σi(S[i](T))/assets - spread_1·width_delta[k], 0) - K - spread_0·width_delta[k] is exactly 0",
    "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets - Σi(S[i](T))/assets - spread_1·width_delta[k] is exactly 0",
    "the Greek does not exist, since there is no noise and Σi(S[i](T))/assets + spread_0·width_delta[k] + (max(Σi(average(S[i]))/assets + spread_1·width_delta[k] - Σi(S[i](T))/assets, 0)² - max(Σi(average(S[i]))/assets… is exactly 0",
    "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets + spread_1·width_delta[k] - Σi(S[i](T))/assets is exactly 0",
    "the Greek does not exist, since there is no noise and Σi(S[i](T))/assets + (max(Σi(average(S[i]))/assets + spread_1·width_delta[k] - Σi(S[i](T))/assets, 0)² - max(Σi(average(S[i]))/assets - Σi(S[i](T))/assets - sp… is exactly 0",
    "no increment moves every price alike",
    "the Greek does not exist, since there is no noise and Σi(average(S[i]))/assets - K is exactly 0",
    "the Greek does not exist, since there is no noise and K - Σi(S[i](T))/assets is exactly 0",
]
REFUSALS = {}
