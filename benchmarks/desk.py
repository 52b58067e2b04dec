"""True error against time on one core, for what desks trade: notes, a daily barrier, Heston's model and local vegas.

For each Greek and number of paths, a peer gets the width, the bump and the steps that come nearest to the true value,
which no user could know. Ours has its defaults, and pays for its pilots and its error bars. An error is the largest
over the entries, relative to the largest entry, as a root mean square over four draws. Deriving and compiling are not
timed. The peers are in the extra `benchmarks`.
"""

import one_thread

# isort: split
import functools
import importlib
import time

import numpy as np
import references
from problems import local_note, phoenix
from references import barrier, heston
from references.notes import NOTES
from reporting import figure, run_parts, table

import malliavin as mv

GREEKS = ("delta", "vega", "gamma")
DRAWS = 4


class Ours:
    LABEL = "malliavin"

    def __init__(self, problem, **options):
        self.problem, self.options = problem, {"workers": 1, "max_seconds": 3600, **options}

    def settings(self, greek):
        return [{}]

    def estimate(self, greek, paths, draw):
        return self.problem.run(greek, seed=draw, points=paths // 16, **self.options)[greek].value


def peers(module, *makers):
    try:
        found = importlib.import_module(f"contenders.{module}")
    except ModuleNotFoundError as error:
        print(f"Skipping the peers: {error.name} is not installed. It comes with the extra `benchmarks`.\n")
        return []
    return [getattr(found, name)(*arguments) for name, *arguments in makers]


def trial(contender, greek, paths, draws, truth, setting):
    """The error, and the least seconds of a draw."""
    errors, times = [], []
    for draw in range(draws):
        start = time.perf_counter()
        errors.append(np.abs(contender.estimate(greek, paths, draw, **setting) - np.array(truth)).max())
        times.append(time.perf_counter() - start)
    return float(np.sqrt(np.mean(np.square(errors))) / np.abs(truth).max()), min(times)


def cells(contender, greek, sizes, draws, truth):
    """Only the better third of the settings go on to the next size."""
    left = contender.settings(greek)
    for paths in sizes:
        trials = [(*trial(contender, greek, paths, draws, truth, each), each) for each in left]
        (error, seconds, best), *_ = trials = sorted(trials, key=lambda found: found[0])
        left = [setting for *_, setting in trials[: len(trials) // 3 + 1]]
        yield f"{error:.1e} in {figure(seconds, 2)} s" + "".join(f", {name} {x:g}" for name, x in best.items())


def race(title, truths, contenders, sizes, quick):
    sizes, draws = ((2**11,), 2) if quick else (sizes, DRAWS)
    greeks = [greek for greek in GREEKS if greek in truths] or list(truths)
    rows = ([g, each.LABEL, *cells(each, g, sizes, draws, truths[g])] for g in greeks for each in contenders)
    table(f"{title}: true relative error and time", ["", "", *(f"{n:,} paths" for n in sizes)], rows)


def note_on(name, quick):
    contenders = [Ours(phoenix(NOTES[name])), *peers("scripted", ["phoenix", NOTES[name]])]
    race(f"A note on {name}", references.values("notes")[name], contenders, (2**14, 2**17), quick)


def daily_barrier(quick):
    model = mv.BlackScholes(spot=barrier.SPOT, volatility=barrier.VOLATILITY, rate=barrier.RATE)
    payoff = f"max(final(S) - {barrier.STRIKE}, 0) * (lowest(S) > {barrier.BARRIER})"
    problem = mv.Problem(model, mv.Contract(payoff, maturity=1.0, dates=barrier.DATES))
    contenders = [Ours(problem), *peers("scripted", ["daily_barrier"])]
    race("A daily barrier", references.values("barrier"), contenders, (2**13, 2**16), quick)


def heston_call(quick):
    model = mv.Heston(spot=heston.SPOT, rate=heston.RATE, **heston.PARAMETERS)
    problem = mv.Problem(model, mv.Contract(f"max(final(S) - {heston.STRIKE}, 0)", maturity=1.0))
    contenders = [Ours(problem), *peers("heston", ["Autodiff"], ["Bumps"])]
    race("A call under Heston's model", references.values("heston"), contenders, (2**14, 2**17), quick)


def vegas(quick):
    contenders = [Ours(local_note(), steps=104), *peers("scripted", ["LocalVegas"])]
    race("A note's 1,080 local vegas", references.values("local_vegas"), contenders, (2**14, 2**17), quick)


PARTS = {name.replace(" ", "-"): functools.partial(note_on, name) for name in NOTES}
PARTS |= {"barrier": daily_barrier, "heston": heston_call, "vegas": vegas}

if __name__ == "__main__":
    one_thread.pin()
    run_parts(__doc__, PARTS)
