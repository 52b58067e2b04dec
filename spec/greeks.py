"""Reads the names of Greeks, and refuses those that a problem does not have."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

from .. import limits
from ..errors import InputError, Refusal
from ..manifest import Move
from ..quantities import moved_names, quantities
from ..runtime.instance import Instance
from ..runtime.moves import current
from ..statement import ALIVE, FLOWS, NAMED_GREEKS, TODAY, Greek, Statement
from ..text.messages import shown, suggestion
from . import trees
from .contract import read_switches
from .market import Market

_USUAL = ("price", "delta", "gamma", "vega")


def typed_names(greeks: object) -> list[str]:
    """One name for each Greek, as typed but without spaces. A text may list several with commas."""
    items = list(greeks) if isinstance(greeks, Iterable) and not isinstance(greeks, str) else [greeks]
    if not items or not all(isinstance(item, str) for item in items):
        raise InputError(f'greeks must be a list of names such as ["delta", "d(K)"], not {shown(greeks)}.')
    names: list[str] = []
    for item in map(str, items):
        limits.enforce(len(item), limits.CHARACTERS, "the name of a Greek", "characters", "Shorten it.")
        names += re.split(r",(?![^()]*\))", "".join(item.split()))
    return list(dict.fromkeys(names))


class GreekReader:
    def __init__(self, statement: Statement, instance: Instance, market: Market) -> None:
        self.statement, self.replayed = statement, instance.replayed
        self.terms = set(instance.terms)
        self.switches = read_switches(market, statement.contract, instance.terms, instance.maturity)
        # For each name that d(...) takes: the statement's name for it, and how many entries it has.
        given = Move(market.dependence.given) if market.dependence else None
        matrices = {given, Move.COMMON if given is Move.COMMON else Move.CORRELATION} if given else set()
        self.quantities = {
            "correlation" if quantity.move is Move.COMMON else name: (name, current(instance, quantity).size)
            for name, quantity in quantities(statement).items()
            if quantity.target or quantity.move in matrices
        }
        if statement.model.surfaces:
            self.quantities[statement.model.surface] = self.quantities["volatility"]
        if statement.model.short_rate and "rate" not in trees.names(*statement.model.expressions()):
            del self.quantities["rate"]

    def usual(self) -> list[str]:
        """Price, delta, gamma and vega, as far as the model has them."""
        return [name for name in _USUAL if all(part in self.quantities for part in NAMED_GREEKS[name])]

    def read(self, greeks: object) -> dict[str, Greek]:
        return {name: self.greek(name) for name in typed_names(greeks)}

    def greek(self, name: str) -> Greek:
        contract = self.statement.contract
        if name.lower() == "theta":
            if contract.continuous and "average" in trees.heads(contract.payoff):
                raise Refusal(
                    "theta is not defined for a continuous average: as today moves, part of the average becomes "
                    "fixed. Give contract.dates as a count or a list."
                )
            self.check_events(name, (TODAY,))
            return (TODAY,)
        if NAMED_GREEKS.get(name.lower()) in ((FLOWS,), (ALIVE,)):
            if not contract.events:
                raise InputError(f"{name} runs over the dates of events, and the contract has none. Ask for price.")
            return NAMED_GREEKS[name.lower()]
        if (whole := re.sub(r"\[\d+\]", "", name)) != name:
            raise InputError(f"{shown(name)} names one entry, but a Greek is estimated whole. Ask for {shown(whole)}.")
        if name.lower() in NAMED_GREEKS:
            parts = list(NAMED_GREEKS[name.lower()])
            for part in parts:
                if part == "rate" and part not in self.quantities:
                    raise InputError(f"{name} needs model.rate, and short_rate replaces it. Ask for d(NAME) instead.")
                if part not in self.quantities:
                    raise InputError(
                        f"{name} needs a parameter named {part}, and the model has none. "
                        "Rename one in [model.parameters], or ask for d(NAME)."
                    )
        elif found := re.fullmatch(r"[dD]\(([^()]+)\)", name):
            parts = found[1].split(",")
            limits.enforce(len(parts), limits.ORDER, f"the Greek {shown(name)}", "orders", "Ask for a lower order.")
        else:
            raise InputError(
                f"{shown(name)} is not a Greek. {suggestion(name, NAMED_GREEKS)} "
                "Any parameter or term p gives d(p), d(p,q) and d(p,q,r)."
            )
        found_parts = [self.quantity(part, name) for part in parts]
        greek, entries = tuple(part for part, _ in found_parts), math.prod(size for _, size in found_parts)
        limits.enforce(entries, limits.ENTRIES, name, "entries", "Ask for a lower order, or use fewer assets.")
        for part in sorted(trees.names(*contract.reads, *contract.reads_today) & self.terms & set(parts)):
            raise Refusal(
                f"{name} is not estimated: {part} is a time in at(...), and a path has no derivative by time. "
                f"Compare prices at two values of {part} instead."
            )
        turning = [part for part in greek if part in self.switches.kinks]
        for part in [part for part in greek if part in self.switches.jumps] + turning[1:]:
            raise Refusal(
                f"{name} is not estimated: {part} says when an expression in t switches, and the time grid is "
                f"built on that. Compare prices at two values of {part} instead."
            )
        self.check_events(name, greek)
        return greek

    def check_events(self, name: str, greek: Greek) -> None:
        parts = moved_names(self.statement, greek)
        times = trees.names(*(time for event in self.statement.contract.events for time in event.payment_times))
        for part in sorted(times & parts - {"t", "T"}):
            raise Refusal(
                f"{name} is not estimated: {part} is in the time of a payment. "
                f"Compare prices at two values of {part} instead."
            )
        for part in sorted(self.replayed & parts):
            raise Refusal(
                f"{name} is not estimated: what the past dates left depends on {part}, and they are replayed only "
                "once. Drop those dates and their fixings, and give contract.state as it is today."
            )

    def quantity(self, part: str, greek: str) -> tuple[str, int]:
        if part in self.quantities:
            return self.quantities[part]
        if part.lower() in self.quantities and part.lower() not in self.terms and len(part) > 1:
            return self.quantities[part.lower()]
        advice = suggestion(part, self.quantities)
        if part in ("t", "T", "maturity", "today"):
            advice = "For the derivative by today's date, ask for theta."
        elif part in ("covariance", "loadings"):
            advice = f"It needs the model to be given by model.{part}."
        elif part == "correlation":
            advice = "It needs several assets."
        elif part.endswith(".values"):
            advice = "Only a step curve or a table has values."
        raise InputError(f"{shown(greek)}: {shown(part)} is no parameter or term of this problem. {advice}")
