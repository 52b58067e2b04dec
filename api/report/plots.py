"""A report's plots, each the address of an SVG image. As images they can hold no markup for the page."""

from __future__ import annotations

import base64
import io
import math
import threading
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from typing import Any, Concatenate, ParamSpec

import numpy as np
from matplotlib import colormaps, style, ticker
from matplotlib.figure import Figure

from ...runtime.instance import Array
from ...spec.axes import Axis
from ...text.tables import printable
from ..comparison import Trial
from ..results import Estimate

P = ParamSpec("P")
MOST_CURVES = 10
_MOST_TICKS, _WIDTH = 10, 42  # labels on one axis, and the characters that fit across a plot
_BLUE, _GREY, _INK = "#1f5fa8", "#9aa4b1", "#39424e"
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "malliavin",
    "text.parse_math": False,
    "font.size": 9,
    "font.sans-serif": ["Arial", "Helvetica", "Liberation Sans", "DejaVu Sans"],
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": _GREY,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": "#e7eaee",
    "legend.frameon": False,
    "legend.fontsize": 8,
    "lines.markersize": 4,
    **dict.fromkeys(("text.color", "axes.labelcolor", "xtick.color", "ytick.color"), _INK),
}
# Matplotlib's settings belong to the process. Of two reports at once, the second would restore the first one's.
_SETTINGS = threading.Lock()


