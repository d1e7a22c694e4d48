import numpy as np
import pytest
from scipy.stats import fisk

from bassbook import bass
from bassbook.forecasting import candidates
from bassbook.forecasting.candidates import BASS, FLAT, GRID, LOG_LOGISTIC

AGES = np.linspace(0, 3, 13)
USUAL = GRID[GRID["width"] < 1]


@pytest.mark.parametrize("number", [0, 40, 74, 120])
def test_the_curves_are_bass_and_log_logistic(number):
    curves = np.array([USUAL[USUAL["kind"] == kind][number] for kind in (BASS, LOG_LOGISTIC)])
    sharpness, peak = curves["sharpness"][0], curves["peak"][0]
    shares = candidates.adopted(curves, AGES)
    p = sharpness / peak / (1 + np.exp(sharpness))
    wanted = np.diff(bass.cumulative(AGES, p, p * np.exp(sharpness), 1 / (1 + np.exp(-sharpness))))
    np.testing.assert_allclose(shares[:, 0], wanted, atol=1e-12)
    wanted = np.diff(fisk.cdf(AGES, sharpness, scale=peak))
    np.testing.assert_allclose(shares[:, 1], wanted, atol=1e-12)


def test_a_far_tail_keeps_its_rate_of_decline():
    curve = USUAL[[74]]
    shares = candidates.adopted(curve, [50, 51, 52])[:, 0]
    assert np.log(shares[0] / shares[1]) == pytest.approx(curve["sharpness"][0] / curve["peak"][0])


def test_a_peak_before_the_launch_is_a_bass_curve_with_q_below_p():
    for curve in GRID[GRID["peak"] < 0][:, None]:
        ratio, speed = np.exp(curve["sharpness"][0]), (curve["sharpness"] / curve["peak"])[0]
        p, shares = speed / (1 + ratio), candidates.adopted(curve, AGES)[:, 0]
        wanted = np.diff(bass.cumulative(AGES, p, ratio * p, ratio / (1 + ratio)))
        np.testing.assert_allclose(shares, wanted, atol=1e-12)
        assert ratio < 1


def test_each_kind_has_a_third_of_the_prior_and_early_peaks_add_a_hundredth():
    wanted = np.array([0.01, 0, 0]) + 1 / 3
    np.testing.assert_allclose(np.bincount(GRID["kind"], GRID["prior"]), wanted)


def test_a_split_curve_shares_out_its_square_and_its_prior():
    curve = USUAL[[40]]
    finer = candidates.split(curve)
    assert finer["prior"].sum() == pytest.approx(curve["prior"][0])
    sharper = np.log2(finer["sharpness"] / curve["sharpness"])
    later = np.log2(finer["peak"] / curve["peak"]) - sharper / 2
    sixths = np.round(6 * np.array([sharper, later]).T, 9).tolist()
    assert sixths == [[i, j] for i in (-1, 0, 1) for j in (-1, 0, 1)]


def test_the_flat_line_stays_flat_when_split():
    shares = candidates.adopted(candidates.split(GRID[GRID["kind"] == FLAT]), AGES)
    np.testing.assert_allclose(shares, 0.25)


def test_a_ceiling_slows_only_the_curves_that_would_pass_it():
    slowed = candidates.slowed(np.array([[5.0, 10.0, 10.0]]), np.array([8, 20, 1e15]), 10)
    np.testing.assert_allclose(slowed, [[5, 10 * (1 - 0.5**2), 10 * (1 - np.exp(-1))]])
