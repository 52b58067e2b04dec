import time
from fractions import Fraction

import pytest
import sympy as sp
from hypothesis import given, settings
from hypothesis import strategies as st

from malliavin import InputError
from malliavin.spec import trees
from malliavin.spec.language import INTEGRALS, OVER_ASSETS, OVER_DATES, POINTWISE, Vocabulary, read_expression

VOCABULARY = Vocabulary(["S", "K", "H", "a", "b", "c", "E", "gamma"], POINTWISE | OVER_DATES | OVER_ASSETS, assets=3)
S, K, H = (("name", name) for name in "SKH")


def read(source, vocabulary=VOCABULARY):
    return read_expression(source, vocabulary, "payoff")


def n(text):
    return ("number", text)


@pytest.mark.parametrize(
    ("text", "tree"),
    [
        ("S - K + 1", ("add", S, ("neg", K), n("1"))),
        ("S / K * 2", ("mul", S, ("inv", K), n("2"))),
        ("S - (K - 1)", ("add", S, ("neg", ("add", K, ("neg", n("1")))))),
        ("2 * S^2 + 1", ("add", ("mul", n("2"), ("pow", S, n("2"))), n("1"))),
        ("-S^2", ("neg", ("pow", S, n("2")))),
        ("K < S <= H", ("and", ("lt", K, S), ("le", S, H))),
        ("S == K or S != H", ("or", ("eq", S, K), ("ne", S, H))),
        ("MAX(Final(S), 0)", ("max", ("final", S), n("0"))),
        ("S[-1]", ("index", S, 2)),
        ("E * gamma", ("mul", ("name", "E"), ("name", "gamma"))),
        ("0.1234567890123456789", n("0.1234567890123456789")),
    ],
)
def test_text_becomes_its_tree(text, tree):
    assert read(text) == tree


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("1e2 + 100.0 + 1_00", "100 + 100 + 100"),
        ("S > 90% * K", "S > 0.9 * K"),
        ("S − K ≥ 2 × H", "S - K >= 2 * H"),
        ("  S > K   # struck\r\n\tAND NOT S > H", "S > K and not S > H"),
    ],
)
def test_spellings_do_not_matter(typed, plain):
    assert read(typed) == read(plain)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("S.real", "may not hold"),
        ("__import__('os')", "may not hold"),
        ("(lambda: 1)()", "may not hold"),
        ("[S for S in K]", "may not hold"),
        ("(K := 1)", "may not hold"),
        ("max(S, key=K)", "may not hold"),
        ("max(*S)", "may not hold"),
        ("S % 2", "may not hold"),
        ("5%2", "may not hold"),
        ("1j + True", "may not hold"),
        ("S if K else H", "where"),
        ("(S > K) & (S < H)", "and, or and not"),
        ("S > 1,5", "decimals"),
        ("S) + (K", "cannot be read"),
        ("", "empty"),
        ("\u212a", "ASCII"),  # the kelvin sign, which Python would read as K
        ("S > k", "Did you mean K"),
        ("avarage(S)", "Did you mean average"),
        ("ito(S)", "may not use ito"),
        ("max(S)", "highest"),
        ("at(S)", "takes 2"),
        ("average > K", "as a name"),
        ("S[3]", "0 to 2"),
        ("S[-4]", "0 to 2"),
        ("S[K]", "whole number"),
        ("S / (1 - 1)", "divides by zero"),
        ("S + log(-1)", "not a real number"),
    ],
)
def test_faults_are_named(text, words):
    with pytest.raises(InputError, match=f"payoff.*{words}"):
        read(text)


def doubling(levels):
    text = "S"
    for _ in range(levels):
        text = f"(K < {text} < H)"
    return text


VAST = {
    "tower": "9**9**9",
    "carets": "9^9^9^9",
    "exponent": "1e999999",
    "long exponent": "1e99999999999999999999999",
    "tiny": "1e-999999",
    "digits": "9" * 5000,
    "hexadecimal": "0x" + "f" * 5000,
    "power": "S**1e9",
    "nested powers": "((S**99)**99)**99",
    "hidden power": "(2*S)**(K - K + 1e9)",
    "power by logarithm": "exp(1e9 * log(2*S))",
    "near one": "1.0000001**1e9",
    "exponentials": "exp(exp(exp(9)))",
    "length": "S+" * 10_000 + "S",
    "brackets": "(" * 5000 + "S" + ")" * 5000,
    "signs": "-" * 19_000 + "S",
    "calls": "abs(" * 101 + "S" + ")" * 101,
    "doubling": doubling(45),
}


