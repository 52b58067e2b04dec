"""Perturbations: systems of directions that can hold a payoff's arguments still while a parameter moves.

They come in the order of their variance, and each is offered only with the conditions under which its
denominators keep one sign.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ..algebra.breaks import is_broken, replaced
from ..algebra.chain import Derivative
from ..algebra.conditions import Condition, positive, size
from ..algebra.indices import ASSET, DATE, LAST, Index, fresh, is_fixed
from ..algebra.nodes import (
    TIME,
    TIME_STEP,
    ZERO,
    Leaf,
    Reduction,
    Total,
    Trait,
    free,
    has,
    is_divisor,
    is_random,
    leaves,
    pointwise_parts,
)
from ..algebra.printing import text
from ..algebra.reductions import opened, renamed, running, total
from ..models.model import MATURITY
from .calculus import Calculus, by_noise, sensitivity
from .correlated import steered_by_asset
from .steering import has_noise, steered

Residuals = dict[Expr, Expr]  # the variation left to each argument; 0 unless a threshold on it moves


@dataclass(frozen=True)
class Move:
    """The path moves against a direction v as the parameter moves."""

    total: Derivative  # ∂ - D_v
    divergence: Expr  # δ(v)
    working: list[tuple[str, str, Expr]] = field(default_factory=list)  # rule, symbol and value, for `--steps`


class Perturbation(ABC):
    rank: int  # its place among the perturbations that the problem could use
    by_date = True  # an argument may have another residual variation at each date, as it may for each asset
    keeps_zero = False  # a price that reaches 0 cannot be moved from there

    def __init__(self, calculus: Calculus) -> None:
        self.calculus, self.model = calculus, calculus.model
        self.conditions: list[Condition] = []
        self.denominators: list[Expr] = []
        self.span: Expr = TIME_STEP  # the stretch of the clock by which the weight divides

    @property
    @abstractmethod
    def description(self) -> str: ...

    @abstractmethod
    def argument(self, part: Expr) -> tuple[Expr, dict[Index, Index]] | None:
        """If this part is an argument: its template, and the indices at which it stands."""

    @abstractmethod
    def move(self, partial: Derivative, residuals: Residuals) -> Move: ...

    def allows(self, residual: Expr) -> bool:
        return True

    def _is_price(self, part: Expr) -> bool:
        return isinstance(part, Leaf) and part.stem == self.model.S.stem

    def _moving(self, partial: Derivative, displacement: Expr, residuals: Residuals) -> Derivative:
        along = self.calculus.along(displacement)

        def rule(part: Expr, _: Derivative) -> Expr | None:
            if not is_random(part):
                return partial(part)
            if found := self.argument(part):
                return renamed(residuals.get(found[0], ZERO), found[1])
            return partial(part) - along(part) if isinstance(part, Leaf) else None

        return Derivative(rule)


class DateByDate(Perturbation):
    @property
    def description(self) -> str:
        return "one direction for each asset and date, so that every price stays put (the likelihood ratio)"

    def __init__(self, calculus: Calculus) -> None:
        super().__init__(calculus)
        self.sensitivity = sensitivity(calculus)
        conditions = calculus.signs.one_sign(self.sensitivity, "the price does not move one way with its noise")
        if conditions is None:
            raise Refusal("the price cannot be shown to move one way with W, so no weight has a safe denominator")
        self.conditions = conditions

    def argument(self, part: Expr) -> tuple[Expr, dict[Index, Index]] | None:
        return (
            (self.model.S, dict(zip(self.model.S.indices, part.indices, strict=True))) if self._is_price(part) else None
        )

    def allows(self, residual: Expr) -> bool:
        return not has(residual, Trait.JUMP)

    def move(self, partial: Derivative, residuals: Residuals) -> Move:
        S = self.model.S
        holding, following = self.model.lift(partial(S) / self.sensitivity), residuals.get(S, ZERO) / self.sensitivity
        displacement = holding - self.model.lift(following)
        working = [("choose v so that D_v S = ∂S at every date", "∫v", displacement)]
        divergence = self.calculus.skorohod(holding) - self._divergence(following)
        return Move(self._moving(partial, displacement, residuals), divergence, working)

    def _divergence(self, field: Expr) -> Expr:
        """δ of a displacement of X that may read any price: its trace is the same in X as in B."""
        model, asset, date = self.model, fresh(ASSET), fresh(DATE)
        trace = total(by_noise(self.calculus, asset, date)(renamed(field, {ASSET: asset, DATE: date})), date)
        return self.calculus.inner(model.lift(field), model.B) - (total(trace, asset) if model.asset else trace)


class Steering(DateByDate):
    """For prices that only an SDE's scan gives. It holds those that the parts read."""

    by_date = False

    @property
    def description(self) -> str:
        return "each step takes back its share of the price's variation, so that none is left at the next date"

    def __init__(self, calculus: Calculus, parts: Sequence[Expr] = ()) -> None:
        Perturbation.__init__(self, calculus)
        read = {x.indices[0] for part in parts for x in leaves(part) if self._is_price(x)}
        some = len(self.model.stepped) > 1 and read and all(map(is_fixed, read))
        self.assets = sorted(int(index[2:]) for index in read) if some else list(range(len(self.model.stepped)))
        prices = [self.model.stepped[n] for n in self.assets]
        self.conditions, self.keeps_zero = has_noise(prices), any(price.sign == "nonnegative" for price in prices)
        if never := [condition.failure for condition in self.conditions if condition.quantity.is_Number]:
            raise Refusal(never[0])

    def allows(self, residual: Expr) -> bool:
        rest = replaced(residual, {self.model.S: MATURITY})
        if self.keeps_zero and sp.expand(replaced(residual, {self.model.S: ZERO})) != ZERO:
            return False
        return free(rest) <= {ASSET} and not any(map(self._is_price, leaves(rest)))

    def residual(self, residuals: Residuals) -> Expr:
        residual = residuals.get(self.model.S, ZERO)
        for divisor in filter(is_divisor, pointwise_parts(residual)):
            self.conditions += positive(size(divisor.base), f"{text(divisor.base)} is 0, and the weight divides by it")
        return residual

    def move(self, partial: Derivative, residuals: Residuals) -> Move:
        residual = self.residual(residuals)
        if self.model.shock is not None:
            moving, divergence, pushes = steered_by_asset(self.calculus, partial, residual)
            return Move(moving, divergence, [("steer each step's increment", "v Δt", pushes)])
        moving, divergence, push = steered(self.calculus, partial, residual, self.assets)
        working = [("steer each step's increment", f"v Δt (driver {d})", v) for d, v in push.items()]
        return Move(moving, divergence, working)


