"""Greeks of a contract with events under the black-scholes model, as `malliavin generate` wrote them.

    event 0:
        total = total + min(max(S / last - 1, floor), cap)
        last = S
    at maturity, pay(max(total, guarantee))
    S = spot·exp(t·(rate - dividend - volatility²/2) + volatility·W)

`t` holds the times after today that the contract reads, up to the maturity T. `W` holds Brownian paths at them, as
(path, time). Numbers for which no formula is valid raise ValueError.

    `last` is the state's value today.
    `total` is the state's value today.
    `event_dates` has an entry for each event in turn: its dates, their count, or None for all of `t`.

>>> rng, t = np.random.default_rng(0), np.arange(1, 13) / 12
>>> W = np.cumsum(rng.standard_normal((1000, 12)), axis=-1) / np.sqrt(12)
>>> delta(W, t, spot=100, volatility=0.2, rate=0.05, cap=0.5, floor=0.5, guarantee=0.5, last=125, total=0.5).shape
(1000,)
"""

import numpy as np
from scipy.special import ndtr

def payoff(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, cap: float, floor: float,
        guarantee: float, last: float, total: float, dividend: float = 0.0,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, the discounted sum of all payments."""
    rate, guarantee, total, floor, spot, dividend, volatility, cap, last = np.array([rate, guarantee, total, floor,
        spot, dividend, volatility, cap, last], float)[:, None]
    W, t = paths_last(W, t)
    event_0 = event_times(event_dates and event_dates[0], t, False)
    due_0 = matching(event_0, t).sum(0)
    S = spot * np.exp(t * (rate - dividend - volatility**2 / 2) + volatility * W)
    total1, last1 = total, last
    for n in range(len(t)):
        y1 = total1 + masked(due_0[n], np.minimum(np.maximum(floor, S[n] / last1 - 1), cap))
        last_1 = due_0[n] * S[n] + last1 * (1 - due_0)[n]
        total1, last1 = y1, last_1
    return paths_first(np.exp(-rate * t[-1]) * np.maximum(guarantee, total1), W)

def price(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, cap: float, floor: float,
        guarantee: float, last: float, total: float, dividend: float = 0.0,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is the price."""
    return _estimate("price", [conditional, pathwise, weight], **locals())

def delta(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, cap: float, floor: float,
        guarantee: float, last: float, total: float, dividend: float = 0.0,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is delta."""
    return _estimate("delta", [conditional, pathwise, weight], **locals())

def vega(W: np.ndarray, t: np.ndarray, *, spot: float, volatility: float, rate: float, cap: float, floor: float,
        guarantee: float, last: float, total: float, dividend: float = 0.0,
        event_dates: list | None = None) -> np.ndarray:
    """On each path, a number whose mean is vega."""
    return _estimate("vega", [conditional, pathwise, weight], **locals())

def _estimate(_greek, _estimators, W, t, spot, volatility, rate, cap, floor, guarantee, last, total, dividend,
        event_dates):
    """By the first of these estimators that is valid for the numbers."""
    cap, dividend, floor, guarantee, last, rate, spot, total, volatility = np.array([cap, dividend, floor, guarantee,
        last, rate, spot, total, volatility], float)[:, None]
    W, t = paths_last(W, t)
    dt, size_j, event_0 = np.diff(t, axis=0, prepend=0), len(t), event_times(event_dates and event_dates[0], t, False)
    due_0 = matching(event_0, t).sum(0)
    require([spot.min() > 0, volatility.min() >= 0], "it needs spot > 0 and volatility >= 0")
    with np.errstate(all="ignore"):
        return first_valid(_greek, _estimators, locals())

def masked(step, value):
    """A product with a step, which is 0 even where the other factor is undefined."""
    return np.where(step == 0, 0.0, step * value)

def paths_last(W, t, *motions):
    """W with the paths on its last axis, and t as a column."""
    require(np.shape(W)[1:] == (*motions, len(t)), f"W needs the shape {('paths', *motions, len(t))}")
    require(np.diff(t, prepend=0) > 0, "t must rise from above 0")
    return np.moveaxis(W, 0, -1), np.array(t, float)[:, None]

def require(holds, reason):
    if not np.all(holds):
        raise ValueError(reason)

def paths_first(value, W, *shape):
    return np.moveaxis(value + np.zeros((*shape, W.shape[-1])), -1, 0)

def matching(times, t):
    """For each of these times, 1 at its place in t, if it is after today."""
    found = np.abs(np.reshape(times, (-1, 1, 1)) - t) < 1e-9
    require(found.any((1, 2)) | (np.ravel(times) <= 0), f"t must hold the times {np.ravel(times).tolist()}")
    return 1.0 * found

def event_times(dates, t, today):
    """An event's dates, from a list, a count or nothing, which is all of t."""
    if dates is None:
        return np.append([0.0] * today, t)
    return t[-1] * np.arange(1, dates + 1) / dates if np.ndim(dates) == 0 else np.asarray(dates, float)

def first_valid(greek, functions, given, turned=(), shape=()):
    """The values of the first estimator whose conditions hold. `turned` has the inputs for each direction of z."""
    failures, reasons, turned = MANIFEST.get("failures", []), [], list(turned)
    for function in functions:
        kernel = next(kernel for kernel in MANIFEST["kernels"] if kernel["function"] == function.__name__)
        needed = [n for n, (need, _) in enumerate(failures) if need == "model"] + kernel["conditions"][greek]
        for inputs in turned if kernel.get("conditioning") in ("leading", "first") else [given]:
            holds = {int(n): np.any(x > 0, -1).all() for n, x in conditions(**inputs)} if needed else {}
            if all(holds[n] for n in needed):
                value = next(value for name, value in function(**inputs) if name == greek)
                return np.moveaxis(value + np.zeros((*shape, given["W"].shape[-1])), -1, 0)
            reasons += [failures[n][1] for n in needed if not holds[n] and failures[n][1]]
    raise ValueError(f"{greek} is refused: {'; '.join(dict.fromkeys(reasons)) or 'no direction cuts every jump'}")

def conditional(cap, dividend, floor, guarantee, last, rate, spot, total, volatility, t, dt, size_j, due_0, W, **_):
    """For `malliavin run`. No weight is spent."""
    c1, c3 = np.heaviside(due_0[-1], 0.0), dt[-1] * 0.5 * volatility**2
    c2, c4 = (1.0 + cap) * c1 * np.exp(-rate * t[-1]), np.exp(dividend * dt[-1] + c3 - dt[-1] * rate)
    c5, c6 = 1e-60 + np.maximum(c4 * (1.0 + floor), 0.0), 1e-60 + np.maximum((1.0 + cap) * c4, 0.0)
    c7, c8 = 1.0 - np.heaviside(np.log(c5) - np.log(c6), 1.0), (1.0 + floor) * c1 * np.exp(-rate * t[-1])
    c9, c10, c12 = c1 * np.exp(-rate * t[-1]), np.heaviside(floor - cap, 0.0), 1e-12 * np.abs(guarantee)
    c11, c15 = c9 * (-(1.0 + floor)) * c10, np.sqrt(dt)
    x1 = increment(W, 0)  # Δ(W)
    z_0 = 1.0 / c15 * x1
    last_total, last_S, last_last, last_weight = 0.0, 0.0, 0.0, 0.0
    last_S_1, last_last_1, last_total_1, last_S_2 = 0.0, 0.0, 0.0, 0.0
    last_last_2, last_total_2, total1, S = 0.0, 0.0, total, spot
    last1, weight1, S_1, last_1 = last, 1.0, 1.0, 0.0
    total_1, S_2, last_2, total_2 = 0.0, 0.0, 0.0, 0.0
    flow_at_dates = []
    for n in range(size_j):
        c13, beta = np.heaviside(due_0, 0.0)[n], (volatility * c15)[n]
        c14 = np.exp(rate * dt - dividend * dt - 0.5 * volatility**2 * dt)[n]
        centre, x2 = c14 * S, np.exp(beta * z_0[n])
        x3, c16, centre_1, x9 = centre * x2, (1.0 - np.heaviside(due_0, 0.0))[n], c14 * S_1, last1**2
        x4, x6, x7, x8 = x3 / last1, c16 * last1 + c13 * centre * x2, x2 * centre_1, c16 * last_1 + c13 * x2 * centre_1
        x5 = total1 + c13 * np.minimum(np.maximum(floor, x4 - 1.0), cap)
        x10, x11 = x2 * (centre_1 / last1 - last_1 * centre / x9), np.heaviside(1.0 + floor - x4, 0.0)
        x12, centre_2, beta_1 = x10 - x10 * x11, c14 * S_2 - volatility * c14 * dt[n] * S, c15[n]
        x13 = c10 * np.heaviside(1.0 + cap - x4, 1.0) + np.heaviside(x4 - (1.0 + cap), 0.0)
        x14, x15, x16 = total_1 + c13 * (x12 - x12 * x13), x2 * centre_2, beta_1 * centre * z_0[n] * x2
        x17, x19, x20, x21 = x15 + x16, x15 / last1, last_2 * centre * x2 / x9, x16 / last1
        x18, x22 = c16 * last_2 + c13 * x17, x19 - x20 + x21 + x11 * (x20 - x19 - x21)
        x23 = total_2 + c13 * (x22 - x13 * x22)
        flow_at_dates.append(0.0)
        (last_total, last_S, last_last, last_weight, last_S_1, last_last_1, last_total_1, last_S_2, last_last_2,
            last_total_2, total1, S, last1, weight1, S_1, last_1, total_1, S_2, last_2, total_2) = (total1, S, last1,
            weight1, S_1, last_1, total_1, S_2, last_2, total_2, x5, x3, x6, weight1, x7, x8, x14, x17, x18, x23)
    flow_at_dates = stacked(flow_at_dates)
    x24 = np.heaviside(guarantee - (cap + 1e-12 + 1e-12 * np.abs(cap)) - c12 - last_total, 0.0)
    x25, x26, c17 = c9 * (-(1.0 + floor)) * x24, c8 * c10 * x24, volatility * np.sqrt(dt[-1])
    x27, x28 = c8 + c11 + x25 + x26, np.log(last_S / last_last)
    x29, c18 = np.log(c5) - x28, np.exp(dt[-1] * rate - (dividend * dt[-1] + c3))
    x30, x32, x34, x36 = 1.0 / c17 * x29, c9 * c10 * c18 * last_S, c9 * c18 * last_S, c9 * c18 * x24
    x31, x33, x35, x37 = ndtr(x30), x32 / last_last, x34 / last_last, x36 * last_S
    x38, x39 = x37 / last_last, c9 * c10 * c18 * x24
    x40 = x39 * last_S
    x41, x44, c19, x46 = x40 / last_last, x30 - c17, 1.0 - np.heaviside(np.log(c6) - np.log(c5), 0.0), np.log(c6) - x28
    x42, x45, x47, x51 = x33 - x35 + x38 - x41, ndtr(x44), 1.0 / c17 * x46, c9 * (-(1.0 + cap)) * x24
    x43, x48, x49, x52 = np.exp(c3) * x42, ndtr(x47), x47 - c17, 1.0 + guarantee - last_total
    x50, x53 = ndtr(x49), c4 * x52
    x54 = 1e-60 + np.maximum(x53, 0.0)
    x55 = np.log(x54) - x28
    x56, x59 = 1.0 / c17 * x55, c2 * x24
    x57, c20 = 1.0 - np.heaviside(x47 - x56, 0.0), c9 * c10 * (-(1.0 + cap))
    x58 = np.heaviside(guarantee - (floor + 1e-12) - c12 - 1e-12 * np.abs(floor) - last_total, 0.0)
    x60 = np.heaviside(floor + 1e-12 - guarantee + c12 + 1e-12 * np.abs(floor) + last_total, 1.0)
    x61, x63, x64, x65 = c20 * x24, np.exp(c3) * x50, x34 * x58 / last_last, x32 * x58 / last_last
    x62 = c2 * x58 + x51 + c2 * c10 * x24 + x59 * x60 + c20 * x58 + x61 * x60
    x66, x67, x69, x70 = x37 * x60 / last_last, x40 * x60 / last_last, 1.0 - np.heaviside(x56 - x47, 1.0), ndtr(x56)
    x68, x72, x75 = x38 - x41 - x64 + x65 - x66 + x67, x56 - c17, c8 * x24
    x74 = c2 + c7 * (x27 * x31 + x43 * x45) + c19 * (x27 * x48 + x43 * x50) + x51 + x57 * (x48 * x62 + x63 * x68)
    x71, x73, x76, x78 = np.exp(c3) * x68, ndtr(x72), c8 + c9 * (-(1.0 + floor)) + x25 + x75, c9 * x24
    x77, x79 = c9 * (-(1.0 + cap)) + c2 * c10 + x59 + x61, x78 * x52
    x80 = x74 + x69 * (x62 * x70 + x71 * x73) + np.exp(-rate * t[-1]) * (last_total - c1) + x31 * x76 + x48 * x77
    x81 = x59 + c9 * (-(1.0 + cap)) * x58 + c9 * x52 * x58 + x78 * (last_total - (1.0 + guarantee)) + x51 * x60
    x82, x83, x85, x86 = x81 + x79 * x60, 1.0 - np.heaviside(x30 - x56, 0.0), c9 * (-(1.0 + floor)) * x58, x25 * x60
    x84, x88, x89, x90 = c7 * x83, np.exp(c3) * x45, x41 - x38 + x64 - x65 + x66 - x67, c19 * x57
    x87 = x75 + x85 + c8 * c10 * x58 + c11 * x24 + x86 + x26 * x60
    x91, x92, x94 = x25 + x75 + x85 + x86 + c8 * x58 + x75 * x60, 1.0 - np.heaviside(x56 - x30, 1.0), np.exp(c3) * x73
    x95 = x80 + x79 + x70 * x82 + x84 * (x31 * x87 + x88 * x89) + x90 * (x48 * x87 + x63 * x89) + x31 * x83 * x91
    x93, c21, x96 = x69 * x92, np.exp(-rate * t[-1]) * (1.0 - c1), x35 - x33 - x38 + x41
    x97 = x95 + x93 * (x70 * x87 + x94 * x89) + x70 * x91 * x92 + c21 * np.maximum(guarantee - last_total, 0.0)
    x98 = flow_at_dates.sum(0)  # Σt(flow)
    yield "price", (x97 + x63 * x96) * last_weight + x98
    x99 = last_last**2
    x100, x106, x108 = last_S_1 / last_last - last_S * last_last_1 / x99, 1.0 / c17 * last_last, phi(x44)
    x101, x102, x103, x104 = c9 * c10 * c18 * x100, c9 * c18 * x100, x36 * x100, x39 * x100
    x105, x107, x109, x110 = x101 - x102 + x103 - x104, x106 * x42 * x100, 1.0 / c17 * x27 * last_last * x100, phi(x30)
    x111, x112, x114, x115 = phi(x49), phi(x47), c9 * c18 * x58 * x100, c9 * c10 * c18 * x58 * x100
    x113 = c19 * (np.exp(c3) * (x50 * x105 - x107 * x111 / last_S) - x109 * x112 / last_S)
    x116, x117 = x36 * x60 * x100, x39 * x60 * x100
    x118, x120 = x103 - x104 - x114 + x115 - x116 + x117, np.heaviside(x53, 0.0)
    x119 = np.exp(c3) * (x50 * x118 - x106 * x68 * x100 * x111 / last_S) - x106 * x62 * x100 * x112 / last_S
    x124 = c7 * (np.exp(c3) * (x45 * x105 - x107 * x108 / last_S) - x109 * x110 / last_S) + x113 + x57 * x119
    x121 = -(last_last * x100 / last_S + c4 * x120 * last_total_1 / x54)
    x122, x123, x126, x127 = phi(x72), phi(x56), x78 * last_total_1, c9 * x58
    x125 = x124 + x69 * (np.exp(c3) * (x73 * x118 + 1.0 / c17 * x68 * x121 * x122) + 1.0 / c17 * x62 * x121 * x123)
    x129 = x125 + np.exp(c3) * (x50 * (x102 - x101 - x103 + x104) - x106 * x96 * x100 * x111 / last_S) - x126
    x128, x130, x131, x132 = x78 * x60, x104 - x103 + x114 - x115 + x116 - x117, x106 * x89 * x100, x106 * x87 * x100
    x133 = x129 + x70 * (x126 - x127 * last_total_1 - x128 * last_total_1) + np.exp(-rate * t[-1]) * last_total_1
    x134 = x133 + x84 * (np.exp(c3) * (x45 * x130 - x131 * x108 / last_S) - x132 * x110 / last_S)
    x135 = x93 * (np.exp(c3) * (x73 * x130 + 1.0 / c17 * x89 * x121 * x122) + 1.0 / c17 * x87 * x121 * x123)
    x137 = x134 + x90 * (np.exp(c3) * (x50 * x130 - x131 * x111 / last_S) - x132 * x112 / last_S) + x135
    x136 = np.heaviside(guarantee - 1e-12 - c12 - last_total, 0.0)
    x138 = x137 - c21 * last_total_1 * x136 + 1.0 / c17 * x82 * x121 * x123 + 1.0 / c17 * x91 * x92 * x121 * x123
    x139 = x138 - x106 * x76 * x100 * x110 / last_S - x106 * x77 * x100 * x112 / last_S
    yield "delta", last_weight * (x139 - x106 * x83 * x91 * x100 * x110 / last_S)
    x140 = c18 * last_S_2 / last_last - c18 * last_S * last_last_2 / x99
    x141 = x140 - dt[-1] * volatility * c18 * last_S / last_last
    x142, x143, x144, x145 = c9 * c10 * x141, c9 * x141, x78 * x141, c9 * c10 * x24
    x146, x148 = x145 * x141, 1.0 / np.sqrt(dt[-1]) * x27
    x147 = x142 - x143 + x144 - x146
    x149 = last_last * (last_S_2 / last_last - last_S * last_last_2 / x99) / last_S
    x150 = dt[-1] * volatility * c4 * (1.0 + floor) * np.heaviside(c4 * (1.0 + floor), 0.0) / c5 - x149
    x151, c22 = 1.0 / volatility * x150 - 1.0 / volatility**2 * x29, dt[-1] * volatility * np.exp(c3)
    x152, x153 = 1.0 / np.sqrt(dt[-1]) * x151 - np.sqrt(dt[-1]), c22 * x42
    x154 = (1.0 + cap) * dt[-1] * volatility * c4 * np.heaviside((1.0 + cap) * c4, 0.0) / c6 - x149
    x155 = 1.0 / volatility * x154 - 1.0 / volatility**2 * x46
    x156, x158, x159 = 1.0 / np.sqrt(dt[-1]) * x155 - np.sqrt(dt[-1]), x127 * x141, c9 * c10 * x58 * x141
    x157 = c19 * (x63 * x147 + x148 * x112 * x155 + x43 * x111 * x156 + x153 * x50)
    x165 = c7 * (x88 * x147 + x148 * x110 * x151 + x43 * x108 * x152 + x153 * x45) + x157
    x160, x161, x163, x164 = x128 * x141, x145 * x60 * x141, 1.0 / np.sqrt(dt[-1]) * x62, c22 * x50
    x162 = x144 - x146 - x158 + x159 - x160 + x161
    x169 = x165 + x57 * (x63 * x162 + x163 * x112 * x155 + x71 * x111 * x156 + x164 * x68)
    x166 = 1.0 / volatility * (x120 * (dt[-1] * volatility * c4 * x52 - c4 * last_total_2) / x54 - x149)
    x167, x170 = x166 - 1.0 / volatility**2 * x55, x78 * last_total_2
    x168, x172 = 1.0 / np.sqrt(dt[-1]) * x167 - np.sqrt(dt[-1]), x146 - x144 + x158 - x159 + x160 - x161
    x171 = x169 + x69 * (x94 * x162 + x163 * x123 * x167 + x71 * x122 * x168 + c22 * x68 * x73) - x170
    x175 = x171 + x70 * (x170 - x127 * last_total_2 - x128 * last_total_2) + np.exp(-rate * t[-1]) * last_total_2
    x173, x174 = 1.0 / np.sqrt(dt[-1]) * x87, np.exp(c3) * x89
    x176 = x175 + x84 * (x88 * x172 + x173 * x110 * x151 + x174 * x108 * x152 + c22 * x45 * x89)
    x177 = x176 + x90 * (x63 * x172 + x173 * x112 * x155 + x174 * x111 * x156 + x164 * x89)
    x178 = x177 + x93 * (x94 * x172 + x173 * x123 * x167 + x174 * x122 * x168 + c22 * x73 * x89)
    x179 = x178 + x63 * (x143 - x142 - x144 + x146) + 1.0 / np.sqrt(dt[-1]) * x82 * x123 * x167
    x180 = x179 + 1.0 / np.sqrt(dt[-1]) * x77 * x112 * x155 + 1.0 / np.sqrt(dt[-1]) * x76 * x110 * x151
    x181 = x180 + np.exp(c3) * x96 * x111 * x156 - c21 * x136 * last_total_2
    x182 = x181 + 1.0 / np.sqrt(dt[-1]) * x83 * x91 * x110 * x151 + 1.0 / np.sqrt(dt[-1]) * x91 * x92 * x123 * x167
    yield "vega", last_weight * (x182 + x164 * x96)

def pathwise(cap, dividend, floor, guarantee, last, rate, spot, total, volatility, t, size_j, due_0, W, **_):
    """For `malliavin run`. No weight is spent."""
    forward, growth = spot * np.exp((rate - dividend - 0.5 * volatility**2) * t), exp_of_product(volatility, W)
    S = forward * growth
    total1, total_1, total_2, last1 = total, 0.0, 0.0, last
    last_2, last_4 = 0.0, 0.0
    for n in range(size_j):
        c1, x1, x3, x4 = np.heaviside(due_0, 0.0)[n], S[n] / last1, 1.0 / spot * S[n] / last1, last1**2
        x2 = total1 + masked(c1, np.minimum(np.maximum(floor, x1 - 1.0), cap))
        x5, x6 = S[n] * last_2 / x4, np.heaviside(1.0 + floor - x1, 0.0)
        x7 = x3 - x5 + masked(x6, x5 - x3)
        x8 = np.heaviside(floor - cap, 0.0) * np.heaviside(1.0 + cap - x1, 1.0)
        x9, x11, x13 = x8 + np.heaviside(x1 - (1.0 + cap), 0.0), W[n] - (volatility * t)[n], S[n] * last_4 / x4
        x10, x12, c2 = total_1 + masked(c1, x7 - x9 * x7), S[n] * x11 / last1, (1.0 - np.heaviside(due_0, 0.0))[n]
        x14, x16, last_3 = x12 - x13 + masked(x6, x13 - x12), c1 * S[n], c2 * last_2 + c1 / spot * S[n]
        x15, last_1, last_5 = total_2 + masked(c1, x14 - x9 * x14), c2 * last1 + x16, c2 * last_4 + x16 * x11
        total1, total_1, total_2, last1 = x2, x10, x15, last_1
        last_2, last_4 = last_3, last_5
    yield "price", np.exp(-rate * t[-1]) * np.maximum(guarantee, total1)
    x17 = np.heaviside(guarantee - 1e-12 - 1e-12 * np.abs(guarantee) - total1, 0.0)
    yield "delta", np.exp(-rate * t[-1]) * (total_1 - x17 * total_1)
    yield "vega", np.exp(-rate * t[-1]) * (total_2 - x17 * total_2)

def localized(cap, dividend, floor, guarantee, last, rate, spot, total, volatility, t, dt, size_j, due_0, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - dividend - 0.5 * volatility**2) * t), exp_of_product(volatility, W)
    S = forward * growth
    total1, soft_total, soft_total_1, last1 = total, total, total, last
    soft_last, soft_last_3 = last, last
    for n in range(size_j):
        c1 = np.heaviside(due_0, 0.0)[n]
        x1 = total1 + masked(c1, np.minimum(np.maximum(floor, S[n] / last1 - 1.0), cap))
        x2 = soft_total + masked(c1, np.minimum(np.maximum(floor, S[n] / soft_last - 1.0), cap))
        x3 = soft_total_1 + masked(c1, np.minimum(np.maximum(floor, S[n] / soft_last_3 - 1.0), cap))
        c2, x4 = (1.0 - np.heaviside(due_0, 0.0))[n], c1 * S[n]
        last_1, soft_last_1, soft_last_4 = c2 * last1 + x4, x4 + c2 * soft_last, x4 + c2 * soft_last_3
        total1, soft_total, soft_total_1, last1 = x1, x2, x3, last_1
        soft_last, soft_last_3 = soft_last_1, soft_last_4
    x5 = np.exp(-rate * t[-1]) * np.maximum(guarantee, total1)
    yield "price", x5
    x6 = np.maximum(guarantee, soft_total)
    x7 = 1.0 / (volatility * t[0] * spot) * (x5 - np.exp(-rate * t[-1]) * x6) * W[0]
    yield "delta", x7 + np.exp(-rate * t[-1]) / (volatility * t[0] * spot) * x6 * W[0]
    x8 = np.exp(-rate * t[-1]) * np.maximum(guarantee, soft_total_1)
    x9 = increment(W, 0)  # Δ(W)
    x10, = date_sums(False, 1.0 / dt)(x9**2)  # Σt(Δ(W)²/Δt)
    x11 = 1.0 / volatility * x10 - (size_j / volatility + W[-1])
    yield "vega", (x5 - x8) * x11 + x8 * x11

def weight(cap, dividend, floor, guarantee, last, rate, spot, total, volatility, t, dt, size_j, due_0, W, **_):
    """For `malliavin run`. Directions: one direction for each asset and date, so that every price stays put (the
    likelihood ratio)."""
    forward, growth = spot * np.exp((rate - dividend - 0.5 * volatility**2) * t), exp_of_product(volatility, W)
    S = forward * growth
    total1, last1 = total, last
    for n in range(size_j):
        c1 = np.heaviside(due_0, 0.0)[n]
        x1 = total1 + masked(c1, np.minimum(np.maximum(floor, S[n] / last1 - 1.0), cap))
        last_1 = (1.0 - np.heaviside(due_0, 0.0))[n] * last1 + c1 * S[n]
        total1, last1 = x1, last_1
    x2 = np.maximum(guarantee, total1)
    x3 = np.exp(-rate * t[-1]) * x2
    yield "price", x3
    yield "delta", np.exp(-rate * t[-1]) / (volatility * t[0] * spot) * x2 * W[0]
    x4 = increment(W, 0)  # Δ(W)
    x5, = date_sums(False, 1.0 / dt)(x4**2)  # Σt(Δ(W)²/Δt)
    yield "vega", x3 * (1.0 / volatility * x5 - (size_j / volatility + W[-1]))

def to_bump(cap, dividend, floor, guarantee, last, rate, spot, total, volatility, t, size_j, due_0, W, **_):
    """For `malliavin run`. The discounted payoff, to be bumped."""
    forward, growth = spot * np.exp((rate - dividend - 0.5 * volatility**2) * t), exp_of_product(volatility, W)
    S = forward * growth
    total1, last1 = total, last
    for n in range(size_j):
        c1 = np.heaviside(due_0, 0.0)[n]
        x1 = total1 + masked(c1, np.minimum(np.maximum(floor, S[n] / last1 - 1.0), cap))
        last_1 = (1.0 - np.heaviside(due_0, 0.0))[n] * last1 + c1 * S[n]
        total1, last1 = x1, last_1
    yield "price", np.exp(-rate * t[-1]) * np.maximum(guarantee, total1)

def conditions(cap, dividend, floor, guarantee, last, rate, spot, total, volatility, t, dt, W, **_):
    """For `malliavin run`. Each must be positive on the path without noise."""
    yield "0", last
    forward, growth = spot * np.exp((rate - (dividend + 0.5 * volatility**2)) * t), exp_of_product(volatility, W)
    x1 = 1.0 / last * (forward * growth)
    x2 = np.maximum(1.0 + floor, x1)
    x3 = 100000000.0 * np.abs(np.minimum(x2, 1.0 + cap))
    yield "1", 100000000.0 - np.abs(total) + x3
    yield "2", 100000000.0 - np.abs(guarantee) + x3
    yield "3", 100000000.0 - np.abs(floor) + 100000000.0 * np.abs(x1)
    yield "4", 100000000.0 - np.abs(cap) + 100000000.0 * np.abs(x2)
    yield "5", volatility
    c1 = np.exp(dividend * dt[-1] + 0.5 * volatility**2 * dt[-1] - rate * dt[-1])
    c2 = (1.0 + floor) * volatility * dt[-1] * c1
    yield "6", np.heaviside(-np.abs(c2) * np.heaviside(-np.abs((1.0 + floor) * c1), 1.0), 1.0)
    c3 = volatility * (1.0 + cap) * dt[-1] * c1
    yield "7", np.heaviside(-np.abs(c3) * np.heaviside(-np.abs((1.0 + cap) * c1), 1.0), 1.0)
    c4, c5 = 1e-60 + np.maximum((1.0 + cap) * c1, 0.0), 1e-60 + np.maximum((1.0 + floor) * c1, 0.0)
    c6 = np.abs(c3 * np.heaviside((1.0 + cap) * c1, 0.0) / c4 - c2 * np.heaviside((1.0 + floor) * c1, 0.0) / c5)
    yield "8", np.heaviside(-c6 * np.heaviside(-np.abs(np.log(c4) - np.log(c5)), 1.0), 1.0)
    yield "9", 1.0 - np.heaviside((-2.0) * np.heaviside(volatility, 0.0), 1.0)

def probe(cap, dividend, floor, guarantee, last, rate, spot, total, volatility, t, size_j, due_0, W, **_):
    """For `malliavin run`. What directions and widths are fitted to."""
    forward, growth = spot * np.exp((rate - dividend - 0.5 * volatility**2) * t), exp_of_product(volatility, W)
    S = forward * growth
    total1, last1, gap_at_dates, gap_1_at_dates = total, last, [], []
    for n in range(size_j):
        c1, x1 = np.heaviside(due_0, 0.0)[n], S[n] / last1
        x2 = total1 + masked(c1, np.minimum(np.maximum(floor, x1 - 1.0), cap))
        last_1, x3 = (1.0 - np.heaviside(due_0, 0.0))[n] * last1 + c1 * S[n], 1.0 + floor - x1
        x4 = cap + np.minimum(1.0 - x1, -floor)
        gap_at_dates.append(x3)
        gap_1_at_dates.append(x4)
        total1, last1 = x2, last_1
    gap_at_dates = stacked(gap_at_dates)
    gap_1_at_dates = stacked(gap_1_at_dates)
    yield "payoff", np.exp(-rate * t[-1]) * np.maximum(guarantee, total1)
    yield "spread", guarantee - total1
    yield "spread.1", gap_at_dates
    yield "spread.2", gap_1_at_dates
    yield "boundary", S[-1]
    yield "gradient", equal(places(size_j), places(size_j)[-1]) * S[-1]
    yield "exposure", volatility

def places(count):
    return np.arange(count)[:, None]

def equal(a, b):
    return 1.0 * (a == b)

def stacked(steps):
    return np.stack(np.broadcast_arrays(*map(np.atleast_1d, steps)), -2)

def exp_of_product(scale, x):
    return np.exp(scale * x)

def phi(x):
    return np.exp(-0.5 * x * x) * 0.3989422804014327

def increment(x, axis):
    steps = np.empty_like(x)
    source, target = np.moveaxis(x, axis, 0), np.moveaxis(steps, axis, 0)
    target[0] = source[0]
    np.subtract(source[1:], source[:-1], out=target[1:])
    return steps

def date_sums(assets, *factors):
    return lambda x: [(factor.swapaxes(-1, -2) @ x)[..., 0, :] for factor in factors]

STAMP = {"format": 2, "model": "07f4e32bb8a2e695", "contract": "03a3f6f601165aa2", "greeks": ["price", "delta", "vega"],
    "methods": ["conditional", "pathwise", "localized", "weight", "cmv", "finite-difference"], "backend": "numpy",
    "derived": "86c09b86f27191d2"}
MANIFEST = {"greeks": {"price": "", "delta": "", "vega": ""},
    "inputs": {"cap": "", "dividend": "", "floor": "", "guarantee": "", "last": "", "rate": "", "spot": "", "total": "",
        "volatility": "", "t": "j", "dt": "j", "size_j": ["", "size", "j"], "due_0": ["j", "due", "0"], "W": ["j",
        "brownian"]}, "randomness": {"maturity": True, "brownian": True, "picks": True},
    "kernels": [{"function": "conditional", "method": "conditional", "conditions": {"price": [0, 1, 2, 3, 4, 5],
        "delta": [0, 1, 2, 3, 4, 5], "vega": [0, 1, 2, 3, 4, 5, 6, 7, 8]}, "costs": {"price": {"": 303, "j": 5,
        "j*": 19}, "delta": {"": 439, "j": 4, "j*": 51}, "vega": {"": 465, "j": 4, "j*": 60}}, "jumps": ["delta",
        "vega"], "conditioning": "steps"},
        {"function": "pathwise", "method": "pathwise", "conditions": {"price": [], "delta": [0, 9], "vega": [0, 9]},
            "costs": {"price": {"": 2, "j": 8, "j*": 11}, "delta": {"": 7, "j": 8, "j*": 45}, "vega": {"": 7, "j": 8,
            "j*": 46}}, "jumps": ["delta", "vega"]},
        {"function": "localized", "method": "localized", "conditions": {"price": [], "delta": [5], "vega": [5]},
            "costs": {"price": {"": 2, "j": 8, "j*": 11}, "delta": {"": 10, "j": 8, "j*": 21}, "vega": {"": 11, "j": 13,
            "j*": 21}}, "weighted": True, "widths": True},
        {"function": "weight", "method": "weight", "conditions": {"price": [], "delta": [5], "vega": [5]},
            "costs": {"price": {"": 2, "j": 8, "j*": 11}, "delta": {"": 3, "j": 8, "j*": 11}, "vega": {"": 6, "j": 13,
            "j*": 11}}, "weighted": True},
        {"function": "to_bump", "method": "finite-difference", "conditions": {"price": [], "delta": [], "vega": []},
            "costs": {"price": {"": 2, "j": 8, "j*": 11}}, "jumps": ["price"], "automatic": False, "bumped": True}],
    "probes": {"payoff": 1, "spread": 3, "boundary": 1, "gradient": 1, "exposure": 1},
    "quantities": {"spot": ["number", "spot"], "volatility": ["number", "volatility"]},
    "failures": [["validity", "last is not above 0, so a factor or a divisor in a script may be 0"], ["validity",
        "a bound is so large that it would swallow the rest of a payment"], ["validity",
        "a bound is so large that it would swallow the rest of a payment"], ["validity",
        "a bound is so large that it would swallow the rest of a payment"], ["validity",
        "a bound is so large that it would swallow the rest of a payment"], ["validity",
        "an asset has no volatility, so no direction raises every price"], ["existence",
        "the Greek does not exist, since the price has a jump or a kink where exp(dividend·Δt(T) + volatility²·Δt(T)/2 - rate·Δt(T))·(floor + 1) is 0"],
        ["existence",
        "the Greek does not exist, since the price has a jump or a kink where exp(dividend·Δt(T) + volatility²·Δt(T)/2 - rate·Δt(T))·(cap + 1) is 0"],
        ["validity", "the Greek may not exist, since it parts two thresholds that are equal"], ["validity",
        "a price has no noise, so it may rest on a kink"]],
    "refusals": {"cmv":
        {"it integrates the first increment out of a payoff, and a contract with events has a jump on every date":
        ["price", "delta", "vega"]}}}
