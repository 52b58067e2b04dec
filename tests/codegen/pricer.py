"""A spec's Greeks along one direction each, as differences of prices that share no code with the product."""

import copy
import itertools
from functools import cache

import barrier_references
import interpreter
import numpy as np
import references
import sde_references
import simulated
from caller import listed, numbers_of
from finite_differences import bilinear
from scipy.interpolate import CubicSpline

_EULER_STEPS, _MIDPOINTS = 32, 16
_IN_CLOSED_FORM = ("heston", "merton", "variance-gamma")  # their examples are digitals
# As shares of the number, and otherwise a tenth. Each moves a boundary past many points, but not far.
_BUMPS = {"delta": 0.02, "gamma": 0.04, "theta": 0.02, "d(H)": 0.02, "d(trigger)": 0.04, "d(fx_correlation)": 2.0}


def _tables(spec):
    model, contract = spec["model"], spec["contract"]
    terms = [event.get("terms", {}) for event in contract.get("events", ())]
    return [model.get("parameters", {}), model, contract.get("terms", {}), *terms]


def _place(spec, name):
    """The table and the key of a number, which under Heston's model or a curve `volatility` stands for."""
    name, _, part = name.partition(".")
    name = "variance" if name == "volatility" and spec["model"]["kind"] == "heston" else name
    table = spec.setdefault("today", {"now": 0.0}) if name == "now" else next(x for x in _tables(spec) if name in x)
    return (table[name], part or "values") if isinstance(table[name], dict) else (table, name)


def direction(shape):
    """No two entries count alike, so that a Greek with its entries out of order is found out."""
    return np.linspace(1, 0.5, int(np.prod(shape))).reshape(shape)


def along(values, order):
    """A Greek's values on each path, with its axes summed along that direction."""
    for _ in range(order):
        shape = values.shape[1:2] if order > 1 else values.shape[1:]
        values = np.tensordot(values, direction(shape), len(shape))
    return values


def order_of(name):
    return len(simulated.NAMED.get(name, [name]))


def greek(spec, name, power):
    """Its value and standard error. The bumps h and 2h are extrapolated."""
    keys = simulated.NAMED[name] if name in simulated.NAMED else [name[2:-1]]
    if not keys:
        return _mean_and_error(price(spec, power))
    table, key = _place(copy.deepcopy(spec), keys[0])
    value = np.asarray(table[key], float)
    if key == "volatility" and "spot" in spec["model"]:
        value = np.broadcast_to(value, np.shape(spec["model"]["spot"]))
    is_parallel = name == "vega" and key == "values"
    h = _BUMPS.get(name, 0.1) * (np.abs(value).min() or 1)

    @cache
    def at(shift):
        moved = copy.deepcopy(spec)
        table, key = _place(moved, keys[0])
        table[key] = value + shift * (1 if is_parallel else direction(value.shape))
        if key == "variance":
            table[key] = (np.sqrt(value) + shift) ** 2
        return price(moved, power)

    def difference(h):
        return sum(c * at(k * h) for k, c in simulated.STENCILS[len(keys)].items()) / h ** len(keys)

    return _mean_and_error((4 * difference(h) - difference(2 * h)) / 3)


def _mean_and_error(replicates):
    return replicates.mean(), replicates.std(ddof=1) / np.sqrt(len(replicates))


