"""Models, contracts and Greeks, from keys to a statement and its numbers."""

import copy
import datetime as dt
import time
import tomllib
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import malliavin as mv
from malliavin.statement import COMMON_CORRELATION, TODAY

EXAMPLES = Path(__file__).parents[2] / "examples"
THREE = {"model.spot": [90, 100, 110], "contract.payoff": "average(basket(S)) > K"}
CURVE = {"until": [0.5, 1.0], "values": [0.2, 0.3]}
DATED = {"contract.today": dt.date(2027, 1, 31), "contract.day_count": "act/365"}


def asian(*changes):
    return mv.load(EXAMPLES / "asian_digital.toml", {key: value for part in changes for key, value in part.items()})


def payoff(text, **terms):
    return {"contract.payoff": text, "contract.terms": terms}


def test_python_and_the_file_give_the_same_problem():
    s, k = sp.symbols("S K")
    model = mv.BlackScholes(spot=100, volatility=0.2, rate=0.1)
    for written in ("average(S) > K", sp.Function("average")(s) > k):
        problem = mv.Problem(model, mv.Contract(written, maturity=1.0, dates=64, terms={"K": 100}))
        assert problem.statement == asian().statement
    instance = problem.instance
    assert instance.parameters == {"spot": 100, "volatility": 0.2, "rate": 0.1, "dividend": 0}
    assert all(value.shape == () for value in instance.parameters.values())
    assert_array_equal(instance.dates, np.arange(1, 65) / 64)
    assert instance.correlation is None


def test_numbers_and_sizes_are_no_part_of_the_statement():
    other = {"model.spot": [1, 2], "model.correlation": [[1], [0.3, 1]], "contract.dates": [0.1], "contract.terms.K": 5}
    assert asian(THREE, other).statement == asian(THREE).statement != asian().statement


def test_a_problem_keeps_its_own_copy():
    spots = np.array([90.0, 100.0])
    problem = mv.Problem(mv.BlackScholes(spot=spots, volatility=0.2, rate=0), mv.Contract("final(best(S))", 1))
    spots[0] = 1
    assert_array_equal(problem.replace({"model.spot[1]": 105}).instance.parameters["spot"], [90, 105])
    assert_array_equal(problem.instance.parameters["spot"], [90, 100])


def test_per_asset_parameters_are_broadcast():
    jumps = {"jump_rate": 1, "jump_mean": [-0.1, 0.1], "jump_volatility": 0.2}
    problem = mv.Problem(mv.Merton(spot=[1, 2], volatility="7%", rate=0, **jumps), mv.Contract("final(worst(S))", 1))
    for name, axes in problem.statement.model.parameters:
        assert axes == (() if name == "rate" else ("asset",))
        assert problem.instance.parameters[name].shape == (2,) * len(axes)
    assert_array_equal(problem.instance.parameters["volatility"], [0.07, 0.07])
    assert_array_equal(problem.instance.correlation, np.eye(2))


@pytest.mark.parametrize("key", ["covariance", "loadings"])
def test_a_covariance_becomes_volatilities_and_a_correlation(key):
    loadings = np.array([[0.3, 0.4], [0.0, -0.2], [0.0, 0.0]])
    matrix = loadings if key == "loadings" else loadings @ loadings.T
    instance = asian(THREE, {"model.volatility": None, f"model.{key}": matrix}).instance
    assert_allclose(instance.parameters["volatility"], [0.5, 0.2, 0])
    assert_allclose(instance.correlation, [[1, -0.8, 0], [-0.8, 1, 0], [0, 0, 1]])
    assert (instance.loadings is not None) == (key == "loadings")


def test_curves_of_several_assets_share_their_knots():
    problem = asian(THREE, {"model.volatility": [CURVE, 0.1, {"until": [0.25, 0.75], "values": [0.4, 0.5]}]})
    curve = problem.instance.parameters["volatility"]
    assert_array_equal(curve.until, [0.25, 0.5, 0.75, 1])
    assert_array_equal(curve.values, [[0.2, 0.2, 0.3, 0.3], [0.1] * 4, [0.4, 0.5, 0.5, 0.5]])
    assert problem.statement.model.curves == ("volatility",)


def test_terms_take_their_axes_from_their_use():
    terms = {"w": [0.2, 0.3, 0.5], "u": [1, 2, 3], "M": np.ones((3, 3)), "N": 1}
    past = {"contract.dates": [0, 1], "contract.fixings": [[1], [2], [3]]}
    form = asian(THREE, past, payoff("N * average(basket(M * S, u), w)", **terms)).statement.contract
    assert dict(form.terms) == {"w": ("observation",), "u": ("asset",), "M": ("asset", "observation"), "N": ()}
    assert form.fixings and form.today and form.future


