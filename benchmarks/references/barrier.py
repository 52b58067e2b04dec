"""A down-and-out call that is watched daily, by backward induction with Gauss and Legendre's rule above the barrier."""

import numpy as np
from scipy.special import ndtr

SPOT, STRIKE, BARRIER, VOLATILITY, RATE, DATES = 100.0, 100.0, 85.0, 0.2, 0.03, 252
NODES, REACH = 800, 2.2  # in the log price above the barrier


def induction(volatility):
    """The price and its first two derivatives by the log of the spot."""
    nodes, weights = np.polynomial.legendre.leggauss(NODES)
    x, deviation = np.log(BARRIER) + REACH * (nodes + 1) / 2, volatility / np.sqrt(DATES)

    def step(start):
        z = (x - start - (RATE - volatility**2 / 2) / DATES) / deviation
        return z, np.exp(-RATE / DATES - z * z / 2) * weights * REACH / (2 * deviation * np.sqrt(2 * np.pi))

    d2 = (x - np.log(STRIKE) + RATE / DATES) / deviation - deviation / 2
    value, transition = (
        np.exp(x) * ndtr(d2 + deviation) - STRIKE * np.exp(-RATE / DATES) * ndtr(d2),
        step(x[:, None])[1],
    )
    for _ in range(DATES - 2):
        value = transition @ value
    z, first = step(np.log(SPOT))
    return np.array([first, first * z / deviation, first * (z * z - 1) / deviation**2]) @ value


def values():
    price, slope, bend = induction(VOLATILITY + 1e-20j)
    return {"delta": slope.real / SPOT, "gamma": (bend - slope).real / SPOT**2, "vega": price.imag / 1e-20}
