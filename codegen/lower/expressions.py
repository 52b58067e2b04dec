"""Lowers each node of the calculus. Anything outside the closed list of nodes is an error."""

from __future__ import annotations

from collections.abc import Mapping

import sympy as sp
from sympy import Expr

from ...derive.algebra import nodes
from ...derive.algebra.breaks import instantiated, logarithm
from ...derive.algebra.indices import DATE, FIRST, LAST, Index, is_fixed
from ...derive.algebra.nodes import Leaf, Trait, Z, free, has, is_divisor, is_random
from ...derive.algebra.printing import text
from ...derive.algebra.scans import Scan
from ...derive.algebra.softening import explicit
from ...derive.program import declared
from ...manifest import Input, Role
from ..graph.arrays import Graph, Value, letters
from ..graph.operations import Axis, Kind, Op
from ..passes.contraction import narrowed
from .sums import lowered_sum
from .ties import decided

# What a function costs, in passes over an array.
_FUNCTIONS: dict[type[Expr], tuple[str, float]] = {
    sp.exp: ("exp", 6),
    sp.Abs: ("abs", 1),  # SymPy's root of a square, in a constant of an SDE
    sp.loggamma: ("gammaln", 20),
    nodes.log1p: ("log1p", 6),
    nodes.expm1: ("expm1", 6),
    nodes.Phi: ("ndtr", 15),
    nodes.phi: ("phi", 8),
    nodes.Phi_inverse: ("ndtri", 20),
    nodes.Snapped: ("snapped", 1),
}
_COSTS = {"abs": 1, "maximum": 1, "minimum": 1, "expit": 10, "mass": 35, "exponential_root": 10}
_TINY = 1e-100
_EVALUATIONS = {"root": 5, "edges": 100}  # how often a search calls its function


def rejoined(total: Expr) -> list[Expr]:
    """Its terms, with the ramps in which the calculus writes abs, max and min joined again. Those do not round."""
    terms = dict.fromkeys(total.args)
    ramps = [term for term in total.args if isinstance(term.as_coeff_Mul()[1], nodes.Ramp)]
    for term in sorted(ramps, key=lambda term: -sum(map(term.has, (other.as_coeff_Mul()[1] for other in ramps)))):
        factor, x = term.as_coeff_Mul()[0], term.as_coeff_Mul()[1].boundary
        shared = [part for part in sp.Add.make_args(x) if -factor * part in terms]
        if term in terms and (other := factor * nodes.Ramp(-x)) in terms:
            used, joined = [other], factor * nodes.call("abs", -x if x.could_extract_minus_sign() else x)
        elif term in terms and shared:
            used, y = [-factor * part for part in shared], sp.Add(*shared)
            bound = nodes.call("maximum", x - y, -y) if factor > 0 else nodes.call("minimum", y, y - x)
            joined = abs(factor) * bound
        else:
            continue
        terms = {each: None for each in terms if each not in (term, *used)} | {joined: None}
    return list(terms)


