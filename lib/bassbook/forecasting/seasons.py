"""Quarterly and monthly sales: measure the season, remove it, or add up whole years."""

import numpy as np
import pandas as pd

from ..core import periods
from ..core.series import as_series, observe, require
from ..core.types import Array, SeriesLike
from ..errors import InputError, check_count, warn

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
    t = np.arange(len(y))[-_RECENT_YEARS * year :]
    if (pd.Series(y[t]).groupby(t % year).median() == 0).any():
        raise InputError(
            "Some seasons usually have no sales, so the season cannot be divided out. "
            "Use yearly totals, from bassbook.forecasting.seasons.yearly(sales)."
        )
    t = t[y[t] > 0]
    # The trend must be able to bend, or the peak of a smooth curve would pass for a season.
    degree = max(min(len(t) // year + 3, (len(t) - year) // 2), 0)
    trend = np.polynomial.legendre.legvander(np.interp(t, t[[0, -1]], [-1, 1]), degree)
    both = np.hstack([np.eye(year)[t % year], trend[:, 1:]])
    logs = np.log(y[t] / y[t].mean())
    with_season, without = (np.linalg.lstsq(design, logs)[0] for design in (both, trend))
    left = np.sum((logs - both @ with_season) ** 2)
    explained = (np.sum((logs - trend @ without) ** 2) - left) / (year - 1)
    noise = left / max(len(t) - both.shape[1], 1)
    # Shrink a season that barely stands out from the noise, and drop one that does not.
    values = np.exp(with_season[:year] * (1 - noise / explained if explained > noise else 0.0))
    return values / values.mean()


def factors(sales: SeriesLike, *, periods_per_year: int | None = None) -> pd.Series:
    """The seasonal factor of every period: `sales / factors(sales)` is the adjusted series.

    The factors come from a regression of the last four years' log sales on a smooth trend and
    the seasons. They are 1 for yearly data, and before the first sale.
    """
    series, index = observe(sales).series, as_series(sales).index
    year = year_length(index, periods_per_year)
    if year == 1:
        return pd.Series(1.0, index, name="factor")
    if year not in (4, 12):
        raise InputError("Seasonal factors need quarters or months. Add the periods up first.")
    require(len(series), 2 * year, "Measuring the season")
    values = np.resize(pattern(series.to_numpy(), year), len(series))
    return pd.Series(values, series.index, name="factor").reindex(index, fill_value=1.0)


def yearly(sales: SeriesLike, *, periods_per_year: int | None = None) -> pd.Series:
    """Add up whole years, counted from the first sale and named for the year of their middle.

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
    first = getattr(series.index[year // 2], "year", 1)
    totals = series.to_numpy()[: count * year].reshape(count, year).sum(axis=1)
    return pd.Series(totals, pd.RangeIndex(first, first + count, name="year"), name=series.name)
