import numpy as np
import pandas as pd
import pytest

import bassbook as bb
from bassbook import bass
from bassbook.forecasting import seasons

SEASON = np.array([0.8, 0.8, 0.9, 1.5])
QUARTERS = pd.period_range("2015Q2", periods=32, freq="Q")


@pytest.mark.parametrize("seed", range(20))
def test_any_series_gives_ordered_finite_bands_in_any_unit(seed):
    rng = np.random.default_rng(seed)
    count = rng.integers(3, 60)
    sales = np.exp(rng.normal(0, 2, count)) * (rng.random(count) > 0.3 * (np.arange(count) > 0))
    narrow, wide = bb.forecast(sales, 12, 0.5), bb.forecast(sales, 12, 0.95)
    assert np.isfinite(wide).all(axis=None) and (wide >= 0).all(axis=None)
    for name in ("sales", "cumulative"):
        edges = [
            wide[f"{name}_lower"],
            narrow[f"{name}_lower"],
            narrow[name],
            narrow[f"{name}_upper"],
            wide[f"{name}_upper"],
        ]
        assert (np.diff(edges, axis=0) >= 0).all()
    np.testing.assert_allclose(wide["cumulative"], sales.sum() + wide["sales"].cumsum())
    assert (wide["cumulative_lower"] >= sales.sum() * (1 - 1e-12)).all()
    np.testing.assert_allclose(bb.forecast(1e12 * sales, 12, 0.95), 1e12 * wide, rtol=1e-6)


def test_it_beats_drift_and_covers_on_noisy_bass_markets():
    rng, rows = np.random.default_rng(0), []
    for _ in range(150):
        curve = bass.sales(
            np.arange(1, 15), 10 ** rng.uniform(-3.5, -1.5), rng.uniform(0.25, 0.7), 1
        )
        sales = curve * np.exp(rng.normal(0, 0.1, 14).cumsum() + rng.normal(0, 0.1, 14))
        last = bb.forecast(sales[:9]).iloc[-1]
        rows.append([*last.filter(like="cumulative"), sales[:9].sum() + 5 * sales[8], sales.sum()])
    centre, lower, upper, drift, actual = np.log(rows).T
    assert np.abs(centre - actual).mean() < 0.9 * np.abs(drift - actual).mean()
    assert 0.65 < np.mean((lower < actual) & (actual < upper)) < 0.95


def test_the_band_allows_for_periods_without_sales_in_a_faded_market():
    sales = [10, 40, 90, 120, 80, 30, 8, 0, 3, 0, 2]
    ahead = bb.forecast(sales, 2)
    assert (ahead["sales_lower"] == 0).all() and (ahead["sales_upper"] > 2).all()


def test_the_season_is_measured_and_put_back():
    sales = pd.Series(
        bass.sales(np.arange(1, 33), 0.005, 0.12, 1000) * SEASON[QUARTERS.quarter - 1], QUARTERS
    )
    np.testing.assert_allclose(seasons.factors(sales).tail(4), SEASON[[1, 2, 3, 0]], rtol=0.01)
    ahead = bb.forecast(sales.iloc[:27], 5)["sales"]
    assert ahead.index.equals(QUARTERS[27:])
    np.testing.assert_allclose(ahead, sales.iloc[27:], rtol=0.15)
    np.testing.assert_allclose(
        bb.forecast(sales.to_numpy()[:27], 5, periods_per_year=4)["sales"], ahead
    )


def test_too_short_for_a_season():
    with pytest.warns(bb.FitWarning, match="Seasons are ignored"):
        bb.forecast(pd.Series([1, 2, 3, 4, 5], QUARTERS[:5]))


def test_knowing_the_launch_improves_the_forecast():
    sales = pd.Series(bass.sales(np.arange(9, 15), 0.002, 0.45, 100), range(2009, 2015))
    truth = bass.sales(np.arange(15, 20), 0.002, 0.45, 100).sum()
    told, untold = (bb.forecast(sales, launch=year)["sales"].sum() for year in (2001, None))
    assert abs(told - truth) < abs(untold - truth)


def test_yearly_totals_say_what_they_leave_out():
    with pytest.warns(bb.FitWarning, match="from 2017Q2 on"):
        totals = seasons.yearly(pd.Series(range(1, 11), QUARTERS[:10]))
    assert totals.to_dict() == {2015: 10, 2016: 26}


@pytest.mark.parametrize(
    ("sales", "options", "message"),
    [
        ([1, 2], {}, "at least 3"),
        ([1, 2, 3], {"level": 80}, "below 1"),
        ([1, 2, 3], {"horizon": 2.5}, "whole number"),
        (pd.Series([5, 0, 3, 4] * 3, QUARTERS[:12]), {}, "usually have no sales"),
    ],
)
def test_refusals(sales, options, message):
    with pytest.raises(bb.InputError, match=message):
        bb.forecast(sales, **options)


@pytest.mark.parametrize(("p", "q"), [(0.02, 0.4), (0.005, 0.25)])
def test_a_smooth_curve_has_no_season(p, q):
    months = pd.period_range("2020-01", periods=26, freq="M")
    sales = pd.Series([0, 0, *bass.sales(np.arange(1, 25), p, q, 1e4)], months)
    np.testing.assert_allclose(seasons.factors(sales), np.ones(26), atol=0.05)


def test_cumulative_input_is_remarked_on(ipad):
    assert "running totals" in bb.forecast(ipad.cumsum()).attrs["diagnostics"][0]
    assert bb.forecast(ipad).attrs["diagnostics"] == ()
