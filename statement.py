"""What a derivation depends on: the form of the model and of the contract, without their numbers.

Equal statements give equal modules. This file needs neither SymPy nor NumPy, so that a stored
module can be matched to a spec without them.
"""

from __future__ import annotations

import hashlib
import json
from collections.abc import Iterator
from dataclasses import asdict, dataclass, fields
from typing import Any, Literal

Tree = tuple[Any, ...]
"""An expression as nested tuples `(head, *arguments)`.

Leaves are `("number", "0.2")`, a decimal or a fraction kept as text, and `("name", "K")`.
`("index", tree, 0)` picks an asset. The other heads take trees: `add`, `mul`, `and`, `or`, `max` and
`min` (two or more); `pow`, `lt`, `le`, `gt`, `ge`, `eq`, `ne` and `at` (two); `neg`, `inv` (the
reciprocal), `not`, `exp`, `log`, `sqrt`, `abs`, `final`, `highest`, `lowest`, `best`, `worst`,
`integral` and `ito` (one); `average` and `basket` (one or two); `where` (three).
"""

Script = tuple[tuple[Any, ...], ...]
"""Statements in order: `("set", name, tree)`, `("if", condition, then, otherwise)` with a script for each
branch, `("pay", amount, time)` with a time of None for the date itself, and `("stop",)`.

Conditions and amounts are single numbers. A name is set before it is read, and nothing follows a stop.
"""

Axes = tuple[Literal["asset", "observation", "dividend", "time", "level"], ...]
"""What a parameter or a term varies over. The observations are the fixings, then the dates.

The last three belong to the parts of a model's tables, such as `dividends.amounts` and `volatility.values`.
"""

Greek = tuple[str, ...]
"""The quantities to differentiate by, in the order of the result's axes. The price is `()`.

Each is a parameter, a term, `correlation`, `covariance`, `loadings`, a curve's `NAME.values`, or
one of the two constants below. Under `heston`, `volatility` is the square root of `variance`.
"""
TODAY = "@today"
COMMON_CORRELATION = "@correlation"
FLOWS, ALIVE = "@flows", "@alive"  # each stands alone, and is no derivative but a vector over the instance's `times`
TANGENT = "@tangent."  # before a quantity's name: all its entries move at once, each at a rate of its own
FLOOR_DEVIATIONS = 6.5  # a price falls so far by one dividend once in 2e10 paths, which no estimate could show
ARBITRAGE_DEVIATIONS = 5  # an implied surface must be sound this far from the forward; 1 path in 3e6 goes further
SHIFT = "volatility.shift"  # a parameter of 0 that is added to a surface, so that vega has one to move

NAMED_GREEKS: dict[str, Greek] = {
    "price": (),
    "delta": ("spot",),
    "gamma": ("spot", "spot"),
    "vega": ("volatility",),
    "rho": ("rate",),
    "theta": (TODAY,),
    "vanna": ("spot", "volatility"),
    "volga": ("volatility", "volatility"),
    "flows": (FLOWS,),
    "alive": (ALIVE,),
}


def is_by_date(greek: Greek) -> bool:
    """Whether it is `flows` or `alive`, which are no derivatives."""
    return greek in ((FLOWS,), (ALIVE,))


def label(greek: Greek) -> str:
    """The one name under which modules and messages know a Greek."""
    if greek and greek[0].startswith(TANGENT):
        return f"adjoint.{label((greek[0].removeprefix(TANGENT),))}"
    names = {parameters: name for name, parameters in NAMED_GREEKS.items()}
    return names.get(greek) or f"d({','.join(greek)})"


@dataclass(frozen=True)
class State:
    """One equation of a system of SDEs, with one diffusion for each Brownian motion."""

    name: str
    start: Tree
    drift: Tree
    diffusion: tuple[Tree, ...]


@dataclass(frozen=True)
class Clock:
    """A subordinator of the user's own."""

    density: Tree  # of its value `y` after a time `t`
    cumulant: Tree  # log E[exp(u Y)] after a time of 1, in `u`


