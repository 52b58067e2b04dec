"""The four verdicts, on claims whose truth is known from the Black-Scholes density."""

import json
import math
import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest
import sympy as sp
from click.testing import CliRunner
from scipy.stats import norm

import malliavin as mv
from malliavin.api.command import main
from malliavin.spec.writing import written
from malliavin.verify.language import read_formula

ROOT = Path(__file__).parents[2]
MODEL = mv.BlackScholes(spot=100, volatility=0.2, rate=0.05)
BINARY = mv.Problem(MODEL, mv.Contract("final(S) > K", 1.0, terms={"K": 100}))
ASIAN = mv.Problem(MODEL, mv.Contract("average(S) > K", 1.0, dates=4, terms={"K": 100}))
CONTINUOUS = ASIAN.replace({"contract.dates": "continuous"})
DELTA = "final(W) / (spot * volatility * T)"
# The bridge's midpoint is independent of the final price, so it adds only noise.
NOISY = f"{DELTA} + (at(W, T / 2) - final(W) / 2) / (spot * volatility * T)"


def verify(problem, *arguments, **options):
    return problem.verify(*arguments, max_seconds=math.inf, **options)


def test_identity_is_proved_where_it_can_be_and_otherwise_seen():
    assert verify(BINARY, "delta", DELTA).proof == "symbolic"
    in_prices = "(log(final(S) / spot) - (rate - volatility**2 / 2) * T) / (spot * volatility**2 * T)"
    assert verify(BINARY, "delta", in_prices).verdict == "identical"
    seen = verify(BINARY, "delta", lambda p: p.W[:, -1] / (p.spot * p.volatility * p.T))
    assert (seen.verdict, seen.proof) == ("identical", "paths")


def test_a_sympy_expression():
    from malliavin.derive import T, W, final

    spot, volatility = sp.symbols("spot volatility")
    assert verify(BINARY, "delta", final(W) / (spot * volatility * T)).proof == "symbolic"


@pytest.mark.parametrize("problem", [ASIAN, CONTINUOUS])
def test_a_weight_from_the_operators(problem):
    from malliavin.derive import S, WienerSpace, average

    weight = WienerSpace(problem).by_parts([average(S)], [1], "spot")
    assert verify(problem, "delta", weight, vary=False)
    assert verify(problem, "delta", 2 * weight, vary=False).verdict == "wrong"


def test_an_equivalent_weight_has_its_power_and_its_variance():
    verdict = verify(BINARY, "delta", NOISY)
    assert verdict and verdict.verdict == "equivalent"
    assert 0 < verdict.smallest_bias <= 0.005
    d = 0.03 / 0.2
    ours = norm.cdf(d) - d * norm.pdf(d) - norm.pdf(d) ** 2  # the variance of Z above -d
    assert verdict.variance_ratio == pytest.approx(1 + norm.cdf(d) / 4 / ours, rel=0.03)


def test_no_false_alarm_over_many_seeds():
    assert {verify(BINARY, "delta", NOISY, seed=seed, bias=0.05, vary=False).verdict for seed in range(12)} == {
        "equivalent"
    }


@pytest.mark.parametrize("weight", [f"1.005 * ({NOISY})", f"0.995 * ({NOISY})"])
def test_a_bias_of_half_a_percent_is_found(weight):
    assert verify(BINARY, "delta", weight, vary=False).verdict == "wrong"


def test_a_weight_that_is_right_only_at_one_maturity_is_wrong_with_the_true_values():
    weight = "final(W) / (spot * volatility)"
    assert verify(BINARY, "delta", weight, vary=False).verdict == "identical"
    verdict = verify(BINARY, "delta", weight)
    assert not verdict and verdict.verdict == "wrong"
    assert verdict.repair == "multiply it by 1 / T, and it is identical"
    assert "contract.maturity alone" in " ".join(verdict.notes)
    row = verdict.evidence[0]
    x, s, r, T = (row.changes[key] for key in ("model.spot", "model.volatility", "model.rate", "contract.maturity"))
    delta = math.exp(-r * T) * norm.pdf((math.log(x / 100) + (r - s * s / 2) * T) / (s * T**0.5)) / (x * s * T**0.5)
    assert abs(row.expected - delta) < 5 * row.expected_stderr
    assert abs(row.claimed - T * delta) < 5 * row.claimed_stderr


def test_a_weight_that_is_right_for_one_strike_is_an_estimator():
    weight = f"{DELTA} + (final(S) < K) / spot"
    verdict = verify(BINARY, "delta", weight)
    assert verdict.verdict == "wrong"
    assert "as an estimator" in " ".join(verdict.notes)
    assert verify(BINARY, "delta", estimator=f"discount * payoff * ({weight})").verdict == "identical"


def test_an_estimator_is_tried_at_other_strikes():
    closed = "s = volatility * sqrt(T); discount * phi((log(spot / K) + rate * T) / s - s / 2) / (spot * s)"
    assert verify(BINARY, "delta", estimator=closed)
    assert verify(BINARY, "delta", estimator=closed.replace("K", "100")).verdict == "wrong"
    assert verify(BINARY, "delta", estimator="0").verdict == "wrong"


