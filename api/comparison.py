"""Every method on the same problem and the same number of points."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .. import __version__
from ..errors import Refusal
from ..text.tables import Table, Tabular, rounded, small, without_blank_columns
from .results import FORMAT, Estimate, Result, caption

POINTS = 4096
_COLUMNS = ("greek", "at", "method", "value", "stderr", "bias", "variance ratio", "seconds")


@dataclass(frozen=True)
class Trial:
    estimate: Estimate
    seconds: float  # of simulation
    variance_ratio: float | None = None  # the baseline's variance over this one; None if this one is 0


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Tabular):
    """`trials` and `refusals` go by Greek, then by method. A Greek's first trial is its baseline."""

    trials: dict[str, dict[str, Trial]]
    refusals: dict[str, dict[str, str]]
    seed: int
    replicates: int
    points: int
    warnings: list[str]
    interrupted: bool = False

    def __getitem__(self, greek: str) -> dict[str, Trial]:
        return self.trials["".join(greek.split())]

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "version": __version__,
            "seed": self.seed,
            "replicates": self.replicates,
            "points": self.points,
            "results": {
                greek: {
                    method: {
                        **trial.estimate.to_dict(),
                        "variance_ratio": trial.variance_ratio,
                        "seconds": trial.seconds,
                    }
                    for method, trial in trials.items()
                }
                for greek, trials in self.trials.items()
            },
            "refusals": self.refusals,
            "warnings": self.warnings,
            "interrupted": self.interrupted,
        }

    def _records(self) -> list[dict[str, Any]]:
        return [
            {**record, "method": method, "variance_ratio": trial.variance_ratio, "seconds": trial.seconds}
            for greek, trials in self.trials.items()
            for entry in zip(*(trial.estimate.records(greek) for trial in trials.values()), strict=True)
            for record, (method, trial) in zip(entry, trials.items(), strict=True)
        ]

    def _table(self, warnings: bool = True) -> Table:
        rows = [
            [
                record["greek"] + record["index"],
                caption(record),
                record["method"],
                rounded(record["value"], record["stderr"] + abs(record["bias"])),
                small(record["stderr"]),
                small(record["bias"]) if record["bias"] else "",
                "no variance" if record["variance_ratio"] is None else f"{record['variance_ratio']:.3g}",
                f"{record['seconds']:.2f}",
            ]
            for record in self._records()
        ]
        notes = [
            f"{self.replicates} replicates of {self.points:,} points, seed {self.seed}. "
            "The ratio is the variance of a Greek's first method over each one's."
        ]
        notes += [
            f"{greek}, {method} refused: {reason(message)}"
            for greek, messages in self.refusals.items()
            for method, message in messages.items()
        ]
        notes += ["Interrupted: the remaining methods did not run."] * self.interrupted
        notes += [f"warning: {warning}" for warning in self.warnings if warnings]
        return Table(*without_blank_columns(_COLUMNS, rows), _COLUMNS[3:], notes)


def compare(
    run: Callable[[str, str], Result], greeks: Sequence[str], methods: Sequence[str], empty: Comparison
) -> Comparison:
    """Fills `empty` from `run(greek, method)`. Each pair runs alone, so that its time and its refusal are its own."""
    try:
        for greek in greeks:
            trials, refusals = empty.trials.setdefault(greek, {}), empty.refusals.setdefault(greek, {})
            for method in methods:
                try:
                    result = run(greek, method)
                except Refusal as refusal:
                    refusals[method] = str(refusal)
                    continue
                if result.interrupted:  # a part of the points would not compare with the others
                    raise KeyboardInterrupt
                empty.warnings.extend(f"{method}: {warning}" for warning in result.warnings)
                baseline = next(iter(trials.values())).estimate if trials else result[greek]
                trials[method] = Trial(result[greek], result.seconds["simulate"], _ratio(baseline, result[greek]))
    except KeyboardInterrupt:
        return replace(empty, interrupted=True)
    if not any(empty.trials.values()):
        reasons = "".join(f"\n  {method}: {reason(message)}" for method, message in empty.refusals[greeks[0]].items())
        raise Refusal(f"every method refuses {greeks[0]}.{reasons}")
    return empty


def reason(refusal: str) -> str:
    """The cause alone, without the Greek, the method and the advice that a run's refusal puts around it."""
    return " ".join(re.findall(r"(?m)(?:^  | is refused\. )[a-z, -]+: (.*)", refusal)) or refusal


def _ratio(baseline: Estimate, estimate: Estimate) -> float | None:
    """Over all entries, and for equal numbers of points, in case the time limit cut one run short."""
    above, below = (np.sum(np.square(each.stderr)) * each.points for each in (baseline, estimate))
    with np.errstate(all="ignore"):
        ratio = float(above / below)
    return ratio if np.isfinite(ratio) else None
