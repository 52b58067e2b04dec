"""Looks for a small change that makes a wrong formula right: a factor on it or on one term, or one more term."""

from __future__ import annotations

import itertools
import math
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ..errors import MalliavinError
from ..runtime.instance import Array, Curve
from ..runtime.sampling.points import Points
from ..spec import trees
from ..spec.writing import written
from ..statement import Tree
from .judge import Judge
from .language import GREEK_INDICES, Formula
from .trial import Sample, Test, extrapolated
from .verdict import Evidence

_PATHS = 1024  # of the fit: paired with ours, few show which change helps
_MOST_SITES, _MOST_TRIED = 60, 4  # terms that are fitted, and best fits that are judged in full
_CONSTANTS = np.array([1, 2, 1 / 2, 4, 1 / 4, 3, 1 / 3, 3 / 2, 2 / 3, 6, 1 / 6, 8, 1 / 8, 12, 1 / 12])
_ZERO, _ONE = ("number", "0"), ("number", "1")
_W = ("final", ("name", "W"))
_FEWEST_PATHS, _MOST_NUMBERS = 256, 2**16  # long paths are fewer, since all are kept
_PAYOFFS = 64  # rows of the fit, to which every family is cut or padded
_MOST_NAMES, _MOST_FACTORS = 8, 3  # parameters in all, and in one monomial: some 10,000 monomials
_ROUNDING = 1e-13  # of what is missing: fits that are better than this are all exact, and the shortest wins
_HALF_LENGTH, _FRACTION_LENGTH = 0.7, 1.5  # what 2 or 1/2, and any other fraction, add to a factor's length
_FREE_PENALTY = 64  # how much better a constant must fit that is no simple fraction
_EXACT = 1e-5  # the share left of what is missing, below which such a constant needs all its digits
_SHRINK = 1e-3  # of a term, from whose effect that of any factor is extrapolated
_LATER, _PART_PENALTY, _ADDED_PENALTY = 0.01, 2, 4  # of fits that are equal, prefer the whole, then an earlier term
_SEARCH_TIME, _TRIAL_TIME, _LONGEST_TRIAL = 1 / 8, 1 / 16, 2.0  # shares of the verdict's time, and seconds
_RESIDUE = 0.2  # the share of the fault that a repair may leave


@dataclass(frozen=True)
class Site:
    """A term of a sum, or with an empty `path` a whole expression."""

    definition: str | None
    path: tuple[int, ...]
    term: Tree

    def scaled(self, formula: Formula, factor: Tree) -> Formula:
        def changed(tree: Tree, path: tuple[int, ...]) -> Tree:
            if not path:
                return ("mul", factor, tree)
            return (*tree[: path[0]], changed(tree[path[0]], path[1:]), *tree[path[0] + 1 :])

        if self.definition is None:
            return replace(formula, tree=changed(formula.tree, self.path))
        old = formula.definitions[self.definition]
        new = replace(old, body=changed(old.body, self.path))
        return replace(formula, definitions={**formula.definitions, self.definition: new})

    def advice(self, factor: Tree) -> str:
        term = written(self.term[1] if self.term[0] == "neg" else self.term)
        what = f"the term {term}" if self.path else self.definition or "it"
        what += f" in {self.definition}" if self.path and self.definition else ""
        if factor in (_ZERO, ("neg", _ONE)):
            return f"drop {what}" if factor == _ZERO else f"change the sign of {'the whole' if what == 'it' else what}"
        return f"multiply {what} by {written(factor)}"


def sites(formula: Formula) -> Iterator[Site]:
    def terms(name: str | None, tree: Tree, path: tuple[int, ...]) -> Iterator[Site]:
        for n, part in enumerate(tree):
            if isinstance(part, tuple):
                yield from [Site(name, (*path, n), part)] if tree[0] == "add" else []
                yield from terms(name, part, (*path, n))

    yield Site(None, (), formula.tree)
    yield from (Site(name, (), found.body) for name, found in reversed(formula.definitions.items()))
    yield from terms(None, formula.tree, ())
    for name, found in reversed(formula.definitions.items()):
        yield from terms(name, found.body, ())


