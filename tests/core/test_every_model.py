"""The checks that every model must pass. A new model adds one line to CASES."""

import pickle
from functools import partial

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import bassbook as bb
from bassbook.bass.relatives import fit_curve
from bassbook.core import Model, Parameter, fit_model
from bassbook.decomposition import fit_joint
from bassbook.gdmr.rivals import fit_rival

CASES = {
    "nls": bb.fit_bass,
    "nls-cumulative": partial(bb.fit_bass, method="nls-cumulative"),
    "ols": partial(bb.fit_bass, method="ols"),
    "joint": fit_joint,
    "gdmr": bb.fit_gdmr,
    "gdmr-point": partial(bb.fit_gdmr, form="point"),
    "gdmr-cumulative": partial(bb.fit_gdmr, form="cumulative"),
    "gdmr-intercept": partial(bb.fit_gdmr, intercept=True),
    "logistic": partial(fit_curve, curve="logistic"),
    "gompertz": partial(fit_curve, curve="gompertz"),
    "bhl": partial(fit_rival, kind="bhl"),
    "steffens": partial(fit_rival, kind="steffens"),
}
SALES = bb.load("ipod")["sales"]
every_model = pytest.mark.parametrize("fit", CASES.values(), ids=CASES)


@every_model
def test_result_is_complete_and_consistent(fit):
    result = fit(SALES)
    actual, fitted = SALES.to_numpy(), result.fitted.to_numpy()
    if result.cumulative:
        actual, fitted = actual.cumsum(), fitted.cumsum()
    sse = ((actual - fitted) ** 2).sum()
    assert result.sse == pytest.approx(sse)
    assert result.r2 == pytest.approx(1 - sse / actual.var() / len(actual))
    assert result.r2_uncentered == pytest.approx(1 - sse / (actual @ actual))
    assert result.mape == pytest.approx(100 * np.mean(abs(fitted / actual - 1)))
    assert result.r2 > 0.7
    assert not pd.concat([result.params, result.stderr, result.pvalues]).isna().any()
    assert list(result.predict(2).index) == [2015, 2016]
    assert "nan" not in result.summary() and "centred" in result.summary()
    assert len(result.plot(2).lines) == 3
    plt.close("all")


@every_model
def test_result_survives_pickling(fit):
    result = fit(SALES)
    copy = pickle.loads(pickle.dumps(result))
    assert copy.summary() == result.summary()
    pd.testing.assert_series_equal(copy.predict(3), result.predict(3))


@every_model
def test_unit_of_sales_does_not_matter(fit):
    small, large = fit(SALES * 1e-6), fit(SALES * 1e12)
    unit = np.where(small.params.index.isin(["m", "s0"]), 1e18, 1)
    np.testing.assert_allclose(large.params / unit, small.params, rtol=1e-3, atol=1e-9)
    np.testing.assert_allclose(large.predict(3) / 1e18, small.predict(3), rtol=1e-3)


@every_model
@pytest.mark.parametrize("name", ["p", "q", "m"])
def test_any_parameter_can_be_fixed(fit, name):
    value = {"p": 0.03, "q": 0.5, "m": 500}[name]
    held = fit(SALES, fixed={name: value})
    assert held.params[name] == value and held.stderr[name] == 0
    assert held.fixed == (name,) and name not in held.tvalues
    assert "fixed" in held.summary()


@every_model
@pytest.mark.parametrize(
    ("sales", "message"),
    [
        ([1, 2], "at least"),
        ([0] * 9, "no positive value"),
        ([1, 2, -3, 4, 5, 6, 7], "-3 in period 3"),
        ([1, 2, np.inf, 4, 5, 6, 7], "inf in period 3"),
        ([1, 2, np.nan, 4, 5, 6, 7], "no value for period 3"),
        (np.ones(10_001), "limit is 10,000"),
    ],
)
def test_bad_input_names_its_cause(fit, sales, message):
    with pytest.raises(bb.InputError, match=message):
        fit(sales)


def test_a_new_model_needs_only_a_curve_and_guesses():
    model = Model(
        "Fading",
        (Parameter("rate", 0, 5), Parameter("m")),
        lambda t, rate: np.exp(-rate * t),
        lambda horizon: {"rate": np.array([0.1, 1.0])},
    )
    fit = fit_model(model, 40 * np.exp(-0.3 * np.arange(1, 9)))
    np.testing.assert_allclose(fit.params, [0.3, 40])
