"""The estimators. Each file gives a method's variants, best first; the runtime takes the first that is valid."""

from __future__ import annotations

from . import cmv, conditional, localized, pathwise, weight
from .variant import Method

METHODS: dict[str, Method] = {
    "conditional": conditional.variants,
    "pathwise": pathwise.variants,
    "localized": localized.variants,
    "weight": weight.variants,
    "cmv": cmv.variants,
}
