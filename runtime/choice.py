"""Chooses, for each Greek, among the valid estimators and path constructions: by variance times cost on a pilot."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..errors import Refusal
from ..statement import Greek, label
from . import lines, pilots
from .fitting import constructed
from .instance import Array
from .integrand import Integrand, Plan
from .module import AUTO, METHODS, Kernel
from .setting import Setting, conditions
from .simulation import Construction
from .tally import Tally

_PILOT_POINTS, _PATHS_POINTS = 64, 256  # in each of 8 replicates
_MOST_LINES = 3
# A small pilot is noisy, and the smoother estimators, which come first, gain more from a longer run.
_METHOD_MARGIN, _PATHS_MARGIN = 4.0, 2.0
WORTH_FITTING = 2**17  # paths in a run from which pilots of other constructions pay for themselves


class Chooser:
    def __init__(self, setting: Setting, greeks: Sequence[Greek]) -> None:
        self.setting, self.greeks, self.options = setting, tuple(greeks), setting.options
        self._reasons: dict[tuple[str, Greek], str] = {}

    @cached_property
    def _lines(self) -> Iterator[tuple[Array, list[bool]]]:
        return ((rates, conditions(self.setting.plain, rates)) for rates in lines.leading(self.setting))

    def _directions(self, kernel: Kernel) -> Iterator[tuple[tuple[Array, ...], list[bool]]]:
        setting = self.setting
        if kernel.line is None:
            yield (), setting.holds
        elif kernel.line == "first":
            first = lines.first_increment(setting)
            yield first, conditions(setting.plain, first[0])
        else:
            self._lines, found = itertools.tee(self._lines)
            for rates, holds in found:
                if lines.cuts_every_boundary(setting, rates):
                    yield lines.on_levels(setting, rates), holds

    def valid(self, method: str) -> Iterator[Plan]:
        """For each Greek, the method's first kernel whose conditions hold, along each of a few directions."""
        setting, left = self.setting, self.greeks
        for number, kernel in enumerate(setting.module.kernels):
            if kernel.method != method or any(
                getattr(self.options, key) != value for key, value in kernel.needs.items()
            ):
                continue
            served = [greek for greek in left if label(greek) in kernel.conditions]
            offers = dict.fromkeys(served, 0)
            for line, holds in self._directions(kernel) if served else ():
                valid = tuple(g for g in served if offers[g] < _MOST_LINES and self._holds(kernel, g, holds))
                if valid:
                    yield self._plan(number, valid, line)
                    enough = not line or lines.is_best(setting, line[0])
                    offers |= {greek: _MOST_LINES if enough else offers[greek] + 1 for greek in valid}
                if min(offers.values()) >= _MOST_LINES:
                    break
            left = tuple(greek for greek in left if not offers.get(greek))

    def _holds(self, kernel: Kernel, greek: Greek, holds: list[bool]) -> bool:
        failed = [self.setting.module.failures[n] for n in kernel.conditions[label(greek)] if not holds[n]]
        if failed and all(failed):  # a blank one marks a special case that does not apply, which is no reason
            self._reasons[kernel.method, greek] = failed[0]
        return not failed

    def _plan(self, number: int, greeks: tuple[Greek, ...], line: tuple[Array, ...]) -> Plan:
        kernel = self.setting.module.kernels[number]
        inputs = pilots.widths(self.setting, greeks, pilots.USUAL_WIDTH) if kernel.method == "localized" else {}
        bump = self.options.bump if kernel.method == "finite-difference" else 0.0
        return Plan(number, greeks, Construction(line=line, samples_z=kernel.samples_z), "", inputs, bump=bump)

    def _reason(self, method: str, greek: Greek) -> str:
        module = self.setting.module
        if method not in module.stamp["methods"]:
            return "the module was generated without it"
        derived = module.refusals.get(method, {}).get(label(greek))
        return self._reasons.get((method, greek)) or derived or "no direction was found that cuts every jump"

    def refusal(self, greek: Greek, methods: Sequence[str]) -> Refusal:
        by_reason: dict[str, list[str]] = {}
        for method in methods:
            by_reason.setdefault(self._reason(method, greek), []).append(method)
        causes = "\n".join(f"  {', '.join(names)}: {reason}." for reason, names in by_reason.items())
        held = self.setting.module.stamp["methods"]
        others = [
            m for m in METHODS if m not in methods and (m not in held or any(greek in p.greeks for p in self.valid(m)))
        ]
        return Refusal(
            f"{label(greek)} is refused.\n{causes}\nLeave it out, or try the method {' or '.join(others)}.",
            label(greek),
        )

    def offered(self) -> list[Plan]:
        methods = AUTO if self.options.method == "auto" else (self.options.method,)
        offered = [plan for method in methods for plan in self.valid(method)]
        for greek in self.greeks:
            if not any(greek in plan.greeks for plan in offered):
                raise self.refusal(greek, methods)
        return offered

    def plans(self) -> list[tuple[Plan, dict[Greek, Tally]]]:
        """One for each group of Greeks that share an estimator, with its pilot if it had rivals."""
        setting, options, offered = self.setting, self.options, self.offered()
        best: dict[Greek, tuple[float, int]] = {}
        built: dict[int, tuple[Plan, dict[Greek, Tally]]] = {}
        for n, plan in enumerate(offered):
            if all(greek in best and best[greek][0] == 0 for greek in plan.greeks):
                continue
            plan = constructed(
                setting, plan, options.paths if options.paths != "auto" else "pca" if plan.construction.line else "lt"
            )
            alone = all(sum(greek in other.greeks for other in offered) == 1 for greek in plan.greeks)
            function = pilots.integrand(setting, plan)
            built[n] = plan, {} if alone else pilots.trial(setting, function, _PILOT_POINTS)
            for greek in plan.greeks:
                score = 0.0 if alone else self._score(function, greek, built[n][1][greek])
                least, rival = best.get(greek, (np.inf, -1))
                if rival < 0 or (
                    score * _METHOD_MARGIN < least and _agree(built[n][1][greek], built[rival][1][greek], least)
                ):
                    best[greek] = score, n
        groups = {n: tuple(greek for greek in self.greeks if best[greek][1] == n) for n in built}
        return [(replace(built[n][0], greeks=greeks), built[n][1]) for n, greeks in groups.items() if greeks]

    def _score(self, function: Integrand, greek: Greek, tally: Tally) -> float:
        if not tally.is_finite:
            return np.inf
        value, error = tally.estimate(jumps=function.jumps(greek))
        if tally.is_flat:
            return np.inf if pilots.unreached(self.setting, function, greek, value).any() else 0.0
        if (error <= tally.rounding).all():
            return 0.0
        # Too few paths to judge by: it comes last, but before one that reached nothing.
        return float(error.max() ** 2 * function.cost(greek)) if tally.carriers > 10 else np.finfo(float).max / 8


