"""The `malliavin` command: its verbs and options. The work is imported late, so that help is instant."""

from __future__ import annotations

import io
import os
import sys
from collections.abc import Callable
from typing import Any, TypeVar

import click

from ... import __version__
from ...errors import MalliavinError
from ...text import spelling
from .status import FAULT, INTERRUPTED, REFUSED

Verb = TypeVar("Verb", bound=Callable[..., Any])


class _Command(click.Group):
    def invoke(self, ctx: click.Context) -> None:
        """Turns a verb's return value, or its error, into the exit status."""
        try:
            status = super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, BrokenPipeError):
            raise
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            status = INTERRUPTED
        except Exception as error:
            from .terminal import say

            if isinstance(error, MalliavinError):
                say(str(error))
            elif isinstance(error, MemoryError):
                say("The problem does not fit in memory. Use fewer assets, dates, Greeks or workers.")
            elif os.environ.get("MALLIAVIN_DEBUG"):
                raise
            else:
                say(f"malliavin itself failed: {error!r}. Please report it; MALLIAVIN_DEBUG=1 shows where.")
            status = REFUSED if isinstance(error, MalliavinError | MemoryError) else FAULT
        ctx.exit(status or 0)


def _options(*options: Callable[[Any], Any]) -> Callable[[Verb], Verb]:
    def decorate(verb: Verb) -> Verb:
        for option in reversed(options):
            verb = option(verb)
        return verb

    return decorate


# Values stay text here: the reader of the [run] table checks them, so that both say the same.
problem_options = _options(
    click.option("--greek", "greeks", multiple=True, metavar="G", help="price, delta, vega, d(K), ... Repeatable."),
    click.option("--set", "changes", multiple=True, metavar="KEY=VALUE", help="Change a key of the spec. Repeatable."),
)
method_option = click.option(
    "--method", metavar="NAME", help="auto, weight, localized, cmv, conditional, pathwise or finite-difference."
)
backend_option = click.option("--backend", metavar="NAME", help="numpy (default) or numexpr.")
sampling_options = _options(
    click.option("--sampler", metavar="NAME", help="sobol (default), shifted-sobol, lss or random."),
    click.option("--paths", metavar="NAME", help="auto (default), standard, bridge, pca, lt or gpca."),
    click.option("--rtol", metavar="X", help="95% half-width to reach, relative to each Greek. Default 1e-3."),
    click.option("--atol", metavar="X", help="95% half-width that is always small enough. Default 0."),
    click.option("--max-seconds", metavar="X", help="Stop here with the estimate so far. Default 60."),
    click.option("--points", metavar="N", help="Points in each replicate, instead of a tolerance."),
    click.option("--replicates", metavar="N", help="Independent scrambles. Default 16."),
    click.option("--steps", metavar="N", help="Fix the time grid of a continuous average or an SDE."),
    click.option("--quadrature", metavar="NAME", help="trapezoid (default) or right."),
    click.option("--bump", metavar="X", help="Relative step of finite differences. Default 0.01."),
    click.option("--width", metavar="X", help="Width of localisation. Default: chosen by a pilot."),
    click.option("--ramp", metavar="NAME", help="How a kink is localised: fournie (default) or benhamou."),
    click.option("--seed", metavar="N", help="Default 0."),
    click.option("--workers", metavar="N", help="Threads. Default: all cores."),
    click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask scheduler."),
    backend_option,
)
output_options = _options(
    click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table."),
    click.option("--csv", metavar="FILE", help="Also write CSV here; - prints it instead of the table."),
)


@click.group(cls=_Command, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120})
@click.version_option(__version__, prog_name="malliavin", message="%(prog)s %(version)s")
def main() -> None:
    """Option Greeks from Malliavin weights, derived for your payoff and run with quasi-Monte Carlo.

    Start with: malliavin new -o option.toml && malliavin run option.toml
    """
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a narrow code page must not end a finished run
            stream.reconfigure(errors=spelling.HANDLER)


