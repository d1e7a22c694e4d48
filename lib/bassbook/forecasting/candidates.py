"""The S-curves that `forecast` chooses among, and the weight that each earns by its record.

Time is measured in ages: 0 is the launch and 1 is the end of the data. So the same candidates
serve a film that lives for days and a railway that lives for a century.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, softmax

from ..core.types import Array

__all__: list[str] = []

_SHARPNESS = 4.0  # a typical ln(q / p); the mean p and q of durables give 2.5, and slow starts more
_SPREAD = 2.0  # the factor by which a guess of sharpness or peak is out: one standard deviation
MEMORIES = np.array([0.1, 0.5, 0.9])  # for smooth, middling and noisy sales
_FADE = 3.0  # an error at launch counts exp(-3), a twentieth, of the latest one
_IMAGINED = 2  # imagined errors near zero, so that even a short record can rule a curve out
_SPECK = 0.001  # this part of the average sales is as good as none, and keeps logs finite
CUSHION = 0.1  # a miss is trivial below this part of the average sales; the benchmark's own choice

_Z = np.mgrid[-3.5:3.6:0.25, -3.5:3.6:0.25].reshape(2, -1)
_Z = _Z[:, np.hypot(*_Z) <= 3.5]
SHARPNESS = _SHARPNESS * _SPREAD ** _Z[0]
PEAK = np.sqrt(SHARPNESS) * _SPREAD ** _Z[1]  # in ages; a sharp peak needs a longer run-up
# Bass curves, log-logistic curves and one flat line. Each kind starts with the same weight.
KIND = np.repeat(["Bass", "log-logistic", "flat"], [len(PEAK), len(PEAK), 1])
PRIOR = np.concatenate([*[softmax(-(_Z**2).sum(axis=0) / 2)] * 2, [1.0]]) / 3


@dataclass(frozen=True)
class Record:
    """How the candidates fared. An array has a row per memory and a column per curve.

    Attributes:
        scale: What a curve is multiplied by to meet the recent sales.
        misfit: The mean squared log error of its forecasts one period ahead.
        noise: The same, with errors measured against sales plus the cushion.
        count: The number of errors, after old ones have faded.
    """

    scale: Array
    misfit: Array
    noise: Array
    count: float

    @property
    def weights(self) -> Array:
        """Prior times likelihood, where the size of the errors is unknown. They add up to 1."""
        return softmax(np.log(PRIOR) - (self.count + _IMAGINED) / 2 * np.log(self.misfit))


def adopted(start: Array | float, end: Array | float) -> Array:
    """The share of each curve's market that adopts between two ages: a row per pair of ages.

    The Bass curve is a logistic in time, and the log-logistic is one in the logarithm of time.
    """
    start, end = (np.reshape(age, (-1, 1)) for age in np.broadcast_arrays(start, end))
    before, after = _logits(start), _logits(end)
    # This is expit(after) - expit(before), rearranged so that nothing cancels in the tail.
    shares = expit(after) * expit(-before) * -np.expm1(before - after)
    return np.hstack([shares + 1e-280, end - start])


def _logits(age: Array) -> Array:
    logs = np.log(age.clip(1e-300)) - np.log(PEAK)
    return np.hstack([SHARPNESS * (age / PEAK - 1), SHARPNESS * logs])


def blocks(values: Array) -> list[Array]:
    """`values` in pieces that are short enough to be crossed with every candidate."""
    return np.array_split(values, len(values) // 128 + 1)


def _curves(t: Array) -> Iterator[Array]:
    for block in blocks(t):
        yield from adopted((block - 1) / t[-1], block / t[-1])


def follow(y: Array, t: Array) -> Record:
    """Forecast each of the sales `y`, whose mean is 1, from those before it, with every candidate.

    `t` numbers the periods from launch.
    """
    # In a very long series, a memory spans the same part of the age as in one of 100 periods.
    memory = MEMORIES[:, None] ** min(1, 100 / len(y))
    keep = np.exp(-_FADE / t[-1])
    recent, modelled = np.zeros_like(memory), np.zeros((len(memory), len(PRIOR)))
    misfit, noise, count = np.zeros_like(modelled), np.zeros_like(modelled), 0.0
    for sales, curve, started in zip(y, _curves(t), np.cumsum(y) > y, strict=True):
        if started:  # before the first sale there is nothing to scale to
            expected = recent * (curve / modelled)
            misfit = keep * misfit + np.log((expected + _SPECK) / (sales + _SPECK)) ** 2
            noise = keep * noise + np.log((expected + CUSHION) / (sales + CUSHION)) ** 2
            count = keep * count + 1
        recent, modelled = memory * recent + sales, memory * modelled + curve
    # A curve can pass through a few points by luck, so no error counts as below 1 / age².
    luck, errors = t[-1] ** -4.0, max(count, 1)
    return Record(recent / modelled, misfit / errors + luck, noise / errors + luck, count)


def average(totals: Array, weights: Array) -> Array:
    """The weighted geometric mean of each row, cushioned so that a zero has no veto."""
    cushion = np.exp(np.log(totals + 1e-100) @ weights)
    return cushion * np.expm1(np.log1p(totals / cushion[:, None]) @ weights)


def slowed(totals: Array, eventual: Array, room: float) -> Array:
    """Further sales under a ceiling of `room`, for curves that would reach `eventual` in the end.

    A curve that fits under the ceiling is left alone. Any other sets off at its own pace and ends
    at the ceiling: its unsold share is raised to the power eventual / room.
    """
    if room == 0:
        return np.zeros_like(totals)
    with np.errstate(divide="ignore", over="ignore"):
        unsold = np.log1p(-np.minimum(totals / (eventual + 1e-280), 1))
        return np.where(
            eventual > room, -room * np.expm1(unsold * eventual.clip(room) / room), totals
        )
