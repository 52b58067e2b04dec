"""The numbers that a module asks for, by name. Each is computed when it is first asked for."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from ..instance import Array, Curve, Instance
from ..module import Module
from ..sampling.inversion import power_at_zero
from .brownian import cholesky
from .exponential import by_table, is_faster
from .grid import Grid

_SINGULAR = 1e-10  # a correlation's smallest eigenvalue
_CURVES = {"u": "volatility", "v": "rate", "w": "dividend"}


class Given(dict[str, Any]):
    def __init__(self, module: Module, instance: Instance, grid: Grid) -> None:
        super().__init__({"@exp": by_table} if is_faster() else {})
        self.module, self.instance, self.grid = module, instance, grid
        self.several = instance.correlation is not None
        self.correlation: Array = np.ones((1, 1)) if instance.correlation is None else instance.correlation
        self.past = 0 if instance.fixings is None else instance.fixings.shape[-1]
        self.today = int(instance.dates is not None and 0 in instance.dates[:1])

    def with_values(self, values: dict[str, Any]) -> Given:
        other = Given(self.module, self.instance, self.grid)
        other.update(self)
        other.update(values)
        return other

    def per_asset(self, array: Array) -> Array:
        """An array that begins with the assets' axis, as the module has it."""
        return array if self.several else array[0]

    def __missing__(self, key: str) -> Any:
        name, _, part = key.partition(".")
        value = self._of_the_grid(name[1:], part) if name.startswith("@") else self._of_the_user(name, part)
        self[key] = value if key in ("@reads", "@among") or name == "@size" else np.asarray(value, dtype=float)
        return self[key]

    def _of_the_user(self, name: str, part: str) -> Any:
        instance, grid = self.instance, self.grid
        value = instance.parameters[name] if name in instance.parameters else instance.terms[name]
        if isinstance(value, Curve):
            starts, ends = np.append(0.0, value.until[:-1])[:, None], np.append(value.until[:-1], np.inf)[:, None]
            starts, middles = np.maximum(starts, 0.0), grid.times - grid.dt / 2
            member = (starts <= middles) & (middles < ends)
            parts: dict[str, Callable[[], Any]] = {
                "": lambda: value.values @ member,
                "values": lambda: value.values,
                "member": lambda: member,
                "elapsed": lambda: np.maximum(np.minimum(ends, grid.times) - starts, 0.0),
                "term": lambda: np.maximum(np.minimum(ends, instance.maturity) - starts, 0.0)[:, 0],
                "current": lambda: ((starts <= 0) & (ends > 0))[:, 0],
            }
            return parts[part]()
        return value[..., self._observations(part)] if part else value

    def _observations(self, part: str) -> Any:
        """Where the fixings, today or the grid's times stand among the observations. Other times take a neighbour."""
        if part != "dates":
            return slice(self.past) if part == "past" else self.past
        following = np.searchsorted(self.grid.observed, np.arange(len(self.grid.times)))
        return self.past + self.today + np.minimum(following, len(self.grid.observed) - 1)

    def _of_the_grid(self, name: str, part: str) -> Any:
        instance, grid = self.instance, self.grid
        dates, assets = len(grid.times), len(self.correlation)
        values: dict[str, Callable[[], Any]] = {
            "t": lambda: grid.times,
            "dt": lambda: grid.dt,
            "T": lambda: instance.maturity,
            "mean": lambda: grid.mean,
            "mean_today": lambda: grid.mean_today,
            "mean_past": lambda: grid.mean_today,
            "observed": lambda: grid.mean > 0,
            "among": lambda: grid.observed if 0 < len(grid.observed) < dates else slice(None),
            "reads": lambda: grid.reads,
            "fixings": lambda: instance.fixings,
            "assets": lambda: assets,
            "size": lambda: self.size(part),
            "place": lambda: np.equal.outer(
                np.arange(self.size("o")), np.arange(self.size("o"))[self._observations(part)]
            ),
            "correlation": lambda: self.correlation,
            "precision": lambda: np.linalg.pinv(self.correlation, rcond=_SINGULAR / assets, hermitian=True),
            "regular": lambda: np.linalg.eigvalsh(self.correlation)[0] > _SINGULAR,
            "factors": self._factors,
            "loadings": lambda: instance.loadings,
            "mixing": self._mixing,
            "unmixing": lambda: np.linalg.pinv(self._mixing()),
            "direction": lambda: self.per_asset(np.zeros((assets, dates))),
            "width": lambda: np.ones(self.shape(part.replace(" ", ","))),
            "spread": lambda: 1.0,
            "steps": self._steps,
            "mean_step": lambda: grid.times[-1] / grid.substeps.sum(),
            "tail_rate": lambda: min(power_at_zero(self.log_law("log_clock", 1.0)), 1e300),
        }
        return values[name]()

    def size(self, axis: str) -> int:
        instance, curve = self.instance, self.instance.parameters.get(_CURVES.get(axis, ""))
        if isinstance(curve, Curve):
            return len(curve.until)
        sizes = {
            "i": len(self.correlation),
            "j": len(self.grid.times),
            "f": self.past,
            "o": self.past + (0 if instance.dates is None else len(instance.dates)),
            "d": 0 if instance.loadings is None else instance.loadings.shape[1],
            "l": int(self.grid.substeps.sum()),
        }
        return sizes[axis]

    def shape(self, greek: str) -> tuple[int, ...]:
        return () if greek == "price" else tuple(map(self.size, self.module.greeks[greek]))

    def _factors(self) -> int:
        """The number of independent normals that move the prices."""
        noisy = np.reshape(self["volatility"], (len(self.correlation), -1)).any(axis=1)
        return int((np.linalg.eigvalsh(self.correlation * np.outer(noisy, noisy)) > _SINGULAR).sum()) * self.size("j")

    def _mixing(self) -> Array:
        loadings = self.instance.loadings
        if loadings is None:
            return cholesky(self.correlation)
        lengths = np.linalg.norm(loadings, axis=1, keepdims=True)
        return np.asarray(loadings / np.where(lengths > 0, lengths, 1.0))

    def _steps(self) -> Array:
        """Of each step of an SDE: its length, start, whether no date is past, its share, whether it ends on one."""
        grid = self.grid
        ends = grid.step_times
        lengths = np.diff(ends, prepend=0.0)
        left = np.repeat(np.cumsum(grid.substeps), grid.substeps) - np.arange(len(ends))
        opening = np.arange(len(ends)) < grid.substeps[0]
        return np.column_stack([lengths, grid.origin + ends - lengths, opening, 1 / left, left == 1])

    def log_law(self, name: str, span: float, asset: int = 0) -> Callable[[Array], Array]:
        """The log density of one of the module's other inputs, over a span of time."""
        block = self.module.laws(self.with_values({"@span": np.asarray(span)}), {name})

        def log_density(points: Array) -> Array:
            with np.errstate(all="ignore"):
                values = np.atleast_2d(block({"value": np.ravel(points)})[name])
            return np.reshape(values[min(asset, len(values) - 1)], np.shape(points))

        return log_density
