"""Cuts a module's function down to the outputs that a run wants, and hoists what is the same on every block.

Each function is a graph written out, with one name for each node. So a module needs no guards, and people can read it.
"""

from __future__ import annotations

import ast
from collections import Counter
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from typing import Any

from ..compiled.loops import CompiledLoop
from ..compiled.scalars import Untraceable
from ..compiled.steps import taken_apart

_OUT, _BLOCK, _RESULTS = "<outputs>", "<block>", "<results>"  # no name in a source can be one of these


def specialised(
    function: ast.FunctionDef, wanted: Collection[str], random: Collection[str], names: dict[str, Any]
) -> ast.FunctionDef:
    """A function of the parameters that are not `random`, which returns one from the others to the outputs.

    `names` are the module's, to which it adds the loops that may be compiled.
    """
    body = _pruned(list(_separated(function.body, wanted)))
    writes = Counter(name for statement in _simple(body) for name in _writes(statement))
    hoister = _Hoister({*random, _OUT, *(name for name, count in writes.items() if count > 1)})
    block = [hoisted for statement in body if (hoisted := hoister.statement(statement))]
    used = {name for statement in _simple(body) for name in _reads(statement)}
    parameters = [argument.arg for argument in function.args.args if argument.arg in used]
    block = list(_with_compiled_loops(block, names, names.keys() - _locals(function)))
    block = [_assignment(_OUT, ast.Dict([], [])), *_freed(block, _loads(block)), ast.Return(_name(_OUT))]
    inner = _function(_BLOCK, [name for name in parameters if name in random], block)
    once = [*hoister.once, inner, ast.Return(_name(_BLOCK))]
    return ast.fix_missing_locations(_function(function.name, [n for n in parameters if n not in random], once))


