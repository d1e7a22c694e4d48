"""`read_sales`: choose the table and the series, and account for every number in it."""

import re
from decimal import Decimal
from typing import Any

import pandas as pd

from ..core.series import as_series, observe
from ..errors import InputError, check_choice, warn
from . import labels, numbers
from .cells import Grid, load_grids
from .layout import Layout, find_layouts, unlabelled

_SUMMARY = re.compile(
    r"\b(?:(?:sub)?totals?|totale|totaal|sum|summe|(?:ins)?gesamt|average|mean|median|cagr|source)\b"
)


def read_sales(
    path: Any,
    column: str | int | None = None,
    cumulative: bool = False,
    *,
    sheet: str | None = None,
    period: str | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    encoding: str | None = None,
    allow_missing: bool = False,
) -> pd.Series:
    """Read per-period sales from a CSV, TSV or xlsx file, oldest period first.

    Titles, notes, totals and blank rows are skipped, and periods may run down or across. Years
    and counts give an index of whole numbers, and shorter periods a `PeriodIndex`. The options
    are needed only where a message asks for one.

    Args:
        path: A path, or an open file. The limits are 20 MB and 10,000 periods.
        column: The series to read: its name in any letter case, or its column number counting
            from 1. If periods run across, this names or numbers a row.
        cumulative: The file holds running totals; return their differences. The first total
            counts as the first period's sales.
        sheet: The sheet of a workbook.
        period: The name of the column that holds the periods.
        decimal: The decimal mark, `"."` or `","`.
        dayfirst: Whether 01/02/2024 is in February.
        encoding: The text encoding. Unicode is recognised, and anything else taken as cp1252.
        allow_missing: Keep an empty cell between values as NaN.
    """
    if decimal is not None:
        check_choice("decimal mark", decimal, (".", ","))
    layout = _choose_table(load_grids(path, sheet, encoding), period, dayfirst)
    _check_commas(layout, decimal)
    field = _choose_field(layout, column)
    values = _values(layout, field, decimal)
    _check_other_lines(layout, field, values)

    amounts = pd.Series([values.get(n) for n in layout.labels], _index(layout, dayfirst), object)
    amounts = amounts.sort_index(kind="stable")
    sales = as_series(amounts.rename("sales"))
    observe(sales, allow_missing=allow_missing and not cumulative)
    sales = sales.loc[sales.first_valid_index() : sales.last_valid_index()]
    for n in layout.labels:
        if n not in values and (mark := layout.lines[n][field]):
            warn(f"{layout.place(n, field)} holds {mark!r}, which was taken to mean no value.")
    if cumulative:
        totals = [Decimal(0), *amounts.dropna()]  # exact, so that 0.3 - 0.1 gives 0.2
        sales[:] = [float(b - a) for a, b in zip(totals, totals[1:], strict=False)]
        if (sales < 0).any():
            raise InputError(
                f"The running total falls in period {(sales < 0).idxmax()}. "
                "Correct it, or leave out cumulative=True if these are sales per period."
            )
    return sales


def _index(layout: Layout, dayfirst: bool | None) -> pd.Index:
    return labels.to_index({layout.place(n): x for n, x in layout.labels.items()}, dayfirst)


def _choose_table(grids: list[Grid], period: str | None, dayfirst: bool | None) -> Layout:
    found = [layouts for grid in grids if (layouts := find_layouts(grid, period))]
    if not found and period is not None:
        raise InputError(f"No column of periods is named {period!r}. Check the heading.")
    if not found:
        return unlabelled(
            grids[-1] if grids[-1].delimiter else max(grids, key=lambda g: len(g.rows))
        )
    sheets = [layouts[0].grid.sheet for layouts in found]
    if len(found) > 1 and sheets[0] is not None:
        raise InputError(f"Several sheets hold a series: {_listed(sheets)}. Pass sheet=...")
    layout, *others = max(found, key=lambda layouts: layouts[0].strength)
    for other in others:
        if not _index(layout, dayfirst).equals(_index(other, dayfirst)):
            names = [x.header(x.fields[0]) or "(no heading)" for x in (layout, *others)]
            raise InputError(
                f"Several columns could be the periods: {_listed(names)}. Pass period=..."
            )
    return layout


