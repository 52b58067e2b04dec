"""An array's axes carry labels, in every form of a result."""

import base64
import datetime as dt
import json
import re

import pandas as pd

import malliavin as mv


def test_assets_dates_and_a_curves_steps_are_named(tmp_path):
    spot = pd.Series([100.0, 90.0], ["ACME", "=BOLT"])
    model = mv.BlackScholes(
        spot=spot, volatility=0.2, rate={"until": [0.5, 2], "values": [0.01, 0.02]}, correlation=0.3
    )
    days = [dt.date(2027, 3, 1), dt.date(2027, 9, 1)]
    dated = {"today": dt.date(2027, 1, 1), "day_count": "act/365", "dates": days}
    contract = mv.Contract("average(basket(S), w)**2", days[-1], terms={"w": [0.4, 0.6]}, **dated)
    result = mv.Problem(model, contract).run("price,gamma,d(w),d(rate.values)", method="pathwise", points=16, workers=1)

    written = json.loads(result.to_json(tmp_path / "result.json"))["results"]
    assert "axes" not in written["price"]
    assert written["gamma"]["axes"] == [{"name": name, "labels": ["ACME", "=BOLT"]} for name in ("asset", "asset_2")]
    assert written["d(w)"]["axes"] == [{"name": "date", "labels": ["2027-03-01", "2027-09-01"]}]
    assert mv.read_result(tmp_path / "result.json").to_csv() == result.to_csv()
    assert ",'=BOLT," in result.to_csv()
    gamma = result.to_frame().query("greek == 'gamma'").pivot(index="asset", columns="asset_2", values="value")
    assert gamma.loc["ACME", "=BOLT"] == result["gamma"].value[0, 1]
    assert all(words in repr(result) for words in ("ACME, =BOLT", "2027-09-01", "until 0.5"))


def test_a_report_draws_vegas_by_expiry_and_strike(tmp_path):
    surface = {"times": [0.5, 1], "strikes": [85, 100, 115], "values": [[0.22, 0.2, 0.19]] * 2}
    model = mv.LocalVolatility(spot=100, rate=0.02, implied_volatility=surface)
    problem, small = mv.Problem(model, mv.Contract("final(S)**2", 1.0)), {"points": 16, "steps": 4, "workers": 1}
    result = problem.report(tmp_path / "page.html", "d(implied_volatility.values)", method="pathwise", **small)
    assert result.to_frame().strike.tolist() == [85, 100, 115] * 2
    image = re.search(r'base64,([^"]*)" alt="[^"]*its entries', (tmp_path / "page.html").read_text(encoding="utf-8"))[1]
    assert {"time", "0.5", "strike", "115"} <= set(re.findall(r">([^<>]+)</text>", base64.b64decode(image).decode()))
