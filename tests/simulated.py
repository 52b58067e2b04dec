"""Greeks by plain NumPy, sharing no code with the product: differences of prices on Sobol points.

A case is a dictionary of a model's keys, a contract's keys and the terms, all in one.
"""

import ast
import itertools
import math
from collections import Counter
from functools import cache, reduce

import numpy as np
from scipy import special, stats

NAMED = {
    "price": (),
    "delta": ("spot",),
    "gamma": ("spot", "spot"),
    "vega": ("volatility",),
    "rho": ("rate",),
    "theta": ("now",),
    "vanna": ("spot", "volatility"),
    "volga": ("volatility", "volatility"),
}
STENCILS = {1: {1: 0.5, -1: -0.5}, 2: {1: 1, 0: -2, -1: 1}, 3: {2: 0.5, 1: -1, -1: 1, -2: -0.5}}
OPERATORS = {
    **{ast.Add: np.add, ast.Sub: np.subtract, ast.Mult: np.multiply, ast.Div: np.divide, ast.Pow: np.power},
    **{ast.Lt: np.less, ast.LtE: np.less_equal, ast.Gt: np.greater, ast.GtE: np.greater_equal},
    **{ast.Eq: np.equal, ast.NotEq: np.not_equal, ast.And: np.logical_and, ast.Or: np.logical_or},
    **{ast.USub: np.negative, ast.Not: np.logical_not},
}
REPLICATES = 8
_SHIFTED = ("rate", "dividend", "correlation", "skew", "jump_mean")  # bumped by an amount, and the others by a share
_GENTLE = ("volatility", "nu", "a", "b", "jump_rate", "jump_volatility")  # these bear a larger bump


def dates_of(case):
    dates = case.get("dates", 1)
    return case["maturity"] * np.arange(1, dates + 1) / dates if isinstance(dates, int) else np.array(dates, float)


def times_of(case):
    """The times after today that the payoff can read."""
    calls = [node for node in ast.walk(ast.parse(case["payoff"])) if isinstance(node, ast.Call)]
    reads = [call.args[1].value for call in calls if call.func.id == "at"]
    times = np.unique(np.round([*dates_of(case), *reads, case["maturity"]], 12))
    return times[times > 0]


def payoff(case, prices):
    """`prices` is (assets, times, paths). Every value below has those three axes, some of length 1."""
    assets, _, paths = prices.shape
    past = np.reshape(case.get("fixings", np.empty((assets, 0))), (assets, -1, 1))
    known = np.concatenate([past, np.reshape(case["spot"], (-1, 1, 1))], axis=1)
    S = np.concatenate([np.broadcast_to(known, (*known.shape[:2], paths)), prices], axis=1)
    t = np.concatenate([np.full(past.shape[1], -1.0), [0.0], times_of(case)])
    observed = [*range(past.shape[1]), *(np.abs(t - date).argmin() for date in dates_of(case))]

    def over_dates(x):
        return np.broadcast_to(x, (len(x), len(t), x.shape[2]))[:, observed]

    def by_date(x):
        spread = np.zeros((len(x), len(t), 1))
        spread[:, observed, 0] = x
        return spread

    def at(x, time):
        return np.broadcast_to(x, (len(x), len(t), x.shape[2]))[:, [np.abs(t - time).argmin()]]

    def average(x, w=None):
        return (over_dates(x) / len(observed) if w is None else over_dates(x * w)).sum(1, keepdims=True)

    functions = {
        "exp": np.exp,
        "log": np.log,
        "sqrt": np.sqrt,
        "abs": np.abs,
        "where": np.where,
        "max": lambda *xs: reduce(np.maximum, xs),
        "min": lambda *xs: reduce(np.minimum, xs),
        "final": lambda x: at(x, t[-1]),
        "at": lambda x, time: at(x, time.item()),
        "average": average,
        "highest": lambda x: over_dates(x).max(1, keepdims=True),
        "lowest": lambda x: over_dates(x).min(1, keepdims=True),
        "basket": lambda x, w=None: x.mean(0, keepdims=True) if w is None else (x * w).sum(0, keepdims=True),
        "best": lambda x: x.max(0, keepdims=True),
        "worst": lambda x: x.min(0, keepdims=True),
    }

    def name(text):
        if text in ("S", "t", "T"):
            left = t[None, :, None] - case.get("now", 0.0)
            return {"S": S, "t": left, "T": left[:, -1:]}[text]
        number = np.array(case[text], float)  # a list is by asset, unless it is called `shares`
        return by_date(np.atleast_2d(number)) if number.ndim == 2 or text == "shares" else number.reshape(-1, 1, 1)

    def value(node):
        match node:
            case ast.Constant():
                return np.full((1, 1, 1), float(node.value))
            case ast.Name():
                return name(node.id)
            case ast.Subscript():
                return value(node.value)[[node.slice.value]]
            case ast.Call():
                return functions[node.func.id](*map(value, node.args))
            case ast.UnaryOp():
                return 1.0 * OPERATORS[type(node.op)](value(node.operand))
            case ast.BinOp():
                return OPERATORS[type(node.op)](value(node.left), value(node.right))
            case ast.BoolOp():
                return 1.0 * reduce(OPERATORS[type(node.op)], map(value, node.values))
        sides = itertools.pairwise(map(value, [node.left, *node.comparators]))
        return math.prod(1.0 * OPERATORS[type(op)](*pair) for op, pair in zip(node.ops, sides, strict=True))

    with np.errstate(all="ignore"):
        return np.broadcast_to(value(ast.parse(case["payoff"], mode="eval").body), (1, 1, paths))[0, 0]