def _name(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def _assignment(name: str, value: ast.expr) -> ast.stmt:
    return ast.Assign([ast.Name(name, ast.Store())], value)


def _function(name: str, parameters: list[str], body: list[ast.stmt]) -> ast.FunctionDef:
    made = ast.parse("def made(): pass").body[0]
    assert isinstance(made, ast.FunctionDef)
    made.name, made.args.args, made.body = name, list(map(ast.arg, parameters)), body
    return made


def _with_body(statement: ast.For | ast.If, body: list[ast.stmt]) -> ast.stmt:
    if isinstance(statement, ast.If):
        return ast.If(statement.test, body, statement.orelse)
    return ast.For(statement.target, statement.iter, body, statement.orelse)


def _separated(body: list[ast.stmt], wanted: Collection[str]) -> Iterator[ast.stmt]:
    """With each wanted output stored, and each assignment of plain names to plain names on its own."""
    for statement in body:
        match statement:
            case ast.Expr(value=ast.Constant()):
                pass
            case ast.Expr(value=ast.Yield(value=ast.Tuple(elts=[ast.Constant(value=name) as key, value]))):
                if name in wanted:
                    yield ast.Assign([ast.Subscript(_name(_OUT), key, ast.Store())], value)
            case ast.Assign(targets=[ast.Tuple(elts=targets) as left], value=ast.Tuple(elts=values) as right):
                if not _loads([right]).keys().isdisjoint(_writes(left)):  # all are read before any is written
                    held = [f"<next {ast.unparse(target)}>" for target in targets]
                    yield from map(_assignment, held, values)
                    values = list(map(_name, held))
                yield from (ast.Assign([target], value) for target, value in zip(targets, values, strict=True))
            case ast.For() | ast.If():
                yield _with_body(statement, list(_separated(statement.body, wanted)))
            case _:
                yield statement


def _simple(body: Iterable[ast.stmt]) -> Iterator[ast.AST]:
    """The statements that hold no others, and the heads of those that do."""
    for statement in body:
        if isinstance(statement, ast.For | ast.If):
            yield from [statement.test] if isinstance(statement, ast.If) else [statement.target, statement.iter]
            yield from _simple(statement.body + statement.orelse)
        else:
            yield statement


def _loads(nodes: Iterable[ast.AST]) -> Counter[str]:
    names = (part for node in nodes for part in ast.walk(node) if isinstance(part, ast.Name))
    return Counter(part.id for part in names if isinstance(part.ctx, ast.Load))


def _locals(node: ast.AST) -> set[str]:
    stored = {p.id for p in ast.walk(node) if isinstance(p, ast.Name) and not isinstance(p.ctx, ast.Load)}
    return stored | {part.arg for part in ast.walk(node) if isinstance(part, ast.arg)}


def _reads(node: ast.AST) -> set[str]:
    return set(_loads([node])) - (_locals(node) if isinstance(node, ast.FunctionDef) else set())


def _writes(node: ast.AST) -> set[str]:
    match node:
        case ast.FunctionDef(name=name) | ast.Assign(targets=[ast.Subscript(value=ast.Name(id=name))]):
            return {name}
        case ast.Expr(value=ast.Call(func=ast.Attribute(value=ast.Name(id=name), attr="append"))):
            return {name}
    return _locals(node)


def _pruned(body: list[ast.stmt]) -> list[ast.stmt]:
    """What writes no name is kept, since it can only be there for its effect."""
    writers: dict[str, list[ast.AST]] = {}
    for statement in _simple(body):
        for name in _writes(statement) or [_OUT]:
            writers.setdefault(name, []).append(statement)
    needed, kept = [_OUT], set[ast.AST]()
    for name in needed:
        for statement in writers.pop(name, ()):
            kept.add(statement)
            needed += _reads(statement)

    def left(statements: list[ast.stmt]) -> Iterator[ast.stmt]:
        for statement in statements:
            if isinstance(statement, ast.For | ast.If):
                if inside := list(left(statement.body)):
                    yield _with_body(statement, inside)
            elif statement in kept:
                yield statement

    return list(left(body))


class _Hoister:
    def __init__(self, varying: set[str]) -> None:
        self.varying = varying
        self.once: list[ast.stmt] = []

    def statement(self, statement: ast.stmt) -> ast.stmt | None:
        """None if the whole of it runs once."""
        is_plain = isinstance(statement, ast.Assign | ast.FunctionDef)
        if is_plain and self.varying.isdisjoint(_reads(statement) | _writes(statement)):
            self.once.append(statement)
            return None
        self.varying |= _locals(statement) | _writes(statement)
        hoisted = self._visit(statement)[0]
        assert isinstance(hoisted, ast.stmt)
        return hoisted

    def _visit(self, node: ast.AST) -> tuple[ast.AST, bool]:
        """A copy without its largest constant parts, and whether it varies."""
        if isinstance(node, ast.Name):
            return node, node.id in self.varying
        fields = {name: value if isinstance(value, list) else [value] for name, value in ast.iter_fields(node)}
        seen = {id(x): self._visit(x) for values in fields.values() for x in values if isinstance(x, ast.AST)}
        if not (isinstance(node, ast.stmt | ast.List) or any(varies for _, varies in seen.values())):
            return node, False

        def part(value: object) -> object:
            if isinstance(value, list):
                return list(map(part, value))
            new, varies = seen.get(id(value), (value, True))
            if varies or not isinstance(new, ast.BinOp | ast.UnaryOp | ast.Call | ast.Subscript):
                return new
            self.once.append(_assignment(name := f"<{len(self.once)}>", new))
            return _name(name)

        return type(node)(**{name: part(value) for name, value in ast.iter_fields(node)}), True


def _with_compiled_loops(body: list[ast.stmt], names: dict[str, Any], known: Collection[str]) -> Iterator[ast.stmt]:
    """Each loop is offered to the compiler, and runs as it was written if that declines."""
    earlier: set[str] = set()
    for statement in body:
        if isinstance(statement, ast.For):
            with suppress(Untraceable):
                step = taken_apart(statement, earlier, known)
                names[name := f"<loop {len(names)}>"] = CompiledLoop(step, names)
                lists = (ast.List(list(x), ast.Load()) for x in (step.operands.values(), map(_name, step.states)))
                yield _assignment(_RESULTS, ast.Call(_name(name), [statement.iter, *lists], []))
                targets = ast.List([ast.Name(x, ast.Store()) for x in (*step.states, *step.records)], ast.Store())
                taken = [ast.Assign([targets], _name(_RESULTS)), _assignment(_RESULTS, ast.Constant(None))]
                statement = ast.If(ast.UnaryOp(ast.Not(), _name(_RESULTS)), [statement], taken)
        yield statement
        earlier |= _locals(statement) if isinstance(statement, ast.Assign) else set()


def _freed(body: list[ast.stmt], everywhere: Counter[str]) -> list[ast.stmt]:
    """Each array is dropped after its last use, so that the next one takes its place in the cache."""
    left, born, found = everywhere.copy(), set[str](), list[ast.stmt]()
    for statement in body:
        loads = _loads([statement])
        if isinstance(statement, ast.FunctionDef):  # which reads them when it is called
            born -= set(loads)
        left.subtract(loads)
        if isinstance(statement, ast.Assign):
            born |= {name for name in _locals(statement) if left[name] == everywhere[name]}
        found.append(
            _with_body(statement, _freed(statement.body, everywhere))
            if isinstance(statement, ast.For | ast.If)
            else statement
        )
        if dead := sorted(name for name in born & set(loads) if not left[name]):
            found.append(ast.Delete([ast.Name(name, ast.Del()) for name in dead]))
    return found
