"""The nodes that the calculus adds to SymPy, which treats them as opaque.

These classes only hold their arguments. `reductions` and `breaks` build them in normal form.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from enum import IntFlag
from functools import lru_cache, wraps
from typing import Literal, Self, TypeVar

import sympy as sp
from sympy import Expr

from .indices import DATE, Index, is_fixed

ZERO, ONE = sp.S.Zero, sp.S.One
Sign = Literal["positive", "nonnegative"] | None
T = TypeVar("T")
L = TypeVar("L", bound="Leaf")


def remembered(function: Callable[[Expr], T]) -> Callable[[Expr], T]:
    """Expressions share most of their parts, so a walk without a memory takes exponential time."""
    return wraps(function)(lru_cache(maxsize=1 << 18)(function))


class Leaf(sp.Symbol):
    """An indexed quantity that is the same on every path. Stems that begin with @ are the calculus's own."""

    @property
    def stem(self) -> str:
        return _parsed(self.name)[0]

    @property
    def indices(self) -> tuple[Index, ...]:
        return _parsed(self.name)[1]

    def at(self, *indices: Index) -> Self:
        sign: Sign = "positive" if self.is_positive else "nonnegative" if self.is_nonnegative else None
        return _made(type(self), self.stem, indices, sign)


class Random(Leaf):
    """An indexed quantity that varies from path to path."""


class Variable(Random):
    """A state of a scan, or one of its intermediates."""

    @property
    def scan(self) -> str:
        return self.stem[1:].partition(".")[0]

    @property
    def label(self) -> str:
        return self.stem.partition(".")[2]

    @property
    def is_recorded(self) -> bool:
        return bool(self.indices) and self.indices[-1][0] == DATE


@lru_cache(maxsize=1 << 16)
def _parsed(name: str) -> tuple[str, tuple[Index, ...]]:
    stem, _, rest = name.partition("[")
    return stem, tuple(rest[:-1].split(",")) if rest else ()


@lru_cache(maxsize=1 << 16)
def _symbol(kind: type[Leaf], name: str, sign: Sign) -> Leaf:
    return kind(name, **{sign or "real": True})


def _made(kind: type[L], stem: str, indices: tuple[Index, ...], sign: Sign) -> L:
    return _symbol(kind, f"{stem}[{','.join(indices)}]" if indices else stem, sign)  # type: ignore[arg-type]


def leaf(stem: str, *indices: Index, random: bool = False, sign: Sign = None) -> Leaf:
    return _made(Random if random else Leaf, stem, indices, sign)


def variable(scan: str, name: str, *indices: Index, sign: Sign = None) -> Variable:
    return _made(Variable, f"@{scan}.{name}", indices, sign)


TIME = leaf("@t", "j", sign="positive")
TIME_STEP = leaf("@dt", "j", sign="positive")
Z = leaf("@z", random=True)  # the one Gaussian that conditional estimators integrate out


class Node(Expr):
    is_commutative = True
    is_number = False
    is_real = True


class Idempotent(Node):
    def _eval_power(self, exponent: Expr) -> Expr | None:
        return self if exponent.is_Number and exponent > 0 else None


class Kronecker(Idempotent):
    """1 where its two indices agree."""

    @property
    def indices(self) -> tuple[Index, ...]:
        return tuple(symbol.name for symbol in self.args)


class Reduction(Node):
    """Binds an index of its body: `(body, index, ...)`."""

    @property
    def body(self) -> Expr:
        return self.args[0]

    @property
    def bound(self) -> Index:
        return str(self.args[1].name)


class Total(Reduction):
    """The sum over an axis."""


class Extreme(Reduction):
    """The largest (side 1) or smallest (side -1) over an axis; over dates, over the observed ones."""

    @property
    def side(self) -> int:
        return int(self.args[-1])


class Gathered(Reduction):
    """A whole axis, handed to a `Call` as an array."""


