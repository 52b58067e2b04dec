"""Writes a traced step as LLVM's text: a loop over tiles of paths, then over the steps, then over a tile's vectors.

The function takes a table of addresses, with a row for each step and a column for each number that a step reads or
writes. So it knows nothing of shapes, and a state is a column that every step reads and writes.
"""

from __future__ import annotations

import struct
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from .scalars import Scalar, Untraceable

LANES = 16  # paths at once: two of the widest registers, so that one chain of operations need not wait for itself
_TILE = 512  # paths whose states stay in the first cache
_V, _I, _B = (f"<{LANES} x {kind}>" for kind in ("double", "i64", "i1"))
_INTRINSICS = {"fabs": 1, "floor": 1, "rint": 1, "sqrt": 1, "trunc": 1, "maximum": 2, "minimum": 2, "fmuladd": 3}
_MANTISSA, _BIAS = 52, 1023


class Store(NamedTuple):
    column: int
    value: Scalar
    place: Scalar | None = None  # with one, the value is added to that entry of a table
    others: tuple[Scalar, ...] = ()  # and these to the same entry of the tables that are interleaved with it


def reachable(roots: Iterable[Scalar]) -> set[Scalar]:
    found, pending = set(), list(roots)
    while pending:
        if (node := pending.pop()) not in found:
            found.add(node)
            pending += node.args
    return found


def _number(value: float) -> str:
    return f"splat (double 0x{struct.pack('>d', value).hex()})"


def _instructions(node: Scalar, x: str, args: Sequence[str]) -> Iterator[str]:
    """That define `x`."""
    name, typed = node.name, ", ".join(f"{_V} {arg}" for arg in args)
    if name == "load" and node.varies:
        yield f"{x}.at = getelementptr double, ptr %c{node.data}, i64 %path"
        yield f"{x} = load {_V}, ptr {x}.at, align 8"
    elif name == "load":
        yield f"{x}.one = load double, ptr %c{node.data}"
        yield f"{x}.first = insertelement {_V} poison, double {x}.one, i32 0"
        yield f"{x} = shufflevector {_V} {x}.first, {_V} poison, <{LANES} x i32> zeroinitializer"
    elif name == "row":  # a table that is used in some other way than by taking an entry
        raise Untraceable
    elif name == "gather":
        yield f"{x}.at = getelementptr double, ptr %c{node.data}, {_I} {args[0]}"
        yield f"{x} = call {_V} @llvm.masked.gather(<{LANES} x ptr> {x}.at, i32 8, {_B} splat (i1 true), {_V} poison)"
    elif name == "whole":
        yield f"{x} = fptosi {typed} to {_I}"
    elif name == "leading_bits":
        yield f"{x}.bits = bitcast {typed} to {_I}"
        yield f"{x} = lshr {_I} {x}.bits, splat (i64 {node.data})"
    elif name == "select":
        yield f"{x}.if = fcmp {node.data} {_V} {args[0]}, {args[1]}"
        yield f"{x} = select {_B} {x}.if, {_V} {args[2]}, {_V} {args[3]}"
    elif name == "exp2":  # of a whole number, which the sum leaves in the last bits
        yield f"{x}.sum = fadd {typed}, {_number(2.0**_MANTISSA + _BIAS)}"
        yield f"{x}.bits = bitcast {_V} {x}.sum to {_I}"
        yield f"{x}.moved = shl {_I} {x}.bits, splat (i64 {_MANTISSA})"
        yield f"{x} = bitcast {_I} {x}.moved to {_V}"
    elif name == "mantissa":
        yield f"{x}.bits = bitcast {typed} to {_I}"
        yield f"{x}.low = and {_I} {x}.bits, splat (i64 {2**_MANTISSA - 1})"
        yield f"{x}.unit = or {_I} {x}.low, splat (i64 {_BIAS << _MANTISSA})"
        yield f"{x} = bitcast {_I} {x}.unit to {_V}"
    elif name == "exponent":
        yield f"{x}.bits = bitcast {typed} to {_I}"
        yield f"{x}.high = lshr {_I} {x}.bits, splat (i64 {_MANTISSA})"
        yield f"{x}.sum = or {_I} {x}.high, splat (i64 {(_BIAS + _MANTISSA) << _MANTISSA})"
        yield f"{x}.float = bitcast {_I} {x}.sum to {_V}"
        yield f"{x} = fsub {_V} {x}.float, {_number(2.0**_MANTISSA + _BIAS)}"
    elif name in _INTRINSICS:
        yield f"{x} = call {_V} @llvm.{name}({typed})"
    else:
        yield f"{x} = {name} {_V} {', '.join(args)}"


