"""The book's recommended forecast: many Bass curves, weighted by their record, and a flat line."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtri, softmax

from . import bass, seasonal
from .core import periods
from .core.series import Array, observe, require
from .errors import check_count, check_number, warn

__all__: list[str] = []

# The prior is a grid of yearly p and q, normal in their logarithms. q is centred on the mean in
# Sultan, Farley and Lehmann (1990). p is centred well below their 0.03, which would rule out the
# long, slow starts that many series have; 0.03 is within two standard deviations.
_ZP, _ZQ = (z.reshape(-1, 1) for z in np.meshgrid(*[np.linspace(-3, 3, 25)] * 2))
_P, _Q = 0.001 * np.exp(2.0 * _ZP), 0.38 * np.exp(0.5 * _ZQ)
_LOG_PRIOR = -(_ZP**2 + _ZQ**2).ravel() / 2

_MEMORY = 0.5  # in scaling a curve to the sales, each period counts half as much as the next
_CUSHION = 0.02  # this part of a year's worth of the total so far keeps zero sales from a log of 0
_NOISE, _NOISE_PERIODS = 0.1, 2  # before any data, errors are 10%; that counts as two periods
_FLAT = 0.25  # the weight of the forecast that sales stay where they are
_BUILD = 0.2  # each further period ahead adds this much of the one-step variance
_TINY = 1e-100


def forecast(
    sales: Any,
    horizon: int = 5,
    level: float = 0.8,
    *,
    launch: Any = None,
    periods_per_year: int | None = None,
) -> pd.DataFrame:
    """Forecast per-period `sales` for `horizon` periods, with bands of probability `level`.

    The columns are `sales` and `cumulative` (which includes the observed sales), each also with
    `_lower` and `_upper`. Quarterly and monthly sales are adjusted for the season, which is then
    put back. The bands were tested on yearly adoption data up to five years ahead.

    Args:
        sales: A list, array or Series whose index holds the periods.
        horizon: How many periods to forecast.
        level: The probability that each band is meant to hold.
        launch: The first period on sale, if it precedes the data.
        periods_per_year: Only for an index of plain numbers that are not years, such as 12.
    """
    horizon = check_count("horizon", horizon, 1, periods.MAX_PERIODS)
    level = check_number("level", level, 0, 1, strict=True)
    data = observe(sales, launch=launch)
    count, total = len(data.t), float(data.series.sum())
    require(count, 3, "A forecast")
    year = seasonal.year_length(data.series.index, periods_per_year)
    season = np.ones(count + horizon)
    if year in (4, 12) and count >= 2 * year:
        season = np.resize(seasonal.pattern(data.series.to_numpy(), year), len(season))
    elif year > 1:
        warn(
            "Seasons are ignored: adjusting for them takes two years of quarters or months. "
            "If sales are seasonal, forecast yearly totals."
        )

    t = data.t[0] + np.arange(count + horizon)
    curves = np.vstack([bass.period_share(t, _P / year, _Q / year) + _TINY, np.ones(len(t))])
    scales, squared = _track(data.series.to_numpy() / total / season[:count], curves, year)

    # A curve's weight is its prior times a likelihood in which the size of the noise is unknown.
    evidence = _NOISE_PERIODS + count - 1
    variances = (_NOISE_PERIODS * _NOISE**2 + squared[:-1]) / evidence
    belief = softmax(_LOG_PRIOR - evidence / 2 * np.log(variances))
    weights = np.append((1 - _FLAT) * belief, _FLAT)

    paths = scales[:, None] * curves[:, count:] * season[count:] + _TINY
    added = np.expm1(weights @ np.log1p(paths.cumsum(axis=1)))  # as a multiple of the total so far
    each = np.diff(added, prepend=0.0).clip(_TINY)

    # Each side of a band combines the curves' disagreement with noise, which builds up over time.
    noise = ndtri(0.5 + level / 2) * np.sqrt(belief @ variances * (1 + _BUILD * np.arange(horizon)))
    columns = {}
    for name, base, centre, futures in (
        ("sales", 0, each, paths),
        ("cumulative", 1, added, paths.cumsum(axis=1)),
    ):
        columns[name] = total * (base + centre)
        for suffix, side in (("lower", -1), ("upper", 1)):
            tail = 0.5 + side * level / 2
            edge = np.quantile(futures, tail, axis=0, weights=weights, method="inverted_cdf")
            gap = np.maximum(side * np.log(edge / centre), 0)
            reach = np.minimum(np.hypot(gap, noise), 50)  # the limit avoids overflow
            columns[f"{name}_{suffix}"] = total * (base + centre * np.exp(side * reach))
    return pd.DataFrame(columns, index=periods.following(data.series.index, horizon))


def _track(y: Array, curves: Array, year: int) -> tuple[Array, Array]:
    """Scale each curve to recent sales. Return the last scales and the squared one-step errors."""
    recent, modelled, squared = y[0], curves[:, 0], np.zeros(len(curves))
    cushions = _CUSHION / year * y.cumsum() + 1e-9
    for i in range(1, len(y)):
        expected = recent / modelled * curves[:, i]
        if recent > 0:  # before the first sale there is nothing to scale to
            squared += np.log((y[i] + cushions[i - 1]) / (expected + cushions[i - 1])) ** 2
        recent, modelled = _MEMORY * recent + y[i], _MEMORY * modelled + curves[:, i]
    return recent / modelled, squared
