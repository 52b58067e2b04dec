"""Results, books and comparisons as tables and files. No simulation is needed."""

import csv
import io
import json

import numpy as np
import pytest

import malliavin as mv
from malliavin.api.book import read_sweep, run_book
from malliavin.api.comparison import compare
from malliavin.api.results import Estimate
from malliavin.text.tables import rounded


def estimate(value, stderr=1e-5):
    figures = {"value": value, "stderr": stderr, "bias": 0, "half_width": 2 * stderr}
    return Estimate.of({**figures, "method": "weight", "paths": "pca", "points": 2048, "converged": True})


def result(stderr=1e-5, **more):
    estimates = {"delta": estimate(-0.1234567891234, stderr), "d(spot,spot)": estimate([[1, 2], [3, 4]], stderr)}
    return mv.Result(estimates, seed=7, replicates=16, seconds={"derive": 0.4, "simulate": 0.1}, **more)


def refuse():
    raise mv.Refusal("=1+1 <script>")


def test_a_result_is_a_mapping_of_floats_and_arrays():
    found = result()
    assert list(found) == ["delta", "d(spot,spot)"]
    assert type(found["delta"].value) is float
    assert found["d(spot, spot)"].bias.shape == (2, 2)
    with pytest.raises(KeyError, match="holds delta"):
        found["vega"]


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (0.12345678, 3e-5, "0.123457"),
        (0.5, 3e-4, "0.50000"),
        (123456.7, 900, "123457"),
        (1e-9, 1e-3, "1.0e-09"),
        (0, 0, "0"),
    ],
)
def test_a_table_shows_the_digits_that_the_error_allows(value, error, text):
    assert rounded(value, error) == text


def test_a_stored_result_opens_with_every_bit(tmp_path):
    book = run_book([("a.toml", {"K": 90}, lambda: result(warnings=["careful"])), ("b.toml", {}, refuse)])
    for answer in (result(), book):
        answer.to_json(tmp_path / "stored.json")
        assert mv.read_result(tmp_path / "stored.json").to_dict() == answer.to_dict()
    assert [run.error for run in book] == [None, "=1+1 <script>"]


@pytest.mark.parametrize(
    ("text", "words"), [('{"format": 2}', "Upgrade"), ('{"format": 1}', "damaged"), ("[", "damaged")]
)
def test_a_foreign_result_is_refused(tmp_path, text, words):
    (tmp_path / "stored.json").write_text(text)
    with pytest.raises(mv.InputError, match=words):
        mv.read_result(tmp_path / "stored.json")


def test_csv_and_frames_hold_each_entry():
    rows = list(csv.DictReader(io.StringIO(result().to_csv())))
    assert [float(row["value"]) for row in rows] == [-0.1234567891234, 1, 2, 3, 4]
    assert result().to_frame().set_index(["greek", "index"]).loc[("d(spot,spot)", "[1,0]"), "value"] == 3


def test_a_users_text_stays_text():
    book = run_book([("@cmd;=2<b>\x1b[2J.toml", {"-x": -1}, lambda: result(warnings=["<img>"])), ("+b", {}, refuse)])
    cells = {cell for row in csv.reader(io.StringIO(book.to_csv())) for cell in row}
    assert {cell for cell in cells if cell[:1] in tuple("=+-@")} == {"-1", "-0.1234567891234"}
    assert ";=" not in book.to_csv()
    assert not any(tag in book._repr_html_() for tag in ("<b>", "<img>", "<script>"))
    assert "\x1b" not in str(book)


def test_an_interruption_ends_a_book_and_keeps_what_is_done():
    book = run_book([("a", {}, result), ("b", {}, lambda: result(interrupted=True)), ("c", {}, result)])
    assert book.interrupted and [run.spec for run in book] == ["a", "b"]


def test_sweeps_hit_round_numbers():
    assert read_sweep("model.rate=-0.1:20%:4") == ("model.rate", [-0.1, 0, 0.1, 0.2])
    for text in ("K=1:2", "=1:2:3", "K=1:2:1", "K=1:2:2.5", "K=a:2:3", "K=1:2:1e9"):
        with pytest.raises(mv.InputError, match="sweep"):
            read_sweep(text)


def test_a_comparison_measures_variance_against_its_first_method():
    errors = {"weight": 1e-3, "cmv": 1e-5, "conditional": 0}

    def run(greek, method):
        return result(errors[method]) if method in errors else refuse()

    found = compare(run, ["delta"], [*errors, "pathwise"], mv.Comparison({}, {}, 0, 16, 2048, []))
    ratios = [trial["variance_ratio"] for trial in json.loads(found.to_json())["results"]["delta"].values()]
    assert np.allclose(ratios[:2], [1, 1e4]) and ratios[2] is None
    assert "pathwise refused" in str(found)
    with pytest.raises(mv.Refusal, match="every method"):
        compare(run, ["delta"], ["pathwise"], mv.Comparison({}, {}, 0, 16, 2048, []))
