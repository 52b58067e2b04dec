"""What a caller passes: the keywords of a statement, each with its annotation, its meaning and an example."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...manifest import Randomness
from ...statement import ModelForm, Statement

# Examples under which the built-in models are valid. Any other number is 0.5, and a level is near the spot.
_USUAL = {"spot": 100, "volatility": 0.2, "rate": 0.05, "skew": -0.1, "a": 3, "b": 3, "nu": 0.1, "jump_mean": -0.1}
_USUAL |= {"variance": 0.04, "long_variance": 0.04, "reversion": 2, "vol_of_vol": 0.3, "jump_volatility": 0.1}
_LEVELS = ("strike", "barrier", "start", "last")
_FIRST = ("spot", "volatility", "variance", "rate")
TIMES, ASSETS, PATHS = 12, 2, 1000  # of the example

_LAWS = {
    "log_clock": ("dY", "the clock's increments over the steps of `t`, as (path, time)", "gamma(2, 1 / 24, {})"),
    "jumps": ("jumps", "the Poisson counts of jumps in each step of `t`, shaped like `W`", "poisson(1 / 24, {})"),
    "marks": ("marks", "standard normals of that shape, which set the jumps' sizes", "standard_normal({})"),
}


@dataclass(frozen=True)
class Argument:
    key: str  # a name of the spec's, or one of ours behind an underscore
    annotation: str = "float"
    example: str | None = None
    default: str | None = None
    meaning: str = ""

    def optional(self) -> Argument:
        return self if self.default else replace(self, annotation=f"{self.annotation} | None", default="None")


def law_key(law: str) -> str:
    """Nothing for the normals that place a path between two times, which are no part of a model."""
    return f"_{_LAWS[law][0]}" if law in _LAWS else ""


def is_correlated(model: ModelForm) -> bool:
    """Whether it has a list of assets with a matrix between them, as an SDE with several prices has not."""
    return model.several and not model.states


def arguments(statement: Statement, randomness: Randomness) -> list[Argument]:
    found = [*_of_the_model(statement), *_of_the_contract(statement, randomness)]
    for law, kind in ((law, kind) for law, kind in randomness.laws.items() if law_key(law)):
        _, meaning, draw = _LAWS[law]
        shape = (PATHS, ASSETS, TIMES) if statement.model.several and kind != "clock" else (PATHS, TIMES)
        found.append(Argument(law_key(law), "ArrayLike", f"rng.{draw.format(shape)}", meaning=f"holds {meaning}"))
    return sorted(found, key=lambda argument: argument.default is not None)


def _of_the_model(statement: Statement) -> Iterator[Argument]:
    model = statement.model
    names = sorted(dict(model.parameters), key=lambda name: (*_FIRST, name).index(name))
    for name in (name for name in names if "." not in name):
        value, listed = _USUAL.get(name, 0.5), bool(dict(model.parameters)[name])
        if name in model.curves:
            example = f'{{"until": [0.5, 1], "values": [{value}, {value}]}}'
            yield Argument(name, "dict | list" if listed else "dict", example, meaning="is a curve, as in the example")
        elif name == "dividend" or (name == "rate" and model.short_rate):
            yield Argument(name, "ArrayLike" if listed else "float", default="0.0")
        else:
            example = str([value] * ASSETS if listed and name == "spot" else value)
            found = Argument(name, "ArrayLike" if listed else "float", example)
            yield found.optional() if listed and name == "volatility" else found
    if None in model.surfaces:
        across = "strikes" if model.implied else "levels"
        table = f'{{"times": [0.5, 1], "{across}": [80, 100, 120], "values": [[0.22, 0.2, 0.19], [0.22, 0.2, 0.19]]}}'
        meaning = "is a table as in the example" + ", or a list with one for each asset" * model.several
        yield Argument(f"_{model.surface}", "dict | list" if model.several else "dict", table, meaning=meaning)
    if model.dividends:
        table = f'{{"times": [0.5], "{model.dividends[0]}": [0.02]}}'
        meaning = "is a table as in the example, whose times `t` must hold" + ", or a list of them" * model.several
        yield Argument("_dividends", "dict | list" if model.several else "dict", table, meaning=meaning)
    if is_correlated(model):
        meaning = "is a number or a matrix, by whose lower Cholesky factor `W` is mixed"
        yield Argument("_correlation", "ArrayLike", "0.5", meaning=meaning).optional()
    if is_correlated(model) and "volatility" in names and "volatility" not in model.curves:
        yield Argument("_covariance", "ArrayLike", meaning="may replace `correlation` and `volatility`").optional()
        yield Argument(
            "_loadings", "ArrayLike", meaning="may replace them too, with a column for each motion"
        ).optional()


def _of_the_contract(statement: Statement, randomness: Randomness) -> Iterator[Argument]:
    contract, several = statement.contract, statement.model.several
    states = [(state.name, state.axes) for state in contract.state if state.first is None]
    for n, (name, axes) in enumerate([*contract.terms, *states]):
        value = 95 + 10 * n if (len(name) < 3 and name[0].isupper()) or name in _LEVELS else 0.5
        meaning = "has an entry for each fixing and date" * ("observation" in axes)
        meaning = meaning or "is the state's value today" * (n >= len(contract.terms))
        yield Argument(name, "ArrayLike" if axes else "float", str(value), meaning=meaning)
    for name in (name for event in contract.events for name in event.terms):
        yield Argument(name, "ArrayLike", "1.0", meaning="has an entry for each date of its event")
    if contract.fixings:
        meaning = "are the past prices" + ", with a row for each asset" * several
        yield Argument("_fixings", "ArrayLike", str([[99, 101]] * ASSETS if several else [99, 101]), meaning=meaning)
    if randomness.dates and not contract.continuous:
        yield Argument("_dates", "np.ndarray", meaning="are the contract's, if not all of `t`").optional()
    if any(not event.continuous for event in contract.events):
        meaning = "has an entry for each event in turn: its dates, their count, or None for all of `t`"
        yield Argument("_event_dates", "list", meaning=meaning).optional()
