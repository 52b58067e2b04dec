"""What the command says on standard error: messages, and progress while it works."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

import click

from ...text.tables import printable

if TYPE_CHECKING:
    from ...runtime.options import Progress


def say(message: str) -> None:
    click.echo(printable(message), err=True)


@contextmanager
def progress_bar(title: str) -> Iterator[Callable[[Progress], None] | None]:
    """A callback that draws a bar and leaves no trace; None where no person is watching."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich import console, progress

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TextColumn("{task.fields[state]}"),
        progress.TimeElapsedColumn(),
    )
    with progress.Progress(*columns, console=console.Console(stderr=True), transient=True, refresh_per_second=5) as bar:
        task = bar.add_task(printable(title), total=None, state="deriving")
        yield lambda now: bar.update(task, total=1.0, completed=min(now.fraction, 0.999), state=f"{now.paths:,} paths")
