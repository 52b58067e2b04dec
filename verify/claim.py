"""What the user says is a weight or an estimator, and the Greek that it is for."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import limits
from ..errors import InputError
from ..runtime.instance import Array, Instance
from ..spec import trees
from ..spec.contract import read_times
from ..statement import Greek, Statement, Tree
from .events import Scripted
from .language import GREEK_INDICES, INTEGRALS, SUMS, Formula
from .paths import Block, Paths
from .values import Evaluation

NO_FORMULA = Formula(("number", "0"))
_MOST_PARTS = 2_000  # of a claim written out, beyond which a symbolic proof is not tried


@dataclass(frozen=True)
class Claim:
    kind: str  # "weight" or "estimator"
    source: Formula | Callable[[Paths], Any]
    greek: Greek
    entry: tuple[int, ...] = ()  # it is for these leading indices of the Greek alone

    @property
    def formula(self) -> Formula:
        return self.source if isinstance(self.source, Formula) else NO_FORMULA

    @property
    def integrates(self) -> bool:
        return not self.formula.heads.isdisjoint(INTEGRALS)

    @property
    def reads_dates(self) -> bool:
        over_dates = not self.formula.heads.isdisjoint({*SUMS, "average", "highest", "lowest"})
        return callable(self.source) or over_dates or "dt" in self.formula.named("builtin")

    @property
    def reads_maturity(self) -> bool:
        return callable(self.source) or self.integrates or "final" in self.formula.heads

    @property
    def reads_steps(self) -> bool:
        """Whether an SDE's path must be known after every step. That would make `brownian` another motion than ours."""
        return self.integrates or "brownian" not in self.formula.named("builtin")

    def times(self, instance: Instance) -> list[float]:
        """Those after today that it reads with `at`."""
        whole = ("add", *(node for node in self.formula.nodes() if node[0] == "at"))
        found = read_times(
            self._inlined(whole, {}, [limits.NODES]), instance.terms, instance.maturity, instance.dates, self.kind
        )
        return [time for time in found.values() if time > 0]

    def expanded(self) -> Tree | None:
        """The formula without its definitions, unless that is large."""
        try:
            return self._inlined(self.formula.tree, {}, [_MOST_PARTS]) if isinstance(self.source, Formula) else None
        except InputError:
            return None

    def _inlined(self, tree: Tree, arguments: dict[str, Tree], budget: list[int]) -> Tree:
        budget[0] -= 1
        if budget[0] < 0:
            raise trees.too_large(self.kind)
        if tree[0] == "argument":
            found = arguments.get(tree[1], tree)
            budget[0] -= sum(1 for _ in trees.nodes(found))
            return found
        parts = [self._inlined(part, arguments, budget) if isinstance(part, tuple) else part for part in tree[1:]]
        if tree[0] != "defined":
            return (tree[0], *parts)
        definition = self.formula.definitions[tree[1]]
        return self._inlined(definition.body, dict(zip(definition.arguments, parts[1:], strict=True)), budget)

    def evaluation(self, statement: Statement, block: Block, shape: tuple[int, ...]) -> Evaluation:
        kind = Scripted if statement.contract.events else Evaluation
        return kind(statement, block, self.formula, dict(zip(GREEK_INDICES, shape, strict=False)))

    def values(self, evaluation: Evaluation) -> Array:
        """(entries, paths)."""
        shape, paths = tuple(evaluation.sizes.values()), evaluation.block.S.shape[-1]
        if isinstance(self.source, Formula):
            return self.picked(evaluation.entries(self.source.tree, f"The {self.kind}", evaluation.sizes), shape)
        wanted, answer = (paths, *shape[len(self.entry) :]), self.source(Paths(evaluation.block))
        found = np.asarray(answer)
        if found.shape != wanted or found.dtype.kind not in "fiub":
            raise InputError(
                f"The {self.kind}'s function returned {found.dtype} of the shape {found.shape}, but this Greek on "
                f"{paths} paths needs real numbers of the shape {wanted}. Put the paths on the first axis."
            )
        return found.reshape(paths, -1).T.astype(float)

    def picked(self, values: Array, shape: tuple[int, ...]) -> Array:
        """The entries that it speaks of, from all of the Greek's."""
        if len(self.entry) > len(shape) or any(i >= size for i, size in zip(self.entry, shape, strict=False)):
            raise InputError(
                f"The Greek has the shape {list(shape)}, and so no entry {list(self.entry)}. Count from 0."
            )
        whole = np.broadcast_to(values, (*shape, values.shape[-1]))
        return np.reshape(whole[self.entry], (math.prod(shape[len(self.entry) :]), -1))
