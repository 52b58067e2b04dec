"""The contract of every sampler, the nets of the Sobol ones, and the inverse normal."""

from __future__ import annotations

import subprocess
import sys
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from typing import get_args

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr, ndtri

from malliavin.errors import InputError
from malliavin.runtime.instance import Array
from malliavin.runtime.modules.exponential import by_table
from malliavin.runtime.options import Sampler
from malliavin.runtime.sampling.normal import DIGITS, ORIGIN, SPARE, inverse_normal
from malliavin.runtime.sampling.points import GROUP, Points
from malliavin.runtime.sampling.sobol import DIMENSIONS, direction_numbers, span

every_sampler = pytest.mark.parametrize("sampler", get_args(Sampler))
RANKS = np.random.default_rng(0).permutation(120)
ONE = range(1)


def scores(cells: np.ndarray) -> Array:
    return inverse_normal(cells.astype(np.uint64) << np.uint64(SPARE) ^ ORIGIN)


def lower_cells() -> np.ndarray:
    spread = 2.0 ** np.random.default_rng(1).uniform(0, DIGITS - 1, 400_000)
    powers = 2 ** np.arange(1, DIGITS)
    return np.concatenate([np.arange(5000), spread.astype(np.int64), powers - 1, powers[:-1]])


def test_the_inverse_normal_is_accurate_to_the_last_cell() -> None:
    cells = lower_cells()
    assert np.abs(scores(cells) - ndtri((cells + 0.5) / 2**DIGITS)).max() < 5.2e-10  # (2^-8)^3 / 120 of u^3 x'''


def test_the_inverse_normal_is_exactly_antisymmetric() -> None:
    cells = lower_cells()
    assert np.array_equal(scores(2**DIGITS - 1 - cells), -scores(cells))


@pytest.mark.parametrize("octave", [2, 3, 4, 7, 12])
def test_the_error_of_the_inverse_normal_has_no_mean(octave: int) -> None:
    width = 2 ** (DIGITS - octave - 20)
    cells = (2**20 + np.arange(2**20)) * width + width // 2
    assert abs(np.mean(scores(cells) - ndtri((cells + 0.5) / 2**DIGITS))) < 1e-13


@pytest.mark.parametrize(("dimensions", "depth"), [(1, 4), (40, 12), (DIMENSIONS, 5)])
def test_plain_points_are_scipys(dimensions: int, depth: int) -> None:
    index = np.arange(2**depth)
    ours = span(direction_numbers(dimensions, depth))[index ^ index >> 1] / 2.0**52
    assert np.array_equal(ours, stats.qmc.Sobol(dimensions, scramble=False).random(2**depth))


def test_deep_direction_numbers_are_scipys() -> None:
    # No public call reaches point 2^39 in reasonable time.
    theirs = stats.qmc.Sobol(DIMENSIONS, scramble=False, bits=52)._sv
    assert np.array_equal(direction_numbers(DIMENSIONS, DIGITS), theirs.T[:DIGITS])


@every_sampler
def test_a_point_does_not_depend_on_the_blocks(sampler: Sampler) -> None:
    whole = Points(sampler, RANKS, (1,), 3).normals(range(3), 0, 1024).reshape(-1, 3, 1024)
    points = Points(sampler, RANKS, (1,), 3)
    for replicates, start, count in [(ONE, 0, 1), (range(1, 3), 16, 11), (ONE, 777, 1), (range(3), 512, 300)] * 2:
        block = points.normals(replicates, start, count)
        assert block.dtype == np.float64 and block.flags.c_contiguous
        assert np.array_equal(block, whole[:, replicates, start : start + count].reshape(len(RANKS), -1))
        block[:] = np.nan


@every_sampler
def test_threads_get_the_same_points(sampler: Sampler) -> None:
    blocks = [(range(r, r + 1), 64 << j, 64) for j in range(30) for r in range(2)]
    alone, shared = (Points(sampler, RANKS, (2,), 2) for _ in range(2))
    with ThreadPoolExecutor(4) as pool:
        for block, result in zip(blocks, pool.map(lambda block: shared.normals(*block), blocks), strict=True):
            assert np.array_equal(result, alone.normals(*block))


@every_sampler
def test_seeds_differ(sampler: Sampler) -> None:
    seeds = [(0,), (1,), (1, 0), (0, 1), (-1,), (2**32,)]
    assert len({Points(sampler, RANKS, seed, 1).normals(ONE, 0, 1).tobytes() for seed in seeds}) == len(seeds)


@every_sampler
def test_each_point_is_a_standard_normal_vector_across_replicates(sampler: Sampler) -> None:
    x = Points(sampler, np.arange(60), (3,), 1500).normals(range(1500), 5, 1)
    assert stats.kstest(x.ravel(), "norm").pvalue > 1e-4
    assert np.abs(np.cov(x) - np.eye(60)).max() < 5 * np.sqrt(2 / 1500)
    assert abs(np.mean(x[:, 1:] * x[:, :-1])) < 4 / np.sqrt(x.size)


