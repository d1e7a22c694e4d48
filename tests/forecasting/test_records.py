import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

import bassbook as bb
from bassbook import bass
from bassbook.forecasting import candidates, records
from bassbook.forecasting.candidates import FLAT, GRID
from bassbook.forecasting.records import Known

LINE = GRID[GRID["kind"] == FLAT]


def test_the_flat_line_s_record_by_hand():
    known, fade = Known(np.array([0.5, 1.0, 1.5]), np.arange(1.0, 4)), [np.exp(-1), 1]
    errors = np.log([1 / 0.5, 1.5 / 0.5 ** (1 / 3)])  # against a geometric mean, with memory 0.5
    assert known.misfit(LINE)[1, 0] == pytest.approx(np.average(errors**2, weights=fade) + 0.1)
    scale, noise = known.anchored(LINE)
    np.testing.assert_allclose(scale[:2, 0] / 3, [1.5, (0.125 + 0.5 + 1.5) / 1.75])
    errors = np.log(np.array([0.6, 1.25 / 1.5 + 0.1]) / [1.1, 1.6])
    assert noise[1, 0] == pytest.approx(np.average(errors**2, weights=fade) + 0.1**2)


@pytest.mark.parametrize("memory", [0.3, 0.8])
def test_fading_is_an_exponentially_weighted_mean(memory):
    values = np.random.default_rng(0).normal(size=(30, 3))
    wanted = pd.DataFrame(values).ewm(alpha=1 - memory).mean()
    np.testing.assert_allclose(records.faded(values, memory), wanted)


def test_the_weights_integrate_out_the_size_of_the_errors():
    known = Known(np.array([0.3, 0.9, 1.1, 1.7]), np.arange(1.0, 5))
    misfit, count = known.misfit(GRID)[1], known.fade.sum()

    def evidence(curve):
        squares = count * misfit[curve]
        likelihood = quad(lambda s: s ** -(count + 3) * np.exp(-squares / 2 / s**2), 0, 50)
        return GRID["prior"][curve] * likelihood[0]

    weights = known.weights(GRID, misfit)
    assert weights[123] / weights[-1] == pytest.approx(evidence(123) / evidence(-1), rel=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_refining_agrees_with_a_grid_that_is_fine_everywhere(seed):
    rng, t = np.random.default_rng(seed), np.arange(1.0, 11)
    y = bass.sales(t, 0.01, rng.uniform(0.4, 0.9), 1) * rng.lognormal(0, 0.05, 10)
    known, fine = Known(y / y.mean(), t), candidates.split(candidates.split(GRID))

    def total(curves, weights, scale):
        futures = scale * candidates.adopted(curves, [1, 1.5])
        return candidates.average(futures.reshape(1, -1), weights.ravel())[0]

    record = records.weigh(known.y, t)
    wanted = total(fine, known.weights(fine, known.misfit(fine)), known.anchored(fine)[0])
    assert total(record.curves, record.weights, record.scale) == pytest.approx(wanted, rel=0.04)


def missed_by(sales, count, **options):
    total = bb.forecast(sales[:count], len(sales) - count, **options)["sales"].sum()
    return np.exp(abs(np.log(total / sales[count:].sum())))


@pytest.mark.parametrize("count", [4, 5, 6, 8])
def test_a_short_clean_life_cycle_is_followed_down(count):
    rng, t = np.random.default_rng(count), np.arange(1, count + count // 2 + 1)
    for ratio, past in zip(10 ** rng.uniform(0.3, 3, 15), rng.uniform(1.05, 2.5, 15), strict=True):
        p = past * np.log(ratio) / count / (1 + ratio)
        assert missed_by(bass.sales(t, p, ratio * p, 1), count) < 1.5


@pytest.mark.parametrize("count", [4, 6, 12, 60])
@pytest.mark.parametrize("ratio", [0, 0.3, 1, 2])
def test_clean_sales_that_peak_at_the_launch_are_followed_down(count, ratio):
    t = np.arange(1, count + count // 2 + 1)
    for p in np.array([1, 3, 10]) / count / (1 + ratio):
        assert missed_by(bass.sales(t, p, ratio * p, 1), count) < 1.5


@pytest.mark.parametrize("rate", [0.5, 0.8, 1.3])
@pytest.mark.parametrize("age", [50, 200])
def test_a_steep_trend_long_after_the_launch_is_not_taken_for_flat(rate, age):
    sales = pd.Series(100 * rate ** np.arange(11), range(2010, 2021))
    assert missed_by(sales, 8, launch=2018 - age) < 1.1


def test_forty_doublings_go_on():
    assert missed_by(2.0 ** np.arange(43), 40) < 1.1


def test_a_curve_through_three_points_proves_little():
    ahead = bb.forecast([1, 2, 4])
    assert 4 < ahead["sales"].iloc[-1] < 128 / 4 and ahead["sales_upper"].iloc[-1] > 128
    assert "any three periods" in ahead.attrs["diagnostics"][-1]
    assert bb.forecast([90, 6, 0.5])["sales"].max() < 1.5


def test_noise_alone_is_not_taken_for_a_decline():
    rng = np.random.default_rng(0)
    ahead = [bb.forecast(rng.lognormal(-0.5, 1, 100), 30)["sales"].mean() for _ in range(20)]
    assert np.mean(ahead) == pytest.approx(1, abs=0.2)  # the mean of that log-normal


def test_one_zero_is_a_gap_and_three_are_an_end():
    after = [bb.forecast([100, 120, 90, 110] + [0] * k, 1)["sales"].iloc[0] for k in (1, 2, 3)]
    assert after[0] > 20 and after[0] > after[1] > after[2] and after[2] < 3


@pytest.mark.parametrize(("drift", "most"), [(0, 0.1), (0.03, 0.25)])
def test_years_of_noisy_days_are_averaged_as_far_back_as_they_allow(drift, most):
    rng, errors, held = np.random.default_rng(0), [], []
    for _ in range(20):
        sales = np.exp(rng.normal(0, drift, 890).cumsum() + rng.normal(0, 0.3, 890))
        end = bb.forecast(sales[:800], 90, periods_per_year=365).iloc[-1]
        errors.append(np.log((end["cumulative"] - sales[:800].sum()) / sales[800:].sum()))
        held.append(end["cumulative_lower"] < sales.sum() < end["cumulative_upper"])
    assert np.abs(errors).mean() < most and np.mean(held) > 0.5


@pytest.mark.parametrize("sales", [[100, 110, 110, 100], [100, 110, 111, 100], [9, 10, 10, 9]])
@pytest.mark.parametrize("unit", [1, 0.37])
def test_round_figures_on_a_curve_are_no_collapse(sales, unit):
    ahead = bb.forecast(unit * np.array(sales), 3)
    np.testing.assert_allclose(ahead["sales"], unit * sales[-1], rtol=0.06)


@pytest.mark.parametrize("sold", [[5, 9, 14], [9, 14]])
def test_the_wait_for_the_first_sale_does_not_lengthen_a_short_record(sold):
    with pytest.warns(bb.FitWarning, match="any three periods"):
        bb.forecast([0] * 6 + sold, launch=1)
