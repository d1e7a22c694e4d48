"""A spike that has passed and has no like, which the recent average of sales should not carry."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import median_filter

from ..core.types import Array

__all__: list[str] = []

_WINDOW = 7  # the median of this many sales ignores a spike of up to three
_LIMIT = 3  # typical changes, the usual limit for an outlier


def without_spike(y: Array) -> Array:
    """The sales, with the highest spike of their later half cut down to the next highest.

    Spikes that recur are part of the pace, so they stay. So does a jump at the very end, which may
    be a step.
    """
    sold = np.flatnonzero(y)
    if len(sold) < _WINDOW:
        return y
    logs, order = np.log(y[sold]), np.arange(len(sold))
    excess = (logs - median_filter(logs, _WINDOW, mode="nearest")) * (order >= len(sold) // 2)
    spike = abs(order - excess.argmax()) < _WINDOW // 2
    cut = (excess - excess[~spike].max()).clip(0)
    if cut.max() <= _LIMIT * abs(np.diff(logs - cut)).mean():
        return y
    calm = y.copy()
    calm[sold] *= np.exp(-cut)
    return calm


def doubts(sales: Array) -> Iterator[str]:
    """Whether the last period would count as a large spike, if sales went back down after it."""
    if len(sales) < _WINDOW:
        return
    calm = without_spike(np.pad(sales, (0, _WINDOW // 2), "reflect"))
    if sales[-1] > 2 * calm[len(sales) - 1]:
        yield (
            "The last period is far above those before it, and much of that jump is taken to last. "
            "If it was a one-off, the forecast is too high: forecast from the period before."
        )
