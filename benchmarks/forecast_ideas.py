"""The stages by which the chapter on backtests builds up `forecast`, for forecast_accuracy.py."""

import numpy as np
from panels import Case

import bassbook as bb
from bassbook.forecasting import candidates, seasons
from bassbook.forecasting.candidates import GRID
from bassbook.forecasting.records import Known


def ideas(case: Case, unit: str) -> dict[str, float]:
    """The error after each idea. Three memories and a finer grid then give `forecast` itself."""
    known, horizon = case.known.to_numpy(), len(case.actual)
    adjusted, season = seasons.adjust(known, 12 if unit == "months" else 1, horizon)
    past = Known(adjusted / adjusted.mean(), np.arange(1.0, len(known) + 1))
    misfit, bass = past.misfit(GRID)[1], GRID["kind"] == candidates.BASS  # the middle memory
    weights = past.weights(GRID, misfit)
    ahead = candidates.adopted(GRID, 1 + np.arange(horizon + 1) / len(known)).cumsum(axis=0)
    totals = adjusted.mean() * past.anchored(GRID)[0][1] * ahead

    def error(weights: np.ndarray) -> float:
        total = candidates.average(totals, weights / weights.sum())
        return case.error(season * np.diff(total, prepend=0))

    best = np.arange(len(bass)) == misfit[bass].argmin()
    return {
        "least_squares_error": case.error(bb.fit_bass(case.known).predict(horizon).to_numpy()),
        "anchored_error": error(best),
        "prior_error": error(np.arange(len(bass)) == (weights * bass).argmax()),
        "averaged_error": error(weights * bass),
        "three_kinds_error": error(weights),
    }
