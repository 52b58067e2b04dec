"""All that a generated module tells the runtime. It needs neither SymPy nor NumPy, so that every stage can share it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields
from enum import StrEnum
from typing import Any, Literal, NamedTuple

FORMAT = 2

AUTO = ("conditional", "pathwise", "localized", "weight")  # in the order preferred when a pilot cannot tell them apart
DIFFERENCES = "finite-difference"
METHODS = (*AUTO, "cmv", DIFFERENCES)
EVENT_AXES = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"  # over the dates of each event that has terms, in turn


class Role(StrEnum):
    """What an input is. Its value is also its usual name in a module."""

    # Of the parameter or term that the input names.
    NUMBER = "number"  # a curve's is its value over the step that ends at each time
    VALUES = "values"  # a curve's steps
    MEMBER = "member"  # 1 where the step up to a time lies in a curve's step
    ELAPSED = "elapsed"  # how much of a curve's step lies before each time
    TERM = "term"  # and before the maturity
    CURRENT = "current"  # 1 for the curve's step that holds today
    DATES = "dates"  # a term's entries at the grid's times,
    PAST = "past"  # at the fixings,
    TODAY = "today"  # and today
    MATCHES = "matches"  # 1 where an entry of an event's term belongs to a time of the grid,
    IS_TODAY = "is_today"  # and to today

    # Of the time grid.
    TIMES = "t"
    TIME_STEPS = "dt"
    MATURITY = "T"
    MEAN = "mean"  # each time's share in an average
    MEAN_TODAY = "mean_today"
    MEAN_PAST = "mean_past"
    OBSERVED = "observed"  # 1 at the contract's dates
    AMONG = "among"  # their places
    READS = "reads"  # the places of the times that `at` names
    PLACE = "place"  # 1 where an observation is that date, fixing or today
    FIXINGS = "fixings"
    SIZE = "size"  # the length of the axis that it names

    # Of events. One goes by its number, and the time of one of its payments as in "0_1".
    DUE = "due"  # 1 at its dates
    PAID = "paid"  # when the payment falls that is made at each time,
    PAID_TODAY = "paid_today"  # or today
    DEFERRED = "deferred"  # how much of each step of the rate's curve lies before that
    DEFERRED_TODAY = "deferred_today"
    LISTED = "listed"  # 1 where a time of `flows` and `alive` is a time of the grid,
    LISTED_NEXT = "listed_next"  # where it is the first that is not before it,
    LISTED_TODAY = "listed_today"  # and where it is today

    # Of each step of an SDE.
    STEP = "step"
    NOW = "now"
    OPENING = "opening"
    SHARE = "share"
    DATED = "dated"  # 1 if it ends on one of the grid's times
    MEAN_STEP = "mean_step"

    # Between assets.
    ASSETS = "assets"
    CORRELATION = "correlation"
    PRECISION = "precision"  # its inverse
    REGULAR = "regular"  # 1 if it has one
    FACTORS = "factors"  # the number of independent normals that move the prices
    LOADINGS = "loadings"
    MIXING = "mixing"  # from independent Brownian motions to the assets' own
    UNMIXING = "unmixing"

    # Of a law that is sampled by inversion.
    TAIL_RATE = "tail_rate"  # E[Y(t)^-p] is finite for p below t times this
    SPAN = "span"

    # What can be tuned.
    DIRECTION = "direction"  # how far the Brownian motion moves when z grows by 1
    WIDTH = "width"  # of localisation for the Greek that it names, in spreads
    SPREAD = "spread"  # the standard deviation of a boundary

    # Of the adjoint.
    TANGENT = "tangent"  # a way to move the entries of the quantity that it names; only conditions still read it
    GROUPS = "groups"  # each path's weight, with a row for each group of paths that is summed; new on every block

    # What is random.
    BROWNIAN = "brownian"
    SAMPLED_Z = "sampled_z"
    SHOCKS = "shocks"
    PICK = "pick"  # one standard normal for each path, apart from the rest
    LAW = "law"  # the increments of the law that it names
    VALUE = "value"  # at which a law's density is wanted


OF_THE_USER = frozenset(list(Role)[: list(Role).index(Role.TIMES)])
RANDOM = frozenset({Role.BROWNIAN, Role.SAMPLED_Z, Role.SHOCKS, Role.PICK, Role.LAW, Role.VALUE, Role.GROUPS})
WHOLE = frozenset({Role.AMONG, Role.READS, Role.SIZE})  # not arrays of floats, and so without an axis for the paths


class Input(NamedTuple):
    role: Role
    name: str = ""


class Move(StrEnum):
    """What it is to move a quantity that a Greek differentiates by."""

    NUMBER = "number"  # its target, a parameter or a term, moves; a curve does so in parallel
    COSINE = "cosine"  # the same, for one correlation that is a parameter, and so stays within -1 and 1
    STEPS = "steps"  # each step of its target, a curve, moves on its own
    SHIFT = "shift"  # its target is 0, and is added to a surface of volatilities
    ROOT = "root"  # it is the square root of its target
    TODAY = "today"
    COMMON = "common"  # all correlations between assets move together
    CORRELATION = "correlation"  # an entry of that matrix moves, with its mirror image
    COVARIANCE = "covariance"  # likewise, and the volatilities and correlations follow
    LOADINGS = "loadings"  # an entry moves, and they follow


class Quantity(NamedTuple):
    move: Move
    target: str = ""


class Probe(StrEnum):
    """What the runtime may look at, to fit directions and widths and to judge a grid."""

    PAYOFF = "payoff"
    EXPOSURE = "exposure"  # how far an increment of the noise moves with that of the Brownian motion
    SPREAD = "spread"  # a boundary that localisation softens
    BOUNDARY = "boundary"
    GRADIENT = "gradient"  # of the boundary with the same number, by the noise
    JUMP = "jump"  # the boundaries that a continuous average reads at every time
    KINK = "kink"
    HIDDEN = "hidden"  # negative where a boundary lies among the low prices that the grid reads as absorbed

    def names(self, count: int) -> list[str]:
        """Those of its outputs."""
        return [f"{self}{f'.{n}' * bool(n)}" for n in range(count)]


class Need(StrEnum):
    """What it means when a condition fails."""

    MODEL = "model"  # the numbers make no model
    EXISTENCE = "existence"  # the Greek does not exist, or may be unbounded: no other method may stand in
    VALIDITY = "validity"  # this estimator is not valid
    CASE = "case"  # this estimator is for a special case, which does not apply


class Failure(NamedTuple):
    need: Need
    reason: str


@dataclass(frozen=True)
class Randomness:
    """What to sample, and on which grid."""

    dates: bool = False  # the contract's dates are on the grid
    maturity: bool = False
    brownian: bool = False
    drivers: int = 0  # of an SDE
    correlated: bool = False  # its one driver stands for a shock of each asset, with their correlation
    order: float = 1.0  # of the weak error of its scheme
    bridged: bool = False  # extremes are monitored between the times, so every curve's knots are among them
    refined: bool = False  # the bridges leave a bias, so the steps between the times are divided
    is_rough: bool = False  # the grid's error may fall only like the root of the step
    # Quantities whose entries have kinks, which each grid smooths in its own way: extrapolation may then gain nothing.
    kinked: list[str] = field(default_factory=list)
    picks: bool = False
    laws: dict[str, str] = field(default_factory=dict)  # each is a "clock", a "count" or "normal"


@dataclass(frozen=True)
class Kernel:
    """One estimator: a function of the module, and what may be done with it."""

    function: str
    method: str  # its name for the user
    conditions: dict[str, list[int]]  # for each Greek that it serves, the numbers of those that must hold
    costs: dict[str, dict[str, float]] = field(
        default_factory=dict
    )  # by output, the passes over arrays of each shape (a loop's axis, then *)
    jumps: list[str] = field(default_factory=list)  # the outputs that are not continuous in the path
    needs: dict[str, str] = field(default_factory=dict)  # the options under which it is used
    conditioning: Literal["leading", "first", "steps"] | None = None  # along which z is integrated out, or in each step
    samples_z: bool = False
    automatic: bool = True  # pilots may choose it
    weighted: bool = False  # every order takes a weight, which grows in the tails
    widths: bool = False  # it localises, over widths that can be tuned
    rival: bool = False  # it may beat an earlier kernel of its method that is valid too, so a pilot decides
    controls: list[str] = field(default_factory=list)  # its outputs exp(X) and X, whose sums have known means
    martingales: dict[str, list[str]] = field(default_factory=dict)  # for each Greek, outputs whose mean is 0
    # For a Greek, the output that gives it in one backward sweep, by groups of paths. It has conditions of its own.
    adjoints: dict[str, str] = field(default_factory=dict)
    bumped: bool = False  # it gives the price alone, for differences

    @property
    def variates(self) -> set[str]:
        """The outputs that are no Greeks."""
        return {*self.controls, *(name for names in self.martingales.values() for name in names)}


@dataclass(frozen=True)
class Manifest:
    greeks: dict[str, str]  # with a letter for each axis
    inputs: dict[str, tuple[Input, str]]  # by the name of the functions' parameter, with the letters of its axes
    randomness: Randomness
    kernels: list[Kernel]  # in the order to try them
    probes: dict[Probe, list[str]]
    quantities: dict[str, Quantity] = field(default_factory=dict)  # those that the Greeks differentiate by
    failures: list[Failure] = field(default_factory=list)  # of each condition
    refusals: dict[str, dict[str, str]] = field(default_factory=dict)  # by method and Greek

    def literal(self) -> dict[str, Any]:
        """As a module holds it: in plain data, without what is at its default."""
        refusals: dict[str, dict[str, list[str]]] = {method: {} for method in self.refusals}
        for method, reasons in self.refusals.items():
            for greek, reason in reasons.items():
                refusals[method].setdefault(reason, []).append(greek)
        found = _stated(self) | {
            "inputs": {name: _short(name, *declared) for name, declared in self.inputs.items()},
            "randomness": _stated(self.randomness),
            "kernels": list(map(_stated, self.kernels)),
            "probes": {kind: len(names) for kind, names in self.probes.items()},
        }
        return found | ({"refusals": refusals} if refusals else {})

    @classmethod
    def read(cls, literal: Mapping[str, Any]) -> Manifest:
        refusals = literal.get("refusals", {}).items()
        typed = {
            "inputs": {name: _long(name, declared) for name, declared in literal["inputs"].items()},
            "randomness": Randomness(**literal["randomness"]),
            "kernels": [Kernel(**kernel) for kernel in literal["kernels"]],
            "probes": {Probe(kind): Probe(kind).names(count) for kind, count in literal["probes"].items()},
            "quantities": {name: Quantity(Move(m), to) for name, (m, to) in literal.get("quantities", {}).items()},
            "failures": [Failure(Need(need), reason) for need, reason in literal.get("failures", ())],
            "refusals": {m: {g: reason for reason, greeks in by.items() for g in greeks} for m, by in refusals},
        }
        return cls(**{**literal, **typed})


def _usual(parameter: str) -> Input:
    """What a parameter is, if nothing more is said of it."""
    return Input(Role(parameter)) if parameter in set(Role) else Input(Role.NUMBER, parameter)


def _short(parameter: str, declared: Input, axes: str) -> str | tuple[str, ...]:
    """Its axes, and unless it is the usual one also its role and what it names."""
    return axes if declared == _usual(parameter) else (axes, *filter(None, declared))


def _long(parameter: str, stated: str | Sequence[str]) -> tuple[Input, str]:
    if isinstance(stated, str):
        return _usual(parameter), stated
    return Input(Role(stated[1]), *stated[2:]), stated[0]


def _stated(record: Any) -> dict[str, Any]:
    defaults = {f.name: f.default if f.default_factory is MISSING else f.default_factory() for f in fields(record)}
    return {name: getattr(record, name) for name, default in defaults.items() if getattr(record, name) != default}
