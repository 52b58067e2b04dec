"""Each quantity is declared once, and bumps move it as the calculus does."""

from pathlib import Path

import numpy as np
import pytest
from cases import ONE_ASSET, TWO_ASSETS, problem

import malliavin as mv
from malliavin.manifest import Move, Quantity
from malliavin.runtime import richardson
from malliavin.runtime.modules.format1 import _quantity
from malliavin.runtime.modules.module import Module

RELEASED = Path(__file__).parents[1] / "released" / "1"
PAIR = {key: TWO_ASSETS[key] for key in ("spot", "rate", "maturity")} | {"payoff": "final(S[0] * S[1]) / K", "K": 90.0}
CURVES = {**ONE_ASSET, "payoff": "final(S)**2", "volatility": {"until": [0.4, 1.0], "values": [0.1, 0.3]}}


@pytest.mark.parametrize(
    ("case", "greek", "move"),
    [
        ({**PAIR, "volatility": [0.2, 0.3], "correlation": 0.4}, "d(correlation)", Move.COMMON),
        ({**PAIR, "volatility": [0.2, 0.3], "correlation": [[1, 0.4], [0.4, 1]]}, "d(correlation)", Move.CORRELATION),
        ({**PAIR, "covariance": [[0.06, -0.02], [-0.02, 0.1]]}, "d(covariance)", Move.COVARIANCE),
        ({**PAIR, "loadings": [[0.2, -0.1], [0.1, 0.3]]}, "d(loadings)", Move.LOADINGS),
        ({**PAIR, "volatility": 0.2}, "d(K)", Move.NUMBER),
        (CURVES, "d(volatility.values)", Move.STEPS),
        (CURVES, "vega", Move.NUMBER),
        (CURVES, "theta", Move.TODAY),
    ],
)
def test_a_bump_moves_what_the_calculus_moves(case, greek, move):
    made = problem(case)
    exact, bumped = (
        made.run(greek, method=method, bump=1e-4, points=2048, workers=1)[greek]
        for method in ("pathwise", "finite-difference")
    )
    assert np.abs(bumped.value - exact.value).max() < 0.01 * np.abs(exact.value).max()
    manifest = Module(made.generate(None, greek, method="pathwise")).manifest
    ((name, declared),), (axes,) = manifest.quantities.items(), manifest.greeks.values()
    assert declared.move is move and _quantity(name, axes, is_heston=False) == declared


def test_heston_s_vega_is_by_the_root_of_its_variance_in_both_formats():
    heston, stored = mv.load(RELEASED / "heston.toml"), Module((RELEASED / "heston.module").read_text("utf-8"))
    new = Module(heston.generate(None, ["delta", "vega"], method="finite-difference"))
    assert new.manifest.quantities["volatility"] == Quantity(Move.ROOT, "variance")
    assert stored.manifest.quantities.items() <= new.manifest.quantities.items()
    old = Module(stored.source.replace('"delta"', '"vega"'))
    assert old.manifest.quantities["volatility"] == new.manifest.quantities["volatility"]
    smooth = heston.replace({"contract.payoff": "final(S)**2"})
    found = smooth.run(["vega", "d(variance)"], method="finite-difference", points=256, steps=8)
    root = np.sqrt(heston.instance.parameters["variance"])
    assert found["vega"].value == pytest.approx(2 * root * found["d(variance)"].value, rel=1e-3)


def test_richardson_s_weights_are_the_textbook_s():
    assert richardson.weights(2, 4) == pytest.approx(np.array([64, -20, 1]) / 45)
    assert richardson.weights(1, skipping=1) == pytest.approx([0, 2, -1])
