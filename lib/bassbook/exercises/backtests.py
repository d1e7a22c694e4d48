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


EXERCISES: dict[str, Callable[[], Answer]] = {
    "log-error": _log_error,
    "our-turn": _our_turn,
}
