"""The estimators that are valid for a problem's numbers, or the reasons why there is none."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from ...errors import Refusal
from ...manifest import AUTO, DIFFERENCES, METHODS, Failure, Kernel, Need, Probe
from ...statement import Greek, label
from ..differences import stencils
from ..differences.bumped import bumped
from ..differences.bumps import Shift
from ..instance import Array
from ..integrands.costs import is_cheaper_backward
from ..integrands.integrand import Plan
from ..paths.setting import Setting, conditions
from ..paths.simulation import Construction, Simulation
from . import pilots, z_directions

_MOST_DIRECTIONS = 3  # of z for one kernel, each of which costs a pilot
_FEW_SHIFTS = 50  # bumped problems up to which a still lower order is worth a pilot
_RESTING = Failure(
    Need.VALIDITY, "the payoff rests on a jump or a kink on every path, since the volatility is 0 in between"
)
_ALL_NOISE = Failure(Need.VALIDITY, "the volatility is so low beside the other noise that a weight would be all noise")


class ValidPlans:
    def __init__(self, setting: Setting, greeks: Sequence[Greek]) -> None:
        self.setting, self.greeks, self.options = setting, tuple(greeks), setting.options
        self._reasons: dict[tuple[str, Greek], str] = {}
        self._doubted: set[Greek] = set()  # those that may not exist

    @cached_property
    def _leading(self) -> Iterator[tuple[Array, list[bool]]]:
        return ((rates, conditions(self.setting.plain, rates)) for rates in z_directions.leading(self.setting))

    def _directions(self, kernel: Kernel) -> Iterator[tuple[tuple[Array, ...], list[bool]]]:
        setting = self.setting
        if kernel.conditioning in (None, "steps"):
            yield (), setting.holds
        elif kernel.conditioning == "first":
            first = z_directions.first_increment(setting)
            yield first, conditions(setting.plain, first[0])
        else:
            self._leading, found = itertools.tee(self._leading)
            for rates, holds in found:
                if z_directions.cuts_every_boundary(setting, rates):
                    yield z_directions.on_levels(setting, rates), holds

    def valid(self, method: str) -> Iterator[Plan]:
        """For each Greek, the method's first kernel whose conditions hold, along each of a few directions.

        If they fail along the most promising direction, a later kernel that can take it is tried too. So is a rival.
        """
        setting, left, eligible = self.setting, self.greeks, set[Greek]()
        for number, kernel in enumerate(setting.module.kernels):
            needs_met = all(getattr(self.options, key) == value for key, value in kernel.needs.items())
            served = [greek for greek in (self.greeks if kernel.rival else left) if label(greek) in kernel.conditions]
            if kernel.method != method or not needs_met or not served:
                continue
            room = {greek: 1 if greek in eligible else _MOST_DIRECTIONS for greek in served}
            for place, (rates, holds) in enumerate(self._directions(kernel)):
                valid = tuple(greek for greek in served if room[greek] and self._holds(kernel, greek, holds))
                if valid:
                    yield self._plan(number, valid, rates, holds)
                    enough = not rates or z_directions.is_best(setting, rates[0])
                    room |= {greek: 0 if enough else room[greek] - 1 for greek in valid}
                    left = tuple(greek for greek in left if place or greek not in valid)
                    eligible.update(valid)
                if not any(room.values()):
                    break

    def _holds(self, kernel: Kernel, greek: Greek, holds: list[bool]) -> bool:
        setting = self.setting
        failed = [setting.module.manifest.failures[n] for n in kernel.conditions[label(greek)] if not holds[n]]
        if greek and not kernel.bumped and setting.rests_on_a_break:
            failed.append(_RESTING)
        is_chosen_weight = greek and (
            (self.options.method == "auto" and kernel.weighted) or kernel.conditioning == "steps"
        )
        if is_chosen_weight and setting.brownian_share < z_directions.LEAST_SHARE:
            failed.append(_ALL_NOISE)
        if failed and all(failure.need is not Need.CASE for failure in failed):
            doubts = [failure for failure in failed if failure.need is Need.EXISTENCE]
            self._reasons[kernel.method, greek] = (doubts or failed)[0].reason
            self._doubted.update([greek] if doubts else [])
        return not failed

    def _plan(self, number: int, greeks: tuple[Greek, ...], rates: tuple[Array, ...], holds: list[bool]) -> Plan:
        setting, kernel = self.setting, self.setting.module.kernels[number]
        backward = frozenset(
            greek
            for greek in greeks
            if label(greek) in kernel.adjoints
            and all(holds[n] for n in kernel.conditions[kernel.adjoints[label(greek)]])
            and is_cheaper_backward(setting.given, kernel, label(greek), setting.plain.size)
        )
        construction = Construction(z_rates=rates, samples_z=kernel.samples_z)
        plan = Plan(number, greeks, construction, "", bump=self.options.bump * kernel.bumped, backward=backward)
        return replace(plan, inputs=pilots.widths(setting, plan, pilots.USUAL_WIDTH)) if kernel.widths else plan

    def _reason(self, method: str, greek: Greek) -> str:
        module = self.setting.module
        if method not in module.stamp["methods"]:
            return "the module was generated without it"
        derived = module.manifest.refusals.get(method, {}).get(label(greek))
        return self._reasons.get((method, greek)) or derived or "no direction was found that cuts every jump"

    def refusal(self, greek: Greek, methods: Sequence[str]) -> Refusal:
        by_reason: dict[str, list[str]] = {}
        for method in methods:
            by_reason.setdefault(self._reason(method, greek), []).append(method)
        causes = "\n".join(f"  {', '.join(names)}: {reason}." for reason, names in by_reason.items())
        held = self.setting.module.stamp["methods"]
        others = [m for m in held if m not in methods and any(greek in plan.greeks for plan in self.valid(m))]
        if not set(METHODS) <= set(held):  # a module with other methods may serve it
            others.append(DIFFERENCES if len(methods) > 1 else "auto")
        elif others == [DIFFERENCES] and self.options.method != "auto":
            others = ["auto"]  # which extrapolates the differences' bias away
        if greek in self._doubted or DIFFERENCES in methods:
            others = []  # differences would give a number all the same
        advice = f"Leave it out, or try the method {' or '.join(dict.fromkeys(others))}." if others else "Leave it out."
        return Refusal(f"{label(greek).replace('@', '')} is refused.\n{causes}\n{advice}", label(greek))

    def _methods(self, test: Callable[[Kernel], bool]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(kernel.method for kernel in self.setting.module.kernels if test(kernel)))

    def plans(self) -> list[Plan]:
        methods = (
            self._methods(lambda kernel: kernel.automatic) if self.options.method == "auto" else (self.options.method,)
        )
        eligible = [plan for method in methods for plan in self.valid(method)]
        for greek in self.greeks:
            if not any(greek in plan.greeks for plan in eligible):
                if not (last_resort := self._extrapolations(greek)):
                    named = AUTO if self.options.method == "auto" else methods
                    tried = [method for method in METHODS if method in named or (method, greek) in self._reasons]
                    raise self.refusal(greek, tried)
                eligible += last_resort
        return eligible

    def _extrapolations(self, greek: Greek) -> list[Plan]:
        """Under `auto`, differences of each lower order that has an estimator in every bumped problem."""
        setting, module = self.setting, self.setting.module
        if self.options.method != "auto" or DIFFERENCES not in module.stamp["methods"]:
            return []
        # On a grid, the time spent past a boundary is a staircase, and small bumps would see only one stair.
        if greek in self._doubted or module.probes(Probe.JUMP):
            return []
        found: list[Plan] = []
        for base in (greek[:order] for order in reversed(range(len(greek)))):
            try:
                shifts = stencils.extrapolated(setting.given, greek[len(base) :], setting.bump).shifts
            except Refusal as reason:
                self._reasons[DIFFERENCES, greek] = str(reason)
                break
            if found and len(shifts) > _FEW_SHIFTS:
                break
            lower = ValidPlans(setting, [base])
            unweighted = self._methods(lambda kernel: kernel.automatic and not kernel.weighted)
            plans = [plan for method in unweighted for plan in lower.valid(method)]
            plans = [plan for plan in plans if self._holds_when_bumped(plan, shifts)]
            if not (plans or found or base):
                plans = list(self.valid(DIFFERENCES))
            found += [
                replace(plan, greeks=(greek,), bump=setting.bump, base=base, backward=frozenset()) for plan in plans
            ]
        return found

    def _holds_when_bumped(self, plan: Plan, shifts: Sequence[Shift]) -> bool:
        needed = self.setting.module.kernels[plan.kernel].conditions[label(plan.greeks[0])]
        simulation = Simulation(
            self.setting.givens[:1], replace(plan.construction, z_rates=plan.construction.z_rates[:1])
        )
        for moved in (bumped(simulation, shift) for shift in shifts):
            holds = conditions(Simulation(moved.givens, Construction()), *moved.construction.z_rates)
            if not all(holds[n] for n in needed):
                return False
        return True
