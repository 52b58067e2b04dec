"""Specs and matrices as editors and spreadsheets save them."""

import codecs
import contextlib
import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import malliavin as mv
from malliavin.spec.document import read_assignment

EXAMPLE = Path(__file__).parents[2] / "examples" / "asian_digital.toml"
SPEC = "# Société Générale, 5 €\n" + EXAMPLE.read_text()
MATRIX = np.array([[1, 0.5, -0.25], [0.5, 1, 0.125], [-0.25, 0.125, 1]])
PLAIN = "1,0.5,-0.25\n0.5,1,0.125\n-0.25,0.125,1\n"
GERMAN = PLAIN.replace(",", ";").replace(".", ",")
LABELLED = ",A,B,C\nA,1,0.5,-0.25\nB,0.5,1,0.125\nC,-0.25,0.125,1\n"


def load(folder, data):
    (folder / "spec.toml").write_bytes(data.encode() if isinstance(data, str) else data)
    return mv.load(folder / "spec.toml")


def with_matrix(folder, data, key="correlation"):
    (folder / "matrix.csv").write_bytes(data.encode() if isinstance(data, str) else data)
    text = SPEC.replace("spot = 100", f'spot = [1, 2, 3]\n{key} = "matrix.csv"').replace("(S)", "(basket(S))")
    return load(folder, text if key == "correlation" else text.replace("volatility = 0.2", "")).instance


SPECS = {
    "bom": codecs.BOM_UTF8 + SPEC.encode(),
    "utf-16": SPEC.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": SPEC.encode("utf-16-le"),
    "utf-16 big-endian": SPEC.encode("utf-16-be"),
    "utf-32": SPEC.encode("utf-32"),
    "cp1252": SPEC.encode("cp1252"),
    "old mac": SPEC.replace("\n", "\r"),
    "capitals": SPEC.upper(),
    "kind": SPEC.replace("black-scholes", "Black Scholes"),
    "hard spaces": SPEC.replace(" = ", "\u00a0=\u00a0"),
    "percentages": SPEC.replace("0.2", '"20 %"').replace("0.1", '"1000bp"'),
    "quoted": SPEC.replace("0.2", '"0,2"').replace("= 64", '= "64"'),
}


@pytest.mark.parametrize("name", SPECS)
def test_a_spec_reads_the_same_however_it_was_saved(tmp_path, name):
    found, expected = load(tmp_path, SPECS[name]), mv.load(EXAMPLE)
    assert found.statement == expected.statement
    assert found.instance.parameters == expected.instance.parameters
    assert_array_equal(found.instance.dates, expected.instance.dates)


BAD_SPECS = {
    "percentage in quotes": SPEC.replace("0.2", "20%"),
    "decimals with a point": SPEC.replace("0.2", "0,2"),
    "curly quotes": SPEC.replace('"black-scholes"', "“black-scholes”"),
    "once": SPEC + "[model]\n",
    "given twice": SPEC.replace("rate", "Rate = 0.2\nrate"),
    "model is missing": "",
    "10 MB": "#" * 10_000_001,
    "nested": "a = " + "[" * 10_000,
    "levels": "a" + ".a" * 1_000_000 + " = 1",
    "too large": "a = " + "9" * 5000,
    "list dates": "dates = [" + "1," * 2_000_000 + "]",
    "keys and tables": "".join(f"[a{i}.b.c]\n" for i in range(300_000)),
    "workbook": b"PK\x03\x04",
    "damaged": SPEC.encode("utf-16")[:-1],
}


@pytest.mark.parametrize("words", BAD_SPECS)
def test_a_bad_file_is_told_how_to_mend(tmp_path, words):
    with pytest.raises(mv.InputError, match=rf"spec\.toml: .*{words}"):
        load(tmp_path, BAD_SPECS[words])


def saved_by_numpy():
    np.savetxt(text := io.StringIO(), MATRIX, header="three assets")
    return text.getvalue()


MATRICES = {
    "plain": PLAIN,
    "semicolons and decimal commas": GERMAN,
    "tabs in utf-16": GERMAN.replace(";", "\t").replace("\n", "\r\n").encode("utf-16"),
    "quoted decimal commas": '1,"0,5","-0,25"\n"0,5",1,"0,125"\n"-0,25","0,125",1',
    "three decimals": "1,000;0,500;-0,250\n0,500;1,000;0,125\n-0,250;0,125;1,000",
    "spaces": saved_by_numpy(),
    "declared separator": "sep=;\n" + GERMAN,
    "labels": LABELLED.replace("A", "Nestlé SA").encode("cp1252"),
    "more columns of text": "id,name,A,B,C,note\nA,Acme,1,.5,-.25,ok\nB,Bolt,.5,1,.125,\nC,Cog,-.25,.125,1,ok",
    "header alone": "A,B,C\n" + PLAIN,
    "title and notes": "Correlations, 30 June,,\nAs of,2026\n,,,\n" + LABELLED + "\nSource: desk\n",
    "margins": "\n" + "".join(f",,{line},,\n\n" for line in LABELLED.splitlines()),
    "pandas": pd.DataFrame(MATRIX).to_csv(),
    "pandas without index": pd.DataFrame(MATRIX).to_csv(index=False),
    "numeric tickers": pd.DataFrame(MATRIX, *[["7203", "IBM", "6758"]] * 2).to_csv(),
    "percentages": "100%;50 %;(25%)\n50%;100%;12,5%\n−25%;12,5%;100%",
    "lower triangle": "1\n0.5,1\n-0.25,0.125,1",
    "lower triangle, German": "1\n0,5;1\n-0,25;0,125;1",
    "lower triangle, labelled": ",A,B,C\nA,1,,\nB,0.5,1,\nC,-0.25,0.125,1",
    "dashes in the empty half": "1;-;-\n0,5;1;–\n-0,25;0,125;1",
    "no diagonal": "0.5\n-0.25,0.125",
    "no diagonal, labelled": ",A,B,C\nA,-,-,-\nB,0.5,-,-\nC,-0.25,0.125,-",
    "no diagonal, upper": ",A,B,C\nA,,0.5,-0.25\nB,,,0.125\nC,,,",
    "upper triangle": "1\t0.5\t-0.25\n\t1\t0.125\n\t\t1",
}


