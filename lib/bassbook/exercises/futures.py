"""Answers and usual mistakes for the chapters on scenarios, uncertainty and the reader's data."""

import math
from collections.abc import Callable

import pandas as pd

from ..bass.fits import fit_bass
from ..datasets import DATA, load
from ..forecasting import seasons
from ..forecasting.intervals import profile_intervals
from ..forecasting.recommended import forecast
from ..gdmr.fits import fit_gdmr
from ..reading import read_sales
from ..scenarios.search import search_grid
from .meat import Answer


def _one_more_year() -> Answer:
    stock = load("bev_stock")["europe"]
    return len(search_grid(stock)), {
        "That leaves out 2010.": len(search_grid(stock.loc[2011:])),
        "The paper's R² is uncentred.": len(search_grid(stock, centered=True)),
    }


def _impossible() -> Answer:
    found = search_grid(load("bev_stock")["us"], 113e6)
    right = 1 - len(found.within(6.3e6, 2045)) / len(found)
    return right, {
        "That is the fraction that stays within the limit.": 1 - right,
        "Compare each year's new cars, not the stock.": (found.paths(2045).max() > 6.3e6).mean(),
    }


def _smallest_market() -> Answer:
    fit = fit_bass(load("germany")["sales"])
    return profile_intervals(fit).at["m", "lower"], {
        "That is the estimate itself.": fit.params["m"],
        "That is two standard errors. Use the profile.": fit.params["m"] - 2 * fit.stderr["m"],
    }


def _log_error() -> Answer:
    sales = load("ipod")["sales"]
    last = forecast(sales.iloc[:5]).loc[2013]
    ratio = last["cumulative"] / sales.loc[:2013].sum()
    return abs(math.log(ratio)), {
        "That is one year's sales. Use the cumulative.": abs(math.log(last["sales"] / sales[2013])),
        "Use the natural logarithm.": abs(math.log10(ratio)),
    }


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
    "one-more-year": _one_more_year,
    "impossible": _impossible,
    "smallest-market": _smallest_market,
    "log-error": _log_error,
    "christmas": _christmas,
    "wrong-launch": _wrong_launch,
}
