"""Central differences of QuantLib's Monte Carlo Asian engine: Sobol points, a Brownian bridge, the geometric control.

The engine prices no digital, so that is a call spread. Its Sobol points are not scrambled: the seed moves only the
late dimensions, and the error is close to that of a single draw. Antithetic paths double its cost for no gain.
"""

import math

import QuantLib as ql  # noqa: N813
from textbook import DATES, RATE, SPOT, STRIKE, VOLATILITY

LABEL = "QuantLib, bumps"
SIZES = (2**8, 2**11, 2**14)
DISTINCT_DRAWS = 1  # more seeds would tell tuning nothing
# The bump is relative, and is also the call spread's half-width.
SETTINGS = [{"bump": b, "control": c} for c in (False, True) for b in (0.001, 0.0025, 0.005, 0.01, 0.02, 0.04)]

TODAY, DAY_COUNT = ql.Date(1, 1, 2024), ql.Actual365Fixed()
FIXINGS = [TODAY + day for day in range(1, DATES + 1)]
# Fixings fall on whole days, so the year is squeezed into 64 of them and the rate and variance are scaled up.
SQUEEZE = 365 / DATES
ql.Settings.instance().evaluationDate = TODAY


def call_price(spot, volatility, strike, **engine):
    process = ql.BlackScholesProcess(
        ql.QuoteHandle(ql.SimpleQuote(spot)),
        ql.YieldTermStructureHandle(ql.FlatForward(TODAY, RATE * SQUEEZE, DAY_COUNT)),
        ql.BlackVolTermStructureHandle(
            ql.BlackConstantVol(TODAY, ql.NullCalendar(), volatility * math.sqrt(SQUEEZE), DAY_COUNT)
        ),
    )
    payoff, exercise = ql.PlainVanillaPayoff(ql.Option.Call, strike), ql.EuropeanExercise(FIXINGS[-1])
    option = ql.DiscreteAveragingAsianOption(ql.Average.Arithmetic, 0.0, 0, FIXINGS, payoff, exercise)
    option.setPricingEngine(ql.MCDiscreteArithmeticAPEngine(process, "lowdiscrepancy", brownianBridge=True, **engine))
    return option.NPV()


def estimate(option, greek, paths, seed, bump, control):
    # Its sequence skips the origin, so one point fewer completes a net. A seed of 0 would read the clock.
    engine = {"requiredSamples": paths - 1, "seed": seed + 1, "controlVariate": control}

    def price(spot=SPOT, volatility=VOLATILITY):
        if option == "call":
            return call_price(spot, volatility, STRIKE, **engine)
        low, high = (call_price(spot, volatility, STRIKE * (1 + side * bump), **engine) for side in (-1, 1))
        return (low - high) / (2 * STRIKE * bump)

    if greek == "vega":
        h = bump * VOLATILITY
        return (price(volatility=VOLATILITY + h) - price(volatility=VOLATILITY - h)) / (2 * h)
    h = bump * SPOT
    up, down = price(SPOT + h), price(SPOT - h)
    return (up - down) / (2 * h) if greek == "delta" else (up - 2 * price() + down) / h**2
