"""The options of `read_sales` as flags: one set for the sales, and one for the analogues."""

import os
import re
from argparse import SUPPRESS, ArgumentParser, ArgumentTypeError, BooleanOptionalAction, Namespace
from collections.abc import Iterable, Mapping
from typing import Any

from ..reading.options import FREQUENCIES, folded

ANALOGUES = "analogues-"  # the prefix of the second set


def _key_and_value(text: str) -> tuple[str, str]:
    key, *value = re.split(r"(?<!\\)=", text, maxsplit=1)
    if not value:
        raise ArgumentTypeError(f"{text!r} must be KEY=VALUE, as in Entity=Germany")
    return key.replace(r"\=", "="), value[0]


def spell_where(where: Mapping[str, object]) -> list[str]:
    """The values of `--where` that stand for this dictionary."""
    return [
        str(key).replace("=", r"\=") + f"={one}"
        for key, value in where.items()
        for one in (value if isinstance(value, list) else [value])
    ]


FLAGS: dict[str, tuple[str, dict[str, Any]]] = {
    "column": ("the column or row of sales, by name or number", {"metavar": "NAME"}),
    "where": (
        "keep the rows with this key; can be repeated",
        {"metavar": "KEY=VALUE", "action": "append", "type": _key_and_value},
    ),
    "per": ("add the rows up, as for a list of orders", {"choices": [*FREQUENCIES]}),
    "cumulative": ("the file holds running totals", {"action": "store_true"}),
    "since": ("the first period to keep", {"metavar": "PERIOD"}),
    "until": ("the last period to keep", {"metavar": "PERIOD"}),
    "sheet": ("the sheet of a workbook", {"metavar": "NAME"}),
    "period": ("the column of periods, by name or number", {"metavar": "NAME"}),
    "fiscal": (
        "whether a fiscal year is named for its start or end",
        {"choices": ["start", "end"]},
    ),
    "decimal": ("the decimal mark: '.' or ','", {"metavar": "MARK", "choices": [".", ","]}),
    "dayfirst": ("whether 01/02/2024 is in February", {"action": BooleanOptionalAction}),
    "encoding": ("the encoding of a text file", {"metavar": "NAME"}),
    "allow_missing": ("accept gaps, and bridge them by a line", {"action": "store_true"}),
}


def add_flags(parser: ArgumentParser) -> None:
    """Add both sets. The help lists only the first."""
    group = parser.add_argument_group("reading the file (a message says when one is needed)")
    for name, (purpose, settings) in FLAGS.items():
        flag = name.replace("_", "-")
        group.add_argument(f"--{flag}", help=purpose, default=None, **settings)
        group.add_argument(f"--{ANALOGUES}{flag}", help=SUPPRESS, default=None, **settings)


def _where(pairs: Iterable[tuple[str, str]]) -> dict[str, object]:
    values: dict[str, list[str]] = {}
    for key, value in pairs:
        values.setdefault(key, []).append(value)
    return {key: each if len(each) > 1 else each[0] for key, each in values.items()}


def given(flags: Namespace, prefix: str = "") -> dict[str, Any]:
    """The options of one set that were given."""
    found = {name: getattr(flags, prefix.replace("-", "_") + name) for name in FLAGS}
    found["where"] = found["where"] and _where(found["where"])
    return {name: value for name, value in found.items() if value is not None}


def for_analogues(flags: Namespace) -> dict[str, Any]:
    """The options of `read_markets`.

    Another file shares only `--per`. The same file shares all but the choice of one market.
    """
    shared, own, by = given(flags), given(flags, ANALOGUES), flags.by
    if not (os.path.exists(flags.analogues) and os.path.samefile(flags.file, flags.analogues)):
        shared = {"per": flags.per}
    elif where := shared.pop("where", None):
        by = by or (next(iter(where)) if len(where) == 1 else None)
        others = {key: x for key, x in where.items() if by and folded(key) != folded(by)}
        own["where"] = others | own.get("where", {}) or None
    else:
        shared.pop("column", None)  # in a wide table, this is what chose the market
    return shared | own | {"by": by}
