"""Models of the user's own, and closed forms for the SDEs that touch zero."""

import numpy as np
import references
from scipy import stats


def sde(parameters, maturity=1.0, keys=None, **equations):
    """Each state is (start, drift, *diffusion). The parameters stand at the top too, for references to read."""
    states = {name: {"start": a, "drift": b, "diffusion": c} for name, (a, b, *c) in equations.items()}
    keys = {"rate": 0.0} if keys is None else keys
    return {"kind": "sde", "parameters": parameters, **parameters, "states": states, "maturity": maturity, **keys}


def _time(case):
    return case["maturity"] - case.get("now", 0.0)


def heston_call(case):
    """Lewis's integral."""
    time, u = _time(case), 0.5 + 1j * np.arange(0.025, 1000, 0.05)
    forward = case["spot"] * np.exp((case["rate"] - case["dividend"]) * time)
    terms = np.exp(u * np.log(forward / case["K"]) + references._cumulant(case, u, time)) / (u * (1 - u))
    return np.exp(-case["rate"] * time) * (forward - case["K"] * terms.real.sum() * 0.05 / np.pi)


def square_root_bond(case):
    speed, variance, time = case["speed"], case["volatility"] ** 2, _time(case)
    root = np.sqrt(speed**2 + 2 * variance)
    below = 2 * root + (speed + root) * np.expm1(root * time)
    level = (2 * root * np.exp((speed + root) * time / 2) / below) ** (2 * speed * case["level"] / variance)
    return level * np.exp(-2 * np.expm1(root * time) / below * case["short"])


def square_root_digital(case):
    """P(r(T) > K)."""
    decay = np.exp(-case["speed"] * _time(case))
    unit = case["volatility"] ** 2 * (1 - decay) / (4 * case["speed"])
    degrees = 4 * case["speed"] * case["level"] / case["volatility"] ** 2
    return stats.ncx2.sf(case["K"] / unit, degrees, case["short"] * decay / unit)


def _bessel(case, level):
    """A CEV price without drift, as a squared Bessel process over the time to the maturity."""
    concavity = 1 - case["elasticity"]
    return level ** (2 * concavity) / ((concavity * case["volatility"]) ** 2 * _time(case)), 1 / concavity


def cev_survival(case):
    return stats.chi2.cdf(*_bessel(case, case["spot"]))


def cev_call(case):
    (spot, degrees), (strike, _) = _bessel(case, case["spot"]), _bessel(case, case["K"])
    return case["spot"] * stats.ncx2.sf(strike, degrees + 2, spot) - case["K"] * stats.ncx2.cdf(spot, degrees, strike)


def _vasicek(case, time):
    """The bond, and the variance of the logarithm of the forward."""
    speed, eta = case["speed"], case["rate_volatility"]
    span = -np.expm1(-speed * time) / speed
    squares = eta**2 * (time - span - speed * span**2 / 2) / speed**2
    bond = np.exp(-case["short"] * span - case["level"] * (time - span) + squares / 2)
    return bond, case["volatility"] ** 2 * time + squares + 2 * case["rho"] * case["volatility"] * eta * (
        time - span
    ) / speed


def vasicek_bond(case, time=None):
    return _vasicek(case, time or _time(case))[0]


def vasicek_call(case):
    bond, variance = _vasicek(case, _time(case))
    return bond * float(references.black(case["spot"] / bond, case["K"], variance))


def spread_digital(case):
    """P(A(T) - B(T) > K) for dA = 0.2 A dW₀ and dB = B (0.15 dW₀ + 0.2 dW₁), given W₀."""
    time, (z, weights) = _time(case), np.polynomial.legendre.leggauss(400)
    lowest = (np.log(case["K"] / case["first"]) + 0.02 * time) / (0.2 * time**0.5)
    z, weights = lowest + (z + 1) * (9 - lowest) / 2, weights * (9 - lowest) / 2
    room = case["first"] * np.exp(0.2 * time**0.5 * z - 0.02 * time) - case["K"]
    own = (np.log(room / case["second"]) + 0.03125 * time - 0.15 * time**0.5 * z) / (0.2 * time**0.5)
    return weights @ (stats.norm.pdf(z) * stats.norm.cdf(own))
