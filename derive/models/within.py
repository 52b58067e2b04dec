"""What a model's price does between two dates, for the extremes that are monitored there."""

from __future__ import annotations

from ...errors import Refusal
from .model import Model, Within

__all__ = ["Within", "within"]


def within(model: Model) -> Within:
    if (found := model.within()) is not None:
        return found
    if any(law.kind == "clock" for law in model.laws):
        raise Refusal(
            'Nothing can be monitored over "continuous" dates under a random clock: the price moves by jumps alone, '
            "so it is no Brownian bridge between two times. Give the dates as a count or a list."
        )
    raise Refusal(
        f'Nothing can be monitored over "continuous" dates under the {model.form.kind} model, which does not give '
        "the variance of its steps. Give the dates as a count or a list."
    )
