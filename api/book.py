"""Many runs at once: several specs, or one number swept over a range."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .. import __version__, limits
from ..errors import InputError, MalliavinError
from ..spec.quantities import number
from ..text.files import read_text
from ..text.messages import blaming, shown
from ..text.tables import Table, Tabular, without_blank_columns
from .results import COLUMNS, FORMAT, NUMERIC, Result, stored_result

Job = tuple[str | None, dict[str, Any], Callable[[], Result]]
"""A spec's name, the swept key with its value, and the run itself."""


@dataclass(frozen=True)
class Run:
    """One entry of a book. It has a result or an error."""

    spec: str | None
    changes: dict[str, Any]  # the swept key and its value
    result: Result | None = None
    error: str | None = None

    @property
    def name(self) -> str:
        return ", ".join(filter(None, [self.spec, *(f"{key}={value}" for key, value in self.changes.items())]))


@dataclass(frozen=True, eq=False, repr=False)
class Book(Tabular):
    """A sequence of runs, in the order asked."""

    runs: list[Run]
    interrupted: bool = False  # by Ctrl-C: the later runs are absent

    def __getitem__(self, position: int) -> Run:
        return self.runs[position]

    def __iter__(self) -> Iterator[Run]:
        return iter(self.runs)

    def __len__(self) -> int:
        return len(self.runs)

    def to_dict(self) -> dict[str, Any]:
        runs = [
            {
                "spec": run.spec,
                "set": run.changes,
                **({"error": run.error} if run.result is None else run.result.to_dict()),
            }
            for run in self
        ]
        return {"format": FORMAT, "version": __version__, "runs": runs, "interrupted": self.interrupted}

    def _records(self) -> list[dict[str, Any]]:
        swept = dict.fromkeys(key for run in self for key in run.changes)
        return [
            {"spec": run.spec, **swept, **run.changes, **record}
            for run in self
            for record in ([{"error": run.error}] if run.result is None else run.result._records())
        ]

    def _table(self, warnings: bool = True) -> Table:
        swept = list(dict.fromkeys(key for run in self for key in run.changes))
        several = len({run.spec for run in self}) > 1
        rows, notes = [], ["Interrupted: these are the estimates so far."] * self.interrupted
        for run in self:
            lead = [(run.spec or "") * several, *(str(run.changes.get(key, "")) for key in swept)]
            if run.result is None:
                rows.append([*lead, *[""] * (len(COLUMNS) - 1), "failed"])
            else:
                rows += [[*lead, *row] for row in run.result._rows()]
        notes += self.complaints() if warnings else []
        return Table(*without_blank_columns(["spec", *swept, *COLUMNS], rows), [*swept, *NUMERIC], notes)

    def complaints(self) -> list[str]:
        """Every run's error and warnings, each under the run's name."""
        lines = []
        for run in self:
            if run.result is None:
                lines.append(f"{run.name}: {run.error}")
            else:
                lines += [f"warning: {run.name}: {warning}" for warning in run.result.warnings]
        return lines


def run_book(jobs: Iterable[Job]) -> Book:
    """A run that fails is recorded and the others go on. Ctrl-C keeps those that are done."""
    runs: list[Run] = []
    try:
        for spec, changes, job in jobs:
            try:
                result = job()
            except MalliavinError as error:
                runs.append(Run(spec, changes, error=str(error).removeprefix(f"{spec}: ")))
                continue
            runs.append(Run(spec, changes, result))
            if result.interrupted:
                raise KeyboardInterrupt
    except KeyboardInterrupt:
        return Book(runs, interrupted=True)
    return Book(runs)


def read_sweep(text: str) -> tuple[str, list[float]]:
    """The key and the values of KEY=START:STOP:COUNT, both ends included."""
    key, _, span = text.partition("=")
    if not key.strip() or span.count(":") != 2:
        raise InputError(
            f"the sweep {shown(text)} is not KEY=START:STOP:COUNT. Write it as in contract.terms.K=80:120:9."
        )
    words = zip(span.split(":"), ("START", "STOP", "COUNT"), strict=True)
    start, stop, count = (number(word, f"the sweep's {part}") for word, part in words)
    if count < 1 or not count.is_integer() or (count == 1 and start != stop):
        raise InputError(f"the sweep's COUNT is {count:g}. It counts the values with both ends: give 2 or more.")
    limits.enforce(int(count), limits.SWEEP, "the sweep", "values", "Use a smaller COUNT.")
    gaps = max(count - 1, 1)
    values = [start * (1 - i / gaps) + stop * (i / gaps) for i in range(int(count))]
    # Rounding keeps 0.30000000000000004 out of the table, and gives an exact 0 in the middle of -0.1:0.2:4.
    scale = max(abs(start), abs(stop))
    inner = [0.0 if abs(value) < 1e-15 * scale else float(f"{value:.14g}") for value in values[1:-1]]
    return key.strip(), [start, *inner, stop][: int(count)]


def plain(value: object, key: str) -> float:
    """A swept value as JSON can hold it, whole numbers without their point."""
    real = number(value, key)
    return int(real) if real.is_integer() and abs(real) < 2**53 else real


def read_result(path: str | os.PathLike[str]) -> Result | Book:
    """Opens what `malliavin run --json` or `to_json` wrote."""
    with blaming(os.fspath(path)):
        text = read_text(Path(path), 10 * limits.MODULE_BYTES)
        try:
            stored = json.loads(text)
            if (version := stored["format"]) == FORMAT:
                return _stored_book(stored) if "runs" in stored else stored_result(stored)
        except (ValueError, KeyError, TypeError, AttributeError, OverflowError, RecursionError):
            raise InputError("the file is damaged or is not a result. Write it with `malliavin run --json`.") from None
        raise InputError(f"the result has format {shown(version)}, but this version reads {FORMAT}. Upgrade malliavin.")


def _stored_book(stored: dict[str, Any]) -> Book:
    runs = [
        Run(run["spec"], dict(run["set"]), None if "error" in run else stored_result(run), run.get("error"))
        for run in stored["runs"]
    ]
    return Book(runs, bool(stored.get("interrupted")))
