"""From a path or an open file to grids: formats, encodings and delimiters."""

import codecs
import csv
import gzip
import io
import os
import re
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from typing import IO, Any, TypeAlias

from ..errors import InputError
from . import workbooks
from .grid import MAX_BYTES, MAX_ROWS, Grid, check_size, gather

Source: TypeAlias = str | os.PathLike[str] | IO[bytes] | IO[str]

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_FOREIGN = {"a web page or XML": r"<[!?a-zA-Z]", "JSON": r'[\[{]\s*[\[{"]', "a PDF": "%PDF"}
LONE = "\0"  # a delimiter that cannot occur, and so gives a single column


def load_grids(
    source: Source, sheet: str | None, encoding: str | None, merit: Callable[[Grid], int]
) -> list[Grid]:
    """One grid per sheet of a workbook, or per possible delimiter of a text file.

    A long text is split only at the delimiters that give its first rows the most `merit`.
    """
    content = _content(source)
    if isinstance(content, bytes) and content.startswith(workbooks.SIGNATURES):
        return workbooks.sheets(content, sheet)
    if sheet is not None:
        raise InputError(f"This is a text file, which has no sheets. Leave out sheet={sheet!r}.")
    text = content if isinstance(content, str) else _decode(content, encoding)
    for invisible in "\ufeff\u200b\u200e\u200f\x1a":
        text = text.replace(invisible, "")
    for name, start in _FOREIGN.items():
        if re.match(rf"\s*(?:{start})", text):
            raise InputError(f"This is {name}, not a table. Save or download it as CSV or xlsx.")
    if "\0" in text:
        raise InputError("This is neither text nor a workbook. Save it as CSV or xlsx.")
    if len(text) > MAX_ROWS and '"' not in text:  # then every line is a row
        check_size(text.count("\n"), 1)
    declared = re.match(r'"?sep=(.)"?[\r\n]', text, re.IGNORECASE)
    marks = [*([declared[1]] if declared else [x for x in "\t;|," if x in text]), LONE]
    data = text.encode(errors="replace")
    if len(text) > 50_000:
        merits = [merit(_split(data, mark, 100)) for mark in marks]
        marks = [mark for mark, x in zip(marks, merits, strict=True) if x == max(merits)]
    return [_split(data, mark) for mark in marks]


def _content(source: Source) -> bytes | str:
    try:
        if hasattr(source, "read"):
            content = _read(source)
        elif isinstance(source, str | os.PathLike):
            with open(os.path.expanduser(source), "rb") as file:
                content = file.read(MAX_BYTES + 1)
        else:
            raise InputError(f"Give a path or an open file, not a {type(source).__name__}.")
    except InputError:
        raise
    except (OSError, ValueError) as error:
        if hasattr(source, "read"):
            raise InputError(f"Cannot read the open file ({error}). Give its path.") from None
        cause = getattr(error, "strerror", error)
        raise InputError(f"Cannot open {str(source)[:200]!r}: {cause}. Check the path.") from None
    if content[:2] == b"\x1f\x8b":
        try:
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
        except (OSError, EOFError, zlib.error):
            raise InputError("This compressed file is damaged. Download it again.") from None
    if len(content) > MAX_BYTES:
        raise InputError(
            "The file is over the limit of 100 MB. Save the sales alone in a new file."
        )
    if not content.strip():
        raise InputError("The file is empty.")
    return content


def _read(file: Any) -> Any:
    """The rest of an open file, or all of it if it was read before or its text is not text."""
    with suppress(UnicodeError):
        content = file.read(MAX_BYTES + 1)
        if content and not (isinstance(content, str) and "\0" in content):
            return content
    if not (hasattr(file, "seekable") and file.seekable()):
        raise InputError("The open file is used up, or not text in its encoding. Give its path.")
    file.seek(0)
    with suppress(UnicodeError):
        content = file.read(MAX_BYTES + 1)
        if not hasattr(file, "buffer") or "\0" not in content:
            return content
    file.seek(0)
    return getattr(file, "buffer", getattr(file, "stream", file)).read(MAX_BYTES + 1)


def _decode(content: bytes, encoding: str | None) -> str:
    given = encoding
    encoding = encoding or next((name for k, name in _MARKS.items() if content.startswith(k)), None)
    if encoding is None and b"\0" in content and content.count(0) > len(content) / 4:
        encoding = "utf-16-le" if content[1::2].count(0) > content[::2].count(0) else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8")
    except (LookupError, TypeError):
        raise InputError(f"That encoding is unknown. Leave out encoding={given!r}.") from None
    except UnicodeError:
        if given:
            raise InputError(
                f"The file has another encoding. Leave out encoding={given!r}."
            ) from None
        if encoding:
            raise InputError(f"The file is damaged {encoding} text. Save it again.") from None
        # Windows code pages agree on digits and separators, so a wrong guess changes no number.
        return content.decode("cp1252", errors="replace")


def _split(data: bytes, delimiter: str, rows: int | None = None) -> Grid:
    lines = io.TextIOWrapper(io.BytesIO(data), "utf-8")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        grid = replace(gather(islice(reader, rows)), delimiter=delimiter)
    except csv.Error:
        if delimiter == LONE or reader.line_num == 1:  # one long line, which has another delimiter
            return gather([])
        raise InputError(
            f"A cell runs on to line {reader.line_num}. Close its quotation mark."
        ) from None
    if b'"' in data and len(grid.lines) and reader.line_num > grid.lines[-1]:
        swallowed = re.compile(rf"\n.*\d.*{re.escape(delimiter)}\W*\d[^A-Za-z]*$")
        for at, cell in enumerate(grid.cells.ravel().tolist()):
            if "\n" in cell and swallowed.search(cell[:2000]):
                row = grid.place(at // len(grid.fields)).capitalize()
                raise InputError(f"{row} opens a quotation mark that swallows data. Close it.")
    return grid
