"""The runs and derivations behind a report. Those that only feed a plot are small, and stop when their time is up."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...codegen import cache
from ...errors import InputError, MalliavinError, Refusal
from ...manifest import AUTO, METHODS
from ...spec.quantities import is_list
from ...spec.reading import Greeks, Spec
from ...spec.settings import combined, read_options
from ...statement import label
from ...text.messages import blaming, listed, shown
from .. import comparison, running
from ..book import Book, plain, read_sweep
from ..comparison import Comparison
from ..results import Estimate, Result

if TYPE_CHECKING:
    from ...derive.explain.page import Section

MAX_SECONDS = 15.0  # of the Greeks themselves, and again of a whole sweep
_PLOT_SECONDS = 10.0  # for each kind of plot
_PLOT_NORMALS = 2**22  # in the largest run that a plot makes
_GRID_STEPS = 256  # about what a time grid and its coarser copies cost
_MOST_BUMPED = 20  # entries of a Greek; each costs finite differences a few prices


@dataclass(frozen=True)
class Formula:
    """One method's estimator of one Greek, or why there is none."""

    method: str
    section: Section | None = None
    reason: str = ""


@dataclass
class Findings:
    """Filled in stage by stage. The dictionaries go by Greek."""

    result: Result
    formulas: dict[str, list[Formula]] = field(default_factory=dict)
    convergence: dict[str, dict[str, list[Estimate]]] = field(default_factory=dict)  # then by curve
    comparison: Comparison | None = None
    sweep: Book | None = None
    omissions: list[str] = field(default_factory=list)


