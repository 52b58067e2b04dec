"""A generated module, loaded."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from typing import Any

from .instance import Array

FORMAT = 1
AUTO = ("conditional", "pathwise", "localized", "weight")  # in the order preferred when a pilot cannot tell them apart
METHODS = (*AUTO, "cmv", "finite-difference")

Block = Callable[[Mapping[str, Array]], dict[str, Array]]
Routine = Callable[[Mapping[str, Any], Collection[str]], Block]


@dataclass(frozen=True)
class Kernel:
    function: Routine
    method: str
    line: str | None  # the direction along which it integrates z out: "leading" or "first"
    needs: dict[str, str]  # the options under which it is used
    samples_z: bool
    jumps: list[str]  # the outputs that are not continuous in the path
    conditions: dict[str, list[int]]
    costs: dict[str, dict[str, float]]


class Module:
    def __init__(self, source: str) -> None:
        self.source = source
        names: dict[str, Any] = {"__name__": "malliavin_generated"}
        exec(compile(source, "<generated module>", "exec"), names)
        self.stamp: dict[str, Any] = names["STAMP"]
        self.greeks: dict[str, str] = names["GREEKS"]
        self.randomness: dict[str, Any] = names["RANDOMNESS"]
        self.kernels = [Kernel(**entry) for entry in names["KERNELS"]]
        self.probes: list[str] = names["PROBES"]
        self.model_conditions: list[int] = names["MODEL_CONDITIONS"]
        self.failures: list[str] = names["FAILURES"]
        self.refusals: dict[str, dict[str, str]] = names["REFUSALS"]
        self.conditions: Routine = names["conditions"]
        self.probe: Routine = names["probe"]
        self.laws: Routine = names["laws"]

    def numbered(self, prefix: str) -> list[str]:
        return [name for name in self.probes if name.startswith(f"{prefix}.")]
