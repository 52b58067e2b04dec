"""Runs a loop as machine code, if its work repays that. The choice rests on sizes alone, so a run repeats exactly."""

from __future__ import annotations

import ast
import itertools
import math
import threading
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..instance import Array
from .addresses import Addresses, AtSteps, by_step, rows_of, side_by_side
from .assembly import LANES, Store, assembly, reachable
from .machine import MachineCode, compiled
from .scalars import Scalar, Trace, Untraceable
from .steps import Operand, Step, Use
from .tracing import Scatter, StandIns, Traced

_OVERHEAD = 2000  # paths that take NumPy as long as it does to begin an operation
_LEAST_WORK = 40_000  # steps times paths in a block: fewer are a pilot's, and would not repay compiling
_MOST_ENTRIES = 1000  # of one operand, each of which becomes a variable


class _Form(NamedTuple):
    """What the machine code of a step depends on, of one operand."""

    shape: tuple[int, ...]
    varies: bool
    table: tuple[int, int] | None = None  # its length and stride


class _Result(NamedTuple):
    shape: tuple[int, ...]
    tables: tuple[int, ...] = ()  # if it is one, the results that are interleaved with it, itself among them
    is_grouped: bool = False


class _Program(NamedTuple):
    code: MachineCode
    numbers: Array  # the lengths and strides of tables
    results: list[_Result]