@pytest.mark.parametrize("name", MATRICES)
def test_a_matrix_reads_the_same_however_it_was_saved(tmp_path, name):
    assert_array_equal(with_matrix(tmp_path, MATRICES[name]).correlation, MATRIX)


def test_the_triangle_of_a_smaller_matrix_is_not_taken_for_one_without_its_diagonal(tmp_path):
    with pytest.raises(mv.InputError, match="2 rows"):
        with_matrix(tmp_path, "1\n0.5,1")


def test_pandas_labels_must_come_in_one_order():
    spot, contract = pd.Series([1, 2, 3], list("ABC")), mv.Contract("final(S[0])", maturity=1.0)
    frame = pd.DataFrame(MATRIX, spot.index, spot.index)
    found = mv.Problem(mv.BlackScholes(spot=spot, volatility=spot / 10, correlation=frame), contract)
    assert_array_equal(found.instance.correlation, MATRIX)
    for change in ({"volatility": spot[::-1] / 10}, {"volatility": 0.2, "correlation": frame.iloc[::-1, ::-1]}):
        with pytest.raises(mv.InputError, match="C, B, A"):
            mv.Problem(mv.BlackScholes(spot=spot, **change), contract)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("average(S) > K", "max(average(S) - 97,5, 0)", "comma inside a number"),
        ('"black-scholes"', '"cev"\nelasticity = 3', "at the spot"),
    ],
)
def test_what_is_valid_but_seldom_meant_draws_a_warning(tmp_path, old, new, words):
    text = SPEC.replace(old, new)
    assert words in load(tmp_path, text.replace("0.2", "20")).warnings[-1]


def test_a_triangle_of_loadings_is_a_cholesky_factor(tmp_path):
    assert_array_equal(with_matrix(tmp_path, MATRICES["lower triangle"], "loadings").loadings, np.tril(MATRIX))


@pytest.mark.parametrize(
    ("text", "key", "words"),
    [
        (PLAIN.replace("0.125\n", "#N/A\n"), "correlation", "line 2 holds '#N/A'"),
        (PLAIN.replace("1,0.125", ",0.125"), "correlation", "line 2 has no number in column 2"),
        ("1,0\n0,1", "correlation", "2 rows"),
        (PLAIN + PLAIN, "correlation", "6 rows"),
        (PLAIN + "Second\n" + PLAIN, "correlation", "6 rows"),
        (LABELLED + LABELLED, "correlation", "6 rows"),
        (LABELLED.replace(",A,B,C", ",B,A,C"), "correlation", "not symmetric"),
        ("x,B,A,A\nA,0,1,0\nA,0,0,1\nB,1,0,0", "correlation", "a label repeats"),
        ("100,50,0\n50,100,0\n0,0,100", "correlation", "% sign"),
        ("1,000;0;0\n0;1,000;0\n0;0;1,000", "covariance", "thousands or decimals"),
        ("0,1\n1,2\n3,4\n5,6\n7,8", "loadings", "5 rows"),
        ("#N/A,1\n#N/A,2\n#N/A,3", "loadings", "#N/A"),
        ("", "correlation", "0 rows"),
    ],
)
def test_a_doubtful_matrix_is_refused(tmp_path, text, key, words):
    with pytest.raises(mv.InputError, match=f"model.{key}.*{words}"):
        with_matrix(tmp_path, text, key)


@pytest.mark.parametrize(
    ("text", "value"),
    [("a=90", 90), ("a = [1, 2]", [1, 2]), ('a="x = 1"', "x = 1"), ("a=20%", "20%"), ("a=final(S)>=K", "final(S)>=K")],
)
def test_assignments(text, value):
    assert read_assignment(text) == ("a", value)


@pytest.mark.parametrize("text", ["a", "=1", "a=", "a=[1,", "a=1\nb=2"])
def test_bad_assignments(text):
    with pytest.raises(mv.InputError, match="--set"):
        read_assignment(text)


@settings(max_examples=300)
@given(st.integers(0, len(SPEC)), st.integers(0, 12), st.binary(max_size=4) | st.text('[]{}=."\n01e-').map(str.encode))
def test_a_mangled_spec_is_read_or_refused(tmp_path_factory, start, length, patch):
    with contextlib.suppress(mv.MalliavinError):
        load(tmp_path_factory.getbasetemp(), SPEC.encode()[:start] + patch + SPEC.encode()[start + length :])


@settings(max_examples=300)
@given(st.integers(0, len(LABELLED)), st.integers(0, 20), st.text(',;\t "\n01.%-Ae(', max_size=8))
def test_a_mangled_matrix_is_a_correlation_or_refused(tmp_path_factory, start, length, patch):
    with contextlib.suppress(mv.InputError):
        found = with_matrix(tmp_path_factory.getbasetemp(), LABELLED[:start] + patch + LABELLED[start + length :])
        assert_array_equal(found.correlation, found.correlation.T)
        assert np.linalg.eigvalsh(found.correlation)[0] > -1e-9
