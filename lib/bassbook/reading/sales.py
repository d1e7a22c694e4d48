"""`read_sales`: choose the table and the series in a file."""

from decimal import Decimal
from typing import Any

import pandas as pd

from ..core.series import as_series, observe
from ..errors import InputError, check_choice, warn
from . import guards, labels, numbers
from .cells import Grid, load_grids
from .layout import Layout, find_layouts, unlabelled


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
    guards.check_commas(layout, decimal)
    seasons = _seasons(layout) if column is None else {}
    fields = list(seasons) or [_choose_field(layout, column)]
    cells = [(n, field) for n in layout.labels for field in fields]
    guards.check_periods(layout, fields[0], chosen=period is not None)
    values = _values(layout, cells, decimal)
    for field in fields:
        guards.check_other_lines(
            layout, field, sum(x for at, x in values.items() if at[1] == field)
        )

    index = _seasonal_index(layout, seasons) if seasons else _index(layout, dayfirst)
    amounts = pd.Series([values.get(at) for at in cells], index, object).sort_index(kind="stable")
    sales = as_series(amounts.rename("sales"))
    observe(sales, allow_missing=allow_missing and not cumulative)
    sales = sales.loc[sales.first_valid_index() : sales.last_valid_index()]
    for n, field in cells:
        if (n, field) not in values and (mark := layout.lines[n][field]):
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
    numeric = [g for g in grids if any(numbers.readable(c) for row in g.rows.values() for c in row)]
    sheets = [grid.sheet for grid in [x[0].grid for x in found] or numeric if grid.sheet]
    if len(sheets) > 1:
        raise InputError(f"Several sheets hold a series: {_listed(sheets)}. Pass sheet=...")
    if not found:
        return unlabelled(numeric[0] if sheets else grids[-1])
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


def _seasons(layout: Layout) -> dict[int, tuple[str, int]]:
    """The fields that are headed by quarters or months, or nothing if there are none."""
    fields, values = next(iter(layout.lines.values())), layout.value_fields()
    named = {field: labels.season(layout.header(field)) for field in fields}
    found = {field: (x[0], x[1]) for field, x in named.items() if x and x[0]}
    if len(found.keys() & set(values)) < 2:
        return {}
    whole = [[(kind, i + 1) for i in range(n)] for kind, n in (("quarter", 4), ("month", 12))]
    yearly = all(label.kind == "year" for label in layout.labels.values())
    others = [f for f in values if f not in found and not guards.is_summary(layout.header(f))]
    order = list(found.values())  # any other order suggests a fiscal year
    if (order not in whole and order[::-1] not in whole) or not yearly or others:
        raise InputError(
            "Quarters or months lie side by side. Give calendar years with Q1 to Q4, or January "
            "to December, and at most a total; or pass column= to read one of them as a series."
        )
    return found


def _seasonal_index(layout: Layout, seasons: dict[int, tuple[str, int]]) -> pd.Index:
    """The period of every cell, line by line, where each line is a year of seasons."""
    found = {
        layout.place(n, field): labels.Label(kind, label.year, part)
        for n, label in layout.labels.items()
        for field, (kind, part) in seasons.items()
    }
    return labels.to_index(found, None)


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


def _values(
    layout: Layout, cells: list[tuple[int, int]], decimal: str | None
) -> dict[tuple[int, int], Decimal]:
    filled = {(n, f): c for n, f in cells if not numbers.is_blank(c := layout.lines[n][f])}
    neighbours = (layout.lines[n][f] for f in layout.value_fields() for n in layout.labels)
    places = {layout.place(*at): cell for at, cell in filled.items()}
    mark = numbers.decimal_mark(places, neighbours, decimal, layout.grid.delimiter)
    return {at: x for at, cell in filled.items() if (x := numbers.read(cell, mark)) is not None}
