"""Figures, tables and explorers for the chapters. Import it as `show`."""

from .explorer import Explorer, Slider
from .notebook import quote, setup, uploaded, uploader
from .plots import axes, band, draw, heatmap, panels, stack
from .style import color
from .tables import beside, table

__all__ = [
    "Explorer",
    "Slider",
    "axes",
    "band",
    "beside",
    "color",
    "draw",
    "heatmap",
    "panels",
    "quote",
    "setup",
    "stack",
    "table",
    "uploaded",
    "uploader",
]
