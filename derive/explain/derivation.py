"""Sets out a Greek's estimator as a page of a paper would."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ...statement import Greek, Statement, Tree, label
from ..algebra.breaks import replaced, rewritten
from ..algebra.indices import DATE, FIRST, LAST
from ..algebra.nodes import ONE, Total, is_random, leaf, leaves
from ..algebra.printing import full_text, index_name, latex
from ..algebra.reductions import renamed, total
from ..algebra.scans import NOW
from ..estimators import METHODS
from ..estimators.variant import Estimator, Variant, candidates, request_for
from ..estimators.weight import single_weight
from ..malliavin.calculus import Calculus
from ..models.parameters import output_indices
from ..models.sde import System
from .definitions import definitions
from .diffusions import Diffusions, local_equation
from .naming import Namer, clock_itself, namer
from .page import Derivation, Line, Section
from .symbols import Name, Symbols
from .variables import Variables

_LEGEND = {
    "@precision": "B[i] is the Brownian motion of asset i, and ρ⁻¹ the inverse of their correlation",
    "@dY": "Y is the clock, at whose time the Brownian motion is read",
    "@jumps": "ΔN counts the jumps of a step, and ξ is a standard normal",
    "@tilt": "β is how far the log price moves when z grows by 1",
    "@slope": "b is how far the Brownian motion moves when z grows by 1",
    "@step": "h is the length of a step",
    "@shocks": "dW0, dW1, … are the independent Brownian motions' changes",
    "@scan": "the arrows of one time take effect together, and X(T) is X after the last",
    "@due": "due is 1 on an event's dates",
    "@dated": "dated is 1 on the steps that end on a date",
    "@mean_step": "mean_step is the steps' mean length",
    "@pick": "pick is a standard normal, apart from the path",
    "@bridge": "a bridge is a standard normal that places an extreme between two times",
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
_OWN_VARIANCE = {"@dY": "W is the log price's own noise, which no other state shares: a Brownian motion on the clock Y"}
_NOTATION = {
    "τ0": "τ0, τ1, … are the times after today in the payoff's at(X, time), in the order written",
    "cumulative(": "cumulative is the sum over the steps up to each date",
    "_member": "a curve's member k is 1 during its step k, and 0 at other times",
    "mass(": "mass(a, b) is Φ(b) - Φ(a)",
    "scaled_mass(": "scaled_mass(x, a, b) is exp(x) times that",
    "choose(": "choose(side, a, b) is a if the side is 1, and else b",
    "held(": "held(X) is X, with the derivative 0",
    "entry(": "entry(X, n) is a table's entry at the whole part of n",
    "hyperbolic_": "the hyperbolic ramp, step and density are a smooth max(x, 0), a smooth x > 0 and its slope",
}
_THEN = Line("then:", leads=True)
_TYPESET = str.maketrans(
    {"∂": r"\partial ", "ζ": r"\zeta", "δ": r"\delta", "∫": r"\int ", "Δ": r"\,\Delta ", "*": "^*"}
)


@dataclass(frozen=True)
class Times:
    """What a problem's numbers say of the times at which its path is read."""

    end_at_maturity: bool = True
    are_the_dates: bool = False
    always_due: frozenset[int] = frozenset()  # the events that run at every one
    due_last: frozenset[int] = frozenset()  # and those that run at the last

    def known(self, expr: Expr) -> Expr:
        """Without the flags that are 1 at these times."""
        flags = [leaf(f"@due.{n}", LAST, sign="nonnegative") for n in self.due_last]
        flags += [x for x in leaves(expr) if x.stem in {f"@due.{n}" for n in self.always_due}]
        return replaced(expr, dict.fromkeys(flags, ONE)) if flags else expr


def explain(
    statement: Statement, chosen: Mapping[Greek, tuple[str, str]], directions: Sequence[Tree] | None, times: Times
) -> Derivation:
    """`chosen` has, for each Greek, a method and the name of one of its estimators."""
    calculus, name, parts = Calculus(statement), namer(statement), []
    for greek in chosen:  # a steered weight looks ahead only on a last order, so all must be known first
        calculus.partials(greek)
    request = request_for(calculus, directions, compress=False)
    variants = cache(lambda method: list(METHODS[method](request)))
    for greek, (method, kernel) in chosen.items():
        if method not in METHODS:
            raise Refusal(f"{method} derives nothing: it bumps the price. Choose one of {', '.join(METHODS)}.")
        for variant, rank, estimator in candidates(greek, variants(method)):
            if kernel == variant.kernel_name(rank):
                parts.append((_Writer(calculus, times, name, greek), (greek, method, variant, estimator)))
                break
    # The results take their names before any step does, as they do in a module.
    for writer, part in parts:
        writer.results(*part)
    return Derivation([writer.section(*part) for writer, part in parts])


