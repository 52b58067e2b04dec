"""Orders a product and its sums, those over each group of paths among them, so that the arrays stay small."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from ...derive.algebra.indices import ASSET, IN_GROUP, Index
from ...manifest import Input, Role
from ..graph.arrays import Graph, Value, letters
from ..graph.operations import Axis, Kind, Op, topological

_LENGTH, _GROUP = 16, 128  # of an axis and of a group: the order is fixed before the numbers are known
_SHARED = 0.01  # copies of a constant for each group: a whole run shares it
_MOST_FACTORS = 8  # whose every order is tried

Part = frozenset[int]  # some of the factors


def axes(op: Op) -> tuple[Index, ...]:
    """Labels by the place from the right, so that the arguments of a pointwise operation agree with it."""
    return tuple(f"{letter}{99 + n - len(op.shape)}" for n, letter in enumerate(op.shape) if letter != "1")


def unaligned(op: Op) -> Op:
    """Without the axes that are only there to broadcast."""
    return op.args[0] if op.kind is Kind.INDEX and Axis.NEW in op.data else op


def is_contraction(op: Op) -> bool:
    return op.kind in (Kind.EINSUM, Kind.MULTIPLY, Kind.SUM) or (op.kind is Kind.ITEM and op.args[0].kind is Kind.APPLY)


def as_contraction(op: Op) -> tuple[list[Op], Sequence[Sequence[int]]]:
    """Its factors, and for each of them and then for itself a number for each axis."""
    if op.kind is Kind.EINSUM:
        return op.args, op.data
    factors = [op.args[0].args[1], op.args[0].args[0].args[op.data + 1]] if op.kind is Kind.ITEM else op.args
    every = range(-max(len(factor.shape) for factor in factors), 0)
    summed = every[op.data] if op.kind is Kind.SUM else -1 if op.kind is Kind.ITEM else None  # that of the dates
    groups = [[n for n in range(-len(factor.shape), 0) if factor.shape[n] != "1"] for factor in factors]
    return list(map(unaligned, factors)), [*groups, [n for n in every if n != summed]]


def _is_wide(op: Op) -> bool:
    """Whether it is a product that has two axes of assets and more, or that is made from one."""
    is_wide = op.shape.count(ASSET) > 1 and (op.random or len(op.shape) > 2)
    return is_contraction(op) and (is_wide or (op.random and any(map(_is_wide, as_contraction(op)[0]))))


def narrowed(graph: Graph, value: Value) -> Value:
    """A sum whose terms have two axes of assets, in an order that needs no such array on each path."""
    if not (value.op.random and value.op.shape.count(ASSET) < 2 and _is_wide(value.op)):
        return value
    found = Contraction(graph)([graph.number(1), value], value.labels, (), by_group=False)
    return Value(graph.aligned(found, value.labels), value.labels)


class Contraction:
    def __init__(self, graph: Graph) -> None:
        self.graph, self.groups = graph, graph.input(Input(Role.GROUPS))
        self._grouped: dict[Op, bool] = {}  # whose last axis is the groups', and whether its work is on the paths
        self._serial = itertools.count()

    def __call__(self, factors: list[Value], kept: Sequence[Index], summed: Iterable[Index], by_group: bool) -> Value:
        """The product, summed over all axes but the kept ones. An axis in `summed` counts even if no factor has it."""
        opened = self._merged([factors[0], *(part for factor in factors[1:] for part in self._opened(factor))])
        factors = opened if len(opened) <= _MOST_FACTORS else [self.graph.relabelled(*factor) for factor in factors]
        present = {*kept, *(label for factor in factors for label in factor.labels)}
        factors += [Value(self.graph.size(label)) for label in dict.fromkeys(summed) if label not in present]
        every = frozenset(range(len(factors)))
        on_paths = frozenset(n for n in every if factors[n].op.random)

        def left(part: Part) -> set[Index]:
            outside = {*kept, *(label for n in every - part for label in factors[n].labels)}
            return {label for n in part for label in factors[n].labels} & outside

        def copies(part: Part) -> float:
            return _SHARED if on_paths.isdisjoint(part) else 1 if by_group and on_paths <= part else _GROUP

        @cache
        def best(part: Part) -> tuple[float, Part]:
            """The least work that makes it, and one of the two parts from which that does."""
            found = [(0.0, part)] * (len(part) == 1)
            for size in range(1, len(part) // 2 + 1):
                for half in map(frozenset, itertools.combinations(sorted(part), size)):
                    work = _LENGTH ** len(left(half) | left(part - half)) * max(copies(half), copies(part - half))
                    found += [
                        (work + _LENGTH ** len(left(part)) * copies(part) + best(half)[0] + best(part - half)[0], half)
                    ]
            return min(found, key=lambda pair: pair[0])

        def made(part: Part) -> Value:
            halves = [best(part)[1], part - best(part)[1]] if len(part) > 1 else []
            values = list(map(made, halves)) or [factors[min(part)]]
            gone = list(dict.fromkeys(label for value in values for label in value.labels if label not in left(part)))
            if not (by_group and on_paths <= part) or any(on_paths <= half for half in halves):
                return self._product(values, gone)
            found = self._product(list(map(self._in_groups, values)), [IN_GROUP, *gone])
            self.summed_by_group(found.op, is_from_paths=True)
            return found

        return made(every)

    def _merged(self, factors: list[Value]) -> list[Value]:
        """Those that have the same axes, and are alike in being random, as one."""
        alike: dict[tuple[bool, frozenset[Index]], list[Value]] = {}
        for factor in factors:
            alike.setdefault((factor.op.random, frozenset(factor.labels)), []).append(factor)
        return list(map(self.graph.product, alike.values())) if len(factors) > 2 else factors

    def _opened(self, factor: Value) -> Iterator[Value]:
        """The factors of what needs an array with two axes of assets, which may then never be made."""
        op, labels = factor
        if len(set(labels)) < len(labels) and not _is_wide(op):
            yield self.graph.relabelled(op, labels)
        elif not _is_wide(op):
            yield factor
        else:
            args, groups = as_contraction(op)
            known, serial = dict(zip(groups[-1], labels, strict=True)), next(self._serial)
            for arg, group in zip(args, groups, strict=False):
                own = (known.get(n, f"{letter}o{serial}.{n}") for n, letter in zip(group, arg.shape, strict=True))
                yield from self._opened(Value(arg, tuple(own)))

    def _in_groups(self, factor: Value) -> Value:
        labels = (IN_GROUP, *factor.labels)
        return Value(self.graph.op(Kind.CALL, [factor.op, self.groups], "grouped", letters(labels)), labels)

    def _product(self, factors: Sequence[Value], summed: Sequence[Index]) -> Value:
        if len(factors) == 1 and len(summed) == 1:
            return self.graph.summed(factors[0], summed[0])
        if not summed:
            return self.graph.product(factors)
        found = self.graph.contracted(factors, *summed)
        work = found.op.work or ""
        if len(factors) == 2 and all(len(x.labels) < len(work) for x in (found, *factors) if x.op.random):
            found.op.work = f"+{work.removeprefix('+')}"  # a matrix product, which makes no array of that size
        return found

    def summed_by_group(self, op: Op, is_from_paths: bool) -> None:
        """Notes an operation whose result has an entry for each group, and not for each path."""
        self._grouped[op] = is_from_paths

    def count_by_group(self, output: Op) -> None:
        """Marks the work that is done once for a group, for the cost model."""
        for op in topological([output]):
            if op.kind is not Kind.LOOP and any(arg in self._grouped for arg in op.args):
                self._grouped.setdefault(op, False)
            if op in self._grouped and op.cost and "g" not in (work := op.work or op.shape):
                op.work = "g" * (not self._grouped[op]) + work.replace(IN_GROUP, "")
