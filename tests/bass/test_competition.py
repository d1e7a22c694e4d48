"""Two rivals in one market."""

import numpy as np
import pandas as pd
import pytest

import bassbook as bb
from bassbook import bass
from bassbook.bass.competition import fit_competition

TRUTH = {"p_1": 0.01, "p_2": 0.02, "q_11": 0.5, "q_12": -0.1, "q_21": 0.1, "q_22": 0.4, "m": 900}


def simulated(periods):
    """In matrix form, with the second rival on sale from period 4."""
    p, q, m = np.array([0.01, 0.02]), np.array([[0.5, -0.1], [0.1, 0.4]]), 900
    rows = [np.zeros(2)]
    for t in range(1, periods + 1):
        total = np.sum(rows, axis=0)
        rows.append((p + q @ total / m) * (m - total.sum()) * [1, t >= 4])
    return pd.DataFrame(rows, columns=["old", "new"])[1:]


def test_known_parameters_are_recovered_and_forecast():
    fit = fit_competition(simulated(14))
    assert fit.params.to_dict() == pytest.approx(TRUTH, rel=1e-5)
    np.testing.assert_allclose(fit.predict(6), simulated(20)[14:], rtol=1e-5)


def test_either_rival_may_come_first():
    swapped = fit_competition(simulated(14)[["new", "old"]]).params
    assert swapped[["p_1", "q_11", "q_21"]].tolist() == pytest.approx([0.02, 0.4, -0.1], rel=1e-5)


def test_rivals_that_share_all_word_of_mouth_add_up_to_bass():
    shared = TRUTH | {"q_11": 0.3, "q_12": 0.3, "q_21": 0.1, "q_22": 0.1}
    fit = fit_competition(simulated(14) + 1, fixed=shared)
    np.testing.assert_allclose(fit.fitted.sum(axis=1), bass.recursion(14, 0.03, 0.4, 900))


def test_sales_stay_between_zero_and_the_market():
    wild = TRUTH | {"q_11": 4, "q_12": 3, "q_21": -5}
    fit = fit_competition(simulated(14), fixed=wild)
    assert (fit.fitted >= 0).all(axis=None) and fit.fitted.sum().sum() == pytest.approx(900)


def test_three_rivals_are_refused():
    with pytest.raises(bb.InputError, match="two columns, one for each rival, not 3"):
        fit_competition(simulated(9).assign(third=1.0))


def test_the_search_gets_past_the_kinks_where_a_rival_stops_selling():
    """The point is the best of four runs of SciPy's differential evolution, rounded."""
    cars = bb.load("germany_cars").loc[:2023]
    best = {
        "p_1": 3.357e-4,
        "p_2": 3.758e-3,
        "q_11": 0,
        "q_12": 1.111,
        "q_21": -3.331,
        "q_22": 4.089,
    }
    assert fit_competition(cars).sse < 1.01 * fit_competition(cars, fixed=best).sse
