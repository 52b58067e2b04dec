"""Greeks of contracts with events, against the tests' own interpreter, closed forms and the same payoff."""

import random

import interpreter
import numpy as np
import pytest
from cases import assert_agrees
from scipy.stats import norm

import malliavin as mv

ONE = {"spot": 100.0, "volatility": 0.25, "rate": 0.04, "dividend": 0.01}
TWO = {**ONE, "spot": [100.0, 96.0], "volatility": [0.25, 0.3], "correlation": 0.4}
PHOENIX = """
performance = worst(S / 100)
if performance >= 0.85:
    pay(coupon * (1 + missed))
    missed = 0
else:
    missed += 1
if performance >= trigger:
    pay(1)
    stop()
"""
NOTE = {
    "payoff": "where(worst(final(S)) >= 80, 1, worst(final(S)) / 100)",
    "maturity": 1.0,
    "terms": {"coupon": 0.03},
    "state": {"missed": 0},
    "events": [{"dates": 3, "terms": {"trigger": [1.05, 1.0, 0.95]}, "do": PHOENIX}],
}


def problem(model, contract):
    return mv.Problem(mv.BlackScholes(**model), mv.Contract(**contract))


def run(model, contract, greeks, **options):
    return problem(model, contract).run(greeks, **{"points": 2048, "workers": 1, **options})


def assert_interpreted(model, contract, greeks, precision=0.05, power=13, **options):
    result = run(model, contract, greeks, **options)
    for greek, (value, error) in interpreter.greeks(model, contract, greeks, power).items():
        assert_agrees(result[greek], value, error, slack=1e-6, precision=precision)
    return result


def random_contract(seed):
    """Its states are a count, a sum and a price."""
    pick = random.Random(seed).choice
    model = pick([ONE, ONE, TWO])

    def price():
        return "S" if model is ONE else pick(["worst(S)", "best(S)", "basket(S)", "S[1]"])

    def simple():
        level, sign = pick([90, 97, 104, 112]), pick(["<", ">", ">=", "<="])
        kinds = [f"{price()} {sign} {level}"] * 3 + [f"{price()} {sign} 1.02 * last", f"total {sign} 0.07"]
        return pick([*kinds, f"count {sign} 0.5", f"{level - 8} < {price()} < {level + 8}"])

    def condition():
        return pick([simple(), simple(), f"{simple()} and {simple()}", f"{simple()} or not {simple()}"])

    def amount():
        gain = f"{price()} / last - 1"
        return pick([gain, f"max({gain}, 0)", f"min(abs({gain}), 0.1)", "0.1 * count", "total", f"0.2 * ({simple()})"])

    def block(depth, length):
        for n in range(length):
            kind = "if" if depth == n == 0 else pick(["pay", "set", "if"][: 3 if depth < 2 else 2])
            if kind == "if":
                yield f"if {condition()}:"
                yield from (f"    {line}" for line in [*block(depth + 1, pick([1, 2])), *pick([[], ["stop()"]])])
                if head := pick(["", "else:", f"elif {simple()}:"]):
                    yield from (head, *(f"    {line}" for line in block(2, 1)))
            elif kind == "pay":
                yield f"pay({amount()}{pick(['', '', ', t + 0.5'])})"
            else:
                yield pick(["count += 1", "count = 0", f"total += {amount()}", "total *= 0.5", f"last = {price()}"])

    dates = [pick([2, 3, 4]), [0.3, 0.5]][: pick([1, 2])]
    return model, {
        "payoff": f"total + 0.1 * count + final({price()}) / 50",
        "maturity": 1.0,
        "state": {"count": 0, "total": 0.02, "last": 98.5},
        "events": [{"dates": each, "do": "\n".join(block(0, 3 if n == 0 else 1))} for n, each in enumerate(dates)],
    }


@pytest.mark.parametrize("seed", range(8))
def test_a_random_script_under_the_default_method(seed):
    model, contract = random_contract(seed)
    result = run(model, contract, ["price", "delta", "vega"], points=8192)
    expected = interpreter.greeks(model, contract, list(result), 14 if model is ONE else 13)
    # A Greek may be near 0, and its error is then held to a small one of its kind.
    for greek, scale in {"price": 0.1, "delta": 0.005, "vega": 0.5}.items():
        assert_agrees(result[greek], *expected[greek], slack=1e-6, precision=None)
        value, error = expected[greek]
        assert np.all(np.hypot(result[greek].stderr, error) < 0.05 * max(scale, np.abs(value).max()))


@pytest.mark.parametrize(
    "condition", ["S >= trigger", "log(S / trigger) >= 0", "abs(S - trigger - 20) < 19", "x > trigger"]
)
def test_theta_and_a_term_by_date_in_a_condition(condition):
    do = f"x = x / 2 + S / 2\nif {condition}:\n    pay(S / 100 - t)\n    stop()"
    event = {"dates": 3, "terms": {"trigger": [106, 102, 97]}, "do": do}
    contract = {"payoff": "x / 50", "maturity": 1.0, "state": {"x": 99}, "events": [event]}
    result = run(ONE, contract, ["theta", "d(trigger)"])
    for greek, expected in interpreter.differences(ONE, contract, list(result), 14, bump=0.01).items():
        assert_agrees(result[greek], *expected, slack=3e-3, precision=0.05)


