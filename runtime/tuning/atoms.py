"""Finds a number that holds a share of all paths exactly on a jump or a kink, so that no Greek by it exists.

A sum of capped returns is exactly a multiple of the cap on some paths, and a running maximum exactly its first value.
No condition on the path without noise can see that, and an estimator would give the derivative from one side.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ...errors import Refusal
from ...manifest import Move, Probe
from ...statement import Greek, label
from .. import moves
from ..instance import Array
from ..paths.given import Given
from ..paths.setting import Setting
from ..sampling.points import Points

_PATHS, _NORMALS = 512, 2**20  # so many paths, or fewer if they would hold more numbers
_BUMP = 1e-9  # of the number: hardly any path that does not rest on a boundary is so near one
_FEWEST = 4  # paths that must agree, since one may be that near by chance
_ROUNDING = 1e-12  # of the largest payoff
_UNEVEN = 0.01  # the share of a path's two slopes by which they must differ


def require_two_sides(setting: Setting, greeks: Sequence[Greek]) -> None:
    """A payoff's own edges in a model's parameters are among its module's conditions, and a script's are not."""
    instance, quantities = setting.instance, setting.module.manifest.quantities
    names = {
        name: greek
        for greek in reversed(greeks)
        for name in greek
        if name in quantities and quantities[name].move is Move.NUMBER
        if quantities[name].target in instance.terms or (instance.events and name == "spot")
    }
    if not names:
        return
    count = int(np.clip(_NORMALS // setting.plain.size, 2 * _FEWEST, _PATHS))
    normals = Points("random", setting.plain.ranks, (setting.options.seed, 0), 1).normals(range(1), 0, count)
    paths = setting.plain.paths(normals)[0]

    def paid(given: Given) -> Array:
        return np.array(setting.module.block("probe", given, [Probe.PAYOFF])(dict(paths))[Probe.PAYOFF])

    middle = paid(setting.given)
    for name, greek in names.items():
        value = moves.current(instance, quantities[name])
        # No two entries move alike, or a tie between them would go unseen.
        h = _BUMP * np.where(value == 0, 1.0, value) * np.linspace(1, 2, value.size).reshape(value.shape)
        moved = (moves.assigned(instance, quantities[name], value + way * h) for way in (1, -1))
        up, down = (paid(Given(setting.module, each, setting.given.grid)) - middle for each in moved)
        least = np.maximum(_UNEVEN * (np.abs(up) + np.abs(down)), _ROUNDING * np.abs(middle).max())
        if np.sum(uneven := np.broadcast_to(np.abs(up + down) > least, count)) >= _FEWEST:
            raise Refusal(
                f"{label(greek)} is refused.\n  {setting.options.method}: the Greek does not exist, since this {name} "
                f"holds {uneven.mean():.0%} of the paths exactly on a jump or a kink.\n"
                f"Leave it out, or move {name} a little to the side whose derivative you want.",
                label(greek),
            )
