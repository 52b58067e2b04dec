"""Judges a module on disk by its stamp, which is read without running the module."""

from __future__ import annotations

import ast
import re
from collections.abc import Collection
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import InputError
from ..manifest import FORMAT
from ..statement import COMMON_CORRELATION, Greek, Statement, label
from ..text import syntax
from ..text.files import read_text
from ..text.messages import listed

_KINDS = {"model": str, "contract": str, "greeks": list, "methods": list, "backend": str}
_MEND = "Write it again with `malliavin generate`."


def read_stamp(source: str) -> dict[str, Any] | None:
    """The literal assigned to STAMP, or None if the text is no module of ours."""
    try:
        for node in syntax.statements(source) if "STAMP" in source else []:
            match node:
                case ast.Assign(targets=[ast.Name(id="STAMP")]) | ast.AnnAssign(target=ast.Name(id="STAMP")):
                    stamp = ast.literal_eval(node.value) if node.value else None
                    ours = isinstance(stamp, dict) and type(stamp.get("format")) is int and "derived" in stamp
                    return stamp if ours else None
    except (SyntaxError, ValueError, TypeError, RecursionError, MemoryError):
        pass
    return None


def fitting_module(path: Path, statement: Statement) -> tuple[str, dict[str, Any]]:
    """The source and the stamp of a module that was generated for this statement."""
    source = read_text(path, limits.MODULE_BYTES)
    stamp = read_stamp(source)
    if stamp is None:
        raise InputError(f"the file is damaged or is not a generated module: it has no stamp. {_MEND}")
    if not 1 <= stamp["format"] <= FORMAT:
        advice = "Upgrade malliavin." if stamp["format"] > FORMAT else _MEND
        raise InputError(
            f"the module has format {stamp['format']}, but this version runs formats 1 to {FORMAT}. {advice}"
        )
    if not all(isinstance(stamp.get(name), kind) for name, kind in _KINDS.items()):
        raise InputError(f"the module's stamp is damaged. {_MEND}")
    for part, fingerprint in statement.fingerprints().items():
        if stamp[part] != fingerprint:
            thing = "model" if part == "model" else "contract (its payoff, its terms or its kind of dates)"
            raise InputError(f"the module was made for another {thing}. {_MEND}")
    return source, stamp


def held_greeks(stamp: dict[str, Any]) -> list[str]:
    """The module's Greeks as a user would type them."""
    return [str(name).replace(COMMON_CORRELATION, "correlation") for name in stamp["greeks"]]


def check_holds(stamp: dict[str, Any], greeks: dict[str, Greek], method: str, backend: str | None) -> None:
    for name, greek in greeks.items():
        if label(greek) not in stamp["greeks"]:
            raise InputError(
                f"the module holds {listed(held_greeks(stamp))}, but not {name}. Generate it with that Greek."
            )
    if method != "auto" and method not in stamp["methods"]:
        held = listed(map(str, stamp["methods"]))
        raise InputError(f"the module holds the methods {held}, but not {method}. Generate it with that method.")
    if backend not in (None, stamp["backend"]):
        raise InputError(
            f"the module was written for {stamp['backend']}, not {backend}. Generate it with that backend."
        )


def staleness(path: Path, source: str) -> str | None:
    """Why the file does not hold `source`; None if it does."""
    try:
        found = path.read_bytes()
    except FileNotFoundError:
        return "missing"
    except OSError:
        return "unreadable"
    if found.replace(b"\r\n", b"\n") == source.encode():  # as Git checks it out on Windows
        return None
    old, new = read_stamp(found.decode("utf-8-sig", errors="replace")), read_stamp(source)
    if old is None or new is None:
        return "damaged or edited"
    if old["format"] != new["format"]:
        return f"format changed from {old['format']} to {new['format']}"
    parts = {"model": "model", "contract": "contract", "greeks": "Greeks", "methods": "methods", "backend": "backend"}
    changes = [f"{word} changed" for part, word in parts.items() if old.get(part) != new.get(part)]
    return ", ".join(changes) or "generator changed or edited"


def module_name(spec: Path) -> str:
    return re.sub(r"[^A-Za-z0-9_]", "_", spec.stem) + ".py"


def orphans(folder: Path, expected: Collection[Path]) -> list[Path]:
    """Modules of ours in the folder that no spec accounts for. Other files are not ours to judge."""
    found = []
    for path in sorted(folder.glob("*.py")):
        try:
            if path not in expected and path.is_file() and read_stamp(read_text(path, limits.MODULE_BYTES)):
                found.append(path)
        except InputError:
            continue
    return found