def test_a_payoff_that_names_the_parameter():
    problem = BINARY.replace({"contract.payoff": "final(S) > spot * K / 100"})
    assert verify(problem, "delta", DELTA, vary=False).verdict == "wrong"
    assert verify(BINARY, "d(K)", "-final(W) / (K * volatility * T)")
    assert verify(BINARY, "d(K)", "final(W) / (K * volatility * T)", vary=False).verdict == "wrong"


@pytest.mark.parametrize(
    ("greek", "weight", "repair"),
    [
        ("delta", f"-{DELTA}", "change the sign of the whole"),
        ("delta", f"2 * {DELTA}", "multiply it by 1 / 2"),
        ("delta", "final(W) / (spot * volatility**2 * T)", "multiply it by volatility"),
        ("delta", f"1.25 * {DELTA}", "multiply it by 0.8"),
        ("rho", "final(W) / volatility", "add -T"),
        ("vega", "final(W)**2 / (volatility * T) - 1 / volatility", "add -final(W)"),
        ("vega", "final(W)**2 / (volatility * T) - 1 / volatility + final(W)", "change the sign of the term final(W)"),
    ],
)
def test_repairs(greek, weight, repair):
    assert verify(BINARY, greek, weight).repair == f"{repair}, and it is identical"


@pytest.mark.parametrize(
    "weight",
    [
        f"{DELTA} + 1e-6 / (at(W, T / 2) - final(W) / 2)",  # symmetric, so that every run of it looks right
        f"{DELTA} + 1e-6 / (final(W) + 7)",  # a pole that no run reaches
        f"{DELTA} + 1e-9 / (at(W, T / 2) - 1)**2",
        lambda p: p.W[:, -1] / (p.spot * p.volatility * p.T) + 0.01 / (p.W[:, -1] + 4),
    ],
)
def test_a_weight_with_no_mean_is_never_accepted(weight):
    verdict = verify(BINARY, "delta", weight)
    assert verdict.verdict == "inconclusive"
    assert "no mean" in verdict.reason


def test_tails_too_heavy_for_a_mean():
    verdict = verify(BINARY, "delta", f"b = 2 * at(W, T / 2) - final(W); {DELTA} + b * exp(b**2 / (2 * T)) / 1000")
    assert verdict.verdict == "inconclusive"
    assert "too heavy" in verdict.reason


def test_a_guarded_division_is_no_pole():
    weight = f"b = at(W, T / 2) - final(W) / 2; {DELTA} + where(abs(b) > 0.5, 0.001 / b, 0)"
    assert verify(BINARY, "delta", weight, vary=False).verdict == "equivalent"


def test_a_test_without_power_accepts_nothing():
    verdict = BINARY.verify("delta", f"{DELTA} + 100 * (at(W, T / 2) - final(W) / 2)", max_seconds=0)
    assert verdict.verdict == "inconclusive"
    assert verdict.smallest_bias > 0.005
    assert "not a finite number" in verify(BINARY, "delta", "sqrt(final(W))").reason


def test_a_grids_error_is_told_from_a_fault():
    weight = "(average(S) / average(t * S) * (final(W) / volatility + average(t**2 * S) / average(t * S)) - 1) / spot"
    # Left-end sums of t dW are biased by 3% on 32 steps, and right in the limit.
    by_parts = weight.replace("final(W)", "(ito(t) + integral(W)) / T")
    assert verify(CONTINUOUS, "delta", by_parts, vary=False).verdict == "equivalent"
    assert verify(CONTINUOUS, "delta", f"1.01 * {by_parts}", vary=False).verdict == "wrong"


def test_a_continuous_time_weight_is_wrong_on_dates():
    weight = "2 / (spot * volatility**2) * ((final(S) - spot) / (T * average(S)) - rate + volatility**2 / 2)"
    assert verify(CONTINUOUS, "delta", weight).proof == "symbolic"
    verdict = verify(ASIAN, "delta", weight)
    assert verdict.verdict == "wrong"
    assert "continuous" in " ".join(verdict.notes)


def test_fixings_and_a_date_of_today_in_a_basket():
    problem = mv.Problem(
        mv.BlackScholes(spot=[100, 90], volatility=[0.2, 0.3], rate=0.05),
        mv.Contract("average(basket(S)) > K", 1.0, dates=[0.5, 1], fixings=[[99], [93]], terms={"K": 95}),
    )
    weight = "first(W) / (spot * volatility * first(t))"
    assert verify(problem, "delta", weight).verdict == "identical"
    # Today's price moves the average with no noise to hide it, and that weight misses it.
    assert verify(problem.replace({"contract.dates": [0, 0.5, 1]}), "delta[1]", weight, vary=False).verdict == "wrong"


