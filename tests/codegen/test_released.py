"""Files as users stored them in each released format. They are never regenerated: later versions must open them."""

from pathlib import Path

import pytest

import malliavin as mv

FORMATS = sorted((Path(__file__).parents[1] / "released").iterdir())


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
class TestAStoredFile:
    @pytest.mark.parametrize("method", ["auto", "weight", "localized", "cmv"])
    def test_a_module_gives_the_stored_result(self, folder, method):
        stored = mv.read_result(folder / "binary.json")["delta"]
        delta = mv.load(folder / "binary.toml").run(
            "delta", module=folder / "binary.module", method=method, points=256
        )["delta"]
        assert delta.value == pytest.approx(stored.value, abs=5 * delta.stderr + 1e-12)
        assert delta.stderr < (3e-3 if method in ("weight", "localized") else 1e-10) * stored.value

    def test_a_module_with_a_time_grid_agrees_with_a_new_derivation(self, folder):
        problem = mv.load(folder / "heston.toml")
        old, new = (
            problem.run("delta", module=module, points=256)["delta"] for module in (folder / "heston.module", None)
        )
        assert old.value == pytest.approx(new.value, abs=5 * (old.stderr + new.stderr) + abs(old.bias) + abs(new.bias))
        assert old.stderr + new.stderr + abs(old.bias) + abs(new.bias) < 0.04 * new.value


def test_a_stored_adjoint_agrees_with_a_new_derivation():
    folder, greek = FORMATS[1], "d(volatility.values)"
    problem, options = mv.load(folder / "local.toml"), {"method": "weight", "points": 512, "steps": 16}
    old, new = (problem.run(greek, module=module, **options)[greek] for module in (folder / "local.module", None))
    assert (abs(old.value - new.value) <= 4 * (old.stderr + new.stderr)).all()
    assert old.stderr.max() < 0.2 * abs(new.value).max()
