"""Lists are read by position, so pandas objects that list the same labels in different orders would be misread."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any

from ..errors import InputError
from ..text.messages import listed


def _axes(key: str, value: object, levels: int = 3) -> Iterator[tuple[str, list[Any]]]:
    if isinstance(value, Mapping) and levels:
        for name, entry in value.items():
            yield from _axes(f"{key}.{name}".lstrip("."), entry, levels - 1)
    elif hasattr(value, "iloc"):
        yield from ((key, list(axis)) for axis in getattr(value, "axes", ()))


def _squared(value: Any, levels: int = 3) -> Any:
    """A frame whose columns have the labels of its rows takes the rows' order."""
    if isinstance(value, Mapping) and levels:
        return {name: _squared(entry, levels - 1) for name, entry in value.items()}
    if hasattr(value, "iloc") and len(getattr(value, "axes", ())) == 2:
        rows, columns = map(list, value.axes)
        if len(rows) == len(columns) == len(set(rows)) and set(rows) == set(columns):
            return value.loc[:, rows]
    return value


def in_one_order(tables: Mapping[str, Any]) -> dict[str, Any]:
    squared: dict[str, Any] = _squared(tables)
    first: dict[frozenset[Any], tuple[str, list[Any]]] = {}
    for key, labels in _axes("", squared):
        other, order = first.setdefault(frozenset(labels), (key, labels))
        if labels != order and len(labels) == len(order):
            raise InputError(
                f"{key} is labelled {listed(map(str, labels), 6)}, but {other} {listed(map(str, order), 6)}. "
                "Entries are read by position, so put both in one order, as with reindex."
            )
    return squared