@main.command()
@click.argument("specs", nargs=-1, required=True, metavar="SPEC...")
@problem_options
@method_option
@sampling_options
@click.option("--module", metavar="FILE", help="Run this generated module instead of deriving one.")
@click.option("--sweep", metavar="KEY=START:STOP:COUNT", help="Repeat the run along one number of the spec.")
@output_options
def run(**arguments: Any) -> int:
    """Estimate Greeks, with error bars."""
    from . import verbs

    return verbs.run(**arguments)


@main.command()
@click.argument("spec")
@problem_options
@method_option
@click.option(
    "--format", "form", type=click.Choice(["text", "latex", "definitions"], case_sensitive=False), default="text"
)
@click.option("--steps", is_flag=True, help="Show each rule as it is applied.")
def derive(**arguments: Any) -> int:
    """Print the estimators as mathematics; by default the weights.

    The method auto shows the estimator that run would use. The format definitions is a file for verify.
    """
    from . import verbs

    return verbs.derive(**arguments)


@main.command()
@click.argument("specs", nargs=-1, required=True, metavar="SPEC...")
@click.option("-o", "--output", required=True, metavar="PATH", help="A .py file, or a folder.")
@problem_options
@method_option
@backend_option
@click.option("--check", is_flag=True, help="Write nothing; list missing, stale and orphaned modules.")
def generate(**arguments: Any) -> int:
    """Write standalone modules, renewing only the stale ones."""
    from . import verbs

    return verbs.generate(**arguments)


@main.command()
@click.argument("spec")
@problem_options
@sampling_options
@output_options
def compare(**arguments: Any) -> int:
    """Set every valid method side by side."""
    from . import verbs

    return verbs.compare(**arguments)


@main.command()
@click.argument("spec")
@click.option("-o", "--output", required=True, metavar="FILE.html", help="The page to write.")
@problem_options
@method_option
@sampling_options
@click.option("--module", metavar="FILE", help="Take the Greeks from this generated module.")
@click.option("--sweep", metavar="KEY=START:STOP:COUNT", help="Also plot the Greeks along one number of the spec.")
@output_options
def report(**arguments: Any) -> int:
    """Write the derivation, the Greeks and plots on one page.

    Here --max-seconds is 15 by default, and the runs of a sweep share as much again.
    """
    from . import verbs

    return verbs.report(**arguments)


@main.command()
@click.argument("spec")
@problem_options
@click.option("--weight", metavar="EXPR", help="The claim that Greek = E[discount * payoff * EXPR].")
@click.option("--estimator", metavar="EXPR", help="The claim that Greek = E[EXPR], for this payoff alone.")
@click.option("--definitions", metavar="FILE", help="Named intermediates, one `name = expression` on each line.")
@click.option("--module", metavar="FILE", help="With no claim: check this generated module.")
@click.option("--method", metavar="NAME", help="With no claim: check only this method.")
@click.option("--bias", metavar="X", help="The share of the Greek that the test must be able to find. Default 0.005.")
@click.option("--vary/--no-vary", default=True, help="Also try other parameters and maturities. Default: yes.")
@click.option("--max-seconds", metavar="X", help="Answer inconclusive after this long. Default 60.")
@click.option("--steps", metavar="N", help="The time grid to start from.")
@click.option("--quadrature", metavar="NAME", help="right judges a continuous-time claim on plain right-end sums.")
@click.option("--seed", metavar="N", help="Default 0.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")
def verify(**arguments: Any) -> int:
    """Judge a hand-derived weight, or check our own estimators."""
    from . import verbs

    return verbs.verify(**arguments)


@main.command()
@click.argument("kind", default="black-scholes")
@click.option("-o", "--output", metavar="FILE", help="Write to this new file instead of standard output.")
def new(**arguments: Any) -> int:
    """Write a commented spec to start from.

    KIND is black-scholes (default), nig, variance-gamma, subordinated, merton, cev, heston, formula or sde.
    It may also name one of the examples, such as asian-call, phoenix, step-down, cliquet or target-forward.
    """
    from . import verbs

    return verbs.new(**arguments)
