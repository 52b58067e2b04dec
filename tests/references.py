"""Prices in closed form or by quadrature, each a function of a case, and their Greeks by differences."""

import itertools
import math
from collections import Counter

import mpmath as mp
import numpy as np
from scipy import stats
from simulated import NAMED, STENCILS, dates_of


def greeks(price, case, names, bump=None):
    """Without a `bump`, the price is taken to 60 digits, so that the differences are exact."""

    def at(shifts):
        moved = {"now": 0.0, "dividend": 0.0, **case}
        for (key, place), shift in shifts:
            name = key.removesuffix(".values")
            curve = moved[name] if isinstance(moved[name], dict) else None
            number = np.array(curve["values"] if curve else moved[name], object if bump is None else float)
            number[place] += shift
            moved[name] = {**curve, "values": number} if curve else number[()]
        return price(moved)

    def entries(key):
        number = case.get(key.removesuffix(".values"), 0.0)
        return np.array(number["values"] if key.endswith(".values") else 0.0 if isinstance(number, dict) else number)

    def step(key, place):
        return mp.mpf("1e-14") if bump is None else bump * (abs(entries(key)[place]) or 1.0)

    found = {}
    with mp.workdps(80):
        for name in names:
            keys = NAMED[name] if name in NAMED else name[2:-1].split(",")
            values = []
            for picked in itertools.product(*([(key, p) for p in np.ndindex(entries(key).shape)] for key in keys)):
                factors = [
                    [((entry, k * step(*entry)), c / step(*entry) ** order) for k, c in STENCILS[order].items()]
                    for entry, order in Counter(picked).items()
                ]
                terms = (math.prod(c for _, c in p) * at([s for s, _ in p]) for p in itertools.product(*factors))
                values.append(float(sum(terms)))
            found[name] = np.reshape(values, sum((entries(key).shape for key in keys), ()))
    return found


def integral(case, key, end, power=1):
    """Of a constant or a step curve, from today."""
    curve = case[key] if isinstance(case[key], dict) else {"until": [end], "values": [case[key]]}
    knots = [case["now"], *curve["until"][:-1], math.inf]
    spans = (max(min(mp.mpf(b), end) - a, 0) for a, b in itertools.pairwise(knots))
    return sum(mp.mpf(value) ** power * span for value, span in zip(curve["values"], spans, strict=True))


def discount(case):
    return mp.exp(-integral(case, "rate", case["maturity"]))


def forward(case, time):
    return case["spot"] * mp.exp(integral(case, "rate", time) - integral(case, "dividend", time))


def forward_after_dividends(case, time):
    """If they cannot take the whole price."""
    found, dividends = forward(case, time), case.get("dividends", {"times": [], "amounts": []})
    for when, drop in zip(*dividends.values(), strict=True):
        if 0 < when <= time:
            found -= drop * (forward(case, time) / forward(case, when) if "amounts" in dividends else found)
    return found


def black(mean, strike, variance, digital=False):
    """E[(X - strike)⁺] or P(X > strike) for a lognormal X."""
    if strike <= 0 or variance < 1e-20:
        return float(mean > strike) * (1 if digital else mean - strike)
    d = (mp.log(mean / strike) - variance / 2) / mp.sqrt(variance)
    return mp.ncdf(d) if digital else mean * mp.ncdf(d + mp.sqrt(variance)) - strike * mp.ncdf(d)


def geometric(case, digital=False):
    """On the geometric average of the fixings and the dates. With one date it is the European option."""
    fixings, dates = case.get("fixings", []), dates_of(case)
    count, future = len(fixings) + len(dates), [float(t) for t in dates if t > 0]
    logs = [mp.log(x) for x in fixings] + [mp.log(case["spot"])] * (len(dates) - len(future))
    logs += [mp.log(forward(case, t)) - integral(case, "volatility", t, 2) / 2 for t in future]
    variance = sum(integral(case, "volatility", min(s, t), 2) for s in future for t in future) / count**2
    return discount(case) * black(mp.exp(sum(logs) / count + variance / 2), case["K"], variance, digital)


def geometric_digital(case):
    return geometric(case, digital=True)


