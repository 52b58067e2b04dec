"""Lowers each scan to one loop, which carries only the variables that the outputs need."""

from __future__ import annotations

from sympy import Expr

from ...derive.algebra.indices import ASSET, DATE, LAST
from ...derive.algebra.nodes import Leaf, Positioned, Total, Trait, Variable, free, has, is_random, leaves
from ...derive.algebra.scans import Scan
from ...derive.program import Program, Routine
from ...manifest import Input, Role
from ...statement import TANGENT
from ..graph.arrays import Graph, Value, letters
from ..graph.operations import Axis, Carried, Kind, Loop, Op, Recorded
from ..passes.adjoint import with_adjoints
from .expressions import Lowering


def lowered(program: Program, routine: Routine, fused: bool) -> dict[str, Op]:
    lower = Whole(program, fused)
    outputs = lower.outputs(routine)
    tangents = {name: lower(out.tangent).op for name, out in routine.outputs.items() if out.tangent is not None}
    return with_adjoints(lower.graph, outputs, tangents) if tangents else outputs


def _is_matrix_product(expr: Expr) -> bool:
    """A sum over the assets that is cheaper for all steps at once: for each asset, or with a tangent to transpose."""
    if not (isinstance(expr, Total) and expr.bound[0] == ASSET):
        return False
    return sum(index[0] == ASSET for index in free(expr)) == 1 or any(x.stem.startswith(TANGENT) for x in leaves(expr))


class Whole(Lowering):
    """Outside the loops, where a variable is its record."""

    def __init__(self, program: Program, fused: bool) -> None:
        super().__init__(Graph(), program.definitions, program.scans, fused)
        self.in_loop: type[InLoop] = InLoop
        self.steps: dict[str, InLoop] = {}

    def outputs(self, routine: Routine) -> dict[str, Op]:
        outputs = {name: self.graph.aligned(self(out.value), out.indices) for name, out in routine.outputs.items()}
        while unfinished := [step for step in self.steps.values() if step.pending]:
            unfinished[0].advance()
        for step in self.steps.values():
            step.op.args = step.loop.operands
        return outputs

    def lower(self, expr: Expr) -> Value:
        if not isinstance(expr, Variable):
            return super().lower(expr)
        if not expr.is_recorded:
            raise TypeError(f"{expr.label} is read outside its scan without a date")
        if expr.scan not in self.steps:
            self.steps[expr.scan] = self.in_loop(self, self.scans[expr.scan])
        return self.steps[expr.scan].record(expr)


class InLoop(Lowering):
    """Inside one loop. What is the same on all paths is computed for all steps at once, before it."""

    def __init__(self, whole: Whole, scan: Scan) -> None:
        super().__init__(whole.graph, {}, whole.scans, whole.fused)
        graph, self.whole, self.scan = whole.graph, whole, scan
        self.scope = frozenset([f"@{scan.name}"])
        counter = graph.op(Kind.ARGUMENT, data=(scan.name,), scope=self.scope, name="n")
        self.loop = Loop(min(self.scope), scan.axis, counter, graph.size(scan.axis))
        self.op = graph.op(Kind.LOOP, data=self.loop, random=True)
        self.pending: list[str] = []  # the states whose equations are still to be lowered
        self._places: dict[str, int] = {}

    def lower(self, expr: Expr) -> Value:
        if isinstance(expr, Variable) and self.scan.is_current(expr):
            recurrence = self.scan[expr.stem]
            value = self(recurrence.following) if recurrence.start is None else self._state(expr.stem)
            return self.named(value, recurrence.pattern, expr, expr.label)
        is_input = self.scan.axis not in free(expr) or not is_random(expr) or isinstance(expr, Leaf | Positioned)
        if (is_input or _is_matrix_product(expr)) and not has(expr, Trait.CURRENT):
            return self.graph.picked(self.whole(expr), self.scan.axis, self.loop.counter)
        return super().lower(expr)

    def _state(self, stem: str) -> Value:
        pattern = self.scan[stem].pattern
        details = {"random": True, "scope": self.scope, "name": pattern.label}
        argument = self.graph.op(Kind.ARGUMENT, (), stem, letters(pattern.indices), **details)
        if stem not in self._places:
            self._places[stem] = self.loop.add(Carried(argument, argument, argument))
            self.pending.append(stem)
        return Value(argument, pattern.indices)

    def advance(self) -> None:
        stem = self.pending.pop(0)
        recurrence, graph = self.scan[stem], self.graph
        indices = recurrence.pattern.indices
        start, following = graph.filled(self.whole(recurrence.start), indices), self._following(stem)
        self.loop.results[self._places[stem]] = Carried(self._state(stem).op, start, following)

    def _following(self, stem: str) -> Op:
        return self.graph.filled(self(self.scan[stem].following), self.scan[stem].pattern.indices)

    def record(self, quantity: Variable) -> Value:
        graph, stem, indices = self.graph, quantity.stem, list(quantity.indices)
        if indices[-1] == LAST and not self.scan.is_intermediate(quantity):
            shape = self._state(stem).op.shape
            return self.at(graph.op(Kind.ITEM, [self.op], self._places[stem], shape), indices[:-1])
        when = None
        if self.scan.axis != DATE:
            when = graph.indexed(graph.input(Input(Role.DATED), self.scan.axis), [Axis.PICK], self.loop.counter)
        place, name = self.loop.add(Recorded(self._following(stem), when)), f"{quantity.label}_at_dates"
        return self.at(graph.op(Kind.ITEM, [self.op], place, letters(indices), name=name), indices)
