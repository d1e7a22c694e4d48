"""Tables rounded for reading. Every cell is text, and is escaped in HTML."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import pandas as pd

from .. import ledger
from ..core.summary import readable


@dataclass(frozen=True, eq=False, repr=False)
class Table:
    """Formatted cells and a caption, shown whole in a notebook or a terminal."""

    cells: pd.DataFrame
    caption: str = ""

    def __repr__(self) -> str:
        return f"{self.cells.to_string()}\n{self.caption}".rstrip()

    def _repr_html_(self) -> str:
        # The index becomes ordinary columns, which keeps the header to one row.
        names = [name or " " * (i + 1) for i, name in enumerate(self.cells.index.names)]
        flat = self.cells.rename_axis(index=names, columns=None).reset_index(allow_duplicates=True)
        if len(names) > 1:
            outer = flat.iloc[:, 0]
            flat.isetitem(0, outer.astype(str).mask(outer == outer.shift(), ""))
        wordy = any(len(str(cell)) > 45 for cell in self.cells.to_numpy().ravel())
        with pd.option_context("display.max_colwidth", None):
            html = flat.to_html(index=False, border=0, classes=["wordy"] if wordy else None)
        caption = f'<p class="table-note">{escape(self.caption)}</p>' if self.caption else ""
        kinds = "book-table tex2jax_ignore mathjax_ignore"
        return f'<div class="{kinds}"><div tabindex="0">{html}</div>{caption}</div>'


def _text(value: Any, spec: str | None) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return "–"
    return format(value, spec) if spec and abs(value) != float("inf") else readable(value)


def table(
    frame: pd.DataFrame, formats: str | Mapping[str, str] | None = None, caption: str = ""
) -> Table:
    """Round a DataFrame for display, by one format such as `",.0f"` or by one per column."""
    specs = formats if isinstance(formats, Mapping) else dict.fromkeys(frame.columns, formats)
    cells = {name: [_text(value, specs.get(name)) for value in frame[name]] for name in frame}
    return Table(pd.DataFrame(cells, index=frame.index), caption)


def beside(name: str, *, rows: Sequence[str] | None = None, both: bool = False) -> Table:
    """Our version of a paper's table, with the printed value in brackets wherever it differs.

    With `both`, our values and the printed ones get a line each.
    """
    entries = ledger.compare(name)
    if rows is not None:
        entries = entries[entries["row"].isin(rows)]
    same = entries["verdict"] == "reproduced"

    def wide(values: pd.Series) -> pd.DataFrame:
        grid = entries.assign(cell=values).pivot(index="row", columns="column", values="cell")
        ordered = grid.loc[entries["row"].unique(), entries["column"].unique()]
        return ordered.fillna("").rename_axis(index=None, columns=None)

    if both:
        lines = pd.concat({"ours": wide(entries["shown"]), "paper": wide(entries["printed"])})
        order = [(row, who) for row in entries["row"].unique() for who in ("ours", "paper")]
        cells = lines.swaplevel().loc[order]
    else:
        cells = wide(entries["shown"].where(same, entries["shown"] + " [" + entries["printed"] + "]"))
    if entries["substitute"].all():
        note = "Ours rest on substitute data and cannot confirm or refute the paper's."
    else:
        note = f"{same.sum()} of {len(same)} values match to the printed digits."
    if not both and not same.all():
        note += " The paper's value is in brackets."
    return Table(cells, f"{ledger.title(name)}. {note}")
