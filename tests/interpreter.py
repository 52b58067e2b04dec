"""Contracts with events under Black-Scholes, by an interpreter and a likelihood ratio of the tests' own."""

import ast
import functools
import re
import textwrap

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

REPLICATES = 16


def _fold(operation):
    return lambda *parts: functools.reduce(operation, parts)


_FUNCTIONS = {
    **{name: getattr(np, name) for name in ("exp", "log", "sqrt", "abs", "where")},
    "max": _fold(np.maximum),
    "min": _fold(np.minimum),
    "final": lambda x: x,
    "best": lambda x: np.max(x, axis=-1, keepdims=True),
    "worst": lambda x: np.min(x, axis=-1, keepdims=True),
    "basket": lambda x, w=None: np.mean(x, -1, keepdims=True) if w is None else np.sum(x * w, -1, keepdims=True),
}
_OPERATORS = {
    **{ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide, ast.Pow: np.power},
    **{ast.Lt: np.less, ast.LtE: np.less_equal, ast.Gt: np.greater, ast.GtE: np.greater_equal},
    **{ast.Eq: np.equal, ast.NotEq: np.not_equal, ast.And: _fold(np.logical_and), ast.Or: _fold(np.logical_or)},
    **{ast.USub: np.negative, ast.Not: np.logical_not},
}


def _parsed(text):
    return ast.parse(re.sub(r"([\d.]+)%", r"\1e-2", textwrap.dedent(text))).body


def _value(node, names):
    """Arrays are (paths, assets), or broadcast to that."""
    match node:
        case ast.Constant():
            return float(node.value)
        case ast.Name():
            return names[node.id]
        case ast.Subscript():
            return _value(node.value, names)[..., [node.slice.value]]
        case ast.Call():
            return _FUNCTIONS[node.func.id](*(_value(part, names) for part in node.args))
        case ast.Compare():
            sides = [_value(side, names) for side in (node.left, *node.comparators)]
            links = [_OPERATORS[type(op)](a, b) for op, a, b in zip(node.ops, sides, sides[1:], strict=False)]
            return 1.0 * _OPERATORS[ast.And](*links)
    parts = [part for part in ast.iter_child_nodes(node) if isinstance(part, ast.expr)]
    return 1.0 * _OPERATORS[type(node.op)](*(_value(part, names) for part in parts))


def _dates(event, maturity):
    dates = event["dates"]
    return np.round(np.arange(1, dates + 1) * maturity / dates if np.isscalar(dates) else dates, 12)


def times(contract):
    dates = [_dates(event, contract["maturity"]) for event in contract["events"]]
    every = np.unique(np.concatenate([[contract["maturity"]], *dates]))
    return every[every >= 0]


def flows(model, contract, prices):
    """The discounted payments and whether the contract lives on, as (times, paths), from `prices(date, event, k)`."""
    T, listed = contract["maturity"], times(contract)
    paths = len(prices(T, None, None))
    names = {name: np.asarray(x, float) for name, x in (model | contract.get("terms", {})).items() if name != "kind"}
    for name, first in contract.get("state", {}).items():
        names[name] = _value(_parsed(first)[0].value, names) if isinstance(first, str) else np.asarray(first, float)
    paid, lives, alive = np.zeros((len(listed), paths)), np.ones((len(listed), paths)), np.ones((paths, 1), bool)

    def run(body, where):
        nonlocal alive
        for node in body:
            here = where & alive
            if isinstance(node, ast.If):
                holds = _value(node.test, names) != 0
                run(node.body, here & holds)
                run(node.orelse, here & ~np.asarray(holds))
            elif isinstance(node, ast.Assign):
                name = node.targets[0].id
                names[name] = np.where(here, _value(node.value, names), names.get(name, np.nan))
            elif isinstance(node, ast.AugAssign):
                changed = _value(ast.BinOp(node.target, node.op, node.value), names)
                names[node.target.id] = np.where(here, changed, names[node.target.id])
            elif node.value.func.id == "stop":
                alive = alive & ~here
            else:
                amount, time, *_ = *(_value(part, names) for part in node.value.args), names["t"]
                worth = (time >= 0) * np.exp(-model["rate"] * time) * amount
                paid[np.searchsorted(listed, names["t"])] += np.where(here, worth, 0.0)[:, 0]

    events = contract["events"]
    for date, n, k in sorted((d, n, k) for n, event in enumerate(events) for k, d in enumerate(_dates(event, T))):
        names |= {name: values[k] for name, values in events[n].get("terms", {}).items()}
        names |= {"S": prices(date, events[n], k), "t": date, "T": T}
        run(_parsed(events[n]["do"]), True)
        lives[np.searchsorted(listed, date) :] = alive[:, 0]
    names |= {"S": prices(T, None, None), "t": T}
    run(_parsed(f"pay({contract.get('payoff', 0)})"), True)
    return paid, lives


def _law(model, dt):
    """The mean and the covariance of each step of the log prices."""
    volatility = np.broadcast_to(model["volatility"], np.size(model["spot"]))
    correlation = np.where(np.eye(len(volatility)), 1.0, model.get("correlation", 0.0))
    means = np.outer(dt, model["rate"] - model.get("dividend", 0.0) - volatility**2 / 2)
    means[0] += np.log(model["spot"])
    return means, correlation * np.outer(volatility, volatility)


