"""JAX's derivatives of a smoothed call on Heston paths: Euler's scheme with full truncation, on Sobol points and PCA.

QuantLib's Monte Carlo engine takes Andersen's scheme instead, and is bumped.
"""

import functools
import itertools

import jax
import jax.numpy as jnp
import numpy as np
import QuantLib as ql  # noqa: N813
from jax.scipy.stats import norm
from references.heston import PARAMETERS, RATE, SPOT, STRIKE
from scipy.special import ndtri
from scipy.stats import qmc

jax.config.update("jax_platforms", "cpu")
jax.config.update("jax_enable_x64", True)

VARIANCE, REVERSION, LONG_VARIANCE, VOL_OF_VOL, CORRELATION = PARAMETERS.values()
BATCH = 2**11


@functools.partial(jax.jit, static_argnums=0)
def batch_greek(greek, shocks, width):
    def price(spot, volatility):
        def step(state, shock):
            log_price, variance = state
            root = jnp.sqrt(jnp.maximum(variance, 1e-12))
            noise = CORRELATION * shock[0] + np.sqrt(1 - CORRELATION**2) * shock[1]
            log_price += (RATE - root**2 / 2) / len(shocks) + root * noise
            variance += REVERSION * (LONG_VARIANCE - root**2) / len(shocks) + VOL_OF_VOL * root * shock[0]
            return (log_price, variance), None

        start = jnp.zeros(shocks.shape[-1]), jnp.full(shocks.shape[-1], volatility**2)
        x = (spot * jnp.exp(jax.lax.scan(step, start, shocks)[0][0]) - STRIKE) / width
        return np.exp(-RATE) * jnp.mean(width * (x * norm.cdf(x) + norm.pdf(x)))

    derivative = jax.jacfwd(price, argnums=1 if greek == "vega" else 0)
    return (jax.jacfwd(derivative) if greek == "gamma" else derivative)(SPOT, np.sqrt(VARIANCE))


class Autodiff:
    LABEL = "JAX, smoothed"

    def settings(self, greek):
        return [{"width": width, "steps": steps} for width, steps in itertools.product((0.1, 0.5, 1, 2), (16, 64, 128))]

    def estimate(self, greek, paths, draw, width, steps):
        times = np.arange(1, steps + 1) / steps
        variances, axes = np.linalg.eigh(np.minimum.outer(times, times))
        increments, engine = (
            np.diff(axes * np.sqrt(variances), axis=0, prepend=0)[:, ::-1],
            qmc.Sobol(2 * steps, rng=draw),
        )
        batches = (ndtri(engine.random(BATCH) + 2.0**-31).T.reshape(steps, -1) for _ in range(paths // BATCH))
        return np.mean([batch_greek(greek, (increments @ x).reshape(steps, 2, -1), width) for x in batches])


class Bumps:
    """Its Sobol points are not scrambled, so each draw takes a few more of them."""

    LABEL = "QuantLib, bumps"

    def settings(self, greek):
        return [{"bump": bump, "steps": steps} for bump, steps in itertools.product((0.01, 0.03), (4, 8, 16))]

    def estimate(self, greek, paths, draw, bump, steps):
        today, days = ql.Date(1, 1, 2025), ql.Actual365Fixed()
        ql.Settings.instance().evaluationDate = today
        curves = [ql.YieldTermStructureHandle(ql.FlatForward(today, rate, days)) for rate in (RATE, 0.0)]
        option = ql.VanillaOption(ql.PlainVanillaPayoff(ql.Option.Call, STRIKE), ql.EuropeanExercise(today + 365))

        def price(spot=SPOT, variance=VARIANCE):
            quote = ql.QuoteHandle(ql.SimpleQuote(spot))
            process = ql.HestonProcess(*curves, quote, variance, REVERSION, LONG_VARIANCE, VOL_OF_VOL, CORRELATION)
            samples = paths + draw * paths // 8 - 1
            option.setPricingEngine(ql.MCEuropeanHestonEngine(process, "ld", steps, requiredSamples=samples, seed=1))
            return option.NPV()

        if greek == "vega":
            up, down = (price(variance=VARIANCE * (1 + way * bump) ** 2) for way in (1, -1))
            return (up - down) / (2 * bump * np.sqrt(VARIANCE))
        h = bump * SPOT
        up, down = price(SPOT + h), price(SPOT - h)
        return (up - down) / (2 * h) if greek == "delta" else (up - 2 * price() + down) / h**2
