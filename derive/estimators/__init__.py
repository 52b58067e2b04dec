"""The estimators. Each file gives a method's variants, best first; the runtime takes the first that is valid."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from ...statement import Greek, is_by_date
from ..algebra.conditions import Inapplicable
from . import cmv, conditional, events, localized, pathwise, weight
from .variant import Estimator, Method, Request, Variant

_OF_PAYOFFS: dict[str, Method] = {
    "conditional": conditional.variants,
    "pathwise": pathwise.variants,
    "localized": localized.variants,
    "weight": weight.variants,
    "cmv": cmv.variants,
}


def _variants(method: str, request: Request) -> Iterator[Variant]:
    calculus = request.calculus
    if calculus.events is None or calculus.is_scripted:
        yield from (events.METHODS if calculus.is_scripted else _OF_PAYOFFS)[method](request)
        return
    # The events come to a payoff, and only the lists by date need their scan.
    yield from (_only(variant, by_date=False) for variant in _OF_PAYOFFS[method](request))
    for variant in events.METHODS["pathwise"](request):
        yield replace(_only(variant, True, calculus.events.on_the_grid), name=f"{method}_by_date")


def _only(variant: Variant, by_date: bool, prepare: Callable[[], None] = lambda: None) -> Variant:
    def derive(greek: Greek, rank: int) -> Estimator:
        if is_by_date(greek) != by_date:
            raise Inapplicable
        prepare()
        return variant.derive(greek, rank)

    return replace(variant, derive=derive)


METHODS: dict[str, Method] = {method: partial(_variants, method) for method in _OF_PAYOFFS}
