"""Find the table in a grid: where its periods run, and which lines hold values."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from ..errors import InputError
from . import labels, numbers
from .cells import Grid
from .labels import Label

_SEARCHED = 60  # the periods must be within this many filled rows or columns of the corner
_PERIOD_WORD = re.compile(
    r"(?:(?:fiscal|financial|calendar)[ _])?"
    r"(?:year|quarter|month|week|date|period|jahr|quartal|monat)"
)
_COUNTER_WORD = re.compile(r"|#|id|no\.?|nr\.?|row|index|t|unnamed: 0")


@dataclass(frozen=True)
class Layout:
    """A table turned, if need be, so that each line is a period and each field a series."""

    grid: Grid
    lines: dict[int, dict[int, Any]]
    across: bool
    fields: tuple[int, ...]  # where the period stands: one field, or a year and a season
    labels: dict[int, Label]

    def place(self, line: int, field: int | None = None) -> str:
        """Name a line or a cell as the user sees it in the file."""
        if field is None:
            return f"{'column' if self.across else 'row'} {line}"
        row, column = (field, line) if self.across else (line, field)
        return f"Row {row}, column {column}"

    @property
    def strength(self) -> tuple[bool, int]:
        """Calendar labels beat plain counts; then, the more steps to a next period the better."""
        pairs = list(pairwise(sorted(set(self.labels.values()))))
        steps = [a for a, b in pairs if b.year - a.year <= 1]  # gaps are checked exactly later
        if len(steps) <= len(pairs) / 2:
            return False, 0
        return any(label.kind != "count" for label in steps), len(steps)

    def names(self, field: int) -> list[str]:
        """The texts that stand before a field's first value, nearest first."""
        first = min(self.labels)
        cells = [line[field] for n, line in self.lines.items() if n < first]
        return [" ".join(str(cell).split()) for cell in reversed(cells) if cell != ""]

    def header(self, field: int) -> str:
        """The field's name, or nothing."""
        return next((name for name in self.names(field) if not numbers.readable(name)), "")

    def value_fields(self) -> list[int]:
        """The fields that hold mostly numbers, and are not periods or row numbers."""
        found: list[int] = []
        spare: list[int] = []
        for field in next(iter(self.lines.values())):
            cells = [c for n in self.labels if not numbers.is_blank(c := self.lines[n][field])]
            meant = sum(map(numbers.looks_numeric, cells))
            if field in self.fields or not meant or meant < len(cells) / 2:
                continue
            name = self.header(field).casefold()
            dated = all(labels.parse(cell) and not numbers.readable(cell) for cell in cells)
            counts = [str(cell) for cell in cells[:3]] in (["0", "1", "2"], ["1", "2", "3"])
            counter = counts and field < self.fields[0] and _COUNTER_WORD.fullmatch(name)
            if not dated:
                (spare if counter or _PERIOD_WORD.fullmatch(name) else found).append(field)
        return found or spare


def find_layouts(grid: Grid, period: str | None) -> list[Layout]:
    """The equally good readings of a grid in which periods have values beside them."""
    down = {number: dict(enumerate(row, 1)) for number, row in grid.rows.items()}
    fields = next(iter(down.values()), {})
    across = {field: {n: line[field] for n, line in down.items()} for field in fields}
    options = [*_options(grid, down, False), *_options(grid, across, True)]
    if period is not None:
        wanted = str(period).strip().casefold()
        options = [x for x in options if wanted in map(str.casefold, x.names(x.fields[0]))]
    best: list[Layout] = []
    for strength, layout in sorted(((x.strength, x) for x in options), key=lambda x: x[0])[::-1]:
        if best and strength < best[0].strength:
            break
        if _plausible(layout) and layout.value_fields():
            best.insert(0, layout)
    return best


def _plausible(layout: Layout) -> bool:
    """Whether these are periods. If their name says so, gaps and repeats are reported later."""
    named = _PERIOD_WORD.fullmatch(layout.header(layout.fields[0]).casefold())
    calendar, steps = layout.strength
    # Plain counts could be any numbers, so they must be three or more, in order and without a gap.
    counts = [label.year for label in layout.labels.values()]
    counting = steps > 1 and {b - a for a, b in pairwise(counts)} in ({1}, {-1})
    return bool(named or calendar or counting)


