"""Reads expressions. Text goes through a whitelist over Python's syntax tree and is never run."""

from __future__ import annotations

import ast
import keyword
import numbers
import re
import sys
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from itertools import accumulate, pairwise

from .. import limits
from ..errors import InputError
from ..statement import Tree
from ..text import syntax
from ..text.messages import counted, shown, suggestion
from . import trees

Arity = tuple[int, int | None]
"""The least and the most arguments."""

POINTWISE: dict[str, Arity] = {
    **dict.fromkeys(("exp", "log", "sqrt", "abs"), (1, 1)),
    "max": (2, None),
    "min": (2, None),
    "where": (3, 3),
}
IN_MODELS: dict[str, Arity] = {**POINTWISE, "loggamma": (1, 1)}  # a gamma clock needs it, and no payoff does
OVER_DATES: dict[str, Arity] = {"final": (1, 1), "at": (2, 2), "average": (1, 2), "highest": (1, 1), "lowest": (1, 1)}
OVER_ASSETS: dict[str, Arity] = {"basket": (1, 2), "best": (1, 1), "worst": (1, 1)}
INTEGRALS: dict[str, Arity] = {"integral": (1, 1), "ito": (1, 1)}
RESERVED = {"S": "the price", "t": "time", "T": "the maturity", "W": "the Brownian motion", "Y": "the clock"}

_FUNCTIONS = IN_MODELS | OVER_DATES | OVER_ASSETS | INTEGRALS
_ELSEWHERE = {"ln": "log", "mean": "average", "avg": "average", "sum": "basket", "pow": "**", "power": "**"}
_ELSEWHERE |= {"gamma": "exp(loggamma(...))", "lgamma": "loggamma", "gammaln": "loggamma"}
_ELSEWHERE |= {"maximum": "max", "minimum": "min"}
# A textbook's symbols, each with the name that it needs and the way to write it here.
_TEXTBOOK = {
    **dict.fromkeys(("S0", "S_0"), ("spot", "spot")),
    **dict.fromkeys(("sigma", "vol"), ("volatility", "volatility")),
    **dict.fromkeys(("ST", "S_T"), ("S", "final(S)")),
    **dict.fromkeys(("WT", "W_T"), ("W", "final(W)")),
    "r": ("rate", "rate"),
    "q": ("dividend", "dividend"),
}
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">=", "≠": "!=", "^": "**"})
_PERCENTAGE = re.compile(r"(?<![\w.])(\d+(?:\.\d*)?|\.\d+)%(?!\s*[\d.(])")
_COMPARISONS = {ast.Lt: "lt", ast.LtE: "le", ast.Gt: "gt", ast.GtE: "ge", ast.Eq: "eq", ast.NotEq: "ne"}
# For each operator: the head of the chain that it continues, and what it does to its right operand.
_CHAINS = {ast.Add: ("add", None), ast.Sub: ("add", "neg"), ast.Mult: ("mul", None), ast.Div: ("mul", "inv")}


@dataclass(frozen=True)
class Vocabulary:
    """What one kind of expression may use."""

    names: Collection[str]
    functions: Mapping[str, Arity] = field(default_factory=lambda: POINTWISE)
    assets: int = 0  # how many an index may choose from; 0 forbids indexing
    advice: str = ""  # where the user can define a name


def read_expression(source: object, vocabulary: Vocabulary, key: str) -> Tree:
    """The tree of a text, a number or a SymPy expression. Errors name `key`."""
    if isinstance(source, str):
        tree = TextReader(source, key).tree()
    elif "sympy" in sys.modules and isinstance(source, sys.modules["sympy"].Basic):
        from .symbolic import from_sympy

        tree = from_sympy(source, key)
    elif isinstance(source, numbers.Real) and not isinstance(source, bool):
        tree = trees.number_tree(source, key)
    else:
        raise InputError(f"{key} must be an expression in quotes, not {shown(source)}.")
    tree = Admission(vocabulary, key).admit(tree, 0)
    trees.check_size(tree, key)
    return tree


