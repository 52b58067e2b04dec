"""Barriers and lookbacks by other means than the product's: closed forms, a sine series, a PDE and quadrature."""

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import solve_banded
from scipy.signal import fftconvolve
from scipy.special import ndtr

ORDERS = {
    "price": (),
    "delta": ("spot",),
    "gamma": ("spot", "spot"),
    "vega": ("volatility",),
    "rho": ("rate",),
    "theta": ("maturity",),
    "vanna": ("spot", "volatility"),
    "volga": ("volatility", "volatility"),
}


def greek(price, numbers, name, bump=2e-3):
    """By central differences of the fourth order."""

    def derivative(numbers, by):
        if not by:
            return price(**numbers)
        h = bump * numbers[by[0]]
        values = [derivative({**numbers, by[0]: numbers[by[0]] + k * h}, by[1:]) for k in (-2, -1, 1, 2)]
        return np.dot([1, -8, 8, -1], values) / (12 * h)

    return derivative(numbers, ORDERS.get(name, name[2:-1].split(","))) * (-1 if name == "theta" else 1)


def single_barrier(call, down, out, spot, volatility, rate, dividend, maturity, K, H):
    """Reiner and Rubinstein's formulas."""
    phi, eta = (1 if call else -1), (1 if down else -1)
    deviation, mu = volatility * np.sqrt(maturity), (rate - dividend) / volatility**2 - 0.5

    def part(ratio, sign, reflected):
        x, image = np.log(ratio) / deviation + (1 + mu) * deviation, H / spot if reflected else 1.0
        asset = spot * np.exp(-dividend * maturity) * image ** (2 * mu + 2) * ndtr(sign * x)
        return phi * (asset - K * np.exp(-rate * maturity) * image ** (2 * mu) * ndtr(sign * (x - deviation)))

    A, B = part(spot / K, phi, False), part(spot / H, phi, False)
    C, D = part(H**2 / spot / K, eta, True), part(H / spot, eta, True)
    inside = (K > H) == down
    knocked_in = (C if inside else A - B + D) if call == down else (B - C + D if inside else A)
    return A - knocked_in if out else knocked_in


def double_barrier(paid, spot, volatility, rate, maturity, L, H, kink=None):
    """By the sine series of the density between the barriers."""
    width, start, drift = np.log(H / L), np.log(spot / L), rate - volatility**2 / 2
    nodes, weights = np.polynomial.legendre.leggauss(200)
    ends = np.array([0, np.log((kink or np.sqrt(L * H)) / L), width])
    x = (ends[:-1, None] + np.diff(ends)[:, None] * (nodes + 1) / 2).ravel()
    k = np.arange(1, 80)[:, None] * np.pi / width
    density = (np.exp(-(k**2) * volatility**2 * maturity / 2) * np.sin(k * start) * np.sin(k * x)).sum(0) * 2 / width
    tilt = np.exp((drift * (x - start) - drift**2 * maturity / 2) / volatility**2 - rate * maturity)
    return np.sum(np.outer(np.diff(ends) / 2, weights).ravel() * density * tilt * paid(L * np.exp(x)))


def beyond(side, spot, volatility, rate, maturity, K):
    """The value of max(highest - K, 0), or with side -1 of max(K - lowest, 0): Conze and Viswanathan's formula."""
    level = max(spot, K) if side > 0 else min(spot, K)
    deviation, power, discount = volatility * np.sqrt(maturity), 2 * rate / volatility**2, np.exp(-rate * maturity)
    d = (np.log(spot / level) + rate * maturity) / deviation + deviation / 2
    plain = spot * ndtr(side * d) - level * discount * ndtr(side * (d - deviation))
    more = ndtr(side * d) - discount * (spot / level) ** -power * ndtr(side * (d - power * deviation))
    return side * (plain + spot / power * more + discount * (level - K))


