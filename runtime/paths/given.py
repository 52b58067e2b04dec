"""The numbers that a module asks for, by name. Each is computed when it is first asked for."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...manifest import EVENT_AXES, OF_THE_USER, WHOLE, Input, Role
from ..instance import Array, Curve, Instance
from ..modules.module import Module
from ..sampling.inversion import power_at_zero
from .brownian import cholesky
from .events import Timetable
from .grid import Grid

_SINGULAR = 1e-10  # a correlation's smallest eigenvalue
_TABLES = {"k": ("dividends.times",), "a": ("volatility.times",), "b": ("volatility.levels", "volatility.strikes")}
_CURVES = {"u": "volatility", "v": "rate", "w": "dividend"}
_HUGE = 1e300  # stands for infinity where a module will multiply it


class Given(dict[Any, Any]):
    """Its keys are the manifest's inputs. A role alone stands for the input that names nothing."""

    def __init__(self, module: Module, instance: Instance, grid: Grid) -> None:
        super().__init__()
        self.module, self.instance, self.grid = module, instance, grid
        self.timetable = Timetable(instance, grid)
        self.several = instance.correlation is not None
        self.correlation: Array = np.ones((1, 1)) if instance.correlation is None else instance.correlation
        self.past = 0 if instance.fixings is None else instance.fixings.shape[-1]
        self.today = 0 if instance.dates is None else int(np.count_nonzero(instance.dates == 0))

    def with_values(self, values: Mapping[Input, Any]) -> Given:
        other = Given(self.module, self.instance, self.grid)
        other.update(self)
        other.update(values)
        return other

    def per_asset(self, array: Array) -> Array:
        """An array that begins with the assets' axis, as the module has it."""
        return array if self.several else array[0]

    def with_direction(self, displacement: Array) -> Given:
        return self.with_values({Input(Role.DIRECTION): self.per_asset(displacement)})

    def __missing__(self, key: Input | Role) -> Any:
        if isinstance(key, Role):
            return self[Input(key)]
        value = (self._of_the_user if key.role in OF_THE_USER else self._of_the_grid)(*key)
        self[key] = value if key.role in WHOLE else np.asarray(value, dtype=float)
        return self[key]

    def _of_the_user(self, part: Role, name: str) -> Any:
        instance, grid = self.instance, self.grid
        if f"{name}.{part}" in instance.parameters:
            return instance.parameters[f"{name}.{part}"]
        if isinstance(curve := instance.parameters.get(name.removesuffix(".until")), Curve) and "." in name:
            return curve.until
        if any(name in schedule.terms for schedule in instance.events):
            return self.timetable.term(part, name)
        value = {**instance.state, **instance.terms, **instance.parameters}[name]
        if isinstance(value, Curve):
            starts, ends = np.append(0.0, value.until[:-1])[:, None], np.append(value.until[:-1], np.inf)[:, None]
            starts, middles = np.maximum(starts, 0.0), grid.times - grid.dt / 2
            member = (starts <= middles) & (middles < ends)
            parts: dict[Role, Callable[[], Any]] = {
                Role.NUMBER: lambda: value.values @ member,
                Role.VALUES: lambda: value.values,
                Role.MEMBER: lambda: member,
                Role.ELAPSED: lambda: np.maximum(np.minimum(ends, grid.times) - starts, 0.0),
                Role.TERM: lambda: np.maximum(np.minimum(ends, instance.maturity) - starts, 0.0)[:, 0],
                Role.CURRENT: lambda: ((starts <= 0) & (ends > 0))[:, 0],
            }
            return parts[part]()
        return value if part is Role.NUMBER else self._placed(value, part)

    def _placed(self, by_observation: Array, part: str) -> Array:
        """At the fixings, today or the grid's times. Dates that are one time add up; other times take a neighbour."""
        if part == Role.PAST:
            return by_observation[..., : self.past]
        if part == Role.TODAY:
            return np.asarray(by_observation[..., self.past : self.past + self.today].sum(axis=-1))
        observed, firsts = np.unique(self.grid.observed, return_index=True)
        following = np.minimum(np.searchsorted(observed, np.arange(len(self.grid.times))), len(observed) - 1)
        return np.add.reduceat(by_observation, self.past + self.today + firsts, axis=-1)[..., following]

    def _of_the_grid(self, role: Role, part: str) -> Any:
        instance, grid = self.instance, self.grid
        dates, assets = len(grid.times), len(self.correlation)
        values: dict[Role, Callable[[], Any]] = {
            Role.TIMES: lambda: grid.times,
            Role.TIME_STEPS: lambda: grid.dt,
            Role.MATURITY: lambda: instance.maturity,
            Role.MEAN: lambda: grid.mean,
            Role.MEAN_TODAY: lambda: grid.mean_today * max(self.today, 1),
            Role.MEAN_PAST: lambda: grid.mean_today,
            Role.OBSERVED: lambda: grid.mean > 0,
            Role.AMONG: self._among,
            Role.READS: lambda: grid.reads,
            Role.FIXINGS: lambda: instance.fixings,
            Role.ASSETS: lambda: assets,
            Role.SIZE: lambda: self.size(part),
            Role.PLACE: lambda: self._placed(np.eye(self.size("o")), part),
            Role.CORRELATION: lambda: self.correlation,
            Role.PRECISION: lambda: np.linalg.pinv(self.correlation, rcond=_SINGULAR / assets, hermitian=True),
            Role.REGULAR: lambda: np.linalg.eigvalsh(self.correlation)[0] > _SINGULAR,
            Role.FACTORS: self._factors,
            Role.LOADINGS: lambda: instance.loadings,
            Role.MIXING: self._mixing,
            Role.UNMIXING: lambda: np.linalg.pinv(self._mixing()),
            Role.DIRECTION: lambda: self.per_asset(np.zeros((assets, dates))),
            Role.WIDTH: lambda: np.ones(self._shape_of(Input(role, part))),
            Role.SPREAD: lambda: 1.0,
            # In general position, so that what vanishes along it vanishes along every entry.
            Role.TANGENT: lambda: np.random.default_rng(0).uniform(1, 2, self._shape_of(Input(role, part))),
            Role.STEP: lambda: np.diff(grid.step_times, prepend=0.0),
            Role.NOW: lambda: grid.origin + grid.step_times - self[Role.STEP],
            Role.OPENING: lambda: np.arange(self.size("l")) < grid.substeps[0],
            Role.SHARE: lambda: 1 / grid.steps_left,
            Role.DATED: lambda: grid.steps_left == 1,
            Role.MEAN_STEP: lambda: grid.times[-1] / grid.substeps.sum(),
            Role.TAIL_RATE: lambda: min(power_at_zero(self.log_law("log_clock", 1.0)), _HUGE),
        }
        return values[role]() if role in values else self.timetable.input(role, part)

    def size(self, axis: str) -> int:
        instance, curve = self.instance, self.instance.parameters.get(_CURVES.get(axis, ""))
        if isinstance(curve, Curve):
            return len(curve.until)
        if axis in _TABLES:
            nodes = next(value for name, value in instance.parameters.items() if name.endswith(_TABLES[axis]))
            return int(np.asarray(nodes).shape[-1])
        if axis in EVENT_AXES:
            return len(
                instance.terms[[each.terms[0] for each in instance.events if each.terms][EVENT_AXES.index(axis)]]
            )
        if axis == "n":
            return len(instance.times)
        sizes: dict[str, int] = {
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

    def _shape_of(self, declared: Input) -> tuple[int, ...]:
        """As the module has it, or else that of the Greek that it names."""
        axes = dict(self.module.manifest.inputs.values()).get(declared, self.module.greeks.get(declared.name, ""))
        return tuple(map(self.size, axes))

    def _among(self) -> Any:
        observed = np.unique(self.grid.observed)
        return observed if 0 < len(observed) < len(self.grid.times) and self.instance.dates is not None else slice(None)

    def _factors(self) -> int:
        """The number of independent normals that move the prices."""
        noisy = np.reshape(self[Input(Role.NUMBER, "volatility")], (len(self.correlation), -1)).any(axis=1)
        return int((np.linalg.eigvalsh(self.correlation * np.outer(noisy, noisy)) > _SINGULAR).sum()) * self.size("j")

    def _mixing(self) -> Array:
        loadings = self.instance.loadings
        if loadings is None:
            return cholesky(self.correlation)
        lengths = np.linalg.norm(loadings, axis=1, keepdims=True)
        return np.asarray(loadings / np.where(lengths > 0, lengths, 1.0))

    def log_law(self, name: str, span: float, asset: int = 0) -> Callable[[Array], Array]:
        """The log density of one of the module's other inputs, over a span of time."""
        block = self.module.block("laws", self.with_values({Input(Role.SPAN): np.asarray(span)}), {name})

        def log_density(points: Array) -> Array:
            with np.errstate(all="ignore"):
                values = np.atleast_2d(block({Role.VALUE: np.ravel(points)})[name])
            return np.reshape(values[min(asset, len(values) - 1)], np.shape(points))

        return log_density
