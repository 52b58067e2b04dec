"""Reads a claim: the payoff's language, with indices, sums, integrals and named intermediates. Nothing is run.

To the heads of a `Tree` it adds `("index", X, i, ...)`, `("sum", X, i)` and `("kronecker", i, j)`, where an index is
a number or a letter, and `("defined", name, ...)`, `("argument", name)` and `("builtin", name)`.
"""

from __future__ import annotations

import ast
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from .. import limits
from ..errors import InputError
from ..spec import trees
from ..spec.language import (
    OVER_ASSETS,
    OVER_DATES,
    POINTWISE,
    RESERVED,
    Admission,
    Arity,
    TextReader,
    Vocabulary,
    check_name,
)
from ..statement import Tree
from ..text.messages import counted, shown

Index = int | str
GREEK_INDICES = "klmnpq"
MATRICES = ("C", "Cinv", "correlation", "covariance", "precision")
CURVE_STEPS = ("volatility_step", "rate_step", "dividend_step")
INTEGRALS = ("integral", "integral_to", "integral_from", "ito", "ito_to", "ito_from")
SUMS = ("total", "total_to", "total_from", "increment", "first")
FUNCTIONS: dict[str, Arity] = {
    **POINTWISE,
    **OVER_DATES,
    **OVER_ASSETS,
    **dict.fromkeys(SUMS, (1, 2)),
    **dict.fromkeys(("phi", "loggamma"), (1, 1)),
    **{name: (1, 2 if name.startswith("ito") else 1) for name in INTEGRALS},
    "sum": (2, 2),
    "kronecker": (2, 2),
}
_BUILTINS = ("dt", "pi", "payoff", "discount", "grid", "brownian", "jumps", *MATRICES, *CURVE_STEPS)
_DEFINITION = re.compile(r"(\w+)\s*(?:\[([\w\s,]*)\]|\(([\w\s,]*)\))?\s*=(?!=)(.*)", re.DOTALL)


@dataclass(frozen=True)
class Definition:
    body: Tree
    indices: tuple[str, ...] = ()
    arguments: tuple[str, ...] = ()


@dataclass(frozen=True)
class Formula:
    tree: Tree
    definitions: dict[str, Definition] = field(default_factory=dict)  # those that the tree needs, in order

    def nodes(self) -> Iterator[Tree]:
        for tree in (self.tree, *(definition.body for definition in self.definitions.values())):
            yield from trees.nodes(tree)

    @property
    def heads(self) -> set[str]:
        return {node[0] for node in self.nodes()}

    def named(self, head: str) -> set[str]:
        return {node[1] for node in self.nodes() if node[0] == head}


def read_formula(source: object, definitions: str, names: Collection[str], key: str) -> Formula:
    """`source` is a SymPy expression, a number, or text in which definitions may precede the claim."""
    scope = _Scope(names)
    for statement in _statements(definitions, "definitions"):
        if not scope.define(statement):
            raise InputError(
                f"The definitions hold {shown(statement)}, which defines nothing. Write name = expression."
            )
    if isinstance(source, str):
        *before, last = _statements(source, key) or [""]
        for statement in before:
            if not scope.define(statement):
                raise InputError(f"{key} holds {shown(statement)} before its last line. Write name = expression.")
        name = scope.define(last)
        written = ("name", name) if name else _Reader(last, key).tree()
    elif type(source).__module__.split(".")[0] in ("sympy", "malliavin") or hasattr(source, "free_symbols"):
        from ..spec.symbolic import from_sympy

        written = from_sympy(source, key)
    elif isinstance(source, int | float) and not isinstance(source, bool):
        written = _Reader(repr(source), key).tree()
    else:
        raise InputError(f"{key} must be text, a SymPy expression or a function of the paths, not {shown(source)}.")
    tree = scope.admitted(written, key, ())[0]
    needed = {node[1] for node in trees.nodes(tree) if node[0] == "defined"}
    for name in reversed(scope.definitions):
        if name in needed:
            needed |= {node[1] for node in trees.nodes(scope.definitions[name].body) if node[0] == "defined"}
    return Formula(tree, {name: found for name, found in scope.definitions.items() if name in needed})


def _statements(text: str, key: str) -> list[str]:
    """Cut at semicolons and at line ends, but for those in brackets or beside an operator."""
    limits.enforce(len(text), 10 * limits.CHARACTERS, key, "characters", "Shorten it.")
    found: list[str] = []
    depth = 0
    for line in filter(None, map(str.strip, re.split(r"[;\n]", re.sub(r"#.*", "", text)))):
        if found and (depth > 0 or line[0] in "+-−*/" or found[-1][-1] in "+-−*/="):
            found[-1] += " " + line
        else:
            found.append(line)
        depth += sum((c in "([") - (c in ")]") for c in line)
    limits.enforce(len(found), limits.NAMES, key, "definitions", "Give fewer.")
    return found


class _Reader(TextReader):
    def read(self, node: ast.expr, level: int) -> Tree:
        if not isinstance(node, ast.Subscript):
            return super().read(node, level)
        if level > limits.LEVELS:
            raise trees.too_deep(self.key)
        indices = self.written(node.slice).replace(" ", "").split(",")
        if not all(re.fullmatch(r"-?\d{1,9}|[A-Za-z]\w*", index) for index in indices):
            raise self.refusal(node, "An index is a whole number or a name, as in S[0] or C[i, k].")
        return ("index", self.read(node.value, level + 1), *(i if i[0].isalpha() else int(i) for i in indices))


