"""What the derivation hands to the code generator: expressions, and what the runtime must know of them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from sympy import Expr

from ..manifest import OF_THE_USER, RANDOM, Input, Manifest, Role
from ..statement import Statement
from .algebra.indices import Index
from .algebra.nodes import Leaf, is_random
from .algebra.scans import Scan
from .explain.formulas import Formulas


@dataclass(frozen=True)
class Output:
    value: Expr
    indices: tuple[Index, ...] = ()  # the axes of its array, in order, before that of the paths
    weight: Expr | None = None  # the π for which it is discount · payoff · π, if there is one
    tangent: Leaf | None = None  # the value is linear in it, and what is wanted is its gradient by that


@dataclass(frozen=True)
class Routine:
    name: str
    purpose: str
    outputs: dict[str, Output]


@dataclass(frozen=True)
class Program:
    statement: Statement
    methods: tuple[str, ...]
    routines: list[Routine]  # each kernel's, then those that only the runtime reads
    manifest: Manifest  # but for the inputs and the costs, which only the code shows
    definitions: dict[Leaf, Expr]
    scans: dict[str, Scan]
    formulas: Callable[[], Formulas]  # for people; a run does not wait for them


def declared(quantity: Leaf) -> Input:
    """What a leaf without a definition stands for. Its stem is NAME, NAME.ROLE, @ROLE or @ROLE.NAME, or a law's.

    A part of a table that is no role, such as `dividends.amounts`, is a number under that whole name.
    """
    first, _, second = quantity.stem.removeprefix("@").partition(".")
    if not quantity.stem.startswith("@"):
        return Input(Role(second), first) if second in OF_THE_USER else Input(Role.NUMBER, quantity.stem)
    if is_random(quantity) and first not in RANDOM:
        return Input(Role.LAW, first)
    return Input(Role(first), second.replace(" ", ","))
