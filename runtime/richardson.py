"""Richardson's extrapolation to a step of 0, for bumps and for time grids alike."""

from __future__ import annotations

import numpy as np

from .instance import Array

MULTIPLES = (1, 2, 4)  # of the smallest step


def weights(*powers: float, skipping: int = 0) -> Array:
    """On values at the `MULTIPLES` of a step, which add up to 1 and cancel the errors in these powers of it.

    They take as few of the smallest steps as will do, after `skipping` some.
    """
    used, found = slice(skipping, skipping + len(powers) + 1), np.zeros(len(MULTIPLES))
    errors = np.array(MULTIPLES[used], dtype=float) ** np.array([0, *powers])[:, None]
    found[used] = np.linalg.solve(errors, np.eye(len(errors))[0])
    return found
