"""Derives and emits a module, or finds it in the user's cache."""

from __future__ import annotations

import hashlib
import json
import os
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cache, lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from platformdirs import user_cache_path

from .. import __version__
from ..errors import InputError
from ..statement import Greek, Statement, Tree
from ..text.files import write_text
from .allowance import derivation_allowance

if TYPE_CHECKING:
    from ..runtime.modules.module import Module
    from ..spec.settings import Backend

_PACKAGE = Path(__file__).parents[1]


@dataclass(frozen=True)
class Order:
    """All that a module's bytes depend on, besides the generator itself."""

    statement: Statement
    greeks: tuple[Greek, ...]
    methods: tuple[str, ...]
    backend: Backend
    directions: tuple[Tree, ...] | None = None
    for_people: bool = False  # it also has the functions that people call, which a run does not need


def folder() -> Path | None:
    """None for a user without a home folder, as in many containers."""
    if named := os.environ.get("MALLIAVIN_CACHE"):
        return Path(named)
    try:
        usual = user_cache_path("malliavin", appauthor=False)
    except (RuntimeError, KeyError, ValueError, OSError):
        return None
    return usual if usual.is_absolute() else None  # some releases of platformdirs leave the ~ as it is


def module_source(order: Order) -> str:
    if (kept := folder()) is None:
        return _generate(order)
    key = _digest(json.dumps([asdict(order), _generator()], sort_keys=True))
    path = kept / f"{key[:32]}.py"
    with suppress(OSError, ValueError):
        seal, _, source = path.read_bytes().decode().partition("\n")
        if seal == _seal(key, source):
            return source
    source = _generate(order)
    with suppress(OSError, InputError):  # without a cache a run is slower, not wrong
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        write_text(path, f"{_seal(key, source)}\n{source}")
    return source


@lru_cache(maxsize=64)
def module(order: Order) -> Module:
    return loaded(module_source(order))


@lru_cache(maxsize=64)
def loaded(source: str) -> Module:
    from ..runtime.modules.module import Module

    return Module(source)


def _generate(order: Order) -> str:
    from ..derive.plan import derive
    from .emit import emit

    directions = None if order.directions is None else list(order.directions)
    with derivation_allowance():
        return emit(derive(order.statement, order.greeks, order.methods, directions), order.backend, order.for_people)


def _seal(key: str, source: str) -> str:
    """Covers the key too, so that an entry under another's name is noticed."""
    return f"# sha256 {_digest(key + source)}"


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


@cache
def _generator() -> str:
    """A hash of the code that writes modules, SymPy's release included, found without importing either."""
    files = sorted(_PACKAGE.glob("*.py"))
    for stage in ("derive", "codegen"):
        files += sorted(path for path in (_PACKAGE / stage).rglob("*") if path.suffix in (".py", ".j2"))
    with suppress(ImportError, ValueError):
        if (sympy := find_spec("sympy")) and sympy.origin:
            files.append(Path(sympy.origin).with_name("release.py"))
    digest = hashlib.sha256(__version__.encode())
    for path in files:
        with suppress(OSError):
            digest.update(path.name.encode() + path.read_bytes())
    return digest.hexdigest()
