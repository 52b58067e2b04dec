"""Numbers, lists and tables of keys, as people type them."""

from __future__ import annotations

import math
import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError
from ..runtime.instance import Array
from ..text.messages import shown, suggestion

_NUMERAL = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d{1,4}))? ?(%|bps?)?", re.ASCII)
_SHIFTS = {None: 0, "%": -2, "bp": -4, "bps": -4}
_MINUS_SIGNS = str.maketrans("−–", "--")
GROUPED = re.compile(r"[+\-−–]?[1-9]\d{0,2},\d{3}(?!\d)")
"""A comma that could separate either thousands or decimals."""


@dataclass(frozen=True)
class Range:
    words: str
    low: float = -math.inf
    high: float = math.inf
    open_below: bool = False

    def check(self, values: Array | float, key: str) -> None:
        values = np.asarray(values)
        outside = (values <= self.low if self.open_below else values < self.low) | (values > self.high)
        if outside.any():
            place = tuple(np.argwhere(outside)[0])
            raise InputError(f"{key}{''.join(f'[{i}]' for i in place)} is {values[place]:g}. It must be {self.words}.")


ANY = Range("a number")
POSITIVE = Range("above 0", low=0, open_below=True)
NOT_NEGATIVE = Range("0 or more", low=0)
CORRELATION = Range("between -1 and 1", low=-1, high=1)


def numeral(text: str) -> float | None:
    """The value of "0.2", "0,2", "20%" or "2000 bp", or None. Any comma is a decimal comma."""
    found = _NUMERAL.fullmatch(" ".join(text.split()).lower().translate(_MINUS_SIGNS).replace(",", "."))
    # Shifting the exponent, not dividing, gives "7%" the very bits of 0.07.
    return float(f"{found[1]}e{int(found[2] or 0) + _SHIFTS[found[3]]}") if found else None


def number(value: Any, key: str) -> float:
    found = None
    if isinstance(value, str):
        if GROUPED.match(value.strip()):
            raise InputError(
                f"{key} is {shown(value)}, whose comma could mark thousands or decimals. "
                "Write it with a decimal point and no separators."
            )
        found = numeral(value)
    elif not isinstance(value, bool | np.bool_ | bytes | complex) and not is_list(value):
        try:
            found = float(value)
        except OverflowError:
            found = math.inf
        except (TypeError, ValueError):
            pass
    if found is None:
        raise InputError(f'{key} must be one number, such as 0.2 or "20%", not {shown(value)}.')
    if not math.isfinite(found):
        raise InputError(f"{key} is {shown(value)}. It must be a finite number.")
    return found


def is_list(value: object) -> bool:
    return isinstance(value, list | tuple | range) or getattr(value, "ndim", 0) > 0


def entries(value: Any) -> Any:
    """A list's entries by position; a pandas frame gives its rows."""
    return value if isinstance(value, list | tuple | range) else np.asarray(value)


def array(value: Any, key: str, most_axes: int) -> Array:
    """A new array from a number, a list or, with `most_axes` 2, a list of rows."""
    if not is_list(value) or most_axes == 0:
        return np.array(number(value, key))
    items = entries(value)
    size = getattr(items, "size", len(items))
    limits.enforce(size, limits.COORDINATES, key, "entries", "Give fewer.")
    plain = items.dtype.kind in "fiu" if isinstance(items, np.ndarray) else all(type(x) is float for x in items)
    if plain and (whole := np.array(items, dtype=float)).ndim <= most_axes and np.isfinite(whole).all():
        return whole
    rows: list[Array] = []
    for i, item in enumerate(items):
        rows.append(array(item, f"{key}[{i}]", most_axes - 1))
        if rows[i].shape != rows[0].shape:
            raise InputError(f"{key}[{i}] differs in length from {key}[0]. Give every row the same length.")
        if i == 0:
            limits.enforce(len(items) * rows[0].size, limits.COORDINATES, key, "entries", "Give fewer.")
    return np.array(rows, dtype=float)


def folded(key: object) -> str:
    """A key without the differences that do not matter: letter case, and spaces or hyphens for underscores."""
    return re.sub(r"[\s_-]+", "_", str(key).strip().lower())


def mapping(value: object, key: str) -> Mapping[Any, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{key} must be a table of keys and values, not {shown(value)}.")
    return value


def keyed(
    value: object,
    key: str,
    known: Collection[str],
    required: Collection[str] = (),
    advice: Mapping[str, str] | None = None,
) -> dict[str, Any]:
    """A table under its proper keys. `advice` speaks to keys that belong elsewhere."""
    table: dict[str, Any] = {}
    prefix = f"{key}." if key else ""
    for written, entry in mapping(value, key).items():
        name = folded(written)
        if name not in known:
            way_out = (advice or {}).get(name) or suggestion(name, known)
            raise InputError(f"{shown(prefix + str(written))} is not a known key. {way_out}")
        if name in table:
            raise InputError(f"{prefix}{name} is given twice, in different spellings. Keep one.")
        table[name] = entry
    table = {name: entry for name, entry in table.items() if entry is not None}
    for name in required:
        if name not in table:
            raise InputError(f"{prefix}{name} is missing. Add it; `malliavin new` writes a spec to start from.")
    return table