def _listed(names: list[Any]) -> str:
    more = f" and {len(names) - 12} more" if len(names) > 12 else ""
    return ", ".join(repr(name) for name in names[:12]) + more


def _check_commas(layout: Layout, decimal: str | None) -> None:
    """Refuse a file in which a comma may have been given the wrong job."""
    rows = {n: layout.lines[n] for n in layout.labels}
    if layout.fields == (0,):  # a lone column, unless its commas separate two
        heading = "".join(layout.names(1)[:1])
        commas = any("," in str(row.get(1)) for row in rows.values())
        if commas and layout.grid.delimiter and not decimal and (not heading or "," in heading):
            raise InputError(
                "The numbers before the commas are not consecutive periods. Give one row for "
                "every period; or, if this is one column of numbers, pass decimal=',' or '.'."
            )
    elif layout.grid.delimiter == "," and not layout.across and layout.header(layout.fields[0]):
        named = max(field for field in next(iter(rows.values())) if layout.header(field))
        counted = next(iter(layout.labels.values())).kind == "count"
        for n, row in rows.items():
            stray = any(numbers.readable(cell) for field, cell in row.items() if field > named)
            if stray and (counted or named > max(layout.fields)):
                raise InputError(
                    f"Row {n} has more numbers than there are headings. If a comma belongs to a "
                    "number, put the number in quotes or save the file with semicolons."
                )


def _choose_field(layout: Layout, column: str | int | None) -> int:
    fields, word = layout.value_fields(), "row" if layout.across else "column"
    chosen = fields
    if isinstance(column, int):
        chosen = [field for field in fields if field == column]
    elif column is not None:
        wanted = " ".join(str(column).split()).casefold()
        chosen = [field for field in fields if wanted in map(str.casefold, layout.names(field))]
    if len(chosen) == 1:
        return chosen[0]
    headers = [layout.header(field) for field in chosen or fields]
    distinct = all(headers) and len({header.casefold() for header in headers}) == len(headers)
    choices = _listed(headers if distinct else chosen or fields)
    problem = f"Several {word}s hold values" if chosen else f"No {word} of values is {column!r}"
    raise InputError(f"{problem}. Pass column= with one of: {choices}.")


def _values(layout: Layout, field: int, decimal: str | None) -> dict[int, Decimal]:
    cells = {n: c for n in layout.labels if not numbers.is_blank(c := layout.lines[n][field])}
    fields = layout.value_fields()
    neighbours = (layout.lines[n][other] for other in fields for n in layout.labels)
    places = {layout.place(n, field): cell for n, cell in cells.items()}
    mark = numbers.decimal_mark(places, neighbours, decimal, layout.grid.delimiter)
    return {
        n: value for n, cell in cells.items() if (value := numbers.read(cell, mark)) is not None
    }


def _check_other_lines(layout: Layout, field: int, values: dict[int, Decimal]) -> None:
    """Refuse a number that has no period, unless it is a total or stands above the heading."""
    first, total = min(layout.labels), sum(values.values())
    headings = [
        n
        for n, line in layout.lines.items()
        if n < first and not numbers.is_blank(line[field]) and not numbers.readable(line[field])
    ]
    for n, line in layout.lines.items():
        if n in layout.labels or n <= max(headings, default=0):
            continue
        text = " ".join(str(cell) for key, cell in line.items() if key < field and cell != "")
        if _SUMMARY.search(text.casefold()):
            continue
        cell, names = str(line[field]).casefold(), map(str.casefold, layout.names(field))
        if first < n < max(layout.labels) and cell[:1].isalpha() and cell not in names:
            raise InputError(f"Another table seems to begin in {layout.place(n)}. Keep only one.")
        readings = [x for mark in ".," if (x := numbers.read(line[field], mark)) is not None]
        is_sum = not re.search(r"\d", text) and any(
            abs(x - total) <= total / 10**4 for x in readings
        )
        # A row that was typed with another delimiter is one long cell that starts with a period.
        pieces = re.split(r"[,;\t|]", text, maxsplit=1)
        unsplit = len(pieces) == 2 and labels.parse(pieces[0]) and numbers.readable(pieces[1])
        if (readings and not is_sum) or unsplit:
            raise InputError(
                f"In {layout.place(n)}, {text[:40]!r} is not a period, so its value has no place "
                "in the series. Correct the label, or remove it from the file."
            )
