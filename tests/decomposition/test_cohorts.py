"""The decomposition, its projections and the sweep. The ledger's tests cover Leo's tables."""

import itertools

import numpy as np
import pandas as pd
import pytest

import bassbook as bb
from bassbook import bass
from bassbook.core import progress
from bassbook.decomposition import fit_joint
from bassbook.decomposition.sensitivity import sweep


def build_sales(cohorts, rate, life, prior=0.0, age=0):
    def r(a):
        return rate * max(0, 1 - a / life)

    return np.array(
        [
            new + prior * r(age + t) + sum(cohorts[s] * r(t - s) for s in range(t))
            for t, new in enumerate(cohorts)
        ]
    )


@pytest.mark.parametrize("seed", range(10))
def test_decompose_undoes_a_market_built_from_cohorts(seed):
    rng = np.random.default_rng(seed)
    cohorts, rate, life, prior = rng.uniform(1, 9, 15), rng.uniform(0.1, 1), rng.uniform(5, 40), 6
    sales = build_sales(cohorts, rate, life, prior, age=3)
    parts = bb.decompose(sales, 1 - cohorts[0] / sales[0], rate, life, 3)
    assert parts.prior_stock == pytest.approx(prior)
    np.testing.assert_allclose(parts.table["first_time"], cohorts)

    future = bb.project(parts, 30, "decay", decay_rate=0.1, window=2)
    later = cohorts[-2:].mean() * np.exp(-0.1 * np.arange(1, 16))
    np.testing.assert_allclose(
        future["total"], build_sales([*cohorts, *later], rate, life, prior, 3)
    )
    pd.testing.assert_frame_equal(future.iloc[:15], parts.table, check_index_type=False)


def test_repeats_above_sales_are_reported_by_period(austria):
    with pytest.warns(bb.FitWarning, match="exceed sales in 2026, 2027"):
        table = bb.decompose(pd.concat([austria, pd.Series({2026: 100, 2027: 0})])).table
    assert table.loc[2026, ["first_time", "repeat", "repeat_share"]].tolist() == [0, 100, 1]
    assert table.notna().all(axis=None)


@pytest.mark.parametrize("method", ["bass", "decay"])
@pytest.mark.parametrize("unit", [1e-6, 1e12])
def test_projection_does_not_depend_on_the_unit(germany, method, unit):
    usual, scaled = (bb.project(bb.decompose(germany * k), 2040, method) for k in (1, unit))
    np.testing.assert_allclose(scaled["total"] / unit, usual["total"])


@pytest.mark.parametrize(("launch", "first_fitted"), [(2017, 2017), (2012, 2017), (2012, 2019)])
def test_a_fit_with_an_earlier_launch_leaves_the_same_buyers_waiting(launch, first_fitted):
    cohorts = bass.sales(np.arange(6, 15), 0.02, 0.3, 1000)  # launched in 2012
    sales = pd.Series(build_sales(cohorts, 0.5, 35, prior=50, age=3), range(2017, 2026))
    parts = bb.decompose(sales, 1 - cohorts[0] / sales[2017])
    fit = bb.fit_bass(parts.table["first_time"].loc[first_fitted:], launch=launch)
    to_come = bb.project(parts, 2200, fit=fit)["first_time"].loc[2026:].sum()
    assert to_come == pytest.approx(1000 - bass.cumulative(14, 0.02, 0.3, 1000), rel=1e-5)


def test_floor(austria):
    future = bb.project(bb.decompose(austria), 2100, "decay", floor=50)
    assert future.loc[2100, "first_time"] == 50


def test_joint_fit_recovers_a_long_series_but_not_austria(austria):
    sales = build_sales(bass.sales(np.arange(1, 31), 0.02, 0.4, 100), 0.3, 35)
    np.testing.assert_allclose(fit_joint(sales).params, [0.02, 0.4, 100, 0.3], rtol=1e-5)
    ends = [fit_joint(austria, fixed={"repeat_rate": rate}) for rate in (0, 0.5)]
    assert ends[0].sse == pytest.approx(bb.fit_bass(austria).sse)
    assert ends[0].r2 - ends[1].r2 < 0.01 and ends[0].params["m"] > 3 * ends[1].params["m"]


def test_sweep_matches_single_runs_and_explains_a_missing_fit(austria):
    grid = sweep(austria, repeat_rate=[0.5, 0.7], prior_age=[1, 5], until=2040)
    parts = bb.decompose(austria, prior_age=5)
    assert grid.loc[1, "prior_stock"] == parts.prior_stock
    assert grid.loc[1, "bass"] == bb.project(parts).loc[2040, "total"]
    assert np.isnan(grid.loc[2, "m"]) and "no valid solution" in grid.loc[2, "notes"]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda s: bb.decompose(s, initial_repeat_share=25), "at most 1"),
        (lambda s: bb.decompose(s, prior_age=35), "prior_age below lifetime"),
        (lambda s: bb.decompose(s, lifetime=0), "lifetime must be above 0"),
        (lambda s: bb.project(s), "result of decompose"),
        (lambda s: bb.project(bb.decompose(s), until=2025), "after the last period"),
        (lambda s: bb.project(bb.decompose(s, repeat_rate=0.7)), "pass fit="),
    ],
)
def test_refusals(austria, call, message):
    with pytest.raises(bb.InputError, match=message):
        call(austria)


def test_a_projection_that_jumps_says_so():
    parts = bb.decompose([10, 30, 60, 80, 60, 40, 25])
    with pytest.warns(bb.FitWarning, match="starts with a jump"):
        bb.project(parts, 10, "decay")
    with pytest.raises(bb.InputError, match="not calendar years"):
        bb.project(parts)


def test_a_year_among_quarters_means_its_end(austria):
    parts = bb.decompose(austria.set_axis(pd.period_range("2017Q1", periods=9, freq="Q")))
    assert str(bb.project(parts, 2020).index[-1]) == "2020Q4"


def test_a_long_sweep_reports_its_progress(monkeypatch, capsys):
    monkeypatch.delenv("BASSBOOK_PROGRESS", raising=False)
    monkeypatch.setattr(progress.time, "monotonic", itertools.count().__next__)
    sweep(bb.load("austria")["sales"], lifetime=[20, 25, 30, 35, 40])
    assert capsys.readouterr().err.endswith("Decomposing: 100%\n")


@pytest.mark.parametrize(
    ("index", "noted"),
    [
        ([1990, 1991, 1992], False),
        ([1990, 1995, 2000], True),
        (pd.period_range("2020Q1", periods=3, freq="Q"), True),
    ],
)
def test_periods_shorter_or_longer_than_a_year_are_noted(index, noted):
    parts = bb.decompose(pd.Series([100, 140, 170], index))
    assert any("not years" in note for note in parts.diagnostics) == noted
