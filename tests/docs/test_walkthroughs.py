"""The README and the walk-throughs, followed from top to bottom as a new user would."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from malliavin.api.command import main

ROOT = Path(__file__).parents[2]


def follow(line):
    command, _, remark = line.partition("  # ")
    program, *arguments = shlex.split(command)
    if program == "mkdir":
        Path(*arguments).mkdir()
    elif program == "malliavin":
        done = CliRunner().invoke(main, arguments)
        status = re.match(r"exits with (\d)", remark)
        assert done.exit_code == (int(status[1]) if status else 0), f"{line}\n{done.output}"
    else:
        assert program in ("make", "pip")  # these set up an environment, and the tests run in one


@pytest.mark.parametrize(
    "page",
    ["README.md", "docs/calling.md", "docs/deriving.md", "docs/events.md", "docs/regenerating.md", "docs/risk.md"],
)
def test_the_page_works(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    blocks, names = re.findall(r"(?ms)^```(toml|sh|python)\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8")), {}
    assert blocks
    for language, text in blocks:
        if language == "toml":
            Path(text.splitlines()[0].removeprefix("# ")).write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, names)
        else:
            for line in text.splitlines():
                follow(line)
