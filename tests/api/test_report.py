"""A report is one inert page, with the numbers of `run` and the formulas of `derive`."""

import base64
import json
import re
import sys
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest
from click.testing import CliRunner

import malliavin as mv
from malliavin.api.command import main
from malliavin.text.tables import rounded

pytest.importorskip("matplotlib")
pytest.importorskip("latex2mathml")

from malliavin.api.report import mathml, sheet, study

pytestmark = pytest.mark.xdist_group("report")

BINARY = Path(__file__).parents[2] / "examples" / "european_binary.toml"
QUICK = {"points": 64, "replicates": 4}


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.pieces = [], []
        self.source = Path(path).read_text(encoding="utf-8")
        self.feed(self.source)
        self.text = " ".join(" ".join(self.pieces).split())
        self.sections = [attributes.get("id") for tag, attributes in self.tags if tag == "section"][2:]

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.pieces.append(data)

    def plots(self):
        """The words in each one."""
        sources = (attributes["src"] for tag, attributes in self.tags if tag == "img")
        images = (base64.b64decode(source.removeprefix("data:image/svg+xml;base64,")) for source in sources)
        return [" ".join(" ".join(ElementTree.fromstring(image).itertext()).split()) for image in images]


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(study, "_PLOT_SECONDS", 600.0)  # a busy machine must not shorten a page


@pytest.fixture
def no_plots(desk, monkeypatch):
    monkeypatch.setattr(study, "_PLOT_SECONDS", 0.0)


def test_the_page_holds_the_run_and_loads_nothing():
    options = ["--greek", "delta", "--points", "64", "--replicates", "4", "--set", "contract.terms.K=95", "--json"]
    done = CliRunner().invoke(
        main, ["report", str(BINARY), "-o", "r.html", "--sweep", "model.spot=-50:100:4", *options]
    )
    assert done.exit_code == 0, done.output
    results = json.loads(done.stdout)["results"]
    assert results == json.loads(CliRunner().invoke(main, ["run", str(BINARY), *options]).stdout)["results"]
    page, delta = Page("r.html"), results["delta"]
    assert page.sections == ["greeks", "sweep", "derivation", "convergence", "methods"]
    assert ("meta", {"name": "malliavin-format", "content": "1"}) in page.tags
    assert rounded(delta["value"], delta["stderr"]) in page.text and "K 95" in page.text
    assert "At -50: model.spot" in page.text and "pathwise is refused for delta" in page.text
    assert f"delta {delta['method']} used above" in page.text and "π = W ( T ) spot σ T" in page.text
    sweep, convergence, methods = page.plots()
    assert "model.spot" in sweep and "weight, random" in convergence
    assert "finite-difference" in methods and "pathwise" not in methods
    assert not re.search(r"<script|<link|href=|url\(|@import|https?:", page.source)
    assert str(BINARY.parent) not in page.source and [path.name for path in Path().iterdir()] == ["r.html"]


def test_vectors_and_matrices_show_their_entries(no_plots):
    problem = mv.Problem(
        mv.BlackScholes(spot=[100] * 13, volatility=0.2, correlation=0.3, rate=0.05),
        mv.Contract("basket(final(S)) > K", maturity=1.0, terms={"K": 100}),
    )
    sweep = ("contract.terms.K", [90, 100])
    result = problem.report("r.html", ["delta", "gamma"], sweep=sweep, method="weight", **QUICK)
    page, delta = Page("r.html"), result["delta"]
    assert f"[12] {rounded(delta.value[12], delta.stderr[12])}" in page.text
    assert (
        "13 × 13" in page.text and "The first 12 rows and columns" in page.text and page.source.count("<small>±") == 144
    )
    heat_map, deltas, gammas, *_ = page.plots()
    assert heat_map.count("asset") == 2
    assert "[9]" in deltas and "[9,9]" in gammas and "10 of 169 entries" in page.text
    assert "convergence plots stop early" in page.text and "cmv did not run on delta, gamma" in page.text