def _image(draw: Callable[Concatenate[Any, P], None]) -> Callable[P, str]:
    @wraps(draw)
    def address(*arguments: P.args, **keywords: P.kwargs) -> str:
        with _SETTINGS, style.context(["default", _STYLE]):
            figure, svg = Figure(figsize=(4.4, 2.5)), io.BytesIO()
            figure.subplots_adjust(left=0.17, right=0.97, bottom=0.18, top=0.93)
            draw(figure.add_subplot(), *arguments, **keywords)
            figure.savefig(svg, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type")))
        return f"data:image/svg+xml;base64,{base64.b64encode(svg.getvalue()).decode()}"

    return address


def error(estimate: Estimate) -> float:
    """The standard error; of a vector or a matrix, its root mean square."""
    return float(np.sqrt(np.mean(np.square(estimate.stderr))))


def _decades(axis: Any, values: Sequence[float]) -> tuple[float, float]:
    """Marks a logarithmic axis, and gives the whole decades that hold the values."""
    low, high = math.floor(math.log10(min(values)) - 0.05), math.ceil(math.log10(max(values)) + 0.05)
    powers = range(low, high + 1, 1 + (high - low) // 7)
    axis.set_ticks([10.0**power for power in powers], [f"10{str(power).translate(_SUPERSCRIPTS)}" for power in powers])
    axis.set_minor_locator(ticker.NullLocator())
    return 10.0**low, 10.0**high


@_image
def convergence(axes: Any, ladders: Mapping[str, Sequence[Estimate]], replicates: int) -> None:
    axes.set(xscale="log", yscale="log", xlabel="paths", ylabel="standard error")
    axes.figure.subplots_adjust(top=0.84)
    for n, (name, ladder) in enumerate(ladders.items()):
        if not (seen := [(each.points * replicates, error(each)) for each in ladder if error(each)]):
            continue
        paths, errors = np.transpose(seen)
        slope = f"\nslope {np.polyfit(np.log(paths), np.log(errors), 1)[0]:.2f}" if len(seen) > 2 else ""
        line = "o--" if name.endswith("random") else "o-"
        axes.plot(paths, errors, line, color=_GREY if n else _BLUE, zorder=9 - n, label=name + slope.replace("-", "−"))
    estimates = [each for ladder in ladders.values() for each in ladder]
    sizes = sorted({each.points * replicates for each in estimates})
    axes.set_xticks(sizes, [f"{size:,}" for size in sizes])
    axes.xaxis.set_minor_locator(ticker.NullLocator())
    axes.set_ylim(_decades(axes.yaxis, [error(each) for each in estimates if error(each)]))
    axes.grid()
    axes.figure.legend(loc="upper right", ncols=3, borderaxespad=0, columnspacing=1, handlelength=2.6, markerscale=0)


@_image
def methods(axes: Any, trials: Mapping[str, Trial], chosen: str) -> None:
    axes.figure.subplots_adjust(left=0.25)
    errors = {method: error(trial.estimate) for method, trial in trials.items()}
    axes.set(xscale="log", xlabel="standard error (further left is better)")
    low, high = _decades(axes.xaxis, [size for size in errors.values() if size])
    for row, (method, size) in enumerate(errors.items()):
        colour, place = _BLUE if method == chosen else _GREY, size or low
        axes.plot([place], [row], "o", color=colour, markersize=7, clip_on=False)
        axes.annotate(
            f"{size:.1e}" if size else "0", (place, row), (7, 0), textcoords="offset points", va="center", size=8
        )
    axes.set_yticks(range(len(errors)), list(errors))
    axes.set(xlim=(low, high * (high / low) ** 0.2), ylim=(len(errors) - 0.5, -0.5))
    axes.tick_params(axis="y", length=0)
    axes.grid(axis="x")


def curves(shape: tuple[int, ...]) -> list[tuple[int, ...]]:
    """The entries that a sweep draws: the first ones, and of a large square matrix those on its diagonal."""
    if math.prod(shape) > MOST_CURVES and len(set(shape)) == 1:
        return [(i,) * len(shape) for i in range(min(shape[0], MOST_CURVES))]
    return [index for index, _ in zip(np.ndindex(shape), range(MOST_CURVES), strict=False)]


@_image
def sweep(axes: Any, key: str, points: Sequence[tuple[float, Estimate]]) -> None:
    places, estimates = zip(*sorted(points, key=lambda point: point[0]), strict=True)
    values, widths = (np.array([getattr(each, part) for each in estimates]) for part in ("value", "half_width"))
    indices = curves(values.shape[1:])
    for n, index in enumerate(indices):
        value, width, colour = values.T[index[::-1]], widths.T[index[::-1]], f"C{n}" if index else _BLUE
        label = f"[{','.join(map(str, index))}]"
        axes.plot(places, value, "o-" if len(places) <= 30 else "-", color=colour, markersize=3, label=label)
        axes.fill_between(places, value - width, value + width, color=colour, alpha=0.2, linewidth=0)
    axes.set_xlabel(printable(key).removeprefix("contract.terms."))
    axes.ticklabel_format(axis="y", scilimits=(-4, 5))
    axes.grid()
    if len(indices) > 1:
        axes.figure.subplots_adjust(right=0.84)
        axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1, labelspacing=0.3)


def tick(label: Any) -> str:
    return "" if label is None else f"{label:.4g}" if isinstance(label, float) else printable(str(label))[:12]


def _ticks(axis: Any, name: str, labels: Sequence[Any]) -> None:
    texts = list(map(tick, labels))
    room = _MOST_TICKS if axis.axis_name == "y" else _WIDTH // (max(map(len, texts)) + 2)
    stride = -(-len(texts) // min(room, _MOST_TICKS))
    axis.set_ticks(range(0, len(texts), stride), texts[::stride])
    axis.set_label_text(name.partition("_")[0])


@_image
def bars(axes: Any, values: Array, widths: Array, along: Axis) -> None:
    axes.bar(range(len(values)), values, color=_BLUE, yerr=widths, error_kw={"ecolor": _INK, "elinewidth": 0.8})
    _ticks(axes.xaxis, along.name, along.labels)
    axes.ticklabel_format(axis="y", scilimits=(-4, 5))
    axes.grid(axis="y")


@_image
def heat_map(axes: Any, values: Array, rows: Axis, columns: Axis) -> None:
    """White is 0, and the two signs share one scale."""
    most = float(np.abs(values).max()) or 1.0
    image = axes.imshow(values, cmap="RdBu", vmin=-most, vmax=most, aspect="auto", interpolation="none")
    axes.figure.subplots_adjust(left=0.21, right=0.9)
    axes.figure.colorbar(image, format="%.2g").outline.set_visible(False)
    _ticks(axes.yaxis, rows.name, rows.labels)
    _ticks(axes.xaxis, columns.name, columns.labels)


@_image
def surface(axes: Any, across: str, spot: float, times: Any, levels: Any, curves: Any, nodes: Any) -> None:
    """`curves` has a row for each time. `nodes` are a table's levels and its rows, if there is one."""
    axes.figure.subplots_adjust(right=0.8)
    for n, time in enumerate(times):
        colour = colormaps["viridis"](0.85 * n / max(len(times) - 1, 1))
        axes.plot(levels, curves[n], color=colour, label=f"t = {time:.3g}")
        if nodes is not None:
            axes.plot(nodes[0], nodes[1][n], "o", color=colour, markersize=2.5)
    axes.axvline(spot, color=_GREY, linewidth=0.8, linestyle=":")
    axes.set_xlabel(across)
    axes.yaxis.set_major_formatter(ticker.PercentFormatter(1.0))
    axes.grid()
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5), handlelength=1, labelspacing=0.3)
