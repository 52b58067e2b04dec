"""A problem as its author wrote it, cut to what a page can show."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from ...spec.quantities import entries, folded, is_list

_MOST_ENTRIES, _MOST_CHARACTERS = 12, 2_000
# The user's own models need none: their equations are among their keys.
DYNAMICS = {
    "black-scholes": r"dS = (r - q)\,S\,dt + \sigma\,S\,dW",
    "local-volatility": r"dS = (r - q)\,S\,dt + \sigma(S, t)\,S\,dW",
    "cev": r"dS = (r - q)\,S\,dt + \sigma\,S^{\mathrm{elasticity}}\,dW",
    "heston": r"dS = (r - q)\,S\,dt + \sqrt{V}\,S\,dW",
    "merton": r"d\log S = (r - q + \omega)\,dt + \sigma\,dW + \mathrm{jumps}",
    **dict.fromkeys(
        ("nig", "variance-gamma", "subordinated"),
        r"d\log S = (r - q + \omega)\,dt + \mathrm{skew}\,dY + \sigma\,dW(Y)",
    ),
}


def rows(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    """Each key with its value. Terms, parameters and states go by their own names."""
    for key, value in table.items():
        if isinstance(value, Mapping):
            named = not prefix and folded(key) in ("terms", "parameters", "states")
            yield from rows(value, prefix if named else f"{prefix}{key}.")
        elif value is not None:
            yield f"{prefix}{key}", _written(value)


def events(listed: Iterable[Mapping[str, Any]]) -> Iterator[tuple[list[tuple[str, str]], str]]:
    """Each one's keys, and its script."""
    for event in listed:
        table = {folded(key): value for key, value in event.items()}
        script = textwrap.dedent(table.pop("do")).strip("\n").expandtabs(4)
        yield list(rows(table)), _written(script)


def _written(value: Any, nested: bool = False) -> str:
    if not is_list(value):
        text = f"{value:.12g}" if isinstance(value, float) else str(value)
        return text if len(text) <= _MOST_CHARACTERS else f"{text[:_MOST_CHARACTERS]}…"
    items = list(entries(value))
    shown = [_written(item, nested=True) for item in items[:_MOST_ENTRIES]]
    if len(items) > _MOST_ENTRIES:
        shown[-2:] = ["…", f"{_written(items[-1], nested=True)} ({len(items):,} in all)"]
    text = ("\n" if items and is_list(items[0]) else ", ").join(shown)
    return f"[{text}]" if nested else text or "none"
