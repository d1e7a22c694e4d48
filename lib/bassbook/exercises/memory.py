"""Answers and usual mistakes for the three chapters on the GDMR."""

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


def _last_buyers() -> Answer:
    return 1500 * 0.3 / 5, {
        "Second units are replaced too.": 1000 * 0.3 / 5,
        "Those are the units that leave. Count those that stay.": 1500 * 0.7 / 5,
        "Take away the units whose owners leave.": 1500 / 5,
        "Those are the units in use. Each is replaced once in five years.": 1500 * 0.3,
    }


def _implied_sales() -> Answer:
    years, adoption = np.arange(1, 23), (0.003, 0.58, 700.7)
    return gdmr.gdmr_sales(years, *adoption, 0.63).sum(), {
        "That is with 1 − β. Use β as printed.": gdmr.gdmr_sales(years, *adoption, 0.37).sum(),
        "That is the area under the rate. The paper's fit is to the rates at the years' ends.": (
            float(gdmr.cumulative(22, *adoption, 0.63))
        ),
    }


EXERCISES: dict[str, Callable[[], Answer]] = {
    "half-integral": _half_integral,
    "ipad-repeats": _ipad_repeats,
    "quarters": _quarters,
    "centre-it": _centre_it,
    "still-in-use": _still_in_use,
    "last-buyers": _last_buyers,
    "implied-sales": _implied_sales,
}
