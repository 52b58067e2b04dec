"""Yu and Wang's conditional Malliavin estimator: payoff times weight, with the first increment integrated out."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ...statement import Greek
from ..conditions import positive, size
from ..indices import DATE, FIRST
from ..integrate import Integrator
from ..lines import Line
from ..reductions import renamed
from .variant import Estimator, Request, Variant, finished, require_gaussian
from .weight import Weights, grids


def variants(request: Request) -> Iterator[Variant]:
    require_gaussian(request)
    for suffix, weights, needs in grids(request):

        def derive(greek: Greek, rank: int, weights: Weights = weights) -> Estimator:
            calculus, working = weights.calculus, weights(greek, rank)
            line = Line(calculus, first=True)
            integrate = Integrator(line, certified=False)
            value = sp.Add(*map(integrate, weights.terms(working)))
            uneven = size(renamed(calculus.tilt, {DATE: FIRST}) - line.tilt)
            level = positive(size(line.tilt) / 10**9 - uneven, "no increment moves every price alike")
            return finished(calculus, value, working, [*level, *calculus.smoothness, *integrate.conditions])

        yield Variant(f"cmv{suffix}", derive, "first", needs)
