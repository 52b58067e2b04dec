"""One plan under way: its points double until each of its Greeks has an error bar that is small and can be trusted."""

from __future__ import annotations

from collections.abc import Callable

from ...errors import Refusal
from ...statement import Greek, label
from ..instance import Array
from ..integrands.integrand import Plan
from ..integrands.job import Job, tasks
from ..paths.setting import Setting
from ..statistics.assessment import Assessment, judged
from ..statistics.tally import Tally
from ..tuning import pilots
from .workers import Workers

_FIRST_PATHS = 2048


class Run:
    def __init__(self, setting: Setting, plan: Plan, coefficients: dict[Greek, Array]) -> None:
        self.setting, self.options, self.coefficients = setting, setting.options, coefficients
        self.integrand = pilots.integrand(setting, plan)
        self.job = Job(self.integrand, self.options.sampler, (self.options.seed, pilots.RUN), self.options.replicates)
        self.active = plan.greeks
        self.points = 0  # of the active Greeks
        self.tallies: dict[Greek, Tally] = {}
        self._assessments: dict[Greek, Assessment] = {}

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
        for greek, rows in self.integrand.rows(greeks).items():
            before = self.tallies.get(greek)
            tally = added.entries(rows) if before is None else before + added.entries(rows)
            if not tally.is_finite:
                raise Refusal(
                    f"{label(greek)} is not a finite number on some paths: they overflow, or the model or the payoff "
                    "takes a root or a logarithm of a negative number there, or divides by 0. Check the parameters' "
                    "units, and guard such functions with max(..., 0) or where(...)."
                )
            assessment = judged(self.setting, self.integrand, greek, tally, before, self.coefficients.get(greek), whole)
            # Between powers of two, Sobol's points can do worse than the fewer before them.
            if whole or greek not in self._assessments or assessment.shortfall < self._assessments[greek].shortfall:
                self.tallies[greek], self._assessments[greek] = tally, assessment
        if whole:
            self.points += added.points
            self.active = tuple(greek for greek in greeks if not self._assessments[greek].settled)

    def assessment(self, greek: Greek) -> Assessment | None:
        return self._assessments.get(greek)
