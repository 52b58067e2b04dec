"""Writes a module's docstring: the contract, the formulas, what the arguments are, and an example that runs."""

from __future__ import annotations

import re
import textwrap
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...derive.algebra.printing import full_text
from ...spec.writing import script_lines, written
from ..backends.statements import WIDTH, wrapped
from .arguments import ASSETS, PATHS, TIMES
from .functions import Calling

_TRIAL = 4  # paths on which an example is tried
_INVALID = "Numbers for which no formula is valid raise ValueError."


def docstring(calling: Calling, code: str) -> list[str]:
    """`code` is the rest of the module, on which the example is tried."""
    statement = calling.program.statement
    contract = "a contract with events" if statement.contract.events else written(statement.contract.payoff)
    title = f'"""Greeks of {contract} under the {statement.model.kind} model, as `malliavin generate` wrote them.'
    equations = [part for line in _equations(calling) for part in _filled(line, "    ", "        ")]
    meanings = [f"`{calling.keywords[a.key]}` {a.meaning}." for a in calling.arguments if a.meaning]
    paragraphs, example = [_filled(title), equations], _example(calling, code)
    if len(meanings) > 1:
        listed = [part for meaning in meanings for part in _filled(meaning, "    ", "        ")]
        paragraphs += [_filled(" ".join([*_usage(calling), _INVALID])), listed, example]
    else:
        paragraphs.append([*_filled(" ".join([*_usage(calling), *meanings, _INVALID])), *example])
    return [*(line for lines in paragraphs if lines for line in ("", *lines)), '"""'][1:]


def _filled(text: str, first: str = "", later: str = "") -> list[str]:
    return textwrap.wrap(
        text, WIDTH, initial_indent=first, subsequent_indent=later, break_long_words=False, break_on_hyphens=False
    )


def _equations(calling: Calling) -> Iterator[str]:
    formulas, contract = calling.formulas, calling.program.statement.contract
    yield from (f"today, {state.name} = {written(state.first)}" for state in contract.state if state.first)
    for n, event in enumerate(contract.events):
        yield f"event {n}{', at all times' * event.continuous}:"
        yield from (f"    {line}" for line in script_lines(event.script))
    yield from [f"at maturity, pay({written(contract.payoff)})"] if contract.events else []
    rows: list[str] = []
    for part in (*formulas.model, *formulas.parts):
        fits = rows and len(f"    {rows[-1]},  {part}") <= WIDTH
        rows[-1:] = [f"{rows[-1]},  {part}"] if fits else [*rows[-1:], part]
    yield from rows
    for greek, weight in formulas.shown.items():
        yield f"{greek.replace('@', '')} = E[{full_text(formulas.discount)} · payoff · π],  π = {weight}"


def _usage(calling: Calling) -> Iterator[str]:
    statement, randomness = calling.program.statement, calling.manifest.randomness
    yield "`t` holds the times after today that the contract reads, up to the maturity T."
    if randomness.bridged:
        yield "Between them the path is a Brownian bridge, so they include each jump of a curve or a level."
    if randomness.drivers or randomness.refined or (randomness.dates and statement.contract.continuous):
        yield "It is also the time grid, so the results may have a bias, which falls as it gets finer."
    if count := calling.motions:
        names = ", ".join(f"W{n}" for n in range(int(count))) if count.isdigit() else "one for each asset"
        yield f"`W` holds independent Brownian motions at them, as (path, motion, time): {names}."
    else:
        yield "`W` holds Brownian paths at them, as (path, time)."


def _example(calling: Calling, code: str) -> list[str]:
    """Of the first function that the example's numbers suit. They are not the spec's, which a module never knows."""
    count = calling.motions.replace("len({factor}.T)", str(ASSETS)).replace("{size:i}", str(ASSETS))
    shape = f"({PATHS}, {f'{count}, ' * bool(count)}{TIMES})"
    given = ", ".join(f"{calling.keywords[a.key]}={a.example}" for a in calling.arguments if a.example)
    setup = [
        f"rng, t = np.random.default_rng(0), np.arange(1, {TIMES + 1}) / {TIMES}",
        f"W = np.cumsum(rng.standard_normal({shape}), axis=-1) / np.sqrt({TIMES})",
    ]
    names: dict[str, Any] = {}
    exec(compile(code, "<module>", "exec"), names)
    for name in [*sorted(calling.names.values(), key="price".__eq__)[:1], "payoff"]:
        call = f"{name}(W, t, {given}).shape"
        try:
            with np.errstate(all="ignore"):
                exec(re.sub(rf"\({PATHS},", f"({_TRIAL},", "\n".join([*setup, f"shape = {call}"])), names)
        except (ValueError, ArithmeticError, IndexError):
            continue
        return [*_prompted([*setup, call]), str((PATHS, *names["shape"][1:]))]
    return _prompted([*setup, f"payoff(W, t, {given})  # doctest: +SKIP"])


def _prompted(lines: list[str]) -> list[str]:
    broken = (wrapped(f">>> {line}") for line in lines)
    return [f"... {part[4:]}" if n else part for parts in broken for n, part in enumerate(parts)]
