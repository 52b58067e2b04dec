"""Rounds off the jumps, kinks and roots that no scheme takes care of, over a width that vanishes with the step."""

from __future__ import annotations

from collections.abc import Callable, Collection

import sympy as sp
from sympy import Expr

from ...algebra.breaks import ramp, replaced, rewritten, step
from ...algebra.conditions import size
from ...algebra.indices import LAST
from ...algebra.nodes import TIME, ZERO, Ramp, Step, Variable, is_random, leaf, leaves, sign_of
from ...algebra.scans import state
from ...algebra.softening import softened
from .equations import Equation, slope, states_in, varies

MEAN_STEP = leaf("@mean_step", sign="positive")
NEXT_TO_NOTHING = sp.Rational(1, 10**14)  # a variance


class Rounding:
    """`today` evaluates at the start, and `constant` names a value that the calculus holds still.

    The states in `roots` have a scheme under which their powers are safe.
    """

    def __init__(
        self,
        system: dict[str, Equation],
        roots: Collection[str],
        today: Callable[[Expr], Expr],
        constant: Callable[[Expr], Expr],
    ) -> None:
        self._system, self._roots, self._today, self._constant = system, set(roots), today, constant
        self._variances = {state(name): today(sp.Add(*(c**2 for c in e.diffusion))) for name, e in system.items()}
        # 1 for a state that nothing else moves and that does not move today, as a variance that starts and stays at 0.
        self._stuck = {
            state(name): step(-size(today(e.drift)) - self._variances[state(name)], closed=True)
            for name, e in system.items()
            if {x for c in e.coefficients for x in leaves(c) if varies(x)} <= {state(name)}
        }

    def __call__(self, coefficient: Expr) -> Expr:
        return rewritten(coefficient, self._rule)

    def _rule(self, part: Expr) -> Expr | None:
        if not is_random(part):
            return part
        if isinstance(part, Step | Ramp):
            return self._rounded(type(part), self(part.boundary))
        if not (isinstance(part, sp.log) or (part.is_Pow and not part.exp.is_Integer)):
            return None
        base, *others = map(self, part.args)
        # A state that scales itself can still fall so far that a power or a logarithm of it runs away.
        falls = any(isinstance(x, Variable) and sign_of(x) and x.label not in self._roots for x in leaves(base))
        if not is_random(base) or (sign_of(base) == "positive" and not falls):
            return part.func(base, *others)
        rounded = part.func(self._rounded(Ramp, base), *others)
        if part.is_Pow and isinstance(part.base, Ramp) and not (part.exp.is_Number and 2 * part.exp >= 1):
            # A small power of a rounded ramp hardly falls below 0, so a step must absorb the state there.
            return rounded * self._rounded(Step, self(part.base.boundary))
        return rounded

    def _rounded(self, kind: type[Expr], x: Expr) -> Expr:
        scale = sp.Add(*(size(self._today(term)) for term in sp.Add.make_args(x)))
        scale += step(-scale, closed=True) * (1 - self._stuck.get(x, ZERO) * (1 - NEXT_TO_NOTHING))
        # A corner much narrower than one step's noise there would make the variations explode.
        width = (scale + self._variances.get(x, ZERO) / scale) * MEAN_STEP / 4
        # One much wider than all that x ever moves would average the two sides on every grid, and show no bias.
        reach = self._reach(x)
        width -= step(reach) * ramp(width - 2 * reach * MEAN_STEP / TIME.at(LAST))
        return softened(kind, x, self._constant(width), "hyperbolic")

    def _reach(self, x: Expr) -> Expr:
        """About how far x moves up to the last date, at today's rates."""
        unsigned = replaced(x, {state(name, "positive"): state(name) for name in states_in(x)})
        moves = [[slope(unsigned, state(name)) * c for c in self._system[name].coefficients] for name in states_in(x)]
        drift, *diffusion = (size(self._today(sp.Add(*column))) for column in zip(*moves, strict=True))
        return drift * TIME.at(LAST) + sp.Add(*diffusion) * sp.sqrt(TIME.at(LAST))
