"""What a spec file may not do by being opened, since it may be someone else's: connect anywhere, or read unseen.

The caller's own changes, and problems made in Python, are not held to this.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .. import limits
from ..errors import InputError
from ..text.messages import shown
from .quantities import folded
from .spreadsheet import CellError

# Windows opens \\host\share over the network, with the user's credentials, and takes \??\ for a device's name.
_NETWORK = re.compile(r"/(/|\?\?/)")
_LONGEST_PATH = 4096  # characters


def without_scheduler(written: Mapping[str, Any]) -> tuple[dict[str, Any], str | None]:
    """A scheduler receives the problem's numbers and sends back code, so only the caller may name one."""
    kept, address = dict(written), None
    for section, table in written.items():
        if folded(section) == "run" and isinstance(table, Mapping):
            named = {key: x for key, x in table.items() if folded(key) == "scheduler" and x and isinstance(x, str)}
            kept[section] = {key: value for key, value in table.items() if key not in named}
            address = next(iter(named.values()), address)
    return kept, address


def unused_scheduler(address: str) -> str:
    return (
        f"run.scheduler was not used, since a spec never connects to anything. The numbers are the same. "
        f"If you trust {shown(address)}, name it with --scheduler."
    )


def _texts(value: object, key: str = "", levels: int = limits.LEVELS) -> Iterator[tuple[str, str]]:
    if isinstance(value, str):
        yield key, value
    elif isinstance(value, Mapping) and levels:
        for name, entry in value.items():
            yield from _texts(entry, f"{key}.{name}".lstrip("."), levels - 1)
    elif isinstance(value, list) and levels:
        for entry in value:
            yield from () if isinstance(entry, float | int) else _texts(entry, key, levels - 1)


def files_elsewhere(written: Mapping[str, Any], changes: Mapping[str, Any], folder: Path) -> dict[str, str]:
    """The files outside its own folder that the model's keys name, by key. One on another machine is refused."""
    own, home, found = {text for _, text in _texts(changes)}, os.path.realpath(folder), {}
    tables = {name: table for name, table in written.items() if folded(name) == "model"}
    for key, text in dict.fromkeys(_texts(tables)):
        name = text.strip().replace("\\", "/")
        if text in own or len(name) > _LONGEST_PATH or not re.search("[^-+.,%0-9eE ]", name):
            continue
        if _NETWORK.match(name) and not Path(os.path.normpath(name)).is_relative_to(folder):
            raise InputError(
                f"{key} names {shown(text)} on another machine, and a spec never connects to anything. "
                f"Copy the file beside the spec, or name it yourself with --set {key}=FILE."
            )
        if os.path.isfile(folder / name) and not Path(path := os.path.realpath(folder / name)).is_relative_to(home):
            found[key] = path
    return found


def notices(elsewhere: Mapping[str, str]) -> list[str]:
    return [f"{key} was read from {path!r}, outside the spec's folder." for key, path in elsewhere.items()]


@contextmanager
def discreetly(elsewhere: Mapping[str, str]) -> Iterator[None]:
    """Whoever wrote the spec may get to see its errors, so these must not quote a file that is not theirs."""
    try:
        yield
    except CellError as error:
        if not elsewhere:
            raise
        raise InputError(
            f"{' or '.join(elsewhere)} names a file outside the spec's folder, and line {error.line} has a cell that "
            "cannot be read as a number. Correct it, or copy the file beside the spec to have the cell shown."
        ) from None