class Profiles(Perturbation):
    """One direction for each argument: a profile in time, by which the log prices are displaced."""

    _who: str  # what is displaced, where there are several assets

    def __init__(self, calculus: Calculus, parts: Sequence[Expr], rates: Sequence[Expr] = ()) -> None:
        super().__init__(calculus)
        self.arguments = list(dict.fromkeys(template for part in parts for template in self._arguments(part)))
        self.arguments.sort(key=lambda argument: (self._time(argument) is None, sp.default_sort_key(argument)))
        if rates and len(rates) != len(self.arguments):
            raise Refusal(f"the payoff has {len(self.arguments)} arguments, and needs as many directions")
        self.profiles = [running(rate * self.model.clock_step) for rate in rates] or self._profiles()
        self.directions = [self.model.lift(profile) for profile in self.profiles]
        self.zeta = sp.Matrix([[calculus.tidy(calculus.along(v)(F)) for v in self.directions] for F in self.arguments])
        self.denominators = list(self.zeta.diagonal()) if _is_lower(self.zeta) else [_determinant(self.zeta)]
        for denominator in self.denominators:
            failure = f"the denominator {text(denominator)} cannot be shown to keep one sign"
            conditions = calculus.signs.one_sign(denominator, failure)
            if conditions is None:
                raise Refusal(failure)
            self.conditions += conditions
        if len(self.arguments) == 1 and not rates:
            self.span = TIME.at(self._time(self.arguments[0]) or LAST)

    def _arguments(self, part: Expr) -> Iterator[Expr]:
        if not any(map(self._is_price, leaves(part))):
            return
        if found := self._template(part):
            yield found[0]
        elif isinstance(part, Leaf) or (isinstance(part, Reduction) and not self._enters(part)):
            raise Refusal(f"{text(part)} depends on the prices one by one")
        else:
            for inner in [opened(part)[0]] if isinstance(part, Reduction) else part.args:
                yield from self._arguments(inner)

    def argument(self, part: Expr) -> tuple[Expr, dict[Index, Index]] | None:
        found = self._template(part)
        return found if found and found[0] in self.arguments else None

    @abstractmethod
    def _template(self, part: Expr) -> tuple[Expr, dict[Index, Index]] | None: ...

    @abstractmethod
    def _enters(self, reduction: Reduction) -> bool: ...

    def _time(self, argument: Expr) -> Index | None:
        """The one date that it reads, if it reads only one."""
        dates = {x.indices[-1] for x in leaves(argument) if self._is_price(x)}
        return min(dates) if len(dates) == 1 and is_fixed(min(dates)) else None

    def _profiles(self) -> list[Expr]:
        """Each is 0 at the dates that the earlier arguments read, so that ζ is triangular."""
        times = [self._time(argument) for argument in self.arguments]
        points = [time for time in times if time]
        if len(times) > 1 and (len(times) != len(set(points)) + 1 or len(set(times)) < len(times) or len(points) > 2):
            raise Refusal("its arguments are not one average and up to two single dates")
        first = self.model.profile
        if self.calculus.exact_time and None in times and (isinstance(self, Alone) or not self.model.asset):
            first = running(self.model.S * TIME_STEP)  # Yu and Wang's v = S
        profiles = []
        for time in times:
            earlier = [other for other in points if other != time]
            if time is None and points:
                profiles.append(TIME * sp.Mul(*((TIME.at(o) - TIME) ** (1 if o == LAST else 2) for o in earlier)))
            else:
                profiles.append(first * sp.Mul(*(TIME.at(other) - TIME for other in earlier)))
        return profiles

    def move(self, partial: Derivative, residuals: Residuals) -> Move:
        variations = [self.calculus.tidy(partial(F)) - residuals.get(F, ZERO) for F in self.arguments]
        coefficients = _solved(self.zeta, variations)
        pairs = list(zip(coefficients, self.directions, strict=True))
        divergence = self.calculus.tidy(sp.Add(*(self._integral(c, v) for c, v in pairs)))
        numbers = [""] if len(pairs) == 1 else [str(k + 1) for k in range(len(pairs))]
        working = [("the payoff's arguments", f"F{n}", F) for n, F in zip(numbers, self.arguments, strict=True)]
        working += [("chain rule, by the parameter", f"∂F{n}", s) for n, s in zip(numbers, variations, strict=True)]
        working += [
            ("chain rule, along the directions: ζ = D_v F", f"ζ{m}{n}", self.zeta[j, k])
            for j, m in enumerate(numbers)
            for k, n in enumerate(numbers)
        ]
        working += [("solve ζ c = ∂F", f"c{n}", c) for n, c in zip(numbers, coefficients, strict=True)]
        return Move(self._moving(partial, sp.Add(*(c * v for c, v in pairs)), residuals), divergence, working)

    def _integral(self, coefficient: Expr, direction: Expr) -> Expr:
        return self.calculus.product_rule(coefficient, direction) if coefficient != ZERO else ZERO

    @property
    def description(self) -> str:
        moved = "the noise of the price" if not self.model.asset else self._who
        return f"{moved} is displaced by " + " and by ".join(text(profile) for profile in self.profiles)


