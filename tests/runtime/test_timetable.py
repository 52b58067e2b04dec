"""Events' dates and terms, as arrays over the time grid."""

from numpy.testing import assert_allclose, assert_array_equal

import malliavin as mv
from malliavin.manifest import Input, Randomness, Role
from malliavin.runtime.paths.given import Given
from malliavin.runtime.paths.grid import levels


def test_events_lie_on_the_grid():
    model = mv.BlackScholes(spot=100, volatility=0.2, rate={"until": [0.5, 1], "values": [0.01, 0.02]})
    event = {"dates": [-1, 0, 0.4, 0.8], "fixings": [90], "terms": {"H": [1, 2, 3, 4]}, "do": "pay(H, t + 0.3)"}
    instance = mv.Problem(model, mv.Contract("at(S, 0.6)", 1.0, events=[event])).instance
    given = Given(None, instance, levels(instance, Randomness(), 1, "trapezoid").grids[0])
    assert_allclose(given[Role.TIMES], [0.4, 0.6, 0.8, 1])
    assert_array_equal(given[Input(Role.DUE, "0")], [1, 0, 1, 0])
    assert_array_equal(given[Input(Role.DATES, "H")], [3, 4, 4, 4])
    assert_array_equal([1, 2, 3, 4] @ given[Input(Role.MATCHES, "H")], [3, 0, 4, 0])
    assert (given[Input(Role.TODAY, "H")], given.size("A"), given.size("n")) == (2, 4, 4)
    assert_allclose(given[Input(Role.DEFERRED, "0_0")], [[0.5] * 4, [0.2, 0.6, 0.6, 0.6]])
    assert_allclose(given[Input(Role.DEFERRED_TODAY, "0_0")], [0.3, 0])
    assert_allclose(instance.times @ given[Role.LISTED], [0.4, 0, 0.8, 1])
    assert_allclose(instance.times @ given[Role.LISTED_NEXT], [0.4, 0.8, 0.8, 1])
