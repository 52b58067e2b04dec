"""Writes a weight in the language of claims, as a file that `verify --definitions` reads."""

from __future__ import annotations

import re

import sympy as sp
from sympy import Expr
from sympy.printing.str import StrPrinter

from ...errors import Refusal
from ..algebra import nodes
from ..algebra.indices import DATE, FIRST, LAST, Index, is_fixed
from ..algebra.nodes import ONE, Leaf, free, is_divisor, is_random, partition
from ..algebra.printing import Text, full_text, index_name
from ..algebra.reductions import renamed
from ..malliavin.calculus import Calculus
from .naming import Namer, needed

_BUILT_IN = {
    "@S": "S",
    "@t": "t",
    "@T": "T",
    "@jumps": "increment(jumps{over})",
    "@dt": "increment(t{over})",
    "@dY": "increment(Y{over})",
    "@log_clock": "log(increment(Y{over}))",
    "@assets": "sum(i, 1)",
    "@correlation": "correlation",
    "@precision": "precision",
    "@loadings": "C",
}
_OF_A_CURVE = {"member": "{}", "elapsed": "integral_to({})", "term": "integral({})"}
_POINTWISE = (sp.Add, sp.Mul, sp.Pow, sp.Rational, sp.exp, sp.log, sp.loggamma, Leaf, nodes.Kronecker)
_BREAKS = (nodes.Step, nodes.Ramp, nodes.Rough, nodes.Snapped)
_REDUCTIONS = (nodes.Total, nodes.Running, nodes.Increment, nodes.Extreme, nodes.Chosen)


def definitions(calculus: Calculus, weight: Expr, name: Namer, on_dates: bool, to_maturity: bool) -> list[str]:
    """The named parts of a weight, and then `pi`.

    With `on_dates` the path is read on the contract's dates alone, and with `to_maturity` last at the maturity.
    """
    claim, named = _Claim(calculus, on_dates, to_maturity, name), name(weight)
    lines = [f"{claim.show(x)} = {claim.show(value)}" for x, value in needed(name, named).items()]
    lines.append(f"pi = {claim.show(named)}")
    if any("last(" in line for line in lines):
        lines.insert(0, f"last(X) = total(X*(total_from(1{claim.over}) == 1){claim.over})")
    if hidden := sorted(claim.own & {"pi", *claim.words, *re.findall(r"(\w+)\(", "".join(lines))}):
        raise Refusal(f"the spec's own {hidden[0]} hides a name that the definitions need")
    return lines


