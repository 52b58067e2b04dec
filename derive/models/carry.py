"""How a forward grows up to any time, for models that are stepped. Curves and dividends then need no grid.

Times here are the calendar's, as an SDE's are: as today moves, `ORIGIN` does, and curves and tables stay.
"""

from __future__ import annotations

import sympy as sp
from sympy import Expr

from ...errors import Refusal
from ..algebra.breaks import ramp, replaced
from ..algebra.chain import Derivative
from ..algebra.indices import ASSET
from ..algebra.nodes import ZERO, Leaf, Step, call, leaf, leaves
from ..algebra.reductions import gathered, renamed, total
from ..algebra.scans import NOW, STEP
from .model import CURVE_AXES, Model

ORIGIN = NOW.at("l=0")
END = NOW + STEP


def accrued(model: Model, name: str, time: Expr) -> Expr:
    """The integral of a curve from today to this time."""
    piece, arrays = CURVE_AXES[name], model.arrays
    until = gathered(leaf(f"{name}.until", piece), piece)
    starts, ends = (
        arrays.held(f"{name}_{side}", arrays.held(f"curve_{side}", call(f"curve_{side}", until), piece) + ORIGIN)
        for side in ("starts", "ends")
    )
    spent = ramp(time - starts) - ramp(time - ends) - ramp(ORIGIN - starts)
    return total(
        leaf(f"{name}.values", *model.parameters[name].indices[:-1], piece) * arrays.let("spent", spent), piece
    )


def drifted(model: Model, start: Expr, end: Expr, names: dict[str, Expr] | None = None) -> Expr:
    """The integral of the drift between two times, over which `names` stand for constants."""
    drift = model.drift(names or {})
    curves = {name: model.parameters[name] for name in model.form.curves}
    symbols = {x for x in leaves(drift) if x.stem in curves}
    found = replaced(drift, dict.fromkeys(symbols, ZERO)) * (end - start)
    for curve in sorted(symbols, key=str):
        slope = Derivative(lambda part, _: sp.Integer(part == curve) if isinstance(part, Leaf) else None)(drift)  # noqa: B023
        if not symbols.isdisjoint(leaves(slope)) or any(curve in leaves(s) for s in drift.atoms(Step)):
            raise Refusal(
                f"Under {model.form.kind}, model.drift must be linear in {curve.stem}, which is a curve. "
                "Work the rest into the curve's values."
            )
        whole = accrued(model, curve.stem, end) - (ZERO if start == ORIGIN else accrued(model, curve.stem, start))
        found += slope * renamed(whole, {ASSET: curve.indices[0]} if curve.indices[1:] else {})
    return found


def carry(model: Model, time: Expr, names: dict[str, Expr] | None = None) -> Expr:
    """The logarithm of the forward's growth from today to this time, before any cash dividends."""
    kept = model.kept(paid_by(model, time)) if "fractions" in model.form.dividends else ZERO
    return model.arrays.let("carry", drifted(model, ORIGIN, time, names) + kept)


def paid_by(model: Model, time: Expr) -> Expr:
    return model.arrays.held("paid_by", model.is_paid_by(time - ORIGIN))
