"""The rules that hold in continuous time only. There a sum against the increments of B is Itô's integral."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

from sympy import Expr

from ..algebra.breaks import rewritten
from ..algebra.indices import DATE, LAST, Index
from ..algebra.nodes import ONE, TIME, TIME_STEP, ZERO, Increment, Leaf, Running, Total, free, is_random, partition
from ..algebra.reductions import opened, rebuilt, renamed, running, total
from ..contracts.observer import Observer
from ..models.model import Model


class Reading(Protocol):
    """What these rules use of the calculus."""

    model: Model
    observer: Observer

    def by_leaf(self, quantity: Leaf, /) -> Callable[[Expr], Expr]: ...


def _degree(expr: Expr, index: Index) -> int | None:
    """The k for which it is tᵏ, if there is one."""
    if expr == ONE:
        return 0
    base, exponent = expr.as_base_exp()
    return int(exponent) if base == TIME.at(index) and exponent.is_Integer and exponent > 0 else None


def _against_noise(body: Expr, index: Index) -> tuple[Expr, Expr]:
    return partition(body, lambda f: isinstance(f, Increment) and f.position == index and is_random(f))


def tidied(expr: Expr, calculus: Reading) -> Expr:
    """Does the time integrals that can be done, and removes the Itô integrals that Itô's formula can."""

    def rule(part: Expr) -> Expr | None:
        if not (isinstance(part, Total | Running | Increment) and part.bound[0] == DATE):
            return None
        body, index = opened(part)
        if (inner := tidied(body, calculus)) != body:
            return tidied(rebuilt(part, inner, index), calculus)
        end = LAST if isinstance(part, Total) else part.position
        if isinstance(part, Increment):
            k = _degree(body, index)
            return k * TIME.at(end) ** (k - 1) * TIME_STEP.at(end) if k else part
        if (k := _degree(body / TIME_STEP.at(index), index)) is not None:
            return TIME.at(end) ** (k + 1) / (k + 1)
        so_far, rate = partition(body, lambda f: isinstance(f.as_base_exp()[0], Running))
        if so_far != ONE and so_far.as_base_exp()[0] == running(rate, index, index):  # ∫ Xᵏ dX
            k = so_far.as_base_exp()[1] + 1
            return rebuilt(part, rate, index) ** k / k
        noise, integrand = _against_noise(body, index)
        if isinstance(part, Total) and isinstance(noise, Increment):
            removed = _by_itos_formula(
                renamed(integrand, {index: DATE}), renamed(noise.body, {noise.bound: DATE}), calculus
            )
            return part if removed is None else tidied(removed, calculus)
        return part

    return rewritten(expr, rule)


def _by_itos_formula(integrand: Expr, motion: Expr, calculus: Reading) -> Expr | None:
    """∫g dB = G(T) - G(0) - ∫(∂G/∂t + ½ ∂g/∂B) dt, where ∂G/∂B = g; for g = tᵏ Sᵃ."""
    model = calculus.model
    random, static = partition(integrand, is_random)
    price, power = random.as_base_exp()
    if _degree(static, DATE) is None or not (
        random == ONE or (price == model.S and motion == model.B and not model.asset)
    ):
        return None
    primitive = integrand * motion if random == ONE else integrand / (power * model.scale)
    drift = calculus.by_leaf(TIME)(primitive) + (ZERO if random == ONE else calculus.by_leaf(model.B)(integrand) / 2)
    return renamed(primitive, {DATE: LAST}) - calculus.observer.today(primitive) - total(drift * TIME_STEP, DATE)


def on_grid(expr: Expr, calculus: Reading) -> Expr:
    """Makes the Itô integrals that are left into sums whose integrands are read at the start of each step."""

    def after(part: Expr) -> Expr:
        if not (isinstance(part, Total | Running) and part.bound[0] == DATE):
            return part
        body, index = opened(part)
        noise, integrand = _against_noise(body, index)
        if noise == ONE or DATE in free(integrand):
            return part
        return rebuilt(
            part, noise * renamed(calculus.observer.before(renamed(integrand, {index: DATE})), {DATE: index}), index
        )

    return rewritten(expr, lambda part: part if isinstance(part, Leaf) else None, after)
