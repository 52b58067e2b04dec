"""Every example on the reference pages works."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

import malliavin as mv
from malliavin.api.command import main

ROOT = Path(__file__).parents[2]


def blocks(page, language):
    found = re.findall(rf"(?ms)^```{language}\n(.*?)^```", (ROOT / "docs" / page).read_text(encoding="utf-8"))
    assert found
    return found


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", ["spec.md", "models.md"])
def test_the_specs_load(page):
    for text in blocks(page, "toml"):
        Path("spec.toml").write_text(text)
        assert not mv.load("spec.toml").warnings


def test_the_commands_run():
    for line in "".join(blocks("command.md", "sh")).splitlines():
        done = CliRunner().invoke(main, shlex.split(line)[1:])
        assert done.exit_code == 0, f"{line}\n{done.output}"


def test_the_python_runs():
    names = {}
    exec("".join(blocks("python.md", "python")), names)
    assert names["deltas"][1] == pytest.approx(names["result"]["delta"].value, rel=3e-3)


def test_every_option_of_run_is_on_the_page():
    page = (ROOT / "docs" / "command.md").read_text(encoding="utf-8")
    assert [flag for option in main.commands["run"].params[1:] for flag in option.opts if f"`{flag}" not in page] == []
