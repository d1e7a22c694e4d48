"""The book's Sphinx extension. Each module has one job, and its own `setup`."""

from sphinx.application import Sphinx

from . import answers, buttons, glossary, links, notices, pages, schedule, scripts


def setup(app: Sphinx) -> dict[str, bool]:
    """Register every module's hooks."""
    for module in (schedule, answers, buttons, glossary, links, notices, pages, scripts):
        module.setup(app)
    return {"parallel_read_safe": True}
