from itertools import combinations

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

import bassbook.display as show
from bassbook.display.style import RC, readable

LINE = pd.Series([1.0, 3, 2], [2020, 2021, 2022])


@pytest.fixture(autouse=True)
def _style():
    with plt.rc_context(RC):
        yield
    plt.close("all")


def boxes(ax, artists):
    ax.figure.draw_without_rendering()
    return [artist.get_window_extent() for artist in artists]


def inside(box, ax):
    whole = ax.figure.bbox.padded(1)
    return whole.contains(*box.min) and whole.contains(*box.max)


def test_a_long_legend_wraps_above_the_data_and_reads_from_left_to_right():
    ax, names = show.axes("x", "y"), [f"The model number {i}" for i in range(5)]
    for name in names:
        show.draw(ax, LINE, "adoption", name)
    ax.figure.draw_without_rendering()
    texts = ax.get_legend().get_texts()
    placed = dict(zip([text.get_text() for text in texts], boxes(ax, texts), strict=True))
    assert sorted(placed, key=lambda name: (-round(placed[name].y0), placed[name].x0)) == names
    assert all(inside(box, ax) and box.y0 > ax.bbox.y1 for box in placed.values())


def test_panels_name_a_thing_once_with_the_title_above_the_legend():
    panels = show.panels(["One", "Two", "Three"], "x", "y")
    for ax, name in zip(panels, ["Bass", "Bass", "Other"], strict=True):
        show.band(ax, LINE, LINE + 1, "total", "Band")
        show.draw(ax, LINE, "adoption", name)
    ax.figure.draw_without_rendering()
    assert [ax.get_legend().get_visible() for ax in panels] == [True, False, True]
    (title,) = (c for c in ax.get_children() if getattr(c, "get_text", str)() == "Three")
    assert ax.get_legend().get_window_extent().y1 < title.get_window_extent().y0
    assert title.get_window_extent().y1 < panels[1].get_tightbbox().y0 - 10


def test_a_readers_own_legend_stays():
    ax = show.axes("x", "y")
    show.draw(ax, LINE, "adoption", "Bass")
    own = ax.legend(["Mine"])
    ax.figure.draw_without_rendering()
    assert ax.get_legend() is own


@pytest.mark.parametrize("log", [False, True])
def test_direct_labels_neither_touch_nor_leave_the_figure(log):
    ax = show.axes("x", "y", log=log)
    for i, end in enumerate([1, 1, 1.01, 3, 3, np.nan, 900]):
        line = pd.Series([1, 2, end], LINE.index)
        show.draw(ax, line, "part", f"Line {i}" + " with a long name" * (i == 3), direct=True)
    ax.set_ylim(0.99, 3)
    labels = boxes(ax, ax.texts)
    assert len(labels) == 7 and ax.get_legend() is None
    assert all(inside(box, ax) and box.y0 >= ax.bbox.y0 - 1 for box in labels)
    assert not any(a.overlaps(b) for a, b in combinations(labels, 2))


def test_a_pale_colour_is_darkened_for_text_and_a_dark_one_is_kept():
    assert readable("#0072B2") == "#0072b2"
    assert "#707070" <= readable("white") <= "#767676"  # the palest grey that WCAG allows


@pytest.mark.parametrize(
    ("freq", "count", "expected"),
    [
        ("D", 5, ["30 Dec\n2023", "31 Dec", "1 Jan\n2024", "2 Jan", "3 Jan"]),
        ("D", 25, ["1 Jan\n2024", "8 Jan", "15 Jan", "22 Jan"]),
        ("W", 20, ["Jan\n2024", "Feb", "Mar", "Apr", "May"]),
        ("M", 60, ["2024", "2025", "2026", "2027", "2028", "2029"]),
        ("Y", 3, ["2023", "2024", "2025"]),
    ],
)
def test_the_time_axis_suits_the_periods(freq, count, expected):
    ax = show.axes("x", "y")
    show.draw(ax, pd.Series(1.0, pd.period_range("2023-12-30", periods=count, freq=freq)), "data")
    ax.figure.draw_without_rendering()
    left, right = ax.get_xlim()
    ticks = [t.get_text() for t in ax.get_xticklabels() if left <= t.get_position()[0] <= right]
    assert ticks == expected
