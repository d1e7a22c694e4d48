import numpy as np
import pytest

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
