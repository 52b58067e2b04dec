"""Whether a claim has a mean, and a variance with which to measure it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..runtime.instance import Array
from ..spec.writing import written
from ..statement import Tree
from .bench import Bench

_REACH = 6.0  # rays run to this many times an ordinary path's noise, in both senses
_ALONG = 32  # points on a ray, and in each magnification of a stretch of it
_SUSPECTS = 4  # places looked into, for each denominator and for the spikes
_LIGHTEST = 2.0  # the index of a tail with no variance
_RAYS = 32  # and twice as many where a path has fewer coordinates than this, and is cheap
_OFFSET = 0.0137  # keeps a ray's points off 0, where a formula may well be 0 / 0
_SPIKE = 1.2  # times both its neighbours, from which a point may be near a pole
_ZOOMS = 7  # each by about 8, down to where rounding begins
_SMOOTH = 30.0  # the fall of a smooth function's changes over two zooms, which is about 64
_GROWTH, _LAST_GROWTH = 4.0, 1.5  # of a pole's changes over two zooms and over the last: a jump's stay as they are
_ROUNDING = 1e-7  # of the values, below which a change means nothing
_HUGE = 1e300  # stands for infinity, so that differences can be taken


class _Suspect(NamedTuple):
    ray: int
    start: float
    end: float
    denominator: int | None  # its place among those of an evaluation


def _evaluated(bench: Bench, normals: Array) -> tuple[Array, list[tuple[Tree, Array]]]:
    """The claim, and the sign of each of its denominators."""
    values, found = [], []
    for part in bench.blocks(normals):
        evaluation = bench.levels(part, 1)[0].evaluation
        evaluation.denominators = []
        values.append(bench.claim.values(evaluation))
        found.append(evaluation.denominators)
    signs = [(same[0][0], np.sign(np.hstack([rows for _, rows in same]))) for same in zip(*found, strict=False)]
    return np.nan_to_num(np.hstack(values), posinf=_HUGE, neginf=-_HUGE), signs


def _crossings(signs: Array) -> NDArray[np.bool_]:
    return np.asarray((signs[..., 1:] * signs[..., :-1] < 0).any(axis=0))


def pole(bench: Bench, seed: int) -> str | None:
    """Looks along rays through the space of paths for a place near which the claim grows without bound."""
    rays = bench.random(2 * _RAYS if bench.simulation.size < _RAYS else _RAYS, seed, 1)
    radii = np.linspace(-_REACH, _REACH, _ALONG) + _OFFSET
    values, signs = _evaluated(bench, (rays[:, :, None] * radii).reshape(len(rays), -1))
    for suspect in _suspects(values, signs, radii):
        if _grows(bench, rays[:, suspect.ray], suspect):
            if suspect.denominator is None:
                return "it grows without bound near some paths"
            return f"it divides by {written(signs[suspect.denominator][0])}, which changes sign"
    return None


def _suspects(values: Array, signs: list[tuple[Tree, Array]], radii: Array) -> Iterator[_Suspect]:
    seen = set()
    for number, (tree, rows) in enumerate(signs):
        ray, place = np.nonzero(_crossings(rows.reshape(len(rows), -1, _ALONG)))
        if tree not in seen and len(ray):
            seen.add(tree)
            for n in np.argsort(np.abs(radii[place] + radii[place + 1]), kind="stable")[:_SUSPECTS]:
                yield _Suspect(ray[n], radii[place[n]], radii[place[n] + 1], number)
    # A function does not show its denominators, and a denominator may touch 0 without crossing it.
    size = np.abs(values).max(axis=0).reshape(-1, _ALONG)
    spikes = size[:, 1:-1] / (np.maximum(size[:, :-2], size[:, 2:]) + 1 / _HUGE)
    for n in np.argsort(-spikes, axis=None, kind="stable")[:_SUSPECTS]:
        at, before = divmod(int(n), _ALONG - 2)
        if spikes[at, before] > _SPIKE:
            yield _Suspect(at, radii[before], radii[before + 2], None)


def _grows(bench: Bench, ray: Array, suspect: _Suspect) -> bool:
    """As a stretch shrinks round a pole, the typical change between its points grows. Anywhere else it falls."""
    start, end, changes = suspect.start, suspect.end, []
    for _ in range(_ZOOMS):
        radii = np.linspace(start, end, _ALONG)
        values, signs = _evaluated(bench, ray[:, None] * radii)
        changes.append(np.median(np.abs(np.diff(values)), axis=1).max())
        if suspect.denominator is None:
            place = int(np.argmax(np.abs(np.diff(values, 2)).max(axis=0))) + 1
        else:
            place = int(np.argmax(_crossings(signs[suspect.denominator][1])))
        start, end = radii[max(place - 2, 0)], radii[min(place + 2, _ALONG - 1)]
        if len(changes) > 2 and suspect.denominator is None and changes[-1] < changes[-3] / _SMOOTH:
            return False
    beyond_rounding = changes[-1] > _ROUNDING * np.median(np.abs(values), axis=1).max()
    return bool(beyond_rounding and changes[-1] > _GROWTH * changes[-3] and changes[-1] > _LAST_GROWTH * changes[-2])


class Extremes:
    """The largest absolute values of each entry, from which Hill's estimator finds the index of its tail."""

    _KEPT = 64  # which gives the index to an eighth of itself

    def __init__(self) -> None:
        self._largest: Array | None = None
        self._seen = 0

    def add(self, values: Array) -> None:
        sizes = np.abs(values) if self._largest is None else np.hstack([self._largest, np.abs(values)])
        self._largest = (
            np.partition(sizes, -self._KEPT, axis=1)[:, -self._KEPT :] if sizes.shape[1] > self._KEPT else sizes
        )
        self._seen += values.shape[1]

    @property
    def index(self) -> float:
        """Moments below this order exist."""
        if self._largest is None:
            return np.inf
        largest = np.sort(self._largest[self._largest.min(axis=1) > 0], axis=1)
        slope = np.log(largest[:, 1:] / largest[:, :1]).mean(axis=1).max(initial=0.0)
        return float(1 / slope) if slope > 0 else np.inf

    @property
    def is_heavy(self) -> bool:
        return self.index < _LIGHTEST
