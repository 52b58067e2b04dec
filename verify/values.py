"""Evaluates a formula on a block of paths. It shares no code with the derivation that it is compared with."""

from __future__ import annotations

import operator
import string
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaln, ndtr

from ..errors import InputError
from ..runtime.instance import Array, Curve
from ..runtime.paths.grid import places
from ..spec.writing import written
from ..statement import Statement, Tree
from .language import CURVE_STEPS, INTEGRALS, SUMS, Formula, Index
from .paths import Block, loadings

ASSET = "*"  # the label of the axis that S has before an index names it
_SAME_TIME = 1e-9  # years: far above rounding, and far below a second


class Field(NamedTuple):
    """An axis for each label, then time (the fixings, today and the grid) and the paths. These two may be 1 long."""

    values: Array
    labels: tuple[str, ...] = ()


def _folded(function: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda *parts: reduce(function, parts)


def _compared(function: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    # NaN must not pass for false.
    return lambda *parts: reduce(lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, function(a, b)), parts)


_POINTWISE: dict[str, Callable[..., Any]] = {
    "add": _folded(operator.add),
    "mul": _folded(operator.mul),
    "max": _folded(np.maximum),
    "min": _folded(np.minimum),
    "neg": operator.neg,
    "inv": lambda x: 1 / x,
    "pow": lambda x, p: x ** (p.item() if p.size == 1 and p.ndim <= x.ndim else p),
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "abs": np.abs,
    "loggamma": gammaln,
    "Phi": ndtr,
    "phi": lambda x: np.exp(-x * x / 2) / np.sqrt(2 * np.pi),
    "where": lambda c, a, b: np.where(np.isnan(c), np.nan, np.where(c != 0, a, b)),
    "not": lambda x: np.where(np.isnan(x), np.nan, x == 0),
    "and": _compared(np.logical_and),
    "or": _compared(np.logical_or),
    **{head: _compared(getattr(operator, head)) for head in ("lt", "le", "gt", "ge", "eq", "ne")},
}


def constant(value: float) -> Field:
    return Field(np.full((1, 1), value, dtype=float))


def spread(field: Field, labels: Sequence[str]) -> Array:
    """With an axis for each of these labels, which are sorted and include its own."""
    sizes = dict(zip(field.labels, field.values.shape, strict=False))
    return field.values.reshape(*(sizes.get(label, 1) for label in labels), *field.values.shape[-2:])


def pointwise(function: Callable[..., Any], *fields: Field) -> Field:
    labels = tuple(sorted({label for field in fields for label in field.labels}))
    return Field(function(*(spread(field, labels) for field in fields)), labels)


class Evaluation:
    """`sizes` are those of the Greek's own indices. Any other index runs over the assets."""

    def __init__(self, statement: Statement, block: Block, formula: Formula, sizes: Mapping[str, int]) -> None:
        self.statement, self.block, self.formula, self.sizes = statement, block, formula, sizes
        self.instance = instance = block.instance
        self.today = 0 if instance.fixings is None else instance.fixings.shape[-1]  # its place on the axis of time
        self.times = np.append(np.full(self.today, np.nan), block.times)
        self.dates = self.today + block.dates
        zeros = 0 if instance.dates is None else int(np.count_nonzero(instance.dates == 0))
        self.observations = np.concatenate([np.arange(self.today), np.full(zeros, self.today), self.dates])
        self.denominators: list[tuple[Tree, Array]] | None = None  # kept if it is set to a list
        self._ahead = False  # curves take the value of the step ahead
        self._arguments: dict[str, tuple[Tree, Any]] = {}
        self._memory: dict[tuple[str, bool], Field] = {}
        self._bound: dict[tuple[str, bool], Field] = {}

    def scalar(self, tree: Tree, key: str) -> Array:
        return self.entries(tree, key, {})

    def entries(self, tree: Tree, key: str, sizes: Mapping[str, int]) -> Array:
        """With the axes of `sizes`, then the paths."""
        try:
            field = self(tree)
            if ASSET in field.labels and field.values.shape[0] == 1:
                field = self._relabelled(field, {ASSET: 0})
            elif len(sizes) == 1 and ASSET in field.labels:
                field = self._relabelled(field, {ASSET: next(iter(sizes))})
            if field.values.shape[-2] > 1:
                raise InputError(
                    f"{key} still varies over time. Reduce it with final(...), first(...), at(..., time), "
                    "average(...), total(...), integral(...) or ito(...)."
                )
            if loose := [label for label in field.labels if label not in sizes]:
                what = "varies over the assets" if loose[0] == ASSET else f"has the index {loose[0]}"
                own = f"The Greek's own indices are {', '.join(sizes)}" if sizes else "The Greek has no index"
                raise InputError(f"{key} still {what}. {own}; sum over any other, as in sum(i, W[i]).")
            return np.broadcast_to(spread(field, list(sizes))[..., 0, :], (*sizes.values(), self.block.S.shape[-1]))
        except ValueError as error:
            if isinstance(error, InputError):
                raise
            raise InputError(f"{key} uses one index for axes of different lengths. Give each its own.") from None

    def __call__(self, tree: Tree) -> Field:
        head, *rest = tree
        if self.block.payoff is not None and tree in (("builtin", "payoff"), self.statement.contract.payoff):
            return Field(self.block.payoff[None])
        if head == "number":
            return constant(float(Fraction(rest[0])))
        if head in _POINTWISE:
            parts = [self(part) for part in rest]
            if self.denominators is not None and (head == "inv" or (head == "pow" and (parts[1].values < 0).any())):
                self._note_denominator(rest[0])
            return pointwise(_POINTWISE[head], *parts)
        if head == "argument":
            return self._argument(rest[0])
        if head == "defined" and rest[1:]:
            return self._applied(rest[0], rest[1:])
        if head in ("name", "builtin", "defined"):
            key = f"{head} {rest[0]}", self._ahead
            if key not in self._memory:
                reader = {"name": self._name, "builtin": self._builtin, "defined": self._applied}[head]
                self._memory[key] = reader(rest[0])
            return self._memory[key]
        if head in ("index", "sum", "kronecker", "basket", "best", "worst"):
            return self._over_assets(head, rest)
        if head in INTEGRALS:
            return self._integral(head, rest)
        return self._sum(head, *map(self, rest)) if head in SUMS else self._over_dates(head, rest)

    def _note_denominator(self, tree: Tree) -> None:
        """Factor by factor, since a square hides a change of sign."""
        assert self.denominators is not None
        definition = self.formula.definitions[tree[1]] if tree[0] == "defined" else None
        if tree[0] in ("mul", "neg", "abs", "sqrt", "pow"):
            for factor in tree[1:] if tree[0] == "mul" else tree[1:2]:
                self._note_denominator(factor)
        elif definition and not definition.arguments and definition.body[0] in ("mul", "neg", "abs", "sqrt", "pow"):
            self._note_denominator(definition.body)
        elif (values := self(tree).values).shape[-1] > 1:
            self.denominators.append((tree, values.reshape(-1, values.shape[-1])))

    def _applied(self, name: str, arguments: Sequence[Tree] = ()) -> Field:
        definition, outer = self.formula.definitions[name], (self._arguments, self._bound)
        self._arguments = {a: (tree, outer) for a, tree in zip(definition.arguments, arguments, strict=True)}
        self._bound = {}
        try:
            return self(definition.body)
        finally:
            self._arguments, self._bound = outer

    def _argument(self, name: str) -> Field:
        inner = self._arguments, self._bound
        if (name, self._ahead) not in inner[1]:
            tree, (self._arguments, self._bound) = inner[0][name]
            try:
                inner[1][name, self._ahead] = self(tree)
            finally:
                self._arguments, self._bound = inner
        return inner[1][name, self._ahead]

    def _process(self, values: Array, past: Array | float = np.nan) -> Field:
        if self.today:
            before = np.broadcast_to(past, (len(values), self.today, values.shape[-1]))
            values = np.concatenate([before, values], axis=1)
        return Field(values, (ASSET,)) if len(values) > 1 else Field(values[0])

    def _name(self, name: str) -> Field:
        block, instance = self.block, self.instance
        if name == "S":
            return self._process(block.S, np.nan if instance.fixings is None else instance.fixings[..., None])
        if name in ("W", "Y"):
            return self._process(block.W if name == "W" else block.Y)
        if name in ("t", "T"):
            return Field(self.times[:, None]) if name == "t" else constant(instance.maturity)
        value = instance.terms[name] if name in instance.terms else instance.parameters[name]
        if isinstance(value, Curve):
            return self._process(np.atleast_2d(block.curve(value, self._ahead))[..., None])
        if "observation" in dict(self.statement.contract.terms).get(name, ()):
            placed = np.zeros((*value.shape[:-1], len(self.times), 1))
            shares = value / np.bincount(self.observations)[self.observations]  # dates that are one time share a place
            np.add.at(placed[..., 0].T, self.observations, shares.T)
            return Field(placed, (ASSET,) * (value.ndim - 1))
        return Field(value[..., None, None], (ASSET,)) if value.size > 1 else constant(value.item())

    def _builtin(self, name: str) -> Field:
        if name == "payoff":
            return self(self.statement.contract.payoff)
        if name == "dt":
            return self._sum("increment", self._name("t"))
        if name in ("pi", "discount"):
            return Field(np.reshape(np.pi if name == "pi" else self.block.discount, (1, -1)))
        if name in ("grid", "brownian", "jumps"):
            return self._process(self.block.grid_marks if name == "grid" else getattr(self.block, name), 0.0)
        if name in CURVE_STEPS:
            curve = self.instance.parameters.get(name.removesuffix("_step"))
            if not isinstance(curve, Curve):
                raise InputError(f"{name} marks the steps of a curve, and the spec has no such curve. Leave it out.")
            return self._process(self.block.curve(Curve(curve.until, np.eye(len(curve.until))), self._ahead)[..., None])
        if name in ("correlation", "precision"):
            matrix = np.ones((1, 1)) if self.instance.correlation is None else self.instance.correlation
            if name == "precision" and np.linalg.matrix_rank(matrix) < len(matrix):
                raise InputError("precision does not exist: the correlation is singular. Write the formula without it.")
            matrix = np.linalg.inv(matrix).astype(float) if name == "precision" else matrix
        else:
            C = loadings(self.instance)
            if name == "Cinv" and np.linalg.matrix_rank(C) < max(C.shape):
                raise InputError("Cinv does not exist: C is singular or not square. Write the formula without it.")
            matrix = C if name == "C" else np.linalg.inv(C).astype(float) if name == "Cinv" else C @ C.T
        return Field(matrix[..., None, None], ("*0", "*1"))

    def _relabelled(self, field: Field, names: Mapping[str, Index]) -> Field:
        values, labels = field.values, [names.get(label, label) for label in field.labels]
        for axis, index in reversed(list(enumerate(labels))):
            if isinstance(index, int):
                if not -values.shape[axis] <= index < values.shape[axis]:
                    raise InputError(
                        f"The index {index} is out of range: indices run from 0 to {values.shape[axis] - 1}."
                    )
                values = np.take(values, index, axis)
        named = [label for label in labels if isinstance(label, str)]
        letters = dict(zip(sorted(set(named)), string.ascii_letters, strict=False))
        diagonal = f"{''.join(letters[label] for label in named)}...->{''.join(letters.values())}..."
        return Field(np.einsum(diagonal, values), tuple(letters))

    def _size(self, index: str) -> int:
        return self.sizes.get(index, len(self.block.S))

    def _over_assets(self, head: str, rest: list[Any]) -> Field:
        if head == "kronecker":
            positions = [
                Field(np.arange(float(self._size(i)))[:, None, None], (i,)) if isinstance(i, str) else constant(i)
                for i in rest
            ]
            return pointwise(_POINTWISE["eq"], *positions)
        field = self(rest[0])
        if head == "index":
            declared = self.formula.definitions[rest[0][1]].indices if rest[0][0] == "defined" else ()
            labels = declared or (("*0", "*1") if len(rest) == 3 else (ASSET,))
            return self._relabelled(field, dict(zip(labels, rest[1:], strict=True)))
        label, adds = (rest[1], True) if head == "sum" else (ASSET, len(rest) == 2)
        if head == "basket" and adds:
            field = pointwise(operator.mul, field, self(rest[1]))
        if label not in field.labels:
            return Field(field.values * (self._size(label) if adds else 1), field.labels)
        function = np.sum if adds else {"basket": np.mean, "best": np.max, "worst": np.min}[head]
        values = function(field.values, axis=field.labels.index(label))  # type: ignore[operator]
        return Field(values, tuple(other for other in field.labels if other != label))

    def _over_time(self, field: Field) -> Array:
        return np.broadcast_to(field.values, (*field.values.shape[:-2], len(self.times), field.values.shape[-1]))

    def _over_dates(self, head: str, rest: list[Tree]) -> Field:
        if head == "average" and self.instance.dates is None:
            if rest[1:]:
                raise InputError('A "continuous" average takes no weights. Put them inside: average(2 * t / T * S).')
            return pointwise(operator.truediv, self._integral("integral", rest), constant(self.instance.maturity))
        if head in ("highest", "lowest") and self.instance.dates is None and self.block.payoff is not None:
            raise InputError(
                f'A claim cannot read the {head} over "continuous" dates, which no grid shows. '
                "Write it in the prices at fixed times, or in payoff."
            )
        field = self(rest[0])
        if head in ("final", "at"):
            time = self.instance.maturity if head == "final" else self._time(rest[1])
            place = self.today + int(places(self.block.times, np.array(time)))
            return Field(self._over_time(field)[..., [place], :], field.labels)
        if rest[1:]:
            field = pointwise(operator.mul, field, self(rest[1]))
        function = np.sum if rest[1:] else {"average": np.mean, "highest": np.max, "lowest": np.min}[head]
        observed = self._over_time(field)[..., self.observations, :]
        return Field(function(observed, axis=-2, keepdims=True), field.labels)  # type: ignore[operator]

    def _time(self, tree: Tree) -> float:
        values = self(tree).values
        if values.size > 1 or not np.isclose(self.block.times, values.item(), rtol=0, atol=_SAME_TIME).any():
            raise InputError(f"at(..., {written(tree)}) has no fixed time. Build it from numbers, T and single terms.")
        return float(self.block.times[np.argmin(np.abs(self.block.times - values.item()))])

    def _sum(self, head: str, field: Field, among: Field | None = None) -> Field:
        if among is not None and among.values.shape != (len(self.times), 1):
            raise InputError(f"{head} takes as its second argument what picks the times, such as grid or t > 0.5.")
        dates = self.dates if among is None else np.flatnonzero((among.values[:, 0] != 0) & (self.times > 0))
        if not len(dates):
            raise InputError(f"{head} runs over the dates after today, and there are none. Give contract.dates.")
        values, everywhere = self._over_time(field), np.arange(len(self.times))
        if head == "increment":
            before = np.append(self.today, dates)[np.searchsorted(dates, everywhere)]
            return Field(values - values[..., before, :], field.labels)
        terms = values[..., dates, :]
        if head in ("first", "total"):
            return Field(terms[..., :1, :] if head == "first" else terms.sum(axis=-2, keepdims=True), field.labels)
        sums = _cumulative(terms)
        if head == "total_to":
            return Field(sums[..., np.searchsorted(dates, everywhere, "right"), :], field.labels)
        return Field(sums[..., -1:, :] - sums[..., np.searchsorted(dates, everywhere), :], field.labels)

    def _seen(self, tree: Tree, ahead: bool) -> Field:
        """At the start of each step, or at its end."""
        outer, self._ahead = self._ahead, ahead and bool(self.statement.model.curves)
        try:
            return self(tree)
        finally:
            self._ahead = outer

    def _integral(self, head: str, rest: list[Tree]) -> Field:
        starts, ends = slice(self.today, -1), slice(self.today + 1, None)
        if head.startswith("ito"):
            body, motion = self._seen(rest[0], True), self(rest[1] if rest[1:] else ("name", "W"))
            steps = Field(np.diff(self._over_time(motion)[..., self.today :, :], axis=-2), motion.labels)
            terms = pointwise(operator.mul, Field(self._over_time(body)[..., starts, :], body.labels), steps)
        else:
            body = self._seen(rest[0], False)
            values = self._over_time(body)[..., ends, :]
            if not self.block.right:
                opening = self._seen(rest[0], True) if self.statement.model.curves else body
                values = (values + self._over_time(opening)[..., starts, :]) / 2
            terms = Field(values * self.block.grid.dt[:, None], body.labels)
        if head in ("integral", "ito"):
            return Field(terms.values.sum(axis=-2, keepdims=True), terms.labels)
        sums = _cumulative(terms.values)
        sums = sums if head.endswith("_to") else sums[..., -1:, :] - sums
        padding = [(0, 0)] * (sums.ndim - 2) + [(self.today, 0), (0, 0)]
        return Field(np.pad(sums, padding, constant_values=np.nan) if self.today else sums, terms.labels)


def _cumulative(terms: Array) -> Array:
    """Beginning with the empty sum."""
    sums = np.zeros((*terms.shape[:-2], terms.shape[-2] + 1, terms.shape[-1]))
    np.cumsum(terms, axis=-2, out=sums[..., 1:, :])
    return sums