@pytest.mark.parametrize("name", VAST)
def test_vast_expressions_are_refused_at_once(name):
    start = time.process_time()
    with pytest.raises(InputError) as caught:
        read(VAST[name])
    assert time.process_time() - start < 1
    assert len(str(caught.value)) < 400


def test_what_is_within_the_limits_is_read():
    assert len(read(" + ".join(["final(S[0])"] * 1400))) == 1401
    read("abs(" * 100 + "S" + ")" * 100)
    read("(1 + a / 365)**(365 * b)")


def test_the_vocabulary_is_the_callers():
    weights = Vocabulary(["W", "S"], POINTWISE | INTEGRALS)
    assert read("ito(S) * W", weights) == ("mul", ("ito", S), ("name", "W"))
    for text in ("K", "final(W)", "W[0]"):
        with pytest.raises(InputError):
            read(text, weights)


def test_sympy_expressions_read_like_text():
    s, k, h = sp.symbols("S K H")
    final, asset = sp.Function("final"), sp.Function("asset")
    pairs = {
        final(asset(s, -1)) > k: "final(S[2]) > K",
        sp.Max(0, s): "max(0, S)",
        -sp.sqrt(s): "-sqrt(S)",
        sp.Heaviside(s): "S > 0",
        sp.Piecewise((s, s > k), (h, True)): "where(K < S, S, H)",
        sp.Abs(sp.log(sp.IndexedBase("S")[1])): "abs(log(S[1]))",
        sp.Float(0.1) * s: "0.1 * S",
    }
    for expression, text in pairs.items():
        assert read(expression) == read(text)


def test_sympy_expressions_meet_the_same_guards():
    s, k = sp.symbols("S K")
    shared = s
    for _ in range(14):
        shared = sp.Function("at")(shared, sp.Function("at")(shared, shared))
    for expression in (sp.sin(s), sp.Symbol("x; import os"), s**10**9, sp.I * s, sp.oo * s, sp.Piecewise((s, s > k))):
        with pytest.raises(InputError):
            read(expression)
    with pytest.raises(InputError, match="parts"):
        read(shared)


ARITHMETIC = st.recursive(
    st.sampled_from(["a", "b", "c", "2", "7"]),
    lambda inner: st.one_of(
        st.tuples(inner, st.sampled_from(["+", "-", "*", "/"]), inner).map(" ".join),
        inner.map("({})".format),
        inner.map("-{}".format),
        inner.map("({})^2".format),
        st.tuples(inner, inner).map(lambda pair: "max({}, {})".format(*pair)),
    ),
    max_leaves=10,
)


@given(ARITHMETIC)
def test_trees_have_pythons_values(text):
    values = {"a": Fraction(11, 8), "b": Fraction(-29, 16), "c": Fraction(53, 32)}
    try:
        expected = float(eval(text.replace("^", "**"), dict(values)))
    except ZeroDivisionError:
        return
    found = trees.constant(read(text), {name: float(value) for name, value in values.items()}, "payoff")
    assert found == pytest.approx(expected, rel=1e-9, abs=1e-9)


TOKENS = [
    *"SK()[],.+-*/^%<>=:'\"#\\{}@~ \n\x00é",
    "**",
    "0",
    "9",
    "1e308",
    "max",
    "at",
    "not",
    " and ",
    " if ",
    "lambda",
]


@settings(max_examples=600)
@given(st.one_of(st.text(max_size=30), st.lists(st.sampled_from(TOKENS), max_size=12).map("".join)))
def test_any_text_is_read_or_refused(text):
    try:
        tree = read(text)
    except InputError as error:
        assert str(error).startswith("payoff")
    else:
        assert trees.names(tree) <= set(VOCABULARY.names)
