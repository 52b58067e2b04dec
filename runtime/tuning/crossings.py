"""Under a continuous average, whether a time grid is fine enough to see the path cross each jump and kink.

A crossing that is over within one step falls between the dates of all three levels, so no bias would show it.
"""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

from ...manifest import Probe
from ...statement import Greek
from ..paths.setting import Setting

_STEEPEST = 0.15  # the most by which the chance of being past a boundary may change in one step


def are_resolved(setting: Setting, greek: Greek) -> bool:
    names = [
        *setting.module.probes(Probe.JUMP) * (len(greek) > 0),
        *setting.module.probes(Probe.KINK) * (len(greek) > 1),
    ]
    moves_today = not set(greek).isdisjoint(["spot", *setting.instance.terms])
    for values in setting.probe(setting.sample, names).values() if names else ():
        with np.errstate(all="ignore"):
            chance = ndtr(values.mean(axis=-1) / values.std(axis=-1))
        today = np.round(chance[..., :1]) if moves_today else chance[..., :1]
        if (np.abs(np.diff(chance, prepend=today)) > _STEEPEST).any():
            return False
    return True
