"""Warnings about a payoff that is valid, but may not do what it seems to."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ..runtime.instance import Curve, Instance
from ..statement import ContractForm, Statement, Tree, expressions, statements
from ..text.messages import suggestion
from . import trees
from .payoff import KEY


def doubts(statement: Statement, instance: Instance) -> Iterator[str]:
    yield from _of_scripts(statement.contract)
    if instance.stopped:
        yield "the contract stopped on a past date. Only payments that it still owes have a value."
    payoff = ("add", *statement.contract.expressions())
    key = "the contract" if statement.contract.events else KEY
    if any(map(_has_two_constants, trees.nodes(payoff))):
        yield (
            f"{key} takes the max or min of several plain numbers, of which only one can count. "
            "Is there a comma inside a number? Write 4500 or 97.5."
        )
    if not trees.heads(payoff).isdisjoint(("best", "worst", "index")) and (twins := _twins(statement, instance)):
        yield (
            f"S[{twins[0]}] and S[{twins[1]}] are equal on every path. If the payoff picks between them, a Greek by "
            "one alone differs from above and from below, and only the sum of the two entries has a meaning."
        )


def _of_scripts(contract: ContractForm) -> Iterator[str]:
    states = [state.name for state in contract.state]
    for event in contract.events:
        assigned = {statement[1] for statement in statements(event.script) if statement[0] == "set"}
        for name in sorted(assigned - set(states) - trees.names(*expressions(event.script))):
            yield (
                f"a script sets {name} and never reads it. Only what contract.state names outlasts a script. "
                + (suggestion(name, states) if states else "")
            ).strip()
    pays = any(statement[0] == "pay" for event in contract.events for statement in statements(event.script))
    if contract.events and contract.payoff == ("number", "0") and not pays:
        yield "the contract has no payoff, and no script calls pay(...), so it pays nothing."


def _has_two_constants(node: Tree) -> bool:
    """As in max(S - 4,500, 0), which is valid Python too."""
    head, *parts = node
    return head in ("max", "min") and len(parts) > 2 and sum(part[0] == "number" for part in parts) > 1


def _twins(statement: Statement, instance: Instance) -> tuple[int, int] | None:
    """Under `merton` their own jumps tell two assets apart."""
    if (
        instance.correlation is None
        or statement.model.states
        or np.any(np.asarray(instance.parameters.get("jump_rate", 0.0)))
    ):
        return None
    by_asset = [instance.parameters[name] for name, axes in statement.model.parameters if "asset" in axes]
    assets = len(instance.correlation)
    rows = [np.reshape(x.values if isinstance(x, Curve) else x, (assets, -1)) for x in by_asset]
    for written in filter(None, (statement.model.drift, statement.model.surfaces)):
        rows.append(np.resize([written.index(tree) for tree in written], (assets, 1)))
    numbers = np.nan_to_num(np.hstack(rows))
    kinds = np.unique(numbers, axis=0, return_inverse=True)[1].ravel()
    same = (kinds[:, None] == kinds) & (instance.correlation > 1 - 1e-12)
    return next(((int(i), int(j)) for i, j in np.argwhere(np.triu(same, 1))[:1]), None)
