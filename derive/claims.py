"""What a hand-derived weight is compared with: the model's paths, and our own weights without their payoff."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy as sp
from sympy import Expr

from ..errors import InputError, MalliavinError, Refusal
from ..statement import Greek, Statement, Tree
from .algebra.breaks import replaced, rewritten
from .algebra.chain import Derivative
from .algebra.conditions import Condition
from .algebra.indices import ASSET, DATE, FIRST, fresh
from .algebra.nodes import TIME_STEP, ZERO, Leaf, free, is_random, leaves
from .algebra.reductions import renamed, running, total
from .contracts.observer import UNMIXING, heads
from .estimators.variant import finished, request_for
from .estimators.weight import Weights
from .malliavin.calculus import Calculus
from .malliavin.ito import on_grid
from .malliavin.thresholds import vanishes
from .models.parameters import LOADINGS, Variations, output_indices
from .plan import plain_program
from .program import Output, Program

_LARGEST_PROOF = 400  # operations, past which multiplying out may take minutes


@dataclass(frozen=True)
class Derived:
    program: Program  # of one kernel, with the outputs "estimator" and, if there is one, "weight"
    weight: Expr | None  # None where the estimator is not the payoff times one weight
    directions: str
    following: int | None  # the rank of the next perturbations to try


class HoldingW(Calculus):
    """As a loading moves, the independent drivers stay put, as they do in a derivation by hand. First order only."""

    def _carried(self, brownian: Leaf, moving: Variations, d: Derivative) -> Expr:
        volatility, other = self.model.parameters["volatility"], fresh(ASSET)
        W = total(UNMIXING.at("d", other) * renamed(brownian, {ASSET: other}), other)
        return (total(moving.leaves[LOADINGS] * W, "d") - brownian * moving.leaves[volatility]) / volatility


def comparators(statement: Statement, greek: Greek, directions: Sequence[Tree] | None) -> list[Comparator]:
    kinds: list[type[Calculus]] = [Calculus]
    if greek == ("loadings",):  # in continuous time each is slow to derive, and one must do
        kinds = [HoldingW] if statement.contract.continuous else [Calculus, HoldingW]
    return [Comparator(kind(statement), greek, directions) for kind in kinds]


class Comparator:
    def __init__(self, calculus: Calculus, greek: Greek, directions: Sequence[Tree] | None) -> None:
        self.calculus, self.greek, self.directions = calculus, greek, directions
        self._weights: dict[bool, Weights] = {}

    @cached_property
    def _exact(self) -> Calculus | None:
        return self.calculus.in_exact_time()

    def _program(self, outputs: dict[str, Output], conditions: Sequence[Condition] = ()) -> Program:
        return plain_program(self.calculus, [self.greek], outputs, conditions)

    def paths(self) -> Program:
        model = self.calculus.model
        outputs = {"S": Output(model.observed, model.S.indices), "start": Output(model.start, model.asset)}
        outputs["Y"] = Output(running(model.clock_step), (DATE,))
        outputs |= {f"W.{n}": Output(motion, (DATE,)) for n, motion in enumerate(model.motions)}
        if model.accrued_short_rate is not None:
            outputs["discount"] = Output(model.discount_to_date, (DATE,))
        if model.gaussian:
            outputs["B"] = Output(model.B, model.B.indices)
        if (observer := self.calculus.observer).monitor:  # step by step, since a claim may read any time of the grid
            outputs["payoff"] = Output(observer.monitored(self.calculus.written, stepwise=True).payoff)
        return self._program(outputs)

    def program_of(self, claim: Expr) -> Program:
        if free(claim):
            raise InputError("The claim still varies over the dates or the assets. Reduce it to one number.")
        value = claim if self._exact is None else on_grid(claim, self._exact)
        return self._program({"claim": Output(value)})

    def derived(self, rank: int, exact_time: bool) -> Derived:
        """Our estimator from the perturbations of this rank on. May refuse."""
        calculus = self._exact if exact_time else self.calculus
        if calculus is None:
            raise Refusal("the problem has no weight in continuous time")
        if exact_time not in self._weights:
            self._weights[exact_time] = Weights(request_for(self.calculus, self.directions), calculus)
        weights = self._weights[exact_time]
        working = weights(self.greek, rank)
        if rank and not working.perturbations:
            raise Refusal("no directions are left")
        terms = weights.terms(working)
        estimator = finished(calculus, sp.Add(*(term.value for term in terms)), working)
        indices = output_indices(calculus.statement, self.greek)
        outputs, weight = {"estimator": Output(estimator.value, indices)}, None
        if len(terms) == 1 and terms[0].payoff == calculus.payoff and not terms[0].over:
            outputs["weight"] = Output(terms[0].weight / calculus.discount, indices)
            weight = working.terms[0].weight
        return Derived(
            self._program(outputs, estimator.conditions),
            weight,
            "; ".join(dict.fromkeys(perturbation.description for perturbation in working.perturbations)),
            min((perturbation.rank + 1 for perturbation in working.perturbations), default=None),
        )

    def proves(self, claim: Tree, derived: Derived, exact_time: bool, absent: Collection[str] = ()) -> bool:
        """Whether the two are one expression once the `absent` parameters are 0. False proves nothing."""
        calculus = self._exact if exact_time else self.calculus
        if calculus is None or derived.weight is None or calculus.model.asset or not calculus.model.gaussian:
            return False
        observer, used = calculus.observer, set(heads(claim))
        on_this_grid = (observer.maturity or "final" not in used) and (observer.dates or used.isdisjoint(_NEED_DATES))
        if not on_this_grid or (not exact_time and used & {"integral", "ito"}):
            return False
        try:
            gap = calculus.tidy(observer.read(_in_calculus(claim, calculus))) - derived.weight / calculus.discount
        except MalliavinError:
            return False
        if sp.count_ops(gap) > _LARGEST_PROOF:
            return False

        def in_noise(part: Expr) -> Expr | None:
            return calculus.meaning(part) if isinstance(part, Leaf) and is_random(part) else None

        zeros = dict.fromkeys((calculus.model.parameters[name] for name in absent), ZERO)
        prices = not exact_time and any(x.stem == calculus.model.S.stem for x in leaves(gap))
        return vanishes(replaced(gap, zeros)) or (prices and vanishes(replaced(rewritten(gap, in_noise), zeros)))


_NEED_DATES = ("average", "highest", "lowest", "integral", "ito", "first", "total", "total_to", "increment", "builtin")
_UNREAD = (
    "Phi",
    "phi",
    "sum",
    "kronecker",
    "index",
    "integral_to",
    "integral_from",
    "ito_to",
    "ito_from",
    "total_from",
)


def _in_calculus(tree: Tree, calculus: Calculus) -> Tree:
    """With the heads that the observer does not know read here."""
    head, observer, contract = tree[0], calculus.observer, calculus.statement.contract
    if head in ("number", "name"):
        return tree
    over_grid = head in ("first", "total", "total_to", "increment") or tree == ("builtin", "dt")
    # The grid is the contract's dates only if it has no other times.
    uneven = contract.reads or calculus.statement.model.curves or contract.continuous or observer.maturity
    unknown_time = head == "at" and tree[2] not in contract.reads + contract.reads_today
    if head in _UNREAD or unknown_time or (uneven if over_grid else head == "builtin") or (head == "ito" and tree[2:]):
        raise Refusal(f"{head} has no proof")
    if head == "builtin":
        return ("expression", TIME_STEP)
    parts = [_in_calculus(part, calculus) for part in tree[1:]]
    if not over_grid:
        return (head, *parts)
    body = observer.read(parts[0])
    if head == "increment":
        return ("expression", body - observer.before(body))
    if head == "first":
        return ("expression", renamed(body, {DATE: FIRST}))
    return ("expression", total(body, DATE) if head == "total" else running(body))
