"""Chooses, for each Greek, among the valid estimators and path constructions: by variance times cost on a pilot."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

import numpy as np

from ...statement import Greek
from ..deadline import OutOfTime
from ..instance import Array
from ..integrands.integrand import Integrand, Plan
from ..paths.setting import Setting
from ..statistics.bias import bias_noise
from ..statistics.probes import Probes
from . import pilots
from .fitting import constructed
from .validity import ValidPlans

_SMALL_PILOT, _LARGE_PILOT = 64, 256  # points in each replicate
_LONG_RUN = 2**17  # paths from which larger pilots pay for themselves
# A pilot is noisy, and the smoother estimators, which come first, gain more from a longer run.
_METHOD_MARGIN, _PATHS_MARGIN = 4.0, 2.0
_CONTENDS = 100.0  # how far behind on the small pilot an estimator may be, and still get the large one
_UNJUDGED = 1e300  # the score where too few paths count: last, but before an estimator that reached nothing
_FEWEST_CARRYING = 10  # paths, for a pilot's variance to mean anything
_AGREEMENT = 8.0  # standard errors within which two pilots agree: those of 8 replicates have wide tails
_CONTROLS_GAIN = 30  # the factor by which control variates typically shrink an error
_WORK_POWER = 1.3  # the paths grow about like this power of the accuracy
_HOPELESS = 1e6  # a shortfall beyond which nothing changes, and whose power is still finite

Coefficients = dict[Greek, Array]


@dataclass(frozen=True)
class Pilot:
    value: Array
    error: Array
    score: float
    paths: int


@dataclass
class Candidate:
    plan: Plan
    coefficients: Coefficients = field(default_factory=dict)
    tuned: bool = False
    pilot_of: dict[Greek, Pilot] = field(default_factory=dict)


def choose(setting: Setting, greeks: Sequence[Greek], like: Plan | None = None) -> list[tuple[Plan, Coefficients]]:
    """A plan for each group of Greeks that share an estimator, with the coefficients of its controls.

    `like` is what was chosen on a coarser grid, where pilots are cheaper. Once the time is up no pilot goes on.
    """
    eligible = ValidPlans(setting, greeks).plans()
    if like is not None and (kept := _carried_over(setting, eligible, like, tuple(greeks))):
        return [(kept.plan, kept.coefficients)]
    candidates = _candidates(setting, eligible)
    winners = {greek: _winner(candidates, greek) for greek in greeks}
    if len(eligible) > 1:
        with suppress(OutOfTime):
            winners |= _run_off(setting, candidates, winners)
    if () in winners:
        winners[()] = _host_of_the_price(winners)
    chosen = []
    for candidate in candidates:
        if won := tuple(greek for greek in greeks if winners[greek] is candidate):
            candidate.plan = replace(candidate.plan, greeks=won)
            with suppress(OutOfTime):
                _prepare(setting, candidate)
            chosen.append((candidate.plan, candidate.coefficients))
    return chosen


def _host_of_the_price(winners: dict[Greek, Candidate]) -> Candidate:
    """A Greek's estimator, if that has as good a price as any: the paths are then made once for both."""
    own = winners[()]
    if sum(winner is own for winner in winners.values()) > 1 or () not in own.pilot_of:
        return own
    hosts = (c for c in winners.values() if c is not own and () in c.pilot_of and not c.plan.bump)
    return next((c for c in hosts if 0 < c.pilot_of[()].score <= own.pilot_of[()].score), own)


def _carried_over(setting: Setting, eligible: list[Plan], like: Plan, greeks: tuple[Greek, ...]) -> Candidate | None:
    """The same estimator, widths and kind of paths, if it is valid here too and along one direction only."""
    same = [p for p in eligible if (p.kernel, p.base) == (like.kernel, like.base) and set(greeks) <= set(p.greeks)]
    if len(same) != 1:
        return None
    plan = constructed(setting, replace(same[0], greeks=greeks, inputs=same[0].inputs | like.inputs), like.paths)
    kept = Candidate(replace(plan, stretched=like.stretched))
    with suppress(OutOfTime):
        plan, kept.coefficients = pilots.with_controls(setting, plan)
        kept.plan = replace(plan, stretched=like.stretched)
    return kept


def _candidates(setting: Setting, eligible: list[Plan]) -> list[Candidate]:
    """Each with a small pilot. A plan is passed over if earlier ones are exact for all its Greeks."""
    options = setting.options
    candidates: list[Candidate] = []
    for plan in eligible:
        served = {greek for c in candidates for greek, pilot in c.pilot_of.items() if pilot.score == 0}
        if setting.deadline.has_passed:
            served = {greek for c in candidates for greek in c.plan.greeks}
        if served.issuperset(plan.greeks):
            continue
        # The leading direction already lies along the boundaries' gradient, where `lt` would begin.
        usual = "pca" if setting.module.kernels[plan.kernel].conditioning == "leading" else "lt"
        candidates.append(Candidate(constructed(setting, plan, usual if options.paths == "auto" else options.paths)))
        if len(eligible) > 1 or not options.points:
            with suppress(OutOfTime):
                _try(setting, candidates[-1], _SMALL_PILOT)
    return candidates


