"""Logistic and Gompertz curves, as alternatives to the Bass model.

All three are written with the same two numbers: `p`, the share of the market that has adopted by
the end of the first period, and `q`, the speed of growth per period.
"""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from . import bass
from .core import Fit, Model, Parameter, fit_model
from .core.series import Array
from .errors import check_choice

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


def _per_period(share: Callable[..., Array], t: Array, p: float, q: float) -> Array:
    """Neither curve starts from 0, so the first period holds all adoption up to its end."""
    return share(t, p, q) - (t > 1) * share(t - 1, p, q)


def _starts(horizon: float) -> dict[str, Array]:
    first_shares = {"p": np.geomspace(1e-8, 0.5, 18)}
    return bass.crossed(first_shares, "q", list(np.geomspace(0.05 / horizon, 3, 24)))


_PARAMETERS = (Parameter("p", 1e-12, 0.999, log=True), Parameter("q", 0.0, 5.0), Parameter("m"))
_MODELS = {
    name.lower(): Model(name, _PARAMETERS, partial(_per_period, share), _starts, broadcasts=True)
    for name, share in (("Logistic", _logistic), ("Gompertz", _gompertz))
}


def fit_curve(
    sales: Any,
    curve: str,
    *,
    cumulative: bool = False,
    fixed: Mapping[str, float] | None = None,
    launch: Any = None,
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
