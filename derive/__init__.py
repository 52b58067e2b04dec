"""The symbolic stage, and its public face: the payoff language as SymPy objects, and the operators on them."""

from .operators import WienerSpace
from .vocabulary import (
    S,
    T,
    W,
    Y,
    asset,
    at,
    average,
    basket,
    best,
    final,
    highest,
    integral,
    ito,
    lowest,
    t,
    where,
    worst,
)

__all__ = [
    "S",
    "T",
    "W",
    "WienerSpace",
    "Y",
    "asset",
    "at",
    "average",
    "basket",
    "best",
    "final",
    "highest",
    "integral",
    "ito",
    "lowest",
    "t",
    "where",
    "worst",
]
