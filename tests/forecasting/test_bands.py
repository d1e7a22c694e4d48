import numpy as np
import pandas as pd
import pytest
from scipy.stats import laplace

import bassbook as bb
from bassbook.forecasting import bands
from bassbook.forecasting.candidates import GRID
from bassbook.forecasting.records import Record

STEPS = np.arange(1.0, 5)


def misses(memory, noise, futures=(1.0, 1.0), *, mean=False, age=10, years=0):
    row = np.ones((1, 2))
    record = Record(GRID[:2], row / 2, row, noise * row, np.array([memory]), age)
    both = bands.miss(record, np.tile(futures, (4, 1)), STEPS, years, mean=mean)
    return both if years else both[0]


@pytest.mark.parametrize("level", [0.5, 0.8, 0.95])
def test_the_edges_are_laplace_s_quantiles(level):
    edges = bands.edges(np.array([5.0]), np.array([0.1]), np.array([[0.3], [0.5]]), level)
    wanted = laplace.ppf([(1 - level) / 2, (1 + level) / 2], np.log(5.1), [0.3, 0.5])
    np.testing.assert_allclose(np.log(np.ravel(edges) + 0.1), wanted)


def test_without_noise_the_miss_is_the_curves_disagreement():
    futures = np.exp([-0.01, 0.01]) - 0.1
    np.testing.assert_allclose(misses(0.5, 0, futures), 0.01, rtol=1e-3)


def test_noise_that_passes_cancels_in_a_total_and_noise_that_lasts_builds_up():
    typical = 0.01 * np.sqrt(2 / np.pi)  # the mean size of a normal error
    np.testing.assert_allclose(misses(1, 1e-4), typical, rtol=1e-3)
    np.testing.assert_allclose(misses(1, 1e-4, mean=True), typical / np.sqrt(STEPS), rtol=1e-3)
    single, total = misses(0, 1e-4), misses(0, 1e-4, mean=True)
    assert single[0] == total[0] == pytest.approx(typical, rel=1e-3)
    assert (np.diff(total) > 0).all() and (total[1:] < single[1:]).all()


def test_within_a_hundredth_of_the_age_lasting_errors_add_up_like_a_random_walk():
    wanted = 0.01 * np.sqrt(2 / np.pi * STEPS)
    np.testing.assert_allclose(misses(0, 1e-4, age=1000), wanted, rtol=1e-3)
    assert (misses(0, 1e-4)[1:] < 0.95 * wanted[1:]).all()


def test_a_year_brings_more_news_than_a_week():
    sales = [3, 9, 7, 15, 30, 22, 41, 60]
    indexes = [pd.period_range("2001", periods=8, freq=unit) for unit in "YW"] + [None]
    years, weeks, plain = (bb.forecast(pd.Series(sales, index)).to_numpy() for index in indexes)
    np.testing.assert_allclose(years[:, 0], weeks[:, 0])
    assert (years[:, 2] > weeks[:, 2]).all()
    np.testing.assert_allclose(plain, years)


def test_news_grows_with_the_ages_ahead_and_most_at_the_top():
    below, above = misses(0, 1e-8, years=1, age=4) ** 2 - misses(0, 1e-8, age=4) ** 2
    np.testing.assert_allclose(below / below[0], STEPS**2, rtol=1e-4)
    np.testing.assert_allclose(above / below, (1 + STEPS / 4) ** 2, rtol=1e-4)


def test_a_few_perfect_periods_do_not_give_a_hairline_band():
    short, long = (bb.forecast([100] * count).iloc[-1] for count in (4, 12))
    assert short["sales_lower"] < 90 and short["sales_upper"] > 130
    assert 99 < long["sales_lower"] <= 100 <= long["sales_upper"] < 101


@pytest.mark.filterwarnings("ignore:Sales stop and start")
def test_the_band_holds_zero_while_no_sales_are_likely_enough():
    sales = [0.0 if t % 5 in (1, 3) else 50 for t in range(100)]  # 0.4² > 10% > 0.4³
    ahead = bb.forecast(sales, 4)
    assert (ahead["sales_lower"] == 0).all()
    assert (ahead["cumulative_lower"] > sum(sales)).tolist() == [False, False, True, True]
    assert (bb.forecast(sales, 4, 0.1)["sales_lower"] > 0).all()


def test_the_wait_for_the_first_sale_does_not_take_the_band_to_zero():
    assert bb.forecast([0] * 8 + [100, 110, 120, 130], 1, launch=1)["sales_lower"].iloc[0] > 100
