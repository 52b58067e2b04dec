"""An array's axes carry labels, in every form of a result."""

import datetime as dt
import json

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
