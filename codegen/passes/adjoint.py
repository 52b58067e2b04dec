"""Transposes an output that is linear in a tangent, so that one backward sweep gives its slope along every entry.

The estimator itself is transposed, with its weights, roots and survival probabilities, so nothing is smoothed. What is
the same on all paths gets a cotangent for each group of paths: no array holds the paths times the parameters.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cache

from ...derive.algebra.indices import Index
from ...manifest import Input, Role
from ..graph.arrays import Graph, Value, letters, union
from ..graph.operations import Axis, Carried, Kind, Loop, Op, Recorded, topological
from .contraction import Contraction, as_contraction, axes, is_contraction, unaligned
from .costs import needed

Term = tuple[int, Value]  # with its sign

_DEAR = 6  # passes from which a step's value is kept for the backward sweep, and not computed again
_UNSIZED = [Input(Role.SIZE, axis) for axis in "rqcm"]  # lengths that the runtime does not know
_GUARDS = ("masked", "found", "choose")  # each is linear in all its arguments but the first
_PARTIAL = ("log", "log1p", "ndtri", "power", "sqrt")


class NotLinear(Exception):
    """The output is not seen to be linear in the tangent, by the rules that there are."""


def _sources(op: Op) -> list[Op]:
    """Its arguments, or for a loop's result that value of a step."""
    is_result = op.kind is Kind.ITEM and op.args[0].kind is Kind.LOOP
    return [op.args[0].data.results[op.data][0]] if is_result else op.args


def _linear_ops(outputs: Iterable[Op], tangent: Op) -> set[Op]:
    """Those that depend on the tangent."""
    ops, found, count = topological(outputs), {tangent}, 0
    sources = {op: _sources(op) for op in ops if op.kind is not Kind.LOOP}
    for loop in (op.data for op in ops if op.kind is Kind.LOOP):
        sources |= {r.argument: [r.start, r.following] for r in loop.results.values() if isinstance(r, Carried)}
    while count < (count := len(found)):
        found.update(op for op, read in sources.items() if not found.isdisjoint(read))
    return found


def with_adjoints(graph: Graph, outputs: Mapping[str, Op], tangents: Mapping[str, Op]) -> dict[str, Op]:
    """Each output that has a tangent gives way to its gradient by that: a weighted sum over each group of paths.

    One that is not seen to be linear is left out. The loops lose the states that carried a tangent forward.
    """
    found = {name: output for name, output in outputs.items() if name not in tangents}
    loops = [op for op in topological(outputs.values()) if op.kind is Kind.LOOP]
    linear = {name: _linear_ops(outputs.values(), tangent) for name, tangent in tangents.items()}
    for name, tangent in tangents.items():
        with suppress(NotLinear):
            found[name] = _Transposer(graph, outputs[name], tangent, linear[name]).gradient()
    for op in loops:
        results = op.data.results.items()
        op.data.results = {n: result for n, result in results if not any(result[0] in ops for ops in linear.values())}
        op.args = op.data.operands
    return found


def _may_be_undefined(op: Op, known: dict[Op, bool]) -> bool:
    if not op.random or (op.kind is Kind.CALL and op.data in (*_GUARDS, "heaviside")):
        return False
    if (op.kind is Kind.DIVIDE and op.args[1].random) or (op.kind is Kind.CALL and op.data in _PARTIAL):
        return True
    if op not in known:
        known[op] = any(_may_be_undefined(source, known) for source in _sources(op))
    return known[op]


def _is_zero(op: Op) -> bool:
    if op.kind is Kind.NUMBER:
        return bool(op.data == 0)
    return op.kind in (Kind.MULTIPLY, Kind.INDEX) and any(map(_is_zero, op.args[: 1 + (op.kind is Kind.MULTIPLY)]))


def _renamed(value: Value, old: Sequence[Index], new: Sequence[Index]) -> Value:
    names = dict(zip(old, new, strict=True))
    return Value(value.op, tuple(names[label] for label in value.labels))


