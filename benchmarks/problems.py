"""The papers' markets and contracts with their Greeks where these are known, and the notes."""

import math

import numpy as np
import references
from references import local_vegas
from references.notes import LEVEL, QUARTER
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

ASIAN_GREEKS = references.values("asian")  # at strike 100 on 64 dates
BASKET_DELTAS = references.values("baskets")  # times 100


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


def phoenix(note, model=None):
    coupon = f"if worst(S / start) >= {LEVEL}:\n    pay(coupon{' * (1 + missed)' * note.memory})\n"
    events = [
        {"dates": note.quarters, "do": coupon + "    missed = 0\nelse:\n    missed += 1" * note.memory},
        {
            "dates": QUARTER * np.arange(note.first_call, note.quarters),
            "do": "if worst(S / start) >= 1:\n    pay(1)\n    stop()",
        },
    ]
    contract = mv.Contract(
        f"where(worst(final(S) / start) >= {LEVEL}, 1, worst(final(S) / start))",
        note.quarters * QUARTER,
        terms={"start": note.spot, "coupon": note.coupon},
        state={"missed": 0} if note.memory else None,
        events=events,
    )
    between = {"spot": note.spot, "correlation": note.correlation} if note.spot[1:] else {"spot": note.spot[0]}
    return mv.Problem(model or mv.BlackScholes(volatility=note.volatility, rate=note.rate, **between), contract)


def local_note():
    note, surface = (
        local_vegas.NOTE,
        {"times": local_vegas.TIMES, "levels": local_vegas.LEVELS, "values": local_vegas.TABLE},
    )
    return phoenix(note, mv.LocalVolatility(spot=note.spot[0], rate=note.rate, volatility=surface))
