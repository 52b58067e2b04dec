"""What a scan's variables are called on a page. A variation is its source behind a ∂, so it needs no definition."""

from __future__ import annotations

from sympy import Expr

from ..algebra.chain import Derivative
from ..algebra.nodes import Leaf, Variable, leaf, leaves
from ..algebra.scans import SDE, Scan
from ..malliavin.calculus import Calculus
from .naming import decimals

_BELOW = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_USUAL = {"clock": "Y", "weight": "δ"}  # of a model's own scan


class Variables:
    """`partials` are those of the Greek, with their parameters. Any other derivative is written ∇."""

    def __init__(self, calculus: Calculus, partials: dict[Derivative, str]) -> None:
        self.calculus, self.partials = calculus, partials
        statement = calculus.statement
        self._taken = {name for name, _ in statement.model.parameters + statement.contract.terms}
        self._names: dict[str, str] = {}
        self.others: list[Derivative] = []

    def scan(self, x: Variable) -> Scan:
        return self.calculus.scans[x.scan]

    def source(self, x: Variable) -> tuple[Variable, Derivative] | None:
        scan = self.scan(x)
        found = scan.sources.get(x.stem)
        return None if found is None or found[0] == x.stem else (scan[found[0]].pattern, found[1])

    def lineage(self, x: Variable) -> tuple[Variable, list[Derivative]]:
        """The variable that is no variation, and the derivatives that lead from it to this one."""
        if (found := self.source(x)) is None:
            return x, []
        root, earlier = self.lineage(found[0])
        return root, [*earlier, found[1]]

    def mark(self, derivative: Derivative) -> str:
        if derivative in self.partials:
            return "∂" + str(list(self.partials).index(derivative) + 1).translate(_BELOW) * (len(self.partials) > 1)
        self.others += [derivative] * (derivative not in self.others)
        return "∇" + str(number := self.others.index(derivative) + 1).translate(_BELOW) * (number > 1)

    def name(self, x: Variable) -> str:
        if x.stem not in self._names:
            if found := self.source(x):
                wanted = self.mark(found[1]) + self.name(found[0])
            else:
                stem = x.label.partition(".")[0]
                wanted = _USUAL.get(stem, stem) if x.scan == SDE else stem
                wanted += "_t" * (wanted in self._taken and wanted not in self._names.values())
            numbered = (f"{wanted}{n or ''}" for n in range(len(self._taken) + 1) if n != 1)
            self._names[x.stem] = next(name for name in (*numbered, x.label) if name not in self._taken)
            self._taken.add(self._names[x.stem])
        return self._names[x.stem]

    def shown(self, expr: Expr) -> Expr:
        """For printing only."""
        found = sorted((x for x in leaves(expr) if isinstance(x, Variable)), key=lambda x: x.name)
        names: dict[Leaf, Leaf] = {x: leaf(self.name(x), *x.indices, random=True) for x in found}
        return decimals(expr.xreplace(names))
