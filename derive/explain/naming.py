"""Makes a long formula readable: names its reductions and larger parts, and simplifies within a budget."""

from __future__ import annotations

import itertools
import math
from collections import Counter
from collections.abc import Collection, Iterator
from functools import cache, partial

import sympy as sp
from sympy import Expr

from ...statement import Statement
from ..algebra.breaks import rewritten
from ..algebra.indices import DATE, order
from ..algebra.nodes import (
    ONE,
    Call,
    Extreme,
    Leaf,
    Node,
    Phi_inverse,
    Random,
    Reduction,
    Soft,
    Step,
    Total,
    Trait,
    free,
    has,
    is_random,
    leaf,
    leaves,
    pointwise_parts,
)
from ..algebra.printing import is_small
from ..algebra.reductions import renamed

_LINE, _SIMPLIFIED = 60, 260  # nodes in a formula that fits a line, and in one worth simplifying
_PAGE = 600  # nodes in a formula too long to read, however its parts are simplified
_MULTIPLIED = 24  # terms past which multiplying out is slow, and seldom shortens a formula
_SUM = 30  # nodes in a sum that is named by a letter
_CONSTANT = 12  # nodes past which a constant in a recurrence is named
_REPEATED = 250  # nodes in a formula past which the parts that it repeats are named
_DIGITS = 1000  # a fraction of larger numbers reads better as a decimal
_GUARD = 1e-14  # an amount that only keeps a logarithm or a quantile finite
_COLLECTED = 4  # random quantities by which gathering the terms is tried


def _names(taken: Collection[str], letters: str) -> Iterator[str]:
    numbered = (f"{letter}{n}" for n in itertools.count(1) for letter in letters[0])
    return (name for name in itertools.chain(letters[len(letters) == 1 :], numbered) if name not in taken)


def _terms(expr: Expr) -> int:
    """How many it would have if it were multiplied out."""
    if expr.is_Pow and expr.exp.is_Number:
        return int(_terms(expr.base) ** min(abs(int(expr.exp)) or 1, 16))
    counts = list(map(_terms, expr.args))
    return sum(counts) if expr.is_Add else math.prod(counts)


def simplified(expr: Expr) -> Expr:
    """The shortest of a few cheap forms. SymPy's own `simplify` can take minutes."""
    if expr.is_Atom or not is_small(expr, _SIMPLIFIED):
        return expr
    opaque = {p: sp.Dummy() for p in pointwise_parts(expr) if isinstance(p, Node | sp.Function)}
    plain = expr.xreplace(opaque)
    forms = [plain, sp.factor_terms(plain)]
    if _terms(plain) <= _MULTIPLIED and is_small(expanded := sp.expand(plain), 2 * _SIMPLIFIED):
        random = sorted((x for x in expanded.free_symbols if isinstance(x, Random)), key=str)
        common, rest = sp.factor_terms(expanded, fraction=False).as_independent(sp.Add, as_Add=False)
        forms += [sp.factor_terms(expanded), sp.factor_terms(sp.together(expanded))]
        forms += [common * sp.collect(rest, x, sp.factor_terms) for x in random[:_COLLECTED]]
    return min(forms, key=sp.count_ops).xreplace({dummy: part for part, dummy in opaque.items()})


def clock_itself(expr: Expr) -> Expr:
    """A clock is sampled as its logarithm, which need not show."""

    def rule(part: Expr) -> Expr | None:
        power, logarithm = part.args[0].as_coeff_Mul() if isinstance(part, sp.exp) else (ONE, part)
        if logarithm is not part and isinstance(logarithm, Leaf) and logarithm.stem == "@log_clock":
            return leaf("@dY", *logarithm.indices, random=True, sign="positive") ** power
        return None

    return rewritten(expr, rule)


def decimals(expr: Expr) -> Expr:
    """For printing only: with long fractions as decimals, no guards, and what is 0 or 1 not compared with 0."""
    long = (x for x in expr.atoms(sp.Rational) if max(abs(x.p), x.q) > _DIGITS)
    plainer: dict[Expr, Expr] = {x: ONE if abs(x - 1) < _GUARD else sp.Float(x) for x in long}
    floored = (x.args[0] for x in expr.atoms(sp.log, Phi_inverse) if 0 < x.args[0].as_coeff_Add()[0] < _GUARD)
    plainer |= {x: decimals(x.as_coeff_Add()[1]) for x in floored}
    plainer |= {
        x: x.boundary for x in expr.atoms(Step) if isinstance(x.boundary, Leaf) and x.boundary.stem[:5] == "@due."
    }
    return expr.xreplace(plainer)