@cache
def normals(dimension, power):
    engines = (stats.qmc.Sobol(dimension, seed=seed) for seed in range(REPLICATES))
    return special.ndtri(np.vstack([engine.random_base2(power) for engine in engines]).T + 2.0**-31)


def covariance(case):
    assets = np.size(case["spot"])
    if "loadings" in case or "covariance" in case:
        return (
            np.array(case["covariance"])
            if "covariance" in case
            else np.dot(case["loadings"], np.transpose(case["loadings"]))
        )
    volatility = np.broadcast_to(case["volatility"], assets)
    return np.where(np.eye(assets), 1.0, case.get("correlation", 0.0)) * np.outer(volatility, volatility)


def _column(case, key):
    return np.reshape(case.get(key, 0.0), (-1, 1, 1))


def _steps(case):
    return np.diff(times_of(case), prepend=case.get("now", 0.0))[:, None]


def _quantile(law, z):
    grid = np.linspace(-6.2, 6.2, 249)
    return np.exp(np.interp(z, grid, np.log(np.maximum(law.ppf(special.ndtr(grid)), 1e-300))))


def _inverse_gaussian(mean, shape, z):
    y = mean * np.exp(np.linspace(-12, 8, 4001))
    return np.exp(np.interp(special.ndtr(z), stats.invgauss.cdf(y, mean / shape, scale=shape), np.log(y)))


def returns(case, power):
    """The changes in the log prices from each time to the next."""
    kind, dt, matrix = case.get("kind", "black-scholes"), _steps(case), covariance(case)
    extra = {"black-scholes": 1, "merton": 3}.get(kind, 2)
    z = normals(extra * len(matrix) * len(dt), power).reshape(extra, len(matrix), len(dt), -1)
    scale = np.sqrt(np.diag(matrix))[:, None]
    correlation = np.where(scale * scale.T > 0, matrix / np.maximum(scale * scale.T, 1e-300), np.eye(len(matrix)))
    noise = np.tensordot(scale * np.linalg.cholesky(correlation + 1e-14 * np.eye(len(matrix))), z[0], 1)
    half, carry = scale[..., None] ** 2 / 2, (case["rate"] - _column(case, "dividend")) * dt
    skew = _column(case, "skew")
    if kind == "variance-gamma":
        nu = case["nu"]
        Y = np.array(
            [_quantile(stats.gamma(step / nu, scale=nu), x) for step, x in zip(dt[:, 0], z[1, 0], strict=True)]
        )
        return carry + np.log(1 - nu * (skew + half)) / nu * dt + skew * Y + np.sqrt(Y) * noise
    if kind == "nig":
        a, b = case["a"], case["b"]
        Y = np.array(
            [_inverse_gaussian(a * step / b, (a * step) ** 2, x) for step, x in zip(dt[:, 0], z[1, 0], strict=True)]
        )
        return carry + a * (np.sqrt(np.maximum(b**2 - 2 * skew - 2 * half, 0)) - b) * dt + skew * Y + np.sqrt(Y) * noise
    if kind == "merton":
        rate, mean, spread = (_column(case, f"jump_{key}") for key in ("rate", "mean", "volatility"))
        count = sum(special.ndtr(z[1]) > special.pdtr(n, rate * dt) for n in range(12))
        carry = carry - rate * np.expm1(mean + spread**2 / 2) * dt + mean * count + spread * np.sqrt(count) * z[2]
    return carry - half * dt + np.sqrt(dt) * noise