def test_a_stochastic_differential_equation():
    problem = mv.Problem(
        mv.CEV(spot=100, volatility=0.2, elasticity=1.0, rate=0.05), mv.Contract("final(S) > 100", 1.0)
    )
    assert verify(problem, "delta", "ito(1 / volatility) / (spot * T)", vary=False, bias=0.05, steps=8)
    assert verify(problem, "delta", f"1.2 * {DELTA}", vary=False, steps=8).verdict == "wrong"


def test_our_own_estimators_and_a_module_that_was_edited(tmp_path):
    verdict = verify(BINARY, "delta", vary=False)
    assert verdict.verdict == "equivalent"
    assert {"conditional", "weight"} <= {row.method for row in verdict.evidence}
    path = tmp_path / "binary.py"
    source = BINARY.generate(path, "delta", method="weight")
    assert verify(BINARY, module=path, vary=False, bias=0.02)
    edited, count = re.subn(r'(yield "delta", )(.*)', r"\g<1>1.02 * (\2)", source)
    assert count
    path.write_text(edited)
    assert verify(BINARY, module=path, vary=False).verdict == "wrong"


@pytest.mark.parametrize(
    ("weight", "message"),
    [
        ("__import__('os').getcwd()", "may not hold"),
        ("W.real", "may not hold"),
        ("S[len(S)]", "An index is"),
        ("final(W) / volatilty", "Did you mean volatility"),
        ("W / T", "still varies over time"),
        ("final(W[i]) * kronecker(i, 0)", "has the index i"),
        ("C * final(W)", "without indices"),
        ("C[0, 3]", "out of range"),
        ("spot = 1; spot", "already names"),
        ("f(x) = x; f(1, 2)", "defined with 1"),
        ("f(x) = f(x); f(1)", "unknown function"),
        ("at(W, 2)", "outside 0 to the maturity"),
        ("f0(x) = x; " + "".join(f"f{n + 1}(x) = f{n}(x) + f{n}(x); " for n in range(40)) + "f40(1)", "limit"),
        (lambda paths: paths.W, "paths on the first axis"),
    ],
)
def test_a_slip_in_the_claim_is_named(weight, message):
    with pytest.raises(mv.InputError, match=message):
        BINARY.verify("delta", weight)


@pytest.mark.parametrize(
    "text", ["-(T - 1) * -t**-2 / (2 * T) - (1 - t)", "(not T > 1) + (0 < t < 1)", "sum(i, C[i, 0] * W[i])**(1 / T)"]
)
def test_a_formula_reads_back_as_it_is_shown(text):
    tree = read_formula(text, "", [], "weight").tree
    assert read_formula(written(tree), "", [], "weight").tree == tree


def test_a_verdict_is_shown_safely():
    verdict = verify(BINARY.replace({"contract.payoff": "final(S)<K"}), "delta", f"2 * {DELTA}", vary=False)
    assert "final(S) &lt; K" in verdict._repr_html_()
    assert "< K" not in verdict._repr_html_()
    assert json.loads(verdict.to_json())["format"] == 1
    assert verdict.to_csv().startswith("verdict,greek,payoff")


def test_a_gamma_clock_of_ones_own_is_variance_gamma():
    y, t, u, v = sp.symbols("y t u v")
    common = {"spot": 100, "volatility": 0.2, "skew": -0.1, "rate": 0.05}
    contract = mv.Contract("final(S) > 100", 1.0)
    densities = (
        "exp((t / v - 1) * log(y) - y / v - t / v * log(v) - loggamma(t / v))",
        y ** (t / v - 1) * sp.exp(-y / v) / (v ** (t / v) * sp.gamma(t / v)),
    )
    options = {"method": "weight", "points": 256, "workers": 1}
    known = mv.Problem(mv.VarianceGamma(nu=0.2, **common), contract).run("delta", **options)["delta"]
    for density in densities:
        model = mv.Subordinated(density=density, cumulant=-sp.log(1 - v * u) / v, parameters={"v": 0.2}, **common)
        found = mv.Problem(model, contract).run("delta", **options)["delta"]
        np.testing.assert_allclose(found.value, known.value, rtol=1e-6)


def test_the_page_on_verifying(tmp_path, monkeypatch):
    """Each command gives the verdict in its comment, and the output that is shown begins as it does."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "verifying.md").read_text(encoding="utf-8")
    output, names = "", {}
    for language, block in re.findall(r"(?ms)^```(\w+)\n(.*?)^```", page):
        if language == "python":
            exec(block, names)
        elif language == "text":
            assert block.split()[:8] == output.split()[:8]
        elif language == "ini":
            assert block in (ROOT / "examples" / "verify" / "basket_delta.txt").read_text(encoding="utf-8")
        for line in block.replace("\\\n", " ").splitlines() if language == "sh" else ():
            done = CliRunner().invoke(main, [*shlex.split(line, comments=True)[1:], "--max-seconds", "inf"])
            word, output = line.rpartition("# ")[2], done.stdout
            assert output.startswith(f"{word}:"), f"{line}\n{done.output}"
            assert done.exit_code == (word in ("wrong", "inconclusive"))
    assert names["verdict"].verdict == "identical"
