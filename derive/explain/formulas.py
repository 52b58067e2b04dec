"""The payoff and the weights as a module shows them to people: in the names of the printed derivation."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import sympy as sp
from sympy import Expr

from ..algebra.nodes import TIME, Leaf, Trait, has, leaves
from ..algebra.printing import full_text, is_small, text
from ..malliavin.calculus import Calculus
from ..models.sde import System
from ..models.sde.limits import MOTION
from .diffusions import Diffusions, local_equation
from .naming import Namer, clock_itself, namer, needed
from .symbols import Symbols
from .variables import Variables

_SHOWN = 400  # nodes of a formula that is still worth reading in a docstring


@dataclass(frozen=True)
class Formulas:
    payoff: Expr  # with events, the discounted sum of all payments
    discount: Expr
    weights: dict[str, dict[str, Expr]]  # by Greek and estimator, in the order to try them
    named: dict[Leaf, Expr]  # the parts of those
    definitions: dict[Leaf, Expr]  # of the model's own leaves, with the price in one piece
    symbols: dict[str, str]  # the name of each sum that has one, by its text
    signs: dict[str, str]  # how each parameter was assumed to compare with 0
    discounts_plainly: bool  # by exp(-rate T)
    model: list[str]  # equations, as text
    parts: list[str]
    shown: dict[str, str]  # each Greek's first weight, where it is short


def formulas(calculus: Calculus, weights: Mapping[str, Mapping[str, Expr]]) -> Formulas:
    model, name = calculus.model, namer(calculus.statement)
    if not calculus.is_scripted:
        name(calculus.payoff)  # its sums take the first letters
    firsts = {greek: _named(name, next(iter(found.values()))) for greek, found in weights.items()}
    name.simplifies = False  # the others are seldom used, and simplifying them is a tenth of the time
    named = {greek: {key: _named(name, weight) for key, weight in found.items()} for greek, found in weights.items()}
    price = model.price if model.exponent is None else model.start * sp.exp(sp.collect(model.exponent, TIME))
    shown = {greek: weight for greek, weight in firsts.items() if _is_shown(weight, name)}
    parts = needed(name, sp.Tuple(*shown.values()))
    return Formulas(
        payoff=calculus.payoff,
        discount=calculus.discount,
        weights=named,
        named=name.definitions,
        definitions={**calculus.meanings, **calculus.definitions, model.S: price},
        symbols={text(value): x.stem for x, value in name.definitions.items()},
        signs={x.stem: ">" if x.is_positive else ">=" for x in _signed(calculus)},
        discounts_plainly=calculus.discount == sp.exp(-model.parameters.get("rate", 0) * calculus.observer.T),
        model=_equations(calculus, name)
        if model.drivers
        else [f"{full_text(model.S)} = {full_text(clock_itself(price))}"],
        parts=[
            f"{full_text(x)} = {full_text(value)}"
            for x, value in sorted(parts.items(), key=lambda part: part[0].stem[0] == "x")
        ],
        shown={greek: full_text(weight) for greek, weight in shown.items()},
    )


def _equations(calculus: Calculus, name: Namer) -> list[str]:
    model, symbols = calculus.model, Symbols(Variables(calculus, {}), name, name, {}, ())
    if not isinstance(model, System):
        return [line.text for line in local_equation(model, symbols)]
    return [line.text for line in Diffusions(model, symbols).equations((MOTION, "clock", "accrued"))]


def _named(name: Namer, weight: Expr) -> Expr:
    # A name would part a factor that may have no value from the step that masks it.
    return weight if has(weight, Trait.PARTIAL) and has(weight, Trait.JUMP) else name(clock_itself(weight))


def _is_shown(weight: Expr, name: Namer) -> bool:
    whole = sp.Tuple(weight, *needed(name, weight).values())
    return is_small(whole, _SHOWN) and not any(x.stem.startswith("@state.") for x in leaves(whole))


def _signed(calculus: Calculus) -> Iterator[Leaf]:
    return (x for x in calculus.model.parameters.values() if x.is_nonnegative)
