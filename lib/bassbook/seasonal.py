"""Quarterly and monthly sales: measure the season, remove it, or add up whole years."""

from typing import Any

import numpy as np
import pandas as pd

from .core import periods
from .core.series import Array, observe, require
from .errors import InputError, check_count, warn

__all__ = ["factors", "year_length", "yearly"]

_RECENT_YEARS = 4


def year_length(index: pd.Index, given: int | None = None) -> int:
    """Periods per year, from the index or, if that holds plain numbers, as `given`."""
    found = periods.per_year(index)
    if given is None:
        return found
    if index.dtype.kind != "i" and given != found:
        raise InputError(f"periods_per_year is {given}, but the index has {found}. Leave it out.")
    return check_count("periods_per_year", given, 1, 366)


def pattern(y: Array, year: int) -> Array:
    """The factor of each season, starting with that of `y[0]`. The factors average 1."""
    window = np.convolve(np.ones(year), [0.5, 0.5]) / year  # one year, centred on a period
    trend = np.convolve(y, window, "valid")
    middle = np.arange(len(trend)) + year // 2
    ratios = pd.Series(y[middle] / np.where(trend > 0, trend, np.nan), middle % year)
    typical = ratios.dropna().tail(_RECENT_YEARS * year).groupby(level=0).median()
    if len(typical) < year or not (typical > 0).all():
        raise InputError(
            "Some seasons usually have no sales, so the season cannot be divided out. "
            "Use yearly totals, from bassbook.seasonal.yearly(sales)."
        )
    return typical.to_numpy() / typical.mean()


def factors(sales: Any, *, periods_per_year: int | None = None) -> pd.Series:
    """The seasonal factor of every period: `sales / factors(sales)` is the adjusted series.

    A season's factor is its median ratio to a moving yearly average, over the last four years.
    For yearly data every factor is 1.
    """
    series = observe(sales).series
    year = year_length(series.index, periods_per_year)
    if year == 1:
        return pd.Series(1.0, series.index, name="factor")
    if year not in (4, 12):
        raise InputError("Seasonal factors need quarters or months. Add the periods up first.")
    require(len(series), 2 * year, "Measuring the season")
    values = np.resize(pattern(series.to_numpy(), year), len(series))
    return pd.Series(values, series.index, name="factor")


def yearly(sales: Any, *, periods_per_year: int | None = None) -> pd.Series:
    """Add up whole years, counted from the first sale and labelled by the year in which they end.

    An incomplete last year is left out, with a warning. Plain numbers become the years 1, 2, ...
    """
    series = observe(sales).series
    year = year_length(series.index, periods_per_year)
    if year == 1:
        return series
    require(len(series), year, "A yearly total")
    count, spare = divmod(len(series), year)
    if spare:
        warn(f"The periods from {series.index[-spare]} on are not a whole year, and are left out.")
    first = getattr(series.index[year - 1], "year", 1)
    totals = series.to_numpy()[: count * year].reshape(count, year).sum(axis=1)
    return pd.Series(totals, pd.RangeIndex(first, first + count, name="year"), name=series.name)
