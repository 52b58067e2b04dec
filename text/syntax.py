"""Python's parser, without its warnings about the user's text."""

from __future__ import annotations

import ast
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

_FILE = "<malliavin input>"
_FILTER = ("ignore", None, Warning, re.compile(re.escape(_FILE)), 0)


@contextmanager
def _quietly() -> Iterator[None]:
    """`catch_warnings` swaps the whole process's filters, and two threads that do so can leave one's in force."""
    filters: Any = warnings.filters
    filters.insert(0, _FILTER)
    try:
        yield
    finally:
        with suppress(ValueError):  # the filters were reset meanwhile
            filters.remove(_FILTER)


def expression(text: str) -> ast.expr:
    with _quietly():
        return ast.parse(text, _FILE, "eval").body


def statements(text: str) -> list[ast.stmt]:
    with _quietly():
        return ast.parse(text, _FILE).body
