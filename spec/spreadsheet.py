"""Reads a matrix from a text file as spreadsheets save it: any separator, labels, titles, a triangle alone."""

from __future__ import annotations

import csv
import math
import os
import re
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .. import limits
from ..errors import InputError
from ..runtime.instance import Array
from ..text.files import read_text
from ..text.messages import counted, shown
from .quantities import GROUPED, numeral

_SEPARATORS = "\t;,| "
_DASHES = ("-", "--", "–", "—")  # how the unused half of a matrix is often filled
_PLAIN = re.compile(r"-?[0-9]+(?:\.[0-9]+)?(?:[eE][+-]?[0-9]+)?")


class CellError(InputError):
    """Its message quotes the file."""

    def __init__(self, line: int, cell: str, fault: str) -> None:
        super().__init__(f"line {line} holds {shown(cell)}, {fault}")
        self.line = line

    def __reduce__(self) -> tuple[type[InputError], tuple[object, ...]]:
        return InputError, self.args


class Row(NamedTuple):
    line: int
    cells: list[str]


def read_rows(path: Path) -> list[Row]:
    """The cells of each line that has any."""
    if os.path.exists(path) and not os.path.isfile(path):
        raise InputError("this is not a regular file. Name a CSV file.")
    is_empty = os.path.exists(path) and not os.path.getsize(path)  # as the kernel's own say, whose reading may not end
    lines = ("" if is_empty else read_text(path, limits.MATRIX_BYTES)).split("\n")
    if re.fullmatch(r'"?sep=.?"?\W*', lines[0].strip(), re.IGNORECASE):
        lines[0] = ""
    numbered = [(number, line) for number, line in enumerate(lines, 1) if line.strip(_SEPARATORS)]
    limits.enforce(len(numbered), 2 * limits.ASSETS, "the file", "rows", "Keep the matrix alone in it.")
    # The separator that yields most numbers, the earlier on a tie: "1;0,5" has two with ";" and one with ",".
    sample = [(number, line[:2000]) for number, line in numbered[:8] + numbered[-8:]]
    separator = max(_SEPARATORS, key=lambda mark: _score(_split(sample, mark)))
    return _split(numbered, separator)


def read_matrix(path: Path, assets: int, symmetric: bool, unit_diagonal: bool = False) -> Array:
    """One row for each asset. A triangle is mirrored if `symmetric`, and else filled with zeros."""
    table = read_rows(path)
    if unit_diagonal and (matrix := _without_diagonal(table, assets)) is not None:
        return matrix
    rows = _without_labels(table, assets, symmetric)
    if len(rows) != assets:
        place = f" (lines {rows[0].line} to {rows[-1].line})" if rows else ""
        raise InputError(
            f"the file has {counted(len(rows), 'row')} of numbers{place}, but model.spot has "
            f"{counted(assets, 'asset')}. Give one row for each."
        )
    return completed(numbers_of(rows), [f"line {row.line}" for row in rows], symmetric)


def _without_diagonal(table: list[Row], assets: int) -> Array | None:
    """The correlation of which the file holds one triangle without the ones, if it does."""
    if assets < 2 or sum(map(_has_number, table)) != assets - 1:
        return None
    rows = _without_labels(table, assets - 1, symmetric=True)
    numbers = numbers_of(rows)
    if all(math.isnan(row[0]) for row in numbers):  # the first asset's column, above the diagonal
        numbers = [row[1:] for row in numbers]
    counts = [int(np.isfinite(row).sum()) for row in numbers]
    if list(range(1, assets)) not in (counts, counts[::-1]):
        return None
    triangle = completed(numbers, [f"line {row.line}" for row in rows], symmetric=True)
    if (np.diag(triangle) == 1).all():  # more likely the whole of a smaller matrix
        return None
    lower = np.zeros((assets, assets))
    lower[1:, :-1] = np.tril(triangle)
    return lower + lower.T + np.eye(assets)


def completed(rows: list[list[float]], places: list[str], symmetric: bool) -> Array:
    """The matrix of which `rows` is the whole or a triangle. NaN marks an empty cell."""
    size, width = len(rows), max(map(len, rows))
    limits.enforce(width, limits.ASSETS, "the matrix", "columns", "Give fewer.")
    if symmetric and width != size:
        raise InputError(
            f"the matrix has {counted(size, 'row')} and {counted(width, 'column')}. "
            "It must be square, or a triangle with its diagonal."
        )
    matrix = np.array([row + [math.nan] * (width - len(row)) for row in rows])
    empty = np.isnan(matrix)
    above = np.triu(np.ones_like(empty), 1)
    if (empty == above).all() or (symmetric and (empty == above.T).all()):
        return np.where(empty, matrix.T if symmetric else 0.0, matrix)
    if empty.any():
        row, column = np.argwhere(empty)[0]
        raise InputError(f"{places[row]} has no number in column {column + 1}. Give the whole matrix, or a triangle.")
    return matrix


