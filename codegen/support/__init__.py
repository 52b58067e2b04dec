"""The functions that generated modules carry with them. Each module gets a copy of those that it calls.

Every array ends with the axis of the paths, which has length 1 where all paths agree. The files here are read as text:
any function or upper-case constant in them may be called, and may use NumPy and `SPECIAL`.
"""

from __future__ import annotations

import ast
import re
from functools import cache
from importlib import resources

SPECIAL = ("expit", "gammaln", "log_ndtr", "ndtr", "ndtri", "polygamma")  # of scipy.special


@cache
def definitions() -> dict[str, str]:
    """The source of each, without its annotations."""
    found = {}
    files = [file for file in resources.files(__package__).iterdir() if re.fullmatch(r"[a-z]\w*\.py", file.name)]
    for file in sorted(files, key=lambda file: file.name):
        text = file.read_text(encoding="utf-8")
        for node in ast.parse(text).body:
            if isinstance(node, ast.FunctionDef):
                found[node.name] = _without_annotations(node, text)
            elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]).isupper():
                found[ast.unparse(node.targets[0])] = ast.unparse(node)
    return found


def _without_annotations(function: ast.FunctionDef, text: str) -> str:
    """As it was written, but for its signatures and its blank lines."""
    lines = dict(enumerate(text.splitlines()[function.lineno - 1 : function.end_lineno], function.lineno))
    for node in (node for node in ast.walk(function) if isinstance(node, ast.FunctionDef)):
        for argument in (part for part in ast.walk(node.args) if isinstance(part, ast.arg)):
            argument.annotation = None
        last = (node.returns and node.returns.end_lineno) or node.lineno
        lines |= dict.fromkeys(range(node.lineno, last + 1), "")
        lines[node.lineno] = f"{' ' * node.col_offset}def {node.name}({ast.unparse(node.args)}):"
    return "\n".join(line.partition("  # type:")[0] for line in lines.values() if line)


def called(code: str) -> set[str]:
    """What some code calls, and the constants that it reads."""
    return set(re.findall(r"(?<![\w.])(\w+(?=\()|[A-Z][A-Z_]{2,}\b)", re.sub(r'  # .*|""".*?"""', "", code)))


def needed(code: str) -> list[str]:
    names = sorted(called(code) & set(definitions()))
    for name in names:
        names += sorted(called(definitions()[name]) & set(definitions()) - set(names))
    return [source for name, source in definitions().items() if name in names]