def _log_density(model, dt, steps):
    means, covariance = _law(model, dt)
    normals = (steps - means) @ np.linalg.inv(np.linalg.cholesky(covariance)).T / np.sqrt(dt)[:, None]
    return -0.5 * (normals**2).sum(axis=(1, 2)) - 0.5 * len(dt) * np.linalg.slogdet(covariance)[1]


@functools.lru_cache(4)
def _normals(dimension, power, seed):
    engines = [qmc.Sobol(dimension, seed=np.random.default_rng([seed, n])) for n in range(REPLICATES)]
    return ndtri(np.concatenate([engine.random_base2(power) for engine in engines]) + 2.0**-31)


def _steps(model, dt, normals):
    means, covariance = _law(model, dt)
    return means + np.tensordot(normals, np.linalg.cholesky(covariance).T, 1) * np.sqrt(dt)[:, None]


def _reader(model, future, levels):
    def prices(date, event, k):
        if date > 0:
            return levels[:, np.searchsorted(future, date)]
        known = model["spot"] if date == 0 else np.asarray(event["fixings"], float)[..., k]
        return np.broadcast_to(known, levels[:, 0].shape)

    return prices


def _mean_and_error(replicates):
    return replicates.mean(axis=-1), replicates.std(axis=-1, ddof=1) / np.sqrt(REPLICATES)


def greeks(model, contract, wanted, power=13, seed=0):
    """Each Greek's value and standard error. The prices stay put, and their density moves.

    So no condition may move with a parameter, except through the prices after today.
    """
    future = times(contract)[times(contract) > 0]
    dt, assets = np.diff(future, prepend=0.0), np.size(model["spot"])
    steps = _steps(model, dt, _normals(len(dt) * assets, power, seed).reshape(-1, len(dt), assets))
    levels, density = np.exp(np.cumsum(steps, axis=1)), _log_density(model, dt, steps)

    def paid(model):
        return flows(model, contract, _reader(model, future, levels))

    own, lives = paid(model)
    baseline = own.sum(axis=0).mean()

    def derivative(moved, names):
        if not names:
            return (paid(moved)[0].sum(axis=0) - baseline) * np.exp(_log_density(moved, dt, steps) - density)
        value, found = np.asarray(moved[names[0]], float), []
        for place in np.ndindex(value.shape):
            h = np.zeros(value.shape)
            h[place] = 1e-4 * max(abs(value[place]), 0.1)
            up, down = (derivative(moved | {names[0]: value + way * h}, names[1:]) for way in (1, -1))
            found.append((up - down) / (2 * h[place]))
        return np.reshape(found, value.shape + found[0].shape)

    plain = {"price": own.sum(axis=0), "flows": own, "alive": lives}
    named = {"delta": ["spot"], "gamma": ["spot"] * 2, "vega": ["volatility"], "rho": ["rate"]}
    results = {}
    for greek in wanted:
        samples = plain[greek] if greek in plain else derivative(model, named.get(greek) or greek[2:-1].split(","))
        results[greek] = _mean_and_error(samples.reshape(*samples.shape[:-1], REPLICATES, -1).mean(axis=-1))
    return results


def _moved(model, contract, name, shift):
    """With one of the numbers shifted. Theta moves today."""
    if name == "now":
        events = [e | {"dates": _dates(e, contract["maturity"]) - shift} for e in contract["events"]]
        return model, contract | {"maturity": round(float(contract["maturity"] - shift), 12), "events": events}

    def within(table):
        return table | {name: table[name] + shift} if name in table else table

    events = [event | {"terms": within(event.get("terms", {}))} for event in contract["events"]]
    tables = {key: within(contract.get(key, {})) for key in ("terms", "state")}
    return within(model), contract | tables | {"events": events}


def differences(model, contract, wanted, power=13, bump=0.005):
    """First orders by bumps on common normals, so that conditions may move. The bump leaves a small bias."""
    count, assets = np.sum(times(contract) > 0), np.size(model["spot"])
    normals = _normals(count * assets, power, 0).reshape(-1, count, assets)

    def price(model, contract):
        future = times(contract)[times(contract) > 0]
        steps = _steps(model, np.diff(future, prepend=0.0), normals)
        paid = flows(model, contract, _reader(model, future, np.exp(np.cumsum(steps, axis=1))))[0]
        return paid.sum(axis=0).reshape(REPLICATES, -1).mean(axis=-1)

    numbers = {"now": 0.0} | model | contract.get("terms", {}) | contract.get("state", {})
    numbers |= {name: x for event in contract["events"] for name, x in event.get("terms", {}).items()}
    results = {}
    for greek in wanted:
        name = {"delta": "spot", "vega": "volatility", "rho": "rate", "theta": "now"}.get(greek, greek[2:-1])
        value, found = np.asarray(numbers[name], float), []
        for place in np.ndindex(value.shape):
            h = np.zeros(value.shape)
            h[place] = bump * max(abs(value[place]), 1.0)
            up, down = (price(*_moved(model, contract, name, way * h)) for way in (1, -1))
            found.append((up - down) / (2 * h[place]))
        results[greek] = _mean_and_error(np.reshape(found, (*value.shape, REPLICATES)))
    return results
