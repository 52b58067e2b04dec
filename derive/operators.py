"""The operators of the calculus, for those who derive by hand."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Protocol

import sympy as sp
from sympy import Expr
from sympy.core.function import AppliedUndef

from ..errors import InputError, Refusal
from ..statement import Statement
from .algebra.chain import Derivative
from .algebra.indices import ASSET, DATE, fresh
from .algebra.nodes import ONE, ZERO, Leaf, Node, Trait, free, has
from .algebra.printing import full_text, latex, text
from .algebra.reductions import kronecker, renamed, running, total
from .contracts.observer import MIXING
from .malliavin.calculus import Calculus
from .models.parameters import axes

_REDUCTIONS = ("average", "basket", "best", "final", "highest", "integral", "ito", "lowest", "worst")


class _Stated(Protocol):
    statement: Statement


class WienerSpace:
    """The calculus of one problem's paths. The numbers of assets and dates stay symbolic.

    Expressions are written in `S`, `W`, `t`, the reductions, and symbols named after parameters and terms. What an
    operator returns may be passed to another, or to `Problem.verify` as a weight.

    A direction `v` is the drift that is added to `W`: an expression in `t`, `S` and anything else. On discrete dates
    it is a step function, with its value at the end of each step. With several assets `driver` picks the one Brownian
    motion that it moves; without, entry k of `v` moves motion k.
    """

    def __init__(self, problem: _Stated) -> None:
        calculus = Calculus(problem.statement)
        self._calculus = calculus.in_exact_time() or calculus
        if not calculus.model.gaussian:
            raise Refusal("The operators need a price that is a function of W, and this model's is a recurrence.")

    def read(self, expr: Expr | float) -> Expr:
        """The expression in the calculus's normal form, in which equal reductions compare equal."""
        if isinstance(expr, int | float):
            return sp.Rational(repr(expr))
        if not isinstance(expr, sp.Basic):
            raise InputError(f"The operators take SymPy expressions, not {type(expr).__name__}.")
        if isinstance(expr, Leaf | Node):
            return expr
        if isinstance(expr, sp.Symbol):
            return self._calculus.observer.read(("name", expr.name))
        if isinstance(expr, AppliedUndef):
            return self._reduction(expr.func.__name__, expr.args)
        if expr.is_Atom:
            return expr
        if expr.is_Add or expr.is_Mul or expr.is_Pow or isinstance(expr, sp.exp | sp.log):
            return expr.func(*map(self.read, expr.args))
        raise InputError(f"The operators take smooth expressions, and {type(expr).__name__} is not one.")

    def _reduction(self, name: str, arguments: Sequence[Expr]) -> Expr:
        observer, contract = self._calculus.observer, self._calculus.statement.contract
        body = ("expression", self.read(arguments[0]))
        if name == "asset":
            return observer.read(("index", body, int(arguments[1])))
        if name == "at":
            for time in (*contract.reads, *contract.reads_today):
                if observer.read(time) == self.read(float(arguments[1]) if arguments[1].is_Float else arguments[1]):
                    return observer.read(("at", body, time))
            raise InputError(f"at(..., {arguments[1]}) is a time that the problem's payoff does not read.")
        if name not in _REDUCTIONS:
            raise InputError(f"{name} is not a reduction. They are at, asset, {', '.join(_REDUCTIONS)}.")
        if name in ("average", "highest", "lowest", "integral", "ito") and not observer.dates:
            raise InputError(f"{name} runs over dates, and the problem's payoff reads none.")
        return observer.read((name, body, *(("expression", self.read(weights)) for weights in arguments[1:])))

    def _displacement(self, v: Expr | float, driver: int | None) -> Expr:
        model = self._calculus.model
        drift = running(self.read(v) * model.clock_step)
        if not model.asset:
            return drift
        k = fresh(ASSET)
        moved = ONE if driver is None else kronecker(k, f"i={driver}")
        return total(MIXING.at(ASSET, k) * moved * renamed(drift, {ASSET: k}), k)

    def _smooth(self, expr: Expr | float) -> Expr:
        if has(read := self.read(expr), Trait.JUMP):
            raise Refusal(f"{text(read)} jumps, so its derivative is not a function.")
        return read

    def _by(self, parameter: str, asset: int | None) -> Derivative:
        needed = axes(self._calculus.statement, parameter)
        if needed != ("" if asset is None else ASSET):
            raise InputError(f"{parameter} must be one number, or one for each asset with `asset` saying which.")
        return self._calculus.partial(parameter, () if asset is None else (f"i={asset}",))

    def partial(self, F: Expr, parameter: str, asset: int | None = None) -> Expr:
        """∂F by a parameter or a term, along the path."""
        return self._calculus.tidy(self._by(parameter, asset)(self._smooth(F)))

    def malliavin_derivative(self, F: Expr, v: Expr | float = 1, driver: int | None = None) -> Expr:
        """D_v F = ∫ v DF dt."""
        return self._calculus.tidy(self._calculus.along(self._displacement(v, driver))(self._smooth(F)))

    def skorohod(self, v: Expr | float, driver: int | None = None) -> Expr:
        """δ(v). Factors that look ahead come out by the product rule, δ(G v) = G δ(v) - D_v G."""
        return self._calculus.skorohod(self._displacement(self._smooth(v), driver))

    def duality(self, F: Expr, v: Expr | float = 1, driver: int | None = None) -> tuple[Expr, Expr]:
        """D_v F and F δ(v), whose means are equal."""
        return self.malliavin_derivative(F, v, driver), self.read(F) * self.skorohod(v, driver)

    def by_parts(
        self,
        arguments: Sequence[Expr],
        directions: Sequence[Expr | float],
        parameter: str,
        G: Expr | float = 1,
        asset: int | None = None,
        driver: int | None = None,
    ) -> Expr:
        """The π for which ∂E[f(arguments) G] = E[f(arguments) π], for every f that is free of the parameter.

        Warns unless the determinant by which it divides can be shown to keep one sign.
        """
        if len(arguments) != len(directions) or not arguments:
            raise InputError("by_parts needs one direction for each argument.")
        if any({ASSET, DATE} & free(self.read(F)) for F in arguments):
            raise InputError("Each argument of by_parts must be one number on each path.")
        calculus, G = self._calculus, self._smooth(G)
        zeta = [[self.malliavin_derivative(F, v, driver) for v in directions] for F in arguments]
        # The linear algebra is done on plain symbols, since SymPy would try to look inside the reductions.
        names = {entry: sp.Dummy() for row in zeta for entry in row if entry != ZERO}
        back = {name: entry for entry, name in names.items()}
        matrix = sp.Matrix([[names.get(entry, ZERO) for entry in row] for row in zeta])
        determinant = matrix.det().xreplace(back)
        if determinant == ZERO:
            raise Refusal("These directions do not move the arguments independently.")
        needed = calculus.signs.one_sign(determinant, "")
        # That a parameter by which it divides must not be 0 is plain from the weight itself.
        if needed is None or not all(isinstance(condition.quantity, Leaf) for condition in needed):
            warnings.warn(
                f"{text(determinant)} cannot be shown to keep one sign, so the weight may have no mean.", stacklevel=2
            )
        variations = [self.partial(F, parameter, asset) for F in arguments]
        weight = self.partial(G, parameter, asset) + G * calculus.score(self._by(parameter, asset))
        for row, v in zip(matrix.adjugate().tolist(), directions, strict=True):
            coefficient = (
                G
                * sp.Add(*(x.xreplace(back) * variation for x, variation in zip(row, variations, strict=True)))
                / determinant
            )
            weight += coefficient * self.skorohod(v, driver) - self.malliavin_derivative(coefficient, v, driver)
        return weight

    def text(self, expr: Expr) -> str:
        return full_text(self.read(expr))

    def latex(self, expr: Expr) -> str:
        return latex(self.read(expr))