@dataclass(frozen=True)
class ModelForm:
    kind: str  # as in a spec, or "subordinated" for a clock of the user's own
    several: bool  # `spot` is a list
    parameters: tuple[tuple[str, Axes], ...]  # sorted; without the matrix between assets
    curves: tuple[str, ...] = ()  # the parameters that are step curves, sorted
    price: Tree | None = None  # kind "formula"
    states: tuple[State, ...] = ()  # kind "sde"
    clock: Clock | None = None  # kind "subordinated"
    drift: tuple[Tree, ...] = ()  # one for all assets, or one for each; without any, rate - dividend
    surfaces: tuple[Tree | None, ...] = ()  # kind "local-volatility": likewise; None is a table
    implied: bool = False  # they hold implied volatilities
    floored: bool = False  # cash dividends could bring a price down to 0
    prices: tuple[str, ...] = ()  # kind "sde": the states that are the assets, unless S alone is
    short_rate: Tree | None = None  # kind "sde": what discounts in place of the rate

    def expressions(self) -> list[Tree]:
        """Those of a system of SDEs."""
        found = [tree for state in self.states for tree in (state.start, state.drift, *state.diffusion)]
        return found + ([self.short_rate] if self.short_rate else [])

    @property
    def dividends(self) -> tuple[str, ...]:
        """Which of `amounts` and `fractions` drop from the prices."""
        return tuple(part for part in ("amounts", "fractions") if f"dividends.{part}" in dict(self.parameters))

    @property
    def surface(self) -> str:
        """The key under which the surfaces are given."""
        return "implied_volatility" if self.implied else "volatility"


@dataclass(frozen=True)
class Memory:
    """One state of a contract."""

    name: str
    axes: Axes
    first: Tree | None = None  # in terms and parameters, perhaps without the axes; None if the instance gives it


@dataclass(frozen=True)
class Event:
    script: Script
    terms: tuple[str, ...] = ()  # sorted; each has an entry for each of the event's dates
    payment_times: tuple[Tree, ...] = ()  # the distinct times that `pay` names
    today: bool = False  # 0 is among its dates
    continuous: bool = False


def statements(script: Script) -> Iterator[tuple[Any, ...]]:
    """Those inside branches too, in the order written."""
    for statement in script:
        yield statement
        if statement[0] == "if":
            yield from statements(statement[2] + statement[3])


def expressions(script: Script) -> list[Tree]:
    """What a script assigns, tests and pays, and when it pays."""
    places = {"set": slice(2, 3), "if": slice(1, 2), "pay": slice(1, 3), "stop": slice(0)}
    return [tree for statement in statements(script) for tree in statement[places[statement[0]]] if tree]


@dataclass(frozen=True)
class ContractForm:
    payoff: Tree
    terms: tuple[tuple[str, Axes], ...] = ()  # sorted
    reads: tuple[Tree, ...] = ()  # the distinct times that `at` names, other than those of `reads_today`
    reads_today: tuple[Tree, ...] = ()  # the times that `at` names and that are 0
    fixings: bool = False  # some prices are past
    today: bool = False  # 0 is among the dates
    future: bool = True  # some date lies after today
    continuous: bool = False  # then `today` is False and `future` True
    expired: bool = False  # the maturity is 0
    state: tuple[Memory, ...] = ()  # sorted
    events: tuple[Event, ...] = ()  # in the order in which they run on one date

    def expressions(self) -> list[Tree]:
        """The payoff, the first values and all that the scripts hold."""
        scripted = [tree for event in self.events for tree in expressions(event.script)]
        return [self.payoff, *(state.first for state in self.state if state.first), *scripted]


# The fields of format 1. Any other counts only where it is set, so that stored modules still match their specs.
_RELEASED = {
    *("kind", "several", "parameters", "curves", "price", "states", "clock"),
    *("payoff", "terms", "reads", "reads_today", "fixings", "today", "future", "continuous", "expired"),
}


def _hashed(form: ModelForm | ContractForm) -> dict[str, Any]:
    kept = {
        field.name for field in fields(form) if field.name in _RELEASED or getattr(form, field.name) != field.default
    }
    return {name: value for name, value in asdict(form).items() if name in kept}


@dataclass(frozen=True)
class Statement:
    model: ModelForm
    contract: ContractForm

    def fingerprints(self) -> dict[str, str]:
        """A hash of each part, so that a mismatch can say which part changed."""
        parts = {"model": _hashed(self.model), "contract": _hashed(self.contract)}
        return {
            name: hashlib.sha256(json.dumps(part, sort_keys=True).encode()).hexdigest()[:16]
            for name, part in parts.items()
        }
