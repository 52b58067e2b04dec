"""What moves with each quantity that a Greek can differentiate by. Specs, the calculus and bumps all read it here."""

from __future__ import annotations

from .manifest import Move, Quantity
from .statement import COMMON_CORRELATION, SHIFT, TODAY, Statement

_ROOTS = {"heston": {"volatility": "variance"}}  # by kind of model: the quantities that are a parameter's square root
_NODES = ("times", "levels", "strikes")  # the parts of a table that say where its values stand
_BETWEEN_ASSETS = {
    COMMON_CORRELATION: Move.COMMON,
    "correlation": Move.CORRELATION,
    "covariance": Move.COVARIANCE,
    "loadings": Move.LOADINGS,
}


def quantities(statement: Statement) -> dict[str, Quantity]:
    model, contract = statement.model, statement.contract
    found = {name: Quantity(Move.NUMBER, name) for name, _ in contract.terms}
    found |= {name: Quantity(Move.NUMBER, name) for event in contract.events for name in event.terms}
    for name, _ in model.parameters:
        if name == SHIFT:
            found["volatility"] = Quantity(Move.SHIFT, name)
        elif name.partition(".")[2] not in _NODES:
            found[name] = Quantity(Move.COSINE if name == "correlation" else Move.NUMBER, name)
        if name in model.curves:
            found[f"{name}.values"] = Quantity(Move.STEPS, name)
    found |= {name: Quantity(Move.ROOT, target) for name, target in _ROOTS.get(model.kind, {}).items()}
    if model.several and not model.states:
        found = {name: Quantity(move) for name, move in _BETWEEN_ASSETS.items()} | found
    return found | {TODAY: Quantity(Move.TODAY)}


def moved_names(statement: Statement, names: tuple[str, ...]) -> set[str]:
    """Those that an expression of the contract can hold, and whose values move with these quantities."""
    known = quantities(statement)
    others = {Move.TODAY: ("t", "T"), Move.COVARIANCE: ("volatility",), Move.LOADINGS: ("volatility",)}
    return {moved for name in names if name in known for moved in others.get(known[name].move, (known[name].target,))}
