"""Reads what `Problem.verify` is asked, and hands it to the judge of a claim or to the audit of our own estimators."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from .. import limits
from ..codegen import cache
from ..errors import InputError, MalliavinError
from ..manifest import DIFFERENCES, METHODS
from ..runtime.modules.module import Module
from ..spec.quantities import folded, is_list, keyed, mapping, number
from ..spec.reading import Greeks, Spec
from ..spec.settings import read_options
from ..spec.writing import written
from ..statement import Greek, Tree, is_by_date
from ..text.files import read_text
from ..text.messages import blaming, shown
from .bench import library
from .claim import Claim
from .compiled import Compiled, is_from_the_calculus
from .differences import Audit
from .events import PAID
from .judge import Judge, Rigour
from .language import read_formula
from .repairs import repair
from .variations import Point, Variations
from .verdict import Verdict

FilePath = str | os.PathLike[str]
Stored = Callable[[Greeks, str, None], tuple[Module, dict[str, Greek]]]
"""Opens a generated module for these Greeks and that method."""

_SHARED = ("seed", "max_seconds", "steps", "quadrature", "method")  # with `run`
_ENTRY = re.compile(r"(.*)\[\s*(\d{1,9}(?:\s*,\s*\d{1,9})*)\s*\]\s*")
_FINEST, _COARSEST = 1e-5, 0.5  # biases: ten times the rounding that tests allow for, and one that says next to nothing


def verify(
    spec: Spec,
    greek: Any,
    claims: Mapping[str, Any],
    definitions: FilePath | None,
    module: Stored | None,
    directions: tuple[Tree, ...] | None,
    options: Mapping[str, Any],
) -> Verdict:
    rigour, method = _rigour(options)
    given = {kind: source for kind, source in claims.items() if source is not None}
    if len(given) > 1:
        raise InputError("A weight and an estimator are both given. Verify one at a time.")
    with np.errstate(all="ignore"):
        if not given:
            if definitions is not None or rigour.right:
                raise InputError(
                    "definitions and quadrature serve a claim, and there is none. Give a weight or an estimator."
                )
            return _audit(spec, greek, module, method, directions, rigour)
        if module is not None or method is not None:
            raise InputError("module and method choose what of ours to check. Leave them out, or leave out the claim.")
        name, claim = _claim(spec, greek, *given.popitem(), definitions)
        judge = Judge(library(spec.statement, claim.greek, directions), _variations(spec), claim, name, rigour)
        verdict = judge.verdict()
        if verdict.verdict != "wrong":
            return verdict
        if _is_ours_in_continuous_time(spec, judge):
            note = 'It is our weight for dates = "continuous", but a contract with dates has a weight of its own.'
            return replace(verdict, notes=[*verdict.notes, note])
        return replace(verdict, repair=repair(judge, verdict.evidence[0]))


def _rigour(options: Mapping[str, Any]) -> tuple[Rigour, str | None]:
    table = keyed(options, "", [*_SHARED, "bias", "vary"], advice={"rtol": "Did you mean bias?"})
    given = read_options({key: value for key, value in table.items() if key in _SHARED})
    bias, vary = number(table.get("bias", Rigour.bias), "bias"), table.get("vary", True)
    if not _FINEST <= bias <= _COARSEST:
        raise InputError(f"bias cannot be {bias:g}. It is a share of the Greek, from 1e-5 to 0.5: 0.005 is 0.5%.")
    if not isinstance(vary, bool):
        raise InputError(f"vary must be True or False, not {shown(vary)}.")
    if given.get("method") == DIFFERENCES:
        raise InputError("Finite differences are what the other methods are checked against. Choose another method.")
    numbers = {key: given[key] for key in ("seed", "max_seconds", "steps") if key in given}
    return Rigour(bias, right=given.get("quadrature") == "right", ways=Rigour.ways * vary, **numbers), given.get(
        "method"
    )


def _claim(spec: Spec, greek: Any, kind: str, source: Any, definitions: FilePath | None) -> tuple[str, Claim]:
    typed = greek[0] if is_list(greek) and len(greek) == 1 else greek
    picked = _ENTRY.fullmatch(typed) if isinstance(typed, str) else None
    wanted = spec.greeks.read(picked[1] if picked else typed) if typed is not None else {}
    if len(wanted) != 1:
        raise InputError(f"The {kind} is for one Greek. Name that one, as in --greek delta.")
    ((name, parameters),) = wanted.items()
    if is_by_date(parameters):
        raise InputError(f"{name} is no derivative, so it has no {kind}. Name a Greek, as in --greek delta.")
    entry = tuple(map(int, picked[2].split(","))) if picked else ()
    if spec.statement.contract.expired:
        raise InputError("contract.maturity is 0, so nothing is random and there is no weight. Give a later maturity.")
    if is_from_the_calculus(source):
        source = Compiled(library(spec.statement, parameters, None), source)
    if callable(source) and not hasattr(source, "free_symbols"):
        if definitions is not None:
            raise InputError("A function cannot use the definitions of a file. Leave them out.")
        return name, Claim(kind, source, parameters, entry)
    text = ""
    if definitions is not None:
        with blaming(os.fspath(definitions)):
            text = read_text(Path(definitions), limits.SPEC_BYTES)
    names = [*spec.instance.parameters, *spec.instance.terms]
    return name, Claim(kind, read_formula(source, text, names, f"The {kind}"), parameters, entry)


def _variations(spec: Spec) -> Variations:
    model = {folded(key): value for key, value in mapping(spec.sections["model"], "model").items() if value is not None}
    own = [str(name) for name in model.get("parameters", {}) if name not in spec.market.unused]
    stated = {*model, *own, *(f"parameters.{name}" for name in own)}
    dates, instance = spec.contract.get("dates", 1), spec.instance
    if instance.maturity > 0 and not instance.events and (instance.dates is None or not is_list(dates)):
        stated.add("maturity")
    return Variations(spec.statement, instance, stated)


def _is_ours_in_continuous_time(spec: Spec, judge: Judge) -> bool:
    if judge.library.is_scripted:
        return False
    if spec.statement.contract.continuous or not judge.library.paths.randomness.dates or judge.claim.kind != "weight":
        return False
    try:
        twin = spec.replace({"contract.dates": "continuous"})
        ours = library(twin.statement, judge.claim.greek, None)
        return bool(Judge(ours, _variations(twin), judge.claim, judge.name, replace(judge.rigour, ways=())).identical())
    except MalliavinError:
        return False


def _audit(
    spec: Spec,
    greeks: Any,
    opened: Stored | None,
    method: str | None,
    directions: tuple[Tree, ...] | None,
    rigour: Rigour,
) -> Verdict:
    stored, wanted = (None, spec.wanted(greeks)) if opened is None else opened(greeks, method or "auto", None)
    wanted = {name: greek for name, greek in wanted.items() if not is_by_date(greek)}
    if not wanted:
        raise InputError("flows and alive are no derivatives, so differences cannot check them. Name a Greek.")
    distinct: tuple[Greek, ...] = tuple(dict.fromkeys(wanted.values()))
    held = METHODS if stored is None else stored.stamp["methods"]
    methods = [method] if method else [name for name in held if name != DIFFERENCES]
    independent = cache.module(cache.Order(spec.statement, distinct, (DIFFERENCES,), "numpy"))
    ours: Module = stored or cache.module(cache.Order(spec.statement, distinct, METHODS, "numpy", directions))
    variations = _variations(spec)
    points = [
        Point(spec.instance),
        *filter(None, (next(variations.attempts(way, True), None) for way in rigour.ways)),
    ]
    payoff = written(PAID if spec.instance.events else spec.statement.contract.payoff)
    return Audit(ours, methods, independent, payoff, rigour).verdict(wanted, points)
