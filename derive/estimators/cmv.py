"""Yu and Wang's conditional Malliavin estimator: payoff times weight, with the first increment integrated out."""

from __future__ import annotations

from collections.abc import Iterator

import sympy as sp

from ...statement import Greek
from ..algebra.conditions import ROUNDING, positive, size
from ..algebra.indices import DATE, FIRST
from ..algebra.reductions import renamed
from ..smoothing.integrate import Integrator
from ..smoothing.roots import Conditioning
from .variant import Estimator, Request, Variant, finished, require_gaussian
from .weight import Weights, grids


def variants(request: Request) -> Iterator[Variant]:
    require_gaussian(request)
    for suffix, weights, needs in grids(request):
        along = Conditioning(weights.calculus, first=True)

        def derive(
            greek: Greek, rank: int, weights: Weights = weights, conditioning: Conditioning = along
        ) -> Estimator:
            calculus, working = weights.calculus, weights(greek, rank)
            integrate = Integrator(conditioning, certified=False)
            value = sp.Add(*map(integrate, weights.terms(working)))
            uneven = size(renamed(calculus.tilt, {DATE: FIRST}) - conditioning.tilt)
            level = positive(ROUNDING * size(conditioning.tilt) - uneven, "no increment moves every price alike")
            return finished(calculus, value, working, [*level, *calculus.smoothness, *integrate.conditions])

        yield Variant(f"cmv{suffix}", derive, "first", needs, weighted=True)
