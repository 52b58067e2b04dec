"""A contract's events as one scan over the dates. It is derived for a symbolic date, so their number costs nothing."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ...statement import Event, Tree
from ..algebra.breaks import instantiated, logarithm, replaced, rewritten, step
from ..algebra.chain import smooth_leaves
from ..algebra.conditions import Condition, positive
from ..algebra.indices import ASSET, DATE, LAST, fresh
from ..algebra.nodes import (
    ONE,
    ZERO,
    Extreme,
    Leaf,
    Positive,
    Rough,
    Step,
    Total,
    Trait,
    Variable,
    has,
    is_random,
    leaf,
    leaves,
    partition,
    pointwise_parts,
    sign_of,
)
from ..algebra.printing import text
from ..algebra.reductions import opened, total, whole_total
from ..algebra.scans import Scan
from ..models.model import CURVE_AXES
from .observer import Observer
from .outright import Outright
from .passages import Passages
from .script import Interpreter, Progress, gated
from .triggers import triggers

CONTRACT = "contract"  # the name of its scan


@dataclass(frozen=True)
class Flows:
    """What is paid today, at the generic date and by the payoff, all discounted. Or an estimator of a Greek of each."""

    today: Expr
    by_date: Expr
    terminal: Expr

    @property
    def parts(self) -> tuple[Expr, Expr, Expr]:
        return self.today, self.by_date, self.terminal

    @property
    def value(self) -> Expr:
        return self.today + whole_total(self.by_date, DATE) + self.terminal


class Events:
    def __init__(self, observer: Observer, at_maturity: Expr) -> None:
        contract, model = observer.contract, observer.model
        self.observer, self.model, self.scan = observer, model, Scan(CONTRACT, DATE)
        self._branches: dict[Expr, tuple[Expr, ...]] = {}
        values, truths = {}, {}
        for state in contract.state:
            first = observer.read(state.first) if state.first else leaf(state.name, *[ASSET] * len(state.axes))
            values[state.name], truths[state.name] = first, step(first) + step(-first)
        self._outright = Outright(observer, Progress(values, truths), at_maturity, _guarded)
        self._triggers = [triggers(event, n, set(values)) for n, event in enumerate(contract.events)]
        watched = [each for found in self._triggers for each in found or () if each.event.continuous]
        self.passages = Passages(self._outright, watched, self.scan, _guarded)
        once = dict.fromkeys(self.passages.waiting.values(), ONE)
        values, truths = values | once, truths | once
        today = self._run(Progress(values, truths), is_today=True)

        scan, self.alive = self.scan, self.scan.new_state("alive")
        axes: dict[str, list[str]] = {state.name: [ASSET] * len(state.axes) for state in contract.state} | {
            name: [] for name in once
        }
        values = {name: scan.new_state(name, *axes[name]) for name in values}
        truths = {name: scan.new_state(f"is_{name}", *axes[name], sign="nonnegative") for name in truths}
        self.flags = {truth.stem for truth in truths.values()}  # the states that are 0 or 1
        after = self._run(Progress(values, truths), is_today=False)
        scan.add(self.alive, today.going, self.alive * after.going)
        for name in values:
            scan.add(values[name], today.values[name], after.values[name])
            scan.add(truths[name], today.truths[name], after.truths[name])

        last = [{name: _recorded(x, LAST) for name, x in table.items()} for table in (values, truths)]
        payoff = self._outright.payoff(self.passages.flags, *last)
        living = sp.Mul if after.going == ONE else gated  # what a stopped path would pay need be no number
        pays = after.paid != ZERO
        by_date = _recorded(scan.intermediate("flow", living(self.alive, after.paid)), DATE) if pays else ZERO
        alive = today.going if after.going == ONE else _recorded(self.alive, LAST)
        self.flows = Flows(today.paid, by_date, living(alive, at_maturity * payoff))
        self.survival = Flows(today.going, _recorded(self.alive, DATE), ZERO)

    def on_the_grid(self) -> None:
        """Readies the scan to be run. Where a payoff stands for it, only `flows` and `alive` need that."""
        self.flows = replace(self.flows, terminal=self.observer.monitored(self.flows.terminal, stepwise=True).payoff)
        if self.passages.is_biased:
            self.observer.refine(1.0)

    def as_payoff(self, guard: Callable[[Expr], Expr]) -> Expr | None:
        """The contract's value without its scan, if its scripts are plain barriers or only build sums."""
        every = [each for found in self._triggers for each in found or ()]
        value = self._outright.value(every) if every and None not in self._triggers else None
        if value is None:
            return self._closed_form(guard)
        return rewritten(value, lambda _: None, lambda part: guard(part.args[0]) if isinstance(part, Rough) else part)

    def _run(self, state: Progress, is_today: bool) -> Progress:
        """Every event in turn, on the generic date or today."""
        script = Interpreter(self.observer, _guarded, {"S": self.model.start, "t": ZERO} if is_today else {})
        script.branches = self._branches
        if not is_today:
            script.let = self.scan.let
            state = self.passages.within_the_step(script, state)
        for number, event in enumerate(self.observer.contract.events):
            if event.continuous:
                state = self.passages.on_the_date(script, number, state, is_today)
            elif event.today or not is_today:
                known = {
                    name: leaf(f"{name}.today") if is_today else leaf(f"{name}.dates", DATE) for name in event.terms
                }
                own = replace(
                    script, names={**known, **script.names}, discount=partial(self._discount, number, event, is_today)
                )
                due = step(leaf(f"@due.{number}", DATE, sign="nonnegative"))
                done = own.run(event.script, state) if is_today else own.branch(due, event.script, (), state)
                state = done.keeping(state.values)
        return state

    def _discount(self, number: int, event: Event, is_today: bool, time: Tree | None) -> Expr:
        model = self.model
        if time is None:
            return ONE if is_today else model.discount_to_date
        if is_random(model.discount_to_date):
            raise Refusal("Under a short_rate a payment cannot fall after its date. Pay it in an event of its own.")
        name, date = f"{'_today' * is_today}.{number}_{event.payment_times.index(time)}", [DATE] * (not is_today)
        if "rate" not in model.form.curves:
            return sp.exp(-model.parameters["rate"] * leaf(f"@paid{name}", *date))
        piece = fresh(CURVE_AXES["rate"])
        return sp.exp(-total(leaf("rate.values", piece) * leaf(f"@deferred{name}", piece, *date), piece))

    def owns(self, quantity: Expr) -> bool:
        return isinstance(quantity, Variable) and quantity.scan == CONTRACT

    def reaches(self, expr: Expr) -> bool:
        return any(map(self.owns, leaves(expr)))

    def pieces(self, wanted: Iterable[Expr]) -> list[Expr]:
        """These expressions, and the equations of all the contract's variables that they need."""
        found = list(wanted)
        for stem in self.scan.system({x.stem for expr in found for x in leaves(expr) if self.owns(x)}):
            found += [part for part in (self.scan[stem].following, self.scan[stem].start) if part is not None]
        return found

    def is_discrete(self, expr: Expr) -> bool:
        """Whether the prices move it only by jumps, as they do a count."""
        stems = self.scan.system({x.stem for x in smooth_leaves(expr) if self.owns(x)}, smooth_leaves)
        read = [expr, *(self.scan[stem].following for stem in stems)]
        return not any(is_random(x) and not self.owns(x) for part in read for x in smooth_leaves(part))

    def positive(self, expr: Expr) -> list[Condition] | None:
        """Under which it is above 0 on every path; None if that cannot be shown."""
        found: list[Condition] = []
        seen, pending = set(), [expr]
        for part in pending:
            if part in seen or sign_of(part) == "positive":
                continue
            seen.add(part)
            if part in self._branches:
                pending += self._branches[part]
            elif not is_random(part):
                if part.is_Number or part.has(Step):
                    return None
                found += positive(part, f"{text(part)} is not above 0, so a factor or a divisor in a script may be 0")
            elif self.owns(part):
                recurrence = self.scan[part.stem]  # by induction over the dates
                pending += [x for x in (recurrence.following, recurrence.start) if x is not None]
            elif part.is_Mul:
                random, static = partition(part, is_random)
                pending += [static, *sp.Mul.make_args(random)]
            elif part.is_Add and not all(map(sign_of, part.args)):
                pending += [term for term in part.args if not sign_of(term)]
            elif part.is_Pow or isinstance(part, Total | Extreme | Rough | Positive):
                pending.append(opened(part)[0] if isinstance(part, Total | Extreme) else part.args[0])
            else:
                return None
        return found

    def _closed_form(self, guard: Callable[[Expr], Expr]) -> Expr | None:
        """The contract as a payoff, if its scripts only build sums and products of what each date shows."""
        if self.flows.by_date != ZERO or self.scan[self.alive.stem].following != self.alive:
            return None

        def inlined(part: Expr) -> Expr | None:
            if self.scan.is_current(part) and self.scan.is_intermediate(part):
                recurrence = self.scan[part.stem]
                return instantiated(recurrence.pattern, rewritten(recurrence.following, inlined), part)
            return None

        finals = {}
        for stem in {x.stem for x in leaves(self.flows.terminal) if self.owns(x)}:
            recurrence = self.scan[stem]
            reads = [x for x in self.scan.system([stem]) if not self.scan.is_intermediate(self.scan[x].pattern)]
            if reads != [stem] or len(self.scan.system([stem])) > _MOST_INLINED:
                return None
            if (final := _accumulated(recurrence.pattern, rewritten(recurrence.following, inlined))) is None:
                return None
            finals[stem] = final.xreplace({recurrence.pattern: recurrence.start})

        def rule(part: Expr) -> Expr | None:
            return (
                instantiated(_recorded(self.scan[part.stem].pattern, LAST), finals[part.stem], part)
                if self.owns(part)
                else None
            )

        def guarded(part: Expr) -> Expr:
            return guard(part.args[0]) if isinstance(part, Rough) else part

        return self.flows.today + rewritten(rewritten(self.flows.terminal, rule), lambda _: None, guarded)


_MOST_INLINED = 12  # variables behind a sum; written out, more could be vast


def _accumulated(state: Variable, following: Expr) -> Expr | None:
    """The last value of a sum or a product, in its first."""
    if not has(following - state, Trait.CURRENT):
        return state + total(following - state, DATE)
    flags = [part for part in pointwise_parts(following) if isinstance(part, Step) and not is_random(part)]
    if len(flags) != 1 or replaced(following, {flags[0]: ZERO}) != state:
        return None
    factor = replaced(following, {flags[0]: ONE}) / state
    if has(factor, Trait.CURRENT) or sign_of(partition(factor, is_random)[0]) != "positive":
        return None
    return state * sp.exp(total(flags[0] * logarithm(factor), DATE))


def _recorded(quantity: Leaf, date: str) -> Leaf:
    return quantity.at(*quantity.indices, date)


def _guarded(base: Expr) -> Expr:
    """Whether a state stays above 0 is known only once the whole script has been read."""
    return Rough(base) if is_random(base) and sign_of(base) != "positive" else base
