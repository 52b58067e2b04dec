"""Quantiles found from a density alone, against distribution functions in closed form."""

from __future__ import annotations

import math

import numpy as np
import pytest
from scipy import stats
from scipy.special import gammainc, gammaincc, gammaln, ndtr, ndtri

from malliavin.errors import InputError
from malliavin.runtime.instance import Array
from malliavin.runtime.sampling.inversion import CountQuantile, LogLaw, Quantile, power_at_zero

X = np.random.default_rng(0).uniform(-7.5, 7.5, 3000)


def gamma(shape: float, scale: float = 1.0) -> LogLaw:
    return lambda log: shape * (log - math.log(scale)) - np.exp(log) / scale - gammaln(shape)


def inverse_gaussian(mean: float, shape: float) -> LogLaw:
    return lambda log: (
        (math.log(shape / (2 * math.pi)) - log) / 2 - shape * (np.exp(log) - mean) ** 2 / (2 * mean**2 * np.exp(log))
    )


def lognormal(centre: float, spread: float) -> LogLaw:
    return lambda log: -(((log - centre) / spread) ** 2) / 2 - math.log(spread * math.sqrt(2 * math.pi))


def poisson(mean: float) -> LogLaw:
    return lambda k: k * np.log(mean) - mean - gammaln(k + 1)


def score(below: Array, above: Array) -> Array:
    return np.where(below < above, ndtri(below), -ndtri(above))


@pytest.mark.parametrize("shape", [1e-6, 1e-4, 0.01, 0.3, 1, 7, 1e3, 1e5])
@pytest.mark.parametrize("scale", [1e-6, 30])
def test_gamma(shape: float, scale: float) -> None:
    log = Quantile(gamma(shape, scale))(X) - math.log(scale)
    series = shape * np.minimum(log, 0) - gammaln(1 + shape)  # the log of the lower tail where Y is tiny
    below = np.where(log < -40, np.exp(series), gammainc(shape, np.exp(log)))
    above = np.where(log < -40, -np.expm1(series), gammaincc(shape, np.exp(log)))
    assert np.abs(score(below, above) - X).max() < 2e-9


def test_gamma_of_a_huge_shape() -> None:
    # SciPy's incomplete gamma function loses digits here; the Cornish-Fisher series is exact to 1e-10.
    shape = 1e6
    series = X + (X**2 - 1) / 3e3 + (X**3 - 7 * X) / 36e6 - (3 * X**4 + 7 * X**2 - 16) / 810e9
    assert np.abs((np.exp(Quantile(gamma(shape))(X)) - shape) / 1e3 - series).max() < 3e-9


@pytest.mark.parametrize("shape", [1e-4, 0.01, 1, 100, 1e4])
@pytest.mark.parametrize("mean", [1e-5, 2])
def test_inverse_gaussian(mean: float, shape: float) -> None:
    y, law = np.exp(Quantile(inverse_gaussian(mean, shape * mean))(X)) / mean, stats.invgauss(1 / shape, scale=shape)
    assert np.abs(score(law.cdf(y), law.sf(y)) - X).max() < 2e-9


@pytest.mark.parametrize("shape", [1e-10, 1e9])
def test_inverse_gaussian_of_extreme_skewness_keeps_its_moments(shape: float) -> None:
    x = np.linspace(-8, 8, 4001)
    log, weights = Quantile(inverse_gaussian(1, shape))(x), stats.norm.pdf(x) * 0.004
    assert weights @ np.exp(-log) == pytest.approx(1 + 1 / shape, rel=1e-8)


@pytest.mark.parametrize(("centre", "spread"), [(0, 1), (-30, 1e-4), (200, 40)])
def test_lognormal(centre: float, spread: float) -> None:
    quantile = Quantile(lognormal(centre, spread))
    assert np.abs((quantile(X.reshape(3, -1)).ravel() - centre) / spread - X).max() < 1e-9
    assert (quantile(np.array([-np.inf, 50])) - centre) / spread == pytest.approx([-8, 8])


@pytest.mark.parametrize(
    "law", [lambda log: gamma(2)(log) + 1e-5, lambda log: 0 * log, lambda log: log, lambda log: np.nan * log]
)
def test_what_is_no_density_is_refused(law: LogLaw) -> None:
    with pytest.raises(InputError, match="density"):
        Quantile(law)


@pytest.mark.parametrize("shape", [1e-4, 0.5, 2, 4, 1e6])
def test_a_gamma_has_inverse_moments_below_its_shape(shape: float) -> None:
    assert power_at_zero(gamma(shape, 0.2)) == shape
    through_y = power_at_zero(lambda log: shape * np.log(np.exp(log)) - np.exp(log) - gammaln(shape))
    assert through_y == pytest.approx(shape, rel=1e-10)


def test_thin_tails_have_every_inverse_moment() -> None:
    laws = [inverse_gaussian(1, 1e-8), inverse_gaussian(0.01, 1e6), lognormal(0, 0.01), lognormal(3, 50)]
    assert [power_at_zero(law) for law in laws] == [math.inf] * 4


@pytest.mark.parametrize("mean", [1e-12, 1e-3, 0.7, 45, 1e4])
def test_poisson(mean: float) -> None:
    counts, law = CountQuantile(poisson(mean))(X), stats.poisson(mean)
    assert counts.dtype == np.float64
    assert np.all(np.where(X < 0, law.cdf(counts) >= ndtr(X), law.sf(counts) <= ndtr(-X)))
    assert np.all(np.where(X < 0, law.cdf(counts - 1) < ndtr(X), law.sf(counts - 1) > ndtr(-X)))


def test_poisson_of_mean_zero_never_counts() -> None:
    assert not CountQuantile(poisson(0.0))(X).any()


@pytest.mark.parametrize("law", [poisson(-1.0), lambda k: poisson(3.0)(k) + 0.01])
def test_what_is_no_mass_function_is_refused(law: LogLaw) -> None:
    with pytest.raises(InputError, match="not to 1"):
        CountQuantile(law)
