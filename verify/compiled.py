"""A claim that the calculus's operators made. It holds their own nodes, so it is emitted and not interpreted."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..codegen.emit import emit
from ..derive.algebra.nodes import Leaf, Node
from ..derive.operators import WienerSpace
from ..runtime.instance import Array
from ..runtime.modules.module import Module
from ..runtime.paths.given import Given
from .bench import Library
from .paths import Paths


def is_from_the_calculus(source: Any) -> bool:
    return hasattr(source, "atoms") and bool(source.atoms(Leaf, Node))


class Compiled:
    def __init__(self, library: Library, expression: Any) -> None:
        self._module = Module(
            emit(library.comparators[0].program_of(WienerSpace(library.comparators[0].calculus).read(expression)))
        )

    def __call__(self, paths: Paths) -> Array:
        block, module = paths._block, self._module
        routine = module.block("values", Given(module, block.instance, block.our_grid), {"claim"})
        return np.broadcast_to(routine(block.inputs)["claim"], block.S.shape[-1])
