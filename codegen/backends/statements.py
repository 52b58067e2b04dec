"""Writes a graph as the body of one function: what gets a name, and in which order the lines come."""

from __future__ import annotations

import re
import textwrap
from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass

from ...manifest import Input
from ..graph.operations import Carried, Kind, Loop, Op, Recorded, topological
from ..passes.names import Names
from .numpy_printer import NumpyPrinter, exponent

WIDTH = 120
_TARGET = 12  # characters before an expression on its line; one that then does not fit gives up its longest part
_REPEATED = 24  # characters of a constant that reads better written out wherever it stands than under a name
_RAGGED = 30  # characters that a line may lose, so as to break at a better place
_SHORT = 52  # characters of a value that may share its line with others
_SHARED, _BACK = 4, 3  # how many may share a line, and how many lines one may move up to do so


def wrapped(line: str) -> list[str]:
    """A long line, broken inside its brackets: after a comma or before a sign, if one is near the end."""
    if len(line) <= WIDTH:
        return [line]
    indent = " " * (len(line) - len(line.lstrip()) + (8 if line.lstrip().startswith("def ") else 4))
    depth, spaces = 0, []
    for found in re.finditer(r'"[^"]*"|[()\[\]{} ]', line):
        depth += (found[0] in "([{") - (found[0] in ")]}")
        spaces += [found.start()] if depth and found[0] == " " else []
    lines, start, lead = [], 0, ""
    while len(lead) + len(line) - start > WIDTH and spaces:
        fitting = [n for n in spaces if len(lead) + n - start <= WIDTH] or spaces[:1]
        good = [n for n in fitting if n > fitting[-1] - _RAGGED and (line[n - 1] == "," or line[n + 1] in "+-")]
        end = (good or fitting)[-1]
        lines.append(lead + line[start:end])
        start, lead, spaces = end + 1, indent, [n for n in spaces if n > end]
    return [*lines, lead + line[start:]]


@dataclass(frozen=True)
class Function:
    signature: str
    purpose: str
    lines: list[str]

    @property
    def source(self) -> str:
        words = '"""' + re.sub(r'["\\]', "", self.purpose) + '"""'
        docstring = textwrap.wrap(words, WIDTH, initial_indent="    ", subsequent_indent="    ")
        body = (part for line in _indented(self.lines) for part in _fitted(line))
        return "\n".join([*wrapped(self.signature), *docstring, *body])


def _fitted(line: str) -> list[str]:
    return [line] if len(line) <= WIDTH else wrapped(line.partition("  # ")[0])


