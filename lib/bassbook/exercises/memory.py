"""Answers and usual mistakes for the two chapters on the GDMR."""

import math
from collections.abc import Callable

import numpy as np

from .. import gdmr
from ..datasets import load
from ..gdmr.fits import fit_gdmr
from ..gdmr.rivals import survival
from .meat import CUMULATIVE, Answer


def _half_integral() -> Answer:
    return 2 / math.gamma(1.5), {
        "That is the kernel at age 4. Integrate it.": float(gdmr.kernel(4, 0.5)),
        "Integrating the power brings a factor 1 / β.": 2 / math.gamma(0.5),
        CUMULATIVE: 4**1.5 / math.gamma(2.5),
    }


def _ipad_repeats() -> Answer:
    years = gdmr.split(np.arange(1, 8), **fit_gdmr(load("ipad")).params)
    right = years["repeat"].sum() / years["total"].sum()
    return right, {
        "That is the last year alone.": years["repeat_share"].iloc[-1],
        "Divide the totals. Do not average the yearly shares.": years["repeat_share"].mean(),
        "That is the first-time share.": 1 - right,
    }


def _quarters() -> Answer:
    ratio = 4 ** -fit_gdmr(load("ipad")).params["beta"]
    return ratio, {"That is the old m divided by the new.": 1 / ratio}


def _centre_it() -> Answer:
    sales = load("ipad")["sales"]
    return 1 - 100 / np.sum((sales - sales.mean()) ** 2), {
        "That is uncentred, or on cumulative sales.": 1 - 100 / np.sum(sales**2),
    }


def _still_in_use() -> Answer:
    two, three, four = survival([2, 3, 4], 5)
    return two - three, {
        CUMULATIVE: 1 - three,
        "That is the share still in use.": three,
        "That is the fourth year. The first runs from age 0 to 1.": three - four,
    }


EXERCISES: dict[str, Callable[[], Answer]] = {
    "half-integral": _half_integral,
    "ipad-repeats": _ipad_repeats,
    "quarters": _quarters,
    "centre-it": _centre_it,
    "still-in-use": _still_in_use,
}