def _split(lines: list[tuple[int, str]], separator: str) -> list[Row]:
    rows = []
    for number, line in lines:
        if line.count(separator) > 50 * limits.ASSETS:
            raise InputError(f"line {number} is far wider than the limit of {limits.ASSETS:,} assets. Shorten it.")
        try:
            text = line.strip() if separator == " " else line
            cells = [cell.strip() for cell in next(csv.reader([text], delimiter=separator, skipinitialspace=True))]
        except csv.Error:
            cells = [line]
        cells = ["" if cell in _DASHES else cell for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not cells[0].startswith("# "):
            rows.append(Row(number, cells))
    return rows


def cell_value(cell: str) -> float | None:
    if _PLAIN.fullmatch(cell):  # a large matrix has a million of these
        return float(cell)
    if cell.startswith("(") and cell.endswith(")"):  # an accountant's minus sign
        cell = f"-{cell[1:-1]}"
    return numeral(cell.removeprefix("'"))


def _has_number(row: Row) -> bool:
    return any(cell_value(cell) is not None for cell in row.cells)


def _score(rows: list[Row]) -> int:
    """Numbers count for a separator, and the shreds of numbers that a wrong one leaves count against it."""
    cells = [cell for row in rows for cell in row.cells]
    shreds = sum(
        cell_value(cell) is None and re.fullmatch(r"[^A-Za-z]*\d[\t;| ]+[^A-Za-z]+", cell) is not None for cell in cells
    )
    return sum(cell_value(cell) is not None for cell in cells) - 2 * shreds


def _without_labels(rows: list[Row], assets: int, symmetric: bool) -> list[Row]:
    """The rows of numbers, without titles, notes, the header and the columns of text."""
    numeric = [i for i, row in enumerate(rows) if _has_number(row)]
    if not assets <= len(numeric) < 2 * assets:  # too few rows, or enough for a second matrix
        return [rows[i] for i in numeric]
    start = numeric[-assets]
    body = [rows[i] for i in numeric[-assets:]]
    header = [cell for cell in rows[start - 1].cells if cell] if start else []
    while all(len(row.cells) > 1 and not row.cells[0] for row in body):
        body = [Row(row.line, row.cells[1:]) for row in body]
    labels = [row.cells[0] for row in body]
    # Labels can be numbers: a frame's index, or tickers. The header then repeats them.
    repeated = (
        assets > 1 and sorted(header[-assets:]) == sorted(labels) and max(len(row.cells) for row in body) > assets
    )
    if start - 1 in numeric:
        headed = repeated or header in ([str(i + first) for i in range(assets)] for first in (0, 1))
    else:
        headed = len(header) >= max(assets, 2)
    if len(numeric) > assets and not headed:  # numbers above the matrix are a title only if a header follows
        return [rows[i] for i in numeric]
    if repeated:
        rows = [Row(row.line, row.cells[1:]) for row in body]
        return _in_order(rows, labels, header) if symmetric else rows
    return _without_text(body, header, symmetric)


def _without_text(body: list[Row], header: list[str], symmetric: bool) -> list[Row]:
    dropped: set[int] = set()
    labellings: list[list[str]] = []
    for column in range(max(len(row.cells) for row in body)):
        cells = [row.cells[column] if column < len(row.cells) else "" for row in body]
        if any(cell_value(cell) is not None for cell in cells) or not any(cells):
            continue
        # Loadings may have any width, so a column of #N/A would vanish unnoticed: only labels may go.
        if symmetric or (column == len(dropped) and len(set(cells)) == len(cells)):
            dropped.add(column)
        labellings.append(cells)
    rows = [Row(row.line, [cell for i, cell in enumerate(row.cells) if i not in dropped]) for row in body]
    for row in rows:
        while not row.cells[-1]:
            row.cells.pop()
    for labels in labellings if symmetric else ():
        if (ordered := _in_order(rows, labels, header)) is not rows:
            return ordered
    return rows


def _in_order(rows: list[Row], labels: list[str], header: list[str]) -> list[Row]:
    """The columns in the order of the rows, which is that of the assets, if the header holds the rows' labels."""
    labels, header = (["".join(label.split()).casefold() for label in part] for part in (labels, header))
    known = set(labels)
    above = [label for label in header if label in known][-len(labels) :]
    if above == labels or sorted(above) != sorted(labels) or max(len(row.cells) for row in rows) > len(labels):
        return rows
    if len(known) < len(labels):
        raise InputError("the rows and the columns are in different orders, and a label repeats. Put both in one.")
    place = {label: n for n, label in enumerate(above)}
    padded = [row.cells + [""] * (len(labels) - len(row.cells)) for row in rows]
    cells = [[own[place[label]] for label in labels] for own in padded]
    # A triangle's cells are now on both sides of the diagonal.
    return [Row(row.line, [cell or cells[j][i] for j, cell in enumerate(cells[i])]) for i, row in enumerate(rows)]


def numbers_of(rows: list[Row]) -> list[list[float]]:
    commas = [(row.line, cell) for row in rows for cell in row.cells if "," in cell]
    # A comma is known to be decimal when some cell leaves no doubt and no cell has a point.
    doubtful = [(line, cell) for line, cell in commas if GROUPED.match(cell)]
    points = any("." in cell for row in rows for cell in row.cells)
    if doubtful and (points or len(doubtful) == len(commas)):
        advice = "Save the numbers with decimal points and no separators."
        raise CellError(*doubtful[0], f"whose comma could mark thousands or decimals. {advice}")
    if commas and points:
        raise CellError(*commas[0], "but other cells have a decimal point. Use one of the two.")
    table = []
    for row in rows:
        values = []
        for cell in row.cells:
            value = cell_value(cell) if cell else math.nan
            if value is None or math.isinf(value):
                raise CellError(row.line, cell, "which is not a number. Correct that cell.")
            values.append(value)
        table.append(values)
    return table