class Together(Profiles):
    _who = "every log price together"

    def _template(self, part: Expr) -> tuple[Expr, dict[Index, Index]] | None:
        is_reduction = isinstance(part, Total) and is_random(part) and not is_broken(part)
        return (part, {}) if (self._is_price(part) or is_reduction) and not free(part) else None

    def _enters(self, reduction: Reduction) -> bool:
        return False


class Alone(Profiles):
    _who = "each asset's log price, the others staying put,"

    def _template(self, part: Expr) -> tuple[Expr, dict[Index, Index]] | None:
        over_dates = isinstance(part, Total) and part.bound[0] == DATE and not is_broken(part)
        if not (self._is_price(part) or over_dates):
            return None
        assets = {x.indices[0] for x in leaves(part) if self._is_price(x)}
        if len(assets) != 1 or not free(part) <= assets or (asset := min(assets))[1:2] == "#":
            return None
        return renamed(part, {asset: ASSET}), {ASSET: asset}

    def _enters(self, reduction: Reduction) -> bool:
        return reduction.bound[0] == ASSET


def _is_lower(matrix: sp.Matrix) -> bool:
    return all(matrix[j, k] == ZERO for k in range(matrix.cols) for j in range(k))


def _determinant(matrix: sp.Matrix) -> Expr:
    if matrix.rows == 1:
        return matrix[0, 0]
    return sp.Add(*((-1) ** k * matrix[0, k] * _determinant(matrix.minor_submatrix(0, k)) for k in range(matrix.cols)))


def _solved(zeta: sp.Matrix, variations: list[Expr]) -> list[Expr]:
    solution: list[Expr] = []
    for k, variation in enumerate(variations):
        if _is_lower(zeta):
            solution.append((variation - sp.Add(*(zeta[k, m] * c for m, c in enumerate(solution)))) / zeta[k, k])
        else:
            swapped = zeta.copy()
            swapped[:, k] = variations
            solution.append(_determinant(swapped) / _determinant(zeta))
    return solution


def perturbations(
    calculus: Calculus, parts: Sequence[Expr], rank: int = 0, rates: Sequence[Expr] = ()
) -> Iterator[Perturbation | Refusal]:
    """The perturbations from that rank on that can hold these parts of a payoff still, or why they cannot."""
    model = calculus.model
    kinds: list[type[Perturbation]] = (
        [Together, *([Alone] if model.asset else []), DateByDate] if model.gaussian else [Steering]
    )
    if calculus.exact_time:  # Yu and Wang's directions first; and there is no date by date
        kinds = kinds[-2::-1]
    for kind in kinds[rank:]:
        try:
            if issubclass(kind, Profiles):
                perturbation: Perturbation = kind(calculus, parts, rates)
            elif rates:
                continue
            else:
                perturbation = Steering(calculus, parts) if kind is Steering else kind(calculus)
            perturbation.rank = kinds.index(kind)
            yield perturbation
        except Refusal as reason:
            yield reason
