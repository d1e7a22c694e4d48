"""Answers and usual mistakes for the chapter on electric cars."""

from collections.abc import Callable

from ..datasets import load
from ..scenarios.search import search_grid
from .meat import Answer


def _one_more_year() -> Answer:
    stock = load("bev_stock")["europe"]
    return len(search_grid(stock)), {
        "That leaves out 2010.": len(search_grid(stock.loc[2011:])),
        "The paper's R² is uncentred.": len(search_grid(stock, centered=True)),
    }


def _impossible() -> Answer:
    found = search_grid(load("bev_stock")["us"], 113e6)
    right = 1 - len(found.within(6.3e6, 2045)) / len(found)
    return right, {
        "That is the fraction that stays within the limit.": 1 - right,
        "Compare each year's new cars, not the stock.": (found.paths(2045).max() > 6.3e6).mean(),
    }


EXERCISES: dict[str, Callable[[], Answer]] = {
    "one-more-year": _one_more_year,
    "impossible": _impossible,
}
