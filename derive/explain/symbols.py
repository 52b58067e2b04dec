"""Defines each symbol of a page before its first use: named parts, roots, and scans as recurrences."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

import sympy as sp
from sympy import Expr

from ..algebra.indices import ASSET, DATE, Index
from ..algebra.nodes import Call, Leaf, Search, Trait, Variable, free, has, leaves
from ..algebra.printing import full_text, is_small, latex, latex_rows
from ..algebra.scans import SDE, Scan
from ..malliavin.calculus import Calculus
from .naming import Namer
from .page import Line
from .variables import Variables

Name = tuple[str, str]  # in text and in LaTeX

_ENDS = ("@root.", "@lower.", "@upper.", "@start.", "@half.")  # of the stretches of z, which are always defined
_TRIFLE = 6  # nodes of a part, such as 1 - holds, that is not worth a line
_CONSTANT = 60  # nodes past which a constant is only named


class Symbols:
    """`readable` names the parts of a formula. `explained` are the stems that the page explains in words."""

    def __init__(
        self,
        variables: Variables,
        name: Namer,
        readable: Callable[[Expr], Expr],
        fixed: Mapping[Index, str],
        explained: Iterable[str],
    ) -> None:
        self.variables, self.name, self.readable, self.fixed = variables, name, readable, fixed
        self.calculus: Calculus = variables.calculus
        self.explained = set(explained)
        self.written: set[str] = set()  # stems that are defined already
        self.seen: set[str] = set()  # kinds of leaves that some equation holds
        self.tables: list[str] = []  # constants that are only named
        self.in_the_limit: Callable[[Variable], bool] = lambda _: False  # defined by an equation in continuous time
        self.known: Callable[[Expr], Expr] = lambda expr: expr  # fills in what the problem's dates settle

    def names(self, expr: Expr) -> Name:
        shown = self.variables.shown(expr)
        return full_text(shown, self.fixed), latex(shown, self.fixed)

    def equation(self, left: Expr | Name, right: Expr, step: bool = False, sign: str = "=") -> Line:
        names, arrow = left if isinstance(left, tuple) else self.names(left), r"\leftarrow" if sign == "←" else sign
        self.seen |= {x.stem.partition(".")[0] for x in leaves(right)}
        first, *others = latex_rows(self.variables.shown(right), self.fixed)
        rows = (f"{names[1]} {arrow} {first}", *(rf"\qquad {row}" for row in others)) if others else ()
        plain, typeset = self.names(right)
        return Line(f"{names[0]} {sign} {plain}", f"{names[1]} {arrow} {typeset}", step, rows)

    def definitions(self, expr: Expr) -> list[Line]:
        """Those that an expression needs and the page does not have yet."""
        order = {x.stem: n for n, x in enumerate(self.name.definitions)}
        found = sorted(leaves(expr), key=lambda x: (order.get(x.stem, -1), x.stem))
        lines = []
        for scan in dict.fromkeys(x.scan for x in self._variables(found)):
            lines += self._recurrence(self.calculus.scans[scan], [x for x in self._variables(found) if x.scan == scan])
        for x in found:
            if not isinstance(x, Variable) and x.stem not in self.written:
                self.written.add(x.stem)
                for left, value in self._meaning(x):
                    lines += [*self.definitions(value), self.equation(left, value)]
        return lines

    def _variables(self, found: Iterable[Leaf]) -> list[Variable]:
        """Those still to define that these are or rest on, so that each scan is set out once."""
        pending, seen = list(found), set[str]()
        for x in pending:
            if not isinstance(x, Variable) and x.stem not in seen | self.written:
                seen.add(x.stem)
                pending += sorted(leaves(self._named(x)[1]), key=str)
        variables = (x for x in pending if isinstance(x, Variable))
        return [x for x in variables if x.stem not in self.written and not self.in_the_limit(x)]

    def _named(self, x: Leaf) -> tuple[Leaf | None, Expr]:
        return next(((p, value) for p, value in self.name.definitions.items() if p.stem == x.stem), (None, sp.S.Zero))

    def _meaning(self, x: Leaf) -> Iterator[tuple[Expr | Name, Expr]]:
        if (found := self._named(x))[0] is not None:
            yield found
            return
        pattern, value = next(((p, v) for p, v in self.calculus.definitions.items() if p.stem == x.stem), (x, x))
        if value == x or x.stem.partition(".")[0] in self.explained or x.stem == self.calculus.model.B.stem:
            return
        if isinstance(value, Search):
            name = self.names(pattern)
            equation = f"at z = {name[0]}:  0", rf"\text{{at }} z = {name[1]}:\quad 0"
            yield equation, self.readable(value.args[1][0])
        elif isinstance(value, Call) and value.name.endswith("_root"):
            a, b, *rate = value.args[1:]
            yield pattern, self.readable(sp.log(-a / b) / rate[0] if rate else -a / b)
        elif x.stem.startswith(_ENDS) or has(value, Trait.RANDOM) or _is_brief(value):
            yield pattern, self.readable(value)
        else:
            self.tables.append(full_text(pattern.at()))

    def _recurrence(self, scan: Scan, wanted: list[Variable]) -> list[Line]:
        """What lies outside it, its starts, the parts of one step in order, and then the states' next values."""
        outside: list[Expr] = []
        starts: list[tuple[Variable, Expr]] = []
        parts: list[tuple[Expr, Expr]] = []
        states, kept = [scan[x.stem].pattern for x in wanted], {x.stem for x in wanted}

        def visit(value: Expr) -> None:
            for x in sorted(leaves(value), key=str):
                pattern, named = self._named(x)
                if scan.is_current(x) and not scan.is_intermediate(x):
                    states.append(scan[x.stem].pattern)
                elif not (scan.is_current(x) or (pattern is not None and self._reads_current(named, scan))):
                    outside.append(x)
                elif x.stem not in self.written:
                    self.written.add(x.stem)
                    source = self.variables.source(x) if isinstance(x, Variable) else None
                    if source and source[1] in self.variables.partials:
                        visit(source[0])  # the chain rule gives the rest
                        kept.add(source[0].stem)
                        continue
                    named = named if pattern is not None else self.name.step(self.known(scan[x.stem].following))
                    visit(named)
                    parts.append((pattern if pattern is not None else scan[x.stem].pattern, named))

        updates: list[tuple[Expr, Expr]] = []
        for x in states:
            if scan.is_intermediate(x):
                visit(x)
            elif x.stem not in self.written:
                self.written.add(x.stem)
                starts.append((x, start := self.name.step(scan[x.stem].start)))
                updates.append((x, following := self.name.step(self.known(scan[x.stem].following))))
                outside.append(start)
                visit(following)
        lines = self.definitions(sp.Tuple(*outside))
        today = [self.equation((f"{self.names(x)[0]}(0)", f"{self.names(x)[1]}(0)"), start) for x, start in starts]
        where = "at each time in turn" if scan.axis == DATE else "in each step"
        rows = self._without_trifles(parts + updates, len(parts), kept)
        each = [replace(self.equation(x, v, sign="←" if x in dict(updates) else "="), inner=True) for x, v in rows]
        self.seen.add("@scheme" if scan.name == SDE else "@scan")
        return [*lines, *together(today), Line(f"{where}:", leads=True), *each] if each else lines

    def _without_trifles(self, rows: list[tuple[Expr, Expr]], parts: int, kept: set[str]) -> list[tuple[Expr, Expr]]:
        """The first rows are the parts of a step. One that only passes a value on is written where it is read."""
        for x in [x for x, _ in rows[:parts] if isinstance(x, Variable) and not x.indices and x.stem not in kept]:
            value, readers = dict(rows)[x], [other for _, other in rows if other.has(x)]
            if value.is_Atom or readers == [x] or (len(readers) == 1 and is_small(value, _TRIFLE)):
                rows = [(left, right.xreplace({x: value})) for left, right in rows if left != x]
                self.written.discard(x.stem)
        return rows

    def _reads_current(self, value: Expr, scan: Scan) -> bool:
        return any(scan.is_current(x) or self._reads_current(self._named(x)[1], scan) for x in leaves(value))


def _is_brief(value: Expr) -> bool:
    return is_small(value, _CONSTANT) and not value.has(Call) and all(i[0] in ASSET + DATE for i in free(value))


def together(equations: list[Line], width: int = 100) -> list[Line]:
    """With short ones side by side."""
    rows: list[Line] = []
    for line in equations:
        if rows and len(rows[-1].text) + len(line.text) < width and not line.rows:
            rows[-1] = Line(f"{rows[-1].text},  {line.text}", rf"{rows[-1].latex},\quad {line.latex}", line.step)
        else:
            rows.append(line)
    return rows
