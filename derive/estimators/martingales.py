"""The control variates of an SDE: what its model shows to have the mean 0, and first derivatives of that."""

from __future__ import annotations

from sympy import Expr

from ...statement import Greek
from ..algebra.indices import DATE, LAST
from ..algebra.nodes import TIME_STEP, ZERO
from ..algebra.reductions import renamed, whole_total
from ..malliavin.calculus import Calculus
from ..malliavin.steering import damped
from ..models.parameters import output_indices


def martingales(calculus: Calculus, greek: Greek, along_the_path: bool) -> list[Expr]:
    """At the last date, and summed over all if there are others. An estimator along the path has their variations."""
    found = list(calculus.model.martingales)
    if along_the_path and len(greek) == 1 and not output_indices(calculus.statement, greek):
        partial, score = damped(calculus, calculus.partial(greek[0]))
        found += [x for x in (*(partial(x) + x * score for x in found), score if found else ZERO) if x != ZERO]
    summed = [whole_total(x * TIME_STEP, DATE) for x in found] if calculus.observer.dates else []
    return [renamed(x, {DATE: LAST}) for x in found] + summed
