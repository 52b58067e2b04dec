"""The NumPy that one would write by hand for Yu and Wang's market: Sobol points, PCA, whole arrays."""

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

SPOT, STRIKE, VOLATILITY, RATE, DATES = 100.0, 100.0, 0.2, 0.1, 64
TIMES = np.arange(1, DATES + 1) / DATES
BATCH = 2**15


def principal_components():
    """The matrix that takes rows of normals to Brownian paths."""
    variances, axes = np.linalg.eigh(np.minimum.outer(TIMES, TIMES))
    return (axes * np.sqrt(variances)).T[::-1]


def sobol_batches(paths, seed, batch=BATCH):
    engine = qmc.Sobol(DATES, rng=seed)
    for _ in range(max(1, paths // batch)):
        # Half a cell keeps the points off 0.
        yield engine.random(min(paths, batch)) + 2.0**-31


def prices(W):
    return SPOT * np.exp((RATE - VOLATILITY**2 / 2) * TIMES + VOLATILITY * W)


def digital_delta():
    """The unit of time in speed.py: the Asian digital's delta by its weight, from 16 scrambles of 2¹⁵ points."""
    components, means = principal_components(), []
    for seed in range(16):
        W = ndtri(next(sobol_batches(BATCH, seed))) @ components
        S = prices(W)
        A, L, B = S.mean(axis=1), (S * TIMES).mean(axis=1), (S * TIMES * TIMES).mean(axis=1)
        means.append(np.mean((A > STRIKE) * (A / L * (W[:, -1] / VOLATILITY + B / L) - 1) / SPOT))
    return np.exp(-RATE) * np.mean(means)
