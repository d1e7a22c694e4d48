"""The stages by which the chapter on backtests builds up `forecast`, for forecast_accuracy.py."""

import numpy as np
from panels import Case

import bassbook as bb
from bassbook.forecasting import candidates, seasons


def ideas(case: Case, unit: str) -> dict[str, float]:
    """The error after each idea. The last idea, three memories, gives `forecast` itself."""
    known, horizon = case.known.to_numpy(), len(case.actual)
    adjusted, season = seasons.adjust(known, 12 if unit == "months" else 1, horizon)
    record = candidates.follow(adjusted / adjusted.mean(), np.arange(1.0, len(known) + 1))
    weights, bass = record.weights[1], candidates.KIND == "Bass"  # the middle memory
    ahead = candidates.adopted(1, 1 + np.arange(1, horizon + 1) / len(known))
    totals = adjusted.mean() * record.scale[1] * ahead

    def error(weights: np.ndarray) -> float:
        total = candidates.average(totals, weights / weights.sum())
        return case.error(season * np.diff(total, prepend=0))

    best = np.arange(len(bass)) == record.misfit[1, bass].argmin()
    return {
        "least_squares_error": case.error(bb.fit_bass(case.known).predict(horizon).to_numpy()),
        "anchored_error": error(best),
        "averaged_error": error(weights * bass),
        "three_kinds_error": error(weights),
    }
