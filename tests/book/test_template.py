"""The your-data chapter must run on files other than its example."""

import jupytext
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import bassbook as bb
from bassbook import bass
from bassbook.datasets import DATA
from bassbook.forecasting import intervals, seasons

MONTHS = pd.period_range("2020-03", periods=40, freq="M")
MONTHLY = pd.Series(
    bass.sales(np.arange(1, 41), 0.003, 0.12, 9e4) * (1 + (MONTHS.month == 12)), MONTHS
)
CASES = {
    "yearly consumable": (
        bb.load("germany")["sales"],
        {"LAUNCH": 2015, "OPTIONS": {"decimal": "."}},
    ),
    "running totals": (bb.load("ipad")["sales"].cumsum(), {"CUMULATIVE": True}),
    "monthly durable": (MONTHLY, {"BOUGHT_AGAIN": False}),
    "too short for a season": (MONTHLY.iloc[:9], {}),
    "zeros before launch": (
        pd.Series([0, 0, 3, 7, 12, 20], range(2015, 2021)),
        {"BOUGHT_AGAIN": False},
    ),
}


@pytest.mark.parametrize(("series", "settings"), CASES.values(), ids=CASES)
def test_template(series, settings, root, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    series.rename_axis("period").rename("units").to_csv("mine.csv", float_format="%.4f")
    scope = {}
    for cell in jupytext.read(root / "chapters" / "your-data.md").cells:
        if "## Exercises" in cell.source:
            break
        if cell.cell_type == "code":
            code = cell.source.replace("show.setup()", "").replace("plt.show()", "")
            exec(code, scope)
            if code.startswith("FILE ="):
                scope |= {"FILE": "mine.csv", **settings}
    plt.close("all")
    exported = pd.read_csv("forecast.csv", index_col=0)
    assert str(exported.index[0]) == str(series.index[-1] + 1)
    assert len(exported) == (36 if isinstance(series.index, pd.PeriodIndex) else 3)
    assert (exported["sales_lower"] < exported["sales_upper"]).all()


def test_three_intervals_miss_on_the_example_as_the_chapter_says():
    """The chapter cannot assert this itself, since readers change its file and settings."""
    sales = bb.read_sales(DATA / "examples" / "simulated_quarters.csv")
    ends = intervals.profile_intervals(bb.fit_gdmr(sales / seasons.factors(sales), launch="2017Q1"))
    truth = pd.Series({"p": 0.004, "q": 0.22, "m": 90_000, "beta": 0.45})
    assert list(truth.index[truth.between(ends["lower"], ends["upper"])]) == ["p"]
