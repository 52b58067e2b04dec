"""Takes a loop of a module apart: one step as a function, and what that reads, carries and records."""

from __future__ import annotations

import ast
from collections.abc import Collection
from dataclasses import dataclass
from enum import IntEnum, auto
from typing import NamedTuple

from .scalars import Untraceable


class Use(IntEnum):
    ENTRIES = auto()
    TABLE = auto()  # each path takes an entry of its last axis but the paths'
    GROUPS = auto()
    NUMBERS = auto()  # of each path's group
    WHEN = auto()  # a record is made on the steps where it is not 0


class Operand(NamedTuple):
    text: str  # of its expression, to tell it from the others
    axis: int | None  # that of the steps, if it has one
    use: Use


@dataclass
class Step:
    """`function` takes the operands and then the states, and returns the states and then the records."""

    operands: dict[Operand, ast.expr]
    states: list[str]
    records: dict[str, Operand | None]  # with when each is made
    function: ast.FunctionDef


def names(node: ast.AST, context: type[ast.expr_context]) -> set[str]:
    return {part.id for part in ast.walk(node) if isinstance(part, ast.Name) and isinstance(part.ctx, context)}


def taken_apart(loop: ast.For, earlier: Collection[str], known: Collection[str]) -> Step:
    """`earlier` are the names that are set before it, and `known` are the module's own."""
    if not isinstance(loop.target, ast.Name) or "ne" in names(loop, ast.Load):  # numexpr is a compiler of its own
        raise Untraceable
    reader = _Reader(loop.target.id, names(loop, ast.Store), known)
    body: list[ast.stmt] = []
    records: dict[str, Operand | None] = {}
    for statement in loop.body:
        when = None
        if isinstance(statement, ast.If) and len(statement.body) == 1:
            when, statement = reader.operand(statement.test, Use.WHEN), statement.body[0]
        match statement:
            case ast.Expr(value=ast.Call(func=ast.Attribute(value=ast.Name(id=name), attr="append"), args=[value])):
                records[name] = when
                body.append(ast.Assign([ast.Name(name, ast.Store())], reader.read(value)))
            case ast.Assign(targets=targets, value=value) if when is None:
                body.append(ast.Assign(targets, reader.read(value)))
            case _:
                raise Untraceable
    states = sorted(reader.own.intersection(earlier))
    function = ast.parse("def step(): pass").body[0]
    assert isinstance(function, ast.FunctionDef)
    function.args.args = [ast.arg(name) for name in (*map(str, reader.operands), *states)]
    function.body = [*body, ast.Return(ast.List([ast.Name(x, ast.Load()) for x in (*states, *records)], ast.Load()))]
    return Step(reader.operands, states, records, ast.fix_missing_locations(function))


class _Reader:
    def __init__(self, counter: str, own: set[str], known: Collection[str]) -> None:
        self.counter, self.own, self.known = counter, own, known
        self.operands: dict[Operand, ast.expr] = {}

    def _axis(self, node: ast.expr) -> int | None:
        """Where it reads an array at the counter."""
        if not isinstance(node, ast.Subscript):
            return None
        places = node.slice.elts if isinstance(node.slice, ast.Tuple) else [node.slice]
        return len(places) - 1 if isinstance(places[-1], ast.Name) and places[-1].id == self.counter else None

    def operand(self, node: ast.expr, use: Use) -> Operand:
        axis = self._axis(node)
        whole = node.value if isinstance(node, ast.Subscript) and axis is not None else node
        if not self.own.isdisjoint(names(whole, ast.Load)):
            raise Untraceable
        self.operands[found := Operand(ast.dump(whole), axis, use)] = whole
        return found

    def read(self, node: ast.expr, use: Use = Use.ENTRIES) -> ast.expr:
        """A copy that reads operands."""
        read = names(node, ast.Load) - set(self.known)
        if self._axis(node) is not None or (read and self.own.isdisjoint(read) and not isinstance(node, ast.Tuple)):
            return ast.Name(str(self.operand(node, use)), ast.Load())
        match node:
            case ast.Name(id=self.counter):
                raise Untraceable
            case ast.Call(func=ast.Name(id="take"), args=[table, place]):
                return ast.Call(node.func, [self.read(table, Use.TABLE), self.read(place)], [])
            case ast.Call(func=ast.Name(id="grouped" | "bins" as name), args=[value, groups, *shape]):
                groups = self.read(groups, Use.GROUPS if name == "grouped" else Use.NUMBERS)
                return ast.Call(node.func, [self.read(value), groups, *map(self.read, shape)], [])
            case ast.Subscript(value=value, slice=place):
                return ast.Subscript(self.read(value, use), self.read(place), ast.Load())

        def part(value: object) -> object:
            if isinstance(value, list):
                return list(map(part, value))
            return self.read(value) if isinstance(value, ast.expr) else value

        return type(node)(**{name: part(value) for name, value in ast.iter_fields(node)})  # type: ignore[arg-type]
