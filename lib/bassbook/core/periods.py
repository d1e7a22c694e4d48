"""Period labels: years or other whole numbers, pandas periods, and dates."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from ..errors import InputError

MAX_PERIODS = 10_000
_PER_YEAR = {"Y": 1, "Q": 4, "M": 12, "W": 52, "D": 365}


def as_periods(index: pd.Index) -> pd.Index:
    """Return `index` as whole numbers, periods or dates, or say why it is none of these."""
    if isinstance(index, pd.MultiIndex):
        raise InputError("The index has several levels. Give one period label per value.")
    if index.hasnans:
        raise InputError(f"Row {index.isna().argmax() + 1} has no period. Label it or remove it.")
    if isinstance(index, pd.PeriodIndex | pd.DatetimeIndex) or index.dtype.kind == "i":
        return index
    if index.inferred_type in ("date", "datetime"):
        return pd.DatetimeIndex(index)
    numbers = np.asarray(pd.to_numeric(index.astype(str), errors="coerce"), dtype=float)
    whole = np.isfinite(numbers) & (numbers == np.round(numbers))
    if not whole.all():
        raise InputError(
            f"The label {index[whole.argmin()]!r} in row {whole.argmin() + 1} is not a period. "
            "Index the values by year, by whole numbers, by dates or by a pandas PeriodIndex."
        )
    return pd.Index(numbers.astype(int), name=index.name)


def calendar(index: pd.Index) -> pd.Index:
    """Dates as the longest calendar periods that tell them apart; other labels unchanged."""
    if not isinstance(index, pd.DatetimeIndex):
        return index
    dates = index.tz_localize(None)
    for frequency in _PER_YEAR:
        periods = dates.to_period(frequency)
        if periods.nunique() == dates.nunique():
            break
    return periods


def _ordinals(labels: pd.Index) -> NDArray[np.int64]:
    if isinstance(labels, pd.PeriodIndex):
        return labels.asi8 // labels.freq.n
    return labels.to_numpy(dtype=np.int64)


def check_consecutive(index: pd.Index) -> None:
    """Refuse a sorted index with a repeated or a missing period."""
    labels = calendar(index)
    steps = np.diff(_ordinals(labels))
    if (steps != 1).any():
        at = int((steps != 1).argmax())
        if steps[at] == 0:
            raise InputError(f"Period {labels[at]} appears twice. Keep one value, or add them up.")
        raise InputError(
            f"Period {labels[at] + 1} is missing: the series jumps from {labels[at]} to "
            f"{labels[at + 1]}. Give one row for every year, quarter, month, week or day."
        )


def offset(index: pd.Index, label: Any, name: str, *, end: bool = False) -> int:
    """Count the periods from the first of `index` to `label`, the value of the option `name`.

    Among shorter periods, a year stands for its first period, or with `end` for its last.
    """
    labels = calendar(index)
    try:
        if isinstance(labels, pd.PeriodIndex):
            text = str(label).split("/")[0]
            text += "-12-31" * (end and len(text) == 4 and labels.freq.rule_code[0] != "Y")
            period = pd.Period(text, freq=labels.freq)
            steps = int(_ordinals(pd.PeriodIndex([period]))[0] - _ordinals(labels)[0])
        elif float(label).is_integer():
            steps = int(float(label)) - int(labels[0])
        else:
            raise ValueError(label)
    except (TypeError, ValueError):
        raise InputError(f"{name}={label!r} must be a period such as {labels[0]}.") from None
    if abs(steps) > MAX_PERIODS:
        raise InputError(
            f"{name}={label!r} is {abs(steps):,} periods from {labels[0]}; "
            f"the limit is {MAX_PERIODS:,}."
        )
    return steps


def following(index: pd.Index, count: int) -> pd.Index:
    """Return the `count` periods that come after `index`, labelled in the same way."""
    last = index[-1]
    if isinstance(index, pd.PeriodIndex):
        return pd.period_range(last + 1, periods=count, name=index.name)
    if isinstance(index, pd.DatetimeIndex):
        unit = calendar(index).freqstr[0]
        months = {"Y": 12, "Q": 3, "M": 1}.get(unit)
        if index.freq is not None:
            step = index.freq
        elif months is None:
            step = pd.DateOffset(days=7 if unit == "W" else 1)
        elif index.is_month_end.all():
            step = pd.offsets.MonthEnd(months)
        else:
            step = pd.DateOffset(months=months)
        return pd.DatetimeIndex([last + k * step for k in range(1, count + 1)], name=index.name)
    return pd.Index(np.arange(last + 1, last + 1 + count), name=index.name)


def per_year(index: pd.Index) -> int:
    """Periods in a year: 4 for quarters, 12 for months, and 1 for years or plain numbers."""
    labels = calendar(index)
    if isinstance(labels, pd.PeriodIndex):
        return max(1, _PER_YEAR.get(labels.freq.rule_code[0], 1) // labels.freq.n)
    return 1


def check_alike(first: pd.Index, second: pd.Index, name: str) -> None:
    """Refuse a second series, called `name`, whose periods are of another length."""
    if per_year(first) != per_year(second):
        raise InputError(
            f"sales has {per_year(first)} periods a year and {name} has {per_year(second)}. "
            "Give both for the same periods."
        )
