"""Whether a time grid is fine enough to see the path cross each jump and kink.

Under a continuous average, a crossing that is over within one step falls between the dates of all three levels. Near
an absorbing 0, all three may read the prices on both sides of a boundary as 0. No bias would show either.
"""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr

from ...manifest import Probe
from ...statement import Greek
from ..paths.setting import Setting

_STEEPEST = 0.15  # the most by which the chance of being past a boundary may change in one step


def unresolved(setting: Setting, greek: Greek) -> str | None:
    """Why it is not."""
    hidden = setting.module.probes(Probe.HIDDEN)
    if hidden and any((values < 0).any() for values in setting.probe(setting.sample, hidden).values()):
        return "a jump or a kink lies so near 0 that the price counts as absorbed there, at this size of step"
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
            return "under the continuous average, the price crosses a jump or a kink within about one step"
    return None
