"""Measure `forecast` on a panel of adoption levels, against Bass NLS and drift.

Usage: python benchmarks/forecast_accuracy.py PANEL.csv [PANEL.csv ...]

A panel has one row per economy and year. Its first column names the economy, one column is called
`year`, and the last holds the level, such as subscriptions per 100 people.
"""

import argparse
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import bassbook as bb

HISTORIES, HORIZON, LEVEL = (6, 9, 12, 15), 5, 0.8


def cases(panel: pd.DataFrame) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """Yield each history of yearly increments, with the levels of the next five years.

    An economy contributes the running maximum of its longest run of positive years.
    """
    economy, level = panel.columns[0], panel.columns[-1]
    for _, rows in panel[panel[level] > 0].sort_values("year").groupby(economy):
        runs = rows.groupby((rows["year"].diff() != 1).cumsum())[level]
        levels = max((run for _, run in runs), key=len).cummax().to_numpy()
        for years in HISTORIES:
            if len(levels) >= years + HORIZON:
                yield np.diff(levels[:years], prepend=0.0), levels[years : years + HORIZON]


def interval_score(lower: pd.Series, upper: pd.Series, actual: pd.Series) -> float:
    """The band's width plus a penalty for each miss. Lower is better."""
    misses = (lower - actual).clip(lower=0) + (actual - upper).clip(lower=0)
    return float((upper - lower + 2 / (1 - LEVEL) * misses).mean())


def measure(path: Path) -> dict[str, str]:
    """Score one panel. Errors and interval scores are on the logarithm of the level."""
    rows, yearly, seconds = [], [], 0.0
    for sales, later in cases(pd.read_csv(path)):
        start = time.perf_counter()
        ahead = bb.forecast(sales, HORIZON, LEVEL)
        seconds += time.perf_counter() - start
        last, actual = ahead.iloc[-1], later[-1]
        steps = pd.Series(np.diff(later, prepend=sales.sum()), ahead.index)
        yearly.append(steps.between(ahead["sales_lower"], ahead["sales_upper"]).mean())
        bass = sales.sum() + bb.fit_bass(sales).predict(HORIZON).sum()
        drift = sales.sum() + HORIZON * sales[-1]
        rows.append({"actual": actual, "bass": bass, "drift": drift, **last.filter(like="cumul")})
    if not rows:
        raise SystemExit(
            f"{path}: no economy has {HISTORIES[0] + HORIZON} positive years in a row."
        )
    logs = np.log(pd.DataFrame(rows))
    actual, drift = logs["actual"], logs["drift"]
    errors = logs.sub(actual, axis=0).abs().mean()
    lower, upper = logs["cumulative_lower"], logs["cumulative_upper"]
    # Drift gets the best constant there is, chosen with hindsight on this very panel.
    width = (drift - actual).abs().quantile(LEVEL, interpolation="higher")
    return {
        "Cases": f"{len(logs)}",
        "Error, Bass NLS": f"{errors['bass']:.3f}",
        "Error, drift": f"{errors['drift']:.3f}",
        "Error, forecast": f"{errors['cumulative']:.3f}",
        "Inside the 80% band": f"{actual.between(lower, upper).mean():.1%}",
        "Above the band": f"{(actual > upper).mean():.1%}",
        "Single years inside their band": f"{np.mean(yearly):.1%}",
        "Interval score, drift": f"{interval_score(drift - width, drift + width, actual):.2f}",
        "Interval score, forecast": f"{interval_score(lower, upper, actual):.2f}",
        "Milliseconds per forecast": f"{1000 * seconds / len(logs):.1f}",
    }


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("panels", nargs="+", type=Path)
    warnings.simplefilter("ignore", bb.FitWarning)
    print(
        pd.DataFrame({path.stem: measure(path) for path in parser.parse_args().panels}).to_string()
    )
