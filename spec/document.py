"""The spec as a document: read from TOML, and changed by dotted keys."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError
from ..text.files import read_text
from ..text.messages import counted, shown
from .quantities import entries, folded, is_list, keyed

FORMAT = 1
_SECTIONS = ("format", "model", "contract", "run")
_NAMED = ("terms", "parameters", "states", "state")  # tables whose keys are the user's names, in which case matters
# The TOML reader's memory is quadratic in the length of a dotted key.
_ENDLESS_KEY = re.compile(r"""(?:\.[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+){100}""")
_SLIPS = (
    (r"[“”‘’]", 'Replace the curly quotes with straight ones: ".'),
    (r"^[^\"'#]*\d\s*%", 'Put a percentage in quotes: "20%".'),
    (r"=\s*-?\d+,\d", "Write decimals with a point, and no thousands separators."),
    (r"[=\[,]\s*-?\.\d", "Write a digit before the point: 0.2."),
    (r"=.*\d[/.]\d+[/.]\d", "Write a date as YYYY-MM-DD."),
    (r"\\", "Write a path with forward slashes, or in 'single quotes'."),
    (r"=\s*[A-Za-z(]", "Put text in quotes."),
)


def read_document(path: Path) -> dict[str, Any]:
    text = read_text(path, limits.SPEC_BYTES)
    _check_bulk(re.sub(r"(?m)^[ \t]*#.*", "", text))
    try:
        return _toml(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"at line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else text.rstrip().rpartition("\n")[2]
        fallback = "Each line is a [table], a key = value, or a # comment."
        advice = next((advice for slip, advice in _SLIPS if re.search(slip, line[:500])), fallback)
        if re.search("overwrite|twice", str(error)):
            advice = "Give each key and table once."
        raise InputError(f"the file is not valid TOML: {str(error)[:200]}, in {shown(line)}. {advice}") from None


def _check_bulk(text: str) -> None:
    """Counting takes milliseconds where parsing a full-sized file takes many seconds."""
    keys = text.count("=") + len(re.findall(r"(?m)^[ \t]*\[+[^,\n]*+$", text))
    limits.enforce(keys, limits.KEYS, "the file", "keys and tables", "Use lists for what varies by asset or date.")
    limits.enforce(text.count(","), 3 * limits.COORDINATES, "the file", "numbers", "Use fewer assets or dates.")
    longest = 2 * limits.DATES  # the weights of fixings and dates
    for found in re.finditer(rf"\[[^\[\]]{{{longest},}}+", text):
        name = re.search(r"(\w+)\W*$", text[max(found.start() - 80, 0) : found.start()])
        thing = f"the list {name[1]}" if name else "a list"
        limits.enforce(found[0].count(","), longest, thing, "entries", "Give fewer.")


def _toml(text: str) -> dict[str, Any]:
    try:
        if _ENDLESS_KEY.search(text):
            raise RecursionError
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        raise
    except RecursionError:
        raise InputError(f"keys or lists are nested past the limit of {limits.LEVELS} levels. Flatten them.") from None
    except ValueError:
        raise InputError("a number is too large to read. Keep numbers below 1e308.") from None


def sections(document: Mapping[str, Any]) -> dict[str, Any]:
    """The tables `model`, `contract` and, if there is one, `run`."""
    # A newer format may have keys that are unknown here, so its number is looked at first.
    version = next((value for key, value in document.items() if folded(key) == "format"), FORMAT)
    if version not in (FORMAT, str(FORMAT)) or version is True:
        raise InputError(f"format is {shown(version)}, but this version reads format {FORMAT}. Upgrade malliavin.")
    advice = dict.fromkeys(("kind", "spot", "volatility", "rate", "dividend", "parameters"), "It belongs in [model].")
    advice |= dict.fromkeys(("payoff", "maturity", "dates", "today", "day_count"), "It belongs in [contract].")
    advice |= {"terms": "It is written [contract.terms].", "greeks": "It belongs in [run]."}
    return keyed(document, "", _SECTIONS, ("model", "contract"), advice)


def read_assignment(text: str) -> tuple[str, Any]:
    """The key and the value of `--set KEY=VALUE`. Plain text needs no quotes, since shells eat them."""
    key, equals, written = (part.strip() for part in text.partition("="))
    if not (key and equals and written):
        raise InputError(f"--set {shown(text)} is not KEY=VALUE. Write it as in --set contract.terms.K=90.")
    try:
        parsed = _toml(f"value = {written}")
    except tomllib.TOMLDecodeError:
        parsed = {} if written[0] in "[{\"'" else {"value": written}
    if list(parsed) != ["value"]:
        raise InputError(f"--set {shown(key)}: {shown(written)} is not one TOML value. Check its brackets and quotes.")
    return key, parsed["value"]


def steps(key: str) -> list[str]:
    """The parts of a dotted key. `model.spot[2]` and `model.spot.2` are the same."""
    parts = [part.strip() for part in re.sub(r"\[(\d+)\]", r".\1", str(key)).split(".")]
    if not all(parts) or len(parts) > 8:
        raise InputError(f"{shown(key)} is not a dotted key. Write it as in contract.terms.K or model.spot[0].")
    return parts


def changed(document: Mapping[str, Any], changes: Mapping[str, Any]) -> dict[str, Any]:
    """A copy with each dotted key set. None removes a key."""
    result = dict(document)
    for key, value in changes.items():
        _check_whole(result, key)
        result = _changed(result, steps(key), value, key, exact=False)
    return result


def _check_whole(document: Mapping[str, Any], key: str) -> None:
    """Refuses `K` for `contract.terms.K`, and gives the key that was meant."""
    path = steps(key)
    if folded(path[0]) in _SECTIONS:
        return
    tables = {str(name): table for name, table in document.items() if isinstance(table, Mapping)}
    own = {
        f"{section}.{name}": inner
        for section, table in tables.items()
        for name, inner in table.items()
        if folded(name) in _NAMED and isinstance(inner, Mapping)
    }
    places = [place for place, table in own.items() if path[0] in table]
    places += [place for place, table in tables.items() if folded(path[0]) in map(folded, table)]
    if places:
        raise InputError(f"{shown(key)} is not a whole key. Write {shown('.'.join([places[0], *path]))}.")


def _changed(holder: Any, path: list[str], value: Any, key: str, exact: bool) -> Any:
    if not path:
        return value
    step, *rest = path
    if is_list(holder) and re.fullmatch(r"[0-9]{1,9}", step):
        items = list(entries(holder))
        if int(step) >= len(items):
            raise InputError(
                f"{shown(key)} is outside a list of {counted(len(items), 'entry', 'entries')}. Count from 0."
            )
        items[int(step)] = _changed(items[int(step)], rest, value, key, exact=False)
        return items
    if not isinstance(holder, Mapping):
        raise InputError(f"{shown(key)} cannot be set: {shown(holder)} has no part {shown(step)}. Set it as a whole.")
    table = dict(holder)
    name = next((name for name in table if (str(name) == step if exact else folded(name) == folded(step))), step)
    inner = table.get(name)
    table[name] = _changed({} if inner is None else inner, rest, value, key, not exact and folded(step) in _NAMED)
    if table[name] is None:
        del table[name]
    return table


def detached(value: Any, levels: int = 8) -> Any:
    """A copy that later changes to the caller's lists, arrays and dictionaries cannot reach."""
    if levels and isinstance(value, Mapping):
        return {key: detached(entry, levels - 1) for key, entry in value.items()}
    if levels and isinstance(value, list | tuple):
        return [entry if type(entry) is float else detached(entry, levels - 1) for entry in value]
    return np.array(value) if hasattr(value, "__array__") and is_list(value) else value
