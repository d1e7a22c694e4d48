"""Diffusion models: how new products spread, and how far a forecast of that can be trusted."""

from .backtesting import backtest
from .core import Fit
from .datasets import load
from .decomposition import decompose
from .errors import FitWarning, InputError
from .estimators import fit_bass
from .forecasting import forecast
from .gdmr import gdmr_sales
from .gdmr_fit import fit_gdmr
from .projection import project
from .reading import read_sales
from .search import search_grid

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
