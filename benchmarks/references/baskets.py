"""100 times the deltas of Cufaro Petroni and Sabino's baskets, by differentiating each of 2²² Sobol paths.

The digital has no such derivative. Its paths are moved along the first principal component to the strike, and count
by the density there. The largest standard error is 9e-4.
"""

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

VOLATILITY, CORRELATION, RATE = np.linspace(0.1, 0.5, 10), 0.5, 0.05
TIMES = np.arange(1, 65) / 64
SEEDS, BATCHES, BATCH = 16, 2**5, 2**13


def components():
    between = np.where(np.eye(10), 1.0, CORRELATION) * np.outer(VOLATILITY, VOLATILITY)
    variances, axes = np.linalg.eigh(np.kron(between, np.minimum.outer(TIMES, TIMES)))
    found = (axes * np.sqrt(variances)).T[::-1]
    return found * np.sign(found[:1].sum())


def deltas(normals, loadings):
    drift, first = np.outer(RATE - VOLATILITY**2 / 2, TIMES).ravel(), loadings[0]
    rest, root = np.exp(drift + normals[:, 1:] @ loadings[1:]), np.zeros((len(normals), 1))
    for _ in range(4):
        there = rest * np.exp(root * first)
        level, slope = there.mean(1, keepdims=True), (there @ first / len(first))[:, None]
        root = root - np.log(level) * level / slope
    digital = there.reshape(-1, 10, 64).mean(2) / 10 * np.exp(-(root**2) / 2) / (np.sqrt(2 * np.pi) * slope * 100)

    growth = (rest * np.exp(normals[:, :1] * first)).reshape(-1, 10, 64)
    average, final = growth.mean(2) / 10, growth[..., -1] / 10
    A, F = average.sum(1, keepdims=True), final.sum(1, keepdims=True)
    exotic = np.where(A > F, average, final) * (np.maximum(A, F) > 1)
    return [x.mean(0) for x in (average * (A > 1), (average - final) * (A > F), digital, exotic)]


def values():
    loadings, means = components(), []
    for seed in range(SEEDS):
        engine = qmc.Sobol(len(loadings), rng=seed)
        means.append(np.mean([deltas(ndtri(engine.random(BATCH) + 2.0**-31), loadings) for _ in range(BATCHES)], 0))
    means = 100 * np.exp(-RATE) * np.array(means)
    print("baskets: the largest standard error is", means.std(0, ddof=1).max() / np.sqrt(SEEDS))
    return dict(zip(("call", "floating", "digital", "exotic"), means.mean(0).round(5).tolist(), strict=True))
