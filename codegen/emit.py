"""The whole code generator: lower each routine, write its lines, add what they call, fill the template."""

from __future__ import annotations

import ast
import hashlib
import json
import re
import textwrap
from dataclasses import dataclass
from functools import cache
from importlib import resources

import jinja2

from ..derive.algebra.nodes import Trait, has
from ..derive.program import Program, Routine
from ..runtime.module import FORMAT
from .lower import Lowering
from .statements import Body, Writer

_SPECIAL = ("expit", "gammaln", "ndtr", "polygamma")
_DECLARED = ("STAMP", "GREEKS", "INPUTS", "RANDOMNESS", "KERNELS", "FAILURES", "MODEL_CONDITIONS", "REFUSALS")


@dataclass(frozen=True)
class Function:
    name: str
    purpose: list[str]
    body: Body
    inputs: set[str]
    jumps: list[str]


@cache
def _support() -> dict[str, str]:
    """The source of each definition in `support`, without its annotations."""
    found = {}
    for node in ast.parse(resources.files(__package__).joinpath("support.py").read_text(encoding="utf-8")).body:
        for part in ast.walk(node):
            if isinstance(part, ast.FunctionDef):
                part.returns = None
            elif isinstance(part, ast.arg):
                part.annotation = None
        if isinstance(node, ast.FunctionDef):
            found[node.name] = ast.unparse(node)
        elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]).isupper():
            found[ast.unparse(node.targets[0])] = ast.unparse(node)
    return found


def _names(code: str) -> set[str]:
    """What it calls, and the constants that it reads."""
    return set(re.findall(r"(?<![\w.])(\w+(?=\()|[A-Z]{3,}\b)", re.sub(r"  # .*", "", code)))


def _needed(code: str) -> list[str]:
    names = sorted(_names(code) & set(_support()))
    for name in names:
        names += sorted(_names(_support()[name]) & set(_support()) - set(names))
    return [source for name, source in _support().items() if name in names]


def _function(program: Program, routine: Routine, backend: str) -> Function:
    lower = Lowering(program, fused=backend == "numexpr")
    outputs = {name: lower.graph.aligned(lower(out.value), out.indices) for name, out in routine.outputs.items()}
    lower.close_loop()
    writer = Writer(outputs, backend, [*_support(), *_SPECIAL, *_DECLARED], guarded=routine is not program.conditions)
    jumps = [name for name, out in routine.outputs.items() if has(out.value, Trait.JUMP)]
    return Function(routine.name, _prose(routine.purpose), writer.body(), lower.inputs, jumps)


def _prose(text: str) -> list[str]:
    """Lines that are safe inside a docstring."""
    return textwrap.wrap(re.sub(r'["\\]', "", text), 110)


def _literal(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_literal(key)}: {_literal(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_literal, value)) + "]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)


@cache
def _template() -> jinja2.Template:
    source = resources.files(__package__).joinpath("templates/module.py.j2").read_text(encoding="utf-8")
    environment = jinja2.Environment(
        trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True, undefined=jinja2.StrictUndefined
    )
    environment.filters["literal"] = _literal
    return environment.from_string(source)


def emit(program: Program, backend: str = "numpy") -> str:
    kernels = [(kernel, _function(program, kernel.routine, backend)) for kernel in program.kernels]
    functions = [function for _, function in kernels]
    functions += [_function(program, routine, backend) for routine in (program.conditions, program.probe, program.laws)]
    code = "\n".join(line for f in functions for section in f.body.once + f.body.block for line in section.lines)
    support = _needed(code)
    called = _names("\n".join([code, *support]))
    conditions = [kernel.conditions for kernel in program.kernels]
    stamp = {
        "format": FORMAT,
        **program.statement.fingerprints(),
        "greeks": list(program.greeks),
        "methods": list(program.methods),
        "backend": backend,
        "derived": hashlib.sha256((code + _literal(conditions)).encode()).hexdigest()[:16],
    }
    return _template().render(
        program=program,
        title=_prose(f"Greeks of {program.payoff} under the {program.statement.model.kind} model."),
        stamp=stamp,
        inputs=sorted(set().union(*(function.inputs for function in functions))),
        numexpr="ne.evaluate(" in code,
        numpy="np." in code or bool(support),
        special=[name for name in _SPECIAL if name in called],
        support=support,
        functions=functions,
        kernels=kernels,
    )
