"""Answers and usual mistakes for the chapter on the reader's data."""

from collections.abc import Callable

import pandas as pd

from ..datasets import DATA
from ..forecasting import seasons
from ..gdmr.fits import fit_gdmr
from ..reading import read_sales
from .meat import Answer


def _example() -> pd.Series:
    return read_sales(DATA / "examples" / "simulated_quarters.csv")


def _christmas() -> Answer:
    sales = _example()
    plain = sales[sales.index.quarter == 4].mean() / sales.mean()
    return seasons.factors(sales).iloc[-1], {"Plain averages mix in the trend.": plain}


def _wrong_launch() -> Answer:
    level = _example() / seasons.factors(_example())
    ratio = fit_gdmr(level).params["p"] / fit_gdmr(level, launch="2017Q1").params["p"]
    return ratio, {"That is the right p divided by the wrong one.": 1 / ratio}


EXERCISES: dict[str, Callable[[], Answer]] = {
    "christmas": _christmas,
    "wrong-launch": _wrong_launch,
}