def test_a_condition_on_a_state_of_many_pieces_is_left_to_the_other_methods():
    do = "if x > 1.04:\n    pay(1)\n" + "".join(f"if S > {level}:\n    x *= S / 100\n" for level in range(90, 114, 4))
    contract = {"maturity": 1.0, "state": {"x": 1}, "events": [{"dates": 3, "do": do}]}
    with pytest.raises(mv.Refusal, match="no date's prices are sure to cut it"):
        run(ONE, contract, "delta", method="conditional")
    assert_interpreted(ONE, contract, ["delta"], power=12)


def test_localising_a_condition_on_what_a_guarded_branch_set():
    do = "if S <= 110:\n    pay(0.1)\nelif log(S / K) <= 0.03:\n    x *= max(S / K, 0.95)\n"
    do += "x *= max(S / K, 0.95)\nif x <= 1.04:\n    stop()"
    contract = {"payoff": "x", "maturity": 1.0, "state": {"x": 1.07}, "events": [{"dates": [0.3, 1], "do": do}]}
    contract["terms"] = {"K": 95}
    assert_interpreted(ONE, contract, ["delta", "vega"], power=12, method="localized")


def test_a_note_with_its_flows():
    result = assert_interpreted(TWO, NOTE, ["price", "delta", "vega", "rho", "d(correlation)", "flows", "alive"])
    assert result["flows"].value.sum() == pytest.approx(result["price"].value, abs=5 * result["flows"].stderr.sum())
    assert result.times == pytest.approx([1 / 3, 2 / 3, 1])


SAME = {
    "max(final(S) - K, 0) * (lowest(S) > H)": ("max(final(S) - K, 0)", {}, "if S <= H:\n    stop()"),
    "average(S) > K": ("total / 4 > K", {"total": 0}, "total += S"),
    "max(highest(S) - K, 0)": ("max(top - K, 0)", {"top": 0}, "top = max(top, S)"),
    "average(H < S < K)": (0, {}, "if H < S < K:\n    pay(1 / 4, T)"),
}


@pytest.mark.parametrize("payoff", SAME)
def test_events_and_a_payoff_give_the_same_greeks(payoff):
    common, greeks = {"maturity": 1.0, "terms": {"K": 103, "H": 88}}, ["price", "delta", "vega", "theta", "d(K)"]
    rest, state, script = SAME[payoff]
    scripted = run(ONE, {"payoff": rest, "state": state, "events": [{"dates": 4, "do": script}], **common}, greeks)
    for greek, plain in run(ONE, {"payoff": payoff, "dates": 4, **common}, greeks).items():
        assert_agrees(scripted[greek], plain.value, plain.stderr, slack=1e-6, precision=0.05)


@pytest.mark.parametrize("spot", [99.99, 100.0, 100.01])
def test_the_spot_a_hair_from_a_trigger_on_the_day_before(spot):
    """Called tomorrow for 1, or else the share at maturity: a cash digital and a share digital."""
    day, volatility, rate = 1 / 365, 0.25, 0.04
    event = {"dates": [day], "terms": {"H": [100]}, "do": "if S >= H:\n    pay(1)\n    stop()"}
    model = {"spot": spot, "volatility": volatility, "rate": rate}

    def price(spot, H=100):
        d = (np.log(spot / H) + (rate - volatility**2 / 2) * day) / (volatility * np.sqrt(day))
        return np.exp(-rate * day) * norm.cdf(d) + spot / 125 * norm.cdf(-d - volatility * np.sqrt(day))

    result = run(model, {"payoff": "final(S) / 125", "maturity": 1.0, "events": [event]}, "delta,gamma,d(H)")
    h = 1e-3
    expected = {
        "delta": (price(spot + h) - price(spot - h)) / (2 * h),
        "gamma": (price(spot + h) - 2 * price(spot) + price(spot - h)) / h**2,
        "d(H)": [(price(spot, 100 + h) - price(spot, 100 - h)) / (2 * h)],
    }
    for greek, value in expected.items():
        assert_agrees(result[greek], np.array(value), slack=1e-5, precision=0.02)


def test_a_contract_that_has_begun_and_has_a_date_today():
    script = "pay(max(S - last, 0) * count, t + 0.3)\ncount += S > 99\nlast = S\nif S > H:\n    stop()"
    event = {"dates": [-0.5, -0.25, 0, 0.25, 0.5], "fixings": [95, 99.5], "do": script}
    contract = {"maturity": 0.5, "terms": {"H": 110}, "state": {"last": 90, "count": 1}, "events": [event]}
    assert_interpreted(ONE, contract, ["price", "delta", "rho", "flows", "alive"])
    stopped = run(ONE, contract | {"terms": {"H": 99}}, "price,delta")
    assert (stopped["price"].value, stopped["delta"].value) == pytest.approx((4.5 * np.exp(-0.04 * 0.05), 0))


def test_the_intervals_cover_over_200_seeds():
    note, greeks = problem(ONE, NOTE), ["price", "delta", "gamma", "vega"]
    truth = assert_interpreted(ONE, NOTE, greeks, points=2**15, power=15, seed=1000)
    results = [note.run(greeks, points=128, seed=seed, workers=1) for seed in range(200)]
    for greek in greeks:
        covered = [abs(result[greek].value - truth[greek].value) <= result[greek].half_width for result in results]
        assert np.mean(covered) >= 0.9, greek