def _run_off(setting: Setting, candidates: list[Candidate], winners: dict[Greek, Candidate]) -> dict[Greek, Candidate]:
    """The winners on a large pilot, for the Greeks that have a long run ahead and close rivals."""
    setting.deadline.check()
    close: dict[Greek, list[Candidate]] = {}
    for greek, winner in winners.items():
        if _expected_paths(setting, winner, greek) >= _LONG_RUN:
            reach = _CONTENDS * winner.pilot_of[greek].score
            rivals = [c for c in candidates if c is winner or (greek in c.pilot_of and c.pilot_of[greek].score < reach)]
            if len(rivals) > 1:
                close[greek] = rivals
    for candidate in candidates:
        if any(candidate is rival for rivals in close.values() for rival in rivals):
            _tune(setting, candidate)
            _try(setting, candidate, _LARGE_PILOT)
    return {greek: _winner(rivals, greek) for greek, rivals in close.items()}


def _prepare(setting: Setting, candidate: Candidate) -> None:
    """Fits a winner to the Greeks that it won, and settles how its paths are made."""
    setting.deadline.check()
    won = candidate.plan.greeks
    _tune(setting, candidate)
    if setting.options.paths != "auto" or setting.options.sampler == "random":
        return
    # A weight grows in the tails, which skews the replicates and spoils Student's intervals.
    has_weight = setting.module.kernels[candidate.plan.kernel].weighted
    is_sampled = setting.plain.size > 1 or not candidate.plan.construction.z_rates
    only_price = won == ((),)
    candidate.plan = replace(candidate.plan, stretched=has_weight and is_sampled and not only_price)
    if max(_expected_paths(setting, candidate, greek) for greek in won) >= _LONG_RUN:
        candidate.plan = _with_best_paths(setting, candidate)


def _tune(setting: Setting, candidate: Candidate) -> None:
    if not candidate.tuned:
        candidate.plan, candidate.coefficients = pilots.with_controls(
            setting, pilots.with_widths(setting, candidate.plan)
        )
        candidate.tuned = True


def _try(setting: Setting, candidate: Candidate, points: int) -> None:
    function = pilots.integrand(setting, candidate.plan)
    for greek, tally in pilots.trial(setting, function, points).items():
        value, error = tally.estimate(candidate.coefficients.get(greek), function.jumps(greek))
        if not tally.is_finite:
            score = np.inf
        elif tally.flat.all():
            score = np.inf if Probes(setting, function, greek).unreached(value, tally.flat).any() else 0.0
        elif (error <= tally.rounding).all():
            score = 0.0
        else:
            if not setting.options.points:  # the noise of the bias must come within the tolerance too
                error = np.maximum(error, bias_noise(tally, setting.levels))
            is_judged = not tally.rests_on_fewer(_FEWEST_CARRYING)[np.argmax(tally.typical)]
            score = _variance_times_cost(function, greek, error) if is_judged else _UNJUDGED
            if greek in candidate.plan.backward:  # of so few groups, any one entry's error is mostly chance
                score = _variance_times_cost(function, greek, np.mean(error, keepdims=True))
        candidate.pilot_of[greek] = Pilot(value, error, score, tally.paths)


def _variance_times_cost(function: Integrand, greek: Greek, error: Array) -> float:
    return max(float(error.max() ** 2 * function.cost(greek)), np.finfo(float).tiny)


def _winner(candidates: list[Candidate], greek: Greek) -> Candidate:
    best, *rivals = (candidate for candidate in candidates if greek in candidate.plan.greeks)
    for rival in (rival for rival in rivals if rival.pilot_of):
        a, b = best.pilot_of[greek], rival.pilot_of[greek]
        # A pilot that has missed a rare part of the payoff shows too little variance, and often another value.
        agree = a.score == np.inf or (np.abs(a.value - b.value) <= _AGREEMENT * np.hypot(a.error, b.error).max()).all()
        margin = 1.0 if best.plan.construction.z_rates and rival.plan.construction.z_rates else _METHOD_MARGIN
        best = rival if agree and b.score * margin < a.score else best
    return best


def _expected_paths(setting: Setting, candidate: Candidate, greek: Greek) -> float:
    options = setting.options
    if pilots.is_vast(setting, candidate.plan):
        return 0.0  # so many would not fit in any time limit
    if candidate.plan.base is not None:
        return 0.0  # every pilot runs dozens of bumped problems, and the bump may yet have to shrink
    if options.points:
        return options.points * options.replicates
    pilot = candidate.pilot_of[greek]
    tolerance = max(options.atol, options.rtol * float(np.abs(pilot.value).max()))
    # Controls take out most of the error that a pilot without them saw.
    has_controls = bool(setting.module.kernels[candidate.plan.kernel].controls)
    gain = _CONTROLS_GAIN if has_controls and pilot.paths == pilots.REPLICATES * _SMALL_PILOT else 1
    shortfall = 2 * float(pilot.error.max()) / (gain * tolerance) if tolerance > 0 else 0.0
    return float(pilot.paths * min(shortfall, _HOPELESS) ** _WORK_POWER)


def _with_best_paths(setting: Setting, candidate: Candidate) -> Plan:
    def score(plan: Plan) -> float:
        trial = Candidate(plan, candidate.coefficients)
        _try(setting, trial, _LARGE_PILOT)
        return float(np.mean([np.log(max(pilot.score, np.finfo(float).tiny)) for pilot in trial.pilot_of.values()]))

    plan = candidate.plan
    least, best = score(plan), plan
    others = [paths for paths in ("gpca", "lt", "pca", "bridge") if paths != plan.paths and setting.plain.size > 1]
    for paths in [*others, "stretched"]:
        setting.deadline.check()
        other = (
            replace(best, stretched=not best.stretched) if paths == "stretched" else constructed(setting, plan, paths)
        )
        if (found := score(other)) + np.log(_PATHS_MARGIN) < least:
            least, best = found, other
    return best
