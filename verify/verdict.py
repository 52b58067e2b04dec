"""What verification answers, and how that shows itself."""

from __future__ import annotations

import json
import textwrap
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from html import escape
from typing import Any, Literal

from .. import __version__
from ..text.tables import Table, Tabular, printable, rounded, small, without_blank_columns

FORMAT = 1
NUMBERS = ("claimed", "claimed_stderr", "expected", "expected_stderr", "stderr", "bias")  # of `Evidence`
_WIDTH, _LONGEST_VALUE = 110, 60  # characters of a line of prose, and of a changed value within one
_ROUNDS_TO_ALL = 0.995  # from which two digits would show as 1e+02%
Word = Literal["identical", "equivalent", "wrong", "inconclusive"]


@dataclass(frozen=True)
class Evidence:
    """One Greek of one payoff, both ways. On shared paths `stderr`, that of the difference, can be the smallest."""

    greek: str  # with its entry, as in "delta[1]"
    payoff: str
    changes: dict[str, Any]  # from the spec, by dotted key
    claimed: float
    claimed_stderr: float
    expected: float
    expected_stderr: float
    stderr: float
    bias: float  # what a time grid or a bump may add to the difference
    method: str  # of ours, when it is ours that is checked


@dataclass(frozen=True, repr=False)
class Verdict(Tabular):
    """True if the claim is accepted: `identical` or `equivalent`."""

    verdict: Word
    greek: str
    reason: str
    proof: Literal["symbolic", "paths", "limit"] | None = None  # of `identical`
    smallest_bias: float | None = None  # that the test would have found, as a share of the Greek
    variance_ratio: float | None = None  # of one path, over that of the payoff times our weight
    repair: str | None = None
    evidence: list[Evidence] = field(default_factory=list)
    tried: list[dict[str, Any]] = field(default_factory=list)  # the changes to the spec at each parameter point
    notes: list[str] = field(default_factory=list)
    seed: int = 0
    warnings: list[str] = field(default_factory=list)

    def __bool__(self) -> bool:
        return self.verdict in ("identical", "equivalent")

    def to_dict(self) -> dict[str, Any]:
        return {"format": FORMAT, "version": __version__, **asdict(self)}

    def _records(self) -> list[dict[str, Any]]:
        head = {"verdict": self.verdict, "greek": self.greek}
        return [head | asdict(row) | {"changes": described(row.changes)} for row in self.evidence] or [head]

    def _points(self) -> list[dict[str, Any]]:
        others = [row.changes for row in self.evidence if row.changes not in self.tried]
        return self.tried + [changes for n, changes in enumerate(others) if changes not in others[:n]]

    def _table(self, warnings: bool = True) -> Table:
        points = self._points()
        own = any(row.method for row in self.evidence)
        sides = ("ours", "differences") if own else ("claimed", "expected")
        header = ["greek", "method", "payoff", "point", sides[0], "±", sides[1], "± ", "gap", "±  ", "bias"]
        rows = [
            [
                row.greek,
                row.method,
                "" if own else row.payoff,
                str(points.index(row.changes) + 1),
                rounded(row.claimed, row.claimed_stderr),
                small(row.claimed_stderr),
                rounded(row.expected, row.expected_stderr),
                small(row.expected_stderr),
                f"{row.claimed - row.expected:.2e}",
                small(row.stderr),
                small(row.bias) if row.bias else "",
            ]
            for row in self.evidence
        ]
        notes = [f"Point {n + 1}: {described(changes)}." for n, changes in enumerate(points)]
        notes += [f"warning: {warning}" for warning in self.warnings if warnings]
        return Table(*without_blank_columns(header, rows), numeric=header[3:], notes=notes)

    def _sentences(self) -> list[str]:
        return [*([f"Repair: {self.repair}."] if self.repair else []), *self.notes]

    def _text(self, warnings: bool) -> str:
        table = self._table(warnings)
        lines = [f"{self.verdict}: {self.reason}", *self._sentences()]
        prose = "\n".join(
            textwrap.fill(printable(line), _WIDTH, break_long_words=False, break_on_hyphens=False) for line in lines
        )
        return "\n\n".join(filter(None, [prose, table.text() if table.rows else printable("\n".join(table.notes))]))

    def __repr__(self) -> str:
        return self._text(warnings=True)

    def _repr_html_(self) -> str:
        table = self._table()
        prose = "".join(f"<p>{escape(line)}</p>" for line in self._sentences())
        rest = table.html() if table.rows else "".join(f"<p>{escape(note)}</p>" for note in table.notes)
        return f"<div><p><strong>{self.verdict}</strong>: {escape(self.reason)}</p>{prose}{rest}</div>"


def verdict_text(verdict: Verdict) -> str:
    """Without its warnings, which the command sends to standard error."""
    return verdict._text(warnings=False)


def described(changes: dict[str, Any]) -> str:
    def short(value: Any) -> str:
        text = json.dumps(value)
        return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - len(" ...")] + " ..."

    return ", ".join(f"{key} = {short(value)}" for key, value in changes.items()) or "the spec's own numbers"


def subscript(place: Sequence[int]) -> str:
    return f"[{','.join(map(str, place))}]" if place else ""


def percent(share: float) -> str:
    return f"{100 * share:.2g}%" if share < _ROUNDS_TO_ALL else f"{100 * share:,.0f}%"
