import numpy as np
import pandas as pd
import pytest
from scipy import stats
from scipy.integrate import quad, solve_ivp

import bassbook as bb
from bassbook import bass
from bassbook.gdmr import rivals

PARAMS = {"p": 0.02, "q": 0.7, "m": 100, "life": 4, "a": 0.2, "b": 0.9, "c": 0.3}


def test_survival_is_a_truncated_normal_with_the_stated_mean():
    assert quad(lambda age: float(rivals.survival(age, 5)), 0, 60)[0] == pytest.approx(5)
    scale = 5 / stats.truncnorm(-1.75, np.inf, loc=1.75).mean()
    expected = stats.truncnorm(-1.75, np.inf, loc=1.75 * scale, scale=scale).sf([0, 2, 9])
    np.testing.assert_allclose(rivals.survival([0, 2, 9], 5), expected)


@pytest.mark.parametrize("kind", ["bhl", "steffens"])
def test_streams_follow_the_papers_equations(kind):
    def slope(t, units):
        return (0.3 * bass.cumulative(t, 0.02, 0.7, 1) - units) * (0.2 + 0.9 * units)

    second = np.diff(solve_ivp(slope, (0, 15), [0], t_eval=range(16), rtol=1e-10, atol=1e-13).y[0])
    alive, sold, rows = rivals.survival(np.arange(16), 4), [], []
    for t, first in enumerate(bass.sales(np.arange(1, 16), 0.02, 0.7, 100)):
        replaced = sum(n * (alive[t - i - 1] - alive[t - i]) for i, n in enumerate(sold))
        prompted = sum(
            n * alive[t - i] * bass.cumulative(t - i, 0.2, 0.9, 0.3) for i, n in enumerate(sold)
        )
        extra = prompted if kind == "bhl" else 100 * second[t]
        sold.append(first + extra + replaced)
        rows.append([first, extra, replaced, sold[-1]])
    np.testing.assert_allclose(rivals.components(15, kind, PARAMS), rows, atol=1e-5)


@pytest.mark.parametrize("kind", ["bhl", "steffens"])
def test_the_tie_break_costs_almost_no_fit(kind):
    assert rivals.fit_rival(rivals.components(20, kind, PARAMS)["total"], kind).r2 > 0.99999


@pytest.mark.parametrize(
    ("index", "message"),
    [
        (range(1970, 2020, 5), "5 years apart"),
        (pd.period_range("2020Q1", periods=10, freq="Q"), "seasons.yearly"),
    ],
)
def test_periods_that_are_not_years(index, message):
    with pytest.raises(bb.InputError, match=message):
        rivals.fit_rival(pd.Series(np.arange(1.0, 11), index), "bhl")


def test_as_many_parameters_as_points(ipad):
    with pytest.warns(bb.FitWarning) as caught:
        fit = rivals.fit_rival(ipad, "bhl")
    assert "7 parameters for 7 points" in str(caught[0].message)
    assert np.isinf(fit.stderr).all() and fit.params["life"] <= 8
