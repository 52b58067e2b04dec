"""A model and a contract, and all that can be asked of the pair."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..codegen import cache, stamps
from ..errors import InputError
from ..manifest import METHODS
from ..spec.contract import Contract
from ..spec.models import Model
from ..spec.reading import Greeks, Spec, read_file, read_tables
from ..spec.settings import combined, read_options
from ..text.files import write_text
from ..text.messages import blaming, counted, shown
from . import comparison, running
from .book import Book
from .comparison import Comparison
from .results import Result
from .running import FilePath

if TYPE_CHECKING:
    from ..derive.explain.page import Derivation
    from ..runtime.instance import Instance
    from ..statement import Statement
    from ..verify.verdict import Verdict


def load(path: FilePath, changes: Mapping[str, Any] | None = None) -> Problem:
    """Reads a spec file. `changes` sets dotted keys before anything is checked, as `--set` does."""
    return Problem._of(read_file(os.fspath(path), changes or {}))


class Problem:
    """A contract under a model. Both are checked here, before anything is derived."""

    statement: Statement
    """The form of the problem, which is all that a derivation depends on."""
    instance: Instance
    """Its numbers."""
    warnings: list[str]
    """What is valid in the input but seldom meant. Every result repeats them."""

    def __init__(self, model: Model, contract: Contract) -> None:
        if not isinstance(model, Model) or not isinstance(contract, Contract):
            raise InputError("Problem takes a model, such as BlackScholes(...), and then a Contract(...).")
        tables = [{key.name: getattr(part, key.name) for key in fields(part)} for part in (model, contract)]
        written = {"model": {"kind": model.kind, **tables[0]}, "contract": tables[1]}
        self._open(read_tables(written))

    @classmethod
    def _of(cls, spec: Spec) -> Problem:
        problem = cls.__new__(cls)
        problem._open(spec)
        return problem

    def _open(self, spec: Spec) -> None:
        self._spec, self.statement, self.instance, self.warnings = spec, spec.statement, spec.instance, spec.warnings

    def __repr__(self) -> str:
        table = self._spec.contract
        parts = [shown(str(table["payoff"]))] if "payoff" in table else []
        parts += [counted(len(table["events"]), "event")] if self.instance.events else []
        return f"<Problem {' and '.join(parts)} under {self.statement.model.kind}>"

    def replace(self, changes: Mapping[str, Any]) -> Problem:
        """A copy with dotted keys changed, as in `{"contract.terms.K": 90}`. None removes a key."""
        return self._of(self._spec.replace(changes))

    def derive(
        self, greeks: Greeks = None, method: str = "weight", *, directions: Sequence[Any] | None = None
    ) -> Derivation:
        """The estimators as mathematics; with the method "auto", those that `run` would use.

        `directions` are profiles in t, T and S to use for the weights.
        """
        return running.derive(self._spec, greeks, method, directions)

    def generate(
        self,
        path: FilePath | None = None,
        greeks: Greeks = None,
        *,
        method: str | None = None,
        backend: str | None = None,
        directions: Sequence[Any] | None = None,
    ) -> str:
        """The source of a standalone module, also written to `path` if given. By default it holds every method."""
        with blaming(self._spec.source):
            given = read_options({"method": method, "backend": backend})
            order = running.order(
                self._spec,
                self._spec.wanted(greeks),
                given.get("method"),
                combined(self._spec.run, given)[1],
                directions,
            )
            source = cache.module_source(replace(order, for_people=True))
        if path is not None and stamps.staleness(Path(path), source):
            write_text(Path(path), source)
        return source

    def run(
        self,
        greeks: Greeks = None,
        *,
        module: FilePath | None = None,
        directions: Sequence[Any] | None = None,
        **options: Any,
    ) -> Result:
        """Estimates the Greeks. `options` are those of `malliavin run` by name, with `executor` and `progress`.

        `module` is the path of a generated module to run instead of deriving one. Where no Greeks are named,
        a default one that is refused is left out with a warning.
        """
        return running.run(self._spec, greeks, module=module, directions=directions, **options)

    def sweep(self, key: str, values: Iterable[float], greeks: Greeks = None, **options: Any) -> Book:
        """One run for each value of a dotted key, all on the same points. One that fails does not lose the rest."""
        return running.sweep(self._spec, key, values, greeks, **options)

    def compare(self, greeks: Greeks = None, **options: Any) -> Comparison:
        """Every method on the same number of points, and the reason of each one that is refused."""
        with blaming(self._spec.source):
            given = read_options(options)
            if "method" in given:
                raise InputError("compare runs every method, so it takes none. Use run for one.")
            settings, backend = combined(self._spec.run, given)
            points, wanted = settings.points or comparison.POINTS, self._spec.wanted(greeks)

            def run(name: str, method: Any) -> Result:
                code = cache.module(running.order(self._spec, {name: wanted[name]}, method, backend, None))
                return running.estimate(
                    self._spec, code, {name: wanted[name]}, replace(settings, method=method, points=points), 0.0
                )

            empty = Comparison(
                {}, {}, settings.seed, settings.replicates, points, running.warnings_of(self._spec, settings)
            )
            return comparison.compare(run, list(wanted), sorted(METHODS, key=lambda method: method != "weight"), empty)

    def report(
        self,
        path: FilePath,
        greeks: Greeks = None,
        *,
        sweep: tuple[str, Sequence[float]] | str | None = None,
        **options: Any,
    ) -> Result:
        """Runs as `run` does, and writes one HTML page with the derivation, the Greeks and plots of their errors."""
        from .report.write import write_report

        return write_report(self._spec, Path(path), greeks, sweep, options)

    def verify(
        self,
        greek: Greeks = None,
        weight: Any = None,
        *,
        estimator: Any = None,
        definitions: FilePath | None = None,
        module: FilePath | None = None,
        directions: Sequence[Any] | None = None,
        **options: Any,
    ) -> Verdict:
        """Judges a weight or a whole estimator: text, a SymPy expression or a function of the paths.

        With neither, it holds our own estimators, or those of `module`, to finite differences. `definitions` is a
        file of named intermediates. `options` are `bias`, `vary`, `seed`, `max_seconds`, `steps`, `quadrature` and
        `method`.
        """
        from ..verify.request import verify

        with blaming(self._spec.source):
            claims = {"weight": weight, "estimator": estimator}
            stored = None if module is None else partial(running.stored, self._spec, module)
            verdict = verify(self._spec, greek, claims, definitions, stored, running.profiles(directions), options)
        return replace(verdict, warnings=self.warnings + verdict.warnings)


def run_setting(problem: Problem, name: str) -> Any:
    """An entry of the `[run]` table that only the command acts on."""
    return problem._spec.run.get(name)
