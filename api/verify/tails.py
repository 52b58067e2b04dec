"""Whether a claim has a mean, and a variance with which to measure it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...runtime.instance import Array
from .bench import Bench
from .language import written

_REACH = 6.0  # rays run to this many times an ordinary path's noise, in both senses
_ALONG = 32  # points on a ray, and in each magnification of a stretch of it
_SUSPECTS = 6
_LIGHTEST = 2.0  # the index of a tail with no variance


def pole(bench: Bench, seed: int) -> str | None:
    """Looks along rays through the space of paths for a place near which the claim grows without bound."""
    rays = bench.random(64 if bench.simulation.size < 256 else 32, seed, 1)
    radii = np.linspace(-_REACH, _REACH, _ALONG) + 0.0137
    values, found = [], []
    for part in bench.blocks((rays[:, :, None] * radii).reshape(len(rays), -1)):
        evaluation = bench.levels(part, 1)[0].evaluation
        evaluation.denominators = []
        values.append(bench.claim.values(evaluation))
        found.append(evaluation.denominators)
    for ray, start, end, cause in _suspects(np.hstack(values), found, rays.shape[1], radii):
        if _grows(bench, rays[:, ray], start, end):
            return cause
    return None


def _suspects(
    values: Array, found: list[list[tuple[tuple[object, ...], Array]]], rays: int, radii: Array
) -> Iterator[tuple[int, float, float, str]]:
    seen = set()
    for blocks in zip(*found, strict=False):
        signs = np.sign(np.hstack([rows for _, rows in blocks])).reshape(-1, rays, _ALONG)
        ray, place = np.nonzero((signs[..., 1:] * signs[..., :-1] < 0).any(axis=0))
        if (text := written(blocks[0][0])) not in seen and len(ray):
            seen.add(text)
            for n in np.argsort(np.abs(radii[place] + radii[place + 1]), kind="stable")[:_SUSPECTS]:
                yield ray[n], radii[place[n]], radii[place[n] + 1], f"it divides by {text}, which changes sign"
    # A function does not show its denominators, and a denominator may touch 0 without crossing it.
    size = np.nan_to_num(np.abs(values).max(axis=0), posinf=0.0).reshape(rays, _ALONG)
    spikes = size[:, 1:-1] / (np.maximum(size[:, :-2], size[:, 2:]) + 1e-300)
    for n in np.argsort(-spikes, axis=None, kind="stable")[:_SUSPECTS]:
        at, before = divmod(int(n), _ALONG - 2)
        if spikes[at, before] > 1.2:
            yield at, radii[before], radii[before + 2], "it grows without bound near some paths"


def _grows(bench: Bench, ray: Array, start: float, end: float) -> bool:
    """Magnifies the roughest place. Near a pole the ends of the stretch grow as it shrinks; near a jump they do not."""
    ends = []
    for _ in range(6):
        radii = np.linspace(start, end, _ALONG)
        values = np.nan_to_num(bench.claimed(ray[:, None] * radii), posinf=1e300, neginf=-1e300)
        roughest = int(np.argmax(np.abs(np.diff(values, 2)).max(axis=0))) + 1
        ends.append(np.abs(values[:, [0, -1]]).max())
        start, end = radii[max(roughest - 2, 0)], radii[min(roughest + 2, _ALONG - 1)]
    return bool(ends[-1] > 8 * ends[-3] > 0 and ends[-1] > 2.5 * ends[-2] and ends[-1] > 30 * ends[1])


class Extremes:
    """The largest absolute values of each entry, from which Hill's estimator finds the index of its tail."""

    _KEPT = 64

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
