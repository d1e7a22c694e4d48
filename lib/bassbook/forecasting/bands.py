"""The band around a forecast: the curves' disagreement, plus noise that builds up."""

import numpy as np
from scipy.special import ndtri

from ..core.types import Array
from .candidates import CUSHION

__all__: list[str] = []

# Part of each error lasts. Its variance grows by this many times the noise whenever the age grows
# e-fold, which is what makes the 80% bands cover about 80% on the benchmark's panels.
DRIFT = 7.0
# Misses by more than a factor of 4, exp(√2), come from jumps and zeros, which do not build up.
LOUDEST = 2.0


def disagreement(sales: Array, weights: Array) -> Array:
    """The weighted variance, along each row, of the log of `sales` plus the cushion."""
    logs = np.log(sales + CUSHION)
    return (logs - (logs @ weights)[:, None]) ** 2 @ weights


def build_up(steps: Array, age: float) -> tuple[Array, Array]:
    """The variance of one period, and of the average up to it, as multiples of the noise.

    In an average the passing errors cancel, and the lasting ones count as at the middle period.
    """
    return 1 + DRIFT * np.log1p(steps / age), 1 / steps + DRIFT * np.log1p((steps + 1) / 2 / age)


def edges(centre: Array, cushion: Array, variance: Array, level: float) -> tuple[Array, Array]:
    """The band in which the log of sales plus `cushion` lies, if it is normal with `variance`."""
    reach = np.minimum(-ndtri((1 - level) / 2) * np.sqrt(variance), 50)  # the limit avoids overflow
    lower, upper = (centre + (centre + cushion) * np.expm1(side * reach) for side in (-1, 1))
    return lower.clip(0), upper