def needed(name: Namer, expr: Expr) -> dict[Leaf, Expr]:
    """The definitions that a named expression rests on, in order."""
    stems = {x.stem for x in leaves(expr)}
    for pattern, value in reversed(name.definitions.items()):
        stems |= {x.stem for x in leaves(value)} if pattern.stem in stems else set()
    return {pattern: value for pattern, value in name.definitions.items() if pattern.stem in stems}


def namer(statement: Statement) -> Namer:
    taken = [name for name, _ in statement.model.parameters + statement.contract.terms]
    return Namer([*taken, *(state.name for state in statement.model.states)])


class Namer:
    """`definitions` grows in an order in which each uses only earlier ones."""

    def __init__(self, taken: Collection[str]) -> None:
        self._memory: dict[Expr, Expr] = {}
        self.definitions: dict[Leaf, Expr] = {}
        self._known: dict[Expr, Leaf] = {}
        self._sums, self._parts = _names(taken, "ALMNPQRUV"), _names(taken, "x")
        self._constants, self.simplifies = _names(taken, "c"), True

    def __call__(self, expr: Expr) -> Expr:
        if expr not in self._memory:
            self._memory[expr] = self._shortened(expr)
        return self._memory[expr]

    def step(self, expr: Expr) -> Expr:
        """An equation of a scan, as it was written but for long parts that read no state: those are named."""

        def constant(part: Expr) -> Expr | None:
            return named(part) if is_small(part, _CONSTANT) or isinstance(part, Reduction) else None

        def named(part: Expr) -> Expr:
            is_kept = has(part, Trait.CURRENT) or part.is_Mul or part.is_Pow or is_small(part, _CONSTANT)
            return part if is_kept or part == whole else self._named(part, self._constants)

        whole = decimals(expr)
        return rewritten(whole, constant, named)

    def _shortened(self, expr: Expr) -> Expr:
        # Plain averages take the first letters, as they do in the papers.
        short = [p for p in pointwise_parts(expr) if self._is_short_reduction(p) and not isinstance(p, Soft)]
        for part in sorted(short, key=lambda p: (sp.count_ops(p.body), sp.default_sort_key(p))):
            self._named(part, self._sums)
        whole = rewritten(expr, self._reduction)
        whole = simplified(whole) if self.simplifies else whole
        whole = whole if is_small(whole, _REPEATED) else self._shared(whole)
        long_part = partial(self._long_part, simplify=self.simplifies and is_small(whole, _PAGE))
        short = rewritten(whole, lambda part: part if is_small(part, _LINE) else None, long_part)
        # The last name given may be that of all the formula but a factor, and then saves nothing.
        last = [x for x in sp.Mul.make_args(short) if x in list(self.definitions)[-1:] and x.stem.islower()]
        return short.xreplace({x: self.definitions[x] for x in last}) if short != whole else short

    def _shared(self, whole: Expr) -> Expr:
        readers = Counter(argument for part in pointwise_parts(whole) for argument in set(part.args))

        @cache
        def visit(part: Expr) -> Expr:
            if isinstance(part, Reduction) or is_small(part, _CONSTANT):
                return part
            short = part.func(*map(visit, part.args))
            is_kept = readers[part] < 2 or part.is_Pow or is_small(short, _CONSTANT) or not isinstance(part, Expr)
            return short if is_kept else self._named(short, self._parts)

        return visit(whole)

    def _is_short_reduction(self, part: Expr) -> bool:
        if isinstance(part, Soft) and part.law == "hyperbolic":  # an SDE's rounded corner, which recurs in every term
            return is_small(part, _SUM)
        is_reduction = isinstance(part, Total | Extreme) and is_random(part) and not has(part, Trait.Z)
        return is_reduction and not is_small(part, 3) and is_small(part, _SUM) and all(i[0] != DATE for i in free(part))

    def _reduction(self, part: Expr) -> Expr | None:
        return self._named(part, self._sums) if self._is_short_reduction(part) else part if part.is_Atom else None

    def _long_part(self, part: Expr, simplify: bool) -> Expr:
        if (part.is_Add or isinstance(part, Total | Call)) and not is_small(part, _LINE):
            return self._named(simplified(part) if simplify else part, self._parts)
        return part

    def _named(self, part: Expr, names: Iterator[str]) -> Expr:
        indices = sorted(free(part), key=order)
        generic: list[str] = []
        for index in indices:
            primes = "'" * sum(other.rstrip("'") == index[0] for other in generic)
            generic.append(index if index[1:].isdigit() else index[0] + primes)
        template = renamed(part, dict(zip(indices, generic, strict=True)))
        if template not in self._known:
            self._known[template] = leaf(next(names), *generic, random=is_random(part))
            self.definitions[self._known[template]] = template
        return self._known[template].at(*indices)
