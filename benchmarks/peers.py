"""Error against time on one core, beside QuantLib, JAX and a NumPy script: the 64-date Asian call and digital.

Each Greek is timed alone. A peer's bump, smoothing width and control are those that `--tune` found best for that
Greek and number of paths, on other seeds. Deriving and compiling are not timed. The peers are the extra `benchmarks`.
"""

import one_thread

# isort: split
import argparse
import importlib
import itertools
import json
import time
from pathlib import Path

import numpy as np
from problems import ASIAN_GREEKS, GREEKS
from reporting import figure, table

HERE = Path(__file__).resolve().parent
TUNED = HERE / "contenders" / "tuned.json"
PLOT = HERE.parent / "docs" / "peers.png"
OPTIONS = ("call", "digital")
SEEDS, TUNING_SEEDS = range(4), range(100, 104)


def installed(names):
    for name in names:
        try:
            yield name, importlib.import_module(f"contenders.{name}")
        except ModuleNotFoundError as error:
            print(f"Skipping {name}: {error.name} is not installed. It comes with the extra `benchmarks`.\n")


def trial(contender, option, greek, paths, seeds, setting):
    """The median seconds and the root mean square relative error."""
    times, errors = [], []
    for seed in seeds:
        start = time.perf_counter()
        value = contender.estimate(option, greek, paths, seed, **setting)
        times.append(time.perf_counter() - start)
        errors.append(value / ASIAN_GREEKS[option][greek] - 1)
    return float(np.median(times)), float(np.sqrt(np.mean(np.square(errors))))


def best_settings(contender, option, greek):
    """For each size in turn. Only the better half go on to the next, which costs eight times as much."""
    left = contender.SETTINGS
    seeds = TUNING_SEEDS[: getattr(contender, "DISTINCT_DRAWS", None)]
    for paths in contender.SIZES:
        if len(left) > 1:
            left = sorted(left, key=lambda setting, n=paths: trial(contender, option, greek, n, seeds, setting)[1])
        yield paths, left[0]
        left = left[: max(1, len(left) // 2)]


def tune(contenders):
    tuned = json.loads(TUNED.read_text())
    for (name, contender), option, greek in itertools.product(contenders.items(), OPTIONS, GREEKS):
        for paths, setting in best_settings(contender, option, greek) if len(contender.SETTINGS) > 1 else ():
            tuned[f"{name} {option} {greek} {paths}"] = setting
            print(name, option, greek, paths, setting, flush=True)
    lines = (f"  {json.dumps(key)}: {json.dumps(setting)}" for key, setting in tuned.items())
    TUNED.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def race(contenders, quick):
    """{(option, label): {greek: [(paths, seconds, error), ...]}}"""
    tuned, curves = json.loads(TUNED.read_text()), {}
    for option, (name, contender), greek in itertools.product(OPTIONS, contenders.items(), GREEKS):
        curve = curves.setdefault((option, contender.LABEL), {}).setdefault(greek, [])
        for paths in contender.SIZES[: 2 if quick else None]:
            setting = tuned.get(f"{name} {option} {greek} {paths}", contender.SETTINGS[0])
            if not curve:
                contender.estimate(option, greek, paths, 0, **setting)  # derives or compiles
            curve.append((paths, *trial(contender, option, greek, paths, SEEDS[: 1 if quick else None], setting)))
    return curves


def show(curves):
    for option in OPTIONS:
        rows = [
            [label, f"{points[0][0]:,}", *(f"{error:.1e} in {figure(taken, 2)} s" for _, taken, error in points)]
            for (which, label), by_greek in curves.items()
            if which == option
            for points in zip(*by_greek.values(), strict=True)
        ]
        table(f"Asian {option}: RMS relative error and time", ["", "paths", *GREEKS], rows)


def plot(curves, path):
    try:
        from matplotlib.figure import Figure
    except ModuleNotFoundError:
        print("Skipping the plot: matplotlib is not installed. It comes with the extra `benchmarks`.")
        return
    sheet = Figure(figsize=(9, 5.4), layout="constrained")
    panels = sheet.subplots(len(OPTIONS), len(GREEKS), sharex=True, sharey=True)
    markers = dict(zip(dict.fromkeys(label for _, label in curves), "os^D", strict=False))
    for (option, label), by_greek in curves.items():
        for panel, (greek, curve) in zip(panels[OPTIONS.index(option)], by_greek.items(), strict=True):
            _, times, errors = zip(*curve, strict=True)
            panel.loglog(times, errors, marker=markers[label], markersize=4, label=label)
            panel.set_title(f"Asian {option}, {greek}", fontsize=10)
            panel.grid(True, alpha=0.3)
            panel.tick_params(which="minor", labelbottom=False)  # they overlap when the times span little
    sheet.supxlabel("seconds on one core", fontsize=10)
    sheet.supylabel("RMS relative error", fontsize=10)
    sheet.legend(*panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False)
    sheet.savefig(path, dpi=90)


def main():
    names = ["ours", "bumps", "autodiff", "weights"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=names, help="a contender; by default all")
    parser.add_argument("--quick", action="store_true", help="one seed, the smaller sizes, and no plot unless asked")
    parser.add_argument("--tune", action="store_true", help=f"search the peers' settings again, into {TUNED.name}")
    parser.add_argument("--plot", type=Path, help="where the plot goes; by default docs/peers.png")
    arguments = parser.parse_args()
    pinned = one_thread.pin()  # before JAX starts its threads
    contenders = dict(installed(dict.fromkeys(arguments.only or names)))
    if arguments.tune:
        tune(contenders)
        return
    if not pinned:
        print("This system cannot pin a process, so JAX may use more than one core.\n")
    curves = race(contenders, arguments.quick)
    show(curves)
    # The manual's plot is only replaced by a whole one.
    if curves and (arguments.plot or (len(contenders) == len(names) and not arguments.quick)):
        plot(curves, arguments.plot or PLOT)


if __name__ == "__main__":
    main()
