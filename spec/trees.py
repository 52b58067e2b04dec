"""What can be said of an expression without SymPy: its names, its value where it is constant, its size."""

from __future__ import annotations

import math
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from decimal import Context, Decimal
from fractions import Fraction
from functools import reduce

import numpy as np

from .. import limits
from ..errors import InputError
from ..runtime.instance import Array
from ..statement import Tree

_ARITHMETIC: dict[str, Callable[..., float]] = {
    "add": lambda *terms: math.fsum(terms),
    "mul": lambda *factors: math.prod(factors),
    "neg": operator.neg,
    "inv": lambda x: 1 / x,
    "pow": math.pow,
    "exp": math.exp,
    "log": math.log,
    "loggamma": math.lgamma,
    "sqrt": math.sqrt,
    "abs": abs,
    "max": max,
    "min": min,
    "where": lambda condition, then, otherwise: then if condition else otherwise,
    "and": lambda *conditions: all(conditions),
    "or": lambda *conditions: any(conditions),
    "not": operator.not_,
    **{head: getattr(operator, head) for head in ("lt", "le", "gt", "ge", "eq", "ne")},
}


def number_tree(value: object, key: str) -> Tree:
    """One spelling for each number, so that 100 and 1e2 give the same module."""
    try:
        rounded = float(value)  # type: ignore[arg-type]
    except OverflowError:
        rounded = math.inf
    written = value if isinstance(value, str) else repr(rounded)
    vanished = rounded == 0 and re.match(r"[^eE]*[1-9]", written)
    if not math.isfinite(rounded) or vanished:
        raise InputError(f"{key} holds a number too large or too small to compute. Stay within 1e-308 to 1e308.")
    exact = Decimal(written.lstrip("-") if rounded else 0).normalize(Context(prec=28))
    leaf = ("number", format(exact, "f" if abs(exact.adjusted()) < 20 else "e"))
    return ("neg", leaf) if rounded < 0 else leaf


_FOLDED: dict[str, Callable[[Array, Array], Array]] = {
    **{"add": np.add, "mul": np.multiply, "max": np.maximum, "min": np.minimum},
    **{"and": np.logical_and, "or": np.logical_or},
}
_ON_ARRAYS: dict[str, Callable[..., Array]] = {
    **{head: getattr(np, head) for head in ("exp", "log", "sqrt", "where")},
    **{
        "pow": np.power,
        "not": np.logical_not,
        "loggamma": np.vectorize(lambda x: math.lgamma(x) if x > 0 else math.nan),
    },
}


def branches(tree: Tree) -> tuple[Tree, ...]:
    return tuple(part for part in tree[1:] if isinstance(part, tuple))


def nodes(tree: Tree) -> Iterator[Tree]:
    """Every subtree, in the order written."""
    waiting = [tree]
    while waiting:
        node = waiting.pop()
        yield node
        waiting.extend(reversed(branches(node)))


def names(*trees: Tree) -> set[str]:
    return {node[1] for tree in trees for node in nodes(tree) if node[0] == "name"}


def heads(tree: Tree) -> set[str]:
    return {node[0] for node in nodes(tree)}


def constant(tree: Tree, known: Mapping[str, float], key: str) -> float | None:
    """The tree's value, or None if it holds a reduction or a name that is not known."""
    if tree[0] == "name":
        return known.get(tree[1])
    return _combine(tree, [constant(branch, known, key) for branch in branches(tree)], key)


def evaluated(tree: Tree, known: Mapping[str, Array]) -> Array:
    """A pointwise tree's value on arrays: NaN or infinite where it has none."""
    head, parts = tree[0], [evaluated(branch, known) for branch in branches(tree)]
    if not parts:
        return np.asarray(known[tree[1]] if head == "name" else Fraction(tree[1]), dtype=float)
    with np.errstate(all="ignore"):
        found = reduce(_FOLDED[head], parts) if head in _FOLDED else (_ARITHMETIC | _ON_ARRAYS)[head](*parts)
    return np.asarray(found, dtype=float)


def _combine(tree: Tree, values: list[float | None], key: str) -> float | None:
    head = tree[0]
    if head != "number" and (head not in _ARITHMETIC or None in values):
        return None
    try:
        value = float(Fraction(tree[1]) if head == "number" else _ARITHMETIC[head](*values))
    except OverflowError:
        value = math.inf
    except ZeroDivisionError:
        raise InputError(f"{key} divides by zero. Correct the denominator.") from None
    except ValueError:
        call = f"{head}({', '.join(f'{value:g}' for value in values)})"
        raise InputError(f"{key} holds {call}, which is not a real number. Correct its argument.") from None
    if not math.isfinite(value):
        raise InputError(f"{key} holds a constant that is too large to compute. Keep numbers below 1e308.")
    return value


def check_size(tree: Tree, key: str) -> None:
    """Refuses what would keep exact arithmetic busy for ever: vast trees, constants and powers."""
    waiting, count = [(tree, 0)], 0
    while waiting:
        node, level = waiting.pop()
        count += 1
        if level > limits.LEVELS:
            raise too_deep(key)
        if count > limits.NODES:
            raise too_large(key)
        waiting.extend((branch, level + 1) for branch in branches(node))
    _measure(tree, key)


def too_deep(key: str) -> InputError:
    return InputError(f"{key} is nested past the limit of {limits.LEVELS} levels. Write it more flatly.")


def too_large(key: str) -> InputError:
    return InputError(f"{key} has more than the limit of {limits.NODES:,} parts when written out. Shorten it.")


def _measure(tree: Tree, key: str) -> tuple[float | None, float, float]:
    """The value if constant, a rough magnitude with every name at 1, and the product of nested exponents."""
    head = tree[0]
    parts = [_measure(branch, key) for branch in branches(tree)]
    sizes = [size for _, size, _ in parts]
    power = max((power for _, _, power in parts), default=1.0)
    if head == "pow":
        power = max(parts[0][2] * max(sizes[1], 1.0), parts[1][2])
    elif head == "exp" and "log" in heads(tree):  # exp(n log x) is a power too
        power *= max(sizes[0], 1.0)
    if power > limits.EXPONENT:
        raise InputError(
            f"{key} raises to a power that is too large ({power:.3g}, nested exponents multiplied); "
            f"the limit is {limits.EXPONENT:,}. Use a smaller exponent."
        )
    value = _combine(tree, [value for value, _, _ in parts], key)
    if value is not None:
        return value, abs(value), power
    size = math.prod(sizes) if head == "mul" else max(sizes, default=1.0)
    if head == "inv":
        size = 1 / size if size else 1.0
    return None, min(size, 1e300), power
