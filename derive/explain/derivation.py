"""Sets out a Greek's estimator as a page of a paper would."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ...statement import Greek, Statement, Tree, label
from ..algebra.indices import FIRST, LAST
from ..algebra.nodes import ONE, Call, Leaf, Search, is_random, leaves
from ..algebra.printing import full_text, index_name, latex, latex_rows
from ..algebra.reductions import renamed
from ..algebra.scans import NOW, is_state
from ..estimators import METHODS
from ..estimators.variant import Estimator, Variant, candidates, request_for
from ..estimators.weight import single_weight
from ..malliavin.calculus import Calculus
from ..models.parameters import output_indices
from .definitions import definitions
from .naming import Namer, clock_itself, namer, simplified
from .page import Derivation, Line, Section

_LEGEND = {
    "@precision": "B[i] is the Brownian motion of asset i, and ρ⁻¹ the inverse of their correlation",
    "@dY": "Y is the clock, at whose time the Brownian motion is read",
    "@jumps": "ΔN counts the jumps of a step, and ξ is a standard normal",
    "@tilt": "β is how far the log price moves when z grows by 1",
    "@slope": "b is how far the Brownian motion moves when z grows by 1",
    "@step": "the states advance together by steps of length h; a numbered one is a variation of its namesake",
    "@side": "a side is 1 if its jump pays above its root, and -1 if below",
    "@spread": "a spread is a boundary's standard deviation, and a width the multiple of it that a pilot picks",
    "@rounding": "a rounding is the width, vanishing with h, over which a corner of the equations is smoothed",
    "@trace": "a trace is 0, unless a perfect correlation leaves the price no noise of its own",
    "@now": "t is the time at the start of the step",
    "@share": "share is the step's part of the time left until the next date",
    "@opening": "opening is 1 on the first step",
    "@observed": "observed is 1 on the contract's dates",
    "@mean_today": "mean_today is today's share in an average",
    "@mean_past": "mean_past is a fixing's share in an average",
    "@abscissa": "abscissa and portion are the points and weights of a randomly shifted rule on [-1, 1]",
}
_OWN_VARIANCE = {"@dY": "Y sums the variance of the log price that no other state shares, and W is read at that time"}
_NOTATION = {
    "τ0": "τ0, τ1, … are the times after today in the payoff's at(X, time), in the order written",
    "cumulative(": "cumulative is the sum over the steps up to each date",
    "_member": "a curve's member k is 1 during its step k, and 0 at other times",
    "hyperbolic_": "the hyperbolic ramp, step and density are a smooth max(x, 0), a smooth x > 0 and its slope",
}
_TYPESET = str.maketrans(
    {"∂": r"\partial ", "ζ": r"\zeta", "δ": r"\delta", "∫": r"\int ", "Δ": r"\,\Delta ", "*": "^*"}
)
Name = tuple[str, str]  # in text and in LaTeX
_DEFINED = ("@root.", "@lower.", "@upper.", "@start.", "@half.")


@dataclass(frozen=True)
class Times:
    """What a problem's numbers say of the times at which its path is read."""

    end_at_maturity: bool = True
    are_the_dates: bool = False


def explain(
    statement: Statement, chosen: Mapping[Greek, tuple[str, str]], directions: Sequence[Tree] | None, times: Times
) -> Derivation:
    """`chosen` has, for each Greek, a method and the name of one of its estimators."""
    calculus, name, parts = Calculus(statement), namer(statement), []
    request = request_for(calculus, directions, compress=False)
    variants = cache(lambda method: list(METHODS[method](request)))
    for greek, (method, kernel) in chosen.items():
        if method not in METHODS:
            raise Refusal(f"{method} derives nothing: it bumps the price. Choose one of {', '.join(METHODS)}.")
        for variant, rank, estimator in candidates(greek, variants(method)):
            if kernel == variant.kernel_name(rank):
                parts.append((_Writer(calculus, times, name), greek, method, variant, estimator))
                break
    # The results take their names before any step does, as they do in a module.
    for writer, greek, method, variant, estimator in parts:
        writer.results(greek, method, variant, estimator)
    return Derivation([writer.section(*part) for writer, *part in parts])


