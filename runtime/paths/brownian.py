"""Correlated Brownian motions from normals: a rotation, then (factor across motions) ⊗ (construction in time)."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ..blas import in_single_precision, product
from ..instance import Array
from .constructions import Dense, Kind, construction, leading_signs

_FOLDED = 128  # rows up to which the whole map may be one matrix
_PASS = 8  # what one more pass over a block costs, in multiplications for each coordinate
_DEPENDENT = 1e-9  # the sine of a direction's angle to the earlier ones, below which it is dropped
_NULL = 1e-14  # a correlation's pivots and eigenvalues below this, for each asset, are rounding
_BALANCED = 1e-9  # a component's weighted sum, over that of its sizes, whose sign is rounding's
_WELL_POSED = 1e-8  # the smallest eigenvalue from which elimination keeps half the digits
_SPANNED = 1e-12  # what is left of a unit row that the earlier ones span


class Brownian:
    """The linear map from m n normals to B(t_j), with covariance AA' ⊗ min(s, t) for the `factor` A.

    `ranks[r]` is the place of input row r in the order of importance. With `leading`, whose columns are directions
    among the normals of the plain construction, the row of rank i moves along the i-th of them, orthonormalised.
    With `single`, a large dense product may be taken in single precision, which halves its time.
    """

    def __init__(
        self, times: Array, factor: Array, kind: Kind, leading: Array | None = None, single: bool = False
    ) -> None:
        self._time = construction(times, kind)
        self._factor = np.array(factor, dtype=np.float64, order="C")
        self._motions, self._dates = motions, dates = len(self._factor), len(times)
        self._mixed = not np.array_equal(self._factor, np.eye(motions))
        weights = np.ones(motions) if kind == "standard" else (self._factor**2).sum(axis=0)
        # Single precision, so that rounding does not decide ties.
        order = np.argsort(-np.outer(weights, self._time.importance).astype(np.float32), axis=None, kind="stable")
        self.ranks: NDArray[np.intp] = np.empty_like(order)
        self.ranks[order] = np.arange(len(order))

        self._rotation = None
        cost = self._time.cost + (motions + _PASS if self._mixed else 0)
        if leading is not None and (directions := _unit_columns(leading)).size:
            self._rotation = _Rotation(directions, order)
            cost += 2 * (directions.shape[1] + _PASS)
        self._matrix: Array | None = None
        if motions * dates <= min(cost, _FOLDED):
            self._matrix = self.build(np.eye(motions * dates)).reshape(motions * dates, -1)
            self._matrix = in_single_precision(self._matrix) if single else self._matrix
        elif single and isinstance(self._time, Dense):
            self._time = Dense(in_single_precision(self._time.matrix), self._time.importance)

    @property
    def is_single(self) -> bool:
        dense = self._time.matrix if self._matrix is None and isinstance(self._time, Dense) else self._matrix
        return dense is not None and dense.dtype == np.float32

    def build(self, normals: Array) -> Array:
        """(m, n, paths) from (m n, paths), which it may overwrite."""
        shape = (self._motions, self._dates, normals.shape[1])
        if self._matrix is not None:
            return product(self._matrix, normals).reshape(shape)
        normals = np.ascontiguousarray(normals)
        if self._rotation is not None:
            self._rotation.apply(normals)
        values = self._time.build(normals.reshape(shape))
        if not self._mixed:
            return values
        flat = (self._motions, -1)
        return np.matmul(self._factor, values.reshape(flat), out=normals.reshape(flat)).reshape(shape)

    def pull(self, gradient: Array) -> Array:
        """The transpose of `build`: (m n, k) from (m, n, k)."""
        mixed = (self._factor.T @ gradient.reshape(self._motions, -1)).reshape(gradient.shape)
        pulled = np.ascontiguousarray(self._time.pull(mixed)).reshape(len(self.ranks), gradient.shape[2])
        if self._rotation is not None:
            self._rotation.undo(pulled)
        return pulled


def _unit_columns(directions: Array) -> Array:
    """Less those that are zero or not finite: any rotation is valid, so none is worth an error."""
    rows = np.ascontiguousarray(directions.T)
    size = np.abs(rows).max(axis=1)
    usable = np.isfinite(size) & (size > 0)
    rows = rows[usable] / size[usable, None]
    columns: Array = (rows / np.linalg.norm(rows, axis=1, keepdims=True)).T
    return columns


def _independent(triangle: Array) -> NDArray[np.intp]:
    """The columns that earlier ones do not span, from the R of their QR factorisation."""
    kept = np.arange(triangle.shape[1])
    while (small := np.flatnonzero(np.abs(np.diagonal(triangle)) < _DEPENDENT)).size:
        kept = np.delete(kept, small[0])
        triangle = np.asarray(np.linalg.qr(np.delete(triangle, small[0], axis=1), mode="r"))
    return kept


class _Rotation:
    """(I - Y T Y') D: Householder reflections in compact WY form, after changes of sign D.

    A reflection and a change of sign make the least turn that takes an axis to its direction.
    """

    def __init__(self, directions: Array, order: NDArray[np.intp]) -> None:
        directions = directions.T.take(order, axis=1).T
        packed, tau = np.linalg.qr(directions, mode="raw")
        if len(kept := _independent(np.triu(packed.T[: len(tau)]))) < len(packed):
            packed, tau = np.linalg.qr(directions[:, kept], mode="raw")
        self._flipped = order[: len(tau)][np.diagonal(packed) < 0]
        vectors = np.triu(packed[: len(tau)], 1)
        np.fill_diagonal(vectors, 1.0)
        vectors, tau = vectors[tau != 0], tau[tau != 0]
        self._vectors = np.empty(vectors.shape)  # Y'
        self._vectors[:, order] = vectors
        self._images = self._vectors.T @ np.linalg.inv(np.triu(vectors @ vectors.T, 1) + np.diag(1 / tau))  # Y T

    def apply(self, normals: Array) -> None:
        normals[self._flipped] *= -1.0
        normals -= np.dot(self._images, self._vectors @ normals)  # matmul avoids BLAS for a single direction

    def undo(self, gradient: Array) -> None:
        gradient -= self._vectors.T @ (self._images.T @ gradient)
        gradient[self._flipped] *= -1.0


def asset_factor(correlation: Array, weights: Array) -> Array:
    """A with AA' = correlation, such that diag(weights) A holds principal components, the largest first."""
    # Rotating an exact factor keeps AA' exact, however uneven the weights are.
    values, axes = np.linalg.eigh(correlation)
    root = axes * np.sqrt(np.where(values > _NULL * len(values), values, 0.0))
    weighted = (weights / np.max(weights))[:, None] * root
    factor: Array = root @ np.linalg.eigh(weighted.T @ weighted)[1][:, ::-1]
    total = weights @ factor
    balanced = np.abs(total) <= _BALANCED * (weights @ np.abs(factor))
    factor *= np.where(balanced, leading_signs(factor), np.sign(total))
    return factor


def cholesky(correlation: Array) -> Array:
    """Lower triangular L with LL' = correlation. An asset that the earlier ones determine has a zero column."""
    size = len(correlation)
    values, axes = np.linalg.eigh(correlation)
    if values[0] > _WELL_POSED:
        return np.asarray(np.linalg.cholesky(correlation), dtype=np.float64)
    # Elimination would divide by pivots that are all rounding. Gram-Schmidt on the rows of a root does not.
    root = axes * np.sqrt(np.where(values > _NULL * size, values, 0.0))
    basis = np.zeros((size, size))
    for j, row in enumerate(root):
        for _ in range(2):
            row = row - (basis @ row) @ basis
        if (length := np.linalg.norm(row)) > _SPANNED:
            basis[j] = row / length
    lower: Array = np.tril(root @ basis.T)
    return lower
