"""What the Brownian bridges of continuous monitoring need."""

from __future__ import annotations

import numpy as np
from scipy.special import log_ndtr

from .arrays import FAR, Array


def touch_root(start: Array, start_slope: Array, end: Array, end_slope: Array) -> Array:
    """The z beyond which two rising lines are positive, and their product is above 1/4."""
    (start_slope, end_slope) = (np.abs(start_slope), np.maximum(np.abs(end_slope), 1e-100))
    (first, second, square) = (start * end_slope, end * start_slope, start_slope * end_slope)
    (linear, radical) = (first + second, np.sqrt((first - second) ** 2 + square))
    z = np.where(linear > 0, (0.5 - 2 * start * end) / (linear + radical), (radical - linear) / (2 * square))
    return np.clip(z, -FAR, FAR)


def scaled_mass(exponent: Array, lower: Array, upper: Array) -> Array:
    """exp(exponent) times the normal probability of an interval, where either alone would leave the floats."""
    (near, far) = (log_ndtr(np.minimum(upper, -lower)), log_ndtr(np.minimum(lower, -upper)))
    return -np.exp(exponent + near) * np.expm1(far - near)
