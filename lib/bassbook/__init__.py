"""Diffusion models: how new products spread, and how far a forecast of that can be trusted."""

from types import ModuleType

from . import _aliases
from .bass.fits import fit_bass
from .bass.generations import fit_generations
from .core import Fit
from .datasets import load
from .decomposition.cohorts import decompose
from .decomposition.projection import project
from .errors import FitWarning, InputError
from .forecasting.backtests import backtest
from .forecasting.launch import forecast_launch
from .forecasting.recommended import forecast
from .gdmr.curve import gdmr_sales
from .gdmr.fits import fit_gdmr
from .reading import read_markets, read_sales
from .scenarios.search import search_grid

__version__ = "0.2.0"
__all__ = [
    "Fit",
    "FitWarning",
    "InputError",
    "backtest",
    "decompose",
    "fit_bass",
    "fit_gdmr",
    "fit_generations",
    "forecast",
    "forecast_launch",
    "gdmr_sales",
    "load",
    "project",
    "read_markets",
    "read_sales",
    "search_grid",
]


def _load_plots() -> ModuleType:
    """Matplotlib is loaded when a fit is first plotted, and not before."""
    from .display import fits

    return fits


Fit._painter = _load_plots
_aliases.install(__name__)
