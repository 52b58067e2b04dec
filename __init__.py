"""Option Greeks from Malliavin weights that are derived, not typed in."""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .api.book import Book, read_result
    from .api.comparison import Comparison
    from .api.problem import Problem, load
    from .api.results import Result
    from .errors import InputError, MalliavinError, Refusal
    from .spec.contract import Contract
    from .spec.models import (
        CEV,
        NIG,
        SDE,
        BlackScholes,
        Formula,
        Heston,
        LocalVolatility,
        Merton,
        Subordinated,
        VarianceGamma,
    )
    from .verify.verdict import Verdict

__version__ = "0.1.0"

__all__ = [
    "CEV",
    "NIG",
    "SDE",
    "BlackScholes",
    "Book",
    "Comparison",
    "Contract",
    "Formula",
    "Heston",
    "InputError",
    "LocalVolatility",
    "MalliavinError",
    "Merton",
    "Problem",
    "Refusal",
    "Result",
    "Subordinated",
    "VarianceGamma",
    "Verdict",
    "load",
    "read_result",
]

# Names load on first use, so that `malliavin --help` and a worker pay for nothing that they do not need.
_HOMES = {
    ".api.book": ("Book", "read_result"),
    ".api.comparison": ("Comparison",),
    ".spec.contract": ("Contract",),
    ".spec.models": (
        "CEV",
        "NIG",
        "SDE",
        "BlackScholes",
        "Formula",
        "Heston",
        "LocalVolatility",
        "Merton",
        "Subordinated",
        "VarianceGamma",
    ),
    ".api.problem": ("Problem", "load"),
    ".api.results": ("Result",),
    ".verify.verdict": ("Verdict",),
    ".errors": ("InputError", "MalliavinError", "Refusal"),
}


def __getattr__(name: str) -> object:
    if name == "derive":
        return import_module(".derive", __name__)
    for home, names in _HOMES.items():
        if name in names:
            return getattr(import_module(home, __name__), name)
    raise AttributeError(f"module 'malliavin' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__", "derive"]