class _Writer:
    def __init__(self, calculus: Calculus, times: Times, name: Namer) -> None:
        self.calculus, statement = calculus, calculus.statement
        self.fixed = {} if times.end_at_maturity else {LAST: "t_n"}
        has_knots = statement.model.curves or calculus.model.scan.reads(NOW)
        self.one_date = not (calculus.observer.dates or statement.contract.reads or has_knots)
        self.name, self.on_dates = name, times.are_the_dates and not (statement.contract.reads or has_knots)
        self.written: set[str] = set()
        self.seen: set[str] = set()

    def equation(self, left: Expr | Name, right: Expr, step: bool = False, sign: str = "=") -> Line:
        names = left if isinstance(left, tuple) else (full_text(left, self.fixed), latex(left, self.fixed))
        self.seen |= {x.stem.partition(".")[0] for x in leaves(right)}
        arrow = r"\leftarrow" if sign == "←" else sign
        first, *others = latex_rows(right, self.fixed)
        rows = (f"{names[1]} {arrow} {first}", *(rf"\qquad {row}" for row in others)) if others else ()
        plain, typeset = full_text(right, self.fixed), latex(right, self.fixed)
        return Line(f"{names[0]} {sign} {plain}", f"{names[1]} {arrow} {typeset}", step, rows)

    def readable(self, expr: Expr) -> Expr:
        expr = clock_itself(expr)
        return self.name(renamed(expr, {FIRST: LAST}) if self.one_date else expr)

    def definitions(self, expr: Expr) -> list[Line]:
        """Those that an expression needs and the page does not have yet."""
        lines = []
        order = {x.stem: n for n, x in enumerate(self.name.definitions)}
        for x in sorted(leaves(expr), key=lambda x: (order.get(x.stem, -1), x.stem)):
            for pattern, value in list(self.name.definitions.items()):
                if pattern.stem == x.stem and x.stem not in self.written:  # the states that it reads may need it too
                    lines += self.definitions(sp.Tuple(*filter(is_state, leaves(value))))
            if x.stem not in self.written:
                self.written.add(x.stem)
                for left, sign, value in self._meanings(x):
                    lines += [*self.definitions(value), self.equation(left, value, sign=sign)]
        return lines

    def _meanings(self, x: Leaf) -> list[tuple[Expr | Name, str, Expr]]:
        if is_state(x):
            recurrence, current = self.calculus.model.scan[x.stem], self.calculus.model.scan[x.stem].pattern
            if recurrence.start is None:
                return [(current, "=", self.readable(recurrence.following))]
            start = (f"{full_text(current)}(0)", f"{latex(current)}(0)")
            return [(start, "=", simplified(recurrence.start)), (current, "←", self.readable(recurrence.following))]
        for pattern, value in self.name.definitions.items():
            if pattern.stem == x.stem:
                return [(pattern, "=", value)]
        for pattern, value in self.calculus.definitions.items():
            if pattern.stem == x.stem and x.stem.startswith(_DEFINED):
                if isinstance(value, Search):
                    name = full_text(pattern), latex(pattern)
                    return [
                        (
                            (f"at z = {name[0]}:  0", rf"\text{{at }} z = {name[1]}:\quad 0"),
                            "=",
                            self.readable(value.args[1][0]),
                        )
                    ]
                if isinstance(value, Call) and value.name.endswith("_root"):
                    a, b, *rate = value.args[1:]
                    value = sp.log(-a / b) / rate[0] if rate else -a / b
                return [(pattern, "=", self.readable(value))]
        return []

    def results(
        self, greek: Greek, method: str, variant: Variant, estimator: Estimator
    ) -> tuple[Name, list[tuple[Name, Expr]]]:
        """What stands in the expectation, and what each name in it stands for."""
        if method == "weight":
            inside, results = self._weighted(greek, variant, estimator)
        else:
            inside = ("G", "G")
            results = [(inside, estimator.value.xreplace({self.calculus.discount: ONE}))]
        return inside, [(left, self.readable(value)) for left, value in results]

    def section(self, greek: Greek, method: str, variant: Variant, estimator: Estimator) -> Section:
        calculus = self.calculus
        indices = [index_name(index) for index in output_indices(calculus.statement, greek)]
        name = label(greek).replace("@", "")
        title = name + (f"[{','.join(indices)}]" if indices else "")
        tex = rf"\mathrm{{{name.replace('_', chr(92) + '_')}}}" + (f"_{{{','.join(indices)}}}" if indices else "")
        discount = full_text(calculus.discount, {}), latex(calculus.discount, {})

        inside, named = self.results(greek, method, variant, estimator)
        headline = Line(
            f"{title} = E[ {discount[0]} · {inside[0]} ]",
            rf"{tex} = \mathbb{{E}}\left[{discount[1]} \cdot {inside[1]}\right]",
        )

        lines = [line for _, value in named for line in self.definitions(value)]
        lines += [self.equation(left, value) for left, value in named]
        notes = self._notes(variant, estimator)
        lines += [line for line in notes if line.latex]
        steps = self._steps(estimator)
        meanings = _LEGEND | (_OWN_VARIANCE if calculus.model.drivers else {})
        legend = [meaning for stem, meaning in meanings.items() if stem in self.seen]
        legend += [meaning for mark, meaning in _NOTATION.items() if any(mark in line.text for line in lines)]
        lines += [line for line in notes if not line.latex]
        if legend:
            lines.append(Line(f"where {'; '.join(legend)}"))
        return Section(label(greek), headline, lines + steps, partial(self._claim, greek, method, variant, estimator))

    def _claim(self, greek: Greek, method: str, variant: Variant, estimator: Estimator) -> list[str]:
        calculus = (variant.needs and self.calculus.in_exact_time()) or self.calculus
        try:
            if method != "weight":
                raise Refusal(f"the method {method} gives a whole estimator, and only the method weight has them")
            if (weight := single_weight(calculus, estimator.working.terms)) is None:
                raise Refusal("it is not the payoff times one weight")
            weight = renamed(weight, {FIRST: LAST}) if self.one_date else weight
            return definitions(calculus, clock_itself(weight), self.name, self.on_dates, not self.fixed)
        except Refusal as reason:
            title = label(greek).replace("@", "")
            raise Refusal(f"{title} has no definitions: {reason}. Print it as text instead.") from None

    def _weighted(self, greek: Greek, variant: Variant, estimator: Estimator) -> tuple[Name, list[tuple[Name, Expr]]]:
        """The sum of payoffs times weights, written in names, and what each name stands for."""
        calculus, terms = self.calculus, estimator.working.terms
        payoff = ((variant.needs and calculus.in_exact_time()) or calculus).payoff
        results: list[tuple[Name, Expr]] = []
        plain, typeset = [], []
        for n, term in enumerate(terms, 1):
            factor = ("payoff", r"\text{payoff}") if term.payoff == payoff else (f"f{n}", f"f_{n}")
            factors = [(factor, term.payoff)]
            if greek:  # the price has no weight
                pi = ("π", r"\pi") if len(terms) == 1 else (f"π{n}", rf"\pi_{n}")
                factors.append((pi, term.weight.xreplace({calculus.discount: ONE})))
            results += factors
            plain.append(" · ".join(name[0] for name, _ in factors))
            typeset.append(r" \cdot ".join(name[1] for name, _ in factors))
        text, tex = " + ".join(plain) or "0", " + ".join(typeset) or "0"
        return ((f"({text})", f"({tex})") if len(terms) > 1 else (text, tex)), results

    def _notes(self, variant: Variant, estimator: Estimator) -> list[Line]:
        perturbations, lines = estimator.working.perturbations, []
        if variant.conditioning:
            along = (
                "the first increment"
                if variant.conditioning == "first"
                else "the direction that cuts the boundaries most steeply"
            )
            lines.append(Line(f"the Gaussian z along {along} is integrated out, and S and W are the path at z = 0"))
        if variant.needs.get("quadrature"):
            lines.append(Line("in continuous time: an average is an integral, and a sum against ΔW is Itô's"))
        lines += [
            Line(f"directions: {description}")
            for description in dict.fromkeys(perturbation.description for perturbation in perturbations)
        ]
        factors = [
            f.as_base_exp()[0]
            for perturbation in perturbations
            for d in perturbation.denominators
            for f in sp.Mul.make_args(self.readable(d))
            if is_random(f)
        ]
        if denominators := list(dict.fromkeys(factors)):
            lines += [line for d in denominators for line in self.definitions(d)]
            names = " and ".join(full_text(d, self.fixed) for d in denominators)
            verb = "keeps" if len(denominators) == 1 else "keep"
            lines.append(Line(f"valid because {names} {verb} one sign on every path"))
        elif perturbations:
            lines.append(Line("valid because it divides by nothing that the path could make 0"))
        if failures := list(
            dict.fromkeys(condition.failure for condition in estimator.conditions if condition.failure)
        ):
            lines.append(Line(f"with other numbers it is refused if {'; or if '.join(failures)}"))
        return lines

    def _steps(self, estimator: Estimator) -> list[Line]:
        lines, last = [], None
        for rule, symbol, value in estimator.working.log:
            if rule != last or not symbol:
                lines.append(
                    Line(
                        f"{rule.replace('@', '')}:" if symbol else f"Differentiating {rule.replace('@', '')}.",
                        step=True,
                    )
                )
            last = rule
            if symbol:
                named = self.readable(value.xreplace({self.calculus.discount: ONE}))
                lines += [replace(line, step=True) for line in self.definitions(named)]
                lines.append(self.equation((symbol, _typeset(symbol)), named, step=True))
        if estimator.working.perturbations:
            lines.append(Line("duality, E[D_v F] = E[F δ(v)], then turns each G into ∂G - D_v G + G δ", step=True))
        return lines


def _typeset(symbol: str) -> str:
    stem = symbol.rstrip("0123456789")
    stem, digits = stem.translate(_TYPESET), symbol[len(stem) :]
    return f"{stem}_{{{digits}}}" if digits else stem
