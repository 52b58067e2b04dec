"""A generated module, loaded: its manifest, and its functions cut down to the outputs that are wanted."""

from __future__ import annotations

import ast
import threading
from collections.abc import Callable, Collection, Mapping
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

from ...manifest import RANDOM, WHOLE, Input, Manifest, Need, Probe
from ..compiled.addresses import AtSteps
from ..instance import Array
from . import exponential, sums
from .format1 import Format1
from .pruning import specialised

Block = Callable[[Mapping[str, Array]], dict[str, Array]]
"""From the random inputs of some paths, each under the name of its law or its role, to the outputs."""

_FILE = "<generated module>"
_compiling = threading.Lock()  # Python 3.11's syntax trees keep a count that threads share


class Module:
    def __init__(self, source: str) -> None:
        self.source = source
        names: dict[str, Any] = {"__name__": "malliavin_generated"}
        with _compiling:
            tree = ast.parse(source, _FILE)
            code = compile(tree, _FILE, "exec", optimize=0)
        exec(code, names)
        self.stamp: dict[str, Any] = names["STAMP"]
        self._functions = Format1(names) if self.stamp["format"] == 1 else _Functions(names, tree)
        self.manifest = manifest = self._functions.manifest
        self.greeks, self.randomness, self.kernels = manifest.greeks, manifest.randomness, manifest.kernels
        self.model_conditions = [n for n, failure in enumerate(manifest.failures) if failure.need is Need.MODEL]

    def block(self, function: str, given: Mapping[Input, Any], wanted: Collection[str]) -> Block:
        return self._functions.block(function, given, frozenset(wanted)) if wanted else lambda _: {}

    def probes(self, kind: Probe) -> list[str]:
        return self.manifest.probes.get(kind, [])


def _stacked(own: Any, steps: list[Array] | Array) -> Any:
    """A compiled loop's records are one array already."""
    return own(steps) if isinstance(steps, list) else np.moveaxis(steps, 0, -2)


class _Functions:
    def __init__(self, names: dict[str, Any], tree: ast.Module) -> None:
        self.manifest = Manifest.read(names["MANIFEST"])
        # The exponential of the whole path is the dearest operation, and on some processors ours is faster.
        self._names = names | ({"exp_of_product": exponential.by_table} if exponential.is_faster() else {})
        self._names |= {
            "date_sums": sums.date_sums,
            "at_steps": AtSteps,
            "stacked": partial(_stacked, names.get("stacked")),
        }
        self._names["np"] = SimpleNamespace(**vars(np) | {"einsum": sums.einsum})
        self._trees = {node.name: node for node in tree.body if isinstance(node, ast.FunctionDef)}
        self._inputs = {name: declared for name, (declared, _) in self.manifest.inputs.items()}
        self._compiled: dict[tuple[str, frozenset[str]], Any] = {}

    def block(self, function: str, given: Mapping[Input, Any], wanted: frozenset[str]) -> Block:
        with _compiling:
            if (function, wanted) not in self._compiled:
                random = [name for name, declared in self._inputs.items() if declared.role in RANDOM]
                tree, made = specialised(self._trees[function], wanted, random, self._names), dict[str, Any]()
                exec(compile(ast.Module([tree], []), _FILE, "exec"), self._names, made)
                self._compiled[function, wanted] = made[function]
        once = self._compiled[function, wanted]
        each = once(*(given[x] if x.role in WHOLE else given[x][..., None] for x in self._parameters(once)))
        keys = [declared.name or declared.role for declared in self._parameters(each)]
        return lambda paths: each(*(paths[key] for key in keys))

    def _parameters(self, function: Any) -> list[Input]:
        return [self._inputs[name] for name in function.__code__.co_varnames[: function.__code__.co_argcount]]
