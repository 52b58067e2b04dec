"""Greeks of (Σi(S[i](T))/assets > K) under the nig model.

Written by `malliavin generate`: change the spec and generate again, rather than editing this file.

Each function takes the numbers `given` (INPUTS, where @ marks what describes the grid) and the set of outputs
`wanted`. It returns a function from a block of `paths` to those outputs, with the paths on the last axis. The mean
of a kernel's output is the Greek, provided that the `conditions` which KERNELS lists for it are positive.
"""

import numpy as np
from scipy.special import ndtr

STAMP = {
    "format": 1,
    "model": "b17c3a8bc38e22e5",
    "contract": "526ed071972a579c",
    "greeks": ["price", "delta", "gamma"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"],
    "backend": "numpy",
    "derived": "1968c0ff4ae004d4",
}
GREEKS = {"price": "", "delta": "i", "gamma": "ii"}  # with a letter for each axis
INPUTS = ["@assets", "@brownian", "@direction", "@dt", "@log_clock", "@precision", "@regular", "@sampled_z", "@size.i", "@size.j", "@span", "@spread.0", "@t", "@tail_rate", "@value", "@width.delta", "@width.gamma", "K", "a", "b", "dividend", "rate", "skew", "spot", "volatility"]
RANDOMNESS = {"dates": False, "maturity": True, "brownian": True, "drivers": 0, "is_rough": False, "laws": {"log_clock": "clock"}}


def conditional(given, wanted):
    """No weight is spent.

    75 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    volatility = given["volatility"][..., None]
    c2 = np.heaviside(volatility, 0.0)
    direction = given["@direction"][..., None]
    c3 = increment(direction, 1)
    c4 = -c3
    c5 = np.heaviside((c2 * np.heaviside(c4, 0.0).sum(1)).sum(0), 0.0) - np.heaviside((c2 * np.heaviside(c3, 0.0).sum(1)).sum(0), 0.0)
    dt = given["@dt"][..., None]
    c6 = np.sqrt(dt)
    c7 = volatility * ((np.maximum(c4, 0.0) / c6).sum(1) + (np.maximum(c3, 0.0) / c6).sum(1))
    assets = given["@assets"][..., None]
    side_0 = 1.0 - 2.0 * np.heaviside(-(c5 * np.heaviside(c7.sum(0) / assets, 0.0)), 0.0)
    K = given["K"][..., None]
    c8 = 1.0 / assets
    skew = given["skew"][..., None]
    c9 = 1.0 / c6
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    c10 = c3 / c6
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    a = given["a"][..., None]
    b = given["b"][..., None]
    c11 = b * b
    c12 = volatility * volatility
    c13 = 2.0 * skew
    c14 = snapped(c11 - c12 - c13, c11 + c12 + np.maximum((-2.0) * skew, 0.0) + np.maximum(c13, 0.0))
    c15 = np.exp(rate * t - t * dividend[:, None] - a * t * (b - np.sqrt(c14))[:, None])
    forward = spot[:, None] * c15
    if not wanted.isdisjoint(["delta", "gamma"]):
        c16 = assets * spot
        c17 = c1 / c16
    if not wanted.isdisjoint(["gamma"]):
        c18 = 1.0 / spot
        c19 = c1 / (c16[:, None] * spot)

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        x2 = np.sqrt(dY)
        brownian = paths["brownian"]
        x3 = increment(brownian, 1)  # Δ(brownian[i])
        B = running(c9 * x2 * x3, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
        growth = exp_of_product(1.0, skew[:, None] * x1 + volatility[:, None] * B)
        slope = running(c10 * x2, 1)  # cumulative(Δ(direction[i])·sqrt(ΔY)/sqrt(Δt))
        tilt = volatility[:, None] * slope
        x6 = growth[:, -1] * tilt[:, -1]
        def gap(z):
            x4 = np.exp(tilt[:, -1] * z)
            x5 = K - c8 * np.einsum("a...,a...->...", growth[:, -1] * x4, forward[:, -1])
            x7 = -(c8 * np.einsum("a...,a...->...", x6 * x4, forward[:, -1]))
            return [x5, x7]
        root_0 = root(gap, side_0)
        if not wanted.isdisjoint(["delta", "gamma"]):
            x8 = phi(root_0)
            S = forward * growth
            x9 = np.exp(root_0 * tilt[:, -1])
            x10 = np.einsum("a...,a...->...", x6 * x9, forward[:, -1])  # Σi(exp(z*0·β[i](T))·S[i](T)·β[i](T))
            x11 = np.abs(c8 * x10)
        if not wanted.isdisjoint(["gamma"]):
            x12 = np.einsum("a...,a...->...", growth[:, -1] * x9 * (tilt[:, -1] * tilt[:, -1]), forward[:, -1])  # Σi(exp(z*0·β[i](T))·S[i](T)·β[i](T)²)
            x13 = c18 * (tilt[:, -1] * S[:, -1] * x9 / x10 - x12 * S[:, -1] * x9 / (x10 * x10))
            x14 = (c17 * S[:, -1] * x9)[:, None] * (c18 * root_0 * S[:, -1] * x9 / x10 - x13)
            x15 = c19 * tilt[:, -1][:, None] * S[:, -1][:, None] * S[:, -1] * x9[:, None] * x9
            out["gamma"] = found(root_0, x8 * (x14 - x15 / x10) / x11)
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * ndtr(side_0 * root_0)
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = found(root_0, c17 * x8 * S[:, -1] * x9 / x11)
        return out

    return block


def conditional_every_root(given, wanted):
    """No weight is spent.

    54 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    skew = given["skew"][..., None]
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    c3 = np.sqrt(dt)
    c4 = 1.0 / c3
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    direction = given["@direction"][..., None]
    c5 = increment(direction, 1) / c3
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    a = given["a"][..., None]
    b = given["b"][..., None]
    c6 = b * b
    c7 = volatility * volatility
    c8 = 2.0 * skew
    c9 = snapped(c6 - c7 - c8, c6 + c7 + np.maximum((-2.0) * skew, 0.0) + np.maximum(c8, 0.0))
    c10 = np.exp(rate * t - t * dividend[:, None] - a * t * (b - np.sqrt(c9))[:, None])
    forward = spot[:, None] * c10
    K = given["K"][..., None]

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        x2 = np.sqrt(dY)
        brownian = paths["brownian"]
        x3 = increment(brownian, 1)  # Δ(brownian[i])
        B = running(c4 * x2 * x3, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
        growth = exp_of_product(1.0, skew[:, None] * x1 + volatility[:, None] * B)
        slope = running(c5 * x2, 1)  # cumulative(Δ(direction[i])·sqrt(ΔY)/sqrt(Δt))
        tilt = volatility[:, None] * slope
        x6 = growth[:, -1] * tilt[:, -1]
        def gap(z):
            x4 = np.exp(tilt[:, -1] * z)
            x5 = c2 * np.einsum("a...,a...->...", growth[:, -1] * x4, forward[:, -1]) - K
            x7 = c2 * np.einsum("a...,a...->...", x6 * x4, forward[:, -1])
            return [x5, x7]
        x8 = edges(gap)
        upper_0 = upper_ends(x8)
        lower_0 = lower_ends(x8)
        start_0 = near_end(lower_0, upper_0)
        half_0 = -(0.5 * near_end(-upper_0, -lower_0) + 0.5 * start_0)
        sampled_z = paths["sampled_z"]
        abscissa_0 = abscissas(sampled_z)
        x9 = start_0[:, None] + half_0[:, None] * (1.0 + abscissa_0)
        portion_0 = portions(sampled_z)
        x10 = np.einsum("abc...,c...->ab...", growth[:, -1] * np.exp(tilt[:, -1] * x9[:, :, None]), forward[:, -1])  # Σi(exp(β[i](T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S[i](T))
        x11 = np.einsum("ab...,ab...->a...", phi(x9), portion_0 * np.heaviside(c2 * x10 - K, 0.0))  # Σq((Σi(exp(β[i](T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S[i](T))/assets > K)·portion_0[q]·φ(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))
        x12 = np.einsum("a...,a...->...", half_0, x11)  # Σr(half_0[r]·Σq((Σi(exp(β[i](T)·(start_0[r] + half_0[r]·(abscissa_0[q] + 1)))·S[i](T))/assets > K)·portion_0[q]·φ(start_0[r] + half_0[r]·(abscissa_0[q] + 1))))
        out["price"] = c1 * x12
        return out

    return block


def pathwise(given, wanted):
    """No weight is spent.

    17 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    skew = given["skew"][..., None]
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    c3 = 1.0 / np.sqrt(dt)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    a = given["a"][..., None]
    b = given["b"][..., None]
    c4 = b * b
    c5 = volatility * volatility
    c6 = 2.0 * skew
    c7 = snapped(c4 - c5 - c6, c4 + c5 + np.maximum((-2.0) * skew, 0.0) + np.maximum(c6, 0.0))
    c8 = np.exp(rate * t - t * dividend[:, None] - a * t * (b - np.sqrt(c7))[:, None])
    forward = spot[:, None] * c8
    K = given["K"][..., None]

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        brownian = paths["brownian"]
        x2 = increment(brownian, 1)  # Δ(brownian[i])
        B = running(c3 * np.sqrt(dY) * x2, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
        growth = exp_of_product(1.0, skew[:, None] * x1 + volatility[:, None] * B)
        x3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        out["price"] = c1 * np.heaviside(c2 * x3 - K, 0.0)
        return out

    return block


def localized(given, wanted):
    """Directions: every log price together is displaced by Y.

    81 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    skew = given["skew"][..., None]
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    c3 = 1.0 / np.sqrt(dt)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    a = given["a"][..., None]
    b = given["b"][..., None]
    c4 = b * b
    c5 = volatility * volatility
    c6 = 2.0 * skew
    c7 = snapped(c4 - c5 - c6, c4 + c5 + np.maximum((-2.0) * skew, 0.0) + np.maximum(c6, 0.0))
    c8 = np.exp(rate * t - t * dividend[:, None] - a * t * (b - np.sqrt(c7))[:, None])
    forward = spot[:, None] * c8
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma"]):
        spread_0 = given["@spread.0"][..., None]
        precision = given["@precision"][..., None]
        c12 = 1.0 / volatility
    if not wanted.isdisjoint(["delta"]):
        width_delta = given["@width.delta"][..., None]
        c9 = c1 / (assets * spread_0 * spot * width_delta)
        c10 = 1.0 / (spread_0 * width_delta)
        c11 = c1 / spot
    if not wanted.isdisjoint(["gamma"]):
        width_gamma = given["@width.gamma"][..., None]
        c13 = 1.0 / (spread_0 * width_gamma)
        c14 = 1.0 / spot
        size_i = given["@size.i"]
        c15 = np.arange(size_i)[:, None]
        c16 = 1.0 * (c15[:, None] == c15)
        c17 = c16 / spot[:, None]
        c18 = c16 / (spot * spot)[:, None]
        c19 = (np.einsum("ab...->ba...", precision) / volatility[:, None]).sum(0) / volatility
        c20 = spot[:, None] * spot
        c21 = c19.sum(0) / c20
        c22 = c1 / c20
        c23 = (assets * assets * (spread_0 * spread_0) * spot)[:, None] * spot * (width_gamma * width_gamma)
        c24 = c1 / c23

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        brownian = paths["brownian"]
        x2 = increment(brownian, 1)  # Δ(brownian[i])
        B = running(c3 * np.sqrt(dY) * x2, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
        growth = exp_of_product(1.0, skew[:, None] * x1 + volatility[:, None] * B)
        x3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x4 = c2 * x3 - K
        x5 = np.heaviside(x4, 0.0)
        if not wanted.isdisjoint(["delta", "gamma"]):
            S = forward * growth
            x8 = np.einsum("a...,ab...->b...", B[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x9 = np.einsum("a...,a...->...", x8, c12)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            x11 = dY.sum(0)  # Y(T)
            x12 = x3 * x11
        if not wanted.isdisjoint(["delta"]):
            x6 = c10 * x4
            x7 = 0.5 * np.exp(-np.abs(x6))
            x10 = np.heaviside(x6, 0.0)
            x13 = c9 * S[:, -1] * x7 + c11 * x9 * S[:, -1] * (x5 - (x10 + x7 * (1.0 - 2.0 * x10))) / x12
            out["delta"] = x13
        if not wanted.isdisjoint(["gamma"]):
            x14 = c13 * x4
            x15 = np.heaviside(x14, 0.0)
            x16 = 0.5 * (1.0 - 2.0 * x15) * np.exp(-np.abs(x14))
            x17 = S[:, -1][:, None]
            x18 = (c14 * x9)[:, None] * (c17 * x17 - c14 * x17 * S[:, -1] / x3) - c18 * x9 * x17
            x19 = c1 * (x18 - c21 * x17 * S[:, -1] / x3) / x12 + c22 * (x9 * x9) * x17 * S[:, -1] / (x3 * x3 * (x11 * x11))
            out["gamma"] = (x5 - (x15 + x16)) * x19 + c24 * x17 * S[:, -1] * x16
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x5
        return out

    return block


def weight(given, wanted):
    """Directions: every log price together is displaced by Y.

    52 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    skew = given["skew"][..., None]
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    c3 = 1.0 / np.sqrt(dt)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    a = given["a"][..., None]
    b = given["b"][..., None]
    c4 = b * b
    c5 = volatility * volatility
    c6 = 2.0 * skew
    c7 = snapped(c4 - c5 - c6, c4 + c5 + np.maximum((-2.0) * skew, 0.0) + np.maximum(c6, 0.0))
    c8 = np.exp(rate * t - t * dividend[:, None] - a * t * (b - np.sqrt(c7))[:, None])
    forward = spot[:, None] * c8
    K = given["K"][..., None]
    if not wanted.isdisjoint(["delta", "gamma"]):
        precision = given["@precision"][..., None]
        c10 = 1.0 / volatility
    if not wanted.isdisjoint(["delta"]):
        c9 = c1 / spot
    if not wanted.isdisjoint(["gamma"]):
        c11 = 1.0 / spot
        size_i = given["@size.i"]
        c12 = np.arange(size_i)[:, None]
        c13 = 1.0 * (c12[:, None] == c12)
        c14 = c13 / spot[:, None]
        c15 = c13 / (spot * spot)[:, None]
        c16 = (np.einsum("ab...->ba...", precision) / volatility[:, None]).sum(0) / volatility
        c17 = spot[:, None] * spot
        c18 = c16.sum(0) / c17
        c19 = c1 / c17

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        brownian = paths["brownian"]
        x2 = increment(brownian, 1)  # Δ(brownian[i])
        B = running(c3 * np.sqrt(dY) * x2, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
        growth = exp_of_product(1.0, skew[:, None] * x1 + volatility[:, None] * B)
        x3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x4 = np.heaviside(c2 * x3 - K, 0.0)
        if not wanted.isdisjoint(["delta", "gamma"]):
            x5 = np.einsum("a...,ab...->b...", B[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x6 = np.einsum("a...,a...->...", x5, c10)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            S = forward * growth
            x7 = dY.sum(0)  # Y(T)
            x8 = x3 * x7
        if not wanted.isdisjoint(["gamma"]):
            x9 = S[:, -1][:, None]
            x10 = (c11 * x6)[:, None] * (c14 * x9 - c11 * x9 * S[:, -1] / x3) - c15 * x6 * x9
            x11 = c1 * (x10 - c18 * x9 * S[:, -1] / x3) / x8 + c19 * (x6 * x6) * x9 * S[:, -1] / (x3 * x3 * (x7 * x7))
            out["gamma"] = x4 * x11
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x4
        if not wanted.isdisjoint(["delta"]):
            out["delta"] = c9 * x4 * x6 * S[:, -1] / x8
        return out

    return block


def cmv(given, wanted):
    """Directions: every log price together is displaced by Y.

    95 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    K = given["K"][..., None]
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    skew = given["skew"][..., None]
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    c3 = np.sqrt(dt)
    c4 = 1.0 / c3
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    a = given["a"][..., None]
    b = given["b"][..., None]
    c5 = b * b
    c6 = volatility * volatility
    c7 = 2.0 * skew
    c8 = snapped(c5 - c6 - c7, c5 + c6 + np.maximum((-2.0) * skew, 0.0) + np.maximum(c7, 0.0))
    c9 = np.exp(rate * t - t * dividend[:, None] - a * t * (b - np.sqrt(c8))[:, None])
    forward = spot[:, None] * c9
    direction = given["@direction"][..., None]
    c10 = increment(direction, 1) / c3
    if not wanted.isdisjoint(["delta", "gamma"]):
        precision = given["@precision"][..., None]
        c12 = 1.0 / volatility
    if not wanted.isdisjoint(["delta"]):
        c11 = c1 / spot
    if not wanted.isdisjoint(["gamma"]):
        c13 = 1.0 / spot
        size_i = given["@size.i"]
        c14 = np.arange(size_i)[:, None]
        c15 = 1.0 * (c14[:, None] == c14)
        c16 = c15 / spot[:, None]
        c17 = c15 / (spot * spot)[:, None]
        c18 = (np.einsum("ab...->ba...", precision) / volatility[:, None]).sum(0) / volatility
        c19 = spot[:, None] * spot
        c20 = c18.sum(0) / c19
        c21 = c1 / c19
        c22 = 2.0 * c1 / c19

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        x2 = np.sqrt(dY)
        brownian = paths["brownian"]
        x3 = increment(brownian, 1)  # Δ(brownian[i])
        B = running(c4 * x2 * x3, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
        growth = exp_of_product(1.0, skew[:, None] * x1 + volatility[:, None] * B)
        x4 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        slope = running(c10 * x2, 1)  # cumulative(Δ(direction[i])·sqrt(ΔY)/sqrt(Δt))
        tilt = volatility[:, None] * slope
        x5 = tilt[:, 0][0]
        root_2 = exponential_root(K, -(c2 * x4), x5)
        side_2 = 2.0 * np.heaviside(-x5, 0.0) - 1.0
        x6 = root_2 * side_2
        x7 = ndtr(x6)
        if not wanted.isdisjoint(["delta", "gamma"]):
            x8 = np.einsum("a...,ab...->b...", B[:, -1], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·B[i'](T))
            x9 = np.einsum("a...,a...->...", x8, c12)  # Σi(Σi'(ρ⁻¹[i,i']·B[i'](T))/volatility[i])
            S = forward * growth
            x10 = dY.sum(0)  # Y(T)
            x11 = x4 * x10
            x12 = phi(root_2)
            x13 = np.einsum("a...,ab...->b...", slope[:, 0], np.einsum("ab...->ba...", precision))  # Σi'(ρ⁻¹[i,i']·b[i'](t₁))
            x14 = np.einsum("a...,a...->...", x13, c12)  # Σi(Σi'(ρ⁻¹[i,i']·b[i'](t₁))/volatility[i])
        if not wanted.isdisjoint(["delta"]):
            x15 = c11 * x7 * x9 * S[:, -1] / x11 - c11 * side_2 * x12 * x14 * S[:, -1] / x11
            out["delta"] = x15
        if not wanted.isdisjoint(["gamma"]):
            x16 = S[:, -1][:, None]
            x17 = c16 * x16 - c13 * x16 * S[:, -1] / x4
            x18 = c1 * ((c13 * x9)[:, None] * x17 - c17 * x9 * x16 - c20 * x16 * S[:, -1] / x4)
            x19 = x4 * x4 * (x10 * x10)
            x20 = c1 * ((c13 * x14)[:, None] * x17 - c17 * x14 * x16) / x11 + c22 * x9 * x14 * x16 * S[:, -1] / x19
            x21 = x7 * (x18 / x11 + c21 * (x9 * x9) * x16 * S[:, -1] / x19) - side_2 * x12 * x20
            out["gamma"] = x21 + c21 * (x14 * x14) * (x7 - x6 * x12) * x16 * S[:, -1] / x19
        if not wanted.isdisjoint(["price"]):
            out["price"] = c1 * x7
        return out

    return block


def price(given, wanted):
    """The discounted payoff, to be bumped.

    17 array operations on each block.
    """
    rate = given["rate"][..., None]
    t = given["@t"][..., None]
    c1 = np.exp(-(rate * t[-1]))
    assets = given["@assets"][..., None]
    c2 = 1.0 / assets
    skew = given["skew"][..., None]
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    c3 = 1.0 / np.sqrt(dt)
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    spot = given["spot"][..., None]
    dividend = given["dividend"][..., None]
    a = given["a"][..., None]
    b = given["b"][..., None]
    c4 = b * b
    c5 = volatility * volatility
    c6 = 2.0 * skew
    c7 = snapped(c4 - c5 - c6, c4 + c5 + np.maximum((-2.0) * skew, 0.0) + np.maximum(c6, 0.0))
    c8 = np.exp(rate * t - t * dividend[:, None] - a * t * (b - np.sqrt(c7))[:, None])
    forward = spot[:, None] * c8
    K = given["K"][..., None]

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = running(dY, 0)  # Y
        brownian = paths["brownian"]
        x2 = increment(brownian, 1)  # Δ(brownian[i])
        B = running(c3 * np.sqrt(dY) * x2, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
        growth = exp_of_product(1.0, skew[:, None] * x1 + volatility[:, None] * B)
        x3 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        out["price"] = c1 * np.heaviside(c2 * x3 - K, 0.0)
        return out

    return block


def conditions(given, wanted):
    """Each must be positive on the path without noise.

    40 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    c1 = np.heaviside(volatility, 0.0)
    direction = given["@direction"][..., None]
    c2 = increment(direction, 1)
    c3 = -c2
    c4 = np.heaviside((c1 * np.heaviside(c2, 0.0).sum(1)).sum(0), 0.0) - np.heaviside((c1 * np.heaviside(c3, 0.0).sum(1)).sum(0), 0.0)
    dt = given["@dt"][..., None]
    c5 = np.sqrt(dt)
    c6 = volatility * ((np.maximum(c3, 0.0) / c5).sum(1) + (np.maximum(c2, 0.0) / c5).sum(1))
    assets = given["@assets"][..., None]
    c7 = c4 * np.heaviside(c6.sum(0) / assets, 0.0)
    c8 = np.maximum(c7, 0.0) + np.maximum(-c7, 0.0)
    regular = given["@regular"][..., None]
    c9 = 1.0 - regular
    c10 = c2 / c5
    tail_rate = given["@tail_rate"][..., None]
    t = given["@t"][..., None]
    c11 = tail_rate * t[-1]
    c12 = c11 - 1.0
    c13 = 100.0 * np.abs(c11)
    spot = given["spot"][..., None]
    rate = given["rate"][..., None]
    dividend = given["dividend"][..., None]
    a = given["a"][..., None]
    b = given["b"][..., None]
    c14 = b * b
    c15 = volatility * volatility
    skew = given["skew"][..., None]
    c16 = 2.0 * skew
    c17 = snapped(c14 - c15 - c16, c14 + c15 + np.maximum((-2.0) * skew, 0.0) + np.maximum(c16, 0.0))
    c18 = b - np.sqrt(c17)
    c19 = (spot * np.exp(t[-1] * rate - t[-1] * dividend - t[-1] * a * c18)).sum(0)
    c20 = c19 / assets
    K = given["K"][..., None]
    c21 = np.maximum(c20 - K, 0.0)
    c22 = np.maximum(-K, 0.0)
    c23 = np.maximum(K, 0.0)
    c24 = np.maximum(K - c20, 0.0)
    c25 = 100.0 * np.abs(c22 * (-1e-09)) + 100.0 * np.abs(c23 * (-1e-09)) + 100.0 * np.abs(c19 * (-1e-09) / assets)
    c26 = snapped(c21 - (1e-09 * c22 + 1e-09 * c23 + 1e-09 * c19 / assets) + c24, c25 + 100.0 * np.abs(c21) + 100.0 * np.abs(c24))
    c27 = np.heaviside(c26, 0.0)
    c28 = np.heaviside(snapped(c12, 100.0 * np.abs(-1) + c13), 0.0) + c27
    c29 = c11 - 2.0
    c30 = c27 + np.heaviside(snapped(c29, c13 + 100.0 * np.abs(-2)), 0.0)
    c31 = 1.0 - np.heaviside((-2.0) * c1.sum(0), 1.0)
    c32 = 1.0 / assets
    c33 = 1.0 / c5
    exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
    forward = spot[:, None] * np.exp(rate * t - t * dividend[:, None] - a * t * c18[:, None])
    c34 = a * c18
    c35 = 1e+300 - np.maximum(c34, 0.0) - np.maximum(-c34, 0.0)

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x1 = np.sqrt(dY)
        slope = running(c10 * x1, 1)  # cumulative(Δ(direction[i])·sqrt(ΔY)/sqrt(Δt))
        tilt = volatility[:, None] * slope
        x2 = tilt[:, 0][0]
        x3 = 1e-09 * np.maximum(-x2, 0.0) + 1e-09 * np.maximum(x2, 0.0) - np.maximum(x2 - tilt[:, 0], 0.0)
        x4 = running(dY, 0)  # Y
        brownian = paths["brownian"]
        x5 = increment(brownian, 1)  # Δ(brownian[i])
        B = running(c33 * x1 * x5, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
        growth = exp_of_product(1.0, skew[:, None] * x4 + volatility[:, None] * B)
        x6 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
        x7 = c32 * x6
        out["0"] = c8
        out["1"] = c9
        out["2"] = 2.0 - np.maximum(-tilt, 0.0) - np.maximum(tilt, 0.0)
        out["3"] = c28
        out["4"] = c30
        out["5"] = regular
        out["6"] = volatility
        out["7"] = c12
        out["8"] = c29
        out["9"] = x3 - np.maximum(tilt[:, 0] - x2, 0.0)
        out["10"] = c31 + np.maximum(x7 - K, 0.0) + np.maximum(K - x7, 0.0)
        out["11"] = c35
        return out

    return block


def probe(given, wanted):
    """What directions and widths are fitted to.

    22 array operations on each block.
    """
    volatility = given["volatility"][..., None]
    dt = given["@dt"][..., None]
    c3 = np.sqrt(dt)
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
        rate = given["rate"][..., None]
        t = given["@t"][..., None]
        assets = given["@assets"][..., None]
        skew = given["skew"][..., None]
        c4 = 1.0 / c3
        exp_of_product = given.get("@exp", lambda scale, x: np.exp(scale * x))
        spot = given["spot"][..., None]
        dividend = given["dividend"][..., None]
        a = given["a"][..., None]
        b = given["b"][..., None]
        c5 = b * b
        c6 = volatility * volatility
        c7 = 2.0 * skew
        c8 = snapped(c5 - c6 - c7, c5 + c6 + np.maximum((-2.0) * skew, 0.0) + np.maximum(c7, 0.0))
        c9 = np.exp(rate * t - t * dividend[:, None] - a * t * (b - np.sqrt(c8))[:, None])
        forward = spot[:, None] * c9
    if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
        c2 = 1.0 / assets
        K = given["K"][..., None]
    if not wanted.isdisjoint(["payoff"]):
        c1 = np.exp(-(rate * t[-1]))
    if not wanted.isdisjoint(["gradient.0"]):
        size_j = given["@size.j"]
        c10 = np.arange(size_j)[:, None]
        c11 = 1.0 * (c10 == c10[-1]) / assets
    if not wanted.isdisjoint(["exposure"]):
        c12 = volatility[:, None] / c3

    def block(paths):
        out = {}
        log_clock = paths["log_clock"]
        dY = 1e-100 + np.exp(log_clock)
        x2 = np.sqrt(dY)
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0", "gradient.0"]):
            x1 = running(dY, 0)  # Y
            brownian = paths["brownian"]
            x3 = increment(brownian, 1)  # Δ(brownian[i])
            B = running(c4 * x2 * x3, 1)  # cumulative(sqrt(ΔY)·Δ(brownian[i])/sqrt(Δt))
            growth = exp_of_product(1.0, skew[:, None] * x1 + volatility[:, None] * B)
        if not wanted.isdisjoint(["payoff", "spread.0", "boundary.0"]):
            x4 = np.einsum("a...,a...->...", growth[:, -1], forward[:, -1])  # Σi(S[i](T))
            x5 = c2 * x4
        if not wanted.isdisjoint(["payoff", "spread.0"]):
            x6 = x5 - K
        if not wanted.isdisjoint(["gradient.0"]):
            S = forward * growth
            out["gradient.0"] = -(c11 * S[:, -1][:, None])
        if not wanted.isdisjoint(["payoff"]):
            out["payoff"] = c1 * np.heaviside(x6, 0.0)
        if not wanted.isdisjoint(["spread.0"]):
            out["spread.0"] = x6
        if not wanted.isdisjoint(["boundary.0"]):
            out["boundary.0"] = K - x5
        if not wanted.isdisjoint(["exposure"]):
            out["exposure"] = c12 * x2
        return out

    return block


def laws(given, wanted):
    """The log density of each input that is sampled by inversion, over one span.

    11 array operations on each block.
    """
    a = given["a"][..., None]
    span = given["@span"][..., None]
    c1 = np.log(a) - (0.5 * np.log(2.0) + 0.5 * np.log(3.141592653589793)) + np.log(span)
    c2 = a * span
    b = given["b"][..., None]

    def block(paths):
        out = {}
        value = paths["value"]
        x1 = c2 - b * np.exp(value)
        out["log_clock"] = c1 - 0.5 * value - 0.5 * (x1 * x1) * np.exp(-value)
        return out

    return block


FAR = 38.0


def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327


def found(root, value):
    """A value at a root, or 0 on the paths that have no root."""
    return np.where(np.abs(root) >= FAR, 0.0, value)


def snapped(x, scale):
    return np.where(np.abs(x) <= 1e-14 * scale, 0.0, x)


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
        "conditions": {"price": [0], "delta": [0, 3], "gamma": [0, 4]},
        "costs": {
            "price": {"": 39.0, "i": 56.0, "ij": 22.0, "j": 13.0},
            "delta": {"": 32.0, "i": 71.0, "ij": 23.0, "j": 13.0},
            "gamma": {"": 33.0, "i": 84.0, "ii": 12.0, "ij": 23.0, "j": 13.0},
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
            "price": {"": 311.0, "i": 1101.0, "ij": 22.0, "j": 13.0, "q": 1.0, "r": 11.0, "rq": 17.0, "rqi": 9.0},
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
            "price": {"": 6.0, "i": 1.0, "ij": 17.0, "j": 13.0},
        },
    },
    {
        "function": localized,
        "method": "localized",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma"],
        "conditions": {"price": [], "delta": [5, 6, 7], "gamma": [5, 6, 8]},
        "costs": {
            "price": {"": 6.0, "i": 1.0, "ij": 17.0, "j": 13.0},
            "delta": {"": 6.0, "i": 27.0, "ii": 1.0, "ij": 18.0, "j": 14.0},
            "gamma": {"": 10.0, "i": 3.0, "ii": 44.0, "ij": 18.0, "j": 14.0},
        },
    },
    {
        "function": weight,
        "method": "weight",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price", "delta", "gamma"],
        "conditions": {"price": [], "delta": [5, 6, 7], "gamma": [5, 6, 8]},
        "costs": {
            "price": {"": 6.0, "i": 1.0, "ij": 17.0, "j": 13.0},
            "delta": {"": 6.0, "i": 6.0, "ii": 1.0, "ij": 18.0, "j": 14.0},
            "gamma": {"": 10.0, "i": 3.0, "ii": 22.0, "ij": 18.0, "j": 14.0},
        },
    },
    {
        "function": cmv,
        "method": "cmv",
        "line": "first",
        "needs": {},
        "samples_z": False,
        "jumps": [],
        "conditions": {"price": [9, 10], "delta": [9, 10, 5, 6, 7], "gamma": [9, 10, 5, 6, 8]},
        "costs": {
            "price": {"": 35.0, "i": 1.0, "ij": 22.0, "j": 13.0},
            "delta": {"": 43.0, "i": 13.0, "ii": 2.0, "ij": 23.0, "j": 14.0},
            "gamma": {"": 51.0, "i": 5.0, "ii": 43.0, "ij": 23.0, "j": 14.0},
        },
    },
    {
        "function": price,
        "method": "finite-difference",
        "line": None,
        "needs": {},
        "samples_z": False,
        "jumps": ["price"],
        "conditions": {"price": [], "delta": [], "gamma": []},
        "costs": {
            "price": {"": 6.0, "i": 1.0, "ij": 17.0, "j": 13.0},
        },
    },
]
PROBES = ["payoff", "spread.0", "boundary.0", "gradient.0", "exposure"]
MODEL_CONDITIONS = [11]
FAILURES = [
    "no direction was found along which Σi(S[i](T))/assets - K crosses 0 just once",
    "",
    "the volatility is too high for quadrature in z",
    "the Greek may be unbounded, since the price rests on a jump or a kink while the clock stands still",
    "the Greek may be unbounded, since the price rests on a jump or a kink while the clock stands still",
    "the correlation is singular, and this estimator needs its inverse",
    "volatility[i] is 0, and the estimator divides by it",
    "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)",
    "its variance is infinite, since it divides by the clock, which over so short a time is too often near 0 (under variance gamma, each order needs a time of more than nu)",
    "no increment moves every price alike",
    "the Greek does not exist, since there is no noise and Σi(S[i](T))/assets - K is exactly 0",
    "the price has no finite mean, and so no martingale correction: skew + volatility²/2 is too large for this clock. Lower skew or volatility",
]
REFUSALS = {"pathwise": {"delta": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (Σi(S[i](T))/assets > K)", "gamma": "the payoff is not smooth enough for this order: differentiating it along the path would miss the jump of (Σi(S[i](T))/assets > K)"}}
