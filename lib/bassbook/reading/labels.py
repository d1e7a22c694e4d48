"""Period labels in their usual spellings: years, quarters, months, dates and plain counts."""

import datetime as dt
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

import pandas as pd

from ..core import periods
from ..errors import InputError

_MONTHS = (  # in English, German, French and Spanish, without accents
    "january januar janner janvier enero",
    "february februar fevrier febrero",
    "march marz mrz mars marzo",
    "april avril abril",
    "may mai mayo",
    "june juni juin junio",
    "july juli juillet julio",
    "august aout agosto",
    "september septembre septiembre",
    "october oktober octobre octubre",
    "november novembre noviembre",
    "december dezember decembre diciembre",
)
_YEAR = r"(?:fy ?|cy ?|')?(?P<y>\d{4}|\d\d)"
_QUARTER = (
    r"(?:(?:q|t|qtr\.?|quarter) ?(?P<a>[1-4])|(?P<b>[1-4])(?:\.|st|nd|rd|th)? ?(?:q|quart\w+))"
)
_GAP, _DAY = r"[ ,./-]*", r"(?P<d>\d\d?)(?:st|nd|rd|th)?"
_NAME = r"(?P<name>[a-z]{3,10})"
_PATTERNS = [
    (kind, re.compile(pattern))
    for kind, pattern in (
        ("year", r"(?:fy ?|cy ?|year )?(?P<y>(?:1[89]|2[01])\d\d)(?:[.,]0+)?"),
        ("year", r"(?:fy|cy) ?'?(?P<y>\d\d)"),
        ("quarter", _YEAR + _GAP + _QUARTER),
        ("quarter", _QUARTER + _GAP + _YEAR),
        ("month", r"(?P<y>(?:19|20)\d\d)(?:[ ./-]|[ -]?m)(?P<m>\d\d?)"),
        ("month", r"(?P<y>(?:19|20)\d\d)(?P<m>\d\d)"),
        ("month", r"(?P<m>\d\d?)[ ./-](?P<y>(?:19|20)\d\d)"),
        ("month", r"(?P<m>\d\d?)/(?P<y>\d\d)"),
        ("month", _NAME + _GAP + _YEAR),
        ("month", r"(?P<y>\d{4})" + _GAP + _NAME + r"\.?"),
        ("date", r"(?P<y>\d{4})[ ./-](?P<m>\d\d?)[ ./-](?P<d>\d\d?)"),
        ("date", r"(?P<y>(?:19|20)\d\d)(?P<m>\d\d)(?P<d>\d\d)"),
        ("date", _DAY + _GAP + _NAME + _GAP + _YEAR),
        ("date", _NAME + _GAP + _DAY + r"[ ,./-]+" + _YEAR),
        ("dotted", r"(?P<d>\d\d?)\. ?(?P<m>\d\d?)\. ?" + _YEAR),
        ("slashed", r"(?P<d>\d\d?)/(?P<m>\d\d?)/" + _YEAR),
        ("slashed", r"(?P<d>\d\d?)-(?P<m>\d\d?)-(?P<y>\d{4})"),  # 24-01-02 could be anything
        ("count", r"(?:(?:year|quarter|month|week|day|period|t) ?)?(?P<n>\d{1,5})(?:\.0+)?"),
    )
]
_EXCEL_ZERO = dt.date(1899, 12, 30)  # an unformatted date is its count of days from here
_FOOTNOTE = re.compile(r"(?:[*†¹²³]+|\s*[(\[](?:[a-z1-9]|yr\d{4})[)\]])$")
_TIME = re.compile(r"[t, ]+\d\d?:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[ap]m)? ?(?:z|utc|[+-]\d\d:?\d\d)?$")


class Label(NamedTuple):
    """A parsed label. `part` is the quarter or month; a count is kept in `year`."""

    kind: str
    year: int
    part: int = 0
    day: int = 0


def _plain(cell: Any) -> str:
    text = unicodedata.normalize("NFKD", _FOOTNOTE.sub("", str(cell).casefold()))
    letters = "".join(c for c in text if not unicodedata.combining(c))
    return " ".join(letters.replace("–", "-").replace("’", "'").split())


def _month(name: str) -> int:
    found = [i for i, names in enumerate(_MONTHS, 1) if len(name) > 2 and f" {name}" in f" {names}"]
    return found[0] if len(found) == 1 else 0


