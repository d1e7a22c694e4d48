"""How often a shock is found where there is none, and how well the search for dates works.

Usage: python benchmarks/shock_dates.py

Writes data/results/false_shocks.csv, which the chapter on shocks shows.
"""

from itertools import combinations_with_replacement

import numpy as np
import pandas as pd

import bassbook as bb
from bassbook import bass
from bassbook.core.progress import tracked
from bassbook.datasets import DATA
from bassbook.errors import quiet

DRAWS, NOISE = 300, 0.15
UNKNOWN = ("estimate", "estimate")


def false_shocks(rho: float) -> dict[str, float]:
    """The share of p values under 0.05, on a plain Bass curve like Germany's with noise."""
    curve = bb.fit_bass(bb.load("germany_cars")["battery"], errors="proportional").fitted
    lags = np.abs(np.subtract.outer(curve.index.to_numpy(), curve.index.to_numpy()))
    spread = NOISE * np.linalg.cholesky(rho**lags)
    errors = np.random.default_rng(0).normal(size=(DRAWS, len(curve))) @ spread.T
    tests = {
        "given": ((2020, 2023), "proportional"),
        "given_persistent": ((2020, 2023), "persistent"),
        "estimated": (UNKNOWN, "proportional"),
    }
    found = dict.fromkeys(tests, 0)
    for error in tracked(errors, "Simulating"):
        for name, (dates, kind) in tests.items():
            fit = bb.fit_bass(curve * np.exp(error), shocks=[dates], errors=kind)
            found[name] += fit.pvalues["shock_1"] < 0.05
    return {name: count / DRAWS for name, count in found.items()}


def search_misses(count: int) -> int:
    """How often estimated dates fit over 0.1% worse than the best of all dates, tried in turn."""
    rng, misses = np.random.default_rng(1), 0
    for i in tracked(range(count), "Searching"):
        n = int(rng.integers(10, 17))
        t, start = np.arange(n + 1.0), rng.integers(1, n - 2)
        size = rng.uniform(-0.6, 1) * (i % 3 > 0)  # a third of the series have no shock
        clock = t + size * (t.clip(start, start + rng.integers(1, 5)) - start)
        curve = bass.cumulative(clock, 10 ** rng.uniform(-3, -1.5), rng.uniform(0.2, 0.6), 1)
        sales = np.diff(curve) * np.exp(rng.normal(0, 0.1, n))
        windows = set(combinations_with_replacement(range(1, n + 1), 2)) - {(1, n), (n, n)}
        best = min(bb.fit_bass(sales, shocks=[dates]).sse for dates in windows)
        misses += bb.fit_bass(sales, shocks=[UNKNOWN]).sse > 1.001 * best
    return misses


if __name__ == "__main__":
    with quiet():
        table = pd.DataFrame.from_dict({rho: false_shocks(rho) for rho in (0.0, 0.6)}, "index")
        table = table.assign(draws=DRAWS, noise=NOISE).rename_axis("rho").round(3)
        (DATA / "results").mkdir(exist_ok=True)
        table.to_csv(DATA / "results" / "false_shocks.csv")
        print(table)
        print(f"The search missed the best dates in {search_misses(30)} of 30 series.")