def _stored(x: str, column: int, value: str) -> Iterator[str]:
    yield f"{x} = getelementptr double, ptr %c{column}, i64 %path"
    yield f"store {_V} {value}, ptr {x}, align 8"


def _scattered(x: str, column: int, values: Sequence[str], place: str) -> Iterator[str]:
    """Each path adds its values to entries that lie side by side. In turn, since two paths may share those."""
    row = f"<{len(values)} x double>"
    for lane in range(LANES):
        y, more = f"{x}.{lane}", "poison"
        for n, value in enumerate(values):
            yield f"{y}.own{n} = extractelement {_V} {value}, i32 {lane}"
            yield f"{y}.more{n} = insertelement {row} {more}, double {y}.own{n}, i32 {n}"
            more = f"{y}.more{n}"
        yield f"{y}.place = extractelement {_I} {place}, i32 {lane}"
        yield f"{y}.at = getelementptr [{len(values)} x double], ptr %c{column}, i64 {y}.place"
        yield f"{y}.old = load {row}, ptr {y}.at, align 8"
        yield f"{y} = fadd {row} {y}.old, {more}"
        yield f"store {row} {y}, ptr {y}.at, align 8"


def assembly(stores: Sequence[Store], columns: int) -> str:
    """Of `void steps(addresses, steps, paths)`, for at least one step and a multiple of `LANES` paths."""
    needed = reachable(
        node for store in stores for node in (store.value, store.place, *store.others) if node is not None
    )
    names: dict[Scalar, str] = {}
    once, each = list[str](), list[str]()
    for column in range(columns):
        once += [f"%a{column} = getelementptr ptr, ptr %row, i64 {column}", f"%c{column} = load ptr, ptr %a{column}"]
    for node in (node for node in stores[0].value.trace.nodes.values() if node in needed):
        if node.name in ("constant", "grouped"):
            names[node] = names[node.args[0]] if node.args else _number(node.data)
        else:
            names[node] = f"%x{len(names)}"
            (each if node.varies else once).extend(_instructions(node, names[node], [names[x] for x in node.args]))
    for n, (column, value, place, others) in enumerate(stores):  # last, since a state is written where it was read
        if place is None:
            each += _stored(f"%s{n}", column, names[value])
        else:
            each += _scattered(f"%s{n}", column, [names[x] for x in (value, *others)], names[place])
    declared = [f"declare {_V} @llvm.{name}({', '.join([_V] * count)})" for name, count in _INTRINSICS.items()]
    return _FUNCTION.format(columns=columns, declared="\n".join(declared), once="\n".join(once), each="\n".join(each))


_FUNCTION = f"""
declare {_V} @llvm.masked.gather(<{LANES} x ptr>, i32, {_B}, {_V})
declare i64 @llvm.smin(i64, i64)
{{declared}}
define void @steps(ptr %addresses, i64 %steps, i64 %paths) nounwind {{{{
entry:
  br label %tile
tile:
  %start = phi i64 [0, %entry], [%end, %tile.done]
  %full = add i64 %start, {_TILE}
  %end = call i64 @llvm.smin(i64 %full, i64 %paths)
  br label %step
step:
  %n = phi i64 [0, %tile], [%n.next, %step.done]
  %row = getelementptr [{{columns}} x ptr], ptr %addresses, i64 %n
{{once}}
  br label %vector
vector:
  %path = phi i64 [%start, %step], [%path.next, %vector]
{{each}}
  %path.next = add i64 %path, {LANES}
  %vectors.left = icmp slt i64 %path.next, %end
  br i1 %vectors.left, label %vector, label %step.done
step.done:
  %n.next = add i64 %n, 1
  %steps.left = icmp slt i64 %n.next, %steps
  br i1 %steps.left, label %step, label %tile.done
tile.done:
  %tiles.left = icmp slt i64 %end, %paths
  br i1 %tiles.left, label %tile, label %done
done:
  ret void
}}}}
"""