@every_sampler
def test_error_bars_cover(sampler: Sampler) -> None:
    loadings = 0.4 / (1 + RANKS)
    x = Points(sampler, RANKS, (4,), 800).normals(range(800), 0, 64)
    errors = np.exp(loadings @ x - loadings @ loadings / 2).reshape(50, 16, 64).mean(axis=2) - 1
    assert abs(errors.mean()) < 4 * errors.std() / np.sqrt(errors.size)
    assert np.mean(np.abs(errors.mean(axis=1)) < 2.131 * errors.std(axis=1, ddof=1) / 4) >= 0.84


@every_sampler
def test_rows_beyond_the_table_are_independent_normals(sampler: Sampler) -> None:
    ranks = np.random.default_rng(5).permutation(DIMENSIONS + 4000)
    points = Points(sampler, ranks, (5,), 2)
    x = points.normals(range(2), 0, 16)
    assert np.array_equal(points.normals(range(1, 2), 8, 5), x[:, 24:29])
    assert len(np.unique(x[:, 0])) == len(ranks)
    padding = x[ranks >= DIMENSIONS]
    assert stats.kstest(padding.ravel(), "norm").pvalue > 1e-4
    assert np.abs(np.cov(padding.T) - np.eye(32)).max() < 5 * np.sqrt(2 / 4000)


@every_sampler
def test_memory_is_modest_far_along_a_wide_sequence(sampler: Sampler) -> None:
    points = Points(sampler, np.arange(1_000_000), (6,), 16)
    tracemalloc.start()
    try:
        for replicate in range(2):
            points.normals(range(replicate, replicate + 1), 2**15, 2)
        assert tracemalloc.get_traced_memory()[1] < 150e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("sampler", ["sobol", "shifted-sobol", "lss"])
def test_rows_follow_their_ranks(sampler: Sampler) -> None:
    ordered = Points(sampler, np.arange(len(RANKS)), (7,), 2).normals(range(2), 32, 32)
    assert np.array_equal(Points(sampler, RANKS, (7,), 2).normals(range(2), 32, 32), ordered[RANKS])


@pytest.mark.parametrize(("sampler", "first"), [("sobol", 0), ("lss", 0), ("lss", GROUP)])
@pytest.mark.parametrize(("start", "depth"), [(0, 4), (0, 9), (512, 9)])
def test_every_doubling_is_a_net(sampler: Sampler, first: int, start: int, depth: int) -> None:
    u = ndtr(Points(sampler, np.arange(120), (8,), 1).normals(ONE, start, 2**depth))
    assert np.all(np.sort((u * 2**depth).astype(int)) == np.arange(2**depth))
    for across in range(depth + 1):
        boxes = (u[first] * 2**across).astype(int) << depth | (u[first + 1] * 2 ** (depth - across)).astype(int)
        assert len(set(boxes)) == 2**depth


def test_a_shifted_sequence_is_the_plain_one_modulo_one() -> None:
    u = ndtr(Points("shifted-sobol", np.arange(9), (9,), 1).normals(ONE, 0, 64))
    moved = u - u[:, :1] - span(direction_numbers(9, 6)).T / 2.0**52
    assert np.abs(moved - np.round(moved)).max() < 1e-8


def test_the_scramble_reaches_the_low_digits() -> None:
    # The mean of u over n points has variance 1/(12 n^3) when scrambled, and 1/(12 n^2) under a shift alone.
    u = ndtr(Points("sobol", np.arange(100), (10,), 200).normals(range(200), 0, 16)).reshape(-1, 16)
    assert 12 * 16**3 * u.mean(axis=1).var() == pytest.approx(1, abs=0.2)


def test_groups_of_a_supercube_meet_as_if_at_random() -> None:
    x = Points("lss", np.arange(20 * GROUP), (11,), 40).normals(range(40), 0, 256)[::GROUP].reshape(20, 40, 256)
    assert 256 * np.mean((x[1:] * x[:-1]).mean(axis=2) ** 2) == pytest.approx(1, abs=0.25)


def test_misuse_is_refused() -> None:
    points = Points("sobol", RANKS, (0,), 2)
    for block in [(ONE, 4, 5), (ONE, 0, 0), (ONE, 2**DIGITS, 1), (range(3), 0, 4)]:
        with pytest.raises(ValueError):
            points.normals(*block)
    with pytest.raises(ValueError, match="permutation"):
        Points("sobol", np.array([0, 0]), (0,), 2)
    with pytest.raises(InputError, match="halton"):
        Points("halton", RANKS, (0,), 2)  # type: ignore[arg-type]


def test_no_slow_import_is_needed(tmp_path: str) -> None:
    script = (
        "import sys, numpy; from malliavin.runtime.execution import estimate;"
        "from malliavin.runtime.sampling import points;"
        "points.Points('sobol', numpy.arange(3), (0,), 1).normals(range(1), 0, 4);"
        "assert not {'scipy.stats', 'sympy', 'distributed'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=tmp_path)


def test_the_tabled_exponential_is_numpys_to_rounding_and_beyond_its_table():
    x = np.random.default_rng(0).uniform(-7.9, 7.9, (3, 1 << 16))
    x[1, :6], x[2, 0] = [8.0, -8.1, 700.0, -1e12, np.nan, -np.inf], -8.001
    np.testing.assert_allclose(by_table(0.5, 2 * x), np.exp(x), rtol=5e-14)
