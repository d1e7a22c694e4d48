"""The time axis. Dates are drawn as fractional years, and a short span gets dates for ticks."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.ticker import Formatter, MaxNLocator

_SHORT = 3  # years: a longer axis is marked in whole years


def positions(index: pd.Index) -> np.ndarray:
    """Periods and dates as fractional years; numbers as they are."""
    if isinstance(index, pd.PeriodIndex):
        index = index.to_timestamp()
    if isinstance(index, pd.DatetimeIndex):
        return np.asarray(index.year + (index.day_of_year - 1) / (365 + index.is_leap_year))
    return np.asarray(index, dtype=float)


def _date(position: float) -> pd.Timestamp:
    start = pd.Timestamp(int(position), 1, 1)
    return start + pd.Timedelta(days=round(position % 1 * (365 + start.is_leap_year)))


class Ticks(MaxNLocator):
    """A few round whole numbers."""

    def __init__(self) -> None:
        super().__init__(7, integer=True, steps=[1, 2, 5, 10])


class _DateTicks(Ticks):
    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        if vmax - vmin > _SHORT or not 1 < vmin < vmax < 9999:
            return super().tick_values(vmin, vmax)
        first, last = _date(vmin), _date(vmax)
        days = pd.date_range(first, last)
        choices = [days, days[::2], days[days.day_of_week == 0], days[days.day.isin([1, 15])]]
        choices += [days[(days.day == 1) & ((days.month - 1) % n == 0)] for n in (1, 2, 3, 6)]
        return list(positions(next(dates for dates in choices if len(dates) <= 7)))


class _DateNames(Formatter):
    def __call__(self, x: float, pos: int | None = None) -> str:
        return f"{x:g}"

    def format_ticks(self, values: list[float]) -> list[str]:
        if all(value % 1 == 0 for value in values):
            return [self(value) for value in values]
        dates = [_date(value) for value in values]
        monthly = all(date.day == 1 for date in dates)
        return [
            (f"{date:%b}" if monthly else f"{date.day} {date:%b}")
            + (f"\n{date.year}" if i == 0 or date.year != dates[i - 1].year else "")
            for i, date in enumerate(dates)
        ]


def place(ax: Axes, index: pd.Index) -> np.ndarray:
    """The `positions` of an index. Periods shorter than a year make the axis a calendar."""
    x = positions(index)
    dated = isinstance(index, pd.PeriodIndex | pd.DatetimeIndex)
    automatic = isinstance(ax.xaxis.get_major_locator(), MaxNLocator)
    if dated and automatic and (np.abs(np.diff(x)) < 0.9).any():
        ax.xaxis.set_major_locator(_DateTicks())
        ax.xaxis.set_major_formatter(_DateNames())
    return x
