"""Runs a generated module: chooses the estimators, doubles the points, and refines the time grid."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...errors import InputError, Refusal
from ...statement import Greek, label
from ..blas import one_blas_thread
from ..differences.stencils import least_bump
from ..instance import Instance
from ..module import Module
from ..options import FIRST_BUMP, Estimate, Options, Outcome, Progress
from ..paths.setting import Setting
from ..statistics.assessment import Assessment
from ..tuning import crossings
from ..tuning.choice import choose
from ..tuning.validity import ValidPlans
from .run import Run
from .workers import Workers

_FIRST_STEPS, _RIGHT_STEPS, _MOST_STEPS = 32, 64, 4096


def estimate(module: Module, instance: Instance, greeks: Sequence[Greek], options: Options) -> Outcome:
    if missing := [label(greek) for greek in greeks if label(greek) not in module.greeks]:
        raise InputError(
            f"The module has no {missing[0]}, only {', '.join(module.greeks)}. Generate it again with that Greek."
        )
    schedule = Schedule(module, instance, list(dict.fromkeys(greeks)), options)
    interrupted = False
    try:
        with np.errstate(all="ignore"), Workers(options.workers, options.scheduler, options.executor) as workers:
            schedule.work(workers)
    except KeyboardInterrupt:
        if not schedule.assessments():
            raise
        interrupted = True
    return schedule.outcome(interrupted)


def valid_kernels(module: Module, instance: Instance, greeks: Sequence[Greek], options: Options) -> dict[str, str]:
    """For each Greek, the name of the method's first kernel whose conditions these numbers meet."""
    with np.errstate(all="ignore"), one_blas_thread():
        plans = ValidPlans(Setting(module, instance, options, _FIRST_STEPS), greeks).plans()
    return {
        label(greek): module.kernels[plan.kernel].function.__name__ for plan in plans[::-1] for greek in plan.greeks
    }


class Schedule:
    """Gives each group of Greeks its turn, so that all have an estimate when the time is up."""

    def __init__(self, module: Module, instance: Instance, greeks: list[Greek], options: Options) -> None:
        self.module, self.instance, self.greeks, self.options = module, instance, greeks, options
        self.began, self.paths = time.perf_counter(), 0
        self.warnings: list[str] = []
        self.runs: list[Run] = []  # a later run of a Greek is on a finer grid, or has a smaller bump

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self.began

    def _begin(self, greeks: Sequence[Greek], steps: int, bump: float = FIRST_BUMP) -> None:
        setting = Setting(self.module, self.instance, self.options, steps, bump)
        self.runs += [Run(setting, plan, coefficients) for plan, coefficients in choose(setting, greeks)]

    def _first_steps(self, greek: Greek) -> int:
        options, name = self.options, label(greek).replace("@", "")
        steps = options.steps or (_RIGHT_STEPS if options.quadrature == "right" else _FIRST_STEPS)
        if not (self.module.numbered("jump") or self.module.numbered("kink")):
            return steps
        cause = "under the continuous average, the price crosses a jump or a kink within about one step"
        while not crossings.are_resolved(Setting(self.module, self.instance, options, steps), greek):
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

    def work(self, workers: Workers) -> None:
        options = self.options
        first = {greek: self._first_steps(greek) for greek in self.greeks}
        for steps in sorted(set(first.values())):
            self._begin([greek for greek in self.greeks if first[greek] == steps], steps)
        while active := [run for run in self.runs if run.active]:
            if self.seconds >= options.max_seconds:
                known = self.assessments()
                active = [run for run in active if any(greek not in known for greek in run.active)]
                if not active:
                    return
            run = min(active, key=lambda run: run.points)
            greeks = run.active
            run.advance(workers, self._goes_on)
            if self.seconds < options.max_seconds and not self._narrow(run):
                self._refine(run, greeks)

    def _narrow(self, run: Run) -> bool:
        """Starts an extrapolation again from a smaller bump, if it needs one."""
        greek, base, bump = run.integrand.plan.greeks[0], run.integrand.plan.base, run.setting.bump / 3
        if base is None or not ((found := run.assessment(greek)) and found.bump_shortfall > 1):
            return False
        if bump < least_bump(len(greek) - len(base)):
            raise Refusal(
                f"{label(greek).replace('@', '')} is refused.\n  auto: the Greek does not exist, or turns too sharply "
                "here to be found: its differences do not settle as the bump shrinks.\nLeave it out.",
                label(greek),
            )
        run.active = ()
        self._begin([greek], run.setting.steps, bump)
        return True

    def _refine(self, run: Run, greeks: tuple[Greek, ...]) -> None:
        options, steps = self.options, run.setting.levels.steps
        if steps is None or steps >= _MOST_STEPS or options.steps or options.points or options.quadrature == "right":
            return
        coarse = [greek for greek in greeks if (found := run.assessment(greek)) and found.grid_shortfall > 1]
        if coarse:
            run.active = tuple(greek for greek in run.active if greek not in coarse)
            self._begin(coarse, 2 * steps, run.setting.bump)

    def _goes_on(self, paths: int) -> bool:
        self.paths += paths
        if self.options.progress is not None:
            shortfall = max((assessment.shortfall for assessment in self.assessments().values()), default=np.inf)
            size = (self.options.points or 0) * self.options.replicates * len(self.runs)
            fraction = self.paths / size if size else max(1.0, shortfall) ** -1.5
            self.options.progress(
                Progress(self.paths, self.seconds, min(1.0, max(fraction, self.seconds / self.options.max_seconds)))
            )
        return self.seconds < self.options.max_seconds

    def assessments(self) -> dict[Greek, Assessment]:
        return {
            greek: found for run in self.runs for greek in run.integrand.plan.greeks if (found := run.assessment(greek))
        }

    def outcome(self, interrupted: bool) -> Outcome:
        options, assessments = self.options, self.assessments()
        estimates: dict[str, Estimate] = {}
        warnings, unfinished = list(self.warnings), []
        for greek in (greek for greek in self.greeks if greek in assessments):
            assessment, name = assessments[greek], label(greek)
            estimates[name] = assessment.estimate
            warnings += assessment.warnings
            if assessment.bump_shortfall > 1:
                estimates[name] = replace(assessment.estimate, converged=False)
            if not (assessment.settled or assessment.estimate.converged) or assessment.bump_shortfall > 1:
                unfinished.append(name)
            if assessment.grid_shortfall > 1 and not options.points:
                estimates[name] = replace(assessment.estimate, converged=False)
                warnings.append(
                    f"The time grid's bias in {name} is above the tolerance, at {assessment.estimate.steps} steps."
                )
        if unfinished:
            cause = (
                "The run was interrupted"
                if interrupted
                else f"The {options.max_seconds:g} seconds of max_seconds ran out"
            )
            warnings.append(
                f"{cause} before {', '.join(unfinished)} had the {'points' if options.points else 'accuracy'} asked."
            )
        if options.method == "finite-difference" and any(greek != () for greek in assessments):
            warnings.append(
                f"Finite differences have a bias from the bump of {options.bump:g}, which no error bar shows."
            )
        return Outcome(estimates, warnings, interrupted)
