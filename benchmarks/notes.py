"""True error against time on one core, beside DAL: Phoenix notes on one, two and three assets.

DAL smooths each condition and runs its adjoint on Sobol points with a Brownian bridge; its gammas are differences of
those deltas. For each Greek and number of paths it gets the width, and the bump, that come nearest to the true value.
Its points cannot be scrambled, so its error is the root mean square over four counts of paths near the one shown,
where ours is that over four seeds. Deriving is not timed. DAL is in the extra `benchmarks`.
"""

import one_thread

# isort: split
import argparse
import itertools
import json
import os
import time

import numpy as np
from note_values import LEVEL, NOTES, QUARTER, VALUES, correlations
from reporting import figure, table

import malliavin as mv

GREEKS = ("delta", "vega", "gamma")
SIZES = (2**14, 2**17, 2**20)
WIDTHS = (0.005, 0.01, 0.02, 0.05, 0.1, 0.2)  # in performance
BUMPS = (0.01, 0.03)  # relative to the spot
NEARBY = (1.0, 0.875, 1.125, 1.25)  # times the count of paths
SQUEEZE = 365 * QUARTER  # DAL counts whole days, so a day stands for a quarter


def problem(note):
    coupon = f"if worst(S / start) >= {LEVEL}:\n    pay(coupon{' * (1 + missed)' * note.memory})\n"
    events = [
        {"dates": note.quarters, "do": coupon + "    missed = 0\nelse:\n    missed += 1" * note.memory},
        {
            "dates": QUARTER * np.arange(note.first_call, note.quarters),
            "do": "if worst(S / start) >= 1:\n    pay(1)\n    stop()",
        },
    ]
    contract = mv.Contract(
        f"where(worst(final(S) / start) >= {LEVEL}, 1, worst(final(S) / start))",
        note.quarters * QUARTER,
        terms={"start": note.spot, "coupon": note.coupon},
        state={"missed": 0} if note.memory else None,
        events=events,
    )
    between = {"spot": note.spot, "correlation": note.correlation} if note.spot[1:] else {"spot": note.spot[0]}
    return mv.Problem(mv.BlackScholes(volatility=note.volatility, rate=note.rate, **between), contract)


class Dal:
    def __init__(self, library, note):
        self.dal, self.note = library, note
        self.indices = [f"EQ[A{n}]" for n in range(len(note.spot))]
        today = library.Date_(2024, 1, 1)
        library.EvaluationDate_Set(today)
        quarters = range(1, note.quarters + 1)
        self.product = library.Product_New([today.AddDays(n) for n in quarters], list(map(self.script, quarters)))

    def script(self, quarter):
        note = self.note
        shares = [f"FIX({index}) / {start}" for index, start in zip(self.indices, note.spot, strict=True)]
        lines = ["alive = 1", "missed = 0"] * (quarter == 1)
        lines.append(f"worst = MIN({', '.join(shares)})" if shares[1:] else f"worst = {shares[0]}")
        memory = " missed = 0 ELSE missed = missed + 1" * note.memory
        lines.append(f"IF worst >= {LEVEL} THEN note PAYS alive * {note.coupon} * (1 + missed){memory} END")
        if quarter == note.quarters:
            lines.append(f"IF worst >= {LEVEL} THEN note PAYS alive ELSE note PAYS alive * worst END")
        elif quarter >= note.first_call:
            lines.append("IF worst >= 1 THEN note PAYS alive alive = 0 END")
        return "\n".join(lines)

    def adjoint(self, spot, paths, width):
        """The deltas and the vegas."""
        note, dal = self.note, self.dal
        volatility, matrix = (
            np.sqrt(SQUEEZE) * np.array(note.volatility),
            dal.DoubleMatrix_(correlations(note).tolist()),
        )
        model = dal.CorrelatedBSModelData_New(self.indices, spot, volatility, 0 * spot, note.rate * SQUEEZE, matrix)
        risks = dal.MonteCarlo_Value(self.product, model, paths, "sobol", True, True, width, True)
        delta, vega = (np.array([risks[f"d_{name}:{index}"] for index in self.indices]) for name in ("spot", "vol"))
        return {"delta": delta, "vega": np.sqrt(SQUEEZE) * vega}

    def estimate(self, greek, paths, width, bump):
        spot = np.array(self.note.spot, dtype=float)
        if greek != "gamma":
            return self.adjoint(spot, paths, width)[greek]
        rows = []
        for h in np.diag(bump * spot):
            up, down = (self.adjoint(spot + way * h, paths, width)["delta"] for way in (1, -1))
            rows.append((up - down) / (2 * h.sum()))
        return (np.array(rows) + np.transpose(rows)) / 2


def trial(estimate, draws, truth):
    """The root mean square of the largest error, relative to the largest entry, and the seconds of the first draw."""
    errors, times = [], []
    for draw in draws:
        start = time.perf_counter()
        errors.append(np.abs(estimate(draw) - np.array(truth)).max() / np.abs(truth).max())
        times.append(time.perf_counter() - start)
    return float(np.sqrt(np.mean(np.square(errors)))), times[0]


def ours(note, greek, sizes, draws, truth):
    found = problem(note)
    found.run(greek, points=64, workers=1)  # derives
    for paths in sizes:
        options = {"points": paths // 16, "workers": 1, "max_seconds": 3600}
        yield trial(
            lambda seed, options=options: found.run(greek, seed=seed, **options)[greek].value, range(draws), truth
        )


def theirs(peer, greek, sizes, draws, truth):
    """Only the better half of the settings go on to the next size."""
    left = list(itertools.product(WIDTHS, BUMPS if greek == "gamma" else [None]))
    for paths in sizes:
        counts = [int(share * paths) for share in NEARBY[:draws]]
        trials = {each: trial(lambda n, each=each: peer.estimate(greek, n, *each), counts, truth) for each in left}
        left = sorted(left, key=trials.get)[: -(-len(left) // 2)]
        yield *trials[left[0]], left[0][0]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=["ours", "dal"], help="one contender; by default both")
    parser.add_argument("--quick", action="store_true", help="one small size, and one draw")
    arguments = parser.parse_args()
    sizes, draws = ((2**11,), 1) if arguments.quick else (SIZES, len(NEARBY))
    one_thread.pin()
    os.environ["DAL_NUM_THREADS"] = "1"
    try:
        import dal
    except ModuleNotFoundError:
        dal = print("Skipping DAL: it is not installed. It comes with the extra `benchmarks`.\n")
    for name, truths in json.loads(VALUES.read_text()).items():
        rows = []
        for greek in GREEKS:
            task = greek, sizes, draws, truths[greek]
            if arguments.only != "dal":
                cells = (f"{error:.1e} in {figure(taken, 2)} s" for error, taken in ours(NOTES[name], *task))
                rows.append([greek, "malliavin", *cells])
            if dal and arguments.only != "ours":
                found = theirs(Dal(dal, NOTES[name]), *task)
                rows.append([greek, "DAL", *(f"{e:.1e} in {figure(s, 2)} s, width {w:g}" for e, s, w in found)])
        table(f"A note on {name}: true relative error and time", ["", "", *(f"{n:,} paths" for n in sizes)], rows)


if __name__ == "__main__":
    main()