def price(spec, power):
    """For each replicate."""
    model, contract = spec["model"], spec["contract"]
    case = {"now": 0.0, "dividend": 0.0} | numbers_of(spec) | spec.get("today", {})
    if "prices" in model:
        case["spot"] = [_value(model["states"][name]["start"], case) for name in model["prices"]]
    if model["kind"] in _IN_CLOSED_FORM:
        assert case["payoff"] == "final(S) > K"
        return np.full(simulated.REPLICATES, references.fourier_digital(case))
    if "short_rate" in model:  # the example is a call under Vasicek's
        return np.full(simulated.REPLICATES, sde_references.vasicek_call(case))
    if case.get("payoff", "").endswith("(lowest(S) > H)") and case.get("dates") == "continuous":
        numbers = (case[key] for key in ("spot", "volatility", "rate", "dividend", "maturity", "K", "H"))
        return np.full(simulated.REPLICATES, barrier_references.single_barrier(True, True, True, *numbers))
    if "events" in contract and contract["events"][0]["dates"] == "continuous":
        paid = _with_a_knock_in(case, model, contract | {"events": contract["events"][1:]}, power)
    elif "events" in contract:
        t, numbers = interpreter.times(contract), {key: case[key] for key in model if key != "implied_volatility"}
        S = _prices(case, t, power)
        paid = interpreter.flows(numbers, contract, lambda date, *_: S[:, np.searchsorted(t, date)].T)[0].sum(axis=0)
    else:
        if case.get("dates") == "continuous":
            assert "highest" not in case["payoff"] and "lowest" not in case["payoff"]
            case["dates"] = listed(_MIDPOINTS, case["maturity"]) - case["maturity"] / (2 * _MIDPOINTS)
        paid = simulated.payoff(case, _prices(case, simulated.times_of(case), power))
        paid = paid * np.exp(-case["rate"] * (case["maturity"] - case["now"]))
    return paid.reshape(simulated.REPLICATES, -1).mean(axis=1)


def _with_a_knock_in(case, model, contract, power):
    """Only the payoff reads the flag, so the chance that every bridge stays above the barrier mixes two values."""
    t = interpreter.times(contract)
    S = _prices(case, t, power)[0]
    gaps = np.maximum(np.log(np.vstack([np.full(S.shape[1], case["spot"]), S]) / case["barrier"]), 0)
    variances = case["volatility"] ** 2 * np.diff(t, prepend=0)[:, None]
    clear = np.prod(-np.expm1(-2 * gaps[1:] * gaps[:-1] / variances), axis=0)
    both = (contract | {"state": {"knocked_in": flag}} for flag in (0, 1))
    out, knocked = (interpreter.flows(model, c, lambda date, *_: S[np.searchsorted(t, date), :, None])[0] for c in both)
    return (clear * out + (1 - clear) * knocked).sum(axis=0)


def _increments(motions, t, power, now=0.0):
    """As (motion, time, path). A reflection gives Sobol's first coordinate the direction in which all prices rise."""
    dt, z = np.diff(t, prepend=now), simulated.normals(motions * len(t), power)
    rise = np.tile(np.sqrt(dt) * (t[-1] - t + dt), motions)
    mirror = rise / np.linalg.norm(rise) + np.eye(len(rise))[0]
    z = z - np.outer(mirror, 2 * mirror @ z / (mirror @ mirror))
    return z.reshape(motions, len(t), -1) * np.sqrt(dt)[:, None]


def _value(text, names):
    return eval(text, {"exp": np.exp, "log": np.log, "sqrt": np.sqrt, "max": np.maximum}, names)


def _prices(case, t, power):
    """As (asset, time, path)."""
    if case["kind"] == "black-scholes":
        return _lognormal(case, t, power)
    if case["kind"] == "formula":
        return _value(case["price"], case | {"t": t[:, None], "W": _increments(1, t, power).cumsum(axis=1)})
    if case["kind"] in ("nig", "subordinated"):  # the example's own clock is inverse Gaussian too
        law = dict.fromkeys("ab", case["kappa"] ** -0.5) if "kappa" in case else {}
        returns = simulated.returns(case | law | {"kind": "nig"}, power)
        return np.reshape(case["spot"], (-1, 1, 1)) * np.exp(returns.cumsum(axis=1))
    return (_implied if "implied_volatility" in case else _stepped)(case, t, power)


