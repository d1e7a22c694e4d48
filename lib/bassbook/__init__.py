"""Diffusion models: how new products spread, and how far a forecast of that can be trusted."""

from . import _aliases
from .bass.fits import fit_bass
from .core import Fit
from .datasets import load
from .decomposition.cohorts import decompose
from .decomposition.projection import project
from .errors import FitWarning, InputError
from .forecasting.backtests import backtest
from .forecasting.recommended import forecast
from .gdmr.curve import gdmr_sales
from .gdmr.fits import fit_gdmr
from .reading import read_sales
from .scenarios.search import search_grid

__all__ = [
    "Fit",
    "FitWarning",
    "InputError",
    "backtest",
    "decompose",
    "fit_bass",
    "fit_gdmr",
    "forecast",
    "gdmr_sales",
    "load",
    "project",
    "read_sales",
    "search_grid",
]

_aliases.install(__name__)
