"""Reads a grid of volatilities as spreadsheets save it: strikes across or down, under any titles."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..errors import InputError
from ..runtime.instance import Array
from ..text.messages import shown
from .schedule import Calendar
from .spreadsheet import CellError, Row, cell_value, numbers_of, read_rows
from .tenors import expiry, is_saved_date, is_tenor, saved_dates

NO_VOLATILITY = 3.0  # no surface lies wholly above 300%, so such numbers are percentages without their sign
_NEAR = 3.0  # the middle strike lies within this factor of the spot
_LONGEST = 100  # years; a larger number counts days, or is a spreadsheet's serial date
_TIME_WORDS = re.compile(r"expir|matur|tenor|time|term|year|date|\bt\b", re.IGNORECASE)
_STRIKE_WORDS = re.compile(r"strike|level|moneyness|spot|\b[ks]\b", re.IGNORECASE)
_OTHER_WORDS = re.compile(r"forward|fwd|day|rate|yield|(?<!#)div|discount|total|average|mean", re.IGNORECASE)
_AROUND_A_NUMBER = re.compile(r"^(?:[KST] ?= ?|[$€£¥] ?)|\s?[$€£¥]$", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?P<mark>[,. '’])\d{3}(?:(?P=mark)\d{3})*(?:(?!(?P=mark))[.,]\d+)?")
_NO_HEADING = "which is neither a strike nor an expiry: a number of years, a tenor such as 3M, or a date."
_LAYOUT = "Give a row of strikes with the expiries down the first column, or the other way round."


@dataclass(frozen=True)
class Table:
    times: Array
    levels: Array  # or strikes
    values: Array  # with a row for each time


def read_grid(path: Path, spot: float, when: Calendar) -> tuple[Table, list[str]]:
    """The table with both axes in increasing order, and warnings."""
    header, body = _header_and_body(read_rows(path))
    side, columns = _columns(header, body)
    cells = [Row(row.line, [_cell(row, n) for n in columns]) for row in body]
    values, warnings = np.array(numbers_of(cells)), []
    for row, column in np.argwhere(np.isnan(values))[:1]:
        raise InputError(
            f"line {body[row].line} has no volatility under {shown(header.cells[columns[column]])}. "
            "Fill the cell, or drop its row or its column."
        )
    if values.min() > NO_VOLATILITY and not any("%" in cell for row in cells for cell in row.cells):
        values, warnings = values / 100, ["the volatilities have no % sign, but are so large that they are read as if."]
    decimal = "," if any("," in cell for row in cells for cell in row.cells) else "."
    down, across = [_cell(row, side) for row in body], [header.cells[n] for n in columns]
    if not _expiries_run_down(down, across, _cell(header, side), spot, decimal):
        down, across, values = across, down, values.T
    times = _times(down, when, decimal)
    levels = np.array([_strike(cell, spot, decimal) for cell in across])
    for labels, found in ((down, times), (across, levels)):
        for n in (n for n, value in enumerate(found) if value in found[:n]):
            raise InputError(f"{shown(labels[n])} heads two rows or columns. Keep one grid in the file.")
    return Table(np.sort(times), np.sort(levels), values[np.ix_(np.argsort(times), np.argsort(levels))]), warnings


def _cell(row: Row, column: int) -> str:
    return row.cells[column] if column < len(row.cells) else ""


def _number(cell: str, decimal: str) -> float | None:
    """Of a heading, whose thousands may be marked by anything but the volatilities' decimal mark."""
    cell = _AROUND_A_NUMBER.sub("", "100%" if cell.upper() == "ATM" else cell)
    if (found := _GROUPED.fullmatch(cell)) and found["mark"] != decimal:
        cell = cell.replace(found["mark"], "")
    return cell_value(cell)


def _is_time(cell: str) -> bool:
    return is_tenor(cell) or is_saved_date(cell)


def _is_heading(cell: str) -> bool:
    return _number(cell, ".") is not None or _number(cell, ",") is not None or _is_time(cell)


