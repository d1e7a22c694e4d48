"""Names for what a figure draws, kept off the data: a legend above it, or a label at a line's end.

Where they fit depends on everything else in the figure, so they are placed when it is laid out.
"""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.text import Annotation, Text
from matplotlib.transforms import ScaledTranslation
from scipy.optimize import isotonic_regression

from .style import readable

_GAP = 5  # points between a line and its label, and between a legend and its title
_MARGIN = 0.85  # inches of a figure's width that the vertical axis takes
_OURS = "legend-above"  # marks a legend that may be moved; the reader's own is left alone


class _EndLabel(Annotation):
    line: Line2D


class Layout(ConstrainedLayoutEngine):
    """Matplotlib's constrained layout, with room between panels and a place for every name."""

    def __init__(self) -> None:
        super().__init__(hspace=0.07)

    def execute(self, fig: Figure) -> Any:
        _place_legends(fig.axes)
        if any(_end_labels(ax) for ax in fig.axes):
            _place_labels(fig.axes)
            super().execute(fig)  # making room for the labels moves the ends of the lines
            _place_labels(fig.axes)
        return super().execute(fig)


def legend(ax: Axes) -> None:
    """Give `ax` a legend above its data, of everything in it that has a name."""
    _set_legend(ax, *ax.get_legend_handles_labels())


def end_label(ax: Axes, line: Line2D, name: str) -> None:
    """Write `name` where `line` ends."""
    text = "\n".join(textwrap.fill(part, 16, break_long_words=False) for part in name.split("\n"))
    look: dict[str, Any] = {"color": readable(line.get_color()), "size": 10, "va": "center"}
    label = _EndLabel(text, (0, 0), (_GAP, 0), textcoords="offset points", **look)
    label.line = line
    label.set_annotation_clip(False)
    ax.add_artist(label).set_clip_on(False)
    _place_labels([ax])


def _set_legend(ax: Axes, handles: Sequence[Artist], names: Sequence[str]) -> None:
    """Use as few rows as fit the figure's width, to be read from left to right."""
    entries = list({_key(*entry): entry for entry in zip(handles, names, strict=True)}.values())
    if not entries:
        return
    spec, dpi = ax.get_subplotspec(), ax.figure.dpi
    room = ax.figure.bbox.width / (spec.get_geometry()[1] if spec else 1) - _MARGIN * dpi
    lifted = ax.transAxes + ScaledTranslation(0, _GAP / 72, ax.figure.dpi_scale_trans)
    look: dict[str, Any] = {"loc": "lower left", "bbox_to_anchor": (0, 1), "frameon": False}
    look |= {"bbox_transform": lifted}
    look |= {"borderpad": 0, "borderaxespad": 0, "columnspacing": 1.2, "labelspacing": 0.3}
    look |= {"handlelength": 1.7, "handletextpad": 0.5}
    for columns in sorted({-(-len(entries) // rows) for rows in range(1, len(entries) + 1)})[::-1]:
        order = [entry for column in range(columns) for entry in entries[column::columns]]
        made = ax.legend(*zip(*order, strict=True), ncols=columns, **look)
        made.set_gid(_OURS)
        if made.get_window_extent().width <= room:
            break
    _lift_titles(ax, made.get_window_extent().height * 72 / dpi + _GAP)


def _lift_titles(ax: Axes, points: float) -> None:
    for text in ax.get_children():
        if isinstance(text, Text) and text.get_text() and text not in ax.texts:
            look: dict[str, Any] = {"font": text.get_fontproperties().copy()}
            look |= {"color": text.get_color(), "loc": text.get_horizontalalignment()}
            ax.set_title(text.get_text(), pad=points + _GAP, **look)


def _key(handle: Any, name: str) -> tuple[str, ...]:
    """What a reader sees of a legend's entry."""
    if isinstance(handle, Line2D):
        return name, to_hex(handle.get_color()), f"{handle.get_linestyle()}{handle.get_marker()}"
    return (name,)


def _place_legends(panels: Sequence[Axes]) -> None:
    """Bring each legend up to date, and hide one that only repeats the legend before it."""
    shown: set[tuple[str, ...]] = set()
    for ax in panels:
        current = ax.get_legend()
        if current is None or current.get_gid() != _OURS:
            continue
        handles, names = ax.get_legend_handles_labels()
        keys = set(map(_key, handles, names))
        if keys <= shown:
            current.set_visible(False)
            _lift_titles(ax, 0)
        else:
            _set_legend(ax, handles, names)
            shown = keys


def _end_labels(ax: Axes) -> list[_EndLabel]:
    return [text for text in ax.texts if isinstance(text, _EndLabel)]


def _place_labels(panels: Sequence[Axes]) -> None:
    """Put each label at the last point in view of its line, then part those that would touch."""
    for ax in panels:
        (left, right), (low, high) = sorted(ax.get_xlim()), sorted(ax.get_ylim())
        for label in _end_labels(ax):
            x, y = np.asarray(label.line.get_xydata()).T
            seen = np.flatnonzero((left <= x) & (x <= right) & (low <= y) & (y <= high))
            label.set_visible(len(seen) > 0)
            label.xy = (x[seen[-1]], y[seen[-1]]) if len(seen) else (left, low)
            label.xyann = (_GAP, 0)
        labels = [label for label in _end_labels(ax) if label.get_visible()]
        column: list[_EndLabel] = []
        for label in sorted(labels, key=lambda label: label.get_window_extent().x0):
            if all(other.get_window_extent().x1 < label.get_window_extent().x0 for other in column):
                _spread(ax, column)
                column = []
            column.append(label)
        _spread(ax, column)


def _spread(ax: Axes, labels: list[_EndLabel]) -> None:
    """Move labels up or down, by least squares, until they clear each other and the axis."""
    if not labels:
        return
    labels = sorted(labels, key=lambda label: ax.transData.transform(label.xy)[1])
    point = ax.figure.dpi / 72
    wanted = ax.transData.transform([label.xy for label in labels])[:, 1]
    heights = np.array([label.get_window_extent().height + 2 * point for label in labels])
    stacked = np.cumsum(heights) - heights / 2
    base = isotonic_regression(wanted - stacked).x
    placed = np.maximum(np.minimum(base, ax.bbox.y1 - heights.sum()), ax.bbox.y0) + stacked
    for label, shift in zip(labels, (placed - wanted) / point, strict=True):
        label.xyann = (_GAP, shift)
