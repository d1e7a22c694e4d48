"""One look for every figure. A colour belongs to a role and means the same in every chapter."""

from typing import Any

import numpy as np
from matplotlib.colors import to_hex, to_rgb
from matplotlib.typing import ColorType

from ..errors import check_choice

# Okabe and Ito's palette, which readers with the common kinds of colour blindness can tell apart.
_COLORS = {
    "data": "#222222",  # observations that the model was given
    "later": "#D55E00",  # observations that it was not given
    "adoption": "#0072B2",  # first purchases, and the Bass model
    "part": "#56B4E9",  # one part of adoption, such as the innovators
    "repeat": "#E69F00",  # repeat purchases
    "total": "#009E73",  # modelled sales of both kinds, and forecasts of them
    "rival": "#CC79A7",  # another model or method, for comparison
    "baseline": "#808080",  # naive forecasts and reference lines
}
MARKERS = {"data": "o", "later": "D"}
WIDTH = 5.6  # inches: text of 11 points is still legible when a phone shrinks the figure

RC: dict[Any, Any] = {
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 11,
    "axes.titleweight": "bold",
    "figure.dpi": 150,
    "figure.facecolor": "white",
    "font.size": 11,
    "grid.color": "#e8e8e8",
    "legend.edgecolor": "none",
    "legend.fontsize": 10,
    "legend.framealpha": 0.85,
    "lines.linewidth": 2,
    "lines.markersize": 5,
}


def parse(role: str) -> tuple[str, str]:
    """Split a role such as `"adoption--"` into its name and its line style."""
    name = role.rstrip("-:.")
    check_choice("role", name, _COLORS)
    return name, role[len(name) :] or "-"


def color(role: str) -> str:
    """The colour of a role: data, later, adoption, part, repeat, total, rival or baseline."""
    return _COLORS[parse(role)[0]]


def readable(shade: ColorType) -> str:
    """A colour darkened until text in it has a contrast of 4.5 on white, as WCAG 2 asks."""
    rgb = np.array(to_rgb(shade))
    while ((rgb + 0.055) / 1.055) ** 2.4 @ [0.2126, 0.7152, 0.0722] > 1.05 / 4.6 - 0.05:
        rgb *= 0.97
    return to_hex(tuple(rgb))