@lru_cache(maxsize=4096, typed=True)
def parse(cell: Any) -> Label | None:
    """Read one cell as a period, or return None."""
    if isinstance(cell, dt.date):
        return Label("date", cell.year, cell.month, cell.day)
    if len(str(cell)) > 40:
        return None
    text = _TIME.sub("", _plain(cell))
    span = re.fullmatch(r"(?:fy ?)?(\d{4}) ?[/-] ?(\d\d|\d{4})", text)
    if span and int(span[2]) in (int(span[1]) + 1, (int(span[1]) + 1) % 100):
        return Label("span", int(span[1]), int(span[2]))
    if week := re.fullmatch(r"(\d{4})[ -]?w(\d\d?)", text):  # an ISO week stands for its Monday
        with suppress(ValueError):
            return parse(dt.date.fromisocalendar(int(week[1]), int(week[2]), 1))
    for kind, pattern in _PATTERNS:
        if match := pattern.fullmatch(text):
            found = {key: value for key, value in match.groupdict().items() if value}
            if kind == "count":
                return Label(kind, int(found["n"]))
            year = int(found["y"])
            year += 0 if year > 99 else 1900 if year >= 69 else 2000
            part = next((int(found[key]) for key in "abm" if key in found), 0)
            part = part or _month(found.get("name", ""))
            if kind == "year" or 1 <= part <= (31 if kind in ("dotted", "slashed") else 12):
                return Label(kind, year, part, int(found.get("d", 0)))
    return None


def season(cell: Any) -> tuple[str | None, int] | None:
    """Read a quarter or month that stands without its year. A bare number has no kind yet."""
    text = _plain(cell).rstrip(".")
    if match := re.fullmatch(_QUARTER, text):
        return "quarter", int(match["a"] or match["b"])
    if re.fullmatch(r"0?[1-9]|1[0-2]", text):
        return None, int(text)
    return ("month", _month(text)) if _month(text) else None


def to_index(labels: dict[str, Label], dayfirst: bool | None) -> pd.Index:
    """Turn labels, keyed by their place in the file, into whole numbers or pandas periods."""
    kinds = {label.kind for label in labels.values()}
    if kinds == {"span"}:  # 2017/18 is named for the year in which it ends
        return pd.Index([label.year + 1 for label in labels.values()], name="year")
    if kinds == {"count"} and all(20_000 < label.year < 70_000 for label in labels.values()):
        days = {k: _EXCEL_ZERO + dt.timedelta(v.year) for k, v in labels.items()}
        return _dates({k: Label("date", *day.timetuple()[:3]) for k, day in days.items()}, dayfirst)
    if kinds <= {"date", "dotted", "slashed"}:
        return _dates(labels, dayfirst)
    if kinds == {"month", "span"}:  # among months, 2011-12 is December
        labels = {k: v._replace(kind="month") if v.part <= 12 else v for k, v in labels.items()}
    first = next(iter(labels.values())).kind
    if kinds != {"year", "count"}:
        for place, label in labels.items():
            if label.kind != first:
                raise InputError(f"The period in {place} is not a {first} like the first. Fix it.")
    years, parts = zip(*((label.year, label.part) for label in labels.values()), strict=True)
    if first in ("year", "count"):
        return pd.Index(years, name="year" if kinds == {"year"} else "period")
    per_year = 4 if first == "quarter" else 12
    ordinals = [
        (year - 1970) * per_year + part - 1 for year, part in zip(years, parts, strict=True)
    ]
    if first == "month" and {b - a for a, b in pairwise(sorted(ordinals))} in ({3}, {12}):
        # Mar 2017, Jun 2017 and so on name quarters, and Dec 2017, Dec 2018 name years.
        return _dates({k: v._replace(kind="date", day=1) for k, v in labels.items()}, dayfirst)
    return pd.PeriodIndex.from_ordinals(ordinals, freq=first[0].upper(), name=first)


def _dates(labels: dict[str, Label], dayfirst: bool | None) -> pd.Index:
    slashed = [place for place, label in labels.items() if label.kind == "slashed"]
    orders = [dayfirst] if dayfirst is not None else [True, False] if slashed else [True]
    readings, failures = [], []
    for order in orders:
        try:
            dates = [_date(place, label, order) for place, label in labels.items()]
            readings.append(periods.calendar(pd.DatetimeIndex(dates)))
        except InputError as error:
            failures.append(error)
    if not readings:
        raise failures[0]
    gapless = []
    for reading in readings:
        with suppress(InputError):
            periods.check_consecutive(reading.sort_values())
            gapless.append(reading)
    index, *others = gapless or readings
    if others and not index.equals(others[0]):
        raise InputError(
            f"The dates from {slashed[0]} on can be read as day/month or as month/day. "
            "Pass dayfirst=True or dayfirst=False."
        )
    name = {"Y": "year", "Q": "quarter", "M": "month", "W": "week", "D": "day"}[index.freqstr[0]]
    return (index.year.astype(int) if name == "year" else index).rename(name)


def _date(place: str, label: Label, dayfirst: bool) -> dt.date:
    swap = label.kind != "date" and not dayfirst
    month, day = (label.day, label.part) if swap else (label.part, label.day)
    try:
        return dt.date(label.year, month, day)
    except ValueError:
        raise InputError(f"The date in {place} does not exist. Fix it, or set dayfirst.") from None
