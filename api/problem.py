"""A model and a contract, and all that can be asked of the pair."""

from __future__ import annotations

import os
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import limits
from ..codegen import cache, stamps
from ..errors import InputError, MalliavinError, Refusal
from ..runtime.instance import Instance
from ..runtime.options import Options
from ..spec import document, labels, reach, trees
from ..spec.contract import Contract, contract_table, drivers, read_contract
from ..spec.crossed import crossed_barriers
from ..spec.doubts import doubts
from ..spec.greeks import GreekReader
from ..spec.language import Vocabulary, read_expression
from ..spec.market import read_market
from ..spec.models import Model
from ..spec.quantities import folded, is_list
from ..spec.schedule import Calendar
from ..spec.settings import Backend, combined, read_options, read_run_table
from ..statement import Greek, Statement, Tree, label
from ..text.files import write_text
from ..text.messages import blaming, shown, suggestion
from . import comparison
from .book import Book, plain, run_book
from .comparison import Comparison
from .results import Result, estimates_of

if TYPE_CHECKING:
    from ..derive.explain.page import Derivation
    from ..runtime.modules.module import Module
    from ..verify.verdict import Verdict

Greeks = str | Iterable[str] | None
FilePath = str | os.PathLike[str]


def load(path: FilePath, changes: Mapping[str, Any] | None = None) -> Problem:
    """Reads a spec file. `changes` sets dotted keys before anything is checked, as `--set` does."""
    source = os.fspath(path)
    changes, folder = changes or {}, Path(source).absolute().parent
    with blaming(source):
        written, scheduler = reach.without_scheduler(document.read_document(Path(source)))
        elsewhere = reach.files_elsewhere(document.changed(written, document.detached(changes)), changes, folder)
        with reach.discreetly(elsewhere):
            return Problem._read(written, changes, _Origin(folder, source, scheduler, elsewhere))


