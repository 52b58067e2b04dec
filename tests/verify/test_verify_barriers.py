"""Claims about contracts that are monitored continuously."""

import pytest

import malliavin as mv

MODEL = mv.BlackScholes(spot=100, volatility=0.2, rate=0.05)
BARRIER = mv.Problem(MODEL, mv.Contract("max(final(S) - 100, 0) * (lowest(S) > 90)", 1.0, dates="continuous"))
TOUCH = mv.Problem(
    MODEL, mv.Contract(maturity=1.0, events=[{"dates": "continuous", "do": "if S >= 110:\n  pay(1, T)"}])
)


def test_the_weight_of_a_european_option_misses_the_barrier():
    assert BARRIER.verify("delta", "final(W) / (spot * volatility * T)", vary=False).verdict == "wrong"


@pytest.mark.parametrize(("factor", "expected"), [(1.0, "equivalent"), (1.1, "wrong")])
def test_girsanov_gives_a_touch_its_weight_by_the_drift(factor, expected):
    assert TOUCH.verify("d(dividend)", f"-{factor} * final(W) / volatility", vary=False).verdict == expected


def test_a_claim_cannot_read_a_continuous_extreme():
    with pytest.raises(mv.InputError, match="no grid shows"):
        BARRIER.verify("delta", "lowest(S) / spot", vary=False)
