"""Reads a module of format 1 as if it had a manifest. Nothing else knows that format."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ...manifest import Failure, Input, Kernel, Manifest, Move, Need, Probe, Quantity, Randomness, Role
from ...statement import NAMED_GREEKS, Greek
from ..instance import Array

_EXISTENCE = ("the Greek does not exist", "the Greek may be unbounded")
_MOVES = {"@today": Move.TODAY, "@correlation": Move.COMMON}
_MOVES |= {move.value: move for move in (Move.CORRELATION, Move.COVARIANCE, Move.LOADINGS)}
_CONTROLS = ["@growth", "@noise"]
_STEP_COLUMNS = (Role.STEP, Role.NOW, Role.OPENING, Role.SHARE, Role.DATED)


class Format1:
    def __init__(self, names: dict[str, Any]) -> None:
        self._names = names
        probes = {kind: [name for name in names["PROBES"] if name.partition(".")[0] == kind] for kind in Probe}
        failures = [_failure(text, n in names["MODEL_CONDITIONS"]) for n, text in enumerate(names["FAILURES"])]
        kernels, randomness = [_kernel(**entry) for entry in names["KERNELS"]], Randomness(**names["RANDOMNESS"])
        greeks, is_heston = names["GREEKS"], "under the heston model" in " ".join(names.get("__doc__", "").split())
        quantities = {
            name: _quantity(name, axes, is_heston) for greek, axes in greeks.items() for name in _parts(greek)
        }
        self.manifest = Manifest(greeks, {}, randomness, kernels, probes, quantities, failures, names["REFUSALS"])

    def block(
        self, function: str, given: Mapping[Input, Any], wanted: frozenset[str]
    ) -> Callable[[Mapping[str, Array]], dict[str, Array]]:
        return self._names[function](_Given(given), wanted)  # type: ignore[no-any-return]


def _parts(greek: str) -> Greek:
    return NAMED_GREEKS[greek] if greek in NAMED_GREEKS else tuple(greek[2:-1].split(","))


def _quantity(name: str, axes: str, is_heston: bool) -> Quantity:
    if name == "correlation" and "i" not in axes:
        return Quantity(Move.COSINE, name)
    if name == "volatility" and is_heston:
        return Quantity(Move.ROOT, "variance")
    target, _, steps = name.partition(".")
    return Quantity(_MOVES[name]) if name in _MOVES else Quantity(Move.STEPS if steps else Move.NUMBER, target)


def _failure(text: str, of_the_model: bool) -> Failure:
    need = Need.EXISTENCE if text.startswith(_EXISTENCE) else Need.VALIDITY if text else Need.CASE
    return Failure(Need.MODEL if of_the_model else need, text)


def _kernel(function: Any, method: str, line: Any, costs: dict[str, Any], **same: Any) -> Kernel:
    return Kernel(
        function.__name__,
        method,
        costs={name: {axes.replace("l", "l*"): n for axes, n in passes.items()} for name, passes in costs.items()},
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