def one_date_left(case, digital=False):
    """On the arithmetic average, when at most one date lies ahead."""
    dates = dates_of(case)
    known = [*case.get("fixings", []), *(case["spot"] for t in dates if t == 0)]
    if not dates.any():
        return discount(case) * black(sum(map(mp.mpf, known)) / len(known), case["K"], 0, digital)
    count, time = len(known) + 1, float(dates[-1])
    strike = case["K"] - sum(map(mp.mpf, known)) / count
    return discount(case) * black(forward(case, time) / count, strike, integral(case, "volatility", time, 2), digital)


def one_date_left_digital(case):
    return one_date_left(case, digital=True)


def exchange(case, digital=False):
    """Margrabe's option to give the second asset for the first."""
    (first, second), (a, b) = case["spot"], map(mp.mpf, case["volatility"])
    variance = (a**2 + b**2 - 2 * case["correlation"] * a * b) * (case["maturity"] - case["now"])
    growth = forward({**case, "spot": 1}, case["maturity"])
    if digital:
        first = first * mp.exp((variance + (b**2 - a**2) * (case["maturity"] - case["now"])) / 2)
    return discount(case) * black(first * growth, second * growth, variance, digital)


def exchange_digital(case):
    return exchange(case, digital=True)


def _cumulant(case, u, time):
    """log E[exp(u log S)], but for the drift."""
    if case["kind"] == "heston":
        sigma, pull = case["vol_of_vol"], case["reversion"] - case["correlation"] * case["vol_of_vol"] * u
        root = np.sqrt(pull**2 - sigma**2 * (u**2 - u))
        ratio, decay = (pull - root) / (pull + root), np.exp(-root * time)
        level = (pull - root) * time - 2 * np.log((1 - ratio * decay) / (1 - ratio))
        start = (pull - root) * (1 - decay) / (1 - ratio * decay)
        return (case["reversion"] * case["long_variance"] * level + case["variance"] * start) / sigma**2
    gaussian = case.get("skew", 0.0) * u + case["volatility"] ** 2 * u**2 / 2
    if case["kind"] == "nig":
        return time * case["a"] * (case["b"] - np.sqrt(case["b"] ** 2 - 2 * gaussian))
    if case["kind"] == "variance-gamma":
        return -time * np.log(1 - case["nu"] * gaussian) / case["nu"]
    jump = np.exp(case["jump_mean"] * u + case["jump_volatility"] ** 2 * u**2 / 2) - 1
    return time * (gaussian + case["jump_rate"] * jump)


def fourier_digital(case):
    """P(final(S) > K), discounted, by inverting the characteristic function along Re u = 1/2."""
    time, u = case["maturity"] - case["now"], 0.5 + 1j * np.arange(0.05, 2000, 0.1)
    correction = 0.0 if case["kind"] == "heston" else _cumulant(case, 1 + 0j, time).real
    gap = np.log(case["spot"] / case["K"]) + (case["rate"] - case["dividend"]) * time - correction
    return np.exp(-case["rate"] * time) * (np.exp(u * gap + _cumulant(case, u, time)) / u).real.sum() * 0.1 / np.pi


def cev_digital(case):
    """Schroder's formula, for an elasticity below 1."""
    time, carry, power = case["maturity"] - case["now"], case["rate"] - case["dividend"], 2 - 2 * case["elasticity"]
    k = 2 * carry / (case["volatility"] ** 2 * power * np.expm1(carry * power * time))
    x, y = k * (case["spot"] * np.exp(carry * time)) ** power, k * case["K"] ** power
    return np.exp(-case["rate"] * time) * stats.ncx2.cdf(2 * x, 2 / power, 2 * y)


def reverting_digital(case):
    """P(average(S) > K), discounted, for dS = speed (level - S) dt + volatility dW."""
    t, speed = dates_of(case) - case["now"], case["speed"]
    mean = case["level"] + (case["spot"] - case["level"]) * np.exp(-speed * t).mean()
    covariance = (np.exp(-speed * abs(t - t[:, None])) - np.exp(-speed * (t + t[:, None]))) / (2 * speed)
    spread = case["volatility"] * np.sqrt(covariance.mean())
    return np.exp(-case["rate"] * (case["maturity"] - case["now"])) * stats.norm.cdf((mean - case["K"]) / spread)
