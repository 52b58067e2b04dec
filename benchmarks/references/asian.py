"""Yu and Wang's Asian options on 64 dates, by Carverhill and Clewlow's recursion for the density of the sum.

The sum of the prices is S R₁ (1 + R₂ (1 + ...)) for independent returns R. Each density is smooth, so the trapezoid
rule is exact to rounding, and the first return is integrated by Black's formula.
"""

import numpy as np
from scipy.special import ndtr

SPOT, VOLATILITY, RATE, DATES = 100.0, 0.2, 0.1, 64
STEP = 1e-20  # imaginary, which differentiates without cancellation


def prices_and_deltas(spot, volatility):
    """For each option."""
    deviation, spacing = volatility / np.sqrt(DATES), VOLATILITY / np.sqrt(DATES) / 2
    drift, x = (RATE - volatility**2 / 2) / DATES, np.arange(-0.5, 7.0, spacing)

    def mass(move):
        return spacing * np.exp(-(((move - drift) / deviation) ** 2) / 2) / (deviation * np.sqrt(2 * np.pi))

    law, transition = mass(x), mass(x[:, None] - np.log1p(np.exp(x)))
    for _ in range(DATES - 2):
        law = transition @ law
    forward = spot * np.exp(RATE / DATES) * (1 + np.exp(x)) / DATES

    def digital_and_call(strike):
        d2 = np.log(forward / strike) / deviation - deviation / 2
        shares, density = forward * ndtr(d2 + deviation), np.exp(-d2 * d2 / 2) / np.sqrt(2 * np.pi)
        pairs = [[ndtr(d2), density / (spot * deviation)], [shares - strike * ndtr(d2), shares / spot]]
        return np.exp(-RATE) * np.array(pairs) @ law

    (digital, call), (beyond, capped) = digital_and_call(100), digital_and_call(120)
    return {"digital": digital, "call": call, "up-and-out": call - capped - 20 * beyond}


def values():
    by_spot, by_volatility = (
        prices_and_deltas(SPOT + 1j * STEP, VOLATILITY),
        prices_and_deltas(SPOT, VOLATILITY + 1j * STEP),
    )
    return {
        name: {"delta": delta.real, "gamma": delta.imag / STEP, "vega": by_volatility[name][0].imag / STEP}
        for name, (_, delta) in by_spot.items()
    }
