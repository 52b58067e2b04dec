"""One plan under way: its points double until each of its Greeks has an error bar that is small and can be trusted."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..errors import Refusal
from ..statement import Greek, label
from . import pilots
from .bumps import current
from .instance import Array
from .integrand import Plan
from .job import Job, tasks
from .options import Estimate
from .setting import Setting
from .tally import FEWEST_PATHS, ROUNDING, Tally
from .workers import Workers

_FIRST_PATHS = 4096
_PATIENCE = 2**20  # paths after which more are unlikely to cure heavy tails, or to reach a payoff that none has
_MOST_POINTS = 2**31


@dataclass(frozen=True)
class Standing:
    estimate: Estimate
    shortfall: float  # the half-width over the tolerance
    settled: bool  # more points would not help
    grid_shortfall: float  # the same for the bias of the time grid, as far as it stands out from its noise
    warnings: list[str]


class Run:
    def __init__(self, setting: Setting, plan: Plan, coefficients: dict[Greek, Array]) -> None:
        self.setting, self.options, self.coefficients = setting, setting.options, coefficients
        self.integrand = pilots.integrand(setting, plan)
        self.job = Job(self.integrand, self.options.sampler, (self.options.seed, pilots.RUN), self.options.replicates)
        self.active = plan.greeks
        self.points = 0  # of the active Greeks
        self.tallies: dict[Greek, Tally] = {}
        self._standings: dict[Greek, Standing] = {}

    @property
    def target(self) -> int:
        first = 1 << (max(2, _FIRST_PATHS // self.options.replicates).bit_length() - 1)
        return self.options.points or 2 * self.points or first

    def advance(self, workers: Workers, goes_on: Callable[[int], bool]) -> None:
        """Extends every replicate to the target. `goes_on` hears of each stretch's paths, and may end the work."""
        greeks, replicates, end = self.active, self.options.replicates, self.target
        todo = [tasks(replicates, self.points, end, self.integrand.block, greeks) for _ in range(2)]
        added, row = None, []
        try:
            for task, sums in zip(todo[0], workers.map(self.job, todo[1]), strict=True):
                row.append(sums)
                if task.replicates.stop == replicates:
                    stretch, row = Tally.of(task.points, row), []
                    added = stretch if added is None else added + stretch
                    if not (stretch.is_finite and goes_on(stretch.paths)):
                        break
        finally:
            if added is not None:
                self._record(greeks, added, self.points + added.points == end)

    def _record(self, greeks: tuple[Greek, ...], added: Tally, whole: bool) -> None:
        for greek, rows in pilots.rows(self.integrand, greeks).items():
            tally = self.tallies[greek] + added.entries(rows) if greek in self.tallies else added.entries(rows)
            if not tally.is_finite:
                raise Refusal(
                    f"{label(greek)} is not a finite number on some paths: they overflow, or the model or the payoff takes "
                    "a root or a logarithm of a negative number there, or divides by 0. Check the parameters' units, and "
                    "guard such functions with max(..., 0) or where(...)."
                )
            standing = self._standing(greek, tally, whole)
            # Between powers of two, Sobol's points can do worse than the fewer before them.
            if whole or greek not in self._standings or standing.shortfall < self._standings[greek].shortfall:
                self.tallies[greek], self._standings[greek] = tally, standing
        if whole:
            self.points += added.points
            self.active = tuple(greek for greek in greeks if not self._standings[greek].settled)

    def standing(self, greek: Greek) -> Standing | None:
        return self._standings.get(greek)

    def _negligible(self, greek: Greek) -> float:
        """A Greek this small is 0 but for rounding, and has no relative error to speak of."""
        sizes = [float(np.abs(current(self.setting.instance, name)).max()) for name in greek]
        return ROUNDING * self.setting.payoff_size / math.prod(max(size, 1.0) for size in sizes)

    def _standing(self, greek: Greek, tally: Tally, whole: bool) -> Standing:
        options, name, warnings = self.options, label(greek), []
        value, stderr = tally.estimate(self.coefficients.get(greek))
        bias, bias_error = tally.bias()
        unseen = pilots.unreached(self.setting, self.integrand, greek, value) if tally.is_flat else np.zeros(1)
        stderr = np.maximum(stderr, unseen / tally.paths)
        half_width = tally.student * stderr
        tolerance = max(options.atol, options.rtol * float(np.abs(value).max()))
        if half_width.max() > tolerance and not unseen.any():
            tolerance = max(tolerance, self._negligible(greek))
        if unseen.any():
            what = (
                f"{name} was the same on all {tally.paths:,} paths"
                if value.any()
                else f"No path reached the payoff in {name}"
            )
            warnings.append(f"{what}, so its error bar is only a rough bound on what rarer paths would add.")
        elif not tally.is_flat and (np.abs(value) + half_width).max() > max(
            options.atol, self._negligible(greek) if tally.is_heavy else 0
        ):
            if tally.carriers < min(FEWEST_PATHS, tally.paths / 20):
                warnings.append(f"Only about {tally.carriers:.0f} paths carry {name}, too few to trust its error bar.")
            elif tally.is_heavy:
                warnings.append(
                    f"The tails of {name} are heavy: one path holds much of its variance, so its error bar may be too small."
                )
        met = bool(half_width.max() <= tolerance)
        unsure = bool(warnings) and not (unseen.any() and met)
        if options.points:
            settled = converged = whole
        else:
            at_rounding = bool((stderr <= tally.rounding).all())
            hopeless = (bool(unseen.any()) and tally.paths >= _PATIENCE) or at_rounding or tally.points >= _MOST_POINTS
            settled = whole and (hopeless or (met and (not unsure or tally.paths >= _PATIENCE)))
            converged = met
            warnings += [f"{name} is as accurate as rounding allows, which is less than was asked."] * (
                at_rounding and not met
            )
        shape = self.setting.given.shape(name)
        estimate = Estimate(
            *(x.reshape(shape) for x in (value + 0.0, stderr, bias, half_width)),
            method=self.integrand.kernel.method,
            paths=self.integrand.plan.paths,
            points=tally.points,
            converged=converged and not (unseen.any() and not value.any() and not met),
            steps=self.setting.levels.steps,
        )
        shown = float(np.max(np.abs(bias) - 3 * bias_error))
        return Standing(
            estimate,
            _ratio(float(half_width.max()), tolerance),
            settled,
            _ratio(shown, max(tolerance, ROUNDING * np.abs(value).max())),
            warnings,
        )


def _ratio(error: float, tolerance: float) -> float:
    return 0.0 if error <= 0 else error / tolerance if tolerance else math.inf
