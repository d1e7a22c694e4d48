"""The order in which the build runs the chapters."""

import multiprocessing
import sys
from types import SimpleNamespace

import pytest
import sphinx.builders
from sphinx.util.parallel import ParallelTasks


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, pages are read one at a time")
def test_slow_chapters_start_first_and_the_ledger_after_the_others(root, monkeypatch):
    """This goes through Sphinx's own queue, which is not first in, first out."""
    monkeypatch.syspath_prepend(root / "_ext")
    monkeypatch.setattr(sphinx.builders, "make_chunks", None)  # so that it is put back afterwards
    from bassbook_site.schedule import run_side_by_side

    names = ["notation", "ledger", "intro", "gdmr", "forecasts", "uncertainty"]
    pages = [f"chapters/{name}" for name in names]
    config = SimpleNamespace(slow_chapters=["uncertainty", "forecasts", "gdmr"])
    run_side_by_side(SimpleNamespace(config=config, srcdir=root, extensions={}), None, pages)

    context, started = multiprocessing.get_context("fork"), []
    queued, start = context.Event(), context.Process.start
    monkeypatch.setattr(context.Process, "start", lambda p: started.append(p._args[2]) or start(p))
    tasks = ParallelTasks(2)
    for chunk in sphinx.builders.make_chunks(pages, 2):
        tasks.add_task(lambda _: queued.wait(60), chunk)
    queued.set()
    tasks.join()
    order = [page.removeprefix("chapters/") for (page,) in started]
    assert order == [*config.slow_chapters, "intro", "ledger", "notation"]
