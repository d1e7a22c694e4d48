"""Take out the season, then choose and fit the model that describes the sales."""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..bass.fits import fit_bass
from ..core import Fit, periods
from ..core.series import observe
from ..core.types import Array, PeriodLike
from ..errors import InputError
from ..forecasting import seasons
from ..gdmr.fits import fit_gdmr

FEWEST = 5  # periods: one more than the GDMR has parameters
_MOST = 150  # points. The GDMR's cost grows with their square, so more are added up in blocks.
_ASSUMED_BETA = 0.5


def season_of(sales: pd.Series) -> pd.Series:
    """Each period's seasonal factor, or 1 throughout where no season can be measured."""
    if periods.per_year(sales.index) in (4, 12):
        try:
            return seasons.factors(sales)
        except InputError:  # the forecast says why
            pass
    return pd.Series(1.0, sales.index)


def without_season(sales: pd.Series, season: pd.Series) -> pd.Series:
    """Sales over their seasonal factors. A season with no sales is bridged by its neighbours."""
    return (sales / season.where(season > 0)).interpolate(limit_direction="both")


def past_peak(adjusted: pd.Series) -> bool:
    """Whether the latest sales are at least a tenth below the best.

    They are averaged over a year, or over a quarter of a history shorter than four years.
    """
    window = max(min(periods.per_year(adjusted.index), len(adjusted) // 4), 1)
    means = adjusted.rolling(window).mean()
    return bool(means.iloc[-1] <= 0.9 * means.max())


@dataclass(frozen=True, eq=False)
class Choice:
    """The `fit` to sales `adjusted` for their `season`, and added up in blocks of `block`."""

    fit: Fit
    adjusted: pd.Series
    season: pd.Series
    block: int

    def ahead(self, horizon: int) -> Array:
        """The model's own forecast, with the season put back."""
        year = self.season.iloc[-periods.per_year(self.season.index) :]
        return self.curve(horizon).to_numpy()[-horizon:] * np.resize(year, horizon)

    def curve(self, horizon: int) -> pd.Series:
        """The model's sales in every observed period and `horizon` more, without the season."""
        index = self.adjusted.index
        values = np.append(self.fit.fitted, self.fit.predict(math.ceil(horizon / self.block) + 1))
        ends = len(index) + self.block * (np.arange(len(values)) + 1 - len(self.fit.fitted))
        middles = ends - (self.block + 1) / 2
        each = np.interp(np.arange(len(index) + horizon), middles, values / self.block)
        return pd.Series(each, index.append(periods.following(index, horizon + 1)[:-1]))


def choose(
    sales: pd.Series, launch: PeriodLike | None, bought_again: bool, market: float | None
) -> Choice:
    """Bass for a product bought once, and else the GDMR, whose beta is assumed before the peak.

    Bass's m is held at `market` if it would exceed that.
    """
    if len(sales) < FEWEST:
        raise InputError(f"It takes {FEWEST} periods of sales, and there are {len(sales)}.")
    season = season_of(sales)
    points = adjusted = without_season(sales, season)
    age, largest = int(observe(adjusted, launch=launch).t[-1]), max(len(sales) // (2 * FEWEST), 1)
    block = min(math.ceil(age / _MOST), largest)
    if block > 3 and largest > block + 6 and periods.per_year(sales.index) == 365:
        block = 7 * math.ceil(block / 7)  # whole weeks, so that weekends cancel out
    if age > 2 * _MOST * block:
        raise InputError("The data cover too little of the time since launch.")
    if block > 1:
        points, launch = _blocks(adjusted.to_numpy(), block, age), 1
    if bought_again:
        assumed = None if past_peak(adjusted) else {"beta": _ASSUMED_BETA}
        fit = fit_gdmr(points, launch=launch, fixed=assumed)
    else:
        fit = fit_bass(points, launch=launch)
        if market is not None and fit.params["m"] > market:
            fit = fit_bass(points, launch=launch, fixed={"m": market})
    return Choice(fit, adjusted, season, block)


def _blocks(y: Array, size: int, age: int) -> pd.Series:
    """Sums of `size` periods that end with the last, numbered from the launch."""
    count = len(y) // size
    last = max(round(age / size), count)
    sums = y[-count * size :].reshape(count, size).sum(axis=1)
    return pd.Series(sums, pd.RangeIndex(last - count + 1, last + 1, name="block"))
