"""Generated modules: the checked-in ones, the two backends, and the rules between the folders."""

import ast
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

import malliavin as mv
from malliavin.api.command import main
from malliavin.runtime.modules.module import Module

ROOT = Path(__file__).parents[2]
EXAMPLES = sorted((ROOT / "examples").glob("*.toml"))


def imports(path):
    """The first name of each import, with a folder of ours written `.folder`."""
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            name = (node.module or node.names[0].name).partition(".")[0]
            if not node.level:
                yield name
            elif node.level == len(path.relative_to(ROOT).parts):
                yield f".{name}"


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("derive", {"numpy", "scipy", "numexpr", "jinja2", ".codegen", ".runtime", ".api"}),
        ("runtime", {"sympy", "jinja2", ".derive", ".codegen", ".api"}),
        ("codegen", {".api"}),
    ],
)
def test_a_stage_knows_nothing_of_the_others(folder, forbidden):
    assert {
        (path.name, name) for path in (ROOT / folder).rglob("*.py") for name in imports(path) if name in forbidden
    } == set()


def test_modules_stand_alone():
    assert {name for path in (ROOT / "generated").glob("*.py") for name in imports(path)} == {"numpy", "scipy"}


def test_the_checked_in_modules_are_current():
    done = CliRunner().invoke(main, ["generate", *map(str, EXAMPLES), "-o", str(ROOT / "generated"), "--check"])
    assert done.exit_code == 0, f"{done.output}\nRun `make generated`."


@pytest.mark.parametrize("spec", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_runs_from_its_module_and_none_costs_the_square_of_its_dates(spec):
    path = ROOT / "generated" / f"{spec.stem}.py"
    result = mv.load(spec).run(module=path, points=16, replicates=4, steps=4, workers=1)
    assert all(np.isfinite(estimate.value).all() for estimate in result.values())
    shapes = {
        axes for kernel in Module(path.read_text("utf-8")).kernels for cost in kernel.costs.values() for axes in cost
    }
    assert max(axes.count("j") for axes in shapes) == 1


@pytest.mark.parametrize(
    ("name", "method"),
    [("asian_up_and_out", "conditional"), ("basket_digital", "weight"), ("barrier", "localized"), ("cev", "weight")],
)
def test_the_backends_agree_to_rounding(name, method):
    problem = mv.load(ROOT / "examples" / f"{name}.toml")
    options = {"method": method, "points": 32, "steps": 8, "paths": "bridge", "width": 2.0}
    first, second = (problem.run(["delta", "vega"], backend=backend, **options) for backend in ("numpy", "numexpr"))
    assert "ne.evaluate" in problem.generate(greeks=["delta", "vega"], method=method, backend="numexpr")
    for greek in first:
        assert second[greek].value == pytest.approx(first[greek].value, rel=1e-9)


def test_terms_may_have_the_names_of_the_generated_code():
    terms = {"np": 100, "given": 1, "root": 2, "block": 3, "x1": 4, "growth": 5}
    model = mv.BlackScholes(spot=100, volatility=0.2, rate=0.05)
    odd = mv.Contract("average(S) > np + given + root + block - x1 - growth", maturity=1.0, dates=3, terms=terms)
    plain = mv.Contract("average(S) > 97", maturity=1.0, dates=3)
    values = [mv.Problem(model, contract).run("delta", points=64)["delta"].value for contract in (odd, plain)]
    assert values[0] == pytest.approx(values[1], rel=1e-9)
