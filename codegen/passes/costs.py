"""Counts the passes over arrays that an output takes, so that the runtime can choose without a clock."""

from __future__ import annotations

from collections.abc import Iterable

from ..graph.operations import Carried, Kind, Loop, Op, operands, topological


def needed(outputs: Iterable[Op]) -> set[Op]:
    """What these outputs need, entering a loop only for the results that they read."""
    found: set[Op] = set()
    pending, carried = list(outputs), dict[Op, tuple[Op, ...]]()
    while pending:
        if (op := pending.pop()) in found:
            continue
        found.add(op)
        if op.kind is Kind.ITEM and isinstance(loop := op.args[0].data, Loop):
            found.add(op.args[0])
            carried |= {result[0]: result[1:] for result in loop.results.values() if isinstance(result, Carried)}
            pending += [loop.count, *operands(loop.results[op.data])]
        else:
            pending += [*op.args, *carried.get(op, ())]
    return found


def costs(output: Op) -> dict[str, float]:
    """By the axes of the arrays, after a loop's own axis and a star."""
    ops = sorted(needed([output]), key=lambda op: op.number)
    axes = {op.data.scope: f"{op.data.axis}*" for op in ops if op.kind is Kind.LOOP}
    calls = {op: f.data for f in ops if f.kind is Kind.FUNCTION for op in topological(f.args) if "z" in op.scope}
    found: dict[str, float] = {}
    for op in ops:
        if op.random and op.cost:
            shape = "".join(axes.get(scope, "") for scope in sorted(op.scope)) + (op.work or op.shape).replace("1", "")
            found[shape] = found.get(shape, 0) + op.cost * calls.get(op, 1)
    return {shape: round(cost) for shape, cost in sorted(found.items())}