class _Writer:
    def __init__(self, calculus: Calculus, times: Times, name: Namer, greek: Greek) -> None:
        self.calculus, statement = calculus, calculus.statement
        self.fixed = {} if times.end_at_maturity else {LAST: "t_n"}
        has_knots = statement.model.curves or calculus.model.scan.reads(NOW)
        self.one_date = not (calculus.observer.dates or statement.contract.reads or has_knots)
        self.name, self.on_dates = name, times.are_the_dates and not (statement.contract.reads or has_knots)
        self.one_date &= not statement.contract.events
        partials = {
            partial: name.replace("@", "") for partial, name in zip(calculus.partials(greek), greek, strict=False)
        }
        self.variables = Variables(calculus, partials)
        self.symbols = symbols = Symbols(self.variables, name, self.readable, self.fixed, _LEGEND)
        self.known = symbols.known = times.known
        self.equation, self.definitions = symbols.equation, symbols.definitions

    def readable(self, expr: Expr) -> Expr:
        expr = self.known(clock_itself(expr))
        if self.one_date:
            expr = renamed(rewritten(expr, self._one_term) if self.calculus.model.drivers else expr, {FIRST: LAST})
        return self.name(expr)

    def _one_term(self, part: Expr) -> Expr | None:
        """A sum over the one date."""
        clock = self.calculus.model.clock_step
        if not (isinstance(part, Total) and part.bound[0] == DATE):
            return total(clock, DATE) if part == renamed(clock, {DATE: FIRST}) else None
        if renamed(part.body, {part.bound: DATE}) == clock:
            return part
        return rewritten(renamed(part.body, {part.bound: FIRST}), self._one_term)

    def results(
        self, greek: Greek, method: str, variant: Variant, estimator: Estimator
    ) -> tuple[Name, list[tuple[Name, Expr]]]:
        """What stands in the expectation, and what each name in it stands for."""
        if method == "weight" and not self.calculus.is_scripted:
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
        model, symbols = calculus.model, self.symbols
        diffusions = Diffusions(model, symbols) if isinstance(model, System) else None
        shown = self.variables.shown(calculus.discount)
        discount = ("", "") if shown == ONE else (f"{full_text(shown)} · ", rf"{latex(shown)} \cdot ")

        inside, named = self.results(greek, method, variant, estimator)
        headline = Line(
            f"{title} = E[ {discount[0]}{inside[0]} ]",
            rf"{tex} = \mathbb{{E}}\left[{discount[1]}{inside[1]}\right]",
        )

        lines = self.definitions(sp.Tuple(calculus.discount, *(value for _, value in named)))
        if model.drivers and not diffusions:
            lines = [*local_equation(model, symbols), *lines]
            lines += [*self.definitions(model.price), self.equation(model.S, model.price)]
        if diffusions:
            lines = [*diffusions.lines(all(symbol != "u" for _, symbol, _ in estimator.working.log)), _THEN, *lines]
        lines += [self.equation(left, value) for left, value in named]
        notes = self._notes(variant, estimator)
        lines += [line for line in notes if line.latex]
        said: set[str] = set()
        lines += [*(line for line in notes if not line.latex), *self._legend(lines, said, bool(diffusions))]
        steps = []
        if diffusions:
            symbols.in_the_limit = lambda _: False
            scheme = self.definitions(sp.Tuple(*diffusions.wanted.values()))
            steps = [Line("The scheme, of which this is exact at any size of step.")] * bool(scheme) + scheme
        steps += self._steps(estimator)
        steps = [replace(line, step=True) for line in (*steps, *self._legend(steps, said, False))]
        return Section(label(greek), headline, lines + steps, lambda: self._claim(greek, method, variant, estimator))

    def _legend(self, lines: list[Line], said: set[str], has_limit: bool) -> list[Line]:
        """What these lines use, and has not been `said`."""
        symbols, variables, text = self.symbols, self.variables, " ".join(line.text for line in lines)
        meanings = _LEGEND | (_OWN_VARIANCE if self.calculus.model.drivers else {})
        legend = [meaning for stem, meaning in meanings.items() if stem in symbols.seen]
        legend += [meaning for mark, meaning in _NOTATION.items() if mark in text]
        for partial, name in variables.partials.items():
            if (mark := variables.mark(partial)) in text and not has_limit and symbols.seen & {"@scan", "@scheme"}:
                legend.append(f"{mark}X is the derivative of X's equation by {name}")
        if "∇" in text and not has_limit:
            legend.append("∇X is another variation of X, with the equation shown")
        if symbols.tables:
            legend.append(f"{', '.join(dict.fromkeys(symbols.tables))} are worked out once from the numbers")
        legend = [meaning for meaning in legend if meaning not in said]
        said.update(legend)
        return [Line(f"where {'; '.join(legend)}")] if legend else []

    def _claim(self, greek: Greek, method: str, variant: Variant, estimator: Estimator) -> list[str]:
        calculus = (variant.needs and self.calculus.in_exact_time()) or self.calculus
        try:
            if calculus.is_scripted:
                raise Refusal("each payment of a contract with events takes a weight of its own")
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
        if variant.conditioning == "steps":
            lines.append(Line("at each time one Gaussian is integrated out, and the path goes on where it survives"))
        elif variant.conditioning:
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
            names = " and ".join(self.symbols.names(d)[0] for d in denominators)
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
