"""Results are plain data, and show well wherever they are looked at."""

import pickle
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from importlib.metadata import version
from multiprocessing import get_context

import pandas as pd
import pytest

import bassbook as bb
from bassbook import bass
from bassbook.core import fit_model
from bassbook.forecasting import intervals
from bassbook.gdmr.fits import fit_two_step

IPOD = bb.load("ipod")
SALES, PRICE = IPOD["sales"], IPOD["revenue"] / IPOD["sales"]
DOCTORS = bb.load("tetracycline").iloc[:, 0]
# Each makes a result, and then uses it.
RESULTS = {
    "mle": (lambda: bb.fit_bass(DOCTORS, "mle", sample_size=125), lambda r: r.predict(2)),
    "price": (lambda: bb.fit_gdmr(SALES, price=PRICE), lambda r: r.predict(2)),
    "scale": (lambda: bb.fit_gdmr(SALES, fixed={"m": 99}, scale=True), lambda r: r.predict(2)),
    "owners": (lambda: fit_two_step(SALES, SALES.cumsum(), owners=True), lambda r: r[0].predict(2)),
    "profile": (lambda: bb.fit_bass(SALES), lambda r: intervals.profile(r, "m", [400])),
    "decomposition": (lambda: bb.decompose(SALES), lambda r: bb.project(r, 2020, "decay")),
    "scenarios": (lambda: bb.search_grid(bb.load("bev_stock")["europe"]), lambda r: r.yearly(2020)),
    "backtest": (
        lambda: bb.backtest(SALES, {"Bass": lambda y: bb.fit_bass(y)}),
        lambda r: r.scores,
    ),
    "forecast": (lambda: bb.forecast(SALES), lambda r: r),
}


@pytest.mark.parametrize("name", RESULTS)
def test_a_result_works_after_pickling(name):
    make, use = RESULTS[name]
    result = make()
    assert use(pickle.loads(pickle.dumps(result))).equals(use(result))


def test_a_fit_comes_back_from_another_process(austria):
    parts = bb.decompose(austria)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        fit = pool.submit(bb.fit_bass, parts.table["first_time"], "ols").result()
    pd.testing.assert_frame_equal(bb.project(parts, fit=fit), bb.project(parts))


def test_a_summary_is_text_and_a_table_with_the_same_numbers():
    summary = fit_model(replace(bass.MODEL, name="<b>Mine"), SALES, fixed={"q": 0.5}).summary()
    html = pickle.loads(pickle.dumps(summary))._repr_html_()
    assert str(summary) == repr(summary) and summary.startswith("<b>Mine, least squares")
    assert "&lt;b&gt;Mine" in html and html.count("<tr>") == 4
    for line in summary.splitlines()[4:7]:
        assert "".join(f"<td>{cell}</td>" for cell in line.replace("<", "&lt;").split()) in html


def test_diagnostics_follow_the_model_and_not_its_name():
    sales = [10, 60, 100, 60, 10, 9, 9, 9, 9, 9]
    renamed = fit_model(replace(bass.MODEL, name="Mine"), sales)
    assert renamed.diagnostics == bb.fit_bass(sales).diagnostics
    assert "m is below what has already been sold" in renamed.summary()
    assert "m is below" not in fit_model(replace(bass.MODEL, repeats=True), sales).summary()


@pytest.mark.parametrize(("years", "early"), [(6, True), (12, False)])
def test_a_count_of_owners_is_not_judged_as_sales(years, early):
    adoptions = bass.sales(range(1, years + 1), 0.01, 0.5, 1000)
    summary = fit_two_step(adoptions, adoptions.cumsum(), owners=True)[0].summary()
    assert "per-period" not in summary and "never fall" not in summary
    assert ("peak has not been seen" in summary) == early


def test_the_version_is_the_installed_one():
    assert bb.__version__ == version("bassbook")