class Positioned(Reduction):
    """A reduction with a value at each entry of the axis that it runs over: `(body, index, position, ...)`."""

    @property
    def position(self) -> Index:
        return str(self.args[2].name)


class Running(Positioned):
    """The sum over the dates up to one."""


class Increment(Positioned):
    """The change since the date before; at the first date, the value itself."""


class Chosen(Positioned):
    """1 at the entry that attains an `Extreme`."""

    @property
    def side(self) -> int:
        return int(self.args[-1])


class Step(Idempotent):
    """1 where the boundary is positive; if `closed`, also where it is zero."""

    @property
    def boundary(self) -> Expr:
        return self.args[0]

    @property
    def closed(self) -> bool:
        return bool(self.args[1])


class Ramp(Node):
    """The positive part."""

    @property
    def boundary(self) -> Expr:
        return self.args[0]


class Rough(Node):
    """Its argument, marked as one that may reach 0 under a root, a logarithm or a division."""


class Soft(Node):
    """A distribution function's derivative of some order (-1 is its integral): `(x, law, order)`."""

    def __new__(cls, x: Expr, law: Expr, order: Expr) -> Self:
        """The exponential law starts at 0, which shows that no path survives beyond a barrier."""
        made: Self = (
            ZERO if (x, str(law), order) == (ZERO, "exponential", ZERO) else super().__new__(cls, x, law, order)
        )
        return made

    @property
    def law(self) -> str:
        return str(self.args[1].name)

    @property
    def order(self) -> int:
        return int(self.args[2])


class Phi(Node):
    """The normal distribution function."""


class phi(Node):  # noqa: N801
    """Its density."""


class Phi_inverse(Node):  # noqa: N801
    """Its quantile."""


class log1p(Node):  # noqa: N801
    """log(1 + x), which keeps the digits of a small x."""


class expm1(Node):  # noqa: N801
    """exp(x) - 1, likewise."""


class Held(Node):
    """Its argument's value, which stays put under every derivative."""


class Entry(Node):
    """`(table, place)`: a `Gathered` axis that is the same on all paths, read at a whole place of each path's own."""

    @property
    def table(self) -> Gathered:
        found: Gathered = self.args[0]
        return found


class Positive(Node):
    """Its argument, which a condition of the model shows to be above 0 on all but a negligible share of paths."""


class Snapped(Node):
    """`(x, scale)`: x, or exactly 0 where x is only the rounding of terms of that scale."""


class Call(Node):
    """A function of the generated module, applied last and never differentiated: `(name, *arguments)`."""

    @property
    def name(self) -> str:
        return str(self.args[0].name)


class Search(Call):
    """A `Call` that binds z: its first argument is a tuple of functions of z."""


def call(name: str, *arguments: Expr | int) -> Expr:
    return Call(sp.Symbol(name), *map(sp.S, arguments))


class Trait(IntFlag):
    RANDOM = 1
    JUMP = 2  # a `Step` or a `Chosen` that is random
    KINK = 4  # a `Ramp` or an `Extreme` that is random
    EDGE = 8  # one of those four that is not
    EXTREME = 16  # a random `Extreme` or `Chosen`
    ROUGH = 32
    Z = 64
    PARTIAL = 128  # it may have no value: a `Rough`, or a root or logarithm of what may be negative
    CURRENT = 256  # it reads a scan's variable within a step


@remembered
def traits(expr: Expr) -> int:
    """What occurs anywhere in an expression, as a sum of `Trait`s."""
    if isinstance(expr, Variable) and not expr.is_recorded:
        return int(Trait.RANDOM | Trait.CURRENT)
    if isinstance(expr, Random):
        return int(Trait.RANDOM | Trait.Z if expr == Z else Trait.RANDOM)
    found = 0
    for argument in expr.args:
        found |= traits(argument)
    if isinstance(expr, Rough):
        return found | Trait.ROUGH.value | Trait.PARTIAL.value
    if (isinstance(expr, sp.log) or (expr.is_Pow and not expr.exp.is_Integer)) and not sign_of(expr.args[0]):
        return found | Trait.PARTIAL.value
    if isinstance(expr, Search):
        return found & ~Trait.Z.value
    if isinstance(expr, Step | Ramp | Extreme | Chosen):
        if not found & Trait.RANDOM.value:
            return found | Trait.EDGE.value
        found |= (Trait.JUMP if isinstance(expr, Step | Chosen) else Trait.KINK).value
        found |= Trait.EXTREME.value if isinstance(expr, Reduction) else 0
    return found


