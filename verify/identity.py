"""Whether a claim is, path by path, one of the estimators that we derive."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from ..codegen import cache
from ..errors import Refusal
from ..runtime.instance import Array
from ..runtime.options import Options
from ..runtime.paths.directions import Geometry, by_level
from ..runtime.paths.given import Given
from ..runtime.paths.setting import Setting
from ..runtime.tuning.validity import ValidPlans
from ..statement import label
from .bench import Bench, Level, Ours
from .trial import TINY

_FIRST_LOOK = 64  # paths, on which most rivals are told apart
ROUNDING = 1e-8  # of a gap between two formulas, relative to their size
_FEWEST_PATHS, _MOST_PATHS, _BLOCKS = 256, 4096, 8  # of the full look: eight blocks, within these bounds
_INFLATION, _EVERY = 2.5, 4  # every fourth path has its noise inflated, to reach the rare branches of a formula
_LEAST_TYPICAL = 1e-6  # of the largest entry: a smaller one is judged on that scale, since it may be rounding
_LIMIT_PATHS, _LIMIT_STEPS = 32, (32, 256)  # from one grid to the other, a gap like √h falls to about a third
_LIMIT_GAP = 0.08  # the most that is left on the finer one: a little above √h


@dataclass(frozen=True)
class Rival:
    description: str
    values: Callable[[Level, int], Array]  # in the claim's own units
    ours: Ours | None = None


@dataclass(frozen=True)
class Match:
    rival: Rival
    gap: float
    paths: int


def rivals(bench: Bench) -> Iterator[Rival]:
    """Those that are valid at this point. On right-end sums they are the continuous-time ones."""
    output = "weight" if bench.claim.kind == "weight" else "estimator"
    for ours in bench.weights(bench.right):
        if output == "estimator" or ours.derived.weight is not None:

            def values(level: Level, paths: int, ours: Ours = ours) -> Array:
                if output == "estimator":
                    return bench.estimator(ours, level, paths)
                return bench.ours(ours, 0, level.inputs, output, paths)

            what = "our continuous-time weight" if bench.right else "our weight"
            what = what if output == "weight" else f"the discounted payoff times {what}"
            yield Rival(f"{what} ({ours.derived.directions})" if ours.derived.directions else what, values, ours)
    if output == "estimator" and not bench.library.is_scripted:
        for method in ("cmv",) if bench.right else ("cmv", "pathwise", "conditional"):
            yield from _kernels(bench, method)


def _kernels(bench: Bench, method: str) -> Iterator[Rival]:
    library, grid, name = bench.library, bench.our_grids[0], label(bench.library.greek)
    try:
        module = cache.module(cache.Order(library.statement, (library.greek,), (method,), "numpy", library.directions))
        options = Options(quadrature="right" if bench.right else "trapezoid")
        setting = Setting(module, bench.instance, options, bench.steps)
        plans = list(ValidPlans(setting, [library.greek]).valid(method))
    except Refusal:
        return
    for plan in plans if np.array_equal(setting.given.grid.times, grid.times) else ():
        given, rates = Given(module, bench.instance, grid), plan.construction.z_rates[:1]
        shift = Geometry(given).displacement(rates[0]) if rates else None
        given = given if shift is None else given.with_direction(shift)
        routine = module.block(module.kernels[plan.kernel].function, given, {name})

        def values(level: Level, paths: int, given=given, rates=rates, shift=shift, routine=routine) -> Array:  # type: ignore[no-untyped-def]
            inputs = dict(level.inputs)
            if shift is not None:
                brownian = inputs["brownian"].reshape(*shift.shape, paths)
                z = np.tensordot(by_level(rates[0]), brownian, 2)
                inputs |= {"brownian": given.per_asset(brownian - shift[..., None] * z), "sampled_z": z}
            return bench.claim.picked(np.broadcast_to(routine(inputs)[name], (*bench.shape, paths)), bench.shape)

        yield Rival(f"our {method} estimator", values)


def gaps(bench: Bench, seed: int, paths: int, inflation: float = _INFLATION) -> Iterator[tuple[Rival, float, float]]:
    """Each rival's largest and typical gap to the claim, on ordinary paths and on ones with inflated noise."""
    normals = bench.random(paths, seed, 0) * np.where(np.arange(paths) % _EVERY, 1.0, inflation)
    levels = [(bench.levels(part, 1)[0], part.shape[1]) for part in bench.blocks(normals)]
    claimed = np.hstack([bench.claim.values(level.evaluation) for level, _ in levels])
    greek, size = bench.library.greek, bench.shape[0] if bench.shape else 0
    for rival in rivals(bench):
        ours = np.hstack([rival.values(*level) for level in levels])
        forms = [ours]
        if len(bench.shape) == 2 == len(greek) and greek[0] == greek[1] and not bench.claim.entry:
            mirrored = ours.reshape(size, size, -1).swapaxes(0, 1).reshape(ours.shape)  # derivatives commute
            forms += [mirrored, (ours + mirrored) / 2]
        typical = np.abs(ours).mean(axis=1, keepdims=True)
        typical = np.maximum(typical, _LEAST_TYPICAL * typical.max()) + TINY
        apart = [np.nan_to_num(np.abs(claimed - form) / (np.abs(form) + typical), nan=np.inf) for form in forms]
        # Where ours is 0 on every path, as beyond a far strike, the paths show nothing.
        if ours.any() or bench.claim.kind == "weight":
            yield rival, min(float(x.max()) for x in apart), min(float(x.mean(axis=1).max()) for x in apart)


def match(bench: Bench, seed: int) -> Match | None:
    if not any(gap < ROUNDING for _, gap, _ in gaps(bench, seed, _FIRST_LOOK)):
        return None
    paths = int(np.clip(_BLOCKS * bench.block, _FEWEST_PATHS, _MOST_PATHS))
    return next((Match(rival, gap, paths) for rival, gap, _ in gaps(bench, seed, paths) if gap < ROUNDING), None)


def on_right_sums(bench: Bench, steps: int) -> Bench:
    made = Bench(bench.library, bench.claim, bench.point, steps, right=True, single=True)
    made.only = bench.only
    return made


def match_in_the_limit(benches: list[Bench], seed: int) -> Match | None:
    """Two ways to write one integral differ on a grid, by a gap that falls at least as the root of its step."""
    found = None
    for bench in reversed(benches):
        coarse, fine = (gaps(on_right_sums(bench, steps), seed, _LIMIT_PATHS, 1.0) for steps in _LIMIT_STEPS)
        pairs = zip(coarse, fine, strict=False)
        found = next(
            (Match(a[0], b[2], _LIMIT_PATHS) for a, b in pairs if b[2] < min(a[2] / 2 + ROUNDING, _LIMIT_GAP)), None
        )
        if found is None:
            break
    return found