def _form(operand: Operand, array: Array) -> _Form:
    if operand.use is Use.TABLE:
        return _Form(array.shape[1:-2], False, (array.shape[-2], array.strides[-2] // array.itemsize))
    return _Form(array.shape[1:-1], array.shape[-1] > 1)


class CompiledLoop:
    """`names` are those of the module."""

    def __init__(self, step: Step, names: Mapping[str, Any]) -> None:
        self._step, self._names, self._operands = step, names, list(step.operands)
        self._code = compile(ast.Module([step.function], []), "<generated module>", "exec")
        self._programs: dict[tuple[object, ...], _Program | None] = {}
        self._lock = threading.Lock()

    def __call__(self, steps: range, operands: Sequence[Any], starts: Sequence[Any]) -> list[Array] | None:
        """The states after the last step and then the records, with the steps first; or None, to leave it to NumPy."""
        values = dict(zip(self._operands, operands, strict=True))
        arrays = {
            operand: by_step(value, operand.axis)
            for operand, value in values.items()
            if operand.use not in (Use.GROUPS, Use.WHEN) and not isinstance(value, int | slice)
        }
        states = list(map(side_by_side, starts))
        paths = max((x.shape[-1] for x in (*arrays.values(), *states)), default=1)
        if paths % LANES or not steps or len(steps) * (paths + _OVERHEAD) < _LEAST_WORK:
            return None
        # Machine code checks no bounds.
        if any(x.shape[-1] not in (1, paths) for x in (*arrays.values(), *states)):
            return None
        if any(
            len(x if operand.axis else values[operand]) != len(steps)
            for operand, x in arrays.items()
            if operand.axis is not None
        ):
            return None
        forms = {operand: _form(operand, array) for operand, array in arrays.items()}
        given = [forms.get(x) or (None if x.use in (Use.GROUPS, Use.WHEN) else values[x]) for x in self._operands]
        shapes = [state.shape[:-1] for state in states]
        with self._lock:
            if (key := (*(str(x) if isinstance(x, slice) else x for x in given), *shapes)) not in self._programs:
                try:
                    self._programs[key] = self._traced(given, shapes)
                except (Untraceable, TypeError):  # or it asked a symbol for its number
                    self._programs[key] = None
        if (program := self._programs[key]) is None:
            return None

        addresses = Addresses(steps)
        for operand, array in arrays.items():
            rows = values[operand].places[steps] if isinstance(values[operand], AtSteps) else None
            addresses.add(array, forms[operand].shape, rows)
        return self._run(program, addresses, values, states, paths)

    def _run(
        self, program: _Program, addresses: Addresses, values: dict[Operand, Any], starts: list[Array], paths: int
    ) -> list[Array]:
        count, found, tables = len(addresses.steps), list[Array](), dict[tuple[int, ...], Array]()
        by_use, in_turn = {x.use: value for x, value in values.items()}, slice(None, None, addresses.direction)
        for start, result in zip(starts, program.results, strict=False):
            found.append(np.empty((*result.shape, paths)))
            found[-1][...] = start
            addresses.add(found[-1][None], result.shape)
        for when, result in zip(self._step.records.values(), program.results[len(starts) :], strict=True):
            if alike := result.tables:
                if alike not in tables:
                    tables[alike] = np.zeros((count, int(by_use[Use.NUMBERS][-1]) + 1, *result.shape, len(alike)))
                    addresses.add(tables[alike], ())
                found.append(np.moveaxis(tables[alike][..., alike.index(len(found))], 1, -1)[in_turn])
            elif when is None:
                addresses.add(record := np.empty((count, *result.shape, paths)), result.shape)
                found.append(record[in_turn])
            else:  # the other steps write to a spare row
                is_made = np.ravel(values[when])[addresses.steps] != 0
                record = np.empty((is_made.sum() + 1, *result.shape, paths))
                addresses.add(record, result.shape, rows_of(is_made))
                found.append(record[1:])
        addresses.add(program.numbers[None], program.numbers.shape)
        program.code(addresses.table(), paths)
        return [
            x.reshape(*x.shape[:-1], len(by_use[Use.GROUPS]), -1).sum(-1) if result.is_grouped else x
            for x, result in zip(found, program.results, strict=True)
        ]

    def _traced(self, given: list[Any], shapes: list[tuple[int, ...]]) -> _Program | None:
        trace, columns, numbers = Trace(), itertools.count(), dict[int, Scalar]()

        def loaded(form: _Form) -> Traced:
            if math.prod(form.shape) > _MOST_ENTRIES:
                raise Untraceable
            found = np.empty((*form.shape, *[1] * (2 if form.table else 1)), object)
            for n, column in zip(range(found.size), columns, strict=False):
                name, data = ("row", (column, *form.table)) if form.table else ("load", column)
                found.flat[n] = trace.node(name, data=data, varies=form.varies)
            return found.view(Traced)

        def number(value: int) -> Scalar:
            return numbers.setdefault(value, trace.node("load", data=("number", len(numbers))))

        operands = [loaded(x) if isinstance(x, _Form) else x for x in given]
        states = [loaded(_Form(shape, varies=True)) for shape in shapes]
        names = {**self._names, **StandIns(trace, number).names()}
        exec(self._code, names)
        stores, results = list[Store](), list[_Result]()
        found = names["step"](*operands, *states)
        for state, value in itertools.zip_longest(states, found):
            if isinstance(value, Scatter):
                alike = [n for n, x in enumerate(found) if isinstance(x, Scatter) and x[1:] == value[1:]]
                if alike[0] == len(results):
                    column, rows = next(columns), zip(value.places, *(found[n].values for n in alike), strict=True)
                    stores += [Store(column, first, place, tuple(others)) for place, first, *others in rows]
                results.append(_Result(value.shape, tuple(alike)))
                continue
            value = np.atleast_1d(np.asarray(value))
            if state is not None and np.broadcast_shapes(value.shape, state.shape) != state.shape:
                raise Untraceable
            value = value if state is None else np.broadcast_to(value, state.shape)
            entries = list(map(trace.scalar, value.flat))
            own = [next(columns) for _ in entries] if state is None else [entry.data for entry in state.flat]
            stores += map(Store, own, entries)
            results.append(_Result(value.shape[:-1], is_grouped=any(x.name == "grouped" for x in reachable(entries))))
        for node in numbers.values():
            node.data = next(columns)
        code = compiled(assembly(stores, next(columns)))
        return None if code is None else _Program(code, np.array(list(numbers), float), results)
