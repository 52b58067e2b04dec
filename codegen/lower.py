"""Crosses from SymPy to array operations, once. Anything outside the closed list of nodes is an error."""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from ..derive.algebra import nodes
from ..derive.algebra.breaks import instantiated, logarithm, snapped
from ..derive.algebra.indices import DATE, FIRST, LAST, Index, is_fixed
from ..derive.algebra.nodes import Leaf, Trait, Z, free, has, is_divisor, is_random
from ..derive.algebra.printing import text
from ..derive.algebra.scans import PER_STEP, is_state, shock
from ..derive.algebra.softening import explicit
from ..derive.program import Program
from .arithmetic import Arithmetic
from .graph import ATOM, PRODUCT, Op, Value, letters, union

# Functions that are not the module's own, with their costs.
_LIBRARY = {"Phi": ("ndtr", 15), "abs": ("np.abs", 1), "maximum": ("np.maximum", 1), "expit": ("expit", 10)}
_COSTS = {"phi": 8, "mass": 35, "exponential_root": 10}
_CALLS = {"root": 5, "edges": 100}


def _placeholders(count: int) -> str:
    return ", ".join(f"{{{n}}}" for n in range(count))


class Lowering:
    def __init__(self, program: Program, fused: bool) -> None:
        self.graph, self.program = Arithmetic(), program
        self.definitions = {pattern.stem: (pattern, value) for pattern, value in program.definitions.items()}
        # The exponential of the whole path is the dearest operation, so the caller may bring a faster one.
        self._growth = None if fused else self.definitions.get("@growth", (None, None))[1]
        self.inputs: set[str] = set()
        self._memory: dict[Expr, Value] = {}
        self._observed: list[str] = []  # the states of the recurrence that are read at the dates
        self._loop: Op | None = None

    def __call__(self, expr: Expr) -> Value:
        if expr not in self._memory:
            self._memory[expr] = self._lower(expr)
        return self._memory[expr]

    def _lower(self, expr: Expr) -> Value:
        graph = self.graph
        if isinstance(expr, Leaf):
            return self._leaf(expr)
        if expr.is_Atom:
            return graph.number(float(expr))
        if expr.is_Add:
            return graph.sum([("-", self(-t)) if t.as_coeff_Mul()[0] < 0 else ("+", self(t)) for t in expr.args])
        if expr.is_Mul and expr.args[0] == -1:
            return graph.sum([("-", self(-expr))])
        if expr.is_Mul or is_divisor(expr):
            return self._product(list(sp.Mul.make_args(expr)))
        if expr.is_Pow:
            if expr.exp.is_Integer:
                return graph.power(self(expr.base), int(expr.exp))
            if expr.exp.is_Rational and expr.exp.q == 2:
                return graph.power(graph.broadcast("np.sqrt({0})", [self(expr.base)], cost=2), expr.exp.p)
            return graph.broadcast("np.power({0}, {1})", [self(expr.base), self(expr.exp)], "array", cost=20)
        if expr == self._growth:
            template = 'given.get("@exp", lambda scale, x: np.exp(scale * x))'
            exp = Value(graph.op("input", template, name="exp_of_product", cost=0))
            x, scale = map(self, nodes.partition(expr.args[0], is_random))
            return graph.broadcast("{2}({0}, {1})", [scale, x, exp], "array", cost=7)
        if isinstance(expr, sp.exp):
            return graph.broadcast("np.exp({0})", [self(expr.args[0])], cost=6)
        if isinstance(expr, sp.log):
            simpler = logarithm(sp.Mul(*self._factors(expr.args[0], exponentials=True)))
            return self(simpler) if simpler != expr else graph.broadcast("np.log({0})", [self(expr.args[0])], cost=6)
        if isinstance(expr, sp.Abs):  # SymPy's root of a square, in a constant of an SDE
            return self(nodes.call("abs", expr.args[0]))
        if isinstance(expr, sp.loggamma):
            return graph.broadcast("gammaln({0})", [self(expr.args[0])], "array", cost=20)
        if isinstance(expr, sp.polygamma):
            return graph.broadcast(f"polygamma({expr.args[0]}, {{0}})", [self(expr.args[1])], "array", cost=50)
        if isinstance(expr, nodes.Step):
            boundary = self(snapped(expr.boundary))
            return graph.broadcast(f"np.heaviside({{0}}, {float(expr.closed)})", [boundary], "array", cost=3)
        if isinstance(expr, nodes.Ramp):
            return graph.broadcast("np.maximum({0}, 0.0)", [self(expr.boundary)], "array")
        if isinstance(expr, nodes.Rough):
            return self(expr.args[0])
        if isinstance(expr, nodes.Soft):
            return self(explicit(expr))
        if isinstance(expr, nodes.Snapped):
            return graph.broadcast("snapped({0}, {1})", list(map(self, expr.args)), "array")
        if isinstance(expr, nodes.Kronecker):
            return self._kronecker(*expr.indices)
        if isinstance(expr, nodes.Call):
            return self._call(expr)
        if isinstance(expr, nodes.Reduction):
            value = self._reduction(expr)
            if is_random(expr) and not value.op.note and not has(expr, Trait.Z):
                value.op.note = text(expr)
            return value
        raise TypeError(f"no code can be generated for {type(expr).__name__}")

    def _product(self, factors: list[Expr]) -> Value:
        steps = [factor for factor in factors if isinstance(factor, nodes.Step)]
        others = [factor for factor in factors if not isinstance(factor, nodes.Step)]
        if steps and any(has(factor, Trait.PARTIAL) for factor in others):
            return self.graph.broadcast(
                "masked({0}, {1})", [self(sp.Mul(*steps)), self(sp.Mul(*others))], "array", cost=3
            )
        below = [f for f in factors if is_divisor(f)]
        above = [self(factor) for factor in factors if factor not in below]
        return self.graph.fraction(above, [self(factor.base**-factor.exp) for factor in below])

    def _factors(self, product: Expr, exponentials: bool = False) -> list[Expr]:
        """With prices split into their constant and random parts."""
        found = []
        for factor in sp.Mul.make_args(product):
            base, power = factor.as_base_exp()
            pattern, value = self.definitions.get(base.stem, (base, base)) if isinstance(base, Leaf) else (base, base)
            if power.is_Number and value != base and (base.stem == "@S" or (exponentials and base.stem == "@growth")):
                inner = instantiated(pattern, value, base)
                if inner.is_Mul or exponentials:
                    found += [part**power for part in self._factors(inner, exponentials)]
                    continue
            found.append(factor)
        return found

    def given(self, key: str, suffix: str = "", name: str | None = None) -> Op:
        self.inputs.add(key)
        return self.graph.op("input", f'given["{key}"]{suffix}', name=name or key, cost=0)

    def _size(self, index: Index) -> Op:
        return self.given(f"@size.{index[0]}")

    def _position(self, index: Index) -> Op:
        if index.startswith("j=at"):
            return self.given("@reads", f"[{index[4:]}]", "read")
        return self.graph.op("number", {FIRST: "0", LAST: "-1"}.get(index, index[2:]), cost=0)

    def _indexed(self, op: Op, indices: list[Index]) -> Value:
        """Reads an array at some indices, of which any may be fixed or stand twice."""
        for axis in reversed(range(len(indices))):
            if is_fixed(indices[axis]):
                template = f"{{0}}[{':, ' * axis}{{1}}]"
                op = self.graph.op("view", template, [op, self._position(indices[axis])], needs=(ATOM,), cost=0)
        return self.graph.relabelled(op, [index for index in indices if not is_fixed(index)])

    def _leaf(self, quantity: Leaf) -> Value:
        graph, stem, indices = self.graph, quantity.stem, list(quantity.indices)
        if stem in self.definitions:
            pattern, definition = self.definitions[stem]
            op, labels = self(definition)
            if isinstance(definition, nodes.Call) and set(pattern.indices) != free(definition):
                labels = pattern.indices  # the function's result has axes of its own
            if op.kind not in ("number", "input") and op.name is None:
                op.name = stem
            return self._indexed(op, [indices[pattern.indices.index(label)] for label in labels])
        if is_state(quantity) and indices:
            self._loop = self._loop or graph.op("array", "", axes="j", random=True, name="states")
            self._observed += [] if stem in self._observed else [stem]
            item = graph.op("view", f"{{0}}[{self._observed.index(stem)}]", [self._loop], needs=(ATOM,), cost=0)
            return self._indexed(item, indices)
        if quantity == Z or is_state(quantity) or quantity in PER_STEP or stem.startswith("@dW"):
            return Value(graph.op("argument", stem, random=True, name=stem.removeprefix("@state."), cost=0))
        if is_random(quantity):
            self.inputs.add(stem)
            op = graph.op("input", f'paths["{stem[1:]}"]', axes=letters(indices), random=True, name=stem, cost=0)
            return self._indexed(op, indices)
        return self._indexed(self.given(stem, "[..., None]"), indices)

    def _kronecker(self, *indices: Index) -> Value:
        def place(index: Index) -> Value:
            template, args = "np.arange({0})[:, None]", [self._size(index)]
            return self._indexed(self.graph.op("array", template, args, index[0]), [index])

        return self.graph.broadcast("1.0 * ({0} == {1})", list(map(place, indices)), "array", binds=PRODUCT)

    def _call(self, expr: nodes.Call) -> Value:
        graph, arguments = self.graph, expr.args[1:]
        if isinstance(expr, nodes.Search):
            results = [self(function).op for function in arguments[0]]
            function = graph.op(
                "function", "", results, parameters=[self(Z).op], calls=_CALLS[expr.name], random=True, name="gap"
            )
            values = [Value(function), *map(self, arguments[1:])]
        else:
            values = [Value(graph.op("number", str(a), cost=0)) if a.is_Integer else self(a) for a in arguments]
        name, cost = _LIBRARY.get(expr.name, (expr.name, _COSTS.get(expr.name, 2)))
        return graph.broadcast(f"{name}({_placeholders(len(values))})", values, "array", cost=cost)

    def _reduction(self, expr: nodes.Reduction) -> Value:
        graph, index = self.graph, expr.bound
        if isinstance(expr, nodes.Total):
            return self._total(expr.body, index)
        if isinstance(expr, nodes.Gathered):
            body: Expr = expr
            indices: list[Index] = []
            while isinstance(body, nodes.Gathered):
                body, indices = body.body, [*indices, body.bound]
            return Value(graph.aligned(self(body), indices))
        value = self(expr.body)
        if index not in value.labels:
            value = graph.binary(
                "*", value, Value(graph.op("array", "np.ones(({0}, 1))", [self._size(index)]), (index,))
            )
        axis, args, rest = value.labels.index(index), [value.op], ""
        if isinstance(expr, nodes.Extreme | nodes.Chosen):
            args += [self.given("@among")] if index[0] == DATE else []
            rest = f", {expr.side}" + (", {1}" if index[0] == DATE else "")
        name = type(expr).__name__.lower()
        op = graph.op("array", f"{name}({{0}}, {axis}{rest})", args, letters(value.labels), cost=3)
        if isinstance(expr, nodes.Scan):
            return self._indexed(op, [expr.position if label == index else label for label in value.labels])
        return Value(op, tuple(label for label in value.labels if label != index))

    def _total(self, body: Expr, index: Index) -> Value:
        graph, factors = self.graph, self._factors(body)
        if has(body, Trait.PARTIAL) or not is_random(body):
            return self._plain_sum(self(body), index)
        random = [factor for factor in factors if is_random(factor)]
        constant = self(sp.Mul(*(factor for factor in factors if not is_random(factor))))
        spans = list(dict.fromkeys(free(factor) for factor in random))
        widest = [span for span in spans if not any(span < other for other in spans)]
        if index[0] == DATE and len(widest) == 1:
            array = self(sp.Mul(*random))
            if letters(array.labels) in ("j", "ij") and array.labels[-1] == index and index in constant.labels:
                return self._date_sum(array, constant)
        # Factors are multiplied only where that makes no array larger than one of them.
        groups: dict[frozenset[Index], list[Expr]] = {}
        for factor in random:
            groups.setdefault(next(span for span in widest if free(factor) <= span), []).append(factor)
        pieces = list(groups.values())
        if len(pieces) == 1 and len(random) > 1 and not constant.labels:
            pieces = [random[:1], random[1:]]
        values = [self(sp.Mul(*piece)) for piece in pieces]
        if constant.labels:
            values.append(constant)
        summed = (
            graph.contracted(values, index)
            if len(values) > 1 and index in union(values)
            else self._plain_sum(graph.product(values), index)
        )
        return summed if constant.labels or constant.op.template == "1.0" else graph.product([summed, constant])

    def _plain_sum(self, value: Value, index: Index) -> Value:
        if index not in value.labels:
            return self.graph.product([value, Value(self._size(index))])
        op = self.graph.op(
            "array", f"{{0}}.sum({value.labels.index(index)})", [value.op], letters(value.labels), needs=(ATOM,)
        )
        return Value(op, tuple(label for label in value.labels if label != index))

    def _date_sum(self, array: Value, factor: Value) -> Value:
        """All sums of one array join one matrix product."""
        graph = self.graph
        extra = tuple(label for label in factor.labels if label not in array.labels)
        matrix = graph.op("array", "", key=array.op.number, name="sums_of")
        row = graph.aligned(factor, extra + array.labels)
        sums = graph.op("array", "{0}({1})", [matrix, array.op], letters(array.labels), name="sums", cost=0.5)
        if row not in matrix.args:
            matrix.args.append(row)
            matrix.template = f"date_sums({len(array.labels) == 2}, {_placeholders(len(matrix.args))})"
            sums.cost += 1.5 if extra else 0.15
        item = graph.op(
            "array", f"{{0}}[{matrix.args.index(row)}]", [sums], letters(extra + array.labels[:-1]), name="sum", cost=0
        )
        return graph.relabelled(item, extra + array.labels[:-1])

    def close_loop(self) -> None:
        """Writes the loop over time steps, once it is known which states are read."""
        if self._loop is None:
            return
        graph, recurrences = self.graph, self.program.recurrences
        stems = list(dict.fromkeys([*self._observed, *recurrences.system(self._observed)]))
        quantities = [
            *(nodes.leaf(stem, random=True) for stem in stems),
            *PER_STEP,
            *map(shock, range(recurrences.drivers)),
        ]
        results = [self(recurrences[stem].following).op for stem in stems]
        advance = graph.op(
            "function", "", results, parameters=[self(q).op for q in quantities], random=True, name="advance"
        )
        self.inputs.add("@shocks")
        shocks = graph.op("input", 'paths["shocks"]', random=True, name="shocks", cost=0)
        kept = graph.op("number", str(len(self._observed)), cost=0)
        self._loop.args = [advance, kept, self.given("@steps"), shocks, *(self(recurrences[s].start).op for s in stems)]
        self._loop.template = f"recur({_placeholders(len(self._loop.args))})"
