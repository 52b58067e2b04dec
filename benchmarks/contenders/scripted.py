"""DAL's scripts: it smooths each condition and runs its adjoint on Sobol points with a Brownian bridge.

Its gammas are differences of those deltas. It counts whole days, so a day stands for the time between two dates.
"""

import itertools
import os

import numpy as np
from references import barrier, local_vegas
from references.notes import LEVEL, QUARTER, correlations

os.environ["DAL_NUM_THREADS"] = "1"
import dal

WIDTHS = (0.005, 0.01, 0.02, 0.05, 0.1, 0.2)  # in performance
BUMPS = (0.01, 0.03)  # relative to the spot
NEARBY = (1.0, 0.875, 1.125, 1.25)  # times the count of paths, since its points cannot be scrambled
TODAY = dal.Date_(2024, 1, 1)


class Scripted:
    """A contract with a script for each of its evenly spaced dates, under Black and Scholes's model."""

    LABEL = "DAL"

    def __init__(self, scripts, interval, spot, volatility, rate, correlation):
        dal.EvaluationDate_Set(TODAY)
        self.product = dal.Product_New([TODAY.AddDays(n + 1) for n in range(len(scripts))], scripts)
        self.spot, self.indices = np.array(spot, dtype=float), [f"EQ[A{n}]" for n in range(len(spot))]
        self.squeeze, self.volatility, self.rate, self.correlation = 365 * interval, volatility, rate, correlation

    def settings(self, greek):
        return [{"width": w} | b for w in WIDTHS for b in ([{"bump": b} for b in BUMPS] if greek == "gamma" else [{}])]

    def adjoint(self, spot, paths, width):
        scale, matrix = np.sqrt(self.squeeze), dal.DoubleMatrix_(self.correlation.tolist())
        volatility = scale * np.array(self.volatility)
        model = dal.CorrelatedBSModelData_New(
            self.indices, spot, volatility, 0 * spot, self.rate * self.squeeze, matrix
        )
        risks = dal.MonteCarlo_Value(self.product, model, paths, "sobol", True, True, width, True)
        delta, vega = (np.array([risks[f"d_{name}:{index}"] for index in self.indices]) for name in ("spot", "vol"))
        return {"delta": delta, "vega": scale * vega}

    def estimate(self, greek, paths, draw, width, bump=None):
        paths = int(NEARBY[draw] * paths)
        if greek != "gamma":
            return self.adjoint(self.spot, paths, width)[greek]
        rows = []
        for h in np.diag(bump * self.spot):
            up, down = (self.adjoint(self.spot + way * h, paths, width)["delta"] for way in (1, -1))
            rows.append((up - down) / (2 * h.sum()))
        return (np.array(rows) + np.transpose(rows)) / 2


def _scripts(note):
    shares = [f"FIX(EQ[A{n}]) / {start}" for n, start in enumerate(note.spot)]
    for quarter in range(1, note.quarters + 1):
        lines = ["alive = 1", "missed = 0"] * (quarter == 1)
        lines.append(f"worst = MIN({', '.join(shares)})" if shares[1:] else f"worst = {shares[0]}")
        memory = " missed = 0 ELSE missed = missed + 1" * note.memory
        lines.append(f"IF worst >= {LEVEL} THEN note PAYS alive * {note.coupon} * (1 + missed){memory} END")
        if quarter == note.quarters:
            lines.append(f"IF worst >= {LEVEL} THEN note PAYS alive ELSE note PAYS alive * worst END")
        elif quarter >= note.first_call:
            lines.append("IF worst >= 1 THEN note PAYS alive alive = 0 END")
        yield "\n".join(lines)


def phoenix(note):
    return Scripted(list(_scripts(note)), QUARTER, note.spot, note.volatility, note.rate, correlations(note))


def daily_barrier():
    scripts = [
        f"IF FIX(EQ[A0]) / {barrier.SPOT} <= {barrier.BARRIER / barrier.SPOT} THEN alive = 0 END"
    ] * barrier.DATES
    scripts[0] = f"alive = 1\n{scripts[0]}"
    scripts[-1] += f"\nvalue PAYS alive * MAX(FIX(EQ[A0]) - {barrier.STRIKE}, 0)"
    return Scripted(scripts, 1 / barrier.DATES, [barrier.SPOT], [barrier.VOLATILITY], barrier.RATE, np.eye(1))


class LocalVegas(Scripted):
    """It interpolates the table in its own way. With levels this close, any difference is far below its error."""

    def __init__(self):
        note = local_vegas.NOTE
        super().__init__(list(_scripts(note)), QUARTER, note.spot, note.volatility, note.rate, np.eye(1))

    def settings(self, greek):
        return [{"width": width, "steps": steps} for width, steps in itertools.product(WIDTHS, (104, 208))]

    def estimate(self, greek, paths, draw, width, steps):
        scale, (times, levels) = np.sqrt(self.squeeze), local_vegas.TABLE.shape
        table = dal.DoubleMatrix_((scale * local_vegas.TABLE.T).tolist())
        surface = dal.LocalVolSurfaceData_New("surface", local_vegas.LEVELS, local_vegas.TIMES / self.squeeze, table)
        flat = dal.BSModelData_New(self.spot[0], scale * self.volatility[0], self.rate * self.squeeze, 0.0)
        step = local_vegas.TIMES[-1] / self.squeeze / steps * 1.0001
        model = dal.BSLocalVolModelData_New("model", "EQ[A0]", "USD", "noise", flat, surface, step)
        risks = dal.MonteCarlo_Value(self.product, model, int(NEARBY[draw] * paths), "sobol", True, True, width, True)
        return scale * np.array([[risks[f"d_lvol:EQ[A0]:{k}:{j}"] for k in range(levels)] for j in range(times)])