class _Transposer:
    def __init__(self, graph: Graph, output: Op, tangent: Op, linear: set[Op]) -> None:
        self.graph, self.output, self.tangent = graph, output, tangent
        self.linear = linear & needed([output])
        self._undefined: dict[Op, bool] = {}
        self.contraction = Contraction(graph)
        self.groups = self.contraction.groups
        self.terms: dict[Op, list[Term]] = defaultdict(list)
        self.is_guarded = any(op.kind is Kind.CALL and op.data in _GUARDS for op in self.linear)
        self.primal: Callable[[Op], Op] = lambda op: op
        for op in topological([output]):  # the module itself sizes the mesh
            if op.shape == "m" and not (op in self.linear or op.random or op.scope):
                graph.sizes.setdefault("m", graph.op(Kind.CALL, [op], "len"))

    def gradient(self) -> Op:
        self._add(self.output, [Value(self.graph.op(Kind.CALL, [self.groups], "ravel"))], (), (), per_path=True)
        ops = topological([self.output])
        for op in reversed(ops):
            if op.kind is Kind.LOOP:
                self._loop(op, [item for item in ops if item.args[:1] == [op] and item in self.terms])
            elif not (op.scope or op is self.tangent or (op.kind is Kind.ITEM and op.args[0].kind is Kind.LOOP)):
                self._pull(op)
        found = self.graph.aligned(self._cotangent(self.tangent), axes(self.tangent))
        if any(op.data in _UNSIZED for op in topological([found]) if op.kind is Kind.INPUT):
            raise NotLinear
        self.contraction.count_by_group(found)
        return found

    def _cotangent(self, op: Op) -> Value:
        return self.graph.sum(self.terms.pop(op)) if op in self.terms else self.graph.number(0)

    def _coefficient(self, op: Op, labels: Sequence[Index] | None = None) -> Value:
        if op in self.linear:
            raise NotLinear
        return Value(unaligned(self.primal(op)), tuple(axes(op) if labels is None else labels))

    def _add(
        self,
        operand: Op,
        factors: list[Value],
        labels: Sequence[Index],
        summed: Iterable[Index],
        per_path: bool,
        sign: int = 1,
    ) -> None:
        """Adds a product to an operand's cotangent. `labels` name the operand's axes, and `summed` run over all."""
        if operand not in self.linear:
            if not _is_zero(operand):
                raise NotLinear
            return
        if self.is_guarded and any(_may_be_undefined(factor.op, self._undefined) for factor in factors[1:]):
            # The estimator is 0 where a guard hides an undefined factor, and so is the cotangent.
            factors = [self.graph.call("masked", factors[0], self.graph.product(factors[1:]), cost=3)]
        value = self.contraction(factors, labels, summed, by_group=per_path and not operand.random)
        self.terms[operand].append((sign, _renamed(value, labels, axes(operand))))

    def _pull(self, op: Op) -> None:
        """Passes an operation's cotangent on to its arguments."""
        if op not in self.terms:
            return
        graph, cotangent, own, kind, args = self.graph, self._cotangent(op), axes(op), op.kind, op.args

        def broadcast(operand: Op, *factors: Value, sign: int = 1) -> None:
            self._add(operand, list(factors), axes(operand), own, op.random, sign)

        if kind in (Kind.ADD, Kind.SUBTRACT, Kind.NEGATE):
            for n, operand in enumerate(args):
                broadcast(operand, cotangent, sign=-1 if kind is not Kind.ADD and n == len(args) - 1 else 1)
        elif is_contraction(op):
            self._contraction(op, cotangent)
        elif kind is Kind.DIVIDE:
            broadcast(args[0], cotangent, graph.binary(Kind.DIVIDE, graph.number(1), self._coefficient(args[1])))
        elif kind is Kind.INDEX:
            self._indexed(op, cotangent)
        elif kind is Kind.CALL and op.data in _GUARDS:
            test = self._coefficient(args[0])
            for n, operand in enumerate(args[1:]):
                rest = [cotangent if k == n else graph.number(0) for k in range(len(args) - 1)]
                broadcast(operand, graph.call(op.data, test, *rest, cost=op.cost))
        elif kind is Kind.CALL and op.data in ("running", "increment"):  # the same, from the last date to the first
            found = graph.filled(cotangent, own)
            for name in ("flip", op.data, "flip"):
                found = graph.op(Kind.CALL, [found, args[1]], name, op.shape, cost=op.cost * (name == op.data))
            broadcast(args[0], Value(found, own))
        elif kind is Kind.CALL and op.data == "take":
            self._scatter(op, cotangent)
        else:
            raise NotLinear

    def _contraction(self, op: Op, cotangent: Value) -> None:
        args, groups = as_contraction(op)
        pairs = list(zip(args, groups, strict=False))
        names = {n: f"{letter}s{n}" for arg, group in pairs for n, letter in zip(group, arg.shape, strict=True)}
        names |= dict(zip(groups[-1], axes(op), strict=True))
        place = next(n for n, arg in enumerate(args) if arg in self.linear)
        operand, group = pairs.pop(place)
        factors = [cotangent, *(self._coefficient(arg, [names[n] for n in numbers]) for arg, numbers in pairs)]
        labels: list[Index] = []
        for label in (names[n] for n in group):
            if label in labels:  # it took a diagonal
                factors.append(self.graph.identity(label, label := f"{label}'{len(labels)}"))
            labels.append(label)
        self._add(operand, factors, labels, names.values(), op.random)

    def _indexed(self, op: Op, cotangent: Value) -> None:
        graph, operand, labels, factors = self.graph, op.args[0], list(axes(op)), [cotangent]
        if Axis.PICK in op.data:
            axis = op.data.index(Axis.PICK)
            labels.insert(axis, label := f"{operand.shape[axis]}picked")
            unit = graph.op(Kind.CALL, [graph.size(label), self.primal(op.args[1])], "unit", label[0])
            factors.append(Value(unit, (label,)))
        self._add(operand, factors, labels, (), op.random)

    def _scatter(self, op: Op, cotangent: Value) -> None:
        """Each path adds to the entry of the table that it read."""
        graph, (table, place) = self.graph, op.args
        if place in self.linear:
            raise NotLinear
        shape = [graph.constant(1) if letter == "1" else graph.size(letter) for letter in table.shape]
        group = graph.op(Kind.CALL, [self.groups, graph.constant(op.random)], "group_numbers")
        bins = graph.op(Kind.CALL, [self.primal(place), group, *shape], "bins", op.shape, cost=3)
        weights = graph.filled(cotangent, axes(op))
        found = graph.op(Kind.CALL, [weights, bins, group, *shape], "scattered", table.shape, cost=4)
        found.work = f"1{op.shape}"
        for made in (bins, found):
            self.contraction.summed_by_group(made, is_from_paths=op.random)
        while "1" in found.shape:
            found = graph.indexed(found, [*[Axis.ALL] * found.shape.index("1"), Axis.PICK], graph.constant(0))
        self._add(table, [Value(found, axes(table))], axes(table), (), per_path=False)

    def _loop(self, op: Op, items: list[Op]) -> None:
        """A backward loop, which carries the cotangent of each linear state."""
        if not items:
            return
        graph, loop, outer = self.graph, op.data, self.primal
        scope = frozenset([f"{loop.scope}'{self.output.number}"])
        counter = graph.op(Kind.ARGUMENT, data=(min(scope),), scope=scope, name="n")
        back = Loop(min(scope), loop.axis, counter, loop.count, backwards=True)
        made = graph.op(Kind.LOOP, data=back, random=True)

        def argument(like: Op, labels: Sequence[Index]) -> Value:
            details = {"random": True, "scope": scope, "name": f"{like.name or 'x'}_bar"}
            return Value(graph.op(Kind.ARGUMENT, (), (back, like), letters(labels), **details), tuple(labels))

        def result(found: Carried | Recorded, labels: Sequence[Index]) -> Value:
            return Value(graph.op(Kind.ITEM, [made], back.add(found), letters(labels)), tuple(labels))

        ends = {item.data: (item, self._cotangent(item)) for item in items}
        states = {n: r for n, r in loop.results.items() if isinstance(r, Carried) and r.argument in self.linear}
        before, self.terms, self.primal = self.terms, defaultdict(list), self._replay(op, counter)
        for state in states.values():
            own = axes(state.argument)
            self._add(state.following, [argument(state.argument, own)], own, (), per_path=True)
        for n, (item, cotangent) in ends.items():
            if n not in states:
                step = self._at_step(cotangent, axes(item), loop.results[n].when, counter)
                self._add(loop.results[n].value, [step], axes(item)[:-1], (), per_path=True)
        picks = []
        for inner in reversed(topological(op.args)):
            if inner.kind is Kind.INDEX and inner.args[1:] == [loop.counter]:
                picks += [inner] * (inner in self.terms)
            elif loop.scope in inner.scope and inner.kind is not Kind.ARGUMENT:
                self._pull(inner)

        found: list[tuple[Op, Value]] = []
        for pick in picks:
            value, axis = self._cotangent(pick), pick.data.index(Axis.PICK)
            labels = [*axes(pick)[:axis], step_label := f"{loop.axis}step", *axes(pick)[axis:]]
            record = result(Recorded(value.op), (*value.labels, step_label))
            found.append((pick.args[0], _renamed(record, labels, axes(pick.args[0]))))
        starts = []
        for n, state in states.items():
            own, last = axes(state.argument), ends[n][1] if n in ends else graph.number(0)
            following = graph.filled(self._cotangent(state.argument), own)
            carried = Carried(argument(state.argument, own).op, graph.filled(last, own), following)
            starts.append((state.start, result(carried, own)))
        for read in list(self.terms):  # what every step reads whole
            value = self._cotangent(read)
            total = argument(read, own := union([value]))
            carried = Carried(total.op, graph.filled(graph.number(0), own), graph.binary(Kind.ADD, total, value).op)
            found.append((read, result(carried, own)))
        made.args, self.terms, self.primal = back.operands, before, outer
        for operand, value in found:
            if not operand.random:
                self.contraction.summed_by_group(value.op, is_from_paths=False)
            self.terms[operand].append((1, value))
        for start, value in starts:
            self._add(start, [value], value.labels, (), per_path=True)

    def _at_step(self, cotangent: Value, labels: Sequence[Index], when: Op | None, counter: Op) -> Value:
        """Of a record's entry, or 0 on a step that records nothing."""
        graph = self.graph
        if when is None:
            return graph.picked(cotangent, labels[-1], counter)
        own = [label for label in labels[:-1] if label in cotangent.labels]
        dated = [graph.filled(cotangent, [*own, labels[-1]]), when.args[0]]
        by_step = graph.op(Kind.CALL, dated, "at_steps", when.args[0].shape + letters(own))
        return Value(graph.indexed(by_step, [Axis.PICK], counter), tuple(own))

    def _replay(self, op: Op, counter: Op) -> Callable[[Op], Op]:
        """A step's values in the backward loop: computed again from its states, which the forward loop keeps."""
        graph, loop = self.graph, op.data

        @cache
        def again(inner: Op) -> Op:
            if loop.scope not in inner.scope:
                return inner
            if inner is loop.counter:
                return counter
            if inner.kind is Kind.ARGUMENT or (inner.random and inner.cost >= _DEAR):
                place, name = loop.add(Recorded(inner, is_stacked=False)), f"{inner.name or 'x'}_by_step"
                kept = graph.op(Kind.ITEM, [op], place, loop.axis + inner.shape, name=name)
                return graph.indexed(kept, [Axis.PICK], counter)
            details = {"cost": inner.cost, "work": inner.work, "name": inner.name}
            return graph.op(inner.kind, list(map(again, inner.args)), inner.data, inner.shape, **details)

        return again
