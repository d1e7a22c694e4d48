"""From a series to a forecast report: the code behind `bassbook forecast` and the last chapter."""

from .build import make_report
from .result import Report

__all__ = ["Report", "make_report"]
