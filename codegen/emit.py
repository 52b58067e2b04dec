"""The whole code generator: lower each routine to a graph, print it, add what it calls, and fill the template."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import cache
from importlib import resources

import jinja2

from ..derive.explain.formulas import Formulas
from ..derive.program import Program
from ..manifest import FORMAT, Input, Manifest, Role
from . import support
from .backends import PRINTERS
from .backends.statements import WIDTH, Function, Writer, wrapped
from .calling.document import docstring
from .calling.functions import Calling
from .graph.operations import Kind, Op, topological
from .lower.scans import lowered
from .passes.costs import costs
from .passes.names import input_names


def emit(program: Program, backend: str = "numpy", for_people: bool = False) -> str:
    printer, formulas = PRINTERS[backend], program.formulas() if for_people else None
    routines = {routine.name: routine for routine in program.routines if routine.outputs}
    graphs = {name: lowered(program, routine, printer.fuses) for name, routine in routines.items()}
    counted = dict(graphs)  # so that pilots choose alike, however a weight is written
    graphs |= _in_printed_names(program, formulas, printer.fuses) if formulas else {}
    inputs = {name: _inputs(outputs) for name, outputs in graphs.items()}
    axes = {declared: shape for found in inputs.values() for declared, shape in found.items()}
    taken = ["np", "ne", "STAMP", "MANIFEST", *graphs, *support.definitions(), *support.SPECIAL]
    names = _input_names(program, axes, taken)
    # People's functions stop at the output that they want, before any backward sweep.
    parameters = {x: name + "=None" * (x.role is Role.GROUPS) for x, name in names.items()}
    parameters = dict(sorted(parameters.items(), key=lambda pair: pair[0].role is Role.GROUPS))
    estimators = [
        Function(
            f"def {name}({', '.join([*(parameters[x] for x in parameters if x in inputs[name]), '**_'])}):",
            f"For `malliavin run`. {routines[name].purpose}",
            Writer(outputs, printer, names, taken, formulas.symbols if formulas else {}).lines(),
        )
        for name, outputs in graphs.items()
    ]
    kernels = [
        replace(
            kernel,
            costs={name: costs(op) for name, op in counted[kernel.function].items() if name not in kernel.variates},
            adjoints={g: name for g, name in kernel.adjoints.items() if name in graphs[kernel.function]},
            samples_z=Input(Role.SAMPLED_Z) in inputs[kernel.function],
        )
        for kernel in program.manifest.kernels
    ]
    manifest = replace(program.manifest, kernels=kernels, inputs={names[x]: (x, axes[x]) for x in names})
    if formulas is None:
        return _module(program, backend, [], estimators, manifest)
    calling = Calling(program, formulas, graphs, names, taken)
    code = _module(program, backend, calling.functions(), estimators, manifest)
    return "\n".join([*docstring(calling, code), "", code])


def _in_printed_names(program: Program, formulas: Formulas, fused: bool) -> dict[str, dict[str, Op]]:
    """The estimators that are the payoff times weights, with those weights as the docstring shows them."""
    program, found = replace(program, definitions=program.definitions | formulas.named), {}
    for routine, kernel in zip(program.routines, program.manifest.kernels, strict=False):
        weights = {g: w for g in formulas.shown if (w := formulas.weights[g].get(routine.name)) is not None}
        if weights and not kernel.needs:
            price = formulas.discount * formulas.payoff
            named = {g: replace(routine.outputs[g], value=price * weight) for g, weight in weights.items()}
            found[routine.name] = lowered(program, replace(routine, outputs=routine.outputs | named), fused)
    return found


def _inputs(outputs: Mapping[str, Op]) -> dict[Input, str]:
    return {op.data: op.shape for op in topological(outputs.values()) if op.kind is Kind.INPUT}


def _input_names(program: Program, inputs: Collection[Input], taken: Collection[str]) -> dict[Input, str]:
    """One asset's Brownian motion is W itself."""
    names, brownian = input_names(inputs, taken), Input(Role.BROWNIAN)
    is_plain = brownian in names and not (program.statement.model.several or program.manifest.randomness.drivers)
    return names | {brownian: "W"} if is_plain else names


def _module(
    program: Program, backend: str, called: list[Function], estimators: list[Function], manifest: Manifest
) -> str:
    face, rest = ([function.source for function in group] for group in (called, estimators))
    code, declarations = "\n".join(face + rest), _table("MANIFEST", manifest.literal())
    helpers = support.needed("\n".join(face))
    copied = [source for source in support.needed(code) if source not in helpers]
    stamp = {
        "format": FORMAT,
        **program.statement.fingerprints(),
        "greeks": list(manifest.greeks),
        "methods": list(program.methods),
        "backend": backend,
        "derived": hashlib.sha256("\n".join([code, *declarations]).encode()).hexdigest()[:16],
    }
    return _template().render(
        stamp=wrapped(f"STAMP = {_literal(stamp)}"),
        manifest=declarations,
        numexpr="ne.evaluate(" in code,
        numpy="np." in code or bool(helpers or copied),
        annotated="ArrayLike" in code,
        special=[name for name in support.SPECIAL if name in support.called("\n".join([code, *helpers, *copied]))],
        definitions=[*face, *helpers, *rest, *copied],
    )


def _literal(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_literal(key)}: {_literal(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_literal, value)) + "]"
    return json.dumps(value, ensure_ascii=False).replace('\\"', "'") if isinstance(value, str) else repr(value)


def _table(name: str, entries: Mapping[str, object]) -> list[str]:
    """A dictionary's short entries share lines. Each long one, and each kernel, begins its own."""
    lines = [f"{name} = {{"]
    for key, value in entries.items():
        is_listed = isinstance(value, list) and len(value) > 1 and isinstance(value[0], dict)
        first, *others = map(_literal, value) if isinstance(value, list) and is_listed else [_literal(value)]
        entry = f'"{key}": {"[" * is_listed}{first},'
        if len(lines[-1]) + len(entry) < WIDTH:
            lines[-1] += f"{' ' * (lines[-1][-1] == ',')}{entry}"
        else:
            lines += wrapped(f"    {entry}")
        lines += [part for other in others for part in wrapped(f"        {other},")]
        lines[-1] = f"{lines[-1][:-1]}]," if is_listed else lines[-1]
    return [*lines[:-1], f"{lines[-1][:-1]}}}"]


@cache
def _template() -> jinja2.Template:
    source = resources.files(__package__).joinpath("templates/module.py.j2").read_text(encoding="utf-8")
    environment = jinja2.Environment(
        trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True, undefined=jinja2.StrictUndefined
    )
    return environment.from_string(source)
