"""Reads the reductions of the expression language, over the dates and assets of one contract.

The grid holds only times after today. A fixing or a date of 0 is a number that is known already, and
enters a reduction as a term of its own.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Mapping
from functools import reduce

import sympy as sp
from sympy import Expr

from ...errors import InputError
from ...statement import ContractForm, Tree
from ..algebra.breaks import instantiated, larger, rewritten, smaller
from ..algebra.conditions import MEAN
from ..algebra.indices import ASSET, DATE, FIRST, LAST, fresh
from ..algebra.nodes import TIME, TIME_STEP, ZERO, Leaf, Running, free, is_random, leaf, leaves
from ..algebra.pointwise import Reader
from ..algebra.reductions import extreme, increment, kronecker, renamed, running, total
from ..models.model import MATURITY, Model
from .barriers import Monitored, monitored
from .monitoring import Monitor

OBSERVED = leaf("@observed", DATE, sign="nonnegative")  # 0 at the times on the grid that are not among the dates
MIXING = leaf("@mixing", ASSET, "i'")  # B = mixing W
UNMIXING = leaf("@unmixing", ASSET, "i'")
_OVER_DATES = ("average", "highest", "lowest", "integral", "ito")


def heads(tree: Tree) -> Iterator[str]:
    yield tree[0]
    for part in tree[1:]:
        if isinstance(part, tuple):
            yield from heads(part)


def _unbegun(body: Expr) -> Expr:
    """Before the first date, where no sum over dates holds anything yet."""
    return rewritten(body, lambda part: ZERO if isinstance(part, Running) and part.position == DATE else None)


class Observer:
    """Reads trees. `others` are the expressions beside the payoff that the grid must serve.

    With `exact_time`, a continuous average is a time integral, where otherwise it is a sum over a grid.
    """

    def __init__(
        self,
        contract: ContractForm,
        model: Model,
        guard: Callable[[Expr], Expr],
        others: tuple[Tree, ...],
        exact_time: bool,
    ) -> None:
        self.contract, self.model, self.exact_time = contract, model, exact_time
        self.read = Reader(self._reduction, guard)
        used = {head for tree in (contract.payoff, *others) for head in heads(tree)}
        self.dates = contract.future and not contract.expired and not used.isdisjoint(_OVER_DATES)
        ends = (
            "final" in used
            or bool(contract.events)
            or (self.dates and contract.continuous)
            or model.accrued_short_rate is not None
        )
        self.maturity = not contract.expired and ends
        self.monitor = Monitor(model, self.today)
        self.order: float | None = None  # of the bias that its bridges leave on a grid, if any
        if contract.continuous:  # extremes need no grid of their own, unless `monitored` finds that they do
            self.dates = self.dates and not used.isdisjoint({*_OVER_DATES} - {"highest", "lowest"})
        self.T: Expr = TIME.at(LAST) if self.maturity else MATURITY
        self.names: dict[str, Expr] = {**model.parameters, "S": model.observed, "t": TIME, "T": self.T}
        self.names["Y"] = running(model.clock_step)
        other = fresh(ASSET)
        self.names["W"] = total(UNMIXING.at(ASSET, other) * model.B.at(other, DATE), other) if model.asset else model.B
        self._by_date: list[Leaf] = []
        for name, axes in contract.terms:
            asset = (ASSET,) if "asset" in axes else ()
            self.names[name] = leaf(f"{name}.dates", *asset, DATE) if "observation" in axes else leaf(name, *asset)
            self._by_date += [self.names[name]] if "observation" in axes else []

    def scoped(self, names: Mapping[str, Expr], guard: Callable[[Expr], Expr], truths: Mapping[str, Expr]) -> Reader:
        """A reader that knows these names too. `truths` say where some of them are not 0."""
        other = copy.copy(self)
        other.names, other.read = {**self.names, **names}, Reader(other._reduction, guard)
        other.read.truths = truths
        return other.read

    def refine(self, order: float) -> None:
        """Notes that the bridges leave a bias, which falls with this power of the step."""
        self.order = min(order, self.order or order)
        self.dates = self.dates or self.contract.continuous

    def monitored(self, payoff: Expr, stepwise: bool = False) -> Monitored:
        """The payoff as a function of the grid, which it refines if the bridges alone leave a bias.

        With `stepwise`, something else reads the grid's times, so that no bridge may span several steps.
        """
        if not self.monitor.extrema(payoff):
            return Monitored(payoff, payoff)
        form, drawn = self.model.form, self.model.gaussian and not stepwise
        alone = not (stepwise or form.curves or form.dividends or self._reads_earlier(payoff))
        found = monitored(payoff, self.monitor, alone, drawn)
        if found.order is not None:
            self.refine(found.order)
        return found

    def _reads_earlier(self, payoff: Expr) -> bool:
        """Whether an extreme meets a price before the last. If not, one bridge spans the whole life."""
        parts = [part for part in payoff.args if self.monitor.extrema(part)]
        if parts and (payoff.is_Add or (payoff.is_Mul and sum(map(is_random, payoff.args)) == 1)):
            return any(map(self._reads_earlier, parts))
        path = (x for x in leaves(payoff) if is_random(x) and not self.monitor.extremum(x))
        return any(x.indices[-1:] != (LAST,) for x in path)

    def _reduction(self, tree: Tree) -> Expr:
        head, *rest = tree
        if head == "expression":  # one that the calculus made itself
            return rest[0]
        if head == "name":
            if rest[0] in self.model.form.curves:
                raise InputError(f"{rest[0]} is a curve, so an expression cannot name it. Use a term instead.")
            if rest[0] not in self.names:
                raise InputError(f"The expression names {rest[0]}, which is neither a parameter nor a term.")
            return self.names[rest[0]]
        body = self.read(rest[0])
        if head == "index":
            return renamed(body, {ASSET: f"i={rest[1]}"})
        if head in ("final", "at"):
            return self._at(body, rest[1] if head == "at" else None)
        if head in ("best", "worst"):
            return extreme(body, ASSET, 1 if head == "best" else -1)
        if head in ("highest", "lowest"):
            return self._extreme(body, 1 if head == "highest" else -1)
        if head in ("integral", "ito"):
            return total(body * TIME_STEP, DATE) if head == "integral" else self._ito(body)
        weights = self.read(rest[1]) if rest[1:] else None
        if head == "average":
            return self._average(body, weights)
        if weights is None:
            return total(body / leaf("@assets", sign="positive"), ASSET) if ASSET in free(body) else body
        return total(body * weights, ASSET) if self.model.asset or ASSET in free(body * weights) else body * weights

    def _at(self, body: Expr, time: Tree | None) -> Expr:
        if any(x.stem.endswith(".dates") and DATE in x.indices for x in leaves(body)):
            raise InputError("A term with an entry for each date can stand only in average, highest or lowest.")
        if self.contract.expired or time in self.contract.reads_today:
            return self.today(body)
        return renamed(body, {DATE: LAST if time is None else f"j=at{self.contract.reads.index(time)}"})

    def today(self, body: Expr) -> Expr:
        known = {self.model.S: self.model.start, TIME: ZERO, self.model.B: ZERO}
        known |= {x.at(x.indices[0][0], DATE): ZERO for x in leaves(body) if x.stem == "rate.elapsed"}
        return self._known(_unbegun(body), known, "today", ())

    def _past(self, body: Expr) -> Expr:
        known: dict[Leaf, Expr] = {self.model.S: leaf("@fixings", *self.model.asset, "f", sign="positive")}
        return self._known(_unbegun(body) if self.model.form.dividends else body, known, "past", ("f",))

    def _known(self, body: Expr, values: dict[Leaf, Expr], place: str, index: tuple[str, ...]) -> Expr:
        values = values | {
            x: leaf(x.stem.replace(".dates", f".{place}"), *x.indices[:-1], *index) for x in self._by_date
        }
        # Only the leaves at the generic date: those of inner reductions have been read already.
        moment = "j=known"
        marked = renamed(body, {DATE: moment})
        there = [x for x in leaves(marked) if x.indices[-1:] == (moment,)]
        patterns = {x.stem: x for x in values}
        if unknown := [x for x in there if x.stem not in patterns]:
            name = sorted(x.stem.lstrip("@") for x in unknown)[0]
            raise InputError(f"{name} has no value at the dates that are fixed already.")

        def value(part: Expr) -> Expr | None:  # by a rule, since a leaf inside a sum over assets changes its index
            if isinstance(part, Leaf) and part.indices[-1:] == (moment,):
                return instantiated(patterns[part.stem], values[patterns[part.stem]], part)
            return None

        return rewritten(marked, value)

    def _average(self, body: Expr, weights: Expr | None) -> Expr:
        contract = self.contract
        if contract.continuous and (self.exact_time or contract.expired):
            return self.today(body) if contract.expired else total(body * TIME_STEP, DATE) / self.T
        shares = (leaf("@mean_past", sign="positive"), leaf("@mean_today", sign="nonnegative"), MEAN)
        past, today, future = (1, 1, OBSERVED) if weights is not None else shares
        body = body if weights is None else body * weights
        return sp.Add(
            total(past * self._past(body), "f") if contract.fixings else ZERO,
            today * self.today(body) if contract.today or contract.continuous else ZERO,
            total(future * body, DATE) if self.dates else ZERO,
        )

    def _extreme(self, body: Expr, side: int) -> Expr:
        if self.contract.continuous:
            return self.monitor.extreme(body, side)
        candidates = [extreme(self._past(body), "f", side)] if self.contract.fixings else []
        candidates += [self.today(body)] if self.contract.today else []
        candidates += [extreme(body, DATE, side)] if self.dates else []
        return reduce(larger if side > 0 else smaller, candidates)

    def _ito(self, body: Expr) -> Expr:
        return total((body if self.exact_time else self.before(body)) * increment(self.names["W"]), DATE)

    def before(self, body: Expr) -> Expr:
        """The value at the start of each step."""
        return body - increment(body) + kronecker(DATE, FIRST) * self.today(body)
