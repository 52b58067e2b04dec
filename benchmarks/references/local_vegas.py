"""A Phoenix note's vega by each of 1,080 local volatilities, by explicit finite differences in the log price.

Each vega is the integral, over its node's tent, of the discounted density of the paths that are still alive, times
σ S² ∂²V/∂S². The coupon's level and the trigger lie halfway between nodes. Half the cells give vegas that differ by
0.6% of the largest, and the two are extrapolated.
"""

import numpy as np

from .notes import LEVEL, QUARTER, Note

NOTE = Note((100,), (0.22,), 0.0, 0.03, 8, 1, 0.02, False)
TIMES, LEVELS = np.linspace(0, 2, 36), np.linspace(50, 166, 30)
TABLE = (0.22 - 0.15 * np.log(LEVELS / 100)) * (1 + 0.02 * TIMES[:, None])
CELLS, REACH = 64, 2.4  # between the level and the trigger, and in the log price to each side


def tents(nodes, at):
    return np.array([np.interp(at, nodes, unit) for unit in np.eye(len(nodes))])


def vegas(cells):
    h = -np.log(LEVEL) / cells
    x = h * (np.arange(-round(REACH / h), round(REACH / h)) + 0.5)
    steps = int(QUARTER * 1.5 * TABLE.max() ** 2 / h**2)
    dt, across = QUARTER / steps, tents(LEVELS, 100 * np.exp(x))
    along = tents(TIMES, dt * (np.arange(steps * NOTE.quarters) + 0.5)).T

    def chances(n):
        volatility = along[n] @ TABLE @ across
        spread, carried = volatility**2 * dt / (2 * h * h), (NOTE.rate - volatility**2 / 2) * dt / (2 * h)
        return volatility, spread + carried, spread - carried

    value, sources = np.where(x > np.log(LEVEL), 1.0, np.exp(x)), []
    for n in reversed(range(len(along))):
        if (n + 1) % steps == 0:
            value = np.where((x > 0) & (n + 1 < len(along)), 1.0, value) + NOTE.coupon * (x > np.log(LEVEL))
        (volatility, up, down), rise, fall = (
            chances(n),
            np.diff(value, append=value[-1]),
            -np.diff(value, prepend=value[0]),
        )
        sources.append(volatility * dt * ((rise + fall) / h**2 - (rise - fall) / (2 * h)))
        value = (value + up * rise + down * fall) * np.exp(-NOTE.rate * dt)
    mass, found = np.zeros(len(x)), np.zeros(TABLE.shape)
    mass[len(x) // 2 - 2 : len(x) // 2 + 2] = np.array([-1, 9, 9, -1]) / 16  # the cubic through four nodes, at the spot
    for n, source in enumerate(reversed(sources)):
        mass, (_, up, down) = mass * np.exp(-NOTE.rate * dt), chances(n)
        found += np.outer(along[n], across @ (mass * source))
        mass = mass * (1 - up - down) + np.roll(mass * up, 1) + np.roll(mass * down, -1)
        mass *= (x < 0) | ((n + 1) % steps > 0)
    return found


def values():
    fine, coarse = vegas(CELLS), vegas(CELLS // 2)
    print("local vegas: half the cells differ by", np.abs(fine - coarse).max() / np.abs(fine).max())
    return {"d(volatility.values)": ((4 * fine - coarse) / 3).round(7).tolist()}
