"""The book's recommended forecast: many S-curves, weighted by their record, and a flat line."""

import numpy as np
import pandas as pd
from scipy.special import ndtri, softmax

from .. import bass
from ..bass.relatives import gompertz_period
from ..core import diagnostics, periods
from ..core.series import observe, require
from ..core.types import Array, PeriodLike, SeriesLike
from ..errors import InputError, check_count, check_number, warn
from . import seasons
from .analogues import Analogues, checked_analogues

__all__: list[str] = []

# The prior is a grid of yearly p and q, normal in their logarithms, used for both kinds of curve.
# q is centred on the mean in Sultan, Farley and Lehmann (1990), and on half of it for Gompertz.
# p is centred well below their 0.03 and is very wide, since many series start long and slowly.
_ZP, _ZQ = (z.reshape(-1, 1) for z in np.meshgrid(*[np.linspace(-3, 3, 25)] * 2))
_P, _Q = np.minimum(0.0005 * np.exp(3 * _ZP), 0.5), 0.38 * np.exp(0.6 * _ZQ)
_LOG_PRIOR = np.tile(-(_ZP**2 + _ZQ**2).ravel() / 2, 2)

_MEMORY = 0.5  # in scaling a curve to the sales, each period counts half as much as the next
_RECORD = 0.8  # in a curve's record of errors, each year counts this much of the next
_CUSHION = 0.01  # this part of the total so far, per year, keeps zero sales from a log of 0
_NOISE, _NOISE_PERIODS = 0.05, 2  # every record starts with two imagined errors of 5%
_FLAT = 0.25  # the weight of the forecast that sales stay where they are
_BUILD = 0.25  # each further period ahead adds this much of the one-step variance
_TINY = 1e-100


