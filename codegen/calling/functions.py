"""Writes the functions that people call: `payoff`, one for each Greek, and the weights."""

from __future__ import annotations

import json
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

from sympy import Expr

from ...derive.algebra.breaks import snapped
from ...derive.algebra.conditions import LARGEST, size
from ...derive.algebra.nodes import Ramp, Step
from ...derive.explain.formulas import Formulas
from ...derive.program import Output, Program, Routine
from ...manifest import Input, Kernel, Need, Role
from .. import support
from ..backends.numpy_printer import NumpyPrinter
from ..backends.statements import Function, Writer
from ..graph.operations import Axis, Kind, Op, topological
from ..passes.names import Names
from .arguments import Argument, arguments
from .inputs import assignments, motions
from .plain import AVERAGE, Plain
from .prelude import Prelude, key_of

Graphs = Mapping[str, Mapping[str, Op]]

_OF_Z = tuple(map(Input, (Role.BROWNIAN, Role.DIRECTION, Role.SAMPLED_Z)))
_TUNED = (Role.WIDTH, Role.SPREAD, Role.TANGENT)  # the runtime's own choices, for which 1 will do
_PYTHON = frozenset({"np", "dict", "float", "len", "list", "locals", "next", "range", "slice"})  # that the lines use


def usable(kernels: Sequence[Kernel], greek: str) -> list[Kernel]:
    """A Greek's estimators that need no pilot; only if there are none, those that would do better with one."""
    held = [kernel for kernel in kernels if greek in kernel.conditions and not (kernel.bumped or kernel.needs)]
    return [kernel for kernel in held if kernel.automatic and not kernel.widths] or held


def _operations(graphs: Graphs, names: Iterable[str]) -> list[Op]:
    return topological(op for name in names for op in graphs.get(name, {}).values())


def _inputs(graphs: Graphs, *names: str) -> list[Input]:
    return list(dict.fromkeys(op.data for op in _operations(graphs, names) if op.kind is Kind.INPUT))


def _as_a_test(quantity: Expr) -> tuple[Expr, str]:
    """What to work out, and how to see from it that the quantity is above 0."""
    if isinstance(quantity, Step):
        sign, x = (
            ("<", -quantity.boundary) if quantity.boundary.could_extract_minus_sign() else (">", quantity.boundary)
        )
        return (x, f"{{}} {sign}{'=' * quantity.closed} 0") if snapped(x) == x else (quantity, "{} > 0")
    ramps = [part.boundary for part in quantity.atoms(Ramp) if quantity + size(part.boundary) == LARGEST]
    return (
        (min(ramps, key=lambda x: x.could_extract_minus_sign()), "np.isfinite({})") if ramps else (quantity, "{} > 0")
    )


