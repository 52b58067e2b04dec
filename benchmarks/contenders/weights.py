"""The textbook script with hand-derived weights, and a control variate whose Greeks are known."""

import numpy as np
from scipy.special import ndtri
from textbook import DATES, RATE, SPOT, STRIKE, TIMES, VOLATILITY, prices, principal_components, sobol_batches

LABEL = "NumPy, weights"
SIZES = (2**12, 2**15, 2**18)
# The multiple of 1 (digital) or of average − strike (call) that is taken off the payoff. At 1 the call becomes a put.
SETTINGS = [{"control": control} for control in (0.0, 0.5, 0.75, 1.0)]


def weight(greek, W, S, A):
    end = W[:, -1] / VOLATILITY
    L, B = S @ TIMES / DATES, S @ TIMES**2 / DATES
    if greek == "vega":
        moved = S * (W - VOLATILITY * TIMES)
        return (moved.mean(axis=1) * (end + B / L) - moved @ TIMES / DATES) / L - 1 / VOLATILITY
    delta = (A / L * (end + B / L) - 1) / SPOT
    if greek == "delta":
        return delta
    C = S @ TIMES**3 / DATES
    slope = (1 - A * B / L**2) * (end + B / L) + A / L * (1 / VOLATILITY**2 + C / L - (B / L) ** 2)
    return delta**2 - delta / SPOT - A / L * slope / SPOT**2


def estimate(option, greek, paths, seed, control):
    components, means = principal_components(), []
    for points in sobol_batches(paths, seed, batch=2**12):
        W = ndtri(points) @ components
        S = prices(W)
        A = S.mean(axis=1)
        payoff = ((A > STRIKE) - control) * (A - STRIKE if option == "call" else 1.0)
        means.append(np.mean(payoff * weight(greek, W, S, A)))
    known = control * np.exp(RATE * TIMES).mean() if (option, greek) == ("call", "delta") else 0.0
    return np.exp(-RATE) * (np.mean(means) + known)