@dataclass(frozen=True)
class _Origin:
    folder: Path
    source: str | None = None
    scheduler: str | None = None  # the one that the file names, which is never used
    elsewhere: Mapping[str, str] = field(default_factory=dict)  # the files outside its folder that it names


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
        self._open(document.detached(labels.in_one_order(written)), _Origin(Path.cwd()))

    @classmethod
    def _read(cls, written: dict[str, Any], changes: Mapping[str, Any], origin: _Origin) -> Problem:
        problem = cls.__new__(cls)
        with blaming(origin.source):
            problem._open(document.changed(written, document.detached(labels.in_one_order(changes))), origin)
            problem._check_effect(changes)
        return problem

    def _open(self, written: dict[str, Any], origin: _Origin) -> None:
        self._written, self._origin, self._source = written, origin, origin.source
        sections = document.sections(written)
        contract = contract_table(sections["contract"])
        when = Calendar(contract.get("today"), contract.get("day_count"))
        self._market = read_market(sections["model"], when, origin.folder)
        form, self.instance = read_contract(contract, self._market, when)
        self.statement = Statement(self._market.form, form)
        self._run = read_run_table(sections.get("run", {}))
        self._greeks = GreekReader(self.statement, self.instance, self._market)
        self.warnings = self._market.warnings + self._market.short_curves(self.instance.maturity)
        self.warnings += doubts(self.statement, self.instance)
        self.warnings += [*crossed_barriers(self.statement, self.instance), *reach.notices(origin.elsewhere)]

    def _check_effect(self, changes: Mapping[str, Any]) -> None:
        """A misspelt term would add a new one, and leave the number that was meant as it is."""
        named = trees.names(self.statement.contract.payoff)
        own = {"terms": set(self.instance.terms), "parameters": self._market.unused}
        for key in changes:
            _, table, name, *_ = *document.steps(key), "", ""
            if name in own.get(folded(table), set()) - named:
                used = sorted((named | set(self.instance.parameters)) - self._market.unused - {"S", "t", "T"})
                raise InputError(
                    f"{key} would change nothing, since no expression names {name}. {suggestion(name, used)}"
                )

    def __repr__(self) -> str:
        written = contract_table(document.sections(self._written)["contract"])["payoff"]
        return f"<Problem {shown(str(written))} under {self.statement.model.kind}>"

    def replace(self, changes: Mapping[str, Any]) -> Problem:
        """A copy with dotted keys changed, as in `{"contract.terms.K": 90}`. None removes a key."""
        return self._read(self._written, changes, self._origin)

    def derive(
        self, greeks: Greeks = None, method: str = "weight", *, directions: Sequence[Any] | None = None
    ) -> Derivation:
        """The estimators as mathematics; with the method "auto", those that `run` would use.

        `directions` are profiles in t, T and S to use for the weights.
        """
        with blaming(self._source):
            from .derivation import derivation

            wanted = self._wanted(greeks)
            settings = combined(self._run, {"method": "weight"} | read_options({"method": method}))[0]
            code = cache.module(self._order(wanted, settings.method, "numpy", directions))
            return derivation(self.statement, self.instance, code, _distinct(wanted), settings, _profiles(directions))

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
        with blaming(self._source):
            given = read_options({"method": method, "backend": backend})
            order = self._order(self._wanted(greeks), given.get("method"), combined(self._run, given)[1], directions)
            source = cache.module_source(order)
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
        with blaming(self._source):
            given = read_options(options)
            settings, backend = combined(self._run, given)
            start = time.perf_counter()
            if module is None:
                code, wanted = None, self._wanted(greeks)
            elif directions is None:
                code, wanted = self._stored(module, greeks, settings.method, given.get("backend"))
            else:
                raise InputError("directions cannot change a module that is already generated. Pass them to generate.")
            named, warnings = greeks is not None or self._run.get("greeks"), self._warnings(settings)
            may_widen = module is None and settings.method == "auto"
            while True:
                began = None
                try:
                    code = code or cache.module(self._order(wanted, settings.method, backend, directions))
                    began = time.perf_counter()
                    result = self._estimate(code, wanted, settings, began - start)
                    return replace(result, warnings=warnings + result.warnings)
                except Refusal as refusal:
                    if began is not None:  # the next attempt has what is left of the time
                        left = max(settings.max_seconds - (time.perf_counter() - began), 0.0)
                        settings = replace(settings, max_seconds=left)
                    if may_widen and refusal.greek:
                        code, may_widen = self._with_differences(wanted, backend, directions), False
                        continue
                    kept = {name: greek for name, greek in wanted.items() if label(greek) != refusal.greek}
                    if named or refusal.greek == "price" or len(kept) in (0, len(wanted)):
                        if module is None and settings.method != "auto" and len(kept) < len(wanted):
                            self._name_other_methods(wanted, kept, settings, directions)
                        raise
                    # All but the last line, whose advice is to leave the Greek out.
                    warnings.append(" ".join(str(refusal).rpartition("\n")[0].split()) + " It is left out.")
                    wanted = kept

    def sweep(self, key: str, values: Iterable[float], greeks: Greeks = None, **options: Any) -> Book:
        """One run for each value of a dotted key, all on the same points. One that fails does not lose the rest."""

        def run(change: dict[str, float]) -> Result:
            return self.replace(change).run(greeks, **options)

        changes = [{key: plain(value, key)} for value in values]
        return run_book((self._source, change, partial(run, change)) for change in changes)

    def compare(self, greeks: Greeks = None, **options: Any) -> Comparison:
        """Every method on the same number of points, and the reason of each one that is refused."""
        from ..manifest import METHODS

        with blaming(self._source):
            given = read_options(options)
            if "method" in given:
                raise InputError("compare runs every method, so it takes none. Use run for one.")
            settings, backend = combined(self._run, given)
            points, wanted = settings.points or comparison.POINTS, self._wanted(greeks)

            def run(name: str, method: Any) -> Result:
                code = cache.module(self._order({name: wanted[name]}, method, backend, None))
                return self._estimate(code, {name: wanted[name]}, replace(settings, method=method, points=points), 0.0)

            empty = Comparison({}, {}, settings.seed, settings.replicates, points, self._warnings(settings))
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

        return write_report(self, Path(path), greeks, sweep, options)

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

        with blaming(self._source):
            claims = {"weight": weight, "estimator": estimator}
            verdict = verify(self, greek, claims, definitions, module, _profiles(directions), options)
        return replace(verdict, warnings=self.warnings + verdict.warnings)

    def _warnings(self, settings: Options) -> list[str]:
        address = self._origin.scheduler
        return self.warnings + ([reach.unused_scheduler(address)] if address and address != settings.scheduler else [])

    def _with_differences(self, wanted: dict[str, Greek], backend: Backend, directions: Sequence[Any] | None) -> Module:
        """A module from whose lower orders `auto` can extrapolate a Greek that has no exact estimator."""
        lower = {label(greek[:n]): greek[:n] for greek in wanted.values() for n in range(len(greek) + 1)}
        order = self._order(lower, "auto", backend, directions)
        return cache.module(replace(order, methods=(*order.methods, "finite-difference")))

    def _name_other_methods(
        self, wanted: dict[str, Greek], kept: dict[str, Greek], settings: Options, directions: Sequence[Any] | None
    ) -> None:
        """Refuses again from a module of every method, which can say which of them do apply."""
        from ..runtime.execution.estimate import valid_kernels

        refused = {name: greek for name, greek in wanted.items() if name not in kept}
        code = cache.module(self._order(refused, None, "numpy", directions))
        valid_kernels(code, self.instance, _distinct(refused), settings)

    def _wanted(self, greeks: Greeks, otherwise: list[str] | None = None) -> dict[str, Greek]:
        if greeks is None:
            greeks = self._run.get("greeks") or otherwise or self._greeks.usual()
        return self._greeks.read(greeks)

    def _order(
        self, wanted: Mapping[str, Greek], method: str | None, backend: Backend, directions: Sequence[Any] | None
    ) -> cache.Order:
        from ..manifest import AUTO, METHODS

        methods = METHODS if method is None else AUTO if method == "auto" else (method,)
        return cache.Order(self.statement, _distinct(wanted), tuple(methods), backend, _profiles(directions))

    def _stored(
        self, path: FilePath, greeks: Greeks, method: str, backend: str | None
    ) -> tuple[Module, dict[str, Greek]]:
        with blaming(os.fspath(path)):
            source, stamp = stamps.fitting_module(Path(path), self.statement)
        wanted = self._wanted(greeks, stamps.held_greeks(stamp))
        with blaming(os.fspath(path)):
            stamps.check_holds(stamp, wanted, method, backend)
            try:
                return cache.loaded(source), wanted
            except MalliavinError:
                raise
            except Exception as error:  # an edited module can fail in any way
                raise InputError(
                    f"the module is damaged ({error!r}). Write it again with `malliavin generate`."
                ) from None

    def _estimate(self, code: Module, wanted: Mapping[str, Greek], settings: Options, deriving: float) -> Result:
        from ..runtime.execution.estimate import estimate

        coordinates = drivers(self._market) * (settings.steps or 1)
        limits.enforce(coordinates, limits.COORDINATES, "a path", "coordinates", "Use fewer steps.")
        start = time.perf_counter()
        outcome = estimate(code, self.instance, _distinct(wanted), settings)
        return Result(
            estimates=estimates_of(outcome, wanted),
            seed=settings.seed,
            replicates=settings.replicates,
            seconds={"derive": deriving, "simulate": time.perf_counter() - start},
            warnings=list(outcome.warnings),
            interrupted=outcome.interrupted,
        )


def run_setting(problem: Problem, name: str) -> Any:
    """An entry of the `[run]` table that only the command acts on."""
    return problem._run.get(name)


def _distinct(wanted: Mapping[str, Greek]) -> tuple[Greek, ...]:
    return tuple(dict.fromkeys(wanted.values()))


def _profiles(directions: Sequence[Any] | None) -> tuple[Tree, ...] | None:
    if directions is None:
        return None
    if not is_list(directions) or not len(directions):
        raise InputError(f'directions must be a list of profiles such as ["1", "t"], not {shown(directions)}.')
    vocabulary = Vocabulary(("t", "T", "S"))
    return tuple(read_expression(profile, vocabulary, f"directions[{i}]") for i, profile in enumerate(directions))
