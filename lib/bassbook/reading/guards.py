"""Checks that the table was understood. Each refuses a file that might otherwise be misread."""

import re
from decimal import Decimal
from itertools import pairwise

from ..errors import InputError
from . import labels, numbers
from .layout import Layout

_SUMMARY = re.compile(
    r"\b(?:(?:sub)?totals?|totale|totaal|sum|summe|(?:ins)?gesamt|average|mean|median|cagr|source)\b"
)


def is_summary(text: str) -> bool:
    """Whether a label marks a total, an average or a note."""
    return bool(_SUMMARY.search(text.casefold()))


def check_commas(layout: Layout, decimal: str | None) -> None:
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
        values = layout.value_fields()
        notes = {field + 1 for field in values} - {*values, *layout.fields}
        notes = {f for f in notes if not all(numbers.readable(row.get(f)) for row in rows.values())}
        for n, row in rows.items():
            stray = any(numbers.readable(cell) for field, cell in row.items() if field > named)
            stray |= any(re.fullmatch(r"\d{3}(\.\d+)?", str(row.get(field))) for field in notes)
            if stray and (counted or named > max(layout.fields)):
                raise InputError(
                    f"Row {n} has more numbers than there are headings. If a comma belongs to a "
                    "number, put the number in quotes or save the file with semicolons."
                )


def check_periods(layout: Layout, field: int, *, chosen: bool) -> None:
    """Refuse periods that contradict their heading, their order or another column of periods."""
    own, found = layout.fields[0], list(layout.labels.values())
    heading, kind = layout.header(own).casefold(), found[0].kind
    cells = [str(layout.lines[n][own]) for n in layout.labels]
    parts = {label.part for label in found}
    if kind == "month" and len(found) > 1 and len(layout.fields) == 1:
        quarters = "quart" in heading and len({part % 3 for part in parts}) > 1
        days = len(parts) == 1 and not re.search(r"\d{4}", cells[0])  # Jan 01, Jan 02
        if quarters or days or "week" in heading:
            raise InputError(f"The period {cells[0]!r} is unclear. Write 2020Q1 or a full date.")
    wrap = 11 if kind == "month" else 3
    if len(layout.fields) == 2 and any(
        a.year == b.year and abs(a.part - b.part) == wrap for a, b in pairwise(found)
    ):
        raise InputError(
            "The years seem to be fiscal, as they run past December. Use calendar years."
        )
    for other in range(min(own, field) + 1, max(own, field)):
        theirs = [labels.parse(layout.lines[n].get(other, "")) for n in layout.labels]
        named = layout.header(other).casefold() == heading != ""
        if named and theirs != found and not chosen:
            raise InputError("Tables with different periods stand side by side. Keep only one.")


def check_other_lines(layout: Layout, field: int, total: Decimal | int) -> None:
    """Refuse a number that has no period, unless it is a total or stands above the heading."""
    first, last = min(layout.labels), max(layout.labels)
    yearly = layout.labels[first].kind in ("year", "span")
    names = [name.casefold() for name in layout.names(field)]
    headings = [n for n, line in layout.lines.items() if n < first and _is_text(line[field])]
    for n, line in layout.lines.items():
        if n in layout.labels or n <= max(headings, default=0):
            continue
        cell, label = line[field], str(line[layout.fields[0]])
        text = " ".join(str(x) for key, x in line.items() if key < field and x != "")
        readings = [x for mark in ".," if (x := numbers.read(cell, mark)) is not None]
        is_sum = any(abs(x - total) * 10**4 <= total for x in readings)
        if re.search(r"\d", label):  # "Total 2017" among quarters, or "Total 2017-2020"
            if is_summary(label) and (is_sum or not yearly or not readings):
                continue
        elif is_sum or is_summary(f"{text} {label}"):
            continue
        if first < n < last and _is_text(cell) and str(cell).casefold() not in names:
            raise InputError(f"Another table seems to begin in {layout.place(n)}. Keep only one.")
        # A row that was typed with another delimiter is one long cell that starts with a period.
        pieces = re.split(r"[,;\t|]", text, maxsplit=1)
        unsplit = len(pieces) == 2 and labels.parse(pieces[0]) and numbers.readable(pieces[1])
        if readings or unsplit or (label[:1].isdigit() and numbers.looks_numeric(cell)):
            raise InputError(
                f"In {layout.place(n)}, {(label or text)[:40]!r} is not a period, so its value has "
                "no place in the series. Correct the label, or remove it from the file."
            )


def _is_text(cell: object) -> bool:
    """Whether a cell could be a heading: it is not a number, even one with a footnote."""
    return not numbers.is_blank(cell) and not numbers.readable(str(cell).rstrip("*†"))
