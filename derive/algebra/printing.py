"""Expressions as people read them: in text that is close to the payoff language, and in LaTeX."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import partial

import sympy as sp
from sympy import Expr
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE
from sympy.printing.str import StrPrinter

from .indices import ASSET, DATE, FIRST, LAST, STEPS, Index
from .nodes import (
    ONE,
    Call,
    Chosen,
    Entry,
    Extreme,
    Increment,
    Kronecker,
    Leaf,
    Phi,
    Ramp,
    Reduction,
    Rough,
    Running,
    Snapped,
    Soft,
    Step,
    Total,
    Variable,
    free,
    is_divisor,
    is_random,
    partition,
    phi,
    remembered,
)

_LONGEST = 160
_ROW = 80  # characters of text that fill about the width of a page when typeset
_TALL = re.compile(r"\\(frac|sum|int|sqrt)")
_GREEK_AXES = "klmnpqrs"
_NAMES = {
    "@dt": ("Δt", r"\Delta t"),
    "@dY": ("ΔY", r"\Delta Y"),
    "@log_clock": ("log ΔY", r"\log \Delta Y"),
    "@jumps": ("ΔN", r"\Delta N"),
    "@marks": ("ξ", r"\xi"),
    "@correlation": ("ρ", r"\rho"),
    "@precision": ("ρ⁻¹", r"\rho^{-1}"),
    "@slope": ("b", "b"),
    "@tilt": ("β", r"\beta"),
    "@sampled_z": ("z", "z"),
    "@step": ("h", "h"),
    "@now": ("t", "t"),
    "volatility": ("volatility", r"\sigma"),
    "rate": ("rate", "r"),
    "dividend": ("dividend", "q"),
}
_MARKS = {"∂": r"\partial", "∇": r"\nabla", "δ": r"\delta"}
_FUNCTIONS = {"Phi": ("Φ", r"\Phi"), "phi": ("φ", r"\varphi"), "Phi_inverse": ("Φ⁻¹", r"\Phi^{-1}")}


def index_name(index: Index) -> str:
    return _GREEK_AXES[int(index[1:]) - 1] if index[1:].isdigit() else index[0] + "'" * index.count("'")


def _is_leaf(stem: str, expr: Expr) -> bool:
    return isinstance(expr, Leaf) and expr.stem == stem


def rank(factor: Expr) -> int:
    """Numbers, then parameters, times, random factors and sums; so a denominator reads spot·volatility·T."""
    base = factor.as_base_exp()[0]
    if base is sp.E:
        return 3 if is_random(factor) else 1
    if base.is_Number:
        return 0
    if base.is_Add:
        return 4
    if is_random(base):
        return 3
    return 2 if isinstance(base, Leaf) and base.stem in ("@t", "@T", "@dt") else 1


def fraction(product: Expr) -> tuple[str, list[list[Expr]]]:
    """Its sign, and its factors above and below the line."""
    coefficient, rest = product.as_coeff_Mul()
    top, bottom = abs(coefficient).as_numer_denom()
    factors = sp.Mul.make_args(rest)
    above = [top, *(f for f in factors if not is_divisor(f))]
    below = [bottom, *(f.base**-f.exp for f in factors if is_divisor(f))]
    return "-" if coefficient < 0 else "", [[f for f in row if f != ONE] for row in (above, below)]


def in_order(total: Expr) -> list[Expr]:
    """Its terms, with those that are added before those that are taken away."""
    terms = sorted(sp.Add.make_args(total), key=lambda term: (term.is_Number, sp.default_sort_key(term)))
    return sorted(terms, key=lambda term: bool(term.as_coeff_Mul()[0] < 0))


class _Notation:
    """What the two printers share. `fixed` names the fixed dates where the contract says more than their index."""

    latex: bool

    def __init__(self, fixed: Mapping[Index, str]) -> None:
        self.fixed = {LAST: "T", FIRST: "t_1" if self.latex else "t₁", **fixed}
        self.bound: dict[Index, str] = {}

    def inside(self, reduction: Reduction) -> tuple[str, str]:
        """Its index, under a name that no index around it has, and its body."""
        taken = {self.index(index) for index in free(reduction)}
        name = next(name for n in range(9) if (name := reduction.bound[0] + "'" * n) not in taken)
        outer, self.bound = self.bound, {**self.bound, reduction.bound: name}
        body, self.bound = self.show(reduction.body), outer
        return name, body

    def show(self, expr: Expr) -> str:
        return str(self._print(expr))  # type: ignore[attr-defined]

    def word(self, name: str) -> str:
        if self.latex and (marked := re.fullmatch("([∂∇δ])([₁-₉]?)(.*)", name)):
            below = f"_{{{ord(marked[2]) - ord('₀')}}}" if marked[2] else ""
            return f"{_MARKS[marked[1]]}{below} {self.word(marked[3])}".strip()
        if not self.latex or len(name) <= 1:
            return name
        if numbered := re.fullmatch(r"(d?[A-Za-z]|[A-Za-z]+(?=_))_?([0-9]+)", name):
            return f"{self.word(numbered[1])}_{{{numbered[2]}}}"
        return rf"\mathrm{{{name.replace('_', chr(92) + '_')}}}"

    def apply(self, name: str, *arguments: str) -> str:
        inside = ", ".join(arguments)
        return rf"{name}\left({inside}\right)" if self.latex and _TALL.search(inside) else f"{name}({inside})"

    def subscript(self, name: str, indices: list[str]) -> str:
        if not indices:
            return name
        return f"{{{name}}}_{{{','.join(indices)}}}" if self.latex else f"{name}[{','.join(indices)}]"

    def index(self, index: Index) -> str:
        tag = index[1:]
        if tag.startswith("="):
            return self.fixed.get(index, tag[1:].replace("at", r"\tau_" if self.latex else "τ"))
        return self.bound.get(index) or index_name(index)

    def _print_Leaf(self, expr: Leaf) -> str:
        stem, indices = expr.stem, expr.indices
        date = self.index(indices[-1]) if indices and indices[-1].startswith("j=") else None
        if stem == "@t" and date:
            return date
        if stem == "@B":
            name = "B" if len(indices) > 1 else "W"
        elif stem.startswith("@root."):
            name = f"z^*_{{{stem[6:]}}}" if self.latex else f"z∗{stem[6:]}"
        elif stem == "@shocks" and indices[0][1:2] == "=":
            return self.word(f"dW{indices[0][2:]}")
        elif stem in _NAMES:
            name = _NAMES[stem][self.latex]
        else:
            own = expr.label if isinstance(expr, Variable) else stem.removesuffix(".dates")
            name = self.word(re.sub(r"[. ]", "_", own.lstrip("@")))
        name = self.subscript(name, [self.index(index) for index in indices if index[0] not in (DATE, STEPS)])
        return self.apply(name, date) if date else name

    _print_Random = _print_Variable = _print_Leaf

    def _as_ordered_terms(self, expr: Expr, order: str | None = None) -> list[Expr]:
        return in_order(expr)

    def _print_Float(self, expr: Expr) -> str:
        digits, _, power = f"{float(expr):.12g}".partition("e")
        return (
            digits if not power else rf"{digits} \cdot 10^{{{int(power)}}}" if self.latex else f"{digits}e{int(power)}"
        )

    def _print_Tuple(self, expr: Expr) -> str:
        return ", ".join(map(self.show, expr.args[::2]))  # functions, each followed by its slope

    def _print_Kronecker(self, expr: Kronecker) -> str:
        return self.subscript(r"\delta" if self.latex else "δ", [self.index(index) for index in expr.indices])

    def _print_Total(self, expr: Total) -> str:
        if expr.bound[0] != DATE:
            index, body = self.inside(expr)
            return self.apply(rf"\sum_{{{index}}}" if self.latex else f"Σ{index}", body)
        if expr.body == ONE:
            return self.word("dates")
        for stem, name in (("@mean", "average"), ("@dt", "integral")):
            measure, rest = partition(expr.body, partial(_is_leaf, stem))
            if measure != ONE:
                if self.latex and name == "integral":
                    return rf"\int_0^T {self.grouped(rest)}\,dt"
                return self.apply(self.word(name), self.show(rest))
        if _is_leaf("@dY", expr.body):
            return self.apply("Y", self.index(LAST))
        return self.apply(r"\sum_t" if self.latex else "Σt", self.show(expr.body))

    def grouped(self, expr: Expr) -> str:
        return self.apply("", self.show(expr)) if expr.is_Add else self.show(expr)

    def _scan(self, name: str, expr: Running | Increment | Chosen) -> str:
        date = [self.index(expr.position)] if expr.position[1:2] == "=" or expr.position[0] != DATE else []
        return self.apply(name, self.show(expr.body), *date)

    def _print_Running(self, expr: Running) -> str:
        return "Y" if _is_leaf("@dY", expr.body) else self._scan(self.word("cumulative"), expr)

    def _print_Increment(self, expr: Increment) -> str:
        return self._scan(r"\Delta" if self.latex else "Δ", expr)

    def _extreme_name(self, expr: Extreme | Chosen) -> str:
        return (("worst", "best") if expr.bound[0] == ASSET else ("lowest", "highest"))[expr.side > 0]

    def _print_Extreme(self, expr: Extreme) -> str:
        return self.apply(self.word(self._extreme_name(expr)), self.show(expr.body))

    def _print_Chosen(self, expr: Chosen) -> str:
        return self._scan(self.word(f"is_{self._extreme_name(expr)}"), expr)

    def _print_Gathered(self, expr: Reduction) -> str:
        return self.show(expr.body)

    def _print_Step(self, expr: Step) -> str:
        terms = sp.Add.make_args(expr.boundary)
        right = -sp.Add(*(term for term in terms if term.could_extract_minus_sign()))
        relation = (r"\geq" if self.latex else ">=") if expr.closed else ">"
        inside = f"{self.show(expr.boundary + right)} {relation} {self.show(right)}"
        left, right = (r"\left", r"\right") if _TALL.search(inside) else ("", "")
        return rf"\mathbf{{1}}{left}\{{{inside}{right}\}}" if self.latex else f"({inside})"

    def _print_Ramp(self, expr: Ramp) -> str:
        return self.apply(r"\max" if self.latex else "max", self.show(expr.boundary), "0")

    def _print_Rough(self, expr: Expr) -> str:
        return self.grouped(expr.args[0])

    _print_Snapped = _print_Positive = _print_Rough

    def _print_Soft(self, expr: Soft) -> str:
        name = {-1: "ramp", 0: "step"}.get(expr.order, "density" + "'" * (expr.order - 1))
        return self.apply(self.word(f"{expr.law}_{name}"), self.show(expr.args[0]))

    def _print_Call(self, expr: Call) -> str:
        arguments = expr.args[1:]
        if expr.name == "found":
            return self.grouped(arguments[1])
        if expr.name == "abs":
            return rf"\left|{self.show(arguments[0])}\right|" if self.latex else f"|{self.show(arguments[0])}|"
        return self.apply(self.word(expr.name), *map(self.show, arguments))

    def _print_Phi(self, expr: Expr) -> str:
        return self.apply(_FUNCTIONS[type(expr).__name__][self.latex], self.show(expr.args[0]))

    _print_phi = _print_Phi_inverse = _print_Phi

    def _print_log1p(self, expr: Expr) -> str:
        return self.apply(self.word(type(expr).__name__), self.show(expr.args[0]))

    _print_expm1 = _print_log1p

    def _print_Held(self, expr: Expr) -> str:
        return self.apply(self.word("held"), self.show(expr.args[0]))

    def _print_Entry(self, expr: Entry) -> str:
        return self.apply(self.word("entry"), self.show(expr.table.body), self.show(expr.args[1].args[0]))

    _print_Search = _print_Call


class Text(_Notation, StrPrinter):
    latex = False

    def __init__(self, fixed: Mapping[Index, str]) -> None:
        _Notation.__init__(self, fixed)
        StrPrinter.__init__(self)

    def _print_Mul(self, expr: Expr) -> str:
        def place(factor: Expr) -> tuple[int, str]:
            return rank(factor), self.parenthesize(factor, PRECEDENCE["Mul"], strict=False)

        sign, rows = fraction(expr)
        upper, lower = ([name for _, name in sorted(map(place, row))] for row in rows)
        numerator = sign + ("*".join(upper) or "1")
        if not lower:
            return numerator
        return f"{numerator}/{lower[0]}" if len(lower) == 1 else f"{numerator}/({'*'.join(lower)})"

    def _print_Pow(self, expr: Expr, rational: bool = False) -> str:
        if expr.exp in (2, 3, 4):
            return f"{self.parenthesize(expr.base, PRECEDENCE['Pow'])}{'²³⁴'[int(expr.exp) - 2]}"
        if is_divisor(expr):
            return self._print_Mul(expr)
        if expr.exp == sp.S.Half and isinstance(expr.base, Rough | Snapped):
            return self.apply("sqrt", self.show(expr.base.args[0]))
        return str(StrPrinter._print_Pow(self, expr, rational)).replace("**", "^")


class _Latex(_Notation, LatexPrinter):
    latex = True

    def __init__(self, fixed: Mapping[Index, str]) -> None:
        _Notation.__init__(self, fixed)
        LatexPrinter.__init__(self, {"mul_symbol": r"\,"})

    def _print_Mul(self, expr: Expr) -> str:
        """Tall factors follow the fraction instead of standing on it, so that fractions do not pile up."""

        def place(factor: Expr) -> tuple[float, str]:
            base = factor.as_base_exp()[0]
            name = self.grouped(factor)
            name = self.apply("", name) if name.startswith("-") else name
            return 3.5 if base is sp.E or isinstance(base, Step) else rank(factor), name

        sign, rows = fraction(expr)
        upper, lower = ([name for _, name in sorted(map(place, row))] for row in rows)
        if lower:
            after = [name for name in upper if r"\frac" in name]
            upper = [name for name in upper if name not in after]
            parts = [
                self.show(row[0]) if len(row) == len(names) == 1 else r"\,".join(names) or "1"
                for row, names in zip(rows, (upper, lower), strict=True)
            ]
            upper = [rf"\frac{{{parts[0]}}}{{{parts[1]}}}", *after]
        return sign + (r"\,".join(upper) or "1")

    def _print_Pow(self, expr: Expr) -> str:
        if is_divisor(expr):
            return self._print_Mul(expr)
        base = self.show(expr.base)
        if expr.exp == sp.S.Half:
            return rf"\sqrt{{{base}}}"
        bare = expr.base.is_Atom or isinstance(expr.base, Leaf | Call | Extreme | Ramp | Phi | phi)
        base = base if bare and not re.search(r"^-|\^|\\frac|^[^(]*\\,", base) else self.apply("", base)
        exponent = str(expr.exp) if expr.exp.is_Rational else self.show(expr.exp)
        return f"{{{base}}}^{{{exponent}}}"


def full_text(expr: Expr, fixed: Mapping[Index, str] | None = None) -> str:
    return str(Text(fixed or {}).doprint(expr)).replace("*", "·").replace("∗", "*")


def latex(expr: Expr, fixed: Mapping[Index, str] | None = None) -> str:
    # 2 times an indicator must not read as 21.
    return re.sub(r"(?<=\d)\\,(?=\\mathbf)", r" \\cdot ", _Latex(fixed or {}).doprint(expr))


def latex_rows(expr: Expr, fixed: Mapping[Index, str]) -> list[str]:
    """A wide sum, or a multiple of one, broken between its terms."""
    widest = max(sp.Mul.make_args(expr), key=lambda factor: len(full_text(factor)))
    if not widest.is_Add or len(full_text(expr)) <= _ROW:
        return [latex(expr, fixed)]
    if widest != expr:
        factor, rows = sp.Mul(*(f for f in expr.args if f != widest)), latex_rows(widest, fixed)
        opening = "-" if factor == -1 else _Latex(fixed).grouped(factor)
        rows[0] = rf"{opening}\Bigl[{rows[0]}"
        return [*rows[:-1], rf"{rows[-1]}\Bigr]"]
    rows, width = [], _ROW
    for n, term in enumerate(_Latex(fixed)._as_ordered_terms(expr)):
        first, *others = latex_rows(term, fixed)
        first = first if n == 0 or first.startswith("-") else f"+ {first}"
        if (width := width + len(full_text(term))) > _ROW:
            rows.append("")
            width = len(full_text(term))
        rows[-1:] = [f"{rows[-1]} {first}".lstrip(), *others]
    return rows


def _size(expr: Expr, budget: int) -> int:
    """The number of nodes written out, counted no further than the budget."""
    count = 1
    for argument in expr.args:
        if count > budget:
            break
        count += _size(argument, budget - count)
    return count


def is_small(expr: Expr, budget: int) -> bool:
    return _size(expr, budget) <= budget


@remembered
def text(expr: Expr) -> str:
    """For a message: cut short if it is long."""
    written = full_text(expr) if is_small(expr, 2 * _LONGEST) else "a long expression"
    return written if len(written) <= _LONGEST else f"{written[: _LONGEST - 1]}…"
