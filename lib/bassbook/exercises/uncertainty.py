"""Answers and usual mistakes for the chapter on intervals."""

from collections.abc import Callable

from ..bass.fits import fit_bass
from ..datasets import load
from ..forecasting.intervals import profile_intervals
from .meat import Answer


def _smallest_market() -> Answer:
    fit = fit_bass(load("germany")["sales"])
    return profile_intervals(fit).at["m", "lower"], {
        "That is the estimate itself.": fit.params["m"],
        "That is two standard errors. Use the profile.": fit.params["m"] - 2 * fit.stderr["m"],
    }


EXERCISES: dict[str, Callable[[], Answer]] = {
    "smallest-market": _smallest_market,
}
