"""One plan under way: its points double until each of its Greeks has an error bar that is small and can be trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from ...errors import Refusal
from ...statement import Greek
from ..instance import Array
from ..integrands.integrand import Plan
from ..integrands.job import Job, Sums, Task
from ..paths.setting import Setting
from ..statistics.assessment import Assessment, Assessor, spoken
from ..statistics.tally import Tally
from ..tuning import pilots

FIRST_PATHS = 2048  # enough to judge the tails, and no dearer than a pilot

Mapper = Callable[[Job, Iterable[Task]], Iterable[Sums]]


def _power_of_two(most: int) -> int:
    return 1 << (max(1, most).bit_length() - 1)


class Run:
    def __init__(
        self, setting: Setting, plan: Plan, coefficients: dict[Greek, Array], coarser: Run | None = None
    ) -> None:
        self.setting, self.options, self.plan = setting, setting.options, plan
        self.integrand = pilots.integrand(setting, plan)
        self.job = Job(self.integrand, self.options.sampler, (self.options.seed, pilots.RUN), self.options.replicates)
        self.active = plan.greeks
        self.points = 0  # of the active Greeks
        self.tallies: dict[Greek, Tally] = {}
        self.assessments: dict[Greek, Assessment] = {}
        earlier = coarser.assessments if coarser else {}
        self._assessors = {
            g: Assessor(setting, self.integrand, g, coefficients.get(g), earlier.get(g)) for g in plan.greeks
        }

    @property
    def target(self) -> int:
        return self.options.points or 2 * self.points or _power_of_two(max(2, FIRST_PATHS // self.options.replicates))

    def drop(self, greeks: Iterable[Greek]) -> None:
        dropped = set(greeks)
        self.active = tuple(greek for greek in self.active if greek not in dropped)

    def advance(self, mapper: Mapper, goes_on: Callable[[int], bool]) -> None:
        """Extends every replicate to the target. `goes_on` hears of each stretch's paths, and may end the run."""
        self._extend(self.target, mapper, goes_on)

    def one_block(self) -> None:
        """The least work that gives an estimate, for when the time is up: one block, in this thread."""
        points = _power_of_two(self.integrand.block // self.options.replicates)
        self._extend(min(points, self.target), map, lambda paths: True)

    def _extend(self, end: int, mapper: Mapper, goes_on: Callable[[int], bool]) -> None:
        greeks, replicates = self.active, self.options.replicates
        todo = [self.job.tasks(self.points, end, greeks) for _ in range(2)]
        added, row = None, []
        try:
            for task, sums in zip(todo[0], mapper(self.job, todo[1]), strict=True):
                row.append(sums)
                if task.replicates.stop == replicates:
                    stretch, row = Tally.of(task.points, row), []
                    added = stretch if added is None else added + stretch
                    if not (stretch.is_finite and goes_on(stretch.paths)):
                        break
        finally:
            if added is not None:
                self._record(greeks, added, self.points + added.points == self.target)

    def _record(self, greeks: tuple[Greek, ...], added: Tally, whole: bool) -> None:
        for greek, rows in self.integrand.rows(greeks).items():
            before, last = self.tallies.get(greek), self.assessments.get(greek)
            tally = added.entries(rows) if before is None else before + added.entries(rows)
            if not tally.is_finite:
                raise Refusal(
                    f"{spoken(greek)} is not a finite number on some paths: they overflow, or the model or the payoff "
                    "takes a root or a logarithm of a negative number there, or divides by 0. Check the parameters' "
                    "units, and guard such functions with max(..., 0) or where(...)."
                )
            found = self._assessors[greek](tally, before, whole)
            # Between powers of two, Sobol's points can do worse than the fewer before them.
            if whole or last is None or found.accuracy.error.max() < last.accuracy.error.max():
                self.tallies[greek], self.assessments[greek] = tally, found
        self.points += added.points
        self.drop(greek for greek in greeks if not whole or self.assessments[greek].settled)
