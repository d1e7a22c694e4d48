"""Choose the sheet, the delimiter and the column of periods, or ask."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from ..core import timeline
from ..core.labels import Label, parse, season
from ..errors import InputError
from . import numbers
from .candidates import Evidence, candidates, labelled, strength
from .files import Source, load_grids
from .grid import Grid, check_size, thin
from .layout import ID_WORD, Layout
from .options import Options, folded, listed
from .text import LONE

_Found = tuple[tuple[Evidence, int], Grid, Layout]  # a strength, the whole grid, and a sample


def choose_table(source: Source, options: Options) -> Layout:
    """The one table in a file."""
    grids = load_grids(source, options.sheet, options.encoding, _merit)
    found = [tables for grid in grids if (tables := _tables(grid, options.period))]
    if not found and options.period is not None:
        names = [_name(x) for grid in grids for _, _, x in _tables(grid, None)[:1]]
        advice = f"Pass period={names[0]!r}" if names else f"Leave out period={options.period!r}"
        raise InputError(f"No column of periods is named {options.period!r}. {advice}.")
    holders = [tables[0][1] for tables in found] or [x for x in grids if _numbered(x).any()]
    if len(sheets := [grid.sheet for grid in holders if grid.sheet]) > 1:
        raise InputError(
            f"Several sheets hold a series: {listed(sheets)}. Pass one, as in sheet={sheets[0]!r}."
        )
    if not found:
        return _unlabelled(holders[0] if sheets else grids[-1])
    tables = max(found, key=lambda tables: tables[0][0])
    (evidence, _), grid, sample = tables[0]
    if _is_lone_column(sample, options):
        return _unlabelled(_rejoined(grid))
    if evidence == Evidence.ROWS and options.period is None:
        _check_counter(sample, options)
    _check_rivals(tables, options)
    return labelled(grid, sample.fields) or _unlabelled(grid)


def _merit(grid: Grid) -> int:
    return max((evidence for (evidence, _), *_ in _tables(grid, None)), default=0)


def _name(layout: Layout) -> str | int:
    return layout.header(layout.fields[0]) or int(layout.grid.fields[layout.fields[0]])


def _tables(grid: Grid, period: str | int | None) -> list[_Found]:
    """The readings in which periods have values beside them, the strongest first."""
    found = [(strength(x), grid, x) for x in candidates(grid)]
    unbeaten = (Evidence.CALENDAR, len(grid.fields))  # a row has no room for so many steps
    if len(grid.fields) > 1 and (period is not None or all(x[0] < unbeaten for x in found)):
        found += [
            (strength(x), turned, x) for turned in [grid.turned()] for x in candidates(turned)
        ]
    if period is None:
        found = [x for x in found if x[0][0]]
    else:
        named = [x for x in found if folded(period) in map(folded, x[2].names(x[2].fields[0]))]
        found = named or [x for x in found if str(x[2].grid.fields[x[2].fields[0]]) == str(period)]
    found.sort(key=lambda x: x[0], reverse=True)
    return [x for x in found if next(x[2].value_fields(), None) is not None]


def _check_rivals(tables: list[_Found], options: Options) -> None:
    """Ask if other periods are as strong, or if a list of orders has another column of dates."""
    best, _, layout = tables[0]
    orders = options.per is not None or len(layout.labels) < len(layout.lines)
    rivals = [
        other
        for own, _, other in tables[1:]
        if own == best
        or orders
        and own[0] == Evidence.CALENDAR
        and other.grid.across == layout.grid.across
        and other.labels[0].kind in timeline.DATES
        and len(other.labels) > len(layout.labels) / 2
    ]
    for other in rivals:
        if _periods(other, options) != _periods(layout, options):
            names = [_name(x) for x in (layout, *rivals)]
            if len(set(names)) < len(names):
                names = [int(x.grid.fields[x.fields[0]]) for x in (layout, *rivals)]
            if options.period not in names[:1]:
                raise InputError(
                    f"Several columns could be the periods: {listed(names)}. "
                    f"Pass one, as in period={names[0]!r}."
                )


def _periods(layout: Layout, options: Options) -> list[object]:
    try:
        labels = timeline.settle(layout.labels, layout.label_place, options.dayfirst)
        index = timeline.to_index(labels, layout.label_place)
    except InputError:
        return [layout.labels[code] for code in layout.codes]
    if index.name == "week":  # a week's first day and its last name the same period
        index = pd.Index(index.asi8 - index.asi8.min())
    return list(index[layout.codes])


def _check_counter(layout: Layout, options: Options) -> None:
    """Row numbers serve as periods only where the table is nothing but a column of values."""
    words = [
        cell
        for field in range(len(layout.grid.fields))
        if field not in layout.fields and not layout.holds_numbers(field)
        for cell in layout.column(field)
        if not numbers.is_blank(cell) and not season(cell)
    ]
    name = _name(layout)
    if ID_WORD.fullmatch(layout.heading) or len(set(words)) > 1:
        raise InputError(
            f"No periods were found: the column {name!r} seems to hold IDs or row numbers. Label "
            "each value with a year (2017), a quarter (2017Q1), a month (2017-01) or a date; or, "
            f"if each row is one period, pass period={name!r}."
        )
    if layout.heading or layout.labels[0].year == 0:
        options.notes.append("The file has no dates, so its rows were taken as periods in order.")


def _is_lone_column(layout: Layout, options: Options) -> bool:
    """Whether 1,5 2,7 3,9 are three numbers with decimal commas, and not periods with values."""
    grid = layout.grid
    if grid.delimiter != "," or grid.across or len(grid.fields) != 2 or layout.header(1):
        return False
    if layout.labels[0].kind != "count" or not all(map(str.isdigit, layout.column(1))):
        return False
    if options.decimal is None:
        doubt = f"{grid.place(layout.top).capitalize()} may be one number with a decimal comma"
        if layout.heading:
            raise InputError(
                f"{doubt}, or a period and its value. "
                "Pass decimal=',' for one column, or decimal='.' for two."
            )
        options.notes.append(
            f"{doubt}, but was read as a period and its value. If it is one, pass decimal=','."
        )
    return options.decimal == ","


def _rejoined(grid: Grid) -> Grid:
    cells = np.array([[",".join(row).rstrip(",")] for row in grid.cells], object)
    return replace(grid, cells=cells, fields=grid.fields[:1], delimiter=LONE)


def _numbered(grid: Grid) -> np.ndarray:
    return np.array([any(map(numbers.readable, row[:60])) for row in thin(grid.cells)], bool)


def _unlabelled(grid: Grid) -> Layout:
    """Read a lone column of numbers as the periods 1, 2, and so on."""
    sample = thin(grid.cells)[_numbered(grid)]
    fields, cells = np.flatnonzero(sample.astype(bool).any(axis=0)), sample[sample != ""]
    years = [x[0].year for x in map(parse, cells) if x and x[0].kind == "year"]
    only_years = len(years) == len(cells) and all(abs(b - a) == 1 for a, b in pairwise(years))
    spaced = all(re.match(f"{i} ", cell) for i, cell in enumerate(cells[:99], 1))  # "1 120"
    if len(fields) != 1 or len(cells) < 2 or only_years or spaced:
        raise InputError(
            "No column or row of periods with numbers beside it was found. Label each value with "
            "a year (2017), a quarter (2017Q1), a month (2017-01) or a date, without gaps, "
            "and separate them by commas, semicolons or tabs."
        )
    # Every row between the first number and the last is a period, so that a gap is noticed.
    check_size(grid.lines[-1], 1)
    column = np.full(grid.lines[-1] + 1, "", object)
    column[grid.lines - 1] = grid.cells[:, fields[0]]
    rows = range(len(column))
    first, last = (next(n for n in x if numbers.readable(column[n])) for x in (rows, rows[::-1]))
    first -= numbers.looks_numeric(column[first - 1])
    last += numbers.looks_numeric(column[last + 1])
    lines = np.arange(first, last + 1)
    whole = replace(
        grid, cells=column[:, None], lines=np.array(rows) + 1, fields=grid.fields[fields]
    )
    return Layout.of(
        whole, (), lines, lines - first, [Label("count", n + 1) for n in range(len(lines))]
    )