def _lognormal(case, t, power):
    cash, curve = case.get("dividends", {"times": [], "amounts": []}), case["volatility"]
    grid = np.union1d(t, [*cash["times"], *(curve["until"] if isinstance(curve, dict) else [])])
    if isinstance(curve, dict):
        volatility = np.asarray(curve["values"])[np.searchsorted(curve["until"], grid)][:, None]
    else:
        volatility = np.reshape(curve, (-1, 1, 1))
    mixing = np.linalg.cholesky(np.where(np.eye(np.size(case["spot"])), 1.0, case.get("correlation", 0.0)))
    noise = np.tensordot(mixing, _increments(len(mixing), grid, power, case["now"]), 1)
    drift = _value(case.get("drift", "rate - dividend"), case) - volatility**2 / 2
    growth = np.exp(drift * np.diff(grid, prepend=case["now"])[:, None] + volatility * noise)
    S, drops = [np.reshape(case["spot"], (-1, 1))], dict(zip(cash["times"], cash["amounts"], strict=True))
    for n, time in enumerate(grid):
        S.append(S[-1] * growth[:, n] - drops.get(time, 0.0))
    return np.stack(S[1:], axis=1)[:, np.isin(grid, t)]


def _stepped(case, t, power):
    """By Euler's scheme."""
    diffusion = "local(S, t) * S" if case["kind"] == "local-volatility" else "volatility * max(S, 0)**elasticity"
    states = case.get("states", {"S": {"start": "spot", "drift": "rate * S", "diffusion": [diffusion]}})
    names = case | {x: _value(state["start"], case) for x, state in states.items()}
    names["local"] = bilinear(case["volatility"]) if case["kind"] == "local-volatility" else None
    grid, S, prices = np.union1d(t, listed(_EULER_STEPS, t[-1])), [], case.get("prices", ["S"])
    noise = _increments(len(states[prices[0]]["diffusion"]), grid, power).swapaxes(0, 1)
    for (start, end), dW in zip(itertools.pairwise([0, *grid]), noise, strict=True):
        names["t"], changes = (start + end) / 2, {}
        for x, state in states.items():
            changes[x] = _value(state["drift"], names) * (end - start)
            changes[x] += sum(_value(text, names) * each for text, each in zip(state["diffusion"], dW, strict=True))
        names |= {x: names[x] + change for x, change in changes.items()}
        S.append([names[x] for x in prices])
    return np.swapaxes(S, 0, 1)[:, np.isin(grid, t)]


def _total_variance(surface, case, spot, k, time):
    """At the log strikes k over the forward. Beyond a table's strikes it goes on straight."""
    if isinstance(surface, str):
        return _value(surface, case | {"K": spot * np.exp(k + case["rate"] * time), "t": time}) ** 2 * time
    found = 0.0
    for expiry, row in zip(surface["times"], surface["values"], strict=True):
        smile = CubicSpline(np.log(surface["strikes"]), np.square(row) * expiry, bc_type="natural")
        y = np.log(spot) + k + case["rate"] * expiry
        inside, knots = np.clip(y, *smile.x[[0, -1]]), np.array([0, *surface["times"]])
        found += np.interp(time, knots, knots == expiry) * (smile(inside) + smile(inside, 1) * (y - inside))
    return found


def _implied(case, t, power):
    """By Euler's scheme on Gatheral's form of Dupire's formula."""
    spots, surfaces = np.atleast_1d(case["spot"]), case["implied_volatility"]
    grid, k = np.union1d(t, listed(_EULER_STEPS, t[-1])), np.linspace(-1.2, 0.7, 96)
    mixing = np.linalg.cholesky(np.where(np.eye(len(spots)), 1.0, case.get("correlation", 0.0)))
    x = np.tensordot(mixing, _increments(len(spots), grid, power), 1)
    for spot, surface, own in zip(spots, surfaces if isinstance(surfaces, list) else [surfaces], x, strict=True):
        for n, (start, end) in enumerate(itertools.pairwise([0, *grid])):
            before, after = (_total_variance(surface, case, spot, k, time) for time in (start, end))
            w, last = (before + after) / 2, own[n - 1] if n else 0.0
            slope = np.gradient(w, k)
            density = (1 - k * slope / (2 * w)) ** 2 - slope**2 * (1 / w + 1 / 4) / 4 + np.gradient(slope, k) / 2
            variance = np.interp(last, k, np.maximum(after - before, 0) / np.maximum(density, 0.01))
            own[n] = last + np.sqrt(variance / (end - start)) * own[n] - variance / 2
    return (spots[:, None, None] * np.exp(x + case["rate"] * grid[:, None]))[:, np.isin(grid, t)]
