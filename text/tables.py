"""One table, shown as text, HTML, CSV or a pandas frame. A user's text stays text in each."""

from __future__ import annotations

import csv
import io
import json
import math
import os
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

from ..errors import InputError
from .files import write_text

_MOST_ROWS = 2_000  # on a screen; files hold them all


@dataclass(frozen=True)
class Table:
    """Cells that are ready to show."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[str] = ()  # the columns that are aligned to the right
    notes: Sequence[str] = ()

    def text(self) -> str:
        rows = [self.header, *([printable(cell) for cell in row] for row in self.rows[:_MOST_ROWS])]
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        rows.insert(1, ["-" * width for width in widths])
        lines = [
            "  ".join(
                cell.rjust(width) if name in self.numeric else cell.ljust(width)
                for name, cell, width in zip(self.header, row, widths, strict=True)
            ).rstrip()
            for row in rows
        ]
        notes = [printable(note) for note in self._notes()]
        return "\n".join([*lines, "", *notes] if notes else lines)

    def html(self) -> str:
        def row(tag: str, cells: Sequence[str]) -> str:
            sides = ("right" if name in self.numeric else "left" for name in self.header)
            pairs = zip(sides, cells, strict=True)
            return "".join(f'<{tag} style="text-align: {side}">{escape(cell)}</{tag}>' for side, cell in pairs)

        body = "".join(f"<tr>{row('td', cells)}</tr>" for cells in self.rows[:_MOST_ROWS])
        notes = "".join(f'<p style="white-space: pre-line">{escape(note)}</p>' for note in self._notes())
        table = f"<table><thead><tr>{row('th', self.header)}</tr></thead><tbody>{body}</tbody></table>"
        # Without these classes a notebook would set the text between two dollar signs as mathematics.
        return f'<div class="tex2jax_ignore mathjax_ignore">{table}{notes}</div>'

    def _notes(self) -> list[str]:
        hidden = len(self.rows) - _MOST_ROWS
        return [f"{hidden:,} more rows are in the JSON and the CSV."] * (hidden > 0) + list(self.notes)


class Tabular(ABC):
    """An answer that shows itself in a terminal or a notebook, and exports itself."""

    @abstractmethod
    def to_dict(self) -> dict[str, Any]:
        """What `to_json` writes."""

    @abstractmethod
    def _records(self) -> list[dict[str, Any]]:
        """One row for each number, at full precision."""

    @abstractmethod
    def _table(self, warnings: bool = True) -> Table: ...

    def to_json(self, path: str | os.PathLike[str] | None = None) -> str:
        """The JSON that the command prints. It is also written to `path`, if given."""
        return _saved(json.dumps(self.to_dict(), allow_nan=False) + "\n", path)

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str:
        """One row for each number. It is also written to `path`, if given."""
        records = self._records()
        columns = list(dict.fromkeys(name for record in records for name in record))
        text = io.StringIO()
        writer = csv.writer(text, lineterminator="\n")
        writer.writerow(map(_inert, columns))
        writer.writerows([_inert(record.get(name)) for name in columns] for record in records)
        return _saved(text.getvalue(), path)

    def to_frame(self) -> Any:
        """The rows of `to_csv` as a pandas frame."""
        try:
            import pandas
        except ImportError:
            raise InputError("to_frame needs pandas. Install it with: pip install 'malliavin[pandas]'") from None
        return pandas.DataFrame(self._records())

    def __repr__(self) -> str:
        return self._table().text()

    def _repr_html_(self) -> str:
        return self._table().html()


def table_text(answer: Tabular) -> str:
    """The table without its warnings, which the command sends to standard error."""
    return answer._table(warnings=False).text()


def printable(text: str) -> str:
    """Control characters spelled out, so that text cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else c.encode("unicode_escape").decode() for c in text)


def rounded(value: float, error: float) -> str:
    """The value down to the second digit of its error."""
    digits = 12
    if error > 0 and value != 0:
        digits = min(max(math.floor(math.log10(abs(value))) - math.floor(math.log10(error)) + 2, 2), 12)
        if abs(value) < 1e12:
            digits = max(digits, len(str(int(abs(value)))))
        return f"{value:#.{digits}g}".rstrip(".")
    return f"{value + 0.0:.{digits}g}"


def small(error: float) -> str:
    return f"{error:.1e}" if error else "0"


def without_blank_columns(header: Sequence[str], rows: Iterable[Sequence[str]]) -> tuple[list[str], list[list[str]]]:
    rows = list(rows)
    kept = [i for i in range(len(header)) if not rows or any(row[i] for row in rows)]
    return [header[i] for i in kept], [[row[i] for i in kept] for row in rows]


def _inert(cell: object) -> object:
    """A spreadsheet runs text that starts like a formula, also after a separator that it splits at."""
    if not isinstance(cell, str):
        return cell
    first, *others = printable(cell.replace("\n", " ")).split(";")
    return ";".join(f"'{part}" if part.lstrip(' "').startswith(tuple("=+-@")) else part for part in (first, *others))


def _saved(text: str, path: str | os.PathLike[str] | None) -> str:
    if path is not None:
        write_text(Path(path), text)
    return text