def forecast(
    sales: SeriesLike,
    horizon: int = 5,
    level: float = 0.8,
    *,
    launch: PeriodLike | None = None,
    periods_per_year: int | None = None,
    analogues: Analogues | None = None,
    market: float | None = None,
) -> pd.DataFrame:
    """Forecast per-period `sales` for `horizon` periods, with bands of probability `level`.

    The columns are `sales` and `cumulative` (which includes the observed sales), each also with
    `_lower` and `_upper`. Quarterly and monthly sales are adjusted for the season, which is then
    put back. The cumulative band was tuned on yearly adoption data five years ahead, where the
    band for single years is somewhat too narrow. Any remarks on the input are in the table's
    `attrs["diagnostics"]`.

    Args:
        sales: A list, array or Series whose index holds the periods.
        horizon: How many periods to forecast.
        level: The probability that each band is meant to hold.
        launch: The first period on sale, if it precedes the data.
        periods_per_year: Only for an index of plain numbers that are not years, such as 12.
        analogues: Per-period sales of other markets or products, a column each, in any units.
            `attrs["analogues"]` gives the weight of each, largest first.
        market: The most that can ever be sold in total.
    """
    horizon = check_count("horizon", horizon, 1, periods.MAX_PERIODS)
    level = check_number("level", level, 0, 1, strict=True)
    data = observe(sales, launch=launch)
    count, total = len(data.t), float(data.series.sum())
    require(count, 3, "A forecast")
    year = seasons.year_length(data.series.index, periods_per_year)
    season = np.ones(count + horizon)
    if year in (4, 12) and count >= 2 * year:
        season = np.resize(seasons.pattern(data.series.to_numpy(), year), len(season))
    elif year > 1:
        warn(
            "Seasons are ignored: adjusting for them takes two years of quarters or months. "
            "If sales are seasonal, forecast yearly totals."
        )

    t = data.t[0] + np.arange(count + horizon)
    curves = _curves(t, year)
    scales, squared, errors = _track(data.series.to_numpy() / total / season[:count], curves, year)

    # A curve's weight is its prior times a likelihood in which the size of the noise is unknown.
    evidence = _NOISE_PERIODS + errors
    variances = (_NOISE_PERIODS * _NOISE**2 + squared[:-1]) / evidence
    belief = softmax(_LOG_PRIOR - evidence / 2 * np.log(variances))
    weights = np.append((1 - _FLAT) * belief, _FLAT)

    paths = scales[:, None] * curves[:, count:] * season[count:] + _TINY
    counted: dict[str, float] = {}
    others = {} if analogues is None else checked_analogues(analogues, data.series.index)
    if usable := {k: y.to_numpy() for k, y in others.items() if len(y) > count}:
        # An analogue is one more curve, which stays at its last value once its record ends.
        shapes = np.array(
            [np.pad(y / y.sum(), (0, len(t)), "edge")[: len(t)] for y in usable.values()]
        )
        shapes += _TINY
        sizes, misses, _ = _track(data.series.to_numpy() / total, shapes, year)
        shares = softmax(-evidence / 2 * np.log(_NOISE_PERIODS * _NOISE**2 + misses))
        paths = np.vstack([paths, sizes[:, None] * shapes[:, count:] + _TINY])
        weights = np.append(weights, shares) / 2
        counted = dict(sorted(zip(usable, shares.tolist(), strict=True), key=lambda kv: -kv[1]))
    room = np.inf
    if market is not None:
        room = check_number("market", market, 0, strict=True) / total - 1
        if room < 0:
            raise InputError(
                f"market={market:g} is below the {total:g} already sold. "
                "Give the most that can ever be sold in total, in the unit of the sales."
            )
        sold = -room * np.expm1(-paths.cumsum(axis=1) / (room + _TINY))
        paths = np.diff(sold, prepend=0.0).clip(_TINY)
    added = np.expm1(weights @ np.log1p(paths.cumsum(axis=1)))  # as a multiple of the total so far
    each = np.diff(added, prepend=0.0).clip(_TINY)

    # Each side of a band combines the curves' disagreement with noise, which builds up over time.
    noise = ndtri(0.5 + level / 2) * np.sqrt(belief @ variances * (1 + _BUILD * np.arange(horizon)))
    columns = {}
    # The noise was measured on single periods plus a cushion, so their band applies it to the same.
    for name, base, centre, futures, cushion in (
        ("sales", 0, each, paths, _CUSHION / year * (1 + added - each) * season[count:]),
        ("cumulative", 1, added, paths.cumsum(axis=1), 0),
    ):
        columns[name] = total * (base + centre)
        for suffix, side in (("lower", -1), ("upper", 1)):
            tail = 0.5 + side * level / 2
            edge = np.quantile(futures, tail, axis=0, weights=weights, method="inverted_cdf")
            gap = np.maximum(side * np.log((edge + cushion) / (centre + cushion)), 0)
            reach = np.minimum(np.hypot(gap, noise), 50)  # the limit avoids overflow
            end = centre + (centre + cushion) * np.expm1(side * reach)
            columns[f"{name}_{suffix}"] = total * (base + end.clip(0, room))
    table = pd.DataFrame(columns, index=periods.following(data.series.index, horizon))
    table.attrs["diagnostics"] = (*diagnostics.running_total(data.series.to_numpy()), *data.notes)
    table.attrs["analogues"] = counted
    return table


def _curves(t: Array, year: int) -> Array:
    """Sales per period at the times `t`: a row per Bass and Gompertz curve, then the flat line."""
    first = np.maximum(_P ** np.exp(_Q / 2 * (1 - 1 / year)), _TINY)  # p is for a first year
    gompertz = gompertz_period(t, first, _Q / 2 / year)
    return (
        np.vstack([bass.period_share(t, _P / year, _Q / year), gompertz, np.ones(len(t))]) + _TINY
    )


def _track(y: Array, curves: Array, year: int) -> tuple[Array, Array, float]:
    """Follow the sales with each curve, one period ahead at a time.

    Returns the last scales, and the discounted sums of squared errors and number of errors.
    """
    recent, modelled, squared, count = y[0], curves[:, 0], np.zeros(len(curves)), 0.0
    cushions, keep = _CUSHION / year * y.cumsum(), _RECORD ** (1 / year)
    for i in range(1, len(y)):
        if cushions[i - 1] > 0:  # before the first sale there is nothing to scale to
            expected = recent / modelled * curves[:, i]
            error = np.log((y[i] + cushions[i - 1]) / (expected + cushions[i - 1]))
            squared, count = keep * squared + error**2, keep * count + 1
        recent, modelled = _MEMORY * recent + y[i], _MEMORY * modelled + curves[:, i]
    return recent / modelled, squared, count