def _agree(first: Tally, second: Tally, score: float) -> bool:
    """A pilot that has missed a rare part of the payoff shows too little variance, and often another value."""
    if score == np.inf:
        return True
    (a, a_error), (b, b_error) = first.estimate(), second.estimate()
    return bool((np.abs(a - b) <= 8 * np.hypot(a_error, b_error).max()).all())


def with_best_paths(setting: Setting, plan: Plan, coefficients: dict[Greek, Array]) -> Plan:
    def score(candidate: Plan) -> float:
        function = pilots.integrand(setting, candidate)
        tallies = pilots.trial(setting, function, _PATHS_POINTS)
        errors = [tally.estimate(coefficients.get(g), function.jumps(g))[1].max() for g, tally in tallies.items()]
        return float(np.nan_to_num(2 * np.mean(np.log(np.maximum(errors, 1e-300))), nan=np.inf))

    least, best = score(plan), plan
    others = [paths for paths in ("gpca", "lt", "pca", "bridge") if paths != plan.paths and setting.plain.size > 1]
    for paths in [*others, "stretched"]:
        candidate = replace(best, stretched=True) if paths == "stretched" else constructed(setting, plan, paths)
        if (found := score(candidate)) + np.log(_PATHS_MARGIN) < least:
            least, best = found, candidate
    return best