def _log_density(case, logs):
    dt, matrix = _steps(case), covariance(case)
    start = np.broadcast_to(np.log(_column(case, "spot")), (len(logs), 1, logs.shape[2]))
    gaps = (
        np.diff(logs, axis=1, prepend=start)
        - (case["rate"] - _column(case, "dividend") - np.diag(matrix)[:, None, None] / 2) * dt
    )
    squares = (gaps * np.tensordot(np.linalg.inv(matrix), gaps, 1) / dt).sum((0, 1))
    return -(squares + len(dt) * np.linalg.slogdet(matrix)[1] + len(matrix) * np.log(dt).sum()) / 2


def _bumped(case, shifts):
    case = dict(case)
    for (key, place), shift in shifts:
        number = np.array(case.get(key, 0.0), float)
        for entry in {place, place[::-1]} if key in ("correlation", "covariance") else {place}:
            number[entry] += shift
        case[key] = number
    return case


def greeks(case, names, power=13, bump=0.01):
    """Each Greek's value and standard error. The bump leaves a bias of well under 1%.

    Where lognormal prices have a density, the paths stay put and a bump changes their likelihood instead.
    """
    per_asset = ("volatility", "dividend", "skew", "jump_rate", "jump_mean", "jump_volatility")
    case = {"dividend": 0.0, **case}
    case |= {key: np.broadcast_to(case[key], np.shape(case["spot"])) for key in per_asset if key in case}
    dense = case.get("kind", "black-scholes") == "black-scholes" and np.linalg.eigvalsh(covariance(case))[0] > 1e-9
    logs = np.log(_column(case, "spot")) + returns(case, power).cumsum(1)
    likelihood = _log_density(case, logs) if dense else None

    @cache
    def price(shifts):
        moved = _bumped(case, shifts)
        if dense:
            values = payoff(moved, np.exp(logs)) * np.exp(_log_density(moved, logs) - likelihood)
        else:
            values = payoff(moved, _column(moved, "spot") * np.exp(returns(moved, power).cumsum(1)))
        return np.exp(-moved["rate"] * (case["maturity"] - moved.get("now", 0))) * values.reshape(REPLICATES, -1).mean(
            1
        )

    def step(key, place):
        if key == "now" or key in _SHIFTED:
            return 3 * bump * times_of(case)[0] if key == "now" else bump
        size = np.abs(case[key]).max() if key in ("covariance", "loadings") else np.abs(case[key])[place]
        return bump * (size or 1.0) * (3 if key in _GENTLE else 1)

    found = {}
    for name in names:
        keys = NAMED[name] if name in NAMED else name[2:-1].split(",")
        shapes = [np.shape(case.get(key, 0.0)) for key in keys]
        rows = []
        for entries in itertools.product(
            *([(key, p) for p in np.ndindex(s)] for key, s in zip(keys, shapes, strict=True))
        ):
            factors = [
                [((entry, k * step(*entry)), c / step(*entry) ** order) for k, c in STENCILS[order].items()]
                for entry, order in sorted(Counter(entries).items())
            ]
            picks = itertools.product(*factors)
            rows.append(sum(math.prod(c for _, c in p) * price(tuple(s for s, _ in p if s[1])) for p in picks))
        rows = np.reshape(rows, (*sum(shapes, ()), REPLICATES))
        found[name] = rows.mean(-1), rows.std(-1, ddof=1) / math.sqrt(REPLICATES)
    return found
