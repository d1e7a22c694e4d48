"""Matplotlib figures. Labels are always drawn as plain text, whatever characters they hold."""

from collections.abc import Sequence
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cbook import normalize_kwargs
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter

from . import legends
from .style import MARKERS, WIDTH, color, parse
from .timeline import Ticks, place
from .timeline import positions as positions


def _plain(text: Any) -> str:
    return str(text).replace("$", r"\$")


def _tick(value: float, _: Any) -> str:
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e10 else f"{value:.4g}"


def label(ax: Axes, x: str, y: str, *, log: bool = False) -> Axes:
    """Label the axes and give them readable ticks."""
    ax.set(xlabel=_plain(x), ylabel=_plain(y), yscale="log" if log else "linear")
    ax.yaxis.set_major_formatter(FuncFormatter(_tick))
    ax.xaxis.set_major_locator(Ticks())
    return ax


def axes(x: str, y: str, *, log: bool = False, height: float = 3.4) -> Axes:
    """Start a figure with labelled axes; `log` makes the vertical one logarithmic."""
    _, ax = plt.subplots(figsize=(WIDTH, height), layout=legends.Layout())
    return label(ax, x, y, log=log)


def panels(titles: Sequence[str], x: str, y: str, *, log: bool = False) -> list[Axes]:
    """Start a figure with one panel per title, stacked so that it reads well on a phone."""
    size = (WIDTH, 2.55 * len(titles) + 0.5)
    _, grid = plt.subplots(len(titles), figsize=size, layout=legends.Layout(), squeeze=False)
    for ax, title in zip(grid[:, 0], titles, strict=True):
        label(ax, "", y, log=log).set_title(_plain(title))
    grid[-1, 0].set_xlabel(_plain(x))
    return list(grid[:, 0])


def draw(
    ax: Axes,
    values: pd.Series,
    role: str,
    name: str | None = None,
    *,
    direct: bool = False,
    **style: object,
) -> None:
    """Draw a Series against its index in the colour of `role`, with `name` in the legend.

    Observations (`"data"`, `"later"`) are points and other roles are lines. A role can end in a
    line style, as in `"adoption--"`. With `direct`, the name stands at the end of the line
    instead of in the legend. Other keywords go to Matplotlib.
    """
    kind, dashes = parse(role)
    look: dict[str, Any] = {
        "color": color(role),
        "linestyle": dashes,
        "label": None if direct else name and _plain(name),
    }
    if kind in MARKERS:
        look |= {"marker": MARKERS[kind], "linestyle": "none", "zorder": 3}
    look |= normalize_kwargs(style, Line2D)
    (line,) = ax.plot(place(ax, values.index), values.to_numpy(), **look)
    if name and direct:
        legends.end_label(ax, line, _plain(name))
    elif name:
        legends.legend(ax)


def band(
    ax: Axes,
    lower: pd.Series,
    upper: pd.Series,
    role: str,
    name: str | None = None,
    *,
    alpha: float = 0.2,
) -> None:
    """Shade the range between two Series."""
    look: dict[str, Any] = {"color": color(role), "alpha": alpha, "linewidth": 0}
    ax.fill_between(place(ax, lower.index), lower, upper, label=name and _plain(name), **look)
    if name:
        legends.legend(ax)


def bundle(ax: Axes, paths: pd.DataFrame) -> None:
    """Draw every column as a faint adoption curve, and mark the edges of the whole bundle."""
    points = np.broadcast_arrays(positions(paths.index), paths.to_numpy().T)
    alpha = 120 / (300 + paths.shape[1])
    curves = LineCollection(
        list(np.stack(points, -1)), colors=color("adoption"), lw=0.5, alpha=alpha
    )
    ax.add_collection(curves, autolim=False)
    for edge in (paths.min(axis=1), paths.max(axis=1)):
        draw(ax, edge, "adoption", lw=0.8)


def stack(ax: Axes, table: pd.DataFrame, *, legend: bool = True) -> None:
    """Draw a decomposition as stacked bars, with the repeat share above each."""
    x, first_time = place(ax, table.index), table["first_time"]
    width = 0.8 * (x[1] - x[0])
    ax.bar(x, first_time, width, color=color("adoption"), label="First-time")
    tops = ax.bar(x, table["repeat"], width, first_time, color=color("repeat"), label="Repeat")
    if len(table) <= 12:
        ax.bar_label(tops, [f"{share:.0%}" for share in table["repeat_share"]], fontsize=10)
    ax.set_ylim(0, 1.12 * table["total"].max())
    ax.grid(False, axis="x")
    if legend:
        legends.legend(ax)


def heatmap(ax: Axes, grid: pd.DataFrame, marked: pd.DataFrame | None = None) -> None:
    """Draw values from 0 to 1 as shaded, numbered cells, with a star where `marked` is true."""
    ax.imshow(grid, cmap="Greys", vmin=0, vmax=1.15, aspect="auto", origin="lower")
    ax.set_xticks(range(grid.shape[1]), [f"{value:g}" for value in grid.columns])
    ax.set_yticks(range(grid.shape[0]), [f"{value:g}" for value in grid.index])
    ax.grid(False)
    for (row, column), value in np.ndenumerate(grid.to_numpy()):
        star = "*" if marked is not None and marked.iat[row, column] else ""
        text = "no fit" if np.isnan(value) else f"{value:.2f}{star}"
        ax.text(column, row, text, ha="center", va="center", color="w" if value > 0.62 else "k")