class Calling:
    """`graphs` are the estimators', `inputs` names what they read, and `taken` are the module's other names."""

    def __init__(
        self, program: Program, formulas: Formulas, graphs: Graphs, inputs: Mapping[Input, str], taken: Collection[str]
    ) -> None:
        self.program, self.formulas, self.inputs, self.graphs = program, formulas, inputs, graphs
        self.manifest, self.taken = program.manifest, taken
        self.kernels = {g: found for g in self.manifest.greeks if (found := usable(self.manifest.kernels, g))}
        names = Names([*taken, "payoff"])
        self.names = {greek: names.new(greek) for greek in self.kernels}
        self._tests: dict[str, str] = {}  # of each condition's value
        self.plain = dict(self._plain_graphs())

        statement, randomness = program.statement, self.manifest.randomness
        plain = _operations(self.plain, self.plain)
        spare = self._spare_driver([*plain, *_operations(graphs, graphs)])
        self.motions = motions(statement, randomness, spare)
        self.arguments = arguments(statement, randomness)
        density = ", ".join(f"{inputs[x]}={{{key_of(x)}}}" for x in _inputs(graphs, "laws"))
        self.table = [*assignments(statement, randomness, spare), f"{{density}} = next(laws({density}))[1]"]
        called = {op.data for op in plain if op.kind is Kind.CALL} | support.called("\n".join(self.table))
        hidden = _PYTHON | {*graphs, "first_valid", "directions", "paths_first", "require"} | (called & set(taken))
        self.keywords: dict[str, str] = {}
        for key in sorted((argument.key for argument in self.arguments), key=lambda key: key.startswith("_")):
            name = key.removeprefix("_")
            self.keywords[key] = name + "_" * (name in hidden or name in self.keywords.values())

    def _plain_graphs(self) -> Iterator[tuple[str, dict[str, Op]]]:
        """Each begins with its conditions, by number."""
        program = replace(self.program, definitions=self.formulas.definitions | self.formulas.named)
        outputs = {routine.name: routine.outputs for routine in program.routines}
        conditions = {kernel.function: kernel.conditions for kernel in reversed(self.manifest.kernels)}
        of_the_model = [n for n, failure in enumerate(self.manifest.failures) if failure.need is Need.MODEL]

        def lowered(numbers: list[int], value: Output) -> dict[str, Op]:
            checks = {str(n): outputs["conditions"][str(n)] for n in [*of_the_model, *numbers]}
            for number, check in checks.items():
                quantity, self._tests[number] = _as_a_test(check.value)
                checks[number] = replace(check, value=quantity)
            return Plain(program).outputs(Routine("", "", {**checks, "value": value}))

        yield "payoff", lowered([], Output(self.formulas.payoff))
        for greek, weights in self.formulas.weights.items():
            for rank, (function, weight) in enumerate(weights.items()):
                value = Output(weight, outputs[function][greek].indices)
                yield self._weight_name(greek, rank), lowered(conditions[function][greek], value)

    def _weight_name(self, greek: str, rank: int = 0) -> str:
        return f"_{self.names[greek]}_weight_{rank + 1}" if rank else f"{self.names[greek]}_weight"

    def _spare_driver(self, ops: Sequence[Op]) -> int | None:
        reads = [op for op in ops if op.args and op.args[0].data == Input(Role.SHOCKS)]
        if any(op.kind is not Kind.INDEX or op.data[0] is not Axis.PICK for op in reads):
            return None
        return max(set(range(self.manifest.randomness.drivers)) - {op.args[1].data for op in reads}, default=None)

    def functions(self) -> list[Function]:
        events, products = self.program.statement.contract.events, self._products()
        paid = "On each path, the discounted sum of all payments." if events else "On each path, and not discounted."
        found = [self._formula("payoff", paid)]
        for greek, name in self.names.items():
            tried = ", ".join(kernel.function for kernel in self.kernels[greek])
            body = products.get(greek) or f'_estimate("{greek}", [{tried}], **locals())'
            purpose = f"On each path, a number whose mean is {'the ' * (greek == 'price')}{_spoken(greek)}."
            found.append(Function(self._signature(name, self.arguments), purpose, [f"return {body}"]))
        for greek, weights in self.formulas.weights.items():
            purposes = [f"The π for which {_spoken(greek)} = E[discount · payoff · π]."]
            purposes += ["The same from other directions, for numbers that those above do not serve."] * len(weights)
            names = [*(self._weight_name(greek, rank) for rank in range(len(weights))), ""]
            for name, purpose, fallback in zip(names, purposes, names[1:], strict=False):
                found.append(self._formula(name, purpose, self.manifest.greeks[greek], fallback))
        return [*found, self._estimate()] if self.names and not products else found

    def _products(self) -> dict[str, str]:
        """Each Greek as the payoff times its weight, if the module holds nothing better for any."""
        served = {
            greek: [kernel.function for kernel in kernels]
            for greek, kernels in self.kernels.items()
            if greek != "price"
        }
        if not served or any(
            functions != list(self.formulas.weights.get(greek, ())) for greek, functions in served.items()
        ):
            return {}
        if "price" not in self.names or not self.formulas.discounts_plainly:
            return {}
        if {"payoff", "price", *map(self._weight_name, served)} & set(self.keywords.values()):
            return {}
        found = {"price": f"np.exp(-{self.keywords['rate']} * t[-1]) * payoff(**locals())"}
        for greek in served:
            axes = ", None" * len(self.manifest.greeks[greek])
            found[greek] = f"price(**locals()){f'[:{axes}]' * bool(axes)} * {self._weight_name(greek)}(**locals())"
        return found

    def _signature(self, name: str, taken: Sequence[Argument]) -> str:
        declared = (f"{self.keywords[a.key]}: {a.annotation}" + f" = {a.default}" * bool(a.default) for a in taken)
        return f"def {name}({', '.join(['W: np.ndarray', 't: np.ndarray', '*', *declared])}) -> np.ndarray:"

    def _formula(self, name: str, purpose: str, axes: str = "", fallback: str = "") -> Function:
        """`fallback` is the function to call where its conditions fail."""
        outputs, prelude = self.plain[name], Prelude(self.table, self.keywords, self.taken, {})
        W, has_loop = prelude("W"), any(op.kind is Kind.LOOP for op in topological(outputs.values()))
        inputs = {x: prelude("average" if x == AVERAGE else key_of(x)) for x in _inputs(self.plain, name)}
        is_whole = outputs["value"].random and not (axes or has_loop)
        endings = {"value": "return {}" if is_whole else f"return paths_first({{}}, {W}{prelude.filled(_sizes(axes))})"}
        for number in outputs.keys() - {"value"}:
            need, reason = self.manifest.failures[int(number)]
            quoted = json.dumps(reason, ensure_ascii=False).replace("{", "{{").replace("}", "}}")
            endings[number] = f"require({self._tests[number]}, {quoted})"
            if fallback and need is not Need.MODEL:
                endings[number] = f"if not np.all({self._tests[number]}):\n    return {fallback}(**_arguments)"
        body = Writer(outputs, NumpyPrinter, inputs, prelude.taken, self.formulas.symbols, plain=True).lines(endings)
        may_divide = any(op.kind is not Kind.INPUT for number, op in outputs.items() if number != "value")
        lines = ["_arguments = dict(locals())"] * bool(fallback) + prelude.lines(arrays=has_loop or may_divide)
        taken = [a if a.key in prelude.used else a.optional() for a in self.arguments]
        return Function(self._signature(name, taken), purpose, lines + body)

    def _estimate(self) -> Function:
        kernels = [kernel for found in self.kernels.values() for kernel in found]
        conditioning = {kernel.conditioning for kernel in kernels} & {"leading", "first"}
        read = _inputs(self.graphs, *(k.function for k in kernels), "conditions", *["probe"] * bool(conditioning))
        read = [x for x in read if x.role is not Role.GROUPS]  # only a backward sweep reads them
        names = {x: self.inputs.get(x, f"_{x.role}") for x in (*self.inputs, *_OF_Z)}
        axes = {op.data: op.shape for op in _operations(self.graphs, self.graphs) if op.kind is Kind.INPUT}
        tuned = [f"{{{key_of(x)}}} = np.ones({_column(axes[x])})" for x in axes if x.role in _TUNED]
        prelude = Prelude([*self.table, *tuned], self.keywords, self.taken, {key_of(x): names[x] for x in names})
        for key in ("W", *(key_of(x) for x in names if x in read or (conditioning and x == _OF_Z[0]))):
            prelude(key)
        call = ["_greek", "_estimators", "locals()"]
        if conditioning:
            listed = ", ".join(f'"{names[x]}"' for x in _OF_Z)
            first = ", t[:, 0] == t[0]" * ("leading" not in conditioning)
            call.append(prelude.filled(f"directions(locals(), [{listed}], {{matrix}}{first})"))
        shapes = {greek: prelude.filled(_sizes(self.manifest.greeks[greek]))[2:] for greek in self.kernels}
        if any(shapes.values()):
            listed = ", ".join(f'"{greek}": [{shape}]' for greek, shape in shapes.items() if shape)
            call.append(f"shape={{{listed}}}.get(_greek, [])")
        signs = list(self._signs(prelude))
        lines = [*prelude.lines(arrays=True), *signs, 'with np.errstate(all="ignore"):']
        parameters = ", ".join(["_greek", "_estimators", "W", "t", *(self.keywords[a.key] for a in self.arguments)])
        purpose = "By the first of these estimators that is valid for the numbers."
        return Function(
            f"def _estimate({parameters}):", purpose, [*lines, f"    return first_valid({', '.join(call)})"]
        )

    def _signs(self, prelude: Prelude) -> Iterator[str]:
        """What the derivation assumed of the parameters."""
        signs = {name: sign for name, sign in self.formulas.signs.items() if f"number:{name}" in prelude.known}
        if tests := [f"{prelude(f'number:{name}')}.min() {sign} 0" for name, sign in signs.items()]:
            words = " and ".join(f"{name} {sign} 0" for name, sign in signs.items())
            yield f'require([{", ".join(tests)}], "it needs {words}")'


def _sizes(axes: str) -> str:
    return "".join(f", {{size:{axis}}}" for axis in axes)


def _column(axes: str) -> str:
    return f"({_sizes(axes)[2:]}, 1)" if axes else "1"


def _spoken(greek: str) -> str:
    return greek.replace("@", "")