def _options(grid: Grid, lines: dict[int, dict[int, Any]], across: bool) -> Iterator[Layout]:
    fields = list(next(iter(lines.values()), {}))[:_SEARCHED]
    for field in fields:
        found = {n: label for n, line in lines.items() if (label := labels.parse(line[field]))}
        found = _without_titles(found, lines, field)
        if not found:
            continue
        yield Layout(grid, lines, across, (field,), found)
        years = {n: label.year for n, label in found.items() if label.kind == "year"}
        for other in (field + 1, field - 1):
            if years and other in fields and (joined := _join(lines, years, field, other)):
                yield Layout(grid, lines, across, (field, other), joined)
                break


def _without_titles(
    found: dict[int, Label], lines: dict[int, dict[int, Any]], field: int
) -> dict[int, Label]:
    """Drop a date in a title or a note: it has no number beside it, and no period next to it."""
    order = list(lines)
    numbered = [
        i
        for i, n in enumerate(order)
        if n in found and any(numbers.looks_numeric(c) for k, c in lines[n].items() if k != field)
    ]
    if not numbered:
        return {}
    first, last = numbered[0], numbered[-1]

    def continues(i: int, edge: int) -> bool:
        label = found.get(order[i]) if 0 <= i < len(order) else None
        return label is not None and label.kind == found[order[edge]].kind

    while continues(first - 1, first):
        first -= 1
    while continues(last + 1, last):
        last += 1
    return {n: found[n] for n in order[first : last + 1] if n in found}


def _join(
    lines: dict[int, dict[int, Any]], years: dict[int, int], field: int, other: int
) -> dict[int, Label]:
    """Combine a year with the quarter or month beside it. An empty year repeats the one above."""
    parts, year = {}, None
    for n, line in lines.items():
        year = years.get(n, year if line[field] == "" else None)
        if year and (season := labels.season(line[other])):
            parts[n] = (year, *season)
    kinds = {kind for _, kind, _ in parts.values() if kind}
    if len(parts) <= len(set(years.values())) or len(parts) < 0.7 * len(years) or len(kinds) > 1:
        return {}
    if not kinds:  # bare numbers: the heading decides, or else the range
        first = min(parts)
        heading = " ".join(str(lines[n][other]) for n in lines if n < first).casefold()
        highest = max(part for *_, part in parts.values())
        if re.search(r"\b(?:q|qtr)\b|quart", heading) and highest <= 4:
            kinds = {"quarter"}
        elif re.search("week|day|half", heading):
            return {}
        elif "mon" in heading:
            kinds = {"month"}
        elif len({(year, part) for year, _, part in parts.values()}) == len(parts):
            kinds = {{4: "quarter", 12: "month"}.get(highest, "")} - {""}
    return {n: Label(kind, year, part) for n, (year, _, part) in parts.items() for kind in kinds}


def unlabelled(grid: Grid) -> Layout:
    """Read a lone column of numbers as the periods 1, 2, and so on."""
    filled = [n for n, row in grid.rows.items() if any(map(numbers.readable, row))]
    fields = {i for n in filled for i, cell in enumerate(grid.rows[n]) if cell != ""}
    found = [labels.parse(cell) for n in filled for cell in grid.rows[n] if cell != ""]
    years = [label.year for label in found if label and label.kind == "year"]
    only_years = len(years) == len(found) and all(abs(b - a) == 1 for a, b in pairwise(years))
    leads = [
        str(cell).partition(" ")[0] for n in filled for cell in grid.rows[n] if " " in str(cell)
    ]
    spaced = leads == [str(i) for i in range(1, len(filled) + 1)]  # "1 120" is two columns
    if len(fields) != 1 or len(filled) < 2 or only_years or spaced:
        raise InputError(
            "No column or row of periods with numbers beside it was found. Label each value with "
            "a year (2017), a quarter (2017Q1), a month (2017-01) or a date, without gaps, "
            "and separate them by commas, semicolons or tabs."
        )
    # Every row between the first number and the last is a period, so that a gap is noticed.
    (field,) = fields
    cells = {n: row[field] for n, row in grid.rows.items()}
    near = [n for n in (filled[0] - 1, filled[-1] + 1) if numbers.looks_numeric(cells.get(n))]
    span = range(min(filled + near), max(filled + near) + 1)
    lines = {n: {0: "", field + 1: cells.get(n, "")} for n in sorted({*cells, *span})}
    return Layout(grid, lines, False, (0,), {n: Label("count", i) for i, n in enumerate(span, 1)})