def check_name(name: str, key: str, taken: Mapping[str, str]) -> None:
    """Refuses a name of the user's that expressions could not use. `taken` says what other names mean."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", name) or len(name) > limits.NAME_CHARACTERS:
        raise InputError(
            f"{key}: {shown(name)} cannot be a name. Use up to {limits.NAME_CHARACTERS} ASCII letters, "
            "digits and underscores, starting with a letter."
        )
    if keyword.iskeyword(name) or name.lower() in ("and", "or", "not"):
        raise InputError(f"{key}.{name}: {name} is a word of the expression syntax. Rename it, say to {name}_.")
    if meaning := RESERVED.get(name) or taken.get(name):
        raise InputError(f"{key}.{name}: {name} already names {meaning}. Rename it.")


def plain_text(text: str) -> str:
    """Without comments, and with typographic signs, AND, OR, NOT and percentages as Python writes them."""
    text = re.sub(r"#.*", "", text).translate(_TYPOGRAPHY)
    return _PERCENTAGE.sub(r"\1e-2", re.sub(r"(?i)\b(and|or|not)\b", lambda word: word[0].lower(), text))


class TextReader:
    def __init__(self, text: str, key: str) -> None:
        limits.enforce(len(text), limits.CHARACTERS, key, "characters", "Use reductions and terms to shorten it.")
        self.text, self.key = " ".join(plain_text(text).split()), key

    def tree(self) -> Tree:
        text, key = self.text, self.key
        if not text:
            raise InputError(f"{key} is empty. Write an expression.")
        if strange := re.search(r"[^ -~]", text):
            raise InputError(f"{key} holds the character {strange[0]!r}. Expressions are written in ASCII.")
        if max(accumulate((c in "([{") - (c in ")]}") for c in text)) > limits.LEVELS:
            raise trees.too_deep(key)
        try:
            body = syntax.expression(text)
        except SyntaxError as error:
            place = max((error.offset or len(text)) - 1, 0)
            raise InputError(
                f"{key} cannot be read near {shown(text[max(place - 20, 0) : place + 20])}: "
                f"{error.msg.split('. ')[0]}. Use Python's syntax, as in max(final(S) - K, 0) or where(c, a, b)."
            ) from None
        except (RecursionError, MemoryError):
            raise trees.too_deep(key) from None
        return self.read(body, 0)

    def read(self, node: ast.expr, level: int) -> Tree:
        if level > limits.LEVELS:
            raise trees.too_deep(self.key)
        level += 1
        match node:
            case ast.Constant(value=value) if type(value) in (int, float):
                return trees.number_tree(value if type(value) is int else self.written(node), self.key)
            case ast.Name(id=name):
                return ("name", name)
            case ast.UnaryOp(op=ast.UAdd()):
                return self.read(node.operand, level)
            case ast.UnaryOp(op=ast.USub() | ast.Not()):
                return ("not" if isinstance(node.op, ast.Not) else "neg", self.read(node.operand, level))
            case ast.BinOp(op=ast.Pow()):
                return ("pow", self.read(node.left, level), self.read(node.right, level))
            case ast.BinOp() if type(node.op) in _CHAINS:
                return self.chain(node, level)
            case ast.BoolOp():
                head = "and" if isinstance(node.op, ast.And) else "or"
                return (head, *(self.read(value, level) for value in node.values))
            case ast.Compare() if all(type(op) in _COMPARISONS for op in node.ops):
                sides = pairwise([self.read(side, level) for side in (node.left, *node.comparators)])
                links = [(_COMPARISONS[type(op)], *pair) for op, pair in zip(node.ops, sides, strict=True)]
                return links[0] if len(links) == 1 else ("and", *links)
            case ast.Call(func=ast.Name(id=name), keywords=[]):
                return ("call", name, *(self.read(argument, level) for argument in node.args))
            case ast.Call(func=ast.Attribute()):
                raise self.refusal(node, "Functions take no prefix: write max(a, b), exp(x) or average(S).")
            case ast.Subscript():
                if not re.fullmatch(r"-?\d{1,9}", index := self.written(node.slice).replace(" ", "")):
                    raise self.refusal(node, "An index is a whole number, as in S[0].")
                return ("index", self.read(node.value, level), int(index))
            case ast.Constant(value=bool()):
                raise self.refusal(node, "Write 1 for true and 0 for false.")
            case ast.IfExp():
                raise self.refusal(node, "Write where(condition, a, b).")
            case ast.BinOp(op=ast.BitAnd() | ast.BitOr()) | ast.UnaryOp(op=ast.Invert()):
                raise self.refusal(node, "Join conditions with and, or and not.")
            case ast.Tuple():
                raise self.refusal(node, "Write decimals with a point, and no thousands separators.")
        raise self.refusal(node, "Use numbers, names, + - * / **, comparisons and the language's functions.")

    def chain(self, node: ast.BinOp, level: int) -> Tree:
        """A long sum or product is one level, however deep Python nests it."""
        head = _CHAINS[type(node.op)][0]
        operands: list[Tree] = []
        left: ast.expr = node
        while isinstance(left, ast.BinOp) and (link := _CHAINS.get(type(left.op))) and link[0] == head:
            operand = self.read(left.right, level)
            operands.append((link[1], operand) if link[1] else operand)
            left = left.left
        return (head, self.read(left, level), *reversed(operands))

    def written(self, node: ast.expr) -> str:
        return self.text[node.col_offset : node.end_col_offset]

    def refusal(self, node: ast.expr, advice: str) -> InputError:
        return InputError(f"{self.key} may not hold {shown(self.written(node))}. {advice}")


class Admission:
    """Holds a tree to a vocabulary, and turns each `("call", name, ...)` into its function's head."""

    def __init__(self, vocabulary: Vocabulary, key: str) -> None:
        self.vocabulary, self.key, self.count = vocabulary, key, 0

    def admit(self, tree: Tree, level: int) -> Tree:
        self.count += 1
        if self.count > limits.NODES:
            raise trees.too_large(self.key)
        if level > limits.LEVELS:
            raise trees.too_deep(self.key)
        head = tree[0]
        if head == "number":
            return tree
        if head == "name":
            self.check_known(tree[1])
            return tree
        if head == "call":
            head = self.function(tree[1], len(tree) - 2)
        parts = [self.admit(branch, level + 1) for branch in trees.branches(tree)]
        return (head, *parts, self.asset(tree[2])) if head == "index" else (head, *parts)

    def check_known(self, name: str) -> None:
        known = self.vocabulary.names
        if name in known:
            return
        if name.lower() in self.vocabulary.functions:
            raise InputError(f"{self.key} uses the function {name} as a name. Give it an argument: {name}(...).")
        needed, meant = _TEXTBOOK.get(name, ("", ""))
        usable = needed in known and (meant == needed or "final" in self.vocabulary.functions)
        usable &= name.lower() not in map(str.lower, known)
        guess = f"Did you mean {meant}?" if usable else suggestion(name, known)
        advice = f"{guess} {self.vocabulary.advice}".strip()
        raise InputError(f"{self.key} uses the unknown name {shown(name)}. {advice}")

    def function(self, written: str, given: int) -> str:
        name, known = written.lower(), self.vocabulary.functions
        if name not in known:
            if name in _FUNCTIONS:
                raise InputError(f"{self.key} may not use {name}. Choose from {', '.join(known)}.")
            advice = f"Did you mean {_ELSEWHERE[name]}?" if name in _ELSEWHERE else suggestion(name, known)
            if written in ("S", "W", "Y") and written in self.vocabulary.names and "at" in known:
                advice = f"Write final({written}) for its value at maturity, or at({written}, time)."
            raise InputError(f"{self.key} uses the unknown function {shown(written)}. {advice}")
        least, most = known[name]
        if given < least or (most is not None and given > most):
            wanted = f"{least}" if least == most else f"{least} or {most or 'more'}"
            advice = " For extremes, use highest or lowest over dates, best or worst over assets." * (most is None)
            raise InputError(f"{self.key} gives {name} {counted(given, 'argument')}, but it takes {wanted}.{advice}")
        return name

    def asset(self, index: int) -> int:
        assets = self.vocabulary.assets
        if not assets:
            raise InputError(f"{self.key} may not hold an index: there are no assets to choose from. Remove it.")
        if not -assets <= index < assets:
            raise InputError(
                f"{self.key} picks asset [{shown(index)}], but the model has {counted(assets, 'asset')}. "
                f"Indices run from 0 to {assets - 1}."
            )
        return index % assets
