import numpy as np
import pytest
from scipy.integrate import solve_ivp

import bassbook as bb
from bassbook import bass


@pytest.mark.parametrize(("p", "q"), [(0.03, 0.38), (1e-5, 2), (0.2, 0)])
def test_closed_form_solves_the_differential_equation(p, q):
    t = np.linspace(0, 20, 21)
    solved = solve_ivp(
        lambda _, f: (p + q * f) * (1 - f), (0, 20), [0], t_eval=t, rtol=1e-11, atol=1e-15
    )
    f = solved.y[0]
    np.testing.assert_allclose(bass.cumulative(t, p, q, 7), 7 * f, atol=1e-7)
    np.testing.assert_allclose(bass.rate(t, p, q, 7), 7 * (p + q * f) * (1 - f), atol=1e-7)
    np.testing.assert_allclose(bass.sales(t[1:], p, q, 7), 7 * np.diff(f), atol=1e-7)
    np.testing.assert_allclose(bass.split(t, p, q, 7)["innovators"], 7 * p * (1 - f), atol=1e-7)


@pytest.mark.parametrize(("p", "q"), [(0.03, 0.38), (0.3, 0.1)])
def test_peak_is_the_highest_rate(p, q):
    t = np.linspace(0, 20, 200_001)
    rates = bass.rate(t, p, q, 5)
    assert bass.peak(p, q, 5) == pytest.approx((t[rates.argmax()], rates.max()), abs=1e-4)


def test_recursion_by_hand_and_at_the_limit():
    np.testing.assert_allclose(bass.recursion(2, 0.03, 0.38, 1000), [30, 0.0414 * 970])
    fast = bass.recursion(30, 0.1, 1.9, 1000)
    assert fast.min() >= 0 and fast.sum() == pytest.approx(1000)


@pytest.mark.parametrize(
    "arguments", [(1, 0, 0.3, 1), (1, 0.1, -1, 1), (-1, 0.1, 0.3, 1), (1, 0.1, 0.3, np.nan)]
)
def test_impossible_arguments(arguments):
    with pytest.raises(bb.InputError, match="must be"):
        bass.cumulative(*arguments)
