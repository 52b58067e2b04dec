"""Imports run one way: between folders, between the rooms of a folder, and between files."""

import ast
import graphlib
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
_DERIVE = ("algebra", "models", "contracts", "malliavin", "smoothing", "estimators", "explain", "plan")
_RUNTIME = ("compiled", "sampling", "paths", "differences", "integrands", "statistics", "tuning", "execution")
# From the lowest. Names in one set do not import each other; a part that is not named is only held to have no cycle.
ORDERS = {
    (): [{"errors"}, {"statement"}, {"manifest", "limits"}, {"text", "quantities"}, {"runtime", "derive"},
         {"spec"}, {"codegen"}, {"verify"}, {"api"}],
    ("derive",): [{room} for room in _DERIVE],
    ("runtime",): [{room} for room in _RUNTIME],
}  # fmt: skip
FOLDERS = set().union(*ORDERS[()])


def imports():
    """Pairs of dotted paths, with those inside functions and under TYPE_CHECKING."""
    for path in sorted(ROOT.rglob("*.py")):
        own = path.relative_to(ROOT).with_suffix("").parts
        if own[0] not in FOLDERS:
            continue
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                home = (*own[: -node.level], *(node.module.split(".") if node.module else ()))
                for name in (alias.name for alias in node.names):
                    is_file = ROOT.joinpath(*home, f"{name}.py").exists() or ROOT.joinpath(*home, name).is_dir()
                    yield own, ((*home, name) if is_file else home), name


IMPORTS = [(own, other, name) for own, other, name in imports() if other]


@pytest.mark.parametrize("folder", ORDERS, ids=lambda folder: "/".join(folder) or "folders")
def test_no_part_imports_a_higher_one(folder):
    rank = {(*folder, name): n for n, names in enumerate(ORDERS[folder]) for name in names}
    pairs = {(own, other): (own[: len(folder) + 1], other[: len(folder) + 1]) for own, other, _ in IMPORTS}
    between = {pair: (a, b) for pair, (a, b) in pairs.items() if a != b and a in rank and b in rank}
    assert between
    assert [pair for pair, (a, b) in between.items() if rank[a] <= rank[b]] == []


def test_no_files_or_rooms_import_each_other():
    graph = {}
    for own, other, _ in IMPORTS:
        depth = next((n for n, (a, b) in enumerate(zip(own, other, strict=False)) if a != b), None)
        if depth is not None:
            graph.setdefault(own[: depth + 1], set()).add(other[: depth + 1])
    assert len(list(graphlib.TopologicalSorter(graph).static_order())) > 100


def test_no_private_name_is_imported():
    assert [(own, name) for own, _, name in IMPORTS if name.startswith("_")] == []
