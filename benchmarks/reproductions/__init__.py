"""One module for each paper. Each has `report(quick)`, which prints its tables beside the printed figures."""

import tomllib
from pathlib import Path

PRINTED = tomllib.loads(Path(__file__).with_name("printed.toml").read_text(encoding="utf-8"))
