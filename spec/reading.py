"""A whole spec, read and checked: its form, its numbers and its settings."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..statement import Greek, Statement
from ..text.messages import blaming, suggestion
from . import document, labels, reach, trees
from .contract import contract_table, read_contract
from .crossed import crossed_barriers
from .doubts import doubts
from .greeks import GreekReader
from .market import read_market
from .quantities import folded
from .schedule import Calendar, check_ties
from .settings import read_run_table

Greeks = str | Iterable[str] | None


@dataclass(frozen=True)
class Origin:
    folder: Path
    source: str | None = None
    scheduler: str | None = None  # the one that the file names, which is never used
    elsewhere: Mapping[str, str] = field(default_factory=dict)  # the files outside its folder that it names
    assets: tuple[str, ...] = ()  # their names, where `spot` came as a pandas series


class Spec:
    def __init__(self, written: dict[str, Any], origin: Origin) -> None:
        self.written, self.origin, self.source = written, origin, origin.source
        self.sections = document.sections(written)
        self.contract = contract_table(self.sections["contract"])
        self.calendar = Calendar(self.contract.get("today"), self.contract.get("day_count"))
        self.market = read_market(self.sections["model"], self.calendar, origin.folder)
        form, self.instance = read_contract(self.contract, self.market, self.calendar)
        check_ties(form, self.instance.dates)
        self.market = self.market.up_to(self.instance.maturity)
        self.statement = Statement(self.market.form, form)
        self.run = read_run_table(self.sections.get("run", {}))
        self.greeks = GreekReader(self.statement, self.instance, self.market)
        self.warnings = list(self.market.warnings)
        self.warnings += doubts(self.statement, self.instance)
        self.warnings += [*crossed_barriers(self.statement, self.instance), *reach.notices(origin.elsewhere)]

    def replace(self, changes: Mapping[str, Any]) -> Spec:
        return _changed(self.written, changes, self.origin)

    def wanted(self, greeks: Greeks, otherwise: list[str] | None = None) -> dict[str, Greek]:
        """By the names typed. If none is, those of the `[run]` table, or `otherwise`, or the usual ones."""
        if greeks is None:
            greeks = self.run.get("greeks") or otherwise or self.greeks.usual()
        return self.greeks.read(greeks)


def read_file(source: str, changes: Mapping[str, Any]) -> Spec:
    folder = Path(source).absolute().parent
    with blaming(source):
        written, scheduler = reach.without_scheduler(document.read_document(Path(source)))
        elsewhere = reach.files_elsewhere(document.changed(written, document.detached(changes)), changes, folder)
        with reach.discreetly(elsewhere):
            return _changed(written, changes, Origin(folder, source, scheduler, elsewhere))


def read_tables(written: Mapping[str, Any]) -> Spec:
    spot = written["model"].get("spot")
    assets = tuple(map(str, spot.index)) if hasattr(spot, "iloc") and spot.index.dtype.kind not in "iu" else ()
    return Spec(document.detached(labels.in_one_order(written)), Origin(Path.cwd(), assets=assets))


def _changed(written: dict[str, Any], changes: Mapping[str, Any], origin: Origin) -> Spec:
    with blaming(origin.source):
        spec = Spec(document.changed(written, document.detached(labels.in_one_order(changes))), origin)
        _check_effect(spec, changes)
    return spec


def _check_effect(spec: Spec, changes: Mapping[str, Any]) -> None:
    """A misspelt term would add a new one, and leave the number that was meant as it is."""
    contract, unused = spec.statement.contract, spec.market.unused
    named = trees.names(*contract.expressions()) | spec.instance.replayed
    own = {"terms": set(spec.instance.terms), "parameters": unused, "state": {state.name for state in contract.state}}
    for key in changes:
        path = document.steps(key)
        _, table, name, *_ = *path[2 if len(path) > 4 and folded(path[1]) == "events" else 0 :], "", ""
        if name in own.get(folded(table), set()) - named:
            used = sorted((named | set(spec.instance.parameters)) - unused - {"S", "t", "T"})
            raise InputError(f"{key} would change nothing, since no expression names {name}. {suggestion(name, used)}")
