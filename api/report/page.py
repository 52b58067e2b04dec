"""Lays a study's findings out as HTML. The template escapes all that is not MathML."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup, escape

from ...spec.axes import Axis
from ...text.messages import counted
from ...text.tables import printable, rounded, small
from ..book import Book
from ..comparison import Comparison, reason
from ..results import Estimate, caption
from . import mathml, plots, sheet, surface
from .study import Findings, Study

FORMAT = 1
_MOST_ENTRIES, _MOST_SIDE = 100, 12
_MOST_BARS = 2_000  # each is a shape in the page


def html(study: Study, found: Findings) -> str:
    spec, result = study.spec, found.result
    contract, kind = dict(spec.contract), spec.statement.model.kind
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.filters |= {"typeset": mathml.typeset, "sentence": _sentence}
    return environment.get_template("report.html").render(
        format=FORMAT,
        title=Path(spec.source).name if spec.source else "Greeks",  # the folder is nobody else's business
        payoff=str(contract.pop("payoff", "")),
        events=list(sheet.events(contract.pop("events", ()))),
        contract=list(sheet.rows(contract)),
        model=list(sheet.rows(spec.sections["model"])),
        kind=kind,
        dynamics=sheet.DYNAMICS.get(kind),
        surfaces=list(surface.panels(spec.market, spec.instance.maturity)),
        settings=study.settings,
        result=result,
        greeks=[_greek(name, estimate, result.replicates) for name, estimate in result.items()],
        pictures=[panel for name, estimate in result.items() for panel in _pictures(name, estimate)],
        has_bias=any(np.any(estimate.bias) for estimate in result.values()),
        formulas=found.formulas,
        convergence=list(_convergence(found)),
        comparison=found.comparison and _comparison(found, found.comparison),
        sweep=found.sweep and _sweep(found, found.sweep),
        omissions=list(dict.fromkeys(found.omissions)),
    )


def _sentence(text: str) -> Markup:
    return Markup(re.sub(r"\bD_v\b", "D<sub>v</sub>", escape(printable(text))))


def _figures(record: Mapping[str, Any]) -> dict[str, str]:
    value = rounded(record["value"], record["stderr"] + abs(record["bias"])).replace("-", "−")
    errors = {name: small(record[name]).replace("-", "−") for name in ("stderr", "half_width", "bias")}
    return {"index": record.get("index", ""), "at": caption(record), "value": value, **errors}


def _greek(name: str, estimate: Estimate, replicates: int) -> dict[str, Any]:
    """Its row of the main table, where a vector or a matrix shows its largest errors, and then its entries."""
    shape, parts = np.shape(estimate.value), ("value", "stderr", "half_width", "bias")
    largest = {part: float(np.max(np.abs(getattr(estimate, part)))) for part in parts}
    row: dict[str, Any] = {"name": name, "estimate": estimate, "paths": f"{estimate.points * replicates:,}"}
    row |= {
        "entries": [],
        "matrix": [],
        "cut": "",
        **_figures(largest if shape else {part: getattr(estimate, part) for part in parts}),
    }
    if len(shape) == 2:
        # A common power of ten keeps the columns narrow.
        power = math.floor(math.log10(largest["value"])) if 1e-300 < largest["value"] < 0.1 else 0
        scaled = {part: getattr(estimate, part)[:_MOST_SIDE, :_MOST_SIDE] / 10.0**power for part in parts}
        row["power"] = str(power).replace("-", "−") if power else ""
        row["matrix"] = [
            [_figures({part: scaled[part][i, j] for part in parts}) for j in range(min(shape[1], _MOST_SIDE))]
            for i in range(min(shape[0], _MOST_SIDE))
        ]
        row["rows"], row["columns"] = (_headings(estimate, n) for n in (0, 1))
        row["cut"] = f"{_MOST_SIDE} rows and columns" * (max(shape) > _MOST_SIDE)
    elif shape:
        row["entries"] = list(map(_figures, itertools.islice(estimate.records(name), _MOST_ENTRIES)))
        row["cut"] = f"{_MOST_ENTRIES} entries" * (estimate.value.size > _MOST_ENTRIES)
    if shape:
        row["value"] = " × ".join(map(str, shape)) if len(shape) > 1 else counted(shape[0], "entry", "entries")
    return row


def _headings(estimate: Estimate, axis: int) -> list[str]:
    labels = estimate.axes[axis]
    return [plots.tick(label) for label in (labels.labels if labels.by is None else range(estimate.value.shape[axis]))]


def _pictures(name: str, estimate: Estimate) -> Iterator[dict[str, Any]]:
    """Bars for a vector over times, and a heat map for a matrix, or for each asset's."""
    axes, values = estimate.axes, estimate.value
    if len(axes) == 1 and axes[0].name != "asset" and 1 < len(values) <= _MOST_BARS:
        yield {"greek": name, "remark": "", "image": plots.bars(values, estimate.half_width, axes[0])}
    elif len(axes) == 2 and min(values.shape) > 1 and axes[1].by is None:
        yield {"greek": name, "remark": "", "image": plots.heat_map(values, *axes)}
    elif len(axes) == 3 and axes[0].name == "asset" and {axis.by for axis in axes} <= {None, 0}:
        for n, asset in enumerate(axes[0].labels[: plots.MOST_CURVES]):
            own = (axis if axis.by is None else Axis(axis.name, axis.labels[n]) for axis in axes[1:])
            yield {"greek": name, "remark": f"asset {asset}", "image": plots.heat_map(values[n], *own)}


