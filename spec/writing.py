"""Writes trees and scripts back as text."""

from __future__ import annotations

from collections.abc import Iterator

from ..statement import Script, Tree

_INFIX = {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!=", "and": "and", "or": "or"}


def written(tree: Tree, within: int = 0) -> str:
    """Text that reads as this tree. `within` is how tightly its place binds: 1 in a sum, 2 in a product, and so on."""
    head, *rest = tree
    if head == "number":
        text, binds = rest[0], 2 if "/" in rest[0] else 5
    elif head in ("name", "builtin", "argument") or (head == "defined" and len(rest) == 1):
        text, binds = rest[0], 5
    elif head in ("add", "mul"):
        opposite, signs, binds = ("neg", "+-", 1) if head == "add" else ("inv", "*/", 2)
        links = [f" {signs[p[0] == opposite]} {written(p[1] if p[0] == opposite else p, binds + 1)}" for p in rest[1:]]
        text = written(rest[0], binds) + "".join(links)
    elif head in ("neg", "inv"):
        text, binds = ("-" if head == "neg" else "1 / ") + written(rest[0], 3), 2
    elif head == "pow":
        text, binds = f"{written(rest[0], 5)}**{written(rest[1], 5)}", 4
    elif head in _INFIX or head == "not":
        text, binds = "not " * (head == "not") + f" {_INFIX.get(head)} ".join(written(p, 1) for p in rest), 0
    elif head == "index":
        text, binds = f"{written(rest[0], 5)}[{', '.join(map(str, rest[1:]))}]", 5
    else:
        name, *parts = rest if head == "defined" else (head, *(rest[::-1] if head == "sum" else rest))
        text, binds = f"{name}({', '.join(written(p) if isinstance(p, tuple) else str(p) for p in parts)})", 5
    return text if binds >= within else f"({text})"


def script_lines(script: Script) -> Iterator[str]:
    for head, *rest in script:
        if head == "if":
            for opening, branch in ((f"if {written(rest[0])}:", rest[1]), ("else:", rest[2])):
                yield from [opening] if branch or opening != "else:" else []
                yield from (f"    {line}" for line in script_lines(branch))
        elif head == "set":
            yield f"{rest[0]} = {written(rest[1])}"
        else:
            yield f"{head}({', '.join(written(tree) for tree in rest if tree)})"