def test_a_greek_without_a_formula_says_why_and_warnings_show(no_plots):
    result = mv.load(BINARY).report("r.html", "delta", method="finite-difference", **QUICK)
    page = Page("r.html")
    assert "There is no formula: finite-difference derives nothing" in page.text
    assert result.warnings and all(warning in page.text for warning in result.warnings)


def test_a_user_s_text_stays_text(no_plots):
    name, payoff = "&lt; {{ 7 + 7 }} 'onload=.toml", "(final(S) <script) * (script> 1)"
    Path(name).write_text(BINARY.read_text())
    problem = mv.load(name, {"contract.payoff": payoff, "contract.terms.script": 100})
    problem.report(
        "r.html", "d(script)", sweep=("contract.terms.script", [90, 100]), method="finite-difference", **QUICK
    )
    page = Page("r.html")
    assert name in page.text and payoff in page.text and "<script" not in page.source


def test_a_formula_s_text_stays_text_and_long_sums_may_break():
    for latex in (r"\text{<img src=x> &lt;b&gt;} < \href{x}{y}", "<img>" * 5000):
        written = mathml.typeset(latex, latex)
        assert "&lt;img" in written and not re.search("<img|<b>|href=", written)
    terms = " + ".join(rf"\frac{{a_{{{n}}}}}{{b}}" for n in range(40))
    assert mathml.typeset(rf"x = -y \left({terms}\right)", "").count("<wbr>") == 39


def test_long_lists_are_cut_and_every_model_s_equation_is_set():
    rows = dict(sheet.rows({"dates": list(range(1000)), "terms": {"w": [[1, 2], [3, 4]]}, "today": None}))
    assert rows == {"dates": "0, 1, 2, 3, 4, 5, 6, 7, 8, 9, …, 999 (1,000 in all)", "w": "[1, 2]\n[3, 4]"}
    assert not any("\\" in mathml.typeset(latex, "") for latex in sheet.DYNAMICS.values())


def test_ctrl_c_writes_what_is_done(monkeypatch):
    def interrupt(*arguments):
        raise KeyboardInterrupt

    monkeypatch.setattr(study.Study, "_converge", interrupt)
    assert mv.load(BINARY).report("r.html", "delta", **QUICK).interrupted
    assert Page("r.html").sections == ["greeks", "derivation"] and "Interrupted" in Page("r.html").text


@pytest.mark.parametrize(
    ("path", "options", "words"),
    [
        ("kept.toml", {}, "ends in .html"),
        ("kept.html", {"sweep": "contract.terms.k=1:2:2"}, "Did you mean K"),
        ("kept.html", {"sweep": ["model.spot"]}, "a key and its values"),
        ("kept.html", {"sampler": "sobel"}, "Did you mean sobol"),
        ("kept.html", {"method": "pathwise"}, "delta is refused"),
    ],
)
def test_a_fault_leaves_the_file_as_it_was(path, options, words):
    Path(path).write_text("kept")
    with pytest.raises(mv.MalliavinError, match=words):
        mv.load(BINARY).report(path, "delta", **options)
    assert Path(path).read_text() == "kept"


def test_the_missing_extra_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    done = CliRunner().invoke(main, ["report", str(BINARY), "-o", "r.html"])
    assert done.exit_code == 2 and "needs matplotlib" in done.stderr and "[plot]" in done.stderr


def test_a_derivation_s_latex_is_balanced_and_has_no_bare_symbols():
    latex = mv.load(BINARY).derive(["delta", "gamma"])._repr_latex_()
    assert r"\pi = \frac{W(T)}{\mathrm{spot}\,\sigma\,T}" in latex
    latex = mv.load(BINARY).derive(["delta", "gamma"]).latex(steps=True)
    assert latex.isascii() and latex.count("{") == latex.count("}") and latex.count(r"\left") == latex.count(r"\right")
    assert not re.search(r"\\text\{[^}]*[_^%]", latex)
