"""Reads a module of format 1 as if it had a manifest. Nothing else knows that format."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...manifest import Failure, Input, Kernel, Manifest, Need, Probe, Randomness, Role
from ..instance import Array

_EXISTENCE = ("the Greek does not exist", "the Greek may be unbounded")
_CONTROLS = ["@growth", "@noise"]
_STEP_COLUMNS = (Role.STEP, Role.NOW, Role.OPENING, Role.SHARE, Role.DATED)


class Format1:
    def __init__(self, names: dict[str, Any]) -> None:
        self._names = names
        probes = {kind: [name for name in names["PROBES"] if name.partition(".")[0] == kind] for kind in Probe}
        failures = [_failure(text, n in names["MODEL_CONDITIONS"]) for n, text in enumerate(names["FAILURES"])]
        kernels, randomness = [_kernel(**entry) for entry in names["KERNELS"]], Randomness(**names["RANDOMNESS"])
        self.manifest = Manifest(names["GREEKS"], {}, randomness, kernels, probes, failures, names["REFUSALS"])

    def block(
        self, function: str, given: Mapping[Input, Any], wanted: frozenset[str]
    ) -> Callable[[Mapping[str, Array]], dict[str, Array]]:
        return self._names[function](_Given(given), wanted)  # type: ignore[no-any-return]


def _failure(text: str, of_the_model: bool) -> Failure:
    need = Need.EXISTENCE if text.startswith(_EXISTENCE) else Need.VALIDITY if text else Need.CASE
    return Failure(Need.MODEL if of_the_model else need, text)


def _kernel(function: Any, method: str, line: Any, costs: dict[str, Any], **same: Any) -> Kernel:
    return Kernel(
        function.__name__,
        method,
        costs=costs,
        conditioning=line,
        automatic=method not in ("cmv", "finite-difference"),
        weighted=method in ("weight", "localized", "cmv"),
        widths=method == "localized",
        controls=_CONTROLS if _CONTROLS[0] in costs else [],
        bumped=method == "finite-difference",
        **same,
    )


class _Given(dict[str, Any]):
    """Under the keys of format 1: NAME or NAME.ROLE for a user's number, and @ROLE or @ROLE.NAME for the rest."""

    def __init__(self, given: Mapping[Input, Any]) -> None:
        self._given = given

    def __missing__(self, key: str) -> Any:
        if key == "@steps":
            return np.column_stack([self._given[Input(role)] for role in _STEP_COLUMNS])
        first, _, second = key.removeprefix("@").partition(".")
        if key.startswith("@"):
            return self._given[Input(Role(first), second.replace(" ", ","))]
        return self._given[Input(Role(second or Role.NUMBER), first)]
