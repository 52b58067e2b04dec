"""Runs a contract's scripts on a block of paths. It shares no code with the derivation."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ..errors import Refusal
from ..runtime.instance import Array, Instance, Schedule, distinct
from ..runtime.paths.events import Timetable
from ..runtime.paths.grid import places
from ..spec import trees
from ..statement import ContractForm, Script, Statement, Tree
from .language import Formula
from .paths import Block
from .values import ASSET, Evaluation, Field, constant, pointwise

PAID: Tree = ("builtin", "payoff")
_PRICES: Tree = ("gt", ("name", "S"), ("number", "1"))
_COMPARISONS = ("lt", "le", "gt", "ge", "eq", "ne")
_ROUNDING = 1e-12  # ten coupons of 10% make 1, whichever way they round


def is_monitored(contract: ContractForm) -> bool:
    """Whether it watches the prices between the times of a grid."""
    has_extreme = not {"highest", "lowest"}.isdisjoint(trees.heads(contract.payoff))
    return (contract.continuous and has_extreme) or any(event.continuous for event in contract.events)


def stand_in(statement: Statement) -> Statement:
    """A payoff that jumps with every price on every date. So its weights serve whatever scripts make of the prices."""
    contract = statement.contract
    if contract.continuous:
        raise Refusal(
            'A claim is not judged on a contract that has both events and a "continuous" average. Give the dates, '
            "or leave out the claim to check our own estimators."
        )
    if statement.model.short_rate and any(event.payment_times for event in contract.events):
        raise Refusal("Under a short_rate a payment cannot fall after its date. Pay it in an event of its own.")
    return replace(
        statement, contract=ContractForm(("average", ("basket", _PRICES) if statement.model.several else _PRICES))
    )


def on_every_date(instance: Instance) -> Instance:
    """The numbers of the stand-in."""
    times = np.concatenate([instance.times, instance.reads, [] if instance.dates is None else instance.dates])
    return replace(instance, dates=distinct([Schedule(times[times > 0])], instance.maturity), fixings=None)


class Scripted(Evaluation):
    """`payoff` is the discounted sum of all payments, and an event's term is a function of time."""

    def __init__(self, statement: Statement, block: Block, formula: Formula, sizes: Mapping[str, int]) -> None:
        super().__init__(statement, block, formula, sizes)
        self._scope: dict[str, Field] = {}
        self._is_paying = False
        own = np.empty(0) if self.instance.dates is None else self.instance.dates
        self.observations = np.append(np.arange(self.today), self.today + places(block.times, own))

    def __call__(self, tree: Tree) -> Field:
        if tree == PAID:
            return self._paid if self.block.payoff is None else Field(self.block.payoff[None])
        if self._is_paying and tree[0] == "add":
            return pointwise(_sum_with_ties, *map(self, tree[1:]))
        if self._is_paying and tree[0] in _COMPARISONS:
            return super().__call__((tree[0], ("add", tree[1], ("neg", tree[2])), ("number", "0")))
        return self._scope[tree[1]] if tree[0] == "name" and tree[1] in self._scope else super().__call__(tree)

    def _name(self, name: str) -> Field:
        for n, schedule in enumerate(self.instance.events):
            if name in schedule.terms:
                values = Timetable(self.instance, self.block.grid).on_grid(n, self.instance.terms[name])
                return self._process(np.append(np.nan, values)[None, :, None])
        return super()._name(name)

    @cached_property
    def _paid(self) -> Field:
        contract, instance, block = self.statement.contract, self.instance, self.block
        denominators, self.denominators = self.denominators, None  # those of a script are not the claim's
        self._is_paying = True
        for state in contract.state:
            first = instance.state.get(state.name)
            self._scope[state.name] = self(state.first) if state.first else _by_asset(np.asarray(first)[..., None])
        self._alive, self._sum_paid = np.ones(block.S.shape[-1], dtype=bool), np.zeros(block.S.shape[-1])
        moments = [
            (int(places(block.times, date)), n, k)
            for n, schedule in enumerate(instance.events)
            for k, date in enumerate([] if schedule.dates is None else schedule.dates)
            if date >= 0
        ]
        for place, n, k in sorted(moments):
            event, outer = contract.events[n], set(self._scope)
            self._scope |= {name: constant(instance.terms[name][k]) for name in event.terms}
            self._scope |= {"S": _by_asset(block.S[:, place]), "t": constant(block.times[place])}
            later = zip(event.payment_times, instance.events[n].paid, strict=True)
            times: dict[Tree | None, float] = {time: values[k] for time, values in later}
            self._run(event.script, self._alive, times | {None: block.times[place]})
            self._scope = {name: self._scope[name] for name in outer}
        self._run((("pay", contract.payoff, None),), self._alive, {None: instance.maturity})
        self._scope, self.denominators, self._is_paying = {}, denominators, False
        return Field(self._sum_paid[None])

    def _run(self, script: Script, chosen: NDArray[np.bool_], times: Mapping[Tree | None, float]) -> None:
        for head, *parts in script:
            here = chosen & self._alive
            if head == "set":
                self._scope[parts[0]] = self(parts[1])
            elif head == "if":
                holds, before = self.scalar(parts[0], "A condition") != 0, dict(self._scope)
                self._run(parts[1], here & holds, times)
                then, self._scope = self._scope, before
                self._run(parts[2], here & ~holds, times)
                for name, value in then.items():
                    if (other := self._scope.setdefault(name, value)) is not value:
                        self._scope[name] = pointwise(np.where, Field(holds[None]), value, other)
            elif head == "pay":
                amount = self.scalar(parts[0], "A payment") * self.block.discount_to(times[parts[1]])
                self._sum_paid += np.where(here, amount, 0.0)
            else:
                self._alive = self._alive & ~here


def _sum_with_ties(*terms: Array) -> Array:
    return np.where(np.abs(sum(terms)) < _ROUNDING * sum(map(np.abs, terms)), 0.0, sum(terms))


def _by_asset(values: Array) -> Field:
    """From (assets, paths) or (paths,)."""
    rows = np.atleast_2d(values)
    return Field(rows[:, None], (ASSET,)) if len(rows) > 1 else Field(rows)
