"""Diffusion models: how new products spread, and how far a forecast of that can be trusted."""

from .core import Fit
from .datasets import load
from .decomposition import decompose
from .errors import FitWarning, InputError
from .estimators import fit_bass
from .projection import project

__all__ = ["Fit", "FitWarning", "InputError", "decompose", "fit_bass", "load", "project"]
