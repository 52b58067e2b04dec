"""Lai and Yao's Tables 1 and 2: Δ₁ and Γ₁₁ of a digital on six assets, under NIG and variance gamma."""

import math

import numpy as np
from problems import subordinated_market
from reporting import at_least, beside, table, targets
from sampling import path_variances, plain_variances, sample

import malliavin as mv

from . import PRINTED

GREEKS = ["delta", "gamma"]
STRIKES = (50, 62.5, 75)
SPOT, BUMP, DISCOUNT = 50.0, 0.003, math.exp(-0.1)


def difference_variances(problem, points):
    """The variances of one path's central differences, from three prices.

    Both stencils are 0 unless the digital pays after the bump up and not after the bump down, and there their squares
    are constant. That is a few paths in a thousand at most, which a direct simulation would measure poorly.
    """
    h = BUMP * SPOT
    down, middle, up = (
        sample(problem.replace({"model.spot[0]": SPOT + shift}), "price", points, 16)["price"].value
        for shift in (-h, 0, h)
    )
    square = DISCOUNT * (up - down)
    return {
        "delta": (square - (up - down) ** 2) / (2 * h) ** 2,
        "gamma": (square - (up - 2 * middle + down) ** 2) / h**4,
    }


def their_variances(market, strike, paths):
    """Of their weights under plain Monte Carlo. These move the first asset alone, where ours move all six."""
    random, drag = np.random.default_rng(0), market.skew + market.volatility**2 / 2
    if isinstance(market, mv.NIG):
        Y = random.wald(market.a / market.b, market.a**2, paths)
        correction = market.a * (np.sqrt(np.maximum(market.b**2 - 2 * drag, 0)) - market.b)
    else:
        Y = random.gamma(1 / market.nu, market.nu, paths)
        correction = np.log(1 - market.nu * drag) / market.nu
    C = market.volatility[:, None] * np.linalg.cholesky(market.correlation)
    W = np.sqrt(Y)[:, None] * random.standard_normal((paths, len(C)))
    S = market.spot * np.exp(market.rate + correction + np.outer(Y, market.skew) + W @ C.T)
    payoff, direction = DISCOUNT * (S.mean(axis=1) >= strike), np.linalg.inv(C)[:, 0]
    delta = W @ direction / (SPOT * Y)
    gamma = delta**2 - delta / SPOT - direction @ direction / (SPOT**2 * Y)
    return {"delta": np.var(payoff * delta), "gamma": np.var(payoff * gamma)}


def report(quick):
    # They average their ratios over 256 to 524,288 points in a replicate; 8,192 is the middle of those sizes.
    points, replicates = (256, 8) if quick else (8192, 32)
    verdicts = []
    for kind, printed in PRINTED["lai-yao"].items():
        rows = {greek: [] for greek in GREEKS}
        for place, strike in enumerate(STRIKES):
            market = subordinated_market(kind)
            problem = mv.Problem(market, mv.Contract("final(basket(S)) >= K", maturity=1.0, terms={"K": strike}))
            differences = difference_variances(problem, points // 4)
            default = sample(problem, GREEKS, points, replicates)
            shifted = sample(problem, GREEKS, points, replicates, method="weight", sampler="shifted-sobol")
            variances = {
                "theirs": their_variances(market, strike, 64 * points),
                "random": plain_variances(problem, GREEKS, 64, points // 2, method="weight"),
                "shifted-sobol": path_variances(shifted),
                "default": path_variances(default),
            }
            for greek in GREEKS:
                ratios = {label: differences[greek] / np.ravel(found[greek])[0] for label, found in variances.items()}
                theirs = printed[greek]
                cells = beside(ratios["theirs"], theirs["random"][place]), ratios["random"]
                cells += beside(ratios["shifted-sobol"], theirs["shifted-sobol"][place]), ratios["default"]
                rows[greek].append([greek, f"{strike:g}", default[greek].value.flat[0], *cells])
        table(
            f"Lai and Yao, Table {printed['table']}: {kind}, variance of finite differences over each method's",
            ["Greek", "K", "value", "their weight, random", "ours, random", "ours, shifted Sobol", "default"],
            rows["delta"] + rows["gamma"],
        )
        best = max(printed["gamma"]["shifted-sobol"])
        verdicts.append([f"{kind}: default over their {best:,.0f}", *at_least(rows["gamma"][-1][-1] / best, 100)])
    targets("Lai and Yao's best ratios: Γ₁₁ at K = 75", verdicts)
