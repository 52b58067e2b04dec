"""The Greeks of one run, with their errors."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Any

import numpy as np

from .. import __version__
from ..errors import Refusal
from ..runtime import options
from ..spec.axes import NAMES, Axis, axes_of
from ..spec.reading import Spec
from ..statement import ALIVE, FLOWS, Greek, label
from ..text.messages import listed
from ..text.tables import Table, Tabular, rounded, small, without_blank_columns

FORMAT = 1
FIGURES = ("value", "stderr", "bias", "half_width")
COLUMNS = ("greek", "at", "value", "stderr", "bias", "method", "points", "")
NUMERIC = ("value", "stderr", "bias", "points")
_ADDED = ("axes", "times")  # in the JSON only where they apply
_MOST_ENTRIES = 400  # of one Greek on a screen


@dataclass(frozen=True, eq=False)
class Estimate:
    """One Greek. The first four fields are floats, or arrays with the Greek's shape."""

    value: Any
    stderr: Any
    bias: Any  # left by a time grid
    half_width: Any  # of the 95% Student interval
    method: str
    paths: str
    points: int  # in each replicate
    converged: bool
    steps: int | None = None  # of the time grid, where there is one
    axes: tuple[Axis, ...] = ()  # what its entries stand for
    times: list[float] | None = None  # of `flows` and `alive`, in years

    @classmethod
    def of(cls, parts: Mapping[str, Any]) -> Estimate:
        arrays = np.broadcast_arrays(*(np.array(parts[name], dtype=float) for name in FIGURES))
        value, stderr, bias, half_width = (array.copy() if array.ndim else float(array) for array in arrays)
        steps = None if parts.get("steps") is None else int(parts["steps"])
        axes = tuple(Axis(**axis) for axis in parts.get("axes", ()))
        if axes and len(axes) != np.ndim(value):
            raise ValueError("an array needs one description for each of its axes")
        rest = str(parts["method"]), str(parts["paths"]), int(parts["points"]), bool(parts["converged"])
        return cls(value, stderr, bias, half_width, *rest, steps, axes, parts.get("times"))

    @property
    def finite(self) -> bool:
        return all(np.isfinite(getattr(self, name)).all() for name in FIGURES)

    def to_dict(self) -> dict[str, Any]:
        axes = [{key: value for key, value in vars(axis).items() if value is not None} for axis in self.axes]
        parts = {name: value for name, value in (vars(self) | {"axes": axes}).items() if name not in _ADDED or value}
        return parts | {name: np.asarray(parts[name]).tolist() for name in FIGURES}

    def records(self, greek: str) -> Iterator[dict[str, Any]]:
        """One row for each entry. `index` is empty for a single number; each axis adds a column of its labels."""
        rest = {"method": self.method, "points": self.points, "converged": self.converged}
        columns = [np.ravel(getattr(self, name)).tolist() for name in FIGURES]
        for index, *figures in zip(np.ndindex(np.shape(self.value)), *columns, strict=True):
            place = f"[{','.join(map(str, index))}]" if index else ""
            labels = {axis.name: axis.label(index, n) for n, axis in enumerate(self.axes)}
            yield {"greek": greek, "index": place, **dict(zip(FIGURES, figures, strict=True)), **rest, **labels}


def caption(record: Mapping[str, Any]) -> str:
    """The labels of a record, other than those that repeat its index."""
    labels = {name: x for name, x in record.items() if name.partition("_")[0] in NAMES and type(x) in (float, str)}
    return ", ".join(x if isinstance(x, str) else f"{name.partition('_')[0]} {x:.6g}" for name, x in labels.items())


def cells(record: Mapping[str, Any]) -> list[str]:
    """A record under `COLUMNS`."""
    return [
        record["greek"] + record["index"],
        caption(record),
        rounded(record["value"], record["stderr"] + abs(record["bias"])),
        small(record["stderr"]),
        small(record["bias"]) if record["bias"] else "",
        record["method"],
        f"{record['points']:,}",
        "" if record["converged"] else "not converged",
    ]


@dataclass(frozen=True, eq=False, repr=False)
class Result(Tabular, Mapping[str, Estimate]):
    """Maps each Greek, as typed but without spaces, to its estimate."""

    estimates: dict[str, Estimate]
    seed: int
    replicates: int
    seconds: dict[str, float]  # "derive" and "simulate"
    warnings: list[str] = field(default_factory=list)
    interrupted: bool = False  # by Ctrl-C: the estimates are those reached so far
    version: str = __version__
    times: list[float] | None = None  # the distinct dates of the events, and the maturity

    def __getitem__(self, greek: str) -> Estimate:
        name = "".join(greek.split()) if isinstance(greek, str) else greek
        if name not in self.estimates:
            raise KeyError(f"{greek} was not estimated; this result holds {listed(self.estimates)}")
        return self.estimates[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.estimates)

    def __len__(self) -> int:
        return len(self.estimates)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "version": self.version,
            "seed": self.seed,
            "replicates": self.replicates,
            "results": {greek: estimate.to_dict() for greek, estimate in self.items()},
            "seconds": dict(self.seconds),
            "warnings": list(self.warnings),
            "interrupted": self.interrupted,
        } | ({} if self.times is None else {"times": list(self.times)})

    def _records(self) -> list[dict[str, Any]]:
        return [record for greek, estimate in self.items() for record in estimate.records(greek)]

    def _table(self, warnings: bool = True) -> Table:
        times = ", ".join(f"{stage} {seconds:.2f} s" for stage, seconds in self.seconds.items())
        notes = [f"{self.replicates} replicates, seed {self.seed}; {times}"]
        notes += ["Interrupted: these are the estimates so far."] * self.interrupted
        notes += [f"warning: {warning}" for warning in self.warnings if warnings]
        return Table(*without_blank_columns(COLUMNS, self._rows()), NUMERIC, notes)

    def _rows(self) -> Iterator[list[str]]:
        """A vast matrix is cut short, so that it neither takes long to print nor hides the Greeks after it."""
        for greek, estimate in self.items():
            yield from map(cells, islice(estimate.records(greek), _MOST_ENTRIES))
            if (hidden := np.size(estimate.value) - _MOST_ENTRIES) > 0:
                yield [f"{greek}: {hidden:,} more in the JSON and the CSV", *[""] * (len(COLUMNS) - 1)]


def estimates_of(outcome: options.Outcome, greeks: Mapping[str, Greek], spec: Spec) -> dict[str, Estimate]:
    """The runtime's estimates under the names that the user typed."""
    estimates = {}
    for name, greek in greeks.items():
        if outcome.interrupted and label(greek) not in outcome.estimates:
            continue
        times = spec.instance.times.tolist() if greek in ((FLOWS,), (ALIVE,)) else None
        found = Estimate.of(vars(outcome.estimates[label(greek)]))
        estimates[name] = replace(found, axes=axes_of(spec, greek), times=times)
        if not estimates[name].finite:
            raise Refusal(f"{name} is not a finite number on some paths. Check the model's parameters and the payoff.")
    return estimates


def stored_result(stored: Mapping[str, Any]) -> Result:
    """The inverse of `Result.to_dict`."""
    return Result(
        estimates={greek: Estimate.of(parts) for greek, parts in stored["results"].items()},
        seed=int(stored["seed"]),
        replicates=int(stored["replicates"]),
        seconds={stage: float(seconds) for stage, seconds in stored["seconds"].items()},
        warnings=[str(warning) for warning in stored["warnings"]],
        interrupted=bool(stored.get("interrupted")),
        version=str(stored["version"]),
        times=stored.get("times"),
    )
