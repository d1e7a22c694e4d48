"""The fitting core. A new model supplies a `Model` and passes it to `fit_model`."""

from .fit import fit_model
from .metrics import mape, r2
from .model import Model, Parameter
from .result import Fit

__all__ = ["Fit", "Model", "Parameter", "fit_model", "mape", "r2"]
