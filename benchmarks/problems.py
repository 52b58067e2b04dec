"""The papers' markets and contracts, and their Greeks where these are known."""

import math

import numpy as np
from scipy.special import ndtr

import malliavin as mv

GREEKS = ["delta", "gamma", "vega"]
STRIKES = (90, 100, 110)

EUROPEAN = {"call": "max(final(S) - 100, 0)", "binary": "final(S) > 95", "corridor": "95 < final(S) < 105"}
ASIAN = {
    "digital": "average(S) > K",
    "call": "max(average(S) - K, 0)",
    "up-and-out": "max(average(S) - K, 0) * (average(S) <= 120)",
}
BASKET = {
    "call": "max(average(basket(S)) - 100, 0)",
    "floating": "max(average(basket(S)) - final(basket(S)), 0)",
    "digital": "average(basket(S)) > 100",
    "exotic": "max(average(basket(S)) - 100, final(basket(S)) - 100, 0)",
}

# At strike 100 on 64 dates. No closed form exists: these were computed apart from this package.
ASIAN_GREEKS = {
    "digital": {"delta": 0.028856981349336116, "gamma": -0.001134510844262119, "vega": -0.8522295993912178},
    "call": {"delta": 0.6527837222840396, "gamma": 0.028856981351547493, "vega": 19.765209845197063},
    "up-and-out": {"delta": 0.21016567336739878, "gamma": -0.015912228285704558, "vega": -12.23744588438195},
}
# 100 times the ten assets' deltas, also computed apart.
BASKET_DELTAS = {
    "call": [5.4264, 5.4992, 5.5737, 5.6498, 5.7274, 5.8065, 5.8868, 5.9681, 6.0504, 6.1333],
    "floating": [0.0418, 0.1149, 0.1898, 0.2663, 0.3442, 0.4233, 0.5035, 0.5845, 0.6659, 0.7474],
    "digital": [0.2967, 0.2958, 0.2948, 0.2937, 0.2923, 0.2907, 0.2889, 0.2868, 0.2845, 0.2819],
    "exotic": [6.4511, 6.5883, 6.7291, 6.8733, 7.0206, 7.1707, 7.3234, 7.4780, 7.6340, 7.7910],
}


def european(name):
    """Benhamou's market."""
    return mv.Problem(mv.BlackScholes(spot=100, volatility=0.15, rate=0.05), mv.Contract(EUROPEAN[name], maturity=1.0))


def european_greeks(name):
    spot, volatility, rate = 100, 0.15, 0.05

    def d2(strike):
        return (math.log(spot / strike) + rate) / volatility - volatility / 2

    def density(x):
        return math.exp(-x * x / 2) / math.sqrt(2 * math.pi)

    def binary(strike):
        delta = math.exp(-rate) * density(d2(strike)) / (spot * volatility)
        return np.array([delta, -delta * (d2(strike) + volatility) / (spot * volatility)])

    d1 = d2(100) + volatility
    call = ndtr(d1), density(d1) / (spot * volatility)
    delta, gamma = {"call": call, "binary": binary(95), "corridor": binary(95) - binary(105)}[name]
    return {"delta": delta, "gamma": gamma, "vega": spot**2 * volatility * gamma}


def asian(name, strike=100, dates=64, volatility=0.2):
    """Yu and Wang's market."""
    model = mv.BlackScholes(spot=100, volatility=volatility, rate=0.1)
    return mv.Problem(model, mv.Contract(ASIAN[name], maturity=1.0, dates=dates, terms={"K": strike}))


def four_date_greeks(name):
    """Of `asian(name, dates=4)`, the call or the digital: Black's formula in the first step, quadrature in the rest."""
    spot, strike, rate, step = 100, 100, 0.1, 0.25
    nodes, weights = np.polynomial.hermite_e.hermegauss(48)
    mass = math.prod(np.ix_(*[weights / weights.sum()] * 3)) * math.exp(-rate)

    def price_and_delta(spot, volatility):
        deviation = volatility * math.sqrt(step)
        a, b, c = np.ix_(*[np.exp(rate * step + deviation * nodes - deviation**2 / 2)] * 3)
        forward = spot * math.exp(rate * step) * (1 + a * (1 + b * (1 + c))) / 4
        d2 = np.log(forward / strike) / deviation - deviation / 2
        if name == "digital":
            pair = ndtr(d2), np.exp(-d2 * d2 / 2) / (math.sqrt(2 * math.pi) * spot * deviation)
        else:
            shares = forward * ndtr(d2 + deviation)
            pair = shares - strike * ndtr(d2), shares / spot
        return [np.sum(mass * part) for part in pair]

    # A complex step differentiates without cancellation.
    h = 1e-20
    delta = price_and_delta(spot + 1j * h, 0.2)[1]
    return {"delta": delta.real, "gamma": delta.imag / h, "vega": price_and_delta(spot, 0.2 + 1j * h)[0].imag / h}


def basket(name, assets=10, dates=64):
    """Cufaro Petroni and Sabino's market."""
    model = mv.BlackScholes(spot=[100] * assets, volatility=np.linspace(0.1, 0.5, assets), rate=0.05, correlation=0.5)
    return mv.Problem(model, mv.Contract(BASKET[name], maturity=1.0, dates=dates))


def subordinated_market(kind):
    """Lai and Yao's markets, with the skews that start from 0.3."""
    asset = np.arange(6)
    group = asset // 3
    correlation = np.where(group[:, None] == group, 0.6, -0.4)
    np.fill_diagonal(correlation, 1.0)
    volatility = np.where(group, 0.3, 0.2)
    market = {"spot": 50.0 + 5 * asset, "volatility": volatility, "correlation": correlation, "rate": 0.1}
    if kind == "nig":
        skew = 0.3 + 0.005 * asset
        return mv.NIG(skew=skew, a=1.0, b=math.sqrt(max(2 * skew + volatility**2)), **market)
    return mv.VarianceGamma(skew=0.31 + 0.01 * asset, nu=0.3, **market)
