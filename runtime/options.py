"""How to estimate: the options of `malliavin run` that reach the runtime, and what comes back."""

from __future__ import annotations

from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass, field
from typing import Literal

from .instance import Array

Method = Literal["auto", "weight", "localized", "cmv", "conditional", "pathwise", "finite-difference"]
Sampler = Literal["sobol", "shifted-sobol", "lss", "random"]
Paths = Literal["auto", "standard", "bridge", "pca", "lt", "gpca"]

FIRST_BUMP = 0.02  # of an extrapolation


@dataclass(frozen=True)
class Progress:
    paths: int  # simulated so far
    seconds: float
    fraction: float  # of the work that now seems needed


@dataclass(frozen=True)
class Options:
    method: Method = "auto"
    sampler: Sampler = "sobol"
    paths: Paths = "auto"
    rtol: float = 1e-3
    atol: float = 0.0
    max_seconds: float = 60.0
    points: int | None = None  # in each replicate; None doubles them until the tolerance is met
    replicates: int = 16
    steps: int | None = None  # a fixed time grid; None refines it until its bias is small enough
    quadrature: Literal["trapezoid", "right"] = "trapezoid"
    bump: float = 0.01  # of finite differences, relative to the parameter
    width: float | None = None  # of localisation, in the boundary's units; None asks a pilot
    ramp: Literal["fournie", "benhamou"] = "fournie"  # how localisation splits a kink
    seed: int = 0
    workers: int | None = None  # threads; None is every core
    scheduler: str | None = None
    executor: Executor | None = None
    progress: Callable[[Progress], None] | None = None


@dataclass(frozen=True)
class Estimate:
    """One Greek. The arrays have its shape, which is `()` for a single number."""

    value: Array
    stderr: Array
    bias: Array
    half_width: Array  # of the 95% Student interval
    method: str
    paths: str
    points: int  # in each replicate
    converged: bool
    steps: int | None = None  # of the time grid, where there is one


@dataclass(frozen=True)
class Outcome:
    estimates: dict[str, Estimate]  # by `statement.label`
    warnings: list[str] = field(default_factory=list)
    interrupted: bool = False  # by Ctrl-C: the estimates are those reached so far
    doubts: dict[str, str] = field(default_factory=dict)  # the warnings of those whose error bars may be too small
