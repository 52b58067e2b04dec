"""Reads an event's script. Like an expression, it goes through a whitelist and is never run."""

from __future__ import annotations

import ast
import re
import textwrap
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from .. import limits
from ..errors import InputError
from ..statement import Script, Tree
from ..text import syntax
from ..text.messages import shown
from . import trees
from .language import OVER_DATES, TextReader, Vocabulary, check_name, plain_text, read_expression

_UPDATES = {ast.Add: ("add", None), ast.Sub: ("add", "neg"), ast.Mult: ("mul", None)}
_FORMS = "A script has assignments (=, +=, -=, *=), if, elif, else, pay(x), pay(x, time) and stop()."
_WAYS_OUT: dict[type[ast.stmt], str] = {
    **dict.fromkeys((ast.For, ast.While), "The script already runs once on each date. Keep totals in contract.state."),
    **dict.fromkeys((ast.Return, ast.Break), "Write pay(x) to pay, and stop() to end the contract."),
}


@dataclass(frozen=True)
class Line:
    """A statement with its place, which a form leaves out so that a comment changes no module."""

    key: str  # as errors name it
    head: str  # "set", "if", "pay" or "stop"
    value: Tree | None = None  # what is assigned, tested or paid
    name: str = ""  # that is assigned
    time: Tree | None = None  # of a later payment
    then: tuple[Line, ...] = ()
    otherwise: tuple[Line, ...] = ()


def every(lines: tuple[Line, ...]) -> Iterator[Line]:
    for line in lines:
        yield line
        yield from every(line.then + line.otherwise)


def names_read(lines: tuple[Line, ...]) -> set[str]:
    return trees.names(*(tree for line in every(lines) for tree in (line.value, line.time) if tree))


def names_set(lines: tuple[Line, ...]) -> set[str]:
    return {line.name for line in every(lines) if line.name}


def always_stops(lines: tuple[Line, ...]) -> bool:
    return any(line.head == "stop" or (always_stops(line.then) and always_stops(line.otherwise)) for line in lines)


def form_of(lines: tuple[Line, ...]) -> Script:
    def statement(line: Line) -> Tree:
        if line.head == "if":
            return ("if", line.value, form_of(line.then), form_of(line.otherwise))
        return {"set": ("set", line.name, line.value), "pay": ("pay", line.value, line.time)}.get(line.head, ("stop",))

    return tuple(map(statement, lines))


def code_lines(source: object, key: str) -> list[str]:
    """The lines as the parser gets them. The first is the one after the opening quotes."""
    if not isinstance(source, str):
        raise InputError(f'{key} must be a script in quotes, such as "pay(S - K)", not {shown(source)}.')
    limits.enforce(len(source), limits.SCRIPT_CHARACTERS, key, "characters", "Use state and terms to shorten it.")
    written = re.split(r"\r\n?|\n", re.sub(r"\A[ \t]*\r?\n", "", source))
    return textwrap.dedent("\n".join(plain_text(line).rstrip() for line in written)).split("\n")


