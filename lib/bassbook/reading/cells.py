"""From a file to grids of cells: encodings, delimiters, workbooks and size limits."""

import codecs
import csv
import io
import os
import re
import warnings
import zipfile
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from ..core.periods import MAX_PERIODS
from ..errors import InputError, check_choice

MAX_BYTES = 20_000_000
_MAX_LINES = MAX_PERIODS + 1000  # room for titles and notes
_MAX_CELLS = 2_000_000
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a"))


@dataclass(frozen=True)
class Grid:
    """The rows that hold anything, by their number in the file. An empty cell is `""`."""

    rows: dict[int, list[Any]]
    sheet: str | None = None
    delimiter: str | None = None


def load_grids(source: Any, sheet: str | None, encoding: str | None) -> list[Grid]:
    """One grid per sheet of a workbook, or per possible delimiter of a text file."""
    content = _content(source)
    if content.startswith(b"PK\x03\x04"):
        return _sheets(content, sheet)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            "This is an old .xls or a password-protected file. Save it as .xlsx or CSV."
        )
    if sheet is not None:
        raise InputError("sheet applies to .xlsx workbooks, and this is a text file. Leave it out.")
    text = _decode(content, encoding)
    declared = re.match(r'"?sep=(.)"?[\r\n]', text, re.IGNORECASE)
    marks = [declared[1]] if declared else [mark for mark in "\t;|," if mark in text]
    # The last reading, with a delimiter that cannot occur, is a single column.
    return [Grid(_split(text, mark), None, mark) for mark in [*marks, "\0"]]


def _content(source: Any) -> bytes:
    try:
        if hasattr(source, "read"):
            content = source.read(MAX_BYTES + 1)
        elif isinstance(source, str | os.PathLike):
            with open(os.path.expanduser(source), "rb") as file:
                content = file.read(MAX_BYTES + 1)
        else:
            raise InputError(f"Give a path or an open file, not a {type(source).__name__}.")
    except OSError as error:
        raise InputError(f"Cannot open {source}: {error.strerror}. Check the path.") from None
    if len(content) > MAX_BYTES:
        raise InputError("The file is over the limit of 20 MB. Save the sales alone in a new file.")
    if not content.strip():
        raise InputError("The file is empty.")
    return content.encode() if isinstance(content, str) else content


def _decode(content: bytes, encoding: str | None) -> str:
    encoding = encoding or next((name for k, name in _MARKS.items() if content.startswith(k)), None)
    if encoding is None and content.count(0) > len(content) / 4:
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        text = content.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"Unknown encoding {encoding!r}. Try 'utf-8' or 'cp1252'.") from None
    except UnicodeError:
        if encoding:
            raise InputError(f"The file is not valid {encoding}. Set encoding=...") from None
        # Windows code pages agree on digits and separators, so a wrong guess changes no number.
        text = content.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError("This is neither text nor an .xlsx workbook. Save it as CSV.")
    return text.translate(_INVISIBLE)


def _split(text: str, delimiter: str) -> dict[int, list[Any]]:
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        rows = _collect(reader)
    except csv.Error as error:
        raise InputError(
            f"Line {reader.line_num} is not CSV ({error}). Check its quotes."
        ) from None
    swallowed = re.compile(rf"\n.*\d.*{re.escape(delimiter)}\W*\d[^A-Za-z]*$")
    for number, row in rows.items():
        if any("\n" in cell and swallowed.search(cell[:2000]) for cell in row):
            raise InputError(f"Row {number} opens a quotation mark that swallows data. Close it.")
    return rows


def _collect(rows: Iterable[Iterable[Any]]) -> dict[int, list[Any]]:
    kept, width = {}, 0
    for number, row in enumerate(rows, 1):
        cells = [_tidy(cell) for cell in row]
        while cells and cells[-1] == "":
            cells.pop()
        if cells:
            kept[number], width = cells, max(width, len(cells))
        if max(len(kept), width) > _MAX_LINES or len(kept) * width > _MAX_CELLS:
            raise InputError(
                f"The table is too large: the limits are {MAX_PERIODS:,} periods and "
                f"{_MAX_CELLS:,} cells. Keep one series, added up into longer periods."
            )
    return {number: cells + [""] * (width - len(cells)) for number, cells in kept.items()}


def _tidy(cell: Any) -> Any:
    if isinstance(cell, str):  # spreadsheets mark text as '2017 or ="2017"
        cell = cell.strip()
        return cell[2:-1] if cell[:2] == '="' and cell[-1] == '"' else cell.removeprefix("'")
    return "" if cell is None else cell


def _sheets(content: bytes, wanted: str | None) -> list[Grid]:
    import openpyxl

    try:
        if (
            sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).filelist)
            > MAX_BYTES
        ):
            raise InputError(
                "The workbook unpacks to over the limit of 20 MB. Save one sheet as CSV."
            )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # remarks on styles and extensions
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=saved)
                for saved in (True, False)
            )
            names = [sheet.title for sheet in values.worksheets if sheet.sheet_state == "visible"]
            if wanted is not None:
                known = {sheet.title.casefold(): sheet.title for sheet in values.worksheets}
                names = [known.get(str(wanted).casefold(), wanted)]
                check_choice("sheet", names[0], list(known.values()))
            return [Grid(_collect(_merged(values[n], formulas[n])), n) for n in names]
    except InputError:
        raise
    except Exception as error:  # openpyxl raises many kinds on a damaged file
        raise InputError(
            "This is not a readable .xlsx workbook. Save it as .xlsx or CSV."
        ) from error


def _merged(values: Any, formulas: Any) -> Iterable[list[Any]]:
    """Saved values; a formula that has none stays as text, so that it is not taken for a gap."""
    values.reset_dimensions()
    formulas.reset_dimensions()
    seen = 0
    for cells, written in zip(values.iter_rows(), formulas.values, strict=True):
        seen += len(cells) + 1
        if seen > 5 * _MAX_CELLS:
            raise InputError("The sheet spans too many empty cells. Copy the table to a new one.")
        yield [
            formula if cell.value is None and cell.data_type != "str" else cell.value
            for cell, formula in zip(cells, written, strict=True)
        ]
