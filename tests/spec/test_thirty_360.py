"""Under 30/360 two calendar dates can be one time. Each still counts as a fixing."""

from datetime import date

import numpy as np
import pytest
from scipy.stats import norm

import malliavin as mv

MODEL = mv.BlackScholes(spot=100, volatility=0.3, rate=0.05)
DATES = [date(2026, 3, 30), date(2026, 3, 31), date(2026, 5, 15), date(2026, 7, 30), date(2026, 7, 31)]
WEIGHTS = [0.1, 0.3, 0.2, 0.15, 0.25]


def problem(payoff, today=date(2026, 1, 30), dates=DATES, day_count="30/360", **terms):
    calendar = {"today": today, "day_count": day_count}
    return mv.Problem(MODEL, mv.Contract(payoff, maturity=dates[-1], dates=dates, terms=terms, **calendar))


def geometric_digital(times, weights):
    """Its price, and its derivative by each weight."""

    def price(w):
        mean, variance = w @ (np.log(100) + 0.005 * times), 0.09 * w @ np.minimum.outer(times, times) @ w
        return np.exp(-0.05 * times[-1]) * norm.cdf((mean - np.log(102)) / np.sqrt(variance))

    return price(weights), [(price(weights + h) - price(weights - h)) / 2e-7 for h in 1e-7 * np.eye(len(times))]


@pytest.mark.parametrize(
    ("today", "days"), [(date(2026, 1, 30), [60, 60, 105, 180, 180]), (date(2026, 3, 30), [0, 0, 45, 120, 120])]
)
def test_both_the_30th_and_the_31st_count_in_an_average(today, days):
    times = np.array(days) / 360
    plain = problem("average(log(S)) > log(102)", today).run("price", rtol=1e-6)
    assert plain["price"].value == pytest.approx(geometric_digital(times, np.full(5, 0.2))[0], rel=1e-6)
    weighted = problem("average(log(S), w) > log(102)", today, w=WEIGHTS).run(["price", "d(w)"], rtol=1e-5)
    price, slopes = geometric_digital(times, np.array(WEIGHTS))
    assert weighted["price"].value == pytest.approx(price, rel=1e-5)
    assert weighted["d(w)"].value == pytest.approx(slopes, rel=3e-5)


def test_a_barrier_sees_each_time_once_and_no_other():
    payoff, options = "(lowest(S) > 90) * at(S, 0.1) * at(S, 0.2)", {"points": 64, "method": "weight"}
    both, one = (problem(payoff, dates=dates).run("delta", **options) for dates in (DATES, [DATES[0], *DATES[2:4]]))
    assert both["delta"].value == one["delta"].value != 0


def test_on_the_bond_basis_the_31st_can_be_the_1st():
    dates = [date(2026, 3, 30), date(2026, 3, 31), date(2026, 4, 1)]
    assert problem("average(S)", date(2026, 1, 15), dates).instance.dates * 360 == pytest.approx([75, 76, 76])


def test_a_claim_is_verified_on_such_dates():
    weight = "(average(S) / average(t * S) * (final(W) / volatility + average(t**2 * S) / average(t * S)) - 1) / spot"
    assert problem("average(S) > 102").verify("delta", weight).verdict == "identical"
    weighted = weight.replace("S)", "S, w)")
    assert problem("average(S, w) > 102", w=WEIGHTS).verify("delta", weighted).verdict == "identical"


@pytest.mark.parametrize(
    ("payoff", "dates", "words"),
    [
        ("average(S, w**2)", DATES, "must be a plain list"),
        ("average(S, w) * (lowest(S * w) > 9)", DATES, "must be a plain list"),
        ("average(S, w)", [DATES[1], DATES[0], *DATES[2:]], "increasing order"),
        ("average(S, w)", [DATES[0], DATES[0], *DATES[2:]], "each time once"),
    ],
)
def test_what_would_tell_two_such_dates_apart_is_refused(payoff, dates, words):
    with pytest.raises(mv.InputError, match=words):
        problem(payoff, dates=dates, w=WEIGHTS)
