"""One asset's prices by Crank and Nicolson's scheme, under a local volatility and with dividends."""

import itertools

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.linalg import solve_banded


def bilinear(table):
    """The function of the price and the time that a table of local volatilities stands for."""
    columns = np.transpose(table["values"])
    return lambda S, t: np.interp(S, table["levels"], [np.interp(t, table["times"], column) for column in columns])


def solve(payoff, volatility, maturity, rate, growth, jumps=(), today=0.0, centre=100.0, nodes=1200, steps=200):
    """Today's price as a function of the spot.

    `growth` is a function of the price and the time. `jumps` pairs a time with what it makes of the prices and the
    function that gives the values just after it.
    """
    x = np.log(centre) + np.linspace(-4.5, 3, nodes + 1)
    S, h = np.exp(x), x[1] - x[0]
    value = payoff(np.exp(x[:, None] + h * (np.arange(32) - 15.5) / 32)).mean(axis=1)
    ends = sorted({today, maturity, *(time for time, _ in jumps if today < time < maturity)}, reverse=True)
    for end, start in itertools.pairwise(ends):
        for jump in (jump for time, jump in jumps if time == end):
            inside = np.exp(x[:, None] + h * (np.arange(32) - 15.5) / 32)
            value = jump(inside, payoff if end == maturity else _extended(S, value)).mean(axis=1)
        # Short implicit steps first, which damp what a kink or a jump would set ringing.
        count = int(np.ceil(steps * round((end - start) / maturity, 2))) + 4
        times = end - (end - start) * np.linspace(0, 1, count + 1) ** 2
        for n, (later, earlier) in enumerate(itertools.pairwise(times)):
            middle, implicit = (later + earlier) / 2, 1.0 if n < 4 else 0.5
            variance = volatility(S, middle) ** 2 * np.ones_like(S)
            spread, carried = variance / (2 * h * h), (growth(S, middle) - variance / 2) / (2 * h)
            bands = np.array([spread + carried, -2 * spread, spread - carried]) * (later - earlier)
            bands[:, [0, -1]] = 0.0
            moved = bands[1] * value + bands[0] * np.roll(value, -1) + bands[2] * np.roll(value, 1)
            matrix = -implicit * np.array([np.roll(bands[0], 1), bands[1], np.roll(bands[2], -1)])
            matrix[1] += 1
            value = solve_banded((1, 1), matrix, value + (1 - implicit) * moved) * np.exp(-rate * (later - earlier))
    return CubicSpline(S, value)


def _extended(S, value):
    spline = CubicSpline(S, value)
    return lambda at: np.where(at < S[0], value[0] + spline(S[0], 1) * (at - S[0]), spline(np.minimum(at, S[-1])))


def cash(amount):
    return lambda S, after: after(np.maximum(S - amount, 0.0))


def fraction(share):
    return lambda S, after: after(S * (1 - share))


def slope(price, at, step):
    return (price(at + step) - price(at - step)) / (2 * step)
