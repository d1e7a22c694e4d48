"""`Fit`, the result that every model returns, and `fit_model`, which produces it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from types import ModuleType
from typing import TYPE_CHECKING, ClassVar

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtr

from ..errors import InputError, check_choice, check_count, warn
from . import diagnostics, metrics, periods
from .model import Model, Parameter, check_fixed
from .noise import LogProblem
from .precision import standard_errors
from .problem import Problem
from .series import Observations, observe, require
from .summary import Summary, readable, summarize
from .types import Array, PeriodLike, SeriesLike, Values

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """A fitted model. The fitting functions make these; there is no need to build one.

    Attributes:
        model: The model's name.
        method: How it was fitted, in words.
        params: The estimates, with the fixed parameters among them.
        stderr: Standard errors: 0 if fixed, infinite if the data say nothing.
        fixed: The names of the parameters that were held fixed.
        sales: The observed sales per period.
        fitted: The model's sales in the same periods.
        cumulative: Whether running totals were fitted. The measures of fit follow this.
        diagnostics: What is doubtful about the fit and what to do, as sentences.
    """

    model: str
    method: str
    params: pd.Series
    stderr: pd.Series
    fixed: tuple[str, ...]
    sales: pd.Series
    fitted: pd.Series
    cumulative: bool
    diagnostics: tuple[str, ...]
    _model: Model
    _t: Array
    _curve: Callable[[Array], Array]
    _dof: float
    _problem: Problem | None
    # The core knows nothing of plotting. The package plugs in a function that loads it.
    _painter: ClassVar[Callable[[], ModuleType]]

    def _compared(self) -> tuple[Array, Array]:
        known = self.sales.notna().to_numpy()
        actual, fitted = self.sales.to_numpy()[known], self.fitted.to_numpy()[known]
        return (actual.cumsum(), fitted.cumsum()) if self.cumulative else (actual, fitted)

    @property
    def r2(self) -> float:
        """Centred R² on the series that was fitted."""
        return metrics.r2(*self._compared())

    @property
    def r2_uncentered(self) -> float:
        """Uncentred R² on the series that was fitted."""
        return metrics.r2(*self._compared(), centered=False)

    @property
    def mape(self) -> float:
        """Mean absolute percentage error on the series that was fitted, in percent."""
        return metrics.mape(*self._compared())

    @property
    def sse(self) -> float:
        """Sum of squared errors on the series that was fitted."""
        return float(np.sum(np.subtract(*self._compared()) ** 2))

    @property
    def tvalues(self) -> pd.Series:
        """Estimate / standard error, for the parameters that were estimated."""
        return (self.params / self.stderr).where(self.params != 0, 0.0).drop(list(self.fixed))

    @property
    def pvalues(self) -> pd.Series:
        """Two-sided p values against zero, from Student's t (the normal for maximum likelihood)."""
        tail = -self.tvalues.abs()
        return 2 * (ndtr(tail) if np.isinf(self._dof) else stdtr(max(self._dof, 1), tail))

    def _ahead(self, steps: Array) -> Array:
        """The curve some periods on, with whatever persists of the last error."""
        t = self._t[-1] + steps
        return self._curve(t) * (self._problem.carried(t, self.params) if self._problem else 1)

    def predict(self, horizon: int) -> pd.Series:
        """Sales per period in the `horizon` periods after the last observation."""
        horizon = check_count("horizon", horizon, 1, periods.MAX_PERIODS)
        future = self._ahead(np.arange(1.0, horizon + 1))
        return pd.Series(future, periods.following(self.sales.index, horizon), name="sales")

    def summary(self) -> Summary:
        """The estimates, the measures of fit and the diagnostics: a table, or text if printed."""
        index = self.sales.index.astype(str)
        title = (
            f"{self.model}, {self.method}",
            f"{self.sales.count()} periods, {index[0]} to {index[-1]}",
        )
        measures = (
            f"On {'cumulative sales' if self.cumulative else self._model.quantity}:",
            f"R² {self.r2:.4f} centred, {self.r2_uncentered:.4f} uncentred",
            f"MAPE {self.mape:.2f}%, SSE {readable(self.sse)}",
        )
        estimates = pd.concat([self.params, self.stderr, self.tvalues, self.pvalues], axis=1)
        return summarize(title, estimates, measures, self.diagnostics)

    def plot(self, horizon: int = 0, *, unit: str = "units", ax: "Axes | None" = None) -> "Axes":
        """Draw the data, the fitted curve and `horizon` periods of forecast."""
        return Fit._painter().plot_fit(self, horizon, unit=unit, ax=ax)

    def plot_residuals(self) -> "list[Axes]":
        """Draw the errors over time, and below them their autocorrelation."""
        return Fit._painter().plot_residuals(self)

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.4g}" for name, value in self.params.items())
        return f"<Fit of {self.model}: {values}>"


