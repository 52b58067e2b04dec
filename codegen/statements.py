"""Turns a routine's graph into lines of code: what runs once, what runs on each block, and what is inlined."""

from __future__ import annotations

import builtins
import keyword
import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass

from .graph import Op, topological

_WIDEST = 72  # characters of an inlined expression
_NUMEXPR_NAMES = {
    "exp",
    "log",
    "sqrt",
    "where",
    "real",
    "imag",
    "prod",
    "conj",
    "floor",
    "ceil",
    "sign",
    "sin",
    "cos",
    "tan",
}
_OWN_NAMES = {"np", "ne", "given", "paths", "wanted", "out", "block"}


@dataclass(frozen=True)
class Section:
    """Lines that run only if one of some outputs is wanted; with none named, always."""

    outputs: list[str]
    lines: list[str]


@dataclass(frozen=True)
class Body:
    once: list[Section]
    block: list[Section]
    operations: int  # on each block
    costs: dict[str, dict[str, float]]  # by output, the passes over arrays of each shape


class Writer:
    def __init__(self, outputs: dict[str, Op], backend: str, reserved: Collection[str], guarded: bool) -> None:
        self.outputs, self.fused, self.guarded = outputs, backend == "numexpr", guarded
        self.ops = topological(outputs.values())
        self.users: dict[Op, set[str]] = {op: set() for op in self.ops}
        for name, op in outputs.items():
            self.users[op].add(name)
        self.readers: dict[Op, list[Op]] = {op: [] for op in self.ops}
        for op in reversed(self.ops):
            for arg in op.args:
                self.users[arg] |= self.users[op]
                self.readers[arg].append(op)
        self._taken = {*reserved, *_OWN_NAMES, *_NUMEXPR_NAMES, *keyword.kwlist, *dir(builtins)}
        self._numbers: Counter[str] = Counter()
        self.names: dict[Op, str] = {}
        self._texts: dict[Op, str] = {}
        for op in self.ops:
            for parameter in op.parameters:
                self._name(parameter)
            self._texts[op] = "" if op.kind in ("function", "argument") else self._text(op)
            if not self._is_inlined(op):
                self._name(op)

    def _name(self, op: Op) -> None:
        if op not in self.names:
            stem = re.sub(r"[^A-Za-z0-9]+", "_", op.name or ("x" if op.random else "c")).strip("_")
            stem = stem if stem[:1].isalpha() else f"x{stem}"
            name = stem if op.name else ""
            while not name or name in self._taken:
                self._numbers[stem] += 1
                name = f"{stem}{'_' if stem[-1].isdigit() else ''}{self._numbers[stem]}"
            self._taken.add(name)
            self.names[op] = name

    def _text(self, op: Op) -> str:
        operands = []
        for n, arg in enumerate(op.args):
            loose = arg not in self.names and arg.binds < (op.needs[n] if n < len(op.needs) else 0)
            operands.append(self.names.get(arg) or (f"({self._texts[arg]})" if loose else self._texts[arg]))
        return op.template.format(*operands)

    def _is_inlined(self, op: Op) -> bool:
        readers = self.readers[op]
        if op.kind == "number":
            return True
        if op.name or op.note or op.kind in ("function", "argument", "input"):
            return False
        if self.fused and any(
            (reader.kind == "pointwise") != (op.kind == "pointwise") for reader in readers if reader.random
        ):
            return False
        if op.kind == "view" and all(arg in self.names or arg.kind == "number" for arg in op.args):
            return True
        if len(readers) + sum(output is op for output in self.outputs.values()) > 1 or len(self._texts[op]) > _WIDEST:
            return False
        # Never into code that runs more often than it needs to.
        return (
            all((reader.random, bool(reader.scope)) == (op.random, bool(op.scope)) for reader in readers)
            and (bool(readers) or op.random)
            and not any(reader.kind == "function" for reader in readers)
        )

    def _operands(self, op: Op) -> Iterator[str]:
        for arg in op.args:
            yield from [self.names[arg]] if arg in self.names else self._operands(arg)

    def _value(self, op: Op) -> str:
        if not (self.fused and op.kind == "pointwise" and op.random):
            return self._texts[op]
        operands = ", ".join(f'"{name}": {name}' for name in dict.fromkeys(self._operands(op)))
        return f'ne.evaluate("{self._texts[op].replace("np.", "")}", {{{operands}}})'

    def _reference(self, op: Op) -> str:
        return self.names.get(op) or self._value(op)

    def _lines(self, op: Op) -> list[str]:
        if op.kind != "function":
            return [f"{self.names[op]} = {self._value(op)}" + (f"  # {op.note}" if op.note else "")]
        inner = [o for o in topological(op.args) if o.scope and o in self.names and o.kind != "argument"]
        return [
            f"def {self.names[op]}({', '.join(self.names[p] for p in op.parameters)}):",
            *(f"    {line}" for o in inner if o.scope <= set(op.parameters) for line in self._lines(o)),
            f"    return [{', '.join(map(self._reference, op.args))}]",
        ]

    def _sections(self, random: bool) -> list[Section]:
        everyone = frozenset(self.outputs)
        lines: dict[frozenset[str], list[str]] = {}
        for op in self.ops:
            if op in self.names and op.random == random and not op.scope:
                lines.setdefault(frozenset(self.users[op]) if self.guarded else everyone, []).extend(self._lines(op))
        for name, op in self.outputs.items() if random else ():
            lines.setdefault(frozenset([name]) if self.guarded else everyone, []).append(
                f'out["{name}"] = {self._reference(op)}'
            )
        # Whatever an operation needs serves at least the same outputs, so larger groups come first.
        groups = sorted(lines, key=len, reverse=True)
        return [
            Section([] if group == everyone else [n for n in self.outputs if n in group], lines[group])
            for group in groups
        ]

    def _costs(self, output: Op) -> dict[str, float]:
        ops = topological([output])
        repeats = {inner: f.calls for f in ops if f.kind == "function" for inner in topological(f.args) if inner.scope}
        costs: dict[str, float] = {}
        for op in ops:
            if op.random and op.cost and op.kind != "function":
                calls = repeats.get(op, 1)
                axes = op.axes if calls else "l"
                costs[axes] = round(costs.get(axes, 0) + op.cost * (calls or 1), 1)
        return dict(sorted(costs.items()))

    def body(self) -> Body:
        operations = sum(op.random and op.cost > 0 for op in self.ops)
        costs = {name: self._costs(op) for name, op in self.outputs.items()}
        return Body(self._sections(random=False), self._sections(random=True), operations, costs)
