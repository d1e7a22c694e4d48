"""The fitting core. A new model supplies a `Model` and passes it to `fit_model`."""

from .fit import Fit, fit_model
from .metrics import mape, r2
from .model import Model, Parameter

__all__ = ["Fit", "Model", "Parameter", "fit_model", "mape", "r2"]