def fit_model(
    model: Model,
    sales: SeriesLike,
    *,
    cumulative: bool = False,
    intercept: bool = False,
    fixed: Mapping[str, float] | None = None,
    launch: PeriodLike | None = None,
    allow_missing: bool = False,
    errors: str = "constant",
) -> Fit:
    """Fit any `Model` to per-period `sales` by least squares.

    `cumulative` compares running totals of the observed periods. `intercept` adds a constant
    `s0` to each period. `fixed` maps parameter names to values. `launch` labels the first period
    on sale, if that precedes the data. `allow_missing` leaves out periods that hold NaN.
    `errors` is `"constant"`, `"proportional"` or `"persistent"`, as in `fit_bass`.
    """
    data = observe(sales, launch=launch, allow_missing=allow_missing)
    problem = _pose(model, data, cumulative, intercept, errors)
    if fixed is not None:
        problem = replace(problem, fixed=check_fixed(fixed, problem.parameters, model.scale))
    free = problem.free
    require(len(problem.y), periods_needed(len(free), model), f"Estimating {len(free)} parameters")

    values = problem.solve()
    dof, misses = len(problem.y) - len(free), problem.residuals(values)
    variance = float(misses @ misses) / dof if dof > 0 else np.inf
    stderr = standard_errors(problem.slopes(values), variance)
    curve = partial(problem.curve, values=values)
    return conclude(model, problem.method, data, values, free, stderr, dof, curve, problem=problem)


def periods_needed(free: int, model: Model) -> int:
    """One more than there are parameters to estimate, so that the noise can be measured.

    Two periods do give two parameters exactly, as when m is known. That comes with a warning.
    """
    if free <= 2:
        return max(free, 1)
    return min(free + 1, 4) if model.tie_break else free + 1


def _pose(
    model: Model, data: Observations, cumulative: bool, intercept: bool, errors: str
) -> Problem:
    check_choice("errors", errors, ("constant", "proportional", "persistent"))
    y = data.series.to_numpy()
    known = ~np.isnan(y)
    if errors == "constant":
        return Problem(model, data.t[known], y[known], cumulative, intercept)
    if cumulative or intercept:
        raise InputError(
            f"errors={errors!r} needs a fit to per-period sales with no intercept. "
            "Leave out one option or the other."
        )
    if (y == 0).any():
        raise InputError(
            f"errors={errors!r} takes the logarithm of sales, which are 0 in period "
            f"{data.series.index[(y == 0).argmax()]}. Use errors='constant', or longer periods."
        )
    return LogProblem(model, data.t[known], y[known], persistent=errors == "persistent")


def conclude(
    model: Model,
    method: str,
    data: Observations,
    values: Values,
    free: Sequence[Parameter],
    errors: Array,
    dof: float,
    curve: Callable[[Array], Array],
    *,
    problem: Problem | None = None,
    doubts: Sequence[str] = (),
) -> Fit:
    """Wrap any estimator's solution as a `Fit`, and warn about what is doubtful in it.

    `curve` gives the sales at any times. It must be a function that can be pickled.
    """
    stderr = dict.fromkeys(values, 0.0) | {p.name: e for p, e in zip(free, errors, strict=True)}
    cumulative = problem is not None and problem.cumulative
    persistent = isinstance(problem, LogProblem) and problem.persistent
    fitted = curve(data.t)
    serious = [*doubts, *diagnostics.doubts(model, data, fitted, values, stderr, free, dof)]
    for message in serious:
        warn(message)
    names = _labels(tuple(values)).view()
    return Fit(
        model=model.name,
        method=method,
        params=pd.Series(np.array(list(values.values())), names, copy=False),
        stderr=pd.Series(np.array(list(stderr.values())), names, copy=False),
        fixed=tuple(name for name in values if name not in {p.name for p in free}),
        sales=data.series,
        fitted=pd.Series(fitted, data.series.index, name="sales", copy=False),
        cumulative=cumulative,
        diagnostics=(
            *serious,
            *diagnostics.remarks(model, data, fitted, cumulative, persistent),
            *data.notes,
        ),
        _model=model,
        _t=data.t,
        _curve=curve,
        _dof=dof,
        _problem=problem,
    )


@lru_cache(maxsize=32)
def _labels(names: tuple[str, ...]) -> pd.Index:
    return pd.Index(names)
