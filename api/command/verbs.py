"""What each verb of the command does. Each returns the exit status."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import click

from ...codegen import stamps
from ...errors import InputError, MalliavinError
from ...spec import correlation
from ...spec.document import read_assignment, steps
from ...spec.market import read_kind
from ...spec.quantities import folded
from ...spec.settings import read_options
from ...text.files import write_text
from ...text.messages import listed
from ...text.tables import Tabular, printable, table_text
from ..book import Job, plain, read_sweep, run_book
from ..problem import Problem, load, run_setting
from ..results import Result
from .status import INTERRUPTED, NEGATIVE, REFUSED
from .terminal import progress_bar, say

_TEMPLATES = Path(__file__).with_name("templates")
_EXAMPLES = Path(__file__).parents[2] / "examples"


def read_changes(assignments: Sequence[str]) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    for key, value in map(read_assignment, assignments):
        # A path in a spec is relative to the spec, but one typed at a prompt is relative to the prompt.
        if isinstance(value, str) and folded(steps(key)[-1]) in correlation.KEYS and os.path.isfile(value):
            value = os.path.abspath(value)
        changes.pop(key, None)  # the last one given must also be the last one applied
        changes[key] = value
    return changes


def run(
    specs: Sequence[str],
    greeks: Sequence[str],
    changes: Sequence[str],
    module: str | None,
    sweep: str | None,
    as_json: bool,
    csv: str | None,
    **options: Any,
) -> int:
    fixed, options = read_changes(changes), read_options(options)
    swept = None if sweep is None else read_sweep(sweep)
    _check_output(as_json, csv)

    def estimate(spec: str, problem: Problem, change: dict[str, Any]) -> Result:
        problem = problem.replace(change) if change else problem
        with _warning_on_failure(problem), progress_bar(spec) as progress:
            return problem.run(greeks or None, module=module, progress=progress, **options)

    def jobs() -> Iterator[Job]:
        nonlocal as_json
        for spec in specs:
            try:
                problem = load(spec, fixed)
                own = run_setting(problem, "sweep")
                ladder = swept or (own and read_sweep(own))
            except MalliavinError as error:
                yield spec, {}, partial(_fail, error)
                continue
            as_json = as_json or (len(specs) == 1 and csv != "-" and bool(run_setting(problem, "json")))
            if not ladder:
                yield spec, {}, partial(estimate, spec, problem, {})
                continue
            for value in ladder[1]:
                change = {ladder[0]: plain(value, ladder[0])}
                yield spec, change, partial(estimate, spec, problem, change)

    book = run_book(jobs())
    if not book.runs:
        raise KeyboardInterrupt
    first = book[0]
    if len(specs) > 1 or first.changes:
        for complaint in book.complaints():
            say(complaint)
        _show(book, as_json, csv)
    elif first.result is None:
        raise InputError(f"{first.spec}: {first.error}")
    else:
        _warn(first.result.warnings)
        _show(first.result, as_json, csv)
    return INTERRUPTED if book.interrupted else REFUSED if any(run.result is None for run in book) else 0


def derive(spec: str, greeks: Sequence[str], changes: Sequence[str], method: str | None, form: str, steps: bool) -> int:
    derivation = load(spec, read_changes(changes)).derive(greeks or None, method or "weight")
    if form == "definitions":
        if steps:
            raise InputError("The definitions hold the weight alone, and no steps. Leave out --steps.")
        click.echo(derivation.definitions(), nl=False)
    else:
        click.echo(derivation.latex(steps=steps) if form == "latex" else derivation.text(steps=steps))
    return 0


def generate(
    specs: Sequence[str], output: str, greeks: Sequence[str], changes: Sequence[str], check: bool, **options: Any
) -> int:
    fixed, options = read_changes(changes), read_options(options)
    is_folder = os.path.isdir(output) or not output.lower().endswith(".py")
    targets = _targets(specs, Path(output), is_folder)
    stale = failed = False
    for path, spec in targets.items():
        try:
            source = load(spec, fixed).generate(None, greeks or None, **options)
            reason = stamps.staleness(path, source)
            if reason and not check:
                write_text(path, source)
        except MalliavinError as error:
            say(str(error))
            failed = True
            continue
        if reason is None:
            state = None if check else "up to date"
        elif reason == "missing":
            state = "missing" if check else "written"
        else:
            state = f"{'stale' if check else 'renewed'} ({reason})"
        stale = stale or reason is not None
        if state:
            click.echo(printable(f"{path}: {state}"))
    if failed or not check:
        return REFUSED if failed else 0
    orphans = stamps.orphans(Path(output), targets) if is_folder else []
    for path in orphans:
        click.echo(printable(f"{path}: orphan (no spec given makes it; delete it, or name its spec)"))
    if stale:
        say("To renew the modules, run the same command without --check.")
    elif not orphans:
        click.echo("Every module is up to date.")
    return NEGATIVE if stale or orphans else 0


def _targets(specs: Sequence[str], output: Path, is_folder: bool) -> dict[Path, str]:
    if is_folder and os.path.exists(output) and not os.path.isdir(output):
        raise InputError(f"{output} is a file whose name does not end in .py. Give -o a .py file or a folder.")
    targets: dict[Path, str] = {}
    for spec in dict.fromkeys(specs):
        path = output / stamps.module_name(Path(spec)) if is_folder else output
        if path in targets:
            advice = "Rename one of them." if is_folder else "Give -o a folder."
            raise InputError(f"{targets[path]} and {spec} would both be written to {path}. {advice}")
        targets[path] = spec
    return targets


def compare(
    spec: str, greeks: Sequence[str], changes: Sequence[str], as_json: bool, csv: str | None, **options: Any
) -> int:
    _check_output(as_json, csv)
    problem = load(spec, read_changes(changes))
    with _warning_on_failure(problem), progress_bar(spec) as progress:
        comparison = problem.compare(greeks or None, progress=progress, **options)
    _warn(comparison.warnings)
    _show(comparison, as_json, csv)
    return INTERRUPTED if comparison.interrupted else 0


def report(
    spec: str,
    output: str,
    greeks: Sequence[str],
    changes: Sequence[str],
    as_json: bool,
    csv: str | None,
    **options: Any,
) -> int:
    _check_output(as_json, csv)
    problem = load(spec, read_changes(changes))
    with _warning_on_failure(problem), progress_bar(spec) as progress:
        result = problem.report(output, greeks or None, progress=progress, **options)
    _warn(result.warnings)
    _show(result, as_json, csv)
    return INTERRUPTED if result.interrupted else 0


def verify(spec: str, greeks: Sequence[str], changes: Sequence[str], as_json: bool, **options: Any) -> int:
    from ...verify.verdict import verdict_text

    problem = load(spec, read_changes(changes))
    with _warning_on_failure(problem):
        verdict = problem.verify(list(greeks) or None, **options)
    _warn(verdict.warnings)
    click.echo(verdict.to_json() if as_json else verdict_text(verdict) + "\n", nl=False)
    return 0 if verdict else NEGATIVE


def new(kind: str, output: str | None) -> int:
    text = _starting_spec(kind)
    if output is None:
        click.echo(text, nl=False)
    elif os.path.lexists(output):
        raise InputError(f"{output} exists already. Choose another name, or delete it first.")
    else:
        write_text(Path(output), text)
    return 0


def _starting_spec(name: str) -> str:
    """A kind's template, or else an example."""
    examples = {path.stem: path for path in sorted(_EXAMPLES.glob("*.toml"))}
    try:
        paths = [_TEMPLATES / f"new-{read_kind(name, 'the kind').kind}.toml", _TEMPLATES / "new.toml"]
    except InputError as error:
        if folded(name) not in examples:
            raise InputError(f"{error} Or name an example: {listed(examples, len(examples))}.") from None
        paths = [examples[folded(name)]]
    return "\n".join(path.read_text(encoding="utf-8") for path in paths)


def _fail(error: MalliavinError) -> Result:
    raise error


@contextmanager
def _warning_on_failure(problem: Problem) -> Iterator[None]:
    """A volatility of 20 may be the very reason why a run is refused."""
    try:
        yield
    except MalliavinError:
        _warn(problem.warnings)
        raise


def _warn(warnings: Sequence[str]) -> None:
    for warning in warnings:
        say(f"warning: {warning}")


def _check_output(as_json: bool, csv: str | None) -> None:
    if as_json and csv == "-":
        raise InputError("--json and --csv - would both print. Give --csv a file.")


def _show(answer: Tabular, as_json: bool, csv: str | None) -> None:
    if csv == "-":
        click.echo(answer.to_csv(), nl=False)
        return
    click.echo(answer.to_json() if as_json else table_text(answer) + "\n", nl=False)
    if csv is not None:  # after the table, so that a bad path does not lose the result
        answer.to_csv(csv)
