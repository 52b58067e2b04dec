"""Surfaces, dividends and drifts as people write them, and the arbitrage that is refused."""

import datetime
import re

import numpy as np
import pytest

import malliavin as mv

TIMES, STRIKES = [0.25, 0.5, 1.0], [80.0, 100.0, 120.0]
VALUES = [[0.26, 0.205, 0.18], [0.255, 0.21, 0.185], [0.25, 0.215, 0.19]]
QUOTES = {"times": TIMES, "strikes": STRIKES, "values": VALUES}
CALENDAR = {"today": datetime.date(2027, 1, 15), "day_count": "30/360"}


def problem(maturity=1.0, calendar=None, **model):
    model = mv.LocalVolatility(**{"spot": 100, "rate": 0.03, **model})
    return mv.Problem(model, mv.Contract("worst(final(S)) > 100", maturity, **(calendar or {})))


def from_file(tmp_path, text, encoding="utf-8", **keys):
    (tmp_path / "grid.csv").write_text(text, encoding=encoding)
    return problem(implied_volatility=tmp_path / "grid.csv", **keys)


def assert_table(found, strikes=STRIKES):
    for part, expected in (("times", TIMES), ("strikes", strikes), ("values", VALUES)):
        np.testing.assert_allclose(found.instance.parameters[f"implied_volatility.{part}"], expected, rtol=1e-12)


@pytest.mark.parametrize(
    "text",
    [
        ",80,100,120\n0.25,0.26,0.205,0.18\n0.5,0.255,0.21,0.185\n1,0.25,0.215,0.19",
        "strike,0.25,0.5,1\n80,0.26,0.255,0.25\n100,0.205,0.21,0.215\n120,0.18,0.185,0.19",
        "Smile of 15 Jan,,,\nSpot,100,,\n\n,80,100,120\n3M,26%,20.5%,18%\n6M,25.5%,21%,18.5%\n1Y,25%,21.5%,19%\nmid,,,",
        ";;3m;6 months;12M\n;120;18,0%;18,5%;19,0%\n;100;20,5%;21,0%;21,5%\n;80;26,0%;25,5%;25,0%",
        "Expiry\t80%\tATM\t120%\n2027-04-15\t.26\t.205\t.18\n2027-07-15\t.255\t.21\t.185\n2028-01-15\t.25\t.215\t.19",
        "K,15/04/2027,15/07/2027,15/01/2028\n80,.26,.255,.25\n100,.205,.21,.215\n120,.18,.185,.19",
        "K,4/15/27,7/15/27,1/15/28\n$80,.26,.255,.25\n$100,.205,.21,.215\n$120,.18,.185,.19",
        "K,15-Apr-27,15-Jul-27,15-Jan-28\n80,.26,.255,.25\n100,.205,.21,.215\n120,.18,.185,.19",
        "Tenor,Forward,80,100,120\n3M,100.7,.26,.205,.18\n6M,101.5,.255,.21,.185\n1Y,103,.25,.215,.19",
        "80 100 120\n0.25 .26 .205 .18\n0.5 .255 .21 .185\n1 .25 .215 .19",
    ],
)
def test_a_grid_is_read_as_spreadsheets_save_it(tmp_path, text):
    found = from_file(tmp_path, text, calendar=CALENDAR)
    assert_table(found)
    assert not found.warnings


def test_thousands_in_strikes_and_percentages_without_their_sign(tmp_path):
    text = 'T,"3,600","4,500","5,400"\n3M,26,20.5,18\n6M,25.5,21,18.5\n1Y,25,21.5,19'
    found = from_file(tmp_path, text, "utf-16", spot=4500)
    assert_table(found, [3600, 4500, 5400])
    assert "no % sign" in found.warnings[0]


def test_the_corner_says_which_way_a_grid_runs_where_the_numbers_do_not(tmp_path):
    text = "{},0.25,0.5,1\n0.8,0.26,0.255,0.25\n1,0.205,0.21,0.215\n1.2,0.18,0.185,0.19"
    assert_table(from_file(tmp_path, text.format("strike \\ expiry"), spot=1), [0.8, 1, 1.2])
    with pytest.raises(mv.InputError, match="whether the rows or the columns"):
        from_file(tmp_path, text.format(""), spot=1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (",80,100,120\n3M,.26,,.18\n1Y,.25,.215,.19", "line 2 has no volatility under '100'"),
        (",80,100,120\n3M,.26,.2,.18\n6M,.26,.2\n1Y,.25,.215,.19", "line 3 has no volatility under '120'"),
        (",80,100,120\n3M,.26,#N/A,.18\n1Y,.25,.215,.19", "line 2 holds '#N/A'"),
        (",n/a,100,120\n3M,.26,.2,.18\n1Y,.25,.215,.19", "line 1 holds 'n/a'"),
        ("T,#DIV/0!,100,120\n3M,.26,.2,.18\n1Y,.25,.215,.19", "line 1 holds '#DIV/0!'"),
        (",80,100,120\n,.26,.2,.18\n,.25,.215,.19", "first column is empty"),
        (",80,100,120\n3M,.26,.2,.18\nhalf,.25,.21,.19\n1Y,.25,.215,.19", "line 3 holds 'half'"),
        (",80,100,100\n3M,.26,.2,.18\n1Y,.25,.215,.19", "heads two"),
        (",80,100,120\n01/06/2027,.26,.2,.18\n01/12/2027,.25,.215,.19", "day or the month first"),
        (",80,100,120\n46492,.26,.2,.18\n46767,.25,.215,.19", "YYYY-MM-DD"),
        ("no numbers here", "holds no grid"),
    ],
)
def test_a_doubtful_grid_is_refused(tmp_path, text, message):
    with pytest.raises(mv.InputError, match=re.escape(message)):
        from_file(tmp_path, text, calendar=CALENDAR)


