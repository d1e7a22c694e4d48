"""Fisher–Pry."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress

import bassbook as bb
from bassbook.bass.substitution import fit_substitution

MUSIC = bb.load("music")


def test_the_straight_line_is_a_regression_on_periods():
    known = MUSIC.loc[1985:2006]
    line = linregress((known.index - 1982) / 3, np.log(known["cd"] / known["cassette"]))
    fit = fit_substitution(MUSIC["cd"], known["cassette"], method="logit")
    np.testing.assert_allclose(fit.params, [line.slope, -line.intercept / line.slope, 1], rtol=1e-6)
    assert fit.stderr["rate"] == pytest.approx(line.stderr, rel=1e-4)
    assert list(fit.predict(2).index) == [2009, 2012]


@pytest.mark.parametrize("method", ["nls", "logit"])
@pytest.mark.parametrize("ceiling", [1, 0.8])
def test_known_parameters_are_recovered_whatever_the_whole_market_does(method, ceiling):
    t = np.arange(1, 9)
    share, market = ceiling / (1 + np.exp(-0.4 * (t - 12))), 50 + t**2
    fit = fit_substitution(share * market, (1 - share) * market, method=method, fixed={"ceiling": ceiling})  # fmt: skip
    np.testing.assert_allclose(fit.params, [0.4, 12, ceiling], rtol=1e-6)
    assert fit.predict(4)[12] == pytest.approx(ceiling / 2)


def test_a_comeback_or_a_swap_is_flagged():
    for new, old in [("cd", "lp"), ("cassette", "cd")]:
        with pytest.warns(bb.FitWarning, match="The share has fallen"):
            fit_substitution(MUSIC[new], MUSIC[old])


@pytest.mark.parametrize(
    ("old", "options", "message"),
    [
        (MUSIC["cassette"], {"method": "logit"}, "share is 1 in period 2009"),
        (MUSIC.loc[:1982, "lp"], {}, "no sale in any period of old"),
        (MUSIC["lp"], {"fixed": {"ceiling": 2}}, "ceiling must be above 0 and below 1"),
        (pd.Series(1.0, pd.period_range("1990", periods=9, freq="Q")), {}, "periods a year"),
    ],
)
def test_bad_input_is_explained(old, options, message):
    with pytest.raises(bb.InputError, match=message):
        fit_substitution(MUSIC["cd"], old, **options)


def test_the_midpoint_has_a_standard_error_but_no_p_value():
    fit = fit_substitution([1, 3, 8, 20, 40], [50, 48, 40, 30, 10])
    (row,) = (row.split() for row in fit.summary().splitlines() if row.startswith("midpoint"))
    assert [float(cell) for cell in row[2:]] == pytest.approx([fit.stderr["midpoint"]], rel=1e-3)


def test_lists_of_unequal_length_are_not_lined_up_by_guess():
    with pytest.raises(bb.InputError, match="new has 4 values and old has 5"):
        fit_substitution([3, 8, 20, 40], [50, 48, 40, 30, 10])
