"""Logistic and Gompertz curves, as alternatives to the Bass model.

All three are written with the same two numbers: `p`, the share of the market that has adopted by
the end of the first period, and `q`, the speed of growth per period.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..core import Fit, Model, Parameter, fit_model
from ..core.types import Array, PeriodLike, SeriesLike
from ..errors import check_choice
from . import curve as bass

__all__ = ["fit_curve"]


def _logistic(t: Any, p: Any, q: Any) -> Array:
    return p / (p + (1 - p) * np.exp(-q * (t - 1)))


def _gompertz(t: Any, p: Any, q: Any) -> Array:
    return p ** np.exp(-q * (t - 1))


# The share at the end of period t, given the share a period before. Bass is the discrete
# recursion, which would overshoot the market if p + q > 1; it stops at the market instead.
STEPS: dict[str, Callable[[int, Any, Array, Array], Array]] = {
    "bass": lambda t, last, p, q: np.minimum(last + (p + q * last) * (1 - last), 1.0),
    "logistic": lambda t, last, p, q: _logistic(t, p, q),
    "gompertz": lambda t, last, p, q: _gompertz(t, p, q),
}


def _logistic_period(t: Array, p: float, q: float) -> Array:
    """Neither curve starts from 0, so the first period holds all adoption up to its end."""
    return _logistic(t, p, q) - (t > 1) * _logistic(t - 1, p, q)


def gompertz_period(t: Array, p: Any, q: Any) -> Array:
    """The share that adopts in a period, written so that nothing cancels in the tail."""
    kept = np.log(p) * np.exp(-q * (t - 1)) * np.expm1(q)  # ln(F(t - 1) / F(t))
    return _gompertz(t, p, q) * np.where(t > 1, -np.expm1(kept), 1.0)


def _starts(horizon: float) -> dict[str, Array]:
    first_shares = {"p": np.geomspace(1e-8, 0.5, 18)}
    return bass.crossed(first_shares, "q", list(np.geomspace(0.05 / horizon, 3, 24)))


_PARAMETERS = (Parameter("p", 1e-12, 0.999, log=True), Parameter("q", 0.0, 5.0), Parameter("m"))
_MODELS = {
    name.lower(): Model(name, _PARAMETERS, shape, _starts, **bass.ONE_PURCHASE)
    for name, shape in (("Logistic", _logistic_period), ("Gompertz", gompertz_period))
}


def fit_curve(
    sales: SeriesLike,
    curve: str,
    *,
    cumulative: bool = False,
    fixed: Mapping[str, float] | None = None,
    launch: PeriodLike | None = None,
    allow_missing: bool = False,
) -> Fit:
    """Fit a `"logistic"` or `"gompertz"` curve to per-period `sales`, with `p`, `q` and `m`.

    With E = exp(-q (t - 1)), the adopters by time t number m p / (p + (1 - p) E) and m p^E.
    `cumulative` matches running totals. The other options are `fit_bass`'s.
    """
    check_choice("curve", curve, _MODELS)
    return fit_model(
        _MODELS[curve], sales,
        cumulative=cumulative, fixed=fixed, launch=launch, allow_missing=allow_missing,
    )  # fmt: skip
