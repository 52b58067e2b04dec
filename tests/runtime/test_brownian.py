"""Each construction is a square root of the covariance, with the promised rows first."""

from __future__ import annotations

from typing import get_args

import numpy as np
import pytest

from malliavin.runtime.blas import product
from malliavin.runtime.instance import Array
from malliavin.runtime.paths.brownian import Brownian, asset_factor, cholesky
from malliavin.runtime.paths.constructions import Kind, running_sum

every_kind = pytest.mark.parametrize("kind", get_args(Kind))
ALONE = np.eye(1)
THREE = np.array([[1.0, 0.5, -0.2], [0.5, 1.0, 0.3], [-0.2, 0.3, 1.0]])


def uniform(dates: int) -> Array:
    return np.arange(1, dates + 1) / dates


def uneven(dates: int) -> Array:
    """From today on, with steps of very different lengths."""
    steps = np.random.default_rng(dates).random(dates) ** 6
    return np.cumsum(steps) / steps.sum() - steps[0] / steps.sum()


def matrix(brownian: Brownian) -> Array:
    rows = len(brownian.ranks)
    return brownian.build(np.eye(rows)).reshape(rows, rows)


def by_rank(brownian: Brownian) -> Array:
    return matrix(brownian)[:, np.argsort(brownian.ranks)]


def correlation_of_rank(size: int, rank: int) -> Array:
    loadings = np.random.default_rng(size + rank).normal(size=(size, rank))
    loadings /= np.linalg.norm(loadings, axis=1, keepdims=True)
    return loadings @ loadings.T


@every_kind
@pytest.mark.parametrize("dates", [1, 2, 7, 16, 17, 24, 64, 129, 252, 531])
@pytest.mark.parametrize(("motions", "directions"), [(1, 0), (1, 1), (2, 0), (2, 5)])
def test_covariance_and_transpose_are_exact(kind: Kind, dates: int, motions: int, directions: int) -> None:
    factor = cholesky(THREE[:motions, :motions])
    leading = np.random.default_rng(0).normal(size=(motions * dates, directions))
    for times in (uniform(dates), uneven(dates)):
        brownian = Brownian(times, factor, kind, leading)
        root, rows = matrix(brownian), motions * dates
        assert np.abs(root @ root.T - np.kron(factor @ factor.T, np.minimum.outer(times, times))).max() < 1e-13
        assert np.abs(brownian.pull(np.eye(rows).reshape(motions, dates, rows)) - root.T).max() < 1e-13
        assert sorted(brownian.ranks) == list(range(rows))


@every_kind
def test_a_very_long_grid(kind: Kind) -> None:
    times, chosen = uneven(100_003), [1, 7, 8, 4095, 50_000, 100_001, 100_002]
    brownian, picks = Brownian(times, ALONE, kind), np.zeros((1, len(times), len(chosen)))
    picks[0, chosen, range(len(chosen))] = 1
    covariance = brownian.build(brownian.pull(picks))
    assert covariance.flags.c_contiguous
    assert np.abs(covariance[0] - np.minimum.outer(times, times[chosen])).max() < 1e-12


def test_standard_goes_date_by_date() -> None:
    times, factor = uniform(40), cholesky(THREE)
    root = by_rank(Brownian(times, factor, "standard")).reshape(3, 40, 120).transpose(1, 0, 2).reshape(120, 120)
    assert np.allclose(root, np.kron(np.tri(40) / np.sqrt(40), factor), rtol=0, atol=1e-14)


def test_the_bridge_halves_its_gaps() -> None:
    root = by_rank(Brownian(uniform(64), ALONE, "bridge"))
    assert list(root.argmax(axis=0)[:8] + 1) == [64, 32, 16, 48, 8, 24, 40, 56]
    assert np.allclose(root.max(axis=0) ** 2, [1, *(0.25 / 2 ** np.floor(np.log2(np.arange(1, 64))))])


