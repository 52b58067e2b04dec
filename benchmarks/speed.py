"""Time and memory. Run it on an idle machine. A "textbook time" is that of textbook.digital_delta in the same run."""

import one_thread  # noqa: F401

# isort: split
import functools
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

import fresh
import numpy as np
import textbook
from problems import GREEKS, asian, basket, local_note
from reporting import at_least, at_most, run_parts, table, targets

import malliavin as mv

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
RISKS = ["price", "delta", "vega", "d(correlation)"]
# The variance of the Asian call's delta times its textbook times, measured apart for R's package OptionPricing.
OPTION_PRICING = 1.4e-18


def seconds(quick, work, *arguments, **options):
    """The least of three, after a call that derives and warms up."""
    times = []
    for _ in range(2 if quick else 4):
        start = time.perf_counter()
        work(*arguments, **options)
        times.append(time.perf_counter() - start)
    return min(times[1:])


@functools.cache
def unit(quick):
    taken = seconds(quick, textbook.digital_delta)
    print(f"One textbook time is {taken:.2f} s.\n")
    return taken


def size(quick):
    return {"points": 2**10 if quick else 2**15, "replicates": 16}


def throughput(quick):
    work = functools.partial(asian("digital").run, "delta", method="weight", paths="pca", **size(quick=False))
    one, two = (seconds(quick, work, workers=workers) for workers in (1, 2))
    rows = [
        ["one worker, times as fast as the textbook", *at_least(unit(quick) / one, 2.5)],
        ["two workers, times as fast as one", *at_least(one / two, 1.5)],
    ]
    targets("The textbook's own work", rows)


def tolerance(quick):
    def cost(problem, greeks, rtol):
        work = functools.partial(problem.run, greeks, rtol=rtol, workers=1)
        if not all(estimate.converged for estimate in work().values()):
            return math.inf
        return seconds(quick, work) / unit(quick)

    rows = [
        ["Asian digital: delta, gamma and vega to 1e-6", *at_most(cost(asian("digital"), GREEKS, 1e-6), 0.15)],
        ["basket digital: ten deltas to 1e-4", *at_most(cost(basket("digital"), "delta", 1e-4), 0.5)],
    ]
    targets("Textbook times to a tolerance, one worker", rows)


def efficiency(quick):
    # OptionPricing gives delta and gamma together, so we pay for both.
    work = functools.partial(asian("call").run, ["delta", "gamma"], **size(quick))
    variance = np.mean([work(seed=seed)["delta"].stderr ** 2 for seed in range(4)])
    product = variance * seconds(quick, work, workers=1) / unit(quick)
    rows = [
        ["variance × textbook times", product],
        [f"times as efficient as R's OptionPricing ({OPTION_PRICING})", *at_least(OPTION_PRICING / product, 4)],
    ]
    targets("Efficiency on the Asian call's delta", rows)


def dates(quick):
    options = {"points": 128 if quick else 8192, "workers": 1}
    few, many = (seconds(quick, asian("digital", dates=count).run, GREEKS, **options) for count in (252, 2520))
    rows = [
        ["252 dates, textbook times", few / unit(quick)],
        ["2,520 dates, textbook times", many / unit(quick)],
        ["ten times the dates, times the cost", *at_most(many / few, 15)],
    ]
    targets("Cost against dates: the Asian digital's delta, gamma and vega", rows)


