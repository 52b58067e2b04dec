"""The runs and derivations behind a report. Those that only feed a plot are small, and stop when their time is up."""

from __future__ import annotations

import time
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from ...errors import InputError, MalliavinError, Refusal
from ...runtime.module import AUTO, METHODS
from .. import cache, comparison
from ..book import Book, plain, read_sweep
from ..comparison import Comparison
from ..messages import blaming, listed, shown
from ..results import Estimate, Result
from ..spec.quantities import is_list
from ..spec.settings import combined, read_options

if TYPE_CHECKING:
    from ...derive.page import Section
    from ..problem import Greeks, Problem

MAX_SECONDS = 15.0  # of the Greeks themselves, and again of a whole sweep
_PLOT_SECONDS = 12.0
_PLOT_NORMALS = 2**22  # in the largest run that a plot makes
_GRID_STEPS = 64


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
    convergence: dict[str, dict[str, list[Estimate]]] = field(default_factory=dict)  # then by sampler
    comparison: Comparison | None = None
    sweep: Book | None = None
    omissions: list[str] = field(default_factory=list)


class Study:
    def __init__(self, problem: Problem, greeks: Greeks, sweep: object, options: Mapping[str, Any]) -> None:
        self.problem, self.greeks = problem, greeks
        self.sources = {name: options.get(name) for name in ("module", "directions")}
        with blaming(problem._source):
            self.given = read_options({name: value for name, value in options.items() if name not in self.sources})
            if "max_seconds" not in self.given and "max_seconds" not in problem._run:
                self.given["max_seconds"] = MAX_SECONDS
            self.settings, self.backend = combined(problem._run, self.given)
            self.swept = _read_sweep(problem._run.get("sweep") if sweep is None else sweep)
        if self.swept:
            _check_sweep(problem, *self.swept)

    def findings(self) -> Findings:
        """Ctrl-C keeps the stages that are done."""
        found = Findings(self.problem.run(self.greeks, **self.sources, **self.given))
        try:
            for stage in (self._derive, self._sweep, self._converge, self._compare):
                if found.result.interrupted:
                    break
                stage(found)
        except KeyboardInterrupt:
            found.result = replace(found.result, interrupted=True)
        return found

    def _derive(self, found: Findings) -> None:
        problem = self.problem.replace({"run.ramp": self.settings.ramp})
        for greek, estimate in found.result.items():
            formulas = found.formulas[greek] = []
            for method in dict.fromkeys(("weight", estimate.method)):
                try:
                    sections = problem.derive(greek, method, directions=self.sources["directions"]).sections
                    formulas += [Formula(method, section) for section in sections]
                except Refusal as refusal:
                    formulas.append(
                        Formula(method, reason=comparison.reason(str(refusal).removeprefix(f"{problem._source}: ")))
                    )

    def _sweep(self, found: Findings) -> None:
        if self.swept:
            key, values = self.swept
            options = {**self.sources, **self.given, "max_seconds": self.settings.max_seconds / len(values)}
            found.sweep = self.problem.sweep(key, values, list(found.result), **options)
            if found.sweep.interrupted:
                raise KeyboardInterrupt

    def _points(self, result: Result) -> int:
        """It follows from the problem's size, not from a clock, so that a report comes out the same again."""
        instance = self.problem.instance
        assets = 1 if instance.correlation is None else len(instance.correlation)
        steps = _GRID_STEPS * any(estimate.steps for estimate in result.values())
        times = max(
            1, steps and (self.settings.steps or 4 * steps), 0 if instance.dates is None else len(instance.dates)
        )
        affordable = _PLOT_NORMALS // (assets * times * self.settings.replicates)
        most = min(comparison.POINTS, self.settings.points or comparison.POINTS, affordable)
        return 1 << (max(most, 64).bit_length() - 1)

    def _trial(self, result: Result, deadline: float, greeks: Sequence[str], **changes: Any) -> Result:
        """Every trial of a method shares one module, and the methods of `auto` share the one that `auto` ran."""
        problem, left = self.problem, deadline - time.monotonic()
        if left <= 0:
            raise TimeoutError
        settings = replace(self.settings, max_seconds=left, **changes)
        held = "auto" if self.settings.method == "auto" and settings.method in AUTO else settings.method
        wanted = problem._wanted(list(result))
        code = cache.module(problem._order(wanted, held, self.backend, self.sources["directions"]))
        trial = problem._estimate(code, {greek: wanted[greek] for greek in greeks}, settings, 0.0)
        if trial.interrupted:
            raise KeyboardInterrupt
        if any(estimate.points < changes["points"] for estimate in trial.values()):
            raise TimeoutError
        return trial

    def _ladder(self, result: Result) -> Iterator[tuple[list[str], dict[str, Any]]]:
        most = self._points(result)
        for points in (most >> halvings for halvings in ((6, 4, 2, 0) if most >= 1024 else (3, 2, 1, 0))):
            for sampler in dict.fromkeys((self.settings.sampler, "random")):
                for method in dict.fromkeys(estimate.method for estimate in result.values()):
                    greeks = [greek for greek, estimate in result.items() if estimate.method == method]
                    yield greeks, {"method": method, "sampler": sampler, "points": points}

    def _converge(self, found: Findings) -> None:
        deadline = time.monotonic() + _PLOT_SECONDS
        for greeks, changes in self._ladder(found.result):
            try:
                trial = self._trial(found.result, deadline, greeks, **changes)
            except TimeoutError:
                found.omissions.append("The convergence plots stop early, to save time.")
                return
            except Refusal as refusal:
                found.omissions.append(f"The convergence plots lack a run: {refusal}")
                continue
            for greek, estimate in trial.items():
                found.convergence.setdefault(greek, {}).setdefault(changes["sampler"], []).append(estimate)

    def _compare(self, found: Findings) -> None:
        result, points = found.result, self._points(found.result)
        trial = partial(self._trial, result, time.monotonic() + _PLOT_SECONDS, points=points)
        # The price comes last, since its methods differ least and the time may run out.
        greeks = sorted(result, key=lambda greek: greek.lower() == "price")
        filled = Comparison({}, {}, self.settings.seed, self.settings.replicates, points, [])
        found.comparison = filled
        try:
            methods = sorted(METHODS, key=lambda method: method != "weight")
            if comparison.compare(
                lambda greek, method: trial([greek], method=method), greeks, methods, filled
            ).interrupted:
                raise KeyboardInterrupt
        except TimeoutError:
            late = [g for g in result if len(filled.trials.get(g, ())) + len(filled.refusals.get(g, ())) < len(METHODS)]
            found.omissions.append(
                f"To save time, not every method ran on {listed(late)}. `malliavin compare` runs them all."
            )
        except Refusal as refusal:
            found.omissions.append(f"The methods are not compared: {refusal}")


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


def _check_sweep(problem: Problem, key: str, values: Sequence[float]) -> None:
    """A misspelt key fails at every value, and should do so before the work."""
    errors = []
    for value in values:
        try:
            problem.replace({key: plain(value, key)})
        except MalliavinError as error:
            errors.append(error)
        else:
            return
    raise errors[0]
