"""JAX's forward derivatives of a smoothed payoff, on Sobol points and PCA paths, in double precision.

The control is the same smoothed payoff on the geometric average. Its mean is taken to be the closed form of the sharp
payoff, which also cancels most of the smoothing's bias.
"""

import functools

import jax
import jax.numpy as jnp
import numpy as np
from jax.scipy.stats import norm
from scipy.special import ndtri
from textbook import RATE, SPOT, STRIKE, TIMES, VOLATILITY, principal_components, sobol_batches

jax.config.update("jax_platforms", "cpu")
jax.config.update("jax_enable_x64", True)

LABEL = "JAX, smoothed"
SIZES = (2**12, 2**15, 2**18)
SETTINGS = [{"width": w, "control": c} for c in (0.0, 1.0) for w in (0.03, 0.1, 0.2, 0.4, 0.8, 1.6, 3.2)]

MEAN_TIME, MEAN_COVARIANCE = TIMES.mean(), np.minimum.outer(TIMES, TIMES).mean()


def geometric_forward(spot, volatility):
    return spot * jnp.exp((RATE - volatility**2 / 2) * MEAN_TIME + volatility**2 * MEAN_COVARIANCE / 2)


# Scaled to the arithmetic average's mean, the control crosses the strike on nearly the same paths.
SCALE = float(SPOT * np.exp(RATE * TIMES).mean() / geometric_forward(SPOT, VOLATILITY))


def geometric_price(option, spot, volatility):
    forward, deviation = SCALE * geometric_forward(spot, volatility), volatility * np.sqrt(MEAN_COVARIANCE)
    d2 = jnp.log(forward / STRIKE) / deviation - deviation / 2
    return norm.cdf(d2) if option == "digital" else forward * norm.cdf(d2 + deviation) - STRIKE * norm.cdf(d2)


def smoothed(option, average, width):
    x = (average - STRIKE) / width
    return jnp.mean(norm.cdf(x) if option == "digital" else width * (x * norm.cdf(x) + norm.pdf(x)))


@functools.partial(jax.jit, static_argnums=(0, 1))
def batch_greek(option, greek, W, width, control):
    def price(spot, volatility):
        growth = (RATE - volatility**2 / 2) * TIMES + volatility * W
        arithmetic, geometric = spot * jnp.exp(growth).mean(axis=1), SCALE * spot * jnp.exp(growth.mean(axis=1))
        correction = geometric_price(option, spot, volatility) - smoothed(option, geometric, width)
        return np.exp(-RATE) * (smoothed(option, arithmetic, width) + control * correction)

    derivative = jax.jacfwd(price, argnums=1 if greek == "vega" else 0)
    return (jax.jacfwd(derivative) if greek == "gamma" else derivative)(SPOT, VOLATILITY)


def estimate(option, greek, paths, seed, width, control):
    components = principal_components()
    batches = (ndtri(points) @ components for points in sobol_batches(paths, seed, batch=2**12))
    return np.mean([float(batch_greek(option, greek, W, width, control)) for W in batches])
