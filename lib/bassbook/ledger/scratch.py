"""Share slow results among the pages of one book build, which run side by side."""

import json
import os
import sqlite3
from collections.abc import Callable
from contextlib import closing
from pathlib import Path
from typing import Any

__all__: list[str] = []

Records = list[dict[str, Any]]
_PATIENCE = 1800  # seconds that a page waits for another to finish the same work


def shared(name: str, compute: Callable[[], Records]) -> Records:
    """Call `compute`, unless another page of this build has done so or is doing so.

    The build names an empty folder in `BASSBOOK_BUILD_SCRATCH`. Without it nothing is stored.
    SQLite is here for its lock, which works on every system and ends with the process that held it.
    """
    if not (folder := os.environ.get("BASSBOOK_BUILD_SCRATCH")):
        return compute()
    with closing(sqlite3.connect(Path(folder) / f"{name}.db", timeout=_PATIENCE)) as store, store:
        store.execute("BEGIN IMMEDIATE")
        store.execute("CREATE TABLE IF NOT EXISTS result (records)")
        row = store.execute("SELECT records FROM result").fetchone()
        if row is None:
            row = (json.dumps(compute(), default=float),)
            store.execute("INSERT INTO result VALUES (?)", row)
    return list(json.loads(row[0]))