class ScriptReader:
    """`fixed` says what each name is that may be read but not assigned."""

    def __init__(self, lines: list[str], vocabulary: Vocabulary, fixed: Mapping[str, str], key: str) -> None:
        self.lines, self.vocabulary, self.fixed, self.key = lines, vocabulary, fixed, key
        self.locals: set[str] = set()

    def script(self) -> tuple[Line, ...]:
        body = self.parsed()
        if not body:
            raise InputError(f"{self.key} is empty. {_FORMS}")
        nodes = [node for statement in body for node in ast.walk(statement)]
        statements = sum(isinstance(node, ast.stmt) for node in nodes)
        limits.enforce(statements, limits.LINES, self.key, "statements", "Use state and terms to shorten it.")
        assigned = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
        self.locals = assigned - set(self.vocabulary.names)
        self.vocabulary = replace(self.vocabulary, names=[*self.vocabulary.names, *sorted(self.locals)])
        return self.block(body, set(), 0)

    def parsed(self) -> list[ast.stmt]:
        for number, line in enumerate(self.lines, 1):
            if strange := re.search(r"[^ -~\t]", line):
                raise InputError(f"{self.at(number)} holds the character {strange[0]!r}. Scripts are written in ASCII.")
        try:
            return syntax.statements("\n".join(self.lines))
        except SyntaxError as error:
            number = min(error.lineno or 1, len(self.lines))
            indent = "Indent the lines under each if, elif and else alike, by spaces, and no others."
            advice = indent if isinstance(error, IndentationError) else f"Use Python's syntax. {_FORMS}"
            raise InputError(
                f"{self.at(number)}, {shown(self.lines[number - 1].strip())}, cannot be read: "
                f"{error.msg.split('. ')[0]}. {advice}"
            ) from None
        except (RecursionError, MemoryError):
            raise trees.too_deep(self.key) from None

    def block(self, body: list[ast.stmt], assigned: set[str], level: int) -> tuple[Line, ...]:
        """`assigned` holds the local names that are set on every way here, and gains those that the block sets."""
        if body and level > limits.LEVELS:
            raise trees.too_deep(self.at(body[0].lineno))
        lines = tuple(self.statement(node, assigned, level) for node in body if not isinstance(node, ast.Pass))
        last = next((n for n, line in enumerate(lines) if always_stops((line,))), len(lines))
        return lines[: last + 1]

    def statement(self, node: ast.stmt, assigned: set[str], level: int) -> Line:
        key = self.at(node.lineno)
        match node:
            case ast.Assign(targets=[ast.Name(id=name)]):
                return self.assignment(name, self.expression(node.value, assigned, key), assigned, key)
            case ast.AugAssign(target=ast.Name(id=name)) if type(node.op) in _UPDATES:
                head, sign = _UPDATES[type(node.op)]
                old, change = (self.expression(part, assigned, key) for part in (node.target, node.value))
                return self.assignment(name, (head, old, (sign, change) if sign else change), assigned, key)
            case ast.If():
                condition, ways = self.expression(node.test, assigned, key), (set(assigned), set(assigned))
                then, otherwise = self.block(node.body, ways[0], level + 1), self.block(node.orelse, ways[1], level + 1)
                assigned |= ways[0] & ways[1]
                return Line(key, "if", condition, then=then, otherwise=otherwise)
            case ast.Expr(value=ast.Call(func=ast.Name(id=call), args=[], keywords=[])) if call.lower() == "stop":
                assigned |= self.locals  # nothing is read after it
                return Line(key, "stop")
            case ast.Expr(value=ast.Call(func=ast.Name(id=call), args=[_] | [_, _] as given, keywords=[])) if (
                call.lower() == "pay"
            ):
                amount, *time = (self.expression(part, assigned, key) for part in given)
                return Line(key, "pay", amount, time=time[0] if time else None)
        text = self.lines[node.lineno - 1].strip()
        raise InputError(f"{key} may not hold {shown(text)}. {_WAYS_OUT.get(type(node), _FORMS)}")

    def assignment(self, name: str, value: Tree, assigned: set[str], key: str) -> Line:
        if name in self.fixed:
            raise InputError(f"{key} assigns to {name}, which is {self.fixed[name]}. Use another name, or a state.")
        check_name(name, key, {})
        assigned.add(name)
        return Line(key, "set", value, name)

    def expression(self, node: ast.expr, assigned: set[str], key: str) -> Tree:
        rows = self.lines[node.lineno - 1 : node.end_lineno]
        rows[-1] = rows[-1][: node.end_col_offset]
        text = " ".join(row.removesuffix("\\") for row in rows)[node.col_offset :]
        for part in trees.nodes(TextReader(text, key).tree()):
            if part[0] == "call" and part[1].lower() in OVER_DATES:
                raise InputError(
                    f"{key} may not use {part[1]}, which reduces over dates. In a script S is the price on the "
                    "event's date: keep what earlier dates showed in contract.state."
                )
        tree = read_expression(text, self.vocabulary, key)
        for name in sorted((trees.names(tree) & self.locals) - assigned):
            raise InputError(
                f"{key} reads {name}, which may not have been set. Set it before this line on every branch or, "
                "to carry it from date to date, give its first value in [contract.state]."
            )
        return tree

    def at(self, number: int) -> str:
        return f"line {number} of {self.key}"
