"""The kinds of model, with their keys. A class's fields are the keys of a spec's `[model]` table."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import Any, ClassVar, TypeAlias

from numpy.typing import ArrayLike

from .quantities import ANY, CORRELATION, NOT_NEGATIVE, POSITIVE, Range

Number: TypeAlias = float | str
"""A number, or text such as "20%"."""
Stepped: TypeAlias = ArrayLike | Mapping[str, Any] | Sequence[Number | Mapping[str, Any]]
"""Numbers, or step curves `{"until": [...], "values": [...]}`."""
Matrix: TypeAlias = ArrayLike | os.PathLike[str]
"""Rows of numbers, or the path of a CSV file."""
Expression: TypeAlias = Any
"""Text, a number or a SymPy expression."""
Dividends: TypeAlias = Mapping[str, Any] | Sequence[Mapping[str, Any]]
"""`{"times": [...], "amounts": [...]}`, or with `"fractions"`; with several assets, a list of these."""
Surface: TypeAlias = Any
"""An expression, a table or the path of a CSV grid; with several assets, a list of these."""

KINDS: dict[str, type[Model]] = {}
"""Each class below that names a `kind`."""


@dataclass(frozen=True)
class Parameter:
    """How a key is read."""

    allowed: Range = ANY
    per_asset: bool = False
    curve: bool = False
    optional: bool = False  # then it is 0
    percent_from: float | None = None  # from this size on, the user probably left out a % sign


def _key(allowed: Range = ANY, *, default: Any = ..., **reading: Any) -> Any:
    metadata = {"parameter": Parameter(allowed, **reading)}
    return field(metadata=metadata) if default is ... else field(default=default, metadata=metadata)


def _yield(**reading: Any) -> Any:
    return _key(default=None, optional=True, percent_from=1, **reading)


def _volatility(**reading: Any) -> Any:
    return _key(NOT_NEGATIVE, default=None, per_asset=True, percent_from=2, **reading)


@dataclass(frozen=True, kw_only=True, eq=False)
class Model:
    """What every model has. `rate` is continuously compounded and discounts the payoff from maturity."""

    kind: ClassVar[str]
    rate: Stepped | None = _yield()
    dividend: Stepped | None = _yield(per_asset=True)
    parameters: Mapping[str, ArrayLike] | None = None

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            KINDS.setdefault(cls.kind, cls)


@dataclass(frozen=True, kw_only=True, eq=False)
class BuiltIn(Model):
    """Prices are expected to grow at `drift`: an expression in the keys and your `parameters`, or one for each asset.

    It is `rate - dividend` unless given. Those two may be step curves.
    """

    rate: Stepped | None = _yield(curve=True)
    dividend: Stepped | None = _yield(per_asset=True, curve=True)
    drift: Expression = None


@dataclass(frozen=True, kw_only=True, eq=False)
class Correlated(BuiltIn):
    """Any number of assets: a list of spots makes several. A covariance or loadings replace the two keys before."""

    spot: ArrayLike = _key(POSITIVE, per_asset=True)
    volatility: ArrayLike | None = _volatility()
    correlation: Matrix | None = None
    covariance: Matrix | None = None
    loadings: Matrix | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class BlackScholes(Correlated):
    """Lognormal prices. `volatility` may be a step curve."""

    kind = "black-scholes"
    volatility: Stepped | None = _volatility(curve=True)  # type: ignore[assignment]
    dividends: Dividends | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class LocalVolatility(BuiltIn):
    """Prices whose volatility depends on their level and on time. A list of spots makes several.

    Give `volatility`, in `S` and `t` or as `{"times", "levels", "values"}`; or `implied_volatility`, in the strike
    `K` and the expiry `t` or as `{"times", "strikes", "values"}`.
    """

    kind = "local-volatility"
    spot: ArrayLike = _key(POSITIVE, per_asset=True)
    volatility: Surface = None
    implied_volatility: Surface = None
    correlation: Matrix | None = None
    dividends: Dividends | None = None


@dataclass(frozen=True, kw_only=True, eq=False)
class NIG(Correlated):
    """Brownian motions with drift `skew`, read on one inverse Gaussian clock of mean a t / b and shape (a t)²."""

    kind = "nig"
    skew: ArrayLike = _key(per_asset=True)
    a: Number = _key(POSITIVE)
    b: Number = _key(POSITIVE)


@dataclass(frozen=True, kw_only=True, eq=False)
class VarianceGamma(Correlated):
    """Brownian motions with drift `skew`, read on one gamma clock of mean t and variance nu t."""

    kind = "variance-gamma"
    skew: ArrayLike = _key(per_asset=True)
    nu: Number = _key(POSITIVE)


@dataclass(frozen=True, kw_only=True, eq=False)
class Subordinated(Correlated):
    """Brownian motions with drift `skew`, read on a clock Y of your own.

    `density` is that of Y's value `y` after a time `t`, and `cumulant` is log E[exp(u Y)] after a time
    of 1. Both may name the clock's `parameters`.
    """

    kind = "subordinated"
    skew: ArrayLike = _key(per_asset=True)
    density: Expression
    cumulant: Expression


@dataclass(frozen=True, kw_only=True, eq=False)
class Merton(Correlated):
    """Lognormal prices with normal jumps in their logarithms, independent between assets."""

    kind = "merton"
    jump_rate: ArrayLike = _key(NOT_NEGATIVE, per_asset=True)
    jump_mean: ArrayLike = _key(per_asset=True, percent_from=2)
    jump_volatility: ArrayLike = _key(NOT_NEGATIVE, per_asset=True, percent_from=2)


@dataclass(frozen=True, kw_only=True, eq=False)
class CEV(BuiltIn):
    """One asset with dS = drift S dt + volatility S^elasticity dW, absorbed at 0."""

    kind = "cev"
    spot: Number = _key(POSITIVE)
    volatility: Number = _key(NOT_NEGATIVE)
    elasticity: Number = _key(NOT_NEGATIVE)


@dataclass(frozen=True, kw_only=True, eq=False)
class Heston(BuiltIn):
    """One asset whose variance is a square-root process. `correlation` is between the price and the variance."""

    kind = "heston"
    spot: Number = _key(POSITIVE)
    variance: Number = _key(NOT_NEGATIVE, percent_from=2)
    reversion: Number = _key(NOT_NEGATIVE)
    long_variance: Number = _key(NOT_NEGATIVE, percent_from=2)
    vol_of_vol: Number = _key(NOT_NEGATIVE, percent_from=10)
    correlation: Number | None = _key(CORRELATION, default=None, optional=True)
    dividends: Dividends | None = None


@dataclass(frozen=True, eq=False)
class Formula(Model):
    """One asset whose `price` is an expression in `t`, `W`, `rate`, `dividend` and your `parameters`."""

    kind = "formula"
    price: Expression


@dataclass(frozen=True, eq=False)
class SDE(Model):
    """A system of SDEs, whose state `S` is the price, unless `prices` names the states that are the assets.

    Each state is `{"start": ..., "drift": ..., "diffusion": [...]}`, with one diffusion for each
    independent Brownian motion. `short_rate` is an expression in the states that discounts in place of `rate`.
    """

    kind = "sde"
    states: Mapping[str, Mapping[str, Expression]]
    _: KW_ONLY
    prices: Sequence[str] | None = None
    short_rate: Expression | None = None
