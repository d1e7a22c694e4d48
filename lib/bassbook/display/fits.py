"""Figures of a `Fit`."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..core import Fit, periods
from ..core.metrics import autocorrelation
from ..core.noise import LogProblem
from ..errors import check_count
from .plots import axes, band, draw, panels, positions
from .style import color

_POINTS = 200  # enough for a curve to look smooth


def _path(fit: Fit, first: int, last: int) -> pd.Series:
    """The model from its `first` period to its `last`, counted from 0, by place on the axis."""
    index = fit.sales.index
    places = positions(index.append(periods.following(index, max(last + 1 - len(index), 1))))
    between = max(_POINTS // max(last - first, 1), 1) if fit._model.continuous else 1
    steps = np.arange(first * between, last * between + 1) / between
    values, ahead = fit._curve(fit._t[0] + steps), steps - (len(index) - 1)
    if fit._problem and ahead[-1] > 0:  # from the curve to each forecast, if errors persist
        whole = np.arange(1.0, ahead[-1] + 1)
        factors = fit._problem.carried(fit._t[-1] + whole, fit.params)
        values = values * np.interp(ahead, [0, *whole], [1, *factors])
    return pd.Series(values, np.interp(steps, range(len(places)), places))


def curve(
    ax: Axes, fit: Fit, role: str, name: str | None = None, *, horizon: int = 0, **style: object
) -> None:
    """Draw a fit through its data and `horizon` periods on: smooth, if its time is continuous."""
    horizon = check_count("horizon", horizon, 0, periods.MAX_PERIODS)
    draw(ax, _path(fit, 0, len(fit.sales) - 1 + horizon), role, name, **style)


def plot_fit(fit: Fit, horizon: int = 0, *, unit: str = "units", ax: Axes | None = None) -> Axes:
    """Draw the observed and fitted sales of a `Fit`, and its forecast as a dashed line."""
    horizon, last = check_count("horizon", horizon, 0, periods.MAX_PERIODS), len(fit.sales) - 1
    if ax is None:
        period, x = _period_names(fit.sales.index)
        ax = axes(x, f"Count ({unit})" if fit._model.stock else f"Sales per {period} ({unit})")
    role = "total" if fit._model.repeats else "adoption"
    draw(ax, fit.sales, "data", "Observed")
    curve(ax, fit, role, fit.model)
    if horizon:
        draw(ax, _path(fit, last, last + horizon), f"{role}--", "Forecast")
    ax.set_ylim(bottom=0)
    return ax


def plot_residuals(fit: Fit) -> list[Axes]:
    """Draw a fit's errors over time, and their autocorrelation with the range of pure chance."""
    errors, unit = fit.sales - fit.fitted, "Observed − fitted"
    if isinstance(fit._problem, LogProblem):
        errors, unit = np.log(fit.sales / fit.fitted), "ln(observed / fitted)"
    top, bottom = panels(["Errors", "Their autocorrelation"], "Periods apart", "Correlation")
    top.set(xlabel=_period_names(errors.index)[1], ylabel=unit)
    draw(top, errors, "data", linestyle="-", linewidth=0.8)

    count = errors.count()
    lags = np.arange(
        1, min(max(count // 2, 1), max(2 * periods.per_year(errors.index), 12), 60) + 1
    )
    found = [autocorrelation(errors.to_numpy(), lag) for lag in lags]
    bottom.bar(lags, found, 0.3, color=color("data"), zorder=2)
    chance = pd.Series(2 / np.sqrt(count), [0.5, lags[-1] + 0.5])
    band(bottom, -chance, chance, "baseline", "Within chance")
    bottom.set(xlim=chance.index, ylim=(-1, 1))
    for ax in (top, bottom):
        ax.axhline(0, color=color("baseline"), linewidth=1)
    return [top, bottom]


def _period_names(index: pd.Index) -> tuple[str, str]:
    """What one period is called, and the label of the time axis."""
    period = str(index.name) if index.name in ("year", "quarter", "month") else "period"
    return period, period.capitalize() if index.dtype.kind == "i" else "Year"
