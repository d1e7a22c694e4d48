"""Answers and usual mistakes for the chapter on backtests."""

import math
from collections.abc import Callable

from ..datasets import load
from ..forecasting.backtests import backtest
from ..forecasting.recommended import forecast
from .meat import Answer


def _log_error() -> Answer:
    sales = load("ipod")["sales"]
    last = forecast(sales.iloc[:5]).loc[2013]
    ratio = last["cumulative"] / sales.loc[:2013].sum()
    return abs(math.log(ratio)), {
        "That is one year's sales. Use the cumulative.": abs(math.log(last["sales"] / sales[2013])),
        "Use the natural logarithm.": abs(math.log10(ratio)),
    }


def _our_turn() -> Answer:
    scores = backtest(load("austria")["sales"], {"Ours": forecast}).scores
    return scores.at["Ours", "relative_mae"], {
        "That is the MAE in tonnes. Divide it by the naive forecast's.": scores.at["Ours", "mae"],
        "That is the score of drift.": scores.at["drift", "relative_mae"],
    }


def _weight_of_evidence() -> Answer:
    errors, misfit = 3, 0.5**2
    return misfit ** (-(errors + 2) / 2), {
        "Add the two imagined errors.": misfit ** (-errors / 2),
        "Half the errors give a quarter of the MSE.": 0.5 ** (-(errors + 2) / 2),
        "Divide the larger weight by the smaller.": misfit ** ((errors + 2) / 2),
    }


EXERCISES: dict[str, Callable[[], Answer]] = {
    "log-error": _log_error,
    "our-turn": _our_turn,
    "weight-of-evidence": _weight_of_evidence,
}
