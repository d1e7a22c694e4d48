import numpy as np
import pytest
from scipy import stats

import bassbook as bb
from bassbook import bass
from bassbook.gdmr.simulation import Market, paper_markets, simulate, study

N = 200_000


def test_first_and_second_purchases_follow_their_distributions():
    counts = simulate(Market(), 40, seed=0, buyers=N)
    np.testing.assert_allclose(
        counts["first_time"] / N, bass.sales(counts.index, 0.003, 0.77, 1), atol=0.003
    )
    assert counts["additional"].sum() == N / 2
    mean_year = counts.mul(counts.index, axis=0).sum() / counts.sum()
    mean_wait = np.log(1 + 1.0 / 1.2) / 1.0  # of a Bass distribution: ln(1 + q / p) / q
    assert mean_year["additional"] - mean_year["first_time"] == pytest.approx(mean_wait, abs=0.03)


@pytest.mark.parametrize(("life", "leaving"), [(5, 0), (9, 0.7), (4, 1)])
def test_long_run_sales_are_the_units_left_over_their_life(life, leaving):
    counts = simulate(Market(life=life, departure_share=leaving), 70, seed=1, buyers=N)
    assert counts["total"].tail(20).mean() == pytest.approx(
        1.5 * N * (1 - leaving) / life, rel=0.02
    )


def test_seeds():
    assert simulate(Market(), seed=3).equals(simulate(Market(), seed=3))
    assert not simulate(Market(), seed=3).equals(simulate(Market(), seed=4))


def test_a_seed_keeps_its_market():
    sums = simulate(Market(), seed=0).sum()
    assert sums.to_dict() == {
        "first_time": 1000,
        "additional": 500,
        "replacement": 2559,
        "total": 4059,
    }


def test_leaving_from_the_purchase():
    """A wait of a few days ends at the departure start for early buyers, and at once for others."""
    market = Market(departure_p=100, departure_share=1, departure_start=9)
    start, purchase = (simulate(market, seed=0, leave_from=x) for x in ("start", "purchase"))
    assert purchase.loc[:9].equals(start.loc[:9]) and start.loc[9, "replacement"] > 50
    assert purchase.loc[10:, "replacement"].sum() <= 2


def test_a_wait_from_the_purchase_gives_everyone_the_same_time_to_replace():
    """With exponential waits, a unit is replaced L / (1 - L) times, where L = E exp(-p life)."""
    market = Market(
        second_share=0, departure_p=0.2, departure_q=0, departure_share=1, departure_start=0
    )
    lives = stats.truncnorm(-1.75, np.inf, loc=1.75)
    outlived = np.exp(-0.2 * 5 / lives.mean() * lives.ppf(np.arange(0.5, 1000) / 1000)).mean()
    counts = simulate(market, 100, seed=0, buyers=N, leave_from="purchase")
    assert counts["replacement"].sum() / N == pytest.approx(outlived / (1 - outlived), rel=0.02)


def test_an_unknown_reading():
    with pytest.raises(bb.InputError, match="Choose from: start, purchase"):
        study({"anchor": Market()}, leave_from="launch")


@pytest.mark.parametrize("reading", ["start", "purchase"])
def test_study_scores_the_naive_forecast_on_the_same_sales(reading):
    row = study({"anchor": Market()}, seeds=1, holdout=2, leave_from=reading).iloc[0]
    *_, known, first, second = simulate(Market(), seed=0, leave_from=reading)["total"]
    assert row["naive"] == pytest.approx(50 * (abs(known / first - 1) + abs(known / second - 1)))
    assert "naive" not in study({"anchor": Market()}, seeds=1, holdout=0)


def test_the_papers_markets():
    markets = paper_markets()
    assert len(markets) == 31 and markets["I-1"] == Market()
    assert (markets["III-11"].p, markets["III-11"].departure_start) == (0.06, 7.5)


def test_study_finds_no_repeats_where_there_are_none():
    once = Market(second_share=0, departure_share=1, departure_start=0, departure_p=50)
    results = study({"once": once}, years=16, seeds=5)
    assert len(results) == 5 and results["beta"].max() < 0.05
    assert results["m"].median() == pytest.approx(1000, rel=0.07)


def test_an_impossible_market():
    with pytest.raises(bb.InputError, match="departure_share must be at least 0 and at most 1"):
        Market(departure_share=70)
