"""A one-year call under Heston's model, by Lewis's integral of its characteristic function."""

import numpy as np

SPOT, STRIKE, RATE = 100.0, 100.0, 0.03
PARAMETERS = {"variance": 0.04, "reversion": 2.0, "long_variance": 0.05, "vol_of_vol": 0.3, "correlation": -0.6}


def values():
    variance, reversion, long_variance, vol_of_vol, correlation = PARAMETERS.values()
    u, du = np.linspace(-200, 200, 8001, retstep=True)
    b = reversion - correlation * vol_of_vol * (1j * u + 0.5)
    d = np.sqrt(b * b + vol_of_vol**2 * (u * u + 0.25))
    ratio = (b - d) / (b + d)
    slope = (b - d) / vol_of_vol**2 * (1 - np.exp(-d)) / (1 - ratio * np.exp(-d))
    level = reversion * long_variance / vol_of_vol**2 * (b - d - 2 * np.log((1 - ratio * np.exp(-d)) / (1 - ratio)))
    power = 0.5 + 1j * u  # of the forward, in each term of what the call is worth less than the spot
    terms = np.exp(level + slope * variance + power * (np.log(SPOT / STRIKE) + RATE)) / (u * u + 0.25)
    terms *= STRIKE * np.exp(-RATE) * du / (2 * np.pi)
    return {
        "delta": 1 - (terms @ power).real / SPOT,
        "gamma": -(terms @ (power * (power - 1))).real / SPOT**2,
        "vega": -(terms @ slope).real * 2 * np.sqrt(variance),
    }
