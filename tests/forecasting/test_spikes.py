import numpy as np
import pytest

import bassbook as bb
from bassbook import bass
from bassbook.forecasting import spikes


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("count", [30, 199, 400])
@pytest.mark.parametrize(("length", "ago"), [(1, 1), (1, 9), (2, 4), (3, 2)])
def test_a_spike_that_has_passed_is_not_carried(count, length, ago):
    sales = [100] * (count - length - ago) + [5000] * length + [100] * ago
    ahead = bb.forecast(sales)
    assert ahead["sales"].between(95, 120).all() and (ahead["sales_lower"] < 100).all()
    assert ahead["cumulative"].iloc[0] == pytest.approx(sum(sales) + ahead["sales"].iloc[0])


@pytest.mark.parametrize(
    "sales",
    [
        ([100] * 9 + [5000] + [100] * 2) * 6,
        [100] * 30 + [5000],
        [100] * 30 + [5000] * 4 + [100] * 5,
        [0, 1, 0, 0, 90, 0, 1, 0],
        bass.sales(np.arange(1, 13), 0.001, 1, 1),
    ],
    ids=["recurring", "closing", "a season", "too few", "a peak"],
)
def test_what_is_no_lone_spike_is_left_alone(sales):
    sales = np.array(sales, dtype=float)
    np.testing.assert_array_equal(spikes.without_spike(sales), sales)


def test_noise_keeps_its_mean_and_draws_no_warning():
    samples = np.random.default_rng(0).lognormal(0, 1, (200, 60))
    assert np.mean([spikes.without_spike(y) for y in samples]) > 0.99 * samples.mean()
    assert not any(list(spikes.doubts(y)) for y in samples)


def test_a_closing_jump_draws_a_warning_and_steady_growth_does_not():
    with pytest.warns(bb.FitWarning, match="last period is far above"):
        bb.forecast([100, 110, 95, 105] * 5 + [900])
    assert list(spikes.doubts(np.array([10.0] * 5 + [100])))
    for rate in (1.5, 3):
        assert not any(list(spikes.doubts(rate ** np.arange(count))) for count in range(3, 14))


@pytest.mark.parametrize(
    ("before", "after", "heights"),
    [
        ([50] * 10 + [500, 50], [50, 500, 50], np.arange(499, 503)),
        ([3, 1, 4, 2, 5, 1, 3, 2], [3], np.arange(15, 90)),
    ],
)
def test_one_more_sale_in_a_spike_changes_the_forecast_little(before, after, heights):
    ahead = [bb.forecast([*before, height, *after], 1)["sales"].iloc[0] for height in heights]
    assert abs(np.diff(np.log(ahead))).max() < 0.1


@pytest.mark.parametrize("spike", [[5000, 400], [300, 5000], [250, 3000, 500]])
def test_a_spike_s_shoulders_are_part_of_it(spike):
    assert bb.forecast([100] * 30 + spike + [100, 100])["sales"].between(95, 120).all()
