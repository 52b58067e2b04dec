"""From a spec to its module, and from the module to a result."""

from __future__ import annotations

import os
import time
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import limits
from ..codegen import cache, stamps
from ..errors import InputError, MalliavinError, Refusal
from ..manifest import AUTO, METHODS
from ..runtime.options import Options
from ..spec import reach
from ..spec.contract import drivers
from ..spec.language import Vocabulary, read_expression
from ..spec.quantities import is_list
from ..spec.reading import Greeks, Spec
from ..spec.settings import Backend, combined, read_options
from ..statement import Greek, Tree, label
from ..text.messages import blaming, shown
from .book import Book, plain, run_book
from .results import Result, estimates_of

if TYPE_CHECKING:
    from ..derive.explain.page import Derivation
    from ..runtime.modules.module import Module

FilePath = str | os.PathLike[str]


def run(
    spec: Spec,
    greeks: Greeks,
    *,
    module: FilePath | None = None,
    directions: Sequence[Any] | None = None,
    **options: Any,
) -> Result:
    with blaming(spec.source):
        given = read_options(options)
        settings, backend = combined(spec.run, given)
        start = time.perf_counter()
        if module is None:
            code, wanted = None, spec.wanted(greeks)
        elif directions is None:
            code, wanted = stored(spec, module, greeks, settings.method, given.get("backend"))
        else:
            raise InputError("directions cannot change a module that is already generated. Pass them to generate.")
        named, warnings = greeks is not None or spec.run.get("greeks"), warnings_of(spec, settings)
        may_widen = module is None and settings.method == "auto"
        while True:
            began = None
            try:
                code = code or cache.module(order(spec, wanted, settings.method, backend, directions))
                began = time.perf_counter()
                result = estimate(spec, code, wanted, settings, began - start)
                return replace(result, warnings=warnings + result.warnings)
            except Refusal as refusal:
                if began is not None:  # the next attempt has what is left of the time
                    left = max(settings.max_seconds - (time.perf_counter() - began), 0.0)
                    settings = replace(settings, max_seconds=left)
                if may_widen and refusal.greek:
                    code, may_widen = _with_differences(spec, wanted, backend, directions), False
                    continue
                kept = {name: greek for name, greek in wanted.items() if label(greek) != refusal.greek}
                if named or refusal.greek == "price" or len(kept) in (0, len(wanted)):
                    if module is None and settings.method != "auto" and len(kept) < len(wanted):
                        _name_other_methods(spec, wanted, kept, settings, directions)
                    raise
                # All but the last line, whose advice is to leave the Greek out.
                warnings.append(" ".join(str(refusal).rpartition("\n")[0].split()) + " It is left out.")
                wanted = kept


def sweep(spec: Spec, key: str, values: Iterable[float], greeks: Greeks, **options: Any) -> Book:
    def at(change: dict[str, float]) -> Result:
        return run(spec.replace(change), greeks, **options)

    changes = [{key: plain(value, key)} for value in values]
    return run_book((spec.source, change, partial(at, change)) for change in changes)


def derive(spec: Spec, greeks: Greeks, method: str, directions: Sequence[Any] | None) -> Derivation:
    with blaming(spec.source):
        from .derivation import derivation

        wanted = spec.wanted(greeks)
        settings = combined(spec.run, {"method": "weight"} | read_options({"method": method}))[0]
        code = cache.module(order(spec, wanted, settings.method, "numpy", directions))
        return derivation(spec.statement, spec.instance, code, _distinct(wanted), settings, profiles(directions))


def warnings_of(spec: Spec, settings: Options) -> list[str]:
    address = spec.origin.scheduler
    return spec.warnings + ([reach.unused_scheduler(address)] if address and address != settings.scheduler else [])


def _with_differences(
    spec: Spec, wanted: dict[str, Greek], backend: Backend, directions: Sequence[Any] | None
) -> Module:
    """A module from whose lower orders `auto` can extrapolate a Greek that has no exact estimator."""
    lower = {label(greek[:n]): greek[:n] for greek in wanted.values() for n in range(len(greek) + 1)}
    lower_orders = order(spec, lower, "auto", backend, directions)
    return cache.module(replace(lower_orders, methods=(*lower_orders.methods, "finite-difference")))


def _name_other_methods(
    spec: Spec, wanted: dict[str, Greek], kept: dict[str, Greek], settings: Options, directions: Sequence[Any] | None
) -> None:
    """Refuses again from a module of every method, which can say which of them do apply."""
    from ..runtime.execution.estimate import valid_kernels

    refused = {name: greek for name, greek in wanted.items() if name not in kept}
    code = cache.module(order(spec, refused, None, "numpy", directions))
    valid_kernels(code, spec.instance, _distinct(refused), settings)


def order(
    spec: Spec, wanted: Mapping[str, Greek], method: str | None, backend: Backend, directions: Sequence[Any] | None
) -> cache.Order:
    methods = METHODS if method is None else AUTO if method == "auto" else (method,)
    return cache.Order(spec.statement, _distinct(wanted), tuple(methods), backend, profiles(directions))


def stored(
    spec: Spec, path: FilePath, greeks: Greeks, method: str, backend: str | None
) -> tuple[Module, dict[str, Greek]]:
    with blaming(os.fspath(path)):
        source, stamp = stamps.fitting_module(Path(path), spec.statement)
    wanted = spec.wanted(greeks, stamps.held_greeks(stamp))
    with blaming(os.fspath(path)):
        stamps.check_holds(stamp, wanted, method, backend)
        try:
            return cache.loaded(source), wanted
        except MalliavinError:
            raise
        except Exception as error:  # an edited module can fail in any way
            raise InputError(f"the module is damaged ({error!r}). Write it again with `malliavin generate`.") from None


def estimate(spec: Spec, code: Module, wanted: Mapping[str, Greek], settings: Options, deriving: float) -> Result:
    from ..runtime.execution.estimate import estimate as simulate

    coordinates = drivers(spec.market) * (settings.steps or 1)
    limits.enforce(coordinates, limits.COORDINATES, "a path", "coordinates", "Use fewer steps.")
    start = time.perf_counter()
    outcome = simulate(code, spec.instance, _distinct(wanted), settings)
    return Result(
        estimates=estimates_of(outcome, wanted, spec),
        seed=settings.seed,
        replicates=settings.replicates,
        seconds={"derive": deriving, "simulate": time.perf_counter() - start},
        warnings=list(outcome.warnings),
        interrupted=outcome.interrupted,
        times=spec.instance.times.tolist() if spec.instance.events else None,
    )


def _distinct(wanted: Mapping[str, Greek]) -> tuple[Greek, ...]:
    return tuple(dict.fromkeys(wanted.values()))


def profiles(directions: Sequence[Any] | None) -> tuple[Tree, ...] | None:
    if directions is None:
        return None
    if not is_list(directions) or not len(directions):
        raise InputError(f'directions must be a list of profiles such as ["1", "t"], not {shown(directions)}.')
    vocabulary = Vocabulary(("t", "T", "S"))
    return tuple(read_expression(profile, vocabulary, f"directions[{i}]") for i, profile in enumerate(directions))
