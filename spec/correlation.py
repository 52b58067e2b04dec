"""How assets move together, whether given as a correlation, a covariance or loadings."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import numpy as np

from ..errors import InputError
from ..runtime.instance import Array
from ..text.messages import blaming, counted, shown
from .quantities import CORRELATION, NOT_NEGATIVE, array, entries, is_list, number, numeral
from .spreadsheet import completed, read_matrix

KEYS = ("correlation", "covariance", "loadings")
_ROUNDING = 1e-9  # what a matrix computed in floating point may be off by


@dataclass(frozen=True)
class Dependence:
    given: Literal["common", "correlation", "covariance", "loadings"]
    correlation: Array
    volatility: Array | None = None  # when the matrix holds it
    loadings: Array | None = None


def read_dependence(table: Mapping[str, Any], assets: int, folder: Path) -> Dependence:
    for name in ("covariance", "loadings"):
        for other in ("volatility", *KEYS):
            if name in table and other in table and other != name:
                raise InputError(
                    f"model.{name} and model.{other} are both given. "
                    "Keep either volatility with correlation, or covariance, or loadings."
                )
    if "loadings" in table:
        loadings = _matrix(table["loadings"], "model.loadings", assets, folder, symmetric=False)
        volatility, correlation = _standardised(loadings @ loadings.T)
        return Dependence("loadings", np.clip(correlation, -1, 1), volatility, loadings)
    if "covariance" in table:
        return _from_covariance(_matrix(table["covariance"], "model.covariance", assets, folder, symmetric=True))
    value, key = table.get("correlation", 0.0), "model.correlation"
    if is_list(value) or isinstance(value, os.PathLike) or (isinstance(value, str) and numeral(value) is None):
        return Dependence("correlation", _checked(_matrix(value, key, assets, folder, symmetric=True)))
    return Dependence("common", _common(number(value, key), assets))


def _common(level: float, assets: int) -> Array:
    CORRELATION.check(level, "model.correlation")
    smallest = 1 + (assets - 1) * level
    if smallest < -1e-12:
        raise InputError(
            f"model.correlation is not positive semi-definite (smallest eigenvalue {smallest:.3g}).\n"
            f"With {assets} assets a common correlation must be at least {-1 / (assets - 1):.3g}."
        )
    matrix = np.full((assets, assets), level)
    np.fill_diagonal(matrix, 1.0)
    return matrix


def _matrix(value: Any, key: str, assets: int, folder: Path, symmetric: bool) -> Array:
    if isinstance(value, str | os.PathLike):
        path = folder / os.fspath(value).strip().replace("\\", "/")
        with blaming(f"{key} ({str(path)[-200:]!r})"):
            matrix = read_matrix(path, assets, symmetric, unit_diagonal=key == "model.correlation")
    elif not is_list(value) or not all(is_list(row) and len(row) for row in entries(value)):
        raise InputError(f"{key} must be a matrix (a list of rows) or the path of a CSV file, not {shown(value)}.")
    elif len(value) != assets:
        raise InputError(
            f"{key} has {counted(len(value), 'row')}, but model.spot has {counted(assets, 'asset')}. "
            "Give one row for each."
        )
    else:
        rows = [array(row, f"{key}[{i}]", 1).tolist() for i, row in enumerate(entries(value))]
        with blaming(key):
            matrix = completed(rows, [f"row {i + 1}" for i in range(assets)], symmetric)
    largest = np.abs(matrix).max()
    if largest > 1e100:
        raise InputError(f"{key} holds {largest:g}, which is too large to compute with. Check its units.")
    if not symmetric:
        return matrix
    for i, j in np.argwhere(np.abs(matrix - matrix.T) > _ROUNDING * largest)[:1]:
        raise InputError(
            f"{key} is not symmetric: [{i}][{j}] is {matrix[i, j]:.10g} and [{j}][{i}] is {matrix[j, i]:.10g}. "
            "Make them equal, or give one triangle alone."
        )
    return np.asarray((matrix + matrix.T) / 2)


def _checked(matrix: Array) -> Array:
    key = "model.correlation"
    for i in np.flatnonzero(np.abs(np.diag(matrix) - 1) > _ROUNDING)[:1]:
        advice = "Write percentages with a % sign." if matrix[i, i] == 100 else "A covariance goes in model.covariance."
        raise InputError(f"{key}[{i}][{i}] is {matrix[i, i]:.10g}, but the diagonal must be 1. {advice}")
    matrix = np.where(np.abs(matrix) <= 1 + _ROUNDING, np.clip(matrix, -1, 1), matrix)
    np.fill_diagonal(matrix, 1.0)
    CORRELATION.check(matrix, key)
    _check_definite(matrix, matrix, key)
    return matrix


def _from_covariance(covariance: Array) -> Dependence:
    key = "model.covariance"
    NOT_NEGATIVE.check(np.diag(np.diag(covariance)), key)
    volatility, correlation = _standardised(covariance)
    for i, j in np.argwhere((volatility[:, None] == 0) & (covariance != 0))[:1]:
        raise InputError(f"{key} is not positive semi-definite: asset {i} has no variance, so [{i}][{j}] must be 0.")
    _check_definite(np.clip(correlation, -2, 2), covariance, key)
    return Dependence("covariance", np.clip(correlation, -1, 1), volatility)


def _standardised(covariance: Array) -> tuple[Array, Array]:
    volatility = np.sqrt(np.diag(covariance))
    scale = np.where(volatility > 0, volatility, np.inf)
    with np.errstate(over="ignore"):
        correlation = covariance / scale[:, None] / scale
    correlation = np.triu(correlation, 1) + np.triu(correlation, 1).T + np.eye(len(scale))
    return volatility, correlation


def _check_definite(correlation: Array, given: Array, key: str) -> None:
    """Judged on the correlation, so that a quiet asset's fault does not hide behind a loud one's scale."""
    if np.linalg.eigvalsh(correlation)[0] < -1e-12 * len(correlation):
        raise InputError(
            f"{key} is not positive semi-definite (smallest eigenvalue {np.linalg.eigvalsh(given)[0]:.3g}).\n"
            "No assets can move together like this. Check the entries, or give them with more digits."
        )
