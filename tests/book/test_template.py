"""The your-data chapter must run on files other than its example."""

import jupytext
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import bassbook as bb
from bassbook import bass
from bassbook.datasets import DATA
from bassbook.forecasting import intervals
from bassbook.report import make_report

MONTHS = pd.period_range("2020-03", periods=40, freq="M")
MONTHLY = pd.Series(
    bass.sales(np.arange(1, 41), 0.003, 0.12, 9e4) * (1 + (MONTHS.month == 12)), MONTHS
)
DAYS = pd.period_range("2023-01-01", periods=400, freq="D")
CARS = bb.load("bev_countries")
CASES = {
    "yearly consumable": (bb.load("germany")["sales"], {"LAUNCH": 2015, "OPTIONS": {"decimal": "."}}, 5),
    "running totals": (bb.load("ipad")["sales"].cumsum(), {"CUMULATIVE": True, "HORIZON": 3}, 3),
    "monthly durable": (MONTHLY, {"BOUGHT_AGAIN": False}, 12),
    "too short for a season": (MONTHLY.iloc[:9], {}, 12),
    "too short for a model or a backtest": (MONTHLY.iloc[:3], {}, 12),
    "zeros before launch": (pd.Series([0, 0, 3, 7, 12, 20], range(2015, 2021)), {"BOUGHT_AGAIN": False}, 5),
    "a gap": (MONTHLY.iloc[:9].mask(lambda x: x.index.month == 9), {"OPTIONS": {"allow_missing": True}}, 12),
    "days": (pd.Series(bass.sales(np.arange(1, 401), 0.001, 0.02, 9e4), DAYS), {"BOUGHT_AGAIN": False}, 28),
    "outside knowledge": (CARS["germany"], {"ANALOGUES": CARS, "MARKET": 4e7}, 5),
}  # fmt: skip


@pytest.fixture
def run(root, tmp_path, monkeypatch):
    """Run the cells that a student's copy has, up to the exercises, with other settings."""
    monkeypatch.chdir(tmp_path)

    def run_with(**settings):
        scope = {}
        for cell in jupytext.read(root / "chapters" / "your-data.md").cells:
            if "## Exercises" in cell.source:
                break
            if cell.cell_type == "code" and not cell.source.endswith(".chart()"):
                code = cell.source.replace("show.setup()", "").replace("plt.show()", "")
                exec(code, scope)
                if code.startswith("FILE ="):
                    scope |= settings

    yield run_with
    plt.close("all")


@pytest.mark.parametrize(("series", "settings", "horizon"), CASES.values(), ids=CASES)
def test_template(series, settings, horizon, run, tmp_path):
    series.rename_axis("period").rename("units").to_csv("mine.csv", float_format="%.4f")
    run(FILE="mine.csv", **settings)
    exported = pd.read_csv("forecast.csv", index_col=0)
    assert str(exported.index[0]) == str(series.index[-1] + 1) and len(exported) == horizon
    assert (exported["sales_lower"] < exported["sales_upper"]).all()
    assert "Sales forecast: mine.csv" in (tmp_path / "report.html").read_text("utf-8")


def test_the_template_never_writes_over_the_file_that_it_read(run, tmp_path, ipad):
    ipad.to_csv("forecast.csv")
    with pytest.raises(bb.InputError, match="is an input"):
        run(FILE="forecast.csv")
    assert (tmp_path / "forecast.csv").read_text() == ipad.to_csv()


def test_what_the_chapter_says_of_its_example():
    """The chapter cannot assert this itself, since readers change its file and settings."""
    sales = bb.read_sales(DATA / "examples" / "simulated_quarters.csv")
    report = make_report(sales, launch="2017Q1")
    assert report.fit.fixed == () and 0 < report.adjusted.argmax() < len(sales) - 8
    assert report.backtest.scores["mae"].idxmin() == "fitted model"
    ends = intervals.profile_intervals(report.fit)
    truth = pd.Series({"p": 0.004, "q": 0.22, "m": 90_000, "beta": 0.45})
    assert list(truth.index[truth.between(ends["lower"], ends["upper"])]) == ["p"]
    refit = bb.fit_gdmr(report.adjusted, launch="2017Q1", errors="proportional")
    ends = intervals.profile_intervals(refit)
    assert truth.between(ends["lower"], ends["upper"]).all() and ends.loc["q", "upper"] < 0.225