class Lowering:
    """With `fused`, the back end joins pointwise operations, and none should be hidden from it in a call."""

    def __init__(self, graph: Graph, definitions: Mapping[Leaf, Expr], scans: Mapping[str, Scan], fused: bool) -> None:
        self.graph, self.scans, self.fused = graph, scans, fused
        self.definitions = {pattern.stem: (pattern, value) for pattern, value in definitions.items()}
        self._memory: dict[Expr, Value] = {}

    def __call__(self, expr: Expr) -> Value:
        if expr not in self._memory:
            self._memory[expr] = self.lower(expr)
        return self._memory[expr]

    def lower(self, expr: Expr) -> Value:
        graph = self.graph
        if isinstance(expr, Leaf):
            return self._leaf(expr)
        if expr.is_Atom:
            return graph.number(float(expr))
        if expr.is_Add:
            terms = rejoined(expr)
            return graph.sum([(-1, self(-t)) if t.as_coeff_Mul()[0] < 0 else (1, self(t)) for t in terms])
        if expr.is_Mul and expr.args[0] == -1:
            return graph.sum([(-1, self(-expr))])
        if expr.is_Mul or is_divisor(expr):
            return self._product(list(sp.Mul.make_args(expr)))
        if expr.is_Pow:
            if expr.exp.is_Integer:
                return graph.power(self(expr.base), int(expr.exp))
            if expr.exp.is_Rational and expr.exp.q == 2:
                return graph.power(graph.call("sqrt", self(expr.base), cost=2), expr.exp.p)
            return graph.call("power", self(expr.base), self(expr.exp), cost=20)
        if isinstance(expr, sp.log):
            simpler = logarithm(sp.Mul(*self.factors(expr.args[0], exponentials=True)))
            return self(simpler) if simpler != expr else graph.call("log", self(expr.args[0]), cost=6)
        if isinstance(expr, sp.polygamma):
            return graph.call("polygamma", Value(graph.constant(int(expr.args[0]))), self(expr.args[1]), cost=50)
        if expr == self.definitions.get("@growth", (None, None))[1] and not self.fused:
            x, scale = map(self, nodes.partition(expr.args[0], is_random))
            return graph.call("exp_of_product", scale, x, cost=7)
        if type(expr) in _FUNCTIONS:
            name, cost = _FUNCTIONS[type(expr)]
            return graph.call(name, *map(self, expr.args), cost=cost)
        return self._own_node(expr)

    def _own_node(self, expr: Expr) -> Value:
        graph = self.graph
        if isinstance(expr, nodes.Step):
            return graph.call("heaviside", self(decided(expr, self.scans)), graph.number(expr.closed), cost=3)
        if isinstance(expr, nodes.Ramp):
            return graph.call("maximum", self(expr.boundary), graph.number(0))
        if isinstance(expr, nodes.Positive):  # a root search also looks where no path goes
            return graph.call("maximum", self(expr.args[0]), graph.number(_TINY))
        if isinstance(expr, nodes.Rough | nodes.Held):
            return self(expr.args[0])
        if isinstance(expr, nodes.Soft):
            return self(explicit(expr))
        if isinstance(expr, nodes.Kronecker):
            places = (self.at(graph.op(Kind.CALL, [graph.size(i)], "places", i[0]), [i]) for i in expr.indices)
            return graph.call("equal", *places)
        if isinstance(expr, nodes.Entry):
            return graph.taken(self(expr.table.body), expr.table.bound, self(expr.args[1]))
        if isinstance(expr, nodes.Call):
            return self._call(expr)
        if isinstance(expr, nodes.Reduction):
            value = self._reduction(expr)
            if is_random(expr) and not value.op.note and not has(expr, Trait.Z | Trait.CURRENT):
                value.op.note = text(expr)
            return value
        raise TypeError(f"no code can be generated for {type(expr).__name__}")

    def _product(self, factors: list[Expr]) -> Value:
        steps = [factor for factor in factors if isinstance(factor, nodes.Step)]
        others = [factor for factor in factors if not isinstance(factor, nodes.Step)]
        if steps and any(has(factor, Trait.PARTIAL) for factor in others):
            return self.graph.call("masked", self(sp.Mul(*steps)), self(sp.Mul(*others)), cost=3)
        below = [f for f in factors if is_divisor(f)]
        above = [self(factor) for factor in factors if factor not in below]
        return self.graph.fraction(above, [self(factor.base**-factor.exp) for factor in below])

    def factors(self, product: Expr, exponentials: bool = False) -> list[Expr]:
        """With prices split into their constant and random parts."""
        found = []
        for factor in sp.Mul.make_args(product):
            base, power = factor.as_base_exp()
            pattern, value = self.definitions.get(base.stem, (base, base)) if isinstance(base, Leaf) else (base, base)
            if power.is_Number and value != base and (base.stem == "@S" or (exponentials and base.stem == "@growth")):
                inner = instantiated(pattern, value, base)
                if inner.is_Mul or exponentials:
                    found += [part**power for part in self.factors(inner, exponentials)]
                    continue
            found.append(factor)
        return found

    def _position(self, index: Index) -> Op:
        graph = self.graph
        if index.startswith("j=at"):
            return graph.indexed(graph.input(Input(Role.READS)), [Axis.PICK], graph.constant(int(index[4:])))
        return graph.constant(int({FIRST: "0", LAST: "-1"}.get(index, index[2:])))

    def at(self, op: Op, indices: list[Index]) -> Value:
        """Reads an array at some indices, of which any may be fixed or stand twice."""
        for axis in reversed(range(len(indices))):
            if is_fixed(indices[axis]):
                op = self.graph.indexed(op, [*[Axis.ALL] * axis, Axis.PICK], self._position(indices[axis]))
        return self.graph.relabelled(op, [index for index in indices if not is_fixed(index)])

    def named(self, value: Value, pattern: Leaf, like: Leaf, name: str) -> Value:
        """A value that is labelled with a pattern's indices, at those of a leaf."""
        if value.op.kind not in (Kind.NUMBER, Kind.INPUT) and value.op.name is None:
            value.op.name = name
        return self.at(value.op, [like.indices[pattern.indices.index(label)] for label in value.labels])

    def _leaf(self, quantity: Leaf) -> Value:
        graph, stem = self.graph, quantity.stem
        if quantity == Z:
            return Value(graph.op(Kind.ARGUMENT, data="z", random=True, scope=frozenset("z"), name="z"))
        if stem not in self.definitions:
            return self.at(graph.input(declared(quantity), letters(quantity.indices)), list(quantity.indices))
        pattern, definition = self.definitions[stem]
        value = self(definition)
        if isinstance(definition, nodes.Call) and set(pattern.indices) != free(definition):
            value, value.op.shape = Value(value.op, pattern.indices), letters(pattern.indices)  # axes of its own
        return self.named(value, pattern, quantity, stem)

    def _call(self, expr: nodes.Call) -> Value:
        graph, arguments = self.graph, expr.args[1:]
        if isinstance(expr, nodes.Search):
            results, z = [self(function).op for function in arguments[0]], self(Z).op
            scope = frozenset[str]().union(*(op.scope for op in results)) - z.scope
            function = graph.op(Kind.FUNCTION, [z, *results], _EVALUATIONS[expr.name], scope=scope, name="gap")
            values = [Value(function), *map(self, arguments[1:])]
        else:
            values = [Value(graph.constant(int(a))) if a.is_Integer and abs(a) < 2**31 else self(a) for a in arguments]
        return graph.call(expr.name, *values, cost=_COSTS.get(expr.name, 2))

    def summed(self, expr: nodes.Total) -> Value:
        return narrowed(self.graph, lowered_sum(self.graph, self, expr.body, self.factors(expr.body), expr.bound))

    def _reduction(self, expr: nodes.Reduction) -> Value:
        graph, index = self.graph, expr.bound
        if isinstance(expr, nodes.Total):
            return self.summed(expr)
        if isinstance(expr, nodes.Gathered):
            body: Expr = expr
            indices: list[Index] = []
            while isinstance(body, nodes.Gathered):
                body, indices = body.body, [*indices, body.bound]
            return Value(graph.aligned(self(body), indices))
        value = self(expr.body)
        labels = value.labels if index in value.labels else (*value.labels, index)
        args = [graph.filled(value, labels), graph.constant(labels.index(index))]
        if isinstance(expr, nodes.Extreme | nodes.Chosen):
            args += [graph.constant(expr.side), *([graph.input(Input(Role.AMONG))] if index[0] == DATE else [])]
        name, left = type(expr).__name__.lower(), tuple(label for label in labels if label != index)
        if isinstance(expr, nodes.Positioned):
            op = graph.op(Kind.CALL, args, name, letters(labels), cost=3)
            return self.at(op, [expr.position if label == index else label for label in labels])
        return Value(graph.op(Kind.CALL, args, name, letters(left), cost=3, work=letters(labels)), left)
