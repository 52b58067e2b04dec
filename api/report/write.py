"""From a problem to a report on disk."""

from __future__ import annotations

from collections.abc import Mapping
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ...errors import InputError
from ...spec.reading import Greeks, Spec
from ...text.files import write_text
from ..results import Result
from .study import Study


def write_report(spec: Spec, path: Path, greeks: Greeks, sweep: object, options: Mapping[str, Any]) -> Result:
    if missing := [package for package in ("matplotlib", "latex2mathml") if find_spec(package) is None]:
        raise InputError(
            f"A report needs {' and '.join(missing)}, of the extra `plot`. "
            "Install it from malliavin's folder with: pip install '.[plot]'"
        )
    if path.suffix.lower() not in (".html", ".htm") or path.is_dir():  # a slip must not overwrite the spec
        raise InputError(f"{path} is not an HTML file. Give the report a name that ends in .html.")
    study = Study(spec, greeks, sweep, options)
    found = study.findings()
    from .page import html

    write_text(path, html(study, found))
    return found.result
