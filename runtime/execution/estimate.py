"""Runs a generated module: chooses the estimators, doubles the points, and refines the time grid."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from ...errors import InputError, Refusal
from ...manifest import DIFFERENCES, Probe
from ...statement import Greek, label
from ..deadline import Deadline, OutOfTime
from ..differences.stencils import least_bump
from ..instance import Instance
from ..modules.module import Module
from ..options import FIRST_BUMP, Estimate, Options, Outcome, Progress
from ..paths.setting import Setting
from ..statistics.assessment import Assessment, spoken
from ..threads import one_backend_thread, one_blas_thread
from ..tuning import atoms, crossings
from ..tuning.choice import choose
from ..tuning.validity import ValidPlans
from .run import FIRST_PATHS, Run
from .workers import Workers

FIRST_STEPS = 32  # its coarsest grid of 8 is about the first on which errors fall by their order
RIGHT_STEPS = 64  # Yu and Wang's
_MOST_STEPS = 4096  # beyond it a run of useful size takes hours
_LONGEST_PATH = 2**15  # steps that refinement may reach, where the contract's own dates are many
_NARROWING = 3  # of the bump: not 2, so that no bumped problem of the last extrapolation is among those of the next
_TRIAL = 0.1  # the share of the time in which a Greek must show that it is not 0
_JOINING = 2.0  # a Greek joins another on a finer grid, if it needs no more than so many times that one's paths
_PROGRESS_POWER = 1.5  # the work grows about like this power of the accuracy


def estimate(module: Module, instance: Instance, greeks: Sequence[Greek], options: Options) -> Outcome:
    if missing := [label(greek) for greek in greeks if label(greek) not in module.greeks]:
        raise InputError(
            f"The module has no {missing[0]}, only {', '.join(module.greeks)}. Generate it again with that Greek."
        )
    schedule = Schedule(module, instance, list(dict.fromkeys(greeks)), options)
    interrupted = False
    try:
        place = Workers(options.workers, options.scheduler, options.executor, schedule.deadline)
        with np.errstate(all="ignore"), one_backend_thread(module.stamp["backend"]), place as workers:
            schedule.work(workers)
    except KeyboardInterrupt:
        if not schedule.assessments():
            raise
        interrupted = True
    return schedule.outcome(interrupted)


def valid_kernels(module: Module, instance: Instance, greeks: Sequence[Greek], options: Options) -> dict[str, str]:
    """For each Greek, the name of the method's first kernel whose conditions these numbers meet, or `auto`'s choice."""
    with np.errstate(all="ignore"), one_blas_thread():
        if options.method == "auto":
            schedule = Schedule(module, instance, list(greeks), options)
            schedule.begin()
            plans = [run.plan for run in schedule.runs]
        else:
            plans = ValidPlans(Setting(module, instance, options, FIRST_STEPS), greeks).plans()
    return {label(greek): module.kernels[plan.kernel].function for plan in plans[::-1] for greek in plan.greeks}


class Schedule:
    """Gives each group of Greeks its turn, so that all have an estimate when the time is up."""

    def __init__(self, module: Module, instance: Instance, greeks: list[Greek], options: Options) -> None:
        self.module, self.instance, self.greeks, self.options = module, instance, greeks, options
        self.deadline, self.paths = Deadline(options.max_seconds), 0
        self.warnings: list[str] = []
        self.runs: list[Run] = []  # a later run of a Greek is on a finer grid, or has a smaller bump
        self._given_up: set[Greek] = set()

    def _begin(
        self,
        greeks: Sequence[Greek],
        steps: int,
        bump: float = FIRST_BUMP,
        halvings: int = 0,
        coarser: Run | None = None,
    ) -> None:
        setting = Setting(self.module, self.instance, self.options, steps, bump, halvings, self.deadline)
        chosen = choose(setting, greeks, coarser.plan if coarser else None)
        self.runs += [Run(setting, plan, coefficients, coarser) for plan, coefficients in chosen]

    def _first_steps(self, greek: Greek) -> int:
        options, name = self.options, spoken(greek)
        # A bridge follows the path within its step, so that little is left for the grid.
        randomness = self.module.randomness
        is_fast = randomness.refined or (randomness.order >= 2 and self.instance.dates is not None)
        usual = RIGHT_STEPS if options.quadrature == "right" else FIRST_STEPS // 2 if is_fast else FIRST_STEPS
        steps = options.steps or usual
        if not any(map(self.module.probes, (Probe.JUMP, Probe.KINK, Probe.HIDDEN))):
            return steps
        while cause := crossings.unresolved(Setting(self.module, self.instance, options, steps), greek):
            if options.steps or options.quadrature == "right":
                self.warnings.append(f"{name} may be far off, by more than its bias shows: {cause}.")
                break
            if (steps := 2 * steps) > _MOST_STEPS:
                raise Refusal(
                    f"{name} is refused.\n  {options.method}: {cause}, even of {_MOST_STEPS:,}.\n"
                    "Leave it out, or give the dates on which the contract is really observed.",
                    label(greek),
                )
        return steps

    def begin(self) -> None:
        first = {greek: self._first_steps(greek) for greek in self.greeks}
        for steps in sorted(set(first.values())):
            self._begin([greek for greek in self.greeks if first[greek] == steps], steps)
        if self.runs and self.options.method != DIFFERENCES:
            atoms.require_two_sides(self.runs[0].setting, self.greeks)

    def work(self, workers: Workers) -> None:
        self.begin()
        with suppress(OutOfTime):
            while active := [run for run in self.runs if run.active]:
                self.deadline.check()
                run = min(active, key=lambda run: run.points)
                greeks = run.active
                run.advance(workers.map, partial(self._goes_on, run))
                self.deadline.check()
                if not self._narrow(run):
                    self._refine(run, [greek for greek in greeks if greek not in self._given_up])
                for other in self.runs:
                    other.drop(self._given_up)
        self.warnings += workers.warnings
        for run in self.runs:
            if not self.assessments().keys() >= set(run.active):
                run.one_block()

    def _narrow(self, run: Run) -> bool:
        """Starts an extrapolation again from a smaller bump, if it needs one."""
        greek, base, bump = run.plan.greeks[0], run.plan.base, run.setting.bump / _NARROWING
        if base is None or run.assessments[greek].bump_shortfall <= 1:
            return False
        if bump < least_bump(len(greek) - len(base)):
            raise Refusal(
                f"{spoken(greek)} is refused.\n  auto: the Greek does not exist, or turns too sharply "
                "here to be found: its differences do not settle as the bump shrinks.\nLeave it out.",
                label(greek),
            )
        run.drop([greek])
        self._begin([greek], run.setting.steps, bump, run.setting.halvings)
        return True

    def _room(self, setting: Setting) -> int:
        """How often this grid's steps may still be halved."""
        options, steps = self.options, setting.levels.steps
        if steps is None or options.steps or options.points or options.quadrature == "right":
            return 0
        return (
            max(min(_MOST_STEPS // steps, _LONGEST_PATH // int(setting.given.grid.substeps.sum())), 1).bit_length() - 1
        )

    def _refine(self, run: Run, greeks: list[Greek]) -> None:
        """Starts again on a finer grid those Greeks for which that is less work than more points."""
        setting, accuracy = run.setting, {greek: run.assessments[greek].accuracy for greek in greeks}
        room = self._room(setting)
        wanted = {greek: n for greek in greeks if room and (n := min(accuracy[greek].halvings(2 * FIRST_PATHS), room))}
        if not wanted:
            return
        halvings = max(wanted.values())
        paths = max(accuracy[greek].paths_needed(halvings) for greek in wanted)
        # The paths are most of the cost, so a Greek that would not need many more rides along.
        joining = [greek for greek in run.active if accuracy[greek].paths_needed(halvings) <= _JOINING * paths < np.inf]
        moving = [greek for greek in greeks if greek in wanted or greek in joining]
        run.drop(moving)
        self._begin(moving, setting.steps, setting.bump, setting.halvings + halvings, run)

    def _goes_on(self, run: Run, paths: int) -> bool:
        self.paths += paths
        options, elapsed = self.options, self.deadline.elapsed
        if options.progress is not None:
            shortfall = max((found.accuracy.shortfall for found in self.assessments().values()), default=np.inf)
            size = (options.points or 0) * options.replicates * len(self.runs)
            fraction = self.paths / size if size else max(1.0, shortfall) ** -_PROGRESS_POWER
            spent = elapsed / options.max_seconds if options.max_seconds else 1.0
            options.progress(Progress(self.paths, elapsed, min(1.0, max(fraction, spent))))
        if not options.points and _TRIAL * options.max_seconds <= elapsed < options.max_seconds:
            self._given_up.update(filter(self._is_hopeless, run.active))
        return not self._given_up.issuperset(run.active)

    def _is_hopeless(self, greek: Greek) -> bool:
        """It cannot be told from 0, and the time would not do even if its error fell as fast as the paths grow."""
        found = [run.assessments[greek] for run in self.runs if greek in run.assessments]
        return bool(found) and all(each.may_be_zero and _TRIAL * each.accuracy.shortfall > 1 for each in found)

    def assessments(self) -> dict[Greek, Assessment]:
        """The last of each Greek, unless the time ran out while its new grid was still behind an earlier one."""
        best: dict[Greek, Assessment] = {}
        for run in self.runs:
            for greek, found in run.assessments.items():
                if not (greek in best and _is_better(best[greek], found)):
                    best[greek] = found
        return best

    def outcome(self, interrupted: bool) -> Outcome:
        options, assessments = self.options, self.assessments()
        estimates: dict[str, Estimate] = {}
        warnings, unfinished, near_zero = list(self.warnings), [], []
        for greek in (greek for greek in self.greeks if greek in assessments):
            found, name = assessments[greek], spoken(greek)
            converged = found.estimate.converged and found.bump_shortfall <= 1
            estimates[label(greek)] = replace(found.estimate, converged=converged)
            warnings += found.warnings
            if converged:
                continue
            if greek not in self._given_up and (not found.settled or found.bump_shortfall > 1):
                unfinished.append(name)
            if not (found.settled or options.points or interrupted) and self._is_hopeless(greek):
                size = np.max(np.abs(found.estimate.value.ravel()) + found.accuracy.error)
                near_zero.append(
                    f"{name} cannot be told from 0{', so the work on it was stopped' * (greek in self._given_up)}. "
                    f"Its size is below {size:.2g}, and 0 has no relative error to reach: "
                    f"give {'a larger ' * bool(options.atol)}--atol."
                )
            if found.accuracy.is_grid_bound and not options.points:
                warnings.append(
                    f"The time grid's bias in {name} leaves no room in the tolerance, at {found.estimate.steps} steps."
                )
        if unfinished:
            cause = "The run was interrupted" if interrupted else "The time of max_seconds ran out"
            warnings.append(
                f"{cause} before {', '.join(unfinished)} had the {'points' if options.points else 'accuracy'} asked."
            )
        if any(assessments) and any(
            run.integrand.kernel.bumped and run.integrand.plan.base is None for run in self.runs
        ):
            warnings.append(
                f"Finite differences have a bias from the bump of {options.bump:g}, which no error bar shows."
            )
        doubts = {label(greek): found.doubt for greek, found in assessments.items() if found.doubt}
        return Outcome(estimates, warnings + near_zero, interrupted, doubts)


def _is_better(earlier: Assessment, later: Assessment) -> bool:
    """An earlier estimate stands only if it is more accurate, and the later one does not contradict it."""
    if later.settled or earlier.bump_shortfall > 1:
        return False
    gap, errors = np.abs(earlier.estimate.value - later.estimate.value).ravel(), earlier.accuracy.error
    return bool(errors.max() < later.accuracy.error.max() and (gap <= errors + later.accuracy.error).all())
