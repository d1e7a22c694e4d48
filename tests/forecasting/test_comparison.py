from functools import partial

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import bassbook as bb
from bassbook.bass.relatives import fit_curve
from bassbook.forecasting.comparison import compare_curves

IPOD = bb.load("ipod")["sales"]
THREE = ["bass", "weibull", "gamma-shifted-gompertz"]


def test_aicc_and_backtest_agree_with_separate_calculations():
    table, direct = compare_curves(IPOD, THREE, origins=3), {}
    for name in THREE:
        fit = fit_curve(IPOD, name)
        errors, k = fit.sales - fit.fitted, len(fit.params) + 1
        likelihood = stats.norm.logpdf(errors, scale=np.sqrt(np.mean(errors**2))).sum()
        direct[name] = 2 * k - 2 * likelihood + 2 * k * (k + 1) / (11 - k - 1)
    expected = pd.Series(direct).sort_values()
    assert list(table.index) == list(expected.index)
    np.testing.assert_allclose(table["delta_aicc"], expected - expected.min())
    alone = bb.backtest(IPOD, {"it": partial(fit_curve, curve="weibull")}, origins=3)
    assert table.at["weibull", "relative_mae"] == alone.scores.at["it", "relative_mae"]


def test_among_exact_fits_the_smaller_curve_wins():
    table = compare_curves(bb.bass.sales(range(1, 15), 0.01, 0.5, 1000), THREE, origins=1)
    assert list(table.index) == ["bass", "gamma-shifted-gompertz", "weibull"]
    assert table.at["bass", "relative_mae"] < 1e-6


def test_unit_does_not_matter():
    small, large = (compare_curves(IPOD * unit, THREE[:2], origins=2) for unit in (1e-6, 1e12))
    same = ["r2", "delta_aicc", "relative_mae"]
    np.testing.assert_allclose(small[same], large[same], rtol=1e-5)


def test_a_late_start_and_a_gap_reach_the_backtest():
    sales = pd.Series(bb.bass.sales(range(4, 13), 0.01, 0.5, 1000), range(2004, 2013))
    sales[2006] = np.nan
    table = compare_curves(sales, ["bass"], launch=2001, allow_missing=True)
    assert table.at["bass", "m"] == pytest.approx(1000) and table.at["bass", "relative_mae"] < 1e-4
    assert not any("origin" in note for note in table.attrs["diagnostics"])


def test_curves_too_large_for_the_data_are_left_out_aloud(germany):
    with pytest.warns(bb.FitWarning, match="is left out: its AICc needs [78] periods"):
        table = compare_curves(germany)
    assert set(table.index) == {"bass", "logistic", "gompertz", "weibull"}
    assert any(n.startswith("bass: The peak has not been") for n in table.attrs["diagnostics"])


@pytest.mark.parametrize(
    ("sales", "curves", "message"),
    [
        (IPOD[:5], None, "at least 6 periods"),
        (IPOD, "bass", "list of names"),
        (IPOD, 3, "list of names"),
        (IPOD, [], "empty"),
        (IPOD, ["richards"], "Unknown curve"),
    ],
)
def test_bad_input(sales, curves, message):
    with pytest.raises(bb.InputError, match=message):
        compare_curves(sales, curves)
