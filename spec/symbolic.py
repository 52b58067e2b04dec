"""Reads a SymPy expression by walking it. Imported only when a user passes one."""

from __future__ import annotations

from typing import Any

import sympy

from .. import limits
from ..errors import InputError
from ..statement import Tree
from ..text.messages import shown
from . import trees

_HEADS = {
    sympy.Add: "add",
    sympy.Mul: "mul",
    sympy.Pow: "pow",
    sympy.And: "and",
    sympy.Or: "or",
    sympy.Not: "not",
    sympy.StrictLessThan: "lt",
    sympy.LessThan: "le",
    sympy.StrictGreaterThan: "gt",
    sympy.GreaterThan: "ge",
    sympy.Equality: "eq",
    sympy.Unequality: "ne",
}
_ZERO, _ONE = ("number", "0"), ("number", "1")


def from_sympy(expression: Any, key: str) -> Tree:
    """Symbols and functions count by their names, which the caller holds to a vocabulary."""
    seen: dict[int, tuple[Any, Tree]] = {}  # a shared subexpression is walked once

    def walk(node: Any, level: int) -> Tree:
        if level > limits.LEVELS:
            raise trees.too_deep(key)
        if id(node) not in seen:
            seen[id(node)] = node, convert(node, level + 1)
        return seen[id(node)][1]

    def convert(node: Any, level: int) -> Tree:
        name = type(node).__name__
        if isinstance(node, sympy.Symbol):
            return ("name", node.name)
        if node is sympy.true or node is sympy.false:
            return _ONE if node else _ZERO
        if isinstance(node, sympy.Number | sympy.NumberSymbol):
            return _number(node, key)
        if isinstance(node, sympy.Piecewise):
            *cases, (last, always) = node.args
            if always is not sympy.true:
                raise InputError(f"{key} holds a Piecewise with no value for other cases. End it with (value, True).")
            tree = walk(last, level)
            for value, condition in reversed(cases):
                tree = ("call", "where", walk(condition, level), walk(value, level), tree)
            return tree
        if isinstance(node, sympy.Heaviside):
            return ("ge" if node.args[1] == 1 else "gt", walk(node.args[0], level), _ZERO)
        if isinstance(node, sympy.gamma):
            return ("call", "exp", ("call", "loggamma", walk(node.args[0], level)))
        if isinstance(node, sympy.Indexed) or name.lower() == "asset":
            if len(node.args) != 2 or not node.args[1].is_Integer:
                raise InputError(f"{key} picks an asset by something other than one whole number. Write asset(S, 0).")
            whole = node.base.label if isinstance(node, sympy.Indexed) else node.args[0]
            return ("index", walk(whole, level), int(node.args[1]))
        if type(node) in _HEADS:
            return _operation(_HEADS[type(node)], [walk(part, level) for part in node.args])
        if isinstance(node, sympy.core.function.Application):
            return ("call", "where" if name == "ITE" else name, *(walk(part, level) for part in node.args))
        raise InputError(f"{key} may not hold SymPy's {shown(name)}. Use arithmetic and the language's functions.")

    return walk(expression, 0)


def _number(node: Any, key: str) -> Tree:
    if node is sympy.E:
        return ("call", "exp", _ONE)
    if not node.is_Rational:
        return trees.number_tree(float(node), key)
    if max(abs(node.p), node.q) > 10**300:
        raise InputError(f"{key} holds a number too large or too small to compute. Stay within 1e-300 to 1e300.")
    leaf = ("number", str(abs(node)))
    return ("neg", leaf) if node.p < 0 else leaf


def _operation(head: str, parts: list[Tree]) -> Tree:
    """SymPy's -1*x, x**-1 and x**(1/2) become what the same expression gives as text."""
    if head == "mul" and parts[0] == ("neg", _ONE):
        return ("neg", parts[1] if len(parts) == 2 else ("mul", *parts[1:]))
    if head == "pow" and parts[1] == ("neg", _ONE):
        return ("inv", parts[0])
    if head == "pow" and parts[1] == ("number", "1/2"):
        return ("call", "sqrt", parts[0])
    return (head, *parts)