class Writer:
    """`symbols` names operations by their notes. With `plain`, reading counts for more than speed."""

    def __init__(
        self,
        outputs: Mapping[str, Op],
        printer: type[NumpyPrinter],
        inputs: Mapping[Input, str],
        taken: Collection[str],
        symbols: Mapping[str, str] = {},
        plain: bool = False,
    ) -> None:
        self.outputs, self.ops, self.symbols, self.plain = outputs, topological(outputs.values()), symbols, plain
        self.names = {op: inputs[op.data] for op in self.ops if op.kind is Kind.INPUT}
        self.printer, self._new = printer(self.names), Names([*taken, *inputs.values()]).new
        self._items: dict[Op, dict[int, Op]] = {}
        readers: dict[Op, list[Op]] = {op: [] for op in self.ops}
        for op in self.ops:
            for arg in op.args[:1] if exponent(op) else op.args:
                readers[arg].append(op)
            if op.kind is Kind.ITEM:
                self._items.setdefault(op.args[0], {})[op.data] = op
        results, self._has_arrays = (
            Counter(outputs.values()),
            any(op.random and op.shape and op.cost for op in self.ops),
        )
        for op in self.ops:
            if op.kind is Kind.ITEM and isinstance(loop := op.args[0].data, Loop):
                carried = loop.results[op.data]
                self.names[op] = self.names[carried.argument] if isinstance(carried, Carried) else self._name(op)
            elif op.kind not in (Kind.INPUT, Kind.NUMBER, Kind.LOOP, Kind.APPLY):
                self._shorten(
                    op, WIDTH - (_TARGET if plain else 2 * _TARGET if op in results or op.scope else _TARGET + 4)
                )
                if not self._is_inlined(op, readers[op], results[op]):
                    self.names[op] = self._name(op)

    def _name(self, op: Op) -> str:
        wanted = op.name or self.symbols.get(op.note)
        return self._new(
            wanted or ("c" if not op.random else "y" if self.symbols or self.plain else "x"), numbered=not wanted
        )

    def _note(self, op: Op) -> str:
        return "" if self.plain else op.note

    def _is_inlined(self, op: Op, readers: list[Op], results: int) -> bool:
        if self._note(op) or op.kind in (Kind.ITEM, Kind.ARGUMENT, Kind.FUNCTION):
            return False
        if op.name or op.note in self.symbols:
            is_once = len(readers) + results == 1 and not (op.scope or (readers[:1] and readers[0].kind is Kind.LOOP))
            is_told = bool(op.name) == self.plain or any(reader.scope for reader in readers)
            return is_once and not is_told and len(self.printer.expression(op)) <= _REPEATED
        if op.kind is Kind.INDEX and all(arg in self.names or arg.kind is Kind.NUMBER for arg in op.args):
            return True
        is_cheap = self.plain or (not (op.shape and len(readers) > 2) and (not op.random or self._is_slight(op)))
        if is_cheap and not op.scope and len(self.printer.expression(op)) <= _REPEATED:
            return True
        # The runtime hoists what is the same on all paths, but nothing else may go where it would run more often.
        runs_as_often = all(not op.random or op.scope == r.scope for r in readers)
        return len(readers) + results == 1 and runs_as_often and all(r.kind is not Kind.LOOP for r in readers)

    def _is_slight(self, op: Op) -> bool:
        """In a module for people: one product of a number on each path, where other operations take whole paths."""
        is_product = op.kind is Kind.MULTIPLY and all(arg in self.names or not arg.random for arg in op.args)
        return bool(self.symbols) and is_product and not op.shape and self._has_arrays

    def _shorten(self, op: Op, room: int) -> None:
        while op.kind not in (Kind.ITEM, Kind.ARGUMENT, Kind.FUNCTION) and len(self.printer.expression(op)) > room:
            parts = [arg for arg in op.args if arg not in self.names and arg.kind is not Kind.NUMBER]
            if not parts or op.data == "date_sums":
                return
            longest = max(parts, key=lambda arg: len(self.printer.expression(arg)))
            self.names[longest] = self._name(longest)
            self.printer.written.clear()

    def lines(self, endings: Mapping[str, str] = {}) -> list[str]:
        """Each output is yielded with its name once it is known, unless `endings` has other lines to put it in."""
        found: list[str] = []
        done: set[Op] = set()
        for name, output in self.outputs.items():
            new = [op for op in topological([output]) if op not in done and not op.scope]
            done.update(new)
            ending = endings.get(name, f'yield "{name}", {{}}').format(self.printer.reference(output))
            found += [*self._statements(new), *ending.splitlines()]
        return found

    def _reads(self, op: Op) -> set[Op]:
        """The named operations in its expression."""
        return {x for arg in op.args for x in ([arg] if arg in self.names else self._reads(arg))}

    def _is_short(self, op: Op) -> bool:
        is_plain = op.kind not in (Kind.FUNCTION, Kind.LOOP, Kind.APPLY) and not self._note(op)
        return is_plain and len(self.printer.expression(op)) <= _SHORT + _REPEATED * bool(op.name)

    def _assignment(self, ops: list[Op]) -> str:
        ops = sorted(ops, key=self.names.__getitem__) if self.plain else ops
        return f"{', '.join(self.names[op] for op in ops)} = {', '.join(map(self.printer.expression, ops))}"

    def _rows(self, ops: Iterable[Op]) -> list[list[Op]]:
        """What each line defines. Short values that do not read each other share one."""
        rows: list[list[Op]] = []
        for op in ops:
            if op.kind in (Kind.LOOP, Kind.APPLY):
                rows.append([op])
            elif op in self.names and op.kind not in (Kind.INPUT, Kind.ARGUMENT, Kind.ITEM):
                home, reads = None, self._reads(op) if self._is_short(op) else None
                for row in reversed(rows[-_BACK:]) if reads is not None else ():
                    if reads and any(x in row or (x.kind is Kind.ITEM and x.args[0] in row) for x in reads):
                        break
                    room = len(row) < _SHARED and all(map(self._is_short, row))
                    home = row if room and len(self._assignment([*row, op])) <= WIDTH - 4 - 4 * bool(op.scope) else home
                if home is None:
                    rows.append([op])
                else:
                    home.append(op)
        return rows

    def _statements(self, ops: Iterable[Op]) -> Iterator[str]:
        printer = self.printer
        for row in self._rows(ops):
            op = row[0]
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
            else:
                yield self._assignment(row) + f"  # {op.note}" * bool(self._note(op))

    def _loop(self, op: Op) -> Iterator[str]:
        loop: Loop = op.data
        reference, items = self.printer.reference, self._items[op]
        carried = [result for result in loop.results.values() if isinstance(result, Carried)]
        records = [(items[n], r) for n, r in loop.results.items() if isinstance(r, Recorded) and n in items]
        inside = [o for o in topological(op.args) if o.scope == {loop.scope}]
        starts = [(self.names[state.argument], reference(state.start)) for state in carried]
        yield from _together([*starts, *((self.names[item], "[]") for item, _ in records)])
        order = "[::-1]" * loop.backwards
        yield f"for {self.names[loop.counter]} in range({reference(loop.count)}){order}:"
        yield from _indented(self._statements(inside))
        for item, (value, when, _) in records:
            append = f"{self.names[item]}.append({reference(value)})"
            yield from _indented([append] if when is None else [f"if {reference(when)}:", f"    {append}"])
        # Together, since one state's next value may be another's present one.
        pairs = [(self.names[state.argument], reference(state.following)) for state in carried]
        plain = all(state.following in self.names and state.following.kind is not Kind.ARGUMENT for state in carried)
        for group in (pairs[n : n + 4] for n in range(0, len(pairs), 4)) if plain else [pairs]:
            targets, values = (", ".join(side) for side in zip(*group, strict=True))
            yield f"    {targets} = {values}" if plain else f"    ({targets}) = ({values})"
        stacked = (self.names[item] for item, record in records if record.is_stacked)
        yield from (f"{name} = stacked({name}{order})" for name in stacked)


def _together(assignments: list[tuple[str, str]]) -> Iterator[str]:
    """Assignments that do not read each other, with the short ones sharing lines."""
    short = [pair for pair in assignments if len("".join(pair)) <= _REPEATED]
    groups = [short[n : n + _SHARED] for n in range(0, len(short), _SHARED)]
    for group in [*([pair] for pair in assignments if pair not in short), *groups]:
        yield " = ".join(", ".join(side) for side in zip(*group, strict=True))


def _indented(lines: Iterable[str]) -> Iterator[str]:
    return (f"    {line}" for line in lines)
