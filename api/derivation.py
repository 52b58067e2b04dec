"""Finds the estimator that a problem's numbers call for, and has its derivation set out."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ..codegen.allowance import derivation_allowance
from ..derive.explain.derivation import Times, explain
from ..derive.explain.page import Derivation
from ..runtime.execution.estimate import FIRST_STEPS, valid_kernels
from ..runtime.instance import Instance
from ..runtime.modules.module import Module
from ..runtime.options import Options
from ..runtime.paths.grid import levels
from ..statement import Greek, Statement, Tree, label


def derivation(
    statement: Statement,
    instance: Instance,
    module: Module,
    greeks: Sequence[Greek],
    options: Options,
    directions: Sequence[Tree] | None,
) -> Derivation:
    if options.method != "auto":
        # A continuous contract's own weights are those of continuous time, which right-end sums evaluate.
        options = replace(options, quadrature="right")
    names = valid_kernels(module, instance, greeks, options)
    methods = {kernel.function: kernel.method for kernel in module.kernels}
    chosen = {greek: (methods[names[label(greek)]], names[label(greek)]) for greek in greeks}
    with derivation_allowance():
        return explain(statement, chosen, directions, _times(instance, module))


def _times(instance: Instance, module: Module) -> Times:
    on_dates, to_maturity = module.randomness.dates, module.randomness.maturity
    dates = [] if instance.dates is None else instance.dates[instance.dates > 0].tolist()
    times = {*instance.reads, *(dates if on_dates else []), *([instance.maturity] if to_maturity else [])}
    last = max(times, default=instance.maturity)
    are_the_dates = on_dates if instance.dates is None else sorted(times) == dates
    dated = {n: event.dates for n, event in enumerate(instance.events) if event.dates is not None}
    count = len(levels(instance, module.randomness, FIRST_STEPS, "right", 0).grids[0].times) if dated else 0
    always = frozenset(n for n, own in dated.items() if (own > 0).sum() == count)
    due_last = frozenset(n for n, own in dated.items() if own[-1] == instance.maturity == last)
    return Times(last == instance.maturity, are_the_dates, always, due_last)