def test_one_asset_needs_no_reduction_over_assets():
    plain = asian().statement.contract
    assert asian({"contract.payoff": "average(best(basket(S[0]))) > K"}).statement.contract == plain
    assert asian({"model.spot": [100]}).statement.contract.payoff == ("basket", plain.payoff)


def test_times_are_evaluated_and_rounding_makes_no_new_date():
    changes = {"contract.dates": 10, "model.rate": {"until": [0.1 * 7, 1], "values": [0, 0.1]}}
    problem = asian(changes, payoff("at(S, 3 * u) / at(S, 0) + at(S, T / 4)", u=0.1))
    assert problem.instance.reads == (0.3, 0.25)
    assert {0.3, problem.instance.parameters["rate"].until[0]} <= set(problem.instance.dates)
    assert problem.statement.contract.reads_today == (("number", "0"),)


@pytest.mark.parametrize(
    ("changes", "flags"),
    [
        ({"contract.maturity": 0}, {"expired": True, "today": True, "future": False}),
        ({"contract.maturity": 0, "contract.dates": "continuous"}, {"continuous": False, "today": True}),
        ({"contract.dates": [], "contract.fixings": [99, 103]}, {"fixings": True, "today": False, "future": False}),
        ({"contract.dates": "Continuous", "contract.fixings": []}, {"continuous": True, "fixings": False}),
        ({"model.volatility": 0, "model.rate": -0.01}, {"future": True}),
        ({**THREE, "model.correlation": 1}, {}),
        ({**THREE, "model.correlation": -0.5}, {}),
        ({**THREE, "model.correlation": np.ones((3, 3))}, {}),
    ],
)
def test_edges_are_valid(changes, flags):
    problem = asian(changes)
    assert {name: getattr(problem.statement.contract, name) for name in flags} == flags
    assert not problem.warnings


@pytest.mark.parametrize(
    ("day_count", "years"),
    [
        ("Actual/365 Fixed", 413 / 365),
        ("ACT/360", 413 / 360),
        ("act/act", 323 / 365 + 90 / 366),
        ("30/360", 409 / 360),
        ("30E/360", 408 / 360),
    ],
)
def test_day_counts(day_count, years):
    days = {"contract.today": "2027-02-12", "contract.maturity": dt.date(2028, 3, 31), "contract.day_count": day_count}
    instance = asian(days, {"contract.dates": ["2027/02/12", np.datetime64("2028-03-31")]}).instance
    assert instance.maturity == pytest.approx(years, rel=1e-14)
    assert_array_equal(instance.dates, [0, instance.maturity])


