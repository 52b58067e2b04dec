"""The whole code generator: lower each routine to a graph, print it, add what it calls, and fill the template."""

from __future__ import annotations

import hashlib
import json
import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cache
from importlib import resources

import jinja2

from ..derive.program import Program
from ..manifest import FORMAT, Input, Manifest, Role
from . import support
from .backends import PRINTERS
from .backends.statements import WIDTH, Writer, wrapped
from .graph.operations import Kind, Op, topological
from .lower.scans import lowered
from .passes.costs import costs
from .passes.names import input_names


@dataclass(frozen=True)
class Function:
    signature: list[str]
    purpose: list[str]
    lines: list[str]


def emit(program: Program, backend: str = "numpy") -> str:
    printer = PRINTERS[backend]
    routines = {routine.name: routine for routine in program.routines if routine.outputs}
    graphs = {name: lowered(program, routine, printer.fuses)[1] for name, routine in routines.items()}
    inputs = {name: _inputs(outputs) for name, outputs in graphs.items()}
    axes = {declared: shape for found in inputs.values() for declared, shape in found.items()}
    taken = ["np", "ne", "STAMP", "MANIFEST", *support.definitions(), *support.SPECIAL]
    names = input_names(axes, taken)
    functions = [
        Function(
            wrapped(f"def {name}({', '.join(names[declared] for declared in names if declared in inputs[name])}):"),
            _prose(routines[name].purpose),
            Writer(outputs, printer, names, taken).lines(),
        )
        for name, outputs in graphs.items()
    ]
    kernels = [
        replace(
            kernel,
            costs={name: costs(op) for name, op in graphs[kernel.function].items() if name not in kernel.variates},
            samples_z=Input(Role.SAMPLED_Z) in inputs[kernel.function],
        )
        for kernel in program.manifest.kernels
    ]
    manifest = replace(program.manifest, kernels=kernels, inputs={names[x]: (x, axes[x]) for x in names})
    return _module(program, backend, functions, manifest)


def _inputs(outputs: Mapping[str, Op]) -> dict[Input, str]:
    return {op.data: op.shape for op in topological(outputs.values()) if op.kind is Kind.INPUT}


def _module(program: Program, backend: str, functions: list[Function], manifest: Manifest) -> str:
    code = "\n".join(line for function in functions for line in function.lines)
    copied, declarations = support.needed(code), _table(manifest.literal())
    stamp = {
        "format": FORMAT,
        **program.statement.fingerprints(),
        "greeks": list(manifest.greeks),
        "methods": list(program.methods),
        "backend": backend,
        "derived": hashlib.sha256("\n".join([code, *declarations]).encode()).hexdigest()[:16],
    }
    return _template().render(
        title=_prose(f"Greeks of {program.payoff} under the {program.statement.model.kind} model."),
        stamp=wrapped(f"STAMP = {_literal(stamp)}"),
        manifest=declarations,
        numexpr="ne.evaluate(" in code,
        numpy="np." in code or bool(copied),
        special=[name for name in support.SPECIAL if name in support.called("\n".join([code, *copied]))],
        support=copied,
        functions=functions,
    )


def _prose(text: str) -> list[str]:
    """Lines that are safe inside a docstring."""
    return textwrap.wrap(re.sub(r'["\\]', "", text), WIDTH - 10)


def _literal(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_literal(key)}: {_literal(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_literal, value)) + "]"
    return json.dumps(value, ensure_ascii=False).replace('\\"', "'") if isinstance(value, str) else repr(value)


def _table(entries: Mapping[str, object]) -> list[str]:
    """A dictionary's entries, each on lines of its own, and so each kernel."""
    lines = []
    for key, value in entries.items():
        if isinstance(value, list) and len(value) > 1 and isinstance(value[0], dict):
            lines += [f'    "{key}": [', *(f"        {_literal(item)}," for item in value), "    ],"]
        else:
            lines.append(f'    "{key}": {_literal(value)},')
    return [part for line in lines for part in wrapped(line)]


@cache
def _template() -> jinja2.Template:
    source = resources.files(__package__).joinpath("templates/module.py.j2").read_text(encoding="utf-8")
    environment = jinja2.Environment(
        trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True, undefined=jinja2.StrictUndefined
    )
    return environment.from_string(source)