def _convergence(found: Findings) -> Iterator[dict[str, Any]]:
    for greek in found.result:
        if any((ladders := found.convergence.get(greek, {})).values()):
            varies = any(plots.error(each) for ladder in ladders.values() for each in ladder)
            image = plots.convergence(ladders, found.result.replicates) if varies else None
            yield {"greek": greek, "remark": "", "image": image}


def _comparison(found: Findings, comparison: Comparison) -> dict[str, Any]:
    panels, rows = [], []
    refusals: dict[tuple[str, str], list[str]] = {}
    for greek, estimate in found.result.items():
        for method, message in comparison.refusals.get(greek, {}).items():
            refusals.setdefault((method, reason(message)), []).append(greek)
        if not (trials := comparison.trials.get(greek)):
            continue
        varies = any(plots.error(trial.estimate) for trial in trials.values())
        panels.append(
            {"greek": greek, "remark": "", "image": plots.methods(trials, estimate.method) if varies else None}
        )
        place = np.unravel_index(np.argmax(np.abs(estimate.value)), np.shape(estimate.value))
        for method, trial in trials.items():
            entry = {
                part: np.asarray(getattr(trial.estimate, part))[place]
                for part in ("value", "stderr", "half_width", "bias")
            }
            ratio = "no variance" if trial.variance_ratio is None else f"{trial.variance_ratio:.3g}"
            name = greek + (f"[{','.join(map(str, place))}]" if place else "")
            rows.append(
                {"greek": name, "method": method, "ratio": ratio, "seconds": f"{trial.seconds:.2f}", **_figures(entry)}
            )
    return {
        "panels": panels,
        "rows": rows,
        "refusals": refusals,
        "warnings": list(dict.fromkeys(comparison.warnings)),
        "paths": f"{comparison.points * comparison.replicates:,}",
    }


def _sweep(found: Findings, book: Book) -> dict[str, Any]:
    (key,) = book[0].changes
    done = [(run.changes[key], run.result) for run in book if run.result is not None]
    panels = []
    for greek in found.result:
        if points := [(value, result[greek]) for value, result in done if greek in result]:
            entries = np.size(points[0][1].value)
            drawn = len(plots.curves(np.shape(points[0][1].value)))
            remark = f"{drawn} of {entries:,} entries" * (drawn < entries)
            panels.append({"greek": greek, "remark": remark, "image": plots.sweep(key, points)})
    complaints = [
        f"At {run.changes[key]}: {complaint}"
        for run in book
        for complaint in ([run.error] if run.result is None else run.result.warnings)
        if complaint not in found.result.warnings
    ]
    scalars = [greek for greek, estimate in found.result.items() if not np.ndim(estimate.value)]
    rows = [
        (value, [_figures(vars(result[greek])) for greek in scalars])
        for value, result in done[:_MOST_ENTRIES]
        if all(greek in result for greek in scalars)
    ]
    return {"key": key, "panels": panels, "complaints": complaints, "scalars": scalars, "rows": rows}