def has(expr: Expr, trait: Trait) -> bool:
    return bool(traits(expr) & trait.value)


def is_random(expr: Expr) -> bool:
    return bool(traits(expr) & 1)  # `Trait.RANDOM`, without the cost of an enum in the commonest call


def is_divisor(factor: Expr) -> bool:
    """Whether it is a negative power, which is how SymPy holds a division."""
    return bool(factor.is_Pow and factor.exp.is_Number and factor.exp < 0)


def has_no_value(expr: Expr) -> bool:
    """Whether SymPy has met a division by 0, or the logarithm or root of a negative number."""
    return bool(expr.has(sp.zoo, sp.nan, sp.oo, -sp.oo, sp.I))


@remembered
def free(expr: Expr) -> frozenset[Index]:
    """The indices over which an expression varies."""
    if isinstance(expr, Leaf | Kronecker):
        return frozenset(index for index in expr.indices if not is_fixed(index))
    if isinstance(expr, Reduction):
        inside = free(expr.body) - {expr.bound}
        return inside | {expr.position} if isinstance(expr, Positioned) and not is_fixed(expr.position) else inside
    return frozenset().union(*map(free, expr.args))


@remembered
def leaves(expr: Expr) -> frozenset[Leaf]:
    return frozenset([expr]) if isinstance(expr, Leaf) else frozenset().union(*map(leaves, expr.args))


@remembered
def sign_of(expr: Expr) -> Sign:
    """The sign that an expression's form shows, whatever the parameters are."""
    if expr.is_Atom:
        return "positive" if expr.is_positive else "nonnegative" if expr.is_nonnegative else None
    if isinstance(expr, Positive | sp.exp | Phi | phi) or (isinstance(expr, Soft) and expr.order <= 0):
        return "positive"
    if isinstance(expr, Step | Ramp | Kronecker | Chosen):
        return "nonnegative"
    if isinstance(expr, Total | Running | Extreme | Rough | Held | Entry | Gathered):
        return sign_of(expr.args[0])
    if expr.is_Pow:
        return sign_of(expr.base) or ("nonnegative" if expr.exp.is_Integer and expr.exp % 2 == 0 else None)
    if expr.is_Add or expr.is_Mul:
        signs = [sign_of(argument) for argument in expr.args]
        if None not in signs:
            return "positive" if (any if expr.is_Add else all)(s == "positive" for s in signs) else "nonnegative"
    return None


def partition(product: Expr, test: Callable[[Expr], bool]) -> tuple[Expr, Expr]:
    """The product of the factors that pass a test, and that of the others."""
    factors = sp.Mul.make_args(product)
    passing = [factor for factor in factors if test(factor)]
    if len(passing) in (0, len(factors)):
        return (product, ONE) if passing else (ONE, product)
    return _some_of(product, passing), _some_of(product, [factor for factor in factors if factor not in passing])


def _some_of(product: Expr, factors: list[Expr]) -> Expr:
    """They are in SymPy's normal form already, whose search is dear; except that a number multiplies a sum out."""
    return sp.Mul(*factors) if len(factors) == 2 and factors[0].is_Number else product._new_rawargs(*factors)


def pointwise_parts(expr: Expr) -> Iterator[Expr]:
    """The parts of an expression that lie in no reduction, each once, outermost first."""
    seen, pending = set(), [expr]
    for part in pending:
        if part not in seen:
            seen.add(part)
            yield part
            if not isinstance(part, Reduction):
                pending.extend(part.args)
