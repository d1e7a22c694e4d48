"""Run the chapters two at a time, in the order that finishes soonest."""

import atexit
import os
import shutil
import sys
import tempfile

import sphinx.builders
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment

WORKERS = 2


def prepare_kernels(app: Sphinx) -> None:
    """Keep kernels quiet, and give them a folder in which the ledger finds the chapters' tables."""
    os.environ["BASSBOOK_BUILD_SCRATCH"] = folder = tempfile.mkdtemp(prefix="bassbook-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    os.environ["BASSBOOK_PROGRESS"] = "0"
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def one_page_each(pages: list[str], workers: int) -> list[list[str]]:
    """A task per page. Sphinx starts the first tasks at once, and takes the rest from the end."""
    return [[page] for page in pages[:workers] + pages[workers:][::-1]]


def run_side_by_side(app: Sphinx, env: BuildEnvironment, pages: list[str]) -> None:
    """Start with the slow chapters. The ledger follows the others, since it reuses their tables."""
    slow = [f"chapters/{name}" for name in app.config.slow_chapters]

    def turn(page: str) -> tuple[bool, bool, int]:
        runs = (app.srcdir / f"{page}.ipynb").exists()
        return not runs, page.endswith("ledger"), (slow + [page]).index(page)

    pages.sort(key=turn)
    if sys.platform == "linux":  # where forking is safe
        app.parallel = WORKERS
        # Sphinx would give each worker half of the book in advance, and one would finish early.
        sphinx.builders.make_chunks = one_page_each
        for extension in app.extensions.values():
            if extension.parallel_read_safe is None:  # undeclared by those that keep no state
                extension.parallel_read_safe = True


def write_alone(app: Sphinx, env: BuildEnvironment) -> None:
    """The theme cannot write pages side by side."""
    app.parallel = 0


def setup(app: Sphinx) -> None:
    app.add_config_value("slow_chapters", [], "")
    app.connect("builder-inited", prepare_kernels)
    app.connect("env-before-read-docs", run_side_by_side)
    app.connect("env-updated", write_alone)
