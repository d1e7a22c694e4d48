"""From a table to records: the cells that the options choose, each with a period and a market."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..core import timeline
from ..core.labels import PARTS, Label
from ..errors import InputError
from . import columns, guards, keys, seasons, totals
from .choosing import choose_table
from .files import Source
from .grid import Positions
from .layout import Layout
from .options import FREQUENCIES, Options, listed


@dataclass(frozen=True, eq=False)
class Records:
    """Each array has an entry for each cell. `codes` points to `labels`, `markets` to `names`."""

    layout: Layout
    lines: Positions
    fields: Positions
    codes: Positions
    markets: Positions
    labels: list[Label]
    names: pd.Index

    def only(self, kept: np.ndarray) -> "Records":
        """Some of the records."""
        arrays = {
            name: getattr(self, name)[kept] for name in ("lines", "fields", "codes", "markets")
        }
        return replace(self, **arrays)

    def place(self, at: int) -> str:
        """Name the cell of a record."""
        return self.layout.grid.place(self.lines[at], self.fields[at])

    def label_place(self, code: int) -> str:
        """The place of a label's first use."""
        return self.layout.grid.place(self.lines[(self.codes == code).argmax()])


def select(
    source: Source, options: Options, *, many: bool = False, by: str | None = None
) -> Records:
    """The records of one series, or with `many` those of every market."""
    layout = choose_table(source, options)
    guards.check_commas(layout, options.decimal)
    guards.check_months(layout, options)
    layout, among = keys.narrow(_settled(layout, options), options.where or {})
    key = None if by is None else keys.find_key(layout, by, f"by={by!r}")
    if key and not key.of_fields:
        among = among[among != key.position]
    seasonal = seasons.headed(layout, among) if options.column is None else {}
    if seasonal:
        fields = list(seasonal)
    elif many and (key.of_fields if key else _is_wide(layout, among, options)):
        fields, key = columns.of_markets(layout, among, key, options)
    else:
        fields = [columns.of_sales(layout, among, options)]
    if layout.fields and options.period is None:
        guards.check_side_by_side(layout, fields[-1])
    key = _check_repeats(layout, fields[0], key, many, options)
    layout = _one_kind(layout, options)
    if len(layout.fields) == 2:
        layout = seasons.calendar_years(layout, options)

    lines, codes = (np.repeat(x, len(fields)) for x in (layout.lines, layout.codes))
    cells, labels = np.tile(fields, len(layout.lines)), layout.labels
    if seasonal:
        codes = codes * len(fields) + np.tile(np.arange(len(fields)), len(layout.lines))
        labels = seasons.spread(layout, seasonal, options)
    markets, names = np.zeros(len(lines), np.intp), np.array([layout.header(fields[0]) or "sales"])
    if key:
        markets, names = pd.factorize(key.values[cells if key.of_fields else lines])
    title = key.name if key and (by or layout.grid.across or not key.of_fields) else None
    return Records(
        layout, lines, cells, codes, markets, labels, pd.Index(names.tolist(), name=title)
    )


def _settled(layout: Layout, options: Options) -> Layout:
    """The table with one reading of each period, and each period once among its labels."""
    labels = timeline.settle(layout.labels, layout.label_place, options.dayfirst, layout.grid.epoch)
    distinct = {label: code for code, label in enumerate(dict.fromkeys(labels))}
    codes = np.array([distinct[label] for label in labels])[layout.codes]
    return replace(layout, codes=codes, labels=list(distinct))


def _is_wide(layout: Layout, among: Positions, options: Options) -> bool:
    """Whether each market has a field of its own, and not lines."""
    several = sum(1 for _ in zip(range(2), layout.value_fields(among), strict=False)) > 1
    return several and options.column is None and len(layout.labels) == len(layout.lines)


def _check_repeats(
    layout: Layout, field: int, key: keys.Key | None, many: bool, options: Options
) -> keys.Key | None:
    """Refuse a period that a market has twice. Return the key of the markets, found if need be."""
    apart = layout.codes
    if key and not key.of_fields:
        apart = pd.factorize(key.values[layout.lines])[0] * len(layout.labels) + apart
    repeated = pd.Index(apart).duplicated()
    if not repeated.any():
        return key
    adding = options.per is not None and not options.cumulative
    if adding and (key or not many) and totals.are_days(layout.labels):
        return key
    found = keys.separating(layout, apart, field)
    if many and not key and found:
        if len(found) == 1:
            return found[0]
        names = [x.name for x in found]
        raise InputError(f"The series differ in {listed(names)}. Pass one, as in by={names[0]!r}.")
    if found and adding:
        options.notes.append(
            f"Several series were added up, with any totals among them: "
            f"{keys.describe(found, layout.lines)}."
        )
    elif found:
        line = next(
            (n for n in layout.lines[:1000] if all(x.values[n] for x in found)), layout.lines[0]
        )
        advice = {**(options.where or {}), **{x.name: x.values[line] for x in found}}
        raise InputError(
            f"The table holds several series: {keys.describe(found, layout.lines)}. "
            f"Choose one, as in where={advice!r}."
        )
    elif not adding:
        second = layout.lines[repeated.argmax()]
        first = layout.lines[(apart == apart[repeated.argmax()]).argmax()]
        text = " ".join(layout.grid.cells[second, list(layout.fields)]).strip()
        per = totals.suggestion(layout.labels, layout.heading, repeats=True)
        remedy = (
            f"If the rows are orders, pass per={per!r}; or else keep one"
            if per and not options.cumulative
            else "Keep one"
        )
        raise InputError(
            f"Period {text if text.isdecimal() else repr(text)} appears twice, in "
            f"{layout.grid.place(first)} and {layout.grid.place(second)}. {remedy}."
        )
    return key


def _one_kind(layout: Layout, options: Options) -> Layout:
    """Of years, quarters and months in one column, keep those that `per` asks for."""
    kinds = [kind for kind in PARTS if any(label.kind == kind for label in layout.labels)]
    if len(kinds) < 2:
        return layout
    fitting = [kind for kind in kinds if PARTS[kind] >= PARTS.get(options.per or "", 99)]
    if not fitting:
        advice = " or ".join(f"per={kind!r}" for kind in kinds if kind in FREQUENCIES)
        raise InputError(f"The periods are a mix of {'s and '.join(kinds)}s. Pass {advice}.")
    kept = np.array([x.kind == fitting[0] or x.kind not in PARTS for x in layout.labels])
    years = {x.year for x in layout.labels} - {
        x.year for x in layout.labels if x.kind == fitting[0]
    }
    if years:
        options.notes.append(
            f"Only the file's {fitting[0]}s were read. It has other periods alone for "
            f"{listed(sorted(years), 5)}."
        )
    return layout.only(kept[layout.codes])