class _Claim(Text):
    def __init__(self, calculus: Calculus, on_dates: bool, to_maturity: bool, name: Namer) -> None:
        super().__init__({})
        self.calculus, self.contract = calculus, calculus.statement.contract
        self.over = "" if on_dates else ", grid"
        self.own = {name for name, _ in calculus.statement.model.parameters + self.contract.terms}
        self.words = set() if on_dates else {"grid"}  # the built-in names that it has written
        self.name, self.to_maturity = name, calculus.observer.maturity or (on_dates and to_maturity)

    def _print(self, expr: Expr, **settings: object) -> str:
        if not isinstance(expr, _POINTWISE + _BREAKS + _REDUCTIONS):
            raise _unsayable(expr)
        return str(super()._print(expr, **settings))

    def index(self, index: Index) -> str:
        name = index[2:] if is_fixed(index) else self.bound.get(index) or index_name(index)
        return "j" if name == "i'" else name.rstrip("'") + (str(name.count("'")) if "'" in name else "")

    def inside(self, reduction: nodes.Reduction) -> tuple[str, str]:
        taken = {self.index(index) for index in free(reduction) if index[0] != DATE}
        letter = reduction.bound[0]
        name = next(name for n in range(9) if self.index(name := letter + "'" * n) not in taken)
        outer, self.bound = self.bound, {**self.bound, reduction.bound: name}
        body, self.bound = self.show(reduction.body), outer
        return self.index(name), body

    def _at(self, written: str, date: Index) -> str:
        if not is_fixed(date):
            return written
        if date == FIRST:
            return f"first({written}{self.over})"
        if date == LAST:
            return f"final({written})" if self.to_maturity else f"last({written})"
        return f"at({written}, {self.show(self.calculus.observer.read(self.contract.reads[int(date[4:])]))})"

    def _print_Leaf(self, expr: Leaf) -> str:
        model, (stem, _, part) = self.calculus.model, expr.stem.partition(".")
        date = next((index for index in expr.indices if index[0] == DATE), DATE)
        indices = ", ".join(self.index(index) for index in expr.indices if index[0] != DATE)
        indices = f"[{indices}]" if indices else ""
        if stem == "@t" and date == LAST and self.to_maturity:
            return "T"
        if stem == "@B":
            written = "brownian" if model.asset or model.drivers else "W"
        elif stem in _BUILT_IN:
            written = _BUILT_IN[stem].format(over=self.over)
        elif stem in model.form.curves and part in _OF_A_CURVE:
            written, indices = _OF_A_CURVE[part].format(f"{stem}_step{indices}"), ""
        elif (stem in self.own and part in ("", "dates")) or any(x.stem == stem for x in self.name.definitions):
            return self._at(stem + indices, date)
        else:
            raise _unsayable(expr)
        self.words.update(re.findall(r"\w\w+|C", written))
        return self._at(written + indices, date)

    _print_Random = _print_Variable = _print_Leaf

    def _print_Pow(self, expr: Expr, rational: bool = False) -> str:
        return self._print_Mul(expr) if is_divisor(expr) else str(StrPrinter._print_Pow(self, expr, rational))

    def _print_Kronecker(self, expr: nodes.Kronecker) -> str:
        if expr.indices[0][0] != DATE:
            return self.apply("kronecker", *map(self.index, expr.indices))
        if sum(map(is_fixed, expr.indices)) == 0:
            raise _unsayable(expr)
        return f"({' == '.join(self._at('t', index) for index in expr.indices)})"

    def _over_dates(self, expr: nodes.Reduction) -> Expr:
        """The body at the generic date. A claim has one axis of time, so it may read no other date that varies."""
        if any(index[0] == DATE for index in free(expr.body) - {expr.bound}):
            raise _unsayable(expr)
        return renamed(expr.body, {expr.bound: DATE})

    def _summed(self, body: Expr, suffix: str) -> str:
        step, rest = partition(body, lambda factor: factor == nodes.TIME_STEP)
        noise, integrand = partition(body, lambda factor: isinstance(factor, nodes.Increment) and is_random(factor))
        if self.calculus.exact_time and step != ONE:
            return self.apply(f"integral{suffix}", self.show(rest))
        if self.calculus.exact_time and isinstance(noise, nodes.Increment):
            return self.apply(f"ito{suffix}", self.show(integrand), self.show(self._over_dates(noise)))
        return f"total{suffix}({self.show(body)}{self.over})"

    def _print_Total(self, expr: nodes.Total) -> str:
        if expr.bound[0] == "f":
            raise _unsayable(expr)
        if expr.bound[0] != DATE:
            return self.apply("sum", *self.inside(expr))
        body = self._over_dates(expr)
        share, rest = partition(body, lambda factor: isinstance(factor, Leaf) and factor.stem in ("@mean", "@observed"))
        if share == ONE:
            return self._at("Y", LAST) if body == self.calculus.model.clock_step else self._summed(body, "")
        if not isinstance(share, Leaf) or self.contract.continuous:
            raise _unsayable(expr)
        if share.stem == "@observed":
            return self.apply("total", self.show(rest))
        begun = self.contract.today or self.contract.fixings
        return f"(total({self.show(rest)})/average(1, 1))" if begun else self.apply("average", self.show(rest))

    def _print_Running(self, expr: nodes.Running) -> str:
        body = self._over_dates(expr)
        return self._at("Y" if body == self.calculus.model.clock_step else self._summed(body, "_to"), expr.position)

    def _print_Increment(self, expr: nodes.Increment) -> str:
        body = self._over_dates(expr)
        change = f"increment({(written := self.show(body))}{self.over})"
        if self.calculus.observer.today(body) != 0:  # ours starts from 0, and a claim's from the value today
            change = f"where(t == first(t{self.over}), {written}, {change})"
        return self._at(change, expr.position)

    def _print_Extreme(self, expr: nodes.Extreme | nodes.Chosen) -> str:
        over_dates = expr.bound[0] == DATE and not (self.contract.today or self.contract.fixings)
        if not over_dates:
            raise _unsayable(expr)
        return self.apply(self._extreme_name(expr), self.show(self._over_dates(expr)))

    def _print_Chosen(self, expr: nodes.Chosen) -> str:
        return self._at(f"({self.show(self._over_dates(expr))} == {self._print_Extreme(expr)})", expr.position)


def _unsayable(expr: Expr) -> Refusal:
    return Refusal(f"its weight reads {full_text(expr)}, which the language of claims cannot say")
