"""The pieces that error messages share."""

from __future__ import annotations

import difflib
import reprlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from ..errors import MalliavinError


def shown(value: object) -> str:
    """A user's value, cut short and with control characters escaped."""
    short = reprlib.Repr()
    short.maxstring = short.maxother = 60
    short.maxlevel = 2
    try:
        return short.repr(value)
    except ValueError:  # an integer too long to print
        return "a vast number"


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"


def listed(words: Iterable[str], most: int = 16) -> str:
    names = list(words)
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else all of them."""
    names = list(known)
    same = [name for name in names if name.lower() == word.lower()]
    if same:
        return f"Did you mean {same[0]}? Names keep their letter case."
    by_lower = {name.lower(): name for name in names}
    near = difflib.get_close_matches(word[:100].lower(), by_lower, n=1)
    if near:
        return f"Did you mean {by_lower[near[0]]}?"
    return f"Choose from {listed(names)}." if names else "None is defined."


@contextmanager
def blaming(source: str | None) -> Iterator[None]:
    """Starts each error's message with the file that it concerns."""
    try:
        yield
    except MalliavinError as error:
        if source and not str(error).startswith(f"{source}: "):
            error.args = (f"{source}: {error}",)
        raise