class _Scope:
    def __init__(self, names: Collection[str]) -> None:
        self.names = [*RESERVED, *names]
        self.definitions: dict[str, Definition] = {}
        self.costs: dict[str, tuple[int, int]] = {}  # the parts and the levels of each, when it is evaluated

    def define(self, statement: str) -> str | None:
        found = _DEFINITION.fullmatch(statement)
        if found is None:
            return None
        name, key = found[1], f"The definition of {found[1]}"
        indices, arguments = (tuple((group or "").replace(",", " ").split()) for group in found.group(2, 3))
        taken = dict.fromkeys(self.names, "a parameter or a term") | dict.fromkeys(self.definitions, "a definition")
        check_name(name, "definitions", taken | dict.fromkeys([name] * (name.lower() in FUNCTIONS), "a function"))
        if len({*indices, *arguments}) < len(indices + arguments):
            raise InputError(f"{key} names an index or an argument twice. Rename one.")
        body, self.costs[name] = self.admitted(_Reader(found[4], key).tree(), key, arguments)
        self.definitions[name] = Definition(body, indices, arguments)
        return name

    def admitted(self, written: Tree, key: str, arguments: Collection[str]) -> tuple[Tree, tuple[int, int]]:
        admission = _Admission(self, key, arguments)
        tree = admission.admit(written, 0)
        return tree, (admission.count, admission.depth)


class _Admission(Admission):
    def __init__(self, scope: _Scope, key: str, arguments: Collection[str]) -> None:
        names = [*arguments, *scope.definitions, *scope.names, *_BUILTINS]
        super().__init__(Vocabulary(names, FUNCTIONS, advice="Define it first, as in name = expression."), key)
        self.scope, self.arguments, self.depth = scope, arguments, 0

    def admit(self, tree: Tree, level: int) -> Tree:
        self._spend(1, level)
        head, definitions = tree[0], self.scope.definitions
        if head == "name" and tree[1] in self.arguments:
            return ("argument", tree[1])
        if head in ("name", "call") and tree[1] in definitions:
            return self._use(tree[1], tree[2:], level, ())
        if head == "name":
            self.check_known(tree[1])
            if tree[1] in MATRICES and tree[1] not in self.scope.names:
                raise InputError(f"{self.key} uses the matrix {tree[1]} without indices. Write {tree[1]}[i, k].")
            return tree if tree[1] in self.scope.names else ("builtin", tree[1])
        if head == "index":
            return ("index", self._indexed(tree[1], tree[2:], level + 1), *tree[2:])
        if head == "call":
            head, parts = self.function(tree[1], len(tree) - 2), tree[2:]
            if head == "kronecker":
                return (head, *map(self._index, parts))
            if head == "sum":
                if not isinstance(index := self._index(parts[0]), str):
                    raise InputError(f"{self.key} sums over a number. Name the index, as in sum(i, S[i]).")
                return (head, self.admit(parts[1], level + 1), index)
            head = "Phi" if head == "phi" and tree[1] != "phi" else head
            return (head, *(self.admit(part, level + 1) for part in parts))
        return tree if head == "number" else (head, *(self.admit(part, level + 1) for part in tree[1:]))

    def _spend(self, parts: int, level: int) -> None:
        self.count, self.depth = self.count + parts, max(self.depth, level)
        if self.count > limits.NODES:
            raise trees.too_large(self.key)
        if level > limits.LEVELS:
            raise trees.too_deep(self.key)

    def _indexed(self, base: Tree, indices: tuple[Index, ...], level: int) -> Tree:
        name = base[1] if base[0] == "name" and base[1] not in self.arguments else None
        if name in self.scope.definitions:
            return self._use(str(name), (), level, indices)
        matrix = name in MATRICES and name not in self.scope.names
        if len(indices) != 1 + matrix:
            wanted = f"{name} is a matrix, and takes two" if matrix else f"only {', '.join(MATRICES)} take two"
            raise InputError(f"{self.key} gives {counted(len(indices), 'index', 'indices')}, but {wanted}.")
        return ("builtin", name) if matrix else self.admit(base, level)

    def _use(self, name: str, arguments: tuple[Tree, ...], level: int, indices: tuple[Index, ...]) -> Tree:
        found = self.scope.definitions[name]
        if len(arguments) != len(found.arguments):
            given = counted(len(arguments), "argument")
            raise InputError(f"{self.key} gives {name} {given}, but it is defined with {len(found.arguments)}.")
        if len(indices) != len(found.indices) and (found.indices or len(indices) > 1):
            given = counted(len(indices), "index", "indices")
            raise InputError(f"{self.key} gives {name} {given}, but it is defined with {len(found.indices)}.")
        parts, levels = self.scope.costs[name]
        self._spend(parts if arguments else 0, level + levels)  # one without arguments is evaluated only once
        return ("defined", name, *(self.admit(argument, level + 1) for argument in arguments))

    def _index(self, tree: Tree) -> Index:
        if tree[0] == "name" or (tree[0] == "number" and tree[1].isdigit()):
            return str(tree[1]) if tree[0] == "name" else int(tree[1])
        raise InputError(f"{self.key} needs an index in sum or kronecker, as in sum(i, S[i]) or kronecker(k, l).")
