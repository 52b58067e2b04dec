"""Writes a graph as the body of one function: what gets a name, and in which order the lines come."""

from __future__ import annotations

import re
import textwrap
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping

from ...manifest import Input
from ..graph.operations import Carried, Kind, Loop, Op, Recorded, topological
from ..passes.names import Names
from .numpy_printer import NumpyPrinter

WIDTH = 120
_INLINED = 96  # characters of an expression, past which its longest part gets a line of its own


def wrapped(line: str) -> list[str]:
    """A long line, broken at the spaces inside its brackets."""
    if len(line) <= WIDTH:
        return [line]
    depth, marked = 0, []
    for piece in re.split(r'("[^"]*"|[()\[\]{} ])', line):
        depth += (piece in ("(", "[", "{")) - (piece in (")", "]", "}"))
        marked.append(piece if depth and piece == " " else piece.replace(" ", "\0"))
    indent = " " * (len(line) - len(line.lstrip()) + 4)
    lines = textwrap.wrap(
        "".join(marked), WIDTH, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )
    return [part.replace("\0", " ") for part in lines]


class Writer:
    def __init__(
        self,
        outputs: Mapping[str, Op],
        printer: type[NumpyPrinter],
        inputs: Mapping[Input, str],
        taken: Collection[str],
    ) -> None:
        self.outputs, self.ops = outputs, topological(outputs.values())
        self.names = {op: inputs[op.data] for op in self.ops if op.kind is Kind.INPUT}
        self.printer, self._new = printer(self.names), Names([*taken, *inputs.values()]).new
        self._items: dict[Op, dict[int, Op]] = {}
        readers: dict[Op, list[Op]] = {op: [] for op in self.ops}
        for op in self.ops:
            for arg in op.args:
                readers[arg].append(op)
            if op.kind is Kind.ITEM:
                self._items.setdefault(op.args[0], {})[op.data] = op
        results = Counter(outputs.values())
        for op in self.ops:
            if op.kind is Kind.ITEM and isinstance(loop := op.args[0].data, Loop):
                carried = loop.results[op.data]
                self.names[op] = self.names[carried.argument] if isinstance(carried, Carried) else self._name(op)
            elif op.kind not in (Kind.INPUT, Kind.NUMBER, Kind.LOOP, Kind.APPLY):
                self._shorten(op)
                if not self._is_inlined(op, readers[op], results[op]):
                    self.names[op] = self._name(op)

    def _name(self, op: Op) -> str:
        return self._new(op.name or ("x" if op.random else "c"), numbered=not op.name)

    def _is_inlined(self, op: Op, readers: list[Op], results: int) -> bool:
        if op.name or op.note or op.kind in (Kind.ITEM, Kind.ARGUMENT, Kind.FUNCTION):
            return False
        if op.kind is Kind.INDEX and all(arg in self.names or arg.kind is Kind.NUMBER for arg in op.args):
            return True
        # The runtime hoists what is the same on all paths, but nothing else may go where it would run more often.
        runs_as_often = all(not op.random or op.scope == r.scope for r in readers)
        return len(readers) + results == 1 and runs_as_often and all(r.kind is not Kind.LOOP for r in readers)

    def _shorten(self, op: Op) -> None:
        while op.kind not in (Kind.ITEM, Kind.ARGUMENT, Kind.FUNCTION) and len(self.printer.expression(op)) > _INLINED:
            parts = [arg for arg in op.args if arg not in self.names and arg.kind is not Kind.NUMBER]
            if not parts or op.data == "date_sums":
                return
            longest = max(parts, key=lambda arg: len(self.printer.expression(arg)))
            self.names[longest] = self._name(longest)

    def lines(self, verb: str = "yield") -> list[str]:
        """Each output is yielded with its name once it is known. With the `verb` return there is one, and no name."""
        found: list[str] = []
        done: set[Op] = set()
        for name, output in self.outputs.items():
            new = [op for op in topological([output]) if op not in done and not op.scope]
            done.update(new)
            label = f'"{name}", ' * (verb == "yield")
            found += [*self._statements(new), f"{verb} {label}{self.printer.reference(output)}"]
        return [part for line in _indented(found) for part in self._fitted(line)]

    def _fitted(self, line: str) -> list[str]:
        code = line.partition("  # ")[0]
        return [line] if len(line) <= WIDTH else wrapped(code)

    def _statements(self, ops: Iterable[Op]) -> Iterator[str]:
        printer = self.printer
        for op in ops:
            if op.kind is Kind.FUNCTION:
                z, *results = op.args
                yield f"def {self.names[op]}({self.names[z]}):"
                yield from _indented(self._statements(o for o in topological(results) if z.scope <= o.scope))
                yield f"    return {', '.join(map(printer.reference, results))}"
            elif op.kind is Kind.LOOP:
                yield from self._loop(op)
            elif op.kind is Kind.APPLY:
                items = [self._items[op].get(n) for n in range(len(op.args[0].args) - 1)]
                targets = ", ".join(self.names[item] if item else "_" for item in items) + "," * (len(items) == 1)
                notes = ", ".join(item.note for item in items if item and item.note)
                yield f"{targets} = {printer.expression(op)}" + f"  # {notes}" * bool(notes)
            elif op in self.names and op.kind not in (Kind.INPUT, Kind.ARGUMENT, Kind.ITEM):
                yield f"{self.names[op]} = {printer.expression(op)}" + f"  # {op.note}" * bool(op.note)

    def _loop(self, op: Op) -> Iterator[str]:
        loop: Loop = op.data
        reference, items = self.printer.reference, self._items[op]
        carried = [result for result in loop.results if isinstance(result, Carried)]
        records = [(items[n], r) for n, r in enumerate(loop.results) if isinstance(r, Recorded) and n in items]
        inside = [o for o in topological(op.args) if o.scope == {loop.scope}]
        yield from (f"{self.names[state.argument]} = {reference(state.start)}" for state in carried)
        yield from (f"{self.names[item]} = []" for item, _ in records)
        steps = f"range({reference(loop.count)})"
        yield f"for {self.names[loop.counter]} in {f'reversed({steps})' if loop.backwards else steps}:"
        yield from _indented(self._statements(inside))
        for item, (value, when) in records:
            append = f"{self.names[item]}.append({reference(value)})"
            yield from _indented([append] if when is None else [f"if {reference(when)}:", f"    {append}"])
        # Together, since one state's next value may be another's present one.
        pairs = [(self.names[state.argument], reference(state.following)) for state in carried]
        plain = all(state.following in self.names and state.following.kind is not Kind.ARGUMENT for state in carried)
        for group in (pairs[n : n + 4] for n in range(0, len(pairs), 4)) if plain else [pairs]:
            targets, values = (", ".join(side) for side in zip(*group, strict=True))
            yield f"    {targets} = {values}" if plain else f"    ({targets}) = ({values})"
        order = "[::-1]" * loop.backwards
        yield from (f"{self.names[item]} = stacked({self.names[item]}{order})" for item, _ in records)


def _indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"    {line}" for line in lines)
