"""Payoffs drawn from the grammar: the default and the weight both agree with plain NumPy."""

import random

import numpy as np
import pytest
import simulated
from cases import ONE_ASSET, TWO_ASSETS, assert_agrees, run

from malliavin.errors import Refusal

POINTWISE = ("S", "S", "S", "log(S)", "S / spot", "S * exp(-rate * t)", "S**2 / 100", "abs(S - 97)", "max(S, 92)")
OVER_DATES = ("final({})", "at({}, 0.4)", "average({})", "average({})", "highest({})", "lowest({})")
OVER_ASSETS = ("({})[0]", "({})[1]", "basket({})", "best({})", "worst({})")
PAIRS = ("{} - {}", "{} + {}", "{} / ({} + 1)", "max({}, {})", "min({}, {})")
CONDITIONS = ("({} > {})", "({} <= {})")
AMOUNTS = ("max({} - {}, 0)", "max({1} - {0}, 0)", "abs({} - {})", "min({}, {})")


def draw(seed):
    choose = random.Random(seed).choice
    several = choose([False, False, True])
    case = {**(TWO_ASSETS if several else ONE_ASSET), "dates": choose([2, [0.3, 0.8], [0, 0.5, 1]])}

    def reduction():
        layers = [choose(OVER_DATES), choose(OVER_ASSETS) if several else "{}"][:: choose([1, -1])]
        return layers[0].format(layers[1].format(choose(POINTWISE)))

    def piece(forms):
        """Its strike lies among the values that are likely, and off any that has a probability of its own."""
        quantity = choose([reduction(), reduction(), choose(PAIRS).format(reduction(), reduction())])
        alone = {**case, "payoff": quantity}
        prices = np.reshape(case["spot"], (-1, 1, 1)) * np.exp(simulated.returns(alone, 7).cumsum(1))
        values, name = simulated.payoff(alone, prices), f"K{sum(key[0] == 'K' for key in case)}"
        case[name] = float(values.mean() + choose([-0.3, 0.2, 0.5]) * (values.std() or 1.0))
        return choose(forms).format(f"({quantity})", name)

    shape = choose(["{0}", "{1}", "{0} * {1}", "{0} * {1}", "{0} or {2}", "where({0}, {1}, 2)", "{1} - {2}"])
    payoff = shape.format(piece(CONDITIONS), piece(AMOUNTS), piece(CONDITIONS))
    return {**case, "payoff": payoff}


@pytest.mark.parametrize("seed", range(12))
def test_a_random_payoff(seed):
    case = draw(seed)
    expected = simulated.greeks(case, ["price", "delta", "vega"], power=14)
    price = expected.pop("price")[0]
    for greek, (value, error) in expected.items():
        # A Greek may be near 0, so errors are also held to what a move of the whole parameter would make of the price.
        scale = max(np.abs(value).max(), abs(price) / np.max(case[simulated.NAMED[greek][0]]))
        for method in ("auto", "weight"):
            try:
                found = run(case, [greek], method=method, points=2048)[greek]
            except Refusal as refusal:
                # Only spot moves thresholds here: the payoff may name it, and today may be among the dates.
                assert (method, greek) == ("weight", "delta") and "no direction can follow" in str(refusal)
            else:
                assert_agrees(found, value, error, slack=0.01, precision=None)
                assert np.hypot(found.stderr, error).max() <= 0.05 * scale, (found, value, error)
