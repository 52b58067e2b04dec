"""What the derivation hands to the code generator: expressions, and what the runtime must know of them."""

from __future__ import annotations

from dataclasses import dataclass, field

from sympy import Expr

from ..statement import Statement
from .algebra.indices import Index
from .algebra.nodes import Leaf
from .algebra.scans import Recurrences


@dataclass(frozen=True)
class Output:
    value: Expr
    indices: tuple[Index, ...] = ()  # the axes of its array, in order, before that of the paths


@dataclass(frozen=True)
class Routine:
    name: str
    purpose: str
    outputs: dict[str, Output]


@dataclass(frozen=True)
class Kernel:
    """One variant of one method. Its routine has an output for each Greek that it can estimate."""

    routine: Routine
    method: str
    conditions: dict[str, list[int]]  # by Greek, the numbers of those that must hold
    line: str | None = None
    needs: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Program:
    statement: Statement
    payoff: str  # for people to read
    greeks: dict[str, str]  # the letters of each one's axes
    methods: tuple[str, ...]
    kernels: list[Kernel]
    refusals: dict[str, dict[str, str]]  # by method and Greek
    conditions: Routine  # its outputs are numbered, and must be positive
    failures: list[str]  # what each of them means when it fails
    model_conditions: list[int]
    probe: Routine  # boundaries and their gradients, from which the runtime fits directions and widths
    laws: Routine  # the log densities of the inputs that are sampled by inversion
    randomness: dict[str, object]  # what to sample, and on which grid
    definitions: dict[Leaf, Expr]
    recurrences: Recurrences
