"""State and events, from keys to a form and its numbers."""

import datetime as dt

import pytest
import sympy as sp
from numpy.testing import assert_allclose, assert_array_equal

import malliavin as mv
from malliavin.statement import Memory

ONE = mv.BlackScholes(spot=100, volatility=0.2, rate=0.03)
THREE = mv.BlackScholes(spot=[100, 50, 20], volatility=0.2, rate=0.03, correlation=0.5)
NOTE = """
    performance = worst(S / start)
    if performance >= 70%:  # the coupon
        pay(coupon * (1 + missed))
        missed = 0
    else:
        missed += 1
    if performance >= trigger:
        pay(1, t + lag)
        stop()
"""


def problem(do, model=ONE, dates=4, event=None, **keys):
    keys = {"maturity": 1.0, "terms": {"K": 100}, "events": [{"dates": dates, "do": do, **(event or {})}], **keys}
    return mv.Problem(model, mv.Contract(**keys))


def note(dates, fixings=(), model=ONE, start=100, missed=0):
    event = {"terms": {"trigger": [1.0] * len(dates)}, "fixings": fixings}
    return problem(
        NOTE, model, dates, event, terms={"start": start, "coupon": 0.02, "lag": 0.1}, state={"missed": missed}
    )


def test_a_script_becomes_statements():
    [event] = problem("x = S - K\nif x:\n  pay(x, T)\n  stop()\n  pay(2)\nelse:\n  x -= 1").statement.contract.events
    x = ("name", "x")
    assert event.script == (
        ("set", "x", ("add", ("name", "S"), ("neg", ("name", "K")))),
        ("if", x, (("pay", x, ("name", "T")), ("stop",)), (("set", "x", ("add", x, ("neg", ("number", "1")))),)),
    )


def test_numbers_comments_and_the_count_of_dates_are_no_part_of_the_form():
    assert note([0.5, 1]).statement == note([0.1, 0.2, 0.9], start=90, missed=2).statement
    assert note([0.5, 1]).statement == note([-0.2, 1], [80]).statement != note([0, 1]).statement
    assert problem("pay(S)").statement == problem("\n  # all of it\n  PAY(worst(\n    S))\n").statement


def test_a_state_varies_by_asset_if_it_ever_holds_something_that_does():
    state = {"before": 1, "last": "spot", "count": False, "level": sp.Symbol("K") / 2, "own": [1, 2, 3]}
    found = problem("before = last\nx = S\nx = worst(x)\ncount += x > level\npay(best(own))", THREE, state=state)
    axes = {memory.name: memory.axes for memory in found.statement.contract.state}
    assert axes == {"before": ("asset",), "last": ("asset",), "count": (), "level": (), "own": ("asset",)}
    assert Memory("last", ("asset",), ("name", "spot")) in found.statement.contract.state
    assert {name: x.tolist() for name, x in found.instance.state.items()} == {
        "before": [1, 1, 1],
        "count": 0,
        "own": [1, 2, 3],
    }


def test_dates_that_differ_by_rounding_are_one_time():
    events = [{"dates": 3, "do": "pay(1)"}, {"dates": [0, 0.1, 0.1 + 0.05], "do": "pay(S)"}]
    assert_allclose(problem("", maturity=0.3, events=events).instance.times, [0, 0.1, 0.15, 0.2, 0.3])


def test_past_dates_set_the_state():
    assert note([-0.75, -0.5, -0.25, 1], [60, 70, 69], missed=5).instance.state["missed"] == 1
    fixings = [[100, 100], [30, 50], [20, 13]]
    assert note([-0.5, -0.25, 1], fixings, THREE, [100, 50, 20]).instance.state["missed"] == 2


def test_past_events_run_by_date_and_then_in_the_order_written():
    days = [dt.date(2026, month, 1) for month in (1, 2, 3, 9)]
    events = [
        {"dates": days, "fixings": [1, 2, 3], "do": "x = 10 * x + S"},
        {"dates": days[1:2], "fixings": [2], "do": "x = 10 * x + 7"},
    ]
    dated = {"today": dt.date(2026, 4, 1), "day_count": "act/365", "maturity": days[-1]}
    assert problem("", payoff="x", state={"x": 9}, events=events, **dated).instance.state["x"] == 91273


def test_a_past_stop_leaves_only_what_is_still_owed():
    found = note([-0.3, -0.04, 1], [80, 120])
    assert found.statement.contract.events[0].script == (("pay", ("name", "owed_1"), ("name", "due_1")), ("stop",))
    assert found.instance.terms["owed_1"] == 1
    assert_allclose(found.instance.events[0].paid, [[0.06]])
    assert "stopped" in found.warnings[0]
    assert note([-0.3, 1], [120]).statement.contract.events[0].script == (("stop",),)


