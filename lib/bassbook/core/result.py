"""`Fit`, the result that every model returns."""

from collections.abc import Callable
from dataclasses import dataclass
from types import ModuleType
from typing import TYPE_CHECKING, ClassVar

import numpy as np
import pandas as pd
from scipy.special import ndtr, stdtr

from ..errors import check_count
from . import metrics, periods
from .model import Model
from .problem import Problem
from .summary import Summary, readable, summarize
from .types import Array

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
