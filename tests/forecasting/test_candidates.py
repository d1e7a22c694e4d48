import numpy as np
import pytest
from scipy.integrate import quad
from scipy.stats import fisk

from bassbook import bass
from bassbook.forecasting import candidates

AGES = np.linspace(0, 3, 13)


@pytest.mark.parametrize("number", [0, 200, 306, 500])
def test_the_curves_are_bass_and_log_logistic(number):
    sharpness, peak = candidates.SHARPNESS[number], candidates.PEAK[number]
    shares = candidates.adopted(AGES[:-1], AGES[1:])
    p = sharpness / peak / (1 + np.exp(sharpness))
    wanted = np.diff(bass.cumulative(AGES, p, p * np.exp(sharpness), 1 / (1 + np.exp(-sharpness))))
    np.testing.assert_allclose(shares[:, number], wanted, atol=1e-12)
    wanted = np.diff(fisk.cdf(AGES, sharpness, scale=peak))
    np.testing.assert_allclose(shares[:, len(candidates.PEAK) + number], wanted, atol=1e-12)


def test_the_flat_line_s_record_by_hand():
    record = candidates.follow(np.array([0.5, 1.0, 1.5]), np.arange(1.0, 4))
    errors = np.log(np.array([0.501, 1.25 / 1.5 + 0.001]) / [1.001, 1.501])
    fade = np.array([np.exp(-1), 1])
    assert record.count == pytest.approx(fade.sum())
    assert record.misfit[1, -1] == pytest.approx(np.average(errors**2, weights=fade) + 3**-4)
    assert record.scale[1, -1] / 3 == pytest.approx((0.125 + 0.5 + 1.5) / 1.75)


def test_the_weights_integrate_out_the_size_of_the_errors():
    record = candidates.follow(np.array([0.3, 0.9, 1.1, 1.7]), np.arange(1.0, 5))

    def evidence(curve):
        squares = record.count * record.misfit[1, curve]
        likelihood = quad(lambda s: s ** -(record.count + 3) * np.exp(-squares / 2 / s**2), 0, 50)
        return candidates.PRIOR[curve] * likelihood[0]

    ratio = record.weights[1, 306] / record.weights[1, -1]
    assert ratio == pytest.approx(evidence(306) / evidence(-1), rel=1e-4)


def test_a_ceiling_slows_only_the_curves_that_would_pass_it():
    slowed = candidates.slowed(np.array([[5.0, 10.0, 10.0]]), np.array([8, 20, 1e15]), 10)
    np.testing.assert_allclose(slowed, [[5, 10 * (1 - 0.5**2), 10 * (1 - np.exp(-1))]])
