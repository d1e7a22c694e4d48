"""A long job says how far it has come, on standard error. `BASSBOOK_PROGRESS=0` turns that off."""

import os
import sys
import time
from collections.abc import Callable, Collection, Iterator
from typing import TypeVar

T = TypeVar("T")
_PATIENCE, _PAUSE = 2.0, 0.5  # seconds before the first report, and between reports


def reporter(job: str, wanted: bool = True) -> Callable[[float], None]:
    """Return a function to call with the fraction done. A quick job prints nothing."""
    wanted = wanted and os.environ.get("BASSBOOK_PROGRESS") != "0"
    due, shown = time.monotonic() + _PATIENCE, False

    def report(fraction: float) -> None:
        nonlocal due, shown
        if wanted and (shown if fraction == 1 else time.monotonic() > due):
            print(f"\r{job}: {fraction:.0%}", end="\n" * (fraction == 1), file=sys.stderr)
            due, shown = time.monotonic() + _PAUSE, True

    return report


def tracked(items: Collection[T], job: str) -> Iterator[T]:
    """Go through `items`, and report the progress of `job`."""
    report = reporter(job)
    for done, item in enumerate(items, 1):
        yield item
        report(done / len(items))