def test_calendar_dates_serve_terms_curves_and_hours():
    later = dt.date(2027, 4, 14)
    curve = {"model.volatility": {"until": [later, 1], "values": [0.1, 0.2]}}
    instance = asian(DATED, curve, payoff("final(S) > at(S, reset)", reset=later)).instance
    assert instance.reads == (0.2,) and instance.parameters["volatility"].until[0] == 0.2
    assert asian(DATED, {"contract.maturity": dt.datetime(2027, 1, 31, 1)}).instance.maturity == 1 / 24 / 365


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"model.volatility": -0.2}, "model.volatility is -0.2"),
        ({"model.volatility": float("nan")}, "finite"),
        ({"model.volatility": True}, "model.volatility must be one number"),
        ({"model.volatility": None}, "model.volatility is missing"),
        ({"model.volatilty": 0.2}, "Did you mean volatility"),
        ({"model.nu": 0.2}, "black-scholes takes"),
        ({"model.kind": "hestone"}, "Did you mean heston"),
        ({"model.spot": 0}, "above 0"),
        ({"model.spot": "1,000"}, "thousands or decimals"),
        ({"model.spot": [1] * 1001}, "limit is 1,000"),
        ({"model.correlation": 0.5}, "Make spot a list"),
        ({"model.rate": {"until": [1, 2], "values": [0.1]}}, "same length"),
        ({"model.spot": CURVE}, "cannot be a curve"),
        ({**THREE, "model.volatility": [0.2, 0.3]}, "volatility has 2 entries"),
        ({**THREE, "model.volatility": [0.2]}, "volatility has 1 entry"),
        ({**THREE, "model.rate": [0.1, 0.1, 0.1]}, "model.rate must be one number"),
        ({**THREE, "model.correlation": -0.6}, r"eigenvalue -0.2\)\.\nWith 3 assets .* at least -0.5"),
        ({**THREE, "model.correlation": [[1], [0.9, 1], [-0.9, 0.9, 1]]}, "positive semi-definite"),
        ({**THREE, "model.correlation": np.tril(np.ones((3, 3)))}, "not symmetric"),
        ({**THREE, "model.correlation": 2 * np.eye(3)}, "diagonal"),
        ({**THREE, "model.covariance": np.eye(3)}, "both given"),
        (
            {**THREE, "model.volatility": None, "model.covariance": [[1], [0, 1e-14], [0, 2e-14, 1e-14]]},
            "semi-definite",
        ),
        ({**THREE, "contract.payoff": "final(S)"}, "basket"),
        ({**THREE, "contract.payoff": "final(S[0]) > K[0]"}, "same for every asset"),
        ({**THREE, "contract.fixings": [1, 2, 3]}, "for each asset"),
        ({**THREE, "contract.dates": 3, **payoff("average(basket(S, w), w)", w=[1, 1, 1])}, "both average and basket"),
        ({**THREE, "model.spot": [1] * 11, "contract.dates": 100_000}, "coordinates"),
        (payoff("S > 1"), "final.*average"),
        (payoff("final(S) * t"), "varies over the dates"),
        (payoff("final(S) > Strike"), "Strike"),
        (payoff("at(S, 2)"), "maturity"),
        (payoff("at(S, final(S))"), "not fixed"),
        (payoff("at(S, rate)"), "not fixed"),
        (payoff("average(S, w)", w=[1, 2]), "64 fixings and dates"),
        (payoff("average(w * S)", w=[1] * 64), "weights w of average"),
        (payoff("average(S / w[0], w)", w=[1] * 64), "by date"),
        (payoff("average(S, w) + final(w * S)", w=[1] * 64), "inside final"),
        (payoff("final(S)", T=1), "the maturity"),
        (payoff("final(S)", rate=1), "model parameter"),
        (payoff("final(S)", **{"K\nimport os": 1}), "cannot be a name"),
        (payoff("final(S)", **{"lambda": 1}), "Rename"),
        ({"model.rate": CURVE, **payoff("final(S) * rate")}, "curve"),
        ({"contract.terms.k": 90}, "change nothing.*Did you mean K"),
        ({"contract.maturity": -1}, "before today"),
        ({"contract.maturity": 20271231}, "in years"),
        ({"contract.dates": [0.5, 1.5]}, "past the maturity"),
        ({"contract.dates": [0.5, 0.5]}, "increasing"),
        ({"contract.dates": [-0.5, 0.5]}, "fixings"),
        ({"contract.dates": 0.5}, "give a list"),
        ({"contract.dates": 10**9}, "contract.dates has 1,000,000,000"),
        ({"contract.dates": []}, "no dates and no fixings"),
        ({"contract.dates": "continuous", "contract.fixings": [100]}, "fixings"),
        ({"contract.dates": "continuous", **payoff("average(S, 2)")}, "weights"),
        ({"contract.fixings": [100], **payoff("average(t * S)")}, "no times"),
        ({"contract.fixings": [100], "contract.maturity": 0}, r"dates = \[0\]"),
        ({"contract.fixings": [100, -1]}, r"fixings\[1\]"),
        ({"contract.maturity": dt.date(2028, 1, 1)}, "contract.today"),
        ({"contract.maturity": "2028-01-01", "contract.today": "2027-01-01"}, "day_count"),
        ({**DATED, "contract.maturity": "01/02/2028"}, "YYYY-MM-DD"),
        ({"format": 2, "novelty": 1}, "Upgrade"),
        ({"run.method": "wieght"}, "run.method.*Did you mean weight"),
        ({"run.replicates": 1}, "run.replicates"),
        ({"run.points": 1.5}, "whole number"),
        ({"run.module": "any.py"}, "never runs code"),
    ],
)
def test_faults_name_the_file_the_key_and_the_cause(changes, words):
    start = time.process_time()
    with pytest.raises(mv.MalliavinError, match=rf"(?s)asian_digital\.toml: .*{words}"):
        asian(changes)
    assert time.process_time() - start < 2


