"""Measure `forecast` on panels of life cycles, alone and with the other series as analogues.

Usage: python benchmarks/forecast_accuracy.py FOLDER [--only PANEL ...] [--peers] [--ideas] [--save]

FOLDER holds a CSV file of `series,period,sales` per panel; panels.py defines the cases. A method's
score on a panel is its mean error over that of repeating the last period, and the overall score is
the geometric mean of the panels. Coverage is that of the 80% band. The interval score is for the
total over the horizon, on the logarithmic scale of the error.
"""

import argparse
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from forecast_ideas import ideas
from panels import HELD_OUT, LEVEL, PLANS, Case, cases, has_ended, interval_score, read_panel

import bassbook as bb
from bassbook.core.progress import tracked
from bassbook.datasets import DATA
from bassbook.errors import quiet

Scores = dict[str, float]


def score(case: Case, **options: pd.DataFrame) -> Scores:
    """The error, the bands and the CPU time of one forecast. A refusal has the naive error."""
    start, horizon, sold = time.process_time(), len(case.actual), case.known.sum()
    try:
        ahead = bb.forecast(case.known, horizon, LEVEL, **options)
    except bb.InputError:
        return {"error": case.error(case.known.to_numpy()[-1:]), "refused": 1}
    milliseconds = 1000 * (time.process_time() - start)
    inside = (ahead["sales_lower"] <= case.actual) & (case.actual <= ahead["sales_upper"])
    ends = ahead.iloc[-1][["cumulative_lower", "cumulative_upper"]].to_numpy()
    totals = np.array([*(ends - sold), case.actual.sum()])
    lower, upper, actual = np.log(totals / horizon + case.cushion)
    return {
        "error": case.error(ahead["sales"].to_numpy()),
        "refused": 0,
        "cover_single": inside.mean(),
        "cover_total": lower - 1e-9 <= actual <= upper,  # a total of 0 is inside a band from 0
        "above": actual > upper,
        "interval_score": interval_score(lower, upper, actual),
        "milliseconds": milliseconds,
    }


def other_bands(case: Case, unit: str) -> Scores:
    """Whether the total lies in the 50% and 95% bands, and in the 80% band twice as far ahead."""
    horizon, scores = len(case.actual), {}
    asked = {"50": (0.5, horizon), "95": (0.95, horizon), "far": (LEVEL, 2 * PLANS[unit][1][0])}
    for name, (level, steps) in asked.items():
        if steps <= len(case.later):
            end = bb.forecast(case.known, steps, level).iloc[-1]
            total = case.known.sum() + case.later[:steps].sum()
            lower = end["cumulative_lower"] * (1 - 1e-12)
            scores[f"cover_{name}"] = lower <= total <= end["cumulative_upper"]
    return scores


def ceiling(case: Case, _unit: str) -> Scores:
    """For a market that has run its course, the miss with and without a ceiling 50% too high."""
    whole = pd.Series(np.append(case.known, case.later))
    markets = {"ended_free": None, "ended_capped": 1.5 * whole.sum()} if has_ended(whole) else {}
    return {
        name: case.error(bb.forecast(case.known, case.horizon, market=market)["sales"].to_numpy())
        for name, market in markets.items()
    }


def peers(case: Case, unit: str) -> Scores:
    """The errors of statsforecast's Theta and AutoETS, with a season from two years of months."""
    from statsforecast.models import AutoETS, Theta  # noqa: PLC0415

    y, errors = case.known.to_numpy(), {}
    season = 12 if unit == "months" and len(y) >= 24 else 1
    for name, model in (("theta", Theta), ("auto_ets", AutoETS)):
        try:
            sales = model(season_length=season).forecast(y, len(case.actual))["mean"].clip(0)
        except Exception:  # they refuse short series in several ways
            sales = y[-1:]
        errors[f"{name}_error"] = case.error(sales if np.isfinite(sales).all() else y[-1:])
    return errors


@quiet()
def measure(path: Path, extras: list[Callable[[Case, str], Scores]]) -> pd.Series:
    """Score one panel. Every column that ends in `error` is relative to naive."""
    unit, panel = read_panel(path)
    rows = []
    for case in cases(unit, panel):
        row = {"naive": case.error(case.known.to_numpy()[-1:]), **score(case)}
        helped = score(case, analogues=case.analogues(panel))
        row |= {f"analogues_{name}": value for name, value in helped.items()}
        rows.append(row | {k: v for extra in extras for k, v in extra(case, unit).items()})
    if not rows:
        raise SystemExit(f"{path}: no series is long enough for a case.")
    table = pd.DataFrame(rows, dtype=float)
    means = table.mean()
    means[means.index.str.endswith("error")] /= means["naive"]
    means.update(table.filter(like="refused").sum())
    return pd.concat([pd.Series({"held_out": path.stem in HELD_OUT, "cases": len(rows)}), means])


def main() -> None:
    """Print a column per panel, and the overall scores."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", metavar="PANEL", help="the panels to score")
    parser.add_argument("--peers", action="store_true", help="add Theta and AutoETS")
    parser.add_argument(
        "--ideas", action="store_true", help="add stages, other bands and a ceiling"
    )
    parser.add_argument("--save", action="store_true", help="write data/results, with --ideas")
    options = parser.parse_args()
    paths = sorted(options.folder.glob("*.csv"))
    paths = [path for path in paths if not options.only or path.stem in options.only]
    if not paths:
        parser.error(f"{options.folder} holds no such panels.")
    extras = [peers] * options.peers + [ideas, other_bands, ceiling] * (
        options.ideas or options.save
    )
    with ProcessPoolExecutor() as pool:
        jobs = {path.stem: pool.submit(measure, path, extras) for path in paths}
        results = {name: jobs[name].result() for name in tracked(list(jobs), "Panels")}
    table = pd.concat(results, axis=1).T.astype(float)
    print(table.T.round(3).to_string())
    logs = np.log(table.filter(regex="error$|interval_score$"))
    overall = logs.groupby(table["held_out"].map({0: "design", 1: "held out"})).mean()
    print(np.exp(overall.T.assign(all=logs.mean())).round(3).to_string())
    if options.save:
        kept = table.drop(columns=table.filter(like="milliseconds").columns).rename_axis("panel")
        theirs = kept.filter(regex="^(theta|auto_ets)_")  # apart, as few can rerun them
        for name, part in {"accuracy": kept.drop(columns=theirs.columns), "peers": theirs}.items():
            if not part.empty:
                part.to_csv(DATA / "results" / f"forecast_{name}.csv", float_format="%.4g")


if __name__ == "__main__":
    main()
