"""A fit's summary: text when printed, and a table in a notebook."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from html import escape

import pandas as pd

_HEADINGS = ("estimate", "std. error", "t", "p value")
_WIDTHS = (11, 11, 7, 8)


class Summary(str):
    """Text that a terminal shows without quotes, and a notebook as a table."""

    _html = ""

    def __repr__(self) -> str:
        return str(self)

    def _repr_html_(self) -> str:
        return self._html


def readable(value: float) -> str:
    """Four significant digits, or a whole number with separators from a thousand up."""
    if math.isinf(value):
        return "unbounded"
    if 1e-6 <= abs(value) < 1e-4:
        return f"{value:.8f}".rstrip("0")
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e9 else f"{value:.4g}"


def summarize(
    title: Sequence[str],
    estimates: pd.DataFrame,
    words: Mapping[str, str],
    measures: Sequence[str],
    notes: Sequence[str],
) -> Summary:
    """Lay out a row per parameter between two short passages.

    `estimates` has the columns of `_HEADINGS`, and no t for a parameter that is not tested.
    `words` stand in for some parameters' standard errors.
    """
    rows = {str(name): _cells(words.get(name), *row) for name, *row in estimates.itertuples()}
    summary = Summary(_text(title, rows, measures, notes))
    summary._html = _html(title, rows, measures, notes)
    return summary


def _cells(
    word: str | None, value: float, stderr: float, t: float, chance: float
) -> tuple[str, ...]:
    if math.isnan(t):
        return readable(value), word or readable(stderr), "", ""
    p_value = f"{chance:.3f}" if chance >= 0.001 else "<0.001"
    return readable(value), readable(stderr), f"{t:.3g}", p_value


Rows = dict[str, tuple[str, ...]]


def _text(title: Sequence[str], rows: Rows, measures: Sequence[str], notes: Sequence[str]) -> str:
    width = max(map(len, rows))
    table = [
        " ".join([name.ljust(width), *map(str.rjust, cells, _WIDTHS)]).rstrip()
        for name, cells in ({"": _HEADINGS} | rows).items()
    ]
    remarks = [textwrap.fill(n, 72, initial_indent="- ", subsequent_indent="  ") for n in notes]
    return "\n\n".join("\n".join(part) for part in (title, table, measures, remarks) if part)


def _html(title: Sequence[str], rows: Rows, measures: Sequence[str], notes: Sequence[str]) -> str:
    def each(tag: str, texts: Sequence[str]) -> str:
        return "".join(f"<{tag}>{escape(text)}</{tag}>" for text in texts)

    body = "".join(f"<tr>{each('td', (name, *cells))}</tr>" for name, cells in rows.items())
    return (
        '<div class="book-table fit-summary tex2jax_ignore mathjax_ignore">'
        f'<p class="table-note"><b>{escape(title[0])}.</b> {escape(title[1])}.</p>'
        '<div tabindex="0"><table class="dataframe">'
        f"<thead><tr>{each('th', ('parameter', *_HEADINGS))}</tr></thead>"
        f"<tbody>{body}</tbody></table></div>"
        f'<p class="table-note">{escape(measures[0])} {escape("; ".join(measures[1:]))}.</p>'
        + (f'<ul class="table-note">{each("li", notes)}</ul>' if notes else "")
        + "</div>"
    )