def by_pde(paid, spot, ends, volatility, rate, maturity, *, outside=None, rebate=0.0, on_dates=None, drift=None):
    """Value, delta and gamma on prices between two ends, at which the contract pays a rebate and stops.

    `volatility(S, t)`, `rate(t)` and `drift(t)` are functions. `outside(S, t, values)` may overwrite the values at
    every step, and `on_dates` maps times to such functions. An end that is no barrier must be far away.
    """
    x, steps = np.linspace(*np.log(ends), 1601), 800
    S, dx, dt = np.exp(x), x[1] - x[0], maturity / steps
    values = np.mean([paid(S * np.exp(dx * shift)) for shift in np.linspace(-0.45, 0.45, 10)], axis=0)
    events, rough = {round(time / dt): change for time, change in (on_dates or {}).items()}, 2
    for n in range(steps, 0, -1):
        if n in events:
            values, rough = events[n](S, values), 2
        t = (n - 0.5) * dt
        variance = volatility(S, t) ** 2 * np.ones(len(x))
        diffusion, convection = variance / (2 * dx**2), ((drift or rate)(t) - variance / 2) / (2 * dx)
        below, middle, above = diffusion - convection, -2 * diffusion - rate(t), diffusion + convection
        # Rannacher's implicit steps damp what a jump in the values would leave ringing.
        for implicit, h in [(1.0, dt / 4)] * 4 if (rough := rough - 1) >= 0 else [(0.5, dt)]:
            right = values + (1 - implicit) * h * (
                below * np.roll(values, 1) + middle * values + above * np.roll(values, -1)
            )
            bands = np.array([np.roll(above, 1), middle, np.roll(below, -1)]) * -implicit * h + [[0], [1], [0]]
            fixed = np.zeros(len(x), bool) if outside is None else outside(S, t)
            fixed[[0, -1]] = True
            bands[1, fixed], bands[0, np.roll(fixed, 1)], bands[2, np.roll(fixed, -1)] = 1.0, 0.0, 0.0
            right[fixed] = rebate(S[fixed], t) if callable(rebate) else rebate
            values = solve_banded((1, 1), bands, right)
    spline = CubicSpline(S, values)
    return {name: float(spline(spot, order)) for order, name in enumerate(("price", "delta", "gamma"))}


def on_dates(paid, dates, spot, volatility, rate, maturity, L=None, H=None):
    """A knock-out on even dates, by Simpson's rule from each date to the one before."""
    reach = 9 * volatility * np.sqrt(maturity)
    x = np.linspace(np.log(L or spot * np.exp(-reach)), np.log(H or spot * np.exp(reach)), 16001)
    dx, dt = x[1] - x[0], maturity / dates
    deviation, drift = volatility * np.sqrt(dt), (rate - volatility**2 / 2) * dt
    weights = np.append(np.tile([2.0, 4.0], len(x) // 2), 1.0) * dx / 3
    weights[0] = dx / 3

    def density(change):
        return np.exp(-(((change - drift) / deviation) ** 2) / 2 - rate * dt) / (deviation * np.sqrt(2 * np.pi))

    width = min(int(9 * deviation / dx), len(x) // 2)
    values, kernel = paid(np.exp(x)), density(dx * np.arange(width, -width - 1, -1))
    for _ in range(dates - 1):
        values = fftconvolve(values * weights, kernel, mode="same")
    return np.sum(values * weights * density(x - np.log(spot)))


def in_a_window(start, end):
    """A call at 100 that 85 knocks out between two times, at a spot of 100, a volatility of 20% and a rate of 5%."""
    return by_pde(
        lambda S: np.maximum(S - 100, 0),
        100.0,
        85 * np.exp([-1.2, 2.0]),  # so that 85 is a node
        lambda *_: 0.2,
        lambda _: 0.05,
        1.0,
        outside=lambda S, t: (S < 85.01) & (start < t < end),
        rebate=lambda S, t: np.where(S < 90, 0, S - 100 * np.exp(-0.05 * (1 - t))),
        on_dates={end: lambda S, values: values * (S > 85.01)},
    )