class Study:
    def __init__(self, spec: Spec, greeks: Greeks, sweep: object, options: Mapping[str, Any]) -> None:
        self.spec, self.greeks = spec, greeks
        self.sources = {name: options.get(name) for name in ("module", "directions")}
        with blaming(spec.source):
            self.given = read_options({name: value for name, value in options.items() if name not in self.sources})
            if "max_seconds" not in self.given and "max_seconds" not in spec.run:
                self.given["max_seconds"] = MAX_SECONDS
            self.settings, self.backend = combined(spec.run, self.given)
            self.swept = _read_sweep(spec.run.get("sweep") if sweep is None else sweep)
        if self.swept:
            _check_sweep(spec, *self.swept)

    def findings(self) -> Findings:
        """Ctrl-C keeps the stages that are done."""
        found = Findings(running.run(self.spec, self.greeks, **self.sources, **self.given))
        try:
            for stage in (self._derive, self._sweep, self._converge, self._compare):
                if found.result.interrupted:
                    break
                stage(found)
        except KeyboardInterrupt:
            found.result = replace(found.result, interrupted=True)
        return found

    def _is_extrapolated(self, estimate: Estimate) -> bool:
        return estimate.method == "finite-difference" and self.settings.method == "auto"

    def _derive(self, found: Findings) -> None:
        result = found.result
        derived = (estimate.method for estimate in result.values() if not self._is_extrapolated(estimate))
        for method in dict.fromkeys(("weight", *derived)):
            greeks = [greek for greek, estimate in result.items() if method in ("weight", estimate.method)]
            for greek, formula in self._formulas(greeks, method):
                found.formulas.setdefault(greek, []).append(formula)

    def _formulas(self, greeks: list[str], method: str) -> Iterator[tuple[str, Formula]]:
        """All at once, which shares their work; one by one if some Greek is refused."""
        spec = self.spec.replace({"run.ramp": self.settings.ramp})
        try:
            sections = running.derive(spec, greeks, method, self.sources["directions"]).sections
        except Refusal as refusal:
            if len(greeks) > 1:
                yield from (pair for greek in greeks for pair in self._formulas([greek], method))
            else:
                reason = comparison.reason(str(refusal).removeprefix(f"{spec.source}: "))
                yield greeks[0], Formula(method, reason=reason)
            return
        except InputError as error:  # too large to derive, which must not lose the Greeks
            yield from (
                (greek, Formula(method, reason=str(error).removeprefix(f"{spec.source}: "))) for greek in greeks
            )
            return
        for name, greek in spec.wanted(greeks).items():
            yield from ((name, Formula(method, section)) for section in sections if section.greek == label(greek))

    def _sweep(self, found: Findings) -> None:
        if self.swept:
            key, values = self.swept
            options = {**self.sources, **self.given, "max_seconds": self.settings.max_seconds / len(values)}
            found.sweep = running.sweep(self.spec, key, values, list(found.result), **options)
            if found.sweep.interrupted:
                raise KeyboardInterrupt

    def _points(self, result: Result) -> int:
        """It follows from the problem's size, not from a clock, so that a report comes out the same again."""
        instance = self.spec.instance
        assets = 1 if instance.correlation is None else len(instance.correlation)
        steps = (self.settings.steps or _GRID_STEPS) * any(estimate.steps for estimate in result.values())
        times = max(1, steps, 0 if instance.dates is None else len(instance.dates))
        affordable = _PLOT_NORMALS // (assets * times * self.settings.replicates)
        most = min(comparison.POINTS, self.settings.points or comparison.POINTS, affordable)
        return 1 << (max(most, 64).bit_length() - 1)

    def _trial(self, result: Result, deadline: float, greeks: Sequence[str], **changes: Any) -> Result:
        """Every trial of a method shares one module, and the methods of `auto` share the one that `auto` ran."""
        spec, left = self.spec, deadline - time.monotonic()
        if left <= 0:
            raise TimeoutError
        settings = replace(self.settings, max_seconds=left, **changes)
        held = "auto" if self.settings.method == "auto" and settings.method in AUTO else settings.method
        wanted = spec.wanted(list(result))
        code = cache.module(running.order(spec, wanted, held, self.backend, self.sources["directions"]))
        trial = running.estimate(spec, code, {greek: wanted[greek] for greek in greeks}, settings, 0.0)
        if trial.interrupted:
            raise KeyboardInterrupt
        if any(estimate.points < changes["points"] for estimate in trial.values()):
            raise TimeoutError
        return trial

    def _ladder(self, found: Findings) -> Iterator[tuple[list[str], dict[str, Any]]]:
        """Each Greek's own estimator, and beside it the plain weight, on the run's points and on random ones."""
        curves: dict[tuple[str, str], list[str]] = {}
        sampler, most = self.settings.sampler, self._points(found.result)
        for greek, estimate in found.result.items():
            if self._is_extrapolated(estimate):
                found.omissions.append(f"{greek} has no convergence plot, since its bump depends on the points.")
                continue
            baseline = (
                "weight" if any(f.method == "weight" and f.section for f in found.formulas[greek]) else estimate.method
            )
            for curve in dict.fromkeys([(estimate.method, sampler), (baseline, sampler), (baseline, "random")]):
                curves.setdefault(curve, []).append(greek)
                found.convergence.setdefault(greek, {})[", ".join(curve)] = []
        for points in (most >> halvings for halvings in ((6, 4, 2, 0) if most >= 1024 else (3, 2, 1, 0))):
            for (method, name), greeks in curves.items():
                yield greeks, {"method": method, "sampler": name, "points": points}

    def _converge(self, found: Findings) -> None:
        deadline = time.monotonic() + _PLOT_SECONDS
        for greeks, changes in self._ladder(found):
            try:
                trial = self._trial(found.result, deadline, greeks, **changes)
            except TimeoutError:
                found.omissions.append("The convergence plots stop early, to save time.")
                return
            except MalliavinError as error:
                found.omissions.append(f"The convergence plots lack a run: {comparison.reason(str(error))}")
                continue
            for greek, estimate in trial.items():
                found.convergence[greek]["{method}, {sampler}".format(**changes)].append(estimate)

    def _compare(self, found: Findings) -> None:
        """Method by method, so that the dearest ones, which come last, are those that lack time."""
        result, points = found.result, max(self._points(found.result) // 4, 64)
        trial = partial(self._trial, result, time.monotonic() + _PLOT_SECONDS, points=points)
        filled = found.comparison = Comparison({}, {}, self.settings.seed, self.settings.replicates, points, [])
        for method in sorted(METHODS, key=lambda method: method != "weight"):
            greeks = [g for g in result if method != "finite-difference" or np.size(result[g].value) <= _MOST_BUMPED]
            # An error here says that no method has run yet, or that this one is too large to derive.
            with suppress(TimeoutError, MalliavinError):
                if (
                    greeks
                    and comparison.compare(lambda g, m: trial([g], method=m), greeks, [method], filled).interrupted
                ):
                    raise KeyboardInterrupt
            if left := [g for g in result if method not in filled.trials.get(g, {}) | filled.refusals.get(g, {})]:
                found.omissions.append(
                    f"To save time, {method} did not run on {listed(left)}; `malliavin compare` runs it."
                )


def _read_sweep(sweep: Any) -> tuple[str, list[float]] | None:
    if sweep is None:
        return None
    if isinstance(sweep, str):
        return read_sweep(sweep)
    if isinstance(sweep, tuple | list) and len(sweep) == 2 and isinstance(sweep[0], str):
        key, values = sweep[0], list(sweep[1]) if isinstance(sweep[1], range) else sweep[1]
        if is_list(values) and len(values):
            return key, [plain(value, key) for value in np.asarray(values, dtype=object)]
    raise InputError(f'sweep must be a key and its values, as in ("contract.terms.K", [90, 100]), not {shown(sweep)}.')


def _check_sweep(spec: Spec, key: str, values: Sequence[float]) -> None:
    """A misspelt key fails at every value, and should do so before the work."""
    errors = []
    for value in values:
        try:
            spec.replace({key: plain(value, key)})
        except MalliavinError as error:
            errors.append(error)
        else:
            return
    raise errors[0]
