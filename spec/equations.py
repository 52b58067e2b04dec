"""Reads the equations of the user's own models: a formula, a system of SDEs, a clock."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Any

from .. import limits
from ..errors import InputError
from ..runtime.instance import Array
from ..statement import Clock, State
from ..text.messages import counted, shown, suggestion
from . import trees
from .drift import ADVICE, by_asset
from .language import IN_MODELS, Vocabulary, check_name, read_expression
from .quantities import array, entries, is_list, keyed, mapping


def own_parameters(value: object, kind: str, built_in: Collection[str], assets: int | None) -> dict[str, Array]:
    """With several assets, each may be a list with an entry for each."""
    key = "model.parameters"
    taken = dict.fromkeys((*built_in, "covariance", "loadings"), "a key of [model]")
    if kind == "subordinated":
        taken |= {"y": "the clock's value", "u": "the cumulant's argument", "correlation": "a key of [model]"}
    elif kind not in ("formula", "sde"):
        taken |= dict.fromkeys(("volatility", "implied_volatility", "correlation"), "a key of [model]")
    table = {str(name): entry for name, entry in mapping(value, key).items()}
    limits.enforce(len(table), limits.NAMES, key, "names", "Give fewer.")
    for name in table:
        if name in ("rate", "dividend"):
            raise InputError(f"{key}.{name} belongs in [model] itself, where the equations can name it too. Move it.")
        check_name(name, key, taken)
    own = {name: array(entry, f"{key}.{name}", 1 if assets else 0) for name, entry in table.items()}
    for name in own:
        by_asset(own[name], f"{key}.{name}", assets)
    return own


def read_equations(table: Mapping[str, Any], kind: str, own: Mapping[str, Array]) -> tuple[dict[str, Any], set[str]]:
    """The fields of `ModelForm` that hold the equations, and the names that these use."""
    parameters = [*own, "rate", "dividend"]
    if kind == "formula":
        price = read_expression(table["price"], _vocabulary("t", "W", *parameters), "model.price")
        return {"price": price}, trees.names(price)
    if kind == "sde":
        return _system(table, parameters)
    if kind == "subordinated":
        density = read_expression(table["density"], _vocabulary("y", "t", *own), "model.density")
        cumulant = read_expression(table["cumulant"], _vocabulary("u", *own), "model.cumulant")
        for name, tree, variables in (("density", density, {"y", "t"}), ("cumulant", cumulant, {"u"})):
            for variable in sorted(variables - trees.names(tree)):
                raise InputError(f"model.{name} does not depend on {variable}. Write it as a function of {variable}.")
        for name in sorted(name for name in trees.names(density, cumulant) & set(own) if own[name].ndim):
            raise InputError(f"model.parameters.{name} is a list, but the assets share one clock. Give one number.")
        return {"clock": Clock(density, cumulant)}, trees.names(density, cumulant)
    return {}, set()


def _vocabulary(*names: str) -> Vocabulary:
    return Vocabulary(names, IN_MODELS, advice=ADVICE)


def _system(table: Mapping[str, Any], parameters: list[str]) -> tuple[dict[str, Any], set[str]]:
    states = {str(name): entry for name, entry in mapping(table["states"], "model.states").items()}
    limits.enforce(len(states), limits.NAMES, "model.states", "states", "Give fewer.")
    prices = _prices(table.get("prices"), states)
    found: dict[str, Any] = {"states": _states(states, parameters), "prices": () if prices == ("S",) else prices}
    named = trees.names(*(tree for s in found["states"] for tree in (s.start, s.drift, *s.diffusion)))
    if "short_rate" in table:
        vocabulary = _vocabulary(*states, "t", *parameters)
        found["short_rate"] = read_expression(table["short_rate"], vocabulary, "model.short_rate")
        named |= trees.names(found["short_rate"])
        if "rate" in table and "rate" not in named:
            raise InputError("model.rate has no effect, since model.short_rate discounts in its place. Remove one.")
    return found, named


def _prices(value: object, states: Collection[str]) -> tuple[str, ...]:
    if value is None:
        if "S" not in states:
            advice = (
                suggestion("s", ["S"]) if "s" in states else "Add [model.states.S], or name others in model.prices."
            )
            raise InputError(f"model.states has no state S, the price. {advice}")
        return ("S",)
    names = list(entries(value)) if is_list(value) else [value]
    if not names or not all(isinstance(name, str) for name in names):
        raise InputError(f'model.prices must list the names of states, such as ["A", "B"], not {shown(value)}.')
    for name in names:
        if name not in states:
            raise InputError(f"model.prices names {shown(name)}, which is no state. {suggestion(str(name), states)}")
        if names.count(name) > 1:
            raise InputError(f"model.prices names {name} twice. Give each asset a state of its own.")
    return tuple(map(str, names))


def _states(table: Mapping[str, Any], parameters: list[str]) -> tuple[State, ...]:
    for name in table:
        if name != "S":
            check_name(name, "model.states", dict.fromkeys(parameters, "a parameter"))
    fixed, moving = _vocabulary(*parameters), _vocabulary(*table, "t", *parameters)
    states = []
    for name in sorted(table):
        key = f"model.states.{name}"
        parts = keyed(table[name], key, ("start", "drift", "diffusion"), required=("start", "drift", "diffusion"))
        noises = entries(parts["diffusion"]) if is_list(parts["diffusion"]) else [parts["diffusion"]]
        limits.enforce(len(noises), limits.ASSETS, f"{key}.diffusion", "Brownian motions", "Give fewer.")
        if not len(noises):
            raise InputError(f'{key}.diffusion is empty. Give one expression for each Brownian motion, "0" if need be.')
        states.append(
            State(
                name,
                read_expression(parts["start"], fixed, f"{key}.start"),
                read_expression(parts["drift"], moving, f"{key}.drift"),
                tuple(read_expression(noise, moving, f"{key}.diffusion[{i}]") for i, noise in enumerate(noises)),
            )
        )
        if len(noises) != len(states[0].diffusion):
            raise InputError(
                f"{key}.diffusion has {counted(len(noises), 'entry', 'entries')}, but that of {states[0].name} has "
                f'{len(states[0].diffusion)}. Every state needs one for each Brownian motion; fill in with "0".'
            )
    return tuple(states)
