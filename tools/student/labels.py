"""The number and title of everything that the book refers to, worked out from its sources.

Binder has no built book to take them from. A test compares them with the book's own.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nbformat
import yaml
from pybtex.database import parse_file
from pybtex.richtext import Text

from .myst import EQUATION, pieces

_MARKS = re.compile(
    rf"^(?:\((?P<target>[\w:-]+)\)=\s*)?(?P<level>#+) (?P<title>.*)|{EQUATION.pattern}", re.M
)
_COUNTED = {"figure": "Fig.", "glue:figure": "Fig.", "math": "Equation"}
_COUNTED |= dict.fromkeys(["exercise", "exercise-start"], "Exercise")
_COUNTED |= dict.fromkeys(["table", "list-table", "csv-table"], "Table")


@dataclass(frozen=True)
class Label:
    """Such as ("Fig.", "3.2", the caption). An unnumbered page or section has no number."""

    kind: str = ""
    number: str = ""
    title: str = ""


def citations(bibliography: Path) -> dict[str, tuple[str, str]]:
    """The authors and year of each key."""
    found = {}
    for key, entry in parse_file(bibliography).entries.items():
        persons = entry.persons.get("author") or entry.persons.get("editor", [])
        names = [str(Text.from_latex(" ".join(p.prelast_names + p.last_names))) for p in persons]
        who = " and ".join(names) if len(names) < 3 else f"{names[0]} et al."
        found[key] = who, entry.fields.get("year", "n.d.")
    return found


def _in_text(text: str) -> Iterator[tuple[str, str | None, str]]:
    """The kind, label and title of what is numbered. A heading's kind is its "#" marks."""
    for piece in pieces(text):
        if isinstance(piece, str):
            for mark in _MARKS.finditer(piece):
                yield mark["level"] or "Equation", mark["target"] or mark[4], mark["title"] or ""
        elif piece.kind:
            name = piece.options.get("label") or piece.options.get("name")
            kind = _COUNTED.get(piece.kind)
            titled = piece.body.strip() if kind == "Fig." else piece.argument
            if kind == "Exercise" or (kind and (name if kind == "Equation" else titled)):
                yield kind, name, titled
            yield from _in_text(piece.body)


def _in_page(page: Path) -> Iterator[tuple[str, str | None, str]]:
    if not page.with_suffix(".ipynb").exists():
        yield from _in_text(page.with_suffix(".md").read_text("utf-8"))
        return
    for cell in nbformat.read(page.with_suffix(".ipynb"), 4).cells:
        if cell.cell_type == "markdown":
            yield from _in_text(cell.source)
        elif figure := cell.metadata.get("mystnb", {}).get("figure"):
            yield "Fig.", figure.get("name"), figure.get("caption", "")


def _files(entry: dict[str, Any]) -> Iterator[str]:
    yield entry["file"]
    for section in entry.get("sections", []):
        yield from _files(section)


def labels(root: Path) -> dict[str, Label]:
    """Every label in the book. A page's is "doc" and its name, and an equation's "eq" and its."""
    toc = yaml.safe_load((root / "_toc.yml").read_text("utf-8"))
    pages, chapters = {toc["root"]: []}, 0
    for part in toc.get("parts", []):
        for file in (file for entry in part["chapters"] for file in _files(entry)):
            chapters += bool(part.get("numbered"))
            pages[file] = [chapters] if part.get("numbered") else []
    found: dict[str, Label] = {}
    counts: defaultdict[tuple[int, ...], Counter[str]] = defaultdict(Counter)
    for file, chapter in pages.items():
        count, section = counts[tuple(chapter)], chapter
        for kind, name, title in _in_page(root / file):
            if kind == "#":
                label = Label("Chapter", "".join(map(str, chapter)), title)
                found[f"doc {Path(file).name}"] = label
            elif kind.startswith("#"):
                *above, last = [*section, 0, 0][: len(kind)]
                section = [*above, last + 1]
                label = Label("Section", ".".join(map(str, section)) if chapter else "", title)
                found[f"heading {Path(file).name} {title}"] = label
            else:
                count[kind] += 1
                label = Label(kind, ".".join(map(str, [*chapter, count[kind]])), title)
            if name:
                found[f"eq {name}" if kind == "Equation" else name] = label
    return found
