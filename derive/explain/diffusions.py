"""An SDE as a paper writes it: its equations, their variations by a parameter, and the weight as an integral."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence

from sympy import Expr

from ..algebra.chain import Derivative
from ..algebra.nodes import ZERO, Leaf, Variable, leaf, leaves
from ..algebra.scans import SDE, state
from ..models.model import Model
from ..models.sde import Equation, System
from ..models.sde.limits import MOTION, limits
from .naming import simplified
from .page import Line
from .symbols import Symbols, together


def local_equation(model: Model, symbols: Symbols) -> list[Line]:
    """That of a price with a local volatility, which has no closed form to differentiate."""
    S, drift = symbols.names(model.S), symbols.names(model.drift({"volatility": leaf("volatility", *model.asset)}))
    motion = symbols.names(model.B) if model.asset else ("W", "W")
    source = "Dupire's local volatility of the implied surface" if model.form.implied else "the local volatility"
    return [
        Line(
            f"d{S[0]} = {S[0]}·({drift[0]}) dt + σ({S[0]}, t)·{S[0]} d{motion[0]}",
            rf"d{S[1]} = {S[1]}\left({drift[1]}\right)dt + \sigma({S[1]}, t)\,{S[1]}\,d{motion[1]}",
        ),
        Line(f"where σ is {source}{', and the price drops at each dividend' * bool(model.form.dividends)}"),
    ]


class Diffusions:
    """The page's symbols leave to it the variables that have a meaning in continuous time."""

    def __init__(self, model: System, symbols: Symbols) -> None:
        self.model, self.symbols, self.variables = model, symbols, symbols.variables
        self.states, self.sums = limits(model)
        self.drivers = max(len(e.diffusion) for e in self.states.values())
        self.wanted: dict[str, Variable] = {}
        symbols.in_the_limit = self._takes

    def _takes(self, x: Variable) -> bool:
        root = self.variables.lineage(x)[0]
        label = root.label.partition(".")[0]
        taken = x.scan == SDE and (label == "weight" or label.removeprefix("log_") in {*self.states, *self.sums})
        self.wanted |= {x.stem: x} if taken else {}
        return taken

    def _symbol(self, label: str, mark: str = "") -> Leaf:
        name = label if label == MOTION else self.variables.name(state(label))
        return leaf(mark + name, random=True)

    def _shown(self, expr: Expr) -> Expr:
        return expr.xreplace({x: self._symbol(x.label) for x in leaves(expr) if isinstance(x, Variable)})

    def _lines(self, x: Leaf, e: Equation) -> list[Line]:
        numbered = [(f"dW{d}", f"dW_{{{d}}}") for d in range(self.drivers)]
        differentials = [("dt", "dt"), *(numbered if self.drivers > 1 or self.model.gaussian else [("dW", "dW")])]
        plain, typeset = [], []
        for c, differential in ((c, d) for c, d in zip(e.coefficients, differentials, strict=False) if c != ZERO):
            text, tex = self.symbols.names(self._shown(c))
            plain.append(f"{f'({text})' if c.is_Add else text} {differential[0]}")
            typeset.append((rf"\left({tex}\right)" if c.is_Add else tex) + rf"\,{differential[1]}")
        sides = [" + ".join(terms).replace("+ -", "- ") for terms in (plain, typeset)]
        names = self.symbols.names(x)
        change = Line(f"d{names[0]} = {sides[0] or 0}", f"d{names[1]} = {sides[1] or 0}")
        return together([change, self.symbols.equation((f"{names[0]}(0)", f"{names[1]}(0)"), e.start)], width=106)

    def _variation(self, e: Equation, partial: Derivative, moving: Sequence[str]) -> Equation:
        mark = self.variables.mark(partial)

        def rule(part: Expr, _: Derivative) -> Expr | None:
            if isinstance(part, Variable):
                return self._symbol(part.label, mark) if part.label in moving else ZERO
            return partial(part) if isinstance(part, Leaf) else None

        start, drift, *diffusion = (simplified(Derivative(rule)(c)) for c in (e.start, *e.coefficients))
        return Equation(start, drift, tuple(diffusion))

    def _moving(self, partial: Derivative) -> list[str]:
        found: list[str] = []
        for _ in self.states:
            varied = {name: self._variation(e, partial, found) for name, e in self.states.items()}
            found = [name for name, e in varied.items() if any(c != ZERO for c in (e.start, *e.coefficients))]
        return found

    def equations(self, sums: Collection[str]) -> Iterator[Line]:
        """Those of the states, and of these sums."""
        for name, e in (self.states | self.sums).items():
            yield from self._lines(self._symbol(name), e) if name in self.states or name in sums else ()

    def lines(self, is_steered: bool) -> Iterator[Line]:
        """To be asked once the page's formulas have been defined. `is_steered` if no threshold moves."""
        lineages = [self.variables.lineage(x) for x in self.wanted.values()]
        labels = {root.label for root, _ in lineages} | ({MOTION, "clock"} if self.model.gaussian else set())
        sums = {name: e for name, e in self.sums.items() if name in labels}
        yield from self.equations(sums)
        for partial, parameter in self.variables.partials.items():
            moving, mark = self._moving(partial), self.variables.mark(partial)
            varied = {root.label for root, derivatives in lineages if partial in derivatives}
            yield Line(f"the first variation, where {mark} is the derivative by {parameter}:", leads=True)
            for name in (*moving, *(name for name in sums if name in varied)):
                yield from self._lines(
                    self._symbol(name, mark), self._variation((self.states | sums)[name], partial, moving)
                )
        weights = dict.fromkeys(self.variables.name(root) for root, _ in lineages if root.label.startswith("weight"))
        if prices := self.model.form.prices:
            yield Line(f"the prices S[0], S[1], … are {', '.join(prices)}" if self.model.asset else f"S is {prices[0]}")
        if weights:
            yield from self._weights(list(weights), is_steered)

    def _weights(self, names: list[str], is_steered: bool) -> Iterator[Line]:
        (name, price), *others = self.states.items()
        partial, *more = self.variables.partials
        starts_only = all(c == ZERO for c in self._variation(price, partial, []).coefficients)
        if is_steered and starts_only and not (others or more or names[1:] or self.drivers > 1):
            yield Line(
                "Bismut, Elworthy and Li's integral, up to the first time τ at which the price is read:", leads=True
            )
            rate = self._symbol(name, self.variables.mark(partial)) / self._shown(price.diffusion[0])
            plain, typeset = self.symbols.names(rate)
            yield Line(f"{names[0]}(T) = ∫ {plain} dW / τ", rf"\delta(T) = \frac{{1}}{{\tau}}\int_0^\tau {typeset}\,dW")
            return
        each = " and ".join(f"{name}(T)" for name in names) + (" is" if len(names) == 1 else " are each")
        yield Line(
            f"{each} the Skorohod integral of a direction v, and ∇ is the derivative ∂ - D_v along it:", leads=True
        )
        yield Line("δ(T) = ∫ v·dW", r"\delta(T) = \int_0^T v \cdot dW")
        if is_steered and not self.model.asset:
            yield Line("v = σ·∇S/(|σ|²·(τ - t))", r"v = \frac{\sigma\,\nabla S}{|\sigma|^2\,(\tau - t)}")
            yield Line("with σ the price's diffusion, and τ the next time at which it is read")