def backends(quick):
    cases = [
        ("Asian digital, three Greeks", asian("digital"), GREEKS, 8192),
        ("basket digital, ten deltas", basket("digital"), "delta", 1024),
    ]
    rows = []
    for label, problem, greeks, points in cases:
        for method in ("weight", "auto"):
            options = {"method": method, "points": points // (16 if quick else 1), "workers": 1}
            plain, fused = (seconds(quick, problem.run, greeks, backend=b, **options) for b in ("numpy", "numexpr"))
            rows.append([label, method, plain / unit(quick), fused / unit(quick), fused / plain])
    table("Backends, in textbook times", ["", "method", "numpy", "numexpr", "numexpr over numpy"], rows)


def derivation(quick):
    cases = [
        ("ten-asset Asian basket: delta, gamma and vega", basket("call"), GREEKS, 5),
        ("ten-asset two-variable exotic: gamma", basket("exotic"), "gamma", 20),
        ("Heston digital: delta, gamma and vega", mv.load(EXAMPLES / "heston.toml"), GREEKS, 20),
    ]
    rows = (
        [label, *at_most(fresh.measured(problem.generate, greeks=greeks)[1], limit)]
        for label, problem, greeks, limit in cases
    )
    targets("Seconds to import SymPy, derive every method and generate", rows)


def memory(quick):
    counts = (64, 640) if quick else (2048, 20_480)
    run = basket("call").run
    few, many = (fresh.measured(run, GREEKS, points=points, max_seconds=3600)[2] for points in counts)
    rows = [
        [f"{16 * points:,} paths, MB", *at_most(peak, 400)] for points, peak in zip(counts, (few, many), strict=True)
    ]
    # The allocator's own drift is a few percent.
    rows.append(["ten times the paths, times the memory", *at_most(many / few, 1.05)])
    targets("Peak memory: the ten-asset Asian basket's delta, gamma and vega, derivation included", rows)


def large(quick):
    assets, days = (20, 32) if quick else (100, 252)
    rows = []
    for name in ("call", "digital"):
        result, taken, peak = fresh.measured(basket(name, assets, days).run, "delta", rtol=1e-3, max_seconds=600)
        rows.append([f"{name}, seconds", *at_most(taken if result["delta"].converged else math.inf, 60)])
        rows.append([f"{name}, peak MB", *at_most(peak, 1000)])
    targets(f"{assets} assets on {days} dates: every delta to 1e-3, all cores, derivation included", rows)


def scans(quick):
    note, heston = (mv.load(EXAMPLES / f"{name}.toml") for name in ("phoenix", "heston"))
    rows, options = [], {"points": 2**10 if quick else 2**14, "max_seconds": 3600}
    for label, problem in (("Phoenix note", note), ("Heston digital", heston)):
        one, two = (seconds(quick, problem.run, GREEKS, workers=workers, **options) for workers in (1, 2))
        with mock.patch("malliavin.runtime.compiled.loops._LEAST_WORK", math.inf):
            interpreted = seconds(quick, problem.run, GREEKS, workers=1, **options)
        rows.append([f"{label}: machine code, times as fast as NumPy's loop", *at_least(interpreted / one, 2)])
        rows.append([f"{label}: two workers, times as fast as one", *at_least(one / two, 1.5)])
    targets("Scans: delta, gamma and vega", rows)


def adjoint(quick):
    note, nodes = local_note(), ["price", "delta", "d(volatility.values)"]
    matrix = 0.4 + 0.6 * np.eye(50)
    wide = basket("digital", 50, 12).replace({"model.correlation": matrix})
    cases = [
        ("a note's delta and 1,080 local vegas, on 104 steps", note, nodes, {"steps": 104}),
        ("a basket digital's 50 deltas, 50 vegas and 1,225 correlation risks", wide, RISKS, {}),
    ]
    rows = []
    for label, problem, greeks, options in cases:
        price, every = (seconds(quick, problem.run, g, points=2048, workers=1, **options) for g in ("price", greeks))
        rows.append([f"{label}, times the price's cost", *at_most(every / price, 3)])
    for points in (64, 128) if quick else (512, 4096):
        peak = fresh.measured(note.run, nodes, points=points, steps=2520, workers=2, max_seconds=3600)[2]
        rows.append([f"the same vegas on 2,520 steps and {16 * points:,} paths, two workers, MB", *at_most(peak, 1000)])
    targets("The adjoint, on 32,768 paths", rows)


def startup(quick):
    with tempfile.TemporaryDirectory() as cache:

        def command(*words):
            environment = {**os.environ, "MALLIAVIN_CACHE": cache}
            line = [sys.executable, "-m", "malliavin", *words]
            return seconds(quick, subprocess.run, line, cwd=cache, env=environment, check=True, capture_output=True)

        rows = [
            ["`malliavin --help`", *at_most(command("--help"), 0.3)],
            [
                "`malliavin run examples/asian_digital.toml`, cached",
                *at_most(command("run", EXAMPLES / "asian_digital.toml"), 2),
            ],
        ]
    targets("Seconds for a command", rows)


PARTS = (throughput, tolerance, efficiency, dates, backends, scans, adjoint, derivation, memory, large, startup)

if __name__ == "__main__":
    run_parts(__doc__, {part.__name__: part for part in PARTS})