class Fit:
    """Least squares over the test payoffs, the entries and the parameter points, on a few paths that are kept."""

    def __init__(self, judge: Judge) -> None:
        self.claim, self.tests = judge.claim, [trial.test for trial in judge.trials]
        self.tests = [
            Test(judge.bench(t.bench.point), t.known, t.seed) if t.bench.steps > judge.steps else t for t in self.tests
        ]
        self.samples = [self._samples(test) for test in self.tests]
        expected = [self._expected(test, blocks) for test, blocks in zip(self.tests, self.samples, strict=True)]
        self.scales = [np.abs(x).max() or 1.0 for x in expected]
        self.claimed = self.means(self.claim.formula)
        self.missing = np.hstack([x / scale for x, scale in zip(expected, self.scales, strict=True)]) - self.claimed
        self.monomials, self.sizes, self.lengths = self._monomials(judge)

    def _samples(self, test: Test) -> list[list[Sample]]:
        paths = min(_PATHS, max(_FEWEST_PATHS, _MOST_NUMBERS >> test.bench.simulation.size.bit_length()))
        normals = Points("sobol", test.bench.simulation.ranks, (test.seed, 6), 1).normals(range(1), 0, paths)
        return [list(test.samples(part)) for part in test.bench.blocks(normals)]

    def _mean(self, test: Test, blocks: list[list[Sample]], formula: Formula | None) -> Array:
        def product(sample: Sample) -> Array:
            weights = sample.ours if formula is None else test.claimed(replace(self.claim, source=formula), sample)
            assert weights is not None
            rows = sample.payoffs[test.smooth] @ weights.T / weights.shape[1]
            return np.asarray(np.resize(rows, (min(len(rows), _PAYOFFS), rows.shape[1])))

        found = extrapolated(np.mean([[product(sample) for sample in block] for block in blocks], axis=0))
        return np.pad(found, ((0, _PAYOFFS - len(found)), (0, 0)))  # families differ in size from point to point

    def _expected(self, test: Test, blocks: list[list[Sample]]) -> Array:
        if test.known is None:
            return self._mean(test, blocks, None)
        return np.pad(
            self.claim.picked(np.asarray(test.known.value)[..., None], test.bench.shape).T, ((0, _PAYOFFS - 1), (0, 0))
        )

    def means(self, formula: Formula) -> Array:
        """(payoffs, points and entries)."""
        each = zip(self.tests, self.samples, self.scales, strict=True)
        return np.hstack([self._mean(test, blocks, formula) / scale for test, blocks, scale in each])

    def _monomials(self, judge: Judge) -> tuple[list[list[tuple[Tree, Fraction]]], Array, Array]:
        instance, shape = judge.own.instance, judge.own.shape
        names: list[Tree] = [("name", "T")]
        for name in judge.variations.names(terms=False):
            if name in instance.parameters or name in ("covariance", "loadings"):
                name = name if name in instance.parameters else "volatility"
                value = instance.parameters[name]
                if not isinstance(value, Curve) and (value.size == 1 or shape[:1] == value.shape):
                    indices = GREEK_INDICES[: len(shape)][:2] if value.size > 1 else ""
                    names += [("index", ("name", name), index) for index in indices] or [("name", name)]
        names = names[:_MOST_NAMES]
        values = {
            name: np.hstack(
                [
                    t.claimed(replace(self.claim, source=Formula(name)), s[0][0])[:, 0]
                    for t, s in zip(self.tests, self.samples, strict=True)
                ]
            )
            for name in names
        }
        powers = [Fraction(n, 2) for n in (2, -2, 4, -4, 1, -1)]
        monomials = [
            list(zip(chosen, exponents, strict=True))
            for count in range(_MOST_FACTORS + 1)
            for chosen in itertools.combinations(names, count)
            for exponents in itertools.product(*(powers if name[1] == "T" else powers[:4] for name in chosen))
        ]
        ones = np.ones(self.claimed.shape[1])
        sizes = [math.prod((values[name] ** float(power) for name, power in m), start=ones) for m in monomials]
        return (
            monomials,
            np.array(sizes),
            np.array([sum(1 + (abs(power) != 1) / 2 for _, power in m) for m in monomials]),
        )

    def factor(self, effect: Array, target: Array) -> tuple[float, Tree]:
        """The simplest factor c for which c effect = target, and a score that is low if it fits and is short."""
        square, cross, rest = (effect**2).sum(axis=0), (effect * target).sum(axis=0), float((target**2).sum())
        a, b = self.sizes**2 @ square, self.sizes @ cross
        rounding = _ROUNDING * (self.missing**2).sum()
        constants = np.concatenate([_CONSTANTS, -_CONSTANTS, [0.0]])
        misfit = np.abs(rest - 2 * np.outer(b, constants) + np.outer(a, constants**2)) + rounding
        length = self.lengths[:, None] + np.where(
            np.isin(constants, (0, 1, -1)),
            0,
            np.where(np.isin(np.abs(constants), (2, 0.5)), _HALF_LENGTH, _FRACTION_LENGTH),
        )
        scores = np.nan_to_num(misfit * 2.0**length, nan=np.inf)
        m, c = np.unravel_index(np.argmin(scores), scores.shape)
        free = _FREE_PENALTY * (abs(rest - b[0] ** 2 / a[0]) + rounding) if a[0] > 0 else np.inf
        if free < scores[m, c]:  # a constant that is no simple fraction
            digits = 10 if free < _EXACT * (self.missing**2).sum() else 4
            return float(free), _product(f"{b[0] / a[0]:.{digits}g}", [])
        return float(scores[m, c]), _product(Fraction(constants[c]).limit_denominator(100), self.monomials[m])