def _header_and_body(rows: list[Row]) -> tuple[Row, list[Row]]:
    """Titles above and notes below are left out. Whatever lies between counts, so that a bad row is not lost."""
    filled = [[n for n, cell in enumerate(row.cells) if _is_heading(cell)] for row in rows]
    ends = Counter(places[-1] for places in filled if len(places) > 1)
    if not ends:
        raise InputError(f"the file holds no grid. {_LAYOUT}")
    end = max(ends, key=lambda place: (ends[place], place))
    first = next(n for n, places in enumerate(filled) if places and places[-1] >= end)
    if first and filled[first - 1] == list(range(end)) and len(rows[first - 1].cells) == end:  # it lacks the corner
        header, first = Row(rows[first - 1].line, ["", *rows[first - 1].cells]), first - 1
    else:
        header = rows[first]
    last = max(n for n, places in enumerate(filled) if n == first or len(places) > min(2, end))
    if last <= first:
        raise InputError(f"the file has no volatilities below line {header.line}. {_LAYOUT}")
    return header, rows[first + 1 : last + 1]


def _columns(header: Row, body: list[Row]) -> tuple[int, list[int]]:
    """The column of the rows' headings, and those of the volatilities."""
    used = [n for n in range(max(len(row.cells) for row in body)) if any(_cell(row, n) for row in body)]
    used = [n for n in used if _is_heading(_cell(header, n)) or any(_is_heading(_cell(row, n)) for row in body)]
    used += [n for n in range(used[-1] + 1, len(header.cells)) if _is_heading(header.cells[n])]
    columns = [n for n in range(used[0] + 1, used[-1] + 1) if _is_heading(_cell(header, n))]
    if not columns:
        raise InputError(f"line {header.line} has no strikes or expiries. {_LAYOUT}")
    if used[0] and _number(_cell(header, used[0]), ".") is not None:
        raise InputError(f"the first column is empty below line {header.line}. {_LAYOUT}")
    for n in (n for n in used[1:] if n not in columns):
        if not any(words.search(_cell(header, n)) for words in (_TIME_WORDS, _STRIKE_WORDS, _OTHER_WORDS)):
            raise CellError(header.line, _cell(header, n), f"{_NO_HEADING} Correct that cell, in column {n + 1}.")
    before = [n for n in used if n < columns[0]]
    named = [n for n in before if _TIME_WORDS.search(_cell(header, n)) or re.match("(?i)strike", _cell(header, n))]
    sides = [n for n in before if all(_is_time(_cell(row, n)) for row in body)][-1:] or named or before
    if len(sides) > 1:
        raise InputError("several columns stand before the volatilities. Keep only that of the expiries or strikes.")
    for row in (row for row in body if not _is_heading(_cell(row, sides[0]))):
        raise CellError(row.line, _cell(row, sides[0]), f"{_NO_HEADING} Correct or remove that line.")
    return sides[0], columns


def _expiries_run_down(down: list[str], across: list[str], corner: str, spot: float, decimal: str) -> bool:
    def are_strikes(cells: list[str]) -> bool:
        return 1 / _NEAR < float(np.median([_strike(cell, spot, decimal) for cell in cells])) / spot < _NEAR

    timed = [any(map(_is_time, cells)) for cells in (down, across)]
    if all(timed):
        raise InputError(f"both the rows and the columns are headed by expiries. {_LAYOUT}")
    if any(timed):
        return timed[0]
    if are_strikes(down) != are_strikes(across):
        return are_strikes(across)
    rows = re.split(r"[\\/|]", corner)[0]  # as in "expiry \ strike"
    if bool(_TIME_WORDS.search(rows)) != bool(_STRIKE_WORDS.search(rows)):
        return bool(_TIME_WORDS.search(rows))
    raise InputError(
        f"with a spot of {spot:g}, the numbers do not show whether the rows or the columns are the expiries. "
        "Write `expiry` or `strike` above the first column, or give the expiries as tenors such as 3M."
    )


def _strike(cell: str, spot: float, decimal: str) -> float:
    """A percentage is of the spot."""
    value = _number(cell, decimal)
    assert value is not None
    return value * spot if "%" in cell or cell.upper() == "ATM" else value


def _times(cells: list[str], when: Calendar, decimal: str) -> Array:
    dated = [cell for cell in cells if is_saved_date(cell)]
    dates = dict(zip(dated, saved_dates(dated) if dated else (), strict=True))
    written = [dates.get(cell) or (cell if is_tenor(cell) else _number(cell, decimal)) for cell in cells]
    times = np.array(
        [expiry(each, f"the expiry {shown(cell)}", when) for each, cell in zip(written, cells, strict=True)]
    )
    if times.max() > _LONGEST:
        raise InputError(
            f"the expiry {shown(cells[int(times.argmax())])} is read as {times.max():g} years. "
            "Write days or months with their letter, as in 90D or 6M, and dates as YYYY-MM-DD."
        )
    return times