def changed(row, column, value):
    values = np.array(VALUES)
    values[row, column] = value
    return {**QUOTES, "values": values}


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"implied_volatility": changed(2, 1, 0.4)}, r"butterfly .* expiry 1 \(25% at strike 80, 40% at strike 100"),
        ({"implied_volatility": changed(1, 2, 0.12)}, r"calendar .* expiry 0.25 .* 12% at strike 120"),
        ({"implied_volatility": changed(2, 2, 0.42)}, r"spread arbitrage: .* 42% at strike 120"),
        ({"implied_volatility": "0.3 - 0.2 * t"}, "calendar arbitrage: near K"),
        ({"implied_volatility": "0.2 + 0.1 * exp(-(K - 100)**2 / 50)"}, "butterfly arbitrage: at t"),
        ({"implied_volatility": "where(t < 0.5, 0.2, 0.25)"}, "jumps at t = 0.5"),
        ({"implied_volatility": "0.2", "dividends": {"times": [0.5], "amounts": [1]}}, "no smooth surface"),
        ({"implied_volatility": QUOTES, "dividends": {"times": [0.9], "amounts": [85]}}, "arbitrage with the cash"),
        ({"spot": [100, 100], "implied_volatility": [QUOTES, changed(2, 1, 0.4)]}, r"implied_volatility\[1\] has a"),
    ],
)
def test_an_arbitrage_is_refused_with_its_kind_and_its_quotes(model, message):
    with pytest.raises(mv.Refusal, match=message):
        problem(**model)


def test_only_the_expiries_that_the_maturity_needs_are_judged():
    assert not problem(0.5, implied_volatility=changed(2, 1, 0.1)).warnings
    with pytest.raises(mv.Refusal, match="calendar"):
        problem(0.51, implied_volatility=changed(2, 1, 0.145))
    assert "ends at 1 years" in problem(2.0, implied_volatility=QUOTES).warnings[0]


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({}, "has neither"),
        ({"volatility": 0.2, "implied_volatility": 0.2}, "has both"),
        ({"volatility": "0.2 * K / 100"}, "K"),
        ({"volatility": QUOTES}, "levels = "),
        ({"volatility": VALUES}, "matrix without its axes"),
        ({"volatility": "-0.2"}, "no volatility"),
        ({"implied_volatility": {**QUOTES, "times": [0, 0.5, 1]}}, "not after today"),
        ({"implied_volatility": {**QUOTES, "strikes": [80, 120, 100]}}, "increasing order"),
        ({"implied_volatility": {**QUOTES, "times": [0.5, 1]}}, "is 3 by 3"),
        ({"implied_volatility": {**QUOTES, "values": 100 * np.array(VALUES)}}, 'write 0.18 or "18%"'),
        ({"spot": [1, 2], "volatility": [0.2, 0.2, 0.2]}, "has 3 entries"),
        ({"volatility": 0.2, "dividends": {"times": [1], "amounts": [1], "fractions": [0.1]}}, "but not both"),
        ({"volatility": 0.2, "dividends": {"times": [1], "fractions": [2]}}, "below 1"),
        ({"volatility": 0.2, "dividends": {"times": [1, 2], "amounts": [1]}}, "2 times and 1 amount"),
        ({"volatility": 0.2, "dividends": {"times": [1], "amounts": [-1]}}, "0 or more"),
        ({"volatility": 0.2, "drift": "foreign"}, "model.parameters"),
        ({"implied_volatility": 0.2, "drift": "volatility"}, "volatility"),
    ],
)
def test_a_bad_model_is_named(model, message):
    with pytest.raises(mv.InputError, match=re.escape(message)):
        problem(**model)


def test_only_the_form_of_tables_and_dividends_is_derived():
    first = problem(implied_volatility=QUOTES, dividends={"times": [0.3], "amounts": [1]})
    larger = {"times": ["6M", "2Y"], "strikes": [90, 110], "values": [[0.22, 0.2], [0.22, 0.2]]}
    dividends = {"times": [datetime.date(2026, 7, 15), "2027-07-15"], "amounts": [2, 3]}
    second = problem(implied_volatility=larger, dividends=dividends, calendar=CALENDAR)
    assert first.statement == second.statement
    assert second.instance.parameters["dividends.times"].tolist() == [-0.5, 0.5]
    with pytest.raises(mv.InputError, match="no parameter"):
        first.run("d(dividends.times)")
