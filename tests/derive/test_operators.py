"""The calculus's own laws, and the formulas that it prints."""

import random

import numpy as np
import pytest
import sympy as sp

import malliavin as mv
from malliavin.codegen.emit import emit
from malliavin.derive import S, T, W, WienerSpace, asset, average, basket, final, t
from malliavin.derive.malliavin.calculus import Calculus
from malliavin.derive.plan import plain_program
from malliavin.derive.program import Output
from malliavin.runtime.modules.module import Module
from malliavin.runtime.options import Options
from malliavin.runtime.paths.setting import Setting

spot, volatility = sp.symbols("spot volatility")
ONE_ASSET = mv.BlackScholes(spot=1.1, volatility=0.3, rate=0.05)
TWO_ASSETS = mv.BlackScholes(spot=[1.1, 0.9], volatility=[0.3, 0.2], rate=0.05, correlation=-0.6)


def problem_of(model, dates=(0.2, 0.5, 1.0)):
    return mv.Problem(model, mv.Contract("basket(average(S) + final(S))", maturity=1.0, dates=dates))


def means(problem, expressions):
    """By Gauss-Hermite quadrature over all the normals, which is exact to many digits for smooth functionals."""
    outputs = {str(n): Output(expression) for n, expression in enumerate(expressions)}
    module = Module(emit(plain_program(Calculus(problem.statement), [], outputs)))
    setting = Setting(module, problem.instance, Options(), 4)
    nodes, shares = np.polynomial.hermite_e.hermegauss(14)
    picks = np.indices([len(nodes)] * setting.plain.size).reshape(setting.plain.size, -1)
    values = module.block("values", setting.given, set(outputs))(setting.plain.paths(nodes[picks])[0])
    return [float(np.sum(values[name] * (shares / shares.sum())[picks].prod(axis=0))) for name in outputs]


def functional(draw, several):
    def reduced():
        inner = draw.choice([S, sp.log(S), S**2, t * S, 1 / S, S * W, W**2])
        number = draw.choice([average, final])(inner)
        return draw.choice([basket(number), asset(number, 0), asset(number, 1)]) if several else number

    positive = basket(average(S))
    return draw.choice([reduced() * reduced(), reduced() / positive, sp.log(positive) * reduced(), reduced() ** 2])


@pytest.mark.parametrize("several", [False, True])
def test_duality_on_random_functionals_and_directions(several):
    draw, problem = random.Random(1), problem_of(TWO_ASSETS, [0.4, 1.0]) if several else problem_of(ONE_ASSET)
    space, sides = WienerSpace(problem), []
    for _ in range(12):
        # The last factor looks ahead, and S reads the step's own increment.
        v = draw.choice([sp.S.One, t, T - 2 * t, S, t * W]) * draw.choice([1, functional(draw, several)])
        sides += space.duality(functional(draw, several), v, draw.choice([None, 0, 1]) if several else None)
    found = means(problem, sides)
    assert found[::2] == pytest.approx(found[1::2], rel=1e-6, abs=1e-8)
    assert np.count_nonzero(np.abs(found) > 1e-3) > 16


def test_the_product_rule():
    space = WienerSpace(problem_of(ONE_ASSET))
    G = average(S) ** 2
    expected = space.read(G) * space.skorohod(t) - space.malliavin_derivative(G, t)
    assert sp.expand(space.skorohod(G * t) - expected) == 0
    assert space.skorohod(1) == space.read(final(W))


@pytest.mark.filterwarnings("ignore:.*one sign")  # it does on these dates, but not on all
def test_by_parts_gives_the_derivative_of_any_function_of_the_arguments():
    problem = problem_of(ONE_ASSET)
    space, f = WienerSpace(problem), average(S) ** 2 / final(S)
    weight = space.by_parts([final(S), average(S)], [1, T - 2 * t], "volatility")
    by_weight, along_the_path, mean = means(problem, [space.read(f) * weight, space.partial(f, "volatility"), weight])
    assert by_weight == pytest.approx(along_the_path, rel=1e-6)
    assert mean == pytest.approx(0, abs=1e-6)


def test_by_parts_warns_of_a_denominator_that_changes_sign():
    with pytest.warns(UserWarning, match="one sign"):
        WienerSpace(problem_of(ONE_ASSET)).by_parts([final(S) - 2 * average(S)], [1], "spot")


def test_a_jump_has_no_malliavin_derivative():
    with pytest.raises(mv.InputError, match="smooth"):
        WienerSpace(problem_of(ONE_ASSET)).malliavin_derivative(sp.Heaviside(final(S) - 1))


def test_continuous_time_removes_the_ito_integral():
    space = WienerSpace(problem_of(ONE_ASSET, "continuous"))
    rate, dividend = sp.symbols("rate dividend")
    expected = (final(S) - spot - (rate - dividend) * T * average(S)) / volatility
    assert sp.expand(space.skorohod(S) - space.read(expected)) == 0


def test_the_european_delta_prints_as_in_the_papers():
    problem = mv.Problem(ONE_ASSET, mv.Contract("final(S) > 1", maturity=1.0))
    assert "π = W(T)/(spot·volatility·T)\n" in problem.derive("delta").text()
    assert "product rule" in problem.derive("delta").text(steps=True)


def test_directions_of_ones_own_are_used_or_refused():
    problem = mv.Problem(ONE_ASSET, mv.Contract("average(S) > 1.1", maturity=1.0, dates=4))
    options = {"method": "weight", "points": 4096}
    own = problem.run("delta", directions=["T - t + 0.25"], **options)["delta"]
    assert own.value == pytest.approx(problem.run("delta", rtol=1e-6)["delta"].value, abs=5 * own.stderr)
    assert own.stderr < 0.003 * own.value
    assert own.value != problem.run("delta", **options)["delta"].value
    with pytest.raises(mv.Refusal, match="one sign"):
        problem.derive("delta", directions=["T - 3 * t"])