def test_greeks_that_would_miss_the_past_are_refused():
    found = problem("gained += max(S - K, 0)\npay(gained, t + lag)", dates=[-0.5, 1], event={"fixings": [110]},
                    state={"gained": 0}, terms={"K": 100, "lag": 0.1})  # fmt: skip
    assert_array_equal(found.instance.state["gained"], 10)
    with pytest.raises(mv.Refusal, match="past dates left depends on K"):
        found.run("d(K)")
    with pytest.raises(mv.Refusal, match="lag is in the time of a payment"):
        found.run("d(lag)")
    with pytest.raises(mv.Refusal, match="depends on start"):
        note([-0.5, 1], [70]).run("d(start)")


def test_a_misspelt_state_is_pointed_out():
    assert "sets mised and never reads it" in problem("mised = 0\npay(missed)", state={"missed": 1}).warnings[0]


@pytest.mark.parametrize(
    ("do", "keys", "words"),
    [
        ("if S > K:\n  x = 1\npay(x)", {}, r"line 3 of contract.events\[0\].do reads x, which may not have been set"),
        ("\npay(1)\nmissed += 1", {}, r"line 2 .* reads missed.*contract.state"),
        ("pay(k)", {}, "line 1 .* unknown name 'k'. Did you mean K"),
        ("K = 1", {}, "assigns to K, which is a term"),
        ("S = 1", {}, "assigns to S, which is the price"),
        ("pay(average(S))", {}, "reduces over dates"),
        ("pay(1)\nfor i in S:\n  pay(i)", {}, "line 2 .* once on each date"),
        ("import os", {}, "may not hold 'import os'"),
        ("pay(S.real)", {}, "may not hold 'S.real'"),
        ("print(1)", {}, "A script has assignments"),
        ("x = pay(1)", {}, "unknown function 'pay'"),
        ("pay()", {}, "pay\\(x, time\\)"),
        ("if S > K\n  pay(1)", {}, "line 1 .* cannot be read"),
        ("if S > K:\npay(1)", {}, "line 2 .* Indent"),
        ("# nothing", {}, "is empty"),
        ("pay(1, S)", {}, "time that is not fixed"),
        ("pay(1, 0.5)", {}, "pays at 0.5 years, before its date of 0.75"),
        ("x = S\nif x > K:\n  stop()", {"model": THREE}, "line 2 .* still varies over the 3 assets"),
        ("x = S", {"model": THREE, "state": {"x": 0}, "payoff": "x"}, "payoff still varies over the 3 assets"),
        ("pay(x)", {"state": {"x": [1, 2]}}, "state.x has 2 entries"),
        ("pay(x)", {"state": {"x": "S"}}, "today's price is spot"),
        ("pay(K)", {"state": {"K": 1}}, "already names a term"),
        ("pay(H)", {"event": {"terms": {"H": [1, 2]}}}, "has 2 entries, but the event has 4 dates"),
        ("pay(1)", {"event": {"terms": {"H": [1] * 4}}, "payoff": "H"}, "unknown name 'H'"),
        ("pay(1)", {"dates": [-0.5, 1]}, "prices of 0 dates, but the event has 1 date before today"),
        ("pay(log(S - K))", {"dates": [-1], "event": {"fixings": [9]}}, "line 1 .* replayed .* no finite number"),
        ("pay(1)", {"dates": [2]}, r"events\[0\].dates runs to 2"),
        ("pay(1)", {"dates": []}, "holds no date"),
        ("", {"events": {"dates": 1, "do": "pay(1)"}}, r"\[\[contract.events\]\]"),
        ("", {"events": []}, "payoff is missing"),
        ("", {"events": [], "payoff": "x", "state": {"x": 1}}, "no event changes it"),
        ("", {"events": [{"dates": 1, "do": "pay(1)"}] * 101}, "101 events; the limit is 100"),
        ("pay(1)", {"state": {f"x{n}": 0 for n in range(101)}}, "101 states; the limit is 100"),
        ("pay(1)\n" * 1001, {}, "1,001 lines; the limit is 1,000"),
        ("pay(1);" * 1001, {}, "1,001 statements"),
        ("if S: pay(1)\n" + "elif S: pay(1)\n" * 400, {}, "nested past the limit"),
        ("pay(" + "-" * 50_000 + "1)", {}, "nested past the limit"),
    ],
    ids=lambda value: value[:24] if isinstance(value, str) else "",
)
def test_a_fault_is_named(do, keys, words):
    with pytest.raises(mv.InputError, match=words):
        problem(do, **keys)