def test_pca_gives_the_joint_components_in_order() -> None:
    root = by_rank(Brownian(uniform(64), asset_factor(THREE, np.ones(3)), "pca"))
    variances = np.linalg.eigvalsh(root @ root.T)[::-1]
    assert np.allclose(root.T @ root, np.diag(variances), rtol=1e-6, atol=1e-12)
    assert np.all(root[:64, 0] > 0)


@pytest.mark.parametrize(("dates", "knots"), [(129, 43), (252, 63), (1024, 64)])
def test_pca_of_a_long_grid_loses_only_what_straight_lines_must(dates: int, knots: int) -> None:
    # Lines of length h miss the share (wh)^2/12 of a wave whose variance is 1/w^2, to leading order.
    times = uniform(dates)
    explained = (by_rank(Brownian(times, ALONE, "pca")) ** 2).sum(axis=0)
    lost = (np.linalg.eigvalsh(np.minimum.outer(times, times))[::-1] - explained)[:10] / dates
    assert lost == pytest.approx(np.full(10, (1 / knots**2 - 1 / dates**2) / 12), rel=0.05)


@every_kind
@pytest.mark.parametrize("dates", [4, 100])
def test_leading_rows_follow_the_directions(kind: Kind, dates: int) -> None:
    a, b, c = np.random.default_rng(1).normal(size=(3, 3 * dates))
    leading = np.column_stack([0 * a, 1e-200 * a, -3 * a, b, a - 2 * b, np.nan * a, 1e200 * c])
    axes, triangle = np.linalg.qr(np.column_stack([a, b, c]))
    plain, turned = (Brownian(uniform(dates), cholesky(THREE), kind, given) for given in (None, leading))
    rotation = np.linalg.solve(matrix(plain), by_rank(turned))
    assert np.allclose(rotation[:, :3], axes * np.sign(np.diag(triangle)), rtol=0, atol=1e-11)
    moved = rotation - np.eye(3 * dates)[:, np.argsort(plain.ranks)]
    assert np.linalg.matrix_rank(moved, tol=1e-9) <= 6


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize("tilt", [0, 1e-12, 1e-3])
def test_a_direction_near_its_axis_leaves_the_other_rows_alone(sign: int, tilt: float) -> None:
    plain = Brownian(uniform(200), ALONE, "bridge")
    direction = np.where(plain.ranks == 0, sign, tilt / 15)[:, None]
    expected = by_rank(plain) * np.append(sign, np.ones(199))
    assert np.abs(by_rank(Brownian(uniform(200), ALONE, "bridge", direction)) - expected).max() < 1e-14 + 2 * tilt


@pytest.mark.parametrize("rank", [1, 3, 12, 40])
def test_factors_of_singular_correlations(rank: int) -> None:
    correlation, weights = correlation_of_rank(12, rank), np.geomspace(1e-3, 1e3, 12)
    lower, factor = cholesky(correlation), asset_factor(correlation, weights)
    assert np.array_equal(lower, np.tril(lower)) and np.all(np.diag(lower) >= 0)
    for root in (lower, factor):
        assert np.abs(root @ root.T - correlation).max() < 1e-12
    gram = (weights[:, None] * factor).T @ (weights[:, None] * factor)
    variances = np.linalg.eigvalsh(correlation * np.outer(weights, weights))[::-1]
    assert np.abs(gram - np.diag(variances)).max() < 1e-12 * variances[0]
    assert weights @ factor[:, 0] > 0


def test_cholesky_passes_over_a_repeated_asset() -> None:
    twice = THREE[np.ix_([0, 0, 1, 2], [0, 0, 1, 2])]
    lower = cholesky(twice)
    assert np.all(lower[:, 1] == 0)
    assert np.allclose(lower[1:, [0, 2, 3]], np.linalg.cholesky(THREE), rtol=0, atol=1e-13)


def test_blocked_products_and_sums_are_numpys() -> None:
    block = np.random.default_rng(2).normal(size=(2, 67, 512))
    assert np.allclose(product(block[0, :5, :67], block), block[0, :5, :67] @ block, rtol=0, atol=1e-12)
    assert np.allclose(running_sum(block.copy()), np.cumsum(block, axis=1), rtol=0, atol=1e-12)
