"""Run chapters from their .md source and store the outputs in the paired .ipynb.

Usage: python tools/refresh.py [NAME ...]

This goes one way on purpose: `jupytext --sync` can overwrite an edited .md with a newer .ipynb.
"""

import hashlib
import os
import sys
from collections import Counter
from pathlib import Path

import jupytext
import nbformat
from nbclient import NotebookClient

CHAPTERS = Path(__file__).resolve().parents[1] / "chapters"


def refresh(source: Path) -> None:
    """Write a notebook with stable cell ids, no timings and no widget state."""
    notebook = jupytext.read(source)
    metadata = dict(notebook.metadata)
    NotebookClient(
        notebook,
        timeout=600,
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": source.parent}},
    ).execute()
    notebook.metadata = metadata
    seen: Counter[str] = Counter()
    for cell in notebook.cells:
        digest = hashlib.sha256(cell.source.encode()).hexdigest()[:8]
        seen[digest] += 1
        cell.id = f"{digest}-{seen[digest]}"
        if "nbval-ignore-output" in cell.metadata.get("tags", []):
            cell.outputs = []
    nbformat.write(notebook, source.with_suffix(".ipynb"))


if __name__ == "__main__":
    os.environ["BASSBOOK_PROGRESS"] = "0"  # progress reports depend on the speed of the machine
    paired = {
        p.stem: p for p in sorted(CHAPTERS.glob("*.md")) if "{code-cell}" in p.read_text("utf-8")
    }
    if unknown := set(sys.argv[1:]) - set(paired):
        sys.exit(f"Unknown chapter {', '.join(sorted(unknown))}. Choose from: {', '.join(paired)}.")
    for name in sys.argv[1:] or paired:
        print(name, flush=True)
        refresh(paired[name])