def _product(constant: Fraction | str, monomial: list[tuple[Tree, Fraction]]) -> Tree:
    def power(name: Tree, exponent: Fraction) -> Tree:
        return name if exponent == 1 else ("sqrt", name) if exponent < 1 else ("pow", name, ("number", str(exponent)))

    text = str(constant)
    top, _, bottom = text.lstrip("-").partition("/")
    above = [("number", top)] * (top != "1") + [power(name, exponent) for name, exponent in monomial if exponent > 0]
    below = [("number", bottom)] * bool(bottom) + [
        power(name, -exponent) for name, exponent in monomial if exponent < 0
    ]
    factors: list[Tree] = [*(above or [_ONE]), *(("inv", factor) for factor in below)]
    if text.startswith("-"):
        factors[0] = ("neg", factors[0])
    return _ZERO if top == "0" else factors[0] if len(factors) == 1 else ("mul", *factors)


def _candidates(judge: Judge) -> Iterator[tuple[float, str, Formula]]:
    fit, formula = Fit(judge), judge.claim.formula
    deadline = time.perf_counter() + judge.rigour.max_seconds * _SEARCH_TIME
    for n, site in enumerate(itertools.islice(sites(formula), _MOST_SITES)):
        if n and time.perf_counter() > deadline:
            break
        # As if the formula were linear in this part. Each candidate is judged in full afterwards.
        effect = (fit.claimed - fit.means(site.scaled(formula, ("number", str(1 - _SHRINK))))) / _SHRINK
        if np.isfinite(effect).all() and effect.any():
            score, factor = fit.factor(effect, fit.missing + effect)
            if factor != _ONE and not (factor == _ZERO and not site.path):
                yield (
                    score * (1 + n * _LATER) * (_PART_PENALTY if n else 1),
                    site.advice(factor),
                    site.scaled(formula, factor),
                )
    noise = ("index", _W, "k") if judge.own.shape and judge.library.statement.model.several else _W
    for term in (_ONE, noise, ("pow", noise, ("number", "2"))) if judge.claim.kind == "weight" else ():
        if term == _ONE or judge.own.grids[0].times[-1] == judge.own.instance.maturity:
            try:
                score, factor = fit.factor(fit.means(Formula(term)), fit.missing)
            except MalliavinError:
                continue
            parts = trees.branches(factor) if factor[0] == "mul" else (factor,)
            unit = parts[0] in (_ONE, ("neg", _ONE))
            first = (term if parts[0] == _ONE else ("neg", term),) if unit else (parts[0], term)
            added = factor if term == _ONE else ("mul", *first, *parts[1:])
            if factor != _ZERO:
                yield (
                    _ADDED_PENALTY * score,
                    f"add {written(added)}",
                    replace(formula, tree=("add", formula.tree, added)),
                )


def repair(judge: Judge, fault: Evidence) -> str | None:
    """One that is accepted when it is judged afresh, and at one more parameter point."""
    if not isinstance(judge.claim.source, Formula):
        return None
    rigour = judge.rigour
    rigour = replace(
        rigour,
        ways=(*rigour.ways, 2) if rigour.ways else (),
        max_seconds=min(rigour.max_seconds * _TRIAL_TIME, _LONGEST_TRIAL),
    )
    # Or any change that brought a small fault within the tolerance would pass for its repair.
    rigour = replace(
        rigour, bias=min(rigour.bias, abs(fault.claimed - fault.expected) / (abs(fault.expected) or 1) * _RESIDUE)
    )
    for _, advice, formula in sorted(_candidates(judge), key=lambda found: found[0])[:_MOST_TRIED]:
        claim = replace(judge.claim, source=formula)
        with suppress(MalliavinError):  # a candidate need not fit the claim's indices
            if verdict := Judge(judge.library, judge.variations, claim, judge.name, rigour).verdict(explained=False):
                return f"{advice}, and it is {verdict.verdict}"
    return None