@pytest.mark.parametrize(
    ("example", "changes", "words"),
    [
        ("own_sde", {"model.states.S.drift": "mu * S"}, "states.S.drift uses the unknown name 'mu'"),
        ("own_sde", {"model.states.V.diffusion": ["nu"]}, "each Brownian motion"),
        ("own_sde", {"model.states.V.start": "S"}, "states.V.start"),
        ("own_sde", {"model.states.S": None}, "no state S"),
        ("own_sde", {"model.spot": 90}, r"\[model.parameters\]"),
        ("own_sde", {"model.parameters.Beta": 1}, "Did you mean beta"),
        ("own_formula", {"model.price": "final(W)"}, "may not use final"),
        ("own_formula", {"model.parameters.rate": 1}, r"belongs in \[model\]"),
        ("own_clock", {"model.cumulant": "kappa"}, "depend on u"),
        ("heston", {"model.spot": [1, 2]}, "one asset"),
        ("heston", {"model.correlation": -1.1}, "between -1 and 1"),
        ("variance_gamma", {"model.nu": 0}, "model.nu"),
    ],
)
def test_faults_of_the_other_kinds(example, changes, words):
    with pytest.raises(mv.InputError, match=words):
        mv.load(EXAMPLES / f"{example}.toml", changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"model.volatility": 20}, "Was 20% meant?"),
        ({"model.rate": 5}, "Was 5% meant?"),
        ({"model.rate": None}, "taken as 0"),
        ({"model.volatility": CURVE, "contract.maturity": 2}, "before the maturity"),
    ],
)
def test_unlikely_input_draws_a_warning(changes, words):
    (warning,) = asian(changes).warnings
    assert words in warning


def test_greeks_become_their_quantities():
    assert asian(THREE)._spec.wanted(["Delta, theta", "d(spot, K)", "d(correlation)"]) == {
        "Delta": ("spot",),
        "theta": (TODAY,),
        "d(spot,K)": ("spot", "K"),
        "d(correlation)": (COMMON_CORRELATION,),
    }
    for problem in (asian(THREE, {"model.correlation": np.eye(3)}), mv.load(EXAMPLES / "heston.toml")):
        assert list(problem._spec.wanted("d(correlation),vega").values()) == [("correlation",), ("volatility",)]
    bare = mv.Problem(mv.Formula("spot + W", parameters={"spot": 1}), mv.Contract("final(S)", 1))
    assert list(bare._spec.wanted(None)) == ["price", "delta", "gamma"]


@pytest.mark.parametrize(
    ("changes", "greek", "words"),
    [
        ({}, "detla", "Did you mean delta"),
        ({}, "d(T)", "theta"),
        ({}, "d(correlation)", "several assets"),
        ({}, "d(volatility.values)", "step curve"),
        ({}, "d(K,K,K,K)", "limit is 3"),
        (THREE, "d(covariance)", "model.covariance"),
        ({**THREE, "model.spot": [1] * 101}, "d(spot,spot,spot)", "entries"),
        ({"contract.dates": "continuous"}, "theta", "continuous average"),
        (payoff("at(S, u)", u=0.5), "d(spot,u)", "u is a time"),
    ],
)
def test_greeks_that_do_not_exist_are_refused(changes, greek, words):
    with pytest.raises(mv.MalliavinError, match=words):
        asian(changes).run(greek)


def keys(table, prefix=""):
    for name, value in table.items():
        yield prefix + name
        if isinstance(value, dict):
            yield from keys(value, f"{prefix}{name}.")


PROBLEMS = [mv.load(path) for path in sorted(EXAMPLES.glob("*.toml"))]
KEYS = sorted({key for path in EXAMPLES.glob("*.toml") for key in keys(tomllib.loads(path.read_text()))})
KEYS += ["format", "model.covariance", "model.loadings", "model.dividend", "contract.fixings", *DATED]
KEYS += [f"run.{name}" for name in ("method", "points", "seed", "max_seconds", "scheduler", "json")]
VALUES = st.recursive(
    st.one_of(
        st.floats(),
        st.integers(),
        st.booleans(),
        st.text(max_size=6),
        st.dates(),
        st.datetimes(),
        st.times(),
        st.sampled_from([0, 1, 0.5, 10**400, "20%", "continuous", "S", "act/360", "2027-13-01", None]),
    ),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.sampled_from(["until", "values", "S"]), inner),
    max_leaves=9,
)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=700)
@given(st.sampled_from(PROBLEMS), st.dictionaries(st.sampled_from(KEYS), VALUES, min_size=1, max_size=2))
def test_any_value_at_any_key_is_read_or_refused(problem, changes):
    before = copy.deepcopy(problem._spec.written)
    try:
        instance = problem.replace(changes).instance
    except mv.MalliavinError:
        pass
    else:
        assert all(np.isfinite(getattr(value, "values", value)).all() for value in instance.parameters.values())
        assert instance.dates is None or (np.diff(instance.dates) > 0).all()
    assert problem._spec.written == before
