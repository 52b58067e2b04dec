"""The Greeks of three Phoenix notes by backward induction on a lattice.

The lattice is in the logarithms of the performances, with the coupon's level and the trigger halfway between nodes.
Its error is then a series in the square of the spacing, and three spacings remove two terms.
"""

from typing import NamedTuple

import numpy as np
from scipy import fft

QUARTER, LEVEL = 0.25, 0.7  # the level of the coupon and of the protection; the trigger is 100%
CELLS = (6, 9, 12)  # between the level and the trigger
DEVIATIONS = 6.5  # at maturity, to each side


class Note(NamedTuple):
    spot: tuple  # also the prices at the start
    volatility: tuple
    correlation: float
    rate: float
    quarters: int
    first_call: int  # the first quarter in which it can be called
    coupon: float
    memory: bool


NOTES = {
    "one asset": Note((100,), (0.25,), 0.0, 0.03, 12, 1, 0.02, True),
    "two assets": Note((100, 100), (0.2, 0.3), 0.6, 0.01, 8, 2, 0.0255, False),
    "three assets": Note((100, 50, 20), (0.2, 0.25, 0.3), 0.5, 0.03, 12, 1, 0.02, True),
}


def correlations(note):
    return np.where(np.eye(len(note.spot)), 1.0, note.correlation)


def induction(note, volatility, cells):
    """The price, the deltas and the gammas, in one vector."""
    h, assets = -np.log(LEVEL) / cells, len(volatility)
    reach = DEVIATIONS * np.array(note.volatility) * np.sqrt(note.quarters * QUARTER)
    sizes = [fft.next_fast_len(int(2 * each / h), real=True) for each in reach]
    steps = np.stack(np.meshgrid(*(fft.fftfreq(n, 1 / n) * h for n in sizes), indexing="ij"), axis=-1)
    drift = (note.rate - volatility**2 / 2) * QUARTER
    precision = np.linalg.inv(correlations(note) * np.outer(volatility, volatility) * QUARTER)

    def discounted_density(moves):
        density = np.exp(-0.5 * np.sum((moves - drift) @ precision * (moves - drift), axis=-1))
        return np.exp(-note.rate * QUARTER) * density / density.sum()

    nodes, kernel = steps + h / 2, fft.rfftn(discounted_density(steps)).conj()
    worst = np.exp(nodes.min(axis=-1))
    paid = worst >= LEVEL
    # The value is linear in the count of missed coupons: `value` at none, and `slope` for each more.
    value, slope = np.where(paid, 1.0, worst), np.zeros(sizes)
    for quarter in range(note.quarters, 0, -1):
        if quarter < note.quarters:
            value, slope = (fft.irfftn(fft.rfftn(x) * kernel, sizes) for x in (value, slope))
            value = np.where((worst >= 1) & (quarter >= note.first_call), 1.0, value)
        value, slope = value + np.where(paid, note.coupon, slope), np.where(paid, note.coupon * note.memory, slope)
    weighted, scores = (value * discounted_density(nodes)).ravel(), ((nodes - drift) @ precision).reshape(-1, assets)
    first = weighted @ scores
    second = (scores.T * weighted) @ scores - precision * weighted.sum() - np.diag(first)
    return np.hstack([weighted.sum(), first / note.spot, (second / np.outer(note.spot, note.spot)).ravel()])


def extrapolated(note, volatility):
    values = [induction(note, volatility, cells) for cells in CELLS]
    return np.polynomial.polynomial.polyfit(1.0 / np.square(CELLS), values, len(CELLS) - 1)[0]


def greeks(note):
    volatility, assets, bump = np.array(note.volatility), len(note.spot), 1e-4
    own = extrapolated(note, volatility)
    vega = [(extrapolated(note, volatility + h)[0] - own[0]) / bump for h in bump * np.eye(assets)]
    back = [(own[0] - extrapolated(note, volatility - h)[0]) / bump for h in bump * np.eye(assets)]
    delta, gamma = own[1 : 1 + assets], own[1 + assets :].reshape(assets, assets)
    return {
        "price": own[0],
        "delta": delta.tolist(),
        "gamma": gamma.tolist(),
        "vega": np.mean([vega, back], 0).tolist(),
    }


def values():
    return {name: greeks(note) for name, note in NOTES.items()}
