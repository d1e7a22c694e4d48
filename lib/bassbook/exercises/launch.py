"""Answers and usual mistakes for the chapter on analogies."""

from collections.abc import Callable

from .. import bass
from ..datasets import load
from .meat import Answer


def _borrowed_peak() -> Answer:
    p, q = load("coefficients").loc["CD player"]
    when, height = bass.peak(p, q, 20)
    return height, {
        "That is the time of the peak. Give its height.": when,
        "Give the height in millions.": 1e6 * height,
        "That is a share of the market. Multiply it by m.": height / 20,
    }


def _borrowed_year() -> Answer:
    norway, fleet = load("bev_countries")["norway"], load("bev_fleets")["fleet"]
    scaled = norway * fleet["germany"] / fleet["norway"]
    return float(scaled[2015]), {
        "That is a lag of seven years. Use six.": scaled[2014],
        "Scale Norway's sales by the ratio of the fleets.": norway[2015],
    }


EXERCISES: dict[str, Callable[[], Answer]] = {
    "borrowed-peak": _borrowed_peak,
    "borrowed-year": _borrowed_year,
}
