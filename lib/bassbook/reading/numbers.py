"""Numbers as people type them. The decimal mark is settled for a whole column at once."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from ..errors import InputError, warn

_BLANKS = {
    "",
    "-",
    "–",
    "—",
    ".",
    "..",
    "...",
    "…",
    ":",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "nan",
    "null",
}
_UNIT = re.compile(r"^(?:[a-z]{0,2}[$€£¥₹]|usd|eur|gbp|chf) ?| ?(?:[$€£¥₹%]|usd|eur|gbp|chf)$")

_MEANT = re.compile(r"=|#[a-z]|\W{0,3}\d|(?:ca|approx|about|est)\W+\d")


def _form(decimal: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9]\d{{0,2}}(?:[ '{group}]\d{{3}})+|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}}"
    return re.compile(
        rf"[+-]?(?:(?:{grouped}|\d+)(?:{decimal}\d+)?|{decimal}\d+)(?:e[+-]?\d{{1,3}})?"
    )


_FORMS = {".": _form(r"\.", ","), ",": _form(",", r"\.")}


def is_blank(cell: Any) -> bool:
    """Whether a cell is empty or holds a usual sign for a missing value."""
    return isinstance(cell, str) and cell.casefold() in _BLANKS


def looks_numeric(cell: Any) -> bool:
    """Whether a cell was meant as a number, readable or not."""
    if isinstance(cell, str):
        return bool(_MEANT.match(_UNIT.sub("", cell[:40].casefold())))
    return isinstance(cell, int | float) and not isinstance(cell, bool)


def read(cell: Any, decimal: str) -> Decimal | None:
    """The cell's value with the given decimal mark, or None if it is not a number then."""
    if not isinstance(cell, str):
        return Decimal(repr(cell)) if looks_numeric(cell) else None
    text = " ".join(cell.casefold().replace("−", "-").replace("’", "'").split())
    if text != "-" and _UNIT.sub("", text) == "-":  # an accountant's zero, such as $ -
        return Decimal(0)
    text = _UNIT.sub("", f"-{text[1:-1]}" if text[:1] + text[-1:] == "()" else text)
    if len(text) > 60 or not _FORMS[decimal].fullmatch(text):
        return None
    return Decimal(re.sub(rf"[^\de+{decimal}-]", "", text).replace(",", "."))


def readable(cell: Any) -> bool:
    """Whether a cell is a number under either decimal mark."""
    return any(read(cell, mark) is not None for mark in _FORMS)


def decimal_mark(
    cells: dict[str, Any], neighbours: Iterable[Any], decimal: str | None, delimiter: str | None
) -> str:
    """The one mark under which all `cells`, keyed by place, are numbers."""
    marks = [decimal] if decimal else list(_FORMS)
    for place, cell in cells.items():
        marks = [mark for mark in marks if read(cell, mark) is not None]
        if str(cell).startswith("="):
            raise InputError(f"{place} has a formula with no saved value. Recalculate and save.")
        if not marks and readable(cell):
            rule = f"decimal={decimal!r}" if decimal else "the decimal mark of the cells before it"
            raise InputError(f"{place} holds {cell!r}, which does not fit {rule}. Correct one.")
        if not marks:
            raise InputError(
                f"{place} holds {str(cell)[:40]!r}, which is not a number. Correct it."
            )
    unclear = [(place, cell) for place, cell in cells.items() if read(cell, ".") != read(cell, ",")]
    if len(marks) == 1 or not unclear:
        return marks[0]
    others = [cell for cell in neighbours if readable(cell)]
    marks = [mark for mark in marks if all(read(cell, mark) is not None for cell in others)]
    place, cell = unclear[0]
    # Comma-separated files nearly always use a decimal point, but 950 beside 1.510 speaks against.
    if len(marks) != 1 and delimiter == "," and ("," in cell or len(unclear) == len(cells)):
        marks = ["."]
    doubt = (
        f"{place} holds {cell!r}, which is {read(cell, '.')} with a decimal point "
        f"and {read(cell, ',')} with a decimal comma."
    )
    if len(marks) != 1:
        raise InputError(f"{doubt} Pass decimal='.' or decimal=','.")
    warn(f"{doubt} The rest of the file suggests decimal={marks[0]!r}, which was used.")
    return marks[0]
